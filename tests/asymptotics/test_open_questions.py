"""What the sign solver cannot see at once must neither count as "no" nor be asked without end."""

import cmath
from fractions import Fraction

import pytest

from lazyseries import (
    NoLimitError,
    Parameter,
    UndecidedError,
    UnprovenWarning,
    budget,
    derivative,
    exp,
    expand,
    limit,
    log,
    oo,
    parse,
    residue,
    sqrt,
    substitute,
)


@pytest.fixture(autouse=True)
def _in_good_time():
    with budget(seconds=20):
        yield


@pytest.mark.parametrize(
    ("difference", "root"),
    [
        ("(1 + sqrt(2))^n - 7 - 5*sqrt(2)", 3),
        ("((1 + sqrt(5))/2)^n - (3 + sqrt(5))/2", 2),
        ("6^n - 36", 2),
        ("n*pi + n - 2*pi - 2", 2),
        ("n - (2 + sqrt(5))^(1/3) + (sqrt(5) - 2)^(1/3)", 1),
    ],
)
def test_an_integer_parameter_can_equal_an_integer_in_disguise(difference, root):
    found = limit(f"x*({difference})", oo, var="x", assume="n integer")
    assert str(found) == f"oo if n > {root}; 0 if n == {root}; -oo if n < {root}"


def test_an_integer_in_disguise_keeps_its_parity():
    formula = "x*((1 + sqrt(2))^n - 7 - 5*sqrt(2))"
    assert len(limit(formula, oo, var="x", assume="n odd")) == 3
    assert len(limit(formula, oo, var="x", assume="n even")) == 2


def test_an_integer_that_has_no_proof_keeps_its_case_with_a_warning():
    with pytest.warns(UnprovenWarning):
        found = limit("x*((1 + sqrt(2))^n - (1 + sqrt(2))^41)", oo, var="x", assume="n integer")
        assert substitute(found, n=41) == 0


def test_a_constant_too_large_to_test_may_be_an_integer():
    assert len(limit("x*(n - exp(10^30))", oo, var="x", assume="n integer")) == 3


def test_a_constant_very_near_an_integer_is_not_one():
    assert len(limit("x*(n - 1 - exp(-1000))", oo, var="x", assume="n integer")) == 2


def test_a_large_integer_in_disguise_satisfies_a_condition():
    assert substitute("n integer", n="(1 + sqrt(2))^200 + (sqrt(2) - 1)^200 + 2^200*log(36)/log(6)")


def test_logarithms_of_related_radicals_cancel():
    assert log(3 + 2 * sqrt(2)) - 2 * log(1 + sqrt(2)) == 0
    assert limit("a*x*(log(3 + 2*sqrt(2)) - 2*log(1 + sqrt(2)))", oo, var="x") == 0


def test_an_integer_with_one_possible_value_takes_it():
    found = limit("binomial(x, q) - x", 1, var="x", assume="q > 0")
    assert [substitute(found, q=q) for q in (1, 2)] == [0, -1]


def test_a_zero_at_some_values_of_a_bounded_integer_is_not_taken_for_all():
    found = limit("(gamma(q) - 1)*x", oo, var="x", assume="q integer, 0 < q < 4")
    assert [substitute(found, q=q) for q in (1, 3)] == [0, oo]


@pytest.mark.parametrize("a", [2, Fraction(1, 2), -2, Fraction(-1, 2), Fraction(-3, 2)])
def test_the_root_of_a_complex_power_of_a_parameter_is_the_principal_one(a):
    found = substitute(residue("sqrt(1 + x^a)/(x - a)", "a", var="x"), a=a)
    assert complex(found) == pytest.approx(cmath.sqrt(1 + complex(a) ** float(a)))


def test_the_logarithm_of_a_quotient_of_phases_is_the_principal_one():
    found = limit("log((exp(2*I*x) - 2*exp(I*x))/(exp(2*I*x) + 5))", "t", var="x")
    for t in (1, 2, -1, 4):
        z = cmath.exp(1j * t)
        expected = cmath.log((z * z - 2 * z) / (z * z + 5))
        assert complex(substitute(found, t=t)) == pytest.approx(expected)


@pytest.mark.parametrize("exponent", [10**30, -(10**30), 10**300, -(10**300)])
def test_a_constant_of_extreme_size_keeps_its_sign_beside_a_parameter(exponent):
    assert Parameter("a", positive=True) + exp(exponent) > 0
    assert Parameter("a", negative=True) - exp(exponent) < 0


def test_a_tiny_constant_is_not_taken_for_zero_beside_a_parameter():
    with pytest.raises(UndecidedError):
        bool(Parameter("a", positive=True) > exp(-(10**30)))


def test_a_wave_times_a_power_with_a_parameter_has_no_limit():
    with pytest.raises(NoLimitError):
        limit("(1 + x)^q*(1 - cos(x))", oo, var="x", assume="q > 0")


@pytest.mark.parametrize(
    ("assume", "root"),
    [("100 <= n <= 140", 101), ("n >= 10000", 10001), ("n <= -10000", -10001)],
)
def test_a_zero_beside_the_bound_of_an_integer_is_one_case_among_others(assume, root):
    found = limit(f"erf(n - ({root}))/x", 0, "+", var="x", assume=f"n integer, {assume}")
    assert [substitute(found, n=root + step) for step in (-1, 0, 1)] == [-oo, 0, oo]


def test_a_ratio_of_gammas_with_a_complex_shift_is_reflected_once():
    assert limit("beta(1/2 - x, 1 + I)", oo, integer=True) == 0


def test_a_binomial_coefficient_of_high_degree_is_a_polynomial_at_minus_infinity():
    assert limit("factorial(201)*binomial(-x, 201)/x^201", oo) == -1


def test_the_floors_of_two_parameters_are_not_taken_to_be_equal():
    found = limit("(floor(a) - floor(b))/x", 0, "+", var="x")
    assert substitute(found, a=3, b=1) == oo


@pytest.mark.filterwarnings("ignore::lazyseries.UnprovenWarning")
def test_a_difference_of_floors_that_is_constant_is_not_said_to_have_no_limit():
    with pytest.raises(UndecidedError):
        substitute(limit("floor(x + a) - floor(x + b)", oo, var="x"), a="1/2", b="-1/2")


def test_loggamma_below_its_cut_at_a_parameter_is_undecided_and_not_undefined():
    with pytest.raises(UndecidedError, match="integer part"):
        limit("loggamma(a - I*x)", 0, "+", var="x", assume="-1 < a < 0")


def test_an_open_comparison_with_a_number_advises_an_assumption_that_settles_it():
    with pytest.raises(UndecidedError, match='assume="p - 1 > 0"'):
        derivative(parse("x^p", var="x", assume="p > 0"), 0)
    assert derivative(parse("x^p", var="x", assume="p - 1 > 0"), 0) == 0


def test_endless_cases_advise_two_bounds():
    with pytest.raises(UndecidedError, match="a bound on each side"):
        expand("(x^2 + x)^b", oo, var="x", order=2, assume="b > 0")
    found = expand("(x^2 + x)^b", oo, var="x", order=2, assume="1/2 < b < 1")
    assert substitute(found, b="3/4").terms == expand("(x^2 + x)^(3/4)", oo, order=2).terms
