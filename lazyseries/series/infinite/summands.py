"""The terms of an infinite sum, taken only as far as a coefficient needs, and their promise.

Either the valuations of the non-zero terms never fall, or the user bounds them from below. So the
first term that starts beyond an exponent shows that all later ones do.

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
    OutOfTimeError,
    TooLargeError,
    UndecidedError,
)
from lazyseries.series.engine.lattice import LatticeSeries, common_step
from lazyseries.series.engine.nodes import Need
from lazyseries.series.engine.scheduler import Unresolved, force

SAMPLE = 4  # terms from which the variable and the lattice are learnt
_FRACTIONAL_SAMPLE = 12
_RUN = 3  # terms that are zero so far, which stand in for one that is known to start later
_PROBE = 16  # coefficients of a term in a loop that are tried ahead of need
MAX_SUMMANDS = 1_000_000
Bounding = Callable[[int], Rational | float]


class Wording(NamedTuple):
    whole: str
    part: str  # with a place for the index
    promise: str = "`valuation` promises"


SUM = Wording("sum", "term {}")
PRODUCT = Wording("product", "factor {}, less 1,")


class Floor(NamedTuple):
    """No later term may start below the exponent, for this reason."""

    exponent: Rational | float
    reason: str


class Summand:
    """Its first `zeros` coefficients are zero, and if it `is_exact` the next is not."""

    __slots__ = ("floor", "is_exact", "k", "view", "zeros")

    def __init__(self, k: int, view: LatticeSeries, floor: Floor) -> None:
        self.k, self.view, self.floor = k, view, floor
        self.zeros, self.is_exact = 0, False

    @property
    def low(self) -> Rational | float:
        """Its valuation is at least this."""
        view = self.view
        if view.terms is None and self.zeros >= view.node.size:
            return math.inf
        return view.exponent(self.zeros)

    def scan(self, count: int) -> Sequence[Need]:
        """Look among that many coefficients for the first that is not zero."""
        if self.is_exact or self.zeros >= count:
            return ()
        node = self.view.node
        if node.n < count:
            return [(node, count)]
        with suppress(IllFoundedError):  # an equation has yet to say whether it is zero
            while self.zeros < min(count, node.size) and not self.is_exact:
                self._look()
        return ()

    def _look(self) -> None:
        node = self.view.node
        if node.store.ring.is_zero(node.element(self.zeros)):
            self.zeros += 1
        else:
            self.is_exact = True

    def probe(self) -> None:
        """Look further, as far as that needs nothing that is still being computed."""
        view = self.view
        with suppress(Unresolved, IllFoundedError):
            if not view.in_loop:
                if (k := view.first_nonzero(self.zeros)) is None:
                    self.view = LatticeSeries(0, 1, LatticeSeries.sparse({}).node)
                else:
                    self.zeros, self.is_exact = k, True
                return
            for _ in range(_PROBE):
                if not self.is_exact:
                    force(view.node, self.zeros + 1, view.node.loops)
                    self._look()


class Summands:
    """`taken` holds the terms that have arrived and may be non-zero. All lie on one lattice."""

    def __init__(
        self,
        term: Callable[[int], LatticeSeries],
        first: int,
        bound: Bounding | None,
        words: Wording,
    ) -> None:
        self.term, self.bound, self.words = term, bound, words
        self.taken: list[Summand] = []
        self.first = self.next = first
        self.bounds: list[Rational | float] = []
        self.floor = Floor(-math.inf, "")
        self.cleared: Rational | float = -math.inf  # no term that has yet to come reaches this
        self.risen = first  # the index at which the floor last rose
        self.step: Rational = 0  # until the lattice is known
        self.is_probing = False
        self.start = self._sample()

    def _sample(self) -> Rational:
        """Learn the lattice from the first terms, and return an exponent that none is below."""
        if self.bound:
            views = []
            self._bound_at(self.first + SAMPLE)  # one that falls at once is noticed at once
            with suppress(IllFoundedError):  # a term may read the coefficients before its own
                for k in range(self.first, self.first + SAMPLE):
                    views.append(view := self.term(k))
                    self._check_early(Summand(k, view, self._promised(k)))
        else:
            while not self.taken or self.next - self.first < self._sample_size():
                self._take()
                self._examine_latest()
            views = [summand.view for summand in self.taken]
        self.sample, self.step = views, _lattice(views)
        low = self._bound_at(self.first) if self.bound else self.taken[0].low
        start = 0 if low == math.inf else -(-cast(Rational, low) // self.step) * self.step
        if not self.bound and start > self.floor.exponent:
            self.floor = Floor(start, f"the {self.words.whole} starts at order {start}")
        for summand in self.taken:
            summand.floor = max(summand.floor, Floor(start, self.floor.reason))
        return start

    def _check_early(self, summand: Summand) -> None:
        view, bound = summand.view, summand.floor.exponent
        if view.terms != {} and view.start < bound < math.inf and not view.in_loop:
            count = view.count_below(cast(Rational, bound))
            force(view.node, count)
            summand.scan(count)
            self._check(summand, -math.inf)

    def _sample_size(self) -> int:
        return SAMPLE if _lattice([s.view for s in self.taken]) == 1 else _FRACTIONAL_SAMPLE

    def _examine_latest(self) -> None:
        if self.taken and self.taken[-1].k == self.next - 1:
            self._probe(self.taken[-1])
            self._check(self.taken[-1], -math.inf)

    def admit(self, exponent: Rational) -> Sequence[Need]:
        """Take all the terms that may reach down to the exponent, or return what is missing."""
        return self._admit_bounded(exponent) if self.bound else self._admit_rising(exponent)

    def admit_now(self, exponent: Rational) -> None:
        with locks.CACHES:
            while missing := self.admit(exponent):
                for node, n in missing:
                    force(node, n)

    def arrival(self, i: int) -> Rational | float:
        """An exponent that `taken[i]` and all later terms are not below."""
        if not self.bound:
            return self.taken[i].low
        return self._bound_at(self.taken[i].k if i < len(self.taken) else self.next)

    def _admit_bounded(self, exponent: Rational) -> Sequence[Need]:
        while True:
            for summand in self.taken[-1:]:
                if (floor := summand.floor.exponent) > summand.low:
                    if missing := summand.scan(summand.view.count_below(cast(Rational, floor))):
                        return missing
                    self._check(summand, floor)
            if self._bound_at(self.next) > exponent:
                return ()
            self._raise_floor(self._promised(self.next), self.next)
            self._take()

    def _promised(self, k: int) -> Floor:
        return Floor(self._bound_at(k), f"{self.words.promise} {self._bound_at(k)}")

    def _bound_at(self, k: int) -> Rational | float:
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

    def _admit_rising(self, exponent: Rational) -> Sequence[Need]:
        while self.cleared < exponent:
            run = 0
            for summand in reversed(self.taken):
                if missing := summand.scan(summand.view.count_through(exponent)):
                    return missing
                if summand.low > exponent:
                    self._probe(summand)
                self._check(summand, exponent)
                if summand.low <= exponent:
                    break
                run += summand.low != math.inf
                is_shown = summand.is_exact and (run > 1 or not self._has_leapt())
                if is_shown or run >= self._run_needed(exponent):
                    reason = f"those before it were zero through order {exponent}"
                    self._raise_floor(Floor(exponent + self.step, reason), self.next)
                    self.cleared = exponent
                    return ()
            self._take()
        return ()

    def _has_leapt(self) -> bool:
        """A term may start late by accident, as modulo a prime. The next one would show that."""
        lows = [summand.low for summand in self.taken[-3:] if summand.is_exact]
        return len(lows) == 3 and lows[2] - lows[1] > 2 * (lows[1] - lows[0]) + 1

    def _run_needed(self, exponent: Rational) -> int:
        """The longer no term has shown itself, the likelier that those in the run are just zero."""
        shown = next((s.low for s in reversed(self.taken) if s.is_exact), self.start)
        return _RUN + int(max(0, exponent - shown)).bit_length()

    def _probe(self, summand: Summand) -> None:
        if summand.is_exact or self.is_probing or summand.low == math.inf:
            return
        try:
            self.is_probing = True
            summand.probe()
        except OutOfTimeError:
            raise
        except UndecidedError:
            raise undecided(
                f"cannot find where {self.words.part.format(summand.k)} of the {self.words.whole} "
                "starts, or prove it zero. Give a lower bound as `valuation`",
                "terms",
            ) from None
        finally:
            self.is_probing = False

    def _check(self, summand: Summand, seen: Rational | float) -> None:
        """The promise, for a term whose coefficients through `seen` have been looked at."""
        low, floor = summand.low, summand.floor
        part = self.words.part.format(summand.k)
        if low < floor.exponent and (summand.is_exact or low <= seen):
            if self.taken[-1:] == [summand]:  # it must not count in what does not need it
                self.next = self.taken.pop().k
            remedy = "" if self.bound else " Give a lower bound that never falls as `valuation`."
            raise DomainError(
                f"{part} of the {self.words.whole} has valuation {low}, but {floor.reason}.{remedy}"
            )
        if summand.is_exact and not self.bound:
            reason = f"{part} has {low}, and valuations must never fall"
            self._raise_floor(Floor(low, reason), summand.k)

    def _raise_floor(self, floor: Floor, k: int) -> None:
        if floor.exponent > self.floor.exponent:
            self.floor, self.risen = floor, k

    def _take(self) -> None:
        check_time()
        self._check_progress(k := self.next)
        view = self.term(k)
        if self.step and _lattice([view], self.step) != self.step:
            raise DomainError(
                f"{self.words.part.format(k)} of the {self.words.whole} has an exponent that is "
                f"not a multiple of {self.step}, as those of the first few are. Write the "
                f"{self.words.whole} in a power of the variable that makes all exponents whole."
            )
        is_new = not self.taken or self.taken[-1].k < k
        if view.terms != {} and is_new:
            summand = Summand(k, view, self.floor)
            if view.terms is not None and not self.bound:
                summand.probe()
            self.taken.append(summand)
        self.next = max(self.next, k + 1)

    def _check_progress(self, k: int) -> None:
        words, patience = self.words, current_budget().terms
        if k - self.first >= MAX_SUMMANDS:
            raise TooLargeError(f"a {words.whole} may take at most {MAX_SUMMANDS:,} terms.")
        is_crowded = len(self.taken) > patience and self.taken[-patience].k > self.risen
        if is_crowded or self.bound and k - self.risen > patience:
            raise undecided(
                f"the {words.whole} does not seem to converge: from {self.risen} to {k - 1} the "
                f"valuations do not rise above {self.floor.exponent}. In two variables, they must "
                "rise in the outer one",
                "terms",
            )
        latest = self.taken[-1].k if self.taken else self.first - 1
        if not self.bound and k - latest > patience:
            raise undecided(
                f"from {latest + 1} to {k - 1} nothing is added to the {words.whole}, which does "
                "not show that nothing will be. Give a lower bound as `valuation`",
                "terms",
            )


def _lattice(views: list[LatticeSeries], step: Rational = 1) -> Rational:
    """The largest step that divides the given one, and all their exponents."""
    return common_step(step, *(number for view in views for number in (view.start, view.step)))
