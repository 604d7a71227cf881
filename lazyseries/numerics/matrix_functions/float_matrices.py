"""A function of a matrix of floats, by interpolation at its eigenvalues in balls.

The entries are read as the decimals that they print as. The minimal polynomial is then exact, so
equal eigenvalues are known to be equal, and close ones cost only more bits. Each entry of the
result is rounded once, at the end.
"""

import cmath
from collections.abc import Callable
from fractions import Fraction
from typing import TypeVar, cast

from flint import acb, acb_mat, arb, ctx, fmpq_mat
from more_itertools import chunked, flatten

from lazyseries.core.number.float_reading import binary_value, decimal_value
from lazyseries.core.number.ordered import Imprecise
from lazyseries.core.number.scalars import Number, Unary
from lazyseries.core.runtime.budgets import check_time, undecided
from lazyseries.errors import DomainError, NotRealError, TooLargeError
from lazyseries.numerics.accuracy.adaptive_precision import Tie, with_enough_bits
from lazyseries.numerics.accuracy.ball_number import (
    CORRECT_BITS,
    BallNumber,
    Unsuitable,
    enclose,
    rounded_part,
)
from lazyseries.numerics.matrix_functions.eigenspaces import (
    rational_matrix,
    roots_in_balls,
    roots_of_minimal_polynomial,
)
from lazyseries.symbolic.constants.constant import I
from lazyseries.transforms.automata.elimination import Rows
from lazyseries.transforms.automata.interpolation import NewtonForm, cyclic_newton_form, newton_form

T = TypeVar("T")
# No precision gives a true zero any correct bits. So an entry is accepted as it is once it is this
# small beside the largest entry, or is too small for any float.
_NEGLIGIBLE_RATIO = arb((1, -200))
_BELOW_ALL_FLOATS = arb((1, -1100))


def function_of_floats(f: Unary, rows: Rows) -> Rows:
    """Return the rows of f of a matrix of floats, each entry correctly rounded."""
    n = len(rows)
    real, imaginary = _decimal_parts(rows)

    def interpolated(groups: list[list[Number]]) -> list[Number]:
        form = newton_form(f, groups)
        pairs = zip(flatten(real), flatten(imaginary))
        matrix = acb_mat(n, n, [acb(enclose(a)) + acb(0, 1) * enclose(b) for a, b in pairs])
        # This is `form.at`, on Arb's own matrices, which multiply far faster than ours.
        result = acb_mat(n, n) + enclose(form.differences[-1])
        for node, difference in reversed(list(zip(form.nodes, form.differences[:-1]))):
            check_time()
            result = result * (matrix - enclose(node)) + enclose(difference)
        return _rounded(result.entries(), may_be_real=not _has_complex_entry(rows))

    return list(chunked(_from_eigenvalues(f, rows, interpolated), n))


def float_newton_form(f: Unary, rows: Rows, rounds: int) -> NewtonForm:
    """Return `cyclic_newton_form` at the eigenvalues, with each number correctly rounded."""

    def each_rounded(values: list[Number]) -> list[Number]:
        return [_rounded([acb(enclose(value))], may_be_real=True)[0] for value in values]

    def rounded_form(groups: list[list[Number]]) -> NewtonForm:
        form = cyclic_newton_form(f, groups, rounds)
        return NewtonForm(each_rounded(form.nodes), each_rounded(form.differences))

    return _from_eigenvalues(f, rows, rounded_form)


def _from_eigenvalues(f: Unary, rows: Rows, finish: Callable[[list[list[Number]]], T]) -> T:
    """Return `finish` of the eigenvalues, as balls in groups of equal ones.

    The precision rises for as long as `finish` raises Imprecise.
    """
    matrix, is_complex = _real_form(rows), _has_complex_entry(rows)

    def compute() -> T:
        groups = cast(list[list[BallNumber]], roots_of_minimal_polynomial(matrix, roots_in_balls))
        return finish([[_off_cuts(f, group[0], is_complex)] * len(group) for group in groups])

    try:
        return with_enough_bits(compute)
    except Tie:
        raise undecided("cannot tell an eigenvalue from a singular point", "bits") from None


def _has_complex_entry(rows: Rows) -> bool:
    return complex in map(type, flatten(rows))


def _decimal_parts(rows: Rows) -> tuple[list[list[Fraction]], list[list[Fraction]]]:
    """Return the real and the imaginary part of the matrix, with each float as its decimal."""
    values = [[complex(cast(complex, a)) for a in row] for row in rows]
    if not all(map(cmath.isfinite, flatten(values))):
        raise DomainError("a function of a matrix needs finite entries.")
    return (
        [[decimal_value(z.real) for z in row] for row in values],
        [[decimal_value(z.imag) for z in row] for row in values],
    )


def _real_form(rows: Rows) -> fmpq_mat:
    """Return a rational matrix whose eigenvalues include those of the rows.

    For A + iB that is [[A, -B], [B, A]], which also has their conjugates.
    """
    real, imaginary = _decimal_parts(rows)
    if not any(flatten(imaginary)):
        return rational_matrix(real)
    upper = [[*a, *(-c for c in b)] for a, b in zip(real, imaginary)]
    lower = [[*b, *a] for a, b in zip(real, imaginary)]
    return rational_matrix(upper + lower)


def _off_cuts(f: Unary, eigenvalue: BallNumber, is_complex: bool) -> BallNumber:
    """Return the eigenvalue, or a point just beside it if it lies on a branch cut of f.

    Raises:
        NotRealError: If it lies on a cut, and the matrix has no complex entry.
    """
    try:
        f(eigenvalue)
    except (NotRealError, Unsuitable):
        if not is_complex:
            raise NotRealError(
                f"the function is not real at the eigenvalue {eigenvalue}. Pass a complex matrix "
                "for a complex value."
            ) from None
        return _beside_cut(f, acb(eigenvalue.ball))
    return eigenvalue


def _beside_cut(f: Unary, point: acb) -> BallNumber:
    """Return a ball just off a cut, on the side whose values f takes at the exact point."""
    on_cut = enclose(f(binary_value(float(point.real)) + I * binary_value(float(point.imag))))
    distance = arb((1, -ctx.prec // 2))
    across = acb(0, distance) if point.imag.is_zero() else acb(distance)
    # The ball is about as wide as the move, so the error of moving shows in the result's radius.
    blur = 1 + arb(0, 0.5)
    sides = [BallNumber(point + direction * across * blur) for direction in (1, -1)]
    return min(sides, key=lambda side: float(abs(enclose(f(side)) - on_cut)))


def _rounded(balls: list[acb], may_be_real: bool) -> list[Number]:
    """Return the nearest complex floats, or real ones if they `may_be_real` and all are.

    Raises:
        Imprecise: If a ball is too wide to round.
    """
    if not all(ball.is_finite() for ball in balls):
        raise Imprecise(False)
    noise = max(ball.abs_upper() for ball in balls) * _NEGLIGIBLE_RATIO + _BELOW_ALL_FLOATS
    if not all(b.rel_accuracy_bits() >= CORRECT_BITS or b.abs_upper() < noise for b in balls):
        raise Imprecise(False)
    values = [complex(rounded_part(ball.real), rounded_part(ball.imag)) for ball in balls]
    if not all(map(cmath.isfinite, values)):
        raise TooLargeError("the result is not a finite float.")
    is_real = may_be_real and not any(z.imag for z in values)
    return [z.real if is_real else z for z in values]
