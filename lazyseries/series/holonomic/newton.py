"""An algebraic series modulo n, by Newton's iteration on its equation.

A recurrence would divide by the index, and this divides by one unit only.
"""

from functools import reduce

from lazyseries.core.runtime.budgets import check_time
from lazyseries.series.holonomic.rational_expression import (
    NotClosedError,
    Poly,
    RationalExpression,
    by_power,
    valuation,
)
from lazyseries.series.rings.rationals import block_of, poly_of
from lazyseries.series.rings.ring import PRODUCT_PEAK, Block, Ring, doubling


def _at(coefficients: list[Poly], y: Poly, n: int) -> Poly:
    return reduce(lambda total, c: total.mul_low(y, n) + c, reversed(coefficients)).truncate(n)


class Algebraic:
    def __init__(self, closed: RationalExpression, ring: Ring) -> None:
        if len(closed.generators()) != 1:
            raise NotClosedError
        (y,) = closed.generators()
        if not y.equation or all(c.is_zero() for c in y.equation):
            raise NotClosedError
        shift = min(valuation(c) for c in y.equation if not c.is_zero())
        self.equation = [c.right_shift(shift) for c in y.equation]
        self.slope = [c * j for j, c in enumerate(self.equation)][1:]
        self.top, self.bottom = (
            list(map(closed.plain, by_power(terms, y))) for terms in (closed.top, closed.bottom)
        )
        self.ring, self.first = ring, y.first
        if not ring.is_unit(_at(self.slope, y.first, 1)[0]):
            raise NotClosedError
        enough = (closed.degree() + 1) * len(self.bottom) + 64
        below = _at(self.bottom, self._root(enough), enough)
        if below.is_zero() or not ring.is_unit(below[valuation(below)]):
            raise NotClosedError
        self.shift = valuation(below)

    def _over(self, top: Poly, bottom: Poly, n: int) -> Poly:
        return poly_of(self.ring.quotient(block_of(top), block_of(bottom), n))

    def _root(self, n: int) -> Poly:
        y = self.first
        self.ring.reserve(n, 2 * PRODUCT_PEAK, block_of(y))
        for known, m in doubling(n):
            check_time()
            excess = _at(self.equation, y, m).right_shift(known)
            y -= self._over(excess, _at(self.slope, y, m - known), m - known).left_shift(known)
        return y

    def block(self, n: int) -> Block:
        y = self._root(m := n + self.shift)
        top, bottom = (_at(p, y, m).right_shift(self.shift) for p in (self.top, self.bottom))
        return block_of(self._over(top, bottom, n))
