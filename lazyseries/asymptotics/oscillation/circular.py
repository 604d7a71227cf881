"""Periodic functions of an unbounded real argument, as waves in its angles.

On integers, an angle that is a rational multiple of π·Xᵈ is settled by X's residue. Another is
dense, jointly with its like, if it grows no faster than a power and is not such a multiple
(Boshernitzan, "Uniform distribution and Hardy fields"). Of the rest only bounds are known.
"""

from __future__ import annotations

from typing import cast

from flint import fmpq

from lazyseries.asymptotics.explog.basis import Scale, scale_of
from lazyseries.asymptotics.explog.exp_log import ExpLog
from lazyseries.asymptotics.explog.multiseries import RunRule
from lazyseries.asymptotics.oscillation.subsequences import FinerResidues, Subsequence
from lazyseries.asymptotics.oscillation.waves import Angle
from lazyseries.core.functions.rules import FunctionRules
from lazyseries.errors import OscillationError
from lazyseries.symbolic.constants import rules
from lazyseries.symbolic.constants.constant import form_of
from lazyseries.symbolic.constants.deciding import known_whole, looks_negative
from lazyseries.symbolic.forms.form import (
    CALL,
    PHASE,
    PI,
    PRIME,
    SCALE,
    ZERO,
    SymbolicSum,
    atom,
    single,
    term,
    total,
)
from lazyseries.symbolic.forms.function import FormFunction
from lazyseries.symbolic.functions.elementary import cos, sin
from lazyseries.symbolic.special.steps import frac

_MAX_ANGLES = 6  # each doubles the terms, so a longer sum stays together as one angle
_TURN = PI.scaled(2)


def wave(f: FunctionRules, angle: SymbolicSum) -> SymbolicSum:
    if angle.is_constant:
        return rules.call(cast(FormFunction, f), angle)
    return single(atom(CALL, f, angle).learn(real=True))


class Circular:
    def __init__(self, exp_log: ExpLog, run: RunRule, course: Subsequence) -> None:
        self.exp_log, self.run, self.course = exp_log, run, course
        self.frozen_angle: Angle | None = None

    def of(self, f: FunctionRules, form: SymbolicSum) -> SymbolicSum:
        lead = self.exp_log.reading.leading(form)
        if lead is None or lead.coefficient.oscillates:
            return wave(f, _phase(Angle(None, form)))
        try:
            angles, rest = self._angles(form)
        except OscillationError:
            return wave(f, _phase(Angle(None, form)))
        if len(angles) > _MAX_ANGLES:
            large = total(angle.form.scaled(k) for angle, k in angles)
            k = large.content() * (1 if angles[0][1] > 0 else -1)
            sweeps = not (large.oscillates or self.course.integers)
            angles = [(Angle(None, large.scaled(1 / k), sweeps=sweeps), k)]
        cosine, sine = self.run(cos, rest), self.run(sin, rest)
        for angle, k in angles:
            a, b = (self._wave(g, self._value(angle).scaled(abs(k))) for g in (cos, sin))
            b = b.scaled(1 if k > 0 else -1)
            cosine, sine = cosine * a - sine * b, sine * a + cosine * b
        return sine if f is sin else cosine

    def fraction(self, form: SymbolicSum) -> SymbolicSum:
        """It jumps, so an infinitesimal cannot be taken out of its angle."""
        lead = self.exp_log.reading.leading(form)
        sweeps = lead is not None and not lead.coefficient.oscillates
        if self.course.integers and sweeps:
            angles, rest = self._angles(form * _TURN)
            if not angles:
                return self.run(frac, rest * _TURN**-1)
            sweeps = all(angle.scale for angle, _ in angles) and not rest.oscillates
        shift = SymbolicSum({p: c for p, c in form.terms.items() if term(1, p).is_constant})
        large = form - shift
        k = large.content() * (1 if next(iter(large.terms.values())) > 0 else -1)
        value = self._value(Angle(None, large.scaled(1 / k), sweeps=sweeps, is_in_turns=True))
        turns = value if value.oscillates else value * _TURN**-1
        return self._wave(frac, turns.scaled(k) + shift)

    def _wave(self, f: FunctionRules, value: SymbolicSum) -> SymbolicSum:
        return self.run(f, value) if value.top else wave(f, value)

    def _angles(self, form: SymbolicSum) -> tuple[list[tuple[Angle, fmpq]], SymbolicSum]:
        """Multiples of unbounded angles, and the bounded rest."""
        pieces, c, small = self.exp_log.split(form, for_angle=True)
        angles, rest = [], c + small
        for scale, ratio in pieces:
            for unit, k in _multiples(ratio):
                if (settled := self._by_residue(scale, unit, k)) is None:
                    angles.append((self._angle(scale, unit), k))
                else:
                    rest += settled
        return angles, rest

    def _degree(self, scale: Scale) -> int | None:
        """d, if the scale is exp(Xᵈ) for a whole d."""
        assert scale.log is not None
        degree = sum(e for product in scale.log.terms for _, e in product)
        is_power = type(degree) is int and scale.log == self.exp_log.basis.x**degree
        return int(degree) if is_power else None

    def _by_residue(self, scale: Scale, unit: SymbolicSum, k: fmpq) -> SymbolicSum | None:
        integers, degree = self.course.integers, self._degree(scale)
        if integers is None or degree is None or not known_whole(unit * PI**-1):
            return None
        if integers.modulus % (period := int((k / 2).q)):
            raise FinerResidues(period)
        return unit.scaled(k * pow(integers.residue, degree, period))

    def _angle(self, scale: Scale, unit: SymbolicSum) -> Angle:
        assert scale.log is not None
        if scale.log.oscillates or self.course.integers and not self._is_dense(scale, unit):
            return Angle(None, unit * scale.log)
        return Angle(scale, unit)

    def _is_dense(self, scale: Scale, unit: SymbolicSum) -> bool:
        assert scale.log is not None
        factors = scale.log.atoms()
        is_tame = all(a.kind is SCALE and scale_of(a).depth is not None for a in factors)
        if not is_tame or len(scale.log.terms) > 1 or unit.parameters or scale.log.parameters:
            return False
        is_algebraic = any(all(a.kind is PRIME for a in u.atoms()) for u in (unit, unit * PI**-1))
        return is_algebraic or self._degree(scale) is None

    def _value(self, angle: Angle) -> SymbolicSum:
        if (frozen := self.course.frozen) is None or not (angle.scale or angle.sweeps):
            return _phase(angle)
        self.frozen_angle = self.frozen_angle or angle
        if self.frozen_angle != angle:
            raise OscillationError("the function has more than one unbounded angle.")
        drift = self.exp_log.exp(-(self.exp_log.basis.x**2)) if frozen.drift else ZERO
        return form_of(frozen.value) + drift.scaled(frozen.drift)


def _multiples(ratio: SymbolicSum) -> list[tuple[SymbolicSum, fmpq]]:
    """Terms with parameters stay together, since only their sum is known not to be zero."""
    if (ratio := rules.simplify(ratio)).parameters:
        k = ratio.content() * (-1 if looks_negative(ratio) else 1)
        return [(ratio.scaled(1 / k), k)]
    return [(term(1, unit), k) for unit, k in ratio.terms.items()]


def _phase(angle: Angle) -> SymbolicSum:
    return single(atom(PHASE, angle))
