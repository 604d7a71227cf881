"""Expansions: their terms, what their remainders claim, and arithmetic and calculus on them."""

import operator
from fractions import Fraction as F

import mpmath as mp
import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st
from oracle import close, value

from lazyseries import (
    DomainError,
    Function,
    I,
    PoleError,
    PrecisionError,
    Series,
    UndecidedError,
    atan,
    cos,
    derivative,
    divided_difference,
    dominant_term,
    exp,
    expand,
    finite_part,
    limit,
    log,
    multisection,
    oo,
    parse,
    sin,
    sqrt,
    tan,
)
from lazyseries.testing.strategies import series

x = Series.variable()
RICHARDSON = "log(log(x*exp(x*exp(x)) + 1)) - exp(exp(log(log(x)) + 1/x))"


@pytest.mark.parametrize(
    ("f", "options", "expected"),
    [
        ("sin(x)/x^3", {"order": 5}, "1/x**2 - 1/6 + x**2/120 - x**4/5040 + Θ(x**6)"),
        ("exp(x)/x^1000", {"order": -999}, "1/x**1000 + 1/x**999 + Θ(1/x**998)"),
        ("exp(x^(1/1000))", {"order": F(1, 1000)}, "1 + x**(1/1000) + Θ(x**(1/500))"),
        ("x + x^2/(2 - log(x)) + x^3", {"order": 3}, "x + x**2/(2 - log(x)) + x**3"),
        ("x + x^2/(2-log(x)) + x^3", {"terms": 2}, "x - x**2/log(x) + Θ(x**2/log(x)**2)"),
        ("exp(1/x)*(1+x^2) + sin(x)", {"order": 1}, "exp(1/x) + x**2*exp(1/x) + x + Θ(x**3)"),
        ("exp(csc(x))/exp(cot(x))", {"order": 2}, "1 + x/2 + x**2/8 + Θ(x**3)"),
        ("exp(3log(x)/2 + x)", {"order": 2}, "x**(3/2) + Θ(x**(5/2))"),
        ("1/x", {"at": 1, "side": "-", "terms": 2}, "1 + (1 - x) + Θ((1 - x)**2)"),
        ("x^2", {"at": -1, "terms": 1}, "1 + Θ(x + 1)"),
        ("x^5", {"order": 2}, "Θ(x**5)"),
        ("1/(1 - x - x^E)", {"terms": 4}, "1 + x + x**2 + x**E + Θ(x**3)"),
        ("abs(x+1) + abs(x-1)", {}, "2"),
        ("1/(1+t)", {"at": -oo, "order": 2}, "1/t - 1/t**2 + Θ(1/t**3)"),
        ("acos(x)", {"at": 1, "side": "-", "terms": 1}, "sqrt(2)*sqrt(1 - x) + Θ((1 - x)**(3/2))"),
        ("1/x", {"at": oo, "side": 1j}, "1/x"),
        ("x/(x-1) - 1/(1-1/x) + x^(-10^9)", {"at": oo}, "1/x**1000000000"),
        ("sin(x)^2 + cos(x)^2 - 1 + x^(10^9)", {}, "x**1000000000"),
        (RICHARDSON, {"at": oo, "terms": 1}, "-log(x)**2/(2*x) + Θ(log(x)/x)"),
    ],
)
def test_exactly_what_was_asked_for(f, options, expected):
    found = expand(f, **options)
    assert str(found) == expected
    assert found.exact == ("Θ" not in expected)


def test_the_basis_can_be_inspected():
    found = expand(RICHARDSON, oo, terms=1)
    assert found.basis == ("log(log(x))", "log(x)", "x", "exp(x)", "exp(x*exp(x))")
    assert dominant_term(RICHARDSON, oo) == found.terms[0]


@pytest.mark.parametrize("side", [I, -I, 2 + I, -3 - I])
@pytest.mark.parametrize(
    ("f", "at"),
    [("atan(x)", I), ("asinh(x)", -I), ("sqrt(x - 1)", 0), ("log(x)", 0), ("acosh(x)", -1)]
    + [("atanh(x)", 2), ("asin(x)", oo), ("log(1 + x**3)", oo)],
)
def test_complex_directions(f, at, side):
    with mp.workdps(80):
        step = value(side) * mp.mpf(10) ** (15 if at == oo else -15)
        near = step if at == oo else value(at) + step
        found = sum(value(term, near) for term in expand(f, at, side=side, terms=4).terms)
        assert close(found, value(f, near), 24)


def test_long_expansions_agree_with_short_ones_and_with_series():
    found = expand(tan, terms=200).terms
    assert [term.coefficient for term in found] == tan(x).coefficients(400)[1::2]
    for f in ("sqrt(x + x^2)/exp(1 + x)", "1/(1 - x)*(1 - x^3)", "sin(x^50) + sqrt(x)"):
        assert expand(f, terms=20).terms[:8] == expand(f, terms=8).terms


def test_stoutemyers_table_two():
    e = lambda order, extra=0: (exp(x) + extra).truncate(order)
    assert str(x - x.truncate(2)) == "0"
    assert str(log(e(2))) == "x + O(x**3)"
    assert str(1 + x - e(1)) == "Θ(x**2)"
    assert str(e(5) - e(2)) == str(e(2, x**3) - e(2)) == "O(x**3)"
    assert str(e(2, x**3) / e(2)) == "1 + O(x**3)"


