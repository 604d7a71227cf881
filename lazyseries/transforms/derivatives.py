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
from ..ground.scalars import Number, is_rational, native
from ..running.both_sides import agree, taylor_coefficient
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
    for x in coordinates:
        check_known_through(f, x, 1)
    packed = _takes_one(f) and (len(coordinates) != 1 or is_array(point))
    is_singular = False

    def g(*moved: Result) -> object:
        nonlocal is_singular
        try:
            return f(_shaped(list(moved), point)) if packed else f(*moved)
        except ZeroDivisionError:
            is_singular = True
            raise

    slopes = _shaped([_partial(g, coordinates, i) for i in range(len(coordinates))], point)
    if is_singular:
        _check_one_value(g, coordinates)
    return cast(Array, slopes).astype(point.dtype) if is_float_array(point) else slopes


def _on_axis(f: Callable[..., object], point: list[Number], i: int) -> UsersFunction:
    """The other exact coordinates become the moving one's kind, where 1/3 is not a float."""

    def moved(x: Num) -> object:
        held = [x.lift(c) if is_rational(c) or isinstance(c, Constant) else c for c in point]
        return f(*held[:i], x, *held[i + 1 :])

    return moved


def _along(f: Callable[..., object], point: list[Number], i: int) -> Result:
    return cast(Result, derivative(_on_axis(f, point, i), point[i]))


def _from_two_directions(g: Callable[[list[Number]], object], point: list[Number]) -> list[Result]:
    """The values to which g tends at the point, along two lines that are unlikely to be special."""

    def towards(step: Callable[[int], int]) -> Result:
        return taylor_coefficient(lambda t: g([c + step(k) * t for k, c in enumerate(point)]), 0, 0)

    return [towards(lambda k: 7 * k + 11), towards(lambda k: 13 * k * k + 5)]


def _check_one_value(f: Callable[..., object], point: list[Number]) -> None:
    """Each slope has passed through a singularity. They must all have filled it with one value."""
    values: list[Result] = []
    for i, x in enumerate(point):
        try:
            values.append(taylor_coefficient(_on_axis(f, point, i), x, 0))
        except ZeroDivisionError:
            values += _from_two_directions(lambda moved: f(*moved), point)
    _check_same(values, KinkError("the function jumps at the point, so it has no gradient there."))


def _partial(f: Callable[..., object], point: list[Number], i: int) -> Result:
    """Where f is 0/0 all along the axis, the value to which its slope tends from two directions."""
    check_time()
    try:
        return _along(f, point, i)
    except ZeroDivisionError as error:
        failure = error if isinstance(error, PoleError) else PoleError("division by zero.")
    try:
        slopes = _from_two_directions(lambda moved: _along(f, moved, i), point)
    except (PoleError, DomainError):
        raise failure from None
    _check_same(slopes, failure)
    return as_inexact_as(slopes[0], point[i])


def _check_same(results: list[Result], failure: Exception) -> None:
    def compare(first: Number, *others: Number) -> Number:
        if not all(agree(first, other) for other in others):
            raise failure
        return first

    on_parts(compare, *results)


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
