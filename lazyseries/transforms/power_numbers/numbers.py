"""Power numbers aε^α + bε^β + o(ε^β), and their arithmetic.

Whatever a result claims is true of every function that its operands could stand for. So addition is
not associative: different orders give results that are compatible, not equal.

Every number is in one of these forms, which `_make` keeps to:

| Form | a | b | α | β |
|---|---|---|---|---|
| two terms and o(ε^β) | not 0 | any | α | above α |
| one term and o(ε^α) | not 0 | 0 | α | α |
| one exact term | not 0 | 0 | α | oo |
| a bare remainder o(ε^β) | the int 0 | 0 | β | β |
| exact zero | the int 0 | 0 | oo | oo |

An infinite exponent is always the one object `oo`, and is tested with `is`. The point of power
numbers is their speed, so the arithmetic spells out tests such as `type(c) is int and not c`, for
a missing term, where a call would read better.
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

_LONG_DENOMINATOR = 1000  # an exponent with a larger one was probably typed as a float
_MOST_TERMS_SEARCHED = 10_000  # for the first two of a function's series that are not zero


@cache
def _log_number() -> type[LogNumber]:
    """Return the class `LogNumber`, which is built on this module and so is imported late."""
    with locks.IMPORTS:
        from lazyseries.transforms.power_numbers.logs import LogNumber
    return LogNumber


def read_exponent(value: Number) -> EpsilonExponent:
    """Return a value as an exponent of ε: an exact real number, or the object `oo`.

    Raises:
        DomainError: If it is neither real nor positive infinity.
    """
    if isinstance(value, float) and value == oo:
        return oo
    result = int_if_whole(exact_if_float(native(value)))
    if is_exact(result) and (is_real(result) or sign(result) is not None):
        return result
    raise DomainError(f"an exponent of ε must be a real number or oo, not {value!r}.")


def _as_typed(exponent: EpsilonExponent) -> EpsilonExponent:
    """Return an exponent for printing: a long fraction as the float that it was read from."""
    is_long = isinstance(exponent, Fraction) and exponent.denominator > _LONG_DENOMINATOR
    return float(exponent) if is_long and algebra().exact(float(exponent)) == exponent else exponent


def _add_exponents(a: EpsilonExponent, b: EpsilonExponent) -> EpsilonExponent:
    """Return a + b, as the object `oo` if it is infinite and as an int if it is whole."""
    if a is oo or b is oo:
        return oo
    return a + b if type(a) is int else int_if_whole(a + b)


class PowerNumber(Local):
    """The quantity aε^α + bε^β + o(ε^β), as ε falls to 0.

    Arithmetic and functions keep the two leading terms of each result. With β = `oo` the number is
    the exact term aε^α. A single term aε^α + o(ε^α) has b = 0 and β = α, and a bare remainder
    o(ε^β) has a = 0 as well. `<` compares the values for small ε, but `==` compares the fields.

    It is usually easiest to build one from `eps`, which is ε itself: `PowerNumber(1, 0, 1, oo)`.

    Args:
        a: The coefficient of the leading term. It may be any kind of number.
        b: The coefficient of the second term.
        alpha: The leading exponent, a real number. A float is read as an exact number.
        beta: The second exponent, which is at least `alpha`, or `oo`.

    Raises:
        TypeError: If a coefficient is not a number.
        DomainError: If an exponent is not real, or `alpha` is above `beta`.

    Examples:
        >>> print(PowerNumber(3, 5, -1, 2))
        3/eps + 5*eps**2 + o(eps**2)
        >>> 1 / (2 + eps)
        PowerNumber(Fraction(1, 2), Fraction(-1, 4), 0, 1)
        >>> print(1 / (eps**-0.5 + 2))
        sqrt(eps) - 2*eps + o(eps)
        >>> 0 < eps**2 < eps < 1e-300
        True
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
        """Return the power number that keeps the first two terms of a value.

        Args:
            value: A `Series`, whose variable becomes ε; an `Expansion`, in which ε is the distance
                to the point, or 1/|x| at infinity; a `Dual`; or a constant, which is exact.

        Raises:
            DomainError: If the dominant term is not a power, as in log ε.

        Examples:
            >>> print(PowerNumber.of(tan(Series.variable())))
            eps + eps**3/3 + o(eps**3)
            >>> PowerNumber.of(Dual(2, 3))
            PowerNumber(2, 3, 0, 1)
        """
        if isinstance(value, PowerNumber):
            return value
        if isinstance(value, _log_number()):
            return value._as_power_number()
        result = PowerNumber(*fields(value))
        result._real = result._real and is_real(value)
        return result

    @property
    def a(self) -> Any:
        """The coefficient of the leading term. It is 0 only if there is no term at all.

        Examples:
            >>> (3 / eps + 5 * eps**2).a
            3
        """
        return int_if_whole(self._a)

    @property
    def b(self) -> Any:
        """The coefficient of the second term, or 0 if there is none.

        Examples:
            >>> (3 / eps + 5 * eps**2).b
            5
        """
        return int_if_whole(self._b)

    @property
    def alpha(self) -> EpsilonExponent:
        """The exponent of the leading term. For an exact zero it is `oo`.

        Examples:
            >>> (3 / eps + 5 * eps**2).alpha
            -1
        """
        return self._alpha

    @property
    def beta(self) -> EpsilonExponent:
        """The exponent of the second term and of the remainder, or `oo` if the number is exact.

        Examples:
            >>> (3 / eps + 5 * eps**2).beta, eps.beta
            (2, inf)
        """
        return self._beta

    def lift(self, scalar: Number) -> PowerNumber:
        """Return a scalar as an exact power number.

        Examples:
            >>> eps.lift(5)
            PowerNumber(5, 0, 0, oo)
        """
        return _make(scalar, 0, 0, oo, self._level, is_real(scalar))

    def add(self, other: PowerNumber) -> PowerNumber:
        """Return the two leading terms of the sum with another power number. `+` takes any number.

        Examples:
            >>> print((1 + eps).add(1 / eps))
            1/eps + 1 + o(1)
        """
        level, real = self._level, self._real and other._real
        if self._alpha == other._alpha and self._beta == other._beta:
            return _make(
                self._a + other._a, self._b + other._b, self._alpha, self._beta, level, real
            )
        cut = min(self._beta, other._beta)  # later terms are lost in the larger remainder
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
        # A term that is missing becomes a zero at the cut.
        (a, alpha), (b, beta), *_ = *kept, (0, cut), (0, cut)
        return _make(a, b, alpha, beta, level, real)

    def neg(self) -> PowerNumber:
        """Return -self.

        Examples:
            >>> (1 + eps).neg()
            PowerNumber(-1, -1, 0, 1)
        """
        return _make(-self._a, -self._b, self._alpha, self._beta, self._level, self._real)

    def mul(self, other: PowerNumber) -> PowerNumber:
        """Return the two leading terms of the product with another one. `*` takes any number.

        Examples:
            >>> print((1 + eps).mul(2 + eps**2))
            2 + 2*eps + o(eps)
        """
        # The second term is the larger of the two cross terms, or their sum if they tie.
        from_my_b = _add_exponents(self._beta, other._alpha)
        from_their_b = _add_exponents(self._alpha, other._beta)
        if from_my_b == from_their_b:
            b, beta = self._b * other._a + self._a * other._b, from_my_b
        elif from_my_b < from_their_b:
            b, beta = self._b * other._a, from_my_b
        else:
            b, beta = self._a * other._b, from_their_b
        alpha = _add_exponents(self._alpha, other._alpha)
        return _make(self._a * other._a, b, alpha, beta, self._level, self._real and other._real)

    def _combine(self, other: Number, operation: Operator, flipped: bool = False) -> Number:
        # Shortcuts for the commonest operands: another power number, and a non-zero float or int.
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
        """Whether it is a bare remainder, or exactly zero."""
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
        """Return 1/self, which has the same relative precision.

        Raises:
            PoleError: If self is exactly zero.
            PrecisionError: If cancellation has left only a remainder.

        Examples:
            >>> print((eps + eps**2).reciprocal())
            1/eps - 1 + o(1)
        """
        alpha, a = self._leading()
        inverse, beta = divide(1, a), _add_exponents(self._beta, -2 * alpha)
        return _make(inverse, -inverse * self._b * inverse, -alpha, beta, self._level, self._real)

    def _div(self, other: PowerNumber) -> PowerNumber:
        """Return self/other by long division.

        The reciprocal is avoided, since in floats a·(1/a) - 1 may leave a false leading term.
        """
        shift, divisor = other._leading()
        a = divide(self._a, divisor)
        alpha = _add_exponents(self._alpha, -shift)
        # What is left of self once aε^α·other is taken away has two candidates for its first term.
        from_my_b = self._beta
        from_their_b = _add_exponents(alpha, other._beta)
        if from_my_b == from_their_b:
            left_over = self._b - a * other._b
        else:
            left_over = self._b if from_my_b < from_their_b else -a * other._b
        beta = _add_exponents(min(from_my_b, from_their_b), -shift)
        real = self._real and other._real
        return _make(a, divide(left_over, divisor), alpha, beta, self._level, real)

    def _check_commutes(self) -> None:
        """Raise DomainError unless a and b commute, as f(a + h) = f(a) + f'(a)·h + o(h) needs."""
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
        """Return self**q by the binomial series: a^q·ε^(αq)·(1 + q·(b/a)·ε^(β - α) + ...)."""
        # A real parameter is not asked for its sign, which would split the problem into cases.
        is_real_parameter = has_parameters(exponent) and is_real(exponent)
        if not is_real_parameter and sign(exponent) is None:
            return exp(log(self) * exponent)
        q = cast(Exact, exponent)
        if self._has_no_term and sign(q) == 1:  # o(ε^β)**q is o(ε^(βq))
            size = self._beta if self._beta is oo else int_if_whole(self._beta * q)
            return _make(0, 0, size, size, self._level, self._real and type(q) is int)
        alpha, a = self._leading()
        new_a = power(a, q)
        new_alpha = int_if_whole(alpha * q) if alpha else 0
        has_second_term = type(self._b) is not int or self._b != 0
        new_b = divide(new_a, a) * self._b * q if has_second_term else 0
        new_beta = _add_exponents(self._beta, new_alpha - alpha)
        return _make(new_a, new_b, new_alpha, new_beta, self._level, self._real and is_real(new_a))

    def apply(self, function: FunctionRules) -> Number:
        """Return the two leading terms of function(self). Calling the function does the same.

        The result is a `LogNumber` where the function has a logarithmic singularity.

        Args:
            function: One of the library's functions of one argument, or your own `Function`.

        Raises:
            DomainError: If the result is neither a power nor a logarithm, as exp(1/ε) is.
            PrecisionError: If the result depends on what is lost in the remainder.

        Examples:
            >>> print(eps.apply(cos))
            1 - eps**2/2 + o(eps**2)
        """
        a, b = self._a, self._b
        # The hot case is a real float plus a small term, at an ordinary point: the chain rule.
        is_perturbed_float = type(a) is float and self._alpha == 0 and b and self._real
        if is_perturbed_float and function.derivative and not function.near(a):
            y = function(a)
            slope = function.slope(a, y)
            if slope:  # otherwise the second term comes from a higher derivative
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
        point = self._limit()
        if point is dispatch.UNBOUNDED:
            raise DomainError(f"exp of {self} is beyond every power of eps. Use lazyseries.expand.")
        return self._regular(built_in("exp"), point)

    def _log(self) -> Number:
        if self._alpha is oo:
            raise SingularityError("log is infinite at 0.")
        alpha, _ = self._leading()
        unit = self * eps**-alpha if alpha else self
        log_of_unit = unit._regular(built_in("log"), unit._limit())
        return _log_number()(alpha, log_of_unit) if alpha else log_of_unit

    def _sum_of_powers(self, terms: PowerTerms) -> PowerNumber:
        # Two terms fill the result, and their own remainder covers the rest.
        nonzero = ((e, c) for e, c in islice(terms, _MOST_TERMS_SEARCHED) if not is_zero(c))
        return sum((self**e * self.lift(c) for e, c in islice(nonzero, 2)), self.lift(0))

    def _limit(self) -> Number:
        if self._alpha >= 0:
            return int_if_whole(self._a) if self._alpha == 0 else 0
        self._leading()  # raises for a bare remainder, which may be large or not
        return dispatch.UNBOUNDED

    def _direction(self, in_root: bool = False) -> Number | None:
        return None if self._has_no_term else self._a

    def limit(self) -> Any:
        """Return the limit as ε falls to 0: a number, or ±math.inf.

        Raises:
            PrecisionError: If only a remainder is left, and it need not be small.
            DomainError: If the limit is infinite in a direction that is not real.

        Examples:
            >>> ((1 - cos(eps)) / eps**2).limit(), (-1 / eps).limit()
            (Fraction(1, 2), -inf)
        """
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
        """Return the `Dual` whose value and slope are the coefficients of ε⁰ and ε¹.

        Raises:
            DomainError: If a term has an exponent below 1, other than 0.
            PrecisionError: If the slope is lost in the remainder.

        Examples:
            >>> exp(2 * eps).to_dual()
            Dual(1, 2)
        """
        if self._alpha == 1:
            slope = self.a
        elif self._beta == 1:
            slope = self.b
        else:
            slope = 0
        terms = (self._a, self._alpha), (self._b, self._beta)
        if any(e < 1 and e != 0 and not is_zero(c) for c, e in terms):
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
        """Return the sum of the two terms at a value of ε, without the remainder.

        Examples:
            >>> (1 / eps + 3)(Fraction(1, 10))
            13
        """
        pairs = ((self._a, self._alpha), (self._b, self._beta))
        return int_if_whole(sum(c * power(epsilon, e) for c, e in pairs if not is_zero(c)))

    def _fields(self) -> Fields:
        return self.a, self.b, self._alpha, self._beta

    def __eq__(self, other: object) -> bool:
        if isinstance(other, PowerNumber):
            return self._fields() == other._fields()
        if not is_number(other) or (isinstance(other, Num) and self._is_inside(other)):
            return NotImplemented
        return self._fields() == self.lift(other)._fields()

    def __hash__(self) -> int:
        is_constant = self._beta is oo and self._alpha in (0, oo)
        return hash(self._a if is_constant else self._fields())

    def __bool__(self) -> bool:
        return self._sign() != 0

    def __repr__(self) -> str:
        shown = ", ".join("oo" if f is oo else represent(f) for f in self._fields())
        return f"PowerNumber({shown})"

    def _tree(self) -> Tree:
        def term(c: Number, e: EpsilonExponent) -> Tree:
            return layout.product(c, [(EPS, _as_typed(e))] if e else [])

        pairs = (self.a, self._alpha), (self.b, self._beta)
        terms = [term(c, e) for c, e in pairs if not is_zero(c)]
        if self._beta is not oo:
            terms.append(layout.label("o", term(1, self._beta)))
        return layout.total(terms)

    def __str__(self) -> str:
        return text(self._tree())

    def __reduce__(self) -> Reduced:
        stored = PickledCall(public("PowerNumber"), *self._fields())
        if self._real or self._beta is oo:
            return stored.reduced
        # The fields cannot say that the remainder may be complex, but adding i·o(ε^β) does.
        remainder = PowerNumber(0, 0, self._beta, self._beta)
        return operator.add, (stored, PickledCall(operator.mul, algebra().constant("I"), remainder))


def _make(
    a: Number, b: Number, alpha: EpsilonExponent, beta: EpsilonExponent, level: Level, real: bool
) -> PowerNumber:
    """Return a power number from fields that are not checked.

    A leading zero gives way to the second term, and a missing term becomes the int 0.
    """
    result = object.__new__(PowerNumber)
    lead_vanishes = not a if type(a) is float else is_zero(a)
    if lead_vanishes:
        a = 0 if is_zero(b) else b
        b, alpha = 0, beta
    result._a = a
    result._b = b
    result._alpha = alpha
    result._beta = beta
    result._level = level
    result._real = real
    return result


eps = PowerNumber(1, 0, 1, oo)
"""The positive infinitesimal ε, as an exact `PowerNumber`.

Run a function on `a + eps` to see it just right of a, or on `1 / eps` to see it at infinity.

Examples:
    >>> print(sqrt(4 + eps))
    2 + eps/4 + o(eps)
    >>> (sin(eps) / eps).limit()
    1
"""
