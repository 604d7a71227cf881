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
from typing import TYPE_CHECKING, NamedTuple

from lazyseries.core.functions.powers import power
from lazyseries.core.functions.sides import Side
from lazyseries.core.number.levels import Level
from lazyseries.core.number.num import Num
from lazyseries.core.number.queries import is_zero, standard_part
from lazyseries.core.number.scalars import Number, Unary, divide
from lazyseries.core.trees.text import digits
from lazyseries.errors import NoSumsError, PoleError
from lazyseries.series.arithmetic import Operation
from lazyseries.series.engine import lattice_ops as view_rules
from lazyseries.series.engine.lattice import LatticeSeries
from lazyseries.series.series import SOURCED, Series
from lazyseries.series.taylor import private_variable

if TYPE_CHECKING:
    from lazyseries.transforms.partial_sums.partial import Partial


class Sums(NamedTuple):
    offset: int
    coefficient: Number  # a at the offset
    first: Number  # s at the offset
    tail: Callable[[], Series]  # S'


class Frame:
    """What the numbers of one computation share: the point, and the variable t."""

    def __init__(self, z: Number, level: Level, is_one_sided: bool) -> None:
        self.z, self.level = z, level
        self.t = private_variable(level, Side(must_not_matter=not is_one_sided))
        self.zero = self.t._with_view(LatticeSeries.sparse({}))
        self.nothing = lambda: self.zero
        self.at_zero = not isinstance(z, Num) and z == 0

    def deferred(
        self, build: Callable[..., Number], *needs: Callable[[], Series]
    ) -> Callable[[], Series]:
        """A series that is built on first use, from others that are, without recursion."""
        made: list[Series] = []

        def get() -> Series:
            if not made:
                made.append(
                    self.t._derive(Operation(lambda: self.t._as_peer(build(*(n() for n in needs)))))
                )
            return made[0]

        return get


def _without_first(series: Series, k: int = 1) -> Series:
    """The series without its first k terms, over t**k."""
    return series._derive(
        Operation(lambda view: view_rules.scale(view_rules.above(view, k - 1), 1, -k)), series
    )


def _padded(frame: Frame, p: Sums, offset: int) -> Sums:
    """The same sums from a lower offset: each new one is z times the next."""
    if not (k := p.offset - offset):
        return p
    t, z, first = frame.t, frame.z, p.first

    def tail(old: Series) -> Number:
        pad: Callable[[int], Number] = lambda i: first * power(z, k - 1 - i)
        if k < 8:
            padding = t._with_view(LatticeSeries.sparse({i: pad(i) for i in range(k)}))
        else:
            padding = t._derive(SOURCED, lambda i: pad(i) if i < k else None, 0, 1, False)
        return padding if old is frame.zero else padding.add(t**k * old)

    return Sums(offset, 0, first * power(z, k), frame.deferred(tail, p.tail))


def add(a: Partial, b: Partial) -> Sums:
    frame, p, q = a._frame, a._force(), b._force()
    if p.offset != q.offset:
        offset = min(p.offset, q.offset)
        p, q = _padded(frame, p, offset), _padded(frame, q, offset)
    return Sums(
        p.offset,
        p.coefficient + q.coefficient,
        p.first + q.first,
        frame.deferred(Series.add, p.tail, q.tail),
    )


def negate(a: Partial) -> Sums:
    p = a._force()
    return Sums(p.offset, -p.coefficient, -p.first, a._frame.deferred(Series.neg, p.tail))


def multiply(a: Partial, b: Partial) -> Sums:
    frame, p, q = a._frame, a._force(), b._force()

    def tail(s: Series, u: Series) -> Number:
        t = frame.t
        if s is frame.zero or u is frame.zero:
            return t.lift(p.first).mul(u) if s is frame.zero else s.mul(t.lift(q.first))
        return t.lift(p.first) * u + s * t.lift(q.first) + (t - t.lift(frame.z)) * (s * u)

    return Sums(
        p.offset + q.offset,
        p.coefficient * q.coefficient,
        p.first * q.first,
        frame.deferred(tail, p.tail, q.tail),
    )


def _stripped(a: Partial) -> Sums:
    """The sums from the first non-zero coefficient on. (A zero *sum* is no reason to move.)"""
    frame = a._frame
    p = a._force()
    if not is_zero(p.coefficient):
        return p
    if (offset := a._series.valuation()) == float("inf"):
        raise PoleError("division by a function that is zero.")
    assert type(offset) is int
    k = offset - p.offset
    return Sums(
        offset,
        a._series[offset],
        p.tail()[k - 1],
        frame.deferred(lambda s: _without_first(s, k), p.tail),
    )


def reciprocal(a: Partial) -> Sums:
    frame, p = a._frame, _stripped(a)
    if is_zero(standard_part(p.first)):
        raise NoSumsError(f"a divisor vanishes at {digits(frame.z)}.")
    first = divide(1, p.first)

    def tail(s: Series) -> Number:
        # The product rule with (S·T)' = 0, solved for T'. The divisor starts with the coefficient.
        t = frame.t
        return -(t.lift(p.first) + (t - t.lift(frame.z)) * s).reciprocal() * s * t.lift(first)

    return Sums(-p.offset, divide(1, p.coefficient), first, frame.deferred(tail, p.tail))


def function_of(a: Partial, f: Unary, box: list[Series]) -> Sums:
    """Past rational functions the sums come from the value: S' = (A - s)/(t - z)."""
    frame, (series,) = a._frame, box
    view, t = series._view, frame.t
    if type(view.start) is not int or type(view.step) is not int:
        raise NoSumsError("the function has fractional powers at 0.")
    offset, coefficient = view.start, series[view.start]
    if frame.at_zero:
        return Sums(
            offset,
            coefficient,
            coefficient,
            frame.deferred(lambda: _without_first(series * t**-offset)),
        )
    if is_zero(standard_part(frame.z)):
        raise NoSumsError("the point is a perturbation of 0.")
    try:
        first = divide(f(a._at_z()), power(frame.z, offset))
    except PoleError as error:
        raise NoSumsError(str(error)) from None
    tail = lambda: (series * t**-offset - t.lift(first)) / (t - t.lift(frame.z))
    return Sums(offset, coefficient, first, frame.deferred(tail))
