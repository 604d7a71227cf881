"""Gamma, zeta and their derivatives.

Gamma and its logarithmic derivatives ψ⁽ⁿ⁾ have poles at 0, -1, -2, ..., where their recurrences
move the argument to a regular point. At +∞ each is elementary but for a formal series, which is
Stirling's or one of its derivatives. Towards -∞ the reflection formulas apply. The zero test also
knows Legendre's duplication formula and Gauss's multiplication formula.

Zeta has its Laurent series at 1, its Dirichlet series at +∞, and its functional equation at -∞.
"""

import math
from fractions import Fraction
from functools import cache, partial
from typing import cast

from flint import acb, acb_series, fmpq, fmpq_poly, fmpz

from lazyseries.core.functions import dispatch
from lazyseries.core.functions.powers import power
from lazyseries.core.functions.traits import Cut, Heading, ShiftRelation, Traits
from lazyseries.core.number.exact import Exact, has_parameters
from lazyseries.core.number.polynomials import horner
from lazyseries.core.number.queries import Scalar, sign
from lazyseries.core.number.scalars import (
    HALF,
    Number,
    Rational,
    Unary,
    check_size,
    divide,
    from_fmpq,
)
from lazyseries.core.runtime.flint_context import with_cap
from lazyseries.errors import DomainError, SingularityError, TooLargeError, UndecidedError
from lazyseries.series.taylor import taylor
from lazyseries.symbolic.constants.constant import Constant, EulerGamma, I, form_of, pi
from lazyseries.symbolic.constants.deciding import is_whole, known_sign
from lazyseries.symbolic.constants.signs import likely_rational
from lazyseries.symbolic.functions.elementary import cot, exp, log, sin, sqrt
from lazyseries.symbolic.functions.families import Family
from lazyseries.symbolic.functions.function import (
    Entry,
    FormalSeriesFunction,
    Function,
    InternalFunction,
    Rules,
)
from lazyseries.symbolic.functions.shorthands import at_points, known_values, oo
from lazyseries.symbolic.functions.values import MAX_SHIFT, by_recurrence

_MAX_POLE = 10_000  # steps of a recurrence from a pole to the positive axis
_MAX_STIELTJES = 10_000  # the index of a Stieltjes constant
_MAX_EXACT_ZETA = 10_000  # the size of an integer at which zeta is written by a Bernoulli number
_MAX_EXACT_LOGGAMMA = 200  # from here on, loggamma(x) is shorter than log(gamma(x))


def bernoulli(n: int) -> Fraction:
    """Return the nth Bernoulli number, with B₁ = -1/2."""
    return Fraction(from_fmpq(fmpq.bernoulli(n)))


def _real_on_reals(z: acb, value: acb) -> acb:
    """Return the ball `value`, less its imaginary part if z is real.

    Arb reflects through complex values on the negative axis, and leaves an imaginary radius.
    """
    return acb(value.real) if z.imag.is_zero() else value


# The poles at 0, -1, -2, ...


def pole_at(point: Scalar) -> int | None:
    """Return the point as an int if it is one of 0, -1, -2, ..., however it is written."""
    if has_parameters(point):
        return None
    if isinstance(point, Constant):
        nearest = likely_rational(form_of(point))
        if nearest is not None and point == nearest:  # the guess is proved
            point = nearest
        else:
            return None
    if point.imag or point.real == -oo or point.real > 0 or point.real % 1:
        return None
    return int(point.real)


def _is_pole_by_parameters(point: Scalar) -> bool:
    """Return whether the point has parameters that make it one of 0, -1, -2, ..."""
    if not has_parameters(point):
        return False
    form = form_of(cast(Exact, point))
    if known_sign(form) == 1:  # which saves a split into cases
        return False
    return is_whole(form) and sign(point) != 1


def _shifted_right(function: Function, place: int) -> Unary:
    """Return a rewriting that moves an argument near `place` to near 1, by the recurrence."""
    if place < -_MAX_POLE:
        raise TooLargeError(f"{function.name} is expanded only at poles above {-_MAX_POLE:,}.")
    return lambda x: by_recurrence(function, x, place - 1)


def _near_poles(function: Function, point: Scalar) -> Unary | None:
    """Return the rewriting by the recurrence if the point is a pole, and otherwise None."""
    if _is_pole_by_parameters(point):
        raise UndecidedError(
            f"{function.name} is expanded only at a pole that is given, not {point}."
        )
    pole = pole_at(point)
    return None if pole is None else _shifted_right(function, pole)


# Gamma


