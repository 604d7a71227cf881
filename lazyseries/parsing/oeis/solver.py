"""`Series.parse`: the series that a formula or a system of equations defines.

An unknown that is plainly defined is simply evaluated. The rest go to `fix` if each stands alone on
the left of its equation, and otherwise to `implicit`. The OEIS seldom states an initial value, so
0 and 1 are tried; if that is a true choice, a warning says so.
"""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import NamedTuple, cast

from lazyseries.core.number.queries import is_zero
from lazyseries.core.number.scalars import Number, divide
from lazyseries.core.trees.text import text
from lazyseries.core.trees.tree import Head, Tree
from lazyseries.errors import (
    DomainError,
    FormulaError,
    IllFoundedError,
    LazySeriesError,
    PoleError,
    suppress_except_timeout,
    warn_assumed,
)
from lazyseries.parsing.oeis import labels
from lazyseries.parsing.oeis.evaluator import SeriesEvaluator
from lazyseries.parsing.oeis.labels import UnknownLabel, WrittenEquation, unknown_of, unknowns_in
from lazyseries.parsing.oeis.names import DEDEKIND_ETA, EULER_PRODUCT
from lazyseries.parsing.oeis.statements import Definition, read_definition
from lazyseries.series.equations.fix import fix
from lazyseries.series.equations.implicit import implicit
from lazyseries.series.series import Conversion, Series

_TRIAL = 8  # coefficients that show whether a way of solving works, or a claim holds
_MAX_GUESSED = 3  # unknowns among whose constant terms 0 and 1 are tried
_RIVALS = (0, 1, -1, 2)  # the constant terms that are tried, to see if a choice was made
SeriesByName = dict[str, Series]


def _defined(equation: WrittenEquation, variables: list[str]) -> str | None:
    """Return the unknown that stands alone on the left, at its own variables, if one does."""
    unknown, args = unknown_of(equation.left), equation.left.args
    if unknown is None or unknown.order or any(arg.head is not Head.VARIABLE for arg in args):
        return None
    return unknown.letter if [arg.name for arg in args] == variables[: len(args)] else None


def _is_initial(equation: WrittenEquation) -> bool:
    """Return whether the equation gives an unknown, or a derivative of one, a value at 0."""
    args = equation.left.args
    is_at_zero = len(args) == 1 and args[0].head is Head.NUMBER and args[0].data == 0
    return bool(unknown_of(equation.left)) and is_at_zero and not unknowns_in(equation.right)


def _sides(equations: list[WrittenEquation]) -> list[Tree]:
    return [side for equation in equations for side in equation]


class _WayToSolve(NamedTuple):
    """One way to solve some equations. `guesses` says that it assumes their constant terms."""

    solve: Callable[[], SeriesByName]
    guesses: bool


