"""Functions and points as users give them: callables, numbers, text or SymPy expressions."""

import math
from collections.abc import Callable
from types import FunctionType
from typing import Any

from ..bridges import sympy_bridge
from ..errors import DomainError, FormulaError
from ..ground.arrays import each, inexact, is_array
from ..ground.num import Num
from ..ground.scalars import is_number, native, origin
from .formula import parse

_INFINITIES = ("oo", "∞", "inf", "infinity", "infty")


def as_function(f: Any) -> Callable[[Any], Any]:
    if type(f) is FunctionType:
        return f
    if isinstance(f, str):
        return parse(f)
    if origin(f) == "sympy" and hasattr(f, "is_Atom") and not isinstance(f, type):
        return sympy_bridge.from_sympy(f.expr if type(f).__name__ == "Lambda" else f)
    if callable(f):
        return f  # type: ignore[no-any-return]
    if is_number(f):
        return lambda x: f
    raise TypeError(f"expected a function, a formula or a SymPy expression, not {f!r}.")


def as_point(at: Any) -> Any:
    """A number of any kind, or ±math.inf."""
    if type(at) is int:
        return at
    if isinstance(at, str) or origin(at) == "sympy":
        text = "".join(str(at).replace("−", "-").lower().split())
        if text.removeprefix("-" if text[:1] == "-" else "+") in _INFINITIES:
            return -math.inf if text[0] == "-" else math.inf
        formula: Any = as_function(at)
        if formula.variable:
            raise FormulaError(
                f"a point is a number such as 0, pi/2 or oo, but {at} has a variable."
            )
        return formula()
    at = native(at)
    if not is_number(at):
        raise TypeError(f"a point is a number or a formula, not {at!r}.")
    if isinstance(at, float | complex) and at != at:
        raise DomainError("the point is NaN.")
    return at


def as_finite_point(at: Any) -> Any:
    if not getattr(at, "free_symbols", None):  # a SymPy symbol is a kind of number too
        at = as_point(at)
    if isinstance(at, float | complex) and math.isinf(abs(at)):
        raise DomainError("the point must be finite. At infinity, use limit.")
    return at


def extract(result: Any, x: Num, pick: Callable[[Any], Any]) -> Any:
    """`pick` of what f returned for x, part by part if that is a sequence or an outer number."""
    if isinstance(result, Num):
        if x._is_peer(result):
            return pick(result)
        if x._is_inside(result):
            return result._map(lambda part: extract(part, x, pick))
    elif isinstance(result, tuple | list):
        return (list if isinstance(result, list) else tuple)(
            extract(part, x, pick) for part in result
        )
    elif is_array(result) and not x._takes_arrays():
        return inexact(each(lambda part: extract(part, x, pick), result))
    if not is_number(result) or is_array(result) and inexact(result).dtype.kind == "O":
        hint = " Does it lack a return?" if result is None else ""
        raise TypeError(f"the function must return a number, not {result!r}.{hint}")
    return pick(x.lift(native(result)))
