"""A whole array of floats, with a running bound on its rounding, as one number.

A transform at an array runs its ordinary kernel on a `Bounded` in place of a single point. The
kernel, and the user's function, may then ask questions such as "is this positive?", to which the
points give different answers. The `Batch` answers for the majority. The other points leave the run,
to be run again together, and those that are too close to call are left for arbitrary precision.

So a question here has a side effect: it makes its answer true, by deactivating the points at which
it is not. The arrays keep their length, and an inactive point's entries are simply never used.

A bound is of first order. `error_units` defines its units, and a value's *margin*: the distance
beyond which rounding cannot have moved it. This module needs NumPy.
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
from lazyseries.numerics.accuracy.error_units import MARGIN_PER_UNIT, UNDERFLOW, UNIT
from lazyseries.symbolic.functions.elementary import cos, sin, tan
from lazyseries.symbolic.functions.function import Function

Floats = Any  # an array with one float for each point, or one float for all of them
_FUNCTION_ROUNDING = 4  # the units by which a function's own value may be wrong
# A function's argument may be wrong by this many units, about 1e-6, for first order to be trusted.
_LARGEST_ERROR = 2.0**33
_LARGEST_EXACT_INTEGER = 2**53
# A run in which no point is active is abandoned after so many more questions.
_MOST_IDLE_QUESTIONS = 1000
_PIVOT_STRIDE = 500  # a pivot is judged by one point in so many


class Batch:
    """The points of one run, and which of them have agreed with every answer so far.

    Attributes:
        active: For each point, whether the run still holds for it.
        outvoted: For each question that divided the points, a mask of those that were outvoted.
        select: Takes an array that f uses as a constant, and returns its value for each point.
            It is None if such an array is many numbers to f, and not one.
    """

    def __init__(self, count: int, select: Callable[[Array], Array] | None) -> None:
        self.active = np.ones(count, bool)
        self.outvoted: list[Array] = []
        self.select = select
        self._idle_questions = 0

    def keep_only(self, is_clear: Floats) -> None:
        """Deactivate the points at which a question has no clear answer. They are not run again."""
        self.active &= is_clear
        if not self.active.any():
            # The run goes on, to show the shape of f's result, but f may be looping for ever.
            self._idle_questions += 1
            if self._idle_questions > _MOST_IDLE_QUESTIONS:
                raise Unsuitable

    def follow_majority(self, holds: Floats) -> bool:
        """Return whether the condition holds at most active points, and deactivate the others."""
        where_true = self.active & holds
        where_false = self.active ^ where_true
        answer = bool(np.count_nonzero(where_true) >= np.count_nonzero(where_false))
        self.active, minority = (where_true, where_false) if answer else (where_false, where_true)
        if minority.any():
            self.outvoted.append(minority)
        return answer

    def variable(self, points: Array, clearance: float = 0) -> Bounded:
        """Return the points themselves, which are exact.

        With a `clearance`, no question has a clear answer within that relative distance of a tie.
        """
        size = abs(points)
        # This pretended error makes each point's margin twice the clearance.
        error = size * (2 * clearance / MARGIN_PER_UNIT) if clearance else 0
        return Bounded(self, points, error, size)

    def number(self, value: Number) -> Bounded:
        """Return a constant of f, or an array with one for each point, as a `Bounded`."""
        if type(value) is Bounded:
            return value
        if type(value) is int and abs(value) <= _LARGEST_EXACT_INTEGER:
            return Bounded(self, float(value), 0)
        if not is_array(value):
            is_scalar = type(value) in ENCLOSED and type(value) is not BallNumber
            if not is_scalar or has_parameters(value):
                raise Unsuitable
            value = value * 1.0
        size = abs(cast(Floats, value))
        return Bounded(self, value, size + UNDERFLOW, size)


class Bounded(Approximate):
    """A float for each point of a batch, with a bound on its error.

    Attributes:
        batch: The points that it belongs to.
        value: The floats.
        error: The bound on the error of each, in units.
        size: The absolute values, which most rules need.
    """

    __slots__ = ("batch", "error", "size", "value")
    _level = BOUNDED_ARRAY

    def __init__(self, batch: Batch, value: Floats, error: Floats, size: Floats = None) -> None:
        self.batch, self.value, self.error = batch, value, error
        self.size: Floats = abs(value) if size is None else size

    def _rounded(self, value: Floats, inherited_error: Floats) -> Bounded:
        """Return the result of one operation, whose own rounding adds to the inherited error."""
        size = abs(value)
        return Bounded(self.batch, value, inherited_error + size, size)

    def _margin(self) -> Floats:
        """Return, for each point, a distance that is well beyond its possible error."""
        return MARGIN_PER_UNIT * self.error

    def _is_exact(self) -> bool:
        """Return whether it is known to have no error, with no look at the points."""
        return type(self.error) is not np.ndarray and not self.error

    def _is_exactly(self, n: int) -> bool:
        """Return whether it is the constant n, so that an operation on arrays can be saved."""
        return type(self.value) is not np.ndarray and self.value == n and not self.error

    # Arithmetic

    def lift(self, scalar: Number) -> Bounded:
        """Return a constant of f as a `Bounded`. An array gives each point its own entry."""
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
        error = size + UNDERFLOW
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
        error = inherited / other.size + size + UNDERFLOW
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
        # Such points are left to be computed one at a time.
        if function in (sin, cos, tan):
            self.batch.keep_only(result.size >= MARGIN_PER_UNIT * self.size)
        if function is tan:
            self.batch.keep_only(result.size * MARGIN_PER_UNIT * self.size < 1)
        return result

    def _power(self, exponent: Number) -> Bounded:
        self._keep_off_cuts((dispatch.NEGATIVE_AXIS,))
        if exponent == HALF:
            return self._image(np.sqrt)
        rounded = self.batch.number(exponent)
        result = self._image(lambda x: np.power(x, rounded.value))
        # The logarithm of the base magnifies the rounding of the exponent.
        magnification = abs(np.log(self.size + UNDERFLOW))
        error = result.error + result.size * rounded.error * magnification
        return Bounded(self.batch, result.value, error, result.size)

    def _exponential(self, base: Number) -> Number:
        return super()._exponential(self.lift(base) if type(base) in ENCLOSED else base)

    def _image(self, f: Callable[[Array], Floats]) -> Bounded:
        """Return f(self), for an f on arrays, and deactivate the points where it is not real.

        A second call, with the argument moved by its margin, shows how f magnifies an error.

        Raises:
            NotRealError: If f is NaN at most of the points. Then the others are deactivated.
        """
        x = np.atleast_1d(self.value)
        y = f(x)
        if not self.batch.follow_majority(y == y):  # false for a NaN
            raise NotRealError("the function is not real at these points.")
        size = abs(y)
        error = _FUNCTION_ROUNDING * size + UNDERFLOW
        if not self._is_exact():
            self.batch.keep_only(self.error < _LARGEST_ERROR * (1 + self.size))
            error += abs(f(x + self._margin()) - y) / MARGIN_PER_UNIT
        return Bounded(self.batch, y, error, size)

    def _step_function(self, function: Function) -> Bounded:
        """Return a function such as `floor`, at the points that are well clear of its jumps."""
        if not self._is_real():
            raise Unsuitable
        x = np.atleast_1d(self.value)
        margin = MARGIN_PER_UNIT * (self.error + self.size) + UNDERFLOW
        below, above = function(x - margin), function(x + margin)
        self.batch.keep_only(below == above)
        return self._rounded(below, 0)

    def _keep_off_cuts(self, cuts: tuple[Cut, ...]) -> None:
        """Deactivate the complex points that rounding may have put on the wrong side of a cut."""
        if self._is_real():
            return
        z, margin = self.value, self._margin()
        for cut in cuts:
            along, across = (z.imag, z.real) if cut.is_imaginary else (z.real, z.imag)
            low, high = cut.low, cast(float, cut.high * 1.0)
            is_beside = abs(across) > margin
            is_beyond_ends = (along < low - margin) | (along > high + margin)
            self.batch.keep_only(is_beside | is_beyond_ends)

    # Questions. Each deactivates the points at which its answer is not true.

    def _is_zero(self) -> bool:
        """Return True for the constant 0, and otherwise False, for the points clear of zero."""
        if self._is_exactly(0):
            return True
        self.batch.keep_only(self.size > self._margin())
        return False

    def _sign(self) -> int | None:
        """Return the sign that most points clearly have, and go on with those alone."""
        if not self._is_real():
            return None
        if self._is_zero():
            return 0
        return 1 if self.batch.follow_majority(self.value > 0) else -1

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
        """Return whether most points cannot be told from zero, and go on with the majority."""
        return self.batch.follow_majority(self.size <= self._margin())

    def without_noise(self) -> Bounded:
        """Return the real part if most imaginary parts may be zero, and go on with the majority."""
        is_noise = abs(np.imag(self.value)) <= self._margin()
        if self._is_real() or not self.batch.follow_majority(is_noise):
            return self
        return Bounded(self.batch, self.value.real, self.error)

    def _leading(self) -> tuple[Exact, Number]:
        """Return order 0 and the largest size in a sample, to choose one pivot for all points."""
        if self._is_exactly(0):
            return 0, 0
        sample = np.atleast_1d(self.size)[::_PIVOT_STRIDE]
        return 0, float(np.fmax.reduce(sample, initial=UNDERFLOW))

    # Arrays in f

    def _takes_arrays(self) -> bool:
        return self.batch.select is not None

    def _where(self, mask: Array, a: Number, b: Number) -> Bounded:
        holds = self.lift(mask).value != 0
        first, second = self.lift(a), self.lift(b)
        value = np.where(holds, first.value, second.value)
        return Bounded(self.batch, value, np.where(holds, first.error, second.error))

    def __repr__(self) -> str:
        return f"<{self.batch.active.size} points>"
