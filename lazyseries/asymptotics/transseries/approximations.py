"""Expanders: lazy power series in an auxiliary z, whose coefficients are finite sums of monomials.

The transseries is the value at z = 1, and the partial sums are its approximations. Multiplying by z
changes no value; it only delays, and that is what makes an infinite sum of expanders productive.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from functools import cache
from itertools import chain

from lazyseries.core.number.num import Num
from lazyseries.core.number.polynomials import convolve
from lazyseries.core.number.scalars import Number, divide
from lazyseries.core.runtime.budgets import current_budget, undecided
from lazyseries.series.arithmetic import Operation
from lazyseries.series.engine.nodes import ENDLESS
from lazyseries.series.expansion.monomials import (
    UNIT_MONOMIAL,
    Monomial,
    MonomialSum,
    MonomialTerm,
    collect_nonzero,
)
from lazyseries.series.series import Series

z = Series.variable("z")
_STEPS_PER_TERM = 80  # of the budget, for each term that a finite sum may have
_PAIRS_PER_TERM = 10  # a product may have more pairs than a sum has terms, since many combine


class FiniteSum(Num):
    """A finite sum of monomials, as a coefficient of an expander. A constant is a plain number."""

    __slots__ = ("terms",)

    def __init__(self, terms: MonomialSum) -> None:
        self.terms = terms

    def lift(self, scalar: Number) -> FiniteSum:
        return FiniteSum(terms_of(scalar))

    def add(self, other: FiniteSum) -> Number:
        return summed(chain(self.terms.items(), other.terms.items()))

    def neg(self) -> FiniteSum:
        return FiniteSum({m: -c for m, c in self.terms.items()})

    def mul(self, other: FiniteSum) -> Number:
        check_size(len(self.terms) * len(other.terms) // _PAIRS_PER_TERM)
        return summed(convolve(self.terms, other.terms, operator.mul).items())

    def reciprocal(self) -> Number:
        ((m, c),) = self.terms.items()  # a series only ever divides by a number
        return FiniteSum({m.inverse: divide(1, c)})

    def _is_zero(self) -> bool:
        return not self.terms


def check_size(size: int) -> None:
    """Raise UndecidedError if a finite sum of so many terms is more than the budget allows."""
    if size > current_budget().steps // _STEPS_PER_TERM:
        raise undecided(
            "the approximations of the transseries grow too large before they settle", "steps"
        )


def summed(pairs: Iterable[MonomialTerm]) -> Number:
    """Return the sum of the terms as a `FiniteSum`, or as a plain number if it is constant."""
    terms = collect_nonzero(pairs)
    check_size(len(terms))
    return FiniteSum(terms) if terms.keys() - {UNIT_MONOMIAL} else terms.get(UNIT_MONOMIAL, 0)


def terms_of(coefficient: Number) -> MonomialSum:
    """Return the terms of a coefficient of an expander."""
    if type(coefficient) is FiniteSum:
        return coefficient.terms
    return collect_nonzero([(UNIT_MONOMIAL, coefficient)])


def finite(pairs: Iterable[MonomialTerm]) -> Series:
    """Return the expander of a finite sum, all of which arrives at once."""
    return z.lift(summed(pairs))


def lazily(build: Callable[..., Series], *needs: Series) -> Series:
    """Return an expander that is built by `build()` when it is first read.

    `needs` are the expanders that `build` reads. They are resolved first, on the work list, so that
    a long chain of operations uses no stack.
    """
    return z._derive(Operation(lambda *_: build()), *needs)


def length(f: Series) -> int:
    """Return how many coefficients the expander has, or ENDLESS if it is not seen to end."""
    lattice = f._lattice
    if lattice.terms is not None:
        return int(max(lattice.terms, default=-1)) + 1
    return (
        ENDLESS
        if lattice.node.size == ENDLESS
        else int(lattice.exponent(lattice.node.size - 1)) + 1
    )


def from_coefficients(coefficient: Callable[[int], Number], count: int = ENDLESS) -> Series:
    """Return the expander with these coefficients. If they end, all are computed at once."""
    if count == ENDLESS:
        return Series.from_function(coefficient, name="z")
    return Series([coefficient(k) for k in range(count)], name="z")


def approximation(f: Series, n: int) -> MonomialSum:
    """Return approximation n: the sum of the coefficients of z**0 to z**n."""
    return collect_nonzero(pair for k in range(n + 1) for pair in terms_of(f[k]).items())


def from_approximations(approximate: Callable[[int], MonomialSum]) -> Series:
    """Return the expander whose approximation n is approximate(n)."""

    @cache
    def known(n: int) -> MonomialSum:
        return approximate(n) if n >= 0 else {}

    return from_coefficients(lambda n: summed([*negated(known(n - 1)), *known(n).items()]))


def negated(terms: MonomialSum) -> list[MonomialTerm]:
    """Return the terms of minus a finite sum."""
    return [(m, -c) for m, c in terms.items()]


def termwise(f: Series, rule: Callable[[Monomial, Number], MonomialTerm]) -> Series:
    """Return the expander with rule(m, c) in place of each term c·m."""

    def coefficient(k: int) -> Number:
        return summed(rule(m, c) for m, c in terms_of(f[k]).items())

    return lazily(lambda: from_coefficients(coefficient, length(f)), f)


def restricted(f: Series, keep: Callable[[Monomial], bool]) -> Series:
    """Return the expander with only those terms whose monomials pass the test."""
    return termwise(f, lambda m, c: (m, c if keep(m) else 0))


def lengthened(f: Series, k: int) -> Series:
    """Return an expander of the same value, whose approximations come k steps earlier."""
    if k == 0:
        return f

    def coefficient(n: int) -> Number:
        return summed(approximation(f, k).items()) if n == 0 else f[n + k]

    return lazily(lambda: from_coefficients(coefficient, max(1, length(f) - k)), f)


def delayed_start(f: Series) -> Series:
    """Return the same value with no term in z**0, as the argument of a power series must be."""
    return lazily(lambda: z * lengthened(f, 1), f)


def extended(f: Series, image: Callable[[Monomial], Series]) -> Series:
    """Return f with the expander image(m) in place of each monomial m.

    This extends a map of monomials to infinite sums, by linearity. The delays add: what comes at
    step j of the image, for a monomial that came at step k, comes at step j + k.
    """
    image = cache(image)

    def coefficient(n: int) -> Number:
        sources = ((image(m)[n - k], c) for k in range(n + 1) for m, c in terms_of(f[k]).items())
        return summed((m, c * d) for source, c in sources for m, d in terms_of(source).items())

    def build() -> Series:
        count = length(f)
        if count < ENDLESS:
            count = max(
                (k + length(image(m)) for k in range(count) for m in terms_of(f[k])), default=0
            )
        return from_coefficients(coefficient, count)

    return lazily(build, f)


def diagonal(summand: Callable[[int], Series]) -> Series:
    """Return Σ z**k·summand(k), an expander of the infinite sum of the summands."""
    summand = cache(summand)
    return from_coefficients(
        lambda n: summed(t for k in range(n + 1) for t in terms_of(summand(k)[n - k]).items())
    )
