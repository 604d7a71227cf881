"""What the dispatcher asks of a number that stands for a quantity near its limit."""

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
    """A kind states its limit and direction, three primitives, and how it sums a series.

    None of them decides anything about a pole, a branch point or a cut: `dispatch` does that.
    """

    __slots__ = ()

    # The primitives, on the principal branch. Neither of the last two sees an argument that comes
    # to the negative axis from one side.

    @abstractmethod
    def _exp(self) -> Number: ...

    @abstractmethod
    def _log(self) -> Number: ...

    @abstractmethod
    def _raised(self, exponent: Number) -> Number:
        """self to a constant power."""

    def _sum_of_powers(self, terms: PowerTerms) -> Number:
        """Σ c·self**e over pairs (e, c) with e increasing, where self tends to 0.

        A kind states this, or else the next two.
        """
        raise NotImplementedError

    def _regular(self, function: FunctionRules, point: Number) -> Number:
        """function(self), where self tends to a point at which the function has a Taylor series."""
        return (self - point)._sum_of_powers(algebra().taylor_terms(function, point))

    def _tail(self, tail: FormalSeriesRules) -> Number:
        """tail(self), where self tends to 0."""
        return self._sum_of_powers(map(tail.term, count()))

    # What most kinds cannot hold

    def _without_limit(self, function: FunctionRules) -> Number:
        """function(self), where self is bounded and its limit is not known."""
        raise NotImplementedError

    def _unbounded(self, function: FunctionRules) -> Number:
        """function(self), where self is infinite and the table has no rule."""
        kind = type(self).__name__
        raise DomainError(f"a {kind} cannot hold {function.name} at infinity. Use expand.")

    def _fixed_point(self, function: FixedPointRules) -> Number:
        raise DomainError(f"a {type(self).__name__} cannot hold this value. Use expand.")

    def _side(self) -> Side | None:
        """The record of the run that this number belongs to, if a run keeps one."""
        return None

    def _real_limit(self) -> Number:
        """The limit, with the sign of an infinite one."""
        point = self._limit()
        assert point is not None
        if point is not dispatch.UNBOUNDED:
            return point
        return math.inf * real_sign(cast(Number, self._direction()))

    def _choose(self, if_positive: Number, otherwise: Number) -> Number | None:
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
