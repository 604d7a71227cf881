"""Infinite sums and products, against finite ones and against counting."""

import math
import operator
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction as F
from functools import reduce
from itertools import islice

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import divisor_sigma, mobius, partition

from lazyseries import (
    DomainError,
    Matrix,
    Series,
    UndecidedError,
    Zmod,
    budget,
    cos,
    exp,
    fix,
    oo,
    pi,
    sin,
)
from lazyseries.testing.strategies import matrices, rationals, residues, series

x = Series.variable()
ROOTED = [0, 1, 1, 2, 4, 9, 20, 48, 115, 286, 719, 1842, 4766, 12486, 32973, 87811]
RINGS = {
    "rationals": rationals(),
    "residues": residues(6),
    "constants": rationals(2).map(lambda q: q * pi),
    "matrices": matrices(st.integers(-2, 2)),
}


@st.composite
def families(draw, coefficients):
    """Terms whose valuations are at least k // 2 + 1, and repeat in shape."""
    shapes = draw(st.lists(series(coefficients), min_size=1, max_size=3))
    return lambda k: x ** (k // 2 + 1) * shapes[k % len(shapes)](x ** (k % 3 + 1))


@pytest.mark.parametrize("ring", RINGS)
@given(st.data(), st.booleans())
def test_they_agree_with_finite_sums_and_products(ring, data, one_by_one):
    f, n = data.draw(families(RINGS[ring])), 7
    read = (lambda s: list(islice(s, n))) if one_by_one else (lambda s: s.coefficients(n))
    bound = lambda k: k // 2 + 1
    terms = [f(k) for k in range(2 * n)]
    assert read(Series.sum(f, valuation=bound)) == sum(terms).coefficients(n)
    whole = reduce(operator.mul, (1 + term for term in terms))
    assert read(Series.product(lambda k: 1 + f(k), valuation=bound)) == whole.coefficients(n)


@given(st.lists(st.integers(0, 3), min_size=1).filter(any), series(valuation=0), st.integers(-3, 3))
def test_rising_valuations_need_no_bound(rises, unit, low):
    order = lambda k: low + sum(rises[j % len(rises)] for j in range(k))
    f = lambda k: (k % 4 != 1) * x ** order(k) * unit(x ** (k + 1))
    terms = [f(k) for k in range(12 * len(rises))]
    assert Series.sum(f).agrees(sum(terms), 8)
    if low >= 0:
        finite = reduce(operator.mul, (1 + term for term in terms))
        assert Series.product(lambda k: 1 + f(k)).agrees(finite, 8)


def test_eulers_product_counts_partitions():
    partitions = lambda: Series.product(lambda k: 1 / (1 - x**k), 1)
    expected = [partition(n) for n in range(300)]
    assert partitions().coefficients(300) == expected == list(islice(partitions(), 300))


def test_a_lambert_series_sums_divisors():
    lambert = Series.sum(lambda k: k * x**k / (1 - x**k), 1)
    assert lambert.coefficients(200)[1:] == [divisor_sigma(n) for n in range(1, 200)]


def test_the_first_rogers_ramanujan_identity():
    q_factorial = lambda k: math.prod((1 - x**j for j in range(1, k + 1)), start=x**0)
    rogers = Series.sum(lambda k: x ** (k * k) / q_factorial(k))
    ramanujan = Series.product(lambda k: 1 / ((1 - x ** (5 * k + 1)) * (1 - x ** (5 * k + 4))))
    assert rogers.agrees(ramanujan, 200)


def test_jacobis_identity_with_fractional_exponents():
    jacobi = Series.sum(lambda k: (-1) ** k * (2 * k + 1) * x ** F((2 * k + 1) ** 2, 8))
    assert jacobi.agrees(x ** F(1, 8) * Series.product(lambda k: 1 - x**k, 1) ** 3, 40)


def test_a_geometric_sum_of_infinite_series():
    assert Series.sum(lambda k: (exp(x) - 1) ** k).agrees(1 / (2 - exp(x)), 20)


def test_factors_with_a_constant_or_a_pole():
    distinct = Series.product(lambda k: 1 + x**k, 1)
    whole = Series.product(lambda k: 1 + x**k, -2)
    assert whole.agrees((1 + x**-2) * (1 + 1 / x) * 2 * distinct, 20)


def test_a_zero_factor_makes_the_product_zero():
    assert Series.product(lambda k: 1 - x**k).coefficients(5) == [0] * 5


def test_a_product_of_floats_is_close_to_the_exact_one():
    got = Series.product(lambda k: 1 / (1 - 0.5 * x**k), 1).coefficients(30)
    exact = Series.product(lambda k: 1 / (1 - x**k / 2), 1).coefficients(30)
    assert got == pytest.approx([float(c) for c in exact], rel=1e-13)


def test_matrices_keep_their_order():
    a = lambda k: Matrix([[k, 1], [0, 2]])
    assert (
        Series.product(lambda k: 1 + x**k * a(k), 1)[3] == a(1) * a(2) + a(3) != a(2) * a(1) + a(3)
    )


@pytest.mark.parametrize(
    "equation",
    [
        lambda a: x * exp(Series.sum(lambda k: a(x**k) / k, 1)),
        lambda a: x * Series.product(lambda k: exp(a(x**k) / k), 1),
        lambda a: x * Series.product(lambda k: (1 - x**k) ** -a[k], 1, lambda k: k),
    ],
)
def test_sums_and_products_inside_fix_count_rooted_trees(equation):
    assert fix(equation).coefficients(16) == ROOTED


def test_inside_fix_with_powers_of_the_unknown():
    assert fix(lambda a: 1 + Series.sum(lambda k: (x * a) ** k, 1)).agrees(
        fix(lambda c: 1 + x * c * c), 30
    )
    schroeder = fix(lambda a: x + Series.sum(lambda k: a**k, 2), valuation=1)
    assert schroeder.coefficients(8) == [0, 1, 1, 3, 11, 45, 197, 903]


def test_inside_fix_a_term_that_is_secretly_zero_does_not_hide_the_rest():
    odd_part = lambda a, k: (a(x**k) - a((-x) ** k) * (k % 2 == 0)) / k
    got = fix(lambda a: x * exp(Series.sum(lambda k: odd_part(a, k), 1)))
    plain = fix(lambda a: x * exp(Series.sum(lambda k: a(x**k) / k * (k % 2), 1)))
    assert got.agrees(plain, 40)


def test_a_product_modulo_a_small_prime_divides_by_no_index():
    y = Series.variable(ring=Zmod(2))
    got = Series.product(lambda k: 1 / (1 - y**k), 1).coefficients(200)
    assert list(map(int, got)) == [partition(n) % 2 for n in range(200)]


def test_a_factor_that_starts_late_by_accident_is_noticed():
    y = Series.variable(ring=Zmod(7))
    plane = Series.product(lambda k: (1 - y**k) ** -k, 1)
    for _ in range(2):
        with pytest.raises(DomainError, match="factor 8"):
            plane[8]
    assert Series.product(lambda k: (1 - y**k) ** -k, 1, lambda k: k)[8] == 160


def test_exponents_from_sympy():
    assert Series.product(lambda k: (1 - x**k) ** mobius(k), 1).coefficients(4) == [1, -1, 1, 0]


def test_a_product_in_two_variables_counts_partitions_by_parts():
    q, t = Series.variables("q t")
    by_parts = Series.product(lambda k: 1 / (1 - t * q**k), 1)
    assert [by_parts[8, k] for k in range(10)] == [0, 1, 4, 5, 5, 3, 2, 1, 1, 0]


def test_valuations_must_rise_in_the_outer_variable():
    q, t = Series.variables("q t")
    with pytest.raises(UndecidedError, match="outer"):
        Series.product(lambda k: 1 / (1 - q * t**k), 1)[2]


def test_each_term_is_made_once_in_order_and_only_when_needed():
    calls = []
    s = Series.sum(lambda k: calls.append(k) or x ** (k * k), 1)
    assert s.coefficients(50) == list(islice(s, 50))
    assert calls == list(range(1, 9))


SUM_OR_PRODUCT = pytest.mark.parametrize(
    "make", [Series.sum, lambda f, *a: Series.product(lambda k: 1 + f(k), *a)]
)


@SUM_OR_PRODUCT
def test_a_broken_promise_names_the_term(make):
    f = lambda k: (x**2 if k == 9 else x**k) / (1 - x)
    s = make(f, 1)
    for _ in range(2):
        with pytest.raises(DomainError, match=r" 9\b.* valuation 2"):
            s.coefficients(20)
    assert s[3] == make(f, 1)[3]
    with pytest.raises(DomainError, match=r" 9\b.* promises 9"):
        make(f, 1, lambda k: k).coefficients(20)
    with pytest.raises(DomainError, match=r" 1\b.* valuation 4"):
        make(lambda k: x ** ((k - 3) ** 2))[0]


@SUM_OR_PRODUCT
def test_a_bound_that_falls_is_refused(make):
    with pytest.raises(DomainError, match="never fall"):
        make(lambda k: x ** ((k - 3) ** 2), 0, lambda k: (k - 3) ** 2)[0]


def test_a_promise_is_checked_inside_fix():
    f = lambda a, k: a(x ** (2 if k == 9 else k)) / k
    with pytest.raises(DomainError, match="term 9"):
        fix(lambda a: x * exp(Series.sum(lambda k: f(a, k), 1)))[20]


@pytest.mark.parametrize(
    "read",
    [
        lambda: Series.sum(lambda k: x / k**2, 1)[1],
        lambda: Series.sum(lambda k: F(1, 2**k))[0],
        lambda: Series.sum(lambda k: 0, valuation=lambda k: 0)[0],
        lambda: Series.product(lambda k: 1 + x / k, 1)[1],
        lambda: Series.product(lambda k: 1 + 1 / x)[1],
        lambda: fix(lambda a: 1 + x * Series.sum(lambda k: a(x**k) / k**2, 1))[1],
    ],
)
def test_divergence_is_an_error(read):
    with budget(terms=40), pytest.raises(UndecidedError, match="converge"):
        read()


def test_terms_that_may_all_be_zero_need_a_bound():
    binomial = lambda k: math.comb(5, k) * x**k
    hidden = lambda k: x**k * (sin(x) ** 2 + cos(x) ** 2 - 1)
    with budget(terms=20):
        for f in (binomial, hidden):
            with pytest.raises(UndecidedError, match="valuation"):
                Series.sum(f)[7]
    assert Series.sum(hidden, valuation=lambda k: k)[7] == 0
    assert Series.sum(binomial, valuation=lambda k: k if k < 6 else oo).agrees((1 + x) ** 5, 9)


def test_exponents_on_no_lattice_are_refused():
    with pytest.raises(DomainError, match="term 13"):
        Series.sum(lambda k: x ** (1 - F(1, k)), 1)[1]


def test_a_sparse_sum_crosses_any_gap():
    s = Series.sum(lambda k: k * x**2**k, 1)
    assert s.terms()[199] == (2**200, 200)
    assert (s[2**300], s[2**300 + 1]) == (300, 0)
    assert ((1 - x) * s(x**3) + 7).derivative().terms()[199] == (
        3 * 2**100,
        -100 * (3 * 2**100 + 1),
    )
    assert Series.sum(lambda k: x**10**k, valuation=lambda k: 10**k).terms()[50] == (10**50, 1)


@settings(max_examples=10)
@given(st.lists(st.integers(-2, 2), min_size=2, max_size=4).filter(any), st.integers(1, 3))
def test_crossing_gaps_gives_what_the_dense_prefix_does(c, d):
    def make():
        inner = lambda j: Series.sum(lambda k: x ** (9 * j * j + 11 * k * k))
        pairs = Series.sum(lambda k: x ** (k * k) - 2 * x ** (d * k * k + k), 1)
        return (Series(c) * pairs - x * Series.sum(inner)).integral()

    dense = [(e, c) for e, c in enumerate(make().coefficients(1200)) if c]
    assert make().terms().take(len(dense)) == dense
    assert make()[dense[-1][0]] == dense[-1][1]


def test_an_exception_in_a_term_loses_nothing():
    failures = [KeyboardInterrupt(), ValueError()]

    def f(k):
        if k == 12 and failures:
            raise failures.pop()
        return 1 / (1 - x**k)

    s = Series.product(f, 1)
    for error in (ValueError, KeyboardInterrupt):
        with pytest.raises(error):
            s[20]
    assert s[20] == 627


def test_threads_share_a_sum():
    s = fix(lambda a: x * exp(Series.sum(lambda k: a(x**k) / k, 1)))
    with ThreadPoolExecutor(4) as pool:
        assert all(r == ROOTED for r in pool.map(lambda _: list(islice(s, 16)), range(4)))


def test_bad_arguments_are_named():
    with pytest.raises(TypeError, match="function of the index"):
        Series.sum(x)
    with pytest.raises(TypeError, match="lambda k"):
        Series.sum(lambda k: x**k, valuation=1)
    with pytest.raises(TypeError, match=r"f\(0\)"):
        Series.product(lambda k: None)


@pytest.mark.parametrize(
    "equation",
    [
        lambda a: x * exp(Series.sum(lambda k: a(x**k) / k, 1)),
        lambda a: x + x * Series.sum(lambda k: a(x**k), 1),
        lambda a: x + x * Series.sum(lambda k: Series.sum(lambda j: a(x ** (j * k)), 1), 1),
    ],
)
def test_a_product_may_be_over_a_series_that_is_defined_by_a_sum_of_itself(equation):
    trees = fix(equation)
    found = Series.product(lambda k: 1 + x**k * trees, 1)
    assert found.agrees(math.prod(1 + x**k * trees for k in range(1, 10)), 9)


def test_a_series_that_is_defined_by_a_sum_of_itself_can_be_searched_past_its_zeros():
    trees = fix(lambda a: x * exp(Series.sum(lambda k: a(x**k) / k, 1)))
    assert (trees - Series(ROOTED[:12])).valuation() == 12


FACTORS = {
    "partitions": lambda x, k: 1 / (1 - x**k),
    "a polynomial": lambda x, k: 1 - 2 * x**k + x ** (k + 1),
    "plane partitions": lambda x, k: (1 - x**k) ** -k,
    "sparse": lambda x, k: (1 + x ** (k * k)) / (1 - x ** (3 * k * k)),
    "one that starts with 2": lambda x, k: 1 + x ** (k - 1),
}


@pytest.mark.parametrize("ring", [None, Zmod(2), Zmod(101), Zmod(998244353)])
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
