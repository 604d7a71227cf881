"""Dense power series as nodes with a memoised prefix.

A node never waits: asked for n coefficients, it names the prefixes of other nodes that it lacks,
and is asked again when they exist. Each result is stored in one assignment, so an exception at any
point leaves every node consistent.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from operator import itemgetter
from typing import NamedTuple, cast

from lazyseries.core.number.scalars import Number
from lazyseries.core.runtime.budgets import check_time
from lazyseries.core.streams.stream import Stream
from lazyseries.series.rings.lookup import ring_of
from lazyseries.series.rings.rationals import RATIONALS
from lazyseries.series.rings.ring import LINEAR_PEAK, Block, Ring

Need = tuple["Node", int]
# Pairs (position, value) in order. Those at one position add up, and the rest are zero.
Entries = Stream[tuple[int, Number]]
ENDLESS = cast(int, math.inf)
NO_LOOPS: frozenset[Node] = frozenset()


class DegreeBound(NamedTuple):
    """The series is P/Q with Q(0) a unit, and these bound their degrees."""

    top: int
    bottom: int


class Store:
    """A prefix in one ring: as elements, as a block with its length, or as both."""

    __slots__ = ("items", "others", "packed", "ring")

    def __init__(self, ring: Ring, items: list[Number]) -> None:
        self.ring, self.items = ring, items
        self.packed: tuple[int, Block] | None = None
        self.others: dict[Ring, list[Number]] | None = None


class Node:
    """`n` coefficients are known, and those from `size` on are zero.

    `loops` holds the unknowns of the recursive definitions that this node is inside of; such a node
    advances one coefficient at a time. One that `reads_no_source` may compute ahead.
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
        self.findings: object = None  # a cache that belongs to the shortcuts
        for child in children:
            if not child.reads_no_source:
                self.reads_no_source = False
                self.loops = self.loops | child.loops

    def needs(self, n: int) -> Iterable[Need]:
        """The prefixes from which n coefficients can be computed."""
        return [(child, n) for child in self.children]

    def block(self, n: int, ring: Ring) -> Block | None:
        """All n coefficients as one block, or None to go by elements."""
        return None

    def elements(self, low: int, high: int, ring: Ring) -> Iterable[Number]:
        """Coefficients low to high - 1. Each is stored before the next is asked for."""
        raise NotImplementedError

    def bound(self, *bounds: DegreeBound) -> DegreeBound | None:
        """Degree bounds, given those of the children."""
        return None

    def entries(self, *children: Entries) -> Entries | None:
        """Its coefficients with no dense prefix, given those of the children."""
        return None

    def copies(self) -> int:
        """How many of its entries come of each one of a child's."""
        return 1

    def has_gaps(self) -> bool:
        """Whether it has so few non-zero coefficients that its entries beat its prefix."""
        return False

    def keeps_real(self) -> bool:
        """Whether it is sure to be real if its children are."""
        return True

    def is_quadratic(self) -> bool:
        return False

    def prefers_block(self, have: int, goal: int) -> bool:
        return not self.loops and 4 * goal > 5 * have and goal > 3

    def is_a_short_step(self, goal: int) -> bool:
        """A short way past a long prefix, one step of Newton's iteration beats starting afresh."""
        return self.n > 64 and 2 * goal <= 3 * self.n

    def advance(self, n: int, calls: int = 0) -> Sequence[Need]:
        """Compute n coefficients, or return what is missing.

        A loop comes back for every coefficient, so there it pays to go `calls` levels on the stack.
        """
        while self.n < n:
            have, loops = self.n, self.loops
            goal = have + 1 if loops else min(n, self.size)
            missing: list[Need] = []
            for child, m in self.needs(goal):
                if child.n < m:
                    if not (calls and child.loops):
                        missing.append((child, m))
                    elif deeper := child.advance(m, calls - 1):
                        return deeper
            if missing:
                return missing
            store = self.store
            for child in self.children:
                if child.store.ring is not store.ring:
                    store = self.widen(child.store.ring)
            ring = store.ring
            by_block = not loops and self.prefers_block(have, goal)
            if by_block and (block := self.block(goal, ring)) is not None:
                store.packed = goal, block
            else:
                items = store.items if len(store.items) >= have else self.items(have, ring)
                while (low := len(items)) < goal:
                    items.extend(
                        self.elements(low, goal if loops else min(goal, low + ring.batch), ring)
                    )
                    ring.store(items, low)
                    if not loops or not low & 15:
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
        """Advance by copying from a node with the same first n coefficients."""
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
        """Move to a ring that holds this ring's elements too."""
        ring = self.store.ring.joined(ring)
        if ring is not self.store.ring:
            known = min(self.n, self.size)
            self.store = Store(ring, self.items(known, ring)[:known])
        return self.store

    def items(self, n: int, ring: Ring) -> list[Number]:
        """At least the first n coefficients, which must be known. Do not change the list."""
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
        """The first n coefficients as a block, or None if they cannot be packed."""
        store, n = self.store, max(0, min(n, self.size))
        if ring is not store.ring or not n:
            own = self.packed(n, store.ring) if n and store.packed else None
            adopted = None if own is None else ring.adopt(own, store.ring)
            return ring.pack(self.items(n, ring)[:n]) if adopted is None else adopted
        if not store.packed or store.packed[0] < n:
            if (fresh := ring.pack(self.items(n, ring)[:n])) is None:
                return None
            store.packed = n, fresh
        length, block = store.packed
        if not ring.is_workable(block):
            return None
        return block.truncate(n) if length > n else block

    def operands(self, n: int, ring: Ring, peak: float = LINEAR_PEAK) -> list[Block] | None:
        """The blocks that n coefficients need, once there is room to work on them."""
        blocks = []
        for child, m in self.needs(n):
            if (block := child.packed(m, ring)) is None:
                return None
            blocks.append(block)
        ring.reserve(n, peak, *blocks)
        return blocks

    def element(self, k: int) -> Number:
        """Coefficient k, which must be known, in the node's own ring."""
        store = self.store
        if k < len(store.items):
            return store.items[k]
        if store.packed and k < store.packed[0]:
            return store.ring.unpack(store.packed[1], k, k + 1)[0]
        return store.ring.zero

    def value(self, k: int) -> Number:
        return self.store.ring.value(self.element(k))


def descendants(root: Node, within: Callable[[Node], bool] | None = None) -> list[Node]:
    """The node and all that it reads, each after its children (but for those on a cycle)."""
    order, seen, stack = [], {root}, [(root, iter(root.children))]
    while stack:
        if (child := next(stack[-1][1], None)) is None:
            order.append(stack.pop()[0])
        elif child not in seen and (within is None or within(child)):
            seen.add(child)
            stack.append((child, iter(child.children)))
    return order


def merged(a: Entries, b: Entries) -> Entries:
    return a.merge(b, key=itemgetter(0))
