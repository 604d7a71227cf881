"""The slopes of a dual number in many directions at once, for gradients.

`gradient` gives its ith variable the slope {i: 1}, a sparse vector. The rules of `Dual` only ever
add slopes and multiply them by scalars, so they work on such vectors unchanged. A value carries
slopes only for the variables that it depends on.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from lazyseries.core.number.levels import Level
from lazyseries.core.number.num import Num
from lazyseries.core.number.queries import imaginary_part, is_real, is_zero, real_part
from lazyseries.core.number.scalars import Number, Unary, divide

# The operator of another kind of number lifts its scalar to `Slopes` before it adds or multiplies.
# A lifted scalar is kept under this key, which is no axis.
_SCALAR = -1


class Slopes(Num):
    """A sparse vector, with as much arithmetic as the rules of a dual need.

    The only scalar that is ever added to one is the slope 0 of a constant, so addition ignores
    scalars. The operators are written out, without `Num._combine`, because they are hot.

    Attributes:
        by_axis: The partial derivative for each variable's index. A missing one is zero.
    """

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
        return Slopes({axis: f(slope) for axis, slope in self.by_axis.items()}, self._level)

    def __add__(self, other: Any) -> Any:
        if type(other) is not Slopes or _SCALAR in other.by_axis:
            return self
        if _SCALAR in self.by_axis:
            return other
        few, many = self.by_axis, other.by_axis
        if len(few) > len(many):
            few, many = many, few
        total = many.copy()
        for axis, slope in few.items():
            total[axis] = total[axis] + slope if axis in total else slope
        return Slopes(total, self._level)

    __radd__ = __add__

    def add(self, other: Slopes) -> Any:
        return self + other

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return self.neg()

    def neg(self) -> Slopes:
        return Slopes({axis: -slope for axis, slope in self.by_axis.items()}, self._level)

    def __mul__(self, other: Any) -> Any:
        return Slopes({axis: slope * other for axis, slope in self.by_axis.items()}, self._level)

    def __rmul__(self, other: Any) -> Any:
        if len(self.by_axis) == 1:  # the commonest case, and a comprehension costs a call
            ((axis, slope),) = self.by_axis.items()
            return Slopes({axis: other * slope}, self._level)
        return Slopes({axis: other * slope for axis, slope in self.by_axis.items()}, self._level)

    def mul(self, other: Slopes) -> Number:
        """Return self * other, where self is a lifted scalar. Two vectors are never multiplied."""
        return other.__rmul__(self.by_axis[_SCALAR])  # type: ignore[no-any-return]

    def __truediv__(self, other: Any) -> Any:
        return self._map(lambda slope: divide(slope, other))

    def reciprocal(self) -> Number:
        raise TypeError("a vector of slopes has no inverse.")

    def __abs__(self) -> Slopes:
        return Slopes({axis: abs(slope) for axis, slope in self.by_axis.items()}, self._level)

    def _is_zero(self) -> bool:
        return all(map(is_zero, self.by_axis.values()))

    def _is_real(self) -> bool:
        return all(map(is_real, self.by_axis.values()))

    def _parts(self) -> tuple[Slopes, Slopes]:
        return self._map(real_part), self._map(imaginary_part)
