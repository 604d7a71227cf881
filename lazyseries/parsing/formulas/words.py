"""Deciding where one name ends and the next begins.

The tokenizer takes any run of letters and digits for one name. This module corrects that twice.

1. A subscript is joined to its name, so `x_{1}` is the name `x_1`. But the subscript of a function
   is split off, so `log_2x` is log, _, 2 and x.
2. A name that is functions and numbers run together around one letter is divided, so `xsinx` is x,
   sin and x. Words such as `theta` and `distance` stay whole, and one that could be either, such as
   `cost`, is refused.

Throughout, `variable` is given only if the formula may have parameters.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from lazyseries.core.trees.latex import GREEK
from lazyseries.parsing.formulas.brackets import partner
from lazyseries.parsing.formulas.diagnostics import error_at
from lazyseries.parsing.formulas.spellings import (
    BARE,
    SUBSCRIPTED,
    SUBSCRIPTED_BEFORE_LEFT,
    function_named,
)
from lazyseries.parsing.formulas.tokens import (
    CLOSE,
    LEFT_BRACKET,
    OPEN,
    OPENERS,
    STARTS_EXPONENT,
    STARTS_VALUE,
    Token,
    tokens,
)

# The longest come first, so that sinh is not read as sin and h.
_FUNCTIONS = "|".join(sorted(BARE - {"erf"}, key=len, reverse=True))
_GREEK_LETTERS = "|".join(sorted(GREEK, key=len, reverse=True))
# A piece into which a name may be divided.
_PIECE = re.compile(
    rf"""
    (?P<function> (?i:{_FUNCTIONS}) )
  | pi
  | (?P<letter> {_GREEK_LETTERS} | [^\W\d_] )
  | [0-9]+
  | _
    """,
    re.VERBOSE,
)
_WITH_SUBSCRIPT = re.compile(
    r"""
    (?P<function> log | [JYIKE] | Li )
    _
    (?P<subscript> [0-9]+ | [^\W\d_] )      # a number or one letter
    (?P<argument> \w* )                     # the x of log_2x
    """,
    re.VERBOSE,
)
# Names that are surely a function and its argument, but cannot be divided with certainty.
_RUN_TOGETHER = re.compile(
    r"""
    [a-z]? (?:sin|cos|tan|ln) (?: [a-z]x | x[a-z] )                 # two letters, as in cosax
  | (?: lg | (?:arc)?sen | [cst]h | cotg | sqr | xe ) \d* x         # a rare spelling, as in senx
    """,
    re.VERBOSE,
)
# English words that are also a function, or pi, and a letter.
_ENGLISH = (
    "cost", "cosy", "cots", "expo", "logs", "pie", "pig", "pin", "pit", "secs", "sect", "sing",
    "sink", "sins", "tang", "tank", "tans",
)  # fmt: skip
_USUAL_VARIABLES = {"x", "X", "θ", "theta"}
# No longer name is divided, and no subscript of more tokens is joined, so the time stays linear.
_LONGEST = 200


def in_words(
    text: str, given: list[Token], variable: str | None, declared: frozenset[str]
) -> list[Token]:
    """Return the tokens with subscripts joined to their names, and run-together names divided.

    The variable and the declared parameters are never divided.
    """
    if any("_" in token.text or token.kind == "_" for token in given):
        given = list(_with_subscripts_settled(text, given, variable))
    names = {token.text for token in given if token.kind == "name"}
    words: list[Token] = []
    for token, following in pairwise(given):
        name = token.text
        may_be_several = (
            token.kind == "name"
            and 1 < len(name) < _LONGEST
            and name not in BARE
            and name != variable
            and name not in declared
            and text.startswith(name, token.place)  # it was typed so, and not as \theta or π
        )
        if may_be_several:
            _check_not_english(text, token, names)
            words += _divided(text, token, following, variable)
        else:
            words.append(token)
    return [*words, given[-1]]


# Subscripts


def _with_subscripts_settled(
    text: str, given: list[Token], variable: str | None
) -> Iterator[Token]:
    """Yield the tokens with each subscript a part of its name, unless that is a function's."""
    names = [token.text for token in given if token.kind == "name"]
    k = 0
    while k < len(given):
        token = given[k]
        if token.kind != "name":
            yield token
            k += 1
        elif given[k + 1].kind == "_":
            joined, k = _joined_to_subscript(given, k, variable)
            yield joined
        else:
            yield from _split_from_subscript(text, token, given[k + 1], variable, names)
            k += 1


def _subscript_at(given: list[Token], k: int) -> tuple[list[Token], int]:
    """Return the tokens of the subscript that starts at k, and the position after it."""
    if given[k].kind == "end":
        return [given[k]], k
    if given[k].kind not in ("{", OPEN):
        return [given[k]], k + 1
    closer = partner(given, k, k + _LONGEST, ("{", OPEN), ("}", CLOSE))
    if closer is None:
        return [], k
    return given[k + 1 : closer], closer + 1


def _takes_subscript(name: str, following: Token, variable: str | None) -> bool:
    """Return whether the name is that of a function, if `following` comes after its subscript."""
    if name.lower() == "log":
        return True
    if name in SUBSCRIPTED_BEFORE_LEFT:
        return following.text == LEFT_BRACKET and not variable
    return name in SUBSCRIPTED and following.kind in OPENERS


