"""What is known of a series before any of it is read, and is shared by those built from it."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from lazyseries.core.functions.sides import Side
from lazyseries.core.number.levels import PRIVATE
from lazyseries.core.number.scalars import Unary
from lazyseries.errors import DomainError
from lazyseries.series.multivariate.names import OrderedName
from lazyseries.series.rings.residues import Zmod

UNNAMED = "?" + PRIVATE  # among the inner variables, says that an unknown had to know its own


class SeriesContext(NamedTuple):
    """The facts about a series that need none of its coefficients.

    Attributes:
        name: Its variable. None inside a recursive definition that has not met a variable yet.
        convert: The user's `ring`, which is applied to each coefficient.
        inner: The variables of the series among its coefficients.
        has_source: Whether it reads a function or an iterator of the user's. It may then have
            more inner variables, which only reading will show.
        side: For a transform's private variable, the record of the side from which it tends to 0.
        on_arrays: Whether an array is one coefficient to it, and not many.
    """

    name: str | None
    convert: Unary | None = None
    inner: frozenset[str] = frozenset()
    has_source: bool = False
    side: Side | None = None
    on_arrays: bool = False

    @property
    def is_real_ring(self) -> bool:
        """Whether the ring alone shows every coefficient to be real."""
        return self.convert in (int, float, Fraction) or isinstance(self.convert, Zmod)

    def is_peer(self, other: SeriesContext) -> bool:
        """Return whether the two are series in the same variable.

        A series with no name yet matches any variable but a transform's private one.
        """
        if self.name is None or other.name is None:
            return self.side is None and other.side is None
        return self.name == other.name

    def joined(self, other: SeriesContext) -> SeriesContext:
        """Return the context of a series that is made from two peers.

        Two different rings leave no ring, except that two different moduli raise DomainError.
        """
        if self == other and type(self.name) is type(other.name):
            return self
        convert = self.convert
        if other.convert is not None and other.convert != convert:
            if isinstance(convert, Zmod) and isinstance(other.convert, Zmod):
                raise DomainError(f"series over {convert} and {other.convert} cannot be combined.")
            convert = other.convert if convert is None else None
        # Of two equal names, keep one that knows its order among the other variables.
        knows_its_place = other.name == self.name and isinstance(other.name, OrderedName)
        return self._replace(
            name=other.name if knows_its_place else (self.name or other.name),
            convert=convert,
            inner=self.inner | other.inner,
            has_source=self.has_source or other.has_source,
        )


def is_private(name: str) -> bool:
    """Return whether the name is that of a transform's own variable."""
    return name.endswith(PRIVATE)
