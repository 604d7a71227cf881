"""The solution of an equation near one point, from its start there.

Each free term of the start is continued by the method of Frobenius, and any other term is checked
against the result. Two terms with the factors exp(iφ) and exp(-iφ) are then joined into a cosine
and a sine, so that a real solution is written with real terms.

A series at infinity diverges. It stands for its Borel sum, and on a Stokes line for the mean of the
two sums. So a start must name its exponentially small terms too, and the result is an identity.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, cast

from lazyseries.core.functions.powers import power
from lazyseries.core.number.exact import Exact, has_parameters, is_identically_zero
from lazyseries.core.number.queries import is_real
from lazyseries.core.number.scalars import HALF, PLAIN, Number, Rational, Unary, divide, is_infinite
from lazyseries.core.runtime.locks import cached_property
from lazyseries.errors import DomainError
from lazyseries.symbolic.constants.constant import I, to_exact, value_of
from lazyseries.symbolic.constants.deciding import looks_negative
from lazyseries.symbolic.constants.signs import parts
from lazyseries.symbolic.equations.frobenius import (
    FrobeniusSolution,
    euler_operator,
    shared_solution,
)
from lazyseries.symbolic.equations.local_terms import (
    ExpLogMonomial,
    ExponentialPart,
    OtherSide,
    is_rational_zero,
    local_variable,
)
from lazyseries.symbolic.forms.form import ZERO
from lazyseries.symbolic.functions.elementary import cos, exp, log, sin
from lazyseries.symbolic.functions.function import FormalSeriesFunction, Function

# An equation, as the function of x that returns the coefficients of y, y', y'' and so on.
EquationCoefficients = Callable[[Number], Sequence[Number]]
# The free monomials of a start, each with the solution that continues it, and its coefficient.
_FreeTerms = dict[ExpLogMonomial, tuple[FrobeniusSolution, Exact]]


class SolutionTerm(NamedTuple):
    """The product coefficient·t**power·log(t)**logs·exp(exponential)·wave(angle)·series(t**step).

    The wave is sin or cos. It and the formal series may each be None, which stands for 1.
    """

    coefficient: Exact
    power: Exact
    logs: int = 0
    exponential: ExponentialPart = ()
    wave: Function | None = None
    angle: ExponentialPart = ()
    series: FormalSeriesFunction | None = None
    step: Rational = 1

    def times(self, c: Exact, shift: Rational = 0) -> SolutionTerm:
        """Return the term times c·t**shift."""
        return self._replace(coefficient=self.coefficient * c, power=self.power + shift)

    def theta(self) -> Iterator[SolutionTerm]:
        """Yield the terms of t·d/dt of it, by the product rule. Some may have the coefficient 0."""
        yield self.times(self.power)
        yield self._replace(logs=self.logs - 1).times(self.logs)
        yield from (self.times(j * value_of(k), j) for j, k in self.exponential)
        # sin' = cos, and cos' = -sin. With no wave there is no angle, and so no such term.
        turned = self._replace(wave=cos) if self.wave is sin else self._replace(wave=sin).times(-1)
        yield from (turned.times(j * value_of(k), j) for j, k in self.angle)
        if self.series:
            yield self._replace(series=self.series.derived).times(self.step, self.step)

    def at(self, base: Number, orientation: int) -> Number:
        """Return the value at t = base if the orientation is 1, or at t = 1/base if it is -1."""

        def t_to(exponent: Exact) -> Number:
            return power(base, orientation * exponent)

        def sum_of(powers: ExponentialPart) -> Number:
            return sum((value_of(k) * t_to(j) for j, k in powers), 0)

        value = self.series(t_to(self.step)) if self.series else 1
        if not is_rational_zero(self.power):
            value = value * t_to(self.power)
            if type(base) in PLAIN and not base:  # at 0 itself, a power beats any logarithm
                return value
        if self.logs:
            value = value * (orientation * log(base)) ** self.logs
        if self.exponential:
            value = value * exp(sum_of(self.exponential))
        if self.wave:
            value = value * self.wave(sum_of(self.angle))
        return self.coefficient * value


class LocalSolution:
    """A solution near one point, as a sum of terms in t. Calling it rewrites the function there.

    At a finite point, x = point + side·t. A point of None is infinity, where x = side/t.
    """

    def __init__(self, point: Exact | None, side: int, terms: Sequence[SolutionTerm]) -> None:
        self.point = point
        self.side = side
        self.terms = [term for term in terms if not is_rational_zero(term.coefficient)]

    def __call__(self, x: Number) -> Number:
        """Return the value at an x that tends to the point."""
        if self.point is None:
            return self.of_reciprocal(x * self.side)
        offset = x if is_rational_zero(self.point) else x - self.point
        t = offset * self.side
        return sum((term.at(t, 1) for term in self.terms), 0 * x)

    def of_reciprocal(self, large: Number) -> Number:
        """Return the value at t = 1/large, by the principal powers and logarithm of `large`."""
        return sum((term.at(large, -1) for term in self.terms), 0 * large)

    @cached_property
    def derived(self) -> LocalSolution:
        """The derivative by x. With θ = t·d/dt, d/dx is side·θ/t, or at infinity -side·t·θ."""
        c, shift = (-self.side, 1) if self.point is None else (self.side, -1)
        terms = [part.times(c, shift) for term in self.terms for part in term.theta()]
        return LocalSolution(self.point, self.side, terms)


def solve_locally(
    equation: EquationCoefficients, point: Exact | float, start: Unary
) -> LocalSolution:
    """Return the solution of the equation that has the given start at the point.

    At a finite point, t is measured on the side where the start's roots and logarithms are real.
    Raises DomainError if no solution starts in that way.
    """
    side = -1 if point == -math.inf else 1
    try:
        return _solve_from_side(equation, point, side, start)
    except OtherSide:
        return _solve_from_side(equation, point, -side, start)


def _solve_from_side(
    equation: EquationCoefficients, point: Exact | float, side: int, start: Unary
) -> LocalSolution:
    """Return the solution in a t that is positive on the given side of the point."""
    centre = None if is_infinite(point) else cast(Exact, point)
    x = local_variable(centre, side)
    coefficients = list(map(x.lift, equation(x)))
    scale = -(x**-1) if centre is None else (x - centre) ** -1  # d/dx = scale·θ
    given = x.lift(start(x)).terms

    free: _FreeTerms = {}
    for monomial, c in given.items():
        operator = euler_operator(coefficients, scale, monomial.exponential)
        solution = shared_solution(operator, monomial.power, monomial.logs)
        if solution.is_solution:
            free[monomial] = solution, c
    for monomial in given.keys() - free.keys():
        if not is_identically_zero(given[monomial] - _implied_coefficient(free, monomial)):
            raise DomainError(f"no solution of the equation starts at {point} with those terms.")
    return LocalSolution(centre, side, list(_solution_terms(free)))


def _implied_coefficient(free: _FreeTerms, monomial: ExpLogMonomial) -> Exact:
    """Return the coefficient that the free terms imply for a monomial that is not free."""
    total: Exact = 0
    for first, (solution, c) in free.items():
        gap = (monomial.power - first.power).rational()
        n = None if gap is None else divide(gap, solution.step)
        if type(n) is int and n >= 0 and first.exponential == monomial.exponential:
            total = total + c * solution.coefficient(n, monomial.logs)
    return total


def _growth_and_angle(exponential: ExponentialPart) -> tuple[ExponentialPart, ExponentialPart]:
    """Return the real and imaginary parts of q. A term whose parts are not seen counts as real."""
    split = [(j, parts(k) or (k, ZERO)) for j, k in exponential]
    growth = tuple((j, real) for j, (real, _) in split if real)
    angle = tuple((j, imaginary) for j, (_, imaginary) in split if imaginary)
    return growth, angle


def _solution_terms(free: _FreeTerms) -> Iterator[SolutionTerm]:
    """Yield the terms of the whole solution, with cosines and sines for opposite angles."""
    by_parts = {
        (m.power, m.logs, *_growth_and_angle(m.exponential)): found for m, found in free.items()
    }
    for monomial, (solution, c) in free.items():
        growth, angle = _growth_and_angle(monomial.exponential)
        opposite = tuple((j, -k) for j, k in angle)
        partner = by_parts.get((monomial.power, monomial.logs, growth, opposite)) if angle else None
        first = SolutionTerm(c, solution.power, 0, monomial.exponential, step=solution.step)
        if partner is None or solution.most_logs:
            yield from _single_terms(first, solution)
            continue
        _, leading_rate = angle[0]
        if not looks_negative(leading_rate):  # so that each pair is written once
            first = first._replace(exponential=growth, angle=angle)
            yield from _paired_terms(first, solution, *partner)


def _single_terms(first: SolutionTerm, solution: FrobeniusSolution) -> Iterator[SolutionTerm]:
    """Yield the terms that continue `first`. A series that ends is written out in full."""
    for logs, (first_row, series) in enumerate(solution.series_by_logs):
        term = first._replace(logs=logs)
        if solution.length is None:
            yield term._replace(series=series).times(1, first_row * solution.step)
        else:
            for n in range(solution.length):
                yield term.times(solution.coefficient(n, logs), n * solution.step)


def _paired_terms(
    first: SolutionTerm, solution: FrobeniusSolution, partner: FrobeniusSolution, d: Exact
) -> Iterator[SolutionTerm]:
    """Yield the terms of c·exp(iφ)·solution + d·exp(-iφ)·partner, with a cosine and a sine.

    Here c and φ are the coefficient and the angle of `first`. Write the two series as U ± i·V, and
    let a = c + d and b = i·(c - d). Then the sum is U·(a·cos φ + b·sin φ) + V·(b·cos φ - a·sin φ).
    """
    c = first.coefficient
    a, b = c + d, I * (c - d)
    u, v = _real_and_imaginary_series(solution, partner)
    for series, wave, weight in ((u, cos, a), (u, sin, b), (v, cos, b), (v, sin, -a)):
        term = first._replace(coefficient=weight, wave=wave)
        if solution.length is None or partner.length is None:
            yield term._replace(series=series)
        else:
            for n in range(max(solution.length, partner.length)):
                _, coefficient = series.term(n)
                yield term.times(to_exact(coefficient), n * solution.step)


@lru_cache(maxsize=256)
def _real_and_imaginary_series(
    solution: FrobeniusSolution, partner: FrobeniusSolution
) -> tuple[FormalSeriesFunction, FormalSeriesFunction]:
    """Return the U and V for which the two series are U ± i·V.

    They are real if the two solutions are conjugate, as they are for a real equation.
    """
    are_conjugate = all(
        is_real(a + b) and is_real(I * (a - b))
        for ours, theirs in zip(solution.polynomials, partner.polynomials)
        for a, b in zip(ours, theirs)
    )
    are_real = are_conjugate and is_real(solution.power)

    def u(n: int) -> Exact:
        return (solution.coefficient(n, 0) + partner.coefficient(n, 0)) * HALF

    def v(n: int) -> Exact:
        return (partner.coefficient(n, 0) - solution.coefficient(n, 0)) * (I * HALF)

    return solution.formal_series(u, are_real), solution.formal_series(v, are_real)


class DeferredSolution:
    """A rewriting that solves its equation only when it is first used, so that loading is quick."""

    def __init__(self, equation: EquationCoefficients, point: Exact | float, start: Unary) -> None:
        self._problem = equation, point, start
        self._kept: LocalSolution | None = None

    @property
    def solution(self) -> LocalSolution:
        """The solution. One with parameters may depend on the case at hand, and is not kept."""
        if self._kept is not None:
            return self._kept
        found = solve_locally(*self._problem)
        if not any(map(_depends_on_parameters, found.terms)):
            self._kept = found
        return found

    def __call__(self, x: Number) -> Number:
        return self.solution(x)


def _depends_on_parameters(term: SolutionTerm) -> bool:
    if has_parameters(term.coefficient) or has_parameters(term.power):
        return True
    return term.series is not None and bool(term.series._parameters)
