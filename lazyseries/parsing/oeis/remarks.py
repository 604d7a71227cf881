"""Deciding whether some English can change the meaning of the formula beside it.

No test of that is perfect, and these go by lists of words. A remark on the formula itself gets the
strict test: each of its words must be a proper name, or be known to be harmless. A heading, a
description and a statement about something else get the mild one: none of their words may be known
to alter a formula.
"""

import re

from lazyseries.parsing.formulas.diagnostics import error_at
from lazyseries.parsing.oeis.clauses import Clause, names_in

_HARMLESS = """
    a above according added after al all also alternative an and another any apparently appears
    are article as at based be below book by can cf checked closed code coefficient coefficients
    comment comments compare conjectural conjecture conjectured constant continued defined
    definition denominator derived details dissertation due e.g. empirical end entry eq equation
    equivalent equivalently et even example expansion factored follows for form formal formula
    fraction fractions from function functions g.f. generating given gives guessed here his holds
    i.e. identity if in initial integer integers is it its kind lambert leading line link links
    maple not note o.g.f. odd of offset one only or page paper power powers program proof property
    proved proven recursive recursively reduced ref reference references related riordan same
    section see sequence series simplified starting step term terms that the theorem thesis this
    three to triangle trivial two type unreduced using valid verified version via which with zero
    zeros
"""
_HARMLESS_WORDS = frozenset(_HARMLESS.split())
_A_WORD = re.compile(r"(?<![\w'])(?:(?:[a-z]\.){2,}|[^\W\d_]{2,}(?![\w(]))")
_ALTERS = re.compile(
    r"\b(?:replac|substitut|multipl(?:y|ied)|divid|subtract|shift|correct|negat(?:e|ion|ive of)"
    r"|doubl(?:ed|ing)|halv|omit|remov|drop|ignor|exclud|delet|alternat(?:e|ing)|interleav)\w*"
    r"|\b(?:times|minus|plus|less|twice|half|add(?:ed|ing)?|squared|cubed|except|but|instead"
    r"|should|wrong|false|incorrect|not(?! reduced)|inverse|inverted|reciprocal"
    r"|derivative|differentiated"
    r"|integral|integrated|reversed?|reversion|transform(?:ed)?|mod(?:ulo)?|evaluated|without)\b"
    r"|\b(?:sum|summation|product)s?\s+(?:is|are|runs?|ranges?|extends?|over|being|taken)\b",
    re.IGNORECASE,
)
# "r = 3", "r is 3" or "x -> x^2".
_GIVES_VALUE = re.compile(r"(?<![\w'])([a-z])\s*(?:=|->|↦|→|\bis\b)")
_LONE_LETTER = re.compile(r"(?<![\w.'-])[a-z](?![\w.(])")
_HAS_INDEX = re.compile(r"sum|prod|add|mul|∑|∏", re.IGNORECASE)
_NO_INDEX = set("xyzqtae")  # the usual variables, the article, and the constant


def _refuse_word(line: str, word: re.Match[str]) -> None:
    message = f'"{word[0]}" may change the meaning. Write it into the formula, or remove it.'
    raise error_at(line, word.start(), message)


def check_alters_nothing(line: str, start: int, stop: int) -> None:
    """Raise FormulaError if a word between two places is known to alter a formula."""
    word = _ALTERS.search(line, start, stop)
    if word:
        _refuse_word(line, word)


def check_is_harmless(line: str, start: int, stop: int, kept: list[Clause]) -> None:
    """Raise FormulaError unless the remark between two places leaves the kept clauses alone."""
    check_alters_nothing(line, start, stop)
    names = names_in(kept)
    if any(_HAS_INDEX.search(clause.formula) for clause in kept):
        for letter in _LONE_LETTER.finditer(line, start, stop):
            if letter[0] in names - _NO_INDEX:
                message = "this may restrict an index. Write it into the range of its sum."
                raise error_at(line, letter.start(), message)
    for value in _GIVES_VALUE.finditer(line, start, stop):
        if value[1] in names:
            message = f'this may give {value[1]} a value. Write ", where {value[1]} = ..." instead.'
            raise error_at(line, value.start(), message)
    for word in _A_WORD.finditer(line, start, stop):
        starts_sentence = line[: word.start()].rstrip().endswith(".") and word.start() <= start + 2
        is_proper_name = word[0][0].isupper() and not starts_sentence
        if not is_proper_name and word[0].lower() not in _HARMLESS_WORDS:
            _refuse_word(line, word)
