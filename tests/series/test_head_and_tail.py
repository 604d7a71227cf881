"""A series as a lazy list. McIlroy's definitions are the oracle of the fast engine."""

import math
import pickle
import runpy
from fractions import Fraction as F
from itertools import count
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lazyseries import (
    DomainError,
    IllFoundedError,
    PoleError,
    Series,
    Stream,
    Zmod,
    cos,
    exp,
    fix,
    sin,
    sqrt,
)
from lazyseries.testing.strategies import rationals, series

plain = SimpleNamespace(**runpy.run_path(str(Path(__file__).parents[2] / "examples/mcilroy.py")))
x = Series.variable()
cons = Series.cons


@given(series(), series(valuation=0))
def test_products_and_quotients_are_mcilroys(f, g):
    assert (f * g).coefficients(12) == plain.product(f, g).coefficients(12)
    assert (f / g).coefficients(12) == plain.quotient(f, g).coefficients(12)


@given(series(), series(valuation=1))
def test_composition_and_reversion_are_mcilroys(f, g):
    assert f(g).coefficients(7) == plain.compose(f, g).coefficients(7)
    assert g.revert().coefficients(7) == plain.revert(g).coefficients(7)


@pytest.mark.parametrize("function", [exp, sin, cos], ids=lambda f: f.name)
@given(series(valuation=1))
def test_functions_are_mcilroys(function, g):
    own = getattr(plain, function.name)
    assert function(x).coefficients(40) == own.coefficients(40)
    assert function(g).coefficients(7) == plain.compose(own, g).coefficients(7)


def test_the_relaxed_product_is_mcilroys():
    trees = cons(1, lambda: plain.product(trees, trees))
    assert fix(lambda c: 1 + x * c * c).coefficients(150) == trees.coefficients(150)


@given(series(), rationals())
def test_cons_head_and_tail_undo_each_other(s, c):
    assert s.head + x * s.tail == s
    assert cons(s.head, lambda: s.tail).agrees(s, 9)
    assert cons(c, lambda: s).head == c
    assert cons(c, lambda: s).tail.agrees(s, 9)
    assert Series(s.stream()).agrees(s, 9)
    assert s.stream().take(9) == s.coefficients(9)


def catalan_series():
    catalan = cons(1, lambda: catalan**2)
    return catalan


def test_a_series_refers_to_itself_through_a_power():
    assert catalan_series()[1000] == math.comb(2000, 1000) // 1001


def test_a_series_refers_to_itself_through_a_function():
    tree = cons(0, lambda: exp(tree))
    assert tree.agrees((x * exp(-x)).revert(), 40)


def test_a_series_refers_to_itself_through_a_composition():
    chain = cons(1, lambda: chain)
    plane = cons(0, lambda: forest)
    forest = chain(plane)
    assert forest.agrees(catalan_series(), 20)


def test_a_series_refers_to_itself_through_a_root():
    root = cons(1, lambda: sqrt(root))
    assert (root.tail**2).agrees(root, 20)


def test_a_series_refers_to_itself_through_a_stream():
    growth = Series(Stream.cons(1, lambda: growth.stream().zip_with(F, count(1))))
    assert growth.agrees(exp(x), 20)


def test_a_cons_may_stand_inside_fix():
    assert fix(lambda c: cons(1, lambda: c * c)).agrees(catalan_series(), 20)


def test_a_series_refers_to_itself_through_an_infinite_sum():
    divisors = cons(1, lambda: Series.sum(lambda k: x**k * divisors(x ** (k + 1))))
    c = divisors.coefficients(100)
    assert all(c[n] == sum(c[d - 1] for d in range(1, n + 1) if n % d == 0) for n in range(1, 100))


def test_an_infinite_continued_fraction():
    lambert = lambda k: 1 / cons(2 * k + 1, lambda: -x * lambert(k + 1))
    assert (x * lambert(0)).agrees(sin(x) / cos(x), 120)


