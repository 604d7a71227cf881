"""Building trees as a person would write them.

A minus sign goes in front of a product, a factor or an exponent of 1 is left out, and negative
powers go under one fraction bar: -3·x⁻² is laid out as -(3/x**2). The printers then need only add
brackets.
"""

import ast
import numbers
from collections.abc import Iterable, Sequence
from functools import partial

from lazyseries.core.number.scalars import HALF, Number, is_rational
from lazyseries.core.trees.tree import Head, Tree, Walk, leaf

Powers = Sequence[tuple[Tree, Number]]  # the factors of a product, as (base, exponent)


class Printable:
    """What the printers ask of one of our numbers."""

    __slots__ = ()

    def _tree(self) -> Tree | None:
        """Return the formula that it prints as, if it has one."""
        return None

    def _looks_negative(self) -> bool:
        """Return whether to print it as negative. This must not fail on an unknown sign."""
        raise NotImplementedError


def tree_of(value: Number) -> Tree:
    """Return the tree that any number prints as. A negative one has its sign as the root."""
    if isinstance(value, Printable):
        own = value._tree()
        if own:
            return own
    if is_rational(value):
        size = leaf(Head.NUMBER, abs(value.numerator))
        if value.denominator != 1:
            size = Tree(Head.QUOTIENT, size, leaf(Head.NUMBER, value.denominator))
        return negated(size) if value < 0 else size
    if isinstance(value, float | complex):
        if str(value).startswith("-"):
            return negated(leaf(Head.NUMBER, 0 - value))  # unlike -value, this makes no -0.0
        return leaf(Head.NUMBER, value)
    return from_printout(str(value))


def negated(tree: Tree) -> Tree:
    """Return the tree of -tree, in which two minus signs cancel."""
    return tree.args[0] if tree.head is Head.NEGATIVE else Tree(Head.NEGATIVE, tree)


def infinity(is_positive: bool) -> Tree:
    """Return the tree of oo or -oo."""
    size = leaf(Head.VERBATIM, "oo")
    return size if is_positive else negated(size)


def label(name: str, tree: Tree) -> Tree:
    """Return a tree that is written as the call name(tree) and has no value, such as O(x)."""
    return Tree(Head.LABEL, tree, data=name)


def power(base: Tree, exponent: Number) -> Tree:
    """Return the tree of base**exponent, which is the base for 1 and a square root for 1/2."""
    base = unbracketed(base)
    if is_rational(exponent) and exponent in (1, HALF):
        return base if exponent == 1 else Tree(Head.ROOT, base)
    return Tree(Head.POWER, base, tree_of(exponent))


def product(coefficient: Number | Tree, powers: Powers) -> Tree:
    """Return the tree of coefficient·∏ base**exponent, with at most one sign and one bar."""
    factor = coefficient if isinstance(coefficient, Tree) else tree_of(coefficient)
    if not powers:
        return factor
    if factor.head is Head.NEGATIVE:
        return negated(product(factor.args[0], powers))
    below: list[Tree] = []
    if factor.head is Head.QUOTIENT:
        factor, *below = factor.args
    is_one = type(factor.data) is int and factor.data == 1
    above = [] if is_one else [factor]
    above += [power(base, exponent) for base, exponent in powers if not _is_below(exponent)]
    below += [power(base, -exponent) for base, exponent in powers if _is_below(exponent)]
    numerator = _multiplied(above or [factor])
    if below:
        return Tree(Head.QUOTIENT, numerator, _multiplied(below))
    if numerator.head in (Head.SUM, Head.NEGATIVE):
        # As a product of one factor it keeps its brackets in a sum, as in 1 + (x - 1).
        return Tree(Head.PRODUCT, numerator)
    return numerator


def _is_below(exponent: Number) -> bool:
    """Return whether a power with this exponent belongs under the fraction bar."""
    if not isinstance(exponent, Printable):
        return isinstance(exponent, numbers.Real) and bool(exponent < 0)
    return exponent._looks_negative()


