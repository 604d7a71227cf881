"""Values computed on first use from other such values."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, TypeVar

from lazyseries.core.runtime.worklist import Task, complete

T = TypeVar("T")


class Deferred(Task, Generic[T]):
    """The value of `rule(*args)`, computed on first use, after every deferred argument.

    The rule gets the arguments themselves, whose `_force` is then immediate. It may answer with
    another Deferred, whose value is then this one's.

    Attributes:
        _value: The value, or None until it is known. So None itself cannot be a value.
    """

    __slots__ = ("_args", "_rule", "_value")
    _circularity = "a value is defined directly in terms of itself."
    _rule: Callable[..., T | Deferred[T]]
    _args: tuple[object, ...]
    _value: T | None

    def _force(self) -> T:
        """Return the value, computing it if need be."""
        if self._value is None:
            complete(self)
        assert self._value is not None
        return self._value

    def _step(self, finished: Task | None) -> Task | None:
        """Return the next deferred value to wait for, or store the value and return None."""
        if self._value is not None:
            return None
        for arg in self._args:
            if arg is finished:
                finished = None
            elif isinstance(arg, Deferred) and arg._value is None:
                return arg
        # A finished task that is no argument is the one with which the rule answered.
        result = finished if isinstance(finished, Deferred) else self._rule(*self._args)
        if not isinstance(result, Deferred):
            self._value = result
        elif result._value is None:
            return result
        else:
            self._value = result._value
        return None
