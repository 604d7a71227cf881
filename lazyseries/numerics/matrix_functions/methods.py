"""A function of a square matrix: the ways to its eigenvalues, in the order of trial."""

from __future__ import annotations

import operator
from collections.abc import Callable
from contextlib import suppress
from functools import partial, reduce
from graphlib import CycleError, TopologicalSorter
from itertools import accumulate, combinations, pairwise
from typing import TYPE_CHECKING, cast

from more_itertools import chunked, flatten

from lazyseries.core.number.exact import are_inexact
from lazyseries.core.number.levels import DUAL, SCALAR, Level
from lazyseries.core.number.num import Num, Perturbed, as_read
from lazyseries.core.number.queries import commute, is_real, is_zero, standard_part
from lazyseries.core.number.scalars import Number, Unary, divide
from lazyseries.core.runtime.budgets import budget
from lazyseries.errors import DomainError, OutOfTimeError, PoleError, UndecidedError
from lazyseries.numerics.accuracy.ball_number import ENCLOSED, BallNumber
from lazyseries.numerics.matrix_functions.eigenspaces import (
    Eigenspace,
    eigenspaces,
    eigenspaces_in_balls,
    eigenvalues,
    generator_of,
    shape_of,
    trace,
)
from lazyseries.numerics.matrix_functions.float_matrices import on_floats
from lazyseries.numerics.matrix_functions.newton_series import (
    constant_term,
    on_power_series,
    rounds_for,
)
from lazyseries.numerics.matrix_functions.roots import exact_roots
from lazyseries.series.engine.lattice import is_plain_zero
from lazyseries.series.series import Series
from lazyseries.transforms.automata.cyclic import generator
from lazyseries.transforms.automata.elimination import Rows, dot, times
from lazyseries.transforms.automata.interpolation import (
    apply_by_interpolation,
    grouped,
    jet,
    repeated_as,
    without_noise,
)

if TYPE_CHECKING:
    from lazyseries.transforms.automata.matrix import Matrix


def evaluate(m: Matrix, f: Unary, name: str) -> Matrix:
    m = m._map(as_read)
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
        return apply_by_interpolation(f, m, values)
    except (PoleError, DomainError):
        distinct = [group[0] for group in grouped(values)]
        if len(distinct) == len(values) or not _is_diagonalisable(_base(m)):
            raise
    return apply_by_interpolation(f, m, distinct)


def _is_diagonalisable(m: Matrix) -> bool:
    factors = [m - m.lift(group[0]) for group in grouped(eigenvalues(m._rows) or [])]
    return bool(factors) and is_zero(reduce(operator.mul, factors))


def _if_blocks_clash(m: Matrix, f: Unary) -> Matrix | None:
    """The other ways need entries that commute. Matrices that do not are written out."""
    blocks = [a for a in m._entries() if isinstance(a, type(m)) and a._run is None]
    if all(commute(a, b) for a, b in combinations(blocks, 2)):
        return None
    size, n = blocks[0]._side("a function of a matrix of matrices"), len(m._rows)
    grid = [[blocks[0] * 0 + a for a in row] for row in m._rows]
    whole = type(m)(
        [a for block in band for a in block._rows[k]] for band in grid for k in range(size)
    )
    bands = list(chunked(evaluate(whole, f, "the function")._rows, size))
    return m._with_rows(
        [type(m)(row[j * size : (j + 1) * size] for row in band) for j in range(n)]
        for band in bands
    )


