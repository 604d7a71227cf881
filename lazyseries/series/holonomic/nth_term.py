"""One far coefficient of a quotient of polynomials, from a power of t modulo its recurrence.

Fiduccia, "An efficient formula for linear recurrences".
"""

from typing import cast

from lazyseries.core.number.scalars import Number
from lazyseries.series.holonomic.rational_expression import NotClosedError, Ratio, valuation
from lazyseries.series.rings.rationals import block_of, poly_of
from lazyseries.series.rings.ring import Block, Ring


class Linear:
    """From position `low` on, the coefficients obey the recurrence of `characteristic`."""

    def __init__(self, ratio: Ratio, ring: Ring) -> None:
        top, bottom = ratio
        if ring.divides_by_integers:
            common = top.gcd(bottom)
            top, bottom = top // common, bottom // common
        top, bottom = (p.right_shift(valuation(bottom)) for p in (top, bottom))
        if not ring.is_unit(bottom[0]):
            raise NotClosedError
        self.ring, self.order = ring, bottom.degree()
        self.low = max(0, top.degree() + 1 - self.order)
        n = self.low + self.order + 1
        self.first = ring.quotient(block_of(top), block_of(bottom), n)
        reverse = cast(Block, ring.pack(bottom.coeffs()[::-1]))
        self.characteristic = reverse * ring.invert(bottom[0])

    def coefficient(self, k: int) -> Number:
        ring, first = self.ring, poly_of(self.first)
        if k < self.low or not self.order:
            return ring.value(first[k] if k < self.low else ring.zero)
        weights = poly_of(ring.power_of_variable(k - self.low, self.characteristic))
        terms = (first[self.low + j] * c for j, c in enumerate(weights.coeffs()))
        return ring.value(sum(terms, ring.zero))
