"""`gradient`: all the partial derivatives from one call of f, or else one axis at a time.

In the usual case f runs once, on duals whose slope is a sparse vector with an entry for each axis.
At floats those duals also bound their rounding, and if a bound is too large the front door runs f
again in balls.

If that run meets a singularity, each partial derivative is taken by `derivative`, which can pass a
removable one along its axis. Where f is 0/0 all along an axis, the slope is its limit along two
lines through the point, which must agree. That last test is a heuristic: in several variables no
finite number of lines proves that a limit exists.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from operator import itemgetter
from typing import Any, cast

from lazyseries.api.currying import Gradient, curried, requires_exactly_one, takes_only_one
from lazyseries.api.derivatives import derivative
from lazyseries.api.front_door import transform
from lazyseries.core.number.arrays import Array, each, holding_numbers, inexact, is_array
from lazyseries.core.number.levels import Level, fresh_level
from lazyseries.core.number.masks import has_mask
from lazyseries.core.number.num import Num
from lazyseries.core.number.queries import takes_arrays
from lazyseries.core.number.results import (
    Result,
    UsersFunction,
    as_inexact_as,
    extract,
    map_leaves,
    on_parts,
)
from lazyseries.core.number.scalars import Number, int_if_whole, is_rational, native
from lazyseries.core.runtime.budgets import check_time
from lazyseries.errors import DomainError, KinkError, PoleError, suppress_except_timeout
from lazyseries.numerics.accuracy.error_bounded_dual import (
    ErrorBoundedDual,
    Inaccurate,
    error_bounded_seed,
)
from lazyseries.parsing.inputs import PointLike, as_finite_point
from lazyseries.symbolic.constants.constant import Constant
from lazyseries.transforms.both_sides import are_equal_or_close
from lazyseries.transforms.duals.dual import Dual, seed, unit_slope
from lazyseries.transforms.duals.slopes import Slopes
from lazyseries.transforms.kernel import Kernel
from lazyseries.transforms.removable import limit_at_zero

# A slope in floats is accepted if its error bound is within both of these: so many units of the
# largest slope, and so many of itself. A small slope may thus lose more digits than the large ones,
# but always keeps about ten.
_UNITS_OF_LARGEST = 2.0**10
_UNITS_OF_ITSELF = 2.0**20


@curried(Gradient)
def gradient(f: Callable[..., object], point: Iterable[PointLike]) -> Result:
    """Return the partial derivatives of f at a point.

    f may take the coordinates one by one, or all together as one argument. Its signature decides:

    - A tuple or a list is spread over f's arguments, unless f has room for only one and the point
      has more or fewer coordinates than that.
    - An array is passed whole, unless f requires several arguments or takes only `*args`.

    Without `point` the result is a function of it, so `gradient(gradient(f))` is the Hessian.
    Further arguments are passed on to f. The derivatives are computed in forward mode.

    Args:
        f: A Python function. It may return a number, a sequence or an array.
        point: A tuple, a list or a NumPy array of coordinates, which may be any kind of number.
            In a tuple or a list they may also be arrays, for the gradient at many points.

    Returns:
        At a tuple or a list, one of the same type with an item for each coordinate. At an array, an
        array that has the axes of f's value and then those of the point: the Jacobian.

    Raises:
        PoleError: If a partial derivative is infinite at the point, or depends on the direction.
        DomainError: If f has a kink or a jump there, or a coordinate is masked.

    Examples:
        >>> gradient(lambda x, y: x * x * y, (3, 2))
        (12, 9)
        >>> gradient(lambda v: v[0] * v[1] + v[2], [2, 3, 4])
        [3, 2, 1]
        >>> gradient(gradient(lambda v: v[0] ** 2 * v[1]))((1, 2))
        ((4, 2), (2, 0))
    """
    if has_mask(point) and cast(Any, point).mask.any():
        raise DomainError("a coordinate of the point is masked. Give it a value, with `filled`.")
    given = point.flat if is_array(point) else point
    coordinates = [as_finite_point(native(x)) for x in given]

    def on_packed(*moved: Number) -> object:
        return f(_packed_like(list(moved), point))

    of_coordinates = on_packed if _takes_whole_point(f, point, len(coordinates)) else f
    slopes = cast(list[Result], transform(_GradientKernel(), of_coordinates, coordinates))
    if is_array(slopes):  # the coordinates are arrays, and their points were taken one at a time
        slopes = [inexact(each(itemgetter(i), slopes)) for i in range(len(coordinates))]
    if is_array(point):
        return _jacobian(slopes, point)
    return slopes if isinstance(point, list) else tuple(slopes)


class _GradientKernel(Kernel):
    """The kernel that lists the partial derivatives of an f with one argument for each axis."""

    broadcasts = True

    def run(self, f: Callable[..., object], points: list[Number]) -> Result:
        return _slopes(f, points)

    def run_in_floats(self, f: Callable[..., object], points: list[Number]) -> Result | None:
        return _slopes_in_floats(f, points)

    def handles_singularities(self, points: list[Number]) -> bool:
        """Return True: the front door's limit along one line would prove too little here."""
        return True


