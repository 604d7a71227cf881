"""A real form as simpler ones with the same sign: factors, less the monotone functions around them.

So log(q) becomes q - 1, and exp(a) - 2 becomes a - log(2).
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache, reduce
from math import lcm
from typing import NamedTuple

from flint import fmpq

from lazyseries.core.number.scalars import divide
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

_MAX_STEPS = 200
_MAX_POWER = 12  # to which a logarithm's argument is raised


class SignFactor(NamedTuple):
    form: SymbolicSum
    is_squared: bool = False  # so that only whether it is zero matters
    is_divisor: bool = False  # so that it is not zero


class Factored(NamedTuple):
    way: int
    factors: tuple[SignFactor, ...]


@lru_cache(maxsize=4096)
def sign_factors(form: SymbolicSum) -> Factored:
    """For a bare form. Each factor's first term has the coefficient 1."""
    way, found, stack, steps = 1, [], [SignFactor(form)], 0
    while stack:
        check_time()
        part, is_squared, is_divisor = stack.pop()
        if not part.parameters:
            own = signs.sign(part)
            way *= 1 if own is None else own * own if is_squared else own
        elif steps > _MAX_STEPS or (simpler := _simpler(part)) is None:
            found.append(SignFactor(part, is_squared, is_divisor))
        else:
            steps += 1
            stack += [
                SignFactor(f.form, f.is_squared or is_squared, f.is_divisor or is_divisor)
                for f in simpler
            ]
    return Factored(way, tuple(sorted(found, key=lambda f: (len(f.form.terms), _name(f.form)))))


def _name(form: SymbolicSum) -> list[str]:
    return sorted(parameter.name for parameter in form.parameters)


def _simpler(form: SymbolicSum) -> list[SignFactor] | None:
    if (lone := form.lone_atom()) is not None:
        return _of_atom(lone)
    with suppress(TooLargeError):
        if (parts := _factors(form)) is not None:
            return parts
    groups = by_parameters(form)
    if (lead := form.terms[first_product(form)]) != 1:
        return [SignFactor(number(lead)), SignFactor(form.scaled(1 / lead))]
    for rule in (_two_powers, _logarithms, _two_values, _quadratic, _constant_multiple):
        if (parts := rule(groups)) is not None:
            return parts
    return None


def _factors(form: SymbolicSum) -> list[SignFactor] | None:
    above, below = over_one_denominator(form)
    unit, sums = factors(above)
    powers = [e for part, e in sums if part.parameters]
    if powers == [1] and not (unit.parameters or any(base.parameters for base in below)):
        return None  # only a constant would come out, and `_constant_multiple` would put it back
    parts = [SignFactor(part, not e % 2) for part, e in sums]
    parts += [SignFactor(base.argument, not e % 2, True) for base, e in below.items()]
    for product, c in unit.terms.items():
        parts += [SignFactor(number(c)), *_of_powers(product)]
    return parts if unit else [SignFactor(ZERO)]


def _of_powers(product: Product) -> Iterator[SignFactor]:
    """A real fractional power has a base that is not negative."""
    for a, e in product:
        if a.kind is not EXP:
            yield SignFactor(_base(a), e % 2 != 1, e < 0)


def _base(a: Atom) -> SymbolicSum:
    return a.argument if a.kind is BASE else single(a) if a.parameters else _constant(a)


def _constant(a: Atom) -> SymbolicSum:
    return ONE if a.positive else single(a)


def _of_atom(a: Atom) -> list[SignFactor] | None:
    if a.kind is EXP:
        return []
    if a.kind is BASE:
        return [SignFactor(a.argument)]
    if a.kind is LOG:
        return [SignFactor(a.argument - ONE)]
    if a.kind is CALL and a.function.name == "abs":
        return [SignFactor(a.argument, True)]
    if a.kind is CALL and a.function._traits.is_increasing and a.function.parity == -1:
        return [SignFactor(a.argument)]
    return None


