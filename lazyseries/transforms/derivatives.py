"""Derivatives: the first by a dual number, and the rest by a series.

At floats, a dual that bounds its own rounding goes first. What it cannot vouch for is done again
in balls, one point at a time.
"""

from __future__ import annotations

import operator
from contextlib import suppress
from functools import partial, reduce
from types import FunctionType
from typing import Any, cast

from ..errors import (
    DomainError,
    KinkError,
    NotRealError,
    OnCutError,
    OutOfTimeError,
    PoleError,
    TooLargeError,
    UndecidedError,
)
from ..functions.gamma_zeta import factorial
from ..ground.arrays import Array, each, inexact, is_array, leniently, numpy_truths
from ..ground.budgets import check_time
from ..ground.levels import fresh_level
from ..ground.num import FLOATS_AS, Num
from ..ground.queries import standard_part
from ..ground.scalars import Number
from ..running.both_sides import taylor_coefficient
from ..running.inputs import (
    FunctionLike,
    PointLike,
    SuppliesDerivatives,
    UsersFunction,
    as_finite_point,
    as_function,
    check_known_through,
)
from ..running.outputs import Result, as_inexact_as, extract, on_parts
from ..running.precisely import precisely
from ..series import Series
from .currying import Derivative, curried
from .dual import Dual, seed
from .rounded import OnArrays, Rounded, rounded_seed

_slope = operator.attrgetter("_slope")
_ALLOWED = 256  # units of rounding in the bound, which is some ten times the usual error
_NEGLIGIBLE = 2.0**-1015
_SECANT = 2.0**-20
_MAX_FLOAT_ORDER = 170


@curried(Derivative)
def derivative(f: FunctionLike, x: PointLike, n: int = 1) -> Result:
    """The nth derivative of f at x, which may be any kind of number or an array.

    >>> derivative(lambda x: x**3, 2), derivative("1/(1 - x)", n=4)(0)
    (12, 24)
    """
    point = x if type(x) is float else as_finite_point(x)
    if n != 1 and operator.index(n) < 0:
        raise DomainError(f"the order of a derivative cannot be {n}.")
    if type(f) is not FunctionType:
        if isinstance(f, SuppliesDerivatives):
            return f._derivative_at(point, int(n))
        check_known_through(f, point, n)
        f = as_function(f)
    if type(point) is float:
        if n == 1 and FLOATS_AS.get() is None and (slope := _in_floats(f, point)) is not None:
            return slope
        point = as_finite_point(point)
    elif is_array(point):
        with numpy_truths():
            return _on_array(f, inexact(point), int(n))
    return _at_one_point(f, point, int(n))


def _at_one_point(f: UsersFunction, x: Number, n: int) -> Result:
    if n > _MAX_FLOAT_ORDER and isinstance(x, float):
        raise TooLargeError(
            f"in floats the order of a derivative is at most {_MAX_FLOAT_ORDER}. "
            "Use an exact point."
        )
    return precisely(lambda points: _derivative(f, points[0], n), [x])


def _derivative(f: UsersFunction, x: Number, n: int) -> Result:
    if n != 1:
        coefficient = taylor_coefficient(f, x, n)
        return as_inexact_as(on_parts(lambda c: c * factorial(n), coefficient), x)
    argument = seed(x, fresh_level(x))
    try:
        return as_inexact_as(extract(f(argument), argument, _slope), x)
    except (PoleError, DomainError) as error:
        # First order cannot tell a removable singularity or a tie from a real fault. A series can.
        try:
            return as_inexact_as(taylor_coefficient(f, x, 1), x)
        except (PoleError, DomainError, UndecidedError) as second:
            if type(error) is OnCutError and type(second) is NotRealError and type(x) is float:
                return taylor_coefficient(f, complex(x), 1)  # a series drops the 0j of x + 0j
            is_truer = isinstance(error, KinkError) or isinstance(second, OutOfTimeError)
            raise (second if is_truer else error) from None


def _is_vouched(value: Any, error: Any, beside: Any = 0.0) -> Any:
    """`beside` is x times the slope of the value, which the rounding of x costs anyway."""
    allowed = _ALLOWED * (abs(value) + abs(beside)) + _NEGLIGIBLE
    return (error <= allowed) & (allowed < 1e308)


