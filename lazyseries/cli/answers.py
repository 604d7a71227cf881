"""What each command makes of one formula."""

import json
import re
from argparse import Namespace
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Literal, cast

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
from lazyseries.errors import DomainError, LazySeriesError, NotRealError, PoleError
from lazyseries.numerics.stable.stable import stable
from lazyseries.parsing.formulas.conditions import as_text, names_assumed
from lazyseries.parsing.formulas.formula import name_of, read_formula
from lazyseries.parsing.oeis.parser import read_definition
from lazyseries.series.engine.scheduler import check_count
from lazyseries.series.expansion.expansion import Expansion
from lazyseries.series.rings.residues import Zmod
from lazyseries.series.series import Series
from lazyseries.symbolic.constants.constant import form_of, to_exact
from lazyseries.symbolic.constants.decimals import decimal

Record = dict[str, object]
_FLAGS = {
    r'\bside="([^"]*)"': r"--side \1",
    r'\bvar="([^"]*)"': r"--var \1",
    r"\bassume=": "--assume ",
    r"\bvar=": "--var",
    r"\b(integer|complex)=True": r"--\1",
    r"`(side|var|assume|at)`": r"--\1",
    r"Read it with s\.terms\(\) or s\[k\]": "Use expand",
}
_PYTHON = re.compile(r"lazyseries\.|\b(?:s\.\w+|finite_part|implicit|fix|Series\.\w+)\(|`|Pass a c")


def for_the_shell(message: str) -> str:
    """With flags in place of arguments, and without the advice that only Python can follow."""
    first, newline, rest = message.partition("\n")
    for argument, flag in _FLAGS.items():
        first = re.sub(argument, flag, first)
    cause, *advice = re.split(r"(?<=\.) (?=[A-Z]|finite_part)", first)
    return " ".join([cause, *(s for s in advice if not _PYTHON.search(s))]) + newline + rest


def flag_for(error: LazySeriesError, options: Namespace) -> str:
    if not isinstance(error, NotRealError) or getattr(options, "complex", True):
        return ""
    may_be_whole = options.command == "limit" and not options.integer and "oo" in options.at
    return " For complex values, add --complex." + " For a sequence, add --integer." * may_be_whole


def _tree(value: Number, digits: int | None) -> Tree:
    show = layout.tree_of
    if digits is not None and not isinstance(value, Series):
        show = lambda value: layout.from_printout(decimal(form_of(to_exact(value)), digits))
    if is_infinite(value):
        return layout.infinity(value > 0)
    return value._tree(show) if isinstance(value, Expansion) else show(value)


def _written(value: Number | Cases, digits: int | None = None, in_latex: bool = False) -> str:
    if not isinstance(value, Cases):
        return (latex if in_latex else text)(_tree(value, digits))
    if digits is not None:
        raise DomainError(f"the result depends on its parameters, so it has no digits: {value}")
    return value._latex() if in_latex else repr(value)


def _value(formula: str, o: Namespace) -> Number | Cases:
    if o.command == "limit":
        found = limit(formula, o.at, o.side, o.var, o.assume, o.integer, o.complex)
    elif o.command == "expand":
        found = expand(formula, o.at, o.order, o.terms, o.side, o.var, o.assume, o.complex)
    else:
        found = (pos if o.command == "pos" else residue)(formula, o.at, o.var, o.assume)
    return cast(Number | Cases, found)


def _at_a_point(formula: str, options: Namespace) -> str | Record:
    value = _value(formula, options)
    if not options.json:
        return _written(value, options.digits, options.latex)
    record: Record = {"at": options.at, "result": _written(value)}
    if isinstance(value, Expansion):
        record |= {"terms": list(map(str, value.terms)), "exact": value.exact}
    if options.digits is not None:
        record["decimal"] = _written(value, options.digits)
    if options.latex:
        record["latex"] = _written(value, options.digits, True)
    return record


def _coefficients(formula: str, is_egf: bool, modulus: int | None) -> Iterator[Number]:
    """Modulo P, a term may be whole though a step towards it divides by P. Then it goes exactly."""
    ring, done = None if modulus is None else Zmod(modulus), 0

    def series(convert: Zmod | None) -> Series:
        s = Series.parse(formula, convert)
        return s.laplace() if is_egf else s

    try:
        for c in series(ring):
            yield c
            done += 1
    except PoleError:
        if ring is None:
            raise
        for c in islice(series(None), done, None):
            yield c.map(ring) if isinstance(c, Series) else ring(c)


def _series(formula: str, options: Namespace, terminal: Terminal) -> str | Record:
    if options.terms < 0:
        raise DomainError(f"the number of terms cannot be {options.terms}.")
    check_count(options.terms)
    read_definition(formula)  # a bad formula is an error, however few terms are asked for
    terms = []
    for k, c in enumerate(islice(_coefficients(formula, options.egf, options.mod), options.terms)):
        written = _written(c, options.digits, options.latex)
        terminal.count("terms", k + 1, options.terms)
        if options.json:
            terms.append(written)
        else:
            terminal.write(", " * (k > 0) + written)
    return {"terms": terms} if options.json else ""


def _code(formula: str, options: Namespace) -> str | Record:
    try:
        function = stable(formula, options.at or ())
    except ImportError as error:
        raise DomainError(str(error).removeprefix("lazyseries.")) from None
    code = function.source(cast(Literal["python", "c"], options.emit), options.name).rstrip("\n")
    return {"language": options.emit, "code": code} if options.json else code


def as_read(formula: str, options: Namespace) -> str:
    plain: Callable[[Tree], str] = lambda tree: text(layout.as_laid_out(tree))
    if options.command == "series":
        result, equations, _ = read_definition(formula)
        stated = ", ".join(" = ".join(map(plain, equation)) for equation in equations)
        return f"{plain(result)} where {stated}" if stated else plain(result)
    var, assume = (getattr(options, name, None) for name in ("var", "assume"))
    return plain(read_formula(formula, var and name_of(var), names_assumed(as_text(assume)))._tree)


def answer(formula: str, options: Namespace, terminal: Terminal, place: Record) -> str:
    """What is left to print, since a series writes its terms as they come."""
    if options.command == "series":
        found = _series(formula, options, terminal)
    else:
        found = (_code if options.command == "stable" else _at_a_point)(formula, options)
    if isinstance(found, str):
        return found
    return json.dumps({**place, "command": options.command, "formula": formula, **found})
