"""The three ways to read a float as a rational number.

| Policy | 0.1 is read as | Serves where |
|---|---|---|
| `binary_value` | 3602879701896397/36028797018963968 | the float is the result of a computation |
| `decimal_value` | 1/10, from its shortest decimal | the float is an entry that someone typed |
| `simplest` | 1/10, and 1/3 is read as 1/3 too | the float stands for an exact number |

`lazyseries.symbolic.constants` builds on `simplest`, and also recognises multiples of π and e.
"""

import math
import numbers
from fractions import Fraction

from lazyseries.core.number.scalars import Rational, int_if_whole, native
from lazyseries.errors import DomainError


def binary_value(x: float) -> Fraction:
    """Return the number that the float is exactly."""
    return Fraction(x)


def decimal_value(x: float) -> Fraction:
    """Return the shortest decimal that rounds to the float."""
    return Fraction(repr(x))


def simplest_between(low: Fraction, high: Fraction) -> Rational:
    """Return the fraction of least denominator in [low, high].

    The two ends are expanded as continued fractions for as long as their terms agree. The least
    integer that then lies between them is the last term of the result.

    >>> simplest_between(Fraction(314, 100), Fraction(315, 100))
    Fraction(22, 7)
    """
    if low <= 0 <= high:
        return 0
    if high < 0:
        return -simplest_between(-high, -low)
    # The interval is [a/b, c/d]. The latest convergent is p/q, and the one before it p0/q0.
    a, b, c, d = low.numerator, low.denominator, high.numerator, high.denominator
    p, q, p0, q0 = 1, 0, 0, 1
    while True:
        ceiling = -(-a // b)
        if ceiling * d <= c:
            return int_if_whole(Fraction(ceiling * p + p0, ceiling * q + q0))
        term = ceiling - 1  # the integer part of both ends
        p, q, p0, q0 = term * p + p0, term * q + q0, p, q
        a, b, c, d = d, c - term * d, b, a - term * b  # subtract it, and invert the interval


def simplest(x: float) -> Rational:
    """Return the simplest fraction that rounds to x, or x's decimal if that has at most 7 digits.

    >>> simplest(1 / 3), simplest(0.1)
    (Fraction(1, 3), Fraction(1, 10))
    """
    if not math.isfinite(x):
        raise DomainError(f"{x} is not a finite number.")
    written = decimal_value(x)
    # A short decimal is what was typed, though 1e-30 has simpler neighbours that round to it.
    if float(f"{x:.7g}") == x:
        return int_if_whole(written)
    if x.is_integer():
        return int(x)
    below, above = (Fraction(math.nextafter(x, side)) for side in (-math.inf, math.inf))
    return simplest_between((Fraction(x) + below) / 2, (Fraction(x) + above) / 2)


def rational(value: object, what: str) -> Rational:
    """Return an exponent or an order as an int or a Fraction. A float is read by `simplest`.

    Raises:
        TypeError: If it is neither rational nor a float. The message names `what`.
    """
    value = native(value)
    if isinstance(value, float):
        return simplest(value)
    if isinstance(value, numbers.Rational):
        return int_if_whole(Fraction(int(value.numerator), int(value.denominator)))
    raise TypeError(f"{what} must be an integer or a fraction, not {value!r}.")
