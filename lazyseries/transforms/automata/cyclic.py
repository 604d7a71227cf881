"""The algebra of an s with sⁿ = x: the matrices that a cycle of n states generates.

Such a matrix is a polynomial c₀ + c₁·s + ... of degree below n, so n coordinates stand for its n²
entries. A product is that of polynomials, with sⁿ replaced by x. For n = 2 and x = -1 these are
the complex numbers, and for x = 0 the dual numbers.
"""

from __future__ import annotations

from functools import cache

from lazyseries.core.number.levels import fresh_level
from lazyseries.core.number.queries import is_real, is_zero, may_not_commute
from lazyseries.core.number.scalars import Number, Unary, divide
from lazyseries.core.runtime.budgets import check_time
from lazyseries.series.engine.lattice import is_plain_zero
from lazyseries.transforms.automata import elimination
from lazyseries.transforms.automata.interpolation import apply_by_interpolation, on_roots
from lazyseries.transforms.automata.spectral import CommutativeAlgebra

_LONG_CYCLE = 8  # above this many states, a product is slow enough to look at the time limit


class Cyclic(CommutativeAlgebra[Number]):
    """An element Σ cₖ·sᵏ, for k < n, of the algebra in which sⁿ = x.

    `_coordinates` holds the cₖ, and `_data` is x, which must commute with each of them.
    """

    __slots__ = ()

    def mul(self, other: Cyclic) -> Cyclic:
        """Return the product. It is the inner loop of `odd` and `even`, so it calls no helper."""
        n, x = len(self._coordinates), self._data
        for s, factor in ((self, other), (other, self)):
            if s._coordinates is _coordinates_of_s(n):
                # Multiplying by s moves each coordinate up by one, and the last wraps round.
                *lower, last = factor._coordinates
                wrapped = last if is_plain_zero(last) else last * x
                return self._with_coordinates((wrapped, *lower))
        if n > _LONG_CYCLE:
            check_time()

        # The product of the polynomials, with None for a power that has no term. An int 0 is
        # skipped, so that it stays an exact zero among floats or series.
        sums: list[Number | None] = [None] * (2 * n)
        for i, a in enumerate(self._coordinates):
            if type(a) is not int or a:
                for degree, b in enumerate(other._coordinates, i):
                    if type(b) is not int or b:
                        so_far = sums[degree]
                        sums[degree] = a * b if so_far is None else so_far + a * b

        # Reduce it: the power n + k of s is x times the power k.
        product: list[Number] = []
        for low, high in zip(sums, sums[n:]):
            if high is None:
                product.append(0 if low is None else low)
            else:
                product.append(high * x if low is None else low + high * x)
        return self._with_coordinates(product)

    def reciprocal(self) -> Cyclic:
        """Return 1/self: for n = 2 by the conjugate, and otherwise by solving self·y = 1."""
        c, x, n = self._coordinates, self._data, len(self._coordinates)
        if n == 2 and not any(map(may_not_commute, c)):
            norm = c[0] * c[0] - c[1] * c[1] * x
            return self._with_coordinates((divide(c[0], norm), divide(-c[1], norm)))
        # Column j is self·sʲ. Above the diagonal the index wraps round, and gains a factor x.
        rows = [
            [c[i - j] if i >= j else elimination.times(c[i - j], x) for j in range(n)]
            for i in range(n)
        ]
        one = [[1 if i == 0 else 0] for i in range(n)]
        return self._with_coordinates(row[0] for row in elimination.solve(rows, one))

    def _points(self) -> list[Number]:
        return [self._data]

    def _argument(self) -> Cyclic:
        n = len(self._coordinates)
        return self._with_coordinates(_coordinates_of_s(n) if n > 1 else [self._data])

    def _stands_for_real_points(self) -> bool:
        return is_real(self._data)

    def _evaluate(self, f: Unary, name: str) -> Cyclic:
        if is_zero(self._data):  # s is nilpotent, so every eigenvalue is c₀
            return apply_by_interpolation(f, self, [self._coordinates[0]] * len(self._coordinates))
        return self._with_coordinates(on_roots(f, self._coordinates, self._data))


@cache
def _coordinates_of_s(n: int) -> tuple[int, ...]:
    """Return (0, 1, 0, ...), the n coordinates of s itself, for n > 1.

    The cache makes this one object for each n, so `Cyclic.mul` recognises s by identity and need
    not compare coordinates.
    """
    return tuple(1 if k == 1 else 0 for k in range(n))


def generator(x: Number, n: int) -> Cyclic:
    """Return an s with sⁿ = x, for a run of its own. For n = 1 its one coordinate is x."""
    return Cyclic(_coordinates_of_s(n) if n > 1 else [x], x, fresh_level(x))
