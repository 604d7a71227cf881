"""The hypergeometric functions, and the complete elliptic integrals, which are two of them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import partial
from itertools import zip_longest
from typing import cast

from flint import acb

from lazyseries.core.functions.powers import power
from lazyseries.core.functions.rules import BallRule
from lazyseries.core.functions.traits import Binary, Cut, Heading, Traits
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.scalars import HALF, Number, Unary, divide
from lazyseries.errors import DomainError, SingularityError, UndecidedError
from lazyseries.symbolic.constants.constant import I, form_of, pi, to_exact
from lazyseries.symbolic.constants.deciding import is_whole
from lazyseries.symbolic.equations.solutions import DeferredSolution, EquationCoefficients
from lazyseries.symbolic.functions.elementary import at, cos, exp, log, oo, sqrt
from lazyseries.symbolic.functions.families import Family, Member
from lazyseries.symbolic.functions.function import Entry, Function
from lazyseries.symbolic.functions.gamma_zeta import digamma, gamma
from lazyseries.symbolic.special.bessel import besseli, besselj
from lazyseries.symbolic.special.counting import over_gamma

Indices = tuple[Exact, ...]
_BEYOND_ONE = (Cut(low=1, continuous_from=-1),)


def _product(factors: Iterable[Number]) -> Exact:
    return cast(Exact, math.prod(factors, start=1))


def _in_derivatives(shifts: Iterable[Exact]) -> list[Exact]:
    """The u with Π(θ + shift) = Σ u[j]·x**j·(d/dx)**j, where θ = x·d/dx."""
    u: list[Exact] = [1]
    for shift in shifts:
        u = [c * (j + shift) + lower for j, (c, lower) in enumerate(zip([*u, 0], [0, *u]))]
    return u


def _equation(above: Indices, below: Indices) -> EquationCoefficients:
    def coefficients(x: Number) -> list[Number]:
        left, right = _in_derivatives([0, *(b - 1 for b in below)]), _in_derivatives(above)
        pairs = enumerate(zip_longest(left, right, fillvalue=0))
        return [(u - v * x) * x**j for j, (u, v) in pairs]

    return coefficients


def _degree(indices: Indices) -> int | None:
    """The first n from which a rising power of one of them is zero, less 1."""
    return min((-a for a in indices if type(a) is int and a <= 0), default=None)


def _polynomial(above: Indices, below: Indices, degree: int, x: Number) -> Number:
    total = x**0
    for k in reversed(range(degree)):
        ratio = divide(_product(a + k for a in above), _product(b + k for b in (*below, 1)))
        total = 1 + total * x * ratio
    return total


def _elementary(above: Indices, below: Indices) -> Unary | None:
    degree, pole = _degree(above), _degree(below)
    if pole is not None and (degree is None or degree > pole):
        raise SingularityError(f"hyper is infinite for the lower index {-pole}.")
    if degree is not None:
        return partial(_polynomial, above, below, degree)
    for k, a in enumerate(above):
        if form_of(a) in (forms := list(map(form_of, below))):
            j = forms.index(form_of(a))
            return partial(hyper, above[:k] + above[k + 1 :], below[:j] + below[j + 1 :])
    if len(above) > len(below) + 1:
        raise DomainError("with so many upper indices, the series of hyper diverges.")
    if (len(above), len(below)) == (2, 1) and _degree(
        euler := tuple(to_exact(below[0] - a) for a in above)
    ) is not None:
        return lambda x: power(1 - x, below[0] - sum(above)) * hyper(euler, below, x)
    return None if below else (lambda x: power(1 - x, -above[0])) if above else exp


def _gauss_at_one(a: Exact, b: Exact, c: Exact, x: Number) -> Number:
    """Its two exponents are 0 and s. Where they differ by an integer, the later has a logarithm."""
    t, s = 1 - x, to_exact(c - a - b)
    ways = [(s, c - a, c - b, 0), (-s, a, b, s)]
    if not is_whole(form_of(s)):
        terms = (gamma(g) * over_gamma(u) * over_gamma(v) * power(t, e) for g, u, v, e in ways)
        return gamma(c) * sum(terms, 0 * x)
    if type(s) is not int:
        raise UndecidedError(f"at 1, hyper needs the value of the whole number {s}.")
    (m, u, v, low), (_, p, q, high) = ways if s >= 0 else ways[::-1]
    first = gamma(m) * over_gamma(u) * over_gamma(v) * power(t, low) if m else 0
    rest = log(t) - digamma(1) - digamma(m + 1) + digamma(u) + digamma(v)
    later = (
        over_gamma(p) * over_gamma(q) * over_gamma(m + 1) * power(-1, m + 1) * power(t, high) * rest
    )
    return gamma(c) * (first + later)


def _gauss_rules(a: Exact, b: Exact, c: Exact) -> tuple[Unary, Unary]:
    """Near 1, and near infinity, which Pfaff's transformation takes to 1."""
    at_one, moved = (
        DeferredSolution(_equation((a, second), (c,)), 1, partial(_gauss_at_one, a, second, c))
        for second in (b, to_exact(c - b))
    )
    return at_one, lambda x: power(1 - x, -a) * moved.solution.of_reciprocal(1 - x)


