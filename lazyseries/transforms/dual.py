"""Dual numbers: the matrices [[value, slope], [0, value]], kept as two entries."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ..errors import DomainError, SingularityError
from ..functions import power
from ..num import DUAL, Level, Num, Ordered, level_above, standard_part
from ..scalars import divide, is_array, is_number, is_zero, native, sign
from ..text import layout
from ..text.latex import latex

_new = object.__new__


class Kink(DomainError):
    """The answer depends on the side from which the point is approached."""


class Dual(Ordered):
    """value + slope·ε, where ε² = 0. Ties in the value are ordered by the slope.

    >>> Dual(3, 1) ** 2
    Dual(9, 6)
    """

    # `_tag` is the level of one run of a transform, or else the depth of nested duals.
    __slots__ = ("_level", "_slope", "_tag", "_value")
    _tag: Any

    def __init__(self, value: Any, slope: Any = 0) -> None:
        if not (is_number(value) and is_number(slope)):
            raise TypeError(f"a Dual is made of two numbers, not {value!r} and {slope!r}.")
        self._value, self._slope = native(value), native(slope)
        self._level = level_above(DUAL, (value, slope))
        inner = (part._tag for part in (value, slope) if isinstance(part, Dual))
        self._tag = 1 + max((depth for depth in inner if type(depth) is int), default=0)

    @property
    def value(self) -> Any:
        return self._value

    @property
    def slope(self) -> Any:
        return self._slope

    def _like(self, value: Any, slope: Any) -> Dual:
        result = _new(Dual)
        result._value = value
        result._slope = slope
        result._tag = self._tag
        result._level = self._level
        return result

    def _is_peer(self, other: Num) -> bool:
        return isinstance(other, Dual) and other._tag == self._tag

    def _takes_arrays(self) -> bool:
        return is_array(standard_part(self._value))

    def _scalar(self, value: Any) -> Any:
        # An array of floats times a Fraction would become an array of objects.
        return float(value) if type(value) is Fraction and self._takes_arrays() else value

    def _unperturbed(self) -> Any:
        return self._value

    def _map(self, f: Callable[[Any], Any]) -> Dual:
        value, slope = f(self._value), f(self._slope)
        return Dual(value, slope) if type(self._tag) is int else self._like(value, slope)

    def lift(self, scalar: Any) -> Dual:
        return self._like(scalar, 0)

    def _higher(self, other: Dual) -> Dual:
        return other if other._level > self._level else self

    def add(self, other: Dual) -> Dual:
        return self._higher(other)._like(self._value + other._value, self._slope + other._slope)

    def neg(self) -> Dual:
        return self._like(-self._value, -self._slope)

    def mul(self, other: Dual) -> Dual:
        a, b = self._value, other._value
        return self._higher(other)._like(a * b, a * other._slope + self._slope * b)

    def reciprocal(self) -> Dual:
        inverse = divide(1, self._value)
        return self._like(inverse, -(inverse * self._slope * inverse))

    def _div(self, other: Dual) -> Dual:
        quotient = divide(self._value, other._value)
        slope = divide(self._slope - quotient * other._slope, other._value)
        return self._higher(other)._like(quotient, slope)

    # Floats and ints are most of what a dual meets, and go past the general coercion.

    def __add__(self, other: Any) -> Any:
        kind = type(other)
        if kind is float or kind is int:
            return self._like(self._value + other, self._slope)
        return (
            self.add(other)
            if kind is Dual and other._tag is self._tag
            else self._combine(other, "add")
        )

    def __radd__(self, other: Any) -> Any:
        return self.__add__(other)

    def __sub__(self, other: Any) -> Any:
        kind = type(other)
        return (
            self.__add__(-other)
            if kind is float or kind is int or kind is Dual
            else self._combine(other, "_sub")
        )

    def __mul__(self, other: Any) -> Any:
        kind = type(other)
        if kind is float or kind is int:
            return self._like(self._value * other, self._slope * other)
        return (
            self.mul(other)
            if kind is Dual and other._tag is self._tag
            else self._combine(other, "mul")
        )

    def __rmul__(self, other: Any) -> Any:
        kind = type(other)
        return (
            self.__mul__(other)
            if kind is float or kind is int
            else self._combine(other, "mul", True)
        )

    def _integer_power(self, n: int) -> Any:
        value = self._value
        if type(value) is float and 0 < n < 64 and abs(value) < 1e4:
            lower = value ** (n - 1)
            return self._like(lower * value, n * lower * self._slope)
        return (
            self._power(n)
            if n and type(value) in (int, Fraction, float)
            else super()._integer_power(n)
        )

    def _power(self, exponent: Any) -> Dual:
        value, exponent = self._value, self._scalar(exponent)
        return self._like(
            power(value, exponent),
            self._chain(lambda: exponent * power(value, exponent - 1), "a power"),
        )

    def apply(self, function: Any) -> Any:
        x = self._value
        if function.derivative is None:
            if function.formula:
                return function.formula(self)
            if rule := function.near(standard_part(x)):
                return rule(self)
        y = function(x)
        return self._like(y, self._chain(lambda: function.slope(x, y), function.name))

    def _chain(self, outer: Callable[[], Any], name: str) -> Any:
        try:
            return outer() * self._slope
        except ZeroDivisionError:
            raise SingularityError(
                f"{name} has no finite slope at {standard_part(self._value)}."
            ) from None

    def _substitute_into(self, series: Any) -> Dual:
        return self._like(series(self._value), series.derivative()(self._value) * self._slope)

    def _sign(self) -> int | None:
        if (way := sign(self._value)) != 0:
            return way
        if type(self._tag) is not int:
            raise Kink("a comparison is tied at the point.")
        return sign(self._slope)

    def _order(self, other: Any, holds: Callable[[int], bool]) -> Any:
        if self._takes_arrays():
            raise DomainError(
                "an array of values has no single order. Use abs, np.maximum or np.minimum."
            )
        return super()._order(other, holds)

    def __abs__(self) -> Any:
        if is_array(value := standard_part(self._value)):
            return self * (value / abs(value))
        if sign(self._value) == 0 and not is_zero(self._slope):
            raise Kink("abs has no slope at 0.")
        return super().__abs__()

    def _is_zero(self) -> bool:
        if not is_zero(self._value):
            return False
        if type(self._tag) is not int and is_zero(self._slope):
            # x**2 is not zero near 0, though its value and slope are.
            raise Kink("an equality holds to first order at the point.")
        return is_zero(self._slope)

    def __eq__(self, other: object) -> bool:
        difference = self.__sub__(other)
        return NotImplemented if difference is NotImplemented else is_zero(difference)  # type: ignore[no-any-return]

    def __hash__(self) -> int:
        return hash(self._value if is_zero(self._slope) else (self._value, self._slope))

    def __bool__(self) -> bool:
        return not self._is_zero()

    def __repr__(self) -> str:
        return f"Dual({self._value!r}, {self._slope!r})"

    def _repr_latex_(self) -> str:
        return f"${latex(layout.total([layout.show(self._value), layout.product(self._slope, [('eps', 1)])]))}$"

    def __reduce__(self) -> tuple[Any, ...]:
        return Dual, (self._value, self._slope)


def seed(x: Any, level: Level) -> Dual:
    """x + ε, with an ε of its own."""
    result = _new(Dual)
    result._value, result._slope, result._tag, result._level = x, 1, level, level
    return result
