"""Limits along the integers, with `integer=True`."""

from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lazyseries import (
    DomainError,
    Mod,
    NoLimitError,
    UndecidedError,
    limit,
    oo,
    pi,
    sqrt,
)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("(-1)^n/n", 0),
        ("(-1)^(2^n)/n", 0),
        ("sin(pi*sqrt(n^2 + n))^2", 1),
        ("n*sin(2*pi*sqrt(n^2 + 1))", pi),
        ("(-1)^(n^2 + n)", 1),
        ("(-1/2)^n*n", 0),
        ("floor(n/2) + ceiling(n/2) - n", 0),
        ("frac(sqrt(n^2 + n))", F(1, 2)),
        ("binomial(5, n)", 0),
        ("cos(pi*n)^2", 1),
        ("sin(n)/n", 0),
        ("fibonacci(n + 1)/fibonacci(n)", (1 + sqrt(5)) / 2),
        ("n*(frac(n^2/(n + 1)))", 1),
    ],
)
def test_the_limit_of_a_sequence(text, value):
    assert limit(text, oo, integer=True) == value


@given(st.integers(1, 6), st.integers(0, 5), st.integers(0, 5))
def test_a_periodic_sequence_has_a_limit_if_it_is_constant(q, a, b):
    values = {(a * n * n + b * n) % q for n in range(q)}
    f = lambda n: Mod(a * n * n + b * n, q) + 1 / n
    if len(values) == 1:
        assert limit(f, oo, integer=True) == 0
    else:
        with pytest.raises(NoLimitError, match="modulo"):
            limit(f, oo, integer=True)


def test_a_sequence_with_two_limit_points_has_no_limit():
    for text in ("sin(n)", "sin(n^2)", "sin(sqrt(n))", "frac(sqrt(2)*n)", "(-1)^n*n/(n + 1)"):
        with pytest.raises(NoLimitError):
            limit(text, oo, integer=True)


def test_what_a_sequence_cannot_be_shown_to_do_is_not_claimed():
    # These have limits, or nobody knows, though on the real line they oscillate.
    for text in ("sin(pi*2^n)", "sin(2*pi*E*n!)", "sin(pi*(2 + sqrt(3))^n)", "1/(n^2*sin(n))"):
        with pytest.raises(UndecidedError):
            limit(text, oo, integer=True)


def test_a_sequence_has_a_limit_only_at_infinity():
    with pytest.raises(DomainError, match="at oo or -oo"):
        limit("n", 3, integer=True)
