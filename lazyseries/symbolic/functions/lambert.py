"""Lambert's W."""

import math
from collections.abc import Callable
from fractions import Fraction

from flint import acb

from lazyseries.core.functions.traits import Cut, Traits
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.queries import Scalar, is_zero
from lazyseries.core.number.scalars import Rational, Unary, divide
from lazyseries.symbolic.constants import rules
from lazyseries.symbolic.constants.constant import E, form_of, value_of
from lazyseries.symbolic.constants.signs import likely_rational
from lazyseries.symbolic.forms.form import LOG, ONE, single
from lazyseries.symbolic.forms.normal import proves_zero
from lazyseries.symbolic.functions.elementary import exp, log, oo, sqrt
from lazyseries.symbolic.functions.families import FixedPointFunction
from lazyseries.symbolic.functions.function import Entry, FormalSeriesFunction, Function


def _exact_lambert(x: Exact) -> Exact | None:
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
    alpha: Callable[[int], Rational] = lambda k: (
        (2, -1)[k] if k < 2 else sum(mu[j] * mu[k + 1 - j] for j in range(2, k))
    )
    for k in range(len(mu), n + 1):
        inner = mu[k - 2] / 2 + Fraction(alpha(k - 2), 4)
        mu.append(Fraction(k - 1, k + 1) * inner - Fraction(alpha(k), 2) - mu[k - 1] / (k + 1))
    _branch_coefficients[:] = mu
    return n, mu[n]


_lambert_branch = FormalSeriesFunction("LambertW_branch", _branch_term)
_lambert_rest = FixedPointFunction(  # W(exp(x)) = x - log(x) - y
    "LambertW_rest",
    equation=lambda x, y: log(1 - (log(x) + y) / x),
    derivative=lambda x, y: 1 / (1 + x - log(x) - y) - 1 / x,
    written=lambda x: x - log(x) - LambertW(exp(x)),
)


def _near_lambert(point: Scalar) -> Unary | None:
    if point == oo:
        return lambda x: log(x) - log(log(x)) - _lambert_rest(log(x))
    at_branch = point == -1 / math.e if type(point) is float else point == -1 / E
    return (lambda x: _lambert_branch(sqrt(2 * (E * x + 1)))) if at_branch else None


LambertW: Function = Entry(
    "LambertW",
    "The principal branch of the inverse of w·exp(w), with its cut on the real axis below -1/e.",
    Traits(cuts=(Cut(high=-1 / E, continuous_from=1),)),
    derivative=lambda x, y: divide(exp(-y), 1 + y),
    exact=_exact_lambert,
    near=_near_lambert,
    ball=acb.lambertw,
)
