"""An infinite product by its logarithmic derivative.

If t·P'/P = Σ s[j]·t**j, then n·P[n] = Σ s[j]·P[n - j], which is one relaxed convolution. And s is
the sum of t·f'/f over the factors f. Each factor adds to s only on its own lattice, so for n
coefficients the factor 1 - t**k costs n/k operations and not n.

The method divides by the index and reads its factors ahead of need, so it suits only some products.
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
    """The factor f = 1 + Σ node[first + j]·t**(order + j·stride), summed over j >= 0.

    The order is positive, and the node reads no source of the user's.
    """

    order: int
    stride: int
    node: Node
    first: int

    def needed(self, n: int) -> int:
        """Return how many of the node's coefficients determine the factor below t**n."""
        return self.first - (self.order - n) // self.stride

    def logarithmic_derivative(self, n: int, ring: Ring) -> tuple[int, list[Number]]:
        """Return a step, and the coefficients of t·f'/f at its positive multiples below n."""
        order, stride, node, first = self
        needed = self.needed(n)
        given = node.items(needed, ring)[first:needed]
        if order + min(order, stride) >= n:  # neither the next term nor a square is in range
            return order, [given[0] * order]
        # In u = t**step, t·f'/f is step·u·(df/du)/f.
        step = gcd(order, stride)
        count = -(-n // step)
        shift = order // step
        dense = [ring.zero] * count
        dense[shift :: stride // step] = given
        less_one = cast(Block, ring.pack(dense))
        result = less_one.derivative() * ring.element(step)
        if 2 * shift < count:  # otherwise dividing by f changes nothing in range
            factor = less_one + cast(Block, ring.pack([ring.element(1)]))
            inverse = cast(Block, ring.inverse(factor, count - shift))
            result = result.mul_low(inverse, count - 1)
        return step, ring.unpack(result, 0, count - 1)


class _LogarithmicDerivative(NamedTuple):
    """The coefficients s[1], s[2], ... in a node, summed over the first `factors` factors."""

    factors: int
    node: Node


class ByLogarithm(Node):
    """The product P, from its logarithmic derivative. Call `prepare` before each longer read."""

    __slots__ = ("logarithmic_derivative", "relaxed")

    def __init__(self, ring: Ring) -> None:
        super().__init__(ENDLESS)
        self.store.ring = ring
        self.reads_no_source = False  # so that it is never computed beyond what was prepared
        self.relaxed = Relaxed(ring)
        self.logarithmic_derivative = _LogarithmicDerivative(0, Node(0))

    def prepare(self, factors: Sequence[ProductFactor], n: int) -> bool:
        """Get ready for n coefficients, and return whether this method suits the factors.

        `factors` must hold all those that start below t**n.
        """
        ring = self.store.ring
        taken, before = self.logarithmic_derivative
        sums = list(before.store.items)
        if len(sums) < n - 1:  # start afresh, at twice the length or more
            taken = 0
            sums = [ring.zero] * max(n - 1, 2 * len(sums))
        end = len(sums) + 1
        if not ring.divides_below(end):
            return False
        try:
            for factor in factors[taken:]:
                check_time()
                if factor.order >= end:
                    continue
                force(factor.node, factor.needed(end))
                if ring.joined(factor.node.store.ring) is not ring:
                    return False
                step, terms = factor.logarithmic_derivative(end, ring)
                sums[step - 1 :: step] = map(add, sums[step - 1 :: step], terms)
        except (DomainError, PoleError, TooLargeError):  # which may belong to a later coefficient
            return False
        node = Node(ENDLESS)
        node.store.ring = ring
        node.store.items = sums
        node.n = len(sums)
        self.logarithmic_derivative = _LogarithmicDerivative(len(factors), node)
        return True

    def elements(self, low: int, high: int, ring: Ring) -> Iterable[Number]:
        for n in range(low, high):
            if n == 0:
                yield ring.element(1)
            else:
                total = self.relaxed.coefficient(self.logarithmic_derivative.node, self, n - 1)
                yield ring.divided(total, n)
