"""Plain formulas: how they read, how errors point into them, and what is too large."""

import pickle
from fractions import Fraction as F

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lazyseries import (
    FormulaError,
    Function,
    LazySeriesError,
    Series,
    TooLargeError,
    limit,
    oo,
    parse,
)


@pytest.mark.parametrize(
    ("typed", "clean"),
    [
        ("2x^2", "2*x**2"),
        ("2(x+1)", "2*(x+1)"),
        ("(x+1)(x-1)", "(x+1)*(x-1)"),
        ("x(x+1)", "x*(x+1)"),
        ("2 sin(x)", "2*sin(x)"),
        ("x^2 sin(x)cos(x)", "x**2*sin(x)*cos(x)"),
        ("ln(x) + arctan(x)", "log(x) + atan(x)"),
        ("Sin[x] + SIN(x)", "2*sin(x)"),
        ("e^x", "exp(x)"),
        ("e^-x", "exp(-x)"),
        ("x!", "factorial(x)"),
        ("-x² + x⁻¹", "-(x**2) + 1/x"),
        ("2√x + √(x+1)", "2*sqrt(x) + sqrt(x+1)"),
        ("2πx − 3×x·x", "2*pi*x - 3*x*x"),
        ("\ufeff x\u00a0+\t1\r\n", "x + 1"),
        ("n^n", "x**x"),
        ("|1 - |x||", "abs(1 - abs(x))"),
        ("2^3^x/2/x", "((2**(3**x))/2)/x"),
        ("0.1x + 1e-3 + ½", "x/10 + 1/1000 + 1/2"),
        ("max(x, 1, 5) + min(x, 1)", "6"),
    ],
)
def test_formulas_read_as_their_clean_forms(typed, clean):
    assert parse(typed)(3) == parse(clean)(3)


def test_decimals_are_exact():
    assert parse("0.1 + 1/3")() == F(13, 30)


def test_a_formula_takes_any_kind_of_number():
    assert parse("1/x")(2) == F(1, 2)
    assert parse("1/x")(2.0) == 0.5
    assert parse("1/(1-t)")(Series.variable())[7] == 1


@pytest.mark.parametrize(
    ("text", "place", "remedy"),
    [
        ("1/2x", 3, "1/(2x)"),
        ("0,5", 1, "0.5"),
        ("x + y", 4, "one variable"),
        ("1 + sine(x)", 4, "sin"),
        ("2*(x+1", 2, "Add )"),
        ("x + 1)", 5, "closes nothing"),
        ("gamma x", 6, "gamma(x)"),
        ("e^2x", 3, "^(2x)"),
        ("x +", 3, "missing"),
        ("2ex", 1, "Put *"),
        ("1 + lg(x)", 4, "log2(x) or log10(x)"),
        ("x.__class__", 1, "no meaning"),
    ],
)
def test_errors_point_at_the_place_and_give_the_remedy(text, place, remedy):
    with pytest.raises(FormulaError) as caught:
        parse(text)
    message, shown, caret = str(caught.value).splitlines()
    assert remedy in message
    assert caret.index("^") == shown.index(text) + place


@pytest.mark.parametrize(
    "text",
    [
        "9^9^9^9",
        "(10^9)!",
        "1e999999999",
        "(" * 20_000 + "x",
        "x+" * 600_000,
        "9^999999*" * 9 + "x",
    ],
    ids=lambda text: text[:12],
)
def test_what_is_too_large_is_refused(text):
    with pytest.raises(TooLargeError):
        parse(text)


@pytest.mark.parametrize(("point", "expected"), [("oo", oo), ("∞", oo), ("-inf", -oo), ("−∞", -oo)])
def test_infinite_points(point, expected):
    assert limit("x", point) == expected


PIECES = [*"x1290.,+-*/^()[]|!e²√π ", "sin(", "log(", "max(", "polygamma(", "zeta(", "**", "I"]


@settings(max_examples=15 * settings().max_examples)
@given(st.text(max_size=12) | st.lists(st.sampled_from(PIECES), max_size=9).map("".join))
@pytest.mark.filterwarnings("ignore::lazyseries.UnprovenWarning")
def test_only_our_own_errors_escape(text):
    try:
        result = parse(text)(2)
    except LazySeriesError as error:
        assert str(error)
    else:
        assert not isinstance(result, float | complex)


def test_a_formula_keeps_its_meaning_when_a_function_is_defined_later():
    first = Function("redefined", formula=lambda u: u + 1)
    f, constant = parse("redefined(x)"), parse("redefined(2)")
    Function("redefined", formula=lambda u: u + 100)
    assert (f(1), constant(), first(1), parse("redefined(x)")(1)) == (2, 3, 2, 101)
    assert f != parse("redefined(x)")


def test_a_formula_pickles_only_while_its_functions_keep_their_names():
    Function("superseded", formula=lambda u: u + 1)
    f = parse("superseded(x)")
    assert pickle.loads(pickle.dumps(f))(1) == 2
    Function("superseded", formula=lambda u: u + 100)
    with pytest.raises(TypeError, match="taken the name"):
        pickle.dumps(f)


def test_a_users_function_takes_no_name_from_a_variable():
    Function("w", formula=lambda u: 7 * u)
    texts = "w^2", "w(w + 1)", "W^2", "w(x)", "wx + 1"
    assert [parse(text)(3) for text in texts] == [9, 12, 9, 21, 4]
