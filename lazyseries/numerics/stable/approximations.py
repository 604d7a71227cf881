"""What stands in for a formula on an interval: an expansion, or an interpolating polynomial.

An expansion is computed exactly, so the cancellation happens in its coefficients, before anything
is rounded. A polynomial serves where there is no exact point to expand at, or too far from one.
Both are recorded as trees, like the formula. `search` decides where to use them.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import pairwise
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
from lazyseries.errors import LazySeriesError, suppress_except_timeout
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

TOLERATED = 10  # units at the points where an approximation is checked, to leave room between them
# The work for one expansion. A clock would make the result depend on the machine.
_STEPS, _PRODUCTS = 40_000, 6_000
_NEGLIGIBLE = UNIT / 8  # the size of a term that may be dropped, relative to the first
_DEGREES = (5, 9, 14)  # of the polynomials that are tried
# Chebyshev's nodes have 0.5 here. This keeps one off the middle, where f is often singular.
_NODE_OFFSET = 0.47
_NODE_BITS = 100  # the accuracy of the values that a polynomial goes through


class Approximation(NamedTuple):
    """A formula that stands in for another on low <= x < high.

    Attributes:
        description: What it is, in words, for a `repr` and for comments in generated code.
        is_spare: Whether the original is accurate there too, though its bound cannot say so.
    """

    low: float
    high: float
    tree: Tree
    description: str
    is_spare: bool = False


def finite_ends(approximations: Iterable[Approximation]) -> list[float]:
    """Return the finite ends of the approximations' intervals."""
    return [end for a in approximations for end in (a.low, a.high) if math.isfinite(end)]


def fits(reference: ReferenceValue, tree: Tree, points: Sequence[float]) -> Iterator[bool]:
    """Yield for each point whether the tree, computed in floats, is near the reference value."""
    xs = np.array(points)
    ys = np.broadcast_to(on_array(tree)(xs), xs.shape)
    for x, y in zip(points, ys.tolist()):
        yield reference.error_in_units(x, y, TOLERATED) <= TOLERATED


class Approach(NamedTuple):
    """One side of a point, with a positive local variable t. The direction is 1 or -1.

    Near a centre, x = centre + direction·t for a small t. A centre of None stands for infinity,
    where x = direction·t for a large t.
    """

    centre: Exact | None
    direction: int

    @property
    def is_at_infinity(self) -> bool:
        return self.centre is None

    @property
    def origin(self) -> Exact:
        """The x at which t is 0."""
        return 0 if self.centre is None else self.centre

    def x(self, t: float) -> float:
        """Return the x for a value of t."""
        return self.direction * t + as_float(self.origin)

    def rounded_x(self, t: float) -> float:
        """Return x(t), rounded at the third digit of t so that it is short enough to read."""
        if not self.centre:
            return self.x(t)
        return round(self.x(t), 2 - math.floor(math.log10(t)))

    def t(self, x: Symbol) -> Symbol:
        """Return t as a recorded formula in x."""
        origin = self.origin
        if self.direction < 0:
            return x.lift(origin) - x
        return x + -origin if origin < 0 else x - origin  # which prints as x + 1, not x - -1

    def expansion(self, reference: ReferenceValue, terms: int) -> Expansion | None:
        """Return the formula's expansion in t, or None if no real one is found cheaply."""

        def f(t: Number) -> Number:
            return reference.f(self.direction * t + self.origin)

        point = math.inf if self.is_at_infinity else 0
        attempt = suppress_except_timeout(LazySeriesError)
        with attempt, budget(steps=_STEPS), few_products(_PRODUCTS):
            found = expand(f, point, terms=terms)
        if attempt.error is not None:
            return None
        is_real = all(sign(c) is not None and m.is_real for m, c in found._pairs)
        return found if is_real else None


# Expansions as trees


def _accurate_power(base: Number, exponent: Exact) -> Number:
    """Return base**exponent, by a square or cube root if it can be.

    A root is exact to its last bit, where a rounded exponent would cost log(base) units.
    """
    if is_rational(exponent) and exponent.denominator in (2, 3):
        root = sqrt if exponent.denominator == 2 else cbrt
        return power(root(base), exponent.numerator)
    return power(base, exponent)


