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
    """Return the divided difference f[p₀, ..., pₙ].

    f[a, b] is the slope (f(b) - f(a))/(b - a), and in general it is the coefficient of xⁿ in the
    polynomial that agrees with f at the n + 1 points. Close floats lose no digits. Without `points`
    the result is a function of them. Further arguments are passed on to f.

    Args:
        f: A function of one argument, a formula as text, or a SymPy expression.
        points: Numbers of any kind, or arrays. A point may repeat, and then stands for a
            derivative: f[a, a] is f'(a).

    Raises:
        DomainError: If there is no point, or f lacks a derivative that a repeated point needs.
        PoleError: If f has a pole at one of the points.

    Examples:
        >>> divided_difference(lambda x: x**3, [1, 2])
        7
        >>> divided_difference(lambda x: x**3, [1, 2, 2])
        5
        >>> divided_difference(exp, [0, 0, 1])
        E - 2
    """
    nodes = list(points)
    if not nodes:
        raise DomainError("a divided difference needs at least one point.")
    return transform(DividedDifferenceKernel(), f, nodes)
