"""Powers, for any two kinds of number."""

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


@overload
def power(base: Exact, exponent: Exact) -> Exact: ...
@overload
def power(base: Number, exponent: Number) -> Number: ...
def power(base: Number, exponent: Number) -> Number:
    """base ** exponent, exact for exact numbers."""
    base, exponent = native(base), int_if_whole(native(exponent))
    if has_parameters(base) or has_parameters(exponent):
        base, exponent = exact_if_float(base), exact_if_float(exponent)
    if is_rational(base):
        if type(exponent) is int:
            return from_fmpq(fmpq_power(to_fmpq(base), exponent))
        if type(exponent) is Fraction:
            return algebra().root(base, exponent)
    if isinstance(exponent, SymbolicNumber) and is_exact(base):
        if not is_zero(base):
            return exp(exponent * log(base))
        if real_sign(exponent) < 0:
            raise PoleError("division by zero: 0 has no negative power.")
        return 0
    if type(base) in (float, complex) or is_float_array(base):
        if _is_exact_non_integer(exponent):
            exponent = exponent * 1.0
    elif _is_exact_non_integer(base) and type(exponent) in (float, complex):
        base = base * 1.0
    elif type(base) is Fraction and isinstance(exponent, Num):
        return exponent.__rpow__(base)
    try:
        result: Number = operator.pow(base, exponent)
    except (PoleError, TooLargeError):
        raise
    except ZeroDivisionError:
        raise PoleError("division by zero: 0 has no negative power.") from None
    except OverflowError:
        raise TooLargeError(f"{base}**{exponent} is too large for a float.") from None
    if type(result) is complex and type(base) is float and type(exponent) is float:
        raise NotRealError(
            f"({base})**{exponent} is not a real number. Pass a complex for a complex value."
        )
    return result


def _is_exact_non_integer(value: Number) -> bool:
    return type(value) is Fraction or isinstance(value, SymbolicNumber)
