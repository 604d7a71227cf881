"""The hyperbolic functions and their inverses.

The `formula` of each is its definition by exp or log, which also serves as its rewriting at most of
its singular points.
"""

import math
from functools import partial

from lazyseries.core.functions import dispatch
from lazyseries.core.functions.powers import power
from lazyseries.core.functions.traits import Cut, Span, Traits
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.queries import Scalar, imaginary_sign, is_real, sign
from lazyseries.core.number.scalars import HALF, Number, Unary, divide, is_infinite
from lazyseries.symbolic.constants.constant import I, pi
from lazyseries.symbolic.functions.exponential import exp, log, sqrt
from lazyseries.symbolic.functions.function import Function
from lazyseries.symbolic.functions.shorthands import (
    CUTS_BEYOND_I,
    CUTS_BEYOND_ONE,
    at_points,
    elementary_entry,
    known_values,
    oo,
)

_TANH_IS_FLAT = 100  # beyond this, a ball needs hundreds of bits to tell tanh from 1

sinh: Function = elementary_entry(
    "sinh",
    """The hyperbolic sine sinh(x) = (exp(x) - exp(-x))/2. It is entire.

    Examples:
        >>> expand(sinh, terms=2)
        x + x**3/6 + Θ(x**5)
    """,
    Traits(
        addition=lambda a, t: sinh(a) * cosh(t) + cosh(a) * sinh(t),  # sinh(a + t)
        flint_series="sinh",
        is_increasing=True,
    ),
    derivative=lambda x, y: cosh(x),
    formula=lambda x: divide(exp(x) - exp(-x), 2),
    exact=known_values({0: 0}),
    formula_at=(oo, -oo),
    parity=-1,
)
cosh: Function = elementary_entry(
    "cosh",
    """The hyperbolic cosine cosh(x) = (exp(x) + exp(-x))/2. It is entire.

    Examples:
        >>> expand(cosh, terms=2)
        1 + x**2/2 + Θ(x**4)
    """,
    Traits(
        addition=lambda a, t: cosh(a) * cosh(t) + sinh(a) * sinh(t),  # cosh(a + t)
        flint_series="cosh",
        values=Span(1, oo),
    ),
    derivative=lambda x, y: sinh(x),
    formula=lambda x: divide(exp(x) + exp(-x), 2),
    exact=known_values({0: 1}),
    formula_at=(oo, -oo),
    parity=1,
)


def _tanh_formula(x: Number) -> Number:
    return 1 - divide(2, exp(2 * x) + 1)


def _tanh_derivative(x: Number, y: Number) -> Number:
    """Return 1 - tanh(x)², given y = tanh(x)."""
    if type(x) is not float:
        return 1 - y * y
    t = math.exp(-2 * abs(x))  # 1 - y² would lose every digit once y rounds to 1
    return 4 * t / (1 + t) ** 2


def _exact_tanh(x: Exact) -> Number | None:
    """Return tanh(0) = 0, or for a large x the formula, which shows the distance from 1."""
    if sign(x) == 1 and x > _TANH_IS_FLAT:
        return _tanh_formula(x)
    return 0 if type(x) is int and x == 0 else None


def _near_tanh(point: Scalar) -> Unary | None:
    """Return the formula at infinity and at the poles, which are the zeros of cosh."""
    if isinstance(point, float | complex):  # no float is exactly a pole
        return _tanh_formula if is_infinite(point) else None
    is_pole = not is_real(point) and cosh(point) == 0
    return _tanh_formula if is_pole else None


tanh = elementary_entry(
    "tanh",
    """The hyperbolic tangent tanh(x) = sinh(x)/cosh(x), with poles at the odd multiples of iπ/2.

    Examples:
        >>> limit(tanh, oo)
        1
    """,
    Traits(flint_series="tanh", is_increasing=True, values=Span(-1, 1, is_open=True)),
    derivative=_tanh_derivative,
    formula=_tanh_formula,
    exact=_exact_tanh,
    near=_near_tanh,
    parity=-1,
)

asinh: Function = elementary_entry(
    "asinh",
    """The inverse hyperbolic sine asinh(x) = log(x + sqrt(1 + x²)).

    Its cuts are on the imaginary axis, beyond ±i.

    Examples:
        >>> limit("asinh(x) - log(x)", oo)
        log(2)
    """,
    Traits(cuts=CUTS_BEYOND_I, flint_series="asinh", is_increasing=True),
    derivative=lambda x, y: power(1 + x * x, -HALF),
    formula=lambda x: log(x + sqrt(1 + x * x)),
    exact=known_values({0: 0}),
    near=at_points({-oo: lambda x: -asinh(-x)}),  # it is odd, and its formula would cancel there
    formula_at=(oo, 1j, -1j),
    parity=-1,
)


def _acosh_near_one(x: Number) -> Number:
    """Return acosh(x) by the half-angle formula, cosh(y) = 1 + 2·sinh(y/2)²."""
    return 2 * asinh(sqrt(divide(x - 1, 2)))


def _acosh_near_minus_one(x: Number) -> Number:
    """Return acosh(x) by its formula, with log(u) written as log(-u) ± iπ.

    The argument u is near -1, on the same side of the real axis as x. On the axis counts as above.
    """
    return log(-x - sqrt(x + 1) * sqrt(x - 1)) + (imaginary_sign(x) or 1) * I * pi


acosh = elementary_entry(
    "acosh",
    """The inverse hyperbolic cosine acosh(x) = log(x + sqrt(x + 1)·sqrt(x - 1)).

    Its cut is the real axis below 1.

    Examples:
        >>> limit("acosh(1 + x**2)/x", 0, "+")
        sqrt(2)
    """,
    Traits(cuts=(Cut(high=1),)),
    derivative=lambda x, y: power(x - 1, -HALF) * power(x + 1, -HALF),
    formula=lambda x: log(x + sqrt(x + 1) * sqrt(x - 1)),
    exact=known_values({1: 0}),
    near=at_points({1: _acosh_near_one, -1: _acosh_near_minus_one}),
    formula_at=(oo,),
)


def _atanh_at_infinity(direction: int, x: Number) -> Number:
    """Return atanh(x) = atanh(1/x) ± iπ/2 towards direction·∞, by the side of the cut there."""
    return atanh(1 / x) - direction * dispatch.side_far_out(-direction * x, "atanh") * I * pi / 2


atanh: Function = elementary_entry(
    "atanh",
    """The inverse hyperbolic tangent atanh(x) = (log(1 + x) - log(1 - x))/2.

    Its cuts are on the real axis, beyond ±1.

    Examples:
        >>> expand(atanh, terms=2)
        x + x**3/3 + Θ(x**5)
    """,
    Traits(
        cuts=CUTS_BEYOND_ONE,
        # atanh(x) = atanh(1/x) ± iπ/2, in the upper or the lower half-plane
        off_axis=lambda x, heading: atanh(1 / x) + heading.imaginary * I * pi / 2,
        flint_series="atanh",
        is_increasing=True,
    ),
    derivative=lambda x, y: divide(1, 1 - x * x),
    formula=lambda x: divide(log(1 + x) - log(1 - x), 2),
    exact=known_values({0: 0}),
    near=at_points({oo: partial(_atanh_at_infinity, 1), -oo: partial(_atanh_at_infinity, -1)}),
    formula_at=(1, -1),
    parity=-1,
)
