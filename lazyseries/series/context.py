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
    name: str | None  # None inside a recursive definition that has not met a variable yet
    convert: Unary | None = None  # the user's `ring`
    inner: frozenset[str] = frozenset()  # the variables of the series among its coefficients
    has_source: bool = False  # so that there may be more of those, which only reading will show
    side: Side | None = None  # for a transform's own variable
    on_arrays: bool = False

    @property
    def is_real_ring(self) -> bool:
        return self.convert in (int, float, Fraction) or isinstance(self.convert, Zmod)

    def is_peer(self, other: SeriesContext) -> bool:
        if self.name is None or other.name is None:
            return self.side is None and other.side is None
        return self.name == other.name

    def joined(self, other: SeriesContext) -> SeriesContext:
        """The setting of what is made from two peers."""
        if self == other and type(self.name) is type(other.name):
            return self
        convert = self.convert
        if other.convert is not None and other.convert != convert:
            if isinstance(convert, Zmod) and isinstance(other.convert, Zmod):
                raise DomainError(f"series over {convert} and {other.convert} cannot be combined.")
            convert = other.convert if convert is None else None
        knows_its_place = other.name == self.name and isinstance(other.name, OrderedName)
        return self._replace(
            name=other.name if knows_its_place else self.name or other.name,
            convert=convert,
            inner=self.inner | other.inner,
            has_source=self.has_source or other.has_source,
        )


def is_private(name: str) -> bool:
    """Whether the name is that of a transform's own variable."""
    return name.endswith(PRIVATE)
