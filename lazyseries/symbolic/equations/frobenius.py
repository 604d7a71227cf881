"""The method of Frobenius. At infinity it is the same, once an exponential is taken out.

With θ = t·d/dt, an equation is Σ t**j·Pⱼ(θ)·y = 0, with j from 0 up. On the coefficients of
t**p·log(t)**k/k!, θ is p + S, where S lowers k. So each power's coefficients follow from those of
earlier powers by dividing by P₀(p + S), and where P₀ has a root of order m, the first m are free.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import zip_longest
from math import factorial, gcd, lcm
from typing import NamedTuple

from flint import fmpq_poly

from lazyseries.core.number.exact import Exact, is_nil
from lazyseries.core.number.scalars import Rational, divide, int_if_whole
from lazyseries.core.runtime import locks
from lazyseries.core.runtime.budgets import check_time
from lazyseries.core.runtime.locks import cached_property
from lazyseries.errors import DomainError, TooLargeError
from lazyseries.symbolic.assumptions.assumptions import without_splitting
from lazyseries.symbolic.constants.constant import form_of, value_of
from lazyseries.symbolic.equations.local_terms import (
    ExpLogMonomial,
    ExponentialPart,
    LocalExpansion,
    is_plain_zero,
)
from lazyseries.symbolic.forms.form import SymbolicSum
from lazyseries.symbolic.functions.function import FormalSeriesFunction

ExactPolynomial = list[Exact]
_PolynomialsByExponent = dict[Rational, ExactPolynomial]
_MAX_REACH = 25_000  # steps to the last free coefficient
_MAX_PROBED = 300  # steps to the end of a series that may be finite


class EulerOperator(NamedTuple):
    """Pⱼ for j = 0, step, 2·step and so on."""

    step: Rational
    polynomials: tuple[tuple[SymbolicSum, ...], ...]


def _add(
    terms: _PolynomialsByExponent, j: Rational, polynomial: Sequence[Exact], factor: Exact
) -> None:
    pairs = zip_longest(terms.get(j, ()), polynomial, fillvalue=0)
    terms[j] = [a + factor * b for a, b in pairs]


def operator_for(
    coefficients: Sequence[LocalExpansion], speed: LocalExpansion, exponent: ExponentialPart
) -> EulerOperator:
    """That of y/exp(q), where Σ coefficients[k]·y⁽ᵏ⁾ = 0 and d/dx = speed·θ."""
    ((shift, way),) = _powers(speed)
    total: _PolynomialsByExponent = {}
    derivative: _PolynomialsByExponent = {0: [1]}
    for coefficient in coefficients:
        for i, c in _powers(coefficient):
            for j, polynomial in derivative.items():
                _add(total, i + j, polynomial, c)
        before, derivative = derivative, {}
        for j, polynomial in before.items():
            _add(derivative, j + shift, [0, *polynomial], way)
            _add(derivative, j + shift, polynomial, way * j)
            for i, k in exponent:
                _add(derivative, j + shift + i, polynomial, way * i * value_of(k))
    total = {j: p for j, p in total.items() if not all(map(is_nil, p))}
    gaps = [Fraction(j - min(total)) for j in total]
    step = Fraction(gcd(*(g.numerator for g in gaps)) or 1, lcm(*(g.denominator for g in gaps)))
    places = (min(total) + n * step for n in range(int(max(gaps) / step) + 1))
    polynomials = tuple(tuple(map(form_of, total.get(j, ()))) for j in places)
    return EulerOperator(int_if_whole(step), polynomials)


def _powers(sketch: LocalExpansion) -> list[tuple[Rational, Exact]]:
    found = []
    for shape, c in sketch.terms.items():
        if (j := shape.power.rational()) is None or shape != ExpLogMonomial(shape.power):
            raise DomainError("the coefficients of an equation must be polynomials.")
        found.append((j, c))
    return found


def _about(polynomial: Sequence[Exact], p: Exact) -> ExactPolynomial:
    """The coefficients of P(p + S)."""
    shifted = list(polynomial)
    for low in range(len(shifted) - 1):
        for k in reversed(range(low, len(shifted) - 1)):
            shifted[k] = shifted[k] + p * shifted[k + 1]
    return shifted


class FrobeniusSolution:
    """The solution that starts with t**power·log(t)**logs. Its other free coefficients are 0."""

    def __init__(self, operator: EulerOperator, power: SymbolicSum, logs: int) -> None:
        self.step, self.power, self.logs = operator.step, value_of(power), logs
        self.polynomials = [list(map(value_of, p)) for p in operator.polynomials]
        forms = [power, *(form for p in operator.polynomials for form in p)]
        self.parameters = frozenset().union(*(form.parameters for form in forms))
        self.is_real = all(form.is_real for form in forms)
        self._rows: list[ExactPolynomial] = []

    @property
    def is_solution(self) -> bool:
        return all(map(is_nil, _about(self.polynomials[0], self.power)[: self.logs + 1]))

    def coefficient(self, n: int, logs: int) -> Exact:
        """Of t**(power + n·step)·log(t)**logs."""
        with locks.CACHES, without_splitting():
            while len(self._rows) <= n:
                check_time()
                self._rows.append(self._next_row())
        row = self._rows[n]
        return divide(row[logs], factorial(logs)) if logs < len(row) else 0

    def _next_row(self) -> ExactPolynomial:
        if not (n := len(self._rows)):
            return [*[0] * self.logs, factorial(self.logs)]
        known: ExactPolynomial = [0] * max(map(len, self._rows[-len(self.polynomials) :]))
        for back, polynomial in enumerate(self.polynomials[1 : n + 1], 1):
            if row := self._rows[n - back]:
                weights = _about(polynomial, self.power + (n - back) * self.step)
                for k in range(len(row)):
                    known[k] = known[k] + _dot(weights, row[k:])
        weights = _about(self.polynomials[0], self.power + n * self.step)
        free = next(m for m, weight in enumerate(weights) if not is_nil(weight))
        row = []
        for value in reversed(known):
            row.insert(0, divide(-value - _dot(weights[free + 1 :], row), weights[free]))
        row = [*[0] * free, *row]
        while row and is_plain_zero(row[-1]):
            row.pop()
        return row

    def _last_root(self, polynomial: ExactPolynomial) -> int | None:
        """The largest natural n at which it is zero at power + n·step, whatever the parameters."""
        forms = [form_of(c * self.step**k) for k, c in enumerate(_about(polynomial, self.power))]
        products = {product for form in forms for product in form.terms}
        parts = (fmpq_poly([form.terms.get(product, 0) for form in forms]) for product in products)
        roots = reduce(fmpq_poly.gcd, parts).roots()
        return max((int(root.p) for root, _ in roots if root.q == 1 and root >= 0), default=None)

    @cached_property
    def most_logs(self) -> int:
        if (reach := self._last_root(self.polynomials[0]) or 0) > _MAX_REACH:
            raise TooLargeError("the exponents of the equation are too far apart.")
        self.coefficient(reach + len(self.polynomials), 0)
        return max(map(len, self._rows)) - 1

    @cached_property
    def length(self) -> int | None:
        """The number of its powers, if it is seen to end."""
        last, span = self._last_root(self.polynomials[-1]), len(self.polynomials) - 1
        if last is None or last > _MAX_PROBED:
            return None
        self.coefficient(last + span, 0)
        return None if any(self._rows[last + 1 : last + span + 1]) else last + 1

    def tail(self, coefficient: Callable[[int], Exact], is_real: bool) -> FormalSeriesFunction:
        """A series in t**step."""
        term = lambda n: (n, coefficient(n))
        return FormalSeriesFunction(
            "series_rest", term, is_real=is_real, parameters=self.parameters
        )

    @cached_property
    def tails(self) -> list[tuple[int, FormalSeriesFunction]]:
        """For each power of the logarithm: the step at which it sets in, and its series."""
        return list(map(self._tail_for, range(self.most_logs + 1)))

    def _tail_for(self, logs: int) -> tuple[int, FormalSeriesFunction]:
        is_there: Callable[[ExactPolynomial], bool] = lambda row: (
            logs < len(row) and not is_plain_zero(row[logs])
        )
        start = next((n for n, row in enumerate(self._rows) if is_there(row)), 0)
        return start, self.tail(lambda n: self.coefficient(start + n, logs), self.is_real)


# Functions that share a solution then share its tails, and their difference plainly cancels.
basic = lru_cache(maxsize=512)(FrobeniusSolution)


def _dot(a: Sequence[Exact], b: Sequence[Exact]) -> Exact:
    return sum((c * d for c, d in zip(a, b) if not is_plain_zero(d)), 0)
