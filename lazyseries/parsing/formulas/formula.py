"""The public `parse`, and the `Formula` that it returns: a tree as a function of any number.

The functions `read_...` are the other ways in to the parser, for points and for stored formulas.
"""

from __future__ import annotations

import unicodedata
from collections.abc import Mapping, Sequence
from enum import IntEnum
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
from lazyseries.parsing.formulas.conditions import (
    assumptions_as_text,
    names_assumed,
    read_assumptions,
)
from lazyseries.parsing.formulas.diagnostics import error_at
from lazyseries.parsing.formulas.names import Names
from lazyseries.parsing.formulas.parser import Parser
from lazyseries.symbolic.assumptions.assumptions import Assumptions
from lazyseries.symbolic.assumptions.facts import connected, in_order, key_of
from lazyseries.symbolic.constants.constant import form_of, to_exact, value_of
from lazyseries.symbolic.constants.rules import replaced
from lazyseries.symbolic.forms.form import Atom
from lazyseries.symbolic.functions.families import TableCallable
from lazyseries.symbolic.functions.function import Function
from lazyseries.symbolic.functions.table import RESERVED

MAX_CONSTANT_BITS = 4_000_000  # all the exact numbers that one formula's own arithmetic makes
_NO_VARIABLE = "_"  # the `var` under which every name in a stored formula is a parameter


class Formula:
    """A formula as a function of one variable. `parse` makes one.

    It can be called on any kind of number: exact numbers stay exact, floats give floats, and a
    series gives a series. It prints as it was typed, and can be pickled. Two formulas are equal if
    they have the same operations in the same order, once their constant parts are evaluated.

    Examples:
        >>> f = parse("1/(1 - t)")
        >>> f, f.variable
        (parse('1/(1 - t)'), 't')
        >>> f(3), f(3.0)
        (Fraction(-1, 2), -0.5)
        >>> f(Series.variable()).coefficients(4)
        [1, 1, 1, 1]
        >>> parse("2x") == parse("(1 + 1)*x"), parse("2x") == parse("x + x")
        (True, False)
    """

    __slots__ = ("_steps", "_text", "_tree", "_variable", "_walk")

    def __init__(
        self, text: str | None, tree: Tree, variable: str | None, places: Mapping[Tree, int]
    ) -> None:
        """Make the function of a tree. With no text, the formula prints as its tree does.

        `places` says where in the text each operation stands, for the error if one is too large.
        """
        self._text = text
        self._tree = tree  # as it was written, for printing
        self._variable = variable
        folded = self._with_constants_folded(places)
        self._walk = Walk(folded)  # over every node
        has_branches = any(is_piecewise(node) for node, _ in self._walk.steps)
        self._steps = steps_of(folded) if has_branches else self._walk  # for evaluation

    def _with_constants_folded(self, places: Mapping[Tree, int]) -> Tree:
        """Return the tree with its constant parts evaluated, so that a huge one is refused now."""
        total_bits = 0

        def fold(node: Tree, args: list[Tree]) -> Tree:
            nonlocal total_bits
            if not args and node.head is not Head.CONSTANT:
                return node
            for arg in args:
                if arg.head is not Head.NUMBER or node.head is Head.LIST:
                    return node.with_args(args)
            try:
                value = int_if_whole(operate(node, [arg.value for arg in args]))
                total_bits += _bits(value) - sum(_bits(arg.value) for arg in args)
                if total_bits > MAX_CONSTANT_BITS and args:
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
        """The name of the variable, or None if the formula has none."""
        return self._variable

    @overload
    def __call__(self, x: None = None) -> Exact: ...
    @overload
    def __call__(self, x: Number) -> Any: ...
    def __call__(self, x: Number | None = None) -> Number:
        """Return the value of the formula at x.

        Args:
            x: Any kind of number, or an array. A formula with no variable needs none.

        Raises:
            DomainError: If the formula has a variable, and x is not given.
            PoleError: If the formula divides by an exact zero.

        Examples:
            >>> parse("x^2 + 1")(I), parse("sqrt(8)")()
            (0, 2*sqrt(2))
        """
        if x is None and self._variable:
            raise DomainError(f"{self} needs a value for {self._variable}.")
        return evaluate(self._steps, x)

    @property
    def _parameters(self) -> frozenset[Atom]:
        """The atoms of the parameters in the formula."""
        nodes = (node for node, _ in self._walk.steps if node.head is Head.PARAMETER)
        return frozenset(cast(Atom, node.data) for node in nodes)

    def _with_constants(self, f: Unary) -> Formula:
        """Return the formula with f of each parameter in its place."""
        if not self._parameters:
            return self
        return Formula(None, with_parameters(self._tree, f), self._variable, {})

    @property
    def _is_real(self) -> bool:
        """Whether the formula is sure to have no complex constant and no function of a user's."""
        for node, _ in self._walk.steps:
            has_unknown_cuts = isinstance(node.data, Function) and node.data._traits.cuts is None
            if has_unknown_cuts:
                return False
            if node.head is Head.NUMBER and not is_real(node.value):
                return False
        return not self._parameters or self._walk(_realness) is not _Realness.MAY_BE_COMPLEX

    def _key(self) -> tuple[object, ...]:
        """Return what equality compares: the steps of the folded tree."""
        return tuple((node.head, node.data, count) for node, count in self._walk.steps)

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Formula) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __str__(self) -> str:
        return text(as_laid_out(self._tree)) if self._text is None else self._text

    def __repr__(self) -> str:
        written, *values = self._arguments()
        options = (f", {name}={value!r}" for name, value in zip(("var", "assume"), values) if value)
        return f"parse({written!r}{''.join(options)})"

    def _arguments(self) -> tuple[str, ...]:
        """Return the arguments with which `parse` gives this formula again."""
        parameters = self._parameters
        if not parameters:
            return (str(self),)
        facts = in_order({fact for parameter in parameters for fact in key_of(parameter).facts})
        # These names could be refused as typing errors, unless the assumptions mention them.
        doubtful = sorted(p.name for p in parameters if p.name == "i" or len(p.name) > 1)
        assume = ", ".join([*map(str, facts), *(f"{name} real" for name in doubtful)])
        return str(self), self._variable or _NO_VARIABLE, assume

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __reduce__(self) -> Reduced:
        """Pickle the formula as text, if each function in it still goes by its name."""
        for node, _ in Walk(self._tree).steps:
            if isinstance(node.data, Function | TableCallable):
                node.data._check_name()
        return parse, self._arguments()

    def _repr_latex_(self) -> str:
        return f"${latex(as_laid_out(self._tree))}$"


