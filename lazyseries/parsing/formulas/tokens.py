"""Splitting a formula into tokens, whichever way its symbols were typed or pasted.

The many ways to write a symbol, such as *, × and ·, give tokens of one kind. A superscript or a
subscript in small letters becomes ordinary tokens inside a bracket. The commands of LaTeX are left
for `tex`, and any unknown character is a token too, which the parser will refuse.
"""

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
_MAX_EXPONENT_LENGTH = 9  # a longer exponent is refused before it is made an integer

# Kinds of token.
OPENERS = ("(", "[", "{")  # the opening brackets that people type
OPEN, CLOSE = "⟦", "⟧"  # of a group that the writer did not bracket, such as a fraction of LaTeX
OPENING = (*OPENERS, OPEN, "raised")  # all that open a bracket, apart from the bar
CLOSING = (")", "]", "}", CLOSE)
STARTS_VALUE = ("name", "number", *OPENERS, OPEN, "|", "√", "∛", "∜")
STARTS_EXPONENT = ("^", "raised")

LEFT_BRACKET = "\\left("  # the text of a "(" that was written so in LaTeX

# The kind of each symbol that is not its own. OPEN and CLOSE, if they are typed, mean nothing.
_SYMBOLS = dict.fromkeys("−–—‐‑‒", "-") | dict.fromkeys([*"×·⋅∗∙•✕⨯", ".*"], "*")
_SYMBOLS |= dict.fromkeys([*"÷⁄∕", "./"], "/") | dict.fromkeys(("**", ".^", "ˆ"), "^")
_SYMBOLS |= {"≤": "<=", "≥": ">=", "≠": "!=", "&&": "&", "∣": "|", "′": "'", "’": "'", "º": "°"}
_SYMBOLS |= {OPEN: "?", CLOSE: "?", "〖": "(", "〗": ")"}
# The characters that are a whole name, even next to a letter.
_SYMBOL_NAMES = {"π": "pi", "∞": "oo", "ℯ": "E", "ⅇ": "E", "ⅈ": "I", "Γ": "gamma", "ζ": "zeta"}
# The constants of Maxima and NumPy.
_FOREIGN_NAMES = {
    "%e": "E",
    "%pi": "pi",
    "%i": "I",
    "%gamma": "EulerGamma",
    "euler_gamma": "EulerGamma",
}
_UPRIGHT = {"i": "I", "e": "E"}  # in LaTeX, as \mathrm{e}

# Classes of characters, for the pattern.
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴬᴮᴰᴱᴳᴴᴵᴶᴷᴸᴹᴺᴼᴾᴿᵀᵁⱽᵂᵝᵞᵟᶿᵠ⁺⁻⁽⁾ᐟ"
_SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ"
_VULGAR_FRACTIONS = "¼-¾⅐-⅞"
_NAME_SYMBOLS = "".join(_SYMBOL_NAMES)
# Python counts these as letters or digits, but they are no part of a word.
_NOT_IN_WORDS = _SUPERSCRIPTS + _SUBSCRIPTS + _VULGAR_FRACTIONS + _NAME_SYMBOLS + "ˆº"
_WORD = rf"[^\W\d{_NOT_IN_WORDS}][^\W{_NOT_IN_WORDS}]*"
_NUMERICAL_MODULES = "np|numpy|jnp|torch|scipy|special"
_MODULES = _NUMERICAL_MODULES + "|math|cmath|Math|sp|sym|sympy|mp|mpmath"
_TOKEN = re.compile(
    rf"""
    (?P<space>                                  # what is passed over:
        \s+
      | \\(?:begin|end)\{{(?:equation|displaymath|math)\*?\}}
      | \\(?:tag|label|color)\{{[^{{}}]*\}}
    )
  | (?P<number>
        (?: [0-9]+ (?:_[0-9]{{3}})*             # 1_000
            (?:\.(?!\.))? [0-9]*                # a point, but not that of the range 1..n
          | \.[0-9]+
        )
        (?:[eE][-+−]?[0-9]+)?
    )
  | (?P<superscript> [{_SUPERSCRIPTS}]+ (?:⁄[{_SUPERSCRIPTS}]+)? )
  | (?P<subscript> [{_SUBSCRIPTS}]+ )
  | (?P<vulgar> [{_VULGAR_FRACTIONS}] )
  | (?P<name>
        (?P<module> (?:(?:{_MODULES})\.)+ | std:: )?    # a prefix such as np., which is dropped
        (?!_[{{(\\])                            # the underscore of a subscript starts no name
        (?P<word>
            [{_NAME_SYMBOLS}]
          | %(?:e|pi|i|gamma)\b                 # a constant of Maxima
          | {_WORD} (?<!_) (?=_[{{(\\])         # a word up to a subscript in brackets
          | {_WORD}
        )
    )
  | (?P<upright>                                # a name in LaTeX, set by a command for a font
        \\(?:math(?:rm|it|bf)|text(?:tt|rm)?|operatorname) \s*
        \{{ \s* (?P<inside> [^\W\d] (?:\\?_|[^\W_])* ) \s* \}}
    )
  | (?P<command>
        \\(?: \[Pi\] | [A-Za-z]+ | . )          # of LaTeX, or Mathematica's pi
      | [⌊⌋⌈⌉]                                  # these are translated as commands are
    )
  | (?P<symbol>
        \*\* | [<>=]= | &&
      | !=(?=[^=])                              # but n!==1 has a factorial
      | \.[*/^.]                                # MATLAB's operators, and the dots of a range
      | .
    )
    """,
    re.VERBOSE | re.DOTALL,
)


