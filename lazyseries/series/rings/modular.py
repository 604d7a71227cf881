"""The integers modulo n, on FLINT's nmod_poly and fmpz_mod_poly."""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import cast

from flint import fmpz_mod_ctx, fmpz_mod_poly_ctx, nmod, nmod_poly

from ...errors import DomainError
from ...ground import memory
from ...ground.budgets import check_time
from ...ground.scalars import Number, Rational, divide
from ..residues import Residue, Zmod
from .rationals import FlintRing
from .ring import PRODUCT_PEAK, WORD, Block, Ring, doubling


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

    def integral(self, block: Block) -> Block | None:
        # FLINT's own would abort the process on a divisor that has no inverse.
        items = self.unpack(block, 0, _poly(block).length())
        return self.pack([self.zero, *(self.divided(c, k) for k, c in enumerate(items, 1))])

    def function(self, method: str, block: Block, n: int) -> Block | None:
        if method != "exp" or any(self.modulus % k == 0 for k in range(2, n)):
            return None
        y = one = self.pack([1])
        for _, m in self._doubling(n, block):
            slope = y.derivative().mul_low(cast(Block, self.inverse(y, m)), m - 1)
            y = y.mul_low(block.truncate(m) - cast(Block, self.integral(slope)) + one, m)
        return y

    def power(self, block: Block, exponent: Fraction, n: int) -> Block | None:
        degree, one = exponent.denominator, self.pack([1])
        if max(degree, abs(exponent.numerator)) >= 2**63:
            return None
        y, share = one, self.element(Fraction(1, degree))
        for _, m in self._doubling(n, block):  # towards block**(-1/degree), dividing by no index
            y += y.mul_low(one - block.truncate(m).mul_low(_raised(y, degree, m), m), m) * share
        root = self.inverse(y, n) if exponent > 0 else y
        return _raised(cast(Block, root), abs(exponent.numerator), n)

    def composition(self, outer: Block, inner: Block, n: int) -> Block:
        if _poly(inner).is_zero() or _poly(outer).degree() < 1:
            return outer.truncate(1)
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
