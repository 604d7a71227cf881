"""Reducing the sign of a real form to the signs of simpler ones.

The form is factored, and monotone functions are taken off each factor: log(q) has the sign of
q - 1, and exp(a) - 2 has that of a - log(2). This repeats until no rule applies. What is left is
usually linear in the parameters, which is what the sign solver can reason about.

Each rule returns factors whose product has the sign of its input, or None if it does not apply.
"""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache, reduce
from math import lcm
from typing import NamedTuple

from flint import fmpq

from lazyseries.core.number.scalars import Rational, divide
from lazyseries.core.runtime.budgets import check_time
from lazyseries.errors import TooLargeError
from lazyseries.symbolic.assumptions.facts import by_parameters, first_product
from lazyseries.symbolic.constants import signs
from lazyseries.symbolic.forms import normal
from lazyseries.symbolic.forms.form import (
    BASE,
    CALL,
    EXP,
    LOG,
    ONE,
    PARAMETER,
    UNIT,
    ZERO,
    Atom,
    Product,
    SymbolicSum,
    number,
    single,
    term,
    total,
    unexpanded_power,
)
from lazyseries.symbolic.forms.fractions import factors, over_one_denominator

_MAX_STEPS = 200  # rules applied to one form
_MAX_POWER = 12  # to which a logarithm's argument is raised

# A form as `by_parameters` gives it: the constant that goes with each product of varying atoms.
_Groups = dict[Product, SymbolicSum]


class SignFactor(NamedTuple):
    """A factor, as far as it bears on the sign of a product.

    Attributes:
        form: The factor.
        is_squared: Whether it acts as a square does, so that only whether it is zero matters.
        is_divisor: Whether it is divided by, so that it cannot be zero.
    """

    form: SymbolicSum
    is_squared: bool = False
    is_divisor: bool = False


class Factored(NamedTuple):
    """The sign of a form, as a constant sign times the signs of factors that have parameters."""

    sign: int
    factors: tuple[SignFactor, ...]


@lru_cache(maxsize=4096)
def sign_factors(form: SymbolicSum) -> Factored:
    """Return the simplest factors that give the sign of a bare form, the shortest first.

    The first term of each has the coefficient 1, so that equivalent conditions get the same form.
    """
    sign = 1
    found = []
    pending = [SignFactor(form)]
    steps = 0
    while pending:
        check_time()
        factor = pending.pop()
        if not factor.form.parameters:
            sign *= _sign_of_constant(factor)
            continue
        simpler = None if steps > _MAX_STEPS else _simpler(factor.form)
        if simpler is None:
            found.append(factor)
            continue
        steps += 1
        pending += [
            SignFactor(f.form, f.is_squared or factor.is_squared, f.is_divisor or factor.is_divisor)
            for f in simpler
        ]
    found.sort(key=lambda f: (len(f.form.terms), sorted(a.name for a in f.form.parameters)))
    return Factored(sign, tuple(found))


def _sign_of_constant(factor: SignFactor) -> int:
    """Return what a factor with no parameters adds to the sign. One that is not real gives 1."""
    sign = signs.sign(factor.form)
    if sign is None:
        return 1
    return abs(sign) if factor.is_squared else sign


def _simpler(form: SymbolicSum) -> list[SignFactor] | None:
    """Return the factors from the first rule that applies to the form, or None if none does."""
    lone = form.lone_atom()
    if lone is not None:
        return _of_atom(lone)
    with suppress(TooLargeError):
        parts = _by_factoring(form)
        if parts is not None:
            return parts
    groups = by_parameters(form)
    lead = form.terms[first_product(form)]
    if lead != 1:
        return [SignFactor(number(lead)), SignFactor(form.scaled(1 / lead))]
    rules = (
        _hidden_rationals,
        _two_powers,
        _logarithms,
        _two_values,
        _quadratic,
        _constant_multiple,
    )
    for rule in rules:
        parts = rule(groups)
        if parts is not None:
            return parts
    return None


