"""The rules that begin a stream, from an iterable or a function. See `nodes` for rules."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, repeat
from typing import Any, TypeVar, cast

from lazyseries.core.streams.nodes import Cell, RuleOutcome, StreamNode, StreamRule
from lazyseries.core.streams.rules import same
from lazyseries.errors import LazySeriesError, OutOfTimeError

T = TypeVar("T")
S = TypeVar("S")

# Reading these runs none of the user's code. A subclass might, so the type must be exact.
_IMMUTABLE = {tuple, range, str, bytes}
_COPIED = {set, frozenset, dict, deque, type({}.keys()), type({}.values()), type({}.items())}
_LONGEST_BLOCK = 32  # elements of a sequence that are made into nodes in one step
_END = object()  # follows the last element of an iterator


def rule_for(iterable: Iterable[T], kind: type[StreamNode[T]]) -> StreamRule[T]:
    """Return the rule for the elements of an iterable. Any nodes that it makes are of `kind`."""
    if isinstance(iterable, StreamNode):
        return partial(same, iterable)
    if type(iterable) in _IMMUTABLE:
        return partial(_indexed, kind, cast(Sequence[T], iterable), 0)
    if type(iterable) in _COPIED or isinstance(iterable, list):
        return partial(_indexed, kind, tuple(iterable), 0)
    return reading(iter(iterable))


def reading(iterator: Iterator[T]) -> StreamRule[T]:
    """Return the rule that reads an iterator, one element at a time."""
    return partial(_read, (repeat(None), chain(iterator, repeat(_END))), [])


def known_elements(node: StreamNode[T], most: int) -> tuple[list[T], bool]:
    """Return up to `most` elements that are known already, and whether they are the whole stream.

    Nothing is forced or stored. The only rules asked are those that run none of the user's code.
    """
    elements: list[T] = []
    place: RuleOutcome[T] = node
    aliases: set[int] = set()  # the nodes passed since the last element, which may form a loop
    while True:
        if isinstance(place, StreamNode) and id(place) not in aliases:
            aliases.add(id(place))
            rule = place._rule  # read first, since another thread clears it after setting the cell
            cell = place._cell
            place = cast("StreamRule[T]", rule) if cell is None else cell
        elif isinstance(place, partial) and place.func is same:
            place = place.args[0]
        elif isinstance(place, partial) and place.func is _indexed:
            place = place()
        elif isinstance(place, tuple) and place and len(elements) < most:
            head, place = place
            elements.append(head)
            aliases.clear()
        else:
            return elements, isinstance(place, tuple) and not place


def _indexed(kind: type[StreamNode[T]], sequence: Sequence[T], start: int) -> RuleOutcome[T]:
    """Answer with the elements of an immutable sequence, from `start` on.

    No one can see such a sequence being read, so its nodes are made ahead, in growing blocks.
    """
    stop = start + min(start + 1, _LONGEST_BLOCK)
    block = sequence[start:stop]
    if not block:
        return ()
    rule: StreamRule[T] | None = partial(_indexed, kind, sequence, stop)
    cell: Cell[T] | None = None
    for element in reversed(block):
        node = object.__new__(kind)
        node._cell = cell
        node._rule = rule
        node._claim = None
        node._height = 0
        cell = element, node
        rule = None
    return cast("Cell[T]", cell)


def _read(sources: tuple[Iterator[None], Iterator[object]], seen: list[Any]) -> RuleOutcome[Any]:
    """Read one element of an iterator, at most once however often the rule is asked.

    `sources` holds an endless supply of marks, and the iterator. `seen` gets a mark and then the
    element in one step of the interpreter, so even after Ctrl-C it shows how far the reading got.
    A mark alone means that the iterator raised, and is then replaced by the error.
    """
    if not seen:
        try:
            seen.extend(map(next, sources))
        except Exception as error:
            if len(seen) == 1:
                seen[0] = error
            raise
    if len(seen) == 1:
        raise _failure(seen[0])
    if seen[1] is _END:
        return ()
    return seen[1], partial(_read, sources, [])


def _failure(error: Exception | None) -> Exception:
    """Return the error for an iterator that has raised, and so might skip or seem to end."""
    if error is None:
        return LazySeriesError("the source iterator was interrupted and cannot resume.")
    if isinstance(error, OutOfTimeError):
        return OutOfTimeError(
            "the source iterator ran out of the seconds of a budget, and cannot resume. "
            "Build the stream again."
        )
    return error


def deferred(
    make: Callable[[], Iterable[T]], as_node: Callable[[Iterable[T]], StreamNode[T]]
) -> RuleOutcome[T]:
    """Go on with the iterable that `make()` returns."""
    return partial(same, as_node(make()))


def iterated(f: Callable[[T], T], before: T) -> RuleOutcome[T]:
    """Answer with f(before), f(f(before)) and so on."""
    x = f(before)
    return x, partial(iterated, f, x)


def unfolded(step: Callable[[S], tuple[T, S] | None], seed: S) -> RuleOutcome[T]:
    """Answer with the elements that `step` grows from the seed, as in `Stream.unfold`."""
    pair = step(seed)
    if pair is None:
        return ()
    if not (isinstance(pair, tuple | list) and len(pair) == 2):
        raise TypeError(f"a step of unfold gives (element, next seed) or None, not {pair!r}.")
    return pair[0], partial(unfolded, step, pair[1])