def _exact_gamma(x: Exact) -> Exact | None:
    """Return Γ(n) = (n - 1)! or Γ(1/2) = √π. Other half-integers follow by the recurrence."""
    if type(x) is int:
        if x <= 0:
            raise SingularityError(f"gamma is infinite at {x}.")
        check_size(x * (x.bit_length() - 2), "a factorial")  # about x·log₂(x/e) bits
        return int(fmpz.fac_ui(x - 1))  # type: ignore[arg-type]
    return sqrt(pi) if type(x) is Fraction and x == HALF else None


def _reflected_gamma(pole: int) -> Unary:
    """Return Euler's reflection formula, Γ(x) = π/(sin(π·x)·Γ(1 - x)), as a rewriting.

    The sine's argument is measured from the given pole, so that a float there gives exactly 0.
    """
    return lambda x: (-pi if pole % 2 else pi) / (sin(pi * (x - pole)) * gamma(1 - x))


def _gamma_by_loggamma(x: Number) -> Number:
    return exp(loggamma(x))


_gamma_at_infinities = at_points({oo: _gamma_by_loggamma, -oo: _reflected_gamma(0)})


def _near_gamma(point: Scalar) -> Unary | None:
    """Return the rewriting of gamma at a pole or at infinity, and None elsewhere."""
    pole = pole_at(point)
    if pole is not None and pole < -MAX_SHIFT:  # the recurrence would take too many steps
        return _reflected_gamma(pole)
    if _is_pole_by_parameters(point):
        return _reflected_gamma(0)
    return _gamma_at_infinities(point) or _near_poles(gamma, point)


def _gauss_factor(x: Number, k: int) -> Number:
    """Return (2π)**((1 - k)/2)·k**(k·x - 1/2), the factor in Gauss's multiplication formula."""
    return power(2 * pi, Fraction(1 - k, 2)) * exp((k * x - HALF) * log(k))


def _gamma_of_multiple(x: Number, k: int) -> Number:
    """Return Γ(k·x) by Gauss's multiplication formula: the factor times Π Γ(x + j/k), j < k."""
    return math.prod((gamma(x + Fraction(j, k)) for j in range(k)), start=_gauss_factor(x, k))


gamma: Function = Entry(
    "gamma",
    """Euler's gamma function Γ(x), for which Γ(n) = (n - 1)!. It has poles at 0, -1, -2, ...

    Examples:
        >>> gamma(5), gamma(Constant("1/2"))
        (24, sqrt(pi))
    """,
    Traits(
        # Γ(x + 1) = x·Γ(x)
        recurrence=ShiftRelation(up=lambda x, y: x * y, down=lambda x, y: divide(y, x)),
        reflection=_reflected_gamma(0),
        # Legendre's duplication formula, which is Gauss's for k = 2, solved for Γ(x + 1/2).
        duplication=lambda x: gamma(2 * x) / (gamma(x) * _gauss_factor(x, 2)),
        multiplication=_gamma_of_multiple,
        off_axis=lambda x, _: _gamma_by_loggamma(x),
        # Gamma is positive on the positive axis, and is never zero.
        signs=lambda given: given if given == {1} else frozenset({-1, 1}),
    ),
    derivative=lambda x, y: y * digamma(x),  # ψ = Γ'/Γ
    exact=_exact_gamma,
    near=_near_gamma,
    ball=acb.gamma,
    real=math.gamma,
)
factorial = Entry(
    "factorial",
    """The factorial x! = gamma(x + 1), of any number. It has poles at -1, -2, ...

    Examples:
        >>> factorial(5)
        120
    """,
    Traits(),
    formula=lambda x: gamma(x + 1),
)

# The logarithm of gamma


def _stirling_term(n: int) -> tuple[int, Rational]:
    """Return the nth term of Stirling's series, Σ B(2k)/(2k·(2k - 1))·w**(2k - 1) from k = 1."""
    return 2 * n + 1, bernoulli(2 * n + 2) / ((2 * n + 2) * (2 * n + 1))


def _stirling_derivative(w: Number, _value: Number) -> Number:
    """Return the derivative of Stirling's series by that of digamma, since loggamma' = ψ."""
    return -(_polygamma_series(0)(w) + w / 2) / w**2


_stirling: FormalSeriesFunction = FormalSeriesFunction(
    "stirling",
    _stirling_term,
    written=lambda w: loggamma(1 / w) + (1 / w - HALF) * log(w) + 1 / w - log(2 * pi) / 2,
    derivative=_stirling_derivative,
    serves_in_proofs=True,
)
# Outside the right half-plane the same series stands for another function.
_stirling_beyond = FormalSeriesFunction("stirling_beyond", _stirling_term)


