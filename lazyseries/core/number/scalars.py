"""Plain numbers: Python's int, Fraction, float and complex.

The scalars of FLINT and NumPy are converted to these where they enter. A rational number is kept as
an int whenever it is whole, and the quotient of two ints is exact.

Types are tested by `type(x) is ...` here, and in much of the library. That is faster than
`isinstance`, and it leaves out subclasses such as bool and NumPy's float64, which `native`
converts.
"""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Protocol, TypeGuard, TypeVar, cast, overload

from flint import fmpq, fmpz

from lazyseries.core.runtime.budgets import MAX_NUMBER_BITS
from lazyseries.errors import PoleError, TooLargeError

if TYPE_CHECKING:
    from lazyseries.core.number.exact import Exact


class Number(Protocol):
    """A number of any kind: plain, ours, the user's, or an array of them."""

    def __add__(self, other: Any, /) -> Number: ...
    def __radd__(self, other: Any, /) -> Number: ...
    def __sub__(self, other: Any, /) -> Number: ...
    def __rsub__(self, other: Any, /) -> Number: ...
    def __mul__(self, other: Any, /) -> Number: ...
    def __rmul__(self, other: Any, /) -> Number: ...
    def __truediv__(self, other: Any, /) -> Number: ...
    def __rtruediv__(self, other: Any, /) -> Number: ...
    def __pow__(self, other: Any, /) -> Number: ...
    def __neg__(self) -> Number: ...


T = TypeVar("T")
Unary = Callable[[Number], Number]
Rational = int | Fraction
PLAIN = frozenset({int, Fraction, float, complex})
HALF = Fraction(1, 2)
_LONG_BITS = 2**16  # from here on, FLINT multiplies much faster than Python
# Whether a Fraction consists of just the two private fields that `in_lowest_terms` fills in.
_CAN_FILL_FRACTION = getattr(Fraction, "__slots__", None) == ("_numerator", "_denominator")


def to_fmpq(q: Rational) -> fmpq:
    """Return a rational number as FLINT's."""
    return fmpq(q) if type(q) is int else fmpq(q.numerator, q.denominator)


def from_fmpq(q: fmpq) -> Rational:
    """Return FLINT's rational number as an int or a Fraction."""
    return in_lowest_terms(int(q.p), int(q.q))


def in_lowest_terms(numerator: int, denominator: int) -> Rational:
    """Return the quotient of two coprime integers, of which the second is positive.

    `Fraction(p, q)` would compute their gcd again, which for long numbers costs more than the
    arithmetic that made them, and no public call skips it. So the private fields are set directly,
    unless this version of Python has other ones.
    """
    if denominator == 1:
        return numerator
    if not _CAN_FILL_FRACTION:
        return Fraction(numerator, denominator)
    result = object.__new__(Fraction)
    result._numerator, result._denominator = numerator, denominator  # type: ignore[attr-defined]
    return result


def int_if_whole(value: T) -> T | int:
    """Return a Fraction that is whole as an int, and any other value as it is."""
    if type(value) is Fraction and value.denominator == 1:  # type: ignore[attr-defined]
        return value.numerator  # type: ignore[attr-defined, no-any-return]
    return value


def origin(value: object) -> str:
    """Return the name of the top-level package that defines the value's type."""
    kind = type(value)
    module = kind.__module__ or kind.__mro__[1].__module__  # the type of SymPy's f(x) has none
    return module.partition(".")[0]


def is_rational(value: object) -> TypeGuard[Rational]:
    """Return whether the value is an int or a Fraction."""
    return type(value) is int or type(value) is Fraction


def is_infinite(value: object) -> TypeGuard[float]:
    """Return whether the value is oo or -oo."""
    return isinstance(value, float) and math.isinf(value)


def native(value: T) -> T | Rational | float | complex:
    """Return a bool, a Decimal or a scalar of FLINT or NumPy as a plain number.

    NumPy's integers would overflow, and Decimals do not mix with Fractions. An array of no
    dimensions gives its one item. Any other value is returned as it is.
    """
    if type(value) in PLAIN:
        return value
    if isinstance(value, int | fmpz):
        return int(value)
    if isinstance(value, fmpq):
        return from_fmpq(value)
    if isinstance(value, Decimal):
        return int_if_whole(Fraction(value)) if value.is_finite() else float(value)
    if origin(value) == "numpy" and getattr(value, "ndim", None) == 0:
        item = value.item()  # type: ignore[attr-defined]
        if origin(item) == "numpy" and item.dtype.kind in "fc":  # extended precision
            return complex(item) if item.dtype.kind == "c" else float(item)
        return int(item) if type(item) is bool else cast(complex, item)
    return value


def is_number(value: object) -> TypeGuard[Number]:
    """Return whether the value has arithmetic.

    Arrays, SymPy's expressions and users' own types need not be registered as `numbers.Number`,
    so the test is for their operators. Negation tells them from lists and strings, which have `+`
    and `*` too.
    """
    kind = type(value)
    has_operators = hasattr(kind, "__mul__") and hasattr(kind, "__neg__")
    return has_operators or isinstance(value, numbers.Number)


def are_floats(values: Sequence[object]) -> bool:
    """Return whether at least one value is a float, and the rest are floats or rationals."""
    return float in map(type, values) and all(type(v) in (int, float, Fraction) for v in values)


@overload
def divide(a: Rational, b: Rational) -> Rational: ...
@overload
def divide(a: Exact, b: Exact) -> Exact: ...
@overload
def divide(a: Number, b: Number) -> Number: ...
def divide(a: Number, b: Number) -> Number:
    """Return a / b, which is exact for two ints. Division by zero raises PoleError."""
    if type(b) is float and b:  # the hot path
        return a / b
    try:
        return int_if_whole(Fraction(a, b) if type(a) is int and type(b) is int else a / b)
    except ZeroDivisionError as error:
        if isinstance(error, PoleError):
            raise
        raise PoleError("division by zero.") from None


def check_size(bits: float | Rational, what: str) -> None:
    """Raise TooLargeError, naming `what`, if an exact number of so many bits is not allowed."""
    if bits > MAX_NUMBER_BITS:
        raise TooLargeError(f"{what} would pass the limit of {MAX_NUMBER_BITS:,} bits.")


def guarded_product(a: Number, b: Number) -> Number:
    """Return a·b, or raise TooLargeError if that is a rational number past the limit on size.

    Repeated squaring uses this, since it could otherwise fill the memory in a few dozen steps.
    """
    if is_rational(a) and is_rational(b):
        bits = (abs(a.numerator) | a.denominator).bit_length()  # of the longer of the two
        if bits > _LONG_BITS:
            check_size((bits + to_fmpq(b).height_bits()) // 2, "an exact product")
            return from_fmpq(to_fmpq(a) * to_fmpq(b))
    return a * b


def fmpq_power(q: fmpq, n: int) -> fmpq:
    """Return q ** n.

    Raises:
        PoleError: For a negative power of 0.
        TooLargeError: If the result would pass the limit on size.
    """
    if not q and n < 0:
        raise PoleError("division by zero: 0 has no negative power.")
    if q.height_bits() <= 1:
        # q is 0, 1 or -1. Then n may be too large for FLINT, but only its parity matters.
        if n == 0:
            return q**0
        return q**1 if n % 2 else q**2
    check_size(q.height_bits() * abs(n), "an exact power")
    return q**n
