"""Nodes for functions, composition and reversion: a fast block method over a plain definition."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq_series

from ..ground.scalars import HALF
from .engine import ENDLESS, Bound, Need, Node
from .kernels import GENERIC, RATIONAL, Kernel, kernel_of
from .products import Convolution, doubling, inverse_block, on_flint_series

Fast = Callable[[Any, int, Kernel], Any]


class Defined(Node):
    """A series with a `fast` method for blocks, and otherwise the node that `define` builds."""

    __slots__ = ("define", "fast", "first", "plain", "steady")
    unfolds = True

    def __init__(
        self,
        argument: Node,
        first: Callable[[Any], Any],
        define: Callable[[Any], Node],
        fast: Fast | None,
        steady: bool = False,
    ) -> None:
        """`first` gives coefficient 0 from the argument's, and `define` is given that result.

        `steady` keeps to blocks modulo n, where the plain definition divides by the index.
        """
        super().__init__(ENDLESS, argument)
        self.first, self.define, self.fast, self.steady = first, define, fast, steady
        self.plain: Node | None = None

    def advance(self, n: int, calls: int = 0) -> Sequence[Need]:
        argument = self.children[0]
        if not self.n:
            if not argument.n:
                return [(argument, 1 if self.loops else n)]
            value = self.first(argument.store.kernel.value(argument.element(0)))
            store = self.widen(kernel_of((value,)))
            store.items[:] = [store.kernel.element(value)]
            self.n = 1
        if self.n >= n:
            return ()
        if self.fast and not self.loops:
            if argument.n < n:
                return [(argument, n)]
            store = self.widen(argument.store.kernel)
            modular = store.kernel not in (RATIONAL, GENERIC)
            if (
                store.kernel is not GENERIC
                and (self.prefers_block(self.n, n) or self.steady and modular)
                and (poly := self.fast(argument.poly(n, store.kernel), n, store.kernel)) is not None
            ):
                store.block, self.n = (n, poly), n
                return ()
        if self.plain is None:
            self.plain = self.define(self.store.kernel.value(self.element(0)))
        if self.plain.n < n:
            return [(self.plain, n)]
        store = self.widen(self.plain.store.kernel)
        if self.plain.store.block[0] >= n and self.plain.store.kernel is store.kernel:
            store.block = n, self.plain.store.block[1].truncate(n)
        else:
            items = self.items(self.n, store.kernel)
            items += self.plain.items(n, store.kernel)[len(items) : n]
        self.n = n
        return ()


def _log_block(poly: Any, n: int, kernel: Kernel) -> Any:
    return kernel.integral(poly.derivative().mul_low(inverse_block(poly, n, kernel), n - 1))


def function_block(name: str) -> Fast | None:
    """FLINT's method of that name, for a series with no constant term (or with 1, for log)."""
    if (method := getattr(fmpq_series, name, None)) is None:
        return None

    def fast(poly: Any, n: int, kernel: Kernel) -> Any:
        if poly[0] != (name == "log"):
            return None
        if kernel is RATIONAL:
            return on_flint_series(n, method, poly)
        if name != "exp" or _some_index_has_no_inverse(n, kernel):
            return None
        y = kernel.pack([1])
        for _, m in doubling(n):
            y = y.mul_low(poly.truncate(m) - _log_block(y, m, kernel) + 1, m)
        return y

    return fast


def _some_index_has_no_inverse(n: int, kernel: Any) -> bool:
    return any(kernel.ring.modulus % k == 0 for k in range(2, n))


def power_block(q: Any) -> Fast | None:
    """A rational power of a series that starts with 1."""
    if type(q) is not Fraction:
        return None

    def fast(poly: Any, n: int, kernel: Kernel) -> Any:
        if poly[0] != 1:
            return None
        if kernel is RATIONAL:
            special = {HALF: fmpq_series.sqrt, -HALF: fmpq_series.rsqrt}.get(q)
            return on_flint_series(
                n, special or (lambda s: (s.log() * q.numerator / q.denominator).exp()), poly
            )
        y, share = kernel.pack([1]), kernel.element(Fraction(1, q.denominator))
        for _, m in doubling(n):  # towards poly**(-1/denominator), with no division by an index
            y += (
                y.mul_low(1 - poly.truncate(m).mul_low(y.pow_trunc(q.denominator, m), m), m) * share
            )
        return (inverse_block(y, n, kernel) if q > 0 else y).pow_trunc(abs(q.numerator), n)

    return fast


def _compose_block(outer: Any, inner: Any, n: int, kernel: Kernel) -> Any:
    if inner.is_zero() or outer.degree() < 1:
        return outer.truncate(1)
    if kernel is RATIONAL:
        return on_flint_series(n, fmpq_series.__call__, outer, inner)
    return outer.compose_mod(inner, kernel.pack([1]).left_shift(n))


def reversion_block(poly: Any, n: int, kernel: Kernel) -> Any:
    if kernel is RATIONAL:
        return on_flint_series(n, fmpq_series.reversion, poly)
    t = kernel.pack([0, 1])
    y, known = t * kernel.invert(poly[1]), 2
    while known < n:
        known = min(2 * known - 1, n)
        y -= (_compose_block(poly.truncate(known), y, known, kernel) - t).mul_low(
            y.derivative(), known
        )
    return y


class Composition(Node):
    """a(t**v·b) for v >= 1. One coefficient at a time, it keeps the powers of b."""

    __slots__ = ("powers", "v", "whole")

    def __init__(self, a: Node, b: Node, v: int) -> None:
        finite = a.size < ENDLESS and b.size < ENDLESS
        super().__init__(max(0, a.size - 1) * (v + b.size) + 1 if finite else ENDLESS, a, b)
        self.v, self.powers, self.whole = v, [b], True

    def needs(self, n: int) -> Iterable[Need]:
        (a, b), v = self.children, self.v
        count = min(-(-n // v), a.size)
        arguments = [(a, count), (b, n - v)]
        if not self.loops and (a.n < count or b.n < n - v):
            return arguments  # their rings decide the method
        self.whole = self.prefers_block(self.n, n) and all(
            c.store.kernel is not GENERIC for c in (a, b, self)
        )
        if self.whole:
            return ()
        while len(self.powers) < count - 1:
            self.powers.append(Convolution(self.powers[-1], b))
        return arguments + [(self.powers[k - 1], n - k * v) for k in range(1, count)]

    def block(self, n: int, kernel: Kernel) -> Any:
        if not self.whole:
            return None
        (a, b), v = self.children, self.v
        inner = b.poly(n - v, kernel).left_shift(min(v, n))
        return _compose_block(a.poly(-(-n // v), kernel), inner, n, kernel)

    def elements(self, low: int, high: int, kernel: Kernel) -> Iterable[Any]:
        a, v = self.children[0], self.v
        outer = a.items(-(-high // v), kernel)
        for n in range(low, high):
            terms = (
                outer[k] * self.powers[k - 1].items(n - k * v + 1, kernel)[n - k * v]
                for k in range(1, min(n // v + 1, a.size))
            )
            yield sum(terms, kernel.zero) if n else outer[0]

    def bound(self, *bounds: Bound) -> Bound:
        degree = max(bounds[0]) * max(bounds[1][0] + self.v, bounds[1][1])
        return degree, degree * bool(bounds[0][1] or bounds[1][1])

    def is_quadratic(self) -> bool:
        return True
