"""The integers modulo n."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import partial
from itertools import repeat
from operator import attrgetter, call, index
from typing import cast

from flint import fmpz, fmpz_mod_poly_ctx
from more_itertools import consume

from lazyseries.core.functions.powers import power
from lazyseries.core.functions.rules import FunctionRules
from lazyseries.core.number.levels import RESIDUE
from lazyseries.core.number.num import Num
from lazyseries.core.number.scalars import Number, native
from lazyseries.core.runtime.pickling import Reduced, public
from lazyseries.core.trees.text import digits
from lazyseries.errors import DomainError, PoleError

_SMALL_MODULUS = 2**14  # below which a root is sought by trial
_MAX_DEGREE = 1000


class Zmod:
    """The ring of integers modulo n, which need not be prime. Calling it makes a residue.

    >>> int(Zmod(7)(3) / 2)
    5
    """

    __slots__ = ("_modulus",)

    def __init__(self, modulus: int) -> None:
        self._modulus = index(modulus)
        if self._modulus < 2:
            raise DomainError(f"a modulus is at least 2, not {modulus}.")

    @property
    def modulus(self) -> int:
        return self._modulus

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Zmod) and other._modulus == self._modulus

    def __hash__(self) -> int:
        return hash(self._modulus)

    def __call__(self, value: Number) -> Residue:
        value = native(value)
        if type(value) is Residue and value.ring == self:
            return value
        if type(value) is int:
            return Residue(value % self.modulus, self)
        if type(value) is Fraction:
            return self(value.numerator).mul(self(value.denominator).reciprocal())
        other = f"a residue modulo {value.ring.modulus}" if type(value) is Residue else repr(value)
        raise DomainError(f"{other} has no value modulo {digits(self.modulus)}.")

    def __repr__(self) -> str:
        return f"Zmod({digits(self.modulus)})"

    def __reduce__(self) -> Reduced:
        return public("Zmod"), (self.modulus,)


class Residue(Num):
    """An integer modulo n. Read it with `int`."""

    __slots__ = ("_residue", "_ring")
    _level = RESIDUE

    def __init__(self, residue: int, ring: Zmod) -> None:
        self._residue, self._ring = residue, ring

    @property
    def ring(self) -> Zmod:
        return self._ring

    def lift(self, scalar: Number) -> Residue:
        return self._ring(scalar)

    def add(self, other: Residue) -> Residue:
        return self._ring(self._residue + self._ring(other)._residue)

    def neg(self) -> Residue:
        return self._ring(-self._residue)

    def mul(self, other: Residue) -> Residue:
        return self._ring(self._residue * self._ring(other)._residue)

    def reciprocal(self) -> Residue:
        try:
            return self._ring(pow(self._residue, -1, self._ring.modulus))
        except ValueError:
            raise PoleError(f"{self} has no inverse modulo {digits(self._ring.modulus)}.") from None

    def apply(self, function: FunctionRules) -> Number:
        if definition := function._exact_definition:
            return definition(self)
        if self._residue > 1:
            raise DomainError(
                f"{function.name}({self}) has no value modulo {digits(self._ring.modulus)}."
            )
        return self._ring(function(self._residue))

    def _power(self, exponent: Number) -> Number:
        if not isinstance(exponent, Fraction):
            return self._ring(power(self._residue, exponent))
        return self._ring(self._root(exponent.denominator)) ** exponent.numerator

    def _root(self, d: int) -> int:
        """The root of an integer that it stands for, if that is plain, and otherwise the least."""
        a, n = self._residue, self._ring.modulus
        if a <= 1:
            return a
        for size, way in ((a, 1), (n - a, -1))[: 1 + d % 2]:
            if (root := fmpz(size).root(min(d, size.bit_length()))) ** min(d, 2**20) == size:
                return way * int(root)
        if n < _SMALL_MODULUS:
            roots = [r for r in range(n) if pow(r, d, n) == a]
        elif d <= _MAX_DEGREE and fmpz(n).is_probable_prime():
            equation = fmpz_mod_poly_ctx(n)([-a, *[0] * (d - 1), 1])
            roots = [int(r) for r, _ in equation.roots()]
        else:
            raise DomainError(f"no method is known for a root of degree {d} modulo {digits(n)}.")
        if not roots:
            raise DomainError(f"{self} has no root of degree {d} modulo {digits(n)}.")
        return min(roots)

    def __int__(self) -> int:
        return self._residue

    def __bool__(self) -> bool:
        return bool(self._residue)

    def __eq__(self, other: object) -> bool:
        if type(other) is Residue:
            return (self._residue, self._ring) == (other._residue, other._ring)
        if isinstance(other, int | Fraction):
            return (self._residue * other.denominator - other.numerator) % self._ring.modulus == 0
        return NotImplemented

    def __hash__(self) -> int:
        return hash(self._residue)

    def __repr__(self) -> str:
        return digits(self._residue)

    def __reduce__(self) -> Reduced:
        return self._ring, (self._residue,)


def residues_of(integers: Iterable[int], count: int, ring: Zmod) -> list[Residue]:
    """Of integers already reduced, with no Python code run for each."""
    made: list[Residue] = []
    # The collector would look through them again and again. No other thread sees it pause.
    resume = gc.enable if gc.isenabled() else gc.disable
    try:
        make = partial(made.extend, map(Residue.__new__, repeat(Residue, count)))
        steps: tuple[Callable[[], None], ...] = gc.disable, make, resume
        consume(map(call, steps))
    finally:
        resume()
    consume(map(vars(Residue)["_residue"].__set__, made, integers))
    consume(map(vars(Residue)["_ring"].__set__, made, repeat(ring)))
    return made


class Residues(Sequence[Residue]):
    """A long list of residues, kept as integers."""

    def __init__(self, integers: list[int], ring: Zmod) -> None:
        self.integers, self.ring = integers, ring

    @staticmethod
    def of(values: list[Number], ring: object) -> Residues | None:
        """If the values are all integers for that ring, or all residues of one."""
        kinds = set(map(type, values))
        if kinds == {Residue}:
            rings = list(map(attrgetter("_ring"), values))
            if rings.count(rings[0]) == len(rings) and ring in (None, rings[0]):
                return Residues(list(map(attrgetter("_residue"), values)), rings[0])
        if kinds == {int} and isinstance(ring, Zmod):
            return Residues(cast(list[int], values), ring)
        return None

    def __len__(self) -> int:
        return len(self.integers)

    def __getitem__(self, k: int) -> Residue:  # type: ignore[override]
        return self.ring(self.integers[k])

    def __reduce__(self) -> Reduced:
        return tuple, (list(self),)
