"""The algebra of an s with sⁿ = x: the matrices that a cycle of n states generates."""

from __future__ import annotations

from functools import cache

from lazyseries.core.number.levels import fresh_level
from lazyseries.core.number.queries import is_real, is_zero, may_not_commute
from lazyseries.core.number.scalars import Number, Unary, divide
from lazyseries.core.runtime.budgets import check_time
from lazyseries.series.engine.lattice import is_plain_zero
from lazyseries.transforms.automata import elimination
from lazyseries.transforms.automata.interpolation import interpolate, on_roots
from lazyseries.transforms.automata.spectral import CommutativeAlgebra


class Cyclic(CommutativeAlgebra[Number]):
    """Σ cₖ·sᵏ for k < n, where sⁿ = x. The x must commute with every cₖ."""

    __slots__ = ()

    def mul(self, other: Cyclic) -> Cyclic:
        n = len(self._coordinates)
        for s, factor in ((self, other), (other, self)):
            if s._coordinates is _unit(n):  # s itself, which only turns the cycle by one
                *rest, last = factor._coordinates
                return self._with_coordinates(
                    (last if is_plain_zero(last) else last * self._data, *rest)
                )
        if n > 8:
            check_time()
        sums: list[Number | None] = [None] * (2 * n)
        for i, a in enumerate(self._coordinates):
            if type(a) is not int or a:
                for j, b in enumerate(other._coordinates, i):
                    if type(b) is not int or b:
                        sums[j] = a * b if (known := sums[j]) is None else known + a * b
        product: list[Number] = []
        for low, high in zip(sums, sums[n:]):
            if high is None:
                product.append(0 if low is None else low)
            else:
                product.append(high * self._data if low is None else low + high * self._data)
        return self._with_coordinates(product)

    def reciprocal(self) -> Cyclic:
        c, x, n = self._coordinates, self._data, len(self._coordinates)
        if n == 2 and not any(map(may_not_commute, c)):
            norm = c[0] * c[0] - c[1] * c[1] * x
            return self._with_coordinates((divide(c[0], norm), divide(-c[1], norm)))
        rows = [
            [c[i - j] if i >= j else elimination.times(c[i - j], x) for j in range(n)]
            for i in range(n)
        ]
        return self._with_coordinates(
            row[0] for row in elimination.solve(rows, [[int(not i)] for i in range(n)])
        )

    def _points(self) -> list[Number]:
        return [self._data]

    def _argument(self) -> Cyclic:
        n = len(self._coordinates)
        return self._with_coordinates(_unit(n) if n > 1 else [self._data])

    def _stands_for_real_points(self) -> bool:
        return is_real(self._data)

    def _evaluate(self, f: Unary, name: str) -> Cyclic:
        if is_zero(self._data):
            return interpolate(f, self, [self._coordinates[0]] * len(self._coordinates))
        return self._with_coordinates(on_roots(f, self._coordinates, self._data))


@cache
def _unit(n: int) -> tuple[int, ...]:
    return tuple(int(k == 1) for k in range(n))


def generator(x: Number, n: int) -> Cyclic:
    """Return an s with sⁿ = x, for a run of its own."""
    return Cyclic(_unit(n) if n > 1 else [x], x, fresh_level(x))
