"""The eigenvalues of a matrix, and the projections onto their spaces.

All the linear algebra is done on a rational matrix. The matrix at hand may be a scalar plus a
multiple of that, or any polynomial in it, since those have the same spaces.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import accumulate, repeat
from operator import mul
from typing import NamedTuple, cast

from flint import acb, acb_mat, arb, fmpq, fmpq_mat, fmpq_poly
from more_itertools import chunked, flatten, map_reduce

from lazyseries.core.functions.dispatch import limit_of
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.ordered import Imprecise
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
from lazyseries.errors import DomainError, OutOfTimeError, PoleError, UndecidedError
from lazyseries.numerics.accuracy.ball_number import BallNumber, enclose
from lazyseries.numerics.matrix_functions.roots import exact_roots, quadratic_roots
from lazyseries.series.engine.lattice import is_plain_zero
from lazyseries.symbolic.constants.constant import Constant, form_of
from lazyseries.symbolic.forms.balls import midpoint
from lazyseries.transforms.automata.elimination import Rows, dot, multiply

Roots = Callable[[fmpq_poly], list[Number] | None]


class Eigenspace(NamedTuple):
    value: Number
    index: int  # type: ignore[assignment]  # the size of its largest Jordan block
    projection: Rows


class AffinePattern(NamedTuple):
    """shift + scale·pattern."""

    shift: Number
    scale: Number
    pattern: fmpq_mat


def rational_matrix(rows: Rows) -> fmpq_mat:
    return fmpq_mat([[to_fmpq(cast(Rational, a)) for a in row] for row in rows])


def roots_in_balls(q: fmpq_poly) -> list[Number]:
    if q.degree() == 1:
        return [BallNumber(arb(-q[0] / q[1]))]
    roots = cast(list[tuple[acb, int]], q.complex_roots())
    return [_enclosure(z, z.imag.is_zero()) for z, _ in roots]


def _with_indices(polynomial: fmpq_poly, roots: Roots) -> list[list[Number]] | None:
    """Each root, as many times as it is one."""
    groups: list[list[Number]] = []
    for factor, times in polynomial.factor()[1]:
        if (found := roots(factor)) is None:
            return None
        groups += [[root] * times for root in found]
    return groups


def annihilating(matrix: fmpq_mat, roots: Roots) -> list[list[Number]] | None:
    """The roots of the minimal polynomial, in groups of equal ones."""
    return _with_indices(matrix.minpoly(), roots)


def _identity(n: int) -> fmpq_mat:
    return fmpq_mat([[int(i == j) for j in range(n)] for i in range(n)])


def _powers(matrix: fmpq_mat, count: int) -> list[fmpq_mat]:
    return list(accumulate(repeat(matrix, count - 1), mul, initial=_identity(matrix.nrows())))


def _at(polynomial: fmpq_poly, matrix: fmpq_mat) -> fmpq_mat:
    terms = map(mul, _powers(matrix, polynomial.length()), polynomial.coeffs())
    return cast(fmpq_mat, sum(terms, matrix * 0))


def eigenspaces(matrix: fmpq_mat, roots: Roots) -> list[Eigenspace] | None:
    """Each projection is a polynomial in its eigenvalue, so no irrational number is divided by."""
    minimal, n = matrix.minpoly(), matrix.nrows()
    simple, plain = minimal // minimal.gcd(minimal.derivative()), matrix
    while (excess := _at(simple, plain)) != matrix * 0:  # Newton's way to its diagonalisable part
        plain -= excess * _at(simple.derivative(), plain).inv()
    powers, spaces = _powers(plain, simple.degree()), []
    for factor, index in minimal.factor()[1]:
        if (values := roots(factor)) is None:
            return None
        # Lagrange: the projection is simple(y)/(y - θ) at y = plain, over simple'(θ).
        common, inverse, _ = simple.derivative().xgcd(factor)
        weights = [
            simple.right_shift(k + 1) * inverse / common[0] % factor for k in range(len(powers))
        ]
        by_power = [
            sum((power * weight[j] for power, weight in zip(powers, weights)), matrix * 0)
            for j in range(factor.degree())
        ]
        entries = list(zip(*([from_fmpq(a) for a in part.entries()] for part in by_power)))
        for value in values:
            basis = list(accumulate(repeat(value, factor.degree() - 1), mul, initial=1))
            projection = list(chunked([dot(entry, basis) for entry in entries], n))
            spaces.append(Eigenspace(value, index, projection))
    return spaces


def shape_of(rows: Rows) -> AffinePattern | None:
    """For a matrix that is not diagonal."""
    shift = rows[0][0]
    moved = [
        [a if i != j else 0 if a is shift else a - shift for j, a in enumerate(row)]
        for i, row in enumerate(rows)
    ]
    outside = (a for i, row in enumerate(rows) for j, a in enumerate(row) if i != j)
    scale = next(a for a in outside if not is_plain_zero(a))
    ratios: list[Number] = []
    for entry in flatten(moved):
        if (ratio := _rational_ratio(entry, scale)) is None:
            return None
        ratios.append(ratio)
    return AffinePattern(shift, scale, rational_matrix(list(chunked(ratios, len(rows)))))


def _rational_ratio(a: Number, b: Number) -> Rational | None:
    if a is b or is_plain_zero(a):
        return int(a is b)
    try:
        with budget(terms=64):
            if is_rational(ratio := int_if_whole(limit_of(divide(a, b)))) and is_zero(
                a - ratio * b
            ):
                return ratio
    except OutOfTimeError:
        raise
    except (UndecidedError, PoleError, DomainError):
        pass
    return None


def generator_of(rows: Rows) -> fmpq_mat | None:
    """A rational matrix in which one of exact constants is a polynomial, if there is one."""
    entries, n = list(flatten(rows)), len(rows)
    if not all(is_rational(a) or type(a) is Constant for a in entries):
        return None
    terms = [form_of(cast(Exact, a)).terms for a in entries]
    parts = [[t.get(product, fmpq(0)) for t in terms] for product in dict.fromkeys(flatten(terms))]
    candidate = fmpq_mat(
        n, n, [sum(c * (k * k + 1) for k, c in enumerate(cs)) for cs in zip(*parts)]
    )
    powers = [power.entries() for power in _powers(candidate, n)]
    return candidate if fmpq_mat(powers + parts).rank() == fmpq_mat(powers).rank() else None


def exactly(rows: Rows) -> fmpq_mat | None:
    """Rationals, and real balls that are points."""
    found: list[Number] = []
    for a in flatten(rows):
        if type(a) is BallNumber and type(a.ball) is arb and a.ball.is_exact():
            a = midpoint(a.ball)
        if not is_rational(a):
            return None
        found.append(a)
    return rational_matrix(list(chunked(found, len(rows))))


def eigenspaces_in_balls(rows: Rows) -> list[Eigenspace]:
    """No ball can show that two eigenvalues are equal, so that is a tie."""
    if (matrix := exactly(rows)) is not None:
        return cast(list[Eigenspace], eigenspaces(matrix, roots_in_balls))
    balls, n = [[enclose(a) for a in row] for row in rows], len(rows)
    try:
        values, left, right = acb_mat(balls).eig(left=True, right=True)
    except ValueError:
        raise Imprecise(True) from None
    is_real = all(type(ball) is arb for ball in flatten(balls))
    spaces = []
    for k, value in enumerate(values):
        # The conjugate of an eigenvalue is one, so if no other is near that, it is itself.
        is_own_conjugate = is_real and [z.overlaps(value.conjugate()) for z in values] == [
            j == k for j in range(n)
        ]
        part: Callable[[acb], Number] = partial(_enclosure, is_real=is_own_conjugate)
        projection = [[part(right[i, k] * left[k, j]) for j in range(n)] for i in range(n)]
        spaces.append(Eigenspace(part(value), 1, projection))
    return spaces


def _enclosure(ball: acb, is_real: bool) -> BallNumber:
    return BallNumber(ball.real if is_real else ball)


def eigenvalues(rows: Rows) -> list[Number] | None:
    """Each at least as often as in the minimal polynomial, from the blocks on the diagonal."""
    found: list[Number] = []
    for block in _components(rows):
        if (values := _of_block([[rows[i][j] for j in block] for i in block])) is None:
            return None
        found += values
    return found


def _components(rows: Rows) -> list[list[int]]:
    """The sets of states that can all reach each other."""
    n = len(rows)
    reach = [
        sum(1 << j for j in range(n) if i == j or not is_plain_zero(rows[i][j])) for i in range(n)
    ]
    for k in range(n):
        check_time()
        reach = [row | reach[k] if row >> k & 1 else row for row in reach]
    return list(map_reduce(range(n), reach.__getitem__).values())


def _of_block(rows: Rows) -> list[Number] | None:
    if len(rows) == 1:
        return [rows[0][0]]
    if any(type(a) is BallNumber for a in flatten(rows)):
        return [space.value for space in eigenspaces_in_balls(rows) for _ in range(space.index)]
    if len(rows) == 2:
        (a, b), (c, d) = rows
        return quadratic_roots(a + d, a * d - b * c)
    if shape := shape_of(rows):
        groups = annihilating(shape.pattern, exact_roots)
        return [shape.shift + shape.scale * value for value in flatten(groups or [])] or None
    if all(is_rational(a) or type(a) is Constant for a in flatten(rows)):
        centre = divide(trace(rows), len(rows))
        moved = [
            [a - centre if i == j else a for j, a in enumerate(row)] for i, row in enumerate(rows)
        ]
        if (polynomial := _rational_characteristic(moved)) is not None:
            groups = _with_indices(polynomial, exact_roots)
            return [centre + value for value in flatten(groups or [])] or None
    return None


def trace(rows: Rows) -> Number:
    return int_if_whole(sum(row[i] for i, row in enumerate(rows)))


def _rational_characteristic(rows: Rows) -> fmpq_poly | None:
    """By Faddeev and LeVerrier."""
    coefficients, product = [fmpq(1)], rows
    for k in range(1, len(rows) + 1):
        if not is_rational(c := divide(-trace(product), k)):
            return None
        coefficients.insert(0, to_fmpq(c))
        moved = [
            [a + c if i == j else a for j, a in enumerate(row)] for i, row in enumerate(product)
        ]
        product = multiply(rows, moved)
    return fmpq_poly(coefficients)
