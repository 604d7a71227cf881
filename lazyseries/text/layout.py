"""Laying out sums, products and powers as Python formulas, with no needless brackets."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from ..ground.queries import sign
from ..ground.scalars import HALF, to_fmpq

_MARKS = re.compile(r"[-+*/ ()\[\]]")


def show(value: Any) -> str:
    """str(), without Python's limit on the digits of an integer."""
    return str(to_fmpq(value) if type(value) in (int, Fraction) else value)


def _outside_brackets(text: str) -> list[int]:
    """The places of the signs and closing brackets that no bracket encloses."""
    depth, places = 0, []
    for mark in _MARKS.finditer(text):
        depth += (mark[0] in "([") - (mark[0] in ")]")
        if not depth:
            places.append(mark.start())
    return places


def _has_outside_brackets(text: str, marks: tuple[str, ...]) -> bool:
    return any(text.startswith(marks, i) for i in _outside_brackets(text))


def factor(text: str) -> str:
    """The text, bracketed if it could not stand in a product."""
    loose = text.startswith("-") or _has_outside_brackets(text, (" + ", " - "))
    return f"({text})" if loose else text


def atom(text: str) -> str:
    """The text, bracketed if it could not be the base of a power."""
    return f"({text})" if _has_outside_brackets(text, ("+", "-", "*", "/", " ")) else text


def power(base: str, exponent: Any) -> str:
    if type(exponent) in (int, Fraction) and exponent in (1, HALF):
        return factor(base) if exponent == 1 else f"sqrt({base})"
    return f"{atom(base)}**{atom(show(exponent))}"


def product(coefficient: Any, powers: Sequence[tuple[str, Any]]) -> str:
    """coefficient·∏ base**exponent, with the negative powers under one fraction bar."""
    text = show(coefficient)
    if not powers:
        return text
    minus = ""
    if text.startswith("-") and not _has_outside_brackets(text, (" + ", " - ")):
        minus, text = "-", text[1:]
    top, bottom = _split_fraction(factor(text))
    above = [top] * (top != "1") + [power(b, e) for b, e in powers if sign(e) != -1]
    below = bottom + [power(b, -e) for b, e in powers if sign(e) == -1]
    result = minus + ("*".join(above) or "1")
    if len(below) > 1 or below and _has_outside_brackets(below[0].replace("**", "^"), ("*", "/")):
        return f"{result}/({'*'.join(below)})"
    return f"{result}/{below[0]}" if below else result


def _split_fraction(text: str) -> tuple[str, list[str]]:
    """The two sides of a product's last fraction bar, if nothing multiplies it afterwards."""
    plain = text.replace("**", "^^")
    marks = [i for i in _outside_brackets(plain) if plain[i] in "*/"]
    if not marks or text[marks[-1]] != "/":
        return text, []
    top, bottom = text[: marks[-1]], text[marks[-1] + 1 :]
    grouped = bottom[0] == "(" and len(_outside_brackets(bottom)) == 1
    return top, [factor(bottom[1:-1]) if grouped else bottom]


def total(terms: Iterable[str]) -> str:
    text = "".join(f" - {t[1:]}" if t.startswith("-") else f" + {t}" for t in terms)
    return "-" + text[3:] if text.startswith(" - ") else text[3:] or "0"


def brief(text: str, length: int = 120) -> str:
    """The text, cut to fit in a message."""
    return text if len(text) <= length else text[: length - 4] + " ..."
