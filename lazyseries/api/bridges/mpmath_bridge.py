"""Our functions on mpmath's numbers, at their own precision."""

import math
from functools import partial
from typing import Any, cast

import mpmath

from lazyseries.core.functions.traits import Index
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.foreign import Bridge
from lazyseries.core.number.queries import parts
from lazyseries.core.number.scalars import Number
from lazyseries.symbolic.constants.constant import Constant
from lazyseries.symbolic.functions.elementary import cbrt
from lazyseries.symbolic.functions.function import Function
from lazyseries.symbolic.functions.table import BUILT_IN

_THEIR_NAME = {"ceiling": "ceil", "elliptic_k": "ellipk", "elliptic_e": "ellipe"}
_DERIVATIVE_OF = {"airyaiprime": "airyai", "airybiprime": "airybi"}


def _converted(context: Any, index: Index) -> object:
    return list(map(context.convert, index)) if isinstance(index, tuple) else context.convert(index)


class _Mpmath(Bridge):
    def apply(self, function: Function, value: Any) -> Number:
        member, name = function._traits.member_of, function.name
        name = member.family.name if member else name
        if name in _DERIVATIVE_OF and function is BUILT_IN.get(name):
            return cast(Number, getattr(value.context, _DERIVATIVE_OF[name])(value, 1))
        is_ours = function._traits.cuts is not None
        theirs = getattr(
            value.context, _THEIR_NAME.get(name, name.lower() if is_ours else name), None
        )
        differs = function is cbrt or member and function._definition  # their cbrt is not real
        if function.formula and (differs or theirs is None):
            return function.formula(value)
        if theirs is None or member and member.come_last:
            return super().apply(function, value)
        arguments = (
            member.arguments(partial(_converted, value.context), value) if member else [value]
        )
        return cast(Number, theirs(*arguments))

    def from_constant(self, value: Exact, bits: int) -> Number:
        def real(part: Number) -> Any:
            return mpmath.mpf(part.digits(bits // 3 + 5)) if isinstance(part, Constant) else part

        with mpmath.workprec(bits):
            first, second = (mpmath.mpmathify(real(part)) for part in parts(value))
            return cast(Number, mpmath.mpc(first, second) if second else first)

    def parts(self, value: Any) -> tuple[Number, Number]:
        return (value.real, value.imag) if type(value).__name__ == "mpc" else (value, 0)

    def as_plain(self, value: Any) -> float | complex | None:
        """The nearest float, kept off the integers, where the singular points are."""
        if type(value).__name__ not in ("mpf", "mpc"):
            return None
        real, imaginary = (_nearest(part) for part in (value.real, value.imag))
        return complex(real, imaginary) if imaginary else real


def _nearest(value: Any) -> float:
    x = float(value)
    is_rounded_to_special = x != value and (x.is_integer() or math.isinf(x))
    return math.nextafter(x, math.inf if value > x else -math.inf) if is_rounded_to_special else x


BRIDGE = _Mpmath()
