"""The nodes that a generating function's tree may have, beyond those of a plain formula.

Each is a `Head.LABEL`, whose data says what it is.

| Data | Arguments | Meaning |
|---|---|---|
| `UnknownLabel` | those of the unknown | a series that an equation defines, or a derivative of it |
| `IndexOperator` | term, index, low, high | a sum, a product or a continued fraction |
| `DERIVATIVE` | f, variable, order; or f alone | a derivative, by default in the outer variable |
| `INTEGRAL` | f, variable; or f alone | the integral from 0, in the outer variable |
| `REVERSION` | f | the inverse under composition |
"""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from lazyseries.core.trees.tree import Head, Tree, Walk, leaf

DERIVATIVE, INTEGRAL, REVERSION = "Derivative", "Integral", "Series_Reversion"
SUM, PRODUCT, FRACTION = "Sum", "Product", "ContinuedFraction"
INFINITY = leaf(Head.VERBATIM, "oo")
MINUS_INFINITY = leaf(Head.VERBATIM, "-oo")
TAIL = leaf(Head.VERBATIM, "...")  # in the term of a continued fraction, all the later terms


class UnknownLabel(NamedTuple):
    """An unknown series, or its derivative of some order."""

    letter: str
    order: int = 0

    @property
    def name(self) -> str:
        """The text that it prints as, such as A''."""
        return self.letter + "'" * self.order

    def at(self, *args: Tree) -> Tree:
        """Return the node for the unknown at these arguments, or at its own variables if none."""
        return Tree(Head.LABEL if args else Head.VERBATIM, *args, data=self)


class IndexSet(Enum):
    """Which of the integers between its two ends an index takes."""

    INTEGERS = auto()
    DIVISORS = auto()  # of the upper end
    PRIMES = auto()


class IndexOperator(NamedTuple):
    """A sum, a product or a continued fraction, with the kind of set that its index runs over."""

    kind: str
    over: IndexSet = IndexSet.INTEGERS

    @property
    def name(self) -> str:
        """The text that it prints as."""
        if self.over is IndexSet.INTEGERS:
            return self.kind
        return f"{self.kind}Over{self.over.name.title()}"

    def of(self, term: Tree, index: str, low: Tree, high: Tree) -> Tree:
        """Return the node for the operator on a term."""
        return Tree(Head.LABEL, term, leaf(Head.VERBATIM, index), low, high, data=self)


class WrittenEquation(NamedTuple):
    """The claim that two trees are equal."""

    left: Tree
    right: Tree


def unknown_of(node: Tree) -> UnknownLabel | None:
    """Return the unknown that the node stands for, if it is one."""
    return node.data if isinstance(node.data, UnknownLabel) else None


def is_indexed(node: Tree) -> bool:
    """Return whether the node is a sum, a product or a continued fraction."""
    return isinstance(node.data, IndexOperator)


def nodes_of(*trees: Tree) -> list[Tree]:
    """Return every node of the trees."""
    return [node for tree in trees for node, _ in Walk(tree).steps]


def unknowns_in(*trees: Tree) -> set[str]:
    """Return the letters of the unknowns that the trees mention."""
    return {node.data.letter for node in nodes_of(*trees) if isinstance(node.data, UnknownLabel)}


def indices_in(*trees: Tree) -> set[str]:
    """Return the names that are the index of some operator in the trees."""
    return {node.args[1].name for node in nodes_of(*trees) if is_indexed(node)}


def free_names(tree: Tree) -> set[str]:
    """Return the names that occur somewhere outside every operator that has them as its index."""

    def visit(node: Tree, names: list[set[str]]) -> set[str]:
        if is_indexed(node):
            in_term, _, in_low, in_high = names
            return (in_term - {node.args[1].name}) | in_low | in_high
        return {node.name} if node.head is Head.VARIABLE else set[str]().union(*names)

    return Walk(tree)(visit)


def rewritten(tree: Tree, rule: Callable[[Tree], Tree | None]) -> Tree:
    """Return the tree with a rule applied to each node, from the leaves up. None keeps a node."""

    def visit(node: Tree, args: list[Tree]) -> Tree:
        rebuilt = node.with_args(args) if args else node
        return rule(rebuilt) or rebuilt

    return Walk(tree)(visit)


def substituted(tree: Tree, values: dict[str, Tree]) -> Tree:
    """Return the tree with other trees in place of some names, which must not be its indices."""
    return rewritten(tree, lambda n: values.get(n.name) if n.head is Head.VARIABLE else None)
