"""The value of a function at one plain number, exact or in floats."""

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
from lazyseries.symbolic.forms.form import CALL, SymbolicSum, atom, single
from lazyseries.symbolic.forms.function import FormFunction

_UNDERFLOW = arb(2) ** -1100  # below which a float is 0
MAX_SHIFT = 200  # steps of a recurrence that are taken only to bring arguments together


def exact_value(f: FormFunction, x: Exact) -> Exact:
    check_time()
    if f._traits.on_form:
        return value_of(f._traits.on_form(form_of(x)))
    if isinstance(x, Constant) and x._form.parameters:
        return _with_parameters(f, x._form)
    if f._exact and (known := f._exact(x)) is not None:
        return to_exact(known)
    if definition := f._exact_definition:
        return to_exact(definition(Fraction(x) if type(x) is int else x))
    try:
        return to_exact(dispatch.at_point(f, x, x, lambda *_: _unevaluated(f, x)))
    except PoleError:
        raise SingularityError(f"{f.name} is infinite at {x}.") from None


def _with_parameters(f: FormFunction, form: SymbolicSum) -> Exact:
    """It stays as it is written, with no recurrence, which would bring in poles of its own."""
    if not isinstance(x := value_of(under_assumptions(form)), Constant) or not x._form.parameters:
        return exact_value(f, x)
    with without_splitting(), suppress(UndecidedError):
        if f._exact and (known := f._exact(x)) is not None:
            return to_exact(known)
    if definition := f._exact_definition:
        try:
            return to_exact(definition(x))
        except UndecidedError:
            if may_split() or not f._traits.cuts:
                raise
    if f.parity and x._looks_negative():
        return f(-x) * f.parity
    if may_split() and f.near(x):  # by its parameters, a point can only be one of a row of poles
        raise SingularityError(f"{f.name} is infinite at {x}.")
    cuts, factor = f._traits.cuts or (), atom(CALL, f, x._form)
    cut = dispatch.cut_through(cuts, x) if may_split() else None
    shows_parts = f._traits.addition and not x._is_real() and signs.parts(x._form)
    if (cut or shows_parts) and f.formula:
        return to_exact(f.formula(x))
    if not f._traits.is_real:
        return value_of(single(factor))
    if x._is_real() and f._traits.cuts is None:  # a user's, which is taken to be as a sample is
        factor.learn(deciding.sampled(single(factor)).imag.is_zero())
    elif x._is_real() and cut:
        factor.learn(
            is_real(f(cut.high - HALF if is_infinite(cut.low) else to_exact(cut.low) + HALF))
        )
    elif x._is_real():
        factor.learn(may_split() or all(_keeps_off(cut, x) for cut in cuts))
    return value_of(single(factor))


def _keeps_off(cut: Cut, x: Constant) -> bool:
    def is_never(way: int, end: Number) -> bool:
        return not is_infinite(end) and way not in deciding.possible_signs(
            form_of(to_exact(x - end))
        )

    return cut.is_imaginary or is_never(1, cut.low) or is_never(-1, cut.high)


def _unevaluated(f: FormFunction, x: Exact) -> Number:
    """f at a regular point, as an atom whose argument its symmetries have made simplest."""
    if f.parity and sign(x) == -1:
        return f(-x) * f.parity
    # Rationals move into (0, 1].
    if (n := shift_for(f, x if isinstance(x, Constant) else math.ceil(x) - 1, 0)) != 0:
        return by_recurrence(f, x, n)
    if f._parameters:
        is_off_cuts = is_real(x) and not dispatch.is_on_cut(f, x)
        return value_of(single(atom(CALL, f, form_of(x)).learn(f._traits.is_real and is_off_cuts)))
    result = rules.unevaluated(f, form_of(x))
    return f.formula(x) if f.formula and not result.is_real else value_of(rules.simplify(result))


def shift_for(f: FunctionRules, x: Exact, lowest: int) -> int:
    """The n that takes the rational part of x - n to [lowest, lowest + 1), if that is worthwhile.

    A long argument stays, as its reciprocal would only swell.
    """
    form = form_of(x)
    if (
        f._traits.recurrence is None
        or form.parameters
        or any(a.may_be_related for a in form.atoms())
    ):
        return 0
    n = math.floor(form.constant_term()) - lowest
    return n if abs(n) <= MAX_SHIFT else 0


