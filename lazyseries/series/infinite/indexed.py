"""`Series.sum` and `Series.product`: from the user's function of the index to a series."""

from __future__ import annotations

import operator
from collections.abc import Callable
from contextlib import suppress
from typing import Generic, TypeVar, cast

from lazyseries.core.number.queries import variables_in
from lazyseries.core.number.scalars import Number, is_number, native
from lazyseries.core.runtime.budgets import current_budget
from lazyseries.core.runtime.deferred import Deferred
from lazyseries.errors import DomainError, IllFoundedError
from lazyseries.series.arithmetic import ADD, Operation, SeriesArithmetic
from lazyseries.series.engine import lattice_ops as view_rules
from lazyseries.series.engine.lattice import LatticeSeries
from lazyseries.series.infinite.nodes import infinite_product, infinite_sum
from lazyseries.series.infinite.summands import PRODUCT, SAMPLE, Bounding, Summands, Wording
from lazyseries.series.multivariate.names import outermost_first

S = TypeVar("S", bound=SeriesArithmetic)


class _DeferredCall(Deferred[list[Number]]):
    __slots__ = ()
    _circularity = "a term of an infinite sum or product is needed to compute itself."

    def __init__(self, rule: Callable[[int], list[Number]], k: int) -> None:
        self._rule, self._args, self._value, self._claim = rule, (k,), None, None


class _IndexedTerms(Generic[S]):
    """The function is called once for each index."""

    def __init__(self, f: Callable[[int], Number], words: Wording) -> None:
        self.f, self.words = f, words
        self.calls: dict[int, _DeferredCall] = {}
        self.views: dict[int, LatticeSeries] = {}
        self.one = view_rules.constant(1)

    def _boxed(self, k: int) -> list[Number]:
        if not is_number(value := native(self.f(k))):
            raise TypeError(f"f({k}) must be a series or a number, not {value!r}.")
        return [value]

    def at(self, k: int) -> Number:
        return self.calls.setdefault(k, _DeferredCall(self._boxed, k))._force()[0]

    def sample(self, start: int) -> list[Number]:
        """The first few, and more until one shows the variable."""
        found: list[Number] = []
        has_variable = False
        with suppress(IllFoundedError):  # it reads the series that it helps to define
            while len(found) < (SAMPLE if has_variable else current_budget().terms):
                found.append(term := self.at(start + len(found)))
                has_variable |= isinstance(term, SeriesArithmetic) or bool(variables_in([term]))
        return found

    def view(self, model: S, k: int) -> LatticeSeries:
        if k not in self.views:
            self.views[k] = self._view(model, k)
            self.calls.pop(k, None)  # the expression takes more memory than its view
        return self.views[k]

    def _view(self, model: S, k: int) -> LatticeSeries:
        term = self.at(k)
        if (
            isinstance(term, SeriesArithmetic)
            and not model._is_peer(term)
            and model._is_inside(term)
        ):
            raise DomainError(
                f"f({k}) is a series in {term._name}, but the first few are in {model._name}. "
                f"Add 0*{term._name} to each."
            )
        view = model._as_peer(term)._view
        return view_rules.add(view, self.one, True) if self.words is PRODUCT else view


def _model(sample: list[Number], zero: Callable[[str], S]) -> S:
    """A series in the outermost variable of the sample, with all that they know of themselves."""
    series = [cast(S, term) for term in sample if isinstance(term, SeriesArithmetic)]
    model = series[0] if series else zero(next(iter(outermost_first(variables_in(sample))), "x"))
    for term in series:
        if not model._is_peer(term) and model._is_inside(term):
            model = term
    for peer in map(model._as_peer, sample):
        model = model._with(ADD, peer)
    return model


def over_index(
    f: Callable[[int], Number],
    start: int,
    valuation: Bounding | None,
    words: Wording,
    zero: Callable[[str], S],
) -> S:
    if not callable(f) or isinstance(f, SeriesArithmetic):
        raise TypeError(f"Series.{words.whole} takes a function of the index, not {f!r}.")
    if not (valuation is None or callable(valuation)):
        raise TypeError(
            f"`valuation` is a function of the index, such as lambda k: k, not {valuation!r}."
        )
    terms: _IndexedTerms[S] = _IndexedTerms(f, words)
    model = _model(terms.sample(start := operator.index(start)), zero)

    def resolve() -> LatticeSeries:
        summands = Summands(lambda k: terms.view(model, k), start, valuation, words)
        combine = infinite_product if words is PRODUCT else infinite_sum
        return combine(summands, model._setting.is_real_ring)

    result = model._derive(Operation(resolve))
    result._setting = model._setting._replace(has_source=True)
    return result
