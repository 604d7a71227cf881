"""Exponents with parameters are compared only as far as the answer needs."""

from fractions import Fraction

import pytest

from lazyseries import dominant_term, expand, limit, oo, substitute

VALUES = [Fraction(1, 7), Fraction(1, 2), 1, Fraction(3, 2), 2, 9]


def from_the_right(f, assume="p > 0"):
    return limit(f, 0, "+", var="x", assume=assume)


def with_value(f, value):
    return f.replace("^p", f"^({value})")


def test_a_quotient_of_two_infinitesimals_has_three_cases():
    assert str(from_the_right("sin(x^p)/sin(x)")) == "0 if p > 1; 1 if p == 1; oo if p < 1"


@pytest.mark.parametrize(
    "f",
    [
        "log(1 + x^p)/log(1 + x)",
        "sin(x)/(x*sin(x^p))",
        "(exp(x^p) - 1)*(exp(x) - 1)/x^2",
        "x/(exp(x^p)*cos(x) - cos(x))",
        "cos(x^p)^(1/sin(x)^2)",
        "(sqrt(1 + x^p) - 1)/(sqrt(1 + x) - 1)",
        "(sin(x^p) - x^p)/(tan(x) - x)",
        "LambertW(x^p)/sin(x)",
        "sin(x^p)*log(x)/tan(x)",
        "x*exp(sin(x^p)/(x^p*sin(x)))",
        "((1 + x^p)^(1/x^p) - E)/sin(x)",
        "(cos(x + x^p) - cos(x))/(x*x^p)",
        "(sqrt(1 + x + x^p/2) - sqrt(1 + x))/x^p",
        "(exp(2*x + x^p) - exp(x)^2)/x^p",
    ],
)
def test_substituting_an_exponent_commutes_with_the_limit(f):
    answer = from_the_right(f)
    expected = [limit(with_value(f, value), 0, "+") for value in VALUES]
    assert [substitute(answer, p=value) for value in VALUES] == expected


def test_a_difference_quotient_needs_no_case_for_its_step():
    assert from_the_right("(sin(x + x^p) - sin(x))/x^p") == 1


def test_the_rate_of_an_exponential_is_an_exponent_too():
    answer = limit("sin(exp(-p*x))/sin(exp(-x))", oo, var="x", assume="p > 0")
    assert str(answer) == "0 if p > 1; 1 if p == 1; oo if p < 1"


def test_infinitesimal_terms_are_not_put_in_order():
    assert from_the_right("x^a + x^b + x^c + x^d + x^f + x^g", "a, b, c, d, f, g > 0") == 0


def test_a_coefficient_that_may_vanish_has_a_case():
    answer = from_the_right("sin(a*x^p)/sin(x)")
    assert [substitute(answer, p=Fraction(1, 2), a=a) for a in (-1, 0, 1)] == [-oo, 0, oo]


def test_the_dominant_term_of_a_quotient_needs_no_case():
    assert str(dominant_term("sin(x^p)/sin(x)", var="x", assume="p > 0")) == "x**(p - 1)"


@pytest.mark.parametrize("value", [Fraction(1, 7), Fraction(2, 3), Fraction(3, 2), 9])
def test_substituting_an_exponent_commutes_with_the_first_terms(value):
    f = "sin(x^p)/sin(x)"
    answer = expand(f, var="x", assume="p > 0", terms=2)
    assert str(substitute(answer, p=value)) == str(expand(with_value(f, value), terms=2))
