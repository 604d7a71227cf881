"""The three ways to make an automaton: from edges, as a linear combination, and as a composite.

A combination lays its parts side by side, and a composite runs one on the other's matrix. So each
has a matrix, with a weight for starting and for ending in each state.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial, reduce
from operator import add, matmul, mul
from typing import Any, NamedTuple, cast

from more_itertools import map_reduce

from lazyseries.core.number.levels import fresh_level
from lazyseries.core.number.num import Num, as_read
from lazyseries.core.number.ordered import Approximate
from lazyseries.core.number.queries import is_zero, may_not_commute
from lazyseries.core.number.results import Result, UsersFunction, extract, on_parts
from lazyseries.core.number.scalars import Number, int_if_whole, is_number
from lazyseries.core.runtime.pickling import PickledCall, Reduced, public
from lazyseries.errors import (
    DomainError,
    OutOfTimeError,
    PoleError,
    TooLargeError,
    UndecidedError,
    UnsupportedError,
)
from lazyseries.series.expansion.expansion import Expansion
from lazyseries.series.series import Series
from lazyseries.transforms.automata.elimination import Rows, dot, times
from lazyseries.transforms.automata.matrix import Matrix
from lazyseries.transforms.kernel import Kernel
from lazyseries.transforms.removable import (
    is_dual_or_matrix,
    limit_at_zero,
    run_through_singularity,
)

_MAX_STATES = 2000
Weight = UsersFunction | Number
Edge = tuple[Hashable, Hashable]


class Representation(Kernel):
    """How an automaton is made, and its kernel: an entry of f at its matrix."""

    broadcasts = True
    size: int

    @abstractmethod
    def ends(self) -> tuple[list[Number], list[Number]]:
        """Return the weights of starting, and of ending, in each state."""

    @abstractmethod
    def rows(self, x: Number) -> Rows:
        """Return the matrix of weights at x."""

    @abstractmethod
    def value(self, f: UsersFunction, x: Number) -> Result:
        """Return the part of f of that matrix which the ends pick."""

    @abstractmethod
    def __reduce__(self) -> Reduced:
        """Return the public call that builds this automaton. It loads as an `Automaton`."""

    def run(self, f: UsersFunction, points: list[Number]) -> Result:
        return self.value(f, points[0])


def _read_off(
    f: UsersFunction, base: Matrix, x: Number, pick: Callable[[Rows], object], shift: Number = 0
) -> Result:
    """Return `pick` of the rows of f(base + shift), where `base` is an automaton's matrix at x."""
    is_shifted = isinstance(shift, Num)
    matrix = base._tagged(fresh_level(x, *base._entries()), shift if is_shifted else x)
    return extract(f(matrix + shift if is_shifted else matrix), matrix, lambda m: pick(m._rows))


def _read_off_removably(
    f: UsersFunction, base: Matrix, x: Number, pick: Callable[[Rows], object]
) -> Result:
    """Return what `_read_off` does, even if f has a removable singularity at an eigenvalue.

    Moving x may not move that eigenvalue, so the whole matrix is moved. If every entry of f at it
    then has a limit, f has no true pole there.
    """
    try:
        return _read_off(f, base, x, pick)
    except UnsupportedError:
        raise
    except (PoleError, DomainError) as error:
        at_the_point = error

    def limit_of(part: Callable[[Rows], object], is_zero: Callable[[Number], bool]) -> Result:
        return limit_at_zero(partial(_read_off, f, base, x, part), [x, *base._entries()], is_zero)

    # An eigenvalue that does not move with x leaves its pole or its jump in the trace, as a
    # constant. So elsewhere a difference that is lost in rounding need not be proved to be zero.
    surely_zero = partial(_begins_with_zero, is_zero)
    seemingly_zero = partial(_begins_with_zero, _may_be_zero)
    try:
        limit_of(lambda rows: [row[k] for k, row in enumerate(rows)], surely_zero)
        limit_of(list, seemingly_zero)
        return limit_of(pick, seemingly_zero)
    except OutOfTimeError:
        raise
    except (PoleError, DomainError, UndecidedError):
        raise at_the_point from None


def _may_be_zero(value: Number) -> bool:
    return value.may_be_zero() if isinstance(value, Approximate) else is_zero(value)


