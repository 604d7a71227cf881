"""Sums, multiples and composites of automata."""

import pickle
from fractions import Fraction as F

import pytest
from hypothesis import given, settings

from lazyseries import (
    Automaton,
    DomainError,
    Matrix,
    Series,
    derivative,
    exp,
    log,
    odd,
    pi,
)
from lazyseries.testing import check_homomorphism, check_ring_laws
from lazyseries.testing.strategies import automata, polynomials, rationals

x = Series.variable()
SLOPE = Automaton({(0, 0): "x", (0, 1): 1, (1, 1): "x"}, 0, 1)
ODD = Automaton({(0, 1): 1, (1, 0): "x"}, 0, 1)
SHIFT = Automaton({(0, 0): "x + 1"}, 0, 0)


@pytest.mark.parametrize("point", [2, F(-7, 10), F(-17, 10)])
def test_a_composite_at_a_float_is_its_exact_value_rounded(point):
    for a in (ODD @ ODD, (SHIFT - 1) @ ODD, SHIFT @ ODD, SLOPE @ ODD):
        value = a(exp)(float(point))
        assert type(value) is float and value == pytest.approx(float(a(exp)(point)), rel=1e-14)


def test_a_composite_does_what_its_matrix_can():
    step = Automaton({(0, 0): "x", (0, 1): 1, (1, 1): "x + 1"}, 0, 1)
    assert (step @ step)(abs)(-1) == 2


def test_a_long_composite_of_single_states_runs():
    assert (2 @ SHIFT**200)(lambda y: y)(0) == 400


def alike(a, b):
    """Return whether two automata do the same to one polynomial, at two points."""
    f = lambda y: y**4 - 2 * y**3 + y + 1
    return all(a(f, point) == b(f, point) for point in (2, F(-1, 3)))


def test_automata_form_a_ring():
    check_ring_laws(automata(), alike, commutative=False, examples=15)
    check_homomorphism(lambda p: 0 * SHIFT + p(SHIFT), polynomials(), alike, examples=10)


@settings(max_examples=25)
@given(automata(), automata(), rationals(), polynomials(), rationals())
def test_a_combined_automaton_is_what_its_matrix_says(a, b, c, p, point):
    f = lambda y: 0 * y + p(y)
    expected = {a @ b: a(b(f))(point), a + b: a(f)(point) + b(f)(point), c * a: c * a(f)(point)}
    expected[(a - c) @ (b + a)] = (a - c)((b + a)(f))(point)
    for whole, value in expected.items():
        copy = pickle.loads(pickle.dumps(whole))
        assert whole(f)(point) == value == copy(f)(point)
        assert whole.initial * f(copy.transition(point)) * whole.final == Matrix([[value]])


def test_a_composite_takes_a_transcendental_function():
    both = SLOPE @ ODD
    assert (
        both(exp)(4)
        == derivative(odd(exp))(4)
        == (both.initial * exp(both.transition(4)) * both.final)[0, 0]
    )


def test_a_composite_passes_a_removable_singularity():
    both = SLOPE @ ODD
    assert both(lambda y: (exp(y) - 1) / y)(0) == F(1, 24)


def test_a_power_of_an_automaton_repeats_it():
    assert ((SHIFT - 1) ** 3)(lambda y: y**4)(x) == 36 + 24 * x


def test_a_difference_of_automata_does_not_cancel_at_a_float():
    assert (SHIFT - 1)(log)(1e15) == pytest.approx(1e-15, rel=1e-14, abs=0)


def test_a_sum_of_automata_takes_a_function_that_returns_a_tuple():
    assert sum([SLOPE, pi * ODD])(lambda y: (y, y**3))(2) == (1 + pi, 12 + 2 * pi)


def test_a_function_of_an_automaton_is_refused_with_advice():
    with pytest.raises(DomainError, match=r"a\(exp\)"):
        exp(SLOPE)
