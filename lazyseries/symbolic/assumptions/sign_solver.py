"""The signs that a bare real form may have, and whether it may be an integer, given some facts.

The form is first reduced to simple factors by `monotone`. Each factor then becomes a linear
problem, in which every product of atoms is a variable of its own. The inequalities are the facts,
and whatever bounds a product has by itself, as in a**2 >= 0, |sin(a)| <= 1 and 3.14 < π < 3.15.
A sign is excluded if `linear` finds it infeasible.

So an answer is excluded only by a proof, and one that is left in may yet be impossible.

The solver also chooses the question to split on when an answer is open, and finds sample values
of the parameters that fit the facts.
"""

from __future__ import annotations

import math
import zlib
from collections.abc import Hashable, Iterable
from fractions import Fraction
from functools import cache, lru_cache, partial
from itertools import pairwise
from typing import NamedTuple

from flint import fmpq

from lazyseries.core.number.scalars import HALF, Rational, from_fmpq, to_fmpq
from lazyseries.core.runtime.budgets import undecided
from lazyseries.errors import UndecidedError, suppress_except_timeout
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
from lazyseries.symbolic.constants.signs import is_integer
from lazyseries.symbolic.forms.balls import ball, rational_bounds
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
    termwise_sign,
)
from lazyseries.symbolic.forms.function import form_function
from lazyseries.symbolic.forms.printing import describe

Real = float | Fraction
_DEPTH = 2  # how far the bounds on a product may rest on those of others
# The most terms with a function of a parameter that a fact may have, and still bound products.
_MAX_SHORT_TERMS = 2
_FEW = 16  # an integer has few values if all are nearer than this to one of them
_ANY_BOUND = 2**256  # and finitely many if they are nearer than this
_SAMPLES = (1, 0, 2, -1, -2, 5, -6, 30, -31, 1000, -1001)  # near which sample values are sought


class CaseQuestion(NamedTuple):
    """A question that splits a computation into cases.

    Attributes:
        options: The facts of which exactly one holds, the most general first.
    """

    options: tuple[Fact, ...]


