"""Derivatives: the first by a dual number, and the rest by a series."""

from __future__ import annotations

import math
import operator
from types import FunctionType
from typing import Any

from lazyseries.api.currying import Derivative, curried
from lazyseries.api.front_door import at_single_points, transform
from lazyseries.core.number.levels import fresh_level
from lazyseries.core.number.num import is_being_redone_precisely
from lazyseries.core.number.results import Result, UsersFunction, extract
from lazyseries.core.number.scalars import Number
from lazyseries.errors import (
    DomainError,
    OutOfTimeError,
    TooLargeError,
)
from lazyseries.numerics.accuracy.adaptive_precision import ALLOWED_UNITS, NEGLIGIBLE
from lazyseries.numerics.accuracy.error_bounded_dual import (
    ErrorBoundedDual,
    Inaccurate,
    error_bounded_seed,
)
from lazyseries.parsing.inputs import FunctionLike, PointLike, SuppliesDerivatives, as_finite_point
from lazyseries.transforms.duals.derivative import FirstDerivative, NthDerivative
from lazyseries.transforms.duals.dual import Dual

_MAX_FLOAT_ORDER = 170


@curried(Derivative)
def derivative(f: FunctionLike, x: PointLike, n: int = 1) -> Result:
    """The nth derivative of f at x, which may be any kind of number or an array.

    >>> derivative(lambda x: x**3, 2), derivative("1/(1 - x)", n=4)(0)
    (12, 24)
    """
    is_finite_float = type(x) is float and x - x == 0
    if is_finite_float and n == 1 and type(f) is FunctionType and not is_being_redone_precisely():
        # The front door would do the same, but only after sorting that costs as much as f does.
        point: Any = x
        slope = _slope_in_floats(f, point)
        return at_single_points(_FIRST, f, [point]) if slope is None else slope
    n = 1 if n == 1 else operator.index(n)
    if n < 0:
        raise DomainError(f"the order of a derivative cannot be {n}.")
    if isinstance(f, SuppliesDerivatives):
        return f._derivative_at(x if type(x) is float else as_finite_point(x), n, derivative)
    if n > _MAX_FLOAT_ORDER and isinstance(x, float):
        raise TooLargeError(
            f"in floats the order of a derivative is at most {_MAX_FLOAT_ORDER}. "
            "Use an exact point."
        )
    return transform(_FIRST if n == 1 else NthDerivative(n), f, [x])


class _FastFirstDerivative(FirstDerivative):
    """The slope of a dual number, with a faster way at one float."""

    def run_in_floats(self, f: UsersFunction, points: list[Number]) -> Result | None:
        (x,) = points
        return _slope_in_floats(f, x) if type(x) is float else None


_FIRST = _FastFirstDerivative(1)


def _slope_in_floats(f: UsersFunction, x: float) -> Result | None:
    """Return f'(x) from a dual that bounds its own rounding, or None if the bound is too large."""
    level = fresh_level()
    argument = error_bounded_seed(x, 1.0, level)
    try:
        result: Any = f(argument)
        if type(result) is ErrorBoundedDual and result._level is level:
            return _accurate_slope(result)
        return extract(result, argument, _accurate_slope)
    except OutOfTimeError:
        raise
    except (ArithmeticError, DomainError):
        return None


def _accurate_slope(dual: Dual) -> Number:
    """Return the slope as a float, or raise Inaccurate if its error bound does not vouch for it."""
    if type(dual) is ErrorBoundedDual:
        slope = dual._slope * 1.0
        if dual.slope_error <= ALLOWED_UNITS * abs(slope) + NEGLIGIBLE < math.inf:
            return slope  # type: ignore[no-any-return]
    raise Inaccurate
