"""The notations of the OEIS, each against a count or a product that is computed another way."""

import math
from fractions import Fraction as F
from itertools import product

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from lazyseries import (
    DomainError,
    FormulaError,
    Series,
    UndecidedError,
    Zmod,
    budget,
    exp,
    sqrt,
    tan,
)

x = Series.variable()
N = 16
CATALAN = (1 - sqrt(1 - 4 * x)) / (2 * x)


def terms(text, count=N):
    return Series.parse(text).coefficients(count)


def euler(step=1):
    return math.prod(1 - x ** (step * k) for k in range(1, N + 1))


def lattice_count(form, dimension):
    """The number of integer points at which a quadratic form takes each value."""
    values = [form(*point) for point in product(range(-6, 7), repeat=dimension)]
    return [values.count(n) for n in range(N)]


def sequence(rule, first=1):
    return [0] * first + [rule(n) for n in range(first, N)]


# Continued fractions


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("G.f.: 1/G(0) where G(k) = 1 - x/G(k+1); (continued fraction).", CATALAN),
        ("E.g.f.: x/U(1), where U(n) = 2*n - 1 - x^2/U(n+1).", tan(x)),
        ("G(0); G(k) = 1 + x*G(k+1)/(k+1)", exp(x)),
        ("G(0) where G(k) = 1 + 1/(1 - x/(x + 1/G(k+1)))", 2 / (1 - x)),
        ("G(0) where G(k) = 1 + (2-k)*x/G(k+1)", 1 + 2 * x / (1 + x)),
    ],
)
def test_a_continued_fraction(text, expected):
    assert terms(text) == expected.coefficients(N)


def test_a_continued_fraction_may_have_poles_in_its_terms():
    tail = Series([1])
    for _ in range(N):
        tail = 1 + (1 / x) / (1 / x**2 + x / tail)
    assert terms("G(0) where G(k) = 1 + (1/x)/(1/x^2 + x/G(k+1))") == tail.coefficients(N)


@given(st.lists(st.integers(-3, 3), min_size=4, max_size=4), st.integers(1, 2))
def test_a_continued_fraction_is_the_limit_of_its_convergents(weights, power):
    a, b, c, d = weights
    tail = Series([1])
    for k in reversed(range(10)):
        tail = 1 + (a * k + b) * x - (c * k + d) * x**power / tail
    text = f"G(0), where G(k) = 1 + (({a})*k + ({b}))*x - (({c})*k + ({d}))*x^{power}/G(k+1)"
    assert terms(text, 9) == tail.coefficients(9)


def test_a_continued_fraction_is_read_as_far_as_is_asked():
    factorials = Series.parse("1/Q(0) where Q(k) = 1 - (k+1)*x/(1 - (k+1)*x/Q(k+1))")
    assert factorials[150] == math.factorial(150)


def test_a_continued_fraction_takes_a_ring_and_a_second_variable():
    assert Series.parse("1/G(0) where G(k) = 1 - x/G(k+1)", Zmod(7))[20] == CATALAN[20]
    assert Series.parse("1/G(0) where G(k) = 1 - x*y/G(k+1)")[4, 4] == 14


@pytest.mark.parametrize("rule", ["1 + x*G(k+1)^2", "1 + x*G(k+2)", "exp(x*G(k+1))"])
def test_a_recursion_that_is_no_continued_fraction_is_refused(rule):
    with pytest.raises(FormulaError):
        terms(f"G(0) where G(k) = {rule}")


# Theta functions and eta quotients

