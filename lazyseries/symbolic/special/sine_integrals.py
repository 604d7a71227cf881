"""The sine and cosine integrals, their hyperbolic twins, and Fresnel's integrals.

Each solves a differential equation of the third order, from which its expansions follow. Its start
at infinity is its limit there, plus the term that one integration by parts gives.
"""

from collections.abc import Callable

from flint import acb

from lazyseries.core.functions.dispatch import side_far_out
from lazyseries.core.functions.rules import BallRule
from lazyseries.core.functions.traits import Cut, Heading, Span, Traits
from lazyseries.core.number.queries import sign
from lazyseries.core.number.scalars import HALF, Number, Unary, divide
from lazyseries.symbolic.constants.constant import EulerGamma, I, pi
from lazyseries.symbolic.equations.solutions import DeferredSolution, EquationCoefficients
from lazyseries.symbolic.functions.elementary import cos, cosh, log, sin, sinh, sqrt
from lazyseries.symbolic.functions.function import Entry, Function
from lazyseries.symbolic.functions.integrals import erf
from lazyseries.symbolic.functions.shorthands import at_points, known_values, oo


def _circular_equation(x: Number) -> list[Number]:
    """Return the coefficients of x·y''' + 2·y'' + x·y' = 0, which Si and Ci solve."""
    return [0, x, 2, x]


def _hyperbolic_equation(x: Number) -> list[Number]:
    """Return the coefficients of x·y''' + 2·y'' - x·y' = 0, which Shi and Chi solve."""
    return [0, -x, 2, x]


_si_at_infinity = DeferredSolution(_circular_equation, oo, lambda x: pi / 2 - cos(x) / x)
_shi_at_infinity = DeferredSolution(_hyperbolic_equation, oo, lambda x: cosh(x) / x)
_ci_at_infinity = DeferredSolution(_circular_equation, oo, lambda x: sin(x) / x)
_chi_at_infinity = DeferredSolution(_hyperbolic_equation, oo, lambda x: sinh(x) / x)

# The sine integrals, which are odd and entire


def _si_off_axis(x: Number, heading: Heading) -> Number:
    """Return Si(x) far out, where x is not real."""
    if not heading.real:
        return I * Shi(-I * x)  # Si(ix) = i·Shi(x)
    return heading.real * _si_at_infinity(heading.real * x)  # Si is odd


Si: Function = Entry(
    "Si",
    """The sine integral Si(x): the integral of sin(t)/t from 0 to x. It is entire.

    Examples:
        >>> limit(Si, oo)
        pi/2
    """,
    Traits(values=Span(-1.852, 1.852), off_axis=_si_off_axis),  # its maximum is Si(π) = 1.8519...
    derivative=lambda x, y: divide(sin(x), x),
    exact=known_values({0: 0}),
    near=at_points(
        {
            0: DeferredSolution(_circular_equation, 0, lambda x: x),
            oo: _si_at_infinity,
            -oo: lambda x: -_si_at_infinity(-x),
        }
    ),
    ball=acb.si,
    parity=-1,
)
Shi: Function = Entry(
    "Shi",
    """The hyperbolic sine integral Shi(x): the integral of sinh(t)/t from 0 to x. It is entire.

    Examples:
        >>> expand(Shi, terms=2)
        x + x**3/18 + Θ(x**5)
    """,
    Traits(is_increasing=True, off_axis=lambda x, _: -I * Si(I * x)),  # Si(ix) = i·Shi(x)
    derivative=lambda x, y: divide(sinh(x), x),
    exact=known_values({0: 0}),
    near=at_points(
        {
            0: DeferredSolution(_hyperbolic_equation, 0, lambda x: x),
            oo: _shi_at_infinity,
            -oo: lambda x: -_shi_at_infinity(-x),
        }
    ),
    ball=acb.shi,
    parity=-1,
)

# The cosine integrals, each of which is log(x) plus an even entire function


def _reflected(f: Function, x: Number, side: int) -> Number:
    """Return f(x) = f(-x) ± iπ for f = Ci or Chi, above (1) or below (-1) the real axis."""
    return f(-x) + side * I * pi


def _by_twin(twin: Function, x: Number, side: int) -> Number:
    """Return Ci(x) = Chi(∓ix) ± iπ/2, above or below the real axis, or the same with Chi for Ci."""
    return twin(-side * I * x) + side * I * pi / 2


def _ci_off_axis(x: Number, heading: Heading) -> Number:
    """Return Ci(x) far out, where x is not real."""
    if not heading.real:
        return _by_twin(Chi, x, heading.imaginary)
    return _ci_at_infinity(x) if heading.real > 0 else _reflected(Ci, x, heading.imaginary)


