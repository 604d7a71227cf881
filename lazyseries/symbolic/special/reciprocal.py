"""The reciprocal hyperbolic functions, the inverses of reciprocal functions, and sinc.

All but sinc are defined by a formula in the elementary functions, and take their poles and cuts
from that.
"""

import math
from fractions import Fraction

from flint import acb

from lazyseries.core.functions.traits import Span, Traits
from lazyseries.core.number.scalars import HALF, Number, divide
from lazyseries.symbolic.constants.constant import I, pi
from lazyseries.symbolic.functions.elementary import (
    acos,
    acosh,
    asin,
    asinh,
    atan,
    atanh,
    cos,
    cosh,
    sin,
    sinh,
)
from lazyseries.symbolic.functions.function import Entry, FormalSeriesFunction, Function
from lazyseries.symbolic.functions.shorthands import at_points, known_values, oo

coth = Entry(
    "coth",
    """The hyperbolic cotangent coth(x) = cosh(x)/sinh(x), with poles at the multiples of iπ.

    Examples:
        >>> expand(coth, terms=2)
        1/x + x/3 + Θ(x**3)
    """,
    Traits(),
    formula=lambda x: divide(cosh(x), sinh(x)),
    ball=acb.coth,
)
sech = Entry(
    "sech",
    """The hyperbolic secant sech(x) = 1/cosh(x), with poles at the odd multiples of iπ/2.

    Examples:
        >>> expand(sech, terms=2)
        1 - x**2/2 + Θ(x**4)
    """,
    Traits(),
    formula=lambda x: divide(1, cosh(x)),
    ball=acb.sech,
)
csch = Entry(
    "csch",
    """The hyperbolic cosecant csch(x) = 1/sinh(x), with poles at the multiples of iπ.

    Examples:
        >>> expand(csch, terms=2)
        1/x - x/6 + Θ(x**3)
    """,
    Traits(),
    formula=lambda x: divide(1, sinh(x)),
    ball=acb.csch,
)


def _of_reciprocal(name: str, doc: str, f: Function, at_zero: Number | None = None) -> Function:
    """Return the entry of f(1/x). `at_zero` is its value at 0, if by convention it has one.

    Floats go by balls, since 1/x would round just where f is steep.
    """
    return Entry(
        name,
        doc,
        Traits(),
        formula=lambda x: f(divide(1, x)),
        exact=lambda x: at_zero if type(x) is int and x == 0 else None,
        ball=lambda z: f._enclose(1 / z),
    )


acot = _of_reciprocal(
    "acot",
    """The inverse cotangent acot(x) = atan(1/x), with acot(0) = π/2.

    Its cut is the imaginary axis between -i and i, so on the real axis it jumps at 0.

    Examples:
        >>> acot(1), acot(-1)
        (pi/4, -pi/4)
    """,
    atan,
    at_zero=pi * HALF,
)
asec = _of_reciprocal(
    "asec",
    """The inverse secant asec(x) = acos(1/x). Its cut is the real axis between -1 and 1.

    Examples:
        >>> asec(2)
        pi/3
    """,
    acos,
)
acsc = _of_reciprocal(
    "acsc",
    """The inverse cosecant acsc(x) = asin(1/x). Its cut is the real axis between -1 and 1.

    Examples:
        >>> acsc(2)
        pi/6
    """,
    asin,
)
acoth = _of_reciprocal(
    "acoth",
    """The inverse hyperbolic cotangent acoth(x) = atanh(1/x), with acoth(0) = iπ/2.

    Its cut is the real axis between -1 and 1.

    Examples:
        >>> limit("x*acoth(x)", oo)
        1
    """,
    atanh,
    at_zero=I * pi * HALF,
)
asech = _of_reciprocal(
    "asech",
    """The inverse hyperbolic secant asech(x) = acosh(1/x).

    Its cuts are the real axis below 0 and beyond 1.

    Examples:
        >>> limit("asech(x) + log(x)", 0, "+")
        log(2)
    """,
    acosh,
)
acsch = _of_reciprocal(
    "acsch",
    """The inverse hyperbolic cosecant acsch(x) = asinh(1/x).

    Its cut is the imaginary axis between -i and i.

    Examples:
        >>> limit("x*acsch(x)", oo)
        1
    """,
    asinh,
)


def _sine_ratio(x: Number) -> Number:
    return divide(sin(x), x)


# The Taylor series of sin(x)/x, which divides by nothing, and so serves at 0 itself.
_sinc_series = FormalSeriesFunction(
    "sinc_series",
    lambda n: (2 * n, Fraction((-1) ** n, math.factorial(2 * n + 1))),
    written=_sine_ratio,
    serves_in_proofs=True,
)
sinc: Function = Entry(
    "sinc",
    """The entire function sinc(x) = sin(x)/x, with sinc(0) = 1. NumPy's sinc is this one at π·x.

    Examples:
        >>> sinc(0), sinc(pi / 2)
        (1, 2/pi)
    """,
    Traits(abbreviates=True, values=Span(-0.22, 1)),  # its least value is -0.2172...
    derivative=lambda x, y: divide(cos(x) - y, x),  # the quotient rule
    formula=_sine_ratio,
    exact=known_values({0: 1}),
    near=at_points({0: _sinc_series, oo: _sine_ratio, -oo: _sine_ratio}),
    ball=acb.sinc,
    parity=1,
)
