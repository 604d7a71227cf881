"""The one place that decides what a function does near a point.

The argument says where it tends, and from which direction. The function says where its poles,
branch points and cuts are. From those, `apply` chooses how to compute it:

| The argument tends to | The function goes by |
|---|---|
| a pole or a branch point | its rule `near`, a rewriting in functions that are regular there |
| infinity | its rule for that direction, or else its formula, or else the kind's `_unbounded` |
| a point of a cut, from one side | its formula, or else the cut's rule for that side |
| any other point | its Taylor series, into which the kind substitutes itself |

Those rewritings end in logarithms and fractional powers, whose cut is the negative axis.
`logarithm` and `power` deal with that cut, so that no kind has to.

A *side* of a cut is 1 for above and -1 for below, or 0 for a value that moves along it. A cut on
the imaginary axis is first turned onto the real one.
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
_NUDGE = 2.0**-200  # a relative step that leaves a cut, and is far too small to change a float
_PROBE_BITS = 256  # the precision of the search for an undeclared cut: enough to see a nudge
_LEAST_JUMP = 2.0**-64  # a relative change within a nudge that counts as a discontinuity

RegularRule = Callable[[FunctionRules, Number], Number]  # as `Local._regular`


def apply(f: FunctionRules, x: Local) -> Number:
    """Return f(x), for an x that stands near its limit."""
    # The complex numbers in a rule of the table must not count as the user's own (see `Side`).
    # The rules of a user's function, which declares no cuts, do count.
    is_users_function = f._traits.cuts is None
    run = None if is_users_function else x._side()
    return run.run_rule(_apply, f, x) if run else _apply(f, x)


def _apply(f: FunctionRules, x: Local) -> Number:
    """Return f(x), by whether the limit of x is unknown, infinite or finite."""
    rule = f._traits.on_local or f._definition
    if rule:
        return rule(x)
    point = x._limit()
    if point is None:
        return x._without_limit(f)
    if is_infinite(point):
        return _at_infinity(f, x)
    return at_point(f, x, point, x._regular)


def at_point(f: FunctionRules, x: Number, point: Number, regular: RegularRule) -> Number:
    """Return f(x), for an x that tends to a finite point, or is one.

    `regular(f, point)` must give f(x) where f has a Taylor series at the point.
    """
    rule = f.near(point)
    if not rule and f.derivative is None:
        rule = _series_at_zero(f, point)
    if rule:
        return rule(x)
    cut = _cut_under(f, x, point)
    if cut is None:
        return regular(f, point)
    innermost = limit_of(point)
    if isinstance(innermost, complex) and not f._traits.abbreviates:
        step = _step_off_cut(f, x, cut, innermost)
        return regular(f, point) if step is None else f(x + step)
    if f.formula and cut.is_imaginary:  # a Taylor series is found along the real axis
        return f.formula(x)
    side = _side_of_cut(x, cut)
    if side in (0, cut.continuous_from):
        return regular(f, point)
    if f.formula:
        return f.formula(x)
    if cut.beside is None:
        raise DomainError(f"{f.name} has no closed form on that side of its cut, at {point}.")
    return cut.beside(x, side)


def _side_of_cut(x: Number, cut: Cut) -> int:
    """Return the side from which x comes to the cut, or 0 if it moves along it."""
    return imaginary_sign(_turned(x) if cut.is_imaginary else x)


def _step_off_cut(f: FunctionRules, x: Number, cut: Cut, z: complex) -> complex | None:
    """Return a tiny step that takes x off the cut to its own side, or None if it has no side.

    x tends to z, a complex float on the cut. A float needs no closed form for the value on one
    side, since it can stand just off the cut.
    """
    side: float = _side_of_cut(x, cut)
    if not side and f._complex:
        # On the cut itself, cmath takes the side from the sign of a zero.
        signed_zero = -z.real if cut.is_imaginary else z.imag
        side = math.copysign(1, signed_zero)
    if not side:
        return None
    normal = -1 if cut.is_imaginary else 1j
    return side * (abs(z) or 1) * _NUDGE * normal


def _series_at_zero(f: FunctionRules, point: Number) -> FormalSeriesRules | None:
    """Return f's series at 0, if it has one and the point itself tends to 0.

    A function with no derivative has no Taylor series at such a point, so this must serve.
    """
    innermost = limit_of(point)
    return f._at_zero if innermost is not None and as_scalar(innermost) == 0 else None


def _at_infinity(f: FunctionRules, x: Local) -> Number:
    """Return f(x), for an x that grows without bound."""
    if f._traits.is_periodic:
        return x._unbounded(f)
    direction = x._direction()
    real_direction = None if direction is None else sign(direction)
    if real_direction:
        rule = f.near(real_direction * math.inf)
        if rule:
            return rule(x)
    if real_direction is None and direction is not None and f._traits.off_axis:
        return f._traits.off_axis(x, Heading(*map(real_sign, parts(direction))))
    if f.formula:
        return f.formula(x)
    has_cut_to_minus_infinity = any(cut.low == -math.inf for cut in f._traits.cuts or ())
    if real_direction == -1 and has_cut_to_minus_infinity and is_real(x):
        raise NotRealError(f"{f.name} is not real far out on the negative axis.")
    return x._unbounded(f)


def sum_of_tail(tail: FormalSeriesRules, x: Local) -> Number:
    """Return a function that is given by its series at 0, at x.

    If x tends to another point, the function's Taylor series there is used.
    """
    point = x._limit()
    return x._tail(tail) if point is None or is_zero(point) else x._regular(tail, point)


def limit_of(point: Number | None) -> Number | None:
    """Return the innermost limit of a point, which may itself be a number near a limit.

    The limit of a dual of series is a series, for example, whose own limit is a constant.
    """
    while isinstance(point, HasLimit):
        point = point._limit()
    return point


def _cut_under(f: FunctionRules, x: Number, point: Number) -> Cut | None:
    """Return the cut of f on which the limit `point` of x lies, or None."""
    if f._traits.cuts is None:
        return None if is_real(x) or x is point else _undeclared_cut(f, limit_of(point))
    return cut_through(f._traits.cuts, point)


def is_on_cut(f: FunctionRules, point: Number) -> bool:
    """Return whether the point lies on a cut that f declares."""
    return cut_through(f._traits.cuts or (), point) is not None


def cut_through(cuts: tuple[Cut, ...], point: Number) -> Cut | None:
    """Return the first of the cuts on which the point, or its limit, lies; or None.

    Raises:
        KinkError: If the point is a complex array with an element on a cut. One rule must serve
            for the whole array.
    """
    if not cuts:
        return None
    innermost = limit_of(point)
    if innermost is None:
        return None
    if is_array(innermost):
        is_complex = innermost.dtype.kind == "c"
        if is_complex and any(cut_through(cuts, complex(z)) for z in innermost.flat):
            raise KinkError("a point of the array lies on a branch cut.")
        return None
    z = as_scalar(innermost)
    if z is None:
        return None
    return next((cut for cut in cuts if _lies_on(cut, z)), None)


def _lies_on(cut: Cut, z: Scalar) -> bool:
    """Return whether z lies on the cut, between its ends."""
    if isinstance(z, complex):
        along, across = (z.imag, z.real) if cut.is_imaginary else (z.real, z.imag)
        return not across and cut.low < along < cast(float, cut.high)
    if cut.is_imaginary and is_real(z):
        return False
    place = cast(float, _turned(z) if cut.is_imaginary else z)
    if has_parameters(z) and not may_need_cases(z):
        return False  # a series takes principal values, on the cut too
    is_on_axis = is_real(place) or sign(place) is not None
    return is_on_axis and cut.low < place < cast(float, cut.high)


def _undeclared_cut(f: FunctionRules, point: Number | None) -> Cut | None:
    """Return a whole axis as the cut of a user's function, if it may jump at the point.

    A user's function declares no cuts. It is continuous at the point if its ball over a tiny
    square around the point is tiny.
    """
    z = None if point is None else as_scalar(point)
    if z is None:
        return None
    if has_parameters(z):
        raise DomainError(f"the cuts of {f.name} are not known, so {z} may lie on one.")
    if f._ball is None:
        # There is no side to look. An imaginary cut sends `at_point` to the formula, which is safe.
        return Cut(is_imaginary=True) if f.formula else None

    def is_continuous() -> bool:
        centre = _ball_around(z, _PROBE_BITS)
        square = acb(arb(0, _NUDGE), arb(0, _NUDGE)) * (1 + abs(centre))
        value = f._enclose(centre + square)
        return bool(value.rad() < (1 + abs(value)) * _LEAST_JUMP)

    if at_precision(_PROBE_BITS, is_continuous):
        return None
    return Cut(is_imaginary=sign(z) is None)


def side_of_negative_axis(x: Number, in_root: bool = False) -> int | None:
    """Return the side of the negative axis on which x lies, if its dominant term is negative.

    The result is 1 above the axis, -1 below it, 0 on it, and None if x points elsewhere. `in_root`
    is passed on to `HasLimit._direction`.
    """
    direction: Number | None = x
    while isinstance(direction, HasLimit):
        direction = direction._direction(in_root)
    if direction is None or not cut_through((NEGATIVE_AXIS,), direction):
        return None
    return imaginary_sign(x)


def _side_for_principal_value(x: Local, what: str, in_root: bool = False) -> int | None:
    """Return `side_of_negative_axis(x)`, and record it if the step `what` leaves the reals."""
    side = side_of_negative_axis(x, in_root)
    if side == 0:
        run = x._side()
        if run and not run.not_real:
            run.leave_reals(f"{what} of {x._described()}")
    return side


def side_far_out(x: Number, name: str) -> int:
    """Return the side of the cut of the function `name`, for x far along the negative axis.

    On the axis itself the result is 1, since a principal value is the limit from above.
    """
    return _side_for_principal_value(cast("Local", x), name) or 1


def logarithm(x: Local) -> Number:
    """Return log(x). Beside the negative axis, that is log(-x) ± iπ."""
    side = _side_for_principal_value(x, "the logarithm")
    if side:
        return (-x)._log() + _half_turn(side)
    return x._log()


def power(x: Local, exponent: Number) -> Number:
    """Return x to a constant power that is not an integer.

    Beside the negative axis, that is (-x)**exponent · exp(±iπ·exponent).
    """
    side = _side_for_principal_value(x, "a fractional power", in_root=True)
    if side:
        phase = exp(_half_turn(side) * exponent)
        run = x._side() or Side()
        return run.run_rule(lambda: (-x)._raised(exponent) * phase)  # the phase is not the user's
    return x._raised(exponent)


def modulus(x: Number) -> Number:
    """Return abs(x), for a real or a complex x."""
    if is_real(x):
        return -x if real_sign(x) < 0 else x
    real, imaginary = parts(x)
    return algebra().power(real * real + imaginary * imaginary, HALF)


def _turned(x: Number) -> Number:
    """Return -i·x, which takes the imaginary axis to the real one."""
    return x * -algebra().constant("I")


def _half_turn(side: int) -> Exact:
    """Return iπ or -iπ: the logarithm of -1, from above or from below."""
    return side * algebra().constant("I") * algebra().constant("pi")


def _ball_around(z: Scalar, bits: int) -> acb:
    """Return a ball that holds z. The caller has set FLINT's precision to `bits`."""
    if isinstance(z, SymbolicNumber):
        return z._ball(bits)
    return acb(z) if isinstance(z, float | complex) else acb(to_fmpq(z))
