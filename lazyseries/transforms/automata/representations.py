"""The three ways to make an automaton: from edges, as a linear combination, and as a composite.

Each has a matrix M(x) of weights, a row of weights for starting in each state, and a column of
weights for ending there. Its transform of f at x is row·f(M(x))·column. A combination lays the
matrices of its parts along a diagonal, and a composite runs one part on the other's matrix.

These classes are the kernels. The public `Automaton`, in `lazyseries.api.automaton`, wraps one.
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
from lazyseries.core.runtime.graphs import reachable
from lazyseries.core.runtime.pickling import PickledCall, Reduced, public
from lazyseries.errors import (
    DomainError,
    PoleError,
    TooLargeError,
    UndecidedError,
    UnsupportedError,
    suppress_except_timeout,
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

_MAX_STATES = 2000  # the matrix is dense, so this is already four million entries

Weight = UsersFunction | Number  # a function of the point, or a constant
Edge = tuple[Hashable, Hashable]  # the state that it leaves, and the state that it enters


class Representation(Kernel):
    """An automaton in one of its three forms, and the kernel of its transform.

    Attributes:
        size: The number of states.
    """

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
        """Return the transform of f at x: f of the matrix, between the weights of the two ends."""

    @abstractmethod
    def __reduce__(self) -> Reduced:
        """Return the public call that builds this automaton. It loads as an `Automaton`."""

    def run(self, f: UsersFunction, points: list[Number]) -> Result:
        return self.value(f, points[0])


def _read_off(
    f: UsersFunction, base: Matrix, x: Number, pick: Callable[[Rows], object], shift: Number = 0
) -> Result:
    """Return `pick` of the rows of f(base + shift), where `base` is an automaton's matrix at x.

    The shift is 0, or the series variable by which `_read_off_removably` moves the matrix.
    """
    is_shifted = isinstance(shift, Num)
    level = fresh_level(x, *base._entries())
    matrix = base._tagged(level, shift if is_shifted else x)
    argument = matrix + shift if is_shifted else matrix
    return extract(f(argument), matrix, lambda result: pick(result._rows))


def _read_off_removably(
    f: UsersFunction, base: Matrix, x: Number, pick: Callable[[Rows], object]
) -> Result:
    """Return what `_read_off` does, even if f has a removable singularity at an eigenvalue.

    Moving x, as other kernels do, may not help: an eigenvalue need not depend on x. So the matrix
    M becomes M + t, which moves every eigenvalue λ to λ + t, and t tends to 0. The entries of
    f(M + t) are fixed combinations of f and its derivatives at the λ + t. If the singularities are
    removable, these tend to the entries that the repaired f would give.

    It is not enough for the wanted entry to have a limit, since true poles may cancel there:
    1/(y² - 1) has opposite poles at the eigenvalues ±1 of [[0, 1], [1, 0]], and the corner entry
    is their mean. But each f(λ + t) is an eigenvalue of f(M + t). If *every* entry has a limit,
    so has each of those, and f has no true pole or jump.

    If the limit cannot be found, the error is that of the first attempt, at M itself.
    """
    try:
        return _read_off(f, base, x, pick)
    except UnsupportedError:  # a DomainError that moving the matrix cannot cure
        raise
    except (PoleError, DomainError) as error:
        at_the_point = error

    def limit_of(part: Callable[[Rows], object], is_zero: Callable[[Number], bool]) -> Result:
        return limit_at_zero(partial(_read_off, f, base, x, part), [x, *base._entries()], is_zero)

    # The coefficient of a pole in t may be a ball, or a series in x, and so hard to prove zero.
    # But an eigenvalue that does not move with x leaves its pole or its jump in the trace, as a
    # constant. So only the diagonal needs the strict test, and only in its first terms. Elsewhere
    # a difference that is lost in rounding may pass.
    surely_zero = partial(_begins_with_zero, is_zero)
    seemingly_zero = partial(_begins_with_zero, _may_be_zero)
    with suppress_except_timeout(PoleError, DomainError, UndecidedError):
        limit_of(_diagonal, surely_zero)
        limit_of(list, seemingly_zero)  # every entry
        return limit_of(pick, seemingly_zero)
    raise at_the_point from None


def _diagonal(rows: Rows) -> list[Number]:
    return [row[k] for k, row in enumerate(rows)]


def _may_be_zero(value: Number) -> bool:
    """Return whether the value is zero, or is an approximation that cannot be told from zero."""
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
    """An automaton that is given by its weighted edges, with one state to start and one to accept.

    Attributes:
        edges: The weight of each edge (from, to).
        states: The states, in the order of the matrix's rows. Small natural numbers are their own
            indices, with any gaps filled in. Other states come in order of first mention.
    """

    def __init__(self, edges: Mapping[Any, Weight], start: Hashable, accept: Hashable) -> None:
        self.edges: dict[Edge, Weight] = dict(edges)
        for edge, weight in self.edges.items():
            is_weight = callable(weight) or is_number(weight)
            if not (isinstance(edge, tuple) and len(edge) == 2 and is_weight):
                raise TypeError(
                    f"an edge is (from, to): a number or a function, not {edge!r}: {weight!r}."
                )
        mentioned = dict.fromkeys(state for edge in self.edges for state in edge)
        states = list(mentioned) if mentioned else [start]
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
        """Return the matrix of weights at x, for the edges among these states."""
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
        """Return the start, the accepting state, and the states on a walk from one to the other.

        No other state affects the answer, and f need not be defined at its eigenvalues.
        """
        from_start = _reached(self.start, self.edges)
        to_accept = _reached(self.accept, [(target, source) for source, target in self.edges])
        kept = (from_start & to_accept) | {self.start, self.accept}
        return [state for state in self.states if state in kept]

    def rows(self, x: Number) -> Rows:
        return self._matrix(x, self.states)._rows

    def value(self, f: UsersFunction, x: Number) -> Result:
        states = self._states_on_walks()
        i, j = states.index(self.start), states.index(self.accept)
        return _read_off_removably(f, self._matrix(x, states), x, lambda rows: rows[i][j])

    def check_continuous(self, f: UsersFunction, points: list[Number]) -> None:
        """Raise KinkError if any entry in the start state's row jumps at the point.

        Those entries hold the lower derivatives. Their poles may cancel in the answer, and are
        allowed, but a jump cannot.
        """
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
    """One term of a linear combination: a scalar times an automaton."""

    scale: Number
    plan: Representation


class LinearCombination(Representation):
    """A sum of multiples of automata. Its matrix is block diagonal, with a block for each term."""

    def __init__(self, terms: Sequence[ScaledAutomaton]) -> None:
        self.terms = terms
        self.size = sum(part.size for _, part in terms)
        _check_size(self.size)

    def ends(self) -> tuple[list[Number], list[Number]]:
        first: list[Number] = []
        last: list[Number] = []
        for scale, part in self.terms:
            starting, ending = part.ends()
            first += [times(scale, weight) for weight in starting]
            last += ending
        return first, last

    def rows(self, x: Number) -> Rows:
        rows: list[list[Number]] = []
        for _, part in self.terms:
            before = len(rows)
            after = self.size - before - part.size
            rows += [[0] * before + [*row] + [0] * after for row in part.rows(x)]
        return rows

    def value(self, f: UsersFunction, x: Number) -> Result:
        """Return the combination of the parts' values, which needs only their own matrices."""
        scales = [as_read(scale) for scale, _ in self.terms]

        def combine(*values: Number) -> Number:
            return int_if_whole(reduce(add, map(mul, scales, values)))

        return on_parts(combine, *(part.value(f, x) for _, part in self.terms))

    def check_continuous(self, f: UsersFunction, points: list[Number]) -> None:
        for _, part in self.terms:
            part.check_continuous(f, points)

    def __repr__(self) -> str:
        return " + ".join(
            repr(a) if type(scale) is int and scale == 1 else f"({scale!r}) * {_bracketed(a)}"
            for scale, a in self.terms
        )

    def __reduce__(self) -> Reduced:
        return reduce, (add, [PickledCall(mul, scale, a) for scale, a in self.terms])


