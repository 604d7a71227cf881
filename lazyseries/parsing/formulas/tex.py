"""The tokens of LaTeX as those of a plain formula."""

from __future__ import annotations

from collections import deque
from itertools import accumulate
from typing import NamedTuple

from lazyseries.core.trees.latex import GREEK
from lazyseries.errors import FormulaError
from lazyseries.parsing.formulas.diagnostics import error_at
from lazyseries.parsing.formulas.tokens import CLOSE, Token, tokens

EULER = "\\gamma"  # the constant, unless the formula has parameters
_FUNCTIONS = "sin cos tan cot sec csc sinh cosh tanh coth sech csch arcsin arccos arctan arccot "
_FUNCTIONS += "arcsec arccsc ln log lg exp min max arg erf sgn"
_SILENT = "displaystyle textstyle rm it bf limits quad qquad big Big bigg Bigg bigl bigr Bigl Bigr "
_SILENT += "boxed biggl biggr Biggl Biggr mathrm mathit mathbf text operatorname , ; : ! >"
_MEANINGS = {name: name for name in (*GREEK, *_FUNCTIONS.split(), "pi")}
_MEANINGS |= dict.fromkeys([*_SILENT.split(), " "], "")
_MEANINGS |= {
    "cdot": "*", "times": "*", "ast": "*", "div": "/", "infty": "oo", "Gamma": "gamma",
    "varepsilon": "epsilon", "varphi": "phi", "vartheta": "theta", "ell": "l", "Re": "re",
    "Im": "im", "{": "(", "}": ")", "lbrace": "(", "rbrace": ")", "lbrack": "[", "rbrack": "]",
    "vert": "|", "mid": "|", "lvert": "⟦ abs (", "rvert": ") ⟧", "lfloor": "⟦ floor (",
    "rfloor": ") ⟧", "lceil": "⟦ ceiling (", "rceil": ") ⟧", "le": "<=", "leq": "<=", "ge": ">=",
    "geq": ">=", "ne": "!=", "neq": "!=", "lt": "<", "gt": ">", "land": "&", "lor": "or",
    "sum": "Sum", "prod": "Product", "prime": "'", "degree": "°", "[Pi]": "pi",
}  # fmt: skip
_MEANINGS |= dict(zip("⌊⌋⌈⌉", map(_MEANINGS.__getitem__, ("lfloor", "rfloor", "lceil", "rceil"))))
# What stands before, between and after the arguments.
_FRACTION, _BINOMIAL = ("⟦ ⟦", "⟧ / ⟦", "⟧ ⟧"), ("⟦ binomial (", ",", ") ⟧")
_TEMPLATES: dict[str, tuple[str, ...]] = dict.fromkeys(
    ("frac", "dfrac", "tfrac", "cfrac"), _FRACTION
)
_TEMPLATES |= dict.fromkeys(("binom", "dbinom", "tbinom"), _BINOMIAL)
_TEMPLATES |= {"sqrt": ("⟦ sqrt (", ") ⟧")}
_RADICAL = "⟦ radical (", ",", ") ⟧"
_INFIX = {"over": _FRACTION, "choose": _BINOMIAL}
COMMANDS = [name for name in (*_MEANINGS, *_TEMPLATES, "right") if name.isalpha()]


class _BraceGroup(NamedTuple):
    """An open brace, where its contents start, and what is written as each argument closes."""

    opener: Token
    start: int
    rest: tuple[str, ...]


def _spelt(words: str, at: Token) -> list[Token]:
    def token(word: str) -> Token:
        return Token("name" if word.isalpha() or word == EULER else word, word, at.place, at.end)

    return list(map(token, words.split()))


