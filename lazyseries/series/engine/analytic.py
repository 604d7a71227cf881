"""Nodes for functions, composition and reversion: a fast block method over a plain definition."""

from collections.abc import Callable, Iterable, Sequence
from typing import cast

from lazyseries.core.number.scalars import HALF, Number, Unary
from lazyseries.core.runtime import locks
from lazyseries.core.runtime.worklist import Claim, is_live
from lazyseries.errors import IllFoundedError
from lazyseries.series.commuting import Commuting
from lazyseries.series.engine.nodes import ENDLESS, DegreeBound, Need, Node
from lazyseries.series.engine.products import Convolution
from lazyseries.series.rings.lookup import ring_of
from lazyseries.series.rings.rationals import RATIONALS
from lazyseries.series.rings.ring import PRODUCT_PEAK, Block, Ring

Fast = Callable[[Ring, Block, int], Block | None]


def _more_of_log(u: Block, y: Block, have: int, more: int) -> Block:
    missed = (u.derivative() - u.mul_low(y.derivative(), have + more - 1)).right_shift(have - 1)
    return RATIONALS.integral(RATIONALS.quotient(missed, u, more).left_shift(have - 1))


def _more_of_exp(u: Block, y: Block, have: int, more: int) -> Block:
    missed = u.derivative().mul_low(y, have + more - 1).right_shift(have - 1)
    change = RATIONALS.integral(RATIONALS.quotient(missed, y, more).left_shift(have - 1))
    return y.mul_low(change.right_shift(have), more).left_shift(have)


def _more_of_root(u: Block, y: Block, have: int, more: int) -> Block:
    missed = (u - y.mul_low(y, have + more)).right_shift(have)
    return RATIONALS.quotient(missed, y * 2, more).left_shift(have)


# The next coefficients of y = f(u), from those that it has.
_NEWTON_STEPS: dict[object, Callable[[Block, Block, int, int], Block]] = {
    "log": _more_of_log,
    "exp": _more_of_exp,
    HALF: _more_of_root,
}


class FunctionNode(Node):
    """A series with a `fast` method for blocks, and otherwise the node that `define` builds."""

    __slots__ = ("claim", "commuting", "define", "fast", "first", "key", "plain")
    unfolds = True

    def __init__(
        self,
        argument: Node,
        first: Unary,
        define: Callable[[Number], Node],
        fast: Fast | None,
        key: object = None,
        commuting: Commuting | None = None,
    ) -> None:
        """`first` gives coefficient 0 from the argument's, and `define` is given that result.

        `key` is the function, or the exponent of a power. `commuting` watches the argument, for a
        definition that holds only while its coefficients commute.
        """
        super().__init__(ENDLESS, argument)
        self.first, self.define, self.fast, self.key = first, define, fast, key
        self.commuting = commuting
        self.plain: Node | None = None
        self.claim: Claim | None = None

    def advance(self, n: int, calls: int = 0) -> Sequence[Need]:
        argument = self.children[0]
        if not self.n:
            if not argument.n:
                return [(argument, 1 if self.loops else n)]
            value = self.first(argument.value(0))
            store = self.widen(ring_of((value,)))
            store.items[:] = [store.ring.element(value)]
            self.n = 1
        if self.n >= n:
            return ()
        if self.fast and not self.loops:
            if argument.n < n:
                return [(argument, n)]
            store = self.widen(argument.store.ring)
            if store.ring.is_fast and self.prefers_block(self.n, n):
                given = argument.packed(n, store.ring)
                if given is not None and (block := self._block(given, n, store.ring)) is not None:
                    store.packed, self.n = (n, block), n
                    return ()
        if self.plain is None:
            self.plain = self._defined()
        if self.plain.n >= n and self.commuting and not self.commuting.holds(argument):
            self.plain, self.commuting = self.commuting.otherwise(), None
        return self.follow(self.plain, n)

    def _block(self, given: Block, n: int, ring: Ring) -> Block | None:
        step, have = _NEWTON_STEPS.get(getattr(self.key, "name", self.key)), self.n
        if step and ring is RATIONALS and self.is_a_short_step(n):
            known = cast(Block, self.packed(have, ring))
            ring.reserve(n, PRODUCT_PEAK, given, known, known)
            return known + step(given, known, have, n - have)
        return cast(Fast, self.fast)(ring, given, n)

    def _defined(self) -> Node:
        """Building the definition may peek at the argument, which may in turn read this node."""
        if is_live(self.claim):
            raise IllFoundedError("a function of a series is needed to compute itself.")
        claim: Claim = [locks.CACHES]
        try:
            self.claim = claim
            return self.define(self.value(0))
        finally:
            claim.clear()

    def keeps_real(self) -> bool:
        """A function with a real value at a real point has real Taylor coefficients there."""
        return not self.n or self.store.ring.is_real(self.element(0))


