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
from typing import TYPE_CHECKING, NamedTuple, cast

from lazyseries.core.functions.powers import power
from lazyseries.core.functions.sides import Side
from lazyseries.core.number.levels import Level
from lazyseries.core.number.num import Num
from lazyseries.core.number.queries import is_zero, standard_part
from lazyseries.core.number.scalars import Number, Unary, divide
from lazyseries.core.trees.text import digits
from lazyseries.errors import NoSumsError, PoleError
from lazyseries.series.arithmetic import Operation
from lazyseries.series.engine import lattice_ops
from lazyseries.series.engine.lattice import LatticeSeries
from lazyseries.series.series import SOURCED, Series
from lazyseries.series.taylor import private_variable

if TYPE_CHECKING:
    from lazyseries.transforms.partial_sums.partial import Partial

_LONG_PADDING = 8  # from this many terms on, padding is computed only as far as it is read


class Sums(NamedTuple):
    """The partial sums of one Laurent series.

    Attributes:
        offset: The index n of the first sum. No term has a lower exponent, but aₙ may be zero.
        coefficient: The coefficient aₙ.
        first: The sum sₙ.
        tail: A function that returns the later sums, as the series S' = Σ sₙ₊₁₊ₖ·tᵏ.
    """

    offset: int
    coefficient: Number
    first: Number
    tail: Callable[[], Series]


class Frame:
    """What the numbers of one computation share.

    Attributes:
        z: The point at which the sums are taken.
        level: Where these numbers nest among other kinds.
        t: The variable of the Laurent series, and of the series of sums. Unless the frame is
            one-sided, a function may not depend on its sign.
        zero: The series 0, which the rules recognise by identity to save work.
        at_zero: Whether z is plainly 0, where the sums are just the coefficients.
    """

    def __init__(self, z: Number, level: Level, is_one_sided: bool) -> None:
        self.z, self.level = z, level
        self.t = private_variable(level, Side(must_not_matter=not is_one_sided))
        self.zero = self.t._with_lattice(LatticeSeries.sparse({}))
        self.at_zero = not isinstance(z, Num) and z == 0

    def zero_tail(self) -> Series:
        """Return the tail of a constant or a power of x, whose later sums are all zero."""
        return self.zero

    def deferred(
        self, build: Callable[..., Number], *needs: Callable[[], Series]
    ) -> Callable[[], Series]:
        """Return a tail that is `build` of the tails `needs`, and is made once, on first use.

        The series engine calls `build` from its work list, so a long chain of tails does not
        recurse.
        """
        series: Series | None = None

        def get() -> Series:
            nonlocal series
            if series is None:
                operation = Operation(lambda: self.t._as_peer(build(*(need() for need in needs))))
                series = self.t._derive(operation)
            return series

        return get


def _without_first(series: Series, k: int = 1) -> Series:
    """Return the series without its first k terms, divided by t**k."""

    def shifted(lattice: LatticeSeries) -> LatticeSeries:
        return lattice_ops.scale(lattice_ops.above(lattice, k - 1), 1, -k)

    return series._derive(Operation(shifted), series)


def _padded(frame: Frame, p: Sums, offset: int) -> Sums:
    """Return the same sums from a lower offset.

    The new coefficients are zero, so each new sum is z times the next.
    """
    k = p.offset - offset
    if k == 0:
        return p
    t, z, first = frame.t, frame.z, p.first

    def tail(old: Series) -> Number:
        def new_sum(i: int) -> Number:
            return first * power(z, k - 1 - i)

        if k < _LONG_PADDING:
            padding = t._with_lattice(LatticeSeries.sparse({i: new_sum(i) for i in range(k)}))
        else:
            padding = t._derive(SOURCED, lambda i: new_sum(i) if i < k else None, 0, 1, False)
        return padding if old is frame.zero else padding.add(t**k * old)

    return Sums(offset, 0, first * power(z, k), frame.deferred(tail, p.tail))


