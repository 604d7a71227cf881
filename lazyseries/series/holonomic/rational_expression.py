"""Closed forms: quotients of polynomials in the variable t and in a few generators.

A *generator* is a series that is not a rational function but is known by an equation, as exp(t)
and sqrt(1 - 4t) are. A polynomial in the generators is a dict from their products to polynomials
in t.

No common factor is ever cancelled, so the arithmetic holds modulo any n as it does over the
rationals. For the same reason a `Quotient` serves here only as a pair and for its derivative.
"""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq_poly

from lazyseries.core.number.polynomials import collect, convolve
from lazyseries.series.rings.quotient import Quotient

Poly = fmpq_poly  # or a polynomial modulo n, which has all that is asked of one here


class NotClosedError(Exception):
    """The series has no closed form that is of use. The engine then computes it as usual."""


def valuation(poly: Poly) -> int:
    """Return the exponent of the lowest term of a polynomial that is not zero."""
    return next(k for k in range(poly.length()) if poly[k] != 0)


def _inflate(poly: Poly, stride: int) -> Poly:
    """Return poly(t**stride)."""
    if isinstance(poly, fmpq_poly):
        return fmpq_poly(poly.numer().inflate(stride), poly.denom())
    one = poly**0
    return poly.compose(one.left_shift(stride))


class FieldGenerator:
    """A series y that is known by its start and by an equation. It is compared by identity.

    A radical has both kinds of equation. The unknown of a recursive definition has neither, until
    its body has been recognised.

    Attributes:
        first: The constant term of y, as a polynomial.
        log_derivative: y'/y, if that is a rational function.
        equation: The polynomials c with Σ c[j]·y**j = 0, if y is algebraic.
    """

    def __init__(
        self,
        first: Poly,
        log_derivative: Quotient | None = None,
        equation: list[Poly] | None = None,
    ) -> None:
        self.first = first
        self.log_derivative = log_derivative
        self.equation = equation
        self._inflated: dict[int, FieldGenerator] = {}

    def inflated(self, stride: int) -> FieldGenerator:
        """Return the generator y(t**stride), which is the same object for the same stride."""
        if stride not in self._inflated:
            if not (self.log_derivative or self.equation):
                raise NotClosedError
            result = FieldGenerator(self.first)
            if self.log_derivative:  # by the chain rule
                top = _inflate(self.log_derivative.top, stride).left_shift(stride - 1) * stride
                result.log_derivative = Quotient(top, _inflate(self.log_derivative.bottom, stride))
            if self.equation:
                result.equation = [_inflate(c, stride) for c in self.equation]
            self._inflated[stride] = result
        return self._inflated[stride]


GeneratorProduct = frozenset[tuple[FieldGenerator, int]]  # pairs (generator, non-zero exponent)
GeneratorPolynomial = dict[GeneratorProduct, Poly]  # with no zero among the values
UNIT: GeneratorProduct = frozenset()


def monomial(powers: Iterable[tuple[FieldGenerator, int]]) -> GeneratorProduct:
    """Return the product of powers of generators, given as pairs (generator, exponent)."""
    return frozenset((g, exponent) for g, exponent in collect(powers).items() if exponent)


def _without_zeros(terms: GeneratorPolynomial) -> GeneratorPolynomial:
    return {m: c for m, c in terms.items() if not c.is_zero()}


def _sum(*polynomials: GeneratorPolynomial) -> GeneratorPolynomial:
    return _without_zeros(collect(term for terms in polynomials for term in terms.items()))


def _product(a: GeneratorPolynomial, b: GeneratorPolynomial) -> GeneratorPolynomial:
    return _without_zeros(convolve(a, b, lambda m, n: monomial([*m, *n])))


def by_power(
    terms: GeneratorPolynomial, generator: FieldGenerator | None
) -> list[GeneratorPolynomial]:
    """Return the coefficient of each power of the generator, from 0 to the highest."""
    exponents = {m: next((e for g, e in m if g is generator), 0) for m in terms}
    degree = max(exponents.values(), default=0)
    parts: list[GeneratorPolynomial] = [{} for _ in range(degree + 1)]
    for m, exponent in exponents.items():
        parts[exponent][m - {(generator, exponent)}] = terms[m]
    return parts


