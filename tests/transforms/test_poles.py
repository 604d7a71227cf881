"""`pos` and its fellows: the laws of a projection, and SymPy, mpmath and series as oracles."""

import math
from fractions import Fraction as F

import mpmath as mp
import numpy as np
import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracle import rational_formulas, value

from lazyseries import (
    DomainError,
    Dual,
    E,
    EulerGamma,
    I,
    Matrix,
    Partial,
    PoleError,
    Series,
    derivative,
    finite_part,
    gamma,
    oo,
    parse,
    pos,
    principal_part,
    residue,
    tan,
)
from lazyseries.testing import check_linear
from lazyseries.testing.strategies import functions, matrices, polynomials, rationals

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
def test_pos_has_the_known_value_and_type(f, z, expected):
    found = pos(f, z)
    assert found == expected
    assert type(found) is type(expected)


@pytest.mark.parametrize(("f", "z"), [("1/(1-x)", 1), ("1/(1/(1-x) - 1/(1-x))", 0), (tan, "pi/2")])
def test_a_true_pole_is_refused(f, z):
    with pytest.raises(PoleError):
        pos(f, z)


@given(rational_formulas, st.sampled_from([0, 1, 2, -1, F(1, 2)]))
def test_pos_agrees_with_sympys_partial_fractions(text, z):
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


def test_a_residue_about_any_point():
    assert residue("1/(1+x^2)", I) == -I / 2
    assert residue(tan, "pi/2") == residue("1/x", "oo") == -1


def test_a_finite_part_at_a_pole_of_gamma():
    assert finite_part(gamma, -1) == EulerGamma - 1


def test_a_principal_part_prints_in_powers_of_the_distance():
    assert str(principal_part("x/(x-1)^2", 1)) == "1/(x - 1)**2 + 1/(x - 1)"


def test_a_function_with_no_laurent_series_is_refused():
    for f in ("abs(x)/x", "log(x)", "exp(1/x)"):
        with pytest.raises(DomainError):
            pos(f)


# The laws. Each function drawn has a Laurent series at 0, and its other poles are in POLES.

POLES = (-1, 2, F(1, 2), I, -I)
x = Series.variable()


def over_a_power(family):
    """Functions of which most have a pole at 0."""
    return st.builds("({})/x**{}".format, functions(family), st.integers(0, 3)).map(parse)


laurent, rational = over_a_power("elementary"), over_a_power("rational")
points = rationals().filter(lambda z: z not in POLES)
nonzero_points = points.filter(bool)
floats = st.sampled_from([1e-300, 1e-9, -1e-4, 0.3, -2.7, 1e-7j, 0.4 + 0.2j])


def regular(f):
    """The function pos(f), which can be run on any number."""
    return lambda z: pos(f, z)


def test_pos_is_linear():
    check_linear(regular, functions=laurent, examples=settings().max_examples)


@given(functions(), points)
def test_pos_changes_nothing_where_there_is_no_pole(f, z):
    assert pos(lambda t: f(t + 7), z) == f(z + 7)


@given(polynomials(), points)
def test_pos_kills_a_principal_part(p, z):
    assert pos(lambda t: p(1 / t) / t, z) == 0


@given(rational, points)
def test_pos_is_idempotent(f, z):
    assert pos(regular(f), z) == pos(f, z)


@given(laurent, nonzero_points)
def test_a_function_is_pos_plus_its_principal_part(f, z):
    assert pos(f, z) + principal_part(f)(z) == f(z)


@given(laurent, nonzero_points)
def test_the_principal_part_is_the_negative_powers_of_the_series(f, z):
    assert principal_part(f)(z) == sum(f(x)[k] * F(z) ** k for k in range(-6, 0))


@given(laurent, points)
def test_multiplying_by_x_moves_the_residue_into_pos(f, z):
    assert pos(lambda t: t * f(t), z) == z * pos(f, z) + residue(f)


@given(laurent, nonzero_points)
def test_dividing_by_x_is_a_divided_difference(f, z):
    assert z * pos(lambda t: f(t) / t, z) == pos(f, z) - pos(f, 0)


@given(rational, rational, points)
def test_pos_is_a_rota_baxter_operator(f, g, z):
    """P(f)·P(g) = P(P(f)·g + f·P(g) - f·g), which is the identity of weight -1."""
    mixed = lambda t: pos(f, t) * g(t) + f(t) * pos(g, t) - f(t) * g(t)
    assert pos(f, z) * pos(g, z) == pos(mixed, z)


@given(laurent, laurent, points)
def test_the_sums_of_a_product_are_piponis_convolution(f, g, z):
    """One diagonal of the table of products of sums, less z times the next."""
    p, q = f(Partial.variable(z)), g(Partial.variable(z))
    s, t = p.sums().take(4), q.sums().take(4)
    expected = [
        sum(s[i] * t[n - i] for i in range(n + 1))
        - z * sum(s[i] * t[n + 1 - i] for i in range(1, n + 1))
        for n in range(4)
    ]
    tails = [pos(lambda y, n=n: f(y) * g(y) / y ** (p.offset + q.offset + n), z) for n in range(4)]
    assert tails == expected


@given(laurent, nonzero_points, points)
def test_pos_commutes_with_scaling(f, c, z):
    assume(c * z not in POLES)
    assert pos(lambda t: f(c * t), z) == pos(f, c * z)


