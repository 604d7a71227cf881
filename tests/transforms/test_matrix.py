"""Matrices: determinants and systems over many rings, and the choice of pivots."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import assume, given

from lazyseries import (
    DomainError,
    Dual,
    Matrix,
    Num,
    PoleError,
    Series,
    Zmod,
    cos,
    eps,
    exp,
    pos,
    sin,
)
from lazyseries.testing.strategies import duals, matrices, polynomials, residues

x = Series.variable()


@given(matrices(size=4))
def test_the_determinant_against_sympy(m):
    expected = sympy.Matrix(list(m)).det()
    assert m.det() == F(expected.p, expected.q)


@pytest.mark.parametrize("entries", [None, duals(), polynomials(), residues(6)])
def test_inverses_and_determinants_over_other_rings(entries):
    @given(matrices(entries, 3), matrices(entries, 3))
    def check(a, b):
        assert (a * b).det() == a.det() * b.det()
        try:
            inverse = a.inverse()
        except PoleError:
            with pytest.raises(ZeroDivisionError):
                assert F(1) / a.det() != 0
            assume(False)
        assert a * inverse == 1

    check()


def test_a_pivot_may_vanish_at_the_point():
    system = lambda t: Matrix([[t, 1], [1, t + 1 / t]])
    assert pos(lambda t: system(t).solve([1, 2])[0] * t**3) == 1
    assert pos(lambda t: Matrix([[t - 2, 0], [1, t]]).solve([t * t - 4, 1]), 2) == [4, -1]


def test_an_infinitesimal_is_not_taken_for_a_pivot():
    assert Matrix([[eps, 1], [1, 1]]).solve([1, 2])[0].limit() == 1
    assert Matrix([[Dual(0, 1), 1], [1, 0]]).inverse()[1, 1] == Dual(0, -1)


def test_a_system_is_solved_though_no_entry_has_an_inverse():
    assert Matrix([[Zmod(6)(2), 3], [3, 2]]).solve([1, 0]) == [2, 3]


def test_an_eight_by_eight_system_of_series():
    m = Matrix([[exp((i + 1) * j * x) + (i == j) for j in range(8)] for i in range(8)])
    solution = m.solve([1] * 8)
    assert sum(m[3, j] * solution[j] for j in range(8)).agrees(1, 20)


QUARTER_TURN = Matrix([[0, 1], [-1, 0]])


def test_a_scalar_is_a_multiple_of_the_identity():
    assert QUARTER_TURN**2 == -1
    assert (1 + QUARTER_TURN) / 2 == 1 / (1 - QUARTER_TURN)


def test_exp_of_a_quarter_turn_is_a_rotation():
    assert exp(QUARTER_TURN) == cos(1) + sin(1) * QUARTER_TURN


def test_a_shape_that_does_not_fit_is_refused():
    wide = Matrix([[1, 2]])
    for mistake in (lambda: Matrix([[1], [2, 3]]), wide.det, lambda: wide * wide, lambda: wide + 1):
        with pytest.raises(DomainError):
            mistake()


@dataclass(frozen=True)
class Boxed(Num):
    """A user's inexact number, which tells its size through `abs`."""

    value: float

    def lift(self, scalar):
        return Boxed(float(scalar))

    def add(self, other):
        return Boxed(self.value + other.value)

    def neg(self):
        return Boxed(-self.value)

    def mul(self, other):
        return Boxed(self.value * other.value)

    def reciprocal(self):
        return Boxed(1 / self.value)

    def __abs__(self):
        return abs(self.value)


INEXACT = {
    "mpf": (mpmath.mpf, complex),
    "mpc": (mpmath.mpc, complex),
    "sympy": (sympy.Float, complex),
    "decimal": (Decimal, complex),
    "numpy": (np.longdouble, complex),
    "user's": (Boxed, lambda number: number.value),
    "dual": (lambda a: Dual(mpmath.mpf(a), 1), lambda dual: complex(dual.value)),
    "series": (lambda a: mpmath.mpf(a) + x, lambda series: complex(series[0])),
    "expansion": (lambda a: (a + x).truncate(0), lambda e: e.terms[0].coefficient),
}


@pytest.mark.parametrize("kind", INEXACT)
def test_a_tiny_inexact_entry_is_not_taken_for_a_pivot(kind):
    make, read = INEXACT[kind]
    m = Matrix([map(make, row) for row in [[1e-30, 2.0, 1.0], [1.0, 1.0, 3.0], [2.0, 1.0, 1.0]]])
    assert list(map(read, m.solve([7, 12, 7]))) == pytest.approx([1, 2, 3])
    assert read(m.det()) == pytest.approx(9)


def test_pivots_are_compared_beyond_the_range_of_floats():
    unit = mpmath.mpf(10) ** -500
    solution = Matrix([[unit**2, 2 * unit], [unit, unit]]).solve([2 * unit, 3 * unit])
    assert list(map(float, solution)) == pytest.approx([2, 1])


def test_a_tiny_exact_constant_is_no_pivot_among_inexact_entries():
    solution = Matrix([[exp(-100), mpmath.mpf(2)], [F(1, 2), F(1, 2)]]).solve([2, 3])
    assert list(map(float, solution)) == pytest.approx([5, 1])


def test_a_huge_integer_among_floats_gives_a_result_that_fits():
    assert Matrix([[2.0, 10**350], [0, 1]]).det() == 2.0
    assert Matrix([[1.0, 10**350], [2, 1]]).solve([10**350, 2]) == [0.5, 1.0]