def _limit_far(b: Exact, x: Number, heading: Heading) -> Number:
    way = heading.real or 1
    root = sqrt(way * x)
    return gamma(b) * power(root, 1 - b) * (besseli if way > 0 else besselj)(b - 1, 2 * root)


def _kummer_far(a: Exact, b: Exact, x: Number, heading: Heading) -> Number:
    if heading.real < 0:
        return exp(x) * hyper.member((b - a,), (b,))(-x)
    turn = exp(I * pi * a * heading.imaginary) if heading.imaginary else cos(pi * a)

    def start(z: Number) -> Number:
        small = turn * over_gamma(b - a) * power(z, -a)
        return gamma(b) * (over_gamma(a) * exp(z) * power(z, a - b) + small)

    return DeferredSolution(_equation((a,), (b,)), oo, start)(x)


def _ball(above: Indices, below: Indices) -> BallRule:
    def enclose(z: acb, *indices: acb) -> acb:
        if len(below) != 1:
            return z.hypgeom([*indices[: len(above)]], [*indices[len(above) :]])
        method: Callable[..., acb] = getattr(z, f"hypgeom_{len(above)}f1")
        if len(above) < 2:
            return method(*indices)
        (a, b), (c,) = above, below  # Arb cannot see from their balls that a gap is whole
        return method(
            *indices, False, *(type(to_exact(g)) is int for g in (a - b, a - c, b - c, a + b - c))
        )

    return enclose


def _hyper(above: Indices, below: Indices) -> Function:
    if formula := _elementary(above, below):
        return Member(hyper.of(above, below), Traits(), formula=formula)
    has_cut = len(above) > len(below)
    rules: dict[complex, Unary] = {0: DeferredSolution(_equation(above, below), 0, lambda x: 1)}
    off_axis: Callable[[Number, Heading], Number] | None = None
    if len(below) == 1 and has_cut:
        rules[1], far = _gauss_rules(above[0], above[1], below[0])
        off_axis = lambda x, _: far(x)
    elif len(below) == 1:
        off_axis = (
            partial(_kummer_far, above[0], below[0]) if above else partial(_limit_far, below[0])
        )
    elif has_cut:
        rules[1] = _not_known_at_one
    if off_axis:
        rules |= {way * oo: partial(_along, off_axis, way) for way in (1, -1)}

    def slope(x: Number, y: Number) -> Number:
        raised = (tuple(n + 1 for n in indices) for indices in (above, below))
        return hyper.member(*raised)(x) * divide(_product(above), _product(below))

    return Member(
        hyper.of(above, below),
        Traits(cuts=_BEYOND_ONE if has_cut else (), off_axis=off_axis),
        derivative=slope,
        near=at(rules),
        ball=_ball(above, below),
    )


def _along(far: Callable[[Number, Heading], Number], way: int, x: Number) -> Number:
    return far(x, Heading(way, 0))


def _not_known_at_one(x: Number) -> Number:
    raise UndecidedError("at 1, hyper is known only with two upper indices and one lower.")


hyper: Family = Family(
    "hyper",
    "hyper([a1, ...], [b1, ...], x) is the hypergeometric function, for constant indices.",
    _hyper,
    arities=(3,),
    takes_lists=True,
)


def _elliptic(name: str, kind: str, a: Exact, derivative: Binary, ball: BallRule) -> Function:
    as_hyper: Unary = lambda m: pi / 2 * hyper((a, HALF), (1,), m)
    return Entry(
        name,
        f"The complete elliptic integral of the {kind} kind, in the parameter m = k².",
        Traits(cuts=_BEYOND_ONE, off_axis=lambda m, _: as_hyper(m)),
        derivative=derivative,
        near=at(dict.fromkeys((0, 1, oo, -oo), as_hyper)),
        ball=ball,
    )


elliptic_k: Function = _elliptic(
    "elliptic_k",
    "first",
    HALF,
    lambda m, y: divide(elliptic_e(m) - (1 - m) * y, 2 * m * (1 - m)),
    acb.elliptic_k,
)
elliptic_e: Function = _elliptic(
    "elliptic_e", "second", -HALF, lambda m, y: divide(y - elliptic_k(m), 2 * m), acb.elliptic_e
)
