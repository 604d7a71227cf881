"""One case of a computation: some parameters are solved for, and facts are known of the rest.

A computation runs inside a world. Where it needs a sign that the world leaves open, it is abandoned
with a `Split`, and run again in each of the finer worlds.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache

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
from lazyseries.symbolic.assumptions.sign_solver import CaseQuestion, SignSolver, knowledge_from
from lazyseries.symbolic.constants import signs
from lazyseries.symbolic.forms.form import (
    PARAMETER,
    Atom,
    SymbolicSum,
    atom,
    number,
    single,
    unexpanded_power,
)
from lazyseries.symbolic.forms.fractions import over_one_denominator


class Assumptions:
    """`told` has the facts as they were given, and `facts` has them with the solutions put in."""

    def __init__(
        self,
        facts: frozenset[Fact] = frozenset(),
        solutions: Mapping[str, SymbolicSum] = {},
        told: frozenset[Fact] = frozenset(),
        symbols: Mapping[str, Hashable] = {},
    ) -> None:
        self.facts, self.solutions, self.told, self.symbols = facts, solutions, told, symbols
        self._atoms: dict[str, Atom] = {}

    @property
    def knowledge(self) -> SignSolver:
        return knowledge_from(self.facts)

    @property
    def unsolved(self) -> Fact | None:
        return next((f for f in in_order(self.facts) if _is_equation(f)), None)

    def atom(self, name: str) -> Atom:
        if name not in self._atoms:
            facts = connected(self.facts, frozenset({name}))
            is_positive = knowledge_from(facts).signs(bare_parameter(name)) == POSITIVE
            key = Key(name, facts, self.symbols.get(name))
            self._atoms[name] = atom(PARAMETER, key).learn(True, is_positive)
        return self._atoms[name]

    def owns(self, parameter: Atom) -> bool:
        return parameter.name not in self.solutions and self.atom(parameter.name) is parameter

    def image(self, parameter: Atom) -> SymbolicSum:
        if (solution := self.solutions.get(parameter.name)) is None:
            return single(self.atom(parameter.name))
        return _replaced(solution, self.image)

    def has_heard_of(self, parameter: Atom) -> bool:
        name, facts, symbol = key_of(parameter)
        is_named = symbol is None or name in self.symbols
        return is_named and all(fact in self.facts or fact in self.told for fact in facts)

    def meeting(self, parameters: Iterable[Atom]) -> Assumptions | None:
        """With all that those atoms assume."""
        keys = list(map(key_of, parameters))
        symbols = {key.name: key.symbol for key in keys if key.symbol is not None}
        world = Assumptions(self.facts, self.solutions, self.told, symbols | dict(self.symbols))
        return world.given(in_order({fact for key in keys for fact in key.facts}))

    def given(self, facts: Iterable[Fact]) -> Assumptions | None:
        """None if that is shown to be impossible."""
        world: Assumptions | None = self
        with within(None):
            for fact in facts:
                world = world and world._given(fact, world.told | {fact})
        return world

    def _given(self, fact: Fact, told: frozenset[Fact]) -> Assumptions | None:
        if (reduced := _reduced(fact, self.solutions)) is None:
            return None
        if not reduced.form.parameters:
            return (
                Assumptions(self.facts, self.solutions, told, self.symbols)
                if holds(reduced)
                else None
            )
        possible = self.knowledge.answers(reduced)
        if not (answers := reduced.answers & possible):
            return None
        if _is_equation(equation := reduced._replace(answers=answers)):
            return self._solving(equation, told)
        if possible <= reduced.answers:
            return Assumptions(self.facts, self.solutions, told, self.symbols)
        same = {f for f in self.facts if f._replace(answers=answers) == equation}
        both = reduced._replace(answers=reduced.answers.intersection(*(f.answers for f in same)))
        alone = knowledge_from(frozenset({both}))
        parallel = {f for f in self.facts if not (f.form - both.form).parameters}
        weaker = {f for f in parallel if alone.answers(f) <= f.answers}
        return Assumptions(self.facts - same - weaker | {both}, self.solutions, told, self.symbols)

    def _solving(self, equation: Fact, told: frozenset[Fact]) -> Assumptions | None:
        for name, slope, rest in self._linear_in(equation.form):
            known = self.knowledge.signs
            if 0 not in known(slope) or 0 not in known(rest):
                value = {name: _replaced(-rest * unexpanded_power(slope, -1), single)}
                try:
                    solutions = {
                        n: with_values(s, value) for n, s in self.solutions.items()
                    } | value
                except PoleError:
                    return None
                world: Assumptions | None = Assumptions(frozenset(), solutions, told, self.symbols)
                for fact in (*in_order(self.facts), Fact(slope, NONZERO)):
                    world = world and world._given(fact, told)
                return world
        return Assumptions(self.facts | {equation}, self.solutions, told, self.symbols)

    def _linear_in(self, form: SymbolicSum) -> list[tuple[str, SymbolicSum, SymbolicSum]]:
        """The ways to write it as slope·parameter + rest. Integers are solved for last."""
        form, found = over_one_denominator(form)[0], []
        for name in sorted(names_in(form), reverse=True):
            power = atom(PARAMETER, Key(name)), 1
            slope = SymbolicSum({p - {power}: c for p, c in form.terms.items() if power in p})
            rest = SymbolicSum({p: c for p, c in form.terms.items() if power not in p})
            if slope and name not in names_in(slope) | names_in(rest):
                found.append((name, slope, rest))
        is_integer: Callable[[str], bool] = lambda name: (
            self.knowledge.wholeness(bare_parameter(name)) == YES
        )
        return sorted(found, key=lambda way: (bool(way[1].parameters), is_integer(way[0])))

    def needed_to_solve(self, fact: Fact) -> CaseQuestion | None:
        """In slope·parameter + rest == 0, one must first know whether the slope is zero."""
        ways = self._linear_in(fact.form) if _is_equation(fact) else []
        known = self.knowledge.signs
        if ways and all(0 in known(slope) & known(rest) for _, slope, rest in ways):
            return self.knowledge.about_sign(ways[0][1], only_zero=True)
        return None


def _is_equation(fact: Fact) -> bool:
    return fact.answers == NIL and not fact.is_about_integers


def with_values(form: SymbolicSum, values: Mapping[str, SymbolicSum]) -> SymbolicSum:
    if names_in(form).isdisjoint(values):
        return form
    return _replaced(form, lambda a: values[a.name] if a.name in values else single(a))


def _reduced(fact: Fact, values: Mapping[str, SymbolicSum]) -> Fact | None:
    """With the values put in, and about one factor if it has only one. None if it is undefined."""
    try:
        form = strip_assumptions(with_values(fact.form, values))
    except (PoleError, DomainError):
        return None
    if not form.parameters or fact.is_about_integers:
        return fact._replace(form=form)
    way, factors = sign_factors(form)
    if not factors:
        return fact._replace(form=number(way))
    if len(factors) > 1 or factors[0].is_squared or factors[0].is_divisor:
        return fact._replace(form=form)
    return Fact(factors[0].form, frozenset(way * answer for answer in fact.answers))


def holds(fact: Fact) -> bool:
    """For a fact with no parameter left. What is not real has no sign, but is not zero."""
    if fact.is_about_integers:
        if (value := fact.form.rational()) is None:
            value = signs.likely_rational(fact.form)
        is_integer = (
            value is not None and not value % 1 and signs.is_zero(fact.form - number(value))
        )
        return fact.answers == (YES if is_integer else NO)
    way = signs.sign(fact.form)
    return fact.answers == NONZERO if way is None else way in fact.answers


def decided(fact: Fact, values: Mapping[str, SymbolicSum]) -> Fact | bool:
    """What is left of a fact, once some of its parameters have values."""
    with within(None):
        reduced = _reduced(fact, values)
    return reduced is not None and (reduced if reduced.form.parameters else holds(reduced))


# The computation under way


class Split(BaseException):
    """Not an Exception, so that no fallback on the way, ours or the user's, can swallow it."""

    def __init__(self, question: CaseQuestion) -> None:
        self.question = question


