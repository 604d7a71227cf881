"""Equality from a zero test, and comparisons from a sign.

`ZeroTested` defines `a == b` as "a - b is zero", and `Ordered` defines `a < b` as "a - b is
negative". So a kind gets all six relations from its hooks `_is_zero` and `_sign`.
"""

import math
from abc import abstractmethod
from collections.abc import Callable
from typing import Self, SupportsAbs, cast

from lazyseries.core.algebra import algebra
from lazyseries.core.number.arrays import TRUTH_TYPE, each, is_array
from lazyseries.core.number.levels import USER
from lazyseries.core.number.num import Num
from lazyseries.core.number.queries import conjugate, imaginary_part, is_zero, real_sign
from lazyseries.core.number.scalars import Number, is_number
from lazyseries.errors import DomainError


class Imprecise(Exception):
    """A ball is too wide to answer a question, so the run should be repeated with more bits.

    Attributes:
        is_tie: Whether the ball is tiny, and so perhaps a true zero that no precision can show.
    """

    def __init__(self, is_tie: bool) -> None:
        self.is_tie = is_tie


class ZeroTested(Num):
    """A number that is equal to another if their difference passes its zero test."""

    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        if not is_number(other):
            return NotImplemented
        try:
            return self._answer(self is other or is_zero(self - other))
        except Imprecise as error:
            # Two results of one run that agree to the last bit: this is how an iteration stops.
            if error.is_tie and isinstance(other, Num) and self._is_peer(other):
                return True
            raise

    def _answer(self, holds: bool) -> bool:
        """Return the result of a comparison as the type of truth value that the caller expects.

        Under `arrays.numpy_truths`, a number that stands in for an array gives NumPy's bool.
        """
        may_stand_for_array = type(holds) is bool and self._level > USER
        truth_type = TRUTH_TYPE.get() if may_stand_for_array else None
        return holds if truth_type is None else cast(bool, truth_type(holds))

    def __ne__(self, other: object) -> bool:
        equal = self.__eq__(other)
        return equal if equal is NotImplemented else self._answer(not equal)

    def __bool__(self) -> bool:
        return not self._is_zero()


class Ordered(ZeroTested):
    """A number that states its `_sign`, and so has comparisons."""

    __slots__ = ()

    def _order(self, other: Number, holds: Callable[[int], bool]) -> bool:
        """Return whether the sign of self - other passes the test `holds`.

        An array gives an array of answers. Self counts as less than oo and greater than -oo, and no
        comparison with a NaN holds.
        """
        if isinstance(other, float) and not math.isfinite(other):
            return not math.isnan(other) and holds(-1 if other > 0 else 1)
        if not is_number(other):
            return cast(bool, NotImplemented)
        difference = self - other
        if is_array(difference):
            return cast(bool, each(lambda d: holds(real_sign(d)), difference).astype(bool))
        return holds(real_sign(difference))

    def __lt__(self, other: Number) -> bool:
        return self._answer(self._order(other, lambda s: s < 0))

    def __le__(self, other: Number) -> bool:
        return self._answer(self._order(other, lambda s: s <= 0))

    def __gt__(self, other: Number) -> bool:
        return self._answer(self._order(other, lambda s: s > 0))

    def __ge__(self, other: Number) -> bool:
        return self._answer(self._order(other, lambda s: s >= 0))

    def __floor__(self) -> Number:
        return algebra().function("floor")(self)

    def __ceil__(self) -> Number:
        return algebra().function("ceiling")(self)

    def __mod__(self, other: Number) -> Number:
        return algebra().function("Mod")(self, other)

    def __rmod__(self, other: Number) -> Number:
        return algebra().function("Mod")(other, self)

    def __floordiv__(self, other: Number) -> Number:
        return algebra().function("floor")(self / other)

    def __rfloordiv__(self, other: Number) -> Number:
        return algebra().function("floor")(other / self)

    @property
    def real(self) -> Number:
        """The real part.

        Examples:
            >>> (2 + 3 * I).real
            2
        """
        return self._parts()[0]

    @property
    def imag(self) -> Number:
        """The imaginary part.

        Examples:
            >>> (2 + 3 * I).imag
            3
        """
        return self._parts()[1]

    def conjugate(self) -> Number:
        """Return the complex conjugate.

        Examples:
            >>> (2 + 3 * I).conjugate() == 2 - 3 * I
            True
        """
        return conjugate(self)

    def _imaginary_sign(self) -> int:
        return 0 if self._is_real() else real_sign(imaginary_part(self))

    def _real_size(self) -> Number:
        """Return abs(self) for the formula of `min` and `max`, which needs a real value."""
        if not self._is_real() and not is_zero(imaginary_part(self)):
            raise DomainError("min and max need real values, and here one is not real.")
        return abs(cast(SupportsAbs[Number], self))

    def _choose(self, if_positive: Number, otherwise: Number) -> Number | None:
        return if_positive if real_sign(self) >= 0 else otherwise


class Approximate(Ordered):
    """A number that is known to within a bound, and stands in for a float during a transform."""

    __slots__ = ()
    _is_ball = False  # True for a single rigorous ball, whose precision can be raised

    @abstractmethod
    def without_noise(self) -> Self:
        """Return the real part, if the imaginary part cannot be told from zero."""

    @abstractmethod
    def may_be_zero(self) -> bool:
        """Return whether it cannot be told from zero."""


def is_ball(value: Number) -> bool:
    """Return whether the value is a single rigorous ball."""
    return isinstance(value, Approximate) and value._is_ball
