"""The sine and cosine of an unbounded real argument, as waves in its angles."""

from __future__ import annotations

from flint import fmpq

from ..constants import Exact, form_of, rules
from ..constants.deciding import looks_negative
from ..errors import OscillationError
from ..forms.form import CALL, PHASE, Form, atom, single, term
from ..functions import Function
from ..functions.elementary import cos, sin
from .basis import Scale
from .exp_log import ExpLog
from .multiseries import RunRule
from .waves import Angle

_MAX_ANGLES = 6  # each doubles the terms, so a longer sum stays together as one angle


def wave(f: Function, angle: Form) -> Form:
    return rules.call(f, angle) if angle.is_constant else single(atom(CALL, f, angle).learn(True))


class Circular:
    """With `frozen` set, x runs only through the points where the one angle has that value."""

    def __init__(self, exp_log: ExpLog, run: RunRule, frozen: Exact | None) -> None:
        self.exp_log, self.run, self.frozen = exp_log, run, frozen
        self.frozen_angle: Angle | None = None

    def of(self, f: Function, form: Form) -> Form:
        lead = self.exp_log.reading.leading(form)
        if lead is None or lead.coefficient.waves:
            return wave(f, _phase(Angle(None, form)))
        try:
            pieces, c, small = self.exp_log.split(form, for_angle=True)
        except OscillationError:
            return wave(f, _phase(Angle(None, form)))
        angles = [
            (_angle(scale, unit), k) for scale, ratio in pieces for unit, k in _multiples(ratio)
        ]
        if len(angles) > _MAX_ANGLES:
            large = form - c - small
            k = large.content() * (1 if angles[0][1] > 0 else -1)
            angles = [(Angle(None, large.scaled(1 / k), sweeps=not large.waves), k)]
        cosine, sine = self.run(cos, c + small), self.run(sin, c + small)
        for angle, k in angles:
            value = self._value(angle).scaled(abs(k))
            a, b = wave(cos, value), wave(sin, value).scaled(1 if k > 0 else -1)
            cosine, sine = cosine * a - sine * b, sine * a + cosine * b
        return sine if f is sin else cosine

    def _value(self, angle: Angle) -> Form:
        if self.frozen is None:
            return _phase(angle)
        self.frozen_angle = self.frozen_angle or angle
        if self.frozen_angle != angle:
            raise OscillationError("the function has more than one unbounded angle.")
        return form_of(self.frozen)


def _multiples(ratio: Form) -> list[tuple[Form, fmpq]]:
    """Terms with parameters stay together, since only their sum is known not to be zero."""
    if (ratio := rules.tidy(ratio)).parameters:
        k = ratio.content() * (-1 if looks_negative(ratio) else 1)
        return [(ratio.scaled(1 / k), k)]
    return [(term(1, unit), k) for unit, k in ratio.terms.items()]


def _angle(scale: Scale, unit: Form) -> Angle:
    assert scale.log is not None
    return Angle(None, unit * scale.log) if scale.log.waves else Angle(scale, unit)


def _phase(angle: Angle) -> Form:
    return single(atom(PHASE, angle))
