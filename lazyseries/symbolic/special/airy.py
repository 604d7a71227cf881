"""Airy's functions Ai and Bi, which solve y'' = x·y, and their derivatives.

Far out they are written as Bessel functions of ζ = (2/3)·z**(3/2), where z is whichever of x and -x
is in the right half-plane. Throughout, k is 0 for a function and 1 for its derivative.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from lazyseries.core.functions.powers import power
from lazyseries.core.functions.rules import BallRule
from lazyseries.core.functions.traits import Binary, Traits
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.scalars import Number
from lazyseries.symbolic.constants.constant import pi
from lazyseries.symbolic.functions.elementary import sqrt
from lazyseries.symbolic.functions.function import Entry, Function
from lazyseries.symbolic.functions.gamma_zeta import gamma
from lazyseries.symbolic.functions.shorthands import at_points, oo
from lazyseries.symbolic.special.bessel import besseli, besselj, besselk

_THIRD = Fraction(1, 3)


def _bessel_arguments(k: int, z: Number) -> tuple[Fraction, Number, Number]:
    """Return the order ν, the argument ζ and the factor of the Bessel functions.

    The order is 1/3 and the factor √z, or for a derivative 2/3 and z.
    """
    zeta = 2 * _THIRD * power(z, Fraction(3, 2))
    return (k + 1) * _THIRD, zeta, z if k else sqrt(z)


def _ai_by_bessel(k: int, direction: int, x: Number) -> Number:
    """Return Ai(x) or Ai'(x), where z = direction·x is in the right half-plane.

    Ai(z) = √z·K(1/3, ζ)/(π√3),   Ai(-z) = √z·(J(1/3, ζ) + J(-1/3, ζ))/3,
    Ai'(z) = -z·K(2/3, ζ)/(π√3),  Ai'(-z) = z·(J(2/3, ζ) - J(-2/3, ζ))/3.
    """
    nu, zeta, factor = _bessel_arguments(k, direction * x)
    sign = -1 if k else 1
    if direction > 0:
        return sign * factor * besselk(nu, zeta) / (pi * sqrt(3))
    plus, minus = besselj(nu, zeta), besselj(-nu, zeta) * sign
    return factor * ((minus + plus) / 3)


def _bi_by_bessel(k: int, direction: int, x: Number) -> Number:
    """Return Bi(x) or Bi'(x), where z = direction·x is in the right half-plane.

    Bi(z) = √z·(I(-1/3, ζ) + I(1/3, ζ))/√3,  Bi(-z) = √z·(J(-1/3, ζ) - J(1/3, ζ))/√3,
    Bi'(z) = z·(I(-2/3, ζ) + I(2/3, ζ))/√3,  Bi'(-z) = z·(J(-2/3, ζ) + J(2/3, ζ))/√3.
    """
    nu, zeta, factor = _bessel_arguments(k, direction * x)
    sign = -1 if k else 1
    if direction > 0:
        return factor * (besseli(-nu, zeta) + besseli(nu, zeta)) / sqrt(3)
    plus, minus = besselj(nu, zeta), besselj(-nu, zeta) * sign
    return factor * (sign * (minus - plus) / sqrt(3))


def _size_at_zero(k: int) -> Number:
    """Return Ai(0) = 1/(3**(2/3)·Γ(2/3)), or for k = 1, -Ai'(0) = 1/(3**(1/3)·Γ(1/3))."""
    q = (2 - k) * _THIRD
    return 1 / (power(3, q) * gamma(q))


def _airy(
    name: str,
    doc: str,
    derivative: Binary,
    at_zero: Callable[[], Number],
    by_bessel: Callable[[int, Number], Number],
    ball: BallRule,
) -> Function:
    """Return one of the four entries. Its value at 0 is computed only when it is asked for."""

    def exact(x: Exact) -> Number | None:
        return at_zero() if type(x) is int and x == 0 else None

    return Entry(
        name,
        doc,
        Traits(off_axis=lambda x, heading: by_bessel(heading.real or 1, x)),
        derivative=derivative,
        exact=exact,
        near=at_points({oo: partial(by_bessel, 1), -oo: partial(by_bessel, -1)}),
        ball=ball,
    )


airyai: Function = _airy(
    "airyai",
    """Airy's function Ai(x): the entire solution of y'' = x·y that decays as x tends to ∞.

    It is normalised by Ai(0) = 1/(3**(2/3)·Γ(2/3)).

    Examples:
        >>> limit("airyai(x)*x**(1/4)*exp(2/3*x**(3/2))", oo)
        1/(2*sqrt(pi))
    """,
    derivative=lambda x, y: airyaiprime(x),
    at_zero=lambda: _size_at_zero(0),
    by_bessel=partial(_ai_by_bessel, 0),
    ball=lambda z: z.airy_ai(0),
)
airybi: Function = _airy(
    "airybi",
    """Airy's function Bi(x): an entire solution of y'' = x·y that grows as x tends to ∞.

    It is normalised by Bi(0) = √3·Ai(0) and Bi'(0) = -√3·Ai'(0).

    Examples:
        >>> airybi(0) / airyai(0)
        sqrt(3)
    """,
    derivative=lambda x, y: airybiprime(x),
    at_zero=lambda: _size_at_zero(0) * sqrt(3),
    by_bessel=partial(_bi_by_bessel, 0),
    ball=lambda z: z.airy_bi(0),
)
airyaiprime: Function = _airy(
    "airyaiprime",
    """The derivative Ai'(x) of `airyai`. It is entire.

    Examples:
        >>> derivative(airyai, 1) == airyaiprime(1)
        True
    """,
    derivative=lambda x, y: x * airyai(x),  # Airy's equation
    at_zero=lambda: -_size_at_zero(1),
    by_bessel=partial(_ai_by_bessel, 1),
    ball=lambda z: z.airy_ai(1),
)
airybiprime: Function = _airy(
    "airybiprime",
    """The derivative Bi'(x) of `airybi`. It is entire.

    Examples:
        >>> airybiprime(0) / airyaiprime(0)
        -sqrt(3)
    """,
    derivative=lambda x, y: x * airybi(x),  # Airy's equation
    at_zero=lambda: _size_at_zero(1) * sqrt(3),
    by_bessel=partial(_bi_by_bessel, 1),
    ball=lambda z: z.airy_bi(1),
)
