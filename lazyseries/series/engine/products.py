"""Products and reciprocals, whole by FLINT or one coefficient at a time by the relaxed product.

Coefficient k of a relaxed product may use its factors only up to k. The pairs (i, j) with i or j
below `BAND` are summed directly. The rest are tiled by squares whose sides double, and each square
is multiplied by FLINT as soon as its factors are known, which is before its result is needed
(van der Hoeven, "Relax, but don't be too lazy").
"""

from collections.abc import Iterable
from functools import partial, reduce
from itertools import chain
from operator import add, mul
from typing import NamedTuple, cast

from lazyseries.core.number.scalars import Number
from lazyseries.core.runtime.budgets import check_time
from lazyseries.core.streams.stream import Stream
from lazyseries.series.engine import float_sums
from lazyseries.series.engine.linear import Shifted
from lazyseries.series.engine.nodes import ENDLESS, DegreeBound, Entries, Need, Node, merged
from lazyseries.series.engine.sources import PolynomialNode
from lazyseries.series.rings.lookup import ring_of
from lazyseries.series.rings.rationals import RATIONALS
from lazyseries.series.rings.ring import (
    LINEAR_PEAK,
    OBJECTS,
    PRODUCT_PEAK,
    Block,
    Ring,
    further_inverse,
)

BAND = 16
_SHORT = 6  # FLINT multiplies by a factor this short with no FFT


def _dot(a: list[Number], b: list[Number], k: int, low: int, high: int, zero: Number) -> Number:
    """Σ a[i]·b[k - i] for low <= i < high."""
    if high <= low:
        return zero
    total: Number = reduce(add, map(mul, a[low:high], reversed(b[k - high + 1 : k - low + 1])))
    return total


class _Tiles(NamedTuple):
    """x[side : 2·side] and x[end - side : end], as blocks."""

    first: Block
    latest: Block
    end: int


class Relaxed:
    """Coefficients of a product from prefixes of its factors. Its caches may be dropped at will."""

    __slots__ = ("base", "floats", "ring", "squares", "tiles", "windows")

    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self.base: tuple[int, list[Number]] = (-1, [])
        self.floats: float_sums.FloatSums | None = None
        self.windows: dict[int, tuple[int, Block]] = {}
        self.squares: dict[int, tuple[int, Block]] = {}
        self.tiles: dict[tuple[bool, int], _Tiles] = {}

    def coefficient(self, a: Node, b: Node, k: int) -> Number:
        ring = self.ring
        x, y = a.items(min(k + 1, a.size), ring), b.items(min(k + 1, b.size), ring)
        if k < 2 * BAND or not ring.is_fast or min(a.size, b.size) <= 4 * BAND:
            return self._directly(x, y, k, max(0, k + 1 - b.size), min(k + 1, a.size))
        if len(x) <= k or len(y) <= k:
            x, y = a.items(k + 1, ring), b.items(k + 1, ring)
        start = k - k % BAND
        if self.base[0] != start:
            self.base = start, ring.unpack(self._window(x, y, BAND, start), 0, BAND)
        band = _dot(x, y, k, 0, BAND, 0)
        band += band if a is b else _dot(y, x, k, 0, BAND, 0)
        return band + self.base[1][k - start]

    def _directly(self, x: list[Number], y: list[Number], k: int, low: int, high: int) -> Number:
        if high - low >= float_sums.LONG and self.ring is OBJECTS:
            if self.floats is None and float in map(type, chain(x[low:high], y[: k - low + 1])):
                self.floats = float_sums.FloatSums() if float_sums.is_available() else None
            if self.floats and (total := self.floats.coefficient(x, y, k, low, high)) is not None:
                return total
        return _dot(x, y, k, low, high, self.ring.zero)

    def _window(self, x: list[Number], y: list[Number], side: int, start: int) -> Block:
        """What the squares of this side and more give to positions start .. start + side - 1."""
        if start < 2 * side:
            return self._pack([])
        if self.windows.get(side, (-1,))[0] != start:
            earlier = self._squares(x, y, side, start - side).right_shift(side)
            larger = self._window(x, y, 2 * side, start - start % (2 * side))
            total = (
                earlier + self._squares(x, y, side, start) + larger.right_shift(start % (2 * side))
            )
            self.windows[side] = start, total.truncate(side)
        return self.windows[side][1]

    def _squares(self, x: list[Number], y: list[Number], side: int, start: int) -> Block:
        """The squares of this side whose results begin at `start`."""
        if start < 2 * side:
            return self._pack([])
        if self.squares.get(side, (-1,))[0] != start:
            left = self._tiles(x, False, side, start)
            right = left if x is y else self._tiles(y, True, side, start)
            if side > 4 * BAND:
                check_time()
                self.ring.reserve(2 * side, PRODUCT_PEAK, left.latest, right.latest)
            total = left.latest * right.first
            if start > 2 * side:
                total += total if x is y else left.first * right.latest
            self.squares[side] = start, total
        return self.squares[side][1]

    def _tiles(self, x: list[Number], which: bool, side: int, end: int) -> _Tiles:
        tiles = self.tiles.get((which, side))
        if tiles is None or tiles.end != end:
            first = latest = self._pack(x[end - side : end])
            if end != 2 * side:
                first = tiles.first if tiles else self._pack(x[side : 2 * side])
            tiles = self.tiles[which, side] = _Tiles(first, latest, end)
        return tiles

    def _pack(self, elements: list[Number]) -> Block:
        return cast(Block, self.ring.pack(elements))  # which a fast ring never refuses


