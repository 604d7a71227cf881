"""A limit is read off the dominant term."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from ..constants import pi
from ..errors import DomainError, NoLimitError, OscillationError, PoleError, UndecidedError
from ..expansion.terms import Point
from ..forms.printing import describe
from ..ground.queries import sign
from ..text.inputs import as_function, extract
from . import waves
from .approach import points, running
from .basis import constant, growth
from .germs import Germ


def limit(f: Any, at: Any = 0, side: Any = None) -> Any:
    """The limit of f: an int, a Fraction, a Constant or ±math.inf.

    `side` is "+", "-", "+-" or a complex direction. By default the limit is taken from both sides,
    or from the only side on which f is real.

    >>> limit("(1 + 1/x)^x", "oo"), limit("x*log(x)"), limit(lambda x: 1/x, 0, "-")
    (E, 0, -inf)
    """
    f = as_function(f)
    approaches = points(f, at, side)
    found, refusal = [], None
    for point in approaches:
        try:
            value, settles_both = _one_sided(f, point)
        except DomainError as error:
            if side is not None or isinstance(error, PoleError):
                raise
            refusal = refusal or error
            continue
        if settles_both:
            return value
        found.append(value)
    if refusal and not found:
        raise refusal
    if len(found) == 2 and not _same(*found):
        right, left = (
            {math.inf: "oo", -math.inf: "-oo"}.get(v, v) if type(v) is float else v for v in found
        )
        raise NoLimitError(
            f"the limit at {approaches[0].at} is {right} from the right and {left} from the left. "
            'Choose one with side="+" or side="-".'
        )
    return found[0]


def _same(a: Any, b: Any) -> bool:
    equal = a == b
    return bool(equal.all() if hasattr(equal, "all") else equal)


def _one_sided(f: Callable[[Any], Any], point: Point) -> tuple[Any, bool]:
    """The limit, and whether f is so regular that the other side must agree."""
    try:
        with running(f, point) as (x, result):
            return extract(result, x, _limit_of), not x.engine.sided
    except OscillationError:
        _compare_subsequences(f, point)
        raise


def _limit_of(germ: Germ) -> Any:
    engine = germ.engine
    lead = engine.leading(germ.form)
    if lead is None or (way := growth(lead.size)) < 0:
        return 0
    c = lead.coefficient
    engine.sided = engine.sided or way > 0
    if not c.waves:
        if way == 0:
            return constant(c)
        if (direction := sign(constant(c))) is None:
            raise DomainError(
                f"the function tends to infinity in the complex direction {constant(c)}."
            )
        return direction * math.inf
    if way and (steady := waves.lasting_sign(c)):
        return steady * math.inf
    values = list(waves.limit_points(c))
    if way:
        shown = any(v.real > 0 for v in values) and any(v.real < 0 for v in values)
    else:
        shown = any(not v.overlaps(values[0]) for v in values)
    if shown:
        raise NoLimitError(
            f"there is no limit at {engine.basis.point}: it oscillates with {describe(c)}."
        )
    raise OscillationError(f"the bounds on {describe(c)} are too wide to decide the limit.")


def _compare_subsequences(f: Callable[[Any], Any], point: Point) -> None:
    """Hold the unbounded angle at several values. Two different limits show that f has none."""
    found: list[Any] = []
    for angle in (1, 4, 2, 0, pi / 2, pi, 3 * pi / 2):
        with suppress(UndecidedError, PoleError), running(f, point, angle) as (x, result):
            found.append(extract(result, x, _limit_of))
            if not _same(found[0], found[-1]):
                raise NoLimitError(
                    f"the function has no limit at {point}: it comes back for ever both to "
                    f"{found[0]} and to {found[-1]}."
                ) from None
