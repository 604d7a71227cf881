"""Sections, divided differences and derivatives, each against the automaton that defines it."""

import math
from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import rational_formulas
from toolz import compose

from lazyseries import (
    Automaton,
    DomainError,
    Dual,
    E,
    Matrix,
    PoleError,
    Series,
    cos,
    derivative,
    divided_difference,
    eps,
    even,
    exp,
    limit,
    log,
    multisection,
    odd,
    parse,
    pos,
    sin,
    sinh,
    sqrt,
)
from lazyseries.testing.strategies import rationals

x = Series.variable()
ODD = Automaton({(0, 1): 1, (1, 0): lambda x: x}, 0, 1)
functions = rational_formulas.map(parse) | st.sampled_from([exp, cos, lambda t: t * exp(t * t)])


def cycle(n, r):
    return Automaton({(k, (k + 1) % n): "x" if k == n - 1 else 1 for k in range(n)}, 0, r)


def ladder(loops):
    edges = {(k, k): loop for k, loop in enumerate(loops)}
    return Automaton(edges | {(k, k + 1): 1 for k in range(len(loops) - 1)}, 0, len(loops) - 1)


def assert_same_value_or_pole(compact, general):
    try:
        expected = general()
    except PoleError:
        with pytest.raises(PoleError):
            compact()
    else:
        assert compact() == expected


@given(functions, rationals(), st.integers(0, 3))
def test_derivative_is_its_automaton(f, point, n):
    general = lambda: ladder(["x"] * (n + 1))(f)(point) * math.factorial(n)
    assert_same_value_or_pole(lambda: derivative(f, point, n), general)


@given(functions, rationals(), st.integers(1, 4), st.integers(0, 3))
def test_multisection_is_its_automaton(f, point, n, r):
    assert_same_value_or_pole(
        lambda: multisection(f, point, n, r % n), lambda: cycle(n, r % n)(f)(point)
    )


@given(functions, st.lists(st.sampled_from([3, F(1, 2), -2]), min_size=1, max_size=4))
def test_divided_difference_is_its_automaton(f, points):
    assert_same_value_or_pole(lambda: divided_difference(f, points), lambda: ladder(points)(f)(0))


@given(functions)
def test_even_and_odd_parts_make_the_function(f):
    t = F(5, 7)
    assert_same_value_or_pole(lambda: even(f, t * t) + t * odd(f, t * t), lambda: f(t))


def test_the_examples_of_the_paper():
    f = lambda x: x * (1 + x * (2 + x * (3 + 7 * x)))
    assert (odd(f, 3), even(f)(3), ODD(f)(3), odd(f, 0), odd(f, -2)) == (10, 69, 10, 1, -5)
    assert odd(lambda x: (x + 3 * x * x - 1 / x) / x**2, 2) == F(1, 4)


@pytest.mark.parametrize("transform", [odd, ODD])
def test_elementary_functions_on_a_cycle(transform):
    assert transform(exp)(0) == 1
    assert transform(exp)(-1) == sin(1)
    assert transform(exp)(-1.0) == pytest.approx(math.sin(1), rel=1e-14)
    assert transform(exp)(1e-20) == 1.0
    assert transform(exp)(x).coefficients(3) == [1, F(1, 6), F(1, 120)]
    assert transform(transform(exp))(0) == derivative(transform(exp))(0) == F(1, 6)


def test_an_automaton_may_have_irrational_eigenvalues():
    fibonacci = Automaton({(0, 0): 1, (0, 1): 1, (1, 0): 1}, 0, 1)
    assert fibonacci(lambda x: x**10)(0) == 55
    assert fibonacci(exp)(0) == 2 * exp(F(1, 2)) * sinh(sqrt(5) / 2) / sqrt(5)


def test_elementary_functions_need_eigenvalues_that_can_be_written():
    quintic = Automaton({(k, (k + 1) % 5): 1 for k in range(5)} | {(3, 0): 1}, 0, 1)
    with pytest.raises(DomainError, match="eigenvalues"):
        quintic(exp)(0)


