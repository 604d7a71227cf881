"""Faster ways to the same coefficients, which only the whole expression shows.

`recognising` finds a closed form. Over the rationals that gives a recurrence, and modulo n an
equation for Newton's iteration. A quotient of polynomials gives any one coefficient directly.
All this loads with the first request that is long enough to repay it.
"""

from typing import cast

from lazyseries.core.number.scalars import Number
from lazyseries.core.runtime.locks import load
from lazyseries.series.engine import scheduler as engine
from lazyseries.series.engine.nodes import ENDLESS, Node

LONG = 256  # coefficients from which a closed form is sought


def values(node: Node, low: int, high: int) -> list[Number]:
    """Coefficients low to high - 1, as the user sees them."""
    if high < LONG or high <= node.n or node.size < ENDLESS or node.loops:
        return engine.values(node, low, high)
    return cast(
        list[Number], load("lazyseries.series.holonomic.choosing").long_values(node, low, high)
    )


def far_coefficient(node: Node, k: int) -> Number | None:
    """None if the prefix is the way to it. Call with the lock held."""
    return cast(
        Number | None, load("lazyseries.series.holonomic.choosing").far_coefficient(node, k)
    )
