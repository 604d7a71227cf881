"""The parts of a formula that are not numbers: the lists of `hyper`, and conditions.

The parser accepts a list or a condition anywhere inside a call of `hyper` or `Piecewise`.
`check_types` then gives each node a type, from the leaves up, and refuses one that is out of place.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import Enum, auto
from functools import reduce
from typing import Any, NamedTuple

from lazyseries.core.trees.evaluation import RELATIONS, is_piecewise
from lazyseries.core.trees.tree import Head, Tree, Walk, leaf
from lazyseries.errors import FormulaError
from lazyseries.symbolic.functions.table import BUILT_IN


class Connective(NamedTuple):
    """A condition that is written as a call, as SymPy prints some: Eq(x, 0), And(p, q).

    Attributes:
        name: SymPy's name for it.
        relation: The operator that joins its arguments. Not has "and", as it takes a condition.
        arities: The numbers of arguments that it takes.
    """

    name: str
    relation: str
    arities: Sequence[int] = (2,)

    def __call__(self, *args: Any) -> Any:
        if self.name == "Not":
            return args[0] ^ True  # unlike `not`, this works on an array too
        return reduce(RELATIONS[self.relation], args)


_ONE_OR_MORE = range(1, 10**6)
CONDITIONS = {
    connective.name: connective
    for connective in (
        Connective("Eq", "=="),
        Connective("Ne", "!="),
        Connective("And", "and", _ONE_OR_MORE),
        Connective("Or", "or", _ONE_OR_MORE),
        Connective("Not", "and", (1,)),
    )
}


def truth(holds: bool) -> Tree:
    """Return the tree of the condition True or False."""
    return leaf(Head.NUMBER, holds)


def takes_lists(callee: object) -> bool:
    """Return whether the callee is `hyper` or `Piecewise`, whose arguments may be lists."""
    if callee is None:
        return False
    return callee is BUILT_IN.get("hyper") or callee is BUILT_IN.get("Piecewise")


class _NodeType(Enum):
    """What a part of a formula stands for."""

    NUMBER = auto()
    CONDITION = auto()
    NUMBERS = auto()  # a list of them
    PAIR = auto()  # of a number and a condition


def _relation_of(node: Tree) -> str | None:
    """Return the operator of a comparison or a connective, or None for any other node."""
    if isinstance(node.data, Connective):
        return node.data.relation
    return node.name if node.head is Head.RELATION else None


def _signature(node: Tree) -> tuple[list[_NodeType], str]:
    """Return the types that the node's arguments must have, and the message for if they do not."""
    count = len(node.args)
    if is_piecewise(node):
        return [_NodeType.PAIR] * count, "Piecewise takes pairs, such as (x, x > 0)."
    if node.head is Head.CALL and takes_lists(node.callee):
        types = [_NodeType.NUMBERS, _NodeType.NUMBERS, _NodeType.NUMBER]
        return types, "hyper takes two lists and a number, as in hyper([1], [2], x)."
    if _relation_of(node) in ("and", "or"):
        return [_NodeType.CONDITION] * count, "this joins conditions, not numbers."
    return [_NodeType.NUMBER] * count, "this takes numbers, not conditions or lists."


def check_types(tree: Tree, error: Callable[[Tree, str], FormulaError]) -> None:
    """Raise `error(node, message)` for the first node that has an argument of the wrong type."""

    def type_of(node: Tree, args: list[_NodeType]) -> _NodeType:
        if node.head is Head.LIST and args == [_NodeType.NUMBER, _NodeType.CONDITION]:
            return _NodeType.PAIR
        wanted, message = _signature(node)
        if args != wanted:
            raise error(node, message)
        if _relation_of(node) or type(node.data) is bool:
            return _NodeType.CONDITION
        return _NodeType.NUMBERS if node.head is Head.LIST else _NodeType.NUMBER

    Walk(tree)(type_of)
