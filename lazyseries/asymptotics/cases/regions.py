"""Conditions on the parameters: how they are held, printed and shortened.

A *fact* gives the answers that remain to one *question*, which asks either for the sign of an
expression or whether it is an integer. A *clause* is some facts that hold together, and a
*condition* is some clauses of which at least one holds.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import combinations, permutations
from typing import Self

from lazyseries.core.number.foreign import bridge_to
from lazyseries.core.number.scalars import HALF
from lazyseries.core.runtime.pickling import Reduced
from lazyseries.core.trees.latex import RELATION_SYMBOLS, latex
from lazyseries.core.trees.text import text
from lazyseries.core.trees.tree import Tree
from lazyseries.parsing.formulas.conditions import read_facts
from lazyseries.symbolic.assumptions.assumptions import Assumptions, decided
from lazyseries.symbolic.assumptions.facts import NEGATIVE, NIL, NO, NONZERO, POSITIVE, YES, Fact
from lazyseries.symbolic.forms.form import SymbolicSum, number

Clause = tuple[Fact, ...]
Phrase = list[Tree | str]  # formulas and words, to be printed with spaces between them
_REVERSED = {">": "<", ">=": "<="}
_IN_LATEX = RELATION_SYMBOLS | {"integer": r"\in \mathbb{Z}", "not integer": r"\notin \mathbb{Z}"}


class Condition(str):
    """The text of a condition, which also carries the facts that it was written from.

    It is a `str` because `Cases` gives its conditions to the user as text, to print, compare and
    hash. It carries the facts so that `substitute` and the SymPy bridge need not parse that text,
    which would lose the user's own SymPy symbols. A pickle holds the text alone.

    Attributes:
        clauses: The alternatives, of which at least one holds.
        symbols: The SymPy symbol that each parameter came from, if any, by name.
    """

    clauses: tuple[Clause, ...]
    symbols: Mapping[str, object]

    def __new__(cls, clauses: Iterable[Clause], symbols: Mapping[str, object] = {}) -> Self:
        clauses = tuple(clauses)
        condition = super().__new__(cls, _written(clauses, _in_text, " and ", " or "))
        condition.clauses, condition.symbols = clauses, symbols
        return condition

    @staticmethod
    def read(written: str, declared: frozenset[str]) -> Condition:
        """Return the condition that a text states. The names in `declared` are parameters."""
        alternatives = re.split(r"\bor\b", written)
        return Condition(tuple(read_facts(each, declared)) for each in alternatives)

    def at(self, values: Mapping[str, SymbolicSum], assumptions: Assumptions) -> Condition | bool:
        """Return True or False if these values decide the condition, or else what is left of it."""
        remaining = []
        for clause in self.clauses:
            outcomes = [decided(fact, values) for fact in clause]
            if not any(outcome is False for outcome in outcomes):
                open_facts = (fact for fact in outcomes if isinstance(fact, Fact))
                remaining.append(tuple(dict.fromkeys(open_facts)))
        possible = [clause for clause in dict.fromkeys(remaining) if assumptions.given(clause)]
        if any(_implies((), clause, assumptions) for clause in possible):
            return True
        return Condition(possible, self.symbols) if possible else False

    def in_latex(self) -> str:
        """Return the condition as LaTeX."""
        return _written(self.clauses, _in_latex, r" \text{ and } ", r" \text{ or } ")

    def _sympy_(self) -> object:
        return bridge_to("sympy").from_condition(self.clauses, self.symbols)

    def __reduce__(self) -> Reduced:
        return str, (self[:],)  # a slice is a plain str


def _written(
    clauses: Iterable[Clause], show: Callable[[Tree | str], str], and_word: str, or_word: str
) -> str:
    """Return the clauses as text or LaTeX, with `show` of each formula and word."""
    return or_word.join(
        and_word.join(" ".join(map(show, phrase)) for phrase in _phrases(clause))
        for clause in clauses
    )


def _in_text(part: Tree | str) -> str:
    return part if isinstance(part, str) else text(part)


def _in_latex(part: Tree | str) -> str:
    if not isinstance(part, str):
        return latex(part)
    return _IN_LATEX.get(part, rf"\text{{ {part}}}" if part[-1].isalpha() else part)


def _phrases(clause: Clause) -> list[Phrase]:
    """Return a phrase for each fact, or one for two facts, as in "0 < q < 1" and "n odd"."""
    phrases: list[Phrase] = []
    for fact in clause:
        if not fact.is_about_integers:
            phrases.append(list(fact.sides()))
        elif fact.answers == YES:
            is_odd = Fact(fact.form * number(HALF), NO, True) in clause
            phrases.append(
                [fact.kind_of_number()[0], "odd"] if is_odd else list(fact.kind_of_number())
            )
        else:
            is_half_of_odd = Fact(fact.form.scaled(2), YES, True) in clause
            if not is_half_of_odd:  # or else the word "odd" says it already
                phrases.append(list(fact.kind_of_number()))
    return _with_bounds_chained(phrases)


def _with_bounds_chained(phrases: list[Phrase]) -> list[Phrase]:
    """Return the phrases with each pair such as "q > 0" and "q < 1" made into "0 < q < 1"."""
    relations = [phrase for phrase in phrases if len(phrase) == 3]
    for lower, upper in permutations(relations, 2):
        if len(lower) != 3 or len(upper) != 3:
            continue  # one of them has been chained already
        subject, relation, bound = lower
        if relation not in _REVERSED or upper[1] not in ("<", "<="):
            continue
        if _in_text(subject) == _in_text(upper[0]):
            upper[:0] = [bound, _REVERSED[_in_text(relation)]]
            lower.clear()
    return [phrase for phrase in phrases if phrase]


def _implies(clause: Clause, other: Clause, assumptions: Assumptions) -> bool:
    """Return whether `other` is proved to hold wherever `clause` and the assumptions do."""
    return all(fact in clause or not assumptions.given([*clause, fact.negated()]) for fact in other)


def _question(fact: Fact) -> tuple[SymbolicSum, bool]:
    """Return a key that is the same for facts which answer the same question."""
    return fact.form, fact.is_about_integers


def as_clause(path: Iterable[Fact]) -> Clause:
    """Return the facts as a clause, with those that answer the same question made into one."""
    facts: dict[tuple[SymbolicSum, bool], Fact] = {}
    for fact in path:
        earlier = facts.get(_question(fact), fact)
        facts[_question(fact)] = fact._replace(answers=fact.answers & earlier.answers)
    return tuple(facts.values())


def _joined(a: Clause, b: Clause) -> Clause | None:
    """Return the union of two clauses, if they differ only in the answers to one question."""
    only_a, only_b = set(a) - set(b), set(b) - set(a)
    if len(only_a) != 1 or len(only_b) != 1:
        return None
    (fact_a,), (fact_b,) = only_a, only_b
    if _question(fact_a) != _question(fact_b):
        return None
    both = fact_a._replace(answers=fact_a.answers | fact_b.answers)
    kept = (both if fact == fact_a else fact for fact in a)
    return tuple(fact for fact in kept if fact.answers != fact.every_answer)


def _with_neighbours_joined(clauses: list[Clause]) -> list[Clause]:
    """Return the clauses after joining pairs, such as a > 0 and a == 0, until none is left."""
    while True:
        for a, b in combinations(clauses, 2):
            union = _joined(a, b)
            if union is not None:
                clauses = [union if c is a else c for c in clauses if c is not b]
                break
        else:
            return clauses


def simplified(
    clauses: list[Clause], others: Sequence[Assumptions], assumptions: Assumptions
) -> list[Clause]:
    """Return shorter clauses that hold for the same values of the parameters.

    `others` are the cases that make up the remaining values which the assumptions allow. A clause
    may be widened freely, so long as it meets none of them.
    """
    widened = (_without_needless_facts(c, others) for c in _with_neighbours_joined(clauses))
    kept = _with_neighbours_joined(list(dict.fromkeys(widened)))
    if len(kept) > 1:
        _include_boundaries(kept, others, assumptions)
    for clause in reversed(kept.copy()):
        if any(other is not clause and _implies(clause, other, assumptions) for other in kept):
            kept.remove(clause)
    return [tuple(_sharpened(fact, assumptions) for fact in clause) for clause in kept]


def _is_disjoint(clause: Clause, others: Sequence[Assumptions]) -> bool:
    """Return whether the clause is proved to contradict each of the other cases."""
    return not any(other.given(clause) for other in others)


def _without_needless_facts(clause: Clause, others: Sequence[Assumptions]) -> Clause:
    """Return the clause less the facts that are not needed to tell it from the other cases."""
    for fact in reversed(clause):
        shorter = tuple(f for f in clause if f != fact)
        if len(clause) > 1 and _is_disjoint(shorter, others):
            clause = shorter
    return clause


def _include_boundaries(
    clauses: list[Clause], others: Sequence[Assumptions], assumptions: Assumptions
) -> None:
    """Turn a > 0 into a >= 0, in place, wherever the clause then covers another of the list."""
    for k, clause in enumerate(clauses):
        for fact in clause:
            is_strict = not fact.is_about_integers and fact.answers in (POSITIVE, NEGATIVE)
            if not is_strict:
                continue
            weak = fact._replace(answers=fact.answers | NIL)
            wider = tuple(weak if f == fact else f for f in clauses[k])
            siblings = (c for c in clauses if c is not clauses[k])
            covers_one = any(_implies(sibling, wider, assumptions) for sibling in siblings)
            if covers_one and _is_disjoint(wider, others):
                clauses[k] = wider


def _sharpened(fact: Fact, assumptions: Assumptions) -> Fact:
    """Return a > 0 for the fact a != 0 where a >= 0 is assumed, and likewise a < 0."""
    if fact.is_about_integers or fact.answers != NONZERO or not fact.form.is_real:
        return fact
    possible = NONZERO & assumptions.sign_solver.signs(fact.form)
    return fact._replace(answers=possible or NONZERO)
