"""The value of a function at one plain number, exact or in floats.

At an exact number the value is exact. It is a known one, such as gamma(3) = 2, or follows from the
function's formula, or else stays *unevaluated*: it becomes an atom of a closed form, like sin(1).
The argument of such an atom is first reduced by the function's parity and recurrence, so that
related values cancel.

At a float the value comes from `math` or `cmath` if they have the function. Otherwise it comes from
ball arithmetic, in as many bits as it takes to get the float right.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import NoReturn, cast

from flint import acb, arb, ctx

from lazyseries.core.functions import dispatch
from lazyseries.core.functions.rules import FunctionRules
from lazyseries.core.functions.traits import Cut
from lazyseries.core.number.exact import Exact, has_parameters
from lazyseries.core.number.float_reading import binary_value
from lazyseries.core.number.queries import is_real, sign
from lazyseries.core.number.scalars import HALF, PLAIN, Number, is_infinite
from lazyseries.core.runtime.budgets import check_time, undecided
from lazyseries.core.runtime.flint_context import at_precision
from lazyseries.errors import (
    DomainError,
    LazySeriesError,
    NotRealError,
    PoleError,
    SingularityError,
    TooLargeError,
    UndecidedError,
)
from lazyseries.symbolic.assumptions.assumptions import (
    may_split,
    under_assumptions,
    without_splitting,
)
from lazyseries.symbolic.constants import deciding, rules, signs
from lazyseries.symbolic.constants.constant import Constant, I, form_of, to_exact, value_of
from lazyseries.symbolic.forms.balls import Balls, precisions
from lazyseries.symbolic.forms.form import CALL, Atom, SymbolicSum, atom, single
from lazyseries.symbolic.forms.function import FormFunction

MAX_SHIFT = 200  # steps of a recurrence that are taken only to bring arguments together
_UNDERFLOW = arb(2) ** -1100  # below which a float is 0
_FIRST_BITS = 80  # the precision of the first attempt at a float
_ACCURATE_BITS = 60  # a float's 53, and a margin for rounding
_SINGULAR_BITS = 1000  # a ball that is still infinite with more bits is taken for a singularity


# Exact values


def exact_value(f: FormFunction, x: Exact) -> Exact:
    """Return f(x) as an exact number. Raises SingularityError where f is infinite."""
    check_time()
    if f._traits.on_form:
        return value_of(f._traits.on_form(form_of(x)))
    if isinstance(x, Constant) and x._form.parameters:
        return _value_with_parameters(f, x._form)
    known = _known_value(f, x)
    if known is not None:
        return known
    definition = f._exact_definition
    if definition:
        # A formula written as 1/x must not turn an int into a float.
        return to_exact(definition(Fraction(x) if type(x) is int else x))
    try:
        return to_exact(dispatch.at_point(f, x, x, lambda *_: _unevaluated(f, x)))
    except PoleError:
        raise SingularityError(f"{f.name} is infinite at {x}.") from None


def _known_value(f: FormFunction, x: Exact) -> Exact | None:
    """Return the value that the function's rule `exact` gives at x, if it gives one."""
    known = f._exact(x) if f._exact else None
    return None if known is None else to_exact(known)


def _value_with_parameters(f: FormFunction, form: SymbolicSum) -> Exact:
    """Return f at an argument that has parameters, under the assumptions in force.

    No recurrence is applied to the argument, since that would bring in poles of its own.
    """
    x = value_of(under_assumptions(form))
    if not isinstance(x, Constant) or not x._form.parameters:
        return exact_value(f, x)
    # A known value is only a simplification, and not worth a split into cases.
    with without_splitting(), suppress(UndecidedError):
        known = _known_value(f, x)
        if known is not None:
            return known
    definition = f._exact_definition
    if definition:
        try:
            return to_exact(definition(x))
        except UndecidedError:
            # With no cases, the side of a cut may stay unknown. The call is then left as it is.
            if may_split() or not f._traits.cuts:
                raise
    if f.parity and x._looks_negative():
        return f(-x) * f.parity
    if may_split() and f.near(x):  # by its parameters, a point can only be one of a row of poles
        raise SingularityError(f"{f.name} is infinite at {x}.")
    return _unevaluated_with_parameters(f, x)


