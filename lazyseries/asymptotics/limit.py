"""`limit`, which reads a limit off the dominant term of a function.

The functions below go from the outside in: all sides or residue classes, then one of them, then one
call of the user's function, and last the limit of one germ. The docstring of
`lazyseries.asymptotics` gives the whole path.
"""

import math
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple, overload

from lazyseries.asymptotics.approach import SideLike, approach_points, evaluate_near, own_point
from lazyseries.asymptotics.cases.cases import parametric_forms
from lazyseries.asymptotics.cases.problem import solve_by_cases
from lazyseries.asymptotics.explog.basis import Lead, constant, growth
from lazyseries.asymptotics.explog.exp_log import is_polynomial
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
from lazyseries.core.number.exact import Exact, has_parameters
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
    PoleError,
    UndecidedError,
    suppress_except_timeout,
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

_MAX_MODULUS = 1000  # the longest period of a sequence, since each residue costs a run

# The values at which an unbounded angle is held, in the search for two different limits. Ordinary
# values come first, then the zeros and peaks of the sine, and then points just beside those.
_FIXED_PHASES = [
    *(FixedPhase(value) for value in (1, 4, 2, 0, pi * HALF, pi, 3 * pi * HALF)),
    *(FixedPhase(value, drift) for value in (0, pi * HALF, pi) for drift in (1, -1)),
]


class _LimitFound(NamedTuple):
    """A limit, with what else the run found out.

    Attributes:
        value: The limit, or a tuple, list or array of limits if the function returns one.
        complex_infinities: The parts of `value` that are infinite in a direction that is not real.
        holds_on_both_sides: Whether the run shows that the other side has the same limit.
    """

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
    """Return the limit of `f` as its variable tends to a point.

    Args:
        f: A function of one argument, a formula as text, or a SymPy expression. It may be called
            several times.
        at: The point: a number, `oo`, `-oo`, or a formula such as "pi/2" or "I*oo".
        side: "+" for the limit from the right, "-" from the left, "+-" from both sides, or a
            complex number for a direction of approach. The default is both sides, or the only side
            on which `f` is real.
        var: The variable, by name or as a SymPy symbol. The other names of a formula are then real
            parameters.
        assume: What is known of the parameters, as text such as "0 < q < 1, n integer" or as
            SymPy's relations.
        integer: Whether the variable takes only integer values, so that `f` is a sequence. The
            point must then be `oo` or `-oo`.
        complex: Whether `f` may take complex values. Every function then takes its principal value.

    Returns:
        An int, a Fraction, a `Constant` or ±math.inf; or `Cases`, if the answer depends on a
        condition on the parameters.

    Raises:
        NoLimitError: If the two sides differ, or `f` is shown to oscillate.
        DomainError: If `f` is not real on a side that was asked for, or tends to infinity in a
            direction that is not real.
        UndecidedError: If the limit can neither be found nor shown not to exist.

    Examples:
        >>> limit("(1 + 1/x)^x", "oo"), limit("x*log(x)"), limit(lambda x: 1/x, 0, "-")
        (E, 0, -inf)
        >>> limit("q^x", oo, var="x", assume="q >= 0")
        oo if q > 1; 1 if q == 1; 0 if q < 1
        >>> limit("cos(pi*n)^2", oo, integer=True)
        1
        >>> limit("im(log(x))", 0, "-", complex=True)
        pi
    """
    subsequence = Subsequence(complex, Integers() if integer else None)
    return solve_by_cases(
        partial(_real_limit, side=side, subsequence=subsequence), f, at, var, assume
    )


def _real_limit(f: UsersFunction, at: Number, side: SideLike, subsequence: Subsequence) -> object:
    """Return the value of the limit, or raise DomainError if it is a complex infinity."""
    found = limit_of(f, at, side, subsequence)
    if found.complex_infinities:
        raise DomainError(f"the function tends to {found.complex_infinities[0]}.")
    return found.value


@recognize_rounded_floats
def limit_of(f: UsersFunction, at: Number, side: SideLike, subsequence: Subsequence) -> _LimitFound:
    """Return the limit in one case of the parameters. It may be a complex infinity."""
    approaches = approach_points(f, at, side)
    if isinstance(f, Expansion) and not f.exact:
        approaches = [own_point(f, at, side)]
        f._check_limit_known()
    if subsequence.integers:
        return _of_sequence(f, approaches[0], subsequence)
    found = _from_each_side(f, approaches, subsequence, may_drop_one=side is None)
    values = [one.value for one in found]
    if len(values) == 2 and not _are_equal(*values):
        right, left = map(_written, values)
        are_infinite = all(is_infinite(v) or isinstance(v, Infinite) for v in values)
        error = NoDirectionError if are_infinite else NoLimitError
        raise error(
            f"the limit at {digits(approaches[0].at)} is {right} from the right and {left} from "
            'the left. Choose one with side="+" or side="-".'
        )
    return found[0]


