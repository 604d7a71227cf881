"""A transform at floats, correctly rounded: in balls, with more bits until they are enough.

No ball can show that a value is zero. So where one stays tiny, and where the function is singular,
the transform runs on the exact numbers that the floats stand for.
"""

import cmath
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import partial
from typing import TypeVar, cast

from flint import acb

from lazyseries.core.number.arrays import each, inexact, is_array
from lazyseries.core.number.exact import are_inexact, has_parameters
from lazyseries.core.number.levels import MATRIX, fresh_level
from lazyseries.core.number.masks import has_mask, keeping_masks
from lazyseries.core.number.num import FLOATS_AS, Num, Perturbed, is_being_redone_precisely
from lazyseries.core.number.ordered import Imprecise
from lazyseries.core.number.results import Result
from lazyseries.core.number.scalars import Number, Unary
from lazyseries.core.runtime.budgets import check_time, few_products, undecided
from lazyseries.core.runtime.flint_context import at_precision
from lazyseries.errors import (
    DomainError,
    KinkError,
    LazySeriesError,
    NotRealError,
    OutOfTimeError,
    PoleError,
    TooLargeError,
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
Computation = Callable[[list[Number]], Result]
ALLOWED_UNITS = 256.0  # of rounding in an error bound, which is some ten times the usual error
NEGLIGIBLE = 2.0**-1015  # a bound so small that only underflow is left
_TIE_BITS = 8192  # enough for the cancellation of several orders at the smallest float
_SETTLED_BITS = 32
_PRODUCTS = 20_000  # of exact work in search of what a float meant


class Tie(Exception):
    """A value is zero as far as balls can tell."""


def with_enough_bits(compute: Callable[[], T]) -> T:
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
    compute = partial(_on_floats_as_meant, partial(_accurately, run, points, exact))
    with suppress(Unsuitable):
        if READING.get() is not None:  # an enclosing run sees to rounded floats
            return compute()
        first = ReadingOutcome(compute, FloatReading({}))
        is_in_doubt = first.reading.has_constants and (
            first.error or _hangs_on_rounding(run, exact)
        )
        if is_in_doubt and (found := _meant_nearby(run, points)):
            return ReadingOutcome(compute, FloatReading(found)).result()
        return first.result()
    return _without_balls(run, points, exact)


def _without_balls(run: Computation, points: list[Number], exact: list[Number]) -> Result:
    """Return the rounded result of an exact run or, failing that, the result of plain floats.

    Floats still decide whether f is real: acos(x)**2 is so beyond 1, though its first step is not.
    """
    in_floats = ReadingOutcome(partial(run, points), READING.get() or FloatReading({}))
    if not isinstance(in_floats.error, NotRealError):
        try:
            with reading_floats(_meant_unless_on_axis):
                return _rounded(run(exact), complex in map(type, points))
        except OutOfTimeError:
            raise
        except (Unsuitable, LazySeriesError, TypeError):
            pass
    return in_floats.result()


def _meant_unless_on_axis(value: Number) -> Number:
    """Read a float exactly, but not the 0j of x + 0j, whose sign picks a side of a cut."""
    if type(value) is complex and not value.imag:
        raise Unsuitable
    return recognize_float(value)


def _in_balls(run: Computation, points: list[Number], is_complex: bool) -> Result:
    balls = {x: BallNumber(acb(enclose(x)) if is_complex else enclose(x)) for x in points}
    return run([balls[x] for x in points])


def _accurately(run: Computation, points: list[Number], exact: list[Number]) -> Result:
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


def _hangs_on_rounding(run: Computation, points: list[Number]) -> bool:
    """Whether the last bits of the function's own floats decide much of the result."""
    blurred = FloatReading({}, as_symbols=True, blurs=True)

    def probe() -> Result:
        result = _in_balls(run, points, False)
        return _rounded(result, False, bits=_SETTLED_BITS)

    try:
        return bool(
            ReadingOutcome(
                lambda: _on_floats_as_meant(partial(at_precision, 256, probe)), blurred
            ).error
        )
    except (Imprecise, Unsuitable):
        return True


def _meant_nearby(run: Computation, points: list[Number]) -> dict[float, SymbolicSum]:
    """What those floats must be to cancel at the simple point that this one is, or is near."""
    found: dict[float, SymbolicSum] = {}
    for digits in (17, 7, 3):
        simple = [
            recognize_float(float(f"{x:.{digits}g}") if type(x) is float else x) for x in points
        ]
        if not found and all(type(x) is not Fraction or x.denominator < 10**12 for x in simple):
            with few_products(_PRODUCTS):
                find_meant(partial(_on_floats_as_meant, partial(run, simple)), found)
    return found


@contextmanager
def reading_floats(read: Unary = recognize_float) -> Iterator[None]:
    """Inside, our numbers take a float for the exact number that it stands for."""
    token = FLOATS_AS.set(read)
    try:
        yield
    finally:
        FLOATS_AS.reset(token)


def _on_floats_as_meant(compute: Callable[[], T]) -> T:
    with reading_floats():
        return compute()


def _rounded(result: Result, is_complex: bool, bits: int = CORRECT_BITS) -> Result:
    of_part = partial(_rounded, is_complex=is_complex, bits=bits)
    if isinstance(result, tuple | list):
        return type(result)(map(of_part, result))
    if has_mask(result):
        return cast(Result, keeping_masks(of_part, result))
    if is_array(result):
        return inexact(each(of_part, result))
    if isinstance(result, Perturbed) or isinstance(result, Num) and result._level >= MATRIX:
        return result._map(cast(Unary, of_part))
    if has_parameters(result):
        return result
    if type(result) is BallNumber:
        value = result.nearest(bits)
    elif isinstance(result, int | Fraction | float | complex | Constant):
        try:
            value = cast(complex, result * 1.0)
        except OverflowError:
            value = cmath.inf
    else:
        raise Unsuitable  # a lazy value would outlive the precision
    if not cmath.isfinite(value):
        raise TooLargeError("the result is not a finite float.")
    return complex(value) if is_complex else value
