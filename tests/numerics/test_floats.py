"""Transforms at floats against mpmath, and floats that were meant to be something else."""

import math
import warnings
from fractions import Fraction as F

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lazyseries as ls
from lazyseries import (
    Automaton,
    DomainError,
    Dual,
    Function,
    Matrix,
    PoleError,
    Series,
    TooLargeError,
    UnprovenWarning,
    derivative,
    divided_difference,
    even,
    exp,
    expand,
    finite_part,
    gradient,
    limit,
    log,
    multisection,
    odd,
    oo,
    pos,
    residue,
    sin,
    sqrt,
    stable,
)
from lazyseries.core.number.levels import fresh_level
from lazyseries.numerics.accuracy.error_bounded_dual import ErrorBoundedDual, error_bounded_seed

CANCELLING = [  # each takes a module of functions
    lambda m, t: (m.exp(t) - 1) / t,
    lambda m, t: (t - m.sin(t)) ** 2 / t**5 + t,
    lambda m, t: m.log(1 + t * t) / t,
    lambda m, t: m.sqrt(1 + t * t) - 1,
    lambda m, t: m.asin(1 - t * t / 999),
    lambda m, t: m.tanh(20 * t) * m.cos(t) / (3 - 1 / (1 + t * t)),
    lambda m, t: (t * t) / t - (1 + t * t) ** -3,
]
sizes = st.floats(-14, 1.3).map(lambda exponent: 10**exponent)


def truth(f, x, n):
    """Return the derivatives of orders n and n + 1, by mpmath in high precision."""
    with mp.workdps(250):
        return [mp.diff(lambda t: f(mp, t), mp.mpf(x), k, h=mp.mpf(10) ** -50) for k in (n, n + 1)]


@given(st.sampled_from(CANCELLING), sizes, st.integers(0, 3), st.booleans())
def test_a_derivative_is_as_accurate_as_the_problem_allows(f, x, n, as_array):
    value, slope = truth(f, x, n)
    found = derivative(lambda t: f(ls, t), np.array([x, 1.0]) if as_array else x, n)
    error = abs((found[0] if as_array else found) - value)
    assert error <= 300 * 2**-53 * (abs(value) + abs(x * slope))


@given(st.sampled_from(CANCELLING), sizes)
def test_the_running_bound_holds_and_changes_no_value(f, x):
    try:
        result, plain = f(ls, error_bounded_seed(x, 1.0, fresh_level())), f(ls, Dual(x, 1.0))
    except (ZeroDivisionError, DomainError):
        return
    assert type(result) is ErrorBoundedDual
    (value, slope), unit = truth(f, x, 0), 2**-53
    assert abs(result.value - value) <= 4 * unit * result.value_error
    assert abs(result.slope - slope) <= 4 * unit * result.slope_error
    assert abs(result.slope - plain.slope) <= 8 * unit * result.slope_error


@given(st.sampled_from(CANCELLING), sizes)
def test_each_slope_of_a_gradient_is_accurate(f, x):
    found = gradient(lambda a, b: f(ls, a) + 1e9 * b, (x, 1.0))
    assert found == pytest.approx((float(truth(f, x, 1)[0]), 1e9), rel=2e-10, abs=0)


@given(st.lists(st.floats(-1e-3, 1e-3), min_size=2, max_size=6, unique=True), st.floats(-30, 30))
def test_a_divided_difference_keeps_its_digits(offsets, centre):
    points = sorted({centre + round(h, 12) for h in offsets})
    with mp.workdps(200):
        nodes = list(map(mp.mpf, points))
        value = sum(mp.exp(p) / mp.fprod(p - q for q in nodes if q != p) for p in nodes)
    assert divided_difference(exp, points) == pytest.approx(float(value), rel=1e-14, abs=0)


SLOPE = Automaton({(0, 0): "x", (0, 1): 1, (1, 1): "x"}, 0, 1)


def newtons_root(t):
    """Return sqrt(t), by an iteration that stops when two floats are equal."""
    y = t
    while (z := (y + t / y) / 2) != y:
        y = z
    return y


