"""Where a function of an oscillation has no closed form to expand, its bounds stand in for it.

Such a value is an unknown wave between two ends. A limit that holds for every such wave holds for
this one, and no claim that there is none can rest on it.
"""

from __future__ import annotations

import math
from collections.abc import Hashable
from contextlib import suppress
from fractions import Fraction
from typing import cast

from lazyseries.asymptotics.explog.basis import Lead, monomial, times
from lazyseries.asymptotics.explog.leading_terms import LeadingTerms
from lazyseries.asymptotics.oscillation.circular import wave
from lazyseries.asymptotics.oscillation.waves import Angle, Interval, by_waves, span
from lazyseries.core.functions.powers import power
from lazyseries.core.functions.rules import FunctionRules
from lazyseries.core.functions.traits import Cut
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.scalars import HALF
from lazyseries.errors import OscillationError, PoleError
from lazyseries.symbolic.assumptions.assumptions import RUN
from lazyseries.symbolic.assumptions.facts import (
    NEGATIVE,
    NIL,
    POSITIVE,
    Fact,
    bare_parameter,
    names_in,
)
from lazyseries.symbolic.constants.constant import form_of, to_exact
from lazyseries.symbolic.forms.form import IMAGINARY, PHASE, SymbolicSum, atom, single, term, total
from lazyseries.symbolic.forms.printing import describe
from lazyseries.symbolic.functions.elementary import sin

_MARGIN = Fraction(1, 1024)  # within which an infinitesimal stays, from some point on
_MAX_LAYERS = 4  # terms that are searched for a negative one
_STAND_IN = "_oscillation"


def between(ends: Interval, form: SymbolicSum, what: Hashable) -> SymbolicSum:
    """The wave that stands for `what` of the form."""
    unknown = wave(sin, single(atom(PHASE, Angle(None, form, stands_for=what))))
    return form_of((ends.high + ends.low) * HALF) + form_of((ends.high - ends.low) * HALF) * unknown


def _keeps_off(cut: Cut, ends: Interval) -> bool:
    return cut.is_imaginary or ends.high <= cut.low or ends.low >= cast(float, cut.high)


class Bounds:
    def __init__(self, reading: LeadingTerms) -> None:
        self.reading = reading
        self.stand_ins: dict[SymbolicSum, SymbolicSum] = {}

    def _of_lead(self, form: SymbolicSum) -> tuple[Lead, Interval] | None:
        """Between those ends lies the form over its dominant monomial."""
        lead = self.reading.leading(form) if form.is_real else None
        if lead is None or (ends := span(lead.coefficient)) is None:
            return None
        if self.reading.leading(form - lead.coefficient * monomial(lead.size)) is None:
            return lead, ends
        return lead, Interval(ends.low - _MARGIN, ends.high + _MARGIN)

    def is_never_negative(self, form: SymbolicSum) -> bool:
        for _ in range(_MAX_LAYERS if form.is_real else 0):
            if (lead := self.reading.leading(form)) is None:
                return True
            if (ends := span(lead.coefficient)) is None or ends.low < 0:
                return False
            if ends.low > 0:
                return True
            form -= lead.coefficient * monomial(lead.size)
        return False

    def of_function(self, f: FunctionRules, form: SymbolicSum) -> SymbolicSum | None:
        """Of one that is monotone or bounded."""
        traits, found = f._traits, self._of_lead(form)
        is_monotone = traits.is_increasing or traits.never_falls
        if found and not found[0].size and is_monotone:
            ends = found[1]
            if all(_keeps_off(cut, ends) for cut in traits.cuts or ()):
                with suppress(PoleError):
                    return between(Interval(f(ends.low), f(ends.high)), form, f)
        values = traits.values
        is_everywhere_real = form.is_real and all(cut.is_imaginary for cut in traits.cuts or ())
        if is_everywhere_real and values and math.isfinite(values.high - values.low):
            return between(Interval(to_exact(values.low), to_exact(values.high)), form, f)
        return None

    def of_size(
        self, form: SymbolicSum, q: Exact, may_be_complex: bool = False
    ) -> SymbolicSum | None:
        """abs(form)**q for q > 0; or any complex number of that size."""
        if (found := self._of_lead(form)) is None:
            return None
        lead, ends = found
        most = power(max(-ends.low, ends.high), q)
        size = monomial(times({}, lead.size, q))
        if not may_be_complex:
            return size * between(Interval(0, most), form, form_of(q))
        real, imaginary = (between(Interval(-most, most), form, (form_of(q), k)) for k in (0, 1))
        return size * (real + IMAGINARY * imaginary)

    def with_stand_ins(self, form: SymbolicSum) -> SymbolicSum:
        """With a parameter for each wave in an unbounded exponent.

        A limit that needs no case of it is uniform on its closed range, and so holds for the wave.
        """
        lead = self.reading.tendency(form)
        if lead is None or not lead.size:
            return form
        parts = ((term(1, product), rest) for product, rest in by_waves(form).items())
        return total(
            self._stand_in(swing) * rest if swing.oscillates else rest for swing, rest in parts
        )

    def _stand_in(self, swing: SymbolicSum) -> SymbolicSum:
        if swing not in self.stand_ins:
            ends, run = None if swing.top else span(swing), RUN.get()
            if ends is None or run is None or swing.parameters:
                raise OscillationError(f"cannot bound {describe(swing)}, which is in an exponent.")
            bare = bare_parameter(name := f"{_STAND_IN}{len(self.stand_ins)}")
            facts = [
                Fact(bare - form_of(end), way | NIL) for end, way in zip(ends, (POSITIVE, NEGATIVE))
            ]
            run.world = run.world.given(facts) or run.world
            self.stand_ins[swing] = single(run.world.atom(name))
        return self.stand_ins[swing]


def has_stand_in(form: SymbolicSum) -> bool:
    return any(name.startswith(_STAND_IN) for name in names_in(form))
