"""`pos`, and the parts of a Laurent series about any point.

A Laurent series is a power series that may start with negative powers. Those terms are its
*principal part*, the coefficient of the power -1 is its *residue*, and the constant term is its
*finite part*.

All the functions here run f on a `Partial`, which `lazyseries.transforms.partial_sums` explains. It
holds both the coefficients of a series and the sums of its tails at a point. `pos` reads off a sum,
and the others read coefficients.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, cast

from lazyseries.api.front_door import at_arrays, transform
from lazyseries.asymptotics.cases.problem import solve_by_cases
from lazyseries.core.algebra import exact_if_float
from lazyseries.core.number.arrays import each, inexact, is_array
from lazyseries.core.number.masks import keeping_mask
from lazyseries.core.number.queries import is_zero, real_sign
from lazyseries.core.number.results import Result, UsersFunction
from lazyseries.core.number.scalars import Number, is_infinite, origin
from lazyseries.core.trees.text import digits
from lazyseries.errors import DomainError
from lazyseries.parsing.inputs import (
    FunctionLike,
    PointLike,
    as_finite_point,
    as_function,
    check_known_through,
    variable_of,
)
from lazyseries.series.expansion.expansion import Expansion, assemble
from lazyseries.series.expansion.monomials import x_to
from lazyseries.series.expansion.terms import Point
from lazyseries.series.series import Series
from lazyseries.symbolic.constants.float_recognition import recognize_rounded_floats
from lazyseries.transforms.partial_sums.kernel import (
    PosKernel,
    inexact_like,
    read_series_about,
    singular_terms,
)

# A branch point is sought among this many powers beyond the leading or the constant term.
_BRANCH_SEARCH = 4


def pos(f: FunctionLike, z: PointLike = 0, var: object = None, assume: object = None) -> Any:
    """Return f(z) without any pole at 0, even if the formula for f divides by zero on the way.

    `1/(x + x**2) - 1/(x + 2*x**2)` tends to 1 at 0, but Python divides by zero there, and near 0
    floats lose their digits. `pos(f, 0)` returns the 1, and `pos(f, 1e-9)` is correctly rounded.

    If f has a true pole at 0, that pole is left out. `pos` drops the negative powers from f's
    series about 0, and returns the exact sum of the others at z. So 1/x + 2 + x becomes 2 + z.

    Args:
        f: A function of one argument, a formula as text, or a SymPy expression. It may return a
            sequence, an array or a `Matrix`, and then so does `pos`.
        z: The point: any kind of number, or an array.
        var: The name of the variable, if the formula has several names. The others are then
            parameters, and the result is `Cases` if its form depends on their values.
        assume: What is known of the parameters, such as "a > 0, n integer".

    Raises:
        PoleError: If f has a true pole at a z other than 0.
        DomainError: If f has no series in powers of x at 0, as log(x) has not.

    Examples:
        >>> f = lambda x: 1/(x + x**2) - 1/(x + 2*x**2)
        >>> pos(f, 0)
        1
        >>> pos(f, 1e-9)
        0.999999997
        >>> pos("1/x + 2 + x", 10)
        12
        >>> pos("(exp(a*t) - 1)/t", 0, var="t")
        a
    """
    if var is None and assume is None:
        if origin(z) == "sympy":  # whose symbols stay SymPy's
            return _pos_at(as_function(f), as_finite_point(z))
        if is_array(z):
            return at_arrays(_POS, as_function(f), [z], lambda point: pos(f, point[0]))
    if is_array(z):
        return _at_each(_pos_at, f, z, var, assume)
    return solve_by_cases(_pos_at, f, z, var, assume)


def _at_each(
    solve: Callable[[UsersFunction, Number], object],
    f: FunctionLike,
    at: PointLike,
    var: object,
    assume: object,
) -> object:
    """Return solve(f, point), by cases of the parameters, at one point or each of an array."""

    def at_one(point: PointLike) -> object:
        return solve_by_cases(solve, f, point, var, assume)

    if is_array(at):
        return keeping_mask(lambda points: inexact(each(at_one, points)), at)
    return at_one(at)


@recognize_rounded_floats
def _pos_at(f: UsersFunction, z: Number) -> Result:
    """Return `pos` of a Python function at one point."""
    if isinstance(z, float | complex) and not z:  # at 0 the sum is one coefficient, found exactly
        return inexact_like(z, transform(_POS, f, [0]))
    return transform(_POS, f, [z])


_POS = PosKernel()


def finite_part(
    f: FunctionLike, at: PointLike = 0, var: object = None, assume: object = None
) -> Any:
    """Return the constant term of the Laurent series of f about a point.

    Where f has a finite limit, this is that limit. At a pole it is what is left of f there when the
    infinite terms are dropped.

    Args:
        f: A function of one argument, a formula as text, or a SymPy expression.
        at: The point, which may be infinite or have parameters, or an array of points.
        var: The name of the variable, if the formula has several names. The others are then
            parameters, and the result is `Cases` if its form depends on their values.
        assume: What is known of the parameters, such as "a > 0, n integer".

    Raises:
        DomainError: If f has no series in powers there, as at a logarithmic singularity.

    Examples:
        >>> finite_part("1/(1 - x**2)", 1)
        Fraction(1, 4)
        >>> finite_part("gamma(x)")
        -EulerGamma
        >>> finite_part("exp(a*t)/t", var="t")
        a
    """
    return _at_each(partial(_coefficient, k=0), f, at, var, assume)


@recognize_rounded_floats
def _coefficient(f: UsersFunction, at: Number, k: int, sign: int = 1) -> Result:
    """Return `sign` times the coefficient of the kth power in the series of f about a point."""
    check_known_through(f, at, k)
    return inexact_like(at, read_series_about(f, at, lambda series: series[k] * sign))


def residue(f: FunctionLike, at: PointLike = 0, var: object = None, assume: object = None) -> Any:
    """Return the residue of f at a point: the coefficient of 1/(x - at) in its Laurent series.

    The coefficient is returned even if the series also has fractional powers, so that no contour
    goes round the point.

    Args:
        f: A function of one argument, a formula as text, or a SymPy expression.
        at: The point, which may have parameters, or an array of points. At `oo` the residue is
            minus the coefficient of 1/x.
        var: The name of the variable, if the formula has several names. The others are then
            parameters, and the result is `Cases` if its form depends on their values.
        assume: What is known of the parameters, such as "a > 0, n integer".

    Raises:
        DomainError: If f has a logarithmic or an essential singularity there.

    Examples:
        >>> residue("1/(1 + x**2)", "I")
        -I/2
        >>> residue("(x + 3)/x", oo)
        -3
        >>> residue("1/(z^2 - a^2)", "a", var="z", assume="a > 0")
        1/(2*a)
    """
    return _at_each(residue_of, f, at, var, assume)


def residue_of(f: UsersFunction, point: Number) -> Result:
    """Return the residue of a Python function at one point."""
    if is_infinite(point):
        return _coefficient(f, point, 1, -real_sign(point))
    return _coefficient(f, point, -1)


def check_not_branched(f: UsersFunction, point: Number) -> None:
    """Raise DomainError if the first terms of f about the point have a fractional power."""

    def check(series: Series) -> int:
        lattice = series._lattice
        if not lattice.has_integer_exponents:
            for exponent, c in series._terms_through(max(lattice.start, 0) + _BRANCH_SEARCH):
                if type(exponent) is not int and not is_zero(c):
                    raise DomainError(f"there is a branch point at {digits(point)}, so no residue.")
        return 0

    read_series_about(f, point, check)


def principal_part(
    f: FunctionLike, at: PointLike = 0, var: object = None, assume: object = None
) -> Expansion:
    """Return the terms of the Laurent series of f that are infinite at a point.

    Args:
        f: A function of one argument, a formula as text, or a SymPy expression.
        at: The point, which may have parameters. At `oo` the terms are the positive powers of x.
        var: The name of the variable, if the formula has several names. The others are then
            parameters, and the result is `Cases` if its form depends on their values.
        assume: What is known of the parameters, such as "a > 0, n integer".

    Returns:
        An `Expansion` with no remainder. It is 0 if f is finite at the point.

    Raises:
        DomainError: If f has a logarithmic or an essential singularity there.

    Examples:
        >>> principal_part("1/(x*sin(x)) + 3/x")
        1/x**2 + 3/x
        >>> principal_part("x/(x - 1)^2", 1)
        1/(x - 1)**2 + 1/(x - 1)
        >>> principal_part("x^3/(x - 1)", oo)
        x**2 + x
    """
    return cast(Expansion, _at_each(_principal_part, f, at, var, assume))


@recognize_rounded_floats
def _principal_part(f: UsersFunction, place: Number) -> Expansion:
    """Return the principal part of a Python function at one point."""
    check_known_through(f, place, -1)
    name = variable_of(f)
    if is_infinite(place):
        point = Point(math.inf, real_sign(place), name)
    else:
        point = Point(exact_if_float(place), 1, name)

    def singular(series: Series) -> Expansion:
        return assemble([(x_to(-e), c) for e, c in singular_terms(series)], None, point)

    return cast(Expansion, read_series_about(f, place, singular))
