"""Coefficients from closed forms, against those of the engine.

A series that reads a source of the user's has no closed form, so it always takes the plain way.
"""

import math
from fractions import Fraction as F
from itertools import islice

import pytest
from flint import fmpz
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
    sqrt,
)
from lazyseries.series.holonomic.long_reads import LONG

P = 998244353
MODULI = [2, 3, 7, 12, 10**9, P, 2**89 - 1, 10**30]
N = LONG + 40
x = Series.variable()


def opaque(ring=None):
    """Return x as a source, which hides it from the search for a closed form."""
    return Series(iter([1]), 1, ring=ring)


def used_a_closed_form(s):
    findings = s._lattice.node.findings
    return findings is not None and findings.method is not None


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
    assert used_a_closed_form(s)
    assert found[:n] == expected == list(islice(build(x), n))
    assert list(map(type, found[:n])) == list(map(type, expected))


@pytest.mark.parametrize("modulus", MODULI)
@pytest.mark.parametrize("name", EQUATIONS)
def test_an_equation_modulo_n_gives_the_residues_of_the_integers(name, modulus):
    s = EQUATIONS[name](Series.variable(ring=Zmod(modulus)))
    expected = [c % modulus for c in EQUATIONS[name](x).coefficients(3 * N)]
    assert list(map(int, s.coefficients(N))) == expected[:N]
    assert used_a_closed_form(s)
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


def test_a_hopeless_length_is_refused():
    with pytest.raises(TooLargeError):
        sqrt(1 - 4 * x).coefficients(10**7)


def test_a_long_run_can_be_stopped_and_resumed():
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
    assert s._lattice.node.n < 1000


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


def test_a_far_coefficient_that_cannot_be_stored_is_refused():
    with pytest.raises(TooLargeError):
        (1 / (1 - x - x * x))[10**18]
