"""The non-zero terms of a closed form: where the streams meet the zero test."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ..constants import signs
from ..errors import TooLargeError, warn_unproven
from ..forms.form import (
    BASE,
    CALL,
    EXP,
    LOG,
    ONE,
    SCALE,
    ZERO,
    Atom,
    Form,
    inner_atoms,
    term,
    total,
)
from ..forms.fractions import in_lowest_terms
from ..forms.normal import proves_zero
from ..forms.printing import describe
from ..ground.budgets import current_budget, undecided
from ..ground.scalars import int_if_whole
from . import waves, zeros
from .basis import Lead, Scale, Size, by_size, compare, exponent_of, growth, times
from .multiseries import Multiseries, raised
from .sparse import Lazy

_LOOK, _PROVE, _ASSUME = 4, 10, 24  # zeros in a row before each kind of test


class Progress:
    """How far a form has been read: `rest` is the closed form of the stream's unread terms."""

    __slots__ = ("done", "found", "position", "rest", "run", "scale", "stream", "taken")

    def __init__(self, form: Form, stream: Lazy) -> None:
        self.rest, self.scale, self.stream = form, form.top, stream
        self.found: list[tuple[Lazy, int]] = []
        self.position = self.run = self.taken = 0
        self.done = False

    def remainder(self) -> Form:
        pairs = [stream.terms[i] for stream, i in self.found[self.taken :]]
        self.rest -= total(c * self.scale**-e for e, c in pairs)
        self.taken = len(self.found)
        return self.rest