class SignSolver:
    """A reasoner from one set of facts. `sign_solver_for` returns the shared one for a set.

    Attributes:
        facts: The facts.
        integer_facts: Those that are about integers, in order.
        signs: `_signs`, with its results remembered.
        sample: `_sample`, with its results remembered.
    """

    def __init__(self, facts: frozenset[Fact]) -> None:
        self.facts = facts
        self.integer_facts = in_order(fact for fact in facts if fact.is_about_integers)
        self._short_facts = frozenset(filter(_is_short, facts))
        # The caches belong to the instance, so that they are dropped with it.
        self.signs = cache(self._signs)
        self.sample = cache(self._sample)
        self._bounds = cache(self._bounds_on)
        self._facts_about = cache(partial(connected, facts))

    def answers(self, fact: Fact) -> Answers:
        """Return the answers that the question of a fact may have, whichever that fact allows."""
        return self.wholeness(fact.form) if fact.is_about_integers else self.signs(fact.form)

    # Signs

    def _signs(self, form: SymbolicSum, depth: int = _DEPTH) -> Answers:
        """Return the signs that the form may have. `depth` limits the search for bounds."""
        sign, factors = sign_factors(form)
        possible = frozenset({sign})
        for factor in factors:
            of_factor = self._signs_of_factor(factor, depth)
            possible = frozenset(a * b for a in possible for b in of_factor)
        # A fact may be about the whole, as a·b > 0 is, and say nothing of any one factor.
        if len(possible) > 1 and self.facts and [f.form for f in factors] != [form]:
            return self._feasible_signs(form, possible, depth)
        return possible

    def _signs_of_factor(self, factor: SignFactor, depth: int) -> Answers:
        """Return the signs that one factor may contribute to a product."""
        form = factor.form
        possible = ANY
        if self.facts or not _is_multilinear(form):
            possible = self._feasible_signs(form, self._signs_of_call(form, depth), depth)
        if 0 in possible and self.integer_facts and self._by_integer_facts(form) == NO:
            possible -= NIL  # what is not an integer is not zero
        if factor.is_divisor:
            possible -= NIL
        return frozenset(map(abs, possible)) if factor.is_squared else possible

    def _signs_of_call(self, form: SymbolicSum, depth: int) -> Answers:
        """Return the signs that the table allows a form that is one call, and ANY for any other."""
        lone = form.lone_atom()
        if lone is None or lone.kind is not CALL:
            return ANY
        turns = _integer_at_zeros(form)
        if turns is not None:
            return {YES: NIL, NO: NONZERO}.get(self.wholeness(turns), ANY)
        rule = lone.function._traits.signs
        return rule(self.signs(lone.argument, depth)) if rule else ANY

    # Linear reasoning

    def _sign_facts_about(self, names: frozenset[str]) -> list[Fact]:
        """Return the facts about signs that bear on these parameters."""
        return [fact for fact in self._facts_about(names) if not fact.is_about_integers]

    def _feasible_signs(self, form: SymbolicSum, candidates: Answers, depth: int) -> Answers:
        """Return those of the candidate signs that linear reasoning does not exclude."""
        facts = self._sign_facts_about(names_in(form))
        for fact in facts:
            if fact.form == form:
                candidates &= fact.answers
        if len(candidates) <= 1:
            return candidates
        premises = self._premises(facts, form, depth)
        nonzero = [fact.form for fact in facts if fact.answers == NONZERO]

        def is_possible(sign: int) -> bool:
            system = premises + self._inequalities(form, frozenset({sign}))
            return is_feasible(system) and all(self._may_be_nonzero(f, system) for f in nonzero)

        return frozenset(filter(is_possible, candidates))

    def _may_be_nonzero(self, form: SymbolicSum, system: list[Inequality]) -> bool:
        """Return whether the system allows form != 0, which is not itself an inequality."""
        sides = (POSITIVE, NEGATIVE)
        return any(is_feasible(system + self._inequalities(form, side)) for side in sides)

    def _premises(self, facts: list[Fact], form: SymbolicSum, depth: int) -> list[Inequality]:
        """Return the facts as inequalities, with bounds on each product in them or the form."""
        premises = [i for fact in facts for i in self._inequalities(fact.form, fact.answers)]
        forms = (form, *(fact.form for fact in facts))
        # A long fact says little about any one product, and would be costly to consult for each.
        by_short_facts = sign_solver_for(self._short_facts)
        for product in {p for f in forms for p in f.terms}:
            if product:
                premises += by_short_facts._bounds(product, depth)
        return premises

    def _inequalities(self, form: SymbolicSum, answers: Answers) -> list[Inequality]:
        """Return the inequalities, at most two, which say that the form has one of these signs."""
        inequalities = []
        for sign in (1, -1):
            if -sign in answers:
                continue
            terms: dict[Hashable, fmpq] = {p: sign * c for p, c in form.terms.items() if p}
            constant = sign * form.constant_term()
            is_strict = 0 not in answers
            if self.integer_facts and self._without_integers(form).rational() is not None:
                # The varying part is an integer, so the bound tightens: n > 1/2 means n >= 1.
                constant = math.ceil(constant) - 1 if is_strict else math.floor(constant)
                is_strict = False
            inequalities.append(Inequality(terms, to_fmpq(constant), is_strict))
        return inequalities

    def _bounds_on(self, product: Product, depth: int) -> list[Inequality]:
        """Return the inequalities that a product satisfies by virtue of its own atoms."""
        form = term(1, product)
        if not form.parameters:
            return _bounds_from_ball(product)
        lone = form.lone_atom()
        if lone and lone.kind is PARAMETER:
            return []
        function = lone.function if lone and lone.kind is CALL else None
        bounds = []
        if all(_is_at_most_one(a, e) for a, e in product):
            bounds += _between(product, -1, 1, is_strict=False)
        if function is not None and function._traits.values:
            bounds += _between(product, *function._traits.values)
        if depth:
            bounds += self._inequalities(form, self.signs(form, depth - 1))
            # `monotone` can also compare a power or an exponential with 1.
            is_power = len(product) == 1 and function is None
            if is_power or all(a.kind is EXP for a, _ in product):
                bounds += self._inequalities(form - ONE, self.signs(form - ONE, depth - 1))
        return bounds

    # Integers

    def wholeness(self, form: SymbolicSum) -> Answers:
        """Return YES if the form is an integer, NO if it is not, and both if that is open."""
        possible = self._by_integer_facts(form)
        if len(possible) == 1 or not self.facts:
            return possible
        for k in (0, -1, 1):  # it may lie strictly between k and k + 1
            from_low = self.signs(form - number(k), 0)
            from_high = self.signs(form - number(k + 1), 0)
            if from_low == POSITIVE and from_high == NEGATIVE:
                return NO
        return possible

    def _by_integer_facts(self, form: SymbolicSum) -> Answers:
        """Return `wholeness`, as far as the facts about integers decide it with no inequality."""
        remainder = self._without_integers(form)
        if not remainder.parameters:
            return _wholeness_of_constant(remainder)
        for fact in self.integer_facts:
            other = self._without_integers(fact.form)
            relation = _affine_relation(remainder, other) if other.parameters else None
            if relation is None:
                continue
            k, offset = map(Fraction, relation)  # remainder = k·other + offset
            if fact.answers == YES and k.denominator == 1:
                return YES if offset.denominator == 1 else NO
            if fact.answers == NO:
                # If the remainder were an integer, then other = remainder/k - offset/k would be.
                if (1 / k).denominator == 1 and (offset / k).denominator == 1:
                    return NO
                # If other is half an odd number, then an odd multiple of it plus 1/2 is whole.
                is_opposite_parity = k % 2 == 1 and offset % 1 == HALF
                if is_opposite_parity and self._by_integer_facts(other.scaled(2)) == YES:
                    return YES
        return YES | NO

    def _without_integers(self, form: SymbolicSum) -> SymbolicSum:
        """Return the form without the terms that are plainly integers. The rational term stays."""
        return SymbolicSum({p: c for p, c in form.terms.items() if not self._is_integer_term(p, c)})

    def _is_integer_term(self, product: Product, c: fmpq) -> bool:
        """Return whether a term is an integer times positive powers of integer parameters."""
        if not product or c.q != 1:
            return False
        return all(
            a.kind is PARAMETER and type(e) is int and e > 0 and self._is_integer_parameter(a)
            for a, e in product
        )

    def _is_integer_parameter(self, parameter: Atom) -> bool:
        """Return whether a fact says that the parameter is an integer, or that it is even."""
        form = single(parameter)
        return any(
            fact.answers == YES and _affine_relation(form, fact.form) in ((1, 0), (2, 0))
            for fact in self.integer_facts
        )

    # What to ask

    def about_whole(self, form: SymbolicSum) -> CaseQuestion:
        """Return the question whether the form is an integer, in its simplest equivalent form.

        Raises:
            UndecidedError: If that is open only for want of precision, so that no case can help.
        """
        remainder = self._without_integers(form)
        if not remainder.parameters:
            raise undecided(f"cannot decide whether {describe(remainder)} is an integer", "bits")
        if remainder.terms[first_product(remainder)] < 0:
            remainder = -remainder
        remainder -= number(math.floor(remainder.constant_term()))
        options = (Fact(remainder, answers, is_about_integers=True) for answers in (NO, YES))
        return CaseQuestion(tuple(options))

    def _offset_within(self, name: str, names: frozenset[str], width: int) -> SymbolicSum | None:
        """Return an integer parameter less its first sample, if that is surely within ±width."""
        if self._by_integer_facts(bare_parameter(name)) != YES:
            return None
        offset = bare_parameter(name) - number(self.sample(names, 0)[name])
        from_low, from_high = (self.signs(offset + number(k)) for k in (width, -width))
        return offset if from_low == POSITIVE and from_high == NEGATIVE else None

    def has_bounded_integer(self, names: frozenset[str]) -> bool:
        """Return whether one of the named parameters is an integer with finitely many values."""
        return any(self._offset_within(name, names, _ANY_BOUND) is not None for name in names)

    def about_value(self, names: frozenset[str]) -> CaseQuestion | None:
        """Return the question "is n equal to its first sample?", for an integer n with few values.

        The result is None if none of the named parameters is such an integer.
        """
        for name in sorted(names):
            offset = self._offset_within(name, names, _FEW)
            if offset is not None and 0 in self.signs(offset):
                return _sign_question(offset, self.signs(offset), only_zero=True)
        return None

    def about_sign(self, form: SymbolicSum, only_zero: bool) -> CaseQuestion:
        """Return the simplest question that helps to settle the sign of the form.

        `only_zero` says that the caller needs to know only whether the form is zero.
        """
        factors = sign_factors(form).factors
        # Questions about being zero have fewer answers, and so come first.
        for factor in sorted(factors, key=lambda f: not (only_zero or f.is_squared)):
            possible = self._signs_of_factor(factor._replace(is_squared=False), _DEPTH)
            only_zero_matters = only_zero or factor.is_squared
            if 0 in possible or (len(possible) > 1 and not only_zero_matters):
                return self._about_factor(factor.form, possible, only_zero_matters)
        return _sign_question(form, self.signs(form), only_zero)

    def _about_factor(self, form: SymbolicSum, possible: Answers, only_zero: bool) -> CaseQuestion:
        """Return a question about a factor's sign: for a circular function, one about integers."""
        turns = _integer_at_zeros(form)
        if turns is not None and len(self.wholeness(turns)) > 1:
            return self.about_whole(turns)
        for a in inner_atoms(form):
            if a.kind is CALL and a.function is form_function("cos") and a.parameters:
                # For an integer n, cos(n·π) is settled by whether n is even.
                n = a.argument * PI**-1
                half = n * number(HALF)
                if self.wholeness(n) == YES and len(self.wholeness(half)) > 1:
                    return self.about_whole(half)
        return _sign_question(form, possible, only_zero)

    # Sample values

    def _sample(self, names: frozenset[str], k: int) -> dict[str, Rational]:
        """Return the kth choice of values for the parameters, to fit the facts if it can."""
        facts = self._sign_facts_about(names)
        system = self._premises(facts, ONE, 0)
        thresholds = sorted({-fact.form.constant_term() for fact in self._facts_about(names)})

        def equation(name: str, value: Rational) -> list[Inequality]:
            return self._inequalities(bare_parameter(name) - number(value), NIL)

        def fits(name: str, value: Rational) -> bool:
            is_excluded = Fact(bare_parameter(name) - number(value), NONZERO) in facts
            return not is_excluded and is_feasible(system + equation(name, value))

        chosen: dict[str, Rational] = {}
        for place, name in enumerate(sorted(names)):
            # Each k starts at another base, and after the first so does each parameter. Else
            # floor(a) - floor(b) would vanish at every sample.
            candidates = self._candidates(name, k, (3 + place) * k, thresholds)
            fitting = (v for v in candidates if fits(name, v))
            chosen[name] = next(fitting, candidates[0])
            system += equation(name, chosen[name])
        return chosen

    def _candidates(
        self, name: str, k: int, first: int, thresholds: list[Rational]
    ) -> list[Rational]:
        """Return the values to try for sample k: near the bases from `first` on, or a threshold."""
        form = bare_parameter(name)
        # A fraction in (0, 1) that is unlikely to be special, and is the same in every process.
        jitter = Fraction(zlib.crc32(f"{name} {k}".encode()) % 9973 + 500, 11003)
        bases = _SAMPLES[first % len(_SAMPLES) :] + _SAMPLES
        if self._by_integer_facts(form) == YES:
            evenness = self._by_integer_facts(form * number(HALF))
            integers = [n for base in bases for n in (6 * base + int(6 * jitter), base)]
            far = 3 + 50 * k + int(40 * jitter)  # which differs from one sample to the next
            steps = far, far + 1, -far, -far - 1, 1, -1, 0, 2, -2
            integers += [math.floor(t) + step for step in steps for t in thresholds]
            return [n for n in integers if (YES if n % 2 == 0 else NO) <= evenness]
        between = [low + (high - low) * jitter for low, high in pairwise(thresholds)]
        beside = [threshold + side * jitter for threshold in thresholds for side in (1, -1)]
        return [*(base + jitter for base in bases), *between, *beside]


