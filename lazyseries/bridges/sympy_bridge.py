"""SymPy's expressions as our trees and back, and as coefficients."""

from __future__ import annotations

from fractions import Fraction
from typing import TypeAlias

import sympy
from sympy.core.function import AppliedUndef

from ..constants import CONSTANTS, Exact
from ..errors import FormulaError, LazySeriesError
from ..expansion import Expansion
from ..expressions.layout import tree_of
from ..expressions.tree import Head, Tree, Walk, call, leaf
from ..formulas import Formula
from ..functions import Function
from ..functions.elementary import cbrt, expm1, log1p
from ..functions.gamma_zeta import zeta_derivative
from ..functions.table import BUILT_IN, USERS
from ..ground.foreign import Bridge
from ..ground.pickling import Reduced
from ..ground.scalars import Number, simplest
from ..series.rings import Ring

Expr: TypeAlias = sympy.Expr
_OUR_NAME = {
    "Abs": "abs",
    "Max": "max",
    "Min": "min",
    "Exp1": "E",
    "Pi": "pi",
    "ImaginaryUnit": "I",
}
_THEIR_NAME = {"abs": "Abs", "max": "Max", "min": "Min"}
_REWRITTEN = {"binomial", "RisingFactorial", "FallingFactorial", "beta"}


class SymbolName(str):
    """The name of a symbol that remembers it, so that results come back with its assumptions."""

    symbol: Expr

    def __reduce__(self) -> Reduced:
        return str, (self[:],)


def _symbol_for(name: str) -> Expr:
    return name.symbol if isinstance(name, SymbolName) else sympy.Symbol(name)


def _tree_from(expression: Expr, variable: str | None) -> Tree:
    trees: dict[Expr, Tree] = {}
    stack = [expression]
    while stack:
        node = _supported(stack[-1])
        if waiting := [arg for arg in node.args if arg not in trees]:
            stack += waiting
        else:
            trees[stack.pop()] = _node_from(node, [trees[arg] for arg in node.args], variable)
    return trees[expression]


def _name_of(node: Expr) -> str:
    return _OUR_NAME.get(type(node).__name__, type(node).__name__)


def _supported(node: Expr) -> Expr:
    """The node, rewritten if it must be."""
    name = _name_of(node)
    if name == "GoldenRatio" or name in _REWRITTEN:
        node = node.rewrite(sympy.sqrt if name == "GoldenRatio" else sympy.gamma, piecewise=False)
        name = _name_of(node)
    # An undefined function is a user's Function of its name, and never one of ours.
    callee = USERS.get(name) or (None if isinstance(node, AppliedUndef) else BUILT_IN.get(name))
    is_basic = node.is_Symbol or node.is_Rational or node.is_Float or name in CONSTANTS
    if is_basic or name in ("Add", "Mul", "Pow") or callee and len(node.args) in callee.arities:
        return node
    raise FormulaError(f"SymPy's {name} is not supported, in {node}.")


def _node_from(node: Expr, args: list[Tree], variable: str | None) -> Tree:
    name = _name_of(node)
    if node.is_Symbol:
        return leaf(Head.VARIABLE, variable)
    if node.is_Rational or node.is_Float:
        return tree_of(
            simplest(float(node)) if node.is_Float else Fraction(int(node.p), int(node.q))
        )
    if name in CONSTANTS:
        return leaf(Head.CONSTANT, name)
    if name == "Add":
        return Tree(Head.SUM, *args, data=(False,) * len(args))
    if name in ("Mul", "Pow"):
        return Tree(Head.PRODUCT if name == "Mul" else Head.POWER, *args)
    return call(BUILT_IN.get(name) or USERS[name], *args)


def _call(name: str, *args: Expr) -> Expr:
    if name == zeta_derivative.name:
        s = sympy.Dummy("s")
        return sympy.Subs(sympy.Derivative(sympy.zeta(s), (s, args[0])), s, args[1])
    return (getattr(sympy, _THEIR_NAME.get(name, name), None) or sympy.Function(name))(*args)


def _expression_from(node: Tree, args: list[Expr]) -> Expr:
    match node.head:
        case Head.NUMBER:
            return sympy.sympify(node.value, strict=True)
        case Head.VARIABLE:
            return _symbol_for(node.name)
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
        case Head.CALL:
            return _call(node.name, *args)
    raise FormulaError(f"{node.name!r} stands for something that has no formula.")


class _Expressions(Ring):
    """SymPy leaves a product of sums standing, so a recurrence would nest them ever deeper."""

    rank = 5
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
            return _call(member[0].name, member[1], value)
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

    def as_formula(self, value: Expr) -> Formula | None:
        if not isinstance(value, sympy.Basic):
            return None
        expression = value.expr if isinstance(value, sympy.Lambda) else value
        if len(symbols := expression.free_symbols) > 1:
            names = ", ".join(sorted(map(str, symbols)))
            raise FormulaError(
                f"a formula has one variable, but this has {names}. Substitute for the rest."
            )
        variable = None
        for symbol in symbols:
            variable = SymbolName(getattr(symbol, "name", symbol))
            variable.symbol = symbol
        return Formula(None, _tree_from(expression, variable), variable, {})

    def from_tree(self, tree: Tree) -> Expr:
        return Walk(tree)(_expression_from)

    def from_term(self, coefficient: Number, monomial: Tree) -> Expr:
        return sympy.sympify(coefficient, strict=True) * self.from_tree(monomial)

    def from_expansion(self, expansion: Expansion) -> Expr:
        terms, point = [term._sympy_() for term in expansion.terms], expansion._point
        if not expansion.remainder:
            return sympy.Add(*terms)
        kind, size = expansion.remainder
        at = sympy.oo * sympy.sympify(point.direction) if point.is_far else sympy.sympify(point.at)
        order = sympy.Order(size._sympy_(), (_symbol_for(point.name), at))
        # SymPy has only O, which would swallow a last term that o leaves standing.
        return sympy.Add(*terms, order, evaluate=kind != "o")

    def ring(self) -> Ring:
        return _EXPRESSIONS


BRIDGE = _SymPy()
