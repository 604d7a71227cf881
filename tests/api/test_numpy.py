"""NumPy's protocols. A rule is right if its value and slope match NumPy's own function."""

from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import scipy.special as special

from lazyseries import (
    DomainError,
    Dual,
    Matrix,
    Series,
    derivative,
    eps,
    gradient,
    limit,
    pi,
    pos,
    stable,
)
from lazyseries.api.bridges.numpy_ufuncs import RULES, TESTS

x = Series.variable()
A = np.array([[2.0, -1], [0.5, 3]])
OTHERS = 0.31, 1.9


def slope_of(f, t, h=1e-6):
    return (f(t + h) - f(t - h)) / (2 * h)


def check(f, points):
    """Assert that our value and slope are f's, at each point and on the array of them."""
    for t in points:
        assert derivative(f, t, 0) == pytest.approx(f(t), rel=1e-12)
        assert derivative(f, t) == pytest.approx(slope_of(f, t), rel=1e-6, abs=1e-8)
    alone = [derivative(f, t) for t in points]
    assert derivative(f, np.array(points)) == pytest.approx(alone, rel=1e-12)


_WITH_ORDERS = "expn gammainc gammaincc hyp0f1 hyp1f1 hyp2f1 iv ive jv kn kv kve yn yv"
WITH_ORDERS = _WITH_ORDERS.split()


@pytest.mark.parametrize("name", sorted(set(RULES) - set(TESTS) - {"_lambertw"}))
def test_a_ufunc(name):
    ufunc = getattr(np._core.umath, name, None) or getattr(special._ufuncs, name)
    places = [ufunc.nin - 1] if name in WITH_ORDERS else range(ufunc.nin)
    for place, output in product(places, range(ufunc.nout)):
        others = ((2, 1, 4) if name in WITH_ORDERS else OTHERS)[: ufunc.nin - 1]
        call = lambda t: ufunc(*others[:place], t, *others[place:])  # noqa: B023
        f = call if ufunc.nout == 1 else lambda t: call(t)[output]  # noqa: B023
        with np.errstate(all="ignore"):
            points = [t for t in (-1.6, -0.2, 0.7, 2.4) if np.isfinite(f(t))]
        check(f, [t for t in points if t > 0 or name != "betaln"])


@pytest.mark.parametrize(
    "f",
    [
        lambda t: np.where(t > 0, t * t, -t),
        lambda t: np.select([t < 0, t < 1], [t**3, np.sin(t)], t),
        lambda t: np.clip(t, 0, np.inf) * np.sinc(t),
        lambda t: np.real(np.exp(1j * t)) * np.imag(1 / (t + 1j)) + np.angle(t + 1j),
        lambda t: (np.exp(1j * t) * np.array([1, 2])).imag.sum(),
        lambda t: np.polyval([1, -2, 3], t) + np.asarray(t) * np.squeeze(t),
        lambda t: np.std(t * A) + np.var(A + t * A.T) + np.mean(np.maximum(t * A, 0.1)),
        lambda t: np.linalg.solve(A + t * np.eye(2), [1, 2])[0] + np.linalg.det(A * t + 1),
        lambda t: np.linalg.inv(A + t)[0, 1] + np.linalg.norm(A - t) + np.trace(A @ (t * A)),
        lambda t: np.linalg.matrix_power(A + t, 3)[1, 1] + np.dot(A[0] * t, A[1]),
        lambda t: np.hypot.reduce(t + A[0]) + np.cumsum(t * A)[2] + np.multiply.outer(t, A).sum(),
        lambda t: np.exp(t * A, where=A > 0, out=0 * t * A).sum(),
        lambda t: np.concatenate([t * A[0], [1.0]]).max() + np.sum(special.expit(t * A)),
        lambda t: np.real(special.lambertw(t * t)) + special.zeta(t + 4),
    ],
)
def test_a_function_on_our_numbers(f):
    for t in (-1.6, 0.7, 1.4):
        assert derivative(f, t) == pytest.approx(slope_of(f, t), rel=1e-6)


def test_choices_work_on_an_array_of_points():
    check(
        lambda t: np.select([t < 0, t < 1], [t**3, np.abs(t - 0.5)], np.maximum(t, 2)),
        [-1.0, 0.2, 3.0],
    )


def test_a_tie_has_a_derivative_if_both_branches_agree():
    found = derivative(lambda t: np.where(t > 0, t**3, 0), np.array([-1.0, 0, 2]), 2)
    assert found.tolist() == [0, 0, 12]


def test_a_kink_at_one_point_of_an_array_is_an_error():
    with pytest.raises(DomainError, match="kink"):
        derivative(lambda t: np.where(t > 0, t, 0), np.array([-1.0, 0, 1]))


def test_a_reduction_does_not_mix_the_points():
    assert derivative(lambda t: np.mean(t * A[0]), np.zeros(2)).tolist() == [0.5, 0.5]


