"""Dense power series as nodes with a memoised prefix, and the work list that extends them.

A node never waits: asked for n coefficients, it names the prefixes of other nodes that it lacks,
and is asked again when they exist. Each result is stored in one assignment, so an exception at any
point leaves every node consistent.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

from ..errors import IllFoundedError, LazySeriesError, TooLargeError
from ..ground import locks
from ..ground.budgets import MAX_SERIES_BITS, MAX_TERMS
from .kernels import GENERIC, RATIONAL, Combination, Kernel, join

Need = tuple["Node", int]
Bound = tuple[int, int]  # the series is P/Q with Q(0) a unit, and these bound their degrees
ENDLESS: Any = math.inf
NO_LOOPS: frozenset[Node] = frozenset()
_CALLS = 12
MAX_SCHOOLBOOK = 100_000  # terms of a product whose ring has no fast multiplication


class Store:
    """A prefix in one kernel: as elements, as a polynomial of `packed` terms, or as both."""

    __slots__ = ("block", "items", "kernel", "others")

    def __init__(self, kernel: Kernel, items: list[Any]) -> None:
        self.kernel, self.items = kernel, items
        self.block: tuple[int, Any] = (0, None)
        self.others: dict[Kernel, list[Any]] | None = None


class Node:
    """`n` coefficients are known, and those from `size` on are zero.

    `loops` holds the unknowns of the recursive definitions that this node is inside of; such a node
    advances one coefficient at a time. A `pure` node reads no user's source, and may compute ahead.
    """

    __slots__ = ("applied", "children", "loops", "n", "pure", "size", "store")

    def __init__(self, size: int, *children: Node) -> None:
        self.children, self.size = children, size
        self.n = 0 if size > 0 else ENDLESS
        self.store = Store(RATIONAL, [])
        self.pure, self.loops = True, NO_LOOPS
        self.applied: dict[Any, Node] | None = None
        for child in children:
            if not child.pure:
                self.pure = False
                self.loops = self.loops | child.loops

    def needs(self, n: int) -> Iterable[Need]:
        """The prefixes from which n coefficients can be computed."""
        return [(child, n) for child in self.children]

    def block(self, n: int, kernel: Kernel) -> Any:
        """All n coefficients as one polynomial, or None to go by elements."""
        return None

    def elements(self, low: int, high: int, kernel: Kernel) -> Iterable[Any]:
        """Coefficients low to high - 1. Each is stored before the next is asked for."""
        raise NotImplementedError

    def bound(self, *bounds: Bound) -> Bound | None:
        """Degree bounds, given those of the children."""
        return None

    def is_quadratic(self) -> bool:
        return False

    def prefers_block(self, have: int, goal: int) -> bool:
        return not self.loops and 4 * goal > 5 * have and goal > 1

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
                if child.store.kernel is not store.kernel:
                    store = self.widen(child.store.kernel)
            if (
                not loops
                and self.prefers_block(have, goal)
                and (poly := self.block(goal, store.kernel)) is not None
            ):
                store.block = goal, poly
            else:
                items = store.items if len(store.items) >= have else self.items(have, store.kernel)
                if (low := len(items)) < goal:
                    items.extend(self.elements(low, goal, store.kernel))
            self.n = goal if goal < self.size else ENDLESS
        return ()

    def widen(self, kernel: Kernel) -> Store:
        """Move to a ring that holds this kernel's elements too."""
        kernel = join(self.store.kernel, kernel)
        if kernel is not self.store.kernel:
            known = min(self.n, self.size)
            self.store = Store(kernel, self.items(known, kernel)[:known])
        return self.store

    def items(self, n: int, kernel: Kernel) -> list[Any]:
        """At least the first n coefficients, which must be known. Do not change the list."""
        store = self.store
        items = store.items
        if len(items) < n:
            packed, poly = store.block
            if len(items) < packed:
                items += store.kernel.unpack(poly, len(items), min(n, packed))
            if len(items) < n:
                items += [store.kernel.zero] * (n - len(items))
        if kernel is store.kernel:
            return items
        if store.others is None:
            store.others = {}
        converted = store.others.setdefault(kernel, [])
        converted += [kernel.element(store.kernel.value(c)) for c in items[len(converted) : n]]
        return converted

    def poly(self, n: int, kernel: Kernel) -> Any:
        """The first n coefficients as a polynomial, or None if they cannot be packed."""
        store, n = self.store, max(0, min(n, self.size))
        if kernel is GENERIC and store.kernel is RATIONAL:
            return Combination.of(self.poly(n, RATIONAL))
        if kernel is not store.kernel or not n:
            return kernel.pack(self.items(n, kernel)[:n])
        packed, poly = store.block
        if packed < n:
            if (poly := kernel.pack(self.items(n, kernel)[:n])) is None:
                return None
            store.block = n, poly
        if kernel is GENERIC and not poly.is_small:
            return None
        return poly.truncate(n) if packed > n else poly

    def element(self, k: int) -> Any:
        """Coefficient k, which must be known, in the node's own kernel."""
        store = self.store
        if k < len(store.items):
            return store.items[k]
        return (
            store.kernel.unpack(store.block[1], k, k + 1)[0]
            if k < store.block[0]
            else store.kernel.zero
        )