# The solver for a set of facts. It is shared, so that its answers are remembered.
sign_solver_for = lru_cache(maxsize=512)(SignSolver)


def _wholeness_of_constant(form: SymbolicSum) -> Answers:
    """Return YES if a form with no parameters is an integer, NO if not, and both if undecided."""
    with suppress_except_timeout(UndecidedError):
        return YES if is_integer(form) else NO
    return YES | NO


def _is_short(fact: Fact) -> bool:
    """Return whether few of a fact's terms have a parameter inside a function or a bracket."""
    varying = ([a for a, _ in product if a.parameters] for product in fact.form.terms)
    nonlinear = [atoms for atoms in varying if any(a.kind is not PARAMETER for a in atoms)]
    return len(nonlinear) <= _MAX_SHORT_TERMS


def _is_multilinear(form: SymbolicSum) -> bool:
    """Return whether every power in the form is a parameter to the first power."""
    return all(a.kind is PARAMETER and e == 1 for product in form.terms for a, e in product)


def _between(product: Product, low: Real, high: Real, is_strict: bool) -> list[Inequality]:
    """Return the inequalities that put a product between two ends. An infinite end gives none."""
    return [
        Inequality({product: fmpq(sign)}, -sign * to_fmpq(Fraction(end)), is_strict)
        for sign, end in ((1, low), (-1, high))
        if abs(end) != math.inf
    ]