def _of_sequence(f: UsersFunction, point: Point, subsequence: Subsequence) -> _LimitFound:
    """Return the limit along the integers, which every residue class must share.

    The first run is on all the integers. A run that meets something periodic, such as (-1)**n,
    raises `FinerResidues`, and its class is divided into classes with a larger modulus.
    """
    if not point.is_far or sign(point.direction) is None:
        raise DomainError("the limit of a sequence is taken at oo or -oo.")
    found: dict[Integers, _LimitFound] = {}
    waiting = [Integers()]
    undecided: OscillationError | None = None
    while waiting:
        residue_class = waiting.pop()
        try:
            found[residue_class] = _one_sided(
                f, point, subsequence._replace(integers=residue_class)
            )
        except FinerResidues as finer:
            waiting += reversed(_subclasses(residue_class, finer.modulus))
            continue
        except OscillationError as error:
            undecided = error  # two other classes may yet differ, which would decide it
            continue
        first = next(iter(found))
        if not _are_equal(found[first].value, found[residue_class].value):
            a, b = (_written_along(one, point, found[one].value) for one in (first, residue_class))
            raise NoLimitError(f"the sequence has no limit: it tends to {a}, and to {b}.")
    if undecided:
        raise undecided
    return next(iter(found.values()))


def _subclasses(residue_class: Integers, period: int) -> list[Integers]:
    """Return the parts of a residue class on which the residue modulo `period` is fixed too."""
    residue, modulus = residue_class
    finer_modulus = math.lcm(modulus, period)
    if finer_modulus > _MAX_MODULUS:
        raise UndecidedError(
            f"the sequence has a period past the limit of {_MAX_MODULUS:,}."
        ) from None
    return [Integers(r, finer_modulus) for r in range(residue, finer_modulus, modulus)]


def _written_along(residue_class: Integers, point: Point, value: object) -> str:
    """Return a limit and its residue class as text, in terms of the user's variable."""
    modulus = residue_class.modulus
    residue = residue_class.residue * real_sign(point.direction) % modulus
    return f"{_written(value)} where {point.name} is {residue} modulo {modulus}"


def _from_each_side(
    f: UsersFunction, approaches: list[Point], subsequence: Subsequence, may_drop_one: bool
) -> list[_LimitFound]:
    """Return the limit from each side, or from the first alone if that holds for both.

    With `may_drop_one`, a side that is outside the function's domain is left out, so long as
    another is left.
    """
    found: list[_LimitFound] = []
    refusals = []
    for point in approaches:
        try:
            found.append(_one_sided(f, point, subsequence))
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
    """Return a limit as a message shows it."""
    if is_infinite(value):
        return "oo" if value > 0 else "-oo"
    return digits(value)


def _are_equal(a: object, b: object) -> bool:
    """Return whether two limits are equal, in every entry if they are arrays."""
    equal: object = a == b
    return bool(equal.all() if is_array(equal) else equal)


def _one_sided(f: UsersFunction, point: Point, subsequence: Subsequence) -> _LimitFound:
    """Return the limit from one side, with two further attempts if an oscillation is in the way."""
    try:
        return _run_once(f, point, subsequence)
    except OscillationError:
        found = _with_bounded_exponents(f, point, subsequence)
        if found is not None:
            return found
        if not subsequence.integers:  # on the integers, an angle need not take any given value
            _raise_if_subsequences_differ(f, point, subsequence)
        raise


def _with_bounded_exponents(
    f: UsersFunction, point: Point, subsequence: Subsequence
) -> _LimitFound | None:
    """Return the limit if it is the same for all values of the oscillations in exponents.

    Each such oscillation becomes a stand-in parameter, so that x**(2 + sin(x)) is x**(2 + s) for -1
    <= s <= 1. The result is None if the run fails, needs cases of a stand-in, or has one in its
    value.
    """
    outer = RUN.get()
    # The bounds on the stand-ins are assumed in a copy of the enclosing run, and go with it.
    with within(outer and CaseRun(outer.assumptions, outer.may_split)):
        try:
            with suppress_except_timeout(UndecidedError, NoLimitError, DomainError) as attempt:
                found = _run_once(f, point, subsequence._replace(bounds_exponents=True))
        except Split as split:
            if not has_stand_in(split.question.options[0].form):
                raise
            return None
    if attempt.error or any(map(has_stand_in, parametric_forms(found.value))):
        return None
    return found


def _run_once(f: UsersFunction, point: Point, subsequence: Subsequence) -> _LimitFound:
    """Call f near the point, and return the limit of each number in its result."""
    infinities = []

    def limit_of_part(germ: Germ) -> object:
        value = _limit_of_germ(germ)
        if isinstance(value, Infinite):
            infinities.append(value)
        return value

    with evaluate_near(f, point, subsequence) as (x, result):
        value = extract(result, x, limit_of_part)
        return _LimitFound(value, infinities, x.engine.holds_on_both_sides)


