"""A function with a formula for each condition."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from types import FunctionType
from typing import Any, cast

from lazyseries.core.number.arrays import Array, ieee_semantics, is_array
from lazyseries.core.number.num import Num
from lazyseries.core.number.scalars import Number
from lazyseries.core.trees.evaluation import Branch, Branching
from lazyseries.errors import DomainError
from lazyseries.symbolic.functions.families import Listed


def chosen(branches: Iterable[Branch], x: Number | None = None) -> Number:
    """Each part is computed only if it is needed. The variable x may hold an array of points."""
    masked: list[tuple[Array, Number]] = []
    for value, condition in branches:
        if is_array(holds := condition()):
            with ieee_semantics():  # a value is discarded wherever it is not wanted
                masked.append((holds, value()))
        elif holds and not masked:
            return value()
        elif holds:
            with ieee_semantics():
                return _merged(masked, value(), x)
    if masked and sum(mask for mask, _ in masked).all():  # type: ignore[union-attr]
        return _merged(masked[:-1], masked[-1][1], x)
    raise DomainError("no condition of Piecewise holds. End it with (value, True).")


def _merged(masked: list[tuple[Array, Number]], otherwise: Number, x: Number | None) -> Number:
    import numpy as np

    numbers = (x, otherwise, *(value for _, value in masked))
    holder = next((n for n in numbers if isinstance(n, Num) and n._takes_arrays()), None)
    where = cast("Callable[..., Number]", np.where if holder is None else holder._where)
    for mask, value in reversed(masked):
        otherwise = where(mask, value, otherwise)
    return otherwise


class _PiecewiseFunction(Listed, Branching):
    def choose(self, branches: Iterable[Branch], x: Number | None) -> Number:
        return chosen(branches, x)

    def __call__(self, *pairs: tuple[object, object]) -> Any:
        if not pairs or not all(isinstance(p, tuple | list) and len(p) == 2 for p in pairs):
            raise TypeError("Piecewise takes pairs (value, condition).")
        later: Callable[[object], Any] = lambda p: p if type(p) is FunctionType else lambda: p
        return chosen((later(value), later(condition)) for value, condition in pairs)


Piecewise = _PiecewiseFunction(
    "Piecewise",
    """The value of the first pair (value, condition) whose condition holds.

    Give a value as `lambda: value` if it may be computed only where it is taken.
    """,
    range(1, 10**6),
)
