"""`implicit`: the series that solves an equation, from its first terms.

This module reads the initial terms, chooses the lattice of exponents and words the errors. The
coefficients themselves are found by the `Solver` of `undetermined`.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import count
from typing import overload

from toolz import identity

from lazyseries.core.number.arrays import is_array
from lazyseries.core.number.queries import is_zero, variables_in
from lazyseries.core.number.scalars import Number, Rational, is_number
from lazyseries.errors import DomainError, LazySeriesError, UndecidedError, suppress_except_timeout
from lazyseries.series.arithmetic import Operation
from lazyseries.series.composition import polynomial_terms
from lazyseries.series.engine.lattice import LatticeSeries, common_step
from lazyseries.series.engine.sources import Source, coefficient
from lazyseries.series.equations.loops import call_on_unknowns, check_refinements, count_unknowns
from lazyseries.series.equations.undetermined import (
    Contradiction,
    InitialTerms,
    SeveralRoots,
    Solver,
    UnknownCoefficients,
    power_text,
)
from lazyseries.series.equations.unknowns import Equations, run_on_fitting_unknowns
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
    """Return the series y that solves f(y) = 0 and starts with the given terms.

    The equation may be algebraic, differential or functional. Each further coefficient is solved
    for when it is first read, and is forced on every solution that has those initial terms.

    Args:
        f: A function of one series that returns a series, or a function of n series that returns a
            tuple of n. It is called more than once.
        initial: The first terms: a list of the coefficients from x**0 on, a dict from exponents to
            coefficients, a number, or a polynomial, which may have poles and fractional powers.
            A system takes a list with one such start for each unknown.
        name: The variable of the solution, or its name. By default it is the outermost variable
            in the equation and the initial terms, or x if there is none.

    Returns:
        The solution, or a tuple of series if `f` returns a tuple or a list.

    Raises:
        DomainError: On reading, if the initial terms contradict the equation or leave a choice
            among several roots.
        UndecidedError: On reading a coefficient that the equation does not seem to determine.
        IllFoundedError: On reading, if f(y) cannot be expanded without more initial terms.

    Examples:
        The initial terms choose one of two branches:

        >>> x = Series.variable()
        >>> implicit(lambda y: y * y - x * x * (1 + x), [0, -1]).coefficients(4)
        [0, -1, Fraction(-1, 2), Fraction(1, 8)]

        A solution with a pole:

        >>> y = implicit(lambda c: x * c * c - c + 1, 1 / x)
        >>> [y[k] for k in range(-1, 4)]
        [1, -1, -1, -2, -5]

        A system that needs no initial terms:

        >>> u, v = implicit(lambda u, v: (u + v - exp(x), u - v - exp(-x)), [[], []])
        >>> u.coefficients(3)
        [1, 0, Fraction(1, 2)]
    """
    if not callable(f):
        raise TypeError(f"implicit takes a function of the unknown series, not {f!r}.")
    n = count_unknowns(f)
    given: Sequence[object] = [initial]
    if n > 1:
        if not isinstance(initial, list | tuple) or len(initial) != n:
            raise DomainError(f"{n} unknowns need {n} starts, such as {[[1]] * n}.")
        given = initial
    pose = partial(_ImplicitProblem, f, list(map(_read_initial, given)))
    problem, context = run_on_fitting_unknowns(pose, name, "implicit")
    problem.context = context
    results = tuple(problem.model._derive(Operation(problem.solution), i) for i in range(n))
    for result in results:
        result._context = context
    return results if problem.is_tuple else results[0]


def _read_initial(initial: object) -> Series | list[Number]:
    """Return the initial terms of one unknown as a polynomial or as a list of coefficients."""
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
    """The equations and the initial terms of one call of `implicit`.

    The constructor calls the user's function on unknowns like `model`, only to show the variables:
    `results` and `bodies` make it an `EquationCall`. The function is called again on first reading,
    once for each lattice of exponents that is tried.
    """

    def __init__(
        self, f: EquationFunction, initial: list[Series | list[Number]], model: Series
    ) -> None:
        self.f = f
        self.initial = initial
        self.model = model
        self.context = model._context
        self.solver: Solver | None = None
        unknowns = [self._as_series(partial(self._unsolved, i)) for i in range(len(initial))]
        equations, self.is_tuple = call_on_unknowns(f, unknowns, "implicit")
        # The initial terms may show variables too.
        polynomials = [start for start in initial if isinstance(start, Series)]
        listed = [c for start in initial if isinstance(start, list) for c in start]
        rows = [model.lift(c) for c in listed if variables_in([c])]
        self.results = equations + polynomials + rows
        self.bodies = list(map(model._as_peer, self.results))

    def _as_series(self, make: Callable[[], LatticeSeries]) -> Series:
        """Return a series like the unknowns, which calls `make` when it is first read."""
        result = self.model._derive(Operation(make))
        result._context = self.context
        return result

    def _unsolved(self, i: int) -> LatticeSeries:
        """Return unknown i with only its initial terms known, for an f that reads its argument."""
        starts = self._starts()
        return self._unknowns(starts, _lattice_step(starts))[i].lattice

    def _starts(self) -> list[InitialTerms]:
        return list(map(self._initial_terms, self.initial))

    def _initial_terms(self, initial: Series | list[Number]) -> InitialTerms:
        """Return the terms of a list or a polynomial. Only a list can give trailing zeros."""
        if isinstance(initial, list):
            terms: dict[Rational, Number] = dict(enumerate(initial))
            return InitialTerms(terms, len(initial) - 1 if initial else None)
        pairs = polynomial_terms(self.model._as_peer(initial)._lattice)
        if pairs is None:
            raise DomainError(
                "the initial terms must be a polynomial, and this series is not known to end. "
                "Give s.coefficients(n)."
            )
        nonzero = {e: c for e, c in pairs if not is_zero(c)}
        return InitialTerms(nonzero, max(nonzero, default=0))

    def _unknowns(self, starts: list[InitialTerms], step: Rational) -> list[UnknownCoefficients]:
        """Return fresh unknowns with those initial terms, on a lattice of that step."""
        unknowns = []
        for i, start in enumerate(starts):
            suffix = f" in unknown {i + 1}" if len(starts) > 1 else ""
            unknowns.append(UnknownCoefficients(start, step, i, suffix, self.context))
        return unknowns

    def _equations(self, lattices: list[LatticeSeries]) -> list[LatticeSeries]:
        """Return what the user's function gives, with lattice series as arguments and results."""
        arguments = [self._as_series(partial(identity, lattice)) for lattice in lattices]
        results, _ = call_on_unknowns(self.f, arguments, "implicit")
        return [arguments[0]._as_peer(result)._lattice for result in results]

    def _new_solver(self, starts: list[InitialTerms], step: Rational) -> Solver:
        """Return a solver, on a lattice that has been refined until the equations lie on it too."""
        for refinements in count():
            solver = Solver(self._unknowns(starts, step), self._equations, self.context)
            finer = common_step(step, *(lattice.step for lattice in solver.equations))
            if finer == step:
                break
            check_refinements(refinements)
            step = finer
        return solver

    def solution(self, i: int) -> LatticeSeries:
        """Return the solution for unknown i, once the initial terms have been checked."""
        if self.solver is None:
            starts = self._starts()
            self.solver = self._new_solver(starts, _lattice_step(starts))
        unknown = self.solver.unknowns[i]
        source = Source(partial(_solved_coefficient, self.solver, i), self.context.is_real_ring)
        self._check_initial_terms(self.solver)
        return LatticeSeries(unknown.low, unknown.step, source)

    def _check_initial_terms(self, solver: Solver) -> None:
        """Raise DomainError if the initial terms contradict the equation."""
        try:
            _solve_through(solver, [unknown.first_unknown for unknown in solver.unknowns])
        except Contradiction as error:
            suspect = self._first_wrong_exponent(solver)
            if suspect is None:
                raise DomainError(
                    f"the initial terms contradict the equation: {error}. A pole or a fractional "
                    "power of the solution must be among them."
                ) from None
            raise DomainError(
                f"the initial coefficient of {power_text(self.context, suspect)} contradicts the "
                f"equation: {error}."
            ) from None

    def _first_wrong_exponent(self, solver: Solver) -> Rational | None:
        """Return the exponent of the initial term to blame for a contradiction, if one is found.

        Initial terms are dropped from the end until the contradiction goes. A system is not tried.
        """
        if len(solver.unknowns) > 1:
            return None
        (start,) = self._starts()
        (unknown,) = solver.unknowns
        exponent = start.through
        if exponent is None:
            return None
        lowest = min([0, *start.terms])
        for _ in range(_MAX_SUSPECTS):
            if exponent < lowest:
                break
            earlier = {e: c for e, c in start.terms.items() if e < exponent}
            shorter = InitialTerms(earlier, exponent - unknown.step)
            with suppress_except_timeout(LazySeriesError) as trial:
                _solve_through(self._new_solver([shorter], unknown.step), [unknown.first_unknown])
            if not isinstance(trial.error, Contradiction):
                return exponent
            exponent -= unknown.step
        return None


def _solved_coefficient(solver: Solver, i: int, n: int) -> Number:
    """Return coefficient n of unknown i, with the solver's private errors made public."""
    try:
        return solver.coefficient(i, n)
    except Contradiction as error:
        raise DomainError(
            f"no series with those initial terms solves the equation: {error}. If the "
            "solution has a fractional power, give the terms through that."
        ) from None
    except SeveralRoots as error:
        raise DomainError(str(error)) from None


def _lattice_step(starts: list[InitialTerms]) -> Rational:
    """Return the largest step that divides 1 and the exponents of all the initial terms."""
    return common_step(1, *(e for start in starts for e in start.terms))


def _solve_through(solver: Solver, exponents: list[Rational]) -> None:
    """Solve for each unknown through its exponent, in order to raise any `Contradiction`.

    By the time a coefficient is known, the equation has tested all those before it. A coefficient
    that is not determined is no contradiction, and is reported only when the user reads it.
    """
    for i, (unknown, exponent) in enumerate(zip(solver.unknowns, exponents)):
        with suppress_except_timeout(UndecidedError, SeveralRoots):
            for n in range(unknown.lattice.count_through(exponent)):
                solver.coefficient(i, n)