class Reversion(FunctionNode):
    __slots__ = ()
    keeps_powers = True


class Power(Node):
    """base**exponent: by its child, a chain of squares, unless the ring has a faster way."""

    __slots__ = ("base", "exponent")

    def __init__(self, chain: Node, base: Node, exponent: int) -> None:
        super().__init__(chain.size, chain)
        self.base, self.exponent = base, exponent

    def advance(self, n: int, calls: int = 0) -> Sequence[Need]:
        base, goal = self.base, min(n, self.size)
        if base.n < goal:
            return [(base, goal)]
        store = self.widen(base.store.ring)
        if store.ring.is_fast and self.prefers_block(self.n, goal):
            given = cast(Block, base.packed(goal, store.ring))
            if (block := store.ring.integer_power(given, self.exponent, goal)) is not None:
                store.packed, self.n = (goal, block), n
        return self.follow(self.children[0], n) if self.n < n else ()

    def bound(self, *bounds: DegreeBound) -> DegreeBound:
        return bounds[0]


class Composition(Node):
    """a(t**v·b) for v >= 1. One coefficient at a time, it keeps the powers of b."""

    __slots__ = ("by_block", "powers", "v")
    keeps_powers = True

    def __init__(self, a: Node, b: Node, v: int) -> None:
        finite = a.size < ENDLESS and b.size < ENDLESS
        super().__init__(max(0, a.size - 1) * (v + b.size) + 1 if finite else ENDLESS, a, b)
        self.v, self.powers, self.by_block = v, [b], True

    def needs(self, n: int) -> Iterable[Need]:
        (a, b), v = self.children, self.v
        count = min(-(-n // v), a.size)
        arguments = [(a, count), (b, n - v)]
        if not self.loops and (a.n < count or b.n < n - v):
            return arguments  # their rings decide the method
        is_fast = all(node.store.ring.is_fast for node in (a, b, self))
        self.by_block = is_fast and self.prefers_block(self.n, n)
        if self.by_block:
            return ()
        while len(self.powers) < count - 1:
            self.powers.append(Convolution(self.powers[-1], b))
        return arguments + [(self.powers[k - 1], n - k * v) for k in range(1, count)]

    def block(self, n: int, ring: Ring) -> Block | None:
        if not self.by_block:
            return None
        (a, b), v = self.children, self.v
        outer, inner = a.packed(-(-n // v), ring), b.packed(n - v, ring)
        assert outer is not None and inner is not None
        return ring.composition(outer, inner.left_shift(min(v, n)), n)

    def elements(self, low: int, high: int, ring: Ring) -> Iterable[Number]:
        a, v = self.children[0], self.v
        outer = a.items(-(-high // v), ring)
        for n in range(low, high):
            terms = (
                outer[k] * self.powers[k - 1].items(n - k * v + 1, ring)[n - k * v]
                for k in range(1, min(n // v + 1, a.size))
            )
            yield sum(terms, ring.zero) if n else outer[0]

    def bound(self, *bounds: DegreeBound) -> DegreeBound:
        a, b = bounds
        degree = max(a) * max(b.top + self.v, b.bottom)
        return DegreeBound(degree, degree * bool(a.bottom or b.bottom))

    def is_quadratic(self) -> bool:
        return True
