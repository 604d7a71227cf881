"""The integrals of sin(x)/x and its like, and Fresnel's."""

from flint import acb

from lazyseries.core.functions.dispatch import side_far_out
from lazyseries.core.functions.rules import BallRule
from lazyseries.core.functions.traits import Cut, Heading, Span, Traits
from lazyseries.core.number.queries import sign
from lazyseries.core.number.scalars import HALF, Number, Unary, divide
from lazyseries.symbolic.constants.constant import EulerGamma, I, pi
from lazyseries.symbolic.equations.solutions import DeferredSolution, EquationCoefficients
from lazyseries.symbolic.functions.elementary import at, cos, cosh, known, log, oo, sin, sinh, sqrt
from lazyseries.symbolic.functions.function import Entry, Function
from lazyseries.symbolic.functions.integrals import erf


def _equation(way: int) -> EquationCoefficients:
    return lambda x: [0, way * x, 2, x]


def _odd(name: str, f: Function, way: int, far: Unary, traits: Traits, ball: BallRule) -> Function:
    ahead = DeferredSolution(_equation(way), oo, far)
    turned = lambda x, heading: _si_off_axis(ahead, x, heading) if way > 0 else -I * Si(I * x)
    return Entry(
        name,
        f"The integral of {f.name}(t)/t from 0.",
        traits._replace(off_axis=turned),
        derivative=lambda x, y: divide(f(x), x),
        exact=known({0: 0}),
        near=at(
            {
                0: DeferredSolution(_equation(way), 0, lambda x: x),
                oo: ahead,
                -oo: lambda x: -ahead(-x),
            }
        ),
        ball=ball,
        parity=-1,
    )


def _si_off_axis(ahead: DeferredSolution, x: Number, heading: Heading) -> Number:
    return heading.real * ahead(heading.real * x) if heading.real else I * Shi(-I * x)


Si: Function = _odd(
    "Si", sin, 1, lambda x: pi / 2 - cos(x) / x, Traits(values=Span(-1.852, 1.852)), acb.si
)
Shi: Function = _odd("Shi", sinh, -1, lambda x: cosh(x) / x, Traits(is_increasing=True), acb.shi)


def _logarithmic(name: str, f: Function, way: int, far: Unary, ball: BallRule) -> Function:
    """Less log(x) it is even, and turns into its hyperbolic twin on the imaginary axis."""
    ahead = DeferredSolution(_equation(way), oo, far)

    def reflected(x: Number, side: int) -> Number:
        return entry(-x) + side * I * pi

    def off_axis(x: Number, heading: Heading) -> Number:
        side = heading.imaginary
        if way < 0 or not heading.real:
            return (Chi if way > 0 else Ci)(-side * I * x) + side * I * pi / 2
        return ahead(x) if heading.real > 0 else reflected(x, side)

    near: dict[complex, Unary] = {
        0: DeferredSolution(_equation(way), 0, lambda x: EulerGamma + log(x)),
        oo: ahead,
        -oo: lambda x: reflected(x, side_far_out(x, name)),
    }
    entry: Function = Entry(
        name,
        f"γ + log(x) + the integral of ({f.name}(t) - 1)/t from 0, with the cut of log.",
        Traits(cuts=(Cut(high=0, continuous_from=1, beside=reflected),), off_axis=off_axis),
        derivative=lambda x, y: divide(f(x), x),
        exact=lambda x: reflected(x, 1) if sign(x) == -1 else None,
        near=at(near),
        ball=ball,
    )
    return entry


Ci: Function = _logarithmic("Ci", cos, 1, lambda x: sin(x) / x, acb.ci)
Chi: Function = _logarithmic("Chi", cosh, -1, lambda x: sinh(x) / x, acb.chi)


def _fresnel(name: str, f: Function, lead: Unary, ball: BallRule) -> Function:
    def by_erf(x: Number, _: Heading) -> Number:
        first, second = (
            erf((1 - way * I) * sqrt(pi) / 2 * x) * (1 + way * I) / 4 for way in (1, -1)
        )
        return first + second if f is cos else I * (second - first)

    far: Unary = lambda x: HALF + lead(pi * x * x / 2) / (pi * x)
    ahead = DeferredSolution(lambda x: [0, pi * pi * x**3, -1, x], oo, far)
    return Entry(
        name,
        f"Fresnel's integral of {f.name}(π·t²/2) from 0.",
        Traits(values=Span(-0.78, 0.78), off_axis=by_erf),
        derivative=lambda x, y: f(pi * x * x / 2),
        exact=known({0: 0}),
        near=at({oo: ahead, -oo: lambda x: -ahead(-x)}),
        ball=ball,
        parity=-1,
    )


fresnels = _fresnel("fresnels", sin, lambda angle: -cos(angle), acb.fresnel_s)
fresnelc = _fresnel("fresnelc", cos, sin, acb.fresnel_c)
