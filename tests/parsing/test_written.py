"""Generating functions as text, and series as functions."""

import math
from fractions import Fraction as F

import pytest

from lazyseries import (
    DomainError,
    FormulaError,
    NoLimitError,
    Series,
    UnprovenWarning,
    Zmod,
    cos,
    dominant_term,
    exp,
    expand,
    limit,
    log,
    oo,
    plot,
    residue,
    sin,
    sqrt,
)

x = Series.variable()
CATALAN = [math.comb(2 * n, n) // (n + 1) for n in range(8)]
PARTITIONS = [1, 1, 2, 3, 5, 7, 11, 15]
EULER = [1, -1, -1, 0, 0, 1, 0, 1]
ROOTED = [0, 1, 1, 2, 4, 9, 20, 48]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("G.f.: (1 - sqrt(1 - 4*x))/(2*x). - _A. Name_, Jan 01 2020", CATALAN),
        ("C = 1 + x*C^2", CATALAN),
        ("G.f. A(x) satisfies: A(x) = 1/(1 - x*A(x)).", CATALAN),
        ("G.f.: A(z) = 1 + z A(z)^2, A(0) = 1", CATALAN),
        ("x*C^2 - C + 1 = 0", CATALAN),
        ("y = 1 + x y^2", CATALAN),
        ("A = 1 + B, B = x*A^2", CATALAN),
        ("Series_Reversion(x - x^2)/x", CATALAN),
        ("Sum_{n>=0} binomial(2n, n)/(n + 1)*x^n", CATALAN),
        ("Expansion of Product_{k>0} 1/(1 - q^k)", PARTITIONS),
        ("1/prod(k=1, oo, 1 - x^k)", PARTITIONS),
        ("Product[1/(1 - x^k), {k, 1, Infinity}]", PARTITIONS),
        ("mul(1/(1 - x^k), k=1..7)", PARTITIONS),
        (r"\prod_{k=1}^{\infty} \frac{1}{1-x^k}", PARTITIONS),
        ("∏_{k≥1} 1/(1 − xᵏ)", PARTITIONS),
        ("Sum_{n>=0} x^(n^2)/Product_{k=1..n} (1 - x^k)^2", PARTITIONS),
        ("1 + Sum_{n>=1} x^n/Product_{1<=k<=n} (1 - x^k)", PARTITIONS),
        ("Product_{k>=1} (1 + x^k) / Product_{k>=1} (1 - x^(2k))", PARTITIONS),
        ("Sum_{k=-oo..oo} (-1)^k*x^(k*(3k - 1)/2)", EULER),
        ("sum((-1)^k*x^(k*(3*k + 1)/2), k=-infinity..infinity)", EULER),
        ("Product_{i=1..7} (1 + x^i) / Product_{j=1..7} (1 - x^(2j)) in powers of x.", PARTITIONS),
        ("Product_{i>=1, j>=1} exp(x^(i*j)/j) [A. Name, Jan 02 2012]", PARTITIONS),
        ("exp(Sum_{k>=1} sigma(k)*x^k/k)", PARTITIONS),
        ("Sum_{k>=1} mu(k)*x^k/(1 - x^k) + Sum_{k>=1} phi(k)*x^k/(1 - x^k)", [0, 2, *range(2, 8)]),
        ("Sum_{n in Z} x^(n^2)", [1, 2, 0, 0, 2, 0, 0, 0]),
        ("A(x) = x*exp(Sum_{k>=1} A(x^k)/k)", ROOTED),
        ("A(x) = x + (A(x)^2 + A(x^2))/2", [0, 1, 1, 1, 2, 3, 6, 11]),
        ("A(x)^2 = (1 + x)^2, A(0) = -1", [-1, -1, 0, 0, 0, 0, 0, 0]),
        ("A(x) = 1 + x*A(x) + x^2*A'(x)", [math.factorial(n) for n in range(8)]),
        ("A'(x) = A(x)^2, A(0) = 2", [2**n for n in range(1, 9)]),
        ("y'' = -y, y(0) = 0, y'(0) = 1", sin(x).coefficients(8)),
        ("A(x) = 1 + Integral A(x)^2 dx", [1] * 8),
        ("E.g.f.: e^x", exp(x).coefficients(8)),
    ],
)
def test_generating_functions(text, expected):
    assert Series.parse(text).coefficients(8) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("G.f.: B(x)/x where B(x) = x + B(x)^2", CATALAN),
        ("A = B/x; B = x + B^2", CATALAN),
        ("A(x) = A(x^2)/(1 - x)", [1, 1, 2, 2, 4, 4, 6, 6]),
        ("A(x)^2 = 1 + 2*x + x^2", [1, 1, 0, 0, 0, 0, 0, 0]),
        ("A(x)*A(-x) = A(-x^2)^2", [0] * 8),
    ],
)
def test_a_constant_term_that_is_left_open_is_chosen_with_a_warning(text, expected):
    with pytest.warns(UnprovenWarning, match=r"leaves [AB]\(0\) open"):
        assert Series.parse(text).coefficients(8) == expected


