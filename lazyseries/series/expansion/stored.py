"""Monomials as plain nested tuples, which `Term` accepts and pickles hold.

A monomial is a tuple of pairs (generator, exponent), and a generator is one of:

- ("log", k), the kth iterated logarithm of X.
- ("exp", monomial).
- ("closed", formula, log, log_is_complete, oscillates, is_positive), a `ClosedFactor`. The formula
  is text in x. If it has parameters, it is instead the pair of text in _ and a list of them.
"""

from collections.abc import Iterable
from typing import Any, Protocol, runtime_checkable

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
_StoredFormula = str | tuple[str, list[Number]]


@runtime_checkable
class _StoredByName(Protocol):
    """A function of the table or of a user. Its classes are in a higher package."""

    def _check_name(self) -> None:
        """Raise TypeError unless parsing its name would give this same function."""


def as_data(m: Monomial) -> Factors:
    """Return the stored form of a monomial.

    Raises:
        TypeError: If it has a formula with a function that could not be found again by its name.
    """
    return tuple((_generator_as_data(g), exponent) for g, exponent in m.powers.items())


def _generator_as_data(g: ScaleGenerator) -> tuple[object, ...]:
    if isinstance(g, int):
        return "log", g
    if isinstance(g, Monomial):
        return "exp", as_data(g)
    # Only the text of the formula is stored. Its other leaves, such as constants and parameters,
    # cannot come to mean something else.
    for named in g.leaves:
        if isinstance(named, _StoredByName):
            named._check_name()
    log = tuple((as_data(m), c) for m, c in g.log)
    return "closed", _formula_as_data(g), log, g.log_is_complete, g.oscillates, g.is_positive


def _formula_as_data(factor: ClosedFactor) -> _StoredFormula:
    if not factor.parameters:
        return text(renamed(factor.tree, "x"))
    # The variable becomes _, since a parameter may be called x.
    parameters: list[Number] = [
        algebra().parameter(node, assuming=False) for node in factor.parameters
    ]
    return text(renamed(factor.tree, "_")), parameters


def from_data(data: Factors, variable: str) -> Monomial:
    """Return the monomial of a stored form, with any formulas in the variable of that name."""
    powers = {_generator_from_data(stored, variable): exponent for stored, exponent in data}
    return Monomial(powers)


def _generator_from_data(stored: tuple[Any, ...], variable: str) -> ScaleGenerator:
    kind, first, *others = stored
    if kind == "log":
        level: int = first
        return level
    if kind == "closed":
        log = tuple((from_data(m, variable), c) for m, c in others[0])
        return ClosedFactor(_formula_from_data(first, variable), log, *others[1:])
    return from_data(first, variable)


def _formula_from_data(stored: _StoredFormula, variable: str) -> Tree:
    """Return the tree of a stored formula, in the variable of that name."""
    if isinstance(stored, str):
        try:
            return renamed(as_laid_out(algebra().parse_tree(stored)), variable)
        except FormulaError:  # a transseries may have a factor with no formula, which only prints
            return leaf(Head.VERBATIM, stored)
    written, parameters = stored
    by_name = {str(parameter): parameter for parameter in parameters}
    tree = as_laid_out(algebra().parse_tree(written, frozenset(by_name)))
    # A parsed parameter has only its name. The stored one also has what is assumed of it.
    return renamed(with_parameters(tree, lambda bare: by_name[str(bare)]), variable)
