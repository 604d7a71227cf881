"""Divided differences, from a function's value on Opitz's bidiagonal matrix."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from itertools import pairwise

from ..errors import DomainError
from ..expansion import Expansion
from ..ground.levels import fresh_level
from ..ground.num import Tending
from ..ground.queries import is_real, is_zero
from ..ground.scalars import Number, Unary, divide, int_if_whole
from ..running.both_sides import continued, taylor_coefficient
from ..running.inputs import (
    FunctionLike,
    PointLike,
    UsersFunction,
    as_finite_point,
    as_function,
    check_known_through,
)
from ..running.outputs import Result, as_inexact_as, extract
from ..running.precisely import precisely
from .algebra import Algebra
from .currying import DividedDifference, curried
from .elimination import dot, times
from .spectral import interpolate


class Newton(Algebra[list[Number]]):
    """The first row g[p₀], g[p₀, p₁], ... of g at that matrix, which determines the other rows."""

    __slots__ = ()

    def _table(self) -> list[list[Number]]:
        """Row i holds g[pᵢ], g[pᵢ, pᵢ₊₁], ..., found without a division."""
        points, rows = self._data, [list(self._coordinates)]
        for i in range(len(points) - 1):
            row = rows[-1]
            rows.append(
                [
                    a + times(points[i + k + 1] - points[i], b)
                    for k, (a, b) in enumerate(pairwise(row))
                ]
            )
        return rows

    def mul(self, other: Newton) -> Newton:
        table = other._table()
        return self._with_coordinates(
            dot(self._coordinates, [table[i][k - i] for i in range(k + 1)])
            for k in range(len(table))
        )

    def reciprocal(self) -> Newton:
        table = self._table()
        parts: list[Number] = []
        for k, row in enumerate(table):
            parts.append(
                divide(int(not k) - dot(parts, [table[i][k - i] for i in range(k)]), row[0])
            )
        return self._with_coordinates(parts)

    def _values(self) -> list[Number]:
        return [int_if_whole(row[0]) for row in self._table()]

    def _evaluate(self, f: Unary, name: str) -> Newton:
        return interpolate(f, self, self._values())

    def _stands_for_real_points(self) -> bool:
        return all(map(is_real, self._data))

    def _at_repeated_points(self) -> Iterable[Number]:
        points = self._data
        if any(isinstance(p, Tending) for p in points) or not self._stands_for_real_points():
            return ()
        return [v for p, v in zip(points, self._values()) if _multiplicity(p, points) > 1]


def _multiplicity(point: Number, points: list[Number]) -> int:
    return sum(is_zero(point - other) for other in points)


@curried(DividedDifference)
def divided_difference(f: FunctionLike, points: Iterable[PointLike]) -> Result:
    """f[p₀, ..., pₙ]. Points may repeat, and then stand for derivatives.

    >>> divided_difference(lambda x: x**3, [1, 2, 2])
    5
    """
    g, nodes = as_function(f), [as_finite_point(p) for p in points]
    if not nodes:
        raise DomainError("a divided difference needs at least one point.")
    for node in nodes if isinstance(g, Expansion) else ():
        check_known_through(g, node, _multiplicity(node, nodes) - 1)
    return precisely(partial(_difference, g), nodes)


def _difference(g: UsersFunction, nodes: list[Number]) -> Result:
    def shifted(first: Number) -> Result:
        moved = nodes if first is nodes[0] else [first + (p - nodes[0]) for p in nodes]
        x = Newton([first, 1, *[0] * len(nodes)][: len(nodes)], moved, fresh_level(*moved))
        return extract(g(x), x, lambda result: result._coordinates[-1])

    def check_smooth() -> None:
        for node in nodes:
            taylor_coefficient(g, node, _multiplicity(node, nodes) - 1)

    result = continued(shifted, nodes[0], check_smooth)
    return as_inexact_as(result, next((p for p in nodes if type(p) is float), 0))
