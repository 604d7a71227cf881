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

# The verdict of `_counts_one_by_one` on each type, which is timed only once.
_COUNTS_ONE_BY_ONE: WeakKeyDictionary[type, bool] = WeakKeyDictionary()
_SMALL = 16  # the largest integer that such a type is asked for

_BITS = 64
_LARGE = 2**_BITS + 1  # an integer that neither a float nor a machine word holds

# The integers that are tried as an operand of each operator.
_INTEGERS = (0, 1, -1, 2, -3, 12, _LARGE, -_LARGE)

# The integers n whose constants are checked against those of n // 2. For the induction to hold,
# each one's half is 1 or is in the table too. So is every size above 1 that occurs in _INTEGERS, or
# as a numerator or a denominator in _FRACTIONS.
_COUNTING = (*range(2, 13), *(2**k for k in range(4, _BITS + 1)), _LARGE)

# The fractions that are tried. One is skipped in a field where its denominator is zero. They are
# chosen so that every characteristic keeps a negative one, and one whose size is above 1.
# The last is there to catch a type that rounds a fraction, or limits its denominator.
_FRACTIONS = (
    Fraction(1, 2),
    Fraction(-1, 3),
    Fraction(7, 5),
    Fraction(-11, 4),
    Fraction(3, _LARGE),
)

# The positive powers that are tried, enough to take both branches of repeated squaring.
_EXPONENTS = range(1, 6)


class _MixedOperation(NamedTuple):
    """An operator between a value `a` and a scalar `n`, on one side or the other.

    Attributes:
        text: The operation as a failure names it.
        method: The method that a's type must have for the operation to be tried.
        apply: The operation, as a function of (a, n).
        divisor: For a division, the name of the operand that must not be zero.
    """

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
    """Return whether a is the zero of its own type, as judged by `equal`."""
    return bool(equal(a, a * 0))


def _constant(a: Any, n: Rational) -> Any:
    """Return the scalar n as a number of the same kind as a."""
    return a.lift(n) if isinstance(a, Num) else a * 0 + n


def _unless_refused(compute: Callable[[], T], refusal: type[Exception] = Exception) -> T | None:
    """Return compute(), or None if the type refuses with an error, which is no wrong answer."""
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

    if type(a) not in _COUNTS_ONE_BY_ONE:
        # A factor of 50 is well clear of both, even with noise in the timing.
        _COUNTS_ONE_BY_ONE[type(a)] = seconds(4096) > 50 * seconds(4)
    return _COUNTS_ONE_BY_ONE[type(a)]


def _skipping_large_integers(law: Law) -> Law:
    """Return the law, made to skip an integer that overflows the type or that it would never reach.

    The law's first argument must be a drawn value, and its last the integer.
    """

    @wraps(law.sides)
    def sides(*arguments: Any) -> Sides:
        a, *_, n = arguments
        if abs(n) > _SMALL and _counts_one_by_one(a):
            return None
        return _unless_refused(lambda: law.sides(*arguments), OverflowError)

    return Law(law.name, sides, law.scalars)


# Constants


