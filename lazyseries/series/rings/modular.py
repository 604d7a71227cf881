"""The integers modulo n, on FLINT's nmod_poly and fmpz_mod_poly."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import cast

from flint import fmpz, fmpz_mod_ctx, fmpz_mod_poly_ctx, nmod, nmod_poly

from lazyseries.core.number.scalars import HALF, Number, Rational, divide
from lazyseries.core.runtime import memory
from lazyseries.core.runtime.budgets import check_time
from lazyseries.errors import DomainError
from lazyseries.series.rings.composing import composed
from lazyseries.series.rings.rationals import FlintRing
from lazyseries.series.rings.residues import Residue, Zmod, residues_of
from lazyseries.series.rings.ring import PRODUCT_PEAK, WORD, Block, Ring, doubling

_MAX_TESTED = 4096  # bits of a modulus that is tested for primality
_HIGH = 64  # a numerator or denominator from which a power goes by its logarithm
_LONG_COMPOSITION = 1000
_BULK = 1000


def _poly(block: Block) -> nmod_poly:
    """Or an fmpz_mod_poly, which has the same methods."""
    return cast(nmod_poly, block)


class _Modular(FlintRing):
    rank = 1
    divides_by_integers = False

    def __init__(self, residues: Zmod) -> None:
        self.residues, n = residues, residues.modulus
        self.modulus, is_small = n, n < 2**63
        self._make: Callable[..., object] = (lambda a: nmod(a, n)) if is_small else fmpz_mod_ctx(n)
        self._pack: Callable[..., object] = (
            (lambda c: nmod_poly(c, n)) if is_small else fmpz_mod_poly_ctx(n)
        )
        self.zero = self.element(0)
        self.is_field = n.bit_length() <= _MAX_TESTED and bool(fmpz(n).is_probable_prime())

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
        if len(elements) - start > 1 or not start % 64:
            memory.reserve(64 * (self.modulus.bit_length() + 8 * WORD))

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
        self.invert(_poly(block)[0])
        self.reserve(n, PRODUCT_PEAK, block, block)
        return cast(Block, _poly(block).inverse_series_trunc(n))

    def function(self, method: str, block: Block, n: int) -> Block | None:
        if method not in ("exp", "log") or not self.divides_below(n):
            return None
        return self._exp(block, n) if method == "exp" else self._log(block, n)

    def _log(self, block: Block, n: int) -> Block:
        slope = block.derivative().mul_low(self.inverse(block, n), n - 1)
        return cast(Block, self.integral(slope))

    def _exp(self, block: Block, n: int) -> Block:
        """Newton's iteration for y, with 1/y kept a step behind it."""
        y = inverse = one = self.pack([1])
        slope = block.derivative()
        for known, m in self._doubling(n, block):
            inverse += inverse.mul_low(one - y.mul_low(inverse, known), known)
            excess = y.mul_low(slope.truncate(m - 1), m - 1).right_shift(known - 1)
            change = self.integral(inverse.mul_low(excess, m - known).left_shift(known - 1))
            y += y.mul_low(cast(Block, change).right_shift(known), m - known).left_shift(known)
        return y

    def power(self, block: Block, exponent: Fraction, n: int) -> Block | None:
        degree, top = exponent.denominator, exponent.numerator
        if max(degree, abs(top)) >= _HIGH and self.divides_below(n):
            return self._exp(self._log(block, n) * self.element(exponent), n)
        if max(degree, abs(top)) >= 2**63:
            return None
        if exponent == HALF:  # the last step needs the inverse root to only half the length
            known = (n + 1) // 2
            y = self._inverse_root(block, 2, known)
            root = y.mul_low(block.truncate(known), known)
            excess = (block - root * root).right_shift(known)
            return root + y.mul_low(excess, n - known).left_shift(known) * self.element(HALF)
        y = self._inverse_root(block, degree, n)
        return _raised(self.inverse(y, n) if top > 0 else y, abs(top), n)

    def _inverse_root(self, block: Block, degree: int, n: int) -> Block:
        """block**(-1/degree), dividing by no index."""
        y, share = self.pack([1]), self.element(Fraction(1, degree))
        for known, m in self._doubling(n, block):
            excess = block.truncate(m).mul_low(_raised(y, degree, m), m).right_shift(known)
            y -= y.mul_low(excess, m - known).left_shift(known) * share
        return y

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
        for bit in f"{exponent:b}":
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
        t = self.pack([0, 1])
        y, known = t * self.invert(self.unpack(block, 1, 2)[0]), 2
        while known < n:
            check_time()
            known = min(2 * known - 1, n)
            excess = self.composition(block.truncate(known), y, known) - t
            y -= excess.mul_low(y.derivative(), known)
        return y

    def _doubling(self, n: int, block: Block) -> Iterator[tuple[int, int]]:
        self.reserve(n, PRODUCT_PEAK, block, block)
        for step in doubling(n):
            check_time()
            yield step


def _raised(block: Block, exponent: int, n: int) -> Block:
    return cast(Block, _poly(block).pow_trunc(exponent, n))


modular: Callable[[Zmod], Ring] = cache(_Modular)
