"""Binomial coefficients, the beta function, and harmonic and Fibonacci numbers.

Each is computed directly at integers, and is continued between them by gamma, zeta or Binet's
formula. The reciprocal of gamma, which other special functions need too, is also here.
"""

import math
from fractions import Fraction
from functools import partial
from typing import overload

from flint import acb, fmpq, fmpz

from lazyseries.core.functions.local import Local
from lazyseries.core.functions.powers import power
from lazyseries.core.functions.traits import Cut, Traits
from lazyseries.core.number.exact import Exact, is_exact
from lazyseries.core.number.queries import Scalar, is_real, real_sign
from lazyseries.core.number.scalars import (
    HALF,
    Number,
    Unary,
    check_size,
    divide,
    from_fmpq,
    is_infinite,
    is_rational,
)
from lazyseries.core.runtime.budgets import check_time
from lazyseries.errors import PoleError, UndecidedError
from lazyseries.symbolic.constants.constant import Constant, EulerGamma, form_of, pi
from lazyseries.symbolic.constants.deciding import is_whole
from lazyseries.symbolic.functions.elementary import cos, cot, exp, sin, sqrt
from lazyseries.symbolic.functions.families import (
    Family,
    Member,
    MultivariateFormula,
    is_nonpositive_integer,
)
from lazyseries.symbolic.functions.function import (
    Entry,
    FormalSeriesFunction,
    Function,
    InternalFunction,
)
from lazyseries.symbolic.functions.gamma_zeta import (
    bernoulli,
    gamma,
    loggamma,
    pole_at,
    polygamma,
    zeta,
)
from lazyseries.symbolic.functions.shorthands import oo

_MAX_FACTORS = 200  # of a binomial coefficient that is written as a product
_MAX_RATIONAL_FACTORS = 10_000  # the same, where the factors are rational
# The numbers of terms up to which a harmonic number is summed, and not written by zeta or digamma.
_MAX_SUMMED_BY_FLINT = 1_000_000  # of order 1
_MAX_SUMMED = 10_000  # of any other whole order
_MAX_SUMMED_IRRATIONAL = 20  # of an order that is not whole, whose terms do not combine


def _infinite_sign(x: Number) -> int:
    """Return 1 or -1 if x is real and tends to ∞ or to -∞, and otherwise 0."""
    is_large = isinstance(x, Local) and is_infinite(x._limit()) and is_real(x)
    return real_sign(x) if is_large else 0


@overload
def reciprocal_gamma(x: Exact) -> Exact: ...
@overload
def reciprocal_gamma(x: Number) -> Number: ...
def reciprocal_gamma(x: Number) -> Number:
    """Return 1/Γ(x), which is entire: it has a simple zero at each pole of Γ."""
    if _infinite_sign(x) < 0:  # it runs through all the poles
        return _by_reflection(x)
    try:
        return divide(1, gamma(x))
    except PoleError:
        return _reciprocal_gamma(x)


def _by_reflection(x: Number) -> Number:
    """Return 1/Γ(x) by Euler's reflection formula."""
    return sin(pi * x) * gamma(1 - x) / pi


def _reflected_at_poles(x: Number) -> Number:
    """Return 1/Γ(x), at a pole by Euler's reflection formula."""
    try:
        return divide(1, gamma(x))
    except PoleError:
        return _by_reflection(x)


# As a function of the table it acts on each eigenvalue alone, of which only some may be poles.
_reciprocal_gamma = InternalFunction(
    "reciprocal_gamma",
    Traits(written=lambda x: 1 / gamma(x)),
    formula=_reflected_at_poles,
    ball=acb.rgamma,
)


