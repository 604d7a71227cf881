"""The parts of a complex number, and its angle."""

import math
from typing import cast

from lazyseries.core.functions.dispatch import limit_of
from lazyseries.core.number import queries
from lazyseries.core.number.queries import is_zero, real_sign
from lazyseries.core.number.scalars import HALF, Number, are_floats, divide, is_rational
from lazyseries.symbolic.constants.constant import Constant, pi
from lazyseries.symbolic.functions.elementary import atan
from lazyseries.symbolic.functions.families import MultivariateFormula

real_part = MultivariateFormula("re", "The real part.", queries.real_part, arities=(1,))
imaginary_part = MultivariateFormula(
    "im", "The imaginary part.", queries.imaginary_part, arities=(1,)
)
conjugate = MultivariateFormula(
    "conjugate", "The complex conjugate.", queries.conjugate, arities=(1,)
)


def angle(y: Number, x: Number) -> Number:
    """By whichever formula is regular there. At the origin it is 0, as in NumPy."""
    if are_floats([y, x]):
        return math.atan2(cast(float, y), cast(float, x))
    place = limit_of(x)
    keeps_off_axis = (is_rational(place) or type(place) is Constant) and not is_zero(place)
    if not keeps_off_axis and real_sign(x * x - y * y) <= 0 and not is_zero(y):
        return real_sign(y) * pi * HALF - atan(divide(x, y))
    if real_sign(x) >= 0:
        return 0 if is_zero(x) else atan(divide(y, x))
    return atan(divide(y, x)) + (pi if real_sign(y) >= 0 else -pi)


atan2 = MultivariateFormula(
    "atan2", "atan2(y, x) is the angle of the point (x, y), in (-π, π].", angle
)
arg = MultivariateFormula(
    "arg",
    "The angle of a complex number, in (-π, π].",
    lambda z: angle(*queries.parts(z)[::-1]),
    (1,),
)
