"""Proving a closed form zero, by rewriting it to a normal form.

Every function that has a formula is rewritten, down to exponentials, logarithms and roots. The
exponential of a sum becomes a product, the logarithm or root of a product is split over its
irreducible factors, and all goes over one denominator. What then remains is a polynomial in the
transcendental atoms, which is zero if each of its algebraic coefficients is. Those are decided by
a ball that is narrower than any non-zero algebraic number of their degree and height.

Every step is an identity, so a proof is always right. A relation that the steps miss merely leaves
the form unproved.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cache, reduce
from math import floor
from typing import cast

from flint import arb, fmpq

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
    Product,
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
    termwise_sign,
    total,
    unexpanded_power,
)
from lazyseries.symbolic.forms.fractions import (
    factors_of_quotient,
    in_lowest_terms,
    over_one_denominator,
    separation_bits,
)
from lazyseries.symbolic.forms.function import FormFunction

_I_PI = next(iter((IMAGINARY * PI).terms))  # the product i·π
_MAX_ATOMS = 300  # in a form that is to be normalised
_MAX_STEPS = 30  # of a recurrence, and factors of a multiplication formula or of a power


# The proof


def proves_zero(form: SymbolicSum) -> bool:
    """Return whether the form is proved to be zero. False proves nothing."""
    try:
        # Clearing denominators is often enough, and is much cheaper than the normal form.
        numerator, _ = over_one_denominator(form)
        if _vanishes(numerator):
            return True
        numerator = _normal_numerator(form)
        return _vanishes(numerator) or _logarithms_cancel(numerator)
    except (TooLargeError, PoleError):
        return False


def _normal_numerator(form: SymbolicSum) -> SymbolicSum:
    """Return the numerator of the normal form."""
    if len(inner_atoms(form)) > _MAX_ATOMS:
        raise TooLargeError("a closed form has too many parts to normalise.")
    numerator, _ = over_one_denominator(_rewritten(form))
    return _with_independent_exponentials(numerator)


def _vanishes(polynomial: SymbolicSum) -> bool:
    """Return whether the coefficient of each product of transcendental atoms is proved zero."""
    algebraic: set[Atom] = set()
    for factor in inner_atoms(polynomial):
        is_algebraic_bracket = factor.kind is BASE and factor.argument.atoms() <= algebraic
        if factor.kind is PRIME or is_algebraic_bracket:
            algebraic.add(factor)
    coefficients: dict[Product, dict[Product, fmpq]] = {}
    for product, c in polynomial.terms.items():
        transcendental = frozenset(power for power in product if power[0] not in algebraic)
        coefficients.setdefault(transcendental, {})[product - transcendental] = c
    return all(_is_algebraic_zero(SymbolicSum(terms)) for terms in coefficients.values())


def _logarithms_cancel(polynomial: SymbolicSum) -> bool:
    """Return whether the form is proved zero as a combination of sums Σ k·log(u), with each u > 0.

    Such a sum is zero if Π u**k = 1. So log(3 + 2·√2) is proved to be 2·log(1 + √2).
    """
    divisors = {a for product in polynomial.terms for a, e in product if a.kind is LOG and e < 0}
    cleared = polynomial * term(1, [(a, 1) for a in divisors])
    sums: dict[Product, dict[Atom, fmpq]] = {}
    for product, k in cleared.terms.items():
        logarithms = [a for a, e in product if a.kind is LOG and a.real and e == 1 and not a.top]
        if len(logarithms) != 1:
            return False
        (logarithm,) = logarithms
        sums.setdefault(product - {(logarithm, 1)}, {})[logarithm] = k
    return all(map(_is_log_of_one, sums.values()))


def _is_log_of_one(multiples: dict[Atom, fmpq]) -> bool:
    """Return whether a sum of rational multiples of real logarithms is proved to be log(1)."""
    common = reduce(fmpq.gcd, multiples.values())
    powers = [(a.argument, int((k / common).p)) for a, k in multiples.items()]
    if any(abs(n) > _MAX_STEPS for _, n in powers):
        return False
    above = reduce(SymbolicSum.__mul__, (u**n for u, n in powers if n > 0), ONE)
    below = reduce(SymbolicSum.__mul__, (u**-n for u, n in powers if n < 0), ONE)
    numerator, _ = over_one_denominator(above - below)
    return _vanishes(numerator)


def _is_algebraic_zero(form: SymbolicSum) -> bool:
    """Return whether an algebraic form is proved zero: it is too small to be anything else."""
    if len(form.terms) == 1 or not ball(form).contains(0):
        return False
    needed = int(separation_bits(form)) + 1
    if 2 * needed > current_budget().bits:
        return False
    value = ball(form, 2 * needed + 128)
    return bool(at_precision(64, lambda: abs(value) < arb(2) ** -needed))


def _with_independent_exponentials(polynomial: SymbolicSum) -> SymbolicSum:
    """Return the form with the arguments of its exponentials over one common denominator.

    A linear relation among them is then plain to see, as in exp(1/(1 + π))·exp(π/(1 + π)) = e.
    """
    exponentials = [a for a in polynomial.atoms() if a.kind is EXP]
    highest: dict[Atom, int] = {}
    for factor in exponentials:
        _, denominator = over_one_denominator(factor.argument)
        for bracket, power in denominator.items():
            highest[bracket] = max(power, highest.get(bracket, 0))
    if not highest:
        return polynomial
    common = term(1, highest.items())
    rewritten = {}
    for factor in exponentials:
        numerator, _ = over_one_denominator(factor.argument * common)
        rewritten[factor] = exp(numerator * common**-1)

    def image(factor: Atom, exponent: Rational) -> SymbolicSum:
        if factor not in rewritten:
            return single(factor, exponent)
        ((product, c),) = rewritten[factor].terms.items()
        return term(c, [(a, e * exponent) for a, e in product])

    return substitute(polynomial, image)


# Powers, logarithms and exponentials in normal form


def _evident_sign(form: SymbolicSum) -> int | None:
    """Return 1 or -1 if the sign shows without a zero test or an expansion, and otherwise None."""
    if form.is_constant and not form.parameters:
        value = ball(form)
        if not value.imag.is_zero() or value.contains(0):
            return None
        return 1 if value.real > 0 else -1
    sign = termwise_sign(form)
    if sign is not None:
        return sign
    if all(a.kind is SCALE and type(a.data) is int for a in form.atoms()):
        # A polynomial in asymptotic scales has the sign of its dominant term.
        scales = sorted(form.atoms(), key=lambda a: a.scale.rank, reverse=True)
        dominant = max(form.terms, key=lambda p: [dict(p).get(a, 0) for a in scales])
        return 1 if form.terms[dominant] > 0 else -1
    return None


def _has_canonical_sign(form: SymbolicSum) -> bool:
    """Return True for exactly one of form and -form: that which the normal form is written in."""
    first = min(form.terms, key=lambda p: sorted((a.serial, e) for a, e in p))
    return bool(form.terms[first] > 0)


def _split_off_positive_factors(
    form: SymbolicSum,
) -> tuple[SymbolicSum, list[tuple[SymbolicSum, int]]]:
    """Return a cofactor and pairs (positive factor, exponent), whose product is the form.

    A logarithm or a root may be split over the positive factors. The cofactor may have any sign or
    complex argument, and so must stay whole.
    """
    monomial, sums = factors_of_quotient(form)
    positive = []
    cofactor = ONE
    for factor, power in sums:
        sign = _evident_sign(factor)
        if sign == -1 or (sign is None and not _has_canonical_sign(factor)):
            factor = -factor
            if power % 2:
                monomial = -monomial
        if sign is None:
            cofactor *= unexpanded_power(factor, power)
        else:
            positive.append((factor, power))
    if not monomial:
        return ZERO, positive
    for product, c in monomial.terms.items():
        positive += [(single(a, e), 1) for a, e in product if a.positive]
        positive.append((number(abs(c)), 1))
        cofactor *= term(c / abs(c), [(a, e) for a, e in product if not a.positive])
    return cofactor, positive


def _power(form: SymbolicSum, exponent: Rational) -> SymbolicSum:
    """Return the normal form of a principal power."""
    exponent = int_if_whole(exponent)
    if type(exponent) is int and (exponent >= 0 or len(form.terms) == 1):
        return form**exponent
    cofactor, positive = _split_off_positive_factors(form)
    if cofactor == -ONE:
        result = single(MINUS_ONE, exponent)
    elif type(exponent) is int:
        result = unexpanded_power(cofactor, exponent)
    else:
        result = unexpanded_power(in_lowest_terms(cofactor), exponent)
    for factor, power in positive:
        result *= unexpanded_power(factor, int_if_whole(power * exponent), positive=True)
    return result


def log(form: SymbolicSum) -> SymbolicSum:
    """Return the normal form of a principal logarithm: a sum over the factors of its argument."""
    over_gaussian_primes = gaussian.log(form)
    if over_gaussian_primes is not None:
        return over_gaussian_primes
    cofactor, positive = _split_off_positive_factors(form)
    logs = []
    if cofactor != ONE:
        logs.append(single(atom(LOG, None, in_lowest_terms(cofactor))))
    for factor, power in positive:
        logarithm = real_log(factor) if len(factor.terms) > 1 else log_of_term(factor)
        logs.append(logarithm.scaled(power))
    return total(logs)


def exp(form: SymbolicSum) -> SymbolicSum:
    """Return the normal form of an exponential: a product, in which exp(q·iπ) is (-1)**q."""
    half_turns = form.terms.get(_I_PI, fmpq(0))
    remainder = form - (IMAGINARY * PI).scaled(half_turns)
    return exp_of_sum(remainder, _power) * single(MINUS_ONE, from_fmpq(half_turns))


# The other functions in normal form


def by_identity(identity: Unary) -> Callable[[SymbolicSum], SymbolicSum]:
    """Return a rule for `Traits.in_normal_form`, from a function's formula in simpler functions."""
    return lambda argument: _normal_form_of(identity(_Normal(argument)))


