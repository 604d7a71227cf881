"""A running bound on the relative error of a formula, in units of 2⁻⁵³.

Each step passes on the errors of its arguments, magnified by its condition number, and adds its own
rounding. A product adds the relative errors of its factors. A sum a + b multiplies that of a by
|a|/|a + b|, which is how cancellation shows. The bound is itself recorded as a formula in x, and is
compiled together with the formula that it is about.

The bound is of first order, and knows nothing of underflow. So it is *valid* only while no step has
lost nearly all its digits, and none has left the range of floats. A value is *accepted* if the
bound is valid and small enough.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial, reduce
from typing import NamedTuple, cast

import numpy as np

from lazyseries.core.number.arrays import Array
from lazyseries.core.number.scalars import Number, is_infinite, is_rational
from lazyseries.core.runtime.graphs import reachable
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

ALLOWED = 28  # units that the bound may reach, of the 32 that are promised
_LINEAR = 2**40  # a relative error up to which first order can be trusted
_SMALLEST, _LARGEST = 2.0**-1015, 2.0**1023  # the range of floats, less a margin
# The units that a function's own rounding may cost: for the commonest by name, and for the others
# by the library that computes them.
_ROUNDING = {sqrt: 1, exp: 2, log: 2, sin: 2, cos: 2}
_ROUNDING_IN_NUMPY, _ROUNDING_IN_MATH, _ROUNDING_IN_ARB = 3, 8, 2
# The same for a power. A square and a fourth power are multiplied out.
_ROUNDING_BY_EXPONENT = {2: 1, 4: 3}
_ROUNDING_OF_POWER = 2


def cut_ends(function: Function) -> list[Number]:
    """Return the points other than 0 at which the function's real domain ends."""
    cuts = [cut for cut in function._traits.cuts or () if not cut.is_imaginary]
    return [end for cut in cuts for end in (cut.low, cut.high) if end and not is_infinite(end)]


