"""The order in which variables nest.

The names from one call of `Series.variables` form a *family*, and nest in the order given there.
Names that share no family nest alphabetically, with the earlier one outside.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cmp_to_key

from lazyseries.core.runtime.pickling import Reduced
from lazyseries.errors import DomainError


class OrderedName(str):
    """A variable's name that remembers its family. It compares and pickles as a plain string.

    Attributes:
        family: All the names that were made together with this one, the outermost first.
    """

    family: tuple[OrderedName, ...]

    def __reduce__(self) -> Reduced:
        return str, (str(self),)


def make_family(names: Iterable[str]) -> tuple[OrderedName, ...]:
    """Return the names as one family, in which they nest in the order given."""
    family = tuple(map(OrderedName, names))
    for name in family:
        name.family = family
    return family


def family_of(name: str) -> tuple[str, ...]:
    """Return the family of a name, the outermost first. A plain string is alone in its own."""
    return name.family if isinstance(name, OrderedName) else (name,)


def is_outside(a: str, b: str) -> bool:
    """Return whether a series in `a` takes a series in `b` as a coefficient.

    Raises:
        DomainError: If the families of the two names put them in opposite orders.
    """
    if type(a) is str and type(b) is str:
        return a < b
    shared = [family for family in map(family_of, (a, b)) if a in family and b in family]
    verdicts = {family.index(a) < family.index(b) for family in shared}
    if len(verdicts) > 1:
        raise DomainError(f"Series.variables has given {a} and {b} in two different orders.")
    if verdicts:
        return verdicts.pop()
    return _alphabetical_key(a) < _alphabetical_key(b)


def _alphabetical_key(name: str) -> tuple[str, int]:
    """Return the key by which a name is ordered against names from outside its family.

    The order must agree with the family's own. So the name is sorted just before the
    alphabetically first of itself and the members that nest inside it.
    """
    family = family_of(name)
    own_and_inner = family[family.index(name) :]
    first = min(own_and_inner)
    return first, -own_and_inner.index(first)


def outermost_first(names: Iterable[str]) -> list[str]:
    """Return the names in the order in which they nest."""
    # The first sort makes the result independent of the order in which a set is iterated.
    return sorted(sorted(names), key=cmp_to_key(_compare_nesting))


def _compare_nesting(a: str, b: str) -> int:
    return -1 if is_outside(a, b) else 1
