"""Which way a node takes. Where none applies, or would cost more, the engine does the work."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from operator import mul
from typing import Protocol, cast

from lazyseries.core.number.exact import SymbolicNumber
from lazyseries.core.number.scalars import Number, Rational, Unary, to_fmpq
from lazyseries.core.runtime import locks
from lazyseries.core.runtime.budgets import MAX_TERMS
from lazyseries.series.engine import scheduler as engine
from lazyseries.series.engine.linear import ByFactorials, Scaled
from lazyseries.series.engine.nodes import ENDLESS, Node
from lazyseries.series.holonomic.equations import dimension, equation_of
from lazyseries.series.holonomic.newton import Algebraic
from lazyseries.series.holonomic.nth_term import Linear
from lazyseries.series.holonomic.rational_expression import NotClosedError
from lazyseries.series.holonomic.recognising import Limits, recognise
from lazyseries.series.holonomic.recurrence import Recurrence, RecurrenceTerms
from lazyseries.series.rings.rationals import RATIONALS

_SMALL = Limits(nodes=400, degree=64)
_MAX_DIMENSION = 8
_MAX_FAR_DEGREE = 2**17
_FAR_SHARE = 8  # an index this many times the degree is reached faster by powers than by terms
_TERMS_PER_LEAP = 100  # that one far coefficient costs, and four more for each degree
_CHEAP_PREFIX = {True: 20_000, False: 2_000_000}  # by whether the ring has the rationals


class _Way(Protocol):
    def values(self, node: Node, low: int, high: int) -> list[Number]: ...


class _ByRecurrence:
    def __init__(self, recurrence: Recurrence, rational: Node, finish: Unary | None) -> None:
        """The node's coefficients are `finish` of those of `rational`."""
        self.recurrence, self.rational, self.finish = recurrence, rational, finish
        self.run: RecurrenceTerms | None = None

    def values(self, node: Node, low: int, high: int) -> list[Number]:
        if high <= self.recurrence.start:
            return engine.values(node, low, high)
        engine.check_count(high)
        if (run := self.run) is None:
            initial = engine.values(self.rational, 0, self.recurrence.start)
            run = self.run = RecurrenceTerms(self.recurrence, cast(list[Rational], initial))
        if engine.is_far_beyond(run.state.m, high):
            run.extend(engine.SAMPLE)
            engine.check_growth(lambda k: to_fmpq(run.terms[k]).height_bits(), run.state.m, high)
        run.extend(high)
        found = cast(list[Number], run.terms[low:high])
        return list(map(self.finish, found)) if self.finish else found


class _ByNewton(Algebraic):
    def values(self, node: Node, low: int, high: int) -> list[Number]:
        engine.check_count(high)
        n = max(high, min(2 * node.n, MAX_TERMS))
        node.widen(self.ring).packed = n, self.block(n)
        node.n = n
        return engine.values(node, low, high)


class ClosedFormSearch:
    """What has been learnt of one node. A search is made again once a request is `worth` it."""

    def __init__(self) -> None:
        self.way: _Way | None = None
        self.worth = 0
        self.linear: Linear | None = None
        self.degree_tried = 0
        self.spent_on_leaps = 0


def _findings(node: Node) -> ClosedFormSearch:
    if not isinstance(node.findings, ClosedFormSearch):
        node.findings = ClosedFormSearch()
    return node.findings


def _seek_way(node: Node, findings: ClosedFormSearch, n: int) -> None:
    rational, finish = node, None
    if type(node) is Scaled and isinstance(node.scalar, SymbolicNumber):
        rational, finish = node.children[0], partial(mul, node.scalar)
    weighted = rational if isinstance(rational, ByFactorials) else None
    closed, ring = recognise(weighted.children[0] if weighted else rational, _SMALL)
    if not (closed.generators() or weighted):
        raise NotClosedError  # FLINT runs the recurrence of a short quotient itself
    if ring is not RATIONALS:
        if weighted or finish:
            raise NotClosedError
        findings.way = _ByNewton(closed, ring)
        return
    if (size := dimension(closed)) > _MAX_DIMENSION:
        raise NotClosedError
    if (worth := 8 * size * size * (closed.degree() + 1)) > n:
        findings.worth = worth
        return
    equation = equation_of(closed)
    recurrence = Recurrence.of(equation)
    if weighted:
        if len(recurrence.weights) * weighted.step > _SMALL.degree:
            raise NotClosedError
        recurrence = recurrence.by_factorials(weighted.start, weighted.step, weighted.divides)
    findings.way = _ByRecurrence(recurrence, rational, finish)


def long_values(node: Node, low: int, high: int) -> list[Number]:
    with locks.CACHES:
        findings = _findings(node)
        if findings.way is None and high >= findings.worth:
            try:
                _seek_way(node, findings, high)
            except NotClosedError:
                findings.worth = ENDLESS
        return (findings.way or engine).values(node, low, high)


def far_coefficient(node: Node, k: int) -> Number | None:
    """None if the prefix is the way to it. Call with the lock held."""
    findings = _findings(node)
    degree = min(1 << (k // _FAR_SHARE).bit_length(), _MAX_FAR_DEGREE)
    if findings.linear is None and degree > findings.degree_tried:
        with suppress(NotClosedError):
            closed, ring = recognise(node, Limits(ENDLESS, degree))
            findings.linear = Linear(closed.ratio(), ring)
        findings.degree_tried = degree
    if (linear := findings.linear) is None:
        return None
    if k <= min(findings.spent_on_leaps, _CHEAP_PREFIX[linear.ring.divides_by_integers]):
        return None
    findings.spent_on_leaps += _TERMS_PER_LEAP + 4 * linear.order
    return linear.coefficient(k)
