"""Functions of matrices against mpmath, and each method on a matrix that only it can serve."""

from fractions import Fraction as F

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st
from test_floats import counting

from lazyseries import (
    Automaton,
    DomainError,
    Dual,
    I,
    Matrix,
    Parameter,
    PoleError,
    Series,
    cos,
    derivative,
    exp,
    log,
    pi,
    sin,
    sqrt,
)
from lazyseries.testing.strategies import matrices

x = Series.variable()
PATH = [[int(abs(i - j) == 1) for j in range(6)] for i in range(6)]
JORDAN = [[5, 4, 2, 1], [0, 1, -1, -1], [-1, -1, 3, 0], [1, 1, -1, 2]]
QUINTIC = [[0, 1, 0, 0, 0], [0, 0, 1, 0, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 1], [1, 1, 0, 0, 0]]
ODD = Automaton({(0, 1): 1, (1, 0): "x"}, 0, 1)


def flat(rows):
    return [complex(a) for row in rows for a in row]


def by_mpmath(f, rows):
    """Return the entries of one of mpmath's functions of the matrix, in one list."""
    with mpmath.workdps(50):
        return flat(f(mpmath.matrix([list(map(complex, row)) for row in rows])).tolist())


def close(expected):
    return pytest.approx(expected, rel=1e-13, abs=1e-15 * max(map(abs, expected)))


@given(st.integers(2, 3).flatmap(lambda n: matrices(st.integers(-3, 3), n)))
def test_every_small_rational_matrix_has_an_exponential(m):
    assert flat(exp(m)) == close(by_mpmath(mpmath.expm, m))


