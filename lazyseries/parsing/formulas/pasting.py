"""Removing what a paste brings along with a formula: quotes, a full stop, a leading `f(x) =`.

What is removed is replaced by spaces, and a styled letter by one plain letter. So each character
keeps its place, and an error can point into the text as the user gave it.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from lazyseries.errors import FormulaTooLargeError
from lazyseries.parsing.formulas.diagnostics import error_at
from lazyseries.parsing.formulas.tex import COMMANDS
from lazyseries.parsing.formulas.tokens import MAX_LENGTH

# Unicode's invisible operators for a call, a product and a list; the soft hyphen; a CJK full stop.
_REPLACEMENTS = {"\u2061": " ", "\u2062": " ", "\u2063": ",", "\u00ad": " ", "。": "."}
_INVISIBLE_PLUS = "\u2064"  # of a mixed number. A space in its place could make that a product.
# Pairs of an opening and a closing mark.
_QUOTES: list[Sequence[str]] = [
    '""',
    "''",
    "``",
    "“”",
    "‘’",
    "„“",
    "«»",
    "$$",
    (r"\(", r"\)"),
    (r"\[", r"\]"),
]
_ESCAPES = {"a": "\a", "b": "\b", "f": "\f", "n": "\n", "r": "\r", "t": "\t", "v": "\v"}
# A command of LaTeX whose start Python has read as an escape: "\frac" is a form feed and "rac".
_ESCAPED_COMMAND = re.compile(
    "|".join(
        _ESCAPES[command[0]] + command[1:] + "(?![a-z])"
        for command in COMMANDS
        if command[0] in _ESCAPES and len(command) > 2
    )
    + "|[\a\b]"  # nothing else puts a bell or a backspace in a formula
)
_NAME = r"[^\W\d]\w*"
_DEFINITION = re.compile(
    rf"""
    \s* (?P<name>{_NAME})
    (?: _\{{\w+\}}                                  # a subscript in braces, or
      | \s* (?:\\left)? [(\[] \s*                   # an argument in brackets,
        \\? (?P<variable>{_NAME}?) _?               # which may be \theta, or Mathematica's t_
        \s* (?:\\right)? [)\]]
    )?
    \s* :?= (?!=)                                   # = or :=, but not ==
    """,
    re.VERBOSE,
)
_LAMBDA = re.compile(
    rf"""
    \s*
    (?: lambda \s+ ({_NAME}) \s* :                  # Python
      | @\( \s* ({_NAME}) \s* \)                    # MATLAB
      | ({_NAME}) \s* (?: -> | ↦ | \\mapsto )       # Maple, and mathematics
    )
    """,
    re.VERBOSE,
)


class Pasted(NamedTuple):
    """A formula without its surroundings, and what they said about it.

    Attributes:
        text: The text, with spaces in place of what is no part of the formula.
        is_tex: Whether it is LaTeX, which shows in a backslash or in dollar signs around it.
        variable: The x of a leading `f(x) =` or `lambda x:`.
        defined: The f of a leading `f(x) =` or `f =`.
    """

    text: str
    is_tex: bool
    variable: str | None = None
    defined: str | None = None


@cache
def _plain_character(character: str) -> str:
    """Return the ordinary form of a full-width or mathematical letter, or of an invisible mark."""
    if character in _REPLACEMENTS:
        return _REPLACEMENTS[character]
    if unicodedata.category(character) == "Cf":  # a mark of formatting, which does not show
        return character if character == _INVISIBLE_PLUS else " "
    is_styled = unicodedata.decomposition(character).startswith(("<font>", "<wide>", "<small>"))
    is_constant = character in "ℯⅇⅈ"  # only their style says that these are E and I
    plain = unicodedata.normalize("NFKC", character)
    return plain if is_styled and len(plain) == 1 and not is_constant else character


def _check_no_escaped_command(written: str) -> None:
    """Refuse LaTeX that was written in an ordinary Python string, and has lost a backslash."""
    found = None if written.isprintable() else _ESCAPED_COMMAND.search(written)
    if found is None:
        return
    letters = {control: letter for letter, control in _ESCAPES.items()}
    command = "\\" + letters[found[0][0]] + found[0][1:]
    message = f'Python has taken the start of {command} for an escape. Use a raw string, r"...".'
    raise error_at(written, found.start(), message)


def _without_final_punctuation(text: str) -> str:
    """Return the text without a last mark of prose. An ellipsis and LaTeX's spaces are kept."""
    if text.endswith((".", ",", ";", ":", "?")) and not text.endswith(("..", "\\,", "\\;")):
        return text[:-1].rstrip()
    return text


def _quotes_around(text: str) -> Sequence[str] | None:
    """Return the opening and the closing mark, if the text stands between a pair."""
    for pair in _QUOTES:
        if text.startswith(pair[0]) and text[1:].endswith(pair[1]):
            return pair
    return None


def cleaned(written: str) -> Pasted:
    """Return the formula in ordinary letters, without quotation marks and final punctuation.

    Raises:
        FormulaError: If it is too long, or Python has read a command of LaTeX as an escape.
    """
    if len(written) > MAX_LENGTH:
        message = f"a formula may have at most {MAX_LENGTH:,} characters."
        raise error_at(written, MAX_LENGTH, message, FormulaTooLargeError)
    _check_no_escaped_command(written)
    text = written if written.isascii() else "".join(map(_plain_character, written))
    is_tex = "\\" in text
    inner = text.strip()
    start = len(text) - len(text.lstrip())  # the place of `inner` in the text
    for _ in range(len(_QUOTES)):  # quotes may nest, but a bound keeps the time linear
        inner = _without_final_punctuation(inner)
        pair = _quotes_around(inner)
        if pair is None:
            break
        if pair == "$$":
            is_tex = True
        width = len(pair[0])
        start += len(inner) - width - len(inner[width:].lstrip())
        inner = inner[width:-width].strip()
    if "$" not in inner[:-1]:
        inner = inner.removesuffix("$")  # which ends a statement of Maxima
    return Pasted((" " * start + inner).ljust(len(text)), is_tex)


def without_definition(pasted: Pasted) -> Pasted:
    """Return the formula without a leading `f(x) =`, `y =` or `lambda x:`, but with their names."""
    text = pasted.text
    variable = name = None
    definition = _DEFINITION.match(text) if "=" in text else None
    if definition:
        variable, name = definition["variable"], definition["name"]
        text = text[definition.end() :].rjust(len(text))
    anonymous = _LAMBDA.match(text)
    if anonymous:
        variable = anonymous[1] or anonymous[2] or anonymous[3]
        text = text[anonymous.end() :].rjust(len(text))
    if variable:
        variable = unicodedata.normalize("NFKC", variable)
    return Pasted(text, pasted.is_tex, variable, name)
