"""Reading a germ as far as was asked, and finding the size of what is left."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from typing import TypeVar

from more_itertools import flatten, peekable, take

from lazyseries.asymptotics.explog.basis import Lead, Size, led_by, scale_of
from lazyseries.asymptotics.explog.dense import dense_stream
from lazyseries.asymptotics.explog.germs import Germ
from lazyseries.asymptotics.explog.results import Results
from lazyseries.core.number.exact import Exact
from lazyseries.errors import DomainError, OutOfTimeError, TooLargeError, UndecidedError
from lazyseries.series.expansion.expansion import Expansion, assemble
from lazyseries.series.expansion.monomials import (
    UNIT_MONOMIAL,
    ClosedFactor,
    Monomial,
    MonomialTerm,
    x_to,
)
from lazyseries.series.expansion.remainders import Remainder, RemainderKind
from lazyseries.symbolic.assumptions.facts import names_in
from lazyseries.symbolic.constants.constant import form_of, to_exact
from lazyseries.symbolic.constants.deciding import is_never_zero
from lazyseries.symbolic.forms.form import SymbolicSum

T = TypeVar("T")
_DENSE_FROM = 12
MAX_TERMS = 100_000
TOO_MANY = f"an expansion may have at most {MAX_TERMS:,} terms. Use Series."


def _kind(coefficient: SymbolicSum) -> RemainderKind:
    """Of a remainder whose first term has that coefficient."""
    may_vanish = coefficient.oscillates or coefficient.parameters and not is_never_zero(coefficient)
    return "O" if may_vanish else "Theta"


class _TooSparse(Exception):
    """The lattice of a dense series is mostly zeros."""


def cut_densely(attempt: Callable[[bool], T], length: Exact) -> T:
    """With the dense series first, for a long expansion."""
    if length > _DENSE_FROM:
        with suppress(_TooSparse):
            return attempt(True)
    return attempt(False)


class Truncator:
    def __init__(self, germ: Germ, dense: bool, counts_from_lead: bool = False) -> None:
        """`counts_from_lead`: beside an exponential, the order is past the dominant term's own,
        and an exponentially small part is expanded too if the rest is exact.
        """
        self.counts_from_lead, self.is_cut = counts_from_lead, False
        self.form, self.dense, self.x = germ.form, dense, germ.engine.basis.x
        self.reading, self.results = germ.engine.reading.lenient(germ.form), Results(germ.engine)
        self.later: list[Iterator[Lead]] = []

    def expansion(self, order: Exact | None, terms: int | None) -> Expansion:
        reading, form = self.reading, self.form
        wanted = terms + 2 if terms is not None else min(math.ceil(order or 0), MAX_TERMS) + 3
        if self.dense and form.top and (stream := dense_stream(reading.work, form, wanted)):
            reading.progress(form).stream = stream
            reading.work.left += 8 * MAX_TERMS
        else:
            self.dense = False
        try:
            if order is None:
                leads = reading.terms(form)
                pairs = [self.results.pair(lead) for lead in islice(leads, terms)]
                rest = self._remainder(leads, pairs[-1][0] if pairs else None)
            else:
                pairs, rest = self._to_order(order, terms)
        except UndecidedError:
            if self.dense:
                raise _TooSparse from None
            raise
        if self.results.point.name in names_in(form):
            name = self.results.point.name
            raise DomainError(f"{name} names a parameter and the variable. Rename this with var=.")
        rest = rest and rest._replace(smooth=rest.smooth and not form.oscillates, real=form.is_real)
        return assemble(pairs, rest, self.results.point, self.results.basis())

    def _remainder(self, following: Iterator[Lead], fallback: Monomial | None) -> Remainder | None:
        """Θ of the next term if that is cheap to find, and otherwise o of the fallback."""
        reading = self.reading
        reading.patient = fallback is None
        try:
            lead = next(following, None)
        except UndecidedError as error:
            if fallback is None or isinstance(error, OutOfTimeError):
                raise
            size = {
                g: e
                for g, e in fallback.powers.items()
                if not (isinstance(g, ClosedFactor) and g.oscillates)
            }
            return Remainder(Monomial(size), "o")
        finally:
            reading.patient = True
        return lead and Remainder(self.results.monomial(lead.size), _kind(lead.coefficient))

    def _to_order(
        self, order: Exact, most: int | None
    ) -> tuple[list[MonomialTerm], Remainder | None]:
        pairs = take(1 + (MAX_TERMS if most is None else most), self._through(self.form, order, {}))
        if len(pairs) > (MAX_TERMS if most is None else most):
            if most is None:
                raise TooLargeError(TOO_MANY)
            return pairs[:most], Remainder(
                UNIT_MONOMIAL, _kind(form_of(to_exact(pairs[most][1])))
            ).times(pairs[most][0])
        following = flatten(self.later)
        return pairs, self._remainder(
            following, pairs[-1][0] if self.is_cut and pairs else x_to(-order)
        )

    def _through(self, form: SymbolicSum, order: Exact, factor: Size) -> Iterator[MonomialTerm]:
        """What is not o(factor·X**-order). Sources of what is go to `later`, the largest first."""
        reading, x, scale = self.reading, self.x, form.top
        if scale is None or scale.rank < x.rank:
            if order >= 0:
                yield from self.results.all_terms(form, factor)
            else:
                self.later.append(_times(factor, reading.terms(form)))
            return
        count = 0
        for e, c in reading.pairs(form, order if scale is x else 0):
            size, count = factor | led_by(scale_of(form), e, {}), count + 1
            if scale is x:
                yield from self.results.all_terms(c, size)
            else:
                yield from self._beside(c, order, size) if e < 0 else self._through(c, order, size)
            if self.is_cut:
                return
        if scale is not x and (not count or self.counts_from_lead and self._has_given_all()):
            most = max(1, math.ceil(order) - 1) if self.counts_from_lead else 1
            for e, c in islice(reading.pairs(form), count, count + most):  # exponentially small
                count += 1
                yield from self._beside(c, order, factor | led_by(scale_of(form), e, {}))
                if self.is_cut:
                    return
        self.later.append(_times(factor, self._leads_after(form, count)))

    def _has_given_all(self) -> bool:
        """Whether nothing is left of the coefficients that have been read so far."""
        self.later[:] = [left := peekable(flatten(self.later[:]))]
        self.reading.patient = False
        try:
            return not left
        except OutOfTimeError:
            raise
        except UndecidedError as error:
            self.later[:] = [_raising(error)]
            return False
        finally:
            self.reading.patient = True

    def _beside(self, form: SymbolicSum, order: Exact, factor: Size) -> Iterator[MonomialTerm]:
        """The coefficient of an exponential: whole if it ends, and otherwise through the order."""
        if (whole := self.results.finite_terms(form, factor)) is not None:
            yield from whole
            return
        lead = self.reading.leading(form)
        assert lead is not None
        if self.counts_from_lead and (start := -lead.size.get(self.x, 0)) > 0:
            order = order + start
        if form.top is not None and form.top.rank < self.x.rank:
            yield self.results.closed(form, factor)
            return
        yield from self._through(form, order, factor)
        self.is_cut = True

    def _leads_after(self, form: SymbolicSum, count: int) -> Iterator[Lead]:
        for e, c in islice(self.reading.pairs(form), count, None):
            yield from _times(
                led_by(scale_of(form), e, {}) if form.top else {}, self.reading.terms(c)
            )


def _times(factor: Size, leads: Iterator[Lead]) -> Iterator[Lead]:
    return (Lead(c, factor | size) for c, size in leads)


def _raising(error: Exception) -> Iterator[Lead]:
    raise error
    yield
