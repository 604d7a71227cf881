"""The checks of transforms, on sound and broken ones, and the functions that they draw."""

import math
import warnings
from fractions import Fraction as F
from functools import partial

import mpmath as mp
import numpy as np
import pytest
from hypothesis import assume, find, given
from hypothesis import strategies as st
from oracle import close, value

from lazyseries import (
    Automaton,
    Constant,
    DomainError,
    Dual,
    I,
    Matrix,
    PoleError,
    Series,
    UnprovenWarning,
    conjugate,
    derivative,
    exp,
    multisection,
    odd,
    parse,
    pos,
    sqrt,
)
from lazyseries.testing import check_linear, check_same_transform
from lazyseries.testing.strategies import functions, rationals, residues

STEP = Automaton({(0, 0): "x", (0, 1): 1, (1, 1): "x + 1"}, 0, 1)
# Its eigenvalues are those of a quintic, so it takes only rational functions.
QUINTIC = Automaton({(k, (k + 1) % 5): 1 for k in range(5)} | {(0, 0): "x"}, 0, 1)


def pointwise(rule):
    """The transform whose value is rule(f, x)."""
    return lambda f: lambda x: rule(f, x)


identity = pointwise(lambda f, x: f(x))
difference = pointwise(lambda f, x: f(x + 1) - f(x))
central = pointwise(lambda f, x: (f(x + 1e-6) - f(x - 1e-6)) / 2e-6)

LINEAR = {
    "derivative": derivative,
    "odd": odd,
    "curried": multisection(n=3, r=1),
    "pos": pointwise(pos),
    "difference": difference,
    "automaton": STEP,
    "automaton of rational functions": QUINTIC,
    "floats": central,
    "floats from dividing ints": pointwise(lambda f, x: (f(x) + f(-x)) / 3),
    "half the line": pointwise(lambda f, x: f(math.sqrt(x))),
    "tuples and lists": pointwise(lambda f, x: (f(x), [derivative(f, x), f(x / 3)])),
    "matrices": pointwise(lambda f, x: f(Matrix([[x, 1], [0, x]]))),
    "matrices of floats": pointwise(lambda f, x: f(Matrix([[x + 0.1, 1], [0, 0.3]]))),
    "arrays": pointwise(lambda f, x: f(np.array([x + 0.1, 0.3]))),
    "series": pointwise(lambda f, x: f(x + Series.variable())),
    "reads a dual": pointwise(lambda f, x: f(Dual(x, 1)).slope),
}
NOT_LINEAR = {
    "affine": lambda f, x: f(x) + 1,
    "square": lambda f, x: f(x) ** 2,
    "absolute value": lambda f, x: abs(f(x)),
    "iterate": lambda f, x: f(f(x)),
    "median": lambda f, x: sorted([f(x), f(x + 1), f(x + 2)])[1],
    "rounded": lambda f, x: round(float(f(x)), 5),
    "only past the polynomials": lambda f, x: f(x) + derivative(f, x, 10) ** 2,
    "in one entry": lambda f, x: (f(x), f(x) ** 2),
    "in one corner": lambda f, x: Matrix([[f(x), 0], [0.5, f(x)]]),
}


@pytest.mark.parametrize("name", LINEAR)
def test_a_linear_transform_passes(name):
    check_linear(LINEAR[name], examples=40)


@pytest.mark.parametrize("name", NOT_LINEAR)
def test_a_transform_that_is_not_linear_fails(name):
    with pytest.raises(AssertionError, match=r"linearity \(\w+\) fails for f\(x\) = "):
        check_linear(pointwise(NOT_LINEAR[name]))


def test_a_failure_gives_the_law_the_formulas_the_point_and_both_values():
    with pytest.raises(AssertionError) as caught:
        check_linear(pointwise(lambda f, x: f(x) ** 2))
    assert str(caught.value) == (
        "linearity (additivity) fails for f(x) = x, g(x) = x, x = 1: "
        "T(f + g) is 4, but T(f) + T(g) is 2"
    )


def test_conjugation_is_additive_but_not_homogeneous_over_the_complex_numbers():
    with pytest.raises(AssertionError, match=r"homogeneity\) fails for f\(x\) = x, c = I, x = 1"):
        check_linear(pointwise(lambda f, x: conjugate(f(x))), points=[1], scalars=[I])


def test_a_linear_transform_may_not_refuse_a_sum_of_functions_that_it_takes():
    bounded = pointwise(lambda f, x: f(x) if f(x) < 2 else math.sqrt(-1))
    with pytest.raises(AssertionError, match=r"T\(f \+ g\) is refused with ValueError"):
        check_linear(bounded, functions=["x"], points=[1])


@pytest.mark.parametrize(
    ("a", "b"),
    [
        (STEP, difference),
        (STEP @ STEP, lambda f: difference(difference(f))),
        (derivative, Automaton({(0, 0): "x", (0, 1): 1, (1, 1): "x"}, 0, 1)),
        (derivative, central),
        (odd, pointwise(lambda f, x: (f(sqrt(x)) - f(-sqrt(x))) / (2 * sqrt(x)))),
        (QUINTIC, pointwise(lambda f, x: f(QUINTIC.transition(x))[0, 1])),
        (identity, pointwise(lambda f, x: Matrix([[f(x), 0], [0, f(x)]]))),
    ],
)
def test_the_same_transform_passes(a, b):
    check_same_transform(a, b, examples=40)


