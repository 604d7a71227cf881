"""Factoring rationals, as far as that is quick.

Roots and logarithms of rationals are split over primes, so that sqrt(6) and sqrt(2)·sqrt(3) have
the same form. A large cofactor is left whole and treated as if it were prime. That is still
correct, though a relation that involves its factors is then not visible in the form.
"""

from __future__ import annotations

from itertools import count

from flint import fmpq, fmpz

_FULL_FACTORING_BITS = 100  # up to this size, an integer is factored completely
_PRIMALITY_TEST_BITS = 2000  # up to this size, FLINT's test of a cofactor for primality is quick
_TRIAL_LIMIT = 1000  # how far trial division goes, in a larger integer
_SMALL_FACTOR_BITS = 40  # a factor of up to this size is not tested for being a perfect power


def prime_factors(q: fmpq) -> list[tuple[int, int]]:
    """Return a positive rational as pairs (prime, exponent). A hard cofactor counts as a prime.

    >>> prime_factors(fmpq(12, 5))
    [(2, 2), (3, 1), (5, -1)]
    """
    factors = []
    for n, sign in ((q.p, 1), (q.q, -1)):
        for p, exponent in _integer_factors(n):
            while p.bit_length() > _SMALL_FACTOR_BITS and p.is_perfect_power():
                k = next(k for k in count(2) if p.root(k) ** k == p)
                p = p.root(k)
                exponent *= k
            factors.append((int(p), sign * int(exponent)))
    return factors


def _integer_factors(n: fmpz) -> list[tuple[fmpz, int]]:
    """Return the factors of a positive integer, by a method that suits its size."""
    if n.bit_length() <= _FULL_FACTORING_BITS:
        return n.factor()
    if n.bit_length() <= _PRIMALITY_TEST_BITS:
        return n.factor(trial_limit=_TRIAL_LIMIT)
    return _small_factors(n)


def _small_factors(n: fmpz) -> list[tuple[fmpz, int]]:
    """Return the small prime factors of n, and the cofactor, by trial division alone.

    FLINT's factoring would go on to test a huge cofactor for primality.
    """
    found = []
    small_primes = fmpz.primorial_ui(_TRIAL_LIMIT)  # type: ignore[arg-type]
    for p, _ in n.gcd(small_primes).factor():
        # Doubling and halving the step finds even a huge exponent in few divisions.
        exponent, step = 0, 1
        while step:
            quotient, remainder = divmod(n, p**step)
            if remainder:
                step //= 2
            else:
                n = quotient
                exponent += step
                step *= 2
        found.append((p, exponent))
    if n != 1:
        found.append((n, 1))
    return found
