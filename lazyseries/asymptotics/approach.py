"""From the arguments of `limit` and `expand` to a closed form near a point."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

from lazyseries.asymptotics.explog.germs import Engine, Germ
from lazyseries.asymptotics.oscillation.subsequences import Subsequence
from lazyseries.core.functions.sides import Side
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.levels import outermost
from lazyseries.core.number.queries import is_real, is_zero, sign
from lazyseries.core.number.results import UsersFunction
from lazyseries.core.number.scalars import divide, is_infinite
from lazyseries.errors import DomainError, bounded_depth
from lazyseries.parsing.formulas.formula import Formula
from lazyseries.parsing.inputs import Far, PointLike, as_point, variable_of
from lazyseries.series.expansion.expansion import Expansion
from lazyseries.series.expansion.terms import Point
from lazyseries.symbolic.constants.constant import try_to_exact

SideLike = Literal["+", "-", "+-", "-+", "−", "±", "I", "-I"] | complex | Exact | None
_SIDES = {"+": [1], "-": [-1], "−": [-1], "+-": [1, -1], "-+": [1, -1], "±": [1, -1]}


def points(f: UsersFunction, at: PointLike, side: SideLike) -> list[Point]:
    """The approaches that `side` asks for: both, if it is None and the point is finite."""
    name, place = variable_of(f), as_point(at)
    ways: list[Exact]
    if side is None or isinstance(side, str) and side in _SIDES:
        ways = list(_SIDES[side or "+-"])
    else:
        ways = [_direction(side)]
    if isinstance(place, Far):
        return [Point(math.inf, _direction(place.direction), name)]
    if isinstance(place, complex) and math.isinf(abs(place)):
        parts = (math.copysign(math.isinf(part), part) for part in (place.real, place.imag))
        return [Point(math.inf, _direction(complex(*parts)), name)]
    if is_infinite(place):
        turn = ways[0] if sign(ways[0]) is None else 1
        return [Point(math.inf, turn if place > 0 else -turn, name)]
    if (value := try_to_exact(place)) is None:
        raise TypeError(f"the point must be a plain number, not a {type(place).__name__}.")
    return [Point(value, way, name) for way in ways]


def _direction(side: SideLike) -> Exact:
    value = try_to_exact(as_point(side) if isinstance(side, str) and "I" in side else side)
    if value is None or is_zero(value):
        raise DomainError(f'side is "+", "-", "+-" or a non-zero complex direction, not {side!r}.')
    return divide(value, abs(value))


def own_point(f: Expansion, at: PointLike, side: SideLike) -> Point:
    """An expansion with a remainder says nothing of any other point, or side."""
    if not any(point[:2] == f._point[:2] for point in points(f, at, side)):
        raise DomainError(
            f"the remainder of {f} is known only at {f._point}. For the sum of its terms, "
            "pass lambda x: e(x)."
        )
    return f._point


@contextmanager
def running(f: UsersFunction, point: Point, course: Subsequence) -> Iterator[tuple[Germ, object]]:
    """The variable near the point, and what f makes of it."""
    is_complex = sign(point.direction) is None or not is_real(point.at) and sign(point.at) is None
    is_complex = is_complex or course.is_complex
    side = Side(is_complex, stays_real=isinstance(f, Formula) and f._is_real, where=point)
    with bounded_depth("the function"), outermost() as level:
        x = Engine(point, level, side, course).variable()
        yield x, side.run_within_domain(f, x)
