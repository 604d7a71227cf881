"""Which of the points near a limit one run goes through, and how it reads what it meets."""

from __future__ import annotations

from typing import NamedTuple

from lazyseries.core.number.exact import Exact


class FixedPhase(NamedTuple):
    """The points at which the one unbounded angle is value + drift·exp(-X²), modulo 2π."""

    value: Exact
    drift: int = 0


class Integers(NamedTuple):
    """The points at which X is an integer with this residue."""

    residue: int = 0
    modulus: int = 1


class Subsequence(NamedTuple):
    is_complex: bool = False  # principal values are allowed throughout
    integers: Integers | None = None
    frozen: FixedPhase | None = None
    bounds_exponents: bool = False  # an oscillation in an exponent is taken for a parameter


class FinerResidues(BaseException):
    """A run on integers needs X modulo this. Not an Exception, so that no fallback swallows it."""

    def __init__(self, modulus: int) -> None:
        self.modulus = modulus
