"""Assumptions as text: "0 < q < 1, a > b, n integer"."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from lazyseries.core.number.scalars import HALF
from lazyseries.core.trees.evaluation import evaluate
from lazyseries.core.trees.tree import Walk
from lazyseries.errors import DomainError, FormulaError
from lazyseries.parsing.formulas.entry import Names, parsed
from lazyseries.symbolic.assumptions.assumptions import Assumptions, within
from lazyseries.symbolic.assumptions.facts import NO, RELATIONS, YES, Fact, strip_assumptions
from lazyseries.symbolic.constants.constant import CONSTANTS, form_of, to_exact
from lazyseries.symbolic.forms.form import SymbolicSum, number

_SPELLINGS = {"≥": ">=", "≤": "<=", "≠": "!=", "=": "==", "<>": "!=", "=>": ">=", "=<": "<="}
_RELATION = re.compile(r"(>=|<=|==|!=|<>|=>|=<|[<>=≥≤≠])")
_SIGN_WORDS = {
    "positive": ">", "negative": "<", "nonzero": "!=", "nonnegative": ">=", "nonpositive": "<=",
}  # fmt: skip
_WORDS = "|".join([*_SIGN_WORDS, "integers?", "even", "odd", "real"])
_KIND = re.compile(rf"(.+?)\s+(?:is\s+|are\s+)?(not\s+)?(?:an?\s+)?({_WORDS})", re.DOTALL)
_EXAMPLE = 'such as "0 < q < 1, a != b, n integer"'


def _pieces(text: str) -> Iterator[str]:
    """Between the commas, semicolons and "and"s that are outside all brackets."""
    depth = start = 0
    for mark in re.finditer(r"[(\[{]|[)\]}]|[,;&]|\band\b", text):
        depth += (mark[0] in "([{") - (mark[0] in ")]}")
        if not depth and mark[0] not in ")]}":
            yield text[start : mark.start()]
            start = mark.end()
    yield text[start:]


def _form(text: str, declared: frozenset[str]) -> SymbolicSum:
    tree = parsed(text.strip(), Names(None, declared, takes_any=True)).tree
    with within(None):
        return strip_assumptions(form_of(to_exact(evaluate(Walk(tree), None))))


def _of_kind(form: SymbolicSum, word: str, is_denied: bool) -> list[Fact]:
    half = form * number(HALF)
    if word == "odd" and not is_denied:
        return [Fact(form, YES, True), Fact(half, NO, True)]
    if word == "odd" or word == "real" and is_denied:
        raise FormulaError(f'"not {word}" cannot be assumed.')
    if word == "real":
        return []
    if word in _SIGN_WORDS:
        fact = Fact(form, RELATIONS[_SIGN_WORDS[word]])
    else:
        fact = Fact(half if word == "even" else form, YES, True)
    return [fact.negated() if is_denied else fact]


def read_facts(text: str, declared: frozenset[str] = frozenset()) -> list[Fact]:
    """Names before a statement share it, as in "a, b > 0"."""
    facts: list[Fact] = []
    sharing: list[str] = []
    for piece in filter(None, map(str.strip, _pieces(text))):
        if piece.isidentifier():
            sharing.append(piece)
            continue
        first, *rest = _RELATION.split(piece)
        kind = None if rest else _KIND.fullmatch(piece)
        if not (rest or kind) or re.search(r"\bor\b|\|\|", piece):
            raise FormulaError(f"{piece!r} is not an assumption, {_EXAMPLE}.")
        for subject in (*sharing, kind[1] if kind else first):
            forms = [_form(side, declared) for side in (subject, *rest[1::2])]
            if kind:
                facts += _of_kind(forms[0], kind[3], bool(kind[2]))
            for (a, b), relation in zip(pairwise(forms), rest[::2]):
                facts.append(Fact(a - b, RELATIONS[_SPELLINGS.get(relation, relation)]))
        sharing = []
    if sharing:
        raise FormulaError(f"{sharing[-1]!r} is not an assumption, {_EXAMPLE}.")
    return facts


def as_text(assume: object) -> str:
    """Text, or SymPy's relations, or a list of either."""
    if assume is None or isinstance(assume, str):
        return assume or ""
    if isinstance(assume, list | tuple | set | frozenset):
        return ", ".join(map(as_text, assume))
    if type(assume).__name__ == "And":
        return as_text(getattr(assume, "args", ()))
    if hasattr(assume, "rel_op"):
        return " ".join(str(getattr(assume, part)) for part in ("lhs", "rel_op", "rhs"))
    raise TypeError(f"assumptions are text, {_EXAMPLE}, not {assume!r}.")


def names_assumed(assume: str) -> frozenset[str]:
    """Also those that it only calls real."""
    words = {
        *_SIGN_WORDS,
        *[
            "integer",
            "integers",
            "even",
            "odd",
            "real",
            "is",
            "are",
            "not",
            "and",
            "an",
            "e",
            "Pi",
            "PI",
        ],
        *CONSTANTS,
    }
    return frozenset(re.findall(r"(?<![\w.])[^\W\d]\w*(?!\w|\s*\()", assume)) - words


def read_assumptions(assume: str, declared: frozenset[str] = frozenset()) -> Assumptions:
    if (world := Assumptions().given(read_facts(assume, declared))) is None:
        raise DomainError(f"no values satisfy the assumptions {assume!r}.")
    if equation := world.unsolved:
        raise DomainError(f"the assumption {equation} cannot be solved for a parameter.")
    return world
