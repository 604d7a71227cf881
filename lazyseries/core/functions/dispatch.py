"""The one place that decides what a function does near a point.

The argument says where it tends, and from which direction. The entry says where its poles, branch
points and cuts are. From those, `apply` chooses a formula, a rewriting or a Taylor series.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, cast

from flint import acb, arb

from lazyseries.core.algebra import algebra
from lazyseries.core.functions.rules import FormalSeriesRules, FunctionRules, exp
from lazyseries.core.functions.sides import Side
from lazyseries.core.functions.traits import Cut, Heading
from lazyseries.core.number.arrays import is_array
from lazyseries.core.number.exact import Exact, SymbolicNumber, has_parameters, may_need_cases
from lazyseries.core.number.num import HasLimit
from lazyseries.core.number.queries import (
    Scalar,
    as_scalar,
    imaginary_sign,
    is_real,
    is_zero,
    parts,
    real_sign,
    sign,
)
from lazyseries.core.number.scalars import HALF, Number, is_infinite, to_fmpq
from lazyseries.core.runtime.flint_context import at_precision
from lazyseries.errors import DomainError, KinkError, NotRealError

if TYPE_CHECKING:
    from lazyseries.core.functions.local import Local

UNBOUNDED = math.inf  # the limit of what is infinite, in any direction
NEGATIVE_AXIS = Cut(high=0)
_NUDGE = 2.0**-200


def apply(f: FunctionRules, x: Local) -> Number:
    side = None if f._traits.cuts is None else x._side()  # a user's function is the user's turn
    return side.run_rule(_apply, f, x) if side else _apply(f, x)


def _apply(f: FunctionRules, x: Local) -> Number:
    if rule := f._traits.on_local or f._definition:
        return rule(x)
    point = x._limit()
    if point is None:
        return x._without_limit(f)
    if is_infinite(point):
        return _at_infinity(f, x)
    return at_point(f, x, point, x._regular)


def at_point(
    f: FunctionRules, x: Number, point: Number, regular: Callable[[FunctionRules, Number], Number]
) -> Number:
    """f(x) for an x that tends to a finite point, or is one."""
    if rule := f.near(point) or f.derivative is None and _series_at_zero(f, point):
        return rule(x)
    if (cut := _cut_under(f, x, point)) is None:
        return regular(f, point)
    across = _turned(x) if cut.is_imaginary else x
    if isinstance(spot := limit_of(point), complex) and not f._traits.abbreviates:
        # A float can stand just off the cut. On it, the sign of a zero tells cmath the side.
        zero = -spot.real if cut.is_imaginary else spot.imag
        way = imaginary_sign(across) or (math.copysign(1, zero) if f._complex else 0)
        if way:
            return f(x + way * (abs(spot) or 1) * _NUDGE * (-1 if cut.is_imaginary else 1j))
        return regular(f, point)
    if f.formula and cut.is_imaginary:  # a Taylor series is found along the real axis
        return f.formula(x)
    way = imaginary_sign(across)
    if way in (0, cut.continuous_from):
        return regular(f, point)
    if f.formula:
        return f.formula(x)
    if cut.beside is None:
        raise DomainError(f"{f.name} has no closed form on that side of its cut, at {point}.")
    return cut.beside(x, way)


def _series_at_zero(f: FunctionRules, point: Number) -> FormalSeriesRules | None:
    """With no derivative, its series serves also where the point only tends to 0."""
    spot = limit_of(point)
    return f._at_zero if spot is not None and as_scalar(spot) == 0 else None


def _at_infinity(f: FunctionRules, x: Local) -> Number:
    if f._traits.is_periodic:
        return x._unbounded(f)
    direction = x._direction()
    way = None if direction is None else sign(direction)
    if way and (rule := f.near(way * math.inf)):
        return rule(x)
    if way is None and direction is not None and f._traits.off_axis:
        return f._traits.off_axis(x, Heading(*map(real_sign, parts(direction))))
    if f.formula:
        return f.formula(x)
    if way == -1 and any(cut.low == -math.inf for cut in f._traits.cuts or ()) and is_real(x):
        raise NotRealError(f"{f.name} is not real far out on the negative axis.")
    return x._unbounded(f)


def sum_of_tail(tail: FormalSeriesRules, x: Local) -> Number:
    point = x._limit()
    return x._tail(tail) if point is None or is_zero(point) else x._regular(tail, point)


def limit_of(point: Number | None) -> Number | None:
    """The limit of a point that is itself a number near a limit."""
    while isinstance(point, HasLimit):
        point = point._limit()
    return point


def _cut_under(f: FunctionRules, x: Number, point: Number) -> Cut | None:
    if f._traits.cuts is None:
        return None if is_real(x) or x is point else _undeclared_cut(f, limit_of(point))
    return cut_through(f._traits.cuts, point)


def is_on_cut(f: FunctionRules, point: Number) -> bool:
    return cut_through(f._traits.cuts or (), point) is not None


def cut_through(cuts: tuple[Cut, ...], point: Number) -> Cut | None:
    if not cuts or (spot := limit_of(point)) is None:
        return None
    if is_array(spot):
        if spot.dtype.kind == "c" and any(cut_through(cuts, complex(z)) for z in spot.flat):
            raise KinkError("a point of the array lies on a branch cut.")
        return None
    if (z := as_scalar(spot)) is None:
        return None
    return next((cut for cut in cuts if _lies_on(cut, z)), None)


def _lies_on(cut: Cut, z: Scalar) -> bool:
    if isinstance(z, complex):
        along, across = (z.imag, z.real) if cut.is_imaginary else (z.real, z.imag)
        return not across and cut.low < along < cast(float, cut.high)
    if cut.is_imaginary and is_real(z):
        return False
    place = cast(float, _turned(z) if cut.is_imaginary else z)
    if has_parameters(z) and not may_need_cases(z):
        return False  # a series takes principal values, on the cut too
    return (is_real(place) or sign(place) is not None) and cut.low < place < cast(float, cut.high)


def _undeclared_cut(f: FunctionRules, point: Number | None) -> Cut | None:
    """A user's function is continuous at the point if its ball over a tiny disc there is tiny."""
    if point is None or (z := as_scalar(point)) is None:
        return None
    if has_parameters(z):
        raise DomainError(f"the cuts of {f.name} are not known, so {z} may lie on one.")
    if f._ball is None:
        return Cut(is_imaginary=True) if f.formula else None

    def is_continuous() -> bool:
        centre = _ball_around(z, 256)
        value = f._enclose(centre + acb(arb(0, _NUDGE), arb(0, _NUDGE)) * (1 + abs(centre)))
        return bool(value.rad() < (1 + abs(value)) * 2.0**-64)

    return None if at_precision(256, is_continuous) else Cut(is_imaginary=sign(z) is None)


