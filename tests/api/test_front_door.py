"""What the front door gives every transform, a user's automaton as much as the built-in ones."""

import cmath
import math
import pickle
from dataclasses import dataclass
from fractions import Fraction as F

import numpy as np
import pytest
import sympy
from combinations import Wrapper, cycle, ladder
from hypothesis import given
from hypothesis import strategies as st

from lazyseries import (
    DomainError,
    Dual,
    E,
    FormulaError,
    I,
    Matrix,
    Num,
    Parameter,
    PoleError,
    PrecisionError,
    Series,
    acos,
    acosh,
    asin,
    atan,
    beta,
    binomial,
    conjugate,
    cos,
    derivative,
    divided_difference,
    even,
    exp,
    gradient,
    log,
    multisection,
    odd,
    pos,
    sin,
    sqrt,
    stable,
)
from lazyseries.testing.strategies import matrices

x = Series.variable()
SLOPE, STEP, SECANT, ODD = ladder("x", "x"), ladder("x", "x + 1"), ladder("x", 0), cycle(2, 1)
A, B = Matrix([[1, 2], [3, 4]]), Matrix([[0, 1], [1, 1]])
TRANSFORMS = {
    "derivative": derivative,
    "second derivative": derivative(n=2),
    "gradient": lambda f: lambda t: gradient(f, (t,))[0],
    "odd": odd,
    "divided difference": lambda f: lambda t: divided_difference(f, [t, t + 1]),
    "automaton": SLOPE,
    "composite": STEP @ SLOPE,
    "pos": lambda f: lambda t: pos(f, t),
}
each_transform = pytest.mark.parametrize("transform", TRANSFORMS.values(), ids=TRANSFORMS)

# Branch points and cuts at floats


@pytest.mark.parametrize("f", [asin, acos, acosh, np.arcsin, lambda t: exp(acos(t))])
@pytest.mark.parametrize("transform", [derivative, derivative(n=3), SLOPE])
@pytest.mark.parametrize("point", [1.0, 1 + 0j, np.array([1.0])])
def test_a_float_branch_point_has_no_slope(f, transform, point):
    with pytest.raises(DomainError):
        transform(f)(point)


@pytest.mark.parametrize("transform", [derivative, SLOPE])
def test_a_square_removes_a_float_branch_point(transform):
    assert transform(lambda t: acos(t) ** 2)(1.0) == -2.0


def test_a_users_number_at_a_branch_point_is_refused():
    with pytest.raises(DomainError, match="branch point"):
        asin(Wrapper(1) - x)[1]


@pytest.mark.parametrize("section", [even, cycle(2, 0)])
def test_a_section_whose_roots_lie_on_a_cut_is_the_exact_one(section):
    assert section(atan)(-9.0) == section(atan)(-9) == 0


@pytest.mark.parametrize("zero", [0.0, -0.0])
def test_the_zero_of_a_complex_float_picks_the_side_and_loses_no_digits(zero):
    point = complex(-4, zero)
    assert derivative(sqrt, point) == 0.5 / cmath.sqrt(point)
    found = divided_difference(log, [point, complex(-4 + 1e-9, zero)])
    assert found == pytest.approx(-1 / (4 - 0.5e-9), rel=1e-14)


def test_floats_in_the_function_do_not_round_a_slope():
    assert derivative(lambda t: 0.1 * t + 0.2 * t - 0.3 * t, 1.5) == 0


def test_an_inner_transform_at_a_float_keeps_its_digits():
    inner = lambda s: derivative(lambda t: s * (exp(t) - 1) / t, 1e-9)
    assert derivative(inner, 2.0) == pytest.approx(0.5 + 1e-9 / 3, rel=1e-15)


@pytest.mark.parametrize("point", [math.nan, math.inf])
def test_a_float_point_must_be_finite(point):
    with pytest.raises(DomainError):
        derivative(lambda t: t, point)


# A PoleError means a true pole


@pytest.mark.parametrize("point", [2, F(1, 3), 0, 0.5, x, Dual(1, 1), Matrix([[1, 1], [0, 2]])])
def test_a_constant_weight_may_lie_on_a_removable_singularity(point):
    f = lambda t: (t + t**3) / t
    assert SECANT(f)(point) == point


