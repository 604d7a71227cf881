"""Gradients: one run on duals with a slope for each axis, or else one axis at a time."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from operator import itemgetter
from typing import Any, cast

from lazyseries.api.currying import Gradient, curried, requires_one, takes_one
from lazyseries.api.derivatives import derivative
from lazyseries.api.front_door import transform
from lazyseries.core.number.arrays import Array, each, holding_numbers, inexact, is_array
from lazyseries.core.number.levels import fresh_level
from lazyseries.core.number.masks import has_mask
from lazyseries.core.number.num import Num
from lazyseries.core.number.queries import takes_arrays
from lazyseries.core.number.results import Result, UsersFunction, as_inexact_as, extract, on_parts
from lazyseries.core.number.scalars import Number, int_if_whole, is_rational, native
from lazyseries.core.runtime.budgets import check_time
from lazyseries.errors import DomainError, KinkError, OutOfTimeError, PoleError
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

# The units of rounding allowed in a bound, against the largest slope and against its own.
_OF_LARGEST, _OF_ITSELF = 2.0**10, 2.0**20


@curried(Gradient)
def gradient(f: Callable[..., object], point: Iterable[PointLike]) -> Result:
    """The partial derivatives of f, which takes the coordinates one by one or as one sequence.

    >>> gradient(lambda x, y: x * x * y, (3, 2))
    (12, 9)
    """
    if has_mask(point) and cast(Any, point).mask.any():
        raise DomainError("a coordinate of the point is masked. Give it a value, with `filled`.")
    given = point.flat if is_array(point) else point
    coordinates = [as_finite_point(native(x)) for x in given]
    if is_array(point):
        packed = takes_one(f) or requires_one(f)
    else:
        packed = takes_one(f) and len(coordinates) != 1
    g = (lambda *moved: f(_packed(list(moved), point))) if packed else f
    slopes = cast(list[Result], transform(_GradientKernel(), g, coordinates))
    if is_array(slopes):  # the coordinates are arrays, and their points were taken one at a time
        slopes = [inexact(each(itemgetter(i), slopes)) for i in range(len(coordinates))]
    if is_array(point):
        return _jacobian(slopes, point)
    return slopes if isinstance(point, list) else tuple(slopes)


class _GradientKernel(Kernel):
    """The list of partial derivatives. Here f takes one argument for each coordinate."""

    broadcasts = True

    def run(self, f: Callable[..., object], points: list[Number]) -> Result:
        return _slopes(f, points)

    def run_in_floats(self, f: Callable[..., object], points: list[Number]) -> Result | None:
        return _in_floats(f, points)

    def handles_singularities(self, points: list[Number]) -> bool:
        """In several variables a limit along one line proves nothing, and `_slopes` takes more."""
        return True


def _packed(items: list[Number], model: object) -> object:
    if is_array(model):
        import numpy as np

        return holding_numbers(np.fromiter(items, object, len(items)).reshape(model.shape))
    return items if isinstance(model, list) else tuple(items)


def _jacobian(slopes: list[Result], point: Array) -> Array:
    """The axes of the function's value come first, and then those of the point."""
    import numpy as np

    table = np.array(slopes, dtype=object)
    table = np.moveaxis(table, 0, -1).reshape(table.shape[1:] + point.shape)
    if point.dtype.kind not in "fc":
        return table
    table = inexact(table)
    return table.astype(point.dtype) if table.dtype.kind == point.dtype.kind else table


def _in_one_run(
    f: Callable[..., object],
    point: list[Number],
    make: Callable[..., Dual],
    check: Callable[[Dual], None] = lambda dual: None,
) -> list[Result]:
    inner, level = fresh_level(*point), fresh_level(*point)
    arguments = [make(x, Slopes({i: unit_slope(x)}, inner), level) for i, x in enumerate(point)]
    if not arguments:
        return []

    def checked(dual: Dual) -> Dual:
        check(dual)
        return dual

    def along(i: int, dual: Dual) -> Number:
        slopes = dual._slope
        return int_if_whole(slopes.by_axis.get(i, 0)) if type(slopes) is Slopes else 0

    duals = extract(f(*arguments), arguments[0], checked)
    if isinstance(duals, Dual) and duals._level is level:
        return [along(i, duals) for i in range(len(point))]
    return [extract(duals, arguments[0], partial(along, i)) for i in range(len(point))]


