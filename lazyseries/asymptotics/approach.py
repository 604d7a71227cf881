"""From the arguments of `limit` and `expand` to a closed form near a point."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ..constants import exact
from ..errors import DomainError, bounded_depth
from ..expansion.terms import Point
from ..ground.levels import outermost
from ..ground.queries import is_zero, sign
from ..ground.scalars import divide, is_number
from ..text.inputs import as_point
from .germs import Engine, Germ

_SIDES = {"+": [1], "-": [-1], "−": [-1], "+-": [1, -1], "-+": [1, -1], "±": [1, -1]}


def points(f: Any, at: Any, side: Any) -> list[Point]:
    """The approaches that `side` asks for: both, if it is None and the point is finite."""
    name = getattr(f, "variable", None)
    name = name if isinstance(name, str) else "x"
    at = as_point(at)
    if side is None or isinstance(side, str) and side in _SIDES:
        ways: list[Any] = _SIDES[side or "+-"]
    elif (way := _direction(side)) is not None:
        ways = [way]
    else:
        raise DomainError(f'side is "+", "-", "+-" or a non-zero complex direction, not {side!r}.')
    if isinstance(at, complex) and math.isinf(abs(at)):
        parts = (sign(part) if math.isinf(part) else 0 for part in (at.real, at.imag))
        return [Point(math.inf, _direction(complex(*parts)), name)]  # type: ignore[arg-type]
    if isinstance(at, float) and math.isinf(at):
        return [
            Point(math.inf, (1 if at > 0 else -1) * (ways[0] if sign(ways[0]) is None else 1), name)
        ]
    if (value := exact(at)) is None:
        raise TypeError(f"the point must be a plain number, not a {type(at).__name__}.")
    return [Point(value, way, name) for way in ways]


def _direction(side: Any) -> Any:
    if isinstance(side, str):
        side = as_point(side) if "I" in side else None
    value = exact(side) if is_number(side) else None
    return None if value is None or is_zero(value) else divide(value, abs(value))


@contextmanager
def running(
    f: Callable[[Any], Any], point: Point, frozen: Any = None
) -> Iterator[tuple[Germ, Any]]:
    """The variable near the point, and what f makes of it."""
    with bounded_depth("the function"), outermost() as level:
        x = Engine(point, level, frozen).variable()
        yield x, f(x)
