"""Functions that jump, sequences, principal values, and bounds on oscillations."""

import math
import pickle
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lazyseries import (
    Constant,
    DomainError,
    Dual,
    E,
    FormulaError,
    Heaviside,
    I,
    Matrix,
    Mod,
    NoLimitError,
    Parameter,
    Piecewise,
    Series,
    UndecidedError,
    arg,
    atan2,
    ceiling,
    conjugate,
    derivative,
    eps,
    expand,
    floor,
    frac,
    limit,
    log,
    oo,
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


def test_steps_on_other_kinds():
    assert (floor(pi), ceiling(-E), frac(sqrt(2)), floor(F(5, 2) - pi * I)) == (
        3,
        -2,
        sqrt(2) - 1,
        2 - 4 * I,
    )
    assert (floor(2.5), sign(-0.3), sign(3 + 4j), Heaviside(0, 1)) == (2.0, -1.0, 0.6 + 0.8j, 1)
    assert floor(Dual(1, -1)) == 0 and floor(Matrix([[F(1, 2), 1], [0, F(5, 2)]])) == Matrix(
        [[0, 1], [0, 2]]
    )
    assert list(floor(np.array([-0.5, 2.0]))) == [-1, 2]
    assert limit(lambda t: t % 1 + t // 1 + math.floor(t) + np.ceil(t), 2, "-") == 5
    assert stable("sign(x)*expm1(x)/x")(-1e-30) == -1
    with pytest.raises(DomainError, match="jumps without end"):
        stable(floor)


def test_a_derivative_exists_only_off_a_jump():
    assert derivative("x*floor(x)", 1.5) == 1 and derivative("sign(x)*x^2", 0) == 0
    assert list(derivative("x*floor(x)", np.array([-2.5, 1.5]))) == [-3, 1]
    for point in (1, 1.0, np.array([0.5, 1.0])):
        with pytest.raises(DomainError, match="jump"):
            derivative(frac, point)
    with pytest.raises(DomainError):
        pos("floor(x)/x")


def test_steps_of_parameters():
    a = Parameter("a")
    assert (
        str(limit("floor(x)", a, "-", var="x")) == "floor(a) if a not integer; a - 1 if a integer"
    )
    assert [substitute(floor(a) + sign(a), a=v) for v in (F(-1, 2), 0, pi)] == [-2, 0, 4]
    assert limit("floor(a + x)", var="x", assume="0 < a < 1") == 0


def test_only_the_branch_taken_is_evaluated():
    f = parse(
        "Piecewise((1/x, x > 0), (log(-x), -2 <= x < 0), (1/0, Eq(x, 5) | (x < -3)), (7, True))"
    )
    assert [f(v) for v in (2, -1, 0, F(-5, 2))] == [F(1, 2), 0, 7, 7]
    assert pickle.loads(pickle.dumps(f))(-1) == 0
    g = parse("Piecewise((sqrt(x), x >= 0), (x^2, True))")
    assert list(g(np.array([-2.0, 4.0]))) == [4, 2]
    assert list(derivative(g, np.array([-2.0, 4.0]))) == [-4, 0.25]
    assert limit(g) == 0 and expand(g, side="-")(3) == 9
    assert Piecewise((lambda: 1 / 0, False), (2, True)) == 2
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


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("x*sqrt(abs(sin(x)))/x^2", 0),
        ("asin(sin(x))/x", 0),
        ("acos(cos(x))/x", 0),
        ("x^(2 + sin(x))", oo),
        ("exp(x*sin(x) - 2*x)", 0),
        ("x^(sin(x) - 3/2)", 0),
        ("atan(x*sin(x))/x", 0),
        ("sign(sin(x))/x", 0),
        ("exp(-x*sin(x)^2)/x", 0),
        ("floor(x)/x", 1),
        ("(-1)^floor(x)/x", 0),
        ("x*sin(x)^2 + log(x)", oo),
        ("-x*frac(x) - log(x)", -oo),
        ("floor(x*sin(x))/x^2", 0),
        ("floor(sqrt(x))^2/x", 1),
        ("(x + Mod(x, 3))/ceiling(2*x)", F(1, 2)),
        ("sqrt(sin(x)^2 + 1/x)/x", 0),
        ("floor(sin(x)/3 + 1/2)", 0),
        ("1/(2 + exp(I*x))/x", 0),
        ("tan(x + I*x)", I),
    ],
)
def test_bounds_decide_a_limit(text, value):
    assert limit(text, oo) == value