def test_the_tail_is_made_once_and_only_when_needed():
    calls = []
    s = cons(5, lambda: calls.append(0) or 2)
    assert (s.head, (s * s)[0], calls) == (5, 25, [])
    assert s == 5 + 2 * x
    assert calls == [0]


def test_a_long_list_of_conses_costs_no_stack():
    counting = lambda n: cons(n, lambda: counting(n + 1))
    assert counting(0)[12000] == 12000


def test_a_long_chain_of_tails_costs_no_stack():
    s = exp(x)
    for _ in range(3000):
        s = s.tail
    assert s.head == F(1, math.factorial(3000))


def test_what_is_not_a_power_series_is_named():
    for read in (
        lambda: (1 / x).head,
        lambda: sqrt(sin(x)).tail[0],
        lambda: cons(1, lambda: 1 / x)[1],
    ):
        with pytest.raises(DomainError, match="term of order"):
            read()


def test_a_power_series_may_lie_on_a_wider_lattice():
    assert ((exp(x) - 1) / x**2 - 1 / x).tail.head == F(1, 6)
    assert cos(sqrt(x)).tail.head == F(-1, 2)


def test_a_tail_in_another_variable_is_refused():
    with pytest.raises(DomainError, match="name='z'"):
        cons(1, lambda: Series.variable("z"))[1]


def test_a_tail_must_be_a_function():
    with pytest.raises(TypeError, match="lambda"):
        cons(1, x)


def test_a_tail_that_is_defined_as_itself_is_ill_founded():
    stuck = cons(1, lambda: stuck.tail)
    with pytest.raises(IllFoundedError):
        stuck[1]


@given(series(), st.integers(1, 3), st.integers(-1, 1))
def test_map_sees_every_coefficient_whatever_the_gaps(s, stride, c):
    spread, f = x * s(x**stride), lambda a: a * a + c
    assert spread.map(f).coefficients(12) == list(map(f, spread.coefficients(12)))


def test_a_map_that_keeps_zero_keeps_the_shape():
    assert (1 / x - 2 * sqrt(x)).map(abs) == 1 / x + 2 * sqrt(x)


def test_a_map_that_fails_at_zero_works_on_the_other_coefficients():
    assert Series([1, 2]).map(lambda c: F(1, c)).coefficients(2) == [1, F(1, 2)]


def test_a_map_may_leave_the_ring():
    residues = 1 / (1 - 3 * Series.variable(ring=Zmod(5)))
    assert (residues.map(int) * 2).coefficients(4) == [2, 6, 8, 4]


@given(series(), st.integers(0, 2), st.integers(1, 3))
def test_laplace_and_borel_weigh_by_factorials(s, start, stride):
    s = x**start * s(x**stride)
    assert s.laplace().coefficients(9) == [s[n] * math.factorial(n) for n in range(9)]
    assert s.borel().laplace().agrees(s, 9)
    assert pickle.loads(pickle.dumps(s.borel().tail.laplace())).agrees(s.borel().tail.laplace(), 9)


def test_factorials_modulo_a_prime():
    y = Series.variable(ring=Zmod(7))
    assert list(map(int, (1 / (1 - y)).laplace().coefficients(8))) == [1, 1, 2, 6, 3, 1, 6, 0]
    with pytest.raises(PoleError):
        (1 / (1 - y)).borel()[7]


def test_factorials_with_floats_even_past_their_range():
    assert (1 / (1 - 10.0 * x)).borel()[180] == pytest.approx(
        10**180 / math.factorial(180), 1e-13, 0
    )
    assert exp(0.5 * x).laplace()[20] == pytest.approx(0.5**20)


@given(st.dictionaries(st.integers(-(10**12), 10**12), st.integers(1, 5), max_size=80))
def test_a_dict_is_a_sparse_polynomial(terms):
    s = Series(terms)
    assert dict(s.terms()) == terms == dict(pickle.loads(pickle.dumps(s)).terms())
    assert all(s[e] == c for e, c in terms.items())
