"""A function of a square matrix: one method for each shape, and one for each kind of entry.

A matrix with a special shape has a formula, which works for entries of any kind that commute.

| Shape | Method |
|---|---|
| triangular | Hermite interpolation at the diagonal |
| singular pair | interpolation at 0 and the trace |
| cycle | the matrix is a polynomial in an nth root of a scalar |
| pair | the matrix is its mean eigenvalue plus a square root of a scalar |

Any other matrix goes by the kind of its entries.

| Entries | Method |
|---|---|
| blocks | the blocks are written out, as one larger matrix |
| floats | interpolation at the eigenvalues, in as many bits as it takes |
| balls | projections onto the eigenspaces, in balls |
| perturbed | interpolation at the eigenvalues of the unperturbed matrix, each taken repeatedly |
| series | as for exact entries or, failing that, an infinite Newton series |
| exact | the eigenspaces of a rational matrix, or the eigenvalues of the blocks on the diagonal |

Blocks and floats go by their kind whatever the shape: the formulas need entries that commute, and
in floats they would cancel where eigenvalues are close.
"""

import operator
from collections.abc import Callable
from contextlib import suppress
from functools import partial, reduce
from itertools import accumulate, pairwise
from typing import cast

from more_itertools import chunked, flatten

from lazyseries.core.number.levels import Level
from lazyseries.core.number.num import Perturbed, as_read
from lazyseries.core.number.polynomials import horner
from lazyseries.core.number.queries import is_real, is_zero, standard_part
from lazyseries.core.number.scalars import Number, Unary, divide
from lazyseries.errors import DomainError, PoleError, SingularityError
from lazyseries.numerics.accuracy.ball_number import ENCLOSED, BallNumber
from lazyseries.numerics.matrix_functions.classification import (
    EntryKind,
    MatrixShape,
    base_of,
    blocks_of,
    is_rounded_by_transform,
    is_triangular,
    kind_of_entries,
    shape_of,
    tour_of,
    varies_about_floats,
)
from lazyseries.numerics.matrix_functions.eigenspaces import (
    Eigenspace,
    affine_pattern_of,
    eigenspaces,
    eigenspaces_in_balls,
    eigenvalues,
    rational_generator_of,
    successors_of,
    trace,
)
from lazyseries.numerics.matrix_functions.float_matrices import function_of_floats
from lazyseries.numerics.matrix_functions.newton_series import newton_forms_at, newton_series
from lazyseries.numerics.matrix_functions.roots import exact_roots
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
from lazyseries.transforms.automata.matrix import Matrix

# A method returns f(m), or None if it cannot write the eigenvalues of m.
_MatrixMethod = Callable[[Matrix, Unary], Matrix | None]


def evaluate(m: Matrix, f: Unary, name: str) -> Matrix:
    """Return f(m), for a square matrix. `name` is what an error message calls f."""
    result = _by_class(m._map(as_read), f)
    if result is None:
        raise DomainError(
            f"{name} needs the eigenvalues of the matrix or automaton, and we cannot write these "
            "exactly. Use floats. Rational functions work on all."
        )
    return result


def _by_class(m: Matrix, f: Unary) -> Matrix | None:
    """Classify m, and return what the method for its class does."""
    kind = kind_of_entries(m)
    if kind is EntryKind.BLOCKS:
        return _of_blocks(m, f)
    if kind is EntryKind.FLOATS:
        return _of_floats(m, f)
    if varies_about_floats(m):
        # These two methods round correctly. But they need derivatives of f at the eigenvalues,
        # and where f has none the methods below may still succeed.
        has_series = any(isinstance(a, Series) for a in m._entries())
        with suppress(PoleError, DomainError):
            result = newton_series(m, f) if has_series else _about_unperturbed(m, f)
            if result is not None:
                return result
    shape = shape_of(m, kind)
    if shape is MatrixShape.GENERAL:
        return _BY_KIND[kind](m, f)
    if kind is EntryKind.PERTURBED:
        with suppress(SingularityError):  # a formula may take the root of a perturbed zero
            return _BY_SHAPE[shape](m, f)
        result = _about_unperturbed(m, f)
        if result is not None:
            return result
    return _BY_SHAPE[shape](m, f)


# One method for each shape


def _of_triangular(m: Matrix, f: Unary) -> Matrix:
    """Return f(m), where the eigenvalues of m are its diagonal."""
    values, base = _diagonal(m), base_of(m)
    if base is not m and is_triangular(base):
        values = repeated_as(_diagonal(base), values)
    result = _interpolated(m, f, values)
    if not all(isinstance(value, Series) for value in values):
        return result
    # On the diagonal the interpolation cancels, which in a series no zero test may be able to see.
    return m._with_rows(
        [f(values[i]) if i == j else entry for j, entry in enumerate(row)]
        for i, row in enumerate(result._rows)
    )