def side_of_negative_axis(x: Number, in_root: bool = False) -> int | None:
    """1 or -1 if x points along that axis from above or below; 0 if on it; None if elsewhere."""
    direction: Number | None = x
    while isinstance(direction, HasLimit):
        direction = direction._direction(in_root)
    if direction is None or not cut_through((NEGATIVE_AXIS,), direction):
        return None
    return imaginary_sign(x)


def _side_for_principal_value(x: Local, what: str, in_root: bool = False) -> int | None:
    way = side_of_negative_axis(x, in_root)
    if way == 0 and (side := x._side()) and not side.not_real:
        side.leave_reals(f"{what} of {x._described()}")
    return way


def side_far_out(x: Number, name: str) -> int:
    """The side of a function's cut, for an x far along the negative axis. On it, that is above."""
    return _side_for_principal_value(cast("Local", x), name) or 1


def logarithm(x: Local) -> Number:
    if way := _side_for_principal_value(x, "the logarithm"):
        return (-x)._log() + _half_turn(way)
    return x._log()


def power(x: Local, exponent: Number) -> Number:
    """x to a constant power that is not an integer."""
    if way := _side_for_principal_value(x, "a fractional power", in_root=True):
        turn = exp(_half_turn(way) * exponent)
        side = x._side() or Side()
        return side.run_rule(lambda: (-x)._raised(exponent) * turn)
    return x._raised(exponent)


def modulus(x: Number) -> Number:
    if is_real(x):
        return -x if real_sign(x) < 0 else x
    real, imaginary = parts(x)
    return algebra().power(real * real + imaginary * imaginary, HALF)


def _turned(x: Number) -> Number:
    """Return -i·x, which takes the imaginary axis to the real one."""
    return x * -algebra().constant("I")


def _half_turn(way: int) -> Exact:
    """Return iπ or -iπ: the logarithm of -1, from above or from below."""
    return way * algebra().constant("I") * algebra().constant("pi")


def _ball_around(z: Scalar, bits: int) -> acb:
    """Return a ball that holds z. The caller has set FLINT's precision to `bits`."""
    if isinstance(z, SymbolicNumber):
        return z._ball(bits)
    return acb(z) if isinstance(z, float | complex) else acb(to_fmpq(z))
