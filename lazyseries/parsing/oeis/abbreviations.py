"""Putting the local definitions of a line in place: "where t = x^2^k", or "where G(k) = ...".

An equation after the first may define a series, which the solver then finds. But it may also be an
abbreviation, whose formula is simply put wherever its name stands. That is so if it has no argument
and does not refer to itself, or if its argument is not a variable of the line. An abbreviation
G(k) that refers to G(k + 1) is a continued fraction.
"""

from typing import NamedTuple

from lazyseries.core.trees.tree import Head, Tree, leaf
from lazyseries.errors import FormulaError
from lazyseries.parsing.oeis import labels
from lazyseries.parsing.oeis.labels import WrittenEquation, unknown_of

_CALCULUS = (labels.DERIVATIVE, labels.INTEGRAL, labels.REVERSION)


class Abbreviation(NamedTuple):
    """A name that stands for a formula in its parameters."""

    name: str
    parameters: list[str]
    body: Tree

    @property
    def is_recursive(self) -> bool:
        """Whether its formula mentions its own name."""
        return self.name in labels.unknowns_in(self.body)

    def expanded_in(self, tree: Tree) -> Tree:
        """Return the tree with the formula in each place where the name stands."""

        def rule(node: Tree) -> Tree | None:
            unknown = unknown_of(node)
            return self._at(node.args) if unknown and unknown.letter == self.name else None

        return labels.rewritten(tree, rule)

    def _at(self, arguments: tuple[Tree, ...]) -> Tree:
        if self.is_recursive:
            fraction = labels.IndexOperator(labels.FRACTION)
            body = labels.rewritten(self.body, self._as_tail)
            return fraction.of(body, self.parameters[0], arguments[0], labels.INFINITY)
        taken = set(self.parameters).union(*map(labels.free_names, arguments))
        body = _with_fresh_indices(self.body, taken)
        return labels.substituted(body, dict(zip(self.parameters, arguments)))

    def _as_tail(self, node: Tree) -> Tree | None:
        unknown = unknown_of(node)
        if unknown is None or unknown.letter != self.name:
            return None
        (index,) = self.parameters
        argument = node.args[0] if len(node.args) == 1 else node
        is_sum = argument.head is Head.SUM and not any(argument.subtracted)
        if not is_sum or {arg.data for arg in argument.args} != {index, 1} or argument.args[2:]:
            raise FormulaError(f"{self.name}({index}) may refer only to {self.name}({index}+1).")
        return labels.TAIL


def _with_fresh_indices(tree: Tree, taken: set[str]) -> Tree:
    """Return the tree with a prime on each index that has a name which is taken."""

    def rule(node: Tree) -> Tree | None:
        if not isinstance(node.data, labels.IndexOperator) or node.args[1].name not in taken:
            return None
        term, index, low, high = node.args
        fresh = index.name + "'"
        while fresh in taken:
            fresh += "'"
        renamed = labels.substituted(term, {index.name: leaf(Head.VARIABLE, fresh)})
        return node.data.of(renamed, fresh, low, high)

    return labels.rewritten(tree, rule)


def abbreviation_in(
    equation: WrittenEquation, trees: list[Tree], variables: set[str]
) -> Abbreviation | None:
    """Return the equation as an abbreviation, or None if it is one for the solver.

    Args:
        equation: One that is not the first of its line.
        trees: All the trees of the line.
        variables: The names that are free in the line's first statement.
    """
    unknown, arguments = unknown_of(equation.left), equation.left.args
    if unknown is None or any(arg.head is not Head.VARIABLE for arg in arguments):
        return None
    found = Abbreviation(unknown.letter, [arg.name for arg in arguments], equation.right)
    uses = [
        (node.data, node.args)
        for node in labels.nodes_of(*trees)
        if isinstance(node.data, labels.UnknownLabel) and node.data.letter == found.name
    ]
    if any(label.order or len(args) != len(arguments) for label, args in uses):
        return None
    if not arguments:
        return None if found.is_recursive else found
    if found.is_recursive:
        is_index = found.parameters in (["k"], ["n"], ["j"], ["m"], ["i"])
        return found if is_index and found.parameters[0] not in variables else None
    has_calculus = any(node.data in _CALCULUS for node in labels.nodes_of(found.body))
    return None if has_calculus or set(found.parameters) <= variables else found
