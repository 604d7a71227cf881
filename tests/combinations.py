"""Every transform, on every kind of point, with every function of the table at its special points.

A `Case` picks one of each. Its reference is the transform at the exact point, which is itself
checked against the automaton's plain matrix, and against mpmath where the function is analytic.
`python tests/combinations.py COUNT [SEED]` tries a larger sample than the test does.
"""

import cmath
import random
import sys
import warnings
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction as F
from functools import cache
from math import factorial
from typing import NamedTuple

import mpmath as mp
import numpy as np
from oracle import NAMES, value

from lazyseries import (
    Automaton,
    Dual,
    I,
    LazySeriesError,
    Matrix,
    Num,
    PrecisionError,
    Series,
    TooLargeError,
    UnprovenWarning,
    budget,
    derivative,
    divided_difference,
    even,
    gradient,
    multisection,
    odd,
    parse,
    pos,
)
from lazyseries.core.runtime.budgets import few_products
from lazyseries.errors import DomainError, NotRealError, OutOfTimeError
from lazyseries.symbolic.special.lookup import all_built_ins

# The functions: a call for each entry of the table. A new entry of one argument needs no line here.

WITH_OTHER_ARGUMENTS = {
    "besselj": ["0, x", "1/2, x"],
    "bessely": ["1, x"],
    "besseli": ["1, x"],
    "besselk": ["0, x"],
    "expint": ["2, x"],
    "uppergamma": ["2/3, x"],
    "lowergamma": ["3/2, x"],
    "polylog": ["2, x"],
    "polygamma": ["1, x"],
    "zeta_derivative": ["1, x"],
    "hyper": ["[1/3, 1/5], [2], x"],
    "beta": ["1/3, x", "x, 2 - x"],
    "binomial": ["5, x", "x, 1/3", "x, 2"],
    "min": ["x, 1"],
    "max": ["x, 0"],
    "Mod": ["x, 2"],
    "atan2": ["x, -1", "1, x"],
    "Piecewise": ["(x**2, x < 1), (2*x - 1, True)"],
    "stieltjes": [],  # a function of natural numbers
}
CALLS = [
    f"{name}({arguments})"
    for name in sorted(all_built_ins())
    for arguments in WITH_OTHER_ARGUMENTS.get(name, ["x"])
] + ["x**(2/3)", "x**x", "1/x"]

ORDINARY = "3/8"
CANDIDATES = ["0", "1", "-1", "-2", "I", "pi/2", "I*pi/2", "-1/E", "5/2", "-5/2", "2*I"]
NAMES = NAMES | {
    "min": min,
    "max": max,
    "Mod": lambda a, b: a - b * mp.floor(a / b),
    "Heaviside": lambda x: (1 + mp.sign(x)) / 2,
    "Piecewise": lambda *pairs: next(v for v, holds in pairs if holds),
}


def by_mpmath(call):
    """Return a call such as `besselj(0, x)` as a function of mpmath's numbers."""
    code = compile(call.replace("1/", "mpf(1)/").replace("2/", "mpf(2)/"), call, "eval")
    return lambda x: eval(code, NAMES, {"x": x})


@cache
def is_analytic(call, place):
    """Return whether mpmath finds the mean value property on a tiny circle about the place."""
    f = by_mpmath(call)
    with mp.workdps(30):
        centre = mp.mpmathify(value(place))
        try:
            circle = [f(centre + mp.mpf(10) ** -6 * mp.expjpi(F(2 * k + 1, 5))) for k in range(5)]
            along = f(centre + mp.mpf(10) ** -6) - f(centre - mp.mpf(10) ** -6)
            turned = sum(v * mp.expjpi(-F(2 * k + 1, 5)) for k, v in enumerate(circle)) / 5
            return abs(sum(circle) / 5 - f(centre)) < 1e-20 and abs(along / 2 - turned) < 1e-14
        except (ValueError, ZeroDivisionError, TypeError, AttributeError):
            return False


def places_of(call):
    """Return an ordinary point, and those that are poles, branch points, jumps or on a cut."""
    return [ORDINARY, *(place for place in CANDIDATES if not is_analytic(call, place))]


# The call meets its place where h is 0. The later shapes may remove a singularity, or add one.
SHAPES = {
    "itself": lambda call, h: call,
    "squared": lambda call, h: call * call,
    "damped": lambda call, h: call * h**3,
    "over its zero": lambda call, h: call * (h + h * h) / h,
}


