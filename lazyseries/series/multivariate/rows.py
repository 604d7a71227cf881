"""The ring of rational functions of an inner variable, on FLINT's polynomials.

Rows that are lazy series never cancel, so a row such as (t² - 1)/(t - 1) could not be seen to be a
polynomial. As quotients of polynomials they do cancel. But a large denominator costs more than the
few terms that are usually read, so a row that acquires one becomes a lazy series again.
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

_MAX_DENOMINATOR_DEGREE = 128  # past which a row becomes a lazy series


class _LazyRow:
    """An element of a `RowRing` that is held as a series. So is all that is computed from it."""

    __slots__ = ("ring", "series")

    def __init__(self, series: Number, ring: RowRing) -> None:
        self.series = series
        self.ring = ring

    def _combine(self, operation: Callable[[Number, Number], Number], other: object) -> _LazyRow:
        """Return operation(self, other), for any other element of the ring."""
        operand = self.ring.value(cast(Number, other))
        return _LazyRow(operation(self.series, operand), self.ring)

    def __add__(self, other: object) -> _LazyRow:
        return self._combine(operator.add, other)

    def __mul__(self, other: object) -> _LazyRow:
        return self._combine(operator.mul, other)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> _LazyRow:
        return _LazyRow(-self.series, self.ring)

    def __sub__(self, other: object) -> _LazyRow:
        return self._combine(operator.sub, other)

    def __rsub__(self, other: object) -> _LazyRow:
        return -self + other


class RowRing(QuotientRing):
    """The rows in one inner variable. An element is a rational, a `Quotient` or a `_LazyRow`.

    Args:
        read: Turns a series into a quotient, or returns None if it cannot.
        write: Turns a quotient in lowest terms into a series.
    """

    rank = 4

    def __init__(
        self, read: Callable[[Number], Quotient | None], write: Callable[[Quotient], Number]
    ) -> None:
        self._read = read
        self._write = write

    def holds(self, other: Ring) -> bool:
        return other is self or other is RATIONALS

    def read(self, value: Number) -> object:
        return self._read(value) or _LazyRow(value, self)

    def write(self, quotient: Quotient) -> Number:
        return self._write(quotient)

    def value(self, element: Number) -> Number:
        row = cast(object, element)
        if isinstance(row, _LazyRow):
            return row.series
        return super().value(element)

    def is_zero(self, element: Number) -> bool:
        quotient = as_quotient(element)
        return quotient.top.is_zero() if quotient else is_zero(self.value(element))

    def tidied(self, quotient: Quotient) -> object:
        """Return the element to store: in lowest terms, and lazy if its denominator is large."""
        row = quotient.reduced()
        if row.bottom.degree() > _MAX_DENOMINATOR_DEGREE:
            return _LazyRow(self.write(row), self)
        return row
