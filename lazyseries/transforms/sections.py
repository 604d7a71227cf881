"""Every nth coefficient of a function, from its value on an s with sⁿ = x."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import cache
from typing import Any

from ..errors import DomainError, SingularityError, TooLargeError
from ..ground.arrays import each, inexact, is_array
from ..ground.levels import fresh_level
from ..ground.queries import is_zero
from ..ground.scalars import PLAIN, divide
from ..series import Series
from ..series.transforming import private_variable
from ..series.views import is_plain_zero
from ..text.inputs import as_finite_point, as_function, extract
from . import elimination
from .algebra import Algebra
from .running import as_inexact_as, continued, curried, taylor_coefficient
from .spectral import interpolate, on_roots

_MAX_SECTIONS = 1000


class Cyclic(Algebra):
    """Σ cₖ·sᵏ for k < n, where sⁿ = x: the matrices that a cycle of n states generates."""

    __slots__ = ()

    def mul(self, other: Cyclic) -> Cyclic:
        n = len(self._parts)
        for s, factor in ((self, other), (other, self)):
            if s._parts is _unit(n):  # s itself, which only turns the cycle by one
                *rest, last = factor._parts
                return self._with_parts((last if is_plain_zero(last) else last * self._data, *rest))
        sums: list[Any] = [None] * (2 * n)
        for i, a in enumerate(self._parts):
            if type(a) is not int or a:
                for j, b in enumerate(other._parts, i):
                    if type(b) is not int or b:
                        sums[j] = a * b if sums[j] is None else sums[j] + a * b
        for k in range(n):
            if (wrapped := sums[k + n]) is not None:
                wrapped = wrapped * self._data
                sums[k] = wrapped if sums[k] is None else sums[k] + wrapped
            elif sums[k] is None:
                sums[k] = 0
        return self._with_parts(sums[:n])

    def reciprocal(self) -> Cyclic:
        c, x, n = self._parts, self._data, len(self._parts)
        if n == 2:
            norm = c[0] * c[0] - c[1] * c[1] * x
            return self._with_parts((divide(c[0], norm), divide(-c[1], norm)))
        rows = [
            [c[i - j] if i >= j else elimination.times(c[i - j], x) for j in range(n)]
            for i in range(n)
        ]
        return self._with_parts(
            row[0] for row in elimination.solve(rows, [[int(not i)] for i in range(n)])
        )

    def _evaluate(self, f: Callable[[Any], Any]) -> Any:
        if is_zero(self._data):
            return interpolate(f, self, [self._parts[0]] * len(self._parts))
        return self._with_parts(on_roots(f, self._parts, self._data))


@cache
def _unit(n: int) -> tuple[int, ...]:
    return tuple(int(k == 1) for k in range(n))


def generator(x: Any, n: int) -> Cyclic:
    return Cyclic(_unit(n) if n > 1 else [x], x, fresh_level(x))


@curried
def multisection(f: Any, x: Any, n: int, r: int) -> Any:
    """Σ a(nk + r)·x**k, where f is Σ a(k)·x**k, with no root of x if f is rational.

    >>> multisection(lambda x: 1 / (1 - 2*x), 1, n=3, r=1)
    Fraction(-2, 7)
    """
    return _section(as_function(f), x, operator.index(n), operator.index(r))


def _section(f: Callable[[Any], Any], x: Any, n: int, r: int) -> Any:
    if not 0 <= r < n:
        raise DomainError(f"a multisection needs 0 <= r < n, not n={n} and r={r}.")
    if n > _MAX_SECTIONS:
        raise TooLargeError(f"a multisection may have at most {_MAX_SECTIONS:,} parts.")
    x = as_finite_point(x)

    if is_array(x):
        return inexact(each(lambda point: _section(f, point, n, r), x))

    def section(point: Any) -> Any:
        s = generator(point, n)
        return extract(f(s), s, lambda result: result._parts[r])

    if type(x) not in PLAIN or x:
        return as_inexact_as(continued(section, x), x)
    t = private_variable(fresh_level())
    value = extract(f(t), t, lambda series: _at_zero(series, n, r))
    return as_inexact_as(taylor_coefficient(section, x, 0) if t._is_one_sided else value, x)


def _at_zero(series: Series, n: int, r: int) -> Any:
    for exponent, c in series._terms_through(r):
        if (type(exponent) is not int or exponent < r and (exponent - r) % n == 0) and not is_zero(
            c
        ):
            raise SingularityError(
                f"this part of the function is singular at 0, by a term of order {exponent}."
            )
    return series[r]


@curried
def even(f: Any, x: Any) -> Any:
    """The even part, where f(x) = even(x²) + x·odd(x²).

    >>> even(lambda x: x*(1 + x*(2 + x*(3 + 7*x))), 3)
    69
    """
    return _section(as_function(f), x, 2, 0)


@curried
def odd(f: Any, x: Any) -> Any:
    """The odd part, where f(x) = even(x²) + x·odd(x²).

    >>> odd(lambda x: x*(1 + x*(2 + x*(3 + 7*x))), 3)
    10
    """
    return _section(as_function(f), x, 2, 1)
