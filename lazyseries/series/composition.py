"""Composition and reversion."""

from __future__ import annotations

import cmath
import math
import operator
from fractions import Fraction
from typing import SupportsComplex, TypeVar, cast

from lazyseries.core.functions import dispatch
from lazyseries.core.functions.powers import power
from lazyseries.core.number.queries import as_scalar, is_zero
from lazyseries.core.number.scalars import Number, Rational, int_if_whole
from lazyseries.core.runtime import locks
from lazyseries.core.runtime.budgets import MAX_TERMS, current_budget
from lazyseries.errors import DomainError, PoleError
from lazyseries.series.arithmetic import Operation, SeriesArithmetic
from lazyseries.series.engine import lattice_ops as view_rules
from lazyseries.series.engine.analytic import Composition, Reversion
from lazyseries.series.engine.lattice import PEEK, LatticeSeries, common_step
from lazyseries.series.engine.nodes import ENDLESS
from lazyseries.series.engine.scheduler import force, values
from lazyseries.series.engine.sources import Packed
from lazyseries.series.equations.loops import solve
from lazyseries.series.rings.residues import Residue
from lazyseries.series.rings.ring import Block

S = TypeVar("S", bound=SeriesArithmetic)
_LONG, _SHORT = 32, 8
PolynomialTerms = list[tuple[Rational, Number]]


def polynomial_terms(view: LatticeSeries) -> PolynomialTerms | None:
    """All the terms, if the series is known to end."""
    if view.terms is not None:
        return sorted(view.terms.items(), key=operator.itemgetter(0))
    if view.node.size < ENDLESS:
        size = view.node.size
    elif view.in_loop:
        return None
    else:
        # An iterable shows that it is finite only by ending.
        values(view.node, 0, 1 if view.node.reads_no_source else current_budget().terms)
        if (bound := view.degree_bound()) is None:
            return None
        size = bound.top + 1
        if bound.bottom and view.first_nonzero(size) is not None:
            return None
    return [(view.exponent(k), c) for k, c in enumerate(values(view.node, 0, size))]


def evaluate(terms: PolynomialTerms, at: Number) -> Number:
    """A finite sum of terms at any kind of number, by Horner's rule."""
    if not terms:
        return 0
    exponent, total = terms[-1]
    for lower, c in reversed(terms[:-1]):
        exponent, total = lower, c + total * power(at, exponent - lower)
    return int_if_whole(total * power(at, exponent) if exponent else total)


def _no_constant(value: Number) -> None:
    if not is_zero(value):
        raise not_composable()


def not_composable() -> DomainError:
    return DomainError(
        "an infinite series can only be applied to a series with no constant term and no pole. "
        "For a value, use s.truncate(n)(point) or s.pade(m, n)."
    )


