"""Rational functions, as quotients of FLINT's polynomials in one variable or in several.

`QuotientRing` is the base of the rings that have such coefficients: rational functions of an inner
variable, or of parameters. A gcd is dear, so a sum of products is brought to lowest terms once,
when it is stored, and not after each operation.
"""

from __future__ import annotations

from abc import abstractmethod
from typing import cast

from flint import fmpq, fmpq_poly

from lazyseries.core.number.scalars import Number, Rational, from_fmpq, is_rational, to_fmpq
from lazyseries.core.runtime import memory
from lazyseries.core.runtime.budgets import check_time
from lazyseries.errors import PoleError
from lazyseries.series.rings.ring import PRODUCT_PEAK, WORD, Ring

FlintPolynomial = fmpq_poly  # or an fmpq_mpoly, which has all that is asked of one here


class Quotient:
    """The rational function top/bottom, which is brought to lowest terms only on request."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: FlintPolynomial, bottom: FlintPolynomial) -> None:
        self.top, self.bottom = top, bottom

    def __add__(self, other: Quotient | fmpq) -> Quotient:
        if type(other) is fmpq:
            return Quotient(self.top + self.bottom * other, self.bottom)
        if not isinstance(other, Quotient):
            return NotImplemented
        a, b = self.bottom, other.bottom
        if a is b or a == b:
            return Quotient(self.top + other.top, a)
        check_time()
        common = a.gcd(b)
        return Quotient(self.top * (b // common) + other.top * (a // common), a * (b // common))

    def __mul__(self, other: Quotient | fmpq) -> Quotient:
        if type(other) is fmpq:
            return Quotient(self.top * other, self.bottom)
        if not isinstance(other, Quotient):
            return NotImplemented
        a, b = self.bottom, other.bottom
        top = self.top * other.top
        if a.is_one():
            return Quotient(top, b)
        return Quotient(top, a if b.is_one() else a * b)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Quotient:
        return Quotient(-self.top, self.bottom)

    def __sub__(self, other: Quotient | fmpq) -> Quotient:
        return self + -other

    def __rsub__(self, other: fmpq) -> Quotient:
        return -self + other

    def __pow__(self, n: int) -> Quotient:
        if n >= 0:
            return Quotient(self.top**n, self.bottom**n)
        if self.top.is_zero():
            raise PoleError("division by zero.")
        return Quotient(self.bottom, self.top) ** -n

    def derivative(self) -> Quotient:
        top, bottom = self.top, self.bottom
        return Quotient(top.derivative() * bottom - top * bottom.derivative(), bottom**2)

    def reduced(self) -> Quotient:
        """Return the quotient in lowest terms, with a monic denominator."""
        if self.bottom.is_one():
            return self
        common = self.top.gcd(self.bottom)
        top, bottom = self.top // common, self.bottom // common
        lead = bottom.leading_coefficient()
        return Quotient(top / lead, bottom / lead)


def as_quotient(element: object) -> Quotient | None:
    """Return an element of a `QuotientRing` if it is a quotient, and None if it is a rational."""
    return element if isinstance(element, Quotient) else None


class QuotientRing(Ring):
    """A ring of rational functions. An element is an fmpq until it has met a variable."""

    zero = fmpq(0)
    batch = 1  # so that an element is in lowest terms before the next one reads it

    @abstractmethod
    def read(self, value: Number) -> object:
        """Return the element for a value that is not rational."""

    @abstractmethod
    def write(self, quotient: Quotient) -> Number:
        """Return the value of a quotient that is in lowest terms."""

    def element(self, value: Number) -> Number:
        return to_fmpq(value) if is_rational(value) else cast(Number, self.read(value))

    def value(self, element: Number) -> Number:
        quotient = as_quotient(element)
        return self.write(quotient.reduced()) if quotient else from_fmpq(cast(fmpq, element))

    def is_real(self, element: Number) -> bool:
        return True

    def invert(self, element: Number) -> Number:
        quotient = as_quotient(element)
        if quotient and not self.is_zero(element):
            return cast(Number, (quotient**-1).reduced())
        return super().invert(element)

    def divided(self, element: Number, by: Rational) -> Number:
        return element * (1 / to_fmpq(by))

    def bits(self, element: Number) -> int:
        quotient = as_quotient(element)
        length = len(quotient.top) if quotient else 0
        if quotient and length:
            return length * (quotient.top.leading_coefficient().height_bits() + 2 * WORD)
        return super().bits(element)

    def tidied(self, quotient: Quotient) -> object:
        """Return the form in which a newly computed quotient is stored."""
        return quotient.reduced()

    def store(self, elements: list[Number], start: int) -> None:
        for k in range(start, len(elements)):
            quotient = as_quotient(elements[k])
            if quotient:
                elements[k] = cast(Number, self.tidied(quotient))
        memory.reserve((len(elements) - start) * self.bits(elements[-1]) * PRODUCT_PEAK)
