"""Equations, against their closed forms and against putting the solution back in."""

import math
from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lazyseries import (
    DomainError,
    IllFoundedError,
    Matrix,
    PoleError,
    Series,
    UndecidedError,
    Zmod,
    cos,
    exp,
    fix,
    implicit,
    log,
    sin,
    sqrt,
)
from lazyseries.testing.strategies import polynomials, series

x = Series.variable()


@given(series(), st.integers(0, 5), series(valuation=0))
def test_the_initial_terms_choose_among_branches_that_touch(a, contact, unit):
    b = a + x**contact * unit
    for root in (a, b):
        found = implicit(lambda y: (y - a) * (y - b) * (y * y + 1), root.coefficients(contact + 1))
        assert found.agrees(root, 12)


@given(series(valuation=1), polynomials())
def test_it_agrees_with_fix_and_reversion(f, p):
    assert implicit(lambda y: f(y) - x, [0]).agrees(f.revert(), 10)
    assert implicit(lambda y: y - x * p(y), [0]).agrees(fix(lambda y: x * p(y)), 10)


@pytest.mark.parametrize("contact", [0, 1, 5])
def test_long_solutions_by_the_relaxed_product(contact):
    a, n = 1 / (1 - x - x * x), 600
    b = a + x**contact / (1 - 2 * x)
    assert implicit(lambda y: (y - a) * (y - b), b.coefficients(contact + 1)).agrees(b, n)


def test_an_exponential_of_the_unknown():
    y = implicit(lambda a: exp(a) - 2 * a + x - 1, [0])
    assert y.agrees((2 * x + 1 - exp(x)).revert(), 150)


def test_a_logarithm_and_a_reciprocal_of_the_unknown():
    y = implicit(lambda y: log(y) + 1 / y - 1 - x * x / 2, [1, 1])
    assert (log(y) + 1 / y).agrees(1 + x * x / 2, 100)


def test_the_initial_terms_may_have_a_fractional_power():
    assert implicit(lambda y: y * y - x - x * x, -sqrt(x)).agrees(-sqrt(x + x * x), 9)


def test_the_initial_terms_may_have_a_pole():
    other = implicit(lambda c: x * c * c - c + 1, 1 / x)
    assert other.agrees((1 + sqrt(1 - 4 * x)) / (2 * x), 9)


def test_a_fractional_power_in_the_equation_refines_the_lattice():
    assert implicit(lambda y: y - 1 - sqrt(x) * y * y, 1)[F(5, 2)] == 42


@pytest.mark.parametrize("order", [0, 2, F(1, 2)])
def test_bessel_at_its_singular_point(order):
    d = Series.derivative
    y = implicit(lambda y: x * d(x * d(y)) + (x * x - order**2) * y, x**order)
    rising = math.prod(order + j for j in range(1, 6))
    assert y[order + 10] == F(-1, 4**5 * 120) / rising


def test_the_unknown_may_be_taken_at_a_power_of_the_variable():
    stern = implicit(lambda a: a - (1 + x + x * x) * a(x * x), [1])
    assert stern.coefficients(9) == [1, 1, 2, 1, 3, 2, 3, 1, 4]
    assert implicit(lambda y: y(x**3) - exp(x**3), []).agrees(exp(x), 100)


def test_the_unknown_may_be_composed_with_itself():
    half = implicit(lambda y: y(y) - sin(x), [0, 1])
    assert half(half).agrees(sin(x), 15)


def test_the_unknown_may_be_inside_an_infinite_sum():
    trees = implicit(lambda a: a - x * exp(Series.sum(lambda k: a(x**k) / k, 1)), [0])
    assert trees[15] == 87811


def test_a_system_of_an_algebraic_and_a_differential_equation():
    s, c = implicit(
        lambda s, c: (s * s + c * c - 1, s.derivative() - c), [[0, 1], [1, 0, F(-1, 2)]]
    )
    assert s.agrees(sin(x), 30) and c.agrees(cos(x), 30)


def test_a_linear_system_needs_no_initial_terms():
    u, v = implicit(lambda u, v: (u + v - exp(x), u - v - exp(-x)), [[], []])
    assert (u[4], v[4], v[5]) == (F(1, 24), 0, F(1, 120))


