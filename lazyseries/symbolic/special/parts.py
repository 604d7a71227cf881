"""The real and imaginary parts of a complex number, its conjugate, and its angle."""

import math
from contextlib import suppress
from typing import cast

from lazyseries.core.functions.dispatch import limit_of
from lazyseries.core.number import queries
from lazyseries.core.number.queries import is_zero, real_sign
from lazyseries.core.number.scalars import HALF, Number, are_floats, divide, is_rational
from lazyseries.errors import OscillationError
from lazyseries.symbolic.constants.constant import Constant, pi
from lazyseries.symbolic.functions.elementary import atan
from lazyseries.symbolic.functions.families import MultivariateFormula

real_part = MultivariateFormula(
    "re",
    """The real part re(z) of a complex number.

    Examples:
        >>> Constant("re(2 + 3*I)")
        2
    """,
    queries.real_part,
    arities=(1,),
)
imaginary_part = MultivariateFormula(
    "im",
    """The imaginary part im(z) of a complex number, which is itself real.

    Examples:
        >>> Constant("im(2 + 3*I)")
        3
    """,
    queries.imaginary_part,
    arities=(1,),
)
conjugate = MultivariateFormula(
    "conjugate",
    """The complex conjugate: conjugate(a + b·i) = a - b·i, for real a and b.

    Examples:
        >>> conjugate(2 + 3 * I)
        2 - 3*I
    """,
    queries.conjugate,
    arities=(1,),
)


def _atan2(y: Number, x: Number) -> Number:
    """Return the angle of the point (x, y), by whichever arctangent is regular there."""
    if are_floats([y, x]):
        return math.atan2(cast(float, y), cast(float, x))
    # If x tends to a constant that is not zero, y/x is regular, and |x| need not be compared.
    place = limit_of(x)
    keeps_off_y_axis = (is_rational(place) or type(place) is Constant) and not is_zero(place)
    if not keeps_off_y_axis and _is_measured_from_y_axis(y, x):
        return real_sign(y) * pi * HALF - atan(divide(x, y))
    if real_sign(x) >= 0:
        return 0 if is_zero(x) else atan(divide(y, x))
    return atan(divide(y, x)) + (pi if real_sign(y) >= 0 else -pi)


def _is_measured_from_y_axis(y: Number, x: Number) -> bool:
    """Return whether to take the arctangent of x/y, and not of y/x.

    The larger of the two is the divisor. If they take turns, any that keeps its sign will do.
    """
    with suppress(OscillationError):
        return real_sign(x * x - y * y) <= 0 and not is_zero(y)
    with suppress(OscillationError):
        return real_sign(x) == 0  # which raises unless x keeps its sign
    return True  # the caller raises if y does not keep its sign either


def _arg(z: Number) -> Number:
    real, imaginary = queries.parts(z)
    return _atan2(imaginary, real)


atan2 = MultivariateFormula(
    "atan2",
    """The angle atan2(y, x) of the point (x, y), in (-π, π], for real x and y.

    It jumps across the negative x axis. At the origin it is 0, as in NumPy.

    Examples:
        >>> atan2(1, -1)
        3*pi/4
    """,
    _atan2,
)
arg = MultivariateFormula(
    "arg",
    """The angle arg(z) of a complex number, in (-π, π].

    It jumps across the negative axis, and arg(0) is 0.

    Examples:
        >>> arg(1 + I)
        pi/4
    """,
    _arg,
    arities=(1,),
)