def test_the_advice_of_that_warning_silences_it():
    assert Series.parse("B(x) = x + B(x)^2, B(0) = 0").coefficients(4) == [0, 1, 1, 2]
    assert Series.parse("B(x) = x + B(x)^2, B(0) = 1").coefficients(4) == [1, -1, -1, -2]


def test_a_ring_and_two_variables():
    assert Series.parse("T = 1 + x*T^3", Zmod(7))[30] == math.comb(90, 30) // 61
    assert Series.parse("1/(1 - x - t*x)")[5, 2] == 10
    assert Series.parse("N(z,t) = 1 + z*N(z,t)*(N(z,t) - 1 + t)")[4, 2] == 6


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Sum_{d|n} x^d", "index of no sum"),
        ("Sum_{k odd} x^k", "range of the index"),
        ("Sum_{k>=1} x^k + k", "outside its sum"),
        ("x^n/(1 - x)", "index of no sum"),
        ("1/(1 - xy)", r"x\*y"),
        ("A = 1 + x*A*B", "one equation"),
        ("1/(1 - x) = 1 + x", "expected an equation"),
        ("A'' = A, A'(0) = 1", r"A\(0\) is needed"),
        ("Sum_{e=1..3} x*e", "constant"),
        ("", "missing"),
    ],
)
def test_what_cannot_be_read(text, cause):
    with pytest.raises(FormulaError, match=cause):
        Series.parse(text)


@pytest.mark.parametrize(
    "text",
    ["A = 1 + x*A, A(0) = 2", "A = 1/(1 - x), A(0) = 0", "A^2 = 4 + x", "Sum_{k=1/2..3} x^k"],
)
def test_what_has_no_solution_or_too_many(text):
    with pytest.raises(DomainError):
        Series.parse(text)


def test_limits_of_a_series():
    assert (limit(sin(x) / x), limit(1 / (1 - cos(x))), limit(1 / sin(x), 0, "-")) == (1, oo, -oo)
    assert (residue(1 / sin(2 * x)), limit(1 + x * x, 2)) == (F(1, 2), 5)
    with pytest.raises(NoLimitError):
        limit(1 / sin(x))
    with pytest.raises(DomainError, match="only near 0"):
        limit(exp(x), 1)


@pytest.mark.parametrize(
    "options", [{}, {"order": 4}, {"terms": 2}, {"order": F(5, 2), "side": "-"}]
)
@pytest.mark.parametrize("f", [lambda t: 1 / sin(t), lambda t: log(1 + t**5), lambda t: t / t + t])
def test_a_series_expands_as_its_function_does(f, options):
    assert str(expand(f(x), **options)) == str(expand(f, **options))
    assert dominant_term(f(x)) == dominant_term(f)


def test_a_series_whose_next_term_is_not_found_and_one_that_is_read_sparingly():
    assert str(expand(sin(x) ** 2 + cos(x) ** 2, order=3)) == "1 + O(x**4)"
    assert (
        str(expand(sqrt(Series.variable("t")) / (1 - Series.variable("t")), terms=1))
        == "sqrt(t) + Θ(t**(3/2))"
    )
    asked = []
    assert limit(Series.from_function(lambda n: asked.append(n) or 7)) == 7 and asked == [0]


def test_a_series_is_drawn_by_its_approximations():
    pytest.importorskip("matplotlib").use("Agg")
    first, second = plot(exp(x), orders=[1], pade=[(1, 1)]).lines
    assert (first.get_ydata()[-1], second.get_ydata()[-1]) == (2, 3)


def test_a_strict_inequality_leaves_out_the_end_of_a_range():
    assert Series.parse("Sum_{0<=k<3} x^k") == 1 + x + x**2
    assert Series.parse("Sum_{0<=k<=3} x^k") == 1 + x + x**2 + x**3
