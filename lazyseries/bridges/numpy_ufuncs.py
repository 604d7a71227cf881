"""What the universal functions of NumPy and SciPy mean on single numbers of any kind."""

import operator
from collections.abc import Callable
from functools import partial

from ..constants import Constant, pi
from ..errors import DomainError
from ..functions import further, power
from ..functions.elementary import IN_NUMPY, cos, exp, expm1, log, log1p, sqrt
from ..functions.extrema import absolute, maximum, minimum
from ..functions.gamma_zeta import digamma, gamma, loggamma, zeta
from ..functions.integrals import Ei, erfc, erfi
from ..functions.lambert import LambertW
from ..ground.num import MINUS, OVER, PLUS, TIMES, Num, as_read
from ..ground.queries import conjugate, is_real, is_zero, real_part, real_sign
from ..ground.scalars import HALF, PLAIN, Number, divide

OPERATORS = {"add": PLUS, "subtract": MINUS, "multiply": TIMES, "divide": OVER}
TESTS: dict[str, Callable[..., object]] = {
    "less": operator.lt,
    "less_equal": operator.le,
    "greater": operator.gt,
    "greater_equal": operator.ge,
    "equal": operator.eq,
    "not_equal": operator.ne,
    "isfinite": lambda x: isinstance(x, Num) or is_zero(x - x),
    "isnan": lambda x: not isinstance(x, Num) and x != x,
    "isinf": lambda x: not isinstance(x, Num) and x == x and not is_zero(x - x),
    "signbit": lambda x: real_sign(x) < 0,
}


def _is_plain_zero(x: Number) -> bool:
    return type(x) in PLAIN and not x


def sinc(x: Number) -> Number:
    return further.sinc(pi * x)


def _log_of_gamma_size(x: Number) -> Number:
    is_positive = not isinstance(x, Num) or x._takes_arrays() or real_sign(x) > 0
    return loggamma(x) if is_positive else log(absolute(gamma(x)))


def _principal_lambert(x: Number, branch: Number, _tolerance: Number) -> Number:
    if branch != 0:
        raise DomainError("only the principal branch of lambertw is known.")
    return LambertW(x)


def _size_if_real(x: Number) -> Number:
    """For a real x, SciPy's Ci and Chi are the real parts."""
    return absolute(x) if is_real(x) else x


def _times_log(x: Number, logarithm: Callable[[], Number]) -> Number:
    return 0 if _is_plain_zero(x) else x * logarithm()


