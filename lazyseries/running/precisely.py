"""A transform at floats, correctly rounded: in balls, with more bits until they are enough.

No ball can show that a value is zero. So where one stays tiny, and where the function is singular,
the transform runs on the exact numbers that the floats stand for.
"""

import cmath
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import TypeVar, cast

from ..constants import Constant, meant
from ..errors import DomainError, NotRealError, PoleError, TooLargeError
from ..forms.balls import precisions
from ..ground.arrays import each, inexact, is_array
from ..ground.budgets import check_time, undecided
from ..ground.context import at_precision
from ..ground.levels import MATRIX
from ..ground.num import FLOATS_AS, Num, Perturbed
from ..ground.scalars import PLAIN, Number, Unary
from .enclosures import Enclosure, Imprecise, Unsuitable, enclose
from .forgiving import forgiving
from .outputs import Result

T = TypeVar("T")
Run = Callable[[list[Number]], Result]
_TIE_BITS = 8192  # enough for the cancellation of several orders at the smallest float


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


def are_inexact(points: Sequence[Number]) -> bool:
    """Whether they are single numbers, and one is a float or a complex."""
    kinds = set(map(type, points))
    return kinds <= {*PLAIN, Constant} and not kinds.isdisjoint((float, complex))


def precisely(run: Run, points: list[Number], plainly: Run | None = None) -> Result:
    """run(points), accurate if they are floats. `plainly` serves where balls cannot."""
    if not are_inexact(points):
        return run(points)
    if FLOATS_AS.get() is not None:  # an enclosing run will do the rounding
        return run(list(map(meant, points)))
    is_complex = complex in map(type, points)

    def in_balls() -> Result:
        balls = {point: Enclosure(enclose(point)) for point in points}
        return _rounded(run([balls[point] for point in points]), is_complex)

    def exactly() -> Result:
        return _rounded(run(list(map(meant, points))), is_complex)

    with suppress(Unsuitable):
        try:
            return _on_floats_as_meant(partial(with_enough_bits, in_balls))
        except (NotRealError, TypeError):
            raise Unsuitable from None
        except (Tie, PoleError, DomainError):
            pass
        return _on_floats_as_meant(forgiving(exactly))
    return (plainly or run)(points)


def _on_floats_as_meant(compute: Callable[[], T]) -> T:
    token = FLOATS_AS.set(meant)
    try:
        return compute()
    finally:
        FLOATS_AS.reset(token)


def _rounded(result: Result, is_complex: bool) -> Result:
    of_part = partial(_rounded, is_complex=is_complex)
    if isinstance(result, tuple | list):
        return type(result)(map(of_part, result))
    if is_array(result):
        return inexact(each(of_part, result))
    if isinstance(result, Perturbed) or isinstance(result, Num) and result._level >= MATRIX:
        return result._map(cast(Unary, of_part))
    if type(result) is Enclosure:
        value = result.nearest()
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
