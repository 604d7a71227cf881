"""Series that obey a linear differential equation with short polynomial coefficients.

Each coefficient then follows from a few before it. This is how a power y = a**q of a short
polynomial is found over a ring of rational functions, from a·y' = q·a'·y.
"""

from collections.abc import Iterable

from lazyseries.core.number.scalars import Number
from lazyseries.series.engine.nodes import ENDLESS, Need, Node
from lazyseries.series.rings.ring import Ring


class FirstOrder(Node):
    """The y with a·y' = b·y and y(0) = 1, for polynomials a and b, where a starts with a unit."""

    __slots__ = ()

    def __init__(self, a: Node, b: Node) -> None:
        super().__init__(ENDLESS, a, b)

    def needs(self, n: int) -> Iterable[Need]:
        return [(child, child.size) for child in self.children]

    def elements(self, low: int, high: int, ring: Ring) -> Iterable[Number]:
        """Yield each y[n], from n·a[0]·y[n] = Σ (b[j - 1] - (n - j)·a[j])·y[n - j] over j >= 1."""
        a, b = (child.items(child.size, ring)[: child.size] for child in self.children)
        y = self.store.items
        inverse = ring.invert(a[0])
        order = max(len(a) - 1, len(b))
        for n in range(low, high):
            if n == 0:
                yield ring.element(1)
                continue
            total = ring.element(0)
            for j in range(1, min(n, order) + 1):
                weight = b[j - 1] if j <= len(b) else ring.zero
                if j < len(a):
                    weight = weight - a[j] * ring.element(n - j)
                total = total + weight * y[n - j]
            yield ring.divided(total * inverse, n)
