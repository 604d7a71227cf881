"""Dual numbers, and the derivatives and gradients that they give."""

import math
from fractions import Fraction as F

import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st
from oracle import rational_formulas

from lazyseries import (
    DomainError,
    Dual,
    PoleError,
    derivative,
    exp,
    gradient,
    log,
    parse,
    sin,
    sqrt,
)


@given(rational_formulas, st.integers(1, 3))
def test_derivative_against_sympy(text, n):
    expected = sympy.diff(sympy.sympify(text), "x", n).subs("x", sympy.Rational(5, 7))
    try:
        parse(text)(F(5, 7))
    except PoleError:
        assume(False)
    assert derivative(text, F(5, 7), n) == F(expected.p, expected.q)


@pytest.mark.parametrize(
    ("f", "point", "n", "expected"),
    [
        *((lambda x: x**2, 0, n, value) for n, value in ((1, 0), (2, 2), (3, 0))),
        (lambda x: x**0, 0, 1, 0),
        (lambda x: x**1.875, 0.0, 1, 0),
        (lambda x: x**2, -2.0, 1, -4),
        (lambda x: max(x, x * x) + min(x, 1) + abs(-x), 2, 1, 5),
        (lambda x: 1 if x == 0 else 1 + x, 0, 1, 1),
        (lambda x: 0 if x * x == 0 else x * x, 0, 2, 2),
        (lambda x: x * abs(x), 0, 1, 0),
        (lambda x: sin(x) / x, 0, 1, 0),
        (lambda x: 1 / (1 - x), 0, 100, math.factorial(100)),
    ],
)
def test_a_derivative_where_first_order_rules_are_delicate(f, point, n, expected):
    assert derivative(f, point, n) == expected


@pytest.mark.parametrize("f", [abs, sqrt, log, lambda x: 1 / x, lambda x: max(x, 0), "sqrt(x^2)"])
@pytest.mark.parametrize("n", [1, 2])
def test_a_true_singularity_is_a_named_error(f, n):
    with pytest.raises((DomainError, PoleError)):
        derivative(f, 0.0, n)


def test_duals_compare_their_slopes():
    assert Dual(1, 0) == 1 != Dual(1, 2)
    assert Dual(1, -1) < 1 < Dual(1, 1) < Dual(2, -5)


def test_a_derivative_at_a_sympy_symbol():
    s = sympy.Symbol("s")
    assert derivative(sin, s) == sympy.cos(s)


def test_a_gradient_takes_several_arguments_or_one_list():
    assert gradient(lambda x, y: x * x * y, (3, 2)) == (12, 9)
    assert gradient(lambda v: v[0] / v[1])([1, 2]) == [F(1, 2), F(-1, 4)]


def test_a_gradient_at_an_exact_point_is_exact():
    found = gradient(lambda a, b, c: a * (b / c) + c ** (b / 2), (1, 1, 9))
    assert found == (F(1, 9), F(1, 9) + 3 * log(3), F(1, 6) - F(1, 81))
    assert gradient(lambda a, b: a**b, (-1, 2))[0] == -2


def test_a_gradient_passes_through_a_removable_singularity_in_any_coordinate():
    assert gradient(lambda a, b: sin(a) / a * b, (0, 1)) == (0, 1)
    assert gradient(lambda a, b: b * ((exp(a) - 1) / a), (0.0, 1.0)) == (0.5, 1.0)


def test_a_gradient_at_a_true_pole_is_refused():
    for f in (lambda a, b: b / a, lambda a, b, c: c * a * b / (a * a + b * b)):
        with pytest.raises(PoleError):
            gradient(f, (0, 0, 1)[-f.__code__.co_argcount :])