def _integer_binomial(n: int, k: int) -> int:
    """Return C(n, k) for k >= 0. For a negative n it is (-1)**k·C(k - n - 1, k)."""
    top = n if n >= 0 else k - n - 1
    factors = min(k, top - k)  # C(top, k) = C(top, top - k)
    if factors < 0:
        return 0
    check_size(factors * top.bit_length(), "a binomial coefficient")
    size = int(fmpz(top - factors + 1).rising(factors) // fmpz(1).rising(factors))
    return -size if n < 0 and k % 2 else size


def _is_pole(x: Number) -> bool:
    """Return whether x is an exact number at which Γ has a pole."""
    return isinstance(x, int | Constant) and is_nonpositive_integer(x)


def _ratio_of_large_gammas(x: Number, k: Exact) -> Number:
    """Return Γ(x)/Γ(x - k) for a constant k, as a real x tends to ∞ or to -∞.

    The two gammas share one exponential. Their growth then cancels before it is looked at, and
    makes no cases. At -∞ both are reflected, which leaves the factor sin(π·(x - k))/sin(π·x).
    """
    if _infinite_sign(x) > 0:
        return exp(loggamma(x) - loggamma(x - k))
    reflected = exp(loggamma(1 + k - x) - loggamma(1 - x))
    if is_whole(form_of(k)):
        return cos(pi * k) * reflected
    return (cos(pi * k) - sin(pi * k) * cot(pi * x)) * reflected


def _binomial(n: Number, k: Number) -> Number:
    """Return C(n, k): for a whole k as n·(n - 1)···(n - k + 1)/k!, and otherwise by gamma."""
    if type(k) is int:
        if k < 0:
            return 0
        if type(n) is int:
            return _integer_binomial(n, k)
        if k <= (_MAX_RATIONAL_FACTORS if is_rational(n) else _MAX_FACTORS):
            return math.prod((divide(n - j, j + 1) for j in range(k)), start=n**0)
    if is_exact(k):
        if _infinite_sign(n):
            return _ratio_of_large_gammas(n + 1, k) * reciprocal_gamma(k + 1)
        if _is_pole(n + 1) and is_whole(form_of(k)):
            if _is_pole(k + 1):
                return 0
            return cos(pi * k) * _binomial(k - n - 1, k)  # whose gammas have no poles
    return gamma(n + 1) * reciprocal_gamma(k + 1) * reciprocal_gamma(n + (1 - k))


def _beta(a: Number, b: Number) -> Number:
    """Return B(a, b) by gamma, or for a natural n by B(n, x) = 1/(n·C(x + n - 1, n))."""
    for n, x in ((a, b), (b, a)):
        if type(n) is int and 0 < n <= _MAX_FACTORS:  # then the poles of the gammas may cancel
            return divide(1, n * _binomial(x + (n - 1), n))
    for n, x in ((a, b), (b, a)):
        if isinstance(n, Constant | Fraction) and _infinite_sign(x):
            return gamma(n) * _ratio_of_large_gammas(x, -n)
        if isinstance(n, Constant) and _is_pole(x) and _is_pole(1 - n):  # n is natural
            return cos(pi * n) * gamma(n) * gamma(1 - x - n) / gamma(1 - x)  # by reflection
    return gamma(a) * gamma(b) * reciprocal_gamma(a + b)


binomial = MultivariateFormula(
    "binomial",
    """The binomial coefficient binomial(n, k) = Γ(n + 1)/(Γ(k + 1)·Γ(n - k + 1)).

    Both arguments may be any kind of number. For a whole k it is the polynomial
    n·(n - 1)···(n - k + 1)/k!, or 0 if k is negative.

    Examples:
        >>> binomial(5, 2), binomial(-1, 3)
        (10, -1)
    """,
    _binomial,
    ball=lambda n, k: (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma(),
)
beta = MultivariateFormula(
    "beta",
    """Euler's beta function beta(a, b) = Γ(a)·Γ(b)/Γ(a + b), of any two kinds of number.

    Examples:
        >>> beta(2, 3)
        Fraction(1, 12)
    """,
    _beta,
    ball=lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma(),
)


def _exact_fibonacci(n: Exact) -> int | None:
    """Return the Fibonacci number at an integer, where F(-n) = (-1)**(n + 1)·F(n)."""
    if type(n) is not int:
        return None
    check_size(abs(n), "a Fibonacci number")
    size = int(fmpz.fib_ui(abs(n)))  # type: ignore[arg-type]
    return -size if n < 0 and n % 2 == 0 else size


def _binet(x: Number) -> Number:
    """Return Binet's formula, with cos(π·x) for (-1)**x."""
    growth = power((1 + sqrt(5)) / 2, x)
    return (growth - cos(pi * x) / growth) / sqrt(5)


def _binet_ball(z: acb) -> acb:
    """Return Binet's formula on a ball, but an exact 0 at 0, where no precision would show it."""
    growth = ((1 + acb(5).sqrt()) / 2) ** z
    return acb(0) if z.is_zero() else (growth - z.cos_pi() / growth) / acb(5).sqrt()


fibonacci = Entry(
    "fibonacci",
    """The Fibonacci numbers, with fibonacci(0) = 0 and fibonacci(1) = 1.

    At any x it is the entire function (φ**x - cos(π·x)/φ**x)/√5, where φ is the golden ratio.

    Examples:
        >>> fibonacci(10)
        55
    """,
    Traits(),
    formula=_binet,
    exact=_exact_fibonacci,
    ball=_binet_ball,
)


def _harmonic_sum(m: Exact, n: Exact) -> Exact | None:
    """Return Σ 1/k**m over 1 <= k <= n, if n is a natural number that is not too large."""
    if type(n) is not int or n < 0:
        return None
    if n > (_MAX_SUMMED_BY_FLINT if m == 1 else _MAX_SUMMED):
        return None
    if type(m) is int and m == 1:
        return from_fmpq(fmpq.harmonic(n))
    if type(m) is not int and n > _MAX_SUMMED_IRRATIONAL:
        return None
    total: Exact = 0
    for k in range(1, n + 1):
        check_time()
        total += power(k, -m)
    return total


def _harmonic_of_whole_order(m: int, x: Number) -> Number:
    """Return H(x, m) for a whole m.

    For m > 0 it is ζ(m) - (-1)**m·ψ⁽ᵐ⁻¹⁾(x + 1)/(m - 1)!, with Euler's constant in place of ζ(1).
    Otherwise it is a sum of powers, which is a polynomial by Faulhaber's formula.
    """
    if m > 0:
        remainder = polygamma(m - 1, x + 1) * Fraction((-1) ** m, math.factorial(m - 1))
        return (zeta(m) if m > 1 else EulerGamma) - remainder
    degree = 1 - m
    terms = (
        math.comb(degree, k) * bernoulli(k) * (-1) ** k * x ** (degree - k) for k in range(degree)
    )
    return divide(sum(terms, 0 * x), degree)


def _harmonic_ball(z: acb, m: acb) -> acb:
    """Return H(z, m) = ζ(m) - ζ(m, z + 1) by Hurwitz's zeta, or H(z, 1) = ψ(z + 1) - ψ(1)."""
    if z.is_zero():
        return acb(0)
    if m == 1:
        return (z + 1).digamma() - acb(1).digamma()
    return m.zeta() - m.zeta(z + 1)


def _make_harmonic(m: Exact = 1) -> Function:
    """Return the harmonic numbers of order m, H(x, m), as a function of x."""
    if type(m) is int:
        return Member(
            harmonic.membership(m),
            Traits(),
            formula=partial(_harmonic_of_whole_order, m),
            exact=partial(_harmonic_sum, m),
            ball=_harmonic_ball,
        )

    def euler_maclaurin_term(k: int) -> tuple[int, Number]:
        """Return the term -B(2k + 2)·m·(m + 1)···(m + 2k)/(2k + 2)!·w**(2k + 2)."""
        rising: Exact = math.prod((m + j for j in range(2 * k + 1)), start=1)
        return 2 * k + 2, -bernoulli(2 * k + 2) * rising / math.factorial(2 * k + 2)

    def at_infinity(x: Number) -> Number:
        """Return H(x, m) by the Euler-Maclaurin formula."""
        return zeta(m) + power(x, 1 - m) * (divide(1, 1 - m) + HALF / x + series(1 / x))

    def near(point: Scalar) -> Unary | None:
        if point == oo:
            return at_infinity
        if point == -oo and is_whole(form_of(m)):
            raise UndecidedError(f"at -oo, harmonic needs the value of its whole order {m}.")
        if point == -1:
            return lambda x: harmonic(x + 1, m) - power(x + 1, -m)  # less the sum's last term
        if pole_at(point + 1) is not None:
            raise UndecidedError(f"harmonic of order {m} is expanded only from -1 on.")
        return None

    member = Member(
        harmonic.membership(m),
        Traits(cuts=(Cut(high=-1, continuous_from=1),)),
        lacks_cut=lambda: is_whole(form_of(m)),
        # From Hurwitz's zeta, whose derivative is ∂ζ(m, x)/∂x = -m·ζ(m + 1, x).
        derivative=lambda x, y: m * (zeta(m + 1) - harmonic(x, m + 1)),
        exact=partial(_harmonic_sum, m),
        near=near,
        ball=_harmonic_ball,
    )
    series = FormalSeriesFunction(
        "harmonic_tail",
        euler_maclaurin_term,
        is_real=member._traits.is_real,
        parameters=member._parameters,
    )
    return member


harmonic: Family = Family(
    "harmonic",
    """The harmonic numbers: harmonic(n) is 1 + 1/2 + ... + 1/n, and harmonic(n, m) is Σ 1/k**m.

    Args:
        n: Any kind of number. Between the integers the value is digamma(n + 1) + EulerGamma, or
            ζ(m) - ζ(m, n + 1) by Hurwitz's zeta function.
        m: The order, which is any constant, and 1 by default. Unless it is whole, the real axis
            below -1 is a cut.

    Examples:
        >>> harmonic(3), limit("harmonic(n, 2)", oo)
        (Fraction(11, 6), pi**2/6)
    """,
    _make_harmonic,
    arities=(1, 2),
    indices_last=True,
)