def _cosine_integral(
    name: str,
    doc: str,
    cosine: Function,
    equation: EquationCoefficients,
    at_infinity: Unary,
    off_axis: Callable[[Number, Heading], Number],
    ball: BallRule,
) -> Function:
    """Return the entry of Ci or Chi, whose derivative is cosine(x)/x."""

    def reflected(x: Number, side: int) -> Number:
        return _reflected(entry, x, side)

    rewritings: dict[complex, Unary] = {
        0: DeferredSolution(equation, 0, lambda x: EulerGamma + log(x)),
        oo: at_infinity,
        -oo: lambda x: reflected(x, side_far_out(x, name)),
    }
    entry: Function = Entry(
        name,
        doc,
        Traits(cuts=(Cut(high=0, continuous_from=1, beside=reflected),), off_axis=off_axis),
        derivative=lambda x, y: divide(cosine(x), x),
        exact=lambda x: reflected(x, 1) if sign(x) == -1 else None,
        near=at_points(rewritings),
        ball=ball,
    )
    return entry


Ci: Function = _cosine_integral(
    "Ci",
    """The cosine integral Ci(x) = γ + log(x) + the integral of (cos(t) - 1)/t from 0 to x.

    Its cut is that of log, the negative axis.

    Examples:
        >>> limit("Ci(x) - log(x)", 0, "+"), limit(Ci, oo)
        (EulerGamma, 0)
    """,
    cosine=cos,
    equation=_circular_equation,
    at_infinity=_ci_at_infinity,
    off_axis=_ci_off_axis,
    ball=acb.ci,
)
Chi: Function = _cosine_integral(
    "Chi",
    """The hyperbolic cosine integral Chi(x) = γ + log(x) + that of (cosh(t) - 1)/t from 0 to x.

    Its cut is that of log, the negative axis.

    Examples:
        >>> limit("Chi(x) - log(x)", 0, "+")
        EulerGamma
    """,
    cosine=cosh,
    equation=_hyperbolic_equation,
    at_infinity=_chi_at_infinity,
    off_axis=lambda x, heading: _by_twin(Ci, x, heading.imaginary),
    ball=acb.chi,
)

# Fresnel's integrals, S and C


def _fresnel_equation(x: Number) -> list[Number]:
    """Return the coefficients of x·y''' - y'' + π²·x³·y' = 0."""
    return [0, pi * pi * x**3, -1, x]


def _fresnel(
    name: str, doc: str, wave: Function, antiderivative: Unary, ball: BallRule
) -> Function:
    """Return the entry of the integral of wave(π·t²/2). `antiderivative` is that of the wave."""

    def by_erf(x: Number, _: Heading) -> Number:
        """Return C(x) or S(x), from C(x) ± i·S(x) = (1 ± i)/2·erf((1 ∓ i)·√π·x/2)."""
        half_plus, half_minus = (
            erf((1 - s * I) * sqrt(pi) / 2 * x) * (1 + s * I) / 4 for s in (1, -1)
        )
        return half_plus + half_minus if wave is cos else I * (half_minus - half_plus)

    def start(x: Number) -> Number:
        return HALF + antiderivative(pi * x * x / 2) / (pi * x)

    at_infinity = DeferredSolution(_fresnel_equation, oo, start)
    return Entry(
        name,
        doc,
        Traits(values=Span(-0.78, 0.78), off_axis=by_erf),  # neither exceeds C(1) = 0.7798...
        derivative=lambda x, y: wave(pi * x * x / 2),
        exact=known_values({0: 0}),
        near=at_points({oo: at_infinity, -oo: lambda x: -at_infinity(-x)}),
        ball=ball,
        parity=-1,
    )


fresnels = _fresnel(
    "fresnels",
    """Fresnel's integral S(x): the integral of sin(π·t²/2) from 0 to x. It is entire.

    Examples:
        >>> limit("fresnels(x)/x**3")
        pi/6
    """,
    wave=sin,
    antiderivative=lambda angle: -cos(angle),
    ball=acb.fresnel_s,
)
fresnelc = _fresnel(
    "fresnelc",
    """Fresnel's integral C(x): the integral of cos(π·t²/2) from 0 to x. It is entire.

    Examples:
        >>> limit(fresnelc, oo)
        Fraction(1, 2)
    """,
    wave=cos,
    antiderivative=sin,
    ball=acb.fresnel_c,
)
