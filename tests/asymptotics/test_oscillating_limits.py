"""Limits of functions that oscillate: what bounds decide, and what subsequences refute."""

from fractions import Fraction as F

import pytest

from lazyseries import (
    I,
    NoLimitError,
    UndecidedError,
    cos,
    dominant_term,
    limit,
    oo,
    sin,
)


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


def test_the_size_of_a_negative_oscillation_is_bounded_by_its_lower_end():
    # The bracket swings between 1/2 and -1/2.
    with pytest.raises(NoLimitError):
        limit("x*(1/2 - abs(1/x - sin(x)^2))", oo)


@pytest.mark.parametrize(
    "f",
    [
        "1/x + sin(x)",
        "exp(x)*cos(x)",
        "tan(x)",
        "cos((x + 1)^15)",
        "x*(1 + sin(x))",
        "sin(x) + sin(pi*x)",
        "max(sin(x), 99/100)",
    ],
)
def test_an_oscillation_with_two_limit_points_has_no_limit(f):
    with pytest.raises(NoLimitError):
        limit(f, oo)


@pytest.mark.parametrize("f", ["sqrt(sin(x) + sin(x^2) + 2)^-1", "log(2 + sin(x) + cos(x^2))/x"])
def test_bounds_that_are_too_wide_claim_nothing(f):
    with pytest.raises(UndecidedError):
        limit(f, oo)


def test_a_branch_on_an_oscillation_holds_only_if_it_never_changes():
    assert limit(lambda t: 1 if 2 + sin(t) == 0 else 5, oo) == 5
    for f in (lambda t: 1 if sin(t) == 0 else 0, lambda t: 1 if 1 - cos(t) else 0):
        with pytest.raises(NoLimitError):
            limit(f, oo)


def test_an_oscillation_that_is_zero_is_no_dominant_term():
    assert str(dominant_term("abs(sin(x))^2 - sin(x)^2 + 1/x", oo)) == "1/x"
    with pytest.raises(UndecidedError):
        dominant_term("abs(1 - abs(sin(x))) - 1 + abs(sin(x)) + 1/x", oo)
