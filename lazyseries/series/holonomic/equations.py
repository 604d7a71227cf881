"""The linear differential equation of a closed form over the rationals.

One generator y may be algebraic, and the others must have rates. The form and all its derivatives
then lie in a space of finite dimension over Q(t), so some of them are dependent (Comtet, "Calcul
pratique des coefficients de Taylor d'une fonction algébrique").
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import reduce
from itertools import chain
from typing import NamedTuple

from flint import fmpq, fmpq_poly
from more_itertools import iterate, take

from lazyseries.core.runtime.budgets import check_time
from lazyseries.series.holonomic.rational_expression import (
    UNIT,
    FieldGenerator,
    GeneratorProduct,
    NotClosedError,
    Poly,
    RationalExpression,
    by_power,
    monomial,
)
from lazyseries.series.rings.quotient import Quotient

_MAX_DEGREE = 400  # of a quotient met on the way
_ONE = Quotient(fmpq_poly([1]), fmpq_poly([1]))
_ZERO = _ONE * fmpq(0)
Vector = list[Quotient]


class DifferentialEquation(NamedTuple):
    """Σ left[i]·(the i-th derivative) is a polynomial of at most the degree `right`."""

    left: list[Poly]
    right: int


def _tidy(q: Quotient) -> Quotient:
    check_time()
    if max((q := q.reduced()).top.degree(), q.bottom.degree()) > _MAX_DEGREE:
        raise NotClosedError
    return q


def _plus(u: Vector, c: Quotient, v: Vector) -> Vector:
    """u + c·v."""
    return u if c.top.is_zero() else [_tidy(a + c * b) for a, b in zip(u, v)]


def _dependence(vectors: Iterable[Vector]) -> Vector:
    """The c, ending in 1, with Σ c[i]·vectors[i] = 0 for as few vectors as will do."""
    pivots: dict[int, Vector] = {}
    for i, vector in enumerate(vectors):
        size = len(vector)
        row = vector + [_ONE if j == i else _ZERO for j in range(size + 1)]
        for j, pivot in pivots.items():
            row = _plus(row, -row[j], pivot)
        if (place := next((j for j in range(size) if not row[j].top.is_zero()), None)) is None:
            return row[size : size + i + 1]
        pivots[place] = _plus([_ZERO] * len(row), row[place] ** -1, row)
    raise NotClosedError


class _Extension:
    """Q(t)[y] modulo the equation of y. An element lists its coefficients."""

    def __init__(self, equation: list[Poly]) -> None:
        *lower, lead = equation
        if not lower or lead.is_zero():
            raise NotClosedError
        self.top_power = [Quotient(-c, lead).reduced() for c in lower]
        self.zero = [_ZERO] * len(lower)
        by_y = self.element([c * j for j, c in enumerate(equation)][1:])
        by_t = self.element([-c.derivative() for c in equation])
        self.slope = self.times(self.inverse(by_y), by_t)

    def times_y(self, v: Vector) -> Vector:
        return _plus([_ZERO, *v[:-1]], v[-1], self.top_power)

    def times(self, u: Vector, v: Vector) -> Vector:
        return reduce(lambda total, c: _plus(self.times_y(total), c, v), reversed(u), self.zero)

    def element(self, coefficients: list[Poly]) -> Vector:
        return self.times([Quotient(c, _ONE.top) for c in coefficients], [_ONE, *self.zero[1:]])

    def inverse(self, v: Vector) -> Vector:
        multiples = take(len(v), iterate(self.times_y, v))
        *found, _ = _dependence([*multiples, [-_ONE, *self.zero[1:]]])
        if len(found) < len(v):
            raise NotClosedError  # the equation factors, and v divides zero
        return found

    def derivative(self, v: Vector, rate: Quotient) -> Vector:
        """(h·v)'/h, for an h of that rate."""
        by_y = self.times([c * fmpq(j) for j, c in enumerate(v)][1:], self.slope)
        return _plus(_plus(by_y, rate, v), _ONE, [c.derivative() for c in v])


def _algebraic(closed: RationalExpression) -> FieldGenerator | None:
    """The one that has no rate, or else a radical whose powers the form mixes."""
    generators = sorted(closed.generators(), key=lambda g: len(g.equation or ()))
    mixed = (
        g
        for terms in (closed.bottom, closed.top)
        for g in generators
        if g.equation and sum(map(bool, by_power(terms, g))) > 1
    )
    return next(chain((g for g in generators if not g.rate), mixed), None)


def _rate(m: GeneratorProduct) -> Quotient:
    total = _ZERO
    for generator, exponent in m:
        if generator.rate is None:
            raise NotClosedError
        total = _tidy(total + Quotient(*generator.rate) * fmpq(exponent))
    return total


def dimension(closed: RationalExpression) -> int:
    """A bound on the order of its equation."""
    y = _algebraic(closed)
    others = {m for part in by_power(closed.top, y) for m in part}
    return len(others) * (len(y.equation) - 1 if y and y.equation else 1)


def equation_of(closed: RationalExpression) -> DifferentialEquation:
    y, zero = _algebraic(closed), _ZERO.top
    if y and not y.equation:
        raise NotClosedError
    field = _Extension(y.equation if y and y.equation else [zero, _ONE.top])

    def grouped(terms: dict[GeneratorProduct, Poly]) -> dict[GeneratorProduct, Vector]:
        parts = by_power(terms, y)
        return {m: field.element([p.get(m, zero) for p in parts]) for m in set().union(*parts)}

    (below, divisor), *others = grouped(closed.bottom).items()
    if others:
        raise NotClosedError
    inverse = field.inverse(divisor)
    form = {UNIT: field.zero} | {
        monomial([*m, *((g, -e) for g, e in below)]): field.times(v, inverse)
        for m, v in grouped(closed.top).items()
    }
    rates = list(map(_rate, form))
    rational_parts: Vector = []

    def derivatives() -> Iterator[Vector]:
        parts = list(form.values())
        while True:
            rational_part, *rest = chain(*parts)
            rational_parts.append(rational_part)
            yield rest
            parts = list(map(field.derivative, parts, rates))

    left = _dependence(derivatives())
    right = _tidy(sum((c * r for c, r in zip(left, rational_parts)), _ZERO))
    common = reduce(lambda a, c: a * (c.bottom // a.gcd(c.bottom)), left, right.bottom)
    *cleared, rest = (c.top * (common // c.bottom) for c in (*left, right))
    return DifferentialEquation(cleared, rest.degree())
