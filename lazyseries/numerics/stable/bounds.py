"""A running bound on the relative error of a formula, in units of 2⁻⁵³.

The bound is of first order, and knows nothing of underflow. So it counts only while no step has
lost nearly all its digits, and none has left the range of floats.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import partial, reduce
from typing import NamedTuple, cast

import numpy as np

from lazyseries.core.number.arrays import Array
from lazyseries.core.number.scalars import Number, is_infinite, is_rational
from lazyseries.core.runtime.locks import cached_property
from lazyseries.core.trees.evaluation import TreeFunction
from lazyseries.core.trees.tree import Head, Tree, Walk
from lazyseries.numerics.stable.programs import (
    BELOW,
    BOTH,
    EITHER,
    SIZE,
    Compiled,
    Primitive,
    Program,
    as_float,
    on_array,
)
from lazyseries.numerics.stable.symbols import Symbol, Tracer
from lazyseries.symbolic.constants.constant import Constant
from lazyseries.symbolic.functions.elementary import NUMPY_NAMES, cos, exp, log, sin, sqrt
from lazyseries.symbolic.functions.function import Function
from lazyseries.symbolic.functions.gamma_zeta import gamma
from lazyseries.transforms.duals.derivative import plain_derivative

ALLOWED = 28  # of the 32 units that are promised
_LINEAR = 2**40  # a relative error up to which first order can be trusted
_SMALLEST, _LARGEST = 2.0**-1015, 2.0**1023
_ROUNDING = {sqrt: 1, exp: 2, log: 2, sin: 2, cos: 2}  # what a function's own rounding may cost
_ROUNDING_IN_NUMPY, _ROUNDING_IN_MATH, _ROUNDING_IN_ARB = 3, 8, 2


def cut_ends(function: Function) -> list[Number]:
    """Where its real domain ends, other than at 0."""
    cuts = [cut for cut in function._traits.cuts or () if not cut.is_imaginary]
    return [end for cut in cuts for end in (cut.low, cut.high) if end and not is_infinite(end)]


class _Analysis:
    """The bound, as more steps of the same tracer. `thorough` also explains a NaN."""

    def __init__(self, tracer: Tracer, roots: list[Tree], thorough: bool) -> None:
        self.tracer, self.thorough = tracer, thorough
        self.errors: dict[Tree, Symbol] = {}
        self.must_be_linear: list[Symbol] = []
        self.must_be_normal: list[Tree] = []
        self.must_be_finite: list[Tree] = list(roots)
        settled = {roots[0]} if thorough else _factors(roots[0])
        steps = [node for node, _ in Walk(Tree(Head.LABEL, *roots)).steps[:-1]]
        # An underflow matters only where a later step may magnify it.
        self.magnified = {a for node in steps if node.head is not Head.SUM for a in node.args}
        self.magnified |= {*roots[1:]}
        for node in steps:
            if node not in self.errors:
                self.errors[node] = tracer.of(self._error(node))
                if node.head in (Head.SUM, Head.CALL, Head.POWER) and node not in settled:
                    self.must_be_linear.append(self.errors[node])

    def size(self, value: Number | Tree) -> Symbol:
        symbol = Symbol(self.tracer, value) if isinstance(value, Tree) else self.tracer.of(value)
        if symbol.constant is not None:
            return self.tracer.of(abs(as_float(symbol.constant)))
        return symbol if symbol.tree.data is exp else self.tracer.call(SIZE, symbol)

    def _error(self, node: Tree) -> Number:
        if node.head is Head.VARIABLE:
            self.must_be_finite += [node] * self.thorough
            return 0
        if node.head is Head.NUMBER:
            return _error_of_constant(node.value)
        errors = [self.errors[arg] for arg in node.args]
        if self.thorough:
            self.must_be_finite.append(node)
        if node.head is Head.NEGATIVE:
            return errors[0]
        is_rounded = any(arg.args for arg in node.args)
        if node in self.magnified and (node.head is not Head.SUM or is_rounded):
            self.must_be_normal.append(node)
        if node.head is Head.SUM:
            a, b = (self.size(arg) * error for arg, error in zip(node.args, errors))
            return (a + b) / self.size(node) + 1
        # Each of these could turn an overflow into a finite number.
        hiding = {Head.PRODUCT: (), Head.QUOTIENT: node.args[1:]}.get(node.head, node.args)
        self.must_be_finite += [arg for arg in hiding if arg.args]
        if node.head is Head.CALL:
            return self._of_call(node, errors[0])
        if node.head is Head.POWER:
            return self._of_power(node, *errors)
        if node.head is Head.QUOTIENT and self.thorough:
            self.must_be_normal.append(node.args[1])
        factors = node.args if node.head is Head.PRODUCT else node.args[1:]
        return errors[0] + errors[1] + int(not any(map(_is_power_of_two, factors)))

    def _of_power(self, node: Tree, base_error: Symbol, exponent_error: Symbol) -> Number:
        base, exponent = (Symbol(self.tracer, arg) for arg in node.args)
        own = {2: 1, 4: 3}.get(exponent.constant, 2) if type(exponent.constant) is int else 2
        if not exponent_error._is_zero():
            base_error = base_error + self.size(log(self.size(base))) * exponent_error
        return self.size(exponent) * base_error + own

    def _of_call(self, node: Tree, error: Symbol) -> Number:
        f, x, y = node.callee, Symbol(self.tracer, node.args[0]), Symbol(self.tracer, node)
        assert isinstance(f, Function)
        if f in NUMPY_NAMES:
            own = _ROUNDING.get(f, _ROUNDING_IN_NUMPY)
        else:
            own = _ROUNDING_IN_MATH if f._real else _ROUNDING_IN_ARB
        if error._is_zero():
            return own
        if self.thorough:
            self.must_be_linear += [error * self.size(x / (x - end)) for end in cut_ends(f)]
        return self.size(_condition(f, x, y)) * error + own

    def _demands(self) -> Iterator[tuple[Number, Number]]:
        """Pairs of which the first must be below the second."""
        yield from ((error, _LINEAR) for error in self.must_be_linear if error.constant is None)
        yield from ((_SMALLEST, self.size(node)) for node in self.must_be_normal)
        yield from ((self.size(node), _LARGEST) for node in self.must_be_finite)

    def _joined(self, join: Primitive, pairs: Iterable[tuple[Number, Number]]) -> Tree:
        call = self.tracer.call
        tests = {(test := call(BELOW, a, b)).tree: test for a, b in pairs}
        return reduce(partial(call, join), tests.values()).tree

    def counts(self, *more: tuple[Number, Number]) -> Tree:
        """Whether every demand is met, which a NaN's is not."""
        return self._joined(BOTH, [*more, *self._demands()])

    def fails(self) -> Tree:
        """Whether a demand is broken, which a NaN's is not."""
        return self._joined(EITHER, ((b, a) for a, b in self._demands()))


