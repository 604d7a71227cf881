"""`Piecewise`: a function with a formula for each of several conditions.

At one point, the first condition that holds chooses the value, and no other value is computed. At
an array of points a condition is a mask. Then every value that is met is computed at all the
points, and the masks choose among the results.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from types import FunctionType
from typing import Any, cast

from lazyseries.core.number.arrays import Array, ieee_semantics, is_array
from lazyseries.core.number.num import Num
from lazyseries.core.number.scalars import Number
from lazyseries.core.trees.evaluation import Branch, Branching
from lazyseries.errors import DomainError
from lazyseries.symbolic.functions.families import TableCallable


def choose_branch(branches: Iterable[Branch], x: Number | None = None) -> Number:
    """Return the value of the first branch whose condition holds.

    A branch is a pair of callables (value, condition), each called only if it is needed. `x` is the
    formula's variable, if that is known. It may hold an array of points.
    """
    masked: list[tuple[Array, Number]] = []
    for value, condition in branches:
        holds = condition()
        if is_array(holds):
            with ieee_semantics():  # a value is discarded wherever it is not wanted
                masked.append((holds, value()))
        elif holds and not masked:
            return value()
        elif holds:
            with ieee_semantics():
                return _merged(masked, value(), x)
    if masked:
        coverage = cast(Array, sum(mask for mask, _ in masked))  # of each point, by how many masks
        if coverage.all():
            _, last_value = masked.pop()
            return _merged(masked, last_value, x)
    raise DomainError("no condition of Piecewise holds. End it with (value, True).")


def _merged(masked: list[tuple[Array, Number]], otherwise: Number, x: Number | None) -> Number:
    """Return, at each point, the value of the first mask that holds there, or else `otherwise`."""
    import numpy as np

    # A kind of number that holds arrays, as a dual may, makes the choice within its own parts.
    numbers = (x, otherwise, *(value for _, value in masked))
    holder = next((n for n in numbers if isinstance(n, Num) and n._takes_arrays()), None)
    where = cast("Callable[..., Number]", np.where if holder is None else holder._where)
    result = otherwise
    for mask, value in reversed(masked):
        result = where(mask, value, result)
    return result


def _deferred(given: object) -> Callable[[], Any]:
    """Return a lambda as it is, and anything else as a callable that returns it."""
    if type(given) is FunctionType:
        return given
    return lambda: given


class _PiecewiseFunction(TableCallable, Branching):
    """The class of `Piecewise`. A formula calls `choose`, so that it evaluates only one branch."""

    def choose(self, branches: Iterable[Branch], x: Number | None) -> Number:
        return choose_branch(branches, x)

    def __call__(self, *pairs: tuple[object, object]) -> Any:
        if not pairs or not all(isinstance(p, tuple | list) and len(p) == 2 for p in pairs):
            raise TypeError("Piecewise takes pairs (value, condition).")
        return choose_branch((_deferred(value), _deferred(condition)) for value, condition in pairs)


Piecewise = _PiecewiseFunction(
    "Piecewise",
    """Return the value of the first pair (value, condition) whose condition holds.

    Args:
        *pairs: One or more pairs. Give a value as `lambda: value` if it may be computed only where
            it is taken. A last condition of `True` stands for "otherwise".

    Raises:
        DomainError: If no condition holds.

    Examples:
        >>> f = lambda x: Piecewise((lambda: sin(x) / x, x > 0), (0, True))
        >>> f(0), limit(f, 0, "+")
        (0, 1)
    """,
    arities=range(1, 10**6),  # one or more
)
