"""The reciprocal hyperbolic functions, the inverses of reciprocal functions, and sinc."""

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
    at,
    atan,
    atanh,
    cos,
    cosh,
    known,
    oo,
    sin,
    sinh,
)
from lazyseries.symbolic.functions.function import Entry, FormalSeriesFunction, Function

coth = Entry(
    "coth",
    "The hyperbolic cotangent.",
    Traits(),
    formula=lambda x: divide(cosh(x), sinh(x)),
    ball=acb.coth,
)
sech = Entry(
    "sech", "The hyperbolic secant.", Traits(), formula=lambda x: divide(1, cosh(x)), ball=acb.sech
)
csch = Entry(
    "csch",
    "The hyperbolic cosecant.",
    Traits(),
    formula=lambda x: divide(1, sinh(x)),
    ball=acb.csch,
)


def _at_reciprocal(name: str, inverse: Function, at_zero: Number | None = None) -> Function:
    """Floats go by balls, since 1/x would round just where the inverse is steep."""
    return Entry(
        name,
        f"{inverse.name}(1/x).",
        Traits(),
        formula=lambda x: inverse(divide(1, x)),
        exact=lambda x: at_zero if type(x) is int and not x else None,
        ball=lambda z: inverse._enclose(1 / z),
    )


acot = _at_reciprocal("acot", atan, pi * HALF)
asec = _at_reciprocal("asec", acos)
acsc = _at_reciprocal("acsc", asin)
acoth = _at_reciprocal("acoth", atanh, I * pi * HALF)
asech = _at_reciprocal("asech", acosh)
acsch = _at_reciprocal("acsch", asinh)


def _sine_ratio(x: Number) -> Number:
    return divide(sin(x), x)


_sinc_series = FormalSeriesFunction(
    "sinc_series",
    lambda n: (2 * n, Fraction((-1) ** n, math.factorial(2 * n + 1))),
    _sine_ratio,
    serves_in_proofs=True,
)
sinc: Function = Entry(
    "sinc",
    "sin(x)/x, and 1 at 0. NumPy's sinc is this one at π·x.",
    Traits(abbreviates=True, values=Span(-0.22, 1)),
    derivative=lambda x, y: divide(cos(x) - y, x),
    formula=_sine_ratio,
    exact=known({0: 1}),
    near=at({0: _sinc_series, oo: _sine_ratio, -oo: _sine_ratio}),
    ball=acb.sinc,
    parity=1,
)
