"""The kernel of `even`, `odd` and `multisection`: every nth coefficient of a function.

Any f is Σ yʳ·fᵣ(yⁿ) over r < n, and fᵣ is its rth *section*. At an s with sⁿ = x this reads
f(s) = Σ sʳ·fᵣ(x), so the sections at x are the coordinates of f(s) in the algebra of `cyclic`.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

from lazyseries.core.functions.sides import Side
from lazyseries.core.number.levels import fresh_level
from lazyseries.core.number.num import Num
from lazyseries.core.number.queries import is_zero
from lazyseries.core.number.results import Result, UsersFunction, extract
from lazyseries.core.number.scalars import Number
from lazyseries.errors import KinkError, SingularityError
from lazyseries.series.engine.lattice import is_plain_zero
from lazyseries.series.series import Series
from lazyseries.series.taylor import private_variable
from lazyseries.transforms.automata.cyclic import generator
from lazyseries.transforms.automata.representations import EdgeList
from lazyseries.transforms.automata.spectral import NotCentral
from lazyseries.transforms.both_sides import taylor_coefficient
from lazyseries.transforms.kernel import Kernel
from lazyseries.transforms.removable import limit_at_zero


@dataclass(frozen=True)
class Section(Kernel):
    """The kernel of one section: the coordinate of sʳ in f(s), where sⁿ = x."""

    n: int
    r: int

    def run(self, f: UsersFunction, points: list[Number]) -> Result:
        (x,) = points
        is_origin = x._as_plain() == 0 if isinstance(x, Num) else is_plain_zero(x)
        return self._at_origin(f) if is_origin else self._on_cycle(f, x)

    def _on_cycle(self, f: UsersFunction, x: Number) -> Result:
        """Return the section at x, in the compact algebra if possible and otherwise on the matrix.

        The compact product moves x past the coordinates. That is wrong if x is a matrix, say, and f
        has a constant that does not commute with it. The algebra raises `NotCentral` on meeting
        such a constant, and f then runs again on the full matrix of the cycle.
        """
        s = generator(x, self.n)
        with suppress(NotCentral):
            return extract(f(s), s, lambda result: result._coordinates[self.r])
        edges: dict[tuple[int, int], Number] = {(k, k + 1): 1 for k in range(self.n - 1)}
        edges[self.n - 1, 0] = x
        return EdgeList(edges, 0, self.r).value(f, x)

    def _at_origin(self, f: UsersFunction) -> Result:
        """Return the section at 0, which is the coefficient of yʳ in the series of f.

        If f used the sign of y, as abs does, that series holds only on the right. The two sides
        may still agree as far as yʳ. Failing that, the answer is the limit of the section at 0.
        """
        side = Side()
        t = private_variable(fresh_level(), side)
        coefficient = extract(f(t), t, self._coefficient)
        if not side.matters:
            return coefficient
        with suppress(KinkError, SingularityError):
            return taylor_coefficient(f, 0, self.r)
        return limit_at_zero(lambda x: self._on_cycle(f, x), [0])

    def _coefficient(self, series: Series) -> object:
        """Return the coefficient of yʳ, or raise SingularityError if the section is singular at 0.

        The series need not be a Taylor series. A pole matters only in this section's own residue
        class: 1/y + 1 has the even part 1.
        """
        for exponent, c in series._terms_through(self.r):
            is_pole_of_section = exponent < self.r and (exponent - self.r) % self.n == 0
            is_fractional = type(exponent) is not int
            if (is_pole_of_section or is_fractional) and not is_zero(c):
                raise SingularityError(
                    f"this part of the function is singular at 0, by a term of order {exponent}."
                )
        return series[self.r]
