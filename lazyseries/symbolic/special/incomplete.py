"""The generalised exponential integral, the incomplete gamma functions, and li.

The exponential integral E(ν, x) gets its expansions from its differential equation. The incomplete
gamma functions are written in terms of it, by Γ(s, x) = x**s·E(1 - s, x).
"""

import math
from fractions import Fraction
from functools import lru_cache, partial

from flint import acb, fmpz

from lazyseries.core.functions.dispatch import NEGATIVE_AXIS, UNBOUNDED, side_far_out
from lazyseries.core.functions.local import Local
from lazyseries.core.functions.powers import power
from lazyseries.core.functions.traits import Cut, Traits
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.queries import real_part, sign
from lazyseries.core.number.scalars import HALF, Number, divide
from lazyseries.errors import UndecidedError, UnsupportedError
from lazyseries.symbolic.constants.constant import I, form_of, pi, value_of
from lazyseries.symbolic.constants.deciding import is_whole
from lazyseries.symbolic.equations.solutions import DeferredSolution
from lazyseries.symbolic.forms.form import SymbolicSum
from lazyseries.symbolic.forms.normal import by_identity
from lazyseries.symbolic.functions.elementary import exp, log, sqrt
from lazyseries.symbolic.functions.families import Family, Member, is_nonpositive_integer
from lazyseries.symbolic.functions.function import Entry, FormalSeriesFunction, Function
from lazyseries.symbolic.functions.gamma_zeta import digamma, gamma
from lazyseries.symbolic.functions.integrals import Ei, erfc
from lazyseries.symbolic.functions.shorthands import at_points, known_values, oo
from lazyseries.symbolic.special.counting import reciprocal_gamma
from lazyseries.symbolic.special.hypergeometric import hyper

_MAX_LOWERED = 20  # steps of the recurrence in the order, for a proof


def _elementary_uppergamma(n: int, x: Number) -> Number:
    """Return Γ(n + 1, x) = n!·exp(-x)·(1 + x + ... + x**n/n!), for a natural n."""
    # Horner's rule, with each coefficient made as it is needed, since together they may be huge.
    total = x**0
    for k in range(n):
        total = total * x + math.perm(n, k + 1)
    return total * exp(-x)


# The exponential integral


def _expint_at_zero(nu: Exact, x: Number) -> Number:
    """Return the start of E(ν, x) at 0, which is Γ(1 - ν)·x**(ν - 1) + 1/(ν - 1).

    For a positive whole ν, the first of these becomes (-x)**(ν - 1)·(ψ(ν) - log(x))/Γ(ν).
    """
    if not is_whole(form_of(nu)) or sign(nu) != 1:
        return gamma(1 - nu) * power(x, nu - 1) + divide(1, nu - 1)
    if type(nu) is not int:
        raise UndecidedError(f"at 0, expint needs the value of its whole order {nu}.")
    logarithmic = power(-x, nu - 1) * (digamma(nu) - log(x)) / gamma(nu)
    return logarithmic + (Fraction(1, nu - 1) if nu > 1 else 0)


def _expint_by_simpler_order(nu: Exact, x: Number) -> Number:
    """Return E(ν, x) by an order that is one step nearer to (0, 1], or for ν = 1/2 by erfc.

    The recurrence is ν·E(ν + 1, x) + x·E(ν, x) = exp(-x).
    """
    if type(nu) is Fraction and nu == HALF:
        return sqrt(pi) * erfc(sqrt(x)) / sqrt(x)
    if form_of(nu).constant_term() > 1:
        return (exp(-x) - x * expint(nu - 1, x)) / (nu - 1)
    return (exp(-x) - nu * expint(nu + 1, x)) / x


def _expint_beside_cut(nu: Exact, x: Number, side: int) -> Number:
    """Return E(ν, x) on one side of the negative axis, by functions that are regular on it."""
    if not is_whole(form_of(nu)):
        return gamma(1 - nu) * power(x, nu - 1) - hyper.member((1 - nu,), (2 - nu,))(-x) / (1 - nu)
    if type(nu) is not int:
        raise UndecidedError(f"below its cut, expint needs the value of its whole order {nu}.")
    value = -Ei(-x) - side * I * pi  # of the order 1
    for n in range(1, nu):
        value = (exp(-x) - x * value) / n
    return value


def _make_expint(nu: Exact) -> Function:
    """Return the exponential integral of the order ν."""
    if type(nu) is int and nu <= 0:
        return Member(
            expint.membership(nu),
            Traits(),
            formula=lambda x: _elementary_uppergamma(-nu, x) * power(x, nu - 1),
            ball=acb.expint,
        )

    def equation(x: Number) -> list[Number]:
        """Return the coefficients of x·y'' + (x + 2 - ν)·y' + (1 - ν)·y = 0."""
        return [1 - nu, x + 2 - nu, x]

    at_zero = DeferredSolution(equation, 0, partial(_expint_at_zero, nu))
    at_infinity = DeferredSolution(equation, oo, lambda x: exp(-x) / x)

    def half_jump(x: Number) -> Number:
        """Return the value below the cut, less the mean of the values on its two sides."""
        return I * pi * reciprocal_gamma(nu) * power(-x, nu - 1)

    def at_minus_infinity(x: Number) -> Number:
        """Return E(ν, x) along the cut, where the series at infinity stands for that mean."""
        if is_nonpositive_integer(nu):
            return at_infinity(x)
        return at_infinity(x) - side_far_out(x, "expint") * half_jump(x)

    offset = form_of(nu).constant_term()
    has_simpler_order = not 0 < offset <= 1 or form_of(nu) == form_of(HALF)
    is_lowered = has_simpler_order and -_MAX_LOWERED <= offset <= _MAX_LOWERED
    traits = Traits(
        cuts=(Cut(high=0, continuous_from=1, beside=partial(_expint_beside_cut, nu)),),
        off_axis=lambda x, _: at_infinity(x),
        in_normal_form=by_identity(partial(_expint_by_simpler_order, nu)) if is_lowered else None,
    )
    return Member(
        expint.membership(nu),
        traits,
        lacks_cut=partial(is_nonpositive_integer, nu),
        # E'(ν, x) = -E(ν - 1, x), which the recurrence takes back to the order ν.
        derivative=lambda x, y: divide(y * (nu - 1) - exp(-x), x),
        near=at_points({0: at_zero, oo: at_infinity, -oo: at_minus_infinity}),
        ball=acb.expint,
    )


