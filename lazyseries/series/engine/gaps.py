"""Reading a sparse series across gaps that no dense prefix could hold.

The *entries* of a series are a stream of pairs (position, value), in order of position. A linear
node turns its children's entries into its own, so a whole expression is one stream, and the cost of
reading it goes by the number of terms and not by their positions.
"""

from __future__ import annotations

from bisect import bisect_left
from functools import reduce
from operator import attrgetter
from typing import NamedTuple

from lazyseries.core.number.queries import is_zero
from lazyseries.core.number.scalars import Number
from lazyseries.core.runtime.budgets import current_budget, undecided
from lazyseries.errors import in_float_range
from lazyseries.series.engine.nodes import ENDLESS, Entries, Node, descendants
from lazyseries.series.rings.lookup import ring_of
from lazyseries.series.rings.ring import Ring

_MAX_COPIES = 1000  # of one entry, since those at one position are added only at the end
_POSITION = attrgetter("position")


class _Total(NamedTuple):
    """The sum of the entries at one position, and the entries that follow them."""

    position: int
    value: Number
    rest: Entries


def entries_of(nodes: list[Node]) -> Entries | None:
    """Return the entries of the last node, or None if it has none or they would be too many.

    `nodes` are all its descendants, in the order that `descendants` gives.
    """
    found: dict[Node, Entries] = {}
    copies: dict[Node, int] = {}
    for node in nodes:
        if node.loops:
            return None
        entries = node.entries(*(found[child] for child in node.children))
        if entries is None:
            return None
        found[node] = entries
        copies[node] = max(1, node.copies() * sum(copies[child] for child in node.children))
        if copies[node] > _MAX_COPIES:
            return None
    return found[nodes[-1]]


class Gapped:
    """A reader of a sparse series.

    `totals` holds the coefficients that may be non-zero, as far as they have been read. It starts
    with a placeholder at position -1.
    """

    def __init__(self, entries: Entries, ring: Ring) -> None:
        self.ring, self.totals = ring, [_Total(-1, 0, entries)]

    @staticmethod
    def of(node: Node) -> Gapped | None:
        """Return a reader for the node, if it has entries and some part of it has long gaps."""
        nodes = descendants(node)
        if not any(part.has_gaps() for part in nodes):
            return None
        entries = entries_of(nodes)
        if entries is None:
            return None
        rings = (part.store.ring for part in nodes)
        return Gapped(entries, reduce(lambda a, b: a.joined(b), rings))

    def _extend(self, high: int) -> bool:
        """Total the entries at the next position, and return whether there is one below `high`."""
        rest = self.totals[-1].rest
        if not rest or rest.head[0] >= high:
            return False
        position, value = rest.head
        rest = rest.tail
        while rest and rest.head[0] == position:
            value, rest = value + rest.head[1], rest.tail
        ring = self.ring.joined(ring_of([value]))
        self.totals.append(_Total(position, ring.value(ring.element(value)), rest))
        return True

    @in_float_range("a coefficient")
    def _from(self, low: int, high: int) -> _Total | None:
        """Return the first total at a position from low to high - 1, if there is one."""
        while self.totals[-1].position < low:
            if not self._extend(high):
                return None
        total = self.totals[bisect_left(self.totals, low, key=_POSITION)]
        return total if total.position < high else None

    def coefficient(self, k: int) -> Number:
        """Return the coefficient at position k."""
        total = self._from(k, k + 1)
        return self.ring.value(self.ring.zero) if total is None else total.value

    def first_nonzero(self, low: int, high: int) -> int | None:
        """Return the first position from low to high - 1 with a non-zero coefficient, if any."""
        zeros = 0
        while (total := self._from(low, high)) and is_zero(total.value):
            low, zeros = total.position + 1, zeros + 1
            if high == ENDLESS and zeros >= current_budget().terms:
                raise undecided_zero(zeros)
        return total.position if total else None


def undecided_zero(zeros: int) -> Exception:
    """Return the error for a search that has met that many zeros in a row, and gives up."""
    return undecided(
        f"cannot decide whether the series is zero: {zeros} terms in a row are. "
        "To compare series up to an order, use s.agrees(t, order)",
        "terms",
    )
