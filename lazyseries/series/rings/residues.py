"""The integers modulo n, as the user sees them.

`Zmod(n)` is the ring, and a `Residue` is one of its values. A series does not compute with these,
but with FLINT's own types: see `lazyseries.series.rings.modular`.
"""

from __future__ import annotations

import gc
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import partial
from itertools import repeat
from operator import attrgetter, call, index
from typing import cast

from flint import fmpz, fmpz_mod_poly_ctx

from lazyseries.core.functions.powers import power
from lazyseries.core.functions.rules import FunctionRules
from lazyseries.core.number.levels import RESIDUE
from lazyseries.core.number.num import Num
from lazyseries.core.number.scalars import Number, native
from lazyseries.core.runtime.pickling import Reduced, public
from lazyseries.core.trees.text import digits
from lazyseries.errors import DomainError, PoleError

_SMALL_MODULUS = 2**14  # below which a root is sought by trial
_MAX_DEGREE = 1000  # of a root that is sought by factoring t**d - a


class Zmod:
    """The ring of integers modulo n, which need not be prime.

    Give it to a series as its `ring`, or call it to make a residue. A residue has the usual
    arithmetic, mixes with ints and Fractions, and is read with `int`. Dividing by a residue that
    has no inverse raises `PoleError`. Two rings with the same modulus are equal.

    Args:
        modulus: An integer of any size, at least 2.

    Raises:
        DomainError: If the modulus is less than 2.
        TypeError: If the modulus is not an integer.

    Examples:
        >>> int(Zmod(7)(3) / 2)
        5
        >>> x = Series.variable(ring=Zmod(10))
        >>> (1 / (1 - x - x**2)).coefficients(10)  # last digits of the Fibonacci numbers
        [1, 1, 2, 3, 5, 8, 3, 1, 4, 5]
    """

    __slots__ = ("_modulus",)

    def __init__(self, modulus: int) -> None:
        self._modulus = index(modulus)
        if self._modulus < 2:
            raise DomainError(f"a modulus is at least 2, not {modulus}.")

    @property
    def modulus(self) -> int:
        """The integer n.

        Examples:
            >>> Zmod(7).modulus
            7
        """
        return self._modulus

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Zmod) and other._modulus == self._modulus

    def __hash__(self) -> int:
        return hash(self._modulus)

    def __call__(self, value: Number) -> Residue:
        """Return the residue of a number.

        Args:
            value: An integer, a Fraction, or a residue of this ring.

        Raises:
            PoleError: If the denominator of a Fraction has no inverse.
            DomainError: If the value is of another kind, such as a float.

        Examples:
            >>> from fractions import Fraction
            >>> Zmod(7)(-1), Zmod(7)(Fraction(1, 2))
            (6, 4)
        """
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
    """An integer modulo n, which calling a `Zmod` makes. Read it with `int`."""

    __slots__ = ("_residue", "_ring")
    _level = RESIDUE

    def __init__(self, residue: int, ring: Zmod) -> None:
        self._residue, self._ring = residue, ring

    @property
    def ring(self) -> Zmod:
        """The `Zmod` that the residue belongs to."""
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
        """Return a function of the residue: by its formula, or else only at 0 and 1."""
        definition = function._exact_definition
        if definition:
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
        """Return a root of degree d, or raise DomainError.

        If the residue a is a perfect power as an integer, or a - n is, the root is that integer's.
        Otherwise it is the least of the roots.
        """
        a, n = self._residue, self._ring.modulus
        if a <= 1:
            return a
        candidates = [(a, 1)]
        if d % 2 == 1:  # an odd root of a negative integer is an integer too
            candidates.append((n - a, -1))
        for size, sign in candidates:
            # The caps keep a huge degree within FLINT's range. Such a root can only be 1.
            root = fmpz(size).root(min(d, size.bit_length()))
            if root ** min(d, 2**20) == size:
                return sign * int(root)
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


def _run_through(steps: Iterable[object]) -> None:
    """Take every step of an iterator, in one call into C."""
    deque(steps, maxlen=0)


def _blank_residues(count: int) -> list[Residue]:
    """Return residues with empty slots, made while the garbage collector is paused.

    It would otherwise look through them again and again, which doubles the time. The pause and its
    end are steps of one call into C, so no other thread can run and see it.
    """
    blanks: list[Residue] = []
    resume = gc.enable if gc.isenabled() else gc.disable
    make = partial(blanks.extend, map(Residue.__new__, repeat(Residue, count)))
    steps: tuple[Callable[[], None], ...] = gc.disable, make, resume
    try:
        _run_through(map(call, steps))
    finally:
        resume()
    return blanks


def residues_of(integers: Iterable[int], count: int, ring: Zmod) -> list[Residue]:
    """Return the residues of `count` integers that are already reduced.

    There may be millions, so the slots are filled directly, and no Python code runs for each.
    """
    residues = _blank_residues(count)
    _run_through(map(vars(Residue)["_residue"].__set__, residues, integers))
    _run_through(map(vars(Residue)["_ring"].__set__, residues, repeat(ring)))
    return residues


class Residues(Sequence[Residue]):
    """A long list of residues, kept as integers."""

    def __init__(self, integers: list[int], ring: Zmod) -> None:
        self.integers, self.ring = integers, ring

    @staticmethod
    def of(values: list[Number], ring: object) -> Residues | None:
        """Return the values as `Residues`, if all are ints for a `Zmod` or residues of one."""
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
