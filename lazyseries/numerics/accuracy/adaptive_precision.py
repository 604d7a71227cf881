"""A transform at floats, correctly rounded: in balls, with more bits until they are enough.

No ball can show that a value is zero. So where one stays tiny, and where the function is singular,
the transform runs on the exact numbers that the floats stand for.

Either way each float must first become an exact number, both the points and the floats that the
user's function holds. Three terms describe how.

To *recognize* a float (`recognize_float`) is to take it for the simple number that it plainly
stands for: 0.1 is 1/10, and math.pi/2 is π/2. Inside `reading_floats`, our numbers do this to every
float that they meet in arithmetic.

A float such as 2**0.5 stands for nothing plain, and is called *rounded*. A *reading*
(`FloatReading`) says what one run takes such floats for, and records those that it meets. At first
each is its own binary value. That is wrong if it was meant to cancel, as in
(t - 2)/(sqrt(t) - 2**0.5) at 2, where a removable singularity becomes a zero beside a pole.

To notice this, a second reading *blurs* them: each becomes a ball as wide as its rounding. If the
result is then no longer settled, `find_meant` solves for the exact values that make the
cancellation hold, with a warning, and a last reading uses those. So the user's function may be
called several times.
"""

import cmath
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import partial
from typing import TypeVar, cast

from flint import acb

from lazyseries.core.number.exact import are_inexact, has_parameters
from lazyseries.core.number.levels import MATRIX, fresh_level
from lazyseries.core.number.num import FLOATS_AS, Num, Perturbed, is_being_redone_precisely
from lazyseries.core.number.ordered import Imprecise
from lazyseries.core.number.results import Result, map_leaves
from lazyseries.core.number.scalars import Number, Unary
from lazyseries.core.runtime.budgets import check_time, few_products, undecided
from lazyseries.core.runtime.flint_context import at_precision
from lazyseries.errors import (
    DomainError,
    KinkError,
    LazySeriesError,
    NotRealError,
    PoleError,
    TooLargeError,
    suppress_except_timeout,
)
from lazyseries.numerics.accuracy.ball_number import (
    CORRECT_BITS,
    BallNumber,
    OnCut,
    Unsuitable,
    enclose,
)
from lazyseries.symbolic.constants.constant import Constant, I, recognize_float
from lazyseries.symbolic.constants.float_recognition import ReadingOutcome, find_meant
from lazyseries.symbolic.constants.rounded import READING, FloatReading
from lazyseries.symbolic.forms.balls import precisions
from lazyseries.symbolic.forms.form import SymbolicSum
from lazyseries.transforms.both_sides import VariableSpec, limit_from_the_right

T = TypeVar("T")
# A transform of one function, from a list of points of any kind to its result in their arithmetic.
Computation = Callable[[list[Number]], Result]

# A ball that is still tiny at this precision is taken for a tie. It is enough for the cancellation
# of several orders at the smallest float.
_TIE_BITS = 8192
# The precision of the run with blurred floats. It is so far beyond 53 bits that the width of the
# result comes of the blur.
_BLURRED_RUN_BITS = 256
# A result is settled if the blur leaves it this many correct bits. Ordinary rounding costs a few
# of the 53, and a failed cancellation costs far more.
_SETTLED_BITS = 32
# A cancellation is sought at the point rounded to so many digits: first the point itself, which 17
# digits always preserve, and then the short decimals near it, as 2 is near 2 - 1e-7.
_NEARBY_DIGITS = (17, 7, 3)
# A fraction with so large a denominator is no simple point, and is slow to compute with.
_SIMPLE_DENOMINATOR = 10**12
# The products of exact terms that may be spent in search of what a float meant.
_SEARCH_PRODUCTS = 20_000


class Tie(Exception):
    """A value is zero as far as balls can tell."""


def with_enough_bits(compute: Callable[[], T]) -> T:
    """Return compute() at the first precision at which it does not raise Imprecise.

    Raises:
        Tie: If a ball is still around zero at a very high precision.
        UndecidedError: If the budget of bits is spent.
    """
    for bits in precisions():
        check_time()
        try:
            return at_precision(bits, compute)
        except Imprecise as error:
            if error.is_tie and bits >= _TIE_BITS:
                raise Tie from None
    raise undecided("cannot evaluate the function accurately", "bits")


def correctly_rounded(run: Computation, points: list[Number]) -> Result:
    """Return run(points), correctly rounded if the points are floats.

    It is plain float arithmetic only where neither balls nor exact numbers can serve, as for a
    result that is a lazy series.
    """
    if not are_inexact(points):
        return run(points)
    exact = list(map(recognize_float, points))
    if is_being_redone_precisely():  # an enclosing run will do the rounding
        return run(exact)
    with suppress(Unsuitable):
        return _under_best_reading(run, points, exact)
    return _without_balls(run, points, exact)


# In balls. Throughout, `points` are the floats and `exact` the numbers that they stand for.


def _in_balls_or_exactly(run: Computation, points: list[Number], exact: list[Number]) -> Result:
    """Return the rounded result of a run in balls or, where no ball can decide, of an exact one."""
    is_complex = complex in map(type, points)
    try:
        return with_enough_bits(lambda: _rounded(_in_balls(run, exact, is_complex), is_complex))
    except (NotRealError, TypeError):
        raise Unsuitable from None
    except OnCut:
        if any(map(_side_of_axis, points)):
            return _rounded(_from_side_of_zero(run, points, exact), is_complex)
    except (Tie, PoleError, DomainError):
        pass
    return _rounded(run(exact), is_complex)


def _in_balls(run: Computation, exact: list[Number], is_complex: bool) -> Result:
    """Return the result on balls around the points. Equal points share one, so as to cancel."""
    balls = {x: BallNumber(acb(enclose(x)) if is_complex else enclose(x)) for x in exact}
    return run([balls[x] for x in exact])


