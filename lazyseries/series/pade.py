"""Padé approximants, by the extended Euclidean algorithm.

The approximant of degrees m over n to a series f is the P/Q with Q·f = P through x**(m + n).
Euclid's algorithm on x**(m + n + 1) and f gives remainders r, with cofactors t such that t·f = r to
that order. The first r of degree at most m is P, and its t is Q. Unlike a linear system for Q, this
needs no special case where the Padé table is degenerate.

Polynomials here are lists of a ring's elements, with the constant term first.
"""

from fractions import Fraction
from itertools import zip_longest
from typing import cast

from lazyseries.core.number.scalars import Number, are_floats
from lazyseries.core.runtime.budgets import check_time
from lazyseries.errors import PoleError, in_float_range
from lazyseries.series.rings.lookup import ring_of
from lazyseries.series.rings.ring import Block, Ring


@in_float_range("a coefficient")
def pade(coefficients: list[Number], m: int) -> tuple[list[Number], list[Number]]:
    """Return P and Q in lowest terms, with deg P <= m and deg Q <= len(coefficients) - 1 - m."""
    if are_floats(coefficients):
        # Rounding in the remainders would swamp the answer, so floats go through exactly.
        top, bottom = pade([Fraction(cast(float, c)) for c in coefficients], m)
        return [c * 1.0 for c in top], [c * 1.0 for c in bottom]
    ring = ring_of(coefficients)
    elements = list(map(ring.element, coefficients))
    n = len(coefficients) - 1 - m
    blocks = ring.pade(cast(Block, ring.pack(elements)), m, n) if ring.is_fast else None
    if blocks:
        top, bottom = (_trim(ring.unpack(block, 0, m + n + 1), ring) for block in blocks)
    else:
        top, bottom = _by_euclid(elements, m, ring)

    # The only common factor is a power of x. Cancel it, and make Q start with 1.
    common = next((k for k, c in enumerate(bottom) if not ring.is_zero(c)), None)
    if common is None:
        raise PoleError("the Padé approximant has no denominator over this ring.")
    unit = ring.invert(bottom[common])
    top, bottom = (ring.values([c * unit for c in poly[common:]]) for poly in (top, bottom))
    return top, bottom


def _by_euclid(elements: list[Number], m: int, ring: Ring) -> tuple[list[Number], list[Number]]:
    """Return the first remainder of degree at most m, and its cofactor, in any ring."""
    one = ring.element(1)
    r0, r1 = [ring.zero] * len(elements) + [one], _trim(elements, ring)
    t0: list[Number] = []
    t1 = [one]
    while len(r1) > m + 1:
        ring.store(r1, 0)
        unit = ring.invert(r1[-1])
        r1, t1 = [c * unit for c in r1], [c * unit for c in t1]
        while len(r0) >= len(r1):
            check_time()
            lead, shift = r0[-1], len(r0) - len(r1)
            r0 = _trim(_less(r0, lead, shift, r1, ring)[:-1], ring)
            t0 = _less(t0, lead, shift, t1, ring)
        r0, r1, t0, t1 = r1, r0, t1, t0
    return r1, t1


def _less(a: list[Number], c: Number, shift: int, b: list[Number], ring: Ring) -> list[Number]:
    """Return a - c·x**shift·b."""
    return [p - c * q for p, q in zip_longest(a, [ring.zero] * shift + b, fillvalue=ring.zero)]


def _trim(poly: list[Number], ring: Ring) -> list[Number]:
    """Remove the zeros from the end of the list, in place, and return it."""
    while poly and ring.is_zero(poly[-1]):
        poly.pop()
    return poly
