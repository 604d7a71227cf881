"""Transforms at arrays of floats, against mpmath and against one point at a time."""

import mpmath as mp
import numpy as np
import pytest
from combinations import cycle, ladder
from hypothesis import given
from hypothesis import strategies as st
from test_floats import CANCELLING, counting, sizes

import lazyseries as ls
from lazyseries import (
    DomainError,
    PoleError,
    derivative,
    divided_difference,
    even,
    finite_part,
    gradient,
    odd,
    pos,
)
from lazyseries.core.number.arrays import ieee_semantics
from lazyseries.numerics.accuracy.bounded import Batch
from lazyseries.numerics.accuracy.error_units import UNIT

SLOPE, STEP, SECANT = ladder("x", "x"), ladder("x", "x + 1"), ladder("x", 0)
TRANSFORMS = {
    "value": derivative(n=0),
    "derivative": derivative,
    "third derivative": derivative(n=3),
    "gradient": lambda f: lambda t: gradient(lambda a, b: f(a) * b, (t, 2.0))[0],
    "even": even,
    "own odd part": cycle(2, 1),
    "own derivative": SLOPE,
    "own step": STEP,
    "own secant": SECANT,
    "composite": SLOPE @ STEP,
    "divided difference": lambda f: lambda t: divided_difference(f, [t, t, 0.5]),
    "pos": lambda f: lambda t: pos(f, t),
    "derivative of odd": lambda f: derivative(odd(f)),
}
each_transform = pytest.mark.parametrize("transform", TRANSFORMS.values(), ids=TRANSFORMS)
GRIDS = {
    "through 0": np.linspace(-0.4, 0.4, 4001),
    "geometric": np.geomspace(1e-5, 0.4, 1500),
    "shuffled": np.random.default_rng(0).uniform(-0.4, 0.4, (40, 50)),
}
sinc = lambda t: np.sin(t) / t


def check_sample(g, grid, found, count=12):
    """Assert the accuracy that the manual promises, at the points nearest 0 and some others."""
    order = np.argsort(abs(grid), axis=None)
    for k in np.unique(np.geomspace(1, order.size, count).astype(int) - 1):
        t = float(grid.flat[order[k]])
        value, moved = g(t), g(t * (1 + 1e-9))
        unit = UNIT * (abs(value) + abs(moved - value) * 1e9)
        assert abs(found.flat[order[k]] - value) <= 512 * unit, t


@each_transform
@pytest.mark.parametrize("grid", GRIDS.values(), ids=GRIDS)
@pytest.mark.parametrize(
    "f", [lambda t: (np.exp(t) - 1 - t) / t**2, lambda t: 1 / (t + t * t / 4) - 1 / (t + t * t / 3)]
)
def test_a_dense_grid_beside_a_removable_singularity_is_accurate_and_cheap(transform, grid, f):
    counted = counting(f)
    found = transform(counted)(grid)
    assert found.shape == grid.shape and found.dtype == float
    assert counted.calls < grid.size
    check_sample(transform(f), grid, found)


def test_every_point_of_a_third_derivative_against_mpmath():
    grid = np.linspace(-2, 2, 1001)
    with mp.workdps(40):
        term = lambda t, k: (-1) ** k * t ** (2 * k - 3) / ((2 * k + 1) * mp.factorial(2 * k - 3))
        truth = [float(sum(term(mp.mpf(t), k) for k in range(2, 20))) for t in grid]
    assert derivative(sinc, grid, 3) == pytest.approx(truth, rel=1e-13, abs=0)


@given(st.sampled_from(CANCELLING), st.lists(sizes, min_size=1, max_size=4))
def test_the_bound_of_an_array_holds(f, points):
    batch = Batch(len(points), None)
    with ieee_semantics(), mp.workdps(100):
        result = f(ls, batch.variable(np.array(points)))
        for k in np.flatnonzero(batch.active):
            bound = np.nan_to_num(UNIT * result.error[k], nan=np.inf)  # a NaN vouches for nothing
            assert abs(result.value[k] - f(mp, mp.mpf(points[k]))) <= bound


