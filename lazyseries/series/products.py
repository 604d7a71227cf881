"""Products and reciprocals, whole by FLINT or one coefficient at a time by the relaxed product.

Coefficient k of a relaxed product may use its factors only up to k. The pairs (i, j) with i or j
below `BAND` are summed directly. The rest are tiled by squares whose sides double, and each square
is multiplied by FLINT as soon as its factors are known, which is before its result is needed
(van der Hoeven, "Relax, but don't be too lazy").
"""

from collections.abc import Iterable
from functools import reduce
from operator import add, mul
from typing import Any

from flint import fmpq_poly, fmpq_series

from ..ground.context import with_flint
from .engine import ENDLESS, Bound, Need, Node
from .kernels import GENERIC, RATIONAL, Kernel
from .linear import Shifted

BAND = 16


def on_flint_series(n: int, operation: Any, *polys: Any) -> Any:
    """One of `fmpq_series`' operations, on rational polynomials, to n terms."""
    while True:
        result = with_flint("cap", n, lambda: operation(*(fmpq_series(p, prec=n) for p in polys)))
        if result.prec >= n:  # else one of the user's threads has just set the cap
            return fmpq_poly(result.numer().coeffs(), result.denom())


def _dot(a: list[Any], b: list[Any], k: int, low: int, high: int, zero: Any) -> Any:
    """Σ a[i]·b[k - i] for low <= i < high."""
    if high <= low:
        return zero
    return reduce(add, map(mul, a[low:high], reversed(b[k - high + 1 : k - low + 1])))


class Relaxed:
    """Coefficients of a product from prefixes of its factors. Its caches may be dropped at will."""

    __slots__ = ("base", "kernel", "squares", "tiles", "windows")

    def __init__(self, kernel: Kernel) -> None:
        self.kernel = kernel
        self.base: tuple[int, list[Any]] = (-1, [])
        self.windows: dict[int, tuple[int, Any]] = {}
        self.squares: dict[int, tuple[int, Any]] = {}
        self.tiles: dict[tuple[bool, int], tuple[Any, int, Any]] = {}

    def coefficient(self, a: Node, b: Node, k: int) -> Any:
        kernel = self.kernel
        x, y = a.items(min(k + 1, a.size), kernel), b.items(min(k + 1, b.size), kernel)
        if k < 2 * BAND or kernel is GENERIC or min(a.size, b.size) <= 4 * BAND:
            return _dot(x, y, k, max(0, k + 1 - b.size), min(k + 1, a.size), kernel.zero)
        if len(x) <= k or len(y) <= k:
            x, y = a.items(k + 1, kernel), b.items(k + 1, kernel)
        start = k - k % BAND
        if self.base[0] != start:
            self.base = start, kernel.unpack(self._window(x, y, BAND, start), 0, BAND)
        band = _dot(x, y, k, 0, BAND, None)
        band += band if a is b else _dot(y, x, k, 0, BAND, None)
        return band + self.base[1][k - start]

    def _window(self, x: list[Any], y: list[Any], side: int, start: int) -> Any:
        """What the squares of this side and more give to positions start .. start + side - 1."""
        if start < 2 * side:
            return self.kernel.pack([])
        if self.windows.get(side, (-1,))[0] != start:
            earlier = self._squares(x, y, side, start - side).right_shift(side)
            larger = self._window(x, y, 2 * side, start - start % (2 * side))
            total = (
                earlier + self._squares(x, y, side, start) + larger.right_shift(start % (2 * side))
            )
            self.windows[side] = start, total.truncate(side)
        return self.windows[side][1]

    def _squares(self, x: list[Any], y: list[Any], side: int, start: int) -> Any:
        """The squares of this side whose results begin at `start`."""
        if start < 2 * side:
            return self.kernel.pack([])
        if self.squares.get(side, (-1,))[0] != start:
            first, latest = self._tile(x, False, side, start)
            second, other = (first, latest) if x is y else self._tile(y, True, side, start)
            total = latest * second
            if start > 2 * side:
                total += total if x is y else first * other
            self.squares[side] = start, total
        return self.squares[side][1]

    def _tile(self, x: list[Any], which: bool, side: int, end: int) -> tuple[Any, Any]:
        """x[side : 2·side] and x[end - side : end], as polynomials."""
        first, last_end, latest = self.tiles.get((which, side)) or (None, -1, None)
        if last_end != end:
            latest = self.kernel.pack(x[end - side : end])
            if first is None:
                first = latest if end == 2 * side else self.kernel.pack(x[side : 2 * side])
            self.tiles[which, side] = first, end, latest
        return first, latest


