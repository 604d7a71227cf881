"""The lazy right fold, at any depth. `Stream.fold_right` says what the user sees."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import Context, copy_context
from typing import Generic, TypeVar

from lazyseries.core.runtime import locks
from lazyseries.core.runtime.attempts import Abandoned, Attempt
from lazyseries.core.runtime.budgets import check_time
from lazyseries.core.runtime.worklist import Task
from lazyseries.core.streams.nodes import StreamNode
from lazyseries.errors import bounded_depth

T = TypeVar("T")
U = TypeVar("U")


class RightFold(Task, Generic[T, U]):
    """The fold of a stream from one node on. Its method `value` is the `rest` that f is given.

    Attributes:
        caller: The latest attempt to call f on the element before this node.
        context: The context variables with which that attempt asked for this value, if it was
            abandoned. So a `with budget(...)` around `rest()` still applies.
        remainder: The fold from the next node on, which every attempt at this one shares.
    """

    __slots__ = ("caller", "context", "f", "initial", "node", "remainder", "result")
    _circularity = "the rest of a fold is needed to compute itself."

    def __init__(
        self, f: Callable[[T, Callable[[], U]], U], initial: U, node: StreamNode[T]
    ) -> None:
        self._claim = None
        self.f = f
        self.initial = initial
        self.node: StreamNode[T] | None = node
        self.caller = Attempt()
        self.context: Context | None = None
        self.remainder: RightFold[T, U] | None = None
        self.result: tuple[U] | None = None

    def value(self) -> U:
        """Return the fold of the remainder of the stream, which is computed once."""
        with locks.CACHES:
            if self.result is None:
                self._compute()
        check_time()
        assert self.result is not None
        return self.result[0]

    def _compute(self) -> None:
        self.context = None
        try:
            with bounded_depth("the function given to fold_right"):
                self.caller.require(self)
        except Abandoned:
            self.context = copy_context()
            raise

    def _step(self, finished: Task | None) -> Task | None:
        if self.context is None:
            return self._attempt()
        return self.context.run(self._attempt)

    def _attempt(self) -> Attempt | None:
        """Call f on this node's element. Return the attempt, if it must wait for the remainder."""
        if self.result is not None or self.node is None:
            return None
        cell = self.node._force()
        if not cell:
            self.result = (self.initial,)
            return None
        if self.remainder is None:
            self.remainder = RightFold(self.f, self.initial, cell[1])
        else:
            self.remainder.caller = Attempt(self.remainder.caller)
        attempt = self.remainder.caller
        self.result = attempt.run(self.f, cell[0], self.remainder.value)
        if self.result is None:
            return attempt
        self.node = self.remainder = self.context = None
        return None
