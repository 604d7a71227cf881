"""A kind of number that records a function's own steps, in the order that it takes them.

Equal steps give one node. A comparison asks the `Tracer`, which is how each branch gets recorded.
"""

from __future__ import annotations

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
    """Whether the value is positive. `at_zero` is the answer at 0, or None if both must serve."""

    value: Tree
    at_zero: bool | None


class Tracer:
    """Its `answer` is None once f has been recorded, and then nothing has a sign."""

    def __init__(self) -> None:
        self.nodes: dict[tuple[object, ...], Tree] = {}
        self.answer: Callable[[SignQuestion], bool] | None = None
        self.variable = self.symbol(Head.VARIABLE, data="x")

    def symbol(self, head: Head, *args: Tree, data: object = None) -> Symbol:
        key = head, args, type(data), data
        if key not in self.nodes:
            check_time()
            self.nodes[key] = Tree(head, *args, data=data)
        return Symbol(self, self.nodes[key])

    def call(self, callee: Callee, *args: Number) -> Symbol:
        return self.symbol(Head.CALL, *(self.of(arg).tree for arg in args), data=callee)

    def of(self, value: Number) -> Symbol:
        if isinstance(value, Symbol):
            return value
        if is_infinite(value) or isinstance(value, float) and value != value:
            return self.symbol(Head.NUMBER, data=value)
        if (number := try_to_exact(recognize_float(native(value)))) is None or sign(number) is None:
            raise DomainError(f"stable takes a function in real arithmetic, and f uses {value}.")
        return self.symbol(Head.NUMBER, data=number)

    def run(self, tree: Tree, x: Number) -> Symbol:
        return self.of(evaluate(Walk(tree), x))


class Symbol(Ordered):
    __slots__ = ("tracer", "tree")
    _level = POWER  # inside duals and series, which differentiate it

    def __init__(self, tracer: Tracer, tree: Tree) -> None:
        self.tracer, self.tree = tracer, tree

    @property
    def constant(self) -> Number | None:
        return self.tree.value if self.tree.head is Head.NUMBER else None

    def _equals(self, n: int) -> bool:
        return type(self.constant) is int and self.constant == n

    def _step(self, head: Head, *others: Symbol, data: object = None) -> Symbol:
        operands = self, *others
        if all(a.constant is not None for a in operands):
            return self.tracer.run(Tree(head, *(a.tree for a in operands), data=data), 0)
        return self.tracer.symbol(head, *(a.tree for a in operands), data=data)

    def lift(self, scalar: Number) -> Symbol:
        return self.tracer.of(scalar)

    def add(self, other: Symbol) -> Symbol:
        if self._equals(0) or other._equals(0):
            return other if self._equals(0) else self
        return self._step(Head.SUM, other, data=(False, False))

    def _sub(self, other: Symbol) -> Symbol:
        if self._equals(0) or other._equals(0):
            return other.neg() if self._equals(0) else self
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
        if other._equals(1) or self._equals(0) and other.constant is None:
            return self
        return self._step(Head.QUOTIENT, other)

    def reciprocal(self) -> Symbol:
        return self.lift(1)._div(self)

    def _integer_power(self, n: int) -> Number:
        if n < 0:
            return divide(1, self**-n)
        return self._step(Head.POWER, self.lift(n)) if n > 1 else self if n else self.lift(1)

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
        if definition := function._definition:
            return definition(self)
        if not function._traits.is_analytic and (rule := function._traits.on_local):
            return rule(cast(Local, self))  # it goes by comparisons, or refuses
        return self._step(Head.CALL, data=function)

    # Branches

    def _is_positive(self, at_zero: bool | None) -> bool:
        if self.constant is not None:
            value = cast(float, self.constant)
            return value > 0 or value == 0 and at_zero is not False
        if self.tracer.answer is None:
            raise DomainError("a rule of one of f's functions compares its argument.")
        if self.tree.head is Head.NEGATIVE:
            return not self.neg()._is_positive(None if at_zero is None else not at_zero)
        return self.tracer.answer(SignQuestion(self.tree, at_zero))

    def _order(self, other: Number, holds: Callable[[int], bool]) -> bool:
        if isinstance(other, float) and not abs(other) < float("inf") or not is_number(other):
            return super()._order(other, holds)
        if not isinstance(difference := self - other, Symbol):
            return super()._order(other, holds)
        return difference._is_positive(holds(0) == holds(1)) == holds(1)

    def _sign(self) -> int | None:
        if self.constant is not None or self.tracer.answer is None:
            return None if self.constant is None else sign(self.constant)
        return 1 if self._is_positive(False) else 0 if self._is_positive(True) else -1

    def _choose(self, if_positive: Number, otherwise: Number) -> Number:
        return if_positive if self._is_positive(None) else otherwise

    def __abs__(self) -> Self:
        return cast(Self, self._choose(self, -self))

    def _is_zero(self) -> bool:
        return self._equals(0)
