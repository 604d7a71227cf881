"""Derivatives: the first by a dual number, and the rest by a series."""

from __future__ import annotations

import math
import operator
from contextlib import suppress
from dataclasses import dataclass
from types import FunctionType
from typing import Any

from lazyseries.api.currying import Derivative, curried
from lazyseries.api.front_door import at_single_points, transform
from lazyseries.core.number.levels import fresh_level
from lazyseries.core.number.num import FLOATS_AS
from lazyseries.core.number.ordered import Approximate
from lazyseries.core.number.results import Result, extract, on_parts
from lazyseries.core.number.scalars import Number
from lazyseries.errors import (
    DomainError,
    NotRealError,
    OnCutError,
    OutOfTimeError,
    PoleError,
    TooLargeError,
    UndecidedError,
    UnsupportedError,
)
from lazyseries.numerics.accuracy.adaptive_precision import ALLOWED_UNITS, NEGLIGIBLE
from lazyseries.numerics.accuracy.error_bounded_dual import Inaccurate, Rounded, rounded_seed
from lazyseries.parsing.inputs import (
    FunctionLike,
    PointLike,
    SuppliesDerivatives,
    UsersFunction,
    as_finite_point,
)
from lazyseries.symbolic.functions.gamma_zeta import factorial
from lazyseries.transforms.both_sides import taylor_coefficient
from lazyseries.transforms.duals.dual import Dual, seed, unit_slope
from lazyseries.transforms.kernel import Kernel
from lazyseries.transforms.removable import has_zero_divisors, limit_at_zero, truer_error

_MAX_FLOAT_ORDER = 170
_MOST_NESTED = 3  # the order up to which, in floats, 2**n entries cost less than a series


@curried(Derivative)
def derivative(f: FunctionLike, x: PointLike, n: int = 1) -> Result:
    """The nth derivative of f at x, which may be any kind of number or an array.

    >>> derivative(lambda x: x**3, 2), derivative("1/(1 - x)", n=4)(0)
    (12, 24)
    """
    is_finite_float = type(x) is float and x - x == 0
    if is_finite_float and n == 1 and type(f) is FunctionType and FLOATS_AS.get() is None:
        # The front door would do the same, but only after sorting that costs as much as f does.
        point: Any = x
        slope = _slope_in_floats(f, point)
        return at_single_points(_FIRST, f, [point]) if slope is None else slope
    n = 1 if n == 1 else operator.index(n)
    if n < 0:
        raise DomainError(f"the order of a derivative cannot be {n}.")
    if isinstance(f, SuppliesDerivatives):
        return f._derivative_at(x if type(x) is float else as_finite_point(x), n)
    if n > _MAX_FLOAT_ORDER and isinstance(x, float):
        raise TooLargeError(
            f"in floats the order of a derivative is at most {_MAX_FLOAT_ORDER}. "
            "Use an exact point."
        )
    return transform(_FIRST if n == 1 else _Derivative(n), f, [x])


@dataclass(frozen=True)
class _Derivative(Kernel):
    """n! times a Taylor coefficient."""

    n: int
    broadcasts = True

    def run(self, f: UsersFunction, points: list[Number]) -> Result:
        (x,) = points
        if 1 < self.n <= _MOST_NESTED and isinstance(x, Approximate):
            with suppress(PoleError, DomainError):  # a series looks further into those
                return _by_duals(f, x, self.n)
        coefficient = taylor_coefficient(f, x, self.n)
        return on_parts(lambda c: c * factorial(self.n), coefficient)

    def has_the_last_word(self, points: list[Number]) -> bool:
        """A series about the point passes a singularity, if its coefficients have inverses."""
        return not has_zero_divisors(points[0])

    def check_no_jump(self, f: UsersFunction, points: list[Number]) -> None:
        """Each derivative of lower order must have a limit too."""

        def lower_coefficients(t: Number) -> Result:
            return [taylor_coefficient(f, points[0] + t, k) for k in range(self.n)]

        limit_at_zero(lower_coefficients, points)


class _FirstDerivative(_Derivative):
    """The slope of a dual number."""

    def run(self, f: UsersFunction, points: list[Number]) -> Result:
        (x,) = points
        try:
            return _by_duals(f, x, 1)
        except UnsupportedError:
            raise
        except (PoleError, DomainError) as error:
            by_dual = error
        # First order cannot tell a removable singularity or a tie from a real fault. A series can.
        try:
            return taylor_coefficient(f, x, 1)
        except OutOfTimeError:
            raise
        except (PoleError, DomainError, UndecidedError) as error:
            if type(by_dual) is OnCutError and type(error) is NotRealError and type(x) is float:
                return taylor_coefficient(f, complex(x), 1)  # a series drops the 0j of x + 0j
            raise truer_error(by_dual, error, lambda t: self.run(f, [x + t])) from None

    def run_in_floats(self, f: UsersFunction, points: list[Number]) -> Result | None:
        (x,) = points
        return _slope_in_floats(f, x) if type(x) is float else None


_FIRST = _FirstDerivative(1)


def _by_duals(f: UsersFunction, x: Number, n: int) -> Result:
    """Return the nth derivative, from n duals that are nested in one another."""
    argument = seed(x, fresh_level(x), unit_slope(x))
    lower = f(argument) if n == 1 else _by_duals(f, argument, n - 1)
    return extract(lower, argument, lambda result: result._slope)


def _slope_in_floats(f: UsersFunction, x: float) -> Result | None:
    """Return f'(x) from a dual that bounds its own rounding, or None if the bound is too large."""
    level = fresh_level()
    argument = rounded_seed(x, 1.0, level)
    try:
        result: Any = f(argument)
        if type(result) is Rounded and result._level is level:
            return _accurate_slope(result)
        return extract(result, argument, _accurate_slope)
    except OutOfTimeError:
        raise
    except (ArithmeticError, DomainError):
        return None


def _accurate_slope(dual: Dual) -> Number:
    """Return the slope as a float, or raise Inaccurate if its error bound does not vouch for it."""
    if type(dual) is Rounded:
        slope = dual._slope * 1.0
        if dual.slope_error <= ALLOWED_UNITS * abs(slope) + NEGLIGIBLE < math.inf:
            return slope  # type: ignore[no-any-return]
    raise Inaccurate
