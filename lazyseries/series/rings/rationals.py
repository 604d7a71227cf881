"""The ring of rationals, on FLINT's fmpq_poly and fmpq_series.

FLINT does the mathematics. Most of the code here estimates the size of a result beforehand, because
exact coefficients can grow fast, and FLINT aborts the process when memory runs out. The *height* of
a block is the number of bits in its largest numerator or in its denominator.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import cast

from flint import fmpq, fmpq_poly, fmpq_series

from lazyseries.core.number.scalars import HALF, Number, Rational, check_size, from_fmpq, to_fmpq
from lazyseries.core.runtime import memory
from lazyseries.core.runtime.budgets import MAX_SERIES_BITS, check_time
from lazyseries.core.runtime.flint_context import with_cap
from lazyseries.errors import TooLargeError
from lazyseries.series.rings.ring import LINEAR_PEAK, PRODUCT_PEAK, WORD, Block, Ring

_SAFE_BITS = 2**28  # a result that is sure to be smaller than this needs no trial
_NEGLIGIBLE_BITS = 2**12  # and one smaller than this is lost among the objects that hold it
_STEADY_BITS = 2**12  # the height past which the powers of t show how fast they grow
_FEW_TO_UNPACK = 4  # fewer elements than this are read by index, with no copy of the block
_FEW_TO_PACK = 16  # fewer elements than this are packed by one call
_GUARDED_LENGTH = 256  # memory is reserved for packing or unpacking more elements than this
_SHORT = 12  # FLINT inverts and exponentiates a polynomial this short by its recurrence


def poly_of(block: Block) -> fmpq_poly:
    """Return the same block, typed as FLINT's polynomial."""
    return cast(fmpq_poly, block)


def block_of(poly: fmpq_poly) -> Block:
    """Return the same polynomial, typed as a block."""
    return cast(Block, poly)


def too_large(n: int) -> TooLargeError:
    """Return the error for n exact coefficients that would not fit in memory."""
    return TooLargeError(
        f"{n:,} exact coefficients of this series would pass the limit of "
        f"{MAX_SERIES_BITS // 2**33} GB. Work modulo a prime, or in floats."
    )


class FlintRing(Ring):
    """The base of the rings whose elements and blocks are FLINT's own."""

    is_fast = True

    def is_zero(self, element: Number) -> bool:
        return not element

    def is_real(self, element: Number) -> bool:
        return True

    def unpack(self, block: Block, low: int, high: int) -> list[Number]:
        poly = poly_of(block)
        if high - low < _FEW_TO_UNPACK:
            return [poly[k] for k in range(low, high)]
        if high > _GUARDED_LENGTH:
            self.reserve(high, 2, block)
        found: list[Number] = list(poly.truncate(high).right_shift(low).coeffs())
        return found + [self.zero] * (high - low - len(found))

    def pade(self, block: Block, m: int, n: int) -> tuple[Block, Block] | None:
        """Return the Padé approximant by the extended Euclidean algorithm, which needs a field.

        Each remainder r and its cofactor t satisfy t·block = r through order m + n.
        """
        one = poly_of(block) ** 0
        r0, r1, t0, t1 = one.left_shift(m + n + 1), poly_of(block), one * 0, one
        while r1.degree() > m:
            check_time()
            self.reserve(r0.length(), PRODUCT_PEAK, block_of(r1))
            unit = 1 / r1.leading_coefficient()
            r1, t1 = r1 * unit, t1 * unit
            quotient, remainder = divmod(r0, r1)
            r0, r1, t0, t1 = r1, remainder, t1, t0 - quotient * t1
        return block_of(r1), block_of(t1)


