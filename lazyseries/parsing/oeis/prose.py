"""Separating the mathematics of a line from the English around it.

    line = heading, clause, { separator, clause }, signature

The first clause is the one that the line is about. A later clause is kept if it is an equation for
a name that is needed. The rest is dropped if it passes the tests of `remarks`, and is otherwise
refused. What is dropped becomes spaces, so that an error still points at the right place.

A description says what a name means, as in "where phi() is a Ramanujan theta function". It is
handed on, and `names` decides whether it fits the function that we know by that name.
"""

import re
from typing import NamedTuple

from lazyseries.parsing.formulas.diagnostics import error_at
from lazyseries.parsing.oeis.clauses import Clause, clauses_of, is_english, names_in
from lazyseries.parsing.oeis.remarks import check_alters_nothing, check_is_harmless

NO_EQUATION = "expected an equation such as A(x) = 1 + x*A(x)^2."
REVERSION_OF = "reversion_of"  # the word that stands for "series reversion of" in the result

_LABEL = (
    r"(?:(?:[OEL]\.?\s?)?g\.?\s?f\b\.?|Expansion\s+of"
    r"|(?:(?:ordinary|exponential)\s+)?generating\s+function)"
)
_HEDGE = r"(?:The|An?|Empirical(?:ly)?|Conjectur\w+|Apparently|Alternative|Another|Also)\b[\s:,]*"
# "for column 2:", "(with offset 1):" or "is", between the label and the formula.
_QUALIFIER = r"\s*(?:\(?(?:for|with|of|column|offset)\b[^:=]*:|is\b:?)"
# "A(x) satisfies the functional equation:"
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
    r"(?:\s+-\s+|\[)_[A-Z][^_]*_.*|(?:\s-\s+|\[)[A-Z][\w .'-]+, [A-Z][a-z]{2} \d\d \d{4}.*"
    r"|\((?:End|conjectured)\)",
    re.DOTALL,
)
_RETRACTION = re.compile(r"\b(?:should|wrong|false|incorrect)\b")  # which may follow a signature
_IN_POWERS_OF = re.compile(
    r"\sin\s+powers\s+of\s+(\w)(?:\^\d+)?(?:\s*=\s*exp\([^()]*\))?"
    r"(?=\s*(?:$|[.,;\"'”])|\s+[A-Za-z(\[]|\s+-\s+[_A-Z])"
)
_UNFINISHED = re.compile(r"\.\.\.|…|\+\s*O\(")  # as in 1 + x + ..., or 1 + x + O(x^2)
_REVERSION = re.compile(r"(?:the\s+)?(?:series\s+)?reversion\s+of\b", re.IGNORECASE)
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
        outer: The variable that the line says it is "in powers of", if it does.
    """

    text: str
    descriptions: dict[str, str]
    has_heading: bool
    outer: str | None


def _is_needed(clause: Clause, kept: list[Clause]) -> bool:
    """Return whether the clause is an equation that bears on those that are kept."""
    if not clause.equals or _OTHER_LABEL.match(clause.formula) or _NOME.match(clause.formula):
        return False
    needed = names_in(kept)
    is_first_sentence = clause.sentence == kept[0].sentence
    head = clause.head
    if head is None:
        unknowns = {name for name in needed if name.isupper() or name == "y"}
        unknowns |= {name for c in kept for name in re.findall(r"\b([a-z])[('\"]", c.formula)}
        return is_first_sentence and bool(names_in([clause]) & (unknowns - {"x"}))
    is_defined = any(c.equals and c.head and c.head["name"] == head["name"] for c in kept)
    is_initial_value = head["arguments"] == "0"
    return head["name"] in needed and (is_first_sentence or is_initial_value or not is_defined)


def _kept(clauses: list[Clause]) -> list[Clause]:
    """Return the clause that the line is about, and all the equations that it needs."""
    main = next((c for c in clauses if not _CONSTANT_DEFINITION.fullmatch(c.formula)), clauses[0])
    kept = [clauses[0] if main.equals else main]
    while True:
        more = [c for c in clauses if c not in kept and _is_needed(c, kept)]
        if not more:
            return kept
        kept.append(more[0])


def _is_other_statement(clause: Clause) -> bool:
    """Return whether the clause starts to speak of the terms, or of another generating function."""
    is_about_terms = _ABOUT_TERMS.search(clause.formula) and clause.equals
    return bool(is_about_terms or _OTHER_LABEL.match(clause.formula))


def _check_remark(clause: Clause, kept: list[Clause]) -> None:
    """Raise FormulaError unless a clause that is not needed is surely only a remark."""
    line, formula = clause.line, clause.formula
    is_described = clause.description or re.search(r"\b(?:is|are|denotes?)\b|=", line[clause.end :])
    is_subject = clause.head is not None and not clause.equals and is_described
    if is_subject or _NOME.match(formula) or not formula.strip():
        return
    if not (clause.equals or is_english(formula) or re.search("[<>]", formula)):
        place = clause.end - len(formula.lstrip())
        raise error_at(line, place, NO_EQUATION)
    head = clause.head
    is_unused_definition = clause.equals and head and not head["arguments"]
    defines_variable = head is None or head["name"] in ("x", "z", "q")
    if not is_unused_definition:
        check_is_harmless(line, clause.start, clause.end, kept)
    if clause.equals and defines_variable and names_in([clause]) & names_in(kept):
        message = "this equation may define a letter of the formula. Write that as a capital."
        raise error_at(line, clause.equals[0], message)


def _check_dropped(clauses: list[Clause], kept: list[Clause]) -> None:
    """Raise FormulaError unless all that is dropped from the clauses leaves their meaning alone."""
    is_elsewhere = False  # whether the line has gone on to another statement
    for clause in clauses:
        line = clause.line
        if clause in kept:
            is_elsewhere = False
            check_alters_nothing(line, clause.end, clause.stop)
            if not clause.description:
                check_is_harmless(line, clause.end, clause.stop, kept)
            continue
        check_alters_nothing(line, clause.start, clause.stop)
        is_elsewhere = is_elsewhere or _is_other_statement(clause)
        if not is_elsewhere:
            _check_remark(clause, kept)


def _descriptions(clauses: list[Clause]) -> dict[str, str]:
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
            found[head["name"]] = " ".join(description.split())
    return found


def _members(clause: Clause) -> list[tuple[int, int]]:
    """Return the places of the clause's formula, less each unfinished member of a chain."""
    starts = [clause.start, *clause.equals]
    spans = list(zip(starts, [*clause.equals, clause.end]))
    whole = [span for span in spans if not _UNFINISHED.search(clause.line, *span)]
    if not whole:
        return spans
    (first, end), *others = whole
    return [(first if first == clause.start else first + 1, end), *others]


