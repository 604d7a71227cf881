"""What the dispatcher asks of a number that stands for a quantity near its limit.

Series, duals, power numbers, expansions and transseries are all such *local* numbers. By supplying
the few methods of `Local`, each gets every function of the table, and every one that a user
defines.
"""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Iterable
from itertools import count
from typing import TYPE_CHECKING, Self, cast

from lazyseries.core.algebra import algebra
from lazyseries.core.functions import dispatch
from lazyseries.core.functions.rules import FixedPointRules, FormalSeriesRules, FunctionRules
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.num import HasLimit
from lazyseries.core.number.ordered import Ordered
from lazyseries.core.number.queries import real_sign
from lazyseries.core.number.scalars import Number
from lazyseries.errors import DomainError, OscillationError, PrecisionError

if TYPE_CHECKING:
    from lazyseries.core.functions.sides import Side

PowerTerms = Iterable[tuple[Exact, Number]]


class Local(Ordered, HasLimit):
    """A number near its limit, on which any function can act.

    A subclass states its `_limit` and `_direction`, the three primitives `_exp`, `_log` and
    `_raised`, and how it substitutes itself into a series. None of them decides anything about a
    pole, a branch point or a cut: `dispatch` does that.
    """

    __slots__ = ()

    # The primitives, on the principal branch. Neither of the last two sees an argument that comes
    # to the negative axis from one side.

    @abstractmethod
    def _exp(self) -> Number:
        """Return exp(self)."""

    @abstractmethod
    def _log(self) -> Number:
        """Return the principal value of log(self)."""

    @abstractmethod
    def _raised(self, exponent: Number) -> Number:
        """Return the principal value of self to a constant power."""

    # Substituting into a series

    def _sum_of_powers(self, terms: PowerTerms) -> Number:
        """Return Σ c·self**e over the pairs (e, c), whose e increase. Self tends to 0.

        A kind overrides either this, or both `_regular` and `_tail`.
        """
        raise NotImplementedError

    def _regular(self, function: FunctionRules, point: Number) -> Number:
        """Return function(self), where self tends to a point at which that has a Taylor series."""
        return (self - point)._sum_of_powers(algebra().taylor_terms(function, point))

    def _tail(self, tail: FormalSeriesRules) -> Number:
        """Return the sum of a formal series at self, which tends to 0."""
        return self._sum_of_powers(map(tail.term, count()))

    # Values that most kinds cannot hold

    def _without_limit(self, function: FunctionRules) -> Number:
        """Return function(self), where self is bounded and its limit is not known."""
        raise NotImplementedError

    def _unbounded(self, function: FunctionRules) -> Number:
        """Return function(self), where self is infinite and the function has no rule for that."""
        kind = type(self).__name__
        raise DomainError(f"a {kind} cannot hold {function.name} at infinity. Use expand.")

    def _fixed_point(self, function: FixedPointRules) -> Number:
        """Return function(self), for a function that is defined by a contraction."""
        raise DomainError(f"a {type(self).__name__} cannot hold this value. Use expand.")

    # Its run, its sign, and the calls that go to the dispatcher

    def _side(self) -> Side | None:
        """Return the record of the run that this number belongs to, if that run keeps one."""
        return None

    def _real_limit(self) -> Number:
        """Return the limit, as oo or -oo if it is infinite. The limit must be known."""
        point = self._limit()
        assert point is not None
        if point is not dispatch.UNBOUNDED:
            return point
        return math.inf * real_sign(cast(Number, self._direction()))

    def _choose(self, if_positive: Number, otherwise: Number) -> Number | None:
        """Return one of two numbers by the sign of self, or None if its terms do not show it."""
        try:
            return super()._choose(if_positive, otherwise)
        except (PrecisionError, OscillationError):
            return None

    def apply(self, function: FunctionRules) -> Number:
        return dispatch.apply(function, self)

    def _power(self, exponent: Number) -> Number:
        return dispatch.power(self, exponent)

    def __abs__(self) -> Self:
        return cast(Self, dispatch.modulus(self))