def _in_floats(f: UsersFunction, x: float) -> Result | None:
    argument = rounded_seed(x, 1.0, level := fresh_level())
    try:
        result: Any = f(argument)
        is_ours = type(result) is Rounded and result._level is level
        if is_ours and _is_vouched(result._slope, result.slope_error):
            return result._slope * 1.0  # type: ignore[no-any-return]
        return extract(result, argument, _vouched_slope)
    except OutOfTimeError:
        raise
    except (ArithmeticError, DomainError):
        return None


def _vouched_slope(dual: Dual) -> Number:
    slope = dual._slope
    if type(dual) is Rounded:
        is_good = _is_vouched(slope, dual.slope_error)
    else:
        is_good = isinstance(slope, Num)  # which is for an enclosing run to judge
    if not is_good:
        raise FloatingPointError
    return slope * 1.0 if type(slope) is int else slope


def _on_array(f: UsersFunction, array: Array, n: int) -> Result:
    """All points at once; then alone, those that are singular, tied or inaccurate."""
    import numpy as np

    def at(point: Number) -> Result:
        check_time()
        return cast(Result, derivative(f, point, n))

    found = None
    if array.dtype.kind != "O" and FLOATS_AS.get() is None:
        with suppress(ValueError, TypeError, ArithmeticError), leniently():
            found = _all_at_once(f, array.astype(np.result_type(array, float), copy=False), n)
    if found is None:
        return inexact(each(at, array))
    values, doubts = found
    points = np.broadcast_to(array, doubts.shape)
    for index in map(tuple, np.argwhere(doubts)):

        def mend(whole: Array, value: Array, index: tuple[int, ...] = index) -> Array:
            if np.iscomplexobj(value) and not np.iscomplexobj(whole):
                whole = whole.astype(complex)
            whole[index] = np.broadcast_to(value, whole.shape)[index]
            return whole

        values = on_parts(mend, values, at(points[index].item()))

    def narrowed(whole: Array) -> Array:
        is_alike = array.dtype.kind == whole.dtype.kind
        return whole.astype(array.dtype, copy=False) if is_alike else whole

    return on_parts(narrowed, values)


def _all_at_once(f: UsersFunction, array: Array, n: int) -> tuple[Result, Array]:
    """The derivatives, all of one shape, and where they are in doubt."""
    import numpy as np

    def run(x: Array) -> tuple[Result, list[Array]]:
        level = OnArrays(fresh_level())
        level.ties = []

        def watched(t: Num) -> object:
            extract(result := f(t), t, partial(_note_undefined, level.ties))
            return result

        argument = rounded_seed(x, 1.0, level)
        result = watched(argument) if n <= 1 else _derivative(watched, argument, n - 1)
        return extract(result, argument, _as_rounded), level.ties

    duals, doubts = run(array)

    def judge(dual: Rounded, other: Rounded | None = None) -> Number:
        if n == 0:
            is_good = _is_vouched(dual._value, dual.value_error, array * dual._slope)
        else:
            beside = 0.0 if other is None else (other._slope - dual._slope) / _SECANT
            is_good = _is_vouched(dual._slope, dual.slope_error, beside)
        doubts.append(np.logical_not(is_good))
        return cast(Number, dual._slope if n else dual._value)

    ties = len(doubts)
    values = on_parts(judge, duals)
    if n and any(map(np.any, doubts[ties:])):
        del doubts[ties:]
        on_parts(judge, duals, run(array * (1 + _SECANT))[0])
    anywhere = reduce(operator.or_, doubts, np.zeros(array.shape, bool))
    return on_parts(lambda part: part + np.zeros(anywhere.shape), values), anywhere


def _note_undefined(doubts: list[Array], result: Num) -> int:
    """A slope may be finite where the value is not real, as the logarithm's is."""
    value: Any = standard_part(result[0] if isinstance(result, Series) else result)
    doubts.append(value != value)
    return 0


def _as_rounded(dual: Dual) -> Rounded:
    if type(dual) is not Rounded:
        raise TypeError("the function has left the floats.")
    return dual
