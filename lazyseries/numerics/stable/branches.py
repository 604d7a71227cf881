"""The decision tree of a function that compares its argument.

Each comparison becomes a question about the sign of a difference. The function is run once for each
way in which the answers may come out, and each run gives one leaf. The differences are branch-free
functions too, so a decision is right even where its own formula cancels.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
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
_MOST_QUESTIONS = _MOST_PATHS // 4  # on one path; more suggests a loop that never ends
_SAME_AT_TIE = 1e-12  # the relative difference up to which two branches count as meeting


class Decision(NamedTuple):
    """A choice between two decision trees, by the sign of `value`.

    `at_zero` is as in a `SignQuestion`: where the value is 0, True chooses `if_positive`, False
    chooses `otherwise`, and None demands that the two agree.
    """

    value: BranchFreeFunction
    at_zero: bool | None
    if_positive: DecisionTree
    otherwise: DecisionTree

    def at(self, x: float) -> float:
        """Return the result at one float."""
        value = self.value.at(x)
        if self.at_zero is None:
            if value == 0:
                return float(_common_value(self.if_positive.at(x), self.otherwise.at(x)))
            if math.isnan(value):
                return value
        is_positive = value >= 0 if self.at_zero else value > 0
        return self.if_positive.at(x) if is_positive else self.otherwise.at(x)

    def on(self, x: Array) -> Array:
        """Return the results on a flat array of floats. Call it under `ieee_semantics`."""
        values = self.value.on(x)
        is_positive = values >= 0 if self.at_zero else values > 0
        y = np.empty_like(x)
        y[is_positive] = self.if_positive.on(x[is_positive])
        y[~is_positive] = self.otherwise.on(x[~is_positive])
        if self.at_zero is None:
            is_tie = values == 0
            if is_tie.any():
                y[is_tie] = _common_value(self.if_positive.on(x[is_tie]), y[is_tie])
            y[np.isnan(values)] = math.nan
        return y


DecisionTree = BranchFreeFunction | Decision


def _common_value(a: Array | float, b: Array | float) -> Array:
    """Return the value at which two branches meet, or NaN at a jump.

    If only one of them has a value, that is the result.
    """
    is_same = np.isclose(a, b, rtol=_SAME_AT_TIE, atol=0) | np.isnan(a) | np.isnan(b)
    return np.where(is_same, np.fmax(a, b), math.nan)


def functions_in(decisions: DecisionTree) -> Iterator[BranchFreeFunction]:
    """Yield each branch-free function of the tree: the tests as well as the leaves."""
    if isinstance(decisions, BranchFreeFunction):
        yield decisions
    else:
        for part in (decisions.value, decisions.if_positive, decisions.otherwise):
            yield from functions_in(part)


def with_leaves(
    decisions: DecisionTree, change: Callable[[BranchFreeFunction], BranchFreeFunction]
) -> DecisionTree:
    """Return the tree with each leaf changed, and with both branches required to agree at a tie.

    A derivative needs that, since it does not exist at a kink.
    """
    if isinstance(decisions, BranchFreeFunction):
        return change(decisions)
    if_positive = with_leaves(decisions.if_positive, change)
    otherwise = with_leaves(decisions.otherwise, change)
    return Decision(decisions.value, None, if_positive, otherwise)


def record(f: UsersFunction, points: Sequence[Exact]) -> DecisionTree:
    """Return f's decision tree, by running f once for each outcome of its comparisons.

    The points are those that the user wants each branch-free function to examine.
    """
    tracer = Tracer()
    runs = 0

    @cache  # equal formulas share one function, and so one search
    def function_for(tree: Tree) -> BranchFreeFunction:
        return BranchFreeFunction(tracer, tree, points)

    def run(given: dict[SignQuestion, bool]) -> tuple[Tree, list[SignQuestion]]:
        """Return f's formula under these answers, and its other questions, all answered yes."""
        nonlocal runs
        runs += 1
        asked: list[SignQuestion] = []

        def answer(question: SignQuestion) -> bool:
            if question not in given and question not in asked:
                asked.append(question)
            if runs > _MOST_PATHS or len(given) + len(asked) > _MOST_QUESTIONS:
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
        """Return the subtree that these answers lead to."""
        tree, asked = run(given)
        decisions: DecisionTree = function_for(tree)
        # Climb from the leaf, and at each question explore the answer no.
        for k, question in reversed(list(enumerate(asked))):
            other = explore(given | dict.fromkeys(asked[:k], True) | {question: False})
            if other is not decisions:
                test = function_for(question.value)
                decisions = Decision(test, question.at_zero, decisions, other)
        return decisions

    return explore({})


def _as_symbol(tracer: Tracer, result: object) -> Symbol:
    """Return what f returned as a symbol, or raise TypeError if it is not one number."""
    value = native(result)
    if not is_number(value) or is_array(value):
        raise TypeError(f"stable takes a function that returns one number, not {value!r}.")
    return tracer.of(value)
