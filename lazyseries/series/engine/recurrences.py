"""Series that obey a linear differential equation with short polynomial coefficients."""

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
        a, b = (child.items(child.size, ring)[: child.size] for child in self.children)
        y, inverse = self.store.items, ring.invert(a[0])
        for n in range(low, high):
            total = ring.element(int(not n))
            for j in range(1, min(n, max(len(a) - 1, len(b))) + 1):
                weight = b[j - 1] if j <= len(b) else ring.zero
                weight = weight - a[j] * ring.element(n - j) if j < len(a) else weight
                total = total + weight * y[n - j]
            yield ring.divided(total * inverse, n) if n else total
