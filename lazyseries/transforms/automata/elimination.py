"""Products, determinants and linear systems of matrices over any ring.

Gaussian elimination takes the largest pivot that is known to have an inverse. Where no entry of a
column is, as modulo 6 or among series whose zero test is undecided, Bird's determinant and Cramer's
rule take over, which need at most one division.

In floats a tiny pivot may be nothing but rounding error, so the work is then done again in balls.

A *plain zero* is one that can be seen with no zero test, such as the int 0. Products skip those,
so that a triangular matrix of floats or series stays visibly triangular.
"""

import cmath
import math
import numbers
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import reduce
from itertools import combinations
from operator import add, mul
from typing import Any, NamedTuple, SupportsAbs, TypeVar, cast

from more_itertools import chunked, flatten

from lazyseries.core.algebra import algebra
from lazyseries.core.number.exact import Exact, SymbolicNumber, are_inexact, has_parameters
from lazyseries.core.number.foreign import bridge_for
from lazyseries.core.number.levels import USER
from lazyseries.core.number.num import Num, is_being_redone_precisely
from lazyseries.core.number.queries import commute, is_zero, may_not_commute, standard_part
from lazyseries.core.number.scalars import (
    PLAIN,
    Number,
    divide,
    guarded_product,
    int_if_whole,
    origin,
)
from lazyseries.core.runtime.budgets import budget, check_time
from lazyseries.errors import (
    DomainError,
    LazySeriesError,
    PoleError,
    in_float_range,
    raise_named_overflow,
    suppress_except_timeout,
)
from lazyseries.series.engine.lattice import is_plain_zero
from lazyseries.series.rings.residues import Residue

Rows = Sequence[Sequence[Number]]
T = TypeVar("T")

_PIVOT_SEARCH = 16  # terms of a series that are read before it is passed over as a pivot
_CANCELLED = 2.0**-20  # a float pivot below this fraction of the largest entry is not trusted
_SAFE_SIZE = 2.0**500  # a size whose square is a float


class _Cancelled(Exception):
    """The signal that a float pivot is too small, or an entry too large, to be trusted."""


def dot(row: Sequence[Number], column: Sequence[Number]) -> Number:
    """Return the inner product. Plain zeros are passed over, so a matrix keeps its pattern."""
    check_time()
    try:
        products = [
            guarded_product(a, b)
            for a, b in zip(row, column)
            if not (is_plain_zero(a) or is_plain_zero(b))
        ]
        total: Number = reduce(add, products) if products else 0
    except OverflowError as error:
        raise_named_overflow(error, "an entry of the matrix")
    return int_if_whole(total)


def times(a: Number, b: Number) -> Number:
    """Return a·b, which is the int 0 if either factor is a plain zero."""
    return 0 if is_plain_zero(a) or is_plain_zero(b) else int_if_whole(a * b)


def multiply(a: Rows, b: Rows) -> list[list[Number]]:
    """Return the rows of the product of two matrices."""
    columns = list(zip(*b))
    return [[dot(row, column) for column in columns] for row in a]


class _PivotQuality(NamedTuple):
    """How good a pivot is. Qualities compare as tuples, and the greatest is the best.

    Attributes:
        order: Minus the leading exponent of a series or a power number, and otherwise 0.
        size: The absolute value of the leading coefficient, or 1 if that has none.
        beyond_floats: The absolute value itself where `size` has underflowed or overflowed, and
            otherwise 0. It breaks the tie between two such sizes.
    """

    order: Exact
    size: float
    beyond_floats: Any = 0


def _pivot_quality(value: Number, is_rounding: bool) -> _PivotQuality | None:
    """Return how good a pivot the value is, or None if it is not known to have an inverse.

    The size of an exact constant counts only in a matrix whose arithmetic `is_rounding`.
    """
    value = standard_part(value)
    if type(value) in PLAIN:
        return _PivotQuality(0, abs(cast(float, value))) if value else None
    with (
        suppress_except_timeout(LazySeriesError, ZeroDivisionError) as attempt,
        budget(terms=_PIVOT_SEARCH),
    ):
        leading = value._leading() if isinstance(value, Num) else None
        if leading:
            exponent, coefficient = leading
            quality = _pivot_quality(coefficient, is_rounding)
            return None if quality is None else quality._replace(order=-exponent)
        if is_zero(value):
            return None
        divide(1, value)  # which raises for a divisor of zero, such as 2 modulo 6
    if attempt.error is not None:
        return None
    if isinstance(value, SymbolicNumber):
        has_size = is_rounding and not has_parameters(value)
    else:
        has_size = not isinstance(value, Num) or value._level == USER
    quality = _quality_by_size(value) if has_size else None
    return _PivotQuality(0, 1) if quality is None else quality


