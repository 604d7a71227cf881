"""Calling a user's function that may need a task, when the stack is too deep to nest any further.

Python cannot put a running function aside. So where the stack is deep, the call is abandoned at
the point where it needs the task, the work list finishes that task, and the function is called
again. On a shallow stack the task is simply completed in place, and the function runs once.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import ParamSpec, TypeVar

from lazyseries.core.runtime.worklist import Task, complete

P = ParamSpec("P")
T = TypeVar("T")


class Abandoned(BaseException):
    """The signal that unwinds a call which will be made again.

    Like GeneratorExit, it is a BaseException, so that it passes a user's `except Exception`.
    """


def is_stack_deep() -> bool:
    """Return whether a third of the recursion limit is used.

    Calls through C count towards the limit without a frame of their own, and the user's functions
    need room too.
    """
    try:
        sys._getframe(sys.getrecursionlimit() // 3)
    except ValueError:
        return False
    return True


class Attempt(Task):
    """One try at running a user's code. Once it is abandoned, it is the task to wait for.

    Attributes:
        needed: The task for which the attempt was abandoned, if it was.
        failure: The error that this task raised, which the next attempt gets in its place.
        can_abandon: Whether the code is running now, and could be run again.
    """

    __slots__ = ("_earlier", "can_abandon", "failure", "needed")
    _circularity = "a value is needed to compute itself."

    def __init__(self, earlier: Attempt | None = None) -> None:
        self._claim = None
        # The attempt before this one is kept only if it has an error to pass on.
        self._earlier = earlier if earlier and earlier.failure is not None else None
        self.needed: Task | None = None
        self.failure: Exception | None = None
        self.can_abandon = False

    def run(self, f: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> tuple[T] | None:
        """Return `(f(...),)`, or None if the call was abandoned, even if f hid that."""
        try:
            self.can_abandon = True
            result = f(*args, **kwargs)
        except (Abandoned, Exception):
            if self.needed is None:
                raise
            return None
        finally:
            self.can_abandon = False
        return (result,) if self.needed is None else None

    def require(self, task: Task) -> None:
        """Complete `task` for the code that is running, or abandon that code.

        If the earlier attempt was abandoned for this same task, and the task failed, its error is
        raised here, where the user's code can catch it.
        """
        earlier = self._earlier
        if earlier and earlier.failure is not None and earlier.needed is task:
            self._earlier = None
            self.can_abandon = False  # a third attempt would not see the error
            raise earlier.failure
        if self.can_abandon and is_stack_deep():
            self.needed = task
            raise Abandoned
        complete(task)

    def _step(self, finished: Task | None) -> Task | None:
        return self.needed if finished is None else None

    def _catch(self, error: Exception) -> bool:
        self.failure = error
        return True