def add(a: Partial, b: Partial) -> Sums:
    """Return the sums of a + b, which add term by term once their offsets agree."""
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
    """Return the sums of -a."""
    p = a._force()
    return Sums(p.offset, -p.coefficient, -p.first, a._frame.deferred(Series.neg, p.tail))


def multiply(a: Partial, b: Partial) -> Sums:
    """Return the sums of a·b, by Piponi's product rule."""
    frame, p, q = a._frame, a._force(), b._force()

    def tail(p_tail: Series, q_tail: Series) -> Number:
        t = frame.t
        if p_tail is frame.zero:
            return t.lift(p.first).mul(q_tail)
        if q_tail is frame.zero:
            return p_tail.mul(t.lift(q.first))
        with_firsts = t.lift(p.first) * q_tail + p_tail * t.lift(q.first)
        return with_firsts + (t - t.lift(frame.z)) * (p_tail * q_tail)

    return Sums(
        p.offset + q.offset,
        p.coefficient * q.coefficient,
        p.first * q.first,
        frame.deferred(tail, p.tail, q.tail),
    )


def _from_leading_term(a: Partial) -> Sums:
    """Return the sums of a from its first non-zero coefficient on.

    A zero *sum* is no reason to move on: it says that the function vanishes at z, not at 0.

    Raises:
        PoleError: If every coefficient is zero.
    """
    frame = a._frame
    p = a._force()
    if not is_zero(p.coefficient):
        return p
    offset = a._series.valuation()
    if offset == float("inf"):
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
    """Return the sums of 1/a.

    Raises:
        NoSumsError: If a vanishes at z. The whole function may still be finite there, so `pos`
            then tries another method.
    """
    frame, p = a._frame, _from_leading_term(a)
    if is_zero(standard_part(p.first)):
        raise NoSumsError(f"a divisor vanishes at {digits(frame.z)}.")
    first = divide(1, p.first)

    def tail(s: Series) -> Number:
        # The product rule with (S·T)' = 0, solved for T'. The divisor starts with the coefficient.
        t = frame.t
        return -(t.lift(p.first) + (t - t.lift(frame.z)) * s).reciprocal() * s * t.lift(first)

    return Sums(-p.offset, divide(1, p.coefficient), first, frame.deferred(tail, p.tail))


def function_of(a: Partial, f: Unary, boxed_series: list[Series]) -> Sums:
    """Return the sums of f(a), for an f that need not be rational.

    The first sum s comes from the value of f(a) at z. With A = Σ aₙ₊ₖ·tᵏ for the coefficients of
    f(a), the rule sⱼ = aⱼ + z·sⱼ₊₁ gives the rest: S' = (A - s)/(t - z).

    Args:
        a: The argument.
        f: The function, for use on the value of a at z.
        boxed_series: A list that holds just the Laurent series of f(a). A bare series among the
            arguments of a deferred rule would be computed before the rule is called.

    Raises:
        NoSumsError: If f(a) has no Laurent series at 0, or that formula cannot be used at z.
    """
    frame, t = a._frame, a._frame.t
    (series,) = boxed_series
    lattice = series._lattice
    if not lattice.has_integer_exponents:
        raise NoSumsError("the function has fractional powers at 0.")
    offset = cast(int, lattice.start)
    coefficient = series[offset]
    if frame.at_zero:
        later_coefficients = frame.deferred(lambda: _without_first(series * t**-offset))
        return Sums(offset, coefficient, coefficient, later_coefficients)
    if is_zero(standard_part(frame.z)):
        raise NoSumsError("the point is a perturbation of 0.")
    try:
        first = divide(f(a._at_z()), power(frame.z, offset))
    except PoleError as error:
        raise NoSumsError(str(error)) from None

    def tail() -> Number:
        return (series * t**-offset - t.lift(first)) / (t - t.lift(frame.z))

    return Sums(offset, coefficient, first, frame.deferred(tail))