RAMANUJAN = " in powers of q where phi(), psi(), chi(), f() are Ramanujan theta functions."


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("theta_3(q)^3", lattice_count(lambda a, b, c: a * a + b * b + c * c, 3)),
        ("theta3(x)*Theta_3(0, x^2)", lattice_count(lambda a, b: a * a + 2 * b * b, 2)),
        ("theta_4(x)", (euler() ** 2 / euler(2)).coefficients(N)),
        ("theta_3(q^2)^2 + theta_2(q^2)^2", lattice_count(lambda a, b: a * a + b * b, 2)),
        ("phi(q)^2" + RAMANUJAN, lattice_count(lambda a, b: a * a + b * b, 2)),
        ("psi(q)" + RAMANUJAN, (euler(2) ** 2 / euler()).coefficients(N)),
        ("chi^2(-q)" + RAMANUJAN, ((euler() / euler(2)) ** 2).coefficients(N)),
        ("f(-q)" + RAMANUJAN, euler().coefficients(N)),
        ("f(q, q^2)" + RAMANUJAN, lattice_count(lambda n: n * (3 * n - 1) // 2, 1)),
        ("psi(x)^2/phi(x)", (euler(4) ** 2 / euler(2)).coefficients(N)),
        (
            "a(q) where a() is a cubic AGM theta function",
            lattice_count(lambda m, n: m * m + m * n + n * n, 2),
        ),
        ("a(q)^3 - b(q)^3 - c(q)^3 where a(), b(), c() are cubic AGM theta functions", [0] * N),
        ("Expansion of eta(q)^24 in powers of q.", (x * euler() ** 24).coefficients(N)),
        ("q^(-1/24)*eta(q^2)/eta(q)", (euler(2) / euler()).coefficients(N)),
        ("eta(x^2)/eta(x)", (euler(2) / euler()).coefficients(N)),
    ],
)
def test_theta_functions(text, expected):
    assert terms(text) == expected


# Hypergeometric and elliptic series


@pytest.mark.parametrize(
    "text",
    [
        "hypergeom([1/2, 1/2], [1], 16*x)",
        "2F1(1/2, 1/2; 1; 16x)",
        "2F1((1/2, 1/2); (1); 16x)",
        "2F1(1/2, 1/2, 1, 16x)",
        "Hypergeometric2F1[1/2, 1/2, 1, 16x]",
        "HypergeometricPFQ[{1/2, 1/2}, {1}, 16x]",
        "F([1/2, 1/2], [1], 16x) where F() is the hypergeometric function",
        "(2/Pi)*EllipticK(4*sqrt(x))",
        "(2/Pi)*EllipticK[16x]",
        "1/AGM(1, sqrt(1 - 16x))",
    ],
)
def test_the_squares_of_the_central_binomial_coefficients(text):
    assert terms(text, 8) == [math.comb(2 * n, n) ** 2 for n in range(8)]


@pytest.mark.parametrize("text", ["2F0(1, 1;; x)", "hypergeom([1, 1], [], x)"])
def test_a_divergent_hypergeometric_series_is_a_formal_one(text):
    assert terms(text) == list(map(math.factorial, range(N)))


# Functions of an index, and ranges


@pytest.mark.parametrize(
    ("term", "rule"),
    [
        ("prime(n)", sympy.prime),
        ("tau(n)", sympy.divisor_count),
        ("d(n)", sympy.divisor_count),
        ("sigma_2(n)", lambda n: sympy.divisor_sigma(n, 2)),
        ("sigma[3](n)", lambda n: sympy.divisor_sigma(n, 3)),
        ("omega(n)", sympy.primenu),
        ("bigomega(n)", sympy.primeomega),
        ("Omega(n)", sympy.primeomega),
        ("Kronecker(-3, n)", lambda n: (0, 1, -1)[n % 3]),
        ("gcd(n, 6)*lcm(n, 6)", lambda n: 6 * n),
        ("C(2n, n)", lambda n: math.comb(2 * n, n)),
        ("Catalan(n)", sympy.catalan),
        ("Bell(n)", sympy.bell),
        ("Lucas(n)", sympy.lucas),
        ("Stirling2(n, 2)", lambda n: 2 ** (n - 1) - 1),
        ("(2n - 3)!!", lambda n: sympy.factorial2(2 * n - 3)),
        ("(Sum_{d|n} phi(d))", lambda n: n),
        ("sumdiv(n, d, d)", sympy.divisor_sigma),
        ("sum(j=1..n, 2j)", lambda n: n * (n + 1)),
    ],
)
def test_a_function_of_the_index(term, rule):
    assert terms(f"Sum_{{n>=1}} {term}*x^n") == sequence(lambda n: int(rule(n)))


