"""Each faster way against the plain one, which a source of the user's always takes."""

import gc
import math
import pickle
import random
from fractions import Fraction as F
from itertools import islice

import pytest
from flint import fmpz, nmod_poly
from hypothesis import given, settings
from hypothesis import strategies as st

from lazyseries import (
    PoleError,
    Series,
    TooLargeError,
    UndecidedError,
    Zmod,
    budget,
    exp,
    fix,
    log,
    sin,
    sqrt,
)
from lazyseries.series.engine import float_sums
from lazyseries.series.holonomic.long_reads import LONG

P = 998244353
MODULI = [2, 3, 7, 12, 10**9, P, 2**89 - 1, 10**30]
N = LONG + 40
x = Series.variable()


def opaque(ring=None):
    """x, as a source."""
    return Series(iter([1]), 1, ring=ring)


def took_a_shortcut(s):
    findings = s._view.node.findings
    return findings is not None and findings.way is not None


RECOGNISED = {
    "a radical": lambda x: 1 / sqrt(1 - 6 * x + x * x),
    "a cube root": lambda x: (1 + x + x * x) ** F(1, 3),
    "a root of high index": lambda x: ((1 + x) / (1 - 2 * x)) ** F(-5, 7),
    "Motzkin's closed form": lambda x: (1 - x - sqrt(1 - 2 * x - 3 * x * x)) / (2 * x * x),
    "a radical below": lambda x: 1 / (2 - x - sqrt(1 - 4 * x)),
    "two radicals": lambda x: sqrt(1 - x) + x * sqrt(1 + 2 * x),
    "a radical in x squared": lambda x: x + (1 + x) * sqrt(1 - 4 * x * x),
    "a radical that ends": lambda x: sqrt((1 + x) ** 4),
    "a singular index": lambda x: sqrt(1 - x) + x**12 * (1 + x) ** F(1, 3),
    "a late polynomial": lambda x: sqrt(1 - x) + 5 * x**25,
    "involutions": lambda x: exp(x + x * x / 2),
    "derangements": lambda x: (exp(-x) / (1 - x)).laplace(),
    "sets of lists": lambda x: exp(x / (1 - x)).laplace(),
    "an even function, counted": lambda x: (x * exp(x * x)).laplace(),
    "a quotient over factorials": lambda x: (1 / (1 - x - x * x)).borel(),
    "2-regular graphs": lambda x: exp(-x / 2 - x * x / 4) / sqrt(1 - x),
    "two exponentials": lambda x: exp(x) - exp(2 * x) + 1 / (1 - x),
    "what cancels": lambda x: exp(x) * exp(-x),
    "a constant factor": lambda x: exp(1 + x + x * x),
    "a reversion": lambda x: (x - x * x + x**3).revert(),
}
EQUATIONS = {
    "Catalan": lambda x: fix(lambda c: 1 + x * c * c),
    "Motzkin": lambda x: fix(lambda m: 1 + x * m + x * x * m * m),
    "ternary trees": lambda x: fix(lambda t: 1 + x * t**3),
    "with a quotient": lambda x: fix(lambda t: x / (1 - t), valuation=1),
    "used afterwards": lambda x: (lambda c: (c - 1) / x / (1 - x * c))(
        fix(lambda c: 1 + x * c * c)
    ),
    "a system": lambda x: fix(lambda a, b: (1 + x * a * b, 1 + x * a))[0],
}


@pytest.mark.parametrize("name", RECOGNISED | EQUATIONS)
def test_a_recurrence_gives_what_the_plain_way_does(name):
    build = (RECOGNISED | EQUATIONS)[name]
    n = 70 if name == "a reversion" else N  # which is cubic from a source
    expected = build(opaque()).coefficients(n)
    s = build(x)
    found = s.coefficients(2100 if "singular" in name or "late" in name else 3 * N)
    assert took_a_shortcut(s)
    assert found[:n] == expected == list(islice(build(x), n))
    assert list(map(type, found[:n])) == list(map(type, expected))


@pytest.mark.parametrize("modulus", MODULI)
@pytest.mark.parametrize("name", EQUATIONS)
def test_an_equation_modulo_n_gives_the_residues_of_the_integers(name, modulus):
    s = EQUATIONS[name](Series.variable(ring=Zmod(modulus)))
    expected = [c % modulus for c in EQUATIONS[name](x).coefficients(3 * N)]
    assert list(map(int, s.coefficients(N))) == expected[:N]
    assert took_a_shortcut(s)
    assert list(map(int, islice(s, 3 * N))) == expected


small = st.lists(st.integers(-3, 3), min_size=1, max_size=3)


def polynomial(coefficients, x, first=1):
    return first + sum(c * x**k for k, c in enumerate(coefficients, 1))


@settings(max_examples=25)
@given(
    small, small, small, st.sampled_from([F(1, 2), F(-1, 2), F(2, 3), F(-7, 5)]), st.integers(0, 3)
)
def test_any_mixture_gives_what_blocks_do(a, b, c, q, shape):
    def build():
        u, v, w = polynomial(a, x), polynomial(b, x), polynomial(c, x, 0)
        return [
            u**q / v + w,
            exp(w / v) * u**q,
            (u**q - 1) / (v + u**q),
            fix(lambda y: u + w * y * y),
        ][shape]

    blocks = build().hadamard(Series.from_function(lambda k: 1))
    assert build().coefficients(2 * N) == blocks.coefficients(2 * N)


