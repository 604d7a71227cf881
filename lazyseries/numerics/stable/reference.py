"""The reference value of a formula at one float, and the error of another value against it.

The reference value is computed in ball arithmetic, with as many bits as it takes to round it
correctly. Where the formula has no value, it is the limit.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import cast

import numpy as np
from flint import arb

from lazyseries.asymptotics.limit import limit
from lazyseries.core.number.float_reading import binary_value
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
    PoleError,
    UndecidedError,
    suppress_except_timeout,
)
from lazyseries.numerics.accuracy.adaptive_precision import Tie, with_enough_bits
from lazyseries.numerics.accuracy.ball_number import BallNumber, enclose
from lazyseries.numerics.stable.bounds import BoundedFormula
from lazyseries.numerics.stable.programs import as_float
from lazyseries.symbolic.constants.constant import recognize_float

UNIT = 2.0**-53  # the relative error of one rounding
_NEGLIGIBLE = 1e-305  # an absolute error that counts as one unit, where a value underflows
_NEARLY_INFINITE = 1e307  # a value that may fairly overflow
_BITS_FOR_CHECKS = 8192  # a mere check gives up beyond this precision
_CACHED_VALUES = 4096
_NO_VALUE = NoLimitError, DomainError, PoleError, OscillationError


def in_balls(f: TreeFunction, x: Number) -> float:
    """Return f(x), correctly rounded. Raise where f is singular, or not real."""

    def compute() -> float:
        point = BallNumber(arb(x) if type(x) is float else enclose(x))
        return cast(float, point.lift(f(point)).nearest())

    return with_enough_bits(compute)


class ReferenceValue:
    """The correctly rounded values of a formula. Call its methods under `ieee_semantics`."""

    def __init__(self, formula: BoundedFormula) -> None:
        self.formula = formula
        self.f = TreeFunction(formula.tree)
        # The sign is a part of the key, since 0.0 == -0.0.
        self._cached_value = lru_cache(_CACHED_VALUES)(lambda x, _sign: self._value(x))

    @cached_property
    def _slope(self) -> TreeFunction:
        return TreeFunction(self.formula.slope)

    def at(self, x: float) -> float:
        """Return the value or the limit at x, an infinity at a pole, or NaN if there is none."""
        check_time()
        return self._cached_value(x, math.copysign(1, x))

    def _value_if_cheap(self, x: float) -> float | None:
        """Return `at(x)`, or None if that takes more bits than a check is worth."""
        with suppress_except_timeout(UndecidedError), budget(bits=_BITS_FOR_CHECKS):
            return self.at(x)
        return None

    def value_if_known(self, x: float) -> float:
        """Return `at(x)`, or NaN if that takes more bits than a check is worth."""
        value = self._value_if_cheap(x)
        return math.nan if value is None else value

    def _value(self, x: float) -> float:
        """Compute `at(x)`, without the cache."""
        if math.isnan(x):
            return x
        if math.isinf(x):
            return self._limit(x, math.nan)
        in_floats = float(self.formula.quick_check(np.array([x])).values[0])
        # Where floats meet a zero or a pole, it is one at the 1/10 that 0.1 stands for.
        is_ordinary = in_floats != 0 and math.isfinite(in_floats)
        point = x if is_ordinary else recognize_float(x)
        try:
            return in_balls(self.f, point)
        except NotRealError:
            if math.isnan(in_floats):
                return math.nan
            # Floats found a value, so x stands for the very end of the domain.
            return self._limit(recognize_float(x), math.nan)
        except (Tie, PoleError):
            return self._limit(binary_value(x) if point is x else point, in_floats)

    def _limit(self, point: Number, in_floats: float) -> float:
        """Return the limit at the point. If there is none, an infinity found in floats stands."""
        try:
            value = limit(self.f, point)
        except _NO_VALUE:
            return in_floats if math.isinf(in_floats) else self._pole_or_jump(point)
        return math.nan if sign(value) is None else as_float(value)

    def _pole_or_jump(self, point: Number) -> float:
        """Return the limit from the right if it is infinite, and NaN otherwise."""
        try:
            value = limit(self.f, point, "+")
        except _NO_VALUE:
            return math.nan
        return value if isinstance(value, float) else math.nan  # a finite limit is exact

    def error_in_units(self, x: float, y: float, enough: float = 0) -> float:
        """Return the error of y as a value at x, in units of 2⁻⁵³·(|f| + |x·f'|).

        A result of at most `enough` may be overstated, which saves computing the slope.
        """
        value = self._value_if_cheap(x)
        if value is None:
            return 0.0  # so far beyond the floats that no ball holds it
        if not (math.isfinite(value) and math.isfinite(y)):
            both_huge = min(abs(value), abs(y)) > _NEARLY_INFINITE and value * y > 0
            both_nan = math.isnan(value) and math.isnan(y)
            return 0.0 if both_huge or both_nan else math.inf
        error = abs(y - value) / (UNIT * abs(value) + _NEGLIGIBLE)
        if error <= enough:
            return error
        attempt = suppress_except_timeout(Tie, PoleError, DomainError, UndecidedError)
        with attempt, budget(bits=_BITS_FOR_CHECKS):
            slope = in_balls(self._slope, x)
        if attempt.error is not None:
            return error
        return abs(y - value) / (UNIT * abs(value) + UNIT * abs(x) * abs(slope) + _NEGLIGIBLE)