# Between the user's point and a list of coordinates


def _takes_whole_point(f: Callable[..., object], point: object, count: int) -> bool:
    """Return whether f is given the point as one argument, by the rule that `gradient` states."""
    if is_array(point):
        return takes_only_one(f) or requires_exactly_one(f)
    return takes_only_one(f) and count != 1


def _packed_like(items: list[Number], model: object) -> object:
    """Return the items as an array, a list or a tuple, as the model is."""
    if is_array(model):
        import numpy as np

        return holding_numbers(np.fromiter(items, object, len(items)).reshape(model.shape))
    return items if isinstance(model, list) else tuple(items)


def _jacobian(slopes: list[Result], point: Array) -> Array:
    """Return the slopes as one array, with the axes of f's value and then those of the point."""
    import numpy as np

    table = np.array(slopes, dtype=object)
    table = np.moveaxis(table, 0, -1).reshape(table.shape[1:] + point.shape)
    if point.dtype.kind not in "fc":
        return table
    table = inexact(table)
    return table.astype(point.dtype) if table.dtype.kind == point.dtype.kind else table


# All the axes in one run


def _in_one_run(
    f: Callable[..., object],
    point: list[Number],
    make_dual: Callable[[Number, Slopes, Level], Dual],
    check: Callable[[Dual], None] | None = None,
) -> list[Result]:
    """Return the partial derivatives from one call of f.

    Args:
        f: A function of the coordinates.
        point: The coordinates.
        make_dual: Returns an argument for f from a coordinate, its slopes and the run's level.
        check: Is called on each dual in f's result, and may raise an error to reject it.
    """
    # A vector of slopes is a number too, and needs a level. That is drawn first, so that it lies
    # above the coordinates but inside the duals, which then take the vector for a scalar.
    slopes_level = fresh_level(*point)
    dual_level = fresh_level(*point)
    arguments = [
        make_dual(x, Slopes({axis: unit_slope(x)}, slopes_level), dual_level)
        for axis, x in enumerate(point)
    ]
    if not arguments:
        return []

    def checked(dual: Dual) -> Dual:
        if check is not None:
            check(dual)
        return dual

    def slope_along(axis: int, dual: Dual) -> Number:
        slopes = dual._slope
        return int_if_whole(slopes.by_axis.get(axis, 0)) if type(slopes) is Slopes else 0

    duals = extract(f(*arguments), arguments[0], checked)
    axes = range(len(point))
    if isinstance(duals, Dual) and duals._level is dual_level:  # one number, the usual case
        return [slope_along(axis, duals) for axis in axes]
    return [extract(duals, arguments[0], partial(slope_along, axis)) for axis in axes]


def _exact_seed(x: Number, slopes: Slopes, level: Level) -> Dual:
    """Return a dual in the arithmetic of x itself, with no error bounds."""
    return seed(x, level, slopes)


def _slopes_in_floats(f: Callable[..., object], point: list[Number]) -> list[Result] | None:
    """Return the partial derivatives in floats, or None if their error bounds are too large."""
    with suppress_except_timeout(ArithmeticError, DomainError) as attempt:  # `Inaccurate` is one
        slopes = _in_one_run(f, [x * 1.0 for x in point], error_bounded_seed, _check_accurate)
    if attempt.error is not None:
        return None
    return [map_leaves(_int_as_float, slope) for slope in slopes]


