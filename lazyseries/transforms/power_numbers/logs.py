"""Log numbers s·log ε + c, which are the logarithms of power numbers.

The logarithm of a·ε^α·(1 + h) is α·log ε + log a + log(1 + h). The part after α·log ε is bounded,
and is kept as a power number, not just as its limit c. So exp gives back both terms of the number.
"""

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

# log ε is o(ε^p) for every negative p. This p is close enough to 0 to hide few terms.
_EXPONENT_ABOVE_LOG = Fraction(-1, 1000)


class LogNumber(Local):
    """The quantity s·log ε + c, as ε falls to 0. It is what `log` of a `PowerNumber` gives.

    Log numbers can be added, scaled and compared, and `exp` turns one back into a power number.
    For anything that needs log(ε)**2 or 1/log ε, use `expand`.

    Args:
        s: The coefficient of log ε.
        c: The constant. If it is a `PowerNumber`, its later term and remainder are carried along.

    Raises:
        TypeError: If s or c is not a number.
        DomainError: If c is unbounded and s is not zero.

    Examples:
        >>> log(3 * eps**2)
        LogNumber(2, log(3))
        >>> print(exp(2 * log(eps) + 3))
        exp(3)*eps**2
    """

    __slots__ = ("_bounded", "_s")
    _level = LOG_NUMBER

    def __init__(self, s: Number, c: Number) -> None:
        if not (is_number(s) and is_number(c)):
            raise TypeError(f"a LogNumber is made of two numbers, not {s!r} and {c!r}.")
        self._s = int_if_whole(native(s))
        self._bounded = c if isinstance(c, PowerNumber) else eps.lift(native(c))
        if self._bounded._alpha < 0 and not is_zero(self._s):
            raise DomainError(f"the constant of a LogNumber must be bounded, but it is {c}.")

    @staticmethod
    def _from_sum(s: Number, other_terms: PowerNumber) -> Number:
        """Return s·log ε + other_terms. Beside a pole the logarithm is only a remainder."""
        if other_terms._alpha >= 0:
            return LogNumber(s, other_terms)
        exponent = max(other_terms._alpha, _EXPONENT_ABOVE_LOG)
        if is_zero(s):
            return other_terms
        return other_terms + PowerNumber(0, 0, exponent, exponent)

    @property
    def s(self) -> Any:
        """The coefficient of log ε.

        Examples:
            >>> log(3 * eps**2).s
            2
        """
        return self._s

    @property
    def c(self) -> Any:
        """The constant term: the limit of what is left without s·log ε.

        Examples:
            >>> log(3 * eps**2 + eps**3).c
            log(3)
        """
        return self._bounded.limit()

    def lift(self, scalar: Number) -> LogNumber:
        """Return a scalar, or a power number, as a log number with s = 0.

        Examples:
            >>> log(eps).lift(5)
            LogNumber(0, 5)
        """
        return LogNumber(0, scalar)

    def add(self, other: LogNumber) -> Number:
        """Return the sum with another log number. `+` takes any number.

        Examples:
            >>> LogNumber(1, 2).add(LogNumber(3, 4))
            LogNumber(4, 6)
        """
        return self._from_sum(self._s + other._s, self._bounded + other._bounded)

    def neg(self) -> LogNumber:
        """Return -self.

        Examples:
            >>> LogNumber(1, 2).neg()
            LogNumber(-1, -2)
        """
        return LogNumber(-self._s, -self._bounded)

    def mul(self, other: LogNumber) -> Number:
        """Return the product with another log number. `*` takes any number.

        Raises:
            DomainError: If both factors have a logarithm.
            PrecisionError: If log ε is multiplied by something unbounded, or known only to o(1).

        Examples:
            >>> LogNumber(1, 2).mul(LogNumber(0, 3))
            LogNumber(3, 6)
        """
        if not is_zero(other._s):
            if not is_zero(self._s):
                raise DomainError(
                    "a LogNumber cannot hold a square of log ε. Use lazyseries.expand."
                )
            return other.mul(self)
        factor = other._bounded
        if is_zero(self._s):
            return self._from_sum(0, self._bounded * factor)
        if factor._alpha < 0 or factor._beta == 0:
            raise PrecisionError(
                f"log ε times {factor} is no LogNumber. lazyseries.expand keeps every term."
            )
        # log ε times the vanishing terms of the factor is o(1), and is kept only as that.
        is_constant = factor._beta is oo and factor._alpha in (0, oo)
        lost = 0 if is_constant else PowerNumber(0, 0, 0, 0)
        return self._from_sum(self._s * factor.limit(), self._bounded * factor + lost)

    def reciprocal(self) -> LogNumber:
        """Return 1/self, for a log number with s = 0.

        Raises:
            DomainError: If s is not zero.

        Examples:
            >>> LogNumber(0, 2).reciprocal()
            LogNumber(0, Fraction(1, 2))
        """
        if not is_zero(self._s):
            raise DomainError("a LogNumber cannot hold 1/log ε. Use lazyseries.expand.")
        return LogNumber(0, 1 / self._bounded)

    def _integer_power(self, n: int) -> Number:
        return (
            self._from_sum(0, self._bounded**n) if is_zero(self._s) else super()._integer_power(n)
        )

    def _as_power_number(self) -> PowerNumber:
        """Return the same quantity as a power number, or raise DomainError if s is not zero."""
        if not is_zero(self._s):
            raise DomainError(f"{self} is not a power, so no PowerNumber has it.")
        return self._bounded

    def apply(self, function: FunctionRules) -> Number:
        """Return function(self). Calling the function does the same.

        Args:
            function: One of the library's functions of one argument, or your own `Function`.

        Raises:
            DomainError: If the result is neither a power number nor a log number.

        Examples:
            >>> from lazyseries import exp
            >>> print(LogNumber(2, 0).apply(exp))
            eps**2
        """
        return function(self._bounded) if is_zero(self._s) else super().apply(function)

    def _limit(self) -> Number:
        return self._bounded._limit() if is_zero(self._s) else dispatch.UNBOUNDED

    def _direction(self, in_root: bool = False) -> Number | None:
        return self._bounded._direction() if is_zero(self._s) else -self._s

    def _exp(self) -> Number:
        return eps ** read_exponent(self._s) * exp(self._bounded)

    def _log(self) -> Number:
        return self._unbounded(built_in("log"))

    def _raised(self, exponent: Number) -> Number:
        return exp(log(self) * exponent)

    def _unbounded(self, function: FunctionRules) -> Number:
        raise DomainError(
            f"{function.name} of {self} is neither a power nor a log. Use lazyseries.expand."
        )

    def limit(self) -> Any:
        """Return the limit as ε falls to 0: a number, or ±math.inf.

        Examples:
            >>> log(eps).limit(), (log(2 * eps) - log(eps)).limit()
            (-inf, log(2))
        """
        return self._real_limit()

    def _is_real(self) -> bool:
        return is_real(self._s) and is_real(self._bounded)

    def _parts(self) -> tuple[Number, Number]:
        real, imaginary = map(LogNumber, parts(self._s), parts(self._bounded))
        return real, imaginary

    def _sign(self) -> int | None:
        return self._bounded._sign() if is_zero(self._s) else sign(-self._s)

    def _is_zero(self) -> bool:
        return is_zero(self._s) and is_zero(self._bounded)

    def _order(self, other: Number, holds: Callable[[int], bool]) -> bool:
        return holds(0) if other is self else super()._order(other, holds)

    def __call__(self, epsilon: Number) -> Any:
        """Return s·log ε + c at a value of ε.

        Examples:
            >>> LogNumber(2, 3)(E)
            5
        """
        return self._s * log(epsilon) + self.c

    def __eq__(self, other: object) -> bool:
        if isinstance(other, LogNumber):
            return (self._s, self.c) == (other._s, other.c)
        if not is_zero(self._s):
            return False
        mine = self._bounded if isinstance(other, PowerNumber) else self.c
        return bool(other == mine)

    def __hash__(self) -> int:
        return hash(self.c if is_zero(self._s) else (self._s, self.c))

    def __repr__(self) -> str:
        return f"LogNumber({represent(self._s, self.c)})"

    def _tree(self) -> Tree:
        terms = []
        if not is_zero(self._s):
            terms.append(layout.product(self._s, [(call(built_in("log"), EPS), 1)]))
        if not self._bounded._is_zero():
            terms.append(self._bounded._tree())
        return layout.total(terms)

    def __str__(self) -> str:
        return text(self._tree())

    def _with_constants(self, f: Unary) -> LogNumber:
        return LogNumber(f(self._s), f(self._bounded))

    def __reduce__(self) -> Reduced:
        return public("LogNumber"), (self._s, self._bounded)