def _begins_with_zero(is_zero: Callable[[Number], bool], value: Number) -> bool:
    """Return whether the value passes the test or, for a series in x, its first two terms do."""
    if isinstance(value, Series):
        return all(_begins_with_zero(is_zero, c) for _, c in value._terms_through(1))
    if isinstance(value, Expansion):
        return not value.terms
    if isinstance(value, Num) and is_dual_or_matrix(value):
        return all(_begins_with_zero(is_zero, entry) for entry in value._entries())
    return is_zero(value)


class EdgeList(Representation):
    """Edges as the user gave them."""

    def __init__(self, edges: Mapping[Any, Weight], start: Hashable, accept: Hashable) -> None:
        self.edges: dict[Edge, Weight] = dict(edges)
        for edge, weight in self.edges.items():
            is_weight = callable(weight) or is_number(weight)
            if not (isinstance(edge, tuple) and len(edge) == 2 and is_weight):
                raise TypeError(
                    f"an edge is (from, to): a number or a function, not {edge!r}: {weight!r}."
                )
        states = list(dict.fromkeys(state for edge in self.edges for state in edge)) or [start]
        _check_size(len(states))
        if all(type(state) is int and 0 <= state < _MAX_STATES for state in states):
            states = list(range(max(cast(list[int], states)) + 1))
        for role, state in (("start", start), ("accept", accept)):
            if state not in states:
                raise DomainError(f"the {role} state {state!r} is not one of the states {states}.")
        self.states, self.start, self.accept, self.size = states, start, accept, len(states)

    def ends(self) -> tuple[list[Number], list[Number]]:
        first, last = self.start, self.accept
        return [int(s == first) for s in self.states], [int(s == last) for s in self.states]

    def _matrix(self, x: Number, states: list[Hashable]) -> Matrix:
        places = {state: i for i, state in enumerate(states)}
        rows: list[list[Number]] = [[0] * len(states) for _ in states]
        values: dict[int, Number] = {}  # equal weights are one object, and so are seen to be equal
        for (i, j), weight in self.edges.items():
            if i in places and j in places:
                if id(weight) not in values:
                    values[id(weight)] = as_read(_weight_at(weight, x))
                rows[places[i]][places[j]] = values[id(weight)]
        return Matrix(rows)

    def _states_on_walks(self) -> list[Hashable]:
        """Those between start and accept. A function need not be defined at the others' weights."""
        onward = _reached(self.start, self.edges)
        back = _reached(self.accept, [edge[::-1] for edge in self.edges])
        kept = onward & back | {self.start, self.accept}
        return [state for state in self.states if state in kept]

    def rows(self, x: Number) -> Rows:
        return self._matrix(x, self.states)._rows

    def value(self, f: UsersFunction, x: Number) -> Result:
        states = self._states_on_walks()
        i, j = states.index(self.start), states.index(self.accept)
        return _read_off_removably(f, self._matrix(x, states), x, lambda rows: rows[i][j])

    def check_continuous(self, f: UsersFunction, points: list[Number]) -> None:
        """The other states hold the lower derivatives. Their poles may cancel, but not a jump."""
        states = self._states_on_walks()
        start = states.index(self.start)

        def first_row(t: Number) -> Result:
            x = points[0] + t
            return _read_off_removably(f, self._matrix(x, states), x, lambda rows: rows[start])

        with suppress(PoleError):
            limit_at_zero(first_row, points)

    def __repr__(self) -> str:
        return f"Automaton({self.edges!r}, {self.start!r}, {self.accept!r})"

    def __reduce__(self) -> Reduced:
        return public("Automaton"), (self.edges, self.start, self.accept)


class ScaledAutomaton(NamedTuple):
    scale: Number
    plan: Representation


