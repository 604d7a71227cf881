"""SymPy's expressions as our trees and back, and as coefficients.

An expression that is given as a function becomes a `Formula`, and its other symbols become
parameters with the same assumptions. Results go back as expressions in the user's own symbols. An
expression that is the coefficient of a series is not converted: SymPy does its arithmetic.
"""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import cast

import sympy

from lazyseries.api.bridges.long_floats import MAX_EXPONENT, is_in_float_range, printed_value
from lazyseries.api.bridges.sympy_rewriting import (
    LISTS,
    THEIR_NAME,
    Expr,
    callee_for,
    head_name,
    supported,
)
from lazyseries.asymptotics.cases.regions import Condition
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.foreign import Bridge
from lazyseries.core.number.scalars import HALF, Number
from lazyseries.core.runtime.graphs import postorder
from lazyseries.core.runtime.pickling import Reduced
from lazyseries.core.trees.layout import tree_of
from lazyseries.core.trees.text import brief
from lazyseries.core.trees.tree import Head, Tree, Walk, call, leaf
from lazyseries.errors import FormulaError, LazySeriesError, TooLargeError
from lazyseries.parsing.formulas.formula import Formula
from lazyseries.parsing.formulas.type_check import truth
from lazyseries.series.expansion.expansion import Expansion
from lazyseries.series.expansion.monomials import Monomial
from lazyseries.series.expansion.terms import Point
from lazyseries.series.rings.ring import Ring
from lazyseries.symbolic.assumptions.assumptions import Assumptions
from lazyseries.symbolic.assumptions.facts import (
    NEGATIVE,
    NIL,
    NO,
    NONZERO,
    POSITIVE,
    YES,
    Fact,
    bare_parameter,
    key_of,
)
from lazyseries.symbolic.assumptions.sign_solver import sign_solver_for
from lazyseries.symbolic.constants.constant import CONSTANTS, simple_reading
from lazyseries.symbolic.constants.parameters import checked_name
from lazyseries.symbolic.forms.form import Atom, number
from lazyseries.symbolic.forms.printing import tree_of_form
from lazyseries.symbolic.functions.elementary import cbrt, expm1, log1p
from lazyseries.symbolic.functions.function import Function
from lazyseries.symbolic.functions.gamma_zeta import zeta_derivative

_NO_VALUE = (sympy.oo, -sympy.oo, sympy.zoo, sympy.nan)
# SymPy's assumption for each set of signs that a parameter may have.
_ASSUMPTION_FOR_SIGNS = {
    POSITIVE: "positive",
    NEGATIVE: "negative",
    NONZERO: "nonzero",
    POSITIVE | NIL: "nonnegative",
    NEGATIVE | NIL: "nonpositive",
}


class NameWithSymbol(str):
    """The name of a variable, which carries the SymPy symbol that it came from.

    SymPy's `Symbol("s", positive=True)` is not `Symbol("s")`, so a result must come back in the
    user's very symbol. The rest of the library knows a variable only as a string. As a subclass of
    str, this passes through formulas and expansions without their knowing of SymPy. It is pickled
    as the plain name.
    """

    symbol: Expr

    @classmethod
    def of(cls, variable: Expr | str) -> NameWithSymbol:
        """Return the name of a symbol, or a name with a new symbol for it."""
        name = cls(getattr(variable, "name", variable))
        name.symbol = sympy.Symbol(variable) if isinstance(variable, str) else variable
        return name

    def __reduce__(self) -> Reduced:
        return str, (self[:],)


# From SymPy


def _tree_from(expression: Expr, variable: NameWithSymbol | None) -> Tree:
    """Return the tree of an expression, in which each symbol but the variable is a parameter."""
    trees: dict[Expr, Tree] = {}
    rewritten: dict[Expr, Expr] = {}

    def needed(given: Expr) -> list[Expr]:
        """Return the nodes whose trees this one's is made of: its arguments, or its rewriting."""
        node = rewritten[given] = supported(given)
        if head_name(node) == "ExprCondPair" and node.expr in _NO_VALUE:
            # This branch of a Piecewise is an error only if it is taken.
            trees[node.expr] = leaf(Head.VERBATIM, str(node.expr))
        parts = node.args if node == given else [node]
        return [part for part in reversed(parts) if part not in trees]

    for given in postorder(expression, needed, key=lambda node: node):
        node = rewritten[given]
        if node == given:
            trees[given] = _node_from(node, [trees[arg] for arg in node.args], variable)
        else:
            trees[given] = trees[node]
    return trees[expression]


