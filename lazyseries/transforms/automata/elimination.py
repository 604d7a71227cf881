"""Determinants and linear systems over any ring.

Elimination takes the largest pivot that is known to have an inverse. Where no pivot is, as modulo 6
or among series whose zero test is undecided, a formula without divisions takes over.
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
    OutOfTimeError,
    PoleError,
    in_float_range,
    raise_named_overflow,
)
from lazyseries.series.engine.lattice import is_plain_zero
from lazyseries.series.rings.residues import Residue

Rows = Sequence[Sequence[Number]]
T = TypeVar("T")
_CANCELLED = 2.0**-20  # of the largest entry
_SAFE = 2.0**500  # a size whose square is a float


class _Cancelled(Exception):
    """A float pivot is too small, or an entry too large, to be trusted."""


def dot(row: Sequence[Number], column: Sequence[Number]) -> Number:
    """The inner product. Plain zeros are passed over, so that a matrix keeps its pattern."""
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
    """The product, which is a plain zero if either factor is."""
    return 0 if is_plain_zero(a) or is_plain_zero(b) else int_if_whole(a * b)


def multiply(a: Rows, b: Rows) -> list[list[Number]]:
    columns = list(zip(*b))
    return [[dot(row, column) for column in columns] for row in a]


class _Merit(NamedTuple):
    """`beyond_floats` is the size itself where `size` has underflowed or overflowed, or else 0."""

    order: Exact
    size: float
    beyond_floats: Any = 0


def _merit(value: Number, is_rounding: bool) -> _Merit | None:
    """How good a pivot the value is: its order of magnitude, then its size. None if it is none.

    The size of an exact constant counts only in a matrix whose arithmetic `is_rounding`.
    """
    value = standard_part(value)
    if type(value) in PLAIN:
        return _Merit(0, abs(cast(float, value))) if value else None
    try:
        with budget(terms=16):
            if isinstance(value, Num) and (leading := value._leading()):
                exponent, coefficient = leading
                inner = _merit(coefficient, is_rounding)
                return inner and inner._replace(order=-exponent)
            if is_zero(value):
                return None
            divide(1, value)
    except OutOfTimeError:
        raise
    except (LazySeriesError, ZeroDivisionError):
        return None
    if isinstance(value, SymbolicNumber):
        has_size = is_rounding and not has_parameters(value)
    else:
        has_size = not isinstance(value, Num) or value._level == USER
    return has_size and _by_size(value) or _Merit(0, 1)


def _by_size(value: Number) -> _Merit | None:
    """Return the merit of a number of any kind, by its `abs`. None if that is no real number."""
    try:
        size = abs(cast(SupportsAbs[Any], value))
        nearest = float(size)
    except OverflowError:
        nearest = math.inf
    except (TypeError, ValueError):
        return None
    is_beyond_floats = not 0 < nearest < math.inf and isinstance(size, numbers.Real)
    return _Merit(0, nearest, size if is_beyond_floats else 0)


def _has_inexact_entry(rows: Rows) -> bool:
    entries = map(standard_part, flatten(rows))
    return any(bridge_for(entry).is_inexact(entry) for entry in entries)


def _eliminate(rows: Rows) -> tuple[list[list[Number]], list[Number], int] | None:
    """The rows of a unit triangular system, the pivots, and the sign of the swaps."""
    work, pivots, sign, n = [list(row) for row in rows], [], 1, len(rows)
    if ring := next((a.ring for row in rows for a in row if type(a) is Residue), None):
        work = [[ring(a) if type(a) is int else a for a in row] for row in work]
    is_rounding = _has_inexact_entry(rows)
    for k in range(n):
        merits = {i: merit for i in range(k, n) if (merit := _merit(work[i][k], is_rounding))}
        if not merits:
            _check_pivots(rows, [0])
            return None
        best = max(merits, key=merits.__getitem__)
        work[k], work[best], sign = work[best], work[k], sign if best == k else -sign
        pivots.append(work[k][k])
        inverse = divide(1, work[k][k])
        work[k][k + 1 :] = [times(inverse, entry) for entry in work[k][k + 1 :]]
        for row in work[k + 1 :]:
            check_time()
            row[k + 1 :] = [
                _less(a, times(row[k], b)) for a, b in zip(row[k + 1 :], work[k][k + 1 :])
            ]
    _check_pivots(rows, pivots)
    return work, pivots, sign


def _less(a: Number, b: Number) -> Number:
    return a if is_plain_zero(b) else int_if_whole(a - b)


def _without_division(rows: Rows) -> Number:
    """The determinant, by Bird's "A simple division-free algorithm for computing determinants"."""
    n, x = len(rows), rows
    for _ in range(n - 1):
        diagonal = [-sum(x[k][k] for k in range(i + 1, n)) for i in range(n)]
        x = multiply([[0] * i + [diagonal[i], *x[i][i + 1 :]] for i in range(n)], rows)
    return x[0][0] if n % 2 else -x[0][0]


@in_float_range("an entry of the matrix")
def _in_floats(compute: Callable[[Rows], T], rows: Rows) -> T:
    """Compute again in balls where cancellation may have made a pivot, or a float overflows."""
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
    square = [cast(float, a) for row in rows for a in row[: len(rows)]]
    if not is_being_redone_precisely() and are_inexact(square) and all(map(cmath.isfinite, square)):
        smallest = min(abs(cast(float, pivot)) for pivot in pivots)
        largest = max(map(abs, square))
        if not (max(_CANCELLED * largest, 1 / _SAFE) < smallest and largest < _SAFE):
            raise _Cancelled


def determinant(rows: Rows) -> Number:
    return _in_floats(_determinant, rows)


def solve(rows: Rows, right: Rows) -> list[list[Number]]:
    return _in_floats(_solve, [[*a, *b] for a, b in zip(rows, right)])


def _determinant(rows: Rows) -> Number:
    expressions = [entry for entry in flatten(rows) if origin(entry) == "sympy"]
    is_numeric = not expressions or _has_inexact_entry(rows) and all(map(_by_size, expressions))
    is_worthwhile = len(rows) > 2 or are_inexact(list(flatten(rows)))
    if is_worthwhile and is_numeric and (found := _eliminate(rows)):
        return int_if_whole(reduce(mul, found[1]) * found[2])
    return int_if_whole(_without_division(rows))


def _solve(augmented: Rows) -> list[list[Number]]:
    n = len(augmented)
    rows, right = [row[:n] for row in augmented], [row[n:] for row in augmented]
    if found := _eliminate(augmented):
        solution: list[list[Number]] = []
        for k, row in reversed(list(enumerate(found[0]))):
            known = [
                dot(row[k + 1 : n], [line[j] for line in solution]) for j in range(len(row) - n)
            ]
            solution.insert(0, [_less(a, b) for a, b in zip(row[n:], known)])
        return solution
    doubtful = filter(may_not_commute, flatten(rows))
    if not all(commute(a, b) for a, b in combinations(doubtful, 2)):
        raise DomainError(
            "the entries of the matrix do not commute, and in one column none has an inverse. "
            "Write the blocks out as one matrix."
        )
    try:
        if is_zero(total := _without_division(rows)):
            raise PoleError
        inverse = divide(1, total)
    except PoleError:
        raise PoleError("the matrix is singular: its determinant has no inverse.") from None
    replaced: Callable[[int, Sequence[Number]], Rows] = lambda i, column: [
        [*row[:i], b, *row[i + 1 :]] for row, b in zip(rows, column)
    ]
    return [
        [int_if_whole(_without_division(replaced(i, c)) * inverse) for c in zip(*right)]
        for i in range(n)
    ]
