"""Coefficients that wait on an equation: polynomials in indeterminates that get values later.

The solver gives an indeterminate its value by assignment, and that value may hold other
indeterminates. Every use of a polynomial first substitutes what is known by then. So the nodes that
have cached a polynomial never need to be told.

The arithmetic here is not the shared `collect` and `convolve`, which see only finished sums. Each
single addition must be inspected, to drop floats that have cancelled, and a product must be stopped
as soon as it grows too large.
"""

from __future__ import annotations

from typing import Self, cast

from lazyseries.core.functions.powers import power
from lazyseries.core.functions.rules import FunctionRules
from lazyseries.core.number.levels import MATRIX, UNKNOWN_POLYNOMIAL
from lazyseries.core.number.num import Num
from lazyseries.core.number.queries import is_zero, parts, sign, variables_in
from lazyseries.core.number.scalars import Number, Unary, divide, int_if_whole
from lazyseries.core.runtime.budgets import check_time
from lazyseries.errors import DomainError, IllFoundedError, UndecidedError
from lazyseries.series.engine.lattice import is_plain_zero
from lazyseries.series.rings.lookup import BY_TYPE
from lazyseries.series.rings.ring import Ring

_MAX_MONOMIALS = 500  # in one product, past which the equations are taken to determine nothing
_NOISE = 2.0**-44  # floats that cancel to this share of their size have cancelled
_RECENT = 8  # elements before the new ones that may have got their values meanwhile


class Indeterminate:
    """One unknown coefficient of one unknown series.

    Attributes:
        place: Its exponent and the number of its series, by which indeterminates are ordered.
        label: What messages call it.
        variables: The inner variables that its value may depend on.
        value: What it has been solved to be, or None until then.
    """

    __slots__ = ("label", "place", "value", "variables")

    def __init__(self, place: tuple[Number, int], label: str, variables: frozenset[str]) -> None:
        self.place = place
        self.label = label
        self.variables = variables
        self.value: Number | None = None


# A monomial: its indeterminates with repetitions, sorted by id. The empty one is the constant 1.
IndeterminateProduct = tuple[Indeterminate, ...]
UnknownTerms = dict[IndeterminateProduct, Number]


class UnknownPolynomial(Num):
    """A polynomial in indeterminates, over coefficients that commute.

    It can be added and multiplied. Any other operation needs its value, and raises IllFoundedError
    if an indeterminate in it has none yet.
    """

    __slots__ = ("terms",)
    _level = UNKNOWN_POLYNOMIAL

    def __init__(self, terms: UnknownTerms) -> None:
        self.terms = terms

    def indeterminates(self) -> list[Indeterminate]:
        """Return the indeterminates in `terms`, the earliest first."""
        return sorted({a for monomial in self.terms for a in monomial}, key=lambda a: a.place)

    def _updated_terms(self) -> UnknownTerms:
        """Substitute, in place, the values that indeterminates have got, and return the terms."""
        if any(a.value is not None for monomial in self.terms for a in monomial):
            total: UnknownTerms = {}
            for monomial, c in self.terms.items():
                product: UnknownTerms = {(): c}
                for a in monomial:
                    factor: UnknownTerms = {(a,): 1} if a.value is None else _terms_of(a.value)
                    product = _product(product, factor)
                _add_into(total, product)
            self.terms = total
        return self.terms

    def lift(self, scalar: Number) -> UnknownPolynomial:
        if isinstance(scalar, Num) and scalar._level[0] == MATRIX[0]:
            raise DomainError(
                "implicit needs coefficients that commute. Give it one unknown for each entry."
            )
        return UnknownPolynomial({} if is_plain_zero(scalar) else {(): scalar})

    def add(self, other: Self) -> Number:
        total = dict(self._updated_terms())
        _add_into(total, _terms_of(other))
        return _from_terms(total)

    def neg(self) -> Number:
        return _from_terms({monomial: -c for monomial, c in self._updated_terms().items()})

    def mul(self, other: Self) -> Number:
        return _from_terms(_product(self._updated_terms(), _terms_of(other)))

    def _known(self) -> Number:
        """Return its value as a plain number, or raise IllFoundedError if it has none yet."""
        value = with_known_values(self)
        if isinstance(value, UnknownPolynomial):
            raise IllFoundedError(
                f"f(y) cannot be expanded until {value.indeterminates()[0].label} is known. "
                "Give it among the initial terms."
            )
        return value

    def reciprocal(self) -> Number:
        return divide(1, self._known())

    def _power(self, exponent: Number) -> Number:
        return power(self._known(), exponent)

    def apply(self, function: FunctionRules) -> Number:
        return function(self._known())

    def _is_zero(self) -> bool:
        return is_zero(self._known())

    def _sign(self) -> int | None:
        return sign(self._known())

    def _is_real(self) -> bool:
        return False

    def _parts(self) -> tuple[Number, Number]:
        return parts(self._known())

    def _map(self, f: Unary) -> Number:
        return f(self._known())

    def _variables(self) -> frozenset[str]:
        held = variables_in(self.terms.values())
        return held.union(*(a.variables for monomial in self.terms for a in monomial))

    # A user's function of a coefficient must not take a branch on what is not known.

    def __repr__(self) -> str:
        return "<unknown>"

    def __bool__(self) -> bool:
        return not self._is_zero()

    def __eq__(self, other: object) -> bool:
        return bool(self._known() == other)

    def __hash__(self) -> int:
        return hash(self._known())


