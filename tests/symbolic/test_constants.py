"""Exact constants: equality, signs, printing and digits, against mpmath, SymPy and floats."""

import math
from fractions import Fraction as F

import mpmath as mp
import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracle import close, formulas, value

from lazyseries import (
    Constant,
    DomainError,
    E,
    I,
    PoleError,
    UndecidedError,
    UnprovenWarning,
    exp,
    gamma,
    log,
    parse,
    pi,
    sqrt,
)

constants = formulas(
    ["1", "2", "3/2", "pi", "E", "sqrt(2)", "sqrt(3)", "I", "log(2)", "pi/6", "-1"],
    ["exp({})", "log({})", "sqrt({})", "sin({})", "cos({})", "atan({})", "({})**3", "({})**(1/3)"],
    4,
)


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("sqrt(2)*sqrt(3)", "sqrt(6)"),
        ("log(6)", "log(2) + log(3)"),
        ("exp(log(5))", "5"),
        ("(3+sqrt(5))/2*(3-sqrt(5))/2", "1"),
        ("1/(1+sqrt(2))", "sqrt(2) - 1"),
        ("27^(1/log(3))", "E^3"),
        ("sin(1)^2 + cos(1)^2", "1"),
        ("sin(2)", "2*sin(1)*cos(1)"),
        ("cosh(1) + sinh(1)", "E"),
        ("1/(1+pi) + pi/(1+pi)", "1"),
        ("sqrt(3 + 2sqrt(2))", "1 + sqrt(2)"),
        ("1/(cbrt(2) - 1)", "cbrt(4) + cbrt(2) + 1"),
        ("cos(pi/7) - cos(2pi/7) + cos(3pi/7)", "1/2"),
        ("exp(1/(1+pi))*exp(pi/(1+pi))", "E"),
        ("exp(I*pi)", "-1"),
        ("asin(sin(3))", "pi - 3"),
        ("gamma(1/2)", "sqrt(pi)"),
        ("gamma(pi + 2)", "pi*(pi + 1)*gamma(pi)"),
        ("zeta(2)", "pi^2/6"),
        ("digamma(1)", "-EulerGamma"),
        ("LambertW(2log(2))", "log(2)"),
    ],
)
def test_equal_constants_are_proved_equal_and_hash_alike(a, b):
    a, b = Constant(a), Constant(b)
    assert a == b
    assert hash(a) == hash(b)
    assert not isinstance(a - b, Constant)
    assert isinstance(a, Constant) == isinstance(b, Constant)


@pytest.mark.parametrize(
    "text",
    ["2*sqrt(2)", "log(2/3)", "sqrt(2*pi)", "exp(1 + pi)", "(1 + E)/(2 + pi)", "50**(1/3)"]
    + ["sqrt(2) - 1", "2**sqrt(2)", "cos(1)**2", "-2/sqrt(pi)", "gamma(1/3)", "pi**2/6"],
)
def test_printing_is_as_a_person_writes(text):
    assert str(Constant(text)) == text
    assert sympy.sympify(Constant(text)) == sympy.sympify(text)


@given(constants)
def test_values_and_printed_forms_against_mpmath(text):
    try:
        found = Constant(text)
    except PoleError:
        assume(False)
    with mp.workdps(60):
        expected = value(text)
        # On a branch cut, mpmath's rounding picks the side.
        assume(close(expected, value(text.replace("pi", "(pi*(1+10**-50*I))")), 20))
        assume(close(expected, value(text.replace("pi", "(pi*(1-10**-50*I))")), 20))
        assert close(value(found), expected, 18)
        assert close(complex(found), expected)
    assert parse(str(found))() == found


def test_a_long_sum_of_quotients_stays_manageable():
    total = sum(1 / (pi + k) for k in range(300))
    assert float(total) == pytest.approx(sum(1 / (math.pi + k) for k in range(300)))


def test_a_long_product_of_sums_stays_manageable():
    product = math.prod(1 + sqrt(k) for k in range(2, 80))
    assert float(product) == pytest.approx(math.prod(1 + math.sqrt(k) for k in range(2, 80)))


