"""NumPy's ufuncs on our numbers, and our functions on NumPy's arrays."""

import operator
from collections.abc import Callable, Mapping, Sequence
from typing import cast

import numpy as np

from ..constants import pi
from ..errors import DomainError
from ..functions import Function, power
from ..functions.elementary import IN_NUMPY, atan, exp, log, sqrt
from ..functions.extrema import absolute, maximum, minimum
from ..functions.gamma_zeta import digamma, loggamma
from ..functions.integrals import Ei
from ..functions.table import BUILT_IN, USERS
from ..ground.arrays import Array, each, inexact, is_array, strictly
from ..ground.foreign import Bridge
from ..ground.num import MINUS, OVER, PLUS, TIMES, Num
from ..ground.queries import real_sign, sign
from ..ground.scalars import Number, divide, native

_THEIR_NAME = {function: name for name, function in IN_NUMPY.items()}
_IN_SCIPY = {"psi": digamma, "gammaln": loggamma, "expi": Ei}
_OPERATORS = {"add": PLUS, "subtract": MINUS, "multiply": TIMES, "divide": OVER}


def _arctan2(y: Number, x: Number) -> Number:
    if real_sign(x) > 0:
        return atan(divide(y, x))
    return 2 * atan(divide(sqrt(x * x + y * y) - x, y))


_RULES: dict[str, Callable[..., object]] = {
    **IN_NUMPY,
    **_IN_SCIPY,
    **{name: operation.on_numbers for name, operation in _OPERATORS.items()},
    "negative": operator.neg,
    "positive": operator.pos,
    "absolute": absolute,
    "fabs": absolute,
    "sign": sign,
    "less": operator.lt,
    "less_equal": operator.le,
    "greater": operator.gt,
    "greater_equal": operator.ge,
    "equal": operator.eq,
    "not_equal": operator.ne,
    "maximum": maximum,
    "minimum": minimum,
    "power": power,
    "float_power": power,
    "square": lambda x: x * x,
    "reciprocal": lambda x: divide(1, x),
    "exp2": lambda x: power(2, x),
    "log2": lambda x: log(x) / log(2),
    "log10": lambda x: log(x) / log(10),
    "hypot": lambda x, y: sqrt(x * x + y * y),
    "logaddexp": lambda x, y: log(exp(x) + exp(y)),
    "deg2rad": lambda x: x * pi / 180,
    "rad2deg": lambda x: x * 180 / pi,
    "arctan2": _arctan2,
}


class _NumPy(Bridge):
    def apply(self, function: Function, value: Number) -> Number:
        if not is_array(value):
            return super().apply(function, value)
        array = inexact(value)
        if array.dtype.kind == "O":
            return each(function, array)
        if function in _THEIR_NAME:
            theirs: Callable[[Array], Array] = getattr(np, _THEIR_NAME[function])
            return strictly(lambda: theirs(array), function.name)
        if definition := function._definition:
            return definition(array)
        return each(function, array).astype(array.dtype)

    def is_zero(self, value: Number) -> bool:
        return not cast(Array, value).any()

    def parts(self, value: Number) -> tuple[Number, Number]:
        array = cast(Array, value)
        return (array.real, array.imag) if array.dtype.kind == "c" else (value, 0)

    def ufunc(
        self,
        takes_arrays: bool,
        ufunc: Callable[..., object],
        method: str,
        inputs: Sequence[Number],
        options: Mapping[str, object],
    ) -> object:
        name = ufunc.__name__
        rule = _RULES.get(name) or BUILT_IN.get(name) or USERS.get(name)
        if rule is None or method != "__call__" or set(options) - {"out"}:
            raise DomainError(f"numpy.{name} is not defined on lazyseries numbers in this form.")
        inputs = [native(value) for value in inputs]
        if not any(map(is_array, inputs)) or takes_arrays and not is_array(inputs[0]):
            result = rule(*inputs)
        elif takes_arrays and name in _OPERATORS:
            result = cast(Num, inputs[1])._combine(inputs[0], _OPERATORS[name], True)
        elif takes_arrays:
            result = rule(cast(Num, inputs[1]).lift(inputs[0]), inputs[1])
        else:
            result = each(rule, *inputs)
        if "out" in options and is_array(result):
            (out,) = cast(tuple[Array], options["out"])
            out[...] = result
            return out
        return result


BRIDGE = _NumPy()
