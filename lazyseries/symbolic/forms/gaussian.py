"""The logarithm of a + b·i for rational a and b, as a sum over Gaussian primes.

Their angles are independent, so this makes plain every relation among arctangents of rationals.
"""

from __future__ import annotations

from math import atan2, pi

from flint import fmpq, fmpz

from lazyseries.core.number.scalars import HALF
from lazyseries.symbolic.forms.form import (
    IMAGINARY,
    LOG,
    PI,
    UNIT,
    SymbolicSum,
    atom,
    log_of_term,
    number,
    single,
    total,
)
from lazyseries.symbolic.forms.primes import prime_factors

_I = next(iter(IMAGINARY.terms))
_MAX_BITS = 400


def _gaussian_prime(p: int) -> tuple[int, int]:
    """The u > v > 0 with u² + v² = p, by Cornacchia's algorithm."""
    larger, u = p, int(fmpz(p - 1).sqrtmod(p))
    while u * u > p:
        larger, u = u, larger % u
    v = int(fmpz(p - u * u).isqrt())
    return max(u, v), min(u, v)


def log(form: SymbolicSum) -> SymbolicSum | None:
    """None for any other form, and for one that is too hard to factor."""
    if form.terms.keys() != {UNIT, _I}:
        return None
    content = form.content()
    a, b = (int((form.terms[product] / content).p) for product in (UNIT, _I))
    if (norm := a * a + b * b).bit_length() > _MAX_BITS:
        return None
    logs, left = [log_of_term(number(content))], atan2(b, a)
    for p, e in prime_factors(fmpq(norm)):
        if not fmpz(p).is_probable_prime():
            return None
        size = log_of_term(number(p)) * number(HALF)
        logs.append(size.scaled(e))
        if p > 2:
            u, v = _gaussian_prime(p)
            way = 1 if (a * v - b * u) % p == 0 else -1  # whether u + vi divides it, or u - vi
            prime = single(atom(LOG, None, number(u) + IMAGINARY.scaled(v)))
            logs.append((prime - size).scaled(way * e))
            left -= way * e * atan2(v, u)
    eighths = round(4 * left / pi)  # from the units and 1 + i, so floats are ample to count them
    return total([*logs, (IMAGINARY * PI).scaled(fmpq(eighths, 4))])
