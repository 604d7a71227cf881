"""Composition in near-linear time, over any ring with blocks.

The method is that of Kinoshita and Li, "Power series composition in near-linear time". f(g) is the
constant term in y of f(1/y)/Q, for Q = 1 - y·g(x). Multiplying through by Q(-x, y) leaves a
denominator in x**2. This *Graeffe step* halves the length in x and doubles the degree in y. Once
the denominator is free of x, the factors Q(-x, y) are multiplied into the numerator, the last one
first, and only those powers of y are kept that can still reach the constant term.

A polynomial in both variables is a list of *rows*, one for each power of x. It is multiplied as one
block, with its rows padded to a common width and laid end to end (Kronecker substitution).
"""

from itertools import chain
from typing import NamedTuple, cast

from lazyseries.core.number.scalars import Number
from lazyseries.core.runtime.budgets import check_time
from lazyseries.series.rings.ring import Block, Ring

BivariateCoefficients = list[list[Number]]


class _GraeffeStep(NamedTuple):
    """A denominator even(x**2) + x·odd(x**2), which has `length` rows and that degree in y."""

    even: Block
    odd: Block
    length: int
    degree: int


def composed(ring: Ring, outer: Block, inner: Block, n: int) -> Block:
    """Return outer(inner) to n terms, for an inner block with no constant term."""
    steps = _graeffe_steps(ring, inner, n)
    # On the way back, a row holds the powers of y from 1 - degree to 0.
    rows = [ring.unpack(outer, 0, 2 ** len(steps))[::-1]]
    for even, odd, length, degree in reversed(steps):
        check_time()
        # What overflows a row lands in the lower half of the next, which is not kept.
        width, count = 2 * degree + 1, len(rows)
        block = _pack_rows(ring, rows, width)
        products = (block.mul_low(part, count * width) for part in (even, odd * -1))
        halves = (_unpack_rows(ring, p, count, width, degree, 2 * degree) for p in products)
        rows = [row for pair in zip(*halves) for row in pair][:length]
    return _pack_rows(ring, rows, 1)


def _graeffe_steps(ring: Ring, inner: Block, n: int) -> list[_GraeffeStep]:
    """Return the denominators on the way from 1 - y·inner(x) to one that is free of x."""
    rows: BivariateCoefficients = [[ring.zero, -c] for c in ring.unpack(inner, 0, n)]
    rows[0][0] = ring.element(1)
    steps = []
    degree = 1
    while len(rows) > 1:
        check_time()
        width, half = 2 * degree + 1, (len(rows) + 1) // 2
        even = _pack_rows(ring, rows[::2], width)
        odd = _pack_rows(ring, rows[1::2], width)
        steps.append(_GraeffeStep(even, odd, len(rows), degree))
        # Q(x)·Q(-x) is even² - x·odd², taken at x**2.
        size = half * width
        product = even.mul_low(even, size) - odd.mul_low(odd, size - width).left_shift(width)
        rows = _unpack_rows(ring, product, half, width, 0, width)
        degree *= 2
    return steps


def _pack_rows(ring: Ring, rows: BivariateCoefficients, width: int) -> Block:
    """Return the rows as one block, with each padded to that width."""
    padding = [ring.zero] * (width - len(rows[0]))
    return cast(Block, ring.pack(list(chain.from_iterable(row + padding for row in rows))))


def _unpack_rows(
    ring: Ring, block: Block, count: int, width: int, low: int, high: int
) -> BivariateCoefficients:
    """Return columns low to high - 1 of the first `count` rows of a block."""
    flat = ring.unpack(block, 0, count * width)
    return [flat[k + low : k + high] for k in range(0, count * width, width)]