def summed_exp(t):
    """Return exp(t), by a sum that stops when a term changes nothing."""
    total, term, k = 1 + 0 * t, t, 1
    while total + term != total:
        total, term, k = total + term, term * t / (k + 1), k + 1
    return total


@pytest.mark.parametrize(
    ("compute", "expected"),
    [
        (lambda: even("1/exp(x)", 900.0), math.cosh(30)),
        (lambda: odd(exp, -1e-20), 1.0),
        (lambda: multisection(exp, 3.0, 30, 29), 1 / math.factorial(29)),
        (lambda: SLOPE("(exp(x) - 1)/x", 1e-13), 0.5 + 1e-13 / 3),
        (lambda: divided_difference(log, [0.1, 0.1, 0.1]), -50.0),
        (lambda: pos("(1 + x)^(1/x)", 1e-300), math.e),
        (lambda: pos(sin, 2.0**80), float(mp.sin(2**80))),
        (lambda: derivative(lambda t: (np.exp(0.3 * t) - 1 - 0.3 * t) / t**2, 0.0), 0.0045),
        (lambda: derivative("(x - 3)/sin(pi*x)", 3.0, 0), -1 / math.pi),
        (lambda: derivative(lambda t: t * ls.gamma(t), 0.0), -float(mp.euler)),
        (lambda: derivative(np.arcsinh, 1e250), 1e-250),
        (lambda: derivative(lambda t: t * t / t, 1e-200), 1.0),
        (lambda: derivative(lambda t: exp(t) / (1 + exp(t)) * t, 800.0), 1.0),
        (lambda: derivative(lambda t: t if (exp(t) - 1) / t > 1 else -t, 1e-18), 1.0),
        (lambda: derivative(derivative(lambda t: (exp(t) - 1) / t), 1e-9), 1 / 3 + 1e-9 / 4),
        (lambda: derivative(lambda s: derivative(lambda t: s * s * t**3, 1.5, 2), 2.0), 36.0),
        (lambda: derivative(lambda t: np.hypot(t, 1e200), 1e200), 0.5**0.5),
        (lambda: derivative(lambda t: np.logaddexp(t, -800.0), -800.0), 0.5),
        (lambda: derivative(lambda t: t**1.5, np.array([1e120]), 3).item(), -3.75e-181),
        (lambda: derivative(lambda t: t * np.log1p(t), np.array([1e-17j])).item(), 2e-17j),
        (lambda: derivative(newtons_root, 4.5), 0.5 / math.sqrt(4.5)),
        (lambda: derivative(summed_exp, -10.0, 2), math.exp(-10)),
        (lambda: Matrix([[1e308, 1e308], [1e308, -1e308]]).solve([1e308, 0])[1], 0.5),
        (lambda: derivative(lambda t: np.sqrt(t + 0j), -4.0), -0.25j),
        (lambda: derivative(ls.acos, 3 + 0j), -1j / math.sqrt(8)),
        (lambda: Matrix([[exp(-60), 1.0], [1.0, 1.0]]).solve([1.0, 3.0])[0], 2.0),
        (lambda: Matrix([[1, 1.0], [1, 1 + 2**-40]]).det(), 2**-40),
    ],
)
def test_rounding_inside_a_transform_does_not_show(compute, expected):
    found = compute()
    assert type(found) is type(expected) and found == pytest.approx(expected, rel=1e-15, abs=0)


