"""Dual numbers: the matrices [[value, slope], [0, value]], kept as two entries.

A dual is made either by a user, with `Dual(value, slope)`, or by a run of a transform, with `seed`.
The two differ where first order cannot decide. A user's dual is exactly value + slope·ε, so a tie
in the value is broken by the slope. A run's dual stands for a function near a point, of which the
higher terms are unknown, so a tie raises KinkError and the transform tries again with a series.

The parts may be any numbers: floats, arrays, series, matrices or other duals.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any, cast, overload

from lazyseries.core.functions.local import Local
from lazyseries.core.functions.powers import power
from lazyseries.core.functions.rules import FormalSeriesRules, FunctionRules, built_in
from lazyseries.core.number.arrays import Array, is_array
from lazyseries.core.number.levels import DUAL, USER, Level, level_above
from lazyseries.core.number.num import MINUS, OVER, PLUS, TIMES, Num, Operator, Outer, Perturbed
from lazyseries.core.number.ordered import Approximate
from lazyseries.core.number.queries import (
    commute,
    imaginary_part,
    imaginary_sign,
    is_real,
    is_zero,
    real_part,
    sign,
    standard_part,
    takes_arrays,
    variables_in,
)
from lazyseries.core.number.scalars import PLAIN, Number, Unary, divide, is_number, native
from lazyseries.core.runtime.pickling import Reduced, public
from lazyseries.core.trees import layout
from lazyseries.core.trees.latex import latex
from lazyseries.core.trees.text import represent
from lazyseries.core.trees.tree import Head, leaf
from lazyseries.errors import KinkError, OnCutError, SingularityError
from lazyseries.series.series import Series
from lazyseries.transforms.automata.matrix import Matrix

_new = object.__new__  # a blank instance, without the checks of `__init__`

# For a float between these sizes and an exponent below this one, neither the power nor its slope
# can overflow or underflow.
_SMALLEST_SAFE_BASE = 1e-9
_LARGEST_SAFE_BASE = 1e9
_SAFE_EXPONENT = 32


class _UserDualLevel(tuple[int, ...]):
    """The level of a dual that a user made, which also records how deeply that dual is nested.

    A run's duals share an ε if their levels are one object. A user's have no run to give them a
    level, and theirs depend on what they hold: Dual(1, 2) and Dual(series, 2) have different levels
    but the same ε. What identifies that ε is the depth. It is kept on the level, and not on the
    dual, so that the hot operators have just one field to compare and to copy.

    Attributes:
        depth: 1 for a dual of other numbers, 2 for a dual of such duals, and so on.
    """

    depth: int


@cache
def _user_dual_level(level: Level, depth: int) -> _UserDualLevel:
    """Return the one object for this level and depth, which the operators compare by identity."""
    result = _UserDualLevel(level)
    result.depth = depth
    return result


class Dual(Local, Perturbed):
    """A dual number value + slope·ε, where ε² = 0.

    A function of a dual carries its derivative along: f(Dual(a, b)) is Dual(f(a), f'(a)·b). Duals
    are ordered by value, and ties in the value by the slope. All the duals that you make share one
    ε, except that a dual of duals has a second one.

    Args:
        value: Any number, which may be an array, a series, a matrix or another dual.
        slope: The coefficient of ε, of any of those kinds.

    Raises:
        TypeError: If a part is not a number.

    Examples:
        >>> Dual(3, 1) ** 2
        Dual(9, 6)
        >>> sin(Dual(0, 2))
        Dual(0, 2)
        >>> 1 < Dual(1, 1) < Dual(2, -5)
        True
    """

    __slots__ = ("_level", "_slope", "_value")
    _value: Number
    _slope: Number
    _level: Level

    def __init__(self, value: Number, slope: Number = 0) -> None:
        if not (is_number(value) and is_number(slope)):
            raise TypeError(f"a Dual is made of two numbers, not {value!r} and {slope!r}.")
        self._value, self._slope = native(value), native(slope)
        inner_depths = (
            part._level.depth
            for part in (value, slope)
            if isinstance(part, Dual) and type(part._level) is _UserDualLevel
        )
        level = level_above(DUAL, (value, slope))
        self._level = _user_dual_level(level, 1 + max(inner_depths, default=0))

    @property
    def value(self) -> Any:
        """The part without ε.

        Examples:
            >>> (Dual(3, 1) ** 2).value
            9
        """
        return self._value

    @property
    def slope(self) -> Any:
        """The coefficient of ε.

        Examples:
            >>> (Dual(3, 1) ** 2).slope
            6
        """
        return self._slope

    @property
    def _belongs_to_a_run(self) -> bool:
        """Whether a transform made this dual, so that it stands for a function near a point."""
        return type(self._level) is not _UserDualLevel

    def _with_parts(self, value: Number, slope: Number) -> Dual:
        """Return value + slope·ε with the ε of self. The parts are not checked."""
        result = _new(Dual)
        result._value = value
        result._slope = slope
        result._level = self._level
        return result

    def _is_peer(self, other: Num) -> bool:
        mine, theirs = self._level, other._level
        if type(mine) is _UserDualLevel and type(theirs) is _UserDualLevel:
            return mine.depth == theirs.depth
        return mine is theirs

    def _takes_arrays(self) -> bool:
        return takes_arrays(standard_part(self._value))

    def _holds_an_array(self) -> bool:
        """Return whether a user has made it of arrays, so that a comparison gives a mask."""
        return is_array(standard_part(self._value))

    def _entries(self) -> tuple[Number, Number]:
        return self._value, self._slope

    def _scalar(self, value: Number) -> Number:
        # An array of floats times a Fraction would become an array of objects.
        return float(value) if type(value) is Fraction and self._holds_an_array() else value

    def _unperturbed(self) -> Number:
        return self._value

    def _map(self, f: Unary) -> Dual:
        value, slope = f(self._value), f(self._slope)
        if type(self._level) is _UserDualLevel:
            return Dual(value, slope)  # whose level must stand above its new parts
        return self._with_parts(value, slope)

    def lift(self, scalar: Number) -> Dual:
        """Return a scalar as a dual with the same ε, and the slope 0.

        Examples:
            >>> Dual(3, 1).lift(5)
            Dual(5, 0)
        """
        return self._with_parts(scalar, 0)

    def _pair(self, other: Dual) -> tuple[Dual, Dual]:
        """Return two duals of one ε on the same level object, by which the operators know them."""
        higher = max(self, other, key=lambda dual: dual._level)
        first = higher._with_parts(self._value, self._slope)
        second = higher._with_parts(other._value, other._slope)
        return first, second

    def add(self, other: Dual) -> Dual:
        """Return the sum with another dual of the same ε. `+` takes any number.

        Examples:
            >>> Dual(3, 1).add(Dual(2, 5))
            Dual(5, 6)
        """
        a, b = self._pair(other)
        return a + b

    def mul(self, other: Dual) -> Dual:
        """Return the product with another dual of the same ε. `*` takes any number.

        Examples:
            >>> Dual(3, 1).mul(Dual(2, 5))
            Dual(6, 17)
        """
        a, b = self._pair(other)
        return a * b

    def _div(self, other: Dual) -> Dual:
        a, b = self._pair(other)
        return a / b

    def neg(self) -> Dual:
        """Return -self.

        Examples:
            >>> Dual(3, 1).neg()
            Dual(-3, -1)
        """
        return self._with_parts(-self._value, -self._slope)

    def reciprocal(self) -> Dual:
        """Return 1/self. The value and the slope need not commute.

        Raises:
            PoleError: If the value has no inverse.

        Examples:
            >>> Dual(2, 1).reciprocal()
            Dual(Fraction(1, 2), Fraction(-1, 4))
        """
        inverse = divide(1, self._value)
        return self._with_parts(inverse, -(inverse * self._slope * inverse))

    def _general(self, other: Number, operation: Operator, flipped: bool = False) -> Dual:
        """Return the result of an operator by the slow route, which takes any operand."""
        return cast(Dual, self._combine(other, operation, flipped))

    # The operators are the inner loop of `derivative`, and a call costs as much as the arithmetic
    # of ten floats. So each spells out its rule for a dual of the same ε and for a float or an
    # int, and builds its result in place. Any other operand goes to `_general`.

    @overload
    def __add__(self, other: Outer) -> Outer: ...
    @overload
    def __add__(self, other: Number) -> Dual: ...
    def __add__(self, other: Number) -> Number:
        result = _new(Dual)
        result._level = level = self._level
        if type(other) is Dual and other._level is level:
            result._value = self._value + other._value
            result._slope = self._slope + other._slope
        elif type(other) is float or type(other) is int:
            result._value = self._value + other
            result._slope = self._slope
        else:
            return self._general(other, PLUS)
        return result

    __radd__ = __add__

    @overload
    def __sub__(self, other: Outer) -> Outer: ...
    @overload
    def __sub__(self, other: Number) -> Dual: ...
    def __sub__(self, other: Number) -> Number:
        result = _new(Dual)
        result._level = level = self._level
        if type(other) is Dual and other._level is level:
            result._value = self._value - other._value
            result._slope = self._slope - other._slope
        elif type(other) is float or type(other) is int:
            result._value = self._value - other
            result._slope = self._slope
        else:
            return self._general(other, MINUS)
        return result

    def __rsub__(self, other: Number) -> Dual:
        if type(other) is float or type(other) is int:
            return self._with_parts(other - self._value, -self._slope)
        return self._general(other, MINUS, True)

    @overload
    def __mul__(self, other: Outer) -> Outer: ...
    @overload
    def __mul__(self, other: Number) -> Dual: ...
    def __mul__(self, other: Number) -> Number:
        result = _new(Dual)
        result._level = level = self._level
        if type(other) is Dual and other._level is level:
            result._value = self._value * other._value
            result._slope = self._value * other._slope + self._slope * other._value
        elif type(other) is float or type(other) is int:
            result._value = self._value * other
            result._slope = self._slope * other
        else:
            return self._general(other, TIMES)
        return result

    def __rmul__(self, other: Number) -> Dual:
        if type(other) is float or type(other) is int:
            result = _new(Dual)
            result._value = other * self._value
            result._slope = other * self._slope
            result._level = self._level
            return result
        return self._general(other, TIMES, True)

    @overload
    def __truediv__(self, other: Outer) -> Outer: ...
    @overload
    def __truediv__(self, other: Number) -> Dual: ...
    def __truediv__(self, other: Number) -> Number:
        if type(other) is Dual and other._level is self._level:
            divisor, divisor_slope = other._value, other._slope
        elif type(other) is float or type(other) is int:
            divisor, divisor_slope = other, 0
        else:
            return self._general(other, OVER)
        if type(divisor) is float and divisor:  # then Python's own division is right
            result = _new(Dual)
            result._value = quotient = self._value / divisor
            result._slope = (self._slope - quotient * divisor_slope) / divisor
            result._level = self._level
            return result
        quotient = divide(self._value, divisor)
        return self._with_parts(quotient, divide(self._slope - quotient * divisor_slope, divisor))

    def __rtruediv__(self, other: Number) -> Dual:
        if type(other) is float or type(other) is int:
            return self._with_parts(other, 0) / self
        return self._general(other, OVER, True)

    def __pow__(self, exponent: Number) -> Dual:
        value = self._value
        if type(value) is float and _SMALLEST_SAFE_BASE < abs(value) < _LARGEST_SAFE_BASE:
            n: Any = exponent  # a cast would cost a call
            stays_real = type(n) is int or (type(n) is float and value > 0)
            if stays_real and -_SAFE_EXPONENT < n < _SAFE_EXPONENT:
                return self._with_parts(value**n, n * value ** (n - 1) * self._slope)
        return super().__pow__(exponent)

    def _integer_power(self, n: int) -> Number:
        is_plain = type(self._value) in (int, Fraction, float)
        return self._raised(n) if n and is_plain else super()._integer_power(n)

    def _exponential(self, base: Number) -> Number:
        if type(self._slope) is int and not self._slope and isinstance(base, Num):
            return base**self._value  # which needs no logarithm of the base
        is_scalar = type(base) in PLAIN or (isinstance(base, Num) and base._level < USER)
        if is_scalar and is_zero(base) and sign(standard_part(self)) == 1:
            return self * base  # 0**y is 0 for every y near a positive value
        return super()._exponential(base)

    def apply(self, function: FunctionRules) -> Number:
        """Return function(self), by the chain rule. Calling the function does the same.

        Args:
            function: One of the library's functions of one argument, or your own `Function`.

        Raises:
            DomainError: If the function has no finite slope at the value.

        Examples:
            >>> Dual(1, 3).apply(log)
            Dual(0, 3)
        """
        # The hot case, of a real float, goes straight to the function's own rules.
        x, rule = self._value, function.derivative
        if type(x) is float and rule and function._real and type(self._slope) is not complex:
            try:
                result = _new(Dual)
                result._value = y = function._real(x)
                result._slope = rule(x, y) * self._slope
                result._level = self._level
                return result
            except (ValueError, ArithmeticError):
                pass  # the general path names the cause
        return super().apply(function)

    def _limit(self) -> Number:
        return self._value

    def _direction(self, in_root: bool = False) -> Number:
        return self._value

    def _exp(self) -> Dual:
        return self._regular(built_in("exp"), self._value)

    def _log(self) -> Dual:
        return self._regular(built_in("log"), self._value)

    def _tail(self, tail: FormalSeriesRules) -> Dual:
        return self._regular(tail, self._value)

    def _raised(self, exponent: Number) -> Dual:
        value, exponent = self._value, self._scalar(exponent)
        if type(value) is not float and self._parts_do_not_commute():
            return self._by_block_matrix(lambda m: m**exponent)
        y = power(value, exponent)
        try:
            return self._with_parts(y, exponent * power(value, exponent - 1) * self._slope)
        except ZeroDivisionError:
            raise self._no_finite_slope("a root") from None

    def _regular(self, function: FunctionRules, point: Number) -> Dual:
        """Return function(self) by the chain rule, where `point` is the value of self."""
        if self._parts_do_not_commute():
            return self._by_block_matrix(function)
        y = function(point)
        try:
            return self._with_parts(y, function.slope(point, y) * self._slope)
        except ZeroDivisionError:
            raise self._no_finite_slope(function.name) from None

    def _parts_do_not_commute(self) -> bool:
        """Return whether the value and the slope fail to commute, which breaks the chain rule."""
        return not commute(self._value, self._slope)

    def _by_block_matrix(self, f: Callable[[Matrix], Matrix]) -> Dual:
        """Return f(self) from f([[value, slope], [0, value]]), which needs nothing to commute."""
        result = f(Matrix([[self._value, self._slope], [0, self._value]]))
        return self._with_parts(result[0, 0], result[0, 1])

    def _no_finite_slope(self, name: str) -> SingularityError:
        return SingularityError(f"{name} has no finite slope at {standard_part(self._value)}.")

    def _substitute_into(self, series: Series) -> Dual:
        return self._with_parts(series(self._value), series.derivative()(self._value) * self._slope)

    def _sign(self) -> int | None:
        of_value = sign(self._value)
        if of_value != 0:
            return of_value
        if self._belongs_to_a_run:
            raise KinkError("a comparison is tied at the point.")
        return sign(self._slope)

    def _is_real(self) -> bool:
        return is_real(self._value) and is_real(self._slope)

    def _parts(self) -> tuple[Dual, Dual]:
        return self._map(real_part), self._map(imaginary_part)

    def _imaginary_sign(self) -> int:
        side = imaginary_sign(self._value)
        if side:
            return side
        is_in_real_floats = type(standard_part(self)) is float and self._is_real()
        if self._belongs_to_a_run and not is_in_real_floats:
            # Even with no imaginary slope, -1 - i·x**2 is below the cut.
            raise OnCutError("the point is on a branch cut.")
        return imaginary_sign(self._slope)

    def _variables(self) -> frozenset[str]:
        return variables_in((self._value, self._slope))

    def _choose(self, if_positive: Number, otherwise: Number) -> Number | None:
        if self._holds_an_array() and self._is_real():
            return self._where(self._holds_at_each(lambda s: s >= 0), if_positive, otherwise)
        if self._sign() is None and self._is_real():
            return None  # a real value with no single sign, as a matrix is
        return super()._choose(if_positive, otherwise)

    def _order(self, other: Number, holds: Callable[[int], bool]) -> bool:
        if self._holds_an_array() and self._is_real() and is_real(other):
            return cast(bool, (self - other)._holds_at_each(holds))
        return super()._order(other, holds)

    def _holds_at_each(self, holds: Callable[[int], bool]) -> Array:
        """Return the mask of where the array of values passes a sign test. Slopes are ignored."""
        value = self._value
        if isinstance(value, Dual):
            return value._holds_at_each(holds)
        return cast(Array, holds(cast(int, value)))

    def _where(self, mask: Array, a: Number, b: Number) -> Dual:
        first, second = (self.lift(0) + choice for choice in (a, b))
        return first._selected(mask, second)

    def _selected(self, mask: Array, other: Dual) -> Dual:
        """Return the dual of arrays that is self where the mask holds, and `other` elsewhere."""
        import numpy as np

        pairs: Any = (self._value, other._value), (self._slope, other._slope)
        return self._with_parts(*(np.where(mask, a, b) for a, b in pairs))

    def __abs__(self) -> Dual:
        if self._holds_an_array() and self._is_real():
            return cast(Dual, self._choose(self, -self))
        if sign(self._value) == 0 and not is_zero(self._slope):
            raise KinkError("abs has no slope at 0.")
        return super().__abs__()

    def _is_zero(self) -> bool:
        if not is_zero(self._value):
            return False
        if self._belongs_to_a_run and is_zero(self._slope):
            # x**2 is not zero near 0, though its value and slope are.
            raise KinkError("an equality holds to first order at the point.")
        return is_zero(self._slope)

    def __hash__(self) -> int:
        return hash(self._value if is_zero(self._slope) else (self._value, self._slope))

    def __repr__(self) -> str:
        return f"Dual({represent(self._value, self._slope)})"

    def _repr_latex_(self) -> str:
        terms = [
            layout.tree_of(self._value),
            layout.product(self._slope, [(leaf(Head.VARIABLE, "eps"), 1)]),
        ]
        return f"${latex(layout.total(terms))}$"

    def __reduce__(self) -> Reduced:
        return public("Dual"), (self._value, self._slope)


def unit_slope(x: Number) -> Number:
    """Return 1, as precise a number as x is, so that f's floats do not round the slope."""
    innermost = standard_part(x)
    return innermost.lift(1) if isinstance(innermost, Approximate) else 1


def seed(x: Number, level: Level, slope: Number) -> Dual:
    """Return x + slope·ε, with an ε of its own."""
    result = _new(Dual)
    result._value, result._slope, result._level = x, slope, level
    return result
