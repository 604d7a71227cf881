"""The search for the places where a formula's error bound fails, and for an approximation at each.

Expansions come first: at 0, at the user's points, at both infinities, and at the zeros of the
formula's steps. Each should extend to its *reach*, the distance at which the bound begins to accept
the formula. Polynomials then fill the gaps that are left. A point is *uncovered* while no
approximation serves it.

What the search misses costs only time, since such a point gets the reference value.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lazyseries.core.number.arrays import Array
from lazyseries.core.number.exact import Exact
from lazyseries.core.trees.tree import Head, Tree
from lazyseries.numerics.stable.approximations import (
    Approach,
    Approximation,
    finite_ends,
    fits,
    interpolant,
    needed_terms,
    tree_of_terms,
)
from lazyseries.numerics.stable.bounds import ALLOWED, BoundedFormula
from lazyseries.numerics.stable.programs import as_float, on_array
from lazyseries.numerics.stable.reference import ReferenceValue
from lazyseries.numerics.stable.zeros import GRID, exact_point_near, zeros
from lazyseries.series.expansion.expansion import Expansion

_FEW_TERMS = 5  # of the first expansion that is tried
_MORE_TERMS = (18, 9)  # of the second: the first of these that can be computed
_MOST_CENTRES = 12  # zeros of steps that get approximations
_MOST_INTERPOLATIONS = 120  # attempts, whether or not they succeed
_MOST_HALVINGS = 5  # of a gap on which no polynomial fits
_MOST_OCTAVES = 40  # from ±1, beyond which a gap gets no polynomial
# Widths relative to x.
_NARROW = 1e-4  # so few points fall there that balls are fast enough
_SAME_PLACE = 1e-5  # two zeros this close are examined once
_TOO_NARROW = 1e-9  # for a polynomial

# The distances from a point at which the bound is tried, to find the reach.
_DISTANCES = 2.0 ** np.concatenate([np.arange(-1072, -60, 4), np.arange(-60, 60, 1 / 8)])
_SETTLED = 8  # distances in a row at which the formula is accepted, after which it is trusted
# The half-octaves by which a reach is cut, in turn, until an expansion is accurate within it.
_RETREATS = (*range(12), 14, 16, 20, 24, 32, 40, 80)
# The fractions of its reach at which an expansion is checked. It must pass down to 1e-4.
_INWARD = (1, 0.97, 0.9, 0.8, 0.6, 0.3, 0.1, 1e-2, 1e-4, 1e-8, 1e-15, 1e-30, 1e-80, 1e-160, 1e-300)
_CHECKS_TO_PASS = _INWARD.index(1e-4) + 1


class SearchResult(NamedTuple):
    """The approximations, disjoint and in order, and the finite places that were examined."""

    approximations: list[Approximation]
    places: list[float]


class _CheckedExpansion(NamedTuple):
    """The tree of an expansion, and the values of t between which it was found to be accurate."""

    tree: Tree
    outer: float
    inner: float


class _Gap(NamedTuple):
    """An interval that needs a polynomial, and how often it has been halved after a failure."""

    low: float
    high: float
    halvings: int = 0


class Search:
    """One search for the approximations of a formula. Run it under `ieee_semantics`."""

    def __init__(self, formula: BoundedFormula, reference: ReferenceValue) -> None:
        self.formula = formula
        self.reference = reference
        self.tracer = formula.tracer
        self.found: list[Approximation] = []
        self.interpolations_left = _MOST_INTERPOLATIONS

    def run(self, users_points: Sequence[Exact]) -> SearchResult:
        """Search, and return what was found."""
        if self.formula.needs_balls:  # then a search would cost more than it could save
            return SearchResult([], [])
        for point in dict.fromkeys([0, *users_points]):
            self._expand_around(point)
        for direction in (1, -1):
            self._expand_on_side(Approach(None, direction))
        examined = [0.0, *map(as_float, users_points)]
        centres = 0
        for x in zeros(self.tracer, self.formula.tree, self._are_uncovered(GRID)):
            if not all(abs(x - other) > _SAME_PLACE * abs(x) for other in examined):
                continue
            centre = exact_point_near(x, self.formula.tree)
            place = x if centre is None else as_float(centre)
            examined.append(place)
            may_cover = centres < _MOST_CENTRES and self._is_uncovered(place)
            if may_cover and self._cover_zero_of_a_step(place, centre):
                centres += 1
        self._interpolate(self._gaps())
        return SearchResult(sorted(self.found, key=lambda a: a.low), examined)

    def _are_uncovered(self, x: Array) -> Array:
        """Return for each point whether it lies outside all the approximations so far."""
        is_uncovered = np.ones(x.shape, bool)
        for approximation in self.found:
            is_uncovered &= (x < approximation.low) | (x >= approximation.high)
        return is_uncovered

    def _is_uncovered(self, x: float) -> bool:
        return bool(self._are_uncovered(np.array([x]))[0])

    def _add(self, new: Approximation) -> None:
        """Use an approximation on each part of its interval that is still uncovered."""
        spans = [(new.low, new.high)]
        for old in self.found:
            parts = []
            for low, high in spans:
                parts += [(low, min(high, old.low)), (max(low, old.high), high)]
            spans = [(low, high) for low, high in parts if low < high]
        self.found += [new._replace(low=low, high=high) for low, high in spans]

    # Expansions

    def _reach(self, approach: Approach) -> float | None:
        """Return the t at which the formula takes over, or None if this side needs no help."""
        ts = _outward(approach)
        if len(ts) < _SETTLED:
            return None
        points = approach.direction * ts + approach.x(0)
        is_served = self.formula.check(points).is_accepted | ~self._are_uncovered(points)
        starts_a_run = np.lib.stride_tricks.sliding_window_view(is_served, _SETTLED).all(axis=1)
        k = int(starts_a_run.argmax()) if starts_a_run.any() else len(ts) - 1
        return _rounded(float(ts[k])) if k else None

    def _expand_on_side(self, approach: Approach) -> Approximation | None:
        """Add an expansion on one side of a point, if it is needed and accurate, and return it."""
        reach = self._reach(approach)
        if reach is None:
            return None
        checked = self._best_expansion(approach, reach)
        if checked is None:
            return None
        low, high = sorted([approach.rounded_x(checked.outer), approach.x(checked.inner)])
        if approach.is_at_infinity:
            point = "oo" if approach.direction > 0 else "-oo"
        else:
            point = f"{approach.centre}"
        is_spare = approach.centre in (0, None) and self._is_accurate(
            self.formula.tree, approach, checked.outer
        )
        approximation = Approximation(
            low, high, checked.tree, f"the expansion at {point}", is_spare
        )
        self._add(approximation)
        return approximation

    def _best_expansion(self, approach: Approach, reach: float) -> _CheckedExpansion | None:
        """Return an expansion that is accurate as far towards the reach as can be managed.

        A short one is tried first, then a longer one, and then that on ever smaller intervals.
        """
        expansion = approach.expansion(self.reference, _FEW_TERMS)
        if expansion is None:
            return None
        if any(factor.oscillates for m, _ in expansion._pairs for factor in m.closed):
            # Its own sines may cancel, which matters until a float no longer tells the angle.
            if not approach.is_at_infinity:
                return None
            reach = max(reach, _rounded(2.0**60))
        checked = self._check_expansion(approach, expansion, reach)
        if checked is not None:
            return checked

        if not expansion.exact:
            longer = (approach.expansion(self.reference, n) for n in _MORE_TERMS)
            expansion = next((e for e in longer if e is not None), expansion)
        ratio = 2 ** (0.5 if approach.is_at_infinity else -0.5)
        for k in _RETREATS:
            checked = self._check_expansion(approach, expansion, _rounded(reach * ratio**k))
            if checked is not None:
                return checked
        return None

    def _check_expansion(
        self, approach: Approach, expansion: Expansion, outer: float
    ) -> _CheckedExpansion | None:
        """Return the expansion's tree, if it is accurate from t = outer well towards the point."""
        if not 0 < outer < math.inf:
            return None
        t = approach.t(self.tracer.variable)
        tree = tree_of_terms(needed_terms(expansion, outer), expansion._point, t)
        ts = _inward(approach, outer)
        checks = fits(self.reference, tree, list(map(approach.x, ts)))
        first_failure = next((k for k, is_good in enumerate(checks) if not is_good), None)
        if first_failure is None:
            return _CheckedExpansion(tree, outer, math.inf if approach.is_at_infinity else 0)
        if first_failure < _CHECKS_TO_PASS:
            return None
        return _CheckedExpansion(tree, outer, ts[first_failure - 1])

    def _expand_around(self, centre: Exact) -> None:
        """Cover a finite point and both its sides, by a single expansion if that will do."""
        x = as_float(centre)
        right = self._expand_on_side(Approach(centre, 1))
        left = Approach(centre, -1)
        reach = self._reach(left)
        if right and reach and right.low == x and self._is_accurate(right.tree, left, reach):
            self.found.remove(next(a for a in self.found if a.tree is right.tree and a.low == x))
            is_spare = right.is_spare and self._is_accurate(self.formula.tree, left, reach)
            self._add(right._replace(low=left.rounded_x(reach), is_spare=is_spare))
        else:
            self._expand_on_side(left)
        self._cover_centre(x, centre)

    def _is_accurate(self, tree: Tree, approach: Approach, reach: float) -> bool:
        """Return whether the tree is accurate at sample points from the reach to the point."""
        return all(fits(self.reference, tree, list(map(approach.x, _inward(approach, reach)))))

    def _cover_centre(self, x: float, centre: Exact) -> None:
        """Give the point itself its limit as a constant, if it would otherwise get NaN."""
        # An expansion from the right says nothing of the point, so it starts at the next float.
        after = math.nextafter(x, math.inf)
        self.found = [a._replace(low=after) if a.low == x else a for a in self.found]
        self.found = [a for a in self.found if a.low < a.high]
        holder = next((a for a in self.found if a.low <= x < a.high), None)
        tree = holder.tree if holder and not holder.is_spare else self.formula.tree
        if not np.isnan(on_array(tree)(np.array([x]))).any():
            return
        value = self.reference.value_if_known(x)
        if not math.isfinite(value):
            return
        self.found = [a for a in self.found if a is not holder]
        constant = self.tracer.symbol(Head.NUMBER, data=value).tree
        self._add(Approximation(x, after, constant, f"the limit at {centre}"))
        if holder:
            self._add(holder)  # on each side of the point

    def _cover_zero_of_a_step(self, x: float, centre: Exact | None) -> bool:
        """Cover the neighbourhood of x if it needs that, and return whether it did need it.

        `centre` is the exact value of x, if one is known. Without it only a polynomial can serve.
        """
        offsets = abs(x) * 2.0 ** -np.arange(2, 52, 3.0)
        points = np.concatenate([[x], x + offsets, x - offsets])
        values, is_accepted = self.formula.check(points)
        width = float(np.max(np.abs(points - x)[~is_accepted], initial=0))
        if width < _NARROW * abs(x):
            doubtful = zip(points[~is_accepted].tolist(), values[~is_accepted].tolist())
            errors = (self.reference.error_in_units(p, y, ALLOWED) for p, y in doubtful)
            if all(error <= ALLOWED for error in errors):
                return False
        if centre is not None:
            self._expand_around(centre)
        if self._is_uncovered(x):
            # The offsets are a factor of 8 apart, so the trouble may extend that much further.
            width = max(min(8 * width, abs(x) / 16), _NARROW * abs(x))
            gap = _Gap(_rounded(x - width, 8), _rounded(x + width, 8))
            self._interpolate([gap], most_halvings=0)
        return True

    # Polynomials

    def _gaps(self) -> list[_Gap]:
        """Return the intervals on which no approximation serves and the formula is not accepted."""
        edges = finite_ends(self.found)
        points = np.unique([*GRID, *edges, *np.nextafter(edges, -math.inf)])
        is_uncovered = self._are_uncovered(points)
        is_bad = is_uncovered & ~self.formula.check(points).is_accepted
        changes = np.flatnonzero(np.diff(is_bad, prepend=False, append=False))
        gaps = []
        for first, after in zip(changes[::2], changes[1::2]):  # each run of bad points
            formula_before = first > 0 and is_uncovered[first - 1]
            formula_after = after == len(points) or is_uncovered[after]
            if after - first == 1 and formula_before and formula_after:
                continue  # a lone bad point is not worth a polynomial
            low = points[first - 1] if formula_before else points[first]
            high = points[min(after, len(points) - 1)]
            gaps.append(_Gap(float(low), float(high)))
        return gaps

    def _interpolate(self, gaps: Sequence[_Gap], most_halvings: int = _MOST_HALVINGS) -> None:
        """Cover the gaps with polynomials, and halve any gap on which none fits.

        The attempts are limited, so whole gaps come first, and among them those nearest to ±1.
        """
        waiting = list(gaps)
        while waiting and self.interpolations_left:
            waiting.sort(key=lambda gap: (gap.halvings, _octaves_from_one(gap)), reverse=True)
            gap = waiting.pop()
            if not self._is_worth_covering(gap):
                continue
            low, high, halvings = gap
            small, large = sorted([abs(low), abs(high)])
            if low * high > 0 and large > 2 * small:
                # It spans more than an octave, so split it at the geometric mean untried.
                middle = math.copysign(_rounded(math.sqrt(small) * math.sqrt(large)), low)
            else:
                self.interpolations_left -= 1
                polynomial = interpolant(self.reference, self.tracer, low, high)
                if polynomial is not None:
                    self._add(polynomial)
                    continue
                middle = _rounded((low + high) / 2, 8)
                halvings += 1
            if halvings <= most_halvings and low < middle < high:
                waiting += [_Gap(low, middle, halvings), _Gap(middle, high, halvings)]

    def _is_worth_covering(self, gap: _Gap) -> bool:
        """Return whether the gap is wide and near enough, and f is finite and not 0 somewhere."""
        low, high = gap.low, gap.high
        is_too_narrow = high - low <= _TOO_NARROW * max(abs(low), abs(high))
        if is_too_narrow or _octaves_from_one(gap) > _MOST_OCTAVES:
            return False
        values = map(self.reference.value_if_known, (low, (low + high) / 2, high))
        return any(0 < abs(value) < math.inf for value in values)


