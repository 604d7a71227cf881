"""The common ground of algebras whose elements are tuples of coordinates."""

from __future__ import annotations

import operator
from abc import abstractmethod
from collections.abc import Callable, Iterable
from typing import Any, Self

from ..functions import power
from ..ground.levels import Level
from ..ground.num import OVER, PLUS, TIMES, Num, Operator
from ..ground.ordered import ZeroTested
from ..ground.queries import is_zero, real_sign
from ..ground.scalars import PLAIN


class Algebra(ZeroTested):
    """Coordinates in a basis that starts with 1. `_data` is whatever defines the product."""

    __slots__ = ("_data", "_level", "_parts")

    def __init__(self, parts: Iterable[Any], data: Any, level: Level) -> None:
        self._parts, self._data, self._level = tuple(parts), data, level

    def _with_parts(self, parts: Iterable[Any]) -> Self:
        result = object.__new__(type(self))
        result._parts = tuple(parts)
        result._data = self._data
        result._level = self._level
        return result

    def _is_peer(self, other: Num) -> bool:
        return other._level == self._level

    def _map(self, f: Callable[[Any], Any]) -> Self:
        return self._with_parts(map(f, self._parts))

    def lift(self, scalar: Any) -> Self:
        return self._with_parts((scalar, *[0] * (len(self._parts) - 1)))

    def add(self, other: Self) -> Self:
        return self._with_parts(map(operator.add, self._parts, other._parts))

    def _sub(self, other: Self) -> Self:
        return self._with_parts(map(operator.sub, self._parts, other._parts))

    def neg(self) -> Self:
        return self._map(operator.neg)

    def _combine(self, other: Any, operation: Operator, flipped: bool = False) -> Any:
        if type(other) is type(self) and other._level is self._level and not flipped:
            return operation.on_peers(self, other)
        if type(other) in PLAIN and operation is TIMES:
            return self._with_parts(
                [part * other if type(part) is not int or part else 0 for part in self._parts]
            )
        if type(other) in PLAIN and operation is PLUS:
            return self._with_parts((self._parts[0] + other, *self._parts[1:]))
        if type(other) is int and other == 1 and operation is OVER and flipped:
            return self.reciprocal()
        return super()._combine(other, operation, flipped)

    @abstractmethod
    def _evaluate(self, f: Callable[[Any], Any]) -> Self:
        """f(self), for an f that takes the coordinates' kind of number."""

    def apply(self, function: Any) -> Self:
        return self._evaluate(function)

    def _power(self, exponent: Any) -> Self:
        return self._evaluate(lambda value: power(value, exponent))

    def __abs__(self) -> Self:
        def absolute(value: Any) -> Any:
            return real_sign(value) * value

        return self._evaluate(absolute)

    def _is_zero(self) -> bool:
        return all(map(is_zero, self._parts))

    def __repr__(self) -> str:
        return f"{type(self).__name__}{self._parts}"
