"""The work list that extends nodes, so that depth costs heap and not stack.

A request is for a prefix of one node. If the node lacks prefixes of others, requests for those go
on top of it. This is not the list of `lazyseries.core.runtime.worklist`, because a task here is a
node together with a length, and a recursive definition rightly meets the same node again at a
shorter one. Meeting it at a length that is no shorter shows the definition to be ill-founded.

A *probe* reads a node inside a recursive definition that is still being built. It gives up with
`Unresolved` on reaching one of the unknowns.

A node that reads no source of the user's may *look ahead*: asked for one more coefficient, it
computes a whole block, so that reading term by term costs little more than reading all at once.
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

_DIRECT_CALLS = 12  # levels for which a node in a loop may advance its children on the stack
_GROWING_BITS = 256  # a height from which rational coefficients are taken to keep growing
SAMPLE = 1024  # coefficients from which the size of a long request is judged
MAX_SCHOOLBOOK = 100_000  # terms of a product whose ring has no fast multiplication


class Unresolved(Exception):
    """A probe has reached the unknown of a recursive definition."""


class _Request:
    """A request for the first n coefficients of a node.

    `outer` is the length for which the same node was already waiting when this request started.
    """

    __slots__ = ("is_started", "may_look_ahead", "n", "node", "outer")

    def __init__(self, node: Node, n: int, may_look_ahead: bool) -> None:
        self.node, self.n, self.may_look_ahead = node, n, may_look_ahead
        self.is_started = False
        self.outer: int | None = None


def _run(root: Node, n: int, look_ahead: bool, probing: frozenset[Node]) -> None:
    """Run the work list until n coefficients of the root are known."""
    stack = [_Request(root, n, look_ahead)]
    waiting_for: dict[Node, int | None] = {}  # the length in each node's latest started request
    while stack:
        request = stack[-1]
        node, n = request.node, request.n
        if not request.is_started:
            if node.n >= n:
                stack.pop()
                continue
            check_time()
            if probing and _stops_a_probe(node, n, probing):
                raise Unresolved
            if request.may_look_ahead and node.reads_no_source and _has_gone_by_blocks(node):
                request.n = n = max(n, min(_look_ahead_length(node), MAX_TERMS))
            request.is_started = True
            request.outer = waiting_for.get(node)
            if request.outer is not None and request.outer <= n:
                raise IllFoundedError(
                    "the recursive definition needs a coefficient in order to compute that same "
                    "coefficient. If the series starts at x**k, say so: fix(..., valuation=k). If "
                    "the coefficient must be solved for, use implicit(lambda y: y - f(y), initial)."
                )
            waiting_for[node] = n
        missing = node.advance(n, 0 if probing else _DIRECT_CALLS)
        if missing:
            # Only the topmost node that can look ahead does, or each level would double the length.
            children_may = look_ahead and not node.reads_no_source
            stack += [_Request(child, count, children_may) for child, count in missing]
        else:
            stack.pop()
            waiting_for[node] = request.outer


def _stops_a_probe(node: Node, n: int, unknowns: frozenset[Node]) -> bool:
    """Return whether n coefficients of the node must wait until its loop is closed."""
    if not node.loops:
        return False
    return node in unknowns or (n > 1 and node.unfolds)


def _has_gone_by_blocks(node: Node) -> bool:
    """Return whether all that the node knows is in a block, so that a longer one is cheap."""
    return node.store.packed is not None and node.store.packed[0] >= node.n > 1


def _look_ahead_length(node: Node) -> int:
    """Return the length of the next block, for a node that is read term by term.

    Each block should cost twice the last, which keeps the total within four times the least.
    Where the coefficients grow, the cost goes as the power 2.6 of the length.
    """
    ring, packed = node.store.ring, node.store.packed
    if ring is RATIONALS and node.n > 32 and packed and ring.height(packed[1]) > _GROWING_BITS:
        return node.n * 4 // 3
    return 2 * node.n


def force(node: Node, n: int, probing: frozenset[Node] = NO_LOOPS) -> None:
    """Make n coefficients of the node known. Call with `locks.CACHES` held.

    `probing` holds the unknowns at which to raise `Unresolved`, if this is a probe.
    """
    if node.n >= n:
        return
    if n > SAMPLE and is_far_beyond(node.n, min(n, node.size)):
        _refuse_if_hopeless(node, min(n, node.size))
    try:
        try:
            _run(node, n, True, probing)
        except (IllFoundedError, PoleError, TooLargeError) as error:
            # The error may belong to a later coefficient, so try again with no look-ahead. But a
            # source of the user's that has just failed must not be asked twice.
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
    """Compute and return coefficients low to high - 1, as the user sees them."""
    with locks.CACHES:
        force(node, high)
        if high - low == 1:
            return [node.value(low)]
        ring, packed = node.store.ring, node.store.packed
        if packed and len(node.store.items) + SAMPLE < high <= packed[0]:
            # Far past the stored elements, unpack only those that are wanted.
            return ring.values(ring.unpack(packed[1], low, high))
        return ring.values(node.items(high, ring)[low:high])


def check_count(n: int) -> None:
    """Raise TooLargeError if n is more coefficients than a series may have."""
    if n > MAX_TERMS:
        raise TooLargeError(f"a series may have at most {MAX_TERMS:,} coefficients.")


def is_far_beyond(known: int, n: int) -> bool:
    """Return whether going from `known` coefficients to n is worth judging by a sample first."""
    return n > 8 * SAMPLE and 4 * known < n


def _refuse_if_hopeless(root: Node, n: int) -> None:
    """Raise TooLargeError if a sample shows that n coefficients would take too much.

    Each step guards its own memory. This spares the hours that it could take to reach that guard.
    """
    check_count(n)
    force(root, SAMPLE)
    for node in descendants(root):
        known, ring = min(node.n, node.size), node.store.ring
        if node.size < n // 2 or known < SAMPLE // 4:
            continue  # it ends early, or only a small share of it is read
        if not ring.is_fast and n > MAX_SCHOOLBOOK and node.is_quadratic():
            raise TooLargeError(
                f"over this ring, products are limited to {MAX_SCHOOLBOOK:,} terms."
            )
        if ring is RATIONALS:
            check_growth(partial(_bits, node), known, n)


def _bits(node: Node, k: int) -> int:
    return node.store.ring.bits(node.element(k))


def check_growth(bits: Callable[[int], int], known: int, n: int) -> None:
    """Raise TooLargeError if n rationals would not fit, judging by how the known ones grow.

    `bits(k)` is the size of coefficient k. Eight in a row are looked at, since some may be zero.
    """
    early, late = (max(bits(k - j) for j in range(1, 9)) for k in (known // 2, known))
    grows_steadily = late - early > max(64, 0.4 * late)
    if grows_steadily and (late - early) / known * n * n > MAX_SERIES_BITS:
        raise too_large(n)