def taylor_step(f, x):
    """f(x + 1), for a polynomial of degree 11 or less."""
    return sum(derivative(f, x, k) * F(1, math.factorial(k)) for k in range(12))


@pytest.mark.parametrize(
    ("a", "b", "where"),
    [
        (STEP, derivative, r"x\*\*2, x = 0: a\(f\) is 1, but b\(f\) is 0"),
        (identity, pointwise(pos), "1/x, x = 1"),
        (pointwise(taylor_step), pointwise(lambda f, x: f(x + 1)), r"(1/x|exp\(x\))"),
        (identity, pointwise(lambda f, x: f(x) + F(1, 10**30)), "x, x = 0"),
        (identity, pointwise(lambda f, x: f(x) * 1.000001), "x, x = 1"),
        (identity, pointwise(lambda f, x: (f(x),)), "x, x = 0"),
        (pointwise(lambda f, x: [f(x)]), pointwise(lambda f, x: [f(x), 0]), "x, x = 0"),
    ],
)
def test_different_transforms_fail(a, b, where):
    with pytest.raises(AssertionError, match=rf"sameness fails for f\(x\) = {where}"):
        check_same_transform(a, b)


def test_transforms_that_agree_on_rational_functions_are_told_apart():
    rounded = pointwise(lambda f, x: round(f(x), 3) if isinstance(f(x), Constant) else f(x))
    check_same_transform(identity, rounded, functions=functions("rational"))
    with pytest.raises(AssertionError, match="sameness fails"):
        check_same_transform(identity, rounded)


def test_one_answer_and_one_refusal_is_a_failure_only_on_request():
    options = {"functions": ["sin(x)/x"], "points": [0, 1]}
    check_same_transform(STEP, difference, **options)
    with pytest.raises(AssertionError, match=r"x = 0: .* b\(f\) is refused with PoleError"):
        check_same_transform(STEP, difference, same_domain=True, **options)


@pytest.mark.parametrize(
    "rule",
    [lambda f, x: 1 / 0, lambda f, x: math.nan, lambda f, x: f(x) if x == 0 else math.log(0)],
)
@pytest.mark.parametrize("check", [check_linear, partial(check_same_transform, identity)])
def test_a_transform_that_refuses_nearly_everything_does_not_pass(check, rule):
    with pytest.raises(AssertionError, match="cannot be tested.*refused with"):
        check(pointwise(rule), examples=40)


def test_an_exception_that_is_no_refusal_is_reported_with_the_law():
    with pytest.raises(AssertionError, match="sameness fails for .* x = 2: KeyError"):
        check_same_transform(identity, pointwise(lambda f, x: {}[x] if x == 2 else f(x)))


def test_two_transforms_that_return_nothing_are_not_the_same():
    nothing = pointwise(lambda f, x: None)
    with pytest.raises(AssertionError, match="must give numbers, not None"):
        check_same_transform(nothing, nothing)


def test_a_transform_that_returns_no_function_is_told_the_remedy():
    with pytest.raises(AssertionError, match="lambda f: lambda x:"):
        check_linear(pos)


def test_a_python_function_prints_as_a_formula():
    with pytest.raises(AssertionError, match=r"f\(x\) = x\*exp\(x\), x = 0"):
        check_same_transform(STEP, derivative, functions=[lambda t: t * exp(t)])


def test_equal_replaces_the_comparison():
    nearly = pointwise(lambda f, x: f(x) + F(1, 100))
    check_same_transform(identity, nearly, equal=lambda a, b: abs(a - b) < F(1, 10), examples=20)


def test_a_zero_without_proof_does_not_stop_a_check():
    def unproven(f, x):
        warnings.warn("taken as zero", UnprovenWarning, stacklevel=1)
        return f(x)

    check_linear(pointwise(unproven), examples=5)


def at(f, x):
    try:
        return f(x)
    except PoleError:
        assume(False)


@given(functions())
def test_a_function_prints_as_a_formula_that_reads_back(f):
    assert parse(str(f)) == f


@given(functions(), rationals())
def test_a_function_is_exact_and_is_what_it_prints_as(f, x):
    found = at(f, x)
    assert isinstance(found, int | F | Constant)
    with mp.workdps(50):
        assert close(value(found), value(f, value(x)), 20)


@given(functions(), st.sampled_from([0.3, 0.3j, Dual(3, 1), Matrix([[3, 1], [0, 4]])]))
def test_a_function_returns_the_kind_of_number_that_it_is_given(f, x):
    assert type(f(x)) is type(x)


@given(functions("rational"), residues(101))
def test_a_rational_function_needs_only_a_field(f, x):
    assert at(f, x) == x.lift(f(int(x)))


@given(functions("polynomial"))
def test_a_polynomial_has_a_last_derivative(f):
    assert derivative(f, 1, 9) == 0


def test_functions_shrink_to_small_ones():
    assert str(find(functions(), lambda f: isinstance(f(3), Constant))) == "exp(x)"


def test_an_unknown_family_is_refused():
    with pytest.raises(DomainError, match="'polynomial'"):
        functions("cubic")


def test_series_of_floats_are_compared_up_to_rounding():
    polynomials = functions("polynomial")
    check_linear(lambda f: lambda x: f(x) * Series([0.1]), functions=polynomials, examples=20)
    with pytest.raises(AssertionError):
        check_linear(lambda f: lambda x: f(x) + Series([0.1]), functions=polynomials, examples=20)
