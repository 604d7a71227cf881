"""A tree as a Python formula, with no needless brackets."""

from collections.abc import Callable
from fractions import Fraction

from lazyseries.core.number.scalars import is_rational, to_fmpq
from lazyseries.core.trees.tree import Head, Tree, Walk

RELATION, SUM, PRODUCT, POWER, ATOM = range(-1, 4)  # how tightly a piece of text holds together
Fragment = tuple[str, int]


def text(tree: Tree) -> str:
    if tree.text is None:
        tree.text = Walk(tree, lambda node: node.text)(_piece)
    return tree.text[0]


def _within(piece: Fragment, needed: int) -> str:
    return piece[0] if piece[1] >= needed else f"({piece[0]})"


def signed_sum(
    node: Tree, args: list[Fragment], within: Callable[[Fragment, int], str]
) -> Fragment:
    later = zip(node.subtracted[1:], args[1:])
    marked = (f" {'-' if minus else '+'} {within(arg, PRODUCT)}" for minus, arg in later)
    return args[0][0] + "".join(marked), SUM


def _piece(node: Tree, args: list[Fragment]) -> Fragment:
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
            return f"{node.name}({', '.join(arg[0] for arg in args)})", ATOM
        case Head.LIST:
            return f"({', '.join(arg[0] for arg in args)}{',' * (len(args) == 1)})", ATOM
        case Head.RELATION:
            return f" {node.name} ".join(_within(arg, SUM) for arg in args), RELATION
    is_sum = " + " in node.name or " - " in node.name
    return node.name, SUM if is_sum and node.name[-1] not in ")]" else ATOM


def digits(value: object) -> str:
    """str(), without Python's limit on the digits of an integer."""
    return str(to_fmpq(value) if is_rational(value) else value)


def represent(*values: object) -> str:
    """The reprs, between commas, without Python's limit on the digits of an integer."""

    def one(value: object) -> str:
        if type(value) is Fraction:
            return f"Fraction({represent(value.numerator, value.denominator)})"
        return digits(value) if type(value) is int else repr(value)

    return ", ".join(map(one, values))


def brief(written: str, length: int = 120) -> str:
    """The text, cut to fit in a message."""
    return written if len(written) <= length else written[: length - 4] + " ..."
