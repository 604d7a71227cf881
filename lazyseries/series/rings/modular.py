"""The ring of integers modulo n, on FLINT's nmod_poly and fmpz_mod_poly.

The modulus need not be prime, and may be smaller than the number of terms. So each method that
divides first asks whether it can. If it cannot, it answers None, and the plain definition raises
PoleError at just the coefficient that has no value.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import cast

from flint import fmpz, fmpz_mod_ctx, fmpz_mod_poly_ctx, nmod, nmod_poly

from lazyseries.core.number.scalars import HALF, Number, Rational, divide
from lazyseries.core.runtime import memory
from lazyseries.core.runtime.budgets import check_time
from lazyseries.errors import DomainError
from lazyseries.series.rings import newton
from lazyseries.series.rings.composing import composed
from lazyseries.series.rings.rationals import FlintRing
from lazyseries.series.rings.residues import Residue, Zmod, residues_of
from lazyseries.series.rings.ring import PRODUCT_PEAK, WORD, Block, Ring

_WORD_LIMIT = 2**63  # an integer below this fits one of FLINT's machine words
_MAX_TESTED_BITS = 4096  # a longer modulus is not tested for primality
_HIGH_EXPONENT = 64  # a numerator or denominator from which a power goes by its logarithm
_LONG_COMPOSITION = 1000  # terms from which the near-linear method beats FLINT's
_BULK = 1000  # elements from which residues are made all at once
_RESERVED_AT_ONCE = 64  # elements, so that those which come singly need not each ask for memory


def _poly(block: Block) -> nmod_poly:
    """Return the same block, typed as an nmod_poly. An fmpz_mod_poly has the same methods."""
    return cast(nmod_poly, block)


class _Modular(FlintRing):
    """The integers modulo n. `residues` is the `Zmod` that makes the values the user sees."""

    rank = 1
    divides_by_integers = False

    def __init__(self, residues: Zmod) -> None:
        n = residues.modulus
        self.residues = residues
        self.modulus = n
        self._make: Callable[..., object]
        self._pack: Callable[..., object]
        if n < _WORD_LIMIT:
            self._make = lambda integer: nmod(integer, n)
            self._pack = lambda elements: nmod_poly(elements, n)
        else:
            self._make = fmpz_mod_ctx(n)
            self._pack = fmpz_mod_poly_ctx(n)
        self.zero = self.element(0)
        self.is_field = n.bit_length() <= _MAX_TESTED_BITS and bool(fmpz(n).is_probable_prime())

    def joined(self, other: Ring) -> Ring:
        if isinstance(other, _Modular) and other.modulus != self.modulus:
            raise DomainError(
                f"series over {self.residues} and {other.residues} cannot be combined."
            )
        return super().joined(other)

    def element(self, value: Number) -> Number:
        return cast(Number, self._make(value if type(value) is int else int(self.residues(value))))

    def value(self, element: Number) -> Residue:
        return Residue(int(cast(nmod, element)), self.residues)

    def values(self, elements: list[Number]) -> list[Number]:
        if len(elements) < _BULK:
            return super().values(elements)
        integers = map(int, cast(list[nmod], elements))
        return cast(list[Number], residues_of(integers, len(elements), self.residues))

    def is_unit(self, element: Number) -> bool:
        return math.gcd(int(cast(nmod, element)), self.modulus) == 1

    def divided(self, element: Number, by: Rational) -> Number:
        # Where the divisor has no inverse, FLINT may return one of several quotients.
        if type(by) is int and math.gcd(by, self.modulus) == 1:
            return element / self.element(by)
        return element * self.element(divide(1, by))

    def store(self, elements: list[Number], start: int) -> None:
        if len(elements) - start > 1 or start % _RESERVED_AT_ONCE == 0:
            memory.reserve(_RESERVED_AT_ONCE * (self.modulus.bit_length() + 8 * WORD))

    def pack(self, elements: Sequence[Number]) -> Block:
        return cast(Block, self._pack(elements))

    def height(self, block: Block) -> int:
        return max(WORD, self.modulus.bit_length())

    def divides_below(self, n: int) -> bool:
        if self.is_field:
            return n <= self.modulus
        return all(self.modulus % k for k in range(2, n))

    def integral(self, block: Block) -> Block | None:
        # FLINT's own would abort the process on a divisor that has no inverse.
        length = _poly(block).length()
        if self.is_field and self.divides_below(length + 1):
            return cast(Block, _poly(block).integral())
        items = self.unpack(block, 0, length)
        return self.pack([self.zero, *(self.divided(c, k) for k, c in enumerate(items, 1))])

    def inverse(self, block: Block, n: int) -> Block:
        if not self.is_field:
            return cast(Block, super().inverse(block, n))
        self.invert(_poly(block)[0])  # for the PoleError, if there is no inverse
        self.reserve(n, PRODUCT_PEAK, block, block)
        return cast(Block, _poly(block).inverse_series_trunc(n))

    def function(self, method: str, block: Block, n: int) -> Block | None:
        if method not in ("exp", "log") or not self.divides_below(n):
            return None
        return self._exp(block, n) if method == "exp" else self._log(block, n)

    def _log(self, block: Block, n: int) -> Block:
        """Return log(block) to n terms, as the integral of block'/block."""
        slope = block.derivative().mul_low(self.inverse(block, n), n - 1)
        return cast(Block, self.integral(slope))

    def _exp(self, block: Block, n: int) -> Block:
        self.reserve(n, PRODUCT_PEAK, block, block)
        return newton.exp(self, block, n)

    def power(self, block: Block, exponent: Fraction, n: int) -> Block | None:
        degree, top = exponent.denominator, exponent.numerator
        height = max(degree, abs(top))
        if height >= _HIGH_EXPONENT and self.divides_below(n):
            return self._exp(self._log(block, n) * self.element(exponent), n)
        if height >= _WORD_LIMIT:
            return None
        if exponent == HALF:
            return self._sqrt(block, n)
        y = self._inverse_root(block, degree, n)
        return _raised(self.inverse(y, n) if top > 0 else y, abs(top), n)

    def _sqrt(self, block: Block, n: int) -> Block:
        """Return the square root to n terms, from the inverse root to only half as many."""
        known = (n + 1) // 2
        inverse = self._inverse_root(block, 2, known)
        root = inverse.mul_low(block.truncate(known), known)
        return newton.sqrt_step(self, block, root, known, n, inverse)

    def _inverse_root(self, block: Block, degree: int, n: int) -> Block:
        self.reserve(n, PRODUCT_PEAK, block, block)
        return newton.inverse_root(self, block, degree, n, _raised)

    def integer_power(self, block: Block, exponent: int, n: int) -> Block | None:
        first = _poly(block)[0]
        if not (self.is_unit(first) and self.divides_below(n)):
            return None
        unit = self._exp(self._log(block * self.invert(first), n) * self.element(exponent), n)
        return unit * self.element(pow(int(first), exponent, self.modulus))

    def power_of_variable(self, exponent: int, modulus: Block) -> Block:
        t, divisor = _poly(self.pack([0, 1])), _poly(modulus)
        if self.is_field:
            return cast(Block, (t % divisor).pow_mod(exponent, divisor))
        # FLINT's division asks for a prime, so a quotient comes from the reversed inverse.
        degree, power = divisor.degree(), t**0
        inverse = _poly(self.inverse(cast(Block, divisor.reverse()), degree))
        for bit in f"{exponent:b}":  # not `binary_power`, since a factor t is a mere shift
            check_time()
            power = (power * power).left_shift(int(bit))
            quotient = power.reverse(2 * degree - 1).mul_low(inverse, degree).reverse(degree - 1)
            power = (power - quotient.mul_low(divisor, degree)).truncate(degree)
        return cast(Block, power)

    def polynomial_at(self, outer: Block, inner: Block) -> Block:
        self.reserve(_poly(outer).length() * _poly(inner).length(), PRODUCT_PEAK, outer)
        return cast(Block, _poly(outer).compose(_poly(inner)))

    def pade(self, block: Block, m: int, n: int) -> tuple[Block, Block] | None:
        if not self.is_field:
            return None
        # The shortest recurrence of the last 2n terms is the denominator, unless it is degenerate.
        last = cast(list[nmod], self.unpack(block.left_shift(n), m + 1, m + 2 * n + 1))
        shortest = fmpz_mod_poly_ctx(self.modulus).minpoly([int(c) for c in last] or [0])
        bottom = self.pack([int(c) for c in reversed(shortest.coeffs())])
        top = bottom.mul_low(block, m + n + 1)
        if _poly(top).degree() > m or _poly(bottom).degree() > n:
            return super().pade(block, m, n)
        common = _poly(top).gcd(_poly(bottom))
        return cast(Block, _poly(top) // common), cast(Block, _poly(bottom) // common)

    def composition(self, outer: Block, inner: Block, n: int) -> Block:
        if _poly(inner).is_zero() or _poly(outer).degree() < 1:
            return outer.truncate(1)
        if _poly(outer).length() >= _LONG_COMPOSITION:
            self.reserve(n, 8 * PRODUCT_PEAK, outer)
            return composed(self, outer, inner, n)
        self.reserve(n, PRODUCT_PEAK + 4 * math.sqrt(n), outer)
        modulus = _poly(self.pack([1]).left_shift(n))
        return cast(Block, _poly(outer).compose_mod(_poly(inner), modulus))

    def reversion(self, block: Block, n: int) -> Block:
        """Return the inverse under composition, by Newton's step y - (block(y) - t)·y'.

        There y' stands in for 1/block'(y), at the price of one term. A step thus goes from k terms
        to 2k - 1, which is not the schedule of `newton.iterate`.
        """
        t = self.pack([0, 1])
        y = t * self.invert(self.unpack(block, 1, 2)[0])
        known = 2
        while known < n:
            check_time()
            known = min(2 * known - 1, n)
            residual = self.composition(block.truncate(known), y, known) - t
            y -= residual.mul_low(y.derivative(), known)
        return y


def _raised(block: Block, exponent: int, n: int) -> Block:
    """Return block**exponent to n terms."""
    return cast(Block, _poly(block).pow_trunc(exponent, n))


# There is one ring for each modulus, so that rings can be compared by identity.
modular: Callable[[Zmod], Ring] = cache(_Modular)
