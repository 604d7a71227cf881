"""The kernels of `derivative`: the first by a dual number, and the rest by a series.

A dual is fast but sees only first order. Where that is not enough to decide, as for sin(x)/x at 0,
the first derivative falls back on the series too.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import cast

from lazyseries.core.functions.rules import built_in
from lazyseries.core.number.levels import fresh_level
from lazyseries.core.number.ordered import Approximate
from lazyseries.core.number.results import Result, UsersFunction, extract, on_parts
from lazyseries.core.number.scalars import Number
from lazyseries.errors import (
    DomainError,
    NotRealError,
    OnCutError,
    PoleError,
    UndecidedError,
    UnsupportedError,
    suppress_except_timeout,
)
from lazyseries.transforms.both_sides import taylor_coefficient
from lazyseries.transforms.duals.dual import seed, unit_slope
from lazyseries.transforms.kernel import Kernel
from lazyseries.transforms.removable import (
    is_dual_or_matrix,
    limit_at_zero,
    more_specific_error,
    run_through_singularity,
)

# The nth derivative by nested duals has 2**n entries. In floats, that costs less than a series up
# to this order.
_MOST_NESTED = 3


@dataclass(frozen=True)
class NthDerivative(Kernel):
    """The kernel of the nth derivative, which is n! times a Taylor coefficient."""

    n: int
    broadcasts = True

    def run(self, f: UsersFunction, points: list[Number]) -> Result:
        (x,) = points
        if 1 < self.n <= _MOST_NESTED and isinstance(x, Approximate):
            with suppress(PoleError, DomainError):  # a series looks further into those
                return _by_duals(f, x, self.n)
        coefficient = taylor_coefficient(f, x, self.n)
        return on_parts(lambda c: c * built_in("factorial")(self.n), coefficient)

    def handles_singularities(self, points: list[Number]) -> bool:
        """Return whether the series in `run` could pass a singularity.

        That needs coefficients with inverses, which a dual or a matrix may not have.
        """
        return not is_dual_or_matrix(points[0])

    def check_continuous(self, f: UsersFunction, points: list[Number]) -> None:
        """Raise an error unless each derivative of lower order has a limit at the point too."""

        def lower_coefficients(t: Number) -> Result:
            return [taylor_coefficient(f, points[0] + t, k) for k in range(self.n)]

        limit_at_zero(lower_coefficients, points)


class FirstDerivative(NthDerivative):
    """The kernel of the first derivative, which is the slope of f at a dual number."""

    def run(self, f: UsersFunction, points: list[Number]) -> Result:
        (x,) = points
        try:
            return _by_duals(f, x, 1)
        except UnsupportedError:  # a DomainError that a series cannot cure
            raise
        except (PoleError, DomainError) as error:
            by_dual = error
        # First order cannot tell a removable singularity or a tie from a real fault. A series can.
        with suppress_except_timeout(PoleError, DomainError, UndecidedError) as attempt:
            return taylor_coefficient(f, x, 1)
        by_series = attempt.error
        assert by_series is not None
        # The dual met a cut in complex numbers, but the series has dropped the 0j of x + 0j.
        was_complex = type(by_dual) is OnCutError and type(by_series) is NotRealError
        if was_complex and type(x) is float:
            return taylor_coefficient(f, complex(x), 1)
        raise more_specific_error(by_dual, by_series, lambda t: self.run(f, [x + t])) from None


def _by_duals(f: UsersFunction, x: Number, n: int) -> Result:
    """Return the nth derivative, from n duals that are nested in one another."""
    argument = seed(x, fresh_level(x), unit_slope(x))
    lower = f(argument) if n == 1 else _by_duals(f, argument, n - 1)
    return extract(lower, argument, lambda result: result._slope)


def plain_derivative(f: UsersFunction, x: Number, n: int = 1) -> Number:
    """Return the nth derivative in the arithmetic of x itself, which is no float or array."""
    kernel = FirstDerivative(1) if n == 1 else NthDerivative(n)
    return cast(Number, run_through_singularity(kernel, f, [x]))
