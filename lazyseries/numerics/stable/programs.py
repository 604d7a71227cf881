"""Trees as compiled functions, of an array or of one float. The two agree to the last bit."""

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
MULTIPLIED_OUT = {2: "{0} * {0}", 3: "{0} * {0} * {0}", 4: "({0} * {0}) * ({0} * {0})"}


class Primitive(NamedTuple):
    """A step that is no function of the table."""

    name: str
    on_arrays: Callable[..., Any]
    on_float: Callable[..., Any]
    arities: Sequence[int] = ()

    def __call__(self, *args: Any) -> Any:
        return self.on_arrays(*args)


@dataclass(frozen=True)
class FloatPolynomial:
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
    try:
        return float(value)  # type: ignore[arg-type]
    except (OverflowError, TooLargeError):
        return math.inf if value > 0 else -math.inf  # type: ignore[operator]


def _as_in_an_array(theirs: np.ufunc, check: Callable[..., float]) -> Callable[..., float]:
    """NumPy's last bit, after math has raised where NumPy would warn."""

    def apply(*args: float) -> float:
        check(*args)
        return float(theirs(*args))

    return apply


def _at_each(function: Function, x: Array) -> Array:
    if function._real:
        with suppress(ValueError, OverflowError):
            return np.fromiter(map(function._real, x.tolist()), float, x.size)
    return on_floats(function, x)


def _implementation(callee: object, on_arrays: bool) -> object:
    if isinstance(callee, Primitive):
        return callee.on_arrays if on_arrays else callee.on_float
    if not isinstance(callee, Function):
        return callee
    if callee not in NUMPY_NAMES:
        return partial(_at_each, callee) if on_arrays else callee
    theirs = getattr(np, NUMPY_NAMES[callee])
    if on_arrays or callee is sqrt:
        return theirs if on_arrays else math.sqrt
    return _as_in_an_array(theirs, getattr(math, callee.name))


def _step(node: Tree, args: list[str], callee: str) -> str:
    match node.head:
        case Head.SUM:
            return f"{args[0]} {'-' if node.subtracted[1] else '+'} {args[1]}"
        case Head.PRODUCT | Head.QUOTIENT:
            return f"{args[0]} {'*' if node.head is Head.PRODUCT else '/'} {args[1]}"
        case Head.NEGATIVE:
            return f"-{args[0]}"
        case Head.POWER:
            exponent = node.args[1].data
            if type(exponent) is int and exponent in MULTIPLIED_OUT:
                return MULTIPLIED_OUT[exponent].format(args[0])
            return f"power({args[0]}, {args[1]})"
    return f"{callee}({', '.join(args)})"


def compiled(outputs: Sequence[Tree], on_arrays: bool) -> Compiled:
    """A function from x to the values of the trees. A name is reused once its value is spent."""
    walk = Walk(Tree(Head.LABEL, *outputs))
    steps = [node for node, count in walk.steps[:-1] if count]
    last_use = {arg: node for node in steps for arg in node.args if arg not in outputs}
    power = np.power if on_arrays else _as_in_an_array(np.power, math.pow)
    scope: dict[str, Any] = {"power": power, "inf": math.inf, "nan": math.nan}
    names: dict[Tree, str] = {}
    free: list[str] = []
    lines = ["def program(x):"]

    def name_of(node: Tree) -> str:
        if node.head is Head.NUMBER:
            return f"({as_float(node.value)!r})"
        return names.get(node, "x")

    for k, node in enumerate(steps):
        if node.head is Head.CALL:
            scope[f"f{k}"] = _implementation(node.data, on_arrays)
        step = _step(node, list(map(name_of, node.args)), f"f{k}")
        free += [names[a] for a in set(node.args) if a in names and last_use.get(a) is node]
        names[node] = free.pop() if free else f"v{k}"
        lines.append(f"    {names[node]} = {step}")
    lines.append(f"    return {', '.join(map(name_of, outputs))}")
    exec("\n".join(lines), scope)  # made of our own names and of floats alone
    program: Compiled = scope["program"]
    return program


def on_array(tree: Tree) -> Compiled:
    """For a tree that is never needed at one float."""
    return compiled([tree], True)


class Program:
    """Both versions."""

    __slots__ = ("on_array", "on_float")

    def __init__(self, *outputs: Tree) -> None:
        self.on_array, self.on_float = compiled(outputs, True), compiled(outputs, False)
