"""Reading a germ as far as was asked, and finding the size of what is left.

A number of terms is simple: they are the first so many. An order counts powers of X, so each scale
is treated by how it compares with X.

- A slower scale, such as log(X), does not count. The coefficient of a power of X is given whole, as
  a closed factor if its own expansion does not end.
- In X itself, the terms are given through the order.
- In a faster scale, such as exp(X), the order applies to the coefficient of each power. Once one
  coefficient has been cut short, all that follows is smaller than what was left out, so the
  expansion stops.
"""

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
from lazyseries.asymptotics.explog.results import ResultBuilder
from lazyseries.core.number.exact import Exact
from lazyseries.errors import (
    DomainError,
    OutOfTimeError,
    TooLargeError,
    UndecidedError,
    suppress_except_timeout,
)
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
_DENSE_FROM = 12  # a longer expansion than this is first tried on dense series
MAX_TERMS = 100_000
TOO_MANY = f"an expansion may have at most {MAX_TERMS:,} terms. Use Series."


def _remainder_kind(coefficient: SymbolicSum) -> RemainderKind:
    """Return Θ for a remainder whose first coefficient cannot be zero, and otherwise O."""
    if coefficient.oscillates:
        return "O"
    if coefficient.parameters and not is_never_zero(coefficient):
        return "O"
    return "Theta"


def without_oscillations(m: Monomial) -> Monomial:
    """Return the monomial without its oscillating factors, as the size of a remainder."""
    return Monomial(
        {g: e for g, e in m.powers.items() if not (isinstance(g, ClosedFactor) and g.oscillates)}
    )


class _TooSparse(Exception):
    """The signal that the search of a dense series gave up, since it is mostly zeros."""


def truncate_dense_first(attempt: Callable[[bool], T], length: Exact) -> T:
    """Return attempt(dense), trying dense=True first if `length` terms are many.

    Each attempt runs the user's function anew, since a failed one has spent its engine's budget.
    """
    if length > _DENSE_FROM:
        with suppress(_TooSparse):
            return attempt(True)
    return attempt(False)


