"""`Series.parse`: the series that a formula or a system of equations defines."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import product
from typing import cast

from lazyseries.core.number.queries import is_zero
from lazyseries.core.number.scalars import Number, divide, int_if_whole
from lazyseries.core.runtime.budgets import check_time
from lazyseries.core.trees.evaluation import is_piecewise, operate
from lazyseries.core.trees.text import text
from lazyseries.core.trees.tree import Head, Tree, Walk
from lazyseries.errors import (
    DomainError,
    FormulaError,
    IllFoundedError,
    LazySeriesError,
    OutOfTimeError,
    PoleError,
    TooLargeError,
    bounded_depth,
)
from lazyseries.parsing.oeis import parser as definitions
from lazyseries.parsing.oeis.parser import (
    INFINITY,
    Definition,
    WrittenEquation,
    is_indexed,
    unknown_of,
)
from lazyseries.series.equations.fix import fix
from lazyseries.series.equations.implicit import implicit
from lazyseries.series.infinite.summands import MAX_SUMMANDS
from lazyseries.series.series import Conversion, Series
from lazyseries.symbolic.special.piecewise import choose_branch

_TRIAL = 8  # coefficients that show whether a way of solving works
_MAX_GUESSED = 3  # unknowns among whose constant terms 0 and 1 are tried
Values = Mapping[str, Number]
SeriesByName = dict[str, Series]


class _SeriesEvaluator:
    def __init__(self, variables: Sequence[Series]) -> None:
        self.variables, self.x = tuple(variables), variables[0]
        self.walks: dict[Tree, Walk] = {}

    def series(self, tree: Tree, unknowns: Values) -> Series:
        with bounded_depth("a sum or product"):
            known = {v._name: v for v in self.variables} | dict(unknowns)
            return self.x._as_peer(self.value(tree, known))

    def value(self, tree: Tree, known: Values) -> Number:
        if tree not in self.walks:
            self.walks[tree] = Walk(tree, lambda node: is_indexed(node) or is_piecewise(node))
        return int_if_whole(self.walks[tree](partial(self._visit, known)))

    def _visit(self, known: Values, node: Tree, args: list[Number]) -> Number:
        if unknown := unknown_of(node):
            s = cast(Series, known[unknown.letter])
            for _ in range(unknown.order):
                s = s.derivative()
            is_itself = all(a is v for a, v in zip(args, self.variables))
            return s if is_itself else cast(Number, s(*args))
        if is_indexed(node):
            return self._over_index(node, known)
        if is_piecewise(node):
            later: Callable[[Tree], Callable[[], Number]] = lambda tree: partial(
                self.value, tree, known
            )
            return choose_branch(((later(p.args[0]), later(p.args[1])) for p in node.args), self.x)
        if node.head is Head.LABEL:
            s = self.x._as_peer(args[0])
            return s.integral() if node.name == definitions.INTEGRAL else s.revert()
        return known[node.name] if node.head is Head.VARIABLE else operate(node, args)

    def _end(self, tree: Tree, known: Values) -> int | float:
        if INFINITY in (tree, *tree.args):
            return math.inf if tree is INFINITY else -math.inf
        if type(end := self.value(tree, known)) is not int:
            raise DomainError(f"an index runs over integers, and {text(tree)} is not one.")
        return end

    def _over_index(self, node: Tree, known: Values) -> Number:
        body, index, *ends = node.args
        low, high = (self._end(end, known) for end in ends)
        is_sum = node.name == definitions.SUM
        term: Callable[[int], Number] = lambda k: self.value(body, {**known, index.name: k})

        def endless(way: int, first: float) -> Series:
            combine = Series.sum if is_sum else Series.product
            return combine(lambda k: self.x._as_peer(term(way * k)), int(first))

        if low > high or low == math.inf or high == -math.inf:
            return int(not is_sum)
        parts: list[Number] = []
        if high == math.inf:
            parts.append(endless(1, 0 if low == -math.inf else low))
        if low == -math.inf:
            parts.append(endless(-1, 1 if high == math.inf else -high))
        if not parts and high - low >= MAX_SUMMANDS:
            raise TooLargeError(f"a sum or product may take at most {MAX_SUMMANDS:,} terms.")
        total: Number = int(not is_sum)
        for part in parts or map(term, range(int(low), int(high) + 1)):
            check_time()
            total = total + part if is_sum else total * part
        return total


def _mentioned(*trees: Tree) -> set[str]:
    nodes = (node for tree in trees for node, _ in Walk(tree).steps)
    return {unknown.letter for node in nodes if (unknown := unknown_of(node))}


def _defined(equation: WrittenEquation, variables: list[str]) -> str | None:
    """The unknown that stands alone on the left."""
    unknown, args = unknown_of(equation.left), equation.left.args
    is_plain = all(a.head is Head.VARIABLE for a in args)
    is_itself = is_plain and [a.name for a in args] == variables[: len(args)]
    return unknown.letter if unknown and not unknown.order and is_itself else None


def _is_initial(equation: WrittenEquation) -> bool:
    args = equation.left.args
    is_at_zero = len(args) == 1 and args[0].head is Head.NUMBER and args[0].data == 0
    return bool(unknown_of(equation.left)) and is_at_zero and not _mentioned(equation.right)


class _WrittenSystem:
    def __init__(self, definition: Definition, evaluator: _SeriesEvaluator) -> None:
        self.evaluator, self.names = evaluator, definition.variables
        self.equations = [e for e in definition.equations if not _is_initial(e)]
        self.initial: dict[str, dict[int, Number]] = {}
        for left, right in filter(_is_initial, definition.equations):
            name, order = cast(definitions.UnknownLabel, unknown_of(left))
            value = divide(evaluator.series(right, {})[0], math.factorial(order))
            if not is_zero(self.initial.setdefault(name, {}).setdefault(order, value) - value):
                raise DomainError(f"{text(left)} is given two values.")
        unknowns = _mentioned(definition.result, *(t for e in definition.equations for t in e))
        if len(unknowns) != len(self.equations):
            counts = f"{len(self.equations)} for {', '.join(sorted(unknowns)) or 'none'}"
            raise FormulaError(f"each unknown needs one equation, but there are {counts}.")

    def solved(self) -> SeriesByName:
        """Plain definitions come before or after the equations that need solving."""
        known: SeriesByName = {}
        rest, later = list(self.equations), list[tuple[str, Tree]]()
        for equation in rest * len(rest):
            if equation not in rest or not (name := _defined(equation, self.names)):
                continue
            others = _mentioned(equation.right, *(t for e in rest if e != equation for t in e))
            if name not in known and _mentioned(equation.right) <= known.keys():
                known[name] = self.evaluator.series(equation.right, known)
                rest.remove(equation)
            elif name not in others and name not in known:
                later.append((name, equation.right))
                rest.remove(equation)
        if rest:
            known |= self._recursive(rest, known)
        for name, tree in reversed(later):
            known[name] = self.evaluator.series(tree, known)
        if wrong := self._contradicted(known):
            raise DomainError(f"the initial value of {wrong} contradicts its equation.")
        return known

    def _contradicted(self, solution: SeriesByName) -> str | None:
        given = ((name, k, c) for name in solution for k, c in self.initial.get(name, {}).items())
        return next((name for name, k, c in given if not is_zero(solution[name][k] - c)), None)

    def _recursive(self, equations: list[WrittenEquation], known: SeriesByName) -> SeriesByName:
        """The first way that works. A solution that is zero is taken only if there is no other."""
        errors: list[LazySeriesError] = []
        zero: SeriesByName | None = None
        for attempt in self._ways(equations, known):
            try:
                solution = attempt()
                heads = [c for s in solution.values() for c in s.coefficients(_TRIAL)]
                if self._contradicted(solution):
                    continue
                if self.initial or not all(map(is_zero, heads)):
                    return solution
                zero = zero or solution
            except OutOfTimeError:
                raise
            except LazySeriesError as error:
                errors.append(error)
        if zero:
            return zero
        telling = [e for e in errors if not isinstance(e, IllFoundedError)] or errors
        if telling and isinstance(telling[0], PoleError) and self.evaluator.x._context.convert:
            raise telling[0]
        if self.initial and telling:
            raise telling[-1]
        name = min(_mentioned(*equations[0]) - known.keys())
        cause = f" With none: {telling[0]}" if telling else ""
        raise DomainError(
            f"no solution was found. Give {name}(0), and {name}'(0) if need be.{cause}"
        )

    def _ways(
        self, equations: list[WrittenEquation], known: SeriesByName
    ) -> Iterator[Callable[[], SeriesByName]]:
        defined = [_defined(e, self.names) for e in equations]
        names = sorted(_mentioned(*(t for e in equations for t in e)) - known.keys())
        if len(names) != len(equations):
            raise FormulaError("one unknown has two equations, and another has none.")
        is_explicit = set(defined) == set(names)
        names = cast(list[str], defined) if is_explicit else names
        series, x = self.evaluator.series, self.evaluator.x

        def run(solver: Callable[..., object], argument: object) -> SeriesByName:
            def f(*unknowns: Series) -> tuple[Series, ...]:
                values = known | dict(zip(names, unknowns))
                if solver is fix:
                    return tuple(series(e.right, values) for e in equations)
                return tuple(series(e.left, values) - series(e.right, values) for e in equations)

            only = inspect.Parameter.POSITIONAL_ONLY
            parameters = [inspect.Parameter(f"y{k}", only) for k in range(len(names))]
            vars(f)["__signature__"] = inspect.Signature(parameters)
            name = x if len(self.names) > 1 or x._name != "x" else None
            return dict(zip(names, cast(tuple[Series, ...], solver(f, argument, name))))

        if is_explicit:
            yield from (partial(run, fix, valuation) for valuation in (0, 1))
        starts = tuple(tuple(self._start(name)) for name in names)
        guesses = [[s] if s or len(names) > _MAX_GUESSED else [(0,), (1,)] for s in starts]
        for start in dict.fromkeys([starts, *product(*guesses)]):
            yield partial(run, implicit, start if len(names) > 1 else start[0])

    def _start(self, name: str) -> Iterator[Number]:
        given = self.initial.get(name, {})
        for k in range(max(given, default=-1) + 1):
            if k not in given:
                raise FormulaError(f"{definitions.UnknownLabel(name, k).name}(0) is needed too.")
            yield given[k]


def series_of(definition: Definition, ring: Conversion | None) -> Series:
    names = definition.variables
    variables = Series.variables(names, ring) if names[1:] else [Series.variable(names[0], ring)]
    evaluator = _SeriesEvaluator(variables)
    return evaluator.series(definition.result, _WrittenSystem(definition, evaluator).solved())


def parsed(written: str, ring: Conversion | None) -> Series:
    return series_of(definitions.read_definition(written), ring)
