"""Choosing the method by which a node's coefficients are computed.

The choice is made at a node's first long read, and is kept in its `findings`. Where no method
applies, or one would cost more than it saves, the engine does the work as usual.
"""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from operator import mul
from typing import Protocol, cast

from lazyseries.core.number.exact import SymbolicNumber
from lazyseries.core.number.scalars import Number, Rational, Unary, to_fmpq
from lazyseries.core.runtime import locks
from lazyseries.core.runtime.budgets import MAX_TERMS
from lazyseries.series.engine import scheduler
from lazyseries.series.engine.linear import ByFactorials, Scaled
from lazyseries.series.engine.nodes import ENDLESS, Node
from lazyseries.series.holonomic.equations import equation_of, order_bound
from lazyseries.series.holonomic.newton import AlgebraicSeries
from lazyseries.series.holonomic.nth_term import LinearRecurrentSequence
from lazyseries.series.holonomic.rational_expression import NotClosedError
from lazyseries.series.holonomic.recognising import SearchLimits, recognise
from lazyseries.series.holonomic.recurrence import Recurrence, RecurrenceTerms
from lazyseries.series.rings.rationals import RATIONALS

# For a long prefix.
_PREFIX_LIMITS = SearchLimits(nodes=400, degree=64)
_MAX_ORDER = 8  # of a differential equation
_EQUATION_COST = 8  # coefficients that repay deriving an equation, per order² and per degree

# For one far coefficient. Costs are counted in coefficients of a prefix.
_MAX_FAR_DEGREE = 2**17
_FAR_SHARE = 8  # an index this many times the degree is reached faster by powers than by terms
_FAR_COST = 100
_FAR_COST_PER_DEGREE = 4
# The longest prefix that may replace many far reads. Rationals grow, and residues do not.
_CHEAP_RATIONAL_PREFIX = 20_000
_CHEAP_MODULAR_PREFIX = 2_000_000


class _PrefixMethod(Protocol):
    """A replacement for `scheduler.values` on one node."""

    def values(self, node: Node, low: int, high: int) -> list[Number]: ...


class _ByRecurrence:
    """Coefficients from a recurrence over the rationals.

    Attributes:
        rational: The node whose coefficients obey the recurrence. It gives the initial ones.
        finish: Turns each of those into a coefficient of the node that is read, if they differ.
        computed: The terms so far, once a read has gone past the initial ones.
    """

    def __init__(self, recurrence: Recurrence, rational: Node, finish: Unary | None) -> None:
        self.recurrence = recurrence
        self.rational = rational
        self.finish = finish
        self.computed: RecurrenceTerms | None = None

    def values(self, node: Node, low: int, high: int) -> list[Number]:
        if high <= self.recurrence.start:
            return scheduler.values(node, low, high)
        scheduler.check_count(high)
        if self.computed is None:
            initial = scheduler.values(self.rational, 0, self.recurrence.start)
            self.computed = RecurrenceTerms(self.recurrence, cast(list[Rational], initial))
        computed = self.computed
        if scheduler.is_far_beyond(computed.count, high):  # refuse early what cannot fit
            computed.extend(scheduler.SAMPLE)
            scheduler.check_growth(
                lambda k: to_fmpq(computed.terms[k]).height_bits(), computed.count, high
            )
        computed.extend(high)
        found = cast(list[Number], computed.terms[low:high])
        return list(map(self.finish, found)) if self.finish else found


class _ByNewton(AlgebraicSeries):
    """Coefficients modulo n from Newton's iteration, which are stored in the node itself."""

    def values(self, node: Node, low: int, high: int) -> list[Number]:
        scheduler.check_count(high)
        n = max(high, min(2 * node.n, MAX_TERMS))  # doubling, since each call starts afresh
        block = self.block(n)
        node.widen(self.ring).packed = n, block
        node.n = n
        return scheduler.values(node, low, high)