def _stirling_formula(x: Number, series: FormalSeriesFunction = _stirling) -> Number:
    """Return loggamma(x) for a large x, by Stirling's formula."""
    return (x - HALF) * log(x) - x + log(2 * pi) / 2 + series(1 / x)


def _loggamma_off_axis(x: Number, heading: Heading) -> Number:
    """Return loggamma(x) far out, where x is not real.

    In the left half-plane the reflection formula adds the small term -log(1 - exp(±2πi·x)) to
    Stirling's. Along the imaginary axis, which is the Stokes line, that term has half its size.
    """
    if heading.real > 0:
        return _stirling_formula(x)
    small = log(1 - exp(2 * pi * I * heading.imaginary * x))
    share = Fraction(1 - heading.real, 2)
    return _stirling_formula(x, _stirling_beyond) - small * share


def _loggamma_of_multiple(x: Number, k: int) -> Number:
    """Return loggamma(k·x), by the logarithm of Gauss's multiplication formula."""
    total = sum((loggamma(x + Fraction(j, k)) for j in range(1, k)), loggamma(x))
    return total + log(2 * pi) * Fraction(1 - k, 2) + (k * x - HALF) * log(k)


def _loggamma_below_cut(x: Number, _side: int) -> Number:
    """Return loggamma(x) below the negative axis, by the recurrence, whose logs take that side."""
    point = cast(Number, dispatch.limit_of(x))
    if has_parameters(point):
        raise UndecidedError(
            f"below its cut, loggamma needs the integer part of {point}. Give that a value."
        )
    return _shifted_right(loggamma, math.floor(cast(float, point)))(x)


loggamma: Function = Entry(
    "loggamma",
    """The logarithm of gamma(x), continued analytically from the positive axis.

    Its only cut is the negative axis, where it is continuous from above. Away from the positive
    axis it may differ from log(gamma(x)) by a multiple of 2πi.

    Examples:
        >>> limit("loggamma(x)/(x*log(x))", oo)
        1
    """,
    Traits(
        cuts=(Cut(high=0, continuous_from=1, beside=_loggamma_below_cut),),
        # loggamma(x + 1) = loggamma(x) + log(x)
        recurrence=ShiftRelation(up=lambda x, y: y + log(x), down=lambda x, y: y - log(x)),
        multiplication=_loggamma_of_multiple,
        off_axis=_loggamma_off_axis,
    ),
    derivative=lambda x, y: digamma(x),
    exact=lambda x: log(gamma(x)) if sign(x) == 1 and x < _MAX_EXACT_LOGGAMMA else None,
    near=lambda point: _stirling_formula if point == oo else _near_poles(loggamma, point),
    ball=acb.lgamma,
)

# Digamma, ψ, and its derivatives ψ⁽ⁿ⁾


def _signed_factorial(n: int) -> int:
    """Return (-1)**n·n!, which is the nth derivative of 1/x at 1."""
    return math.factorial(n) * (-1 if n % 2 else 1)


def _polygamma_leading_term(n: int, x: Number) -> Number:
    """Return the first term of ψ⁽ⁿ⁾(x) at infinity, which is the nth derivative of log(x)."""
    return divide(-_signed_factorial(n), n) * power(x, -n) if n else log(x)


@cache
def _polygamma_series(n: int) -> FormalSeriesFunction:
    """Return the series of ψ⁽ⁿ⁾(1/w) after its first term, from differentiating Stirling's.

    That is (-1)**(n + 1)·(n!/2·w**(n + 1) + Σ B(2k)·(2k + n - 1)!/(2k)!·w**(2k + n)), from k = 1.
    """

    def term(k: int) -> tuple[int, Rational]:
        if k == 0:
            return n + 1, Fraction(-_signed_factorial(n), 2)
        rising = Fraction(math.factorial(2 * k + n - 1), math.factorial(2 * k))
        return 2 * k + n, -((-1) ** n) * bernoulli(2 * k) * rising

    return FormalSeriesFunction(
        f"polygamma{n}_tail",
        term,
        written=lambda w: polygamma(n, 1 / w) - _polygamma_leading_term(n, 1 / w),
        derivative=lambda w, _: -_polygamma_series(n + 1)(w) / w**2,
    )


def _cot_derivative(n: int, x: Number) -> Number:
    """Return the nth derivative of cot at x: a polynomial in cot(x), since cot' = -1 - cot²."""
    polynomial = fmpq_poly([0, 1])
    for _ in range(n):
        polynomial = polynomial.derivative() * fmpq_poly([-1, 0, -1])
    cotangent = cot(x)
    coefficients = [*map(from_fmpq, polynomial.coeffs()), 0 * x]  # a zero of x's kind leads
    return horner(coefficients, cotangent)