def _of_singular_pair(m: Matrix, f: Unary) -> Matrix:
    """Return f(m), where the eigenvalues of m are 0 and its trace.

    The formula for any pair would take a root of the discriminant, and so hide that one is zero.
    """
    (a, _), (_, d) = m._rows
    return apply_by_interpolation(f, m, [0, a + d])


def _of_cycle(m: Matrix, f: Unary) -> Matrix:
    """Return f(m), where m is a polynomial in a matrix `step` that goes once round the n states.

    The nth power of `step` is a scalar: the product of the weights of its edges.
    """
    rows, n = base_of(m)._rows, len(m._rows)
    step = m._with_rows(
        [[0 if i == j else a for j, a in enumerate(row)] for i, row in enumerate(rows)]
    )
    tour = tour_of(successors_of(rows))
    # The first row of step**k is zero but for weights[k], in the column tour[k].
    weights = list(accumulate((rows[i][j] for i, j in pairwise(tour)), operator.mul, initial=1))
    coefficients = [divide(m._rows[0][tour[k]], weights[k]) for k in range(n)]
    return _of_polynomial_in_root(f, coefficients, step, weights[n])


def _of_pair(m: Matrix, f: Unary) -> Matrix:
    """Return f(m), for a 2 by 2 matrix. Less its mean eigenvalue, its square is a scalar."""
    (a, b), (c, d) = m._rows
    half = divide(a - d, 2)
    traceless = m._with_rows([[half, b], [c, -half]])
    square = half * half + b * c
    return _of_polynomial_in_root(f, [divide(a + d, 2), 1], traceless, square)


def _of_polynomial_in_root(
    f: Unary, coefficients: list[Number], root: Matrix, radicand: Number
) -> Matrix:
    """Return f(Σ cₖ·rootᵏ), for n coefficients and a matrix with rootⁿ = radicand."""
    element = generator(radicand, len(coefficients))._with_coordinates(coefficients)
    image = element._evaluate(f, "")
    return horner([root.lift(c) for c in image._coordinates], root, Matrix.mul)


# One method for each kind of entry


def _of_blocks(m: Matrix, f: Unary) -> Matrix:
    """Return f(m), for a matrix of matrices, by writing it out as one matrix of their entries."""
    model = blocks_of(m)[0]
    size, n = model._side("a function of a matrix of matrices"), len(m._rows)
    grid = [[model * 0 + a for a in row] for row in m._rows]  # a scalar becomes a block too
    whole = type(m)(
        [a for block in band for a in block._rows[k]] for band in grid for k in range(size)
    )
    bands = chunked(evaluate(whole, f, "the function")._rows, size)
    return m._with_rows(
        [type(m)(row[j * size : (j + 1) * size] for row in band) for j in range(n)]
        for band in bands
    )


def _of_floats(m: Matrix, f: Unary) -> Matrix:
    """Return f(m), for a matrix of floats."""
    if is_rounded_by_transform(m) and is_triangular(m):
        return _of_triangular(m, f)
    return m._with_rows(function_of_floats(f, m._rows))


def _of_balls(m: Matrix, f: Unary) -> Matrix:
    """Return f(m), for a matrix of balls.

    The eigenspaces are those of the automaton's own matrix where that can serve. Eigenvalues that
    are distinct there may be equal in m, and no ball can show that two are equal.
    """
    base = base_of(m)
    if not set(map(type, base._entries())) <= ENCLOSED:
        base = m
    spaces = _with_eigenvalues_of(m, eigenspaces_in_balls(base._rows))
    return _real_if_real(m._rows, _sum_over_spaces(m, f, spaces))


def _of_perturbed(m: Matrix, f: Unary) -> Matrix | None:
    """Return f(m), for a matrix of duals or the like.

    If the unperturbed eigenvalues cannot be found, m may still be a function of an automaton's
    matrix whose eigenvalues can.
    """
    result = _about_unperturbed(m, f)
    return _of_series(m, f) if result is None else result


def _of_series(m: Matrix, f: Unary) -> Matrix | None:
    """Return f(m), for a matrix of series: a finite formula if there is one, or an infinite sum."""
    result = _of_exact(m, f)
    return newton_series(m, f) if result is None else result


def _of_exact(m: Matrix, f: Unary) -> Matrix | None:
    """Return f(m), from eigenvalues that are written in the arithmetic of its entries."""
    spaces = _spaces_of_rational_matrix(m)
    if spaces:
        return _sum_over_spaces(m, f, spaces)
    values = eigenvalues(m._rows)
    if values is None:
        return None
    return _real_if_real(m._rows, _interpolated(m, f, values))