@pytest.mark.parametrize(
    ("error", "compute"),
    [
        (PoleError, lambda: derivative(lambda t: 1 / (t - 0.1), 0.1)),
        (PoleError, lambda: divided_difference("1/(x/7)", [0.7, 0.3, 0.0])),
        (PoleError, lambda: Matrix([[0.1, 0.2, 0.3], [0.4, 0.5, 0.6], [0.7, 0.8, 0.9]]).inverse()),
        (DomainError, lambda: derivative(lambda t: abs(3 * t - 0.3), 0.1)),
        (DomainError, lambda: derivative(log, -1.0, 2)),
        (DomainError, lambda: derivative(np.log, np.array([-1.0, 1]))),
        (DomainError, lambda: derivative(np.log, np.array([-1.0, 1]), 2)),
        (DomainError, lambda: gradient(lambda v: np.sqrt(v).sum(), np.array([-1.0, 1]))),
        (TooLargeError, lambda: derivative(exp, 1000.0)),
        (TooLargeError, lambda: (Series([10**400, 1]) / (1 - 0.5 * Series.variable()))[3]),
    ],
)
def test_what_has_no_float_value_is_refused(error, compute):
    with pytest.raises(error):
        compute()


def test_a_function_known_only_in_floats_still_serves():
    softplus = Function(
        "soft_in_floats",
        derivative=lambda x, y: 1 - exp(-y),
        real=lambda x: math.log1p(math.exp(x)),
    )
    assert derivative(softplus, 0.0, 2) == pytest.approx(0.25)


def counting(f):
    """Return f with an attribute `calls`, which counts them."""

    def counted(t):
        counted.calls += 1
        return f(t)

    counted.calls = 0
    return counted


def test_only_the_singular_point_of_a_grid_is_done_again():
    f = counting(lambda t: np.where(t > 9, t, np.sin(t - 3) / (t - 3) + 5 * t))
    grid = np.arange(-5000.5, 5000)
    grid[7] = 3.0
    slopes = derivative(f, grid)
    assert f.calls < 12 and slopes[7] == 5 and slopes[-1] == 1


def test_a_gradient_calls_its_function_once():
    f = counting(lambda v: np.sum(100 * (v[1:] - v[:-1] ** 2) ** 2 + (1 - v[:-1]) ** 2))
    point = np.random.default_rng(0).uniform(-2, 2, 200)
    rosen_der = pytest.importorskip("scipy.optimize").rosen_der
    assert gradient(f, point) == pytest.approx(rosen_der(point), rel=1e-10) and f.calls == 1


@given(st.lists(st.integers(1, 5), min_size=3, max_size=3), st.booleans())
def test_a_gradient_is_its_partial_derivatives(point, in_floats):
    f = lambda a, b, c: (a - 2 * b) / c - sqrt(a * b) * exp(-c) + (3 - a) ** 3 + b**c
    point = [float(x) for x in point] if in_floats else list(map(F, point))
    moved = lambda i: lambda t: f(*point[:i], t, *point[i + 1 :])
    partials = [derivative(moved(i), F(x)) for i, x in enumerate(point)]
    assert gradient(f, point) == (
        pytest.approx(list(map(float, partials))) if in_floats else partials
    )


def test_a_jacobian_has_the_axes_of_the_value_first():
    a = np.arange(6.0).reshape(3, 2)
    assert (gradient(lambda v: a @ v, np.ones(2)) == a).all()
    assert gradient(lambda m: m.sum(axis=0), np.ones((3, 2))).shape == (2, 3, 2)


def test_the_gradient_of_a_gradient_is_the_hessian():
    hessian = gradient(gradient(lambda v: np.exp(v[0] * v[1])))(np.array([0.0, 2.0]))
    assert hessian.dtype == float and hessian.tolist() == [[4, 1], [1, 0]]


def test_a_gradient_at_a_tuple_has_an_item_for_each_coordinate():
    assert gradient(lambda x, y: (x * y, x + y), (1, 2)) == ((2, 1), (1, 1))


def cube_times(t, a):
    return a * t**3


def cube_times_optional(t, a=1):
    return a * t**3


def test_further_arguments_go_to_the_function():
    assert derivative(cube_times)(2, 10) == derivative(cube_times)(2, a=10) == 120
    assert derivative(derivative(cube_times))(2, 1) == 12


def test_an_argument_that_the_function_can_do_without_is_the_order_unless_that_is_named():
    assert derivative(cube_times_optional)(2, 2) == 12
    assert derivative(cube_times_optional, n=1)(2, 10) == 120