def _outward(approach: Approach) -> Array:
    """Return values of t that go away from the point, starting as near to it as floats can."""
    if approach.is_at_infinity:
        ends = 2.0**-1023, 2.0**20  # of 1/t
    else:
        size = abs(approach.x(0))
        ends = size / 2**52, size or math.inf
    start, stop = np.searchsorted(_DISTANCES, ends, side="right")
    distances: Array = _DISTANCES[start:stop]
    return 1 / distances if approach.is_at_infinity else distances


def _inward(approach: Approach, outer: float) -> list[float]:
    """Return values of t that start at `outer` and close in on the point."""
    if approach.is_at_infinity:
        ts = [outer / ratio for ratio in _INWARD]
        if ts[-1] == math.inf:
            ts.append(2.0**1023)
    else:
        ts = [outer * ratio for ratio in _INWARD]
    return [t for t in ts if t < math.inf and approach.x(t) != approach.x(0)]


def _octaves_from_one(gap: _Gap) -> float:
    """Return the number of octaves between the gap and ±1."""
    small, large = sorted([abs(gap.low), abs(gap.high)])
    above = math.log2(small or 1) if gap.low * gap.high > 0 else 0
    below = -math.log2(large)
    return max(0, above, below)


def _rounded(x: float, digits: int = 2) -> float:
    """Return x to so many significant digits, so that it is short to read in generated code."""
    return float(f"{x:.{digits}g}")