def _terms_of(value: Number) -> UnknownTerms:
    """Return the terms of a polynomial, brought up to date, or those of a constant."""
    if isinstance(value, UnknownPolynomial):
        return value._updated_terms()
    return {} if is_plain_zero(value) else {(): value}


def _from_terms(terms: UnknownTerms) -> Number:
    """Return the polynomial with those terms, as a plain number if it is constant."""
    return UnknownPolynomial(terms) if any(terms) else terms.get((), 0)


def with_known_values(value: Number) -> Number:
    """Return the value with all that is known substituted: a plain number, if that is all of it."""
    if type(value) is not UnknownPolynomial:
        return value
    terms = value._updated_terms()
    return value if any(terms) else terms.get((), 0)


def _add_into(total: UnknownTerms, more: UnknownTerms) -> None:
    """Add terms to a total in place, and drop those that cancel."""
    for monomial, c in more.items():
        value = int_if_whole(total[monomial] + c if monomial in total else c)
        is_noise = isinstance(value, float | complex) and _is_rounding_noise(value, c)
        if is_noise or is_plain_zero(value):
            total.pop(monomial, None)
        else:
            total[monomial] = value


def _is_rounding_noise(total: float | complex, summand: Number) -> bool:
    """Return whether a float sum is so much smaller than a summand that only rounding is left.

    Such a coefficient must not be kept, or the solver might divide by it.
    """
    return abs(total) < _NOISE * abs(cast(float, summand * 1.0))


def _product(a: UnknownTerms, b: UnknownTerms) -> UnknownTerms:
    """Return the terms of a product. Raise UndecidedError if there are too many."""
    total: UnknownTerms = {}
    for m, c in a.items():
        check_time()
        _add_into(total, {_monomial_product(m, n): c * d for n, d in b.items()})
        if len(total) > _MAX_MONOMIALS:
            first = UnknownPolynomial(total).indeterminates()[0]
            raise UndecidedError(
                f"{first.label} is not determined before the equations grow "
                "too large. If it is free, give it among the initial terms."
            )
    return total


def _monomial_product(m: IndeterminateProduct, n: IndeterminateProduct) -> IndeterminateProduct:
    if m and n:
        return tuple(sorted(m + n, key=id))
    return m or n


class _UnknownPolynomialRing(Ring):
    """The ring of a node that has a coefficient which is, or once was, an `UnknownPolynomial`."""

    rank = 7
    is_provisional = True

    def value(self, element: Number) -> Number:
        return int_if_whole(with_known_values(element))

    def store(self, elements: list[Number], start: int) -> None:
        """Also replace recent elements by their values, so that later products are on numbers."""
        first = max(0, start - _RECENT)
        elements[first:] = map(with_known_values, elements[first:])
        super().store(elements, start)


_RING = _UnknownPolynomialRing()
BY_TYPE[UnknownPolynomial] = lambda _: _RING
