"""`Cases`, a result that depends on its parameters, and `substitute`, which gives them values.

A parameter carries the facts that were assumed of it. So `substitute` can refuse values that break
them, and pass on what is left of them to the parameters that remain.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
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
    UndecidedError,
    suppress_except_timeout,
)
from lazyseries.parsing.formulas.conditions import read_assumptions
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
    """Return the words that stand for an error among the values of `Cases`."""
    return next((label for kind, label in _LABELS.items() if isinstance(error, kind)), "undefined")


class Cases:
    """A result with a value for each of several conditions on its parameters.

    `limit`, `expand` and `residue` return one when no single formula serves. It iterates over pairs
    (condition, value), where a condition is text. Where there is no value, the error stands in its
    place, and `substitute` raises it. It can be pickled, shown as LaTeX, and given to SymPy.

    Args:
        pairs: Each condition, as text, with its value.
        assume: What is assumed of the parameters in all the cases, as for `limit`.
        names: Parameters whose names would otherwise be read as a function or a constant.

    Examples:
        >>> result = limit("x^a", oo, var="x")
        >>> result
        oo if a > 0; 1 if a == 0; 0 if a < 0
        >>> list(result)
        [('a > 0', inf), ('a == 0', 1), ('a < 0', 0)]
        >>> substitute(result, a=-2)
        0
    """

    __slots__ = ("_pairs", "_assumptions")

    def __init__(
        self, pairs: Iterable[tuple[str, object]], assume: str = "", names: Iterable[str] = ()
    ) -> None:
        declared = frozenset(names)

        def read(condition: str) -> Condition:
            if isinstance(condition, Condition):
                return condition
            return Condition.read(condition, declared)

        self._pairs = tuple((read(condition), value) for condition, value in pairs)
        self._assumptions = read_assumptions(assume, declared)

    def __iter__(self) -> Iterator[tuple[str, Any]]:
        return iter(self._pairs)

    def __len__(self) -> int:
        return len(self._pairs)

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Cases) else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(condition for condition, _ in self._pairs))

    def _key(self) -> list[tuple[str, object]]:
        """Return the pairs as they are compared, with its label in place of each error."""
        return [(c, label_of(v) if isinstance(v, LazySeriesError) else v) for c, v in self._pairs]

    def __repr__(self) -> str:
        return "; ".join(f"{text(_tree(value))} if {condition}" for condition, value in self._pairs)

    def _repr_latex_(self) -> str:
        return f"${self._latex()}$"

    def _latex(self) -> str:
        return latex_cases(
            (_in_latex(value), condition.in_latex()) for condition, value in self._pairs
        )

    def _sympy_(self) -> object:
        return bridge_to("sympy").from_cases(self._pairs)

    def __reduce__(self) -> Reduced:
        assumed = self._assumptions.told
        facts = [fact for c, _ in self._pairs for clause in c.clauses for fact in clause]
        names = sorted({name for fact in (*facts, *assumed) for name in fact.names})
        assume = ", ".join(map(str, in_order(assumed)))
        return public("Cases"), (self._pairs, assume, names)


def cases_in(assumptions: Assumptions, pairs: Iterable[tuple[Condition, object]]) -> Cases:
    """Return `Cases` under assumptions that have been read already."""
    cases = Cases(pairs)
    cases._assumptions = assumptions
    return cases


def _tree(value: object) -> Tree:
    """Return the tree by which the value of a case is printed."""
    if isinstance(value, LazySeriesError):
        return leaf(Head.VERBATIM, label_of(value))
    if is_infinite(value):
        return layout.infinity(value > 0)
    if isinstance(value, tuple | list):
        inside = ", ".join(text(_tree(part)) for part in value)
        return leaf(Head.VERBATIM, f"[{inside}]" if isinstance(value, list) else f"({inside})")
    return value._tree() if isinstance(value, Term) else layout.tree_of(cast(Number, value))


def _in_latex(value: object) -> str:
    if isinstance(value, LazySeriesError):
        return rf"\text{{{label_of(value)}}}"
    return latex(_tree(value))


def _map_items(f: Callable[[object], object], items: tuple[object, ...] | list[object]) -> object:
    """Return f of each item, as a list for a list and as a plain tuple for any tuple."""
    return [f(item) for item in items] if isinstance(items, list) else tuple(map(f, items))


def map_constants(f: Callable[[SymbolicSum], SymbolicSum], value: object) -> object:
    """Return the value with f applied to the form of each constant in it that has a parameter.

    Unlike `map_leaves`, this goes into dicts and numbers too, and never changes an array's dtype.
    """
    if type(value) is Constant:
        return value_of(f(value._form)) if value._form.parameters else value
    of_part = partial(map_constants, f)
    if isinstance(value, Num | Term | Formula | Infinite):
        return value._with_constants(cast(Unary, of_part))
    if isinstance(value, tuple | list):
        return _map_items(of_part, value)
    if isinstance(value, dict):
        return {key: of_part(part) for key, part in value.items()}
    if is_array(value) and value.dtype.kind == "O":
        return each(of_part, value)
    return value


def parametric_forms(value: object) -> list[SymbolicSum]:
    """Return the form of each constant in the value that has a parameter."""
    forms = []

    def record(form: SymbolicSum) -> SymbolicSum:
        forms.append(form)
        return form

    map_constants(record, value)
    return forms


def substitute(result: object, /, **values: object) -> Any:
    """Return a result with values in place of some or all of its parameters.

    Args:
        result: Anything that has parameters: a constant, `Cases` or one of its conditions, an
            expansion, a series, a matrix, a formula or a SymPy expression; or a tuple or list of
            them.
        **values: The value of each parameter, by name: a real number, a formula as text, or an
            expression in other parameters. They are put in all at once.

    Returns:
        For `Cases`, the value of the case that applies, or the cases that are still open. A result
        that is a single number is a float if one of the values is.

    Raises:
        DomainError: If a value is infinite or not real, or breaks an assumption of the result.
        LazySeriesError: The error of the case that applies, if that case has no value.

    Examples:
        >>> substitute(limit("(1 + a/n)^n", oo, var="n"), a=2)
        exp(2)
        >>> substitute(limit("(a - b)*x", oo, var="x"), a=1)
        oo if b < 1; 0 if b == 1; -oo if b > 1
        >>> substitute("a > 0", a=1)
        True
    """
    if origin(result) == "sympy":
        return bridge_for(result).substituted(result, values)
    if type(result) is str:
        is_condition = re.search(r"[<>=]|\b(integer|even|odd)\b", result)
        read = Condition.read if is_condition else read_point
        result = read(result, frozenset())
    forms = {name: _value_for(name, value) for name, value in values.items()}
    found = _substituted(result, forms)
    is_inexact = any(isinstance(native(value), float) for value in values.values())
    is_single = is_number(found) and (type(found) is Constant or not isinstance(found, Num))
    if is_inexact and is_single and type(found) is not bool:
        return cast(Number, found) * 1.0
    return found


def _value_for(name: str, value: object) -> SymbolicSum:
    """Return the form of the value given for a parameter, which must be finite and real."""
    written = str(value) if isinstance(value, Formula) else value
    is_written = isinstance(written, str) or origin(written) == "sympy"
    given = point_with_parameters(cast(str, written), frozenset()) if is_written else value
    if is_infinite(given):
        raise DomainError(f"{name} is a finite number. To let it grow, take a limit.")
    exact = try_to_exact(given)
    if exact is None:
        raise TypeError(f"the value of {name} must be a number, not {value!r}.")
    if not (is_real(exact) or form_of(exact).parameters or sign(exact) is not None):
        raise DomainError(f"{name} is a real number, so it cannot be {exact}.")
    return form_of(exact)


def _open_facts(facts: Iterable[Fact], values: Mapping[str, SymbolicSum]) -> list[Fact]:
    """Return the facts that the values leave open, or raise DomainError if they break one."""
    outcomes = {fact: decided(fact, values) for fact in in_order(facts)}
    for fact, outcome in outcomes.items():
        if outcome is False:
            raise DomainError(f"the result assumes {fact}, which these values do not satisfy.")
    return [outcome for outcome in outcomes.values() if isinstance(outcome, Fact)]


def _substituted(result: object, values: Mapping[str, SymbolicSum]) -> object:
    """Return the result with the values put in, whatever kind of result it is."""
    if isinstance(result, Condition):
        return result.at(values, Assumptions())
    if isinstance(result, tuple | list):
        return _map_items(partial(_substituted, values=values), result)
    if isinstance(result, Cases):
        return _in_cases(result, values)
    return _in_value(result, values)


def _in_value(value: object, values: Mapping[str, SymbolicSum]) -> object:
    return map_constants(partial(_in_form, values=values), value)


def _in_form(form: SymbolicSum, values: Mapping[str, SymbolicSum]) -> SymbolicSum:
    """Return the form with the values put in. Its other parameters take on the open facts."""
    facts = {fact for parameter in form.parameters for fact in key_of(parameter).facts}
    open_facts = _open_facts(facts, values)
    form = with_values(form, values)
    constrained = {name for fact in open_facts for name in fact.names}
    if not open_facts or names_in(form).isdisjoint(constrained):
        return form
    known = Assumptions().with_facts_of(form.parameters)
    assumptions = None if known is None else known.given(open_facts)
    if assumptions is None:
        raise DomainError("these values do not satisfy the assumptions of the result.")
    return replaced(form, assumptions.image)


def _in_cases(cases: Cases, values: Mapping[str, SymbolicSum]) -> object:
    """Return the value of the case that the values select, or the cases that they leave open."""
    assumptions = Assumptions().given(_open_facts(cases._assumptions.told, values))
    if assumptions is None:
        raise DomainError("these values do not satisfy the assumptions of the result.")
    pairs = [(condition.at(values, assumptions), value) for condition, value in cases._pairs]
    selected = [value for condition, value in pairs if condition is True]
    still_open = [(c, value) for c, value in pairs if isinstance(c, Condition) and c]
    if not selected and not still_open:
        raise UndecidedError("no case applies to these values, as a condition is undefined there.")
    if not selected and len(still_open) > 1:
        return cases_in(assumptions, [(c, _value_or_error(v, values)) for c, v in still_open])
    value = selected[0] if selected else still_open[0][1]
    if isinstance(value, LazySeriesError):
        raise type(value)(*value.args)  # a copy, so that the stored error gathers no traceback
    return _in_value(value, values)


def _value_or_error(value: object, values: Mapping[str, SymbolicSum]) -> object:
    """Return the value with the values put in, or the error that doing so raises."""
    with suppress_except_timeout(LazySeriesError) as attempt:
        return _in_value(value, values)
    return attempt.error