def test_a_solution_modulo_a_prime():
    y = Series.variable(ring=Zmod(7))
    assert implicit(lambda r: r * r - 1 - y, [1]).agrees(sqrt(1 + y), 200)


def test_a_solution_with_irrational_coefficients():
    assert implicit(lambda r: r * r - 2 - x, [sqrt(2)]).agrees(sqrt(2 + x), 20)


def test_a_solution_in_floats():
    rounded = implicit(lambda r: r * r - 2 - x, [2**0.5]).coefficients(20)
    assert rounded == pytest.approx(list(map(float, sqrt(2 + x).coefficients(20))), rel=1e-12)


def test_a_pivot_with_no_inverse_is_named():
    with pytest.raises(PoleError, match=r"x\*\*1"):
        implicit(lambda r: r * r - 1 - Series.variable(ring=Zmod(4)), [1])[1]


def test_matrix_coefficients_are_refused():
    with pytest.raises(DomainError, match="commute"):
        implicit(lambda r: r * r - 1 - x * Matrix([[1, 2], [3, 4]]), [1])[1]


@pytest.mark.parametrize("scale", [1e-12, 1.0, 1e20])
def test_floats_are_judged_by_their_own_size(scale):
    f, root = lambda y: y * y - scale * (2 + x), (2 * scale) ** 0.5
    assert implicit(f, [root])[1] == pytest.approx(root / 4, rel=1e-12, abs=0)
    for wrong in (1.001 * root, 0.0):
        with pytest.raises(DomainError, match="contradict"):
            implicit(f, [wrong])[1]


def test_an_algebraic_equation_in_two_variables():
    z, t = Series.variables("z t")
    narayana = implicit(lambda y: z * y * y + (z * (t - 1) - 1) * y + 1, [1])
    assert [narayana[5, k] for k in range(7)] == [0, 1, 10, 20, 10, 1, 0]


def test_an_equation_with_a_catalytic_variable():
    z, t = Series.variables("z t")
    walks = implicit(lambda f: t * f - t - z * t * t * f - z * (f - f(t=0)), [1])
    assert walks[8, 0] == 14


@pytest.mark.parametrize(
    ("f", "initial", "error", "words"),
    [
        (lambda y: y * y - 1 - x, [2], DomainError, r"initial coefficient of x\*\*0"),
        (lambda y: y * y - 1 - x, [1, 7, 1], DomainError, r"initial coefficient of x\*\*1"),
        (lambda y: y * y - x * x - x**3, [0, 1, 7], DomainError, r"initial coefficient of x\*\*2"),
        (lambda y: y * y - x, [0], DomainError, "fractional power"),
        (
            lambda y: y * y - x * x - x**3,
            [0],
            DomainError,
            r"x\*\*1 may be any root c of c\*\*2 - 1",
        ),
        (lambda y: x * y.derivative() - 4 * y - x**4, [0], DomainError, r"x\*\*4 in f\(y\)"),
        (lambda y: x * y.derivative() - 4 * y, [0], UndecidedError, r"x\*\*4 is not determined"),
        (lambda y: y.derivative().derivative() + y, [1], UndecidedError, r"x\*\*1 is not"),
        (lambda y: 0, [1], UndecidedError, r"x\*\*1 is not"),
        (lambda y: sqrt(y) - x, [0], IllFoundedError, r"x\*\*1 is known"),
        (lambda y: y - 1, exp(x), DomainError, "polynomial"),
        (lambda u, v: (u, v), [[0]], DomainError, "2 starts"),
        (lambda y: y, "1", TypeError, "list or a polynomial"),
    ],
)
def test_an_error_names_the_coefficient(f, initial, error, words):
    with pytest.raises(error, match=words):
        implicit(f, initial).coefficients(6)


def test_a_wrong_initial_term_is_never_given_back():
    with pytest.raises(DomainError):
        implicit(lambda y: y * y - 1 - x, [1, 7])[0]


def test_fix_points_to_implicit():
    f = lambda y: (y + (1 + x) / y) / 2
    with pytest.raises(IllFoundedError, match="implicit"):
        fix(f)[0]
    assert implicit(lambda y: y - f(y), [1]).agrees(sqrt(1 + x), 9)
