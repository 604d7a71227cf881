"""The kernels of `derivative`: the first by a dual number, and the rest by a series."""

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
    OutOfTimeError,
    PoleError,
    UndecidedError,
    UnsupportedError,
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

_MOST_NESTED = 3  # the order up to which, in floats, 2**n entries cost less than a series


@dataclass(frozen=True)
class NthDerivative(Kernel):
    """n! times a Taylor coefficient."""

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
        """A series about the point passes a singularity, if its coefficients have inverses."""
        return not is_dual_or_matrix(points[0])

    def check_continuous(self, f: UsersFunction, points: list[Number]) -> None:
        """Each derivative of lower order must have a limit too."""

        def lower_coefficients(t: Number) -> Result:
            return [taylor_coefficient(f, points[0] + t, k) for k in range(self.n)]

        limit_at_zero(lower_coefficients, points)


class FirstDerivative(NthDerivative):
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
            raise more_specific_error(by_dual, error, lambda t: self.run(f, [x + t])) from None


def _by_duals(f: UsersFunction, x: Number, n: int) -> Result:
    """Return the nth derivative, from n duals that are nested in one another."""
    argument = seed(x, fresh_level(x), unit_slope(x))
    lower = f(argument) if n == 1 else _by_duals(f, argument, n - 1)
    return extract(lower, argument, lambda result: result._slope)


def plain_derivative(f: UsersFunction, x: Number, n: int = 1) -> Number:
    """Return the nth derivative in the arithmetic of x itself, which is no float or array."""
    kernel = FirstDerivative(1) if n == 1 else NthDerivative(n)
    return cast(Number, run_through_singularity(kernel, f, [x]))
