"""Functions of matrices against mpmath, and the ring of automata."""

import pickle
from fractions import Fraction as F

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lazyseries import (
    Automaton,
    DomainError,
    Dual,
    Matrix,
    PoleError,
    Series,
    cos,
    derivative,
    exp,
    log,
    odd,
    pi,
    sin,
    sqrt,
)
from lazyseries.testing import check_homomorphism, check_ring_laws
from lazyseries.testing.strategies import automata, matrices, polynomials, rationals

x = Series.variable()
PATH = [[int(abs(i - j) == 1) for j in range(6)] for i in range(6)]
JORDAN = [[5, 4, 2, 1], [0, 1, -1, -1], [-1, -1, 3, 0], [1, 1, -1, 2]]
QUINTIC = [[0, 1, 0, 0, 0], [0, 0, 1, 0, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 1], [1, 1, 0, 0, 0]]
SLOPE = Automaton({(0, 0): "x", (0, 1): 1, (1, 1): "x"}, 0, 1)
ODD = Automaton({(0, 1): 1, (1, 0): "x"}, 0, 1)
SHIFT = Automaton({(0, 0): "x + 1"}, 0, 0)


def flat(rows):
    return [complex(a) for row in rows for a in row]


def mpmaths(f, rows):
    with mpmath.workdps(50):
        return flat(f(mpmath.matrix([list(map(complex, row)) for row in rows])).tolist())


def close(expected):
    return pytest.approx(expected, rel=1e-13, abs=1e-15 * max(map(abs, expected)))


@given(st.integers(2, 3).flatmap(lambda n: matrices(st.integers(-3, 3), n)))
def test_every_small_rational_matrix_has_an_exponential(m):
    assert flat(exp(m)) == close(mpmaths(mpmath.expm, m))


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
    assert flat(exp(Matrix(rows))) == close(mpmaths(mpmath.expm, rows))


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
    with pytest.raises(DomainError):
        sqrt(Matrix([[1, 1], [-1, -1]]))


floats = st.integers(-40, 40).map(lambda k: k / 10)


@given(
    st.integers(2, 5).flatmap(lambda n: matrices(floats | st.builds(complex, floats, floats), n))
)
def test_every_float_matrix_has_an_exponential(m):
    expected = mpmaths(mpmath.expm, m)
    assert flat(exp(m)) == pytest.approx(expected, abs=1e-12 * max(map(abs, expected)))


def test_floats_at_repeated_and_negative_eigenvalues():
    for rows in (QUINTIC, JORDAN, [[3, 1], [-1, 1 + 1e-13]]):
        got = exp(Matrix(rows) * 1.0)
        assert flat(got) == close(mpmaths(mpmath.expm, rows))
        assert {type(a) for row in got for a in row} == {float}
    with pytest.raises(DomainError, match="complex matrix"):
        sqrt(Matrix([[1.0, 2], [3, 4]]))
    assert flat(sqrt(Matrix([[1, 2], [3, 4 + 0j]]))) == close(flat(sqrt(Matrix([[1, 2], [3, 4]]))))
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
    expected = mpmaths(lambda m: mpmath.sinm(mpmath.expm(m) + m * m), a.transition(point))[2]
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
    assert exp(Matrix([[-800.0, 1e300], [0, -801]]))[0, 1] > 0


def test_a_singular_matrix_that_varies():
    assert sqrt(Matrix([[1, x], [x, x * x]]))[0, 0].agrees(1 / sqrt(1 + x * x), 6)
    assert derivative(lambda t: sqrt(t * Matrix([[1, 1], [1, 1]]))[0, 1], 2) == F(1, 4)


@pytest.mark.parametrize("point", [2, F(-7, 10), F(-17, 10)])
def test_a_composite_at_a_float_is_its_exact_value_rounded(point):
    for a in (ODD @ ODD, (SHIFT - 1) @ ODD, SHIFT @ ODD, SLOPE @ ODD):
        value = a(exp)(float(point))
        assert type(value) is float and value == pytest.approx(float(a(exp)(point)), rel=1e-14)


def test_a_composite_does_what_its_matrix_can():
    step = Automaton({(0, 0): "x", (0, 1): 1, (1, 1): "x + 1"}, 0, 1)
    assert (step @ step)(abs)(-1) == 2
    assert (2 @ SHIFT**200)(lambda y: y)(0) == 400


def alike(a, b):
    f = lambda y: y**4 - 2 * y**3 + y + 1
    return all(a(f, point) == b(f, point) for point in (2, F(-1, 3)))


def test_automata_form_a_ring():
    check_ring_laws(automata(), alike, commutative=False, examples=15)
    check_homomorphism(lambda p: 0 * SHIFT + p(SHIFT), polynomials(), alike, examples=10)


@settings(max_examples=25)
@given(automata(), automata(), rationals(), polynomials(), rationals())
def test_a_combined_automaton_is_what_its_matrix_says(a, b, c, p, point):
    f = lambda y: 0 * y + p(y)
    expected = {a @ b: a(b(f))(point), a + b: a(f)(point) + b(f)(point), c * a: c * a(f)(point)}
    expected[(a - c) @ (b + a)] = (a - c)((b + a)(f))(point)
    for whole, value in expected.items():
        copy = pickle.loads(pickle.dumps(whole))
        assert whole(f)(point) == value == copy(f)(point)
        assert whole.initial * f(copy.transition(point)) * whole.final == Matrix([[value]])


def test_combined_automata_take_functions_poles_and_floats():
    both = SLOPE @ ODD
    assert (
        both(exp)(4)
        == derivative(odd(exp))(4)
        == (both.initial * exp(both.transition(4)) * both.final)[0, 0]
    )
    assert both(lambda y: (exp(y) - 1) / y)(0) == F(1, 24)
    assert ((SHIFT - 1) ** 3)(lambda y: y**4)(x) == 36 + 24 * x
    assert (SHIFT - 1)(log)(1e15) == pytest.approx(1e-15, rel=1e-14, abs=0)
    assert sum([SLOPE, pi * ODD])(lambda y: (y, y**3))(2) == (1 + pi, 12 + 2 * pi)
    with pytest.raises(DomainError, match=r"a\(exp\)"):
        exp(SLOPE)


def test_a_second_derivative_passes_through_a_function_of_a_matrix():
    corner = lambda u: exp(Matrix([[u, 1], [1, 0]]))[0, 0]
    expected = mpmath.diff(lambda u: mpmath.expm(mpmath.matrix([[u, 1], [1, 0]]))[0, 0], 0, 2)
    found = derivative(lambda s: derivative(lambda t: corner(s + t), 0), 0)
    assert float(found) == pytest.approx(float(expected))
