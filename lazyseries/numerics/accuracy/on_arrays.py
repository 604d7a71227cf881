"""A transform at an array of floats, as accurate at each point as the problem allows.

Each point is settled by the cheapest of four methods that can vouch for it:

1. the kernel in floats, if its error bound is small beside the value;
2. the same value, if the bound is small beside what the rounding of the point costs anyway;
3. a polynomial through a few precise values, where many neighbouring points cancel;
4. the transform at that point alone, which also passes a removable singularity or names a pole.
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
    on_each_once,
    stored,
)
from lazyseries.numerics.accuracy.interpolation import interpolate

# A method mends the estimates that it can, and returns a mask of those that are then accurate.
_Method: TypeAlias = "Callable[[Estimator, Points, Estimates], Array]"
_MANY_POINTS = 8000
_SECANT = 2.0**-30  # the relative step by which x·g'(x) is estimated


def at_each_point(
    run: Computation, alone: Computation, coordinates: list[Number], broadcasts: bool
) -> Result:
    """Return a transform at each point of an array. A masked point stays masked.

    Args:
        run: The kernel, with its function, on a list of coordinates of any kind.
        alone: The whole transform, at coordinates that are single numbers.
        coordinates: Arrays and single numbers, which broadcast together.
        broadcasts: Whether the transform treats arrays as a ufunc does. See `Kernel`.
    """

    def at_one(*point: Number) -> Result:
        check_time()
        result = alone(list(point))
        if broadcasts and has_mask(result) and is_array(result):
            raise UnsupportedError(
                "a masked array in f cannot be paired with an array of points here. Use floats "
                "for the points, and put the masked array on the right: t * m, and not m * t."
            )
        return result

    def converted(given: Sequence[Number]) -> list[Number]:
        return on_each_once(inexact, given) if broadcasts else list(given)

    def one_at_a_time(*given: Number) -> Result:
        with np.errstate(all="ignore"):  # the flags of steps that have been dealt with
            return inexact(each(at_one, *converted(given)))

    with numpy_truths(), suppress(Unsuitable):
        filled, mask = _without_masks(coordinates)
        points = converted(filled)
        arrays = [point for point in points if is_array(point)]
        are_floats = all(array.dtype.kind in "fc" and array.size for array in arrays)
        is_outermost = (
            not is_being_redone_precisely()
        )  # an enclosing run needs more than floats from us
        if are_floats and is_outermost:
            estimator = Estimator(run, broadcasts)
            result = _all_at_once(estimator, alone, points, mask)
            mask = _either(mask, estimator.mask)
            if broadcasts:
                result = _narrowed(result, np.result_type(*arrays))
            return result if mask is None else on_parts(partial(_masked, mask), result)
    with numpy_truths():
        return cast(Result, keeping_masks(one_at_a_time, *coordinates))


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

    return on_each_once(filled, coordinates), mask


def _either(mask: Array | None, other: Array | None) -> Array | None:
    """Return the union of two masks, where None masks nothing."""
    if mask is None or other is None:
        return other if mask is None else mask
    return mask | other


def _masked(mask: Array, values: Array) -> Array:
    """Return the values as a masked array."""
    return np.ma.array(values, mask=np.broadcast_to(mask, values.shape).copy())


def _narrowed(result: Result, dtype: np.dtype[Any]) -> Result:
    """Return the result in the precision of the points, unless only the result is complex."""

    def narrow(array: Array) -> Array:
        return array.astype(dtype, copy=False) if array.dtype.kind == dtype.kind else array

    return on_parts(narrow, result)


def _all_at_once(
    estimator: Estimator, alone: Computation, coordinates: list[Number], mask: Array | None
) -> Result:
    """Return an array for each number in f's result, or raise Unsuitable."""
    shape = np.broadcast_shapes(*(c.shape for c in coordinates if is_array(c)))
    while True:
        try:
            return _evaluate(estimator, alone, _flattened(coordinates, shape), shape, mask)
        except Widened as widened:
            shape = widened.shape


def _flattened(coordinates: list[Number], shape: tuple[int, ...]) -> list[Number]:
    """Return the coordinates of all the points of that shape, in double precision."""

    def flat(array: Array) -> Array:
        doubles = np.asarray(array, complex if array.dtype.kind == "c" else float)
        return np.broadcast_to(doubles, shape).reshape(-1)

    return on_each_once(flat, coordinates)


