"""The work list that extends nodes.

It is not the ground's, because a task here is a node together with a length, and a recursive
definition rightly meets the same node again at a shorter one.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from lazyseries.core.number.scalars import Number
from lazyseries.core.runtime import locks
from lazyseries.core.runtime.budgets import MAX_SERIES_BITS, MAX_TERMS, check_time
from lazyseries.errors import IllFoundedError, PoleError, TooLargeError, raise_named_overflow
from lazyseries.series.engine.nodes import NO_LOOPS, Node, descendants
from lazyseries.series.rings.rationals import RATIONALS, too_large

_CALLS = 12
_GROWN = 256  # bits
SAMPLE = 1024  # coefficients from which the size of a long request is judged
MAX_SCHOOLBOOK = 100_000  # terms of a product whose ring has no fast multiplication


class Unresolved(Exception):
    """A probe has reached the unknown of a recursive definition."""


class _Request:
    """`outer` is the length for which the same node was already waiting."""

    __slots__ = ("is_started", "may_look_ahead", "n", "node", "outer")

    def __init__(self, node: Node, n: int, may_look_ahead: bool) -> None:
        self.node, self.n, self.may_look_ahead = node, n, may_look_ahead
        self.is_started = False
        self.outer: int | None = None


def _run(root: Node, n: int, ahead: bool, probing: frozenset[Node]) -> None:
    stack = [_Request(root, n, ahead)]
    active: dict[Node, int | None] = {}
    while stack:
        request = stack[-1]
        node, n = request.node, request.n
        if not request.is_started:
            if node.n >= n:
                stack.pop()
                continue
            check_time()
            if probing and node.loops and (node in probing or n > 1 and node.unfolds):
                raise Unresolved
            if request.may_look_ahead and node.reads_no_source and _has_gone_by_blocks(node):
                request.n = n = max(n, min(_ahead_of(node), MAX_TERMS))
            request.is_started, request.outer = True, active.get(node)
            if request.outer is not None and request.outer <= n:
                raise IllFoundedError(
                    "the recursive definition needs a coefficient in order to compute that same "
                    "coefficient. If the series starts at x**k, say so: fix(..., valuation=k). If "
                    "the coefficient must be solved for, use implicit(lambda y: y - f(y), initial)."
                )
            active[node] = n
        if missing := node.advance(n, 0 if probing else _CALLS):
            is_edge = ahead and not node.reads_no_source
            stack += [_Request(child, m, is_edge) for child, m in missing]
        else:
            stack.pop()
            active[node] = request.outer


def _has_gone_by_blocks(node: Node) -> bool:
    return node.store.packed is not None and node.store.packed[0] >= node.n > 1


def _ahead_of(node: Node) -> int:
    """Each block should cost twice the last, which keeps the total within four times the least.

    Where the coefficients grow, the cost goes as the power 2.6 of the length.
    """
    ring, packed = node.store.ring, node.store.packed
    is_growing = ring is RATIONALS and node.n > 32 and packed and ring.height(packed[1]) > _GROWN
    return node.n * 4 // 3 if is_growing else 2 * node.n


def force(node: Node, n: int, probing: frozenset[Node] = NO_LOOPS) -> None:
    """Make n coefficients known. Call with the lock held."""
    if node.n >= n:
        return
    if n > SAMPLE and is_far_beyond(node.n, min(n, node.size)):
        _refuse_if_hopeless(node, min(n, node.size))
    try:
        try:
            _run(node, n, True, probing)
        except (IllFoundedError, PoleError, TooLargeError) as error:
            # Computing ahead must not raise an error that belongs to a later coefficient.
            if error._is_from_source:
                raise
            _run(node, n, False, probing)
    except RecursionError:
        raise TooLargeError("the series calls on its own sources too deeply.") from None
    except OverflowError as error:
        raise_named_overflow(error, "a coefficient")
    except MemoryError:
        raise TooLargeError(f"{n:,} coefficients of this series do not fit in memory.") from None


def values(node: Node, low: int, high: int) -> list[Number]:
    """Coefficients low to high - 1, as the user sees them."""
    with locks.CACHES:
        force(node, high)
        if high - low == 1:
            return [node.value(low)]
        ring, packed = node.store.ring, node.store.packed
        if packed and len(node.store.items) + SAMPLE < high <= packed[0]:
            return ring.values(ring.unpack(packed[1], low, high))
        return ring.values(node.items(high, ring)[low:high])


def check_count(n: int) -> None:
    if n > MAX_TERMS:
        raise TooLargeError(f"a series may have at most {MAX_TERMS:,} coefficients.")


def is_far_beyond(known: int, n: int) -> bool:
    return n > 8 * SAMPLE and 4 * known < n


def _refuse_if_hopeless(root: Node, n: int) -> None:
    """Each step guards its own memory. This spares the hours that it could take to reach one."""
    check_count(n)
    force(root, SAMPLE)
    for node in descendants(root):
        m, ring = min(node.n, node.size), node.store.ring
        if node.size < n // 2 or m < SAMPLE // 4:
            continue
        if not ring.is_fast and n > MAX_SCHOOLBOOK and node.is_quadratic():
            raise TooLargeError(
                f"over this ring, products are limited to {MAX_SCHOOLBOOK:,} terms."
            )
        if ring is RATIONALS:
            check_growth(partial(_bits, node), m, n)


def _bits(node: Node, k: int) -> int:
    return node.store.ring.bits(node.element(k))


def check_growth(bits: Callable[[int], int], known: int, n: int) -> None:
    """Refuse n rationals, if the sizes of those known rise towards more than may be stored."""
    early, late = (max(bits(k - j) for j in range(1, 9)) for k in (known // 2, known))
    grows_steadily = late - early > max(64, 0.4 * late)
    if grows_steadily and (late - early) / known * n * n > MAX_SERIES_BITS:
        raise too_large(n)