class _Realness(IntEnum):
    """What is known of a part of a formula. A node has the largest value of its arguments."""

    REAL_CONSTANT = 0
    HAS_VARIABLE = 1
    MAY_BE_COMPLEX = 2


def _realness(node: Tree, args: list[_Realness]) -> _Realness:
    """Return what is known of a node. A root or a logarithm of parameters alone may be complex."""
    if not args:
        return _Realness.HAS_VARIABLE if node.head is Head.VARIABLE else _Realness.REAL_CONSTANT
    inherited = max(args)
    if inherited is _Realness.REAL_CONSTANT and _may_have_branch_cut(node):
        return _Realness.MAY_BE_COMPLEX
    return inherited


def _may_have_branch_cut(node: Tree) -> bool:
    """Return whether the node's operation may take real arguments to a complex value."""
    if node.head is Head.POWER:
        return type(node.args[1].data) is not int
    if node.head is Head.CALL and node.name not in RESERVED:
        return True
    if isinstance(node.data, Function):
        return bool(node.data._traits.cuts)
    return node.head is Head.ROOT


def _bits(value: Number) -> int:
    """Return the size of a rational number in bits, and 0 for any other number."""
    if is_rational(value):
        return value.numerator.bit_length() + value.denominator.bit_length()
    return 0


