"""Substituting an expansion that tends to 0 into a power series Σ c·w**e.

Every function of an expansion comes down to this. The sum normally ends by itself, at the first
power that the remainder hides. An exact argument has no remainder, so the sum is then cut after a
few terms.

Exact coefficients can swell, and unrelated scales multiply the number of terms, both faster than
any power of the order. So the sum is taken to greater and greater *depths*, where depth d leaves
out all that is smaller than the dth power of the argument. If one depth costs too much, the result
of the one before it stands, with a remainder that says where it ends.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from lazyseries.core.functions.local import PowerTerms
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.queries import is_real, is_zero
from lazyseries.core.number.scalars import Number
from lazyseries.core.runtime.budgets import current_budget
from lazyseries.core.streams.stream import Stream
from lazyseries.series.expansion.monomials import UNIT_MONOMIAL, Monomial, by_size, compare
from lazyseries.series.expansion.products import any_oscillates, products_above
from lazyseries.series.expansion.remainders import Remainder, sum_of_remainders

if TYPE_CHECKING:
    from lazyseries.series.expansion.expansion import Expansion

TERMS_KEPT = 6  # of a result that is infinite though its input was exact
_MAX_POWERS = 2000  # that are summed, even when more would reach the remainder
_DEPTHS = (*(2**k - 1 for k in range(2, 12)), None)  # 3, 7, 15, ..., and last of all no bound
# Products of terms of closed forms, at one depth. A count and not a time, so that the result
# depends neither on the machine nor on what has been cached.
_MAX_WORK = 60_000


class _TooMuchWork(Exception):
    """The work that is allowed at one depth has been spent."""


def sum_of_powers(small: Expansion, terms: PowerTerms) -> Expansion:
    """Return Σ c·small**e over the pairs (e, c), as far as the remainder and the work allow."""
    remembered = Stream(terms)
    total, is_complete = _PowerSum(small, 1, math.inf).run(remembered)
    for depth in _DEPTHS:
        if is_complete:
            break
        try:
            total, is_complete = _PowerSum(small, depth, _MAX_WORK).run(remembered)
        except _TooMuchWork:
            break
    return total


class _PowerSum:
    """One attempt at the sum, to a given depth and with a given allowance of work.

    Attributes:
        size: The dominant monomial of the argument, or None if that is exactly zero.
        floor: That monomial to the power `depth`, below which terms are left out.
        total: The sum so far.
        raised: The latest power of the argument, whose exponent is `reached`.
        omitted: Bounds on what has been left out because of the depth.
    """

    def __init__(self, small: Expansion, depth: int | None, work: float) -> None:
        self.small = small
        self.depth = depth
        self.work_left = work
        self.size = small._dominant_size()
        self.floor = self.size**depth if self.size and depth else None
        self.total = small._with_terms(())
        self.raised = small.lift(1)
        self.reached: Exact = 0
        self.omitted: list[Remainder] = []

    def run(self, terms: PowerTerms) -> tuple[Expansion, bool]:
        """Return the sum, and whether it is complete: no greater depth would improve it."""
        self._add_terms(terms)
        if not self.omitted:
            return self.total, True
        remainder = self.total._rest
        is_complete = (
            remainder is not None
            and compare(remainder.size, sum_of_remainders(self.omitted).size) > 0
        )
        return self.total.add(self.small._with_terms((), self.omitted)), is_complete

    def _add_terms(self, terms: PowerTerms) -> None:
        """Add terms to the total until the remainder, the cut or the depth ends the sum."""
        small, size = self.small, self.size
        nonzero = 0
        zeros_in_a_row = 0  # which may have no end
        for e, c in terms:
            if e == 0:
                self.total = small.lift(c)
                nonzero = 0 if is_zero(c) else 1
                continue
            if size is None or self._is_hidden(size, e):
                return
            vanishes = is_zero(c)
            if vanishes:
                zeros_in_a_row += 1
            else:
                nonzero += 1
                zeros_in_a_row = 0
            if self._has_enough(nonzero, size) or zeros_in_a_row > current_budget().terms:
                cut = Remainder(UNIT_MONOMIAL, "O" if vanishes else "Theta", real=small._is_real())
                self.total = self.total.add(small._with_terms((), [cut.times(size**e)]))
                return
            if self.depth and e > self.depth:
                self._omit_from(size, e, c)
                return
            if not vanishes:
                self._raise_to(e)
                self.total = self.total.add(self._product(self.raised, small.lift(c)))

    def _is_hidden(self, size: Monomial, e: Exact) -> bool:
        """Return whether the powers from the eth on add nothing to the remainder of the total."""
        remainder = self.total._rest
        if remainder is None:
            return False
        order = compare(size**e, remainder.size)
        if order == 0:
            return not self.small._pairs
        return order < 0

    def _has_enough(self, count: int, size: Monomial) -> bool:
        """Return whether to cut the sum at its `count`th non-zero term.

        A sum goes on past the first few terms only if its powers will reach the remainder. Powers
        of x never reach exp(-1/x), for example.
        """
        if count <= TERMS_KEPT:
            return False
        remainder = self.total._rest
        if count >= _MAX_POWERS or remainder is None:
            return True
        growth = remainder.size.growth
        if not (growth and size.growth):
            return True
        return compare(growth[0], size.growth[0]) > 0

    def _omit_from(self, size: Monomial, e: Exact, c: Number) -> None:
        """Record a bound on the term c·small**e and all that follow it."""
        small = self.small
        smooth = all(r.smooth for r in small._rests) and not any_oscillates(small._pairs)
        real = small._is_real() and is_real(c) and type(e) is int
        self.omitted.append(Remainder(UNIT_MONOMIAL, "O", smooth, real).times(size**e))

    def _raise_to(self, e: Exact) -> None:
        """Make `raised` the eth power of the argument, from the last one where that is possible."""
        steps = e - self.reached
        if type(steps) is int and steps > 0:
            # One factor at a time, since the floor prunes each product before the next is made.
            for _ in range(steps):
                self.raised = self._product(self.raised, self.small)
        else:
            self.raised = self.small**e
            self._spend(products_above(self.raised._pairs, self.total._pairs, None).cost())
        self.reached = e

    def _product(self, a: Expansion, b: Expansion) -> Expansion:
        """Return a·b, less the terms that are below the floor or that a remainder will hide."""
        parts = a._remainders_of_product(b)
        remainders = [sum_of_remainders(parts)] if parts else []
        floors = [r.size for r in remainders + self.total._rests]
        if self.floor:
            floors.append(self.floor)
        products = products_above(a._pairs, b._pairs, max(floors, key=by_size, default=None))
        self._spend(products.cost())
        for bound in products.remainders:
            if remainders and remainders[0].absorbs(bound.size):
                remainders.append(bound)
            else:
                self.omitted.append(bound)
        return a._with_terms(products.formed(), remainders)

    def _spend(self, cost: int) -> None:
        self.work_left -= cost
        if self.work_left < 0:
            raise _TooMuchWork
