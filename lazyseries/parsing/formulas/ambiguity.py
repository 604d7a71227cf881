"""Refusing what can be read in two ways, such as `1/2x`, `sin x/2` and `e^2x`.

People and systems disagree on these, so any choice would silently give someone a wrong answer. The
error writes out both readings in the user's own text, with brackets put in, so that either can be
pasted back.

A *bare* function is one with no brackets, as in `sin 2x`. Most of the rules say where its argument
ends. They go by whether the argument is *complete*, which means that it has the variable already.
"""

from __future__ import annotations

from typing import Protocol

from lazyseries.errors import FormulaError
from lazyseries.parsing.formulas.brackets import depth_change
from lazyseries.parsing.formulas.diagnostics import error_at
from lazyseries.parsing.formulas.operator_stack import StackEntry, WrittenCall
from lazyseries.parsing.formulas.tokens import CLOSING, OPENERS, OPENING, STARTS_EXPONENT, Token
from lazyseries.symbolic.functions.elementary import log

_SHOWN = 20  # characters on each side of those in which the readings differ
# The functions that are often a factor in another's argument, as in sin 2 sqrt x.
_FACTOR_LIKE = ("sqrt", "exp", "abs", "cbrt")

# One reading of the text: the characters to insert before each place.
Insertions = dict[int, str]


class ParserPosition(Protocol):
    """What the checks ask of the parser. `position` is that of the token after the current one."""

    position: int
    variable: str | None
    waiting: list[StackEntry]

    def is_function(self, token: Token) -> bool: ...
    def has_variable(self, first: int, last: int) -> bool: ...
    def in_bars(self) -> bool: ...
    def bare_call(self) -> StackEntry | None: ...


def _call_of(entry: StackEntry) -> WrittenCall:
    assert entry.call is not None
    return entry.call


