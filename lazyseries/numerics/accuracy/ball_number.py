"""Arb's balls as a kind of number, in place of floats that have lost too many digits.

A ball is a midpoint and a radius, and is proved to hold the true value. Balls exist only inside
`at_precision`. A real one behaves as a float does, and refuses to leave the real numbers.

A question that a ball is too wide to answer raises `Imprecise`, and the caller tries again with
more bits. If the ball is already tiny the error is marked as a tie: the true value may be exactly
on the boundary, and then no precision will help.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable
from fractions import Fraction
from typing import Self, cast

from flint import acb, arb, ctx

from lazyseries.core.functions import dispatch
from lazyseries.core.functions.traits import Cut
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.levels import BALL
from lazyseries.core.number.num import MINUS, OVER, PLUS, TIMES, Num, Operator
from lazyseries.core.number.ordered import Approximate, Imprecise
from lazyseries.core.number.scalars import HALF, Number, int_if_whole, to_fmpq
from lazyseries.errors import NotRealError, PoleError, SingularityError
from lazyseries.symbolic.constants.constant import Constant, form_of, recognize_float
from lazyseries.symbolic.constants.decimals import nearest_float
from lazyseries.symbolic.constants.rounded import READING, floats_in
from lazyseries.symbolic.forms.balls import Balls, midpoint
from lazyseries.symbolic.functions.function import Function

Ball = arb | acb
# A ball is rounded once it has this many correct bits: a float's 53, and some to spare.
CORRECT_BITS = 60
_BELOW_ALL_FLOATS = arb((1, -1080))  # a ball within this rounds to 0, whatever its accuracy
_FLOAT_EPSILON = 2.0**-52
# An exact ball that fits in so many bits is used as a rational number when it is an exponent.
_SHORT_BITS = 64
# Beyond this size of argument, a value that is not finite may be an overflow and not a pole.
_MODERATE_SIZE = 2**20


def _is_tiny(ball: Ball) -> bool:
    """Return whether the ball is zero to half of the working precision."""
    return bool(abs(ball) < arb((1, -ctx.prec // 2)))


class Unsuitable(Exception):
    """No precision would help: the computation is not one for balls."""


class OnCut(Unsuitable):
    """A complex ball lies exactly on a branch cut."""


def enclose(value: Number) -> Ball:
    """Return a ball around a single number, or raise Unsuitable for any other kind."""
    if type(value) is BallNumber:
        return value.ball
    if type(value) is int:
        return arb(value)
    if type(value) is Fraction:
        return arb(to_fmpq(value))
    if type(value) is float:
        return enclose(recognize_float(value)) if math.isfinite(value) else arb(value)
    if type(value) is complex:
        return acb(cast(arb, enclose(value.real)), cast(arb, enclose(value.imag)))
    if type(value) is Constant:
        ball = Balls(ctx.prec).of(form_of(value))
        reading = READING.get()
        if reading is not None and reading.blurs and floats_in(form_of(value)):
            ball *= arb(1, _FLOAT_EPSILON)  # as wide as the rounding of the floats in it
        return ball.real if value._is_real() else ball
    raise Unsuitable


def rounded_part(part: arb) -> float:
    """Return the float nearest to a real or an imaginary part, or 0.0 if that may be zero."""
    return 0.0 if part.contains(0) else nearest_float(part)


def _operator(
    operation: Operator, on_balls: Callable[[Ball, Ball], Ball], flipped: bool = False
) -> Callable[[BallNumber, Number], Number]:
    """Return an operator method that goes straight to Arb if the other operand is a scalar."""

    def apply(self: BallNumber, other: Number) -> Number:
        if type(other) not in ENCLOSED:
            return self._combine(other, operation, flipped)
        mine, theirs = self.ball, enclose(other)
        ball = on_balls(theirs, mine) if flipped else on_balls(mine, theirs)
        return self if ball is mine else BallNumber(ball)

    return apply


# Two balls are known to be equal only if they are one object. So x + 0 is x itself and x - x is an
# exact zero, which lets a transform see that a point repeats.


def _sum(a: Ball, b: Ball) -> Ball:
    return a if b.is_zero() else a + b


def _difference(a: Ball, b: Ball) -> Ball:
    return arb(0) if a is b else a - b


def _quotient(a: Ball, b: Ball) -> Ball:
    if _is_zero(b):
        raise PoleError("division by zero.")
    return a / b


def _is_zero(ball: Ball) -> bool:
    """Return whether the ball is exactly zero, or raise Imprecise if it only contains zero."""
    if ball.is_zero():
        return True
    if ball.contains(0):
        raise Imprecise(_is_tiny(ball))
    return False


def _is_short_rational(ball: Ball) -> bool:
    """Return whether the ball is exactly a real number with a small numerator and denominator."""
    if ball.is_zero():
        return True
    if type(ball) is not arb or not ball.is_exact() or ball.bits() > _SHORT_BITS:
        return False
    return bool(2.0**-_SHORT_BITS < abs(ball) < 2.0**_SHORT_BITS)


class BallNumber(Approximate):
    """A real or complex ball that a transform, and the user's function, can compute with."""

    __slots__ = ("ball",)
    _is_ball = True
    _level = BALL

    def __init__(self, ball: Ball) -> None:
        self.ball = ball

    __add__ = __radd__ = _operator(PLUS, _sum)  # type: ignore[assignment]
    __mul__ = __rmul__ = _operator(TIMES, lambda a, b: a * b)  # type: ignore[assignment]
    __sub__ = _operator(MINUS, _difference)  # type: ignore[assignment]
    __rsub__ = _operator(MINUS, _difference, True)  # type: ignore[assignment]
    __truediv__ = _operator(OVER, _quotient)  # type: ignore[assignment]
    __rtruediv__ = _operator(OVER, _quotient, True)  # type: ignore[assignment]

    def lift(self, scalar: Number) -> BallNumber:
        return BallNumber(enclose(scalar))

    def add(self, other: Self) -> Number:
        return self + other

    def neg(self) -> BallNumber:
        return BallNumber(-self.ball)

    def mul(self, other: Self) -> Number:
        return self * other

    def reciprocal(self) -> Number:
        return 1 / self

    def _integer_power(self, n: int) -> Number:
        if n < 0:
            return self.reciprocal() ** -n
        # Arb's power of a ball around zero is indeterminate.
        return super()._integer_power(n) if self.ball.contains(0) else BallNumber(self.ball**n)

    def _power(self, exponent: Number) -> Number:
        """Return self to a power that is not an integer. A real ball must give a real one."""
        if _is_zero(self.ball):
            if not enclose(exponent).real > 0:
                raise PoleError("division by zero: 0 has no negative power.")
            return self
        self._check_off_cuts(dispatch.NEGATIVE_AXIS)
        other = enclose(exponent)
        if type(self.ball) is arb and type(other) is arb and self.ball < 0:
            raise NotRealError(f"({self})**{exponent} is not a real number.")
        if type(exponent) is Fraction and exponent == HALF:
            return BallNumber(self.ball.sqrt())
        return BallNumber((self.ball if type(other) is arb else acb(self.ball)) ** other)

    def _exponential(self, base: Number) -> Number:
        ball = self.ball
        if not isinstance(base, Num) or type(base) is Constant:
            base = self.lift(base)
        if _is_short_rational(ball):  # so that a negative base can have a whole exponent
            return base ** int_if_whole(midpoint(ball.real))
        return base._power(self) if type(base) is BallNumber else super()._exponential(base)

    def apply(self, function: Function) -> Number:
        """Return a ball around the function's value, with the errors that a float would raise."""
        if function._ball is None:
            if function.formula:
                return function.formula(self)
            return self.lift(function(self.nearest()))  # a user's, known only in floats
        self._check_off_cuts(*(function._traits.cuts or ()))
        value = function._enclose(acb(self.ball))
        may_jump = not function._traits.is_analytic
        if may_jump and _is_tiny(self.ball.rad()) and not _is_tiny(value.rad()):
            raise Imprecise(True)  # the ball lies across a jump
        if not value.is_finite():
            if self.ball.is_exact() and self._is_singular():
                raise SingularityError(f"{function.name} is infinite at {self}.")
            raise Imprecise(self._is_singular())
        if type(self.ball) is acb:
            return BallNumber(value)
        if not value.imag.contains(0):
            raise NotRealError(f"{function.name}({self}) is not a real number.")
        if not value.imag.is_zero() and function._traits.cuts:
            raise Imprecise(_is_tiny(self.ball.rad()))  # at the end of a cut
        return BallNumber(value.real)

    def _as_plain(self) -> Number | None:
        """Return the Python number that the ball is exactly, if there is one.

        The table of functions must recognise its singular points, such as the 1 of asin, in a ball.
        """
        if not self.ball.is_exact():
            return None
        value = complex(self.ball)
        if acb(value) != self.ball or not cmath.isfinite(value):
            return None
        if value.imag:
            return value
        return int(value.real) if value.real.is_integer() else value.real

    def _is_singular(self) -> bool:
        """Return whether a value that is not finite here is due to a singularity.

        The other causes are an argument that is very large, and a ball that is too wide.
        """
        return bool(abs(self.ball) < _MODERATE_SIZE and _is_tiny(self.ball.rad()))

    def _check_off_cuts(self, *cuts: Cut) -> None:
        """Raise OnCut if a complex ball lies on one of the cuts, and Imprecise if it may.

        There a complex float takes its side from the sign of a zero, which a ball lacks.
        """
        if type(self.ball) is not acb or not cuts:
            return
        parts = self.ball.real, self.ball.imag
        point = complex(*(0.0 if part.contains(0) else float(part) for part in parts))
        if not dispatch.cut_through(cuts, point):
            return
        if any(part.contains(0) and not part.is_zero() for part in parts):
            raise Imprecise(_is_tiny(self.ball.rad()))
        raise OnCut

    def _is_zero(self) -> bool:
        return _is_zero(self.ball)

    def _sign(self) -> int | None:
        if type(self.ball) is acb:
            return None
        if _is_zero(self.ball):
            return 0
        return 1 if self.ball.real > 0 else -1

    def _is_real(self) -> bool:
        return type(self.ball) is arb

    def _parts(self) -> tuple[BallNumber, BallNumber]:
        return BallNumber(self.ball.real), BallNumber(self.ball.imag)

    def _leading(self) -> tuple[Exact, Number]:
        """Return order 0 and the least size that the ball may have, by which a pivot is chosen."""
        return 0, float(self.ball.abs_lower())

    def __abs__(self) -> BallNumber:
        return BallNumber(abs(self.ball))

    def may_be_zero(self) -> bool:
        return bool(self.ball.contains(0))

    def without_noise(self) -> BallNumber:
        """Return the real part, if the imaginary part cannot be told from zero."""
        return BallNumber(self.ball.real) if self.ball.imag.contains(0) else self

    def nearest(self, bits: int = CORRECT_BITS) -> float | complex:
        """Return the nearest float, which may be infinite.

        Raises:
            Imprecise: If the ball has fewer correct bits than `bits`.
        """
        ball = self.ball
        if not (ball.rel_accuracy_bits() >= bits or abs(ball) < _BELOW_ALL_FLOATS):
            raise Imprecise(False)
        real, imaginary = rounded_part(ball.real), rounded_part(ball.imag)
        return real if type(ball) is arb else complex(real, imaginary)

    def __float__(self) -> float:
        return float(cast(arb, self.ball))

    def __repr__(self) -> str:
        return repr(float(self.ball) if type(self.ball) is arb else complex(self.ball))


# The types that `enclose` accepts.
ENCLOSED = frozenset({BallNumber, int, float, complex, Fraction, Constant})
