"""The series that a tree of the OEIS stands for, once its unknowns have values."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import count, takewhile
from typing import cast

from lazyseries.core.number.scalars import Number, int_if_whole
from lazyseries.core.runtime.budgets import check_time
from lazyseries.core.trees.evaluation import is_piecewise, operate
from lazyseries.core.trees.text import text
from lazyseries.core.trees.tree import Head, Tree, Walk
from lazyseries.errors import DomainError, TooLargeError, bounded_depth
from lazyseries.parsing.oeis import labels
from lazyseries.parsing.oeis.continued_fractions import IDENTITY, continued_fraction
from lazyseries.parsing.oeis.labels import (
    INFINITY,
    MINUS_INFINITY,
    IndexOperator,
    IndexSet,
    UnknownLabel,
)
from lazyseries.parsing.oeis.names import divisors, nth_prime
from lazyseries.series.infinite.indexed import over_index
from lazyseries.series.infinite.summands import MAX_SUMMANDS, PRODUCT, SUM
from lazyseries.series.series import Series
from lazyseries.symbolic.special.piecewise import choose_branch

Values = Mapping[str, Number]  # of the variables, the unknowns and the indices
IndexedTerm = Callable[[int], Number]


class SeriesEvaluator:
    """Evaluates trees in some variables, of which the first is outermost."""

    def __init__(self, variables: Sequence[Series]) -> None:
        self.variables, self.x = tuple(variables), variables[0]
        self._walks: dict[Tree, Walk] = {}
        self._parts_taken = 0  # by all sums and products so far, as a measure of work

    def series(self, tree: Tree, unknowns: Values) -> Series:
        """Return the tree's value as a series in the outer variable."""
        with bounded_depth("a sum or product"):
            known = {v._name: v for v in self.variables} | dict(unknowns)
            return self.x._as_peer(self._value(tree, known))

    def _value(self, tree: Tree, known: Values) -> Number:
        if tree not in self._walks:
            # These two kinds of node decide for themselves when to evaluate their arguments.
            self._walks[tree] = Walk(tree, lambda n: labels.is_indexed(n) or is_piecewise(n))
        return int_if_whole(self._walks[tree](partial(self._visit, known)))

    def _visit(self, known: Values, node: Tree, args: list[Number]) -> Number:
        if isinstance(node.data, UnknownLabel):
            return self._unknown(cast(Series, known[node.data.letter]), node.data.order, args)
        if isinstance(node.data, IndexOperator):
            return self._over_index(node.data, node, known)
        if node is labels.TAIL:
            return IDENTITY
        if is_piecewise(node):
            pairs = (pair.args for pair in node.args)
            value = partial(self._value, known=known)
            return choose_branch(((partial(value, a), partial(value, b)) for a, b in pairs), self.x)
        if node.head is Head.LABEL:
            return self._calculus(node.name, args)
        if node.head is Head.VARIABLE:
            return known[node.name]
        return int_if_whole(operate(node, args))

    def _unknown(self, series: Series, order: int, args: list[Number]) -> Number:
        for _ in range(order):
            series = series.derivative()
        is_at_own_variables = all(arg is v for arg, v in zip(args, self.variables))
        return series if is_at_own_variables else cast(Number, series(*args))

    def _calculus(self, label: str, args: list[Number]) -> Series:
        series = self.x._as_peer(args[0])
        if label == labels.REVERSION:
            return series.revert()
        if label == labels.INTEGRAL:
            if args[1:] and args[1] is not self.x:
                raise DomainError(f"an integral is taken only in the outer variable, {self.x}.")
            return series.integral()
        variable, order = args[1:] or (self.x, 1)
        if type(order) is not int or order < 0 or not any(variable is v for v in self.variables):
            raise DomainError("a derivative is taken in a variable, a whole number of times.")
        for _ in range(order):
            check_time()
            series = series.derivative(None if variable is self.x else cast(Series, variable))
        return series

    # Sums, products and continued fractions

    def _end(self, tree: Tree, known: Values) -> int | float:
        if tree is INFINITY:
            return math.inf
        if tree is MINUS_INFINITY:
            return -math.inf
        end = self._value(tree, known)
        if type(end) is not int:
            raise DomainError(f"an index runs over integers, and {text(tree)} is not one.")
        return end

    def _over_index(self, operator: IndexOperator, node: Tree, known: Values) -> Number:
        body, index, *ends = node.args
        low, high = (self._end(end, known) for end in ends)

        def term(k: int) -> Number:
            return self._value(body, {**known, index.name: k})

        if operator.kind == labels.FRACTION:
            return continued_fraction(term, int(low), self.x)
        if operator.over is IndexSet.DIVISORS and not 0 < high < 2**64:
            raise DomainError(f"divisors are those of a positive integer below 2**64, not {high}.")
        is_sum = operator.kind == labels.SUM
        parts: Iterable[Number]
        if low > high or low == math.inf or high == -math.inf:
            parts = []
        elif math.isinf(low) or math.isinf(high):
            halves = _infinite_halves(operator.over, term, low, high)
            parts = [self._infinite(is_sum, *half) for half in halves]
        else:
            parts = map(term, _finite_indices(operator.over, int(low), int(high)))
        total: Number = 0 if is_sum else 1
        for part in parts:
            check_time()
            self._parts_taken += 1
            total = total + part if is_sum else total * part
        return total

    def _infinite(self, is_sum: bool, term: IndexedTerm, first: int) -> Series:
        """Return the sum or the product of the terms from `first` on."""
        sizes: Counter[int] = Counter()

        def measured(k: int) -> Series:
            before = self._parts_taken
            value = self.x._as_peer(term(k))
            sizes[k] = self._parts_taken - before
            return value

        words = SUM if is_sum else PRODUCT
        return over_index(measured, first, None, words, lambda _: self.x, sizes.__getitem__)


def _infinite_halves(
    over: IndexSet, term: IndexedTerm, low: float, high: float
) -> list[tuple[IndexedTerm, int]]:
    """Return an infinite range as one or two that rise: each a term, and its first index."""
    if over is IndexSet.PRIMES:
        return [(lambda k: term(nth_prime(k)), 1)]
    halves: list[tuple[IndexedTerm, int]] = []
    if high == math.inf:
        halves.append((term, 0 if low == -math.inf else int(low)))
    if low == -math.inf:
        halves.append((lambda k: term(-k), 1 if high == math.inf else -int(high)))
    return halves


def _finite_indices(over: IndexSet, low: int, high: int) -> Iterable[int]:
    if over is IndexSet.DIVISORS:
        return divisors(high)
    if high - low >= MAX_SUMMANDS:
        raise TooLargeError(f"a sum or product may take at most {MAX_SUMMANDS:,} terms.")
    if over is IndexSet.PRIMES:
        return takewhile(lambda p: p <= high, map(nth_prime, count(1)))
    return range(low, high + 1)
