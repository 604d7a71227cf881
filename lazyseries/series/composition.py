"""Composition and reversion, and the value of a polynomial at a number.

outer(inner) has a meaning in two cases. If `outer` is a polynomial, it is a finite sum, and `inner`
may be anything. Otherwise `inner` must have only positive exponents, so that each coefficient of
the result comes from finitely many terms.
"""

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
from lazyseries.series.engine import lattice_ops
from lazyseries.series.engine.analytic import Composition, Reversion
from lazyseries.series.engine.lattice import PEEK, LatticeSeries, common_step
from lazyseries.series.engine.nodes import ENDLESS, Node
from lazyseries.series.engine.scheduler import force, values
from lazyseries.series.engine.sources import Packed
from lazyseries.series.equations.loops import solve_fixed_point
from lazyseries.series.rings.residues import Residue
from lazyseries.series.rings.ring import Block, Ring

S = TypeVar("S", bound=SeriesArithmetic)
# A polynomial of more than _LONG terms, at one of degree at most _SHORT, is one call of FLINT.
_LONG, _SHORT = 32, 8
_MAX_PADDING = 8  # fewer leading zeros than this cost less than a product with a power
PolynomialTerms = list[tuple[Rational, Number]]  # pairs (exponent, coefficient), in order


def polynomial_terms(lattice: LatticeSeries) -> PolynomialTerms | None:
    """Return all the terms if the series is known to end, and otherwise None."""
    if lattice.terms is not None:
        return sorted(lattice.terms.items(), key=operator.itemgetter(0))
    if lattice.node.size < ENDLESS:
        size = lattice.node.size
    elif lattice.in_loop:
        return None
    else:
        # An iterable shows that it is finite only by ending.
        values(lattice.node, 0, 1 if lattice.node.reads_no_source else current_budget().terms)
        bound = lattice.degree_bound()
        if bound is None:
            return None
        size = bound.top + 1
        if bound.bottom and lattice.first_nonzero(size) is not None:
            return None
    return [(lattice.exponent(k), c) for k, c in enumerate(values(lattice.node, 0, size))]


def evaluate(terms: PolynomialTerms, at: Number) -> Number:
    """Return the value of a finite sum of terms at any kind of number.

    This is Horner's rule with a power for each gap, since the exponents may be far apart,
    fractional or negative.
    """
    if not terms:
        return 0
    exponent, total = terms[-1]
    for lower, c in reversed(terms[:-1]):
        total = c + total * power(at, exponent - lower)
        exponent = lower
    return int_if_whole(total * power(at, exponent) if exponent else total)


def _no_constant(value: Number) -> None:
    """Raise DomainError unless a coefficient that composition drops is zero."""
    if not is_zero(value):
        raise not_composable()


def not_composable() -> DomainError:
    """Return the error for an infinite series at an argument that does not tend to 0."""
    return DomainError(
        "an infinite series can only be applied to a series with no constant term and no pole. "
        "For a value, use s.truncate(n)(point), or p(point)/q(point) with p, q = s.pade(m, n)."
    )


def compose(s: SeriesArithmetic, t: S) -> S:
    """Return s(t), in the variable of t."""
    outer, inner = s._lattice, t._lattice
    whole = _polynomial_of_polynomial(outer, inner)
    if whole:
        return t._with_lattice(whole)
    if outer.terms is not None:
        return t._as_peer(evaluate(polynomial_terms(outer) or [], t))

    # The positions of t with no positive exponent must hold zeros, unless s is a polynomial.
    low = inner.count_through(0)
    if inner.in_loop and low:
        if outer.node.size < ENDLESS and not outer.in_loop:
            return t._as_peer(evaluate(polynomial_terms(outer) or [], t))
        # They cannot be read yet, so they are dropped, and checked once they are known.
        first = inner.exponent(low)
        inner = LatticeSeries(first, inner.step, inner.on(first, inner.step, _no_constant))
    elif inner.first_nonzero(0, low) is not None:
        terms = polynomial_terms(outer)
        if terms is None:
            raise not_composable()
        return t._as_peer(evaluate(terms, t))
    else:
        inner = inner.dropped(low)
        if inner.node.reads_no_source and not outer.node.reads_no_source:
            inner = inner.stripped(PEEK)  # so that less of the user's source is read
    return _at_infinitesimal(outer, t._with_lattice(inner))