def _joined_to_subscript(given: list[Token], k: int, variable: str | None) -> tuple[Token, int]:
    """Return the name at k, with the subscript after it if they are one, and the next position."""
    name, underscore = given[k], given[k + 1]
    subscript, after = _subscript_at(given, k + 2)
    last, following = given[after - 1], given[after]
    is_one_word = (
        bool(subscript)
        and all(token.kind in ("name", "number") for token in subscript)
        and all(a.end == b.place for a, b in pairwise(subscript))
    )
    is_call = following.place == last.end and _takes_subscript(name.text, following, variable)
    if not is_one_word or is_call or name.text.lower().endswith("log"):
        return name, k + 1
    joined = name.text + underscore.text + "".join(token.text for token in subscript)
    return name._replace(text=joined, end=last.end), after


def _split_from_subscript(
    text: str, token: Token, following: Token, variable: str | None, names: list[str]
) -> list[Token]:
    """Return the tokens of a call such as log_2x or J_0(x), or the token alone if it is a name."""
    found = _WITH_SUBSCRIPT.fullmatch(token.text)
    if not found or not _takes_subscript(found["function"], following, variable):
        return [token]
    if not found["argument"] and following.kind not in STARTS_VALUE:
        return [token]
    # J_0 is a function only if it stands once, since J_0*(1 + J_0) may be written without the *.
    if found["function"] != "log" and (found["argument"] or names.count(token.text) != 1):
        return [token]
    underscore = token.place + found.end("function")
    argument = token.place + found.end("subscript")
    return [
        *tokens(text, token.place, underscore),
        Token("_", "_", underscore, underscore + 1),
        *tokens(text, underscore + 1, argument),
        *tokens(text, argument, token.end),
    ]


# Names that are run together


def _check_not_english(text: str, token: Token, names: set[str]) -> None:
    """Refuse a word such as cost, unless another name shows its last letter to be the variable."""
    name = token.text
    if name not in _ENGLISH or any(other[-1] == name[-1] for other in names - {name}):
        return
    apart = f"pi*{name[2]}" if name.startswith("pi") else f"{name[:3]}({name[3]})"
    message = f'{name} is ambiguous. Write {apart}, or name the variable with var="{name}".'
    raise error_at(text, token.place, message)


def _divided(text: str, token: Token, following: Token, variable: str | None) -> list[Token]:
    """Return the tokens of the names and numbers that a name consists of, or the token alone."""
    name, place = token.text, token.place
    if name in ("log2", "log10") and following.kind in ("name", "number"):
        base = place + len("log")
        underscore = Token("_", "_", place, place)
        return [*tokens(text, place, base), underscore, *tokens(text, base, token.end)]
    pieces = list(_PIECE.finditer(name))
    if not _is_divisible(name, pieces, following):
        if _RUN_TOGETHER.fullmatch(name):
            raise error_at(text, place, f"{name} is not a known name. Put in its brackets and *.")
        return [token]
    if following.kind in OPENERS and function_named(name):
        return [token]
    readings = _two_readings(name, pieces, following, variable)
    if readings:
        raise error_at(text, place, f"{name} is ambiguous. Write {readings}.")
    return [
        part
        for piece in pieces
        for part in tokens(text, place + piece.start(), place + piece.end())
    ]


def _is_divisible(name: str, pieces: list[re.Match[str]], following: Token) -> bool:
    """Return whether the pieces are functions and numbers around one letter, as no word is."""
    words = [piece[0] for piece in pieces]
    if len(words) < 2 or "_" in words or "".join(words) != name:
        return False
    has_exponent = following.kind in STARTS_EXPONENT
    ends_in_constant_e = words[-1] == "e" and (has_exponent or words[-2] == "ln")  # xe^x, lne
    before_e = pieces[:-1] if ends_in_constant_e else pieces
    letters = {piece[0] for piece in before_e if piece["letter"]}
    if len(letters) > 1 or "e" in letters:
        return False
    functions = [piece[0] for piece in pieces if piece["function"]]
    if not functions:  # pix and xe^x are products, but pi2 is a name
        has_constant = "pi" in words or ends_in_constant_e
        return len(words) == 2 and has_constant and not words[-1].isdigit()
    if pieces[-1]["function"]:  # the xsin of xsin(x) needs an argument
        return has_exponent or following.kind in (*STARTS_VALUE, "_")
    if letters <= _USUAL_VARIABLES:
        return True
    # With another letter, as in sint, it takes little to make it a name: cost1, cost(x), Cost.
    is_numbered = words[-1].isdigit() and bool(pieces[-2]["letter"])
    is_called = following.kind in OPENERS
    has_capital = not all(function.islower() for function in functions)
    return not (is_numbered or is_called or has_capital)


def _two_readings(
    name: str, pieces: list[re.Match[str]], following: Token, variable: str | None
) -> str | None:
    """Return both readings of a divisible name that has two, such as log2x, sin2(x) or asinx."""
    for piece, next_piece in pairwise(pieces):
        function, digits = piece[0], next_piece[0]
        if not (piece["function"] and digits.isdigit()):
            continue
        tail = name[next_piece.end() :]
        has_argument = bool(tail) or following.kind in STARTS_VALUE
        if function.lower() == "log" and digits in ("2", "10") and has_argument:
            argument = tail or "x"
            return f"log({argument}, {digits}) or log({digits}{argument})"
        if not tail and following.kind in OPENERS and function.lower() not in ("log", "ln"):
            return f"{function}(...)^{digits} or {function}({digits}*(...))"
    first = pieces[0][0]
    if variable and first.startswith("a") and first[1:] in BARE:  # the a may be a parameter
        return f"a*{name[1:]} or {first}({name[len(first) :]})"
    return None
