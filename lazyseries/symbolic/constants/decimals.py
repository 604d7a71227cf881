"""Exact numbers in decimal, correctly rounded however many digits are asked for.

The real and imaginary parts are enclosed in balls, and the precision rises until both ends of each
ball round to the same text. `decimal` serves `Constant.digits`. `formatted` serves `format`, and
follows Python's rules for a float or a complex, since a float would lose digits and range.
"""

import math
import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import partial

from flint import arb

from lazyseries.core.number.scalars import check_size
from lazyseries.core.runtime.flint_context import at_precision
from lazyseries.core.trees.text import digits
from lazyseries.errors import DomainError
from lazyseries.symbolic.constants import signs
from lazyseries.symbolic.forms.balls import binary_size, midpoint
from lazyseries.symbolic.forms.form import SymbolicSum

# Python's format specification for numbers. `align` includes the fill character.
_SPECIFICATION = (
    r"(?P<align>.?[<>=^])?(?P<sign>[-+ ])?(?P<z>z)?(?P<alternate>#)?(?P<zero>0)?(?P<width>\d+)?"
    r"(?P<grouping>[,_])?(?:\.(?P<precision>\d+))?(?P<type>[eEfFgGn%])?"
)
_DEFAULT_PRECISION = 6  # of a format that states none
_BITS_PER_DIGIT = 3.33  # a little over log2(10)
_BEYOND_FLOATS = 1100  # a binary exponent of this size surely overflows or underflows a float
_OVERFLOW = 2**1024 - 2**970  # the least number that rounds to an infinite float
ROUGH_BITS = 8  # enough to tell the size of a number


def part_balls(form: SymbolicSum, bits: int) -> list[arb]:
    """Return balls of the real and imaginary parts, each right to that many bits or exactly 0."""
    split = signs.parts(form)
    if split:
        return [arb(0) if signs.is_zero(p) else signs.accurate_ball(p, bits).real for p in split]
    # The parts have no forms to test. So the whole is found to many more bits, and a part that
    # still cannot be told from zero is taken to be zero.
    value = signs.accurate_ball(form, 0 if signs.is_zero(form) else 2 * bits + 200)
    return [arb(0) if part.contains(0) else part for part in (value.real, value.imag)]


def nearest_float(value: arb) -> float:
    """Return the float nearest to a ball's midpoint, which may be an infinity or a signed zero."""
    size = binary_size(value)
    if abs(size) < _BEYOND_FLOATS:
        middle = midpoint(value)
        if abs(middle) < _OVERFLOW:
            return float(middle)
    magnitude = math.inf if size > 0 else 0.0
    return magnitude if value.mid() > 0 else -magnitude


# Correctly rounded digits


def _rounded_parts(form: SymbolicSum, n: int, write: Callable[[arb], str]) -> list[str]:
    """Return the text of the real and imaginary parts, where `write` rounds to about n digits.

    The loop raises the accuracy that is asked for, and not the working precision as `refine` does.
    It ends at a limit of its own, since the ends of a ball around a rational tie never round alike.
    Such a tie may go either way.
    """
    check_size(4 * n, "so many digits")
    bits = int(_BITS_PER_DIGIT * n) + 64
    most_bits = 64 * n + 4096
    while True:
        ends = at_precision(2 * bits, partial(_ends, part_balls(form, bits)))
        texts = [{write(low), write(high)} for low, high in ends]
        if all(len(choices) == 1 for choices in texts) or bits > most_bits:
            return [max(choices) for choices in texts]
        bits *= 2


def _ends(balls: list[arb]) -> list[tuple[arb, arb]]:
    """Return the lower and the upper end of each ball. Call it inside `at_precision`."""
    return [(value.lower(), value.upper()) for value in balls]


def _significant_parts(form: SymbolicSum, n: int) -> list[str]:
    """Return the real and imaginary parts to n significant digits, as Arb writes them."""
    return _rounded_parts(form, n, lambda end: end.str(n, radius=False, more=True))


def _fixed_point_parts(form: SymbolicSum, places: int) -> list[str]:
    """Return the real and imaginary parts with so many digits after the point."""

    def write(end: arb) -> str:
        is_tiny = binary_size(end) < -4 * places - 4  # and its exact midpoint may be very long
        units = 0 if is_tiny else round(abs(midpoint(end)) * Fraction(10) ** places)
        figures = digits(units).zfill(places + 1)
        point = len(figures) - places
        minus = "-" if end < 0 else ""
        return f"{minus}{figures[:point]}.{figures[point:]}"

    whole_bits = max(0, *map(binary_size, part_balls(form, ROUGH_BITS)))
    whole_digits = whole_bits // 3 + 1
    return _rounded_parts(form, whole_digits + places, write)


def decimal(form: SymbolicSum, n: int) -> str:
    """Return a constant to n significant digits. A complex one is written as a + b*I."""
    if not isinstance(n, int) or n < 1:
        raise DomainError(f"the number of digits must be a positive integer, not {n!r}.")
    real, imaginary = _significant_parts(form, n)
    if imaginary == "0":
        return real
    if real == "0":
        return f"{imaginary}*I"
    return f"{real} + {imaginary}*I".replace("+ -", "- ")