def _record_group(group: HornerGroup, point: Point, t: Symbol) -> Number:
    """Record a group of terms: a polynomial in a power of t, times their leading monomial.

    If the monomial has an exponential, then its power of t and any extreme coefficient go inside
    the exponential. Otherwise one factor might overflow though the product does not.
    """
    tracer = t.tracer
    unit, powers = point.powers(group.lead)
    exponential = next((base for base, e in powers if base.data is exp and e == 1), None)
    first = cast(Exact, group.coefficients[0])
    scale: Number = 1
    if exponential is not None and not 1e-30 < abs(as_float(first)) < 1e30:
        scale = abs(first)

    coefficients = tuple(as_float(divide(c, scale)) for c in group.coefficients)
    total: Number = tracer.symbol(Head.NUMBER, data=coefficients[0])
    if len(coefficients) > 1:
        w = _accurate_power(1 / t if point.is_far else t, group.step)
        total = tracer.call(FloatPolynomial(coefficients), w)

    for base, e in powers:
        if exponential is not None and (base is exponential or base.head is Head.VARIABLE):
            continue
        factor = _accurate_power(tracer.run(base, t), abs(e))
        total = total * factor if e > 0 else total / factor
    if exponential is not None:
        degree = next((e for base, e in powers if base.head is Head.VARIABLE), 0)
        total = total * exp(tracer.run(exponential.args[0], t) + log(scale) + degree * log(t))
    return total * unit


def tree_of_terms(pairs: Sequence[MonomialTerm], point: Point, t: Symbol) -> Tree:
    """Return the tree that adds up the terms of an expansion, the smallest first."""
    parts = [_record_group(group, point, t) for group in horner_groups(pairs)]
    return t.tracer.of(sum(reversed(parts))).tree


def needed_terms(expansion: Expansion, t: float) -> Sequence[MonomialTerm]:
    """Return the terms up to the last that matters at t. Nearer the point, no more are needed."""
    pairs = expansion._pairs

    def count() -> int:
        at = BallNumber(arb(t))
        sizes = [abs(enclose(term(at))) for term in expansion.terms]
        return max(k + 1 for k, size in enumerate(sizes) if not size < sizes[0] * _NEGLIGIBLE)

    has_closed_factor = any(monomial.closed for monomial, _ in pairs)
    if not pairs or (has_closed_factor and not expansion._point.is_far):
        return pairs
    try:
        return pairs[: at_precision(64, count)]
    except (Imprecise, LazySeriesError):
        return pairs


# Polynomials


def interpolant(
    reference: ReferenceValue, tracer: Tracer, low: float, high: float
) -> Approximation | None:
    """Return a polynomial through f at Chebyshev's nodes, if one is accurate on the interval."""
    middle, radius = (low + high) / 2, (high - low) / 2
    # The polynomial is in powers of x - centre, for a centre near the middle that is short to read.
    digits = max(3, 2 - math.floor(math.log10(radius / (abs(middle) or 1))))
    centre = float(f"{middle:.{digits}g}")
    for degree in _DEGREES:
        n = degree + 1
        nodes = [middle + radius * math.cos(math.pi * (k + _NODE_OFFSET) / n) for k in range(n)]
        with suppress_except_timeout(Tie, LazySeriesError) as attempt:
            coefficients = with_enough_bits(partial(_coefficients, reference, nodes, centre))
        if attempt.error is not None:
            return None
        t = Approach(Fraction(centre), 1).t(tracer.variable)
        tree = tracer.call(FloatPolynomial(coefficients), t).tree
        between = [low, high, *((a + b) / 2 for a, b in zip(nodes[::2], nodes[1::2]))]
        if all(fits(reference, tree, between)):
            if not _stays_large(coefficients, centre, low, high):
                return None
            return Approximation(low, high, tree, f"a polynomial of degree {degree}")
    return None


def _coefficients(
    reference: ReferenceValue, nodes: list[float], centre: float
) -> tuple[float, ...]:
    """Return the coefficients in x - centre of the polynomial through f at the nodes.

    Raises `Imprecise` if the working precision is too low.
    """
    values = [cast(arb, enclose(reference.f(BallNumber(arb(x))))) for x in nodes]
    if any(value.rel_accuracy_bits() < _NODE_BITS and not value.is_zero() for value in values):
        raise Imprecise(False)
    polynomial = arb_poly.interpolate([arb(x) - centre for x in nodes], values)
    return tuple(float(polynomial[k]) for k in range(len(nodes)))


def _stays_large(coefficients: Sequence[float], centre: float, low: float, high: float) -> bool:
    """Return whether |p| + |x·p'| stays above a quarter of the size of p's terms on the interval.

    Where it does not, as at a double zero, the polynomial p itself cancels.
    """
    p = arb_poly(list(coefficients))
    slope = p.derivative()
    edges = np.linspace(low, high, 65).tolist()
    radius = max(high - centre, centre - low)
    size_of_terms = sum(abs(c) * radius**k for k, c in enumerate(coefficients))

    def least(x: arb) -> arb:
        return p(x - centre).abs_lower() + (x * slope(x - centre)).abs_lower()

    def check() -> bool:
        return all(4 * least(arb(a).union(arb(b))) > size_of_terms for a, b in pairwise(edges))

    return at_precision(64, check)
