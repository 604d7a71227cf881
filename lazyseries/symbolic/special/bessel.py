"""The Bessel functions J, Y, I and K, of any constant order ν.

J and Y solve Bessel's equation, x²·y'' + x·y' + (x² - ν²)·y = 0. The modified functions I and K
solve it with -x² in place of x². The four differ only in a few identities, which `_BesselKind`
lists. Their expansions at 0 and at infinity follow from the equation and their first terms there.

All have their cut on the negative axis, where they are continuous from above. J and I of a whole
order are entire.
"""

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
from lazyseries.symbolic.functions.elementary import cos, exp, log, sin, sqrt
from lazyseries.symbolic.functions.families import Family, Member
from lazyseries.symbolic.functions.function import Function
from lazyseries.symbolic.functions.gamma_zeta import digamma, gamma
from lazyseries.symbolic.functions.shorthands import oo

_MAX_LOWERED = 20  # steps of the recurrence in the order, for a proof


class _BesselKind(NamedTuple):
    """The identities of one of the four functions f.

    A side is 1 above the negative axis, and -1 below.

    Attributes:
        square_sign: The sign of x² in the equation.
        up: The sign in f'(ν, x) = ν·f(ν, x)/x + up·f(ν + 1, x).
        down: The sign in f'(ν, x) = -ν·f(ν, x)/x + down·f(ν - 1, x).
        is_first_kind: Whether f is x**ν times an entire function, as J and I are.
        at_zero: `at_zero(ν, x)` is the start at 0: the terms that the equation leaves free.
        at_infinity: `at_infinity(ν, x)` is the start at infinity.
        reflected: `reflected(ν, x, side)` is f(ν, x) from values at -x, by analytic continuation.
        off_axis: `off_axis(ν, far, x, heading)` is f(ν, x) for a large x that is not real. `far`
            is the expansion of f at infinity.
        of_half_order: `of_half_order(x, s)` is √(π·x/2)·f(s/2, x), for s = ±1. It is elementary.
        ball: Arb's function, which takes x first.
    """

    square_sign: int
    up: int
    down: int
    is_first_kind: bool
    at_zero: Callable[[Exact, Number], Number]
    at_infinity: Callable[[Exact, Number], Number]
    reflected: Callable[[Exact, Number, int], Number]
    off_axis: Callable[[Exact, DeferredSolution, Number, Heading], Number]
    of_half_order: Callable[[Number, int], Number]
    ball: Callable[[acb, acb], acb]


def _exp_i_pi(q: Exact) -> Exact:
    """Return exp(iπ·q)."""
    return exp(I * pi * q)


def _first_kind_at_zero(nu: Exact, x: Number) -> Number:
    """Return (x/2)**ν/Γ(ν + 1), the first term of J and of I."""
    return power(x / 2, nu) / gamma(nu + 1)


def _second_kind_at_zero(n: Exact, x: Number, pole_weight: Exact, log_weight: Exact) -> Number:
    """Return the start of Y or K for a natural order n, which is a weighted sum of two terms.

    They are the pole (n - 1)!·(2/x)**n, and (x/2)**n/n!·(log(x/2) - (ψ(1) + ψ(n + 1))/2).
    """
    if type(n) is not int:
        raise UndecidedError(f"at 0, this Bessel function needs the value of its whole order {n}.")
    pole = pole_weight * gamma(n) * power(2 / x, n) if n else 0
    constant = (digamma(1) + digamma(n + 1)) * HALF
    return pole + log_weight * _first_kind_at_zero(n, x) * (log(x / 2) - constant)


def _y_at_zero(nu: Exact, x: Number) -> Number:
    """Return the start of Y(ν) = (cos(πν)·J(ν) - J(-ν))/sin(πν), or of its limit at a whole ν."""
    if is_whole(form_of(nu)):
        return _second_kind_at_zero(nu, x, pole_weight=-1 / pi, log_weight=2 / pi)
    return (cos(pi * nu) * _first_kind_at_zero(nu, x) - _first_kind_at_zero(-nu, x)) / sin(pi * nu)


def _k_at_zero(nu: Exact, x: Number) -> Number:
    """Return the start of K(ν) = π/2·(I(-ν) - I(ν))/sin(πν), or of its limit at a whole ν."""
    if is_whole(form_of(nu)):
        return _second_kind_at_zero(nu, x, pole_weight=HALF, log_weight=-cos(pi * nu))
    return (_first_kind_at_zero(-nu, x) - _first_kind_at_zero(nu, x)) * (pi / (2 * sin(pi * nu)))


def _hankel_term(wave: Function, nu: Exact, x: Number) -> Number:
    """Return the first term of Hankel's expansion at infinity. The wave is cos for J, sin for Y."""
    return sqrt(2 / (pi * x)) * wave(x - pi * (2 * nu + 1) / 4)


