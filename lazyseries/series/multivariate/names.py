"""The order in which variables nest: as `Series.variables` gave them, or else by the alphabet."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cmp_to_key

from lazyseries.core.runtime.pickling import Reduced
from lazyseries.errors import DomainError


class OrderedName(str):
    """A name that was made with others. `family` has them all, the outermost first."""

    family: tuple[OrderedName, ...]

    def __reduce__(self) -> Reduced:
        return str, (str(self),)


def placed(names: Iterable[str]) -> tuple[OrderedName, ...]:
    family = tuple(map(OrderedName, names))
    for name in family:
        name.family = family
    return family


def family_of(name: str) -> tuple[str, ...]:
    return name.family if isinstance(name, OrderedName) else (name,)


def is_outside(a: str, b: str) -> bool:
    """Whether a series in a takes one in b as a coefficient."""
    if type(a) is type(b) is str:
        return a < b
    families = [family for family in map(family_of, (a, b)) if a in family and b in family]
    verdicts = {family.index(a) < family.index(b) for family in families}
    if len(verdicts) > 1:
        raise DomainError(f"Series.variables has given {a} and {b} in two different orders.")
    return verdicts.pop() if verdicts else _among_strangers(a) < _among_strangers(b)


def _among_strangers(name: str) -> tuple[str, int]:
    """A name stands just outside the alphabetically first of those that it must be outside of."""
    family = family_of(name)
    onward = family[family.index(name) :]
    return min(onward), -onward.index(min(onward))


def outermost_first(names: Iterable[str]) -> list[str]:
    return sorted(sorted(names), key=cmp_to_key(_compare))


def _compare(a: str, b: str) -> int:
    return -1 if is_outside(a, b) else 1
