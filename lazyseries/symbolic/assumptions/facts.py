"""Facts: statements about parameters.

A fact is a question about a form, with the set of answers that it allows. The question is either
"what is its sign?" or "is it an integer?". So a >= 1 is the form a - 1 with the answers {0, 1}, and
"n is even" is the form n/2 with the answer YES.

The form in a fact is *bare*: the atoms of its parameters assume nothing. Other atoms of parameters
carry facts in their `Key`, and `strip_assumptions` turns them into bare ones.
"""

from __future__ import annotations

import operator
from collections.abc import Hashable, Iterable
from functools import lru_cache
from itertools import starmap
from typing import NamedTuple, cast

from flint import fmpq

from lazyseries.core.number.polynomials import collect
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

# Answers to "what is its sign?"
POSITIVE = frozenset({1})
NIL = frozenset({0})
NEGATIVE = frozenset({-1})
NONZERO = POSITIVE | NEGATIVE
ANY = POSITIVE | NIL | NEGATIVE

# Answers to "is it an integer?"
YES = frozenset({1})
NO = frozenset({0})

# The signs of left - right that each relation allows.
RELATIONS = {
    ">": POSITIVE,
    ">=": POSITIVE | NIL,
    "==": NIL,
    "!=": NONZERO,
    "<=": NEGATIVE | NIL,
    "<": NEGATIVE,
}


class Fact(NamedTuple):
    """A statement about the sign of a form, or about whether it is an integer.

    Attributes:
        form: A bare form.
        answers: The signs that it may have; or YES or NO, in a fact about integers.
        is_about_integers: Whether the question is "is it an integer?".
    """

    form: SymbolicSum
    answers: Answers
    is_about_integers: bool = False

    @property
    def every_answer(self) -> Answers:
        """All the answers that its question has. A fact that allows them all says nothing."""
        return YES | NO if self.is_about_integers else ANY

    @property
    def names(self) -> frozenset[str]:
        """The names of the parameters that it mentions."""
        return names_in(self.form)

    def negated(self) -> Fact:
        """Return the fact that holds exactly when this one does not."""
        return self._replace(answers=self.every_answer - self.answers)

    def sides(self) -> tuple[Tree, str, Tree]:
        """Return a fact about a sign as (left, relation, right), with parameters on the left."""
        terms = self.form.terms.items()
        left = SymbolicSum({p: c for p, c in terms if c > 0 and _has_parameters(p)})
        if not left:
            return Fact(-self.form, frozenset(map(operator.neg, self.answers))).sides()
        relation = next(name for name, answers in RELATIONS.items() if answers == self.answers)
        return tree_of_form(left), relation, tree_of_form(left - self.form)

    def kind_of_number(self) -> tuple[Tree, str]:
        """Return a fact about integers as a subject and words, such as n and "not even"."""
        is_half = all(c.q == 2 for c in self.form.terms.values())
        subject = self.form.scaled(2) if is_half else self.form
        kind = "even" if is_half else "integer"
        return tree_of_form(subject), f"not {kind}" if self.answers == NO else kind

    def __str__(self) -> str:
        parts = self.kind_of_number() if self.is_about_integers else self.sides()
        return " ".join(part if isinstance(part, str) else text(part) for part in parts)


class Key(NamedTuple):
    """The `data` of a parameter's atom, which identifies it.

    Attributes:
        name: The parameter's name.
        facts: The facts that bear on it. A bare parameter has none.
        symbol: The symbol of another package, such as SymPy, if it came as one.
    """

    name: str
    facts: frozenset[Fact] = frozenset()
    symbol: Hashable = None


def key_of(parameter: Atom) -> Key:
    """Return the key of a parameter's atom."""
    return cast(Key, parameter.data)


def bare_parameter(name: str) -> SymbolicSum:
    """Return the form of the parameter with this name, with nothing assumed."""
    return single(atom(PARAMETER, Key(name)))


@lru_cache(maxsize=4096)
def names_in(form: SymbolicSum) -> frozenset[str]:
    """Return the names of the parameters in a form."""
    return frozenset(parameter.name for parameter in form.parameters)


@lru_cache(maxsize=4096)
def strip_assumptions(form: SymbolicSum) -> SymbolicSum:
    """Return the bare form: the same one, with nothing assumed of its parameters."""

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
    """Return the facts that bear on those names, directly or through a chain of shared names."""
    found: set[Fact] = set()
    remaining = set(facts)
    while fresh := {fact for fact in remaining if not fact.names.isdisjoint(names)}:
        found = found | fresh
        remaining = remaining - fresh
        names = names.union(*(fact.names for fact in fresh))
    return frozenset(found)


_text_of_fact = lru_cache(maxsize=4096)(Fact.__str__)


def in_order(facts: Iterable[Fact]) -> list[Fact]:
    """Return the facts in an order that is the same in every run: fewest parameters first."""
    return sorted(facts, key=lambda fact: (len(fact.names), _text_of_fact(fact)))


def _has_parameters(product: Product) -> bool:
    """Return whether some atom of the product depends on a parameter."""
    return any(a.parameters for a, _ in product)


def by_parameters(form: SymbolicSum) -> dict[Product, SymbolicSum]:
    """Return the form as Σ product·constant, where just the atoms of the products have parameters.

    So π·a + 2·a + log(3) gives the constant π + 2 for the product a, and log(3) for UNIT.
    """

    def separated(product: Product, c: fmpq) -> tuple[Product, SymbolicSum]:
        varying = frozenset(power for power in product if power[0].parameters)
        return varying, term(c, product - varying)

    return collect(starmap(separated, form.terms.items()))


def first_product(form: SymbolicSum) -> Product:
    """Return the leading product among those with parameters: by degree, and then by its text.

    It is the same one for all multiples of the form, whatever is assumed.
    """

    def rank(product: Product) -> tuple[Rational, str]:
        degree = sum(e for a, e in product if a.kind is PARAMETER)
        return -degree, text(tree_of_form(term(1, product)))

    varying = list(filter(_has_parameters, form.terms))
    return varying[0] if len(varying) == 1 else min(varying, key=rank)