# The transforms, each with its definition as an automaton


def ladder(*loops):
    """Return the automaton of the divided difference at these weights, one loop for each state."""
    edges = {(k, k): loop for k, loop in enumerate(loops)}
    return Automaton(edges | {(k, k + 1): 1 for k in range(len(loops) - 1)}, 0, len(loops) - 1)


def cycle(n, r):
    """Return the automaton of the multisection that keeps the coefficients r, r + n, ..."""
    return Automaton({(k, (k + 1) % n): "x" if k == n - 1 else 1 for k in range(n)}, 0, r)


def mp_section(n, r):
    """Return that multisection for mpmath, as a mean over the nth roots of the point."""

    def section(f):
        def at(x):
            roots = [mp.root(x, n, k) for k in range(n)]
            return sum(f(s) / s**r for s in roots) / n

        return at

    return section


def mp_difference(first, second):
    """Return the divided difference for mpmath, between two functions of the point."""
    return lambda f: lambda x: (f(second(x)) - f(first(x))) / (second(x) - first(x))


def mp_derivative(n):
    return lambda f: lambda x: mp.diff(f, x, n, h=mp.mpf(10) ** -12)


class Transform(NamedTuple):
    """One transform in three ways: the library's own, as an automaton, and by mpmath."""

    fast: object
    automaton: Automaton | None
    by_mpmath: object  # at a point that is not 0


def own(automaton, by_mpmath):
    """Return the entry for a transform that the library has only as a user's automaton."""
    return Transform(automaton, automaton, by_mpmath)


TRANSFORMS = {
    "value": Transform(derivative(n=0), ladder("x"), mp_derivative(0)),
    "derivative": Transform(derivative, ladder("x", "x"), mp_derivative(1)),
    "second derivative": Transform(
        derivative(n=2), factorial(2) * ladder("x", "x", "x"), mp_derivative(2)
    ),
    "gradient": Transform(
        lambda f: lambda x: gradient(lambda a, b: f(a) * b, (x, 1))[0],
        ladder("x", "x"),
        mp_derivative(1),
    ),
    "even": Transform(even, cycle(2, 0), mp_section(2, 0)),
    "odd": Transform(odd, cycle(2, 1), mp_section(2, 1)),
    "trisection": Transform(multisection(n=3, r=1), cycle(3, 1), mp_section(3, 1)),
    "divided difference": Transform(
        lambda f: lambda x: divided_difference(f, [x, x + 1]),
        ladder("x", "x + 1"),
        mp_difference(lambda x: x, lambda x: x + 1),
    ),
    "confluent difference": Transform(
        lambda f: lambda x: divided_difference(f, [x, x]), ladder("x", "x"), mp_derivative(1)
    ),
    "own derivative": own(ladder("x", "x"), mp_derivative(1)),
    "own odd part": own(cycle(2, 1), mp_section(2, 1)),
    "own q-derivative": own(ladder("x", "2*x"), mp_difference(lambda x: x, lambda x: 2 * x)),
    "own secant": own(ladder("x + 1/2", 1), mp_difference(lambda x: x + 0.5, lambda x: 1)),
    "pos": Transform(lambda f: lambda z: pos(f, z), None, None),
}
SECTIONS = "even", "odd", "trisection", "own odd part"


class Case(NamedTuple):
    """One function, under one or two transforms, at one kind of point.

    Attributes:
        call: An item of `CALLS`.
        place: The argument that the call gets at the point, as a formula.
        shape: A key of `SHAPES`.
        transforms: Keys of `TRANSFORMS`, the outermost first.
        point: 0 or 1. It is also one of the nodes at which each transform looks at f.
        kind: A key of `KINDS`, or one of `ORACLES`.
    """

    call: str
    place: str
    shape: str
    transforms: tuple[str, ...]
    point: int
    kind: str

    def function(self, call=None, place=None):
        """Return the function to transform. mpmath passes its own `call` and `place`."""
        call = call or parse(self.call)
        place = parse(self.place)() if place is None else place

        def f(y):
            h = (y - self.point) * F(1, 8)
            return SHAPES[self.shape](call(place + h), h)

        return f

    def transformed(self, part="fast", f=None):
        """Return the transformed function, by that field of each `Transform`."""
        g = f or self.function()
        for name in reversed(self.transforms):
            g = getattr(TRANSFORMS[name], part)(g)
        return g


