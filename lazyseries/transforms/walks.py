"""The three ways to make an automaton: from edges, as a linear combination, and as a composite.

A combination lays its parts side by side, and a composite runs one on the other's matrix. So each
has a matrix, with a weight for starting and for ending in each state.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial, reduce
from operator import add, matmul, mul
from typing import TYPE_CHECKING, NamedTuple, Protocol, cast

from more_itertools import map_reduce

from ..errors import DomainError, PoleError, TooLargeError
from ..formulas import parse
from ..ground.levels import fresh_level
from ..ground.num import Num, as_read
from ..ground.pickling import Call, Reduced, public
from ..ground.scalars import Number, int_if_whole, is_number
from ..running.both_sides import taylor_coefficient
from ..running.inputs import (
    FunctionLike,
    UsersFunction,
    check_known_through,
)
from ..running.outputs import Result, extract, on_parts
from .elimination import Rows, dot, times
from .matrix import Matrix

if TYPE_CHECKING:
    from .automata import Automaton

_MAX_STATES = 2000
Edge = tuple[Hashable, Hashable]
Weight = UsersFunction | Number


class Plan(Protocol):
    """How an automaton is made."""

    @property
    def size(self) -> int: ...

    def ends(self) -> tuple[list[Number], list[Number]]:
        """The weights of starting, and of ending, in each state."""

    def rows(self, x: Number) -> Rows:
        """The matrix of weights at x."""

    def value(self, f: UsersFunction, x: Number) -> Result:
        """The part of f of that matrix which the ends pick."""

    def check_no_jump(self, f: UsersFunction, x: Number) -> None:
        """Before a singular value is continued."""

    def reduced(self) -> Reduced: ...


class Drawn:
    """Edges as the user gave them."""

    def __init__(
        self, edges: Mapping[Edge, FunctionLike], start: Hashable, accept: Hashable
    ) -> None:
        self.edges: dict[Edge, Weight] = {
            edge: parse(w) if isinstance(w, str) else w for edge, w in dict(edges).items()
        }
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
        for (i, j), weight in self.edges.items():
            if i in places and j in places:
                varies = callable(weight) and not isinstance(weight, Num)
                rows[places[i]][places[j]] = weight(x) if varies else weight  # type: ignore[operator, assignment]
        return Matrix(map(as_read, row) for row in rows)

    def _states_on_walks(self) -> list[Hashable]:
        """Those between start and accept. A function need not be defined at the others' weights."""
        onward = _reached(self.start, self.edges)
        back = _reached(self.accept, [edge[::-1] for edge in self.edges])
        kept = onward & back | {self.start, self.accept}
        return [state for state in self.states if state in kept]

    def _run(
        self, f: UsersFunction, x: Number, states: list[Hashable], pick: Callable[[Rows], object]
    ) -> Result:
        base = self._matrix(x, states)
        for k in range(len(states)):
            check_known_through(f, base[k, k], len(states) - 1)
        matrix = base._tagged(fresh_level(x, *base._entries()), x)
        return extract(f(matrix), matrix, lambda m: pick(m._rows))

    def rows(self, x: Number) -> Rows:
        return self._matrix(x, self.states)._rows

    def value(self, f: UsersFunction, x: Number) -> Result:
        states = self._states_on_walks()
        i, j = states.index(self.start), states.index(self.accept)
        return self._run(f, x, states, lambda rows: rows[i][j])

    def check_no_jump(self, f: UsersFunction, x: Number) -> None:
        """The other states hold the lower derivatives. Their poles may cancel, but not a jump."""
        states = self._states_on_walks()

        def entries(point: Number) -> Result:
            found: list[Result] = []

            def note(rows: Rows) -> int:
                found.extend(rows[states.index(self.start)])
                return 0

            self._run(f, point, states, note)
            return found

        with suppress(PoleError):
            taylor_coefficient(entries, x, 0)

    def __repr__(self) -> str:
        return f"Automaton({self.edges!r}, {self.start!r}, {self.accept!r})"

    def reduced(self) -> Reduced:
        return public("Automaton"), (self.edges, self.start, self.accept)


