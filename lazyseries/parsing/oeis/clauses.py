"""Cutting a line of the OEIS into clauses, each with its formula apart from its English.

    clause = formula { "=" formula } [ "is the" description | "(" remark ")" ]

Clauses end at a comma, a semicolon, a full stop, or one of the words where, with, and, for. None of
those counts inside a bracket.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from lazyseries.core.trees.latex import GREEK
from lazyseries.parsing.formulas.spellings import BARE

# The first three kinds of match are passed over: their stops and commas separate nothing.
_MARK = re.compile(
    r"\\.|\.\.+|\b(?:(?:[a-z]\.){2,}|cf\.|eqs?\.|resp\.)"
    r"|(?P<open>[(\[{])|(?P<close>[)\]}])|(?P<equals>(?<![<>!=])==?(?!>))"
    r"|(?P<separator>[,;]|\.(?=\s*$|\s+(?:-\s+[A-Z_]|[^-+*/^\s]))|\b(?:where|with|and|for)\b)"
    r"|(?P<is>\b(?:is|are|denotes?|being)\b|(?<=\))\s(?=the\s+g|g\.f))",
    re.IGNORECASE,
)
# What follows "is" in a description: "the g.f. of", "Euler's totient", "cubic theta functions".
_NOUN = re.compile(r"\s*(?:the|an?|one|cubic|(?:[oe]\.)?g\.f|[A-Z][a-zö]+|A\d{6})\b")
# A name with any primes and arguments: "A'(0)".
_NAMED = re.compile(r"\s*(?P<name>[^\W\d]\w*)['\"]*\s*(?:\((?P<arguments>[^()]*)\))?\s*")
# A right side that is no formula: "A008683(n)" or "Dedekind's function".
_ONLY_A_DESCRIPTION = re.compile(
    r"\s*(?:A\d{6}(?:\(\w\))?|(?:the\s|g\.f\.|[A-Z][a-zö']+\s)[^-+*/^=]*)\s*"
)
# A last bracket that follows no operator, starts with a word and holds no arithmetic: " (see A1)".
_BRACKETED_REMARK = re.compile(
    r"(?<![-+*/^=\s])(?P<remark>\s+[(\[]\s*(?P<first>[A-Za-z]{2,}|A\d{6})\b[^()\[\]+*/^]*[)\]])\s*$"
)
# Letters that are not applied to a bracket, an A-number, or an abbreviation such as "g.f.".
_WORD = re.compile(r"(?<![\w\\])(?:[A-Za-z]{2,}|A\d{6}|[a-z]\.[a-z]\.)(?![\w(\[{])")


@dataclass
class Clause:
    """A stretch of the line between two separators that are outside all brackets."""

    line: str
    start: int
    sentence: int  # how many full stops come before it
    equals: list[int]  # the places of its equals signs
    end: int = 0  # of its formula
    stop: int = 0  # of the whole, with any description and remark
    description: str = ""

    @property
    def formula(self) -> str:
        return self.line[self.start : self.end]

    @property
    def head(self) -> re.Match[str] | None:
        """The name and arguments that stand alone before its first equals sign, if any do."""
        return _NAMED.fullmatch(self.line, self.start, self.equals[0] if self.equals else self.end)


def clauses_of(line: str, start: int) -> Iterator[Clause]:
    """Yield the clauses of the line from a place on, each with its description split off."""
    clause = Clause(line, start, 0, [])
    depth = 0
    for mark in _MARK.finditer(line, start):
        kind = mark.lastgroup
        if kind in ("open", "close"):
            depth += 1 if kind == "open" else -1
        elif depth > 0:
            continue
        elif kind == "equals" and not clause.end:
            clause.equals.append(mark.start())
        elif kind == "is" and not clause.end and _NOUN.match(line, mark.end()):
            clause.end = mark.start()
        elif kind == "separator" and not (clause.end and mark[0].lower() == "for"):
            yield _closed(clause, mark.start())
            clause = Clause(line, mark.end(), clause.sentence + (mark[0] == "."), [])
    yield _closed(clause, len(line))


def _closed(clause: Clause, stop: int) -> Clause:
    """Return the clause as it ends at `stop`, with its formula apart from what follows that."""
    line = clause.line
    clause.stop = stop
    if clause.end:
        clause.description = line[clause.end : stop]
    elif clause.equals and _ONLY_A_DESCRIPTION.fullmatch(line, clause.equals[-1] + 1, stop):
        clause.end = clause.equals.pop()  # as in "mu(n) = A008683(n)"
        clause.description = line[clause.end : stop]
    else:
        remark = _BRACKETED_REMARK.search(line, clause.start, stop)
        is_remark = remark is not None and is_english(remark["first"])
        clause.end = remark.start("remark") if remark and is_remark else stop
    return clause


def is_english(text: str) -> bool:
    """Return whether the text has a word that is no part of a formula."""
    symbols = {*GREEK, "pi", "oo", "inf", "infinity", "dx", *BARE}
    words = (word.lower() for word in _WORD.findall(text))
    return any(word not in symbols and not set(word) <= set("xyzqt") for word in words)


def names_in(clauses: list[Clause]) -> set[str]:
    return {name for clause in clauses for name in re.findall(r"[^\W\d]\w*", clause.formula)}
