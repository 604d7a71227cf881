import operator
from fractions import Fraction as F

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import lazyseries
from lazyseries import (
    DomainError,
    Dual,
    E,
    LogNumber,
    PoleError,
    PowerNumber,
    PrecisionError,
    Series,
    asin,
    atan,
    atanh,
    cos,
    eps,
    exp,
    expand,
    log,
    oo,
    pi,
    sqrt,
)
from lazyseries.testing.strategies import power_numbers, series

x = Series.variable()
NAMES = (
    "exp log sqrt cbrt sin cos tan cot sec asin acos atan sinh tanh asinh acosh atanh log1p gamma"
)
UNARY = [getattr(lazyseries, name) for name in NAMES.split()]
UNARY += [abs, operator.neg, lambda p: p**3, lambda p: p ** F(-2, 3), lambda p: 1 / p]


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


@pytest.mark.parametrize("f", UNARY)
@given(described())
def test_what_a_function_claims_is_true_of_the_series(f, a):
    try:
        result = f(a[0])
    except (PrecisionError, DomainError, PoleError):
        assume(False)
    assume(isinstance(result, PowerNumber))
    assert claims_hold(result, f(a[1]))


@given(series(valuation=-1))
def test_truncation_is_true_of_the_series(s):
    assert claims_hold(PowerNumber.of(s), s)
    assert claims_hold(PowerNumber.of(s.truncate(0)), s)


def test_examples():
    z = 1 / eps
    assert (z**3 + z**2 + 1) / (z**3 + z) == 1 + eps
    assert 1 / (2 + eps) == PowerNumber(F(1, 2), F(-1, 4), 0, 1)
    assert 1 / (eps**-0.5 + 2) == PowerNumber(1, -2, F(1, 2), 1)
    assert ((1 - cos(eps)) / eps**2).limit() == F(1, 2)
    assert atan(z) == PowerNumber(pi / 2, -1, 0, 1)
    assert asin(1 - eps) == PowerNumber(pi / 2, -sqrt(2), 0, F(1, 2))
    assert log(1 + eps) == PowerNumber(1, 0, 1, 1)
    assert exp(2 * log(eps) + 3) == E**3 * eps**2
    assert atanh(1 - eps) == LogNumber(F(-1, 2), log(2) / 2)
    assert exp(log(eps + eps**2)) == eps + eps**2
    assert (eps**pi * eps ** (1 - pi)).alpha == 1


def test_the_corrections_to_the_paper():
    assert PowerNumber(1, 0, 1, 1) + (1 + eps) == PowerNumber(1, 2, 0, 1)
    assert PowerNumber(1, 0, 0, 1) * (1 + eps**2) == PowerNumber(1, 0, 0, 1)
    assert ((1 + eps) + eps**2) - 1 != (eps + eps**2) + (1 - 1)
    with pytest.raises(PrecisionError, match="expand"):
        1 / ((1 + eps) - (1 + eps))


def test_order():
    assert -eps < 0 < eps**2 < eps < 1e-300 < 1 - eps < 1 < -log(eps) < 1 / eps < oo


def test_conversions():
    assert PowerNumber.of(Dual(2, 3)).to_dual() == Dual(2, 3)
    assert PowerNumber.of(expand("sqrt(x^2 + x)", oo)) == PowerNumber(1, F(1, 2), -1, 0)
    with pytest.raises(DomainError):
        sqrt(eps).to_dual()