def by_recurrence(f: FormFunction, x: Number, n: int) -> Number:
    """f(x), from f(x - n)."""
    assert f._traits.recurrence is not None
    return f._traits.recurrence.from_shifted(f, x, n)


def inexact_value(f: FormFunction, x: float | complex) -> Number:
    if f._parameters:
        return exact_value(f, to_exact(x))
    try:
        if isinstance(x, float) and f._real:
            return f._real(x)
        if isinstance(x, complex) and f._complex:
            return f._complex(x)
        if f.formula and not f._ball:
            return f.formula(x)
    except OverflowError:
        raise _too_large(f, x) from None
    except (ValueError, ZeroDivisionError):
        _refuse(f, x)
    if cmath.isfinite(x) and (rule := f.near(x)):
        with suppress(LazySeriesError):
            return rule(x) + 0 * x
    return _from_ball(f, x)


def _nearest(enclose: Callable[[], acb], what: str) -> complex | None:
    """None if it has no finite ball."""
    for bits in precisions(80):
        value = at_precision(bits, enclose)
        if value.rel_accuracy_bits() >= 60 or at_precision(64, partial(_underflows, value)):
            if not cmath.isfinite(result := complex(value)):
                raise TooLargeError(f"{what} is too large for a float.")
            return result
        if bits > 1000 and not value.is_finite():
            return None
    raise undecided(f"cannot evaluate {what} accurately", "bits")


def _underflows(value: acb) -> bool:
    return bool(abs(value) < _UNDERFLOW)


def _from_ball(f: FormFunction, x: float | complex) -> float | complex:
    result = _nearest(lambda: f._enclose(acb(x)), f"{f.name}({x})")
    if result is None and not cmath.isfinite(x):
        if cmath.isnan(x):
            return x
        raise DomainError(f"{f.name} takes a finite float. For its value at {x}, use limit.")
    if result is None and f._exact and (known := f._exact(_own_value(x))) is not None:
        result = complex(to_exact(known))
    if result is None:
        _refuse(f, x)
    if isinstance(x, complex) or not f._traits.is_real:
        return result
    return _refuse(f, x) if result.imag else result.real


def are_inexact_and_definite(numbers: Sequence[object]) -> bool:
    """Whether all are single numbers with no parameters, and one of them is a float."""
    return any(type(n) in (float, complex) for n in numbers) and all(
        type(n) in PLAIN or type(n) is Constant and not has_parameters(n) for n in numbers
    )


def of_several(
    name: str, ball: Callable[..., acb | arb], formula: Callable[..., Number], numbers: list[Number]
) -> Number:
    """A function of several floats, by its ball. Where that has none, by its exact formula."""
    if not all(cmath.isfinite(cast(complex, n)) for n in numbers if type(n) in (float, complex)):
        raise DomainError(f"{name} takes finite numbers. At infinity, use limit.")
    given = [_own_value(n) for n in numbers]
    what = f"{name}({', '.join(map(str, numbers))})"
    result = _nearest(lambda: acb(ball(*(Balls(ctx.prec).of(form_of(n)) for n in given))), what)
    result = complex(to_exact(formula(*given))) if result is None else result
    if any(type(n) is complex or not is_real(n) for n in numbers):
        return result
    if result.imag:
        raise NotRealError(f"{what} is not a real number. Pass a complex for a complex value.")
    return result.real


def _own_value(x: Number) -> Exact:
    return to_exact(
        Fraction(x.real) + I * Fraction(x.imag) if isinstance(x, float | complex) else x
    )


def _too_large(f: FormFunction, x: float | complex) -> TooLargeError:
    return TooLargeError(f"{f.name}({x}) is too large for a float.")


def _refuse(f: FormFunction, x: float | complex) -> NoReturn:
    if cmath.isfinite(x):
        value = f(_own_value(x))  # raises at a singularity
    if isinstance(x, complex) or cmath.isfinite(x) and is_real(value):
        raise UndecidedError(f"cannot evaluate {f.name}({x}) in floats.") from None
    raise NotRealError(
        f"{f.name}({x}) is not a real number. Pass a complex for a complex value."
    ) from None
