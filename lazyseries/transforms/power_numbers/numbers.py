"""Power numbers aε^α + bε^β + o(ε^β).

Whatever a result claims is true of every function that its operands could stand for. So addition is
not associative: different orders give results that are compatible, not equal.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from functools import cache
from itertools import islice
from typing import TYPE_CHECKING, Any, cast

from lazyseries.core.algebra import algebra, exact_if_float
from lazyseries.core.functions import dispatch
from lazyseries.core.functions.local import Local, PowerTerms
from lazyseries.core.functions.powers import power
from lazyseries.core.functions.rules import FunctionRules, built_in, exp, log
from lazyseries.core.number.exact import Exact, SymbolicNumber, has_parameters, is_exact
from lazyseries.core.number.levels import POWER, Level, level_above
from lazyseries.core.number.num import MINUS, OVER, PLUS, TIMES, Num, Operator
from lazyseries.core.number.queries import commute, is_real, is_zero, parts, sign, variables_in
from lazyseries.core.number.scalars import (
    PLAIN,
    Number,
    Unary,
    divide,
    int_if_whole,
    is_number,
    native,
)
from lazyseries.core.runtime import locks
from lazyseries.core.runtime.pickling import PickledCall, Reduced, public
from lazyseries.core.trees import layout
from lazyseries.core.trees.text import represent, text
from lazyseries.core.trees.tree import Head, Tree, leaf
from lazyseries.errors import (
    DomainError,
    OutOfTimeError,
    PoleError,
    PrecisionError,
    SingularityError,
    UndecidedError,
)
from lazyseries.transforms.duals.dual import Dual
from lazyseries.transforms.power_numbers.truncation import EpsilonExponent, Fields, fields

if TYPE_CHECKING:
    from lazyseries.transforms.power_numbers.logs import LogNumber

oo = math.inf
EPS = leaf(Head.VARIABLE, "eps")


@cache
def _log_number() -> type[LogNumber]:
    """Return the class `LogNumber`, which is built on this module and so is imported late."""
    with locks.IMPORTS:
        from lazyseries.transforms.power_numbers.logs import LogNumber
    return LogNumber


def read_exponent(value: Number) -> EpsilonExponent:
    if isinstance(value, float) and value == oo:
        return oo
    result = int_if_whole(exact_if_float(native(value)))
    if not is_exact(result) or not (is_real(result) or sign(result) is not None):
        raise DomainError(f"an exponent of ε must be a real number or oo, not {value!r}.")
    return result


def _as_typed(exponent: EpsilonExponent) -> EpsilonExponent:
    """A fraction with a long denominator, as the float that it was read from."""
    is_long = isinstance(exponent, Fraction) and exponent.denominator > 1000
    return float(exponent) if is_long and algebra().exact(float(exponent)) == exponent else exponent


def _plus(a: EpsilonExponent, b: EpsilonExponent) -> EpsilonExponent:
    return oo if a is oo or b is oo else a + b if type(a) is int else int_if_whole(a + b)


class PowerNumber(Local):
    """aε^α + bε^β + o(ε^β) as ε falls to 0. With β infinite it is exact.

    A single term aε^α + o(ε^α) has b = 0 and β = α, and a bare o(ε^β) has a = 0 as well.

    >>> 1 / (2 + eps)
    PowerNumber(Fraction(1, 2), Fraction(-1, 4), 0, 1)
    >>> print(1 / (eps**-0.5 + 2))
    sqrt(eps) - 2*eps + o(eps)
    """

    # `_real` says that no complex number has gone into it, and so none into its remainder.
    __slots__ = ("_a", "_alpha", "_b", "_beta", "_level", "_real")
    _a: Number
    _b: Number
    _alpha: EpsilonExponent
    _beta: EpsilonExponent
    _real: bool

    def __new__(
        cls, a: Number, b: Number, alpha: EpsilonExponent, beta: EpsilonExponent
    ) -> PowerNumber:
        if not (is_number(a) and is_number(b)):
            raise TypeError(f"the coefficients of a PowerNumber are numbers, not {a!r} and {b!r}.")
        a, b, alpha, beta = native(a), native(b), read_exponent(alpha), read_exponent(beta)
        if alpha > beta:
            raise DomainError(f"a PowerNumber needs alpha <= beta, not {alpha} and {beta}.")
        if alpha == beta:
            a, b = a + b, 0
        return _make(
            0 if alpha is oo else a,
            0 if beta is oo else b,
            alpha,
            beta,
            level_above(POWER, (a, b)),
            is_real(a) and is_real(b),
        )

    @staticmethod
    def of(value: Number) -> PowerNumber:
        """The first two terms of a Series or an Expansion, or a Dual or a number as it stands."""
        if isinstance(value, PowerNumber):
            return value
        if isinstance(value, _log_number()):
            return value._as_power_number()
        result = PowerNumber(*fields(value))
        result._real = result._real and is_real(value)
        return result

    @property
    def a(self) -> Any:
        return int_if_whole(self._a)

    @property
    def b(self) -> Any:
        return int_if_whole(self._b)

    @property
    def alpha(self) -> EpsilonExponent:
        return self._alpha

    @property
    def beta(self) -> EpsilonExponent:
        return self._beta

    def lift(self, scalar: Number) -> PowerNumber:
        return _make(scalar, 0, 0, oo, self._level, is_real(scalar))

    def add(self, other: PowerNumber) -> PowerNumber:
        level, real = self._level, self._real and other._real
        if self._alpha == other._alpha and self._beta == other._beta:
            return _make(
                self._a + other._a, self._b + other._b, self._alpha, self._beta, level, real
            )
        cut = min(self._beta, other._beta)
        terms: dict[EpsilonExponent, Number] = {}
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
        return _make(a, b, alpha, beta, level, real)

    def neg(self) -> PowerNumber:
        return _make(-self._a, -self._b, self._alpha, self._beta, self._level, self._real)

    def mul(self, other: PowerNumber) -> PowerNumber:
        mine, theirs = _plus(self._beta, other._alpha), _plus(self._alpha, other._beta)
        if mine == theirs:
            b = self._b * other._a + self._a * other._b
        else:
            b, mine = (self._b * other._a, mine) if mine < theirs else (self._a * other._b, theirs)
        alpha, real = _plus(self._alpha, other._alpha), self._real and other._real
        return _make(self._a * other._a, b, alpha, mine, self._level, real)

    def _combine(self, other: Number, operation: Operator, flipped: bool = False) -> Number:
        level = self._level
        if type(other) is PowerNumber and other._level == level and not flipped:
            return operation.on_peers(self, other)
        if (type(other) is float or type(other) is int) and other:
            if operation is TIMES:
                a, b = self._a * other, self._b * other
                return _make(a, b, self._alpha, self._beta, level, self._real)
            if operation is MINUS:
                return self.neg() + other if flipped else self + -other
            if operation is OVER and not flipped:
                a, b = divide(self._a, other), divide(self._b, other)
                return _make(a, b, self._alpha, self._beta, level, self._real)
            if operation is PLUS and self._alpha == 0:
                return _make(self._a + other, self._b, 0, self._beta, level, self._real)
        return super()._combine(other, operation, flipped)

    def _is_peer(self, other: Num) -> bool:
        return isinstance(other, PowerNumber)

    def _with_constants(self, f: Unary) -> PowerNumber:
        alpha, beta = (read_exponent(f(e)) for e in (self._alpha, self._beta))
        return _make(f(self._a), f(self._b), alpha, beta, self._level, self._real)

    def _variables(self) -> frozenset[str]:
        return variables_in((self._a, self._b))

    @property
    def _has_no_term(self) -> bool:
        return type(self._a) is int and not self._a

    def _leading(self) -> tuple[Exact, Number]:
        if self._alpha is oo:
            raise PoleError("division by zero.")
        if type(self._a) is int and not self._a:
            raise PrecisionError(
                f"cancellation has left only {self}. lazyseries.expand keeps every term."
            )
        return cast(Exact, self._alpha), self._a

    def reciprocal(self) -> PowerNumber:
        alpha, a = self._leading()
        inverse, beta = divide(1, a), _plus(self._beta, -2 * alpha)
        return _make(inverse, -inverse * self._b * inverse, -alpha, beta, self._level, self._real)

    def _div(self, other: PowerNumber) -> PowerNumber:
        """By long division, since in floats a·(1/a) - 1 may leave a false leading term."""
        shift, divisor = other._leading()
        a, alpha = divide(self._a, divisor), _plus(self._alpha, -shift)
        mine, theirs = self._beta, _plus(alpha, other._beta)
        if mine == theirs:
            left = self._b - a * other._b
        else:
            left = self._b if mine < theirs else -a * other._b
        beta, real = _plus(min(mine, theirs), -shift), self._real and other._real
        return _make(a, divide(left, divisor), alpha, beta, self._level, real)

    def _check_commutes(self) -> None:
        """The rule f(a + h) = f(a) + f'(a)·h + o(h) needs a and h to commute."""
        if not commute(self._a, self._b):
            raise DomainError(
                f"the coefficients of {self!r} do not commute, so it has only arithmetic and "
                "integer powers."
            )

    def _integer_power(self, n: int) -> Number:
        is_scalar = type(self._a) in PLAIN or isinstance(self._a, SymbolicNumber)
        return self._raised(n) if n and is_scalar else super()._integer_power(n)

    def _power(self, exponent: Number) -> Number:
        self._check_commutes()
        return super()._power(exponent)

    def _exponential(self, base: Number) -> Number:
        if type(base) in PLAIN and is_zero(base) and sign(self) == 1:
            return self.lift(base)
        return super()._exponential(base)

    def _raised(self, exponent: Number) -> Number:
        if not (has_parameters(exponent) and is_real(exponent)) and sign(exponent) is None:
            return exp(log(self) * exponent)
        q = cast(Exact, exponent)
        if self._has_no_term and sign(q) == 1:
            size = self._beta if self._beta is oo else int_if_whole(self._beta * q)
            return _make(0, 0, size, size, self._level, self._real and type(q) is int)
        alpha, a = self._leading()
        first, start = power(a, q), int_if_whole(alpha * q) if alpha else 0
        second = divide(first, a) * self._b * q if type(self._b) is not int or self._b else 0
        beta, real = _plus(self._beta, start - alpha), self._real and is_real(first)
        return _make(first, second, start, beta, self._level, real)

    def apply(self, function: FunctionRules) -> Number:
        a, b = self._a, self._b
        is_plain = type(a) is float and self._alpha == 0 and b and self._real
        if is_plain and function.derivative and not function.near(a):
            y = function(a)
            if slope := function.slope(a, y):
                return _make(y, slope * b, 0, self._beta, self._level, type(y) is float)
        self._check_commutes()
        result = super().apply(function)
        return result * 1.0 if type(a) is float else result

    def _regular(self, function: FunctionRules, point: Number) -> Number:
        try:
            return super()._regular(function, point)
        except UndecidedError as error:
            if isinstance(error, OutOfTimeError) or not isinstance(point, float | complex):
                raise
        # The search for a second Taylor term fails where they underflow, as those of erf do at 30.
        tangent, step = function(Dual(point, 1)), self - point
        remainder = PowerNumber(0, 0, step._alpha, step._alpha)
        return cast(Number, remainder + step * tangent.slope + tangent.value)

    def _exp(self) -> Number:
        if (point := self._limit()) is dispatch.UNBOUNDED:
            raise DomainError(f"exp of {self} is beyond every power of eps. Use lazyseries.expand.")
        return self._regular(built_in("exp"), point)

    def _log(self) -> Number:
        if self._alpha is oo:
            raise SingularityError("log is infinite at 0.")
        alpha, _ = self._leading()
        unit = self * eps**-alpha if alpha else self
        rest = unit._regular(built_in("log"), unit._limit())
        return _log_number()(alpha, rest) if alpha else rest

    def _sum_of_powers(self, terms: PowerTerms) -> PowerNumber:
        # Two terms fill the result, and their own remainder covers the rest.
        first = islice(((e, c) for e, c in islice(terms, 10_000) if not is_zero(c)), 2)
        return sum((self**e * self.lift(c) for e, c in first), self.lift(0))

    def _limit(self) -> Number:
        if self._alpha >= 0:
            return int_if_whole(self._a) if self._alpha == 0 else 0
        self._leading()  # a bare remainder may be large or not
        return dispatch.UNBOUNDED

    def _direction(self, in_root: bool = False) -> Number | None:
        return None if self._has_no_term else self._a

    def limit(self) -> Any:
        """The limit as ε falls to 0: a number, or ±math.inf."""
        return self._real_limit()

    def _is_real(self) -> bool:
        return self._real

    def _parts(self) -> tuple[Number, Number]:
        if self._real:
            return self, 0
        both = zip(parts(self._a), parts(self._b))
        real, imaginary = (_make(a, b, self._alpha, self._beta, self._level, True) for a, b in both)
        return real, imaginary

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

    def _order(self, other: Number, holds: Callable[[int], bool]) -> bool:
        return holds(0) if other is self else super()._order(other, holds)

    def __abs__(self) -> PowerNumber:
        if self._has_no_term:
            return _make(0, 0, self._alpha, self._beta, self._level, True)
        return super().__abs__()

    def __call__(self, epsilon: Number) -> Any:
        """The two terms at a value of ε."""
        pairs = ((self._a, self._alpha), (self._b, self._beta))
        return int_if_whole(sum(c * power(epsilon, e) for c, e in pairs if not is_zero(c)))

    def _fields(self) -> Fields:
        return self.a, self.b, self._alpha, self._beta

    def __eq__(self, other: object) -> bool:
        if isinstance(other, PowerNumber):
            return self._fields() == other._fields()
        if not is_number(other) or isinstance(other, Num) and self._is_inside(other):
            return NotImplemented
        return self._fields() == self.lift(other)._fields()

    def __hash__(self) -> int:
        return hash(self._a if self._beta is oo and self._alpha in (0, oo) else self._fields())

    def __bool__(self) -> bool:
        return self._sign() != 0

    def __repr__(self) -> str:
        shown = ", ".join("oo" if f is oo else represent(f) for f in self._fields())
        return f"PowerNumber({shown})"

    def _tree(self) -> Tree:
        write: Callable[[Number, EpsilonExponent], Tree] = lambda c, e: layout.product(
            c, [(EPS, _as_typed(e))] if e else []
        )
        pairs = (self.a, self._alpha), (self.b, self._beta)
        terms = [write(c, e) for c, e in pairs if not is_zero(c)]
        rest = [] if self._beta is oo else [layout.label("o", write(1, self._beta))]
        return layout.total(terms + rest)

    def __str__(self) -> str:
        return text(self._tree())

    def __reduce__(self) -> Reduced:
        stored = PickledCall(public("PowerNumber"), *self._fields())
        if self._real or self._beta is oo:
            return stored.reduced
        return operator.add, (
            stored,
            PickledCall(
                operator.mul, algebra().constant("I"), PowerNumber(0, 0, self._beta, self._beta)
            ),
        )


def _make(
    a: Number, b: Number, alpha: EpsilonExponent, beta: EpsilonExponent, level: Level, real: bool
) -> PowerNumber:
    """A leading zero gives way to the second term, and a missing term is the int 0."""
    result = object.__new__(PowerNumber)
    lead_vanishes = not a if type(a) is float else is_zero(a)
    if lead_vanishes:
        a, b, alpha = 0 if is_zero(b) else b, 0, beta
    result._a = a
    result._b = b
    result._alpha = alpha
    result._beta = beta
    result._level = level
    result._real = real
    return result


eps = PowerNumber(1, 0, 1, oo)
