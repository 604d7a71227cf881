"""The value of a tree at any kind of number.

Each node is computed by the operators and functions of the numbers that reach it, so one formula
runs on floats, arrays, series and the rest. Exact numbers stay exact. `Piecewise` is the one
exception to the walk from the leaves up: it evaluates only the branches that it needs.
"""

import operator
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import reduce
from typing import Any, cast

from lazyseries.core.algebra import algebra
from lazyseries.core.functions.powers import power
from lazyseries.core.number.arrays import inexact, is_array, is_float_array
from lazyseries.core.number.exact import SymbolicNumber
from lazyseries.core.number.masks import has_mask, keeping_masks
from lazyseries.core.number.num import Num
from lazyseries.core.number.scalars import HALF, Number, Unary, divide, int_if_whole, native
from lazyseries.core.trees.layout import tree_of
from lazyseries.core.trees.tree import Head, Tree, Walk
from lazyseries.errors import DomainError, FormulaError, bounded_depth, raise_named_overflow

RELATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt, "<=": operator.le, "==": operator.eq, "!=": operator.ne, ">=": operator.ge,
    ">": operator.gt, "and": operator.and_, "or": operator.or_,
}  # fmt: skip
# A branch of a Piecewise: the functions that compute its value and its condition.
Branch = tuple[Callable[[], Number], Callable[[], object]]


def operate(node: Tree, args: list[Number]) -> Number:
    """Return the value of any node but the variable, given the values of its arguments.

    Raises:
        FormulaError: If the node is only for printing, as O(x) is.
    """
    head = node.head
    if head is Head.NUMBER:
        return node.value
    if head is Head.SUM:
        total = args[0]
        for k in range(1, len(args)):
            total = total - args[k] if node.subtracted[k] else total + args[k]
        return total
    if head is Head.PRODUCT:
        return reduce(operator.mul, args)
    if head is Head.QUOTIENT:
        return divide(*args)
    if head is Head.CALL:
        return node.callee(*args)
    if head is Head.NEGATIVE:
        return -args[0]
    if head is Head.POWER:
        return power(args[0], args[1])
    if head is Head.ROOT:
        return power(args[0], HALF)
    if head is Head.PARAMETER:
        return algebra().parameter(node, assuming=True)
    if head is Head.CONSTANT:
        return algebra().constant(node.name)
    if head is Head.LIST:
        return cast(Number, tuple(args))
    if head is Head.RELATION:
        if complex in map(type, args) and node.name not in ("==", "!="):
            raise DomainError(f"{node.name} compares real numbers, and not complex ones.")
        return cast(Number, RELATIONS[node.name](*args))
    raise FormulaError(f"{node.name!r} stands for something that has no formula, and so no value.")


class Branching:
    """A callee that evaluates only the arguments that it needs. `Piecewise` is the only one."""

    def choose(self, branches: Iterable[Branch], x: Number | None) -> Number:
        """Return the value of the first branch whose condition holds at x."""
        raise NotImplementedError


def is_piecewise(node: Tree) -> bool:
    """Return whether the node is a call of `Piecewise`."""
    return node.head is Head.CALL and isinstance(node.data, Branching)


def with_parameters(tree: Tree, f: Unary) -> Tree:
    """Return the tree with f of each parameter in its place."""

    def visit(node: Tree, args: list[Tree]) -> Tree:
        if node.head is not Head.PARAMETER:
            return node.with_args(args)
        return tree_of(f(algebra().parameter(node, assuming=False)))

    return Walk(tree)(visit)


def steps_of(tree: Tree) -> Walk:
    """Return the walk for `evaluate`, which leaves each Piecewise to choose its own steps."""
    return Walk(tree, is_piecewise)


def _of_piecewise(node: Tree, x: Number | None) -> Number:
    """Return the value of a call of Piecewise, whose branches are evaluated only on demand."""

    def on_demand(tree: Tree) -> Callable[[], Number]:
        return lambda: evaluate(steps_of(tree), x)

    with bounded_depth("Piecewise"):
        pairs = (pair.args for pair in node.args)
        branches = ((on_demand(value), on_demand(condition)) for value, condition in pairs)
        return cast(Branching, node.data).choose(branches, x)


def evaluate(walk: Walk, x: Number | None) -> Number:
    """Return the value of the walk's tree at x, which may be None if the tree has no variable."""
    if has_mask(x):
        return cast(Number, keeping_masks(evaluate, walk, x))
    x = inexact(x) if is_array(x) else native(x)
    on_arrays = is_float_array(x) or (isinstance(x, Num) and x._takes_arrays())

    def visit(node: Tree, args: list[Number]) -> Number:
        if node.head is Head.VARIABLE:
            assert x is not None
            return x
        # The walk of `steps_of` passes over the arguments of a Piecewise, and of nothing else.
        value = _of_piecewise(node, x) if node.args and not args else operate(node, args)
        if on_arrays and isinstance(value, Fraction | SymbolicNumber):
            # An array of floats times an exact number would become an array of objects.
            return value * 1.0
        return value

    try:
        return int_if_whole(walk(visit))
    except OverflowError as error:
        raise_named_overflow(error, "a value in the formula")


class TreeFunction:
    """A tree as a function of any kind of number.

    Every node is evaluated, even in the branches of a Piecewise that are not taken.
    """

    def __init__(self, tree: Tree) -> None:
        self.walk = Walk(tree)

    def __call__(self, x: Number) -> Number:
        return evaluate(self.walk, x)
