"""The universal functions of scipy.special, as formulas in the functions of our table.

Those that have our own names, such as erf, are found in the table and need no rule here.

There are two tables, which differ in what happens if a user defines a `Function` with the name of
the ufunc. `RULES` hold regardless. `OVERRIDABLE_RULES` give way to the user's function, just as the
special functions that they are written in do. So whoever defines their own `jv`, with its
derivative, gets that from `scipy.special.jv`.

A key is the ufunc's `__name__`, which is not always its public name: `jn` is `jv`, and `digamma` is
`psi`.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import cast

from lazyseries.api.bridges.ufunc_arguments import (
    UfuncRule,
    accurate_on_duals,
    check_not_negative,
    in_one_kind,
    is_builtin_zero,
    promoted,
)
from lazyseries.core.functions.powers import power
from lazyseries.core.number.arrays import is_array
from lazyseries.core.number.queries import is_real, real_part, real_sign, sign, standard_part
from lazyseries.core.number.scalars import HALF, Number, divide, is_rational
from lazyseries.errors import DomainError
from lazyseries.symbolic.constants.constant import pi
from lazyseries.symbolic.functions.elementary import cos, exp, expm1, log, log1p, sqrt
from lazyseries.symbolic.functions.extrema import absolute
from lazyseries.symbolic.functions.gamma_zeta import digamma, gamma, loggamma, zeta
from lazyseries.symbolic.functions.integrals import Ei, erfc, erfi
from lazyseries.symbolic.functions.lambert import LambertW
from lazyseries.symbolic.special import entries
from lazyseries.symbolic.special.counting import reciprocal_gamma

_MAX_FACTORS = 200  # of a quotient of gammas that is written as a product


def _of_gammas(rule: UfuncRule) -> UfuncRule:
    """Return a rule for a quotient of gammas, made to read a small whole float as an int.

    For an int the quotient is written as a product, in which the poles cancel.
    """

    def read(x: Number) -> Number:
        return int(x) if type(x) is float and x.is_integer() and abs(x) <= _MAX_FACTORS else x

    in_our_kind = in_one_kind(rule)
    return lambda a, b: in_our_kind(read(a), read(b))


def _gammaln(x: Number) -> Number:
    """Return log|Γ(x)|. In a user's dual of arrays, the points must all be positive."""
    is_positive = is_array(standard_part(x)) or real_sign(x) > 0
    return loggamma(x) if is_positive else log(absolute(gamma(x)))


def _betaln(a: Number, b: Number) -> Number:
    """Return log|B(a, b)|."""
    if any(type(n) is int and 0 < n <= _MAX_FACTORS for n in (a, b)):
        return log(absolute(entries.beta(a, b)))
    return _gammaln(a) + _gammaln(b) - _gammaln(a + b)


def _poch(z: Number, m: Number) -> Number:
    """Return the rising factorial Γ(z + m)/Γ(z), which is rational in z for a whole m."""
    if type(m) is not int or abs(m) > _MAX_FACTORS:
        return gamma(z + m) * reciprocal_gamma(z)
    product: Number = z**0
    for k in range(min(m, 0), max(m, 0)):
        product = product * (z + k)
    return product if m >= 0 else divide(1, product)


def _gammainc(s: Number, x: Number) -> Number:
    """Return the regularised lower incomplete gamma function."""
    check_not_negative("gammainc", s, x)
    return _at_order_zero(x) if is_builtin_zero(s) else entries.lowergamma(s, x) / gamma(s)


def _gammaincc(s: Number, x: Number) -> Number:
    """Return the regularised upper incomplete gamma function."""
    check_not_negative("gammaincc", s, x)
    return 1 - _at_order_zero(x) if is_builtin_zero(s) else entries.uppergamma(s, x) / gamma(s)


def _at_order_zero(x: Number) -> Number:
    """Return the limit of gammainc(s, x) as s tends to 0. At x = 0 there is none."""
    return divide(x, x)


def _truncated(order: Number) -> Number:
    """Return an order that ought to be whole without its fractional part, as SciPy reads it."""
    is_finite = is_rational(order) or (type(order) is float and math.isfinite(order))
    return math.trunc(order) if is_finite else order  # type: ignore[arg-type]


def _expn(n: Number, x: Number) -> Number:
    order = _truncated(n)
    check_not_negative("expn", order, x)
    return cast(Number, entries.expint(order, x))


def _lambertw(x: Number, branch: Number, _tolerance: Number) -> Number:
    if branch != 0:
        raise DomainError("only the principal branch of lambertw is known.")
    return LambertW(x)


def _size_if_real(x: Number) -> Number:
    """Return |x| for a real x, where SciPy's Ci and Chi are the real parts, and otherwise x."""
    return absolute(x) if is_real(x) else x


def _times_log(x: Number, logarithm: Callable[[], Number]) -> Number:
    """Return x·logarithm(), or 0 without taking the logarithm if x is 0."""
    return 0 if is_builtin_zero(x) else x * logarithm()


