"""Separating the mathematics of a line from the English around it.

    line    = heading, clause, { separator, clause }, signature
    clause  = formula { "=" formula } [ "is the" description ] [ "(" remark ")" ]  |  remark

The first clause is the one that the line is about. A later clause is kept if it is an equation for
a name that is needed. The rest is dropped only where it cannot change the meaning: a remark must
have no word that alters a formula, such as "minus" or "replaced", must put no condition on an
index, and must give no letter a value. What is dropped becomes spaces, so that an error still
points at the right place.

A description says what a name means, as in "where phi() is a Ramanujan theta function". It is
handed on, and `names` decides whether it fits the function that we know by that name.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from lazyseries.core.trees.latex import GREEK
from lazyseries.parsing.formulas.diagnostics import error_at
from lazyseries.parsing.formulas.spellings import BARE

NO_EQUATION = "expected an equation such as A(x) = 1 + x*A(x)^2."
REVERSION_OF = "reversion_of"  # the word that stands for "series reversion of" in the result

_LABEL = (
    r"(?:(?:[OEL]\.?\s?)?g\.?\s?f\b\.?|Expansion\s+of"
    r"|(?:(?:ordinary|exponential)\s+)?generating\s+function)"
)
_HEDGE = r"(?:The|An?|Empirical(?:ly)?|Conjectur\w+|Apparently|Alternative|Another|Also)\b[\s:,]*"
# "for column 2:", "(with offset 1):" or "is", between the label and the formula.
_QUALIFIER = r"\s*(?:\(?(?:for|with|of|column|offset)\b[^:=]*:|is\b:?)"
_SATISFIES = (
    r"(?:[\w(), =]*?\s)?satisf(?:ies|ying)\b(?:\s+(?:the|an?)\s+(?:\w+\s+){0,2}?"
    r"(?:equation|relation|identity))?\s*:?"
)
_HEADING = re.compile(
    rf"[\s\"'“]*(?:(?:{_HEDGE})*{_LABEL}(?:{_QUALIFIER})?[\s:=]*)+(?:Conjectur\w+\s*:|For\s)?"
    rf"(?:{_SATISFIES})?",
    re.IGNORECASE,
)
_SIGNATURE = re.compile(
    r"\s+-\s+_[A-Z][^_]*_.*|(?:\s-\s+|\[)[A-Z][\w .'-]+, [A-Z][a-z]{2} \d\d \d{4}.*"
    r"|\((?:End|conjectured)\)|\sin powers of \w\b(?:\^\d+)?(?:\s*=\s*exp\([^()]*\))?",
    re.DOTALL,
)
_REVERSION = re.compile(r"(?:the\s+)?(?:series\s+)?reversion\s+of\b", re.IGNORECASE)
# The first three kinds of match are passed over: their stops and commas separate nothing.
_MARK = re.compile(
    r"\\.|\.\.+|\b(?:(?:[a-z]\.){2,}|cf\.|eqs?\.|resp\.)"
    r"|(?P<open>[(\[{])|(?P<close>[)\]}])|(?P<equals>(?<![<>!=])==?(?!>))"
    r"|(?P<separator>[,;]|\.(?=\s*$|\s+(?:-\s+[A-Z_]|[^-+*/^\s]))|\b(?:where|with|and|for)\b)"
    r"|(?P<is>\b(?:is|are|denotes?|being)\b)",
    re.IGNORECASE,
)
_NOUN = re.compile(r"\s*(?:the|an?|one|cubic|(?:[oe]\.)?g\.f|[A-Z][a-zö]+|A\d{6})\b")
_NAMED = re.compile(r"\s*(?P<name>[^\W\d]\w*)['\"]*\s*(?:\((?P<arguments>[^()]*)\))?\s*")
_ONLY_A_DESCRIPTION = re.compile(
    r"\s*(?:A\d{6}(?:\(\w\))?|(?:the\s|g\.f\.|[A-Z][a-zö']+\s)[^-+*/^=]*)\s*"
)
_BRACKETED_REMARK = re.compile(
    r"(?<![-+*/^=\s])(?P<remark>\s+[(\[]\s*(?P<first>[A-Za-z]{2,}|A\d{6})\b[^()\[\]+*/^]*[)\]])\s*$"
)
_WORD = re.compile(r"(?<![\w\\])(?:[A-Za-z]{2,}|A\d{6}|[a-z]\.[a-z]\.)(?![\w(\[{])")
_ALTERS = re.compile(
    r"\b(?:replac|substitut|multipl(?:y|ied)|divid|subtract|shift|correct|negat(?:e|ion|ive of)"
    r"|doubl(?:ed|ing)|halv|omit|remov|drop|ignor|exclud|delet|alternat(?:e|ing)|interleav)\w*"
    r"|\b(?:times|minus|plus|less|twice|half|add(?:ed|ing)?|squared|cubed|except|but|instead"
    r"|should|wrong|false|not(?! reduced)|inverse|inverted|reciprocal|derivative|differentiated"
    r"|integral|integrated|reversed?|reversion|transform(?:ed)?|mod(?:ulo)?|evaluated|without)\b"
    r"|\b(?:sum|summation|product)s?\s+(?:is|are|runs?|ranges?|extends?|over|being|taken)\b",
    re.IGNORECASE,
)
_INDEX = re.compile(
    r"(?:sum|prod|product|∑|∏)_?\s*[{(]\s*(?:\w+\s*<=?\s*)?([a-z])\b", re.IGNORECASE
)
# "r = 3", "r is 3" or "x -> x^2", where r or x is a letter of the formula.
_GIVES_VALUE = re.compile(r"(?<![\w'])([a-z])\s*(?:=|->|↦|→|\bis\b)")
_ABOUT_TERMS = re.compile(r"\b(?:a|T|A\d{6})\s*\(")  # a statement about a(n), and not the series
_OTHER_LABEL = re.compile(rf"\s*(?:\w+\s+)?{_LABEL}|\s*satisf", re.IGNORECASE)
_NOME = re.compile(r"\s*q\s*=\s*(?:exp|e\^)")  # "q = exp(Pi*i*t)", which only says what q is called
_CONSTANT_DEFINITION = re.compile(r"\s*[a-z]\s*=\s*[-+]?\d+\s*")


class Mathematics(NamedTuple):
    """What is left of a line.

    Attributes:
        text: The line with spaces for its prose, and semicolons between its statements.
        descriptions: What the prose says that each of some names is.
        has_heading: Whether the line begins as those of the OEIS do, and so uses its conventions.
    """

    text: str
    descriptions: dict[str, str]
    has_heading: bool


@dataclass
class _Clause:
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


def _clauses(line: str, start: int) -> Iterator[_Clause]:
    """Yield the clauses of the line from a place on, each with its description split off."""
    clause = _Clause(line, start, 0, [])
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
            clause = _Clause(line, mark.end(), clause.sentence + (mark[0] == "."), [])
    yield _closed(clause, len(line))


def _closed(clause: _Clause, stop: int) -> _Clause:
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


def _names_in(clauses: list[_Clause]) -> set[str]:
    return {name for clause in clauses for name in re.findall(r"[^\W\d]\w*", clause.formula)}


def _is_needed(clause: _Clause, kept: list[_Clause]) -> bool:
    """Return whether the clause is an equation that bears on those that are kept."""
    if not clause.equals or _OTHER_LABEL.match(clause.formula) or _NOME.match(clause.formula):
        return False
    needed = _names_in(kept)
    is_first_sentence = clause.sentence == kept[0].sentence
    head = clause.head
    if head is None:
        unknowns = {name for name in needed if name.isupper() or name == "y"}
        unknowns |= {name for c in kept for name in re.findall(r"\b([a-z])[('\"]", c.formula)}
        return is_first_sentence and bool(_names_in([clause]) & (unknowns - {"x"}))
    is_defined = any(c.equals and c.head and c.head["name"] == head["name"] for c in kept)
    is_initial_value = head["arguments"] == "0"
    return head["name"] in needed and (is_first_sentence or is_initial_value or not is_defined)


def _kept(clauses: list[_Clause]) -> list[_Clause]:
    """Return the clause that the line is about, and all the equations that it needs."""
    main = next((c for c in clauses if not _CONSTANT_DEFINITION.fullmatch(c.formula)), clauses[0])
    kept = [clauses[0] if main.equals else main]
    while True:
        more = [c for c in clauses if c not in kept and _is_needed(c, kept)]
        if not more:
            return kept
        kept.append(more[0])


def _check_harmless(line: str, start: int, stop: int) -> None:
    """Raise FormulaError if the prose between two places may alter the formula."""
    word = _ALTERS.search(line, start, stop)
    if word:
        message = f'"{word[0]}" may change the meaning. Write it into the formula, or remove it.'
        raise error_at(line, word.start(), message)


def _check_leaves_letters(line: str, start: int, stop: int, kept: list[_Clause]) -> None:
    """Raise FormulaError if prose restricts an index of the formula, or gives a letter a value."""
    indices = {index for clause in kept for index in _INDEX.findall(clause.formula)}
    for letter in re.finditer(r"(?<![\w.'-])[a-z](?![\w.(])", line[start:stop]):
        if letter[0] in indices:
            message = "this may restrict an index. Write the condition into the range of its sum."
            raise error_at(line, start + letter.start(), message)
    for value in _GIVES_VALUE.finditer(line, start, stop):
        if value[1] in _names_in(kept):
            message = f'this may give {value[1]} a value. Write ", where {value[1]} = ..." instead.'
            raise error_at(line, value.start(), message)


def _is_other_statement(clause: _Clause) -> bool:
    """Return whether the clause starts to speak of the terms, or of another generating function."""
    is_about_terms = _ABOUT_TERMS.search(clause.formula) and clause.equals
    return bool(is_about_terms or _OTHER_LABEL.match(clause.formula))


def _check_remark(clause: _Clause, kept: list[_Clause]) -> None:
    """Raise FormulaError unless a clause that is not needed is surely only a remark."""
    line, formula = clause.line, clause.formula
    is_described = re.search(r"\b(?:is|are|denotes?)\b|=", line[clause.end :])
    is_subject = clause.head is not None and not clause.equals and is_described
    if is_subject or _NOME.match(formula) or not formula.strip():
        return
    if not (clause.equals or is_english(formula) or re.search("[<>]", formula)):
        place = clause.end - len(formula.lstrip())
        raise error_at(line, place, NO_EQUATION)
    is_unused_definition = clause.equals and clause.head and not clause.head["arguments"]
    if not is_unused_definition:
        _check_leaves_letters(line, clause.start, clause.end, kept)


def _check_dropped(clauses: list[_Clause], kept: list[_Clause]) -> None:
    """Raise FormulaError unless all that is dropped from the clauses leaves their meaning alone."""
    is_elsewhere = False  # whether the line has gone on to another statement
    for clause in clauses:
        line = clause.line
        if clause in kept:
            is_elsewhere = False
            _check_harmless(line, clause.end, clause.stop)
            if not clause.description:
                _check_leaves_letters(line, clause.end, clause.stop, kept)
            continue
        _check_harmless(line, clause.start, clause.stop)
        is_elsewhere = is_elsewhere or _is_other_statement(clause)
        if not is_elsewhere:
            _check_remark(clause, kept)


def _descriptions(clauses: list[_Clause]) -> dict[str, str]:
    """Return what is said of each name. The names of a list share the description after it."""
    found: dict[str, str] = {}
    description = ""
    for clause in reversed(clauses[1:]):
        head = None if clause.equals else clause.head
        if head is None:
            description = description if not clause.formula.strip() else ""
            continue
        description = clause.description or description
        if description:
            found[head["name"]] = description
    return found


def _members(clause: _Clause) -> list[tuple[int, int]]:
    """Return the places of the clause's formula, less each member of a chain that ends in "..."."""
    starts = [clause.start, *clause.equals]
    spans = list(zip(starts, [*clause.equals, clause.end]))
    whole = [
        (a, b) for a, b in spans if "..." not in clause.line[a:b] and "…" not in clause.line[a:b]
    ]
    if not whole:
        return spans
    (first, end), *others = whole
    return [(first if first == clause.start else first + 1, end), *others]


def mathematics_of(written: str) -> Mathematics:
    """Return the line without its prose.

    Raises:
        FormulaError: If the prose may change the meaning. The error points at it.
    """
    line = _SIGNATURE.sub(lambda match: " " * len(match[0]), written).replace(":=", " =")
    heading = _HEADING.match(line)
    start = heading.end() if heading else 0
    _check_harmless(line, 0, start)
    rows = line.find("polynomials", 0, start)
    if rows >= 0:
        message = "this may change which variable is outer. Name them in order, as in A(z, x) = ..."
        raise error_at(line, rows, message)
    phrase = _REVERSION.match(line, start)
    if phrase:
        line = line[:start] + REVERSION_OF.ljust(len(phrase[0])) + line[phrase.end() :]
    clauses = list(_clauses(line, start))
    kept = _kept(clauses)
    _check_dropped(clauses, kept)
    characters = list(re.sub(r"[^\"'“]", " ", line[:start]).ljust(len(line)))
    for clause in kept:
        for first, end in _members(clause):
            characters[first:end] = line[first:end]
        if any(other.start < clause.start for other in kept):
            characters[clause.start - 1] = ";"
    return Mathematics("".join(characters), _descriptions(clauses), heading is not None)
