"""The eigenvalues of a matrix, and the projections onto their spaces.

An eigenspace here is the generalised one, on which the matrix is its eigenvalue plus something
nilpotent. The exact linear algebra is all done on a rational matrix, by FLINT. The matrix at hand
may be a scalar plus a multiple of that, or any polynomial in it, since those have the same spaces.
"""

from collections.abc import Callable
from itertools import accumulate, repeat
from operator import mul
from typing import NamedTuple, cast

from flint import acb, acb_mat, arb, fmpq, fmpq_mat, fmpq_poly
from more_itertools import chunked, flatten

from lazyseries.core.functions.dispatch import limit_of
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.ordered import Imprecise
from lazyseries.core.number.polynomials import horner
from lazyseries.core.number.queries import is_zero
from lazyseries.core.number.scalars import (
    Number,
    Rational,
    divide,
    from_fmpq,
    int_if_whole,
    is_rational,
    to_fmpq,
)
from lazyseries.core.runtime.budgets import budget, check_time
from lazyseries.core.runtime.graphs import reachable
from lazyseries.errors import DomainError, PoleError, UndecidedError, suppress_except_timeout
from lazyseries.numerics.accuracy.ball_number import BallNumber, enclose
from lazyseries.numerics.matrix_functions.roots import exact_roots, quadratic_roots
from lazyseries.series.engine.lattice import is_plain_zero
from lazyseries.symbolic.constants.constant import Constant, form_of
from lazyseries.symbolic.forms.balls import midpoint
from lazyseries.transforms.automata.elimination import Rows, dot, multiply

# Returns the roots of an irreducible polynomial, or None if it cannot write them.
RootFinder = Callable[[fmpq_poly], list[Number] | None]
# How many terms of two series are read in search of a proof that their ratio is constant.
_RATIO_SEARCH = 64


class Eigenspace(NamedTuple):
    """One generalised eigenspace of a matrix.

    Attributes:
        value: The eigenvalue.
        block_size: The size of its largest Jordan block.
        projection: The projection onto the space, along all the others.
    """

    value: Number
    block_size: int
    projection: Rows


class AffinePattern(NamedTuple):
    """The matrix shift + scale·pattern, for two scalars and a rational matrix `pattern`."""

    shift: Number
    scale: Number
    pattern: fmpq_mat


def trace(rows: Rows) -> Number:
    """Return the sum of the diagonal."""
    return int_if_whole(sum(row[i] for i, row in enumerate(rows)))


def successors_of(rows: Rows) -> dict[int, list[int]]:
    """Return the graph of a matrix: for each row, the other columns that are not plainly zero."""
    return {
        i: [j for j, a in enumerate(row) if i != j and not is_plain_zero(a)]
        for i, row in enumerate(rows)
    }


def _map_diagonal(f: Callable[[Number], Number], rows: Rows) -> Rows:
    """Return the matrix with f of each entry on its diagonal."""
    return [[f(a) if i == j else a for j, a in enumerate(row)] for i, row in enumerate(rows)]


# Rational matrices


def rational_matrix(rows: Rows) -> fmpq_mat:
    """Return FLINT's matrix of these rationals."""
    return fmpq_mat([[to_fmpq(cast(Rational, a)) for a in row] for row in rows])


def roots_in_balls(q: fmpq_poly) -> list[Number]:
    """Return the roots of an irreducible polynomial as balls, which are real for real roots."""
    if q.degree() == 1:
        return [BallNumber(arb(-q[0] / q[1]))]
    roots = cast(list[tuple[acb, int]], q.complex_roots())
    return [_ball_number(z, z.imag.is_zero()) for z, _ in roots]


def roots_of_minimal_polynomial(matrix: fmpq_mat, roots: RootFinder) -> list[list[Number]] | None:
    """Return the eigenvalues in groups of equal ones, each as long as its largest Jordan block."""
    return _grouped_roots(matrix.minpoly(), roots)


def _grouped_roots(polynomial: fmpq_poly, roots: RootFinder) -> list[list[Number]] | None:
    """Return a group for each root, which holds it as often as its multiplicity."""
    groups: list[list[Number]] = []
    for factor, multiplicity in polynomial.factor()[1]:
        found = roots(factor)
        if found is None:
            return None
        groups += [[root] * multiplicity for root in found]
    return groups


def _identity(n: int) -> fmpq_mat:
    return fmpq_mat([[int(i == j) for j in range(n)] for i in range(n)])


def _powers(matrix: fmpq_mat, count: int) -> list[fmpq_mat]:
    """Return the first powers of the matrix, from the identity on."""
    return list(accumulate(repeat(matrix, count - 1), mul, initial=_identity(matrix.nrows())))


def _polynomial_at(polynomial: fmpq_poly, matrix: fmpq_mat) -> fmpq_mat:
    identity = _identity(matrix.nrows())
    return horner([identity * c for c in polynomial.coeffs()], matrix)