def test_every_transform_passes_further_arguments_on():
    assert odd(cube_times)(2, 10) == 20 == multisection(cube_times, n=2, r=1)(2, 10)
    assert divided_difference(cube_times)([0, 1], 10) == 10
    assert SLOPE(cube_times)(2, 10) == 120


@pytest.mark.parametrize("f", [lambda v, a: a * v[0] * v[1], lambda x, y, a: a * x * y])
def test_further_arguments_do_not_change_how_a_gradient_passes_its_point(f):
    assert gradient(f)([1, 2], 10) == gradient(f)([1, 2], a=10) == [20, 10]


@pytest.mark.parametrize(
    ("compute", "expected", "named"),
    [
        (lambda: limit(lambda h: ((3 + h) ** 0.5 - 3**0.5) / h), sqrt(3) / 6, 3**0.5),
        (
            lambda: limit(lambda h: (sin(1 + h) - np.sin(1) - h * np.cos(1)) / h**2),
            -sin(1) / 2,
            np.cos(1),
        ),
        (lambda: limit(lambda t: t ** (1 - 0.7) / t**0.3, oo), 1, 1 - 0.7),
        (lambda: residue("1/(x^2 - 3)", 3**0.5), pytest.approx(3**0.5 / 6), 3**0.5),
        (lambda: finite_part("1/(exp(x) - 2)", math.log(2)), pytest.approx(-0.25), math.log(2)),
        (
            lambda: expand(lambda t: log(2 + t) - math.log(2), terms=1).terms[0].exponent,
            1,
            math.log(2),
        ),
        (
            lambda: limit(lambda t: t / (log(1.001 + t) - np.log(1.001))),
            F(1001, 1000),
            np.log(1.001),
        ),
        (lambda: limit(lambda t: (exp(40 + t) - np.exp(40)) / t), exp(40), np.exp(40)),
        *[
            (
                lambda x=x: derivative(lambda t: (t - 2) / (sqrt(t) - 2**0.5), x),
                pytest.approx(8**-0.5),
                2**0.5,
            )
            for x in (2.0, 2 + 1e-15, 2 - 1e-7)
        ],
        (lambda: pos(lambda t: t / (sqrt(2 + t) - 2**0.5)), 2 * sqrt(2), 2**0.5),
        (
            lambda: derivative(lambda t: (np.sqrt(2 + t) - 2**0.5) / t, 0.0, 0),
            pytest.approx(8**-0.5),
            2**0.5,
        ),
    ],
)
def test_a_rounded_float_that_fails_to_cancel_is_named(compute, expected, named):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert compute() == expected
    assert any(
        w.category is UnprovenWarning and repr(float(named)) in str(w.message) for w in caught
    )


def test_a_rounded_float_that_decides_nothing_is_only_a_fraction():
    assert type(limit(lambda t: 2**0.5 * sin(t) / t)) is F


def test_a_float_that_was_typed_short_is_not_taken_to_cancel():
    assert limit(lambda t: (sqrt(2 + t) - 1.41421356) / t, 0, "+") == oo


def test_a_large_whole_float_is_its_integer():
    assert limit(lambda t: t + 2.0**70) == 2**70


def test_a_stable_function_keeps_a_rounded_float():
    assert stable(lambda t: t * 2**0.5)(1.0) == 2**0.5


@given(
    st.sampled_from(["exp(x)/x", "sqrt(x)*log(x)/(1 - x)", "x^pi*cos(I*x + x^9)", "1/(1 + x^50)"])
)
def test_an_expansion_on_an_array_is_the_sum_of_its_terms(formula):
    e, xs = expand(formula, terms=7), np.array([0.1, 0.5])
    assert e(xs) == pytest.approx([complex(e(x)) for x in xs.tolist()], rel=1e-13)


def test_many_floats_are_data_and_cost_no_further_run():
    data = np.random.default_rng(0).random(300)
    f = counting(lambda t: np.sum((t * data - 1) ** 2))
    assert derivative(f, 1.5, 2) == pytest.approx(2 * data @ data, rel=1e-14) and f.calls == 1