class _Convolving(Node):
    __slots__ = ("_relaxed",)

    def __init__(self, size: int, *children: Node) -> None:
        super().__init__(size, *children)
        self._relaxed: Relaxed | None = None

    def relaxed(self, kernel: Kernel) -> Relaxed:
        if self._relaxed is None or self._relaxed.kernel is not kernel:
            self._relaxed = Relaxed(kernel)
        return self._relaxed

    def is_quadratic(self) -> bool:
        return all(child.size > 1000 for child in self.children)


class Convolution(_Convolving):
    __slots__ = ()

    def __init__(self, a: Node, b: Node) -> None:
        super().__init__(a.size + b.size - 1 if a.size and b.size else 0, a, b)

    def needs(self, n: int) -> Iterable[Need]:
        return (self.children[0], n), (self.children[1], n)

    def block(self, n: int, kernel: Kernel) -> Any:
        a, b = self.children
        p = a.poly(n, kernel)
        q = p if a is b or p is None else b.poly(n, kernel)
        return None if q is None else p.mul_low(q, n)

    def elements(self, low: int, high: int, kernel: Kernel) -> Iterable[Any]:
        relaxed, (a, b) = self.relaxed(kernel), self.children
        return (relaxed.coefficient(a, b, k) for k in range(low, high))

    def bound(self, *bounds: Bound) -> Bound:
        (p, q), (r, s) = bounds
        return p + r, q + s


def inverse_block(poly: Any, n: int, kernel: Kernel) -> Any:
    """1/poly to n terms, by Newton's iteration where FLINT has no call for it."""
    first = kernel.invert(kernel.unpack(poly, 0, 1)[0])
    if kernel is RATIONAL:
        return on_flint_series(n, fmpq_series.inv, poly)
    y = kernel.pack([first])
    for known, m in doubling(n):
        if y is None or kernel is GENERIC and not y.is_small:
            return None
        excess = poly.truncate(m).mul_low(y, m).right_shift(known)
        y = y - y.mul_low(excess, m - known).left_shift(known)
    return y


def doubling(n: int) -> list[tuple[int, int]]:
    """The steps (from, to) by which Newton's iteration goes from 1 term to n."""
    return [*doubling((n + 1) // 2), ((n + 1) // 2, n)] if n > 1 else []


class Reciprocal(_Convolving):
    """1/a, where a starts with a unit: y = (1 - t·tail(a)·y)/a₀."""

    __slots__ = ("tail",)

    def __init__(self, a: Node) -> None:
        super().__init__(1 if a.size == 1 else ENDLESS, a)
        self.tail = Shifted(a, -1)

    def block(self, n: int, kernel: Kernel) -> Any:
        poly = self.children[0].poly(n, kernel)
        return None if poly is None else inverse_block(poly, n, kernel)

    def elements(self, low: int, high: int, kernel: Kernel) -> Iterable[Any]:
        first = kernel.invert(self.children[0].items(1, kernel)[0])
        relaxed = self.relaxed(kernel)
        self.tail.advance(high - 1)
        for k in range(low, high):
            yield -(first * relaxed.coefficient(self.tail, self, k - 1)) if k else first

    def bound(self, *bounds: Bound) -> Bound:
        return bounds[0][::-1]
