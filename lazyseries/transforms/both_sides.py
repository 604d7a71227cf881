"""A Taylor coefficient of a function that may behave differently on the two sides of the point.

The function runs on a series in a small positive t. If it never asks for the sign of anything that
vanishes, that run holds on both sides. Otherwise it runs again on -t, and the two must agree.
"""

import cmath
from collections.abc import Callable
from typing import NamedTuple

from lazyseries.core.functions.sides import Side, means_outside_domain
from lazyseries.core.number.levels import Level, fresh_level
from lazyseries.core.number.queries import is_real, is_zero, standard_part, takes_arrays
from lazyseries.core.number.results import Result, UsersFunction, extract
from lazyseries.core.number.scalars import Number
from lazyseries.errors import (
    DomainError,
    KinkError,
    LazySeriesError,
    OutOfTimeError,
    SingularityError,
)
from lazyseries.series.series import Series
from lazyseries.series.taylor import private_variable


class VariableSpec(NamedTuple):
    """How to make the series variable t, which is the distance from a point."""

    level: Level
    is_complex: bool  # whether the point is
    where: object  # the point, for messages
    takes_arrays: bool = False
    is_zero: Callable[[Number], bool] = is_zero  # the test for a pole's coefficient or a jump


class _OneSide:
    """The nth coefficient of g(t), from a run on t of one sign; or the error of that run."""

    def __init__(
        self, g: Callable[[Series], object], variable: VariableSpec, n: int, sign: int
    ) -> None:
        self.side, self.sign = Side(is_complex=variable.is_complex), sign
        self.parts: list[Series] = []
        self.error: LazySeriesError | None = None
        t = private_variable(variable.level, self.side, variable.takes_arrays)
        try:
            result = g(t if sign > 0 else -t)
            self.side.is_users_turn = False
            self.value = extract(result, t, lambda series: self._pick(series, n, variable))
        except OutOfTimeError:
            raise
        except LazySeriesError as error:
            self.error = error

    def _pick(self, series: Series, n: int, variable: VariableSpec) -> Number:
        _check_taylor(series, n, variable)
        self.parts.append(series)
        return self.coefficient(series, n)

    def coefficient(self, series: Series, k: int) -> Number:
        c: Number = series[k]
        return -c if self.sign < 0 and k % 2 else c

    @property
    def is_outside_domain(self) -> bool:
        by_error = isinstance(self.error, DomainError) and means_outside_domain(self.error)
        return by_error or self.side.is_outside_domain


def taylor_coefficient(f: UsersFunction, x: Number, n: int) -> Result:
    """Return the coefficient of t**n in f(x + t), which must be a Taylor series that far."""
    variable = VariableSpec(fresh_level(x), not is_real(standard_part(x)), x, takes_arrays(x))
    return coefficient_from_both_sides(lambda t: f(t.lift(x) + t), variable, n)


def coefficient_from_both_sides(g: Callable[[Series], object], t: VariableSpec, n: int) -> Result:
    """Return the coefficient of t**n in g(t). A side on which g is not real is left out.

    Raises:
        KinkError: If the two sides differ in that order or a lower one.
        SingularityError: If g has a pole or a branch point of that order or a lower one.
    """
    right = _OneSide(g, t, n, 1)
    sides = [right]
    if right.side.matters and (right.is_outside_domain or not right.error):
        sides.append(_OneSide(g, t, n, -1))
        sides = [side for side in sides if not side.is_outside_domain] or sides
    for side in sides:
        if side.error:
            raise side.error
    if len(sides) == 2:
        _check_agreement(sides[0], sides[1], n, t)
    return sides[0].value


def limit_from_the_right(g: Callable[[Series], object], t: VariableSpec) -> Result:
    """Return the limit of g(t) as t falls to 0."""
    right = _OneSide(g, t, 0, 1)
    if right.error:
        raise right.error
    return right.value


def _check_agreement(right: _OneSide, left: _OneSide, n: int, t: VariableSpec) -> None:
    for a, b in zip(right.parts, left.parts):
        for k in range(n + 1):
            if not agree(right.coefficient(a, k), left.coefficient(b, k), t.is_zero):
                what = "a kink" if k else "a jump"
                raise KinkError(
                    f"the function has {what} at {t.where}: its two sides differ in order {k}."
                )


def agree(a: Number, b: Number, is_zero: Callable[[Number], bool] = is_zero) -> bool:
    """Return whether two numbers are equal, or nearly so if they are floats."""
    if isinstance(a - b, float | complex):
        return cmath.isclose(a, b, rel_tol=1e-12)  # type: ignore[arg-type]
    return is_zero(a - b)


def _check_taylor(series: Series, n: int, t: VariableSpec) -> None:
    """Raise SingularityError if a term through order n has a negative or fractional exponent."""
    view = series._view
    if view.start >= 0 and type(view.start) is int and type(view.step) is int:
        return
    for exponent, c in series._terms_through(n):
        if (exponent < 0 or type(exponent) is not int) and not t.is_zero(c):
            what = "a pole" if exponent < 0 else "a branch point"
            raise SingularityError(
                f"the function has {what} of order {abs(exponent)} at {t.where}."
            )
