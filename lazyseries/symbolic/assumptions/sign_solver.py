"""The signs that a bare real form may have, and whether it may be an integer, given some facts.

Each product of atoms is a variable of a linear problem, with whatever bounds its own atoms give it.
So an answer is excluded only by a proof, and one that is left in may yet be impossible.
"""

from __future__ import annotations

import math
import zlib
from collections.abc import Iterable
from fractions import Fraction
from functools import cache, lru_cache, partial
from itertools import pairwise
from itertools import product as pairs
from typing import NamedTuple

from lazyseries.core.number.scalars import HALF, Rational, from_fmpq
from lazyseries.symbolic.assumptions.facts import (
    ANY,
    NEGATIVE,
    NIL,
    NO,
    NONZERO,
    POSITIVE,
    YES,
    Answers,
    Fact,
    bare_parameter,
    connected,
    first_product,
    in_order,
    names_in,
)
from lazyseries.symbolic.assumptions.linear import Inequality, is_feasible
from lazyseries.symbolic.assumptions.monotone import SignFactor, sign_factors
from lazyseries.symbolic.forms.balls import ball, midpoint
from lazyseries.symbolic.forms.form import (
    CALL,
    EXP,
    ONE,
    PARAMETER,
    PI,
    UNIT,
    Atom,
    Product,
    SymbolicSum,
    inner_atoms,
    number,
    single,
    term,
)
from lazyseries.symbolic.forms.function import form_function

Real = float | Fraction
_DEPTH = 2  # how far the bounds on a product may rest on those of others
_SAMPLES = (1, 0, 2, -1, -2, 5, -6, 30, -31, 1000, -1001)


class CaseQuestion(NamedTuple):
    """`options` are the facts of which exactly one holds, the most general first."""

    options: tuple[Fact, ...]


