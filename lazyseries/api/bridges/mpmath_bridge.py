"""Our functions on mpmath's numbers, at their own precision.

A function is found by name in the number's own context. Where mpmath lacks it, or means something
else by it, the function's defining formula is used.
"""

import math
from functools import partial
from typing import Any, cast

import mpmath

from lazyseries.api.bridges.long_floats import is_in_float_range, printed_value
from lazyseries.core.functions.traits import Index
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.foreign import Bridge
from lazyseries.core.number.queries import parts
from lazyseries.core.number.scalars import Number
from lazyseries.symbolic.constants.constant import Constant, I, to_exact
from lazyseries.symbolic.functions.elementary import cbrt
from lazyseries.symbolic.functions.function import Function
from lazyseries.symbolic.functions.table import BUILT_IN

_THEIR_NAME = {"ceiling": "ceil", "elliptic_k": "ellipk", "elliptic_e": "ellipe"}
# mpmath has these as an option of the function that they are the derivative of.
_DERIVATIVE_OF = {"airyaiprime": "airyai", "airybiprime": "airybi"}


def _converted(context: Any, index: Index) -> object:
    """Return an index of a family, such as a Bessel function's order, in mpmath's numbers."""
    return list(map(context.convert, index)) if isinstance(index, tuple) else context.convert(index)


class _Mpmath(Bridge):
    """The bridge to mpmath.

    Each context has classes `mpf` and `mpc` of its own, so they are recognised by name.
    """

    def apply(self, function: Function, value: Any) -> Number:
        context = value.context
        member = function._traits.member_of
        name = member.family.name if member else function.name
        if name in _DERIVATIVE_OF and function is BUILT_IN.get(name):
            return cast(Number, getattr(context, _DERIVATIVE_OF[name])(value, 1))

        is_ours = function._traits.cuts is not None  # a user's function keeps its capitals
        their_name = _THEIR_NAME.get(name, name.lower() if is_ours else name)
        theirs = getattr(context, their_name, None)
        # Their cbrt is the principal root, and ours the real one.
        prefers_formula = function is cbrt or (member and function._definition)
        if function.formula and (prefers_formula or theirs is None):
            return function.formula(value)
        if theirs is None or (member and member.come_last):
            return super().apply(function, value)
        arguments = member.arguments(partial(_converted, context), value) if member else [value]
        return cast(Number, theirs(*arguments))

    def from_constant(self, value: Exact, bits: int) -> Number:
        digits = bits // 3 + 5  # a digit is more than 3 bits

        def converted(part: Number) -> Any:
            if isinstance(part, Constant):
                return mpmath.mpf(part.digits(digits))
            return mpmath.mpmathify(part)

        with mpmath.workprec(bits):
            real, imaginary = map(converted, parts(value))
            return cast(Number, mpmath.mpc(real, imaginary) if imaginary else real)

    def parts(self, value: Any) -> tuple[Number, Number]:
        return (value.real, value.imag) if type(value).__name__ == "mpc" else (value, 0)

    def as_plain(self, value: Any) -> Exact | float | complex | None:
        if type(value).__name__ not in ("mpf", "mpc"):
            return None
        if not is_in_float_range(value):
            a, b = printed_value(value.real), printed_value(value.imag)
            if a is not None and b is not None:
                return to_exact(a + I * b)
        real, imaginary = _nearby_float(value.real), _nearby_float(value.imag)
        return complex(real, imaginary) if imaginary else real


def _nearby_float(value: Any) -> float:
    """Return the nearest float, or the next one if rounding would reach an integer or infinity.

    The singular points of functions are there. So a tiny number keeps its sign, and a huge one
    stays finite.
    """
    x = float(value)
    is_rounded_to_special = x != value and (x.is_integer() or math.isinf(x))
    if not is_rounded_to_special:
        return x
    return math.nextafter(x, math.inf if value > x else -math.inf)


BRIDGE = _Mpmath()
