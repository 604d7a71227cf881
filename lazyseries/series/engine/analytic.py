"""Nodes for functions, high powers, composition and reversion.

Each has a plain definition, which works in any ring and one coefficient at a time. Where the ring
has a method for whole blocks and a long prefix is wanted, that method takes its place.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import cast

from lazyseries.core.number.scalars import HALF, Number, Unary
from lazyseries.core.runtime import locks
from lazyseries.core.runtime.worklist import Claim, is_live
from lazyseries.errors import IllFoundedError
from lazyseries.series.commuting import Commuting
from lazyseries.series.engine.nodes import ENDLESS, DegreeBound, Need, Node
from lazyseries.series.engine.products import Convolution
from lazyseries.series.rings import newton
from lazyseries.series.rings.lookup import ring_of
from lazyseries.series.rings.ring import PRODUCT_PEAK, Block, Ring

# A method for blocks: given the ring, the argument and n, it returns n terms of the result or None.
Fast = Callable[[Ring, Block, int], Block | None]


# The steps that extend a prefix of f(u), by the name of the function or the exponent of the power.
_NEWTON_STEPS: dict[object, Callable[[Ring, Block, Block, int, int], Block]] = {
    "log": newton.log_step,
    "exp": newton.exp_step,
    HALF: newton.sqrt_step,
}


class FunctionNode(Node):
    """A function of its one child, the argument.

    Attributes:
        first: Gives coefficient 0 from that of the argument.
        define: Builds the node of the plain definition, given coefficient 0.
        fast: The method for blocks, if there is one.
        key: The function, or the exponent of a power.
        commuting: Watches the argument, if the definition holds only while its coefficients
            commute.
        plain: The node of the plain definition, once it has been needed.
        claim: Live while `define` runs.
    """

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
                block = None if given is None else self._block(given, n, store.ring)
                if block is not None:
                    store.packed, self.n = (n, block), n
                    return ()
        if self.plain is None:
            self.plain = self._defined()
        if self.plain.n >= n and self.commuting and not self.commuting.holds(argument):
            self.plain, self.commuting = self.commuting.otherwise(), None
        return self.follow(self.plain, n)

    def _block(self, given: Block, n: int, ring: Ring) -> Block | None:
        """Return n terms from the argument's block: by one Newton step if that will do."""
        step = _NEWTON_STEPS.get(getattr(self.key, "name", self.key))
        if step and ring.resumes_newton and self.is_a_short_step(n):
            prefix = cast(Block, self.packed(self.n, ring))
            ring.reserve(n, PRODUCT_PEAK, given, prefix, prefix)
            return step(ring, given, prefix, self.n, n)
        return cast(Fast, self.fast)(ring, given, n)

    def _defined(self) -> Node:
        """Build and return the node of the plain definition.

        That may peek at the argument, which may in turn read this node: an IllFoundedError.
        """
        if is_live(self.claim):
            raise IllFoundedError("a function of a series is needed to compute itself.")
        claim: Claim = [locks.CACHES]
        try:
            self.claim = claim
            return self.define(self.value(0))
        finally:
            claim.clear()

    def keeps_real(self) -> bool:
        """Return whether its first value is real, as all the Taylor coefficients then are."""
        return not self.n or self.store.ring.is_real(self.element(0))


class Reversion(FunctionNode):
    """The inverse of its child under composition."""

    __slots__ = ()
    keeps_powers = True


class Power(Node):
    """A high power of `base`. Its child, a chain of squares, is the plain definition."""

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
            block = store.ring.integer_power(given, self.exponent, goal)
            if block is not None:
                store.packed, self.n = (goal, block), n
        return self.follow(self.children[0], n) if self.n < n else ()

    def bound(self, *bounds: DegreeBound) -> DegreeBound:
        return bounds[0]


class Composition(Node):
    """The series a(t**v·b), for v >= 1.

    The plain definition is Σ a[k]·t**(k·v)·b**k, for which `powers` keeps the nodes b, b², ...
    `needs` chooses the method, since the two need different prefixes, and records it in `by_block`.
    """

    __slots__ = ("by_block", "powers", "v")
    keeps_powers = True

    def __init__(self, a: Node, b: Node, v: int) -> None:
        finite = a.size < ENDLESS and b.size < ENDLESS
        super().__init__(max(0, a.size - 1) * (v + b.size) + 1 if finite else ENDLESS, a, b)
        self.v, self.powers, self.by_block = v, [b], True

    def needs(self, n: int) -> Iterable[Need]:
        (a, b), v = self.children, self.v
        count = min(-(-n // v), a.size)  # the terms of a that reach below t**n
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
        is_polynomial = a.bottom == 0 and b.bottom == 0
        return DegreeBound(degree, 0 if is_polynomial else degree)

    def is_quadratic(self) -> bool:
        return True
