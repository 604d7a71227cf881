"""Gamma, zeta and their derivatives. At infinity each is elementary but for a formal series."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from typing import cast

from flint import acb, acb_series, fmpq, fmpq_poly, fmpz

from lazyseries.core.functions import dispatch
from lazyseries.core.functions.powers import power
from lazyseries.core.functions.traits import Cut, Heading, ShiftRelation, Traits
from lazyseries.core.number.exact import Exact, has_parameters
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
from lazyseries.symbolic.functions.elementary import at, cot, exp, known, log, oo, sin, sqrt
from lazyseries.symbolic.functions.families import Family
from lazyseries.symbolic.functions.function import (
    Entry,
    FormalSeriesFunction,
    Function,
    InternalFunction,
    Rules,
)
from lazyseries.symbolic.functions.values import MAX_SHIFT, by_recurrence

_MAX_POLE = 10_000


def bernoulli(n: int) -> Fraction:
    return Fraction(from_fmpq(fmpq.bernoulli(n)))


def _real_on_reals(z: acb, value: acb) -> acb:
    """Arb reflects through complex values on the negative axis, and leaves an imaginary radius."""
    return acb(value.real) if z.imag.is_zero() else value


def pole_at(point: Scalar) -> int | None:
    """The point, if it is one of 0, -1, -2, ..., however it is written."""
    if has_parameters(point):
        return None
    if isinstance(point, Constant):
        nearest = likely_rational(form_of(point))
        point = nearest if nearest is not None and point == nearest else 1
    if point.imag or point.real == -oo or point.real > 0 or point.real % 1:
        return None
    return int(point.real)


def _is_unknown_pole(point: Scalar) -> bool:
    """Whether it is one of them by its parameters."""
    if not has_parameters(point) or known_sign(form := form_of(cast(Exact, point))) == 1:
        return False
    return is_whole(form) and sign(point) != 1


def _shifted_right(function: Function, place: int) -> Unary:
    """Step up by the recurrence to where the function is regular."""
    if place < -_MAX_POLE:
        raise TooLargeError(f"{function.name} is expanded only at poles above {-_MAX_POLE:,}.")
    return lambda x: by_recurrence(function, x, place - 1)


def _near_poles(function: Function, point: Scalar) -> Unary | None:
    if _is_unknown_pole(point):
        raise UndecidedError(
            f"{function.name} is expanded only at a pole that is given, not {point}."
        )
    return None if (pole := pole_at(point)) is None else _shifted_right(function, pole)


# Gamma and its logarithmic derivatives


def _exact_gamma(x: Exact) -> Exact | None:
    if type(x) is int:
        if x <= 0:
            raise SingularityError(f"gamma is infinite at {x}.")
        check_size(x * (x.bit_length() - 2), "a factorial")
        return int(fmpz.fac_ui(x - 1))  # type: ignore[arg-type]
    return sqrt(pi) if type(x) is Fraction and x == HALF else None


def _reflected_gamma(pole: int) -> Unary:
    """The sine is taken from a pole, so that a float there gives exactly 0."""
    return lambda x: (-pi if pole % 2 else pi) / (sin(pi * (x - pole)) * gamma(1 - x))


def _near_gamma(point: Scalar) -> Unary | None:
    if (pole := pole_at(point)) is not None and pole < -MAX_SHIFT:
        return _reflected_gamma(pole)
    if _is_unknown_pole(point):
        return _reflected_gamma(0)
    far = at({oo: lambda x: exp(loggamma(x)), -oo: _reflected_gamma(0)})
    return far(point) or _near_poles(gamma, point)


def _gauss_factor(x: Number, k: int) -> Number:
    """Γ(k·x) over the product of each Γ(x + j/k)."""
    return power(2 * pi, Fraction(1 - k, 2)) * exp((k * x - HALF) * log(k))


def _gauss(x: Number, k: int) -> Number:
    return math.prod((gamma(x + Fraction(j, k)) for j in range(k)), start=_gauss_factor(x, k))


gamma: Function = Entry(
    "gamma",
    "Euler's gamma function, with poles at 0, -1, -2, ...",
    Traits(
        recurrence=ShiftRelation(up=lambda x, y: x * y, down=lambda x, y: divide(y, x)),
        reflection=_reflected_gamma(0),
        duplication=lambda x: gamma(2 * x) / (gamma(x) * _gauss_factor(x, 2)),
        multiplication=_gauss,
        off_axis=lambda x, _: exp(loggamma(x)),
        signs=lambda given: given if given == {1} else frozenset({-1, 1}),
    ),
    derivative=lambda x, y: y * digamma(x),
    exact=_exact_gamma,
    near=_near_gamma,
    ball=acb.gamma,
    real=math.gamma,
)
factorial = Entry("factorial", "x! = gamma(x + 1).", Traits(), formula=lambda x: gamma(x + 1))


def _stirling_term(n: int) -> tuple[int, Rational]:
    return 2 * n + 1, bernoulli(2 * n + 2) / ((2 * n + 2) * (2 * n + 1))


_stirling: FormalSeriesFunction = FormalSeriesFunction(
    "stirling",
    _stirling_term,
    lambda w: loggamma(1 / w) + (1 / w - HALF) * log(w) + 1 / w - log(2 * pi) / 2,
    lambda w, _: -(_polygamma_tail(0)(w) + w / 2) / w**2,
    serves_in_proofs=True,
)
_stirling_beyond = FormalSeriesFunction(
    "stirling_beyond", _stirling_term
)  # its sum outside the right half-plane


def _stirling_formula(x: Number, tail: FormalSeriesFunction = _stirling) -> Number:
    return (x - HALF) * log(x) - x + log(2 * pi) / 2 + tail(1 / x)


def _loggamma_off_axis(x: Number, heading: Heading) -> Number:
    """A small term sets in across the imaginary axis, and along it has half its size."""
    if heading.real > 0:
        return _stirling_formula(x)
    small = log(1 - exp(2 * pi * I * heading.imaginary * x))
    return _stirling_formula(x, _stirling_beyond) - small * Fraction(1 - heading.real, 2)


def _log_of_gauss(x: Number, k: int) -> Number:
    parts = sum((loggamma(x + Fraction(j, k)) for j in range(1, k)), loggamma(x))
    return parts + log(2 * pi) * Fraction(1 - k, 2) + (k * x - HALF) * log(k)


def _loggamma_below(x: Number, _: int) -> Number:
    return _shifted_right(loggamma, math.floor(cast(float, dispatch.limit_of(x))))(x)


loggamma: Function = Entry(
    "loggamma",
    "The logarithm of gamma, continued from the positive axis, with its cut on the negative one.",
    Traits(
        cuts=(Cut(high=0, continuous_from=1, beside=_loggamma_below),),
        recurrence=ShiftRelation(up=lambda x, y: y + log(x), down=lambda x, y: y - log(x)),
        multiplication=_log_of_gauss,
        off_axis=_loggamma_off_axis,
    ),
    derivative=lambda x, y: digamma(x),
    exact=lambda x: log(gamma(x)) if sign(x) == 1 and x < 200 else None,
    near=lambda point: _stirling_formula if point == oo else _near_poles(loggamma, point),
    ball=acb.lgamma,
)


def _step(n: int) -> int:
    """ψ⁽ⁿ⁾(x + 1) - ψ⁽ⁿ⁾(x) is this over x**(n + 1)."""
    return math.factorial(n) * (-1 if n % 2 else 1)


def _polygamma_lead(n: int, x: Number) -> Number:
    return divide(-_step(n), n) * power(x, -n) if n else log(x)


def _make_polygamma_tail(n: int) -> FormalSeriesFunction:
    def term(k: int) -> tuple[int, Rational]:
        if k == 0:
            return n + 1, Fraction(-_step(n), 2)
        rising = Fraction(math.factorial(2 * k + n - 1), math.factorial(2 * k))
        return 2 * k + n, -((-1) ** n) * bernoulli(2 * k) * rising

    return FormalSeriesFunction(
        f"polygamma{n}_tail",
        term,
        lambda w: polygamma(n, 1 / w) - _polygamma_lead(n, 1 / w),
        lambda w, _: -_polygamma_tail(n + 1)(w) / w**2,
    )


_polygamma_tail: Callable[[int], FormalSeriesFunction] = cache(_make_polygamma_tail)


def _cot_derivative(n: int, x: Number) -> Number:
    """A polynomial in cot(x), since cot' = -1 - cot²."""
    polynomial = fmpq_poly([0, 1])
    for _ in range(n):
        polynomial = polynomial.derivative() * fmpq_poly([-1, 0, -1])
    value, total = cot(x), 0 * x
    for c in reversed(polynomial.coeffs()):
        total = total * value + from_fmpq(c)
    return total