def _unevaluated_with_parameters(f: FormFunction, x: Constant) -> Exact:
    """Return f(x) as an atom, or by f's formula where that shows its real and imaginary parts."""
    call = atom(CALL, f, x._form)
    cut = dispatch.cut_through(f._traits.cuts or (), x) if may_split() else None
    shows_parts = f._traits.addition and not x._is_real() and signs.parts(x._form)
    if (cut or shows_parts) and f.formula:
        return to_exact(f.formula(x))
    if f._traits.is_real and x._is_real():
        call.learn(_is_real_value(f, x, call, cut))
    return value_of(single(call))


def _is_real_value(f: FormFunction, x: Constant, call: Atom, cut: Cut | None) -> bool:
    """Return whether the atom `call`, which is f at a real x with parameters, is known to be real.

    `cut` is the cut on which x lies in the case at hand, if there is one.
    """
    if f._traits.cuts is None:  # a user's function is judged by one sample of the parameters
        return deciding.sampled(single(call)).imag.is_zero()
    if cut:  # a function is real all along a cut, as Ei is, or nowhere on it
        point_of_cut = cut.high - HALF if is_infinite(cut.low) else to_exact(cut.low) + HALF
        return is_real(f(point_of_cut))
    # In a computation by cases, x has just been found to lie on no cut.
    return may_split() or all(_keeps_off(each, x) for each in f._traits.cuts)


def _keeps_off(cut: Cut, x: Constant) -> bool:
    """Return whether the assumptions show that a real x is not on the cut."""

    def never_passes(end: Number, side: int) -> bool:
        if is_infinite(end):
            return False
        return side not in deciding.possible_signs(form_of(to_exact(x - end)))

    return cut.is_imaginary or never_passes(cut.low, 1) or never_passes(cut.high, -1)


def _unevaluated(f: FormFunction, x: Exact) -> Number:
    """Return f at a regular point, in terms of an atom whose argument is as simple as can be."""
    if f.parity and sign(x) == -1:
        return f(-x) * f.parity
    # A rational moves into (0, 1], and the rational part of any other number into [0, 1).
    shift = shift_for(f, x if isinstance(x, Constant) else math.ceil(x) - 1, 0)
    if shift != 0:
        return by_recurrence(f, x, shift)
    if f._parameters:
        is_off_cuts = is_real(x) and not dispatch.is_on_cut(f, x)
        call = atom(CALL, f, form_of(x)).learn(f._traits.is_real and is_off_cuts)
        return value_of(single(call))
    result = rules.unevaluated(f, form_of(x))
    if f.formula and not result.is_real:
        return f.formula(x)  # which shows the real and imaginary parts
    return value_of(rules.simplify(result))


def shift_for(f: FunctionRules, x: Exact, lowest: int) -> int:
    """Return the n that takes the rational part of x - n into [lowest, lowest + 1).

    The result is 0 where f has no recurrence, or where using it is not worthwhile: for a shift of
    more than `MAX_SHIFT`, and for a complicated x, whose reciprocal would only swell.
    """
    form = form_of(x)
    if f._traits.recurrence is None:
        return 0
    if form.parameters or any(a.may_be_related for a in form.atoms()):
        return 0
    n = math.floor(form.constant_term()) - lowest
    return n if abs(n) <= MAX_SHIFT else 0


def by_recurrence(f: FormFunction, x: Number, n: int) -> Number:
    """Return f(x), computed from f(x - n) by the function's recurrence."""
    assert f._traits.recurrence is not None
    return f._traits.recurrence.from_shifted(f, x, n)


# Values in floats


def inexact_value(f: FormFunction, x: float | complex) -> Number:
    """Return f at a float or a complex. Raises NotRealError if a float has no real value."""
    if f._parameters:  # no float can hold the result
        return exact_value(f, to_exact(x))
    try:
        if isinstance(x, float) and f._real:
            return f._real(x)
        if isinstance(x, complex) and f._complex:
            return f._complex(x)
        if f.formula and not f._ball:
            return f.formula(x)
    except OverflowError:
        raise TooLargeError(f"{f.name}({x}) is too large for a float.") from None
    except (ValueError, ZeroDivisionError):
        _refuse(f, x)
    rewriting = f.near(x) if cmath.isfinite(x) else None
    if rewriting:
        with suppress(LazySeriesError):
            return rewriting(x) + 0 * x  # adding 0·x makes an exact result a float
    return _from_ball(f, x)