def _quality_by_size(value: Number) -> _PivotQuality | None:
    """Return the quality of any number by its `abs`, or None if that is no real number."""
    try:
        size = abs(cast(SupportsAbs[Any], value))
        nearest = float(size)
    except OverflowError:
        nearest = math.inf
    except (TypeError, ValueError):
        return None
    is_beyond_floats = not 0 < nearest < math.inf and isinstance(size, numbers.Real)
    return _PivotQuality(0, nearest, size if is_beyond_floats else 0)


def _has_inexact_entry(rows: Rows) -> bool:
    """Return whether any entry is a float, of Python or of another package."""
    entries = map(standard_part, flatten(rows))
    return any(bridge_for(entry).is_inexact(entry) for entry in entries)


class _Echelon(NamedTuple):
    """The outcome of Gaussian elimination.

    Attributes:
        rows: A triangular system with ones on its diagonal. Only the entries to the right of the
            diagonal are kept up to date.
        pivots: The numbers by which the rows were divided.
        sign: -1 if rows were swapped an odd number of times, and otherwise 1.
    """

    rows: list[list[Number]]
    pivots: list[Number]
    sign: int


def _working_copy(rows: Rows) -> list[list[Number]]:
    """Return a copy of the rows, in which ints become residues if any entry is one.

    As an int, 2 would have the inverse 1/2 even modulo 6.
    """
    ring = next((a.ring for row in rows for a in row if type(a) is Residue), None)
    if not ring:
        return [list(row) for row in rows]
    return [[ring(a) if type(a) is int else a for a in row] for row in rows]


def _eliminate(rows: Rows) -> _Echelon | None:
    """Return the echelon form of the rows, or None if some column has no pivot.

    The rows may be longer than they are many, to hold the right sides of a system.
    """
    work, n = _working_copy(rows), len(rows)
    pivots: list[Number] = []
    sign = 1
    is_rounding = _has_inexact_entry(rows)
    for k in range(n):
        qualities = {
            i: quality for i in range(k, n) if (quality := _pivot_quality(work[i][k], is_rounding))
        }
        if not qualities:
            _check_pivots(rows, [0])  # in floats, a column of zeros may be due to rounding
            return None
        best = max(qualities, key=qualities.__getitem__)
        if best != k:
            work[k], work[best] = work[best], work[k]
            sign = -sign
        pivot_row = work[k]
        pivots.append(pivot_row[k])
        inverse = divide(1, pivot_row[k])
        later = slice(k + 1, None)
        pivot_row[later] = [times(inverse, entry) for entry in pivot_row[later]]
        for row in work[later]:
            check_time()
            row[later] = [_minus(a, times(row[k], b)) for a, b in zip(row[later], pivot_row[later])]
    _check_pivots(rows, pivots)
    return _Echelon(work, pivots, sign)


def _minus(a: Number, b: Number) -> Number:
    """Return a - b, which is a itself if b is a plain zero."""
    return a if is_plain_zero(b) else int_if_whole(a - b)


def _bird_determinant(rows: Rows) -> Number:
    """Return the determinant, with no division.

    This is Bird's "A simple division-free algorithm for computing determinants". Each step keeps
    the part of x above the diagonal, puts on the diagonal minus the sum of the later diagonal
    entries, and multiplies by the matrix. After n - 1 steps the corner is ± the determinant.
    """
    n, x = len(rows), rows
    for _ in range(n - 1):
        diagonal = [-sum(x[k][k] for k in range(i + 1, n)) for i in range(n)]
        x = multiply([[0] * i + [diagonal[i], *x[i][i + 1 :]] for i in range(n)], rows)
    return x[0][0] if n % 2 else -x[0][0]


