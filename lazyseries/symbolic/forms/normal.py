"""Proving a closed form zero.

Every function that has a formula is rewritten, down to exponentials, logarithms and roots. The
exponential of a sum becomes a product, the logarithm or root of a product is split over its
irreducible factors, and all goes over one denominator. What then remains is a polynomial in
generators, which is zero if each of its algebraic coefficients is. Every step is an identity, so a
proof is always right; a relation that the steps miss merely leaves the form unproved.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cache, reduce
from math import floor
from typing import cast

from flint import arb, fmpq
from more_itertools import map_reduce

from lazyseries.core.number.exact import SymbolicNumber
from lazyseries.core.number.num import Num
from lazyseries.core.number.scalars import (
    HALF,
    Number,
    Rational,
    Unary,
    from_fmpq,
    int_if_whole,
    is_rational,
)
from lazyseries.core.runtime.budgets import current_budget
from lazyseries.core.runtime.flint_context import at_precision
from lazyseries.errors import PoleError, TooLargeError
from lazyseries.symbolic.forms import gaussian
from lazyseries.symbolic.forms.balls import ball
from lazyseries.symbolic.forms.form import (
    BASE,
    CALL,
    EXP,
    IMAGINARY,
    LOG,
    MINUS_ONE,
    ONE,
    PI,
    PRIME,
    SCALE,
    ZERO,
    Atom,
    SymbolicSum,
    atom,
    exp_of_sum,
    inner_atoms,
    log_of_term,
    number,
    real_log,
    rebuilt,
    single,
    substitute,
    term,
    total,
    unexpanded_power,
)
from lazyseries.symbolic.forms.fractions import (
    factors,
    in_lowest_terms,
    over_one_denominator,
    separation,
)
from lazyseries.symbolic.forms.function import FormFunction

_HALF_TURN = next(iter((IMAGINARY * PI).terms))
_MAX_ATOMS = 300
_MAX_STEPS = 30  # of a recurrence


def proves_zero(form: SymbolicSum) -> bool:
    try:
        return _vanishes(over_one_denominator(form)[0]) or _vanishes(numerator(form))
    except (TooLargeError, PoleError):
        return False


def numerator(form: SymbolicSum) -> SymbolicSum:
    """The numerator of the normal form."""
    if len(inner_atoms(form)) > _MAX_ATOMS:
        raise TooLargeError("a closed form has too many parts to normalise.")
    return _with_independent_exponentials(over_one_denominator(_rewritten(form))[0])


def _vanishes(polynomial: SymbolicSum) -> bool:
    algebraic: set[Atom] = set()
    for factor in inner_atoms(polynomial):
        if factor.kind is PRIME or factor.kind is BASE and factor.argument.atoms() <= algebraic:
            algebraic.add(factor)
    groups = map_reduce(
        polynomial.terms.items(), lambda t: frozenset(p for p in t[0] if p[0] not in algebraic)
    )
    return all(
        _is_algebraic_zero(SymbolicSum({product - rest: c for product, c in group}))
        for rest, group in groups.items()
    )


def _is_algebraic_zero(form: SymbolicSum) -> bool:
    if len(form.terms) == 1 or not ball(form).contains(0):
        return False
    needed = int(separation(form, inner_atoms(form))) + 1
    if 2 * needed > current_budget().bits:
        return False
    value = ball(form, 2 * needed + 128)
    return bool(at_precision(64, lambda: abs(value) < arb(2) ** -needed))


def _with_independent_exponentials(polynomial: SymbolicSum) -> SymbolicSum:
    """Exponents over a common denominator, where a linear relation among them is plain to see."""
    exponentials = [a for a in polynomial.atoms() if a.kind is EXP]
    below: dict[Atom, int] = {}
    for factor in exponentials:
        for base, power in over_one_denominator(factor.argument)[1].items():
            below[base] = max(power, below.get(base, 0))
    if not below:
        return polynomial
    common = term(1, below.items())
    images = {
        a: exp(over_one_denominator(a.argument * common)[0] * common**-1) for a in exponentials
    }
    return substitute(
        polynomial, lambda a, e: _raised(images[a], e) if a in images else single(a, e)
    )


def _raised(product: SymbolicSum, exponent: Rational) -> SymbolicSum:
    ((powers, c),) = product.terms.items()
    return term(c, [(a, e * exponent) for a, e in powers])


def evident_sign(form: SymbolicSum) -> int | None:
    """The sign of a real form, where no expansion is needed to see it."""
    if form.is_constant and not form.parameters:
        value = ball(form)
        real = value.imag.is_zero() and not value.contains(0)
        return (1 if value.real > 0 else -1) if real else None
    if all(a.positive for a in form.atoms()) and len({c > 0 for c in form.terms.values()}) == 1:
        return 1 if next(iter(form.terms.values())) > 0 else -1
    if all(a.kind is SCALE and type(a.data) is int for a in form.atoms()):
        scales = sorted(form.atoms(), key=lambda a: a.scale.rank, reverse=True)
        dominant = max(form.terms, key=lambda p: [dict(p).get(a, 0) for a in scales])
        return 1 if form.terms[dominant] > 0 else -1
    return None


def _is_upright(form: SymbolicSum) -> bool:
    """True of exactly one of form and -form."""
    first = min(form.terms, key=lambda p: sorted((a.serial, e) for a, e in p))
    return bool(form.terms[first] > 0)


def _factored(form: SymbolicSum) -> tuple[SymbolicSum, list[tuple[SymbolicSum, int]]]:
    """Positive factors with their powers, and the rest, which may have any sign or argument."""
    above, below = over_one_denominator(form)
    unit, sums = factors(above)
    sums += [(base.argument, -power) for base, power in below.items()]
    positive, rest = [], ONE
    for factor, power in sums:
        way = evident_sign(factor)
        if way == -1 or way is None and not _is_upright(factor):
            factor, unit = -factor, unit.scaled((-1) ** (power % 2))
        if way:
            positive.append((factor, power))
        else:
            rest *= unexpanded_power(factor, power)
    for product, c in unit.terms.items():
        positive += [(single(a, e), 1) for a, e in product if a.positive] + [(number(abs(c)), 1)]
        rest *= term(c / abs(c), [(a, e) for a, e in product if not a.positive])
    return rest if unit else ZERO, positive


def _power(form: SymbolicSum, exponent: Rational) -> SymbolicSum:
    exponent = int_if_whole(exponent)
    if type(exponent) is int and (exponent >= 0 or len(form.terms) == 1):
        return form**exponent
    rest, positive = _factored(form)
    if rest == -ONE:
        result = single(MINUS_ONE, exponent)
    else:
        result = unexpanded_power(
            rest if type(exponent) is int else in_lowest_terms(rest), exponent
        )
    for factor, power in positive:
        result *= unexpanded_power(factor, int_if_whole(power * exponent), True)
    return result


def log(form: SymbolicSum) -> SymbolicSum:
    if (known := gaussian.log(form)) is not None:
        return known
    rest, positive = _factored(form)
    logs = [] if rest == ONE else [single(atom(LOG, None, in_lowest_terms(rest)))]
    for factor, power in positive:
        logs.append((real_log if len(factor.terms) > 1 else log_of_term)(factor).scaled(power))
    return total(logs)


def exp(form: SymbolicSum) -> SymbolicSum:
    turns = form.terms.get(_HALF_TURN, fmpq(0))
    rest = form - (IMAGINARY * PI).scaled(turns)
    return exp_of_sum(rest, _power) * single(MINUS_ONE, from_fmpq(turns))


def by_identity(identity: Unary) -> Callable[[SymbolicSum], SymbolicSum]:
    """An `in_normal_form` rule, from the function in terms of simpler ones."""
    return lambda argument: _Normal.of(identity(_Normal(argument)))


def _call(function: FormFunction, argument: SymbolicSum) -> SymbolicSum:
    traits = function._traits
    if rule := traits.in_normal_form:
        return cast(SymbolicSum, rule(argument))
    if function.parity and argument and not _is_upright(argument):
        return _call(function, -argument).scaled(function.parity)
    if traits.recurrence and (simpler := _with_simpler_argument(function, argument)) is not None:
        return _Normal.of(simpler)
    if function.formula:
        return _Normal.of(function.formula(_Normal(argument)))
    return single(atom(CALL, function, in_lowest_terms(argument)))


def _with_simpler_argument(function: FormFunction, argument: SymbolicSum) -> Number | None:
    """By its recurrence, reflection and duplication, towards arguments with no such relation."""
    traits, x, c = function._traits, _Normal(argument), Fraction(argument.constant_term())
    varying = argument - number(c)
    if traits.reflection and varying and not _is_upright(varying):
        return traits.reflection(x)
    if traits.recurrence and 0 < abs(floor(c)) <= _MAX_STEPS and (varying or c % 1):
        return traits.recurrence.from_shifted(function, x, floor(c))
    if varying or not (traits.reflection and traits.duplication and 0 < c < 1):
        return None
    if c.denominator % 2 or c.denominator % 4 == 0 and not Fraction(1, 4) < c < Fraction(3, 4):
        return traits.reflection(x) if c > HALF else None
    if c <= HALF:
        return function(HALF) if c == HALF else traits.reflection(x)
    return traits.duplication(x - HALF)


def _in_common_multiples(form: SymbolicSum) -> dict[Atom, int]:
    """For calls that have a multiplication formula: the k of f(k·x), with one x for all alike."""
    groups: dict[tuple[FormFunction, SymbolicSum], dict[Atom, fmpq]] = {}
    for a in inner_atoms(form):
        has_rule = a.kind is CALL and a.function._traits.multiplication
        if has_rule and (varying := a.argument - number(a.argument.constant_term())):
            unit = varying.scaled(1 / varying.content())
            groups.setdefault((a.function, unit), {})[a] = varying.content()
    return {
        a: int((content / reduce(fmpq.gcd, group.values())).p)
        for group in groups.values()
        for a, content in group.items()
    }


def _rewritten(form: SymbolicSum) -> SymbolicSum:
    form = _by_rules(form, {})
    multiples = {a: k for a, k in _in_common_multiples(form).items() if 1 < k <= _MAX_STEPS}
    return _by_rules(form, multiples) if multiples else form


def _by_rules(form: SymbolicSum, multiples: dict[Atom, int]) -> SymbolicSum:
    @cache
    def image(factor: Atom, exponent: Rational, argument: SymbolicSum) -> SymbolicSum:
        if factor.kind is BASE:
            return _power(argument, exponent)
        if factor.kind is EXP:
            reduced = in_lowest_terms(argument)
            is_simpler = not over_one_denominator(reduced)[1]
            return exp((reduced if is_simpler else argument) * number(exponent))
        if factor.kind not in (LOG, CALL):
            return single(factor, exponent)
        if exponent != 1:
            return _power(image(factor, 1, argument), exponent)
        if (k := multiples.get(factor)) and (rule := factor.function._traits.multiplication):
            return _Normal.of(rule(_Normal(argument.scaled(fmpq(1, k))), k))
        return log(argument) if factor.kind is LOG else _call(factor.function, argument)

    return rebuilt(form, image)


class _Normal(Num):
    """A form under rewriting, as a number that the table's formulas can run on."""

    __slots__ = ("form",)

    def __init__(self, form: SymbolicSum) -> None:
        self.form = form

    @staticmethod
    def of(value: Number) -> SymbolicSum:
        if isinstance(value, _Normal):
            return value.form
        return (
            number(value)
            if is_rational(value)
            else _rewritten(cast(SymbolicSum, cast(SymbolicNumber, value)._identity()))
        )

    def lift(self, scalar: Number) -> _Normal:
        return _Normal(self.of(scalar))

    def add(self, other: _Normal) -> _Normal:
        return _Normal(self.form + other.form)

    def neg(self) -> _Normal:
        return _Normal(-self.form)

    def mul(self, other: _Normal) -> _Normal:
        return _Normal(self.form * other.form)

    def reciprocal(self) -> Number:
        return self._power(-1)

    def _power(self, exponent: Number) -> Number:
        if not is_rational(exponent):
            return super()._power(exponent)
        return _Normal(_power(self.form, exponent))

    def apply(self, function: FormFunction) -> _Normal:
        return _Normal(_call(function, self.form))