class SignSolver:
    def __init__(self, facts: frozenset[Fact]) -> None:
        self.facts = facts
        self.about_integers = in_order(fact for fact in facts if fact.is_about_integers)
        self.signs, self._bounds = cache(self._signs), cache(self._bounds_on)
        self.sample, self._about = cache(self._sample), cache(partial(connected, facts))

    def answers(self, fact: Fact) -> Answers:
        """Those that its question may have."""
        return self.wholeness(fact.form) if fact.is_about_integers else self.signs(fact.form)

    def _signs(self, form: SymbolicSum, depth: int = _DEPTH) -> Answers:
        way, factors = sign_factors(form)
        found = frozenset({way})
        for factor in factors:
            found = frozenset(a * b for a, b in pairs(found, self._of_factor(factor, depth)))
        is_composite = len(found) > 1 and [f.form for f in factors] != [form]
        return self._linear(form, found, depth) if is_composite and self.facts else found

    def _of_factor(self, factor: SignFactor, depth: int) -> Answers:
        form, found = factor.form, ANY
        if self.facts or not all(a.kind is PARAMETER and e == 1 for p in form.terms for a, e in p):
            found = self._linear(form, self._of_value(form, depth), depth)
        if 0 in found and self.about_integers and self._as_integer(form) == NO:
            found -= NIL
        found = found - NIL if factor.is_divisor else found
        return frozenset(map(abs, found)) if factor.is_squared else found

    def _of_value(self, form: SymbolicSum, depth: int) -> Answers:
        """What a function's entry says of the sign of its value."""
        if (a := form.lone_atom()) is None or a.kind is not CALL:
            return ANY
        if (turns := _turns_at_zeros(form)) is not None:
            return {YES: NIL, NO: NONZERO}.get(self.wholeness(turns), ANY)
        rule = a.function._traits.signs
        return rule(self.signs(a.argument, depth)) if rule else ANY

    # Linear reasoning

    def _linear(self, form: SymbolicSum, candidates: Answers, depth: int) -> Answers:
        facts = [f for f in self._about(names_in(form)) if not f.is_about_integers]
        for fact in facts:
            candidates &= fact.answers if fact.form == form else ANY
        if len(candidates) <= 1:
            return candidates
        given = self._given(facts, form, depth)
        nonzero = [fact.form for fact in facts if fact.answers == NONZERO]

        def is_possible(way: int) -> bool:
            both = given + self._inequalities(form, frozenset({way}))
            return is_feasible(both) and all(
                any(is_feasible(both + self._inequalities(f, s)) for s in (POSITIVE, NEGATIVE))
                for f in nonzero
            )

        return frozenset(filter(is_possible, candidates))

    def _given(self, facts: list[Fact], form: SymbolicSum, depth: int) -> list[Inequality]:
        """The facts, and the bounds on what they and the form are made of."""
        given = [i for fact in facts for i in self._inequalities(fact.form, fact.answers)]
        for product in {p for f in (form, *(fact.form for fact in facts)) for p in f.terms}:
            given += self._bounds(product, depth) if product else ()
        return given

    def _inequalities(self, form: SymbolicSum, answers: Answers) -> list[Inequality]:
        found = []
        for way in (1, -1):
            if -way not in answers:
                terms = {p: way * from_fmpq(c) for p, c in form.terms.items() if p}
                constant, is_strict = way * form.constant_term(), 0 not in answers
                if self.about_integers and not self._less_integers(form).parameters:
                    whole = math.ceil(constant) - 1 if is_strict else math.floor(constant)
                    if self._less_integers(form).rational() is not None:
                        constant, is_strict = whole, False
                found.append(Inequality(dict(terms.items()), constant, is_strict))
        return found

    def _bounds_on(self, product: Product, depth: int) -> list[Inequality]:
        form = term(1, product)
        between = partial(_between, product)
        if not form.parameters:
            if not (value := ball(form)).imag.is_zero():
                return []
            centre, radius = midpoint(value.real), midpoint(value.real.rad())
            return between(centre - radius, centre + radius, False)
        if (lone := form.lone_atom()) and lone.kind is PARAMETER:
            return []
        found = []
        if (size := math.prod(_size(a, e) for a, e in product)) < math.inf:
            found += between(-size, size, False)
        if lone and lone.kind is CALL and (span := lone.function._traits.values):
            found += between(*span)
        if depth:
            found += self._inequalities(form, self.signs(form, depth - 1))
            is_power = len(product) == 1 and not (lone and lone.kind is CALL)
            if is_power or all(a.kind is EXP for a, _ in product):
                found += self._inequalities(form - ONE, self.signs(form - ONE, depth - 1))
        return found

    # Integers

    def _is_integer(self, parameter: Atom) -> bool:
        return any(
            fact.answers == YES and _multiple(single(parameter), fact.form) == (k, 0)
            for fact in self.about_integers
            for k in (1, 2)
        )

    def _less_integers(self, form: SymbolicSum) -> SymbolicSum:
        """Without the terms that are plainly integers. The constant term stays."""
        terms = form.terms.items()
        return SymbolicSum({p: c for p, c in terms if not (p and c.q == 1 and self._is_whole(p))})

    def _is_whole(self, product: Product) -> bool:
        return all(
            a.kind is PARAMETER and type(e) is int and e > 0 and self._is_integer(a)
            for a, e in product
        )

    def _as_integer(self, form: SymbolicSum) -> Answers:
        rest = self._less_integers(form)
        if not rest.parameters:
            return YES if type(rest.rational()) is int else NO
        for fact in self.about_integers:
            other = self._less_integers(fact.form)
            if not other.parameters or (found := _multiple(rest, other)) is None:
                continue
            k, offset = map(Fraction, found)
            if fact.answers == YES and k.denominator == 1:
                return YES if offset.denominator == 1 else NO
            if fact.answers == NO and (1 / k).denominator == (offset / k).denominator == 1:
                return NO
            is_other_parity = (
                fact.answers == NO and k.denominator == 1 and k % 2 and offset % 1 == HALF
            )
            if is_other_parity and self._as_integer(other.scaled(2)) == YES:
                return YES
        return YES | NO

    def wholeness(self, form: SymbolicSum) -> Answers:
        if len(found := self._as_integer(form)) == 1 or not self.facts:
            return found
        for k in (0, -1, 1):  # strictly between two integers
            low, high = (self.signs(form - number(end), 0) for end in (k, k + 1))
            if (low, high) == (POSITIVE, NEGATIVE):
                return NO
        return found

    # What to ask

    def about_whole(self, form: SymbolicSum) -> CaseQuestion:
        rest = self._less_integers(form)
        rest = rest if rest.terms[first_product(rest)] > 0 else -rest
        rest -= number(math.floor(rest.constant_term()))
        return CaseQuestion(tuple(Fact(rest, answers, True) for answers in (NO, YES)))

    def about_sign(self, form: SymbolicSum, only_zero: bool) -> CaseQuestion:
        """The simplest question whose answer brings the form's sign, or its being zero, nearer."""
        factors = sign_factors(form).factors
        for factor in sorted(factors, key=lambda f: not (only_zero or f.is_squared)):
            possible = self._of_factor(factor._replace(is_squared=False), _DEPTH)
            is_zero_enough = only_zero or factor.is_squared
            if 0 in possible or len(possible) > 1 and not is_zero_enough:
                return self._about_factor(factor.form, possible, is_zero_enough)
        return _among(form, self.signs(form), only_zero)

    def _about_factor(self, form: SymbolicSum, possible: Answers, only_zero: bool) -> CaseQuestion:
        turns = _turns_at_zeros(form)
        if turns is not None and len(self.wholeness(turns)) > 1:
            return self.about_whole(turns)
        for a in inner_atoms(form):
            if a.kind is CALL and a.function is form_function("cos") and a.parameters:
                turns = a.argument * PI**-1
                half = turns * number(HALF)
                if self.wholeness(turns) == YES and len(self.wholeness(half)) > 1:
                    return self.about_whole(half)
        return _among(form, possible, only_zero)

    # Evidence

    def _sample(self, names: frozenset[str], k: int) -> dict[str, Rational]:
        """Values that fit the linear facts, if any are found. They differ with k."""
        facts = self._about(names)
        given = self._given([fact for fact in facts if not fact.is_about_integers], ONE, 0)
        ends = sorted({-fact.form.constant_term() for fact in facts})
        chosen: dict[str, Rational] = {}
        for name in sorted(names):
            form = bare_parameter(name)
            fits = lambda v: is_feasible(given + self._inequalities(form - number(v), NIL))  # noqa: B023
            candidates = self._candidates(name, k, ends)
            chosen[name] = next(filter(fits, candidates), candidates[0])
            given += self._inequalities(form - number(chosen[name]), NIL)
        return chosen

    def _candidates(self, name: str, k: int, ends: list[Rational]) -> list[Rational]:
        form = bare_parameter(name)
        jitter = Fraction(zlib.crc32(f"{name} {k}".encode()) % 9973 + 500, 11003)
        bases = _SAMPLES[3 * k % len(_SAMPLES) :] + _SAMPLES
        if self._as_integer(form) == YES:
            is_even = self._as_integer(form * number(HALF))
            near = [n for base in bases for n in (6 * base + int(6 * jitter), base)]
            return [n for n in near if int(not n % 2) in is_even]
        between = [low + (high - low) * jitter for low, high in pairwise(ends)]
        beside = [end + way * jitter for end in ends for way in (1, -1)]
        return [*(base + jitter for base in bases), *between, *beside]


