"""The terms of an expansion as a few monomials, each times a polynomial, for Horner's rule."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from more_itertools import map_reduce

from lazyseries.core.number.scalars import Number, Rational, int_if_whole, is_rational
from lazyseries.series.expansion.monomials import Monomial, MonomialTerm, x_to

_SPARSE = 4  # places for each term, past which a polynomial is not worth its zeros


class HornerGroup(NamedTuple):
    """lead·Σ coefficients[k]·X**(-k·step)."""

    lead: Monomial
    step: Rational
    coefficients: list[Number]


def groups(pairs: Iterable[MonomialTerm]) -> Iterator[HornerGroup]:
    """The pairs come in order of size."""

    def rest(pair: MonomialTerm) -> Monomial:
        power = pair[0].powers.get(0, 0)
        return pair[0] * x_to(-power) if is_rational(power) else pair[0]

    for members in map_reduce(pairs, rest).values():
        lead = members[0][0]
        gaps = [Fraction((lead / m).powers.get(0, 0)) for m, _ in members]  # type: ignore[arg-type]
        unit = math.lcm(*(gap.denominator for gap in gaps))
        step = Fraction(math.gcd(*(int(gap * unit) for gap in gaps)), unit) or Fraction(1)
        if gaps[-1] / step > _SPARSE * len(members):
            yield from (HornerGroup(m, 1, [c]) for m, c in members)
            continue
        by_place = {gap / step: c for gap, (_, c) in zip(gaps, members)}
        places = range(int(gaps[-1] / step) + 1)
        yield HornerGroup(lead, int_if_whole(step), [by_place.get(Fraction(k), 0) for k in places])


def horner(coefficients: Sequence[Any], w: Any) -> Any:
    """Σ coefficients[k]·w**k for a float or, in place, for an array. There are at least two."""
    total = w * coefficients[-1]
    for c in coefficients[-2:0:-1]:
        total += c
        total *= w
    total += coefficients[0]
    return total
