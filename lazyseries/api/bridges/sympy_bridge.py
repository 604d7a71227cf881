"""SymPy's expressions as our trees and back, and as coefficients."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import cast

import sympy

from lazyseries.api.bridges.sympy_rewriting import (
    LISTS,
    THEIR_NAME,
    Expr,
    callee_for,
    name_of,
    supported,
)
from lazyseries.asymptotics.cases.regions import Condition
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.foreign import Bridge
from lazyseries.core.number.scalars import HALF, Number
from lazyseries.core.runtime.pickling import Reduced
from lazyseries.core.trees.layout import tree_of
from lazyseries.core.trees.tree import Head, Tree, Walk, call, leaf
from lazyseries.errors import FormulaError, LazySeriesError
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


class SymbolName(str):
    """The name of a symbol that remembers it, so that results come back with its assumptions."""

    symbol: Expr

    def __reduce__(self) -> Reduced:
        return str, (self[:],)


def _symbol_for(name: str) -> Expr:
    return name.symbol if isinstance(name, SymbolName) else sympy.Symbol(name)


def _tree_from(expression: Expr, variable: SymbolName | None) -> Tree:
    trees: dict[Expr, Tree] = {}
    rewritten: dict[Expr, Expr] = {}
    stack = [expression]
    while stack:
        if (node := rewritten.get(given := stack[-1])) is None:
            node = rewritten[given] = supported(given)
            if name_of(node) == "ExprCondPair" and node.expr in _NO_VALUE:  # it may not be taken
                trees[node.expr] = leaf(Head.VERBATIM, str(node.expr))
        is_own = node == given
        if waiting := [arg for arg in (node.args if is_own else [node]) if arg not in trees]:
            stack += waiting
        elif is_own:
            trees[stack.pop()] = _node_from(node, [trees[arg] for arg in node.args], variable)
        else:
            trees[stack.pop()] = trees[node]
    return trees[expression]


def _parameter_from(symbol: Expr) -> Tree:
    """A symbol of which nothing is said is taken to be real."""
    if symbol.is_extended_real is False or symbol.is_finite is False or not symbol.is_commutative:
        raise FormulaError(f"a parameter is a finite real number, and {symbol} is not one.")
    form = bare_parameter(name := checked_name(symbol.name))
    ways = {1: symbol.is_positive, 0: symbol.is_zero, -1: symbol.is_negative}
    facts = [Fact(form, frozenset(way for way, holds in ways.items() if holds is not False))]
    facts += [Fact(form, YES if symbol.is_integer else NO, True)] * (symbol.is_integer is not None)
    if symbol.is_even or symbol.is_odd:
        facts.append(Fact(form * number(HALF), YES if symbol.is_even else NO, True))
    assumptions = cast(Assumptions, Assumptions(symbols={name: symbol}).given(facts))
    return tree_of_form(assumptions.image(cast(Atom, form.lone_atom())))


def _symbol_of(parameter: Atom) -> Expr:
    name, facts, symbol = key_of(parameter)
    if symbol is not None:
        return symbol
    knowledge, form = sign_solver_for(facts), bare_parameter(name)
    words = {POSITIVE: "positive", NEGATIVE: "negative", NONZERO: "nonzero"}
    words |= {POSITIVE | NIL: "nonnegative", NEGATIVE | NIL: "nonpositive"}
    kind = "integer" if knowledge.wholeness(form) == YES else "real"
    return sympy.Symbol(name, **dict.fromkeys([kind, words.get(knowledge.signs(form), kind)], True))


def _node_from(node: Expr, args: list[Tree], variable: SymbolName | None) -> Tree:
    name = name_of(node)
    if node.is_Symbol:
        is_variable = variable is not None and node == variable.symbol
        return leaf(Head.VARIABLE, variable) if is_variable else _parameter_from(node)
    if (
        node.is_Float
        and node._prec <= sys.float_info.mant_dig
        and math.isfinite(value := float(node))
    ):
        simple = simple_reading(value)  # a limit may yet find what a rounded one was meant to be
        return tree_of(value if simple is None else simple)
    if node.is_Rational or node.is_Float:
        exactly = node if node.is_Rational else sympy.Rational(str(node))
        return tree_of(Fraction(int(exactly.p), int(exactly.q)))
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
    return call(callee, *args) if (callee := callee_for(node)) else truth(bool(node))


def _call(name: str, *args: Expr) -> Expr:
    if name == zeta_derivative.name:
        s = sympy.Dummy("s")
        return sympy.Subs(sympy.Derivative(sympy.zeta(s), (s, args[0])), s, args[1])
    return (getattr(sympy, THEIR_NAME.get(name, name), None) or sympy.Function(name))(*args)


def _expression_from(node: Tree, args: list[Expr]) -> Expr:
    match node.head:
        case Head.NUMBER:
            return sympy.sympify(node.value, strict=True)
        case Head.VARIABLE:
            return _symbol_for(node.name)
        case Head.PARAMETER:
            return _symbol_of(cast(Atom, node.data))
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
    """Order's own constructor would expand the size again, to find that it is a monomial."""
    at = sympy.oo * sympy.sympify(point.direction) if point.is_far else sympy.sympify(point.at)
    if size.powers.keys() <= {0} and type(size.powers.get(0)) is int:
        point = point._replace(direction=1)
    place = sympy.Tuple(_symbol_for(point.name), at)
    return sympy.Expr.__new__(sympy.Order, BRIDGE.from_tree(point.size(size)), place)


