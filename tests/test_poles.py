import math
from fractions import Fraction as F

import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st
from oracle import rational_formulas

from lazyseries import (
    DomainError,
    E,
    EulerGamma,
    I,
    Partial,
    PoleError,
    finite_part,
    gamma,
    parse,
    pos,
    principal_part,
    residue,
    tan,
)

s = sympy.Symbol("x")
g = lambda x: (1 + 2 * x) / (3 - 4 * x * x)


@pytest.mark.parametrize(
    ("f", "z", "expected"),
    [
        ("1/(x+x^2) - 1/(x+2x^2)", 0, 1),
        (lambda x: 1 / (g(x) - g(0)) / x, 0, F(-4, 3)),
        (lambda x: 1 / (g(x) - g(0)) / x, 1, F(-4, 5)),
        ("1/(1+4x+3x^2+x^3) - 1/(1+x)", 1, F(-7, 18)),
        ("1/(x+x^2)", 2, F(-1, 3)),
        ("1/((1+x)^2 - 1)", 1, F(-1, 6)),
        ("(1-x^2)/(1-x)", 1, 2),
        ("x^2 + x^3", 2, 12),
        ("x^3000/(1/(1-x) - 1/(1-x) + x^3000)", 0, 1),
        ("x^3000/(1/(1-x) - 1/(1-x) + x^3000)", 2, 1),
        (lambda x: x / ((0.1 + x) + 0.2 - 0.3), 0, 1),
        (lambda x: 5, 0, 5),
        ("exp(x)/x^2", 0, F(1, 2)),
        ("exp(x)/x^2", 1, E - 2),
        ("sqrt(1+x)/x", 3, F(1, 3)),
        ("sin(x-1)/(x-1)", 1, 1),
        ("sqrt(x) + 1/sqrt(x)", 4, 2),
        ("abs(x-1)/x", 3, F(1, 3)),
    ],
)
def test_values(f, z, expected):
    found = pos(f, z)
    assert found == expected
    assert type(found) is type(expected)


@pytest.mark.parametrize(("f", "z"), [("1/(1-x)", 1), ("1/(1/(1-x) - 1/(1-x))", 0), (tan, "pi/2")])
def test_true_poles(f, z):
    with pytest.raises(PoleError):
        pos(f, z)


@given(rational_formulas, st.sampled_from([0, 1, 2, -1, F(1, 2)]))
def test_against_sympy(text, z):
    f = sympy.cancel(sympy.sympify(text))
    try:
        finite_part(text, F(5, 7))
    except PoleError:
        assume(False)
    parts = sympy.Add.make_args(sympy.apart(f, s))
    regular = sum(p for p in parts if sympy.denom(p).subs(s, 0) != 0)
    expected = sympy.sympify(regular).subs(s, z)
    if expected.is_finite:
        assert pos(text, z) == F(expected.p, expected.q)
    else:
        with pytest.raises(PoleError):
            pos(text, z)


@given(rational_formulas)
def test_each_sum_is_a_coefficient_plus_z_times_the_next(text):
    z = F(5, 7)
    try:
        p = parse(f"{text} + 0*x")(Partial.variable(z))
        sums = p.sums().take(5)
    except PoleError:
        assume(False)
    assert sums[0] * z**p.offset == parse(text)(z)
    for k in range(4):
        assert sums[k] - z * sums[k + 1] == finite_part(f"({text})/x^({p.offset + k})", 0)


def test_a_float_point_gives_a_float_without_cancellation():
    found = pos("exp(x)/x^2", 1e-9)
    assert type(found) is float
    assert math.isclose(found, 0.5 + 1e-9 / 6, rel_tol=1e-15)


def test_parts_about_any_point():
    assert residue("1/(1+x^2)", I) == -I / 2
    assert residue(tan, "pi/2") == residue("1/x", "oo") == -1
    assert finite_part(gamma, -1) == EulerGamma - 1
    assert str(principal_part("x/(x-1)^2", 1)) == "1/(x - 1)**2 + 1/(x - 1)"


def test_a_function_with_no_laurent_series_is_refused():
    for f in ("abs(x)/x", "log(x)", "exp(1/x)"):
        with pytest.raises(DomainError):
            pos(f)
