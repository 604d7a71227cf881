"""The value of G(0), where G(k) is a function of G(k + 1).

In a continued fraction that function is a Möbius map, w ↦ (a·w + b)/(c·w + d), whose entries are
series. We find it by running the formula on a `Mobius` in place of G(k + 1).

The first n maps compose to one, by the product of their matrices. Two values of it differ by

    (ad - bc)·(w₁ - w₂) / ((c·w₁ + d)·(c·w₂ + d)).

So below the order val(ad - bc) - 2·min(val c, val d), its value does not depend on the tail w. The
fraction converges if that order grows without bound. Its value is then the sum of the differences
of its convergents, with that order as the promise of `Series.sum`.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

from lazyseries.core.number.levels import MATRIX
from lazyseries.core.number.num import Num
from lazyseries.core.number.scalars import Number, Rational
from lazyseries.core.runtime.budgets import check_time, current_budget, undecided
from lazyseries.errors import FormulaError, PoleError
from lazyseries.series.series import Series

_FIRST_DEPTH = 3
_BUDGET_PER_STALL = 20  # the budget of 500 terms allows 25 maps in a row that gain no order


def _is_zero(entry: Number) -> bool:
    """Return whether the entry is the integer 0, which is kept out of all products."""
    return type(entry) is int and entry == 0


def _dot(a: Number, b: Number, c: Number = 0, d: Number = 0) -> Number:
    """Return a·b + c·d."""
    products = [p * q for p, q in ((a, b), (c, d)) if not (_is_zero(p) or _is_zero(q))]
    return sum(products[1:], products[0]) if products else 0


class Mobius(Num):
    """The function (a·w + b)/(c·w + d) of the tail w. A constant has a = c = 0."""

    __slots__ = ("a", "b", "c", "d")
    _level = MATRIX

    def __init__(self, a: Number, b: Number, c: Number, d: Number) -> None:
        self.a, self.b, self.c, self.d = a, b, c, d

    def lift(self, scalar: Number) -> Mobius:
        return Mobius(0, scalar, 0, 1)

    def _with_constant(self, other: Mobius) -> tuple[Mobius, Number, Number]:
        """Return one of the two, and the numerator and denominator of the other, a constant."""
        for varying, constant in ((self, other), (other, self)):
            if _is_zero(constant.a) and _is_zero(constant.c):
                return varying, constant.b, constant.d
        raise FormulaError("a continued fraction must have its next term only once.")

    def add(self, other: Mobius) -> Mobius:
        m, top, bottom = self._with_constant(other)
        a, b = _dot(m.a, bottom, m.c, top), _dot(m.b, bottom, m.d, top)
        return Mobius(a, b, _dot(m.c, bottom), _dot(m.d, bottom))

    def mul(self, other: Mobius) -> Mobius:
        m, top, bottom = self._with_constant(other)
        return Mobius(_dot(m.a, top), _dot(m.b, top), _dot(m.c, bottom), _dot(m.d, bottom))

    def neg(self) -> Mobius:
        return Mobius(-self.a, -self.b, self.c, self.d)

    def reciprocal(self) -> Mobius:
        return Mobius(self.c, self.d, self.a, self.b)

    def apply(self, function: object) -> Number:
        raise FormulaError("a continued fraction may only add, multiply and divide its next term.")

    def after(self, inner: Mobius) -> Mobius:
        """Return the map w ↦ self(inner(w))."""
        return Mobius(
            _dot(self.a, inner.a, self.b, inner.c),
            _dot(self.a, inner.b, self.b, inner.d),
            _dot(self.c, inner.a, self.d, inner.c),
            _dot(self.c, inner.b, self.d, inner.d),
        )


IDENTITY = Mobius(1, 0, 0, 1)


class _Convergent(NamedTuple):
    """The value of the first `depth` maps, which no tail changes below `order`."""

    value: Series
    order: Rational | float
    depth: int


class _Convergents:
    """Convergents of one fraction, each of higher order than the last and half as deep again."""

    def __init__(self, step: Callable[[int], Number], first: int, x: Series) -> None:
        self.step, self.first, self.x = step, first, x
        self.found: list[_Convergent] = []
        # The composite of the first `depth` maps, and the valuation of its determinant.
        self.state: tuple[Mobius, Rational | float, int] = IDENTITY, 0, 0

    def __getitem__(self, j: int) -> _Convergent:
        while len(self.found) <= j:
            self.found.append(self._next())
        return self.found[j]

    def _valuation(self, entry: Number) -> Rational | float:
        return self.x._as_peer(entry).valuation()

    def _deepen(self) -> None:
        check_time()
        whole, determinant, depth = self.state
        value = self.step(self.first + depth)
        m = value if isinstance(value, Mobius) else IDENTITY.lift(value)
        own = self._valuation(_dot(m.a, m.d, -m.b, m.c))
        self.state = whole.after(m), determinant + own, depth + 1

    def _current(self) -> _Convergent:
        m, determinant, depth = self.state
        of_c, of_d = self._valuation(m.c), self._valuation(m.d)
        if min(of_c, of_d) == math.inf:
            raise PoleError("the continued fraction divides by zero.")
        top, bottom = (m.b, m.d) if of_d <= of_c else (m.a, m.c)
        value = self.x._as_peer(top) / self.x._as_peer(bottom)
        return _Convergent(value, determinant - 2 * min(of_c, of_d), depth)

    def _next(self) -> _Convergent:
        if self.found and self.found[-1].order == math.inf:  # the fraction has ended
            return self.found[-1]
        reached = self.found[-1].order if self.found else 0
        least = self.found[-1].depth * 3 // 2 if self.found else _FIRST_DEPTH
        most = least + current_budget().terms // _BUDGET_PER_STALL
        while True:
            _, determinant, depth = self.state
            if depth >= least or determinant == math.inf:
                convergent = self._current()
                if convergent.order > reached:
                    return convergent
            if depth >= most:
                raise undecided(
                    "the continued fraction does not seem to converge as a series: after "
                    f"{depth} terms, the coefficient of order {reached} is still open",
                    "terms",
                )
            self._deepen()


def continued_fraction(step: Callable[[int], Number], first: int, x: Series) -> Series:
    """Return G(first), where `step(k)` is G(k) with `IDENTITY` in place of G(k + 1)."""
    convergents = _Convergents(step, first, x)

    def difference(j: int) -> Series:
        if convergents[j].order == math.inf:
            return 0 * x
        return convergents[j + 1].value - convergents[j].value

    return convergents[0].value + Series.sum(difference, 0, lambda j: convergents[j].order)
