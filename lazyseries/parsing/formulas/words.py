"""Where one name ends and the next begins: xsinx is three, and x_{1} and theta are one each."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from lazyseries.core.trees.latex import GREEK
from lazyseries.parsing.formulas.diagnostics import error_at
from lazyseries.parsing.formulas.spellings import (
    BARE,
    SUBSCRIPTED,
    SUBSCRIPTED_BEFORE_LEFT,
    function_named,
)
from lazyseries.parsing.formulas.tokens import CLOSE, OPEN, OPENERS, Token, tokens

_FUNCTIONS = "|".join(sorted(BARE - {"erf"}, key=len, reverse=True))
_LETTERS = "|".join(sorted(GREEK, key=len, reverse=True))
_PIECE = re.compile(rf"(?P<function>(?i:{_FUNCTIONS}))|pi|(?P<letter>{_LETTERS}|[^\W\d_])|[0-9]+|_")
_WITH_SUBSCRIPT = re.compile(r"(log|[JYIKE]|Li)_([0-9]+|[^\W\d_])(\w*)")
_RUN_TOGETHER = re.compile(
    r"[a-z]?(?:sin|cos|tan|ln)(?:[a-z]x|x[a-z])|(?:lg|(?:arc)?sen|[cst]h|cotg|sqr|xe)\d*x"
)
_ENGLISH = "cost cosy cots expo logs pie pig pin pit secs sect sing sink sins tang tank tans"
_LONGEST = 200
STARTS_VALUE = ("name", "number", *OPENERS, OPEN, "|", "√", "∛", "∜")


def _is_divisible(name: str, pieces: list[re.Match[str]], following: Token) -> bool:
    """Whether the pieces are functions and numbers around one letter, which no word is."""
    words = [piece[0] for piece in pieces]
    if len(words) < 2 or "_" in words or "".join(words) != name:
        return False
    is_raised = following.kind in ("^", "raised")
    has_e = words[-1] == "e" and (is_raised or words[-2] == "ln")
    letters = {piece[0] for piece in pieces[: len(pieces) - has_e] if piece["letter"]}
    if len(letters) > 1 or "e" in letters:
        return False
    is_usual = letters <= {"x", "X", "θ", "theta"}
    functions = [piece[0] for piece in pieces if piece["function"]]
    if not functions:
        return len(words) == 2 and ("pi" in words or has_e) and not words[-1].isdigit()
    if pieces[-1]["function"]:
        return is_raised or following.kind in (*STARTS_VALUE, "_")
    is_numbered = words[-1].isdigit() and pieces[-2]["letter"]
    is_a_word = is_numbered or following.kind in OPENERS or not all(map(str.islower, functions))
    return is_usual or not is_a_word


def _divided(text: str, token: Token, following: Token, variable: str | None) -> list[Token]:
    if token.text in ("log2", "log10") and following.kind in ("name", "number"):
        log, base = (
            tokens(text, token.place, token.place + 3),
            tokens(text, token.place + 3, token.end),
        )
        return [*log, Token("_", "_", token.place, token.place), *base]
    name, place = token.text, token.place
    pieces = list(_PIECE.finditer(name))
    if not _is_divisible(name, pieces, following):
        if _RUN_TOGETHER.fullmatch(name):
            raise error_at(text, place, f"{name} is not a known name. Put in its brackets and *.")
        return [token]
    if following.kind in OPENERS and function_named(name):
        return [token]
    for piece, digits in zip(pieces, pieces[1:]):
        f, n, rest = piece[0], digits[0], name[digits.end() :]
        if piece["function"] and n.isdigit():
            goes_on = bool(rest) or following.kind in STARTS_VALUE
            if f.lower() == "log" and goes_on and n in ("2", "10"):
                readings = f"log({rest or 'x'}, {n}) or log({n}{rest or 'x'})"
            elif not rest and following.kind in OPENERS and f.lower() not in ("log", "ln"):
                readings = f"{f}(...)^{n} or {f}({n}*(...))"
            else:
                continue
            raise error_at(text, place, f"{name} is ambiguous. Write {readings}.")
    if variable and (first := pieces[0][0])[:1] == "a" and first[1:] in BARE:
        message = f"{name} is ambiguous. Write a*{name[1:]} or {first}({name[len(first) :]})."
        raise error_at(text, place, message)
    return [t for p in pieces for t in tokens(text, place + p.start(), place + p.end())]


def _subscript(given: list[Token], k: int) -> tuple[list[Token], int]:
    """The tokens of the subscript that starts at k, and the position after it."""
    if given[k].kind not in ("{", OPEN):
        return given[k : k + 1], k + (given[k].kind != "end")
    depth = 0
    for end in range(k, min(k + _LONGEST, len(given))):
        depth += (given[end].kind in ("{", OPEN)) - (given[end].kind in ("}", CLOSE))
        if not depth:
            return given[k + 1 : end], end + 1
    return [], k


def takes_subscript(name: str, bracket: Token, variable: str | None) -> bool:
    if name.lower() == "log":
        return True
    if name in SUBSCRIPTED_BEFORE_LEFT:
        return bracket.text == "\\left(" and not variable
    return name in SUBSCRIPTED and bracket.kind in OPENERS


def _joined(text: str, given: list[Token], variable: str | None) -> Iterator[Token]:
    """A subscript belongs to its name, unless that is a function's."""
    k, names = 0, [token.text for token in given if token.kind == "name"]
    while k < len(given):
        token, k = given[k], k + 1
        if token.kind != "name":
            yield token
        elif given[k].kind == "_":
            inside, end = _subscript(given, k + 1)
            is_one_word = all(a.end == b.place for a, b in pairwise(inside))
            is_plain = inside and is_one_word and all(t.kind in ("name", "number") for t in inside)
            is_glued = given[end].place == given[end - 1].end
            is_call = takes_subscript(token.text, given[end], variable) and is_glued
            if is_plain and not (is_call or token.text.lower().endswith("log")):
                name = token.text + given[k].text + "".join(t.text for t in inside)
                token, k = token._replace(text=name, end=given[end - 1].end), end
            yield token
        elif (
            (found := _WITH_SUBSCRIPT.fullmatch(token.text))
            and takes_subscript(found[1], given[k], variable)
            and (found[3] or given[k].kind in STARTS_VALUE)
            and (found[1] == "log" or not found[3] and names.count(token.text) == 1)
        ):
            cuts = [token.place + cut for cut in (0, found.end(1), found.start(2), found.end(2))]
            yield from tokens(text, cuts[0], cuts[1])
            yield Token("_", "_", cuts[1], cuts[2])
            yield from (*tokens(text, cuts[2], cuts[3]), *tokens(text, cuts[3], token.end))
        else:
            yield token


def in_words(
    text: str, given: list[Token], variable: str | None, declared: frozenset[str]
) -> list[Token]:
    """`variable` is given where the formula may have parameters."""
    if any("_" in token.text or token.kind == "_" for token in given):
        given = list(_joined(text, given, variable))
    words: list[Token] = []
    names = {token.text for token in given if token.kind == "name"}
    for token, following in zip(given, given[1:]):
        name = token.text
        is_long = token.kind == "name" and 1 < len(name) < _LONGEST and name not in BARE
        if is_long and name not in (variable, *declared) and text.startswith(name, token.place):
            if name in _ENGLISH.split() and not any(n[-1] == name[-1] for n in names - {name}):
                apart = f"pi*{name[2]}" if name[:2] == "pi" else f"{name[:3]}({name[3]})"
                message = (
                    f'{name} is ambiguous. Write {apart}, or name the variable with var="{name}".'
                )
                raise error_at(text, token.place, message)
            words += _divided(text, token, following, variable)
        else:
            words.append(token)
    return [*words, given[-1]]