def sample(call, count, seed=0):
    """Yield random cases for one call, which are the same on every run."""
    chooser = random.Random(f"{call} {seed}")
    for _ in range(count):
        names = chooser.choices(sorted(TRANSFORMS), k=chooser.choice([1, 1, 2]))
        shape, kind = chooser.choice(sorted(SHAPES)), chooser.choice([*KINDS, *ORACLES])
        place, point = chooser.choice(places_of(call)), chooser.choice([0, 1])
        yield Case(call, place, shape, tuple(names), point, kind)


# The kinds of point. Each gives pairs of what it finds, and what the exact point says of that.


@dataclass(frozen=True)
class Wrapper(Num):
    """A user's number that holds one of ours, and commutes if that does."""

    inner: object

    def lift(self, scalar):
        return Wrapper(self.inner * 0 + scalar)

    def add(self, other):
        return Wrapper(self.inner + other.inner)

    def neg(self):
        return Wrapper(-self.inner)

    def mul(self, other):
        return Wrapper(self.inner * other.inner)

    def reciprocal(self):
        return Wrapper(F(1) / self.inner)

    def apply(self, function):
        return Wrapper(function(self.inner))


def unwrapped(number):
    return number.inner if isinstance(number, Wrapper) else number


def entries(number, identity):
    """Return the entries of a matrix, or of a scalar as a matrix of the shape of `identity`."""
    return [entry for row in identity * 0 + number for entry in row]


def value_and_slope(g, p):
    return [g(p), derivative(g, p)]


def at_matrix(g, p, wrap):
    """Return the entries of g at a triangular matrix, which g is given as `wrap` of it."""
    matrix = Matrix([[p, 1], [0, p + F(1, 4)]])
    return entries(unwrapped(g(wrap(matrix))), matrix)


def matrix_by_definition(g, p):
    """Return what `at_matrix` should: g at the eigenvalues, and its divided difference."""
    low, high = g(p), g(p + F(1, 4))
    return [low, 4 * (high - low), 0, high]


def at_dual(g, p):
    found = Dual(0) + g(Dual(p, 1))
    return [found.value, found.slope]


def at_series(g, p):
    t = Series.variable()
    found = 0 * t + g(p + t)
    return [*found.coefficients(1), found[1]]


def at_expansion(g, p):
    t = (Series.variable() / (1 - Series.variable() ** 9)).truncate(5)
    found = 0 * t + g(p + t)
    return value_and_slope(found, 0)


NEIGHBOURS = [0, F(1, 4), F(1, 2**30), F(1, 8), F(1, 2)]


class Kind(NamedTuple):
    """Two functions of (g, p): what this kind of point finds, and what the exact point says."""

    found: object
    expected: object


KINDS = {
    "float": Kind(lambda g, p: [g(float(p))], lambda g, p: [g(p)]),
    "nearby float": Kind(lambda g, p: [g(p + 2.0**-30)], lambda g, p: [g(p + F(1, 2**30))]),
    "complex": Kind(lambda g, p: [g(complex(p))], lambda g, p: [g(p)]),
    "off the axis": Kind(lambda g, p: [g(p + 0.25j)], lambda g, p: [g(p + I / 4)]),
    "array": Kind(
        lambda g, p: list(g(np.array([p + float(h) for h in NEIGHBOURS]))),
        lambda g, p: [g(p + h) for h in NEIGHBOURS],
    ),
    "dual": Kind(at_dual, value_and_slope),
    "matrix": Kind(lambda g, p: at_matrix(g, p, lambda m: m), matrix_by_definition),
    "series": Kind(at_series, value_and_slope),
    "expansion": Kind(at_expansion, value_and_slope),
    "own number": Kind(lambda g, p: [unwrapped(g(Wrapper(p)))], lambda g, p: [g(p)]),
    "own matrix": Kind(lambda g, p: at_matrix(g, p, Wrapper), matrix_by_definition),
}
ORACLES = ["plain matrix", "mpmath"]  # for the exact point itself


def outcome(compute):
    """Return a list of complex numbers, or one of our errors. Any other error is a fault."""
    try:
        with few_products(30_000), budget(seconds=60), warnings.catch_warnings():
            warnings.simplefilter("ignore", UnprovenWarning)
            return [complex(number) for number in compute()]
    except LazySeriesError as error:
        return error


