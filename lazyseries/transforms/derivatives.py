"""Derivatives: the first by a dual number, and the rest by a series."""

import inspect
import math
import operator
from collections.abc import Callable
from contextlib import suppress
from types import FunctionType
from typing import Any

from ..errors import DomainError, KinkError, PoleError, TooLargeError, UndecidedError
from ..ground.arrays import each, inexact, is_array, strictly
from ..ground.levels import fresh_level
from ..text.inputs import as_finite_point, as_function, extract
from .dual import Dual, seed
from .running import as_inexact_as, curried, taylor_coefficient

_slope = operator.attrgetter("_slope")


@curried
def derivative(f: Any, x: Any, n: int = 1) -> Any:
    """The nth derivative of f at x, which may be any kind of number or an array.

    >>> derivative(lambda x: x**3, 2), derivative("1/(1 - x)", n=4)(0)
    (12, 24)
    """
    if type(f) is not FunctionType:
        f = as_function(f)
    if type(x) is not float:
        x = as_finite_point(x)
        if is_array(x):
            return _on_array(f, inexact(x), n)
    result = _derivative(f, x, n)
    if type(result) is float and not math.isfinite(result):
        raise TooLargeError(f"the derivative at {x} is not a finite float.")
    return result


def _on_array(f: Callable[[Any], Any], array: Any, n: int) -> Any:
    """All points at once; or one by one, if f branches on its argument or one is singular."""
    if array.dtype.kind != "O":
        with suppress(ValueError, TypeError, ArithmeticError):
            return strictly(lambda: _derivative(f, array, n), "the function")
    return inexact(each(lambda point: derivative(f, point, n), array))


def _derivative(f: Callable[[Any], Any], x: Any, n: int) -> Any:
    if n != 1:
        if operator.index(n) < 0:
            raise DomainError(f"the order of a derivative cannot be {n}.")
        return as_inexact_as(_times_factorial(taylor_coefficient(f, x, int(n)), n), x)
    level = fresh_level(x)
    argument = seed(x, level)
    try:
        result = f(argument)
    except (PoleError, DomainError) as error:
        # First order cannot tell a removable singularity or a tie from a real fault. A series can.
        try:
            return as_inexact_as(taylor_coefficient(f, x, 1), x)
        except (PoleError, DomainError, UndecidedError) as second:
            raise (second if isinstance(error, KinkError) else error) from None
    if type(x) is float and type(result) is Dual and result._level is level:
        return result._slope * 1.0
    return as_inexact_as(extract(result, argument, _slope), x)


def _times_factorial(value: Any, n: int) -> Any:
    if isinstance(value, tuple | list):
        return type(value)(_times_factorial(part, n) for part in value)
    if n > 170 and isinstance(value, float):
        raise TooLargeError(
            "in floats the order of a derivative is at most 170. Use an exact point."
        )
    return value * (float(math.factorial(n)) if is_array(value) else math.factorial(n))


@curried
def gradient(f: Callable[..., Any], point: Any) -> Any:
    """The partial derivatives of f, which takes the coordinates one by one or as one sequence.

    >>> gradient(lambda x, y: x * x * y, (3, 2))
    (12, 9)
    """
    coordinates = list(point)
    packed = _takes_one(f) and (len(coordinates) != 1 or is_array(point))

    def along(i: int) -> Callable[[Any], Any]:
        def g(x: Any) -> Any:
            moved = [*coordinates[:i], x, *coordinates[i + 1 :]]
            return f(_shaped(moved, point)) if packed else f(*moved)

        return g

    slopes = _shaped([derivative(along(i), x) for i, x in enumerate(coordinates)], point)
    return slopes.astype(point.dtype) if is_array(point) and point.dtype.kind in "fc" else slopes


def _shaped(items: list[Any], model: Any) -> Any:
    if is_array(model):
        array = model.astype(object)
        array[:] = items
        return array
    return items if isinstance(model, list) else tuple(items)


def _takes_one(f: Callable[..., Any]) -> bool:
    try:
        inspect.signature(f).bind(0, 0)
    except TypeError as error:
        return "too many" in str(error)
    except ValueError:
        return False
    return False
