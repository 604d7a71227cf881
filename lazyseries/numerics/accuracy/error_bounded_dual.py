"""Duals of floats that carry bounds on their own rounding, so that cancellation is noticed.

This is running error analysis: each rule computes the value and the slope as `Dual` does, and
beside them a bound on the error of each. The bounds are in the units of `error_units`.

A bound starts as the size of its number, and is never less. So a sum needs no term for its own
rounding, to within a small factor: the bounds of its operands already add up to that much.

An operation that has no rule here gives a plain `Dual`, which has no bounds, and the caller then
turns to balls. In a gradient the slope and its bound are `Slopes`, with one entry for each axis.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any, cast

from lazyseries.core.functions.powers import power
from lazyseries.core.functions.rules import FunctionRules
from lazyseries.core.number.exact import has_parameters
from lazyseries.core.number.levels import Level
from lazyseries.core.number.num import MINUS, OVER, PLUS, TIMES
from lazyseries.core.number.scalars import Number, Unary
from lazyseries.errors import KinkError
from lazyseries.numerics.accuracy.error_units import MARGIN_PER_UNIT, UNDERFLOW, UNIT
from lazyseries.symbolic.constants.constant import Constant
from lazyseries.transforms.duals.dual import Dual


class Inaccurate(ArithmeticError):
    """Floats cannot vouch for the result, so the transform must run again in balls."""


class ErrorBoundedDual(Dual):
    """A dual of floats, with a bound on the rounding error of each part.

    Attributes:
        value_error: The bound on the error of the value, in units.
        slope_error: The bound on the error of the slope, in units.
    """

    __slots__ = ("slope_error", "value_error")
    _value: Any
    _slope: Any
    value_error: Any
    slope_error: Any

    if TYPE_CHECKING:

        def __init__(self) -> None: ...

    else:
        __init__ = object.__init__  # each rule fills in a blank instance, which is quickest

    def _with_bounds(
        self, value: Any, slope: Any, value_error: Any, slope_error: Any
    ) -> ErrorBoundedDual:
        """Return a dual of the same run, with these parts and these bounds."""
        result = ErrorBoundedDual()
        result._level, result._value, result._slope = self._level, value, slope
        result.value_error, result.slope_error = value_error, slope_error
        return result

    def lift(self, scalar: Number) -> Dual:
        if has_parameters(scalar):
            raise Inaccurate  # the result is no float, so the point must be read exactly
        if type(scalar) in (int, Fraction, Constant):
            scalar = scalar * 1.0
        if type(scalar) in (float, complex):
            return self._with_bounds(scalar, 0, abs(cast(float, scalar)), 0)
        return super().lift(scalar)

    def _pair(self, other: Dual) -> tuple[Dual, Dual]:
        return (self, other) if type(other) is ErrorBoundedDual else super()._pair(other)

    # These operators are the inner loop of every derivative at a float, and a call costs as much
    # as their arithmetic. So, as in `Dual`, each builds its result in place and calls no helper.

    def __add__(self, other: Any) -> Any:
        result = ErrorBoundedDual()
        result._level = self._level
        kind = type(other)
        if kind is ErrorBoundedDual and other._level is self._level:
            result._value = self._value + other._value
            result._slope = self._slope + other._slope
            result.value_error = self.value_error + other.value_error
            result.slope_error = self.slope_error + other.slope_error
        elif kind is float or kind is int:
            result._value = self._value + other
            result._slope = self._slope
            result.value_error = self.value_error + abs(other)
            result.slope_error = self.slope_error
        else:
            return self._general(other, PLUS)
        return result

    __radd__ = __add__

    def __sub__(self, other: Any) -> Any:
        result = ErrorBoundedDual()
        result._level = self._level
        kind = type(other)
        if kind is ErrorBoundedDual and other._level is self._level:
            result._value = self._value - other._value
            result._slope = self._slope - other._slope
            result.value_error = self.value_error + other.value_error
            result.slope_error = self.slope_error + other.slope_error
        elif kind is float or kind is int:
            result._value = self._value - other
            result._slope = self._slope
            result.value_error = self.value_error + abs(other)
            result.slope_error = self.slope_error
        else:
            return self._general(other, MINUS)
        return result

    def __rsub__(self, other: Any) -> Any:
        if type(other) is not float and type(other) is not int:
            return self._general(other, MINUS, True)
        result = ErrorBoundedDual()
        result._level = self._level
        result._value = other - self._value
        result._slope = -self._slope
        result.value_error = self.value_error + abs(other)
        result.slope_error = self.slope_error
        return result

    def neg(self) -> ErrorBoundedDual:
        return self._with_bounds(-self._value, -self._slope, self.value_error, self.slope_error)

    def __mul__(self, other: Any) -> Any:
        result = ErrorBoundedDual()
        result._level = self._level
        kind = type(other)
        if kind is ErrorBoundedDual and other._level is self._level:
            a, da, a_error = self._value, self._slope, self.value_error
            b, db, b_error = other._value, other._slope, other.value_error
            # The most that each true factor can be, which covers the product of the two errors.
            a_size = abs(a) + UNIT * a_error
            b_size = abs(b) + UNIT * b_error
            result._value = a * b
            result._slope = a * db + da * b
            result.value_error = a_size * b_error + b_size * a_error + UNDERFLOW
            # The errors of a·db and of da·b.
            result.slope_error = (a_size * other.slope_error + abs(db) * a_error + UNDERFLOW) + (
                b_size * self.slope_error + abs(da) * b_error
            )
        elif kind is float or kind is int:
            size = abs(other)
            result._value = self._value * other
            result._slope = self._slope * other
            result.value_error = self.value_error * size + UNDERFLOW
            result.slope_error = self.slope_error * size + UNDERFLOW
        else:
            return self._general(other, TIMES)
        return result

    def __rmul__(self, other: Any) -> Any:
        if type(other) is not float and type(other) is not int:
            return self._general(other, TIMES, True)
        size = abs(other)
        result = ErrorBoundedDual()
        result._level = self._level
        result._value = self._value * other
        result._slope = self._slope * other
        result.value_error = self.value_error * size + UNDERFLOW
        result.slope_error = self.slope_error * size + UNDERFLOW
        return result

    def __truediv__(self, other: Any) -> Any:
        result = ErrorBoundedDual()
        result._level = self._level
        kind = type(other)
        if kind is ErrorBoundedDual and other._level is self._level:
            b, db, b_error = other._value, other._slope, other.value_error
            result._value = quotient = self._value / b
            result._slope = slope = (self._slope - quotient * db) / b
            size, b_size = abs(quotient), abs(b)
            result.value_error = error = (self.value_error + size * b_error) / b_size + UNDERFLOW
            # What the errors of db, of the quotient and of b add to that of the slope.
            inherited = size * other.slope_error + abs(db) * error + abs(slope) * b_error
            result.slope_error = (self.slope_error + inherited) / b_size + UNDERFLOW
        elif kind is float or kind is int:
            size = abs(other)
            result._value = self._value / other
            result._slope = self._slope / other
            result.value_error = self.value_error / size + UNDERFLOW
            result.slope_error = self.slope_error / size + UNDERFLOW
        else:
            return self._general(other, OVER)
        return result

    def __rtruediv__(self, other: Any) -> Any:
        if type(other) is not float and type(other) is not int:
            return self._general(other, OVER, True)
        b = self._value
        result = ErrorBoundedDual()
        result._level = self._level
        result._value = quotient = other / b
        result._slope = slope = -quotient * self._slope / b
        size, b_size = abs(quotient), abs(b)
        relative_error = self.value_error / b_size
        result.value_error = size * relative_error + UNDERFLOW
        inherited = size * self.slope_error + abs(self._slope) * result.value_error + UNDERFLOW
        result.slope_error = inherited / b_size + abs(slope) * relative_error + UNDERFLOW
        return result

    def reciprocal(self) -> Dual:
        return cast(Dual, 1 / self)

    def __pow__(self, exponent: Any) -> Any:
        if type(exponent) is int and exponent > 1 and type(self._value) is float:
            return self._chain(self._value**exponent, lambda x, _: exponent * x ** (exponent - 1))
        return super(Dual, self).__pow__(exponent)

    def _integer_power(self, n: int) -> Number:
        return self._raised(n) if n else self.lift(1)

    def _raised(self, exponent: Number) -> Dual:
        """Return self to a constant power, by the power rule."""
        q = exponent if type(exponent) is int else exponent * 1.0
        if type(q) not in (int, float, complex):
            return super()._raised(exponent)
        return self._chain(power(self._value, q), lambda x, _: q * power(x, q - 1))

    def apply(self, function: FunctionRules) -> Number:
        """Return the function of self. At a real float this skips the dispatcher, for speed."""
        x, rule = self._value, function.derivative
        if type(x) is float and rule and function._real and type(self._slope) is not complex:
            try:
                return self._chain(function._real(x), rule)
            except (ValueError, ArithmeticError):
                pass  # the general path names the cause
        return super(Dual, self).apply(function)

    def _regular(self, function: FunctionRules, point: Number) -> Dual:
        if function.derivative is None:
            return super()._regular(function, point)
        return self._chain(function(point), function.derivative)

    def _chain(self, y: Any, rule: Callable[[Any, Any], Any]) -> ErrorBoundedDual:
        """Return g(self) by the chain rule, given y = g(x) and `rule`, which is (x, y) ↦ g'(x).

        The error of the rate g'(x) depends on g'', for which there is no rule. So the rule is used
        a second time, with x and y moved by their margins, and `drift` is how far the rate moves.
        """
        x, x_error, slope = self._value, self.value_error, self._slope
        rate = rule(x, y)
        steepness = abs(rate)
        y_error = steepness * x_error + abs(y) + UNDERFLOW
        moved_rate = rule(x + MARGIN_PER_UNIT * x_error, y + MARGIN_PER_UNIT * y_error)
        # The last term is 0, but NaN where x² overflows, as it may have done inside the rule.
        drift = abs(moved_rate - rate) + 0.0 * abs(x * x)
        result = ErrorBoundedDual()
        result._level = self._level
        result._value = y
        result._slope = rate * slope
        result.value_error = y_error + drift * x_error
        rate_error = drift / MARGIN_PER_UNIT
        result.slope_error = (steepness + drift) * self.slope_error + abs(slope) * rate_error
        return result

    def _map(self, f: Unary) -> ErrorBoundedDual:
        return self._with_bounds(f(self._value), f(self._slope), self.value_error, self.slope_error)

    def _sign(self) -> int | None:
        """Return the sign of the value, or raise KinkError if rounding may have decided it."""
        is_clear = abs(self._value) > MARGIN_PER_UNIT * self.value_error
        if type(self._value) is float and not is_clear:
            raise KinkError("a comparison is too close to call.")
        return super()._sign()


def error_bounded_seed(x: Any, slope: Number, level: Level) -> ErrorBoundedDual:
    """Return the variable of a run: x + slope·ε, with an ε of that level. The slope is positive."""
    result = ErrorBoundedDual()
    result._value, result._slope, result._level = x, slope, level
    result.value_error, result.slope_error = abs(x), slope
    return result