def _call(function: FormFunction, argument: SymbolicSum) -> SymbolicSum:
    """Return the normal form of function(argument), for an argument that is in normal form."""
    traits = function._traits
    if traits.in_normal_form:
        return cast(SymbolicSum, traits.in_normal_form(argument))
    if function.parity and argument and not _has_canonical_sign(argument):
        return _call(function, -argument).scaled(function.parity)
    if traits.recurrence:
        simpler = _with_simpler_argument(function, argument)
        if simpler is not None:
            return _normal_form_of(simpler)
    if function.formula:
        return _normal_form_of(function.formula(_Normal(argument)))
    return single(atom(CALL, function, in_lowest_terms(argument)))


def _with_simpler_argument(function: FormFunction, argument: SymbolicSum) -> Number | None:
    """Return function(argument) in terms of simpler arguments, or None if it is simplest already.

    The function's reflection, recurrence and duplication formulas, such as those of gamma, lead
    towards arguments among which they give no further relation.
    """
    traits = function._traits
    x = _Normal(argument)
    c = Fraction(argument.constant_term())
    varying = argument - number(c)
    if traits.reflection and varying and not _has_canonical_sign(varying):
        return traits.reflection(x)
    is_integer = not varying and c.denominator == 1
    if traits.recurrence and 0 < abs(floor(c)) <= _MAX_STEPS and not is_integer:
        return traits.recurrence.from_shifted(function, x, floor(c))
    if varying or not (traits.reflection and traits.duplication and 0 < c < 1):
        return None

    # The argument is a fraction in (0, 1). Duplication relates c to c - 1/2 and 2c - 1, which is a
    # gain if the denominator is twice an odd number, or is even and c is in the middle half.
    is_in_middle_half = Fraction(1, 4) < c < Fraction(3, 4)
    duplication_helps = c.denominator % 4 == 2 or (c.denominator % 4 == 0 and is_in_middle_half)
    if not duplication_helps:
        return traits.reflection(x) if c > HALF else None
    if c == HALF:
        return function(HALF)
    if c < HALF:
        return traits.reflection(x)
    return traits.duplication(x - HALF)


