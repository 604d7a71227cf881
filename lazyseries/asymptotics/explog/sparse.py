"""Sparse lazy series Σ c·b**-e in one scale b, with real exponents and closed forms for c.

Exponents increase. A coefficient may be zero, openly or secretly: it is yielded all the same, and
that is what keeps every stream productive. A generator makes the terms, and yields another stream
when it needs one more term of that; the ground's work list runs them all.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator
from heapq import heappop, heappush
from typing import TypeAlias

from lazyseries.core.number.exact import Exact
from lazyseries.core.number.scalars import int_if_whole
from lazyseries.core.runtime import memory
from lazyseries.core.runtime.budgets import current_budget, undecided
from lazyseries.core.runtime.worklist import Task, complete
from lazyseries.errors import TooLargeError
from lazyseries.symbolic.constants.deciding import sampled
from lazyseries.symbolic.forms.balls import ball
from lazyseries.symbolic.forms.form import ZERO, SymbolicSum, total
from lazyseries.symbolic.forms.normal import proves_zero

SparseTerm = tuple[Exact, SymbolicSum]
Producer: TypeAlias = "Generator[SparseTerm | SparseSeries, None, None]"
_MAX_BITS = 2**32  # in the coefficients of all the streams of one run


class SparseSeries(Task):
    """`terms` so far. Each step of the work list adds one, or ends the stream."""

    __slots__ = ("failure", "producer", "terms", "work")
    _circularity = "a derivative rule needs a term of the function to compute that term."

    def __init__(
        self,
        work: WorkMeter,
        producer: Iterator[SparseTerm | SparseSeries] | None,
        terms: Iterable[SparseTerm] = (),
    ) -> None:
        self.work, self.producer, self.terms, self._claim = work, producer, list(terms), None
        self.failure: BaseException | None = None

    def term(self, i: int) -> SparseTerm | None:
        while i >= len(self.terms):
            if self.producer is None:
                return None
            complete(self)
        return self.terms[i]

    def _step(self, finished: Task | None) -> Task | None:
        if self.failure:  # a generator that has raised would seem to have ended
            raise self.failure
        assert self.producer is not None
        try:
            outcome = next(self.producer, None)
        except BaseException as error:
            self.failure = error
            raise
        if isinstance(outcome, SparseSeries):
            return outcome
        if outcome is None:
            self.producer = None
        else:
            self.terms.append(outcome)
            if len(self.terms) > 8:
                self.work.hold(outcome[1])
        self.work.spend(1)
        return None


class WorkMeter:
    """Counts what the streams of one run cost."""

    def __init__(self) -> None:
        self.left, self.bits = current_budget().steps, 0
        self.doing: Callable[[], str] = lambda: "the function"

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise undecided(f"the expansion of {self.doing()} did not finish", "steps")

    def hold(self, coefficient: SymbolicSum) -> None:
        bits = sum(c.height_bits() + 2048 for c in coefficient.terms.values())
        memory.reserve(bits)
        self.bits += bits
        if self.bits > _MAX_BITS:
            raise TooLargeError(
                f"the expansion's coefficients would pass the limit of {_MAX_BITS // 2**23} MB."
            )


def get(stream: SparseSeries, i: int) -> Generator[SparseSeries, None, SparseTerm | None]:
    while i >= len(stream.terms):
        if stream.producer is None:
            return None
        yield stream
    return stream.terms[i]


def mapped(stream: SparseSeries, shift: Exact, factor: SymbolicSum, start: int = 0) -> Producer:
    """factor·b**-shift times the terms from position `start` on."""
    while term := (yield from get(stream, start)):
        yield int_if_whole(term[0] + shift), term[1] * factor
        start += 1


def beyond(stream: SparseSeries, inclusive: bool) -> Producer:
    """The terms with a positive exponent, and the constant one if `inclusive`."""
    i = 0
    while term := (yield from get(stream, i)):
        if term[0] > 0 or inclusive and term[0] == 0:
            yield term
        i += 1


def constant_term(stream: SparseSeries) -> Generator[SparseSeries, None, SymbolicSum]:
    i = 0
    while (term := (yield from get(stream, i))) and term[0] < 0:
        i += 1
    return term[1] if term and term[0] == 0 else ZERO


def merged(streams: list[SparseSeries], more: Iterator[SparseSeries] | None = None) -> Producer:
    """The sum. `more` is an endless supply of further streams that start later and later."""
    heap: list[tuple[Exact, int, int]] = []
    waiting = [(k, 0) for k in range(len(streams))]
    while True:
        for k, i in waiting:
            if term := (yield from get(streams[k], i)):
                heappush(heap, (term[0], k, i))
        if not heap:
            return
        exponent, waiting, forms = heap[0][0], [], []
        while heap and heap[0][0] == exponent:
            _, k, i = heappop(heap)
            forms.append(streams[k].terms[i][1])
            waiting.append((k, i + 1))
            if more and not i:
                streams.append(next(more))
                waiting.append((k + 1, 0))
        yield exponent, _summed(forms)


def product(
    a: SparseSeries,
    b: SparseSeries,
    weight: Callable[[Exact, Exact], SymbolicSum] | None = None,
) -> Producer:
    """The product, with each pair of terms weighted by a function of their exponents.

    Term k needs no term of a or b past k, so either may be defined by this product.
    """
    heap: list[tuple[Exact, int, int]] = []
    waiting = [(0, 0)]
    left, right = a.terms, b.terms
    while True:
        for i, j in waiting:
            if (j < len(right) or (yield from get(b, j))) and (
                i < len(left) or (yield from get(a, i))
            ):
                heappush(heap, (left[i][0] + right[j][0], i, j))
        if not heap:
            return
        exponent, waiting, forms, cost = heap[0][0], [], [], 0
        while heap and heap[0][0] == exponent:
            _, i, j = heappop(heap)
            waiting += [(i, j + 1), (i + 1, 0)] if j == 0 else [(i, j + 1)]
            (e, c), (f, d) = left[i], right[j]
            cost += len(c.terms) * len(d.terms) or 1
            if c.terms and d.terms:
                forms.append(c * (d * weight(e, f)) if weight else c * d)
        a.work.spend(cost)
        yield int_if_whole(exponent), _summed(forms)


def _summed(forms: list[SymbolicSum]) -> SymbolicSum:
    """The sum. A long constant that is secretly zero would swell every later product."""
    if len(forms) == 1:
        return forms[0]
    result = total(forms)
    suspect = len(result.terms) > 6 and result.is_constant and _seems_zero(result)
    return ZERO if suspect and proves_zero(result) else result


def _seems_zero(form: SymbolicSum) -> bool:
    if not form.parameters:
        return ball(form).contains(0)
    return any(a.may_be_related for a in form.atoms()) and sampled(form).contains(0)