class Unresolved(Exception):
    """A probe has reached the unknown of a recursive definition."""


def _run(root: Node, n: int, ahead: bool, probing: frozenset[Node]) -> None:
    stack: list[list[Any]] = [[root, n, ahead, False, None]]
    active: dict[Node, int] = {}
    while stack:
        node, n, may_look_ahead, started, outer = entry = stack[-1]
        if not started:
            if node.n >= n:
                stack.pop()
                continue
            if (
                probing
                and node.loops
                and (node in probing or n > 1 and getattr(node, "unfolds", False))
            ):
                raise Unresolved
            if may_look_ahead and node.pure and node.store.block[0] >= node.n > 1:
                entry[1] = n = max(n, min(2 * node.n, MAX_TERMS))
            entry[3:] = True, (outer := active.get(node))
            if outer is not None and outer <= n:
                raise IllFoundedError(
                    "the recursive definition needs a coefficient in order to compute that same "
                    "coefficient. If the series starts at x**k, say so: fix(..., valuation=k)."
                )
            active[node] = n
        if missing := node.advance(n, 0 if probing else _CALLS):
            edge = ahead and not node.pure
            for child, m in missing:
                stack.append([child, m, edge, False, None])
        else:
            stack.pop()
            active[node] = outer


def force(node: Node, n: int, probing: frozenset[Node] = NO_LOOPS) -> None:
    """Make n coefficients known. Call with the lock held."""
    if node.n >= n:
        return
    if min(n, node.size) > 8192 and 4 * node.n < n:
        _check_size(node, min(n, node.size))
    try:
        try:
            _run(node, n, True, probing)
        except (IllFoundedError, ZeroDivisionError) as error:
            # Computing ahead must not raise an error that belongs to a later coefficient.
            if not isinstance(error, LazySeriesError) or getattr(error, "from_source", False):
                raise
            _run(node, n, False, probing)
    except RecursionError:
        raise TooLargeError("the series calls on its own sources too deeply.") from None


def values(node: Node, low: int, high: int) -> list[Any]:
    """Coefficients low to high - 1, as the user sees them."""
    with locks.CACHES:
        force(node, high)
        kernel = node.store.kernel
        if high - low == 1:
            return [kernel.value(node.element(low))]
        return list(map(kernel.value, node.items(high, kernel)[low:high]))


def descendants(root: Node) -> list[Node]:
    """The node and all that it reads, each after its children (but for those on a cycle)."""
    order, seen, stack = [], {root}, [(root, iter(root.children))]
    while stack:
        if (child := next(stack[-1][1], None)) is None:
            order.append(stack.pop()[0])
        elif child not in seen:
            seen.add(child)
            stack.append((child, iter(child.children)))
    return order


def check_count(n: int) -> None:
    if n > MAX_TERMS:
        raise TooLargeError(f"{n:,} coefficients are past the limit of {MAX_TERMS:,}.")


def _check_size(root: Node, n: int) -> None:
    """Refuse now what would exhaust the memory, which inside FLINT ends the process."""
    check_count(n)
    force(root, 1024)
    for node in descendants(root):
        m = min(node.n, node.size)
        if node.size < n // 2 or m < 256:
            continue
        if node.store.kernel is GENERIC and n > MAX_SCHOOLBOOK and node.is_quadratic():
            raise TooLargeError(
                f"over this ring, products are limited to {MAX_SCHOOLBOOK:,} terms."
            )
        if node.store.kernel is RATIONAL:
            early, late = (
                max(node.element(k - j).height_bits() for j in range(1, 9)) for k in (m // 2, m)
            )
            if late - early > max(64, 0.4 * late) and (late - early) / m * n * n > MAX_SERIES_BITS:
                raise TooLargeError(
                    f"{n:,} exact coefficients of this series would pass the limit of "
                    f"{MAX_SERIES_BITS // 2**33} GB. Work modulo a prime, or in floats."
                )