def test_close_float_points_do_not_cancel():
    assert divided_difference(exp, [1.0, 1 + 1e-12]) == pytest.approx(math.e, rel=1e-11)


def test_a_divided_difference_may_repeat_a_point():
    assert divided_difference(exp, [0, 0, 1]) == E - 2


def test_transforms_compose_as_functions():
    assert compose(derivative, odd)(lambda x: x**5)(3) == 6


def test_pos_of_a_section():
    assert pos(odd(lambda x: 1 / (x + x * x) - 1 / (x + 2 * x * x)), 0) == -3
    assert pos(even(lambda x: exp(x) / x**2), 0) == F(1, 2)
    assert pos(even(lambda x: exp(x) / x**2), -1) == 1 - cos(1)


def test_the_derivative_of_pos():
    assert derivative(lambda z: pos("exp(x)/x", z))(0) == F(1, 2)


def test_the_derivative_of_a_series_by_a_parameter():
    assert derivative(lambda a: exp(a * x)[3], 2) == 2
    assert derivative(lambda a: 1 / (1 - a * x), 1)[4] == 4


def test_the_limit_of_a_derivative():
    assert limit(derivative("sin(x)/x^3 - 1/x^2", n=2)) == F(1, 60)


@pytest.mark.parametrize(
    "d", [derivative, ladder(["x", "x"]), lambda f: lambda t: divided_difference(f, [t, t])]
)
def test_perturbations_are_never_confused(d):
    assert d(lambda x: x * d(lambda y: x + y)(1))(1) == 1
    assert d(lambda x: x * d(lambda y: x * y)(1))(4) == 8
    assert d(lambda x: x * d(lambda y: x)(2))(3) == 0
    assert d(d(lambda x: x**3))(2) == 12


def test_abs_acts_at_each_point_that_a_transform_joins():
    distance = lambda x: abs(x - 1)
    assert odd(distance, 4) == divided_difference(distance, [2, -2]) == F(-1, 2)


def test_a_section_at_a_kink_is_its_limit():
    assert odd(abs, 0) == 0


def test_a_repeated_point_at_a_kink_is_refused():
    with pytest.raises(DomainError):
        divided_difference(abs, [0, 0])


@given(st.lists(st.integers(0, 3000), min_size=2, max_size=2, unique=True))
def test_the_numbers_of_an_automatons_states_change_nothing(states):
    i, j = states
    assert Automaton({(i, i): "x", (i, j): 1, (j, j): "x"}, i, j)("1/x", 2) == F(-1, 4)
    assert Automaton({(i, j): 1, (j, i): "x"}, i, j)(exp, 1) == odd(exp, 1)


def test_states_off_every_walk_do_not_matter():
    assert Automaton({(0, 0): "x", (0, 1): 1, (1, 1): "x", (1, 2): 5}, 0, 1)(log, 2) == F(1, 2)


def ramp(t):
    return t if t > 0 else 0


def test_a_comparison_that_is_the_same_at_every_point_is_answered():
    assert divided_difference(ramp, [1, 2]) == ladder([1, 2])(ramp)(0) == 1


def test_abs_and_max_may_choose_differently_at_each_point():
    assert ladder([-1, 3])(abs)(0) == divided_difference("max(x, -x)", [-1, 3]) == F(1, 2)


def test_a_comparison_that_differs_between_the_points_is_refused():
    for mixed in (lambda: odd(ramp, 4), lambda: divided_difference(ramp, [-1, 2])):
        with pytest.raises(DomainError, match="comparison"):
            mixed()


def test_huge_integers_print():
    for value in (Dual(10**5000, F(1, 10**5000)), Matrix([[10**5000]]), 10**5000 + eps):
        assert "1" + "0" * 5000 in repr(value)
