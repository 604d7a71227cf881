"""Adding, scaling and comparing what transforms return.

A result is a number, or has entries that are results: it may be a tuple, a list, an array, a matrix
or a dual. Exact numbers must be equal, floats need only be close, and series are compared in their
first terms.
"""

import cmath
import numbers
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from lazyseries.core.number.arrays import is_array
from lazyseries.core.number.masks import has_mask
from lazyseries.core.number.num import Num
from lazyseries.core.number.scalars import is_number
from lazyseries.series.series import Series
from lazyseries.transforms.automata.matrix import Matrix
from lazyseries.transforms.duals.dual import Dual

_TOLERANCE = 1e-8  # half the digits of a float, which leaves room for a finite difference
_ORDER = 12  # up to which series are compared, since their equality may be undecidable


def entrywise(operation: Callable[..., object], *results: Any) -> object:
    """Return the operation on numbers, or on the corresponding entries of tuples and lists."""
    first = results[0]
    if not isinstance(first, tuple | list):
        return operation(*results)
    entries = [entrywise(operation, *group) for group in zip(*results, strict=True)]
    return entries if isinstance(first, list) else tuple(entries)


def _entries(result: Any) -> Sequence[object] | None:
    """Return the entries of a result, without any that are masked, or None for a single number."""
    if isinstance(result, Dual):
        return result.value, result.slope
    if has_mask(result):
        return list(result.compressed())
    if isinstance(result, tuple | list | Matrix) or (is_array(result) and result.ndim > 0):
        return list(result)
    return None


def _is_rounded(value: object) -> bool:
    """Return whether the value is a real or complex float, of Python or of another package."""
    return isinstance(value, numbers.Complex) and not isinstance(value, numbers.Rational)


def _floats_in(result: Any) -> Iterator[complex]:
    """Yield each float among the entries of a result, at any depth."""
    if _is_rounded(result):
        yield complex(result)
    for entry in _entries(result) or ():
        yield from _floats_in(entry)


def is_finite(result: object) -> bool:
    """Return whether a result holds no infinity and no NaN."""
    return all(map(cmath.isfinite, _floats_in(result)))


def results_agree(left: object, right: object, operands: Sequence[object] = ()) -> bool:
    """Return whether two results are the same: exactly if both are exact, or else up to rounding.

    Rounding is measured against the largest of 1, the two results, and the `operands` that they
    were computed from, since those may have cancelled.
    """
    scale = max([1.0, *map(abs, _floats_in(operands))])
    return _agree_within(left, right, _TOLERANCE * scale)


def _agree_within(a: Any, b: Any, slack: float) -> bool:
    """Return whether two results agree entry by entry, where floats may differ by `slack`.

    Raises:
        TypeError: If an entry is not a number.
    """
    only_one_has_parts = isinstance(a, Matrix | Dual) != isinstance(b, Matrix | Dual)
    if only_one_has_parts and all(isinstance(v, Num | numbers.Number) for v in (a, b)):
        a, b = a + 0 * b, b + 0 * a  # a scalar stands for a multiple of the identity
    left, right = _entries(a), _entries(b)
    if left is not None or right is not None:
        if left is None or right is None or len(left) != len(right):
            return False
        return all(_agree_within(p, q, slack) for p, q in zip(left, right))
    for value in (a, b):
        if not is_number(value):
            raise TypeError(f"a transform must give numbers, not {value!r}.")
    if isinstance(a, Series) or isinstance(b, Series):
        a, b = a + 0 * b, b + 0 * a  # which makes a series of a scalar
        differences = (a - b)._terms_through(_ORDER)
        return all(_agree_within(a[exponent], b[exponent], slack) for exponent, _ in differences)
    if _is_rounded(a) or _is_rounded(b):
        with suppress(OverflowError):  # an exact number that no float comes near
            return cmath.isclose(complex(a), complex(b), rel_tol=_TOLERANCE, abs_tol=slack)
    return bool(a == b)