def _parameter_from(symbol: Expr) -> Tree:
    """Return the tree of a parameter with the symbol's assumptions. It is taken to be real."""
    if symbol.is_extended_real is False or symbol.is_finite is False or not symbol.is_commutative:
        raise FormulaError(f"a parameter is a finite real number, and {symbol} is not one.")
    name = checked_name(symbol.name)
    form = bare_parameter(name)
    has_sign = {1: symbol.is_positive, 0: symbol.is_zero, -1: symbol.is_negative}  # None if unknown
    facts = [Fact(form, frozenset(sign for sign, holds in has_sign.items() if holds is not False))]
    if symbol.is_integer is not None:
        facts.append(Fact(form, YES if symbol.is_integer else NO, is_about_integers=True))
    if symbol.is_even or symbol.is_odd:
        half = form * number(HALF)
        facts.append(Fact(half, YES if symbol.is_even else NO, is_about_integers=True))
    assumptions = cast(Assumptions, Assumptions(symbols={name: symbol}).given(facts))
    return tree_of_form(assumptions.image(cast(Atom, form.lone_atom())))


def _as_python_float(value: Expr) -> float | None:
    """Return a SymPy Float as a float, or None if a float cannot hold it."""
    # `_prec`, the precision in bits, is private to SymPy, which has no public way to read it.
    has_few_digits = value._prec <= sys.float_info.mant_dig
    return float(value) if has_few_digits and is_in_float_range(value) else None


def _number_from(node: Expr) -> Number:
    """Return a Rational or a Float as our number. A Float that is no float is its decimal."""
    if node.is_Rational:
        return Fraction(int(node.p), int(node.q))
    x = _as_python_float(node)
    if x is not None:
        simple = simple_reading(x)
        # A rounded one stays a float, since a limit may yet find what it was meant to be.
        return x if simple is None else simple
    decimal = printed_value(node)
    if decimal is None:
        raise TooLargeError(
            f"the exponent of a Float must lie within ±{MAX_EXPONENT:,}, and that of "
            f"{brief(str(node))} does not. Write it as a symbol."
        )
    return decimal


def _node_from(node: Expr, args: list[Tree], variable: NameWithSymbol | None) -> Tree:
    """Return the tree of a supported node, given the trees of its arguments."""
    name = head_name(node)
    if node.is_Symbol:
        is_variable = variable is not None and node == variable.symbol
        return leaf(Head.VARIABLE, variable) if is_variable else _parameter_from(node)
    if node.is_Rational or node.is_Float:
        return tree_of(_number_from(node))
    if name in CONSTANTS:
        return leaf(Head.CONSTANT, name)
    if name == "Add":
        return Tree(Head.SUM, *args, data=(False,) * len(args))
    if name in ("Mul", "Pow"):
        return Tree(Head.PRODUCT if name == "Mul" else Head.POWER, *args)
    if name in LISTS:
        return Tree(Head.LIST, *args)
    if node.is_Relational:
        return Tree(Head.RELATION, *args, data=node.rel_op)
    callee = callee_for(node)
    if callee:
        return call(callee, *args)
    return truth(bool(node))  # only true and false are left


# To SymPy


def _symbol_for_variable(name: str) -> Expr:
    return name.symbol if isinstance(name, NameWithSymbol) else sympy.Symbol(name)


def _symbol_for_parameter(parameter: Atom) -> Expr:
    """Return the symbol that a parameter came from, or else a new one with its assumptions."""
    name, facts, symbol = key_of(parameter)
    if symbol is not None:
        return symbol
    solver, form = sign_solver_for(facts), bare_parameter(name)
    assumed = {"integer" if solver.wholeness(form) == YES else "real": True}
    signs = solver.signs(form)
    if signs in _ASSUMPTION_FOR_SIGNS:
        assumed[_ASSUMPTION_FOR_SIGNS[signs]] = True
    return sympy.Symbol(name, **assumed)


