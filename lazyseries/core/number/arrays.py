"""Arrays of any kind of number. NumPy is imported only once one of its arrays has arrived."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any, TypeAlias, TypeGuard, TypeVar

from lazyseries.core.number.foreign import bridge_to
from lazyseries.core.number.scalars import PLAIN, native
from lazyseries.errors import (
    DomainError,
    LazySeriesError,
    OutOfTimeError,
    PoleError,
    TooLargeError,
    UnsupportedError,
)

if TYPE_CHECKING:
    from numpy.typing import NDArray

Array: TypeAlias = "NDArray[Any]"
T = TypeVar("T")
BLOCK = 16_000  # points at a time, so that the arrays of a formula's steps stay in the cache
_REFUSALS = "from dtype('O')", "not supported for the input types", "loop of ufunc does not support"
TRUTH: ContextVar[Callable[[bool], Any] | None] = ContextVar("truth", default=None)
_is_lenient = ContextVar("is_lenient", default=False)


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
            return np.asarray(value)
        box = np.empty((), dtype=object)
        box[()] = value
        return box

    loop = np.frompyfunc(lambda *items: f(*map(native, items)), len(arrays), 1)
    result: Array = loop(*map(boxed, arrays))
    return result


def inexact(array: Array) -> Array:
    """The array in floating point, unless it holds objects that floats would not stand for."""
    if array.dtype.kind == "O":
        if not all(isinstance(item, float | complex) for item in array.flat):
            return array
        import numpy as np

        is_complex = any(isinstance(item, complex) for item in array.flat)
        return np.asarray(array).astype(complex if is_complex else float)
    return array if array.dtype.kind in "fc" else array.astype(float)


def check_not_about_objects(error: Exception) -> None:
    """Name the cause where NumPy has refused an array of objects, which it tells us nothing of."""
    if type(error) is ValueError and "cannot become a float" in str(error.__cause__):
        raise TypeError(str(error.__cause__)) from None  # NumPy took a series for a sequence
    is_refusal = any(words in str(error) for words in _REFUSALS)
    if is_refusal and not isinstance(error, LazySeriesError):
        raise UnsupportedError(
            "NumPy or SciPy cannot take an array that is built from a list of lazyseries numbers. "
            "Multiply the array by one of them to the power 0, or use lazyseries.Matrix."
        ) from error


def holding_numbers(array: Array) -> Array:
    """An array of our numbers, for a user's function."""
    return bridge_to("numpy").holding_numbers(array)


@contextmanager
def ieee_semantics() -> Iterator[None]:
    """Inside, what is singular or undefined in an array is an infinity or a NaN, as in NumPy."""
    import numpy as np

    token = _is_lenient.set(True)
    try:
        with np.errstate(all="ignore"):
            yield
    finally:
        _is_lenient.reset(token)


@contextmanager
def numpy_truths() -> Iterator[None]:
    """For a function that was written for arrays: Python's own ~True is -2, which is true."""
    import numpy as np

    token = TRUTH.set(np.bool_)
    try:
        yield
    finally:
        TRUTH.reset(token)


def on_floats(f: Callable[[Any], object], array: Array) -> Array:
    """A function of one float, on each."""

    def lenient(x: float) -> object:
        try:
            return f(x) if x == x else x
        except OutOfTimeError:
            raise
        except (PoleError, TooLargeError):
            return math.inf
        except LazySeriesError:
            return math.nan

    return each(lenient if _is_lenient.get() else f, array).astype(array.dtype)


def strictly(compute: Callable[[], T], what: str) -> T:
    """Compute on arrays, with a named error in place of an infinity or a NaN."""
    import numpy as np

    if _is_lenient.get():
        return compute()
    try:
        with np.errstate(divide="raise", invalid="raise", over="raise"):
            return compute()
    except FloatingPointError as error:
        raise DomainError(f"{what} is singular or undefined in the array: {error}.") from None