@pytest.mark.parametrize(
    "text",
    [
        "sum(k>=1, x^k/(1 - x^k))",
        "sum{k>0, x^k/(1 - x^k)}",
        "Sum{k>=1} x^k/(1 - x^k)",
        "Sum_{k=>1} x^k/(1 - x^k)",
        "Sum_{i,j>=1} x^(i*j)",
        "Sum_{k>0} x^k + x^(2k)/(1 - x^k)",
        "sum(k>=1, t/(1 - t), t=x^k)",
    ],
)
def test_ways_to_write_a_range(text):
    assert terms(text) == sequence(sympy.divisor_count)


def test_a_sum_over_the_primes():
    assert terms("Sum_{p prime} x^p") == sequence(lambda n: int(sympy.isprime(n)))


def test_a_product_takes_the_later_terms_that_need_its_index():
    assert terms("-1 + Product_{k>=1} 1 - x^k + 1") == euler().coefficients(N)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("d/dx log(1/(1 - x))", 1 / (1 - x)),
        ("x*(d/dx) x*exp(x) + 1", x * (1 + x) * exp(x) + 1),
        ("d^2/dx^2 exp(3x)", 9 * exp(3 * x)),
        ("(x/(1 - x))'", 1 / (1 - x) ** 2),
        ("(x^3)''", 6 * x),
        ("Integral 1 + 2t dt", x + x**2),
        ("d/dx A(x) = A(x), A(0) = 1", exp(x)),
        ("Expansion of series reversion of x*(1 - x).", x * CATALAN),
    ],
)
def test_calculus(text, expected):
    assert terms(text) == expected.coefficients(N)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1/(1 - r*x) for r = 3", 1 / (1 - 3 * x)),
        ("f(1) + f(2), where f(n) = x^n*Sum_{n=1..n} n", x + 3 * x**2),
        ("m=2, 1/(1 - m*x)", 1 / (1 - 2 * x)),
        ("Sum_{k>=0} t/(1 - t^2), where t = x^2^k", x / (1 - x)),
        ("b(2)*b(3), where b(k) = (1 - x^k)/(1 - x)", (1 + x) * (1 + x + x * x)),
        (
            "Sum_{k=1..2} P(k) where P(n) = Product_{k=1..2} (1 + x^(n*k))",
            (1 + x) * (1 + x**2) + (1 + x**2) * (1 + x**4),
        ),
    ],
)
def test_an_abbreviation(text, expected):
    assert terms(text) == expected.coefficients(N)


# Chains and prose


@pytest.mark.parametrize(
    "text",
    [
        "G.f.: 2/(1 + sqrt(1 - 4x)) = (1 - sqrt(1 - 4x))/(2x).",
        "G.f.: A(x) = 1/(1 - x*A(x)) = 2/(1 + sqrt(1 - 4x)) = 1 + x + 2x^2 + ....",
        "G.f.: 2/(1 + sqrt(1 - 4x)) = mystery(x).",
        "G.f.: 2/(1 + sqrt(1 - 4x)) = 1 + x + O(x^2).",
        "G.f.: 1/(1 - x*c(x)), c(x) the g.f. of A000108. [_A. Name_, 2011]",
        "G.f. A(x) satisfies 0 = f(x, A(x)) where f(u, v) = u*v^2 - v + 1.",
        "G.f.: C = 1 + xC^2.",
        "Empirical g.f.: 2/(1 + sqrt(1 - 4x)) (see the links).",
        "G.f. (for offset 0): 2/(1 + sqrt(1 - 4x)); a(n) = C(2n, n)/(n + 1), n >= 0.",
        "G.f.: 2/(1 + sqrt(1 - 4x)), e.g.f.: exp(2x)*(besseli(0, 2x) - besseli(1, 2x)).",
        "Generating function is 2/(1 + sqrt(1 - 4x)). See the comment above.",
        "Expansion of 1 + x*g^2, where g = 1 + x*g^2 is the g.f. of A000108.",
        "G.f.: 1/(1 - x*c(x)), where c(x) is the g.f. for the Catalan numbers.",
        "G.f. A(x) satisfies the functional equation: x*A(x)^2 - A(x) + 1 = 0.",
        "Expansion of g.f. A(x) satisfying A(x) = 1 + x*A(x)^2, a series with integer terms.",
    ],
)
def test_what_cannot_change_the_meaning_is_passed_over(text):
    assert terms(text) == CATALAN.coefficients(N)