def test_a_singular_index_beyond_the_request_is_left_to_the_plain_way():
    assert (sqrt(1 + x) ** 2 * (1 + x) ** F(801, 2)).coefficients(N) == [
        math.prod(F(803 - 2 * j, 2 * j + 2) for j in range(k)) for k in range(N)
    ]


def test_a_source_is_read_no_further_for_the_search():
    asked = []
    s = sqrt(1 - x) + x**5000 * Series.from_function(asked.append)
    assert s[3000] == sqrt(1 - x)[3000] and not asked


def test_an_error_of_a_later_coefficient_does_not_come_early():
    t = Series.variable(ring=Zmod(4))
    s = 1 / (1 - t) + t**3000 / (2 + t)
    assert s[2999] == 1
    with pytest.raises(PoleError):
        s[3000]


def test_a_hopeless_length_is_refused_and_a_long_run_can_be_stopped():
    with pytest.raises(TooLargeError):
        sqrt(1 - 4 * x).coefficients(10**7)
    s = exp(x + x * x)
    with pytest.raises(UndecidedError), budget(seconds=0.02):
        s.coefficients(8000)
    assert s[600] == sum(F(math.comb(k, 600 - k), math.factorial(k)) for k in range(601))


QUOTIENTS = {
    "Fibonacci": lambda x: x / (1 - x - x * x),
    "a long numerator": lambda x: (1 + x) ** 90 / (1 + x**3),
    "a sum": lambda x: 1 / (1 - x * x) - x**7 / (1 + x + x**5),
    "a tail": lambda x: (1 / (1 - x - x**3) - 1 - x) / x**2,
    "a derivative": lambda x: (1 / (1 - x - x**3)).derivative(),
    "a composition": lambda x: (x / (1 - x - x * x))(-x / (1 + 2 * x)),
    "a reversion": lambda x: (x / (1 - 3 * x)).revert(),
    "a linear fix": lambda x: fix(lambda f: x + x * f + x * x * f),
    "a linear system": lambda x: sum(fix(lambda a, b: (1 + x * (a + b), x * (a - 2 * x * b)))),
    "a polynomial": lambda x: (1 - x**4) / (1 - x),
}


@pytest.mark.parametrize("modulus", [None, *MODULI])
@pytest.mark.parametrize("name", QUOTIENTS)
def test_a_far_coefficient_is_that_of_the_prefix(name, modulus):
    build = lambda: QUOTIENTS[name](Series.variable(ring=modulus and Zmod(modulus)))
    s, expected = build(), build().coefficients(1510)
    assert [s[k] for k in (1509, 1500, 1501)] == [expected[k] for k in (1509, 1500, 1501)]
    assert s._view.node.n < 1000


@pytest.mark.parametrize("ring", [None, Zmod(P)])
def test_far_coefficients_of_termwise_products_and_compositions(ring):
    t = Series.variable(ring=ring)
    fibonacci = t / (1 - t - t * t)
    assert fibonacci.hadamard(fibonacci)[10**5] == int(fmpz.fib_ui(10**5)) ** 2
    assert fibonacci(t / (1 - t))[10**5] == (t * (1 - t) / (1 - 3 * t + t * t))[10**5]


def test_very_far_coefficients():
    assert (x / (1 - x - x * x))[10**6] == int(fmpz.fib_ui(10**6))
    assert (1 / (1 - x) ** 3)[10**30] == math.comb(10**30 + 2, 2)
    assert ((1 - 2 * x) / (1 - 3 * x + 2 * x * x))[10**18] == 1
    assert (1 / (2 - x))[10**5] == F(1, 2 ** (10**5 + 1))
    assert (1 / (1 - 3 * Series.variable(ring=Zmod(10**9))))[10**18] == pow(3, 10**18, 10**9)
    with pytest.raises(TooLargeError):
        (1 / (1 - x - x * x))[10**18]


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


FACTORS = {
    "partitions": lambda x, k: 1 / (1 - x**k),
    "a polynomial": lambda x, k: 1 - 2 * x**k + x ** (k + 1),
    "plane partitions": lambda x, k: (1 - x**k) ** -k,
    "sparse": lambda x, k: (1 + x ** (k * k)) / (1 - x ** (3 * k * k)),
    "one that starts with 2": lambda x, k: 1 + x ** (k - 1),
}


@pytest.mark.parametrize("ring", [None, Zmod(2), Zmod(101), Zmod(P)])
@pytest.mark.parametrize("name", FACTORS)
def test_a_long_product_is_that_of_its_factors(name, ring):
    t = Series.variable(ring=ring)
    build = lambda: Series.product(lambda k: FACTORS[name](t, k), 1, lambda k: k - 1)
    expected = math.prod(FACTORS[name](t, k) for k in range(1, 142)).coefficients(140)
    assert build().coefficients(140) == expected == list(islice(build(), 140))


def test_a_product_whose_late_factor_is_irrational():
    s = Series.product(lambda k: 1 + (sin(1) if k == 90 else 1) * x**k, 1)
    plain = Series.product(lambda k: 1 + x**k, 1)
    assert s.coefficients(80) == plain.coefficients(80)
    assert s[91] == plain[91] + sin(1) - 1


@pytest.mark.parametrize(
    "f", [lambda s: log(1 + s), exp, lambda s: sqrt(1 + s), lambda s: 1 / (2 + s)]
)
def test_a_prefix_that_grows_term_by_term_is_the_block(f):
    assert list(islice(f(sin(x) + x * x), 220)) == f(sin(x) + x * x).coefficients(220)
