"""Periodic functions of an unbounded real argument, written as waves.

The argument is split into multiples of unbounded angles and a bounded part, and the addition
formulas separate them. So sin(x + 1/x) becomes sin(x)·cos(1/x) + cos(x)·sin(1/x), in which the
functions of 1/x can be expanded.

On the integers, an angle that is a rational multiple of π·Xᵈ is determined by a residue of X. Other
angles are dense modulo 2π, jointly, if they grow no faster than a power (Boshernitzan, "Uniform
distribution and Hardy fields"). Of the remaining ones, such as π·2**X, only bounds are known.
"""

from __future__ import annotations

from typing import cast

from flint import fmpq

from lazyseries.asymptotics.explog.basis import Scale, scale_of
from lazyseries.asymptotics.explog.exp_log import ExpLog, signed_content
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
    """Return f(angle) as a real atom, or as an exact constant if the angle is constant."""
    if angle.is_constant:
        return rules.call(cast(FormFunction, f), angle)
    return single(atom(CALL, f, angle).learn(real=True))


class Circular:
    """The part of an `Engine` that takes sin, cos and frac of unbounded forms.

    Attributes:
        fixed_angle: The angle that the subsequence holds at a fixed phase: the first that was met.
    """

    def __init__(self, exp_log: ExpLog, run: RunRule, subsequence: Subsequence) -> None:
        self.exp_log, self.run, self.subsequence = exp_log, run, subsequence
        self.fixed_angle: Angle | None = None

    def of(self, f: FunctionRules, form: SymbolicSum) -> SymbolicSum:
        """Return f(form), where f is sin or cos."""
        lead = self.exp_log.leading_terms.leading(form)
        if lead is None or lead.coefficient.oscillates:
            return wave(f, _phase(Angle(None, form)))
        try:
            angles, bounded = self._angles(form)
        except OscillationError:
            return wave(f, _phase(Angle(None, form)))
        if len(angles) > _MAX_ANGLES:
            large = total(angle.form.scaled(k) for angle, k in angles)
            _, first_multiple = angles[0]
            k = large.content() if first_multiple > 0 else -large.content()
            sweeps = not (large.oscillates or self.subsequence.integers)
            angles = [(Angle(None, large.scaled(1 / k), sweeps=sweeps), k)]
        cosine, sine = self.run(cos, bounded), self.run(sin, bounded)
        for angle, k in angles:
            a, b = (self._wave(g, self._value(angle).scaled(abs(k))) for g in (cos, sin))
            b = b.scaled(1 if k > 0 else -1)  # a and b are the cosine and sine of k·angle
            cosine, sine = cosine * a - sine * b, sine * a + cosine * b
        return sine if f is sin else cosine

    def fraction(self, form: SymbolicSum) -> SymbolicSum:
        """Return the fractional part of the form.

        Since frac jumps, an infinitesimal cannot be taken out of its angle, as it is for a sine.
        """
        lead = self.exp_log.leading_terms.leading(form)
        sweeps = lead is not None and not lead.coefficient.oscillates
        if self.subsequence.integers and sweeps:
            angles, bounded = self._angles(form * _TURN)
            if not angles:
                return self.run(frac, bounded * _TURN**-1)
            sweeps = all(angle.scale for angle, _ in angles) and not bounded.oscillates
        shift = SymbolicSum({p: c for p, c in form.terms.items() if term(1, p).is_constant})
        large = form - shift
        k = signed_content(large)
        value = self._value(Angle(None, large.scaled(1 / k), sweeps=sweeps, is_in_turns=True))
        turns = value if value.oscillates else value * _TURN**-1
        return self._wave(frac, turns.scaled(k) + shift)

    def _wave(self, f: FunctionRules, value: SymbolicSum) -> SymbolicSum:
        """Return f(value), which is an ordinary germ if the value is a fixed phase with a drift."""
        return self.run(f, value) if value.top else wave(f, value)

    def _angles(self, form: SymbolicSum) -> tuple[list[tuple[Angle, fmpq]], SymbolicSum]:
        """Return the pairs (angle, k) and the bounded part of form = Σ k·angle + bounded."""
        pieces, c, small = self.exp_log.split(form, for_angle=True)
        angles, bounded = [], c + small
        for scale, ratio in pieces:
            for unit, k in _multiples(ratio):
                known = self._by_residue(scale, unit, k)
                if known is None:
                    angles.append((self._angle(scale, unit), k))
                else:
                    bounded += known
        return angles, bounded

    def _degree(self, scale: Scale) -> int | None:
        """Return d if the scale is exp(Xᵈ) for an integer d, and otherwise None."""
        assert scale.log is not None
        degree = sum(e for product in scale.log.terms for _, e in product)
        is_power = type(degree) is int and scale.log == self.exp_log.basis.x**degree
        return int(degree) if is_power else None

    def _by_residue(self, scale: Scale, unit: SymbolicSum, k: fmpq) -> SymbolicSum | None:
        """Return k·unit·log(scale) modulo 2π, if the residue class of X determines it.

        Raises:
            FinerResidues: If a smaller residue class would determine it.
        """
        integers, degree = self.subsequence.integers, self._degree(scale)
        if integers is None or degree is None or not known_whole(unit * PI**-1):
            return None
        period = int((k / 2).q)
        if integers.modulus % period != 0:
            raise FinerResidues(period)
        return unit.scaled(k * pow(integers.residue, degree, period))

    def _angle(self, scale: Scale, unit: SymbolicSum) -> Angle:
        """Return the angle unit·log(scale). It keeps the scale only if it nears every value."""
        assert scale.log is not None
        if scale.log.oscillates:
            return Angle(None, unit * scale.log)
        if self.subsequence.integers and not self._is_dense(scale, unit):
            return Angle(None, unit * scale.log)
        return Angle(scale, unit)

    def _is_dense(self, scale: Scale, unit: SymbolicSum) -> bool:
        """Return whether unit·log(scale) is known to be dense modulo 2π on the integers.

        It must be one monomial in X and its logarithms. If that is a whole power of X, the unit
        must also be an irrational multiple of π, which is known if it is a radical, or π times one.
        """
        assert scale.log is not None
        factors = scale.log.atoms()
        is_tame = all(a.kind is SCALE and scale_of(a).depth is not None for a in factors)
        if not is_tame or len(scale.log.terms) > 1 or unit.parameters or scale.log.parameters:
            return False
        is_algebraic = any(all(a.kind is PRIME for a in u.atoms()) for u in (unit, unit * PI**-1))
        return is_algebraic or self._degree(scale) is None

    def _value(self, angle: Angle) -> SymbolicSum:
        """Return the angle's atom, or its value if the subsequence holds it at a fixed phase."""
        phase = self.subsequence.fixed_phase
        takes_every_value = angle.scale or angle.sweeps
        if phase is None or not takes_every_value:
            return _phase(angle)
        self.fixed_angle = self.fixed_angle or angle
        if self.fixed_angle != angle:
            raise OscillationError("the function has more than one unbounded angle.")
        drift = self.exp_log.exp(-(self.exp_log.basis.x**2)) if phase.drift else ZERO
        return form_of(phase.value) + drift.scaled(phase.drift)


def _multiples(ratio: SymbolicSum) -> list[tuple[SymbolicSum, fmpq]]:
    """Return a constant as Σ k·unit with rational k, in pairs (unit, k).

    Terms with parameters stay together, since only their sum is known not to be zero.
    """
    ratio = rules.simplify(ratio)
    if ratio.parameters:
        k = -ratio.content() if looks_negative(ratio) else ratio.content()
        return [(ratio.scaled(1 / k), k)]
    return [(term(1, unit), k) for unit, k in ratio.terms.items()]


def _phase(angle: Angle) -> SymbolicSum:
    return single(atom(PHASE, angle))