def _call(name: str, *args: Expr) -> Expr:
    """Return a call of SymPy's function for one of ours, or of an undefined one of that name."""
    if name == zeta_derivative.name:
        s = sympy.Dummy("s")
        return sympy.Subs(sympy.Derivative(sympy.zeta(s), (s, args[0])), s, args[1])
    return (getattr(sympy, THEIR_NAME.get(name, name), None) or sympy.Function(name))(*args)


def _expression_from(node: Tree, args: list[Expr]) -> Expr:
    """Return the expression for a node of a tree, given those for its arguments."""
    match node.head:
        case Head.NUMBER:
            return sympy.sympify(node.value, strict=True)
        case Head.VARIABLE:
            return _symbol_for_variable(node.name)
        case Head.PARAMETER:
            return _symbol_for_parameter(cast(Atom, node.data))
        case Head.CONSTANT:
            return getattr(sympy, node.name)
        case Head.SUM:
            return sympy.Add(*(-arg if minus else arg for minus, arg in zip(node.subtracted, args)))
        case Head.NEGATIVE:
            return -args[0]
        case Head.PRODUCT:
            return sympy.Mul(*args)
        case Head.QUOTIENT:
            return args[0] / args[1]
        case Head.POWER:
            return args[0] ** args[1]
        case Head.ROOT:
            return sympy.sqrt(args[0])
        case Head.LIST:
            return sympy.Tuple(*args)
        case Head.CALL:
            return _call(node.name, *args)
    raise FormulaError(f"{node.name!r} stands for something that has no formula.")


def order_at(point: Point, size: Monomial) -> Expr:
    """Return SymPy's O(size) at the point."""
    at = sympy.oo * sympy.sympify(point.direction) if point.is_far else sympy.sympify(point.at)
    is_whole_power = size.powers.keys() <= {0} and type(size.powers.get(0)) is int
    if is_whole_power:  # its sign does not matter, so write O(x**3) and not O(-x**3)
        point = point._replace(direction=1)
    place = sympy.Tuple(_symbol_for_variable(point.name), at)
    # Order's own constructor would expand the size again, only to find that it is a monomial. To go
    # round it relies on a detail of SymPy: the arguments are (expression, (variable, point)).
    return sympy.Expr.__new__(sympy.Order, BRIDGE.from_tree(point.size(size)), place)


class _Expressions(Ring):
    """The ring of SymPy's expressions, which multiplies out each coefficient as it is stored.

    SymPy leaves a product of sums standing, so a recurrence would nest them ever deeper.
    """

    rank = 6
    batch = 1

    def store(self, elements: list[Expr], start: int) -> None:
        for k in range(start, len(elements)):
            if isinstance(elements[k], sympy.Add):
                elements[k] = sympy.Add(*(_distributed(term) for term in elements[k].args))
        super().store(elements, start)


def _distributed(term: Expr) -> Expr:
    """Return a product with its sums multiplied out, at the top level only."""
    has_sum = term.is_Mul and any(factor.is_Add for factor in term.args)
    return sympy.expand_mul(term, deep=False) if has_sum else term


_EXPRESSIONS = _Expressions()


