"""A problem as SymPy's users pose it: with any symbols, and generic in its parameters."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import count

import sympy

from lazyseries.api.bridges.sympy_rewriting import Expr, is_supported, supported
from lazyseries.asymptotics.cases.problem import solve_by_cases
from lazyseries.core.number.results import UsersFunction
from lazyseries.core.number.scalars import Number, int_if_whole
from lazyseries.errors import FormulaError, LazySeriesError
from lazyseries.symbolic.constants.parameters import checked_name

_INFINITIES = {sympy.oo: math.inf, -sympy.oo: -math.inf}
_FACTS = ("positive", "negative", "zero", "integer", "even", "odd")


class SymPyProblem:
    """What cannot be a parameter as it is, such as f(y) or a symbol named pi, gets a stand-in."""

    def __init__(self, expression: object, variable: object, point: object) -> None:
        self.given, self.point = sympy.sympify(expression), sympy.sympify(point)
        self.variable = sympy.sympify(variable)
        if not isinstance(self.given, sympy.Expr):
            raise TypeError(f"expected a SymPy expression, not {expression!r}.")
        if not getattr(self.variable, "_diff_wrt", False):
            raise TypeError(f"the variable must be a symbol, not {variable!r}.")
        self.symbols = self.given.free_symbols | self.point.free_symbols
        self.is_constant = self.variable.is_Symbol and self.variable not in self.given.free_symbols
        self.stand_ins: dict[Expr, Expr] = {}
        self.originals: dict[Expr, Expr] = {}
        self.unknown: set[Expr] = set()  # the bounded factors that stand for each O
        if self.point.has(sympy.zoo, sympy.nan):
            raise FormulaError(f"the point must be a number or have a direction, not {point}.")

    def _new_symbol(self, original: Expr, **known: bool) -> Expr:
        taken = {s.name for s in (*self.symbols, *self.originals) if hasattr(s, "name")}
        name = next(name for k in count() if (name := f"p{k}") not in taken)
        self.originals[symbol := sympy.Symbol(name, real=True, **known)] = original
        return symbol

    def hide_exponents(self) -> None:
        """Of x**e as a factor of the whole, where a series has no need to know anything of e."""
        factors = []
        for factor in sympy.Mul.make_args(self.given):
            base, e = factor.as_base_exp()
            is_power = base == (
                self.variable if self.point.is_infinite else self.variable - self.point
            )
            is_hidden = is_power and e.free_symbols and not e.has(self.variable)
            factors.append(base ** self._new_symbol(e) if is_hidden else factor)
        self.given = sympy.Mul(*factors) if self.originals else self.given

    def _stand_in_for(self, part: Expr) -> None:
        unit = sympy.I if part.is_imaginary and part != self.variable else 1
        real = part / unit
        if part != self.variable and (real.is_extended_real is False or real.is_finite is False):
            raise FormulaError(f"a parameter is a finite real number, and {part} is not one.")
        known = {
            fact: holds for fact in _FACTS if (holds := getattr(real, f"is_{fact}")) is not None
        }
        self.stand_ins[part] = unit * self._new_symbol(real, **known)

    def _stand_in_for_order(self, order: Expr) -> None:
        if (order.variables, order.point) != ((self.variable,), (self.point,)):
            raise FormulaError(f"{order} says nothing of {self.variable} at {self.point}.")
        self.unknown.add(factor := sympy.Dummy())
        self.stand_ins[order] = self._new_symbol(factor) * order.expr

    def _find_stand_ins(self) -> None:
        if not self.variable.is_Symbol:
            self._stand_in_for(self.variable)
        names: dict[str, Expr] = (
            {self.variable.name: self.variable} if self.variable.is_Symbol else {}
        )
        stack, seen = (
            [self.given, *[self.point] * (not self.point.has(*_INFINITIES))],
            {self.variable},
        )
        while stack:
            if (node := stack.pop()) in seen:
                continue
            seen.add(node)
            if node.is_Symbol:
                is_plain = type(node) in (sympy.Symbol, sympy.Dummy) and not node.is_imaginary
                if not (
                    is_plain and _is_name(node.name) and names.setdefault(node.name, node) == node
                ):
                    self._stand_in_for(node)
            elif node.is_Order:
                self._stand_in_for_order(node)
            elif is_supported(node):
                stack += node.args
            elif not node.has(self.variable) and not node.is_Number and not _can_be_rewritten(node):
                self._stand_in_for(node)

    def solved(
        self, solve: Callable[[UsersFunction, Number], object], convert: Callable[[object], Expr]
    ) -> Expr:
        self._find_stand_ins()
        expression, variable, point = (
            part.xreplace(self.stand_ins) for part in (self.given, self.variable, self.point)
        )
        at = (
            int_if_whole(Fraction(point.p, point.q))
            if point.is_Rational
            else _INFINITIES.get(point, point)
        )
        is_generic = not any(part.is_number for part in self.stand_ins)  # which may be special
        result = convert(solve_by_cases(solve, expression, at, variable, None, is_generic))
        return result.xreplace(self.originals)


def _is_name(name: str) -> bool:
    try:
        return checked_name(name) == name
    except LazySeriesError:
        return False


def _can_be_rewritten(node: Expr) -> bool:
    try:
        supported(node)
    except FormulaError:
        return False
    return True
