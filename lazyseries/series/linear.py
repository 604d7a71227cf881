"""Nodes in which each coefficient comes from one coefficient of each child."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from operator import add, mul, sub
from typing import Any

from flint import fmpq_poly

from ..errors import DomainError
from ..ground.scalars import Rational, int_if_whole
from .engine import Bound, Need, Node
from .kernels import GENERIC, RATIONAL, Kernel, kernel_of


class Addition(Node):
    """t**i·a ± t**j·b."""

    __slots__ = ("minus", "shifts")

    def __init__(self, a: Node, i: int, b: Node, j: int, minus: bool = False) -> None:
        super().__init__(max(a.size + i if a.size else 0, b.size + j if b.size else 0), a, b)
        self.shifts, self.minus = (i, j), minus

    def needs(self, n: int) -> Iterable[Need]:
        (a, b), (i, j) = self.children, self.shifts
        return (a, n - i), (b, n - j)

    def block(self, n: int, kernel: Kernel) -> Any:
        (a, b), (i, j) = self.children, self.shifts
        if (p := a.poly(n - i, kernel)) is None or (q := b.poly(n - j, kernel)) is None:
            return None
        p, q = p.left_shift(min(i, n)) if i else p, q.left_shift(min(j, n)) if j else q
        return p - q if self.minus else p + q

    def elements(self, low: int, high: int, kernel: Kernel) -> Iterable[Any]:
        (a, b), (i, j) = self.children, self.shifts
        if low - i >= a.size and not self.minus:
            return _window(b, low - j, high - j, kernel)
        left, right = _window(a, low - i, high - i, kernel), _window(b, low - j, high - j, kernel)
        if kernel is GENERIC and not self.minus:  # adding a zero is not free for every object
            return [q if p is _NONE else p if q is _NONE else p + q for p, q in zip(left, right)]
        return map(sub if self.minus else add, left, right)

    def bound(self, *bounds: Bound) -> Bound:
        ((p, q), (r, s)), (i, j) = bounds, self.shifts
        return max(p + i + s, r + j + q), q + s


_NONE = GENERIC.zero


def _window(node: Node, low: int, high: int, kernel: Kernel) -> list[Any]:
    """Coefficients low to high - 1, with zeros at negative positions and past the end."""
    if low >= 0 and high <= node.size:
        return node.items(high, kernel)[low:high]
    first, last = max(low, 0), min(high, node.size)
    if first >= last:
        return [kernel.zero] * (high - low)
    inside = node.items(last, kernel)[first:last]
    return [kernel.zero] * (first - low) + inside + [kernel.zero] * (high - last)


class Scaled(Node):
    """c·a, or a·c for a ring that does not commute."""

    __slots__ = ("converted", "on_left", "scalar")

    def __init__(self, a: Node, scalar: Any, on_left: bool = True) -> None:
        super().__init__(a.size, a)
        self.scalar, self.on_left = scalar, on_left
        self.store.kernel = kernel = kernel_of((scalar,))
        self.converted = kernel, kernel.element(scalar)

    def block(self, n: int, kernel: Kernel) -> Any:
        if kernel is GENERIC and kernel.pack([self.scalar]) is None:
            return None
        poly = self.children[0].poly(n, kernel)
        return None if poly is None else poly * kernel.element(self.scalar)

    def elements(self, low: int, high: int, kernel: Kernel) -> Iterable[Any]:
        if self.converted[0] is not kernel:
            self.converted = kernel, kernel.element(self.scalar)
        c, items = self.converted[1], self.children[0].items(high, kernel)[low:high]
        return [c * a for a in items] if self.on_left else [a * c for a in items]

    def bound(self, *bounds: Bound) -> Bound:
        return bounds[0]


class Shifted(Node):
    """t**k·a. For negative k the first coefficients are dropped, and `check` sees each of them."""

    __slots__ = ("check", "k")

    def __init__(self, a: Node, k: int, check: Callable[[Any], None] | None = None) -> None:
        super().__init__(max(a.size + k, bool(check)) if a.size else 0, a)
        self.k, self.check = k, check

    def needs(self, n: int) -> Iterable[Need]:
        return ((self.children[0], n - self.k),)

    def check_dropped(self) -> None:
        a = self.children[0]
        for i in range(min(-self.k, a.size) if self.check else 0):
            self.check(a.store.kernel.value(a.element(i)))  # type: ignore[misc]

    def block(self, n: int, kernel: Kernel) -> Any:
        self.check_dropped()
        if (poly := self.children[0].poly(n - self.k, kernel)) is None:
            return None
        return poly.left_shift(min(self.k, n)) if self.k >= 0 else poly.right_shift(-self.k)

    def elements(self, low: int, high: int, kernel: Kernel) -> Iterable[Any]:
        if not low:
            self.check_dropped()
        return _window(self.children[0], low - self.k, high - self.k, kernel)

    def bound(self, *bounds: Bound) -> Bound:
        p, q = bounds[0]
        return max(p + self.k, q - 1, 0), q


class Spread(Node):
    """a(t**stride)."""

    __slots__ = ("stride",)

    def __init__(self, a: Node, stride: int) -> None:
        super().__init__((a.size - 1) * stride + 1 if a.size else 0, a)
        self.stride = stride

    def needs(self, n: int) -> Iterable[Need]:
        return ((self.children[0], -(-n // self.stride)),)

    def block(self, n: int, kernel: Kernel) -> Any:
        if kernel is not RATIONAL:
            return kernel.pack(list(self.elements(0, n, kernel)))
        poly = self.children[0].poly(-(-n // self.stride), kernel)
        return fmpq_poly(poly.numer().inflate(min(self.stride, n)), poly.denom())

    def elements(self, low: int, high: int, kernel: Kernel) -> Iterable[Any]:
        items, d = self.children[0].items(-(-high // self.stride), kernel), self.stride
        return [kernel.zero if k % d else items[k // d] for k in range(low, high)]

    def bound(self, *bounds: Bound) -> Bound:
        return bounds[0][0] * self.stride, bounds[0][1] * self.stride


class Weighted(Node):
    """Coefficient k times first + k·step: the heart of a derivative."""

    __slots__ = ("first", "step")

    def __init__(self, a: Node, first: Rational, step: Rational) -> None:
        super().__init__(a.size, a)
        self.first, self.step = first, step

    def block(self, n: int, kernel: Kernel) -> Any:
        if (poly := self.children[0].poly(n, kernel)) is None:
            return None
        slope = poly.derivative().left_shift(1)
        return poly * kernel.element(self.first) + slope * kernel.element(self.step)

    def elements(self, low: int, high: int, kernel: Kernel) -> Iterable[Any]:
        items = self.children[0].items(high, kernel)
        return [
            items[k] * kernel.element(int_if_whole(self.first + k * self.step))
            for k in range(low, high)
        ]

    def bound(self, *bounds: Bound) -> Bound | None:
        p, q = bounds[0]
        return p + q, 2 * q


class Unweighted(Weighted):
    """Coefficient k over first + k·step: the heart of an integral."""

    __slots__ = ()

    def block(self, n: int, kernel: Kernel) -> Any:
        if self.first != self.step or kernel not in (RATIONAL, GENERIC):
            return kernel.pack(list(self.elements(0, n, kernel)))
        if (poly := self.children[0].poly(n, kernel)) is None:
            return None
        return kernel.integral(poly).right_shift(1) * kernel.element(
            int_if_whole(1 / Fraction(self.step))
        )

    def elements(self, low: int, high: int, kernel: Kernel) -> Iterable[Any]:
        items = self.children[0].items(high, kernel)
        for k in range(low, high):
            if weight := int_if_whole(self.first + k * self.step):
                yield kernel.divided(items[k], weight)
            elif kernel.is_zero(items[k]):
                yield kernel.zero
            else:
                raise needs_logarithm()

    def bound(self, *bounds: Bound) -> Bound | None:
        return None if bounds[0][1] else bounds[0]


def needs_logarithm() -> DomainError:
    return DomainError("the result has a logarithm, which a Series cannot hold. Use expand.")


class Termwise(Node):
    """a_k·b_k."""

    __slots__ = ()

    def __init__(self, a: Node, b: Node) -> None:
        super().__init__(min(a.size, b.size), a, b)

    def elements(self, low: int, high: int, kernel: Kernel) -> Iterable[Any]:
        return map(mul, *(child.items(high, kernel)[low:high] for child in self.children))

    def bound(self, *bounds: Bound) -> Bound:
        (p, q), (r, s) = bounds
        return max(p, r) + q * s, q * s


class Mapped(Node):
    """f(a_k), for an f that keeps zero."""

    __slots__ = ("f",)

    def __init__(self, a: Node, f: Callable[[Any], Any]) -> None:
        super().__init__(a.size, a)
        self.f, self.store.kernel = f, GENERIC

    def elements(self, low: int, high: int, kernel: Kernel) -> Iterable[Any]:
        return map(self.f, self.children[0].items(high, kernel)[low:high])
