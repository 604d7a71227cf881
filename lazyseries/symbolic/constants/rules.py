"""Powers, exponentials and logarithms of constant forms, on the principal branch.

Real and imaginary parts are kept apart wherever a formula for them exists, so that a result which
is real also looks real.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from lazyseries.core.number.scalars import HALF, Rational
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
from lazyseries.symbolic.forms.balls import ball, precisions
from lazyseries.symbolic.forms.form import (
    BASE,
    CALL,
    EXP,
    IMAGINARY,
    LOG,
    MINUS_ONE,
    ONE,
    PARAMETER,
    PI,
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
    total,
    unexpanded_power,
)
from lazyseries.symbolic.forms.fractions import factors, in_lowest_terms, over_one_denominator
from lazyseries.symbolic.forms.function import FormFunction, form_function
from lazyseries.symbolic.forms.normal import proves_zero

_MAX_TIDY = 200  # a longer form is left as it is, and only a comparison will look into it


def multiply(a: SymbolicSum, b: SymbolicSum) -> SymbolicSum:
    if len(a.terms) * len(b.terms) > 10 * _MAX_TIDY and min(len(a.terms), len(b.terms)) > 1:
        return unexpanded_power(a, 1) * unexpanded_power(b, 1)
    return simplify(a * b)


def simplify(form: SymbolicSum) -> SymbolicSum:
    """The form in lowest terms, and as a rational if it can be proved one."""
    if len(form.terms) == 1 and UNIT in form.terms or not form.terms:
        return form
    form = under_assumptions(form)
    if len(form.terms) > _MAX_TIDY or not any(a.may_be_related for p in form.terms for a, _ in p):
        return form
    brackets = {a for p in form.terms for a, e in p if a.kind is BASE and not 0 < e < 1}
    if len(brackets) <= 8 and all(len(a.argument.terms) <= _MAX_TIDY for a in brackets):
        with suppress(TooLargeError):
            form = in_lowest_terms(form)
    if not any(a.may_be_related for a in form.atoms()):
        return form
    content = form.content()
    if (guess := _guess(form.scaled(1 / content))) is not None:
        candidate = number(guess).scaled(content)
        if proves_zero(form - candidate):
            return candidate
    return form


def _guess(form: SymbolicSum) -> Rational | None:
    if not form.parameters:
        return likely_rational(form)
    powers = (power for product in form.terms for power in product)
    is_canonical = not any(
        a.kind is CALL or a.may_be_related and type(e) is not int for a, e in powers
    )
    return None if is_canonical or len(form.terms) == 1 else rational_near(sampled(form))


def _conjugate(form: SymbolicSum) -> SymbolicSum | None:
    """The form with the sign of one square root changed, if that leads to a simpler denominator."""
    powers = {power for product in form.terms for power in product}
    root = MINUS_ONE, HALF
    if root not in powers:
        if len(powers) > 6 or not all(a.kind is PRIME and e == HALF for a, e in powers):
            return None
        root = max(powers, key=lambda power: power[0].prime)  # type: ignore[assignment]
    elif not parts(form):
        return None
    return SymbolicSum({p: -c if root in p else c for p, c in form.terms.items()})


def reciprocal(form: SymbolicSum) -> SymbolicSum:
    if is_zero(form := under_assumptions(form)):
        raise PoleError("division by zero.")
    if len(form.terms) == 1:
        return simplify(form**-1)
    form, below = over_one_denominator(form)
    result = term(1, below.items())
    while len(form.terms) > 1 and (conjugate := _conjugate(form)):
        result, form = result * conjugate, form * conjugate
    unit, sums = factors(form)
    for factor, exponent in sums:
        way = known_sign(factor)
        is_flipped = way == -1 or way is None and factor.parameters and looks_negative(factor)
        unit = unit.scaled(-1 if is_flipped and exponent % 2 else 1)
        result *= unexpanded_power(-factor if is_flipped else factor, -exponent, way is not None)
    return simplify(result * unit**-1)


def power(form: SymbolicSum, exponent: Rational) -> SymbolicSum:
    form = under_assumptions(form)
    if type(exponent) is int:
        if exponent < 0:
            form, exponent = reciprocal(form), -exponent
        if len(form.terms) > 1 and exponent > 64 and any(a.kind is not PRIME for a in form.atoms()):
            return unexpanded_power(form, exponent, known_sign(form) == 1)
        return simplify(form**exponent)
    way = sign_by_cases(form)
    if way == 0:
        return unexpanded_power(ZERO, exponent)
    if way == -1:
        return simplify(power(-form, exponent) * exp(IMAGINARY * PI * number(exponent)))
    if way == 1:
        return simplify(_root(form, exponent))
    if (split := _parts_off_the_axis(form)) is None:
        lone = form.lone_atom()
        is_parameter = lone and lone.kind is PARAMETER
        return (
            single(lone, exponent)
            if lone and is_parameter
            else simplify(unexpanded_power(form, exponent))
        )
    if exponent.denominator != 2:
        return exp(log(form) * number(exponent))
    a, b = split
    r = power(simplify(a * a + b * b), HALF)
    real, imaginary = (power(simplify((r + side) * number(HALF)), HALF) for side in (a, -a))
    return power(real + IMAGINARY * imaginary.scaled(sign(b) or 1), exponent.numerator)


def _parts_off_the_axis(form: SymbolicSum) -> tuple[SymbolicSum, SymbolicSum] | None:
    """Of a form with no known sign. With parameters, it may yet be real."""
    return None if form.parameters and not may_split() else parts(form)


def _positive_factors(form: SymbolicSum) -> list[tuple[SymbolicSum, int]]:
    """A positive form as a product of powers of positive forms."""
    found: list[tuple[SymbolicSum, int]]
    if len(form.terms) == 1:
        unit, found = form, []
    else:
        above, below = over_one_denominator(form)
        unit, found = factors(above)
        found += [(base.argument, -e) for base, e in below.items()]
    ((product, c),) = unit.terms.items()
    found += [(single(a), int(e)) for a, e in product if not a.positive]
    signs = [sign_by_cases(factor) for factor, _ in found]
    if not (unit.is_real and all(signs)):
        return [(form, 1)]
    plain = term(abs(c), [(a, e) for a, e in product if a.positive])
    return [(plain, 1)] + [(f.scaled(way or 1), e) for (f, e), way in zip(found, signs)]


def _root(form: SymbolicSum, exponent: Rational) -> SymbolicSum:
    result = ONE
    for factor, e in _positive_factors(form):
        q = e * exponent
        result *= unexpanded_power(factor, q.numerator if q.denominator == 1 else q, True)
    return result


def exp(form: SymbolicSum) -> SymbolicSum:
    if not form:
        return ONE
    form = under_assumptions(form)
    real, angle = parts(form) or (form, ZERO)
    size = exp_of_sum(real, power)
    if angle:
        size *= call(form_function("cos"), angle) + IMAGINARY * call(form_function("sin"), angle)
    return simplify(size)


def log(form: SymbolicSum) -> SymbolicSum:
    if form == ONE:
        return ZERO
    way = sign_by_cases(form := under_assumptions(form))
    if way == 0:
        raise SingularityError("log is infinite at 0.")
    if way == -1:
        return log(-form) + IMAGINARY * PI
    if way == 1:
        return total(_log_of_factor(factor).scaled(e) for factor, e in _positive_factors(form))
    if (split := _parts_off_the_axis(form)) is None:
        return single(atom(LOG, None, form))
    a, b = split
    angle = PI * number(HALF).scaled(sign(b) or 1) - call(
        form_function("atan"), simplify(a * reciprocal(b))
    )
    size = log(simplify(a * a + b * b)) * number(HALF) if a else log(b.scaled(sign(b) or 1))
    return size + IMAGINARY * angle


def _log_of_factor(form: SymbolicSum) -> SymbolicSum:
    if (
        len(form.terms) == 1
        and all(a.positive for a in form.atoms())
        and form.content() in form.terms.values()
    ):
        return log_of_term(form)
    if all(a.kind is PRIME for a in form.atoms()) and sign(form - ONE) == -1:
        # So that log(√2 - 1) is -log(1 + √2).
        inverse = reciprocal(form)
        if not any(a.kind is BASE for a in inverse.atoms()):
            form = inverse
            return -log_of_term(number(form.content())) - real_log(form.scaled(1 / form.content()))
    return log_of_term(number(form.content())) + real_log(form.scaled(1 / form.content()))


def call(function: FormFunction, form: SymbolicSum) -> SymbolicSum:
    """A function of the table, by its own rule for exact arguments."""
    return function._on_form(form)


def unevaluated(function: FormFunction, form: SymbolicSum) -> SymbolicSum:
    """function(form) as an atom, marked real if a ball shows that it is."""
    factor = atom(CALL, function, form)
    result = single(factor)
    if form.is_real and not factor.real and not form.parameters:
        for bits in precisions():
            value = ball(result, bits)
            if value.imag.is_zero() or not value.imag.contains(0) or bits > 4096:
                factor.learn(value.imag.is_zero(), value.imag.is_zero() and bool(value.real > 0))
                break
    return result


def replaced(form: SymbolicSum, value_for: Callable[[Atom], SymbolicSum]) -> SymbolicSum:
    """The form, computed afresh with other values for its parameters."""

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
        else:
            value = log(simplify(argument)) if factor.kind is LOG else simplify(argument)
        return value if exponent == 1 else power(value, exponent)

    return simplify(rebuilt(form, image))
