"""Statements about parameters. Their forms are *bare*: the atoms in them assume nothing."""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable, Iterable
from functools import lru_cache
from typing import NamedTuple, cast

from lazyseries.core.number.scalars import Rational
from lazyseries.core.trees.text import text
from lazyseries.core.trees.tree import Tree
from lazyseries.symbolic.forms.form import (
    CALL,
    PARAMETER,
    Atom,
    Product,
    SymbolicSum,
    atom,
    rebuilt,
    single,
    term,
)
from lazyseries.symbolic.forms.printing import tree_of_form

Answers = frozenset[int]
POSITIVE, NIL, NEGATIVE = frozenset({1}), frozenset({0}), frozenset({-1})
NONZERO, ANY = POSITIVE | NEGATIVE, POSITIVE | NIL | NEGATIVE
YES, NO = POSITIVE, NIL
RELATIONS = {
    ">": POSITIVE, ">=": POSITIVE | NIL, "==": NIL, "!=": NONZERO, "<=": NEGATIVE | NIL,
    "<": NEGATIVE,
}  # fmt: skip


class Fact(NamedTuple):
    """The sign of the form is among the answers; or whether it is an integer, YES or NO."""

    form: SymbolicSum
    answers: Answers
    is_about_integers: bool = False

    @property
    def every_answer(self) -> Answers:
        return YES | NO if self.is_about_integers else ANY

    @property
    def names(self) -> frozenset[str]:
        return names_in(self.form)

    def negated(self) -> Fact:
        return self._replace(answers=self.every_answer - self.answers)

    def sides(self) -> tuple[Tree, str, Tree]:
        """The relation as a person would write it, with the parameters on the left."""
        terms = self.form.terms.items()
        left = SymbolicSum({p: c for p, c in terms if c > 0 and any(a.parameters for a, _ in p)})
        if not left:
            return Fact(-self.form, frozenset(map(operator.neg, self.answers))).sides()
        relation = next(name for name, answers in RELATIONS.items() if answers == self.answers)
        return tree_of_form(left), relation, tree_of_form(left - self.form)

    def kind_of_number(self) -> tuple[Tree, str]:
        """For a fact about integers."""
        is_half = all(c.q == 2 for c in self.form.terms.values())
        word = "not " * (self.answers == NO) + ("even" if is_half else "integer")
        return tree_of_form(self.form.scaled(2) if is_half else self.form), word

    def __str__(self) -> str:
        parts = self.kind_of_number() if self.is_about_integers else self.sides()
        return " ".join(part if isinstance(part, str) else text(part) for part in parts)


class Key(NamedTuple):
    """What identifies the atom of a parameter. `symbol` is another package's, if it came as one."""

    name: str
    facts: frozenset[Fact] = frozenset()
    symbol: Hashable = None


def key_of(parameter: Atom) -> Key:
    return cast(Key, parameter.data)


def bare_parameter(name: str) -> SymbolicSum:
    return single(atom(PARAMETER, Key(name)))


@lru_cache(maxsize=4096)
def names_in(form: SymbolicSum) -> frozenset[str]:
    return frozenset(parameter.name for parameter in form.parameters)


@lru_cache(maxsize=4096)
def strip_assumptions(form: SymbolicSum) -> SymbolicSum:
    """The same form, with nothing assumed."""

    def image(factor: Atom, exponent: Rational, argument: SymbolicSum) -> SymbolicSum:
        if factor.kind is PARAMETER:
            factor = atom(PARAMETER, Key(factor.name))
        elif factor.parameters and factor.kind is CALL:
            factor = atom(CALL, factor.function._with_forms(strip_assumptions), argument)
        elif factor.parameters:
            factor = factor.with_argument(argument)
        return single(factor, exponent)

    return rebuilt(form, image)


def connected(facts: Iterable[Fact], names: frozenset[str]) -> frozenset[Fact]:
    """The facts that bear on those names, directly or through others."""
    found: set[Fact] = set()
    left = set(facts)
    while fresh := {fact for fact in left if not fact.names.isdisjoint(names)}:
        found, left = found | fresh, left - fresh
        names = names.union(*(fact.names for fact in fresh))
    return frozenset(found)


_written = lru_cache(maxsize=4096)(Fact.__str__)


def in_order(facts: Iterable[Fact]) -> list[Fact]:
    return sorted(facts, key=lambda fact: (len(fact.names), _written(fact)))


def by_parameters(form: SymbolicSum) -> dict[Product, SymbolicSum]:
    """The form as Σ product·constant, where each atom of a product has a parameter."""
    groups: dict[Product, SymbolicSum] = {}
    for product, c in form.terms.items():
        varying = frozenset(power for power in product if power[0].parameters)
        constant = term(c, product - varying)
        groups[varying] = groups[varying] + constant if varying in groups else constant
    return groups


def first_product(form: SymbolicSum) -> Product:
    """Of a form with parameters: the same one for all its multiples, whatever is assumed."""
    varying = [p for p in form.terms if any(a.parameters for a, _ in p)]
    if len(varying) == 1:
        return varying[0]
    degree: Callable[[Product], Rational] = lambda p: sum(e for a, e in p if a.kind is PARAMETER)
    return min(varying, key=lambda p: (-degree(p), text(tree_of_form(term(1, p)))))
