"""The floats of SymPy and mpmath, whose exponents have no bound.

Python's `float` would make 3e-500 zero and 3e500 infinite, and would keep only a few digits of
3e-320. Such a number is read as the decimal that it prints as.
"""

import sys
from decimal import Decimal
from fractions import Fraction
from typing import Any

from lazyseries.parsing.formulas.tokens import MAX_DIGITS

# The largest decimal exponent that is written out. A number typed in a formula has the same limit.
MAX_EXPONENT = MAX_DIGITS


def is_in_float_range(value: Any) -> bool:
    """Return whether the size of a number is 0, or that of a finite float with all its digits."""
    return bool(not value or sys.float_info.min <= abs(value) <= sys.float_info.max)


def printed_value(value: object) -> Fraction | None:
    """Return the decimal that a real number prints as, or None if it is not finite or too long."""
    text = str(value)
    _, _, exponent = text.partition("e")
    if exponent and abs(Decimal(exponent)) > MAX_EXPONENT:
        return None
    number = Decimal(text)  # which, unlike int, reads any number of digits
    return Fraction(number) if number.is_finite() else None
