"""Which of the points near a limit one run of the function goes through.

A run usually goes through them all. The limit of a sequence takes one residue class of the integers
at a time. To show that there is no limit, two runs go through the points at which an angle has two
fixed values. X is the variable that tends to +∞.
"""

from __future__ import annotations

from typing import NamedTuple

from lazyseries.core.number.exact import Exact


class FixedPhase(NamedTuple):
    """The points at which the one unbounded angle is value + drift·exp(-X²), modulo 2π.

    A drift of 1 or -1 keeps the angle just beside the value, where the function may jump or have a
    pole.
    """

    value: Exact
    drift: int = 0


class Integers(NamedTuple):
    """The points at which X is an integer with this residue."""

    residue: int = 0
    modulus: int = 1


class Subsequence(NamedTuple):
    """The points that one run goes through, with two options for how it treats what it meets.

    Attributes:
        is_complex: Whether principal values are allowed throughout.
        integers: The residue class that X is confined to, if any.
        fixed_phase: The value at which the unbounded angle is held, if any.
        bounds_exponents: Whether an oscillation in an exponent becomes a stand-in parameter.
    """

    is_complex: bool = False
    integers: Integers | None = None
    fixed_phase: FixedPhase | None = None
    bounds_exponents: bool = False


class FinerResidues(BaseException):
    """The signal that a run on the integers needs to know X modulo `modulus`.

    It is not an `Exception`, so that no fallback swallows it, in the library or in a user's
    function.
    """

    def __init__(self, modulus: int) -> None:
        self.modulus = modulus
