"""How a formula must read its arguments to agree with the universal function that it stands for."""

import cmath
import math
from collections.abc import Callable
from functools import partial
from typing import Any, cast

import numpy as np

from lazyseries.api.derivatives import derivative
from lazyseries.core.number.num import Num, as_read
from lazyseries.core.number.queries import is_real, sign
from lazyseries.core.number.scalars import PLAIN, Number, is_rational
from lazyseries.errors import (
    IllFoundedError,
    NotRealError,
    OutOfTimeError,
    PrecisionError,
    UndecidedError,
)
from lazyseries.symbolic.constants.constant import Constant
from lazyseries.transforms.automata.spectral import Spectral
from lazyseries.transforms.duals.dual import Dual

UfuncRule = Callable[..., Any]


def is_plain_zero(x: Number) -> bool:
    return type(x) in PLAIN and not x


def is_nan(x: Number) -> bool:
    return type(x) is float and math.isnan(x)


def _is_negative(x: Number) -> bool:
    """Return whether x is known to be negative, or for an array of points whether any one is."""
    try:
        if isinstance(x, Num) and x._takes_arrays():
            return is_real(x) and bool(np.any(cast(Any, x) < 0))
        return sign(x) == -1
    except OutOfTimeError:
        raise
    except (UndecidedError, PrecisionError, IllFoundedError):
        return False


def check_not_negative(name: str, *arguments: Number) -> None:
    """Refuse the negative arguments at which SciPy has no value, though our formula has one."""

    def checked(x: Number) -> Number:
        if isinstance(x, Spectral):  # each of its eigenvalues is an argument
            x._evaluate(checked, name)
        elif _is_negative(x):
            raise NotRealError(f"{name} has no real value at a negative argument.")
        return x

    for argument in arguments:
        checked(argument)


def in_one_kind(rule: UfuncRule) -> UfuncRule:
    """Let one of our numbers read a float beside it, before the rule works on that in floats."""

    def read(value: Number, beside: Number) -> Number:
        is_ours = isinstance(beside, Num) and type(beside) is not Constant
        if is_ours and type(value) is float and value and math.isfinite(value):
            return cast(Num, beside).lift(0) + as_read(value)
        return value

    return lambda a, b: rule(read(a, b), read(b, a))


def promoted(rule: UfuncRule) -> UfuncRule:
    """Make a negative float complex where another argument is, as NumPy's casting does."""

    def apply(*arguments: Number) -> object:
        negative = [type(a) is float and a < 0 for a in arguments]
        if not any(negative) or all(map(is_real, arguments)):
            return rule(*arguments)
        return rule(*(a + 0j if is_cast else a for a, is_cast in zip(arguments, negative)))

    return apply


def accurate_on_duals(rule: UfuncRule) -> UfuncRule:
    """Give a user's own duals the value and the slope that `derivative` finds.

    Many ufuncs exist because their formula overflows, cancels or divides 0 by 0. A transform
    notices that and mends it, but the plain arithmetic of a `Dual` would not.
    """

    def apply(*arguments: Number) -> object:
        duals = {k: a for k, a in enumerate(arguments) if _is_users_dual(a)}
        point = [cast(Dual, a).value if k in duals else a for k, a in enumerate(arguments)]
        if not duals or not all(map(_is_finite_scalar, point)):
            return rule(*arguments)

        def along(k: int, t: Number) -> Any:
            return rule(*point[:k], t, *point[k + 1 :])

        first = min(duals)
        value: Any = derivative(partial(along, first), point[first], 0)
        slopes: list[Any] = [derivative(partial(along, k), point[k]) for k in duals]
        return Dual(value, sum(s * cast(Dual, a).slope for s, a in zip(slopes, duals.values())))

    return apply


def _is_finite_scalar(value: Number) -> bool:
    return is_rational(value) or isinstance(value, float | complex) and cmath.isfinite(value)


def _is_users_dual(value: Number) -> bool:
    return type(value) is Dual and not value._belongs_to_a_run and type(value.slope) in PLAIN
