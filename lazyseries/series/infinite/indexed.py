"""From the user's function of the index to the series `Series.sum` or `Series.product`.

The first few terms are made at once, because they show the variable and the ring of the result.
Every later term is made when a coefficient first needs it.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Generic, TypeVar, cast

from lazyseries.core.number.queries import variables_in
from lazyseries.core.number.scalars import Number, is_number, native
from lazyseries.core.runtime.budgets import current_budget
from lazyseries.core.runtime.deferred import Deferred
from lazyseries.errors import DomainError, IllFoundedError
from lazyseries.series.arithmetic import ADD, Operation, SeriesArithmetic
from lazyseries.series.engine import lattice_ops
from lazyseries.series.engine.lattice import LatticeSeries
from lazyseries.series.infinite.nodes import infinite_product, infinite_sum
from lazyseries.series.infinite.summands import (
    PRODUCT,
    SAMPLE_SIZE,
    Summands,
    TermSize,
    ValuationBound,
    Wording,
)
from lazyseries.series.multivariate.names import outermost_first

S = TypeVar("S", bound=SeriesArithmetic)


class _DeferredCall(Deferred[list[Number]]):
    """One call of the user's function, which is made once and is refused if it needs itself.

    The result is boxed in a list. A series is itself a `Deferred`, and would otherwise be resolved.
    """

    __slots__ = ()
    _circularity = "a term of an infinite sum or product is needed to compute itself."

    def __init__(self, rule: Callable[[int], list[Number]], k: int) -> None:
        self._rule = rule
        self._args = (k,)
        self._value = None
        self._claim = None


class _IndexedTerms(Generic[S]):
    """The values f(k) of the user's function, which is called once for each index."""

    def __init__(self, f: Callable[[int], Number], words: Wording) -> None:
        self.f = f
        self.words = words
        self.calls: dict[int, _DeferredCall] = {}
        self.summands: dict[int, LatticeSeries] = {}
        self.one = lattice_ops.constant(1)

    def _boxed_value(self, k: int) -> list[Number]:
        value = native(self.f(k))
        if not is_number(value):
            raise TypeError(f"f({k}) must be a series or a number, not {value!r}.")
        return [value]

    def at(self, k: int) -> Number:
        """Return f(k)."""
        call = self.calls.setdefault(k, _DeferredCall(self._boxed_value, k))
        return call._force()[0]

    def sample(self, start: int) -> list[Number]:
        """Return the first few values, and more of them until one shows a variable."""
        found: list[Number] = []
        has_variable = False
        with suppress(IllFoundedError):  # a term may read the series that it helps to define
            while len(found) < (SAMPLE_SIZE if has_variable else current_budget().terms):
                term = self.at(start + len(found))
                found.append(term)
                has_variable |= isinstance(term, SeriesArithmetic) or bool(variables_in([term]))
        return found

    def summand(self, model: S, k: int) -> LatticeSeries:
        """Return term k of a sum, or factor k of a product less 1, in the model's variable."""
        if k not in self.summands:
            self.summands[k] = self._make_summand(model, k)
            self.calls.pop(k, None)  # the expression takes more memory than its lattice series
        return self.summands[k]

    def _make_summand(self, model: S, k: int) -> LatticeSeries:
        term = self.at(k)
        if isinstance(term, SeriesArithmetic) and _is_in_outer_variable(term, model):
            raise DomainError(
                f"f({k}) is a series in {term._name}, but the first few are in {model._name}. "
                f"Add 0*{term._name} to each."
            )
        lattice = model._as_peer(term)._lattice
        if self.words is PRODUCT:
            return lattice_ops.add(lattice, self.one, True)  # subtracts
        return lattice


def _is_in_outer_variable(term: SeriesArithmetic, model: SeriesArithmetic) -> bool:
    """Return whether the term would take the model as a coefficient."""
    return not model._is_peer(term) and model._is_inside(term)


def _model_of(sample: list[Number], zero: Callable[[str], S]) -> S:
    """Return a series like the result: in the sample's outermost variable, and with its context.

    The model is never read. Only its variables, ring and level matter.
    """
    series = [cast(S, term) for term in sample if isinstance(term, SeriesArithmetic)]
    if series:
        model = series[0]
    else:
        names = outermost_first(variables_in(sample))
        model = zero(names[0] if names else "x")
    for term in series:
        if _is_in_outer_variable(term, model):
            model = term
    for peer in map(model._as_peer, sample):
        model = model._with(ADD, peer)  # which joins their contexts
    return model


def over_index(
    f: Callable[[int], Number],
    start: int,
    valuation: ValuationBound | None,
    words: Wording,
    zero: Callable[[str], S],
    size: TermSize | None = None,
) -> S:
    """Return the sum, or the product, of f(k) for k = start, start + 1, ...

    Args:
        f: The function that gives each term or factor.
        start: The first index.
        valuation: A lower bound on the valuation of each summand, or None if theirs never fall.
        words: How messages name the result. `PRODUCT` also selects the product.
        zero: Makes a series in a given variable, in case none of the first terms is a series.
        size: How many terms of its own f(k) was found to have, if it is a sum or a product. Costly
            terms that do not rise are given up sooner.
    """
    if not callable(f) or isinstance(f, SeriesArithmetic):
        raise TypeError(f"Series.{words.whole} takes a function of the index, not {f!r}.")
    if not (valuation is None or callable(valuation)):
        raise TypeError(
            f"`valuation` is a function of the index, such as lambda k: k, not {valuation!r}."
        )
    start = operator.index(start)
    terms: _IndexedTerms[S] = _IndexedTerms(f, words)
    model = _model_of(terms.sample(start), zero)

    def resolve() -> LatticeSeries:
        summands = Summands(partial(terms.summand, model), start, valuation, words, size)
        combine = infinite_product if words is PRODUCT else infinite_sum
        return combine(summands, model._context.is_real_ring)

    result = model._derive(Operation(resolve))
    result._context = model._context._replace(has_source=True)
    return result