def _in_floats(f: Callable[..., object], point: list[Number]) -> list[Result] | None:
    def check(dual: Any) -> None:
        if type(dual._slope) is not Slopes:
            return
        if type(dual) is not ErrorBoundedDual:
            raise Inaccurate
        slopes, errors = dual._slope.by_axis, dual.slope_error.by_axis
        most = _OF_LARGEST * max(map(abs, slopes.values()))
        are_small = (errors[i] <= min(most, _OF_ITSELF * abs(s)) for i, s in slopes.items())
        if not (most < math.inf and all(are_small)):
            raise Inaccurate

    try:
        slopes = _in_one_run(f, [x * 1.0 for x in point], error_bounded_seed, check)
    except OutOfTimeError:
        raise
    except (ArithmeticError, DomainError):
        return None
    return [_as_floats(slope) for slope in slopes]


def _as_floats(result: Result) -> Result:
    if is_array(result):
        return inexact(each(_as_floats, result))
    if isinstance(result, tuple | list):
        return type(result)(map(_as_floats, result))
    return result * 1.0 if type(result) is int else result


def _slopes(f: Callable[..., object], point: list[Number]) -> list[Result]:
    if not any(map(takes_arrays, point)):
        with suppress(ZeroDivisionError, DomainError):
            return _in_one_run(f, point, lambda x, slopes, level: seed(x, level, slopes))
    is_singular = False

    def watched(*moved: Number) -> object:
        nonlocal is_singular
        try:
            return f(*moved)
        except ZeroDivisionError:
            is_singular = True
            raise

    slopes = [_partial(watched, point, i) for i in range(len(point))]
    if is_singular:
        _check_one_value(f, point)
    return slopes


def _on_axis(f: Callable[..., object], point: list[Number], i: int) -> UsersFunction:
    """The other exact coordinates become the moving one's kind, where 1/3 is not a float."""

    def moved(x: Num) -> object:
        held = [x.lift(c) if is_rational(c) or isinstance(c, Constant) else c for c in point]
        return f(*held[:i], x, *held[i + 1 :])

    return moved


def _along(f: Callable[..., object], point: list[Number], i: int) -> Result:
    return cast(Result, derivative(_on_axis(f, point, i), point[i]))


def _from_two_directions(g: Callable[[list[Number]], object], point: list[Number]) -> list[Result]:
    """The values to which g tends at the point, along two lines that are unlikely to be special."""

    def towards(step: Callable[[int], int]) -> Result:
        return limit_at_zero(lambda t: g([c + step(k) * t for k, c in enumerate(point)]), point)

    return [towards(lambda k: 7 * k + 11), towards(lambda k: 13 * k * k + 5)]


def _check_one_value(f: Callable[..., object], point: list[Number]) -> None:
    """Each slope has passed through a singularity. They must all have filled it with one value."""
    values: list[Result] = []
    for i, x in enumerate(point):
        try:
            values.append(derivative(_on_axis(f, point, i), x, 0))
        except ZeroDivisionError:
            values += _from_two_directions(lambda moved: f(*moved), point)
    _check_same(values, KinkError("the function jumps at the point, so it has no gradient there."))


def _partial(f: Callable[..., object], point: list[Number], i: int) -> Result:
    """Where f is 0/0 all along the axis, the value to which its slope tends from two directions."""
    check_time()
    try:
        return _along(f, point, i)
    except ZeroDivisionError as error:
        failure = error if isinstance(error, PoleError) else PoleError("division by zero.")
    try:
        slopes = _from_two_directions(lambda moved: _along(f, moved, i), point)
    except (PoleError, DomainError):
        raise failure from None
    _check_same(slopes, failure)
    return as_inexact_as(slopes[0], point[i])


def _check_same(results: list[Result], failure: Exception) -> None:
    def compare(first: Number, *others: Number) -> Number:
        if not all(are_equal_or_close(first, other) for other in others):
            raise failure
        return first

    on_parts(compare, *results)
