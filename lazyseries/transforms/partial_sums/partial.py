"""Partial sums as a kind of number.

A `Partial` holds a function twice: as its Laurent series at 0, and as its sums at z. Each operation
acts on the series, and records which rule of `sums` gives the new sums. That rule runs only when
the sums are asked for.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from typing import Any, NoReturn, cast

from lazyseries.core.algebra import algebra, exact_if_float
from lazyseries.core.functions.powers import power
from lazyseries.core.functions.rules import FunctionRules
from lazyseries.core.number.exact import Exact, in_this_case
from lazyseries.core.number.levels import Level, outermost
from lazyseries.core.number.num import Num
from lazyseries.core.number.ordered import Ordered
from lazyseries.core.number.queries import (
    imaginary_part,
    is_real,
    is_zero,
    may_not_commute,
    real_part,
    sign,
)
from lazyseries.core.number.scalars import Number, Unary, int_if_whole
from lazyseries.core.runtime.deferred import Deferred
from lazyseries.core.streams.stream import Stream
from lazyseries.core.trees.text import digits, text
from lazyseries.core.trees.tree import Tree
from lazyseries.errors import DomainError
from lazyseries.series.series import Series
from lazyseries.transforms.partial_sums.sums import (
    Frame,
    Sums,
    add,
    function_of,
    multiply,
    negate,
    reciprocal,
)


class Partial(Deferred[Sums], Ordered):
    """A Laurent series Σ aᵢ·xⁱ with its partial sums at a point z, as a number.

    The jth sum is aⱼ + aⱼ₊₁·z + aⱼ₊₂·z² + ..., found exactly even where that series diverges. This
    is the number on which `pos` runs a function. Start from `Partial.variable(z)`, and use
    arithmetic and the library's functions. A float is read as the exact number that it stands for.

    Examples:
        >>> x = Partial.variable(2)
        >>> p = 1 / (x + x * x)
        >>> p.offset, p.sums().take(3), p.pos()
        (-1, [Fraction(1, 3), Fraction(-1, 3), Fraction(1, 3)], Fraction(-1, 3))
    """

    __slots__ = ("_frame", "_level", "_series")
    _frame: Frame
    _series: Series

    def __init__(self) -> None:
        raise TypeError("start from Partial.variable(z).")

    @staticmethod
    def variable(z: Number = 0) -> Partial:
        """Return the function x, with its sums taken at z.

        Each call makes a new variable. Build all of one function from the same one.

        Args:
            z: The point at which the sums are taken.

        Examples:
            >>> x = Partial.variable(2)
            >>> (x**2 + 1 / x).pos()
            4
        """
        z = exact_if_float(z)
        with outermost(z) as level:
            return variable(z, level)

    def _derive(self, series: Series, rule: Callable[..., Sums], *args: object) -> Partial:
        """Return a number of this frame with the given series, whose sums will be rule(*args)."""
        return _make(self._frame, series, rule, args)

    def _is_peer(self, other: Num) -> bool:
        return isinstance(other, Partial) and other._frame is self._frame

    def _scalar(self, value: Number) -> Number:
        return exact_if_float(value)

    def lift(self, scalar: Number) -> Partial:
        """Return a scalar as a constant function of the same variable.

        Examples:
            >>> Partial.variable(2).lift(5).sums().take(3)
            [5, 0, 0]
        """
        scalar, frame = in_this_case(exact_if_float(scalar)), self._frame
        result = self._derive(frame.t.lift(scalar), _no_rule)
        result._value = Sums(0, scalar, scalar, frame.zero_tail)
        return result

    def add(self, other: Partial) -> Partial:
        """Return the sum with another function of the same variable. `+` takes any number.

        Examples:
            >>> x = Partial.variable(3)
            >>> x.add(x * x).pos()
            12
        """
        return self._derive(self._series.add(other._series), add, self, other)

    def neg(self) -> Partial:
        """Return -self.

        Examples:
            >>> Partial.variable(3).neg().pos()
            -3
        """
        return self._derive(self._series.neg(), negate, self)

    def mul(self, other: Partial) -> Partial:
        """Return the product with another function of the same variable. `*` takes any number.

        Examples:
            >>> x = Partial.variable(3)
            >>> x.mul(x + 1).pos()
            12
        """
        return self._derive(self._series.mul(other._series), multiply, self, other)

    def reciprocal(self) -> Partial:
        """Return 1/self. If self is zero at z, reading the sums of the result raises PoleError.

        Examples:
            >>> x = Partial.variable(3)
            >>> (1 + x).reciprocal().pos()
            Fraction(1, 4)
        """
        return self._derive(self._series.reciprocal(), reciprocal, self)

    def _integer_power(self, n: int) -> Partial:
        if self._series is self._frame.t:
            return self._derive(self._series**n, lambda: Sums(n, 1, 1, self._frame.zero_tail))
        # The sums come from repeated squaring, but a series has a quicker way to its own power.
        result = cast(Partial, super()._integer_power(n))
        return self._derive(self._series**n, lambda p: p, result)

    def _power(self, exponent: Number) -> Partial:
        return self._through_function(
            self._series._power(exponent), lambda value: power(value, exponent)
        )

    def apply(self, function: FunctionRules) -> Number:
        """Return function(self). Calling the function does the same.

        Args:
            function: One of the library's functions of one argument, or your own `Function`.

        Examples:
            >>> x = Partial.variable(1)
            >>> (x.apply(exp) / x).pos() == E - 1
            True
        """
        definition = function._definition
        if definition:
            return definition(self)
        return self._through_function(self._series.apply(function), function)

    def _through_function(self, series: Series, f: Unary) -> Partial:
        """Return f(self), given its Laurent series."""
        return self._derive(series, function_of, self, f, [series])

    def __abs__(self) -> Partial:
        return self._through_function(abs(self._series), algebra().function("abs"))

    def _choose(self, if_positive: Number, otherwise: Number) -> None:
        """Return None, so that min and max go by abs: the choice may differ between 0 and z."""

    def _sign(self) -> int | None:
        near_zero = self._series._sign()
        if near_zero is not None and not self._frame.at_zero and sign(self._at_z()) != near_zero:
            raise _two_branches()
        return near_zero

    def _is_zero(self) -> bool:
        vanishes = self._series._is_zero()
        if vanishes and not self._frame.at_zero and not is_zero(self._at_z()):
            raise _two_branches()
        return vanishes

    def _is_real(self) -> bool:
        return self._series._is_real() and is_real(self._frame.z)

    def _parts(self) -> tuple[Number, Number]:
        real, imaginary = self._series._parts()
        return self._through_function(real, real_part), self._through_function(
            imaginary, imaginary_part
        )

    def _variables(self) -> frozenset[str]:
        return self._series._context.inner

    def _limit(self) -> Number | None:
        return self._series._limit()

    def _may_not_commute(self) -> bool:
        return may_not_commute(self._frame.z)

    def _leading(self) -> tuple[Exact, Number]:
        return self._series._leading()

    def _at_z(self) -> Number:
        """Return the value of the whole function at z, with its principal part."""
        sums = self._force()
        if sums.offset == 0:
            return sums.first
        return int_if_whole(sums.first * power(self._frame.z, sums.offset))

    @property
    def offset(self) -> int:
        """The index of the first sum.

        The series has no term of a lower exponent. After a cancellation it may have none of this
        exponent either.

        Examples:
            >>> x = Partial.variable(2)
            >>> (1 / x**2 + x).offset
            -2
        """
        return self._force().offset

    def sums(self) -> Stream[Any]:
        """Return the endless stream of the partial sums, from the one at `offset` on.

        Examples:
            >>> x = Partial.variable(10)
            >>> (1 + 2*x + 3*x**2).sums().take(4)
            [321, 32, 3, 0]
        """

        def kth_sum(k: int) -> Number:
            sums = self._force()
            if k == 0:
                return int_if_whole(sums.first)
            return cast(Number, sums.tail()[k - 1])

        return Stream(count()).map(kth_sum)

    def pos(self) -> Any:
        """Return the function less its principal part at 0, evaluated at z. This is the sum s₀.

        Raises:
            PoleError: If a divisor on the way was zero at z. The function `pos` looks further, and
                passes such a singularity if it is removable.

        Examples:
            >>> x = Partial.variable(0)
            >>> (1 / (x + x**2) - 1 / (x + 2 * x**2)).pos()
            1
        """
        if self._frame.at_zero:
            return self._series[0]
        sums = self._force()
        if sums.offset >= 0:  # there is no principal part
            return int_if_whole(self._at_z())
        return int_if_whole(sums.tail()[-sums.offset - 1])

    def _tree(self) -> Tree:
        return self._series._tree_in("x")

    def __repr__(self) -> str:
        return f"Partial({text(self._tree())}, at {digits(self._frame.z)})"

    def __reduce__(self) -> NoReturn:
        raise TypeError(
            "a Partial lives inside one computation, so it cannot be pickled. Pickle p.pos()."
        )


def _make(
    frame: Frame, series: Series, rule: Callable[..., Sums], args: tuple[object, ...]
) -> Partial:
    """Return a Partial with the given series, whose sums are deferred until they are needed."""
    result = object.__new__(Partial)
    result._frame, result._series, result._level = frame, series, frame.level
    result._rule, result._args, result._value, result._claim = rule, args, None, None
    return result


def variable(z: Number, level: Level, is_one_sided: bool = False) -> Partial:
    """Return the function x with its sums at z, on a level that the caller has drawn.

    If `is_one_sided`, x counts as positive. Otherwise a function that depends on its sign is
    refused, since it has no Laurent series.
    """
    frame = Frame(z, level, is_one_sided)
    return _make(frame, frame.t, lambda: Sums(1, 1, 1, frame.zero_tail), ())


def _no_rule() -> NoReturn:
    """Stand in for the rule of a constant, whose sums are filled in at once."""
    raise AssertionError("a constant is made with its sums")


def _two_branches() -> DomainError:
    """Return the error for a comparison that comes out one way near 0 and another at z."""
    return DomainError("f branches one way at 0 and another at z, so it is not one function there.")
