"""What a series asks of its ring of coefficients.

A ring keeps coefficients as its own *elements*, which have arithmetic. It may also pack a prefix
into a *block*, and compute on whole blocks. Every block method may answer None, and the series then
goes one element at a time, by the plain definition.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Protocol, Self, cast

from lazyseries.core.number.queries import is_real, is_zero, sign
from lazyseries.core.number.scalars import Number, Rational, check_size, divide, int_if_whole
from lazyseries.core.runtime import memory

# The peak memory of a step, over the size of its result. FLINT multiplies long blocks by an FFT.
LINEAR_PEAK, PRODUCT_PEAK = 3, 14
WORD = 64


class Block(Protocol):
    """A polynomial, with the methods that FLINT gives one."""

    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self | Number, /) -> Self: ...
    def mul_low(self, other: Self, n: int, /) -> Self: ...
    def truncate(self, n: int, /) -> Self: ...
    def left_shift(self, n: int, /) -> Self: ...
    def right_shift(self, n: int, /) -> Self: ...
    def derivative(self) -> Self: ...


def doubling(n: int) -> Iterator[tuple[int, int]]:
    """The steps (from, to) by which Newton's iteration goes from 1 term to n."""
    if n > 1:
        yield from doubling((n + 1) // 2)
        yield (n + 1) // 2, n


def further_inverse(block: Block, y: Block, known: int, n: int) -> Block:
    """1/block to n terms, from y, which has at least half of them."""
    excess = block.truncate(n).mul_low(y, n).right_shift(known)
    return y - y.mul_low(excess, n - known).left_shift(known)


class Ring:
    """As it stands, the ring of any objects with arithmetic. A subclass refines what it can."""

    rank = 5  # a ring can hold only the values of those of no higher rank
    is_fast = False  # whether `pack` always succeeds, and elements cost no more than FLINT's
    divides_by_integers = True
    is_provisional = False  # whether its latest elements may wait on an equation for their values
    batch = 64  # elements computed between two calls of `store`
    zero: Number = 0

    def joined(self, other: Ring) -> Ring:
        high, low = (self, other) if self.rank >= other.rank else (other, self)
        return high if high.holds(low) else OBJECTS

    def holds(self, other: Ring) -> bool:
        """Whether it has the values of that ring, whose rank is no higher."""
        return True

    # Elements

    def element(self, value: Number) -> Number:
        return value

    def value(self, element: Number) -> Number:
        """The element as the user sees it."""
        return int_if_whole(element)

    def values(self, elements: list[Number]) -> list[Number]:
        return list(map(self.value, elements))

    def is_zero(self, element: Number) -> bool:
        return is_zero(element)

    def sign(self, element: Number) -> int | None:
        """-1, 0 or 1, or None if that is not known."""
        return sign(self.value(element))

    def is_real(self, element: Number) -> bool:
        return is_real(self.value(element))

    def is_unit(self, element: Number) -> bool:
        return not self.is_zero(element)

    def invert(self, element: Number) -> Number:
        """The inverse, or PoleError."""
        return self.element(divide(1, self.value(element)))

    def divided(self, element: Number, by: Rational) -> Number:
        """The element over a non-zero rational, or PoleError."""
        return divide(element, by)

    def divides_below(self, n: int) -> bool:
        """Whether each positive integer below n has an inverse."""
        return self.divides_by_integers

    def bits(self, element: Number) -> int:
        """Its size in memory, roughly."""
        if isinstance(element, int | Fraction):
            return element.numerator.bit_length() + element.denominator.bit_length()
        return 4 * WORD

    def store(self, elements: list[Number], start: int) -> None:
        """The elements from `start` on have just been computed. They may be tidied in place."""
        bits = self.bits(elements[-1])
        check_size(bits // 2, "a coefficient")
        memory.reserve((len(elements) - start) * (bits + 8 * WORD))

    # Blocks

    def pack(self, elements: Sequence[Number]) -> Block | None:
        return None

    def unpack(self, block: Block, low: int, high: int) -> list[Number]:
        """Elements low to high - 1 of one of its own blocks."""
        raise NotImplementedError

    def adopt(self, block: Block, ring: Ring) -> Block | None:
        """A block of a ring of lower rank as one of its own, if that beats packing afresh."""
        return None

    def is_workable(self, block: Block) -> bool:
        """Whether further work on this block will still beat working on elements."""
        return True

    def height(self, block: Block) -> int:
        """The bits of each coefficient in the block, at most."""
        return WORD

    def reserve(self, n: int, peak: float, *blocks: Block) -> None:
        """Before a step that makes n coefficients from sums or products of those in the blocks."""
        height = sum(map(self.height, blocks))
        check_size(height // 4, "a coefficient")
        memory.reserve(peak * n * (height + WORD))

    def integral(self, block: Block) -> Block | None:
        return None

    def spread(self, block: Block, stride: int) -> Block | None:
        """block(t**stride)."""
        return None

    def inverse(self, block: Block, n: int) -> Block | None:
        """1/block to n terms, by Newton's iteration."""
        y = self.pack([self.invert(self.unpack(block, 0, 1)[0])])
        for known, m in doubling(n):
            if y is None or not self.is_workable(y):
                return None
            self.reserve(m, PRODUCT_PEAK, block, y, y)
            y = further_inverse(block, y, known, m)
        return y

    def quotient(self, top: Block, bottom: Block, n: int) -> Block:
        """top/bottom to n terms, in a fast ring."""
        return top.mul_low(cast(Block, self.inverse(bottom.truncate(n), n)), n)

    def function(self, method: str, block: Block, n: int) -> Block | None:
        """What fmpq_series' method of that name gives, for a block that starts as it requires."""
        return None

    def power(self, block: Block, exponent: Fraction, n: int) -> Block | None:
        """A power of a block that starts with 1."""
        return None

    def integer_power(self, block: Block, exponent: int, n: int) -> Block | None:
        """A high power, if there is a faster way than repeated squaring."""
        return None

    def power_of_variable(self, exponent: int, modulus: Block) -> Block:
        """t**exponent modulo a monic polynomial. Every fast ring has it."""
        raise NotImplementedError

    def polynomial_at(self, outer: Block, inner: Block) -> Block:
        """outer(inner) in full. Every fast ring has it."""
        raise NotImplementedError

    def pade(self, block: Block, m: int, n: int) -> tuple[Block, Block] | None:
        """The least P and Q, of degrees m and n at most, with Q·block = P through t**(m + n)."""
        return None

    def composition(self, outer: Block, inner: Block, n: int) -> Block | None:
        """outer(inner), for an inner with no constant term."""
        return None

    def reversion(self, block: Block, n: int) -> Block | None:
        return None


OBJECTS = Ring()
