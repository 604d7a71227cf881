"""A computation with every case accounted for: it is simply run again under each open sign.

Cases are then merged wherever the value of one, read in the other, is proved to be that one's own.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple, cast

from lazyseries.asymptotics.cases.cases import Cases, cases_in, label_of, on_constants
from lazyseries.asymptotics.cases.regions import Condition, as_clause, simplified
from lazyseries.core.number.num import Num
from lazyseries.core.number.results import Infinite
from lazyseries.core.number.scalars import is_rational
from lazyseries.errors import (
    DomainError,
    FormulaError,
    LazySeriesError,
    OutOfTimeError,
    PoleError,
    TooLargeError,
    UndecidedError,
)
from lazyseries.series.expansion.expansion import Expansion
from lazyseries.series.expansion.terms import Term
from lazyseries.symbolic.assumptions.assumptions import (
    RUN,
    Assumptions,
    CaseRun,
    Split,
    UnknownParameter,
    under_assumptions,
    within,
)
from lazyseries.symbolic.assumptions.facts import NEGATIVE, NIL, NO, NONZERO, POSITIVE, YES, Fact
from lazyseries.symbolic.assumptions.sign_solver import CaseQuestion
from lazyseries.symbolic.constants import deciding
from lazyseries.symbolic.constants.constant import Constant, form_of
from lazyseries.symbolic.constants.rules import replaced

MAX_CASES = 100
Chosen = Callable[[CaseQuestion], Sequence[Fact]]  # the answers that get a case
_ORDER = {False: (POSITIVE, NONZERO, NIL, NEGATIVE), True: (NO, YES)}


class _ExploredCase(NamedTuple):
    path: tuple[Fact, ...]
    world: Assumptions
    outcome: object = None  # a value, or one of our errors


def by_cases(compute: Callable[[], object], world: Assumptions, is_generic: bool = False) -> object:
    """The value, or `Cases`.

    If `is_generic`, no equation has a case unless some sign has one too.
    """
    if (outer := RUN.get()) is not None:
        return _within_outer(compute, world, outer)
    if not is_generic:
        return _by_cases(compute, world, lambda question: question.options)
    found = _by_cases(compute, world, _open_options)
    if isinstance(found, Cases):
        with suppress(UndecidedError):
            return _by_cases(compute, world, lambda question: _open_options(question, True))
    return found


def _open_options(question: CaseQuestion, with_equations: bool = False) -> Sequence[Fact]:
    options = question.options
    if options[0].is_about_integers:
        is_parity = all(c.q == 2 for c in options[0].form.terms.values())
        doubled = is_parity and deciding.known_whole(options[0].form.scaled(2))
        return options if doubled else options[:1]
    if with_equations:
        return options
    return [fact for fact in options if fact.answers != NIL] or options


def _by_cases(compute: Callable[[], object], world: Assumptions, chosen: Chosen) -> object:
    while True:
        try:
            cases = _explored(compute, world, chosen)
            break
        except UnknownParameter as stranger:
            if (wider := world.meeting(stranger.parameters)) is None:
                raise DomainError(
                    "the assumptions on the parameters contradict each other."
                ) from None
            world = wider
    if len(cases) == 1 and not cases[0].path:
        return cases[0].outcome
    return _merged(cases, world)


def _within_outer(compute: Callable[[], object], world: Assumptions, outer: CaseRun) -> object:
    """The enclosing computation has the cases."""
    names = {name for fact in world.facts for name in fact.names}
    if not all(map(outer.world.has_heard_of, atoms := list(map(world.atom, names)))):
        raise UnknownParameter(atoms)
    return compute()


def _run(compute: Callable[[], object], world: Assumptions) -> object:
    token = RUN.set(run := CaseRun(world, True))
    try:
        value = compute()
        run.may_split = False
        return on_constants(under_assumptions, value) if run.has_parameters else value
    finally:
        RUN.reset(token)


def _explored(
    compute: Callable[[], object], world: Assumptions, chosen: Chosen
) -> list[_ExploredCase]:
    done: list[_ExploredCase] = []
    waiting = [_ExploredCase((), world)]
    asked: list[Fact] = []
    while waiting:
        case = waiting.pop()
        try:
            if case.path and (equation := case.world.unsolved):
                raise UndecidedError(f"the equation {equation} cannot be solved for a parameter.")
            done.append(case._replace(outcome=_run(compute, case.world)))
        except Split as split:
            with within(CaseRun(case.world, False)):
                options = chosen(split.question)
            if any(fact in case.path for fact in options):
                error = UndecidedError(f"cannot make use of the condition {options[0]}.")
                done.append(case._replace(outcome=error))
                continue
            finer = [(fact, case.world.given([fact])) for fact in reversed(options)]
            waiting += [_ExploredCase((*case.path, fact), w) for fact, w in finer if w is not None]
            asked += options[:1]
            if len(done) + len(waiting) > MAX_CASES or 2 * len(case.path) > MAX_CASES:
                raise _too_many(asked) from None
        except LazySeriesError as error:
            if not case.path or isinstance(error, OutOfTimeError | TooLargeError | FormulaError):
                raise
            done.append(case._replace(outcome=error.with_traceback(None)))
    return done


def _too_many(asked: list[Fact]) -> UndecidedError:
    """The question about the most troublesome parameter that was asked first splits the most."""
    counts = Counter(name for fact in asked for name in fact.names)
    name = max(sorted(counts), key=counts.__getitem__)
    fact = next(fact for fact in asked if name in fact.names)
    fact = fact._replace(answers=POSITIVE) if fact.answers == NONZERO else fact
    return UndecidedError(
        f"the answer has more than {MAX_CASES} cases, and most turn on {name}. Give it a value, or "
        f'narrow it down, as with assume="{fact}".'
    )


def _moved(value: object, world: Assumptions) -> object:
    """The same expression, as it reads in that world."""
    with within(CaseRun(world, False)):
        return on_constants(lambda form: replaced(form, world.image), value)


def _is_same(a: object, b: object) -> bool:
    if isinstance(a, tuple | list) and isinstance(b, tuple | list):
        return len(a) == len(b) and all(map(_is_same, a, b))
    if all(is_rational(v) or type(v) is Constant for v in (a, b)):
        difference = form_of(cast(Constant, a)) - form_of(cast(Constant, b))
        return deciding.is_always_zero(difference, by_proof=True)
    if isinstance(a, Expansion) and isinstance(b, Expansion):
        return a._follows_from(b)
    return type(a) is type(b) and isinstance(a, float | Term | Num | Infinite) and bool(a == b)


def _agrees(outcome: object, case: _ExploredCase) -> bool:
    """A value that is itself infinite in a case that is undefined needs no word about that."""
    found = case.outcome
    if isinstance(outcome, LazySeriesError):
        return isinstance(found, LazySeriesError) and label_of(outcome) == label_of(found)
    try:
        with within(CaseRun(case.world, False)):
            return _is_same(_moved(outcome, case.world), found)
    except OutOfTimeError:
        raise
    except LazySeriesError as error:
        return isinstance(error, PoleError) and isinstance(found, PoleError)


def _place(case: _ExploredCase) -> list[int]:
    """Cases are listed from positive to negative, but with the general before the special."""
    return [_ORDER[fact.is_about_integers].index(fact.answers) for fact in as_clause(case.path)]


def _groups(cases: list[_ExploredCase]) -> list[list[_ExploredCase]]:
    """The first of each has the value that serves for all."""
    groups: list[list[_ExploredCase]] = []
    for case in sorted(cases, key=lambda case: (len(case.world.solutions), _place(case))):
        if group := next((g for g in groups if _agrees(g[0].outcome, case)), None):
            group.append(case)
        else:
            groups.append([case])
    return sorted(groups, key=lambda group: _place(group[0]))


def _merged(cases: list[_ExploredCase], world: Assumptions) -> object:
    if not cases:
        raise DomainError("no values satisfy the assumptions.")
    if len(groups := _groups(cases)) == 1:
        if isinstance(outcome := groups[0][0].outcome, LazySeriesError):
            raise outcome
        return _moved(outcome, world)
    pairs = []
    for group in groups:
        others = [case.world for other in groups if other is not group for case in other]
        ordered = sorted(group, key=_place)
        clauses = simplified([as_clause(case.path) for case in ordered], others, world)
        value, home = group[0].outcome, world
        if isinstance(value, Expansion | Term) and len(clauses) == 1:
            home = world.given(clauses[0]) or world  # which orders its exponents
        pairs.append((Condition(clauses, world.symbols), _moved(value, home)))
    return cases_in(world, pairs)
