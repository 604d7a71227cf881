"""Splitting a formula into tokens, whichever way its symbols were typed or pasted."""

import re
import unicodedata
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from flint import fmpz

from lazyseries.core.number.scalars import Rational, int_if_whole
from lazyseries.errors import FormulaTooLargeError
from lazyseries.parsing.formulas.diagnostics import error_at

MAX_LENGTH = 1_000_000
MAX_DIGITS = 100_000  # in a literal, counting those that its exponent stands for

OPENERS = ("(", "[", "{")
OPEN, CLOSE = "⟦", "⟧"  # of a group that the writer did not bracket, such as a fraction of LaTeX
OPENING, CLOSING = (*OPENERS, OPEN, "raised"), (")", "]", "}", CLOSE)

_SYMBOLS = dict.fromkeys("−–—‐‑‒", "-") | dict.fromkeys([*"×·⋅∗∙•✕⨯", ".*"], "*")
_SYMBOLS |= dict.fromkeys([*"÷⁄∕", "./"], "/") | dict.fromkeys(("**", ".^", "ˆ"), "^")
_SYMBOLS |= {"≤": "<=", "≥": ">=", "≠": "!=", "&&": "&", "∣": "|", "′": "'", "’": "'", "º": "°"}
_SYMBOLS |= {OPEN: "?", CLOSE: "?", "〖": "(", "〗": ")"}
_NAMES = {"π": "pi", "∞": "oo", "ℯ": "E", "ⅇ": "E", "ⅈ": "I", "Γ": "gamma", "ζ": "zeta"}
_OTHERS = {"%e": "E", "%pi": "pi", "%i": "I", "%gamma": "EulerGamma", "euler_gamma": "EulerGamma"}
_UPRIGHT = {"i": "I", "e": "E"}
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴬᴮᴰᴱᴳᴴᴵᴶᴷᴸᴹᴺᴼᴾᴿᵀᵁⱽᵂᵝᵞᵟᶿᵠ⁺⁻⁽⁾ᐟ"
_SUNK = "₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ"
_VULGAR = "¼-¾⅐-⅞"
_LETTERS = "".join(_NAMES)
_SPECIAL = _RAISED + _SUNK + _VULGAR + _LETTERS + "ˆº"
_WORD = rf"[^\W\d{_SPECIAL}][^\W{_SPECIAL}]*"
_NUMERICAL = "np|numpy|jnp|torch|scipy|special"
_MODULES = _NUMERICAL + "|math|cmath|Math|sp|sym|sympy|mp|mpmath"
_TOKEN = re.compile(
    rf"""(?P<space>\s+
    |\\(?:begin|end)\{{(?:equation|displaymath|math)\*?\}}|\\(?:tag|label|color)\{{[^{{}}]*\}})
    |(?P<number>(?:[0-9]+(?:_[0-9]{{3}})*(?:\.(?!\.))?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)
    |(?P<raised>[{_RAISED}]+(?:⁄[{_RAISED}]+)?)
    |(?P<sunk>[{_SUNK}]+)
    |(?P<vulgar>[{_VULGAR}])
    |(?P<name>(?P<module>(?:(?:{_MODULES})\.)+|std::)?(?!_[{{(\\])
        (?P<word>[{_LETTERS}]|%(?:e|pi|i|gamma)\b|{_WORD}(?<!_)(?=_[{{(\\])|{_WORD}))
    |(?P<upright>\\(?:math(?:rm|it|bf)|text(?:tt|rm)?|operatorname)\s*
        \{{\s*(?P<inside>[^\W\d](?:\\?_|[^\W_])*)\s*\}})
    |(?P<command>\\(?:\[Pi\]|[A-Za-z]+|.)|[⌊⌋⌈⌉])
    |(?P<symbol>\*\*|[<>=]=|!=(?=[^=])|&&|\.[*/^.]|.)""",
    re.VERBOSE | re.DOTALL,
)


class Token(NamedTuple):
    """A superscript is "raised", then its own tokens, then CLOSE."""

    kind: str  # "number", "name", "command", "raised", "end", or the symbol itself
    text: str
    place: int
    end: int
    value: Rational = 0


def _number(text: str, place: int, literal: str) -> Rational:
    mantissa, _, exponent = literal.lower().replace("−", "-").replace("_", "").partition("e")
    integer, _, decimals = mantissa.partition(".")
    if len(exponent) > 9 or len(mantissa) + abs(int(exponent or 0)) > MAX_DIGITS:
        message = f"a number may have at most {MAX_DIGITS:,} digits."
        raise error_at(text, place, message, FormulaTooLargeError)
    digits, shift = int(fmpz(integer + decimals)), int(exponent or 0) - len(decimals)
    return digits * int(10**shift) if shift >= 0 else int_if_whole(Fraction(digits, 10**-shift))


def _name(match: re.Match[str]) -> str:
    word, module = match["word"], match["module"] or ""
    if word == "sinc" and re.match(_NUMERICAL, module):
        return "numpy_sinc"  # which is sin(pi*x)/(pi*x)
    return _NAMES.get(word) or _OTHERS.get(word) or unicodedata.normalize("NFKC", word)


def _script(text: str, start: int, end: int) -> Iterator[Token]:
    """Small letters and digits, as the ordinary ones. Each letter is a name."""
    lowered = unicodedata.normalize("NFKC", text[start:end]).replace("ᐟ", "/")
    for match in re.finditer(r"[0-9]+|.", lowered):
        piece, first, last = match[0], start + match.start(), start + match.end()
        if piece.isdigit():
            yield Token("number", piece, first, last, _number(text, first, piece))
        else:
            yield Token(
                "name" if piece.isalpha() else _SYMBOLS.get(piece, piece), piece, first, last
            )
    yield Token(CLOSE, "", end - 1, end)


def tokens(text: str, start: int, stop: int) -> list[Token]:
    found: list[Token] = []
    for match in _TOKEN.finditer(text, start, stop):
        kind, piece, (place, end) = match.lastgroup, match[0], match.span()
        if kind == "symbol":
            found.append(Token(_SYMBOLS.get(piece, piece), piece, place, end))
        elif kind == "name":
            found.append(Token(kind, _name(match), place, end))
        elif kind == "number":
            found.append(Token(kind, piece, place, end, _number(text, place, piece)))
        elif kind == "raised":
            found += [Token(kind, piece, place, place), *_script(text, place, end)]
        elif kind == "sunk":
            found += [Token(mark, "", place, place) for mark in ("_", OPEN)]
            found += _script(text, place, end)
        elif kind == "vulgar":
            value = Fraction(unicodedata.numeric(piece)).limit_denominator(10)
            found.append(Token("number", piece, place, end, value))
        elif kind == "upright":
            name = match["inside"].replace("\\", "")
            found.append(Token("name", _UPRIGHT.get(name, name), place, end))
        elif kind == "command":
            found.append(Token(kind, piece, place, end))
    return found