class _WrittenSystem:
    """The equations of a line, with the initial values apart, as Taylor coefficients."""

    def __init__(self, definition: Definition, evaluator: SeriesEvaluator) -> None:
        self.evaluator, self.variables = evaluator, definition.variables
        self.equations = [e for e in definition.equations if not _is_initial(e)]
        self.initial: dict[str, dict[int, Number]] = {}
        for left, right in filter(_is_initial, definition.equations):
            name, order = cast(UnknownLabel, unknown_of(left))
            value = divide(evaluator.series(right, {})[0], math.factorial(order))
            if not is_zero(self.initial.setdefault(name, {}).setdefault(order, value) - value):
                raise DomainError(f"{text(left)} is given two values.")
        unknowns = unknowns_in(definition.result, *_sides(definition.equations))
        if len(unknowns) != len(self.equations):
            counts = f"{len(self.equations)} for {', '.join(sorted(unknowns)) or 'none'}"
            raise FormulaError(f"each unknown needs one equation, but there are {counts}.")

    def solved(self) -> SeriesByName:
        """Return every unknown. Plain definitions come before or after the equations to solve."""
        known: SeriesByName = {}
        rest = list(self.equations)
        afterwards: list[tuple[str, Tree]] = []
        for equation in rest * len(rest):  # so many passes reach every order of definition
            name = _defined(equation, self.variables) if equation in rest else None
            if name is None or name in known:
                continue
            others = [e for e in rest if e != equation]
            if unknowns_in(equation.right) <= known.keys():
                known[name] = self.evaluator.series(equation.right, known)
                rest = others
            elif name not in unknowns_in(equation.right, *_sides(others)):
                afterwards.append((name, equation.right))
                rest = others
        if rest:
            known |= self._recursive(rest, known)
        for name, tree in reversed(afterwards):
            known[name] = self.evaluator.series(tree, known)
        wrong = self._contradicted(known)
        if wrong:
            raise DomainError(f"the initial value of {wrong} contradicts its equation.")
        return known

    def _contradicted(self, solution: SeriesByName) -> str | None:
        """Return an unknown that does not have its initial values, if there is one."""
        for name, series in solution.items():
            if any(not is_zero(series[k] - c) for k, c in self.initial.get(name, {}).items()):
                return name
        return None

    def _recursive(self, equations: list[WrittenEquation], known: SeriesByName) -> SeriesByName:
        """Return the first solution that is found. Zero is taken only if there is no other."""
        errors: list[Exception] = []
        found: tuple[_WayToSolve, SeriesByName] | None = None
        for attempt in self._attempts(equations, known):
            with suppress_except_timeout(LazySeriesError) as failure:
                solution = attempt.solve()
                heads = [c for series in solution.values() for c in series.coefficients(_TRIAL)]
                if self._contradicted(solution):
                    continue
                if self.initial or not all(map(is_zero, heads)):
                    found = attempt, solution
                    break
                found = found or (attempt, solution)
            if failure.error:
                errors.append(failure.error)
        if found is None:
            raise self._no_solution(errors, min(unknowns_in(*equations[0]) - known.keys()))
        attempt, solution = found
        if attempt.guesses:
            self._warn_if_open(equations, known, solution)
        return solution

    def _no_solution(self, errors: list[Exception], name: str) -> Exception:
        """Return the error that best says why every attempt has failed."""
        telling = [e for e in errors if not isinstance(e, IllFoundedError)] or errors
        if telling and isinstance(telling[0], PoleError) and self.evaluator.x._context.convert:
            return telling[0]
        if self.initial and telling:
            return telling[-1]
        cause = f" With none: {telling[0]}" if telling else ""
        return DomainError(
            f"no solution was found. Give {name}(0), and {name}'(0) if need be.{cause}"
        )

    def _warn_if_open(
        self, equations: list[WrittenEquation], known: SeriesByName, solution: SeriesByName
    ) -> None:
        """Warn if an unknown may start otherwise, or the solution is the zero of a last resort."""
        names = list(solution)
        is_all_zero = all(is_zero(c) for s in solution.values() for c in s.coefficients(_TRIAL))
        for k, rival in product(range(len(names)), _RIVALS):
            name, taken = names[k], solution[names[k]][0]
            if name in self.initial or is_zero(taken - rival):
                continue
            starts: list[tuple[Number, ...]] = [(rival,) if n == name else () for n in names]
            with suppress_except_timeout(LazySeriesError) as failure:
                if not is_all_zero:
                    self._by_implicit(equations, known, names, starts)[name].coefficients(_TRIAL)
            if failure.error is None:
                warn_assumed(
                    f"the equation leaves {name}(0) open, and it is taken as {taken}. "
                    f'To choose, add ", {name}(0) = {taken}" or another value.'
                )
                return

    def _attempts(
        self, equations: list[WrittenEquation], known: SeriesByName
    ) -> Iterator[_WayToSolve]:
        """Yield the ways to solve the equations, those that assume least first."""
        defined = [_defined(equation, self.variables) for equation in equations]
        names = sorted(unknowns_in(*_sides(equations)) - known.keys())
        if len(names) != len(equations):
            raise FormulaError("one unknown has two equations, and another has none.")
        if set(defined) == set(names):
            names = cast(list[str], defined)
            for valuation in (0, 1):
                yield _WayToSolve(
                    partial(self._by_fix, equations, known, names, valuation), valuation > 0
                )
        given = tuple(tuple(self._start(name)) for name in names)
        guesses = [[s] if s or len(names) > _MAX_GUESSED else [(0,), (1,)] for s in given]
        for starts in dict.fromkeys([given, *product(*guesses)]):
            solve = partial(self._by_implicit, equations, known, names, list(starts))
            yield _WayToSolve(solve, starts != given)

    def _start(self, name: str) -> Iterator[Number]:
        """Yield the first coefficients that are given for an unknown."""
        given = self.initial.get(name, {})
        for k in range(max(given, default=-1) + 1):
            if k not in given:
                raise FormulaError(f"{UnknownLabel(name, k).name}(0) is needed too.")
            yield given[k]

    def _by_fix(
        self,
        equations: list[WrittenEquation],
        known: SeriesByName,
        names: list[str],
        valuation: int,
    ) -> SeriesByName:
        def right_sides(values: SeriesByName) -> Iterator[Series]:
            return (self.evaluator.series(e.right, known | values) for e in equations)

        return self._run(fix, right_sides, names, valuation)

    def _by_implicit(
        self,
        equations: list[WrittenEquation],
        known: SeriesByName,
        names: list[str],
        starts: list[tuple[Number, ...]],
    ) -> SeriesByName:
        def differences(values: SeriesByName) -> Iterator[Series]:
            series = partial(self.evaluator.series, unknowns=known | values)
            return (series(e.left) - series(e.right) for e in equations)

        return self._run(implicit, differences, names, tuple(starts) if starts[1:] else starts[0])

    def _run(
        self,
        solver: Callable[..., object],
        system: Callable[[SeriesByName], Iterator[Series]],
        names: list[str],
        option: object,
    ) -> SeriesByName:
        """Return what `fix` or `implicit` makes of the system, with its second argument given."""

        def f(*unknowns: Series) -> tuple[Series, ...]:
            return tuple(system(dict(zip(names, unknowns))))

        # Both solvers learn the number of unknowns from the signature.
        only = inspect.Parameter.POSITIONAL_ONLY
        parameters = [inspect.Parameter(f"y{k}", only) for k in range(len(names))]
        vars(f)["__signature__"] = inspect.Signature(parameters)
        x = self.evaluator.x
        variable = x if len(self.variables) > 1 or x._name != "x" else None
        return dict(zip(names, cast(tuple[Series, ...], solver(f, option, variable))))


