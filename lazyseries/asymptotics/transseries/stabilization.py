"""Reading terms off the approximations, by stabilisation. This is the one heuristic step.

A term is *stable* once it has stayed the same for a *window* of approximations. The *front* is the
largest monomial that is not stable. The first n stable terms are believed if the front is below
them all. They are also believed if they have lasted while the front falls away, as it does when the
two sides of an infinite cancellation are out of step.

The budget's `care` sets the window and the length of the search. The other numbers here are tuning,
and have no theory behind them.
"""

from __future__ import annotations

from heapq import nlargest
from typing import NamedTuple

from lazyseries.asymptotics.transseries.approximations import (
    approximation,
    check_size,
    length,
    terms_of,
)
from lazyseries.core.number.queries import is_zero, sign
from lazyseries.core.number.scalars import int_if_whole
from lazyseries.core.runtime.budgets import current_budget, undecided
from lazyseries.series.engine.nodes import ENDLESS
from lazyseries.series.expansion.monomials import (
    Monomial,
    MonomialSum,
    MonomialTerm,
    by_size,
    compare,
)
from lazyseries.series.series import Series

_CHEAP = 60  # while there are no more monomials than this, looking further costs little


class StableTerms(NamedTuple):
    """The first terms of a transseries, the dominant first, and whether there are no more."""

    terms: list[MonomialTerm]
    complete: bool


class _History:
    """The latest approximation of an expander, and the step at which each term last changed."""

    def __init__(self) -> None:
        self.total: MonomialSum = {}  # a term that has cancelled stays, with the coefficient 0
        self.changed_at: dict[Monomial, int] = {}

    def add(self, terms: MonomialSum, step: int) -> None:
        """Add the coefficient of z**step."""
        for m, c in terms.items():
            self.total[m] = int_if_whole(self.total.get(m, 0) + c)
            self.changed_at[m] = step
        check_size(3 * len(self.total))

    def stable_terms(self, n: int, cutoff: int) -> list[MonomialTerm]:
        """Return the n largest non-zero terms that have not changed after the step `cutoff`."""
        unchanged = (m for m, step in self.changed_at.items() if step <= cutoff)
        nonzero = (m for m in unchanged if not is_zero(self.total[m]))
        return [(m, self.total[m]) for m in nlargest(n, nonzero, key=by_size)]

    def front(self, cutoff: int) -> Monomial | None:
        """Return the largest monomial whose coefficient has changed after the step `cutoff`."""
        moving = (m for m, step in self.changed_at.items() if step > cutoff)
        return max(moving, key=by_size, default=None)

    def count_nonzero(self) -> int:
        """Return the number of terms in the latest approximation."""
        return sum(not is_zero(c) for c in self.total.values())


def stabilize(f: Series, n: int, thorough: bool = False) -> StableTerms:
    """Return the first n terms of an expander's value, or all if there seem to be fewer.

    `thorough` waits longer before it believes that there are no more terms. It is for results that
    the user sees, where that makes an expansion exact.

    Raises:
        UndecidedError: If the terms are not stable within the budget.
    """
    count = length(f)
    if count < ENDLESS:
        total = approximation(f, count - 1)
        return StableTerms(
            [(m, total[m]) for m in nlargest(n, total, key=by_size)], len(total) <= n
        )
    care = current_budget().care
    history = _History()
    fronts: list[Monomial | None] = []
    candidate, candidate_since = None, 0
    for k in range(16 * care + 6 * n):
        history.add(terms_of(f[k]), k)
        window = care + k // 5  # terms that come late tend to come further apart
        terms = history.stable_terms(n, k - window)
        front = history.front(k - window)
        fronts.append(front)
        if terms != candidate:
            candidate, candidate_since = terms, k
        is_cheap_to_go_on = k < 3 * care and len(history.total) < _CHEAP
        if k < window or is_cheap_to_go_on:
            continue

        has_enough = len(terms) == n
        if has_enough and front is None and thorough and history.count_nonzero() == n:
            # These may be all the terms. Wait longer, to see whether another comes.
            if k - max(history.changed_at.values()) >= 3 * window:
                return StableTerms(terms, True)
            continue
        if has_enough and (front is None or compare(front, terms[-1][0]) < 0):
            return StableTerms(terms, False)

        if thorough and not has_enough:
            patience = 2 * window
        elif thorough or front:
            patience = window
        else:
            patience = 0
        if _is_falling(front, fronts[k - window]) and k - candidate_since >= patience:
            return StableTerms(terms, not has_enough)
    raise undecided(f"the first {n} terms of the transseries do not settle", "care")


def _is_falling(front: Monomial | None, earlier: Monomial | None) -> bool:
    """Return whether the front has gone, or is smaller than it was a window earlier."""
    if front is None:
        return True
    return earlier is not None and compare(front, earlier) < 0


def dominant(f: Series) -> MonomialTerm | None:
    """Return the dominant term, or None if the expander seems to have the value zero."""
    terms = stabilize(f, 1).terms
    return terms[0] if terms else None


def infinite_lead(f: Series) -> MonomialTerm | None:
    """Return the dominant term if f tends to +∞, and otherwise None."""
    lead = dominant(f)
    return lead if lead and lead[0].size > 0 and sign(lead[1]) == 1 else None