class RationalExpression:
    """The closed form top/bottom, of two polynomials in t and in generators."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: GeneratorPolynomial, bottom: GeneratorPolynomial) -> None:
        if not bottom:
            raise NotClosedError
        self.top = top
        self.bottom = bottom

    @staticmethod
    def of(
        top: Poly, bottom: Poly | None = None, times: GeneratorProduct = UNIT
    ) -> RationalExpression:
        """Return top/bottom, of two polynomials in t, times a product of generators."""
        if bottom is None:
            bottom = top**0
        return RationalExpression(_without_zeros({times: top}), {UNIT: bottom})

    @property
    def one(self) -> Poly:
        """The polynomial 1, over the same ring."""
        return next(iter(self.bottom.values())) ** 0

    def __add__(self, other: RationalExpression) -> RationalExpression:
        if self.bottom == other.bottom:
            return RationalExpression(_sum(self.top, other.top), self.bottom)
        top = _sum(_product(self.top, other.bottom), _product(other.top, self.bottom))
        return RationalExpression(top, _product(self.bottom, other.bottom))

    def __neg__(self) -> RationalExpression:
        return RationalExpression({m: -c for m, c in self.top.items()}, self.bottom)

    def __mul__(self, other: RationalExpression) -> RationalExpression:
        top = _product(self.top, other.top)
        return RationalExpression(top, _product(self.bottom, other.bottom))

    def reciprocal(self) -> RationalExpression:
        return RationalExpression(self.bottom, self.top)

    def shifted(self, k: int) -> RationalExpression:
        """Return the form times t**k, for any integer k."""
        top = {m: c.left_shift(max(k, 0)) for m, c in self.top.items()}
        bottom = {m: c.left_shift(max(-k, 0)) for m, c in self.bottom.items()}
        return RationalExpression(top, bottom)

    def inflated(self, stride: int) -> RationalExpression:
        """Return the form with t**stride in place of t, in its generators too."""

        def inflate(terms: GeneratorPolynomial) -> GeneratorPolynomial:
            return {
                frozenset((g.inflated(stride), e) for g, e in m): _inflate(c, stride)
                for m, c in terms.items()
            }

        return RationalExpression(inflate(self.top), inflate(self.bottom))

    def substituted(
        self, generator: FieldGenerator, value: RationalExpression
    ) -> RationalExpression:
        """Return the form with the value in place of the generator."""
        top = by_power(self.top, generator)
        bottom = by_power(self.bottom, generator)
        degree = max(len(top), len(bottom)) - 1

        def cleared(parts: list[GeneratorPolynomial]) -> GeneratorPolynomial:
            """Return Σ parts[j]·value**j, times the value's denominator to the full degree."""
            summands = []
            for j, part in enumerate(parts):
                for factor in [value.top] * j + [value.bottom] * (degree - j):
                    part = _product(part, factor)
                summands.append(part)
            return _sum(*summands)

        return RationalExpression(cleared(top), cleared(bottom))

    def generators(self) -> set[FieldGenerator]:
        return {g for m in (*self.top, *self.bottom) for g, _ in m}

    def degree(self) -> int:
        """Return the highest power of t that is written in the form."""
        return max(c.degree() for c in (*self.top.values(), *self.bottom.values()))

    def as_quotient(self) -> Quotient:
        """Return the form as a rational function. Raise NotClosedError if it has a generator."""
        return Quotient(self.as_poly(self.top), self.as_poly(self.bottom))

    def as_poly(self, terms: GeneratorPolynomial) -> Poly:
        """Return a part of the form as a polynomial in t. Raise NotClosedError if it is not one."""
        if terms.keys() - {UNIT}:
            raise NotClosedError
        return terms.get(UNIT, self.one * 0)
