"""A function of a square matrix: the ways to its eigenvalues, in the order of trial."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import partial, reduce
from graphlib import CycleError, TopologicalSorter
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, NamedTuple, cast

from more_itertools import flatten

from ..errors import DomainError, PoleError
from ..functions import dispatch
from ..ground.levels import Level
from ..ground.num import Perturbed
from ..ground.queries import is_real, is_zero, standard_part
from ..ground.scalars import Number, Rational, Unary, divide
from ..ground.stream import Stream
from ..running.enclosures import ENCLOSED, Enclosure
from ..running.precisely import are_inexact
from ..series import Series, view_rules
from ..series.arithmetic import Operation
from ..series.transforming import taylor
from ..series.views import is_plain_zero
from .eigenspaces import (
    Eigenspace,
    eigenspaces,
    eigenspaces_in_balls,
    eigenvalues,
    generator_of,
    shape_of,
    trace,
)
from .elimination import Rows, dot
from .float_matrices import float_newton_form, on_floats
from .roots import exact_roots
from .sections import generator
from .spectral import NewtonForm, grouped, interpolate, jet, newton_form, without_noise

if TYPE_CHECKING:
    from .matrix import Matrix


def evaluate(m: Matrix, f: Unary, name: str) -> Matrix:
    for way in _WAYS:
        if (result := way(m, f)) is not None:
            return result
    raise DomainError(
        f"{name} needs the eigenvalues of the matrix or automaton, and we cannot write these "
        "exactly. Use floats. Rational functions work on all."
    )


def _successors(m: Matrix) -> dict[int, list[int]]:
    return {
        i: [j for j, a in enumerate(row) if i != j and not is_plain_zero(a)]
        for i, row in enumerate(m._rows)
    }


def _base(m: Matrix) -> Matrix:
    """The matrix of which it is known to be a function."""
    return m if m._run is None else m._run.transition


def _interpolated(m: Matrix, f: Unary, values: list[Number]) -> Matrix:
    """Where f has no derivative at a repeated eigenvalue, a diagonalisable matrix needs none."""
    try:
        return interpolate(f, m, values)
    except (PoleError, DomainError):
        distinct = [group[0] for group in grouped(values)]
        is_users = m._run is None and len(distinct) < len(values)
        if not (is_users and is_zero(reduce(operator.mul, (m - m.lift(v) for v in distinct)))):
            raise
    return interpolate(f, m, distinct)


def _if_triangular(m: Matrix, f: Unary) -> Matrix | None:
    """In some order of its states."""
    try:
        TopologicalSorter(_successors(m)).prepare()
    except CycleError:
        return None
    return _interpolated(m, f, [row[i] for i, row in enumerate(m._rows)])


def _if_floats(m: Matrix, f: Unary) -> Matrix | None:
    return m._with_rows(on_floats(f, m._rows)) if are_inexact(list(m._entries())) else None


def _in_powers(m: Matrix, step: Matrix, coordinates: tuple[Number, ...]) -> Matrix:
    result = m.lift(0)
    for c in reversed(coordinates):
        result = result.mul(step).add(m.lift(c))
    return result


def _if_cycle(m: Matrix, f: Unary) -> Matrix | None:
    """If it is a polynomial in a matrix that goes once round all the states."""
    successors, rows, n = _successors(_base(m)), _base(m)._rows, len(m._rows)
    if any(len(s) != 1 for s in successors.values()) or not all(
        is_zero(rows[i][i] - rows[0][0]) for i in range(1, n)
    ):
        return None
    tour = list(accumulate(range(n), lambda state, _: successors[state][0], initial=0))
    if len(set(tour)) < n or tour[-1]:
        return None
    weights = list(accumulate((rows[i][j] for i, j in pairwise(tour)), operator.mul, initial=1))
    element = generator(weights[n], n)._with_coordinates(
        divide(m._rows[0][j], w) for j, w in zip(tour, weights[:n])
    )
    step = m._with_rows(
        [[0 if i == j else a for j, a in enumerate(row)] for i, row in enumerate(rows)]
    )
    return _in_powers(m, step, element._evaluate(f, "")._coordinates)


def _if_perturbed(m: Matrix, f: Unary) -> Matrix | None:
    """A perturbation of order k needs f to k more times the order at each eigenvalue."""
    levels: set[Level] = set()

    def note(value: Number) -> Number:
        if isinstance(value, Perturbed):
            levels.add(value._level)
            value._map(note)
        return value

    m._map(note)
    if not levels:
        return None
    rows = [list(map(standard_part, row)) for row in m._rows]
    form = _newton_form(f, rows, len(levels) + 1)
    return form and _real_if(rows, form.at(m))


def _newton_form(f: Unary, rows: Rows, repeats: int) -> NewtonForm | None:
    if are_inexact(list(flatten(rows))):
        return float_newton_form(f, rows, repeats)
    values = eigenvalues(rows)
    return None if values is None else newton_form(f, [g * repeats for g in grouped(values)])


def _real_if(rows: Rows, result: Matrix) -> Matrix:
    return result._map(without_noise) if all(map(is_real, flatten(rows))) else result


def _if_two_states(m: Matrix, f: Unary) -> Matrix | None:
    """Less its mean eigenvalue, such a matrix is a square root of a scalar."""
    if len(m._rows) != 2:
        return None
    (a, b), (c, d) = m._rows
    half = divide(a - d, 2)
    element = generator(half * half + b * c, 2)._with_coordinates((divide(a + d, 2), 1))
    step = m._with_rows([[half, b], [c, -half]])
    return _in_powers(m, step, element._evaluate(f, "")._coordinates)


def _by_spaces(m: Matrix, f: Unary, spaces: list[Eigenspace]) -> Matrix:
    """On each space the matrix is its eigenvalue plus something nilpotent."""
    total = m.lift(0)
    for value, index, rows in spaces:
        part = m._with_rows(rows)
        for k, c in enumerate(jet(f, value, index)):
            part = part.mul(m - m.lift(value)) if k else part
            total = total.add(part._map(partial(_times, c)))
    return total


def _times(c: Number, entry: Number) -> Number:
    return 0 if is_plain_zero(entry) else c * entry


def _as_its_own(m: Matrix, spaces: list[Eigenspace]) -> list[Eigenspace]:
    """The spaces of a matrix that it is a function of, with its own eigenvalues."""
    entries = list(flatten(zip(*m._rows)))
    mean: Callable[[Rows], Number] = lambda p: divide(dot(entries, list(flatten(p))), _rank(p))
    return [space._replace(value=mean(space.projection)) for space in spaces]


def _rank(projection: Rows) -> int:
    return round(complex(cast(complex, _plain(trace(projection)))).real)


def _plain(value: Number) -> Number:
    return complex(value.ball) if type(value) is Enclosure else value


def _if_balls(m: Matrix, f: Unary) -> Matrix | None:
    kinds = set(map(type, m._entries()))
    if Enclosure not in kinds or not kinds <= ENCLOSED:
        return None
    base = _base(m) if set(map(type, _base(m)._entries())) <= ENCLOSED else m
    spaces = _as_its_own(m, eigenspaces_in_balls(base._rows))
    return _real_if(m._rows, _by_spaces(m, f, spaces))


def _if_rational_spaces(m: Matrix, f: Unary) -> Matrix | None:
    if shape := shape_of(m._rows):
        spaces = eigenspaces(shape.pattern, exact_roots) or []
        spaces = [s._replace(value=shape.shift + shape.scale * s.value) for s in spaces]
    else:
        shape = shape_of(_base(m)._rows) if m._run else None
        pattern = shape.pattern if shape else generator_of(m._rows)
        found = None if pattern is None else eigenspaces(pattern, exact_roots)
        spaces = _as_its_own(m, found or [])
    return _by_spaces(m, f, spaces) if spaces else None


def _if_small_blocks(m: Matrix, f: Unary) -> Matrix | None:
    values = eigenvalues(m._rows)
    return None if values is None else _real_if(m._rows, _interpolated(m, f, values))


def _if_power_series(m: Matrix, f: Unary) -> Matrix | None:
    """Newton's series, over the eigenvalues of the constant term again and again.

    Each round of them multiplies by a matrix that has no constant term.
    """
    series = [a for a in m._entries() if isinstance(a, Series)]
    if not series:
        return None
    zero = sum((0 * a for a in series[1:]), 0 * series[0])
    entries = m._map(zero._as_peer)
    constant = [[a._limit() for a in row] for row in entries]
    if any(a is None or a is dispatch.UNBOUNDED for a in flatten(constant)):
        return None
    varying = [view for a in flatten(entries) if (view := view_rules.above(a._view, 0)).terms != {}]
    order = min((view.start for view in varying), default=1)
    if (once := _newton_form(f, constant, 1)) is None:
        return None
    terms, n = _newton_terms(f, entries, grouped(once.nodes)), len(m._rows)
    is_noisy = any(type(node) in (complex, Enclosure) for node in once.nodes)

    def bound(k: int) -> Rational:
        return k // len(once.nodes) * order

    def term(i: int, j: int, k: int) -> Series:
        """Cayley and Hamilton prove the bound, which a zero test might not."""
        cut = Operation(lambda view: view.dropped(view.count_below(bound(k))))
        return zero._derive(cut, zero + terms[k][i, j])

    def entry(i: int, j: int) -> Number:
        total = Series.sum(partial(term, i, j), valuation=bound)
        return total._map(without_noise) if is_noisy and m._is_real() else total

    return m._with_rows([[entry(i, j) for j in range(n)] for i in range(n)])


class _Progress(NamedTuple):
    """After k nodes: Π (m - node), and f[nodes, y] as a series in y about each eigenvalue."""

    k: int
    product: Matrix
    rests: list[Series]


def _newton_terms(f: Unary, m: Matrix, groups: list[list[Number]]) -> Stream[Matrix]:
    places = [i for i, group in enumerate(groups) for _ in group]

    def step(state: _Progress) -> tuple[Matrix, _Progress]:
        node = groups[place := places[state.k % len(places)]][0]
        difference = state.rests[place].head
        rests = [
            rest.tail
            if i == place
            else (rest - difference) / (rest._variable() + (group[0] - node))
            for i, (group, rest) in enumerate(zip(groups, state.rests))
        ]
        following = _Progress(state.k + 1, state.product.mul(m - m.lift(node)), rests)
        return state.product._map(partial(_times, difference)), following

    for group in groups:
        jet(f, group[0], 2)  # which refuses a kink or a branch point
    return Stream.unfold(step, _Progress(0, m.lift(1), [taylor(f, g[0]) for g in groups]))


_WAYS = (
    _if_triangular,
    _if_floats,
    _if_cycle,
    _if_perturbed,
    _if_two_states,
    _if_balls,
    _if_rational_spaces,
    _if_small_blocks,
    _if_power_series,
)
