"""Expanders: lazy power series in an auxiliary z, whose coefficients are finite sums of monomials.

The transseries is the value at z = 1, and the partial sums are its approximations. Multiplying by z
changes no value; it only delays, and that is what makes an infinite sum of expanders productive.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from itertools import chain

from lazyseries.core.number.num import Num
from lazyseries.core.number.scalars import Number, divide
from lazyseries.core.runtime.budgets import current_budget, undecided
from lazyseries.series.arithmetic import Operation
from lazyseries.series.engine.nodes import ENDLESS
from lazyseries.series.expansion.monomials import (
    UNIT_MONOMIAL,
    Monomial,
    MonomialSum,
    MonomialTerm,
    collect,
)
from lazyseries.series.series import Series

z = Series.variable("z")


class FiniteSum(Num):
    """A finite sum of monomials, as a coefficient."""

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
        check_size(len(self.terms) * len(other.terms) // 10)
        return summed((m * n, c * d) for m, c in self.terms.items() for n, d in other.terms.items())

    def reciprocal(self) -> Number:
        ((m, c),) = self.terms.items()  # a series only ever divides by a number
        return FiniteSum({m.inverse: divide(1, c)})

    def _is_zero(self) -> bool:
        return not self.terms


def check_size(size: int) -> None:
    if size > current_budget().steps // 80:
        raise undecided(
            "the approximations of the transseries grow too large before they settle", "steps"
        )


def summed(pairs: Iterable[MonomialTerm]) -> Number:
    """The sum, or a plain number if that is all there is."""
    terms = collect(pairs)
    check_size(len(terms))
    return FiniteSum(terms) if terms.keys() - {UNIT_MONOMIAL} else terms.get(UNIT_MONOMIAL, 0)


def terms_of(coefficient: Number) -> MonomialSum:
    return (
        coefficient.terms
        if type(coefficient) is FiniteSum
        else collect([(UNIT_MONOMIAL, coefficient)])
    )


def finite(pairs: Iterable[MonomialTerm]) -> Series:
    return z.lift(summed(pairs))


def later(build: Callable[..., Series], *needs: Series) -> Series:
    """An expander that is built when it is first read."""
    return z._derive(Operation(lambda *_: build()), *needs)


def length(f: Series) -> int:
    """How many coefficients there are, which may be without end."""
    view = f._view
    if view.terms is not None:
        return int(max(view.terms, default=-1)) + 1
    return ENDLESS if view.node.size == ENDLESS else int(view.exponent(view.node.size - 1)) + 1


def from_coefficients(coefficient: Callable[[int], Number], count: int = ENDLESS) -> Series:
    if count == ENDLESS:
        return Series.from_function(coefficient, name="z")
    return Series([coefficient(k) for k in range(count)], name="z")


def approximation(f: Series, n: int) -> MonomialSum:
    return collect(pair for k in range(n + 1) for pair in terms_of(f[k]).items())


def from_approximations(approximate: Callable[[int], MonomialSum]) -> Series:
    known = cache(lambda n: approximate(n) if n >= 0 else {})
    return from_coefficients(
        lambda n: summed([*((m, -c) for m, c in known(n - 1).items()), *known(n).items()])
    )


def termwise(f: Series, rule: Callable[[Monomial, Number], MonomialTerm]) -> Series:
    return later(
        lambda: from_coefficients(
            lambda k: summed(rule(*t) for t in terms_of(f[k]).items()), length(f)
        ),
        f,
    )


def restricted(f: Series, keep: Callable[[Monomial], bool]) -> Series:
    return termwise(f, lambda m, c: (m, c if keep(m) else 0))


def lengthened(f: Series, k: int) -> Series:
    """The approximations, k steps early."""
    coefficient = lambda n: f[n + k] if n else summed(approximation(f, k).items())
    return later(lambda: from_coefficients(coefficient, max(1, length(f) - k)), f) if k else f


def delayed_start(f: Series) -> Series:
    """The same value with no constant term in z, as the argument of a power series must be."""
    return later(lambda: z * lengthened(f, 1), f)


def extended(f: Series, image: Callable[[Monomial], Series]) -> Series:
    """The strongly linear map that takes each monomial to its image."""
    image = cache(image)

    def coefficient(n: int) -> Number:
        sources = ((image(m)[n - k], c) for k in range(n + 1) for m, c in terms_of(f[k]).items())
        return summed((m, c * d) for source, c in sources for m, d in terms_of(source).items())

    def build() -> Series:
        if (count := length(f)) < ENDLESS:
            count = max(
                (k + length(image(m)) for k in range(count) for m in terms_of(f[k])), default=0
            )
        return from_coefficients(coefficient, count)

    return later(build, f)


def diagonal(summand: Callable[[int], Series]) -> Series:
    """Σ z**k·summand(k)."""
    summand = cache(summand)
    return from_coefficients(
        lambda n: summed(t for k in range(n + 1) for t in terms_of(summand(k)[n - k]).items())
    )
