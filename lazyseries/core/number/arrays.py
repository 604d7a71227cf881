"""NumPy arrays of floats, or of any kind of number.

NumPy is optional and slow to import, so it is imported only once one of its arrays has arrived.

Two independent modes change how arrays are treated, each inside a `with` block:

- `ieee_semantics`: a singular point gives an infinity or a NaN, and not an error.
- `numpy_truths`: comparing two of our numbers gives NumPy's bool, and not Python's.

The first is for the library's own formulas, whose bad points are found and replaced afterwards. The
second is for a user's function, which must still raise its errors. So neither implies the other,
and each has its own context variable.
"""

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

# Words from the errors with which NumPy refuses an array of objects. They have no type of their
# own. If NumPy changes its words, the user gets its error in place of our clearer one.
_REFUSALS = "from dtype('O')", "not supported for the input types", "loop of ufunc does not support"

# The type of the result of a comparison, or None for bool. Only `numpy_truths` sets it.
TRUTH_TYPE: ContextVar[Callable[[bool], Any] | None] = ContextVar("truth_type", default=None)
# Whether a singular point gives an infinity or a NaN. Only `ieee_semantics` sets it.
_IS_IEEE = ContextVar("is_ieee", default=False)


def is_array(value: object) -> TypeGuard[Array]:
    """Return whether the value is an array of at least one dimension.

    The test is for NumPy's array interface, since `isinstance` would need NumPy to be imported.
    NumPy's scalars have that interface too, but no dimensions.
    """
    kind = type(value)
    return kind not in PLAIN and hasattr(kind, "__array_interface__") and value.ndim > 0  # type: ignore[attr-defined]


def is_float_array(value: object) -> TypeGuard[Array]:
    """Return whether the value is an array of real or complex floats."""
    return is_array(value) and value.dtype.kind in "fc"


def each(f: Callable[..., object], *arrays: object) -> Array:
    """Return the array of objects that f makes from corresponding elements of the arrays.

    The arrays are broadcast together, and an argument that is no array counts as one element. f
    gets Python's own numbers in place of NumPy's scalars.
    """
    import numpy as np

    def boxed(value: object) -> Array:
        if is_array(value):
            return np.asarray(value)
        box = np.empty((), dtype=object)  # `asarray` would take a series for a sequence
        box[()] = value
        return box

    loop = np.frompyfunc(lambda *items: f(*map(native, items)), len(arrays), 1)
    result: Array = loop(*map(boxed, arrays))
    return result


def inexact(array: Array) -> Array:
    """Return the array in floating point, unless it holds objects that are not all floats."""
    if array.dtype.kind == "O":
        if not all(isinstance(item, float | complex) for item in array.flat):
            return array
        import numpy as np

        is_complex = any(isinstance(item, complex) for item in array.flat)
        return np.asarray(array).astype(complex if is_complex else float)
    return array if array.dtype.kind in "fc" else array.astype(float)


def check_not_about_objects(error: Exception) -> None:
    """Raise a clearer error if `error` is NumPy's refusal of an array of our numbers.

    NumPy calls none of our hooks for an array of objects that was built from a list, so its own
    error is the first that we hear of it. For any other error, this returns.
    """
    if type(error) is ValueError and "cannot become a float" in str(error.__cause__):
        raise TypeError(str(error.__cause__)) from None  # NumPy took a series for a sequence
    is_refusal = any(words in str(error) for words in _REFUSALS)
    if is_refusal and not isinstance(error, LazySeriesError):
        raise UnsupportedError(
            "NumPy or SciPy cannot take an array that is built from a list of lazyseries numbers. "
            "Multiply the array by one of them to the power 0, or use lazyseries.Matrix."
        ) from error


def holding_numbers(array: Array) -> Array:
    """Return an array of our numbers as one on which NumPy's functions use our rules."""
    return bridge_to("numpy").holding_numbers(array)


@contextmanager
def ieee_semantics() -> Iterator[None]:
    """Make a singular or undefined point of an array an infinity or a NaN, inside the block."""
    import numpy as np

    token = _IS_IEEE.set(True)
    try:
        with np.errstate(all="ignore"):
            yield
    finally:
        _IS_IEEE.reset(token)


@contextmanager
def numpy_truths() -> Iterator[None]:
    """Make comparisons of our numbers return NumPy's bool, inside the block.

    A function that was written for arrays negates a condition as `~(x < 0)`. That must work when it
    runs on one of our numbers too, but Python's own `~True` is -2, which is true.
    """
    import numpy as np

    token = TRUTH_TYPE.set(np.bool_)
    try:
        yield
    finally:
        TRUTH_TYPE.reset(token)


def on_floats(f: Callable[[Any], object], array: Array) -> Array:
    """Return f of each element of an array of floats, as an array of the same type.

    Under `ieee_semantics`, an error of f at one point becomes an infinity or a NaN there.
    """

    def without_errors(x: float) -> object:
        if x != x:  # a NaN, real or complex
            return x
        # This runs for every point, so it does not pay for `suppress_except_timeout`.
        try:
            return f(x)
        except OutOfTimeError:
            raise
        except (PoleError, TooLargeError):
            return math.inf
        except LazySeriesError:
            return math.nan

    return each(without_errors if _IS_IEEE.get() else f, array).astype(array.dtype)


def strictly(compute: Callable[[], T], what: str) -> T:
    """Return `compute()`, a computation on arrays that must not make an infinity or a NaN.

    Raises:
        DomainError: If it does, except under `ieee_semantics`. The message names `what`.
    """
    import numpy as np

    if _IS_IEEE.get():
        return compute()
    try:
        with np.errstate(divide="raise", invalid="raise", over="raise"):
            return compute()
    except FloatingPointError as error:
        raise DomainError(f"{what} is singular or undefined in the array: {error}.") from None
