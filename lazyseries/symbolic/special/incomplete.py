"""The generalised exponential integral, and what is made of it: the incomplete gammas, and li."""

import math
from fractions import Fraction
from functools import lru_cache, partial

from flint import acb, fmpz

from lazyseries.core.functions.dispatch import NEGATIVE_AXIS, UNBOUNDED, side_far_out
from lazyseries.core.functions.local import Local
from lazyseries.core.functions.powers import power
from lazyseries.core.functions.traits import Cut, Traits
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.queries import Scalar, real_part, sign
from lazyseries.core.number.scalars import HALF, Number, Unary, divide
from lazyseries.errors import UndecidedError, UnsupportedError
from lazyseries.symbolic.constants.constant import I, form_of, pi, value_of
from lazyseries.symbolic.constants.deciding import is_whole
from lazyseries.symbolic.equations.solutions import DeferredSolution
from lazyseries.symbolic.forms.form import SymbolicSum
from lazyseries.symbolic.forms.normal import by_identity
from lazyseries.symbolic.functions.elementary import at, exp, known, log, oo, sqrt
from lazyseries.symbolic.functions.families import Family, Member
from lazyseries.symbolic.functions.function import Entry, FormalSeriesFunction, Function
from lazyseries.symbolic.functions.gamma_zeta import digamma, gamma
from lazyseries.symbolic.functions.integrals import Ei, erfc
from lazyseries.symbolic.special.counting import over_gamma
from lazyseries.symbolic.special.hypergeometric import hyper

_MAX_LOWERED = 20  # steps of the recurrence in the order, for a proof


def _truncated_exp(n: int, x: Number) -> Number:
    """n!·exp(-x) times the terms of exp(x) through the power n, which is Γ(n + 1, x)."""
    total = x**0
    for k in range(n):
        total = total * x + math.perm(n, k + 1)
    return total * exp(-x)


def _at_zero(nu: Exact, x: Number) -> Number:
    if not is_whole(form_of(nu)) or sign(nu) != 1:
        return gamma(1 - nu) * power(x, nu - 1) + divide(1, nu - 1)
    if type(nu) is not int:
        raise UndecidedError(f"at 0, expint needs the value of its whole order {nu}.")
    logarithmic = power(-x, nu - 1) * (digamma(nu) - log(x)) / gamma(nu)
    return logarithmic + (Fraction(1, nu - 1) if nu > 1 else 0)


def _lowered(nu: Exact, x: Number) -> Number:
    """Towards an order in (0, 1]."""
    if type(nu) is Fraction and nu == HALF:
        return sqrt(pi) * erfc(sqrt(x)) / sqrt(x)
    if form_of(nu).constant_term() > 1:
        return (exp(-x) - x * expint(nu - 1, x)) / (nu - 1)
    return (exp(-x) - nu * expint(nu + 1, x)) / x


def _expint(nu: Exact) -> Function:
    if type(nu) is int and nu <= 0:
        formula: Unary = lambda x: _truncated_exp(-nu, x) * power(x, nu - 1)
        return Member(expint.of(nu), Traits(), formula=formula, ball=acb.expint)

    def equation(x: Number) -> list[Number]:
        return [1 - nu, x + 2 - nu, x]

    def half_jump(x: Number) -> Number:
        """From the mean of the two sides of the cut to the lower one."""
        return I * pi * over_gamma(nu) * power(-x, nu - 1)

    def slope(x: Number, y: Number) -> Number:
        return divide(y * (nu - 1) - exp(-x), x)

    at_zero = DeferredSolution(equation, 0, partial(_at_zero, nu))
    far = DeferredSolution(equation, oo, lambda x: exp(-x) / x)
    behind: Unary = lambda x: far(x) - side_far_out(x, "expint") * half_jump(x)

    def near(point: Scalar) -> Unary | None:
        return at_zero if point == 0 else far if point == oo else behind if point == -oo else None

    offset = form_of(nu).constant_term()
    is_lowered = (
        not 0 < offset <= 1 or form_of(nu) == form_of(HALF)
    ) and -_MAX_LOWERED <= offset <= _MAX_LOWERED
    traits = Traits(
        cuts=(Cut(high=0, continuous_from=1),),
        off_axis=lambda x, _: far(x),
        in_normal_form=by_identity(partial(_lowered, nu)) if is_lowered else None,
    )
    return Member(expint.of(nu), traits, derivative=slope, near=near, ball=acb.expint)


expint: Family = Family(
    "expint",
    "expint(ν, x) is the integral of exp(-x·t)/t**ν from 1 to ∞, with the cut of log.",
    _expint,
)


def _uppergamma(s: Exact) -> Function:
    def formula(x: Number) -> Number:
        if type(s) is int and s > 0:
            return _truncated_exp(s - 1, x)
        return power(x, s) * expint(1 - s, x)

    def at_zero(x: Exact) -> Exact | None:
        return gamma(s) if type(x) is int and not x and sign(real_part(s)) == 1 else None

    return Member(uppergamma.of(s), Traits(), formula=formula, exact=at_zero, ball=acb.gamma_upper)


def _lowergamma(s: Exact) -> Function:
    """Its formula would cancel near 0."""
    small: Unary = lambda x: divide(power(x, s), s) * hyper.member((s,), (s + 1,))(-x)
    return Member(
        lowergamma.of(s),
        Traits(cuts=() if type(s) is int else (NEGATIVE_AXIS,), abbreviates=True),
        derivative=lambda x, y: power(x, s - 1) * exp(-x),
        formula=lambda x: gamma(s) - uppergamma(s, x),
        near=at({0: small}),
        ball=acb.gamma_lower,
    )


def _of_large_order(is_upper: bool, s: Number, x: Exact) -> Number:
    """For a fixed x. The lower is x**s·exp(-x)·Σ x**k/(s·(s + 1)···(s + k)), in powers of 1/s."""
    if not (isinstance(s, Local) and s._limit() == UNBOUNDED and sign(s) == 1):
        raise UnsupportedError("the order of an incomplete gamma must be constant, or tend to oo.")
    lower = power(x, s) * exp(-x) * _factorial_series(form_of(x))(1 / s)
    return gamma(s) - lower if is_upper else lower


@lru_cache(maxsize=64)
def _factorial_series(form: SymbolicSum) -> FormalSeriesFunction:
    def term(n: int) -> tuple[int, Number]:
        weights = (int(fmpz.stirling_s2(n, k)) * (-1) ** (n - k) for k in range(n + 1))
        return n + 1, sum((c * power(value_of(form), k) for k, c in enumerate(weights)), 0)

    return FormalSeriesFunction(
        "lowergamma_tail", term, is_real=form.is_real, parameters=form.parameters
    )


uppergamma: Family = Family(
    "uppergamma",
    "uppergamma(s, x) is the integral of t**(s - 1)·exp(-t) from x to ∞.",
    _uppergamma,
    varying=partial(_of_large_order, True),
)
lowergamma: Family = Family(
    "lowergamma",
    "lowergamma(s, x) is gamma(s) - uppergamma(s, x).",
    _lowergamma,
    varying=partial(_of_large_order, False),
)
li = Entry(
    "li",
    "The logarithmic integral, Ei(log(x)).",
    Traits(),
    formula=lambda x: Ei(log(x)),
    exact=known({0: 0}),
    ball=acb.li,
)