def _blank(match: re.Match[str]) -> str:
    return " " * len(match[0])


def mathematics_of(written: str) -> Mathematics:
    """Return the line without its prose.

    Raises:
        FormulaError: If the prose may change the meaning. The error points at it.
    """
    for signature in _SIGNATURE.finditer(written):
        if _RETRACTION.search(signature[0]):
            check_alters_nothing(written, signature.start(), signature.end())
    in_powers_of = _IN_POWERS_OF.search(written)
    line = _IN_POWERS_OF.sub(_blank, _SIGNATURE.sub(_blank, written)).replace(":=", " =")
    heading = _HEADING.match(line)
    start = heading.end() if heading else 0
    check_alters_nothing(line, 0, start)
    rows = line.find("polynomials", 0, start)  # "G.f. of the row polynomials:" has x inside z
    if rows >= 0:
        message = "this may change which variable is outer. Name them in order, as in A(z, x) = ..."
        raise error_at(line, rows, message)
    phrase = _REVERSION.match(line, start)
    if phrase:
        line = line[:start] + REVERSION_OF.ljust(len(phrase[0])) + line[phrase.end() :]
    clauses = list(clauses_of(line, start))
    kept = _kept(clauses)
    _check_dropped(clauses, kept)
    characters = list(re.sub(r"[^\"'“]", " ", line[:start]).ljust(len(line)))
    for clause in kept:
        for first, end in _members(clause):
            characters[first:end] = line[first:end]
        if any(other.start < clause.start for other in kept):
            characters[clause.start - 1] = ";"
    outer = in_powers_of[1] if in_powers_of else None
    return Mathematics("".join(characters), _descriptions(clauses), heading is not None, outer)
