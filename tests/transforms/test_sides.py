"""The side of a cut is never guessed, and that of a point is dropped only where f is not real."""

import pickle
from fractions import Fraction as F

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import close, value

from lazyseries import (
    Automaton,
    Constant,
    DomainError,
    Dual,
    Function,
    I,
    NoLimitError,
    PoleError,
    PowerNumber,
    PrecisionError,
    Series,
    UndecidedError,
    UnprovenWarning,
    atan,
    cbrt,
    derivative,
    divided_difference,
    eps,
    exp,
    expand,
    fix,
    gradient,
    limit,
    log,
    oo,
    parse,
    pi,
    pos,
    sqrt,
)
from lazyseries.testing.strategies import rationals
from lazyseries.transseries import Transseries

x = Series.variable()


@pytest.mark.parametrize(
    "f",
    ["log(-1 + I*x)", "sqrt(-4 + I*x^3)", "acos(-2 + I*x)", "atan(2*I + x)", "Ei(-1 + I*sin(x))"]
    + ["I*exp(1/x)", "exp(I - 1/x)", "log(x) - log(abs(x)) + I", "sqrt(x)/sqrt(abs(x))*(I + x)"],
)
def test_two_complex_sides_that_differ_have_no_limit(f):
    for function in (f, lambda t: parse(f)(t)):
        with pytest.raises(NoLimitError):
            limit(function)


@pytest.mark.parametrize(
    ("f", "at", "expected"),
    [
        ("log(-1 - I*x^2)", 0, "-I*pi"),
        ("log(-1 + 1/x - I*exp(-x))", oo, "-I*pi"),
        ("log(sin(x) - 2 - I/x) - log(2 - sin(x))", oo, "-I*pi"),
        ("log(sin(x) - 2) - log(2 - sin(x)) + I/x", oo, "I*pi"),
        ("log(-exp(I/x))", oo, "-I*pi"),
        ("Ei(-x - I)", oo, "-I*pi"),
        ("Ei(-1 + 1/log(x) + I/x)", oo, "Ei(-1) + I*pi"),
        ("abs(x + I)/x", oo, "1"),
        ("abs(exp(I*x))", oo, "1"),
        ("(abs(gamma(1 + I*x)) - 1)/x^2", 0, "-pi^2/12"),
    ],
)
def test_limits_beside_a_cut_and_of_a_modulus(f, at, expected):
    assert limit(f, at) == Constant(expected)


def test_an_argument_that_keeps_crossing_the_cut_has_no_limit():
    with pytest.raises((NoLimitError, UndecidedError)):
        limit("log(-1 + I*sin(x)/x)", oo)


def test_a_side_that_is_not_real_is_dropped():
    assert limit(lambda t: t * log(t)) == limit(lambda t: sqrt(log(1 + t) * sqrt(t))) == 0


def test_a_side_that_divides_by_zero_is_not_dropped():
    with pytest.raises(PoleError):
        limit("1/max(x, 0)")


def test_an_infinite_limit_in_a_complex_direction_is_refused():
    with pytest.raises(DomainError, match="complex direction"):
        limit("I/x^2")


def test_a_users_own_domain_error_marks_a_side_as_outside():
    def f(t):
        if t < 0:
            raise DomainError("negative")
        return 2 + 3 * t

    assert (limit(f), derivative(f, 0)) == (2, 3)


@pytest.mark.parametrize("point", [0, 0.0])
@pytest.mark.parametrize(
    "f",
    ["sqrt(max(-x, 0))", "(abs(x) - x)/x^2", "cbrt(min(x, 0))", "log(-1 + I*x)", "abs(I*x)"]
    + [lambda t: t if t >= 0 else t * log(-t), lambda t: t if t >= 0 else exp(-1 / t)],
)
def test_a_derivative_that_fails_on_the_left_fails(f, point):
    with pytest.raises((DomainError, PoleError)):
        derivative(f, point)


@pytest.mark.parametrize(
    ("f", "expected"),
    [("x^(3/2) + x", 1), ("(-x)^(3/2) + x", 1), ("cos(sqrt(x))", F(-1, 2)), ("log(x - 1)", -1)]
    + [("x*log(-1 - I*x^2)", -I * pi), ("abs(1 + I*x)", 0)],
)
def test_a_derivative_at_the_edge_of_the_domain_or_on_a_cut(f, expected):
    assert derivative(f, 0) == expected


@pytest.mark.parametrize(
    ("f", "z"),
    [("atan(1/x)", 0), ("log(-1 + I*x)", 0), ("abs(I*x)/x", 0)]
    + [
        (lambda t: 5 if abs(t - 1) + t - 1 > 0 else t, 3),
        (lambda t: t if abs(t - 1) + t == 1 else 5, 3),
    ],
)
def test_pos_refuses_what_is_two_functions(f, z):
    with pytest.raises(DomainError):
        pos(f, z)


