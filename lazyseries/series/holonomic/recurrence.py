"""Linear recurrences with polynomial coefficients, and running one over the rationals.

Comparing the coefficients of one power of t on both sides of a differential equation gives a
recurrence. It is run on integers over one common denominator, since arithmetic on fractions would
spend most of its time on greatest common divisors.
"""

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

_BATCH = 64  # terms that are computed between checks of time and memory
_OVERHEAD_BITS = 1024  # for each term: its objects, and its growth within a batch
_M = fmpq_poly([0, 1])  # the index m, as the variable of the weights


def _falling_factorial(x: fmpq_poly, count: int) -> fmpq_poly:
    """Return x·(x - 1)···(x - count + 1)."""
    return math.prod((x - i for i in range(count)), start=fmpq_poly([1]))


class Recurrence(NamedTuple):
    """The relation Σ weights[k](m)·a[m - k] = 0, for every m from `start` on.

    For those m, weights[0](m) is never zero, so the relation can be solved for a[m].
    """

    weights: list[fmpz_poly]
    start: int

    @staticmethod
    def holding_from(weights: list[fmpq_poly], first: int) -> Recurrence:
        """Return the recurrence with those weights, which holds from index `first` on.

        It is started past every index at which the leading weight vanishes. Its weights lose their
        common factor and their denominators.
        """
        singular = [int(root.floor()) for root, _ in weights[0].roots() if root.q == 1]
        start = max(first, len(weights), *(m + 1 for m in singular))
        common = reduce(fmpq_poly.gcd, weights)
        weights = [w // common for w in weights]
        scale = reduce(fmpz.lcm, (w.denom() for w in weights))
        return Recurrence([(w * scale).numer() for w in weights], start)

    @staticmethod
    def of(equation: DifferentialEquation) -> Recurrence:
        """Return the recurrence for the coefficients of a solution of the equation.

        The coefficient of t**n in t**j times the ith derivative is a[n + i - j] times a falling
        factorial. The largest of those shifts i - j is `ahead`, so that m = n + ahead.
        """
        terms = [
            (i, i - j, c)
            for i, poly in enumerate(equation.coefficients)
            for j, c in enumerate(poly.coeffs())
            if c
        ]
        shifts = [shift for _, shift, _ in terms]
        ahead = max(shifts)
        weights = [fmpq_poly()] * (ahead - min(shifts) + 1)
        for i, shift, c in terms:
            k = ahead - shift
            weights[k] += _falling_factorial(_M - k, i) * c
        return Recurrence.holding_from(weights, equation.right_degree + ahead + 1)

    def by_factorials(self, start: int, step: int, divides: bool) -> Recurrence:
        """Return the recurrence of a[m] times (start + m·step)!, or over that if `divides`."""
        order = len(self.weights) - 1
        exponent = start + _M * step
        weights = []
        for k, weight in enumerate(self.weights):
            if divides:  # the factorial of term m - k, over that of term m - order
                factor = _falling_factorial(exponent - k * step, (order - k) * step)
            else:  # the factorial of term m, over that of term m - k
                factor = _falling_factorial(exponent, k * step)
            weights.append(factor * weight)
        return self.holding_from(weights, self.start)


class _RecurrenceState(NamedTuple):
    """What a recurrence needs in order to go on.

    Attributes:
        m: The index of the next term.
        window: The numerators of the last few terms, the latest first.
        denominator: Their common denominator.
        primes: A number that every prime factor of the denominator divides. It is far shorter than
            the denominator, so reducing by it spares a long gcd for each term.
    """

    m: int
    window: list[fmpz]
    denominator: fmpz
    primes: fmpz


def _reduced_fraction(top: fmpz, bottom: fmpz, primes: fmpz) -> Rational:
    """Return top/bottom in lowest terms, given that every prime of `bottom` divides `primes`."""
    if bottom == 1 or not top:
        return int(top)
    common = top.gcd(primes).gcd(bottom)
    while common != 1:
        top, bottom = top // common, bottom // common
        # Only the same primes can still be shared. Squaring removes a high power in few steps.
        common = top.gcd(common * common).gcd(bottom)
    return in_lowest_terms(int(top), int(bottom))


class RecurrenceTerms:
    """The terms of a recurrence so far, given those before its start.

    Attributes:
        lead: The weight of the term that is solved for.
        weights: Pairs (k, w) with lead(m)·a[m] = Σ w(m)·window[k].
        terms: The terms. The first `count` of them are complete.
        state: Replaced in one assignment after each batch, so an interruption does no harm.
    """

    def __init__(self, recurrence: Recurrence, initial: Sequence[Rational]) -> None:
        self.lead, *others = recurrence.weights
        self.weights = [(k, -w) for k, w in enumerate(others) if w]
        self.terms = list(initial)
        latest = list(map(Fraction, initial[::-1][: len(others)]))
        common = math.lcm(*(a.denominator for a in latest))
        window = [fmpz(a.numerator * (common // a.denominator)) for a in latest]
        self.state = _RecurrenceState(len(initial), window, fmpz(common), fmpz(common))

    @property
    def count(self) -> int:
        """How many terms are known."""
        return self.state.m

    def extend(self, n: int) -> None:
        """Make at least n terms known."""
        while self.state.m < n:
            check_time()
            self._reserve_batch()
            self._run_batch()

    def _reserve_batch(self) -> None:
        """Raise TooLargeError if the terms have grown too large for another batch."""
        _, window, denominator, _ = self.state
        bits = max((a.bit_length() for a in window), default=0) + denominator.bit_length()
        check_size(bits // 2, "a coefficient")
        memory.reserve(_BATCH * (bits + _OVERHEAD_BITS))

    def _run_batch(self) -> None:
        """Compute the next batch of terms. The loop is hot, so it works on local variables."""
        low, window, denominator, primes = self.state
        batch = []
        for m in range(low, low + _BATCH):
            total = sum([w(m) * window[k] for k, w in self.weights], fmpz())
            lead = self.lead(m)
            numerator, remainder = divmod(total, lead)
            if remainder:  # enlarge the common denominator just enough to make the division exact
                factor = abs(lead) // lead.gcd(remainder)
                numerator = numerator * factor + remainder * factor // lead
                window = [numerator, *[a * factor for a in window[:-1]]]
                denominator = denominator * factor
                primes = primes.lcm(factor)
            else:
                window = [numerator, *window[:-1]]
            batch.append(_reduced_fraction(numerator, denominator, primes))
        self.terms[low:] = batch
        self.state = _RecurrenceState(low + _BATCH, window, denominator, primes)
