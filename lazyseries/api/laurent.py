"""`pos`, and the parts of a Laurent series about any point."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, cast

from lazyseries.api.front_door import at_arrays, transform
from lazyseries.asymptotics.cases.problem import solve_by_cases
from lazyseries.core.algebra import exact_if_float
from lazyseries.core.number.arrays import each, inexact, is_array
from lazyseries.core.number.levels import outermost
from lazyseries.core.number.masks import keeping_mask
from lazyseries.core.number.queries import is_zero, real_sign
from lazyseries.core.number.results import Result, UsersFunction, extract, on_parts
from lazyseries.core.number.scalars import Number, int_if_whole, is_infinite, origin
from lazyseries.core.trees.text import digits
from lazyseries.errors import DomainError, NoSumsError, PoleError
from lazyseries.numerics.accuracy.ball_number import BallNumber
from lazyseries.parsing.inputs import (
    FunctionLike,
    PointLike,
    as_finite_point,
    as_function,
    check_known_through,
    variable_of,
)
from lazyseries.series.composition import PolynomialTerms, evaluate
from lazyseries.series.expansion.expansion import Expansion, assemble
from lazyseries.series.expansion.monomials import x_to
from lazyseries.series.expansion.terms import Point
from lazyseries.series.series import Series
from lazyseries.symbolic.assumptions.assumptions import without_splitting
from lazyseries.symbolic.constants.float_recognition import recognize_rounded_floats
from lazyseries.transforms.both_sides import taylor_coefficient
from lazyseries.transforms.kernel import Kernel
from lazyseries.transforms.partial_sums.partial import Partial, variable
from lazyseries.transforms.removable import is_dual_or_matrix

_BRANCH_SEARCH = 4  # powers


def _about(f: UsersFunction, at: Number, then: Callable[[Series], object]) -> Result:
    """`then` of the series of f about a point; about infinity it is in 1/x."""
    with outermost(at) as level:
        x = variable(0, level, is_one_sided=is_infinite(at))
        argument = real_sign(at) / x if is_infinite(at) else x + x.lift(at)
        return extract(f(argument), x, lambda p: then(p._series))


def _singular_terms(series: Series) -> PolynomialTerms:
    """With parameters, a coefficient may yet be zero for some values."""
    view = series._lattice
    if view.start >= 0:
        return []
    last = (
        max(e for e in view.terms if e < 0)
        if view.terms
        else view.exponent(view.count_below(0) - 1)
    )
    terms = series._terms_through(last)
    with without_splitting():
        return [(e, c) for e, c in terms if not is_zero(c)]


def _inexact_if(point: Number, value: Result) -> Result:
    """A float, if the point was one."""
    if not isinstance(point, float | complex) or is_infinite(point):
        return value
    return on_parts(lambda part: part * (1.0 if isinstance(point, float) else 1 + 0j), value)


def pos(f: FunctionLike, z: PointLike = 0, var: object = None, assume: object = None) -> Any:
    """f less its principal part at 0, evaluated at z.

    >>> pos(lambda x: 1/(x + x**2) - 1/(x + 2*x**2), 0)
    1
    >>> pos("sqrt(1 + x)/x", 3)
    Fraction(1, 3)
    """
    if var is None and assume is None:
        if origin(z) == "sympy":  # whose symbols stay SymPy's
            return _pos_at(as_function(f), as_finite_point(z))
        if is_array(z):
            return at_arrays(_POS, as_function(f), [z], lambda point: pos(f, point[0]))
    return _at_each(lambda g, point: _pos_at(g, as_finite_point(point)), f, z, var, assume)


def _at_each(
    solve: Callable[[UsersFunction, Number], object],
    f: FunctionLike,
    at: PointLike,
    var: object,
    assume: object,
) -> object:
    def at_one(point: PointLike) -> object:
        return solve_by_cases(solve, f, point, var, assume)

    if is_array(at):
        return keeping_mask(lambda points: inexact(each(at_one, points)), at)
    return at_one(at)


@recognize_rounded_floats
def _pos_at(f: UsersFunction, z: Number) -> Result:
    if isinstance(z, float | complex) and not z:  # where the sums are exact coefficients
        return _inexact_if(z, transform(_POS, f, [0]))
    return transform(_POS, f, [z])


class _Pos(Kernel):
    """The partial sum s₀ of f."""

    def run(self, f: UsersFunction, points: list[Number]) -> Result:
        (z,) = points
        if isinstance(z, float | complex):  # balls could not serve, and cancellation must be exact
            return _inexact_if(z, self.run(f, [exact_if_float(z)]))
        try:
            with outermost(z) as level:
                x = variable(z, level)
                return extract(f(x), x, Partial.pos)
        except NoSumsError:
            if type(z) is BallNumber:
                raise
        return _without_sums(f, z)

    def handles_singularities(self, points: list[Number]) -> bool:
        """A series about z passes a singularity, if its coefficients have inverses."""
        return not is_dual_or_matrix(points[0])


_POS = _Pos()


def _without_sums(f: UsersFunction, z: Number) -> Result:
    """A divisor vanishes at z, or a root at 0: read the value off the series about z."""

    def value(series: Series) -> object:
        if singular := [(e, c) for e, c in _singular_terms(series) if not is_zero(c)]:
            raise PoleError(
                f"f has a pole of order {-singular[0][0]} at {digits(z)}. "
                f"pos removes only a pole at 0. At {digits(z)}, finite_part gives the constant "
                "term, limit the limit, and stable a function of floats."
            )
        return series[0]

    principal = _about(f, 0, lambda series: evaluate(_singular_terms(series), z))
    whole = _about(f, z, value)
    if not is_zero(z):
        taylor_coefficient(f, z, 0)  # refuses a jump, as in sqrt((x - z)**2)/(x - z)
    return on_parts(lambda a, b: int_if_whole(a - b), whole, principal)


def finite_part(
    f: FunctionLike, at: PointLike = 0, var: object = None, assume: object = None
) -> Any:
    """The constant term of the Laurent series of f about a point.

    >>> finite_part("1/(1 - x**2)", 1)
    Fraction(1, 4)
    """
    return _at_each(partial(_coefficient, k=0), f, at, var, assume)


@recognize_rounded_floats
def _coefficient(f: UsersFunction, at: Number, k: int, way: int = 1) -> Result:
    check_known_through(f, at, k)
    return _inexact_if(at, _about(f, at, lambda series: series[k] * way))


def residue(f: FunctionLike, at: PointLike = 0, var: object = None, assume: object = None) -> Any:
    """The coefficient of 1/(x - at); at infinity, minus that of 1/x.

    >>> residue("1/(1 + x**2)", "I")
    -I/2
    """
    return _at_each(residue_of, f, at, var, assume)


def residue_of(f: UsersFunction, point: Number) -> Result:
    if is_infinite(point):
        return _coefficient(f, point, 1, -real_sign(point))
    return _coefficient(f, point, -1)


def check_not_branched(f: UsersFunction, point: Number) -> None:
    """As far as its first terms show."""

    def check(series: Series) -> int:
        view = series._lattice
        if not type(view.start) is type(view.step) is int:
            for exponent, c in series._terms_through(max(view.start, 0) + _BRANCH_SEARCH):
                if type(exponent) is not int and not is_zero(c):
                    raise DomainError(f"there is a branch point at {digits(point)}, so no residue.")
        return 0

    _about(f, point, check)


def principal_part(
    f: FunctionLike, at: PointLike = 0, var: object = None, assume: object = None
) -> Expansion:
    """The terms of f that are infinite at a point, as an exact expansion.

    >>> principal_part("1/(x*sin(x)) + 3/x")
    1/x**2 + 3/x
    """
    return cast(Expansion, _at_each(_principal_part, f, at, var, assume))


@recognize_rounded_floats
def _principal_part(f: UsersFunction, place: Number) -> Expansion:
    check_known_through(f, place, -1)
    name = variable_of(f)
    if is_infinite(place):
        point = Point(math.inf, real_sign(place), name)
    else:
        point = Point(exact_if_float(place), 1, name)

    def singular(series: Series) -> Expansion:
        return assemble([(x_to(-e), c) for e, c in _singular_terms(series)], None, point)

    return cast(Expansion, _about(f, place, singular))
