"""Special functions whose order is a parameter, and their values on the far side of a cut."""

from fractions import Fraction

import pytest

from lazyseries import (
    DomainError,
    Parameter,
    PoleError,
    UndecidedError,
    budget,
    limit,
    oo,
    pi,
    polygamma,
    pos,
    sqrt,
    substitute,
)

HALF = Fraction(1, 2)


def from_the_right(formula, **options):
    return limit(formula, 0, "+", var="x", **options)


@pytest.mark.parametrize(
    ("formula", "values"),
    [
        ("besselk(A, x)*x^A", ["1/2", "-3/2", "0"]),
        ("x*besselk(-A, x)", ["1/2", "-1/2", "0"]),
        ("besselj(A, x - 1)", ["-1", "0", "2"]),
        ("besseli(A, x - 1)", ["-1", "0", "2"]),
        ("polylog(A, 2 + x)", ["-2", "-1", "0"]),
        ("polylog(A, 1/x)", ["-2", "0"]),
        ("expint(A, x - 1)", ["-2", "-1", "0"]),
        ("uppergamma(A, x - 1)", ["1", "2"]),
        ("lowergamma(A, x - 1)", ["1", "2"]),
        ("harmonic(x - 5/2, A)", ["-1", "2"]),
        ("hyper([A], [A], 1 + x)", ["0", "2", "-1/2"]),
        ("(hyper([A], [2*A], x) - 1)/x", ["0", "1", "-1/3"]),
        ("hyper([A, 1], [2], 2 + x)", ["-2", "0", "2", "3"]),
        ("hyper([A, 1, 1], [], 1 + x)", ["0"]),
        ("binomial(-2, A) + x", ["-1", "0", "3"]),
        ("binomial(-1/x, A)", ["-1", "0", "2", "3"]),
        ("binomial(A, 1/x)", ["1/2", "2"]),
        ("(binomial(x, A) - 1)/x", ["0", "1", "1/2"]),
        ("beta(-2, A) + x", ["1", "2"]),
        ("beta(-1/x, A)/x^2", ["1", "2", "3"]),
    ],
)
def test_substituting_an_order_gives_the_limit_for_that_order(formula, values):
    general = from_the_right(formula.replace("A", "a"))
    for value in values:
        assert substitute(general, a=value) == from_the_right(formula.replace("A", f"({value})"))


def test_besselk_has_its_pole_at_zero_for_any_fractional_order():
    assert substitute(from_the_right("besselk(a, x)*x^a"), a=HALF) == sqrt(pi / 2)


def test_pos_of_besselk_refuses_an_open_order():
    with budget(seconds=20), pytest.raises(UndecidedError):
        substitute(pos("besselk(a, x)/x", 1, var="x"), a=-1)


@pytest.mark.parametrize("formula", ["besselj(a, x - 1)", "polylog(a, 2 + x)", "expint(a, -1/x)"])
def test_a_fractional_order_keeps_its_cut(formula):
    with pytest.raises(DomainError, match="not real"):
        substitute(from_the_right(formula), a=HALF)


@pytest.mark.parametrize("formula", ["hyper([1], [a], x)", "lowergamma(a, x)"])
def test_an_index_that_defines_no_function_gives_no_limit(formula):
    with pytest.raises((PoleError, DomainError)):
        substitute(from_the_right(formula), a=-2)


@pytest.mark.parametrize(
    "formula", ["hyper([a], [a], 1 + x)", "hyper([a], [-2], x)", "hyper([a, 1, 1], [], x)"]
)
def test_a_series_that_ends_just_in_time_needs_its_degree(formula):
    with pytest.raises(UndecidedError):
        substitute(from_the_right(formula), a=-1)


def test_polygamma_needs_the_value_of_its_order():
    with pytest.raises(UndecidedError, match="needs the value"):
        polygamma(Parameter("n", positive=True, integer=True), 1)


def test_a_binomial_with_two_parameters_is_followed_to_both_infinities():
    with budget(seconds=30):
        found = limit("binomial(1/x - a, b) - b", 0, var="x")
    assert substitute(found, a=HALF, b=2) == oo
    assert substitute(found, a=HALF, b=-3) == 3


@pytest.mark.parametrize(
    ("function", "point"),
    [
        ("polylog(2, {})", 2),
        ("polylog(5, {})", 3),
        ("polylog(1/2, {})", 2),
        ("polylog(-3/2, {})", 3),
        ("expint(1, {})", -1),
        ("expint(3, {})", -2),
        ("expint(1/3, {})", -2),
        ("uppergamma(1/3, {})", -2),
        ("lowergamma(1/3, {})", -2),
        ("elliptic_k({})", 3),
        ("elliptic_e({})", 3),
    ],
)
@pytest.mark.parametrize("side", [1, -1])
def test_the_limit_at_a_cut_is_near_the_values_on_that_side(function, point, side):
    found = from_the_right(function.format(f"{point} + ({side})*I*x"))
    nearby = from_the_right(function.format(f"{point} + ({side})*I/10^12"))
    assert complex(found) == pytest.approx(complex(nearby), rel=1e-9)
