"""`Series` as the user sees it: its laws, recursive definitions, rings, equality and errors."""

import math
from fractions import Fraction as F
from itertools import islice

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from lazyseries import (
    DomainError,
    E,
    I,
    IllFoundedError,
    PoleError,
    Series,
    TooLargeError,
    UndecidedError,
    Zmod,
    budget,
    cos,
    exp,
    fix,
    log,
    sin,
    sqrt,
)
from lazyseries.testing.strategies import polynomials, rationals, series

x, y = Series.variable(), Series.variable("y")
CATALAN = [math.comb(2 * n, n) // (n + 1) for n in range(150)]


@given(series(valuation=1))
def test_reversion_undoes_composition(f):
    assert f(f.revert()).agrees(x, order=12)
    assert f.revert()(f).agrees(x, order=12)


@given(series(valuation=1), st.sampled_from([1, -1, I, -2]), st.integers(1, 5), st.integers(2, 3))
def test_a_puiseux_series_is_reverted_on_the_principal_branch_or_refused(tail, c, top, bottom):
    k = F(top, bottom)
    f = x**k * (c + tail(x ** F(1, bottom)))
    try:
        assert f(f.revert()).agrees(x, order=1 + 2 / k / bottom)
    except DomainError:
        assert c != 1 and k <= 1


@given(series(), series())
def test_the_product_rule(f, g):
    assert (f * g).derivative() == f.derivative() * g + f * g.derivative()


@given(series(), series(valuation=1))
def test_the_chain_rule(f, g):
    assert f(g).derivative() == f.derivative()(g) * g.derivative()


@given(series())
def test_the_integral_undoes_the_derivative(f):
    assert f.derivative().integral(f[0]).agrees(f, 10)


@given(series(valuation=1), series(valuation=2))
def test_exp_turns_sums_into_products(f, g):
    assert exp(f + g).agrees(exp(f) * exp(g), 10)


@given(series(valuation=1))
def test_log_undoes_exp(f):
    assert log(exp(f)).agrees(f, 10)


@given(series(valuation=3), rationals(), rationals())
def test_powers_add(f, p, q):
    f = f / f[3]
    assert (f**p * f**q).agrees(f ** (p + q), 3 * (p + q) + 6)


@given(polynomials(), polynomials())
def test_the_hadamard_product_is_termwise(f, g):
    f, g = f / (1 - x), g * exp(x)
    assert f.hadamard(g).coefficients(9) == [f[k] * g[k] for k in range(9)]


@given(series(), st.integers(0, 4), st.integers(0, 4))
def test_pade_recovers_a_rational_function_from_any_table(f, m, n):
    top, bottom = f.pade(3 + m, 1 + n)
    assert bottom[0] == 1
    assert top == f * bottom


def test_degenerate_pade_tables():
    assert cos(x).pade(1, 1) == (1, 1)
    assert (x**3).pade(1, 2) == (0, 1)


def test_a_pade_approximant_of_exp():
    assert exp(x).pade(2, 2) == (1 + x / 2 + x**2 / 12, 1 - x / 2 + x**2 / 12)


@pytest.mark.parametrize(
    ("f", "valuation", "expected"),
    [
        (lambda c: 1 + x * c * c, 0, CATALAN),
        (lambda c: 1 / (1 - x * c), 0, CATALAN),
        (lambda b: x + b * b, 1, [0, *CATALAN]),
        (lambda t: x * exp(t), 0, [0] + [F(n ** (n - 1), math.factorial(n)) for n in range(1, 80)]),
        (lambda t: (1 + t * t).integral(), 0, [0, 1, 0, F(1, 3), 0, F(2, 15), 0, F(17, 315)]),
        (lambda b: x + x * b**4, 0, [0, 1, 0, 0, 0, 1, 0, 0, 0, 4, 0, 0, 0, 22]),
        (lambda f: 1 + x * f(x * x), 0, [1, 1, 0, 1, 0, 0, 0, 1, 0]),
        (lambda f: x + f(x * x), 1, [0, 1, 1, 0, 1, 0, 0, 0, 1]),
        (lambda f: 1 + sin(x) * f, 0, [1, 1, 1, F(5, 6), F(2, 3)]),
        (lambda f: x + (exp(f) - 1) * f, 1, [0, 1, 1, F(5, 2)]),
        (lambda g: x + (x * x / (1 - x))(g), 1, [0, 1, 1, 3, 11, 45]),
        (lambda f: x * (1 / (1 - x))(f), 0, [0, *CATALAN[:20]]),
    ],
)
def test_recursive_definitions(f, valuation, expected):
    assert fix(f, valuation).coefficients(len(expected)) == expected


def test_fix_solves_a_system():
    s, c = fix(lambda s, c: (c.integral(), 1 - s.integral()))
    assert s.agrees(sin(x), 20)
    assert c.agrees(cos(x), 20)


def test_one_equation_of_a_system_may_show_that_another_is_well_founded():
    assert fix(lambda a, b: (x + a * b, x * a))[0].coefficients(6) == [0, 1, 0, 1, 0, 2]


def test_fix_finds_fractional_exponents():
    assert fix(lambda c: 1 + sqrt(x) * c * c)[F(5, 2)] == 42


def test_fix_finds_its_variable():
    assert fix(lambda c: 1 + y * c * c)[5] == 42
    assert fix(lambda c: 1 + y * x * c + x * c * c)[2] == 2 + 3 * y + y * y


@pytest.mark.parametrize(
    "f", [lambda s: s + 1, lambda s: s, lambda s: x + s * s, Series.derivative]
)
def test_ill_founded_definitions_fail_when_read(f):
    s = fix(f)
    with pytest.raises(IllFoundedError):
        s[1]


def test_a_promised_valuation_is_checked():
    with pytest.raises(DomainError, match="valuation"):
        fix(lambda s: 1 + x * s, valuation=1)[0]


def test_the_exponents_may_have_any_start_and_step():
    assert exp(x ** F(1, 1000))[F(3, 1000)] == F(1, 6)
    assert (exp(x) / x**1000)[-998] == F(1, 2)
    assert (1 / (1 + x**10**9))[3 * 10**9] == -1


def test_the_terms_of_a_polynomial_jump_its_gaps():
    assert list((1 + x + x**10**9).terms()) == [(0, 1), (1, 1), (10**9, 1)]


def test_a_float_exponent_is_read_as_a_simple_fraction():
    assert (x ** (1 / 3)).valuation() == F(1, 3)


def test_cancelled_leading_terms():
    assert sqrt(x**2 + x**3).agrees(x * sqrt(1 + x), 40)
    assert x / (x + x * x) == 1 / (1 + x)
    assert ((cos(x) - 1 / cos(x)) ** -3)[0] == F(-347, 15120)


def test_coefficients_may_be_sympys():
    a = sympy.Symbol("a")
    assert sympy.expand(exp(a * x)[3] - a**3 / 6) == 0


def test_coefficients_may_be_floats_or_complex():
    assert type(exp(0.5 * x)[2]) is float
    assert (1 / (1 - 1j * x))[3] == -1j


def test_coefficients_may_be_exact_constants():
    assert exp(1 + x)[2] == E / 2
    assert sqrt(2 + x)[1] == sqrt(2) / 4


def test_coefficients_may_be_series():
    assert (1 / (1 - x - y))[2][3] == (1 / (1 - y - x))[2][3] == 10


def test_rational_coefficients_are_ints_and_fractions():
    assert {type(c) for c in exp(x).coefficients(4)} == {int, F}


@pytest.mark.parametrize("n", [6, 7, 2**64, 2**89 - 1])
def test_residues_need_no_prime(n):
    t = Series.variable(ring=Zmod(n))
    assert list(map(int, fix(lambda c: 1 + t * c * c).coefficients(150))) == [
        c % n for c in CATALAN
    ]
    assert int((1 / (1 - t - t * t))[90]) == 4660046610375530309 % n


def test_a_missing_inverse_is_an_error_of_that_coefficient_alone():
    s = exp(Series.variable(ring=Zmod(11)))
    assert int(list(islice(s, 11))[-1]) == 10
    with pytest.raises(PoleError):
        s[11]


def test_a_series_whose_first_residue_has_no_inverse_has_no_reciprocal():
    with pytest.raises(PoleError):
        (1 / (2 + Series.variable(ring=Zmod(6))))[0]


def test_equality_is_decided_by_a_degree_bound_or_by_a_difference():
    assert 1 / (1 - x) == 1 + x / (1 - x)
    assert exp(x) != exp(x) + x**40
    assert Series(iter([1, 2])) == 1 + 2 * x


def test_a_zero_that_cannot_be_proved_names_the_remedy():
    with pytest.raises(UndecidedError, match="agrees"):
        (1 / (sin(x) ** 2 + cos(x) ** 2 - 1))[0]


def test_a_larger_budget_finds_a_later_term():
    hidden = exp(x) - exp(x) + x**600
    with budget(terms=700):
        assert hidden.valuation() == 600


def test_printing_needs_no_zero_test():
    assert str(1 / (1 - x / 2)).startswith("1 + x/2 + x**2/4")
    assert str(sin(x) ** 2 + cos(x) ** 2 - 1).startswith("O(x**")
    assert "unreadable" in str(1 / (sin(x) ** 2 + cos(x) ** 2 - 1))


def test_a_function_from_math_names_ours():
    with pytest.raises(TypeError, match="lazyseries.sin"):
        math.sin(x)


def test_listing_what_is_no_power_series_names_terms():
    for s in (1 / x, sqrt(x)):
        with pytest.raises(DomainError, match="terms"):
            s.coefficients(2)


def test_a_result_that_is_no_series_names_expand():
    for s in (log(x), exp(1 / x), (1 / x).integral()):
        with pytest.raises(DomainError, match="expand"):
            s[0]


@pytest.mark.parametrize("n", [10**12, 10**6])
def test_a_request_past_the_limits_is_refused(n):
    with pytest.raises(TooLargeError):
        exp(x)[n]


def test_a_million_coefficients_modulo_a_prime():
    p = 998244353
    assert int((1 / (1 - 3 * Series.variable(ring=Zmod(p))))[10**6]) == pow(3, 10**6, p)
