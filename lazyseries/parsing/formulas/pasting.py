"""What a paste brings along with a formula. Each character keeps its place, for the errors."""

import re
import unicodedata
from functools import cache
from typing import NamedTuple

from lazyseries.errors import FormulaTooLargeError
from lazyseries.parsing.formulas.diagnostics import error_at
from lazyseries.parsing.formulas.tex import COMMANDS
from lazyseries.parsing.formulas.tokens import MAX_LENGTH

_INVISIBLE = {"\u2061": " ", "\u2062": " ", "\u2063": ",", "\u00ad": " ", "。": "."}
_QUOTES = ['""', "''", "``", "“”", "‘’", "„“", "«»", "$$", (r"\(", r"\)"), (r"\[", r"\]")]
_ESCAPES = {"a": "\a", "b": "\b", "f": "\f", "n": "\n", "r": "\r", "t": "\t", "v": "\v"}
_EATEN = re.compile(
    "|".join(_ESCAPES[c[0]] + c[1:] + r"(?![a-z])" for c in COMMANDS if c[0] in _ESCAPES and c[2:])
    + "|[\a\b]"
)
_NAME = r"[^\W\d]\w*"
_ARGUMENT = rf"(?:\\left)?[(\[]\s*\\?(?P<variable>{_NAME}?)_?\s*(?:\\right)?[)\]]"
_DEFINITION = re.compile(rf"\s*(?P<name>{_NAME})(?:_\{{\w+\}}|\s*{_ARGUMENT})?\s*:?=(?!=)")
_LAMBDA = re.compile(
    rf"\s*(?:lambda\s+({_NAME})\s*:|@\(\s*({_NAME})\s*\)|({_NAME})\s*(?:->|↦|\\mapsto))"
)


class Pasted(NamedTuple):
    text: str  # with spaces in place of what is no part of the formula
    is_tex: bool
    variable: str | None = None  # which a leading f(x) = has named
    defined: str | None = None


@cache
def _plain(character: str) -> str:
    """A full-width or mathematical letter as the ordinary one."""
    if unicodedata.category(character) == "Cf":
        return _INVISIBLE.get(character, character if character == "\u2064" else " ")
    is_styled = unicodedata.decomposition(character).startswith(("<font>", "<wide>", "<small>"))
    plain = unicodedata.normalize("NFKC", character)
    is_replaced = is_styled and len(plain) == 1 and character not in "ℯⅇⅈ"
    return plain if is_replaced else _INVISIBLE.get(character, character)


def cleaned(written: str) -> Pasted:
    """Without quotation marks and final punctuation, and in ordinary letters."""
    if len(written) > MAX_LENGTH:
        message = f"a formula may have at most {MAX_LENGTH:,} characters."
        raise error_at(written, MAX_LENGTH, message, FormulaTooLargeError)
    if not written.isprintable() and (eaten := _EATEN.search(written)):
        command = eaten[0].encode("unicode_escape").decode().replace("x07", "a")
        command = command.replace("x08", "b").replace("x0b", "v").replace("x0c", "f")
        message = (
            f'Python has taken the start of {command} for an escape. Use a raw string, r"...".'
        )
        raise error_at(written, eaten.start(), message)
    text = written if written.isascii() else "".join(map(_plain, written))
    inner, start, is_tex = text.strip(), len(text) - len(text.lstrip()), "\\" in text
    for _ in _QUOTES:
        if inner[-1:] in (".", ",", ";", ":", "?") and not inner.endswith(("..", "\\,", "\\;")):
            inner = inner[:-1].rstrip()
        marks = (q for q in _QUOTES if inner.startswith(q[0]) and inner[1:].endswith(q[1]))
        if (pair := next(marks, None)) is None:
            break
        is_tex, width = is_tex or pair == "$$", len(pair[0])
        start += len(inner) - width - len(inner[width:].lstrip())
        inner = inner[width:-width].strip()
    if "$" not in inner[:-1]:
        inner = inner.removesuffix("$")  # Maxima's
    return Pasted((" " * start + inner).ljust(len(text)), is_tex)


def without_definition(pasted: Pasted) -> Pasted:
    """Without a leading f(x) =, y = or lambda x:."""
    text, variable, name = pasted.text, None, None
    if "=" in text and (found := _DEFINITION.match(text)):
        variable, name = found["variable"], found["name"]
        text = text[found.end() :].rjust(len(text))
    if found := _LAMBDA.match(text):
        variable, text = found[found.lastindex or 0], text[found.end() :].rjust(len(text))
    return Pasted(text, pasted.is_tex, variable and unicodedata.normalize("NFKC", variable), name)
