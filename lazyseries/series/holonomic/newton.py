"""An algebraic series modulo n, by Newton's iteration on its equation.

The series is a quotient of two polynomials in t and y, where P(t, y) = 0. Each step of
y ← y - P/(∂P/∂y) doubles the number of correct coefficients of y. A recurrence would divide by
every index, which is impossible modulo a small n. This divides only by the constant term of ∂P/∂y.
"""

from lazyseries.core.number.polynomials import horner
from lazyseries.core.runtime.budgets import check_time
from lazyseries.series.holonomic.rational_expression import (
    NotClosedError,
    Poly,
    RationalExpression,
    by_power,
    valuation,
)
from lazyseries.series.rings.newton import doubling
from lazyseries.series.rings.rationals import block_of, poly_of
from lazyseries.series.rings.ring import PRODUCT_PEAK, Block, Ring

_SPARE_TERMS = 64  # beyond an estimate, in the search for the denominator's first non-zero term


def _evaluate(coefficients: list[Poly], y: Poly, n: int) -> Poly:
    """Return Σ coefficients[j]·y**j modulo t**n."""
    return horner(coefficients, y, lambda a, b: a.mul_low(b, n)).truncate(n)


class AlgebraicSeries:
    """A closed form top(y)/bottom(y) in one algebraic generator y.

    A polynomial in y is held as the list of its coefficients, which are polynomials in t.

    Attributes:
        equation: P, with no common factor t.
        equation_by_y: ∂P/∂y.
        first: The constant term of y, which selects the root.
        shift: The valuation of bottom(y), which cancels against top(y).

    Raises:
        NotClosedError: If the form is of another kind, or a division that it needs is impossible.
    """

    def __init__(self, closed: RationalExpression, ring: Ring) -> None:
        if len(closed.generators()) != 1:
            raise NotClosedError
        (y,) = closed.generators()
        if not y.equation or all(c.is_zero() for c in y.equation):
            raise NotClosedError
        common = min(valuation(c) for c in y.equation if not c.is_zero())
        self.equation = [c.right_shift(common) for c in y.equation]
        self.equation_by_y = [c * j for j, c in enumerate(self.equation)][1:]
        self.top = list(map(closed.as_poly, by_power(closed.top, y)))
        self.bottom = list(map(closed.as_poly, by_power(closed.bottom, y)))
        self.ring = ring
        self.first = y.first
        if not ring.is_unit(_evaluate(self.equation_by_y, y.first, 1)[0]):
            raise NotClosedError
        length = (closed.degree() + 1) * len(self.bottom) + _SPARE_TERMS
        denominator = _evaluate(self.bottom, self._root(length), length)
        if denominator.is_zero():
            raise NotClosedError
        self.shift = valuation(denominator)
        if not ring.is_unit(denominator[self.shift]):
            raise NotClosedError

    def _divide(self, top: Poly, bottom: Poly, n: int) -> Poly:
        """Return top/bottom modulo t**n."""
        return poly_of(self.ring.quotient(block_of(top), block_of(bottom), n))

    def _root(self, n: int) -> Poly:
        """Return y modulo t**n."""
        y = self.first
        self.ring.reserve(n, 2 * PRODUCT_PEAK, block_of(y))
        for known, goal in doubling(n):
            check_time()
            # The residual is a multiple of t**known, so the division is needed only this far.
            fresh = goal - known
            residual = _evaluate(self.equation, y, goal).right_shift(known)
            slope = _evaluate(self.equation_by_y, y, fresh)
            y -= self._divide(residual, slope, fresh).left_shift(known)
        return y

    def block(self, n: int) -> Block:
        """Return the first n coefficients of the series."""
        length = n + self.shift
        y = self._root(length)
        top = _evaluate(self.top, y, length).right_shift(self.shift)
        bottom = _evaluate(self.bottom, y, length).right_shift(self.shift)
        return block_of(self._divide(top, bottom, n))
