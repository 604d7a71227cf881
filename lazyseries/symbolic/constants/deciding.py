"""Zero tests and signs of constant forms that may have parameters.

Inside `limit` and its fellows, an open question splits the computation into cases. Elsewhere a
form is taken to be zero only if it always is, and an open sign is an error.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NoReturn

from flint import acb

from lazyseries.core.number.scalars import to_fmpq
from lazyseries.core.runtime.flint_context import at_precision
from lazyseries.errors import DomainError, UndecidedError, warn_unproven
from lazyseries.symbolic.assumptions.assumptions import (
    Split,
    holds,
    may_split,
    under_assumptions,
    world_for,
)
from lazyseries.symbolic.assumptions.facts import (
    NIL,
    NONZERO,
    YES,
    Answers,
    Fact,
    first_product,
    names_in,
    strip_assumptions,
)
from lazyseries.symbolic.assumptions.sign_solver import CaseQuestion, knowledge_from
from lazyseries.symbolic.constants import signs
from lazyseries.symbolic.forms.balls import Balls, nonzero_ball
from lazyseries.symbolic.forms.form import BASE, EXP, LOG, ONE, Atom, SymbolicSum, single
from lazyseries.symbolic.forms.normal import proves_zero
from lazyseries.symbolic.forms.printing import describe

_SAMPLES = 4


def sample(form: SymbolicSum, k: int = 0) -> dict[Atom, acb]:
    """Values for the parameters, that fit what is assumed. Call it inside `at_precision`."""
    if not (parameters := form.parameters):
        return {}
    values = world_for(form).knowledge.sample(names_in(form), k)
    return {a: acb(to_fmpq(values[a.name])) for a in parameters}


def sampled(form: SymbolicSum, k: int = 0, bits: int = 128) -> acb:
    """The value for some parameters: mere evidence. It is indeterminate if it has no ball."""
    try:
        return at_precision(bits, lambda: Balls(bits, sample(form, k)).of(form))
    except DomainError:
        return acb("nan")


def fingerprint(form: SymbolicSum) -> acb:
    """The value at parameters that depend only on their names."""
    values = knowledge_from(frozenset()).sample(names_in(form), 0)
    given: Callable[[], dict[Atom, acb]] = lambda: {
        a: acb(to_fmpq(values[a.name])) for a in form.parameters
    }
    try:
        return at_precision(192, lambda: Balls(192, given()).of(form))
    except DomainError:
        return acb(0)


def is_always_zero(form: SymbolicSum, by_proof: bool = False) -> bool:
    if not (form := under_assumptions(form)).parameters:
        return signs.is_zero(form)
    if not any(a.may_be_related for a in form.atoms()) or not sampled(form).contains(0):
        return False
    if proves_zero(form):
        return True
    if by_proof or not sampled(form).is_finite():
        return False
    for k in range(_SAMPLES):
        if nonzero_ball(form, lambda: sample(form, k)) is not None:  # noqa: B023
            return False
    warn_unproven(describe(form))
    return True


def possible_signs(form: SymbolicSum) -> Answers:
    """Of a form with parameters that is real on its face."""
    return world_for(form).knowledge.signs(strip_assumptions(form))


def is_never_zero(form: SymbolicSum) -> bool:
    """Whether that is known, with no further case."""
    if not (form := under_assumptions(form)).parameters:
        return not signs.is_zero(form)
    if split := signs.parts(form):
        return any(is_never_zero(p) if split[1] else 0 not in possible_signs(p) for p in split if p)
    return all(
        Fact(strip_assumptions(f), NONZERO) in world_for(form).facts for f in _complex_factors(form)
    )


def _complex_factors(form: SymbolicSum) -> list[SymbolicSum]:
    """Forms of which one is zero if this one is, for one whose parts cannot be written."""
    if len(form.terms) > 1:
        return [form]
    return [
        a.argument if a.kind is BASE else a.argument - ONE if a.kind is LOG else single(a)
        for a in form.atoms()
        if a.parameters and a.kind is not EXP
    ]


def is_zero(form: SymbolicSum) -> bool:
    if not form.parameters or not (form := under_assumptions(form)).parameters:
        return signs.is_zero(form)
    if is_always_zero(form):
        return True
    if not may_split() or is_never_zero(form):
        return False
    if form.is_real:
        _ask(form, world_for(form).knowledge.about_sign(strip_assumptions(form), only_zero=True))
    if split := signs.parts(form):
        return all(map(is_zero, split))
    if (factors := _complex_factors(form)) != [form]:
        return any(map(is_zero, factors))
    raise Split(
        CaseQuestion((Fact(strip_assumptions(form), NONZERO), Fact(strip_assumptions(form), NIL)))
    )


def _ask(form: SymbolicSum, question: CaseQuestion) -> NoReturn:
    world = world_for(form)
    while first := next(filter(None, map(world.needed_to_solve, question.options)), None):
        question = first
    raise Split(question)


def known_sign(form: SymbolicSum) -> int | None:
    """The sign, if the form is real and has only one."""
    if not form.parameters or not (form := under_assumptions(form)).parameters:
        return signs.sign(form)
    if form.is_real and len(possible := possible_signs(form)) == 1 and possible != NIL:
        return min(possible)
    return 0 if is_always_zero(form) else None


def sign(form: SymbolicSum) -> int | None:
    """-1, 0 or 1, or None for a number that is not real."""
    if not form.parameters or not (form := under_assumptions(form)).parameters:
        return signs.sign(form)
    if (way := known_sign(form)) is not None:
        return way
    if not form.is_real and (split := signs.parts(form)):
        return sign(split[0]) if is_zero(split[1]) else None
    if form.is_real and may_split():
        _ask(form, world_for(form).knowledge.about_sign(strip_assumptions(form), only_zero=False))
    what = "the sign of" if form.is_real else "whether it is real:"
    raise UndecidedError(
        f"the answer depends on {what} {describe(form)}. Assume more of "
        f"{', '.join(sorted(names_in(form)))}, as with Parameter(name, positive=True)."
    )


def sign_by_cases(form: SymbolicSum) -> int | None:
    """`sign` where it can be had, if need be by cases, and otherwise None."""
    return sign(form) if may_split() and signs.parts(form) else known_sign(form)


def looks_negative(form: SymbolicSum) -> bool:
    """True of at most one of form and -form, for choosing how to write something."""
    if form.parameters:
        return bool(form.terms[first_product(form)] < 0)
    return signs.sign(form) == -1


def known_whole(form: SymbolicSum) -> bool | None:
    """Whether it is an integer, if that is known."""
    if not (form := under_assumptions(form)).parameters:
        return holds(Fact(form, YES, True))
    possible = (
        world_for(form).knowledge.wholeness(strip_assumptions(form)) if form.is_real else NONZERO
    )
    return possible == YES if len(possible) == 1 else None


def is_whole(form: SymbolicSum) -> bool:
    """Whether it is an integer. Outside a computation by cases, a parameter is taken not to be."""
    form = under_assumptions(form)
    if not form.is_real and form.parameters and (split := signs.parts(form)):
        return is_zero(split[1]) and is_whole(split[0])
    if (known := known_whole(form)) is None and may_split():
        raise Split(world_for(form).knowledge.about_whole(strip_assumptions(form)))
    return bool(known)