def _if_users_floats(m: Matrix, f: Unary) -> Matrix | None:
    """A transform sees to its own rounding. Here close eigenvalues must not cancel in floats."""
    entries = list(m._entries())
    if m._run is not None and not isinstance(m._run.point, Series | Perturbed):
        return None
    if are_inexact(entries):
        return _if_floats(m, f)
    is_users: Callable[[Number], bool] = lambda a: (
        not isinstance(a, Num)
        or a._level[0] in (SCALAR[0], DUAL[0])
        or isinstance(a, Series)
        and a._context.side is None
    )
    if not all(map(is_users, entries)):
        return None
    if any(isinstance(a, Series) and a._context.has_source for a in entries):
        return None
    constant = constant_term(m) or [list(map(standard_part, entries))]
    if are_inexact(list(flatten(constant))):
        with suppress(PoleError, DomainError):  # the other ways may pass a singular point
            is_series = any(isinstance(a, Series) for a in entries)
            return on_power_series(m, f) if is_series else _if_perturbed(m, f)
    return None


def _is_triangular(m: Matrix) -> bool:
    """Return whether it is triangular, in some order of its states."""
    try:
        TopologicalSorter(_successors(m)).prepare()
    except CycleError:
        return False
    return True


def _diagonal(m: Matrix) -> list[Number]:
    return [row[i] for i, row in enumerate(m._rows)]


def _if_triangular(m: Matrix, f: Unary) -> Matrix | None:
    if not _is_triangular(m):
        return None
    values, base = _diagonal(m), _base(m)
    if base is not m and _is_triangular(base):
        values = repeated_as(_diagonal(base), values)
    result = _interpolated(m, f, values)
    if not all(isinstance(value, Series) for value in values):
        return result
    # On the diagonal the interpolation cancels, which in a series no zero test may be able to see.
    return m._with_rows(
        [f(values[i]) if i == j else entry for j, entry in enumerate(row)]
        for i, row in enumerate(result._rows)
    )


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
    rounds = rounds_for(f, rows)
    return None if rounds is None else _real_if(rows, rounds(len(levels) + 1).at(m))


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


def _if_singular_pair(m: Matrix, f: Unary) -> Matrix | None:
    """A root of the discriminant would hide that an eigenvalue is zero."""
    if (
        len(m._rows) != 2
        or m._run is not None
        or any(isinstance(a, Perturbed) for a in m._entries())
    ):
        return None
    (a, b), (c, d) = m._rows
    return apply_by_interpolation(f, m, [0, a + d]) if _is_plainly_zero(a * d - b * c) else None


def _is_plainly_zero(value: Number) -> bool:
    try:
        with budget(terms=16):
            return is_zero(value)
    except OutOfTimeError:
        raise
    except UndecidedError:
        return False


def _by_spaces(m: Matrix, f: Unary, spaces: list[Eigenspace]) -> Matrix:
    """On each space the matrix is its eigenvalue plus something nilpotent."""
    total = m.lift(0)
    for value, index, rows in spaces:
        part = m._with_rows(rows)
        for k, c in enumerate(jet(f, value, index)):
            part = part.mul(m - m.lift(value)) if k else part
            total = total.add(part._map(partial(times, c)))
    return total


def _as_its_own(m: Matrix, spaces: list[Eigenspace]) -> list[Eigenspace]:
    """The spaces of a matrix that it is a function of, with its own eigenvalues."""
    entries = list(flatten(zip(*m._rows)))
    mean: Callable[[Rows], Number] = lambda p: divide(dot(entries, list(flatten(p))), _rank(p))
    return [space._replace(value=mean(space.projection)) for space in spaces]


def _rank(projection: Rows) -> int:
    return round(complex(cast(complex, _plain(trace(projection)))).real)


def _plain(value: Number) -> Number:
    return complex(value.ball) if type(value) is BallNumber else value


def _if_balls(m: Matrix, f: Unary) -> Matrix | None:
    kinds = set(map(type, m._entries()))
    if BallNumber not in kinds or not kinds <= ENCLOSED:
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


_WAYS = (
    _if_blocks_clash,
    _if_users_floats,
    _if_triangular,
    _if_floats,
    _if_singular_pair,
    _if_cycle,
    _if_perturbed,
    _if_two_states,
    _if_balls,
    _if_rational_spaces,
    _if_small_blocks,
    on_power_series,
)
