"""The logarithm of a power number."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from lazyseries.core.functions import dispatch
from lazyseries.core.functions.local import Local
from lazyseries.core.functions.rules import FunctionRules, built_in, exp, log
from lazyseries.core.number.levels import LOG_NUMBER
from lazyseries.core.number.queries import is_real, is_zero, parts, sign
from lazyseries.core.number.scalars import Number, Unary, int_if_whole, is_number, native
from lazyseries.core.runtime.pickling import Reduced, public
from lazyseries.core.trees import layout
from lazyseries.core.trees.text import represent, text
from lazyseries.core.trees.tree import Tree, call
from lazyseries.errors import DomainError, PrecisionError
from lazyseries.transforms.power_numbers.numbers import EPS, PowerNumber, eps, oo, read_exponent


class LogNumber(Local):
    """s·log ε + c. If c is given as a PowerNumber, its remainder is carried along.

    >>> from lazyseries import exp, log
    >>> log(3 * eps**2)
    LogNumber(2, log(3))
    >>> print(exp(2 * log(eps) + 3))
    exp(3)*eps**2
    """

    __slots__ = ("_rest", "_s")
    _level = LOG_NUMBER

    def __init__(self, s: Number, c: Number) -> None:
        if not (is_number(s) and is_number(c)):
            raise TypeError(f"a LogNumber is made of two numbers, not {s!r} and {c!r}.")
        self._s = int_if_whole(native(s))
        self._rest = c if isinstance(c, PowerNumber) else eps.lift(native(c))
        if self._rest._alpha < 0 and not is_zero(self._s):
            raise DomainError(f"the constant of a LogNumber must be bounded, but it is {c}.")

    @staticmethod
    def _of(s: Number, rest: PowerNumber) -> Number:
        """Beside a pole the logarithm is only a remainder."""
        if rest._alpha >= 0:
            return LogNumber(s, rest)
        below = max(rest._alpha, Fraction(-1, 1000))
        return rest if is_zero(s) else rest + PowerNumber(0, 0, below, below)

    @property
    def s(self) -> Any:
        return self._s

    @property
    def c(self) -> Any:
        return self._rest.limit()

    def lift(self, scalar: Number) -> LogNumber:
        return LogNumber(0, scalar)

    def add(self, other: LogNumber) -> Number:
        return self._of(self._s + other._s, self._rest + other._rest)

    def neg(self) -> LogNumber:
        return LogNumber(-self._s, -self._rest)

    def mul(self, other: LogNumber) -> Number:
        if not is_zero(other._s):
            if not is_zero(self._s):
                raise DomainError(
                    "a LogNumber cannot hold a square of log ε. Use lazyseries.expand."
                )
            return other.mul(self)
        factor = other._rest
        if is_zero(self._s):
            return self._of(0, self._rest * factor)
        if factor._alpha < 0 or factor._beta == 0:
            raise PrecisionError(
                f"log ε times {factor} is no LogNumber. lazyseries.expand keeps every term."
            )
        lost = 0 if factor._beta is oo and factor._alpha in (0, oo) else PowerNumber(0, 0, 0, 0)
        return self._of(self._s * factor.limit(), self._rest * factor + lost)

    def reciprocal(self) -> LogNumber:
        if not is_zero(self._s):
            raise DomainError("a LogNumber cannot hold 1/log ε. Use lazyseries.expand.")
        return LogNumber(0, 1 / self._rest)

    def _integer_power(self, n: int) -> Number:
        return self._of(0, self._rest**n) if is_zero(self._s) else super()._integer_power(n)

    def _as_power_number(self) -> PowerNumber:
        if not is_zero(self._s):
            raise DomainError(f"{self} is not a power, so no PowerNumber has it.")
        return self._rest

    def apply(self, function: FunctionRules) -> Number:
        return function(self._rest) if is_zero(self._s) else super().apply(function)

    def _limit(self) -> Number:
        return self._rest._limit() if is_zero(self._s) else dispatch.UNBOUNDED

    def _direction(self, in_root: bool = False) -> Number | None:
        return self._rest._direction() if is_zero(self._s) else -self._s

    def _exp(self) -> Number:
        return eps ** read_exponent(self._s) * exp(self._rest)

    def _log(self) -> Number:
        return self._unbounded(built_in("log"))

    def _raised(self, exponent: Number) -> Number:
        return exp(log(self) * exponent)

    def _unbounded(self, function: FunctionRules) -> Number:
        raise DomainError(
            f"{function.name} of {self} is neither a power nor a log. Use lazyseries.expand."
        )

    def limit(self) -> Any:
        """The limit as ε falls to 0: a number, or ±math.inf."""
        return self._real_limit()

    def _is_real(self) -> bool:
        return is_real(self._s) and is_real(self._rest)

    def _parts(self) -> tuple[Number, Number]:
        real, imaginary = map(LogNumber, parts(self._s), parts(self._rest))
        return real, imaginary

    def _sign(self) -> int | None:
        return self._rest._sign() if is_zero(self._s) else sign(-self._s)

    def _is_zero(self) -> bool:
        return is_zero(self._s) and is_zero(self._rest)

    def _order(self, other: Number, holds: Callable[[int], bool]) -> bool:
        return holds(0) if other is self else super()._order(other, holds)

    def __call__(self, epsilon: Number) -> Any:
        """The value at a value of ε."""
        return self._s * log(epsilon) + self.c

    def __eq__(self, other: object) -> bool:
        if isinstance(other, LogNumber):
            return (self._s, self.c) == (other._s, other.c)
        return is_zero(self._s) and bool(
            other == (self._rest if isinstance(other, PowerNumber) else self.c)
        )

    def __hash__(self) -> int:
        return hash(self.c if is_zero(self._s) else (self._s, self.c))

    def __repr__(self) -> str:
        return f"LogNumber({represent(self._s, self.c)})"

    def _tree(self) -> Tree:
        terms = [layout.product(self._s, [(call(built_in("log"), EPS), 1)])] * (
            not is_zero(self._s)
        )
        return layout.total(terms + [self._rest._tree()] * (self._rest._alpha is not oo))

    def __str__(self) -> str:
        return text(self._tree())

    def _with_constants(self, f: Unary) -> LogNumber:
        return LogNumber(f(self._s), f(self._rest))

    def __reduce__(self) -> Reduced:
        return public("LogNumber"), (self._s, self._rest)
