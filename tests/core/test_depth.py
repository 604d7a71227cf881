"""Depth costs heap, not stack."""

import pickle
from fractions import Fraction as F
from functools import reduce

import pytest

from lazyseries import Series, exp, expand, limit, log, oo, parse, pos, sin, sqrt

x = Series.variable()


def chain(x):
    return reduce(lambda s, _: s + x, range(100_000), exp(x))


def horner(x):
    return reduce(lambda s, k: s * x + k, range(10_000), 1)


def continued_fraction(x):
    return reduce(lambda s, _: 1 + x / s, range(2000), 1)


def nested(f):
    return lambda x: reduce(lambda s, _: f(s), range(200), x)


def test_series():
    assert chain(x).coefficients(3) == [1, 100_001, F(1, 2)]
    assert horner(x).coefficients(3) == [9999, 9998, 9997]
    assert continued_fraction(x).coefficients(6) == [1, 1, -1, 2, -5, 14]
    assert pickle.loads(pickle.dumps(continued_fraction(x)))[5] == 14


def test_pos():
    assert pos(chain, 1) == exp(1) + 100_000
    assert pos(lambda x: horner(x) / x, 1) == horner(1) - 9999
    assert pos(lambda x: continued_fraction(x) / x, 1) == continued_fraction(F(1)) - 1


@pytest.mark.parametrize(
    ("f", "at", "expected"),
    [
        (lambda x: (nested(sin)(x) - x) / x**3, 0, F(-100, 3)),
        (nested(lambda x: log(1 + x)), oo, oo),
        (nested(exp), oo, oo),
        (nested(lambda x: sqrt(2 + x)), 2, 2),
        (lambda x: x * sum(1 / (x + k) for k in range(2000)), oo, 2000),
        ("sin(" * 200 + "x" + ")" * 200 + "/x", 0, 1),
    ],
)
def test_limits(f, at, expected):
    assert limit(f, at) == expected


def test_long_formulas():
    polynomial = " + ".join(f"{k}*x^{k}" for k in range(5000))
    assert parse(polynomial)(1) == 5000 * 4999 // 2
    assert expand(polynomial, terms=2)(1) == 3
    assert parse("(" * 5000 + "x" + ")" * 5000)(7) == 7
