"""Nodes for infinite sums and products. Each term keeps its own lattice, and its own gaps."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from itertools import count
from operator import add
from typing import NamedTuple, cast

from more_itertools import chunked

from lazyseries.core.number.scalars import Number, Rational
from lazyseries.core.runtime.budgets import check_time
from lazyseries.core.streams.stream import Stream
from lazyseries.series.engine import lattice_ops as view_rules
from lazyseries.series.engine.gaps import Gapped, entries_of
from lazyseries.series.engine.lattice import LatticeSeries
from lazyseries.series.engine.linear import Addition
from lazyseries.series.engine.nodes import (
    ENDLESS,
    NO_LOOPS,
    Entries,
    Need,
    Node,
    descendants,
    merged,
)
from lazyseries.series.engine.products import Convolution
from lazyseries.series.engine.scheduler import values
from lazyseries.series.engine.sources import PolynomialNode
from lazyseries.series.infinite.logarithmic import ByLogarithm, ProductFactor
from lazyseries.series.infinite.summands import Summand, Summands

_LONG_PRODUCT = 64


class _PlacedNode(NamedTuple):
    """The node's coefficient j belongs at position first + j·stride."""

    node: Node
    first: int
    stride: int

    def count_below(self, position: int) -> int:
        return min(max(0, -((self.first - position) // self.stride)), self.node.size)

    def entries(self) -> Entries:
        if (own := entries_of(descendants(self.node))) is None:
            places = Stream(count()).take_while(lambda j: j < self.node.size)
            own = places.map(lambda j: (j, values(self.node, j, j + 1)[0]))
        return own.map(lambda entry: (self.first + entry[0] * self.stride, entry[1]))


class _TermRun(NamedTuple):
    """The entries of so many terms. Runs of equal size are merged, which keeps them shallow."""

    size: int
    entries: Entries


class _Merging(NamedTuple):
    taken: int
    runs: tuple[_TermRun, ...]
    is_marked: bool = False


class _OverSummands(Node):
    """Its position 0 has the exponent `start`, and it leaves out the first `skipped` terms."""

    __slots__ = ("skipped", "start", "summands")

    def __init__(self, summands: Summands, start: Rational, skipped: int) -> None:
        super().__init__(ENDLESS)
        self.summands, self.start, self.skipped, self.reads_no_source = (
            summands,
            start,
            skipped,
            False,
        )
        self.loops = NO_LOOPS.union(*(v.node.loops for v in summands.sample if v.in_loop))
        for view in summands.sample:
            self.store.ring = self.store.ring.joined(view.node.store.ring)

    def _admit(self, n: int) -> Sequence[Need]:
        return self.summands.admit(self.start + (n - 1) * self.summands.step)

    def _position(self, exponent: Rational | float) -> int:
        return -((self.start - cast(Rational, exponent)) // self.summands.step)

    def keeps_real(self) -> bool:
        return self.real


class InfiniteSum(_OverSummands):
    """`due` says at which position each piece is next needed, so that the others cost nothing."""

    __slots__ = ("due", "scheduled")

    def __init__(self, summands: Summands, start: Rational, skipped: int = 0) -> None:
        super().__init__(summands, start, skipped)
        self.scheduled = skipped
        self.due: defaultdict[int, dict[tuple[int, int], _PlacedNode]] = defaultdict(dict)

    def _pieces(self, summand: Summand) -> list[_PlacedNode]:
        view, step = summand.view, self.summands.step
        if view.terms is None:
            return [_PlacedNode(view.node, self._position(view.start), view.step // step or 1)]
        return [
            _PlacedNode(PolynomialNode({0: c}), self._position(e), 1) for e, c in view.terms.items()
        ]

    def _schedule(self, key: tuple[int, int], piece: _PlacedNode, position: int) -> None:
        if (j := piece.count_below(position)) < piece.node.size:
            self.due[piece.first + j * piece.stride][key] = piece

    def advance(self, n: int, calls: int = 0) -> Sequence[Need]:
        if self.n < n and (missing := self._admit(n)):
            return missing
        if (low := self.n) >= n:
            return ()
        for summand in self.summands.taken[self.scheduled :]:
            if summand.low != math.inf:
                for i, piece in enumerate(self._pieces(summand)):
                    self._schedule((summand.k, i), piece, max(low, self._position(summand.low)))
            self.scheduled += 1
        places = [low] if n == low + 1 else [p for p in self.due if low <= p < n]
        pieces = {key: piece for p in places for key, piece in self.due[p].items()}
        needs = [(piece.node, piece.count_below(n)) for piece in pieces.values()]
        if missing := [(node, m) for node, m in needs if node.n < m]:
            return missing
        self._add([piece for _, piece in sorted(pieces.items())], low, n)
        for key, piece in pieces.items():
            self._schedule(key, piece, n)
        self.n = n
        for p in places:
            del self.due[p]
        return ()

    def _add(self, pieces: list[_PlacedNode], low: int, high: int) -> None:
        for piece in pieces:
            if piece.node.store.ring is not self.store.ring:
                self.widen(piece.node.store.ring)
        ring = self.store.ring
        totals = [zero := ring.zero] * (high - low)
        plus = add if ring.is_fast else lambda p, q: q if p is zero else p + q
        for piece in pieces:
            check_time()
            first, last = piece.count_below(low), piece.count_below(high)
            begin, end = (piece.first + j * piece.stride - low for j in (first, last))
            places = slice(begin, end, piece.stride)
            totals[places] = map(plus, totals[places], piece.node.items(last, ring)[first:last])
        self.store.items[low:] = totals
        ring.store(self.store.items, low)

    def has_gaps(self) -> bool:
        """Polynomials that grow and overlap, as partial products do, leave no gaps."""
        if self.loops:  # its terms lead back to this very sum
            return False
        sample = [view for view in self.summands.sample if view.terms != {}]
        if not all(v.terms is not None or Gapped.of(v.node) for v in sample):
            return False
        last = [view.terms for view in sample if view.terms][-2:]
        return len(last) < 2 or len(last[0]) == len(last[1]) or max(last[0]) < min(last[1])

    def entries(self, *children: Entries) -> Entries | None:
        return Stream.unfold(self._step, _Merging(self.skipped, ())) if self.has_gaps() else None

    def _step(self, state: _Merging) -> tuple[tuple[int, Number], _Merging] | None:
        """The next entry. A zero marks where the next term may start, before it is looked at."""
        summands, (i, runs, is_marked) = self.summands, state
        while (exponent := summands.arrival(i)) == math.inf and not summands.bound:
            i += 1  # a term that has been proved zero
        position = ENDLESS if exponent == math.inf else self._position(exponent)
        live = [(run.entries.head[0], j) for j, run in enumerate(runs) if run.entries]
        if live and min(live)[0] < position:
            size, entries = runs[j := min(live)[1]]
            return entries.head, _Merging(
                i, (*runs[:j], _TermRun(size, entries.tail), *runs[j + 1 :])
            )
        if position == ENDLESS:
            return None
        if not is_marked:
            return (position, 0), _Merging(i, runs, True)
        summands.admit_now(cast(Rational, exponent))
        if i >= len(summands.taken) or summands.arrival(i) > exponent:
            return (position, 0), _Merging(i, runs)
        own = reduce(merged, (piece.entries() for piece in self._pieces(summands.taken[i])))
        run = _TermRun(1, own.drop_while(lambda entry: entry[0] < position))
        while runs and runs[-1].size == run.size:
            run, runs = _TermRun(2 * run.size, merged(runs[-1].entries, run.entries)), runs[:-1]
        return (position, 0), _Merging(i + 1, (*runs, run))


class _Excess(NamedTuple):
    """1 + t**order·node."""

    order: int
    node: Node

    def times(self, other: _Excess) -> _Excess:
        (i, u), (j, v), low = self, other, min(self.order, other.order)
        linear = Addition(u, i - low, v, j - low)
        # The work list takes the last child first, and the longer prefixes then serve the shorter.
        return _Excess(low, Addition(Convolution(u, v), i + j - low, linear, 0))


def _balanced_product(factors: list[_Excess]) -> _Excess:
    while len(factors) > 1:
        factors = [reduce(_Excess.times, pair) for pair in chunked(factors, 2)]
    return factors[0]


class _Stage(NamedTuple):
    """`body` is right below `horizon`. `early` has the product of the terms before `end`."""

    horizon: int
    body: Node
    end: int
    early: list[_Excess]


class InfiniteProduct(_OverSummands):
    """Below position 2m, the factors that start at m or later multiply as they add.

    So each stage multiplies out the early factors, and sums the rest. It divides by nothing, and
    keeps the factors in order. The logarithm is faster, for as long as the factors suit it.
    """

    __slots__ = ("factors", "logarithm", "stage")

    def __init__(self, summands: Summands, skipped: int) -> None:
        super().__init__(summands, 0, skipped)
        self.stage = _Stage(0, self, skipped, [])
        self.factors: list[ProductFactor] = []
        self.logarithm = ByLogarithm(ring) if (ring := self.store.ring).is_fast else None

    def advance(self, n: int, calls: int = 0) -> Sequence[Need]:
        if n > self.stage.horizon:
            if missing := self._admit(n):
                return missing
            if self.logarithm and n > _LONG_PRODUCT:
                if self._gather() and self.logarithm.prepare(self.factors, n):
                    return self.follow(self.logarithm, n)
                self.logarithm = None
            self.stage = self._next_stage(max(self.n, -(-n // 2)))
        return self.follow(self.stage.body, n)

    def _gather(self) -> bool:
        """Whether each factor so far starts with 1, and may be computed ahead."""
        for summand in self.summands.taken[self.skipped + len(self.factors) :]:
            view, zeros = summand.view, summand.zeros
            if (low := view.exponent(zeros)) <= 0 or not view.node.reads_no_source:
                return False
            order = self._position(low)
            self.factors.append(
                ProductFactor(order, view.step // self.summands.step or order, view.node, zeros)
            )
        return True

    def _next_stage(self, m: int) -> _Stage:
        summands, before = self.summands, self.stage
        cut, taken = m * summands.step, summands.taken
        end = next((i + 1 for i in reversed(range(len(taken))) if taken[i].low < cut), 0)
        end = max(end, before.end)
        fresh = [self._excess(s) for s in taken[before.end : end] if s.low != math.inf]
        early = [reduce(_Excess.times, [*before.early, _balanced_product(fresh)])] if fresh else []
        early = early or before.early
        whole = reduce(_Excess.times, [*early, _Excess(m, InfiniteSum(summands, cut, end))])
        return _Stage(
            2 * m, Addition(PolynomialNode({0: 1}), 0, whole.node, whole.order), end, early
        )

    def _excess(self, summand: Summand) -> _Excess:
        view = summand.view.dropped(max(summand.zeros, summand.view.count_below(0)))
        return _Excess(self._position(view.start), view.on(view.start, self.summands.step))


def infinite_sum(summands: Summands, is_real: bool) -> LatticeSeries:
    node = InfiniteSum(summands, summands.start)
    node.real = is_real
    return LatticeSeries(summands.start, summands.step, node)


def infinite_product(summands: Summands, is_real: bool) -> LatticeSeries:
    """The few factors that have a pole are multiplied in as any other series would be."""
    with_poles: list[Summand] = []
    if summands.start < 0:
        summands.admit_now(-summands.step)
        last = max((i for i, s in enumerate(summands.taken) if s.low < 0), default=-1)
        with_poles = summands.taken[: last + 1]
    node = InfiniteProduct(summands, len(with_poles))
    node.real = is_real
    factors = [view_rules.add(view_rules.constant(1), s.view) for s in with_poles]
    return reduce(view_rules.multiply, [*factors, LatticeSeries(0, summands.step, node)])