def _polygamma(n: int) -> Function:
    step = _step(n)

    def jump(x: Number) -> Number:
        return step * power(x, -n - 1)

    def at_one_or_half(x: Exact) -> Exact | None:
        if type(x) is Constant or x not in (1, HALF):
            return None
        at_one = -step * zeta(n + 1) if n else -EulerGamma
        at_half = at_one * (2 ** (n + 1) - 1) if n else at_one - 2 * log(2)
        return at_one if x == 1 else at_half

    def reflected(x: Number) -> Number:
        mirrored = entry(1 - x)
        return (-mirrored if n % 2 else mirrored) - pi ** (n + 1) * _cot_derivative(n, pi * x)

    def weight(k: int) -> int:
        return int(k ** (n + 1))

    def beside_half(x: Number) -> Number:
        return (entry(2 * x) - (0 if n else log(2))) * weight(2) - entry(x)

    def of_multiple(x: Number, k: int) -> Number:
        total = sum((entry(x + Fraction(j, k)) for j in range(1, k)), entry(x))
        return total / weight(k) + (0 if n else log(k))

    def near(point: Scalar) -> Unary | None:
        if point == -oo or _is_unknown_pole(point):
            return reflected
        return far if point == oo else _near_poles(entry, point)

    def far(x: Number) -> Number:
        return _polygamma_lead(n, x) + _polygamma_tail(n)(1 / x)

    def off_axis(x: Number, heading: Heading) -> Number:
        if heading.real > 0:
            return far(x)
        jet = taylor(partial(_loggamma_off_axis, heading=heading), x)
        return cast(Number, jet[n + 1] * math.factorial(n + 1))

    recurrence = ShiftRelation(up=lambda x, y: y + jump(x), down=lambda x, y: y - jump(x))
    traits = Traits(
        recurrence=recurrence,
        reflection=reflected,
        duplication=beside_half,
        multiplication=of_multiple,
        off_axis=off_axis,
    )
    rules = Rules(
        derivative=lambda x, y: polygamma(n + 1, x),
        exact=at_one_or_half,
        near=near,
        ball=lambda z: _real_on_reals(z, z.polygamma(n) if n else z.digamma()),
    )
    entry: Function = (
        InternalFunction(f"polygamma{n}", traits._replace(member_of=polygamma.of(n)), **rules)
        if n
        else Entry("digamma", "The derivative of loggamma.", traits, **rules)
    )
    return entry


