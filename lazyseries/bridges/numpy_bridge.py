"""NumPy's ufuncs on our numbers, and our functions on NumPy's arrays."""

import operator
from collections.abc import Callable
from typing import Any

from ..errors import DomainError
from ..names import FUNCTIONS, OPERATIONS
from ..scalars import divide, is_array, native, sign

_SAME = "exp log sqrt cbrt sin cos tan sinh cosh tanh expm1 log1p"
_INVERSES = "sin cos tan sinh cosh tanh"
OUR_NAME = {name: name for name in _SAME.split()} | {"arc" + n: "a" + n for n in _INVERSES.split()}
_THEIR_NAME = {ours: theirs for theirs, ours in OUR_NAME.items()}
_SPECIAL = {"psi": "digamma", "gammaln": "loggamma", "expi": "Ei"}  # as scipy.special names them


def _arctan2(y: Any, x: Any) -> Any:
    if x > 0:
        return FUNCTIONS["atan"](divide(y, x))
    return 2 * FUNCTIONS["atan"](divide(FUNCTIONS["sqrt"](x * x + y * y) - x, y))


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
    "power": lambda a, b: OPERATIONS["power"](a, b),
    "float_power": lambda a, b: OPERATIONS["power"](a, b),
    "square": lambda x: x * x,
    "reciprocal": lambda x: divide(1, x),
    "exp2": lambda x: OPERATIONS["power"](2, x),
    "log2": lambda x: FUNCTIONS["log"](x) / FUNCTIONS["log"](2),
    "log10": lambda x: FUNCTIONS["log"](x) / FUNCTIONS["log"](10),
    "hypot": lambda x, y: FUNCTIONS["sqrt"](x * x + y * y),
    "logaddexp": lambda x, y: FUNCTIONS["log"](FUNCTIONS["exp"](x) + FUNCTIONS["exp"](y)),
    "deg2rad": lambda x: x * FUNCTIONS["atan"](1) / 45,
    "rad2deg": lambda x: x * 45 / FUNCTIONS["atan"](1),
    "arctan2": _arctan2,
}
_REFLECTED = {"add": "add", "subtract": "sub", "multiply": "mul", "divide": "truediv"}


def each(f: Callable[..., Any], *arrays: Any) -> Any:
    """The array of objects that f makes from corresponding elements."""
    import numpy as np

    def boxed(value: Any) -> Any:
        if is_array(value):
            return value
        box = np.empty((), dtype=object)
        box[()] = value
        return box

    loop = np.frompyfunc(lambda *items: f(*map(native, items)), len(arrays), 1)
    return loop(*map(boxed, arrays))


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


def inexact(array: Any) -> Any:
    """The array in floating point, unless it holds objects that floats would not stand for."""
    if array.dtype.kind == "O" and not all(isinstance(item, float) for item in array.flat):
        return array
    return array if array.dtype.kind in "fc" else array.astype(float)


def strictly(compute: Callable[[], Any], what: str) -> Any:
    """Compute on arrays, with a named error in place of an infinity or a NaN."""
    import numpy as np

    try:
        with np.errstate(divide="raise", invalid="raise", over="raise"):
            return compute()
    except FloatingPointError as error:
        raise DomainError(f"{what} is singular or undefined in the array: {error}.") from None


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
