"""Simplification of constant forms, and their powers, exponentials and logarithms.

Unlike the plain arithmetic of forms, these rules ask for signs, so inside a computation by cases
they may split it. All values are on the principal branch. Real and imaginary parts are kept apart
wherever a formula for them exists, so that a result which is real also looks real.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from flint import acb

from lazyseries.core.number.scalars import HALF, Rational, int_if_whole
from lazyseries.errors import PoleError, SingularityError, TooLargeError
from lazyseries.symbolic.assumptions.assumptions import may_split, under_assumptions
from lazyseries.symbolic.constants.deciding import (
    is_zero,
    known_sign,
    looks_negative,
    sampled,
    sign,
    sign_by_cases,
)
from lazyseries.symbolic.constants.signs import likely_rational, parts, rational_near
from lazyseries.symbolic.forms.balls import Balls, refine
from lazyseries.symbolic.forms.form import (
    BASE,
    CALL,
    EXP,
    IMAGINARY,
    LOG,
    ONE,
    PARAMETER,
    PI,
    POWER_OF_I,
    PRIME,
    UNIT,
    ZERO,
    Atom,
    SymbolicSum,
    atom,
    exp_of_sum,
    log_of_term,
    number,
    real_log,
    rebuilt,
    single,
    term,
    termwise_sign,
    total,
    unexpanded_power,
)
from lazyseries.symbolic.forms.fractions import (
    expandable_brackets,
    factors,
    factors_of_quotient,
    in_lowest_terms,
    over_one_denominator,
)
from lazyseries.symbolic.forms.function import FormFunction, form_function
from lazyseries.symbolic.forms.normal import proves_zero

_MAX_SIMPLIFIED_TERMS = 200  # a longer form is left as it is, and only a comparison looks into it
_MAX_EXPANDED_PRODUCT = 2000  # pairs of terms, past which a product of sums stays in brackets
_MAX_EXPANDED_POWER = 64  # past which a power of a sum stays in brackets, unless it is all radicals
_MAX_BRACKETS = 8  # that are put over one denominator
_MAX_SQUARE_ROOTS = 6  # that are cleared from a denominator, as each may double its terms
_REALNESS_BITS = 4096  # past which no more is spent on learning whether a value is real

_SignTest = Callable[[SymbolicSum], int | None]  # `sign_by_cases` or `known_sign`


# Simplification


def simplify(form: SymbolicSum) -> SymbolicSum:
    """Return the form in lowest terms, and as a rational if it can be proved to be one."""
    if not form.terms or (len(form.terms) == 1 and UNIT in form.terms):
        return form
    form = under_assumptions(form)
    if len(form.terms) > _MAX_SIMPLIFIED_TERMS or not _may_have_relations(form):
        return form
    brackets = expandable_brackets(form)
    are_short = all(len(a.argument.terms) <= _MAX_SIMPLIFIED_TERMS for a in brackets)
    if len(brackets) <= _MAX_BRACKETS and are_short:
        with suppress(TooLargeError):
            form = in_lowest_terms(form)
    if not _may_have_relations(form):
        return form
    # A proof is costly, so one is tried only for a value that a ball suggests.
    content = form.content()
    guess = _guess_rational(form.scaled(1 / content))
    if guess is not None:
        candidate = number(guess).scaled(content)
        if proves_zero(form - candidate):
            return candidate
    return form


def _may_have_relations(form: SymbolicSum) -> bool:
    """Return whether the form has an atom that may be related to others in a hidden way."""
    return any(a.may_be_related for product in form.terms for a, _ in product)


def _guess_rational(form: SymbolicSum) -> Rational | None:
    """Return the rational that a form in lowest terms appears to equal, if there is one."""
    if not form.parameters:
        return likely_rational(form)
    # A rational function in lowest terms is canonical. Only a call or a root can hide a rational.
    may_hide_rational = any(
        a.kind is CALL or (a.may_be_related and type(e) is not int)
        for product in form.terms
        for a, e in product
    )
    if not may_hide_rational or len(form.terms) == 1:
        return None
    return rational_near(sampled(form))


# Products and quotients


def multiply(a: SymbolicSum, b: SymbolicSum) -> SymbolicSum:
    """Return the simplified product. That of two long sums is not multiplied out."""
    m, n = len(a.terms), len(b.terms)
    if m * n > _MAX_EXPANDED_PRODUCT and min(m, n) > 1:
        return unexpanded_power(a, 1) * unexpanded_power(b, 1)
    return simplify(a * b)


def _rationalizing_factor(form: SymbolicSum) -> SymbolicSum | None:
    """Return the form with the sign of i or of one square root changed; None if that is no help.

    The product of the two is free of that root, and so is a simpler denominator.
    """
    powers = {power for product in form.terms for power in product}
    root: tuple[Atom, Rational]
    if POWER_OF_I in powers:
        if not parts(form):
            return None
        root = POWER_OF_I
    else:
        are_square_roots = all(a.kind is PRIME and e == HALF for a, e in powers)
        if len(powers) > _MAX_SQUARE_ROOTS or not are_square_roots:
            return None
        root = max(powers, key=lambda power: power[0].prime)
    return SymbolicSum({p: -c if root in p else c for p, c in form.terms.items()})


def reciprocal(form: SymbolicSum) -> SymbolicSum:
    """Return 1/form, with the denominator factored and, where possible, free of i and square roots.

    Raises:
        PoleError: If the form is zero.
    """
    form = under_assumptions(form)
    if is_zero(form):
        raise PoleError("division by zero.")
    if len(form.terms) == 1:
        return simplify(form**-1)
    divisor, brackets = over_one_denominator(form)
    result = term(1, brackets.items())
    while len(divisor.terms) > 1:
        conjugate = _rationalizing_factor(divisor)
        if conjugate is None:
            break
        result *= conjugate
        divisor *= conjugate
    monomial, sums = factors(divisor)
    for factor, exponent in sums:
        known = known_sign(factor)
        # Each bracket is made positive, or failing that is made to look so.
        if known == -1 or (known is None and factor.parameters and looks_negative(factor)):
            factor = -factor
            if exponent % 2:
                monomial = -monomial
        result *= unexpanded_power(factor, -exponent, positive=known is not None)
    return simplify(result * monomial**-1)


# Powers


def power(form: SymbolicSum, exponent: Rational) -> SymbolicSum:
    """Return the principal value of a rational power. A whole exponent must be an int."""
    form = under_assumptions(form)
    if type(exponent) is int:
        return _integer_power(form, exponent)
    base_sign = sign_by_cases(form)
    if base_sign == 0:
        return unexpanded_power(ZERO, exponent)
    if base_sign == -1:
        return simplify(power(-form, exponent) * exp(IMAGINARY * PI * number(exponent)))
    if base_sign == 1:
        return _power_of_positive(form, exponent, sign_by_cases)
    split = _parts_off_the_axis(form)
    if split is None:
        lone = form.lone_atom()
        if lone and lone.kind is PARAMETER:
            return single(lone, exponent)
        return simplify(unexpanded_power(form, exponent))
    if exponent.denominator == 2:
        return power(_complex_square_root(*split), exponent.numerator)
    return exp(log(form) * number(exponent))


def _integer_power(form: SymbolicSum, n: int) -> SymbolicSum:
    """Return form**n, multiplied out unless it would be long."""
    if n < 0:
        form, n = reciprocal(form), -n
    is_high_power_of_sum = len(form.terms) > 1 and n > _MAX_EXPANDED_POWER
    if is_high_power_of_sum and any(a.kind is not PRIME for a in form.atoms()):
        return unexpanded_power(form, n, positive=known_sign(form) == 1)
    return simplify(form**n)


def _power_of_positive(form: SymbolicSum, exponent: Rational, sign_of: _SignTest) -> SymbolicSum:
    """Return a fractional power of a positive form, as the product of those of its factors."""
    result = ONE
    for factor, multiplicity in _positive_factors(form, sign_of):
        result *= unexpanded_power(factor, int_if_whole(multiplicity * exponent), positive=True)
    return simplify(result)


def _complex_square_root(a: SymbolicSum, b: SymbolicSum) -> SymbolicSum:
    """Return √(a + b·i) = √((r + a)/2) + i·sign(b)·√((r - a)/2), where r is the modulus.

    As b ≠ 0, every radicand is positive. The sign solver may not see that, so it is not asked: it
    would open cases that cannot occur, in which the roots are complex again, without end.
    """

    def root(radicand: SymbolicSum) -> SymbolicSum:
        return _power_of_positive(simplify(radicand), HALF, known_sign)

    side = sign(b) or 1  # a b that is not zero has a sign, so the 1 is only for its type
    r = root(a * a + b * b)
    real = root((r + a) * number(HALF))
    imaginary = root((r - a) * number(HALF))
    return real + IMAGINARY * imaginary.scaled(side)


def _parts_off_the_axis(form: SymbolicSum) -> tuple[SymbolicSum, SymbolicSum] | None:
    """Return the parts of a form for which `sign_by_cases` gave None, if it is surely not real.

    With parameters, and no cases to tell their values apart, it may yet be real.
    """
    if form.parameters and not may_split():
        return None
    return parts(form)


def _positive_factors(form: SymbolicSum, sign_of: _SignTest) -> list[tuple[SymbolicSum, int]]:
    """Return a positive form as pairs (positive factor, exponent).

    The form stays whole if `sign_of` does not give the sign of one of its factors.
    """
    signed: list[tuple[SymbolicSum, int]]
    if len(form.terms) == 1:
        monomial, signed = form, []
    else:
        monomial, signed = factors_of_quotient(form)
    ((product, c),) = monomial.terms.items()
    signed += [(single(a), int(e)) for a, e in product if not a.positive]
    signs = [sign_of(factor) for factor, _ in signed]
    if not (monomial.is_real and all(signs)):
        return [(form, 1)]
    visibly_positive = term(abs(c), [(a, e) for a, e in product if a.positive])
    made_positive = [(-f if s == -1 else f, e) for (f, e), s in zip(signed, signs)]
    return [(visibly_positive, 1), *made_positive]


# Exponentials and logarithms


def exp(form: SymbolicSum) -> SymbolicSum:
    """Return the exponential, as exp(a)·(cos(b) + i·sin(b)) if the form is visibly a + b·i."""
    if not form:
        return ONE
    form = under_assumptions(form)
    real, angle = parts(form) or (form, ZERO)
    result = exp_of_sum(real, _exp_of_log)
    if angle:
        result *= call(form_function("cos"), angle) + IMAGINARY * call(form_function("sin"), angle)
    return simplify(result)


def _exp_of_log(form: SymbolicSum, k: Rational) -> SymbolicSum:
    """Return exp(k·log(form)). If the logarithm is known to be real, no sign needs to be asked."""
    if form.parameters and type(k) is not int and atom(LOG, None, form).real:
        return _power_of_positive(form, k, known_sign)
    return power(form, k)


def log(form: SymbolicSum) -> SymbolicSum:
    """Return the principal logarithm, as a sum over the factors whose signs are known.

    Raises:
        SingularityError: If the form is zero.
    """
    if form == ONE:
        return ZERO
    form = under_assumptions(form)
    argument_sign = sign_by_cases(form)
    if argument_sign == 0:
        raise SingularityError("log is infinite at 0.")
    if argument_sign == -1:
        return log(-form) + IMAGINARY * PI
    if argument_sign == 1:
        return _log_of_positive(form, sign_by_cases)
    split = _parts_off_the_axis(form)
    if split is None:
        return single(atom(LOG, None, form))
    return _complex_log(*split)


def _complex_log(a: SymbolicSum, b: SymbolicSum) -> SymbolicSum:
    """Return log(a + b·i) for b ≠ 0. Its angle, sign(b)·π/2 - atan(a/b), needs no sign of a."""
    right_angle = PI * number(HALF).scaled(sign(b) or 1)
    angle = right_angle - call(form_function("atan"), simplify(a * reciprocal(b)))
    if not a:
        return log(b.scaled(sign(b) or 1)) + IMAGINARY * angle
    log_modulus = _log_of_positive(simplify(a * a + b * b), known_sign) * number(HALF)
    return log_modulus + IMAGINARY * angle


def _log_of_positive(form: SymbolicSum, sign_of: _SignTest) -> SymbolicSum:
    """Return the logarithm of a positive form, as the sum of those of its factors."""
    return total(_log_of_factor(factor).scaled(e) for factor, e in _positive_factors(form, sign_of))


def _log_of_factor(form: SymbolicSum) -> SymbolicSum:
    """Return the logarithm of one of the `_positive_factors`."""
    if len(form.terms) == 1 and termwise_sign(form) == 1:
        return log_of_term(form)
    if all(a.kind is PRIME for a in form.atoms()) and sign(form - ONE) == -1:
        # So that log(√2 - 1) is -log(1 + √2).
        inverse = reciprocal(form)
        if not any(a.kind is BASE for a in inverse.atoms()):
            return -_log_of_sum(inverse)
    return _log_of_sum(form)


def _log_of_sum(form: SymbolicSum) -> SymbolicSum:
    """Return the logarithm of a positive form, with only its content split off."""
    content = form.content()
    return log_of_term(number(content)) + real_log(form.scaled(1 / content))


# Other functions, and substitution


def call(function: FormFunction, form: SymbolicSum) -> SymbolicSum:
    """Return the value of a function of the table, by its own rule for exact arguments."""
    return function._on_form(form)


def unevaluated(function: FormFunction, form: SymbolicSum) -> SymbolicSum:
    """Return function(form) as an atom, marked real or positive if a ball shows that it is."""

    def shows_whether_real(value: acb, balls: Balls) -> bool:
        return value.imag.is_zero() or not value.imag.contains(0) or balls.bits > _REALNESS_BITS

    factor = atom(CALL, function, form)
    result = single(factor)
    if form.is_real and not factor.real and not form.parameters:
        value = refine(result, shows_whether_real)
        if value is not None and value.imag.is_zero():
            factor.learn(real=True, positive=bool(value.real > 0))
    return result


def replaced(form: SymbolicSum, value_for: Callable[[Atom], SymbolicSum]) -> SymbolicSum:
    """Return the form with `value_for(parameter)` in place of each parameter, simplified afresh."""

    def image(factor: Atom, exponent: Rational, argument: SymbolicSum) -> SymbolicSum:
        if not factor.parameters:
            return single(factor, exponent)
        if factor.kind is EXP:
            return exp(simplify(argument * number(exponent)))
        if factor.kind is PARAMETER:
            value = value_for(factor)
        elif factor.kind is CALL:
            function = factor.function._with_forms(lambda index: replaced(index, value_for))
            value = call(function, simplify(argument))
        elif factor.kind is LOG:
            value = log(simplify(argument))
        else:
            value = simplify(argument)
        return value if exponent == 1 else power(value, exponent)

    return simplify(rebuilt(form, image))
