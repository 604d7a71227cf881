"""`implicit`: the series that solves an equation, from its first terms."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import count
from typing import overload

from toolz import identity

from lazyseries.core.number.arrays import is_array
from lazyseries.core.number.queries import is_zero, variables_in
from lazyseries.core.number.scalars import Number, Rational, is_number
from lazyseries.errors import DomainError, LazySeriesError, OutOfTimeError, UndecidedError
from lazyseries.series.arithmetic import Operation
from lazyseries.series.composition import polynomial_terms
from lazyseries.series.engine.lattice import LatticeSeries, common_step
from lazyseries.series.engine.sources import Source, coefficient
from lazyseries.series.equations.loops import check_refinements, results_of, unknowns_of
from lazyseries.series.equations.undetermined import (
    Branches,
    Contradiction,
    InitialTerms,
    Solver,
    UnknownCoefficients,
    power_of,
)
from lazyseries.series.equations.unknowns import Equations, informed_run
from lazyseries.series.series import Series

Initial = Number | Sequence[Number] | Mapping[int, Number]
EquationFunction = Callable[..., Number | Sequence[Number]]
_MAX_SUSPECTS = 64  # initial terms among which the first wrong one is sought


@overload
def implicit(
    f: Callable[[Series], Number], initial: Initial, name: str | Series | None = None
) -> Series: ...
@overload
def implicit(
    f: Equations, initial: Sequence[Initial], name: str | Series | None = None
) -> tuple[Series, ...]: ...
def implicit(
    f: EquationFunction, initial: Initial | Sequence[Initial], name: str | Series | None = None
) -> Series | tuple[Series, ...]:
    """The series y with f(y) = 0 that starts so: with a list of coefficients, or a polynomial.

    A function of several series returns as many equations, and each unknown has its own start.

    >>> x = Series.variable()
    >>> implicit(lambda y: y * y - x * x * (1 + x), [0, -1]).coefficients(4)
    [0, -1, Fraction(-1, 2), Fraction(1, 8)]
    """
    if not callable(f):
        raise TypeError(f"implicit takes a function of the unknown series, not {f!r}.")
    given: Sequence[object] = [initial]
    if (n := unknowns_of(f)) > 1:
        if not isinstance(initial, list | tuple) or len(initial) != n:
            raise DomainError(f"{n} unknowns need {n} starts, such as {[[1]] * n}.")
        given = initial
    problem, setting = informed_run(
        partial(_ImplicitProblem, f, list(map(_read, given))), name, "implicit"
    )
    problem.setting = setting
    results = tuple(problem.model._derive(Operation(problem.solution), i) for i in range(n))
    for result in results:
        result._setting = setting
    return results if problem.is_tuple else results[0]


def _read(initial: object) -> Series | list[Number]:
    if isinstance(initial, Series):
        return initial
    if isinstance(initial, Mapping):
        return Series(initial)
    if isinstance(initial, list | tuple | range) or is_array(initial):
        return [coefficient(c, None) for c in initial]
    if not is_number(initial):
        raise TypeError(f"the initial terms are a list or a polynomial, not {initial!r}.")
    return [coefficient(initial, None)]


class _ImplicitProblem:
    """The function is run once to find the variable, and again for each lattice that is tried."""

    def __init__(
        self, f: EquationFunction, initial: list[Series | list[Number]], model: Series
    ) -> None:
        self.f, self.initial, self.model, self.setting = f, initial, model, model._setting
        self.solver: Solver | None = None
        polynomials = [p for p in initial if isinstance(p, Series)]
        unknowns = [self._as_series(partial(self._own_view, i)) for i in range(len(initial))]
        results, self.is_tuple = results_of(f, unknowns, "implicit")
        listed = [c for p in initial if isinstance(p, list) for c in p if variables_in([c])]
        self.results = results + polynomials + [model.lift(c) for c in listed]
        self.bodies = list(map(model._as_peer, self.results))

    def _as_series(self, view: Callable[[], LatticeSeries]) -> Series:
        result = self.model._derive(Operation(view))
        result._setting = self.setting
        return result

    def _own_view(self, i: int) -> LatticeSeries:
        """For an f that reads the initial terms of its argument."""
        starts = self._starts()
        return self._unknowns(starts, _lattice(starts))[i].view

    def _starts(self) -> list[InitialTerms]:
        return list(map(self._start, self.initial))

    def _start(self, initial: Series | list[Number]) -> InitialTerms:
        if isinstance(initial, list):
            terms: dict[Rational, Number] = dict(enumerate(initial))
            return InitialTerms(terms, len(initial) - 1 if initial else None)
        if (pairs := polynomial_terms(self.model._as_peer(initial)._view)) is None:
            raise DomainError(
                "the initial terms must be a polynomial, and this series is not known to end. "
                "Give s.coefficients(n)."
            )
        nonzero = {e: c for e, c in pairs if not is_zero(c)}
        return InitialTerms(nonzero, max(nonzero, default=0))

    def _unknowns(self, starts: list[InitialTerms], step: Rational) -> list[UnknownCoefficients]:
        titles = [f" in unknown {i + 1}" if len(starts) > 1 else "" for i in range(len(starts))]
        return [
            UnknownCoefficients(s, step, i, titles[i], self.setting) for i, s in enumerate(starts)
        ]

    def _equations(self, views: list[LatticeSeries]) -> list[LatticeSeries]:
        series = [self._as_series(partial(identity, view)) for view in views]
        return [series[0]._as_peer(r)._view for r in results_of(self.f, series, "implicit")[0]]

    def _solver(self, starts: list[InitialTerms], step: Rational) -> Solver:
        for refinements in count():
            solver = Solver(self._unknowns(starts, step), self._equations, self.setting)
            if (finer := common_step(step, *(view.step for view in solver.equations))) == step:
                break
            check_refinements(refinements)
            step = finer
        return solver

    def solution(self, i: int) -> LatticeSeries:
        if self.solver is None:
            starts = self._starts()
            self.solver = self._solver(starts, _lattice(starts))
        unknown = self.solver.unknowns[i]
        source = Source(partial(self._coefficient, self.solver, i), self.setting.is_real_ring)
        self._check_initial(self.solver)
        return LatticeSeries(unknown.low, unknown.step, source)

    def _coefficient(self, solver: Solver, i: int, n: int) -> Number:
        try:
            return solver.coefficient(i, n)
        except Contradiction as error:
            raise DomainError(
                f"no series with those initial terms solves the equation: {error}. If the "
                "solution has a fractional power, give the terms through that."
            ) from None
        except Branches as error:
            raise DomainError(str(error)) from None

    def _check_initial(self, solver: Solver) -> None:
        try:
            _run_through(solver, [unknown.first_letter for unknown in solver.unknowns])
        except Contradiction as error:
            suspect = self._first_wrong(solver)
            if suspect is None:
                raise DomainError(
                    f"the initial terms contradict the equation: {error}. A pole or a fractional "
                    "power of the solution must be among them."
                ) from None
            raise DomainError(
                f"the initial coefficient of {power_of(self.setting, suspect)} contradicts the "
                f"equation: {error}."
            ) from None

    def _first_wrong(self, solver: Solver) -> Rational | None:
        """The exponent of the first initial term without which there would be no contradiction."""
        if len(solver.unknowns) > 1:
            return None
        (start,), step = self._starts(), solver.unknowns[0].step
        exponent, lowest = start.through, min([0, *start.terms])
        reach = solver.unknowns[0].first_letter
        for _ in range(_MAX_SUSPECTS):
            if exponent is None or exponent < lowest:
                break
            earlier = {e: c for e, c in start.terms.items() if e < exponent}
            try:
                _run_through(self._solver([InitialTerms(earlier, exponent - step)], step), [reach])
            except Contradiction:
                exponent -= step
                continue
            except OutOfTimeError:
                raise
            except LazySeriesError:
                pass
            return exponent
        return None


def _lattice(starts: list[InitialTerms]) -> Rational:
    return common_step(1, *(e for start in starts for e in start.terms))


def _run_through(solver: Solver, exponents: list[Rational]) -> None:
    """By the time a coefficient is known, the equation has seen all those before it."""
    for i, (unknown, exponent) in enumerate(zip(solver.unknowns, exponents)):
        try:
            for n in range(unknown.view.count_through(exponent)):
                solver.coefficient(i, n)
        except OutOfTimeError:
            raise
        except (UndecidedError, Branches):
            pass
