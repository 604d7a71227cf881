"""Running a computation by cases: once under each answer to each sign that is left open.

A run that needs the answer to such a question raises `Split`, and is started again with each answer
assumed. So the cases are the leaves of a tree of questions. Two are then merged wherever the value
of one, rewritten under the assumptions of the other, is proved to be that other's value: sin(a·x)/x
tends to a, with no separate case for a == 0.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple, cast

from lazyseries.asymptotics.cases.cases import Cases, cases_in, label_of, map_constants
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
    suppress_except_timeout,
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
AnswerChooser = Callable[[CaseQuestion], Sequence[Fact]]  # picks the answers that get a case
# The order in which answers are listed, by whether the question is about integers.
_ORDER = {False: (POSITIVE, NONZERO, NIL, NEGATIVE), True: (NO, YES)}


class _ExploredCase(NamedTuple):
    """A node of the tree of questions.

    Attributes:
        path: The answers that lead to it.
        assumptions: The user's assumptions together with those answers.
        outcome: The value, or one of the library's errors, once the case has been run.
    """

    path: tuple[Fact, ...]
    assumptions: Assumptions
    outcome: object = None


def by_cases(
    compute: Callable[[], object], assumptions: Assumptions, is_generic: bool = False
) -> object:
    """Return compute(), or `Cases` if its result depends on a condition on the parameters.

    With `is_generic`, as SymPy expects, the parameters are taken to satisfy no equation by chance.
    Equations such as a == 0 then get cases only if the signs have led to `Cases` anyway.
    """
    outer = RUN.get()
    if outer is not None:
        return _within_outer(compute, assumptions, outer)
    if not is_generic:
        return _by_cases(compute, assumptions, lambda question: question.options)
    found = _by_cases(compute, assumptions, _generic_answers)
    if isinstance(found, Cases):
        with suppress(UndecidedError):
            return _by_cases(compute, assumptions, partial(_generic_answers, with_equations=True))
    return found


def _generic_answers(question: CaseQuestion, with_equations: bool = False) -> Sequence[Fact]:
    """Return the answers that can hold for generic values of the parameters."""
    options = question.options
    if options[0].is_about_integers:
        # A generic value is not an integer. But half of an integer is as likely to be one as not.
        form = options[0].form
        has_halves = all(c.q == 2 for c in form.terms.values())
        is_about_parity = has_halves and deciding.known_whole(form.scaled(2))
        return options if is_about_parity else options[:1]
    if with_equations:
        return options
    inequalities = [fact for fact in options if fact.answers != NIL]
    return inequalities or options


def _by_cases(
    compute: Callable[[], object], assumptions: Assumptions, chosen: AnswerChooser
) -> object:
    """Explore the cases that `chosen` picks, and return their merged result."""
    while True:
        try:
            cases = _explored(compute, assumptions, chosen)
            break
        except UnknownParameter as unknown:
            # The function has brought in a parameter with facts of its own: start again with them.
            extended = assumptions.with_facts_of(unknown.parameters)
            if extended is None:
                raise DomainError(
                    "the assumptions on the parameters contradict each other."
                ) from None
            assumptions = extended
    if len(cases) == 1 and not cases[0].path:
        return cases[0].outcome
    return _merged(cases, assumptions)


def _within_outer(
    compute: Callable[[], object], assumptions: Assumptions, outer: CaseRun
) -> object:
    """Return compute() inside another computation by cases, which does the splitting for both."""
    names = {name for fact in assumptions.facts for name in fact.names}
    parameters = [assumptions.atom(name) for name in names]
    if not all(map(outer.assumptions.includes_facts_of, parameters)):
        raise UnknownParameter(parameters)
    return compute()


def _run(compute: Callable[[], object], assumptions: Assumptions) -> object:
    """Return compute() under the assumptions, or raise `Split` at the first open question."""
    run = CaseRun(assumptions, True)
    token = RUN.set(run)  # as `within` does, but cheaper: every limit and residue passes here
    try:
        value = compute()
        run.may_split = False  # tidying the value is never worth a case
        return map_constants(under_assumptions, value) if run.has_parameters else value
    finally:
        RUN.reset(token)


def _explored(
    compute: Callable[[], object], assumptions: Assumptions, chosen: AnswerChooser
) -> list[_ExploredCase]:
    """Return the leaves of the tree of questions, each with its outcome, depth first.

    An error is the outcome of its case, unless it would spoil every case: one that comes before any
    question, a timeout, a result that is too large, or a fault in the formula.
    """
    done: list[_ExploredCase] = []
    waiting = [_ExploredCase((), assumptions)]
    asked: list[Fact] = []
    while waiting:
        case = waiting.pop()
        try:
            equation = case.assumptions.unsolved if case.path else None
            if equation:
                raise UndecidedError(f"the equation {equation} cannot be solved for a parameter.")
            done.append(case._replace(outcome=_run(compute, case.assumptions)))
        except Split as split:
            with within(CaseRun(case.assumptions, False)):
                options = chosen(split.question)
            if any(fact in case.path for fact in options):  # asked again, though it was answered
                error = UndecidedError(f"cannot make use of the condition {options[0]}.")
                done.append(case._replace(outcome=error))
                continue
            for fact in reversed(options):
                narrower = case.assumptions.given([fact])
                if narrower is not None:
                    waiting.append(_ExploredCase((*case.path, fact), narrower))
            asked += options[:1]
            if len(done) + len(waiting) > MAX_CASES or 2 * len(case.path) > MAX_CASES:
                raise _too_many(asked) from None
        except LazySeriesError as error:
            if not case.path or isinstance(error, OutOfTimeError | TooLargeError | FormulaError):
                raise
            done.append(case._replace(outcome=error.with_traceback(None)))
    return done


def _too_many(asked: list[Fact]) -> UndecidedError:
    """Return the error for too many cases, which suggests an assumption.

    The suggestion answers the first question about the parameter that was asked about most often,
    since that question splits the most.
    """
    counts = Counter(name for fact in asked for name in fact.names)
    name = max(sorted(counts), key=counts.__getitem__)
    fact = next(fact for fact in asked if name in fact.names)
    if fact.answers == NONZERO:
        fact = fact._replace(answers=POSITIVE)
    return UndecidedError(
        f"the answer has more than {MAX_CASES} cases, and most turn on {name}. Give it a value, or "
        f'narrow it down, as with assume="{fact}". It may need a bound on each side.'
    )


def _rewritten(value: object, assumptions: Assumptions) -> object:
    """Return the value as it reads under other assumptions, with their equations put in."""
    with within(CaseRun(assumptions, False)):
        return map_constants(lambda form: replaced(form, assumptions.image), value)


def _serves_for(a: object, b: object) -> bool:
    """Return whether `a` is proved to serve for `b`. An expansion may say less than `b` does."""
    if isinstance(a, tuple | list) and isinstance(b, tuple | list):
        return len(a) == len(b) and all(map(_serves_for, a, b))
    if all(is_rational(v) or type(v) is Constant for v in (a, b)):
        difference = form_of(cast(Constant, a)) - form_of(cast(Constant, b))
        return deciding.is_always_zero(difference, by_proof=True)
    if isinstance(a, Expansion) and isinstance(b, Expansion):
        return a._follows_from(b)
    return type(a) is type(b) and isinstance(a, float | Term | Num | Infinite) and bool(a == b)


def _agrees(outcome: object, case: _ExploredCase) -> bool:
    """Return whether `outcome`, found in another case, is also the result of `case`.

    Two errors agree if they have the same label. A value also agrees with a PoleError if it has a
    pole itself under the assumptions of `case`: 1/a needs no separate case for a == 0.
    """
    found = case.outcome
    if isinstance(outcome, LazySeriesError):
        return isinstance(found, LazySeriesError) and label_of(outcome) == label_of(found)
    with (
        suppress_except_timeout(LazySeriesError) as attempt,
        within(CaseRun(case.assumptions, False)),
    ):
        return _serves_for(_rewritten(outcome, case.assumptions), found)
    return isinstance(attempt.error, PoleError) and isinstance(found, PoleError)


def _listing_order(case: _ExploredCase) -> list[int]:
    """Return a key that lists cases from positive to negative, the general before the special."""
    return [_ORDER[fact.is_about_integers].index(fact.answers) for fact in as_clause(case.path)]


def _groups(cases: list[_ExploredCase]) -> list[list[_ExploredCase]]:
    """Return the cases in groups, where the outcome of a group's first case serves for them all."""
    groups: list[list[_ExploredCase]] = []
    # A case with fewer equations has the more general value, so it gets the first chance to lead.
    for case in sorted(cases, key=lambda c: (len(c.assumptions.solutions), _listing_order(c))):
        for group in groups:
            if _agrees(group[0].outcome, case):
                group.append(case)
                break
        else:
            groups.append([case])
    return sorted(groups, key=lambda group: _listing_order(group[0]))


def _merged(cases: list[_ExploredCase], assumptions: Assumptions) -> object:
    """Return `Cases` with one entry for each group, or the outcome itself if one serves for all."""
    if not cases:
        raise DomainError("no values satisfy the assumptions.")
    groups = _groups(cases)
    if len(groups) == 1:
        outcome = groups[0][0].outcome
        if isinstance(outcome, LazySeriesError):
            raise outcome
        return _rewritten(outcome, assumptions)
    pairs = []
    for group in groups:
        others = [case.assumptions for other in groups if other is not group for case in other]
        paths = [as_clause(case.path) for case in sorted(group, key=_listing_order)]
        clauses = simplified(paths, others, assumptions)
        value, known = group[0].outcome, assumptions
        if isinstance(value, Expansion | Term) and len(clauses) == 1:
            # An expansion keeps its condition, which it needs to put its exponents in order.
            known = assumptions.given(clauses[0]) or assumptions
        pairs.append((Condition(clauses, assumptions.symbols), _rewritten(value, known)))
    return cases_in(assumptions, pairs)
