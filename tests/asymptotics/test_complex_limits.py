"""Principal values: limits with `complex=True` or at a complex infinity, angles and logarithms."""

import math
from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lazyseries import (
    Constant,
    DomainError,
    FormulaError,
    I,
    arg,
    atan2,
    conjugate,
    expand,
    limit,
    log,
    oo,
    parse,
    pi,
)

small = st.fractions(-3, 3, max_denominator=2)


def test_limits_take_principal_values():
    assert limit("re(asin(x))", oo, complex=True) == pi / 2
    assert limit("(-1/2)^x", oo, complex=True) == 0
    assert limit("im(log(x))", 0, "-", complex=True) == pi


def test_limits_at_a_complex_infinity():
    assert limit("atan(x)", "I*oo") == pi / 2 and limit("erf(x)", "-(2 + I)*oo") == -1


def test_expansions_take_principal_values():
    assert expand("sqrt(-x)", complex=True)(4) == 2 * I
    assert str(expand("asin(log(x))", terms=1, complex=True)).startswith("I*log(-log(x)) + ")


def test_complex_values_are_refused_unless_asked_for():
    with pytest.raises(DomainError, match="not real"):
        limit("(-1/2)^x", oo)


def test_an_infinite_point_is_a_multiple_of_oo():
    with pytest.raises(FormulaError, match="multiple of oo"):
        limit("x", "oo + 1")


@given(small, small)
def test_angles_are_those_of_math(a, b):
    assert float(atan2(b, a)) == pytest.approx(math.atan2(b, a))
    assert arg(a + b * I) == atan2(b, a) and conjugate(a + b * I) == a - b * I


def test_a_logarithm_to_a_base():
    assert (log(8, 2), parse("log(x, 3)")(F(1, 9)), Constant("Log[2, 8]")) == (3, -2, 3)
    assert limit("log(2*x, x)", oo) == 1
