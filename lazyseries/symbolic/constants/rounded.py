"""Floats that are plainly rounded, such as 2**0.5, and the cancellations that they just miss.

A computation that meets one runs again with a symbol in its place. A constant that is then smaller
than the symbol's rounding was meant to be zero, and solving for the symbol says what was meant.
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

_ROUNDING = 2.0**-37  # a function may amplify that of its argument, as log does at 1.001
_MOST = 16


class FloatReading:
    """How one run reads rounded floats, by their size, and what it has found."""

    __slots__ = ("as_symbols", "blurs", "cancelled", "meant", "met")

    def __init__(
        self, meant: Mapping[float, SymbolicSum], as_symbols: bool = False, blurs: bool = False
    ) -> None:
        self.meant, self.as_symbols = meant, as_symbols
        self.met: set[float] = set()
        self.blurs = blurs  # whether a ball of such a symbol is as wide as a float's rounding
        self.cancelled: list[SymbolicSum] = []

    @property
    def has_constants(self) -> bool:
        """Whether it has met a few. Many are data, which stand for nothing else."""
        return 0 < len(self.met) <= _MOST

    def form_of(self, size: float) -> SymbolicSum | None:
        """None leaves the float to be read as a fraction."""
        self.met.add(size)
        if size in self.meant:
            return self.meant[size]
        return single(atom(SYMBOL, size)) if self.as_symbols else None


READING: ContextVar[FloatReading | None] = ContextVar("reading", default=None)


def floats_in(form: SymbolicSum) -> dict[Atom, float]:
    return {a: a.data for a in inner_atoms(form) if a.kind is SYMBOL and type(a.data) is float}


def is_within_rounding(form: SymbolicSum) -> bool:
    """Whether the constant is no larger than what the rounding of its floats may have left."""
    if (reading := READING.get()) is None or not reading.as_symbols:
        return False
    if not (floats := floats_in(form)):
        return False
    value = ball(form)
    changes = [ball(form - _nudged(form, symbol, size)) for symbol, size in floats.items()]
    is_within = at_precision(64, lambda: bool(abs(value) < sum(map(abs, changes))))
    if is_within:
        reading.cancelled.append(form)
    return is_within


def _nudged(form: SymbolicSum, symbol: Atom, size: float) -> SymbolicSum:
    def image(factor: Atom, exponent: Rational, argument: SymbolicSum) -> SymbolicSum:
        if factor is symbol:
            return single(atom(SYMBOL, size * (1 + _ROUNDING)), exponent)
        holds_symbol = symbol in inner_atoms(factor.argument)
        return single(factor.with_argument(argument) if holds_symbol else factor, exponent)

    return rebuilt(form, image)
