"""Reading a transform's answer off what the user's function has returned.

The function may return a number, or tuples, lists and arrays of numbers, nested to any depth. The
answer has the same shape, and the functions here work on it part by part.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, TypeAlias, TypeVar, cast

from lazyseries.core.number.arrays import each, inexact, is_array
from lazyseries.core.number.exact import SymbolicNumber
from lazyseries.core.number.masks import has_mask, keeping_masks
from lazyseries.core.number.num import Num
from lazyseries.core.number.scalars import Number, Unary, int_if_whole, is_number, native

N = TypeVar("N", bound=Num)
UsersFunction = Callable[[Any], object]  # it may be annotated for any one kind of number
Result: TypeAlias = "Number | tuple[Result, ...] | list[Result]"


@dataclass(frozen=True)
class Infinite:
    """A limit that is infinite in a direction that is not real; or in none, if that is 0."""

    direction: Number

    def _with_constants(self, f: Unary) -> "Infinite":
        return Infinite(f(self.direction))

    def __repr__(self) -> str:
        return f"infinity in the complex direction {self.direction}"


def extract(result: object, x: N, pick: Callable[[N], object]) -> Result:
    """Return the answer of a transform, from the result of running a function on `x`.

    Args:
        result: What the function returned. Tuples, lists, arrays and numbers of an outer kind are
            taken apart, and put together again from the answers for their parts.
        x: The argument that the function was given.
        pick: Reads the answer off one peer of x, as the slope is read off a dual. A number that
            does not depend on x is lifted to a peer first.

    Raises:
        TypeError: If a part is not a number.
    """

    def of_part(part: object) -> Result:
        return extract(part, x, pick)

    if has_mask(result) and not (is_array(result) and x._takes_arrays()):
        return cast(Result, keeping_masks(of_part, result))
    if not isinstance(result, Num):
        result = native(result)  # which opens an array of no dimensions
    if isinstance(result, Num):
        if x._is_peer(result):
            return cast(Number, pick(cast(N, result)))
        if x._is_inside(result):
            return result._map(cast(Unary, of_part))
    elif isinstance(result, tuple | list):
        container = list if isinstance(result, list) else tuple
        return container(map(of_part, result))
    elif is_array(result) and not x._takes_arrays():
        return inexact(each(of_part, result))

    # What is left is a constant, to be lifted whole.
    if not is_number(result) or _is_array_of_objects(result):
        hint = " Does it lack a return?" if result is None else ""
        raise TypeError(f"the function must return a number, not {result!r}.{hint}")
    return cast(Number, pick(cast(N, x.lift(x._constant(result)))))


def _is_array_of_objects(value: object) -> bool:
    """Return whether the value is an array that cannot be made into one of floats."""
    return is_array(value) and inexact(value).dtype.kind == "O"


def on_parts(f: Callable[..., Number], *results: Result) -> Result:
    """Return f of corresponding numbers, for results of one shape. An array is one number.

    >>> on_parts(max, (1, [5, 2]), (3, [4, 6]))
    (3, [5, 6])
    """
    first = results[0]
    if not isinstance(first, tuple | list):
        return f(*results)
    parts = zip(*cast(tuple[list[Result], ...], results))
    return type(first)(on_parts(f, *group) for group in parts)


def map_leaves(f: Callable[[Any], object], result: object) -> Any:
    """Return the result with f of each number, through its tuples, lists and arrays.

    An array keeps its mask, and becomes one of floats if all its new entries are floats.
    """
    of_part = partial(map_leaves, f)
    if isinstance(result, tuple | list):
        container = list if isinstance(result, list) else tuple
        return container(map(of_part, result))
    if has_mask(result):
        return keeping_masks(of_part, result)
    return inexact(each(of_part, result)) if is_array(result) else f(result)


def numbers_in(result: Result) -> list[Number]:
    """Return the numbers of a result, in the order in which `on_parts` visits them."""
    if isinstance(result, tuple | list):
        return [number for part in result for number in numbers_in(part)]
    return [result]


def as_inexact_as(value: Result, x: object) -> Result:
    """Return a real scalar result as a float, a complex or an array, if the point x is one.

    So the derivative of `lambda t: 2 * t` at an array of points is an array, and not just 2.
    """
    is_scalar = isinstance(value, int | Fraction | float | SymbolicNumber)
    if is_scalar and (isinstance(x, float | complex) or is_array(x)):
        # Adding 0 * x gives it the type and the shape of x.
        return cast(Number, value) * 1.0 + 0 * cast(Number, x)
    return inexact(value) if is_array(value) else int_if_whole(value)
