"""The polylogarithm Li(s, x) of any constant order s, with its cut on the real axis beyond 1.

It is rewritten by its defining series at 0, by a series in log(x) at 1, and by a series in
1/log(-x) at infinity.
"""

import math
from collections.abc import Callable
from functools import partial

from flint import acb, fmpz

from lazyseries.core.functions.powers import power
from lazyseries.core.functions.traits import Cut, Traits
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.queries import is_real
from lazyseries.core.number.scalars import HALF, Number, divide, is_rational
from lazyseries.errors import UndecidedError
from lazyseries.symbolic.constants.constant import I, form_of, pi
from lazyseries.symbolic.constants.deciding import is_whole
from lazyseries.symbolic.functions.elementary import cos, exp, log
from lazyseries.symbolic.functions.families import Family, Member, is_nonpositive_integer
from lazyseries.symbolic.functions.function import FormalSeriesFunction, Function
from lazyseries.symbolic.functions.gamma_zeta import digamma, gamma, zeta
from lazyseries.symbolic.functions.shorthands import at_points, oo
from lazyseries.symbolic.special.counting import harmonic, reciprocal_gamma


def _eta(s: Exact) -> Exact:
    """Return Dirichlet's η(s) = 1 - 1/2**s + 1/3**s - ... = (1 - 2**(1 - s))·ζ(s)."""
    return log(2) if s == 1 else (1 - power(2, 1 - s)) * zeta(s)


def _elementary_polylog(s: int, x: Number) -> Number:
    """Return Li(s, x) for a whole s <= 1.

    Li(1, x) is -log(1 - x). Li(-n, x) is Σ k!·S(n + 1, k + 1)·(x/(1 - x))**(k + 1) over k <= n,
    where the S are Stirling numbers of the second kind.
    """
    if s == 1:
        return -log(1 - x)
    ratio, total = divide(x, 1 - x), 0 * x
    for k in reversed(range(1 - s)):
        total = (total + math.factorial(k) * int(fmpz.stirling_s2(1 - s, k + 1))) * ratio
    return total


def _exact_polylog(s: Exact, x: Exact) -> Number | None:
    """Return Li(s, -1) = -η(s), Li(s, 1) = ζ(s) for a whole s, or Euler's value of Li(2, 1/2)."""
    if not is_rational(x):
        return None
    if x == -1:
        return -_eta(s)
    if x == 1 and type(s) is int:
        return zeta(s)
    if x == HALF and type(s) is int and s == 2:
        return pi**2 / 12 - log(2) ** 2 / 2
    return None


def _by_hurwitz_zeta(s: Exact, x: Number) -> Number:
    """Return Li(s, x) by Jonquière's formula, for an s that is not whole and an x off [0, ∞).

    With m = 1 - s and u = log(-x)/(2πi), it is Γ(m)/(2π)**m·Σ i**(±m)·ζ(m, 1/2 ± u).
    """
    m, u = 1 - s, log(-x) / (2 * pi * I)
    terms = (exp(k * I * pi * m / 2) * (zeta(m) - harmonic(k * u - HALF, m)) for k in (1, -1))
    return gamma(m) * power(2 * pi, -m) * sum(terms, 0 * x)


def _make_polylog(s: Exact) -> Function:
    """Return the polylogarithm of the order s."""
    if type(s) is int and s <= 1:
        formula = partial(_elementary_polylog, s)
        return Member(polylog.membership(s), Traits(), formula=formula, ball=acb.polylog)

    def formal_series(name: str, term: Callable[[int], tuple[int, Exact]]) -> FormalSeriesFunction:
        return FormalSeriesFunction(
            name, term, is_real=is_real(s), parameters=form_of(s).parameters
        )

    def coefficient_at_one(k: int) -> Exact:
        """Return ζ(s - k)/k!, but 0 at zeta's pole, for which `near_one` has a term of its own."""
        return 0 if s - k == 1 else divide(zeta(s - k), math.factorial(k))

    def coefficient_at_infinity(k: int) -> Exact:
        """Return the coefficient of log(-x)**(s - 2k)."""
        return -2 * _eta(2 * k) * reciprocal_gamma(s + 1 - 2 * k)

    at_zero = formal_series("polylog_series", lambda k: (k + 1, power(k + 1, -s)))
    series_at_one = formal_series("polylog_at_one", lambda k: (k, coefficient_at_one(k)))
    series_at_infinity = formal_series(
        "polylog_tail", lambda k: (2 * k, coefficient_at_infinity(k))
    )

    def near_one(x: Number) -> Number:
        """Return Li(s, x) = Σ ζ(s - k)·μ**k/k! + Γ(1 - s)·(-μ)**(s - 1), where μ = log(x).

        For a whole s, the poles of gamma and of zeta cancel and leave a logarithm.
        """
        if type(s) is not int and is_whole(form_of(s)):
            raise UndecidedError(f"at 1, polylog needs the value of its whole order {s}.")
        mu = log(x)
        if type(s) is not int:
            return series_at_one(mu) + gamma(1 - s) * power(-mu, s - 1)
        return series_at_one(mu) + mu ** (s - 1) * (digamma(s) - digamma(1) - log(-mu)) / gamma(s)

    def sommerfeld(x: Number) -> Number:
        """Return Sommerfeld's expansion of Li(s, x) + cos(πs)·Li(s, 1/x) in powers of log(-x).

        For a whole order the expansion ends, and this is the inversion formula.
        """
        if is_nonpositive_integer(s):  # s = 0, where the sum is -1, is a case of its own
            return 0
        logarithm = log(-x)
        if type(s) is int:
            terms = (
                coefficient_at_infinity(k) * logarithm ** (s - 2 * k) for k in range(s // 2 + 1)
            )
            return sum(terms, 0 * x)
        return power(logarithm, s) * series_at_infinity(1 / logarithm)

    def at_infinity(x: Number) -> Number:
        return sommerfeld(x) - cos(pi * s) * at_zero(1 / x)

    def above_cut(x: Number, _side: int) -> Number:
        if type(s) is int:
            return sommerfeld(x) - cos(pi * s) * polylog(s, 1 / x)
        if is_whole(form_of(s)):
            raise UndecidedError(f"above its cut, polylog needs the value of its whole order {s}.")
        return _by_hurwitz_zeta(s, x)

    cut = Cut(low=1, continuous_from=-1, beside=above_cut)
    return Member(
        polylog.membership(s),
        Traits(cuts=(cut,), off_axis=lambda x, _: at_infinity(x)),
        lacks_cut=partial(is_nonpositive_integer, s),
        derivative=lambda x, y: divide(polylog(s - 1, x), x),  # from the series, term by term
        exact=partial(_exact_polylog, s),
        near=at_points({0: at_zero, 1: near_one, oo: at_infinity, -oo: at_infinity}),
        ball=acb.polylog,
    )


polylog: Family = Family(
    "polylog",
    """The polylogarithm polylog(s, x) = Σ x**k/k**s from k = 1, continued analytically.

    Args:
        s: The order, which is any constant.
        x: Any kind of number. The real axis beyond 1 is a cut, unless s is 0, -1, -2, ...

    Examples:
        >>> polylog(2, 1)
        pi**2/6
    """,
    _make_polylog,
)