class Lagging:
    """The relaxed product in a ring whose last `lag` elements may not have their values yet.

    The pairs with an index below `lag` are summed directly, and the rest read settled elements.
    """

    __slots__ = ("inner", "ring", "state")

    def __init__(self, ring: Ring) -> None:
        self.ring, self.inner = ring, Relaxed(RATIONALS)
        self.state = 1, Node(ENDLESS), Node(ENDLESS)

    def coefficient(self, a: Node, b: Node, k: int) -> Number:
        ring = self.ring
        while min(a.size, b.size, k // self.state[0]) > 4 * BAND:
            lag, left, right = self.state
            x, y = a.items(k + 1, ring), b.items(k + 1, ring)
            if self._settle(left, x, k - lag) and self._settle(right, y, k - lag):
                own = left.store.ring.joined(right.store.ring)
                if self.inner.ring is not own:
                    self.inner = Relaxed(own)
                middle = self.inner.coefficient(left, left if a is b else right, k - 2 * lag)
                edges = _dot(x, y, k, 0, lag, 0) + _dot(x, y, k, k - lag + 1, k + 1, 0)
                return own.value(middle) + edges
            self.inner, self.state = Relaxed(RATIONALS), (2 * lag, Node(ENDLESS), Node(ENDLESS))
        return Relaxed(ring).coefficient(a, b, k)

    def _settle(self, copy: Node, items: list[Number], last: int) -> bool:
        """Copy the items from `lag` to `last`, if they all have values that FLINT can take."""
        for item in items[self.state[0] + len(copy.store.items) : last + 1]:
            if not ring_of([value := self.ring.value(item)]).is_fast:
                return False
            copy.append(value)
        return True


class _Convolving(Node):
    __slots__ = ("_relaxed",)

    def __init__(self, size: int, *children: Node) -> None:
        super().__init__(size, *children)
        self._relaxed: Relaxed | Lagging | None = None

    def relaxed(self, ring: Ring) -> Relaxed | Lagging:
        if self._relaxed is None or self._relaxed.ring is not ring:
            self._relaxed = Lagging(ring) if ring.is_provisional else Relaxed(ring)
        return self._relaxed

    def is_quadratic(self) -> bool:
        return all(child.size > 1000 for child in self.children)


def _times(a: tuple[int, Number], b: tuple[int, Number]) -> tuple[int, Number]:
    return a[0] + b[0], a[1] * b[1]


class Convolution(_Convolving):
    __slots__ = ()

    def __init__(self, a: Node, b: Node) -> None:
        super().__init__(a.size + b.size - 1 if a.size and b.size else 0, a, b)

    def needs(self, n: int) -> Iterable[Need]:
        return (self.children[0], n), (self.children[1], n)

    def block(self, n: int, ring: Ring) -> Block | None:
        is_short = min(child.size for child in self.children) <= _SHORT
        blocks = self.operands(n, ring, LINEAR_PEAK if is_short else PRODUCT_PEAK)
        if not blocks:
            return None
        is_square = self.children[0] is self.children[1]
        return blocks[0].mul_low(blocks[0 if is_square else 1], n)

    def elements(self, low: int, high: int, ring: Ring) -> Iterable[Number]:
        relaxed, (a, b) = self.relaxed(ring), self.children
        if isinstance(relaxed, Relaxed) and relaxed.floats and high <= min(a.size, b.size):
            x, y = a.items(high, ring), b.items(high, ring)
            if sums := relaxed.floats.coefficients(x, y, low, high):
                return sums
        return (relaxed.coefficient(a, b, k) for k in range(low, high))

    def entries(self, *children: Entries) -> Entries | None:
        """One copy of a factor for each term of the other, if that is a short polynomial."""
        a, b = children
        left, right = (
            isinstance(c, PolynomialNode) and len(c.given) <= 4 * BAND for c in self.children
        )
        if left:
            copies = [b.map(partial(_times, entry)) for entry in a]
        elif right:
            copies = [a.map(partial(_times, b=entry)) for entry in b]
        else:
            return None
        return reduce(merged, copies) if copies else Stream()

    def copies(self) -> int:
        return min(
            (len(c.given) for c in self.children if isinstance(c, PolynomialNode)), default=1
        )

    def bound(self, *bounds: DegreeBound) -> DegreeBound:
        a, b = bounds
        return DegreeBound(a.top + b.top, a.bottom + b.bottom)


class Reciprocal(_Convolving):
    """1/a, where a starts with a unit: y = (1 - t·tail(a)·y)/a₀."""

    __slots__ = ("tail",)

    def __init__(self, a: Node) -> None:
        super().__init__(1 if a.size == 1 else ENDLESS, a)
        self.tail = Shifted(a, -1)

    def block(self, n: int, ring: Ring) -> Block | None:
        if (block := self.children[0].packed(n, ring)) is None:
            return None
        if ring is RATIONALS and self.is_a_short_step(n) and self.children[0].size > 4 * BAND:
            known = cast(Block, self.packed(self.n, ring))
            ring.reserve(n, PRODUCT_PEAK, block, known, known)
            return further_inverse(block, known, self.n, n)
        return ring.inverse(block, n)

    def elements(self, low: int, high: int, ring: Ring) -> Iterable[Number]:
        first = ring.invert(self.children[0].items(1, ring)[0])
        relaxed = self.relaxed(ring)
        self.tail.advance(high - 1)
        for k in range(low, high):
            yield -(first * relaxed.coefficient(self.tail, self, k - 1)) if k else first

    def bound(self, *bounds: DegreeBound) -> DegreeBound:
        return DegreeBound(bounds[0].bottom, bounds[0].top)
