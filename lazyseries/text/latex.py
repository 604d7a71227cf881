"""LaTeX for the Python formulas that our values print as."""

import ast

from ..ground.late import late

_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_SYMBOLS = {
    "pi": r"\pi",
    "E": "e",
    "I": "i",
    "EulerGamma": r"\gamma",
    "oo": r"\infty",
    "inf": r"\infty",
    "eps": r"\varepsilon",
}
_FUNCTIONS = {name: "\\" + name for name in ("log", "sin", "cos", "tan", "sinh", "cosh", "tanh")}
_FUNCTIONS |= {"asin": r"\arcsin", "acos": r"\arccos", "atan": r"\arctan", "Θ": r"\Theta"}
_FUNCTIONS |= {"gamma": r"\Gamma", "digamma": r"\psi", "zeta": r"\zeta", "LambertW": "W"}
_FUNCTIONS |= {"O": "O", "o": "o"}


def latex(text: str) -> str:
    r"""The formula in LaTeX, or verbatim if it is not a formula.

    >>> print(latex("sqrt(2)*x**3/4"))
    \frac{\sqrt{2} x^{3}}{4}
    """
    try:
        return _render(ast.parse(text, mode="eval").body)[0]
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return r"\texttt{" + "".join("\\" + c if c in "{}_#$%&" else c for c in text) + "}"


def latex_matrix(rows: list[list[str]]) -> str:
    body = r" \\ ".join(" & ".join(map(latex, row)) for row in rows)
    return rf"\begin{{pmatrix}} {body} \end{{pmatrix}}"


def _within(node: ast.expr, needed: int) -> str:
    text, strength = _render(node)
    return text if strength >= needed else rf"\left({text}\right)"


def _negated(node: ast.expr) -> ast.expr | None:
    """The product without its leading minus sign, if it has one."""
    match node:
        case ast.UnaryOp(ast.USub(), operand):
            return operand
        case ast.BinOp(left, ast.Mult() | ast.Div() as op, right) if inner := _negated(left):
            return ast.BinOp(inner, op, right)
    return None


def _render(node: ast.expr) -> tuple[str, int]:
    if positive := _negated(node):
        return "-" + _within(positive, _PRODUCT), _SUM
    match node:
        case ast.Constant(value):
            return (r"\cdots" if value is ... else str(value).replace("j", "i")), _ATOM
        case ast.Name(name):
            return _SYMBOLS.get(name, name if len(name) == 1 else rf"\mathrm{{{name}}}"), _ATOM
        case ast.BinOp(_, ast.Add() | ast.Sub(), _):
            pieces = []
            while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
                mark = "+" if isinstance(node.op, ast.Add) else "-"
                pieces.append(f" {mark} {_within(node.right, _PRODUCT)}")
                node = node.left
            return _render(node)[0] + "".join(reversed(pieces)), _SUM
        case ast.BinOp(left, ast.Mult(), right):
            second = _within(right, _PRODUCT)
            dot = r" \cdot " if second[0].isdigit() else " "
            return _within(left, _PRODUCT) + dot + second, _PRODUCT
        case ast.BinOp(left, ast.Div(), right):
            return rf"\frac{{{_render(left)[0]}}}{{{_render(right)[0]}}}", _PRODUCT
        case ast.BinOp(left, ast.Pow(), right):
            return f"{_within(left, _ATOM)}^{{{_render(right)[0]}}}", _POWER
        case ast.Call(ast.Name("sqrt"), [argument]):
            return rf"\sqrt{{{_render(argument)[0]}}}", _POWER
        case ast.Call(ast.Name("exp"), [argument]):
            return f"e^{{{_render(argument)[0]}}}", _POWER
        case ast.Call(ast.Name(name), arguments, []):
            head = _FUNCTIONS.get(name) or rf"\operatorname{{{name}}}".replace("_", r"\_")
            return rf"{head}\left({', '.join(_render(a)[0] for a in arguments)}\right)", _ATOM
    raise ValueError("not a formula")


late.latex = latex
