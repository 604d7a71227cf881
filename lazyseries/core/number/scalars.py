"""Plain numbers: the borders between Python's, FLINT's and NumPy's, and exact division."""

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


def to_fmpq(q: Rational) -> fmpq:
    return fmpq(q) if type(q) is int else fmpq(q.numerator, q.denominator)


def from_fmpq(q: fmpq) -> Rational:
    return in_lowest_terms(int(q.p), int(q.q))


def in_lowest_terms(numerator: int, denominator: int) -> Rational:
    """The quotient of coprime integers, the second positive."""
    if denominator == 1:
        return numerator
    # Fraction(p, q) would repeat a gcd that has been done, and no public call skips it.
    result = object.__new__(Fraction)
    result._numerator, result._denominator = numerator, denominator  # type: ignore[attr-defined]
    return result


def int_if_whole(value: T) -> T | int:
    """An int in place of a Fraction that is one."""
    if type(value) is Fraction and value.denominator == 1:  # type: ignore[attr-defined]
        return value.numerator  # type: ignore[attr-defined, no-any-return]
    return value


def origin(value: object) -> str:
    """The package that defines the value's type."""
    kind = type(value)
    return (kind.__module__ or kind.__mro__[1].__module__).partition(".")[
        0
    ]  # SymPy's f(x) has none


def is_rational(value: object) -> TypeGuard[Rational]:
    return type(value) is int or type(value) is Fraction


def is_infinite(value: object) -> TypeGuard[float]:
    """Whether it is oo or -oo."""
    return isinstance(value, float) and math.isinf(value)


def native(value: T) -> T | Rational | float | complex:
    """Python's own number for another library's scalar, so that integers cannot overflow."""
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
    """Whether the value has arithmetic, and is not a sequence that merely has + and *."""
    kind = type(value)
    return (
        hasattr(kind, "__mul__") and hasattr(kind, "__neg__") or isinstance(value, numbers.Number)
    )


def are_floats(values: Sequence[object]) -> bool:
    """Whether one is a float, and the rest are floats or rationals."""
    return float in map(type, values) and all(type(v) in (int, float, Fraction) for v in values)


@overload
def divide(a: Rational, b: Rational) -> Rational: ...
@overload
def divide(a: Exact, b: Exact) -> Exact: ...
@overload
def divide(a: Number, b: Number) -> Number: ...
def divide(a: Number, b: Number) -> Number:
    """a / b, exact for two ints."""
    if type(b) is float and b:
        return a / b
    try:
        return int_if_whole(Fraction(a, b) if type(a) is int and type(b) is int else a / b)
    except ZeroDivisionError as error:
        if isinstance(error, PoleError):
            raise
        raise PoleError("division by zero.") from None


def check_size(bits: float | Rational, what: str) -> None:
    if bits > MAX_NUMBER_BITS:
        raise TooLargeError(f"{what} would pass the limit of {MAX_NUMBER_BITS:,} bits.")


def guarded_product(a: Number, b: Number) -> Number:
    """a·b, for where repeated squaring could swell Python's own numbers without end."""
    if is_rational(a) and is_rational(b):
        bits = (abs(a.numerator) | a.denominator).bit_length()
        if bits > _LONG_BITS:
            check_size((bits + to_fmpq(b).height_bits()) // 2, "an exact product")
            return from_fmpq(to_fmpq(a) * to_fmpq(b))
    return a * b


def fmpq_power(q: fmpq, n: int) -> fmpq:
    if not q and n < 0:
        raise PoleError("division by zero: 0 has no negative power.")
    if q.height_bits() <= 1:
        return q ** (2 - n % 2 if n else 0)
    check_size(q.height_bits() * abs(n), "an exact power")
    return q**n
