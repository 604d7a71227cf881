"""A formula as a function that runs on every kind of number."""

from __future__ import annotations

import unicodedata
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, Self, cast, overload

from lazyseries.core.number.exact import Exact
from lazyseries.core.number.queries import is_real
from lazyseries.core.number.scalars import Number, Unary, int_if_whole, is_rational
from lazyseries.core.runtime.pickling import Reduced
from lazyseries.core.trees.evaluation import (
    evaluate,
    is_piecewise,
    operate,
    steps_of,
    with_parameters,
)
from lazyseries.core.trees.latex import latex
from lazyseries.core.trees.layout import as_laid_out
from lazyseries.core.trees.text import text
from lazyseries.core.trees.tree import Head, Tree, Walk, leaf
from lazyseries.errors import (
    DomainError,
    FormulaError,
    FormulaTooLargeError,
    LazySeriesError,
    OutOfTimeError,
    TooLargeError,
)
from lazyseries.parsing.formulas.conditions import as_text, names_assumed, read_assumptions
from lazyseries.parsing.formulas.diagnostics import error_at
from lazyseries.parsing.formulas.entry import Names, parsed
from lazyseries.symbolic.assumptions.assumptions import Assumptions
from lazyseries.symbolic.assumptions.facts import connected, in_order, key_of
from lazyseries.symbolic.constants.constant import form_of, to_exact, value_of
from lazyseries.symbolic.constants.rules import replaced
from lazyseries.symbolic.forms.form import Atom
from lazyseries.symbolic.functions.families import TableCallable
from lazyseries.symbolic.functions.function import Function
from lazyseries.symbolic.functions.table import RESERVED

MAX_CONSTANT_BITS = 4_000_000  # all the exact numbers that one formula's own arithmetic makes
_REAL, _VARIES, _MAY_BE_COMPLEX = range(3)


class Formula:
    """What `parse` returns. Call it on a number; one with no variable needs no argument."""

    __slots__ = ("_steps", "_text", "_tree", "_variable", "_walk")

    def __init__(
        self, text: str | None, tree: Tree, variable: str | None, places: Mapping[Tree, int]
    ) -> None:
        self._text, self._tree, self._variable = text, tree, variable
        self._steps = self._walk = Walk(folded := self._folded(places))
        if any(is_piecewise(node) for node, _ in self._walk.steps):
            self._steps = steps_of(folded)

    def _folded(self, places: Mapping[Tree, int]) -> Tree:
        """The tree with its constant parts evaluated, so that a huge one is refused now."""
        bits = 0

        def fold(node: Tree, args: list[Tree]) -> Tree:
            nonlocal bits
            if not args and node.head is not Head.CONSTANT:
                return node
            for arg in args:
                if arg.head is not Head.NUMBER or node.head is Head.LIST:
                    return node.with_args(args)
            try:
                value = int_if_whole(operate(node, [arg.value for arg in args]))
                bits += _bits(value) - sum(_bits(arg.value) for arg in args)
                if bits > MAX_CONSTANT_BITS and args:
                    raise TooLargeError(f"its numbers pass {MAX_CONSTANT_BITS:,} bits.")
            except TooLargeError as error:
                message = f"the formula is too large: {error}"
                place = places.get(node, 0)
                raise error_at(str(self), place, message, FormulaTooLargeError) from None
            except OutOfTimeError:
                raise
            except LazySeriesError:
                return node.with_args(args)  # such as 1/0, an error of the call and not the text
            return leaf(Head.NUMBER, value)

        return Walk(self._tree)(fold)

    @property
    def variable(self) -> str | None:
        """The name of the variable, if the formula has one."""
        return self._variable

    @overload
    def __call__(self, x: None = None) -> Exact: ...
    @overload
    def __call__(self, x: Number) -> Any: ...
    def __call__(self, x: Number | None = None) -> Number:
        if x is None and self._variable:
            raise DomainError(f"{self} needs a value for {self._variable}.")
        return evaluate(self._steps, x)

    @property
    def _parameters(self) -> frozenset[Atom]:
        nodes = (node for node, _ in self._walk.steps if node.head is Head.PARAMETER)
        return frozenset(cast(Atom, node.data) for node in nodes)

    def _with_constants(self, f: Unary) -> Formula:
        if not self._parameters:
            return self
        return Formula(None, with_parameters(self._tree, f), self._variable, {})

    @property
    def _is_real(self) -> bool:
        """Whether it is sure to bring in no complex number."""
        for node, _ in self._walk.steps:
            is_users = isinstance(node.data, Function) and node.data._traits.cuts is None
            if is_users or node.head is Head.NUMBER and not is_real(node.value):
                return False
        return not self._parameters or self._walk(_realness) != _MAY_BE_COMPLEX

    def _key(self) -> tuple[object, ...]:
        return tuple((node.head, node.data, count) for node, count in self._walk.steps)

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Formula) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __str__(self) -> str:
        return text(as_laid_out(self._tree)) if self._text is None else self._text

    def __repr__(self) -> str:
        text, *rest = self._arguments()
        options = (f", {name}={value!r}" for name, value in zip(("var", "assume"), rest) if value)
        return f"parse({text!r}{''.join(options)})"

    def _arguments(self) -> tuple[str, ...]:
        """Those of `parse` that give it again."""
        if not (parameters := self._parameters):
            return (str(self),)
        facts = in_order({fact for parameter in parameters for fact in key_of(parameter).facts})
        names = sorted(a.name for a in parameters if a.name == "i" or len(a.name) > 1)
        assume = ", ".join([*map(str, facts), *(f"{name} real" for name in names)])
        return str(self), self._variable or "_", assume

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __reduce__(self) -> Reduced:
        for node, _ in Walk(self._tree).steps:
            if isinstance(node.data, Function | TableCallable):
                node.data._check_name()
        return parse, self._arguments()

    def _repr_latex_(self) -> str:
        return f"${latex(as_laid_out(self._tree))}$"


