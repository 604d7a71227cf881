"""Monomials as the plain nested tuples that `Term` documents, and that pickles hold."""

from collections.abc import Iterable
from typing import Any

from lazyseries.core.algebra import algebra
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.scalars import Number
from lazyseries.core.trees.evaluation import with_parameters
from lazyseries.core.trees.layout import as_laid_out
from lazyseries.core.trees.text import text
from lazyseries.core.trees.tree import Head, Tree, leaf, renamed
from lazyseries.errors import FormulaError
from lazyseries.series.expansion.monomials import ClosedFactor, Monomial, ScaleGenerator

Factors = Iterable[tuple[tuple[Any, ...], Exact]]


def as_data(m: Monomial) -> Factors:
    def generator(g: ScaleGenerator) -> tuple[object, ...]:
        if not isinstance(g, ClosedFactor):
            return ("log", g) if isinstance(g, int) else ("exp", as_data(g))
        for function in g.leaves:
            if hasattr(function, "_check_name"):
                function._check_name()
        log = tuple((as_data(m), c) for m, c in g.log)
        written: object = text(renamed(g.tree, "x"))
        if g.parameters:
            values = [algebra().parameter(node, assuming=False) for node in g.parameters]
            written = text(renamed(g.tree, "_")), values
        return "closed", written, log, g.log_is_complete, g.oscillates, g.is_positive

    return tuple((generator(g), e) for g, e in m.powers.items())


def from_data(data: Factors, variable: str) -> Monomial:
    powers: dict[ScaleGenerator, Exact] = {}
    for (kind, first, *rest), exponent in data:
        if kind == "closed":
            log = tuple((from_data(m, variable), c) for m, c in rest[0])
            powers[ClosedFactor(_tree(first, variable), log, *rest[1:])] = exponent
        else:
            powers[first if kind == "log" else from_data(first, variable)] = exponent
    return Monomial(powers)


def _tree(written: str | tuple[str, list[Number]], variable: str) -> Tree:
    """A transseries may have a factor with no formula, which only prints."""
    if not isinstance(written, str):
        parameters = {str(value): value for value in written[1]}
        tree = as_laid_out(algebra().parse_tree(written[0], frozenset(parameters)))
        return renamed(with_parameters(tree, lambda bare: parameters[str(bare)]), variable)
    try:
        return renamed(as_laid_out(algebra().parse_tree(written)), variable)
    except FormulaError:
        return leaf(Head.VERBATIM, written)