def by_definition(case, point):
    """Return the transform by mpmath, or None where its formulas do not apply."""
    if not is_analytic(case.call, case.place) or case.place != ORDINARY:
        return None
    with mp.workdps(60), suppress(ZeroDivisionError):
        f = case.function(by_mpmath(case.call), value(case.place))
        return [
            complex(case.transformed("by_mpmath", f)(mp.mpf(point.numerator) / point.denominator))
        ]
    return None


def outcomes(case):
    """Return what the case finds, and what it should find or None if it has no oracle."""
    g, p = case.transformed(), case.point
    if case.kind in KINDS:
        kind = KINDS[case.kind]
        return outcome(lambda: kind.found(g, p)), outcome(lambda: kind.expected(g, p))
    if "pos" in case.transforms:
        return None, None
    if case.kind == "plain matrix":
        return outcome(lambda: [g(p)]), outcome(lambda: [case.transformed("automaton")(p)])
    return outcome(lambda: [g(p + F(1, 13))]), by_definition(case, p + F(1, 13))


def are_close(found, expected):
    pairs = zip(found, expected, strict=True)
    return all(cmath.isclose(a, b, rel_tol=1e-11, abs_tol=1e-25) for a, b in pairs)


def is_special(case):
    return not is_analytic(case.call, case.place)


def needs_order(case):
    """Return whether the function compares its argument, or takes it apart."""
    return not (is_analytic(case.call, ORDINARY) or is_analytic(case.call, "17/8"))


def straddles_a_cut(case):
    """Return whether a section at 0 joins points on both sides of a cut, for any x below 0."""
    has_section = any(name in SECTIONS for name in case.transforms)
    return has_section and case.point == 0 and is_special(case)


def may_refuse(case, error):
    """Return whether the manual lets this kind of point refuse what the exact point answers."""
    if isinstance(error, NotRealError) and case.kind in ("float", "nearby float", "array"):
        return True  # a real float does not pass through complex values
    if case.kind == "own matrix":
        return True  # nothing is known of the way past a user's zero divisors
    if case.kind == "own number" and is_special(case):
        return True  # nor is a user's number recognised as a singular point of the table
    if isinstance(error, PrecisionError):
        return case.kind == "expansion"
    if needs_order(case) and case.kind in ("matrix", "own number", "complex", "off the axis"):
        return isinstance(error, DomainError)
    return straddles_a_cut(case)


def may_answer(case, error):
    """Return whether this kind of point needs less than the exact one, which takes both sides."""
    is_one_sided = case.kind in ("dual", "series", "expansion", "complex", "off the axis")
    if case.kind in ("own number", "own matrix") and is_special(case):
        return True  # a user's number is not known to lie on a cut
    if is_one_sided and is_special(case) and isinstance(error, DomainError):
        return True
    has_no_series = type(error) is DomainError and is_special(case)
    return has_no_series or straddles_a_cut(case)


def is_value_from_above(case, found):
    """Return whether it is the value that the 0j of a complex float picks, on a cut."""
    above = outcome(lambda: [case.transformed()(case.point + 1e-20j)])
    return case.kind == "complex" and isinstance(above, list) and are_close(found, above)


def verdict(case):
    """Return one of `ACCEPTED`, or what is wrong with the case."""
    found, expected = outcomes(case)
    if expected is None or any(isinstance(e, TooLargeError) for e in (found, expected)):
        return "no oracle"  # or else the exact constants have swollen
    if any(isinstance(e, OutOfTimeError) for e in (found, expected)):
        return "it does not end"
    if isinstance(found, LazySeriesError) and isinstance(expected, LazySeriesError):
        return "agrees"
    if isinstance(found, LazySeriesError):
        return "excused" if may_refuse(case, found) else f"{found!r} in place of {expected}"
    if isinstance(expected, LazySeriesError):
        return "excused" if may_answer(case, expected) else f"{found} in place of {expected!r}"
    if are_close(found, expected) or is_value_from_above(case, found):
        return "agrees"
    return f"{found} in place of {expected}"


ACCEPTED = "agrees", "no oracle", "excused"

if __name__ == "__main__":
    count, seed = map(int, [*sys.argv[1:], 0][:2])
    tally = Counter()
    for case in (case for call in CALLS for case in sample(call, count, seed)):
        try:
            said = verdict(case)
        except Exception as error:
            said = repr(error)
        tally[said if said in ACCEPTED else "faults"] += 1
        if said not in ACCEPTED:
            print(tuple(case), said, flush=True)
    print(dict(tally))
    sys.exit(bool(tally["faults"]))