def eigenspaces(matrix: fmpq_mat, roots: RootFinder) -> list[Eigenspace] | None:
    """Return the eigenspaces of a rational matrix, or None if `roots` cannot write an eigenvalue.

    Each projection is found as a polynomial in its eigenvalue with rational matrices for
    coefficients, so no irrational number is divided by.
    """
    minimal = matrix.minpoly()
    squarefree = minimal // minimal.gcd(minimal.derivative())
    powers = _powers(_diagonalisable_part(matrix, squarefree), squarefree.degree())
    spaces = []
    for factor, block_size in minimal.factor()[1]:
        values = roots(factor)
        if values is None:
            return None
        polynomials = _projection_entries(squarefree, factor, powers)
        for value in values:
            basis = list(accumulate(repeat(value, factor.degree() - 1), mul, initial=1))
            entries = [dot(coefficients, basis) for coefficients in polynomials]
            spaces.append(Eigenspace(value, block_size, list(chunked(entries, matrix.nrows()))))
    return spaces


def _diagonalisable_part(matrix: fmpq_mat, squarefree: fmpq_poly) -> fmpq_mat:
    """Return S in the Jordan-Chevalley decomposition matrix = S + N, where N is nilpotent.

    `squarefree` has each eigenvalue as a simple root. Newton's iteration for a root of it, started
    at the matrix, reaches S exactly after a few steps.
    """
    part, zero = matrix, matrix * 0
    while (residual := _polynomial_at(squarefree, part)) != zero:
        part = part - residual * _polynomial_at(squarefree.derivative(), part).inv()
    return part


def _projection_entries(
    squarefree: fmpq_poly, factor: fmpq_poly, powers: list[fmpq_mat]
) -> list[tuple[Rational, ...]]:
    """Return each entry of the projection for a root θ of `factor`, as a polynomial in θ.

    Write s for `squarefree`. By Lagrange, the projection is s(y) / ((y - θ)·s'(θ)) at y = S, the
    diagonalisable matrix whose `powers` are given. Polynomials in θ are taken modulo `factor`.
    """
    common, inverse, _ = squarefree.derivative().xgcd(factor)  # inverse / common is 1 / s'(θ)
    # The coefficient of y**k in s(y) / (y - θ) is s without its lowest k + 1 terms, at θ.
    weights = [
        squarefree.right_shift(k + 1) * inverse / common[0] % factor for k in range(len(powers))
    ]
    zero = powers[0] * 0
    by_power_of_root = [
        sum((power * weight[j] for power, weight in zip(powers, weights)), zero)
        for j in range(factor.degree())
    ]
    return list(zip(*([from_fmpq(a) for a in part.entries()] for part in by_power_of_root)))


# Finding a rational matrix behind another one


def affine_pattern_of(rows: Rows) -> AffinePattern | None:
    """Return a matrix that is not diagonal as shift + scale·pattern, if it has that form."""
    shift = rows[0][0]
    shifted = _map_diagonal(lambda a: 0 if a is shift else a - shift, rows)
    off_diagonal = (a for i, row in enumerate(rows) for j, a in enumerate(row) if i != j)
    scale = next(a for a in off_diagonal if not is_plain_zero(a))
    ratios: list[Number] = []
    for entry in flatten(shifted):
        ratio = _rational_ratio(entry, scale)
        if ratio is None:
            return None
        ratios.append(ratio)
    return AffinePattern(shift, scale, rational_matrix(list(chunked(ratios, len(rows)))))


def _rational_ratio(a: Number, b: Number) -> Rational | None:
    """Return a/b if a short search shows it to be rational, and otherwise None."""
    if a is b:
        return 1
    if is_plain_zero(a):
        return 0
    inconclusive = suppress_except_timeout(UndecidedError, PoleError, DomainError)
    with inconclusive, budget(terms=_RATIO_SEARCH):
        ratio = int_if_whole(limit_of(divide(a, b)))
        if is_rational(ratio) and is_zero(a - ratio * b):
            return ratio
    return None


def _are_constants(rows: Rows) -> bool:
    return all(is_rational(a) or type(a) is Constant for a in flatten(rows))


def rational_generator_of(rows: Rows) -> fmpq_mat | None:
    """Return a rational matrix in which a matrix of exact constants is a polynomial, or None.

    The matrix is a sum of irrational numbers times rational matrices, its parts. The candidate is
    a combination of the parts, with weights that are unlikely to be special. It serves if each
    part is a combination of its powers.
    """
    if not _are_constants(rows):
        return None
    n = len(rows)
    terms = [form_of(cast(Exact, a)).terms for a in flatten(rows)]
    irrationals = dict.fromkeys(flatten(terms))
    parts = [[entry.get(irrational, fmpq(0)) for entry in terms] for irrational in irrationals]
    combined = [sum(c * (k * k + 1) for k, c in enumerate(entry)) for entry in zip(*parts)]
    candidate = fmpq_mat(n, n, combined)
    powers = [power.entries() for power in _powers(candidate, n)]
    spans_the_parts = fmpq_mat(powers + parts).rank() == fmpq_mat(powers).rank()
    return candidate if spans_the_parts else None


# Matrices of balls


