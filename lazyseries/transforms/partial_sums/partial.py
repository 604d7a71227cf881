"""Partial sums as a kind of number. The rules are in `sums`."""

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
    """A Laurent series with its partial sums at a point, as a number.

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
        """The function x, with its sums taken at z."""
        z = exact_if_float(z)
        with outermost(z) as level:
            return variable(z, level)

    def _derive(self, series: Series, rule: Callable[..., Sums], *args: object) -> Partial:
        return _make(self._frame, series, rule, args)

    def _is_peer(self, other: Num) -> bool:
        return isinstance(other, Partial) and other._frame is self._frame

    def _scalar(self, value: Number) -> Number:
        return exact_if_float(value)

    def lift(self, scalar: Number) -> Partial:
        scalar, frame = in_this_case(exact_if_float(scalar)), self._frame
        result = self._derive(frame.t.lift(scalar), _never)
        result._value = Sums(0, scalar, scalar, frame.nothing)
        return result

    def add(self, other: Partial) -> Partial:
        return self._derive(self._series.add(other._series), add, self, other)

    def neg(self) -> Partial:
        return self._derive(self._series.neg(), negate, self)

    def mul(self, other: Partial) -> Partial:
        return self._derive(self._series.mul(other._series), multiply, self, other)

    def reciprocal(self) -> Partial:
        return self._derive(self._series.reciprocal(), reciprocal, self)

    def _integer_power(self, n: int) -> Partial:
        if self._series is self._frame.t:
            return self._derive(self._series**n, lambda: Sums(n, 1, 1, self._frame.nothing))
        result = cast(Partial, super()._integer_power(n))
        return self._derive(self._series**n, lambda p: p, result)

    def _power(self, exponent: Number) -> Partial:
        return self._mapped(self._series._power(exponent), lambda value: power(value, exponent))

    def apply(self, function: FunctionRules) -> Number:
        if definition := function._definition:
            return definition(self)
        return self._mapped(self._series.apply(function), function)

    def _mapped(self, series: Series, f: Unary) -> Partial:
        return self._derive(series, function_of, self, f, [series])

    def __abs__(self) -> Partial:
        return self._mapped(abs(self._series), algebra().function("abs"))

    def _choose(self, if_positive: Number, otherwise: Number) -> None:
        """The choice may differ between 0 and z, which abs allows for."""

    def _sign(self) -> int | None:
        way = self._series._sign()
        if way is not None and not self._frame.at_zero and sign(self._at_z()) != way:
            raise _two_branches()
        return way

    def _is_zero(self) -> bool:
        vanishes = self._series._is_zero()
        if vanishes and not self._frame.at_zero and not is_zero(self._at_z()):
            raise _two_branches()
        return vanishes

    def _is_real(self) -> bool:
        return self._series._is_real() and is_real(self._frame.z)

    def _parts(self) -> tuple[Number, Number]:
        real, imaginary = self._series._parts()
        return self._mapped(real, real_part), self._mapped(imaginary, imaginary_part)

    def _variables(self) -> frozenset[str]:
        return self._series._setting.inner

    def _limit(self) -> Number | None:
        return self._series._limit()

    def _may_not_commute(self) -> bool:
        return may_not_commute(self._frame.z)

    def _leading(self) -> tuple[Exact, Number]:
        return self._series._leading()

    def _at_z(self) -> Number:
        known = self._force()
        return (
            int_if_whole(known.first * power(self._frame.z, known.offset))
            if known.offset
            else known.first
        )

    @property
    def offset(self) -> int:
        """The index of the first sum. No coefficient comes before it."""
        return self._force().offset

    def sums(self) -> Stream[Any]:
        """The sums, from the offset on."""

        def at(k: int) -> Number:
            return cast(
                Number, self._force().tail()[k - 1] if k else int_if_whole(self._force().first)
            )

        return Stream(count()).map(at)

    def pos(self) -> Any:
        """The function less its principal part at 0, at z."""
        if self._frame.at_zero:
            return self._series[0]
        known = self._force()
        return int_if_whole(self._at_z() if known.offset >= 0 else known.tail()[-known.offset - 1])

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
    result = object.__new__(Partial)
    result._frame, result._series, result._level = frame, series, frame.level
    result._rule, result._args, result._value, result._claim = rule, args, None, None
    return result


def variable(z: Number, level: Level, is_one_sided: bool = False) -> Partial:
    frame = Frame(z, level, is_one_sided)
    return _make(frame, frame.t, lambda: Sums(1, 1, 1, frame.nothing), ())


def _never() -> NoReturn:
    raise AssertionError("a constant is made with its sums")


def _two_branches() -> DomainError:
    return DomainError("f branches one way at 0 and another at z, so it is not one function there.")
