"""Reading assumptions, such as "0 < q < 1, a > b, n integer".

The text is a list of *statements*, with commas, semicolons or "and" between them. A statement is a
chain of comparisons, or a formula and a *property* such as "positive" or "is not an integer". Each
becomes one or more `Fact`s about the parameters.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from lazyseries.core.number.scalars import HALF
from lazyseries.core.trees.evaluation import evaluate
from lazyseries.core.trees.tree import Walk
from lazyseries.errors import DomainError, FormulaError
from lazyseries.parsing.formulas.names import Names
from lazyseries.parsing.formulas.parser import Parser
from lazyseries.symbolic.assumptions.assumptions import Assumptions, within
from lazyseries.symbolic.assumptions.facts import NO, RELATIONS, YES, Fact, strip_assumptions
from lazyseries.symbolic.constants.constant import CONSTANTS, form_of, to_exact
from lazyseries.symbolic.forms.form import SymbolicSum, number

_SPELLINGS = {"≥": ">=", "≤": "<=", "≠": "!=", "=": "==", "<>": "!=", "=>": ">=", "=<": "<="}
_RELATION = re.compile(r"(>=|<=|==|!=|<>|=>|=<|[<>=≥≤≠])")
_SIGN_WORDS = {
    "positive": ">", "negative": "<", "nonzero": "!=", "nonnegative": ">=", "nonpositive": "<=",
}  # fmt: skip
_PROPERTIES = (*_SIGN_WORDS, "integer", "integers", "even", "odd", "real")
_HAS_PROPERTY = re.compile(
    rf"""
    (?P<subject>.+?) \s+
    (?: is\s+ | are\s+ )?
    (?P<denial> not\s+ )?
    (?: an?\s+ )?
    (?P<property> {"|".join(_PROPERTIES)} )
    """,
    re.VERBOSE | re.DOTALL,
)
_BRACKET_OR_SEPARATOR = re.compile(
    r"""
    (?P<opening> [(\[{] )
  | (?P<closing> [)\]}] )
  | [,;&] | \band\b
    """,
    re.VERBOSE,
)
_DISJUNCTION = re.compile(r"\bor\b|\|\|")
_UNCALLED_NAME = re.compile(
    r"""
    (?<![\w.])          # not the end of a word or a number, as the e5 of 1.e5 is
    [^\W\d]\w*
    (?!\w|\s*\()        # the whole word, with no bracket after it
    """,
    re.VERBOSE,
)
# The words that name no parameter. The article "a" is not among them, since it often does.
_KEYWORDS = {*_PROPERTIES, "is", "are", "not", "and", "an", "e", "Pi", "PI"}
_EXAMPLE = 'such as "0 < q < 1, a != b, n integer"'


def _statements(text: str) -> Iterator[str]:
    """Yield the pieces of text between the separators that are outside all brackets."""
    depth = start = 0
    for mark in _BRACKET_OR_SEPARATOR.finditer(text):
        if mark["closing"]:
            depth -= 1
            continue
        if mark["opening"]:
            depth += 1
        if depth == 0:
            yield text[start : mark.start()].strip()
            start = mark.end()
    yield text[start:].strip()


def _read_form(text: str, declared: frozenset[str]) -> SymbolicSum:
    """Return the value of a formula in parameters, with nothing assumed of them."""
    tree = Parser(text.strip(), Names(None, declared, takes_any=True)).tree
    with within(None):
        value = evaluate(Walk(tree), None)
        return strip_assumptions(form_of(to_exact(value)))


def _facts_of_property(form: SymbolicSum, word: str, is_denied: bool) -> list[Fact]:
    """Return the facts that say that the form has the property, or that it does not."""
    half = form * number(HALF)
    # "Not odd" would be one fact or another, and every parameter is real.
    if is_denied and word in ("odd", "real"):
        raise FormulaError(f'"not {word}" cannot be assumed.')
    if word == "real":
        return []
    if word == "odd":  # it is an integer, and its half is not
        return [Fact(form, YES, is_about_integers=True), Fact(half, NO, is_about_integers=True)]
    if word in _SIGN_WORDS:
        fact = Fact(form, RELATIONS[_SIGN_WORDS[word]])
    else:
        integer = half if word == "even" else form
        fact = Fact(integer, YES, is_about_integers=True)
    return [fact.negated() if is_denied else fact]


def _not_an_assumption(text: str) -> FormulaError:
    return FormulaError(f"{text!r} is not an assumption, {_EXAMPLE}.")


def _facts_of_statement(statement: str, sharing: list[str], declared: frozenset[str]) -> list[Fact]:
    """Return the facts that a statement gives of its subject, and of the names that share it."""
    if _DISJUNCTION.search(statement):
        raise _not_an_assumption(statement)
    facts: list[Fact] = []
    pieces = _RELATION.split(statement)  # formulas and relations, by turns
    if len(pieces) > 1:
        first, *others = pieces[::2]
        relations = [_SPELLINGS.get(relation, relation) for relation in pieces[1::2]]
        for subject in (*sharing, first):
            forms = [_read_form(side, declared) for side in (subject, *others)]
            for (left, right), relation in zip(pairwise(forms), relations):
                facts.append(Fact(left - right, RELATIONS[relation]))
        return facts
    found = _HAS_PROPERTY.fullmatch(statement)
    if found is None:
        raise _not_an_assumption(statement)
    for subject in (*sharing, found["subject"]):
        form = _read_form(subject, declared)
        facts += _facts_of_property(form, found["property"], is_denied=bool(found["denial"]))
    return facts


def read_facts(text: str, declared: frozenset[str] = frozenset()) -> list[Fact]:
    """Return the facts that the text states. Names before a statement share it, as in "a, b > 0".

    `declared` has the names that are parameters even if they look like constants.
    """
    facts: list[Fact] = []
    sharing: list[str] = []
    for statement in _statements(text):
        if statement.isidentifier():
            sharing.append(statement)
        elif statement:
            facts += _facts_of_statement(statement, sharing, declared)
            sharing = []
    if sharing:
        raise _not_an_assumption(sharing[-1])
    return facts


def assumptions_as_text(assume: object) -> str:
    """Return an argument `assume` as text. It may be None, text, SymPy's relations, or a list."""
    if assume is None or isinstance(assume, str):
        return assume or ""
    if isinstance(assume, list | tuple | set | frozenset):
        return ", ".join(map(assumptions_as_text, assume))
    # SymPy's objects are known by their looks, so that SymPy need not be imported.
    if type(assume).__name__ == "And":
        return assumptions_as_text(getattr(assume, "args", ()))
    if hasattr(assume, "rel_op"):
        return " ".join(str(getattr(assume, part)) for part in ("lhs", "rel_op", "rhs"))
    raise TypeError(f"assumptions are text, {_EXAMPLE}, not {assume!r}.")


def names_assumed(assume: str) -> frozenset[str]:
    """Return the names that the assumptions mention, even those that are only said to be real."""
    return frozenset(_UNCALLED_NAME.findall(assume)).difference(_KEYWORDS, CONSTANTS)


def read_assumptions(assume: str, declared: frozenset[str] = frozenset()) -> Assumptions:
    """Return the assumptions that the text states.

    Raises:
        FormulaError: If the text cannot be read.
        DomainError: If they contradict each other, or have an equation that cannot be solved.
    """
    assumptions = Assumptions().given(read_facts(assume, declared))
    if assumptions is None:
        raise DomainError(f"no values satisfy the assumptions {assume!r}.")
    equation = assumptions.unsolved
    if equation:
        raise DomainError(f"the assumption {equation} cannot be solved for a parameter.")
    return assumptions
