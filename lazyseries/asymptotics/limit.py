"""A limit is read off the dominant term."""

import math
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple, overload

from lazyseries.asymptotics.approach import SideLike, own_point, points, running
from lazyseries.asymptotics.cases.cases import on_constants
from lazyseries.asymptotics.cases.problem import solve_by_cases
from lazyseries.asymptotics.explog.basis import Lead, constant, growth, monomial
from lazyseries.asymptotics.explog.germs import Germ
from lazyseries.asymptotics.oscillation import waves
from lazyseries.asymptotics.oscillation.bounds import has_stand_in
from lazyseries.asymptotics.oscillation.subsequences import (
    FinerResidues,
    FixedPhase,
    Integers,
    Subsequence,
)
from lazyseries.core.functions.sides import means_outside_domain
from lazyseries.core.number.arrays import is_array
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.queries import real_sign, sign
from lazyseries.core.number.results import Infinite, UsersFunction, extract
from lazyseries.core.number.scalars import HALF, Number, divide, is_infinite
from lazyseries.core.trees.text import digits
from lazyseries.errors import (
    DomainError,
    NoDirectionError,
    NoLimitError,
    NotRealError,
    OscillationError,
    OutOfTimeError,
    PoleError,
    UndecidedError,
)
from lazyseries.parsing.inputs import FunctionLike, PointLike
from lazyseries.series.expansion.expansion import Expansion
from lazyseries.series.expansion.terms import Point
from lazyseries.symbolic.assumptions.assumptions import RUN, CaseRun, Split, within
from lazyseries.symbolic.assumptions.sign_solver import CaseQuestion
from lazyseries.symbolic.constants.constant import pi
from lazyseries.symbolic.constants.float_recognition import recognize_rounded_floats
from lazyseries.symbolic.forms.form import PARAMETER, SymbolicSum
from lazyseries.symbolic.forms.printing import describe

_MAX_MODULUS = 1000
_HELD = [FixedPhase(value) for value in (1, 4, 2, 0, pi * HALF, pi, 3 * pi * HALF)]
_HELD += [FixedPhase(value, way) for value in (0, pi * HALF, pi) for way in (1, -1)]


class _Found(NamedTuple):
    value: object
    complex_infinities: list[Infinite]
    holds_on_both_sides: bool


@overload
def limit(f: str, at: PointLike = 0, side: SideLike = None) -> Exact | float: ...
@overload
def limit(
    f: FunctionLike,
    at: PointLike = 0,
    side: SideLike = None,
    var: object = None,
    assume: object = None,
    integer: bool = False,
    complex: bool = False,
) -> Any: ...
def limit(
    f: FunctionLike,
    at: PointLike = 0,
    side: SideLike = None,
    var: object = None,
    assume: object = None,
    integer: bool = False,
    complex: bool = False,
) -> object:
    """The limit of f: an int, a Fraction, a Constant or ±math.inf.

    `side` is "+", "-", "+-" or a complex direction. By default the limit is taken from both sides,
    or from the only side on which f is real. With `var`, a formula's other names are parameters,
    and the result may be `Cases`. With `integer` it is the limit of a sequence, and with `complex`
    every function takes its principal value.

    >>> limit("(1 + 1/x)^x", "oo"), limit("x*log(x)"), limit(lambda x: 1/x, 0, "-")
    (E, 0, -inf)
    """
    course = Subsequence(complex, Integers() if integer else None)
    return solve_by_cases(partial(_real_limit, side=side, course=course), f, at, var, assume)


def _real_limit(f: UsersFunction, at: Number, side: SideLike, course: Subsequence) -> object:
    found = limit_of(f, at, side, course)
    for infinity in found.complex_infinities:
        raise DomainError(f"the function tends to {infinity}.")
    return found.value


@recognize_rounded_floats
def limit_of(f: UsersFunction, at: Number, side: SideLike, course: Subsequence) -> _Found:
    approaches = points(f, at, side)
    if isinstance(f, Expansion) and not f.exact:
        approaches = [own_point(f, at, side)]
        f._check_limit_known()
    if course.integers:
        return _of_sequence(f, approaches[0], course)
    found = _from_each(f, approaches, course, may_drop_one=side is None)
    if len(found) == 2 and not _same(found[0].value, found[1].value):
        right, left = (_written(one.value) for one in found)
        raise _no_limit([one.value for one in found])(
            f"the limit at {digits(approaches[0].at)} is {right} from the right and {left} from "
            'the left. Choose one with side="+" or side="-".'
        )
    return found[0]


def _no_limit(values: list[object]) -> type[NoLimitError]:
    are_infinite = all(is_infinite(v) or isinstance(v, Infinite) for v in values)
    return NoDirectionError if are_infinite else NoLimitError


def _of_sequence(f: UsersFunction, point: Point, course: Subsequence) -> _Found:
    """Each residue class has its own run, for whatever modulus the function turns out to need."""
    if not point.is_far or sign(point.direction) is None:
        raise DomainError("the limit of a sequence is taken at oo or -oo.")
    found: dict[Integers, _Found] = {}
    waiting, open_error = [Integers()], None
    while waiting:
        residue, modulus = part = waiting.pop()
        try:
            found[part] = _one_sided(f, point, course._replace(integers=part))
        except FinerResidues as finer:
            if (wider := math.lcm(modulus, finer.modulus)) > _MAX_MODULUS:
                raise UndecidedError(
                    f"the sequence has a period past the limit of {_MAX_MODULUS:,}."
                ) from None
            waiting += [Integers(r, wider) for r in reversed(range(residue, wider, modulus))]
            continue
        except OscillationError as error:
            open_error = error  # two other classes may yet differ
            continue
        first = next(iter(found))
        if not _same(found[first].value, found[part].value):
            a, b = (_along(one, point, found[one].value) for one in (first, part))
            raise NoLimitError(f"the sequence has no limit: it tends to {a}, and to {b}.")
    if open_error:
        raise open_error
    return next(iter(found.values()))


