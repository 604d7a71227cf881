"""Bessel functions of any constant order. All have their cut on the negative axis."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from flint import acb

from lazyseries.core.functions.dispatch import side_far_out
from lazyseries.core.functions.powers import power
from lazyseries.core.functions.traits import Cut, Heading, Traits
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.queries import Scalar, sign
from lazyseries.core.number.scalars import HALF, Number, Unary, divide
from lazyseries.errors import UndecidedError
from lazyseries.symbolic.constants.constant import I, form_of, pi
from lazyseries.symbolic.constants.deciding import is_whole, looks_negative
from lazyseries.symbolic.equations.solutions import DeferredSolution
from lazyseries.symbolic.forms.normal import by_identity
from lazyseries.symbolic.functions.elementary import cos, exp, log, oo, sin, sqrt
from lazyseries.symbolic.functions.families import Family, Member
from lazyseries.symbolic.functions.function import Function
from lazyseries.symbolic.functions.gamma_zeta import digamma, gamma

_MAX_LOWERED = 20  # steps of the recurrence in the order, for a proof


class _BesselKind(NamedTuple):
    """With each rule, the order comes first. A side is 1 above the negative axis, and -1 below."""

    way: int  # of x² in the equation
    up: int  # f' = ν·f/x + up·f(ν + 1)
    down: int  # f' = -ν·f/x + down·f(ν - 1)
    at_zero: Callable[[Exact, Number], Number]
    at_infinity: Callable[[Exact, Number], Number]
    reflected: Callable[[Exact, Number, int], Number]  # f(x), from values at -x
    off_axis: Callable[[Exact, DeferredSolution, Number, Heading], Number]
    of_half: Callable[[Number, int], Number]  # f of the order ±1/2, times sqrt(π·x/2)
    ball: Callable[[acb, acb], acb]


def _turn(turns: Exact) -> Exact:
    return exp(I * pi * turns)


def _first_kind(nu: Exact, x: Number) -> Number:
    return power(x / 2, nu) / gamma(nu + 1)


def _second_kind(nu: Exact, x: Number, pole: Exact, logarithm: Exact) -> Number:
    """Of a natural order: so much of the pole, and so much of the term with the logarithm."""
    if type(nu) is not int:
        raise UndecidedError(f"at 0, this Bessel function needs the value of its whole order {nu}.")
    singular = pole * gamma(nu) * power(2 / x, nu) if nu else 0
    constant = (digamma(1) + digamma(nu + 1)) * HALF
    return singular + logarithm * _first_kind(nu, x) * (log(x / 2) - constant)


def _y_at_zero(nu: Exact, x: Number) -> Number:
    if is_whole(form_of(nu)):
        return _second_kind(nu, x, -1 / pi, 2 / pi)
    return (cos(pi * nu) * _first_kind(nu, x) - _first_kind(-nu, x)) / sin(pi * nu)


def _k_at_zero(nu: Exact, x: Number) -> Number:
    if is_whole(form_of(nu)):
        return _second_kind(nu, x, HALF, -cos(pi * nu))
    return (_first_kind(-nu, x) - _first_kind(nu, x)) * (pi / (2 * sin(pi * nu)))


def _wave(f: Function, nu: Exact, x: Number) -> Number:
    return sqrt(2 / (pi * x)) * f(x - pi * (2 * nu + 1) / 4)


def _j_off_axis(nu: Exact, _: DeferredSolution, x: Number, heading: Heading) -> Number:
    side = heading.imaginary
    return _turn(side * nu * HALF) * besseli(nu, -side * I * x)


def _y_off_axis(nu: Exact, far: DeferredSolution, x: Number, heading: Heading) -> Number:
    side = heading.imaginary
    small = 2 / pi * _turn(-side * nu * HALF) * besselk(nu, -side * I * x)
    return side * I * _j_off_axis(nu, far, x, heading) - small


def _i_off_axis(nu: Exact, far: DeferredSolution, x: Number, heading: Heading) -> Number:
    side = heading.imaginary
    if heading.real < 0:
        return _turn(side * nu) * besseli(nu, -x)
    return far(x) + side * I * cos(pi * nu) / pi * besselk(nu, x)


_J = _BesselKind(
    way=1,
    up=-1,
    down=1,
    at_zero=_first_kind,
    at_infinity=partial(_wave, cos),
    reflected=lambda nu, x, side: _turn(side * nu) * besselj(nu, -x),
    off_axis=_j_off_axis,
    of_half=lambda x, way: sin(x) if way > 0 else cos(x),
    ball=acb.bessel_j,
)
_Y = _J._replace(
    at_zero=_y_at_zero,
    at_infinity=partial(_wave, sin),
    reflected=lambda nu, x, side: (
        _turn(-side * nu) * bessely(nu, -x) + 2 * side * I * cos(pi * nu) * besselj(nu, -x)
    ),
    off_axis=_y_off_axis,
    of_half=lambda x, way: -cos(x) if way > 0 else sin(x),
    ball=acb.bessel_y,
)
_I = _BesselKind(
    way=-1,
    up=1,
    down=1,
    at_zero=_first_kind,
    at_infinity=lambda nu, x: (exp(x) - sin(pi * nu) * exp(-x)) / sqrt(2 * pi * x),
    reflected=lambda nu, x, side: _turn(side * nu) * besseli(nu, -x),
    off_axis=_i_off_axis,
    of_half=lambda x, way: (exp(x) - way * exp(-x)) * HALF,
    ball=acb.bessel_i,
)
_K = _BesselKind(
    way=-1,
    up=-1,
    down=-1,
    at_zero=_k_at_zero,
    at_infinity=lambda nu, x: exp(-x) * sqrt(pi / (2 * x)),
    reflected=lambda nu, x, side: (
        _turn(-side * nu) * besselk(nu, -x) - side * I * pi * besseli(nu, -x)
    ),
    off_axis=lambda nu, far, x, heading: far(x),
    of_half=lambda x, way: exp(-x) * pi * HALF,
    ball=acb.bessel_k,
)


def _from_lowest_orders(kind: _BesselKind, family: Family, nu: Exact, x: Number) -> Number:
    """By the recurrence from the two orders in [0, 2), or from ±1/2, where it is elementary."""
    steps = math.floor(form_of(nu).constant_term())
    order: Exact
    if type(nu) is Fraction and nu.denominator == 2:
        order, steps = -HALF, steps + 1
        low, high = (kind.of_half(x, way) / sqrt(x) * sqrt(2 / pi) for way in (-1, 1))
    else:
        order = nu - steps
        low, high = family(order, x), family(order + 1, x)
    for k in range(steps):
        low, high = high, (kind.down * low - divide(2 * (order + k + 1), x) * high) * kind.up
    for k in range(-steps):
        low, high = (kind.up * high + divide(2 * (order - k), x) * low) * kind.down, low
    return low


def _bessel(kind: _BesselKind, family: Family, nu: Exact) -> Function:
    def mirrored(x: Number) -> Number:
        return family(-nu, x) * (cos(pi * nu) if kind.way > 0 else 1)

    if looks_negative(form_of(nu)) and (type(nu) is int or kind is _K):
        return Member(family.of(nu), Traits(), formula=mirrored)

    def equation(x: Number) -> list[Number]:
        return [kind.way * x * x - nu * nu, x, x * x]

    is_entire = type(nu) is int and kind.at_zero is _first_kind
    whole_part = math.floor(form_of(nu).constant_term())
    at_zero = DeferredSolution(equation, 0, partial(kind.at_zero, nu))
    far = DeferredSolution(equation, oo, partial(kind.at_infinity, nu))

    def far_behind(x: Number) -> Number:
        is_real = kind.at_zero is _first_kind and is_whole(form_of(nu))
        return kind.reflected(nu, x, 1 if is_real else side_far_out(x, family.name))

    def near(point: Scalar) -> Unary | None:
        if point == 0:
            is_mirrored = is_whole(form_of(nu)) and sign(nu) == -1
            return mirrored if is_mirrored else at_zero
        return far if point == oo else far_behind if point == -oo else None

    def slope(x: Number, y: Number) -> Number:
        """Orders go in pairs that differentiate into one another."""
        if whole_part % 2:
            return kind.down * family(nu - 1, x) - divide(y, x) * nu
        higher = kind.up * family(nu + 1, x)
        return higher + divide(y, x) * nu if form_of(nu) else higher

    is_half = type(nu) is Fraction and nu.denominator == 2
    is_lowered = (is_half or whole_part not in (0, 1)) and abs(whole_part) <= _MAX_LOWERED
    lowered = by_identity(partial(_from_lowest_orders, kind, family, nu))
    traits = Traits(
        cuts=()
        if is_entire
        else (Cut(high=0, continuous_from=1, beside=partial(kind.reflected, nu)),),
        off_axis=partial(kind.off_axis, nu, far),
        in_normal_form=lowered if is_lowered else None,
    )
    return Member(
        family.of(nu),
        traits,
        derivative=slope,
        exact=lambda x: kind.reflected(nu, x, 1) if sign(x) == -1 else None,
        near=near,
        ball=kind.ball,
    )


def _family(name: str, what: str, kind: _BesselKind) -> Family:
    doc = f"{name}(ν, x) is the {what}, of a constant order ν."
    family: Family = Family(name, doc, lambda nu: _bessel(kind, family, nu))
    return family


besselj: Family = _family("besselj", "Bessel function of the first kind", _J)
bessely: Family = _family("bessely", "Bessel function of the second kind", _Y)
besseli: Family = _family("besseli", "modified Bessel function of the first kind", _I)
besselk: Family = _family("besselk", "modified Bessel function of the second kind", _K)
