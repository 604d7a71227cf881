"""The elementary functions, gathered in one place, and the names that NumPy has for them.

The entries themselves are in `exponential`, `trigonometric` and `hyperbolic`.
"""

from lazyseries.symbolic.functions.exponential import cbrt, exp, expm1, log, log1p, sqrt
from lazyseries.symbolic.functions.hyperbolic import acosh, asinh, atanh, cosh, sinh, tanh
from lazyseries.symbolic.functions.trigonometric import (
    acos,
    asin,
    atan,
    cos,
    cot,
    csc,
    sec,
    sin,
    tan,
)

__all__ = [
    "IN_NUMPY", "NUMPY_NAMES", "acos", "acosh", "asin", "asinh", "atan", "atanh", "cbrt", "cos",
    "cosh", "cot", "csc", "exp", "expm1", "log", "log1p", "sec", "sin", "sinh", "sqrt", "tan",
    "tanh",
]  # fmt: skip

# The functions that NumPy has, by its names. It spells asin as arcsin, and so on.
IN_NUMPY = {
    f.name: f for f in (exp, log, sqrt, cbrt, expm1, log1p, sin, cos, tan, sinh, cosh, tanh)
}
IN_NUMPY |= {"arc" + f.name.removeprefix("a"): f for f in (asin, acos, atan, asinh, acosh, atanh)}
NUMPY_NAMES = {function: name for name, function in IN_NUMPY.items()}