expint: Family = Family(
    "expint",
    """The generalised exponential integral expint(ν, x): that of exp(-x·t)/t**ν from 1 to ∞.

    Args:
        ν: The order, which is any constant.
        x: Any kind of number. The negative axis is a cut, unless ν is 0, -1, -2, ...

    Examples:
        >>> expint(3, 0)
        Fraction(1, 2)
    """,
    _make_expint,
)

# The incomplete gamma functions


def _make_uppergamma(s: Exact) -> Function:
    """Return the function Γ(s, x) of x."""

    def formula(x: Number) -> Number:
        if type(s) is int and s > 0:
            return _elementary_uppergamma(s - 1, x)
        return power(x, s) * expint(1 - s, x)

    def exact(x: Exact) -> Exact | None:
        """Return Γ(s, 0) = Γ(s), where the integral converges."""
        is_at_zero = type(x) is int and x == 0
        return gamma(s) if is_at_zero and sign(real_part(s)) == 1 else None

    return Member(
        uppergamma.membership(s), Traits(), formula=formula, exact=exact, ball=acb.gamma_upper
    )


def _make_lowergamma(s: Exact) -> Function:
    """Return the function γ(s, x) of x."""

    def near_zero(x: Number) -> Number:
        """Return γ(s, x) = x**s/s·1F1(s; s + 1; -x), since the formula would cancel there."""
        series: Number = hyper((s,), (s + 1,), -x)
        return divide(power(x, s), s) * series

    return Member(
        lowergamma.membership(s),
        Traits(cuts=(NEGATIVE_AXIS,), abbreviates=True),
        lacks_cut=lambda: is_whole(form_of(s)),
        derivative=lambda x, y: power(x, s - 1) * exp(-x),  # the integrand
        formula=lambda x: gamma(s) - uppergamma(s, x),
        near=at_points({0: near_zero}),
        ball=acb.gamma_lower,
    )


def _lowergamma_of_large_order(s: Number, x: Exact) -> Number:
    """Return γ(s, x) = x**s·exp(-x)·Σ x**k/(s·(s + 1)···(s + k)), for a fixed x as s tends to ∞."""
    if not (isinstance(s, Local) and s._limit() == UNBOUNDED and sign(s) == 1):
        raise UnsupportedError("the order of an incomplete gamma must be constant, or tend to oo.")
    return power(x, s) * exp(-x) * _factorial_series(form_of(x))(1 / s)


def _uppergamma_of_large_order(s: Number, x: Exact) -> Number:
    """Return Γ(s, x) = Γ(s) - γ(s, x), for a fixed x as s tends to ∞."""
    lower = _lowergamma_of_large_order(s, x)  # first, since it checks s
    return gamma(s) - lower


@lru_cache(maxsize=64)
def _factorial_series(x: SymbolicSum) -> FormalSeriesFunction:
    """Return Σ x**k/(s·(s + 1)···(s + k)) as a series in w = 1/s.

    The coefficient of w**(n + 1) is Σ (-1)**(n - k)·S(n, k)·x**k, where the S are Stirling numbers
    of the second kind.
    """

    def term(n: int) -> tuple[int, Number]:
        weights = (int(fmpz.stirling_s2(n, k)) * (-1) ** (n - k) for k in range(n + 1))
        return n + 1, sum((c * power(value_of(x), k) for k, c in enumerate(weights)), 0)

    return FormalSeriesFunction("lowergamma_tail", term, is_real=x.is_real, parameters=x.parameters)


uppergamma: Family = Family(
    "uppergamma",
    """The upper incomplete gamma function uppergamma(s, x), which is not regularised.

    It is the integral of t**(s - 1)·exp(-t) from x to ∞.

    Args:
        s: The order. It is a constant, or tends to ∞ while x is a constant.
        x: Any kind of number. The negative axis is a cut, unless s is 1, 2, 3, ...

    Examples:
        >>> uppergamma(3, 1) == 5 / E
        True
    """,
    _make_uppergamma,
    varying=_uppergamma_of_large_order,
)
lowergamma: Family = Family(
    "lowergamma",
    """The lower incomplete gamma function lowergamma(s, x), which is not regularised.

    It is gamma(s) - uppergamma(s, x): the integral of t**(s - 1)·exp(-t) from 0 to x.

    Args:
        s: The order. It is a constant, or tends to ∞ while x is a constant.
        x: Any kind of number. The negative axis is a cut, unless s is whole.

    Examples:
        >>> limit("lowergamma(3, x)", oo)
        2
    """,
    _make_lowergamma,
    varying=_lowergamma_of_large_order,
)
li = Entry(
    "li",
    """The logarithmic integral li(x) = Ei(log(x)): that of 1/log(t) from 0 to x.

    It is infinite at 1, and real elsewhere on the positive axis. Its cut is the real axis below 1.

    Examples:
        >>> limit("li(x)*log(x)/x", oo)
        1
    """,
    Traits(),
    formula=lambda x: Ei(log(x)),
    exact=known_values({0: 0}),
    ball=acb.li,
)
