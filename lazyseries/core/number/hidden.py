"""Refusing a user's number that holds a transform's variable.

A transform takes every number that is not of its own kind for a constant. If a user's number has
the variable inside it, as `Wrapper(t)` has, that would give a derivative of 0. Nothing says how
such an object depends on its fields, so the transform cannot take it apart, and must refuse it.
"""

import gc
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from types import FunctionType, ModuleType

from lazyseries.core.number.arrays import is_array
from lazyseries.core.number.scalars import PLAIN, origin
from lazyseries.core.runtime.budgets import check_time
from lazyseries.errors import UnsupportedError

# The numbers of these packages never hold one of ours out of sight.
_CLOSED_PACKAGES = frozenset({"lazyseries", "numpy", "sympy", "mpmath", "flint"})
# The search does not enter these, since from them it would reach the whole program.
_NOT_DATA = type, ModuleType, FunctionType, str


def is_users_kind(value: object) -> bool:
    """Return whether the value's type is neither ours, nor Python's, nor of a package we know."""
    return type(value) not in PLAIN and origin(value) not in _CLOSED_PACKAGES


def check_not_hidden(value: object, is_variable: Callable[[object], bool]) -> None:
    """Raise UnsupportedError if `value` is a user's number that holds the variable."""
    if is_users_kind(value) and any(map(is_variable, _contents(value))):
        kind = type(value).__name__
        raise UnsupportedError(
            f"a {kind} holds the transform's variable, where the transform cannot see it. Return "
            f"the fields of the {kind}, or multiply a constant {kind} by the variable."
        )


def _contents(root: object) -> Iterator[object]:
    """Yield the objects that can be reached from `root`, the nearest first."""
    seen = {id(root)}
    queue = deque([root])
    while queue:
        check_time()
        holder = queue.popleft()
        for item in _held_by(holder):
            if type(item) in PLAIN or isinstance(item, _NOT_DATA) or id(item) in seen:
                continue
            seen.add(id(item))
            queue.append(item)
            yield item


def _held_by(holder: object) -> Iterable[object]:
    """Return the objects that the holder refers to directly."""
    if is_array(holder) and holder.dtype.kind == "O":
        return holder.flat  # the garbage collector does not see into an array
    return gc.get_referents(holder)
