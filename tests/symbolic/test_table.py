"""The table's basic entries on every kind of number, against mpmath.

The points and paths are the same for all entries, and not taken from what an entry declares. So one
that forgets a pole or a cut fails. A new kind is one more row of KINDS.
`test_special_functions` has the other entries.
"""

from fractions import Fraction as F
from itertools import product

import mpmath as mp
import pytest
from oracle import value

from lazyseries import (
    Constant,
    DomainError,
    Dual,
    I,
    LazySeriesError,
    LogNumber,
    Matrix,
    PoleError,
    PrecisionError,
    Series,
    UndecidedError,
    budget,
    derivative,
    divided_difference,
    eps,
    expand,
    finite_part,
    oo,
    parse,
)
from lazyseries.symbolic.functions.table import BUILT_IN, RESERVED
from lazyseries.transseries import Transseries

CALLS = {name: f"{name}(x)" for name in sorted(RESERVED) if 1 in BUILT_IN[name].arities}
CALLS |= {"polygamma": "polygamma(2, x)", "power": "x**(2/3)", "complex power": "x**(1+I)"}
del CALLS["stieltjes"]  # a function of natural numbers

REGULAR = ["1/3", "5/2", "1+I"]
ON_CUTS = ["-5/2", "-1/4", "2*I", "-2*I"]
SINGULAR = ["0", "1", "-1", "-2", "I", "-I", "pi/2", "I*pi/2", "-1/E"]
# Paths a·t + b·t², for a small positive t. The last two leave an axis only in the second order.
PATHS = [(1, 0), (-1, 0), (I, 0), (-I, 0), (1, -I), (I, -1)]
SMALL = F(1, 10**24)

x = Series.variable()
# The integral has no closed form, so this 1/X is computed by the heuristic engine.
unproved = (-(Transseries.variable() ** -2)).integral()


def in_complex(t):
    """Return t, for a kind that allows complex values only once it has met one."""
    return t + I - I


def first_terms(expansion, place=SMALL):
    """Return the values of an expansion's first two terms at the place."""
    return [value(term, value(place)) for term in expansion.terms[:2]]


def of_power_number(p):
    if isinstance(p, LogNumber):
        logarithm = value(p.s) * mp.log(value(SMALL))
        return [logarithm, value(p.c)] if p.c != 0 else [logarithm]
    pairs = (p.a, p.alpha), (p.b, p.beta)
    return [value(c) * value(SMALL) ** value(e) for c, e in pairs if c != 0]


def of_series(s):
    return [value(c) * value(SMALL) ** value(e) for e, c in s.terms().take(2)]


def of_transseries(g):
    with budget(care=1):
        return first_terms(g(in_complex(unproved)).expand(2), 1 / SMALL)


# Each kind gives the first terms of g(t) at t = SMALL, and says what it can hold.
KINDS = {
    "expand": (lambda g: first_terms(expand(lambda t: g(in_complex(t)), terms=2)), "anything"),
    "series": (lambda g: of_series(g(x)), "powers"),
    "power number": (lambda g: of_power_number(g(eps)), "powers"),
    "expansion": (lambda g: first_terms(g((x / (1 - x**5)).truncate(4))), "powers"),
    "transseries": (of_transseries, "powers"),
}
TRUNCATED = ("power number", "expansion")


def at(text, z):
    """Return mpmath's value at z, which is passed as a real if it is one."""
    with mp.workdps(160):
        z = z.real if not z.imag else z
        return value(text, z)


def is_near(terms, truth):
    """Return whether the terms explain the truth, to a small part of the last of them."""
    return abs(truth - sum(terms)) <= abs(terms[-1]) / 10**6


def has_logarithm(g):
    return "log(x)" in str(expand(lambda t: g(in_complex(t)), terms=2))


def has_no_closed_form(name, point, a, b):
    """Return whether LambertW is on another branch there, or x**(1+I) spirals without end."""
    is_beneath = name == "LambertW" and point in ("-5/2", "-1", "-2") and -I in (a, b)
    return is_beneath or (name == "complex power" and point == "0")


@pytest.mark.parametrize("name", CALLS)
def test_each_kind_along_each_path(name):
    f = parse(CALLS[name])
    for point, (a, b) in product(REGULAR + ON_CUTS + SINGULAR, PATHS):
        if point in REGULAR and (a, b) not in PATHS[1:3]:
            continue
        p = Constant(point)
        g = lambda t: f(p + a * t + b * t * t)  # noqa: B023
        with mp.workdps(160):
            t = value(SMALL)
            truth = at(CALLS[name], mp.mpc(value(point)) + value(a) * t + value(b) * t * t)
            for kind, (terms, holds) in KINDS.items():
                if kind == "transseries" and ("pi" in point or "E" in point):
                    continue  # its many approximations swell such constants for minutes
                try:
                    assert is_near(terms(g), truth), (kind, point, a, b)
                except LazySeriesError as error:
                    # Two terms cannot show on which side of a cut the rest lies.
                    is_cut_off = (
                        kind in TRUNCATED
                        and isinstance(error, PrecisionError)
                        and (b or a in (I, -I))
                    )
                    is_excused = is_cut_off or has_no_closed_form(name, point, a, b)
                    if not is_excused:
                        assert holds == "powers", (kind, point, a, b, error)
                        assert has_logarithm(g), (kind, point, a, b, error)


