"""Long chains of operations and deep nesting cost heap, and never reach the recursion limit."""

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


def test_a_long_chain_of_sums_of_series():
    assert chain(x).coefficients(3) == [1, 100_001, F(1, 2)]


def test_a_long_horner_scheme_of_series():
    assert horner(x).coefficients(3) == [9999, 9998, 9997]


def test_a_deep_continued_fraction_of_series():
    assert continued_fraction(x).coefficients(6) == [1, 1, -1, 2, -5, 14]


def test_a_deep_series_can_be_pickled():
    assert pickle.loads(pickle.dumps(continued_fraction(x)))[5] == 14


def test_pos_of_a_long_chain_of_sums():
    assert pos(chain, 1) == exp(1) + 100_000


def test_pos_of_a_long_horner_scheme():
    assert pos(lambda x: horner(x) / x, 1) == horner(1) - 9999


def test_pos_of_a_deep_continued_fraction():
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
def test_the_limit_of_a_deep_function(f, at, expected):
    assert limit(f, at) == expected


def test_a_formula_may_have_thousands_of_terms():
    polynomial = " + ".join(f"{k}*x^{k}" for k in range(5000))
    assert parse(polynomial)(1) == 5000 * 4999 // 2
    assert expand(polynomial, terms=2)(1) == 3


def test_a_formula_may_have_thousands_of_brackets():
    assert parse("(" * 5000 + "x" + ")" * 5000)(7) == 7
