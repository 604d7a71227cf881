"""The value of a tree at any kind of number."""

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
Branch = tuple[Callable[[], Number], Callable[[], object]]  # its value, and its condition


def operate(node: Tree, args: list[Number]) -> Number:
    """The value of any node but the variable, given those of its arguments."""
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
    if head is Head.POWER or head is Head.ROOT:
        return power(args[0], args[1] if head is Head.POWER else HALF)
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
    """The walk for `evaluate`, which leaves each Piecewise to choose its own steps."""
    return Walk(tree, is_piecewise)


def _of_piecewise(node: Tree, x: Number | None) -> Number:
    later: Callable[[Tree], Callable[[], Number]] = lambda t: lambda: evaluate(steps_of(t), x)
    with bounded_depth("Piecewise"):
        pairs = (pair.args for pair in node.args)
        return cast(Branching, node.data).choose(
            ((later(value), later(test)) for value, test in pairs), x
        )


def evaluate(walk: Walk, x: Number | None) -> Number:
    if has_mask(x):
        return cast(Number, keeping_masks(evaluate, walk, x))
    x = inexact(x) if is_array(x) else native(x)
    on_arrays = is_float_array(x) or isinstance(x, Num) and x._takes_arrays()

    def visit(node: Tree, args: list[Number]) -> Number:
        if node.head is Head.VARIABLE:
            assert x is not None
            return x
        value = _of_piecewise(node, x) if not args and node.args else operate(node, args)
        if on_arrays and isinstance(value, Fraction | SymbolicNumber):
            # An array of floats times an exact number would become an array of objects.
            return value * 1.0
        return value

    try:
        return int_if_whole(walk(visit))
    except OverflowError as error:
        raise_named_overflow(error, "a value in the formula")


class TreeFunction:
    """A tree as a function of any kind of number."""

    def __init__(self, tree: Tree) -> None:
        self.walk = Walk(tree)

    def __call__(self, x: Number) -> Number:
        return evaluate(self.walk, x)
