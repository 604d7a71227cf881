"""Zero tests and signs of constant forms that may have parameters.

A question is *open* if the assumptions allow more than one answer, as the sign of a - 1 is for
a > 0. Inside `limit` and the other computations that go by cases, an open question raises `Split`,
and the computation runs again for each answer. Elsewhere a form is taken to be zero only if it
always is, and an open sign is an error.

| Question | Answers only what is known | Splits an open question |
|---|---|---|
| Is it zero? | `is_always_zero`, `is_never_zero` | `is_zero` |
| What is its sign? | `known_sign`, `possible_signs` | `sign`, `sign_by_cases` |
| Is it an integer? | `known_whole` | `is_whole` |

Each first applies the assumptions in force, which may give every parameter a value. A form with
none left goes to `lazyseries.symbolic.constants.signs`.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import NoReturn

from flint import acb

from lazyseries.core.number.scalars import Rational, to_fmpq
from lazyseries.core.runtime.flint_context import at_precision
from lazyseries.errors import DomainError, UndecidedError, warn_unproven
from lazyseries.symbolic.assumptions.assumptions import (
    Split,
    assumptions_for,
    holds,
    may_split,
    under_assumptions,
)
from lazyseries.symbolic.assumptions.facts import (
    NEGATIVE,
    NIL,
    NONZERO,
    POSITIVE,
    YES,
    Answers,
    Fact,
    first_product,
    names_in,
    strip_assumptions,
)
from lazyseries.symbolic.assumptions.sign_solver import CaseQuestion, SignSolver, sign_solver_for
from lazyseries.symbolic.constants import signs
from lazyseries.symbolic.forms.balls import Balls, nonzero_ball
from lazyseries.symbolic.forms.form import BASE, EXP, LOG, ONE, Atom, SymbolicSum, single
from lazyseries.symbolic.forms.normal import proves_zero
from lazyseries.symbolic.forms.printing import describe

_SAMPLES = 4  # points at which a form must vanish, to be taken as zero with no proof
_FINGERPRINT_BITS = 192


# Values at sample points


def sample(form: SymbolicSum, k: int = 0) -> dict[Atom, acb]:
    """Return the kth choice of values for the form's parameters, to fit what is assumed of them.

    Call it inside `at_precision`.
    """
    if not form.parameters:
        return {}
    return _as_balls(form, _solver_for(form).sample(names_in(form), k))


def sampled(form: SymbolicSum, k: int = 0, bits: int = 128) -> acb:
    """Return a ball of the form at the kth `sample`, or an indeterminate one if it has no value."""
    try:
        return at_precision(bits, lambda: Balls(bits, sample(form, k)).of(form))
    except DomainError:
        return acb("nan")


def fingerprint(form: SymbolicSum) -> acb:
    """Return a ball of the form at values that depend only on the parameters' names, for a hash."""
    values = sign_solver_for(frozenset()).sample(names_in(form), 0)

    def evaluate() -> acb:
        return Balls(_FINGERPRINT_BITS, _as_balls(form, values)).of(form)

    try:
        return at_precision(_FINGERPRINT_BITS, evaluate)
    except DomainError:
        return acb(0)


def _as_balls(form: SymbolicSum, values: Mapping[str, Rational]) -> dict[Atom, acb]:
    """Return the ball of each parameter of the form, from the value for its name."""
    return {a: acb(to_fmpq(values[a.name])) for a in form.parameters}


# Questions for the sign solver


def _solver_for(form: SymbolicSum) -> SignSolver:
    """Return the sign solver of the assumptions that apply to the form."""
    return assumptions_for(form).sign_solver


def possible_signs(form: SymbolicSum) -> Answers:
    """Return the signs that the assumptions allow a visibly real form with parameters."""
    return _solver_for(form).signs(strip_assumptions(form))


def _split_on_sign(form: SymbolicSum, only_zero: bool) -> NoReturn:
    """Raise `Split` with a question that helps to settle a real form's sign, or its being zero.

    If the form vanishes at the samples of an integer with few values, those are tried in turn.
    If one answer is an equation that cannot be solved yet, what that needs is asked first.
    """
    assumptions = assumptions_for(form)
    solver = assumptions.sign_solver
    question = solver.about_value(names_in(form))
    if question is None or not _vanishes_at_samples(form):
        question = solver.about_sign(strip_assumptions(form), only_zero)
    while True:
        prerequisites = map(assumptions.needed_to_solve, question.options)
        prerequisite = next(filter(None, prerequisites), None)
        if prerequisite is None:
            raise Split(question)
        question = prerequisite


# Zero tests


def is_always_zero(form: SymbolicSum, by_proof: bool = False) -> bool:
    """Return whether the form is zero for all values of its parameters.

    One that vanishes at every sample point but has no proof is taken to be zero, with a warning,
    unless `by_proof` is set. But the samples of an integer between two bounds may all be the same,
    and so are no evidence.
    """
    form = under_assumptions(form)
    if not form.parameters:
        return signs.is_zero(form)
    if not any(a.may_be_related for a in form.atoms()):
        return False
    if not sampled(form).contains(0):
        return False
    if proves_zero(form):
        return True
    if by_proof or _solver_for(form).has_bounded_integer(names_in(form)):
        return False
    if not _vanishes_at_samples(form):
        return False
    warn_unproven(describe(form))
    return True


