"""The error functions and the exponential integral.

At infinity each is an exponential times a divergent series in w = 1/x. The rule `derivative` of
each such series is the first-order equation that it solves, which the zero test can then use.
"""

import math
from fractions import Fraction

from flint import acb

from lazyseries.core.functions import dispatch
from lazyseries.core.functions.traits import Cut, Heading, Span, Traits
from lazyseries.core.number.queries import is_real, sign
from lazyseries.core.number.scalars import Number
from lazyseries.symbolic.constants.constant import EulerGamma, I, pi
from lazyseries.symbolic.forms.normal import by_identity
from lazyseries.symbolic.functions.elementary import exp, log, sqrt
from lazyseries.symbolic.functions.function import (
    Entry,
    FormalSeriesFunction,
    Function,
    InternalFunction,
)
from lazyseries.symbolic.functions.shorthands import at_points, known_values, oo

# The error functions


def _odd_product(n: int) -> int:
    """Return the double factorial (2n - 1)!! = 1·3···(2n - 1)."""
    return math.prod(range(1, 2 * n, 2))


# Σ (2n - 1)!!/(-2)**n · w**(2n + 1)
_erfc_series = FormalSeriesFunction(
    "erfc_tail",
    lambda n: (2 * n + 1, _odd_product(n) / Fraction(-2) ** n),
    written=lambda w: sqrt(pi) * exp(1 / w**2) * erfc(1 / w),
    derivative=lambda w, y: 2 * (w - y) / w**3,
)


def _erfc_at_infinity(x: Number) -> Number:
    """Return erfc(x) ~ exp(-x²)/√π · (1/x - 1/(2x³) + ...), far out in the right half-plane."""
    return exp(-x * x) * _erfc_series(1 / x) / sqrt(pi)


def _erf_off_axis(x: Number, heading: Heading) -> Number:
    """Return erf(x) far out, where x is not real."""
    if not heading.real:
        return I * erfi(-I * x)  # the definition of erfi
    return heading.real * (1 - _erfc_at_infinity(heading.real * x))  # erf is odd


erf: Function = Entry(
    "erf",
    """The error function erf(x): 2/√π times the integral of exp(-t²) from 0 to x. It is entire.

    Examples:
        >>> limit("erf(x)/x")
        2/sqrt(pi)
    """,
    Traits(
        flattens=2, is_increasing=True, values=Span(-1, 1, is_open=True), off_axis=_erf_off_axis
    ),
    derivative=lambda x, y: 2 / sqrt(pi) * exp(-x * x),
    exact=known_values({0: 0}),
    near=at_points(
        {oo: lambda x: 1 - _erfc_at_infinity(x), -oo: lambda x: _erfc_at_infinity(-x) - 1}
    ),
    ball=acb.erf,
    real=math.erf,
    parity=-1,
)
erfc: Function = Entry(
    "erfc",
    """The complementary error function erfc(x) = 1 - erf(x). It is entire.

    Examples:
        >>> limit("x*exp(x**2)*erfc(x)", oo)
        1/sqrt(pi)
    """,
    Traits(flattens=2, values=Span(0, 2, is_open=True)),
    derivative=lambda x, y: -erf.slope(x, 1 - y),
    formula=lambda x: 1 - erf(x),
    exact=known_values({0: 1}),
    # erfc(x) + erfc(-x) = 2
    near=at_points({oo: _erfc_at_infinity, -oo: lambda x: 2 - _erfc_at_infinity(-x)}),
    ball=acb.erfc,
    real=math.erfc,
)

# Σ (2n - 1)!!/2**n · w**(2n + 1)
_erfi_series = FormalSeriesFunction(
    "erfi_tail",
    lambda n: (2 * n + 1, _odd_product(n) / Fraction(2) ** n),
    written=lambda w: sqrt(pi) * exp(-1 / w**2) * erfi(1 / w),
    derivative=lambda w, y: 2 * (y - w) / w**3,
)


def _erfi_at_infinity(x: Number) -> Number:
    """Return erfi(x) ~ exp(x²)/√π · (1/x + 1/(2x³) + ...), far out on the positive axis."""
    return exp(x * x) * _erfi_series(1 / x) / sqrt(pi)


def _erfi_by_erf(x: Number) -> Number:
    return -I * erf(I * x)


