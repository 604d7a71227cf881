"""The linear differential equation of a closed form over the rationals.

One generator y may be algebraic, of degree d. Every other must be *hyperexponential*: its
logarithmic derivative is a rational function. The closed form is then a sum of terms h·v, where h
is a product of hyperexponential generators and v lies in the field Q(t)[y], which has dimension d
over Q(t).

The derivative of h·v is h times another element of that field. So the form and all its derivatives
lie in one space of finite dimension over Q(t), and some of them are linearly dependent. That
dependence is the equation (Comtet, "Calcul pratique des coefficients de Taylor d'une fonction
algébrique").
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from flint import fmpq, fmpq_poly
from more_itertools import iterate, take

from lazyseries.core.runtime.budgets import check_time
from lazyseries.series.holonomic.rational_expression import (
    UNIT,
    FieldGenerator,
    GeneratorPolynomial,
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
Vector = list[Quotient]  # over the field Q(t)


class DifferentialEquation(NamedTuple):
    """The statement that Σ coefficients[i]·(the ith derivative) is a polynomial.

    Of that polynomial only `right_degree` is kept: it affects just the first few coefficients of
    the series, and the engine computes those.
    """

    coefficients: list[Poly]
    right_degree: int


def _reduced(quotient: Quotient) -> Quotient:
    """Return the quotient in lowest terms. Raise NotClosedError if it is still too large."""
    check_time()
    quotient = quotient.reduced()
    if max(quotient.top.degree(), quotient.bottom.degree()) > _MAX_DEGREE:
        raise NotClosedError
    return quotient


def _add_multiple(u: Vector, c: Quotient, v: Vector) -> Vector:
    """Return u + c·v."""
    return u if c.top.is_zero() else [_reduced(a + c * b) for a, b in zip(u, v)]


def _first_dependence(vectors: Iterable[Vector]) -> Vector:
    """Return the c, ending in 1, with Σ c[i]·vectors[i] = 0 for as few vectors as will do.

    This is Gaussian elimination, one row at a time. Each row is extended by a row of the identity
    matrix, which records the combination of the vectors that it has become.
    """
    pivots: dict[int, Vector] = {}
    for i, vector in enumerate(vectors):
        size = len(vector)
        row = vector + [_ONE if j == i else _ZERO for j in range(size + 1)]
        for j, pivot in pivots.items():
            row = _add_multiple(row, -row[j], pivot)
        column = next((j for j in range(size) if not row[j].top.is_zero()), None)
        if column is None:
            return row[size : size + i + 1]
        pivots[column] = _add_multiple([_ZERO] * len(row), row[column] ** -1, row)
    raise NotClosedError


class _AlgebraicExtension:
    """Q(t)[y] modulo an equation P(t, y) = 0 of degree d, which is given by its coefficients in y.

    An element is the vector of its coefficients of 1, y, ..., y**(d - 1).

    Attributes:
        top_power: The element y**d.
        y_derivative: The element dy/dt, which is -(∂P/∂t)/(∂P/∂y).
    """

    def __init__(self, equation: list[Poly]) -> None:
        *lower, lead = equation
        if not lower or lead.is_zero():
            raise NotClosedError
        self.top_power = [Quotient(-c, lead).reduced() for c in lower]
        self.zero = [_ZERO] * len(lower)
        by_y = self.element([c * j for j, c in enumerate(equation)][1:])
        minus_by_t = self.element([-c.derivative() for c in equation])
        self.y_derivative = self.times(self.inverse(by_y), minus_by_t)

    def times_y(self, v: Vector) -> Vector:
        return _add_multiple([_ZERO, *v[:-1]], v[-1], self.top_power)

    def times(self, u: Vector, v: Vector) -> Vector:
        """Return the element u·v, where u may be a polynomial in y of any degree."""
        total = self.zero
        for c in reversed(u):
            total = _add_multiple(self.times_y(total), c, v)
        return total

    def element(self, coefficients: list[Poly]) -> Vector:
        """Return the element Σ coefficients[j]·y**j, for any number of polynomials in t."""
        one = [_ONE, *self.zero[1:]]
        return self.times([Quotient(c, _ONE.top) for c in coefficients], one)

    def inverse(self, v: Vector) -> Vector:
        """Return 1/v, from the combination of v, v·y, v·y², ... that equals 1."""
        multiples = take(len(v), iterate(self.times_y, v))
        minus_one = [-_ONE, *self.zero[1:]]
        *found, _ = _first_dependence([*multiples, minus_one])
        if len(found) < len(v):
            raise NotClosedError  # the equation factors, and v divides zero
        return found

    def derivative(self, v: Vector, log_derivative: Quotient) -> Vector:
        """Return (h·v)'/h, for an h with that logarithmic derivative."""
        through_y = self.times([c * fmpq(j) for j, c in enumerate(v)][1:], self.y_derivative)
        total = _add_multiple(through_y, log_derivative, v)
        return _add_multiple(total, _ONE, [c.derivative() for c in v])