knowledge_from = lru_cache(maxsize=512)(SignSolver)


def _between(product: Product, low: Real, high: Real, is_strict: bool) -> list[Inequality]:
    ends = ((way, end) for way, end in ((1, low), (-1, high)) if math.isfinite(end))
    return [Inequality({product: way}, -way * Fraction(end), is_strict) for way, end in ends]


def _among(form: SymbolicSum, possible: Answers, only_zero: bool) -> CaseQuestion:
    kinds: Iterable[Answers] = (NONZERO, NIL) if only_zero else (POSITIVE, NIL, NEGATIVE)
    return CaseQuestion(tuple(Fact(form, kind) for kind in kinds if kind & possible))


def _size(a: Atom, exponent: Rational) -> float:
    """A bound on the size of a power that has one."""
    span = a.function._traits.values if a.kind is CALL and exponent > 0 else None
    return 1 if span and max(-span.low, span.high) <= 1 else math.inf


def _turns_at_zeros(form: SymbolicSum) -> SymbolicSum | None:
    """What is an integer exactly where the form is zero, if the form is a circular function."""
    a = (form - number(form.constant_term())).lone_atom()
    if a is None or a.kind is not CALL:
        return None
    turns, c = a.argument * PI**-1, form.constant_term()
    if a.function is form_function("cos") and c in (0, -1):
        return turns * number(HALF) if c else turns - number(HALF)
    return turns if a.function.name in ("sin", "tan") and not c else None


def _multiple(form: SymbolicSum, other: SymbolicSum) -> tuple[Rational, Rational] | None:
    """The rationals with form = k·other + offset."""
    product = next(p for p in other.terms if p != UNIT)
    if product not in form.terms:
        return None
    k = form.terms[product] / other.terms[product]
    offset = (form - other.scaled(k)).rational()
    return None if offset is None else (from_fmpq(k), offset)
