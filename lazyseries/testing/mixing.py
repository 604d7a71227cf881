"""The laws of `lift`, of mixing with plain integers and fractions, and of integer powers.

The argument is an induction. The constant 1 must be the identity of multiplication. The constant
n must be twice the constant n // 2, plus 1 if n is odd, and p/q must be the quotient of the
constants p and q. So each constant is judged by the type's own `+` and `/`, never by `lift` alone.
Then an operation with a plain scalar must agree with the same operation on its constant.

Each step starts from the constant that the last step approved, and not from a growing sum of ones,
since a type that does not collect terms, such as an automaton, would hold all 2**64 of them.
"""

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import wraps
from timeit import repeat
from typing import Any, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

from lazyseries.core.number.num import Num
from lazyseries.core.number.scalars import Rational, divide
from lazyseries.testing.search import INTERRUPTIONS, Equal, Law, Sides

T = TypeVar("T")

_SLOW_TYPES: WeakKeyDictionary[type, bool] = WeakKeyDictionary()
_SMALL = 16
_BITS = 64
_LARGE = 2**_BITS + 1  # which neither a float nor a machine word holds
_INTEGERS = (0, 1, -1, 2, -3, 12, _LARGE, -_LARGE)
# With each of these comes its half, and so do the integers above and those in the fractions.
_COUNTING = (*range(2, 13), *(2**k for k in range(4, _BITS + 1)), _LARGE)
# In every characteristic, one that is negative and one that is above 1 have a value.
_FRACTIONS = (
    Fraction(1, 2),
    Fraction(-1, 3),
    Fraction(7, 5),
    Fraction(-11, 4),
    Fraction(3, _LARGE),
)
_EXPONENTS = range(1, 6)


class _MixedOperation(NamedTuple):
    """An operator between a value `a` and a scalar `n`, on one side or the other."""

    text: str
    method: str
    apply: Callable[[Any, Any], object]
    divisor: str | None = None


_RING_OPERATIONS = (
    _MixedOperation("a + n", "__add__", operator.add),
    _MixedOperation("n + a", "__radd__", lambda a, n: n + a),
    _MixedOperation("a - n", "__sub__", operator.sub),
    _MixedOperation("n - a", "__rsub__", lambda a, n: n - a),
    _MixedOperation("a * n", "__mul__", operator.mul),
    _MixedOperation("n * a", "__rmul__", lambda a, n: n * a),
)
_DIVISIONS = (
    _MixedOperation("a / n", "__truediv__", divide, divisor="n"),
    _MixedOperation("n / a", "__rtruediv__", lambda a, n: divide(n, a), divisor="a"),
)


def is_zero(a: Any, equal: Equal) -> bool:
    return bool(equal(a, a * 0))


def _constant(a: Any, n: Rational) -> Any:
    """The scalar n, as a number of the same kind as a."""
    return a.lift(n) if isinstance(a, Num) else a * 0 + n


def _unless_refused(compute: Callable[[], T], refusal: type[Exception] = Exception) -> T | None:
    """The result, or None if the type refuses with an error, which is no wrong answer."""
    try:
        return compute()
    except INTERRUPTIONS:
        raise
    except refusal:
        return None


def _counts_one_by_one(a: Any) -> bool:
    """Return whether the type takes n steps to make the constant n, as a sum of ones does.

    From 4 to 4096 such a type slows down a thousandfold, and one that doubles by a factor of six.
    """

    def seconds(n: int) -> float:
        return min(repeat(lambda: _unless_refused(lambda: (_constant(a, n), a * n)), number=1))

    if type(a) not in _SLOW_TYPES:
        _SLOW_TYPES[type(a)] = seconds(4096) > 50 * seconds(4)
    return _SLOW_TYPES[type(a)]


def _in_range(law: Law) -> Law:
    """The law, except for an integer that the type says is too large, or would never reach."""

    @wraps(law.sides)
    def sides(*arguments: Any) -> Sides:
        a, *_, n = arguments
        if abs(n) > _SMALL and _counts_one_by_one(a):
            return None
        return _unless_refused(lambda: law.sides(*arguments), OverflowError)

    return Law(law.name, sides, law.scalars)


# Constants


