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
from lazyseries.series.rings.newton import inverse_step
from lazyseries.series.rings.rationals import RATIONALS
from lazyseries.series.rings.ring import LINEAR_PEAK, OBJECTS, PRODUCT_PEAK, Block, Ring

BAND = 16  # the side of the smallest square
_SCHOOLBOOK = 4 * BAND  # terms of a factor so short that squares do not pay
_LONG_FACTOR = 1000  # terms of each factor, past which a schoolbook product counts as quadratic
_SHORT = 6  # FLINT multiplies by a factor this short with no FFT


def _dot(a: list[Number], b: list[Number], k: int, low: int, high: int, zero: Number) -> Number:
    """Return Σ a[i]·b[k - i] for low <= i < high, or `zero` if there is no such i."""
    if high <= low:
        return zero
    total: Number = reduce(add, map(mul, a[low:high], reversed(b[k - high + 1 : k - low + 1])))
    return total


class _Tiles(NamedTuple):
    """Two stretches of a factor x, as blocks: x[side : 2·side] and x[end - side : end]."""

    first: Block
    latest: Block
    end: int


class Relaxed:
    """The relaxed product: coefficient k of a·b, from those of a and b up to k.

    Coefficients are cheapest in order. The attributes but `ring` are caches, which hold only the
    latest result for each side, with the position at which it starts. They may be dropped at will.

    Attributes:
        base: What all the squares give to the current run of `BAND` positions, as elements.
        windows: The results of `_window`, by side.
        squares: The results of `_squares`, by side.
        tiles: The results of `_tiles`, by factor and side.
        floats: The arrays for long sums of floats, once a float has been seen.
    """

    __slots__ = ("base", "floats", "ring", "squares", "tiles", "windows")

    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self.base: tuple[int, list[Number]] = (-1, [])
        self.floats: float_sums.FloatSums | None = None
        self.windows: dict[int, tuple[int, Block]] = {}
        self.squares: dict[int, tuple[int, Block]] = {}
        self.tiles: dict[tuple[bool, int], _Tiles] = {}

    def coefficient(self, a: Node, b: Node, k: int) -> Number:
        """Return coefficient k of a·b. Both factors must be known through position k."""
        ring = self.ring
        x, y = a.items(min(k + 1, a.size), ring), b.items(min(k + 1, b.size), ring)
        if k < 2 * BAND or not ring.is_fast or min(a.size, b.size) <= _SCHOOLBOOK:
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
        """Return Σ x[i]·y[k - i] for low <= i < high, by NumPy if it is a long sum of floats."""
        if high - low >= float_sums.LONG and self.ring is OBJECTS:
            if self.floats is None and float in map(type, chain(x[low:high], y[: k - low + 1])):
                self.floats = float_sums.FloatSums() if float_sums.is_available() else None
            total = self.floats.coefficient(x, y, k, low, high) if self.floats else None
            if total is not None:
                return total
        return _dot(x, y, k, low, high, self.ring.zero)

    def _window(self, x: list[Number], y: list[Number], side: int, start: int) -> Block:
        """Return what the squares of this side and larger give to `side` positions from `start`."""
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
        """Return the sum of the products of the squares of this side that begin at `start`."""
        if start < 2 * side:
            return self._pack([])
        if self.squares.get(side, (-1,))[0] != start:
            left = self._tiles(x, False, side, start)
            right = left if x is y else self._tiles(y, True, side, start)
            if side > 4 * BAND:
                check_time()
                self.ring.reserve(2 * side, PRODUCT_PEAK, left.latest, right.latest)
            total = left.latest * right.first
            if start > 2 * side:  # off the diagonal, a square has a mirror image
                total += total if x is y else left.first * right.latest
            self.squares[side] = start, total
        return self.squares[side][1]

    def _tiles(self, x: list[Number], is_right: bool, side: int, end: int) -> _Tiles:
        """Return the stretches of the left or the right factor that the squares at `end` need."""
        tiles = self.tiles.get((is_right, side))
        if tiles is None or tiles.end != end:
            first = latest = self._pack(x[end - side : end])
            if end != 2 * side:
                first = tiles.first if tiles else self._pack(x[side : 2 * side])
            tiles = self.tiles[is_right, side] = _Tiles(first, latest, end)
        return tiles

    def _pack(self, elements: list[Number]) -> Block:
        return cast(Block, self.ring.pack(elements))  # which a fast ring never refuses


