"""A limit, series or residue as SymPy's users pose it: with any symbols at all.

Our parameters are real and have plain names, and a formula may use only the functions that we know.
So each part that does not qualify, such as f(y) or a symbol named pi, is replaced by a *stand-in*:
a new real symbol with the same assumptions. The originals are put back into the result. A term O(g)
becomes g times a stand-in, which then marks whatever depends on the unknown terms.
"""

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
_FACTS = ("positive", "negative", "zero", "integer", "even", "odd")  # that a stand-in inherits


class SymPyProblem:
    """An expression, its variable and a point, with the stand-ins that solving it needs.

    Attributes:
        given: The expression.
        is_constant: Whether it plainly does not depend on the variable.
        stand_ins: What replaces each part that we cannot read.
        originals: What each new symbol stands for.
        unknown: The bounded factors that stand for the O terms, as they appear in a result.
    """

    def __init__(self, expression: object, variable: object, point: object) -> None:
        self.given = sympy.sympify(expression)
        self.point = sympy.sympify(point)
        self.variable = sympy.sympify(variable)
        if not isinstance(self.given, sympy.Expr):
            raise TypeError(f"expected a SymPy expression, not {expression!r}.")
        # `_diff_wrt` is SymPy's private mark on what it can differentiate by: a symbol, or f(y).
        if not getattr(self.variable, "_diff_wrt", False):
            raise TypeError(f"the variable must be a symbol, not {variable!r}.")
        self.symbols = self.given.free_symbols | self.point.free_symbols
        self.is_constant = self.variable.is_Symbol and self.variable not in self.given.free_symbols
        self.stand_ins: dict[Expr, Expr] = {}
        self.originals: dict[Expr, Expr] = {}
        self.unknown: set[Expr] = set()
        if self.point.has(sympy.zoo, sympy.nan):
            raise FormulaError(f"the point must be a number or have a direction, not {point}.")

    def _new_symbol(self, original: Expr, **known: bool) -> Expr:
        """Return a real symbol with an unused name, and note what it stands for."""
        taken = {s.name for s in (*self.symbols, *self.originals) if hasattr(s, "name")}
        names = (f"p{k}" for k in count())
        symbol = sympy.Symbol(next(name for name in names if name not in taken), real=True, **known)
        self.originals[symbol] = original
        return symbol

    def hide_exponents(self) -> None:
        """Replace e by a new symbol in each factor (x - point)**e of the whole expression.

        A series only carries such a factor along, so it needs to know nothing of e.
        """
        local = self.variable if self.point.is_infinite else self.variable - self.point
        factors = []
        for factor in sympy.Mul.make_args(self.given):
            base, e = factor.as_base_exp()
            is_hidden = base == local and e.free_symbols and not e.has(self.variable)
            factors.append(base ** self._new_symbol(e) if is_hidden else factor)
        if self.originals:
            self.given = sympy.Mul(*factors)

    def _add_stand_in(self, part: Expr) -> None:
        """Replace a part by a real symbol, or by I times one if the part is imaginary."""
        is_parameter = part != self.variable
        unit = sympy.I if part.is_imaginary and is_parameter else 1
        real = part / unit
        if is_parameter and (real.is_extended_real is False or real.is_finite is False):
            raise FormulaError(f"a parameter is a finite real number, and {part} is not one.")
        answers = {fact: getattr(real, f"is_{fact}") for fact in _FACTS}
        known = {fact: holds for fact, holds in answers.items() if holds is not None}
        self.stand_ins[part] = unit * self._new_symbol(real, **known)

    def _add_stand_in_for_order(self, order: Expr) -> None:
        """Replace O(g) by g times an unknown factor."""
        if (order.variables, order.point) != ((self.variable,), (self.point,)):
            raise FormulaError(f"{order} says nothing of {self.variable} at {self.point}.")
        factor = sympy.Dummy()
        self.unknown.add(factor)
        self.stand_ins[order] = self._new_symbol(factor) * order.expr

    def _find_stand_ins(self) -> None:
        """Add a stand-in for each outermost part of the problem that needs one."""
        owner_of_name: dict[str, Expr] = {}  # of two symbols with one name, the first keeps it
        if self.variable.is_Symbol:
            owner_of_name[self.variable.name] = self.variable
        else:
            self._add_stand_in(self.variable)
        stack = [self.given]
        if not self.point.has(*_INFINITIES):
            stack.append(self.point)
        seen = {self.variable}
        while stack:
            node = stack.pop()
            if node in seen:
                continue
            seen.add(node)
            if node.is_Symbol:
                if not _can_be_parameter(node) or owner_of_name.setdefault(node.name, node) != node:
                    self._add_stand_in(node)
            elif node.is_Order:
                self._add_stand_in_for_order(node)
            elif is_supported(node):
                stack += node.args
            elif not node.has(self.variable) and not node.is_Number and not _can_be_rewritten(node):
                self._add_stand_in(node)

    def solved(
        self, solve: Callable[[UsersFunction, Number], object], convert: Callable[[object], Expr]
    ) -> Expr:
        """Return the answer, in the user's own symbols.

        Args:
            solve: Computes our result from a function and a point, once for each case.
            convert: Turns our result, or a `Cases` of them, into an expression.
        """
        self._find_stand_ins()
        expression, variable, point = (
            part.xreplace(self.stand_ins) for part in (self.given, self.variable, self.point)
        )
        at: Number
        if point.is_Rational:
            at = int_if_whole(Fraction(point.p, point.q))
        else:
            at = _INFINITIES.get(point, point)
        # SymPy ignores special values of a symbol. But a stand-in for a number may have just such
        # a value, and then every case is needed.
        is_generic = not any(part.is_number for part in self.stand_ins)
        result = convert(solve_by_cases(solve, expression, at, variable, None, is_generic))
        return result.xreplace(self.originals)


def _can_be_parameter(symbol: Expr) -> bool:
    """Return whether a symbol is an ordinary one, with a name that a parameter may have."""
    if type(symbol) not in (sympy.Symbol, sympy.Dummy) or symbol.is_imaginary:
        return False
    try:
        return bool(checked_name(symbol.name) == symbol.name)
    except LazySeriesError:
        return False


def _can_be_rewritten(node: Expr) -> bool:
    """Return whether the node has a rewriting that we can go on with."""
    try:
        supported(node)
    except FormulaError:
        return False
    return True