def test_a_comparison_sees_a_tiny_difference():
    assert exp(pi * sqrt(163)) < 640320**3 + 744
    assert 0 < log(1 + exp(-(10**6))) < F(1, 10**1000)


def test_a_float_is_compared_at_its_exact_value():
    assert math.pi < pi
    assert pi != math.pi


def test_the_floor_just_below_an_integer():
    assert math.floor(exp(pi * sqrt(163))) == 640320**3 + 743


def test_a_number_that_is_not_real_has_no_order():
    with pytest.raises(DomainError):
        assert sqrt(-2) > 0


def test_a_sign_beyond_the_budget_is_undecided():
    with pytest.raises(UndecidedError):
        assert Constant("sin(exp(exp(100)))") > 0


@pytest.mark.parametrize(
    "text", ["1 - tanh(10^4)", "1 - erf(100)", "zeta(10001) - 1", "2 - erfc(-90)"]
)
def test_a_function_that_flattens_is_not_taken_for_its_limit(text):
    assert Constant(text) > 0


def test_a_value_on_the_negative_axis_is_known_to_be_real():
    assert Constant("polygamma(1, 1 - pi)") > 0


def test_a_numerical_zero_is_announced():
    with pytest.warns(UnprovenWarning):
        assert Constant("polylog(2, 1/3) + polylog(2, 2/3) + log(1/3)*log(2/3)") == pi**2 / 6


def test_digits_are_correct():
    with mp.workdps(1100):
        assert (E / pi).digits(1000) == mp.nstr(mp.e / mp.pi, 1000, strip_zeros=False)


def test_digits_reach_beyond_the_range_of_floats():
    assert exp(10**6).digits(5) == "3.0332e+434294"


def test_a_rational_result_is_a_plain_number():
    assert type(sqrt(4)) is int


def test_a_float_operand_gives_a_float():
    assert type(sqrt(2.0)) is float
    assert type(pi * 1.0) is float


def test_a_fraction_to_a_constant_power_is_exact():
    assert F(2, 3) ** pi == exp(pi * log(F(2, 3)))


specifications = st.builds(
    "{}{}{}{}{}{}{}".format,
    *map(
        st.sampled_from,
        (
            ["", "", "*<", "^", "="],
            ["", "+", " "],
            ["", "", "#"],
            ["", "14", "016"],
            ["", ",", "_"],
            [".0", ".1", ".3", ".6"],
            ["f", "e", "E", "g", "G", "%", ""],
        ),
    ),
)


@settings(max_examples=10 * settings().max_examples)
@given(specifications, st.integers(-7, 5), st.sampled_from([pi, -E, 10 - exp(-9)]))
def test_a_format_reads_as_that_of_a_float(specification, k, c):
    c = c * F(10) ** k
    assert format(c, specification) == format(float(c), specification)


def test_a_format_has_every_digit_right_at_any_size():
    with mp.workdps(80):
        assert f"{pi:.50f}" == mp.nstr(mp.pi, 51)
        assert f"{exp(100):.2f}" == mp.nstr(mp.exp(100), 46)
    assert (f"{exp(-800):.3e}", f"{exp(10**6):.3g}") == ("3.668e-348", "3.03e+434294")


def test_a_format_rounds_a_near_tie_correctly():
    assert f"{F(1, 8) + exp(-100):.2f}" == "0.13"


def test_a_complex_format_has_every_digit_right():
    assert f"{pi - E * I:.20f}" == "3.14159265358979323846-2.71828182845904523536j"


@pytest.mark.parametrize("specification", [">24", ".4", ">20.3", ".3e", "+.2f"])
def test_a_complex_format_reads_as_that_of_a_complex(specification):
    for c in (pi - I * E, I * pi, 1 + I):
        assert format(c, specification) == format(complex(c), specification)


def test_the_parts_of_a_complex_value_of_a_function():
    z = gamma(1 + I)
    assert complex(z.real + I * z.imag) == pytest.approx(complex(mp.gamma(1 + 1j)))
    assert float(abs(z)) == pytest.approx(float(abs(mp.gamma(1 + 1j))))