def _j_off_axis(nu: Exact, _: DeferredSolution, x: Number, heading: Heading) -> Number:
    """Return J(ν, x) = exp(±iπν/2)·I(ν, ∓ix), in the upper or the lower half-plane."""
    side = heading.imaginary
    return _exp_i_pi(side * nu * HALF) * besseli(nu, -side * I * x)


def _y_off_axis(nu: Exact, far: DeferredSolution, x: Number, heading: Heading) -> Number:
    """Return Y(ν, x) = ±i·J(ν, x) - 2/π·exp(∓iπν/2)·K(ν, ∓ix), in the upper or the lower one."""
    side = heading.imaginary
    small = 2 / pi * _exp_i_pi(-side * nu * HALF) * besselk(nu, -side * I * x)
    return side * I * _j_off_axis(nu, far, x, heading) - small


def _i_off_axis(nu: Exact, far: DeferredSolution, x: Number, heading: Heading) -> Number:
    """Return I(ν, x) for a large x that is not real.

    The positive axis is a Stokes line: on leaving it, the expansion gains ±i·cos(πν)/π·K(ν, x).
    """
    side = heading.imaginary
    if heading.real < 0:
        return _exp_i_pi(side * nu) * besseli(nu, -x)  # the continuation formula
    return far(x) + side * I * cos(pi * nu) / pi * besselk(nu, x)


_J = _BesselKind(
    square_sign=1,
    up=-1,
    down=1,
    is_first_kind=True,
    at_zero=_first_kind_at_zero,
    at_infinity=partial(_hankel_term, cos),
    reflected=lambda nu, x, side: _exp_i_pi(side * nu) * besselj(nu, -x),
    off_axis=_j_off_axis,
    of_half_order=lambda x, s: sin(x) if s > 0 else cos(x),
    ball=acb.bessel_j,
)
_Y = _BesselKind(
    square_sign=1,
    up=-1,
    down=1,
    is_first_kind=False,
    at_zero=_y_at_zero,
    at_infinity=partial(_hankel_term, sin),
    reflected=lambda nu, x, side: (
        _exp_i_pi(-side * nu) * bessely(nu, -x) + 2 * side * I * cos(pi * nu) * besselj(nu, -x)
    ),
    off_axis=_y_off_axis,
    of_half_order=lambda x, s: -cos(x) if s > 0 else sin(x),
    ball=acb.bessel_y,
)
_I = _BesselKind(
    square_sign=-1,
    up=1,
    down=1,
    is_first_kind=True,
    at_zero=_first_kind_at_zero,
    # The small term is the mean of those on the two sides of the Stokes line.
    at_infinity=lambda nu, x: (exp(x) - sin(pi * nu) * exp(-x)) / sqrt(2 * pi * x),
    reflected=lambda nu, x, side: _exp_i_pi(side * nu) * besseli(nu, -x),
    off_axis=_i_off_axis,
    of_half_order=lambda x, s: (exp(x) - s * exp(-x)) * HALF,  # sinh or cosh
    ball=acb.bessel_i,
)
_K = _BesselKind(
    square_sign=-1,
    up=-1,
    down=-1,
    is_first_kind=False,
    at_zero=_k_at_zero,
    at_infinity=lambda nu, x: exp(-x) * sqrt(pi / (2 * x)),
    reflected=lambda nu, x, side: (
        _exp_i_pi(-side * nu) * besselk(nu, -x) - side * I * pi * besseli(nu, -x)
    ),
    off_axis=lambda nu, far, x, heading: far(x),  # its expansion holds in the whole cut plane
    of_half_order=lambda x, s: exp(-x) * pi * HALF,
    ball=acb.bessel_k,
)


def _is_half_integer(nu: Exact) -> bool:
    return type(nu) is Fraction and nu.denominator == 2


def _from_lowest_orders(kind: _BesselKind, family: Family, nu: Exact, x: Number) -> Number:
    """Return f(ν, x) in terms of the two orders in [0, 2), or of ±1/2, where f is elementary.

    This lets the zero test prove what follows from the recurrence in the order,
    down·f(ν - 1, x) - up·f(ν + 1, x) = 2ν·f(ν, x)/x.
    """
    steps = math.floor(form_of(nu).constant_term())
    # `low` and `high` are f at two neighbouring orders, at first `order` and `order + 1`.
    order: Exact
    if _is_half_integer(nu):
        order, steps = -HALF, steps + 1
        low, high = (kind.of_half_order(x, s) / sqrt(x) * sqrt(2 / pi) for s in (-1, 1))
    else:
        order = nu - steps
        low, high = family(order, x), family(order + 1, x)
    for k in range(steps):  # upwards, if steps is positive
        low, high = high, (kind.down * low - divide(2 * (order + k + 1), x) * high) * kind.up
    for k in range(-steps):  # downwards, if it is negative
        low, high = (kind.up * high + divide(2 * (order - k), x) * low) * kind.down, low
    return low