def parse(text: str, var: object = None, assume: object = None) -> Formula:
    r"""Return the function that a formula stands for.

    The formula may be written as on paper, in LaTeX, or as Python, Mathematica, Maple, Maxima or
    MATLAB would have it. Its numbers are exact, so 0.1 is 1/10. It is never run as Python code.

    Args:
        text: The formula. Without `var`, it may have one unknown name, which is its variable.
        var: The variable, as a name or a SymPy symbol. All other names are then real parameters.
        assume: What holds of the parameters, as text such as "0 < q < 1, n integer", as SymPy's
            relations, or as a list of either.

    Returns:
        A callable that takes any kind of number. Its `variable` is the name of its variable. If
        that is None, it can be called with no argument.

    Raises:
        FormulaError: If the text is not a formula, or can be read in two ways, as 1/2x can. Also
            if the assumptions name the variable, or a parameter that has no bearing on the formula.
        TooLargeError: If the text, its nesting or one of its numbers is too large.
        DomainError: If no values satisfy the assumptions.

    Examples:
        >>> parse("2x² + 1/3")(1)
        Fraction(7, 3)
        >>> parse(r"\frac{\sin x}{x}") == parse("sin(x)/x")
        True
        >>> parse("0.1 + 0.2")()
        Fraction(3, 10)
        >>> parse("sqrt(a^2) * x", var="x", assume="a < 0")(2)
        -2*a
    """
    if not isinstance(text, str):
        raise TypeError(f"parse takes text, not {type(text).__name__}.")
    assumed = assumptions_as_text(assume)
    variable = None if var is None else read_variable_name(var)
    formula = read_formula(text, variable, names_assumed(assumed))
    if not assumed:
        return formula
    assumptions = read_assumptions(assumed)
    check_assumed(formula, assumptions, formula._parameters)
    known = formula._with_constants(partial(_parameter_under, assumptions))
    # If an equation has replaced a parameter, the text does not describe the formula.
    known._text = None if assumptions.solutions else text
    return known


def read_variable_name(variable: object) -> str:
    """Return the name in an argument `var`, which is text or a symbol, as the parser spells it."""
    name = variable if isinstance(variable, str) else getattr(variable, "name", None)
    if not (isinstance(name, str) and name.isidentifier()):
        raise TypeError(f'var is the name of the variable, such as "x", not {variable!r}.')
    return unicodedata.normalize("NFKC", name)


def _parameter_under(assumptions: Assumptions, parameter: Number) -> Number:
    """Return the parameter with the facts that are assumed of it, or the value they give it."""
    form = form_of(to_exact(parameter))
    return value_of(replaced(form, assumptions.image))


def check_assumed(formula: Formula, assumptions: Assumptions, parameters: frozenset[Atom]) -> None:
    """Refuse an assumption about the variable, or one that has no bearing on the parameters.

    The latter is most likely a misspelt name, and to ignore it would change the answer.
    """
    assumed = {name for fact in assumptions.told for name in fact.names}
    if formula.variable in assumed:
        raise FormulaError(
            f"{formula.variable} is the variable, so nothing is assumed of it. Use `side`."
        )
    used = frozenset(parameter.name for parameter in parameters)
    relevant = {name for fact in connected(assumptions.told, used) for name in fact.names}
    stray = assumed - relevant
    if stray:
        raise FormulaError(f"the assumptions name {min(stray)}, which is not in the formula.")


def read_formula(text: str, variable: str | None, declared: frozenset[str]) -> Formula:
    """Return a formula with nothing assumed. It may have parameters only if `variable` is given."""
    parser = Parser(text, None if variable is None else Names(variable, declared))
    return Formula(text, parser.tree, parser.variable, parser.places)


def read_point(text: str, declared: frozenset[str]) -> Exact:
    """Return the value of a formula in which every name is a parameter."""
    parser = Parser(text, Names(None, declared))
    return Formula(text, parser.tree, None, parser.places)()


def read_tree(text: str, parameters: frozenset[str] | None) -> Tree:
    """Return the tree of a stored formula. If it has parameters, its variable is `_`."""
    names = None if parameters is None else Names("_", parameters, takes_any=True)
    return Parser(text, names).tree


def read_constant(text: str, names: Sequence[str], assume: str) -> Number:
    """Return the value of a formula in the named parameters, of which `assume` holds."""
    if not names:
        return parse(text)()
    declared = frozenset(names)
    assumptions = read_assumptions(assume, declared)
    tree = Parser(text, Names(None, declared, takes_any=True)).tree
    known = with_parameters(tree, partial(_parameter_under, assumptions))
    return Formula(text, known, None, {})()
