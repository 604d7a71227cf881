"""Our functions on mpmath's numbers, at their own precision."""

import math
from typing import Any

from ..functions import Function
from ..functions.elementary import cbrt
from ..functions.integrals import Ei
from ..functions.lambert import LambertW
from ..ground.foreign import Bridge
from ..ground.scalars import Number

_THEIR_NAME = {Ei: "ei", LambertW: "lambertw"}


class _Mpmath(Bridge):
    def apply(self, function: Function, value: Any) -> Number:
        family, index = function._traits.member_of or (function, None)
        theirs = getattr(value.context, _THEIR_NAME.get(function, family.name), None)
        if function.formula and (function is cbrt or theirs is None):  # theirs is not real
            return function.formula(value)
        if theirs is None:
            return super().apply(function, value)
        result: Number = theirs(value) if index is None else theirs(index, value)
        return result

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
