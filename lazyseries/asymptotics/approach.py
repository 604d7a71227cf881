"""From the arguments `at` and `side` to a call of the user's function near the point.

A `Point` is a place together with one direction of approach. `approach_points` lists those that the
arguments ask for, and `evaluate_near` calls the function on the variable near one of them.
"""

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
from lazyseries.parsing.inputs import DirectedInfinity, PointLike, as_point, variable_of
from lazyseries.series.expansion.expansion import Expansion
from lazyseries.series.expansion.terms import Point
from lazyseries.symbolic.constants.constant import try_to_exact

SideLike = Literal["+", "-", "+-", "-+", "−", "±", "I", "-I"] | complex | Exact | None
_SIDES = {"+": [1], "-": [-1], "−": [-1], "+-": [1, -1], "-+": [1, -1], "±": [1, -1]}


def approach_points(f: UsersFunction, at: PointLike, side: SideLike) -> list[Point]:
    """Return the approaches that `side` asks for: both, if it is None and the point is finite.

    An infinite point has just one. A real side means nothing there, and a complex side turns `oo`
    into an infinity in that direction.
    """
    name, place = variable_of(f), as_point(at)
    directions = _directions(side)
    if isinstance(place, DirectedInfinity):
        return [Point(math.inf, _unit_direction(place.direction), name)]
    if isinstance(place, complex) and math.isinf(abs(place)):
        direction = complex(_sign_if_infinite(place.real), _sign_if_infinite(place.imag))
        return [Point(math.inf, _unit_direction(direction), name)]
    if is_infinite(place):
        rotation = directions[0] if sign(directions[0]) is None else 1
        return [Point(math.inf, rotation if place > 0 else -rotation, name)]
    value = try_to_exact(place)
    if value is None:
        raise TypeError(f"the point must be a plain number, not a {type(place).__name__}.")
    return [Point(value, direction, name) for direction in directions]


def _sign_if_infinite(part: float) -> float:
    return math.copysign(1 if math.isinf(part) else 0, part)


def _directions(side: SideLike) -> list[Exact]:
    """Return the directions that a side stands for, each of modulus 1."""
    if side is None:
        return [1, -1]
    if isinstance(side, str) and side in _SIDES:
        return list(_SIDES[side])
    return [_unit_direction(side)]


def _unit_direction(side: SideLike) -> Exact:
    """Return a complex direction divided by its modulus, or raise DomainError if it is none."""
    value = try_to_exact(as_point(side) if isinstance(side, str) and "I" in side else side)
    if value is None or is_zero(value):
        raise DomainError(f'side is "+", "-", "+-" or a non-zero complex direction, not {side!r}.')
    return divide(value, abs(value))


def own_point(f: Expansion, at: PointLike, side: SideLike) -> Point:
    """Return the point of an expansion, or raise DomainError if `at` and `side` leave it out.

    An expansion with a remainder says nothing of any other point or side.
    """
    own = (f._point.at, f._point.direction)
    if not any((point.at, point.direction) == own for point in approach_points(f, at, side)):
        raise DomainError(
            f"the remainder of {f} is known only at {f._point}. For the sum of its terms, "
            "pass lambda x: e(x)."
        )
    return f._point


def _is_off_the_real_line(point: Point) -> bool:
    if sign(point.direction) is None:
        return True
    return not is_real(point.at) and sign(point.at) is None


@contextmanager
def evaluate_near(
    f: UsersFunction, point: Point, subsequence: Subsequence
) -> Iterator[tuple[Germ, object]]:
    """Call f on the variable near the point, and yield that variable and the result.

    The result is lazy, so it must be read inside the `with` block. There its level is the
    outermost, and too deep a recursion becomes one of the library's errors.
    """
    is_complex = _is_off_the_real_line(point) or subsequence.is_complex
    side = Side(is_complex, stays_real=isinstance(f, Formula) and f._is_real, where=point)
    with outermost() as level:
        engine = Engine(point, level, side, subsequence)
        with bounded_depth("the function", engine.has_deep_input):
            x = engine.variable()
            yield x, side.run_within_domain(f, x)