class Reading(Multiseries):
    def __init__(self) -> None:
        super().__init__()
        self.patient = True  # otherwise give up where a proof fails
        self._leads: dict[Form, Lead | None] = {}
        self._readers: dict[Form, Progress] = {}

    def reader(self, form: Form) -> Progress:
        if (found := self._readers.get(form)) is None:
            found = self._readers[form] = Progress(form, self.stream(form, form.top))
        return found

    def first_place(self, form: Form) -> tuple[Lazy, int] | None:
        reader = self.reader(form)
        return reader.found[0] if reader.found or self._advance(reader) else None

    def pairs(self, form: Form, last: Any = None) -> Iterator[tuple[Any, Form]]:
        """The non-zero terms in the form's top scale, through any exponent `last`."""
        reader, k = self.reader(form), 0
        while k < len(reader.found) or self._advance(reader, last):
            stream, i = reader.found[k]
            if last is not None and stream.terms[i][0] > last:
                return
            yield stream.terms[i]
            k += 1

    def terms(self, form: Form) -> Iterator[Lead]:
        """The non-zero terms, fully distributed, the dominant first."""
        if (scale := form.top) is None:
            if lead := self.leading(form):
                yield lead
            return
        for e, coefficient in self.pairs(form):
            for c, size in self.terms(coefficient):
                yield Lead(c, {scale: -e, **size} if e else size)

    def leading(self, form: Form) -> Lead | None:
        """The dominant term; None if the form is zero."""
        if not form.terms:
            return None
        if form.top is None and not form.waves:
            return None if _is_zero_constant(form) else Lead(form, {})
        if form.top is None and form not in self._leads:
            value = self._settled(form)
            self._leads[form] = Lead(value, {}) if value.waves else self.leading(value)
        if form not in self._leads:
            lead = self._bound(form)
            inner = lead and self.leading(lead.coefficient)
            lead = lead and inner and Lead(inner.coefficient, lead.size)
            if lead is None and (place := self.first_place(form)):
                e, c = place[0].terms[place[1]]
                inner = self.leading(c)
                assert inner is not None
                lead = Lead(inner.coefficient, {form.top: -e, **inner.size} if e else inner.size)
            self._leads[form] = lead
        return self._leads[form]

    def _settled(self, wave: Form) -> Form:
        """The oscillation, or the constant that it secretly is."""
        if (value := waves.apparent_constant(wave)) is None:
            return wave
        rest = wave - value
        return value if proves_zero(rest) or self._assume_zero(rest) else wave

    def _assume_zero(self, form: Form) -> bool:
        if vanishes := zeros.vanishes_numerically(form):
            warn_unproven(describe(form))
        return vanishes

    def tendency(self, form: Form) -> Lead | None:
        """The dominant term if it is not infinitesimal, which often needs no expansion to see."""
        bound = self._bound(form) if form.top and form not in self._leads else None
        if bound and growth(bound.size) < (not bound.coefficient):
            return None
        lead = self.leading(form)
        return lead if lead and growth(lead.size) >= 0 else None

    def _bound(self, form: Form) -> Lead | None:
        """The sum of the largest leads of the summands: the dominant term, unless it is zero."""
        leads = []
        for product, c in form.terms.items():
            size: Size = {}
            constants, factors = [], []
            for factor, e in product:
                if factor.top is None:
                    constants.append((factor, e))
                elif factor.kind is SCALE:
                    size = times(size, {factor.top: exponent_of(factor, e)})
                elif factor.waves or (lead := self._atom_lead(factor, e)) is None:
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

    def _atom_lead(self, factor: Atom, exponent: Any) -> Lead | None:
        """The atom's dominant term; a zero coefficient says only that it is infinitesimal."""
        if factor.kind is EXP:
            return Lead(ONE, {})
        if factor.kind is BASE:
            return self._leads.get(factor.argument)
        limit = self.limits.get(factor) if factor.kind is CALL else ZERO
        return None if limit is None or not limit and exponent < 0 else Lead(limit, {})

    def _advance(self, reader: Progress, last: Any = None) -> bool:
        """Find one more non-zero term."""
        self.work.doing = lambda: describe(reader.rest)
        while not reader.done:
            if (pair := self.work.term(reader.stream, reader.position)) is None:
                break
            if last is not None and pair[0] > last:
                return False
            is_term = self.leading(pair[1]) is not None
            reader.position += 1
            if is_term:
                reader.found.append((reader.stream, reader.position - 1))
                reader.run = 0
                return True
            reader.run += 1
            if self._rest_vanishes(reader, pair[0], last is None):
                break
        reader.done = True
        return False

    def _rest_vanishes(self, reader: Progress, reached: Any, open_ended: bool) -> bool:
        run = reader.run
        if run == _LOOK:
            rest = reader.remainder()
            return not rest or not zeros.seems_nonzero(rest) and proves_zero(rest)
        if run == _PROVE:
            return self._proves_rest_zero(reader, reached) or self._skips_ahead(reader, reached)
        if not open_ended:
            return False
        if run > _PROVE and not self.patient or run > current_budget().terms:
            raise undecided(
                f"cannot decide whether {describe(reader.remainder())} is zero", "terms"
            )
        return run == _ASSUME and self._assume_zero(reader.remainder())

    def _proves_rest_zero(self, reader: Progress, reached: Any) -> bool:
        rest = reader.remainder()
        if proves_zero(rest):
            return True
        # What does not depend on the scale, and has no constant term, is zero.
        transcendental = any(a.kind in (LOG, CALL) and a.top is reader.scale for a in rest.atoms())
        return (
            reached >= 0
            and transcendental
            and proves_zero(zeros.theta(rest, reader.scale, self.run))
        )

    def _skips_ahead(self, reader: Progress, reached: Any) -> bool:
        """Go on from a simpler form of the rest, if its summands that have begun cancel exactly."""
        rest, scale = reader.remainder(), reader.scale
        starts = {p: self._start(Form({p: c}), scale) for p, c in rest.terms.items()}
        simpler = None
        for cut in sorted({e for e in starts.values() if e is not None and e > reached})[:3]:
            late = Form({p: rest.terms[p] for p, e in starts.items() if e is not None and e >= cut})
            if late != rest and proves_zero(rest - late):
                simpler = late
                break
        else:
            if all(a.kind in (SCALE, BASE) or a.top is None for a in inner_atoms(rest)):
                simpler = _simplified(rest)
        if simpler is not None and simpler != rest and (self._start(simpler, scale) or 0) > reached:
            reader.rest, reader.stream = simpler, self.stream(simpler, scale)
            reader.position = reader.run = 0
        return False

    def _start(self, form: Form, scale: Scale) -> Any:
        first = self.work.term(self.stream(form, scale), 0)
        return first and int_if_whole(first[0])


def _is_zero_constant(form: Form) -> bool:
    is_plain = len(form.terms) == 1 and not any(
        a.may_be_related or a.kind is LOG for a in form.atoms()
    )
    return not is_plain and signs.is_zero(form)


def _simplified(form: Form) -> Form | None:
    try:
        return in_lowest_terms(form)
    except TooLargeError:
        return None
