"""Each analytic special function at its singular points, beside its cuts and far out.

The oracle is mpmath. The points are the same for all, and a new entry fails the first test until it
is listed here.
"""

from fractions import Fraction as F
from itertools import product

import mpmath as mp
import numpy as np
import pytest
from oracle import value

from lazyseries import (
    Constant,
    DomainError,
    Dual,
    I,
    Matrix,
    PoleError,
    Series,
    UndecidedError,
    derivative,
    eps,
    expand,
    oo,
    parse,
    pos,
)
from lazyseries.symbolic.functions.table import RESERVED
from lazyseries.symbolic.special.lookup import all_built_ins

PLAIN = (
    "coth sech csch acot asec acsc acoth asech acsch sinc erfi li Si Ci Shi Chi fresnels fresnelc "
    "airyai airybi airyaiprime airybiprime elliptic_k elliptic_e fibonacci harmonic"
)
INDICES = {
    "besselj": ["0", "-3", "-3/2", "1/3"],
    "bessely": ["0", "2", "1/3"],
    "besseli": ["1", "-2/3"],
    "besselk": ["0", "-1", "5/2", "1/3+I"],
    "expint": ["1", "3", "1/2", "-2"],
    "uppergamma": ["0", "2/3"],
    "lowergamma": ["3", "3/2"],
    "polylog": ["-2", "2", "3/2"],
    "hyper": ["[], [4/3]", "[1/3], [5/2]", "[1/3, 1/5], [2]", "[1/2, 3/2], [1]", "[1, 1], [3]"],
    "beta": ["1/3"],
    "binomial": ["7/3"],
}
CALLS = [f"{name}(x)" for name in PLAIN.split()] + ["harmonic(x, 2)", "harmonic(x, -2)"]
CALLS += [f"{name}({index}, x)" for name, indices in INDICES.items() for index in indices]
IN_TEST_JUMPS = "floor ceiling frac sign Heaviside Mod Piecewise re im arg conjugate atan2"

POINTS = ["0", "1", "-1", "I", "5/2", "-5/2"]
# Paths that would add time, and little to what the opposite ones show.
SKIPPED_DIRECTIONS = {"5/2": (-1,), "-5/2": (-1,), "I": (-1, -I)}
SMALL = F(1, 10**20)
x = Series.variable()


def test_every_entry_is_listed():
    assert set(all_built_ins()) == {*RESERVED, *PLAIN.split(), *INDICES, *IN_TEST_JUMPS.split()}


def at(call, z):
    """Return mpmath's value at z, which is passed as a real if it is one."""
    return value(call, z.real if not z.imag else z)


def is_beyond_a_cut(call, point, direction):
    """Return whether the path is on the far side of a cut, where there is no closed form."""
    if call.startswith(("polylog", "hyper", "elliptic")):
        return (point, direction) == ("5/2", I)
    return call.startswith(("expint", "uppergamma", "lowergamma")) and (point[0], direction) == (
        "-",
        -I,
    )


def is_near(terms, truth):
    """Return whether the terms explain the truth, to a small part of the last of them."""
    return abs(truth - sum(terms)) <= abs(terms[-1]) / 10**3


@pytest.mark.parametrize("call", CALLS)
def test_two_terms_along_each_path(call):
    f = parse(call)
    for point, direction in product(POINTS, (1, -1, I, -I)):
        if direction in SKIPPED_DIRECTIONS.get(point, ()):
            continue
        p = Constant(point)
        g = lambda t: f(p + direction * t)  # noqa: B023
        with mp.workdps(50 if "polylog(3/2" in call else 100):
            t = value(SMALL)
            truth = at(call, mp.mpc(value(point)) + value(direction) * t)
            try:
                found = expand(g, terms=2, complex=True)
            except DomainError:
                assert is_beyond_a_cut(call, point, direction), (point, direction)
                continue
            terms = [value(term, t) for term in found.terms]
            if "log(x" in str(found) or "log(-log" in str(found):  # later terms are hardly smaller
                assert abs(truth - sum(terms)) < abs(terms[-1]) / 10, (point, direction)
                continue
            assert is_near(terms, truth), (point, direction)
            if "log(x" in str(expand(g, terms=4, complex=True)) or "I" in call:
                continue
            first = g(x).terms().take(1)[0]
            assert is_near([value(first[1]) * t ** value(first[0])], truth), (point, direction)
            number = g(eps)
            assert is_near([value(number.a) * t ** value(number.alpha)], truth), (point, direction)


