"""The polylogarithm of any constant order, with its cut on the real axis beyond 1."""

import math
from collections.abc import Callable

from flint import acb, fmpz

from lazyseries.core.functions.powers import power
from lazyseries.core.functions.traits import Cut, Traits
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.queries import is_real
from lazyseries.core.number.scalars import HALF, Number, Unary, divide, is_rational
from lazyseries.errors import UndecidedError
from lazyseries.symbolic.constants.constant import form_of, pi
from lazyseries.symbolic.constants.deciding import is_whole
from lazyseries.symbolic.functions.elementary import at, cos, log, oo
from lazyseries.symbolic.functions.families import Family, Member
from lazyseries.symbolic.functions.function import FormalSeriesFunction, Function
from lazyseries.symbolic.functions.gamma_zeta import digamma, gamma, zeta
from lazyseries.symbolic.special.counting import over_gamma


def _eta(s: Exact) -> Exact:
    return log(2) if s == 1 else (1 - power(2, 1 - s)) * zeta(s)


def _elementary(s: int, x: Number) -> Number:
    """For an order up to 1. Below that it is a polynomial in x/(1 - x), by Stirling's numbers."""
    if s == 1:
        return -log(1 - x)
    ratio, total = divide(x, 1 - x), 0 * x
    for k in reversed(range(1 - s)):
        total = (total + math.factorial(k) * int(fmpz.stirling_s2(1 - s, k + 1))) * ratio
    return total


def _polylog(s: Exact) -> Function:
    if type(s) is int and s <= 1:
        elementary: Unary = lambda x: _elementary(s, x)
        return Member(polylog.of(s), Traits(), formula=elementary, ball=acb.polylog)

    def tail(name: str, term: Callable[[int], tuple[int, Exact]]) -> FormalSeriesFunction:
        return FormalSeriesFunction(
            f"polylog_{name}", term, is_real=is_real(s), parameters=form_of(s).parameters
        )

    at_zero = tail("series", lambda k: (k + 1, power(k + 1, -s)))
    beside_one = tail(
        "at_one", lambda k: (k, 0 if s - k == 1 else divide(zeta(s - k), math.factorial(k)))
    )
    far_term: Callable[[int], Exact] = lambda k: -2 * _eta(2 * k) * over_gamma(s + 1 - 2 * k)
    far_tail = tail("tail", lambda k: (2 * k, far_term(k)))

    def near_one(x: Number) -> Number:
        """In powers of log(x)."""
        if type(s) is not int and is_whole(form_of(s)):
            raise UndecidedError(f"at 1, polylog needs the value of its whole order {s}.")
        mu = log(x)
        if type(s) is not int:
            return beside_one(mu) + gamma(1 - s) * power(-mu, s - 1)
        return beside_one(mu) + mu ** (s - 1) * (digamma(s) - digamma(1) - log(-mu)) / gamma(s)

    def far(x: Number) -> Number:
        """Sommerfeld's expansion, which ends for a whole order."""
        size = log(-x)
        if type(s) is int:
            large = sum((far_term(k) * size ** (s - 2 * k) for k in range(s // 2 + 1)), 0 * x)
        else:
            large = power(size, s) * far_tail(1 / size)
        return large - cos(pi * s) * at_zero(1 / x)

    def known(x: Exact) -> Number | None:
        if is_rational(x) and (x == -1 or x == 1 and type(s) is int):
            return zeta(s) if x == 1 else -_eta(s)
        is_half = is_rational(x) and x == HALF and type(s) is int and s == 2
        return pi**2 / 12 - log(2) ** 2 / 2 if is_half else None

    return Member(
        polylog.of(s),
        Traits(cuts=(Cut(low=1, continuous_from=-1),), off_axis=lambda x, _: far(x)),
        derivative=lambda x, y: divide(polylog(s - 1, x), x),
        exact=known,
        near=at({0: at_zero, 1: near_one, oo: far, -oo: far}),
        ball=acb.polylog,
    )


polylog: Family = Family("polylog", "polylog(s, x) is Σ x**k/k**s over k from 1 on.", _polylog)