def _vanishes_at_samples(form: SymbolicSum) -> bool:
    """Return whether the form appears to be zero at each of several sample points."""
    if not sampled(form).is_finite():
        return False
    return all(nonzero_ball(form, partial(sample, form, k)) is None for k in range(_SAMPLES))


def is_never_zero(form: SymbolicSum) -> bool:
    """Return whether the assumptions show the form not to be zero, with no further case."""
    form = under_assumptions(form)
    if not form.parameters:
        return not signs.is_zero(form)
    split = signs.parts(form)
    if split is None:
        conditions = (Fact(strip_assumptions(f), NONZERO) for f in _complex_factors(form))
        return all(fact in assumptions_for(form).facts for fact in conditions)
    real, imaginary = split
    if imaginary:
        return any(is_never_zero(part) for part in split if part)
    return 0 not in possible_signs(real)


def _complex_factors(form: SymbolicSum) -> list[SymbolicSum]:
    """Return forms of which one is zero exactly when this one is, where its parts are not known."""
    if len(form.terms) > 1:
        return [form]
    factors = []
    for factor in form.atoms():
        if not factor.parameters or factor.kind is EXP:
            continue
        if factor.kind is BASE:
            factors.append(factor.argument)
        elif factor.kind is LOG:
            factors.append(factor.argument - ONE)
        else:
            factors.append(single(factor))
    return factors


def is_zero(form: SymbolicSum) -> bool:
    """Return whether the form is zero. If that is open, split into cases, or else say no."""
    if form.parameters:
        form = under_assumptions(form)
    if not form.parameters:
        return signs.is_zero(form)
    if is_always_zero(form):
        return True
    if not may_split() or is_never_zero(form):
        return False
    if form.is_real:
        _split_on_sign(form, only_zero=True)
    split = signs.parts(form)
    if split:
        return all(map(is_zero, split))
    factors = _complex_factors(form)
    if factors != [form]:
        return any(map(is_zero, factors))
    bare = strip_assumptions(form)
    raise Split(CaseQuestion((Fact(bare, NONZERO), Fact(bare, NIL))))


# Signs


def known_sign(form: SymbolicSum) -> int | None:
    """Return the sign if the form is real and the assumptions allow only one; otherwise None."""
    if form.parameters:
        form = under_assumptions(form)
    if not form.parameters:
        return signs.sign(form)
    if form.is_real:
        possible = possible_signs(form)
        if possible in (POSITIVE, NIL, NEGATIVE):
            return min(possible)
    return 0 if is_always_zero(form) else None


def sign(form: SymbolicSum) -> int | None:
    """Return -1, 0 or 1, or None for a number that is not real. An open sign splits into cases.

    Raises:
        UndecidedError: If the sign is open, and the computation cannot split on it.
    """
    if form.parameters:
        form = under_assumptions(form)
    if not form.parameters:
        return signs.sign(form)
    known = known_sign(form)
    if known is not None:
        return known
    split = None if form.is_real else signs.parts(form)
    if split:
        real, imaginary = split
        return sign(real) if is_zero(imaginary) else None
    if form.is_real and may_split():
        _split_on_sign(form, only_zero=False)
    what = "the sign of" if form.is_real else "whether it is real:"
    remedy = "Parameter(name, positive=True)"
    if form.is_real and form.constant_term():  # a Parameter states only its own sign
        remedy = f'parse(formula, var="x", assume="{describe(form)} > 0")'
    raise UndecidedError(
        f"the answer depends on {what} {describe(form)}. Assume more of "
        f"{', '.join(sorted(names_in(form)))}, as with {remedy}."
    )


def sign_by_cases(form: SymbolicSum) -> int | None:
    """Return `sign(form)` where cases can settle it. Elsewhere an open sign gives None."""
    return sign(form) if may_split() and signs.parts(form) else known_sign(form)


def looks_negative(form: SymbolicSum) -> bool:
    """Return True for at most one of form and -form, so as to choose how to write something.

    With parameters this goes by the first term, and says nothing of the value.
    """
    if form.parameters:
        return bool(form.terms[first_product(form)] < 0)
    return signs.sign(form) == -1


# Integers


def known_whole(form: SymbolicSum) -> bool | None:
    """Return whether the form is an integer, or None if that is open."""
    form = under_assumptions(form)
    if not form.parameters:
        return holds(Fact(form, YES, is_about_integers=True))
    if not form.is_real:
        return None
    possible = _solver_for(form).wholeness(strip_assumptions(form))
    return possible == YES if len(possible) == 1 else None


def is_whole(form: SymbolicSum) -> bool:
    """Return whether the form is an integer. If that is open, split into cases, or else say no."""
    form = under_assumptions(form)
    split = signs.parts(form) if form.parameters and not form.is_real else None
    if split:
        real, imaginary = split
        return is_zero(imaginary) and is_whole(real)
    known = known_whole(form)
    if known is None and may_split():
        raise Split(_solver_for(form).about_whole(strip_assumptions(form)))
    return bool(known)