@pytest.mark.parametrize(
    "rows",
    [
        PATH,
        JORDAN,
        [[1, 2, 3, 1], [4, 5, 6, 0], [7, 8, 10, 1], [0, 1, 1, 1]],
        [[1, -2, 3, 1], [4, 0, 1, 0], [0, -1, 1, 1], [-2, 1, 1, 1]],
        [[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [1, 0, -1, 0]],
        [[0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1], [-1, -1, -1, -1]],
        [[0, -1, 1, 0], [1, 0, 0, 1], [0, 0, 0, -1], [0, 0, 1, 0]],
        [[1, sqrt(2), 0], [sqrt(2), 1, sqrt(3)], [0, sqrt(3), 1]],
        [[pi, 1, 2], [1, 0, 3], [0, 0, sqrt(2)]],
    ],
)
def test_eigenvalues_that_can_be_written(rows):
    assert flat(exp(Matrix(rows))) == close(by_mpmath(mpmath.expm, rows))


@pytest.mark.parametrize("rows", [JORDAN, [[2, 1], [1, 2]], [[2, 1, 0], [1, 2, 1], [0, 1, 2]]])
def test_functions_keep_their_laws_exactly(rows):
    m = Matrix(rows)
    assert log(exp(m)) == m == sqrt(m) ** 2
    assert sin(m) ** 2 + cos(m) ** 2 == 1


def test_a_root_needs_no_slope_where_the_matrix_is_diagonalisable():
    ones = Matrix([[1] * 3] * 3)
    assert sqrt(ones) == ones / sqrt(3)
    assert sqrt(Matrix([[0, 0, 1], [0, 0, 0], [0, 0, 1]])) ** 2 == Matrix(
        [[0, 0, 1], [0, 0, 0], [0, 0, 1]]
    )


def test_a_nilpotent_matrix_has_no_root():
    with pytest.raises(DomainError):
        sqrt(Matrix([[1, 1], [-1, -1]]))


floats = st.integers(-40, 40).map(lambda k: k / 10)


@given(
    st.integers(2, 5).flatmap(lambda n: matrices(floats | st.builds(complex, floats, floats), n))
)
def test_every_float_matrix_has_an_exponential(m):
    expected = by_mpmath(mpmath.expm, m)
    assert flat(exp(m)) == pytest.approx(expected, abs=1e-12 * max(map(abs, expected)))


def test_real_floats_give_real_floats_at_complex_repeated_and_close_eigenvalues():
    for rows in (QUINTIC, JORDAN, [[3, 1], [-1, 1 + 1e-13]]):
        got = exp(Matrix(rows) * 1.0)
        assert flat(got) == close(by_mpmath(mpmath.expm, rows))
        assert {type(a) for row in got for a in row} == {float}


def test_a_root_at_a_negative_float_eigenvalue_needs_a_complex_entry():
    with pytest.raises(DomainError, match="complex matrix"):
        sqrt(Matrix([[1.0, 2], [3, 4]]))
    assert flat(sqrt(Matrix([[1, 2], [3, 4 + 0j]]))) == close(flat(sqrt(Matrix([[1, 2], [3, 4]]))))


def test_floats_whose_decimals_are_singular_have_no_logarithm():
    with pytest.raises(PoleError):
        log(Matrix([[0.1, 0.2], [0.3, 0.6]]))


@pytest.mark.parametrize("rows", [PATH, QUINTIC, [[1, 1], [1, 0]]])
def test_a_multiple_of_a_series(rows):
    m = Matrix(rows)
    assert [[a[5] for a in row] for row in exp(x * m)] == [list(row) for row in m**5 / 120]


def test_any_matrix_of_power_series():
    m = Matrix([[1 + x, x, 0], [x * x, 4, x], [sin(x), 0, 4]])
    assert all(a.agrees(0, 6) for row in sqrt(m) ** 2 - m for a in row)


@pytest.mark.parametrize("point", [0, 0.3])
def test_derivatives_pass_through(point):
    rows = lambda s: [[s, 1, 0], [-1, 0, 1], [0, -1, s * s]]
    with mpmath.workdps(40):
        corner = lambda s: mpmath.expm(mpmath.matrix(rows(s)))[0, 2]
        expected = [float(mpmath.diff(corner, point, n)) for n in (1, 2)]
    f = lambda s: exp(Matrix(rows(s)))[0, 2]
    assert [float(derivative(f, point, n=n)) for n in (1, 2)] == close(expected)
    assert float(f(Dual(point, 1)).slope) == pytest.approx(expected[0], rel=1e-12)


@pytest.mark.parametrize("point", [F(3, 10), 0.3, 0.5])
def test_an_automaton_with_a_cubic(point):
    a = Automaton({(0, 0): "x", (0, 1): 1, (1, 2): 1, (2, 0): 1, (1, 0): 1}, 0, 2)
    expected = by_mpmath(lambda m: mpmath.sinm(mpmath.expm(m) + m * m), a.transition(point))[2]
    assert complex(a(lambda y: sin(exp(y) + y * y))(point)) == pytest.approx(expected, rel=1e-13)


def test_parts_that_do_not_commute():
    p, q = Matrix([[1, 0], [0, 2]]), Matrix([[0, 1], [0, 0]])
    slope = exp(2) - exp(1)
    assert exp(Dual(p, q)).slope[0, 1] == slope == exp(Matrix([[p, q], [0, p]]))[0, 1][0, 1]
    assert derivative(lambda m: exp(m * q + p), p)[0, 1] == slope
    assert sqrt(Dual(p, q)) ** 2 == Dual(p, q)


def test_close_float_eigenvalues_do_not_cancel():
    corner = lambda a, d: exp(Matrix([[a, 1], [0, d]]))[0, 1]
    half = pytest.approx(float(exp(F(3, 10))) / 2, rel=1e-7)
    assert derivative(lambda t: corner(t, 0.3 + 1e-9), 0.3) == half
    assert corner(Dual(0.3, 1), 0.3 + 1e-9).slope == half
    assert corner(1 + x, 1.001)[9] == pytest.approx(
        float(corner(1 + x, F(1001, 1000))[9]), rel=1e-12
    )
    assert ODD(exp)(0.01 + x)[8] == pytest.approx(
        float(ODD(exp)(F(1, 100) + x)[8]), rel=1e-9, abs=0
    )


def test_an_entry_survives_though_the_function_underflows_at_the_eigenvalues():
    assert exp(Matrix([[-800.0, 1e300], [0, -801]]))[0, 1] > 0


def test_a_singular_pair_of_series_has_an_exact_zero_eigenvalue():
    assert sqrt(Matrix([[1, x], [x, x * x]]))[0, 0].agrees(1 / sqrt(1 + x * x), 6)


def test_a_singular_matrix_has_a_slope_along_its_own_multiples():
    assert derivative(lambda t: sqrt(t * Matrix([[1, 1], [1, 1]]))[0, 1], 2) == F(1, 4)


def test_a_second_derivative_passes_through_a_function_of_a_matrix():
    corner = lambda u: exp(Matrix([[u, 1], [1, 0]]))[0, 0]
    expected = mpmath.diff(lambda u: mpmath.expm(mpmath.matrix([[u, 1], [1, 0]]))[0, 0], 0, 2)
    found = derivative(lambda s: derivative(lambda t: corner(s + t), 0), 0)
    assert float(found) == pytest.approx(float(expected))


# Matrices that only one method can serve. `tests/mutations` removes each method in turn.


def path_automaton(weights):
    """Return the automaton of the closed walks from one end of a path with these weights."""
    onward = {(i, i + 1): weight for i, weight in enumerate(weights)}
    return Automaton(onward | {(j, i): weight for (i, j), weight in onward.items()}, 0, 0)


def test_a_diagonal_matrix_takes_the_function_entry_by_entry():
    assert exp(Matrix([[x, 0, 0], [0, 1, 0], [0, 0, 2]]))[0, 0].agrees(exp(x), 4)


def test_a_cycle_may_have_a_parameter_for_a_weight():
    a = Parameter("a", positive=True)
    m = Matrix([[0, 1, 0], [0, 0, 1], [a, 0, 0]])
    roots = [a ** F(1, 3) * exp(2 * pi * I * F(k, 3)) for k in range(3)]
    assert 3 * exp(m)[0, 0] == sum(map(exp, roots))


def test_a_pair_whose_discriminant_looks_negative_is_written_with_i():
    a = Parameter("a")
    assert "I*sqrt(4*a**2 - 1)" in str(exp(Matrix([[1, a], [-a, 2]]))[0, 1])


def test_floats_in_an_automaton_at_an_exact_point_are_rounded_correctly():
    rows = [[1, 2], [3, 6]]
    a = Automaton({(i, j): rows[i][j] for i in range(2) for j in range(2)}, 0, 1)
    assert a(lambda y: exp(0.5 * y))(2) == by_mpmath(lambda m: mpmath.expm(m / 2), rows)[1]


def test_balls_serve_where_the_function_makes_two_eigenvalues_equal():
    a = path_automaton([f"{w}*x" for w in (1, 2, 3, 1, 1, 2, 1, 1, 3)])
    expected = by_mpmath(lambda m: mpmath.expm(m * m), a.transition(F(3, 10)))[0]
    assert [a(lambda y: exp(y * y))(0.3)] == close([expected])


def test_a_dual_may_split_a_repeated_eigenvalue():
    assert exp(Matrix([[1, 1], [Dual(-1, 1), -1]]))[0, 1] == Dual(1, F(1, 6))


def test_a_function_of_an_automatons_matrix_has_the_same_eigenspaces():
    a = path_automaton([1, 1])
    expected = (exp(exp(sqrt(2))) + exp(exp(-sqrt(2))) + 2 * exp(1)) / 4
    assert a(lambda y: exp(exp(y)))(0) == expected


def test_duals_in_an_automaton_use_the_same_eigenspaces_and_need_no_second_run():
    a, f = path_automaton([1, 1]), counting(lambda y: exp(Dual(1, 1) * exp(y)))
    assert a(f)(0).value == a(lambda y: exp(exp(y)))(0)
    assert f.calls == 1


def test_a_block_triangular_matrix_has_the_eigenvalues_of_its_blocks():
    assert exp(Matrix([[pi, 1, 2], [1, pi, 3], [0, 0, 1]]))[0, 0] == (exp(pi + 1) + exp(pi - 1)) / 2


def test_eigenvalues_that_cannot_be_written_are_refused():
    with pytest.raises(DomainError, match="Use floats"):
        exp(Matrix(QUINTIC))


def test_a_perturbation_may_split_a_repeated_eigenvalue():
    found = exp(Matrix([[1, 1], [Dual(0, 1), 1]]))  # e·cosh(√ε) on the diagonal
    assert found[0, 0] == Dual(exp(1), exp(1) / 2)
