"""The special functions. At infinity each is elementary but for an asymptotic `Tail`."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

from flint import acb, acb_series, fmpq, fmpz

from ..constants import Constant, E, EulerGamma, form_of, pi, rules, value_of
from ..constants.signs import likely_rational
from ..errors import DomainError, SingularityError, TooLargeError
from ..forms.form import LOG, ONE, single
from ..forms.normal import proves_zero
from ..ground.context import with_flint
from ..ground.names import FUNCTIONS
from ..ground.queries import is_zero, sign
from ..ground.scalars import HALF, check_size, divide, from_fmpq
from .elementary import at, cot, exp, log, oo, sin, sqrt, values
from .families import Family, Implicit
from .function import Function, Helper, Rule, Tail
from .powers import power

_MAX_POLE = 10_000


def _bernoulli(n: int) -> Any:
    return from_fmpq(fmpq.bernoulli(n))


def _real_on_reals(z: Any, value: Any) -> Any:
    """Arb reflects through complex values on the negative axis, and leaves an imaginary radius."""
    return acb(value.real) if z.imag.is_zero() else value


def _pole_rule(function: Function, point: Any) -> Rule | None:
    """Near 0, -1, -2, ..., step up by the recurrence to where the function is regular."""
    if type(point) in (complex, Constant) or math.isinf(point) or point > 0 or point % 1:
        return None
    if point < -_MAX_POLE:
        raise TooLargeError(f"{function.name} is expanded only at poles above {-_MAX_POLE:,}.")
    return lambda x: function._by_recurrence(x, int(point), 2 * _MAX_POLE)


# Gamma and its logarithmic derivatives


def _exact_gamma(x: Any) -> Any:
    if type(x) is int:
        if x <= 0:
            raise SingularityError(f"gamma is infinite at {x}.")
        check_size(x * (x.bit_length() - 2), "a factorial")
        return int(fmpz.fac_ui(x - 1))  # type: ignore[arg-type]
    return sqrt(pi) if type(x) is Fraction and x == HALF else None


def _near_gamma(point: Any) -> Rule | None:
    far = {oo: lambda x: exp(loggamma(x)), -oo: lambda x: pi / (sin(pi * x) * gamma(1 - x))}
    return at(far)(point) or _pole_rule(gamma, point)


gamma = Function(
    "gamma",
    derivative=lambda x, y: y * digamma(x),
    exact=_exact_gamma,
    near=_near_gamma,
    ball=acb.gamma,
    real=math.gamma,
)
gamma._recurrence = (lambda x, y: x * y, lambda x, y: divide(y, x))
factorial = Function("factorial", formula=lambda x: gamma(x + 1))

_stirling = Tail(
    "stirling",
    lambda n: (2 * n + 1, _bernoulli(2 * n + 2) / ((2 * n + 2) * (2 * n + 1))),
    "loggamma(1/({0})) + (1/({0}) - 1/2)*log({0}) + 1/({0}) - log(2*pi)/2",
    lambda w, _: _stirling_slope(w),
)


def _stirling_slope(w: Any) -> Any:
    return -(_polygamma_tail(0)(w) + w / 2) / w**2


def _stirling_formula(x: Any) -> Any:
    return (x - HALF) * log(x) - x + log(2 * pi) / 2 + _stirling(1 / x)


loggamma: Function = Function(
    "loggamma",
    derivative=lambda x, y: digamma(x),
    exact=lambda x: log(gamma(x)) if sign(x) == 1 and x < 200 else None,
    near=lambda point: _stirling_formula if point == oo else _pole_rule(loggamma, point),
    ball=acb.lgamma,
)
loggamma._recurrence = (lambda x, y: y + log(x), lambda x, y: y - log(x))


def _step(n: int) -> int:
    """ψ⁽ⁿ⁾(x + 1) - ψ⁽ⁿ⁾(x) is this over x**(n + 1)."""
    return math.factorial(n) * (-1 if n % 2 else 1)


@cache
def _polygamma_tail(n: int) -> Tail:
    def term(k: int) -> tuple[int, Any]:
        if k == 0:
            return n + 1, Fraction(-_step(n), 2)
        rising = Fraction(math.factorial(2 * k + n - 1), math.factorial(2 * k))
        return 2 * k + n, -((-1) ** n) * _bernoulli(2 * k) * rising

    first = f"({Fraction(_step(n), n)})*({{0}})**{n}" if n else "log({0})"
    written = f"polygamma({n}, 1/({{0}})) + {first}" if n < 100 else None
    return Tail(f"polygamma{n}_tail", term, written, lambda w, _: -_polygamma_tail(n + 1)(w) / w**2)


def _polygamma(n: int) -> Function:
    step = _step(n)

    def jump(x: Any) -> Any:
        return step * power(x, -n - 1)

    def far(x: Any) -> Any:
        return (divide(-step, n) * power(x, -n) if n else log(x)) + _polygamma_tail(n)(1 / x)

    def known(x: Any) -> Any:
        if type(x) is Constant or x not in (1, HALF):
            return None
        at_one = -step * zeta(n + 1) if n else -EulerGamma
        at_half = at_one * (2 ** (n + 1) - 1) if n else at_one - 2 * log(2)
        return at_one if x == 1 else at_half

    def near(point: Any) -> Rule | None:
        if point == -oo and not n:
            return lambda x: digamma(1 - x) - pi * cot(pi * x)
        return far if point == oo else _pole_rule(entry, point)

    entry: Function = (Helper if n else Function)(
        f"polygamma{n}" if n else "digamma",
        derivative=lambda x, y: polygamma(n + 1, x),
        exact=known,
        near=near,
        ball=lambda z: _real_on_reals(z, z.polygamma(n) if n else z.digamma()),
    )
    entry._recurrence = (lambda x, y: y + jump(x), lambda x, y: y - jump(x))
    return entry


digamma: Function = _polygamma(0)
polygamma = Family("polygamma", lambda n: _polygamma(n) if n else digamma)

# Error functions and the exponential integral

_erfc_tail = Tail(
    "erfc_tail",
    lambda n: (2 * n + 1, math.prod(range(1, 2 * n, 2)) / Fraction(-2) ** n),
    "sqrt(pi)*exp(1/({0})**2)*erfc(1/({0}))",
    lambda w, y: 2 * (w - y) / w**3,
)


def _erfc_far(x: Any) -> Any:
    return exp(-x * x) * _erfc_tail(1 / x) / sqrt(pi)


erf = Function(
    "erf",
    derivative=lambda x, y: 2 / sqrt(pi) * exp(-x * x),
    exact=values({0: 0}),
    near=at({oo: lambda x: 1 - _erfc_far(x), -oo: lambda x: _erfc_far(-x) - 1}),
    ball=acb.erf,
    real=math.erf,
    parity=-1,
)
erfc = Function(
    "erfc",
    derivative=lambda x, y: -erf.slope(x, None),
    formula=lambda x: 1 - erf(x),
    exact=values({0: 1}),
    near=at({oo: _erfc_far, -oo: lambda x: 2 - _erfc_far(-x)}),
    ball=acb.erfc,
    real=math.erfc,
)

_ei_tail = Tail(
    "Ei_tail",
    lambda n: (n + 1, math.factorial(n)),
    "exp(-1/({0}))*Ei(1/({0}))",
    lambda w, y: (y - w) / w**2,
)
_ein = Tail(
    "Ein",
    lambda n: (n + 1, Fraction(1, (n + 1) * math.factorial(n + 1))),
    "Ei({0}) - log(abs({0})) - EulerGamma",
    lambda w, _: (exp(w) - 1) / w,
)
Ei = Function(
    "Ei",
    derivative=lambda x, y: exp(x) / x,
    near=at(
        {0: lambda x: log(-x if sign(x) == -1 else x) + EulerGamma + _ein(x)}
        | dict.fromkeys((oo, -oo), lambda x: exp(x) * _ei_tail(1 / x))
    ),
    ball=acb.ei,
)

# Zeta


def _stieltjes(n: Any) -> Any:
    if type(n) is not int or n < 0:
        raise DomainError(f"stieltjes takes a natural number, not {n}.")
    if n > _MAX_POLE:
        raise TooLargeError(f"stieltjes is computed only up to {_MAX_POLE:,}.")
    return None if n else EulerGamma


stieltjes = Function("stieltjes", exact=_stieltjes, ball=lambda z: acb.stieltjes(z.unique_fmpz()))
_zeta_regular = Tail(
    "zeta_regular",
    lambda n: (n, (-1) ** n * stieltjes(n) / math.factorial(n)),
    "zeta(1 + {0}) - 1/({0})",
)


def _exact_zeta(x: Any) -> Any:
    if type(x) is int and x < 0 and x % 2 == 0:
        return 0
    if type(x) is not int or abs(x) > _MAX_POLE or x > 0 and x % 2:
        return None
    if x <= 0:
        return divide(_bernoulli(1 - x) * (-1) ** -x, 1 - x)
    return abs(_bernoulli(x)) * (2 * pi) ** x / (2 * math.factorial(x))


@cache
def _dirichlet(n: int) -> Tail:
    """The nth derivative of zeta(x) - 1, in powers of w = exp(-x)."""
    return Tail(
        f"dirichlet{n}",
        lambda k: (log(k + 2), power(-log(k + 2), n)),
        f"zeta_derivative({n}, -log({{0}}))" if n else "zeta(-log({0})) - 1",
        lambda w, _: -_dirichlet(n + 1)(w) / w,
    )


def _zeta(n: int) -> Function:
    """The nth derivative of zeta."""

    regular = _zeta_regular
    for _ in range(n):
        regular = regular._derived

    def enclose(z: Any) -> Any:
        jet = with_flint("cap", n + 1, lambda: acb_series([z, 1], prec=n + 1).zeta())
        return _real_on_reals(z, jet[n] * math.factorial(n))

    def reflected(x: Any) -> Any:
        return (2 * pi) ** x / pi * sin(pi * x / 2) * gamma(1 - x) * zeta(1 - x)

    singular: dict[Any, Rule] = {
        1: lambda x: (-1) ** n * math.factorial(n) * power(x - 1, -n - 1) + regular(x - 1),
        oo: lambda x: _dirichlet(n)(exp(-x)) + (n == 0),
    }
    return (Helper if n else Function)(
        f"zeta{n or ''}",
        derivative=lambda x, y: zeta_derivative(n + 1, x),
        exact=values({0: -log(2 * pi) / 2} if n == 1 else {}) if n else _exact_zeta,
        near=at(singular if n else singular | {-oo: reflected}),
        ball=enclose if n else acb.zeta,
    )


zeta = _zeta(0)
zeta._flattens, erf._flattens, erfc._flattens = 1, 2, 2
zeta_derivative = Family("zeta_derivative", lambda n: _zeta(n) if n else zeta)

# Lambert's W


def _exact_lambert(x: Any) -> Any:
    """Guess a rational w, or a multiple of a logarithm, and prove w·exp(w) = x."""
    if is_zero(x) or is_zero(x + 1 / E):
        return 0 if is_zero(x) else -1
    w = rules.unevaluated(LambertW, form_of(x))
    for unit in (ONE, *(single(a) for a in form_of(x).atoms() if a.kind is LOG)):
        if q := likely_rational(w * unit**-1):
            guess = q * value_of(unit)
            if proves_zero(form_of(guess * exp(guess) - x)):
                return guess
    return None


_branch_coefficients = [Fraction(-1), Fraction(1)]


def _branch_term(n: int) -> tuple[int, Fraction]:
    """W in powers of p = √(2(ex + 1)), by the recurrence of Corless et al."""
    mu = _branch_coefficients[:]
    alpha: Callable[..., Any] = lambda k: (
        (2, -1)[k] if k < 2 else sum(mu[j] * mu[k + 1 - j] for j in range(2, k))
    )
    for k in range(len(mu), n + 1):
        inner = mu[k - 2] / 2 + Fraction(alpha(k - 2), 4)
        mu.append(Fraction(k - 1, k + 1) * inner - Fraction(alpha(k), 2) - mu[k - 1] / (k + 1))
    _branch_coefficients[:] = mu
    return n, mu[n]


_lambert_branch = Tail("LambertW_branch", _branch_term)
_lambert_rest = Implicit(  # W(exp(x)) = x - log(x) - y
    "LambertW_rest",
    equation=lambda x, y: log(1 - (log(x) + y) / x),
    derivative=lambda x, y: 1 / (1 + x - log(x) - y) - 1 / x,
)


_lambert_rest._template = "({0} - log({0}) - LambertW(exp({0})))"


def _near_lambert(point: Any) -> Rule | None:
    if point == oo:
        return lambda x: log(x) - log(log(x)) - _lambert_rest(log(x))
    at_branch = point == -1 / math.e if type(point) is float else point == -1 / E
    return (lambda x: _lambert_branch(sqrt(2 * (E * x + 1)))) if at_branch else None


LambertW = Function(
    "LambertW",
    derivative=lambda x, y: divide(exp(-y), 1 + y),
    exact=_exact_lambert,
    near=_near_lambert,
    ball=acb.lambertw,
)

for _function in FUNCTIONS.values():
    if isinstance(_function, Function):
        _function._built_in = True
