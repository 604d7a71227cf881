"""The parts of a formula that are not numbers: the lists of `hyper`, and conditions."""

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
    """A condition that is written as a call, as SymPy prints some."""

    name: str
    relation: str
    arities: Sequence[int] = (2,)

    def __call__(self, *args: Any) -> Any:
        return args[0] ^ True if self.name == "Not" else reduce(RELATIONS[self.relation], args)


CONDITIONS = {
    c.name: c
    for c in (
        Connective("Eq", "=="),
        Connective("Ne", "!="),
        Connective("And", "and", range(1, 10**6)),
        Connective("Or", "or", range(1, 10**6)),
        Connective("Not", "and", (1,)),
    )
}


def truth(holds: bool) -> Tree:
    return leaf(Head.NUMBER, holds)


def takes_lists(callee: object) -> bool:
    return callee is not None and any(callee is BUILT_IN.get(n) for n in ("hyper", "Piecewise"))


class _NodeType(Enum):
    NUMBER = auto()
    CONDITION = auto()
    NUMBERS = auto()
    PAIR = auto()  # of a number and a condition


def check_shape(tree: Tree, error: Callable[[Tree, str], FormulaError]) -> None:
    def visit(node: Tree, args: list[_NodeType]) -> _NodeType:
        relation = node.data.relation if isinstance(node.data, Connective) else node.data
        is_condition = node.head is Head.RELATION or isinstance(node.data, Connective)
        if node.head is Head.LIST and args == [_NodeType.NUMBER, _NodeType.CONDITION]:
            return _NodeType.PAIR
        if is_piecewise(node):
            wanted, message = (
                [_NodeType.PAIR] * len(args),
                "Piecewise takes pairs, such as (x, x > 0).",
            )
        elif node.head is Head.CALL and takes_lists(node.callee):
            wanted = [_NodeType.NUMBERS, _NodeType.NUMBERS, _NodeType.NUMBER]
            message = "hyper takes two lists and a number, as in hyper([1], [2], x)."
        elif is_condition and relation in ("and", "or"):
            wanted, message = (
                [_NodeType.CONDITION] * len(args),
                "this joins conditions, not numbers.",
            )
        else:
            wanted, message = (
                [_NodeType.NUMBER] * len(args),
                "this takes numbers, not conditions or lists.",
            )
        if args != wanted:
            raise error(node, message)
        if is_condition or type(node.data) is bool:
            return _NodeType.CONDITION
        return _NodeType.NUMBERS if node.head is Head.LIST else _NodeType.NUMBER

    Walk(tree)(visit)
