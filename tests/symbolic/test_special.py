"""Functions by their equations, the identities that are proved, and the further names."""

import math
import pickle
from fractions import Fraction as F

import mpmath as mp
import numpy as np
import pytest
import scipy.special as special
from hypothesis import given
from hypothesis import strategies as st
from oracle import value

from lazyseries import (
    Constant,
    DomainError,
    E,
    EulerGamma,
    Function,
    Parameter,
    Series,
    UndecidedError,
    atan,
    besseli,
    besselj,
    beta,
    binomial,
    cos,
    derivative,
    exp,
    expand,
    fibonacci,
    gamma,
    harmonic,
    hyper,
    limit,
    log,
    oo,
    parse,
    pi,
    sin,
    sqrt,
    substitute,
)
from lazyseries.symbolic.functions.table import USERS

x = Series.variable()


@pytest.fixture(autouse=True)
def own_names():
    before = dict(USERS)
    yield
    USERS.clear()
    USERS.update(before)


def test_a_users_equation_gives_what_our_entry_does():
    Y1 = Function(
        "Y1",
        equation=lambda x, y, dy, d2y: x * x * d2y + x * dy + (x * x - 1) * y,
        starts={
            0: lambda x: -2 / (pi * x) + x / pi * (log(x / 2) + EulerGamma - F(1, 2)),
            oo: lambda x: sqrt(2 / (pi * x)) * sin(x - 3 * pi / 4),
        },
        ball=[lambda z: z.bessel_y(1), lambda z: z.bessel_y(0) - z.bessel_y(1) / z],
    )
    for point in (0, oo):
        assert expand(Y1, point, terms=7) == expand("bessely(1, x)", point, terms=7)
        theirs = expand("bessely(0, x) - bessely(1, x)/x", point, terms=5)
        assert expand("Y1_prime(x)", point, terms=5) == theirs
    taylor = mp.taylor(lambda t: mp.bessely(1, t), 2, 5)
    assert list(map(float, Y1(2 + x).coefficients(6))) == pytest.approx(taylor)
    assert derivative(Y1, 2.0) == pytest.approx(taylor[1])
    assert pickle.loads(pickle.dumps(Y1(2 + x)[3])) == Y1(2 + x)[3]


def test_a_start_may_be_on_either_side_and_a_series_may_end():
    legendre = lambda x, y, dy, d2y: (1 - x * x) * d2y - 2 * x * dy + 6 * y
    P2 = Function("P2", equation=legendre, starts={1: lambda x: 1, oo: lambda x: 3 * x * x / 2})
    assert expand(P2, oo) == expand("(3*x^2 - 1)/2", oo) and expand(P2, 1)(5) == 37
    Q2 = Function("Q2", equation=legendre, starts={1: lambda x: (log(2 / (1 - x)) - 3) / 2})
    truth = expand("(3*x^2 - 1)/2*atanh(x) - 3*x/2", 1, side="-")
    assert expand(Q2, 1, side="-") == truth
    with pytest.raises(UndecidedError, match="singular at -1"):
        expand(Q2, -1)


@pytest.mark.parametrize(
    ("equation", "start", "message"),
    [
        (lambda x, y, dy: dy - y * y, lambda x: 1, "linear"),
        (lambda x, y, dy: dy - y - 1, lambda x: 1, "linear"),
        (lambda x, y: y, lambda x: 1, "at least one derivative"),
        (lambda x, y, dy: dy - y, lambda x: x, "no solution"),
        (lambda x, y, dy: dy - y, lambda x: 1 + 2 * x, "no solution"),
        (lambda x, y, dy: dy - log(x) * y, lambda x: 1, "polynomials"),
        (lambda x, y, dy: dy - y, lambda x: sqrt(1 + x), "single powers"),
    ],
)
def test_a_faulty_equation_is_named(equation, start, message):
    with pytest.raises(DomainError, match=message):
        Function("f", equation=equation, starts={0: start})


@pytest.mark.parametrize(
    ("text", "points"),
    [
        ("gamma(x)*gamma(1 - x) - pi/sin(pi*x)", [0, "1/3", "1/2", -2]),
        ("gamma(x)*gamma(x + 1/2) - 2^(1 - 2*x)*sqrt(pi)*gamma(2*x)", [0, "1/3", "sqrt(2)", oo]),
        ("asin(sin(x)) - x", [0, 1]),
        ("acos(cos(x)) - x", [0, 3]),
        ("asin(sin(x)) + x - pi", ["pi/2", 2]),
        ("LambertW(x*exp(x)) - x", [0, 1, "-1/2", oo]),
        ("besselj(0, x) + besselj(2, x) - 2*besselj(1, x)/x", [1]),
        ("besselk(1/2, x) - sqrt(pi/(2*x))*exp(-x)", [2, oo]),
        ("besseli(-1/3, x) - besseli(1/3, x) - sqrt(3)/pi*besselk(1/3, x)", [0, oo]),
        ("uppergamma(1/2, x) - sqrt(pi)*erfc(sqrt(x))", [2]),
    ],
)
def test_an_identity_is_proved(text, points):
    assert all(expand(text, point) == 0 for point in points)


@given(st.fractions(0, 9, max_denominator=30), st.fractions(0, 9, max_denominator=30))
def test_arctangents_of_rationals_add(a, b):
    if a * b != 1:
        assert atan(a) + atan(b) == atan((a + b) / (1 - a * b)) + pi * (a * b > 1)


