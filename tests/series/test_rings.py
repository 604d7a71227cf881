"""Each fast path against the plain definition, and the plain definition against SymPy."""

import random
from contextlib import suppress
from fractions import Fraction as F
from itertools import islice

import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import lazyseries
from lazyseries import Num, PoleError, Series, Zmod, fix, sqrt

STEPS = [
    "exp({}) - 1", "sin({})", "cos({}) - 1", "tan({})", "atan({})", "asinh({})", "tanh({})",
    "log(1 + {})", "sqrt(1 + {}) - 1", "(1 + {})**F(-2, 3) - 1", "1/(1 + {}) - 1", "({})**3",
    "({}) * (x + x**3)", "({}).integral()", "x*({}).derivative()", "(x + x*({})).revert()",
    "(x/(1 - x - x*x))({})", "x*x/3 - ({})",
]  # fmt: skip
recipes = st.lists(st.sampled_from(STEPS), min_size=1, max_size=3)


class Opaque(Num):
    """A rational that no fast ring recognises."""

    def __init__(self, q):
        self.q = F(q)

    def lift(self, q):
        return Opaque(q)

    def add(self, other):
        return Opaque(self.q + other.q)

    def neg(self):
        return Opaque(-self.q)

    def mul(self, other):
        return Opaque(self.q * other.q)

    def reciprocal(self):
        return Opaque(1 / self.q)

    def apply(self, function):
        return Opaque(function(self.q))

    def __eq__(self, other):
        return self.q == getattr(other, "q", other)


def build(recipe, x, names=None):
    """Return the steps of a recipe applied to x in turn, with our functions or those named."""
    text = "x"
    for step in recipe:
        text = step.format(f"({text})")
    return eval(text, (names or vars(lazyseries)) | {"x": x, "F": F})


def from_source(ring=None):
    """Return the series x, read from a function, so that nothing may be computed ahead."""
    return Series.from_function(lambda n: int(n == 1), ring)


@given(recipes)
def test_flint_agrees_with_the_ring_of_objects(recipe):
    fast = build(recipe, Series.variable()).coefficients(14)
    assert build(recipe, Series([0, Opaque(1)])).coefficients(14) == fast
    assert build(recipe, 1.0 * Series.variable()).coefficients(14) == pytest.approx(fast, abs=1e-6)


@given(recipes, st.randoms())
def test_the_order_of_reading_changes_nothing(recipe, rng):
    whole = build(recipe, Series.variable()).coefficients(40)
    assert list(islice(build(recipe, Series.variable()), 40)) == whole
    assert list(islice(build(recipe, from_source()), 40)) == whole
    s, places = build(recipe, from_source()), rng.sample(range(40), 6)
    assert [s[k] for k in places] == [whole[k] for k in places]


@given(recipes, st.sampled_from([998244353, 2**89 - 1]))
def test_reduction_modulo_a_prime_commutes(recipe, p):
    expected = list(map(Zmod(p), build(recipe, Series.variable()).coefficients(30)))
    assert build(recipe, Series.variable(ring=Zmod(p))).coefficients(30) == expected
    assert list(islice(build(recipe, from_source(Zmod(p))), 30)) == expected


@given(st.lists(st.sampled_from(STEPS[:13]), min_size=1, max_size=2))
def test_blocks_of_constants_agree_with_rationals(recipe):
    rational = build(recipe, Series.variable()).coefficients(12)
    found = build(recipe, sqrt(2) * Series.variable()).coefficients(12)
    assert found == [c * sqrt(2) ** k for k, c in enumerate(rational)]


@pytest.mark.parametrize("square", [False, True])
def test_the_relaxed_product_is_the_convolution(square):
    rng = random.Random(0)
    a, b = ([rng.randrange(-9, 9) for _ in range(300)] for _ in range(2))
    b, f = a if square else b, Series(iter(a))
    found = islice(f * (f if square else Series(iter(b))), 300)
    assert list(found) == [sum(a[i] * b[k - i] for i in range(k + 1)) for k in range(300)]


@pytest.mark.parametrize("step", STEPS[:13])
def test_each_function_against_sympy(step):
    s = sympy.Symbol("s")
    theirs = build(["x + x*x/2", step], s, vars(sympy)).series(s, 0, 6).removeO()
    ours = build(["x + x*x/2", step], Series.variable())
    assert ours.coefficients(6) == [theirs.coeff(s, k) for k in range(6)]


@settings(max_examples=5 * settings().max_examples)
@given(
    st.sampled_from(STEPS),
    st.sampled_from([2, 3, 4, 6, 9, 25, 2**64]),
    st.lists(st.sampled_from([0, 0, 1, 2, 3]), min_size=2, max_size=5),
    st.booleans(),
)
def test_modulo_any_n_a_coefficient_is_that_of_the_rationals_or_has_no_inverse(step, n, c, lazily):
    ring, c = Zmod(n), [0, *(k % n for k in c)]
    assume(c[1] == 1 or "revert" not in step)
    expected = build([step], Series(c)).coefficients(9)
    found = build([step], Series(iter(c) if lazily else c, ring=ring))
    for k in range(9):
        with suppress(PoleError):
            assert found[k] == expected[k]  # a fraction with no residue is equal to none


@pytest.mark.parametrize("q", [F(1, 2), F(-1, 2), F(5, 4), F(-2, 7)])
def test_a_root_modulo_a_small_prime_divides_by_no_index(q):
    def solutions(x):
        source = Series.from_function(lambda n: n + 1, x._context.convert)
        return fix(lambda c: x**3 + x**4 * (1 + c) ** q), source**q

    t, ring = Series.variable(ring=Zmod(3)), Zmod(3)
    for found, expected in zip(solutions(t), solutions(Series.variable())):
        assert list(islice(found, 30)) == list(map(ring, expected.coefficients(30)))


@given(st.integers(1, 12), st.integers(-5, 5))
def test_a_half_integer_power_of_a_residue_is_that_power_of_its_root(root, k):
    square = Zmod(13)(root * root)
    assert sqrt(square) ** 2 == square
    assert square ** F(2 * k + 1, 2) == sqrt(square) ** (2 * k + 1)


@given(st.integers(1, 99), st.integers(2, 5), st.sampled_from([7, 9, 35, 998244353, 2**89 - 1]))
def test_a_power_of_a_residue_has_a_root(a, d, n):
    power = Zmod(n)(a * 123456789) ** d
    assert (power ** F(1, d)) ** d == power
