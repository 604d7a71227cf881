"""How far generated code can be trusted, since it has no balls to fall back on."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from lazyseries.core.number.arrays import Array
from lazyseries.numerics.stable.branch_free import BranchFreeFunction
from lazyseries.numerics.stable.branches import Decision, DecisionTree, formulas_in
from lazyseries.numerics.stable.programs import on_array
from lazyseries.numerics.stable.zeros import GRID

PROMISED = 32
_MEASURED = 300  # points of the range that are compared with balls, beyond the doubtful ones
_SLOW_OCTAVES, _GAMMA = 40, 170  # how far to look where each point is slow; gamma overflows beyond


class CheckedRange(NamedTuple):
    low: float
    high: float
    units: float
    points: int

    def __str__(self) -> str:
        ends = (self.low, GRID[0], "-"), (self.high, GRID[-1], "")
        low, high = (f"{minus}1e300" if x == edge else repr(x) for x, edge, minus in ends)
        return (
            f"Checked for {low} <= x <= {high}, where f is real, at {self.points:,} points: the "
            f"error is within {math.ceil(self.units)} units of 2^-53 (|f| + |x f'|)."
        )


def _probes(plan: DecisionTree) -> Array:
    """The grid, and points that close in on each zero of a step and each end of a piece."""
    findings = [smooth.findings for smooth in formulas_in(plan)]
    ends = [end for f in findings for piece in f.pieces for end in piece[:2] if math.isfinite(end)]
    places = np.array([0.0, *(x for f in findings for x in f.places)])
    steps = 2.0 ** -np.arange(3, 52, 1.5)
    near = np.outer(places, 1 + np.concatenate([[0], steps, -steps])).ravel()
    points: Array = np.unique([*GRID, *near, *ends, *np.nextafter(ends, -math.inf)])
    if any(smooth.formula.needs_balls for smooth in formulas_in(plan)):
        inner = points.compress((np.abs(points) > 2.0**-_SLOW_OCTAVES) & (np.abs(points) < _GAMMA))
        points = np.unique([*inner[::4], *np.arange(-_GAMMA, _GAMMA + 1, 0.5)])
    return points.compress(np.abs(points) <= GRID[-1])


def _without_balls(smooth: BranchFreeFunction, x: Array) -> tuple[Array, Array]:
    """What the generated code computes, and where that is in doubt."""
    y, is_good = smooth.formula.vouched(x)
    y = y.copy()
    for piece in smooth.needed_pieces:
        is_here = (piece.low <= x) & (x < piece.high)
        y[is_here] = on_array(piece.tree)(x[is_here])
        is_good[is_here] = ~np.isnan(y[is_here])
    return y, ~is_good


def leaves_at(
    plan: DecisionTree, x: Array, places: Array
) -> list[tuple[BranchFreeFunction, Array]]:
    if not isinstance(plan, Decision):
        return [(plan, places)]
    values = _without_balls(plan.value, x[places])[0]
    is_positive = values > 0 if plan.at_zero is False else values >= 0
    return leaves_at(plan.if_positive, x, places[is_positive]) + leaves_at(
        plan.otherwise, x, places[~is_positive]
    )


def check(plan: DecisionTree) -> CheckedRange | None:
    """The range around the most good points. Call it under `leniently`."""
    x = _probes(plan)
    y, is_doubtful = np.empty_like(x), np.empty(x.shape, bool)
    owners: dict[int, BranchFreeFunction] = {}
    for smooth, places in leaves_at(plan, x, np.arange(x.size)):
        y[places], is_doubtful[places] = _without_balls(smooth, x[places])
        owners |= dict.fromkeys(places.tolist(), smooth)

    def units(k: int) -> float:
        return owners[k].truth.units(float(x[k]), float(y[k]), 1)

    errors = {k: units(k) for k in np.flatnonzero(is_doubtful).tolist()}
    bad = [-1, *(k for k, error in errors.items() if not error <= PROMISED), x.size]
    real_before = np.concatenate([[0], np.cumsum(np.isfinite(y))])
    before, after = max(zip(bad, bad[1:]), key=lambda r: real_before[r[1]] - real_before[r[0] + 1])
    real = [k for k in range(before + 1, after) if math.isfinite(y[k])]
    if not real:
        return None
    sampled = [units(k) for k in real[:: max(1, len(real) // _MEASURED)]]
    sampled += [error for k, error in errors.items() if before < k < after]
    return CheckedRange(float(x[before + 1]), float(x[after - 1]), max(1, *sampled), len(sampled))
