"""Nodes in which each coefficient comes from one coefficient of each child.

These are sums, multiples, shifts, derivatives, integrals and termwise maps. In the docstrings, a
and b are the children and t is the variable. `Node` says what each of the methods is for.
"""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from operator import add, mul, sub
from typing import NoReturn, cast

from lazyseries.core.functions.rules import built_in
from lazyseries.core.number.queries import is_real
from lazyseries.core.number.scalars import Number, Rational, Unary, divide, int_if_whole
from lazyseries.errors import DomainError, IllFoundedError
from lazyseries.series.engine.nodes import ENDLESS, DegreeBound, Entries, Need, Node, merged
from lazyseries.series.rings.lookup import ring_of
from lazyseries.series.rings.rationals import RATIONALS
from lazyseries.series.rings.ring import LINEAR_PEAK, OBJECTS, Block, Ring

Check = Callable[[Number], None]  # raises an error if a coefficient is not as it must be
_SPARSE_STRIDE = 64  # past which a spread series is read by its entries


class Addition(Node):
    """The sum t**i·a + t**j·b, or the difference if `minus` is set. `shifts` is (i, j)."""

    __slots__ = ("minus", "shifts")

    def __init__(self, a: Node, i: int, b: Node, j: int, minus: bool = False) -> None:
        super().__init__(max(a.size + i if a.size else 0, b.size + j if b.size else 0), a, b)
        self.shifts, self.minus = (i, j), minus

    def needs(self, n: int) -> Iterable[Need]:
        (a, b), (i, j) = self.children, self.shifts
        return (a, n - i), (b, n - j)

    def block(self, n: int, ring: Ring) -> Block | None:
        blocks = self.operands(n, ring)
        if not blocks:
            return None
        (p, q), (i, j) = blocks, self.shifts
        if i:
            p = p.left_shift(min(i, n))
        if j:
            q = q.left_shift(min(j, n))
        return p - q if self.minus else p + q

    def elements(self, low: int, high: int, ring: Ring) -> Iterable[Number]:
        (a, b), (i, j) = self.children, self.shifts
        if low - i >= a.size and not self.minus:
            return _window(b, low - j, high - j, ring)
        left, right = _window(a, low - i, high - i, ring), _window(b, low - j, high - j, ring)
        if not ring.is_fast and not self.minus:
            return _sums_skipping_zeros(left, right, ring.zero)
        return map(sub if self.minus else add, left, right)

    def entries(self, *children: Entries) -> Entries:
        a, b = map(_moved, children, self.shifts)
        return merged(a, _changed(b, lambda _, c: -c) if self.minus else b)

    def bound(self, *bounds: DegreeBound) -> DegreeBound:
        (a, b), (i, j) = bounds, self.shifts
        return DegreeBound(max(a.top + i + b.bottom, b.top + j + a.bottom), a.bottom + b.bottom)


def _sums_skipping_zeros(left: list[Number], right: list[Number], zero: Number) -> list[Number]:
    """Return the sums of two lists, item by item. Adding a zero is not free for every object."""
    sums = []
    for p, q in zip(left, right):
        if p is zero:
            sums.append(q)
        elif q is zero:
            sums.append(p)
        else:
            sums.append(p + q)
    return sums


def _moved(entries: Entries, shift: int, stride: int = 1) -> Entries:
    """Return the entries of t**shift·a(t**stride), less those at negative positions."""
    moved = entries.map(lambda entry: (shift + stride * entry[0], entry[1]))
    return moved.drop_while(lambda entry: entry[0] < 0)


def _changed(entries: Entries, f: Callable[[int, Number], Number]) -> Entries:
    """Return the entries with each value replaced by f(position, value)."""
    return entries.map(lambda entry: (entry[0], f(*entry)))


