"""Power numbers aε^α + bε^β + o(ε^β).

Whatever a result claims is true of every function that its operands could stand for. So addition is
not associative: different orders give results that are compatible, not equal.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import islice
from typing import Any, ClassVar

from ..constants import exact
from ..errors import DomainError, PoleError, PrecisionError, SingularityError
from ..functions import Function, power
from ..functions.elementary import exp, log
from ..functions.local import Local
from ..ground.levels import POWER, Level, level_above
from ..ground.num import MINUS, OVER, PLUS, TIMES, Operator
from ..ground.pickling import public
from ..ground.queries import is_zero, real_sign, sign
from ..ground.scalars import divide, int_if_whole, is_number, native
from ..text import layout
from ..transforms import Dual
from .truncation import fields

oo = math.inf


def read_exponent(value: Any) -> Any:
    if isinstance(value, float) and value == oo:
        return oo
    if sign(result := exact(value)) is None:
        raise DomainError(f"an exponent of ε must be a real number or oo, not {value!r}.")
    return int_if_whole(result)


def _as_typed(exponent: Any) -> Any:
    """A fraction with a long denominator, as the float that it was read from."""
    is_long = type(exponent) is Fraction and exponent.denominator > 1000
    return float(exponent) if is_long and exact(float(exponent)) == exponent else exponent


def _plus(a: Any, b: Any) -> Any:
    return oo if a is oo or b is oo else a + b if type(a) is int else int_if_whole(a + b)


class PowerNumber(Local):
    """aε^α + bε^β + o(ε^β) as ε falls to 0. With β infinite it is exact.

    A single term aε^α + o(ε^α) has b = 0 and β = α, and a bare o(ε^β) has a = 0 as well.

    >>> 1 / (2 + eps)
    PowerNumber(Fraction(1, 2), Fraction(-1, 4), 0, 1)
    >>> print(1 / (eps**-0.5 + 2))
    sqrt(eps) - 2*eps + o(eps)
    """

    __slots__ = ("_a", "_alpha", "_b", "_beta", "_level")
    _a: Any
    _b: Any
    _alpha: Any
    _beta: Any
    _logarithm: ClassVar[Any]  # LogNumber, which is built on this class

    def __new__(cls, a: Any, b: Any, alpha: Any, beta: Any) -> PowerNumber:
        if not (is_number(a) and is_number(b)):
            raise TypeError(f"the coefficients of a PowerNumber are numbers, not {a!r} and {b!r}.")
        a, b, alpha, beta = native(a), native(b), read_exponent(alpha), read_exponent(beta)
        if alpha > beta:
            raise DomainError(f"a PowerNumber needs alpha <= beta, not {alpha} and {beta}.")
        if alpha == beta:
            a, b = a + b, 0
        return _make(
            0 if alpha is oo else a, 0 if beta is oo else b, alpha, beta, level_above(POWER, (a, b))
        )

    @staticmethod
    def of(value: Any) -> PowerNumber:
        """The first two terms of a Series or an Expansion, or a Dual or a number as it stands."""
        return value if isinstance(value, PowerNumber) else PowerNumber(*fields(value))

    @property
    def a(self) -> Any:
        return int_if_whole(self._a)

    @property
    def b(self) -> Any:
        return int_if_whole(self._b)

    @property
    def alpha(self) -> Any:
        return self._alpha

    @property
    def beta(self) -> Any:
        return self._beta

    def lift(self, scalar: Any) -> PowerNumber:
        return _make(scalar, 0, 0, oo, self._level)

    def add(self, other: PowerNumber) -> PowerNumber:
        if self._alpha == other._alpha and self._beta == other._beta:
            return _make(
                self._a + other._a, self._b + other._b, self._alpha, self._beta, self._level
            )
        cut = min(self._beta, other._beta)
        terms: dict[Any, Any] = {}
        for c, e in (
            (self._a, self._alpha),
            (self._b, self._beta),
            (other._a, other._alpha),
            (other._b, other._beta),
        ):
            if e <= cut and (type(c) is not int or c):
                terms[e] = terms[e] + c if e in terms else c
        kept = [(terms[e], e) for e in sorted(terms) if not is_zero(terms[e])]
        (a, alpha), (b, beta), *_ = *kept, (0, cut), (0, cut)
        return _make(a, b, alpha, beta, self._level)

    def neg(self) -> PowerNumber:
        return _make(-self._a, -self._b, self._alpha, self._beta, self._level)

    def mul(self, other: PowerNumber) -> PowerNumber:
        mine, theirs = _plus(self._beta, other._alpha), _plus(self._alpha, other._beta)
        if mine == theirs:
            b = self._b * other._a + self._a * other._b
        else:
            b, mine = (self._b * other._a, mine) if mine < theirs else (self._a * other._b, theirs)
        return _make(self._a * other._a, b, _plus(self._alpha, other._alpha), mine, self._level)

    def _combine(self, other: Any, operation: Operator, flipped: bool = False) -> Any:
        kind = type(other)
        if kind is PowerNumber and other._level == self._level and not flipped:
            return operation.on_peers(self, other)
        if (kind is float or kind is int) and other:
            if operation is TIMES:
                return _make(self._a * other, self._b * other, self._alpha, self._beta, self._level)
            if operation is MINUS:
                return self.neg() + other if flipped else self + -other
            if operation is OVER and not flipped:
                return self.mul(self.lift(divide(1, other)))
            if operation is PLUS and self._alpha == 0:
                return _make(self._a + other, self._b, 0, self._beta, self._level)
        return super()._combine(other, operation, flipped)

    def _is_peer(self, other: Any) -> bool:
        return isinstance(other, PowerNumber)

    def _leading(self) -> tuple[Any, Any]:
        if self._alpha is oo:
            raise PoleError("division by zero.")
        if type(self._a) is int and not self._a:
            raise PrecisionError(
                f"cancellation has left only {self}. lazyseries.expand keeps every term."
            )
        return self._alpha, self._a

    def reciprocal(self) -> PowerNumber:
        alpha, a = self._leading()
        inverse = divide(1, a)
        return _make(
            inverse,
            -self._b * inverse * inverse,
            -alpha,
            _plus(self._beta, -2 * alpha),
            self._level,
        )

    def _integer_power(self, n: int) -> Any:
        return self._power(n) if n else self.lift(1)

    def _power(self, exponent: Any) -> Any:
        if (way := sign(exponent)) is None:
            return super()._power(exponent)
        if type(self._a) is int and not self._a and way > 0:
            size = self._beta if self._beta is oo else int_if_whole(self._beta * exponent)
            return _make(0, 0, size, size, self._level)
        alpha, a = self._leading()
        first, start = power(a, exponent), int_if_whole(alpha * exponent) if alpha else 0
        second = divide(first * self._b, a) * exponent if type(self._b) is not int or self._b else 0
        return _make(first, second, start, _plus(self._beta, start - alpha), self._level)

    def apply(self, function: Function) -> Any:
        a, b = self._a, self._b
        if (
            self._alpha == 0
            and function.derivative
            and type(a) is float
            and b
            and not (function._near and function.near(a))
        ):
            y = function(a)
            if slope := function.slope(a, y):
                return _make(y, slope * b, 0, self._beta, self._level)
        result = super().apply(function)
        return result * 1.0 if type(a) is float else result

    def _exp(self) -> Any:
        point = self.limit()
        if self._alpha < 0 and math.isinf(point):
            raise DomainError(f"exp of {self} is beyond every power of eps. Use lazyseries.expand.")
        return self._taylor(exp, point)

    def _log(self) -> Any:
        if self._alpha is oo:
            raise SingularityError("log is infinite at 0.")
        alpha, _ = self._leading()
        unit = self * eps**-alpha if alpha else self
        rest = unit._taylor(log, unit.limit())
        return self._logarithm(alpha, rest) if alpha else rest

    def _sum_of_powers(self, terms: Iterable[tuple[Any, Any]]) -> Any:
        # Two terms fill the result, and their own remainder covers the rest.
        first = islice(((e, c) for e, c in islice(terms, 10_000) if not is_zero(c)), 2)
        return sum((self**e * self.lift(c) for e, c in first), self.lift(0))

    def limit(self) -> Any:
        """The limit as ε falls to 0: a number, or ±math.inf."""
        if self._alpha >= 0:
            return self.a if self._alpha == 0 else 0
        return oo * real_sign(self._leading()[1])

    _limit = limit

    def to_dual(self) -> Dual:
        """The Dual with the same value and slope."""
        slope = self.a if self._alpha == 1 else self.b if self._beta == 1 else 0
        between = any(
            e < 1 and e != 0 and not is_zero(c)
            for c, e in ((self._a, self._alpha), (self._b, self._beta))
        )
        if between:
            raise DomainError(f"{self} has no finite value and slope.")
        if self._beta < 1:
            raise PrecisionError(f"the slope of {self} is not known.")
        return Dual(self.limit(), slope)

    def _sign(self) -> int | None:
        return 0 if self._alpha is oo else sign(self._leading()[1])

    def _is_zero(self) -> bool:
        return self._alpha is oo

    def _order(self, other: Any, holds: Callable[[int], bool]) -> Any:
        return holds(0) if other is self else super()._order(other, holds)

    def __abs__(self) -> Any:
        if is_zero(self._a) or sign(self._a) is not None and sign(self._b) is not None:
            return -self if sign(self._a) == -1 else self
        size = abs(self._a)
        return _make(
            size, divide(self._b, self._a).real * size, self._alpha, self._beta, self._level
        )

    def __call__(self, epsilon: Any) -> Any:
        """The two terms at a value of ε."""
        pairs = ((self._a, self._alpha), (self._b, self._beta))
        return int_if_whole(sum(c * power(epsilon, e) for c, e in pairs if not is_zero(c)))

    def _fields(self) -> tuple[Any, ...]:
        return self.a, self.b, self._alpha, self._beta

    def __eq__(self, other: object) -> bool:
        if isinstance(other, PowerNumber):
            return self._fields() == other._fields()
        if not is_number(other) or getattr(other, "_level", POWER) > self._level:
            return NotImplemented
        return self._fields() == self.lift(other)._fields()

    def __hash__(self) -> int:
        return hash(self._a if self._beta is oo and self._alpha in (0, oo) else self._fields())

    def __bool__(self) -> bool:
        return self._sign() != 0

    def __repr__(self) -> str:
        return f"PowerNumber({', '.join('oo' if f is oo else repr(f) for f in self._fields())})"

    def __str__(self) -> str:
        write: Callable[..., Any] = lambda c, e: layout.product(
            c, [("eps", _as_typed(e))] if e else []
        )
        terms = [
            write(c, e) for c, e in ((self.a, self._alpha), (self.b, self._beta)) if not is_zero(c)
        ]
        return layout.total(terms if self._beta is oo else [*terms, f"o({write(1, self._beta)})"])

    def __reduce__(self) -> tuple[Any, ...]:
        return public("PowerNumber"), self._fields()


def _make(a: Any, b: Any, alpha: Any, beta: Any, level: Level) -> PowerNumber:
    """A leading zero gives way to the second term, and a missing term is the int 0."""
    result = object.__new__(PowerNumber)
    if not a if type(a) is float else is_zero(a):
        a, b, alpha = 0 if is_zero(b) else b, 0, beta
    result._a = a
    result._b = b
    result._alpha = alpha
    result._beta = beta
    result._level = level
    return result


eps = PowerNumber(1, 0, 1, oo)