class Token(NamedTuple):
    """A number, a name or a symbol, with where it stands in the text.

    A superscript such as ⁻¹ is a token "raised", then its own tokens, then CLOSE. A subscript such
    as ₂ is "_", OPEN, its own tokens and CLOSE.

    Attributes:
        kind: "number", "name", "command", "raised", "end", or the usual spelling of a symbol.
        text: The usual spelling of a name, or else the characters as they were written.
        place: The offset in the text of its first character.
        end: The offset after its last character.
        value: The exact value of a number.
    """

    kind: str
    text: str
    place: int
    end: int
    value: Rational = 0


def _value_of_literal(text: str, place: int, literal: str) -> Rational:
    """Return the exact value of a literal such as 1.5e-3, which is at that place in the text."""
    mantissa, _, exponent = literal.lower().replace("−", "-").replace("_", "").partition("e")
    if len(exponent) > _MAX_EXPONENT_LENGTH or len(mantissa) + abs(int(exponent or 0)) > MAX_DIGITS:
        message = f"a number may have at most {MAX_DIGITS:,} digits."
        raise error_at(text, place, message, FormulaTooLargeError)
    whole, _, decimals = mantissa.partition(".")
    digits = int(fmpz(whole + decimals))  # `int` alone refuses a text of over 4,300 digits
    shift = int(exponent or 0) - len(decimals)
    if shift >= 0:
        return digits * int(10**shift)
    return int_if_whole(Fraction(digits, 10**-shift))


def _usual_name(match: re.Match[str]) -> str:
    """Return the usual spelling of the name that was matched, without its module."""
    word, module = match["word"], match["module"] or ""
    if word == "sinc" and re.match(_NUMERICAL_MODULES, module):
        return "numpy_sinc"  # which is sin(pi*x)/(pi*x)
    return (
        _SYMBOL_NAMES.get(word) or _FOREIGN_NAMES.get(word) or unicodedata.normalize("NFKC", word)
    )


def _script_tokens(text: str, start: int, stop: int) -> Iterator[Token]:
    """Yield the tokens of a superscript or a subscript, then CLOSE. Each letter is a name."""
    ordinary = unicodedata.normalize("NFKC", text[start:stop]).replace("ᐟ", "/")
    for match in re.finditer(r"[0-9]+|.", ordinary):
        piece = match[0]
        place, end = start + match.start(), start + match.end()
        if piece.isdigit():
            yield Token("number", piece, place, end, _value_of_literal(text, place, piece))
        elif piece.isalpha():
            yield Token("name", piece, place, end)
        else:
            yield Token(_SYMBOLS.get(piece, piece), piece, place, end)
    yield Token(CLOSE, "", stop - 1, stop)


def tokens(text: str, start: int, stop: int) -> list[Token]:
    """Return the tokens of text[start:stop], with their places in the whole text, and no "end"."""
    found: list[Token] = []
    for match in _TOKEN.finditer(text, start, stop):
        group, piece = match.lastgroup, match[0]
        place, end = match.span()
        if group == "symbol":
            found.append(Token(_SYMBOLS.get(piece, piece), piece, place, end))
        elif group == "name":
            found.append(Token("name", _usual_name(match), place, end))
        elif group == "number":
            found.append(Token("number", piece, place, end, _value_of_literal(text, place, piece)))
        elif group == "superscript":
            found.append(Token("raised", piece, place, place))
            found += _script_tokens(text, place, end)
        elif group == "subscript":
            found += [Token("_", "", place, place), Token(OPEN, "", place, place)]
            found += _script_tokens(text, place, end)
        elif group == "vulgar":
            # Unicode gives the value as a float, and has no denominator above 10.
            value = Fraction(unicodedata.numeric(piece)).limit_denominator(10)
            found.append(Token("number", piece, place, end, value))
        elif group == "upright":
            name = match["inside"].replace("\\", "")
            found.append(Token("name", _UPRIGHT.get(name, name), place, end))
        elif group == "command":
            found.append(Token("command", piece, place, end))
    return found
