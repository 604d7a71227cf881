"""SymPy's and mpmath's floats that are too small or too large for Python's."""

from fractions import Fraction

import mpmath
import pytest
import sympy

from lazyseries import Series, TooLargeError, derivative, for_sympy, hyper, limit, log, oo

t, x = sympy.Symbol("t"), Series.variable()
# The third is a float with few digits, and the last has more digits than int reads from text.
SIZES = {
    "3e-500": Fraction(3, 10**500),
    "-3e500": -3 * 10**500,
    "1.23456789e-320": Fraction(123456789, 10**328),
    "3e5000": 3 * 10**5000,
}
each_size = pytest.mark.parametrize("text", SIZES)
each_package = pytest.mark.parametrize("make", [sympy.Float, mpmath.mpf])


def test_a_tiny_factor_is_not_zero():
    assert limit(sympy.Float("3e-500") * t, oo) == oo


@each_size
@each_package
def test_a_float_in_a_formula_is_its_decimal(make, text):
    assert limit(t + make(text), 0) == SIZES[text]


@each_size
def test_a_float_as_a_point_is_its_decimal(text):
    assert derivative(log, sympy.Float(text)) * SIZES[text] == 1


def test_a_tiny_complex_point_keeps_both_parts():
    point = mpmath.mpc("3e-500", "1e-500")
    assert for_sympy.limit(t * 10**500, t, point) == 3 + sympy.I


@each_package
def test_tiny_coefficients_are_ordered(make):
    assert make("3e-500") + x > make("2e-500")


@each_package
def test_tiny_indices_keep_their_ratio(make):
    assert hyper([make("3e-500")], [make("1e-500")], x)[1] == 3


@pytest.mark.parametrize("exponent", [10**9, -(10**30)])
def test_a_float_too_long_to_write_out_is_refused(exponent):
    with pytest.raises(TooLargeError, match="exponent of a Float"):
        limit(sympy.Float(10.0) ** exponent * t, oo)


def test_an_mpmath_float_too_long_to_write_out_keeps_its_sign():
    assert abs(mpmath.mpf("-1e-1000000000") + x)[1] == -1
