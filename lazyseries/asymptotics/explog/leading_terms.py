"""The non-zero terms of a closed form: where the streams meet the zero test.

A stream's coefficients may be zero, and may all be zero from some point on. Each coefficient is a
form in slower scales, so it is tested by looking for its own dominant term, and so on down to
constants. After a run of zeros the *remainder*, which is the form less the terms found so far, is
itself tested for zero, by ever more costly means as the run grows.

Most dominant terms need no stream. They follow from those of the summands, unless these cancel.
If an exponent has a parameter and either way asks for cases, `taylor` is tried before they are
opened.
"""

from __future__ import annotations

from collections.abc import Iterator

from lazyseries.asymptotics.explog import taylor, zeros
from lazyseries.asymptotics.explog.basis import (
    Lead,
    Scale,
    Size,
    are_same_size,
    by_size,
    exponent_of,
    growth,
    led_by,
    scale_of,
    times,
)
from lazyseries.asymptotics.explog.multiseries import Multiseries, Place, RunRule, raised, term_at
from lazyseries.asymptotics.explog.sparse import SparseSeries, WorkMeter
from lazyseries.asymptotics.oscillation import waves
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.scalars import Rational, int_if_whole
from lazyseries.core.runtime.budgets import current_budget, undecided
from lazyseries.errors import TooLargeError, warn_unproven
from lazyseries.symbolic.assumptions.assumptions import Split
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

# How many zero coefficients in a row lead to each test of the remainder.
_QUICK_PROOF_AT = 4  # a proof, if the remainder looks like zero at one point
_FULL_PROOF_AT = 10  # a proof for it or for its derivative, and then a search for a simpler form
_ASSUME_AT = 24  # numerical evidence, with a warning
_MAX_SKIPS_TRIED = 3  # exponents to which one search tries to skip


class ReadPosition:
    """How far the stream of a form has been read, in the search for its non-zero terms.

    Attributes:
        scale: The fastest scale of the form.
        stream: The stream that is being read, which may be replaced by one of the remainder.
        position: The position in it of the next term to read.
        found: The places of the non-zero terms so far.
        zeros_in_a_row: How many zero coefficients have been read since the last of those.
        unread: The form less the first `subtracted` of those terms. `remainder` updates the two.
        done: Whether there are known to be no more non-zero terms.
    """

    __slots__ = (
        "done", "found", "position", "scale", "stream", "subtracted", "unread", "zeros_in_a_row",
    )  # fmt: skip

    def __init__(self, form: SymbolicSum, scale: Scale, stream: SparseSeries) -> None:
        self.unread, self.scale, self.stream = form, scale, stream
        self.found: list[Place] = []
        self.position = self.zeros_in_a_row = self.subtracted = 0
        self.done = False

    def remainder(self) -> SymbolicSum:
        """Return the closed form of the terms that have not been found yet."""
        pairs = map(term_at, self.found[self.subtracted :])
        self.unread -= total(c * self.scale**-e for e, c in pairs)
        self.subtracted = len(self.found)
        return self.unread


