"""Truncated products, and a measure of what they cost.

In a product of expansions most pairs of terms would be lost in the remainder. So the pairs are
chosen first, and only those that stand above it are multiplied. Their cost can be counted before
any is formed, which lets `power_sums` give up a product that would take too long.
"""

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


class Products(NamedTuple):
    """The plan of a truncated product.

    Attributes:
        rows: Each term of the left factor, with the terms of the right one that it multiplies.
        remainders: Bounds on all the products that are left out.
    """

    rows: list[tuple[MonomialTerm, Sequence[MonomialTerm]]]
    remainders: list[Remainder]

    def cost(self) -> int:
        """Return the work of forming the products, counting only those that can swell.

        Simple powers with plain coefficients cannot: they make only a few terms for each order.
        """
        return sum(
            _cost_of_pair(a, b)
            for a, row in self.rows
            for b in row
            if not (_is_simple(a) and _is_simple(b))
        )

    def formed(self) -> list[MonomialTerm]:
        """Return the products, with like terms not yet collected."""
        count = sum(len(row) for _, row in self.rows)
        if count > _FEW_PAIRS:
            left = [a for a, _ in self.rows]
            _, longest_row = self.rows[0]
            reserve(count * (_BITS_PER_PAIR + _height(left) + _height(longest_row)))
        return [(m * n, guarded_product(c, d)) for (m, c), row in self.rows for n, d in row]


def products_above(
    left: Sequence[MonomialTerm], right: Sequence[MonomialTerm], floor: Monomial | None
) -> Products:
    """Return the plan that keeps the products no smaller than `floor`, or all if that is None.

    The terms of both factors must come with the largest first.
    """
    rows = []
    remainders = []
    is_smooth = not any_oscillates(right)
    has_real_coefficients = all(is_real(d) for _, d in right)
    kept = len(right)  # this only falls, since the terms of the left factor get smaller
    for m, c in left:
        check_time()
        while floor and kept and compare(m * right[kept - 1][0], floor) < 0:
            kept -= 1
        rows.append(((m, c), right[:kept]))
        if kept < len(right):
            smooth = is_smooth or not any_oscillates(right[kept:])
            real = has_real_coefficients and is_real(c)
            first_omitted, _ = right[kept]
            bounded = Remainder(UNIT_MONOMIAL, "O", smooth, real)
            remainders.append(bounded.times(m).times(first_omitted))
    return Products(rows, remainders)


def any_oscillates(pairs: Sequence[MonomialTerm]) -> bool:
    """Return whether any of the terms has a factor that oscillates."""
    return any(factor.oscillates for m, _ in pairs for factor in m.closed)


def _is_simple(pair: MonomialTerm) -> bool:
    """Return whether the term is a simple power of X with a coefficient that is not symbolic."""
    m, c = pair
    is_simple_power = all(
        g == 0 and is_rational(e) and e.denominator <= _SIMPLE_ROOT for g, e in m.powers.items()
    )
    return is_simple_power and not isinstance(c, SymbolicNumber)


def _cost_of_pair(a: MonomialTerm, b: MonomialTerm) -> int:
    (m, c), (n, d) = a, b
    return _term_count(c) * _term_count(d) + _monomial_cost(m) + _monomial_cost(n)


def _monomial_cost(m: Monomial) -> int:
    is_irrational = any(isinstance(e, SymbolicNumber) for e in m.powers.values())
    return _IRRATIONAL_COST if is_irrational else _RATIONAL_COST


def _term_count(c: Number) -> int:
    """Return the number of terms in a coefficient, with those of its denominators and roots."""
    return c._term_count() if isinstance(c, SymbolicNumber) else 1


def _height(pairs: Sequence[MonomialTerm]) -> int:
    """Return the size in bits of the largest rational coefficient."""
    return max((to_fmpq(c).height_bits() for _, c in pairs if is_rational(c)), default=0)