def _algebraic_generator(closed: RationalExpression) -> FieldGenerator | None:
    """Return the generator to treat as algebraic, or None if all can be hyperexponential.

    One that is not hyperexponential must be chosen. Failing that, the choice is a radical that
    occurs to several different powers, first of all in the denominator.
    """
    generators = sorted(closed.generators(), key=lambda g: len(g.equation or ()))
    for generator in generators:
        if generator.log_derivative is None:
            return generator
    for terms in (closed.bottom, closed.top):
        for generator in generators:
            if generator.equation and len(list(filter(None, by_power(terms, generator)))) > 1:
                return generator
    return None


def _log_derivative(product: GeneratorProduct) -> Quotient:
    """Return h'/h for a product h. Raise NotClosedError unless its generators all have one."""
    total = _ZERO
    for generator, exponent in product:
        if generator.log_derivative is None:
            raise NotClosedError
        total = _reduced(total + generator.log_derivative * fmpq(exponent))
    return total


def order_bound(closed: RationalExpression) -> int:
    """Return a bound on the order of the equation: the dimension of the space of derivatives."""
    y = _algebraic_generator(closed)
    products = {m for part in by_power(closed.top, y) for m in part}
    degree = len(y.equation) - 1 if y and y.equation else 1
    return len(products) * degree


def _as_sum(
    closed: RationalExpression, y: FieldGenerator | None, field: _AlgebraicExtension
) -> dict[GeneratorProduct, Vector]:
    """Return the closed form as Σ h·v, by h. The first h is 1, even if its v is zero."""

    def grouped(terms: GeneratorPolynomial) -> dict[GeneratorProduct, Vector]:
        parts = by_power(terms, y)
        products = set().union(*parts)
        return {h: field.element([part.get(h, _ZERO.top) for part in parts]) for h in products}

    (h_below, v_below), *others = grouped(closed.bottom).items()
    if others:  # as in 1/(1 + exp(t)), which is not holonomic
        raise NotClosedError
    v_inverse = field.inverse(v_below)
    h_inverse = [(generator, -exponent) for generator, exponent in h_below]
    summands = {UNIT: field.zero}
    for h, v in grouped(closed.top).items():
        summands[monomial([*h, *h_inverse])] = field.times(v, v_inverse)
    return summands


def equation_of(closed: RationalExpression) -> DifferentialEquation:
    """Return a differential equation of the closed form, or raise NotClosedError."""
    y = _algebraic_generator(closed)
    if y is None:
        field = _AlgebraicExtension([_ZERO.top, _ONE.top])  # y = 0, which gives Q(t) itself
    elif y.equation:
        field = _AlgebraicExtension(y.equation)
    else:
        raise NotClosedError
    summands = _as_sum(closed, y, field)
    log_derivatives = list(map(_log_derivative, summands))
    # The coordinate that is a plain rational function need not cancel: it goes to the right side.
    # That lowers the order by one.
    rational_parts: Vector = []

    def derivatives() -> Iterator[Vector]:
        parts = list(summands.values())
        while True:
            rational_part, *others = chain(*parts)
            rational_parts.append(rational_part)
            yield others
            parts = list(map(field.derivative, parts, log_derivatives))

    left = _first_dependence(derivatives())
    right = _reduced(sum((c * r for c, r in zip(left, rational_parts)), _ZERO))
    return _without_denominators(left, right)


def _without_denominators(left: Vector, right: Quotient) -> DifferentialEquation:
    """Return the equation multiplied by the least common multiple of its denominators."""
    common = right.bottom
    for c in left:
        common = common * (c.bottom // common.gcd(c.bottom))
    *coefficients, right_side = (c.top * (common // c.bottom) for c in (*left, right))
    return DifferentialEquation(coefficients, right_side.degree())
