"""Divided differences, from a function's value on Opitz's bidiagonal matrix."""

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
from lazyseries.transforms.automata.interpolation import interpolate, repeated_as
from lazyseries.transforms.automata.representations import EdgeList
from lazyseries.transforms.automata.spectral import CommutativeAlgebra, NotCentral
from lazyseries.transforms.kernel import Kernel
from lazyseries.transforms.removable import is_dual_or_matrix, limit_at_zero


class OpitzRow(CommutativeAlgebra[list[Number]]):
    """The first row g[p₀], g[p₀, p₁], ... of g at that matrix, which determines the other rows."""

    __slots__ = ()

    def _table(self) -> list[list[Number]]:
        """Row i holds g[pᵢ], g[pᵢ, pᵢ₊₁], ..., found without a division."""
        points, rows = self._data, [list(self._coordinates)]
        for i in range(len(points) - 1):
            row = rows[-1]
            rows.append(
                [
                    a + times(_gap(points[i], points[i + k + 1]), b)
                    for k, (a, b) in enumerate(pairwise(row))
                ]
            )
        return rows

    def mul(self, other: OpitzRow) -> OpitzRow:
        table = other._table()
        return self._with_coordinates(
            dot(self._coordinates, [table[i][k - i] for i in range(k + 1)])
            for k in range(len(table))
        )

    def reciprocal(self) -> OpitzRow:
        table = self._table()
        parts: list[Number] = []
        for k, row in enumerate(table):
            parts.append(
                divide(int(not k) - dot(parts, [table[i][k - i] for i in range(k)]), row[0])
            )
        return self._with_coordinates(parts)

    def _values(self) -> list[Number]:
        return repeated_as(self._data, [int_if_whole(row[0]) for row in self._table()])

    def _evaluate(self, f: Unary, name: str) -> OpitzRow:
        return interpolate(f, self, self._values())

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
        return [v for p, v in zip(points, self._values()) if _multiplicity(p, points) > 1]


def _gap(a: Number, b: Number) -> Number:
    """Return b - a, which for one truncated series would otherwise leave its remainder."""
    return 0 if a is b else b - a


def _multiplicity(point: Number, points: list[Number]) -> int:
    return sum(is_zero(_gap(other, point)) for other in points)


def _opitz_row(points: list[Number], level: Level) -> OpitzRow:
    """Return the function x itself, whose differences are p₀, 1, 0, 0, ..."""
    differences = [points[0], 1, *[0] * len(points)]
    return OpitzRow(differences[: len(points)], points, level)


def _is_ours(point: Number) -> bool:
    """Return whether the point is a series, a dual or the like, and not a single number."""
    if isinstance(point, Approximate) or not isinstance(point, Num):
        return False
    return not isinstance(point, SymbolicNumber)


class DividedDifferenceKernel(Kernel):
    """The last entry of the first row of f at Opitz's matrix."""

    broadcasts = True

    def run(self, f: UsersFunction, points: list[Number]) -> Result:
        all_commute = all(
            commute(a, b) for a, b in combinations(filter(may_not_commute, points), 2)
        )
        if all_commute and len(set(map(_is_ours, points))) > 1:
            # A pole at a plain point must not hide inside a lazy value. It shows at once in the
            # matrix, if the plain points come first; and their order is free.
            points = sorted(points, key=_is_ours)
        elif all_commute:
            x = _opitz_row(points, fresh_level(*points))
            with suppress(NotCentral):
                return extract(f(x), x, lambda result: result._coordinates[-1])
        last = len(points) - 1
        loops = {(k, k): point for k, point in enumerate(points)}
        return EdgeList(loops | {(k, k + 1): 1 for k in range(last)}, 0, last).value(f, points[0])

    def moved(self, points: list[Number], t: Number) -> list[Number]:
        """Move duals and matrices apart too: two may differ, and yet share an eigenvalue."""
        if not any(map(is_dual_or_matrix, points)):
            return super().moved(points, t)
        distinct = {id(point): point for point in points}
        sums = {key: point + k * t for k, (key, point) in enumerate(distinct.items(), 1)}
        return [sums[id(point)] for point in points]

    def check_continuous(self, f: UsersFunction, points: list[Number]) -> None:
        """Each difference of lower order must have a limit too."""

        def lower_differences(t: Number) -> Result:
            beside = self.moved(points, t)
            return [self.run(f, beside[:count]) for count in range(1, len(points))]

        limit_at_zero(lower_differences, points)