def has_no_expansion(call, direction):
    """Return whether the function has poles without end in that direction, or no rule there."""
    if call.startswith(("coth", "sech", "csch")):
        return direction in (I, -I)
    return call.startswith(("harmonic", "beta", "binomial")) and direction in (1, -1)


@pytest.mark.parametrize("call", CALLS)
def test_far_out_in_each_direction(call):
    f = parse(call)
    for direction, offset in [(1, 0), (-1, 0), (-1, -I), (I, 0), (-I, 0), (1 + I, 0), (-1 - I, 0)]:
        if call.startswith(("beta", "binomial")) and direction in (1 + I, -1 - I):
            continue  # there the phases of two gammas take a minute to cancel
        try:
            found = expand(lambda t: f(direction * t + offset), oo, terms=3, complex=True)  # noqa: B023
        except UndecidedError:
            assert has_no_expansion(call, direction), direction
            continue
        has_logarithms = call.startswith(("li", "polylog", "elliptic", "hyper([1"))
        converges_slowly = has_logarithms and not call.startswith("hyper([1/3],")
        with mp.workdps(40):
            far = mp.mpf(10) ** 12 if converges_slowly else 20 + mp.mpf(1) / 3
            truth = at(call, mp.mpc(value(direction) * far + value(offset)))
            terms = [value(term, far) for term in found.terms]
            room = abs(truth) / 10**25
            if not found.exact:
                room += 0.8 * max(abs(terms[-1]), abs(value(found.remainder[1], far)) * 40)
            assert abs(truth - sum(terms)) <= room, (direction, offset)


@pytest.mark.parametrize("call", CALLS)
def test_exact_values(call):
    f = parse(call)
    with mp.workdps(30):
        for point in POINTS:
            z = mp.mpc(value(point))
            try:
                found = f(Constant(point))
            except PoleError:
                assert abs(at(call, z + mp.mpf(10) ** -20)) > 10, point
            except DomainError:
                assert (call, point) == ("besselk(1/3+I, x)", "0")  # where it spirals
            else:
                truth = at(call, z if z or call == "acoth(x)" else mp.mpc(10) ** -60)
                assert abs(complex(found) - complex(truth)) < 1e-14 * (1 + abs(truth)), point


@pytest.mark.parametrize("call", CALLS)
def test_values_and_slopes_in_floats(call):
    f = parse(call)
    with mp.workdps(30):
        for z in (0.375, 2.5, 0.25 + 1.5j):
            truth = complex(at(call, mp.mpc(z)))
            if truth.imag and type(z) is float and "I" not in call:
                with pytest.raises(DomainError):
                    f(z)
                continue
            slope = complex(mp.diff(lambda t: value(call, t), z))
            assert f(z) == pytest.approx(truth, rel=1e-13)
            assert f(np.array([z, z]))[1] == pytest.approx(truth, rel=1e-13)
            assert f(Dual(z, 1)).slope == pytest.approx(slope, rel=1e-10)
            assert derivative(f, np.array([z, z]))[1] == pytest.approx(slope, rel=1e-10)
            assert complex(f(mp.mpmathify(z))) == pytest.approx(truth, rel=1e-13)


@pytest.mark.parametrize("call", CALLS)
def test_a_triangular_matrix_holds_the_divided_difference(call):
    f = parse(call)
    a, b = F(1, 4), F(1, 2)
    assert complex(f(Matrix([[a, 1], [0, b]]))[0, 1]) == pytest.approx(complex(f(b) - f(a)) * 4)


@pytest.mark.parametrize("call", CALLS)
def test_pos_finds_the_second_taylor_coefficient(call):
    f = parse(call)
    with mp.workdps(30):
        second = mp.diff(lambda t: value(call, t), mp.mpf(1) / 4, 2)
        assert complex(pos(lambda t: f(F(1, 4) + t) / t**2)) == pytest.approx(complex(second) / 2)
