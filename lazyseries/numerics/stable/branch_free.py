"""A formula with no branches, made accurate at every float.

A point goes to the approximation whose interval holds it. If there is none it goes to the formula,
provided that the error bound accepts the value, and failing that to the reference value. Each
choice is made from that point alone, so a value does not depend on the rest of the array.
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
from lazyseries.numerics.stable.approximations import Approximation, finite_ends
from lazyseries.numerics.stable.bounds import BoundedFormula
from lazyseries.numerics.stable.programs import Program
from lazyseries.numerics.stable.reference import ReferenceValue
from lazyseries.numerics.stable.search import Search, SearchResult
from lazyseries.numerics.stable.symbols import Tracer

# The compiled approximation that serves on an interval, or None where the formula does.
Method = Program | None


def _chunks(size: int) -> Iterator[slice]:
    """Yield slices that cover an array in blocks, and check the time limit between them."""
    for start in range(0, size, BLOCK):
        check_time()
        yield slice(start, start + BLOCK)


class _IntervalTable:
    """The real line, cut at the ends of the approximations.

    Attributes:
        edges: The finite ends, in order.
        methods: One for each interval. That for x is `methods[bisect_right(edges, x)]`.
    """

    def __init__(self, result: SearchResult) -> None:
        self.edges = sorted(set(finite_ends(result.approximations)))
        starting_at = {a.low: Program(a.tree) for a in result.approximations}
        self.methods: list[Method] = [starting_at.get(low) for low in (-math.inf, *self.edges)]

    def split(self, x: Array, first: int, last: int) -> tuple[Method, list[tuple[Method, Array]]]:
        """Return the method that serves the most points, and the others with their points' indices.

        All the points lie in the intervals from `first` to `last`.
        """
        masks: dict[Method, Array] = {None: np.zeros(x.shape, bool)}
        reached = np.ones(x.shape, bool)  # the points in this interval or a later one
        for k in range(first, last + 1):
            beyond = x >= self.edges[k] if k < last else np.False_
            here = reached ^ beyond
            reached = cast(Array, beyond)
            method = self.methods[k]
            masks[method] = here if method else masks[None] | here
        counts = {method: np.count_nonzero(mask) for method, mask in masks.items()}
        main = max(counts, key=counts.__getitem__)
        others = (method for method in masks if method is not main and counts[method])
        return main, [(method, masks[method].nonzero()[0]) for method in others]


class BranchFreeFunction:
    """A recorded formula, with its error bound, its reference value and its approximations."""

    def __init__(self, tracer: Tracer, tree: Tree, users_points: Sequence[Exact]) -> None:
        self.tree = tree
        self.users_points = users_points
        self.formula = BoundedFormula(tracer, tree)
        self.reference = ReferenceValue(self.formula)

    @cached_property
    def search_result(self) -> SearchResult:
        """The approximations, which are searched for on first use."""
        if not self.tree.args:
            return SearchResult([], [])
        with ieee_semantics():
            return Search(self.formula, self.reference).run(self.users_points)

    @property
    def needed_approximations(self) -> list[Approximation]:
        """The approximations that generated code needs, which has no error bound to satisfy."""
        return [a for a in self.search_result.approximations if not a.is_spare]

    @cached_property
    def _table(self) -> _IntervalTable:
        return _IntervalTable(self.search_result)

    def at(self, x: float) -> float:
        """Return the value at one float. The common case makes no array."""
        table = self._table
        program = table.methods[bisect_right(table.edges, x)]
        try:
            y = program.on_float(x) if program else self.formula.at(x)
            if y is not None and y == y and x == x:  # neither is NaN; this is the hot path
                return y
        except (ArithmeticError, ValueError):
            pass  # where NumPy gives an infinity or a NaN
        with ieee_semantics():
            return float(self.on(np.array([x]))[0])

    def on(self, x: Array) -> Array:
        """Return the values on a flat array of floats. Call it under `ieee_semantics`."""
        y = np.empty_like(x)
        is_settled = np.empty(x.shape, bool)
        needs_reference = np.empty(x.shape, bool)
        for chunk in _chunks(x.size):
            self._first_pass(x[chunk], y[chunk], is_settled[chunk], needs_reference[chunk])

        doubtful = np.flatnonzero(~is_settled)
        for chunk in _chunks(doubtful.size):
            indices = doubtful[chunk]
            needs_reference[indices] = ~self.formula.thorough_check(x[indices], y[indices])

        left = np.flatnonzero(needs_reference)
        if left.size:
            # Each distinct point is computed once. Comparing bits keeps the two zeros apart.
            bits, where = np.unique(x[left].view(np.int64), return_inverse=True)
            y[left] = np.array(list(map(self.reference.at, bits.view(float).tolist())))[where]
        return y

    def _first_pass(self, x: Array, y: Array, is_settled: Array, needs_reference: Array) -> None:
        """Fill in the three other arrays, by the approximations and the formula's quick test.

        A point is settled unless the formula's thorough test has yet to decide on it.
        """

        def fill(method: Method, indices: Array | slice) -> None:
            points = x[indices]
            if method is None:
                y[indices], is_settled[indices] = self.formula.quick_check(points)
                needs_reference[indices] = False
            else:
                values = method.on_array(points)
                y[indices] = values
                is_settled[indices] = True
                needs_reference[indices] = np.isnan(values)

        table = self._table
        low, high = x.min(), x.max()
        has_nan = math.isnan(low)
        first = 0 if has_nan else bisect_right(table.edges, low)
        last = len(table.edges) if has_nan else bisect_right(table.edges, high)
        others: list[tuple[Method, Array]] = []
        if first == last and not has_nan:
            main = table.methods[first]
        else:
            main, others = table.split(x, first, last)
        # To run the main method on all the points is quicker than to pick out its own.
        fill(main, slice(None))
        for method, indices in others:
            fill(method, indices)
        if has_nan:
            is_nan = np.isnan(x)
            y[is_nan] = math.nan
            is_settled[is_nan] = True
            needs_reference[is_nan] = False
