"""A function that compares its argument, as a tree of decisions with a formula at each leaf."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lazyseries.core.number.arrays import Array, is_array, numpy_truths
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.results import UsersFunction
from lazyseries.core.number.scalars import is_number, native
from lazyseries.core.trees.tree import Tree
from lazyseries.errors import TooLargeError
from lazyseries.numerics.stable.branch_free import BranchFreeFunction
from lazyseries.numerics.stable.symbols import SignQuestion, Symbol, Tracer

_MOST_PATHS = 256


class Decision(NamedTuple):
    value: BranchFreeFunction
    at_zero: bool | None  # as in a `SignQuestion`
    if_positive: DecisionTree
    otherwise: DecisionTree

    def at(self, x: float) -> float:
        value = self.value.at(x)
        if value == 0 and self.at_zero is None:
            return float(_agreed(self.if_positive.at(x), self.otherwise.at(x)))
        if value != value and self.at_zero is None:
            return value
        return (
            self.if_positive if value > 0 or value == 0 and self.at_zero else self.otherwise
        ).at(x)

    def on(self, x: Array) -> Array:
        values, y = self.value.on(x), np.empty_like(x)
        is_positive = values >= 0 if self.at_zero else values > 0
        y[is_positive] = self.if_positive.on(x[is_positive])
        y[~is_positive] = self.otherwise.on(x[~is_positive])
        if self.at_zero is None:
            if (is_tie := values == 0).any():
                y[is_tie] = _agreed(self.if_positive.on(x[is_tie]), y[is_tie])
            y[np.isnan(values)] = math.nan
        return y


DecisionTree = BranchFreeFunction | Decision


def _agreed(a: Array | float, b: Array | float) -> Array:
    """NaN at a jump. A side that has no value there gives way."""
    is_same = np.isclose(a, b, rtol=1e-12, atol=0) | np.isnan(a) | np.isnan(b)
    return np.where(is_same, np.fmax(a, b), math.nan)


def formulas_in(plan: DecisionTree) -> Iterator[BranchFreeFunction]:
    if isinstance(plan, BranchFreeFunction):
        yield plan
    else:
        for part in (plan.value, plan.if_positive, plan.otherwise):
            yield from formulas_in(part)


def with_leaves(
    plan: DecisionTree, change: Callable[[BranchFreeFunction], BranchFreeFunction]
) -> DecisionTree:
    """For a derivative, which at a tie must be the same on both sides."""
    if isinstance(plan, BranchFreeFunction):
        return change(plan)
    sides = (with_leaves(side, change) for side in (plan.if_positive, plan.otherwise))
    return Decision(plan.value, None, *sides)


def record(f: UsersFunction, points: Sequence[Exact]) -> DecisionTree:
    """Run f once for each way in which its comparisons may come out."""
    tracer = Tracer()
    smooths: dict[Tree, BranchFreeFunction] = {}
    runs = 0

    def smooth(tree: Tree) -> BranchFreeFunction:
        if tree not in smooths:
            smooths[tree] = BranchFreeFunction(tracer, tree, points)
        return smooths[tree]

    def run(given: dict[SignQuestion, bool]) -> tuple[Tree, list[SignQuestion]]:
        """With the answers that are given, and yes to the new questions, which it lists."""
        nonlocal runs
        runs += 1
        asked: list[SignQuestion] = []

        def answer(question: SignQuestion) -> bool:
            if question not in given and question not in asked:
                asked.append(question)
            if runs > _MOST_PATHS or len(given) + len(asked) > _MOST_PATHS // 4:
                raise TooLargeError(
                    f"f branches in more than {_MOST_PATHS} ways, or loops until a test holds. "
                    "Apply stable to the formulas inside it."
                )
            return given.get(question, True)

        tracer.answer = answer
        try:
            with numpy_truths():
                return _as_symbol(tracer, f(tracer.variable)).tree, asked
        finally:
            tracer.answer = None

    def explore(given: dict[SignQuestion, bool]) -> DecisionTree:
        tree, asked = run(given)
        plan: DecisionTree = smooth(tree)
        for k, question in reversed(list(enumerate(asked))):
            other = explore(given | dict.fromkeys(asked[:k], True) | {question: False})
            if other is not plan:
                plan = Decision(smooth(question.value), question.at_zero, plan, other)
        return plan

    return explore({})


def _as_symbol(tracer: Tracer, result: object) -> Symbol:
    value = native(result)
    if not is_number(value) or is_array(value):
        raise TypeError(f"stable takes a function that returns one number, not {value!r}.")
    return tracer.of(value)
