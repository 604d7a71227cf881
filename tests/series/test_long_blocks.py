"""The engine's methods for long blocks of residues and floats, each against a plainer method."""

import gc
import math
import pickle
import random
from fractions import Fraction as F
from itertools import islice

import pytest
from flint import nmod_poly
from hypothesis import given
from hypothesis import strategies as st

from lazyseries import (
    PoleError,
    Series,
    Zmod,
    exp,
    log,
    sin,
    sqrt,
)
from lazyseries.series.engine import float_sums

P = 998244353
x = Series.variable()


def drawn(n, modulus, first):
    draw = random.Random(n)
    return [first, 1, *(draw.randrange(-modulus, 2 * modulus) for _ in range(n - 2))]


def both(values, modulus):
    """As a list, and as a source that is read one coefficient at a time."""
    return Series(values, ring=Zmod(modulus)), Series(iter(values), ring=Zmod(modulus))


@pytest.mark.parametrize("modulus", [307, 307 * 311, P, 2**89 - 1])
@pytest.mark.parametrize(
    "f",
    [
        log,
        sqrt,
        lambda s: exp(s - 1),
        lambda s: 1 / s,
        lambda s: s ** F(-2, 3),
        lambda s: s ** F(101, 3),
        lambda s: (3 * s) ** 10**18,
        lambda s: (s - 1) ** 5000,
    ],
)
def test_a_list_of_residues_gives_what_a_source_does(f, modulus):
    listed, source = both(drawn(300, modulus, 1), modulus)
    assert f(listed).coefficients(300) == list(islice(f(source), 300))


@pytest.mark.parametrize("modulus", [2, 7, 12])
def test_a_small_modulus_divides_by_no_index_that_it_need_not(modulus):
    listed, source = both(values := drawn(300, modulus, 1), modulus)
    assert (listed**10**6).coefficients(300) == list(islice(source**10**6, 300))
    assert (listed * (1 / listed)).coefficients(300) == [1] + [0] * 299
    with pytest.raises(PoleError):
        log(Series(values, ring=Zmod(modulus))).coefficients(300)


def test_a_long_list_of_residues_is_copied_pickled_and_read_back():
    values = drawn(3000, P, 5)
    s, expected = Series(values, ring=Zmod(P)), [Zmod(P)(c) for c in values]
    values.clear()
    assert s.coefficients(3000) == expected == Series(expected).coefficients(3000)
    assert b"Residues" not in (stored := pickle.dumps(s))
    assert pickle.loads(stored).coefficients(3000) == expected
    assert gc.isenabled()


@pytest.mark.parametrize(
    "modulus, n", [(P, 1024), (P, 1025), (2, 1100), (12, 1501), (10**30, 1001)]
)
def test_a_long_composition_is_horners(modulus, n):
    f, g = drawn(n, modulus, 3), drawn(n + 1, modulus, 0)
    outer, inner = Series(f, ring=Zmod(modulus)), Series(g, ring=Zmod(modulus))
    half = n // 2  # short enough for FLINT's own composition
    low, high = (Series(part, ring=Zmod(modulus))(inner) for part in (f[:half], f[half:]))
    assert outer(inner).coefficients(n) == (low + inner**half * high).coefficients(n)
    assert inner.revert()(inner).coefficients(n) == [0, 1] + [0] * (n - 2)


@pytest.mark.parametrize("ring", [None, Zmod(7), Zmod(12), Zmod(P)])
def test_a_taylor_shift_is_the_binomial_sum(ring):
    f = drawn(300, 50, 2)
    expected = [
        sum(c * math.comb(j, k) * 3 ** (j - k) for j, c in enumerate(f) if j >= k)
        for k in range(302)
    ]
    assert Series(f, ring=ring)(x + 3).coefficients(302) == expected


@given(
    st.lists(st.integers(0, 2), min_size=9, max_size=9),
    st.integers(0, 4),
    st.integers(0, 4),
    st.sampled_from([2, 3, P]),
)
def test_pade_modulo_a_prime_solves_its_equation_in_lowest_terms(values, m, n, p):
    top, bottom = (
        nmod_poly([int(c) for c in part.coefficients(9)], p)
        for part in Series(values, ring=Zmod(p)).pade(m, n)
    )
    assert bottom[0] == 1 and top.gcd(bottom) == 1 and top.degree() <= m and bottom.degree() <= n
    defect = min(n - bottom.degree(), n if top.is_zero() else m - top.degree())
    assert (bottom * nmod_poly(values, p) - top).truncate(m + n + 1 - defect).is_zero()


def test_a_long_product_of_floats_is_as_accurate_as_the_schoolbook_sum():
    draw = random.Random(1)
    a, b = ([draw.random() * 0.5**k for k in range(500)] for _ in range(2))
    found = (Series(a) * Series(b)).coefficients(999)
    assert found == list(islice(Series(a) * Series(b), 999))
    exact = (Series(list(map(F, a))) * Series(list(map(F, b)))).coefficients(999)
    assert all(type(c) is float and abs(F(c) / e - 1) < 1e-14 for c, e in zip(found, exact))


def test_floats_among_other_coefficients(monkeypatch):
    def product():
        a = [1] * 200 + [0.5] * 100 + [1j] + [1e308] * 99
        return (Series(a) * Series([F(1, 2)] * 400)).coefficients(500)

    found = product()
    monkeypatch.setattr(float_sums, "is_available", lambda: False)
    assert list(map(repr, found)) == list(map(repr, product()))


@pytest.mark.parametrize(
    "f", [lambda s: log(1 + s), exp, lambda s: sqrt(1 + s), lambda s: 1 / (2 + s)]
)
def test_a_prefix_that_grows_term_by_term_is_the_block(f):
    assert list(islice(f(sin(x) + x * x), 220)) == f(sin(x) + x * x).coefficients(220)
