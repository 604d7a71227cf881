"""Divided differences, from a function's value on Opitz's bidiagonal matrix.

Put the points on the diagonal of a matrix, and ones above it. Opitz's formula says that any
function g of that matrix is the table of its divided differences:

          | p₀  1   0  |                | g[p₀]  g[p₀, p₁]  g[p₀, p₁, p₂] |
      M = | 0   p₁  1  |         g(M) = | 0      g[p₁]      g[p₁, p₂]     |
          | 0   0   p₂ |                | 0      0          g[p₂]         |

So the answer is the top right entry. Sums and products of such matrices never divide by pᵢ - pⱼ,
so the points may be close together, or equal, where the differences become derivatives.

The first row determines the others, and `OpitzRow` stores only that.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from itertools import combinations, pairwise

from lazyseries.core.number.exact import SymbolicNumber
from lazyseries.core.number.levels import Level, fresh_level
from lazyseries.core.number.num import HasLimit, Num
from lazyseries.core.number.ordered import Approximate
from lazyseries.core.number.queries import commute, is_real, is_zero, may_not_commute
from lazyseries.core.number.results import Result, UsersFunction, extract
from lazyseries.core.number.scalars import Number, Unary, divide, int_if_whole
from lazyseries.transforms.automata.elimination import dot, times
from lazyseries.transforms.automata.interpolation import apply_by_interpolation, repeated_as
from lazyseries.transforms.automata.representations import EdgeList
from lazyseries.transforms.automata.spectral import CommutativeAlgebra, NotCentral
from lazyseries.transforms.kernel import Kernel
from lazyseries.transforms.removable import is_dual_or_matrix, limit_at_zero


class OpitzRow(CommutativeAlgebra[list[Number]]):
    """A function g of Opitz's matrix, kept as its first row.

    `_coordinates` holds g[p₀], g[p₀, p₁], ..., and `_data` is the list of points.
    """

    __slots__ = ()

    def _table(self) -> list[list[Number]]:
        """Return the whole matrix, each row from its diagonal on: g[pᵢ], g[pᵢ, pᵢ₊₁], ...

        Each row comes from the one above, by the definition of a divided difference with its
        division multiplied out: g[pᵢ₊₁ .. pⱼ] = g[pᵢ .. pⱼ₋₁] + (pⱼ - pᵢ)·g[pᵢ .. pⱼ].
        """
        points = self._data
        rows = [list(self._coordinates)]
        for i in range(len(points) - 1):
            row = [
                shorter + times(_gap(points[i], points[j]), longer)
                for j, (shorter, longer) in enumerate(pairwise(rows[-1]), i + 1)
            ]
            rows.append(row)
        return rows

    def mul(self, other: OpitzRow) -> OpitzRow:
        """Return the product: this row times each column of the other's matrix (Leibniz's rule)."""
        table = other._table()
        return self._with_coordinates(
            dot(self._coordinates, [table[i][k - i] for i in range(k + 1)])
            for k in range(len(table))
        )

    def reciprocal(self) -> OpitzRow:
        """Return the row whose product with this matrix is 1, 0, 0, ..., by substitution."""
        table = self._table()
        inverse: list[Number] = []
        for k, row in enumerate(table):
            wanted = 1 if k == 0 else 0
            above_diagonal = [table[i][k - i] for i in range(k)]
            inverse.append(divide(wanted - dot(inverse, above_diagonal), row[0]))
        return self._with_coordinates(inverse)

    def _eigenvalues(self) -> list[Number]:
        """Return the diagonal g(p₀), g(p₁), ..., with one object for the values at one point."""
        return repeated_as(self._data, [int_if_whole(row[0]) for row in self._table()])

    def _evaluate(self, f: Unary, name: str) -> OpitzRow:
        return apply_by_interpolation(f, self, self._eigenvalues())

    def _points(self) -> list[Number]:
        return self._data

    def _argument(self) -> OpitzRow:
        return _opitz_row(self._data, self._level)

    def _stands_for_real_points(self) -> bool:
        return all(map(is_real, self._data))

    def _at_repeated_points(self) -> Iterable[Number]:
        points = self._data
        if any(isinstance(p, HasLimit) for p in points) or not self._stands_for_real_points():
            return ()
        return [v for p, v in zip(points, self._eigenvalues()) if _multiplicity(p, points) > 1]


def _gap(a: Number, b: Number) -> Number:
    """Return b - a, and an exact 0 for one object: a truncated series would leave its remainder."""
    return 0 if a is b else b - a


def _multiplicity(point: Number, points: list[Number]) -> int:
    """Return how many of the points are equal to this one."""
    return sum(is_zero(_gap(other, point)) for other in points)


def _opitz_row(points: list[Number], level: Level) -> OpitzRow:
    """Return Opitz's matrix itself: the function x, whose differences are p₀, 1, 0, 0, ..."""
    differences = [points[0], 1, *[0] * len(points)]
    return OpitzRow(differences[: len(points)], points, level)


def _is_compound(point: Number) -> bool:
    """Return whether the point is a series, a dual or the like, and not a single number."""
    if isinstance(point, Approximate) or not isinstance(point, Num):
        return False
    return not isinstance(point, SymbolicNumber)


class DividedDifferenceKernel(Kernel):
    """The kernel of `divided_difference`: the top right entry of f at Opitz's matrix."""

    broadcasts = True

    def run(self, f: UsersFunction, points: list[Number]) -> Result:
        """Return f[p₀, ..., pₙ], on the first row alone if that is safe, or else on the matrix."""
        pairs = combinations(filter(may_not_commute, points), 2)
        if all(commute(a, b) for a, b in pairs):
            are_mixed = len(set(map(_is_compound, points))) > 1
            if are_mixed:
                # A pole at a plain point must not hide inside a lazy value. It shows at once in
                # the matrix, if the plain points come first; and their order is free.
                points = sorted(points, key=_is_compound)
            else:
                x = _opitz_row(points, fresh_level(*points))
                with suppress(NotCentral):  # raised if f has a constant that does not commute
                    return extract(f(x), x, lambda result: result._coordinates[-1])
        last = len(points) - 1
        diagonal = {(k, k): point for k, point in enumerate(points)}
        above_diagonal = {(k, k + 1): 1 for k in range(last)}
        return EdgeList(diagonal | above_diagonal, 0, last).value(f, points[0])

    def moved(self, points: list[Number], t: Number) -> list[Number]:
        """Return the points moved by t, or by t, 2t, 3t, ... if any is a dual or a matrix.

        Two of those may differ and yet share an eigenvalue, so they must also be moved apart.
        """
        if not any(map(is_dual_or_matrix, points)):
            return super().moved(points, t)
        distinct = {id(point): point for point in points}
        sums = {key: point + k * t for k, (key, point) in enumerate(distinct.items(), 1)}
        return [sums[id(point)] for point in points]

    def check_continuous(self, f: UsersFunction, points: list[Number]) -> None:
        """Raise an error unless each difference of lower order has a limit at the points too."""

        def lower_differences(t: Number) -> Result:
            beside = self.moved(points, t)
            return [self.run(f, beside[:count]) for count in range(1, len(points))]

        limit_at_zero(lower_differences, points)
