"""Recursive definitions y = f(y), as loops in the graph of nodes.

The user's function runs on placeholders, the *unknowns*, and gives one expression for each, its
*body*. On first reading, each unknown gets a node with nothing behind it, and the bodies are
resolved into nodes over those. Each unknown's node then gets its body as its child, which closes
the loop.

The lattice of exponents must be chosen before the bodies are resolved. If they turn out not to lie
on it, the function is run again on a finer one.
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
_MAX_REFINEMENTS = 8  # of the lattice, after which it is taken to need refining for ever


class System(Generic[S]):
    """The recursive definition of one or more series.

    Attributes:
        model: A series whose variable and context the unknowns share.
        starts: For each unknown, an exponent that it has no term below.
        step: The step of the lattice that is being tried.
        unknowns: The placeholders on which the function last ran.
        results: What it returned. `is_tuple` says whether that was a sequence.
        bodies: The results, as series in the variable of the unknowns.
        solutions: The solved series, once the loops are closed.
        refinements: How often the lattice has been made finer.
        raises_left: How often the starts may still be raised to those of the bodies.
    """

    def __init__(
        self, f: Callable[..., Number | Sequence[Number]], model: S, starts: list[Rational]
    ) -> None:
        self.f = f
        self.model = model
        self.starts = starts
        self.solutions: list[LatticeSeries] | None = None
        self.refinements = 0
        self.raises_left = len(starts) - 1
        self._run_function(common_step(1, *starts))

    def _run_function(self, step: Rational) -> None:
        """Run the function on fresh unknowns, which will lie on a lattice of that step."""
        unknowns = [self.model._derive(Operation(too_early)) for _ in self.starts]
        results, self.is_tuple = call_on_unknowns(self.f, unknowns, "fix")
        bodies = [unknown._as_peer(result) for unknown, result in zip(unknowns, results)]
        self.step, self.unknowns, self.results, self.bodies = step, unknowns, results, bodies

    def solution(self, i: int) -> LatticeSeries | S:
        """Return the solution for unknown i, or a series whose resolution will give it.

        The bodies are resolved by the work list and not by a call, so they may be of any depth.
        """
        if self.solutions is not None:
            return self.solutions[i]
        for unknown, start in zip(self.unknowns, self.starts):
            unknown._value = unknown._value or LatticeSeries(start, self.step, RecursiveUnknown())
        return self.model._derive(Operation(self._after_resolving), i, *self.bodies)

    def _after_resolving(self, i: int, *bodies: LatticeSeries) -> LatticeSeries | S:
        """Go on towards the solution for unknown i, given the resolved bodies."""
        if self.solutions is None:
            self._close_or_run_again(bodies)
        return self.solution(i)

    def _close_or_run_again(self, bodies: Sequence[LatticeSeries]) -> None:
        """Close the loops, unless the bodies call for a finer lattice or for later starts."""
        offsets = (body.start - start for body, start in zip(bodies, self.starts))
        finer = common_step(self.step, *offsets, *(body.step for body in bodies))
        starts = [max(body.start, start) for body, start in zip(bodies, self.starts)]
        if finer != self.step:
            check_refinements(self.refinements)
            self.refinements += 1
            self._run_function(finer)
        elif starts != self.starts and self.raises_left:
            # In a = x + a·b, b = x·a, only b's own equation shows that a·b is a step behind a.
            self.starts = starts
            self.raises_left -= 1
            self._run_function(self.step)
        else:
            self.solutions = _close_loops([unknown._lattice for unknown in self.unknowns], bodies)


def _close_loops(
    unknowns: list[LatticeSeries], bodies: Sequence[LatticeSeries]
) -> list[LatticeSeries]:
    """Make each body the child of its unknown's node, and return the solutions."""
    all_loops = frozenset().union(*(body.node.loops for body in bodies))
    enclosing_loops = all_loops - {unknown.node for unknown in unknowns}
    solutions = []
    for unknown, body in zip(unknowns, bodies):
        check = _refuse_terms_below(unknown.start)
        unknown.node.children = (body.on(unknown.start, unknown.step, check),)
        # Readers get a node that is outside this loop, so that they can work in blocks.
        outside = Shifted(unknown.node, 0)
        outside.loops = enclosing_loops
        solutions.append(LatticeSeries(unknown.start, unknown.step, outside))
    if not enclosing_loops:
        # A body that starts too early is checked at once, since a reader may ask only for an
        # exponent below the start, which would run no node.
        for unknown in unknowns:
            (node,) = unknown.node.children
            if isinstance(node, Shifted) and node.k < 0:
                force(node.children[0], -node.k)
                node.check_dropped()
    return solutions


def call_on_unknowns(
    f: Callable[..., Number | Sequence[Number]], unknowns: Sequence[Number], caller: str
) -> tuple[list[Number], bool]:
    """Return f(*unknowns) as a list, and whether f returned a sequence.

    Raises:
        TypeError: Unless there is one number for each unknown. The message names the `caller`.
    """
    returned = f(*unknowns)
    results = list(returned) if isinstance(returned, tuple | list) else [returned]
    numbers = list(filter(is_number, results))
    are_all_numbers = len(numbers) == len(results)
    if not are_all_numbers or len(results) != len(unknowns):
        got = len(results) if are_all_numbers else repr(returned)
        raise TypeError(
            f"the function given to {caller} must return {len(unknowns)} series, not {got}."
        )
    return numbers, isinstance(returned, tuple | list)


def check_refinements(done: int) -> None:
    """Raise DomainError if the lattice has been refined as often as it may be."""
    if done == _MAX_REFINEMENTS:
        raise DomainError("the exponents of the solution lie on no lattice, so it is not a Series.")


def _refuse_terms_below(start: Rational) -> Check:
    """Return the check for a body's coefficients below the promised start, which must be zero."""

    def check(value: Number) -> None:
        if not is_zero(value):
            raise DomainError(
                f"the solution has a term below x**{start}. Give fix a lower valuation."
            )

    return check


def solve_fixed_point(f: Callable[[S], Number], model: S, start: Rational = 0) -> LatticeSeries:
    """Return the solution of y = f(y) that is like the model and has no term below `start`.

    This is `fix` for the library's own definitions. If f ignores y, its value is returned as it is,
    with no loop to slow it.
    """
    system = System(f, model, [start])
    solution = model._derive(Operation(system.solution), 0)._lattice
    (unknown,) = system.unknowns
    (body,) = system.bodies
    is_recursive = unknown._lattice.node in body._lattice.node.loops
    return solution if is_recursive else body._lattice


def count_unknowns(f: Callable[..., object]) -> int:
    """Return the number of positional arguments that f requires, or 1 if it shows none."""
    try:
        parameters = inspect.signature(f).parameters.values()
    except ValueError:  # some built-in functions have no signature
        return 1
    positional = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)
    required = [p for p in parameters if p.kind in positional and p.default is p.empty]
    return len(required) or 1
