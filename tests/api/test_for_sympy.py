"""The swap for SymPy: the same expressions back, with none of its limits or series used."""

from itertools import islice

import pytest
import sympy
from sympy import (
    Abs,
    Derivative,
    E,
    Eq,
    Function,
    I,
    Integral,
    O,
    Piecewise,
    Rational,
    Sum,
    Symbol,
    cos,
    exp,
    log,
    oo,
    pi,
    sin,
    sqrt,
    zoo,
)

from lazyseries import DomainError, FormulaError, NoLimitError, PrecisionError, UnprovenWarning
from lazyseries.for_sympy import limit, limit_seq, residue, series

x, y, a = sympy.symbols("x y a")
n, k = sympy.symbols("n k", integer=True, positive=True)
f = Function("f")


@pytest.mark.parametrize(
    "arguments",
    [
        (sin(x),),
        (1 + x,),
        (1 / sin(x), x, 0, 3),
        (exp(x), x, 1, 3),
        (exp(x), x, 1, 3, "-"),
        (1 / (x + 1), x, oo, 3),
        (sqrt(x) / (1 - x), x, 0, 2),
        (sin(x * y), x, 0, 4),
        (x**8, x),
        (x**x, x, 0, 2),
        (cos(x) / x, x, 0, 0),
        (y, x),
        (x**a, x),
    ],
    ids=str,
)
def test_a_series_is_the_very_expression_that_sympy_gives(arguments):
    assert series(*arguments) == sympy.series(*arguments)


@pytest.fixture
def alone(monkeypatch):
    """Make the test fail if SymPy is asked for a limit or a series."""

    def refuse(*args, **options):
        raise AssertionError("SymPy was asked")

    for owner, name in ((sympy.Limit, "doit"), (sympy.Expr, "series"), (sympy.Expr, "nseries")):
        monkeypatch.setattr(owner, name, refuse)


@pytest.mark.parametrize(
    ("arguments", "value"),
    [
        ((1 / x, x, 0), oo),
        ((1 / x, x, 0, "-"), -oo),
        ((1 / x, x, 0, "+-"), zoo),
        ((sqrt(x), x, -oo), I * oo),
        (((-2) ** x, x, oo), zoo),
        ((sympy.atan(x), x, I * oo), pi / 2),
        ((log(x), x, -1), I * pi),
        ((sin(a * x) / sin(y * x), x, 0), a / y),
        ((x * y, y, a), a * x),
        (((a * x + 1) / (a * x + 2), x, oo), 1),
        ((f(y) * sin(x) / x, x, 0), f(y)),
        ((sin(f(y)) / f(y), f(y), 0), 1),
        ((x + Symbol("x", real=True), x, 0), Symbol("x", real=True)),
        ((Symbol("pi") + Symbol(r"\alpha") * x, x, 0), Symbol("pi")),
        ((sympy.Catalan * x, x, oo), oo),
        ((sin(pi * sqrt(n**2 + n)) ** 2, n, oo), 1),
        ((Sum(k, (k, 1, n)) / n**2, n, oo), Rational(1, 2)),
        ((Derivative(sin(x), x), x, 0), 1),
        ((sympy.catalan(x) * x ** Rational(3, 2) / 4**x, x, oo), 1 / sqrt(pi)),
        ((Piecewise((oo, Eq(x, 0)), (x / Abs(x), True)), x, 0), 1),
    ],
    ids=str,
)
def test_a_limit(alone, arguments, value):
    assert limit(*arguments) == value


def test_a_sign_that_matters_gives_a_piecewise(alone):
    assert [limit(exp(a * x), x, oo).subs(a, v) for v in (2, 0, -2)] == [oo, 1, 0]
    assert [limit(x**n, x, -oo).subs(n, v) for v in (2, 3)] == [oo, -oo]
    assert [series(Abs(x - a), x).subs(a, v) for v in (2, -2)] == [2 - x, x + 2]


