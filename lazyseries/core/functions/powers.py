"""Powers, for any two kinds of number.

Python's `**` turns `2 ** -1` and `2 ** Fraction(1, 2)` into floats, and `(-1.0) ** 0.5` into a
complex. `power` keeps exact numbers exact and real ones real, and raises the library's errors.
"""

import operator
from fractions import Fraction
from typing import overload

from lazyseries.core.algebra import algebra, exact_if_float
from lazyseries.core.functions.rules import exp, log
from lazyseries.core.number.arrays import is_float_array
from lazyseries.core.number.exact import Exact, SymbolicNumber, has_parameters, is_exact
from lazyseries.core.number.num import Num
from lazyseries.core.number.queries import is_zero, real_sign
from lazyseries.core.number.scalars import (
    Number,
    fmpq_power,
    from_fmpq,
    int_if_whole,
    is_rational,
    native,
    to_fmpq,
)
from lazyseries.errors import NotRealError, PoleError, TooLargeError

_NEGATIVE_POWER_OF_ZERO = "division by zero: 0 has no negative power."


@overload
def power(base: Exact, exponent: Exact) -> Exact: ...
@overload
def power(base: Number, exponent: Number) -> Number: ...
def power(base: Number, exponent: Number) -> Number:
    """Return base ** exponent, which is exact if both are.

    Raises:
        PoleError: For a negative power of 0.
        NotRealError: For a fractional power of a negative float.
        TooLargeError: If the result is too large for a float, or past the limit on exact numbers.

    >>> power(2, -1), power(8, Fraction(1, 2)), power(4.0, Fraction(1, 2))
    (Fraction(1, 2), 2*sqrt(2), 2.0)
    """
    base = native(base)
    exponent = int_if_whole(native(exponent))
    if has_parameters(base) or has_parameters(exponent):
        # A parameter cannot become a float, so a float beside it becomes exact.
        base, exponent = exact_if_float(base), exact_if_float(exponent)

    # Both are exact.
    if is_rational(base):
        if type(exponent) is int:
            return from_fmpq(fmpq_power(to_fmpq(base), exponent))
        if type(exponent) is Fraction:
            return algebra().root(base, exponent)
    if isinstance(exponent, SymbolicNumber) and is_exact(base):
        return _to_symbolic_power(base, exponent)

    # One is a float, so the other becomes a float too.
    if type(base) in (float, complex) or is_float_array(base):
        if _is_exact_non_integer(exponent):
            exponent = exponent * 1.0
    elif _is_exact_non_integer(base) and type(exponent) in (float, complex):
        base = base * 1.0
    elif type(base) is Fraction and isinstance(exponent, Num):
        # Fraction's own operator would round the base before it passed it on.
        return exponent.__rpow__(base)
    return _by_operator(base, exponent)


def _to_symbolic_power(base: Exact, exponent: SymbolicNumber) -> Number:
    """Return an exact number to a power such as pi or a parameter."""
    if not is_zero(base):
        return exp(exponent * log(base))
    if real_sign(exponent) < 0:
        raise PoleError(_NEGATIVE_POWER_OF_ZERO)
    return 0


def _by_operator(base: Number, exponent: Number) -> Number:
    """Return base ** exponent by Python's operator, with the library's errors for Python's."""
    try:
        result: Number = operator.pow(base, exponent)
    except (PoleError, TooLargeError):
        raise  # these are ours already, though the next two clauses would match them
    except ZeroDivisionError:
        raise PoleError(_NEGATIVE_POWER_OF_ZERO) from None
    except OverflowError:
        raise TooLargeError(f"{base}**{exponent} is too large for a float.") from None
    if type(result) is complex and type(base) is float and type(exponent) is float:
        raise NotRealError(
            f"({base})**{exponent} is not a real number. Pass a complex for a complex value."
        )
    return result


def _is_exact_non_integer(value: Number) -> bool:
    """Return whether the value is a Fraction or a symbolic number."""
    return type(value) is Fraction or isinstance(value, SymbolicNumber)