def eigenspaces_in_balls(rows: Rows) -> list[Eigenspace]:
    """Return the eigenspaces of a matrix of balls.

    Raises:
        Imprecise: As a tie, if the entries are not exact and two eigenvalues cannot be told apart.
            No ball can show that they are equal.
    """
    rational = _as_rational_matrix(rows)
    if rational is not None:
        return cast(list[Eigenspace], eigenspaces(rational, roots_in_balls))
    balls, n = [[enclose(a) for a in row] for row in rows], len(rows)
    try:
        values, left, right = acb_mat(balls).eig(left=True, right=True)
    except ValueError:
        raise Imprecise(True) from None
    is_real_matrix = all(type(ball) is arb for ball in flatten(balls))
    spaces = []
    for k, value in enumerate(values):
        is_real = is_real_matrix and _is_own_conjugate(values, k)
        projection = [
            [_ball_number(right[i, k] * left[k, j], is_real) for j in range(n)] for i in range(n)
        ]
        spaces.append(Eigenspace(_ball_number(value, is_real), 1, projection))
    return spaces


def _is_own_conjugate(values: list[acb], k: int) -> bool:
    """Return whether the kth eigenvalue of a real matrix is proved to be real.

    Its conjugate is an eigenvalue too. So if no other is near that conjugate, it is itself.
    """
    conjugate = values[k].conjugate()
    return [j for j, value in enumerate(values) if value.overlaps(conjugate)] == [k]


def _as_rational_matrix(rows: Rows) -> fmpq_mat | None:
    """Return the matrix if its entries are rationals, or real balls of no width, or else None."""
    entries: list[Number] = []
    for a in flatten(rows):
        if type(a) is BallNumber and type(a.ball) is arb and a.ball.is_exact():
            a = midpoint(a.ball)
        if not is_rational(a):
            return None
        entries.append(a)
    return rational_matrix(list(chunked(entries, len(rows))))


def _ball_number(ball: acb, is_real: bool) -> BallNumber:
    return BallNumber(ball.real if is_real else ball)


# Eigenvalues alone


def eigenvalues(rows: Rows) -> list[Number] | None:
    """Return the eigenvalues, or None if we cannot write them.

    Each occurs at least as often as in the minimal polynomial. In some order of its states the
    matrix is block triangular, and they are those of the blocks on its diagonal.
    """
    found: list[Number] = []
    for block in _strong_components(rows):
        values = _eigenvalues_of_block([[rows[i][j] for j in block] for i in block])
        if values is None:
            return None
        found += values
    return found


def _strong_components(rows: Rows) -> list[list[int]]:
    """Return the largest sets of states that can all reach each other."""
    successors = successors_of(rows)
    predecessors = successors_of(list(zip(*rows)))
    components: list[list[int]] = []
    placed: set[int] = set()

    def reached_from(start: int, graph: dict[int, list[int]]) -> set[int]:
        # A path within one component passes through no other.
        return reachable(start, lambda state: set(graph[state]) - placed)

    for state in range(len(rows)):
        if state not in placed:
            check_time()
            component = reached_from(state, successors) & reached_from(state, predecessors)
            components.append(sorted(component))
            placed.update(component)
    return components


def _eigenvalues_of_block(rows: Rows) -> list[Number] | None:
    """Return the eigenvalues of a matrix whose states can all reach each other, or None."""
    if len(rows) == 1:
        return [rows[0][0]]
    if any(type(a) is BallNumber for a in flatten(rows)):
        spaces = eigenspaces_in_balls(rows)
        return [space.value for space in spaces for _ in range(space.block_size)]
    if len(rows) == 2:
        (a, b), (c, d) = rows
        return quadratic_roots(a + d, a * d - b * c)
    affine = affine_pattern_of(rows)
    if affine is not None:
        groups = roots_of_minimal_polynomial(affine.pattern, exact_roots)
        if groups is None:
            return None
        return [affine.shift + affine.scale * value for value in flatten(groups)]
    return _eigenvalues_about_mean(rows) if _are_constants(rows) else None


def _eigenvalues_about_mean(rows: Rows) -> list[Number] | None:
    """Return the eigenvalues if, less their mean, they are the roots of a rational polynomial."""
    mean = divide(trace(rows), len(rows))
    polynomial = _rational_characteristic(_map_diagonal(lambda a: a - mean, rows))
    groups = None if polynomial is None else _grouped_roots(polynomial, exact_roots)
    return None if groups is None else [mean + value for value in flatten(groups)]


def _rational_characteristic(rows: Rows) -> fmpq_poly | None:
    """Return the characteristic polynomial, by Faddeev and LeVerrier, or None if not rational."""
    coefficients, product = [fmpq(1)], rows
    for k in range(1, len(rows) + 1):
        c = divide(-trace(product), k)
        if not is_rational(c):
            return None
        coefficients.insert(0, to_fmpq(c))
        shifted = [
            [a + c if i == j else a for j, a in enumerate(row)] for i, row in enumerate(product)
        ]
        product = multiply(rows, shifted)
    return fmpq_poly(coefficients)
