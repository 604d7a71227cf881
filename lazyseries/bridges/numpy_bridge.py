"""NumPy's ufuncs on our numbers, and our functions on NumPy's arrays."""

import operator
from collections.abc import Callable
from typing import Any

from ..errors import DomainError
from ..ground.arrays import each, inexact, is_array, strictly
from ..ground.foreign import Bridge
from ..ground.late import late
from ..ground.names import FUNCTIONS
from ..ground.queries import sign
from ..ground.scalars import divide, native

_SAME = "exp log sqrt cbrt sin cos tan sinh cosh tanh expm1 log1p"
_INVERSES = "sin cos tan sinh cosh tanh"
OUR_NAME = {name: name for name in _SAME.split()} | {"arc" + n: "a" + n for n in _INVERSES.split()}
_THEIR_NAME = {ours: theirs for theirs, ours in OUR_NAME.items()}
_SPECIAL = {"psi": "digamma", "gammaln": "loggamma", "expi": "Ei"}  # as scipy.special names them


def _arctan2(y: Any, x: Any) -> Any:
    if x > 0:
        return late.atan(divide(y, x))
    return 2 * late.atan(divide(FUNCTIONS["sqrt"](x * x + y * y) - x, y))


_RULES: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": divide,
    "negative": operator.neg,
    "positive": operator.pos,
    "absolute": abs,
    "fabs": abs,
    "sign": sign,
    "less": operator.lt,
    "less_equal": operator.le,
    "greater": operator.gt,
    "greater_equal": operator.ge,
    "equal": operator.eq,
    "not_equal": operator.ne,
    "maximum": lambda a, b: FUNCTIONS["max"](a, b),
    "minimum": lambda a, b: FUNCTIONS["min"](a, b),
    "power": lambda a, b: late.power(a, b),
    "float_power": lambda a, b: late.power(a, b),
    "square": lambda x: x * x,
    "reciprocal": lambda x: divide(1, x),
    "exp2": lambda x: late.power(2, x),
    "log2": lambda x: late.log(x) / late.log(2),
    "log10": lambda x: late.log(x) / late.log(10),
    "hypot": lambda x, y: FUNCTIONS["sqrt"](x * x + y * y),
    "logaddexp": lambda x, y: late.log(late.exp(x) + late.exp(y)),
    "deg2rad": lambda x: x * late.atan(1) / 45,
    "rad2deg": lambda x: x * 45 / late.atan(1),
    "arctan2": _arctan2,
}
_REFLECTED = {"add": "add", "subtract": "sub", "multiply": "mul", "divide": "truediv"}


def call(whole_arrays: bool, ufunc: Any, method: str, inputs: Any, options: Any) -> Any:
    """A ufunc with one of our numbers among its inputs."""
    name = ufunc.__name__
    rule = _RULES.get(name) or FUNCTIONS.get(OUR_NAME.get(name) or _SPECIAL.get(name, name))
    if rule is None or method != "__call__" or set(options) - {"out"}:
        raise DomainError(f"numpy.{name} is not defined on lazyseries numbers in this form.")
    inputs = [native(value) for value in inputs]
    if not any(map(is_array, inputs)) or whole_arrays and not is_array(inputs[0]):
        result = rule(*inputs)
    elif whole_arrays and name in _REFLECTED:
        result = getattr(inputs[1], f"__r{_REFLECTED[name]}__")(inputs[0])
    elif whole_arrays:
        result = rule(inputs[1].lift(inputs[0]), inputs[1])
    else:
        result = each(rule, *inputs)
    if "out" in options and is_array(result):
        options["out"][0][...] = result
        return options["out"][0]
    return result


def evaluate(function: Any, array: Any) -> Any:
    """One of our functions on an array."""
    import numpy as np

    array = inexact(array)
    if array.dtype.kind == "O":
        return each(function, array)
    if function.name in _THEIR_NAME:
        return strictly(lambda: getattr(np, _THEIR_NAME[function.name])(array), function.name)
    if function.derivative is None and function.formula is not None:
        return function.formula(array)
    return each(function, array).astype(array.dtype)


class _NumPy(Bridge):
    apply = staticmethod(evaluate)
    ufunc = staticmethod(call)

    def is_zero(self, value: Any) -> bool:
        return not value.any()


BRIDGE = _NumPy()
