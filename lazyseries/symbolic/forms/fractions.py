"""Closed forms as quotients of polynomials in their atoms, with FLINT's gcd and factoring.

A form keeps a denominator as a bracket with a negative exponent. `over_one_denominator` clears
those, and `PolynomialVariables` lets FLINT see what remains as a polynomial. The atoms are taken
to be independent, so every factorisation found is valid, though not every one is found.

The last part of the module bounds how close to zero an algebraic number can be.
"""

from fractions import Fraction
from math import floor, lcm
from typing import Self, SupportsInt

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from lazyseries.core.number.scalars import int_if_whole
from lazyseries.errors import TooLargeError
from lazyseries.symbolic.forms.form import (
    BASE,
    ONE,
    PRIME,
    Atom,
    Product,
    SymbolicSum,
    inner_atoms,
    single,
    term,
    total,
    unexpanded_power,
)

# Past these sizes a gcd or a factorisation may take too long, and is left undone.
_MAX_DEGREE = 400
_MAX_TERMS = 2000
_MAX_TERMS_TO_FACTOR = 200
_MAX_ATOMS = 24
_MAX_WORK = 300_000  # terms made in all, while a form is put over one denominator
_HOPELESS_DEGREE = 2**40  # of an algebraic number: no budget has so many bits


def expandable_brackets(form: SymbolicSum) -> set[Atom]:
    """Return the brackets that are more than a root in some term: an exponent is outside (0, 1)."""
    return {a for p in form.terms for a, e in p if a.kind is BASE and not 0 < e < 1}


def over_one_denominator(form: SymbolicSum) -> tuple[SymbolicSum, dict[Atom, int]]:
    """Return a numerator, and the power of each bracket in the denominator.

    Whole powers of brackets are multiplied out, so each bracket that is left in the numerator has
    an exponent in (0, 1). Common factors are not cancelled.

    Raises:
        TooLargeError: If the degree or the number of terms is too high.
    """
    denominator: dict[Atom, int] = {}
    work = 0
    while brackets := expandable_brackets(form):
        # The latest bracket can hold earlier ones, but never the reverse.
        bracket = max(brackets, key=lambda a: a.serial)
        by_power = _terms_by_whole_power(form, bracket)
        lowest = min(0, *by_power)
        if max(by_power) - lowest > _MAX_DEGREE:
            raise TooLargeError("a closed form has too high a degree to multiply out.")
        if lowest:
            denominator[bracket] = -lowest
        form = total(
            total(terms) * bracket.argument ** (k - lowest) for k, terms in by_power.items()
        )
        work += len(form.terms)
        if work > _MAX_WORK:
            raise TooLargeError("a closed form is too large to put over one denominator.")
    return form, denominator


def _terms_by_whole_power(form: SymbolicSum, bracket: Atom) -> dict[int, list[SymbolicSum]]:
    """Group the terms by the floor k of the bracket's exponent, and divide each by bracket**k."""
    by_power: dict[int, list[SymbolicSum]] = {}
    for product, c in form.terms.items():
        powers = dict(product)
        exponent = powers.get(bracket, 0)
        k = floor(exponent)
        powers[bracket] = exponent - k
        by_power.setdefault(k, []).append(term(c, powers.items()))
    return by_power


class PolynomialVariables:
    """Roots of atoms as the variables of FLINT's polynomials, and the conversions to and fro.

    Attributes:
        atoms: The atom behind each variable.
        roots: For each atom, the n such that its variable stands for atom**(1/n).
        context: FLINT's ring of polynomials in these variables.
    """

    def __init__(self, atoms: list[Atom], roots: list[int]) -> None:
        self.atoms = atoms
        self.roots = roots
        self.context = fmpq_mpoly_ctx.get(("v", len(atoms)), "lex")
        self._products: dict[tuple[SupportsInt, ...], Product] = {}

    @classmethod
    def for_forms(cls, *forms: SymbolicSum) -> Self:
        """Return variables in which every exponent in these forms is whole."""
        atoms = sorted({a for form in forms for a in form.atoms()}, key=lambda a: a.serial)
        powers = [power for form in forms for product in form.terms for power in product]
        roots = [lcm(*(e.denominator for b, e in powers if b is a)) for a in atoms]
        return cls(atoms, roots)

    def split(self, form: SymbolicSum) -> tuple[SymbolicSum, fmpq_mpoly] | None:
        """Return a monomial and a polynomial whose product is the form; None if it is too large.

        The monomial has the lowest power of each atom, which may be negative.
        """
        rows = [
            [int(powers.get(a, 0) * root) for a, root in zip(self.atoms, self.roots)]
            for powers in map(dict, form.terms)
        ]
        lowest = [min(column) for column in zip(*rows)]
        degrees = [tuple(e - low for e, low in zip(row, lowest)) for row in rows]
        if max(map(sum, degrees)) > _MAX_DEGREE:
            return None
        polynomial = self.context.from_dict(dict(zip(degrees, form.terms.values())))
        return SymbolicSum({self._product(tuple(lowest)): fmpq(1)}), polynomial

    def form(self, polynomial: fmpq_mpoly | fmpq_poly) -> SymbolicSum:
        """Return the form of a polynomial, which may be an fmpq_poly if there is one variable.

        No prime may reach a whole power in it. None does in a factor of what `split` returns.
        """
        product = self._product
        if isinstance(polynomial, fmpq_poly):
            return SymbolicSum({product((k,)): c for k, c in enumerate(polynomial.coeffs()) if c})
        return SymbolicSum({product(degrees): c for degrees, c in polynomial.terms()})

    def _product(self, degrees: tuple[SupportsInt, ...]) -> Product:
        """Return the product in which each variable has the given degree."""
        product = self._products.get(degrees)
        if product is None:  # the coefficients of a series share most of their products
            product = self._products[degrees] = frozenset(
                (a, degree if root == 1 else int_if_whole(Fraction(degree, root)))
                for a, degree, root in zip(self.atoms, map(int, degrees), self.roots)
                if degree
            )
        return product