@pytest.mark.parametrize(
    "text",
    [
        "frac(x)",
        "frac(x)^x",
        "sign(sin(x))",
        "x^sin(x)",
        "floor(x + 1/2) - floor(x)",
        "asin(sin(x))",
        "(sin(x)^2)^(1/x)",
        "x^(1 + sin(x))",
        "gamma(-x)",
    ],
)
def test_two_subsequences_show_that_there_is_none(text):
    with pytest.raises(NoLimitError):
        limit(text, oo)


@pytest.mark.parametrize(
    "text", ["floor(2*x) - floor(x) - floor(x + 1/2)", "sin(2*pi*x) - sin(2*pi*frac(x))"]
)
def test_related_oscillations_are_never_said_to_have_no_limit(text):
    try:
        assert limit(text, oo) == 0
    except UndecidedError as error:
        assert "too wide" in str(error)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("(-1)^n/n", 0),
        ("(-1)^(2^n)/n", 0),
        ("sin(pi*sqrt(n^2 + n))^2", 1),
        ("n*sin(2*pi*sqrt(n^2 + 1))", pi),
        ("(-1)^(n^2 + n)", 1),
        ("(-1/2)^n*n", 0),
        ("floor(n/2) + ceiling(n/2) - n", 0),
        ("frac(sqrt(n^2 + n))", F(1, 2)),
        ("binomial(5, n)", 0),
        ("cos(pi*n)^2", 1),
        ("sin(n)/n", 0),
        ("fibonacci(n + 1)/fibonacci(n)", (1 + sqrt(5)) / 2),
        ("n*(frac(n^2/(n + 1)))", 1),
    ],
)
def test_a_sequence(text, value):
    assert limit(text, oo, integer=True) == value


@given(st.integers(1, 6), st.integers(0, 5), st.integers(0, 5))
def test_a_periodic_sequence_has_a_limit_if_it_is_constant(q, a, b):
    values = {(a * n * n + b * n) % q for n in range(q)}
    f = lambda n: Mod(a * n * n + b * n, q) + 1 / n
    if len(values) == 1:
        assert limit(f, oo, integer=True) == 0
    else:
        with pytest.raises(NoLimitError, match="modulo"):
            limit(f, oo, integer=True)


def test_what_a_sequence_cannot_be_shown_to_do_is_not_claimed():
    for text in ("sin(n)", "sin(n^2)", "sin(sqrt(n))", "frac(sqrt(2)*n)", "(-1)^n*n/(n + 1)"):
        with pytest.raises(NoLimitError):
            limit(text, oo, integer=True)
    # These have limits, or nobody knows, though on the real line they oscillate.
    for text in ("sin(pi*2^n)", "sin(2*pi*E*n!)", "sin(pi*(2 + sqrt(3))^n)", "1/(n^2*sin(n))"):
        with pytest.raises(UndecidedError):
            limit(text, oo, integer=True)
    with pytest.raises(DomainError, match="at oo or -oo"):
        limit("n", 3, integer=True)


def test_principal_values():
    assert limit("re(asin(x))", oo, complex=True) == pi / 2
    assert limit("(-1/2)^x", oo, complex=True) == 0
    assert limit("im(log(x))", 0, "-", complex=True) == pi
    assert limit("atan(x)", "I*oo") == pi / 2 and limit("erf(x)", "-(2 + I)*oo") == -1
    assert expand("sqrt(-x)", complex=True)(4) == 2 * I
    assert str(expand("asin(log(x))", terms=1, complex=True)).startswith("I*log(-log(x)) + ")
    with pytest.raises(DomainError, match="not real"):
        limit("(-1/2)^x", oo)
    with pytest.raises(FormulaError, match="multiple of oo"):
        limit("x", "oo + 1")


@given(small, small)
def test_angles_are_those_of_math(a, b):
    assert float(atan2(b, a)) == pytest.approx(math.atan2(b, a))
    assert arg(a + b * I) == atan2(b, a) and conjugate(a + b * I) == a - b * I


def test_a_logarithm_to_a_base():
    assert (log(8, 2), parse("log(x, 3)")(F(1, 9)), Constant("Log[2, 8]")) == (3, -2, 3)
    assert limit("log(2*x, x)", oo) == 1


def test_the_size_of_a_negative_oscillation_is_bounded_by_its_lower_end():
    # The bracket swings between 1/2 and -1/2.
    with pytest.raises(NoLimitError):
        limit("x*(1/2 - abs(1/x - sin(x)^2))", oo)
