"""Rules for those of NumPy's functions that are not ufuncs, and whose own code will not do.

Most functions, such as `sum` and `dot`, work on arrays of objects as they are. The ones here would
refuse our numbers or misread them. Each rule takes the arguments of the function that it replaces.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from lazyseries.api.bridges.numpy_ufuncs import larger, sinc, smaller
from lazyseries.core.number.arrays import Array, each, is_array
from lazyseries.core.number.num import Num
from lazyseries.core.number.polynomials import horner
from lazyseries.core.number.queries import (
    conjugate,
    imaginary_part,
    is_real,
    real_part,
    standard_part,
)
from lazyseries.core.number.scalars import Number, divide, native
from lazyseries.errors import UnsupportedError
from lazyseries.symbolic.functions.elementary import sqrt
from lazyseries.symbolic.functions.extrema import absolute
from lazyseries.symbolic.special.parts import arg
from lazyseries.transforms.automata.matrix import Matrix


def on_points(values: Iterable[object]) -> Num | None:
    """Return the outermost of the values that stands for a whole array of points, if one does."""
    found = [v for v in values if isinstance(v, Num) and v._takes_arrays()]
    return max(found, key=lambda number: number._level, default=None)


def boxed(value: Any) -> Any:
    """Return one of our numbers as an array of no dimensions, and anything else as it is.

    NumPy then neither hands the call back to us, nor takes a series for a sequence.
    """
    if not isinstance(value, Num):
        return value
    box = np.empty((), dtype=object)
    box[()] = value
    return box


def _elementwise(rule: Callable[..., Number]) -> Callable[..., Number]:
    """Return a rule for single numbers, extended to lists and arrays of them."""

    def apply(*values: Any) -> Number:
        values = tuple(native(np.asarray(v) if isinstance(v, list | tuple) else v) for v in values)
        is_single = on_points(values) is not None or not any(map(is_array, values))
        return rule(*values) if is_single else each(rule, *values)

    return apply


def _where(condition: Any, a: Any, b: Any) -> Number:
    number = on_points((a, b))
    if number is not None and is_array(condition):
        return number._where(condition, a, b)
    return _elementwise(lambda holds, x, y: x if holds else y)(condition, a, b)


def _select(conditions: Sequence[Any], choices: Sequence[Any], default: Any = 0) -> Number:
    result = default
    # The first condition that holds wins, so it is applied last.
    for condition, choice in reversed(list(zip(conditions, choices, strict=True))):
        result = np.where(condition, choice, result)
    return native(result)


def _clip(a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    """Return `np.clip(a, ...)`, whose bounds each have two names."""
    for rule, bounds in ((larger, (a_min, min)), (smaller, (a_max, max))):
        for bound in bounds:
            if bound is not None:
                a = _elementwise(rule)(a, bound)
    return a


def _polyval(p: Any, x: Any) -> Any:
    """Return `np.polyval(p, x)`. The leading 0 gives even a constant the kind and shape of x."""
    highest_first = [0, *map(native, p)]
    return horner(highest_first[::-1], x)


def _is_close(a: Any, b: Any, rtol: float = 1e-5, atol: float = 1e-8) -> Any:
    return np.less_equal(np.absolute(a - b), atol + rtol * np.absolute(b))


def _full_like(
    a: Any,
    fill_value: Any,
    dtype: Any = None,
    order: Any = "K",
    subok: bool = True,
    shape: Any = None,
    *,
    device: Any = None,
) -> Any:
    """Return a constant of the same kind as one of our numbers, or an array like theirs."""
    fill_value = native(fill_value)
    if shape is not None or not isinstance(a, Num):
        model = np.empty((), dtype=object) if isinstance(a, Num) else a
        return np.full_like(model, boxed(fill_value), dtype, order, subok, shape)
    if dtype is not None and np.dtype(dtype).kind not in "fcO":
        return np.dtype(dtype).type(fill_value)
    if isinstance(fill_value, float) and not math.isfinite(fill_value):
        return fill_value  # no exact kind holds it, but numpy.where may still discard it
    points = standard_part(a)
    return a.lift(np.zeros(points.shape) if is_array(points) else 0) + fill_value


def _filled_like(value: int) -> Callable[..., object]:
    """Return the rule for `zeros_like` or `ones_like`."""
    return lambda a, *args, **options: _full_like(a, value, *args, **options)


def _matrix(a: Any, name: str) -> Matrix:
    """Return a two-dimensional array as a Matrix. The name is for the message."""
    if np.ndim(a) != 2:
        raise UnsupportedError(f"numpy.linalg.{name} takes one matrix here. Loop over the stack.")
    return Matrix(np.asarray(a))


def _entries(matrix: Matrix) -> Array:
    return np.fromiter(matrix._entries(), object).reshape(matrix.shape)


def _solve(a: Any, b: Any) -> Array:
    """Return `np.linalg.solve(a, b)`, for a vector or a matrix b."""
    right = np.asarray(b)
    columns = _matrix(right[:, None] if right.ndim == 1 else right, "solve")
    return _entries(_matrix(a, "solve").solve(columns)).reshape(right.shape)


def _norm(x: Any, ord: object = None, axis: Any = None, keepdims: bool = False) -> Any:
    """Return the Frobenius norm of a matrix, or a vector's norm of any positive order."""
    x = np.asarray(x, dtype=object)
    along: dict[str, Any] = {"axis": axis, "keepdims": keepdims}
    is_vector = x.ndim == 1 or isinstance(axis, int)
    if ord in (None, "fro") or (ord == 2 and is_vector):
        squares = each(lambda v: real_part(v * conjugate(v)), x)
        return _elementwise(sqrt)(squares.sum(**along))
    if is_vector and ord == np.inf:
        return each(absolute, x).max(**along)
    if is_vector and isinstance(ord, int | float) and ord > 0:
        total = (each(absolute, x) ** ord).sum(**along)
        return total ** divide(1, ord)
    raise UnsupportedError(f"numpy.linalg.norm has no rule here for ord={ord!r}. Write it out.")


def _is_complex(x: Any) -> bool:
    """Return whether one of our numbers, or any entry of an array of them, may not be real."""
    return not all(map(is_real, [x] if isinstance(x, Num) else x.flat))


# These act on each point alone, so they serve also a number that stands for an array of points.
POINTWISE: dict[object, Callable[..., object]] = {
    np.where: _where,
    np.select: _select,
    np.clip: _clip,
    np.real: _elementwise(real_part),
    np.imag: _elementwise(imaginary_part),
    np.angle: _elementwise(arg),
    np.sinc: _elementwise(sinc),
    np.polyval: _polyval,
    np.isclose: _is_close,
    np.iscomplexobj: _is_complex,
    np.nan_to_num: lambda x, *_, **__: x,
    np.full_like: _full_like,
    np.zeros_like: _filled_like(0),
    np.ones_like: _filled_like(1),
    np.empty_like: _filled_like(0),
}
# These mix the entries of an array.
LINEAR_ALGEBRA: dict[object, Callable[..., object]] = {
    np.linalg.solve: _solve,
    np.linalg.det: lambda a: _matrix(a, "det").det(),
    np.linalg.inv: lambda a: _entries(_matrix(a, "inv").inverse()),
    np.linalg.matrix_power: lambda a, n: _entries(_matrix(a, "matrix_power") ** n),
    np.linalg.norm: _norm,
}
