"""The method of Frobenius, which continues one term of a solution to a formal series.

Write the equation in the distance t to the point and the operator θ = t·d/dt. After division by a
power of t it is Σ t**j·Pⱼ(θ)·y = 0, with j from 0 up. P₀ is the indicial polynomial.

Call the coefficients of t**p·log(t)**k/k!, for one p and k = 0, 1, ..., a *row*. On a row, θ acts
as p + S, where S moves each coefficient from k down to k - 1. So each row follows from the earlier
ones by dividing by P₀(p + S). Where p is a root of P₀ of order m, the row's first m coefficients
are free, and the others move up by m places. That is how logarithms arise.

At infinity the method is the same, once the term's exponential factor is taken out of y.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from math import factorial, gcd, lcm
from typing import NamedTuple

from flint import fmpq_poly

from lazyseries.core.number.exact import Exact, is_identically_zero
from lazyseries.core.number.polynomials import collect, convolve
from lazyseries.core.number.scalars import Rational, divide, int_if_whole
from lazyseries.core.runtime import locks
from lazyseries.core.runtime.budgets import check_time
from lazyseries.core.runtime.locks import cached_property
from lazyseries.errors import DomainError, TooLargeError
from lazyseries.symbolic.assumptions.assumptions import without_splitting
from lazyseries.symbolic.constants.constant import form_of, value_of
from lazyseries.symbolic.equations.local_terms import (
    ExponentialPart,
    LocalExpansion,
    is_rational_zero,
)
from lazyseries.symbolic.forms.form import SymbolicSum
from lazyseries.symbolic.functions.function import FormalSeriesFunction

ExactPolynomial = list[Exact]  # its coefficients, from the constant up
_Row = list[Exact]
# A differential operator Σ c·t**j·θ**k, as the map from (j, k) to c.
_SparseOperator = dict[tuple[Rational, int], Exact]
_MAX_REACH = 25_000  # steps to the last free coefficient
_MAX_PROBED = 300  # steps to the end of a series that may be finite


class EulerOperator(NamedTuple):
    """The operator Σ t**j·Pⱼ(θ), with the polynomials Pⱼ for j = 0, step, 2·step and so on.

    Their coefficients are held as forms, so that it can be the key of a cache.
    """

    step: Rational
    polynomials: tuple[tuple[SymbolicSum, ...], ...]


def euler_operator(
    coefficients: Sequence[LocalExpansion], scale: LocalExpansion, exponential: ExponentialPart
) -> EulerOperator:
    """Return the operator that annihilates y/exp(q), where Σ coefficients[k]·y⁽ᵏ⁾ = 0.

    `exponential` is q, and `scale` is the single power of t for which d/dx = scale·θ.
    """
    ((shift, sign),) = _as_powers(scale).items()
    terms: list[tuple[tuple[Rational, int], Exact]] = []
    derivative: _SparseOperator = {(0, 0): 1}  # the kth derivative of y, as an operator on y/exp(q)
    for coefficient in coefficients:
        multiplier = {(j, 0): c for j, c in _as_powers(coefficient).items()}
        terms += convolve(multiplier, derivative, _add_degrees).items()
        derivative = collect(
            ((j + shift, k), sign * c) for (j, k), c in _theta_of(derivative, exponential)
        )
    return _on_a_lattice(collect(terms))


def _as_powers(expansion: LocalExpansion) -> dict[Rational, Exact]:
    """Return Σ c·t**j as the map from j to c. Raises DomainError for any other kind of term."""
    powers = {}
    for monomial, c in expansion.terms.items():
        j = monomial.rational_power()
        if j is None:
            raise DomainError("the coefficients of an equation must be polynomials.")
        powers[j] = c
    return powers


def _add_degrees(a: tuple[Rational, int], b: tuple[Rational, int]) -> tuple[Rational, int]:
    return a[0] + b[0], a[1] + b[1]


def _theta_of(
    operator: _SparseOperator, exponential: ExponentialPart
) -> Iterator[tuple[tuple[Rational, int], Exact]]:
    """Yield the terms of exp(-q)·θ·exp(q)·operator, by θ·t**j·exp(q) = t**j·exp(q)·(θ + j + θq)."""
    theta_q = [(i, i * value_of(rate)) for i, rate in exponential]
    for (j, k), c in operator.items():
        yield (j, k + 1), c
        yield (j, k), j * c
        for i, rate in theta_q:
            yield (j + i, k), rate * c


def _on_a_lattice(operator: _SparseOperator) -> EulerOperator:
    """Return the operator, divided by its lowest power of t, with the greatest step that fits."""
    polynomials: dict[Rational, ExactPolynomial] = {}
    for (j, k), c in operator.items():
        polynomial = polynomials.setdefault(j, [])
        polynomial.extend([0] * (k + 1 - len(polynomial)))
        polynomial[k] = c
    polynomials = {j: p for j, p in polynomials.items() if not all(map(is_identically_zero, p))}
    lowest = min(polynomials)
    gaps = [Fraction(j - lowest) for j in polynomials]
    step = Fraction(gcd(*(g.numerator for g in gaps)) or 1, lcm(*(g.denominator for g in gaps)))
    powers = (lowest + n * step for n in range(int(max(gaps) / step) + 1))
    forms = tuple(tuple(map(form_of, polynomials.get(j, ()))) for j in powers)
    return EulerOperator(int_if_whole(step), forms)


def _taylor_shift(polynomial: Sequence[Exact], p: Exact) -> ExactPolynomial:
    """Return the coefficients of P(p + S) as a polynomial in S, by repeated synthetic division."""
    shifted = list(polynomial)
    for low in range(len(shifted) - 1):
        for k in reversed(range(low, len(shifted) - 1)):
            shifted[k] = shifted[k] + p * shifted[k + 1]
    return shifted


def _dot(weights: Sequence[Exact], row: Sequence[Exact]) -> Exact:
    """Return Σ weights[k]·row[k], which is the first coefficient of (Σ weights[k]·S**k)·row."""
    return sum((w * c for w, c in zip(weights, row) if not is_rational_zero(c)), 0)


class FrobeniusSolution:
    """The solution that starts with t**power·log(t)**logs, and whose other free coefficients are 0.

    Its nth row belongs to t**(power + n·step). Rows are computed when they are first needed.
    """

    def __init__(self, operator: EulerOperator, power: SymbolicSum, logs: int) -> None:
        self.step = operator.step
        self.power = value_of(power)
        self.logs = logs
        self.polynomials = [list(map(value_of, p)) for p in operator.polynomials]
        forms = [power, *(form for p in operator.polynomials for form in p)]
        self.parameters = frozenset().union(*(form.parameters for form in forms))
        self.is_real = all(form.is_real for form in forms)
        self._rows: list[_Row] = []

    @property
    def is_solution(self) -> bool:
        """Whether its first term is free: `power` is a root of P₀ of an order above `logs`."""
        indicial = _taylor_shift(self.polynomials[0], self.power)
        return all(map(is_identically_zero, indicial[: self.logs + 1]))

    def coefficient(self, n: int, logs: int) -> Exact:
        """Return the coefficient of t**(power + n·step)·log(t)**logs."""
        self._compute_through(n)
        row = self._rows[n]
        return divide(row[logs], factorial(logs)) if logs < len(row) else 0

    def _compute_through(self, n: int) -> None:
        """Compute the rows up to the nth. They are shared, so they must not depend on a case."""
        with locks.CACHES, without_splitting():
            while len(self._rows) <= n:
                check_time()
                self._rows.append(self._next_row())

    def _next_row(self) -> _Row:
        """Return the next row, by solving P₀(p + S)·row = -(what the earlier rows contribute)."""
        n = len(self._rows)
        if n == 0:
            return [*[0] * self.logs, factorial(self.logs)]
        earlier = self._from_earlier_rows(n)
        # P₀(p + S) is S**free times a polynomial in S that has an inverse.
        weights = _taylor_shift(self.polynomials[0], self.power + n * self.step)
        free = next(m for m, weight in enumerate(weights) if not is_identically_zero(weight))
        row: _Row = []
        for value in reversed(earlier):  # back substitution, from the highest logarithm down
            row.insert(0, divide(-value - _dot(weights[free + 1 :], row), weights[free]))
        row = [*[0] * free, *row]
        while row and is_rational_zero(row[-1]):
            row.pop()
        return row

    def _from_earlier_rows(self, n: int) -> _Row:
        """Return what the terms t**j·Pⱼ(θ) with j > 0 contribute to the nth row of the equation."""
        width = max(map(len, self._rows[-len(self.polynomials) :]))
        total: _Row = [0] * width
        for back, polynomial in enumerate(self.polynomials[1 : n + 1], 1):
            row = self._rows[n - back]
            if row:
                weights = _taylor_shift(polynomial, self.power + (n - back) * self.step)
                for k in range(len(row)):
                    total[k] = total[k] + _dot(weights, row[k:])
        return total

    def _last_root(self, polynomial: ExactPolynomial) -> int | None:
        """Return the largest natural n with P(power + n·step) = 0, whatever the parameters are."""
        shifted = _taylor_shift(polynomial, self.power)
        in_n = [form_of(c * self.step**k) for k, c in enumerate(shifted)]
        # Each product of atoms is multiplied by a rational polynomial in n, and all must vanish.
        products = {product for form in in_n for product in form.terms}
        parts = (fmpq_poly([form.terms.get(product, 0) for form in in_n]) for product in products)
        roots = reduce(fmpq_poly.gcd, parts).roots()
        return max((int(root.p) for root, _ in roots if root.q == 1 and root >= 0), default=None)

    @cached_property
    def most_logs(self) -> int:
        """The highest power of log(t) in it. None is added after the last root of P₀."""
        reach = self._last_root(self.polynomials[0]) or 0
        if reach > _MAX_REACH:
            raise TooLargeError("the exponents of the equation are too far apart.")
        self._compute_through(reach + len(self.polynomials))
        return max(map(len, self._rows)) - 1

    @cached_property
    def length(self) -> int | None:
        """The number of its rows if it is seen to end, and otherwise None.

        A series can end only at a root of the last polynomial. It does end there if as many empty
        rows follow as the recurrence looks back.
        """
        last = self._last_root(self.polynomials[-1])
        if last is None or last > _MAX_PROBED:
            return None
        span = len(self.polynomials) - 1
        self._compute_through(last + span)
        return None if any(self._rows[last + 1 : last + span + 1]) else last + 1

    def formal_series(
        self, coefficient: Callable[[int], Exact], is_real: bool
    ) -> FormalSeriesFunction:
        """Return Σ coefficient(n)·w**n, for w = t**step, with this solution's parameters."""
        return FormalSeriesFunction(
            "series_rest",
            lambda n: (n, coefficient(n)),
            is_real=is_real,
            parameters=self.parameters,
        )

    @cached_property
    def series_by_logs(self) -> list[tuple[int, FormalSeriesFunction]]:
        """For each power of log(t): the first row that has it, and its series from that row on."""
        return list(map(self._series_for, range(self.most_logs + 1)))

    def _series_for(self, logs: int) -> tuple[int, FormalSeriesFunction]:
        def has_that_power(row: _Row) -> bool:
            return logs < len(row) and not is_rational_zero(row[logs])

        first = next((n for n, row in enumerate(self._rows) if has_that_power(row)), 0)
        return first, self.formal_series(lambda n: self.coefficient(first + n, logs), self.is_real)


# Functions that share a solution then share its formal series, which cancel in their difference.
shared_solution = lru_cache(maxsize=512)(FrobeniusSolution)
