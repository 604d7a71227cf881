"""The logarithm of a + b·i for rational a and b, as a sum over Gaussian primes.

A Gaussian integer is a unit times powers of 1 + i, of ordinary primes, and of primes u ± v·i whose
norm u² + v² is an odd prime. The angles of the last kind are independent of each other and of π.
So this sum makes plain every relation among arctangents of rationals, such as Machin's formula.
"""

from __future__ import annotations

from math import atan2, pi

from flint import fmpq, fmpz

from lazyseries.core.number.scalars import HALF
from lazyseries.symbolic.forms.form import (
    IMAGINARY,
    LOG,
    PI,
    POWER_OF_I,
    UNIT,
    SymbolicSum,
    atom,
    log_of_term,
    number,
    single,
    total,
)
from lazyseries.symbolic.forms.primes import prime_factors

_I = frozenset({POWER_OF_I})
_MAX_NORM_BITS = 400  # a larger norm is not factored


def _gaussian_prime(p: int) -> tuple[int, int]:
    """Return the u > v > 0 with u² + v² = p, for a prime 4k + 1, by Cornacchia's algorithm."""
    larger, u = p, int(fmpz(p - 1).sqrtmod(p))
    while u * u > p:
        larger, u = u, larger % u
    v = int(fmpz(p - u * u).isqrt())
    return max(u, v), min(u, v)


def log(form: SymbolicSum) -> SymbolicSum | None:
    """Return the principal logarithm of a + b·i, for non-zero rationals a and b.

    The result is None for any other form, and for one whose norm is too hard to factor.
    """
    if form.terms.keys() != {UNIT, _I}:
        return None
    content = form.content()
    a = int((form.terms[UNIT] / content).p)
    b = int((form.terms[_I] / content).p)
    norm = a * a + b * b
    if norm.bit_length() > _MAX_NORM_BITS:
        return None
    logs = [log_of_term(number(content))]
    remaining_angle = atan2(b, a)
    for p, exponent in prime_factors(fmpq(norm)):
        if not fmpz(p).is_probable_prime():
            return None
        log_modulus = log_of_term(number(p)) * number(HALF)
        logs.append(log_modulus.scaled(exponent))
        if p > 2:
            u, v = _gaussian_prime(p)
            sign = 1 if (a * v - b * u) % p == 0 else -1  # whether u + vi divides it, or u - vi
            log_prime = single(atom(LOG, None, number(u) + IMAGINARY.scaled(v)))
            logs.append((log_prime - log_modulus).scaled(sign * exponent))
            remaining_angle -= sign * exponent * atan2(v, u)
    # The units and 1 + i turn by whole eighths of a circle, so floats are ample to count them.
    eighths = round(4 * remaining_angle / pi)
    return total([*logs, (IMAGINARY * PI).scaled(fmpq(eighths, 4))])
