"""The kernel of `pos`: run f on the partial sums of x, and read off the sum from the constant on.

Where the sums do not exist, `pos` comes from two ordinary series, one about 0 and one about z.
"""

from collections.abc import Callable

from lazyseries.core.algebra import algebra, exact_if_float
from lazyseries.core.number.levels import outermost
from lazyseries.core.number.ordered import is_ball
from lazyseries.core.number.queries import is_zero, real_sign
from lazyseries.core.number.results import Result, UsersFunction, extract, on_parts
from lazyseries.core.number.scalars import Number, int_if_whole, is_infinite
from lazyseries.core.trees.text import digits
from lazyseries.errors import NoSumsError, PoleError
from lazyseries.series.composition import PolynomialTerms, evaluate
from lazyseries.series.series import Series
from lazyseries.transforms.both_sides import taylor_coefficient
from lazyseries.transforms.kernel import Kernel
from lazyseries.transforms.partial_sums.partial import Partial, variable
from lazyseries.transforms.removable import is_dual_or_matrix


class PosKernel(Kernel):
    """The kernel of `pos`: the sum at z of the terms of f from the constant term on."""

    def run(self, f: UsersFunction, points: list[Number]) -> Result:
        (z,) = points
        if isinstance(z, float | complex):  # balls could not serve, and cancellation must be exact
            return inexact_like(z, self.run(f, [exact_if_float(z)]))
        try:
            with outermost(z) as level:
                x = variable(z, level)
                return extract(f(x), x, Partial.pos)
        except NoSumsError:
            if is_ball(z):  # the run on exact numbers comes next
                raise
        return _without_sums(f, z)

    def handles_singularities(self, points: list[Number]) -> bool:
        """Return whether a series about z passes a singularity: its coefficients need inverses."""
        return not is_dual_or_matrix(points[0])


def _without_sums(f: UsersFunction, z: Number) -> Result:
    """Return `pos` as the constant term of f about z, less the principal part at 0 taken at z.

    This serves where the partial sums do not exist: a divisor vanishes at z, or a root at 0.
    """

    def value(series: Series) -> object:
        poles = [exponent for exponent, c in singular_terms(series) if not is_zero(c)]
        if poles:
            raise PoleError(
                f"f has a pole of order {-poles[0]} at {digits(z)}. "
                f"pos removes only a pole at 0. At {digits(z)}, finite_part gives the constant "
                "term."
            )
        return series[0]

    principal = read_series_about(f, 0, lambda series: evaluate(singular_terms(series), z))
    whole = read_series_about(f, z, value)
    if not is_zero(z):
        taylor_coefficient(f, z, 0)  # refuses a jump, as in sqrt((x - z)**2)/(x - z)
    return on_parts(lambda a, b: int_if_whole(a - b), whole, principal)


def read_series_about(f: UsersFunction, at: Number, read: Callable[[Series], object]) -> Result:
    """Return `read` of the series of each number in f's result, about a point.

    About +∞ the series is in 1/x, and about -∞ in -1/x.
    """
    with outermost(at) as level:
        x = variable(0, level, is_one_sided=is_infinite(at))
        argument = real_sign(at) / x if is_infinite(at) else x + x.lift(at)
        return extract(f(argument), x, lambda p: read(p._series))


def singular_terms(series: Series) -> PolynomialTerms:
    """Return the terms that have negative exponents.

    A coefficient with parameters is kept, though it may be zero for some of their values.
    """
    lattice = series._lattice
    if lattice.start >= 0:
        return []
    if lattice.terms:
        last = max(exponent for exponent in lattice.terms if exponent < 0)
    else:
        last = lattice.exponent(lattice.count_below(0) - 1)
    terms = series._terms_through(last)
    with algebra().without_splitting():
        return [(e, c) for e, c in terms if not is_zero(c)]


def inexact_like(point: Number, value: Result) -> Result:
    """Return the value as a float or a complex float, if the point is a finite one."""
    if not isinstance(point, float | complex) or is_infinite(point):
        return value
    one = 1.0 if isinstance(point, float) else 1 + 0j
    return on_parts(lambda part: part * one, value)
