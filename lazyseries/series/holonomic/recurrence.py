"""Linear recurrences with polynomial coefficients, and running one over the rationals."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from flint import fmpq_poly, fmpz, fmpz_poly

from lazyseries.core.number.scalars import Rational, check_size, in_lowest_terms
from lazyseries.core.runtime import memory
from lazyseries.core.runtime.budgets import check_time
from lazyseries.series.holonomic.equations import DifferentialEquation

_BATCH = 64
_M = fmpq_poly([0, 1])


def _falling(x: fmpq_poly, count: int) -> fmpq_poly:
    return math.prod((x - i for i in range(count)), start=fmpq_poly([1]))


class Recurrence(NamedTuple):
    """Σ weights[k](m)·a[m - k] = 0 from m = start on, where weights[0](m) is never zero."""

    weights: list[fmpz_poly]
    start: int

    @staticmethod
    def holding_from(weights: list[fmpq_poly], first: int) -> Recurrence:
        singular = [int(root.floor()) for root, _ in weights[0].roots() if root.q == 1]
        start = max(first, len(weights), *(m + 1 for m in singular))
        common = reduce(fmpq_poly.gcd, weights)
        weights = [w // common for w in weights]
        scale = reduce(fmpz.lcm, (w.denom() for w in weights))
        return Recurrence([(w * scale).numer() for w in weights], start)

    @staticmethod
    def of(equation: DifferentialEquation) -> Recurrence:
        """t**j times the i-th derivative takes its coefficient n from a[n + i - j]."""
        terms = [
            (i, i - j, c)
            for i, p in enumerate(equation.left)
            for j, c in enumerate(p.coeffs())
            if c
        ]
        ahead, behind = (extreme(shift for _, shift, _ in terms) for extreme in (max, min))
        weights = [fmpq_poly()] * (ahead - behind + 1)
        for i, shift, c in terms:
            weights[ahead - shift] += _falling(_M - (ahead - shift), i) * c
        return Recurrence.holding_from(weights, equation.right + ahead + 1)

    def by_factorials(self, start: int, step: int, divides: bool) -> Recurrence:
        """That of a[m] times, or over, (start + m·step)!."""
        order, exponent = len(self.weights) - 1, start + _M * step
        factors = [
            _falling(exponent - k * step, (order - k) * step)
            if divides
            else _falling(exponent, k * step)
            for k in range(order + 1)
        ]
        return self.holding_from([f * w for f, w in zip(factors, self.weights)], self.start)


class _State(NamedTuple):
    """The terms before m, latest first, are `window` over `denominator`, whose primes all divide
    `primes`. That number is far shorter, so reducing by it spares a long gcd for each term."""

    m: int
    window: list[fmpz]
    denominator: fmpz
    primes: fmpz


def _reduced(top: fmpz, bottom: fmpz, primes: fmpz) -> Rational:
    if bottom == 1 or not top:
        return int(top)
    common = top.gcd(primes)
    while (common := common.gcd(bottom)) != 1:
        top, bottom = top // common, bottom // common
        common = top.gcd(common * common)
    return in_lowest_terms(int(top), int(bottom))


class RecurrenceTerms:
    """The terms of a recurrence so far, from those before its start."""

    def __init__(self, recurrence: Recurrence, initial: Sequence[Rational]) -> None:
        self.lead, *rest = recurrence.weights
        self.weights = [(k, -w) for k, w in enumerate(rest) if w]
        self.terms = list(initial)
        latest = list(map(Fraction, initial[::-1][: len(rest)]))
        common = math.lcm(*(a.denominator for a in latest))
        window = [fmpz(a.numerator * (common // a.denominator)) for a in latest]
        self.state = _State(len(initial), window, fmpz(common), fmpz(common))

    def extend(self, n: int) -> None:
        while self.state.m < n:
            check_time()
            low, window, denominator, primes = self.state
            bits = max((a.bit_length() for a in window), default=0) + denominator.bit_length()
            check_size(bits // 2, "a coefficient")
            memory.reserve(_BATCH * (bits + 1024))
            batch = []
            for m in range(low, low + _BATCH):
                top, lead = sum([w(m) * window[k] for k, w in self.weights], fmpz()), self.lead(m)
                quotient, remainder = divmod(top, lead)
                if remainder:
                    factor = abs(lead) // lead.gcd(remainder)
                    quotient = quotient * factor + remainder * factor // lead
                    window, denominator = [a * factor for a in window[:-1]], denominator * factor
                    primes, window = primes.lcm(factor), [quotient, *window]
                else:
                    window = [quotient, *window[:-1]]
                batch.append(_reduced(quotient, denominator, primes))
            self.terms[low:] = batch
            self.state = _State(low + _BATCH, window, denominator, primes)