def _argument_multiples(form: SymbolicSum) -> dict[Atom, int]:
    """Return, for each call that has a multiplication formula, the k that writes it as f(k·x).

    Calls of one function whose arguments are proportional, but for rational terms, share the
    largest possible x. So gamma(2·a) and gamma(3·a + 1) give 2 and 3.
    """
    groups: dict[tuple[FormFunction, SymbolicSum], dict[Atom, fmpq]] = {}
    for factor in inner_atoms(form):
        if factor.kind is not CALL or not factor.function._traits.multiplication:
            continue
        varying = factor.argument - number(factor.argument.constant_term())
        if varying:
            content = varying.content()
            primitive = varying.scaled(1 / content)
            groups.setdefault((factor.function, primitive), {})[factor] = content
    multiples = {}
    for contents in groups.values():
        common = reduce(fmpq.gcd, contents.values())
        for factor, content in contents.items():
            multiples[factor] = int((content / common).p)
    return multiples


def _rewritten(form: SymbolicSum) -> SymbolicSum:
    """Return the form with every power, logarithm, exponential and call in normal form."""
    form = _rewritten_once(form, {})
    # Which multiplication formulas are needed shows only when the arguments are in normal form.
    multiples = {a: k for a, k in _argument_multiples(form).items() if 1 < k <= _MAX_STEPS}
    return _rewritten_once(form, multiples) if multiples else form


