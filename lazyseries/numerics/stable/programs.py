"""Trees as compiled Python functions, of an array or of one float.

The two versions agree to the last bit. That for one float avoids the cost of making arrays, and
raises an error where NumPy would give an infinity or a NaN.

`source` also writes Python, but for people to read, in nested expressions. The code here has one
operation to a statement and reuses its names, so that each temporary array is freed early.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from lazyseries.core.number.arrays import Array, on_floats
from lazyseries.core.number.scalars import Number
from lazyseries.core.trees.tree import Head, Tree, Walk
from lazyseries.errors import TooLargeError
from lazyseries.series.expansion.groups import horner_in_place
from lazyseries.symbolic.functions.elementary import NUMPY_NAMES, sqrt
from lazyseries.symbolic.functions.function import Function

Compiled = Callable[[Any], Any]
# Small powers are quicker as products.
MULTIPLIED_OUT = {2: "{0} * {0}", 3: "{0} * {0} * {0}", 4: "({0} * {0}) * ({0} * {0})"}


class Primitive(NamedTuple):
    """A step of an error bound that is no function of the table, such as a comparison."""

    name: str
    on_arrays: Callable[..., Any]
    on_float: Callable[..., Any]
    arities: Sequence[int] = ()

    def __call__(self, *args: Any) -> Any:
        return self.on_arrays(*args)


@dataclass(frozen=True)
class FloatPolynomial:
    """A step that evaluates a polynomial by Horner's rule, in place if it is given an array."""

    coefficients: tuple[float, ...]  # from the constant term up
    name: str = "polynomial"
    arities: Sequence[int] = (1,)

    def __call__(self, w: Any) -> Any:
        return horner_in_place(self.coefficients, w)


SIZE = Primitive("abs", np.absolute, abs)
BELOW = Primitive("below", np.less, operator.lt)
BOTH = Primitive("both", np.logical_and, operator.and_)
EITHER = Primitive("either", np.logical_or, operator.or_)


def as_float(value: Number) -> float:
    """Return the float nearest to a real number, or an infinity if it is too large."""
    try:
        return float(value)  # type: ignore[arg-type]
    except (OverflowError, TooLargeError):
        return math.inf if value > 0 else -math.inf  # type: ignore[operator]


def _as_in_an_array(theirs: np.ufunc, check: Callable[..., float]) -> Callable[..., float]:
    """Return a function of floats that gives NumPy's result, whose last bit may not be math's.

    `check` is the same function from `math`. It runs first, to raise where NumPy would warn.
    """

    def apply(*args: float) -> float:
        check(*args)
        return float(theirs(*args))

    return apply


def _at_each(function: Function, x: Array) -> Array:
    """Return a function that NumPy lacks at each point, by `math` if that has every value."""
    if function._real:
        with suppress(ValueError, OverflowError):
            return np.fromiter(map(function._real, x.tolist()), float, x.size)
    return on_floats(function, x)


def _implementation(callee: object, on_arrays: bool) -> object:
    """Return what compiled code calls for the callee of a step."""
    if isinstance(callee, Primitive):
        return callee.on_arrays if on_arrays else callee.on_float
    if not isinstance(callee, Function):
        return callee
    if callee not in NUMPY_NAMES:
        return partial(_at_each, callee) if on_arrays else callee
    theirs = getattr(np, NUMPY_NAMES[callee])
    if on_arrays:
        return theirs
    if callee is sqrt:
        return math.sqrt  # both are correctly rounded
    return _as_in_an_array(theirs, getattr(math, callee.name))


def _expression(node: Tree, args: list[str], callee: str) -> str:
    """Return the code for one step, given the names of its arguments and of any callee."""
    match node.head:
        case Head.SUM:
            return f"{args[0]} {'-' if node.subtracted[1] else '+'} {args[1]}"
        case Head.PRODUCT:
            return f"{args[0]} * {args[1]}"
        case Head.QUOTIENT:
            return f"{args[0]} / {args[1]}"
        case Head.NEGATIVE:
            return f"-{args[0]}"
        case Head.POWER:
            exponent = node.args[1].data
            if type(exponent) is int and exponent in MULTIPLIED_OUT:
                return MULTIPLIED_OUT[exponent].format(args[0])
            return f"power({args[0]}, {args[1]})"
    return f"{callee}({', '.join(args)})"


def compiled(outputs: Sequence[Tree], *, on_arrays: bool) -> Compiled:
    """Return a function from x to the value of one tree, or to a tuple for several."""
    walk = Walk(Tree(Head.LABEL, *outputs))
    steps = [node for node, count in walk.steps[:-1] if count]
    last_use = {arg: node for node in steps for arg in node.args if arg not in outputs}
    power = np.power if on_arrays else _as_in_an_array(np.power, math.pow)
    scope: dict[str, Any] = {"power": power, "inf": math.inf, "nan": math.nan}
    names: dict[Tree, str] = {}
    free: list[str] = []  # the names whose values have had their last use
    lines = ["def program(x):"]

    def operand(node: Tree) -> str:
        if node.head is Head.NUMBER:
            return f"({as_float(node.value)!r})"
        return names.get(node, "x")

    for k, node in enumerate(steps):
        if node.head is Head.CALL:
            scope[f"f{k}"] = _implementation(node.data, on_arrays)
        expression = _expression(node, list(map(operand, node.args)), f"f{k}")
        free += [names[a] for a in set(node.args) if a in names and last_use.get(a) is node]
        names[node] = free.pop() if free else f"v{k}"
        lines.append(f"    {names[node]} = {expression}")
    lines.append(f"    return {', '.join(map(operand, outputs))}")
    exec("\n".join(lines), scope)  # made of our own names and of floats alone
    program: Compiled = scope["program"]
    return program


def on_array(tree: Tree) -> Compiled:
    """Return the tree compiled for arrays alone."""
    return compiled([tree], on_arrays=True)


class Program:
    """One or more trees, compiled both for arrays and for single floats."""

    __slots__ = ("on_array", "on_float")

    def __init__(self, *outputs: Tree) -> None:
        self.on_array = compiled(outputs, on_arrays=True)
        self.on_float = compiled(outputs, on_arrays=False)
