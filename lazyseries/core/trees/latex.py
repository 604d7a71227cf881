"""A tree in LaTeX.

The walk is that of `text`, with the same fragments and precedences. The tables say how symbols and
functions are written where that differs from their names.
"""

import re
from collections.abc import Iterable

from lazyseries.core.number.scalars import Number
from lazyseries.core.trees.layout import tree_of
from lazyseries.core.trees.text import (
    ATOM,
    POWER,
    PRODUCT,
    RELATION,
    SUM,
    Fragment,
    digits,
    listed,
    listed_as_tuple,
    signed_sum,
)
from lazyseries.core.trees.tree import Head, Tree, Walk

_SYMBOLS = {
    "pi": r"\pi",
    "E": "e",
    "I": r"\mathrm{i}",
    "EulerGamma": r"\gamma",
    "oo": r"\infty",
    "inf": r"\infty",
    "eps": r"\varepsilon",
    "...": r"\cdots",
}
_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho sigma tau "
_GREEK += "upsilon phi chi psi omega Delta Theta Lambda Sigma Phi Omega"
GREEK = frozenset(_GREEK.split())
_FUNCTIONS = {name: "\\" + name for name in ("log", "sin", "cos", "tan", "sinh", "cosh", "tanh")}
_FUNCTIONS |= {"asin": r"\arcsin", "acos": r"\arccos", "atan": r"\arctan", "Θ": r"\Theta"}
_FUNCTIONS |= {"gamma": r"\Gamma", "digamma": r"\psi", "zeta": r"\zeta", "LambertW": "W"}
_FUNCTIONS |= {"O": "O", "o": "o", "elliptic_k": "K", "elliptic_e": "E", "coth": r"\coth"}
_FUNCTIONS |= {"airyai": r"\operatorname{Ai}", "airybi": r"\operatorname{Bi}"}
# Functions whose first argument is written as a subscript.
_SUBSCRIPTED = {"besselj": "J", "bessely": "Y", "besseli": "I", "besselk": "K", "expint": "E"}
_SUBSCRIPTED |= {"polylog": r"\operatorname{Li}"}
# Functions that are written as a pair of brackets.
_FENCES = {"floor": (r"\lfloor", r"\rfloor"), "ceiling": (r"\lceil", r"\rceil"), "abs": ("|", "|")}
# An integer of up to three digits and then nine or more zeros, which is shown as a power of ten.
_ROUND = re.compile(r"([1-9][0-9]{0,2}?)(0{9,})")
_SCIENTIFIC = re.compile(r"([0-9.]+)[eE]([-+]?[0-9]+)")
# A name with a subscript: x1, x_1 or x_max. The groups are the stem, and the digits or the word.
_INDEXED = re.compile(r"([^\W\d_]+)(?:_?(\d+)|_([^\W_]+))")
# The start of a factor that needs a dot before it, lest 2·3 read as 23 or 2·½ as two and a half.
_LIKE_A_NUMBER = re.compile(r"[0-9]|\\frac\{[0-9]+\}\{[0-9]+\}")
RELATION_SYMBOLS = {
    "==": "=",
    "!=": r"\ne",
    ">=": r"\ge",
    "<=": r"\le",
    "and": r"\land",
    "or": r"\lor",
}


def latex(tree: Tree) -> str:
    r"""Return the tree in LaTeX.

    >>> print(latex(tree_of(sqrt(2) * pi**3 / 4)))
    \frac{\sqrt{2} \pi^{3}}{4}
    """
    return Walk(tree)(_fragment)[0]


def latex_matrix(rows: Iterable[Iterable[Number]]) -> str:
    """Return the LaTeX of a matrix, given its rows of numbers."""
    body = r" \\ ".join(" & ".join(latex(tree_of(entry)) for entry in row) for row in rows)
    return rf"\begin{{pmatrix}} {body} \end{{pmatrix}}"


def latex_cases(rows: Iterable[tuple[str, str]]) -> str:
    """Return the LaTeX of a definition by cases, given the LaTeX of each value and condition."""
    body = r" \\ ".join(rf"{value} & \text{{if }} {condition}" for value, condition in rows)
    return rf"\begin{{cases}} {body} \end{{cases}}"