def _at_infinitesimal(outer: LatticeSeries, t: S) -> S:
    """Return outer(t), for a t whose lattice has only positive exponents."""
    inner = t._lattice
    if inner.terms == {}:
        return t._with_lattice(lattice_ops.constant(at_zero(outer)))
    if inner.terms is not None and len(inner.terms) == 1 and _is_one(inner.terms[inner.start]):
        return t._with_lattice(lattice_ops.substituted(outer, inner.start))
    if inner.in_loop and not outer.in_loop:
        # A power of t in front is what lets the result be read a step behind t.
        outer = outer.stripped(PEEK) if outer.node.reads_no_source else outer
    elif type(outer.step) is int and outer.start in range(0, _MAX_PADDING * outer.step, outer.step):
        outer = LatticeSeries(0, outer.step, outer.on(0, outer.step))
    # The result is t**start·node(t**step).
    argument = (t**outer.step)._lattice
    step = common_step(argument.start, argument.step)
    node = Composition(outer.node, argument.spread(step), argument.start // step)
    return t._with_lattice(LatticeSeries(0, step, node)) * t**outer.start


def _polynomial_of_polynomial(outer: LatticeSeries, inner: LatticeSeries) -> LatticeSeries | None:
    """Return outer(inner) by one call of FLINT, or None where that is not the best way.

    It is for a long polynomial at a short one that has a constant term, such as a Taylor shift.
    """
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
        ring = polynomials[0].store.ring.joined(polynomials[1].store.ring)
        if not ring.is_fast:
            return None
        f, g = (cast(Block, node.packed(node.size, ring)) for node in polynomials)
    size = (polynomials[0].size - 1) * (polynomials[1].size - 1) + 1
    return LatticeSeries(0, 1, Packed(ring, ring.polynomial_at(f, g), size))


def _is_one(value: Number) -> bool:
    return type(value) in (int, Residue) and value == 1


def at_zero(lattice: LatticeSeries) -> Number:
    """Return the value of the series at 0, or raise PoleError."""
    if lattice.first_nonzero(0, lattice.count_below(0)) is not None:
        raise PoleError("the series has a pole at 0.")
    return lattice.coefficient(0)


def revert(s: S) -> S:
    """Return the series r with s(r) = x."""
    lattice = s._lattice.leading()
    if lattice is not None and lattice.in_loop and lattice.start == 0:
        # The constant term cannot be read yet, so it is dropped, and checked once it is known.
        step = lattice.step
        lattice = LatticeSeries(step, step, lattice.on(step, step, _no_constant))
    if lattice is None or lattice.start <= 0:
        raise DomainError(
            "only a non-zero series with no constant term and no pole can be reverted."
        )
    d = common_step(1, lattice.start, lattice.step).denominator
    if d != 1 and not lattice.in_loop:
        _check_principal(lattice)
    if lattice.start == 1 and d == 1:
        return _revert_power_series(s, lattice)
    # In w = x**(1/d), a root of the series starts with w itself.
    root = Fraction(1, lattice.start * d)
    inverse = revert(s._with_lattice(lattice_ops.substituted(lattice, d)) ** root)
    return s._with_lattice(lattice_ops.substituted(inverse._lattice, root)) ** d


def _revert_power_series(model: S, lattice: LatticeSeries) -> S:
    """Return the inverse of a power series x·F(x), with F(0) a unit, in the model's variable.

    The plain definition is McIlroy's: x = r·F(r), so r = x/F(r).
    """
    x = model._with_lattice(LatticeSeries.sparse({1: 1}))
    tail = model._with_lattice(LatticeSeries(0, 1, lattice.on(1, 1)))

    def define(_: Number) -> Node:
        return solve_fixed_point(lambda r: x / r._derive(COMPOSE, tail, r), x, 1).on(0, 1)

    def fast(ring: Ring, block: Block, n: int) -> Block | None:
        return ring.reversion(block, n)

    node = Reversion(lattice.on(0, 1), lambda _: 0, define, fast)
    return model._with_lattice(LatticeSeries(0, 1, node))


def _check_principal(lattice: LatticeSeries) -> None:
    """Raise DomainError if the inverse of a Puiseux series would be off the principal branch.

    c·x**k + ... turns the plane by arg c, and the principal powers span only k half turns.
    """
    c = dispatch.limit_of(lattice.coefficient(lattice.start))
    plain = None if c is None else as_scalar(c)
    if plain is None:
        return
    turn = abs(cmath.phase(complex(cast(SupportsComplex, plain / abs(plain)))))
    if turn >= math.pi * lattice.start:
        advice = " Revert -s instead." if math.pi - turn < math.pi * lattice.start else ""
        raise DomainError(
            f"the series starts with {c}*x**({lattice.start}), so its inverse would lie on or "
            f"beyond the cut of its fractional powers.{advice}"
        )


COMPOSE = Operation(compose, operator.call, on_lattices=False)
REVERT = Operation(revert, operator.methodcaller("revert"), on_lattices=False)