class _Rationals(FlintRing):
    """The rationals, with fmpq for elements and fmpq_poly for blocks."""

    rank = 0
    resumes_newton = True
    zero = fmpq(0)
    element = staticmethod(to_fmpq)  # type: ignore[assignment]
    value = staticmethod(from_fmpq)  # type: ignore[assignment]

    def bits(self, element: Number) -> int:
        return element.height_bits()  # type: ignore[attr-defined, no-any-return]

    def divided(self, element: Number, by: Rational) -> Number:
        return element / to_fmpq(by)

    def pack(self, elements: Sequence[Number]) -> Block:
        # FLINT rescales all it has for each new denominator, so long lists go by halves.
        if len(elements) < _FEW_TO_PACK:
            return block_of(fmpq_poly(cast(list[fmpq], elements)))
        half = len(elements) // 2
        low, high = self.pack(elements[:half]), self.pack(elements[half:])
        if 2 * half > _GUARDED_LENGTH:
            self.reserve(2 * half, LINEAR_PEAK, low, high)
        return low + high.left_shift(half)

    def height(self, block: Block) -> int:
        poly = poly_of(block)
        return max(poly.numer().height_bits(), poly.denom().bit_length())

    def integral(self, block: Block) -> Block:
        poly = poly_of(block)
        n = poly.length()
        memory.reserve(LINEAR_PEAK * n * 1.5 * n)  # lcm(1, ..., n) is near e**n
        return block_of(poly.integral())

    def spread(self, block: Block, stride: int) -> Block:
        poly = poly_of(block)
        return block_of(fmpq_poly(poly.numer().inflate(stride), poly.denom()))

    def inverse(self, block: Block, n: int) -> Block:
        self.invert(self.unpack(block, 0, 1)[0])  # for the PoleError, if there is no inverse
        peak = LINEAR_PEAK if poly_of(block).length() <= _SHORT else 2 * PRODUCT_PEAK
        return self._on_series(fmpq_series.inv, n, peak, block)

    def function(self, method: str, block: Block, n: int) -> Block:
        is_short = method == "exp" and poly_of(block).length() <= _SHORT
        peak = LINEAR_PEAK if is_short else 2 * PRODUCT_PEAK
        return self._on_series(getattr(fmpq_series, method), n, peak, block)

    def power(self, block: Block, exponent: Fraction, n: int) -> Block:
        if abs(exponent) == HALF:
            return self.function("sqrt" if exponent > 0 else "rsqrt", block, n)
        return self.function("exp", self.function("log", block, n) * to_fmpq(exponent), n)

    def power_of_variable(self, exponent: int, modulus: Block) -> Block:
        # This is not `binary_power`: a factor t is a mere shift, and the guard counts the bits.
        power, divisor = fmpq_poly([1]), poly_of(modulus)
        bits = f"{exponent:b}"
        for done, bit in enumerate(bits):
            check_time()
            height = self.height(block_of(power))
            grows_exponentially = height > _STEADY_BITS + 2 * divisor.degree() * done
            if grows_exponentially:  # then each further squaring doubles the height
                check_size(height << (len(bits) - done - 1), "a coefficient")
            self.reserve(2 * divisor.length(), PRODUCT_PEAK, block_of(power), block_of(power))
            power = (power * power).left_shift(int(bit)) % divisor
        return block_of(power)

    def polynomial_at(self, outer: Block, inner: Block) -> Block:
        f, g = poly_of(outer), poly_of(inner)
        height = self.height(outer) + f.length() * (self.height(inner) + g.length().bit_length())
        memory.reserve(PRODUCT_PEAK * f.length() * g.length() * height)
        return block_of(f(g))

    def composition(self, outer: Block, inner: Block, n: int) -> Block:
        if poly_of(inner).is_zero() or poly_of(outer).degree() < 1:
            return outer.truncate(1)
        return self._on_series(fmpq_series.__call__, n, _baby_steps_peak(n), outer, inner)

    def reversion(self, block: Block, n: int) -> Block:
        return self._on_series(fmpq_series.reversion, n, _baby_steps_peak(n), block)

    def _on_series(
        self, method: Callable[..., fmpq_series], n: int, peak: float, *blocks: Block
    ) -> Block:
        """Return a method of fmpq_series applied to the blocks, to n terms.

        Where the result might be huge, a trial to a quarter of the length shows its size first.
        """
        given = sum(map(self.height, blocks))
        height = n * (given + n.bit_length())  # as much as any of these methods can make
        if n > 8 and n * height > _SAFE_BITS:
            quarter = (block.truncate(n // 4) for block in blocks)
            height = 5 * self.height(self._on_series(method, n // 4, peak, *quarter))
            if n * height > 2.5 * MAX_SERIES_BITS:
                raise too_large(n)
            height += 3 * given  # the terms that the trial left out enter at most to the cube
        if n * height > _NEGLIGIBLE_BITS:
            check_size(height // 16, "a coefficient")
            memory.reserve(peak * n * (height + WORD))
            check_time()
        result = with_cap(n, method, *[fmpq_series(poly_of(block), prec=n) for block in blocks])
        return block_of(fmpq_poly(result.numer().coeffs(), result.denom()))


def _baby_steps_peak(n: int) -> float:
    """Return the peak memory of FLINT's composition, which keeps about √n powers of a block."""
    return 2 * PRODUCT_PEAK + 10 * math.sqrt(n)


RATIONALS = _Rationals()