class UnknownParameter(BaseException):
    """The computation has met parameters with facts that its world was not told."""

    def __init__(self, parameters: Iterable[Atom]) -> None:
        self.parameters = list(parameters)


class CaseRun:
    __slots__ = ("has_parameters", "may_split", "world")

    def __init__(self, world: Assumptions, may_split: bool) -> None:
        self.world, self.may_split, self.has_parameters = world, may_split, False


RUN: ContextVar[CaseRun | None] = ContextVar("run", default=None)


@contextmanager
def within(run: CaseRun | None) -> Iterator[None]:
    token = RUN.set(run)
    try:
        yield
    finally:
        RUN.reset(token)


def may_split() -> bool:
    return (run := RUN.get()) is not None and run.may_split


@contextmanager
def without_splitting() -> Iterator[None]:
    """For a simplification, which is never worth a case."""
    run = RUN.get()
    with within(run and CaseRun(run.world, False)):
        yield


@lru_cache(maxsize=256)
def _world_of(parameters: frozenset[Atom]) -> Assumptions:
    """Parameters of one name are one, with the facts of all. If those clash, none is kept."""
    return Assumptions().meeting(sorted(parameters, key=lambda a: a.serial)) or Assumptions()


def world_for(form: SymbolicSum) -> Assumptions:
    return run.world if (run := RUN.get()) else _world_of(form.parameters)


def _is_polynomial(form: SymbolicSum) -> bool:
    powers = (power for product in form.terms for power in product if power[0].parameters)
    return all(a.kind is PARAMETER and type(e) is int and e > 0 for a, e in powers)


def under_assumptions(form: SymbolicSum, afresh: bool = False) -> SymbolicSum:
    """The form in the parameters of the case at hand.

    `afresh` evaluates it again in any event, so that what was left open in it is asked.
    """
    if not (parameters := form.parameters):
        return form
    if (run := RUN.get()) is None:
        if len(parameters) == len(names_in(form)):
            return form
        return _replaced(form, _world_of(parameters).image)
    run.has_parameters = True
    if (not afresh or _is_polynomial(form)) and all(map(run.world.owns, parameters)):
        return form
    if not all(map(run.world.has_heard_of, parameters)):
        raise UnknownParameter(parameters)
    return _replaced(form, run.world.image)


def _replaced(form: SymbolicSum, image: Callable[[Atom], SymbolicSum]) -> SymbolicSum:
    """Return the form, simplified afresh, with the image of each parameter in its place."""
    # A true recursion: simplifying asks for signs, which depend on the assumptions.
    from lazyseries.symbolic.constants.rules import replaced

    return replaced(form, image)