@pytest.mark.parametrize(
    ("text", "culprit"),
    [
        ("G.f.: 1/(1 - x), with x replaced by x^2.", "replaced"),
        ("G.f.: 1/(1 - x) (doubled).", "doubled"),
        ("Expansion of 1/x + 1 in powers of x-1.", "in powers"),
        ("G.f.: 1/(1 - x), tripled.", "tripled"),
        ("G.f.: 1/(1 - x) and then take the square root.", "then"),
        ("G.f.: 1/(1 - x). Triple it.", "Triple"),
        ("G.f.: 1/(1 - x). - _A. Name_, Jan 01 2000 [this should be 1/(1 - 2x)]", "should"),
        ("G.f.: 1/(1 - x), where x is the square of z.", "x), where"),
        ("G.f.: Sum_{i>=1, j>=1} x^(i*j), j odd.", "j odd"),
        ("G.f.: sum(x^k, k=1..oo), k odd.", "k odd"),
        ("Sum_{k>=1} d(k)*x^k where d(k) is the number of divisors of k^2", "d(k)*"),
        ("Sum_{k>=1} x^prime(k) where prime(k) is the k-th odd prime", "prime(k) where"),
        ("G.f.: Sum_{k=1..3}^{5} x^k", "^{5}"),
        ("G.f.: 1/(1 - x). Multiply by x.", "Multiply"),
        ("G.f.: 1/(1 - x), 1/(1 + x)", "1/(1 + x)"),
        ("G.f.: 1/(1 - x) with x -> x^2", "x ->"),
        ("G.f.: 1/(1 - r*x) (with r=3).", "r=3"),
        ("G.f.: 1/(1 - r*x). Here r=3.", "r=3"),
        ("G.f.: 1/(1 - t*x) taken at t=2", "taken"),
        ("G.f.: Sum_{k>=1} x^k, k odd.", "k odd"),
        ("G.f.: Sum_{k>=1} x^k (for odd k).", "k)"),
        ("G.f.: Sum_{k>=1} x^k, where gcd(k, 6) = 1.", "k, 6"),
        ("G.f.: Sum_{k>=1} x^k, where the sum is over squares.", "sum is"),
        ("G.f.: 1/(1 - phi*x), where phi is the golden ratio.", "phi*"),
        ("Sum_{k>=1} tau(k)*x^k where tau is Ramanujan's function", "tau(k)"),
        ("G.f.: x*W(x), where W(x) is the g.f. of A001006.", "W(x),"),
        ("G.f. of row polynomials: 1/(1 - z - x*z)", "polynomials"),
    ],
)
def test_prose_that_may_change_the_meaning_is_pointed_at(text, culprit):
    with pytest.raises(FormulaError) as caught:
        Series.parse(text)
    _, line, caret = str(caught.value).split("\n")
    assert line[caret.index("^") :].startswith(culprit)