def _limit_of_germ(germ: Germ) -> Exact | float | Infinite:
    """Return the limit that the dominant term gives, or raise if that term oscillates too much."""
    # `tendency` does not ask which infinitesimal term dominates, and so saves cases.
    lead = germ.engine.leading_terms.tendency(germ.form) if germ.form.parameters else germ.lead
    if lead is None:
        return 0
    growth_sign = growth(lead.size)
    if growth_sign < 0:
        return 0
    coefficient = lead.coefficient
    if growth_sign == 0:
        if not coefficient.oscillates:
            return constant(coefficient)
    elif not coefficient.oscillates or waves.lasting_sign(coefficient):
        return _infinity_towards(germ._direction() or 0)
    else:
        infinity = _past_a_wave_of_one_sign(germ, lead)
        if infinity is not None:
            return infinity
    raise _oscillation_error(coefficient, germ.engine.point, is_large=growth_sign > 0)


def _infinity_towards(direction: Exact) -> float | Infinite:
    """Return ±math.inf for a real direction, and otherwise a complex infinity."""
    real_direction = sign(direction)
    if real_direction:
        return real_direction * math.inf
    return Infinite(divide(direction, abs(direction)))


def _oscillation_error(coefficient: SymbolicSum, point: Point, is_large: bool) -> Exception:
    """Return the error for a dominant term whose coefficient oscillates.

    `is_large` says that the term's monomial tends to infinity, and is not 1.
    """
    if not _rules_out_a_limit(coefficient, is_large):
        return OscillationError(
            f"the bounds on {describe(coefficient)} are too wide to decide the limit."
        )
    modulus_diverges = is_large and waves.keeps_from_zero(coefficient)
    error = NoDirectionError if modulus_diverges else NoLimitError
    return error(f"there is no limit at {point}: it oscillates with {describe(coefficient)}.")


def _rules_out_a_limit(coefficient: SymbolicSum, is_large: bool) -> bool:
    """Return whether an oscillating coefficient is proved to leave its term with no limit.

    Beside a large monomial it must keep changing sign. Otherwise two limit points are enough.
    """
    values = list(waves.limit_points(coefficient))
    sinusoid = waves.amplitude_squared(coefficient) if coefficient.parameters else None
    if sinusoid:
        mean, squared_amplitude = map(constant, sinusoid)
        return squared_amplitude > (mean * mean if is_large else 0)
    if is_large:
        return any(v.real > 0 for v in values) and any(v.real < 0 for v in values)
    return any(not v.overlaps(values[0]) for v in values)


def _past_a_wave_of_one_sign(germ: Germ, lead: Lead) -> float | None:
    """Return ±math.inf if the other terms tend to it, and the dominant term can only add to them.

    In x·sin(x)² + log(x) the dominant term keeps returning to zero, but it is never negative.
    """
    bounds = waves.exact_bounds(lead.coefficient)
    if bounds is None or bounds.low < 0 < bounds.high:
        return None
    infinity = math.inf if bounds.high > 0 else -math.inf
    with suppress(OscillationError, NoLimitError):
        remainder = germ._of(germ.form - lead.as_form())
        # In (1 + x)**q·sin(x)², q says how many large waves there are, so the cases would not end.
        # Such a limit is given up, though it may exist.
        has_open_size = any(map(has_parameters, lead.size.values()))
        if has_open_size and remainder.form.oscillates and not is_polynomial(remainder.form):
            return None
        return infinity if _limit_of_germ(remainder) == infinity else None
    return None


def _raise_if_subsequences_differ(f: UsersFunction, point: Point, subsequence: Subsequence) -> None:
    """Raise NoLimitError if holding the unbounded angle at two values gives two limits."""
    found: list[object] = []
    for fixed_phase in _FIXED_PHASES:
        differs = False
        try:
            # That f is undefined or not real on one subsequence says nothing of the others.
            with suppress_except_timeout(UndecidedError, PoleError, NotRealError):
                held = subsequence._replace(fixed_phase=fixed_phase)
                found.append(_run_once(f, point, held).value)
                differs = not _are_equal(found[0], found[-1])
        except Split as split:
            # Cases for a sine's value at one angle would mean nothing to the reader.
            if _is_about_parameters_alone(split.question):
                raise
        if differs:
            raise NoLimitError(
                f"the function has no limit at {point}: it comes back for ever both to "
                f"{_written(found[0])} and to {_written(found[-1])}."
            ) from None


def _is_about_parameters_alone(question: CaseQuestion) -> bool:
    """Return whether the question involves parameters and rational numbers, and no function."""
    return all(a.kind is PARAMETER for a in question.options[0].form.atoms())