def test_a_remainder_that_may_not_be_real_hides_the_side():
    number, expansion = -1 + eps - I * eps**2, expand("-1 + x - I*x^5", order=2)
    for value_ in (number, expansion, PowerNumber.of(-1 + x - I * x**5)):
        for same in (value_, pickle.loads(pickle.dumps(value_))):
            with pytest.raises(PrecisionError):
                log(same)


def test_a_real_remainder_stays_on_the_cut():
    assert log(-1 + eps).limit() == log(expand("-1 + x", order=2)).terms[0] == I * pi


def test_a_series_may_show_its_side_in_a_late_term():
    assert log(-exp(x) - I * x**20)[0] == sqrt(-1 - I * x**3 * exp(x))[0] * pi == -I * pi
    assert log(-exp(x))[0] == log(Series.from_function(lambda n: -1, ring=F))[0] == I * pi
    assert log(Series.from_function(lambda n: -I if n == 9 else -1))[0] == -I * pi


def test_a_series_that_never_shows_its_side_warns():
    for unknown in (log(Series.from_function(lambda n: -1)), fix(lambda c: x * sqrt(c - 1))):
        with pytest.warns(UnprovenWarning, match="cut"):
            unknown.coefficients(3)


def test_a_users_function_shows_its_cut_by_its_ball():
    f = Function("own_log", derivative=lambda x, y: 1 / x, ball=lambda z: z.log())
    assert complex(f(I + I * eps).a) == pytest.approx(complex(log(I)))
    with pytest.raises(DomainError, match="cut"):
        f(-1 - I * eps)


def test_one_point_of_an_array_on_a_cut_is_refused():
    with pytest.raises(DomainError):
        derivative(lambda t: log(-1 + 1j * t), np.array([1.0, 0.0]))


gaussians = st.builds(lambda a, b: a + I * b, rationals(3), rationals(3))


@given(gaussians.filter(bool), gaussians)
def test_the_modulus_in_every_kind_of_number(a, b):
    g, far = lambda t: abs(a + b * t), Transseries.variable()
    with mp.workdps(40):
        expected = mp.diff(lambda t: abs(value(a) + value(b) * t), 0)
    at_one = lambda e: sum(term.coefficient for term in e.terms if abs(term.exponent) == 1)
    slopes = {
        "series": g(x)[1],
        "source": abs(Series(iter([a, b])))[1],
        "dual": g(Dual(0, 1)).slope,
        "power number": g(eps).to_dual().slope,
        "expand": at_one(expand(g, order=1)),
        "expansion": at_one(g((x / (1 - x**3)).truncate(2))),
        "transseries": at_one(g((-(far**-2)).integral()).expand(2)),
        "derivative": derivative(g, 0),
        "floats": derivative(lambda t: abs(complex(a) + complex(b) * t), np.array([0.0]))[0],
        "partial sums": pos(lambda t: g(t) / t),
        "divided difference": divided_difference(g, [0, 0]),
    }
    for kind, slope in slopes.items():
        assert close(complex(slope) + 1, expected + 1), kind


SLOPE = Automaton({(0, 0): "x", (0, 1): 1, (1, 1): "x"}, 0, 1)


@pytest.mark.parametrize("f", ["abs(x)/x", "atan(1/x)", "sqrt(x^2)", "x*sqrt(-1 - I*x^3)"])
def test_a_repeated_point_does_not_pass_through_a_jump_or_a_kink(f):
    for slope in (lambda: divided_difference(f, [0, 0]), lambda: SLOPE(f, 0)):
        with pytest.raises(DomainError, match="jump|kink"):
            slope()


@pytest.mark.parametrize(
    "f",
    [lambda t: t * sqrt(-1 - I * t * t), lambda t: t * cbrt(-1 + I * t**4), lambda t: log(t - 1)],
)
def test_a_repeated_point_on_a_cut_is_a_derivative(f):
    assert divided_difference(f, [0, 0]) == SLOPE(f, 0) == derivative(f, 0)


@pytest.mark.parametrize(
    "f", [lambda a, b: atan(1 / a) + b, lambda a, b: (a + b) / (a - b), lambda a, b: a / (a + b)]
)
def test_a_function_that_jumps_has_no_gradient(f):
    with pytest.raises(DomainError, match="jump"):
        gradient(f, (0, 0))


def test_a_power_of_zero_has_a_gradient():
    assert gradient(lambda a, b: a**b, (0.0, 2.0)) == (0, 0)


def test_pos_has_no_value_at_a_jump():
    assert pos("sqrt((x - 1)^2)", 1) == 0
    with pytest.raises(DomainError, match="jump"):
        pos("sqrt((x - 1)^2)/(x - 1)", 1)


def test_max_needs_real_values():
    for larger in (
        lambda: parse("max(I + x, 1)")(x)[0],
        lambda: limit("max(exp(I*x), 3)/x", oo),
        lambda: divided_difference("max(I*x, 1)", [1, 2]),
    ):
        with pytest.raises(DomainError, match="real"):
            larger()


def test_the_size_of_an_oscillation_is_bounded_closely():
    assert limit("x*(2 - abs(sin(x) + 1/x))", oo) == oo
    assert limit("log(3 - abs(sin(x) + 1/x))/x", oo) == 0
