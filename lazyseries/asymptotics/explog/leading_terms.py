"""The non-zero terms of a closed form: where the streams meet the zero test."""

from __future__ import annotations

from collections.abc import Iterator

from lazyseries.asymptotics.explog import zeros
from lazyseries.asymptotics.explog.basis import (
    Lead,
    Scale,
    Size,
    by_size,
    compare,
    exponent_of,
    growth,
    led_by,
    scale_of,
    times,
)
from lazyseries.asymptotics.explog.multiseries import Multiseries, RunRule, raised
from lazyseries.asymptotics.explog.sparse import SparseSeries, WorkMeter
from lazyseries.asymptotics.oscillation import waves
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.scalars import Rational, int_if_whole
from lazyseries.core.runtime.budgets import current_budget, undecided
from lazyseries.errors import TooLargeError, warn_unproven
from lazyseries.symbolic.constants import deciding, signs
from lazyseries.symbolic.forms.form import (
    BASE,
    CALL,
    EXP,
    LOG,
    ONE,
    SCALE,
    UNIT,
    ZERO,
    Atom,
    SymbolicSum,
    inner_atoms,
    term,
    total,
)
from lazyseries.symbolic.forms.fractions import in_lowest_terms
from lazyseries.symbolic.forms.normal import proves_zero
from lazyseries.symbolic.forms.printing import describe

_LOOK, _PROVE, _ASSUME = 4, 10, 24  # zeros in a row before each kind of test


class ReadPosition:
    """How far a form has been read: `rest` is the closed form of the stream's unread terms."""

    __slots__ = ("done", "found", "position", "rest", "run", "scale", "stream", "taken")

    def __init__(self, form: SymbolicSum, scale: Scale, stream: SparseSeries) -> None:
        self.rest, self.scale, self.stream = form, scale, stream
        self.found: list[tuple[SparseSeries, int]] = []
        self.position = self.run = self.taken = 0
        self.done = False

    def remainder(self) -> SymbolicSum:
        pairs = [stream.terms[i] for stream, i in self.found[self.taken :]]
        self.rest -= total(c * self.scale**-e for e, c in pairs)
        self.taken = len(self.found)
        return self.rest