def _by_doubling(a: Any, n: int) -> Sides:
    whole, half = _constant(a, n), _constant(a, n // 2)
    twice = half + half
    return whole, twice + _constant(a, 1) if n % 2 else twice


def _by_negation(a: Any, n: int) -> Sides:
    return _constant(a, n), -_constant(a, -n)


def _quotient(a: Any, n: Rational, equal: Equal) -> Any:
    """n's numerator over its denominator, or None in a field where the denominator is zero."""
    denominator = _constant(a, n.denominator)
    return None if is_zero(denominator, equal) else divide(_constant(a, n.numerator), denominator)


def counting_laws() -> list[Law]:
    """That the constant for an integer is that many ones. A few values of `a` suffice."""
    return [
        _in_range(Law("lift of an integer (a sum of n ones)", _by_doubling, _COUNTING)),
        _in_range(Law("lift of a negative integer", _by_negation, [-n for n in (1, *_COUNTING)])),
    ]


def _from_two_values(a: Any, b: Any, n: int) -> Sides:
    return (a.lift(n), b.lift(n)) if isinstance(a, Num) and isinstance(b, Num) else None


_LIFT = [
    Law("lift of 0", lambda a: (a + _constant(a, 0), a)),
    Law("lift of 1", lambda a: (a * _constant(a, 1), a)),
    _in_range(Law("independence of lift (a.lift(n) = b.lift(n))", _from_two_values, _INTEGERS)),
]


# Operators


def _applies(operation: _MixedOperation, a: Any, n: Any, equal: Equal) -> bool:
    """Whether the type has the operator, as every Num does, and no divisor is zero."""
    if not hasattr(a, operation.method):
        return False
    return operation.divisor is None or not is_zero(a if operation.divisor == "a" else n, equal)


def _with_integers(operation: _MixedOperation, equal: Equal) -> Law:
    def sides(a: Any, n: int) -> Sides:
        constant = _constant(a, n)
        if not _applies(operation, a, constant, equal):
            return None
        return operation.apply(a, n), operation.apply(a, constant)

    return _in_range(Law(f"mixing with an integer ({operation.text})", sides, _INTEGERS))


def _lift_of_fractions(equal: Equal) -> Law:
    def sides(a: Any, n: Fraction) -> Sides:
        quotient = _quotient(a, n, equal)
        lifted = None if quotient is None else _unless_refused(lambda: _constant(a, n))
        return None if lifted is None else (lifted, quotient)

    return Law("lift of a fraction", sides, _FRACTIONS)


def _with_fractions(operation: _MixedOperation, equal: Equal) -> Law:
    def sides(a: Any, n: Fraction) -> Sides:
        quotient = _quotient(a, n, equal)
        if quotient is None or not _applies(operation, a, quotient, equal):
            return None
        found = _unless_refused(lambda: operation.apply(a, n))
        if found is None:
            return None
        # In floats the quotient may be rounded otherwise than the constant, and a - n may cancel.
        lifted = _unless_refused(lambda: _constant(a, n))
        return found, operation.apply(a, quotient if lifted is None else lifted)

    return Law(f"mixing with a fraction ({operation.text})", sides, _FRACTIONS)


# Powers


def _power_law(equal: Equal) -> Law:
    def sides(a: Any, n: int) -> Sides:
        if not hasattr(a, "__pow__"):
            return None
        if n > 0:
            return a**n, a if n == 1 else a ** (n - 1) * a
        if isinstance(a, Num) or not is_zero(a, equal):  # Decimal, for one, has no 0**0
            return a**0, _constant(a, 1)
        return None

    return _in_range(Law("integer power (a ** n)", sides, (0, *_EXPONENTS)))


def _negative_power_law(equal: Equal) -> Law:
    def sides(a: Any, n: int) -> Sides:
        if type(a) is int or not hasattr(a, "__pow__") or is_zero(a, equal):
            return None  # Python makes a float of an int's negative power
        found = a**n if isinstance(a, Num) else _unless_refused(lambda: a**n)
        return None if found is None else (found, divide(1, a) ** -n)

    return _in_range(Law("negative power (a ** n)", sides, (-1, -2, -3)))


def ring_laws(equal: Equal) -> list[Law]:
    """The laws of integers in a ring, apart from `counting_laws`."""
    mixing = [_with_integers(operation, equal) for operation in _RING_OPERATIONS]
    return [*_LIFT, *mixing, _power_law(equal)]


def field_laws(equal: Equal) -> list[Law]:
    """The laws that a field adds: those of division, of negative powers and of fractions."""
    return [
        *(_with_integers(operation, equal) for operation in _DIVISIONS),
        _negative_power_law(equal),
        _lift_of_fractions(equal),
        *(_with_fractions(operation, equal) for operation in _RING_OPERATIONS + _DIVISIONS),
    ]
