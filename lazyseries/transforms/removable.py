"""Passing a removable singularity, so that a PoleError always means a true pole.

A kernel may divide by zero where the transform itself is finite: sin(x)/x has a slope at 0. Then
the points are moved by a small t, the kernel runs on series in t, and the answer is the constant
term. If a point is a dual or a matrix, t goes inside it, since a singular matrix has no inverse
but a singular matrix plus t has one.
"""

from collections.abc import Callable

from lazyseries.core.algebra import algebra
from lazyseries.core.number.levels import Level, fresh_level, just_inside
from lazyseries.core.number.num import Num
from lazyseries.core.number.ordered import is_ball
from lazyseries.core.number.queries import is_real, is_zero, standard_part
from lazyseries.core.number.results import Result, UsersFunction, numbers_in
from lazyseries.core.number.scalars import Number, is_infinite
from lazyseries.errors import (
    DomainError,
    KinkError,
    LazySeriesError,
    PoleError,
    SingularityError,
    UndecidedError,
    UnsupportedError,
    suppress_except_timeout,
)
from lazyseries.transforms.both_sides import VariableSpec, coefficient_from_both_sides
from lazyseries.transforms.kernel import Kernel


def run_through_singularity(kernel: Kernel, f: UsersFunction, points: list[Number]) -> Result:
    """Return the kernel's answer at the points, or its limit there if the kernel is singular."""
    try:
        return kernel.run(f, points)
    except UnsupportedError:  # a DomainError that moving the points cannot cure
        raise
    except (PoleError, DomainError) as error:
        # In balls a cancellation is never certain, and the run on exact numbers comes next.
        is_in_balls = any(is_ball(standard_part(point)) for point in points)
        if is_in_balls or kernel.handles_singularities(points):
            raise
        at_the_point = error

    def beside(t: Number) -> Result:
        return kernel.run(f, kernel.moved(points, t))

    with suppress_except_timeout(PoleError, DomainError, UndecidedError) as by_series:
        kernel.check_continuous(f, points)
        return limit_at_zero(beside, points)
    assert by_series.error is not None
    raise more_specific_error(at_the_point, by_series.error, beside) from None


def limit_at_zero(
    g: Callable[[Number], object], points: list[Number], is_zero: Callable[[Number], bool] = is_zero
) -> Result:
    """Return the limit of g(t) from both sides, for a g that adds t to the points.

    `is_zero` tests the coefficient of a pole, and the difference between the two sides.
    """
    is_complex = not all(is_real(standard_part(point)) for point in points)
    t = VariableSpec(level_inside(points), is_complex, points[0], is_zero=is_zero)
    return coefficient_from_both_sides(g, t, 0)


def level_inside(points: list[Number]) -> Level:
    """Return a level for a new variable: outside the points, but inside any dual or matrix."""
    levels = []
    pending = list(points)
    while pending:
        number = pending.pop()
        if isinstance(number, Num) and is_dual_or_matrix(number):
            levels.append(number._level)
            pending += number._entries()
    return just_inside(min(levels)) if levels else fresh_level(*points)


def is_dual_or_matrix(number: Number) -> bool:
    """Return whether a number is a dual or a matrix, which may be neither zero nor invertible."""
    return isinstance(number, Num) and any(True for _ in number._entries())


def more_specific_error(
    at_the_point: Exception, by_series: Exception, beside: Callable[[Number], Result]
) -> Exception:
    """Return the error that is true of a transform which has failed at the point and by series.

    The first error tells of one step of the arithmetic, and the second may tell only of what a
    series cannot hold. The result is a PoleError for a division by zero only if the series or a
    limit confirms it. For the derivative at 0, in the order of the tests below:

    | f | At the point | By series | Chosen |
    |---|---|---|---|
    | abs(x)/x | a kink of abs | a jump | the series: it has seen both sides |
    | log(x - 1.0) | not real | anything else | the point: nothing was divided by zero |
    | sin(x)/x**2 | division by zero | a pole of order 1 | the series: it says more |
    | 1/(x - x) | division by zero | division by zero | the point |
    | log(x)/x | log is infinite | no series | the point: the slope is unbounded |
    | x**2·log(x) | log is infinite | no series | the series: the slope is bounded |

    Args:
        at_the_point: What the arithmetic raised at the point itself.
        by_series: What went wrong with the series about the point.
        beside: The transform, as a function of the distance from the point.
    """
    if isinstance(by_series, KinkError) or isinstance(at_the_point, KinkError):
        return by_series
    if not isinstance(at_the_point, PoleError):
        return at_the_point
    if isinstance(by_series, PoleError):
        return by_series if isinstance(by_series, SingularityError) else at_the_point
    return at_the_point if _is_unbounded(beside) else by_series


def _is_unbounded(g: Callable[[Number], Result]) -> bool:
    """Return whether g(t) is shown to be infinite at 0, or as t tends to 0 from one side."""

    def values(t: Number) -> list[Number]:
        return [standard_part(number) for number in numbers_in(g(t))]

    for side in "+-":
        limits: list[Number] = []
        with suppress_except_timeout(LazySeriesError, TypeError) as attempt:
            limits = algebra().limit(values, side)
        if isinstance(attempt.error, PoleError) or any(map(is_infinite, limits)):
            return True
    return False
