"""The terms of an infinite sum, which are made only as far as a coefficient needs them.

No finite number of terms can show that the later ones do not matter, so the user makes a *promise*.
Either the valuations of the non-zero terms never fall, or a function that never falls bounds them
from below. In both cases the first term that starts beyond an exponent shows that all later ones
do. The promise is checked on every term that is made.

Inside a recursive definition a term may depend on coefficients that wait for this very sum. Then
it can only be seen to be zero so far, and a run of several such terms stands in for the proof.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple, cast

from lazyseries.core.number.float_reading import rational
from lazyseries.core.number.scalars import Rational
from lazyseries.core.runtime import locks
from lazyseries.core.runtime.budgets import check_time, current_budget, undecided
from lazyseries.errors import (
    DomainError,
    IllFoundedError,
    TooLargeError,
    UndecidedError,
    suppress_except_timeout,
)
from lazyseries.series.engine.lattice import LatticeSeries, common_step
from lazyseries.series.engine.nodes import Need
from lazyseries.series.engine.scheduler import Unresolved, force

SAMPLE_SIZE = 4  # terms from which the variable and the lattice are learnt
_FRACTIONAL_SAMPLE_SIZE = 12  # the same, once a fractional exponent has been seen
_MIN_RUN = 3  # terms that are zero so far, which stand in for one that is known to start later
_PROBE_LENGTH = 16  # coefficients of a term in a loop that are tried ahead of need
MAX_SUMMANDS = 1_000_000

# The user's `valuation`: for each index, an exponent that the term does not start below.
ValuationBound = Callable[[int], Rational | float]
TermSize = Callable[[int], int]
# A sum of sums is given up once this many terms in a row have not risen, if they hold in all so
# many times the budget's number of terms.
_FEWEST_STALLED = 10
_INNER_TERMS_PER_TERM = 4


class Wording(NamedTuple):
    """The words in which messages speak of a sum, a product or a substitution.

    Attributes:
        whole: The name of the result.
        part: The name of one summand, with a place for its index.
        promise: What comes before the bound that a summand has broken.
    """

    whole: str
    part: str
    promise: str = "`valuation` promises"


SUM = Wording("sum", "term {}")
PRODUCT = Wording("product", "factor {}, less 1,")


class Floor(NamedTuple):
    """An exponent that no later term may start below, with the reason to give if one does."""

    exponent: Rational | float
    reason: str


class Summand:
    """One term of a sum, with what has been learnt of its valuation.

    Attributes:
        k: Its index.
        lattice: The term itself.
        floor: What was promised of its valuation.
        zeros: How many of its first coefficients are known to be zero.
        has_known_valuation: Whether the coefficient after those is known not to be zero.
    """

    __slots__ = ("floor", "has_known_valuation", "k", "lattice", "zeros")

    def __init__(self, k: int, lattice: LatticeSeries, floor: Floor) -> None:
        self.k = k
        self.lattice = lattice
        self.floor = floor
        self.zeros = 0
        self.has_known_valuation = False

    @property
    def low(self) -> Rational | float:
        """The best lower bound on its valuation: infinite if it has been proved zero."""
        lattice = self.lattice
        if lattice.terms is None and self.zeros >= lattice.node.size:
            return math.inf
        return lattice.exponent(self.zeros)

    def scan(self, count: int) -> Sequence[Need]:
        """Seek its valuation in the first `count` coefficients, or return what is missing."""
        if self.has_known_valuation or self.zeros >= count:
            return ()
        node = self.lattice.node
        if node.n < count:
            return [(node, count)]
        with suppress(IllFoundedError):  # an equation has yet to say whether it is zero
            while self.zeros < min(count, node.size) and not self.has_known_valuation:
                self._test_next_coefficient()
        return ()

    def _test_next_coefficient(self) -> None:
        node = self.lattice.node
        if node.store.ring.is_zero(node.element(self.zeros)):
            self.zeros += 1
        else:
            self.has_known_valuation = True

    def probe(self) -> None:
        """Seek its valuation ahead of need, but stop at anything that is still being computed."""
        lattice = self.lattice
        with suppress(Unresolved, IllFoundedError):
            if lattice.in_loop:
                for _ in range(_PROBE_LENGTH):
                    if not self.has_known_valuation:
                        force(lattice.node, self.zeros + 1, lattice.node.loops)
                        self._test_next_coefficient()
                return
            position = lattice.first_nonzero(self.zeros)
            if position is None:  # an empty node makes `low` infinite
                self.lattice = LatticeSeries(0, 1, LatticeSeries.sparse({}).node)
            else:
                self.zeros = position
                self.has_known_valuation = True


class Summands:
    """The terms of one infinite sum, taken in order and checked against the promise.

    Attributes:
        term: Makes the term with a given index.
        bound: The user's bound on the valuations, or None if they are promised never to fall.
        size: How many terms of its own each term has, where that is known.
        taken: The terms that have been made, except those that were plainly zero.
        first: The index of the first term.
        next: The index of the next term to make.
        bounds: The values of `bound` so far, from the first index on.
        floor: The exponent that no term from `next` on may start below.
        last_rise: The index at which the floor last rose.
        complete_through: An exponent that no term from `next` on reaches, if there is no bound.
        sample: The first few terms, from which the lattice is learnt.
        step: The step of the lattice on which all terms must lie, or 0 until it is known.
        start: A point of the lattice that no term starts below.
        is_probing: Whether a probe is running. It may read this sum, which must not start another.
    """

    def __init__(
        self,
        term: Callable[[int], LatticeSeries],
        first: int,
        bound: ValuationBound | None,
        words: Wording,
        size: TermSize | None = None,
    ) -> None:
        self.term = term
        self.size = size
        self.bound = bound
        self.words = words
        self.taken: list[Summand] = []
        self.first = first
        self.next = first
        self.bounds: list[Rational | float] = []
        self.floor = Floor(-math.inf, "")
        self.last_rise = first
        self.complete_through: Rational | float = -math.inf
        self.step: Rational = 0
        self.is_probing = False
        self.sample = self._sample_bounded() if bound else self._sample_rising()
        self.step = _lattice_step(self.sample)
        self.start = self._settle_start()

    # Learning the lattice

    def _sample_bounded(self) -> list[LatticeSeries]:
        """Return the first few terms, each checked against the user's bound."""
        lattices = []
        self._bound_at(self.first + SAMPLE_SIZE)  # a bound that falls at once is noticed at once
        with suppress(IllFoundedError):  # a term may read the coefficients before its own
            for k in range(self.first, self.first + SAMPLE_SIZE):
                lattice = self.term(k)
                lattices.append(lattice)
                self._check_sampled(Summand(k, lattice, self._promised(k)))
        return lattices

    def _check_sampled(self, summand: Summand) -> None:
        """Raise DomainError if a term of the sample starts below its bound."""
        lattice, bound = summand.lattice, summand.floor.exponent
        if lattice.terms != {} and lattice.start < bound < math.inf and not lattice.in_loop:
            count = lattice.count_below(cast(Rational, bound))
            force(lattice.node, count)
            summand.scan(count)
            self._check_promise(summand, -math.inf)

    def _sample_rising(self) -> list[LatticeSeries]:
        """Take the first few terms, and more until one may be non-zero, and return them."""
        while not self.taken or self.next - self.first < self._sample_size():
            self._take()
            if self.taken and self.taken[-1].k == self.next - 1:  # it was not plainly zero
                self._probe(self.taken[-1])
                self._check_promise(self.taken[-1], -math.inf)
        return [summand.lattice for summand in self.taken]

    def _sample_size(self) -> int:
        step = _lattice_step([summand.lattice for summand in self.taken])
        return SAMPLE_SIZE if step == 1 else _FRACTIONAL_SAMPLE_SIZE

    def _settle_start(self) -> Rational:
        """Return the first exponent of the sum, and make it a floor for every term."""
        low = self._bound_at(self.first) if self.bound else self.taken[0].low
        start: Rational = 0
        if low != math.inf:
            start = -(-cast(Rational, low) // self.step) * self.step  # rounded up to the lattice
        if not self.bound and start > self.floor.exponent:
            self.floor = Floor(start, f"the {self.words.whole} starts at order {start}")
        for summand in self.taken:
            summand.floor = max(summand.floor, Floor(start, self.floor.reason))
        return start

    # What the nodes ask

    def admit(self, exponent: Rational) -> Sequence[Need]:
        """Take all the terms that may start at or below the exponent, or return what is missing."""
        return self._admit_bounded(exponent) if self.bound else self._admit_rising(exponent)

    def admit_now(self, exponent: Rational) -> None:
        """Do as `admit` does, and compute whatever is missing."""
        with locks.CACHES:
            while missing := self.admit(exponent):
                for node, n in missing:
                    force(node, n)

    def earliest_exponent(self, i: int) -> Rational | float:
        """Return an exponent that neither `taken[i]` nor any later term starts below."""
        if not self.bound:
            return self.taken[i].low
        return self._bound_at(self.taken[i].k if i < len(self.taken) else self.next)

    # With a bound from the user

    def _admit_bounded(self, exponent: Rational) -> Sequence[Need]:
        """Take terms until the bound passes the exponent, checking each before the next is made."""
        while True:
            if self.taken:
                latest = self.taken[-1]
                promised = latest.floor.exponent
                if promised > latest.low:
                    missing = latest.scan(latest.lattice.count_below(cast(Rational, promised)))
                    if missing:
                        return missing
                    self._check_promise(latest, promised)
            if self._bound_at(self.next) > exponent:
                return ()
            self._raise_floor(self._promised(self.next), self.next)
            self._take()

    def _promised(self, k: int) -> Floor:
        bound = self._bound_at(k)
        return Floor(bound, f"{self.words.promise} {bound}")

    def _bound_at(self, k: int) -> Rational | float:
        """Return the user's bound for term k. Raise DomainError if it has fallen on the way."""
        assert self.bound is not None
        while (j := self.first + len(self.bounds)) <= k:
            given = self.bound(j)
            bound = math.inf if given == math.inf else rational(given, "a valuation")
            if self.bounds and bound < self.bounds[-1]:
                raise DomainError(
                    f"`valuation` must never fall, but it gives {self.bounds[-1]} for {j - 1} "
                    f"and {bound} for {j}."
                )
            self.bounds.append(bound)
        return self.bounds[k - self.first]

    # With valuations that never fall

    def _admit_rising(self, exponent: Rational) -> Sequence[Need]:
        """Take terms until the latest ones show that no later one reaches the exponent.

        They show it if one is known to start beyond the exponent, or if enough of them in a row
        are zero through it.
        """
        while self.complete_through < exponent:
            run = 0  # the latest terms that are zero through the exponent, but not proved zero
            for summand in reversed(self.taken):
                missing = summand.scan(summand.lattice.count_through(exponent))
                if missing:
                    return missing
                if summand.low > exponent:
                    self._probe(summand)
                self._check_promise(summand, exponent)
                if summand.low <= exponent:
                    break
                if summand.low != math.inf:
                    run += 1
                is_shown = summand.has_known_valuation and (run > 1 or not self._has_leapt())
                if is_shown or run >= self._run_needed(exponent):
                    reason = f"those before it were zero through order {exponent}"
                    self._raise_floor(Floor(exponent + self.step, reason), self.next)
                    self.complete_through = exponent
                    return ()
            self._take()
        return ()

    def _has_leapt(self) -> bool:
        """Return whether the latest valuation rose by much more than the one before it did.

        A term may start late by accident, as when its first coefficient vanishes modulo a prime.
        One more term is then made, which would expose the broken promise.
        """
        lows = [summand.low for summand in self.taken[-3:] if summand.has_known_valuation]
        if len(lows) < 3:
            return False
        first, second, third = lows
        return third - second > 2 * (second - first) + 1

    def _run_needed(self, exponent: Rational) -> int:
        """Return how many terms in a row must be zero through the exponent to stand for a proof.

        The further back the last known valuation lies, the likelier it is that the terms of the run
        are simply zero, which says nothing of later ones. So the run must then be longer.
        """
        known = (s.low for s in reversed(self.taken) if s.has_known_valuation)
        distance = max(0, exponent - next(known, self.start))
        return _MIN_RUN + int(distance).bit_length()

    def _probe(self, summand: Summand) -> None:
        """Seek a term's valuation ahead of need. If the budget runs out, the error names it."""
        if summand.has_known_valuation or self.is_probing or summand.low == math.inf:
            return
        try:
            self.is_probing = True
            with suppress_except_timeout(UndecidedError) as search:
                summand.probe()
        finally:
            self.is_probing = False
        if search.error is not None:
            raise undecided(
                f"cannot find where {self.words.part.format(summand.k)} of the {self.words.whole} "
                f"starts, or prove it zero. Give Series.{self.words.whole} a lower bound as "
                "`valuation`",
                "terms",
            ) from None

    # With either promise

    def _check_promise(self, summand: Summand, seen: Rational | float) -> None:
        """Raise DomainError if the term starts below its floor, and else learn from its valuation.

        Its coefficients through the exponent `seen` have been looked at.
        """
        low, floor = summand.low, summand.floor
        part = self.words.part.format(summand.k)
        if low < floor.exponent and (summand.has_known_valuation or low <= seen):
            if self.taken and self.taken[-1] is summand:
                # Put it back, so that it stays out of the coefficients that do not need it.
                self.next = self.taken.pop().k
            advice = f" Give Series.{self.words.whole} a bound that never falls as `valuation`."
            remedy = "" if self.bound else advice
            raise DomainError(
                f"{part} of the {self.words.whole} has valuation {low}, but {floor.reason}.{remedy}"
            )
        if summand.has_known_valuation and not self.bound:
            reason = f"{part} has {low}, and valuations must never fall"
            self._raise_floor(Floor(low, reason), summand.k)

    def _raise_floor(self, floor: Floor, k: int) -> None:
        """Adopt the floor, which term k has given, if it is higher than the present one."""
        if floor.exponent > self.floor.exponent:
            self.floor = floor
            self.last_rise = k

    def _take(self) -> None:
        """Make the next term, and keep it unless it is plainly zero."""
        check_time()
        k = self.next
        self._check_progress(k)
        lattice = self.term(k)
        if self.step and _lattice_step([lattice], self.step) != self.step:
            raise DomainError(
                f"{self.words.part.format(k)} of the {self.words.whole} has an exponent that is "
                f"not a multiple of {self.step}, as those of the first few are. Write the "
                f"{self.words.whole} in a power of the variable that makes all exponents whole."
            )
        # Making the term may have read this sum, and so have taken the same term already.
        is_new = not self.taken or self.taken[-1].k < k
        if lattice.terms != {} and is_new:
            summand = Summand(k, lattice, self.floor)
            if lattice.terms is not None and not self.bound:
                summand.probe()
            self.taken.append(summand)
        self.next = max(self.next, k + 1)

    def _has_stalled_at_great_cost(self, k: int, patience: int) -> bool:
        """Return whether the terms since the last rise have too many terms of their own."""
        stalled = range(self.last_rise + 1, k)
        if self.size is None or len(stalled) < _FEWEST_STALLED:
            return False
        return sum(map(self.size, stalled)) > _INNER_TERMS_PER_TERM * patience

    def _check_progress(self, k: int) -> None:
        """Raise an error if too many terms before term k have brought the sum no further."""
        words, patience = self.words, current_budget().terms
        if k - self.first >= MAX_SUMMANDS:
            raise TooLargeError(f"a {words.whole} may take at most {MAX_SUMMANDS:,} terms.")
        is_crowded = len(self.taken) > patience and self.taken[-patience].k > self.last_rise
        has_flat_bound = self.bound and k - self.last_rise > patience
        if is_crowded or has_flat_bound or self._has_stalled_at_great_cost(k, patience):
            raise undecided(
                f"the {words.whole} does not seem to converge: from {self.last_rise} to {k - 1} "
                f"the valuations do not rise above {self.floor.exponent}. In two variables, they "
                "must rise in the outer one",
                "terms",
            )
        latest = self.taken[-1].k if self.taken else self.first - 1
        if not self.bound and k - latest > patience:
            raise undecided(
                f"from {latest + 1} to {k - 1} nothing is added to the {words.whole}, which does "
                f"not show that nothing will be. Give Series.{words.whole} a lower bound as "
                "`valuation`",
                "terms",
            )


def _lattice_step(lattices: list[LatticeSeries], step: Rational = 1) -> Rational:
    """Return the largest step that divides the given one and all the exponents of the series."""
    return common_step(
        step, *(number for lattice in lattices for number in (lattice.start, lattice.step))
    )
