"""Each shortcut and each bound against its plain definition."""

import operator
from fractions import Fraction as F

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import lazyseries
from lazyseries import Dual, I, Matrix, PoleError, PowerNumber, Series
from lazyseries.core.number.queries import imaginary_part
from lazyseries.testing.strategies import matrices, rationals

x = Series.variable()
nonzero = rationals().filter(bool)
OPERATORS = [operator.add, operator.sub, operator.mul, operator.truediv]
NAMES = "exp log sqrt cbrt tanh atan erf gamma"
UNARY = {name: getattr(lazyseries, name) for name in NAMES.split()}
UNARY |= {"reciprocal": lambda v: v.reciprocal(), "cube": lambda v: v**3, "root": lambda v: v**-1.5}
UNARY |= {"negative": operator.neg, "abs": abs}
# A plain series is the definition of both.
KINDS = {
    "dual": (Dual, lambda d: (d.value, d.slope)),
    "power number": (lambda a, b: PowerNumber(a, b, 0, 1), lambda p: KINDS["dual"][1](p.to_dual())),
}


def check_in_floats(kind, f, *pairs):
    """Assert that f gives that kind of number the value and slope that it gives a series."""
    make, read = KINDS[kind]
    expected = [float(c) for c in f(*(Series(pair) for pair in pairs)).coefficients(2)]
    for convert in (float, lambda c: c):
        found = read(f(*(make(*map(convert, pair)) for pair in pairs)))
        assert list(map(float, found)) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("operation", OPERATORS)
@given(nonzero, nonzero, nonzero, nonzero)
def test_arithmetic(kind, operation, a, b, c, d):
    check_in_floats(kind, operation, (a, b), (c, d))
    for scalar in (3, 2.5):
        check_in_floats(kind, lambda v: operation(v, scalar), (a, b))  # noqa: B023
        check_in_floats(kind, lambda v: operation(scalar, v), (a, b))  # noqa: B023


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", UNARY)
@settings(max_examples=8)
@given(nonzero, nonzero)
def test_the_chain_rule(kind, name, a, b):
    check_in_floats(kind, UNARY[name], (abs(a), b))


@given(matrices(), matrices(), matrices())
def test_factors_that_do_not_commute_keep_their_order(a, b, c):
    try:
        inverse = a.inverse()
    except PoleError:
        assume(False)
    assert Dual(a, b).reciprocal().slope == -inverse * b * inverse
    assert (Dual(a, b) * Dual(c, a)).slope == a * a + b * c
    s = Series([a, b, c])
    assert (s * (1 / s)).agrees(1, 4)
    assert ((1 / s) * s).agrees(1, 4)
    for t in (s, 1 / s):  # folded, and as a node
        assert (t * c).coefficients(3) == [k * c for k in t.coefficients(3)]
        assert (c * t).coefficients(3) == [c * k for k in t.coefficients(3)]


lists = st.lists(st.integers(-3, 3), min_size=1, max_size=4)
fractions = st.builds(lambda p, q: Series([1, *p]) / Series([1, *q]), lists, lists)
BOUNDED = {
    "sum": lambda f, g: f + x**3 * g,
    "difference": lambda f, g: x**2 * f - g,
    "product": operator.mul,
    "product with a polynomial": lambda f, g: f * (1 + x + x**7),
    "quotient": operator.truediv,
    "derivative": lambda f, g: f.derivative(),
    "derivative at a pole": lambda f, g: (f / x**2).derivative(),
    "composition": lambda f, g: f(x * g),
    "spread": lambda f, g: f(x**3) + g,
    "tail": lambda f, g: f._with_lattice(f._lattice.dropped(9)),
    "hadamard": Series.hadamard,
    "imaginary part": lambda f, g: imaginary_part(f(I * x + x * x)),
}


@pytest.mark.parametrize("name", BOUNDED)
@given(fractions, fractions)
def test_a_series_is_a_fraction_within_its_degree_bound(name, f, g):
    lattice = BOUNDED[name](f, g)._lattice
    assume(lattice.terms is None)
    top, bottom = lattice.degree_bound()
    n = top + bottom + 12
    found = Series([lattice.coefficient(lattice.exponent(k)) for k in range(n)])
    p, q = found.pade(top, bottom)
    assert (found * q).agrees(p, n - 1)


@given(fractions, st.integers(1, 30))
def test_a_bound_proves_no_false_zero(f, n):
    assert f != Series(f.coefficients(n)) or f.coefficients(n + 9)[n:] == [0] * 9
    assert f * (1 + x**n) != f
    assert (f * (1 + x**n)).derivative() != f.derivative()


@given(
    st.lists(
        st.tuples(st.integers(0, 90), rationals(), st.integers(0, 9)), min_size=33, max_size=99
    )
)
def test_a_long_sum_is_the_sum_of_its_terms(steps):
    total, expected = x * 0, [0] * 95
    for k, c, choice in steps:
        is_monomial, is_subtracted = choice != 0, choice % 3 == 1
        term = c * x**k if is_monomial else c * x**k / (1 - x)
        if is_subtracted:
            total = total - term
        elif choice % 3 == 2:
            total = total + term
        else:
            total = term + total
        for j in range(k, k + 1 if is_monomial else 95):
            expected[j] += -c if is_subtracted else c
    assert total.coefficients(95) == expected


def test_a_matrix_of_scalars_scales_in_the_order_written():
    a, b = Matrix([[1, 2], [3, 4]]), Matrix([[0, 1], [0, 0]])
    assert (Matrix([[a]]) * b)[0, 0] == a * b != b * a == (b * Matrix([[a]]))[0, 0]
    assert (Matrix([[a]]) / F(1, 2))[0, 0] == 2 * a
