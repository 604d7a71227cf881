r"""Rewriting the tokens of LaTeX as those of a plain formula, so that one parser reads both.

Most commands stand for a few plain tokens: \cdot is *, and \lfloor is `floor (`. A command that
takes arguments has a *template*, which says what to write before, between and after them. So
\frac{a}{b} becomes ⟦ ⟦ a ⟧ / ⟦ b ⟧ ⟧, in which ⟦ and ⟧ are the brackets OPEN and CLOSE that nobody
types. Open braces are kept on a stack, so deep nesting needs no recursion.

As in LaTeX itself, an argument with no braces is one character: \frac12 is 1/2. Where that is
probably not what the writer meant, as in x^23, the text is refused.
"""

from __future__ import annotations

from collections import deque
from itertools import islice
from typing import NamedTuple

from lazyseries.core.trees.latex import GREEK
from lazyseries.errors import FormulaError
from lazyseries.parsing.formulas.brackets import partner
from lazyseries.parsing.formulas.diagnostics import error_at
from lazyseries.parsing.formulas.tokens import CLOSE, LEFT_BRACKET, Token, tokens

EULER = "\\gamma"  # the constant, unless the formula has parameters
_FUNCTIONS = "sin cos tan cot sec csc sinh cosh tanh coth sech csch arcsin arccos arctan arccot "
_FUNCTIONS += "arcsec arccsc ln log lg exp min max arg erf sgn"
# The commands that only change the size, the font or the spacing.
_SILENT = "displaystyle textstyle rm it bf limits quad qquad big Big bigg Bigg bigl bigr Bigl Bigr "
_SILENT += "boxed biggl biggr Biggl Biggr mathrm mathit mathbf text operatorname , ; : ! >"
# The plain tokens, with spaces between them, for each command that takes no arguments.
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
_MEANINGS |= {"⌊": _MEANINGS["lfloor"], "⌋": _MEANINGS["rfloor"]}
_MEANINGS |= {"⌈": _MEANINGS["lceil"], "⌉": _MEANINGS["rceil"]}

# The plain tokens that stand before, between and after the arguments of a command.
Template = tuple[str, ...]
_FRACTION = ("⟦ ⟦", "⟧ / ⟦", "⟧ ⟧")
_BINOMIAL = ("⟦ binomial (", ",", ") ⟧")
_RADICAL = ("⟦ radical (", ",", ") ⟧")  # for \sqrt[n]{x}
_TEMPLATES: dict[str, Template] = {
    **dict.fromkeys(("frac", "dfrac", "tfrac", "cfrac"), _FRACTION),
    **dict.fromkeys(("binom", "dbinom", "tbinom"), _BINOMIAL),
    "sqrt": ("⟦ sqrt (", ") ⟧"),
}
_INFIX = {"over": _FRACTION, "choose": _BINOMIAL}  # as in {a \over b}
_PLAIN_BRACES = ("}",)  # what is left to write of braces that are no command's argument
COMMANDS = [name for name in (*_MEANINGS, *_TEMPLATES, "right") if name.isalpha()]


class _BraceGroup(NamedTuple):
    """An open brace, or the open square bracket of an argument.

    Attributes:
        opener: The token that opened it.
        start: The position in the output at which its contents start.
        remaining: The rest of the template, whose first part is written when the group closes.
    """

    opener: Token
    start: int
    remaining: Template


def _plain_tokens(words: str, at: Token) -> list[Token]:
    """Return a token for each of the words, all in the place of the token that they stand for."""
    return [
        Token("name" if word.isalpha() or word == EULER else word, word, at.place, at.end)
        for word in words.split()
    ]


def _takes_arguments(token: Token) -> bool:
    """Return whether the token is a command that has a template."""
    return token.text[1:] in _TEMPLATES


