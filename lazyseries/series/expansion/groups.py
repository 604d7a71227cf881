"""Evaluating the terms of an expansion quickly on floats.

Terms whose monomials differ only by a rational power of X form a *group*, which is one monomial
times a polynomial in a power of X. So a group costs a few powers and one pass of Horner's rule,
however many terms it has.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, cast

from lazyseries.core.number.arrays import Array
from lazyseries.core.number.polynomials import collect
from lazyseries.core.number.scalars import Number, Rational, int_if_whole, is_rational
from lazyseries.series.expansion.monomials import Monomial, MonomialTerm, x_to
from lazyseries.series.expansion.terms import Point, Term

_MAX_DEGREE_PER_TERM = 4  # past which a polynomial is mostly zeros, and its terms are taken singly


class HornerGroup(NamedTuple):
    """The sum lead·Σ coefficients[k]·X**(-k·step)."""

    lead: Monomial
    step: Rational
    coefficients: list[Number]


def horner_groups(pairs: Iterable[MonomialTerm]) -> Iterator[HornerGroup]:
    """Yield groups that add up to the terms, which must come with the largest first."""
    by_lead = collect((_without_rational_power(pair), [pair]) for pair in pairs)
    for members in by_lead.values():
        lead = members[0][0]
        gaps = [Fraction(cast(Rational, (lead / m).x_exponent)) for m, _ in members]
        denominator = math.lcm(*(gap.denominator for gap in gaps))
        numerator = math.gcd(*(int(gap * denominator) for gap in gaps))
        step = Fraction(numerator, denominator) or Fraction(1)  # a single term has no gap
        degree = int(gaps[-1] / step)
        if degree > _MAX_DEGREE_PER_TERM * len(members):
            yield from (HornerGroup(m, 1, [c]) for m, c in members)
            continue
        by_degree = {int(gap / step): c for gap, (_, c) in zip(gaps, members)}
        coefficients = [by_degree.get(k, 0) for k in range(degree + 1)]
        yield HornerGroup(lead, int_if_whole(step), coefficients)


def _without_rational_power(pair: MonomialTerm) -> Monomial:
    """Return what the monomials of a term's group share: its own, less a rational power of X."""
    m, _ = pair
    exponent = m.x_exponent
    return m * x_to(-exponent) if is_rational(exponent) else m


def group_at(group: HornerGroup, point: Point, x: Array) -> Number:
    """Return the value of a group of an expansion at that point, on an array of floats."""
    lead, step, coefficients = group
    if len(coefficients) == 1:
        return cast(Number, Term(coefficients[0], lead, *point)(x))
    w = Term(1, x_to(-step), *point)(x)
    floats = [c * 1.0 for c in coefficients]
    if any(type(c) is complex for c in floats):
        w = w + 0j  # since a real array cannot take a complex number in place
    total: Number = horner_in_place(floats, w)
    return total * Term(1, lead, *point)(x) if lead.powers else total


def horner_in_place(coefficients: Sequence[Any], w: Any) -> Any:
    """Return Σ coefficients[k]·w**k, of at least two coefficients, for a float or an array.

    Unlike the general rule in `core.number.polynomials`, this updates one array in place, where
    that would allocate two for each coefficient.
    """
    total = w * coefficients[-1]
    for c in coefficients[-2:0:-1]:
        total += c
        total *= w
    total += coefficients[0]
    return total
