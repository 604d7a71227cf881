"""A Taylor coefficient of a function that may behave differently on the two sides of the point."""

import cmath
from collections.abc import Callable

from ..errors import (
    DomainError,
    KinkError,
    LazySeriesError,
    OutOfTimeError,
    PoleError,
    SingularityError,
    UndecidedError,
)
from ..functions.sides import Side, means_outside_domain
from ..ground.arrays import is_array
from ..ground.levels import fresh_level
from ..ground.queries import is_real, is_zero, standard_part
from ..ground.scalars import Number
from ..series import Series
from ..series.transforming import private_variable
from .inputs import UsersFunction
from .outputs import Result, as_inexact_as, extract


class _OneSide:
    """f(x + way·t), for a small positive t: its nth coefficient in x, or the error on the way."""

    def __init__(self, f: UsersFunction, x: Number, n: int, way: int) -> None:
        self.side, self.way = Side(is_complex=not is_real(standard_part(x))), way
        self.parts: list[Series] = []
        self.error: LazySeriesError | None = None
        t = private_variable(fresh_level(x), self.side, is_array(standard_part(x)))
        try:
            result = f(t.lift(x) + way * t)
            self.side.is_users_turn = False
            self.value = extract(result, t, lambda series: self._pick(series, n, x))
        except OutOfTimeError:
            raise
        except LazySeriesError as error:
            self.error = error

    def _pick(self, series: Series, n: int, x: Number) -> Number:
        _check_taylor(series, n, x)
        self.parts.append(series)
        return self.coefficient(series, n)

    def coefficient(self, series: Series, k: int) -> Number:
        c: Number = series[k]
        return -c if self.way < 0 and k % 2 else c

    @property
    def is_outside_domain(self) -> bool:
        by_error = isinstance(self.error, DomainError) and means_outside_domain(self.error)
        return by_error or self.side.is_outside_domain


def taylor_coefficient(f: UsersFunction, x: Number, n: int) -> Result:
    """The coefficient of t**n in f(x + t), which must be a Taylor series that far.

    Unless the run from the right holds on both sides, the left must agree with it. A side that is
    outside f's real domain gives way to one that is inside.
    """
    sides = [right := _OneSide(f, x, n, 1)]
    if right.side.matters and (right.is_outside_domain or not right.error):
        sides.append(_OneSide(f, x, n, -1))
        sides = [side for side in sides if not side.is_outside_domain] or sides
    for side in sides:
        if side.error:
            raise side.error
    if len(sides) == 2:
        _check_agreement(sides[0], sides[1], n, x)
    return sides[0].value


def _check_agreement(right: _OneSide, left: _OneSide, n: int, x: Number) -> None:
    for a, b in zip(right.parts, left.parts):
        for k in range(n + 1):
            if not agree(right.coefficient(a, k), left.coefficient(b, k)):
                what = "a kink" if k else "a jump"
                raise KinkError(
                    f"the function has {what} at {x}: its two sides differ in order {k}."
                )


def agree(a: Number, b: Number) -> bool:
    if isinstance(a - b, float | complex):
        return cmath.isclose(a, b, rel_tol=1e-12)  # type: ignore[arg-type]
    return is_zero(a - b)


def _check_taylor(series: Series, n: int, x: Number) -> None:
    view = series._view
    if view.start < 0 or not type(view.start) is type(view.step) is int:
        for exponent, c in series._terms_through(n):
            if (exponent < 0 or type(exponent) is not int) and not is_zero(c):
                what = "a pole" if exponent < 0 else "a branch point"
                raise SingularityError(f"the function has {what} of order {abs(exponent)} at {x}.")


def continued(
    g: Callable[[Number], Result], x: Number, check: Callable[[], object] = lambda: None
) -> Result:
    """g(x), or the value that g tends to there if its own arithmetic is singular.

    The slope of a function that jumps may well tend to a value, so `check` may first refuse.
    """
    try:
        return g(x)
    except (PoleError, DomainError) as error:
        try:
            check()
            return as_inexact_as(taylor_coefficient(g, x, 0), x)
        except (OutOfTimeError, KinkError):
            raise
        except (PoleError, DomainError, UndecidedError):
            raise error from None