def _rewritten_once(form: SymbolicSum, multiples: dict[Atom, int]) -> SymbolicSum:
    """Rewrite each atom, inside out. A call in `multiples` goes by its multiplication formula."""

    @cache
    def image(factor: Atom, exponent: Rational, argument: SymbolicSum) -> SymbolicSum:
        if factor.kind is BASE:
            return _power(argument, exponent)
        if factor.kind is EXP:
            reduced = in_lowest_terms(argument)
            _, denominator = over_one_denominator(reduced)
            simpler = argument if denominator else reduced
            return exp(simpler * number(exponent))
        if factor.kind not in (LOG, CALL):
            return single(factor, exponent)
        if exponent != 1:
            return _power(image(factor, 1, argument), exponent)
        if factor.kind is LOG:
            return log(argument)
        multiplication = factor.function._traits.multiplication
        if multiplication and factor in multiples:
            k = multiples[factor]
            x = _Normal(argument.scaled(fmpq(1, k)))
            return _normal_form_of(multiplication(x, k))
        return _call(factor.function, argument)

    return rebuilt(form, image)


def _normal_form_of(value: Number) -> SymbolicSum:
    """Return the normal form of a value that a formula of the table has computed or mentions."""
    if isinstance(value, _Normal):
        return value.form
    if is_rational(value):
        return number(value)
    return _rewritten(_form_of_constant(value))


def _form_of_constant(constant: Number) -> SymbolicSum:
    """Return the form inside a `Constant`, such as the π in a reflection formula.

    That class is built on this module and cannot be imported here. But it is the only kind of
    `SymbolicNumber`, and the key that identifies one is its form.
    """
    identity = cast(SymbolicNumber, constant)._identity()
    assert isinstance(identity, SymbolicSum)
    return identity


class _Normal(Num):
    """A form in normal form, as a number that the formulas of the table can run on."""

    __slots__ = ("form",)

    def __init__(self, form: SymbolicSum) -> None:
        self.form = form

    def lift(self, scalar: Number) -> _Normal:
        return _Normal(_normal_form_of(scalar))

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
