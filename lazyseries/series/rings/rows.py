"""Rational functions of an inner variable, on FLINT's polynomials.

Lazy rows would never cancel, so a row such as (t² - 1)/(t - 1) could not be seen to end. But a
large denominator costs more than the few terms that are usually read, so such a row goes lazy.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import cast

from flint import fmpq, fmpq_poly

from ...errors import PoleError
from ...ground import memory
from ...ground.budgets import check_time
from ...ground.queries import is_zero
from ...ground.scalars import Number, Rational, from_fmpq, is_rational, to_fmpq
from .rationals import RATIONALS, block_of
from .ring import PRODUCT_PEAK, WORD, Ring

_MAX_DENOMINATOR = 128
_ONE = fmpq_poly([1])


class Quotient:
    """top/bottom, which is brought to lowest terms only on request."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: fmpq_poly, bottom: fmpq_poly = _ONE) -> None:
        self.top, self.bottom = top, bottom

    def __add__(self, other: Quotient | fmpq) -> Quotient:
        if not isinstance(other, Quotient):
            is_scalar = type(other) is fmpq
            return (
                Quotient(self.top + self.bottom * other, self.bottom)
                if is_scalar
                else NotImplemented
            )
        a, b = self.bottom, other.bottom
        if a is b or a == b:
            return Quotient(self.top + other.top, a)
        check_time()
        common = a.gcd(b)
        return Quotient(self.top * (b // common) + other.top * (a // common), a * (b // common))

    def __mul__(self, other: Quotient | fmpq) -> Quotient:
        if not isinstance(other, Quotient):
            return (
                Quotient(self.top * other, self.bottom) if type(other) is fmpq else NotImplemented
            )
        a, b = self.bottom, other.bottom
        return Quotient(self.top * other.top, b if a is _ONE else a if b is _ONE else a * b)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Quotient:
        return Quotient(-self.top, self.bottom)

    def __sub__(self, other: Quotient | fmpq) -> Quotient:
        return self + -other

    def __rsub__(self, other: fmpq) -> Quotient:
        return -self + other

    def __pow__(self, n: int) -> Quotient:
        if n >= 0:
            return Quotient(self.top**n, self.bottom**n)
        if self.top.is_zero():
            raise PoleError("division by a series that is zero.")
        return Quotient(self.bottom, self.top) ** -n

    @property
    def degree(self) -> int:
        return max(self.top.degree(), self.bottom.degree())

    def reduced(self) -> Quotient:
        if self.bottom is _ONE:
            return self
        common = self.top.gcd(self.bottom)
        top, bottom = self.top // common, self.bottom // common
        lead = bottom.leading_coefficient()
        return Quotient(top / lead, bottom / lead if bottom.degree() else _ONE)


class _Lazy:
    """A row as a series, with which any other element becomes one."""

    __slots__ = ("ring", "series")

    def __init__(self, series: Number, ring: Rows) -> None:
        self.series, self.ring = series, ring

    def _with(self, operation: Callable[[Number, Number], Number], other: object) -> _Lazy:
        return _Lazy(operation(self.series, self.ring.value(cast(Number, other))), self.ring)

    def __add__(self, other: object) -> _Lazy:
        return self._with(operator.add, other)

    def __mul__(self, other: object) -> _Lazy:
        return self._with(operator.mul, other)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> _Lazy:
        return _Lazy(-self.series, self.ring)

    def __sub__(self, other: object) -> _Lazy:
        return self._with(operator.sub, other)

    def __rsub__(self, other: object) -> _Lazy:
        return -self + other


class Rows(Ring):
    """An element is a rational until it has met the variable."""

    rank = 3
    zero = fmpq(0)
    batch = 1  # so that an element is in lowest terms before the next one reads it

    def __init__(
        self, read: Callable[[Number], Quotient | None], write: Callable[[Quotient], Number]
    ) -> None:
        self.read, self.write = read, write

    def holds(self, other: Ring) -> bool:
        return other is self or other is RATIONALS

    def element(self, value: Number) -> Number:
        if is_rational(value):
            return to_fmpq(value)
        return cast(Number, self.read(value) or _Lazy(value, self))

    def value(self, element: Number) -> Number:
        if isinstance(row := cast(object, element), Quotient):
            return self.write(row.reduced())
        return row.series if isinstance(row, _Lazy) else from_fmpq(cast(fmpq, row))

    def is_zero(self, element: Number) -> bool:
        if isinstance(row := cast(object, element), Quotient):
            return row.top.is_zero()
        return is_zero(self.value(element))

    def is_real(self, element: Number) -> bool:
        return True

    def invert(self, element: Number) -> Number:
        if isinstance(row := cast(object, element), Quotient):
            return cast(Number, (row**-1).reduced())
        return super().invert(element)

    def divided(self, element: Number, by: Rational) -> Number:
        return element * (1 / to_fmpq(by))

    def bits(self, element: Number) -> int:
        if isinstance(row := cast(object, element), Quotient):
            return row.top.length() * (RATIONALS.height(block_of(row.top)) + WORD)
        return super().bits(element)

    def store(self, elements: list[Number], start: int) -> None:
        for k in range(start, len(elements)):
            if isinstance(row := cast(object, elements[k]), Quotient):
                row = row.reduced()
                is_large = row.bottom.degree() > _MAX_DENOMINATOR
                elements[k] = cast(Number, _Lazy(self.write(row), self) if is_large else row)
        memory.reserve((len(elements) - start) * self.bits(elements[-1]) * PRODUCT_PEAK)
