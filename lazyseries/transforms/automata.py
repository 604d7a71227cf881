"""A weighted automaton as a transform: x**n goes to the total weight of the walks of n steps."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any, cast, overload

from more_itertools import map_reduce

from ..errors import DomainError, LazySeriesError, PoleError, TooLargeError
from ..formulas import parse
from ..ground.levels import fresh_level
from ..ground.num import Num, as_read
from ..ground.pickling import Reduced, public
from ..ground.scalars import Number, is_number
from ..running.both_sides import continued, taylor_coefficient
from ..running.inputs import (
    FunctionLike,
    PointLike,
    UsersFunction,
    as_finite_point,
    as_function,
    check_known_through,
)
from ..running.outputs import Result, as_inexact_as, extract
from ..running.precisely import precisely
from ..series import Series
from .currying import Waiting, passing_on
from .matrix import Matrix

_MAX_STATES = 2000
Edge = tuple[Hashable, Hashable]


class Automaton:
    """Edges {(i, j): weight}, where a weight is a number, a function of x, or a formula.

    >>> odd = Automaton({(0, 1): 1, (1, 0): lambda x: x}, 0, 1)
    >>> odd(lambda x: x + 5 * x**3)(2)
    11
    """

    __slots__ = ("_accept", "_edges", "_start", "_states")

    def __init__(
        self, edges: Mapping[Any, FunctionLike], start: Hashable, accept: Hashable
    ) -> None:
        self._edges: dict[Edge, UsersFunction | Number] = {
            edge: parse(w) if isinstance(w, str) else w for edge, w in dict(edges).items()
        }
        for edge, weight in self._edges.items():
            if not (
                isinstance(edge, tuple)
                and len(edge) == 2
                and (callable(weight) or is_number(weight))
            ):
                raise TypeError(
                    f"an edge is (from, to): a number or a function, not {edge!r}: {weight!r}."
                )
        states = list(dict.fromkeys(state for edge in self._edges for state in edge)) or [start]
        if len(states) > _MAX_STATES:
            raise TooLargeError(f"an automaton may have at most {_MAX_STATES:,} states.")
        if all(type(state) is int and 0 <= state < _MAX_STATES for state in states):
            states = list(range(max(cast(list[int], states)) + 1))
        for role, state in (("start", start), ("accept", accept)):
            if state not in states:
                raise DomainError(f"the {role} state {state!r} is not one of the states {states}.")
        self._states, self._start, self._accept = states, start, accept

    def transition(self, x: Number) -> Matrix:
        """The matrix of weights at x. States that are not numbers go in order of mention."""
        return self._matrix(x, self._states)

    def _matrix(self, x: Number, states: list[Hashable]) -> Matrix:
        places = {state: i for i, state in enumerate(states)}
        rows: list[list[Number]] = [[0] * len(states) for _ in states]
        for (i, j), weight in self._edges.items():
            if i in places and j in places:
                varies = callable(weight) and not isinstance(weight, Num)
                rows[places[i]][places[j]] = weight(x) if varies else weight  # type: ignore[operator, assignment]
        return Matrix(map(as_read, row) for row in rows)

    def _states_on_walks(self) -> list[Hashable]:
        """Those between start and accept. A function need not be defined at the others' weights."""
        onward = _reached(self._start, self._edges)
        back = _reached(self._accept, [edge[::-1] for edge in self._edges])
        kept = onward & back | {self._start, self._accept}
        return [state for state in self._states if state in kept]

    @overload
    def __call__(self, f: FunctionLike) -> Waiting: ...
    @overload
    def __call__(self, f: FunctionLike, x: PointLike, *args: object) -> Any: ...
    def __call__(self, f: FunctionLike, x: PointLike | None = None, *args: object) -> object:
        """The function x ↦ f(transition(x), *args)[start, accept], or its value at x."""
        if x is None:
            return partial(self, as_function(f))
        g = passing_on(f, args, {}) if args else as_function(f)
        return precisely(lambda points: self._at(g, points[0]), [as_finite_point(x)])

    def _at(self, f: UsersFunction, x: Number) -> Result:
        result = continued(partial(self._entry, f), x, partial(self._check_no_jump, f, x))
        return as_inexact_as(result, x)

    def _entry(self, f: UsersFunction, x: Number) -> Result:
        return self._read(f, x, lambda row: row[self._accept])

    def _check_no_jump(self, f: UsersFunction, x: Number) -> None:
        """The other states hold the lower derivatives. Their poles may cancel, but not a jump."""

        def entries(point: Number) -> Result:
            found: list[Result] = []

            def note(row: dict[Hashable, Number]) -> int:
                found.extend(row.values())
                return 0

            self._read(f, point, note)
            return found

        with suppress(PoleError):
            taylor_coefficient(entries, x, 0)

    def _read(
        self, f: UsersFunction, x: Number, pick: Callable[[dict[Hashable, Number]], Number]
    ) -> Result:
        """`pick` of the start state's row in f(transition(x))."""
        base = self._matrix(x, states := self._states_on_walks())
        for k in range(len(states)):
            check_known_through(f, base[k, k], len(states) - 1)
        matrix = base._tagged(fresh_level(x, *base._entries()), x)
        start = states.index(self._start)
        return extract(f(matrix), matrix, lambda m: pick(dict(zip(states, m._rows[start]))))

    def __repr__(self) -> str:
        return f"Automaton({self._edges!r}, {self._start!r}, {self._accept!r})"

    def _repr_latex_(self) -> str | None:
        try:
            return self.transition(Series.variable())._repr_latex_()
        except (LazySeriesError, TypeError):
            return None

    def __reduce__(self) -> Reduced:
        return public("Automaton"), (self._edges, self._start, self._accept)


def _reached(first: Hashable, edges: Iterable[Edge]) -> set[Hashable]:
    successors = map_reduce(edges, lambda edge: edge[0], lambda edge: edge[1])
    found, stack = {first}, [first]
    while stack:
        fresh = set(successors.get(stack.pop(), ())) - found
        found |= fresh
        stack += fresh
    return found
