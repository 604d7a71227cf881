"""Splitting a formula into tokens, whichever way its symbols were typed or pasted."""

import re
import unicodedata
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from flint import fmpz

from ..errors import FormulaError, FormulaTooLargeError
from ..ground.scalars import Rational, int_if_whole

MAX_LENGTH = 1_000_000
MAX_DIGITS = 100_000  # in a literal, counting those that its exponent stands for

_SYMBOLS = {"**": "^", "−": "-", "–": "-", "—": "-", "×": "*", "·": "*", "⋅": "*", "∗": "*"}
_SYMBOLS |= {"∙": "*", "÷": "/", "⁄": "/", "∕": "/", "≤": "<=", "≥": ">=", "≠": "!=", "&&": "&"}
_NAMES = {"π": "pi", "∞": "oo", "ℯ": "E", "ⅇ": "E", "ⅈ": "I", "Γ": "gamma", "ζ": "zeta"}
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED + "⁻⁺", "0123456789-+")
_VULGAR = "¼-¾⅐-⅞"
_SPECIAL = _RAISED + _VULGAR + "".join(_NAMES)
_TOKEN = re.compile(
    rf"""(?P<space>[\s\u200b\u2060\ufeff]+)
    |(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)
    |(?P<raised>[⁻⁺]?[{_RAISED}]+)
    |(?P<vulgar>[{_VULGAR}])
    |(?P<name>[{"".join(_NAMES)}]|[^\W\d{_SPECIAL}][^\W{_SPECIAL}]*)
    |(?P<symbol>\*\*|[<>=]=|!=(?=[^=])|&&|.)""",
    re.VERBOSE | re.DOTALL,
)


class Token(NamedTuple):
    kind: str  # "number", "name", "raised", "end", or the symbol itself
    text: str
    place: int
    value: Rational = 0


def error_at(
    text: str, place: int, message: str, kind: type[FormulaError] = FormulaError
) -> FormulaError:
    """An error that shows the formula, with a caret under the place."""
    start = max(0, place - 60)
    lead, rest = "..." * (start > 0), "..." * (len(text) > place + 30)
    line = "".join(c if c.isprintable() else " " for c in text[start : place + 30])
    return kind(f"{message}\n  {lead}{line}{rest}\n  {' ' * (len(lead) + place - start)}^")


def _number(text: str, place: int, literal: str) -> Rational:
    mantissa, _, exponent = literal.lower().replace("−", "-").partition("e")
    integer, _, decimals = mantissa.partition(".")
    if len(exponent) > 9 or len(mantissa) + abs(int(exponent or 0)) > MAX_DIGITS:
        message = f"a number may have at most {MAX_DIGITS:,} digits."
        raise error_at(text, place, message, FormulaTooLargeError)
    digits, shift = int(fmpz(integer + decimals)), int(exponent or 0) - len(decimals)
    return digits * int(10**shift) if shift >= 0 else int_if_whole(Fraction(digits, 10**-shift))


def tokens(text: str) -> Iterator[Token]:
    if len(text) > MAX_LENGTH:
        message = f"a formula may have at most {MAX_LENGTH:,} characters."
        raise error_at(text, MAX_LENGTH, message, FormulaTooLargeError)
    for match in _TOKEN.finditer(text):
        kind, piece, place = match.lastgroup, match.group(), match.start()
        if kind == "number":
            yield Token(kind, piece, place, _number(text, place, piece))
        elif kind == "raised":
            size = _number(text, place, piece.translate(_LOWERED).lstrip("+-"))
            yield Token(kind, piece, place, -size if piece[0] == "⁻" else size)
        elif kind == "vulgar":
            yield Token(
                "number", piece, place, Fraction(unicodedata.numeric(piece)).limit_denominator(10)
            )
        elif kind == "name":
            yield Token(kind, _NAMES.get(piece) or unicodedata.normalize("NFKC", piece), place)
        elif kind == "symbol":
            yield Token(_SYMBOLS.get(piece, piece), piece, place)
    yield Token("end", "", len(text))
