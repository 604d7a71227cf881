"""Laurent series kept as their partial sums at a point z.

For f = Σ aᵢ·xⁱ from i = n on, the sums are sⱼ = Σ aᵢ·z**(i - j) over i >= j. They are finite
expressions although f is infinite, and s₀ is f less its principal part, at z. With S = Σ sₙ₊ₖ·tᵏ
split as s + t·S', Piponi's product needs one convolution, and never goes back to the aᵢ:

    (S·T)' = s·T' + S'·u + (t - z)·S'·T',   where T = u + t·T'.

The first sum and the first coefficient are plain numbers, and everything else is built only if it
is asked for. So where nothing is singular, the cost is that of evaluating f at z and at 0.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from typing import Any, NamedTuple, NoReturn

from ..constants import exact
from ..deferred import Deferred
from ..errors import DomainError, NoSumsError, PoleError
from ..functions import power
from ..num import Level, Num, Ordered, outermost, standard_part
from ..scalars import divide, is_zero, sign, whole
from ..series import Series, rules
from ..series.ring import Step
from ..series.series import SOURCED, private_variable
from ..series.sources import ENDED
from ..series.views import View
from ..stream import Stream
from ..text.latex import latex


class Sums(NamedTuple):
    offset: int
    coefficient: Any  # a at the offset
    first: Any  # s at the offset
    later: Callable[[], Series]  # S'


class Frame:
    """What the numbers of one computation share: the point, and the variable t."""

    def __init__(self, z: Any, level: Level) -> None:
        self.z, self.level = z, level
        self.t = private_variable(level)
        self.zero = self.t._like(View.sparse({}))
        self.nothing = lambda: self.zero
        self.at_zero = not isinstance(z, Num) and z == 0

    def later(
        self, build: Callable[..., Any], *needs: Callable[[], Series]
    ) -> Callable[[], Series]:
        """A series that is built on first use, from others that are, without recursion."""
        made: list[Series] = []

        def get() -> Series:
            if not made:
                made.append(self.t._derive(Step(lambda: self.series(build(*(n() for n in needs))))))
            return made[0]

        return get

    def series(self, value: Any) -> Series:
        return value if isinstance(value, Series) and self.t._is_peer(value) else self.t.lift(value)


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
        z = read(z)
        with outermost(z) as level:
            return variable(z, level)

    def _derive(self, series: Series, rule: Callable[..., Any], *args: Any) -> Partial:
        return _make(self._frame, series, rule, args)

    def _is_peer(self, other: Num) -> bool:
        return isinstance(other, Partial) and other._frame is self._frame

    def _scalar(self, value: Any) -> Any:
        return read(value)

    def lift(self, scalar: Any) -> Partial:
        scalar, frame = read(scalar), self._frame
        result = self._derive(frame.t.lift(scalar), _never)
        result._value = Sums(0, scalar, scalar, frame.nothing)
        return result

    def add(self, other: Partial) -> Partial:
        return self._derive(self._series.add(other._series), _add, self, other)

    def neg(self) -> Partial:
        return self._derive(self._series.neg(), _negate, self)

    def mul(self, other: Partial) -> Partial:
        return self._derive(self._series.mul(other._series), _multiply, self, other)

    def reciprocal(self) -> Partial:
        return self._derive(self._series.reciprocal(), _reciprocal, self)

    def _integer_power(self, n: int) -> Partial:
        result: Partial = super()._integer_power(n)
        return self._derive(self._series**n, lambda p: p, result)

    def _power(self, exponent: Any) -> Partial:
        return self._mapped(self._series._power(exponent), lambda value: power(value, exponent))

    def apply(self, function: Any) -> Any:
        if function.is_defined_by_formula:
            return function.formula(self)
        return self._mapped(self._series.apply(function), function)

    def _mapped(self, series: Series, f: Callable[[Any], Any]) -> Partial:
        return self._derive(series, _function, self, f, [series])

    def __abs__(self) -> Any:
        return self._mapped(
            self._series._derive(Step(_even_absolute, on_views=False), self._series), abs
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
        sums = self._force()
        return whole(sums.first * power(self._frame.z, sums.offset)) if sums.offset else sums.first

    @property
    def offset(self) -> int:
        """The index of the first sum. No coefficient comes before it."""
        return self._force().offset

    def sums(self) -> Stream[Any]:
        """The sums, from the offset on."""

        def at(k: int) -> Any:
            return self._force().later()[k - 1] if k else whole(self._force().first)

        return Stream(count()).map(at)

    def pos(self) -> Any:
        """The function less its principal part at 0, at z."""
        if self._frame.at_zero:
            return self._series[0]
        sums = self._force()
        return whole(self._at_z() if sums.offset >= 0 else sums.later()[-sums.offset - 1])

    def __eq__(self, other: object) -> bool:
        difference = self.__sub__(other)
        return NotImplemented if difference is NotImplemented else is_zero(difference)  # type: ignore[no-any-return]

    __hash__ = None  # type: ignore[assignment]

    def __bool__(self) -> bool:
        return not self._is_zero()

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


def read(value: Any) -> Any:
    """A float as the exact number that it stands for."""
    return exact(value) if isinstance(value, float | complex) else value


def _make(frame: Frame, series: Series, rule: Callable[..., Any], args: tuple[Any, ...]) -> Partial:
    result = object.__new__(Partial)
    result._frame, result._series, result._level = frame, series, frame.level
    result._rule, result._args, result._value = rule, args, None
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


def _tail(series: Series, k: int = 1) -> Series:
    """The series without its first k terms, over t**k."""
    return series._derive(Step(lambda view: rules.scale(rules.above(view, k - 1), 1, -k)), series)


def _padded(frame: Frame, p: Sums, offset: int) -> Sums:
    """The same sums from a lower offset: each new one is z times the next."""
    if not (k := p.offset - offset):
        return p
    t, z, first = frame.t, frame.z, p.first

    def later(old: Series) -> Any:
        pad = lambda i: first * power(z, k - 1 - i) if i < k else ENDED
        if k < 8:
            padding = t._like(View.sparse({i: pad(i) for i in range(k)}))
        else:
            padding = t._derive(SOURCED, pad, 0, 1, None)
        return padding if old is frame.zero else padding.add(t**k * old)

    return Sums(offset, 0, first * power(z, k), frame.later(later, p.later))


def _add(a: Partial, b: Partial) -> Sums:
    frame, p, q = a._frame, a._force(), b._force()
    if p.offset != q.offset:
        offset = min(p.offset, q.offset)
        p, q = _padded(frame, p, offset), _padded(frame, q, offset)
    return Sums(
        p.offset,
        p.coefficient + q.coefficient,
        p.first + q.first,
        frame.later(Series.add, p.later, q.later),
    )


def _negate(a: Partial) -> Sums:
    p = a._force()
    return Sums(p.offset, -p.coefficient, -p.first, a._frame.later(Series.neg, p.later))


def _multiply(a: Partial, b: Partial) -> Sums:
    frame, p, q = a._frame, a._force(), b._force()

    def later(s: Series, u: Series) -> Any:
        t = frame.t
        if s is frame.zero or u is frame.zero:
            return t.lift(p.first).mul(u) if s is frame.zero else s.mul(t.lift(q.first))
        return t.lift(p.first) * u + s * t.lift(q.first) + (t - t.lift(frame.z)) * (s * u)

    return Sums(
        p.offset + q.offset,
        p.coefficient * q.coefficient,
        p.first * q.first,
        frame.later(later, p.later, q.later),
    )


def _stripped(a: Partial) -> Sums:
    """The sums from the first non-zero coefficient on. (A zero *sum* is no reason to move.)"""
    frame, p = a._frame, a._force()
    if not is_zero(p.coefficient):
        return p
    if (offset := a._series.valuation()) == float("inf"):
        raise PoleError("division by a function that is zero.")
    assert type(offset) is int
    k = offset - p.offset
    return Sums(
        offset, a._series[offset], p.later()[k - 1], frame.later(lambda s: _tail(s, k), p.later)
    )


def _reciprocal(a: Partial) -> Sums:
    frame, p = a._frame, _stripped(a)
    if is_zero(standard_part(p.first)):
        raise NoSumsError(f"a divisor vanishes at {frame.z}.")
    first = divide(1, p.first)

    def later(s: Series) -> Any:
        # The product rule with (S·T)' = 0, solved for T'. The divisor starts with the coefficient.
        t = frame.t
        return -(t.lift(p.first) + (t - t.lift(frame.z)) * s).reciprocal() * s * t.lift(first)

    return Sums(-p.offset, divide(1, p.coefficient), first, frame.later(later, p.later))


def _function(a: Partial, f: Callable[[Any], Any], box: list[Series]) -> Sums:
    """Past rational functions the sums come from the value: S' = (A - s)/(t - z)."""
    frame, (series,) = a._frame, box
    view, t = series._view, frame.t
    if type(view.start) is not int or type(view.step) is not int:
        raise NoSumsError("the function has fractional powers at 0.")
    offset, coefficient = view.start, series[view.start]
    if frame.at_zero:
        return Sums(
            offset, coefficient, coefficient, frame.later(lambda: _tail(series * t**-offset))
        )
    if is_zero(standard_part(frame.z)):
        raise NoSumsError("the point is a perturbation of 0.")
    try:
        first = divide(f(a._at_z()), power(frame.z, offset))
    except PoleError as error:
        raise NoSumsError(str(error)) from None
    later = lambda: (series * t**-offset - t.lift(first)) / (t - t.lift(frame.z))
    return Sums(offset, coefficient, first, frame.later(later))
