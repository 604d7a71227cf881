"""The rules that make streams from streams. See `nodes` for how a rule answers.

Each is the usual recursive equation for lists, with `partial` in place of the recursive call.
Most begin alike: a node whose cell is not known is waited for, and one that has ended ends this.

That opening is written out in each rule, and not shared, because it runs once for every element.
The rules are not generators: "yield" below speaks of the stream that a rule defines.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeAlias, TypeVar

from lazyseries.core.runtime.budgets import check_time
from lazyseries.core.streams.nodes import RuleOutcome, StreamNode, StreamRule

T = TypeVar("T")
U = TypeVar("U")
V = TypeVar("V")
Maybe: TypeAlias = "tuple[T] | tuple[()]"  # one value or none, where None may be a value
Linked: TypeAlias = "tuple[T, Linked[T]] | None"  # an immutable list, as (first, the others)


def same(node: StreamNode[T]) -> RuleOutcome[T]:
    """Yield the node's own elements."""
    return node if node._cell is None else node._cell


def mapped(f: Callable[[T], U], node: StreamNode[T]) -> RuleOutcome[U]:
    """Yield f of each element."""
    cell = node._cell
    if not cell:
        return node if cell is None else ()
    return f(cell[0]), partial(mapped, f, cell[1])


def filtered(p: Callable[[T], object], node: StreamNode[T]) -> RuleOutcome[T]:
    """Yield the elements that satisfy p."""
    cell = node._cell
    if not cell:
        return node if cell is None else ()
    rest = partial(filtered, p, cell[1])
    return (cell[0], rest) if p(cell[0]) else rest


def scanned(f: Callable[[T, T], T], node: StreamNode[T], before: Maybe[T]) -> RuleOutcome[T]:
    """Yield the running results of f. `before` holds the latest result, if there is one."""
    cell = node._cell
    if not cell:
        return node if cell is None else ()
    total = f(before[0], cell[0]) if before else cell[0]
    return total, partial(scanned, f, cell[1], (total,))


def taken_while(p: Callable[[T], object], node: StreamNode[T]) -> RuleOutcome[T]:
    """Yield the elements before the first that fails p."""
    cell = node._cell
    if not cell:
        return node if cell is None else ()
    return (cell[0], partial(taken_while, p, cell[1])) if p(cell[0]) else ()


def dropped_while(p: Callable[[T], object], node: StreamNode[T]) -> RuleOutcome[T]:
    """Yield the elements from the first that fails p onwards."""
    cell = node._cell
    if not cell:
        return node if cell is None else ()
    return partial(dropped_while, p, cell[1]) if p(cell[0]) else cell


def dropped(n: int, node: StreamNode[T]) -> RuleOutcome[T]:
    """Yield all but the first n elements. Cells that are known are skipped in one step."""
    left = n
    while left and node._cell:
        check_time()
        node = node._cell[1]
        left -= 1
    return same(node) if left == n else partial(dropped, left, node)


def sliced(skip: int, span: float, step: int, node: StreamNode[T]) -> RuleOutcome[T]:
    """Skip `skip` elements, and then yield every `step`th of the next `span`."""
    if span <= 0:
        return ()
    cell = node._cell
    if not cell:
        return node if cell is None else ()
    if skip:
        return partial(sliced, skip - 1, span, step, cell[1])
    return cell[0], partial(sliced, step - 1, span - step, step, cell[1])


def tails(node: StreamNode[T]) -> RuleOutcome[StreamNode[T]]:
    """Yield the node itself, its tail, and so on. The first needs no element to be computed."""
    return node, partial(_proper_tails, node)


def _proper_tails(node: StreamNode[T]) -> RuleOutcome[StreamNode[T]]:
    """Yield the node's tail, the tail of that, and so on."""
    cell = node._cell
    if not cell:
        return node if cell is None else ()
    return tails(cell[1])


def chained(node: StreamNode[T], then: StreamRule[T]) -> RuleOutcome[T]:
    """Yield the node's elements, and after them those of the rule `then`."""
    cell = node._cell
    if not cell:
        return node if cell is None else then
    return cell[0], partial(chained, cell[1], then)


