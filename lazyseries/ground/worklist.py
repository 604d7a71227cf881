"""One work list for values that wait on other values, so that depth costs heap and not stack."""

from __future__ import annotations

import math
from typing import ClassVar

from ..errors import IllFoundedError
from . import locks
from .budgets import check_time, current_budget

# A claim holds the lock for as long as its work list runs. So it lapses in one step when the list
# ends, however that happens, and also when a fork replaces the lock.
Claim = list[object]


def is_live(claim: Claim | None) -> bool:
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


def complete(task: Task) -> None:
    is_timed = current_budget().deadline < math.inf
    stack: list[Task] = []
    needed: Task | None = task
    with locks.CACHES:
        claim: Claim = [locks.CACHES]
        try:
            while True:
                if needed is None:
                    finished = stack.pop()
                    finished._claim = None
                    if not stack:
                        return
                    needed = stack[-1]._step(finished)
                elif needed._claim and is_live(needed._claim):
                    raise IllFoundedError(needed._circularity)
                else:
                    if is_timed:
                        check_time()
                    needed._claim = claim
                    stack.append(needed)
                    needed = needed._step(None)
        finally:
            claim.clear()
