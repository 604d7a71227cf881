"""Derivatives: the first by a dual number, and the rest by a series."""

import inspect
import math
import operator
from collections.abc import Callable, Iterable
from contextlib import suppress
from types import FunctionType
from typing import cast

from ..constants import Constant
from ..errors import (
    DomainError,
    KinkError,
    OutOfTimeError,
    PoleError,
    TooLargeError,
    UndecidedError,
)
from ..functions.gamma_zeta import factorial
from ..ground.arrays import Array, each, inexact, is_array, is_float_array, strictly
from ..ground.budgets import check_time
from ..ground.levels import fresh_level
from ..ground.num import Num
from ..ground.queries import is_zero
from ..ground.scalars import Number, is_rational, native
from ..running.both_sides import taylor_coefficient
from ..running.inputs import (
    FunctionLike,
    PointLike,
    UsersFunction,
    as_finite_point,
    as_function,
    check_known_through,
)
from ..running.outputs import Result, as_inexact_as, extract, on_parts
from .currying import Derivative, Gradient, curried
from .dual import Dual, seed

_slope = operator.attrgetter("_slope")


@curried(Derivative)
def derivative(f: FunctionLike, x: PointLike, n: int = 1) -> Result:
    """The nth derivative of f at x, which may be any kind of number or an array.

    >>> derivative(lambda x: x**3, 2), derivative("1/(1 - x)", n=4)(0)
    (12, 24)
    """
    point = x if type(x) is float else as_finite_point(x)
    if type(f) is not FunctionType:
        check_known_through(f, point, n)
        f = as_function(f)
    if type(point) is not float and is_array(point):
        return _on_array(f, inexact(point), n)
    result = _derivative(f, point, n)
    if type(result) is float and not math.isfinite(result):
        raise TooLargeError(f"the derivative at {x} is not a finite float.")
    return result


def _on_array(f: UsersFunction, array: Array, n: int) -> Result:
    """All points at once; or one by one, if f branches on its argument or one is singular."""
    if array.dtype.kind != "O":
        with suppress(ValueError, TypeError, ArithmeticError):
            return strictly(lambda: _derivative(f, array, n), "the function")

    def at(point: Number) -> Result:
        check_time()
        return cast(Result, derivative(f, point, n))

    return inexact(each(at, array))


def _derivative(f: UsersFunction, x: Number, n: int) -> Result:
    if n != 1:
        if operator.index(n) < 0:
            raise DomainError(f"the order of a derivative cannot be {n}.")
        coefficient = taylor_coefficient(f, x, int(n))
        return as_inexact_as(on_parts(lambda c: _times_factorial(c, int(n)), coefficient), x)
    level = fresh_level(x)
    argument = seed(x, level)
    try:
        result = f(argument)
    except (PoleError, DomainError) as error:
        # First order cannot tell a removable singularity or a tie from a real fault. A series can.
        try:
            return as_inexact_as(taylor_coefficient(f, x, 1), x)
        except (PoleError, DomainError, UndecidedError) as second:
            is_truer = isinstance(error, KinkError) or isinstance(second, OutOfTimeError)
            raise (second if is_truer else error) from None
    if type(x) is float and type(result) is Dual and result._level is level:
        return result._slope * 1.0
    return as_inexact_as(extract(result, argument, _slope), x)


def _times_factorial(value: Number, n: int) -> Number:
    if n > 170 and isinstance(value, float):
        raise TooLargeError(
            "in floats the order of a derivative is at most 170. Use an exact point."
        )
    return value * (float(factorial(n)) if is_array(value) else factorial(n))


@curried(Gradient)
def gradient(f: Callable[..., object], point: Iterable[PointLike]) -> Result:
    """The partial derivatives of f, which takes the coordinates one by one or as one sequence.

    >>> gradient(lambda x, y: x * x * y, (3, 2))
    (12, 9)
    """
    coordinates = [as_finite_point(native(x)) for x in point]
    packed = _takes_one(f) and (len(coordinates) != 1 or is_array(point))
    g = (lambda *moved: f(_shaped(list(moved), point))) if packed else f
    slopes = _shaped([_partial(g, coordinates, i) for i in range(len(coordinates))], point)
    return cast(Array, slopes).astype(point.dtype) if is_float_array(point) else slopes


def _along(f: Callable[..., object], point: list[Number], i: int) -> Result:
    """The other exact coordinates become the moving one's kind, where 1/3 is not a float."""

    def moved(x: Num) -> object:
        held = [x.lift(c) if is_rational(c) or isinstance(c, Constant) else c for c in point]
        return f(*held[:i], x, *held[i + 1 :])

    return cast(Result, derivative(moved, point[i]))


def _partial(f: Callable[..., object], point: list[Number], i: int) -> Result:
    """Where f is 0/0 all along the axis, the value to which its slope tends from two directions."""
    check_time()
    try:
        return _along(f, point, i)
    except ZeroDivisionError as error:
        failure = error if isinstance(error, PoleError) else PoleError("division by zero.")

    def towards(step: Callable[[int], int]) -> Result:
        slope = lambda t: _along(f, [c + step(k) * t for k, c in enumerate(point)], i)
        return as_inexact_as(taylor_coefficient(slope, 0, 0), point[i])

    try:
        first, second = towards(lambda k: 7 * k + 11), towards(lambda k: 13 * k * k + 5)
    except (PoleError, DomainError):
        raise failure from None
    on_parts(lambda a, b: _check_same(a, b, failure), first, second)
    return first


def _check_same(a: Number, b: Number, failure: PoleError) -> Number:
    gap = a - b
    if not (abs(gap) <= 1e-12 * abs(cast(float, a)) if isinstance(gap, float) else is_zero(gap)):
        raise failure
    return a


def _shaped(items: list[Result], model: object) -> Result:
    if is_array(model):
        array = model.astype(object)
        array[:] = items
        return array
    return items if isinstance(model, list) else tuple(items)


def _takes_one(f: Callable[..., object]) -> bool:
    try:
        inspect.signature(f).bind(0, 0)
    except TypeError as error:
        return "too many" in str(error)
    except ValueError:
        return False
    return False
