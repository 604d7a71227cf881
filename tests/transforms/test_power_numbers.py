"""Power numbers against the series that they truncate, mpmath, dual numbers and `expand`."""

import operator
import pickle
from fractions import Fraction as F

import mpmath as mp
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracle import formulas, rational_formulas, value

from lazyseries import (
    DomainError,
    Dual,
    E,
    I,
    LogNumber,
    Matrix,
    PoleError,
    PowerNumber,
    PrecisionError,
    Series,
    asin,
    atan,
    atanh,
    cos,
    eps,
    erf,
    exp,
    expand,
    log,
    oo,
    parse,
    pi,
    sqrt,
    tanh,
)
from lazyseries.symbolic.special.lookup import all_built_ins
from lazyseries.testing.strategies import log_numbers, matrices, power_numbers, rationals, series

x = Series.variable()
REFUSALS = (PrecisionError, DomainError, PoleError)
NOT_OF_ONE_NUMBER = {"stieltjes", "Piecewise"}
TABLE = [
    f"{name}(x)"
    for name, f in sorted(all_built_ins().items())
    if 1 in f.arities and name not in NOT_OF_ONE_NUMBER
]
TABLE += ["polygamma(1, x)", "besselj(1, x)", "besseli(1/2, x)", "besselk(1, x)", "polylog(2, x)"]
TABLE += ["-x", "1/x", "x**3", "x**(-2/3)", "2**x"]
NOT_ANALYTIC = (
    "abs",
    "arg",
    "re(",
    "im(",
    "conjugate",
    "floor",
    "ceiling",
    "frac",
    "sign",
    "Heaviside",
    "cbrt",
)
ANALYTIC = [text for text in TABLE if not text.startswith(NOT_ANALYTIC)]
# For a test that runs once for each function of the table.
briefly = settings(max_examples=settings().max_examples // 5)

nonzero = rationals().filter(bool)
with_a_term = power_numbers().filter(lambda p: p.a != 0)
positive_numbers = with_a_term.map(abs)


def answered(f, *arguments):
    """f's value. A draw that it refuses is skipped."""
    try:
        return f(*arguments)
    except REFUSALS:
        assume(False)


def is_compatible(p, q):
    """Whether both could stand for one function: their difference is all remainder."""
    return PowerNumber.of(p - q).a == 0


@st.composite
def described(draw):
    """A power number, and one of the series that it could stand for."""
    p = draw(power_numbers())
    assume(p.alpha != oo)
    s = p.a * x**p.alpha
    if p.beta != oo:
        s += x**p.beta * (p.b + draw(series(valuation=1))(sqrt(x)))
    return p, s


def claims_hold(p, s):
    if p.beta == oo:
        return s.agrees(p(x), 6)
    return s.agrees(p(x), p.beta)


@given(described(), described(), st.sampled_from("add sub mul truediv".split()))  # noqa: SIM905
def test_what_arithmetic_claims_is_true_of_the_series(a, b, name):
    try:
        result = getattr(operator, name)(a[0], b[0])
    except PrecisionError:
        assume(False)
    assert claims_hold(result, getattr(operator, name)(a[1], b[1]))


@pytest.mark.parametrize("text", TABLE)
@briefly
@given(described())
def test_what_a_function_claims_is_true_of_the_series(text, a):
    f = parse(text)
    result = answered(f, a[0])
    assume(not isinstance(result, LogNumber))
    try:
        assert claims_hold(PowerNumber.of(result), x.lift(0) + f(a[1]))
    except DomainError as error:
        assume("has a logarithm" not in str(error))  # in a later term, which no Series can hold
        raise


@given(series(valuation=-1))
def test_truncation_is_true_of_the_series(s):
    assert claims_hold(PowerNumber.of(s), s)
    assert claims_hold(PowerNumber.of(s.truncate(0)), s)


def test_a_rational_function_at_infinity():
    z = 1 / eps
    assert (z**3 + z**2 + 1) / (z**3 + z) == 1 + eps


def test_a_reciprocal_has_two_terms():
    assert 1 / (2 + eps) == PowerNumber(F(1, 2), F(-1, 4), 0, 1)
    assert 1 / (eps**-0.5 + 2) == PowerNumber(1, -2, F(1, 2), 1)


def test_a_limit_survives_the_cancellation_of_one_term():
    assert ((1 - cos(eps)) / eps**2).limit() == F(1, 2)


def test_a_function_at_infinity():
    assert atan(1 / eps) == PowerNumber(pi / 2, -1, 0, 1)


def test_a_branch_point_gives_a_fractional_exponent():
    assert asin(1 - eps) == PowerNumber(pi / 2, -sqrt(2), 0, F(1, 2))


def test_a_function_that_vanishes_at_the_limit_leaves_one_term():
    assert log(1 + eps) == PowerNumber(1, 0, 1, 1)


def test_a_logarithmic_singularity_gives_a_log_number():
    assert atanh(1 - eps) == LogNumber(F(-1, 2), log(2) / 2)


def test_exp_of_a_log_number_is_a_power_number():
    assert exp(2 * log(eps) + 3) == E**3 * eps**2
    assert exp(log(eps + eps**2)) == eps + eps**2


def test_irrational_exponents_add_exactly():
    assert (eps**pi * eps ** (1 - pi)).alpha == 1


# Where the rules differ from those of the paper


def test_a_sum_keeps_the_term_of_a_single_term_operand():
    assert PowerNumber(1, 0, 1, 1) + (1 + eps) == PowerNumber(1, 2, 0, 1)


def test_a_product_claims_no_term_within_a_factors_remainder():
    assert PowerNumber(1, 0, 0, 1) * (1 + eps**2) == PowerNumber(1, 0, 0, 1)


def test_addition_is_not_associative():
    assert ((1 + eps) + eps**2) - 1 != (eps + eps**2) + (1 - 1)


def test_a_bare_remainder_has_no_reciprocal():
    with pytest.raises(PrecisionError, match="expand"):
        1 / ((1 + eps) - (1 + eps))


def test_infinitesimals_and_infinities_are_ordered_among_the_reals():
    assert -eps < 0 < eps**2 < eps < 1e-300 < 1 - eps < 1 < -log(eps) < 1 / eps < oo


# Conversions


def test_a_dual_converts_there_and_back():
    assert PowerNumber.of(Dual(2, 3)).to_dual() == Dual(2, 3)


def test_an_expansion_at_infinity_is_in_the_reciprocal_of_eps():
    assert PowerNumber.of(expand("sqrt(x^2 + x)", oo)) == PowerNumber(1, F(1, 2), -1, 0)


def test_an_infinite_slope_makes_no_dual():
    with pytest.raises(DomainError):
        sqrt(eps).to_dual()


# Arithmetic


@given(power_numbers(), power_numbers())
def test_addition_commutes(p, q):
    assert p + q == q + p


@given(power_numbers(), power_numbers())
def test_multiplication_commutes(p, q):
    assert p * q == q * p


@given(power_numbers(), with_a_term)
def test_division_is_multiplication_by_the_reciprocal(p, q):
    assert p / q == p * q.reciprocal()


@given(with_a_term)
def test_the_reciprocal_loses_nothing(p):
    assert 1 / (1 / p) == p


@given(with_a_term)
def test_a_number_cancels_itself_only_if_it_is_exact(p):
    """Olver and Rees, Proposition 2.6."""
    assert (p - p == 0) == (p / p == 1) == (p.beta == oo)


@given(with_a_term, with_a_term)
def test_a_product_keeps_the_relative_precision_of_its_weaker_factor(p, q):
    product = p * q
    assert product.beta - product.alpha == min(p.beta - p.alpha, q.beta - q.alpha)


@given(positive_numbers, nonzero, nonzero)
def test_exponents_multiply(p, m, n):
    assert (p**m) ** n == p ** (m * n)


@given(power_numbers())
def test_a_pickle_gives_the_same_number_and_hash(p):
    copy = pickle.loads(pickle.dumps(p))
    assert (copy, hash(copy)) == (p, hash(p))


def test_zero_to_a_positive_power_is_zero():
    assert 0**eps == 0


# Order


@given(described(), described())
def test_the_order_is_that_of_the_series(a, b):
    assume(a[0] != b[0])
    is_less = answered(operator.lt, a[0], b[0])
    _, leading = (a[1] - b[1]).terms().head
    assert is_less == (leading < 0)


@given(power_numbers(), power_numbers(), power_numbers())
def test_the_order_is_transitive(p, q, r):
    low, _, high = answered(sorted, [p, q, r])
    assert low <= high


@given(power_numbers(), power_numbers(), positive_numbers)
def test_a_positive_factor_keeps_the_order(p, q, c):
    assert answered(operator.lt, p, q) == answered(operator.lt, c * p, c * q)


@given(with_a_term)
def test_the_limit_is_what_the_values_approach(p):
    nearby = p(F(1, 10**12))
    if p.alpha < 0:
        assert abs(nearby) > 1000 and p.limit() == (oo if nearby > 0 else -oo)
    else:
        assert abs(nearby - p.limit()) < F(1, 1000)


# Logarithms


@given(positive_numbers)
def test_exp_undoes_log(p):
    assert is_compatible(exp(log(p)), p)


@given(positive_numbers.filter(lambda p: p.alpha != 0))
def test_a_logarithm_carries_the_second_term(p):
    assert exp(log(p)) == p


@given(power_numbers().filter(lambda p: p.alpha >= 0))
def test_log_undoes_exp(p):
    assert is_compatible(log(exp(p)), p)


@given(positive_numbers, positive_numbers)
def test_log_turns_products_into_sums(p, q):
    assert is_compatible(log(p * q), log(p) + log(q))


@given(positive_numbers, rationals())
def test_a_power_is_exp_of_a_multiple_of_log(p, n):
    assert is_compatible(p**n, exp(n * log(p)))


@given(log_numbers(), log_numbers())
def test_exp_keeps_the_order_of_log_numbers(a, b):
    assert (a < b) == (exp(a) < exp(b))


def test_a_log_number_is_at_most_itself():
    number = log(eps + eps**2)
    assert number <= number


def test_a_log_number_with_no_log_has_the_powers_of_its_rest():
    assert (log(eps + eps**2) - log(eps)) ** -1 == PowerNumber(1, 0, -1, -1)


@pytest.mark.parametrize("make", [lambda: LogNumber(1, 1 / eps), lambda: PowerNumber.of(log(eps))])
def test_neither_kind_pretends_to_hold_the_other(make):
    with pytest.raises(DomainError):
        make()


# Other coefficients


def assert_is_tangent(text, point, step):
    found = parse(text)(PowerNumber(point, step, 0, F(1, 2)))
    with mp.workdps(40):
        height = value(text, mp.mpmathify(point))
        slope = mp.diff(lambda t: value(text, t), point)
    assert (found.alpha, found.beta) == (0, F(1, 2))
    expected = pytest.approx([complex(height), complex(slope * step)], rel=1e-10)
    assert [found.a, found.b] == expected


@pytest.mark.parametrize("text", ANALYTIC)
def test_float_coefficients_against_mpmath(text):
    is_real_above_one = text.startswith(("acosh", "acoth", "asec(", "acsc("))
    assert_is_tangent(text, 1.7 if is_real_above_one else 0.7, -2.5)


@pytest.mark.parametrize("text", ANALYTIC)
def test_complex_coefficients_against_mpmath(text):
    assert_is_tangent(text, -0.7 + 1.3j, 2 - 1j)


@given(st.floats(0.1, 100))
def test_a_float_divided_by_itself_leaves_no_false_term(c):
    assert (((c + eps) / c - 1) / eps).limit() == 1 / c
    assert (((c + eps) / (c - eps) - 1) / eps).limit() == 2 / c


@pytest.mark.parametrize(("f", "point"), [(erf, 30.0), (tanh, 800.0), (exp, -800.0)])
def test_a_slope_that_underflows_is_zero(f, point):
    assert f(point + eps).to_dual() == Dual(f(point), 0)


def test_a_power_overflows_only_if_its_result_does():
    assert PowerNumber(1e150, 1e200, 0, 1) ** 1 == PowerNumber(1e150, 1e200, 0, 1)


@given(matrices().filter(Matrix.det), matrices(), st.integers(-2, 3))
def test_coefficients_that_do_not_commute_keep_their_order(a, b, n):
    block = Matrix([[*a_row, *b_row] for a_row, b_row in zip(a, b)] + [[0, 0, *row] for row in a])
    corner = Matrix([row[2:] for row in list(block**n)[:2]])
    assert corner == (PowerNumber(a, b, 0, 1) ** n).b


@pytest.mark.parametrize("f", [exp, sqrt, lambda p: p ** F(1, 3)])
def test_a_function_of_coefficients_that_do_not_commute_is_refused(f):
    with pytest.raises(DomainError, match="do not commute"):
        f(PowerNumber(Matrix([[1, 0], [0, 4]]), Matrix([[0, 1], [1, 0]]), 0, 1))


@given(power_numbers(), power_numbers())
def test_a_complex_number_times_its_conjugate_is_the_square_of_its_modulus(p, q):
    assert is_compatible(answered(abs, p + I * q) ** 2, p * p + q * q)


# Whole formulas

smooth_formulas = formulas(
    ["x", "1+x", "2", "x**2"], ["exp({})", "sin({})", "atan({})", "1/({})"], 4
)


@given(smooth_formulas, rationals(), nonzero)
def test_exponents_0_and_1_give_dual_numbers(text, point, slope):
    f, dual = parse(f"{text} + x"), Dual(point, slope)
    expected = answered(f, dual)
    assert f(PowerNumber.of(dual)).to_dual() == expected


@given(rational_formulas)
def test_a_rational_function_at_infinity_agrees_with_its_series(text):
    f = parse(f"{text} + 1/x")
    assert claims_hold(answered(f, 1 / eps), f(1 / x))


@given(formulas(["x", "1+x", "1/x", "x**2"], ["sqrt({})", "log(1+{})", "atan({})", "exp({})"], 3))
def test_a_formula_agrees_with_expand(text):
    found = answered(parse(text), eps)
    assume(isinstance(found, PowerNumber))
    expansion = expand(lambda t: parse(text)(t + I - I), 0, terms=2)  # so that it may be complex
    assert is_compatible(found, PowerNumber.of(expansion))
