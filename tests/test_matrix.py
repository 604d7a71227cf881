from fractions import Fraction as F

import pytest
import sympy
from hypothesis import assume, given

from lazyseries import DomainError, Dual, Matrix, PoleError, Series, Zmod, cos, eps, exp, pos, sin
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
    assert Matrix([[eps, 1], [1, 1]]).solve([1, 2])[0].limit() == 1
    assert Matrix([[Dual(0, 1), 1], [1, 0]]).inverse()[1, 1] == Dual(0, -1)
    assert Matrix([[Zmod(6)(2), 3], [3, 2]]).solve([1, 0]) == [2, 3]


def test_an_eight_by_eight_system_of_series():
    m = Matrix([[exp((i + 1) * j * x) + (i == j) for j in range(8)] for i in range(8)])
    solution = m.solve([1] * 8)
    assert sum(m[3, j] * solution[j] for j in range(8)).agrees(1, 20)


def test_scalars_and_functions():
    m = Matrix([[0, 1], [-1, 0]])
    assert m**2 == -1
    assert (1 + m) / 2 == 1 / (1 - m)
    assert exp(m) == cos(1) + sin(1) * m


def test_bad_shapes():
    wide = Matrix([[1, 2]])
    for mistake in (lambda: Matrix([[1], [2, 3]]), wide.det, lambda: wide * wide, lambda: wide + 1):
        with pytest.raises(DomainError):
            mistake()