_DIGAMMA_DOC = """The digamma function ψ(x) = Γ'(x)/Γ(x). It has poles at 0, -1, -2, ...

Examples:
    >>> digamma(1)
    -EulerGamma
"""


def _make_polygamma(n: int) -> Function:
    """Return the function ψ⁽ⁿ⁾, which for n = 0 is the entry digamma."""
    signed_factorial = _signed_factorial(n)

    def increment(x: Number) -> Number:
        """Return ψ⁽ⁿ⁾(x + 1) - ψ⁽ⁿ⁾(x) = (-1)**n·n!/x**(n + 1)."""
        return signed_factorial * power(x, -n - 1)

    def at_one_or_half(x: Exact) -> Exact | None:
        """Return the value at 1 or at 1/2. The recurrence brings their translates here."""
        if type(x) is Constant or x not in (1, HALF):
            return None
        if n:
            at_one = -signed_factorial * zeta(n + 1)
            at_half = at_one * (2 ** (n + 1) - 1)
        else:
            at_one = -EulerGamma
            at_half = at_one - 2 * log(2)
        return at_one if x == 1 else at_half

    def reflected(x: Number) -> Number:
        """Return ψ⁽ⁿ⁾(x) = (-1)**n·ψ⁽ⁿ⁾(1 - x) - π**(n + 1)·cot⁽ⁿ⁾(π·x): the reflection formula."""
        mirrored = psi(1 - x)
        return (-mirrored if n % 2 else mirrored) - pi ** (n + 1) * _cot_derivative(n, pi * x)

    def of_multiple(x: Number, k: int) -> Number:
        """Return ψ⁽ⁿ⁾(k·x) = Σ ψ⁽ⁿ⁾(x + j/k)/k**(n + 1) over j < k, plus log(k) if n is 0."""
        total = sum((psi(x + Fraction(j, k)) for j in range(1, k)), psi(x))
        return total / int(k ** (n + 1)) + (0 if n else log(k))

    def half_step_up(x: Number) -> Number:
        """Return ψ⁽ⁿ⁾(x + 1/2), by the multiplication formula for k = 2."""
        return (psi(2 * x) - (0 if n else log(2))) * int(2 ** (n + 1)) - psi(x)

    def at_infinity(x: Number) -> Number:
        return _polygamma_leading_term(n, x) + _polygamma_series(n)(1 / x)

    def near(point: Scalar) -> Unary | None:
        if point == -oo or _is_pole_by_parameters(point):
            return reflected
        return at_infinity if point == oo else _near_poles(psi, point)

    def off_axis(x: Number, heading: Heading) -> Number:
        """Return ψ⁽ⁿ⁾(x) far out, by differentiating the rule of loggamma n + 1 times."""
        if heading.real > 0:
            return at_infinity(x)
        jet = taylor(partial(_loggamma_off_axis, heading=heading), x)
        return cast(Number, jet[n + 1] * math.factorial(n + 1))

    traits = Traits(
        recurrence=ShiftRelation(
            up=lambda x, y: y + increment(x), down=lambda x, y: y - increment(x)
        ),
        reflection=reflected,
        duplication=half_step_up,
        multiplication=of_multiple,
        off_axis=off_axis,
    )
    rules = Rules(
        derivative=lambda x, y: polygamma(n + 1, x),
        exact=at_one_or_half,
        near=near,
        ball=lambda z: _real_on_reals(z, z.polygamma(n) if n else z.digamma()),
    )
    psi: Function
    if n:
        traits = traits._replace(member_of=polygamma.membership(n))
        psi = InternalFunction(f"polygamma{n}", traits, **rules)
    else:
        psi = Entry("digamma", _DIGAMMA_DOC, traits, **rules)
    return psi


digamma: Function = _make_polygamma(0)
polygamma: Family = Family(
    "polygamma",
    """The polygamma function polygamma(n, x): the nth derivative of digamma at x.

    Args:
        n: A natural number. For 0 the function is digamma itself.
        x: Any kind of number. There are poles at 0, -1, -2, ...

    Examples:
        >>> polygamma(1, 1)
        pi**2/6
    """,
    lambda n: _make_polygamma(n) if n else digamma,
    is_natural=True,
)

# Zeta


def _exact_stieltjes(n: Exact) -> Exact | None:
    """Return Euler's constant for n = 0, and None for any other valid index."""
    if type(n) is not int or n < 0:
        raise DomainError(f"stieltjes takes a natural number, not {n}.")
    if n > _MAX_STIELTJES:
        raise TooLargeError(f"stieltjes is computed only up to {_MAX_STIELTJES:,}.")
    return None if n else EulerGamma


