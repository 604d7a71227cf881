"""Every rule for a ufunc of NumPy's or SciPy's, against the ufunc itself on floats."""

import cmath
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from scipy import special

from lazyseries import (
    DomainError,
    Dual,
    LazySeriesError,
    derivative,
    divided_difference,
    limit,
    odd,
    stable,
)
from lazyseries.api.bridges.numpy_ufuncs import RULES, TESTS
from lazyseries.symbolic.special.lookup import all_built_ins

UFUNCS = {
    ufunc.__name__: ufunc
    for module in (np._core.umath, special._ufuncs)
    for ufunc in vars(module).values()
    if isinstance(ufunc, np.ufunc) and ufunc.__name__ in {*RULES, *all_built_ins()} - {*TESTS}
}
REAL_POINTS = [-30.5, -3.0, -1.6, -1.0, -0.2, 0.0, 0.7, 1.0, 2.4, 30.5]
COMPLEX_POINTS = [
    size * complex(a, b) for size in (0.3, 2.1, 25) for a in (1, -1) for b in (0.8, -0.8)
]
OTHER_ARGUMENTS = {
    1: [()],
    2: [(-2.0,), (-1.3,), (0.0,), (0.31,), (2.0,)],
    3: [(2.0, 0.5), (-2.0, 1.5), (-1.3, -0.5)],
    4: [(2.0, 1.0, 4.0), (0.3, 0.6, 1.9), (-2.0, 1.5, 0.5)],
}
_WITH_ORDERS = "expn gammainc gammaincc hyp0f1 hyp1f1 hyp2f1 iv ive jv kn kv kve yn yv"
WITH_ORDERS = _WITH_ORDERS.split()  # only their last argument may vary
BY_ORDER = {"clip", "fmax", "fmin", "maximum", "minimum"}  # we do not order complex numbers
STEP = 1e-4


def sections(name):
    """Yield the ufunc as functions of one argument with one result, each with a label."""
    ufunc = UFUNCS[name]
    if name == "_lambertw":
        yield name, special.lambertw
        return
    places = [ufunc.nin - 1] if name in WITH_ORDERS else range(ufunc.nin)
    for place, others, output in product(places, OTHER_ARGUMENTS[ufunc.nin], range(ufunc.nout)):

        def f(t, before=others[:place], after=others[place:], output=output):
            results = ufunc(*before, t, *after)
            return results if ufunc.nout == 1 else results[output]

        yield (name, place, others, output), f


def by_dual(f, point):
    result = Dual(0, 0) + f(Dual(point, 1))
    return result.value, result.slope


def by_derivative(f, point):
    return derivative(f, point, 0), derivative(f, point)


def on_an_array(f, point):
    return tuple(part[0] for part in by_derivative(f, np.array([point])))


def exactly(f, point):
    return by_derivative(f, Fraction(repr(point)))


def slope_if_smooth(f, point):
    """Return the slope by central differences, or None at a jump, a kink or a singularity."""
    left, near_left, centre, near_right, right = (f(point + k * STEP / 2) for k in range(-2, 3))
    wide, narrow = (right - left) / (2 * STEP), (near_right - near_left) / STEP
    size = abs(centre) + abs(narrow)
    is_smooth = abs(left - 2 * centre + right) <= 1e-5 * size + 1e-7 * (centre == 0)
    is_settled = abs(wide - narrow) <= 1e-4 * size + 1e-7 * (centre == 0)
    return (4 * narrow - wide) / 3 if cmath.isfinite(size) and is_smooth and is_settled else None


def check_where_smooth(name, points, methods):
    """Assert that each method gives the ufunc's value and slope, wherever it is smooth."""
    checked = 0
    for (label, f), point in product(sections(name), points):
        with np.errstate(all="ignore"):
            value, slope = f(point), slope_if_smooth(f, point)
        is_refused = name == "_lambertw" and type(point) is float and point < -1 / np.e
        is_beside_a_pole = name in ("sici", "shichi") and point == 0
        if slope is None or is_refused or is_beside_a_pole:
            continue
        for method in methods:
            if method is exactly and abs(point) > 5:
                continue  # the exact constants would be long
            ours, our_slope = map(complex, method(f, point))
            assert ours == pytest.approx(value, rel=1e-9, abs=1e-13 * abs(slope)), (
                label,
                point,
                method,
            )
            noise = 1e-9 * abs(value) + 1e-7 * (value == 0)
            assert our_slope == pytest.approx(slope, rel=1e-4, abs=noise), (label, point, method)
            checked += 1
    assert checked


