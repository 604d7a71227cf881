"""What a stream is made of: nodes, each with its cell or a rule that will compute it.

A cell is `()` at the end of a stream, and `(head, tail)` elsewhere. A rule is a `partial` that
takes no more arguments, and answers in one of four ways:

- `()`: the stream has ended.
- `(head, tail)`: the cell. The tail is a node, or just the rule for a new one.
- a task, usually another node: the work list must finish that, and then ask this rule again.
- another rule, which takes this one's place. So a search keeps its progress and drops its past.

No rule forces a node itself, so depth costs heap. Each answer is stored by one assignment, so a
rule that was interrupted can simply be asked again.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Generic, TypeAlias, TypeVar

from lazyseries.core.runtime.budgets import check_time
from lazyseries.core.runtime.worklist import Task, complete
from lazyseries.errors import TooLargeError

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)
Cell: TypeAlias = "tuple[T, StreamNode[T]] | tuple[()]"
RuleOutcome: TypeAlias = (
    "tuple[T, StreamNode[T] | StreamRule[T]] | tuple[()] | Task | StreamRule[T]"
)
StreamRule: TypeAlias = "partial[RuleOutcome[T]]"


class StreamNode(Task, Generic[T_co]):
    """A stream as its rules see it. `Stream` is the only subclass.

    Attributes:
        _cell: The cell, or None until it is known.
        _rule: The rule, until the cell is known.
        _height: How many calls of `through` are known to lie between the stream and its sources.
    """

    __slots__ = ("__weakref__", "_cell", "_height", "_rule")
    _circularity = "an element of the stream is needed to compute itself."
    _cell: Cell[T_co] | None
    _rule: StreamRule[T_co] | None
    _height: int

    def _force(self) -> Cell[T_co]:
        """Return the cell, computing it if need be."""
        if self._cell is None:
            try:
                complete(self)
            except RecursionError:
                message = "the stream's own functions call one another too deeply."
                raise TooLargeError(message) from None
        assert self._cell is not None
        return self._cell


class Cursor(Iterator[T]):
    """An iterator over a stream. Unlike a generator, it can go on after an exception."""

    __slots__ = ("rest",)

    def __init__(self, rest: StreamNode[T]) -> None:
        self.rest = rest

    def __next__(self) -> T:
        cell = self.rest._cell
        if cell is None:
            cell = self.rest._force()
        else:
            check_time()  # a cyclic stream is endless with nothing left to compute
        if not cell:
            raise StopIteration
        head, self.rest = cell
        return head
