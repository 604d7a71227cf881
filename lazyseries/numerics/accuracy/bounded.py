"""A whole array of floats, with a running bound on its rounding, as one number.

A transform at an array runs its ordinary kernel on a `Bounded` in place of a single point. The
kernel, and the user's function, may then ask questions such as "is this positive?", to which the
points give different answers. The `Batch` answers for the majority. The other points leave the run,
to be run again together, and those that are too close to call are left for arbitrary precision.

A bound is of first order, and is in units of 2⁻⁵³. This module needs NumPy.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, cast

import numpy as np

from lazyseries.core.functions import dispatch
from lazyseries.core.functions.traits import Cut
from lazyseries.core.number.arrays import Array, inexact, is_array
from lazyseries.core.number.exact import Exact, has_parameters
from lazyseries.core.number.levels import BOUNDED_ARRAY
from lazyseries.core.number.ordered import Approximate
from lazyseries.core.number.scalars import HALF, Number
from lazyseries.errors import NotRealError, PoleError
from lazyseries.numerics.accuracy.ball_number import ENCLOSED, BallNumber, Unsuitable
from lazyseries.symbolic.functions.elementary import cos, sin, tan
from lazyseries.symbolic.functions.function import Function

Floats = Any  # an array with one float for each point, or one float for all of them
UNIT = 2.0**-53
_UNDERFLOW = 2.0**-1021  # what a product may lose, in units
_MARGIN = 2.0**-43  # times a bound: a distance that stands well clear of the rounding
_FUNCTION_ROUNDING = 4  # the units that a function may add to the error of its argument
_LARGEST_ERROR = 2.0**33  # in the argument of a function, for first order to be trusted
_MOST_IDLE_QUESTIONS = 1000
_PIVOT_STRIDE = 500  # between the points by which a pivot is judged


class Batch:
    """The points of one run, and which of them have agreed with every answer so far.

    Attributes:
        following: For each point, whether the run still holds for it.
        departed: For each question that divided the points, a mask of those that were outvoted.
        select: Takes an array that f uses as a constant, and returns its value for each point.
            It is None if such an array is many numbers to f, and not one.
    """

    def __init__(self, count: int, select: Callable[[Array], Array] | None) -> None:
        self.following = np.ones(count, bool)
        self.departed: list[Array] = []
        self.select = select
        self._idle_questions = 0

    def keep(self, is_clear: Floats) -> None:
        """Drop the points at which a question has no clear answer."""
        self.following &= is_clear
        if not self.following.any():
            # The run goes on, to show the shape of f's result, but f may be looping for ever.
            self._idle_questions += 1
            if self._idle_questions > _MOST_IDLE_QUESTIONS:
                raise Unsuitable

    def decide(self, holds: Floats) -> bool:
        """Return whether the condition holds at most points, and go on with those alone."""
        ayes = self.following & holds
        noes = self.following ^ ayes
        answer = bool(np.count_nonzero(ayes) >= np.count_nonzero(noes))
        self.following, outvoted = (ayes, noes) if answer else (noes, ayes)
        if outvoted.any():
            self.departed.append(outvoted)
        return answer

    def variable(self, points: Array, clearance: float = 0) -> Bounded:
        """Return the points themselves, which are exact.

        With a `clearance`, no question has a clear answer within that relative distance of a tie.
        """
        size = abs(points)
        return Bounded(self, points, size * (2 * clearance / _MARGIN) if clearance else 0, size)

    def number(self, value: Number) -> Bounded:
        """Return a constant of f, or an array with one for each point, as a `Bounded`."""
        if type(value) is Bounded:
            return value
        if type(value) is int and abs(value) <= 2**53:
            return Bounded(self, float(value), 0)
        if not is_array(value):
            if type(value) not in ENCLOSED or type(value) is BallNumber or has_parameters(value):
                raise Unsuitable
            value = value * 1.0
        size = abs(cast(Floats, value))
        return Bounded(self, value, size + _UNDERFLOW, size)


class Bounded(Approximate):
    """A float for each point of a batch, within `error` units of the true value."""

    __slots__ = ("batch", "error", "size", "value")
    _level = BOUNDED_ARRAY

    def __init__(self, batch: Batch, value: Floats, error: Floats, size: Floats = None) -> None:
        self.batch, self.value, self.error = batch, value, error
        self.size: Floats = abs(value) if size is None else size

    def _rounded(self, value: Floats, inherited_error: Floats) -> Bounded:
        """Return the result of one operation, whose own rounding adds to the inherited error."""
        size = abs(value)
        return Bounded(self.batch, value, inherited_error + size, size)

    def _is_exact(self) -> bool:
        return type(self.error) is not np.ndarray and not self.error

    def _is_exactly(self, n: int) -> bool:
        return type(self.value) is not np.ndarray and self.value == n and not self.error

    # Arithmetic

    def lift(self, scalar: Number) -> Bounded:
        if not is_array(scalar):
            return self.batch.number(scalar)
        floats = inexact(scalar)
        if self.batch.select is None or floats.dtype.kind == "O":
            raise Unsuitable
        return self.batch.number(self.batch.select(floats))

    def add(self, other: Bounded) -> Bounded:
        if other._is_exactly(0):
            return self
        if self._is_exactly(0):
            return other
        return self._rounded(self.value + other.value, self.error + other.error)

    def neg(self) -> Bounded:
        return Bounded(self.batch, -self.value, self.error, self.size)

    def _sub(self, other: Bounded) -> Bounded:
        if other is self:  # which is how a repeated point is recognised
            return self.lift(0)
        if other._is_exactly(0):
            return self
        return self._rounded(self.value - other.value, self.error + other.error)

    def mul(self, other: Bounded) -> Bounded:
        if self._is_exactly(0) or other._is_exactly(1):
            return self
        if other._is_exactly(0) or self._is_exactly(1):
            return other
        product = self.value * other.value
        size = abs(product)
        error = size + _UNDERFLOW
        if not self._is_exact():
            error += other.size * self.error
        if not other._is_exact():
            error += (self.size + UNIT * self.error) * other.error
        return Bounded(self.batch, product, error, size)

    def _div(self, other: Bounded) -> Bounded:
        if other._is_zero():
            raise PoleError("division by zero.")
        if self._is_exactly(0) or other._is_exactly(1):
            return self
        quotient = self.value / other.value
        size = abs(quotient)
        inherited = self.error if other._is_exact() else self.error + size * other.error
        error = inherited / other.size + size + _UNDERFLOW
        return Bounded(self.batch, quotient, error, size)

    def reciprocal(self) -> Bounded:
        return self.lift(1)._div(self)

    # Functions

    def apply(self, function: Function) -> Number:
        if function._definition:
            return function._definition(self)
        if not function._traits.is_analytic:
            return self._step_function(function)
        self._keep_off_cuts(function._traits.cuts or ())
        result = self._image(function)
        # The float nearest to a multiple of π/2 stands for it, and so for a zero or a pole.
        if function in (sin, cos, tan):
            self.batch.keep(result.size >= _MARGIN * self.size)
        if function is tan:
            self.batch.keep(result.size * _MARGIN * self.size < 1)
        return result

    def _power(self, exponent: Number) -> Bounded:
        self._keep_off_cuts((dispatch.NEGATIVE_AXIS,))
        if exponent == HALF:
            return self._image(np.sqrt)
        rounded = self.batch.number(exponent)
        result = self._image(lambda x: np.power(x, rounded.value))
        # The logarithm of the base magnifies the rounding of the exponent.
        magnification = abs(np.log(self.size + _UNDERFLOW))
        error = result.error + result.size * rounded.error * magnification
        return Bounded(self.batch, result.value, error, result.size)

    def _exponential(self, base: Number) -> Number:
        return super()._exponential(self.lift(base) if type(base) in ENCLOSED else base)

    def _image(self, f: Callable[[Array], Floats]) -> Bounded:
        """Return f(self). A second call, at a moved argument, shows how f magnifies an error."""
        x = np.atleast_1d(self.value)
        y = f(x)
        if not self.batch.decide(y == y):
            raise NotRealError("the function is not real at these points.")
        size = abs(y)
        error = _FUNCTION_ROUNDING * size + _UNDERFLOW
        if not self._is_exact():
            self.batch.keep(self.error < _LARGEST_ERROR * (1 + self.size))
            error += abs(f(x + _MARGIN * self.error) - y) / _MARGIN
        return Bounded(self.batch, y, error, size)

    def _step_function(self, function: Function) -> Bounded:
        """Return a function such as `floor`, at the points that are well clear of its jumps."""
        if not self._is_real():
            raise Unsuitable
        x = np.atleast_1d(self.value)
        margin = _MARGIN * (self.error + self.size) + _UNDERFLOW
        below, above = function(x - margin), function(x + margin)
        self.batch.keep(below == above)
        return self._rounded(below, 0)

    def _keep_off_cuts(self, cuts: tuple[Cut, ...]) -> None:
        """Drop the complex points that rounding may have put on the wrong side of a cut."""
        if self._is_real():
            return
        z, margin = self.value, _MARGIN * self.error
        for cut in cuts:
            along, across = (z.imag, z.real) if cut.is_imaginary else (z.real, z.imag)
            low, high = cut.low, cast(float, cut.high * 1.0)
            self.batch.keep(
                (abs(across) > margin) | (along < low - margin) | (along > high + margin)
            )

    # Questions

    def _is_zero(self) -> bool:
        if self._is_exactly(0):
            return True
        self.batch.keep(self.size > _MARGIN * self.error)
        return False

    def _sign(self) -> int | None:
        if not self._is_real():
            return None
        if self._is_zero():
            return 0
        return 1 if self.batch.decide(self.value > 0) else -1

    def _is_real(self) -> bool:
        return not np.iscomplexobj(self.value)

    def _parts(self) -> tuple[Number, Number]:
        if self._is_real():
            return self, 0
        real, imaginary = self.value.real, self.value.imag
        return Bounded(self.batch, real, self.error), Bounded(self.batch, imaginary, self.error)

    def __abs__(self) -> Bounded:
        return Bounded(self.batch, self.size, self.error, self.size)

    def may_be_zero(self) -> bool:
        return self.batch.decide(self.size <= _MARGIN * self.error)

    def without_noise(self) -> Bounded:
        is_noise = abs(np.imag(self.value)) <= _MARGIN * self.error
        if self._is_real() or not self.batch.decide(is_noise):
            return self
        return Bounded(self.batch, self.value.real, self.error)

    def _leading(self) -> tuple[Exact, Number]:
        """A pivot is chosen for all the points at once, by its largest size in a sample."""
        if self._is_exactly(0):
            return 0, 0
        sample = np.atleast_1d(self.size)[::_PIVOT_STRIDE]
        return 0, float(np.fmax.reduce(sample, initial=_UNDERFLOW))

    # Arrays in f

    def _takes_arrays(self) -> bool:
        return self.batch.select is not None

    def _where(self, mask: Array, a: Number, b: Number) -> Bounded:
        holds = self.lift(mask).value != 0
        first, second = self.lift(a), self.lift(b)
        value = np.where(holds, first.value, second.value)
        return Bounded(self.batch, value, np.where(holds, first.error, second.error))

    def __repr__(self) -> str:
        return f"<{self.batch.following.size} points>"
