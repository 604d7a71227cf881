"""The engine's nodes for infinite sums and products.

All the terms lie on one lattice of exponents, and a *position* counts steps on it. But a term such
as 1/(1 - x**k) uses only every kth position. Each term therefore keeps its own, coarser lattice,
and is visited only at the positions where it has a coefficient.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from itertools import count
from operator import add
from typing import NamedTuple, cast

from lazyseries.core.number.scalars import Number, Rational
from lazyseries.core.runtime.budgets import check_time
from lazyseries.core.streams.stream import Stream
from lazyseries.series.engine import lattice_ops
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

_LONG_PRODUCT = 64  # coefficients, past which the logarithmic derivative is tried

# The index of a summand, and the number of one of its pieces. Pieces are added in this order.
_PieceKey = tuple[int, int]


class _PlacedNode(NamedTuple):
    """A piece of a sum: the node's coefficient j belongs at position first + j·stride."""

    node: Node
    first: int
    stride: int

    def count_below(self, position: int) -> int:
        """Return how many of the node's coefficients belong below the position."""
        return min(max(0, -((self.first - position) // self.stride)), self.node.size)

    def entries(self) -> Entries:
        """Return the node's coefficients as pairs (position in the sum, value)."""
        own = entries_of(descendants(self.node))
        if own is None:  # the node is dense
            indices = Stream(count()).take_while(lambda j: j < self.node.size)
            own = indices.map(lambda j: (j, values(self.node, j, j + 1)[0]))
        return own.map(lambda entry: (self.first + entry[0] * self.stride, entry[1]))


class _TermRun(NamedTuple):
    """The unread entries of `size` consecutive summands, merged into one stream."""

    size: int
    entries: Entries


class _Merging(NamedTuple):
    """The state of the merge that lists the entries of a sparse sum.

    Attributes:
        taken: How many summands have been dealt with.
        runs: The unread entries of those summands.
        is_marked: Whether a zero has been listed where the next summand may start.
    """

    taken: int
    runs: tuple[_TermRun, ...]
    is_marked: bool = False


def _with_run(runs: tuple[_TermRun, ...], entries: Entries) -> tuple[_TermRun, ...]:
    """Return the runs with the entries of one more summand.

    Runs of equal size are merged, like the carries of a binary counter. So an entry passes through
    a number of merges that is logarithmic in the number of summands.
    """
    run = _TermRun(1, entries)
    while runs and runs[-1].size == run.size:
        run = _TermRun(2 * run.size, merged(runs[-1].entries, run.entries))
        runs = runs[:-1]
    return (*runs, run)


class _OverSummands(Node):
    """A node that is computed from all the summands but the first `skipped`.

    Its position 0 has the exponent `start`.
    """

    __slots__ = ("skipped", "start", "summands")

    def __init__(self, summands: Summands, start: Rational, skipped: int) -> None:
        super().__init__(ENDLESS)
        self.summands = summands
        self.start = start
        self.skipped = skipped
        self.reads_no_source = False
        self.loops = NO_LOOPS.union(*(v.node.loops for v in summands.sample if v.in_loop))
        for lattice in summands.sample:
            self.store.ring = self.store.ring.joined(lattice.node.store.ring)

    def _admit(self, n: int) -> Sequence[Need]:
        """Take the summands that n coefficients need, or return what is missing for that."""
        return self.summands.admit(self.start + (n - 1) * self.summands.step)

    def _position(self, exponent: Rational | float) -> int:
        """Return the first position whose exponent is at least the given finite one."""
        return -((self.start - cast(Rational, exponent)) // self.summands.step)

    def keeps_real(self) -> bool:
        return self.real


class InfiniteSum(_OverSummands):
    """The sum of the summands.

    Attributes:
        due: Each piece, under the position of its next coefficient. A step of the sum visits only
            the pieces that are due, so the others cost nothing.
        scheduled: How many summands have been entered in `due`, or skipped.
    """

    __slots__ = ("due", "scheduled")

    def __init__(self, summands: Summands, start: Rational, skipped: int = 0) -> None:
        super().__init__(summands, start, skipped)
        self.scheduled = skipped
        self.due: defaultdict[int, dict[_PieceKey, _PlacedNode]] = defaultdict(dict)

    def _pieces(self, summand: Summand) -> list[_PlacedNode]:
        """Return the summand as one piece or, if it is a short polynomial, as one for each term."""
        lattice = summand.lattice
        if lattice.terms is None:
            stride = lattice.step // self.summands.step or 1
            return [_PlacedNode(lattice.node, self._position(lattice.start), stride)]
        return [
            _PlacedNode(PolynomialNode({0: c}), self._position(e), 1)
            for e, c in lattice.terms.items()
        ]

    def _schedule(self, key: _PieceKey, piece: _PlacedNode, position: int) -> None:
        """Make the piece due at its first coefficient from the position on, if it has one."""
        j = piece.count_below(position)
        if j < piece.node.size:
            self.due[piece.first + j * piece.stride][key] = piece

    def _schedule_new_summands(self, low: int) -> None:
        """Enter in `due`, from position `low` on, the summands that are not there yet."""
        for summand in self.summands.taken[self.scheduled :]:
            if summand.low != math.inf:
                for i, piece in enumerate(self._pieces(summand)):
                    self._schedule((summand.k, i), piece, max(low, self._position(summand.low)))
            self.scheduled += 1

    def advance(self, n: int, calls: int = 0) -> Sequence[Need]:
        if self.n < n:
            missing = self._admit(n)
            if missing:
                return missing
        low = self.n  # read only here, since making a term may itself have advanced this node
        if low >= n:
            return ()
        self._schedule_new_summands(low)
        positions = [low] if n == low + 1 else [p for p in self.due if low <= p < n]
        pieces = {key: piece for p in positions for key, piece in self.due[p].items()}
        needs = [(piece.node, piece.count_below(n)) for piece in pieces.values()]
        missing = [(node, m) for node, m in needs if node.n < m]
        if missing:
            return missing
        self._store_totals([piece for _, piece in sorted(pieces.items())], low, n)
        for key, piece in pieces.items():
            self._schedule(key, piece, n)
        self.n = n
        for p in positions:  # last of all, so that an interruption loses no piece
            del self.due[p]
        return ()

    def _store_totals(self, pieces: list[_PlacedNode], low: int, high: int) -> None:
        """Store the sum of the pieces at positions low to high - 1."""
        for piece in pieces:
            if piece.node.store.ring is not self.store.ring:
                self.widen(piece.node.store.ring)
        ring = self.store.ring
        zero = ring.zero
        totals = [zero] * (high - low)

        def add_unless_first(total: Number, c: Number) -> Number:
            return c if total is zero else total + c

        plus = add if ring.is_fast else add_unless_first
        for piece in pieces:
            check_time()
            first, last = piece.count_below(low), piece.count_below(high)
            offset, stride = piece.first - low, piece.stride
            places = slice(offset + first * stride, offset + last * stride, stride)
            totals[places] = map(plus, totals[places], piece.node.items(last, ring)[first:last])
        self.store.items[low:] = totals
        ring.store(self.store.items, low)

    def has_gaps(self) -> bool:
        """Return whether the sum looks sparse, as Σ x**(2**k) does, judging by its first terms."""
        if self.loops:  # its terms lead back to this very sum
            return False
        sample = [lattice for lattice in self.summands.sample if lattice.terms != {}]
        if not all(lattice.terms is not None or Gapped.of(lattice.node) for lattice in sample):
            return False
        polynomials = [lattice.terms for lattice in sample if lattice.terms]
        if len(polynomials) < 2:
            return True
        # Polynomials that both grow and overlap, as partial products do, leave no gaps.
        earlier, later = polynomials[-2:]
        return len(earlier) == len(later) or max(earlier) < min(later)

    def entries(self, *children: Entries) -> Entries | None:
        if not self.has_gaps():
            return None
        return Stream.unfold(self._next_entry, _Merging(self.skipped, ()))

    def _next_entry(self, state: _Merging) -> tuple[tuple[int, Number], _Merging] | None:
        """Return the next entry of the sum with the state after it, or None at the end.

        A zero is listed where the next summand may start, before that summand is looked at. So a
        reader who stops short of that position never causes more terms to be made.
        """
        summands = self.summands
        i, runs, is_marked = state
        while (exponent := summands.earliest_exponent(i)) == math.inf and not summands.bound:
            i += 1  # a term that has been proved zero
        position = ENDLESS if exponent == math.inf else self._position(exponent)

        heads = [(run.entries.head[0], j) for j, run in enumerate(runs) if run.entries]
        if heads and min(heads)[0] < position:
            _, j = min(heads)
            size, entries = runs[j]
            entry = entries.head
            return entry, _Merging(i, (*runs[:j], _TermRun(size, entries.tail), *runs[j + 1 :]))
        if position == ENDLESS:
            return None

        mark = position, 0
        if not is_marked:
            return mark, _Merging(i, runs, is_marked=True)
        summands.admit_now(cast(Rational, exponent))
        if i >= len(summands.taken) or summands.earliest_exponent(i) > exponent:
            return mark, _Merging(i, runs)  # it starts later than was known
        own = reduce(merged, (piece.entries() for piece in self._pieces(summands.taken[i])))
        own = own.drop_while(lambda entry: entry[0] < position)
        return mark, _Merging(i + 1, _with_run(runs, own))


class _NearOne(NamedTuple):
    """The factor 1 + t**order·node. The 1 is left implicit, so products read less of the node."""

    order: int
    node: Node

    def times(self, other: _NearOne) -> _NearOne:
        """Return the product, as (1 + a)(1 + b) = 1 + a·b + (a + b)."""
        i, u = self
        j, v = other
        low = min(i, j)
        linear = Addition(u, i - low, v, j - low)
        # The work list takes the last child first, and the longer prefixes then serve the shorter.
        return _NearOne(low, Addition(Convolution(u, v), i + j - low, linear, 0))


def _balanced_product(factors: list[_NearOne]) -> _NearOne:
    """Return the product of one or more factors, in their order, as a balanced tree."""
    while len(factors) > 1:
        pairs = (factors[k : k + 2] for k in range(0, len(factors), 2))
        factors = [reduce(_NearOne.times, pair) for pair in pairs]
    return factors[0]


class _Stage(NamedTuple):
    """A finite expression that gives the first coefficients of an infinite product.

    Attributes:
        horizon: How many coefficients it gets right.
        body: The node that computes them.
        end: The first summand that is added, and not multiplied, in this stage.
        early: The product of the factors before `end`, or None if there are none.
    """

    horizon: int
    body: Node
    end: int
    early: _NearOne | None


class InfiniteProduct(_OverSummands):
    """The product of the factors 1 + summand, none of which has a pole.

    Below position 2m, the factors that start at m or later multiply as their summands add. So each
    stage multiplies out the early factors, and takes the rest as 1 plus an infinite sum. That
    divides by nothing and keeps the factors in order, so it works in any ring.

    The logarithmic derivative is faster. A long read uses it for as long as the factors suit it.

    Attributes:
        stage: The latest stage.
        logarithm: The node of the faster method, or None once that has been ruled out.
        factors: The factors that have been gathered for the faster method.
    """

    __slots__ = ("factors", "logarithm", "stage")

    def __init__(self, summands: Summands, skipped: int) -> None:
        super().__init__(summands, 0, skipped)
        self.stage = _Stage(horizon=0, body=self, end=skipped, early=None)
        self.factors: list[ProductFactor] = []
        ring = self.store.ring
        self.logarithm = ByLogarithm(ring) if ring.is_fast else None

    def advance(self, n: int, calls: int = 0) -> Sequence[Need]:
        if n > self.stage.horizon:
            missing = self._admit(n)
            if missing:
                return missing
            if self.logarithm and n > _LONG_PRODUCT:
                if self._gather_factors() and self.logarithm.prepare(self.factors, n):
                    return self.follow(self.logarithm, n)
                self.logarithm = None
            half = -(-n // 2)
            self.stage = self._next_stage(max(self.n, half))
        return self.follow(self.stage.body, n)

    def _gather_factors(self) -> bool:
        """Extend `factors`, and return whether all of them start with 1 and may be read ahead."""
        for summand in self.summands.taken[self.skipped + len(self.factors) :]:
            lattice, zeros = summand.lattice, summand.zeros
            low = lattice.exponent(zeros)
            if low <= 0 or not lattice.node.reads_no_source:
                return False
            order = self._position(low)
            stride = lattice.step // self.summands.step or order  # a single term has step 0
            self.factors.append(ProductFactor(order, stride, lattice.node, zeros))
        return True

    def _next_stage(self, m: int) -> _Stage:
        """Return the stage that multiplies out the factors that start below position m."""
        summands, before = self.summands, self.stage
        cut = m * summands.step
        end = max(_end_of_those_below(summands.taken, cut), before.end)
        fresh = [self._factor(s) for s in summands.taken[before.end : end] if s.low != math.inf]
        early = before.early
        if fresh:
            product = _balanced_product(fresh)
            early = product if early is None else early.times(product)
        late = _NearOne(m, InfiniteSum(summands, cut, end))
        whole = late if early is None else early.times(late)
        body = Addition(PolynomialNode({0: 1}), 0, whole.node, whole.order)
        return _Stage(2 * m, body, end, early)

    def _factor(self, summand: Summand) -> _NearOne:
        """Return 1 + summand, on the lattice of the product."""
        lattice = summand.lattice.dropped(max(summand.zeros, summand.lattice.count_below(0)))
        return _NearOne(
            self._position(lattice.start), lattice.on(lattice.start, self.summands.step)
        )


def _end_of_those_below(taken: list[Summand], exponent: Rational) -> int:
    """Return the length of the shortest prefix with all the summands that may start below it."""
    return next((i + 1 for i in reversed(range(len(taken))) if taken[i].low < exponent), 0)


def infinite_sum(summands: Summands, is_real: bool) -> LatticeSeries:
    """Return the sum of the summands. `is_real` says that its coefficients are known to be real."""
    node = InfiniteSum(summands, summands.start)
    node.real = is_real
    return LatticeSeries(summands.start, summands.step, node)


def infinite_product(summands: Summands, is_real: bool) -> LatticeSeries:
    """Return the product of the factors 1 + summand.

    Only finitely many can have a pole, and those are multiplied in as any other series would be.
    """
    with_poles: list[Summand] = []
    if summands.start < 0:
        summands.admit_now(-summands.step)
        with_poles = summands.taken[: _end_of_those_below(summands.taken, 0)]
    node = InfiniteProduct(summands, len(with_poles))
    node.real = is_real
    factors = [lattice_ops.add(lattice_ops.constant(1), s.lattice) for s in with_poles]
    return reduce(lattice_ops.multiply, [*factors, LatticeSeries(0, summands.step, node)])
