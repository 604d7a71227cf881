"""The rings of coefficients. `ring.Ring` is the interface, and each other module is one ring."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from lazyseries.core.number.foreign import bridge_for
from lazyseries.core.number.scalars import Number
from lazyseries.series.rings.modular import modular
from lazyseries.series.rings.rationals import RATIONALS
from lazyseries.series.rings.residues import Residue
from lazyseries.series.rings.ring import OBJECTS, Block, Ring

__all__ = ["BY_TYPE", "OBJECTS", "RATIONALS", "Block", "Ring", "ring_of"]

# The least ring that holds a value of each type. The types that are defined later enter
# themselves, and another package's bridge may offer one more.
BY_TYPE: dict[type, Callable[[Any], Ring]] = {
    Residue: lambda value: modular(value.ring),
}


def ring_of(values: Iterable[Number]) -> Ring:
    """The least ring that holds them all."""
    ring: Ring = RATIONALS
    for value in values:
        if type(value) is float and ring is OBJECTS:
            continue
        if type(value) is not int and type(value) is not Fraction:
            find = BY_TYPE.get(type(value))
            ring = ring.joined(find(value) if find else bridge_for(value).ring() or OBJECTS)
    return ring
