"""A tree as a Python formula, with no needless brackets.

Each node is printed as a *fragment*: its text, and the precedence of its outermost operator. A
parent puts brackets around a fragment whose precedence is lower than it needs.
"""

from collections.abc import Callable
from fractions import Fraction

from lazyseries.core.number.scalars import is_rational, to_fmpq
from lazyseries.core.trees.tree import Head, Tree, Walk

RELATION, SUM, PRODUCT, POWER, ATOM = range(-1, 4)  # the precedences, from the loosest
Fragment = tuple[str, int]


def text(tree: Tree) -> str:
    """Return the tree as text. The root remembers it, for when it is printed within another."""
    if tree.text is None:
        tree.text = Walk(tree, lambda node: node.text)(_fragment)
    return tree.text[0]


def _within(fragment: Fragment, needed: int) -> str:
    """Return the fragment's text, in brackets if its precedence is below the one needed."""
    written, precedence = fragment
    return written if precedence >= needed else f"({written})"


def listed(args: list[Fragment]) -> str:
    """Return the fragments between commas."""
    return ", ".join(written for written, _ in args)


def listed_as_tuple(args: list[Fragment]) -> str:
    """Return the fragments between commas, with a comma after a lone one."""
    return listed(args) + ("," if len(args) == 1 else "")


def signed_sum(
    node: Tree, args: list[Fragment], within: Callable[[Fragment, int], str]
) -> Fragment:
    """Return the fragment of a SUM. `within` adds the printer's own kind of brackets."""
    later = zip(node.subtracted[1:], args[1:])
    marked = (f" {'-' if minus else '+'} {within(arg, PRODUCT)}" for minus, arg in later)
    return args[0][0] + "".join(marked), SUM


def _fragment(node: Tree, args: list[Fragment]) -> Fragment:
    """Return the fragment of one node, given those of its arguments."""
    if node.text:
        return node.text
    match node.head:
        case Head.NUMBER:
            return digits(node.value), ATOM
        case Head.SUM:
            return signed_sum(node, args, _within)
        case Head.NEGATIVE:
            return "-" + _within(args[0], PRODUCT), SUM
        case Head.PRODUCT:
            return "*".join(_within(arg, PRODUCT) for arg in args), PRODUCT
        case Head.QUOTIENT:
            return f"{_within(args[0], PRODUCT)}/{_within(args[1], POWER)}", PRODUCT
        case Head.POWER:
            return f"{_within(args[0], ATOM)}**{_within(args[1], ATOM)}", POWER
        case Head.ROOT:
            return f"sqrt({args[0][0]})", ATOM
        case Head.CALL | Head.LABEL:
            return f"{node.name}({listed(args)})", ATOM
        case Head.LIST:
            return f"({listed_as_tuple(args)})", ATOM
        case Head.RELATION:
            return f" {node.name} ".join(_within(arg, SUM) for arg in args), RELATION
    # A name, or verbatim text, which may be a sum that has no brackets of its own.
    is_sum = " + " in node.name or " - " in node.name
    is_bare_sum = is_sum and node.name[-1] not in ")]"
    return node.name, SUM if is_bare_sum else ATOM


def digits(value: object) -> str:
    """Return `str(value)`, without Python's limit on the digits of an integer."""
    return str(to_fmpq(value) if is_rational(value) else value)


def represent(*values: object) -> str:
    """Return the reprs between commas, without Python's limit on the digits of an integer."""

    def one(value: object) -> str:
        if type(value) is Fraction:
            return f"Fraction({represent(value.numerator, value.denominator)})"
        return digits(value) if type(value) is int else repr(value)

    return ", ".join(map(one, values))


def brief(written: str, length: int = 120) -> str:
    """Return the text, cut to at most `length` characters to fit in a message."""
    return written if len(written) <= length else written[: length - 4] + " ..."