def _is_manageable_sum(form: SymbolicSum) -> bool:
    """Return whether the form has several terms, and is small enough to hand to FLINT."""
    return 1 < len(form.terms) <= _MAX_TERMS and len(form.atoms()) <= _MAX_ATOMS


def without_common_factor(a: SymbolicSum, b: SymbolicSum) -> tuple[SymbolicSum, SymbolicSum] | None:
    """Return a and b divided by their gcd, or None if no more than a monomial is found."""
    if not (_is_manageable_sum(a) and _is_manageable_sum(b)):
        return None
    variables = PolynomialVariables.for_forms(a, b)
    split_a, split_b = variables.split(a), variables.split(b)
    if split_a is None or split_b is None:
        return None
    monomial_a, polynomial_a = split_a
    monomial_b, polynomial_b = split_b
    common = polynomial_a.gcd(polynomial_b)
    if common.is_constant():
        return None
    return (
        monomial_a * variables.form(polynomial_a / common),
        monomial_b * variables.form(polynomial_b / common),
    )


def factors(form: SymbolicSum) -> tuple[SymbolicSum, list[tuple[SymbolicSum, int]]]:
    """Return a single term and pairs (sum, exponent), whose product is the form.

    The sums are irreducible as polynomials in their atoms, unless the form is too large to factor.
    """
    if len(form.terms) <= 1:
        return form, []
    if _is_manageable_sum(form) and len(form.terms) <= _MAX_TERMS_TO_FACTOR:
        variables = PolynomialVariables.for_forms(form)
        split = variables.split(form)
        if split is not None:
            monomial, polynomial = split
            content, irreducibles = polynomial.factor()
            return monomial.scaled(content), [(variables.form(f), int(e)) for f, e in irreducibles]
    return ONE, [(form, 1)]


def factors_of_quotient(form: SymbolicSum) -> tuple[SymbolicSum, list[tuple[SymbolicSum, int]]]:
    """Return the `factors` of the numerator, and the denominator's sums with negative exponents."""
    numerator, denominator = over_one_denominator(form)
    monomial, sums = factors(numerator)
    sums += [(bracket.argument, -power) for bracket, power in denominator.items()]
    return monomial, sums


def in_lowest_terms(form: SymbolicSum) -> SymbolicSum:
    """Return the form over one denominator, with common factors cancelled."""
    numerator, denominator = over_one_denominator(form)
    reciprocal = ONE  # of what remains of the denominator
    for bracket, power in denominator.items():
        while power and numerator:
            reduced = without_common_factor(numerator, bracket.argument)
            if reduced is None:
                break
            numerator, cofactor = reduced
            reciprocal *= unexpanded_power(cofactor, -1)
            power -= 1
        reciprocal *= single(bracket, -power)
    return numerator * reciprocal


# Algebraic numbers


def _height_bound(form: SymbolicSum, heights: dict[Atom, float]) -> float:
    """Return a bound in bits on the Weil height of an algebraic form, given those of its atoms."""
    of_terms = (
        c.height_bits() + sum(abs(float(e)) * heights[a] for a, e in product)
        for product, c in form.terms.items()
    )
    return float(sum(of_terms) + len(form.terms).bit_length())


def separation_bits(form: SymbolicSum) -> float:
    """Return an s such that the form, if it is not zero, exceeds 2**-s in size.

    The form must be algebraic: made of primes and brackets alone. By Liouville's inequality, a
    non-zero algebraic number of degree d and height h exceeds 2**(-d·h). This bounds d·h.
    """
    atoms = inner_atoms(form)
    heights: dict[Atom, float] = {}
    for factor in atoms:
        if factor.kind is PRIME:
            heights[factor] = factor.prime.bit_length()
        else:
            heights[factor] = _height_bound(factor.argument, heights)
    roots: dict[Atom, int] = {}
    for inner in (form, *(factor.argument for factor in atoms)):
        for product in inner.terms:
            for factor, exponent in product:
                roots[factor] = lcm(roots.get(factor, 1), exponent.denominator)
    degree = 1
    for root in roots.values():
        degree = min(degree * root, _HOPELESS_DEGREE)
    return degree * _height_bound(form, heights)
