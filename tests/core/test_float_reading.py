"""The three ways to read a float as a rational number, against their definitions."""

import math
from decimal import Decimal
from fractions import Fraction
from itertools import count

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from lazyseries import DomainError
from lazyseries.core.number.float_reading import (
    binary_value,
    decimal_value,
    rational,
    simplest,
    simplest_between,
)

floats = st.floats(allow_nan=False, allow_infinity=False)
fractions = st.fractions(-20, 20, max_denominator=60)


@given(floats)
def test_the_binary_value_is_the_float_itself(x):
    assert binary_value(x).as_integer_ratio() == x.as_integer_ratio()


@given(floats)
def test_the_decimal_value_is_what_python_prints(x):
    assert decimal_value(x) == Decimal(repr(x))


@given(floats)
def test_the_simplest_fraction_rounds_to_the_float(x):
    assert float(simplest(x)) == x


@given(fractions)
def test_a_small_fraction_is_recovered_from_its_float(q):
    assert simplest(float(q)) == q


@given(st.integers(-9_999_999, 9_999_999), st.integers(-40, 40))
def test_a_short_decimal_is_read_as_it_was_typed(digits, exponent):
    typed = f"{digits}e{exponent}"
    assert simplest(float(typed)) == Fraction(typed)


@pytest.mark.parametrize("x", [math.inf, -math.inf, math.nan])
def test_only_a_finite_float_has_a_simplest_fraction(x):
    with pytest.raises(DomainError):
        simplest(x)


@given(fractions, fractions)
@example(Fraction(2, 3), Fraction(1))
def test_simplest_between_has_the_least_denominator_in_the_interval(a, b):
    low, high = sorted([a, b])
    least = next(d for d in count(1) if math.ceil(low * d) <= high * d)
    found = simplest_between(low, high)
    assert low <= found <= high
    assert found.denominator == least


@pytest.mark.parametrize("value", [2, 2.0, Fraction(2), np.int8(2), Decimal(2)])
def test_a_whole_exponent_becomes_an_int(value):
    found = rational(value, "an exponent")
    assert (found, type(found)) == (2, int)


def test_an_exponent_that_is_not_rational_is_refused_by_name():
    with pytest.raises(TypeError, match="an order must be"):
        rational(1j, "an order")
