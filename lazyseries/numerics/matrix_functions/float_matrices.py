"""A function of a float matrix, by interpolating at its eigenvalues in balls.

The entries are read as the decimals that they print as. So the minimal polynomial is exact, and
equal or close eigenvalues cost only bits.
"""

from __future__ import annotations

import cmath
from collections.abc import Callable
from fractions import Fraction
from typing import TypeVar, cast

from flint import acb, acb_mat, arb, ctx, fmpq_mat
from more_itertools import chunked, flatten

from lazyseries.core.number.ordered import Imprecise
from lazyseries.core.number.scalars import Number, Unary
from lazyseries.core.runtime.budgets import check_time, undecided
from lazyseries.errors import DomainError, NotRealError, TooLargeError
from lazyseries.numerics.accuracy.adaptive_precision import Tie, with_enough_bits
from lazyseries.numerics.accuracy.ball_number import CORRECT_BITS, BallNumber, Unsuitable, enclose
from lazyseries.numerics.matrix_functions.eigenspaces import (
    annihilating,
    rational_matrix,
    roots_in_balls,
)
from lazyseries.symbolic.constants.constant import I
from lazyseries.symbolic.constants.decimals import nearest_float
from lazyseries.transforms.automata.elimination import Rows
from lazyseries.transforms.automata.interpolation import NewtonForm, cyclic_newton_form, newton_form

T = TypeVar("T")
_NEGLIGIBLE = arb((1, -200))  # of the largest entry


def _parts(rows: Rows) -> tuple[list[list[Fraction]], list[list[Fraction]]]:
    values = [[complex(cast(complex, a)) for a in row] for row in rows]
    if not all(map(cmath.isfinite, flatten(values))):
        raise DomainError("a function of a matrix needs finite entries.")
    return (
        [[Fraction(repr(z.real)) for z in row] for row in values],
        [[Fraction(repr(z.imag)) for z in row] for row in values],
    )


def _real_form(rows: Rows) -> fmpq_mat:
    """A rational matrix that has all its eigenvalues."""
    real, imaginary = _parts(rows)
    if not any(flatten(imaginary)):
        return rational_matrix(real)
    upper = [[*a, *(-c for c in b)] for a, b in zip(real, imaginary)]
    return rational_matrix(upper + [[*b, *a] for a, b in zip(real, imaginary)])


def _off_cuts(f: Unary, value: BallNumber, is_complex: bool) -> BallNumber:
    """A point of a cut moves a hair to the side whose values f has there."""
    try:
        f(value)
    except (NotRealError, Unsuitable):
        if not is_complex:
            raise NotRealError(
                f"the function is not real at the eigenvalue {value}. Pass a complex matrix for "
                "a complex value."
            ) from None
        spot, hair = acb(value.ball), arb((1, -ctx.prec // 2))
        real, imaginary = (Fraction(float(part)) for part in (spot.real, spot.imag))
        aim = enclose(f(real + I * imaginary))
        step = acb(0, hair) if spot.imag.is_zero() else acb(hair)
        sides = [BallNumber(spot + way * step * (1 + arb(0, 0.5))) for way in (1, -1)]
        return min(sides, key=lambda side: float(abs(enclose(f(side)) - aim)))
    return value


def _in_balls(f: Unary, rows: Rows, finish: Callable[[list[list[Number]]], T]) -> T:
    """`finish` of the eigenvalues, in groups of equal ones."""
    matrix, is_complex = _real_form(rows), complex in map(type, flatten(rows))

    def compute() -> T:
        groups = cast(list[list[BallNumber]], annihilating(matrix, roots_in_balls))
        return finish([[_off_cuts(f, g[0], is_complex)] * len(g) for g in groups])

    try:
        return with_enough_bits(compute)
    except Tie:
        raise undecided("cannot tell an eigenvalue from a singular point", "bits") from None


def _rounded(balls: list[acb], may_be_real: bool) -> list[Number]:
    if not all(ball.is_finite() for ball in balls):
        raise Imprecise(False)
    noise = max(ball.abs_upper() for ball in balls) * _NEGLIGIBLE + arb((1, -1100))
    if not all(b.rel_accuracy_bits() >= CORRECT_BITS or b.abs_upper() < noise for b in balls):
        raise Imprecise(False)
    part: Callable[[arb], float] = lambda a: 0.0 if a.contains(0) else nearest_float(a)
    values = [complex(part(ball.real), part(ball.imag)) for ball in balls]
    if not all(map(cmath.isfinite, values)):
        raise TooLargeError("the result is not a finite float.")
    is_real = may_be_real and not any(z.imag for z in values)
    return [z.real if is_real else z for z in values]


def on_floats(f: Unary, rows: Rows) -> Rows:
    n, (real, imaginary) = len(rows), _parts(rows)

    def finish(groups: list[list[Number]]) -> list[Number]:
        form = newton_form(f, groups)
        pairs = zip(flatten(real), flatten(imaginary))
        matrix = acb_mat(n, n, [acb(enclose(a)) + acb(0, 1) * enclose(b) for a, b in pairs])
        result = acb_mat(n, n) + enclose(form.differences[-1])
        for node, difference in reversed(list(zip(form.nodes, form.differences[:-1]))):
            check_time()
            result = result * (matrix - enclose(node)) + enclose(difference)
        return _rounded(result.entries(), complex not in map(type, flatten(rows)))

    return list(chunked(_in_balls(f, rows, finish), n))


def float_rounds(f: Unary, rows: Rows, count: int) -> NewtonForm:
    """`cyclic_newton_form` at the eigenvalues, with each of its numbers rounded correctly."""

    def finish(groups: list[list[Number]]) -> NewtonForm:
        nodes, differences = (
            [_rounded([acb(enclose(value))], True)[0] for value in values]
            for values in cyclic_newton_form(f, groups, count)
        )
        return NewtonForm(nodes, differences)

    return _in_balls(f, rows, finish)