stieltjes = Entry(
    "stieltjes",
    """The Stieltjes constant γₙ, for a natural n: zeta(1 + w) = 1/w + Σ γₙ·(-w)**n/n!.

    Examples:
        >>> Constant("stieltjes(0)")
        EulerGamma
    """,
    Traits(),
    exact=_exact_stieltjes,
    ball=lambda z: acb.stieltjes(z.unique_fmpz() or 0),
)
# The Laurent series of zeta(1 + w), less its pole.
_zeta_regular_part = FormalSeriesFunction(
    "zeta_regular",
    lambda n: (n, (-1) ** n * stieltjes(n) / math.factorial(n)),
    written=lambda w: zeta(1 + w) - 1 / w,
)


def _exact_zeta(x: Exact) -> Exact | None:
    """Return zeta at an integer that is even or negative, by Euler's formulas."""
    if type(x) is not int:
        return None
    is_even = x % 2 == 0
    if x < 0 and is_even:  # the trivial zeros
        return 0
    if abs(x) > _MAX_EXACT_ZETA:
        return None
    if x <= 0:  # ζ(-n) = (-1)**n·B(n + 1)/(n + 1)
        return divide(bernoulli(1 - x) * (1 if is_even else -1), 1 - x)
    if is_even:  # ζ(n) = |B(n)|·(2π)**n/(2·n!)
        return divide(abs(bernoulli(x)) * power(2 * pi, x), 2 * math.factorial(x))
    return None


@cache
def _dirichlet_series(n: int) -> FormalSeriesFunction:
    """Return the nth derivative of zeta(x) - 1, in powers of w = exp(-x).

    That is Σ (-log(k))**n·w**log(k) from k = 2, since k**-x = w**log(k).
    """
    return FormalSeriesFunction(
        f"dirichlet{n}",
        lambda k: (log(k + 2), power(-log(k + 2), n)),
        written=lambda w: zeta_derivative(n, -log(w)) if n else zeta(-log(w)) - 1,
        derivative=lambda w, _: -_dirichlet_series(n + 1)(w) / w,
    )


def _zeta_rewritings(n: int) -> dict[complex, Unary]:
    """Return the rewritings of the nth derivative of zeta at its pole and at infinity."""
    regular_part = _zeta_regular_part
    for _ in range(n):
        regular_part = regular_part.derived
    limit_at_infinity = 1 if n == 0 else 0
    return {
        1: lambda x: _signed_factorial(n) * power(x - 1, -n - 1) + regular_part(x - 1),
        oo: lambda x: _dirichlet_series(n)(exp(-x)) + limit_at_infinity,
    }


def _reflected_zeta(x: Number) -> Number:
    """Return zeta(x) by Riemann's functional equation."""
    return power(2 * pi, x) / pi * sin(pi * x / 2) * gamma(1 - x) * zeta(1 - x)


def _make_zeta_derivative(n: int) -> Function:
    """Return the nth derivative of zeta, for n >= 1."""

    def enclose(z: acb) -> acb:
        jet = with_cap(n + 1, acb_series.zeta, acb_series([z, 1], prec=n + 1))
        return _real_on_reals(z, jet[n] * math.factorial(n))

    return InternalFunction(
        f"zeta{n}",
        Traits(member_of=zeta_derivative.membership(n)),
        derivative=lambda x, y: zeta_derivative(n + 1, x),
        exact=known_values({0: -log(2 * pi) * HALF} if n == 1 else {}),  # ζ'(0) = -log(2π)/2
        near=at_points(_zeta_rewritings(n)),
        ball=enclose,
    )


zeta: Function = Entry(
    "zeta",
    """Riemann's zeta function ζ(x) = Σ 1/k**x from k = 1, continued to all but its pole at 1.

    Examples:
        >>> zeta(2), zeta(-1)
        (pi**2/6, Fraction(-1, 12))
    """,
    Traits(flattens=1),
    derivative=lambda x, y: zeta_derivative(1, x),
    exact=_exact_zeta,
    near=at_points(_zeta_rewritings(0) | {-oo: _reflected_zeta}),
    ball=acb.zeta,
)
zeta_derivative: Family = Family(
    "zeta_derivative",
    """zeta_derivative(n, s): the nth derivative of zeta at s, for a natural n.

    Examples:
        >>> Constant("zeta_derivative(1, 0)") == -log(2 * pi) / 2
        True
    """,
    lambda n: _make_zeta_derivative(n) if n else zeta,
    is_natural=True,
)