def test_a_chain_whose_members_differ_is_refused():
    with pytest.raises(FormulaError, match="though the line says so"):
        Series.parse("G.f.: A(x) = 1/(1 - x) = (1 + x)/(1 - x^3).")


# Misreadings


@pytest.mark.parametrize(
    "text",
    ["x*c(x)", "Sum_{n>=1} a(n)*x^n", "Sum_{n>=1} t(n-1)*x^n", "1/(1 - x*f(x^2))", "x*E(x)"],
)
def test_an_unknown_function_is_no_product(text):
    with pytest.raises(FormulaError, match="not a known function"):
        Series.parse(text)


def test_a_variable_before_a_sum_is_a_factor():
    assert Series.parse("1/(1 - x(1 + y))")[4, 2] == 6
    assert Series.parse("1/(1 - x - y(x + x^2))")[2, 1] == 3


def test_2j_is_imaginary_unless_j_is_an_index():
    assert terms("product(1 + 2j*x, j=1..2)", 3) == [1, 6, 8]
    assert terms("1/(1 - 2j*x)", 3)[2] == -4


@pytest.mark.parametrize(
    "text",
    [
        "Expansion of eta(q)",
        "G.f.: eta(x)^24",
        "G.f.: psi(x)^2",
        "G.f.: theta_3(7z)",
        "G.f.: eta(z)^8*eta(2z)^8",
        "A(x) = 1 + x*A^2(x)",
        "Sum_{n>=1} x^n*Sum_{p|n} 1",
        "G.f.: g/(1 - 3*g) where g*(1 - g)^2 = x.",
        "G.f.: 1/(1 - t) where x = t - t^2.",
        "Sum_{n>=0} [n/2]*x^n",
        "d/dx (1 + x)*exp(x)",
    ],
)
def test_what_could_mean_two_things_is_refused(text):
    with pytest.raises(FormulaError, match="ambiguous|may"):
        terms(text)


def test_psi_outside_a_line_of_the_oeis_is_the_digamma_function():
    assert Series.parse("psi(x)")[-1] == -1


def test_the_totient_takes_no_series():
    with pytest.raises(DomainError, match="positive integer"):
        Series.parse("phi(x)")


@pytest.mark.parametrize(
    "text",
    [
        "Sum_{n>=0} x/Product_{k=0..n} (2 - k*x)",
        "Product_{i>=1, j=0..i} 1/(1 - x^(i-j)*y^j)",
        "Sum_{n>=0} Product_{k=1..2^n} (1 + k*x)",
        "1/G(0) where G(k) = 1 + 1/G(k+1)",
    ],
)
def test_what_does_not_converge_is_given_up(text):
    with budget(seconds=60), pytest.raises(UndecidedError, match="converge"):
        Series.parse(text)[2]


def test_a_sum_may_rise_slowly():
    expected = [F(20 * n + 9, 2) * 10 for n in range(3)]
    assert terms("Sum_{n>=0} x^floor(n/10)*Sum_{k=1..n} 1", 3) == expected


def test_an_integral_in_an_inner_variable_is_refused():
    with pytest.raises(DomainError, match="outer variable"):
        Series.parse("A(y, x) = Integral x*y dx")


def test_in_powers_of_names_the_outer_variable():
    assert Series.parse("Expansion of 1/(1 - x - 2y) in powers of y.")[3, 0] == 8


def test_a_range_may_start_above_minus_infinity():
    assert terms("Sum_{k>-oo} x^(k^2)") == terms("theta_3(x)")


def test_a_divergent_hypergeometric_series_may_end_before_a_pole():
    assert terms("hypergeom([-1, 1, 1], [-2], x)", 5) == [1, F(1, 2), 0, 0, 0]


def test_the_spaces_of_a_web_page_are_as_good_as_any():
    line = "Expansion of Sum_{k>0} d(k)*q^k in powers of q where d(k) is the number of divisors."
    assert terms(line.replace(" ", "\u00a0 ")) == sequence(sympy.divisor_count)
