"""One far coefficient of a rational function, without the coefficients before it.

The coefficients obey a linear recurrence with constant weights, whose characteristic polynomial is
the reversed denominator. If t**k ≡ Σ c[j]·t**j modulo that polynomial, then a[k] = Σ c[j]·a[j],
and repeated squaring gives t**k in about log k products (Fiduccia, "An efficient formula for linear
recurrences").
"""

from typing import cast

from lazyseries.core.number.scalars import Number
from lazyseries.series.holonomic.rational_expression import NotClosedError, valuation
from lazyseries.series.rings.quotient import Quotient
from lazyseries.series.rings.rationals import block_of, poly_of
from lazyseries.series.rings.ring import Block, Ring


class LinearRecurrentSequence:
    """The coefficients of a quotient of polynomials.

    Attributes:
        order: The order of the recurrence, which is the degree of the denominator.
        low: The position from which the coefficients obey it. A long numerator delays that.
        first: The coefficients through position low + order.
        characteristic: The monic characteristic polynomial.

    Raises:
        NotClosedError: If the lowest coefficient of the denominator has no inverse.
    """

    def __init__(self, quotient: Quotient, ring: Ring) -> None:
        top, bottom = quotient.top, quotient.bottom
        if ring.divides_by_integers:  # a cancelled factor would make the powers of t grow
            common = top.gcd(bottom)
            top, bottom = top // common, bottom // common
        shift = valuation(bottom)
        top, bottom = top.right_shift(shift), bottom.right_shift(shift)
        if not ring.is_unit(bottom[0]):
            raise NotClosedError
        self.ring = ring
        self.order = bottom.degree()
        self.low = max(0, top.degree() + 1 - self.order)
        self.first = ring.quotient(block_of(top), block_of(bottom), self.low + self.order + 1)
        reverse = cast(Block, ring.pack(bottom.coeffs()[::-1]))
        self.characteristic = reverse * ring.invert(bottom[0])

    def coefficient(self, k: int) -> Number:
        """Return coefficient k, as the user sees it."""
        ring, first = self.ring, poly_of(self.first)
        if k < self.low:
            return ring.value(first[k])
        if self.order == 0:  # a polynomial, which has ended
            return ring.value(ring.zero)
        weights = poly_of(ring.power_of_variable(k - self.low, self.characteristic))
        terms = (first[self.low + j] * c for j, c in enumerate(weights.coeffs()))
        return ring.value(sum(terms, ring.zero))