# Python's format specifications


def _parsed(specification: str) -> re.Match[str] | None:
    """Return the fields of a format specification, or None if it is not one for a number."""
    return re.fullmatch(_SPECIFICATION, specification, re.DOTALL)


def asks_for_digits(specification: str) -> bool:
    """Return whether a format is for `formatted` to write, or to refuse.

    One with neither a precision nor a type is not: it asks for a float's shortest text.
    """
    fields = _parsed(specification)
    return fields is None or bool(fields["precision"] or fields["type"])


def formatted(form: SymbolicSum, specification: str) -> str:
    """Return what `format` writes for a float or a complex, with every digit right at any size."""
    fields = _parsed(specification)
    if fields is None:
        raise DomainError(f"{specification!r} is not a format for a number.")
    kind = (fields["type"] or "").lower()
    real, imaginary = _untrimmed_parts(form, kind, int(fields["precision"] or _DEFAULT_PRECISION))
    has_real, has_imaginary = (not part.is_zero() for part in part_balls(form, ROUGH_BITS))
    if has_imaginary:
        real = _trimmed(real, kind or "g", fields)
        imaginary = _trimmed(imaginary, kind or "g", fields)
        plus = "" if imaginary.startswith("-") else "+"
        written = f"{real}{plus}{imaginary}j"
        if not kind:  # as `repr` writes a complex
            written = f"({written})" if has_real else f"{imaginary}j"
    else:
        written = _trimmed(real, kind, fields)
    if fields["type"] in ("E", "G"):
        written = written.replace("e", "E")
    return _padded(written, fields)


def _untrimmed_parts(form: SymbolicSum, kind: str, precision: int) -> list[str]:
    """Return the real and imaginary parts for a type of format, each with a point and all zeros."""
    if kind == "f":
        return _fixed_point_parts(form, precision)
    if kind == "%":
        return _fixed_point_parts(form.scaled(100), precision)
    if kind == "e":
        n = precision + 1
        fixed_below = None
    else:
        n = max(precision, 1)
        # With no type, a float keeps a digit after the point, and so takes an exponent sooner.
        fixed_below = n - 1 if not kind and form.is_real else n
    return [_in_float_notation(part, n, fixed_below) for part in _significant_parts(form, n)]


def _in_float_notation(written: str, n: int, fixed_below: int | None) -> str:
    """Return Arb's text of n significant digits in Python's notation.

    The exponent is left out if -4 <= exponent < fixed_below, and never if that is None.
    """
    mantissa, _, power = written.partition("e")
    value = Decimal(mantissa)
    exponent = value.adjusted() + int(power or 0) if value else 0
    figures = "".join(map(str, value.as_tuple().digits)).ljust(n, "0")[:n]
    minus = "-" if value < 0 else ""
    if fixed_below is None or not -4 <= exponent < fixed_below:
        return f"{minus}{figures[0]}.{figures[1:]}e{exponent:+03}"
    if exponent < 0:
        figures = "0" * -exponent + figures
    point = max(exponent, 0) + 1
    return f"{minus}{figures[:point]}.{figures[point:]}"


def _trimmed(written: str, kind: str, fields: re.Match[str]) -> str:
    """Return one part without the zeros, point and minus sign that its format drops."""
    mantissa, mark, exponent = written.partition("e")
    if not fields["alternate"]:
        if kind in ("g", "n", ""):
            mantissa = mantissa.rstrip("0")
        if mantissa.endswith("."):
            keeps_a_decimal = not kind and not mark
            mantissa = mantissa + "0" if keeps_a_decimal else mantissa.rstrip(".")
    is_zero = not mantissa.strip("-0.")
    if fields["z"] and is_zero:
        mantissa = mantissa.lstrip("-")
    suffix = "%" if kind == "%" else ""
    return mantissa + mark + exponent + suffix


def _padded(written: str, fields: re.Match[str]) -> str:
    """Return a number's text with the sign, grouping, fill and alignment of its format."""
    prefix, whole, suffix = re.split(r"(\d+)", written, maxsplit=1)
    if not prefix and fields["sign"] in ("+", " "):
        prefix = fields["sign"]
    fill_and_align = fields["align"] or ("=" if fields["zero"] else ">")
    fill = fill_and_align[:-1] or fields["zero"] or " "
    align = fill_and_align[-1]
    width = int(fields["width"] or 0)
    if fields["grouping"]:
        room = width - len(prefix + suffix)
        if fill == "0" and align == "=" and room > 0:
            # Leading zeros are grouped too, so every fourth place goes to a separator.
            whole = whole.zfill(room - (room - 1) // 4)
        groups_from_the_right = re.findall(r"\d{1,3}", whole[::-1])
        whole = fields["grouping"].join(groups_from_the_right)[::-1]
    if align == "=":
        return prefix + (whole + suffix).rjust(width - len(prefix), fill)
    return format(prefix + whole + suffix, f"{fill}{align}{width or ''}")
