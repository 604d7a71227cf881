"""A limit is read off the dominant term."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, overload

from ..constants import Exact, pi
from ..constants.assuming.knowledge import Question
from ..constants.assuming.worlds import Split
from ..errors import (
    DomainError,
    NoLimitError,
    NotRealError,
    OscillationError,
    OutOfTimeError,
    PoleError,
    UndecidedError,
)
from ..expansion import Expansion
from ..expansion.terms import Point
from ..expressions.text import digits
from ..forms.form import PARAMETER
from ..forms.printing import describe
from ..functions.sides import means_outside_domain
from ..ground.arrays import is_array
from ..ground.queries import sign
from ..ground.scalars import HALF, Number, divide, is_infinite
from ..running.forgiving import forgiving
from ..running.inputs import FunctionLike, PointLike, UsersFunction
from ..running.outputs import extract
from ..running.posing import solved
from . import waves
from .approach import SideLike, own_point, points, running
from .basis import constant, growth
from .germs import Germ


@dataclass(frozen=True)
class _ComplexInfinity:
    direction: Exact

    def __repr__(self) -> str:
        return f"infinity in the complex direction {self.direction}"


class _Found(NamedTuple):
    value: object
    complex_infinities: list[_ComplexInfinity]
    holds_on_both_sides: bool


@overload
def limit(f: str, at: PointLike = 0, side: SideLike = None) -> Exact | float: ...
@overload
def limit(
    f: FunctionLike,
    at: PointLike = 0,
    side: SideLike = None,
    var: object = None,
    assume: object = None,
) -> Any: ...
def limit(
    f: FunctionLike,
    at: PointLike = 0,
    side: SideLike = None,
    var: object = None,
    assume: object = None,
) -> object:
    """The limit of f: an int, a Fraction, a Constant or ±math.inf.

    `side` is "+", "-", "+-" or a complex direction. By default the limit is taken from both sides,
    or from the only side on which f is real. With `var`, a formula's other names are parameters,
    and the result may be `Cases`.

    >>> limit("(1 + 1/x)^x", "oo"), limit("x*log(x)"), limit(lambda x: 1/x, 0, "-")
    (E, 0, -inf)
    """
    return solved(partial(_limit, side=side), f, at, var, assume)


@forgiving
def _limit(f: UsersFunction, at: Number, side: SideLike) -> object:
    approaches = points(f, at, side)
    if isinstance(f, Expansion) and not f.exact:
        approaches = [own_point(f, at, side)]
        f._check_limit_known()
    found = _from_each(f, approaches, may_drop_one=side is None)
    if len(found) == 2 and not _same(found[0].value, found[1].value):
        right, left = (_written(one.value) for one in found)
        raise NoLimitError(
            f"the limit at {digits(approaches[0].at)} is {right} from the right and {left} from "
            'the left. Choose one with side="+" or side="-".'
        )
    for infinity in found[0].complex_infinities:
        raise DomainError(f"the function tends to {infinity}.")
    return found[0].value


def _from_each(f: UsersFunction, approaches: list[Point], may_drop_one: bool) -> list[_Found]:
    found: list[_Found] = []
    refusals = []
    for point in approaches:
        try:
            found.append(_one_sided(f, point))
        except DomainError as error:
            if not (may_drop_one and means_outside_domain(error)):
                raise
            refusals.append(error)
        if found and found[-1].holds_on_both_sides:
            break
    if not found:
        raise refusals[0]
    return found


def _written(value: object) -> object:
    return ("oo" if value > 0 else "-oo") if is_infinite(value) else digits(value)


def _same(a: object, b: object) -> bool:
    equal: object = a == b
    return bool(equal.all() if is_array(equal) else equal)


def _one_sided(f: UsersFunction, point: Point) -> _Found:
    try:
        return _run(f, point)
    except OscillationError:
        _compare_subsequences(f, point)
        raise


def _run(f: UsersFunction, point: Point, frozen: Exact | None = None) -> _Found:
    infinities = []

    def pick(germ: Germ) -> object:
        if isinstance(value := _limit_of(germ), _ComplexInfinity):
            infinities.append(value)
        return value

    with running(f, point, frozen) as (x, result):
        return _Found(extract(result, x, pick), infinities, x.engine.holds_on_both_sides)


def _limit_of(germ: Germ) -> Exact | float | _ComplexInfinity:
    lead = germ.engine.reading.tendency(germ.form) if germ.form.parameters else germ.lead
    if lead is None or (way := growth(lead.size)) < 0:
        return 0
    c = lead.coefficient
    if not c.waves and not way:
        return constant(c)
    if way and (not c.waves or waves.lasting_sign(c)):
        direction = germ._direction() or 0
        real = sign(direction)
        return real * math.inf if real else _ComplexInfinity(divide(direction, abs(direction)))
    values = list(waves.limit_points(c))
    if c.parameters and (swing := waves.amplitude_squared(c)):
        mean, square = map(constant, swing)
        is_shown = square > (mean * mean if way else 0)
    elif way:
        is_shown = any(v.real > 0 for v in values) and any(v.real < 0 for v in values)
    else:
        is_shown = any(not v.overlaps(values[0]) for v in values)
    if is_shown:
        raise NoLimitError(
            f"there is no limit at {germ.engine.point}: it oscillates with {describe(c)}."
        )
    raise OscillationError(f"the bounds on {describe(c)} are too wide to decide the limit.")


def _compare_subsequences(f: UsersFunction, point: Point) -> None:
    """Hold the unbounded angle at several values. Two different limits show that f has none."""
    found: list[object] = []
    angles: tuple[Exact, ...] = (1, 4, 2, 0, pi * HALF, pi, 3 * pi * HALF)
    for angle in angles:
        try:
            found.append(_run(f, point, angle).value)
            differs = not _same(found[0], found[-1])
        except OutOfTimeError:
            raise
        except (UndecidedError, PoleError, NotRealError):
            continue  # that f is not real on some points says nothing of the others
        except Split as split:
            if _is_plain(split.question):
                raise
            continue  # cases for a sine's value at one angle would mean nothing to the reader
        if differs:
            raise NoLimitError(
                f"the function has no limit at {point}: it comes back for ever both to "
                f"{found[0]} and to {found[-1]}."
            ) from None


def _is_plain(question: Question) -> bool:
    return all(a.kind is PARAMETER for a in question.options[0].form.atoms())