def test_a_constant_weight_on_a_removable_singularity_of_a_transcendental_function():
    assert SECANT(lambda t: sin(t) / t)(x).agrees((sin(x) / x - 1) / x, 6)


@pytest.mark.parametrize("f", ["1/x", "log(x)", "1/x - 1/(x - 1)"])
def test_a_constant_weight_on_a_true_pole_is_a_pole(f):
    with pytest.raises(PoleError):
        SECANT(f)(1)


@pytest.mark.parametrize("transform", [SLOPE, ladder(0, 0), derivative])
@pytest.mark.parametrize("point", [0, Matrix([[0, 0], [0, 0]])])
def test_a_jump_is_not_passed_though_the_slope_has_a_limit(transform, point):
    with pytest.raises(DomainError):
        transform(lambda t: sqrt(t * t) / t + t)(point)


@each_transform
@pytest.mark.parametrize("point", [Dual(1, 1), Matrix([[1, 1], [0, 2]]), Matrix([[1, 1], [0, 1]])])
def test_a_dual_or_a_matrix_passes_a_removable_singularity(transform, point):
    polynomial = transform(lambda t: 1 + t + t**2 + t**3)
    assert transform(lambda t: (t**4 - 1) / (t - 1))(point) == polynomial(point)


@pytest.mark.parametrize("transform", [derivative, SLOPE])
@pytest.mark.parametrize("f", ["x^2*log(x)", "exp(-1/x^2)", "x^3*sin(1/x)"])
def test_a_finite_slope_with_no_series_is_refused_but_not_as_a_pole(transform, f):
    with pytest.raises(DomainError) as caught:
        transform(f)(0)
    assert not isinstance(caught.value, PoleError)


@pytest.mark.parametrize(
    ("transform", "f"),
    [
        *((derivative, f) for f in ("log(x)", "log(x)/x", "exp(1/x)", "1/x")),
        (SLOPE, "exp(1/x)"),
        (SLOPE, "1/x"),
    ],
)
def test_an_infinite_slope_is_a_pole(transform, f):
    with pytest.raises(PoleError):
        transform(f)(0)


@given(st.integers(0, 6), st.integers(1, 4))
def test_a_binomial_coefficient_has_a_slope_at_its_zeros(n, beyond):
    k = n + beyond
    expected = F((-1) ** beyond * math.factorial(n) * math.factorial(beyond - 1), math.factorial(k))
    assert derivative(lambda t: binomial(n, t), k) == SLOPE(lambda t: binomial(n, t))(k) == expected


def test_the_zeros_of_binomial_and_beta_leave_other_eigenvalues_alone():
    assert binomial(4, Matrix([[7, 0], [0, 2]])) == Matrix([[0, 0], [0, 6]])
    half = F(1, 2)
    assert beta(half, Matrix([[-half, 0], [0, 1]])) == Matrix([[0, 0], [0, 2]])


# Truncated functions


@pytest.mark.parametrize(
    ("transform", "order"),
    [
        (derivative, 1),
        (derivative(n=3), 3),
        (SLOPE @ SLOPE, 2),
        (STEP, 0),
        (STEP @ SLOPE, 1),
        (ODD**2, 3),
        (2 * SLOPE - ODD**2, 3),
        (multisection(n=4, r=2), 2),
        (lambda f: derivative(odd(f)), 3),
        (lambda f: derivative(even(f), n=2), 4),
        (lambda f: lambda t: pos(odd(f), t), 1),
        (lambda f: SLOPE(lambda t: odd(f, t)), 3),
        (lambda f: derivative(lambda t: even(f, t)), 2),
        (lambda f: lambda t: divided_difference(f, [t, t, 1, t]), 2),
    ],
)
@pytest.mark.parametrize("point", [0, 0.0])
def test_an_expansion_must_be_known_exactly_as_far_as_the_transform_looks(transform, order, point):
    series = 1 / (1 - x) ** 2
    known = series.truncate(order)
    assert transform(known)(point) == transform(lambda t: known(t))(point)
    with pytest.raises(PrecisionError):
        transform(series.truncate(order - 1))(point)


