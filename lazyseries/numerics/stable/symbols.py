"""A kind of number that records a function's own steps, in the order that it takes them.

The result is a tree, in which equal steps are one node. Constants are folded exactly, and trivial
steps such as x*1 are dropped. But nothing is reordered, since that would change the rounding. A
comparison asks the `Tracer` for its outcome, which is how each branch gets recorded.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, Self, cast

from lazyseries.core.functions.local import Local
from lazyseries.core.number.levels import POWER
from lazyseries.core.number.num import Num
from lazyseries.core.number.ordered import Ordered
from lazyseries.core.number.queries import sign
from lazyseries.core.number.scalars import (
    HALF,
    Number,
    divide,
    is_infinite,
    is_number,
    is_rational,
    native,
)
from lazyseries.core.runtime.budgets import check_time
from lazyseries.core.trees.evaluation import evaluate
from lazyseries.core.trees.tree import Callee, Head, Tree, Walk
from lazyseries.errors import DomainError
from lazyseries.symbolic.constants.constant import recognize_float, try_to_exact
from lazyseries.symbolic.functions.elementary import sqrt
from lazyseries.symbolic.functions.function import Function


class SignQuestion(NamedTuple):
    """The question whether a recorded value is positive.

    `at_zero` is the answer where the value is 0: True for >=, and False for >. It is None where
    either branch must serve, as in abs and max.
    """

    value: Tree
    at_zero: bool | None


class Tracer:
    """The maker of the symbols for one function, and for all that is derived from it.

    Attributes:
        nodes: The one node for each distinct step.
        answer: Decides the comparisons while the function runs. At other times it is None, and
            then only a constant has a sign.
        variable: The symbol x.
    """

    def __init__(self) -> None:
        self.nodes: dict[tuple[object, ...], Tree] = {}
        self.answer: Callable[[SignQuestion], bool] | None = None
        self.variable = self.symbol(Head.VARIABLE, data="x")

    def symbol(self, head: Head, *args: Tree, data: object = None) -> Symbol:
        """Return the symbol for a step, with a new node only if the step is new."""
        key = head, args, type(data), data
        if key not in self.nodes:
            check_time()
            self.nodes[key] = Tree(head, *args, data=data)
        return Symbol(self, self.nodes[key])

    def call(self, callee: Callee, *args: Number) -> Symbol:
        """Return the symbol for a call, which is recorded even if its arguments are constant."""
        return self.symbol(Head.CALL, *(self.of(arg).tree for arg in args), data=callee)

    def of(self, value: Number) -> Symbol:
        """Return a real number as a symbol. A finite float is read as an exact number."""
        if isinstance(value, Symbol):
            return value
        if is_infinite(value) or (isinstance(value, float) and math.isnan(value)):
            return self.symbol(Head.NUMBER, data=value)
        number = try_to_exact(recognize_float(native(value)))
        if number is None or sign(number) is None:
            raise DomainError(f"stable takes a function in real arithmetic, and f uses {value}.")
        return self.symbol(Head.NUMBER, data=number)

    def run(self, tree: Tree, x: Number) -> Symbol:
        """Return the symbol for the value of a tree at x."""
        return self.of(evaluate(Walk(tree), x))


class Symbol(Ordered):
    """A number that stands for a recorded formula in x, and records what is done with it."""

    __slots__ = ("tracer", "tree")
    _level = POWER  # inside duals and series, which differentiate it

    def __init__(self, tracer: Tracer, tree: Tree) -> None:
        self.tracer, self.tree = tracer, tree

    @property
    def constant(self) -> Number | None:
        """The value, if it does not depend on x."""
        return self.tree.value if self.tree.head is Head.NUMBER else None

    def _equals(self, n: int) -> bool:
        return type(self.constant) is int and self.constant == n

    def _step(self, head: Head, *others: Symbol, data: object = None) -> Symbol:
        """Record an operation on this and the other symbols, or do it if all are constant."""
        operands = self, *others
        if all(a.constant is not None for a in operands):
            return self.tracer.run(Tree(head, *(a.tree for a in operands), data=data), 0)
        return self.tracer.symbol(head, *(a.tree for a in operands), data=data)

    def lift(self, scalar: Number) -> Symbol:
        return self.tracer.of(scalar)

    def add(self, other: Symbol) -> Symbol:
        if self._equals(0):
            return other
        if other._equals(0):
            return self
        return self._step(Head.SUM, other, data=(False, False))

    def _sub(self, other: Symbol) -> Symbol:
        if self._equals(0):
            return other.neg()
        if other._equals(0):
            return self
        if self.tree is other.tree:
            return self.lift(0)
        return self._step(Head.SUM, other, data=(False, True))

    def neg(self) -> Symbol:
        if self.tree.head is Head.NEGATIVE:
            return Symbol(self.tracer, self.tree.args[0])
        return self._step(Head.NEGATIVE)

    def mul(self, other: Symbol) -> Symbol:
        for a, b in ((self, other), (other, self)):
            if a._equals(0) or b._equals(1):
                return a
            if b._equals(-1):
                return a.neg()
        return self._step(Head.PRODUCT, other)

    def _div(self, other: Symbol) -> Symbol:
        if other._equals(1) or (self._equals(0) and other.constant is None):
            return self
        return self._step(Head.QUOTIENT, other)

    def reciprocal(self) -> Symbol:
        return self.lift(1)._div(self)

    def _integer_power(self, n: int) -> Number:
        if n < 0:
            return divide(1, self**-n)
        if n == 0:
            return self.lift(1)
        return self if n == 1 else self._step(Head.POWER, self.lift(n))

    def _power(self, exponent: Number) -> Number:
        if is_rational(exponent) and abs(Fraction(exponent)) == HALF:
            return sqrt(self) if exponent > 0 else divide(1, sqrt(self))
        return self._step(Head.POWER, self.lift(exponent))

    def _exponential(self, base: Number) -> Number:
        if self.constant is not None:
            return base**self.constant
        if isinstance(base, Num) and self._is_inside(base):
            return super()._exponential(base)
        return self.lift(base)._step(Head.POWER, self)

    def apply(self, function: Function) -> Number:
        if function._definition:
            return function._definition(self)
        traits = function._traits
        if not traits.is_analytic and traits.on_local:
            return traits.on_local(cast(Local, self))  # it goes by comparisons, or refuses
        return self._step(Head.CALL, data=function)

    # Branches

    def _is_positive(self, at_zero: bool | None) -> bool:
        """Return the answer to a `SignQuestion` about this symbol, on the branch being recorded."""
        if self.constant is not None:
            value = cast(float, self.constant)
            return value > 0 or (value == 0 and at_zero is not False)
        if self.tracer.answer is None:
            raise DomainError("a rule of one of f's functions compares its argument.")
        if self.tree.head is Head.NEGATIVE:
            # Ask about v and not -v, so that the two get consistent answers.
            return not self.neg()._is_positive(None if at_zero is None else not at_zero)
        return self.tracer.answer(SignQuestion(self.tree, at_zero))

    def _order(self, other: Number, holds: Callable[[int], bool]) -> bool:
        """Decide a comparison by one question, where finding the sign would take two."""
        is_inf_or_nan = isinstance(other, float) and not math.isfinite(other)
        if is_inf_or_nan or not is_number(other):
            return super()._order(other, holds)
        difference = self - other
        if not isinstance(difference, Symbol):
            return super()._order(other, holds)
        holds_if_positive = holds(1)
        zero_counts_as_positive = holds(0) == holds_if_positive
        return difference._is_positive(zero_counts_as_positive) == holds_if_positive

    def _sign(self) -> int | None:
        if self.constant is not None:
            return sign(self.constant)
        if self.tracer.answer is None:
            return None
        if self._is_positive(at_zero=False):
            return 1
        return 0 if self._is_positive(at_zero=True) else -1

    def _choose(self, if_positive: Number, otherwise: Number) -> Number:
        return if_positive if self._is_positive(None) else otherwise

    def __abs__(self) -> Self:
        return cast(Self, self._choose(self, -self))

    def _is_zero(self) -> bool:
        return self._equals(0)