@in_float_range("an entry of the matrix")
def _guarding_floats(compute: Callable[[Rows], T], rows: Rows) -> T:
    """Return compute(rows), done again in balls if floats cancel in a pivot or overflow."""
    entries = list(flatten(rows))
    if not are_inexact(entries):
        return compute(rows)
    with suppress(_Cancelled, OverflowError):
        return compute(
            [[a * 1.0 if isinstance(a, SymbolicNumber) else a for a in row] for row in rows]
        )
    width = len(rows[0])
    return algebra().correctly_rounded(lambda flat: compute(list(chunked(flat, width))), entries)


def _check_pivots(rows: Rows, pivots: list[Number]) -> None:
    """Raise _Cancelled if the matrix is of finite floats, and its elimination cannot be trusted."""
    square = [cast(float, a) for row in rows for a in row[: len(rows)]]
    if is_being_redone_precisely() or not are_inexact(square):
        return
    if not all(map(cmath.isfinite, square)):
        return
    smallest_pivot = min(abs(cast(float, pivot)) for pivot in pivots)
    largest_entry = max(map(abs, square))
    pivots_stand_out = smallest_pivot > max(_CANCELLED * largest_entry, 1 / _SAFE_SIZE)
    if not (pivots_stand_out and largest_entry < _SAFE_SIZE):
        raise _Cancelled


def determinant(rows: Rows) -> Number:
    """Return the determinant of a square matrix."""
    return _guarding_floats(_determinant, rows)


def solve(rows: Rows, right: Rows) -> list[list[Number]]:
    """Return the rows of the x for which rows·x = right.

    Raises:
        PoleError: If the matrix is singular.
        DomainError: If no pivot can be found among entries that do not commute.
    """
    return _guarding_floats(_solve, [[*a, *b] for a, b in zip(rows, right)])


def _determinant(rows: Rows) -> Number:
    """Return the determinant: the product of the pivots if that is suitable, or else Bird's."""
    # Dividing by SymPy's symbols would leave quotients that do not cancel.
    expressions = [entry for entry in flatten(rows) if origin(entry) == "sympy"]
    is_numeric = not expressions or (
        _has_inexact_entry(rows) and all(map(_quality_by_size, expressions))
    )
    # For two rows a·d - b·c is quicker, but in floats only elimination notices cancellation.
    is_worthwhile = len(rows) > 2 or are_inexact(list(flatten(rows)))
    echelon = _eliminate(rows) if is_worthwhile and is_numeric else None
    if echelon is None:
        return int_if_whole(_bird_determinant(rows))
    return int_if_whole(reduce(mul, echelon.pivots) * echelon.sign)


def _solve(augmented: Rows) -> list[list[Number]]:
    """Return the solution of a system, each of whose rows ends with its right sides."""
    echelon = _eliminate(augmented)
    if echelon is not None:
        return _back_substitute(echelon.rows)
    n = len(augmented)
    return _by_cramers_rule([row[:n] for row in augmented], [row[n:] for row in augmented])


def _back_substitute(triangular: Rows) -> list[list[Number]]:
    """Return the solution of an augmented triangular system with ones on its diagonal."""
    n = len(triangular)
    solution: list[list[Number]] = []  # the rows from k + 1 on
    for k in reversed(range(n)):
        coefficients, right = triangular[k][k + 1 : n], triangular[k][n:]
        known = [dot(coefficients, [row[j] for row in solution]) for j in range(len(right))]
        solution.insert(0, [_minus(a, b) for a, b in zip(right, known)])
    return solution


def _by_cramers_rule(rows: Rows, right: Rows) -> list[list[Number]]:
    """Return the solution as quotients of determinants, which needs entries that commute."""
    doubtful = filter(may_not_commute, flatten(rows))
    if not all(commute(a, b) for a, b in combinations(doubtful, 2)):
        raise DomainError(
            "the entries of the matrix do not commute, and in one column none has an inverse. "
            "Write the blocks out as one matrix."
        )
    try:
        denominator = _bird_determinant(rows)
        if is_zero(denominator):
            raise PoleError
        inverse = divide(1, denominator)
    except PoleError:
        raise PoleError("the matrix is singular: its determinant has no inverse.") from None

    def unknown(i: int, column: Sequence[Number]) -> Number:
        replaced = [[*row[:i], b, *row[i + 1 :]] for row, b in zip(rows, column)]
        return int_if_whole(_bird_determinant(replaced) * inverse)

    return [[unknown(i, column) for column in zip(*right)] for i in range(len(rows))]
