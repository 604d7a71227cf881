"""The correctly rounded value of a formula at one float, and the error of another against it."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import cast

import numpy as np
from flint import arb

from lazyseries.asymptotics.limit import limit
from lazyseries.core.number.queries import sign
from lazyseries.core.number.scalars import Number
from lazyseries.core.runtime.budgets import budget, check_time
from lazyseries.core.runtime.locks import cached_property
from lazyseries.core.trees.evaluation import TreeFunction
from lazyseries.errors import (
    DomainError,
    NoLimitError,
    NotRealError,
    OscillationError,
    OutOfTimeError,
    PoleError,
    UndecidedError,
)
from lazyseries.numerics.accuracy.adaptive_precision import Tie, with_enough_bits
from lazyseries.numerics.accuracy.ball_number import BallNumber, enclose
from lazyseries.numerics.stable.bounds import BoundedFormula
from lazyseries.numerics.stable.programs import as_float
from lazyseries.symbolic.constants.constant import recognize_float

UNIT = 2.0**-53
_NEGLIGIBLE = 1e-305
_BITS_FOR_CHECKS = 8192
_NO_VALUE = NoLimitError, DomainError, PoleError, OscillationError


def in_balls(f: TreeFunction, x: Number) -> float:
    """Raises where f is singular, or not real."""

    def compute() -> float:
        point = BallNumber(arb(x) if type(x) is float else enclose(x))
        return cast(float, point.lift(f(point)).nearest())

    return with_enough_bits(compute)


class ReferenceValue:
    """Call it under `leniently`."""

    def __init__(self, formula: BoundedFormula) -> None:
        self.formula, self.f = formula, TreeFunction(formula.tree)
        self._remembered: Callable[..., float] = lru_cache(4096)(lambda x, _: self._value(x))

    @cached_property
    def _slope(self) -> TreeFunction:
        return TreeFunction(self.formula.slope)

    def at(self, x: float) -> float:
        check_time()
        return self._remembered(x, math.copysign(1, x))

    def _quickly(self, x: float) -> float:
        with budget(bits=_BITS_FOR_CHECKS):
            return self.at(x)

    def value_if_known(self, x: float) -> float:
        try:
            return self._quickly(x)
        except OutOfTimeError:
            raise
        except UndecidedError:
            return math.nan

    def _value(self, x: float) -> float:
        if not math.isfinite(x):
            return x if x != x else self._limit(x, math.nan)
        plain = float(self.formula.at_first_sight(np.array([x])).values[0])
        # Where floats meet a zero or a pole, it is one at the 1/10 that 0.1 stands for.
        point = x if plain and math.isfinite(plain) else recognize_float(x)
        try:
            return in_balls(self.f, point)
        except NotRealError:
            return math.nan if plain != plain else self._limit(recognize_float(x), math.nan)
        except (Tie, PoleError):
            return self._limit(Fraction(x) if point is x else point, plain)

    def _limit(self, point: Number, plain: float) -> float:
        try:
            value = limit(self.f, point)
        except _NO_VALUE:
            return plain if math.isinf(plain) else self._pole_or_jump(point)
        return math.nan if sign(value) is None else as_float(value)

    def _pole_or_jump(self, point: Number) -> float:
        try:
            value = limit(self.f, point, "+")
        except _NO_VALUE:
            return math.nan
        return value if isinstance(value, float) else math.nan

    def units(self, x: float, y: float, enough: float = 0) -> float:
        """The error of y, in units of 2⁻⁵³·(|f| + |x·f'|). One up to `enough` may be overstated."""
        try:
            value = self._quickly(x)
        except OutOfTimeError:
            raise
        except UndecidedError:
            return 0.0  # so far beyond the floats that no ball holds it
        if not (math.isfinite(value) and math.isfinite(y)):
            is_huge = min(abs(value), abs(y)) > 1e307 and value * y > 0
            return 0.0 if is_huge or value != value and y != y else math.inf
        error = abs(y - value) / (UNIT * abs(value) + _NEGLIGIBLE)
        if error <= enough:
            return error
        try:
            with budget(bits=_BITS_FOR_CHECKS):
                slope = in_balls(self._slope, x)
        except OutOfTimeError:
            raise
        except (Tie, PoleError, DomainError, UndecidedError):
            return error
        return abs(y - value) / (UNIT * abs(value) + UNIT * abs(x) * abs(slope) + _NEGLIGIBLE)
