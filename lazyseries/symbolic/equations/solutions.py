"""The solution of an equation near one point, from its first terms there.

A series at infinity diverges. It stands for its Borel sum, and on a Stokes line for the mean of the
two sums. So a start must name its exponentially small terms too, and the result is an identity.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, cast

from lazyseries.core.functions.powers import power
from lazyseries.core.number.exact import Exact, has_parameters, is_nil
from lazyseries.core.number.queries import is_real
from lazyseries.core.number.scalars import HALF, PLAIN, Number, Rational, Unary, divide, is_infinite
from lazyseries.core.runtime.locks import cached_property
from lazyseries.errors import DomainError
from lazyseries.symbolic.constants.constant import I, to_exact, value_of
from lazyseries.symbolic.constants.deciding import looks_negative
from lazyseries.symbolic.constants.signs import parts
from lazyseries.symbolic.equations.frobenius import FrobeniusSolution, basic, operator_for
from lazyseries.symbolic.equations.local_terms import (
    ExpLogMonomial,
    ExponentialPart,
    OtherSide,
    is_plain_zero,
    variable,
)
from lazyseries.symbolic.forms.form import ZERO
from lazyseries.symbolic.functions.elementary import cos, exp, log, sin
from lazyseries.symbolic.functions.function import FormalSeriesFunction, Function

EquationCoefficients = Callable[[Number], Sequence[Number]]  # the coefficients of y, y' and so on


class SolutionTerm(NamedTuple):
    """coefficient·t**power·log(t)**logs·exp(exponent)·wave(angle)·tail(t**step)."""

    coefficient: Exact
    power: Exact
    logs: int = 0
    exponent: ExponentialPart = ()
    wave: Function | None = None
    angle: ExponentialPart = ()
    tail: FormalSeriesFunction | None = None
    step: Rational = 1

    def times(self, c: Exact, shift: Rational = 0) -> SolutionTerm:
        return self._replace(coefficient=self.coefficient * c, power=self.power + shift)

    def theta(self) -> Iterator[SolutionTerm]:
        """t·d/dt, by the product rule."""
        yield self.times(self.power)
        yield self._replace(logs=self.logs - 1).times(self.logs)
        yield from (self.times(j * value_of(k), j) for j, k in self.exponent)
        turned = self._replace(wave=cos) if self.wave is sin else self._replace(wave=sin).times(-1)
        yield from (turned.times(j * value_of(k), j) for j, k in self.angle)
        if self.tail:
            yield self._replace(tail=self.tail.derived).times(self.step, self.step)

    def at(self, base: Number, way: int) -> Number:
        """For t = base**way."""
        raised: Callable[[Exact], Number] = lambda e: power(base, way * e)
        total: Callable[[ExponentialPart], Number] = lambda q: sum(
            (value_of(k) * raised(j) for j, k in q), 0
        )
        value = self.tail(raised(self.step)) if self.tail else 1
        if not is_plain_zero(self.power):
            value = value * raised(self.power)
            if type(base) in PLAIN and not base:  # a power beats any logarithm
                return value
        if self.logs:
            value = value * (way * log(base)) ** self.logs
        if self.exponent:
            value = value * exp(total(self.exponent))
        return self.coefficient * (value * self.wave(total(self.angle)) if self.wave else value)


class LocalSolution:
    """A `near` rule. The point is way·oo or finite, and then x = point + way·t."""

    def __init__(self, point: Exact | None, way: int, pieces: Sequence[SolutionTerm]) -> None:
        self.point, self.way = point, way
        self.pieces = [piece for piece in pieces if not is_plain_zero(piece.coefficient)]

    def __call__(self, x: Number) -> Number:
        if self.point is None:
            return self.of_reciprocal(x * self.way)
        t = (x if is_plain_zero(self.point) else x - self.point) * self.way
        return sum((piece.at(t, 1) for piece in self.pieces), 0 * x)

    def of_reciprocal(self, large: Number) -> Number:
        """At t = 1/large, with the principal powers and logarithm of that."""
        return sum((piece.at(large, -1) for piece in self.pieces), 0 * large)

    @cached_property
    def derived(self) -> LocalSolution:
        c, shift = (-self.way, 1) if self.point is None else (self.way, -1)
        pieces = [rate.times(c, shift) for piece in self.pieces for rate in piece.theta()]
        return LocalSolution(self.point, self.way, pieces)


def solution(equation: EquationCoefficients, point: Exact | float, start: Unary) -> LocalSolution:
    """The side of a finite point is that on which the start's roots and logarithms are real."""
    way = -1 if point == -math.inf else 1
    try:
        return _from_side(equation, point, way, start)
    except OtherSide:
        return _from_side(equation, point, -way, start)


