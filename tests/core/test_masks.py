"""A masked array keeps its mask, and what lies under the mask is never evaluated."""

import numpy as np
import pytest

from lazyseries import (
    Automaton,
    DomainError,
    Dual,
    Series,
    bessely,
    beta,
    derivative,
    expand,
    gamma,
    gradient,
    hyper,
    log,
    odd,
    parse,
    pi,
    pos,
    stable,
)
from lazyseries.core.number.masks import keeping_mask
from lazyseries.testing import check_linear

x = Series.variable()
POINTS = np.ma.array([[0.0, 0.25], [0.5, np.nan]], mask=[[True, False], [False, True]])
FUNCTIONS = {
    "a function that NumPy has": log,
    "a function that it lacks": gamma,
    "a family": lambda t: bessely(0, t),
    "an order": lambda t: bessely(t, 2.0),
    "a family with lists": lambda t: hyper([1, 1], [3], t),
    "two arguments": lambda t: beta(t, 2),
    "a constant": lambda t: pi / t,
    "a formula": parse("gamma(x)/pi + 1/x"),
    "a polynomial": 1 / x + x,
    "an expansion": expand("log(x)/sin(x)"),
    "a term": expand("1/x").terms[0],
    "a stable function": stable("sin(x)/x^2"),
    "its derivative": lambda t: derivative(stable("1/x"), t),
    "a ufunc": lambda t: np.divide(Dual(1.0, 1), t),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FUNCTIONS)
def test_only_the_unmasked_points_are_evaluated(name):
    f = FUNCTIONS[name]
    found = f(POINTS)
    assert found.mask.tolist() == POINTS.mask.tolist()
    assert found.compressed().tolist() == f(POINTS.compressed()).tolist()


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_point_may_be_masked(name):
    assert FUNCTIONS[name](np.ma.masked_all(2)).mask.tolist() == [True, True]


def test_the_masks_of_two_arguments_are_broadcast_and_joined():
    found = beta(POINTS, np.ma.masked_equal([1.0, 0.0], 0))
    assert found.tolist() == [[None, None], [pytest.approx(2), None]]


def test_each_of_several_results_gets_a_mask_of_its_own():
    first, second = keeping_mask(lambda points: (points, 1 / points), POINTS)
    first[0, 1] = np.ma.masked
    assert second.tolist() == [[None, 4], [2, None]]
    assert POINTS.count() == 2


WEIGHTS = np.ma.array([1.0, 2, 3], mask=[False, True, False])
FORWARD_DIFFERENCE = Automaton({(0, 0): "x", (0, 1): 1, (1, 1): "x + 1"}, 0, 1)


@pytest.mark.parametrize("transform", [derivative, odd, FORWARD_DIFFERENCE, pos])
@pytest.mark.parametrize("point", [1, 1.0])
def test_a_masked_constant_of_f_masks_the_result(transform, point):
    assert transform(lambda t: t * WEIGHTS, point).tolist() == [1, None, 3]


def test_a_masked_constant_of_f_broadcasts_with_the_points():
    found = derivative(lambda t: t * t * WEIGHTS, np.array([0.5, 1, 2]))
    assert found.tolist() == [1, None, 12]


def test_a_masked_constant_on_the_left_of_an_array_of_points_is_refused():
    with pytest.raises(DomainError, match=r"t \* m"):
        derivative(lambda t: WEIGHTS * t, np.array([0.5, 1, 2]))


def test_a_single_masked_point_stays_masked():
    assert derivative(log, np.ma.masked) is np.ma.masked


def test_a_gradient_needs_every_coordinate():
    with pytest.raises(DomainError, match="masked"):
        gradient(lambda v: v[0] * v[1], WEIGHTS)


def test_the_laws_of_a_transform_hold_at_masked_points():
    assert check_linear(derivative, points=[WEIGHTS], examples=5) is None


def test_a_masked_constant_of_f_masks_its_gradient():
    slopes = gradient(lambda a, b: a * WEIGHTS, (1.0, 2.0))
    assert [slope.tolist() for slope in slopes] == [[1, None, 3], [0, None, 0]]
