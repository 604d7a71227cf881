"""`Cases`, a result that depends on its parameters, and `substitute`, which gives them values."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, cast

from lazyseries.asymptotics.cases.regions import Condition
from lazyseries.core.number.arrays import each, is_array
from lazyseries.core.number.foreign import bridge_for, bridge_to
from lazyseries.core.number.num import Num
from lazyseries.core.number.queries import is_real, sign
from lazyseries.core.number.results import Infinite
from lazyseries.core.number.scalars import Number, Unary, is_infinite, is_number, native, origin
from lazyseries.core.runtime.pickling import Reduced, public
from lazyseries.core.trees import layout
from lazyseries.core.trees.latex import latex, latex_cases
from lazyseries.core.trees.text import text
from lazyseries.core.trees.tree import Head, Tree, leaf
from lazyseries.errors import (
    DomainError,
    LazySeriesError,
    NoLimitError,
    NotRealError,
    OutOfTimeError,
    UndecidedError,
)
from lazyseries.parsing.formulas.conditions import world_from
from lazyseries.parsing.formulas.formula import Formula, read_point
from lazyseries.parsing.inputs import point_with_parameters
from lazyseries.series.expansion.terms import Term
from lazyseries.symbolic.assumptions.assumptions import Assumptions, decided, with_values
from lazyseries.symbolic.assumptions.facts import Fact, in_order, key_of, names_in
from lazyseries.symbolic.constants.constant import Constant, form_of, try_to_exact, value_of
from lazyseries.symbolic.constants.rules import replaced
from lazyseries.symbolic.forms.form import SymbolicSum

_LABELS = {NoLimitError: "no limit", NotRealError: "not real", UndecidedError: "undecided"}


def label_of(error: LazySeriesError) -> str:
    return next((label for kind, label in _LABELS.items() if isinstance(error, kind)), "undefined")


class Cases:
    """A result for each condition on the parameters. It iterates over (condition, value).

    Where there is no value, the error stands in its place, and `substitute` raises it.

    >>> limit("x^a", oo, var="x")
    oo if a > 0; 1 if a == 0; 0 if a < 0
    """

    __slots__ = ("_pairs", "_world")

    def __init__(
        self, pairs: Iterable[tuple[str, object]], assume: str = "", names: Iterable[str] = ()
    ) -> None:
        """The stored form. `names` has the parameters that are called as a function or e is."""
        declared = frozenset(names)
        read: Callable[[str], Condition] = lambda c: (
            c if isinstance(c, Condition) else Condition.read(c, declared)
        )
        self._pairs = tuple((read(condition), value) for condition, value in pairs)
        self._world = world_from(assume, declared)

    def __iter__(self) -> Iterator[tuple[str, Any]]:
        return iter(self._pairs)

    def __len__(self) -> int:
        return len(self._pairs)

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Cases) else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(condition for condition, _ in self._pairs))

    def _key(self) -> list[tuple[str, object]]:
        return [(c, label_of(v) if isinstance(v, LazySeriesError) else v) for c, v in self._pairs]

    def __repr__(self) -> str:
        return "; ".join(f"{text(_tree(value))} if {condition}" for condition, value in self._pairs)

    def _repr_latex_(self) -> str:
        return f"${self._latex()}$"

    def _latex(self) -> str:
        show: Callable[[object], str] = lambda v: (
            rf"\text{{{label_of(v)}}}" if isinstance(v, LazySeriesError) else latex(_tree(v))
        )
        return latex_cases((show(value), condition.in_latex()) for condition, value in self._pairs)

    def _sympy_(self) -> object:
        return bridge_to("sympy").from_cases(self._pairs)

    def __reduce__(self) -> Reduced:
        facts = [fact for c, _ in self._pairs for clause in c.clauses for fact in clause]
        names = sorted({name for fact in (*facts, *self._world.told) for name in fact.names})
        return public("Cases"), (
            self._pairs,
            ", ".join(map(str, in_order(self._world.told))),
            names,
        )


def cases_in(world: Assumptions, pairs: Iterable[tuple[Condition, object]]) -> Cases:
    cases = Cases(pairs)
    cases._world = world
    return cases


def _tree(value: object) -> Tree:
    if isinstance(value, LazySeriesError):
        return leaf(Head.VERBATIM, label_of(value))
    if is_infinite(value):
        return layout.infinity(value > 0)
    if isinstance(value, tuple | list):
        inside = ", ".join(text(_tree(part)) for part in value)
        return leaf(Head.VERBATIM, f"[{inside}]" if isinstance(value, list) else f"({inside})")
    return value._tree() if isinstance(value, Term) else layout.tree_of(cast(Number, value))


def on_constants(f: Callable[[SymbolicSum], SymbolicSum], value: object) -> object:
    """The value with f of the form of each constant in it that has a parameter."""
    if type(value) is Constant:
        return value_of(f(value._form)) if value._form.parameters else value
    of_part = cast(Unary, lambda part: on_constants(f, part))
    if isinstance(value, Num | Term | Formula | Infinite):
        return value._with_constants(of_part)
    if isinstance(value, tuple | list):
        return (list if isinstance(value, list) else tuple)(map(of_part, value))
    if isinstance(value, dict):
        return {key: of_part(part) for key, part in value.items()}
    return each(of_part, value) if is_array(value) and value.dtype.kind == "O" else value


def substitute(result: object, /, **values: object) -> Any:
    """The result with values for some or all of its parameters.

    A value is a real number, a formula, or an expression in other parameters.

    >>> substitute(limit("(1 + a/n)^n", oo, var="n"), a=2)
    exp(2)
    """
    if origin(result) == "sympy":
        return bridge_for(result).substituted(result, values)
    if type(result) is str:
        is_condition = re.search(r"[<>=]|\b(integer|even|odd)\b", result)
        result = (Condition.read if is_condition else read_point)(result, frozenset())
    forms = {name: _value_for(name, value) for name, value in values.items()}
    found = _substituted(result, forms)
    is_inexact = any(isinstance(native(value), float) for value in values.values())
    is_single = is_number(found) and (type(found) is Constant or not isinstance(found, Num))
    return (
        cast(Number, found) * 1.0 if is_inexact and is_single and type(found) is not bool else found
    )


def _value_for(name: str, value: object) -> SymbolicSum:
    written = str(value) if isinstance(value, Formula) else value
    is_written = isinstance(written, str) or origin(written) == "sympy"
    given = point_with_parameters(cast(str, written), frozenset()) if is_written else value
    if is_infinite(given):
        raise DomainError(f"{name} is a finite number. To let it grow, take a limit.")
    if (exact := try_to_exact(given)) is None:
        raise TypeError(f"the value of {name} must be a number, not {value!r}.")
    if not (is_real(exact) or form_of(exact).parameters or sign(exact) is not None):
        raise DomainError(f"{name} is a real number, so it cannot be {exact}.")
    return form_of(exact)


def _check(facts: Iterable[Fact], values: Mapping[str, SymbolicSum]) -> list[Fact]:
    """Those that are left."""
    outcomes = {fact: decided(fact, values) for fact in in_order(facts)}
    for fact, outcome in outcomes.items():
        if outcome is False:
            raise DomainError(f"the result assumes {fact}, which these values do not satisfy.")
    return [outcome for outcome in outcomes.values() if isinstance(outcome, Fact)]


def _substituted(result: object, values: Mapping[str, SymbolicSum]) -> object:
    def put_in(form: SymbolicSum) -> SymbolicSum:
        facts = {fact for parameter in form.parameters for fact in key_of(parameter).facts}
        left, form = _check(facts, values), with_values(form, values)
        if not left or names_in(form).isdisjoint(name for fact in left for name in fact.names):
            return form
        world = Assumptions().meeting(form.parameters)
        if (world := world and world.given(left)) is None:
            raise DomainError("these values do not satisfy the assumptions of the result.")
        return replaced(form, world.image)

    if isinstance(result, Condition):
        return result.at(values, Assumptions())
    if isinstance(result, tuple | list):
        return (list if isinstance(result, list) else tuple)(
            _substituted(r, values) for r in result
        )
    if not isinstance(result, Cases):
        return on_constants(put_in, result)
    if (world := Assumptions().given(_check(result._world.told, values))) is None:
        raise DomainError("these values do not satisfy the assumptions of the result.")
    left = [(c, v) for condition, v in result._pairs if (c := condition.at(values, world))]
    if not left:
        raise UndecidedError("no case applies to these values, as a condition is undefined there.")
    if len(left) == 1 or any(condition is True for condition, _ in left):
        value = next((v for c, v in left if c is True), left[0][1])
        if isinstance(value, LazySeriesError):
            raise type(value)(*value.args)
        return on_constants(put_in, value)
    return cases_in(world, [(cast(Condition, c), _or_error(put_in, v)) for c, v in left])


def _or_error(put_in: Callable[[SymbolicSum], SymbolicSum], value: object) -> object:
    try:
        return on_constants(put_in, value)
    except OutOfTimeError:
        raise
    except LazySeriesError as error:
        return error