class _Expressions(Ring):
    """SymPy leaves a product of sums standing, so a recurrence would nest them ever deeper."""

    rank = 6
    batch = 1

    def store(self, elements: list[Expr], start: int) -> None:
        for k in range(start, len(elements)):
            if isinstance(elements[k], sympy.Add):
                elements[k] = sympy.Add(*(_distributed(term) for term in elements[k].args))
        super().store(elements, start)


def _distributed(term: Expr) -> Expr:
    has_sum = term.is_Mul and any(factor.is_Add for factor in term.args)
    return sympy.expand_mul(term, deep=False) if has_sum else term


_EXPRESSIONS = _Expressions()


class _SymPy(Bridge):
    def apply(self, function: Function, value: Expr) -> Expr:
        is_real_root = function is cbrt and value.is_number  # SymPy's own is the principal one
        if function.formula and (is_real_root or function in (expm1, log1p)):
            return function.formula(value)
        if member := function._traits.member_of:
            return _call(member.family.name, *member.arguments(sympy.sympify, value))
        if function._traits.written and function._traits.cuts is not None:
            return function._traits.written(value)
        return _call(function.name, value)

    def is_zero(self, value: Expr) -> bool:
        return bool(value.is_zero or value.is_zero is None and value.simplify().is_zero)

    def parts(self, value: Expr) -> tuple[Number, Number]:
        if not value.has(sympy.I) and (value.free_symbols or value.is_real):
            return value, 0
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
        own = [s for s in symbols if variable is None or variable in (s, getattr(s, "name", None))]
        names = [str(getattr(s, "name", s)) for s in symbols]
        if len(set(names)) < len(names):
            raise FormulaError(f"two different symbols in {value} have the same name.")
        name = None
        for symbol in own or [variable] * bool(variable):
            name = SymbolName(getattr(symbol, "name", symbol))
            name.symbol = sympy.Symbol(symbol) if isinstance(symbol, str) else symbol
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
        """Where there is no value it has nan."""
        value: Callable[[object], Expr] = lambda v: (
            sympy.nan if isinstance(v, LazySeriesError) else sympy.sympify(v, strict=True)
        )
        return sympy.Piecewise(*((value(v), cast(Condition, c)._sympy_()) for c, v in pairs))

    def from_tree(self, tree: Tree) -> Expr:
        return Walk(tree)(_expression_from)

    def from_term(self, coefficient: Number, monomial: Tree) -> Expr:
        return sympy.sympify(coefficient, strict=True) * self.from_tree(monomial)

    def from_expansion(self, expansion: Expansion) -> Expr:
        terms, point = [term._sympy_() for term in expansion.terms], expansion._point
        if not expansion.remainder:
            return sympy.Add(*terms)
        kind, size = expansion.remainder
        order = order_at(point, size._monomial)
        # SymPy has only O, which would swallow a last term that o leaves standing.
        return sympy.Add(*terms, order, evaluate=kind != "o")

    def ring(self) -> Ring:
        return _EXPRESSIONS


BRIDGE = _SymPy()
