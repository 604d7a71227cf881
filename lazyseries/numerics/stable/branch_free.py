"""One formula with no branches, accurate at every float.

A point goes to the piece whose interval holds it; else to the formula, if its bound vouches for the
value; else to balls. Each choice is made from that point alone.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import cast

import numpy as np

from lazyseries.core.number.arrays import BLOCK, Array, ieee_semantics
from lazyseries.core.number.exact import Exact
from lazyseries.core.runtime.budgets import check_time
from lazyseries.core.runtime.locks import cached_property
from lazyseries.core.trees.tree import Tree
from lazyseries.numerics.stable.bounds import BoundedFormula
from lazyseries.numerics.stable.pieces import Approximation
from lazyseries.numerics.stable.programs import Program
from lazyseries.numerics.stable.reference import ReferenceValue
from lazyseries.numerics.stable.search import Search, SearchResult
from lazyseries.numerics.stable.symbols import Tracer


def _chunks(size: int) -> Iterator[slice]:
    for start in range(0, size, BLOCK):
        check_time()
        yield slice(start, start + BLOCK)


class _Table:
    """Between two edges lies one piece, or None for the formula."""

    def __init__(self, findings: SearchResult) -> None:
        pieces = findings.pieces
        self.edges = sorted({end for piece in pieces for end in piece[:2] if math.isfinite(end)})
        starting = {piece.low: Program(piece.tree) for piece in pieces}
        self.programs = [starting.get(low) for low in (-math.inf, *self.edges)]


class BranchFreeFunction:
    def __init__(self, tracer: Tracer, tree: Tree, given: Sequence[Exact]) -> None:
        self.tree = tree
        self.given = given  # the user's points
        self.formula = BoundedFormula(tracer, tree)
        self.truth = ReferenceValue(self.formula)

    @cached_property
    def findings(self) -> SearchResult:
        if not self.tree.args:
            return SearchResult([], [])
        with ieee_semantics():
            return Search(self.formula, self.truth).run(self.given)

    @property
    def needed_pieces(self) -> list[Approximation]:
        """For code that has no bound to satisfy."""
        return [piece for piece in self.findings.pieces if not piece.is_spare]

    @cached_property
    def _table(self) -> _Table:
        return _Table(self.findings)

    def at(self, x: float) -> float:
        table = self._table
        program = table.programs[bisect_right(table.edges, x)]
        try:
            y = program.on_float(x) if program else self.formula.at(x)
            if y is not None and y == y and x == x:
                return y
        except (ArithmeticError, ValueError):
            pass  # where NumPy gives an infinity or a NaN
        with ieee_semantics():
            return float(self.on(np.array([x]))[0])

    def on(self, x: Array) -> Array:
        """On a flat array of floats, under `ieee_semantics`."""
        y, is_good = np.empty_like(x), np.empty(x.shape, bool)
        needs_balls = np.empty(x.shape, bool)
        for chunk in _chunks(x.size):
            self._first_pass(x[chunk], y[chunk], is_good[chunk], needs_balls[chunk])
        doubtful = np.flatnonzero(~is_good)
        for places in (doubtful[chunk] for chunk in _chunks(doubtful.size)):
            needs_balls[places] = ~self.formula.on_second_look(x[places], y[places])
        if (left := np.flatnonzero(needs_balls)).size:
            # By their bits, which keeps the two zeros apart.
            points, where = np.unique(x[left].view(np.int64), return_inverse=True)
            y[left] = np.array(list(map(self.truth.at, points.view(float).tolist())))[where]
        return y

    def _first_pass(self, x: Array, y: Array, is_good: Array, needs_balls: Array) -> None:
        edges, programs = self._table.edges, self._table.programs
        low, high = x.min(), x.max()
        has_nan = math.isnan(low)
        first, last = (0, len(edges)) if has_nan else (bisect_right(edges, e) for e in (low, high))
        shares: list[tuple[Program | None, Array]] = []
        if first == last and not has_nan:
            main = programs[first]
        else:
            main, shares = self._shares(x, range(first, last + 1))
        self._by(main, x, slice(None), y, is_good, needs_balls)
        for program, places in shares:
            self._by(program, x, places, y, is_good, needs_balls)
        if has_nan:
            is_nan = np.isnan(x)
            y[is_nan], is_good[is_nan], needs_balls[is_nan] = math.nan, True, False

    def _shares(
        self, x: Array, intervals: range
    ) -> tuple[Program | None, list[tuple[Program | None, Array]]]:
        """Who has the most points, and is quicker run on all; and the places of the others."""
        edges, programs = self._table.edges, self._table.programs
        masks: dict[Program | None, Array] = {None: np.zeros(x.shape, bool)}
        reached = np.ones(x.shape, bool)
        for k in intervals:
            beyond = x >= edges[k] if k < intervals[-1] else np.False_
            here, reached = reached ^ beyond, cast(Array, beyond)
            masks[programs[k]] = here if programs[k] else masks[None] | here
        counts = {program: np.count_nonzero(mask) for program, mask in masks.items()}
        main = max(counts, key=counts.__getitem__)
        others = (program for program in masks if program is not main and counts[program])
        return main, [(program, masks[program].nonzero()[0]) for program in others]

    def _by(
        self,
        program: Program | None,
        x: Array,
        places: Array | slice,
        y: Array,
        is_good: Array,
        needs_balls: Array,
    ) -> None:
        points = x[places]
        if program is None:
            y[places], is_good[places] = self.formula.at_first_sight(points)
            needs_balls[places] = False
        else:
            y[places] = values = program.on_array(points)
            is_good[places], needs_balls[places] = True, np.isnan(values)
