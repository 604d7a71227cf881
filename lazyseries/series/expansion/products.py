"""Truncated products: only the pairs of terms whose product stands above a remainder are formed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from lazyseries.core.number.exact import SymbolicNumber
from lazyseries.core.number.queries import is_real
from lazyseries.core.number.scalars import Number, guarded_product, is_rational, to_fmpq
from lazyseries.core.runtime.budgets import check_time
from lazyseries.core.runtime.memory import reserve
from lazyseries.series.expansion.monomials import UNIT_MONOMIAL, Monomial, MonomialTerm, compare
from lazyseries.series.expansion.remainders import Remainder

_FEW_PAIRS = 1000  # in a product that cannot exhaust the memory
_BITS_PER_PAIR = 4000  # a monomial, and the objects around it
_SIMPLE_ROOT = 4  # the largest denominator of an exponent that counts as simple
# What a monomial costs to multiply and to sort, in products of two terms of closed forms.
_RATIONAL_COST = 2
_IRRATIONAL_COST = 10


class TooMuchWork(Exception):
    """The allowance of a `WorkAllowance` is spent."""


class WorkAllowance:
    """An allowance of work. It depends neither on the machine nor on what has been cached."""

    def __init__(self, allowed: float) -> None:
        self.left = allowed

    def spend(self, cost: int) -> None:
        self.left -= cost
        if self.left < 0:
            raise TooMuchWork


class Products(NamedTuple):
    """Each term of one factor with the terms that it must multiply, and bounds on all the rest."""

    rows: list[tuple[MonomialTerm, Sequence[MonomialTerm]]]
    rests: list[Remainder]

    def cost(self) -> int:
        """Return the work of forming the products, counting only those that can swell.

        Simple powers with plain coefficients cannot: they make only a few terms for each order.
        """
        return sum(
            _length(a[1]) * _length(b[1]) + _overhead(a[0]) + _overhead(b[0])
            for a, row in self.rows
            for b in row
            if not (_is_plain(a) and _is_plain(b))
        )

    def formed(self) -> list[MonomialTerm]:
        """Return the products, with like terms not yet collected."""
        count = sum(len(row) for _, row in self.rows)
        if count > _FEW_PAIRS:
            left, longest_row = [a for a, _ in self.rows], self.rows[0][1]
            reserve(count * (_BITS_PER_PAIR + _height(left) + _height(longest_row)))
        return [(m * n, guarded_product(c, d)) for (m, c), row in self.rows for n, d in row]


def products_above(
    a: Sequence[MonomialTerm], b: Sequence[MonomialTerm], floor: Monomial | None
) -> Products:
    """Choose the products that are no smaller than `floor`, of terms that come in order of size."""
    rows, rests, count = [], [], len(b)
    smooth, real = not oscillate(b), all(is_real(d) for _, d in b)
    for m, c in a:
        check_time()
        while floor and count and compare(m * b[count - 1][0], floor) < 0:
            count -= 1
        rows.append(((m, c), b[:count]))
        if count < len(b):
            rest = Remainder(
                UNIT_MONOMIAL, "O", smooth or not oscillate(b[count:]), real and is_real(c)
            )
            rests.append(rest.times(m).times(b[count][0]))
    return Products(rows, rests)


def oscillate(pairs: Sequence[MonomialTerm]) -> bool:
    """Return whether any of the terms has a factor that oscillates."""
    return any(factor.oscillates for m, _ in pairs for factor in m.closed)


def _is_plain(pair: MonomialTerm) -> bool:
    m, c = pair
    is_simple_power = all(
        g == 0 and is_rational(e) and e.denominator <= _SIMPLE_ROOT for g, e in m.powers.items()
    )
    return is_simple_power and not isinstance(c, SymbolicNumber)


def _overhead(m: Monomial) -> int:
    is_irrational = any(isinstance(e, SymbolicNumber) for e in m.powers.values())
    return _IRRATIONAL_COST if is_irrational else _RATIONAL_COST


def _length(c: Number) -> int:
    """Return the number of terms in a coefficient, with those of its denominators and roots."""
    return c._term_count() if isinstance(c, SymbolicNumber) else 1


def _height(pairs: Sequence[MonomialTerm]) -> int:
    return max((to_fmpq(c).height_bits() for _, c in pairs if is_rational(c)), default=0)