erfi: Function = Entry(
    "erfi",
    """The imaginary error function erfi(x) = -i·erf(i·x). It is entire, and real for a real x.

    Examples:
        >>> limit("x*exp(-x**2)*erfi(x)", oo)
        1/sqrt(pi)
    """,
    Traits(
        is_increasing=True,
        off_axis=lambda x, _: _erfi_by_erf(x),
        in_normal_form=by_identity(_erfi_by_erf),
    ),
    derivative=lambda x, y: 2 / sqrt(pi) * exp(x * x),
    exact=known_values({0: 0}),
    near=at_points({oo: _erfi_at_infinity, -oo: lambda x: -_erfi_at_infinity(-x)}),
    ball=acb.erfi,
    parity=-1,
)

# The exponential integral

# Σ n!·w**(n + 1). It stands for different functions along the real axis and away from it, which
# differ by an exponentially small term (Stokes's phenomenon). So there are two of it.
_ei_series = FormalSeriesFunction(
    "Ei_tail",
    lambda n: (n + 1, math.factorial(n)),
    written=lambda w: exp(-1 / w) * _ei_less_jump(1 / w),
    derivative=lambda w, y: (y - w) / w**2,
)
_ei_series_off_axis = FormalSeriesFunction("Ei_tail_beside", _ei_series.term)
# Σ w**n/(n·n!) from n = 1, which is the integral of (exp(t) - 1)/t from 0 to w.
_ei_entire_part = FormalSeriesFunction(
    "Ein",
    lambda n: (n + 1, Fraction(1, (n + 1) * math.factorial(n + 1))),
    written=lambda w: Ei(w) - _mean_log(w) - EulerGamma,
    derivative=lambda w, _: (exp(w) - 1) / w,
)


def _mean_log(x: Number) -> Number:
    """Return log(x), but log(-x) on the negative axis: the mean of the two sides, as in Ei."""
    return log(x * x) / 2 if is_real(x) else (log(x) - log(1 / x)) / 2


def _ei_less_jump(x: Number) -> Number:
    """Return Ei(x), continued across the negative axis from its real values there."""
    return Ei(x) if is_real(x) else Ei(x) - _mean_log(x) + log(x * x) / 2


# -E₁(-x), which is Ei on the negative axis and is analytic across it.
_ei_continued: Function = InternalFunction(
    "Ei_continued",
    Traits(written=_ei_less_jump),
    derivative=lambda x, y: exp(x) / x,
    exact=lambda x: Ei(x) if sign(x) == -1 else None,
    ball=lambda z: -(-z).expint(1),
)


def _ei_beside_cut(x: Number, side: int) -> Number:
    """Return Ei(x) = -E₁(-x) ± iπ, above (1) or below (-1) the negative axis."""
    return _ei_continued(x) + side * I * pi


def _ei_near_zero(x: Number) -> Number:
    """Return Ei(x) = log(x) + γ + Σ x**n/(n·n!), with log(-x) on the negative axis."""
    is_on_cut = dispatch.side_of_negative_axis(x) == 0
    return log(-x if is_on_cut else x) + EulerGamma + _ei_entire_part(x)


def _ei_at_infinity(x: Number) -> Number:
    """Return Ei(x) ~ exp(x)·Σ n!/x**(n + 1) along the real axis, plus ±iπ beside the cut."""
    return exp(x) * _ei_series(1 / x) + (dispatch.side_of_negative_axis(x) or 0) * I * pi


def _ei_off_axis(x: Number, heading: Heading) -> Number:
    """Return Ei(x) ~ exp(x)·Σ n!/x**(n + 1) ± iπ, in the upper or the lower half-plane."""
    return exp(x) * _ei_series_off_axis(1 / x) + heading.imaginary * I * pi


Ei: Function = Entry(
    "Ei",
    """The exponential integral Ei(x): the principal value of the integral of exp(t)/t up to x.

    Its cut is the negative axis. There it is real, the mean of its values on the two sides.

    Examples:
        >>> limit("Ei(x) - log(x)", 0, "+")
        EulerGamma
    """,
    Traits(cuts=(Cut(high=0, beside=_ei_beside_cut),), off_axis=_ei_off_axis),
    derivative=lambda x, y: exp(x) / x,
    near=at_points({0: _ei_near_zero, oo: _ei_at_infinity, -oo: _ei_at_infinity}),
    ball=acb.ei,
)
