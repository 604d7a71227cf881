"""Reading a sparse series across gaps that no dense prefix could hold.

A linear node turns its children's entries into its own, so a whole expression is one stream.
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
    position: int
    value: Number
    rest: Entries


def entries_of(nodes: list[Node]) -> Entries | None:
    """Those of the last node, given all its descendants in order, if it is linear in them."""
    found: dict[Node, Entries] = {}
    copies: dict[Node, int] = {}
    for node in nodes:
        if node.loops or (own := node.entries(*(found[c] for c in node.children))) is None:
            return None
        found[node] = own
        copies[node] = node.copies() * sum(copies[c] for c in node.children) or 1
        if copies[node] > _MAX_COPIES:
            return None
    return found[nodes[-1]]


class Gapped:
    """The coefficients that may be non-zero, as far as they have been read."""

    def __init__(self, entries: Entries, ring: Ring) -> None:
        self.ring, self.totals = ring, [_Total(-1, 0, entries)]

    @staticmethod
    def of(node: Node) -> Gapped | None:
        nodes = descendants(node)
        if not any(n.has_gaps() for n in nodes) or (entries := entries_of(nodes)) is None:
            return None
        return Gapped(entries, reduce(lambda a, b: a.joined(b), (n.store.ring for n in nodes)))

    def _extend(self, high: int) -> bool:
        """Total the entries at the next position, if there is one below `high`."""
        rest = self.totals[-1].rest
        if not rest or (position := rest.head[0]) >= high:
            return False
        value, rest = rest.head[1], rest.tail
        while rest and rest.head[0] == position:
            value, rest = value + rest.head[1], rest.tail
        ring = self.ring.joined(ring_of([value]))
        self.totals.append(_Total(position, ring.value(ring.element(value)), rest))
        return True

    @in_float_range("a coefficient")
    def _from(self, low: int, high: int) -> _Total | None:
        """The first total in low .. high - 1."""
        while self.totals[-1].position < low:
            if not self._extend(high):
                return None
        total = self.totals[bisect_left(self.totals, low, key=_POSITION)]
        return total if total.position < high else None

    def coefficient(self, k: int) -> Number:
        total = self._from(k, k + 1)
        return self.ring.value(self.ring.zero) if total is None else total.value

    def first_nonzero(self, low: int, high: int) -> int | None:
        zeros = 0
        while (total := self._from(low, high)) and is_zero(total.value):
            low, zeros = total.position + 1, zeros + 1
            if high == ENDLESS and zeros >= current_budget().terms:
                raise undecided_zero(zeros)
        return total.position if total else None


def undecided_zero(zeros: int) -> Exception:
    return undecided(
        f"cannot decide whether the series is zero: {zeros} terms in a row are. "
        "To compare series up to an order, use s.agrees(t, order)",
        "terms",
    )