RULES: dict[str, Callable[..., object]] = {
    **IN_NUMPY,
    **TESTS,
    **{name: operation.on_numbers for name, operation in OPERATORS.items()},
    "negative": operator.neg,
    "positive": operator.pos,
    "conjugate": conjugate,
    "absolute": absolute,
    "fabs": absolute,
    "sign": further.sign,
    "copysign": lambda x, y: absolute(x) * (2 * further.Heaviside(y, 1) - 1),
    "heaviside": further.Heaviside,
    "maximum": maximum,
    "minimum": minimum,
    "fmax": maximum,
    "fmin": minimum,
    "clip": lambda x, low, high: minimum(maximum(x, low), high),
    "power": power,
    "float_power": power,
    "square": lambda x: x * x,
    "reciprocal": lambda x: divide(1, x),
    "exp2": lambda x: power(2, x),
    "log2": lambda x: log(x) / log(2),
    "log10": lambda x: log(x) / log(10),
    "hypot": lambda x, y: sqrt(x * x + y * y),
    "logaddexp": lambda x, y: log(exp(x) + exp(y)),
    "logaddexp2": lambda x, y: log(power(2, x) + power(2, y)) / log(2),
    "deg2rad": lambda x: x * pi / 180,
    "radians": lambda x: x * pi / 180,
    "rad2deg": lambda x: x * 180 / pi,
    "degrees": lambda x: x * 180 / pi,
    "arctan2": further.atan2,
    # SciPy's. Those that have our own names are found in the table.
    "psi": digamma,
    "gammaln": _log_of_gamma_size,
    "rgamma": lambda x: divide(1, gamma(x)),
    "beta": further.beta,
    "betaln": lambda a, b: loggamma(a) + loggamma(b) - loggamma(a + b),
    "binom": further.binomial,
    "poch": lambda z, m: divide(gamma(z + m), gamma(z)),
    "expi": Ei,
    "exp1": lambda x: -Ei(-x),
    "erfcx": lambda x: exp(x * x) * erfc(x),
    "ndtr": lambda x: erfc(-x / sqrt(2)) * HALF,
    "log_ndtr": lambda x: log(erfc(-x / sqrt(2)) * HALF),
    "_riemann_zeta": zeta,
    "zetac": lambda x: zeta(x) - 1,
    "_lambertw": _principal_lambert,
    "expit": lambda x: divide(1, 1 + exp(-x)),
    "log_expit": lambda x: -log1p(exp(-x)),
    "logit": lambda x: log(divide(x, 1 - x)),
    "exprel": lambda x: 1 if _is_plain_zero(x) else divide(expm1(x), x),
    "cosm1": lambda x: cos(x) - 1,
    "exp10": lambda x: power(10, x),
    "xlogy": lambda x, y: _times_log(x, lambda: log(y)),
    "xlog1py": lambda x, y: _times_log(x, lambda: log1p(y)),
    "entr": lambda x: -_times_log(x, lambda: log(x)),
    "rel_entr": lambda x, y: _times_log(x, lambda: log(divide(x, y))),
    "boxcox": lambda x, p: log(x) if _is_plain_zero(p) else divide(power(x, p) - 1, p),
}
FURTHER_RULES: dict[str, Callable[..., object]] = {
    "floor": further.floor,
    "ceil": further.ceiling,
    "trunc": lambda x: further.sign(x) * further.floor(absolute(x)),
    "remainder": further.Mod,
    "floor_divide": lambda a, b: further.floor(divide(a, b)),
    "dawsn": lambda x: sqrt(pi) / 2 * exp(-x * x) * erfi(x),
    "expn": further.expint,
    "gammainc": lambda s, x: further.lowergamma(s, x) / gamma(s),
    "gammaincc": lambda s, x: further.uppergamma(s, x) / gamma(s),
    "ellipk": further.elliptic_k,
    "ellipkm1": lambda p: further.elliptic_k(1 - p),
    "ellipe": further.elliptic_e,
    "hyp0f1": lambda b, x: further.hyper([], [b], x),
    "hyp1f1": lambda a, b, x: further.hyper([a], [b], x),
    "hyp2f1": lambda a, b, c, x: further.hyper([a, b], [c], x),
    "spence": lambda x: further.polylog(2, 1 - x),
    "airy": lambda x: (
        further.airyai(x),
        further.airyaiprime(x),
        further.airybi(x),
        further.airybiprime(x),
    ),
    "sici": lambda x: (further.Si(x), further.Ci(_size_if_real(x))),
    "shichi": lambda x: (further.Shi(x), further.Chi(_size_if_real(x))),
    "fresnel": lambda x: (further.fresnels(x), further.fresnelc(x)),
    "ive": lambda nu, x: further.besseli(nu, x) * exp(-absolute(real_part(x))),
    "kve": lambda nu, x: further.besselk(nu, x) * exp(x),
    **dict.fromkeys(("jv", "jn"), further.besselj),
    **dict.fromkeys(("yv", "yn"), further.bessely),
    **dict.fromkeys(("kv", "kn"), further.besselk),
    "iv": further.besseli,
}
for _general, _name in (
    ("jv", "j{}"),
    ("yv", "y{}"),
    ("iv", "i{}"),
    ("kv", "k{}"),
    ("ive", "i{}e"),
    ("kve", "k{}e"),
):
    FURTHER_RULES |= {_name.format(n): partial(FURTHER_RULES[_general], n) for n in (0, 1)}
RULES |= FURTHER_RULES


def _in_one_kind(rule: Callable[..., object]) -> Callable[[Number, Number], object]:
    """A float beside one of our numbers is read by it, and not worked on in floats first."""

    def apply(a: Number, b: Number) -> object:
        if type(b) is float and b and isinstance(a, Num) and type(a) is not Constant:
            return rule(a, a.lift(0) + as_read(b))
        if type(a) is float and a and isinstance(b, Num) and type(b) is not Constant:
            return rule(b.lift(0) + as_read(a), b)
        return rule(a, b)

    return apply


for _name in ("hypot", "logaddexp", "logaddexp2", "arctan2", "beta", "betaln", "binom", "poch"):
    RULES[_name] = _in_one_kind(RULES[_name])