class CompositeAutomaton(Representation):
    """The automaton of outer(inner(f)).

    Its states are the pairs (one of inner's, one of outer's), in that order. Its matrix is inner's,
    taken at the point that is outer's matrix, with the blocks written out.
    """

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
        outer = Matrix(self.outer.rows(x))
        outer = outer._tagged(fresh_level(x, *outer._entries()), x)
        # Adding to a zero matrix makes a block of a constant weight too.
        block_rows = [[outer * 0 + weight for weight in row] for row in self.inner.rows(outer)]
        return [
            [entry for block in blocks for entry in block._rows[k]]
            for blocks in block_rows
            for k in range(outer.shape[0])
        ]

    def value(self, f: UsersFunction, x: Number) -> Result:
        """Return the transform by one run inside another, or failing that on the whole matrix.

        Nested runs need only small matrices, but a root or abs may refuse a matrix of matrices.
        """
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
        """Return inner(f) at x. This is the function that the outer automaton transforms."""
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
    """Return the repr of an automaton, in brackets if it is a sum or a composite."""
    return repr(a) if isinstance(a, EdgeList) else f"({a!r})"


def _check_size(states: int) -> None:
    """Raise TooLargeError if an automaton would have too many states."""
    if states > _MAX_STATES:
        raise TooLargeError(f"an automaton may have at most {_MAX_STATES:,} states.")


def _reached(first: Hashable, edges: Iterable[Edge]) -> set[Hashable]:
    """Return the states that the edges lead to from the first, with the first itself."""
    successors = map_reduce(edges, lambda edge: edge[0], lambda edge: edge[1])
    return reachable(first, lambda state: successors.get(state, ()))
