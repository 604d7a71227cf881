"""Coefficients that wait on an equation: polynomials in letters, which get their values later.

A letter's value may hold earlier letters. Every use of a polynomial first puts in what is known,
so the nodes that cache it need never be told.
"""

from __future__ import annotations

import math
from functools import reduce
from typing import NoReturn, Self, cast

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

_MAX_MONOMIALS = 500
_NOISE = 2.0**-44  # floats that cancel to this share of their size have cancelled
_TIDIED = 8  # elements before the new ones that may have got their values meanwhile


class Indeterminate:
    """An unknown coefficient. `place` orders the letters, and `label` names one to the user."""

    __slots__ = ("label", "place", "value", "variables")

    def __init__(self, place: tuple[Number, int], label: str, variables: frozenset[str]) -> None:
        self.place, self.label, self.variables = place, label, variables
        self.value: Number | None = None


IndeterminateProduct = tuple[Indeterminate, ...]


class UnknownPolynomial(Num):
    """Σ c·monomial, over coefficients that commute."""

    __slots__ = ("terms",)
    _level = UNKNOWN_POLYNOMIAL

    def __init__(self, terms: dict[IndeterminateProduct, Number]) -> None:
        self.terms = terms

    def letters(self) -> list[Indeterminate]:
        return sorted({a for monomial in self.terms for a in monomial}, key=lambda a: a.place)

    def _updated(self) -> dict[IndeterminateProduct, Number]:
        if any(a.value is not None for monomial in self.terms for a in monomial):
            total: dict[IndeterminateProduct, Number] = {}
            for monomial, c in self.terms.items():
                factors = ({(a,): 1} if a.value is None else _terms(a.value) for a in monomial)
                _add_to(total, reduce(_product, factors, {(): c}))  # type: ignore[arg-type]
            self.terms = total
        return self.terms

    def lift(self, scalar: Number) -> UnknownPolynomial:
        if isinstance(scalar, Num) and scalar._level[0] == MATRIX[0]:
            raise DomainError(
                "implicit needs coefficients that commute. Give it one unknown for each entry."
            )
        return UnknownPolynomial({} if is_plain_zero(scalar) else {(): scalar})

    def add(self, other: Self) -> Number:
        return _number(_add_to(dict(self._updated()), _terms(other)))

    def neg(self) -> Number:
        return _number({monomial: -c for monomial, c in self._updated().items()})

    def mul(self, other: Self) -> Number:
        return _number(_product(self._updated(), _terms(other)))

    def _known(self) -> Number:
        """Its value, for an operation that is not a polynomial one."""
        if isinstance(value := current(self), UnknownPolynomial):
            value.refuse()
        return value

    def refuse(self) -> NoReturn:
        raise IllFoundedError(
            f"f(y) cannot be expanded until {self.letters()[0].label} is known. "
            "Give it among the initial terms."
        )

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


def _terms(value: Number) -> dict[IndeterminateProduct, Number]:
    if isinstance(value, UnknownPolynomial):
        return value._updated()
    return {} if is_plain_zero(value) else {(): value}


def _number(terms: dict[IndeterminateProduct, Number]) -> Number:
    return UnknownPolynomial(terms) if any(terms) else terms.get((), 0)


def current(value: Number) -> Number:
    """The value with all that is known put in: a plain number, if no letter is left."""
    if type(value) is not UnknownPolynomial or any(terms := value._updated()):
        return value
    return terms.get((), 0)


def _add_to(
    total: dict[IndeterminateProduct, Number], more: dict[IndeterminateProduct, Number]
) -> dict[IndeterminateProduct, Number]:
    for monomial, c in more.items():
        value = int_if_whole(total[monomial] + c if monomial in total else c)
        is_noise = isinstance(value, float | complex) and abs(value) < _NOISE * abs(
            cast(float, c * 1.0)
        )
        if is_plain_zero(value) or is_noise and math.isfinite(abs(cast(float, value))):
            total.pop(monomial, None)
        else:
            total[monomial] = value
    return total


def _product(
    a: dict[IndeterminateProduct, Number], b: dict[IndeterminateProduct, Number]
) -> dict[IndeterminateProduct, Number]:
    total: dict[IndeterminateProduct, Number] = {}
    for m, c in a.items():
        check_time()
        _add_to(total, {_joined(m, n): c * d for n, d in b.items()})
        if len(total) > _MAX_MONOMIALS:
            first = UnknownPolynomial(total).letters()[0]
            raise UndecidedError(
                f"{first.label} is not determined before the equations grow "
                "too large. If it is free, give it among the initial terms."
            )
    return total


def _joined(m: IndeterminateProduct, n: IndeterminateProduct) -> IndeterminateProduct:
    return tuple(sorted(m + n, key=id)) if m and n else m or n


class _Pendings(Ring):
    rank = 7
    is_provisional = True

    def value(self, element: Number) -> Number:
        return int_if_whole(current(element))

    def store(self, elements: list[Number], start: int) -> None:
        first = max(0, start - _TIDIED)
        elements[first:] = map(current, elements[first:])
        super().store(elements, start)


_PENDINGS = _Pendings()
BY_TYPE[UnknownPolynomial] = lambda _: _PENDINGS