class _Translator:
    def __init__(self, text: str, given: list[Token], is_tex: bool) -> None:
        self.text, self.is_tex = text, is_tex
        self.ahead, self.groups = deque(given), list[_BraceGroup]()
        self.written: list[Token] = []
        while self.ahead:
            self.take(self.ahead.popleft())

    def error(self, token: Token, message: str) -> FormulaError:
        return error_at(self.text, token.place, message)

    def take(self, token: Token) -> None:
        closer = "]" if self.groups and self.groups[-1].opener.kind == "[" else "}"
        if token.kind == "command" or self.lacks_backslash(token):
            self.command(token, token.text.removeprefix("\\"))
        elif token.kind == "^" and self.is_tex:
            self.exponent(token)
        elif token.kind == "{":
            self.written.append(token)
            self.groups.append(_BraceGroup(token, len(self.written), ("}",)))
        elif token.kind == closer and self.groups:
            group = self.groups.pop()
            if group.rest == ("}",) and self.holds_a_call(group.start):
                del self.written[group.start - 1]
            else:
                self.arguments(token, group.rest)
        elif token.kind == "end" and self.groups:
            raise self.error(self.groups[-1].opener, f"this bracket is never closed. Add {closer}.")
        elif not (token.kind == "~" and self.is_tex):
            self.written.append(token)
            if self.text[token.place : token.place + 1] == "\\":
                self.part_subscript()

    def holds_a_call(self, start: int) -> bool:
        r"""Whether the braces hold just the brackets of a function, as in \sin{\left(x\right)}."""
        is_after_name = start > 1 and self.written[start - 2].kind in ("name", CLOSE, "}")
        if not (
            is_after_name and self.written[start:][:1] and self.written[start].text == "\\left("
        ):
            return False
        depths = accumulate((t.kind == "(") - (t.kind == ")") for t in self.written[start:-1])
        return all(depths)

    def part_subscript(self) -> None:
        """After a command, _2x is no name."""
        if self.ahead and (script := self.ahead[0]).kind == "name" and script.text[0] == "_":
            rest = tokens(self.text, self.ahead.popleft().place + 1, script.end)
            if rest and rest[0].kind == "number" and rest[0].text[1:] and rest[0].text != "10":
                whole, one = rest[0].text, f"_{{{rest[0].text[0]}}} {rest[0].text[1:]}"
                raise self.error(
                    script, f"in LaTeX, _{whole} is {one}. Write that, or _{{{whole}}}."
                )
            self.ahead.extendleft(reversed([*_spelt("_", script), *rest]))

    def lacks_backslash(self, token: Token) -> bool:
        """As in frac{1}{x} and sqrt[3]{x}, which mean nothing else."""
        if token.text == "sqrt" and len(self.ahead) > 4:
            return [self.ahead[k].kind for k in (0, 2, 3)] == ["[", "]", "{"]
        return self.text[token.place : token.end] == "frac" and self.ahead[0].kind == "{"

    def arguments(self, at: Token, template: tuple[str, ...]) -> None:
        """Write the first part of the template, and open the argument that follows it."""
        self.written += _spelt(template[0], at)
        if not template[1:]:
            return
        if (first := self.ahead.popleft()).kind not in ("{", "["):
            if first.kind not in ("name", "number", "command") or first.text[1:] in _TEMPLATES:
                raise self.error(first, "an argument in braces is missing here.")
            self.wrap_one_character(first)
        self.groups.append(_BraceGroup(first, len(self.written), template[1:]))

    def wrap_one_character(self, token: Token) -> None:
        cut = token.end if token.kind == "command" else token.place + 1
        if token.text != self.text[token.place : token.end]:
            head, tail = [token], []
        else:
            head, tail = tokens(self.text, token.place, cut), tokens(self.text, cut, token.end)
        self.ahead.extendleft(reversed([*head, *_spelt("}", head[-1]), *tail]))

    def exponent(self, caret: Token) -> None:
        first = self.ahead[0]
        if first.text == "\\circ":
            self.written += _spelt("°", self.ahead.popleft())
        elif first.kind == "{" and self.ahead[1].text == "\\circ" and self.ahead[2].kind == "}":
            self.written += _spelt("°", [self.ahead.popleft() for _ in range(3)][-1])
        elif first.kind == "number" and len(first.text) > 1:
            whole, one = first.text, f"^{{{first.text[0]}}} {first.text[1:]}"
            raise self.error(first, f"in LaTeX, ^{whole} is {one}. Write that, or ^{{{whole}}}.")
        elif first.kind in ("{", "number"):
            self.arguments(caret, ("", CLOSE))
            self.written.append(caret._replace(kind="raised"))
        else:
            self.written.append(caret)

    def command(self, token: Token, name: str) -> None:
        if name in _TEMPLATES:
            if _TEMPLATES[name] is _FRACTION:
                self.check_not_mixed(token)
            is_radical = name == "sqrt" and self.ahead[0].kind == "["
            if name == "sqrt" and self.ahead[0].text[1:] in _TEMPLATES:
                self.written += _spelt("√", token)
            else:
                self.arguments(token, _RADICAL if is_radical else _TEMPLATES[name])
        elif name in ("left", "right"):
            self.fence(token, name == "left")
        elif name in _INFIX and self.groups and self.groups[-1].opener.kind == "{":
            before, between, after = _INFIX[name]
            opener, start, (closing, *others) = self.groups.pop()
            self.written[start:start] = _spelt(before, opener)
            self.written += _spelt(between, token)
            self.groups.append(_BraceGroup(opener, start, (f"{after} {closing}", *others)))
        elif name == "lim":
            raise self.error(token, "give the formula without \\lim, and its point separately.")
        elif name not in _MEANINGS:
            raise self.error(token, f"{token.text} is not a known command of LaTeX.")
        else:
            self.written += _spelt(EULER if name == "gamma" else _MEANINGS[name], token)
            self.part_subscript()

    def fence(self, token: Token, is_left: bool) -> None:
        if (bracket := self.ahead[0]).text in ("|", "\\vert"):
            self.ahead[0] = bracket._replace(
                kind="command", text="\\lvert" if is_left else "\\rvert"
            )
        elif bracket.kind == "(":
            self.ahead[0] = bracket._replace(text="\\left(", place=token.place)
        elif bracket.kind == ".":
            self.ahead.popleft()

    def check_not_mixed(self, token: Token) -> None:
        if not (self.written and self.written[-1].kind == "number" and len(self.ahead) > 5):
            return
        if [self.ahead[k].kind for k in range(6)] == ["{", "number", "}"] * 2:
            whole, part = self.written[-1].text, self.text[token.place : self.ahead[5].end]
            readings = f"{whole} + {part} or {whole} \\cdot {part}"
            raise self.error(token, f"a fraction after a number is ambiguous. Write {readings}.")


def translated(text: str, given: list[Token], is_tex: bool) -> list[Token]:
    is_plain = not (is_tex or "{" in text or any(token.kind == "command" for token in given))
    return given if is_plain else _Translator(text, given, is_tex).written
