"""The places where a step of a formula vanishes, at which it may cancel or be singular.

Each step is evaluated on a fixed grid that spans the floats. Wherever its size dips, the search
zooms in to see whether it reaches zero. Unlike a search for changes of sign, that finds double
zeros too.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from lazyseries.core.number.arrays import Array
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.float_reading import simplest_between
from lazyseries.core.trees.tree import Head, Tree, Walk
from lazyseries.numerics.stable.bounds import cut_ends
from lazyseries.numerics.stable.programs import Compiled, as_float, on_array
from lazyseries.numerics.stable.symbols import Symbol, Tracer
from lazyseries.symbolic.constants.constant import pi, to_exact
from lazyseries.symbolic.functions.function import Function

_OCTAVES, _PER_OCTAVE = 24, 64  # of the dense part of the grid, on each side of 1
_MOST_STEPS = 60  # that are watched
_MOST_ZEROS = 24  # of one step, nearest to 0 first
_ZOOM = np.linspace(0, 1, 33)  # each zoom narrows an interval to 2 of these 32 parts
_ZOOMS = 13  # which makes 52 bits
_DEEP_DIP = 1e-5  # the size, relative to that at the neighbouring grid points, that counts as zero
# The relative distances within which an exact point is sought, in turn. A multiple zero is located
# less accurately than a simple one.
_TOLERANCES = (1e-14, 1e-11, 1e-8, 1e-6, 1e-4)
_TOLERANCE_FOR_CONSTANTS = 1e-12
_BY_CHANCE = 1e-3  # a fraction counts if one so simple would be this unlikely to lie so near


def _grid() -> Array:
    """Return points of both signs, spaced by their logarithms, and ever more thinly far from ±1."""
    inner = np.arange(-_OCTAVES, _OCTAVES, 1 / _PER_OCTAVE)
    middle = np.arange(_OCTAVES, 80, 1 / 4)
    outer = np.arange(80, 1024, 4.0)
    exponents = np.sort(np.concatenate([inner, middle, -middle[1:], outer, -outer]))
    sizes = 2.0 ** (exponents + 1e-3)  # off the powers of 2, at which a formula is often singular
    return np.concatenate([-sizes[::-1], sizes])


GRID = _grid()


def _watched(tracer: Tracer, tree: Tree) -> Iterator[Tree]:
    """Yield the sums, the calls, and the distance of each argument from the ends of its domain."""
    for node, count in Walk(tree).steps:
        if not count:
            continue  # a leaf, or a step that has been met
        if node.head in (Head.SUM, Head.CALL):
            yield node
        if isinstance(node.data, Function):
            argument = Symbol(tracer, node.args[0])
            yield from ((argument - end).tree for end in cut_ends(node.data))


def _sizes(step: Compiled, x: Array) -> Array:
    """Return the absolute values of a step, with infinity where it has no value."""
    values = np.abs(step(x.ravel())).reshape(x.shape)
    return np.where(np.isnan(values), math.inf, values)


def _zeros_of_step(step: Compiled, is_wanted: Array) -> list[float]:
    """Return the zeros of one step that lie near the wanted points of the grid."""
    sizes = _sizes(step, GRID)
    is_dip = (sizes[1:-1] < sizes[:-2]) & (sizes[1:-1] <= sizes[2:]) & is_wanted[1:-1]
    is_dip &= GRID[:-2] * np.sign(GRID[2:]) > 0  # not across 0, which is examined in any case
    dips = np.flatnonzero(is_dip) + 1
    dips = dips[np.argsort(np.abs(GRID[dips]), kind="stable")][:_MOST_ZEROS]
    if not dips.size:
        return []

    # Zoom in on all the dips at once, with one row of points for each.
    low, high = GRID[dips - 1], GRID[dips + 1]
    rows = np.arange(dips.size)
    for _ in range(_ZOOMS):
        points = low[:, None] + (high - low)[:, None] * _ZOOM
        inside = _sizes(step, points)
        best = inside.argmin(axis=1)
        low, high = (points[rows, np.clip(best + k, 0, _ZOOM.size - 1)] for k in (-1, 1))
    beside = np.where(np.isinf(sizes), 0, sizes)
    is_zero = inside[rows, best] < _DEEP_DIP * np.maximum(beside[dips - 1], beside[dips + 1])
    found: list[float] = points[rows, best][is_zero].tolist()
    return found


def zeros(tracer: Tracer, tree: Tree, is_wanted: Array) -> list[float]:
    """Return the zeros of the formula's steps, nearest to 0 first.

    `is_wanted` marks the points of `GRID` near which to look. Call it under `ieee_semantics`.
    """
    steps = list(dict.fromkeys(_watched(tracer, tree)))[:_MOST_STEPS]
    found = [x for node in steps for x in _zeros_of_step(on_array(node), is_wanted)]
    return sorted(found, key=abs)


def exact_point_near(x: float, tree: Tree) -> Exact | None:
    """Return a simple fraction, such a multiple of π, or ± a constant of the tree, near x."""
    for tolerance in _TOLERANCES:
        for unit in (1, pi):
            ratio = Fraction(x / as_float(unit))
            slack = abs(ratio) * Fraction(tolerance)
            q = simplest_between(ratio - slack, ratio + slack)
            if q.denominator**2 * slack < _BY_CHANCE:
                return to_exact(q * unit)
        if tolerance < _TOLERANCE_FOR_CONSTANTS:
            constants = (node.value for node, _ in Walk(tree).steps if node.head is Head.NUMBER)
            for constant in constants:
                if abs(abs(as_float(constant) / x) - 1) < tolerance:
                    return to_exact(constant if as_float(constant) * x > 0 else -constant)
    return None