class ClosedFormSearch:
    """What has been learnt of one node.

    Attributes:
        method: The method for long prefixes, if one has been found.
        retry_at: The length of a read from which it is worth seeking one again.
        sequence: The method for far coefficients, if the node is a rational function.
        degree_tried: The largest degree up to which a rational function has been sought.
        far_cost: What far coefficients have cost so far.
    """

    def __init__(self) -> None:
        self.method: _PrefixMethod | None = None
        self.retry_at = 0
        self.sequence: LinearRecurrentSequence | None = None
        self.degree_tried = 0
        self.far_cost = 0


def _search_of(node: Node) -> ClosedFormSearch:
    """Return the node's record, which is made on first use."""
    if not isinstance(node.findings, ClosedFormSearch):
        node.findings = ClosedFormSearch()
    return node.findings


def _seek_method(node: Node, search: ClosedFormSearch, n: int) -> None:
    """Record a method for n coefficients, or else the length from which one would pay.

    Raises:
        NotClosedError: If there is none at any length.
    """
    # Two outermost steps have no closed form, but a recurrence can take them in: a symbolic
    # constant factor, and inside that a Borel or Laplace transform.
    rational, finish = node, None
    if type(node) is Scaled and isinstance(node.scalar, SymbolicNumber):
        rational, finish = node.children[0], partial(mul, node.scalar)
    factorials = rational if isinstance(rational, ByFactorials) else None
    closed, ring = recognise(factorials.children[0] if factorials else rational, _PREFIX_LIMITS)
    if not (closed.generators() or factorials):
        raise NotClosedError  # FLINT runs the recurrence of a short quotient itself

    if ring is not RATIONALS:
        if factorials or finish:
            raise NotClosedError
        search.method = _ByNewton(closed, ring)
        return

    order = order_bound(closed)
    if order > _MAX_ORDER:
        raise NotClosedError
    break_even = _EQUATION_COST * order * order * (closed.degree() + 1)
    if break_even > n:
        search.retry_at = break_even
        return
    recurrence = Recurrence.of(equation_of(closed))
    if factorials:
        if len(recurrence.weights) * factorials.step > _PREFIX_LIMITS.degree:
            raise NotClosedError
        recurrence = recurrence.by_factorials(factorials.start, factorials.step, factorials.divides)
    search.method = _ByRecurrence(recurrence, rational, finish)


def long_values(node: Node, low: int, high: int) -> list[Number]:
    """Return coefficients low to high - 1, from a closed form if one is found to pay."""
    with locks.CACHES:
        search = _search_of(node)
        if search.method is None and high >= search.retry_at:
            try:
                _seek_method(node, search, high)
            except NotClosedError:
                search.retry_at = ENDLESS
        if search.method is None:
            return scheduler.values(node, low, high)
        return search.method.values(node, low, high)


def far_coefficient(node: Node, k: int) -> Number | None:
    """Return coefficient k of a rational function, or None if the prefix is the better way to it.

    Once far reads have cost as much as the prefix through k would, the prefix is preferred, so that
    a loop over all indices is not slow. Call with the lock on the caches held.
    """
    search = _search_of(node)
    # A power of two, so that a rising k repeats the search only a few times.
    degree = min(1 << (k // _FAR_SHARE).bit_length(), _MAX_FAR_DEGREE)
    if search.sequence is None and degree > search.degree_tried:
        with suppress(NotClosedError):
            closed, ring = recognise(node, SearchLimits(ENDLESS, degree))
            search.sequence = LinearRecurrentSequence(closed.as_quotient(), ring)
        search.degree_tried = degree
    sequence = search.sequence
    if sequence is None:
        return None
    is_rational = sequence.ring.divides_by_integers
    cheap_prefix = _CHEAP_RATIONAL_PREFIX if is_rational else _CHEAP_MODULAR_PREFIX
    if k <= min(search.far_cost, cheap_prefix):
        return None
    search.far_cost += _FAR_COST + _FAR_COST_PER_DEGREE * sequence.order
    return sequence.coefficient(k)
