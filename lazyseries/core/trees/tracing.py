"""Writing a call of any function in terms of those that a formula can name.

Some functions are internal, such as the regular part of a function at its pole, and must not appear
in a printed result. Each states what it stands for as a Python function, its trait `written`.
Running that on a number which only records what is done to it yields the tree to print.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from lazyseries.core.functions.rules import FunctionRules
from lazyseries.core.number.num import Num
from lazyseries.core.number.scalars import Number
from lazyseries.core.trees import layout
from lazyseries.core.trees.tree import Head, Tree, call

if TYPE_CHECKING:
    from lazyseries.core.functions.traits import Index


class _Traced(Num):
    """A number that computes nothing, and records the tree of what is done to it.

    Attributes:
        tree: The expression so far.
        real: Whether the argument is real, which a rule may ask.
    """

    __slots__ = ("real", "tree")

    def __init__(self, tree: Tree, real: bool) -> None:
        self.tree = tree
        self.real = real

    def _with_tree(self, tree: Tree) -> _Traced:
        return _Traced(tree, self.real)

    def _is_real(self) -> bool:
        return self.real

    def lift(self, scalar: Number) -> _Traced:
        return self._with_tree(layout.tree_of(scalar))

    def add(self, other: _Traced) -> _Traced:
        return self._with_tree(layout.total([self.tree, other.tree]))

    def neg(self) -> _Traced:
        return self._with_tree(layout.negated(self.tree))

    def mul(self, other: _Traced) -> _Traced:
        return self._with_tree(layout.product(self.tree, [(other.tree, 1)]))

    def reciprocal(self) -> _Traced:
        return self._power(-1)

    def _div(self, other: _Traced) -> _Traced:
        return self._with_tree(layout.product(self.tree, [_raised(other.tree, -1)]))

    def _power(self, exponent: Number) -> _Traced:
        return self._with_tree(layout.product(1, [_raised(self.tree, exponent)]))

    def _integer_power(self, n: int) -> _Traced:
        return self._power(n)

    def apply(self, function: FunctionRules) -> _Traced:
        return self._with_tree(applied(function, self.tree, self.real))

    def _tree(self) -> Tree:
        return self.tree


def _raised(base: Tree, exponent: Number) -> tuple[Tree, Number]:
    """Return the factor (base, exponent) for `layout.product`, with (1/u)**n as u**-n."""
    if base.head is Head.QUOTIENT and base.args[0].data == 1 and type(exponent) is int:
        return base.args[1], -exponent
    return base, exponent


def applied(function: FunctionRules, argument: Tree, is_real: bool = True) -> Tree:
    """Return the tree of function(argument), in terms of functions that a formula can name."""
    traits = function._traits
    if traits.written:
        return layout.tree_of(traits.written(_Traced(argument, is_real)))
    if traits.member_of:
        return call(traits.member_of.family, *traits.member_of.arguments(_of_index, argument))
    return call(function, argument)


def _of_index(index: Index) -> Tree:
    """Return the tree of an index of a family, which is a number or a list of numbers."""
    if isinstance(index, tuple):
        return Tree(Head.LIST, *map(layout.tree_of, index))
    return layout.tree_of(index)
