"""Floats that are plainly rounded, such as 2**0.5, and the cancellations that they just miss.

An exact computation has to turn each float into an exact number. That is easy for 0.25, which is
1/4. But no fraction near 2**0.5 squares to 2, so (sqrt(2 + x) - 2**0.5)/x would keep a pole at 0
that was meant to cancel.

A *reading* (`FloatReading`) is the policy by which one run of a computation turns such floats into
exact numbers, with a record of what the run met. Each rounded float is read in one of three ways:

- as the exact value that it is already known to mean;
- as a *symbol*: an atom that has the float's value but keeps its identity through the algebra;
- as a fraction, which is the default.

With symbols, a zero test can see which floats a constant depends on. A constant that is smaller
than their rounding explains is taken to be zero, and is recorded as a *cancellation*.
`lazyseries.symbolic.constants.float_recognition` solves that equation to learn what was meant.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextvars import ContextVar

from lazyseries.core.number.scalars import Rational
from lazyseries.core.runtime.flint_context import at_precision
from lazyseries.symbolic.forms.balls import ball
from lazyseries.symbolic.forms.form import (
    SYMBOL,
    Atom,
    SymbolicSum,
    atom,
    inner_atoms,
    rebuilt,
    single,
)

# The relative error allowed in a rounded float. It is well above 2**-53, because a function may
# amplify the rounding of its argument, as log does at 1.001.
_ROUNDING = 2.0**-37
_MAX_CONSTANTS = 16  # more rounded floats than this are data, which stand for nothing else


class FloatReading:
    """How one run reads rounded floats, and what it has met. A float is known by its magnitude.

    Attributes:
        meant: The exact value of each float whose meaning is known.
        as_symbols: Whether any other float is read as a symbol, and not as a fraction.
        blurs: Whether the ball of a constant with such a symbol is as wide as a float's rounding.
        met: The rounded floats that the run has read.
        cancelled: The constants that it has taken to be zero, as they are within rounding of it.
    """

    __slots__ = ("as_symbols", "blurs", "cancelled", "meant", "met")

    def __init__(
        self, meant: Mapping[float, SymbolicSum], as_symbols: bool = False, blurs: bool = False
    ) -> None:
        self.meant = meant
        self.as_symbols = as_symbols
        self.blurs = blurs
        self.met: set[float] = set()
        self.cancelled: list[SymbolicSum] = []

    @property
    def has_constants(self) -> bool:
        """Whether the run met rounded floats, and few enough that they may mean exact constants."""
        return 0 < len(self.met) <= _MAX_CONSTANTS

    def form_of(self, size: float) -> SymbolicSum | None:
        """Record a positive rounded float, and return its form. None means: use a fraction."""
        self.met.add(size)
        if size in self.meant:
            return self.meant[size]
        return single(atom(SYMBOL, size)) if self.as_symbols else None


# The reading of the run that is under way, if there is one.
READING: ContextVar[FloatReading | None] = ContextVar("reading", default=None)


def floats_in(form: SymbolicSum) -> dict[Atom, float]:
    """Return the symbols for rounded floats that are in the form, each with its float."""
    return {a: a.data for a in inner_atoms(form) if a.kind is SYMBOL and type(a.data) is float}


def is_within_rounding(form: SymbolicSum) -> bool:
    """Return whether a constant is smaller than the rounding of its floats could make it.

    If it is, the reading in force records it as a cancellation.
    """
    reading = READING.get()
    if reading is None or not reading.as_symbols:
        return False
    floats = floats_in(form)
    if not floats:
        return False
    value = ball(form)
    changes = [ball(form - _perturbed(form, symbol, size)) for symbol, size in floats.items()]
    is_within = at_precision(64, lambda: bool(abs(value) < sum(map(abs, changes))))
    if is_within:
        reading.cancelled.append(form)
    return is_within


def _perturbed(form: SymbolicSum, symbol: Atom, size: float) -> SymbolicSum:
    """Return the form with one float's symbol made larger by the error that it may have."""

    def image(factor: Atom, exponent: Rational, argument: SymbolicSum) -> SymbolicSum:
        if factor is symbol:
            return single(atom(SYMBOL, size * (1 + _ROUNDING)), exponent)
        holds_symbol = symbol in inner_atoms(factor.argument)
        return single(factor.with_argument(argument) if holds_symbol else factor, exponent)

    return rebuilt(form, image)
