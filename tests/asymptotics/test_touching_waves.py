"""Limits of oscillations that touch a bound, or each other, without harm."""

import pytest

from lazyseries import NoLimitError, UndecidedError, expand, limit, oo, pi


@pytest.mark.parametrize(
    ("f", "eighths"),
    [("atan2(x + sin(x), x)", 1), ("atan2(x + sin(x), -x)", 3), ("atan2(-x, cos(x) - x)", -3)],
)
def test_a_point_may_keep_crossing_a_diagonal(f, eighths):
    assert limit(f, oo) == eighths * pi / 4


def test_a_point_may_keep_crossing_the_y_axis():
    assert limit("atan2(x, x*sin(x)) + atan(sin(x))", oo) == pi / 2


def test_a_point_that_keeps_crossing_the_cut_has_no_limit():
    with pytest.raises(NoLimitError):
        limit("atan2(sin(x), -x)", oo)


@pytest.mark.parametrize(
    ("f", "expected"),
    [("max(sin(x), 1)", 1), ("min(cos(x), -1)", -1), ("max(x*sin(x), x)/x", 1)],
)
def test_an_extremum_is_the_bound_that_a_wave_touches(f, expected):
    assert limit(f, oo) == expected


def test_a_wave_may_pass_the_bound_by_an_infinitesimal():
    assert limit("max(sin(x), 1 - 1/x)", oo) == 1


def test_the_excess_of_a_wave_over_the_bound_is_not_lost():
    with pytest.raises(NoLimitError):
        limit("x*(max(sin(x), 1 - 1/x) - 1)", oo)


@pytest.mark.parametrize("f", ["abs(sin(x)/2)^x", "x^9*((1 + cos(x))/3)^x", "(sin(x)^2/x)^x"])
def test_a_large_power_of_a_small_base_vanishes_though_the_base_touches_zero(f):
    assert limit(f, oo) == 0


def test_a_whole_power_may_have_a_base_that_changes_sign():
    assert limit("(sin(n)/2)^n", oo, integer=True) == 0


def test_a_large_power_of_a_base_that_reaches_one_has_no_limit():
    with pytest.raises(NoLimitError):
        limit("abs(sin(x))^x", oo)


def test_a_negative_power_of_a_base_that_touches_zero_is_not_bounded():
    with pytest.raises(UndecidedError):
        limit("abs(sin(x)/2)^(-x)", oo)


def test_a_power_that_is_only_bounded_has_no_expansion():
    with pytest.raises(UndecidedError, match="only by its bounds"):
        expand("abs(sin(x)/2)^x", oo)