@each_transform
@pytest.mark.parametrize("point", [x, np.array([0.5, 0.0]), Matrix([[0, 1], [0, 0]])])
def test_a_remainder_is_not_dropped_at_any_kind_of_point(transform, point):
    with pytest.raises(PrecisionError):
        transform(exp(x).truncate(-1))(point)


def test_away_from_its_own_point_an_expansion_is_its_terms():
    assert (SLOPE @ SLOPE)(exp(x).truncate(2))(1 + x) == 1


# Users' numbers


@each_transform
@pytest.mark.parametrize(
    "f",
    [
        lambda t: Wrapper(t * t),
        lambda t: Wrapper(t) + t,
        lambda t: t * Wrapper(t),
        lambda t: [Wrapper(t)],
    ],
)
@pytest.mark.parametrize("point", [2, 2.0])
def test_a_number_that_hides_the_variable_is_refused(transform, f, point):
    with pytest.raises(TypeError, match="holds the transform's variable"):
        transform(f)(point)


@each_transform
def test_the_two_remedies_for_a_hidden_variable_work(transform):
    expected = transform(lambda t: 3 * t**3)(2)
    assert transform(lambda t: (Wrapper(t) ** 3 * 3).inner)(2) == expected
    assert transform(lambda t: Wrapper(3) * t**3)(2) == Wrapper(expected)


@given(matrices(), matrices())
def test_the_odd_part_keeps_the_order_of_a_users_factors(a, b):
    f = lambda t: 1 / (1 - Wrapper(a) * t - Wrapper(b) * t * t)
    assert (0 * Wrapper(a) + odd(f, x)[1]).inner == a**3 + a * b + b * a


@given(matrices(), matrices())
def test_a_function_of_a_series_keeps_the_order_of_factors(a, b):
    for wrap in (Wrapper, lambda m: m):
        u = Series([0, wrap(a), wrap(b)])
        assert 0 * wrap(a) + exp(u)[3] == wrap(a**3 / 6 + (a * b + b * a) / 2)
        assert (sqrt(1 + u) ** 2).agrees(1 + u, 4)


def test_a_root_refuses_a_leading_coefficient_that_does_not_commute():
    with pytest.raises(DomainError, match="commute"):
        sqrt(Series([Matrix([[4, 0], [0, 9]]), B]))[1]


@pytest.mark.parametrize(
    ("fast", "automaton"),
    [(odd, ODD), (TRANSFORMS["divided difference"], STEP), (derivative, SLOPE)],
)
def test_a_point_need_not_commute_with_the_constants_of_the_function(fast, automaton):
    f = lambda t: t * (B * (t * (B * t))) + t * t * B * t
    assert fast(f)(A) == automaton(f)(A)


def test_blocks_with_no_inverse_that_do_not_commute_are_refused():
    up, down = Matrix([[0, 1], [0, 0]]), Matrix([[0, 0], [1, 0]])
    with pytest.raises(DomainError, match="commute"):
        Matrix([[up, down], [down, up]]).inverse()


def test_a_field_may_have_the_name_of_a_function():
    @dataclass(frozen=True)
    class Scientific(Num):
        exp: int
        mantissa: int
        add = neg = mul = reciprocal = lift = None

    assert Scientific(3, 5).exp == 3


def test_the_elementary_functions_are_methods_under_numpys_names():
    assert x.arcsin().agrees(asin(x), 3)
    assert Series.exp(x).agrees(exp(x), 3)


# Real parts


@pytest.mark.parametrize(
    "compute",
    [
        lambda f: divided_difference(f, [I, 2]),
        lambda f: divided_difference(f, [1j, -1j]),
        lambda f: odd(f, -1),
        lambda f: multisection(f, 1, 3, 1),
        lambda f: ladder("x", "x + I")(f)(0),
    ],
)
@pytest.mark.parametrize("f", [conjugate, np.real, lambda z: z * z.conjugate()])
def test_the_conjugate_is_refused_between_points_that_differ_by_a_complex_number(compute, f):
    with pytest.raises(DomainError, match="real"):
        compute(f)


def test_the_conjugate_is_taken_along_the_real_direction():
    f = lambda z: z * conjugate(z)
    assert divided_difference(f, [I, 2 + I]) == STEP(f)(I) + 1 == 2
    assert even(lambda t: exp(I * t).real, 4) == cos(2)


