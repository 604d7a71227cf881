"""Where a step of a formula vanishes. Cancellation and singularities are both found there."""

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

_OCTAVES, _PER_OCTAVE = 24, 64
_MOST_ZEROS, _MOST_STEPS = 24, 60  # for one step, nearest 0 first; and steps that are watched
_ZOOM = np.linspace(0, 1, 33)


def _grid() -> Array:
    inner = np.arange(-_OCTAVES, _OCTAVES, 1 / _PER_OCTAVE)
    middle = np.arange(_OCTAVES, 80, 1 / 4)
    outer = np.arange(80, 1024, 4.0)
    sizes = 2.0 ** (np.sort(np.concatenate([inner, middle, -middle[1:], outer, -outer])) + 1e-3)
    return np.concatenate([-sizes[::-1], sizes])


GRID = _grid()


def _watched(tracer: Tracer, tree: Tree) -> Iterator[Tree]:
    for node, count in Walk(tree).steps:
        if count and node.head in (Head.SUM, Head.CALL):
            yield node
        if count and isinstance(node.data, Function):
            argument = Symbol(tracer, node.args[0])
            yield from ((argument - end).tree for end in cut_ends(node.data))


def _sizes(step: Compiled, x: Array) -> Array:
    values = np.abs(step(x.ravel())).reshape(x.shape)
    return np.where(np.isnan(values), math.inf, values)


def zeros(tracer: Tracer, tree: Tree, is_open: Array) -> list[float]:
    """Those near the points of the grid that are marked, nearest 0 first. Call it leniently."""
    found: list[float] = []
    for node in list(dict.fromkeys(_watched(tracer, tree)))[:_MOST_STEPS]:
        step = on_array(node)
        sizes = _sizes(step, GRID)
        is_dip = (sizes[1:-1] < sizes[:-2]) & (sizes[1:-1] <= sizes[2:]) & is_open[1:-1]
        is_dip &= GRID[:-2] * np.sign(GRID[2:]) > 0
        dips = np.flatnonzero(is_dip) + 1
        dips = dips[np.argsort(np.abs(GRID[dips]), kind="stable")][:_MOST_ZEROS]
        if not dips.size:
            continue
        low, high, rows = GRID[dips - 1], GRID[dips + 1], np.arange(dips.size)
        for _ in range(13):
            points = low[:, None] + (high - low)[:, None] * _ZOOM
            best = (inside := _sizes(step, points)).argmin(axis=1)
            low, high = (points[rows, np.clip(best + k, 0, _ZOOM.size - 1)] for k in (-1, 1))
        beside = np.where(np.isinf(sizes), 0, sizes)
        is_zero = inside[rows, best] < 1e-5 * np.maximum(beside[dips - 1], beside[dips + 1])
        found += points[rows, best][is_zero].tolist()
    return sorted(found, key=abs)


def recognised(x: float, tree: Tree) -> Exact | None:
    """A constant of the formula, a simple fraction or such a multiple of π, if x is near it."""
    for width in (1e-14, 1e-11, 1e-8, 1e-6, 1e-4):
        for unit in (1, pi):
            ratio = Fraction(x / as_float(unit))
            slack = abs(ratio) * Fraction(width)
            q = simplest_between(ratio - slack, ratio + slack)
            if q.denominator**2 * slack < 1e-3:
                return to_exact(q * unit)
        for node, _ in Walk(tree).steps if width < 1e-12 else ():
            if node.head is Head.NUMBER and abs(abs(as_float(node.value) / x) - 1) < width:
                return to_exact(node.value if as_float(node.value) * x > 0 else -node.value)
    return None
