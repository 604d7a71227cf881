"""How a formula must read its arguments to agree with the universal function that it stands for.

A ufunc casts its arguments to one type, has no value outside its real domain, and is accurate where
its textbook formula is not. The wrappers and checks here give a rule the same behaviour.
"""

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
    PrecisionError,
    UndecidedError,
    suppress_except_timeout,
)
from lazyseries.symbolic.constants.constant import Constant
from lazyseries.transforms.automata.spectral import Spectral
from lazyseries.transforms.duals.dual import Dual

UfuncRule = Callable[..., Any]


def is_builtin_zero(x: Number) -> bool:
    """Return whether x is a zero among Python's own numbers, exact or not."""
    return type(x) in PLAIN and not x


def is_nan(x: Number) -> bool:
    return type(x) is float and math.isnan(x)


def _is_negative(x: Number) -> bool:
    """Return whether x is known to be negative, or for an array of points whether any one is."""
    with suppress_except_timeout(UndecidedError, PrecisionError, IllFoundedError):
        if isinstance(x, Num) and x._takes_arrays():
            return is_real(x) and bool(np.any(cast(Any, x) < 0))
        return sign(x) == -1
    return False


def check_not_negative(name: str, *arguments: Number) -> None:
    """Raise NotRealError at a negative argument, where our formula has a value but SciPy none."""

    def checked(x: Number) -> Number:
        if isinstance(x, Spectral):  # each of its eigenvalues is an argument
            x._evaluate(checked, name)
        elif _is_negative(x):
            raise NotRealError(f"{name} has no real value at a negative argument.")
        return x

    for argument in arguments:
        checked(argument)


def in_one_kind(rule: UfuncRule) -> UfuncRule:
    """Return a rule of two arguments, made to convert a float to the kind of the other argument.

    Otherwise a step on the float alone would round, though the other argument is exact.
    """

    def read(value: Number, beside: Number) -> Number:
        is_ours = isinstance(beside, Num) and type(beside) is not Constant
        if is_ours and type(value) is float and value and math.isfinite(value):
            return cast(Num, beside).lift(0) + as_read(value)
        return value

    return lambda a, b: rule(read(a, b), read(b, a))


def promoted(rule: UfuncRule) -> UfuncRule:
    """Return the rule, made to cast a negative float to complex beside a complex, as NumPy does."""

    def apply(*arguments: Number) -> object:
        negative = [type(a) is float and a < 0 for a in arguments]
        if not any(negative) or all(map(is_real, arguments)):
            return rule(*arguments)
        return rule(*(a + 0j if is_cast else a for a, is_cast in zip(arguments, negative)))

    return apply


def accurate_on_duals(rule: UfuncRule) -> UfuncRule:
    """Return the rule, made to give a user's own duals the value and slope from `derivative`.

    Many ufuncs exist because their formula overflows, cancels or divides 0 by 0. A transform
    notices that and mends it, but the plain arithmetic of a `Dual` would not.
    """

    def apply(*arguments: Number) -> object:
        duals = {k: a for k, a in enumerate(arguments) if _is_users_dual(a)}
        point = [cast(Dual, a).value if k in duals else a for k, a in enumerate(arguments)]
        if not duals or not all(map(_is_finite_scalar, point)):
            return rule(*arguments)

        def along(k: int, t: Number) -> Any:
            """Return the rule at the point, with t as its kth argument."""
            return rule(*point[:k], t, *point[k + 1 :])

        first = min(duals)
        value: Any = derivative(partial(along, first), point[first], 0)
        slopes: list[Any] = [derivative(partial(along, k), point[k]) for k in duals]
        return Dual(value, sum(s * cast(Dual, a).slope for s, a in zip(slopes, duals.values())))

    return apply


def _is_finite_scalar(value: Number) -> bool:
    return is_rational(value) or isinstance(value, float | complex) and cmath.isfinite(value)


def _is_users_dual(value: Number) -> bool:
    """Return whether the value is a dual with a plain slope that no transform has made."""
    return type(value) is Dual and not value._belongs_to_a_run and type(value.slope) in PLAIN