def _side_of_axis(point: Number) -> Number:
    """Return the direction that the signed zero of a complex float on an axis points in, or 0."""
    if type(point) is not complex:
        return 0
    sideways = 0 if point.real else int(math.copysign(1, point.real))
    upward = 0 if point.imag else int(math.copysign(1, point.imag))
    return sideways + I * upward


def _from_side_of_zero(run: Computation, points: list[Number], exact: list[Number]) -> Result:
    """Return the limit from the side of a cut that the sign of a zero picks, as in cmath."""

    def beside(t: Number) -> Result:
        return run([x + _side_of_axis(point) * t for x, point in zip(exact, points)])

    try:
        return limit_from_the_right(beside, VariableSpec(fresh_level(), True, points[0]))
    except (PoleError, KinkError):
        raise
    except DomainError:  # the function has no closed form on that side
        raise Unsuitable from None


# Without balls


def _without_balls(run: Computation, points: list[Number], exact: list[Number]) -> Result:
    """Return the rounded result of an exact run or, failing that, the result of plain floats.

    Floats still decide whether f is real: acos(x)**2 is so beyond 1, though its first step is not.
    """
    in_floats = ReadingOutcome(partial(run, points), READING.get() or FloatReading({}))
    if not isinstance(in_floats.error, NotRealError):
        attempt = suppress_except_timeout(Unsuitable, LazySeriesError, TypeError)
        with attempt, reading_floats(_recognize_unless_on_axis):
            return _rounded(run(exact), complex in map(type, points))
    return in_floats.result()


def _recognize_unless_on_axis(value: Number) -> Number:
    """Recognize a float, but refuse x + 0j, where the sign of the zero picks a side of a cut."""
    if type(value) is complex and not value.imag:
        raise Unsuitable
    return recognize_float(value)


# Reading the function's own floats


@contextmanager
def reading_floats(read: Unary = recognize_float) -> Iterator[None]:
    """Make our numbers take each float that they meet for `read` of it, inside the block."""
    token = FLOATS_AS.set(read)
    try:
        yield
    finally:
        FLOATS_AS.reset(token)


def _recognizing_floats(compute: Callable[..., T], *args: object) -> T:
    """Return compute(*args), with each float taken for the exact number that it stands for."""
    with reading_floats():
        return compute(*args)


def _under_best_reading(run: Computation, points: list[Number], exact: list[Number]) -> Result:
    """Return the accurate result, with rounded floats read as what they meant where it matters."""
    compute = partial(_recognizing_floats, _in_balls_or_exactly, run, points, exact)
    if READING.get() is not None:  # an enclosing run has chosen the reading
        return compute()
    first = ReadingOutcome(compute, FloatReading({}))
    if not first.reading.has_constants:
        return first.result()
    if first.error or _hangs_on_rounding(run, exact):
        meant = _meant_nearby(run, points)
        if meant:
            return ReadingOutcome(compute, FloatReading(meant)).result()
    return first.result()


def _hangs_on_rounding(run: Computation, exact: list[Number]) -> bool:
    """Return whether the last bits of the function's own floats decide much of the result."""

    def settle() -> Result:
        return _rounded(_in_balls(run, exact, False), False, bits=_SETTLED_BITS)

    compute = partial(_recognizing_floats, at_precision, _BLURRED_RUN_BITS, settle)
    blurred = FloatReading({}, as_symbols=True, blurs=True)
    try:
        return ReadingOutcome(compute, blurred).error is not None
    except (Imprecise, Unsuitable):
        return True


def _meant_nearby(run: Computation, points: list[Number]) -> dict[float, SymbolicSum]:
    """Return what rounded floats must be to cancel at the points, or at simple points near them."""
    meant: dict[float, SymbolicSum] = {}
    for digits in _NEARBY_DIGITS:
        nearby = [recognize_float(_to_digits(x, digits)) for x in points]
        if all(map(_is_simple, nearby)):
            with few_products(_SEARCH_PRODUCTS):
                find_meant(partial(_recognizing_floats, run, nearby), meant)
        if meant:
            break
    return meant


def _to_digits(x: Number, digits: int) -> Number:
    """Return a real float rounded to so many significant digits, and anything else as it is."""
    return float(f"{x:.{digits}g}") if type(x) is float else x


def _is_simple(x: Number) -> bool:
    return type(x) is not Fraction or x.denominator < _SIMPLE_DENOMINATOR


# Rounding the result


def _rounded(result: Result, is_complex: bool, bits: int = CORRECT_BITS) -> Result:
    """Return the result with each number as the nearest float, or complex float if `is_complex`.

    Raises:
        Imprecise: If a ball has fewer correct bits than `bits`.
        Unsuitable: If the result holds a lazy value, which would outlive the precision.
    """
    rounded: Result = map_leaves(partial(_rounded_number, is_complex, bits), result)
    return rounded


def _rounded_number(is_complex: bool, bits: int, number: Number) -> Number:
    """Return `_rounded` of one number, which may be a dual or a matrix that holds others."""
    if isinstance(number, Perturbed) or (isinstance(number, Num) and number._level >= MATRIX):
        return number._map(cast(Unary, partial(_rounded, is_complex=is_complex, bits=bits)))
    if has_parameters(number):
        return number
    if type(number) is BallNumber:
        value = number.nearest(bits)
    elif isinstance(number, int | Fraction | float | complex | Constant):
        try:
            value = cast(complex, number * 1.0)
        except OverflowError:
            value = cmath.inf
    else:
        raise Unsuitable
    if not cmath.isfinite(value):
        raise TooLargeError("the result is not a finite float.")
    return complex(value) if is_complex else value
