"""Binomial coefficients, the beta function, and harmonic and Fibonacci numbers."""

import math
from fractions import Fraction
from typing import overload

from flint import acb, fmpq, fmpz

from lazyseries.core.functions.powers import power
from lazyseries.core.functions.traits import Cut, Traits
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.queries import Scalar
from lazyseries.core.number.scalars import (
    HALF,
    Number,
    Unary,
    check_size,
    divide,
    from_fmpq,
    is_rational,
)
from lazyseries.core.runtime.budgets import check_time
from lazyseries.errors import PoleError, UndecidedError
from lazyseries.symbolic.constants.constant import EulerGamma, pi
from lazyseries.symbolic.functions.elementary import cos, oo, sin, sqrt
from lazyseries.symbolic.functions.families import Family, Member, MultivariateFormula
from lazyseries.symbolic.functions.function import (
    Entry,
    FormalSeriesFunction,
    Function,
    InternalFunction,
)
from lazyseries.symbolic.functions.gamma_zeta import bernoulli, gamma, pole_at, polygamma, zeta

_MAX_FACTORS = 200  # of a binomial coefficient that is written as a product
_MAX_SUMMED = 10_000


@overload
def over_gamma(x: Exact) -> Exact: ...
@overload
def over_gamma(x: Number) -> Number: ...
def over_gamma(x: Number) -> Number:
    """Return 1/Γ(x), which is entire: it has a simple zero at each pole of Γ."""
    try:
        return divide(1, gamma(x))
    except PoleError:
        return _reciprocal_gamma(x)


def _reflected_at_poles(x: Number) -> Number:
    try:
        return divide(1, gamma(x))
    except PoleError:
        return sin(pi * x) * gamma(1 - x) / pi


# As a function of the table it acts on each eigenvalue alone, of which only some may be poles.
_reciprocal_gamma = InternalFunction(
    "reciprocal_gamma",
    Traits(written=lambda x: 1 / gamma(x)),
    formula=_reflected_at_poles,
    ball=acb.rgamma,
)


def _binomial(n: Number, k: Number) -> Number:
    if type(k) is int and k < 0:
        return 0
    if type(n) is int and type(k) is int:
        top = n if n >= 0 else k - n - 1
        if (few := min(k, top - k)) < 0:
            return 0
        check_size(few * top.bit_length(), "a binomial coefficient")
        size = int(fmpz(top - few + 1).rising(few) // fmpz(1).rising(few))
        return -size if n < 0 and k % 2 else size
    if type(k) is int and (k <= _MAX_FACTORS or is_rational(n) and k <= _MAX_SUMMED):
        return math.prod((divide(n - j, j + 1) for j in range(k)), start=n**0)
    return gamma(n + 1) * over_gamma(k + 1) * over_gamma(n + (1 - k))


def _beta(a: Number, b: Number) -> Number:
    for n, x in ((a, b), (b, a)):
        if type(n) is int and 0 < n <= _MAX_FACTORS:  # then the poles of the gammas may cancel
            return divide(1, n * _binomial(x + (n - 1), n))
    return gamma(a) * gamma(b) * over_gamma(a + b)


binomial = MultivariateFormula(
    "binomial",
    "binomial(n, k) is Γ(n + 1)/(Γ(k + 1)·Γ(n - k + 1)), and a polynomial in n for a whole k.",
    _binomial,
    ball=lambda n, k: (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma(),
)
beta = MultivariateFormula(
    "beta",
    "Euler's beta function: beta(a, b) is Γ(a)·Γ(b)/Γ(a + b).",
    _beta,
    ball=lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma(),
)


def _exact_fibonacci(n: Exact) -> int | None:
    if type(n) is not int:
        return None
    check_size(abs(n), "a Fibonacci number")
    return int(fmpz.fib_ui(abs(n))) * (-1 if n < 0 and n % 2 == 0 else 1)  # type: ignore[arg-type]


def _binet(x: Number) -> Number:
    growth = power((1 + sqrt(5)) / 2, x)
    return (growth - cos(pi * x) / growth) / sqrt(5)


def _binet_ball(z: acb) -> acb:
    growth = ((1 + acb(5).sqrt()) / 2) ** z
    return acb(0) if z.is_zero() else (growth - z.cos_pi() / growth) / acb(5).sqrt()


fibonacci = Entry(
    "fibonacci",
    "The Fibonacci numbers, and between them Binet's formula with cos(π·x) for (-1)**x.",
    Traits(),
    formula=_binet,
    exact=_exact_fibonacci,
    ball=_binet_ball,
)


def _harmonic(m: Exact = 1) -> Function:
    def summed(n: Exact) -> Exact | None:
        if type(n) is not int or n < 0 or n > (_MAX_SUMMED**2 // 100 if m == 1 else _MAX_SUMMED):
            return None
        if type(m) is int and m == 1:
            return from_fmpq(fmpq.harmonic(n))
        if type(m) is not int and n > 20:
            return None
        total: Exact = 0
        for k in range(1, n + 1):
            check_time()
            total += power(k, -m)
        return total

    def of_whole_order(x: Number) -> Number:
        assert type(m) is int
        if m > 0:
            rest = polygamma(m - 1, x + 1) * Fraction((-1) ** m, math.factorial(m - 1))
            return (zeta(m) if m > 1 else EulerGamma) - rest
        faulhaber = (
            math.comb(1 - m, k) * bernoulli(k) * (-1) ** k * x ** (1 - m - k) for k in range(1 - m)
        )
        return divide(sum(faulhaber, 0 * x), 1 - m)

    def euler_maclaurin(k: int) -> tuple[int, Number]:
        rising: Exact = math.prod((m + j for j in range(2 * k + 1)), start=1)
        return 2 * k + 2, -bernoulli(2 * k + 2) * rising / math.factorial(2 * k + 2)

    def near(point: Scalar) -> Unary | None:
        if point == oo:
            return lambda x: zeta(m) + power(x, 1 - m) * (divide(1, 1 - m) + HALF / x + tail(1 / x))
        if point == -1:
            return lambda x: harmonic(x + 1, m) - power(x + 1, -m)
        if pole_at(point + 1) is not None:
            raise UndecidedError(f"harmonic of order {m} is expanded only from -1 on.")
        return None

    def ball(z: acb, order: acb) -> acb:
        if z.is_zero():
            return acb(0)
        return (
            (z + 1).digamma() - acb(1).digamma() if order == 1 else order.zeta() - order.zeta(z + 1)
        )

    if type(m) is int:
        return Member(harmonic.of(m), Traits(), formula=of_whole_order, exact=summed, ball=ball)
    member = Member(
        harmonic.of(m),
        Traits(cuts=(Cut(high=-1, continuous_from=1),)),
        derivative=lambda x, y: m * (zeta(m + 1) - harmonic(x, m + 1)),
        exact=summed,
        near=near,
        ball=ball,
    )
    tail = FormalSeriesFunction(
        "harmonic_tail",
        euler_maclaurin,
        is_real=member._traits.is_real,
        parameters=member._parameters,
    )
    return member


harmonic: Family = Family(
    "harmonic",
    "harmonic(n) is 1 + 1/2 + ... + 1/n, and harmonic(n, m) has the mth powers. Any n serves.",
    _harmonic,
    arities=(1, 2),
    indices_last=True,
)
