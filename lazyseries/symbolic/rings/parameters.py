"""The ring of rational functions of some parameters, and the choice of a ring for a constant.

An element is a `Quotient` of FLINT's polynomials: fmpq_poly for one parameter, which is faster, and
fmpq_mpoly for several. It becomes a `Constant` again only when a coefficient is read.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, reduce
from itertools import starmap
from operator import add, mul
from typing import cast

from flint import fmpq_poly

from lazyseries.core.number.queries import is_zero
from lazyseries.core.number.scalars import Number, Rational
from lazyseries.series.rings.lookup import BY_TYPE
from lazyseries.series.rings.quotient import FlintPolynomial, Quotient, QuotientRing, as_quotient
from lazyseries.series.rings.rationals import RATIONALS
from lazyseries.series.rings.ring import Ring
from lazyseries.symbolic.assumptions.assumptions import within
from lazyseries.symbolic.constants import rules
from lazyseries.symbolic.constants.constant import Constant, form_of, value_of
from lazyseries.symbolic.forms.form import BASE, PARAMETER, Atom, SymbolicSum, fold, inner_atoms
from lazyseries.symbolic.forms.fractions import PolynomialVariables
from lazyseries.symbolic.rings.constants import CONSTANTS

_MAX_DEGREE = 2000  # a higher power of a parameter stays a constant, as fmpq_poly is dense


class _Parameters(QuotientRing):
    """The rational functions of a set of parameters, with rational coefficients.

    Attributes:
        parameters: Their atoms.
        variables: The conversion of polynomials in them to forms.
        one: The polynomial 1.
        generators: The element for each parameter.
    """

    rank = 2

    def __init__(self, parameters: frozenset[Atom]) -> None:
        self.parameters = parameters
        atoms = sorted(parameters, key=lambda a: a.name)
        self.variables = PolynomialVariables(atoms, roots=[1] * len(atoms))
        generators: list[FlintPolynomial] = [fmpq_poly([0, 1])]
        if len(atoms) > 1:
            generators = cast(list[FlintPolynomial], list(self.variables.context.gens()))
        self.one = generators[0] ** 0
        self._zero_quotient = Quotient(self.one * 0, self.one)
        self.generators = {a: Quotient(g, self.one) for a, g in zip(atoms, generators)}

    def holds(self, other: Ring) -> bool:
        return other is RATIONALS

    def joined(self, other: Ring) -> Ring:
        if isinstance(other, _Parameters):
            return self if other is self else _ring_in(self.parameters | other.parameters)
        return super().joined(other)

    def read(self, value: Number) -> Quotient:
        return fold(form_of(cast(Constant, value)), self._power, self._sum)

    def _power(self, factor: Atom, exponent: Rational, argument: Quotient) -> Quotient:
        """Return a whole power of a parameter, or of a bracket around the given argument."""
        base = argument if factor.kind is BASE else self.generators[factor]
        return base ** int(exponent)

    def _sum(self, form: SymbolicSum, power: Callable[[Atom, Rational], Quotient]) -> Quotient:
        """Return the quotient of a form in lowest terms, given that of each power in it."""
        if not form:  # the argument of a parameter's atom
            return self._zero_quotient
        terms = (
            reduce(mul, starmap(power, product), Quotient(self.one * c, self.one))
            for product, c in form.terms.items()
        )
        return reduce(add, terms).reduced()

    def write(self, quotient: Quotient) -> Number:
        numerator = self.variables.form(quotient.top)
        if quotient.bottom.is_one():
            return value_of(numerator)
        denominator = self.variables.form(quotient.bottom)
        with within(None):  # no new case: each divisor was seen not to be zero when it was used
            return value_of(numerator * rules.reciprocal(denominator))

    def is_zero(self, element: Number) -> bool:
        """Return whether an element is zero. `Constant` weighs one that is so for some values."""
        quotient = as_quotient(element)
        if quotient is None:
            return not element
        return quotient.top.is_zero() or is_zero(self.value(element))


@lru_cache(maxsize=256)
def _ring_in(parameters: frozenset[Atom]) -> Ring:
    """Return the ring of rational functions of these parameters.

    Two atoms with one name are the same number under different assumptions. They cannot be
    independent variables, and so get the general ring of constants.
    """
    has_clash = len({a.name for a in parameters}) < len(parameters)
    return CONSTANTS if has_clash else _Parameters(parameters)


def _is_rational_function(form: SymbolicSum) -> bool:
    """Return whether the form has only parameters and brackets, to moderate whole powers."""
    atoms = inner_atoms(form)
    if not all(a.kind in (BASE, PARAMETER) for a in atoms):
        return False
    forms = (form, *(a.argument for a in atoms))
    exponents = (e for inner in forms for product in inner.terms for _, e in product)
    return all(type(e) is int and abs(e) <= _MAX_DEGREE for e in exponents)


def ring_for(value: Constant) -> Ring:
    """Return the smallest ring that holds a constant."""
    form = form_of(value)
    parameters = form.parameters
    if parameters and _is_rational_function(form):
        return _ring_in(parameters)
    return CONSTANTS


BY_TYPE[Constant] = ring_for
