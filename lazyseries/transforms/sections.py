"""Every nth coefficient of a function, from its value on an s with sⁿ = x."""

from __future__ import annotations

import operator
from functools import cache

from ..errors import DomainError, SingularityError, TooLargeError
from ..functions.sides import Side
from ..ground.arrays import each, inexact, is_array
from ..ground.budgets import check_time
from ..ground.levels import fresh_level
from ..ground.queries import is_real, is_zero
from ..ground.scalars import PLAIN, Number, Unary, divide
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
from ..series import Series
from ..series.transforming import private_variable
from ..series.views import is_plain_zero
from . import elimination
from .algebra import Algebra
from .currying import Multisection, OfPoint, curried
from .spectral import interpolate, on_roots

_MAX_SECTIONS = 1000


class Cyclic(Algebra[Number]):
    """Σ cₖ·sᵏ for k < n, where sⁿ = x: the matrices that a cycle of n states generates."""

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
        if n == 2:
            norm = c[0] * c[0] - c[1] * c[1] * x
            return self._with_coordinates((divide(c[0], norm), divide(-c[1], norm)))
        rows = [
            [c[i - j] if i >= j else elimination.times(c[i - j], x) for j in range(n)]
            for i in range(n)
        ]
        return self._with_coordinates(
            row[0] for row in elimination.solve(rows, [[int(not i)] for i in range(n)])
        )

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
    return Cyclic(_unit(n) if n > 1 else [x], x, fresh_level(x))


@curried(Multisection)
def multisection(f: FunctionLike, x: PointLike, n: int, r: int) -> Result:
    """Σ a(nk + r)·x**k, where f is Σ a(k)·x**k, with no root of x if f is rational.

    >>> multisection(lambda x: 1 / (1 - 2*x), 1, n=3, r=1)
    Fraction(-2, 7)
    """
    return _section(as_function(f), x, operator.index(n), operator.index(r))


def _section(f: UsersFunction, at: PointLike, n: int, r: int) -> Result:
    if not 0 <= r < n:
        raise DomainError(f"a multisection needs 0 <= r < n, not n={n} and r={r}.")
    if n > _MAX_SECTIONS:
        raise TooLargeError(f"a multisection may have at most {_MAX_SECTIONS:,} parts.")
    x = as_finite_point(at)
    check_known_through(f, x, r)

    if is_array(x):
        return inexact(each(lambda point: _section(f, point, n, r), x))
    if type(x) is not float and type(x) is not complex:
        return _section_at(f, x, n, r)
    return precisely(lambda points: _section_at(f, points[0] if x else 0, n, r), [x])


def _section_at(f: UsersFunction, x: Number, n: int, r: int) -> Result:
    def section(point: Number) -> Result:
        s = generator(point, n)
        return extract(f(s), s, lambda result: result._coordinates[r])

    if type(x) not in PLAIN or x:
        return as_inexact_as(continued(section, x), x)
    t = private_variable(fresh_level(), side := Side())
    value = extract(f(t), t, lambda series: _at_zero(series, n, r))
    return as_inexact_as(taylor_coefficient(section, x, 0) if side.matters else value, x)


def _at_zero(series: Series, n: int, r: int) -> object:
    for exponent, c in series._terms_through(r):
        is_below = exponent < r and (exponent - r) % n == 0
        if (is_below or type(exponent) is not int) and not is_zero(c):
            raise SingularityError(
                f"this part of the function is singular at 0, by a term of order {exponent}."
            )
    return series[r]


@curried(OfPoint)
def even(f: FunctionLike, x: PointLike) -> Result:
    """The even part, where f(x) = even(x²) + x·odd(x²).

    >>> even(lambda x: x*(1 + x*(2 + x*(3 + 7*x))), 3)
    69
    """
    return _section(as_function(f), x, 2, 0)


@curried(OfPoint)
def odd(f: FunctionLike, x: PointLike) -> Result:
    """The odd part, where f(x) = even(x²) + x·odd(x²).

    >>> odd(lambda x: x*(1 + x*(2 + x*(3 + 7*x))), 3)
    10
    """
    return _section(as_function(f), x, 2, 1)