class Lagging:
    """The relaxed product in a ring whose last `lag` elements may not have their values yet.

    The pairs with an index below `lag` are summed directly. The rest read settled elements, so they
    go to an `inner` relaxed product in a fast ring. `state` is the lag, and a copy of each factor
    from that position on. The lag doubles whenever it proves too short.
    """

    __slots__ = ("inner", "ring", "state")

    def __init__(self, ring: Ring) -> None:
        self.ring, self.inner = ring, Relaxed(RATIONALS)
        self.state = 1, Node(ENDLESS), Node(ENDLESS)

    def coefficient(self, a: Node, b: Node, k: int) -> Number:
        ring = self.ring
        while min(a.size, b.size, k // self.state[0]) > _SCHOOLBOOK:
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
        """Copy the items from `lag` to `last`, and return whether FLINT can take them all."""
        for item in items[self.state[0] + len(copy.store.items) : last + 1]:
            value = self.ring.value(item)
            if not ring_of([value]).is_fast:
                return False
            copy.append(value)
        return True


class _Convolving(Node):
    """A node whose elements come from a relaxed product."""

    __slots__ = ("_relaxed",)

    def __init__(self, size: int, *children: Node) -> None:
        super().__init__(size, *children)
        self._relaxed: Relaxed | Lagging | None = None

    def relaxed(self, ring: Ring) -> Relaxed | Lagging:
        """Return the node's relaxed product, which starts afresh if the ring has changed."""
        if self._relaxed is None or self._relaxed.ring is not ring:
            self._relaxed = Lagging(ring) if ring.is_provisional else Relaxed(ring)
        return self._relaxed

    def is_quadratic(self) -> bool:
        return all(child.size > _LONG_FACTOR for child in self.children)


def _times(a: tuple[int, Number], b: tuple[int, Number]) -> tuple[int, Number]:
    """Return the product of two entries."""
    return a[0] + b[0], a[1] * b[1]


class Convolution(_Convolving):
    """The product a·b of its two children."""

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
            sums = relaxed.floats.coefficients(x, y, low, high)
            if sums:
                return sums
        return (relaxed.coefficient(a, b, k) for k in range(low, high))

    def entries(self, *children: Entries) -> Entries | None:
        """Return a copy of one factor for each term of the other, if that is a short polynomial."""
        a, b = children
        a_is_short, b_is_short = (
            isinstance(c, PolynomialNode) and len(c.given) <= _SCHOOLBOOK for c in self.children
        )
        if a_is_short:
            copies = [b.map(partial(_times, entry)) for entry in a]
        elif b_is_short:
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
    """The series y = 1/a, where a starts with a unit. Its definition is y = (1 - t·tail·y)/a₀."""

    __slots__ = ("tail",)

    def __init__(self, a: Node) -> None:
        super().__init__(1 if a.size == 1 else ENDLESS, a)
        self.tail = Shifted(a, -1)

    def block(self, n: int, ring: Ring) -> Block | None:
        divisor = self.children[0]
        block = divisor.packed(n, ring)
        if block is None:
            return None
        if ring.resumes_newton and self.is_a_short_step(n) and divisor.size > _SCHOOLBOOK:
            prefix = cast(Block, self.packed(self.n, ring))
            ring.reserve(n, PRODUCT_PEAK, block, prefix, prefix)
            return inverse_step(block, prefix, self.n, n)
        return ring.inverse(block, n)

    def elements(self, low: int, high: int, ring: Ring) -> Iterable[Number]:
        first = ring.invert(self.children[0].items(1, ring)[0])
        relaxed = self.relaxed(ring)
        self.tail.advance(high - 1)
        for k in range(low, high):
            yield -(first * relaxed.coefficient(self.tail, self, k - 1)) if k else first

    def bound(self, *bounds: DegreeBound) -> DegreeBound:
        return DegreeBound(bounds[0].bottom, bounds[0].top)