digamma: Function = _polygamma(0)
polygamma: Family = Family(
    "polygamma",
    "polygamma(n, x) is the nth derivative of digamma.",
    lambda n: _polygamma(n) if n else digamma,
    is_natural=True,
)

# Zeta


def _stieltjes(n: Exact) -> Exact | None:
    if type(n) is not int or n < 0:
        raise DomainError(f"stieltjes takes a natural number, not {n}.")
    if n > _MAX_POLE:
        raise TooLargeError(f"stieltjes is computed only up to {_MAX_POLE:,}.")
    return None if n else EulerGamma


stieltjes = Entry(
    "stieltjes",
    "The nth Stieltjes constant.",
    Traits(),
    exact=_stieltjes,
    ball=lambda z: acb.stieltjes(z.unique_fmpz() or 0),
)
_zeta_regular = FormalSeriesFunction(
    "zeta_regular",
    lambda n: (n, (-1) ** n * stieltjes(n) / math.factorial(n)),
    lambda w: zeta(1 + w) - 1 / w,
)


def _exact_zeta(x: Exact) -> Exact | None:
    if type(x) is int and x < 0 and x % 2 == 0:
        return 0
    if type(x) is not int or abs(x) > _MAX_POLE or x > 0 and x % 2:
        return None
    if x <= 0:
        return divide(bernoulli(1 - x) * (-1 if x % 2 else 1), 1 - x)
    return divide(abs(bernoulli(x)) * power(2 * pi, x), 2 * math.factorial(x))


@cache
def _dirichlet(n: int) -> FormalSeriesFunction:
    """The nth derivative of zeta(x) - 1, in powers of w = exp(-x)."""
    return FormalSeriesFunction(
        f"dirichlet{n}",
        lambda k: (log(k + 2), power(-log(k + 2), n)),
        lambda w: zeta_derivative(n, -log(w)) if n else zeta(-log(w)) - 1,
        lambda w, _: -_dirichlet(n + 1)(w) / w,
    )


def _zeta(n: int) -> Function:
    """The nth derivative of zeta."""

    regular = _zeta_regular
    for _ in range(n):
        regular = regular.derived

    def enclose(z: acb) -> acb:
        jet = with_cap(n + 1, acb_series.zeta, acb_series([z, 1], prec=n + 1))
        return _real_on_reals(z, jet[n] * math.factorial(n))

    def reflected(x: Number) -> Number:
        return power(2 * pi, x) / pi * sin(pi * x / 2) * gamma(1 - x) * zeta(1 - x)

    singular: dict[complex, Unary] = {
        1: lambda x: (-1) ** n * math.factorial(n) * power(x - 1, -n - 1) + regular(x - 1),
        oo: lambda x: _dirichlet(n)(exp(-x)) + (n == 0),
    }
    if n:
        return InternalFunction(
            f"zeta{n}",
            Traits(member_of=zeta_derivative.of(n)),
            derivative=lambda x, y: zeta_derivative(n + 1, x),
            exact=known({0: -log(2 * pi) * HALF} if n == 1 else {}),
            near=at(singular),
            ball=enclose,
        )
    return Entry(
        "zeta",
        "Riemann's zeta function, with its pole at 1.",
        Traits(flattens=1),
        derivative=lambda x, y: zeta_derivative(1, x),
        exact=_exact_zeta,
        near=at(singular | {-oo: reflected}),
        ball=acb.zeta,
    )


zeta: Function = _zeta(0)
zeta_derivative: Family = Family(
    "zeta_derivative",
    "zeta_derivative(n, s) is the nth derivative of zeta.",
    lambda n: _zeta(n) if n else zeta,
    is_natural=True,
)