class _Analysis:
    """The error bound of each step of some formulas, recorded as more steps of the same tracer.

    Args:
        tracer: The tracer that recorded the formulas.
        roots: The formula, and any others whose errors are needed beside its own.
        thorough: Whether to watch every step. That costs more, but can tell a NaN that comes of
            leaving the domain from one that comes of overflow or cancellation.

    Attributes:
        errors: The bound on the relative error of each step.
        must_be_linear: The errors that must be small for a first-order bound to hold.
        must_be_normal: The steps that must not underflow.
        must_be_finite: The steps that must not overflow.
    """

    def __init__(self, tracer: Tracer, roots: list[Tree], *, thorough: bool) -> None:
        self.tracer = tracer
        self.thorough = thorough
        self.errors: dict[Tree, Symbol] = {}
        self.must_be_linear: list[Symbol] = []
        self.must_be_normal: list[Tree] = []
        self.must_be_finite: list[Tree] = list(roots)
        # The test of the formula's own error covers these steps too.
        covered = {roots[0]} if thorough else _factors(roots[0])
        steps = [node for node, _ in Walk(Tree(Head.LABEL, *roots)).steps[:-1]]
        # An underflow matters only where a later step may magnify it.
        self.magnified = {a for node in steps if node.head is not Head.SUM for a in node.args}
        self.magnified.update(roots[1:])
        for node in steps:
            if node not in self.errors:
                self.errors[node] = tracer.of(self._error(node))
                if node.head in (Head.SUM, Head.CALL, Head.POWER) and node not in covered:
                    self.must_be_linear.append(self.errors[node])

    def size(self, value: Number | Tree) -> Symbol:
        """Return the absolute value, as a step that does not branch."""
        symbol = Symbol(self.tracer, value) if isinstance(value, Tree) else self.tracer.of(value)
        if symbol.constant is not None:
            return self.tracer.of(abs(as_float(symbol.constant)))
        return symbol if symbol.tree.data is exp else self.tracer.call(SIZE, symbol)

    def _error(self, node: Tree) -> Number:
        """Return the bound for a step from those of its arguments, and note what it relies on."""
        if node.head is Head.NUMBER:
            return _error_of_constant(node.value)
        if self.thorough:
            self.must_be_finite.append(node)
        if node.head is Head.VARIABLE:
            return 0
        errors = [self.errors[arg] for arg in node.args]
        if node.head is Head.NEGATIVE:
            return errors[0]

        # A sum of x and a constant loses nothing by being tiny.
        is_sum_of_leaves = node.head is Head.SUM and not any(arg.args for arg in node.args)
        if node in self.magnified and not is_sum_of_leaves:
            self.must_be_normal.append(node)
        if node.head is Head.SUM:
            a, b = (self.size(arg) * error for arg, error in zip(node.args, errors))
            return (a + b) / self.size(node) + 1

        self.must_be_finite += [arg for arg in _may_hide_overflow(node) if arg.args]
        if node.head is Head.CALL:
            return self._error_of_call(node, errors[0])
        if node.head is Head.POWER:
            return self._error_of_power(node, *errors)
        if node.head is Head.QUOTIENT and self.thorough:
            self.must_be_normal.append(node.args[1])
        scales = node.args if node.head is Head.PRODUCT else node.args[1:]
        own = 0 if any(map(_is_power_of_two, scales)) else 1
        return errors[0] + errors[1] + own

    def _error_of_power(self, node: Tree, base_error: Symbol, exponent_error: Symbol) -> Number:
        """Return the bound for b**e: |e| times the errors of b and of e·log b, and a rounding."""
        base, exponent = (Symbol(self.tracer, arg) for arg in node.args)
        own = _ROUNDING_OF_POWER
        if type(exponent.constant) is int:
            own = _ROUNDING_BY_EXPONENT.get(exponent.constant, own)
        if not exponent_error._is_zero():
            base_error = base_error + self.size(log(self.size(base))) * exponent_error
        return self.size(exponent) * base_error + own

    def _error_of_call(self, node: Tree, error: Symbol) -> Number:
        """Return the bound for y = f(x), from the error of x."""
        f = node.callee
        assert isinstance(f, Function)
        x, y = Symbol(self.tracer, node.args[0]), Symbol(self.tracer, node)
        if f in NUMPY_NAMES:
            own = _ROUNDING.get(f, _ROUNDING_IN_NUMPY)
        else:
            own = _ROUNDING_IN_MATH if f._real else _ROUNDING_IN_ARB
        if error._is_zero():
            return own
        if self.thorough:  # the error must not be able to carry x out of the domain
            self.must_be_linear += [error * self.size(x / (x - end)) for end in cut_ends(f)]
        return self.size(_condition_number(f, x, y)) * error + own

    def _demands(self) -> Iterator[tuple[Number, Number]]:
        """Yield the pairs (a, b) such that the bound is valid if a < b for all of them."""
        yield from ((error, _LINEAR) for error in self.must_be_linear if error.constant is None)
        yield from ((_SMALLEST, self.size(node)) for node in self.must_be_normal)
        yield from ((self.size(node), _LARGEST) for node in self.must_be_finite)

    def _joined(self, join: Primitive, pairs: Iterable[tuple[Number, Number]]) -> Tree:
        """Return the distinct tests a < b of the pairs, joined by BOTH or by EITHER."""
        tests = (self.tracer.call(BELOW, a, b) for a, b in pairs)
        distinct = {test.tree: test for test in tests}
        return reduce(partial(self.tracer.call, join), distinct.values()).tree

    def all_demands_met(self, *more: tuple[Number, Number]) -> Tree:
        """Return the test that the bound is valid, and a < b in each pair. A NaN makes it false."""
        return self._joined(BOTH, [*more, *self._demands()])

    def some_demand_broken(self) -> Tree:
        """Return the test that the bound is invalid. A NaN alone does not make it true."""
        return self._joined(EITHER, ((b, a) for a, b in self._demands()))


def _factors(tree: Tree) -> set[Tree]:
    """Return the steps whose relative error is simply a part of the tree's."""

    def inner(node: Tree) -> Sequence[Tree]:
        return node.args if node.head in (Head.PRODUCT, Head.QUOTIENT, Head.NEGATIVE) else ()

    return reachable(tree, inner)


def _may_hide_overflow(node: Tree) -> Sequence[Tree]:
    """Return the arguments whose overflow this step could turn into a finite number."""
    if node.head is Head.PRODUCT:
        return ()
    return node.args[1:] if node.head is Head.QUOTIENT else node.args


def _condition_number(f: Function, x: Symbol, y: Symbol) -> Number:
    """Return x·f'(x)/y, where y = f(x). The commonest are written short, to save steps."""
    if f is sqrt:
        return Fraction(1, 2)
    if f is log:
        return 1 / y
    if f is exp:
        return x
    return x * f.slope(x, y) / y


