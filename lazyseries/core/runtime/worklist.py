"""One work list for values that wait on other values, so that depth costs heap and not stack.

A lazy value is a `Task`. Instead of computing another value by a call, its `_step` returns the task
that it needs, and `complete` finishes that one and then takes the step again. The tasks that are
waiting form an explicit stack, so a chain of any length stays within Python's recursion limit.

While a task waits, it carries the *claim* of its work list. A task that is needed while it is
claimed needs itself, and that raises `IllFoundedError`.
"""

from __future__ import annotations

import math
from types import TracebackType
from typing import ClassVar

from lazyseries.core.runtime import locks
from lazyseries.core.runtime.budgets import check_time, current_budget
from lazyseries.errors import IllFoundedError, OutOfTimeError

# A claim is a list that contains the lock for as long as its work list runs, and all the tasks of
# that work list share it. So their claims lapse in one step when it ends, however that happens, and
# also when a fork replaces the lock.
Claim = list[object]


def is_live(claim: Claim | None) -> bool:
    """Return whether the claim belongs to a work list that is still running."""
    return claim is not None and locks.CACHES in claim


class Task:
    """A value that is computed in steps. Every subclass starts with `_claim = None`."""

    __slots__ = ("_claim",)
    _claim: Claim | None
    _circularity: ClassVar[str]  # the message for a task that needs itself

    def _step(self, finished: Task | None) -> Task | None:
        """Finish, or name a task that must finish first, which the next step gets as `finished`.

        A step that is interrupted must be safe to take again.
        """
        raise NotImplementedError

    def _catch(self, error: Exception) -> bool:
        """Return whether this task takes over an error of the task that it is waiting for.

        If it does, it has finished. Otherwise it fails too.
        """
        return False


def complete(task: Task) -> None:
    """Finish `task`, and before it every task that it needs.

    Raises:
        IllFoundedError: If a task needs itself.
    """
    with locks.CACHES:
        claim: Claim = [locks.CACHES]
        try:
            _work(task, claim)
        finally:
            claim.clear()


def _work(task: Task, claim: Claim) -> None:
    """Run the work list.

    This is not part of `complete`, because in Python 3.11 an interrupt at the start of an inner
    `try` can escape the handlers around it, and so would leave the lock and the claim held.
    """
    is_timed = current_budget().deadline < math.inf
    waiting: list[Task] = []
    needed: Task | None = task
    caught: Exception | None = None  # the latest error, and its first traceback
    origin: TracebackType | None = None
    while True:
        try:
            if needed is None:  # the latest task has finished, so resume the one that waits for it
                finished = waiting.pop()
                finished._claim = None
                if not waiting:
                    return
                needed = waiting[-1]._step(finished)
            elif needed._claim and is_live(needed._claim):
                raise IllFoundedError(needed._circularity)
            else:
                if is_timed:
                    check_time()
                needed._claim = claim
                waiting.append(needed)
                needed = needed._step(None)
        except Exception as error:
            # An error that many tasks catch and raise again keeps its first traceback.
            if error is not caught:
                caught, origin = error, error.__traceback__
            if not _unwind(waiting, error.with_traceback(origin)):
                caught = origin = None  # they refer to this frame
                raise
            needed = None  # the task that caught the error has finished


def _unwind(waiting: list[Task], error: Exception) -> bool:
    """Drop the waiting tasks down to one that catches `error`, and return whether there is one."""
    if isinstance(error, OutOfTimeError):
        return False
    while waiting and not waiting[-1]._catch(error):
        waiting.pop()._claim = None
    return bool(waiting)
