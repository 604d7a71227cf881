"""An infinite product by its logarithmic derivative: if t·P'/P = Σ s[j]·t**j, then
n·P[n] = Σ s[j]·P[n - j].

Each factor adds to s on its own lattice, so the factors 1 - t**k cost n/k each and not n.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from math import gcd
from operator import add
from typing import NamedTuple, cast

from lazyseries.core.number.scalars import Number
from lazyseries.core.runtime.budgets import check_time
from lazyseries.errors import DomainError, PoleError, TooLargeError
from lazyseries.series.engine.nodes import ENDLESS, Node
from lazyseries.series.engine.products import Relaxed
from lazyseries.series.engine.scheduler import force
from lazyseries.series.rings.ring import Block, Ring


class ProductFactor(NamedTuple):
    """1 + Σ node[first + j]·t**(order + j·stride), for a positive order and a pure node."""

    order: int
    stride: int
    node: Node
    first: int

    def needed(self, n: int) -> int:
        """How many of the node's coefficients reach below t**n."""
        return self.first - (self.order - n) // self.stride

    def slopes(self, n: int, ring: Ring) -> tuple[int, list[Number]]:
        """A step, and the coefficients below n of t·f'/f at its positive multiples."""
        order, stride, node, first = self
        given = node.items(self.needed(n), ring)[first : self.needed(n)]
        if order + min(order, stride) >= n:
            return order, [given[0] * order]
        step = gcd(order, stride)
        count, shift = -(-n // step), order // step
        dense = [ring.zero] * count
        dense[shift :: stride // step] = given
        excess = cast(Block, ring.pack(dense))
        slope = excess.derivative() * ring.element(step)
        if 2 * shift < count:
            factor = excess + cast(Block, ring.pack([ring.element(1)]))
            slope = slope.mul_low(cast(Block, ring.inverse(factor, count - shift)), count - 1)
        return step, ring.unpack(slope, 0, count - 1)


class _LogarithmicDerivative(NamedTuple):
    """The node has s[1], s[2], ... for so many of the factors."""

    factors: int
    node: Node


class ByLogarithm(Node):
    __slots__ = ("relaxed", "slopes")

    def __init__(self, ring: Ring) -> None:
        super().__init__(ENDLESS)
        self.store.ring, self.relaxed, self.reads_no_source = ring, Relaxed(ring), False
        self.slopes = _LogarithmicDerivative(0, Node(0))

    def prepare(self, factors: Sequence[ProductFactor], n: int) -> bool:
        """Take in all the factors that start below n. False if this method does not suit them."""
        ring, (taken, before) = self.store.ring, self.slopes
        sums = list(before.store.items)
        if len(sums) < n - 1:
            taken, sums = 0, [ring.zero] * max(n - 1, 2 * len(sums))
        if not ring.divides_below(len(sums) + 1):
            return False
        try:
            for factor in factors[taken:]:
                check_time()
                if factor.order > len(sums):
                    continue
                force(factor.node, factor.needed(len(sums) + 1))
                if ring.joined(factor.node.store.ring) is not ring:
                    return False
                step, slopes = factor.slopes(len(sums) + 1, ring)
                sums[step - 1 :: step] = map(add, sums[step - 1 :: step], slopes)
        except (DomainError, PoleError, TooLargeError):  # which may belong to a later coefficient
            return False
        node = Node(ENDLESS)
        node.store.ring, node.store.items, node.n = ring, sums, len(sums)
        self.slopes = _LogarithmicDerivative(len(factors), node)
        return True

    def elements(self, low: int, high: int, ring: Ring) -> Iterable[Number]:
        for n in range(low, high):
            if not n:
                yield ring.element(1)
            else:
                yield ring.divided(self.relaxed.coefficient(self.slopes.node, self, n - 1), n)