def _of_atom(a: Atom) -> list[SignFactor] | None:
    """Reduce the sign of one atom to that of a form in its argument."""
    if a.kind is EXP:
        return []
    if a.kind is BASE:
        return [SignFactor(a.argument)]
    if a.kind is LOG:
        return [SignFactor(a.argument - ONE)]
    if a.kind is CALL and a.function.name == "abs":
        return [SignFactor(a.argument, is_squared=True)]
    if a.kind is CALL and a.function._traits.is_increasing and a.function.parity == -1:
        return [SignFactor(a.argument)]
    return None


def _by_factoring(form: SymbolicSum) -> list[SignFactor] | None:
    """Reduce a form to the factors of its numerator and denominator, as polynomials in atoms."""
    numerator, denominator = over_one_denominator(form)
    monomial, sums = factors(numerator)
    varying_exponents = [e for part, e in sums if part.parameters]
    others_vary = monomial.parameters or any(bracket.parameters for bracket in denominator)
    if varying_exponents == [1] and not others_vary:
        return None  # only a constant would come out, and `_constant_multiple` would put it back
    if not monomial:
        return [SignFactor(ZERO)]
    parts = [SignFactor(part, is_squared=e % 2 == 0) for part, e in sums]
    parts += [
        SignFactor(bracket.argument, is_squared=e % 2 == 0, is_divisor=True)
        for bracket, e in denominator.items()
    ]
    for product, c in monomial.terms.items():
        parts.append(SignFactor(number(c)))
        parts += [_of_power(a, e) for a, e in product if a.kind is not EXP]
    return parts


def _of_power(a: Atom, exponent: Rational) -> SignFactor:
    """Return the factor for a power of an atom. A real root, like a square, is never negative."""
    if a.kind is BASE:
        base = a.argument
    elif a.positive and not a.parameters:
        base = ONE
    else:
        base = single(a)
    return SignFactor(base, is_squared=exponent % 2 != 1, is_divisor=exponent < 0)


def _hidden_rationals(groups: _Groups) -> list[SignFactor] | None:
    """Write each constant that is proved rational as such. So a - log(36)/log(6) gives a - 2."""
    plain = {product: _as_rational(c) for product, c in groups.items()}
    if plain == groups:
        return None
    return [SignFactor(total(term(1, product) * c for product, c in plain.items()))]


def _as_rational(constant: SymbolicSum) -> SymbolicSum:
    """Return the rational that a constant is proved to equal, or else the constant as it is."""
    may_hide_rational = any(a.may_be_related for a in constant.atoms())
    guess = signs.likely_rational(constant) if may_hide_rational else None
    if guess is not None and normal.proves_zero(constant - number(guess)):
        return number(guess)
    return constant


def _two_powers(groups: _Groups) -> list[SignFactor] | None:
    """Reduce c·p + d·q, where p and q are both products of exponentials, or both of roots.

    If c and d have opposite signs, p is compared with -d/c·q by logarithms, or by whole powers.
    """
    if len(groups) != 2:
        return None
    (p, c), (q, d) = groups.items()
    are_exponentials = all(a.kind is EXP for a, _ in p | q)
    are_roots = all(a.kind is not EXP and type(e) is not int for a, e in p | q)
    if not (are_exponentials or are_roots) or signs.sign(c * d) is None:
        return None
    if signs.sign(c * d) == 1:
        is_never_zero = are_exponentials or UNIT in groups  # two roots may vanish together
        return [SignFactor(c)] if is_never_zero else None
    ratio = -d * unexpanded_power(c, -1)
    if are_exponentials:
        quotient = [*p, *((a, -e) for a, e in q)]
        log_of_quotient = total(a.argument * number(e) for a, e in quotient)
        return [SignFactor(c), SignFactor(log_of_quotient - normal.log(ratio))]
    n = lcm(*(e.denominator for _, e in p | q))
    return [SignFactor(c), SignFactor(term(1, p) ** n - (term(1, q) * ratio) ** n)]


