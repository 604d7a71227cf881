"""The roots of an irreducible rational polynomial, as exact constants where we can write them.

We can for degrees up to 4, for such polynomials in a power of x, and for the minimal polynomials
of roots of unity and of twice their cosines.
"""

from collections.abc import Iterator
from fractions import Fraction
from math import gcd

from flint import fmpq_poly, fmpz, fmpz_poly

from lazyseries.core.functions.powers import power
from lazyseries.core.number.queries import sign
from lazyseries.core.number.scalars import Number, Rational, divide, from_fmpq, to_fmpq
from lazyseries.symbolic.constants.constant import I, pi
from lazyseries.symbolic.functions.elementary import acos, cbrt, cos, exp, sin, sqrt

# The eigenvalues of a graph's Laplacian are often cosines that are moved by a small integer.
_SHIFTS = (0, 1, -1, 2, -2)
# n/φ(n) grows as log log n, and is below this for every n that a matrix could lead to.
_ORDER_OVER_TOTIENT = 8


def quadratic_roots(total: Number, product: Number) -> list[Number]:
    """Return the two numbers that have this sum and this product."""
    half = divide(total, 2)
    root = sqrt(half * half - product)
    return [half + root, half - root]


def exact_roots(q: fmpq_poly) -> list[Number] | None:
    """Return the roots of an irreducible polynomial, or None if we cannot write them."""
    q = q / q.leading_coefficient()
    degree = q.degree()
    if degree == 1:
        return [-from_fmpq(q[0])]
    if degree == 2:
        return quadratic_roots(-from_fmpq(q[1]), from_fmpq(q[0]))
    for shift in _SHIFTS:
        roots = _cyclotomic_roots(q(fmpq_poly([shift, 1])))
        if roots is not None:
            return [root + shift for root in roots]
    mean = divide(-from_fmpq(q[degree - 1]), degree)
    roots = _depressed_roots(q(fmpq_poly([to_fmpq(mean), 1])))
    return None if roots is None else [root + mean for root in roots]


def _orders_with_totient(totient: int) -> Iterator[int]:
    """Yield each n > 2 for which there are so many primitive nth roots of unity."""
    candidates = range(3, _ORDER_OVER_TOTIENT * totient)
    return (n for n in candidates if fmpz(n).euler_phi() == totient)


def _primitive_angles(n: int) -> list[Fraction]:
    """Return the angles of the primitive nth roots of unity, as multiples of π."""
    return [Fraction(2 * j, n) for j in range(1, n) if gcd(j, n) == 1]


def _cyclotomic_roots(q: fmpq_poly) -> list[Number] | None:
    """Return the roots of a monic q if they are roots of unity, or twice their real parts."""
    for n in _orders_with_totient(q.degree()):
        if q == fmpq_poly(fmpz_poly.cyclotomic(n)):
            return [exp(I * pi * angle) for angle in _primitive_angles(n)]
    for n in _orders_with_totient(2 * q.degree()):
        if q == fmpq_poly(fmpz_poly.cos_minpoly(n)):
            return [2 * cos(pi * angle) for angle in _primitive_angles(n) if angle < 1]
    return None


def _depressed_roots(q: fmpq_poly) -> list[Number] | None:
    """Return the roots of a monic q whose roots add up to 0, or None if we cannot write them."""
    c = list(map(from_fmpq, q.coeffs()))
    k = gcd(*(exponent for exponent, coefficient in enumerate(c) if coefficient))
    if k > 1:  # q is a polynomial in x**k
        powers = exact_roots(fmpq_poly(q.coeffs()[::k]))
        if powers is None:
            return None
        return [root for value in powers for root in _kth_roots(value, k)]
    if q.degree() == 3:
        return _cubic_roots(c[1], c[0])
    if q.degree() == 4:
        return _quartic_roots(c[2], c[1], c[0])
    return None


def _kth_roots(value: Number, k: int) -> list[Number]:
    """Return all k roots of the value. The sign of a negative one goes into their angles."""
    if sign(value) == -1:
        radicand, half_turns = -value, 1
    else:
        radicand, half_turns = value, 0
    root = power(radicand, Fraction(1, k))
    return [root * exp(I * pi * Fraction(2 * j + half_turns, k)) for j in range(k)]


def _cubic_roots(p: Rational, q: Rational) -> list[Number]:
    """Return the roots of x³ + px + q, with the largest real one first."""
    discriminant = Fraction(q * q, 4) + Fraction(p**3, 27)
    if discriminant < 0:  # all are real, and Viète's cosines need no complex number
        size = sqrt(Fraction(-p, 3))
        angle = acos(divide(-q, 2 * size**3)) / 3
        along, across = size * cos(angle), size * sqrt(3) * sin(angle)
        return [2 * along, -along + across, -along - across]
    # Cardano's formula
    u, v = (cbrt(Fraction(-q, 2) + side * sqrt(discriminant)) for side in (1, -1))
    along, across = divide(u + v, -2), I * sqrt(3) * (u - v) / 2
    return [u + v, along + across, along - across]


def _quartic_roots(p: Rational, q: Rational, r: Rational) -> list[Number]:
    """Return the roots of x⁴ + px² + qx + r, for q ≠ 0, by Descartes' method.

    The quartic has two factors x² ± sx + ..., where s² is a positive root of the resolvent cubic.
    """
    resolvent = fmpq_poly(list(map(to_fmpq, [-q * q, p * p - 4 * r, 2 * p, 1])))
    # A factor of lower degree has simpler roots.
    factors = sorted((factor for factor, _ in resolvent.factor()[1]), key=fmpq_poly.degree)
    square = next(y for factor in factors for y in exact_roots(factor) or () if sign(y) == 1)
    s = sqrt(square)
    return [
        root
        for side in (1, -1)
        for root in quadratic_roots(side * s, divide(p + square + side * divide(q, s), 2))
    ]