def _by_doubling(a: Any, n: int) -> Sides:
    """Return the constant n, and twice the constant n // 2 with 1 added if n is odd."""
    whole, half = _constant(a, n), _constant(a, n // 2)
    expected = half + half
    if n % 2 == 1:
        expected = expected + _constant(a, 1)
    return whole, expected


def _by_negation(a: Any, n: int) -> Sides:
    """Return the constant n, and minus the constant -n."""
    return _constant(a, n), -_constant(a, -n)


def _quotient(a: Any, n: Rational, equal: Equal) -> Any:
    """Return the constant for n's numerator over that for its denominator, or None if that is 0."""
    denominator = _constant(a, n.denominator)
    return None if is_zero(denominator, equal) else divide(_constant(a, n.numerator), denominator)


def counting_laws() -> list[Law]:
    """Return the laws that the constant for an integer is that many ones.

    A constant should not depend on the value `a` that lifts it, so a few draws suffice.
    """
    return [
        _skipping_large_integers(
            Law("lift of an integer (a sum of n ones)", _by_doubling, _COUNTING)
        ),
        _skipping_large_integers(
            Law("lift of a negative integer", _by_negation, [-n for n in (1, *_COUNTING)])
        ),
    ]


def _from_two_values(a: Any, b: Any, n: int) -> Sides:
    """Return the constant n as each of two values lifts it, or None for a type with no `lift`."""
    return (a.lift(n), b.lift(n)) if isinstance(a, Num) and isinstance(b, Num) else None


_LIFT_LAWS = [
    Law("lift of 0", lambda a: (a + _constant(a, 0), a)),
    Law("lift of 1", lambda a: (a * _constant(a, 1), a)),
    _skipping_large_integers(
        Law("independence of lift (a.lift(n) = b.lift(n))", _from_two_values, _INTEGERS)
    ),
]


# Operators


def _applies(operation: _MixedOperation, a: Any, n: Any, equal: Equal) -> bool:
    """Return whether the type has the operator, as every Num does, and no divisor is zero."""
    if not hasattr(a, operation.method):
        return False
    if operation.divisor is None:
        return True
    divisor = a if operation.divisor == "a" else n
    return not is_zero(divisor, equal)


def _with_integers(operation: _MixedOperation, equal: Equal) -> Law:
    """Return the law that the operation gives the same for an integer as for its constant."""

    def sides(a: Any, n: int) -> Sides:
        constant = _constant(a, n)
        if not _applies(operation, a, constant, equal):
            return None
        return operation.apply(a, n), operation.apply(a, constant)

    return _skipping_large_integers(
        Law(f"mixing with an integer ({operation.text})", sides, _INTEGERS)
    )


def _lift_of_fractions(equal: Equal) -> Law:
    """Return the law that the constant p/q, unless it is refused, is the quotient of p and q."""

    def sides(a: Any, n: Fraction) -> Sides:
        quotient = _quotient(a, n, equal)
        lifted = None if quotient is None else _unless_refused(lambda: _constant(a, n))
        return None if lifted is None else (lifted, quotient)

    return Law("lift of a fraction", sides, _FRACTIONS)


def _with_fractions(operation: _MixedOperation, equal: Equal) -> Law:
    """Return the law that the operation refuses a fraction, or treats it as its constant."""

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
    """Return the law that a**0 is 1, and that each higher power is a times the one before."""

    def sides(a: Any, n: int) -> Sides:
        if not hasattr(a, "__pow__"):
            return None
        if n == 1:
            return a**1, a
        if n > 1:
            return a**n, a ** (n - 1) * a
        if isinstance(a, Num) or not is_zero(a, equal):  # Decimal, for one, has no 0**0
            return a**0, _constant(a, 1)
        return None

    return _skipping_large_integers(Law("integer power (a ** n)", sides, (0, *_EXPONENTS)))


def _negative_power_law(equal: Equal) -> Law:
    """Return the law that a**-n is (1/a)**n. A type that is not a Num may refuse it."""

    def sides(a: Any, n: int) -> Sides:
        if type(a) is int or not hasattr(a, "__pow__") or is_zero(a, equal):
            return None  # Python makes a float of an int's negative power
        found = a**n if isinstance(a, Num) else _unless_refused(lambda: a**n)
        return None if found is None else (found, divide(1, a) ** -n)

    return _skipping_large_integers(Law("negative power (a ** n)", sides, (-1, -2, -3)))


def ring_laws(equal: Equal) -> list[Law]:
    """Return the laws of integers in a ring, apart from `counting_laws`."""
    mixing = [_with_integers(operation, equal) for operation in _RING_OPERATIONS]
    return [*_LIFT_LAWS, *mixing, _power_law(equal)]


def field_laws(equal: Equal) -> list[Law]:
    """Return the laws that a field adds: those of division, of negative powers and of fractions."""
    return [
        *(_with_integers(operation, equal) for operation in _DIVISIONS),
        _negative_power_law(equal),
        _lift_of_fractions(equal),
        *(_with_fractions(operation, equal) for operation in _RING_OPERATIONS + _DIVISIONS),
    ]