class Term(NamedTuple):
    scale: Number
    automaton: Automaton


class Combination:
    """Σ scale·automaton."""

    def __init__(self, terms: Sequence[Term]) -> None:
        self.terms, self.size = terms, sum(a._plan.size for _, a in terms)
        _check_size(self.size)

    def ends(self) -> tuple[list[Number], list[Number]]:
        ends = [(scale, *a._plan.ends()) for scale, a in self.terms]
        first = [times(scale, w) for scale, weights, _ in ends for w in weights]
        return first, [w for *_, weights in ends for w in weights]

    def rows(self, x: Number) -> Rows:
        rows: list[list[Number]] = []
        for _, a in self.terms:
            before, after = len(rows), self.size - len(rows) - a._plan.size
            rows += [[0] * before + [*row] + [0] * after for row in a._plan.rows(x)]
        return rows

    def value(self, f: UsersFunction, x: Number) -> Result:
        scales = [as_read(scale) for scale, _ in self.terms]
        total: Callable[..., Number] = lambda *values: int_if_whole(
            reduce(add, map(mul, scales, values))
        )
        return on_parts(total, *(a._plan.value(f, x) for _, a in self.terms))

    def check_no_jump(self, f: UsersFunction, x: Number) -> None:
        for _, a in self.terms:
            a._plan.check_no_jump(f, x)

    def __repr__(self) -> str:
        return " + ".join(
            repr(a) if type(scale) is int and scale == 1 else f"({scale!r}) * {_bracketed(a)}"
            for scale, a in self.terms
        )

    def reduced(self) -> Reduced:
        return reduce, (add, [Call(mul, a, scale) for scale, a in self.terms])


class Composite:
    """outer(inner(f)). Its states are the pairs (one of inner's, one of outer's), in that order."""

    def __init__(self, outer: Automaton, inner: Automaton) -> None:
        self.outer, self.inner, self.size = outer, inner, outer._plan.size * inner._plan.size
        _check_size(self.size)

    def ends(self) -> tuple[list[Number], list[Number]]:
        first, last = (
            [times(a, b) for a in inner for b in outer]
            for inner, outer in zip(self.inner._plan.ends(), self.outer._plan.ends())
        )
        return first, last

    def rows(self, x: Number) -> Rows:
        point = Matrix(self.outer._plan.rows(x))
        point = point._tagged(fresh_level(x, *point._entries()), x)
        block: Callable[[Number], Matrix] = lambda w: point * 0 + w
        bands = [list(map(block, row)) for row in self.inner._plan.rows(point)]
        return [
            [a for m in band for a in m._rows[k]] for band in bands for k in range(point.shape[0])
        ]

    def value(self, f: UsersFunction, x: Number) -> Result:
        """One run inside another needs only small matrices, but a root or abs may refuse them."""
        if self.size > 1:
            with suppress(DomainError):
                return self.outer._plan.value(partial(self.inner._at, f), x)
        base, (first, last) = Matrix(self.rows(x)), self.ends()
        matrix = base._tagged(fresh_level(x, *base._entries()), x)
        return extract(f(matrix), matrix, lambda m: dot([dot(first, c) for c in zip(*m)], last))

    def check_no_jump(self, f: UsersFunction, x: Number) -> None:
        self.outer._plan.check_no_jump(partial(self.inner._at, f), x)

    def __repr__(self) -> str:
        return f"{_bracketed(self.outer)} @ {_bracketed(self.inner)}"

    def reduced(self) -> Reduced:
        return matmul, (self.outer, self.inner)


def _bracketed(a: Automaton) -> str:
    return repr(a) if isinstance(a._plan, Drawn) else f"({a!r})"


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
