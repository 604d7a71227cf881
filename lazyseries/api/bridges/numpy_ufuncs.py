"""What NumPy's universal functions mean on single numbers of any kind.

A *rule* is a formula in our functions that agrees with the ufunc of its name. `RULES` has them all,
with those of SciPy. `OVERRIDABLE_RULES` are those among them that give way to a user's `Function`
of the same name, as `scipy_ufuncs` explains.
"""

import math
import operator
from collections.abc import Callable
from functools import partial
from typing import cast

from lazyseries.api.bridges import scipy_ufuncs
from lazyseries.api.bridges.ufunc_arguments import (
    UfuncRule,
    accurate_on_duals,
    in_one_kind,
    is_builtin_zero,
    is_nan,
    promoted,
)
from lazyseries.core.functions.powers import power
from lazyseries.core.number.num import MINUS, OVER, PLUS, TIMES, Num
from lazyseries.core.number.queries import (
    conjugate,
    is_zero,
    real_part,
    real_sign,
    sign,
    standard_part,
)
from lazyseries.core.number.scalars import Number, Unary, divide, is_infinite
from lazyseries.symbolic.constants.constant import pi
from lazyseries.symbolic.functions.elementary import IN_NUMPY, exp, log, sqrt
from lazyseries.symbolic.functions.extrema import absolute, maximum, minimum
from lazyseries.symbolic.special import entries

OPERATORS = {"add": PLUS, "subtract": MINUS, "multiply": TIMES, "divide": OVER}
# The ufuncs whose results are truth values. Our own numbers are always finite.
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


def sinc(x: Number) -> Number:
    """Return NumPy's sinc, the normalised one: sin(πx)/(πx)."""
    return entries.sinc(pi * x)


def _sign(x: Number) -> Number:
    """Return NumPy's sign, which is x/|x| for a complex x."""
    value = standard_part(x)
    return divide(x, absolute(x)) if type(value) is complex and value else entries.sign(x)


def _copysign(x: Number, y: Number) -> Number:
    """Return |x| with the sign of y. Any zero but the float -0.0 counts as positive."""
    unit = int(math.copysign(1, y)) if type(y) is float else 2 * entries.Heaviside(y, 1) - 1
    return absolute(x) * unit


def _arctan2(y: Number, x: Number) -> Number:
    """Return the angle of (x, y). On the negative axis, the sign of a zero y chooses the side."""
    is_below = type(y) is float and not y and math.copysign(1, y) < 0
    return cast(Number, -entries.atan2(0, x) if is_below else entries.atan2(y, x))


def _extremum(choose: UfuncRule, ignores_nan: bool, a: Number, b: Number) -> Number:
    """Return `choose(a, b)`, the maximum or the minimum, where either may be NaN or infinite."""
    for x, other in ((a, b), (b, a)):
        if is_nan(x):
            return other if ignores_nan else x
        if is_infinite(x):
            return x if choose(x, 0) else other
    chosen: Number = choose(a, b)
    return chosen


larger = partial(_extremum, maximum, False)
smaller = partial(_extremum, minimum, False)


def _power(base: Number, exponent: Number) -> Number:
    """Return base**exponent, without taking the logarithm of 0 for a positive power of it."""
    is_single = isinstance(exponent, Num) and not exponent._takes_arrays()
    if is_builtin_zero(base) and is_single and sign(real_part(standard_part(exponent))) == 1:
        return base * exponent
    return power(base, exponent)


def _log_of_sum(exponential: Unary, logarithm: Unary, x: Number, y: Number) -> Number:
    """Return the logarithm of the sum of the exponentials of x and y, all to one base."""
    if is_infinite(x) or is_infinite(y):
        return larger(x, y)
    return logarithm(exponential(x) + exponential(y))


def _exp2(x: Number) -> Number:
    return power(2, x)


def _log2(x: Number) -> Number:
    return log(x) / log(2)


OVERRIDABLE_RULES: dict[str, UfuncRule] = {
    **scipy_ufuncs.OVERRIDABLE_RULES,
    "floor": entries.floor,
    "ceil": entries.ceiling,
    "trunc": lambda x: entries.floor(maximum(x, 0)) + entries.ceiling(minimum(x, 0)),
    "remainder": entries.Mod,
    "floor_divide": lambda a, b: entries.floor(divide(a, b)),
}
RULES: dict[str, UfuncRule] = {
    **IN_NUMPY,
    **TESTS,
    **scipy_ufuncs.RULES,
    **OVERRIDABLE_RULES,
    **{name: operation.on_numbers for name, operation in OPERATORS.items()},
    "negative": operator.neg,
    "positive": operator.pos,
    "conjugate": conjugate,
    "absolute": absolute,
    "fabs": absolute,
    "sign": _sign,
    "copysign": _copysign,
    "heaviside": entries.Heaviside,
    "maximum": larger,
    "minimum": smaller,
    "fmax": partial(_extremum, maximum, True),
    "fmin": partial(_extremum, minimum, True),
    "clip": lambda x, low, high: smaller(larger(x, low), high),
    "power": promoted(_power),
    "float_power": promoted(_power),
    "square": lambda x: x * x,
    "reciprocal": lambda x: divide(1, x),
    "exp2": _exp2,
    "log2": _log2,
    "log10": lambda x: log(x) / log(10),
    "hypot": accurate_on_duals(in_one_kind(lambda x, y: sqrt(x * x + y * y))),
    "logaddexp": accurate_on_duals(in_one_kind(partial(_log_of_sum, exp, log))),
    "logaddexp2": accurate_on_duals(in_one_kind(partial(_log_of_sum, _exp2, _log2))),
    "deg2rad": lambda x: x * pi / 180,
    "radians": lambda x: x * pi / 180,
    "rad2deg": lambda x: x * 180 / pi,
    "degrees": lambda x: x * 180 / pi,
    "arctan2": in_one_kind(_arctan2),
}