def _within(fragment: Fragment, needed: int) -> str:
    """Return the fragment's LaTeX, in brackets if its precedence is below the one needed."""
    written, precedence = fragment
    return written if precedence >= needed else rf"\left({written}\right)"


def _fragment(node: Tree, args: list[Fragment]) -> Fragment:
    """Return the fragment of one node, given those of its arguments."""
    match node.head:
        case Head.NUMBER:
            return _number(digits(node.value))
        case Head.SUM:
            return signed_sum(node, args, _within)
        case Head.NEGATIVE:
            return "-" + _within(args[0], PRODUCT), SUM
        case Head.PRODUCT:
            return _product(args)
        case Head.QUOTIENT:
            return rf"\frac{{{args[0][0]}}}{{{args[1][0]}}}", PRODUCT
        case Head.POWER:
            return f"{_within(args[0], ATOM)}^{{{args[1][0]}}}", POWER
        case Head.ROOT:
            return _call("sqrt", args)
        case Head.LIST:
            return rf"\left({listed_as_tuple(args)}\right)", ATOM
        case Head.RELATION:
            symbol = RELATION_SYMBOLS.get(node.name, node.name)
            return f" {symbol} ".join(_within(arg, SUM) for arg in args), RELATION
        case Head.CALL | Head.LABEL:
            return _call(node.name, args)
        case Head.PARAMETER:
            return _name(node.name), ATOM
    return _SYMBOLS.get(node.name) or _name(node.name), ATOM


def _product(args: list[Fragment]) -> Fragment:
    """Return the factors side by side, with a dot only before one that starts as a number."""
    first, *later = (_within(arg, PRODUCT) for arg in args)
    pieces = [first]
    for factor in later:
        if _LIKE_A_NUMBER.match(factor):
            pieces.append(r"\cdot")
        pieces.append(factor)
    return " ".join(pieces), PRODUCT


def _number(written: str) -> Fragment:
    """Return the fragment of a number, given as Python writes it."""
    if written in _SYMBOLS:
        return _SYMBOLS[written], ATOM
    round_number = _ROUND.fullmatch(written)
    if round_number:
        leading_digits, zeros = round_number.groups()
        written = f"{leading_digits}e{len(zeros)}"
    shown = _SCIENTIFIC.sub(_power_of_ten, written).replace("j", _SYMBOLS["I"])
    is_atom = shown == written or written.startswith("(")
    return shown, ATOM if is_atom else PRODUCT


def _power_of_ten(match: re.Match[str]) -> str:
    """Return the LaTeX of a number such as 2.5e-07, leaving out a mantissa of 1."""
    mantissa, exponent = match.groups()
    power = f"10^{{{int(exponent)}}}"
    return power if mantissa == "1" else rf"{mantissa} \cdot {power}"


def _call(name: str, args: list[Fragment]) -> Fragment:
    """Return the fragment of a call of the function of that name."""
    inside = listed(args)
    if name == "sqrt":
        return rf"\sqrt{{{inside}}}", POWER
    if name == "exp":
        return f"e^{{{inside}}}", POWER
    if name == "factorial":
        return f"{_within(args[0], ATOM)}!", POWER
    if name in _FENCES:
        opening, closing = _FENCES[name]
        return rf"\left{opening} {inside}\right{closing}", ATOM
    if name in _SUBSCRIPTED and len(args) == 2:
        return rf"{_SUBSCRIPTED[name]}_{{{args[0][0]}}}\left({args[1][0]}\right)", ATOM
    head = _FUNCTIONS.get(name) or rf"\operatorname{{{name}}}".replace("_", r"\_")
    return rf"{head}\left({inside}\right)", ATOM


def _name(name: str) -> str:
    """Return the LaTeX of a name: with a subscript, as a Greek letter, as a word, or as code."""
    indexed = _INDEXED.fullmatch(name)
    if indexed:
        stem, number, word = indexed.groups()
        return f"{_name(stem)}_{{{number or _name(word)}}}"
    if name in GREEK:
        return "\\" + name
    if name.isidentifier() and "_" not in name:
        return name if len(name) == 1 else rf"\mathrm{{{name}}}"
    return r"\texttt{" + "".join("\\" + c if c in "{}_#$%&" else c for c in name) + "}"
