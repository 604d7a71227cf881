"""A function of an element with known eigenvalues is the polynomial that agrees with it there."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeVar, cast

from more_itertools import flatten

from lazyseries.core.algebra import algebra
from lazyseries.core.functions.powers import power
from lazyseries.core.functions.rules import exp
from lazyseries.core.functions.sides import Side
from lazyseries.core.number.exact import SymbolicNumber, has_parameters
from lazyseries.core.number.num import Num, Perturbed
from lazyseries.core.number.ordered import Approximate, is_ball
from lazyseries.core.number.queries import is_zero, sign
from lazyseries.core.number.scalars import HALF, Number, Unary, are_floats, divide, int_if_whole
from lazyseries.core.runtime.budgets import check_time
from lazyseries.errors import (
    DomainError,
    KinkError,
    NotRealError,
    OutOfTimeError,
    SingularityError,
    UndecidedError,
)
from lazyseries.series.taylor import taylor
from lazyseries.transforms.automata.spectral import Spectral
from lazyseries.transforms.duals.slopes import Slopes

N = TypeVar("N", bound=Num)
_CANCELLED = 1e-3  # floats that cancel to this fraction of their size are redone exactly


class NewtonForm(NamedTuple):
    """d₀ + (x - z₀)·(d₁ + (x - z₁)·(...))."""

    nodes: list[Number]
    differences: list[Number]

    def at(self, element: N) -> N:
        result = element.lift(self.differences[-1])
        for node, difference in reversed(list(zip(self.nodes, self.differences[:-1]))):
            result = result * (element - element.lift(node)) + element.lift(difference)
        return cast(N, result)


def grouped(values: Sequence[Number]) -> list[list[Number]]:
    """Equal ones together, as one object."""
    groups: list[list[Number]] = []
    for value in values:
        if group := next((g for g in groups if g[0] is value or is_zero(g[0] - value)), None):
            group.append(group[0])
        else:
            groups.append([value])
    return groups


def repeated_as(points: Sequence[Number], values: Sequence[Number]) -> list[Number]:
    """Return a function's values at the points, with one object for the values at one point.

    Two balls, or two truncated series, are seen to be equal only if they are the same object.
    """
    first: dict[int, Number] = {}
    return [first.setdefault(id(point), value) for point, value in zip(points, values)]


def newton_form(f: Unary, groups: Sequence[Sequence[Number]]) -> NewtonForm:
    """The polynomial that agrees with f at each point, to the order of the size of its group."""
    points = cast(list[float], [group[0] for group in groups])
    if are_floats(points) and any(
        abs(a - b) < 0.1 * max(1, abs(a)) for i, a in enumerate(points) for b in points[:i]
    ):
        for point in points:
            f(point)  # which refuses a value that is not real, as the exact number would not
        exact = _differences(f, [[Fraction(p)] * len(group) for p, group in zip(points, groups)])
        return NewtonForm(list(flatten(groups)), [c * 1.0 for c in exact])
    return NewtonForm(list(flatten(groups)), _differences(f, groups))


def cyclic_newton_form(f: Unary, groups: Sequence[Sequence[Number]], count: int) -> NewtonForm:
    """The same, for nodes that go round all the groups so many times."""
    # f[the nodes so far, y], by its Taylor coefficients in y about the point of each group.
    rests = [jet(f, group[0], count * len(group)) for group in groups]
    places = [i for i, group in enumerate(groups) for _ in group] * count
    differences = []
    for place in places:
        check_time()
        differences.append(difference := rests[place].pop(0))
        for group, rest in zip(groups, rests):
            if group is not groups[place]:
                before, inverse = difference, divide(1, group[0] - groups[place][0])
                for k, c in enumerate(rest):
                    rest[k] = before = (c - before) * inverse
    return NewtonForm([groups[place][0] for place in places], differences)


def interpolate(f: Unary, element: N, eigenvalues: Sequence[Number]) -> N:
    """f(element), by Hermite interpolation."""
    return newton_form(f, grouped(eigenvalues)).at(element)


def jet(f: Unary, point: Number, n: int) -> list[Number]:
    """The first n Taylor coefficients."""
    if n == 1:
        return [f(point)]
    series = taylor(f, point, side := Side())
    view = series._view
    if view.start < 0 or not type(view.start) is type(view.step) is int:
        for exponent, c in series._terms_through(n - 1 + HALF):
            if (exponent < 0 or type(exponent) is not int) and not is_zero(c):
                raise SingularityError(
                    f"the function has no derivative at {point}, and a repeated eigenvalue or "
                    "point there needs one."
                )
    found = series.coefficients(n)
    if side.matters:
        raise KinkError(f"the function is not smooth at {point}.")
    return found


def _differences(f: Unary, groups: Sequence[Sequence[Number]]) -> list[Number]:
    """f[p₀], f[p₀, p₁], ..., for points in groups of equal ones."""
    jets = [jet(f, group[0], len(group)) for group in groups]
    nodes = [(k, value) for k, group in enumerate(groups) for value in group]
    row, firsts = [jets[k][0] for k, _ in nodes], []
    for span in range(1, len(nodes) + 1):
        check_time()
        firsts.append(row[0])
        row = [
            jets[i][span] if i == j else divide(high - low, b - a)
            for (i, a), (j, b), low, high in zip(nodes, nodes[span:], row, row[1:])
        ]
    return firsts


def on_roots(f: Unary, coefficients: Sequence[Number], x: Number) -> list[Number]:
    """f of Σ cₖ·sᵏ modulo sⁿ = x, for an x that is not zero, from its values at the n roots."""
    n = len(coefficients)
    try:
        way = sign(x)
    except OutOfTimeError:
        raise
    except (DomainError, UndecidedError):  # it changes, or is open, and then any nth root serves
        way = None
    negative = way == -1 or has_parameters(x) and cast(Num, x)._looks_negative()
    turn: Callable[[int], Number] = lambda k: turn_by(Fraction(k, n))
    try:
        size = _some_root(-x if negative else x, n)
        has_complex_steps = way is not None
    except NotRealError:  # a matrix of floats with a negative eigenvalue: turn it off the cut
        size = _some_root(turn_by(HALF) * x, n) * turn_by(-HALF / n)
        has_complex_steps = True
    floats = are_floats([*coefficients, x])
    if floats:
        turn = lambda k: _float_turn(k % (2 * n), n)
    elif is_ball(size):
        turns = [cast(Num, size).lift(turn(k)) for k in range(2 * n)]
        turn = lambda k: turns[k % (2 * n)]
    angles = [2 * j + negative for j in range(n)]
    scaled = [c * power(size, k) if k else c for k, c in enumerate(coefficients)]
    values = [f(int_if_whole(sum(c * turn(a * k) for k, c in enumerate(scaled)))) for a in angles]
    sums = [sum(v * turn(-a * k) for a, v in zip(angles, values)) for k in range(n)]
    if floats and min(_sizes(sums)) < _CANCELLED * max(_sizes(values)):
        *exact, point = map(Fraction, cast(list[float], [*coefficients, x]))
        return [c * 1.0 for c in on_roots(f, exact, point)]
    results = [divide(s, n * power(size, k) if k else n) for k, s in enumerate(sums)]
    return list(map(without_noise, results)) if has_complex_steps else results


def turn_by(half_turns: Fraction) -> Number:
    """Return exp(iπ·half_turns), exactly."""
    return exp(algebra().constant("I") * algebra().constant("pi") * half_turns)


def _some_root(x: Number, n: int) -> Number:
    """The root of t² may as well be t."""
    if isinstance(x, SymbolicNumber) and x._has_parameters():
        root = x._perfect_root(n)
        return root * power(divide(x, power(root, n)), Fraction(1, n))
    return power(x, Fraction(1, n))


def _sizes(values: Sequence[Number]) -> list[float]:
    return [abs(cast(complex, value)) for value in values]


def _float_turn(k: int, n: int) -> float | complex:
    """exp(iπk/n), real where it is real."""
    if k % n == 0:
        return -1.0 if k else 1.0
    return complex(0 if 2 * k % n == 0 else math.cos(math.pi * k / n), math.sin(math.pi * k / n))


def without_noise(value: Number) -> Number:
    """A real result, less the imaginary part that rounding at complex roots has left."""
    if type(value) is complex and abs(value.imag) <= 1e-11 * abs(value.real):
        return value.real
    if isinstance(value, Approximate):
        return value.without_noise()
    if isinstance(value, Perturbed | Spectral | Slopes):
        return value._map(without_noise)
    return value
