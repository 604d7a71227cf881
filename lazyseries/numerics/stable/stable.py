"""The public function `stable`, which loads NumPy only when it is called."""

from __future__ import annotations

from collections.abc import Iterable
from importlib.util import find_spec
from typing import TYPE_CHECKING

from lazyseries.core.number.arrays import is_array
from lazyseries.core.number.queries import sign
from lazyseries.core.number.scalars import is_infinite, is_number
from lazyseries.core.runtime.locks import load
from lazyseries.errors import DomainError
from lazyseries.parsing.inputs import FunctionLike, PointLike, as_point
from lazyseries.symbolic.constants.constant import try_to_exact

if TYPE_CHECKING:
    from lazyseries.numerics.stable.accurate import Stable


def stable(f: FunctionLike, at: Iterable[PointLike] | PointLike = ()) -> Stable:
    """Return f as a function of floats and arrays that is accurate wherever f is real.

    The places where the formula cancels or divides by zero are found, and an expansion or a
    polynomial is used there. The error is at most 32 units of 2⁻⁵³·(|f| + |x·f'|), where one unit
    is the cost of rounding x and the result.

    Args:
        f: A real function of one argument, a formula as text, or a SymPy expression. A function
            may compare its argument and branch on the outcome.
        at: One or more real points to examine, besides those that are found. They make the result
            faster near those points, and widen the range on which its `source` is accurate.

    Returns:
        A function that takes a float or an array. Its `repr` lists the approximations that it
        uses, and its method `source` writes it as Python or C.

    Raises:
        ImportError: If NumPy is not installed.
        DomainError: If f uses complex numbers, or a point of `at` is not real.
        TypeError: If f does not return one number.
        TooLargeError: If f branches in too many ways, or loops until a test holds.

    Examples:
        >>> g = stable("(exp(x) - 1)/x")
        >>> g(0.0), g(1e-10)
        (1.0, 1.00000000005)
        >>> derivative(g, 0.0)
        0.5
    """
    if find_spec("numpy") is None:
        raise ImportError("lazyseries.stable needs NumPy: pip install numpy")
    is_single = isinstance(at, str) or (is_number(at) and not is_array(at))
    centres = []
    for point in map(as_point, [at] if is_single else at):  # type: ignore[arg-type]
        if is_infinite(point):
            continue  # it is always examined
        centre = try_to_exact(point)
        if centre is None or sign(centre) is None:
            raise DomainError(f"the points in `at` must be real numbers, and {point} is not.")
        centres.append(centre)
    result: Stable = load("lazyseries.numerics.stable.accurate").Stable(f, centres)
    return result
