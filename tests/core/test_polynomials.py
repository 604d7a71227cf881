"""The shared arithmetic of polynomials, against its plain definitions."""

import operator

from hypothesis import given
from hypothesis import strategies as st

from lazyseries.core.number.polynomials import binary_power, collect, convolve, horner

small = st.integers(-9, 9)
degrees = st.integers(0, 5)
polynomials = st.dictionaries(degrees, small)


@given(st.lists(st.tuples(degrees, small)))
def test_collect_sums_the_coefficients_of_each_monomial(terms):
    assert collect(terms) == {m: sum(c for n, c in terms if n == m) for m, _ in terms}


def test_collect_adds_in_order_and_needs_no_zero():
    assert collect([(0, "a"), (1, "b"), (0, "c")]) == {0: "ac", 1: "b"}


@given(polynomials, polynomials)
def test_convolve_is_the_cauchy_product(a, b):
    reached = {m + n for m in a for n in b}
    assert convolve(a, b) == {k: sum(a[m] * b.get(k - m, 0) for m in a) for k in reached}


def test_convolve_keeps_the_order_of_monomials_that_do_not_commute():
    product = convolve({"x": 1, "y": 2}, {"y": 3}, lambda m, n: f"{m}*{n}")
    assert product == {"x*y": 3, "y*y": 6}


@given(st.lists(small, min_size=1, max_size=8), small)
def test_horner_is_the_sum_of_the_terms(coefficients, x):
    assert horner(coefficients, x) == sum(c * x**k for k, c in enumerate(coefficients))


def test_horner_multiplies_by_x_on_the_right():
    assert horner(["+a", "+b", "c"], "x", lambda p, x: f"({p}){x}") == "((c)x+b)x+a"


@given(st.text(max_size=3), st.integers(1, 200))
def test_binary_power_is_the_repeated_product(base, n):
    assert binary_power(base, n, operator.add) == base * n


@given(st.integers(1, 10**30))
def test_binary_power_takes_at_most_two_products_for_each_bit(n):
    products = []

    def add(a, b):
        products.append((a, b))
        return a + b

    assert binary_power(1, n, add) == n
    assert len(products) <= 2 * (n.bit_length() - 1)
