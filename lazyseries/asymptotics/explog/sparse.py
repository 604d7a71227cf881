"""Sparse lazy series Σ c·b**-e in one scale b, with real exponents and closed forms for c.

Such a series is called a *stream*, and its exponents increase. A coefficient may be zero, plainly
or not. It is yielded all the same, so that the next term of every stream takes finite time.

The terms come from a *producer*: a generator that yields either its next term, or another stream of
which it needs one more term first. The work list of `core.runtime.worklist` runs the producers, so
a deep expression uses no stack. Inside a producer, `yield from get(stream, i)` reads a term.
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

SparseTerm = tuple[Exact, SymbolicSum]  # (e, c), for c·b**-e
Producer: TypeAlias = "Generator[SparseTerm | SparseSeries, None, None]"
_MAX_BITS = 2**32  # in the coefficients of all the streams of one run
_BITS_PER_TERM = 2048  # an estimate of what one term of a form takes, apart from its number
_UNMETERED_TERMS = 8  # most streams are this short, and measuring them would only cost time
_LONG_CONSTANT = 6  # a constant with more terms than this is worth a test for zero


class SparseSeries(Task):
    """A stream, of which each step of the work list adds one term or finds the end.

    Attributes:
        terms: The terms that have been computed so far.
        producer: The source of the others, or None once the stream has ended.
        failure: The error that the producer raised, which is raised again at each later step.
        work: The meter that its steps are charged to.
    """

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
        """Return term i, or None if the stream ends before it. A producer uses `get` instead."""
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
            if len(self.terms) > _UNMETERED_TERMS:
                self.work.hold(outcome[1])
        self.work.spend(1)
        return None


class WorkMeter:
    """The steps and the memory that all the streams of one run have used.

    Attributes:
        left: The steps that remain of the budget.
        bits: The size of the coefficients that are held.
        doing: Describes the form that is being expanded, for the error when the steps run out.
    """

    def __init__(self) -> None:
        self.left, self.bits = current_budget().steps, 0
        self.doing: Callable[[], str] = lambda: "the function"

    def spend(self, steps: int) -> None:
        """Count some steps, and raise UndecidedError if that passes the budget."""
        self.left -= steps
        if self.left < 0:
            raise undecided(f"the expansion of {self.doing()} did not finish", "steps")

    def hold(self, coefficient: SymbolicSum) -> None:
        """Count the memory of a coefficient, and raise TooLargeError if that passes the limit."""
        bits = sum(c.height_bits() + _BITS_PER_TERM for c in coefficient.terms.values())
        memory.reserve(bits)
        self.bits += bits
        if self.bits > _MAX_BITS:
            raise TooLargeError(
                f"the expansion's coefficients would pass the limit of {_MAX_BITS // 2**23} MB."
            )


def get(stream: SparseSeries, i: int) -> Generator[SparseSeries, None, SparseTerm | None]:
    """Return term i to a producer, or None if the stream ends before it."""
    while i >= len(stream.terms):
        if stream.producer is None:
            return None
        yield stream
    return stream.terms[i]


def mapped(stream: SparseSeries, shift: Exact, factor: SymbolicSum, start: int = 0) -> Producer:
    """Produce factor·b**-shift times the terms from position `start` on."""
    while term := (yield from get(stream, start)):
        yield int_if_whole(term[0] + shift), term[1] * factor
        start += 1


def beyond(stream: SparseSeries, inclusive: bool) -> Producer:
    """Produce the terms with a positive exponent, and the constant one too if `inclusive`."""
    i = 0
    while term := (yield from get(stream, i)):
        if term[0] > 0 or (inclusive and term[0] == 0):
            yield term
        i += 1


def constant_term(stream: SparseSeries) -> Generator[SparseSeries, None, SymbolicSum]:
    """Return the coefficient of b**0 to a producer."""
    i = 0
    while (term := (yield from get(stream, i))) and term[0] < 0:
        i += 1
    return term[1] if term and term[0] == 0 else ZERO


def merged(streams: list[SparseSeries], more: Iterator[SparseSeries] | None = None) -> Producer:
    """Produce the sum of the streams.

    `more` is an endless supply of further streams that start later and later. The next is drawn
    when the first term of the last has been used.
    """
    heap: list[tuple[Exact, int, int]] = []  # (exponent, k, i), for term i of stream k
    waiting = [(k, 0) for k in range(len(streams))]  # the terms that are to join the heap
    while True:
        for k, i in waiting:
            term = yield from get(streams[k], i)
            if term:
                heappush(heap, (term[0], k, i))
        if not heap:
            return
        exponent, waiting, forms = heap[0][0], [], []
        while heap and heap[0][0] == exponent:
            _, k, i = heappop(heap)
            forms.append(streams[k].terms[i][1])
            waiting.append((k, i + 1))
            if more and i == 0:
                streams.append(next(more))
                waiting.append((k + 1, 0))
        yield exponent, _summed(forms)


def product(
    a: SparseSeries,
    b: SparseSeries,
    weight: Callable[[Exact, Exact], SymbolicSum] | None = None,
) -> Producer:
    """Produce the product, with each pair of terms weighted by a function of their exponents.

    Term k needs no term of a or b past k, so either may be defined by this product. A heap holds
    the pairs (i, j) that may come next. Each pair has one predecessor, so none enters it twice: (i,
    j + 1) follows (i, j), and (i + 1, 0) follows (i, 0).
    """
    heap: list[tuple[Exact, int, int]] = []
    waiting = [(0, 0)]
    left, right = a.terms, b.terms
    while True:
        for i, j in waiting:
            # This loop is hot, so `get` is called only for a term that is not there yet.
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
    """Return the sum, as a plain zero if it is a long constant that can be proved to be zero.

    Left as it is, such a constant would swell every later product.
    """
    if len(forms) == 1:
        return forms[0]
    result = total(forms)
    suspect = len(result.terms) > _LONG_CONSTANT and result.is_constant and _seems_zero(result)
    return ZERO if suspect and proves_zero(result) else result


def _seems_zero(form: SymbolicSum) -> bool:
    """Return whether a constant is numerically zero, so that a proof is worth trying."""
    if not form.parameters:
        return ball(form).contains(0)
    return any(a.may_be_related for a in form.atoms()) and sampled(form).contains(0)
