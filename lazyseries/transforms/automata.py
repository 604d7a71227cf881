"""A weighted automaton as a transform: x**n goes to the total weight of the walks of n steps."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from functools import partial
from typing import Any

from ..errors import DomainError, LazySeriesError, TooLargeError
from ..ground.levels import fresh_level
from ..ground.num import Num
from ..ground.pickling import public
from ..ground.scalars import is_number
from ..series import Series
from ..text.formula import parse
from ..text.inputs import as_finite_point, as_function, extract
from .matrix import Matrix
from .running import as_inexact_as, continued

_MAX_STATES = 2000
_UNSET: Any = object()


class Automaton:
    """Edges {(i, j): weight}, where a weight is a number, a function of x, or a formula.

    >>> odd = Automaton({(0, 1): 1, (1, 0): lambda x: x}, 0, 1)
    >>> odd(lambda x: x + 5 * x**3)(2)
    11
    """

    __slots__ = ("_accept", "_edges", "_places", "_start")

    def __init__(
        self, edges: Mapping[tuple[Any, Any], Any], start: Hashable, accept: Hashable
    ) -> None:
        self._edges = {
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
        states: Any = dict.fromkeys(state for edge in self._edges for state in edge) or {
            start: None
        }
        if all(type(state) is int and state >= 0 for state in states):
            states = range(max(states) + 1)
        if len(states) > _MAX_STATES:
            raise TooLargeError(f"an automaton may have at most {_MAX_STATES:,} states.")
        self._places = {state: i for i, state in enumerate(states)}
        for role, state in (("start", start), ("accept", accept)):
            if state not in self._places:
                raise DomainError(
                    f"the {role} state {state!r} is not one of the states {list(states)}."
                )
        self._start, self._accept = start, accept

    def transition(self, x: Any) -> Matrix:
        """The matrix of weights at x. States not numbered from 0 go in order of mention."""
        rows: list[list[Any]] = [[0] * len(self._places) for _ in self._places]
        for (i, j), weight in self._edges.items():
            varies = callable(weight) and not isinstance(weight, Num)
            rows[self._places[i]][self._places[j]] = weight(x) if varies else weight
        return Matrix(rows)

    def __call__(self, f: Any, x: Any = _UNSET) -> Any:
        """The function x ↦ f(transition(x))[start, accept], or its value at x."""
        if x is _UNSET:
            return partial(self, as_function(f))
        x = as_finite_point(x)
        return as_inexact_as(continued(partial(self._run, as_function(f)), x), x)

    def _run(self, f: Callable[[Any], Any], x: Any) -> Any:
        base = self.transition(x)
        matrix = base._tagged(fresh_level(x, *(entry for row in base for entry in row)))
        place = self._places[self._start], self._places[self._accept]
        return extract(f(matrix), matrix, lambda result: result[place])

    def __repr__(self) -> str:
        return f"Automaton({self._edges!r}, {self._start!r}, {self._accept!r})"

    def _repr_latex_(self) -> str | None:
        try:
            return self.transition(Series.variable())._repr_latex_()
        except (LazySeriesError, TypeError):
            return None

    def __reduce__(self) -> tuple[Any, ...]:
        return public("Automaton"), (self._edges, self._start, self._accept)
