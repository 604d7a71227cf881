"""A function of a matrix, or of any element whose eigenvalues are known.

f(M) is p(M), for any polynomial p that agrees with f at the eigenvalues of M. At an eigenvalue that
is repeated k times, the first k Taylor coefficients must agree; that list is called a *jet*. This
is Hermite interpolation, and the polynomial is built in Newton's form, from divided differences.

Equal eigenvalues are passed around as *groups*: lists that repeat one object.

`on_roots` is the special case of a cycle, whose eigenvalues are evenly spaced round a circle. There
interpolation is a discrete Fourier transform.
"""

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
    SingularityError,
    UndecidedError,
    suppress_except_timeout,
)
from lazyseries.series.taylor import taylor
from lazyseries.transforms.automata.spectral import Spectral
from lazyseries.transforms.duals.slopes import Slopes

N = TypeVar("N", bound=Num)

_CANCELLED = 1e-3  # floats that cancel to this fraction of their size are redone exactly
_CLOSE = 0.1  # float points this near, relatively, lose digits in their divided differences
_NOISE = 1e-11  # an imaginary part that is this fraction of the real part is taken for rounding


class NewtonForm(NamedTuple):
    """The polynomial d₀ + (x - z₀)·(d₁ + (x - z₁)·(...)).

    Attributes:
        nodes: The points zₖ, in which a repeated point appears several times.
        differences: The divided differences dₖ = f[z₀, ..., zₖ].
    """

    nodes: list[Number]
    differences: list[Number]

    def at(self, element: N) -> N:
        """Return the polynomial's value at an element, from the innermost bracket outwards."""
        result = element.lift(self.differences[-1])
        for node, difference in reversed(list(zip(self.nodes, self.differences[:-1]))):
            result = result * (element - element.lift(node)) + element.lift(difference)
        return cast(N, result)


def grouped(values: Sequence[Number]) -> list[list[Number]]:
    """Return the values in groups of equal ones. Each group repeats its first member.

    >>> grouped([1, 2, 1.0])
    [[1, 1], [2]]
    """
    groups: list[list[Number]] = []
    for value in values:
        for group in groups:
            if group[0] is value or is_zero(group[0] - value):
                group.append(group[0])
                break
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
    """Return the polynomial that agrees with f at each point, in as many terms as its group has.

    If float points are close together, the differences are found exactly and rounded afterwards.
    """
    nodes = list(flatten(groups))
    points = cast(list[float], [group[0] for group in groups])
    if not (are_floats(points) and _has_close_pair(points)):
        return NewtonForm(nodes, _divided_differences(f, groups))
    for point in points:
        f(point)  # which refuses a value that is not real, as the exact number would not
    exact_groups = [[Fraction(point)] * len(group) for point, group in zip(points, groups)]
    return NewtonForm(nodes, [c * 1.0 for c in _divided_differences(f, exact_groups)])


def _has_close_pair(points: Sequence[float]) -> bool:
    """Return whether two of the points are so close that their difference quotient cancels."""
    return any(
        abs(a - b) < _CLOSE * max(1, abs(a)) for i, a in enumerate(points) for b in points[:i]
    )


def cyclic_newton_form(f: Unary, groups: Sequence[Sequence[Number]], count: int) -> NewtonForm:
    """Return the Newton form of f whose nodes go round all the groups `count` times.

    A perturbed matrix needs more derivatives than the multiplicities of its eigenvalues provide.
    Each round adds as many again at every point.

    Let g(y) = f[the nodes so far, y], which starts as f. The next node z has the difference g(z),
    and turns g into (g(y) - g(z))/(y - z). So g is kept as its jet at each point.
    """
    jets = [jet(f, group[0], count * len(group)) for group in groups]
    one_round = [i for i, group in enumerate(groups) for _ in group]
    nodes, differences = [], []
    for place in one_round * count:
        check_time()
        node = groups[place][0]
        difference = jets[place].pop(0)  # at z itself, the division only shifts the jet
        nodes.append(node)
        differences.append(difference)
        for group, coefficients in zip(groups, jets):
            if group is not groups[place]:
                # At another point p, divide the series in h = y - p by (p - z) + h.
                inverse = divide(1, group[0] - node)
                previous = difference
                for k, c in enumerate(coefficients):
                    previous = (c - previous) * inverse
                    coefficients[k] = previous
    return NewtonForm(nodes, differences)


def apply_by_interpolation(f: Unary, element: N, eigenvalues: Sequence[Number]) -> N:
    """Return f(element) by Hermite interpolation, given the eigenvalues with their repeats."""
    return newton_form(f, grouped(eigenvalues)).at(element)


def jet(f: Unary, point: Number, n: int) -> list[Number]:
    """Return the first n Taylor coefficients of f at a point.

    Raises:
        SingularityError: If n > 1, and f has a pole or a branch point within those orders.
        KinkError: If n > 1, and f depends on the side from which the point is approached.
    """
    if n == 1:
        return [f(point)]
    side = Side()
    series = taylor(f, point, side)
    if series._first_singular_exponent(n - 1 + HALF) is not None:
        raise SingularityError(
            f"the function has no derivative at {point}, and a repeated eigenvalue or "
            "point there needs one."
        )
    coefficients = series.coefficients(n)
    if side.matters:  # which is known only once the lazy coefficients have been read
        raise KinkError(f"the function is not smooth at {point}.")
    return coefficients


