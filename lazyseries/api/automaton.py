"""`Automaton`: a transform that the user defines by a weighted graph.

The graph has a matrix of weights, and the transform of f is one entry of f of that matrix. So x**n
goes to the total weight of the walks of n steps. This class is the public face, and the arithmetic
of automata. How one is made and run is in `lazyseries.transforms.automata.representations`.
"""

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
    """A linear transform of functions, defined by a graph whose edges have weights in x.

    The automaton takes x**n to the total weight of the walks of n steps from `start` to `accept`,
    where the weight of a walk is the product of those of its edges. It takes any other function f
    to the entry (start, accept) of f of its matrix of weights. Derivatives, divided differences and
    the even and odd parts are all such transforms.

    Automata form a ring. `a + b`, `3 * a`, `a @ b` and `a ** n` are automata, and `(a @ b)(f)` is
    `a(b(f))`. A number stands for that multiple of the automaton that changes nothing.

    Args:
        edges: A mapping {(i, j): weight}, for the edge from state i to state j. A state is any
            hashable value. A weight is a number, a function of x, or a formula. If the formulas
            have several names, x is the variable and the others are parameters.
        start: The state in which walks begin.
        accept: The state in which they end.

    Raises:
        TypeError: If a key is not a pair of states, or a weight is no number or function.
        DomainError: If `start` or `accept` is not one of the states.
        TooLargeError: If there are more than 2,000 states.

    Examples:
        >>> difference = Automaton({(0, 0): "x", (0, 1): 1, (1, 1): "x + 1"}, 0, 1)
        >>> difference(lambda x: x**3)(Series.variable())
        1 + 3*x + 3*x**2
        >>> (difference @ difference)(lambda x: x**3)(Series.variable())
        6 + 6*x
        >>> odd_part = Automaton({(0, 1): 1, (1, 0): lambda x: x}, 0, 1)
        >>> odd_part(lambda x: x + 5 * x**3)(2)
        11
    """

    __slots__ = ("_representation",)
    _level = AUTOMATON
    _representation: Representation
    is_transform = True  # as for the curried transforms, whose further arguments go on to f

    def __init__(
        self, edges: Mapping[Any, FunctionLike], start: Hashable, accept: Hashable
    ) -> None:
        given = dict(edges)
        weights = read_weights(list(given.values()))
        self._representation = EdgeList(dict(zip(given, weights)), start, accept)

    def transition(self, x: Number) -> Matrix:
        """Return the matrix of weights at x, whose entry (i, j) is that of the edge from i to j.

        States that are natural numbers are their own indices. Any others go in order of mention.

        Args:
            x: The point, which may be any kind of number.

        Examples:
            >>> a = Automaton({(0, 1): 1, (1, 0): "x"}, 0, 1)
            >>> a.transition(5)
            Matrix([[0, 1], [5, 0]])
        """
        with bounded_depth("the automaton"):
            return Matrix(self._representation.rows(x))

    @property
    def initial(self) -> Matrix:
        """The weights for starting in each state, as a `Matrix` of one row.

        An automaton made from edges starts in one state, but a sum of automata starts in several.

        Examples:
            >>> a = Automaton({(0, 1): 1, (1, 0): "x"}, 0, 1)
            >>> a.initial, (a + 3 * a).initial
            (Matrix([[1, 0]]), Matrix([[1, 0, 3, 0]]))
        """
        with bounded_depth("the automaton"):
            return Matrix([self._representation.ends()[0]])

    @property
    def final(self) -> Matrix:
        """The weights for ending in each state, as a `Matrix` of one column.

        Examples:
            >>> a = Automaton({(0, 1): 1, (1, 0): "x"}, 0, 1)
            >>> a.final
            Matrix([[0], [1]])
            >>> a.initial * a.transition(5) ** 3 * a.final
            Matrix([[5]])
        """
        with bounded_depth("the automaton"):
            return Matrix([weight] for weight in self._representation.ends()[1])

    @overload
    def __call__(self, f: FunctionLike) -> Partially: ...
    @overload
    def __call__(self, f: FunctionLike, x: PointLike, *args: object) -> Any: ...
    def __call__(self, f: FunctionLike, x: PointLike | None = None, *args: object) -> object:
        """Return the transform of f at x: initial·f(transition(x))·final.

        Args:
            f: A function of one argument, a formula as text, or a SymPy expression.
            x: The point: any kind of number, or an array. Without it the result is a function of x.
            *args: Further arguments for f.

        Raises:
            PoleError: If the transform is infinite at x. A removable singularity is passed through.
            DomainError: If f is not rational, and the eigenvalues of the matrix cannot be written
                exactly. A float point may still serve.

        Examples:
            >>> slope = Automaton({(0, 0): "x", (0, 1): 1, (1, 1): "x"}, 0, 1)
            >>> slope("x^3", 2), slope(sin)(1)
            (12, cos(1))
            >>> slope(lambda x, a: a * x**3, 2, 10)
            120
        """
        if x is None:
            return partial(self, as_function(f))
        g = passing_on(f, args, {}) if args else as_function(f)
        with bounded_depth("the automaton"):
            return transform(self._representation, g, [x])

    # The ring. A scalar is a multiple of the automaton that changes nothing.

    def _terms(self) -> Sequence[ScaledAutomaton]:
        """Return the automaton as the terms of a linear combination, of which it may be the one."""
        if isinstance(self._representation, LinearCombination):
            return self._representation.terms
        return [ScaledAutomaton(1, self._representation)]

    def _scaled(self, c: Number) -> Automaton:
        """Return c times the automaton."""
        terms = [ScaledAutomaton(int_if_whole(c * scale), a) for scale, a in self._terms()]
        return _from_representation(LinearCombination(terms))

    def _combine(self, other: Number, operation: Operator, flipped: bool = False) -> Number:
        """Return the operation on self and any number. A scalar factor adds no states."""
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
        """Return the automaton that multiplies a function by the scalar.

        Examples:
            >>> a = Automaton({(0, 1): 1, (1, 0): "x"}, 0, 1)
            >>> a.lift(3)("x^2", 5)
            75
        """
        return Automaton({(0, 0): "x"}, 0, 0)._scaled(scalar)

    def add(self, other: Automaton) -> Automaton:
        """Return self + other, which takes f to self(f) + other(f).

        Examples:
            >>> a = Automaton({(0, 1): 1, (1, 0): "x"}, 0, 1)
            >>> a("x^3", 5), a.add(a)("x^3", 5)
            (5, 10)
        """
        return _from_representation(LinearCombination([*self._terms(), *other._terms()]))

    def neg(self) -> Automaton:
        """Return -self, which takes f to -self(f).

        Examples:
            >>> a = Automaton({(0, 1): 1, (1, 0): "x"}, 0, 1)
            >>> a.neg()("x^3", 5)
            -5
        """
        return self._scaled(-1)

    def mul(self, other: Automaton) -> Automaton:
        """Return the composite self @ other, which takes f to self(other(f)).

        Examples:
            >>> a = Automaton({(0, 1): 1, (1, 0): "x"}, 0, 1)
            >>> a.mul(a)("x^7", 5), a(a("x^7"), 5)
            (5, 5)
        """
        return _from_representation(CompositeAutomaton(self._representation, other._representation))

    def __matmul__(self, other: Number) -> Automaton:
        """Return the composite, which is the same as self * other."""
        return self * other

    def __rmatmul__(self, other: Number) -> Automaton:
        return self.__rmul__(other)

    def _power(self, exponent: Number) -> Number:
        raise DomainError(f"an automaton is raised to a natural number, not to {exponent}.")

    def reciprocal(self) -> Number:
        """Raise DomainError, since an automaton has no inverse among automata."""
        raise DomainError("an automaton has no inverse among automata.")

    def apply(self, function: Function) -> Number:
        """Raise DomainError: `exp(a)` is not defined, and `a(exp)` is probably what was meant."""
        name = function.name
        raise DomainError(
            f"an automaton a acts on {name} as a({name}), or {name}(a.transition(x))."
        )

    def __repr__(self) -> str:
        with bounded_depth("the automaton"):
            return repr(self._representation)

    def _repr_latex_(self) -> str | None:  # type: ignore[override]
        """Return the matrix of weights for a notebook, or None if a weight cannot be shown."""
        try:
            return self.transition(Series.variable())._repr_latex_()
        except (LazySeriesError, TypeError):
            return None

    def __reduce__(self) -> Reduced:
        return self._representation.__reduce__()


def _from_representation(representation: Representation) -> Automaton:
    """Return the automaton that has this representation."""
    result = object.__new__(Automaton)
    result._representation = representation
    return result
