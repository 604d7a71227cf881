"""How kinds of number nest.

A matrix times a series could be a matrix of series, or a series of matrices. *Levels* decide: when
two kinds meet, the one of higher level is the outer, and takes the other as a scalar.

A level is a tuple, compared in the usual way. It starts as a pair (tier, serial). Each run of a
transform draws a fresh serial, so that nested runs cannot confuse their perturbations: in the
derivative of a derivative, the two ε's are different numbers. Further entries make room between two
levels, so that a number can always stand above those that it contains.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import count

Level = tuple[int, ...]

# The levels of the kinds, from the inside out.
SCALAR: Level = (0, 0)  # exact constants
RESIDUE: Level = (0, 1)
BALL: Level = (0, 9)
BOUNDED_ARRAY: Level = (0, 10)
USER: Level = (1, 0)
POWER: Level = (2, 0)  # power numbers, and the recorded steps of `stable`
LOG_NUMBER: Level = (2, 1)
TRANSSERIES: Level = (2, 2)
DUAL: Level = (3, 0)
TRANSFORM: Level = (4, 0)  # the lowest tier that the run of a transform draws
SERIES: Level = (5, 0)
EXPANSION: Level = (6, 0)
MATRIX: Level = (7, 0)
EQUATION_PROBE: Level = (8, 0)  # the stand-in with which an equation is first run
UNKNOWN_POLYNOMIAL: Level = (9, 0)
AUTOMATON: Level = (10, 0)
NOT_A_NUMBER: Level = (16, 0)  # NumPy's NaN, which absorbs everything

PRIVATE = "′′"  # ends the name of a transform's own variable

_serials = count(1)
_ABOVE_ANY_SERIAL = 2**62
# The level of the innermost `outermost` block. No run inside it may draw a lower tier.
_floor: ContextVar[Level] = ContextVar("floor", default=TRANSFORM)


class Nested:
    """A value with a level."""

    __slots__ = ()
    _level: Level = USER


def level_above(default: Level, contents: Iterable[object]) -> Level:
    """Return the level of a container: `default`, or just above its contents if that is higher."""
    level = default
    for item in contents:
        if isinstance(item, Nested) and item._level >= level:
            level = (*item._level, 0)
    return level


def fresh_level(*points: object) -> Level:
    """Return a new level for one run of a transform, above every enclosing run.

    Its tier is at least that of each of the points, which are to be scalars in the run.
    """
    tier = _floor.get()[0]
    for point in points:
        if type(point) is not float and isinstance(point, Nested):  # floats are the hot path
            tier = max(tier, point._level[0])
    return tier, next(_serials)


def is_of_a_run(level: Level) -> bool:
    """Return whether the level was drawn by a run of a transform."""
    return level[0] >= TRANSFORM[0] and level[1] > 0


def just_inside(level: Level) -> Level:
    """Return a fresh level that is below `level`, and above all others that are below it."""
    *leading, last = level
    return *leading, last - 1, _ABOVE_ANY_SERIAL + next(_serials)


@contextmanager
def outermost(*points: object) -> Iterator[Level]:
    """Yield a fresh level to which even a series is a scalar.

    The runs that start inside the block draw levels that are higher still.
    """
    level = max(fresh_level(*points), (SERIES[0], next(_serials)))
    token = _floor.set(level)
    try:
        yield level
    finally:
        _floor.reset(token)