_BY_SHAPE: dict[MatrixShape, _MatrixMethod] = {
    MatrixShape.TRIANGULAR: _of_triangular,
    MatrixShape.SINGULAR_PAIR: _of_singular_pair,
    MatrixShape.CYCLE: _of_cycle,
    MatrixShape.PAIR: _of_pair,
}
_BY_KIND: dict[EntryKind, _MatrixMethod] = {
    EntryKind.BALLS: _of_balls,
    EntryKind.PERTURBED: _of_perturbed,
    EntryKind.SERIES: _of_series,
    EntryKind.EXACT: _of_exact,
}


# By interpolation


def _interpolated(m: Matrix, f: Unary, values: list[Number]) -> Matrix:
    """Return f(m) by Hermite interpolation at its eigenvalues.

    A repeated eigenvalue calls for a derivative of f. If f has none there, a diagonalisable matrix
    can do without it.
    """
    try:
        return apply_by_interpolation(f, m, values)
    except (PoleError, DomainError):
        distinct = [group[0] for group in grouped(values)]
        if len(distinct) == len(values) or not _is_diagonalisable(base_of(m)):
            raise
    return apply_by_interpolation(f, m, distinct)


def _is_diagonalisable(m: Matrix) -> bool:
    """Return whether the product of m - λ, over the distinct eigenvalues λ, is shown to be zero."""
    factors = [m - m.lift(group[0]) for group in grouped(eigenvalues(m._rows) or [])]
    return bool(factors) and is_zero(reduce(operator.mul, factors))


def _about_unperturbed(m: Matrix, f: Unary) -> Matrix | None:
    """Return f(m) by interpolation at the eigenvalues of m without its perturbations.

    By Cayley and Hamilton, the product of m - λ over those eigenvalues has no unperturbed part.
    With k independent perturbations its power k + 1 is zero, so k + 1 rounds of them are enough.
    """
    levels = _perturbation_levels(m)
    if not levels:
        return None
    rows = [list(map(standard_part, row)) for row in m._rows]
    form_with_rounds = newton_forms_at(f, rows)
    if form_with_rounds is None:
        return None
    return _real_if_real(rows, form_with_rounds(len(levels) + 1).at(m))


def _perturbation_levels(m: Matrix) -> set[Level]:
    """Return the level of each independent perturbation in the entries, however deeply nested."""
    levels: set[Level] = set()

    def note(value: Number) -> Number:
        if isinstance(value, Perturbed):
            levels.add(value._level)
            value._map(note)
        return value

    m._map(note)
    return levels


def _diagonal(m: Matrix) -> list[Number]:
    return [row[i] for i, row in enumerate(m._rows)]


def _real_if_real(rows: Rows, result: Matrix) -> Matrix:
    """Return the result, less the imaginary noise of complex eigenvalues if the rows are real."""
    return result._map(without_noise) if all(map(is_real, flatten(rows))) else result


# By eigenspaces


def _sum_over_spaces(m: Matrix, f: Unary, spaces: list[Eigenspace]) -> Matrix:
    """Return f(m) as a sum of Taylor series, one on each eigenspace.

    On the space of λ the matrix m - λ is nilpotent, so the series ends.
    """
    total = m.lift(0)
    for value, block_size, projection in spaces:
        power = m._with_rows(projection)  # times (m - λ)**k
        for k, coefficient in enumerate(jet(f, value, block_size)):
            if k > 0:
                power = power.mul(m - m.lift(value))
            total = total.add(power._map(partial(times, coefficient)))
    return total


def _spaces_of_rational_matrix(m: Matrix) -> list[Eigenspace]:
    """Return the eigenspaces of m if they are those of a rational matrix, or else an empty list."""
    affine = affine_pattern_of(m._rows)
    if affine is not None:
        spaces = eigenspaces(affine.pattern, exact_roots) or []
        return [s._replace(value=affine.shift + affine.scale * s.value) for s in spaces]
    of_base = None if m._run is None else affine_pattern_of(base_of(m)._rows)
    rational = rational_generator_of(m._rows) if of_base is None else of_base.pattern
    if rational is None:
        return []
    return _with_eigenvalues_of(m, eigenspaces(rational, exact_roots) or [])


def _with_eigenvalues_of(m: Matrix, spaces: list[Eigenspace]) -> list[Eigenspace]:
    """Return the eigenspaces of a matrix that m is a function of, with the eigenvalues of m.

    On the space of a projection P, that eigenvalue is trace(m·P) / rank(P).
    """
    transposed = list(flatten(zip(*m._rows)))

    def eigenvalue_on(projection: Rows) -> Number:
        return divide(dot(transposed, list(flatten(projection))), _rank(projection))

    return [space._replace(value=eigenvalue_on(space.projection)) for space in spaces]


def _rank(projection: Rows) -> int:
    """Return the rank of a projection, which is its trace."""
    total = trace(projection)
    approximation = total.ball if type(total) is BallNumber else total
    return round(complex(cast(complex, approximation)).real)
