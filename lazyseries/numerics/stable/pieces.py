"""What stands in for a formula on an interval: an expansion, or a polynomial through its values."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple, cast

import numpy as np
from flint import arb, arb_poly

from lazyseries.asymptotics.expand import expand
from lazyseries.core.functions.powers import power
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.ordered import Imprecise
from lazyseries.core.number.queries import sign
from lazyseries.core.number.scalars import Number, divide, is_rational
from lazyseries.core.runtime.budgets import budget, few_products
from lazyseries.core.runtime.flint_context import at_precision
from lazyseries.core.trees.tree import Head, Tree
from lazyseries.errors import LazySeriesError, OutOfTimeError
from lazyseries.numerics.accuracy.adaptive_precision import Tie, with_enough_bits
from lazyseries.numerics.accuracy.ball_number import BallNumber, enclose
from lazyseries.numerics.stable.programs import FloatPolynomial, as_float, on_array
from lazyseries.numerics.stable.reference import UNIT, ReferenceValue
from lazyseries.numerics.stable.symbols import Symbol, Tracer
from lazyseries.series.expansion.expansion import Expansion
from lazyseries.series.expansion.groups import HornerGroup, horner_groups
from lazyseries.series.expansion.monomials import MonomialTerm
from lazyseries.series.expansion.terms import Point
from lazyseries.symbolic.functions.elementary import cbrt, exp, log, sqrt

TOLERATED = 10  # units at the points where a piece is checked, which leaves room between them
# The work for one expansion. A clock would make the result depend on the machine.
_STEPS, _PRODUCTS = 40_000, 6_000
_NEGLIGIBLE = UNIT / 8
_DEGREES = (5, 9, 14)


class Approximation(NamedTuple):
    """It serves for low <= x < high."""

    low: float
    high: float
    tree: Tree
    what: str
    is_spare: bool = False  # the formula is accurate there too, though its bound cannot say so


def fits(truth: ReferenceValue, tree: Tree, points: Sequence[float]) -> Iterator[bool]:
    xs = np.array(points)
    ys = np.broadcast_to(on_array(tree)(xs), xs.shape)
    for x, y in zip(points, ys.tolist()):
        yield truth.units(x, y, TOLERATED) <= TOLERATED


class Approach(NamedTuple):
    """x = centre + way·t for a small t; or, with no centre, x = way·t for a large one."""

    centre: Exact | None
    way: int

    def x(self, t: float) -> float:
        return self.way * t + (0 if self.centre is None else as_float(self.centre))

    def end(self, t: float) -> float:
        """x(t), short enough to read."""
        return round(self.x(t), 2 - math.floor(math.log10(t))) if self.centre else self.x(t)

    def t(self, x: Symbol) -> Symbol:
        centre = 0 if self.centre is None else self.centre
        if self.way < 0:
            return x.lift(centre) - x
        return x + -centre if centre < 0 else x - centre

    def expansion(self, truth: ReferenceValue, terms: int) -> Expansion | None:
        f = lambda t: truth.f(self.way * t + (0 if self.centre is None else self.centre))
        try:
            with budget(steps=_STEPS), few_products(_PRODUCTS):
                found = expand(f, math.inf if self.centre is None else 0, terms=terms)
        except OutOfTimeError:
            raise
        except LazySeriesError:
            return None
        return found if all(sign(c) is not None and m.is_real for m, c in found._pairs) else None


def _raised(base: Number, exponent: Exact) -> Number:
    """A root is exact to its last bit, where a rounded exponent would cost log(base) units."""
    if is_rational(exponent) and exponent.denominator in (2, 3):
        root = sqrt if exponent.denominator == 2 else cbrt
        return power(root(base), exponent.numerator)
    return power(base, exponent)


def _of_group(group: HornerGroup, point: Point, t: Symbol) -> Number:
    tracer = t.tracer
    unit, powers = point.powers(group.lead)
    exponentials = [base for base, e in powers if base.data is exp and e == 1]
    first = cast(Exact, group.coefficients[0])
    scale = abs(first) if exponentials and not 1e-30 < abs(as_float(first)) < 1e30 else 1
    coefficients = tuple(as_float(divide(c, scale)) for c in group.coefficients)
    total: Number = tracer.symbol(Head.NUMBER, data=coefficients[0])
    if len(coefficients) > 1:
        w = _raised(1 / t if point.is_far else t, group.step)
        total = tracer.call(FloatPolynomial(coefficients), w)
    for base, e in powers:
        if exponentials and base is exponentials[0]:
            continue
        if exponentials and base.head is Head.VARIABLE:
            continue
        factor = _raised(tracer.run(base, t), abs(e))
        total = total * factor if e > 0 else total / factor
    if exponentials:  # the other factors go inside, or one of them might overflow alone
        shift = next((e for base, e in powers if base.head is Head.VARIABLE), 0)
        total = total * exp(tracer.run(exponentials[0].args[0], t) + log(scale) + shift * log(t))
    return total * unit


def tree_of_terms(pairs: Sequence[MonomialTerm], point: Point, t: Symbol) -> Tree:
    parts = [_of_group(group, point, t) for group in horner_groups(pairs)]
    return t.tracer.of(sum(reversed(parts))).tree


def needed_terms(expansion: Expansion, t: float) -> Sequence[MonomialTerm]:
    """Those that matter at t, and so nearer the point too."""
    pairs, point = expansion._pairs, expansion._point

    def count() -> int:
        at = BallNumber(arb(t))
        sizes = [abs(enclose(term(at))) for term in expansion.terms]
        return max(k + 1 for k, size in enumerate(sizes) if not size < sizes[0] * _NEGLIGIBLE)

    if not pairs or any(m.closed for m, _ in pairs) and not point.is_far:
        return pairs
    try:
        return pairs[: at_precision(64, count)]
    except (Imprecise, LazySeriesError):
        return pairs


def patch(truth: ReferenceValue, tracer: Tracer, low: float, high: float) -> Approximation | None:
    """A polynomial through f at Chebyshev's points, if one is accurate on the whole interval."""
    middle, radius = (low + high) / 2, (high - low) / 2
    middle = float(f"{middle:.{max(3, 2 - math.floor(math.log10(radius / (abs(middle) or 1))))}g}")
    for degree in _DEGREES:
        n = degree + 1
        nodes = [(low + high) / 2 + radius * math.cos(math.pi * (k + 0.47) / n) for k in range(n)]
        try:
            coefficients = with_enough_bits(lambda: _through(truth, nodes, middle))  # noqa: B023
        except OutOfTimeError:
            raise
        except (Tie, LazySeriesError):
            return None
        h = Approach(Fraction(middle), 1).t(tracer.variable)
        tree = tracer.call(FloatPolynomial(coefficients), h).tree
        between = [low, high, *((a + b) / 2 for a, b in zip(nodes[::2], nodes[1::2]))]
        if all(fits(truth, tree, between)):
            is_even = _stays_large(coefficients, middle, low, high)
            return (
                Approximation(low, high, tree, f"a polynomial of degree {degree}")
                if is_even
                else None
            )
    return None


def _through(truth: ReferenceValue, nodes: list[float], middle: float) -> tuple[float, ...]:
    values = [cast(arb, enclose(truth.f(BallNumber(arb(x))))) for x in nodes]
    if any(value.rel_accuracy_bits() < 100 and not value.is_zero() for value in values):
        raise Imprecise(False)
    polynomial = arb_poly.interpolate([arb(x) - middle for x in nodes], values)
    return tuple(float(polynomial[k]) for k in range(len(nodes)))


def _stays_large(coefficients: Sequence[float], middle: float, low: float, high: float) -> bool:
    """Whether |p| + |x·p'| stays near the size of p's terms, as it does not at a double zero."""
    p = arb_poly(list(coefficients))
    slope, edges = p.derivative(), np.linspace(low, high, 65).tolist()
    terms = sum(
        abs(c) * (max(high - middle, middle - low)) ** k for k, c in enumerate(coefficients)
    )

    def least(x: arb) -> arb:
        return p(x - middle).abs_lower() + (x * slope(x - middle)).abs_lower()

    def check() -> bool:
        return all(4 * least(arb(a).union(arb(b))) > terms for a, b in zip(edges, edges[1:]))

    return at_precision(64, check)
