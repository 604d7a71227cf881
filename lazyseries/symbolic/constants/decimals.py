"""Exact numbers in decimal, correctly rounded however many digits are asked for."""

import math
import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction

from flint import arb

from lazyseries.core.number.scalars import check_size
from lazyseries.core.runtime.flint_context import at_precision
from lazyseries.core.trees.text import digits
from lazyseries.errors import DomainError
from lazyseries.symbolic.constants import signs
from lazyseries.symbolic.forms.balls import midpoint
from lazyseries.symbolic.forms.form import SymbolicSum

_SPECIFICATION = (
    r"(?P<align>.?[<>=^])?(?P<sign>[-+ ])?(?P<z>z)?(?P<alternate>#)?(?P<zero>0)?(?P<width>\d+)?"
    r"(?P<grouping>[,_])?(?:\.(?P<precision>\d+))?(?P<type>[eEfFgGn%])?"
)


def part_balls(form: SymbolicSum, bits: int) -> list[arb]:
    """The real and imaginary parts, each to that many correct bits."""
    if split := signs.parts(form):
        return [arb(0) if signs.is_zero(p) else signs.accurate_ball(p, bits).real for p in split]
    value = signs.accurate_ball(form, 0 if signs.is_zero(form) else 2 * bits + 200)
    return [arb(0) if part.contains(0) else part for part in (value.real, value.imag)]


def binary_size(value: arb) -> int:
    """The k with 2**(k - 1) <= |value| < 2**k, by its midpoint."""
    mantissa, exponent = value.mid().man_exp()
    return int(exponent) + mantissa.bit_length()


def nearest_float(value: arb) -> float:
    if abs(size := binary_size(value)) < 1100:
        middle = midpoint(value)
        if abs(middle) < 2**1024 - 2**970:
            return float(middle)
    return math.copysign(math.inf if size > 0 else 0.0, 1 if value.mid() > 0 else -1)


def _rounded(form: SymbolicSum, n: int, write: Callable[[arb], str]) -> list[str]:
    """What `write` makes of each part, given about n digits of it."""
    check_size(4 * n, "so many digits")
    bits = int(3.33 * n) + 64
    while True:
        balls = part_balls(form, bits)
        # The ends of a ball must round alike; a rational tie never would, and may go either way.
        ends = at_precision(2 * bits, lambda: [[p.lower(), p.upper()] for p in balls])  # noqa: B023
        texts = [set(map(write, pair)) for pair in ends]
        if all(len(choices) == 1 for choices in texts) or bits > 64 * n + 4096:
            return [max(choices) for choices in texts]
        bits *= 2


def _significant(form: SymbolicSum, n: int) -> list[str]:
    return _rounded(form, n, lambda end: end.str(n, radius=False, more=True))


def decimal(form: SymbolicSum, n: int) -> str:
    """A constant to n significant digits."""
    if not isinstance(n, int) or n < 1:
        raise DomainError(f"the number of digits must be a positive integer, not {n!r}.")
    real, imaginary = _significant(form, n)
    if imaginary == "0":
        return real
    return f"{imaginary}*I" if real == "0" else f"{real} + {imaginary}*I".replace("+ -", "- ")


def _fixed(form: SymbolicSum, places: int) -> list[str]:
    def write(end: arb) -> str:
        is_tiny = binary_size(end) < -4 * places - 4
        units = digits(0 if is_tiny else round(abs(midpoint(end)) * Fraction(10) ** places))
        units = units.zfill(places + 1)
        point = len(units) - places
        return f"{'-' * (end < 0)}{units[:point]}.{units[point:]}"

    return _rounded(form, places + max(0, *map(binary_size, part_balls(form, 8))) // 3 + 1, write)


def _floating(written: str, n: int, fixed_below: int | None) -> str:
    """n significant digits, with an exponent unless that is in -4 .. fixed_below - 1."""
    mantissa, _, power = written.partition("e")
    value = Decimal(mantissa)
    exponent = value.adjusted() + int(power or 0) if value else 0
    figures = "".join(map(str, value.as_tuple().digits)).ljust(n, "0")[:n]
    minus = "-" * (value < 0)
    if fixed_below is None or not -4 <= exponent < fixed_below:
        return f"{minus}{figures[0]}.{figures[1:]}e{exponent:+03}"
    figures, point = "0" * -exponent + figures, max(exponent, 0) + 1
    return f"{minus}{figures[:point]}.{figures[point:]}"


def asks_for_digits(specification: str) -> bool:
    """With neither a precision nor a type, a format asks for a float's shortest text."""
    asked = re.fullmatch(_SPECIFICATION, specification, re.DOTALL)
    return asked is None or bool(asked["precision"] or asked["type"])


def formatted(form: SymbolicSum, specification: str) -> str:
    """As `format` writes a float or a complex, but with every digit right, at any size."""
    if (asked := re.fullmatch(_SPECIFICATION, specification, re.DOTALL)) is None:
        raise DomainError(f"{specification!r} is not a format for a number.")
    kind = (asked["type"] or "").lower()
    precision = int(asked["precision"] or 6)
    if kind in ("f", "%"):
        parts = _fixed(form.scaled(100 if kind == "%" else 1), precision)
    else:
        n = precision + 1 if kind == "e" else max(precision, 1)
        fixed_below = None if kind == "e" else n - (not kind and form.is_real)
        parts = [_floating(part, n, fixed_below) for part in _significant(form, n)]
    has_real, has_imaginary = (not part.is_zero() for part in part_balls(form, 8))
    real, imaginary = (_trimmed(part, kind or "g" * has_imaginary, asked) for part in parts)
    if has_imaginary:
        both = f"{real}{'+' * (imaginary[0] != '-')}{imaginary}j"
        real = both if kind else f"({both})" if has_real else f"{imaginary}j"
    return _padded(real.replace("e", "E") if asked["type"] in ("E", "G") else real, asked)


def _trimmed(written: str, kind: str, asked: re.Match[str]) -> str:
    mantissa, mark, exponent = written.partition("e")
    if not asked["alternate"]:
        mantissa = mantissa.rstrip("0") if kind in ("g", "n", "") else mantissa
        mantissa = mantissa.rstrip(".") + ".0" * (not kind and not mark and mantissa[-1] == ".")
    if asked["z"] and not mantissa.strip("-0."):
        mantissa = mantissa.lstrip("-")
    return mantissa + mark + exponent + "%" * (kind == "%")


def _padded(written: str, asked: re.Match[str]) -> str:
    minus, whole, rest = re.split(r"(\d+)", written, maxsplit=1)
    lead = minus or (asked["sign"] or "-").strip("-")
    align = asked["align"] or ("=" if asked["zero"] else ">")
    fill, width = align[:-1] or asked["zero"] or " ", int(asked["width"] or 0)
    if asked["grouping"]:
        room = width - len(lead + rest) if (fill, align[-1]) == ("0", "=") else 0
        whole = whole.zfill(room - (room - 1) // 4 if room > 0 else 0)
        whole = asked["grouping"].join(re.findall(r"\d{1,3}", whole[::-1]))[::-1]
    if align[-1] == "=":
        return lead + (whole + rest).rjust(width - len(lead), fill)
    return format(lead + whole + rest, f"{fill}{align[-1]}{width or ''}")
