"""Closed forms: quotients of polynomials in the variable t and in a few generators.

Nothing is cancelled, so the arithmetic holds modulo any n as it does over the rationals.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from flint import fmpq_poly

Poly = fmpq_poly  # or a polynomial modulo n, which has all that is asked of one here


class NotClosedError(Exception):
    """The series has no closed form that is of use."""


class Ratio(NamedTuple):
    top: Poly
    bottom: Poly


def spread(poly: Poly, stride: int) -> Poly:
    """poly(t**stride)."""
    if isinstance(poly, fmpq_poly):
        return fmpq_poly(poly.numer().inflate(stride), poly.denom())
    return poly.compose((poly**0).left_shift(stride))


class FieldGenerator:
    """A series y that starts with `first`, and is known by either or both of two facts.

    `rate` is y'/y, and `equation` lists the c with Σ c[j]·y**j = 0.
    """

    def __init__(
        self, first: Poly, rate: Ratio | None = None, equation: list[Poly] | None = None
    ) -> None:
        self.first, self.rate, self.equation = first, rate, equation
        self._spreads: dict[int, FieldGenerator] = {}

    def spread(self, stride: int) -> FieldGenerator:
        if stride not in self._spreads:
            if not (self.rate or self.equation):
                raise NotClosedError
            rate = self.rate and Ratio(
                spread(self.rate.top, stride).left_shift(stride - 1) * stride,
                spread(self.rate.bottom, stride),
            )
            equation = self.equation and [spread(c, stride) for c in self.equation]
            self._spreads[stride] = FieldGenerator(self.first, rate, equation)
        return self._spreads[stride]


GeneratorProduct = frozenset[tuple[FieldGenerator, int]]
GeneratorPolynomial = dict[GeneratorProduct, Poly]
UNIT: GeneratorProduct = frozenset()


def monomial(powers: Iterable[tuple[FieldGenerator, int]]) -> GeneratorProduct:
    total: Counter[FieldGenerator] = Counter()
    for generator, exponent in powers:
        total[generator] += exponent
    return frozenset(power for power in total.items() if power[1])


def _collected(terms: Iterable[tuple[GeneratorProduct, Poly]]) -> GeneratorPolynomial:
    total: GeneratorPolynomial = {}
    for m, c in terms:
        total[m] = total[m] + c if m in total else c
    return {m: c for m, c in total.items() if not c.is_zero()}


def _times(a: GeneratorPolynomial, b: GeneratorPolynomial) -> GeneratorPolynomial:
    return _collected((monomial([*m, *n]), c * d) for m, c in a.items() for n, d in b.items())


def by_power(
    terms: GeneratorPolynomial, generator: FieldGenerator | None
) -> list[GeneratorPolynomial]:
    """The coefficients of each power of the generator, from 0 to the highest."""
    exponents = {m: next((e for g, e in m if g is generator), 0) for m in terms}
    parts: list[GeneratorPolynomial] = [{} for _ in range(max(exponents.values(), default=0) + 1)]
    for m, exponent in exponents.items():
        parts[exponent][m - {(generator, exponent)}] = terms[m]
    return parts


class RationalExpression:
    __slots__ = ("bottom", "top")

    def __init__(self, top: GeneratorPolynomial, bottom: GeneratorPolynomial) -> None:
        if not bottom:
            raise NotClosedError
        self.top, self.bottom = top, bottom

    @staticmethod
    def of(top: Poly, bottom: Poly | None = None, m: GeneratorProduct = UNIT) -> RationalExpression:
        return RationalExpression(
            _collected([(m, top)]), {UNIT: top**0 if bottom is None else bottom}
        )

    @property
    def one(self) -> Poly:
        return next(iter(self.bottom.values())) ** 0

    def __add__(self, other: RationalExpression) -> RationalExpression:
        if self.bottom == other.bottom:
            return RationalExpression(
                _collected([*self.top.items(), *other.top.items()]), self.bottom
            )
        left, right = _times(self.top, other.bottom), _times(other.top, self.bottom)
        return RationalExpression(
            _collected([*left.items(), *right.items()]), _times(self.bottom, other.bottom)
        )

    def __neg__(self) -> RationalExpression:
        return RationalExpression({m: -c for m, c in self.top.items()}, self.bottom)

    def __mul__(self, other: RationalExpression) -> RationalExpression:
        return RationalExpression(_times(self.top, other.top), _times(self.bottom, other.bottom))

    def reciprocal(self) -> RationalExpression:
        return RationalExpression(self.bottom, self.top)

    def shifted(self, k: int) -> RationalExpression:
        """Times t**k."""
        top = {m: c.left_shift(max(k, 0)) for m, c in self.top.items()}
        return RationalExpression(
            top, {m: c.left_shift(max(-k, 0)) for m, c in self.bottom.items()}
        )

    def spread(self, stride: int) -> RationalExpression:
        def each(terms: GeneratorPolynomial) -> GeneratorPolynomial:
            return {
                frozenset((g.spread(stride), e) for g, e in m): spread(c, stride)
                for m, c in terms.items()
            }

        return RationalExpression(each(self.top), each(self.bottom))

    def substituted(
        self, generator: FieldGenerator, value: RationalExpression
    ) -> RationalExpression:
        top, bottom = by_power(self.top, generator), by_power(self.bottom, generator)
        degree = max(len(top), len(bottom)) - 1

        def cleared(parts: list[GeneratorPolynomial]) -> GeneratorPolynomial:
            """Σ parts[j]·value**j, times value's denominator to the full degree."""
            products: list[tuple[GeneratorProduct, Poly]] = []
            for j, part in enumerate(parts):
                for factor in [value.top] * j + [value.bottom] * (degree - j):
                    part = _times(part, factor)
                products += part.items()
            return _collected(products)

        return RationalExpression(cleared(top), cleared(bottom))

    def generators(self) -> set[FieldGenerator]:
        return {g for m in (*self.top, *self.bottom) for g, _ in m}

    def degree(self) -> int:
        return max(c.degree() for c in (*self.top.values(), *self.bottom.values()))

    def ratio(self) -> Ratio:
        """The same, if it has no generator."""
        return Ratio(self.plain(self.top), self.plain(self.bottom))

    def plain(self, terms: GeneratorPolynomial) -> Poly:
        if terms.keys() - {UNIT}:
            raise NotClosedError
        return terms.get(UNIT, self.one * 0)


def valuation(poly: Poly) -> int:
    return next(k for k in range(poly.length()) if poly[k] != 0)