class LinearCombination(Representation):
    """Σ scale·automaton."""

    def __init__(self, terms: Sequence[ScaledAutomaton]) -> None:
        self.terms, self.size = terms, sum(a.size for _, a in terms)
        _check_size(self.size)

    def ends(self) -> tuple[list[Number], list[Number]]:
        ends = [(scale, *a.ends()) for scale, a in self.terms]
        first = [times(scale, w) for scale, weights, _ in ends for w in weights]
        return first, [w for *_, weights in ends for w in weights]

    def rows(self, x: Number) -> Rows:
        rows: list[list[Number]] = []
        for _, a in self.terms:
            before, after = len(rows), self.size - len(rows) - a.size
            rows += [[0] * before + [*row] + [0] * after for row in a.rows(x)]
        return rows

    def value(self, f: UsersFunction, x: Number) -> Result:
        scales = [as_read(scale) for scale, _ in self.terms]
        total: Callable[..., Number] = lambda *values: int_if_whole(
            reduce(add, map(mul, scales, values))
        )
        return on_parts(total, *(a.value(f, x) for _, a in self.terms))

    def check_continuous(self, f: UsersFunction, points: list[Number]) -> None:
        for _, a in self.terms:
            a.check_continuous(f, points)

    def __repr__(self) -> str:
        return " + ".join(
            repr(a) if type(scale) is int and scale == 1 else f"({scale!r}) * {_bracketed(a)}"
            for scale, a in self.terms
        )

    def __reduce__(self) -> Reduced:
        return reduce, (add, [PickledCall(mul, scale, a) for scale, a in self.terms])


class CompositeAutomaton(Representation):
    """outer(inner(f)). Its states are the pairs (one of inner's, one of outer's), in that order."""

    def __init__(self, outer: Representation, inner: Representation) -> None:
        self.outer, self.inner, self.size = outer, inner, outer.size * inner.size
        _check_size(self.size)

    def ends(self) -> tuple[list[Number], list[Number]]:
        inner_first, inner_last = self.inner.ends()
        outer_first, outer_last = self.outer.ends()
        first = [times(outer, inner) for inner in inner_first for outer in outer_first]
        last = [times(inner, outer) for inner in inner_last for outer in outer_last]
        return first, last

    def rows(self, x: Number) -> Rows:
        point = Matrix(self.outer.rows(x))
        point = point._tagged(fresh_level(x, *point._entries()), x)
        block: Callable[[Number], Matrix] = lambda w: point * 0 + w
        bands = [list(map(block, row)) for row in self.inner.rows(point)]
        return [
            [a for m in band for a in m._rows[k]] for band in bands for k in range(point.shape[0])
        ]

    def value(self, f: UsersFunction, x: Number) -> Result:
        """One run inside another needs only small matrices, but a root or abs may refuse them."""
        if self.size > 1:
            with suppress(DomainError):
                return self.outer.value(partial(self._inner_at, f), x)
        first, last = self.ends()
        if any(map(may_not_commute, first)):  # such a weight multiplies f's value as a whole
            return self.outer.value(partial(self._inner_at, f), x)

        def between_ends(rows: Rows) -> Number:
            return dot([dot(first, column) for column in zip(*rows)], last)

        return _read_off_removably(f, Matrix(self.rows(x)), x, between_ends)

    def _inner_at(self, f: UsersFunction, x: Number) -> Result:
        return run_through_singularity(self.inner, f, [x])

    def check_continuous(self, f: UsersFunction, points: list[Number]) -> None:
        self.outer.check_continuous(partial(self._inner_at, f), points)

    def __repr__(self) -> str:
        return f"{_bracketed(self.outer)} @ {_bracketed(self.inner)}"

    def __reduce__(self) -> Reduced:
        return matmul, (self.outer, self.inner)


def _weight_at(weight: Weight, x: Number) -> Number:
    """Return the weight's value. One of our numbers is a constant, even if it can be called."""
    varies = callable(weight) and not isinstance(weight, Num)
    return cast(Number, cast(UsersFunction, weight)(x) if varies else weight)


def _bracketed(a: Representation) -> str:
    return repr(a) if isinstance(a, EdgeList) else f"({a!r})"


def _check_size(states: int) -> None:
    if states > _MAX_STATES:
        raise TooLargeError(f"an automaton may have at most {_MAX_STATES:,} states.")


def _reached(first: Hashable, edges: Iterable[Edge]) -> set[Hashable]:
    successors = map_reduce(edges, lambda edge: edge[0], lambda edge: edge[1])
    found, stack = {first}, [first]
    while stack:
        fresh = set(successors.get(stack.pop(), ())) - found
        found |= fresh
        stack += fresh
    return found