def _logarithms(groups: _Groups) -> list[SignFactor] | None:
    """Reduce Σ k·log(u) + c, for rationals k, to Π u**k - exp(-c) with its fractions cleared."""
    powers = []
    for product, constant in groups.items():
        if not product:
            continue
        lone = term(1, product).lone_atom()
        k = constant.rational()
        if lone is None or lone.kind is not LOG or k is None:
            return None
        powers.append((lone.argument, k))
    n = lcm(*(k.denominator for _, k in powers))
    whole_powers = [(u, int(k * n)) for u, k in powers]
    if any(abs(k) > _MAX_POWER for _, k in whole_powers):
        return None
    above = reduce(SymbolicSum.__mul__, (u**k for u, k in whole_powers if k > 0), ONE)
    below = reduce(SymbolicSum.__mul__, (u**-k for u, k in whole_powers if k < 0), ONE)
    c = groups.get(UNIT, ZERO)
    return [SignFactor(above - below * normal.exp(c.scaled(-n)))]


def _two_values(groups: _Groups) -> list[SignFactor] | None:
    """Reduce c·(f(u) - f(v)), for an increasing f, to c·(u - v)."""
    if len(groups) != 2:
        return None
    (p, c), (q, d) = groups.items()
    a, b = term(1, p).lone_atom(), term(1, q).lone_atom()
    if a is None or b is None:
        return None
    is_same_function = a.kind is CALL and b.kind is CALL and a.function is b.function
    if is_same_function and c == -d and a.function._traits.is_increasing:
        return [SignFactor(c), SignFactor(a.argument - b.argument)]
    return None


def _quadratic(groups: _Groups) -> list[SignFactor] | None:
    """Reduce a quadratic in one parameter, or a higher power plus a constant, by its real roots."""
    powers = [power for product in groups for power in product]
    atoms = {a for a, _ in powers}
    if len(atoms) != 1 or any(type(e) is not int for _, e in powers):
        return None
    (parameter,) = atoms
    coefficients = {sum(e for _, e in product): c for product, c in groups.items()}
    degree = max(coefficients)
    if parameter.kind is not PARAMETER or degree < 2:
        return None
    x = single(parameter)
    lead = coefficients[degree]
    over_lead = unexpanded_power(lead, -1)
    constant = coefficients.get(0, ZERO) * over_lead
    slope = coefficients.get(1, ZERO) * over_lead
    if degree == 2:  # complete the square
        centre = slope.scaled(fmpq(-1, 2))
        return _binomial(lead, x - centre, 2, centre * centre - constant)
    if len(groups) == 2:
        return _binomial(lead, x, int(degree), -constant)
    return None


def _binomial(
    lead: SymbolicSum, x: SymbolicSum, n: int, value: SymbolicSum
) -> list[SignFactor] | None:
    """Reduce lead·(x**n - value), for a constant value, to a linear factor for each real root."""
    sign = signs.sign(value)
    is_even = n % 2 == 0
    if sign is None:
        return None
    if sign == 0:
        return [SignFactor(lead), SignFactor(x, is_squared=is_even)]
    if sign < 0 and is_even:
        return [SignFactor(lead)]
    root = unexpanded_power(value.scaled(sign), divide(1, n), positive=True).scaled(sign)
    parts = [SignFactor(lead), SignFactor(x - root)]
    if is_even:
        parts.append(SignFactor(x + root))
    return parts


def _constant_multiple(groups: _Groups) -> list[SignFactor] | None:
    """Reduce c·p + d, with one varying product p, to c·(p + d/c). So π·a - 1 gives a - 1/π."""
    varying = [(product, c) for product, c in groups.items() if product]
    if len(varying) != 1:
        return None
    ((product, c),) = varying
    if c == ONE:
        return None
    offset = groups.get(UNIT, ZERO) * unexpanded_power(c, -1)
    return [SignFactor(c), SignFactor(term(1, product) + offset)]