class _Translator:
    """The state of the translation of one formula.

    Attributes:
        ahead: The tokens that are yet to be taken. A step may put some back.
        groups: The open braces, with the innermost last.
        output: The plain tokens so far.
    """

    def __init__(self, text: str, given: list[Token], is_tex: bool) -> None:
        self.text = text
        self.is_tex = is_tex
        self.ahead = deque(given)
        self.groups: list[_BraceGroup] = []
        self.output: list[Token] = []

    def translate(self) -> list[Token]:
        """Take all the tokens, and return the plain ones."""
        while self.ahead:
            self.take(self.ahead.popleft())
        return self.output

    def error(self, token: Token, message: str) -> FormulaError:
        return error_at(self.text, token.place, message)

    def write(self, words: str, at: Token) -> None:
        self.output += _plain_tokens(words, at)

    def put_back(self, pending: list[Token]) -> None:
        """Make these the next tokens to be taken."""
        self.ahead.extendleft(reversed(pending))

    def take(self, token: Token) -> None:
        """Translate one token, with any that belong to it."""
        closer = "]" if self.groups and self.groups[-1].opener.kind == "[" else "}"
        if token.kind == "command" or self.lacks_backslash(token):
            self.take_command(token)
        elif token.kind == "^" and self.is_tex:
            self.take_exponent(token)
        elif token.kind == "{":
            self.output.append(token)
            self.groups.append(_BraceGroup(token, len(self.output), _PLAIN_BRACES))
        elif token.kind == closer and self.groups:
            self.close_group(token)
        elif token.kind == "end" and self.groups:
            raise self.error(self.groups[-1].opener, f"this bracket is never closed. Add {closer}.")
        elif token.kind == "~" and self.is_tex:
            pass  # a space
        else:
            self.output.append(token)
            if self.text.startswith("\\", token.place):  # a name such as \operatorname{Li}
                self.split_subscript()

    def lacks_backslash(self, token: Token) -> bool:
        """Return whether the token starts frac{1}{x} or sqrt[3]{x}, which can only be LaTeX."""
        if token.text == "sqrt" and len(self.ahead) > 4:
            return [self.ahead[k].kind for k in (0, 2, 3)] == ["[", "]", "{"]
        return self.text[token.place : token.end] == "frac" and self.ahead[0].kind == "{"

    # Arguments

    def follow_template(self, at: Token, template: Template) -> None:
        """Write the first part of the template, and open the argument after it, if there is one."""
        self.write(template[0], at)
        if len(template) == 1:
            return
        first = self.ahead.popleft()
        if first.kind not in ("{", "["):
            if first.kind not in ("name", "number", "command") or _takes_arguments(first):
                raise self.error(first, "an argument in braces is missing here.")
            self.close_after_one_character(first)
        self.groups.append(_BraceGroup(first, len(self.output), template[1:]))

    def close_after_one_character(self, token: Token) -> None:
        """Put the token back with a closing brace after its first character, or after a command."""
        is_as_typed = token.text == self.text[token.place : token.end]
        if is_as_typed:
            cut = token.end if token.kind == "command" else token.place + 1
            argument = tokens(self.text, token.place, cut)
            after = tokens(self.text, cut, token.end)
        else:
            argument, after = [token], []
        self.put_back([*argument, *_plain_tokens("}", argument[-1]), *after])

    def close_group(self, closer: Token) -> None:
        """End the innermost group, and go on with its template."""
        group = self.groups.pop()
        if group.remaining == _PLAIN_BRACES and self.holds_only_arguments(group.start):
            del self.output[group.start - 1]  # the opening brace
        else:
            self.follow_template(closer, group.remaining)

    def holds_only_arguments(self, start: int) -> bool:
        r"""Return whether the braces hold just a function's bracket, as in \sin{\left(x\right)}."""
        output = self.output
        follows_function = start > 1 and output[start - 2].kind in ("name", CLOSE, "}")
        starts_with_bracket = start < len(output) and output[start].text == LEFT_BRACKET
        if not (follows_function and starts_with_bracket):
            return False
        # That bracket must not close before the last token.
        return partner(output, start, len(output) - 1, ("(",), (")",)) is None

    # Subscripts and exponents

    def split_subscript(self) -> None:
        r"""Split up the _2x of \log_2x, which has been read as one name, if such a name is next."""
        if not self.ahead or self.ahead[0].kind != "name" or self.ahead[0].text[0] != "_":
            return
        script = self.ahead.popleft()
        pieces = tokens(self.text, script.place + 1, script.end)
        digits = pieces[0].text if pieces and pieces[0].kind == "number" else ""
        if len(digits) > 1 and digits != "10":  # nobody means a base of 1 by \log_10
            raise self.unbraced_digits(script, "_", digits)
        self.put_back([*_plain_tokens("_", script), *pieces])

    def unbraced_digits(self, at: Token, mark: str, digits: str) -> FormulaError:
        """Return the error for ^23 or _23, of which LaTeX takes only the first digit."""
        printed = f"{mark}{{{digits[0]}}} {digits[1:]}"
        remedy = f"Write that, or {mark}{{{digits}}}."
        return self.error(at, f"in LaTeX, {mark}{digits} is {printed}. {remedy}")

    def take_exponent(self, caret: Token) -> None:
        """Translate a ^, as a degree sign, as a superscript in brackets, or as itself."""
        ahead = self.ahead
        first = ahead[0]
        if first.text == "\\circ":
            self.write("°", ahead.popleft())
        elif first.kind == "{" and ahead[1].text == "\\circ" and ahead[2].kind == "}":
            ahead.popleft()
            ahead.popleft()
            self.write("°", ahead.popleft())
        elif first.kind == "number" and len(first.text) > 1:
            raise self.unbraced_digits(first, "^", first.text)
        elif first.kind in ("{", "number"):
            self.follow_template(caret, ("", CLOSE))
            self.output.append(caret._replace(kind="raised"))
        else:
            self.output.append(caret)

    # Commands

    def take_command(self, token: Token) -> None:
        """Translate a command, or refuse one that is not known."""
        name = token.text.removeprefix("\\")
        if name in _TEMPLATES:
            self.take_with_arguments(token, name)
        elif name in ("left", "right"):
            self.take_delimiter(token, is_left=name == "left")
        elif name in _INFIX and self.groups and self.groups[-1].opener.kind == "{":
            self.take_infix(token, _INFIX[name])
        elif name == "lim":
            raise self.error(token, "give the formula without \\lim, and its point separately.")
        elif name in _MEANINGS:
            self.write(EULER if name == "gamma" else _MEANINGS[name], token)
            self.split_subscript()
        else:
            raise self.error(token, f"{token.text} is not a known command of LaTeX.")

    def take_with_arguments(self, token: Token, name: str) -> None:
        """Start a fraction, a binomial coefficient or a root."""
        template = _TEMPLATES[name]
        if template is _FRACTION:
            self.check_not_mixed_number(token)
        if name == "sqrt" and _takes_arguments(self.ahead[0]):  # as in \sqrt\frac{1}{x}
            self.write("√", token)
        elif name == "sqrt" and self.ahead[0].kind == "[":
            self.follow_template(token, _RADICAL)
        else:
            self.follow_template(token, template)

    def take_infix(self, token: Token, template: Template) -> None:
        r"""Translate \over or \choose, whose first argument is all that its group holds so far."""
        before, between, after = template
        group = self.groups.pop()
        self.output[group.start : group.start] = _plain_tokens(before, group.opener)
        self.write(between, token)
        closing, *later = group.remaining
        self.groups.append(group._replace(remaining=(f"{after} {closing}", *later)))

    def take_delimiter(self, token: Token, is_left: bool) -> None:
        r"""Drop \left or \right, and leave what it says in the bracket that follows."""
        bracket = self.ahead[0]
        if bracket.text in ("|", "\\vert"):
            command = "\\lvert" if is_left else "\\rvert"
            self.ahead[0] = bracket._replace(kind="command", text=command)
        elif bracket.kind == "(":
            self.ahead[0] = bracket._replace(text=LEFT_BRACKET, place=token.place)
        elif bracket.kind == ".":  # the delimiter that does not show
            self.ahead.popleft()

    def check_not_mixed_number(self, fraction: Token) -> None:
        r"""Refuse 2\frac{1}{2}, which may be a sum or a product."""
        of_numbers = ["{", "number", "}", "{", "number", "}"]
        if not self.output or self.output[-1].kind != "number":
            return
        following = list(islice(self.ahead, len(of_numbers)))
        if [token.kind for token in following] == of_numbers:
            whole = self.output[-1].text
            part = self.text[fraction.place : following[-1].end]
            readings = f"{whole} + {part} or {whole} \\cdot {part}"
            raise self.error(fraction, f"a fraction after a number is ambiguous. Write {readings}.")


def translated(text: str, given: list[Token], is_tex: bool) -> list[Token]:
    """Return the tokens of the text with no LaTeX left in them. The last one given is "end"."""
    if is_tex or "{" in text or any(token.kind == "command" for token in given):
        return _Translator(text, given, is_tex).translate()
    return given