def _realness(node: Tree, args: list[int]) -> int:
    """A root or a logarithm of parameters alone may be a complex constant."""
    if not args:
        return _VARIES if node.head is Head.VARIABLE else _REAL
    is_further = node.head is Head.CALL and node.name not in RESERVED
    has_cut = is_further or isinstance(node.data, Function) and node.data._traits.cuts
    is_root = (
        node.head is Head.ROOT or node.head is Head.POWER and type(node.args[1].data) is not int
    )
    return _MAY_BE_COMPLEX if max(args) == _REAL and (has_cut or is_root) else max(args)


def _bits(value: Number) -> int:
    return (
        value.numerator.bit_length() + value.denominator.bit_length() if is_rational(value) else 0
    )


def name_of(variable: object) -> str:
    """A name, or a symbol that has one."""
    name = variable if isinstance(variable, str) else getattr(variable, "name", None)
    if not (isinstance(name, str) and name.isidentifier()):
        raise TypeError(f'var is the name of the variable, such as "x", not {variable!r}.')
    return unicodedata.normalize("NFKC", name)


def read_formula(text: str, variable: str | None, declared: frozenset[str]) -> Formula:
    parser = parsed(text, None if variable is None else Names(variable, declared))
    return Formula(text, parser.tree, parser.variable, parser.places)


def read_point(text: str, declared: frozenset[str]) -> Exact:
    """All its names are parameters."""
    parser = parsed(text, Names(None, declared))
    return Formula(text, parser.tree, None, parser.places)()


def parse(text: str, var: object = None, assume: object = None) -> Formula:
    """The function that a formula stands for. With `var`, its other names are parameters.

    >>> parse("2x² + 1/3")(1), parse("sqrt(a^2) * x", var="x", assume="a < 0")(2)
    (Fraction(7, 3), -2*a)
    """
    if not isinstance(text, str):
        raise TypeError(f"parse takes text, not {type(text).__name__}.")
    assumed = as_text(assume)
    formula = read_formula(text, None if var is None else name_of(var), names_assumed(assumed))
    if not assumed:
        return formula
    assumptions = read_assumptions(assumed)
    check_assumed(formula, assumptions, formula._parameters)
    known = formula._with_constants(partial(_as_known, assumptions))
    known._text = None if assumptions.solutions else text
    return known


def _as_known(assumptions: Assumptions, parameter: Number) -> Number:
    return value_of(replaced(form_of(to_exact(parameter)), assumptions.image))


def check_assumed(formula: Formula, assumptions: Assumptions, parameters: frozenset[Atom]) -> None:
    """An assumption that bears on nothing is a slip."""
    assumed = {name for fact in assumptions.told for name in fact.names}
    if formula.variable in assumed:
        raise FormulaError(
            f"{formula.variable} is the variable, so nothing is assumed of it. Use `side`."
        )
    used = frozenset(parameter.name for parameter in parameters)
    bearing = {name for fact in connected(assumptions.told, used) for name in fact.names}
    if stray := sorted(assumed - bearing):
        raise FormulaError(f"the assumptions name {stray[0]}, which is not in the formula.")


def read_tree(text: str, parameters: frozenset[str] | None) -> Tree:
    """Return the tree of a stored formula. If it has parameters, its variable is `_`."""
    reading = parsed(text) if parameters is None else parsed(text, Names("_", parameters, True))
    return reading.tree


def read_constant(text: str, names: Sequence[str], assume: str) -> Number:
    """Return the value of a formula in the named parameters, of which `assume` holds."""
    if not names:
        return parse(text)()
    assumptions, declared = read_assumptions(assume, frozenset(names)), frozenset(names)
    tree = parsed(text, Names(None, declared, takes_any=True)).tree
    known = with_parameters(tree, partial(_as_known, assumptions))
    return Formula(text, known, None, {})()
