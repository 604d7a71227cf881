"""Newton's iteration on power series.

If y agrees with f(u) in its first `known` terms, one step of Newton's method makes it agree in up
to twice as many. Each `*_step` below is that step for one function f. It takes u, the polynomial y
of the known terms, and a length n of at most 2·known, and returns f(u) to n terms.

All the steps have one shape. The *residual* is what is left when y is put into the equation that
defines f(u). Its first terms are zero, so they are shifted out, and the correction is then a
product of only n - known terms.

`iterate` drives a step from one term to any length. A node that already has a long prefix takes a
single step by itself.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, TypeVar

from lazyseries.core.number.scalars import HALF
from lazyseries.core.runtime.budgets import check_time

if TYPE_CHECKING:
    from lazyseries.series.rings.ring import Block, Ring

State = TypeVar("State")


def doubling(n: int) -> Iterator[tuple[int, int]]:
    """Yield the lengths (before, after) of each step on the way from 1 term to n.

    The lengths come from halving n, so that no step computes a term too many.

    >>> list(doubling(10))
    [(1, 2), (2, 3), (3, 5), (5, 10)]
    """
    if n > 1:
        half = (n + 1) // 2
        yield from doubling(half)
        yield half, n


def iterate(step: Callable[[State, int, int], State], start: State, n: int) -> State:
    """Return what `step(state, before, after)` makes of a start of 1 term, on the way to n."""
    state = start
    for known, length in doubling(n):
        check_time()
        state = step(state, known, length)
    return state


def inverse_step(u: Block, y: Block, known: int, n: int) -> Block:
    """Return 1/u to n terms, as y - y·(u·y - 1)."""
    residual = u.truncate(n).mul_low(y, n).right_shift(known)
    return y - y.mul_low(residual, n - known).left_shift(known)


def log_step(ring: Ring, u: Block, y: Block, known: int, n: int) -> Block:
    """Return log(u) to n terms, as y + ∫ (u' - u·y')/u."""
    residual = (u.derivative() - u.mul_low(y.derivative(), n - 1)).right_shift(known - 1)
    return y + _integral(ring, ring.quotient(residual, u, n - known).left_shift(known - 1))


def exp_step(
    ring: Ring, u: Block, y: Block, known: int, n: int, inverse: Block | None = None
) -> Block:
    """Return exp(u) to n terms, as y + y·∫ (u'·y - y')/y.

    `inverse` is 1/y to n - known terms, if the caller has it.
    """
    # All of y' lies in the terms that are shifted out, so it need not be subtracted.
    residual = u.truncate(n).derivative().mul_low(y, n - 1).right_shift(known - 1)
    slope = _divided(ring, residual, y, inverse, n - known).left_shift(known - 1)
    change = _integral(ring, slope).right_shift(known)
    return y + y.mul_low(change, n - known).left_shift(known)


def sqrt_step(
    ring: Ring, u: Block, y: Block, known: int, n: int, inverse: Block | None = None
) -> Block:
    """Return sqrt(u) to n terms, as y + (u - y²)/(2y).

    `inverse` is 1/y to n - known terms, if the caller has it.
    """
    residual = (u - y.mul_low(y, n)).right_shift(known)
    change = _divided(ring, residual, y, inverse, n - known) * ring.element(HALF)
    return y + change.left_shift(known)


def _divided(ring: Ring, top: Block, bottom: Block, inverse: Block | None, n: int) -> Block:
    """Return top/bottom to n terms, by one product if the inverse of `bottom` is given."""
    return ring.quotient(top, bottom, n) if inverse is None else top.mul_low(inverse, n)


def _integral(ring: Ring, block: Block) -> Block:
    integral = ring.integral(block)
    assert integral is not None, "a fast ring integrates any block"
    return integral


def _one(ring: Ring) -> Block:
    one = ring.pack([ring.element(1)])
    assert one is not None, "a fast ring packs any elements"
    return one


# Whole iterations, for a fast ring in which FLINT has no method of its own.


def exp(ring: Ring, u: Block, n: int) -> Block:
    """Return exp(u) to n terms, for a u with no constant term.

    Each step divides by y, so 1/y is carried along one step behind y, and never computed afresh.
    """

    def step(state: tuple[Block, Block], known: int, length: int) -> tuple[Block, Block]:
        y, inverse = state
        if known > 1:
            inverse = inverse_step(y, inverse, (known + 1) // 2, known)
        return exp_step(ring, u, y, known, length, inverse), inverse

    one = _one(ring)
    y, _ = iterate(step, (one, one), n)
    return y


def inverse_root(
    ring: Ring, u: Block, degree: int, n: int, power: Callable[[Block, int, int], Block]
) -> Block:
    """Return u**(-1/degree) to n terms, for a u that starts with 1.

    The step is y - y·(u·y**degree - 1)/degree. It divides by nothing but the degree, so it works
    modulo a small prime. `power(y, k, n)` is y**k to n terms.
    """
    reciprocal_degree = ring.element(Fraction(1, degree))

    def step(y: Block, known: int, length: int) -> Block:
        residual = u.truncate(length).mul_low(power(y, degree, length), length).right_shift(known)
        return y - y.mul_low(residual, length - known).left_shift(known) * reciprocal_degree

    return iterate(step, _one(ring), n)
