"""What a series asks of its ring of coefficients.

A coefficient has up to three forms. Its *value* is what the user sees, such as a Fraction. Its
*element* is the ring's own form of it, such as FLINT's fmpq, and has arithmetic. A ring may also
pack the first n elements of a series into a *block*, a polynomial in t, and compute on whole
blocks.

A block method may answer None. The series then goes one element at a time, by the plain definition.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Protocol, Self, cast

from lazyseries.core.number.queries import is_real, is_zero, sign
from lazyseries.core.number.scalars import Number, Rational, check_size, divide, int_if_whole
from lazyseries.core.runtime import memory
from lazyseries.series.rings.newton import inverse_step, iterate

# The peak memory of a step, over the size of its result. FLINT multiplies long blocks by an FFT.
LINEAR_PEAK, PRODUCT_PEAK = 3, 14
WORD = 64  # bits


class Block(Protocol):
    """A polynomial, with the methods that FLINT gives one. `mul_low` is a truncated product."""

    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self | Number, /) -> Self: ...
    def mul_low(self, other: Self, n: int, /) -> Self: ...
    def truncate(self, n: int, /) -> Self: ...
    def left_shift(self, n: int, /) -> Self: ...
    def right_shift(self, n: int, /) -> Self: ...
    def derivative(self) -> Self: ...


class Ring:
    """The ring of any objects with arithmetic, and the base class of the faster rings.

    Attributes:
        rank: Its place among the rings. It can hold only the values of those of no higher rank.
        is_fast: Whether `pack` always succeeds, and elements cost no more than FLINT's.
        divides_by_integers: Whether every non-zero integer has an inverse.
        is_provisional: Whether its latest elements may wait on an equation for their values.
        resumes_newton: Whether a long prefix is best extended a short way by one Newton step.
        batch: How many elements are computed between two calls of `store`.
        zero: The element 0.
    """

    rank = 5
    is_fast = False
    divides_by_integers = True
    is_provisional = False
    resumes_newton = False
    batch = 64
    zero: Number = 0

    def joined(self, other: Ring) -> Ring:
        """Return the least ring that holds the values of both."""
        high, low = (self, other) if self.rank >= other.rank else (other, self)
        return high if high.holds(low) else OBJECTS

    def holds(self, other: Ring) -> bool:
        """Return whether this ring has all the values of another, whose rank is no higher."""
        return True

    # Elements

    def element(self, value: Number) -> Number:
        """Return the ring's own form of a value."""
        return value

    def value(self, element: Number) -> Number:
        """Return an element as the user sees it."""
        return int_if_whole(element)

    def values(self, elements: list[Number]) -> list[Number]:
        return list(map(self.value, elements))

    def is_zero(self, element: Number) -> bool:
        return is_zero(element)

    def sign(self, element: Number) -> int | None:
        """Return -1, 0 or 1, or None if the sign is not known."""
        return sign(self.value(element))

    def is_real(self, element: Number) -> bool:
        return is_real(self.value(element))

    def is_unit(self, element: Number) -> bool:
        """Return whether the element has an inverse."""
        return not self.is_zero(element)

    def invert(self, element: Number) -> Number:
        """Return the inverse of an element, or raise PoleError."""
        return self.element(divide(1, self.value(element)))

    def divided(self, element: Number, by: Rational) -> Number:
        """Return the element over a non-zero rational, or raise PoleError."""
        return divide(element, by)

    def divides_below(self, n: int) -> bool:
        """Return whether each positive integer below n has an inverse."""
        return self.divides_by_integers

    def bits(self, element: Number) -> int:
        """Return roughly how many bits of memory the element takes."""
        if isinstance(element, int | Fraction):
            return element.numerator.bit_length() + element.denominator.bit_length()
        return 4 * WORD

    def store(self, elements: list[Number], start: int) -> None:
        """Check the size of the elements from `start` on, which have just been computed.

        A subclass may also simplify them in place.
        """
        bits = self.bits(elements[-1])
        check_size(bits // 2, "a coefficient")
        memory.reserve((len(elements) - start) * (bits + 8 * WORD))

    # Blocks

    def pack(self, elements: Sequence[Number]) -> Block | None:
        """Return the polynomial that has these coefficients, or None if the ring cannot make it."""
        return None

    def unpack(self, block: Block, low: int, high: int) -> list[Number]:
        """Return elements low to high - 1 of one of the ring's own blocks."""
        raise NotImplementedError

    def adopt(self, block: Block, ring: Ring) -> Block | None:
        """Return a block of a lower ring as one of this ring, if that beats packing afresh."""
        return None

    def is_workable(self, block: Block) -> bool:
        """Return whether further work on this block will still beat working on elements."""
        return True

    def height(self, block: Block) -> int:
        """Return a bound on the bits of each coefficient in the block."""
        return WORD

    def reserve(self, n: int, peak: float, *blocks: Block) -> None:
        """Raise TooLargeError unless there is memory for a step that makes n coefficients.

        They are taken to be sums or products of those in the blocks. `peak` is the most memory that
        the step uses, over the size of its result. FLINT would abort if it ran out.
        """
        height = sum(map(self.height, blocks))
        check_size(height // 4, "a coefficient")
        memory.reserve(peak * n * (height + WORD))

    def integral(self, block: Block) -> Block | None:
        """Return the integral that has no constant term."""
        return None

    def spread(self, block: Block, stride: int) -> Block | None:
        """Return block(t**stride)."""
        return None

    def inverse(self, block: Block, n: int) -> Block | None:
        """Return 1/block to n terms, by Newton's iteration."""

        def step(y: Block | None, known: int, length: int) -> Block | None:
            if y is None or not self.is_workable(y):
                return None
            self.reserve(length, PRODUCT_PEAK, block, y, y)
            return inverse_step(block, y, known, length)

        constant_term = self.unpack(block, 0, 1)[0]
        return iterate(step, self.pack([self.invert(constant_term)]), n)

    def quotient(self, top: Block, bottom: Block, n: int) -> Block:
        """Return top/bottom to n terms. The ring must be fast."""
        return top.mul_low(cast(Block, self.inverse(bottom.truncate(n), n)), n)

    def function(self, method: str, block: Block, n: int) -> Block | None:
        """Return a function of the block to n terms. `method` is its name in fmpq_series.

        The block starts with 1 for "log", and with 0 for the others.
        """
        return None

    def power(self, block: Block, exponent: Fraction, n: int) -> Block | None:
        """Return a power, to n terms, of a block that starts with 1."""
        return None

    def integer_power(self, block: Block, exponent: int, n: int) -> Block | None:
        """Return a high power to n terms, if there is a faster way than repeated squaring."""
        return None

    def power_of_variable(self, exponent: int, modulus: Block) -> Block:
        """Return t**exponent modulo a monic polynomial. Every fast ring has this method."""
        raise NotImplementedError

    def polynomial_at(self, outer: Block, inner: Block) -> Block:
        """Return outer(inner) in full. Every fast ring has this method."""
        raise NotImplementedError

    def pade(self, block: Block, m: int, n: int) -> tuple[Block, Block] | None:
        """Return the least P, Q of degrees at most m, n with Q·block = P through t**(m + n)."""
        return None

    def composition(self, outer: Block, inner: Block, n: int) -> Block | None:
        """Return outer(inner) to n terms, for an inner block with no constant term."""
        return None

    def reversion(self, block: Block, n: int) -> Block | None:
        """Return the inverse under composition, to n terms, of a block that starts at t."""
        return None


OBJECTS = Ring()
