"""The range on which generated code is accurate.

Generated code has the formula and the approximations, but no reference value to fall back on. So
its results are computed here at many probe points. Each that the error bound leaves in doubt is
compared with the reference value, and the best stretch between two failures is reported.
"""

from __future__ import annotations

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from lazyseries.core.number.arrays import Array
from lazyseries.numerics.stable.approximations import finite_ends
from lazyseries.numerics.stable.branch_free import BranchFreeFunction
from lazyseries.numerics.stable.branches import Decision, DecisionTree, functions_in
from lazyseries.numerics.stable.programs import on_array
from lazyseries.numerics.stable.zeros import GRID

PROMISED = 32  # the error that is allowed, in units
_MEASURED = 300  # points of the range that are compared with balls, beyond the doubtful ones
# Where each point is slow, the probes run only from 2**-40 to 170, beyond which gamma overflows.
_SLOW_SMALLEST, _SLOW_LARGEST = 2.0**-40, 170


class CheckedRange(NamedTuple):
    """An interval, the largest error found on it, and the number of points that were measured."""

    low: float
    high: float
    units: float
    points: int

    def __str__(self) -> str:
        low = "-1e300" if self.low == GRID[0] else repr(self.low)
        high = "1e300" if self.high == GRID[-1] else repr(self.high)
        return (
            f"Checked for {low} <= x <= {high}, where f is real, at {self.points:,} points: the "
            f"error is within {math.ceil(self.units)} units of 2^-53 (|f| + |x f'|)."
        )


def _probes(decisions: DecisionTree) -> Array:
    """Return the grid, with points near each zero of a step and at each end of an approximation."""
    results = [function.search_result for function in functions_in(decisions)]
    ends = [end for result in results for end in finite_ends(result.approximations)]
    places = np.array([0.0, *(x for result in results for x in result.places)])
    offsets = 2.0 ** -np.arange(3, 52, 1.5)
    near = np.outer(places, 1 + np.concatenate([[0], offsets, -offsets])).ravel()
    points: Array = np.unique([*GRID, *near, *ends, *np.nextafter(ends, -math.inf)])
    if any(function.formula.needs_balls for function in functions_in(decisions)):
        sizes = np.abs(points)
        inner = points.compress((sizes > _SLOW_SMALLEST) & (sizes < _SLOW_LARGEST))
        half_integers = np.arange(-_SLOW_LARGEST, _SLOW_LARGEST + 1, 0.5)
        points = np.unique([*inner[::4], *half_integers])
    return points.compress(np.abs(points) <= GRID[-1])


def _as_generated(function: BranchFreeFunction, x: Array) -> tuple[Array, Array]:
    """Return the values that generated code computes, and which of them are in doubt."""
    y, is_accepted = function.formula.check(x)
    y = y.copy()
    for approximation in function.needed_approximations:
        is_here = (approximation.low <= x) & (x < approximation.high)
        y[is_here] = on_array(approximation.tree)(x[is_here])
        is_accepted[is_here] = ~np.isnan(y[is_here])
    return y, ~is_accepted


def leaves_at(
    decisions: DecisionTree, x: Array, indices: Array
) -> list[tuple[BranchFreeFunction, Array]]:
    """Return each leaf, with those of the indices whose points generated code sends to it."""
    if not isinstance(decisions, Decision):
        return [(decisions, indices)]
    values, _ = _as_generated(decisions.value, x[indices])
    is_positive = values > 0 if decisions.at_zero is False else values >= 0
    return [
        *leaves_at(decisions.if_positive, x, indices[is_positive]),
        *leaves_at(decisions.otherwise, x, indices[~is_positive]),
    ]


def accurate_range(decisions: DecisionTree) -> CheckedRange | None:
    """Return the interval with no failure that has the most finite values, if any has one.

    Call it under `ieee_semantics`.
    """
    x = _probes(decisions)
    y, is_doubtful = np.empty_like(x), np.empty(x.shape, bool)
    leaf_at: dict[int, BranchFreeFunction] = {}
    for function, indices in leaves_at(decisions, x, np.arange(x.size)):
        y[indices], is_doubtful[indices] = _as_generated(function, x[indices])
        leaf_at |= dict.fromkeys(indices.tolist(), function)

    def error_at(k: int) -> float:
        return leaf_at[k].reference.error_in_units(float(x[k]), float(y[k]), 1)

    errors = {k: error_at(k) for k in np.flatnonzero(is_doubtful).tolist()}
    failures = [-1, *(k for k, error in errors.items() if not error <= PROMISED), x.size]
    finite_before = np.concatenate([[0], np.cumsum(np.isfinite(y))])

    def finite_between(pair: tuple[int, int]) -> int:
        return int(finite_before[pair[1]] - finite_before[pair[0] + 1])

    before, after = max(pairwise(failures), key=finite_between)
    finite = [k for k in range(before + 1, after) if math.isfinite(y[k])]
    if not finite:
        return None
    stride = max(1, len(finite) // _MEASURED)
    sampled = [error_at(k) for k in finite[::stride]]
    sampled += [error for k, error in errors.items() if before < k < after]
    return CheckedRange(float(x[before + 1]), float(x[after - 1]), max(1, *sampled), len(sampled))
