"""Reading terms off the approximations, by stabilisation. This is the one heuristic step.

A term is *stable* once it has stood still for a window of approximations. The first n stable terms
are believed if nothing larger is still moving; or else if they outlast what moves, and that is seen
to be falling away, as the two sides of an infinite cancellation do when they are out of step.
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
from lazyseries.series.expansion.monomials import Monomial, MonomialTerm, by_size, compare
from lazyseries.series.series import Series

_CHEAP = 60  # while there are no more monomials than this, looking further costs little


class Settled(NamedTuple):
    terms: list[MonomialTerm]
    complete: bool


def stabilize(f: Series, n: int, thorough: bool = False) -> Settled:
    """The first n terms, or all if there seem to be fewer."""
    if (count := length(f)) < ENDLESS:
        total = approximation(f, count - 1)
        return Settled([(m, total[m]) for m in nlargest(n, total, key=by_size)], len(total) <= n)
    care = current_budget().care
    total = {}
    changed: dict[Monomial, int] = {}
    fronts: list[Monomial | None] = []
    candidate, since = None, 0
    for k in range(16 * care + 6 * n):
        for m, c in terms_of(f[k]).items():
            total[m], changed[m] = int_if_whole(total.get(m, 0) + c), k
        check_size(3 * len(total))
        window = care + k // 5
        stable = (m for m, when in changed.items() if when <= k - window and not is_zero(total[m]))
        terms = [(m, total[m]) for m in nlargest(n, stable, key=by_size)]
        front = max(
            (m for m, when in changed.items() if when > k - window), key=by_size, default=None
        )
        fronts.append(front)
        if terms != candidate:
            candidate, since = terms, k
        if k < window or k < 3 * care and len(total) < _CHEAP:
            continue
        full = len(terms) == n
        patience = window if full or not thorough else 2 * window
        if full and front is None and thorough and sum(not is_zero(c) for c in total.values()) == n:
            if k - max(changed.values()) >= 3 * window:
                return Settled(terms, True)
            continue
        if full and (front is None or compare(front, terms[-1][0]) < 0):
            return Settled(terms, False)
        earlier = fronts[k - window]
        falling = front is None or earlier is not None and compare(front, earlier) < 0
        if falling and k - since >= (patience if front or thorough else 0):
            return Settled(terms, not full)
    raise undecided(f"the first {n} terms of the transseries do not settle", "care")


def dominant(f: Series) -> MonomialTerm | None:
    terms = stabilize(f, 1).terms
    return terms[0] if terms else None


def infinite_lead(f: Series) -> MonomialTerm | None:
    """The dominant term, if f tends to +oo."""
    lead = dominant(f)
    return lead if lead and lead[0].size > 0 and sign(lead[1]) == 1 else None
