"""Recursive definitions.

The user's function runs on unknowns, giving one body for each. On first reading, each unknown gets
a node with nothing behind it, the bodies are resolved over those, and the loops are closed.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from lazyseries.core.number.queries import is_zero
from lazyseries.core.number.scalars import Number, Rational, is_number
from lazyseries.errors import DomainError
from lazyseries.series.arithmetic import Operation, SeriesArithmetic
from lazyseries.series.engine.lattice import LatticeSeries, common_step
from lazyseries.series.engine.linear import Check, RecursiveUnknown, Shifted, too_early
from lazyseries.series.engine.scheduler import force

S = TypeVar("S", bound=SeriesArithmetic)
_MAX_REFINEMENTS = 8


class System(Generic[S]):
    """Unknowns on a lattice, and their bodies."""

    def __init__(
        self, f: Callable[..., Number | Sequence[Number]], model: S, starts: list[Rational]
    ) -> None:
        self.f, self.model, self.starts = f, model, starts
        self.views: list[LatticeSeries] | None = None
        self.refinements, self.raises = 0, len(starts) - 1
        self.build(common_step(1, *starts))

    def build(self, step: Rational) -> None:
        unknowns = [self.model._derive(Operation(too_early)) for _ in self.starts]
        numbers, self.is_tuple = results_of(self.f, unknowns, "fix")
        bodies = [u._as_peer(b) for u, b in zip(unknowns, numbers)]
        self.step, self.unknowns, self.results, self.bodies = step, unknowns, numbers, bodies

    def solution(self, i: int) -> LatticeSeries | S:
        """The view of unknown i, or the deferred step that leads to it."""
        if self.views is not None:
            return self.views[i]
        for unknown, start in zip(self.unknowns, self.starts):
            unknown._value = unknown._value or LatticeSeries(start, self.step, RecursiveUnknown())
        return self.model._derive(Operation(self.close), i, *self.bodies)

    def close(self, i: int, *bodies: LatticeSeries) -> LatticeSeries | S:
        step, unknowns = self.step, self.unknowns
        offsets = (body.start - start for body, start in zip(bodies, self.starts))
        finer = common_step(step, *offsets, *(body.step for body in bodies))
        starts = [max(body.start, start) for body, start in zip(bodies, self.starts)]
        if self.views is None and finer != step:
            check_refinements(self.refinements)
            self.refinements += 1
            self.build(finer)
        elif self.views is None and starts != self.starts and self.raises:
            # In a = x + a·b, b = x·a, only b's own equation shows that a·b is a step behind a.
            self.starts, self.raises = starts, self.raises - 1
            self.build(step)
        elif self.views is None:
            self.views = self._tied([u._view for u in unknowns], bodies)
        return self.solution(i)

    @staticmethod
    def _tied(
        unknowns: list[LatticeSeries], bodies: tuple[LatticeSeries, ...]
    ) -> list[LatticeSeries]:
        outer = frozenset().union(*(b.node.loops for b in bodies)) - {u.node for u in unknowns}
        views = []
        for unknown, body in zip(unknowns, bodies):
            check = _promise(unknown.start)
            unknown.node.children = (body.on(unknown.start, unknown.step, check),)
            views.append(LatticeSeries(unknown.start, unknown.step, Shifted(unknown.node, 0)))
            views[-1].node.loops = outer
        for unknown in () if outer else unknowns:
            if isinstance(node := unknown.node.children[0], Shifted) and node.k < 0:
                force(node.children[0], -node.k)
                node.check_dropped()
        return views


def results_of(
    f: Callable[..., Number | Sequence[Number]], unknowns: Sequence[Number], caller: str
) -> tuple[list[Number], bool]:
    """One number for each unknown, and whether they came as a sequence."""
    result = f(*unknowns)
    results = list(result) if isinstance(result, tuple | list) else [result]
    numbers = list(filter(is_number, results))
    if not len(numbers) == len(results) == len(unknowns):
        got = len(results) if len(numbers) == len(results) else repr(result)
        raise TypeError(
            f"the function given to {caller} must return {len(unknowns)} series, not {got}."
        )
    return numbers, isinstance(result, tuple | list)


def check_refinements(done: int) -> None:
    if done == _MAX_REFINEMENTS:
        raise DomainError("the exponents of the solution lie on no lattice, so it is not a Series.")


def _promise(start: Rational) -> Check:
    def check(value: Number) -> None:
        if not is_zero(value):
            raise DomainError(
                f"the solution has a term below x**{start}. Give fix a lower valuation."
            )

    return check


def solve(f: Callable[[S], Number], model: S, start: Rational = 0) -> LatticeSeries:
    """The view of y = f(y). If f ignores y, that is its own, with no loop to slow it."""
    system = System(f, model, [start])
    view = model._derive(Operation(system.solution), 0)._view
    (unknown,), (body,) = system.unknowns, system.bodies
    return view if unknown._view.node in body._view.node.loops else body._view


def unknowns_of(f: Callable[..., object]) -> int:
    try:
        parameters = inspect.signature(f).parameters.values()
    except ValueError:
        return 1
    kinds = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)
    return sum(p.kind in kinds and p.default is p.empty for p in parameters) or 1
