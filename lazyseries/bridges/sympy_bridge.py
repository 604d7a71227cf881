"""SymPy expressions as formulas, and our formulas as SymPy expressions."""

import operator
from fractions import Fraction
from typing import Any

from ..errors import FormulaError
from ..ground.foreign import Bridge
from ..ground.names import CONSTANTS, FUNCTIONS
from ..ground.scalars import int_if_whole, simplest
from ..text.formula import Formula, run
from ..text.parser import Parser, Step

_OUR_NAME = {
    "Abs": "abs",
    "Max": "max",
    "Min": "min",
    "Exp1": "E",
    "Pi": "pi",
    "ImaginaryUnit": "I",
}
_THEIR_NAME = {"abs": "Abs", "max": "Max", "min": "Min"}
_OPERATORS = {"Add": "+", "Mul": "*", "Pow": "^"}
_REWRITTEN = {"binomial", "RisingFactorial", "FallingFactorial", "beta"}


class SymbolName(str):
    """The name of a symbol that remembers it, so that results come back with its assumptions."""

    symbol: Any

    def __reduce__(self) -> tuple[Any, ...]:
        return str, (self[:],)


def symbol_for(name: str) -> Any:
    import sympy

    return name.symbol if isinstance(name, SymbolName) else sympy.Symbol(name)


def from_sympy(expression: Any) -> Formula:
    """The formula of a SymPy expression in at most one symbol."""
    names = sorted(map(str, expression.free_symbols))
    if len(names) > 1:
        raise FormulaError(
            f"a formula has one variable, but this has {', '.join(names)}. Substitute for the rest."
        )
    program: list[Step] = []
    stack = [expression]
    while stack:
        node = stack.pop()
        if isinstance(node, Step):
            program.append(node)
            continue
        name = type(node).__name__
        name = _OUR_NAME.get(name, name)
        if node.is_Symbol:
            stack.append(Step("variable", names[0], 0, 0))
        elif node.is_Rational:
            stack.append(Step("number", int_if_whole(Fraction(int(node.p), int(node.q))), 0, 0))
        elif node.is_Float:
            stack.append(Step("number", simplest(float(node)), 0, 0))
        elif name in CONSTANTS:
            stack.append(Step("constant", name, 0, 0))
        elif name in _OPERATORS:
            stack += [Step(_OPERATORS[name], None, 2, 0)] * (len(node.args) - 1)
            stack += reversed(node.args)
        elif name in FUNCTIONS and len(node.args) in Parser.arities(name):
            stack += [Step("call", name, len(node.args), 0), *reversed(node.args)]
        elif name == "GoldenRatio" or name in _REWRITTEN:
            stack.append(_rewritten(node, name))
        else:
            raise FormulaError(f"SymPy's {name} is not supported, in {node}.")
    variable = None
    for symbol in expression.free_symbols:
        variable = SymbolName(getattr(symbol, "name", symbol))
        variable.symbol = symbol
    return Formula("a SymPy expression", program, variable)


def _rewritten(node: Any, name: str) -> Any:
    import sympy

    result = node.rewrite(sympy.sqrt if name == "GoldenRatio" else sympy.gamma, piecewise=False)
    if result == node:
        raise FormulaError(f"SymPy's {name} is not supported, in {node}.")
    return result


def call(name: str, *arguments: Any) -> Any:
    """SymPy's function of that name."""
    import sympy

    if name == "zeta_derivative":
        s = sympy.Dummy("s")
        return sympy.Subs(sympy.Derivative(sympy.zeta(s), (s, arguments[0])), s, arguments[1])
    return (getattr(sympy, _THEIR_NAME.get(name, name), None) or sympy.Function(name))(*arguments)


def to_sympy(text: str, symbol: Any = None) -> Any:
    """The expression for one of our printed formulas, built without evaluating any text."""
    import sympy

    operators = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
    operators |= {"^": operator.pow}

    def perform(step: Step, *operands: Any) -> Any:
        if step.kind == "number":
            return sympy.Rational(step.value.numerator, step.value.denominator)
        if step.kind == "variable":
            return sympy.Symbol(step.value) if symbol is None else symbol
        if step.kind == "constant":
            return getattr(sympy, step.value)
        if step.kind == "call":
            return call(step.value, *operands)
        return -operands[0] if step.kind == "neg" else operators[step.kind](*operands)

    return run(Parser(text).program, perform)


class _SymPy(Bridge):
    def is_zero(self, value: Any) -> bool:
        return bool(value.is_zero or value.is_zero is None and value.simplify().is_zero)


BRIDGE = _SymPy()
