"""Lambert's W, the inverse of w·exp(w), on its principal branch.

At its branch point -1/e it is a series in a square root. At infinity it is log(x) - log(log(x))
less a small remainder, which is the fixed point of a contraction.
"""

import math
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
from lazyseries.symbolic.functions.elementary import exp, log, sqrt
from lazyseries.symbolic.functions.families import FixedPointFunction
from lazyseries.symbolic.functions.function import Entry, FormalSeriesFunction, Function
from lazyseries.symbolic.functions.shorthands import oo


def _exact_lambert(x: Exact) -> Exact | None:
    """Return W(x) if it is rational, or a rational multiple of a logarithm that occurs in x.

    The multiple is guessed from a ball, and then w·exp(w) = x is proved.
    """
    if is_zero(x):
        return 0
    if is_zero(x + 1 / E):
        return -1
    w = rules.unevaluated(LambertW, form_of(x))
    logarithms = [single(a) for a in form_of(x).atoms() if a.kind is LOG]
    for unit in (ONE, *logarithms):
        multiple = likely_rational(w * unit**-1)
        if multiple:
            guess = multiple * value_of(unit)
            if proves_zero(form_of(guess * exp(guess) - x)):
                return guess
    return None


_branch_coefficients = [Fraction(-1), Fraction(1)]  # the μ(k) that have been computed


def _branch_term(n: int) -> tuple[int, Fraction]:
    """Return the nth term of W(x) = Σ μ(k)·p**k, where p = √(2(e·x + 1)).

    The recurrence is that of Corless et al.:

        μ(k) = (k - 1)/(k + 1)·(μ(k - 2)/2 + α(k - 2)/4) - α(k)/2 - μ(k - 1)/(k + 1),
        α(0) = 2,  α(1) = -1,  α(k) = Σ μ(j)·μ(k + 1 - j) over 2 <= j < k.
    """
    mu = _branch_coefficients[:]  # a copy, so that two threads never append to the same list

    def alpha(k: int) -> Rational:
        if k < 2:
            return 2 if k == 0 else -1
        return sum(mu[j] * mu[k + 1 - j] for j in range(2, k))

    for k in range(len(mu), n + 1):
        inner = mu[k - 2] / 2 + Fraction(alpha(k - 2), 4)
        mu.append(Fraction(k - 1, k + 1) * inner - Fraction(alpha(k), 2) - mu[k - 1] / (k + 1))
    _branch_coefficients[:] = mu
    return n, mu[n]


_branch_series = FormalSeriesFunction("LambertW_branch", _branch_term)
# The y of W(exp(x)) = x - log(x) - y. Its equation is W + log(W) = x, solved for y.
_remainder = FixedPointFunction(
    "LambertW_rest",
    equation=lambda x, y: log(1 - (log(x) + y) / x),
    derivative=lambda x, y: 1 / (1 + x - log(x) - y) - 1 / x,
    written=lambda x: x - log(x) - LambertW(exp(x)),
)


def _near_lambert(point: Scalar) -> Unary | None:
    """Return the rewriting of W at infinity or at the branch point, and None elsewhere."""
    if point == oo:
        return lambda x: log(x) - log(log(x)) - _remainder(log(x))
    branch_point = -1 / math.e if type(point) is float else -1 / E
    if point == branch_point:
        return lambda x: _branch_series(sqrt(2 * (E * x + 1)))
    return None


LambertW: Function = Entry(
    "LambertW",
    """Lambert's W(x): the principal branch of the inverse of w·exp(w).

    Its cut is the real axis below -1/e, where it is continuous from above.

    Examples:
        >>> LambertW(2 * exp(2))
        2
    """,
    Traits(cuts=(Cut(high=-1 / E, continuous_from=1),)),
    derivative=lambda x, y: divide(exp(-y), 1 + y),  # 1 over the derivative of y·exp(y)
    exact=_exact_lambert,
    near=_near_lambert,
    ball=acb.lambertw,
)