def _error_of_constant(value: Number) -> float:
    """Return the units that are lost in rounding a constant to a float."""
    nearest = as_float(value)
    if type(value) is float:
        return 0
    if is_rational(value) and math.isfinite(nearest) and nearest == value:
        return 0
    return 1 if _SMALLEST < abs(nearest) < _LARGEST else math.inf


def _is_power_of_two(node: Tree) -> bool:
    """Return whether the node is a constant by which floats multiply and divide exactly."""
    if node.head is not Head.NUMBER or type(node.value) is Constant:
        return False
    mantissa, _ = math.frexp(as_float(node.value))
    return abs(mantissa) == 0.5


class CheckedValues(NamedTuple):
    """The values of a formula in floats, and for each whether the error bound accepts it."""

    values: Array
    is_accepted: Array


class BoundedFormula:
    """A formula in floats, with the tests of whether its value is accurate.

    There are two tests. The quick one compares the error with |f|, and settles most points. The
    thorough one compares it with |f| + |x·f'|, and so accepts points near a simple zero too. The
    methods for arrays must be called under `ieee_semantics`.
    """

    def __init__(self, tracer: Tracer, tree: Tree) -> None:
        self.tracer = tracer
        self.tree = tree

    @property
    def needs_balls(self) -> bool:
        """Whether the formula has a function whose value or slope not even `math` has."""
        callees = (node.data for node, _ in Walk(self.tree).steps if node.head is Head.CALL)
        return any(isinstance(f, Function) and (f is gamma or not f._real) for f in callees)

    @cached_property
    def slope(self) -> Tree:
        """The formula's derivative."""
        tracer = self.tracer
        return tracer.of(plain_derivative(TreeFunction(self.tree), tracer.variable)).tree

    @cached_property
    def _quick_test(self) -> Program:
        """The program for the value, and for whether it passes the quick test."""
        analysis = _Analysis(self.tracer, [self.tree], thorough=False)
        return Program(self.tree, analysis.all_demands_met((analysis.errors[self.tree], ALLOWED)))

    @cached_property
    def _thorough_test(self) -> Program:
        """The program for whether the value passes the thorough test."""
        analysis = _Analysis(self.tracer, [self.tree, self.slope], thorough=True)
        size, errors = analysis.size, analysis.errors
        error = errors[self.tree] * size(self.tree)
        unit = size(self.tree) + size(self.tracer.variable * Symbol(self.tracer, self.slope))
        is_small = error, ALLOWED * unit
        slope_is_reliable = errors[self.slope], _LINEAR
        return Program(analysis.all_demands_met(is_small, slope_is_reliable))

    @cached_property
    def _breaks_down(self) -> Compiled:
        """The program for whether some step overflows, underflows or loses its digits."""
        return on_array(_Analysis(self.tracer, [self.tree], thorough=True).some_demand_broken())

    def quick_check(self, x: Array) -> CheckedValues:
        """Return the values, and which of them pass the quick test."""
        y, is_accepted = self._quick_test.on_array(x)
        if type(y) is float:  # the formula is a constant
            y = y + np.zeros(x.shape)
        return CheckedValues(y, is_accepted)

    def thorough_check(self, x: Array, y: Array) -> Array:
        """Return which of the values y pass the thorough test.

        A NaN passes if no step breaks down, since it then comes of leaving the domain.
        """
        is_accepted = np.zeros(x.shape, bool)
        is_nan = np.isnan(y)
        if is_nan.any():
            is_accepted[is_nan] = np.logical_not(self._breaks_down(x[is_nan]))
        if not is_nan.all():
            is_accepted[~is_nan] = self._thorough_test.on_array(x[~is_nan])
        return is_accepted

    def check(self, x: Array) -> CheckedValues:
        """Return the values, and which of them pass either test."""
        y, is_accepted = self.quick_check(x)
        is_accepted = is_accepted | np.zeros(x.shape, bool)  # a constant has one answer for all
        if not is_accepted.all():
            doubtful = ~is_accepted
            is_accepted[doubtful] = self.thorough_check(x[doubtful], y[doubtful])
        return CheckedValues(y, is_accepted)

    def at(self, x: float) -> float | None:
        """Return the value at one float, or None if it fails both tests. Raise where math does."""
        y, is_accepted = self._quick_test.on_float(x)
        return cast(float, y) if is_accepted or self._thorough_test.on_float(x) else None
