"""A series in x never has x in a coefficient, however the kinds of number meet."""

import pickle
from fractions import Fraction as F

import pytest
from hypothesis import given

from lazyseries import DomainError, Dual, Matrix, Series, derivative, exp, fix, pos
from lazyseries.testing.strategies import matrices, polynomials

q, x, y = map(Series.variable, "qxy")
M, N = Matrix([[1, 1], [1, 0]]), Matrix([[0, 1], [0, 0]])


@given(polynomials(name="q"), polynomials(name="q"), polynomials(name="y"))
def test_coefficients_in_any_variable_are_the_sum_that_they_stand_for(a, b, c):
    listed, summed = Series([a, b, c]), a + b * x + c * x * x
    assert listed == summed
    assert (listed * summed - listed * listed).agrees(0, 6)
    assert (pickle.loads(pickle.dumps(listed + summed))[1] - 2 * b) == 0


def test_coefficients_in_an_earlier_variable_still_read_as_given():
    assert Series([1, q])[1] == q
    assert exp(Series([0, q]))[3] == q**3 / 6
    assert (Series.from_function(lambda n: q**n) * x)[3] == q**2


@pytest.mark.parametrize(
    "clash",
    [
        lambda: Series([x, 1]),
        lambda: Series([Dual(x, 1)]),
        lambda: Series.from_function(lambda n: x**n)[1],
        lambda: Series.from_function(lambda n: y**n)(y)[1],
        lambda: (Series.from_function(lambda n: q**n) * q)[1][1],
        lambda: (Series([0, q]) - x / (1 - q))[1],
    ],
)
def test_a_variable_inside_its_own_series_is_refused(clash):
    with pytest.raises(DomainError, match="variable"):
        clash()


@given(matrices(), matrices())
def test_fix_over_matrices_keeps_the_order_of_factors(a, b):
    assert fix(lambda c: 1 + x * a * c)[3] == a**3
    assert fix(lambda c: b + x * a * c * b)[2] == a * a * b**3
    assert fix(lambda c: a + x * c * c)[2] == 2 * a**3


def test_fix_over_matrices_with_division_functions_and_calculus():
    assert fix(lambda c: 1 / (1 - x * M * c))[3] == 5 * M**3
    assert fix(lambda c: 1 + (M * c).integral())[3] == M**3 / 6
    assert fix(lambda c: exp(x * M * c))[2] == 3 * M * M / 2
    assert fix(lambda c: (1 + x * M * c)[0, 0] + x)[2] == 2


def test_fix_inside_a_transform():
    f = lambda t: fix(lambda c: t + x * c * c)[3]  # 5·t⁴
    assert [derivative(f, 1, n) for n in (1, 2, 3)] == [20, 60, 120]
    assert pos(lambda t: f(t) / t**4, 2) == 5
    assert derivative(lambda t: fix(lambda c: t * t + c.integral())[3], 1, 2) == F(1, 3)


def test_fix_over_duals():
    assert fix(lambda c: 1 + Dual(x, x * x) * c)[3] == Dual(1, 2)


def test_fix_in_a_named_variable():
    assert fix(lambda c: 1 + x * y * c, name="y")[2] == x * x
    assert fix(lambda c: 1 + (q + x) * x * c, name="x")[2] == 1 + q * q


def test_fix_refuses_an_unknown_inside_a_matrix():
    with pytest.raises(DomainError, match="each entry"):
        fix(lambda c: 1 + x * Matrix([[c, 1], [1, 0]]))


def test_a_function_of_a_series_of_matrices():
    assert exp(Series([0, M, N]))[3] == M**3 / 6 + (M * N + N * M) / 2
    assert exp(Series([N, N]))[1] == N


def test_a_function_needs_a_constant_term_that_commutes_with_the_rest():
    with pytest.raises(DomainError, match="commute"):
        exp(Series([N, M]))[1]