class _SymPy(Bridge):
    """The bridge to SymPy."""

    def apply(self, function: Function, value: Expr) -> Expr:
        is_real_root = function is cbrt and value.is_number  # SymPy's own is the principal one
        if function.formula and (is_real_root or function in (expm1, log1p)):
            return function.formula(value)
        member = function._traits.member_of
        if member:
            return _call(member.family.name, *member.arguments(sympy.sympify, value))
        if function._traits.written and function._traits.cuts is not None:
            return function._traits.written(value)
        return _call(function.name, value)

    def is_zero(self, value: Expr) -> bool:
        return bool(value.simplify().is_zero if value.is_zero is None else value.is_zero)

    def parts(self, value: Expr) -> tuple[Number, Number]:
        if not value.has(sympy.I) and (value.free_symbols or value.is_real):
            return value, 0
        # Each symbol counts as real, so a real one stands in for it while SymPy takes the parts.
        formal = {s: sympy.Dummy(real=True) for s in value.free_symbols}
        back = {dummy: s for s, dummy in formal.items()}
        real, imaginary = value.xreplace(formal).as_real_imag()
        return real.xreplace(back), imaginary.xreplace(back)

    def as_plain(self, value: Expr) -> Exact | None:
        if not getattr(value, "is_number", False):
            return None
        try:
            return Formula("", _tree_from(value, None), None, {})()
        except LazySeriesError:
            return None

    def is_inexact(self, value: Expr) -> bool:
        return bool(getattr(value, "is_number", False) and value.has(sympy.Float))

    def as_formula(self, value: object, variable: object) -> Formula | None:
        if not isinstance(value, sympy.Basic):
            return None
        expression = value.expr if isinstance(value, sympy.Lambda) else value
        if variable is None and isinstance(value, sympy.Lambda) and len(value.variables) == 1:
            variable = value.variables[0]
        symbols = sorted(expression.free_symbols, key=str)
        if variable is None and len(symbols) > 1:
            raise FormulaError(
                f"a formula has one variable, but this has {', '.join(map(str, symbols))}. "
                "Name it with var=, and the others are parameters."
            )
        matching = [
            s for s in symbols if variable is None or variable in (s, getattr(s, "name", None))
        ]
        names = [str(getattr(s, "name", s)) for s in symbols]
        if len(set(names)) < len(names):
            raise FormulaError(f"two different symbols in {value} have the same name.")
        name = None
        if matching:
            name = NameWithSymbol.of(matching[-1])
        elif variable:  # the expression does not depend on it
            name = NameWithSymbol.of(variable)
        return Formula(None, _tree_from(expression, name), name, {})

    def substituted(self, value: Expr, values: Mapping[str, object]) -> Expr:
        given = {s: values[s.name] for s in value.free_symbols if s.name in values}
        return value.subs(given, simultaneous=True)

    def from_condition(
        self, clauses: Iterable[Iterable[Fact]], symbols: Mapping[str, object]
    ) -> Expr:
        def expression(tree: Tree) -> Expr:
            found = self.from_tree(tree)
            return found.xreplace({s: symbols.get(s.name, s) for s in found.free_symbols})

        def relation(fact: Fact) -> Expr:
            if not fact.is_about_integers:
                left, name, right = fact.sides()
                return sympy.Rel(expression(left), expression(right), name)
            remainder = sympy.Mod(expression(tree_of_form(fact.form)), 1)
            return sympy.Rel(remainder, 0, "==" if fact.answers == YES else "!=")

        return sympy.Or(*(sympy.And(*map(relation, clause)) for clause in clauses))

    def from_cases(self, pairs: Iterable[tuple[object, object]]) -> Expr:
        """Return a Piecewise, which has nan for a case whose result is an error."""

        def value(result: object) -> Expr:
            is_error = isinstance(result, LazySeriesError)
            return sympy.nan if is_error else sympy.sympify(result, strict=True)

        return sympy.Piecewise(*((value(v), cast(Condition, c)._sympy_()) for c, v in pairs))

    def from_tree(self, tree: Tree) -> Expr:
        return Walk(tree)(_expression_from)

    def from_term(self, coefficient: Number, monomial: Tree) -> Expr:
        return sympy.sympify(coefficient, strict=True) * self.from_tree(monomial)

    def from_expansion(self, expansion: Expansion) -> Expr:
        terms = [term._sympy_() for term in expansion.terms]
        if not expansion.remainder:
            return sympy.Add(*terms)
        kind, size = expansion.remainder
        order = order_at(expansion._point, size._monomial)
        # SymPy has only O, which would swallow a last term that o leaves standing.
        return sympy.Add(*terms, order, evaluate=kind != "o")

    def ring(self) -> Ring:
        return _EXPRESSIONS


BRIDGE = _SymPy()
