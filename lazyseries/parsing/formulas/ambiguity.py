"""What can be read in two ways is refused, with each way written out in the user's own text."""

from __future__ import annotations

from typing import Protocol, cast

from lazyseries.errors import FormulaError
from lazyseries.parsing.formulas.diagnostics import error_at
from lazyseries.parsing.formulas.operator_stack import StackEntry, WrittenCall
from lazyseries.parsing.formulas.tokens import CLOSING, OPENERS, OPENING, Token
from lazyseries.symbolic.functions.elementary import log

_SHOWN = 20  # characters on each side of those that differ
Marks = dict[int, str]  # what to insert at each place


class ParserPosition(Protocol):
    """How far the parser has come. `position` is that of the token after the current one."""

    position: int
    variable: str | None
    waiting: list[StackEntry]

    def is_function(self, token: Token) -> bool: ...
    def has_variable(self, first: int, last: int) -> bool: ...
    def in_bars(self) -> bool: ...
    def bare_call(self) -> StackEntry | None: ...


class Readings:
    def __init__(self, text: str, tokens: list[Token], parser: ParserPosition) -> None:
        self.text, self.tokens, self.parser = text, tokens, parser

    def _edge(self, k: int, way: int, stops: tuple[str, ...], in_bars: bool) -> int:
        """The last token, going that way from k, before a stop outside all brackets."""
        inward, outward = (OPENING, CLOSING)[::way]
        stops, depth = (*stops, *outward, ",", "=", *"|" * in_bars), 0
        while 0 <= k < len(self.tokens) - 1:
            kind = self.tokens[k].kind
            is_sign = kind in ("+", "-") and self.tokens[k - 1].kind == "^"
            if not depth and kind in stops and not is_sign:
                break
            depth += (kind in inward) - (kind in outward)
            k += way
        return k - way

    def last_factor(self, k: int, in_bars: bool) -> int:
        """The last token of the factors that stand side by side from k on."""
        return self._edge(k, 1, ("+", "-", "*", "/"), in_bars)

    def last_of_term(self, k: int) -> int:
        return self._edge(k, 1, ("+", "-"), False)

    def first_of_term(self, k: int, in_bars: bool) -> int:
        return self._edge(k, -1, ("+", "-"), in_bars)

    def around(self, first: int, last: int, after: str = "") -> Marks:
        return {self.tokens[first].place: "(", self.tokens[last].end: ")" + after}

    def refusal(self, k: int, what: str, one: Marks, other: Marks) -> FormulaError:
        places = [*one, *other]
        low, high = max(0, min(places) - _SHOWN), max(places) + _SHOWN

        def shown(marks: Marks) -> str:
            marked = "".join(marks.get(p, "") + self.text[p : p + 1] for p in range(low, high + 1))
            lead, rest = (
                "..." * bool(part.strip()) for part in (self.text[:low], self.text[high + 1 :])
            )
            return lead + " ".join(marked.split()) + rest

        message = f"{what} is ambiguous. Write {shown(one)} or {shown(other)}."
        return error_at(self.text, self.tokens[k].place, message)

    def unclear_argument(self, bare: StackEntry, last: int, operator: str) -> FormulaError:
        """The argument may end before the current token, or after the one at `last`."""
        k, around = self.parser.position - 1, self.around
        what = f"the argument of {cast(WrittenCall, bare.call).token.text}"
        return self.refusal(
            k, what, around(bare.position, last), around(bare.position, k - 1, operator)
        )

    def check_end_of_argument(self, operator: str) -> None:
        """sin x/x and ln 3/ln 2 are quotients, but sin 1/x and sin x/2 may not be."""
        if not (bare := self.parser.bare_call()) or self.parser.is_function(
            self.tokens[k := self.parser.position]
        ):
            return
        last = max(k, self.last_factor(k, self.parser.in_bars()))
        is_whole = self.parser.has_variable(bare.position, k - 2)
        if self.tokens[k].kind != "end" and not (
            is_whole and (operator == "*" or self.parser.has_variable(k, last))
        ):
            raise self.unclear_argument(bare, last, "")

    def continues_argument(self, bare: StackEntry, token: Token) -> bool:
        """sin 2x and cos nπ go on, and sin x cos x does not. sin x e^x may do either."""
        k, function = self.parser.position - 1, cast(WrittenCall, bare.call).function
        is_whole, is_function = (
            self.parser.has_variable(bare.position, k - 1),
            self.parser.is_function(token),
        )
        if is_function and (is_whole or token.text.lower() not in ("sqrt", "exp", "abs", "cbrt")):
            return False
        if is_whole:
            is_raised = self.tokens[k + 1].kind in ("^", "raised")
            is_clear = token.kind == "name" and token.text != self.parser.variable and not is_raised
        else:
            is_clear = not (function is log and token.kind in OPENERS)
        if not is_clear or is_function or function.name in ("sqrt", "cbrt"):
            raise self.unclear_argument(bare, self.last_factor(k, self.parser.in_bars()), "*")
        return True

    def check_end_of_exponent(self, token: Token, before: Token) -> None:
        """e^2x is unclear, but x^2e^x and x^2sin(x) are not."""
        k = self.parser.position - 1
        first = k - 1 - (k > 2 and self.tokens[k - 2].kind == "-")
        is_exponent = first > 1 and self.tokens[first - 1].kind == "^"
        is_glued = token.kind == "name" and token.place == before.end
        if not (is_exponent and is_glued and (before.kind == "number" or before.text == "pi")):
            return
        is_next_power = token.text == "e" and self.tokens[k + 1].kind in ("^", "raised")
        if not (is_next_power or self.parser.is_function(token)):
            whole = self.around(first, self.last_factor(k, self.parser.in_bars()))
            raise self.refusal(k, "a product after ^", whole, {token.place: "*"})

    def check_power(self, token: Token) -> None:
        """MATLAB takes a.^b.^c from the left."""
        latest = [self.tokens[w.position - 1] for w in self.parser.waiting[-1:] if w.kind == "^"]
        if token.kind == "^" and latest and ".^" in (token.text, latest[0].text):
            message = "a power of a power is ambiguous. Write (a^b)^c or a^(b^c)."
            raise error_at(self.text, token.place, message)

    def check_braces(self, bracket: StackEntry) -> None:
        r"""LaTeX does not show them, so \sin{2}x looks like sin 2x."""
        k, following = self.parser.position - 1, self.tokens[self.parser.position]
        is_whole = self.parser.has_variable(bracket.position, k)
        goes_on = following.kind in ("name", "number") and not (
            is_whole or self.parser.is_function(following)
        )
        if goes_on or following.kind in ("^", "raised"):
            name = cast(WrittenCall, bracket.call).token.text
            message = f"the argument of {name} is ambiguous, as braces do not show. Use brackets."
            raise error_at(self.text, following.place, message)