class Readings:
    """The checks for ambiguity in one formula, which look at where its parser stands.

    The *current* token is the one that the parser has just taken.
    """

    def __init__(self, text: str, tokens: list[Token], parser: ParserPosition) -> None:
        self.text = text
        self.tokens = tokens
        self.parser = parser

    # How far a term or a product reaches

    def _edge(self, k: int, direction: int, operators: tuple[str, ...], in_bars: bool) -> int:
        """Return the position of the last token from k, in a direction ±1, before the part ends.

        Brackets are passed over whole. The part ends at one of the operators, at a comma or an
        equals sign, or at the bracket that encloses it.
        """
        enclosing = CLOSING if direction > 0 else OPENING
        stops = {*operators, *enclosing, ",", "="}
        if in_bars:
            stops.add("|")
        depth = 0
        while 0 <= k < len(self.tokens) - 1:
            token = self.tokens[k]
            is_sign_of_exponent = token.kind in ("+", "-") and self.tokens[k - 1].kind == "^"
            if depth == 0 and token.kind in stops and not is_sign_of_exponent:
                break
            depth += depth_change(token)
            k += direction
        return k - direction

    def _last_factor(self, k: int) -> int:
        """Return the position of the last token of the factors that stand side by side from k."""
        return self._edge(k, 1, ("+", "-", "*", "/"), self.parser.in_bars())

    def last_of_term(self, k: int) -> int:
        """Return the position of the last token of the term at k, which ends before a + or -."""
        return self._edge(k, 1, ("+", "-"), in_bars=False)

    def _first_of_term(self, k: int) -> int:
        """Return the position of the first token of the term at k."""
        return self._edge(k, -1, ("+", "-"), self.parser.in_bars())

    # Writing out the two readings

    def _bracketing(self, first: int, last: int, after: str = "") -> Insertions:
        """Return the reading with brackets around these tokens, and then the text `after`."""
        return {self.tokens[first].place: "(", self.tokens[last].end: ")" + after}

    def _refusal(self, what: str, one: Insertions, other: Insertions) -> FormulaError:
        """Return the error, at the current token, that shows two readings of `what`."""
        places = [*one, *other]
        start = max(0, min(places) - _SHOWN)
        stop = max(places) + _SHOWN + 1
        cut_before = "..." if self.text[:start].strip() else ""
        cut_after = "..." if self.text[stop:].strip() else ""

        def shown(reading: Insertions) -> str:
            pieces = (reading.get(p, "") + self.text[p : p + 1] for p in range(start, stop))
            singly_spaced = " ".join("".join(pieces).split())
            return cut_before + singly_spaced + cut_after

        message = f"{what} is ambiguous. Write {shown(one)} or {shown(other)}."
        return error_at(self.text, self.tokens[self.parser.position - 1].place, message)

    def _unclear_argument(self, bare: StackEntry, last: int, operator: str) -> FormulaError:
        """Return the error for an argument that may end at `last`, or before the current token.

        `operator` is what the second reading needs after its bracket.
        """
        current = self.parser.position - 1
        longer = self._bracketing(bare.position, last)
        shorter = self._bracketing(bare.position, current - 1, operator)
        return self._refusal(f"the argument of {_call_of(bare).token.text}", longer, shorter)

    def unclear_denominator(self, division: StackEntry) -> FormulaError:
        """Return the error for 1/2x, where the current token may be below the line or beside it."""
        current = self.parser.position - 1
        below = self._bracketing(division.position, self._last_factor(current))
        beside = self._bracketing(self._first_of_term(current - 1), current - 1)
        return self._refusal("a product after /", below, beside)

    # The checks

    def check_end_of_argument(self, operator: str) -> None:
        """Raise unless the current token, a * or /, surely ends the argument of a bare function.

        It does in ln 3/ln 2, sin x * 2 and sin x/x. It may not in sin 1/x, sin 2*x and sin x/2.
        """
        parser = self.parser
        following = parser.position
        bare = parser.bare_call()
        if bare is None or parser.is_function(self.tokens[following]):
            return
        if self.tokens[following].kind == "end":
            return  # the parser will say that a value is missing
        last = max(following, self._last_factor(following))
        is_complete = parser.has_variable(bare.position, following - 2)
        if is_complete and (operator == "*" or parser.has_variable(following, last)):
            return
        raise self._unclear_argument(bare, last, "")

    def continues_argument(self, bare: StackEntry, token: Token) -> bool:
        """Return whether the factor that the current token starts is in the bare argument.

        It is in sin 2x and cos nπ, and it is not in sin x cos x.

        Raises:
            FormulaError: If it may be either, as in sin x e^x, log 2(x) and sqrt 2x.
        """
        parser = self.parser
        current = parser.position - 1
        function = _call_of(bare).function
        is_complete = parser.has_variable(bare.position, current - 1)
        if parser.is_function(token):
            if is_complete or token.text.lower() not in _FACTOR_LIKE:
                return False
            is_clear = False
        elif function.name in ("sqrt", "cbrt"):
            is_clear = False
        elif is_complete:
            has_exponent = self.tokens[current + 1].kind in STARTS_EXPONENT
            is_clear = token.kind == "name" and token.text != parser.variable and not has_exponent
        else:
            may_follow_base = function is log and token.kind in OPENERS
            is_clear = not may_follow_base
        if not is_clear:
            raise self._unclear_argument(bare, self._last_factor(current), "*")
        return True

    def check_end_of_exponent(self, token: Token, before: Token) -> None:
        """Refuse e^2x, whose exponent may be 2x. In x^2e^x and x^2sin(x) it is surely 2."""
        current = self.parser.position - 1
        has_sign = current > 2 and self.tokens[current - 2].kind == "-"
        first = current - 2 if has_sign else current - 1
        follows_exponent = first > 1 and self.tokens[first - 1].kind == "^"
        is_adjacent_name = token.kind == "name" and token.place == before.end
        follows_coefficient = before.kind == "number" or before.text == "pi"
        if not (follows_exponent and is_adjacent_name and follows_coefficient):
            return
        starts_exponential = token.text == "e" and self.tokens[current + 1].kind in STARTS_EXPONENT
        if starts_exponential or self.parser.is_function(token):
            return
        in_exponent = self._bracketing(first, self._last_factor(current))
        raise self._refusal("a product after ^", in_exponent, {token.place: "*"})

    def check_power(self, token: Token) -> None:
        """Refuse a.^b.^c, which MATLAB groups from the left, and mathematics from the right."""
        waiting = self.parser.waiting
        if token.kind != "^" or not waiting or waiting[-1].kind != "^":
            return
        previous = self.tokens[waiting[-1].position - 1]
        if ".^" in (token.text, previous.text):
            message = "a power of a power is ambiguous. Write (a^b)^c or a^(b^c)."
            raise error_at(self.text, token.place, message)

    def check_braces(self, bracket: StackEntry) -> None:
        r"""Refuse \sin{2}x and \sin{x}^2: braces do not print, so they look like sin 2x, sin x²."""
        parser = self.parser
        following = self.tokens[parser.position]
        seems_to_continue = (
            following.kind in ("name", "number")
            and not parser.has_variable(bracket.position, parser.position - 1)
            and not parser.is_function(following)
        )
        if seems_to_continue or following.kind in STARTS_EXPONENT:
            name = _call_of(bracket).token.text
            message = f"the argument of {name} is ambiguous, as braces do not show. Use brackets."
            raise error_at(self.text, following.place, message)