def _window(node: Node, low: int, high: int, ring: Ring) -> list[Number]:
    """Return coefficients low to high - 1, with zeros at negative positions and past the end."""
    if low >= 0 and high <= node.size:
        return node.items(high, ring)[low:high]
    first, last = max(low, 0), min(high, node.size)
    if first >= last:
        return [ring.zero] * (high - low)
    inside = node.items(last, ring)[first:last]
    return [ring.zero] * (first - low) + inside + [ring.zero] * (high - last)


class Scaled(Node):
    """The multiple c·a, or a·c if `on_left` is false, for a ring that does not commute.

    `converted` is the latest ring, with the scalar c as an element of it.
    """

    __slots__ = ("converted", "on_left", "scalar")

    def __init__(self, a: Node, scalar: Number, on_left: bool = True) -> None:
        super().__init__(a.size, a)
        self.scalar, self.on_left = scalar, on_left
        self.store.ring = ring = ring_of((scalar,))
        self.converted = ring, ring.element(scalar)

    def block(self, n: int, ring: Ring) -> Block | None:
        c = ring.element(self.scalar)
        factor = ring.pack([c])
        if factor is None:
            return None
        block = self.children[0].packed(n, ring)
        if block is None:
            return None
        ring.reserve(n, LINEAR_PEAK, block, factor)
        return block * c

    def elements(self, low: int, high: int, ring: Ring) -> Iterable[Number]:
        if self.converted[0] is not ring:
            self.converted = ring, ring.element(self.scalar)
        c, items = self.converted[1], self.children[0].items(high, ring)[low:high]
        return [c * a for a in items] if self.on_left else [a * c for a in items]

    def entries(self, *children: Entries) -> Entries:
        c = self.scalar
        return _changed(children[0], lambda _, a: c * a if self.on_left else a * c)

    def bound(self, *bounds: DegreeBound) -> DegreeBound:
        return bounds[0]

    def keeps_real(self) -> bool:
        return is_real(self.scalar)


class Shifted(Node):
    """The series t**k·a. A negative k drops the first coefficients, and `check` sees each."""

    __slots__ = ("check", "k")

    def __init__(self, a: Node, k: int, check: Check | None = None) -> None:
        least_size = 1 if check else 0  # a node of size 0 is never read, so would check nothing
        super().__init__(max(a.size + k, least_size) if a.size else 0, a)
        self.k, self.check = k, check

    def needs(self, n: int) -> Iterable[Need]:
        return ((self.children[0], n - self.k),)

    def check_dropped(self) -> None:
        """Call `check` on each coefficient that is dropped. They must be known."""
        if self.check:
            for i in range(min(-self.k, self.children[0].size)):
                self.check(self.children[0].value(i))

    def block(self, n: int, ring: Ring) -> Block | None:
        self.check_dropped()
        blocks = self.operands(n, ring)
        if not blocks:
            return None
        (a,) = blocks
        return a.left_shift(min(self.k, n)) if self.k >= 0 else a.right_shift(-self.k)

    def elements(self, low: int, high: int, ring: Ring) -> Iterable[Number]:
        if not low:
            self.check_dropped()
        return _window(self.children[0], low - self.k, high - self.k, ring)

    def entries(self, *children: Entries) -> Entries | None:
        return None if self.check else _moved(children[0], self.k)

    def bound(self, *bounds: DegreeBound) -> DegreeBound:
        (a,) = bounds
        return DegreeBound(max(a.top + self.k, a.bottom - 1, 0), a.bottom)


class CheckedNode(Shifted):
    """The series a itself, once `check` has seen each coefficient that is not one of FLINT's."""

    __slots__ = ()

    def __init__(self, a: Node, check: Check) -> None:
        super().__init__(a, 0, check)

    def block(self, n: int, ring: Ring) -> Block | None:
        return super().block(n, ring) if ring.is_fast else None

    def elements(self, low: int, high: int, ring: Ring) -> Iterable[Number]:
        items = _window(self.children[0], low, high, ring)
        if self.check and not ring.is_fast:
            for item in items:
                self.check(ring.value(item))
        return items


