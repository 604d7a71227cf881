"""Every nth coefficient of a function, from its value on an s with sⁿ = x."""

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
    """The coordinate of sʳ in f(s), where sⁿ = x."""

    n: int
    r: int

    def run(self, f: UsersFunction, points: list[Number]) -> Result:
        (x,) = points
        is_origin = x._as_plain() == 0 if isinstance(x, Num) else is_plain_zero(x)
        return self._at_origin(f) if is_origin else self._on_cycle(f, x)

    def _on_cycle(self, f: UsersFunction, x: Number) -> Result:
        s = generator(x, self.n)
        with suppress(NotCentral):
            return extract(f(s), s, lambda result: result._coordinates[self.r])
        edges: dict[tuple[int, int], Number] = {(k, k + 1): 1 for k in range(self.n - 1)}
        return EdgeList(edges | {(self.n - 1, 0): x}, 0, self.r).value(f, x)

    def _at_origin(self, f: UsersFunction) -> Result:
        """Return a coefficient of f's own series, unless f differs on the two sides of 0."""
        side = Side()
        t = private_variable(fresh_level(), side)
        coefficient = extract(f(t), t, self._coefficient)
        if not side.matters:
            return coefficient
        with suppress(KinkError, SingularityError):
            return taylor_coefficient(f, 0, self.r)
        return limit_at_zero(lambda x: self._on_cycle(f, x), [0])

    def _coefficient(self, series: Series) -> object:
        for exponent, c in series._terms_through(self.r):
            is_below = exponent < self.r and (exponent - self.r) % self.n == 0
            if (is_below or type(exponent) is not int) and not is_zero(c):
                raise SingularityError(
                    f"this part of the function is singular at 0, by a term of order {exponent}."
                )
        return series[self.r]