def _divided_differences(f: Unary, groups: Sequence[Sequence[Number]]) -> list[Number]:
    """Return f[p₀], f[p₀, p₁], ..., by the usual triangular table.

    A difference within one group is a Taylor coefficient. One round of `cyclic_newton_form` gives
    the same numbers in exact arithmetic, but it multiplies by reciprocals, and so in floats it
    rounds differently.
    """
    jets = [jet(f, group[0], len(group)) for group in groups]
    nodes = [(place, point) for place, group in enumerate(groups) for point in group]
    row = [jets[place][0] for place, _ in nodes]
    differences = []
    for order in range(1, len(nodes) + 1):
        check_time()
        differences.append(row[0])
        # An entry of the next row spans the nodes from a, of group i, to b, of group j.
        row = [
            jets[i][order] if i == j else divide(high - low, b - a)
            for (i, a), (j, b), low, high in zip(nodes, nodes[order:], row, row[1:])
        ]
    return differences


def on_roots(f: Unary, coefficients: Sequence[Number], x: Number) -> list[Number]:
    """Return the coordinates of f(Σ cₖ·sᵏ), where sⁿ = x and x is not zero.

    The eigenvalues of s are the n roots of x, which are r·exp(iπa/n) for a radius r and n angles
    a. So the eigenvalues of Σ cₖ·sᵏ are the discrete Fourier transform of the cₖ·rᵏ. f is applied
    to each, and the inverse transform gives the new coordinates.

    >>> on_roots(lambda y: y**3, [0, 1], 4)  # s³ is 4s
    [0, 4]
    """
    n = len(coefficients)
    radius, angles, may_leave_noise = _roots_of(x, n)
    in_floats = are_floats([*coefficients, x])
    turn = _turning(n, radius, in_floats)

    scaled = [c * power(radius, k) if k else c for k, c in enumerate(coefficients)]
    values = []
    for angle in angles:
        eigenvalue = sum(c * turn(angle * k) for k, c in enumerate(scaled))
        values.append(f(int_if_whole(eigenvalue)))
    sums = [sum(value * turn(-angle * k) for angle, value in zip(angles, values)) for k in range(n)]

    if in_floats and min(_sizes(sums)) < _CANCELLED * max(_sizes(values)):
        *exact_coefficients, exact_x = map(Fraction, cast(list[float], [*coefficients, x]))
        return [c * 1.0 for c in on_roots(f, exact_coefficients, exact_x)]
    results = [divide(total, n * power(radius, k) if k else n) for k, total in enumerate(sums)]
    return list(map(without_noise, results)) if may_leave_noise else results


class _NthRoots(NamedTuple):
    """The nth roots of a number, which are radius·exp(iπ·angle/n).

    Attributes:
        radius: An nth root of the number, or of its negative. It is real where that is possible.
        angles: The even numbers below 2n, or the odd ones if the radius is a root of the negative.
        may_leave_noise: Whether the number is real, so that complex arithmetic at its roots may
            leave a tiny imaginary part in a real result.
    """

    radius: Number
    angles: range
    may_leave_noise: bool


def _roots_of(x: Number, n: int) -> _NthRoots:
    """Return the nth roots of x, which is not zero."""
    sign_of_x = None  # if the sign varies or is undecided, any nth root serves
    with suppress_except_timeout(DomainError, UndecidedError):
        sign_of_x = sign(x)
    is_negative = sign_of_x == -1 or (has_parameters(x) and cast(Num, x)._looks_negative())
    angles = range(1 if is_negative else 0, 2 * n, 2)
    try:
        radius = _some_root(-x if is_negative else x, n)
    except NotRealError:
        # x is a matrix of floats with a negative eigenvalue. Turn it off the cut, and back.
        radius = _some_root(turn_by(HALF) * x, n) * turn_by(-HALF / n)
        return _NthRoots(radius, angles, may_leave_noise=True)
    return _NthRoots(radius, angles, may_leave_noise=sign_of_x is not None)


def _turning(n: int, radius: Number, in_floats: bool) -> Callable[[int], Number]:
    """Return the function k ↦ exp(iπk/n): in floats, in the radius's balls, or else exactly."""
    if in_floats:
        return lambda k: _float_turn(k % (2 * n), n)
    if is_ball(radius):
        balls = [cast(Num, radius).lift(turn_by(Fraction(k, n))) for k in range(2 * n)]
        return lambda k: balls[k % (2 * n)]
    return lambda k: turn_by(Fraction(k, n))


def turn_by(half_turns: Fraction) -> Number:
    """Return exp(iπ·half_turns), exactly."""
    return exp(algebra().constant("I") * algebra().constant("pi") * half_turns)


def _some_root(x: Number, n: int) -> Number:
    """Return an nth root of x, which need not be the principal one.

    For a parameter t, the square root of t² may as well be t, which needs no case for its sign.
    """
    if isinstance(x, SymbolicNumber) and x._has_parameters():
        root = x._perfect_root(n)
        return root * power(divide(x, power(root, n)), Fraction(1, n))
    return power(x, Fraction(1, n))


def _sizes(values: Sequence[Number]) -> list[float]:
    return [abs(cast(complex, value)) for value in values]


def _float_turn(k: int, n: int) -> float | complex:
    """Return exp(iπk/n) for 0 <= k < 2n, with no rounding error on the two axes."""
    if k % n == 0:
        return -1.0 if k else 1.0
    angle = math.pi * k / n
    is_imaginary = 2 * k % n == 0
    return complex(0 if is_imaginary else math.cos(angle), math.sin(angle))


def without_noise(value: Number) -> Number:
    """Return a value without the tiny imaginary part that rounding at complex roots has left."""
    if type(value) is complex and abs(value.imag) <= _NOISE * abs(value.real):
        return value.real
    if isinstance(value, Approximate):
        return value.without_noise()
    if isinstance(value, Perturbed | Spectral | Slopes):
        return value._map(without_noise)
    return value
