"""Values computed on first use from other such values, by a work list in place of the stack."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from .errors import IllFoundedError
from .shared import LOCK

T = TypeVar("T")


class Deferred(Generic[T]):
    """`rule(*args)`, called once every deferred argument has its value.

    A rule may answer with another Deferred, whose value is then this one's.
    """

    __slots__ = ("_args", "_rule", "_value")
    _rule: Callable[..., Any]
    _args: tuple[Any, ...]
    _value: T | None

    def _force(self) -> T:
        if self._value is None:
            with LOCK:
                _resolve(self)
        assert self._value is not None
        return self._value


def _resolve(root: Deferred[Any]) -> None:
    stack = [root]
    forwarded: dict[int, Deferred[Any]] = {}
    while stack:
        top = stack[-1]
        if top._value is not None:
            stack.pop()
            continue
        height = len(stack)
        for arg in top._args:
            if isinstance(arg, Deferred) and arg._value is None:
                stack.append(arg)
        if len(stack) > height:
            continue
        if id(top) in forwarded:
            result = forwarded.pop(id(top))
            if result._value is None:
                raise IllFoundedError("a value is defined directly in terms of itself.")
        else:
            result = top._rule(*top._args)
        if not isinstance(result, Deferred):
            top._value = result
        elif result._value is not None:
            top._value = result._value
        else:
            forwarded[id(top)] = result
            stack.append(result)
