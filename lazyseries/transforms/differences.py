"""Divided differences, from a function's value on Opitz's bidiagonal matrix."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise

from ..errors import DomainError, KinkError
from ..functions import Function, dispatch
from ..functions.traits import Cut
from ..ground.levels import fresh_level
from ..ground.queries import is_real, is_zero
from ..ground.scalars import Number, Unary, divide, int_if_whole
from ..running.both_sides import continued
from ..running.inputs import FunctionLike, PointLike, as_finite_point, as_function
from ..running.outputs import Result, as_inexact_as, extract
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

    def apply(self, function: Function) -> Newton:
        self._check_cuts(function._traits.cuts or ())
        return super().apply(function)

    def _power(self, exponent: Number) -> Newton:
        self._check_cuts((dispatch.NEGATIVE_AXIS,))
        return super()._power(exponent)

    def _check_cuts(self, cuts: tuple[Cut, ...]) -> None:
        """A repeated point stands for a derivative, which a path across a cut does not have."""
        if cuts and self._stands_for_real_points() and not self._is_real():
            for i, (point, value) in enumerate(zip(self._data, self._values())):
                is_repeated = any(is_zero(point - other) for other in self._data[:i])
                if is_repeated and dispatch.cut_through(cuts, value):
                    raise KinkError(
                        f"the function meets a branch cut at the repeated point {point}."
                    )


@curried(DividedDifference)
def divided_difference(f: FunctionLike, points: Iterable[PointLike]) -> Result:
    """f[p₀, ..., pₙ]. Points may repeat, and then stand for derivatives.

    >>> divided_difference(lambda x: x**3, [1, 2, 2])
    5
    """
    g, nodes = as_function(f), [as_finite_point(p) for p in points]
    if not nodes:
        raise DomainError("a divided difference needs at least one point.")

    def shifted(first: Number) -> Result:
        moved = nodes if first is nodes[0] else [first + (p - nodes[0]) for p in nodes]
        x = Newton([first, 1, *[0] * len(nodes)][: len(nodes)], moved, fresh_level(*moved))
        return extract(g(x), x, lambda result: result._coordinates[-1])

    return as_inexact_as(
        continued(shifted, nodes[0]), next((p for p in nodes if type(p) is float), 0)
    )
