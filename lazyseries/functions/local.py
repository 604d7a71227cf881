"""Functions of a number that stands for a quantity near its limit."""

import math
from abc import abstractmethod
from collections.abc import Iterable
from functools import lru_cache
from itertools import count
from typing import Any

from ..errors import DomainError
from ..ground.late import late
from ..ground.ordered import Ordered
from ..ground.queries import is_zero
from .elementary import exp, log, sqrt
from .families import Implicit
from .function import Function, Tail


def _terms(function: Any, point: Any) -> Any:
    return late.taylor(function, point).terms()


_remembered = lru_cache(maxsize=64)(_terms)


def taylor_terms(function: Any, point: Any) -> Any:
    """The stream of (k, the non-zero kth Taylor coefficient)."""
    return (_remembered if type(point) is int else _terms)(function, point)


class Local(Ordered):
    """States its limit, exp, log and sums of small powers. The table does the rest."""

    __slots__ = ()

    @abstractmethod
    def _limit(self) -> Any:
        """A number, or an infinity."""

    @abstractmethod
    def _exp(self) -> Any: ...

    @abstractmethod
    def _log(self) -> Any: ...

    @abstractmethod
    def _sum_of_powers(self, terms: Iterable[tuple[Any, Any]]) -> Any:
        """Σ c·self**e over pairs (e, c) with e increasing, where self tends to 0."""

    def _fixed_point(self, function: Implicit) -> Any:
        raise DomainError(f"a {type(self).__name__} cannot hold this value. Use expand.")

    def apply(self, function: Function) -> Any:
        if function is exp or function is log:
            return self._exp() if function is exp else self._log()
        if function._is_defined_by_formula or function is sqrt:
            return function.formula(self)  # type: ignore[misc]
        if isinstance(function, Implicit):
            return self._fixed_point(function)
        point = self._limit()
        if isinstance(function, Tail):
            return (
                self._sum_of_powers(map(function.term, count()))
                if is_zero(point)
                else function(point)
            )
        if rule := function.near(point):
            return rule(self)
        if type(point) is float and math.isinf(point):
            raise DomainError(f"{function.name} has no real expansion at {point}.")
        return self._taylor(function, point)

    def _taylor(self, function: Function, point: Any) -> Any:
        return (self - point)._sum_of_powers(taylor_terms(function, point))
