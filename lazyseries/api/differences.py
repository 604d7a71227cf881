"""`divided_difference`: the slope of a function through several points."""

from collections.abc import Iterable

from lazyseries.api.currying import DividedDifference, curried
from lazyseries.api.front_door import transform
from lazyseries.core.number.results import Result
from lazyseries.errors import DomainError
from lazyseries.parsing.inputs import FunctionLike, PointLike
from lazyseries.transforms.automata.differences import DividedDifferenceKernel


@curried(DividedDifference)
def divided_difference(f: FunctionLike, points: Iterable[PointLike]) -> Result:
    """f[p₀, ..., pₙ]. Points may repeat, and then stand for derivatives.

    >>> divided_difference(lambda x: x**3, [1, 2, 2])
    5
    """
    nodes = list(points)
    if not nodes:
        raise DomainError("a divided difference needs at least one point.")
    return transform(DividedDifferenceKernel(), f, nodes)