@given(laurent, points)
def test_pos_commutes_with_the_derivative(f, z):
    assert derivative(regular(f), z) == pos(derivative(f), z)


@given(laurent, points)
def test_pos_passes_a_removable_singularity_at_the_point(f, z):
    assert pos(lambda t: f(t) * (t - z) / (t - z), z) == pos(f, z)


@given(laurent, nonzero_points)
def test_a_true_pole_at_the_point_is_refused(f, z):
    assume(f(z) != 0)
    with pytest.raises(PoleError, match="pole of order 2"):
        pos(lambda t: f(t) / (t - z) ** 2, z)


@given(laurent)
def test_pos_at_zero_is_the_constant_term_of_the_series(f):
    assert pos(f) == f(x)[0]


# Other results and other points


@given(laurent, laurent, points)
def test_pos_of_a_sequence_is_taken_item_by_item(f, g, z):
    assert pos(lambda t: (f(t), [g(t), 3]), z) == (pos(f, z), [pos(g, z), 3])


@given(rational, matrices(), matrices(), points)
def test_pos_of_a_matrix_is_taken_entry_by_entry(f, a, b, z):
    assert pos(lambda t: f(t) * a + b, z) == pos(f, z) * a + b


@given(matrices())
def test_the_resolvent_of_a_matrix_has_the_residue_of_a_projection(a):
    projection = residue(lambda t: (t - a * Matrix([[1, 0], [0, 0]])).inverse())
    assert projection * projection == projection != 0


@given(laurent)
def test_pos_at_a_series_is_the_regular_part_of_the_series(f):
    assert (x.lift(0) + pos(f, x)).coefficients(4) == [f(x)[k] for k in range(4)]


@given(laurent, points)
def test_pos_at_a_dual_number_carries_the_derivative(f, z):
    assert pos(f, Dual(z, 1)) == Dual(pos(f, z), pos(derivative(f), z))


@given(rational, st.sampled_from([0, 3]), st.sampled_from([1, F(-1, 3)]))
def test_pos_at_a_matrix_holds_a_divided_difference(f, a, b):
    low, high = pos(f, a), pos(f, b)
    assert pos(f, Matrix([[a, b - a], [0, b]])) == Matrix([[low, high - low], [0, high]])


@given(laurent, floats)
def test_a_float_point_agrees_with_the_exact_one(f, z):
    exact = F(z.real) + I * F(z.imag)
    found = pos(f, z)
    assert type(found) is type(z)
    assert found == pytest.approx(complex(pos(f, exact)), rel=1e-14, abs=1e-320)


@given(laurent)
def test_an_array_agrees_with_its_points(f):
    zs = [0.0, 1e-9, -0.3]
    assert list(pos(f, np.array(zs))) == pytest.approx([pos(f, z) for z in zs], rel=1e-14)


@pytest.mark.parametrize(
    "text",
    ["cot(x)", "1/sin(x)**3", "gamma(x)", "1/expm1(x)", "zeta(1 + x)", "digamma(x)/x"]
    + [
        "1/(1 - cos(x))",
        "log(1 + x)/x**3",
        "sqrt(1 + x)/atan(x)",
        "erf(x)/x**4",
        "1/besselj(1, x)",
    ],
)
@pytest.mark.parametrize("z", [0, F(1, 10), I / 10])
def test_against_cauchys_integral(text, z):
    """Over a circle about 0 and z, the mean of f(w)·w/(w - z) is the regular part at z."""
    with mp.workdps(30):
        circle = [root / 3 for root in mp.unitroots(40)]
        mean = mp.fsum(value(text, w) * w / (w - value(z)) for w in circle) / len(circle)
        assert abs(value(pos(text, z)) - mean) < 1e-15


# Residues and finite parts

places = st.sampled_from([0, *POLES, 3])


@given(laurent, places)
def test_a_derivative_has_no_residue(f, a):
    assume(a not in (I, -I) or not any(name in str(f) for name in ("atan", "log")))
    assert residue(derivative(f), a) == 0


@given(rational)
def test_the_residues_of_a_rational_function_sum_to_zero(f):
    assert sum(residue(f, a) for a in (0, *POLES, oo)) == 0


@given(rational, places)
def test_the_residue_of_a_logarithmic_derivative_is_the_order(f, a):
    assume(f(7) != 0)
    assert residue(lambda t: derivative(f, t) / f(t), a) == f(a + x).valuation()


@given(laurent, nonzero_points, rationals())
def test_a_residue_survives_a_change_of_variable(f, b, c):
    assert residue(lambda t: f(b * t + c * t * t) * (b + 2 * c * t)) == residue(f)


@given(rational, places)
def test_the_finite_part_is_a_residue(f, a):
    assert finite_part(f, a) == residue(lambda t: f(t) / (t - a), a)


@given(rational, places)
def test_the_finite_part_is_pos_of_the_shifted_function(f, a):
    assert finite_part(f, a) == pos(lambda t: f(a + t))


@given(laurent, nonzero_points)
def test_the_finite_part_at_an_ordinary_point_is_the_value(f, z):
    assert finite_part(f, z) == f(z)


@given(rational, nonzero_points)
def test_a_rational_function_is_the_sum_of_its_principal_parts(f, z):
    """Partial fractions, of which the polynomial is the part at infinity."""
    parts = sum(principal_part(f, a)(z) for a in (0, *POLES, oo))
    assert parts + finite_part(f, oo) == f(z)