def test_the_propagation_rules():
    theta, higher = (x**3).truncate(2), (x**4).truncate(2)
    big = theta - theta
    little = type(theta)((), ("o", theta.remainder[1]))
    sums = [theta + higher, theta + theta, theta + big, theta + little, little + big]
    assert [s.remainder[0] for s in sums] == ["Theta", "O", "O", "Theta", "O"]


OPERATIONS = [operator.add, operator.sub, operator.mul, operator.truediv]
OPERATIONS += [lambda a, b: cos(a * b * x), lambda a, b: sqrt(1 + x * a) + atan(b)]
OPERATIONS += [lambda a, b: a.derivative() * b.integral()]


@given(series(), series(), st.integers(0, 4), st.integers(0, 4), st.sampled_from(OPERATIONS))
def test_a_remainder_never_claims_more_than_is_known(f, g, m, n, operation):
    try:
        found = operation(f.truncate(m), g.truncate(n))
    except (PrecisionError, PoleError):
        assume(False)
    left = operation(f, g) - found(x)
    kind, size = found.remainder or ("o", dominant_term("x^12"))
    assert left.agrees(0, size.exponent - (kind != "o"))
    assert kind != "Theta" or left[size.exponent] != 0


def test_the_derivative_undoes_the_integral():
    e = expand("x^x", terms=3)
    assert e.integral().derivative().terms == e.terms


def test_an_expansion_is_close_to_its_function_near_the_point():
    e = expand("x^x", terms=3)
    assert e(0.01) == pytest.approx(0.01**0.01, rel=1e-4)


def test_a_term_has_the_value_of_its_printed_form():
    e = expand("x^x", terms=3)
    assert all(parse(str(term))(F(1, 2)) == term(F(1, 2)) for term in e.terms)


def test_an_integral_may_gain_a_logarithm():
    assert str(expand("1/(x+1)", oo, terms=2).integral()) == "log(x) + 1/x + Θ(1/x**2)"


def test_a_series_is_truncated_to_meet_an_expansion():
    assert str(expand(exp, order=2) + sin(x)) == "1 + 2*x + x**2/2 + O(x**3)"


def test_expansions_at_different_points_do_not_mix():
    with pytest.raises(DomainError, match="mix"):
        expand(exp, 0) + expand(exp, 1)


def test_a_remainder_that_may_oscillate_has_no_derivative():
    with pytest.raises(DomainError, match="oscillate"):
        expand("x + x^3*sin(1/x)", order=2).derivative()


def test_the_exponential_needs_a_remainder_that_tends_to_zero():
    with pytest.raises(PrecisionError):
        exp(expand("x^2/(x+1)", oo, terms=1))


def test_an_expansion_given_as_a_function_keeps_its_remainder():
    e = expand(sin, order=1)
    assert str(expand(e, order=5)) == "x + Θ(x**3)"
    assert (limit(e), derivative(e, 0, 2), finite_part(e), derivative(e, 0.5)) == (0, 0, 0, 1)
    assert derivative(derivative(e), 0) == 0


def test_what_lies_in_the_remainder_of_a_given_expansion_is_refused():
    e = expand(sin, order=1)
    unknown = expand("1/x^2 + cos(x)/x", order=-2)
    for beyond in (
        lambda: derivative(e, 0, 3),
        lambda: derivative(derivative(derivative(e)), 0),
        lambda: expand(derivative(e)),
        lambda: multisection(e, 0, 4, 3),
        lambda: divided_difference(e, [0] * 4),
        lambda: finite_part(unknown),
    ):
        with pytest.raises(PrecisionError):
            beyond()


def test_a_given_expansion_cannot_be_expanded_at_another_point():
    e = expand(sin, order=1)
    with pytest.raises(DomainError, match="known only at"):
        expand(e, 1)


def test_a_closed_coefficient_is_not_taken_for_positive():
    with pytest.raises(UndecidedError, match="sign"):
        abs(expand("1/(1 + log(x))", order=0))


def test_a_variable_may_have_the_name_of_a_constant():
    e = exp(Series.variable("E")).truncate(2)
    assert (e(2), sympy.sympify(e.terms[2])) == (5, sympy.Symbol("E") ** 2 / 2)


@pytest.mark.parametrize(
    "f", ["csc(sec(cos(x)) + sqrt(x))", "tan(exp(cos(x)) + x**E + cbrt(x))", "tanh(zeta(-log(x)))"]
)
def test_a_function_of_an_expansion_with_swelling_terms_is_right_to_its_remainder(f):
    found = parse(f)(expand("x"))
    assert len(found.terms) >= 6
    with mp.workdps(400):
        near = mp.mpf(10) ** -20
        error = abs(sum(value(term, near) for term in found.terms) - value(f, near))
        assert error < 10**6 * abs(value(found.remainder[1], near))


def test_a_function_of_a_long_expansion_in_whole_powers_is_never_cut_short():
    assert exp(sin(x).truncate(70)).terms == exp(sin(x)).truncate(70).terms


def test_a_function_whose_first_power_is_high_keeps_the_precision_of_its_argument():
    cubic = Function("cubic", series=lambda n: int(n >= 3))
    assert str(cubic((x + x**2 + x**3).truncate(2))) == "x**3 + 4*x**4 + O(x**5)"


@pytest.mark.parametrize("name", ["Ci", "Chi"])
def test_a_series_of_zeros_in_a_rule_does_not_run_for_ever(name):
    t = Series.variable()
    f = parse(f"{name}(x)")
    assert f((t / (1 - t**9)).truncate(5)).terms[:4] == expand(f, terms=4).terms
