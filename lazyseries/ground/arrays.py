"""Arrays of any kind of number. NumPy is imported only once one of its arrays has arrived."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard, TypeVar

from ..errors import DomainError
from .scalars import PLAIN, native

if TYPE_CHECKING:
    from numpy.typing import NDArray

Array: TypeAlias = "NDArray[Any]"
T = TypeVar("T")


def is_array(value: object) -> TypeGuard[Array]:
    kind = type(value)
    return kind not in PLAIN and hasattr(kind, "__array_interface__") and value.ndim > 0  # type: ignore[attr-defined]


def is_float_array(value: object) -> TypeGuard[Array]:
    return is_array(value) and value.dtype.kind in "fc"


def each(f: Callable[..., object], *arrays: object) -> Array:
    """The array of objects that f makes from corresponding elements."""
    import numpy as np

    def boxed(value: object) -> Array:
        if is_array(value):
            return value
        box = np.empty((), dtype=object)
        box[()] = value
        return box

    loop = np.frompyfunc(lambda *items: f(*map(native, items)), len(arrays), 1)
    result: Array = loop(*map(boxed, arrays))
    return result


def inexact(array: Array) -> Array:
    """The array in floating point, unless it holds objects that floats would not stand for."""
    if array.dtype.kind == "O" and not all(isinstance(item, float) for item in array.flat):
        return array
    return array if array.dtype.kind in "fc" else array.astype(float)


def strictly(compute: Callable[[], T], what: str) -> T:
    """Compute on arrays, with a named error in place of an infinity or a NaN."""
    import numpy as np

    try:
        with np.errstate(divide="raise", invalid="raise", over="raise"):
            return compute()
    except FloatingPointError as error:
        raise DomainError(f"{what} is singular or undefined in the array: {error}.") from None
