"""Finding where a formula is not vouched for, and a piece for each such place.

What this misses costs only time, since any point that nothing covers goes to balls.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lazyseries.core.number.arrays import Array
from lazyseries.core.number.exact import Exact
from lazyseries.core.trees.tree import Head, Tree
from lazyseries.numerics.stable.bounds import ALLOWED, BoundedFormula
from lazyseries.numerics.stable.pieces import (
    Approach,
    Approximation,
    fits,
    needed_terms,
    patch,
    tree_of_terms,
)
from lazyseries.numerics.stable.programs import as_float, on_array
from lazyseries.numerics.stable.reference import ReferenceValue
from lazyseries.numerics.stable.zeros import GRID, recognised, zeros
from lazyseries.series.expansion.expansion import Expansion

_FEW_TERMS, _MORE_TERMS = 5, (18, 9)
_MOST_CENTRES, _MOST_PATCHES = 12, 120  # of patches, the attempts
_NARROW = 1e-4  # relative to x: so few points fall there that balls are fast enough
_LADDER = 2.0 ** np.concatenate([np.arange(-1072, -60, 4), np.arange(-60, 60, 1 / 8)])
_SETTLED = 8  # rungs in a row at which the formula is vouched for, after which it is trusted
_INWARD = (1, 0.97, 0.9, 0.8, 0.6, 0.3, 0.1, 1e-2, 1e-4, 1e-8, 1e-15, 1e-30, 1e-80, 1e-160, 1e-300)


class SearchResult(NamedTuple):
    pieces: list[Approximation]  # in order, and disjoint
    places: list[float]  # the zeros that were examined


class Search:
    """Call it under `leniently`."""

    def __init__(self, formula: BoundedFormula, truth: ReferenceValue) -> None:
        self.formula, self.truth, self.tracer = formula, truth, formula.tracer
        self.pieces: list[Approximation] = []
        self.patches_left = _MOST_PATCHES

    def run(self, given: Sequence[Exact]) -> SearchResult:
        if self.formula.needs_balls:  # then a search would cost more than it could save
            return SearchResult([], [])
        for point in dict.fromkeys([0, *given]):
            self._around(point)
        for way in (1, -1):
            self._towards(Approach(None, way))
        places = zeros(self.tracer, self.formula.tree, self._is_open(GRID))
        examined = [0.0, *map(as_float, given)]
        centres = 0
        for x in places:
            if all(abs(x - other) > 1e-5 * abs(x) for other in examined):
                centre = recognised(x, self.formula.tree)
                examined.append(x := x if centre is None else as_float(centre))
                if centres < _MOST_CENTRES and self._is_open(np.array([x]))[0]:
                    centres += self._at_zero_of_a_step(x, centre)
        self._fill_gaps()
        return SearchResult(sorted(self.pieces, key=lambda piece: piece.low), examined)

    def _is_open(self, x: Array) -> Array:
        is_open = np.ones(x.shape, bool)
        for piece in self.pieces:
            is_open &= (x < piece.low) | (x >= piece.high)
        return is_open

    def _add(self, piece: Approximation) -> None:
        """As much of it as is still open. If that is in two parts, both."""
        spans = [(piece.low, piece.high)]
        for low, high, *_ in self.pieces:
            spans = [
                s for a, b in spans for s in ((a, min(b, low)), (max(a, high), b)) if s[0] < s[1]
            ]
        self.pieces += [piece._replace(low=low, high=high) for low, high in spans]

    # Expansions

    def _rungs(self, approach: Approach) -> Array:
        """Values of t, going away from the point."""
        size = abs(approach.x(0))
        ends = (
            (2.0**-1023, 2.0**20) if approach.centre is None else (size / 2**52, size or math.inf)
        )
        rungs = _LADDER[slice(*np.searchsorted(_LADDER, ends, side="right"))]
        return 1 / rungs if approach.centre is None else rungs

    def _reach(self, approach: Approach) -> float | None:
        """The t at which the formula takes over. None if it needs no help on this side."""
        if len(rungs := self._rungs(approach)) < _SETTLED:
            return None
        points = approach.way * rungs + approach.x(0)
        is_over = self.formula.vouched(points).is_good | ~self._is_open(points)
        windows = np.lib.stride_tricks.sliding_window_view(is_over, _SETTLED).all(axis=1)
        k = int(windows.argmax()) if windows.any() else len(rungs) - 1
        return _rounded(float(rungs[k])) if k else None

    def _towards(self, approach: Approach) -> Approximation | None:
        if (reach := self._reach(approach)) is None or not (
            found := self._expanded(approach, reach)
        ):
            return None
        tree, outer, inner = found
        ends = sorted([approach.end(outer), approach.x(inner)])
        if approach.centre is None:
            what = f"the expansion at {'-' * (approach.way < 0)}oo"
        else:
            what = f"the expansion at {approach.centre}"
        is_spare = approach.centre in (0, None) and self._holds(self.formula.tree, approach, outer)
        self._add(piece := Approximation(ends[0], ends[1], tree, what, is_spare))
        return piece

    def _expanded(self, approach: Approach, reach: float) -> tuple[Tree, float, float] | None:
        """A tree, and the t from which and to which it has been checked."""
        if (expansion := approach.expansion(self.truth, _FEW_TERMS)) is None:
            return None
        if any(factor.oscillates for m, _ in expansion._pairs for factor in m.closed):
            # Its own sines may cancel, which matters until a float no longer tells the angle.
            if approach.centre is not None:
                return None
            reach = max(reach, _rounded(2.0**60))
        if found := self._checked(approach, expansion, reach):
            return found
        longer = (approach.expansion(self.truth, n) for n in _MORE_TERMS if not expansion.exact)
        best = next((e for e in longer if e is not None), expansion)
        shrink = 2 ** (0.5 if approach.centre is None else -0.5)
        reaches = (_rounded(reach * shrink**k) for k in (*range(12), 14, 16, 20, 24, 32, 40, 80))
        return next(filter(None, (self._checked(approach, best, t) for t in reaches)), None)

    def _checked(
        self, approach: Approach, expansion: Expansion, outer: float
    ) -> tuple[Tree, float, float] | None:
        if not 0 < outer < math.inf:
            return None
        t = approach.t(self.tracer.variable)
        tree = tree_of_terms(needed_terms(expansion, outer), expansion._point, t)
        ts = _inward(approach, outer)
        checks = fits(self.truth, tree, list(map(approach.x, ts)))
        passed = next((k for k, is_good in enumerate(checks) if not is_good), None)
        if passed is None:
            return tree, outer, math.inf if approach.centre is None else 0
        return (tree, outer, ts[passed - 1]) if passed > _INWARD.index(1e-4) else None

    def _around(self, centre: Exact) -> None:
        x = as_float(centre)
        right = self._towards(Approach(centre, 1))
        left = Approach(centre, -1)
        reach = self._reach(left)
        if right and reach and right.low == x and self._holds(right.tree, left, reach):
            self.pieces.remove(next(p for p in self.pieces if p.tree is right.tree and p.low == x))
            is_spare = right.is_spare and self._holds(self.formula.tree, left, reach)
            self._add(right._replace(low=left.end(reach), is_spare=is_spare))
        else:
            self._towards(left)
        self._at_centre(x, centre)

    def _holds(self, tree: Tree, approach: Approach, reach: float) -> bool:
        return all(fits(self.truth, tree, list(map(approach.x, _inward(approach, reach)))))

    def _at_centre(self, x: float, centre: Exact) -> None:
        """The point itself, of which an expansion from one side says nothing."""
        after = math.nextafter(x, math.inf)
        self.pieces = [p._replace(low=after) if p.low == x else p for p in self.pieces]
        self.pieces = [piece for piece in self.pieces if piece.low < piece.high]
        holder = next((p for p in self.pieces if p.low <= x < p.high), None)
        tree = holder.tree if holder and not holder.is_spare else self.formula.tree
        has_value = not np.isnan(on_array(tree)(np.array([x]))).any()
        if has_value or not math.isfinite(value := self.truth.value_if_known(x)):
            return
        self.pieces = [piece for piece in self.pieces if piece is not holder]
        constant = self.tracer.symbol(Head.NUMBER, data=value).tree
        self._add(Approximation(x, after, constant, f"the limit at {centre}"))
        if holder:
            self._add(holder)

    def _at_zero_of_a_step(self, x: float, centre: Exact | None) -> bool:
        """Whether the place needed a piece."""
        offsets = abs(x) * 2.0 ** -np.arange(2, 52, 3.0)
        points = np.concatenate([[x], x + offsets, x - offsets])
        values, is_good = self.formula.vouched(points)
        width = float(np.max(np.abs(points - x)[~is_good], initial=0))
        doubtful = zip(points[~is_good].tolist(), values[~is_good].tolist())
        if width < _NARROW * abs(x) and all(
            self.truth.units(*p, ALLOWED) <= ALLOWED for p in doubtful
        ):
            return False
        if centre is not None:
            self._around(centre)
        if self._is_open(np.array([x]))[0]:
            width = max(min(8 * width, abs(x) / 16), _NARROW * abs(x))
            self._cover([(_rounded(x - width, 8), _rounded(x + width, 8))], deepest=0)
        return True

    # Patches

    def _fill_gaps(self) -> None:
        edges = [end for piece in self.pieces for end in piece[:2] if math.isfinite(end)]
        points = np.unique([*GRID, *edges, *np.nextafter(edges, -math.inf)])
        is_open = self._is_open(points)
        is_bad = is_open & ~self.formula.vouched(points).is_good
        changes = np.flatnonzero(np.diff(is_bad, prepend=False, append=False))
        gaps = []
        for first, after in zip(changes[::2], changes[1::2]):
            low = points[first - 1 if first and is_open[first - 1] else first]
            high = points[min(after, len(points) - 1)]
            if after - first > 1 or not (
                first and is_open[first - 1] and is_open[after - 1 :][:2].all()
            ):
                gaps.append((float(low), float(high)))
        self._cover(gaps)

    def _cover(self, gaps: Sequence[tuple[float, float]], deepest: int = 5) -> None:
        """Halve an interval until a polynomial serves: whole gaps first, and those near ±1."""
        waiting = [(low, high, 0) for low, high in gaps]
        while waiting and self.patches_left:
            waiting.sort(key=lambda gap: (gap[2], _remoteness(*gap[:2])), reverse=True)
            low, high, depth = waiting.pop()
            small, large = sorted([abs(low), abs(high)])
            if high - low <= 1e-9 * large or _remoteness(low, high) > 40:
                continue
            values = map(self.truth.value_if_known, (low, (low + high) / 2, high))
            if not any(0 < abs(value) < math.inf for value in values):
                continue
            if low * high > 0 and large > 2 * small:
                middle = math.copysign(_rounded(math.sqrt(small) * math.sqrt(large)), low)
            else:
                self.patches_left -= 1
                if piece := patch(self.truth, self.tracer, low, high):
                    self._add(piece)
                    continue
                middle, depth = _rounded((low + high) / 2, 8), depth + 1
            if depth <= deepest and low < middle < high:
                waiting += [(low, middle, depth), (middle, high, depth)]


def _inward(approach: Approach, outer: float) -> list[float]:
    """Values of t that close in on the point."""
    ts = [outer / ratio if approach.centre is None else outer * ratio for ratio in _INWARD]
    ts += [2.0**1023] if approach.centre is None and ts[-1] == math.inf else []
    return [t for t in ts if t < math.inf and approach.x(t) != approach.x(0)]


def _remoteness(low: float, high: float) -> float:
    """The octaves between the interval and ±1."""
    small, large = sorted([abs(low), abs(high)])
    return max(0, math.log2(small or 1) if low * high > 0 else 0, -math.log2(large))


def _rounded(x: float, digits: int = 2) -> float:
    """Short enough to read in generated code."""
    return float(f"{x:.{digits}g}")
