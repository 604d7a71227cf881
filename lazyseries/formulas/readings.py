"""What can be read in two ways is refused, with each way written out in the user's own text."""

from __future__ import annotations

from ..errors import FormulaError
from .faults import error_at
from .tokens import CLOSE, OPEN, OPENERS, Token

_OPENING, _CLOSING = (*OPENERS, OPEN, "raised"), (")", "]", "}", CLOSE)
_SHOWN = 20  # characters on each side of those that differ
Marks = dict[int, str]  # what to insert at each place


class Readings:
    def __init__(self, text: str, tokens: list[Token]) -> None:
        self.text, self.tokens = text, tokens

    def _edge(self, k: int, way: int, stops: tuple[str, ...], in_bars: bool) -> int:
        """The last token, going that way from k, before a stop outside all brackets."""
        inward, outward = (_OPENING, _CLOSING)[::way]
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