def _check_claims(definition: Definition, evaluator: SeriesEvaluator, known: SeriesByName) -> None:
    """Raise FormulaError if two members of a chain can both be computed, and begin differently."""
    for claim in definition.claims:
        names = set[str]().union(*map(labels.free_names, claim))
        if not (unknowns_in(*claim) <= known.keys() and names <= set(definition.variables)):
            continue
        agree = True
        with suppress_except_timeout(LazySeriesError):
            left, right = (evaluator.series(side, known) for side in claim)
            agree = left.agrees(right, _TRIAL)
        if not agree:
            raise FormulaError(
                f"{text(claim.left)} is not {text(claim.right)}, though the line says so. "
                "Give only one of them. If you meant to define a series, we expected an equation "
                "in an unknown, such as A(x) = 1 + x*A(x)^2."
            )


def _series_of(definition: Definition, ring: Conversion | None) -> Series:
    names = definition.variables
    variables = Series.variables(names, ring) if names[1:] else [Series.variable(names[0], ring)]
    evaluator = SeriesEvaluator(variables)
    known = _WrittenSystem(definition, evaluator).solved()
    series = evaluator.series(definition.result, known)
    _check_claims(definition, evaluator, known)
    return series


def _without_factor_of_eta(definition: Definition) -> Definition:
    """Return the definition with PARI's eta, which lacks the q**(1/24), in place of Dedekind's."""

    def rule(node: Tree) -> Tree | None:
        return (
            Tree(Head.CALL, *node.args, data=EULER_PRODUCT) if node.data is DEDEKIND_ETA else None
        )

    def rewritten(equations: list[WrittenEquation]) -> list[WrittenEquation]:
        return [WrittenEquation(*(labels.rewritten(side, rule) for side in e)) for e in equations]

    result, equations, variables, claims = definition
    return Definition(
        labels.rewritten(result, rule), rewritten(equations), variables, rewritten(claims)
    )


def _has_whole_exponents(series: Series) -> bool:
    """Return whether the first terms that are not zero all have integer exponents."""
    if series._lattice.has_integer_exponents:
        return True
    terms = series._terms_through(max(series._lattice.start, 0) + _TRIAL)
    return all(type(exponent) is int or is_zero(c) for exponent, c in terms)


def _with_eta(definition: Definition, ring: Conversion | None) -> Series:
    """Return a series that uses eta, which the OEIS writes with and without its q**(1/24).

    In q it is Dedekind's. In another variable, it is whichever gives whole exponents.
    """
    readings = [definition]
    if definition.variables[0] != "q":
        readings.append(_without_factor_of_eta(definition))
    found: list[Series] = []
    errors: list[Exception] = []
    for reading in readings:
        with suppress_except_timeout(LazySeriesError) as failure:
            found += filter(_has_whole_exponents, [_series_of(reading, ring)])
        if failure.error:
            errors.append(failure.error)
    if len(errors) == len(readings):
        raise errors[-1]
    if not found or not all(found[0].agrees(other, _TRIAL) for other in found[1:]):
        raise FormulaError(
            "eta is ambiguous here: it is written both with and without its factor q^(1/24). "
            "Write it in q, with the power of q in front that makes all exponents whole, as in "
            "q^(-1/24)*eta(q)."
        )
    return found[0]


def parsed(written: str, ring: Conversion | None) -> Series:
    """Return the series that a line of the OEIS defines, over a ring if one is given."""
    definition = read_definition(written)
    nodes = labels.nodes_of(definition.result, *_sides(definition.equations))
    if any(node.data is DEDEKIND_ETA for node in nodes):
        return _with_eta(definition, ring)
    return _series_of(definition, ring)
