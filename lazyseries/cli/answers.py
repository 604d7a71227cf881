"""Computing and formatting the result of a command for one formula.

Each kind of command gives text to print or, under --json, a *record*: the fields of a JSON object.
"""

import json
from argparse import Namespace
from collections.abc import Iterator
from itertools import islice
from typing import cast

from lazyseries.api.laurent import pos, residue
from lazyseries.asymptotics.cases.cases import Cases
from lazyseries.asymptotics.expand import expand
from lazyseries.asymptotics.limit import limit
from lazyseries.cli.terminal import Terminal
from lazyseries.core.number.scalars import Number, is_infinite
from lazyseries.core.trees import layout
from lazyseries.core.trees.latex import latex
from lazyseries.core.trees.text import text
from lazyseries.core.trees.tree import Tree
from lazyseries.errors import DomainError, PoleError
from lazyseries.numerics.stable.stable import stable
from lazyseries.parsing.formulas.conditions import assumptions_as_text, names_assumed
from lazyseries.parsing.formulas.formula import read_formula, read_variable_name
from lazyseries.parsing.oeis.statements import read_definition
from lazyseries.series.engine.scheduler import check_count
from lazyseries.series.expansion.expansion import Expansion
from lazyseries.series.rings.residues import Zmod
from lazyseries.series.series import Series
from lazyseries.symbolic.constants.constant import form_of, to_exact
from lazyseries.symbolic.constants.decimals import decimal

Record = dict[str, object]


def _tree(value: Number, digits: int | None) -> Tree:
    """Return the tree that prints a value: exactly, or with its numbers to so many digits."""
    if is_infinite(value):
        return layout.infinity(value > 0)

    def number_tree(number: Number) -> Tree:
        if digits is None or isinstance(value, Series):
            return layout.tree_of(number)
        return layout.from_printout(decimal(form_of(to_exact(number)), digits))

    return value._tree(number_tree) if isinstance(value, Expansion) else number_tree(value)


def _formatted(value: Number | Cases, digits: int | None = None, in_latex: bool = False) -> str:
    """Return a result as plain text or as LaTeX."""
    if not isinstance(value, Cases):
        tree = _tree(value, digits)
        return latex(tree) if in_latex else text(tree)
    if digits is not None:
        raise DomainError(f"the result depends on its parameters, so it has no digits: {value}")
    return value._latex() if in_latex else repr(value)


def _value_at_a_point(formula: str, options: Namespace) -> Number | Cases:
    """Return what the library's limit, expand, pos or residue gives."""
    at, var, assume = options.at, options.var, options.assume
    if options.command == "limit":
        found = limit(formula, at, options.side, var, assume, options.integer, options.complex)
    elif options.command == "expand":
        order, terms = options.order, options.terms
        found = expand(formula, at, order, terms, options.side, var, assume, options.complex)
    elif options.command == "pos":
        found = pos(formula, at, var, assume)
    else:
        found = residue(formula, at, var, assume)
    return cast(Number | Cases, found)


def _answer_at_a_point(formula: str, options: Namespace) -> str | Record:
    """Return the answer of limit, expand, pos or residue. A record always has the exact result."""
    value = _value_at_a_point(formula, options)
    if not options.json:
        return _formatted(value, options.digits, options.latex)
    record: Record = {"at": options.at, "result": _formatted(value)}
    if isinstance(value, Expansion):
        record |= {"terms": list(map(str, value.terms)), "exact": value.exact}
    if options.digits is not None:
        record["decimal"] = _formatted(value, options.digits)
    if options.latex:
        record["latex"] = _formatted(value, options.digits, in_latex=True)
    return record


def _coefficients(formula: str, is_egf: bool, modulus: int | None) -> Iterator[Number]:
    """Yield the coefficients of a generating function, each times n! if it is exponential.

    With a modulus the series is computed in that ring, which is fast. But a coefficient may be an
    integer although a step towards it divides by the modulus. From there on, the coefficients are
    computed exactly and then reduced.
    """
    ring = None if modulus is None else Zmod(modulus)

    def series(over: Zmod | None) -> Series:
        s = Series.parse(formula, over)
        return s.laplace() if is_egf else s

    done = 0
    try:
        for c in series(ring):
            yield c
            done += 1
    except PoleError:
        if ring is None:
            raise
        for c in islice(series(None), done, None):
            yield c.map(ring) if isinstance(c, Series) else ring(c)


def _answer_series(formula: str, options: Namespace, terminal: Terminal) -> str | Record:
    """Write the coefficients as they are found and return "", or return a record of them all."""
    if options.terms < 0:
        raise DomainError(f"the number of terms cannot be {options.terms}.")
    check_count(options.terms)
    read_definition(formula)  # a bad formula is an error, however few terms are asked for
    terms = []
    coefficients = _coefficients(formula, options.egf, options.mod)
    for k, c in enumerate(islice(coefficients, options.terms)):
        written = _formatted(c, options.digits, options.latex)
        terminal.count("terms", k + 1, options.terms)
        if options.json:
            terms.append(written)
        else:
            terminal.write(written if k == 0 else f", {written}")
    return {"terms": terms} if options.json else ""


def _answer_stable(formula: str, options: Namespace) -> str | Record:
    """Return the source of a function that evaluates the formula accurately."""
    try:
        function = stable(formula, options.at or ())
    except ImportError as error:  # an optional dependency is missing
        raise DomainError(str(error).removeprefix("lazyseries.")) from None
    code = function.source(options.emit, options.name).rstrip("\n")
    return {"language": options.emit, "code": code} if options.json else code


def as_read(formula: str, options: Namespace) -> str:
    """Return the formula as the parser has understood it, for the user to check."""

    def plain(tree: Tree) -> str:
        return text(layout.as_laid_out(tree))

    if options.command == "series":
        result, equations, *_ = read_definition(formula)
        stated = ", ".join(" = ".join(map(plain, equation)) for equation in equations)
        return f"{plain(result)} where {stated}" if stated else plain(result)
    var = getattr(options, "var", None)  # `stable` has neither option
    assume = getattr(options, "assume", None)
    variable = read_variable_name(var) if var else None
    return plain(read_formula(formula, variable, names_assumed(assumptions_as_text(assume)))._tree)


def answer(formula: str, options: Namespace, terminal: Terminal, heading: Record) -> str:
    """Run the command on a formula, and return what is left to print.

    A series writes its terms as they come, so nothing may be left. Under --json the result is one
    object, whose first fields are those of `heading`.
    """
    if options.command == "series":
        found = _answer_series(formula, options, terminal)
    elif options.command == "stable":
        found = _answer_stable(formula, options)
    else:
        found = _answer_at_a_point(formula, options)
    return found if isinstance(found, str) else json.dumps(heading | found)