def _from_side(
    equation: EquationCoefficients, at: Exact | float, way: int, start: Unary
) -> LocalSolution:
    point = None if is_infinite(at) else cast(Exact, at)
    x = variable(point, way)
    coefficients = list(map(x.lift, equation(x)))
    speed = -(x**-1) if point is None else (x - point) ** -1
    free: dict[ExpLogMonomial, tuple[FrobeniusSolution, Exact]] = {}
    given = x.lift(start(x)).terms
    for shape in given:
        found = basic(operator_for(coefficients, speed, shape.exponent), shape.power, shape.logs)
        if found.is_solution:
            free[shape] = found, given[shape]
    for shape in given.keys() - free.keys():
        if not is_nil(given[shape] - _implied(free, shape)):
            raise DomainError(f"no solution of the equation starts at {at} with those terms.")
    return LocalSolution(point, way, list(_pieces(free)))


def _implied(
    free: dict[ExpLogMonomial, tuple[FrobeniusSolution, Exact]], shape: ExpLogMonomial
) -> Exact:
    """The coefficient of a term that the others determine."""
    total: Exact = 0
    for start, (series, c) in free.items():
        gap = (shape.power - start.power).rational()
        n = None if gap is None else divide(gap, series.step)
        if type(n) is int and n >= 0 and start.exponent == shape.exponent:
            total = total + c * series.coefficient(n, shape.logs)
    return total


def _split(exponent: ExponentialPart) -> tuple[ExponentialPart, ExponentialPart]:
    """Its real and imaginary parts, where they can be seen."""
    pairs = [(j, parts(k) or (k, ZERO)) for j, k in exponent]
    real, imaginary = (tuple((j, both[i]) for j, both in pairs if both[i]) for i in (0, 1))
    return real, imaginary


def _pieces(free: dict[ExpLogMonomial, tuple[FrobeniusSolution, Exact]]) -> Iterator[SolutionTerm]:
    by_parts = {(s.power, s.logs, *_split(s.exponent)): found for s, found in free.items()}
    for shape, (series, c) in free.items():
        size, angle = _split(shape.exponent)
        opposite = tuple((j, -k) for j, k in angle)
        partner = by_parts.get((shape.power, shape.logs, size, opposite)) if angle else None
        first = SolutionTerm(c, series.power, 0, shape.exponent, step=series.step)
        if partner is None or series.most_logs:
            yield from _of_series(first, series)
        elif not looks_negative(angle[0][1]):
            yield from _of_pair(first._replace(exponent=size, angle=angle), series, *partner)


def _of_series(first: SolutionTerm, series: FrobeniusSolution) -> Iterator[SolutionTerm]:
    for logs, (start, tail) in enumerate(series.tails):
        if series.length is None:
            yield first._replace(logs=logs, tail=tail).times(1, start * series.step)
        for n in range(series.length or 0):
            yield first._replace(logs=logs).times(series.coefficient(n, logs), n * series.step)


def _of_pair(
    first: SolutionTerm, series: FrobeniusSolution, other: FrobeniusSolution, d: Exact
) -> Iterator[SolutionTerm]:
    """c·exp(i·angle)·series + d·exp(-i·angle)·other, with a cosine and a sine."""
    c = first.coefficient
    a, b = c + d, I * (c - d)
    for tail, weights in zip(_halves(series, other), ((a, b), (b, -a))):
        for wave, weight in zip((cos, sin), weights):
            piece = first._replace(coefficient=weight, wave=wave)
            if series.length is None or other.length is None:
                yield piece._replace(tail=tail)
                continue
            for n in range(max(series.length, other.length)):
                yield piece.times(to_exact(tail.term(n)[1]), n * series.step)


@lru_cache(maxsize=256)
def _halves(
    series: FrobeniusSolution, other: FrobeniusSolution
) -> tuple[FormalSeriesFunction, FormalSeriesFunction]:
    """The real and the imaginary part of the first, if the two are conjugate."""
    pairs = (pair for p, q in zip(series.polynomials, other.polynomials) for pair in zip(p, q))
    are_conjugate = all(is_real(u + v) and is_real(I * (u - v)) for u, v in pairs)
    is_real_part = are_conjugate and is_real(series.power)
    mean = lambda n: (series.coefficient(n, 0) + other.coefficient(n, 0)) * HALF
    gap = lambda n: (other.coefficient(n, 0) - series.coefficient(n, 0)) * (I * HALF)
    return series.tail(mean, is_real_part), series.tail(gap, is_real_part)


class DeferredSolution:
    """A `near` rule that finds its solution when it is first used."""

    def __init__(self, equation: EquationCoefficients, point: Exact | float, start: Unary) -> None:
        self._arguments = equation, point, start
        self._kept: LocalSolution | None = None

    @property
    def solution(self) -> LocalSolution:
        """With parameters it may depend on the case at hand, so it is not kept."""
        found = self._kept or solution(*self._arguments)
        constants = (c for piece in found.pieces for c in (piece.coefficient, piece.power))
        tails = (piece.tail for piece in found.pieces if piece.tail)
        if not (any(map(has_parameters, constants)) or any(tail._parameters for tail in tails)):
            self._kept = found
        return found

    def __call__(self, x: Number) -> Number:
        return self.solution(x)
