"""A transform at an array of floats, as accurate at each point as the problem allows.

Each point is settled by the cheapest of four methods that can vouch for it:

1. the kernel in floats, if its error bound is small beside the value;
2. the same value, if the bound is small beside what the rounding of the point costs anyway;
3. a polynomial through a few precise values, where many neighbouring points cancel;
4. the transform at that point alone, which also passes a removable singularity or names a pole.
"""

from __future__ import annotations

import math
from contextlib import suppress
from functools import cache
from typing import Any, cast

import numpy as np

from ..ground.arrays import BLOCK, Array, each, inexact, is_array, numpy_truths
from ..ground.budgets import check_time
from ..ground.masks import keeping_masks
from ..ground.num import FLOATS_AS
from ..ground.scalars import Number
from .enclosures import Unsuitable
from .estimates import Estimates, Estimator, Points, Widened, allowed_error, on_each_once
from .interpolation import interpolate
from .outputs import Result, numbers_in, on_parts
from .precisely import Run, precisely

_SECANT = 2.0**-20  # the relative step by which x·g'(x) is estimated


def at_each_point(run: Run, alone: Run, coordinates: list[Number], broadcasts: bool) -> Result:
    """Return a transform at each point of an array. A masked point stays masked.

    Args:
        run: The kernel, with its function, on a list of coordinates of any kind.
        alone: The whole transform, at coordinates that are single numbers.
        coordinates: Arrays and single numbers, which broadcast together.
        broadcasts: Whether the transform treats arrays as a ufunc does. See `Kernel`.
    """

    def at_one(*point: Number) -> Result:
        check_time()
        return alone(list(point))

    def at_all(*given: Number) -> Result:
        points = on_each_once(inexact, given) if broadcasts else list(given)
        arrays = [point for point in points if is_array(point)]
        are_floats = all(array.dtype.kind in "fc" and array.size for array in arrays)
        is_outermost = FLOATS_AS.get() is None  # an enclosing run needs more than floats from us
        if are_floats and is_outermost:
            with suppress(Unsuitable):
                result = _all_at_once(Estimator(run, broadcasts), alone, points)
                return _narrowed(result, np.result_type(*arrays)) if broadcasts else result
        return inexact(each(at_one, *points))

    with numpy_truths():
        return cast(Result, keeping_masks(at_all, *coordinates))


def _narrowed(result: Result, dtype: np.dtype[Any]) -> Result:
    """Return the result in the precision of the points, unless only the result is complex."""

    def narrow(array: Array) -> Array:
        return array.astype(dtype, copy=False) if array.dtype.kind == dtype.kind else array

    return on_parts(narrow, result)


def _all_at_once(estimator: Estimator, alone: Run, coordinates: list[Number]) -> Result:
    """Return an array for each number in f's result, or raise Unsuitable."""
    shape = np.broadcast_shapes(*(c.shape for c in coordinates if is_array(c)))
    while True:
        try:
            return _evaluate(estimator, alone, _flattened(coordinates, shape))
        except Widened as widened:
            shape = widened.shape


def _flattened(coordinates: list[Number], shape: tuple[int, ...]) -> Points:
    """Return all the points of that shape, in double precision."""

    def flat(array: Array) -> Array:
        doubles = np.asarray(array, complex if array.dtype.kind == "c" else float)
        return np.broadcast_to(doubles, shape).reshape(-1)

    return Points(on_each_once(flat, coordinates), shape, np.arange(math.prod(shape)))


def _evaluate(estimator: Estimator, alone: Run, points: Points) -> Result:
    estimates = estimator(points)
    form = estimator.form
    if form is None or form != 0 and not estimator.broadcasts:
        raise Unsuitable
    doubtful = _in_doubt(estimates)
    if doubtful.size:
        doubted = estimates.chosen(doubtful)
        _correct(estimator, alone, points.chosen(doubtful), doubted)
        estimates.store(doubtful, doubted.values)
    rows = iter(estimates.values)
    return on_parts(lambda _: next(rows).reshape(points.shape), form)


def _is_accurate(estimates: Estimates, sensitivity: Array | float = 0.0) -> Array:
    """Return, for each point, whether all its values are within the error that is allowed."""
    with np.errstate(all="ignore"):
        allowed = allowed_error(estimates.values, sensitivity)
        is_accurate: Array = ((estimates.errors <= allowed) & (allowed < math.inf)).all(axis=0)
    return is_accurate


def _in_doubt(estimates: Estimates) -> Array:
    """Return the positions of the points whose error bound is large beside their value."""
    starts = range(0, estimates.values.shape[1], BLOCK)
    masks = [_is_accurate(estimates.chosen(slice(k, k + BLOCK))) for k in starts]
    return np.flatnonzero(~np.concatenate(masks))


def _correct(estimator: Estimator, alone: Run, points: Points, estimates: Estimates) -> None:
    """Make the values at these points accurate, in place."""
    has_bound = np.isfinite(estimates.errors).all(axis=0)
    is_done = np.zeros(points.places.size, bool)

    chosen = np.flatnonzero(has_bound)
    is_done[chosen] = _is_well_conditioned(
        estimator, points.chosen(chosen), estimates.chosen(chosen)
    )

    chosen = np.flatnonzero(has_bound & ~is_done)
    if not estimator.has_met_arrays:
        part = estimates.chosen(chosen)
        is_done[chosen] = _interpolate(estimator.run, points.chosen(chosen), part)
        estimates.store(chosen, part.values)

    known: dict[str, list[Number]] = {}  # by the text of a point, which shows the sign of a zero
    for k in np.flatnonzero(~is_done).tolist():
        check_time()
        point = [c[k].item() if is_array(c) else c for c in points.coordinates]
        key = repr(point)
        if key not in known or estimator.has_met_arrays:
            numbers = numbers_in(alone(point))
            here = points.chosen(slice(k, k + 1))
            known[key] = [here.values_of(c)[0] if is_array(c) else c for c in numbers]
        estimates.store(k, np.array(known[key]))


def _is_well_conditioned(estimator: Estimator, points: Points, estimates: Estimates) -> Array:
    """Return where the values are accurate once |x·g'(x)| is allowed for, as near a zero of g.

    The slope is the lesser of two secants, one on each side, so that a jump cannot inflate it.
    """
    changes = []
    for factor in (1 + _SECANT, 1 - _SECANT):
        with np.errstate(all="ignore"):
            moved = estimator(points.scaled(factor))
            change = abs(moved.values - estimates.values)
        changes.append(np.where(np.isfinite(moved.errors), change, 0))
    return _is_accurate(estimates, np.minimum(*changes) / _SECANT)


def _interpolate(run: Run, points: Points, estimates: Estimates) -> Array:
    """Interpolate if the points lie along the real line, and return a mask of those served."""
    x, *others = (c for c in points.coordinates if is_array(c))
    if x.dtype.kind == "c" or any(other is not x for other in others):
        return np.zeros(x.size, bool)

    @cache
    def reference(node: float) -> Array:
        point = [node if c is x else c for c in points.coordinates]
        return np.array(numbers_in(precisely(run, point)))

    with np.errstate(all="ignore"):
        return interpolate(x, estimates, reference)
