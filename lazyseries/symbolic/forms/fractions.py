"""Closed forms as quotients of polynomials in their atoms, with FLINT's gcd and factoring."""

from collections.abc import Iterable
from fractions import Fraction
from math import floor, lcm
from typing import SupportsInt

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from lazyseries.core.number.scalars import Rational, int_if_whole
from lazyseries.errors import TooLargeError
from lazyseries.symbolic.forms.form import (
    BASE,
    ONE,
    PRIME,
    Atom,
    SymbolicSum,
    single,
    term,
    total,
    unexpanded_power,
)

_MAX_DEGREE = 400  # past these a gcd or a factorisation may take too long, and is left undone
_MAX_TERMS = 2000
_MAX_ATOMS = 24
_MAX_WORK = 300_000


def over_one_denominator(form: SymbolicSum) -> tuple[SymbolicSum, dict[Atom, int]]:
    """A numerator in which every bracket has an exponent in (0, 1), and the powers below it."""
    below: dict[Atom, int] = {}
    work = 0
    while True:
        whole_powers = {a for p in form.terms for a, e in p if a.kind is BASE and not 0 < e < 1}
        if not whole_powers:
            return form, below
        # The latest bracket can hold earlier ones, but never the reverse.
        base = max(whole_powers, key=lambda a: a.serial)
        by_power: dict[int, list[SymbolicSum]] = {}
        for product, c in form.terms.items():
            powers = dict(product)
            k = floor(powers.get(base, 0))
            powers[base] = powers.get(base, 0) - k
            by_power.setdefault(k, []).append(term(c, powers.items()))
        lowest = min(0, *by_power)
        if max(by_power) - lowest > _MAX_DEGREE:
            raise TooLargeError("a closed form has too high a degree to multiply out.")
        if lowest:
            below[base] = -lowest
        form = total(total(rest) * base.argument ** (k - lowest) for k, rest in by_power.items())
        if (work := work + len(form.terms)) > _MAX_WORK:
            raise TooLargeError("a closed form is too large to put over one denominator.")


class _Polynomials:
    """Forms as polynomials in roots of their atoms, each divided by its lowest powers."""

    def __init__(self, *forms: SymbolicSum) -> None:
        self.atoms = sorted({a for f in forms for a in f.atoms()}, key=lambda a: a.serial)
        powers = [power for f in forms for product in f.terms for power in product]
        self.roots = [lcm(*(e.denominator for b, e in powers if b is a)) for a in self.atoms]
        self.context = fmpq_mpoly_ctx.get(("v", len(self.atoms)), "lex")

    def split(self, form: SymbolicSum) -> tuple[SymbolicSum, fmpq_mpoly] | None:
        """A monomial and a polynomial whose product is the form; None if it is too large."""
        rows = [
            [int(powers.get(a, 0) * root) for a, root in zip(self.atoms, self.roots)]
            for powers in map(dict, form.terms)
        ]
        lowest = [min(column) for column in zip(*rows)]
        keys = [tuple(e - low for e, low in zip(row, lowest)) for row in rows]
        if max(map(sum, keys)) > _MAX_DEGREE:
            return None
        polynomial = self.context.from_dict(dict(zip(keys, form.terms.values())))
        return self.monomial(1, lowest), polynomial

    def monomial(self, c: fmpq | int, exponents: Iterable[SupportsInt]) -> SymbolicSum:
        triples = zip(self.atoms, exponents, self.roots)
        return term(c, [(a, Fraction(int(e), root)) for a, e, root in triples])

    def form(self, polynomial: fmpq_mpoly) -> SymbolicSum:
        return total(self.monomial(c, exponents) for exponents, c in polynomial.terms())


def _manageable(*forms: SymbolicSum) -> bool:
    return all(1 < len(f.terms) <= _MAX_TERMS and len(f.atoms()) <= _MAX_ATOMS for f in forms)


def without_common_factor(a: SymbolicSum, b: SymbolicSum) -> tuple[SymbolicSum, SymbolicSum] | None:
    """a and b divided by their gcd, if that is more than a monomial."""
    if not _manageable(a, b):
        return None
    ring = _Polynomials(a, b)
    first, second = ring.split(a), ring.split(b)
    if not first or not second or (common := first[1].gcd(second[1])).is_constant():
        return None
    return first[0] * ring.form(first[1] / common), second[0] * ring.form(second[1] / common)


def factors(form: SymbolicSum) -> tuple[SymbolicSum, list[tuple[SymbolicSum, int]]]:
    """A single term and powers of sums, whose product is the form."""
    if len(form.terms) <= 1:
        return form, []
    if _manageable(form) and len(form.terms) <= 200:
        ring = _Polynomials(form)
        if parts := ring.split(form):
            content, found = parts[1].factor()
            return parts[0].scaled(content), [(ring.form(f), int(e)) for f, e in found]
    return ONE, [(form, 1)]


def in_lowest_terms(form: SymbolicSum) -> SymbolicSum:
    """The form over one denominator, with common factors cancelled."""
    numerator, below = over_one_denominator(form)
    result = ONE
    for base, power in below.items():
        while power and numerator and (reduced := without_common_factor(numerator, base.argument)):
            numerator, power = reduced[0], power - 1
            result *= unexpanded_power(reduced[1], -1)
        result *= single(base, -power)
    return numerator * result


def algebraic_size(form: SymbolicSum, heights: dict[Atom, float]) -> float:
    """A bound in bits on the Weil height of an algebraic number, given those of its atoms."""
    sizes = (
        c.height_bits() + sum(abs(float(e)) * heights[a] for a, e in p)
        for p, c in form.terms.items()
    )
    return float(sum(sizes) + len(form.terms).bit_length())


def separation(form: SymbolicSum, atoms: list[Atom]) -> float:
    """A non-zero algebraic number of degree d and height h exceeds 2**(-d·h): this is d·h."""
    heights: dict[Atom, float] = {}
    roots: dict[Atom, int] = {}
    for factor in atoms:
        is_prime = factor.kind is PRIME
        heights[factor] = (
            factor.prime.bit_length() if is_prime else algebraic_size(factor.argument, heights)
        )
    for inner in (form, *(factor.argument for factor in atoms)):
        for product in inner.terms:
            for factor, exponent in product:
                roots[factor] = lcm(roots.get(factor, 1), exponent.denominator)
    degree: Rational = 1
    for root in roots.values():
        degree = int_if_whole(min(degree * root, 2**40))
    return degree * algebraic_size(form, heights)
