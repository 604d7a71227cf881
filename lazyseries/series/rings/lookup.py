"""Finding the ring that holds some given values."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from lazyseries.core.number.foreign import bridge_for
from lazyseries.core.number.scalars import Number
from lazyseries.series.rings.modular import modular
from lazyseries.series.rings.rationals import RATIONALS
from lazyseries.series.rings.residues import Residue
from lazyseries.series.rings.ring import OBJECTS, Ring

# The least ring that holds a value of each type. The types that are defined later enter
# themselves, and another package's bridge may offer one more.
BY_TYPE: dict[type, Callable[[Any], Ring]] = {
    Residue: lambda value: modular(value.ring),
}


def ring_of(values: Iterable[Number]) -> Ring:
    """Return the least ring that holds all the values."""
    ring: Ring = RATIONALS
    for value in values:
        kind = type(value)
        if kind is int or kind is Fraction:
            continue
        if kind is float and ring is OBJECTS:
            continue  # so that a long list of floats is looked up only once
        find = BY_TYPE.get(kind)
        own = find(value) if find else bridge_for(value).ring()
        ring = ring.joined(own or OBJECTS)
    return ring
