"""A tree in LaTeX."""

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
_SUBSCRIPTED = {"besselj": "J", "bessely": "Y", "besseli": "I", "besselk": "K", "expint": "E"}
_SUBSCRIPTED |= {"polylog": r"\operatorname{Li}"}
_FENCES = {"floor": (r"\lfloor", r"\rfloor"), "ceiling": (r"\lceil", r"\rceil"), "abs": ("|", "|")}
_ROUND = re.compile(r"([1-9][0-9]{0,2}?)(0{9,})")
_SCIENTIFIC = re.compile(r"([0-9.]+)[eE]([-+]?[0-9]+)")
_LIKE_A_NUMBER = re.compile(r"[0-9]|\\frac\{[0-9]+\}\{[0-9]+\}")
RELATIONS = {"==": "=", "!=": r"\ne", ">=": r"\ge", "<=": r"\le", "and": r"\land", "or": r"\lor"}


def latex(tree: Tree) -> str:
    r"""The tree in LaTeX.

    >>> print(latex(tree_of(sqrt(2) * pi**3 / 4)))
    \frac{\sqrt{2} \pi^{3}}{4}
    """
    return Walk(tree)(_piece)[0]


def latex_matrix(rows: Iterable[Iterable[Number]]) -> str:
    body = r" \\ ".join(" & ".join(latex(tree_of(entry)) for entry in row) for row in rows)
    return rf"\begin{{pmatrix}} {body} \end{{pmatrix}}"


def latex_cases(rows: Iterable[tuple[str, str]]) -> str:
    body = r" \\ ".join(rf"{value} & \text{{if }} {condition}" for value, condition in rows)
    return rf"\begin{{cases}} {body} \end{{cases}}"


def _within(piece: Fragment, needed: int) -> str:
    return piece[0] if piece[1] >= needed else rf"\left({piece[0]}\right)"


def _piece(node: Tree, args: list[Fragment]) -> Fragment:
    match node.head:
        case Head.NUMBER:
            return _number(digits(node.value))
        case Head.SUM:
            return signed_sum(node, args, _within)
        case Head.NEGATIVE:
            return "-" + _within(args[0], PRODUCT), SUM
        case Head.PRODUCT:
            first, *rest = (_within(arg, PRODUCT) for arg in args)
            return first + "".join(
                (r" \cdot " if _LIKE_A_NUMBER.match(f) else " ") + f for f in rest
            ), PRODUCT
        case Head.QUOTIENT:
            return rf"\frac{{{args[0][0]}}}{{{args[1][0]}}}", PRODUCT
        case Head.POWER:
            return f"{_within(args[0], ATOM)}^{{{args[1][0]}}}", POWER
        case Head.ROOT:
            return _call("sqrt", args)
        case Head.LIST:
            return (
                rf"\left({', '.join(arg[0] for arg in args)}{',' * (len(args) == 1)}\right)",
                ATOM,
            )
        case Head.RELATION:
            return f" {RELATIONS.get(node.name, node.name)} ".join(
                _within(a, SUM) for a in args
            ), RELATION
        case Head.CALL | Head.LABEL:
            return _call(node.name, args)
        case Head.PARAMETER:
            return _name(node.name), ATOM
    return _SYMBOLS.get(node.name) or _name(node.name), ATOM


def _number(written: str) -> Fragment:
    if written in _SYMBOLS:
        return _SYMBOLS[written], ATOM
    if whole := _ROUND.fullmatch(written):
        written = f"{whole[1]}e{len(whole[2])}"
    shown = _SCIENTIFIC.sub(_power_of_ten, written).replace("j", _SYMBOLS["I"])
    is_atom = shown == written or written.startswith("(")
    return shown, ATOM if is_atom else PRODUCT


def _power_of_ten(match: re.Match[str]) -> str:
    return rf"{match[1]} \cdot " * (match[1] != "1") + f"10^{{{int(match[2])}}}"


def _call(name: str, args: list[Fragment]) -> Fragment:
    inside = ", ".join(arg[0] for arg in args)
    if name in ("sqrt", "exp"):
        return (rf"\sqrt{{{inside}}}" if name == "sqrt" else f"e^{{{inside}}}"), POWER
    if name == "factorial":
        return f"{_within(args[0], ATOM)}!", POWER
    if name in _FENCES:
        return rf"\left{_FENCES[name][0]} {inside}\right{_FENCES[name][1]}", ATOM
    if name in _SUBSCRIPTED and len(args) == 2:
        return rf"{_SUBSCRIPTED[name]}_{{{args[0][0]}}}\left({args[1][0]}\right)", ATOM
    head = _FUNCTIONS.get(name) or rf"\operatorname{{{name}}}".replace("_", r"\_")
    return rf"{head}\left({inside}\right)", ATOM


def _name(name: str) -> str:
    if indexed := re.fullmatch(r"([^\W\d_]+)(?:_?(\d+)|_([^\W_]+))", name):
        return f"{_name(indexed[1])}_{{{indexed[2] or _name(indexed[3])}}}"
    if name in GREEK:
        return "\\" + name
    if name.isidentifier() and "_" not in name:
        return name if len(name) == 1 else rf"\mathrm{{{name}}}"
    return r"\texttt{" + "".join("\\" + c if c in "{}_#$%&" else c for c in name) + "}"