def test_machin_and_gamma_at_rationals():
    assert 4 * atan(F(1, 5)) - atan(F(1, 239)) == pi / 4 != 4 * atan(F(1, 5)) - atan(F(1, 238))
    for q in (F(1, 3), F(1, 6), F(3, 8), F(7, 10), F(5, 12)):
        assert gamma(q) * gamma(1 - q) == pi / sin(pi * q)
        assert gamma(q) * gamma(q + F(1, 2)) == exp((1 - 2 * q) * log(2)) * sqrt(pi) * gamma(2 * q)


def test_an_order_is_relative_to_an_exponential_factor():
    assert str(expand("Ei(x)", oo, order=2)) == "exp(x)/x + exp(x)/x**2 + Θ(exp(x)/x**3)"
    assert str(expand("exp(-x)/(1 + x)", oo, order=1)) == "exp(-x)/x + Θ(exp(-x)/x**2)"
    assert (
        str(expand("exp(x)/x^5 + 1/x + exp(-x)", oo, order=2)) == "exp(x)/x**5 + 1/x + Θ(exp(-x))"
    )


@pytest.mark.parametrize("order", [F(1, 3), 0, 2, -1, F(-5, 2)])
def test_an_order_may_be_a_parameter(order):
    for text, point in (
        ("besselj(a, x)/x^a", 0),
        ("besselk(a, x)", 1),
        ("expint(a, x)*x*exp(x)", oo),
    ):
        general = limit(text, point, "+", var="x")
        special_case = limit(
            text.replace("a,", f"{order},").replace("^a", f"^({order})"), point, "+"
        )
        assert substitute(pickle.loads(pickle.dumps(general)), a=order) == special_case


def test_an_order_may_not_vary():
    with pytest.raises(DomainError, match="must be a constant"):
        limit("besselj(x, 1)", oo)
    assert limit("uppergamma(x + 1, 2)/x!", oo) == 1
    assert limit("x*lowergamma(x, 2)/2^x", oo) == E**-2


@given(st.integers(-8, 12), st.integers(-2, 12))
def test_counting_numbers(n, k):
    falling = math.prod(F(n - j, j + 1) for j in range(k)) if k >= 0 else 0
    assert binomial(n, k) == falling == binomial(float(n), float(k))
    assert limit(lambda t: binomial(t, k), n) == falling
    assert fibonacci(n + 1) == fibonacci(n) + fibonacci(n - 1) and fibonacci(10) == 55
    for m in (1, 2, -1):
        assert harmonic(abs(n), m) == sum(F(j) ** -m for j in range(1, abs(n) + 1))


def test_floats_neither_overflow_nor_cancel():
    assert binomial(1000.0, 500.0) == pytest.approx(math.comb(1000, 500), rel=1e-15)
    assert beta(1e5, 0.5) == pytest.approx(float(mp.beta(1e5, 0.5)), rel=1e-14)
    assert harmonic(1e-20) == pytest.approx(1e-20 * math.pi**2 / 6)
    assert parse("sech(x) + besselk(0, x)")(1000.0) == 0
    assert limit("harmonic(n, 1/2) - 2*sqrt(n)", oo) == Constant("zeta(1/2)")


SCIPY = {
    "besselj(2, x) + bessely(0, x)": lambda t: special.jv(2, t) + special.y0(t),
    "besseli(1, x)*exp(-x) + besselk(1/2, x)": lambda t: special.i1e(t) + special.kv(0.5, t),
    "Si(x) + 2*Chi(x)": lambda t: special.sici(t)[0] + 2 * special.shichi(t)[1],
    "airyaiprime(x) + fresnelc(x)": lambda t: special.airy(t)[1] + special.fresnel(t)[1],
    "elliptic_k(x) + expint(2, x)": lambda t: special.ellipk(t) + special.expn(2, t),
    "lowergamma(3, x)/2 + polylog(2, 1 - x)": lambda t: special.gammainc(3, t) + special.spence(t),
    "hyper([1, 2], [3], x) + sinc(pi*x)": lambda t: special.hyp2f1(1, 2, 3, t) + np.sinc(t),
}


@pytest.mark.parametrize("text", SCIPY)
def test_scipys_functions_take_our_numbers(text):
    f, slope = SCIPY[text], float(mp.diff(lambda t: value(text, t), 0.25))
    assert float(limit(f, F(1, 4))) == pytest.approx(f(0.25))
    assert derivative(f, 0.25) == pytest.approx(slope)
    assert derivative(f, np.array([0.25, 0.25]))[1] == pytest.approx(slope)


def test_generating_functions():
    assert besseli(1, 2 * x).laplace().coefficients(6) == [0, 1, 0, 3, 0, 10]
    assert hyper([F(1, 2), 1], [2], 4 * x).coefficients(6) == [1, 1, 2, 5, 14, 42]
    assert besselj(Parameter("a"), 1) != besselj(Parameter("b"), 1)


def test_a_further_name_gives_way_to_a_users():
    assert [parse(t)(3) for t in ("beta^2", "sign(sign + 1)", "im + 1", "red", "lim")] == [
        9,
        12,
        4,
        3,
        3,
    ]
    ours = Constant("Si(1)")
    Function("Si", formula=cos), Function("j0", formula=cos)
    assert limit("Si(x)") == limit("si(x)") == 1 and limit(
        lambda t: (1 - special.j0(t)) / t**2
    ) == F(1, 2)
    with pytest.raises(TypeError, match="taken the name Si"):
        pickle.dumps(ours)


def test_floats_at_the_special_points():
    assert derivative(lambda t: besselj(1, t), 0.0) == 0.5
    assert list(derivative(special.j0, np.array([0, 0.0]), n=2)) == [-0.5, -0.5]
    assert parse("acot(x)")(0.0) == math.pi / 2 and (beta(-2, 1), beta(-1.0, 1.0)) == (F(-1, 2), -1)
    with pytest.raises(DomainError, match="use limit"):
        parse("Si(x)")(math.inf)