def test_a_zero_test_deactivates_the_points_that_are_too_close_to_call():
    batch = Batch(2, None)
    assert batch.variable(np.array([1e-20, 1.0])) + 1 != 1
    assert batch.active.tolist() == [False, True]


def test_interpolation_leaves_the_points_where_the_function_is_tiny_to_a_narrower_polynomial():
    g, grid = derivative(lambda t: (t - np.sin(t)) * t**3, n=0), np.linspace(1e-4, 0.05, 2000)
    check_sample(g, grid, g(grid))


@pytest.mark.parametrize("residue", [1e-20, 1e-26])
@pytest.mark.parametrize("place", [0.0, 0.01003])
def test_interpolation_does_not_smooth_a_faint_pole_away(residue, place):
    f = lambda t: (np.exp(t) - 1) / t + residue / (t - place - 1e-7)
    grid = np.linspace(-0.1, 0.1, 20_001)
    found = derivative(f, grid, 2)
    nearest = np.argsort(abs(grid - place))[:5]
    check_sample(derivative(f, n=2), grid[nearest], found[nearest])


@each_transform
def test_a_true_pole_among_the_points_is_named(transform):
    with pytest.raises(PoleError):
        transform(lambda t: sinc(t) + 1 / (t - 1))(np.linspace(-2, 2, 401))


@pytest.mark.parametrize("f", [np.tan, lambda t: 1 / np.sin(2 * t)])
def test_the_float_nearest_a_pole_stands_for_it(f):
    with pytest.raises(PoleError):
        derivative(f, np.array([1.0, np.pi / 2]))


@pytest.mark.parametrize("transform", [derivative, derivative(n=3), SLOPE])
def test_each_branch_of_a_python_if_runs_once_on_its_points(transform):
    f = counting(lambda t: np.exp(t) if t > 1 else t**5 if t > 0 else np.exp(-t))
    grid = np.random.default_rng(0).uniform(-2, 2, 3000)
    found = transform(f)(grid)
    assert f.calls == 3
    assert found[:20] == pytest.approx([transform(f)(t) for t in grid[:20]], rel=1e-13)


def test_a_branch_that_is_discarded_need_not_be_real():
    f = counting(lambda t: np.where(t > 0, np.sqrt(t), t))
    grid = np.linspace(-1, 1, 1000)
    assert derivative(f, grid) == pytest.approx(np.where(grid > 0, 0.5 / np.sqrt(abs(grid)), 1))
    assert f.calls == 2


def test_a_loop_that_ends_on_a_tie_ends():
    def root(t):
        y = t
        while (better := (y + t / y) / 2) != y:
            y = better
        return y

    assert derivative(root, np.array([4.0, 9.0])) == pytest.approx([1 / 4, 1 / 6])


def test_a_jump_beside_a_point_does_not_excuse_its_error():
    edge = 1e-4 * (1 + 2.0**-32)
    f = lambda t: (np.exp(t) - 1) / t + (1e3 * t if t > edge else 0)
    found = derivative(f, np.full(8, 1e-4))
    assert found == pytest.approx(derivative(f, 1e-4), rel=1e-13)


def test_a_step_function_has_slope_zero_off_its_jumps():
    assert derivative(lambda t: t * np.floor(t), np.array([0.5, 2.5, -1.5])).tolist() == [0, 2, -2]


def test_a_step_function_has_no_slope_at_a_jump():
    with pytest.raises(DomainError, match="jump"):
        derivative(lambda t: t * np.floor(t), np.array([0.5, 2.0]))


@each_transform
def test_complex_points_agree_with_one_point_at_a_time(transform):
    f, points = (lambda t: (np.exp(t) - 1) / t), np.array([0.3 + 1j, 1e-7j, -2 - 0.5j])
    assert transform(f)(points) == pytest.approx([transform(f)(z) for z in points], rel=1e-12)


