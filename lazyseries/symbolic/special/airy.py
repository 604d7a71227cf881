"""Airy's functions, which solve y'' = x·y. Far out they are Bessel functions of (2/3)·x**(3/2)."""

from fractions import Fraction
from functools import partial

from lazyseries.core.functions.powers import power
from lazyseries.core.functions.traits import Binary, Traits
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.scalars import Number
from lazyseries.symbolic.constants.constant import pi
from lazyseries.symbolic.functions.elementary import at, oo, sqrt
from lazyseries.symbolic.functions.function import Entry, Function
from lazyseries.symbolic.functions.gamma_zeta import gamma
from lazyseries.symbolic.special.bessel import besseli, besselj, besselk

_THIRD = Fraction(1, 3)
_SIGNS = 1, -1


def _far(is_second: bool, k: int, way: int, x: Number) -> Number:
    """The kth derivative of Ai or Bi, where way·x is in the right half-plane."""
    z, nu = way * x, (k + 1) * _THIRD
    zeta, size = 2 * _THIRD * power(z, 3 * Fraction(1, 2)), z if k else sqrt(z)
    if way > 0 and not is_second:
        return _SIGNS[k] * size * besselk(nu, zeta) / (pi * sqrt(3))
    if way > 0:
        return size * (besseli(-nu, zeta) + besseli(nu, zeta)) / sqrt(3)
    plus, minus = besselj(nu, zeta), besselj(-nu, zeta) * _SIGNS[k]
    return size * (_SIGNS[k] * (minus - plus) / sqrt(3) if is_second else (minus + plus) / 3)


def _at_zero(is_second: bool, k: int, x: Exact) -> Number | None:
    if type(x) is not int or x:
        return None
    size = 1 / (power(3, (2 - k) * _THIRD) * gamma((2 - k) * _THIRD))
    return size * (sqrt(3) if is_second else _SIGNS[k])


def _airy(name: str, doc: str, is_second: bool, k: int, derivative: Binary) -> Function:
    far = partial(_far, is_second, k)
    return Entry(
        name,
        doc,
        Traits(off_axis=lambda x, heading: far(heading.real or 1, x)),
        derivative=derivative,
        exact=partial(_at_zero, is_second, k),
        near=at({oo: partial(far, 1), -oo: partial(far, -1)}),
        ball=lambda z: z.airy_bi(k) if is_second else z.airy_ai(k),
    )


airyai: Function = _airy("airyai", "Airy's function Ai.", False, 0, lambda x, y: airyaiprime(x))
airybi: Function = _airy("airybi", "Airy's function Bi.", True, 0, lambda x, y: airybiprime(x))
airyaiprime: Function = _airy(
    "airyaiprime", "The derivative of Ai.", False, 1, lambda x, y: x * airyai(x)
)
airybiprime: Function = _airy(
    "airybiprime", "The derivative of Bi.", True, 1, lambda x, y: x * airybi(x)
)
