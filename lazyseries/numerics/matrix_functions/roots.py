"""The roots of an irreducible rational polynomial, as exact constants where we can write them."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import gcd

from flint import fmpq_poly, fmpz, fmpz_poly

from lazyseries.core.functions.powers import power
from lazyseries.core.number.queries import sign
from lazyseries.core.number.scalars import Number, Rational, divide, from_fmpq, to_fmpq
from lazyseries.symbolic.constants.constant import I, pi
from lazyseries.symbolic.functions.elementary import acos, cbrt, cos, exp, sin, sqrt

_SHIFTS = (0, 1, -1, 2, -2)  # a graph's Laplacian has cosines moved by a small integer


def quadratic_roots(total: Number, product: Number) -> list[Number]:
    half = divide(total, 2)
    root = sqrt(half * half - product)
    return [half + root, half - root]


def exact_roots(q: fmpq_poly) -> list[Number] | None:
    q = q / q.leading_coefficient()
    degree = q.degree()
    if degree == 1:
        return [-from_fmpq(q[0])]
    if degree == 2:
        return quadratic_roots(-from_fmpq(q[1]), from_fmpq(q[0]))
    for shift in _SHIFTS:
        if roots := _on_circle(q(fmpq_poly([shift, 1]))):
            return [root + shift for root in roots]
    centre = divide(-from_fmpq(q[degree - 1]), degree)
    roots = _about_centre(q(fmpq_poly([to_fmpq(centre), 1])))
    return roots and [root + centre for root in roots]


def _orders(totient: int) -> Iterator[int]:
    return (n for n in range(3, 8 * totient) if fmpz(n).euler_phi() == totient)


def _turns(n: int) -> list[Fraction]:
    """The angles of the primitive nth roots of unity, over π."""
    return [Fraction(2 * j, n) for j in range(1, n) if gcd(j, n) == 1]


def _on_circle(q: fmpq_poly) -> list[Number] | None:
    """Roots of unity, and twice their real parts."""
    for n in _orders(q.degree()):
        if q == fmpq_poly(fmpz_poly.cyclotomic(n)):
            return [exp(I * pi * turn) for turn in _turns(n)]
    for n in _orders(2 * q.degree()):
        if q == fmpq_poly(fmpz_poly.cos_minpoly(n)):
            return [2 * cos(pi * turn) for turn in _turns(n) if turn < 1]
    return None


def _about_centre(q: fmpq_poly) -> list[Number] | None:
    """For a monic q whose roots add up to 0."""
    c = list(map(from_fmpq, q.coeffs()))
    if (k := gcd(*(e for e, value in enumerate(c) if value))) > 1:
        powers = exact_roots(fmpq_poly(q.coeffs()[::k]))
        return powers and [root for value in powers for root in _all_roots(value, k)]
    if q.degree() == 3:
        return _cubic(c[1], c[0])
    return _quartic(c[2], c[1], c[0]) if q.degree() == 4 else None


def _all_roots(value: Number, k: int) -> list[Number]:
    is_negative = sign(value) == -1
    size = power(-value if is_negative else value, Fraction(1, k))
    return [size * exp(I * pi * Fraction(2 * j + is_negative, k)) for j in range(k)]


def _cubic(p: Rational, q: Rational) -> list[Number]:
    """The roots of x³ + px + q, the largest real one first: by Viète if all are real."""
    discriminant = Fraction(q * q, 4) + Fraction(p**3, 27)
    if discriminant < 0:
        size = sqrt(Fraction(-p, 3))
        angle = acos(divide(-q, 2 * size**3)) / 3
        along, across = size * cos(angle), size * sqrt(3) * sin(angle)
        return [2 * along, -along + across, -along - across]
    u, v = (cbrt(Fraction(-q, 2) + way * sqrt(discriminant)) for way in (1, -1))
    along, across = divide(u + v, -2), I * sqrt(3) * (u - v) / 2
    return [u + v, along + across, along - across]


def _quartic(p: Rational, q: Rational, r: Rational) -> list[Number]:
    """Descartes: x⁴ + px² + qx + r has the factors x² ± sx + ..., where s² solves a cubic."""
    resolvent = fmpq_poly(list(map(to_fmpq, [-q * q, p * p - 4 * r, 2 * p, 1])))
    factors = sorted((factor for factor, _ in resolvent.factor()[1]), key=fmpq_poly.degree)
    square = next(y for factor in factors for y in exact_roots(factor) or () if sign(y) == 1)
    s = sqrt(square)
    return [
        root
        for way in (1, -1)
        for root in quadratic_roots(way * s, divide(p + square + way * divide(q, s), 2))
    ]
