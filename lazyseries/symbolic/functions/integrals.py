"""The error functions and the exponential integral."""

import math
from fractions import Fraction

from flint import acb

from lazyseries.core.functions import dispatch
from lazyseries.core.functions.traits import Cut, Heading, Span, Traits
from lazyseries.core.number.queries import is_real, sign
from lazyseries.core.number.scalars import Number
from lazyseries.symbolic.constants.constant import EulerGamma, I, pi
from lazyseries.symbolic.forms.normal import by_identity
from lazyseries.symbolic.functions.elementary import at, exp, known, log, oo, sqrt
from lazyseries.symbolic.functions.function import (
    Entry,
    FormalSeriesFunction,
    Function,
    InternalFunction,
)

_erfc_tail = FormalSeriesFunction(
    "erfc_tail",
    lambda n: (2 * n + 1, math.prod(range(1, 2 * n, 2)) / Fraction(-2) ** n),
    lambda w: sqrt(pi) * exp(1 / w**2) * erfc(1 / w),
    lambda w, y: 2 * (w - y) / w**3,
)


def _erfc_far(x: Number) -> Number:
    return exp(-x * x) * _erfc_tail(1 / x) / sqrt(pi)


def _erf_off_axis(x: Number, heading: Heading) -> Number:
    return heading.real * (1 - _erfc_far(heading.real * x)) if heading.real else I * erfi(-I * x)


erf: Function = Entry(
    "erf",
    "The error function.",
    Traits(
        flattens=2, is_increasing=True, values=Span(-1, 1, is_open=True), off_axis=_erf_off_axis
    ),
    derivative=lambda x, y: 2 / sqrt(pi) * exp(-x * x),
    exact=known({0: 0}),
    near=at({oo: lambda x: 1 - _erfc_far(x), -oo: lambda x: _erfc_far(-x) - 1}),
    ball=acb.erf,
    real=math.erf,
    parity=-1,
)
erfc: Function = Entry(
    "erfc",
    "The complementary error function, 1 - erf(x).",
    Traits(flattens=2, values=Span(0, 2, is_open=True)),
    derivative=lambda x, y: -erf.slope(x, 1 - y),
    formula=lambda x: 1 - erf(x),
    exact=known({0: 1}),
    near=at({oo: _erfc_far, -oo: lambda x: 2 - _erfc_far(-x)}),
    ball=acb.erfc,
    real=math.erfc,
)
_erfi_tail = FormalSeriesFunction(
    "erfi_tail",
    lambda n: (2 * n + 1, math.prod(range(1, 2 * n, 2)) / Fraction(2) ** n),
    lambda w: sqrt(pi) * exp(-1 / w**2) * erfi(1 / w),
    lambda w, y: 2 * (y - w) / w**3,
)


def _erfi_far(x: Number) -> Number:
    return exp(x * x) * _erfi_tail(1 / x) / sqrt(pi)


erfi: Function = Entry(
    "erfi",
    "The imaginary error function, -i·erf(i·x).",
    Traits(
        is_increasing=True,
        off_axis=lambda x, _: -I * erf(I * x),
        in_normal_form=by_identity(lambda x: -I * erf(I * x)),
    ),
    derivative=lambda x, y: 2 / sqrt(pi) * exp(x * x),
    exact=known({0: 0}),
    near=at({oo: _erfi_far, -oo: lambda x: -_erfi_far(-x)}),
    ball=acb.erfi,
    parity=-1,
)

_ei_tail = FormalSeriesFunction(
    "Ei_tail",
    lambda n: (n + 1, math.factorial(n)),
    lambda w: exp(-1 / w) * _ei_less_jump(1 / w),
    lambda w, y: (y - w) / w**2,
)
_ei_tail_beside = FormalSeriesFunction("Ei_tail_beside", _ei_tail.term)  # its sum off the real axis
_ein = FormalSeriesFunction(
    "Ein",
    lambda n: (n + 1, Fraction(1, (n + 1) * math.factorial(n + 1))),
    lambda w: Ei(w) - _mean_log(w) - EulerGamma,
    lambda w, _: (exp(w) - 1) / w,
)


def _mean_log(x: Number) -> Number:
    """log(x), but for log(-x) on the negative axis: the mean of the two sides, as Ei takes it."""
    return log(x * x) / 2 if is_real(x) else (log(x) - log(1 / x)) / 2


def _ei_less_jump(x: Number) -> Number:
    """Ei, continued across the negative axis from its real values there."""
    return Ei(x) if is_real(x) else Ei(x) - _mean_log(x) + log(x * x) / 2


_ei_continued: Function = InternalFunction(
    "Ei_continued",
    Traits(written=_ei_less_jump),
    derivative=lambda x, y: exp(x) / x,
    exact=lambda x: Ei(x) if sign(x) == -1 else None,
    ball=lambda z: -(-z).expint(1),
)


def _ei_near_zero(x: Number) -> Number:
    return log(-x if dispatch.side_of_negative_axis(x) == 0 else x) + EulerGamma + _ein(x)


def _ei_far(x: Number) -> Number:
    return exp(x) * _ei_tail(1 / x) + (dispatch.side_of_negative_axis(x) or 0) * I * pi


def _ei_off_axis(x: Number, heading: Heading) -> Number:
    return exp(x) * _ei_tail_beside(1 / x) + heading.imaginary * I * pi


Ei: Function = Entry(
    "Ei",
    "The exponential integral. On its cut, the negative axis, it is real.",
    Traits(
        cuts=(Cut(high=0, beside=lambda x, side: _ei_continued(x) + side * I * pi),),
        off_axis=_ei_off_axis,
    ),
    derivative=lambda x, y: exp(x) / x,
    near=at({0: _ei_near_zero, oo: _ei_far, -oo: _ei_far}),
    ball=acb.ei,
)