def _nearest_complex(enclose: Callable[[], acb], what: str) -> complex | None:
    """Return the value that `enclose` computes, raising the precision until its ball is narrow.

    The result is None if the ball stays infinite. `what` names the value in messages.
    """
    for bits in precisions(_FIRST_BITS):
        ball = at_precision(bits, enclose)
        is_accurate = ball.rel_accuracy_bits() >= _ACCURATE_BITS
        if is_accurate or at_precision(64, partial(_underflows, ball)):
            result = complex(ball)
            if not cmath.isfinite(result):
                raise TooLargeError(f"{what} is too large for a float.")
            return result
        if bits > _SINGULAR_BITS and not ball.is_finite():
            return None
    raise undecided(f"cannot evaluate {what} accurately", "bits")


def _underflows(ball: acb) -> bool:
    return bool(abs(ball) < _UNDERFLOW)


def _from_ball(f: FormFunction, x: float | complex) -> float | complex:
    """Return f(x) by the function's rule `ball`, or by `exact` where the ball is infinite."""
    try:
        result = _nearest_complex(lambda: f._enclose(acb(x)), f"{f.name}({x})")
    except UndecidedError:
        if cmath.isfinite(x):
            raise
        result = None  # at infinity, more bits would not help
    if result is None:
        if cmath.isnan(x):
            return x
        if not cmath.isfinite(x):
            raise DomainError(f"{f.name} takes a finite float. For its value at {x}, use limit.")
        known = _known_value(f, _exact_binary(x))
        if known is None:
            _refuse(f, x)
        result = complex(known)
    if isinstance(x, complex) or not f._traits.is_real:
        return result
    if result.imag:
        _refuse(f, x)
    return result.real


def are_inexact_and_definite(numbers: Sequence[object]) -> bool:
    """Return whether all are single numbers with no parameters, and one is a float or a complex."""
    if not any(type(n) in (float, complex) for n in numbers):
        return False
    return all(type(n) in PLAIN or (type(n) is Constant and not has_parameters(n)) for n in numbers)


def inexact_value_of_several(
    name: str, ball: Callable[..., acb | arb], formula: Callable[..., Number], numbers: list[Number]
) -> Number:
    """Return the value in floats of a function of several numbers.

    The value comes from `ball`. Where that is infinite, as it is when poles cancel, it comes from
    `formula` at the exact values of the floats.
    """
    if not all(cmath.isfinite(cast(complex, n)) for n in numbers if type(n) in (float, complex)):
        raise DomainError(f"{name} takes finite numbers. At infinity, use limit.")
    arguments = [_exact_binary(n) for n in numbers]
    what = f"{name}({', '.join(map(str, numbers))})"

    def enclose() -> acb:
        return acb(ball(*(Balls(ctx.prec).of(form_of(n)) for n in arguments)))

    result = _nearest_complex(enclose, what)
    if result is None:
        result = complex(to_exact(formula(*arguments)))
    if any(type(n) is complex or not is_real(n) for n in numbers):
        return result
    if result.imag:
        raise NotRealError(f"{what} is not a real number. Pass a complex for a complex value.")
    return result.real


def _exact_binary(x: Number) -> Exact:
    """Return the exact number that x is. A float is read bit for bit, and not as a decimal."""
    if isinstance(x, float | complex):
        return to_exact(binary_value(x.real) + I * binary_value(x.imag))
    return to_exact(x)


def _refuse(f: FormFunction, x: float | complex) -> NoReturn:
    """Raise the error that says why f has no value in floats at x."""
    is_finite = cmath.isfinite(x)
    if is_finite:
        value = f(_exact_binary(x))  # raises at a singularity
    if isinstance(x, complex) or (is_finite and is_real(value)):
        raise UndecidedError(f"cannot evaluate {f.name}({x}) in floats.") from None
    raise NotRealError(
        f"{f.name}({x}) is not a real number. Pass a complex for a complex value."
    ) from None