@each_transform
def test_a_masked_point_stays_masked_and_is_never_evaluated(transform):
    f = lambda t: 1 / (t - 4) + t
    found = transform(f)(np.ma.array([0.25, 4.0, np.nan, 16.0], mask=[0, 1, 1, 1]))
    assert found.mask.tolist() == [False, True, True, True]
    assert found[0] == pytest.approx(transform(f)(0.25))


def test_the_parts_of_a_laurent_series_keep_a_mask():
    assert finite_part("1/x", np.ma.array([2.0, np.nan], mask=[0, 1])).tolist() == [0.5, None]


@each_transform
def test_an_empty_array_keeps_its_shape(transform):
    assert transform(sinc)(np.zeros((0, 3))).shape == (0, 3)


@pytest.mark.parametrize("transform", [derivative, derivative(n=2), SLOPE])
def test_an_array_in_the_function_broadcasts_with_the_points(transform):
    rates, points = np.array([1.0, 2.0, 3.0]), np.array([[0.0], [1e-8], [1.0]])
    found = transform(lambda t: (np.exp(rates * t) - 1) / t)(points)
    alone = lambda t, rate: transform(lambda u: (np.exp(rate * u) - 1) / u)(t)
    assert found == pytest.approx(np.vectorize(alone)(points, rates), rel=1e-13)


@pytest.mark.parametrize("transform", [derivative, SLOPE])
def test_a_ufunc_like_transform_gives_a_tuple_of_arrays_in_the_precision_of_the_points(transform):
    first, second = transform(lambda t: (sinc(t), 3))(np.array([0, 1], np.float32))
    assert first.dtype == second.dtype == np.float32
    assert first == pytest.approx([0, np.cos(1) - np.sin(1)]) and second.tolist() == [0, 0]


@pytest.mark.parametrize("transform", [odd, TRANSFORMS["pos"]])
def test_sections_and_pos_give_one_result_for_each_point(transform):
    f = lambda t: (t**3, t / 3)
    assert transform(f)(np.array([2.0, 3.0]))[1] == transform(f)(3.0)


@pytest.mark.parametrize("transform", [odd, TRANSFORMS["pos"]])
def test_sections_and_pos_are_exact_at_an_array_of_integers(transform):
    assert transform("x^3/3")(np.array([1, 2])).tolist() == [transform("x^3/3")(k) for k in (1, 2)]


def test_a_gradient_at_arrays_of_coordinates():
    a, b = np.array([[0.0], [1.0]]), np.array([2.0, 3.0])
    by_a, by_b = gradient(lambda s, t: sinc(s) * t, (a, b))
    assert by_a == pytest.approx(np.array([[0], [np.cos(1) - np.sin(1)]]) * b)
    assert by_b == pytest.approx(np.array([[1, 1], [np.sin(1)] * 2]))


def test_a_later_block_of_points_may_make_the_result_complex():
    grid = np.linspace(-1, 1, 40_001)
    found = derivative(lambda t: np.where(t > 0.9, 1j * t, t * t), grid + 1e-7)
    assert found == pytest.approx(np.where(grid > 0.89999, 1j, 2 * (grid + 1e-7)))


def test_an_array_in_f_broadcasts_with_masked_points():
    weights = np.array([1.0, 2.0, np.nan])
    points = np.ma.array([3.0, 5.0, 0.0], mask=[False, False, True])
    assert derivative(lambda x: weights * x * x, points).tolist() == [6.0, 20.0, None]


def test_a_long_array_is_left_as_it_was_and_is_right_across_its_blocks():
    points = np.linspace(-1, 1, 400_000)
    before = points.copy()
    found = derivative(lambda t: np.where(t > 0.5, t * t / 2, np.exp(t) * t), points)
    x = points
    assert np.allclose(found, np.where(x > 0.5, x, np.exp(x) * (1 + x)), rtol=1e-12, atol=1e-15)
    assert np.array_equal(points, before)