class LeadingTerms:
    """Where a coefficient is zero for some values of the parameters, it asks which case holds.

    Its `lenient` twin takes such a coefficient for a term. That serves wherever only a bound on
    the size is wanted, and saves a case for each coefficient.
    """

    def __init__(self, run: RunRule, strict: LeadingTerms | None = None) -> None:
        self.work: WorkMeter = strict.work if strict else WorkMeter()
        self.series: Multiseries = (
            strict.series if strict else Multiseries(self.work, run, self.first_place)
        )
        self.run, self.strict = run, strict
        self._lenient: LeadingTerms | None = None
        self.patient = True  # otherwise give up where a proof fails
        self._leads: dict[SymbolicSum, Lead | None] = {}
        self._progress: dict[SymbolicSum, ReadPosition] = {}

    def lenient(self, form: SymbolicSum) -> LeadingTerms:
        if self.strict or not form.parameters:
            return self
        self._lenient = self._lenient or LeadingTerms(self.run, self)
        return self._lenient

    def progress(self, form: SymbolicSum) -> ReadPosition:
        if (found := self._progress.get(form)) is None:
            assert form.top is not None
            found = ReadPosition(form, scale_of(form), self.series.stream(form, scale_of(form)))
            self._progress[form] = found
        return found

    def note_limit(self, call: Atom, limit: SymbolicSum) -> None:
        """Unless the limit is only secretly zero, it will spare expanding the call."""
        if self.lenient(limit).leading(limit) or not limit:
            self.series.limits[call] = limit

    def note_lead_of_bracket(self, form: SymbolicSum) -> None:
        """A form's dominant term, if it is known, passes to the atom that brackets it."""
        if len(form.terms) > 1 and (lead := self._leads.get(form)):
            scale = 1 / form.content()
            self._leads.setdefault(
                form.scaled(scale), Lead(lead.coefficient.scaled(scale), lead.size)
            )

    def first_place(self, form: SymbolicSum) -> tuple[SparseSeries, int] | None:
        progress = self.progress(form)
        return progress.found[0] if progress.found or self._advance(progress) else None

    def pairs(
        self, form: SymbolicSum, last: Exact | None = None
    ) -> Iterator[tuple[Exact, SymbolicSum]]:
        """The non-zero terms in the form's top scale, through any exponent `last`."""
        progress, k = self.progress(form), 0
        while k < len(progress.found) or self._advance(progress, last):
            stream, i = progress.found[k]
            if last is not None and stream.terms[i][0] > last:
                return
            yield stream.terms[i]
            k += 1

    def terms(self, form: SymbolicSum) -> Iterator[Lead]:
        """The non-zero terms, fully distributed, the dominant first."""
        if form.top is None:
            if lead := self.leading(form):
                yield lead
            return
        for e, coefficient in self.pairs(form):
            for c, size in self.terms(coefficient):
                yield Lead(c, led_by(scale_of(form), e, size))

    def leading(self, form: SymbolicSum) -> Lead | None:
        """The dominant term; None if the form is zero."""
        if not form.terms:
            return None
        if len(form.terms) == 1 and UNIT in form.terms:
            return Lead(form, {})
        if form.top is None and not form.oscillates:
            return None if _is_zero_constant(form, self.strict is None) else Lead(form, {})
        if form.top is None and form not in self._leads:
            value = self._settled(form)
            self._leads[form] = Lead(value, {}) if value.oscillates else self.leading(value)
        if form not in self._leads:
            lead = self._bound(form)
            inner = lead and self.leading(lead.coefficient)
            lead = lead and inner and Lead(inner.coefficient, lead.size)
            if lead is None and (place := self.first_place(form)):
                e, c = place[0].terms[place[1]]
                inner = self.leading(c)
                assert inner is not None and form.top is not None
                lead = Lead(inner.coefficient, led_by(scale_of(form), e, inner.size))
            self._leads[form] = lead
        return self._leads[form]

    def _settled(self, wave: SymbolicSum) -> SymbolicSum:
        """The oscillation, or the constant that it secretly is."""
        if (value := waves.apparent_constant(wave)) is None:
            return wave
        rest = wave - value
        return value if proves_zero(rest) or self._assume_zero(rest) else wave

    def _assume_zero(self, form: SymbolicSum) -> bool:
        if vanishes := zeros.vanishes_numerically(form):
            warn_unproven(describe(form))
        return vanishes

    def tendency(self, form: SymbolicSum) -> Lead | None:
        """The dominant term if it is not infinitesimal, which often needs no expansion to see.

        With parameters, a constant that it gives may be zero.
        """
        if (lenient := self.lenient(form)) is not self:
            lead = lenient.tendency(form)
            if lead is None or not lead.size:
                return lead
        bound = self._bound(form) if form.top and form not in self._leads else None
        if bound and _is_infinitesimal(bound):
            return None
        lead = self.leading(form)
        return lead if lead and growth(lead.size) >= 0 else None

    def _bound(self, form: SymbolicSum) -> Lead | None:
        """The sum of the largest leads of the summands: the dominant term, unless it is zero."""
        leads = []
        for product, c in form.terms.items():
            size: Size = {}
            constants, factors = [], []
            for factor, e in product:
                if factor.top is None:
                    constants.append((factor, e))
                elif factor.kind is SCALE:
                    size = times(size, {scale_of(factor): exponent_of(factor, e)})
                elif factor.oscillates or (lead := self._atom_lead(factor, e)) is None:
                    return None
                else:
                    factors.append((lead.coefficient, e))
                    size = times(size, lead.size, e)
            leads.append((size, c, constants, factors))
        top = max((lead[0] for lead in leads), key=by_size)
        coefficients = []
        for size, c, constants, factors in leads:
            if size is top or size.keys() == top.keys() and not compare(size, top):
                coefficient = term(c, constants)
                for value, e in factors:
                    coefficient *= (
                        value if e == 1 or not value or value == ONE else raised(value, e)
                    )
                coefficients.append(coefficient)
        return Lead(total(coefficients), top)

    def _atom_lead(self, factor: Atom, exponent: Rational) -> Lead | None:
        """The atom's dominant term; a zero coefficient says only that it is infinitesimal."""
        if factor.kind is EXP:
            return Lead(ONE, {})
        if factor.kind is BASE:
            return (self.strict or self)._leads.get(factor.argument)
        limit = self.series.limits.get(factor) if factor.kind is CALL else ZERO
        return None if limit is None or not limit and exponent < 0 else Lead(limit, {})

    def _advance(self, progress: ReadPosition, last: Exact | None = None) -> bool:
        """Find one more non-zero term."""
        self.work.doing = lambda: describe(progress.rest)
        while not progress.done:
            if (pair := progress.stream.term(progress.position)) is None:
                break
            if last is not None and pair[0] > last:
                return False
            is_term = self.leading(pair[1]) is not None
            progress.position += 1
            if is_term:
                progress.found.append((progress.stream, progress.position - 1))
                progress.run = 0
                return True
            progress.run += 1
            if self._rest_vanishes(progress, pair[0], last is None):
                break
        progress.done = True
        return False

    def _rest_vanishes(self, progress: ReadPosition, reached: Exact, open_ended: bool) -> bool:
        run = progress.run
        if run == _LOOK:
            rest = progress.remainder()
            return not rest or not zeros.seems_nonzero(rest) and proves_zero(rest)
        if run == _PROVE:
            return self._proves_rest_zero(progress, reached) or self._skips_ahead(progress, reached)
        if not open_ended:
            return False
        if run > _PROVE and not self.patient or run > current_budget().terms:
            raise undecided(
                f"cannot decide whether {describe(progress.remainder())} is zero", "terms"
            )
        return run == _ASSUME and self._assume_zero(progress.remainder())

    def _proves_rest_zero(self, progress: ReadPosition, reached: Exact) -> bool:
        rest = progress.remainder()
        if proves_zero(rest):
            return True
        # What does not depend on the scale, and has no constant term, is zero.
        transcendental = any(
            a.kind in (LOG, CALL) and a.top is progress.scale for a in rest.atoms()
        )
        return (
            reached >= 0
            and transcendental
            and proves_zero(zeros.theta(rest, progress.scale, self.run))
        )

    def _skips_ahead(self, progress: ReadPosition, reached: Exact) -> bool:
        """Go on from a simpler form of the rest, if its summands that have begun cancel exactly."""
        rest, scale = progress.remainder(), progress.scale
        starts = {p: self._start(SymbolicSum({p: c}), scale) for p, c in rest.terms.items()}
        simpler = None
        for cut in sorted({e for e in starts.values() if e is not None and e > reached})[:3]:
            late = SymbolicSum(
                {p: rest.terms[p] for p, e in starts.items() if e is not None and e >= cut}
            )
            if late != rest and proves_zero(rest - late):
                simpler = late
                break
        else:
            if all(a.kind in (SCALE, BASE) or a.top is None for a in inner_atoms(rest)):
                simpler = _simplified(rest)
        if simpler is not None and simpler != rest and (self._start(simpler, scale) or 0) > reached:
            progress.rest, progress.stream = simpler, self.series.stream(simpler, scale)
            progress.position = progress.run = 0
        return False

    def _start(self, form: SymbolicSum, scale: Scale) -> Exact | None:
        first = self.series.stream(form, scale).term(0)
        return first and int_if_whole(first[0])


def _is_infinitesimal(bound: Lead) -> bool:
    """A bound whose coefficient is zero is one that the form stays below."""
    way = growth(bound.size)
    return way < 0 or way == 0 and not bound.coefficient


def _is_zero_constant(form: SymbolicSum, is_strict: bool) -> bool:
    if form.parameters:
        return deciding.is_zero(form) if is_strict else deciding.is_always_zero(form)
    is_plain = len(form.terms) == 1 and not any(
        a.may_be_related or a.kind is LOG for a in form.atoms()
    )
    return not is_plain and signs.is_zero(form)


def _simplified(form: SymbolicSum) -> SymbolicSum | None:
    try:
        return in_lowest_terms(form)
    except TooLargeError:
        return None