# The weights and factors of automata


@pytest.mark.parametrize("name", ["x", "t"])
def test_weights_with_one_name_are_functions_of_the_point(name):
    assert ladder(name, f"{name} + 1")("x^2")(3) == 7


def test_other_names_than_x_are_parameters():
    q = Parameter("q")
    automaton = ladder("x", "q*x")
    assert automaton("x^2")(3) == pickle.loads(pickle.dumps(automaton))("x^2")(3) == 3 + 3 * q


def test_several_names_without_x_are_refused():
    with pytest.raises(FormulaError, match="none is x"):
        ladder("s", "t")


def test_a_sympy_weight_varies_if_it_has_the_symbol_x():
    s, q = sympy.symbols("x q")
    assert ladder(s, s + 1)("x^2")(3) == 7
    assert ladder(lambda t: t, q)(lambda t: t * t)(3) == 3 + q


@given(matrices(), matrices())
def test_matrix_factors_of_an_automaton_keep_their_order(a, b):
    for automaton in ((SLOPE * a) * b, (a * SLOPE) @ b, a * (b * SLOPE), a @ (SLOPE @ b)):
        restored = pickle.loads(pickle.dumps(automaton))
        assert 0 * a + automaton("x")(0) == 0 * a + restored("x")(0) == a * b


# Expansions as results


def test_a_function_may_return_an_expansion():
    e = exp(x).truncate(1)
    assert str(derivative(lambda a: a * a * e, 3)) == "6 + 6*x + O(x**2)"


# Points of mixed kinds, and transforms of transforms


def test_a_divided_difference_joins_points_that_share_an_eigenvalue():
    assert divided_difference(exp, [Dual(1, 1), 1]) == Dual(E, E / 2)
    found = divided_difference(exp, [Matrix([[1, 1], [0, 2]]), 1])
    assert found == Matrix([[E, exp(2) - 2 * E], [0, exp(2) - E]])


def test_a_removable_singularity_at_a_plain_point_is_passed_beside_a_lazy_one():
    secant = lambda t: divided_difference(lambda u: sin(u) / u, [t, 0])
    assert secant(x).agrees((sin(x) / x - 1) / x, 8)
    assert (pos(secant, 1), derivative(secant, 0)) == (sin(1) - 1, F(-1, 6))
    assert stable(secant)(1.0) == pytest.approx(math.sin(1) - 1, rel=1e-14)


def test_a_section_needs_no_real_root_of_a_float_eigenvalue():
    assert even(even(exp))(1.0) == pytest.approx((math.cosh(1) + math.cos(1)) / 2)
    assert even(exp, Matrix([[-1.0, 0], [0, -1.0]]))[0, 0] == pytest.approx(math.cos(1))
    secant = (math.cosh(math.sqrt(2)) - math.cos(1)) / 3
    assert divided_difference(even(exp), [-1.0, 2.0]) == pytest.approx(secant)


def test_the_gradient_of_a_real_section_is_real():
    slopes = gradient(lambda a, b: even(exp, a * b), (-1.0, 1.0))
    assert [type(slope) for slope in slopes] == [float, float]
    assert slopes == pytest.approx((math.sin(1) / 2, -math.sin(1) / 2))


def test_rounding_does_not_stop_a_float_matrix_from_commuting_with_its_own_functions():
    found = derivative(lambda t: t**t, Matrix([[1.0, 1], [0, 0.25]]), 2)
    assert found[1, 1] == pytest.approx(0.25**0.25 * ((math.log(0.25) + 1) ** 2 + 4))


@pytest.mark.parametrize(("zero", "slope"), [(complex(0, 0.0), -1j), (complex(0, -0.0), 1j)])
def test_a_cut_through_the_origin_takes_the_side_of_the_zero(zero, slope):
    assert derivative(acosh, zero) == pytest.approx(slope)
    assert acosh(Dual(zero, 1)).slope == pytest.approx(slope)


@pytest.mark.parametrize("transform", [derivative, STEP])
def test_a_function_may_sum_over_an_array_of_its_own(transform):
    weights = np.array([0.5, 1, 2])
    assert transform(lambda t: (t * weights).sum(), weights).tolist() == [3.5] * 3
