"""Functions that jump: floor, sign and their like, and `Piecewise`."""

import math
import pickle
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lazyseries import (
    DomainError,
    Dual,
    E,
    FormulaError,
    Heaviside,
    I,
    Matrix,
    Mod,
    Parameter,
    Piecewise,
    Series,
    ceiling,
    derivative,
    eps,
    expand,
    floor,
    frac,
    limit,
    parse,
    pi,
    pos,
    sign,
    sqrt,
    stable,
    substitute,
)

x = Series.variable()
small = st.fractions(-3, 3, max_denominator=2)
ROOT_OR_SQUARE = "Piecewise((sqrt(x), x >= 0), (x^2, True))"
# Each function, with its plain definition on a Fraction.
STEPS = {
    floor: math.floor,
    ceiling: math.ceil,
    frac: lambda q: q % 1,
    sign: lambda q: (q > 0) - (q < 0),
    Heaviside: lambda q: F(1 + (q > 0) - (q < 0), 2),
    lambda u: Mod(u, F(3, 2)): lambda q: q % F(3, 2),
}


@given(st.sampled_from(list(STEPS)), small, small, small)
def test_a_jump_is_decided_by_the_direction_of_approach(f, a, b, c):
    t = F(1, 10**9)
    truth = STEPS[f](a + b * t + c * t * t)
    g = lambda t: f(a + b * t + c * t * t)
    assert g(t) == truth
    assert expand(g)(t) == truth
    assert sum(k * t**n for n, k in enumerate(g(x).coefficients(3))) == truth
    assert abs(limit(g, 0, "+") - truth) < 1e-8
    if b:
        assert g(eps) - truth < 1e-8 and truth - g(eps) < 1e-8


def test_steps_of_exact_constants():
    assert (floor(pi), ceiling(-E), frac(sqrt(2)), floor(F(5, 2) - pi * I)) == (
        3,
        -2,
        sqrt(2) - 1,
        2 - 4 * I,
    )


def test_steps_of_floats():
    assert (floor(2.5), sign(-0.3), sign(3 + 4j), Heaviside(0, 1)) == (2.0, -1.0, 0.6 + 0.8j, 1)


def test_floor_of_a_dual_goes_by_its_direction():
    assert floor(Dual(1, -1)) == 0


def test_floor_of_a_matrix_goes_by_its_eigenvalues():
    assert floor(Matrix([[F(1, 2), 1], [0, F(5, 2)]])) == Matrix([[0, 1], [0, 2]])


def test_floor_of_an_array():
    assert list(floor(np.array([-0.5, 2.0]))) == [-1, 2]


def test_the_steps_of_python_and_numpy_work_in_a_limit():
    assert limit(lambda t: t % 1 + t // 1 + math.floor(t) + np.ceil(t), 2, "-") == 5


def test_stable_keeps_the_side_of_a_jump():
    assert stable("sign(x)*expm1(x)/x")(-1e-30) == -1


def test_stable_refuses_endless_jumps():
    with pytest.raises(DomainError, match="jumps without end"):
        stable(floor)


def test_a_derivative_exists_only_off_a_jump():
    assert derivative("x*floor(x)", 1.5) == 1 and derivative("sign(x)*x^2", 0) == 0
    assert list(derivative("x*floor(x)", np.array([-2.5, 1.5]))) == [-3, 1]
    for point in (1, 1.0, np.array([0.5, 1.0])):
        with pytest.raises(DomainError, match="jump"):
            derivative(frac, point)


def test_pos_refuses_a_jump():
    with pytest.raises(DomainError):
        pos("floor(x)/x")


def test_a_step_at_a_parameter_has_a_case_for_integers():
    a = Parameter("a")
    assert (
        str(limit("floor(x)", a, "-", var="x")) == "floor(a) if a not integer; a - 1 if a integer"
    )


def test_a_step_of_a_parameter_takes_values():
    a = Parameter("a")
    assert [substitute(floor(a) + sign(a), a=v) for v in (F(-1, 2), 0, pi)] == [-2, 0, 4]


def test_an_assumption_decides_a_step():
    assert limit("floor(a + x)", var="x", assume="0 < a < 1") == 0


def test_only_the_branch_taken_is_evaluated():
    f = parse(
        "Piecewise((1/x, x > 0), (log(-x), -2 <= x < 0), (1/0, Eq(x, 5) | (x < -3)), (7, True))"
    )
    assert [f(v) for v in (2, -1, 0, F(-5, 2))] == [F(1, 2), 0, 7, 7]
    assert pickle.loads(pickle.dumps(f))(-1) == 0


def test_piecewise_chooses_for_each_entry_of_an_array():
    g = parse(ROOT_OR_SQUARE)
    assert list(g(np.array([-2.0, 4.0]))) == [4, 2]
    assert list(derivative(g, np.array([-2.0, 4.0]))) == [-4, 0.25]


def test_piecewise_chooses_for_each_side_of_a_limit():
    g = parse(ROOT_OR_SQUARE)
    assert limit(g) == 0 and expand(g, side="-")(3) == 9


def test_piecewise_does_not_call_a_branch_that_is_not_taken():
    assert Piecewise((lambda: 1 / 0, False), (2, True)) == 2


def test_piecewise_with_no_true_condition_is_an_error():
    with pytest.raises(DomainError, match="no condition"):
        parse("Piecewise((x, x > 0))")(-1)


@pytest.mark.parametrize(
    "text",
    [
        "Piecewise(x)",
        "Piecewise((x, 1))",
        "Piecewise((x > 0, x))",
        "x > 0",
        "Piecewise((x, (x > 0) + 1))",
        "Piecewise((x, x & 1))",
        "hyper(1, 2, x)",
        "hyper([1], [2], [x])",
        "sin((1, x))",
        "hyper([1]+1, [], x)",
    ],
)
def test_a_condition_or_a_list_out_of_place_is_refused(text):
    with pytest.raises(FormulaError):
        parse(text)
