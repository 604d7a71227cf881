"""A Taylor coefficient of a function that may behave differently on the two sides of the point.

The function runs on a series in a variable t, which counts as small and positive. Arithmetic and
analytic functions never use that sign, so their result holds for a negative t too. But `abs(t)`,
`sqrt(t)` and `t > 0` do use it. Each run has a `Side`, a record in which any such step sets the
flag `matters`. If the flag is set, the function runs again on -t, and the two results must agree.

So sin(x)/x takes one run. x·abs(x) takes two, which give t² and -t²: they agree in order 1, so
there is a slope at 0, and they differ in order 2. A side on which the function is not real is
outside its domain, and is left out: x**(3/2) has the slope 0 at 0, from the right alone.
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
    SingularityError,
    suppress_except_timeout,
)
from lazyseries.series.series import Series
from lazyseries.series.taylor import private_variable

_FLOAT_TOLERANCE = 1e-12  # relative, which leaves room for the rounding of two separate runs


class VariableSpec(NamedTuple):
    """A description of the series variable t, which is the distance from a point.

    Attributes:
        level: Where t nests among the other kinds of number in the computation.
        is_complex: Whether the point is complex. If so, no side is dropped for not being real.
        where: The point, for messages.
        takes_arrays: Whether the point is an array, so that coefficients are arrays too.
        is_zero: The zero test for the coefficient of a pole, and for the size of a jump.
    """

    level: Level
    is_complex: bool
    where: object
    takes_arrays: bool = False
    is_zero: Callable[[Number], bool] = is_zero


class _OneSide:
    """One run of g, on t or on -t, in search of its nth Taylor coefficient.

    An error is kept and not raised, because it is harmless if this side is outside the domain.

    Attributes:
        side: The record of whether the run used the sign of t, and whether it left the reals.
        sign: 1 for the right side, and -1 for the left.
        parts: The series that g returned. There are several if it returned a tuple or a matrix.
        value: The nth coefficient, in the shape of g's result. Unset if there was an error.
        error: The error that stopped the run, if any did.
    """

    def __init__(
        self, g: Callable[[Series], object], variable: VariableSpec, n: int, sign: int
    ) -> None:
        self.side = Side(is_complex=variable.is_complex)
        self.sign = sign
        self.parts: list[Series] = []
        t = private_variable(variable.level, self.side, variable.takes_arrays)
        with suppress_except_timeout(LazySeriesError) as attempt:
            result = g(t if sign > 0 else -t)
            # Complex numbers that turn up while coefficients are read were not brought in by g.
            self.side.is_users_turn = False
            self.value = extract(result, t, lambda series: self._read_part(series, n, variable))
        self.error = attempt.error

    def _read_part(self, series: Series, n: int, variable: VariableSpec) -> Number:
        """Return the nth coefficient of one part of g's result, and keep the part."""
        _check_taylor(series, n, variable)
        self.parts.append(series)
        return self.coefficient(series, n)

    def coefficient(self, series: Series, k: int) -> Number:
        """Return the kth Taylor coefficient of g. On the left the series is that of g(-t)."""
        c: Number = series[k]
        return -c if self.sign < 0 and k % 2 == 1 else c

    @property
    def is_outside_domain(self) -> bool:
        """Whether g is not real on this side, or has itself refused it with a DomainError."""
        by_error = isinstance(self.error, DomainError) and means_outside_domain(self.error)
        return by_error or self.side.is_outside_domain


def taylor_coefficient(f: UsersFunction, x: Number, n: int) -> Result:
    """Return the coefficient of t**n in f(x + t), which must be a Taylor series that far."""
    is_complex = not is_real(standard_part(x))
    variable = VariableSpec(fresh_level(x), is_complex, x, takes_arrays(x))
    return coefficient_from_both_sides(lambda t: f(t.lift(x) + t), variable, n)


def coefficient_from_both_sides(g: Callable[[Series], object], t: VariableSpec, n: int) -> Result:
    """Return the coefficient of t**n in g(t). A side on which g is not real is left out.

    Raises:
        KinkError: If the two sides differ in that order or a lower one.
        SingularityError: If g has a pole or a branch point of that order or a lower one.
    """
    right = _OneSide(g, t, n, sign=1)
    sides = [right]
    has_failed_in_domain = right.error is not None and not right.is_outside_domain
    if right.side.matters and not has_failed_in_domain:
        sides.append(_OneSide(g, t, n, sign=-1))
        in_domain = [side for side in sides if not side.is_outside_domain]
        if in_domain:  # otherwise g is complex on both sides, and its principal values must agree
            sides = in_domain
    for side in sides:
        if side.error:
            raise side.error
    if len(sides) == 2:
        _check_agreement(sides[0], sides[1], n, t)
    return sides[0].value


def limit_from_the_right(g: Callable[[Series], object], t: VariableSpec) -> Result:
    """Return the limit of g(t) as t falls to 0."""
    right = _OneSide(g, t, 0, sign=1)
    if right.error:
        raise right.error
    return right.value


def _check_agreement(right: _OneSide, left: _OneSide, n: int, t: VariableSpec) -> None:
    """Raise KinkError if the two sides differ in a Taylor coefficient of order n or lower."""
    for a, b in zip(right.parts, left.parts):
        for k in range(n + 1):
            if not are_equal_or_close(right.coefficient(a, k), left.coefficient(b, k), t.is_zero):
                what = "a kink" if k else "a jump"
                raise KinkError(
                    f"the function has {what} at {t.where}: its two sides differ in order {k}."
                )


def are_equal_or_close(a: Number, b: Number, is_zero: Callable[[Number], bool] = is_zero) -> bool:
    """Return whether two numbers are equal, or nearly so if they are floats."""
    if isinstance(a - b, float | complex):
        return cmath.isclose(a, b, rel_tol=_FLOAT_TOLERANCE)  # type: ignore[arg-type]
    return is_zero(a - b)


def _check_taylor(series: Series, n: int, t: VariableSpec) -> None:
    """Raise SingularityError if a term through order n has a negative or fractional exponent."""
    exponent = series._first_singular_exponent(n, t.is_zero)
    if exponent is not None:
        what = "a pole" if exponent < 0 else "a branch point"
        raise SingularityError(f"the function has {what} of order {abs(exponent)} at {t.where}.")
