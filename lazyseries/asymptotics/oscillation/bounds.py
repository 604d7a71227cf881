"""Bounds in place of a function of an oscillation that has no closed form to expand.

The value, such as atan(x·sin(x)), is replaced by an *unknown wave*, of which only the two bounds
are known. A limit that holds for every wave between those bounds holds for this one. No claim that
there is no limit can rest on an unknown wave.

An oscillation in an unbounded exponent, as in x**sin(x), cannot be treated so, since the size of
the monomial itself oscillates. It is replaced by a *stand-in parameter* that is assumed to lie
between its bounds. The machinery for parameters then does the work: it ranks x**s against other
monomials, and raises `Split` if the ranking depends on s.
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
from lazyseries.asymptotics.oscillation.waves import Angle, Interval, by_waves, exact_bounds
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
# Stand-in parameters are named _oscillation0, _oscillation1, ... The name is all that marks them,
# since a parameter's atom is made anew whenever the assumptions change. None may reach the user:
# `limit` discards a run whose value or open question has one.
_STAND_IN_PREFIX = "_oscillation"


def unknown_wave(bounds: Interval, form: SymbolicSum, what: Hashable) -> SymbolicSum:
    """Return a wave between the bounds, which stands for some function of the form.

    `what` identifies that function, so that the same function of the same form cancels with itself.
    """
    unknown = wave(sin, single(atom(PHASE, Angle(None, form, stands_for=what))))
    middle = form_of((bounds.high + bounds.low) * HALF)
    radius = form_of((bounds.high - bounds.low) * HALF)
    return middle + radius * unknown


def _keeps_off(cut: Cut, bounds: Interval) -> bool:
    """Return whether the inside of a real interval does not meet the branch cut."""
    return cut.is_imaginary or bounds.high <= cut.low or bounds.low >= cast(float, cut.high)


class Bounds:
    """The part of an `Engine` that bounds functions of oscillating forms.

    Attributes:
        stand_ins: The stand-in parameter of each wave that has been met in an exponent.
    """

    def __init__(self, leading_terms: LeadingTerms) -> None:
        self.leading_terms = leading_terms
        self.stand_ins: dict[SymbolicSum, SymbolicSum] = {}

    def _relative_bounds(self, form: SymbolicSum) -> tuple[Lead, Interval] | None:
        """Return a real form's dominant term, and bounds on the form divided by that monomial."""
        lead = self.leading_terms.leading(form) if form.is_real else None
        if lead is None:
            return None
        bounds = exact_bounds(lead.coefficient)
        if bounds is None:
            return None
        if self.leading_terms.leading(form - lead.as_form()) is None:
            return lead, bounds
        return lead, Interval(bounds.low - _MARGIN, bounds.high + _MARGIN)

    def is_never_negative(self, form: SymbolicSum) -> bool:
        """Return whether the form is shown to be real and at least 0, from some point on.

        Where the dominant term can touch zero, the terms after it must not be negative either.
        """
        if not form.is_real:
            return False
        for _ in range(_MAX_LAYERS):
            lead = self.leading_terms.leading(form)
            if lead is None:
                return True
            bounds = exact_bounds(lead.coefficient)
            if bounds is None or bounds.low < 0:
                return False
            if bounds.low > 0:
                return True
            form -= lead.as_form()
        return False

    def of_function(self, f: FunctionRules, form: SymbolicSum) -> SymbolicSum | None:
        """Return an unknown wave for f(form), if f is monotone on a bounded form, or is bounded."""
        traits = f._traits
        cuts = traits.cuts or ()
        found = self._relative_bounds(form)
        is_monotone = traits.is_increasing or traits.never_falls
        if found and is_monotone:
            lead, bounds = found
            if not lead.size and all(_keeps_off(cut, bounds) for cut in cuts):
                with suppress(PoleError):
                    return unknown_wave(Interval(f(bounds.low), f(bounds.high)), form, f)
        values = traits.values
        is_everywhere_real = form.is_real and all(cut.is_imaginary for cut in cuts)
        if is_everywhere_real and values and math.isfinite(values.high - values.low):
            return unknown_wave(Interval(to_exact(values.low), to_exact(values.high)), form, f)
        return None

    def of_size(
        self, form: SymbolicSum, q: Exact, may_be_complex: bool = False
    ) -> SymbolicSum | None:
        """Return a monomial times an unknown wave, for abs(form)**q with q > 0.

        With `may_be_complex` it stands for any complex number of that modulus. The result is None
        if the form has no known bounds.
        """
        found = self._relative_bounds(form)
        if found is None:
            return None
        lead, bounds = found
        most = power(max(-bounds.low, bounds.high), q)
        size = monomial(times({}, lead.size, q))
        if not may_be_complex:
            return size * unknown_wave(Interval(0, most), form, form_of(q))
        real, imaginary = (
            unknown_wave(Interval(-most, most), form, (form_of(q), k)) for k in (0, 1)
        )
        return size * (real + IMAGINARY * imaginary)

    def of_modulus(self, form: SymbolicSum) -> SymbolicSum | None:
        """Return abs(form), if its dominant coefficient may touch zero but never crosses it.

        Only the other terms can then give the form the opposite sign. So its modulus exceeds
        ±form by at most twice theirs, and by nothing if they have the same sign.
        """
        lead = self.leading_terms.leading(form) if form.is_real else None
        bounds = exact_bounds(lead.coefficient) if lead else None
        if lead is None or bounds is None or bounds.low < 0 < bounds.high:
            return None
        direction = 1 if bounds.high > 0 else -1
        upright = form.scaled(direction)
        if self.is_never_negative(upright):
            return upright
        envelope = self.envelope(form - lead.as_form())
        if envelope is None:
            return None
        return upright + envelope * unknown_wave(Interval(0, 2), upright, "excess of abs")

    def envelope(self, form: SymbolicSum) -> SymbolicSum | None:
        """Return a constant times a monomial that abs(form) does not exceed, if one is known."""
        found = self._relative_bounds(form)
        if found is None:
            return None
        lead, bounds = found
        return form_of(max(-bounds.low, bounds.high)) * monomial(lead.size)

    def with_stand_ins(self, form: SymbolicSum) -> SymbolicSum:
        """Return an exponent with a stand-in parameter for each wave, if it is unbounded.

        A limit that needs no case of the parameter is uniform on its closed range, and so holds for
        the wave.
        """
        lead = self.leading_terms.tendency(form)
        if lead is None or not lead.size:
            return form
        parts = ((term(1, product), cofactor) for product, cofactor in by_waves(form).items())
        return total(
            self._stand_in(factor) * cofactor if factor.oscillates else cofactor
            for factor, cofactor in parts
        )

    def _stand_in(self, oscillation: SymbolicSum) -> SymbolicSum:
        """Return the parameter for a wave, whose bounds join the assumptions of the current run."""
        if oscillation in self.stand_ins:
            return self.stand_ins[oscillation]
        bounds = None if oscillation.top else exact_bounds(oscillation)
        run = RUN.get()
        if bounds is None or run is None or oscillation.parameters:
            raise OscillationError(
                f"cannot bound {describe(oscillation)}, which is in an exponent."
            )
        name = f"{_STAND_IN_PREFIX}{len(self.stand_ins)}"
        parameter = bare_parameter(name)
        at_least_low = Fact(parameter - form_of(bounds.low), POSITIVE | NIL)
        at_most_high = Fact(parameter - form_of(bounds.high), NEGATIVE | NIL)
        run.assumptions = run.assumptions.given([at_least_low, at_most_high]) or run.assumptions
        self.stand_ins[oscillation] = single(run.assumptions.atom(name))
        return self.stand_ins[oscillation]


def has_stand_in(form: SymbolicSum) -> bool:
    """Return whether the form depends on a parameter that stands in for an oscillation."""
    return any(name.startswith(_STAND_IN_PREFIX) for name in names_in(form))