def takes_complex(name):
    return any(set(types.partition("->")[0]) & {"D"} for types in UFUNCS[name].types)


pytestmark = pytest.mark.filterwarnings("ignore:floating point number truncated")


@pytest.mark.parametrize("name", sorted(UFUNCS))
def test_value_and_slope_agree_on_the_real_axis(name):
    check_where_smooth(name, REAL_POINTS, [by_dual, by_derivative, on_an_array, exactly])


@pytest.mark.parametrize("name", sorted(set(filter(takes_complex, UFUNCS)) - BY_ORDER))
def test_value_and_slope_agree_in_every_quadrant(name):
    check_where_smooth(name, COMPLEX_POINTS, [by_dual, by_derivative, on_an_array])


def test_no_real_number_comes_from_an_interval_on_which_the_ufunc_has_none():
    def is_real_value(method, f, point):
        try:
            value = complex(method(f, point)[0])
        except LazySeriesError:
            return False
        return cmath.isfinite(value) and not value.imag

    methods = by_dual, by_derivative, on_an_array, exactly
    for name, point in product(UFUNCS, [-2.4, -0.2, 0.7, 2.4]):
        for label, f in sections(name):
            with np.errstate(all="ignore"):
                has_value = any(np.isfinite(f(point + k * STEP)) for k in (-1, 0, 1))
            assert has_value or not any(is_real_value(m, f, point) for m in methods), (label, point)


@pytest.mark.parametrize(
    ("f", "point"),
    [
        (lambda t: np.hypot(t, 4e200), 3e200),
        (lambda t: np.logaddexp(t, 1.0), 800.0),
        (lambda t: np.logaddexp(t, -np.inf), 2.0),
        (lambda t: special.beta(t, 0.5), 800.0),
        (special.log_ndtr, -800.0),
        (special.log_expit, -800.0),
        (special.erfcx, 800.0),
        (special.dawsn, 800.0),
        (special.i0e, 800.0),
        (special.cosm1, 1e-9),
    ],
)
def test_a_dual_is_accurate_where_the_plain_formula_overflows_or_cancels(f, point):
    assert f(Dual(point, 1)).value == pytest.approx(f(point), rel=1e-11, abs=0)


@pytest.mark.parametrize("ufunc", [np.maximum, np.minimum, np.fmax, np.fmin])
@pytest.mark.parametrize("other", [np.nan, np.inf, -np.inf])
def test_an_extremum_treats_nan_and_infinity_as_numpy_does(ufunc, other):
    for found in (ufunc(Dual(2.0, 1), other), ufunc(other, Dual(2.0, 1))):
        np.testing.assert_equal(getattr(found, "value", found), ufunc(2.0, other))


@pytest.mark.parametrize("f", [lambda t: np.copysign(t, -0.0), lambda t: np.arctan2(-0.0, t)])
def test_the_sign_of_a_zero_counts(f):
    assert float(f(Dual(-2.0, 1)).value) == f(-2.0)


def test_a_missing_value_is_nan_to_stable():
    f = lambda t: special.boxcox(t, 2)
    np.testing.assert_equal(stable(f)(np.array([-1.0, 3.0])), [np.nan, 4])


def test_a_missing_value_may_be_discarded():
    chosen = lambda t: np.where(t > 0, special.boxcox(t, 2), t**2)
    assert (derivative(chosen, -1, 2), limit(chosen, -1)) == (2, 1)


def test_each_point_that_a_transform_joins_must_have_a_value():
    f = lambda t: special.boxcox(t, 2)
    assert divided_difference(f, [0, 2]) == 1
    with pytest.raises(DomainError, match="negative"):
        odd(f, 1)