def _evaluate(
    estimator: Estimator,
    alone: Computation,
    coordinates: list[Number],
    shape: tuple[int, ...],
    mask: Array | None,
) -> Result:
    """Estimate the values block by block, and then correct those in doubt that are not masked."""
    count = math.prod(shape)
    values = None
    doubtful_places, doubtful_errors = [], []
    for start in range(0, count, BLOCK):
        block = slice(start, min(start + BLOCK, count))
        places = np.arange(block.start, block.stop)
        estimates = estimator(Points(on_each_once(itemgetter(block), coordinates), shape, places))
        if values is None:
            values = np.empty((len(estimates.values), count))
        values = stored(values, block, estimates.values)
        is_settled = _is_accurate(estimates)
        mask = _either(mask, estimator.mask)
        if mask is not None:
            is_settled |= np.broadcast_to(mask, shape).flat[block]
        in_doubt = np.flatnonzero(~is_settled)
        doubtful_places.append(places[in_doubt])
        doubtful_errors.append(estimates.errors[:, in_doubt])
    assert values is not None and estimator.form is not None

    places = np.concatenate(doubtful_places)
    points = Points(on_each_once(itemgetter(places), coordinates), shape, places)
    estimates = Estimates(values[:, places], np.hstack(doubtful_errors))
    _correct(estimator, alone, points, estimates)
    rows = iter(stored(values, places, estimates.values))
    return on_parts(lambda _: next(rows).reshape(shape), estimator.form)


def _is_accurate(estimates: Estimates, sensitivity: Array | None = None) -> Array:
    """Return, for each point, whether all its values are within the error that is allowed."""
    with np.errstate(all="ignore"):
        allowed = allowed_error(estimates.values, sensitivity)
        return np.asarray(((estimates.errors <= allowed) & (allowed < math.inf)).all(axis=0))


def _correct(
    estimator: Estimator, alone: Computation, points: Points, estimates: Estimates
) -> None:
    """Make the values at these points accurate, in place."""
    has_bound = np.isfinite(estimates.errors).all(axis=0)
    left = np.flatnonzero(has_bound)
    methods: list[_Method] = [_is_well_conditioned, _interpolate]
    if left.size > _MANY_POINTS:
        # The second method costs a run on all the points, which is wasted if they truly cancel.
        trial = left[:: left.size * 16 // _MANY_POINTS]
        passed = _is_well_conditioned(estimator, points.chosen(trial), estimates.chosen(trial))
        if passed.mean() < 1 / 4:
            methods.insert(0, partial(_interpolate, fewest=_MANY_POINTS))
    for method in methods:
        if left.size:
            part = estimates.chosen(left)
            is_settled = method(estimator, points.chosen(left), part)
            estimates.store(left, part.values)
            left = left[~is_settled]
    left = np.union1d(left, np.flatnonzero(~has_bound))
    _compute_alone(alone, points, estimates, left, estimator.has_met_arrays)


def _compute_alone(
    alone: Computation, points: Points, estimates: Estimates, where: Array, f_varies: bool
) -> None:
    """Store the transform at each of some points. If `f_varies`, equal points may differ in it."""
    known: dict[str, Array] = {}  # by the text of a point, which shows the sign of a zero
    for k in where.tolist():
        check_time()
        point = [c[k].item() if is_array(c) else c for c in points.coordinates]
        key = repr(point)
        if f_varies or key not in known:
            here = points.chosen(slice(k, k + 1))
            numbers = numbers_in(alone(point))
            known[key] = np.array([here.values_of(c)[0] if is_array(c) else c for c in numbers])
        estimates.store(k, known[key])


def _is_well_conditioned(estimator: Estimator, points: Points, estimates: Estimates) -> Array:
    """Return where the values are accurate once |x·g'(x)| is allowed for, as near a zero of g."""
    with np.errstate(all="ignore"):
        moved = estimator(points.scaled(1 + _SECANT), clearance=_SECANT)
        change = np.where(np.isfinite(moved.errors), moved.values - estimates.values, 0)
    return _is_accurate(estimates, change / _SECANT)


def _interpolate(
    estimator: Estimator, points: Points, estimates: Estimates, fewest: int = 0
) -> Array:
    """Interpolate, if the points lie along the real line and f is one function at all of them."""
    x, *others = (c for c in points.coordinates if is_array(c))
    if x.dtype.kind == "c" or estimator.has_met_arrays or any(other is not x for other in others):
        return np.zeros(x.size, bool)

    @cache
    def reference(node: float) -> Array:
        point = [node if c is x else c for c in points.coordinates]
        return np.array(numbers_in(correctly_rounded(estimator.run, point)))

    with np.errstate(all="ignore"):
        return interpolate(x, estimates, reference, fewest)