def _check_accurate(dual: Dual) -> None:
    """Raise Inaccurate unless the dual has error bounds that vouch for each of its slopes."""
    if type(dual._slope) is not Slopes:  # a constant
        return
    if type(dual) is not ErrorBoundedDual:
        raise Inaccurate
    slopes, errors = dual._slope.by_axis, dual.slope_error.by_axis
    allowed = _UNITS_OF_LARGEST * max(map(abs, slopes.values()))
    are_small = (errors[i] <= min(allowed, _UNITS_OF_ITSELF * abs(s)) for i, s in slopes.items())
    if not (allowed < math.inf and all(are_small)):
        raise Inaccurate


def _int_as_float(value: Number) -> Number:
    return value * 1.0 if type(value) is int else value


def _slopes(f: Callable[..., object], point: list[Number]) -> list[Result]:
    """Return the partial derivatives in the arithmetic of the point, from one run if possible."""
    if not any(map(takes_arrays, point)):
        with suppress(ZeroDivisionError, DomainError):
            return _in_one_run(f, point, _exact_seed)
    return _axis_by_axis(f, point)


# One axis at a time


def _axis_by_axis(f: Callable[..., object], point: list[Number]) -> list[Result]:
    """Return the partial derivatives from a separate derivative along each axis."""
    is_singular = False

    def watched(*moved: Number) -> object:
        nonlocal is_singular
        try:
            return f(*moved)
        except ZeroDivisionError:
            is_singular = True
            raise

    slopes = [_partial_derivative(watched, point, i) for i in range(len(point))]
    if is_singular:
        _check_one_value(f, point)
    return slopes


def _on_axis(f: Callable[..., object], point: list[Number], i: int) -> UsersFunction:
    """Return f as a function of its ith coordinate, with the others held at the point.

    Those that are exact are lifted to the moving one's kind, so that f's 1/y is not a float.
    """

    def moved(x: Num) -> object:
        held = [x.lift(c) if is_rational(c) or isinstance(c, Constant) else c for c in point]
        return f(*held[:i], x, *held[i + 1 :])

    return moved


def _slope_on_axis(f: Callable[..., object], point: list[Number], i: int) -> Result:
    """Return the derivative of f in its ith coordinate."""
    return cast(Result, derivative(_on_axis(f, point, i), point[i]))


def _from_two_directions(g: Callable[[list[Number]], object], point: list[Number]) -> list[Result]:
    """Return the values to which g tends at the point, along two lines through it.

    The directions are (11, 18, 25, ...) and (5, 18, 57, ...). Their numbers are arbitrary: they are
    chosen to be far from parallel, and to miss the axes and diagonals on which a formula is most
    often singular.
    """

    def limit_along(direction: list[int]) -> Result:
        return limit_at_zero(lambda t: g([c + d * t for c, d in zip(point, direction)]), point)

    axes = range(len(point))
    directions = [7 * k + 11 for k in axes], [13 * k * k + 5 for k in axes]
    return [limit_along(direction) for direction in directions]


def _check_one_value(f: Callable[..., object], point: list[Number]) -> None:
    """Raise KinkError unless f tends to the same value along every axis.

    Each slope has passed through a singularity, and all must have filled it with one value.
    """
    values: list[Result] = []
    for i, x in enumerate(point):
        try:
            values.append(derivative(_on_axis(f, point, i), x, 0))
        except ZeroDivisionError:
            values += _from_two_directions(lambda moved: f(*moved), point)
    _check_same(values, KinkError("the function jumps at the point, so it has no gradient there."))


def _partial_derivative(f: Callable[..., object], point: list[Number], i: int) -> Result:
    """Return the ith partial derivative, even if f is 0/0 all along that axis.

    In that case it is the value to which the slope tends from two directions.
    """
    check_time()
    try:
        return _slope_on_axis(f, point, i)
    except ZeroDivisionError as error:
        failure = error if isinstance(error, PoleError) else PoleError("division by zero.")
    try:
        slopes = _from_two_directions(lambda moved: _slope_on_axis(f, moved, i), point)
    except (PoleError, DomainError):
        raise failure from None
    _check_same(slopes, failure)
    return as_inexact_as(slopes[0], point[i])


def _check_same(results: list[Result], failure: Exception) -> None:
    """Raise `failure` unless all the results agree, number by number."""

    def compare(first: Number, *others: Number) -> Number:
        if not all(are_equal_or_close(first, other) for other in others):
            raise failure
        return first

    on_parts(compare, *results)