def _along(part: Integers, point: Point, value: object) -> str:
    residue = part.residue * real_sign(point.direction) % part.modulus
    return f"{_written(value)} where {point.name} is {residue} modulo {part.modulus}"


def _from_each(
    f: UsersFunction, approaches: list[Point], course: Subsequence, may_drop_one: bool
) -> list[_Found]:
    found: list[_Found] = []
    refusals = []
    for point in approaches:
        try:
            found.append(_one_sided(f, point, course))
        except DomainError as error:
            if not (may_drop_one and means_outside_domain(error)):
                raise
            refusals.append(error)
        if found and found[-1].holds_on_both_sides:
            break
    if not found:
        raise refusals[0]
    return found


def _written(value: object) -> object:
    return ("oo" if value > 0 else "-oo") if is_infinite(value) else digits(value)


def _same(a: object, b: object) -> bool:
    equal: object = a == b
    return bool(equal.all() if is_array(equal) else equal)


def _one_sided(f: UsersFunction, point: Point, course: Subsequence) -> _Found:
    try:
        return _run(f, point, course)
    except OscillationError:
        if found := _with_bounded_exponents(f, point, course):
            return found
        if not course.integers:  # at which an angle need not take any given value
            _compare_subsequences(f, point, course)
        raise


def _with_bounded_exponents(f: UsersFunction, point: Point, course: Subsequence) -> _Found | None:
    outer = RUN.get()
    with within(outer and CaseRun(outer.world, outer.may_split)):
        try:
            found = _run(f, point, course._replace(bounds_exponents=True))
        except OutOfTimeError:
            raise
        except (UndecidedError, NoLimitError, DomainError):
            return None
        except Split as split:
            if not has_stand_in(split.question.options[0].form):
                raise
            return None
    forms: list[SymbolicSum] = []
    on_constants(lambda form: forms.append(form) or form, found.value)  # type: ignore[func-returns-value]
    return None if any(map(has_stand_in, forms)) else found


def _run(f: UsersFunction, point: Point, course: Subsequence) -> _Found:
    infinities = []

    def pick(germ: Germ) -> object:
        if isinstance(value := _limit_of(germ), Infinite):
            infinities.append(value)
        return value

    with running(f, point, course) as (x, result):
        return _Found(extract(result, x, pick), infinities, x.engine.holds_on_both_sides)


def _limit_of(germ: Germ) -> Exact | float | Infinite:
    lead = germ.engine.reading.tendency(germ.form) if germ.form.parameters else germ.lead
    if lead is None or (way := growth(lead.size)) < 0:
        return 0
    c = lead.coefficient
    if not c.oscillates and not way:
        return constant(c)
    if way and (not c.oscillates or waves.lasting_sign(c)):
        direction = germ._direction() or 0
        real = sign(direction)
        return real * math.inf if real else Infinite(divide(direction, abs(direction)))
    if way and (infinity := _past_a_wave_of_one_sign(germ, lead)):
        return infinity
    values = list(waves.limit_points(c))
    if c.parameters and (swing := waves.amplitude_squared(c)):
        mean, square = map(constant, swing)
        is_shown = square > (mean * mean if way else 0)
    elif way:
        is_shown = any(v.real > 0 for v in values) and any(v.real < 0 for v in values)
    else:
        is_shown = any(not v.overlaps(values[0]) for v in values)
    if is_shown:
        is_unbounded = way and waves.keeps_from_zero(c)
        raise (NoDirectionError if is_unbounded else NoLimitError)(
            f"there is no limit at {germ.engine.point}: it oscillates with {describe(c)}."
        )
    raise OscillationError(f"the bounds on {describe(c)} are too wide to decide the limit.")


def _past_a_wave_of_one_sign(germ: Germ, lead: Lead) -> float | None:
    """As in x·sin(x)² + log(x), where the dominant term can only add to an infinite rest."""
    if (ends := waves.span(lead.coefficient)) is None or ends.low < 0 < ends.high:
        return None
    infinity = math.inf if ends.high > 0 else -math.inf
    with suppress(OscillationError, NoLimitError):
        rest = germ._of(germ.form - lead.coefficient * monomial(lead.size))
        return infinity if _limit_of(rest) == infinity else None
    return None


def _compare_subsequences(f: UsersFunction, point: Point, course: Subsequence) -> None:
    """Hold the unbounded angle at several values. Two different limits show that f has none."""
    found: list[object] = []
    for frozen in _HELD:
        try:
            found.append(_run(f, point, course._replace(frozen=frozen)).value)
            differs = not _same(found[0], found[-1])
        except OutOfTimeError:
            raise
        except (UndecidedError, PoleError, NotRealError):
            continue  # that f is not real on some points says nothing of the others
        except Split as split:
            if _is_plain(split.question):
                raise
            continue  # cases for a sine's value at one angle would mean nothing to the reader
        if differs:
            raise NoLimitError(
                f"the function has no limit at {point}: it comes back for ever both to "
                f"{_written(found[0])} and to {_written(found[-1])}."
            ) from None


def _is_plain(question: CaseQuestion) -> bool:
    return all(a.kind is PARAMETER for a in question.options[0].form.atoms())
