"""The two calls by which the engine asks for coefficients that a closed form may give faster.

The methods themselves are loaded with the first request that is long enough to repay that.
"""

from typing import cast

from lazyseries.core.number.scalars import Number
from lazyseries.core.runtime.locks import load
from lazyseries.series.engine import scheduler
from lazyseries.series.engine.nodes import ENDLESS, Node

LONG = 256  # coefficients from which a closed form is sought


def values(node: Node, low: int, high: int) -> list[Number]:
    """Return coefficients low to high - 1 as the user sees them, by the fastest known method."""
    if high < LONG or high <= node.n or node.size < ENDLESS or node.loops:
        return scheduler.values(node, low, high)
    choosing = load("lazyseries.series.holonomic.choosing")
    return cast(list[Number], choosing.long_values(node, low, high))


def far_coefficient(node: Node, k: int) -> Number | None:
    """Return coefficient k without those before it, or None if computing those is the better way.

    Call with the lock on the caches held.
    """
    choosing = load("lazyseries.series.holonomic.choosing")
    return cast(Number | None, choosing.far_coefficient(node, k))
