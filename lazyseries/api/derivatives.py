"""`derivative`: the first by a dual number, and the higher ones by a series.

f is called on a number that stands for the point and a small step from it, and the derivative is
read off the result. The kernels are in `lazyseries.transforms.duals.derivative`.

The first derivative at one float is the commonest call, and has a fast path. f is called once, on
a dual of floats that bounds its own rounding. Only if that bound is too large, or the point is
singular, is f called again, through the front door, on balls or exact numbers.
"""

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
from lazyseries.errors import DomainError, OutOfTimeError, TooLargeError
from lazyseries.numerics.accuracy.error_bounded_dual import (
    ErrorBoundedDual,
    Inaccurate,
    error_bounded_seed,
)
from lazyseries.numerics.accuracy.error_units import ALLOWED_UNITS, NEGLIGIBLE
from lazyseries.parsing.inputs import FunctionLike, PointLike, SuppliesDerivatives, as_finite_point
from lazyseries.transforms.duals.derivative import FirstDerivative, NthDerivative
from lazyseries.transforms.duals.dual import Dual

_MAX_FLOAT_ORDER = 170  # 171! is too large for a float


@curried(Derivative)
def derivative(f: FunctionLike, x: PointLike, n: int = 1) -> Result:
    """Return the nth derivative of f at x.

    The result is exact at an exact point, and at a float is as accurate as the problem allows. A
    removable singularity is passed through. f may use comparisons, `abs`, `min` and `max`, and may
    be called more than once. Without `x` the result is the derivative as a function.

    Further arguments are passed on to f, after the point. A third positional argument is n, unless
    n is given by name or f cannot be called without a second argument.

    Args:
        f: A function of one argument, a formula as text, or a SymPy expression. It must use this
            library's functions or NumPy's, not those of `math`. It may return a sequence, an array
            or a `Matrix`.
        x: The point: any kind of number, or an array of points.
        n: The order. Order 0 gives the value that f tends to at x.

    Raises:
        PoleError: If the derivative is infinite at x.
        DomainError: If f has a kink or a jump at x, or no power series there, or n is negative.
        TooLargeError: If x is a float, and n is more than 170 or the result overflows.

    Examples:
        >>> derivative(lambda x: x**3, 2)
        12
        >>> derivative("1/(1 - x)", n=4)(0)
        24
        >>> derivative(lambda x: sin(x) / x, 0, 2)
        Fraction(-1, 3)
        >>> derivative(lambda x: (exp(x) - 1) / x, 1e-20)
        0.5
        >>> derivative(lambda x, a: a * x * x)(3, 10)
        60
    """
    # The fast path. The front door would do the same, but its checks cost as much as a small f.
    is_finite_float = type(x) is float and x - x == 0  # an infinity or a NaN gives NaN
    if is_finite_float and n == 1 and type(f) is FunctionType and not is_being_redone_precisely():
        point: Any = x
        slope = _slope_in_floats(f, point)
        return at_single_points(_FIRST, f, [point]) if slope is None else slope
    n = 1 if n == 1 else operator.index(n)
    if n < 0:
        raise DomainError(f"the order of a derivative cannot be {n}.")
    if isinstance(f, SuppliesDerivatives):
        point = x if type(x) is float else as_finite_point(x)
        return f._derivative_at(point, n, derivative)
    if n > _MAX_FLOAT_ORDER and isinstance(x, float):
        raise TooLargeError(
            f"in floats the order of a derivative is at most {_MAX_FLOAT_ORDER}. "
            "Use an exact point."
        )
    return transform(_FIRST if n == 1 else NthDerivative(n), f, [x])


class _FastFirstDerivative(FirstDerivative):
    """The kernel of the first derivative, with the fast path at one float."""

    def run_in_floats(self, f: UsersFunction, points: list[Number]) -> Result | None:
        (x,) = points
        return _slope_in_floats(f, x) if type(x) is float else None


_FIRST = _FastFirstDerivative(1)


def _slope_in_floats(f: UsersFunction, x: float) -> Result | None:
    """Return f'(x) from a dual that bounds its own rounding, or None if the bound is too large."""
    level = fresh_level()
    argument = error_bounded_seed(x, 1.0, level)
    # This is hot, so it uses a bare `try` and takes a single number without calling `extract`.
    try:
        result: Any = f(argument)
        if type(result) is ErrorBoundedDual and result._level is level:
            return _accurate_slope(result)
        return extract(result, argument, _accurate_slope)
    except OutOfTimeError:
        raise
    except (ArithmeticError, DomainError):  # `Inaccurate` is one
        return None


def _accurate_slope(dual: Dual) -> Number:
    """Return the slope as a float, or raise Inaccurate if its error bound does not vouch for it."""
    if type(dual) is ErrorBoundedDual:
        slope = dual._slope * 1.0
        allowed = ALLOWED_UNITS * abs(slope) + NEGLIGIBLE
        if dual.slope_error <= allowed < math.inf:
            return slope  # type: ignore[no-any-return]
    raise Inaccurate
