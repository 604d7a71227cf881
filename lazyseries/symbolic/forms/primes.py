"""Factoring rationals, as far as that is quick."""

from __future__ import annotations

from itertools import count

from flint import fmpq, fmpz


def prime_factors(q: fmpq) -> list[tuple[int, int]]:
    """A positive rational as powers of primes, and of any cofactor that is too hard to split."""
    factors = []
    for n, way in ((q.p, 1), (q.q, -1)):
        if n.bit_length() <= 100:
            found = n.factor()
        else:
            found = n.factor(trial_limit=1000) if n.bit_length() <= 2000 else _small_factors(n)
        for p, e in found:
            while p.bit_length() > 40 and p.is_perfect_power():
                k = next(k for k in count(2) if p.root(k) ** k == p)
                p, e = p.root(k), e * k
            factors.append((int(p), way * int(e)))
    return factors


def _small_factors(n: fmpz) -> list[tuple[fmpz, int]]:
    """Trial division alone: FLINT's factoring would go on to test a huge cofactor for primality."""
    found = []
    small = fmpz.primorial_ui(1000)  # type: ignore[arg-type]
    for p, _ in n.gcd(small).factor():
        e, step = 0, 1
        while step:
            quotient, remainder = divmod(n, p**step)
            n, e, step = (n, e, step // 2) if remainder else (quotient, e + step, step * 2)
        found.append((p, e))
    return found + [(n, 1)] * (n != 1)