def cycled(node: StreamNode[T], result: StreamNode[T]) -> RuleOutcome[T]:
    """Yield the node's elements, and then lead back to `result`, whose rule this is."""
    cell = node._cell
    if not cell:
        return node if cell is None else ()
    return chained(node, partial(same, result))


def flattened(rows: StreamNode[StreamNode[T]]) -> RuleOutcome[T]:
    """Yield the elements of each row, one row after another."""
    cell = rows._cell
    if not cell:
        return rows if cell is None else ()
    return partial(chained, cell[0], partial(flattened, cell[1]))


def zipped_with(
    f: Callable[[T, U], V], left: StreamNode[T], right: StreamNode[U]
) -> RuleOutcome[V]:
    """Yield f of corresponding elements, until either stream ends."""
    a = left._cell
    if not a:
        return left if a is None else ()
    b = right._cell
    if not b:
        return right if b is None else ()
    return f(a[0], b[0]), partial(zipped_with, f, a[1], b[1])


def zipped(nodes: Sequence[StreamNode[T]], ready: int = 0) -> RuleOutcome[tuple[T, ...]]:
    """Yield tuples of corresponding elements. The first `ready` nodes are known to have one."""
    for i in range(ready, len(nodes)):
        cell = nodes[i]._cell
        if cell is None:
            return nodes[i] if i == ready else partial(zipped, nodes, i)
        if not cell:
            return ()
    heads, rests = zip(*[node._force() for node in nodes])  # every cell is known by now
    return heads, partial(zipped, rests)


def in_turn(
    due: Linked[StreamNode[T]], served: Linked[StreamNode[T]], rows: StreamNode[StreamNode[T]]
) -> RuleOutcome[T]:
    """Yield one element from each stream in turn. One more of `rows` joins after each round.

    `due` holds the streams that are yet to give an element in this round, and `served` the tails
    of those that have, latest first. A stream that has ended leaves.
    """
    if due is None:
        return partial(_end_of_round, served, rows)
    node, later = due
    cell = node._cell
    if not cell:
        return node if cell is None else partial(in_turn, later, served, rows)
    return cell[0], partial(in_turn, later, (cell[1], served), rows)


def _end_of_round(served: Linked[StreamNode[T]], rows: StreamNode[StreamNode[T]]) -> RuleOutcome[T]:
    """Let the next row give its first element, and then start a round."""
    row = rows._cell
    if row is None:
        return rows
    if not row:
        return _next_round(served, rows) if served else ()
    cell = row[0]._cell
    if not cell:
        return row[0] if cell is None else _next_round(served, row[1])
    return cell[0], _next_round((cell[1], served), row[1])


def _next_round(served: Linked[StreamNode[T]], rows: StreamNode[StreamNode[T]]) -> StreamRule[T]:
    """Return the rule for a round of the streams that were served, in their original order."""
    due: Linked[StreamNode[T]] = None
    while served:
        node, served = served
        due = node, due
    return partial(in_turn, due, None, rows)


def merged(key: Callable[[T], Any], left: StreamNode[T], right: StreamNode[T]) -> RuleOutcome[T]:
    """Yield two ascending streams as one. Of elements with equal keys, the left comes first."""
    a = left._cell
    if not a:
        return left if a is None else same(right)
    b = right._cell
    if not b:
        return right if b is None else a
    if key(b[0]) < key(a[0]):
        return b[0], partial(merged, key, left, b[1])
    return a[0], partial(merged, key, a[1], right)


def once_each(
    key: Callable[[T], object], node: StreamNode[T], before: Maybe[object]
) -> RuleOutcome[T]:
    """Yield the first of each run of elements with equal keys. `before` holds the latest key."""
    cell = node._cell
    if not cell:
        return node if cell is None else ()
    current = key(cell[0])
    if before and current == before[0]:
        return partial(once_each, key, cell[1], before)
    return cell[0], partial(once_each, key, cell[1], (current,))
