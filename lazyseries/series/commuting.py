"""Noticing that the coefficients of a series do not commute, as matrices may not.

A function of a series u is computed from the chain rule, f(u)' = f'(u)·u', which needs u to commute
with u'. The Taylor series of f needs only that the constant term commutes with the rest, but it
takes cubic time. So it is used from the first coefficient that calls for it.
"""

from collections.abc import Callable

from lazyseries.core.number.queries import commute, may_not_commute
from lazyseries.core.number.scalars import Number
from lazyseries.errors import DomainError
from lazyseries.series.engine.nodes import Node
from lazyseries.series.rings.ring import OBJECTS


class Commuting:
    """A watch on whether the coefficients of one series commute with each other.

    `otherwise` builds the definition to fall back on, which does not need them to.
    """

    __slots__ = ("count", "doubtful", "otherwise")

    def __init__(self, otherwise: Callable[[], Node]) -> None:
        self.otherwise = otherwise
        self.count = 0  # of the coefficients that have been examined
        self.doubtful: list[Number] = []  # those of them that are no plain scalars

    def holds(self, series: Node) -> bool:
        """Return whether all the coefficients that have been computed so far commute."""
        if series.store.ring is not OBJECTS:
            return True
        while self.count < min(series.n, series.size):
            coefficient = series.value(self.count)
            if may_not_commute(coefficient):
                if not all(commute(coefficient, other) for other in self.doubtful):
                    return False
                self.doubtful.append(coefficient)
            self.count += 1
        return True


def check_commute(leading: Number, coefficient: Number) -> None:
    """Raise DomainError unless a coefficient commutes with the first one."""
    if not commute(leading, coefficient):
        raise DomainError(
            "a function of a series needs a scalar constant term, or coefficients that commute."
        )
