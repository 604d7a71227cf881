"""A weighted automaton as a transform: x**n goes to the total weight of the walks of n steps."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from functools import partial
from typing import Any, overload

from lazyseries.api.currying import Partially, passing_on
from lazyseries.api.front_door import transform
from lazyseries.core.number.levels import AUTOMATON
from lazyseries.core.number.num import OVER, TIMES, Num, Operator
from lazyseries.core.number.queries import may_not_commute
from lazyseries.core.number.scalars import Number, divide, int_if_whole, is_number, native
from lazyseries.core.runtime.pickling import Reduced
from lazyseries.errors import DomainError, LazySeriesError, bounded_depth
from lazyseries.parsing.inputs import FunctionLike, PointLike, as_function
from lazyseries.parsing.weights import read_weights
from lazyseries.series.series import Series
from lazyseries.symbolic.functions.function import Function
from lazyseries.transforms.automata.matrix import Matrix
from lazyseries.transforms.automata.representations import (
    CompositeAutomaton,
    EdgeList,
    LinearCombination,
    Representation,
    ScaledAutomaton,
)


class Automaton(Num):
    """Edges {(i, j): weight}, where a weight is a number, a function of x, or a formula.

    `a + b`, `3 * a` and `a @ b` are automata too, and (a @ b)(f) is a(b(f)).

    >>> odd = Automaton({(0, 1): 1, (1, 0): lambda x: x}, 0, 1)
    >>> odd(lambda x: x + 5 * x**3)(2), (odd @ odd)(lambda x: x + 5 * x**3)(2)
    (11, 5)
    """

    __slots__ = ("_plan",)
    _level = AUTOMATON
    _plan: Representation
    is_transform = True

    def __init__(
        self, edges: Mapping[Any, FunctionLike], start: Hashable, accept: Hashable
    ) -> None:
        given = dict(edges)
        weights = read_weights(list(given.values()))
        self._plan = EdgeList(dict(zip(given, weights)), start, accept)

    def transition(self, x: Number) -> Matrix:
        """The matrix of weights at x. States that are not numbers go in order of mention."""
        with bounded_depth("the automaton"):
            return Matrix(self._plan.rows(x))

    @property
    def initial(self) -> Matrix:
        """The row of weights for starting in each state."""
        with bounded_depth("the automaton"):
            return Matrix([self._plan.ends()[0]])

    @property
    def final(self) -> Matrix:
        """The column of weights for ending in each state."""
        with bounded_depth("the automaton"):
            return Matrix([weight] for weight in self._plan.ends()[1])

    @overload
    def __call__(self, f: FunctionLike) -> Partially: ...
    @overload
    def __call__(self, f: FunctionLike, x: PointLike, *args: object) -> Any: ...
    def __call__(self, f: FunctionLike, x: PointLike | None = None, *args: object) -> object:
        """The function x ↦ initial·f(transition(x), *args)·final, or its value at x."""
        if x is None:
            return partial(self, as_function(f))
        g = passing_on(f, args, {}) if args else as_function(f)
        with bounded_depth("the automaton"):
            return transform(self._plan, g, [x])

    # The ring. A scalar is a multiple of the automaton that changes nothing.

    def _terms(self) -> Sequence[ScaledAutomaton]:
        return (
            self._plan.terms
            if isinstance(self._plan, LinearCombination)
            else [ScaledAutomaton(1, self._plan)]
        )

    def _scaled(self, c: Number) -> Automaton:
        terms = [ScaledAutomaton(int_if_whole(c * scale), a) for scale, a in self._terms()]
        return _made(LinearCombination(terms))

    def _combine(self, other: Number, operation: Operator, flipped: bool = False) -> Number:
        if is_number(other) and not isinstance(other, Automaton):
            if operation is OVER and not flipped:
                other, operation = divide(1, native(other)), TIMES
            # A factor that may not commute keeps its place, as a part of a composite.
            if operation is TIMES and (flipped or not may_not_commute(other)):
                return self._scaled(native(other))
        return super()._combine(other, operation, flipped)

    def _may_not_commute(self) -> bool:
        return True

    def lift(self, scalar: Number) -> Automaton:
        return Automaton({(0, 0): "x"}, 0, 0)._scaled(scalar)

    def add(self, other: Automaton) -> Automaton:
        return _made(LinearCombination([*self._terms(), *other._terms()]))

    def neg(self) -> Automaton:
        return self._scaled(-1)

    def mul(self, other: Automaton) -> Automaton:
        return _made(CompositeAutomaton(self._plan, other._plan))

    def __matmul__(self, other: Number) -> Automaton:
        return self * other

    def __rmatmul__(self, other: Number) -> Automaton:
        return self.__rmul__(other)

    def _power(self, exponent: Number) -> Number:
        raise DomainError(f"an automaton is raised to a natural number, not to {exponent}.")

    def reciprocal(self) -> Number:
        raise DomainError("an automaton has no inverse among automata.")

    def apply(self, function: Function) -> Number:
        name = function.name
        raise DomainError(
            f"an automaton a acts on {name} as a({name}), or {name}(a.transition(x))."
        )

    def __repr__(self) -> str:
        with bounded_depth("the automaton"):
            return repr(self._plan)

    def _repr_latex_(self) -> str | None:  # type: ignore[override]
        try:
            return self.transition(Series.variable())._repr_latex_()
        except (LazySeriesError, TypeError):
            return None

    def __reduce__(self) -> Reduced:
        return self._plan.__reduce__()


def _made(plan: Representation) -> Automaton:
    result = object.__new__(Automaton)
    result._plan = plan
    return result