class LeadingTerms:
    """The part of an `Engine` that finds the non-zero terms of forms, and remembers them.

    Where a coefficient is zero for some values of the parameters, it asks which case holds. Its
    *lenient* twin takes such a coefficient for a term. That serves wherever only a bound on the
    size is wanted, and saves a case for each coefficient. The two share their streams.

    Attributes:
        strict: In the lenient twin, the original; and None in the original.
        patient: Whether a search goes on through zeros after a proof has failed. It is switched off
            while looking for a term that would only give the size of a remainder.
    """

    def __init__(self, run: RunRule, strict: LeadingTerms | None = None) -> None:
        self.work: WorkMeter = strict.work if strict else WorkMeter()
        self.series: Multiseries = (
            strict.series if strict else Multiseries(self.work, run, self.first_place)
        )
        self.run, self.strict = run, strict
        self._lenient: LeadingTerms | None = None
        self.patient = True
        self._leads: dict[SymbolicSum, Lead | None] = {}
        self._progress: dict[SymbolicSum, ReadPosition] = {}

    def lenient(self, form: SymbolicSum) -> LeadingTerms:
        """Return the lenient twin if the form has parameters, and otherwise this object."""
        if self.strict or not form.parameters:
            return self
        self._lenient = self._lenient or LeadingTerms(self.run, self)
        return self._lenient

    def progress(self, form: SymbolicSum) -> ReadPosition:
        """Return how far a form has been read. The form must have a scale."""
        found = self._progress.get(form)
        if found is None:
            assert form.top is not None
            scale = scale_of(form)
            found = ReadPosition(form, scale, self.series.stream(form, scale))
            self._progress[form] = found
        return found

    def note_limit(self, call: Atom, limit: SymbolicSum) -> None:
        """Record the limit of a call, which spares expanding it to find its dominant term.

        A limit that is zero, but not plainly so, would pass for a dominant term. It is left out.
        """
        if self.lenient(limit).leading(limit) or not limit:
            self.series.limits[call] = limit

    def note_lead_of_bracket(self, form: SymbolicSum) -> None:
        """Pass a sum's dominant term, if it is known, to its bracket: the sum over its content."""
        lead = self._leads.get(form) if len(form.terms) > 1 else None
        if lead:
            k = 1 / form.content()
            self._leads.setdefault(form.scaled(k), Lead(lead.coefficient.scaled(k), lead.size))

    def first_place(self, form: SymbolicSum) -> Place | None:
        """Return the place of the first non-zero term in the fastest scale; None for zero."""
        progress = self.progress(form)
        return progress.found[0] if progress.found or self._advance(progress) else None

    def pairs(
        self, form: SymbolicSum, last: Exact | None = None
    ) -> Iterator[tuple[Exact, SymbolicSum]]:
        """Yield (e, c) for each non-zero term c·b**-e in the fastest scale b, while e <= `last`."""
        progress, k = self.progress(form), 0
        while k < len(progress.found) or self._advance(progress, last):
            stream, i = progress.found[k]
            if last is not None and stream.terms[i][0] > last:
                return
            yield stream.terms[i]
            k += 1

    def terms(self, form: SymbolicSum) -> Iterator[Lead]:
        """Yield the non-zero terms, expanded in every scale, from the dominant one down."""
        if form.top is None:
            lead = self.leading(form)
            if lead:
                yield lead
            return
        found = []
        try:
            for e, coefficient in self.pairs(form):
                for c, size in self.terms(coefficient):
                    found.append(Lead(c, led_by(scale_of(form), e, size)))
                    yield found[-1]
        except Split:
            if not taylor.applies_to(form):
                raise
            yield from self._successive_leads(form - total(lead.as_form() for lead in found))

    def _successive_leads(self, form: SymbolicSum) -> Iterator[Lead]:
        """Yield the terms of a form, each as the dominant term of what the earlier ones leave."""
        lead = self.leading(form)
        while lead:
            yield lead
            form -= lead.as_form()
            lead = self.leading(form)

    def leading(self, form: SymbolicSum) -> Lead | None:
        """Return the dominant term, or None if the form is zero."""
        if not form.terms:
            return None
        if len(form.terms) == 1 and UNIT in form.terms:
            return Lead(form, {})
        if form.top is None and not form.oscillates:
            return None if _is_zero_constant(form, self.strict is None) else Lead(form, {})
        if form in self._leads:
            return self._leads[form]
        if form.top is None:
            value = self._constant_if_steady(form)
            lead = Lead(value, {}) if value.oscillates else self.leading(value)
        else:
            # The search of the stream is inline: it recurses, and each frame costs depth.
            try:
                lead = self._lead_from_summands(form)
                place = self.first_place(form) if lead is None else None
            except Split as split:
                lead, place = self._with_fewer_cases(form, split, only_large=False), None
            if place:
                e, coefficient = term_at(place)
                inner = self.leading(coefficient)
                assert inner is not None
                lead = Lead(inner.coefficient, led_by(scale_of(form), e, inner.size))
        self._leads[form] = lead
        return lead

    def _with_fewer_cases(self, form: SymbolicSum, split: Split, only_large: bool) -> Lead | None:
        """Return the dominant term by Taylor's formula, or raise `split` if that does not serve.

        The result is None if the form is zero or, with `only_large`, if it tends to zero.
        """
        if not taylor.applies_to(form):
            raise split
        return taylor.TaylorFormula(self, self.strict or self).leading(form, split, only_large)

    def _lead_from_summands(self, form: SymbolicSum) -> Lead | None:
        """Return the dominant term if those of the summands are known and do not cancel."""
        bound = self._bound(form)
        if bound is None:
            return None
        nonzero = self.leading(bound.coefficient)
        return None if nonzero is None else Lead(nonzero.coefficient, bound.size)

    def _constant_if_steady(self, wave: SymbolicSum) -> SymbolicSum:
        """Return the constant that a wave such as sin(x)² + cos(x)² equals, or else the wave."""
        value = waves.apparent_constant(wave)
        if value is None:
            return wave
        difference = wave - value
        return value if proves_zero(difference) or self._assume_zero(difference) else wave

    def _assume_zero(self, form: SymbolicSum) -> bool:
        """Return whether the form is numerically zero, and if so warn that this is not proved."""
        vanishes = zeros.vanishes_numerically(form)
        if vanishes:
            warn_unproven(describe(form))
        return vanishes

    def tendency(self, form: SymbolicSum) -> Lead | None:
        """Return the dominant term, or None if the form tends to zero.

        This is cheaper than `leading`, since it often takes no expansion to see that a form is
        infinitesimal. With parameters, a constant that it returns may be zero for some of their
        values.
        """
        lenient = self.lenient(form)
        if lenient is not self:
            lead = lenient.tendency(form)
            if lead is None or not lead.size:
                return lead
        try:
            bound = self._bound(form) if form.top and form not in self._leads else None
            if bound and _is_infinitesimal(bound):
                return None
            lead = self.leading(form)
        except Split as split:
            return self._with_fewer_cases(form, split, only_large=True)
        return lead if lead and growth(lead.size) >= 0 else None

    def _bound(self, form: SymbolicSum) -> Lead | None:
        """Return the sum of the largest dominant terms of the summands, or None if one is unknown.

        That is the form's dominant term, unless its coefficient is zero. Then the form is smaller.
        """
        # This is hot, so a summand's coefficient is multiplied out only if it is among the largest.
        summands = []
        for product, c in form.terms.items():
            size: Size = {}
            constants, coefficient_powers = [], []
            for factor, e in product:
                if factor.top is None:
                    constants.append((factor, e))
                elif factor.kind is SCALE:
                    size = times(size, {scale_of(factor): exponent_of(factor, e)})
                else:
                    lead = None if factor.oscillates else self._atom_lead(factor, e)
                    if lead is None:
                        return None
                    coefficient_powers.append((lead.coefficient, e))
                    size = times(size, lead.size, e)
            summands.append((size, c, constants, coefficient_powers))
        largest = max((summand[0] for summand in summands), key=by_size)
        coefficients = []
        for size, c, constants, coefficient_powers in summands:
            if size is largest or are_same_size(size, largest):
                coefficient = term(c, constants)
                for value, e in coefficient_powers:
                    is_own_power = e == 1 or not value or value == ONE
                    coefficient *= value if is_own_power else raised(value, e)
                coefficients.append(coefficient)
        return Lead(total(coefficients), largest)

    def _atom_lead(self, factor: Atom, exponent: Rational) -> Lead | None:
        """Return an atom's dominant term, if it is known with no expansion.

        A zero coefficient says only that the atom is infinitesimal, which is of no use for a
        negative `exponent`.
        """
        if factor.kind is EXP:
            return Lead(ONE, {})
        if factor.kind is BASE:
            return (self.strict or self)._leads.get(factor.argument)
        limit = self.series.limits.get(factor) if factor.kind is CALL else ZERO
        if limit is None or (not limit and exponent < 0):
            return None
        return Lead(limit, {})

    def _advance(self, progress: ReadPosition, last: Exact | None = None) -> bool:
        """Look for one more non-zero term, up to the exponent `last`. Return True if found."""
        self.work.doing = lambda: describe(progress.unread)
        while not progress.done:
            pair = progress.stream.term(progress.position)
            if pair is None:
                break
            exponent, coefficient = pair
            if last is not None and exponent > last:
                return False
            is_term = self.leading(coefficient) is not None
            progress.position += 1
            if is_term:
                progress.found.append((progress.stream, progress.position - 1))
                progress.zeros_in_a_row = 0
                return True
            progress.zeros_in_a_row += 1
            if self._remainder_vanishes(progress, exponent, open_ended=last is None):
                break
        progress.done = True
        return False

    def _remainder_vanishes(self, progress: ReadPosition, reached: Exact, open_ended: bool) -> bool:
        """Return whether the remainder is zero, by the test that is due after so many zeros.

        `reached` is the exponent of the last zero. A search that is not `open_ended` will stop at
        some exponent anyway, so it neither gives up nor assumes anything.
        """
        count = progress.zeros_in_a_row
        if count == _QUICK_PROOF_AT:
            return zeros.is_provably_zero(progress.remainder())
        if count == _FULL_PROOF_AT:
            if self._proves_remainder_zero(progress, reached):
                return True
            self._skip_ahead(progress, reached)
            return False
        if not open_ended:
            return False
        is_out_of_patience = count > _FULL_PROOF_AT and not self.patient
        if is_out_of_patience or count > current_budget().terms:
            raise undecided(
                f"cannot decide whether {describe(progress.remainder())} is zero", "terms"
            )
        return count == _ASSUME_AT and self._assume_zero(progress.remainder())

    def _proves_remainder_zero(self, progress: ReadPosition, reached: Exact) -> bool:
        """Return whether the normal form proves the remainder zero, itself or by its derivative."""
        remainder, scale = progress.remainder(), progress.scale
        if proves_zero(remainder):
            return True
        # What does not depend on the scale, and has no constant term, is zero.
        is_transcendental = any(a.kind in (LOG, CALL) and a.top is scale for a in remainder.atoms())
        is_past_constant_term = reached >= 0
        if is_past_constant_term and is_transcendental:
            return proves_zero(zeros.theta(remainder, scale, self.run))
        return False

    def _skip_ahead(self, progress: ReadPosition, reached: Exact) -> None:
        """Go on from a simpler form of the remainder, if there is one whose stream starts later.

        In sin(x)² + cos(x)² - 1 + x**1000 this saves reading a thousand zeros.
        """
        remainder, scale = progress.remainder(), progress.scale
        simpler = self._late_summands(remainder, scale, reached)
        if simpler is None:
            simpler = _in_lowest_terms_if_algebraic(remainder)
        if simpler is None or simpler == remainder:
            return
        if (self._start(simpler, scale) or 0) > reached:
            progress.unread, progress.stream = simpler, self.series.stream(simpler, scale)
            progress.position = progress.zeros_in_a_row = 0

    def _late_summands(self, form: SymbolicSum, scale: Scale, reached: Exact) -> SymbolicSum | None:
        """Return the summands that start past some exponent, if the others are proved to cancel."""
        starts = {p: self._start(SymbolicSum({p: c}), scale) for p, c in form.terms.items()}
        later_starts = sorted({e for e in starts.values() if e is not None and e > reached})
        for cutoff in later_starts[:_MAX_SKIPS_TRIED]:
            late = SymbolicSum(
                {p: form.terms[p] for p, e in starts.items() if e is not None and e >= cutoff}
            )
            if late != form and proves_zero(form - late):
                return late
        return None

    def _start(self, form: SymbolicSum, scale: Scale) -> Exact | None:
        """Return the exponent at which the form's stream starts, or None if it is empty."""
        first = self.series.stream(form, scale).term(0)
        return None if first is None else int_if_whole(first[0])


def _is_infinitesimal(bound: Lead) -> bool:
    """Return whether a result of `_bound` shows that its form tends to zero."""
    growth_sign = growth(bound.size)
    return growth_sign < 0 or (growth_sign == 0 and not bound.coefficient)


def _is_zero_constant(form: SymbolicSum, is_strict: bool) -> bool:
    """Return whether a constant is zero: in this case if `is_strict`, or else in every case."""
    if form.parameters:
        return deciding.is_zero(form) if is_strict else deciding.is_always_zero(form)
    is_plain = len(form.terms) == 1 and not any(
        a.may_be_related or a.kind is LOG for a in form.atoms()
    )
    return not is_plain and signs.is_zero(form)


def _in_lowest_terms_if_algebraic(form: SymbolicSum) -> SymbolicSum | None:
    """Return the form as one fraction, if it has only scales and brackets and is not too large."""
    if not all(a.kind in (SCALE, BASE) or a.top is None for a in inner_atoms(form)):
        return None
    try:
        return in_lowest_terms(form)
    except TooLargeError:
        return None
