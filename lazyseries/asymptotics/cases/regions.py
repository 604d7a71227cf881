"""Sets of values of the parameters, as alternatives that each list some facts."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, permutations
from typing import Self, cast

from lazyseries.core.number.foreign import bridge_to
from lazyseries.core.number.scalars import HALF
from lazyseries.core.runtime.pickling import Reduced
from lazyseries.core.trees.latex import RELATIONS, latex
from lazyseries.core.trees.text import text
from lazyseries.core.trees.tree import Tree
from lazyseries.parsing.formulas.conditions import read_facts
from lazyseries.symbolic.assumptions.assumptions import Assumptions, decided
from lazyseries.symbolic.assumptions.facts import NEGATIVE, NIL, NO, NONZERO, POSITIVE, YES, Fact
from lazyseries.symbolic.forms.form import SymbolicSum, number

Clause = tuple[Fact, ...]
_REVERSED = {">": "<", ">=": "<="}
_IN_LATEX = RELATIONS | {"integer": r"\in \mathbb{Z}", "not integer": r"\notin \mathbb{Z}"}


class Condition(str):
    """The text of a condition, which `substitute` can decide and SymPy can take."""

    clauses: tuple[Clause, ...]
    symbols: Mapping[str, object]

    def __new__(cls, clauses: Iterable[Clause], symbols: Mapping[str, object] = {}) -> Self:
        clauses = tuple(clauses)
        show = lambda part: part if isinstance(part, str) else text(part)
        written = [" and ".join(" ".join(map(show, p)) for p in _phrases(c)) for c in clauses]
        condition = super().__new__(cls, " or ".join(written))
        condition.clauses, condition.symbols = clauses, symbols
        return condition

    @staticmethod
    def read(written: str, declared: frozenset[str]) -> Condition:
        alternatives = re.split(r"\bor\b", written)
        return Condition(tuple(read_facts(each, declared)) for each in alternatives)

    def at(self, values: Mapping[str, SymbolicSum], world: Assumptions) -> Condition | bool:
        left = []
        for clause in self.clauses:
            facts = [decided(fact, values) for fact in clause]
            if False not in [fact for fact in facts if isinstance(fact, bool)]:
                left.append(tuple(dict.fromkeys(f for f in facts if isinstance(f, Fact))))
        left = [clause for clause in dict.fromkeys(left) if world.given(clause)]
        if any(_implies((), clause, world) for clause in left):
            return True
        return Condition(left, self.symbols) if left else False

    def in_latex(self) -> str:
        return r" \text{ or } ".join(
            r" \text{ and } ".join(" ".join(map(_in_latex, p)) for p in _phrases(clause))
            for clause in self.clauses
        )

    def _sympy_(self) -> object:
        return bridge_to("sympy").from_condition(self.clauses, self.symbols)

    def __reduce__(self) -> Reduced:
        return str, (self[:],)


def _in_latex(part: Tree | str) -> str:
    if not isinstance(part, str):
        return latex(part)
    return _IN_LATEX.get(part, rf"\text{{ {part}}}" if part[-1].isalpha() else part)


def _phrases(clause: Clause) -> list[list[Tree | str]]:
    """With "0 < q < 1" and "n odd" for the pairs of facts that say so."""
    phrases: list[list[Tree | str]] = []
    for fact in clause:
        if fact.is_about_integers:
            odd = Fact(fact.form * number(HALF), NO, True)
            if fact.answers == YES and odd in clause:
                phrases.append([fact.kind_of_number()[0], "odd"])
            elif fact.answers == YES or Fact(fact.form.scaled(2), YES, True) not in clause:
                phrases.append(list(fact.kind_of_number()))
        else:
            phrases.append(list(fact.sides()))
    for low, high in permutations([p for p in phrases if len(p) == 3], 2):
        is_pair = len(low) == len(high) == 3 and low[1] in _REVERSED and high[1] in ("<", "<=")
        if is_pair and text(cast(Tree, low[0])) == text(cast(Tree, high[0])):
            high[:0], low[:] = [low[2], _REVERSED[cast(str, low[1])]], []
    return list(filter(None, phrases))


def _implies(clause: Clause, other: Clause, world: Assumptions) -> bool:
    return all(fact in clause or not world.given([*clause, fact.negated()]) for fact in other)


def _question(fact: Fact) -> tuple[SymbolicSum, bool]:
    return fact.form, fact.is_about_integers


def as_clause(path: Iterable[Fact]) -> Clause:
    """With one fact for each question."""
    facts: dict[tuple[SymbolicSum, bool], Fact] = {}
    for fact in path:
        earlier = facts.get(_question(fact), fact)
        facts[_question(fact)] = fact._replace(answers=fact.answers & earlier.answers)
    return tuple(facts.values())


def _joined(a: Clause, b: Clause) -> Clause | None:
    """Their union, if they differ only in the answers to one question."""
    only_a, only_b = set(a) - set(b), set(b) - set(a)
    if not (len(only_a) == len(only_b) == 1) or _question(f := min(only_a)) != _question(
        min(only_b)
    ):
        return None
    both = f._replace(answers=f.answers | min(only_b).answers)
    kept = (both if fact == f else fact for fact in a)
    return tuple(fact for fact in kept if fact.answers != fact.every_answer)


def _with_neighbours_joined(clauses: list[Clause]) -> list[Clause]:
    while found := next(
        ((a, b, c) for a, b in combinations(clauses, 2) if (c := _joined(a, b)) is not None), None
    ):
        clauses = [found[2] if c is found[0] else c for c in clauses if c is not found[1]]
    return clauses


def simplified(
    clauses: list[Clause], others: Sequence[Assumptions], world: Assumptions
) -> list[Clause]:
    """The same part of the world in fewer words. The rest of it is made up of `others`."""

    def is_clear(clause: Clause) -> bool:
        return not any(other.given(clause) for other in others)

    def widened(clause: Clause) -> Clause:
        for fact in reversed(clause if len(clause) > 1 else ()):
            if len(clause) > 1 and is_clear(rest := tuple(f for f in clause if f != fact)):
                clause = rest
        return clause

    kept = list(dict.fromkeys(map(widened, _with_neighbours_joined(clauses))))
    kept = _with_neighbours_joined(kept)
    for k, clause in enumerate(kept if len(kept) > 1 else ()):
        for fact in clause:  # a boundary that another alternative has may as well join this one
            closed = fact._replace(answers=fact.answers | NIL)
            wider = tuple(closed if f == fact else f for f in kept[k])
            is_strict = not fact.is_about_integers and fact.answers in (POSITIVE, NEGATIVE)
            if is_strict and any(_implies(c, wider, world) for c in kept if c is not kept[k]):
                kept[k] = wider if is_clear(wider) else kept[k]
    for clause in reversed(kept[:]):
        if any(other is not clause and _implies(clause, other, world) for other in kept):
            kept.remove(clause)
    return [tuple(_sharpened(fact, world) for fact in clause) for clause in kept]


def _sharpened(fact: Fact, world: Assumptions) -> Fact:
    """Where a >= 0 is assumed, a != 0 reads better as a > 0."""
    if fact.is_about_integers or fact.answers != NONZERO or not fact.form.is_real:
        return fact
    return fact._replace(answers=NONZERO & world.knowledge.signs(fact.form) or NONZERO)
