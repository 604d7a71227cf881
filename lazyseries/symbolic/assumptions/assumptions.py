"""One case of a computation: some parameters are solved for, and facts are known of the rest.

A computation runs under one set of `Assumptions`, which the context variable `RUN` holds. Where it
needs a sign that they leave open, it is abandoned with a `Split`, and is run again under each of
the finer sets. `under_assumptions` brings a form into the case that is in force.

This module is part of a circle of three, which is a true recursion and not an accident of layout:

- `assumptions` puts values in for parameters, and must simplify the result with `constants.rules`;
- `constants.rules` simplifies by signs, as in sqrt(a**2) = a, and asks `constants.deciding`;
- `constants.deciding` finds a sign from the `assumptions` that are in force.

The other two import this module in the usual way. The one import that closes the circle is made
late, in `_replaced`.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from typing import NamedTuple

from lazyseries.errors import DomainError, PoleError
from lazyseries.symbolic.assumptions.facts import (
    NIL,
    NO,
    NONZERO,
    POSITIVE,
    YES,
    Fact,
    Key,
    bare_parameter,
    connected,
    in_order,
    key_of,
    names_in,
    strip_assumptions,
)
from lazyseries.symbolic.assumptions.monotone import sign_factors
from lazyseries.symbolic.assumptions.sign_solver import CaseQuestion, SignSolver, sign_solver_for
from lazyseries.symbolic.constants import signs
from lazyseries.symbolic.forms.form import (
    PARAMETER,
    Atom,
    SymbolicSum,
    atom,
    number,
    single,
    split_by_power,
    unexpanded_power,
)
from lazyseries.symbolic.forms.fractions import over_one_denominator


class _LinearEquation(NamedTuple):
    """The equation slope·parameter + offset = 0, where neither form has the named parameter."""

    name: str
    slope: SymbolicSum
    offset: SymbolicSum


class Assumptions:
    """An immutable set of assumptions about parameters. `Assumptions()` assumes nothing.

    Attributes:
        facts: The facts about the parameters that have no solution, simplified.
        solutions: The bare form that each solved parameter equals, by name.
        told: The facts as they were given, before any solution was put in.
        symbols: The symbol of another package that a name stands for, if it came as one.
    """

    def __init__(
        self,
        facts: frozenset[Fact] = frozenset(),
        solutions: Mapping[str, SymbolicSum] = {},
        told: frozenset[Fact] = frozenset(),
        symbols: Mapping[str, Hashable] = {},
    ) -> None:
        self.facts = facts
        self.solutions = solutions
        self.told = told
        self.symbols = symbols
        self._atoms: dict[str, Atom] = {}

    @property
    def sign_solver(self) -> SignSolver:
        """The sign solver for these facts."""
        return sign_solver_for(self.facts)

    @property
    def unsolved(self) -> Fact | None:
        """The first equation that could not be solved for a parameter, if there is one."""
        return next((fact for fact in in_order(self.facts) if _is_equation(fact)), None)

    # The atoms of parameters

    def atom(self, name: str) -> Atom:
        """Return the atom of the named parameter, carrying every fact that bears on it."""
        if name not in self._atoms:
            facts = connected(self.facts, frozenset({name}))
            is_positive = sign_solver_for(facts).signs(bare_parameter(name)) == POSITIVE
            key = Key(name, facts, self.symbols.get(name))
            self._atoms[name] = atom(PARAMETER, key).learn(real=True, positive=is_positive)
        return self._atoms[name]

    def owns(self, parameter: Atom) -> bool:
        """Return whether the atom is already its own `image`."""
        return parameter.name not in self.solutions and self.atom(parameter.name) is parameter

    def image(self, parameter: Atom) -> SymbolicSum:
        """Return what a parameter is in this case: its solution, or its atom with these facts."""
        solution = self.solutions.get(parameter.name)
        if solution is None:
            return single(self.atom(parameter.name))
        return _replaced(solution, self.image)

    def includes_facts_of(self, parameter: Atom) -> bool:
        """Return whether these assumptions include the facts and symbol that an atom carries."""
        name, facts, symbol = key_of(parameter)
        knows_symbol = symbol is None or name in self.symbols
        return knows_symbol and all(fact in self.facts or fact in self.told for fact in facts)

    # Adding facts

    def with_facts_of(self, parameters: Iterable[Atom]) -> Assumptions | None:
        """Return these assumptions with all that the atoms carry, or None if that is impossible."""
        keys = list(map(key_of, parameters))
        symbols = {key.name: key.symbol for key in keys if key.symbol is not None}
        named = Assumptions(self.facts, self.solutions, self.told, symbols | dict(self.symbols))
        return named.given(in_order({fact for key in keys for fact in key.facts}))

    def given(self, facts: Iterable[Fact]) -> Assumptions | None:
        """Return these assumptions with more facts, or None if that is shown to be impossible."""
        assumptions: Assumptions | None = self
        with within(None):  # facts are bare, and the case in force must not bear on them
            for fact in facts:
                if assumptions is not None:
                    assumptions = assumptions._with_fact(fact, assumptions.told | {fact})
        return assumptions

    def _with_fact(self, fact: Fact, told: frozenset[Fact]) -> Assumptions | None:
        """Return these assumptions with one more fact and a new `told`, or None if impossible."""
        reduced = _reduced(fact, self.solutions)
        if reduced is None:
            return None
        if not reduced.form.parameters:
            if reduced.is_about_integers:  # a test that is undecided rules out nothing
                may_hold = bool(reduced.answers & self.sign_solver.wholeness(reduced.form))
            else:
                may_hold = holds(reduced)
            return self._restated(self.facts, told) if may_hold else None
        possible = self.sign_solver.answers(reduced)
        narrowed = reduced._replace(answers=reduced.answers & possible)
        if not narrowed.answers:
            return None
        if _is_equation(narrowed):
            return self._with_equation(narrowed, told)
        if possible <= reduced.answers:  # it follows from what is known
            return self._restated(self.facts, told)
        finer = self._restated(_merged(self.facts, reduced), told)
        # The facts may now force a parameter to be 0, as they do an integer between -1 and 1. Many
        # rules single out 0, so that value is put in. Others are found if a test needs them.
        for name in sorted(reduced.names):
            equation = Fact(bare_parameter(name), NIL)
            if finer.sign_solver.signs(equation.form) == NIL:
                return finer._with_equation(equation, told)
        return finer

    def _restated(self, facts: frozenset[Fact], told: frozenset[Fact]) -> Assumptions:
        """Return assumptions with other facts, but the same solutions and symbols."""
        return Assumptions(facts, self.solutions, told, self.symbols)

    # Solving equations

    def _with_equation(self, equation: Fact, told: frozenset[Fact]) -> Assumptions | None:
        """Return these assumptions with an equation, solved for a parameter if that can be done."""
        for linear in self._as_linear_equations(equation.form):
            if self._is_solvable(linear):
                return self._with_solution(linear, told)
        return self._restated(self.facts | {equation}, told)

    def _is_solvable(self, linear: _LinearEquation) -> bool:
        """Return whether the slope cannot be zero where the equation holds."""
        possible_signs = self.sign_solver.signs
        return 0 not in possible_signs(linear.slope) or 0 not in possible_signs(linear.offset)

    def _with_solution(self, linear: _LinearEquation, told: frozenset[Fact]) -> Assumptions | None:
        """Return these assumptions with a parameter eliminated, or None if that is impossible."""
        name, slope, offset = linear
        value = {name: _replaced(-offset * unexpanded_power(slope, -1), single)}
        try:
            earlier = {other: with_values(form, value) for other, form in self.solutions.items()}
        except PoleError:
            return None
        # Each fact is added afresh, since the solution may simplify it or contradict it.
        assumptions = Assumptions(frozenset(), earlier | value, told, self.symbols)
        for fact in (*in_order(self.facts), Fact(slope, NONZERO)):
            finer = assumptions._with_fact(fact, told)
            if finer is None:
                return None
            assumptions = finer
        return assumptions

    def _as_linear_equations(self, form: SymbolicSum) -> list[_LinearEquation]:
        """Return form = 0 as a linear equation in each parameter that allows it, the best first.

        A constant slope is best. Among equals, an integer is solved for last.
        """
        numerator, _ = over_one_denominator(form)
        equations = []
        for name in sorted(names_in(numerator), reverse=True):
            offset, slope = split_by_power(numerator, (atom(PARAMETER, Key(name)), 1))
            if slope and name not in names_in(slope) | names_in(offset):
                equations.append(_LinearEquation(name, slope, offset))

        def difficulty(linear: _LinearEquation) -> tuple[bool, bool]:
            is_integer = self.sign_solver.wholeness(bare_parameter(linear.name)) == YES
            return bool(linear.slope.parameters), is_integer

        return sorted(equations, key=difficulty)

    def needed_to_solve(self, fact: Fact) -> CaseQuestion | None:
        """Return the question to settle before an equation can be solved, if there is one.

        To solve slope·parameter + offset = 0, one must first know whether the slope is zero.
        """
        equations = self._as_linear_equations(fact.form) if _is_equation(fact) else []
        if not equations or any(map(self._is_solvable, equations)):
            return None
        return self.sign_solver.about_sign(equations[0].slope, only_zero=True)


def _is_equation(fact: Fact) -> bool:
    """Return whether the fact says that its form is zero."""
    return fact.answers == NIL and not fact.is_about_integers


def _merged(facts: frozenset[Fact], new: Fact) -> frozenset[Fact]:
    """Return the facts with a new one, which absorbs those that it makes redundant.

    It is joined with any fact that asks the same question: a >= 0 and a != 0 give a > 0. It then
    replaces those about a shift of its form that follow from it, as a > -1 does from a > 0.
    """
    same_question = {
        f for f in facts if f.form == new.form and f.is_about_integers == new.is_about_integers
    }
    joined = new._replace(answers=new.answers.intersection(*(f.answers for f in same_question)))
    solver = sign_solver_for(frozenset({joined}))
    shifted = {f for f in facts if not (f.form - joined.form).parameters}
    implied = {f for f in shifted if solver.answers(f) <= f.answers}
    return (facts - same_question - implied) | {joined}


def with_values(form: SymbolicSum, values: Mapping[str, SymbolicSum]) -> SymbolicSum:
    """Return the form with values in place of the parameters that they name, simplified afresh."""
    if names_in(form).isdisjoint(values):
        return form
    return _replaced(form, lambda a: values[a.name] if a.name in values else single(a))


def _reduced(fact: Fact, values: Mapping[str, SymbolicSum]) -> Fact | None:
    """Return a fact with the values put in, or None if they make its form undefined.

    If the sign of the form is that of one simpler factor, the result is about that factor.
    """
    try:
        form = strip_assumptions(with_values(fact.form, values))
    except (PoleError, DomainError):
        return None
    if not form.parameters or fact.is_about_integers:
        return fact._replace(form=form)
    sign, factors = sign_factors(form)
    if not factors:
        return fact._replace(form=number(sign))
    if len(factors) > 1 or factors[0].is_squared or factors[0].is_divisor:
        return fact._replace(form=form)
    return Fact(factors[0].form, frozenset(sign * answer for answer in fact.answers))


def holds(fact: Fact) -> bool:
    """Return whether a fact with no parameters is true. What is not real satisfies only != 0."""
    if fact.is_about_integers:
        return fact.answers == (YES if signs.is_integer(fact.form) else NO)
    sign = signs.sign(fact.form)
    return fact.answers == NONZERO if sign is None else sign in fact.answers


def decided(fact: Fact, values: Mapping[str, SymbolicSum]) -> Fact | bool:
    """Return whether a fact holds at these values, or what is left of it if parameters remain."""
    with within(None):
        reduced = _reduced(fact, values)
    if reduced is None:
        return False
    return reduced if reduced.form.parameters else holds(reduced)


# The computation under way


class Split(BaseException):
    """The signal to abandon a run, and to repeat it for each answer to a question.

    It is not an Exception, so that no fallback on the way, ours or the user's, can swallow it.
    """

    def __init__(self, question: CaseQuestion) -> None:
        self.question = question


class UnknownParameter(BaseException):
    """The signal to repeat a run, because it met parameters with facts that it did not assume.

    A user's function may hold a `Parameter` that shows only when the function is called.
    """

    def __init__(self, parameters: Iterable[Atom]) -> None:
        self.parameters = list(parameters)


class CaseRun:
    """One run of a computation by cases.

    Attributes:
        assumptions: Those of its case.
        may_split: Whether an open question raises `Split`.
        has_parameters: Whether it has met a form with parameters so far.
    """

    __slots__ = ("has_parameters", "may_split", "assumptions")

    def __init__(self, assumptions: Assumptions, may_split: bool) -> None:
        self.assumptions = assumptions
        self.may_split = may_split
        self.has_parameters = False


# The run that is under way, or None outside a computation by cases.
RUN: ContextVar[CaseRun | None] = ContextVar("run", default=None)


@contextmanager
def within(run: CaseRun | None) -> Iterator[None]:
    """Put a run in force for a block. None steps outside any computation by cases."""
    token = RUN.set(run)
    try:
        yield
    finally:
        RUN.reset(token)


def may_split() -> bool:
    """Return whether an open question would split the computation that is under way."""
    run = RUN.get()
    return run is not None and run.may_split


@contextmanager
def without_splitting() -> Iterator[None]:
    """Keep the assumptions but forbid new cases for a block, as for a mere simplification."""
    run = RUN.get()
    with within(None if run is None else CaseRun(run.assumptions, may_split=False)):
        yield


@lru_cache(maxsize=256)
def _carried_by(parameters: frozenset[Atom]) -> Assumptions:
    """Return the assumptions that these atoms carry, or none at all if their facts clash.

    Atoms with one name are one parameter, which gets the facts of them all.
    """
    return Assumptions().with_facts_of(sorted(parameters, key=lambda a: a.serial)) or Assumptions()


def assumptions_for(form: SymbolicSum) -> Assumptions:
    """Return the assumptions of the run under way, or outside one, those that the form carries."""
    run = RUN.get()
    return _carried_by(form.parameters) if run is None else run.assumptions


def _is_polynomial(form: SymbolicSum) -> bool:
    """Return whether the form is a polynomial in its parameters, and so hides no open question."""
    varying = ((a, e) for product in form.terms for a, e in product if a.parameters)
    return all(a.kind is PARAMETER and type(e) is int and e > 0 for a, e in varying)


def under_assumptions(form: SymbolicSum, afresh: bool = False) -> SymbolicSum:
    """Return the form with each parameter replaced by its `image` in the case that is in force.

    Outside a computation by cases, this only unites atoms that have the same name.

    Args:
        form: A constant form.
        afresh: Whether to evaluate the form again even if its parameters are those of the case. A
            question that was left open in it, such as the sign in abs(a), is then asked.

    Raises:
        UnknownParameter: If a parameter carries facts that the run has not assumed.
    """
    parameters = form.parameters
    if not parameters:
        return form
    run = RUN.get()
    if run is None:
        if len(parameters) == len(names_in(form)):
            return form
        return _replaced(form, _carried_by(parameters).image)
    run.has_parameters = True
    assumptions = run.assumptions
    must_evaluate = afresh and not _is_polynomial(form)
    if not must_evaluate and all(map(assumptions.owns, parameters)):
        return form
    if not all(map(assumptions.includes_facts_of, parameters)):
        raise UnknownParameter(parameters)
    return _replaced(form, assumptions.image)


def _replaced(form: SymbolicSum, image: Callable[[Atom], SymbolicSum]) -> SymbolicSum:
    """Return the form, simplified afresh, with the image of each parameter in its place."""
    # This import closes the circle that the module's docstring describes.
    from lazyseries.symbolic.constants.rules import replaced

    return replaced(form, image)
