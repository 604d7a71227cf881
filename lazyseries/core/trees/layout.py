"""Building trees as a person writes: signs in front, and negative powers under one fraction bar."""

import ast
import numbers
from collections.abc import Iterable, Sequence
from functools import partial

from lazyseries.core.number.scalars import HALF, Number, is_rational
from lazyseries.core.trees.tree import Head, Tree, Walk, leaf

Powers = Sequence[tuple[Tree, Number]]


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
    if isinstance(value, Printable) and (own := value._tree()):
        return own
    if is_rational(value):
        size = leaf(Head.NUMBER, abs(value.numerator))
        if value.denominator != 1:
            size = Tree(Head.QUOTIENT, size, leaf(Head.NUMBER, value.denominator))
        return negated(size) if value < 0 else size
    if isinstance(value, float | complex):
        is_negative = str(value).startswith("-")
        return negated(leaf(Head.NUMBER, 0 - value)) if is_negative else leaf(Head.NUMBER, value)
    return from_printout(str(value))


def negated(tree: Tree) -> Tree:
    return tree.args[0] if tree.head is Head.NEGATIVE else Tree(Head.NEGATIVE, tree)


def infinity(is_positive: bool) -> Tree:
    size = leaf(Head.VERBATIM, "oo")
    return size if is_positive else negated(size)


def label(name: str, tree: Tree) -> Tree:
    return Tree(Head.LABEL, tree, data=name)


def power(base: Tree, exponent: Number) -> Tree:
    base = unbracketed(base)
    if is_rational(exponent) and exponent in (1, HALF):
        return base if exponent == 1 else Tree(Head.ROOT, base)
    return Tree(Head.POWER, base, tree_of(exponent))


def product(coefficient: Number | Tree, powers: Powers) -> Tree:
    """coefficient·∏ base**exponent."""
    top = coefficient if isinstance(coefficient, Tree) else tree_of(coefficient)
    if not powers:
        return top
    if top.head is Head.NEGATIVE:
        return negated(product(top.args[0], powers))
    top, *below = top.args if top.head is Head.QUOTIENT else (top,)
    is_one = type(top.data) is int and top.data == 1
    above = [top] * (not is_one) + [power(b, e) for b, e in powers if not _is_below(e)]
    below += [power(b, -e) for b, e in powers if _is_below(e)]
    result = _multiplied(above or [top])
    if below:
        return Tree(Head.QUOTIENT, result, _multiplied(below))
    # A lone factor keeps its brackets in a sum, as in 1 + (x - 1).
    return Tree(Head.PRODUCT, result) if result.head in (Head.SUM, Head.NEGATIVE) else result


def _is_below(exponent: Number) -> bool:
    if not isinstance(exponent, Printable):
        return isinstance(exponent, numbers.Real) and bool(exponent < 0)
    return exponent._looks_negative()


def unbracketed(tree: Tree) -> Tree:
    return tree.args[0] if tree.head is Head.PRODUCT and len(tree.args) == 1 else tree


def _multiplied(factors: list[Tree]) -> Tree:
    return factors[0] if len(factors) == 1 else Tree(Head.PRODUCT, *factors)


def total(terms: Iterable[Tree]) -> Tree:
    signed: list[tuple[bool, Tree]] = []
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
    return (tree.args[0] if tree.head is Head.SUM else tree).head is Head.NEGATIVE


def as_laid_out(tree: Tree) -> Tree:
    """A tree from a parser, in which -a*b is (-a)*b, with such signs in front."""

    def visit(node: Tree, args: list[Tree]) -> Tree:
        if node.head in (Head.PRODUCT, Head.QUOTIENT) and args[0].head is Head.NEGATIVE:
            return negated(node.with_args([args[0].args[0], *args[1:]]))
        return node.with_args(args)

    return Walk(tree)(visit)


def from_printout(written: str) -> Tree:
    """The shape of another package's number, which shows it only by how it prints."""
    try:
        return as_laid_out(_from_python(ast.parse(written, mode="eval").body, written))
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        if written.startswith("-") and " " not in written:
            return negated(leaf(Head.VERBATIM, written[1:]))
        return leaf(Head.VERBATIM, written)


def _from_python(node: ast.expr, written: str) -> Tree:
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
            terms = []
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
