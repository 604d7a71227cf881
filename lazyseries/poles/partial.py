"""Partial sums as a kind of number. The rules are in `sums`."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from typing import Any, NoReturn

from ..constants import exact_if_float
from ..errors import DomainError
from ..functions import power
from ..ground.deferred import Deferred
from ..ground.levels import Level, outermost
from ..ground.num import Num
from ..ground.ordered import Ordered
from ..ground.queries import sign
from ..ground.scalars import int_if_whole
from ..ground.stream import Stream
from ..series import Series
from ..series.arithmetic import Operation
from ..text.latex import latex
from .sums import Frame, Sums, add, function_of, multiply, negate, reciprocal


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
    def variable(z: Any = 0) -> Partial:
        """The function x, with its sums taken at z."""
        z = exact_if_float(z)
        with outermost(z) as level:
            return variable(z, level)

    def _derive(self, series: Series, rule: Callable[..., Any], *args: Any) -> Partial:
        return _make(self._frame, series, rule, args)

    def _is_peer(self, other: Num) -> bool:
        return isinstance(other, Partial) and other._frame is self._frame

    def _scalar(self, value: Any) -> Any:
        return exact_if_float(value)

    def lift(self, scalar: Any) -> Partial:
        scalar, frame = exact_if_float(scalar), self._frame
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
        result: Partial = super()._integer_power(n)
        return self._derive(self._series**n, lambda p: p, result)

    def _power(self, exponent: Any) -> Partial:
        return self._mapped(self._series._power(exponent), lambda value: power(value, exponent))

    def apply(self, function: Any) -> Any:
        if function._is_defined_by_formula:
            return function.formula(self)
        return self._mapped(self._series.apply(function), function)

    def _mapped(self, series: Series, f: Callable[[Any], Any]) -> Partial:
        return self._derive(series, function_of, self, f, [series])

    def __abs__(self) -> Any:
        return self._mapped(
            self._series._derive(Operation(_even_absolute, on_views=False), self._series), abs
        )

    def _sign(self) -> int | None:
        _check_sign(self._series)
        way = self._series._sign()
        if way and not self._frame.at_zero and sign(self._at_z()) != way:
            raise DomainError(
                "f branches one way at 0 and another at z, so it is not one function there."
            )
        return way

    def _is_zero(self) -> bool:
        return self._series._is_zero()

    def _leading(self) -> tuple[Any, Any]:
        return self._series._leading()

    def _at_z(self) -> Any:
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

        def at(k: int) -> Any:
            return self._force().later()[k - 1] if k else int_if_whole(self._force().first)

        return Stream(count()).map(at)

    def pos(self) -> Any:
        """The function less its principal part at 0, at z."""
        if self._frame.at_zero:
            return self._series[0]
        known = self._force()
        return int_if_whole(self._at_z() if known.offset >= 0 else known.later()[-known.offset - 1])

    def __repr__(self) -> str:
        return f"Partial({self._shown()}, at {self._frame.z})"

    def _shown(self) -> str:
        return str(self._series).replace(str(self._frame.t._name), "x")

    def _repr_latex_(self) -> str:
        return f"${latex(self._shown())}$"

    def __reduce__(self) -> NoReturn:
        raise TypeError(
            "a Partial lives inside one computation, so it cannot be pickled. Pickle p.pos()."
        )


def _make(frame: Frame, series: Series, rule: Callable[..., Any], args: tuple[Any, ...]) -> Partial:
    result = object.__new__(Partial)
    result._frame, result._series, result._level = frame, series, frame.level
    result._rule, result._args, result._value, result._claim = rule, args, None, None
    return result


def variable(z: Any, level: Level) -> Partial:
    frame = Frame(z, level)
    return _make(frame, frame.t, lambda: Sums(1, 1, 1, frame.nothing), ())


def _never() -> NoReturn:
    raise AssertionError("a constant is made with its sums")


def _even_absolute(series: Series) -> Any:
    _check_sign(series)
    return Ordered.__abs__(series)


def _check_sign(series: Series) -> None:
    if series.valuation() % 2 == 1:
        raise DomainError(
            "the sign of a value changes at 0, so f has no Laurent series there. Use limit."
        )
