"""Dense power series in t, as nodes that remember a prefix.

A *prefix* is the first so many coefficients, and the *position* of a coefficient is its power of t.
A subclass of `Node` is one operation. It says which prefixes of its children it `needs`, and
computes from them either a whole `block` at once or its `elements` one at a time.

A node never waits: asked for n coefficients, it names the prefixes of other nodes that it lacks,
and is asked again when they exist. Each result is stored in one assignment, so an exception at any
point leaves every node consistent.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from operator import attrgetter, itemgetter
from typing import NamedTuple, cast

from lazyseries.core.number.scalars import Number
from lazyseries.core.runtime.budgets import check_time
from lazyseries.core.runtime.graphs import postorder
from lazyseries.core.streams.stream import Stream
from lazyseries.series.rings.lookup import ring_of
from lazyseries.series.rings.rationals import RATIONALS
from lazyseries.series.rings.ring import LINEAR_PEAK, Block, Ring

Need = tuple["Node", int]  # a node, and how many of its coefficients are wanted
# Pairs (position, value) in order. Those at one position add up, and the rest are zero.
Entries = Stream[tuple[int, Number]]
ENDLESS = cast(int, math.inf)  # a count that is larger than any other
NO_LOOPS: frozenset[Node] = frozenset()
_LONG_PREFIX = 64  # coefficients that are worth extending, and not computing afresh


class DegreeBound(NamedTuple):
    """Bounds on the degrees of P and Q, for a series that is P/Q with Q(0) a unit.

    Such a series obeys a linear recurrence, so finitely many zeros prove that all the rest are
    zero.
    """

    top: int
    bottom: int


class Store:
    """A prefix in one ring: as elements, as a block, or as both.

    Attributes:
        ring: The ring of the elements and of the block.
        items: The first coefficients as elements. The block may hold more.
        packed: A length, and a block of that many coefficients; or None.
        others: Copies of the first items in other rings, made for parents that work in those.
    """

    __slots__ = ("items", "others", "packed", "ring")

    def __init__(self, ring: Ring, items: list[Number]) -> None:
        self.ring, self.items = ring, items
        self.packed: tuple[int, Block] | None = None
        self.others: dict[Ring, list[Number]] | None = None


class Node:
    """A power series in t, with the coefficients that have been computed so far.

    Attributes:
        children: The nodes that it is computed from.
        size: The position from which all coefficients are zero, or ENDLESS if none is known.
        n: How many coefficients are known. It becomes ENDLESS on reaching `size`.
        store: The known coefficients. It is replaced when the node moves to a wider ring.
        reads_no_source: Whether it is free of the user's functions and iterators and of recursive
            definitions. Only such a node may compute more coefficients than were asked for.
        loops: The unknowns of the recursive definitions that it is inside of. If there are any, it
            advances one coefficient at a time, since the next may depend on this one.
        real: Whether all its coefficients are known to be real. False says nothing.
        applied: A cache that belongs to `lazyseries.series.local`: the node of f(self), by the
            function or the exponent f. Through it sin(u) and cos(u), each of which is defined
            by the other, share two nodes and do not unfold for ever.
        findings: A cache that belongs to `lazyseries.series.holonomic`: what the search for a
            closed form of this node has found. The engine never reads it.
    """

    __slots__ = (
        "applied",
        "children",
        "findings",
        "loops",
        "n",
        "reads_no_source",
        "real",
        "size",
        "store",
    )
    unfolds = False  # whether going past its first coefficient builds further nodes
    keeps_powers = False  # whether it needs a product for each coefficient, when read one by one

    def __init__(self, size: int, *children: Node) -> None:
        self.children, self.size = children, size
        self.n = 0 if size > 0 else ENDLESS
        self.store = Store(RATIONALS, [])
        self.reads_no_source, self.loops, self.real = True, NO_LOOPS, False
        self.applied: dict[object, Node] | None = None
        self.findings: object = None
        for child in children:
            if not child.reads_no_source:
                self.reads_no_source = False
                self.loops = self.loops | child.loops

    # What a subclass states

    def needs(self, n: int) -> Iterable[Need]:
        """Return the prefixes from which n coefficients can be computed."""
        return [(child, n) for child in self.children]

    def block(self, n: int, ring: Ring) -> Block | None:
        """Return the first n coefficients as one block, or None to go by elements."""
        return None

    def elements(self, low: int, high: int, ring: Ring) -> Iterable[Number]:
        """Return or yield coefficients low to high - 1. Each is stored before the next is taken."""
        raise NotImplementedError

    def bound(self, *bounds: DegreeBound) -> DegreeBound | None:
        """Return its degree bounds, given those of the children; or None if it has none."""
        return None

    def entries(self, *children: Entries) -> Entries | None:
        """Return its entries, given those of the children; or None if it needs a dense prefix."""
        return None

    def copies(self) -> int:
        """Return how many of its entries come from each entry of a child."""
        return 1

    def has_gaps(self) -> bool:
        """Return whether it is so sparse that its entries are cheaper than its prefix."""
        return False

    def keeps_real(self) -> bool:
        """Return whether it is sure to be real if its children are."""
        return True

    def is_quadratic(self) -> bool:
        """Return whether n coefficients cost n² operations or more in a ring that is not fast."""
        return False

    # Computing coefficients

    def prefers_block(self, have: int, goal: int) -> bool:
        """Return whether to go from `have` coefficients to `goal` by one block.

        A block starts again from position 0, so it pays only if the prefix grows by over a quarter.
        """
        return not self.loops and 4 * goal > 5 * have and goal > 3

    def is_a_short_step(self, goal: int) -> bool:
        """Return whether the goal is at most half as far again as a prefix that is already long.

        One step of Newton's iteration then beats starting afresh.
        """
        return self.n > _LONG_PREFIX and 2 * goal <= 3 * self.n

    def advance(self, n: int, calls: int = 0) -> Sequence[Need]:
        """Compute n coefficients and return nothing, or else return the prefixes that are missing.

        A recursive definition comes back here for every coefficient of every node. So it pays to
        advance such children directly, up to `calls` levels deep, and not through the work list.
        For the same reason this method is not split into smaller ones.
        """
        while self.n < n:
            have, loops = self.n, self.loops
            goal = have + 1 if loops else min(n, self.size)

            missing: list[Need] = []
            for child, count in self.needs(goal):
                if child.n >= count:
                    continue
                if calls and child.loops:
                    missing_below = child.advance(count, calls - 1)
                    if missing_below:
                        return missing_below
                else:
                    missing.append((child, count))
            if missing:
                return missing

            store = self.store
            for child in self.children:
                if child.store.ring is not store.ring:
                    store = self.widen(child.store.ring)
            ring = store.ring

            by_block = not loops and self.prefers_block(have, goal)
            block = self.block(goal, ring) if by_block else None
            if block is not None:
                store.packed = goal, block
            else:
                items = store.items if len(store.items) >= have else self.items(have, ring)
                while (low := len(items)) < goal:
                    high = goal if loops else min(goal, low + ring.batch)
                    items.extend(self.elements(low, high, ring))
                    ring.store(items, low)
                    if not loops or low % 16 == 0:  # a loop's steps are too small to time each
                        check_time()
            self.n = goal if goal < self.size else ENDLESS
        return ()

    def append(self, value: Number) -> None:
        """Store the next coefficient, of any ring, in a node that keeps them all as elements."""
        self.n = len(self.store.items)
        store = self.widen(ring_of((value,)))
        store.items.append(store.ring.element(value))
        self.n += 1
        store.ring.store(store.items, self.n - 1)

    def follow(self, other: Node, n: int) -> Sequence[Need]:
        """Advance as `advance` does, by copying from a node with the same first n coefficients."""
        if other.n < n:
            return [(other, n)]
        if self.n >= n:
            return ()
        store, packed = self.widen(other.store.ring), other.store.packed
        if packed and packed[0] >= n and other.store.ring is store.ring:
            store.packed = n, packed[1].truncate(n)
        else:
            items = self.items(self.n, store.ring)
            items += other.items(n, store.ring)[len(items) : n]
        self.n = n
        return ()

    def widen(self, ring: Ring) -> Store:
        """Move to a ring that holds the given ring's values too, and return the store."""
        ring = self.store.ring.joined(ring)
        if ring is not self.store.ring:
            known = min(self.n, self.size)
            self.store = Store(ring, self.items(known, ring)[:known])
        return self.store

    # Reading what is known

    def items(self, n: int, ring: Ring) -> list[Number]:
        """Return at least the first n coefficients, which must be known, as elements of `ring`.

        The list is the node's own, so the caller must not change it.
        """
        store = self.store
        items = store.items
        if len(items) < n:
            if store.packed and len(items) < store.packed[0]:
                length, block = store.packed
                items += store.ring.unpack(block, len(items), min(n, length))
            if len(items) < n:
                items += [store.ring.zero] * (n - len(items))
        if ring is store.ring:
            return items
        if store.others is None:
            store.others = {}
        converted = store.others.setdefault(ring, [])
        converted += [ring.element(store.ring.value(c)) for c in items[len(converted) : n]]
        return converted

    def packed(self, n: int, ring: Ring) -> Block | None:
        """Return the first n coefficients as a block of `ring`, or None if it cannot pack them."""
        store = self.store
        n = max(0, min(n, self.size))
        if ring is not store.ring or not n:
            own = self.packed(n, store.ring) if n and store.packed else None
            adopted = None if own is None else ring.adopt(own, store.ring)
            return ring.pack(self.items(n, ring)[:n]) if adopted is None else adopted
        if not store.packed or store.packed[0] < n:
            fresh = ring.pack(self.items(n, ring)[:n])
            if fresh is None:
                return None
            store.packed = n, fresh
        length, block = store.packed
        if not ring.is_workable(block):
            return None
        return block.truncate(n) if length > n else block

    def operands(self, n: int, ring: Ring, peak: float = LINEAR_PEAK) -> list[Block] | None:
        """Return the blocks that n coefficients need, or None if one of them cannot be packed.

        Memory is reserved for a step on them with that `peak`, as by `Ring.reserve`.
        """
        blocks = []
        for child, count in self.needs(n):
            block = child.packed(count, ring)
            if block is None:
                return None
            blocks.append(block)
        ring.reserve(n, peak, *blocks)
        return blocks

    def element(self, k: int) -> Number:
        """Return coefficient k, which must be known, as an element of the node's own ring."""
        store = self.store
        if k < len(store.items):
            return store.items[k]
        if store.packed and k < store.packed[0]:
            return store.ring.unpack(store.packed[1], k, k + 1)[0]
        return store.ring.zero

    def value(self, k: int) -> Number:
        """Return coefficient k, which must be known, as the user sees it."""
        return self.store.ring.value(self.element(k))


def descendants(root: Node, within: Callable[[Node], bool] | None = None) -> list[Node]:
    """Return the node and all that it reads, each after its children (but for those on a cycle).

    If `within` is given, the walk enters only the children for which it holds.
    """
    if within is None:
        return list(postorder(root, attrgetter("children")))
    return list(postorder(root, lambda node: filter(within, node.children)))


def merged(a: Entries, b: Entries) -> Entries:
    """Return the entries of the sum of two series."""
    return a.merge(b, key=itemgetter(0))