def _bounds_from_ball(product: Product) -> list[Inequality]:
    """Return the inequalities that enclose a product with no parameters, if it is real."""
    form = term(1, product)
    value = ball(form)
    bounds = _between(product, 0, math.inf, is_strict=True) if termwise_sign(form) == 1 else []
    if value.imag.is_zero():
        bounds += _between(product, *rational_bounds(value.real), is_strict=False)
    return bounds


def _is_at_most_one(a: Atom, exponent: Rational) -> bool:
    """Return whether a power is of size at most 1, by the range of its function, as sin(u) is."""
    if a.kind is not CALL or exponent <= 0:
        return False
    span = a.function._traits.values
    return span is not None and max(-span.low, span.high) <= 1


def _sign_question(form: SymbolicSum, possible: Answers, only_zero: bool) -> CaseQuestion:
    """Return the question of a form's sign, or of its being zero, with the possible options."""
    options: Iterable[Answers] = (NONZERO, NIL) if only_zero else (POSITIVE, NIL, NEGATIVE)
    return CaseQuestion(tuple(Fact(form, answers) for answers in options if answers & possible))


def _integer_at_zeros(form: SymbolicSum) -> SymbolicSum | None:
    """Return a form that is an integer exactly where this one is zero, or None if none is known.

    One is known for sin(u), tan(u), cos(u) and cos(u) - 1.
    """
    c = form.constant_term()
    call = (form - number(c)).lone_atom()
    if call is None or call.kind is not CALL:
        return None
    half_turns = call.argument * PI**-1
    is_cosine = call.function is form_function("cos")
    if is_cosine and c == 0:
        return half_turns - number(HALF)
    if is_cosine and c == -1:
        return half_turns * number(HALF)
    if call.function.name in ("sin", "tan") and c == 0:
        return half_turns
    return None


def _affine_relation(form: SymbolicSum, other: SymbolicSum) -> tuple[Rational, Rational] | None:
    """Return the rationals (k, offset) with form = k·other + offset and k ≠ 0, or None."""
    product = next(p for p in other.terms if p != UNIT)
    if product not in form.terms:
        return None
    k = form.terms[product] / other.terms[product]
    offset = (form - other.scaled(k)).rational()
    return None if offset is None else (from_fmpq(k), offset)