def unbracketed(tree: Tree) -> Tree:
    """Return the factor of a product that has only one, and any other tree as it is."""
    return tree.args[0] if tree.head is Head.PRODUCT and len(tree.args) == 1 else tree


def _multiplied(factors: list[Tree]) -> Tree:
    """Return the product of one or more factors."""
    return factors[0] if len(factors) == 1 else Tree(Head.PRODUCT, *factors)


def total(terms: Iterable[Tree]) -> Tree:
    """Return the tree of a sum. Inner sums are flattened, and a + (-b) becomes a - b."""
    signed: list[tuple[bool, Tree]] = []  # pairs (whether it is subtracted, term)
    for term in terms:
        parts = zip(term.subtracted, term.args) if term.head is Head.SUM else [(False, term)]
        for is_subtracted, part in parts:
            if signed and part.head is Head.NEGATIVE:
                is_subtracted, part = not is_subtracted, part.args[0]
            signed.append((is_subtracted, part))
    if len(signed) <= 1:
        return signed[0][1] if signed else tree_of(0)
    subtracted, args = zip(*signed)
    return Tree(Head.SUM, *args, data=subtracted)


def starts_with_minus(tree: Tree) -> bool:
    """Return whether the tree, or the first term of a sum, is negated."""
    return (tree.args[0] if tree.head is Head.SUM else tree).head is Head.NEGATIVE


def as_laid_out(tree: Tree) -> Tree:
    """Return a parser's tree with its signs moved to the front: (-a)*b becomes -(a*b)."""

    def visit(node: Tree, args: list[Tree]) -> Tree:
        if node.head in (Head.PRODUCT, Head.QUOTIENT) and args[0].head is Head.NEGATIVE:
            return negated(node.with_args([args[0].args[0], *args[1:]]))
        return node.with_args(args)

    return Walk(tree)(visit)


def from_printout(written: str) -> Tree:
    """Return the tree of a foreign number, from its `str`, which is all that shows its shape.

    Text that is not a Python formula is kept verbatim.
    """
    try:
        return as_laid_out(_from_python(ast.parse(written, mode="eval").body, written))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        if written.startswith("-") and " " not in written:
            return negated(leaf(Head.VERBATIM, written[1:]))
        return leaf(Head.VERBATIM, written)


def _from_python(node: ast.expr, written: str) -> Tree:
    """Return the tree of a node of Python's syntax, or raise ValueError if it is no formula.

    `written` is the whole source, from which a float takes its digits unrounded.
    """
    read = partial(_from_python, written=written)
    match node:
        case ast.Constant(int() as value):
            return leaf(Head.NUMBER, value)
        case ast.Constant(float() | complex()):
            return leaf(Head.NUMBER, ast.get_source_segment(written, node))
        case ast.Name(name):
            return leaf(Head.VERBATIM, name)
        case ast.UnaryOp(ast.USub(), operand):
            return negated(read(operand))
        case ast.BinOp(_, ast.Add() | ast.Sub(), _):
            terms = []  # a long sum nests deeply to the left, so it is taken apart by a loop
            while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
                term = read(node.right)
                terms.append(negated(term) if isinstance(node.op, ast.Sub) else term)
                node = node.left
            return total([read(node), *reversed(terms)])
        case ast.BinOp(left, ast.Mult() | ast.Div() as operation, right):
            head = Head.PRODUCT if isinstance(operation, ast.Mult) else Head.QUOTIENT
            return Tree(head, read(left), read(right))
        case ast.BinOp(left, ast.Pow(), right):
            return Tree(Head.POWER, read(left), read(right))
        case ast.Call(ast.Name(name), [_, *_] as arguments, []):
            return Tree(Head.LABEL, *map(read, arguments), data=name)
    raise ValueError("not a formula")
