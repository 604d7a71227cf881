"""Cutting lists of tokens at their separators, and reading the range of an index.

    range = k ">=" low  |  k ">" low  |  k "=" low ".." high  |  low "<=" k "<=" high
          | k "in Z"    |  d "|" n    |  p "prime"

Several indices may share a lower end, as in i, j >= 1. Maple, PARI, Maxima, Mathematica and SymPy
each put the range into a call in a way of their own.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from lazyseries.core.trees.layout import tree_of
from lazyseries.core.trees.tree import Tree, minus, plus
from lazyseries.parsing.formulas.brackets import partner
from lazyseries.parsing.formulas.tokens import CLOSING, OPENERS, OPENING, Token
from lazyseries.parsing.oeis.labels import INFINITY, MINUS_INFINITY, IndexSet

Tokens = list[Token]
ReadPart = Callable[[Tokens], Tree]  # reads a formula, or an infinity
_RELATIONS = (">=", ">", "<=", "<", "=", "..", "|")
_ONE = tree_of(1)


class IndexRange(NamedTuple):
    """The values of one index: those of a set that lie between two ends."""

    name: str
    low: Tree
    high: Tree
    over: IndexSet = IndexSet.INTEGERS


def depths(tokens: Tokens) -> list[int]:
    """Return the number of brackets around each token. A bracket is outside itself."""
    found, depth = [], 0
    for token in tokens:
        if token.kind in CLOSING:
            depth -= 1
        found.append(depth)
        if token.kind in OPENING:
            depth += 1
    return found


def split(tokens: Tokens, marks: Sequence[str]) -> list[Tokens]:
    """Return the parts between those marks that are outside all brackets."""
    parts: list[Tokens] = [[]]
    for token, depth in zip(tokens, depths(tokens)):
        if depth == 0 and token.kind in marks:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def inside_bracket(tokens: Tokens, k: int) -> Tokens | None:
    """Return the tokens between the bracket at k and its partner, or None if it has none."""
    end = partner(tokens, k, len(tokens))
    return None if end is None else tokens[k + 1 : end]


def unbracketed(tokens: Tokens) -> Tokens | None:
    """Return the tokens without the pair of brackets around them all, or None if there is none."""
    if not tokens or tokens[0].kind not in OPENERS:
        return None
    inside = inside_bracket(tokens, 0)
    return inside if inside is not None and len(inside) == len(tokens) - 2 else None


def is_name(tokens: Tokens) -> bool:
    """Return whether the tokens are a single name."""
    return len(tokens) == 1 and tokens[0].kind == "name"


def _after(end: Tree) -> Tree:
    """Return the first index that is above a lower end."""
    return end if end is MINUS_INFINITY else plus(end, _ONE)


def read_range(tokens: Tokens, read: ReadPart, may_lack_end: bool = False) -> IndexRange | None:
    """Return the range that the tokens state, or None if they state none.

    `may_lack_end` allows "k=1" alone, for when the upper end follows as a superscript.
    """
    words = [token.text for token in tokens[1:]]
    if words == ["in", "Z"]:
        return IndexRange(tokens[0].text, MINUS_INFINITY, INFINITY)
    if words in (["prime"], ["=", "prime"], ["is", "prime"]):
        return IndexRange(tokens[0].text, _ONE, INFINITY, IndexSet.PRIMES)
    marks = [t.kind for t, depth in zip(tokens, depths(tokens)) if depth == 0]
    relations = [mark for mark in marks if mark in _RELATIONS]
    parts = split(tokens, _RELATIONS)
    if relations == ["=", ">"] and not parts[1]:  # a common slip for >=
        relations, parts = [">="], [parts[0], parts[2]]
    if len(relations) == 2 and is_name(parts[1]) and set(relations) <= {"<", "<="}:
        low, high = read(parts[0]), read(parts[2])
        low = _after(low) if relations[0] == "<" else low
        is_open = relations[1] == "<" and high is not INFINITY
        return IndexRange(parts[1][0].text, low, minus(high, _ONE) if is_open else high)
    if not is_name(parts[0]):
        return None
    index = parts[0][0].text
    if relations == ["|"]:
        return IndexRange(index, _ONE, read(parts[1]), IndexSet.DIVISORS)
    if relations == ["=", ".."]:
        return IndexRange(index, read(parts[1]), read(parts[2]))
    if relations == [">"]:
        return IndexRange(index, _after(read(parts[1])), INFINITY)
    if relations == [">="] or (relations == ["="] and may_lack_end):
        return IndexRange(index, read(parts[1]), INFINITY)
    return None


def read_subscript(tokens: Tokens, read: ReadPart, may_lack_end: bool) -> list[IndexRange] | None:
    """Return the ranges of a subscript, the outermost first, or None if one cannot be read."""
    ranges: list[IndexRange] = []
    for part in reversed(split(tokens, [","])):
        if ranges and is_name(part):
            found: IndexRange | None = ranges[0]._replace(name=part[0].text)
        else:
            found = read_range(part, read, may_lack_end)
        if found is None:
            return None
        ranges.insert(0, found)
    names = [found.name for found in ranges]
    return ranges if len(set(names)) == len(names) else None


def read_call(parts: list[Tokens], read: ReadPart) -> tuple[Tokens, IndexRange] | None:
    """Return the term and the range among the arguments of a call such as sum(f, k=1..n)."""
    if len(parts) == 2:
        listed = unbracketed(parts[1])
        if listed is not None and len(split(listed, [","])) == 3:  # Sum[f, {k, 1, n}]
            return read_call([parts[0], *split(listed, [","])], read)
        for term, other in (parts, reversed(parts)):  # sum(f, k=1..n) and sum(k>=1, f)
            found = read_range(other, read)
            if found:
                return term, found
    if len(parts) == 3:  # sum(k=1, n, f)
        found = read_range(parts[0], read, may_lack_end=True)
        if found and any(token.kind == "=" for token in parts[0]):
            return parts[2], found._replace(high=read(parts[1]))
    if len(parts) == 4 and is_name(parts[1]):  # sum(f, k, 1, n)
        return parts[0], IndexRange(parts[1][0].text, read(parts[2]), read(parts[3]))
    return None
