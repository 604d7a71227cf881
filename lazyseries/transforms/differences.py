"""Divided differences, from a function's value on Opitz's bidiagonal matrix."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

from ..errors import DomainError
from ..ground.levels import fresh_level
from ..ground.scalars import divide, int_if_whole
from ..text.inputs import as_finite_point, as_function, extract
from .algebra import Algebra
from .elimination import dot, times
from .running import as_inexact_as, continued, curried
from .spectral import interpolate


class Newton(Algebra):
    """The first row g[p₀], g[p₀, p₁], ... of g at that matrix, which determines the other rows."""

    __slots__ = ()

    def _table(self) -> list[list[Any]]:
        """Row i holds g[pᵢ], g[pᵢ, pᵢ₊₁], ..., found without a division."""
        points, rows = self._data, [list(self._parts)]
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
        return self._with_parts(
            dot(self._parts, [table[i][k - i] for i in range(k + 1)]) for k in range(len(table))
        )

    def reciprocal(self) -> Newton:
        table = self._table()
        parts: list[Any] = []
        for k, row in enumerate(table):
            parts.append(
                divide(int(not k) - dot(parts, [table[i][k - i] for i in range(k)]), row[0])
            )
        return self._with_parts(parts)

    def _evaluate(self, f: Callable[[Any], Any]) -> Any:
        return interpolate(f, self, [int_if_whole(row[0]) for row in self._table()])


@curried
def divided_difference(f: Any, points: Iterable[Any]) -> Any:
    """f[p₀, ..., pₙ]. Points may repeat, and then stand for derivatives.

    >>> divided_difference(lambda x: x**3, [1, 2, 2])
    5
    """
    f, nodes = as_function(f), [as_finite_point(p) for p in points]
    if not nodes:
        raise DomainError("a divided difference needs at least one point.")

    def shifted(first: Any) -> Any:
        moved = nodes if first is nodes[0] else [first + (p - nodes[0]) for p in nodes]
        x = Newton([first, 1, *[0] * len(nodes)][: len(nodes)], moved, fresh_level(*moved))
        return extract(f(x), x, lambda result: result._parts[-1])

    return as_inexact_as(
        continued(shifted, nodes[0]), next((p for p in nodes if type(p) is float), 0)
    )