class Spread(Node):
    """The series a(t**stride)."""

    __slots__ = ("stride",)

    def __init__(self, a: Node, stride: int) -> None:
        super().__init__((a.size - 1) * stride + 1 if a.size else 0, a)
        self.stride = stride

    def needs(self, n: int) -> Iterable[Need]:
        return ((self.children[0], -(-n // self.stride)),)

    def block(self, n: int, ring: Ring) -> Block | None:
        blocks = self.operands(n, ring, LINEAR_PEAK / min(self.stride, n))
        if not blocks:
            return None
        spread = ring.spread(blocks[0], min(self.stride, n))
        return ring.pack(self.elements(0, n, ring)) if spread is None else spread

    def elements(self, low: int, high: int, ring: Ring) -> list[Number]:
        items, d = self.children[0].items(-(-high // self.stride), ring), self.stride
        return [ring.zero if k % d else items[k // d] for k in range(low, high)]

    def entries(self, *children: Entries) -> Entries:
        return _moved(children[0], 0, self.stride)

    def has_gaps(self) -> bool:
        return self.stride > _SPARSE_STRIDE

    def bound(self, *bounds: DegreeBound) -> DegreeBound:
        return DegreeBound(bounds[0].top * self.stride, bounds[0].bottom * self.stride)


class EulerDerivative(Node):
    """The series whose coefficient k is that of a, times the weight first + k·step.

    The weights are the exponents of a lattice, so this is the Euler operator x·d/dx.
    """

    __slots__ = ("first", "step")

    def __init__(self, a: Node, first: Rational, step: Rational) -> None:
        super().__init__(a.size, a)
        self.first, self.step = first, step

    def block(self, n: int, ring: Ring) -> Block | None:
        blocks = self.operands(n, ring, 2 * LINEAR_PEAK)
        if not blocks:
            return None
        (a,) = blocks
        return a * ring.element(self.first) + a.derivative().left_shift(1) * ring.element(self.step)

    def weight(self, k: int) -> Rational:
        return int_if_whole(self.first + k * self.step)

    def elements(self, low: int, high: int, ring: Ring) -> Iterable[Number]:
        items = self.children[0].items(high, ring)
        return [items[k] * ring.element(self.weight(k)) for k in range(low, high)]

    def entries(self, *children: Entries) -> Entries | None:
        return _changed(children[0], lambda k, c: c * self.weight(k))

    def bound(self, *bounds: DegreeBound) -> DegreeBound | None:
        (a,) = bounds
        return DegreeBound(a.top + a.bottom, 2 * a.bottom)


class EulerIntegral(EulerDerivative):
    """The series whose coefficient k is that of a, over the weight first + k·step."""

    __slots__ = ()

    def block(self, n: int, ring: Ring) -> Block | None:
        blocks = self.operands(n, ring)
        if not blocks:
            return None
        if self.first == self.step and ring.divides_by_integers:
            # The weights are step·(k + 1), as in the ring's own integral.
            integral = ring.integral(blocks[0])
            if integral is not None:
                return integral.right_shift(1) * ring.element(int_if_whole(1 / Fraction(self.step)))
        return ring.pack(list(self.elements(0, n, ring)))

    def elements(self, low: int, high: int, ring: Ring) -> Iterable[Number]:
        items = self.children[0].items(high, ring)
        for k in range(low, high):
            weight = self.weight(k)
            if weight:
                yield ring.divided(items[k], weight)
            elif ring.is_zero(items[k]):
                yield ring.zero
            else:
                raise needs_logarithm()

    def entries(self, *children: Entries) -> Entries | None:
        if self.first <= 0 or not self.children[0].store.ring.divides_by_integers:
            return None  # then even a gap may hold a division by zero
        return _changed(children[0], lambda k, c: divide(c, self.weight(k)))

    def bound(self, *bounds: DegreeBound) -> DegreeBound | None:
        return None if bounds[0].bottom else bounds[0]


def needs_logarithm() -> DomainError:
    """Return the error for a result that has a term in log(x)."""
    return DomainError(
        "the result has a logarithm, which a Series cannot hold, nor a Laurent series. "
        "For an expansion with logarithms, use expand."
    )


class HadamardProduct(Node):
    """The series whose coefficient k is a[k]·b[k]."""

    __slots__ = ()

    def __init__(self, a: Node, b: Node) -> None:
        super().__init__(min(a.size, b.size), a, b)

    def elements(self, low: int, high: int, ring: Ring) -> Iterable[Number]:
        return map(mul, *(child.items(high, ring)[low:high] for child in self.children))

    def bound(self, *bounds: DegreeBound) -> DegreeBound:
        a, b = bounds
        return DegreeBound(max(a.top, b.top) + a.bottom * b.bottom, a.bottom * b.bottom)


class Mapped(Node):
    """The series whose coefficient k is f(a[k]), for a linear f. `to_reals` says that is real."""

    __slots__ = ("f",)

    def __init__(self, a: Node, f: Unary, to_reals: bool = False) -> None:
        super().__init__(a.size, a)
        self.f, self.store.ring, self.real = f, OBJECTS, to_reals

    def elements(self, low: int, high: int, ring: Ring) -> Iterable[Number]:
        return map(self.f, self.children[0].items(high, ring)[low:high])

    def bound(self, *bounds: DegreeBound) -> DegreeBound | None:
        """Return bounds for a real or imaginary part, which is over Q times its conjugate."""
        (a,) = bounds
        return DegreeBound(a.top + a.bottom, 2 * a.bottom) if self.real else None

    def keeps_real(self) -> bool:
        return self.real


class ByFactorials(Node):
    """The series whose coefficient k is that of a, times or over (start + k·step)!.

    `weights` keeps those factorials, for each ring in which they have been needed.
    """

    __slots__ = ("divides", "start", "step", "weights")

    def __init__(self, a: Node, start: int, step: int, divides: bool) -> None:
        super().__init__(a.size, a)
        self.start, self.step, self.divides = start, step, divides
        self.weights: dict[Ring, list[Number]] = {}

    def _weight(self, k: int, ring: Ring) -> Number:
        """Return (start + k·step)! as an element of the ring."""
        start, step = self.start, self.step
        weights = self.weights.setdefault(ring, [])
        while (j := len(weights)) <= k:
            if not j:
                weights.append(ring.element(built_in("factorial")(start)))
            else:
                top = start + j * step
                weights.append(weights[-1] * ring.element(math.perm(top, step)))
        return weights[k]

    def elements(self, low: int, high: int, ring: Ring) -> Iterable[Number]:
        items = self.children[0].items(high, ring)
        weight_ring = ring if ring.is_fast else RATIONALS
        for k in range(low, high):
            weight = self._weight(k, weight_ring)
            if self.divides:
                weight = weight_ring.invert(weight)
            if weight_ring is ring:
                yield items[k] * weight
            else:
                yield ring.element(times_rational(ring.value(items[k]), weight_ring.value(weight)))


def times_rational(c: Number, weight: Number) -> Number:
    """Return c·weight, even where c is a float and the rational weight is too large for one."""
    if type(c) is complex:
        return complex(*(cast(float, times_rational(part, weight)) for part in (c.real, c.imag)))
    if type(c) is float and math.isfinite(c):
        return float(Fraction(c) * cast(Rational, weight))
    return c * weight


class RecursiveUnknown(Node):
    """The unknown of a recursive definition. Its child is its body, once the loop is closed."""

    __slots__ = ()

    def __init__(self) -> None:
        super().__init__(ENDLESS)
        self.reads_no_source, self.loops = False, frozenset({self})

    def needs(self, n: int) -> Iterable[Need]:
        return ((self.children[0], n),) if self.children else too_early()

    def elements(self, low: int, high: int, ring: Ring) -> Iterable[Number]:
        return self.children[0].items(high, ring)[low:high]


def too_early() -> NoReturn:
    """Raise the error for reading an unknown before its loop is closed."""
    raise IllFoundedError("a series cannot be read inside its own recursive definition.")