class Truncator:
    """The reader that turns one germ into an `Expansion`.

    Attributes:
        dense: Whether to use a dense series, if the germ has one.
        order_from_lead: Whether to truncate as SymPy does. Beside an exponential, the order then
            counts from the dominant term's own power; and an exponentially small part is expanded
            too, if all before it is exact.
        is_truncated: Whether the coefficient of an exponential has been cut short.
        left_out: Lazy sources of the terms that were passed over, the largest first. The first term
            that they give is the size of the remainder.
    """

    def __init__(self, germ: Germ, dense: bool, order_from_lead: bool = False) -> None:
        self.form = germ.form
        self.dense = dense
        self.order_from_lead = order_from_lead
        self.x = germ.engine.basis.x
        self.leading_terms = germ.engine.leading_terms.lenient(germ.form)
        self.results = ResultBuilder(germ.engine)
        self.is_truncated = False
        self.left_out: list[Iterator[Lead]] = []

    def expansion(self, order: Exact | None, terms: int | None) -> Expansion:
        """Return the expansion through `order`, or of `terms` terms, whichever is shorter."""
        form, point = self.form, self.results.point
        # A few more terms than were asked for are read, to find the remainder.
        wanted = terms + 2 if terms is not None else min(math.ceil(order or 0), MAX_TERMS) + 3
        self.dense = self.dense and self._switch_to_dense(wanted)
        try:
            if order is None:
                pairs, remainder = self._first_terms(terms)
            else:
                pairs, remainder = self._to_order(order, terms)
        except UndecidedError:
            if self.dense:
                raise _TooSparse from None
            raise
        if point.name in names_in(form):
            raise DomainError(
                f"{point.name} names a parameter and the variable. Rename this with var=."
            )
        if remainder:
            is_smooth = remainder.smooth and not form.oscillates
            remainder = remainder._replace(smooth=is_smooth, real=form.is_real)
        return assemble(pairs, remainder, point, self.results.basis())

    def _switch_to_dense(self, wanted: int) -> bool:
        """Have the form read from a dense series, and return True, if it has one."""
        work = self.leading_terms.work
        stream = dense_stream(work, self.form, wanted) if self.form.top else None
        if stream is None:
            return False
        self.leading_terms.progress(self.form).stream = stream
        work.left += 8 * MAX_TERMS  # each dense term costs a step, though it is almost free
        return True

    def _first_terms(self, count: int | None) -> tuple[list[MonomialTerm], Remainder | None]:
        """Return so many terms, and their remainder."""
        leads = self.leading_terms.terms(self.form)
        pairs = [self.results.pair(lead) for lead in islice(leads, count)]
        return pairs, self._remainder(leads, pairs[-1][0] if pairs else None)

    def _remainder(self, following: Iterator[Lead], fallback: Monomial | None) -> Remainder | None:
        """Return the remainder that the following terms make, or None if there are none.

        It has the size of the next term if that is cheap to find, and is otherwise o(fallback).
        With no fallback, the search takes as long as the budget allows.
        """
        self.leading_terms.patient = fallback is None
        try:
            lead = next(following, None)
        except UndecidedError as error:
            if fallback is None or isinstance(error, OutOfTimeError):
                raise
            return Remainder(without_oscillations(fallback), "o")
        finally:
            self.leading_terms.patient = True
        if lead is None:
            return None
        return Remainder(self.results.monomial(lead.size), _remainder_kind(lead.coefficient))

    def _to_order(
        self, order: Exact, most: int | None
    ) -> tuple[list[MonomialTerm], Remainder | None]:
        """Return the terms through the order, but no more than `most`, and their remainder."""
        allowed = MAX_TERMS if most is None else most
        pairs = take(allowed + 1, self._through(self.form, order, {}))
        if len(pairs) > allowed:
            if most is None:
                raise TooLargeError(TOO_MANY)
            size, coefficient = pairs.pop()
            kind = _remainder_kind(form_of(to_exact(coefficient)))
            return pairs, Remainder(UNIT_MONOMIAL, kind).times(size)
        fallback = pairs[-1][0] if self.is_truncated and pairs else x_to(-order)
        return pairs, self._remainder(flatten(self.left_out), fallback)

    def _through(self, form: SymbolicSum, order: Exact, factor: Size) -> Iterator[MonomialTerm]:
        """Yield the terms of factor·form that are not o(factor·X**-order), and note the others."""
        leading_terms, x = self.leading_terms, self.x
        if form.top is None or form.top.rank < x.rank:  # all of it has the power X**0
            if order >= 0:
                yield from self.results.all_terms(form, factor)
            else:
                self.left_out.append(_times(factor, leading_terms.terms(form)))
            return
        scale = scale_of(form)
        count = 0
        for e, c in leading_terms.pairs(form, order if scale is x else 0):
            size = factor | led_by(scale, e, {})
            count += 1
            if scale is x:
                yield from self.results.all_terms(c, size)
            elif e < 0:  # exponentially large
                yield from self._beside_exponential(c, order, size)
            else:
                yield from self._through(c, order, size)
            if self.is_truncated:
                return
        if scale is not x and self._wants_small_terms(count):
            most = max(1, math.ceil(order) - 1) if self.order_from_lead else 1
            for e, c in islice(leading_terms.pairs(form), count, count + most):
                count += 1
                yield from self._beside_exponential(c, order, factor | led_by(scale, e, {}))
                if self.is_truncated:
                    return
        self.left_out.append(_times(factor, self._leads_after(form, count)))

    def _wants_small_terms(self, larger_terms: int) -> bool:
        """Return whether exponentially small terms are to be given, after so many larger ones."""
        if larger_terms == 0:
            return True
        return self.order_from_lead and self._has_given_all()

    def _has_given_all(self) -> bool:
        """Return whether nothing is left of the coefficients that have been read so far."""
        # Peeking puts the term back, so that the remainder can still be found from it.
        remaining = peekable(flatten(self.left_out.copy()))
        self.left_out[:] = [remaining]
        self.leading_terms.patient = False
        try:
            with suppress_except_timeout(UndecidedError) as search:
                return not remaining
        finally:
            self.leading_terms.patient = True
        assert search.error is not None
        self.left_out[:] = [_raising(search.error)]
        return False

    def _beside_exponential(
        self, form: SymbolicSum, order: Exact, factor: Size
    ) -> Iterator[MonomialTerm]:
        """Yield an exponential times its coefficient: whole if it ends, or else to the order."""
        whole = self.results.finite_terms(form, factor)
        if whole is not None:
            yield from whole
            return
        lead = self.leading_terms.leading(form)
        assert lead is not None
        if self.order_from_lead:
            start = -lead.size.get(self.x, 0)
            if start > 0:
                order = order + start
        if form.top is not None and form.top.rank < self.x.rank:
            yield self.results.closed(form, factor)
            return
        yield from self._through(form, order, factor)
        self.is_truncated = True

    def _leads_after(self, form: SymbolicSum, count: int) -> Iterator[Lead]:
        """Yield, fully expanded, what follows the first `count` terms in the fastest scale."""
        for e, c in islice(self.leading_terms.pairs(form), count, None):
            yield from _times(led_by(scale_of(form), e, {}), self.leading_terms.terms(c))


def _times(factor: Size, leads: Iterator[Lead]) -> Iterator[Lead]:
    """Return the terms times a monomial in faster scales than theirs."""
    return (Lead(c, factor | size) for c, size in leads)


def _raising(error: Exception) -> Iterator[Lead]:
    """Return a source of terms that raises the error when it is read."""
    raise error
    yield