def _two_powers(groups: dict[Product, SymbolicSum]) -> list[SignFactor] | None:
    """c·p + d·q, where p and q are exponentials, or are roots."""
    if len(groups) != 2:
        return None
    (p, c), (q, d) = groups.items()
    are_exponentials = all(a.kind is EXP for a, _ in p | q)
    are_roots = all(a.kind is not EXP and type(e) is not int for a, e in p | q)
    if not (are_exponentials or are_roots) or signs.sign(c * d) is None:
        return None
    if signs.sign(c * d) == 1:
        return [SignFactor(c)] if are_exponentials or UNIT in groups else None
    ratio = -d * unexpanded_power(c, -1)
    if are_exponentials:
        exponent = total(a.argument * number(e) for a, e in [*p, *((b, -k) for b, k in q)])
        return [SignFactor(c), SignFactor(exponent - normal.log(ratio))]
    n = lcm(*(e.denominator for _, e in p | q))
    return [SignFactor(c), SignFactor(term(1, p) ** n - (term(1, q) * ratio) ** n)]


def _logarithms(groups: dict[Product, SymbolicSum]) -> list[SignFactor] | None:
    """Σ k·log(u) + c, against Π u**k - exp(-c)."""
    logs = [(term(1, p).lone_atom(), c.rational()) for p, c in groups.items() if p]
    powers = [(a.argument, k) for a, k in logs if a and a.kind is LOG and k is not None]
    n = lcm(*(k.denominator for _, k in powers))
    if len(powers) < len(logs) or any(abs(int(k * n)) > _MAX_POWER for _, k in powers):
        return None
    above, below = (
        reduce(SymbolicSum.__mul__, (u ** int(way * k * n) for u, k in powers if way * k > 0), ONE)
        for way in (1, -1)
    )
    return [SignFactor(above - below * normal.exp(groups.get(UNIT, ZERO).scaled(-n)))]


def _two_values(groups: dict[Product, SymbolicSum]) -> list[SignFactor] | None:
    """f(u) - f(v), for an increasing f."""
    if len(groups) != 2:
        return None
    (p, c), (q, d) = groups.items()
    a, b = term(1, p).lone_atom(), term(1, q).lone_atom()
    if a and b and a.kind is b.kind is CALL and a.data is b.data and c == -d:
        return (
            [SignFactor(c), SignFactor(a.argument - b.argument)]
            if a.function._traits.is_increasing
            else None
        )
    return None


def _quadratic(groups: dict[Product, SymbolicSum]) -> list[SignFactor] | None:
    """In one parameter: a quadratic, or an odd power plus a constant."""
    powers = [power for product in groups for power in product]
    if len({a for a, _ in powers}) != 1 or any(type(e) is not int for _, e in powers):
        return None
    parameter, by_degree = powers[0][0], {sum(e for _, e in p): c for p, c in groups.items()}
    if parameter.kind is not PARAMETER or (degree := max(by_degree)) < 2:
        return None
    x, lead = single(parameter), by_degree[degree]
    constant, slope = (by_degree.get(k, ZERO) * unexpanded_power(lead, -1) for k in (0, 1))
    if degree == 2:
        centre = slope.scaled(fmpq(-1, 2))
        return _around(x - centre, centre * centre - constant, 2, lead)
    return _around(x, -constant, int(degree), lead) if len(groups) == 2 else None


def _around(
    x: SymbolicSum, value: SymbolicSum, n: int, lead: SymbolicSum
) -> list[SignFactor] | None:
    """lead·(x**n - value)."""
    if (way := signs.sign(value)) is None:
        return None
    if not way:
        return [SignFactor(lead), SignFactor(x, not n % 2)]
    if way < 0 and not n % 2:
        return [SignFactor(lead)]
    root = unexpanded_power(value.scaled(way), divide(1, n), True).scaled(way)
    return [SignFactor(lead), SignFactor(x - root), *([] if n % 2 else [SignFactor(x + root)])]


def _constant_multiple(groups: dict[Product, SymbolicSum]) -> list[SignFactor] | None:
    """π·a - 1 as a - 1/π."""
    varying = [(p, c) for p, c in groups.items() if p]
    if len(varying) != 1 or (c := varying[0][1]) == ONE:
        return None
    return [
        SignFactor(c),
        SignFactor(term(1, varying[0][0]) + groups.get(UNIT, ZERO) * unexpanded_power(c, -1)),
    ]