@pytest.mark.parametrize("name", CALLS)
def test_floats_on_each_side_of_each_cut(name):
    f = parse(CALLS[name])
    for point, direction in product(REGULAR + ON_CUTS, (1, -1, 1j, -1j)):
        p = complex(Constant(point))
        moves_horizontally, is_on_real_axis = direction.imag == 0, p.imag == 0
        if moves_horizontally == is_on_real_axis:
            continue  # along an axis, where the sign of a float's zero would decide
        with mp.workdps(160):
            step = direction * value(SMALL)
            near, nearer = (at(CALLS[name], mp.mpc(p) + k * step) for k in (2, 1))
            expected = pytest.approx(
                [complex(nearer), complex((near - nearer) / abs(step))], abs=1e-9
            )
        dual, number = f(Dual(p, direction)), f(p + direction * eps)
        assert [dual.value, dual.slope] == expected, (point, direction)
        assert [number.a, number.b if number.beta == 1 else 0] == expected, (point, direction)
        assert f(p + direction * x).coefficients(2) == expected, (point, direction)


TRANSFORMS = {
    "derivative": lambda g: derivative(g, 0),
    "second derivative": lambda g: derivative(lambda t: t * g(t), 0, 2) / F(2),
    "partial sums": lambda g: finite_part(lambda t: g(t) / t),
    "divided difference": lambda g: divided_difference(g, [0, 0]),
}


@pytest.mark.parametrize("name", CALLS)
def test_a_slope_is_right_where_the_two_sides_agree_and_refused_elsewhere(name):
    f = parse(CALLS[name])
    for point, a in product(["1/3", "1+I", *ON_CUTS], (1, I)):
        p = Constant(point)
        g = lambda t: f(p + a * t)  # noqa: B023
        with mp.workdps(160):
            step = value(a) * value(SMALL)
            right, left = (at(CALLS[name], mp.mpc(value(point)) + k * step) for k in (1, -1))
            slope = (right - left) / (2 * value(SMALL))
            for kind, transform in TRANSFORMS.items():
                if abs(slope) > 1e10:
                    with pytest.raises(DomainError):
                        transform(g)
                elif not (kind == "divided difference" and "I" in point):
                    assert abs(value(transform(g)) - slope) < 1e-20, (kind, point, a)


@pytest.mark.parametrize("name", sorted(set(CALLS) - {"abs"}))
def test_exact_values(name):
    f = parse(CALLS[name])
    for point in REGULAR + ON_CUTS + SINGULAR:
        try:
            found = f(Constant(point))
        except PoleError:
            nearby = at(CALLS[name], mp.mpc(value(point)) + mp.mpf(10) ** -12)
            assert abs(nearby) > 10, point
        except DomainError:
            assert (name, point) == ("complex power", "0")
        else:
            with mp.workdps(60):
                assert abs(value(found) - at(CALLS[name], mp.mpc(value(point)))) < 1e-25, point


@pytest.mark.parametrize("name", sorted(set(CALLS) - {"abs"}))
def test_a_triangular_matrix_holds_the_divided_difference(name):
    f = parse(CALLS[name])
    a, b = F(1, 3), 1 + I
    assert f(Matrix([[a, 1], [0, b]]))[0, 1] * (b - a) == f(b) - f(a)


# Far out, where a function grows, flattens or oscillates, mpmath needs a nearer place.
FAR = 40
NO_RULE_AT_MINUS_INFINITY = {"loggamma", "LambertW"}
POLES_WITHOUT_END = {"tan", "cot", "sec", "csc"}


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize(("direction", "offset"), list(product((1, -1), (0, I, -I))))
def test_infinity_on_and_beside_the_real_axis(name, direction, offset):
    f = parse(CALLS[name])
    try:
        found = expand(lambda t: f(direction * in_complex(t) + offset), oo, terms=3)
    except (UndecidedError, DomainError):
        has_negative_poles = name in ("gamma", "factorial", "digamma", "polygamma", "zeta")
        fails_on_the_left = has_negative_poles or name in NO_RULE_AT_MINUS_INFINITY
        assert name in POLES_WITHOUT_END or (direction < 0 and fails_on_the_left)
        return
    with mp.workdps(800):
        far = mp.exp(10**4) if name == "LambertW" else FAR + mp.mpf(1) / 3
        truth = value(CALLS[name], direction * far + (value(offset) if offset else 0))
        terms = [value(term, far) for term in found.terms]
        room = abs(terms[-1]) * 0.8 if not found.exact else abs(truth) / mp.mpf(10) ** 100
        assert abs(truth - sum(terms)) <= room