def compose(s: SeriesArithmetic, t: S) -> S:
    outer, inner = s._view, t._view
    if whole := _polynomial_of_polynomial(outer, inner):
        return t._with_view(whole)
    if outer.terms is not None:
        return t._as_peer(evaluate(polynomial_terms(outer) or [], t))
    low = inner.count_below(0) + (inner.start <= 0 and inner.start % (inner.step or 1) == 0)
    if inner.in_loop and low:
        if outer.node.size < ENDLESS and not outer.in_loop:
            return t._as_peer(evaluate(polynomial_terms(outer) or [], t))
        first = inner.exponent(low)
        inner = LatticeSeries(first, inner.step, inner.on(first, inner.step, _no_constant))
    elif inner.first_nonzero(0, low) is not None:
        if (terms := polynomial_terms(outer)) is None:
            raise not_composable()
        return t._as_peer(evaluate(terms, t))
    else:
        inner = inner.dropped(low)
        if inner.node.reads_no_source and not outer.node.reads_no_source:
            inner = inner.stripped(PEEK)  # so that less of the user's source is read
    if inner.terms == {}:
        return t._with_view(view_rules.constant(at_zero(outer)))
    if inner.terms is not None and len(inner.terms) == 1 and _is_one(inner.terms[inner.start]):
        return t._with_view(view_rules.substituted(outer, inner.start))
    t = t._with_view(inner)
    if inner.in_loop and not outer.in_loop:
        # A power of t in front is what lets the result be read a step behind t.
        outer = outer.stripped(PEEK) if outer.node.reads_no_source else outer
    elif type(outer.step) is int and outer.start in range(0, 8 * outer.step, outer.step):
        outer = LatticeSeries(0, outer.step, outer.on(0, outer.step))
    argument = (t**outer.step)._view
    step = common_step(argument.start, argument.step)
    node = Composition(outer.node, argument.spread(step), argument.start // step)
    return t._with_view(LatticeSeries(0, step, node)) * t**outer.start


def _polynomial_of_polynomial(outer: LatticeSeries, inner: LatticeSeries) -> LatticeSeries | None:
    """A long polynomial at a short one with a constant term, such as a Taylor shift, by FLINT."""
    is_long = (
        outer.terms is None and outer.node.reads_no_source and _LONG < outer.node.size < MAX_TERMS
    )
    if not is_long or not inner.terms or inner.start != 0:
        return None
    exponents = outer.start, outer.step, *inner.terms
    if not all(type(e) is int and 0 <= e <= _SHORT for e in exponents):
        return None
    polynomials = outer.on(0, 1), inner.on(0, 1)
    with locks.CACHES:
        for node in polynomials:
            force(node, node.size)
        if not (ring := polynomials[0].store.ring.joined(polynomials[1].store.ring)).is_fast:
            return None
        f, g = (cast(Block, node.packed(node.size, ring)) for node in polynomials)
    size = (polynomials[0].size - 1) * (polynomials[1].size - 1) + 1
    return LatticeSeries(0, 1, Packed(ring, ring.polynomial_at(f, g), size))


def _is_one(value: Number) -> bool:
    return type(value) in (int, Residue) and value == 1


def at_zero(view: LatticeSeries) -> Number:
    if view.first_nonzero(0, view.count_below(0)) is not None:
        raise PoleError("the series has a pole at 0.")
    return view.coefficient(0)


def revert(s: S) -> S:
    view = s._view.leading()
    if view is not None and view.in_loop and view.start == 0:
        view = LatticeSeries(view.step, view.step, view.on(view.step, view.step, _no_constant))
    if view is None or view.start <= 0:
        raise DomainError(
            "only a non-zero series with no constant term and no pole can be reverted."
        )
    d = common_step(1, view.start, view.step).denominator
    if d != 1 and not view.in_loop:
        _check_principal(view)
    if view.start != 1 or d != 1:
        # In w = x**(1/d), a root of the series starts with w itself.
        root = Fraction(1, view.start * d)
        inverse = revert(s._with_view(view_rules.substituted(view, d)) ** root)
        return s._with_view(view_rules.substituted(inverse._view, root)) ** d
    x, quotient = (
        s._with_view(LatticeSeries.sparse({1: 1})),
        s._with_view(LatticeSeries(0, 1, view.on(1, 1))),
    )
    define = lambda _: solve(lambda r: x / r._derive(COMPOSE, quotient, r), x, 1).on(0, 1)
    fast = lambda ring, block, n: ring.reversion(block, n)
    return s._with_view(LatticeSeries(0, 1, Reversion(view.on(0, 1), lambda _: 0, define, fast)))


def _check_principal(view: LatticeSeries) -> None:
    """c·x**k + ... turns the plane by arg c, and its principal powers span only k half turns."""
    c = dispatch.limit_of(view.coefficient(view.start))
    if c is not None and (plain := as_scalar(c)) is not None:
        turn = abs(cmath.phase(complex(cast(SupportsComplex, plain / abs(plain)))))
        if turn >= math.pi * view.start:
            raise DomainError(
                f"the series starts with {c}*x**{view.start}, so its inverse would lie on or "
                "beyond the cut of its fractional powers. Revert -s instead."
            )


COMPOSE = Operation(compose, operator.call, on_views=False)
REVERT = Operation(revert, operator.methodcaller("revert"), on_views=False)
