"""Rational functions of an inner variable, on FLINT's polynomials.

Lazy rows would never cancel, so a row such as (t² - 1)/(t - 1) could not be seen to end. But a
large denominator costs more than the few terms that are usually read, so such a row goes lazy.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import cast

from lazyseries.core.number.queries import is_zero
from lazyseries.core.number.scalars import Number
from lazyseries.series.rings.quotient import Quotient, QuotientRing, as_quotient
from lazyseries.series.rings.rationals import RATIONALS
from lazyseries.series.rings.ring import Ring

_MAX_DENOMINATOR = 128


class _LazyRow:
    """A row as a series, with which any other element becomes one."""

    __slots__ = ("ring", "series")

    def __init__(self, series: Number, ring: RowRing) -> None:
        self.series, self.ring = series, ring

    def _with(self, operation: Callable[[Number, Number], Number], other: object) -> _LazyRow:
        return _LazyRow(operation(self.series, self.ring.value(cast(Number, other))), self.ring)

    def __add__(self, other: object) -> _LazyRow:
        return self._with(operator.add, other)

    def __mul__(self, other: object) -> _LazyRow:
        return self._with(operator.mul, other)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> _LazyRow:
        return _LazyRow(-self.series, self.ring)

    def __sub__(self, other: object) -> _LazyRow:
        return self._with(operator.sub, other)

    def __rsub__(self, other: object) -> _LazyRow:
        return -self + other


class RowRing(QuotientRing):
    rank = 4

    def __init__(
        self, read: Callable[[Number], Quotient | None], write: Callable[[Quotient], Number]
    ) -> None:
        self._read, self._write = read, write

    def holds(self, other: Ring) -> bool:
        return other is self or other is RATIONALS

    def read(self, value: Number) -> object:
        return self._read(value) or _LazyRow(value, self)

    def write(self, quotient: Quotient) -> Number:
        return self._write(quotient)

    def value(self, element: Number) -> Number:
        return (
            row.series
            if isinstance(row := cast(object, element), _LazyRow)
            else super().value(element)
        )

    def is_zero(self, element: Number) -> bool:
        quotient = as_quotient(element)
        return quotient.top.is_zero() if quotient else is_zero(self.value(element))

    def tidied(self, quotient: Quotient) -> object:
        row = quotient.reduced()
        return _LazyRow(self.write(row), self) if row.bottom.degree() > _MAX_DENOMINATOR else row
