"""The circular functions and their inverses, with their exact values.

The exact values come first, and then the entries. Sine and cosine simplify at the value of an
inverse function, and where their argument holds a rational or a whole multiple of π. An inverse
function guesses its value from a ball, and keeps the guess only if it can be proved.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache

from lazyseries.core.functions.powers import power
from lazyseries.core.functions.traits import Span, Traits
from lazyseries.core.number.exact import Exact, has_parameters
from lazyseries.core.number.queries import Scalar, sign
from lazyseries.core.number.scalars import HALF, Number, Unary, divide, from_fmpq
from lazyseries.symbolic.constants import rules
from lazyseries.symbolic.constants.constant import Constant, I, form_of, pi, value_of
from lazyseries.symbolic.constants.deciding import known_whole
from lazyseries.symbolic.constants.signs import likely_rational
from lazyseries.symbolic.forms.form import CALL, PI, ZERO, SymbolicSum, number
from lazyseries.symbolic.forms.function import FormFunction
from lazyseries.symbolic.forms.normal import proves_zero
from lazyseries.symbolic.functions.exponential import exp, log, sqrt
from lazyseries.symbolic.functions.function import Entry, Function
from lazyseries.symbolic.functions.hyperbolic import atanh
from lazyseries.symbolic.functions.shorthands import (
    CUTS_BEYOND_I,
    CUTS_BEYOND_ONE,
    at_points,
    elementary_entry,
    oo,
)

_PI_MONOMIAL = next(iter(PI.terms))  # the key under which a form holds its multiple of π
_MAX_DENOMINATOR = 120  # of the multiples of π that are tried as values of an inverse function


# Exact values


@cache
def _cosines_in_radicals() -> dict[Fraction, Exact]:
    """Return cos(qπ) for the q in [0, 1/2] at which it is written in square roots."""

    def root(x: Exact) -> Exact:
        return power(x, HALF)

    cosines: dict[Fraction, Exact] = {
        Fraction(0): 1,
        Fraction(1, 3): HALF,
        Fraction(1, 2): 0,
        Fraction(1, 5): divide(1 + root(5), 4),
        Fraction(2, 5): divide(root(5) - 1, 4),
        Fraction(1, 12): divide(root(6) + root(2), 4),
        Fraction(5, 12): divide(root(6) - root(2), 4),
    }
    # The half-angle formula, cos(a) = √((1 + cos(2a))/2), gives the others.
    for q in map(Fraction, ("1/4", "1/6", "1/8", "3/8", "1/10", "3/10")):
        of_double = cosines[2 * q] if 2 * q <= HALF else -cosines[1 - 2 * q]
        cosines[q] = root(divide(1 + of_double, 2))
    return cosines


def _split_off_pi(x: Exact) -> tuple[Fraction, Exact]:
    """Return the rational q and the remainder for which x = qπ + remainder."""
    coefficient = form_of(x).terms.get(_PI_MONOMIAL)
    if coefficient is None:
        return Fraction(0), x
    q = from_fmpq(coefficient)
    return Fraction(q), x - q * pi


def _by_multiples_of_pi(f: Function, x: Exact) -> Exact | None:
    """Return f(x), for f = sin or cos, if a multiple of π in x makes it simpler."""
    if has_parameters(x):
        known = _by_whole_parameter(f, x)
        if known is not None:
            return known
    multiple, remainder = _split_off_pi(x)
    # sin(x) = cos(x - π/2), so in both cases f(x) = cos(qπ + remainder), with q in [0, 2).
    lag = HALF if f is sin else Fraction(0)
    q = (multiple - lag) % 2
    if not form_of(remainder):
        q = min(q, 2 - q)  # cos(2π - a) = cos(a)
        factor, q = (1, q) if q <= HALF else (-1, 1 - q)  # cos(π - a) = -cos(a)
        if q in _cosines_in_radicals():
            return factor * _cosines_in_radicals()[q]
        acute_angle = abs(lag - q) * pi  # at which f itself is cos(qπ)
        return factor * value_of(rules.unevaluated(f, form_of(acute_angle)))
    if multiple and (2 * q).denominator == 1:
        # For q = 0, 1/2, 1 and 3/2, cos(qπ + r) is cos(r), -sin(r), -cos(r) and sin(r).
        turned = sin if q.denominator == 2 else cos
        factor = 1 if q in (0, Fraction(3, 2)) else -1
        return turned(remainder) * factor
    return None


def _by_whole_parameter(f: Function, x: Exact) -> Exact | None:
    """Return f(nπ + r) = (-1)**n·f(r), for f = sin or cos, if x has such an n with parameters.

    The candidates for n are x/π, x/π - 1/2, and the terms of x/π that are made only of parameters.
    """
    over_pi = form_of(x) * PI**-1
    parametric = SymbolicSum(
        {
            product: c
            for product, c in over_pi.terms.items()
            if product and all(a.parameters for a, _ in product)
        }
    )
    for n in (over_pi, over_pi - number(HALF), parametric):
        if not (n and known_whole(n)):
            continue
        remainder = x - value_of(n * PI)
        is_even = known_whole(n * number(HALF))  # None if that is not known
        value = f(remainder)
        if is_even is not None or not form_of(value):
            return value if is_even else -value
        if n is parametric and form_of(remainder):
            return value * cos(value_of(n * PI))  # cos(nπ) stands for (-1)**n
    return None


def _at_inverse(
    x: Exact, compositions: Mapping[FormFunction, Callable[[Exact], Exact]]
) -> Exact | None:
    """Return f(x) if x is g(u) for an inverse function g. `compositions[g](u)` is f(g(u))."""
    call = form_of(x).lone_atom()
    if not call or call.kind is not CALL:
        return None
    composition = compositions.get(call.function)
    return composition(value_of(call.argument)) if composition else None


def _cofunction(s: Exact) -> Exact:
    """Return √(1 - s²), which is both cos(asin(s)) and sin(acos(s))."""
    return power(1 - s * s, HALF)


def _cos_of_atan(t: Exact) -> Exact:
    """Return cos(atan(t)) = 1/√(1 + t²)."""
    return power(1 + t * t, -HALF)


def _exact_cos(x: Exact) -> Exact | None:
    """Return a simpler way to write cos(x), if there is one."""
    if not isinstance(x, Constant):
        return 1 if x == 0 else None
    known = _at_inverse(x, {acos: lambda c: c, asin: _cofunction, atan: _cos_of_atan})
    return _by_multiples_of_pi(cos, x) if known is None else known


def _exact_sin(x: Exact) -> Exact | None:
    """Return a simpler way to write sin(x), if there is one."""
    if not isinstance(x, Constant):
        return 0 if x == 0 else None
    known = _at_inverse(
        x, {asin: lambda s: s, acos: _cofunction, atan: lambda t: t * _cos_of_atan(t)}
    )
    return _by_multiples_of_pi(sin, x) if known is None else known


def _exact_tan(x: Exact) -> Exact | None:
    """Return a simpler way to write tan(x), if the sine and the cosine give one."""
    if not isinstance(x, Constant):
        return 0 if x == 0 else None
    sine, cosine = _exact_sin(x), _exact_cos(x)
    if sine is None or cosine is None or cosine == 0:
        return None
    multiple, remainder = _split_off_pi(x)
    if form_of(remainder):
        is_whole_period = multiple != 0 and multiple.denominator == 1
        return tan(remainder) if is_whole_period else divide(sine, cosine)
    # tan(π/7) is simpler than sin(π/7)/cos(π/7).
    is_unevaluated = any(a.kind is CALL for a in form_of(sine).atoms())
    return None if is_unevaluated else divide(sine, cosine)


def _exact_inverse(inverse: Function, forward: Function, x: Exact) -> Exact | None:
    """Return inverse(x) if it is qπ, or ±a + qπ for an angle a that occurs in x.

    The rational q is guessed from a ball, and then forward(angle) = x is proved.
    """
    if has_parameters(x) or sign(x) is None:
        return None
    if inverse is not atan and abs(x) > 1:  # the angle is not real
        return None
    angle = rules.unevaluated(inverse, form_of(x))
    inner_angles = [a.argument for a in form_of(x).atoms() if a.kind is CALL]
    for offset in (ZERO, *inner_angles, *(-a for a in inner_angles)):
        q = likely_rational((angle - offset) * PI**-1)
        if q is None or q.denominator > _MAX_DENOMINATOR:
            continue
        candidate = value_of(offset) + q * pi
        is_pole = inverse is atan and _exact_cos(candidate) == 0
        if not is_pole and proves_zero(form_of(forward(candidate) - x)):
            return candidate
    return None


# The circular functions

sin: Function = elementary_entry(
    "sin",
    """The sine. Its argument is an angle in radians, and it is entire.

    Examples:
        >>> sin(pi / 3)
        sqrt(3)/2
    """,
    Traits(
        is_periodic=True,
        values=Span(-1, 1),
        addition=lambda a, t: sin(a) * cos(t) + cos(a) * sin(t),  # sin(a + t)
        flint_series="sin",
    ),
    derivative=lambda x, y: cos(x),
    formula=lambda x: (exp(I * x) - exp(-I * x)) / (2 * I),  # Euler's formula
    exact=_exact_sin,
    parity=-1,
)
cos: Function = elementary_entry(
    "cos",
    """The cosine cos(x), of an angle in radians. It is entire.

    Examples:
        >>> cos(pi / 3)
        Fraction(1, 2)
    """,
    Traits(
        is_periodic=True,
        values=Span(-1, 1),
        addition=lambda a, t: cos(a) * cos(t) - sin(a) * sin(t),  # cos(a + t)
        flint_series="cos",
    ),
    derivative=lambda x, y: -sin(x),
    formula=lambda x: divide(exp(I * x) + exp(-I * x), 2),  # Euler's formula
    exact=_exact_cos,
    parity=1,
)


def _near_tan(point: Scalar) -> Unary | None:
    """Return the rewriting sin/cos at a pole. No rational number or float is one."""
    is_pole = isinstance(point, Constant) and cos(point) == 0
    return tan.formula if is_pole else None


tan: Function = elementary_entry(
    "tan",
    """The tangent tan(x) = sin(x)/cos(x), with poles at the odd multiples of π/2.

    Examples:
        >>> tan(pi / 4)
        1
    """,
    Traits(flint_series="tan"),
    derivative=lambda x, y: 1 + y * y,  # 1 + tan²
    formula=lambda x: divide(sin(x), cos(x)),
    exact=_exact_tan,
    near=_near_tan,
    parity=-1,
)
cot = Entry(
    "cot",
    """The cotangent cot(x) = cos(x)/sin(x), with poles at the multiples of π.

    Examples:
        >>> expand(cot, terms=2)
        1/x - x/3 + Θ(x**3)
    """,
    Traits(),
    formula=lambda x: divide(cos(x), sin(x)),
)
sec = Entry(
    "sec",
    """The secant sec(x) = 1/cos(x), with poles at the odd multiples of π/2.

    Examples:
        >>> sec(pi / 3)
        2
    """,
    Traits(),
    formula=lambda x: divide(1, cos(x)),
)
csc = Entry(
    "csc",
    """The cosecant csc(x) = 1/sin(x), with poles at the multiples of π.

    Examples:
        >>> csc(pi / 6)
        2
    """,
    Traits(),
    formula=lambda x: divide(1, sin(x)),
)

# Their inverses


def _acos_near_one(x: Number) -> Number:
    """Return acos(x) by the half-angle formula, cos(y) = 1 - 2·sin(y/2)²."""
    return 2 * asin(sqrt(divide(1 - x, 2)))


asin: Function = elementary_entry(
    "asin",
    """The inverse sine asin(x), whose real part is in [-π/2, π/2].

    Its cuts are on the real axis, beyond ±1.

    Examples:
        >>> asin(1)
        pi/2
    """,
    Traits(cuts=CUTS_BEYOND_ONE, flint_series="asin", is_increasing=True),
    derivative=lambda x, y: power(1 - x * x, -HALF),
    formula=lambda x: -I * log(I * x + sqrt(1 - x * x)),  # exp(iy) = i·sin(y) + cos(y)
    exact=lambda x: _exact_inverse(asin, sin, x),
    # asin(x) = π/2 - acos(x) = acos(-x) - π/2
    near=at_points(
        {1: lambda x: pi / 2 - _acos_near_one(x), -1: lambda x: _acos_near_one(-x) - pi / 2}
    ),
    parity=-1,
)
acos: Function = elementary_entry(
    "acos",
    """The inverse cosine acos(x) = π/2 - asin(x), whose real part is in [0, π].

    Its cuts are on the real axis, beyond ±1.

    Examples:
        >>> acos(-1)
        pi
    """,
    Traits(cuts=CUTS_BEYOND_ONE, values=Span(0, 3.1416)),  # π, rounded up
    derivative=lambda x, y: -power(1 - x * x, -HALF),
    formula=lambda x: pi / 2 - asin(x),
    exact=lambda x: _exact_inverse(acos, cos, x),
    # acos(x) = π - acos(-x)
    near=at_points({1: _acos_near_one, -1: lambda x: pi - _acos_near_one(-x)}),
)
atan: Function = elementary_entry(
    "atan",
    """The inverse tangent atan(x), which for a real x is between -π/2 and π/2.

    Its cuts are on the imaginary axis, beyond ±i.

    Examples:
        >>> atan(1), limit(atan, oo)
        (pi/4, pi/2)
    """,
    Traits(
        cuts=CUTS_BEYOND_I,
        off_axis=lambda x, _: -I * atanh(I * x),  # tanh(iy) = i·tan(y)
        flint_series="atan",
        is_increasing=True,
        values=Span(-1.5708, 1.5708),  # ±π/2, rounded outwards
    ),
    derivative=lambda x, y: divide(1, 1 + x * x),
    formula=lambda x: I / 2 * (log(1 - I * x) - log(1 + I * x)),
    exact=lambda x: _exact_inverse(atan, tan, x),
    # atan(x) + atan(1/x) = ±π/2, in the right or the left half-plane
    near=at_points({oo: lambda x: pi / 2 - atan(1 / x), -oo: lambda x: -pi / 2 - atan(1 / x)}),
    formula_at=(1j, -1j),
    parity=-1,
)