def _make_member(kind: _BesselKind, family: Family, nu: Exact) -> Function:
    """Return the Bessel function of that kind and of the order ν."""

    def by_opposite_order(x: Number) -> Number:
        """Return f(ν, x) from f(-ν, x). This holds for a whole order, and for K of any order."""
        return family(-nu, x) * (cos(pi * nu) if kind.square_sign > 0 else 1)

    if looks_negative(form_of(nu)) and (type(nu) is int or kind is _K):
        return Member(family.membership(nu), Traits(), formula=by_opposite_order)

    def equation(x: Number) -> list[Number]:
        return [kind.square_sign * x * x - nu * nu, x, x * x]

    whole_part = math.floor(form_of(nu).constant_term())
    at_zero = DeferredSolution(equation, 0, partial(kind.at_zero, nu))
    at_infinity = DeferredSolution(equation, oo, partial(kind.at_infinity, nu))

    def is_entire() -> bool:
        return kind.is_first_kind and is_whole(form_of(nu))

    def at_minus_infinity(x: Number) -> Number:
        side = 1 if is_entire() else side_far_out(x, family.name)
        return kind.reflected(nu, x, side)

    def near(point: Scalar) -> Unary | None:
        if point == 0:
            # A parameter may turn out to be a negative integer only in the case at hand. K has
            # chosen between ν and -ν already, and would lead back here.
            is_negative_integer = is_whole(form_of(nu)) and sign(nu) == -1
            return by_opposite_order if is_negative_integer and kind is not _K else at_zero
        if point == oo:
            return at_infinity
        return at_minus_infinity if point == -oo else None

    def derivative(x: Number, y: Number) -> Number:
        """Return f'(ν, x) by the order above or below.

        The orders go in pairs, 0 with 1, 2 with 3 and so on. Then all the derivatives of a function
        need only one other.
        """
        if whole_part % 2:
            return kind.down * family(nu - 1, x) - divide(y, x) * nu
        higher = kind.up * family(nu + 1, x)
        return higher + divide(y, x) * nu if form_of(nu) else higher

    cut = Cut(high=0, continuous_from=1, beside=partial(kind.reflected, nu))
    has_simpler_orders = _is_half_integer(nu) or whole_part not in (0, 1)
    is_lowered = has_simpler_orders and abs(whole_part) <= _MAX_LOWERED
    lowered = by_identity(partial(_from_lowest_orders, kind, family, nu))
    traits = Traits(
        cuts=(cut,),
        off_axis=partial(kind.off_axis, nu, at_infinity),
        in_normal_form=lowered if is_lowered else None,
    )
    return Member(
        family.membership(nu),
        traits,
        lacks_cut=is_entire,
        derivative=derivative,
        exact=lambda x: kind.reflected(nu, x, 1) if sign(x) == -1 else None,
        near=near,
        ball=kind.ball,
    )


besselj: Family = Family(
    "besselj",
    """The Bessel function of the first kind, besselj(ν, x).

    It solves x²·y'' + x·y' + (x² - ν²)·y = 0, and starts as (x/2)**ν/Γ(ν + 1).

    Args:
        ν: The order, which is any constant.
        x: Any kind of number. Unless ν is whole, the negative axis is a cut.

    Examples:
        >>> expand("besselj(0, x)", terms=2)
        1 - x**2/4 + Θ(x**4)
    """,
    lambda nu: _make_member(_J, besselj, nu),
)
bessely: Family = Family(
    "bessely",
    """The Bessel function of the second kind, bessely(ν, x).

    It is (cos(πν)·besselj(ν, x) - besselj(-ν, x))/sin(πν), or the limit of that at a whole ν.

    Args:
        ν: The order, which is any constant.
        x: Any kind of number. The negative axis is a cut.

    Examples:
        >>> limit("x*bessely(1, x)", 0, "+")
        -2/pi
    """,
    lambda nu: _make_member(_Y, bessely, nu),
)
besseli: Family = Family(
    "besseli",
    """The modified Bessel function of the first kind, besseli(ν, x).

    It solves x²·y'' + x·y' - (x² + ν²)·y = 0, and starts as (x/2)**ν/Γ(ν + 1).

    Args:
        ν: The order, which is any constant.
        x: Any kind of number. Unless ν is whole, the negative axis is a cut.

    Examples:
        >>> expand("besseli(0, x)", terms=2)
        1 + x**2/4 + Θ(x**4)
    """,
    lambda nu: _make_member(_I, besseli, nu),
)
besselk: Family = Family(
    "besselk",
    """The modified Bessel function of the second kind, besselk(ν, x).

    It solves the equation of `besseli`, and decays like √(π/(2x))·exp(-x) as x tends to ∞.

    Args:
        ν: The order, which is any constant.
        x: Any kind of number. The negative axis is a cut.

    Examples:
        >>> limit("x*besselk(1, x)", 0, "+")
        1
    """,
    lambda nu: _make_member(_K, besselk, nu),
)
