"""A dual's slopes in many directions at once, kept only for the directions that it depends on."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from lazyseries.core.number.levels import Level
from lazyseries.core.number.num import Num
from lazyseries.core.number.queries import imaginary_part, is_real, is_zero, real_part
from lazyseries.core.number.scalars import Number, Unary, divide

_SCALAR = -1  # the key under which another kind's operator hands over a factor


class Slopes(Num):
    """A vector, as far as a dual's rules need one. A scalar that is added to it is always zero."""

    __slots__ = ("_level", "by_axis")

    def __init__(self, by_axis: dict[int, Any], level: Level) -> None:
        self.by_axis, self._level = by_axis, level

    def _is_peer(self, other: Num) -> bool:
        return other._level is self._level

    def lift(self, scalar: Number) -> Slopes:
        return Slopes({_SCALAR: scalar}, self._level)

    def _entries(self) -> Iterable[Number]:
        return self.by_axis.values()

    def _map(self, f: Unary) -> Slopes:
        return Slopes({axis: f(s) for axis, s in self.by_axis.items()}, self._level)

    def __add__(self, other: Any) -> Any:
        if type(other) is not Slopes or _SCALAR in other.by_axis:
            return self
        if _SCALAR in self.by_axis:
            return other
        few, many = self.by_axis, other.by_axis
        if len(few) > len(many):
            few, many = many, few
        total = many.copy()
        for axis, s in few.items():
            total[axis] = total[axis] + s if axis in total else s
        return Slopes(total, self._level)

    __radd__ = __add__

    def add(self, other: Slopes) -> Any:
        return self + other

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return self.neg()

    def neg(self) -> Slopes:
        return Slopes({axis: -s for axis, s in self.by_axis.items()}, self._level)

    def __mul__(self, other: Any) -> Any:
        return Slopes({axis: s * other for axis, s in self.by_axis.items()}, self._level)

    def __rmul__(self, other: Any) -> Any:
        if len(self.by_axis) == 1:  # the commonest case, and a comprehension costs a call
            ((axis, s),) = self.by_axis.items()
            return Slopes({axis: other * s}, self._level)
        return Slopes({axis: other * s for axis, s in self.by_axis.items()}, self._level)

    def mul(self, other: Slopes) -> Number:
        return other.__rmul__(self.by_axis[_SCALAR])  # type: ignore[no-any-return]

    def __truediv__(self, other: Any) -> Any:
        return self._map(lambda s: divide(s, other))

    def reciprocal(self) -> Number:
        raise TypeError("a vector of slopes has no inverse.")

    def __abs__(self) -> Slopes:
        return Slopes({axis: abs(s) for axis, s in self.by_axis.items()}, self._level)

    def _is_zero(self) -> bool:
        return all(map(is_zero, self.by_axis.values()))

    def _is_real(self) -> bool:
        return all(map(is_real, self.by_axis.values()))

    def _parts(self) -> tuple[Slopes, Slopes]:
        return self._map(real_part), self._map(imaginary_part)