def test_series_beside_logarithms_and_exponentials(alone):
    half = Rational(1, 2)
    assert series(sqrt(x) * exp(x), x, 0, 2).removeO() == sqrt(x) + x ** (3 * half)
    assert series(sympy.besselk(0, x), x, 0, 2).getO().expr == x**2 * log(x)
    assert series(sympy.erf(x), x, oo, 1).removeO() == 1 - exp(-(x**2)) / (x * sqrt(pi))
    assert series(x**a * exp(x), x, 0, 2).removeO() == x**a + x ** (a + 1)


def test_an_antiderivative_has_no_constant_term():
    assert series(Integral(exp(x), x), x, 0, 3) == x + x**2 / 2 + O(x**3)


def test_a_residue_at_a_symbolic_point(alone):
    assert residue(1 / (x**2 + a**2) ** 2, x, I * a) == -I / (4 * a**3)


def test_the_limit_of_a_sequence(alone):
    assert limit_seq(sympy.subfactorial(x) / sympy.factorial(x)) == 1 / E
    assert limit_seq((-1) ** x / x + sin(2 * pi * x), x) == 0


@pytest.mark.parametrize(
    "call",
    [
        lambda: limit(sin(x), x, oo),
        lambda: limit(Abs(x) / x, x, 0, "+-"),
        lambda: limit_seq((-1) ** n),
    ],
)
def test_an_oscillation_or_a_jump_has_no_limit(alone, call):
    with pytest.raises(NoLimitError):
        call()


@pytest.mark.parametrize(
    ("name", "e"), [("bell", sympy.bell(x)), ("f", f(x)), ("Limit", sympy.Limit(x * y, y, 0))]
)
def test_what_is_not_supported_is_named(alone, name, e):
    with pytest.raises(FormulaError, match=f"SymPy's {name} is not supported"):
        limit(e, x, 0)


def test_an_unknown_direction_is_refused(alone):
    with pytest.raises(DomainError, match="dir is one of"):
        limit(x, x, 0, "right")


def test_the_variable_must_be_a_symbol(alone):
    with pytest.raises(TypeError, match="must be a symbol"):
        limit(x, 2 * x, 0)


def test_a_long_float_keeps_its_digits():
    assert abs(limit(x + pi.evalf(50), x, 0) - pi).evalf(60) < 1e-48


def test_a_rounded_float_is_read_as_what_cancels():
    with pytest.warns(UnprovenWarning):
        assert limit((sin(x) - sin(0.5)) / (x - 0.5), x, 0.5) == cos(Rational(1, 2))


def test_cases_go_inside_the_coefficients():
    found = series(1 / sqrt(a**2 + x**2), x, 0, 3).removeO().coeff(x, 2)
    assert [found.subs(a, v) for v in (1, -1)] == [Rational(-1, 2)] * 2
    assert series(sympy.asin(a + x), x, 0, 2).removeO().has(sympy.asin(a))


def test_an_order_term_is_carried_through():
    known = sympy.series(sin(x), x, 0, 5)
    assert limit((known - x) / x**3, x, 0) == Rational(-1, 6)
    assert series(known / x, x, 0, 9) == 1 - x**2 / 6 + O(x**4)
    with pytest.raises(PrecisionError):
        limit((known - x + x**3 / 6) / x**5, x, 0)


def test_an_integral_with_a_closed_form_is_done():
    assert limit(Integral(exp(-x * y), (y, 0, 1)), x, 0) == 1


def test_an_integral_with_no_closed_form_is_taken_term_by_term():
    assert limit((Integral(sin(sin(y)), (y, 0, x))) / x**2, x, 0) == Rational(1, 2)


def test_an_order_of_none_gives_each_term_in_turn():
    assert list(islice(series(cos(x), x, 0, None), 3)) == [1, -(x**2) / 2, x**4 / 24]


def test_a_series_may_have_several_exponentials():
    assert series(1 / (exp(x) - 1), x, oo, 3).removeO() == exp(-x) + exp(-2 * x)


@pytest.mark.parametrize("e", [1 / sqrt(x), sympy.conjugate(x) / x**2])
def test_there_is_no_residue_without_a_laurent_series(e):
    with pytest.raises(DomainError, match="no residue"):
        residue(e, x, 0)