def test_exact_kinds_use_the_same_rules():
    assert limit(lambda t: np.imag(np.exp(1j * t)) / t) == 1 == limit(np.sinc)
    assert pos(lambda s: np.linalg.solve(s * np.eye(2) + np.diag([1, 0]), [1, 0])[0]) == 1


def test_where_chooses_between_a_series_and_a_number():
    assert np.where(np.array([True, False]), x, 2).tolist() == [x, 2]


def test_out_is_filled_with_a_constant():
    out = np.zeros(2)
    assert np.multiply(pi, 2, out=out, where=[True, False]) is out
    assert out.tolist() == [2 * np.pi, 0]


@pytest.mark.parametrize(("dtype", "value"), [(float, x), (int, pi)])
def test_out_is_refused_if_its_dtype_cannot_hold_the_result(dtype, value):
    target = np.array([1, 2], dtype=dtype)
    with pytest.raises(TypeError):
        target += value


def test_another_packages_array_gets_its_turn():
    class Theirs:
        def __array_ufunc__(self, *args, **options):
            return "theirs"

        __array_function__ = __array_ufunc__

    assert np.add(Dual(1, 1), Theirs()) == "theirs" == np.where(True, Dual(1, 1), Theirs())


@pytest.mark.parametrize(
    "f",
    [
        np.spacing,
        special.erfinv,
        lambda t: np.linalg.eigvals(t * A),
        lambda t: np.interp(t, *A),
        np.round,
    ],
)
def test_what_has_no_rule_says_what_to_write(f):
    for transform in (lambda: derivative(f, 0.5), lambda: gradient(f, (0.5,)), lambda: pos(f, 1)):
        with pytest.raises(DomainError, match="no rule .* Write"):
            transform()


def test_a_bare_array_of_objects_is_explained():
    f = lambda t, k=1: np.linalg.det(np.array([[t, 1], [2, t]]) * k)
    for transform in (derivative, limit):
        with pytest.raises(DomainError, match="Multiply the array"):
            transform(f, 3.0)
    assert derivative(lambda t: f(t, t**0), 3.0) == 6


def test_a_branch_that_is_not_taken_need_not_be_real():
    f = lambda t: np.where(t > 0, 2 * np.sqrt(t) + np.log(t), t)
    assert derivative(f, -1.0) == 1 and derivative(f, -1.0, 2) == 0
    assert gradient(lambda v: f(v).sum(), np.array([-1.0, 1])).tolist() == [1, 2]


def test_one_of_our_numbers_is_not_overwritten():
    with pytest.raises(DomainError, match="immutable"):
        derivative(lambda t: np.exp(t, out=t), np.ones(2))


def test_an_array_goes_whole_to_a_function_with_options():
    point = np.array([3.0, 4])
    assert gradient(lambda v, k=2: k * np.sum(v**2), point).tolist() == [12, 16]
    assert gradient(np.linalg.norm, point) == pytest.approx([0.6, 0.8])
    assert gradient(np.square, point).tolist() == [[6, 0], [0, 8]]
    assert gradient(lambda *v: v[0] * v[1], point).tolist() == [4, 3]


def test_the_sign_of_a_complex_value_on_an_array():
    check(lambda t: np.sign(t + 1j), [0.7, 2.0])


def with_constants(t):
    return np.ones_like(t) / 3 + np.full_like(t, 2) * t**3 + np.zeros_like(t) * np.empty_like(t)


@pytest.mark.parametrize("t", [x, Dual(2, 1), Matrix([[1, 2], [3, 4]]), x.truncate(1), eps])
def test_a_constant_like_one_of_our_numbers_is_exact(t):
    assert with_constants(t) == Fraction(1, 3) + 2 * t**3


def test_a_constant_like_an_exact_number_is_plain():
    assert repr((np.zeros_like(pi), np.full_like(pi, 2.5))) == "(0, 2.5)"


def test_a_constant_like_an_array_of_our_numbers_can_be_filled():
    filled = np.empty_like(x * A)
    filled[0] = np.full_like(x * A[0], x)
    assert filled.tolist() == [[x, x], [0, 0]]


@pytest.mark.parametrize("n", range(4))
def test_a_constant_like_an_array_of_points_stands_for_each(n):
    f = lambda t: np.where(t > 0, np.ones_like(t), np.zeros_like(t)) * with_constants(t)
    expected = [0, derivative("1/3 + 2*x^3", 2.0, n)]
    assert derivative(f, np.array([-1.0, 2]), n) == pytest.approx(expected)


def test_stable_records_a_constant_like_its_argument():
    f = stable(lambda t: np.where(t > 0, np.sin(t) / t, np.full_like(t, 7.0)))
    assert f(np.array([-1, 0, 1e-300])).tolist() == [7, 7, 1]
