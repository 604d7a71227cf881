"""A stand-in for NumPy's NaN, for use inside a transform.

`np.where(x > 0, np.sqrt(x), 0)` computes the root even at a negative x, and then discards it. On
floats that root is NaN, but on our numbers it is an error. So the error is put off, in a value that
raises it only if it turns out to be used.
"""

import math
from collections.abc import Callable
from typing import NoReturn, Self

from lazyseries.core.functions.local import Local
from lazyseries.core.number.levels import NOT_A_NUMBER
from lazyseries.core.number.num import Num
from lazyseries.core.number.ordered import Ordered
from lazyseries.core.number.scalars import Number
from lazyseries.errors import NotRealError
from lazyseries.numerics.stable.symbols import Symbol
from lazyseries.symbolic.functions.function import Function
from lazyseries.transforms.duals.dual import Dual


class Undefined(Ordered):
    """A number that absorbs all arithmetic, and raises its error once it is looked at."""

    __slots__ = ("error",)
    _level = NOT_A_NUMBER

    def __init__(self, error: NotRealError) -> None:
        self.error = error

    def _itself(self, *_: object) -> Self:
        return self

    def _refuse(self, *_: object) -> NoReturn:
        raise self.error

    add = neg = mul = reciprocal = lift = _power = _itself  # type: ignore[assignment]
    _exponential = __abs__ = _itself  # type: ignore[assignment]
    _map = _sign = _is_zero = _parts = __repr__ = _refuse  # type: ignore[assignment]

    def apply(self, function: Function) -> Num:
        return self


def _belongs_to_a_run(x: Number) -> bool:
    """Return whether a transform such as `derivative` or `limit` made x, and not the user."""
    if isinstance(x, Dual):
        return x._belongs_to_a_run
    return isinstance(x, Local) and x._side() is not None


def or_undefined(rule: Callable[..., object]) -> Callable[..., object]:
    """Return the rule, made to give an `Undefined` where it has no real value.

    That happens only inside a transform, which is sure to look at its result. On a user's own
    numbers the error is raised at once.
    """

    def apply(*inputs: Number) -> object:
        try:
            return rule(*inputs)
        except NotRealError as error:
            if any(isinstance(x, Symbol) for x in inputs):
                return math.nan  # `stable` records it, as the value on this branch
            if any(map(_belongs_to_a_run, inputs)):
                return Undefined(error)
            raise

    return apply
