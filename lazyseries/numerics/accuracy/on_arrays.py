"""A transform at an array of floats, as accurate at each point as the problem allows.

Each point is settled by the cheapest of four methods that can vouch for it:

1. the kernel in floats, if its error bound is small beside the value;
2. the same value, if the bound is small beside what the rounding of the point costs anyway;
3. a polynomial through a few precise values, where many neighbouring points cancel;
4. the transform at that point by itself, which also passes a removable singularity or names a pole.

Where f cannot run on a whole array at once, or the points are not floats, all go by the last.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, partial
from operator import itemgetter
from typing import Any, TypeAlias, cast

import numpy as np

from lazyseries.core.number.arrays import BLOCK, Array, each, inexact, is_array, numpy_truths
from lazyseries.core.number.masks import has_mask, joint_mask, keeping_masks
from lazyseries.core.number.num import is_being_redone_precisely
from lazyseries.core.number.results import Result, numbers_in, on_parts
from lazyseries.core.number.scalars import Number
from lazyseries.core.runtime.budgets import check_time
from lazyseries.errors import UnsupportedError
from lazyseries.numerics.accuracy.adaptive_precision import Computation, correctly_rounded
from lazyseries.numerics.accuracy.ball_number import Unsuitable
from lazyseries.numerics.accuracy.estimates import (
    Estimates,
    Estimator,
    Points,
    Widened,
    allowed_error,
    map_arrays,
    with_columns,
)
from lazyseries.numerics.accuracy.interpolation import interpolate_stretches

# A method mends the estimates that it can, and returns a mask of those that are then accurate.
_Method: TypeAlias = "Callable[[Estimator, Points, Estimates], Array]"
# With more doubtful points than this, a sample decides whether to interpolate first.
_MANY_POINTS = 8000
_SAMPLE_SIZE = 500
# Interpolation goes first if the second method settles less than this share of the sample.
_WORTHWHILE_SHARE = 1 / 4
# The relative step by which x·g'(x) is estimated: far above rounding, and too short to see g bend.
_SECANT_STEP = 2.0**-30
_MANY_BLOCKS = 24


def at_each_point(
    run: Computation, at_one_point: Computation, coordinates: list[Number], broadcasts: bool
) -> Result:
    """Return a transform at each point of an array. A masked point stays masked.

    Args:
        run: The kernel, with its function, on a list of coordinates of any kind.
        at_one_point: The whole transform, at coordinates that are single numbers.
        coordinates: Arrays and single numbers, which broadcast together.
        broadcasts: Whether the transform treats arrays as a ufunc does. See `Kernel`.
    """
    with numpy_truths():
        with suppress(Unsuitable):
            return _in_floats(run, at_one_point, coordinates, broadcasts)
        return _one_at_a_time(at_one_point, coordinates, broadcasts)


def _converted(coordinates: Sequence[Number], broadcasts: bool) -> list[Number]:
    """Return the coordinates, with arrays of integers as floats if the transform is as a ufunc."""
    return map_arrays(inexact, coordinates) if broadcasts else list(coordinates)


def _one_at_a_time(
    at_one_point: Computation, coordinates: list[Number], broadcasts: bool
) -> Result:
    """Return the array of the results of a separate transform at each point."""

    def at_one(*point: Number) -> Result:
        check_time()
        result = at_one_point(list(point))
        if broadcasts and has_mask(result) and is_array(result):
            raise UnsupportedError(
                "a masked array in f cannot be paired with an array of points here. Use floats "
                "for the points, and put the masked array on the right: t * m, and not m * t."
            )
        return result

    def at_unmasked(*given: Number) -> Result:
        # NumPy would warn of the floating-point flags of steps that have been dealt with.
        with np.errstate(all="ignore"):
            return inexact(each(at_one, *_converted(given, broadcasts)))

    return cast(Result, keeping_masks(at_unmasked, *coordinates))


def _in_floats(
    run: Computation, at_one_point: Computation, coordinates: list[Number], broadcasts: bool
) -> Result:
    """Return the transform from runs on whole arrays of floats, or raise Unsuitable."""
    filled, mask = _without_masks(coordinates)
    points = _converted(filled, broadcasts)
    arrays = [point for point in points if is_array(point)]
    if not all(array.dtype.kind in "fc" and array.size for array in arrays):
        raise Unsuitable
    if is_being_redone_precisely():  # an enclosing run needs more than floats from us
        raise Unsuitable
    estimator = Estimator(run, broadcasts)
    result = _all_at_once(estimator, at_one_point, points, mask)
    if broadcasts:
        result = _in_precision(result, np.result_type(*arrays))
    mask = _union(mask, estimator.mask)
    return result if mask is None else on_parts(partial(_masked, mask), result)


def _without_masks(coordinates: list[Number]) -> tuple[list[Number], Array | None]:
    """Return plain coordinates, with an unmasked point in each masked place, and the mask if any.

    The shape is kept, so that an array which f uses still matches the points.
    """
    if not any(map(has_mask, coordinates)):
        return coordinates, None
    mask = joint_mask([cast(Array, c) for c in coordinates if has_mask(c) or is_array(c)])
    if mask.all() or not mask.ndim:
        raise Unsuitable

    def filled(array: Array) -> Array:
        whole = np.broadcast_to(np.asarray(array), mask.shape).copy()
        whole[mask] = whole[~mask][:1]
        return whole

    return map_arrays(filled, coordinates), mask


def _union(mask: Array | None, other: Array | None) -> Array | None:
    """Return the union of two masks, where None masks nothing."""
    if mask is None:
        return other
    return mask if other is None else mask | other


def _masked(mask: Array, values: Array) -> Array:
    """Return the values as a masked array."""
    return np.ma.array(values, mask=np.broadcast_to(mask, values.shape).copy())


def _in_precision(result: Result, dtype: np.dtype[Any]) -> Result:
    """Return the result in the precision of the points, unless only the result is complex."""

    def narrow(array: Array) -> Array:
        return array.astype(dtype, copy=False) if array.dtype.kind == dtype.kind else array

    return on_parts(narrow, result)


def _all_at_once(
    estimator: Estimator, at_one_point: Computation, coordinates: list[Number], mask: Array | None
) -> Result:
    """Return an array for each number in f's result, or raise Unsuitable.

    The work starts again, at a larger shape, whenever an array in f broadcasts the points to one.
    """
    shape = np.broadcast_shapes(*(c.shape for c in coordinates if is_array(c)))
    while True:
        try:
            return _evaluate(estimator, at_one_point, _flattened(coordinates, shape), shape, mask)
        except Widened as widened:
            shape = widened.shape


def _flattened(coordinates: list[Number], shape: tuple[int, ...]) -> list[Number]:
    """Return the coordinates of all the points of that shape, in double precision."""

    def flat(array: Array) -> Array:
        doubles = np.asarray(array, complex if array.dtype.kind == "c" else float)
        return np.broadcast_to(doubles, shape).reshape(-1)

    return map_arrays(flat, coordinates)


def _evaluate(
    estimator: Estimator,
    at_one_point: Computation,
    coordinates: list[Number],
    shape: tuple[int, ...],
    mask: Array | None,
) -> Result:
    """Estimate the values block by block, and then correct those in doubt that are not masked."""
    count = math.prod(shape)
    values = None
    doubtful_places, doubtful_errors = [], []
    if count > _MANY_BLOCKS * BLOCK:
        # Larger blocks halve the time spent in Python. Their memory is slow to touch for the first
        # time, which only many blocks repay.
        estimator.block = 2 * BLOCK
    for start in range(0, count, estimator.block):
        block = slice(start, min(start + estimator.block, count))
        places = np.arange(block.start, block.stop)
        estimates = estimator(Points(map_arrays(itemgetter(block), coordinates), shape, places))
        if values is None:
            values = np.empty((len(estimates.values), count))
        values = with_columns(values, block, estimates.values)
        is_settled = _is_accurate(estimates)
        mask = _union(mask, estimator.mask)
        if mask is not None:
            is_settled |= np.broadcast_to(mask, shape).flat[block]
        in_doubt = np.flatnonzero(~is_settled)
        doubtful_places.append(places[in_doubt])
        doubtful_errors.append(estimates.errors[:, in_doubt])
    assert values is not None and estimator.structure is not None

    places = np.concatenate(doubtful_places)
    points = Points(map_arrays(itemgetter(places), coordinates), shape, places)
    estimates = Estimates(values[:, places], np.hstack(doubtful_errors))
    _correct(estimator, at_one_point, points, estimates)
    rows = iter(with_columns(values, places, estimates.values))
    return on_parts(lambda _: next(rows).reshape(shape), estimator.structure)


def _is_accurate(estimates: Estimates, sensitivity: Array | None = None) -> Array:
    """Return, for each point, whether all its values are within the error that is allowed."""
    with np.errstate(all="ignore"):
        allowed = allowed_error(estimates.values, sensitivity)
        is_within = (estimates.errors <= allowed) & (allowed < math.inf)
    return np.asarray(is_within[0] if len(is_within) == 1 else is_within.all(axis=0))


def _correct(
    estimator: Estimator, at_one_point: Computation, points: Points, estimates: Estimates
) -> None:
    """Make the values at these points accurate, in place."""
    # Only the last method can serve a point at which no run in floats has held.
    has_bound = np.isfinite(estimates.errors).all(axis=0)
    unsettled = np.flatnonzero(has_bound)
    methods: list[_Method] = [_is_well_conditioned, _interpolate]
    if unsettled.size > _MANY_POINTS:
        # The second method costs a run on all the points, which is wasted if they truly cancel.
        sample = unsettled[:: unsettled.size // _SAMPLE_SIZE]
        passed = _is_well_conditioned(estimator, points.chosen(sample), estimates.chosen(sample))
        if passed.mean() < _WORTHWHILE_SHARE:
            methods.insert(0, partial(_interpolate, fewest=_MANY_POINTS))
    for method in methods:
        if unsettled.size:
            part = estimates.chosen(unsettled)
            is_settled = method(estimator, points.chosen(unsettled), part)
            estimates.store(unsettled, part.values)
            unsettled = unsettled[~is_settled]
    remaining = np.union1d(unsettled, np.flatnonzero(~has_bound))
    _compute_singly(at_one_point, points, estimates, remaining, estimator.has_met_arrays)


def _compute_singly(
    at_one_point: Computation, points: Points, estimates: Estimates, where: Array, f_varies: bool
) -> None:
    """Store the result of a separate transform at each of the points in `where`.

    Equal points share one, unless `f_varies`: f uses an array, and so differs from point to point.
    """
    known: dict[str, Array] = {}  # by the text of a point, which shows the sign of a zero
    for k in where.tolist():
        check_time()
        point = [c[k].item() if is_array(c) else c for c in points.coordinates]
        key = repr(point)
        if f_varies or key not in known:
            here = points.chosen(slice(k, k + 1))
            numbers = numbers_in(at_one_point(point))
            known[key] = np.array([here.values_of(c)[0] if is_array(c) else c for c in numbers])
        estimates.store(k, known[key])


def _is_well_conditioned(estimator: Estimator, points: Points, estimates: Estimates) -> Array:
    """Return where the values are accurate once |x·g'(x)| is allowed for, as near a zero of g.

    Here g is the transformed function, and its slope comes from a secant. A point whose secant may
    cross a jump or a pole gets no allowance.
    """
    with np.errstate(all="ignore"):
        moved = estimator(points.scaled(1 + _SECANT_STEP), clearance=_SECANT_STEP)
        change = np.where(np.isfinite(moved.errors), moved.values - estimates.values, 0)
    return _is_accurate(estimates, change / _SECANT_STEP)


def _interpolate(
    estimator: Estimator, points: Points, estimates: Estimates, fewest: int = 0
) -> Array:
    """Interpolate where that is accurate, and return a mask of where.

    The points must lie along the real line, and f must be one function at all of them. A stretch
    of less than `fewest` points is left as it is.
    """
    x, *others = (c for c in points.coordinates if is_array(c))
    is_on_real_line = x.dtype.kind != "c" and all(other is x for other in others)
    if not is_on_real_line or estimator.has_met_arrays:
        return np.zeros(x.size, bool)

    @cache
    def reference(node: float) -> Array:
        point = [node if c is x else c for c in points.coordinates]
        return np.array(numbers_in(correctly_rounded(estimator.run, point)))

    with np.errstate(all="ignore"):
        return interpolate_stretches(x, estimates, reference, fewest)
