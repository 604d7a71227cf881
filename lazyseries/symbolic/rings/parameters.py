"""Rational functions of parameters, on FLINT's fmpq_poly for one and fmpq_mpoly for several."""

from __future__ import annotations

from functools import cache, lru_cache, reduce
from operator import add, mul
from typing import cast

from flint import fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from lazyseries.core.number.queries import is_zero
from lazyseries.core.number.scalars import Number
from lazyseries.series.rings.lookup import BY_TYPE
from lazyseries.series.rings.quotient import FlintPolynomial, Quotient, QuotientRing, as_quotient
from lazyseries.series.rings.rationals import RATIONALS
from lazyseries.series.rings.ring import Ring
from lazyseries.symbolic.assumptions.assumptions import within
from lazyseries.symbolic.constants import rules
from lazyseries.symbolic.constants.constant import Constant, form_of, value_of
from lazyseries.symbolic.forms.form import BASE, PARAMETER, Atom, Product, SymbolicSum, inner_atoms
from lazyseries.symbolic.rings.constants import CONSTANTS

_MAX_DEGREE = 2000


class _Parameters(QuotientRing):
    rank = 2

    def __init__(self, parameters: frozenset[Atom]) -> None:
        self.parameters, self.atoms = parameters, sorted(parameters, key=lambda a: a.name)
        generators: list[FlintPolynomial] = [fmpq_poly([0, 1])]
        if len(parameters) > 1:
            context = fmpq_mpoly_ctx.get(("p", len(parameters)), "lex")
            generators = cast(list[FlintPolynomial], list(context.gens()))
        self.one = generators[0] ** 0
        self.generators = {a: Quotient(g, self.one) for a, g in zip(self.atoms, generators)}
        self._product = cache(self._make_product)

    def holds(self, other: Ring) -> bool:
        return other is RATIONALS

    def joined(self, other: Ring) -> Ring:
        if isinstance(other, _Parameters):
            return self if other is self else _ring_in(self.parameters | other.parameters)
        return super().joined(other)

    def read(self, value: Number) -> Quotient:
        return self._from_form(form_of(cast(Constant, value)))

    def _from_form(self, form: SymbolicSum) -> Quotient:
        def power(a: Atom, e: int) -> Quotient:
            return (self._from_form(a.argument) if a.kind is BASE else self.generators[a]) ** e

        terms = (
            reduce(mul, (power(a, int(e)) for a, e in product), Quotient(self.one * c, self.one))
            for product, c in form.terms.items()
        )
        return reduce(add, terms).reduced()

    def _make_product(self, exponents: tuple[int, ...]) -> Product:
        return frozenset((a, int(e)) for a, e in zip(self.atoms, exponents) if e)

    def _form(self, polynomial: FlintPolynomial) -> SymbolicSum:
        product = self._product
        if isinstance(polynomial, fmpq_poly):
            return SymbolicSum({product((k,)): c for k, c in enumerate(polynomial.coeffs()) if c})
        return SymbolicSum({product(e): c for e, c in cast(fmpq_mpoly, polynomial).terms()})

    def write(self, quotient: Quotient) -> Number:
        top = self._form(quotient.top)
        if quotient.bottom.is_one():
            return value_of(top)
        with within(None):  # each divisor was seen not to be zero when it was divided by
            return value_of(top * rules.reciprocal(self._form(quotient.bottom)))

    def is_zero(self, element: Number) -> bool:
        """It may be zero for some values, which is for `Constant` to weigh."""
        quotient = as_quotient(element)
        return quotient.top.is_zero() or is_zero(self.value(element)) if quotient else not element


@lru_cache(maxsize=256)
def _ring_in(parameters: frozenset[Atom]) -> Ring:
    has_clash = len({a.name for a in parameters}) < len(parameters)
    return CONSTANTS if has_clash else _Parameters(parameters)


def ring_for(value: Constant) -> Ring:
    """The least that holds a constant."""
    form = form_of(value)
    if not (parameters := form.parameters):
        return CONSTANTS
    atoms = inner_atoms(form)
    powers = (e for f in (form, *(a.argument for a in atoms)) for p in f.terms for _, e in p)
    is_rational_function = all(a.kind in (BASE, PARAMETER) for a in atoms) and all(
        type(e) is int and abs(e) <= _MAX_DEGREE for e in powers
    )
    return _ring_in(parameters) if is_rational_function else CONSTANTS


BY_TYPE[Constant] = ring_for
