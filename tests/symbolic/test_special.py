"""Functions that are given by an equation, identities that are proved, orders, and names.

These are single behaviours of the special functions. `test_special_functions` sweeps over them all.
"""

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

x = Series.variable()


@pytest.fixture
def Y1():
    """Bessel's function of the second kind and of order 1, as a user would define it."""
    return Function(
        "Y1",
        equation=lambda x, y, dy, d2y: x * x * d2y + x * dy + (x * x - 1) * y,
        starts={
            0: lambda x: -2 / (pi * x) + x / pi * (log(x / 2) + EulerGamma - F(1, 2)),
            oo: lambda x: sqrt(2 / (pi * x)) * sin(x - 3 * pi / 4),
        },
        ball=[lambda z: z.bessel_y(1), lambda z: z.bessel_y(0) - z.bessel_y(1) / z],
    )


@pytest.mark.parametrize("point", [0, oo])
def test_a_users_equation_gives_what_our_entry_does(Y1, point):
    assert expand(Y1, point, terms=7) == expand("bessely(1, x)", point, terms=7)
    slope = expand("bessely(0, x) - bessely(1, x)/x", point, terms=5)
    assert expand("Y1_prime(x)", point, terms=5) == slope


def test_a_users_equation_gives_the_derivatives_at_an_ordinary_point(Y1):
    taylor = mp.taylor(lambda t: mp.bessely(1, t), 2, 5)
    assert list(map(float, Y1(2 + x).coefficients(6))) == pytest.approx(taylor)
    assert derivative(Y1, 2.0) == pytest.approx(taylor[1])


def test_a_value_that_holds_a_users_derivative_can_be_pickled(Y1):
    assert pickle.loads(pickle.dumps(Y1(2 + x)[3])) == Y1(2 + x)[3]


def legendre(x, y, dy, d2y):
    """Legendre's equation of degree 2."""
    return (1 - x * x) * d2y - 2 * x * dy + 6 * y


def test_the_series_of_a_solution_may_end():
    P2 = Function("P2", equation=legendre, starts={1: lambda x: 1, oo: lambda x: 3 * x * x / 2})
    assert expand(P2, oo) == expand("(3*x^2 - 1)/2", oo)
    assert expand(P2, 1)(5) == 37


@pytest.fixture
def Q2():
    """Legendre's function of the second kind, with a start that is real to the left of 1."""
    return Function("Q2", equation=legendre, starts={1: lambda x: (log(2 / (1 - x)) - 3) / 2})


def test_a_start_may_be_on_the_left_of_its_point(Q2):
    truth = expand("(3*x^2 - 1)/2*atanh(x) - 3*x/2", 1, side="-")
    assert expand(Q2, 1, side="-") == truth


def test_a_singular_point_with_no_start_is_refused(Q2):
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
        half_turn = pi if a * b > 1 else 0
        assert atan(a) + atan(b) == atan((a + b) / (1 - a * b)) + half_turn


def test_machins_formula_is_told_from_a_near_miss():
    assert 4 * atan(F(1, 5)) - atan(F(1, 239)) == pi / 4
    assert 4 * atan(F(1, 5)) - atan(F(1, 238)) != pi / 4


@pytest.mark.parametrize("q", [F(1, 3), F(1, 6), F(3, 8), F(7, 10), F(5, 12)], ids=str)
def test_gamma_reflects_and_duplicates_at_a_rational(q):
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


def test_the_order_of_an_incomplete_gamma_may_tend_to_infinity():
    assert limit("uppergamma(x + 1, 2)/x!", oo) == 1
    assert limit("x*lowergamma(x, 2)/2^x", oo) == E**-2


@given(st.integers(-8, 12), st.integers(-2, 12))
def test_a_binomial_coefficient_is_a_falling_product(n, k):
    falling = math.prod(F(n - j, j + 1) for j in range(k)) if k >= 0 else 0
    assert binomial(n, k) == falling
    assert binomial(float(n), float(k)) == falling
    assert limit(lambda t: binomial(t, k), n) == falling


def test_fibonacci_numbers_obey_their_recurrence():
    assert fibonacci(10) == 55
    for n in range(-8, 13):
        assert fibonacci(n + 1) == fibonacci(n) + fibonacci(n - 1)


@pytest.mark.parametrize("m", [1, 2, -1])
def test_a_harmonic_number_is_its_sum(m):
    for n in range(13):
        assert harmonic(n, m) == sum(F(j) ** -m for j in range(1, n + 1))


def test_floats_neither_overflow_nor_cancel():
    assert binomial(1000.0, 500.0) == pytest.approx(math.comb(1000, 500), rel=1e-15)
    assert beta(1e5, 0.5) == pytest.approx(float(mp.beta(1e5, 0.5)), rel=1e-14)
    assert harmonic(1e-20) == pytest.approx(1e-20 * math.pi**2 / 6)
    assert parse("sech(x) + besselk(0, x)")(1000.0) == 0


def test_harmonic_numbers_of_a_fractional_order_have_zeta_for_their_constant():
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


def test_different_parameters_as_orders_give_different_values():
    assert besselj(Parameter("a"), 1) != besselj(Parameter("b"), 1)


@pytest.mark.parametrize(
    ("text", "at_three"),
    [("beta^2", 9), ("sign(sign + 1)", 12), ("im + 1", 4), ("red", 3), ("lim", 3)],
)
def test_the_name_of_a_special_function_gives_way_to_a_variable(text, at_three):
    assert parse(text)(3) == at_three


def test_the_name_of_a_special_function_gives_way_to_a_users_function():
    Function("Si", formula=cos)
    assert limit("Si(x)") == 1
    assert limit("si(x)") == 1


def test_a_users_function_does_not_hide_scipys_of_that_name():
    Function("j0", formula=cos)
    assert limit(lambda t: (1 - special.j0(t)) / t**2) == F(1, 2)


def test_a_value_whose_function_is_hidden_cannot_be_pickled():
    ours = Constant("Si(1)")
    Function("Si", formula=cos)
    with pytest.raises(TypeError, match="taken the name Si"):
        pickle.dumps(ours)


def test_a_float_has_derivatives_where_the_equation_is_singular():
    assert derivative(lambda t: besselj(1, t), 0.0) == 0.5
    assert list(derivative(special.j0, np.array([0, 0.0]), n=2)) == [-0.5, -0.5]


def test_a_value_is_found_where_the_formula_meets_a_pole():
    assert parse("acot(x)")(0.0) == math.pi / 2
    assert beta(-2, 1) == F(-1, 2)
    assert beta(-1.0, 1.0) == -1


def test_an_infinite_float_is_referred_to_limit():
    with pytest.raises(DomainError, match="use limit"):
        parse("Si(x)")(math.inf)
