"""Determinants and linear systems over any ring.

Elimination takes the largest pivot that is known to have an inverse. Where no pivot is, as modulo 6
or among series whose zero test is undecided, a formula without divisions takes over.
"""

from collections.abc import Callable, Sequence
from functools import reduce
from operator import add, mul
from typing import NamedTuple, cast

from ..constants import Exact
from ..errors import LazySeriesError, OutOfTimeError, PoleError
from ..ground.budgets import budget, check_time
from ..ground.num import Num
from ..ground.queries import is_zero, standard_part
from ..ground.scalars import PLAIN, Number, divide, guarded_product, int_if_whole, origin
from ..series.residues import Residue
from ..series.views import is_plain_zero

Rows = Sequence[Sequence[Number]]


def dot(row: Sequence[Number], column: Sequence[Number]) -> Number:
    """The inner product. Plain zeros are passed over, so that a matrix keeps its pattern."""
    check_time()
    products = [
        guarded_product(a, b)
        for a, b in zip(row, column)
        if not (is_plain_zero(a) or is_plain_zero(b))
    ]
    total: Number = reduce(add, products) if products else 0
    return int_if_whole(total)


def times(a: Number, b: Number) -> Number:
    """The product, which is a plain zero if either factor is."""
    return 0 if is_plain_zero(a) or is_plain_zero(b) else int_if_whole(a * b)


def multiply(a: Rows, b: Rows) -> list[list[Number]]:
    columns = list(zip(*b))
    return [[dot(row, column) for column in columns] for row in a]


class _Merit(NamedTuple):
    order: Exact
    size: float


def _merit(value: Number) -> _Merit | None:
    """How good a pivot the value is: its order of magnitude, then its size. None if it is none."""
    value = standard_part(value)
    if type(value) in PLAIN:
        return _Merit(0, abs(cast(float, value))) if value else None
    try:
        with budget(terms=16):
            if isinstance(value, Num) and (leading := value._leading()):
                exponent, coefficient = leading
                inner = _merit(coefficient)
                return inner and _Merit(-exponent, inner.size)
            if is_zero(value):
                return None
            divide(1, value)
    except OutOfTimeError:
        raise
    except (LazySeriesError, ZeroDivisionError):
        return None
    return _Merit(0, 1)


def _eliminate(rows: Rows) -> tuple[list[list[Number]], list[Number], int] | None:
    """The rows of a unit triangular system, the pivots, and the sign of the swaps."""
    work, pivots, sign, n = [list(row) for row in rows], [], 1, len(rows)
    if ring := next((a.ring for row in rows for a in row if type(a) is Residue), None):
        work = [[ring(a) if type(a) is int else a for a in row] for row in work]
    for k in range(n):
        merits = {i: merit for i in range(k, n) if (merit := _merit(work[i][k]))}
        if not merits:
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


def determinant(rows: Rows) -> Number:
    symbolic = any(origin(entry) == "sympy" for row in rows for entry in row)
    if len(rows) > 2 and not symbolic and (found := _eliminate(rows)):
        return int_if_whole(reduce(mul, found[1]) * found[2])
    return int_if_whole(_without_division(rows))


def solve(rows: Rows, right: Rows) -> list[list[Number]]:
    n = len(rows)
    if found := _eliminate([[*a, *b] for a, b in zip(rows, right)]):
        solution: list[list[Number]] = []
        for k, row in reversed(list(enumerate(found[0]))):
            known = [
                dot(row[k + 1 : n], [line[j] for line in solution]) for j in range(len(row) - n)
            ]
            solution.insert(0, [_less(a, b) for a, b in zip(row[n:], known)])
        return solution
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
