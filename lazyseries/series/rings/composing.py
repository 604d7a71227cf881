"""Composition in near-linear time, over any ring with blocks.

Kinoshita and Li, "Power series composition in near-linear time". f(g) is the constant term in y of
f(1/y)/Q, for Q = 1 - y·g(x). Multiplying through by Q(-x, y) leaves a denominator in x**2, which
halves the length in x and doubles the degree in y. A polynomial in both is a list of rows, one for
each power of x, and is multiplied as one block with its rows laid end to end.
"""

from itertools import chain
from typing import NamedTuple, cast

from more_itertools import interleave

from lazyseries.core.number.scalars import Number
from lazyseries.core.runtime.budgets import check_time
from lazyseries.series.rings.ring import Block, Ring

BivariateCoefficients = list[list[Number]]


class _GraeffeStep(NamedTuple):
    """Q = even(x**2) + x·odd(x**2) to `length` rows, and of that degree in y."""

    even: Block
    odd: Block
    length: int
    degree: int


def composed(ring: Ring, outer: Block, inner: Block, n: int) -> Block:
    def laid(rows: BivariateCoefficients, width: int) -> Block:
        padding = [ring.zero] * (width - len(rows[0]))
        return cast(Block, ring.pack(list(chain.from_iterable(row + padding for row in rows))))

    def cut(block: Block, count: int, width: int, low: int, high: int) -> BivariateCoefficients:
        flat = ring.unpack(block, 0, count * width)
        return [flat[k + low : k + high] for k in range(0, count * width, width)]

    rows: BivariateCoefficients = [[ring.zero, -c] for c in ring.unpack(inner, 0, n)]
    rows[0][0] = ring.element(1)
    levels, degree = [], 1
    while len(rows) > 1:
        check_time()
        width, half = 2 * degree + 1, (len(rows) + 1) // 2
        even, odd = laid(rows[::2], width), laid(rows[1::2], width)
        levels.append(_GraeffeStep(even, odd, len(rows), degree))
        size = half * width
        square = even.mul_low(even, size) - odd.mul_low(odd, size - width).left_shift(width)
        rows, degree = cut(square, half, width, 0, width), 2 * degree

    # On the way back, a row holds the powers of y from 1 - degree to 0.
    rows = [ring.unpack(outer, 0, degree)[::-1]]
    for even, odd, length, degree in reversed(levels):
        check_time()
        # What overflows a row lands in the lower half of the next, which is not kept.
        width = 2 * degree + 1
        block, count = laid(rows, width), len(rows)
        halves = (
            cut(block.mul_low(part, count * width), count, width, degree, 2 * degree)
            for part in (even, odd * -1)
        )
        rows = list(interleave(*halves))[:length]
    return laid(rows, 1)
