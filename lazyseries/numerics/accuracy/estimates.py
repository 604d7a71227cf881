"""A kernel's values at many points in floats, each with a bound on its error.

The points are run in blocks, as `Bounded` numbers. Those that a comparison sends down another
branch than the majority are run again, so the cost is one run for each block and each branch that
is taken. Nothing is corrected here: `on_arrays` decides which estimates are good enough.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from lazyseries.core.number.arrays import BLOCK, Array, ieee_semantics, is_array
from lazyseries.core.number.masks import has_mask
from lazyseries.core.number.results import Result, numbers_in, on_parts
from lazyseries.core.number.scalars import Number
from lazyseries.core.runtime.budgets import check_time
from lazyseries.errors import suppress_except_timeout
from lazyseries.numerics.accuracy.adaptive_precision import Computation, reading_floats
from lazyseries.numerics.accuracy.ball_number import Unsuitable
from lazyseries.numerics.accuracy.bounded import Batch, Bounded
from lazyseries.numerics.accuracy.error_units import ALLOWED_UNITS, NEGLIGIBLE
from lazyseries.symbolic.constants.constant import recognize_float

Where: TypeAlias = "Array | slice"  # some of the points, by their positions
# With fewer outvoted points than this, taking them one at a time is cheaper than another run.
_FEWEST_POINTS = 4
# Whatever has gone wrong will be named when the points are taken one at a time.
_FAILURES = Unsuitable, ArithmeticError, ValueError, TypeError, AttributeError


class Widened(Exception):
    """The function uses an array that broadcasts the points to a larger `shape`."""

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.shape = shape


def map_arrays(f: Callable[[Array], Number], coordinates: Sequence[Number]) -> list[Number]:
    """Return the coordinates with f applied to those that are arrays.

    Coordinates that were one object stay so, which is how a kernel sees that a point repeats.
    """
    arrays = {id(c): c for c in coordinates if is_array(c)}
    images = {key: f(array) for key, array in arrays.items()}
    return [images.get(id(c), c) for c in coordinates]


class Points(NamedTuple):
    """Some of the points of an array.

    Attributes:
        coordinates: For each argument of the kernel, a flat array or one number for all the points.
        shape: The shape of the whole array.
        places: The position of each of these points in the whole array, when that is flattened.
    """

    coordinates: Sequence[Number]
    shape: tuple[int, ...]
    places: Array

    def chosen(self, where: Where) -> Points:
        """Return some of these points."""
        coordinates = map_arrays(lambda array: array[where], self.coordinates)
        return Points(coordinates, self.shape, self.places[where])

    def scaled(self, factor: float) -> Points:
        """Return the points with each array of coordinates multiplied by a factor."""
        coordinates = map_arrays(lambda array: array * factor, self.coordinates)
        return self._replace(coordinates=coordinates)

    def values_of(self, array: Array) -> Array:
        """Return the entries of another array that broadcasting pairs with these points.

        Raises:
            Widened: If the array has more entries along some axis than the points have.
        """
        shape = np.broadcast_shapes(self.shape, array.shape)
        if shape != self.shape:
            raise Widened(shape)
        whole = np.broadcast_to(array, shape)
        selected: Array = whole[np.unravel_index(self.places, shape)]
        return selected.astype(np.result_type(selected, float), copy=False)


def allowed_error(value: Array, sensitivity: Array | None = None) -> Array:
    """Return the units by which a value g(x) may be wrong, where `sensitivity` is x·g'(x).

    Rounding x and g(x) to floats costs one unit of |g| + |x·g'| already.
    """
    # In place, since this runs on every point.
    allowed: Array = abs(value) if sensitivity is None else abs(value) + abs(sensitivity)
    allowed *= ALLOWED_UNITS
    allowed += NEGLIGIBLE
    return allowed


class Estimates:
    """Values and error bounds: a row for each number in f's result, and a column for each point.

    The error is infinite at a point for which no run has held.
    """

    def __init__(self, values: Array, errors: Array) -> None:
        self.values, self.errors = values, errors

    def chosen(self, where: Where) -> Estimates:
        """Return the columns of some of the points."""
        return Estimates(self.values[:, where], self.errors[:, where])

    def store(self, where: Where | int, values: Array) -> None:
        """Set the values at some of the points."""
        self.values = with_columns(self.values, where, values)


def with_columns(table: Array, columns: Where | int, values: Array) -> Array:
    """Return the table with some columns set. It is the same array, unless it must be complex."""
    table = table.astype(np.result_type(table, values), copy=False)
    table[:, columns] = values
    return table


class Estimator:
    """One kernel with one function, to be run in floats at any points.

    Attributes:
        run: The kernel, with its function.
        broadcasts: Whether an array in f is paired with the points. See `Kernel`.
        structure: The tuples and lists of f's result, with 0 for each number. It is None until a
            run has succeeded.
        block: How many points one run takes.
        has_met_arrays: Whether f uses an array, so that it is another function at each point.
        mask: Where the arrays that f uses are masked, if any of them is a masked array.
    """

    def __init__(self, run: Computation, broadcasts: bool) -> None:
        self.run, self.broadcasts = run, broadcasts
        self.structure: Result | None = None
        self.has_met_arrays = False
        self.block = BLOCK
        self.mask: Array | None = None

    def __call__(self, points: Points, clearance: float = 0) -> Estimates:
        """Return the estimates at the points, or raise Unsuitable if f has never run on floats.

        A point within the relative distance `clearance` of a jump or a pole gets no estimate.
        """
        count = points.places.size
        estimates: Estimates | None = None
        pending: list[Where] = [slice(k, k + self.block) for k in range(0, count, self.block)]
        while pending:
            check_time()
            where = pending.pop()
            batch, numbers = self._run(points.chosen(where), clearance)
            if numbers is not None:
                found = _estimates_of(numbers, batch.active)
                if found.values.shape[1] == count:  # the usual case, with nothing to copy
                    estimates = found
                else:
                    estimates = estimates or _without_bounds(len(numbers), count)
                    estimates.errors[:, where] = found.errors
                    estimates.store(where, found.values)
            for mask in batch.outvoted:
                # Until some run has succeeded, even a few points may show the structure.
                if np.count_nonzero(mask) >= _FEWEST_POINTS or estimates is None:
                    pending.append(_picked(where, mask))
        if self.structure is None:
            raise Unsuitable
        return estimates or _without_bounds(len(numbers_in(self.structure)), count)

    def _run(self, points: Points, clearance: float) -> tuple[Batch, list[Bounded] | None]:
        """Return the record of one run, and the numbers in its result unless it has failed."""

        def select(array: Array) -> Array:
            """Return the entries of one of f's arrays at these points, and note its mask."""
            self.has_met_arrays = True
            if has_mask(array):
                masked_before = False if self.mask is None else self.mask
                self.mask = np.ma.getmaskarray(array) | masked_before
                array = np.ma.filled(array, 1)  # a harmless value, whose results are masked
            return points.values_of(array)

        coordinates = list(map(recognize_float, points.coordinates))
        batch = Batch(points.places.size, select if self.broadcasts else None)
        with suppress_except_timeout(*_FAILURES) as attempt, ieee_semantics(), reading_floats():
            variables = map_arrays(partial(batch.variable, clearance=clearance), coordinates)
            result = self.run(variables)
            numbers = list(map(batch.number(0).lift, numbers_in(result)))
        if attempt.error is not None:
            return batch, None
        self._record_structure(result)
        return batch, numbers

    def _record_structure(self, result: Result) -> None:
        """Set `structure`, or raise Unsuitable if the results cannot be put into arrays."""
        structure = on_parts(lambda _: 0, result)
        differs_by_branch = self.structure not in (None, structure)
        is_single_number = structure == 0
        if differs_by_branch or not (is_single_number or self.broadcasts):
            raise Unsuitable
        self.structure = structure


def _estimates_of(numbers: list[Bounded], has_held: Array) -> Estimates:
    """Return the result of one run, which has held at only some of its points."""
    shape = len(numbers), has_held.size
    shapes = [np.shape(part) for number in numbers for part in (number.value, number.error)]
    if shapes == [has_held.shape] * 2 and has_held.all():
        # One number at all the points needs no copy. No other run adds to it, so it is only read.
        return Estimates(numbers[0].value[np.newaxis], numbers[0].error[np.newaxis])
    values = np.empty(shape, np.result_type(float, *(number.value for number in numbers)))
    errors = np.empty(shape)
    for row, number in enumerate(numbers):
        values[row], errors[row] = number.value, number.error
    np.copyto(errors, math.inf, where=~has_held)
    return Estimates(values, errors)


def _without_bounds(rows: int, count: int) -> Estimates:
    """Return estimates of which nothing is known yet."""
    return Estimates(np.zeros((rows, count)), np.full((rows, count), math.inf))


def _picked(where: Where, mask: Array) -> Array:
    """Return the positions that a mask picks from those in `where`."""
    return where.start + np.flatnonzero(mask) if isinstance(where, slice) else where[mask]