def _factors(tree: Tree) -> set[Tree]:
    """The steps whose relative error is simply a part of the tree's."""
    found, stack = set(), [tree]
    while stack:
        if (node := stack.pop()) not in found:
            found.add(node)
            stack += node.args if node.head in (Head.PRODUCT, Head.QUOTIENT, Head.NEGATIVE) else ()
    return found


def _condition(f: Function, x: Symbol, y: Symbol) -> Number:
    """x·f'/f, with the commonest written short."""
    if f is sqrt or f is log:
        return Fraction(1, 2) if f is sqrt else 1 / y
    return x if f is exp else x * f.slope(x, y) / y


def _error_of_constant(value: Number) -> float:
    nearest = as_float(value)
    if type(value) is float or is_rational(value) and math.isfinite(nearest) and nearest == value:
        return 0
    return 1 if _SMALLEST < abs(nearest) < _LARGEST else math.inf


def _is_power_of_two(node: Tree) -> bool:
    if node.head is not Head.NUMBER or type(node.value) is Constant:
        return False
    return abs(math.frexp(as_float(node.value))[0]) == 0.5


class Vouched(NamedTuple):
    values: Array
    is_good: Array


class BoundedFormula:
    """The formula in floats, and whether its value may stand. Call it under `leniently`."""

    def __init__(self, tracer: Tracer, tree: Tree) -> None:
        self.tracer, self.tree = tracer, tree

    @cached_property
    def _first(self) -> Program:
        analysis = _Analysis(self.tracer, [self.tree], False)
        return Program(self.tree, analysis.counts((analysis.errors[self.tree], ALLOWED)))

    @property
    def needs_balls(self) -> bool:
        """Whether it has a function whose value or slope not even `math` has."""
        functions = (node.data for node, _ in Walk(self.tree).steps if node.head is Head.CALL)
        return any(isinstance(f, Function) and (f is gamma or not f._real) for f in functions)

    @cached_property
    def slope(self) -> Tree:
        tracer = self.tracer
        return tracer.of(plain_derivative(TreeFunction(self.tree), tracer.variable)).tree

    @cached_property
    def _with_slope(self) -> Program:
        analysis = _Analysis(self.tracer, [self.tree, self.slope], True)
        size, errors = analysis.size, analysis.errors
        error = errors[self.tree] * size(self.tree)
        unit = size(self.tree) + size(self.tracer.variable * Symbol(self.tracer, self.slope))
        return Program(analysis.counts((error, ALLOWED * unit), (errors[self.slope], _LINEAR)))

    @cached_property
    def _breakdown(self) -> Compiled:
        return on_array(_Analysis(self.tracer, [self.tree], True).fails())

    def at_first_sight(self, x: Array) -> Vouched:
        """Against |f| alone, which is cheaper and settles most points."""
        y, is_good = self._first.on_array(x)
        return Vouched(y + np.zeros(x.shape) if type(y) is float else y, is_good)

    def on_second_look(self, x: Array, y: Array) -> Array:
        """Against |f| + |x·f'|; or a NaN, if it comes of leaving the domain."""
        is_good = np.zeros(x.shape, bool)
        if (is_nan := np.isnan(y)).any():
            is_good[is_nan] = np.logical_not(self._breakdown(x[is_nan]))
        if not is_nan.all():
            is_good[~is_nan] = self._with_slope.on_array(x[~is_nan])
        return is_good

    def vouched(self, x: Array) -> Vouched:
        y, is_good = self.at_first_sight(x)
        is_good = is_good | np.zeros(x.shape, bool)
        if not is_good.all():
            is_good[~is_good] = self.on_second_look(x[~is_good], y[~is_good])
        return Vouched(y, is_good)

    def at(self, x: float) -> float | None:
        """At one float, if that is easy. It raises where `math` does."""
        y, is_good = self._first.on_float(x)
        return cast(float, y) if is_good or self._with_slope.on_float(x) else None