def _rel_entr(x: Number, y: Number) -> Number:
    """Return the relative entropy x·log(x/y)."""
    check_not_negative("rel_entr", x, y)
    return _times_log(x, lambda: log(divide(x, y)))


def _boxcox(x: Number, p: Number) -> Number:
    """Return the Box-Cox transform (x**p - 1)/p, which is log x for p = 0."""
    check_not_negative("boxcox", x)
    if is_builtin_zero(p):
        return log(x)
    if is_builtin_zero(x) and sign(p) == 1:
        return divide(-1, p)
    return divide(power(x, p) - 1, p)


def _ive(nu: Number, x: Number) -> Number:
    return cast(Number, entries.besseli(nu, x)) * exp(-absolute(real_part(x)))


def _kve(nu: Number, x: Number) -> Number:
    return cast(Number, entries.besselk(nu, x)) * exp(x)


# SciPy has these because the formula, as it stands, would overflow, cancel or divide 0 by 0.
_DELICATE: dict[str, UfuncRule] = {
    "gammaln": _gammaln,
    "rgamma": reciprocal_gamma,
    "beta": _of_gammas(entries.beta),
    "betaln": _of_gammas(_betaln),
    "binom": _of_gammas(entries.binomial),
    "poch": _of_gammas(_poch),
    "erfcx": lambda x: exp(x * x) * erfc(x),
    "log_ndtr": lambda x: log(erfc(-x / sqrt(2)) * HALF),
    "zetac": lambda x: zeta(x) - 1,
    "expit": lambda x: divide(1, 1 + exp(-x)),
    "log_expit": lambda x: -log1p(exp(-x)),
    "logit": lambda x: log(divide(x, 1 - x)),
    "exprel": lambda x: 1 if is_builtin_zero(x) else divide(expm1(x), x),
    "cosm1": lambda x: cos(x) - 1,
    "boxcox": _boxcox,
}
RULES: dict[str, UfuncRule] = {
    **{name: accurate_on_duals(rule) for name, rule in _DELICATE.items()},
    "psi": digamma,
    "expi": Ei,
    "exp1": partial(entries.expint, 1),
    "ndtr": lambda x: erfc(-x / sqrt(2)) * HALF,
    # These two names are private to SciPy: its `zeta` and `lambertw` are wrappers that call them.
    # If it renames them, those functions are refused as having no rule.
    "_riemann_zeta": zeta,
    "_lambertw": _lambertw,
    "exp10": lambda x: power(10, x),
    "xlogy": promoted(lambda x, y: _times_log(x, lambda: log(y))),
    "xlog1py": promoted(lambda x, y: _times_log(x, lambda: log1p(y))),
    "entr": lambda x: -_times_log(x, lambda: log(x)),
    "rel_entr": _rel_entr,
}
OVERRIDABLE_RULES: dict[str, UfuncRule] = {
    "dawsn": accurate_on_duals(lambda x: sqrt(pi) / 2 * exp(-x * x) * erfi(x)),
    "expn": _expn,
    "gammainc": accurate_on_duals(_gammainc),
    "gammaincc": accurate_on_duals(_gammaincc),
    "ellipk": entries.elliptic_k,
    "ellipkm1": accurate_on_duals(lambda p: entries.elliptic_k(1 - p)),
    "ellipe": entries.elliptic_e,
    "hyp0f1": lambda b, x: entries.hyper([], [b], x),
    "hyp1f1": lambda a, b, x: entries.hyper([a], [b], x),
    "hyp2f1": lambda a, b, c, x: entries.hyper([a, b], [c], x),
    "spence": lambda x: entries.polylog(2, 1 - x),
    "airy": lambda x: (
        entries.airyai(x),
        entries.airyaiprime(x),
        entries.airybi(x),
        entries.airybiprime(x),
    ),
    "sici": lambda x: (entries.Si(x), entries.Ci(_size_if_real(x))),
    "shichi": lambda x: (entries.Shi(x), entries.Chi(_size_if_real(x))),
    "fresnel": lambda x: (entries.fresnels(x), entries.fresnelc(x)),
    "jv": entries.besselj,
    "yv": entries.bessely,
    "yn": lambda n, x: entries.bessely(_truncated(n), x),
    "iv": entries.besseli,
    "kv": entries.besselk,
    "kn": lambda n, x: entries.besselk(_truncated(n), x),
    "ive": accurate_on_duals(_ive),
    "kve": accurate_on_duals(_kve),
}
# j0, j1, i0e and the like are the general functions at the orders 0 and 1.
_OF_FIXED_ORDER = {"j{}": "jv", "y{}": "yv", "i{}": "iv", "k{}": "kv", "i{}e": "ive", "k{}e": "kve"}
OVERRIDABLE_RULES |= {
    name.format(n): partial(OVERRIDABLE_RULES[general], n)
    for name, general in _OF_FIXED_ORDER.items()
    for n in (0, 1)
}
