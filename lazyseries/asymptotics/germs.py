"""Closed forms as a kind of number. Each function is brought to an argument where it is regular."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ..constants import exact, exact_if_float, form_of, rules
from ..errors import DomainError, OscillationError, UndecidedError
from ..expansion.terms import Point
from ..forms.form import CALL, ONE, PHASE, ZERO, Form, atom, number, single, term
from ..forms.printing import describe
from ..functions.elementary import cos, exp, log, sin
from ..functions.families import Implicit
from ..functions.function import Function, Helper, Tail
from ..ground.levels import Level
from ..ground.num import Num
from ..ground.ordered import Ordered
from ..ground.queries import sign
from ..ground.scalars import Rational
from . import waves
from .basis import Lead, Scale, constant, growth, monomial
from .exp_log import ExpLog

_ON_CUTS = ("asin", "acos", "atan", "asinh", "acosh", "atanh")


_ABS = Helper("abs", exact=abs, ball=abs)


class Engine(ExpLog):
    """One run of a function near a point.

    With `frozen` set, x runs only through the points where the one unbounded angle has that value.
    """

    def __init__(self, point: Point, level: Level, frozen: Any = None) -> None:
        super().__init__(point)
        self.level, self.frozen = level, frozen
        self.angle: tuple[Scale, Form] | None = None

    def variable(self) -> Germ:
        point, x = self.basis.point, self.basis.x
        step = form_of(point.direction) * x ** (1 if point.is_far else -1)
        return Germ(self, step if point.is_far else form_of(point.at) + step)

    def run(self, rule: Callable[..., Any], *forms: Form) -> Form:
        result = rule(*(Germ(self, form) for form in forms))
        return result.form if isinstance(result, Germ) else form_of(exact(result))

    def circular(self, f: Function, form: Form) -> Form:
        """sin or cos of an unbounded argument."""
        lead = self.leading(form)
        try:
            pieces, c, small = (
                self.split(form, True)
                if lead and not lead.coefficient.waves
                else (None, ZERO, ZERO)
            )
        except OscillationError:
            pieces = None
        if not form.is_real:
            return self.run(f.formula, form)  # type: ignore[arg-type]
        if pieces is None:
            return _wave(f, single(atom(PHASE, waves.Angle(None, form))))
        cosine, sine = self.call(cos, c + small), self.call(sin, c + small)
        for scale, ratio in pieces:
            for unit, k in rules.tidy(ratio).terms.items():
                angle = self._angle(scale, term(1, unit)).scaled(abs(k))
                a, b = _wave(cos, angle), _wave(sin, angle).scaled(1 if k > 0 else -1)
                cosine, sine = cosine * a - sine * b, sine * a + cosine * b
        return sine if f is sin else cosine

    def _angle(self, scale: Scale, unit: Form) -> Form:
        assert scale.log is not None
        if self.frozen is None:
            return single(
                atom(
                    PHASE,
                    waves.Angle(None, unit * scale.log)
                    if scale.log.waves
                    else waves.Angle(scale, unit),
                )
            )
        self.angle = self.angle or (scale, unit)
        if self.angle != (scale, unit):
            raise OscillationError("the function has more than one unbounded angle.")
        return form_of(self.frozen)

    def call(self, f: Function, form: Form) -> Form:
        if f is exp or f is log:
            return self.exp(form) if f is exp else self.log(form)
        if f.formula and (
            f.derivative is None
            or f._transparent
            or self.complex
            and f.name in _ON_CUTS
            and not form.is_real
        ):
            return self.run(f.formula, form)
        lead = self.tendency(form) or Lead(ZERO, {})
        way = growth(lead.size)
        if isinstance(f, Implicit):
            return self._atom(f, form, ZERO, True)
        if isinstance(f, Tail):
            limit = form_of(exact(f(constant(lead.coefficient))))
            return self._atom(f, form, limit, True) if form.top else limit
        if way == 0 and lead.coefficient.waves:
            return self._of_wave(f, form, lead.coefficient)
        is_plain = way > 0 or not any(a.may_be_related for a in lead.coefficient.atoms())
        if (
            f._recurrence
            and is_plain
            and (shifted := f._by_recurrence(Germ(self, form), form.constant_term())) is not None
        ):
            return shifted.form  # type: ignore[no-any-return]
        if way > 0:
            return self._far(f, form, lead)
        point = constant(lead.coefficient)
        if rule := f.near(point):
            return self.run(rule, form)
        value = f(point)
        if sign(point) is not None and not form_of(value).is_real and sign(value) is None:
            return self._not_real(f, form)
        if form.top is None:
            return form_of(value)
        return self._atom(f, form, form_of(value), form_of(value).is_real)

    def _far(self, f: Function, form: Form, lead: Lead) -> Form:
        self.sided = True
        if f is sin or f is cos:
            return self.circular(f, form)
        way = self.sign_of(lead.coefficient, form)
        if way and (rule := f.near(way * math.inf)):
            return self.run(rule, form)
        if f.name in _ON_CUTS or f.name == "LambertW" and way:
            return self._not_real(f, form)
        if f.formula:
            return self.run(f.formula, form)
        raise UndecidedError(
            f"no expansion of {f.name} is known at {describe(form)}, which is unbounded."
        )

    def _not_real(self, f: Function, form: Form) -> Form:
        if self.complex and f.formula:
            return self.run(f.formula, form)
        raise DomainError(f"{f._written(describe(form))} is not real at {self.basis.point}.")

    def _of_wave(self, f: Function, form: Form, wave: Form) -> Form:
        value = single(atom(CALL, f, wave))
        if not waves.holds_everywhere(value, lambda v: v.imag.is_zero() or not wave.is_real):
            raise OscillationError(
                f"cannot show that {f.name} is regular on all values of {describe(wave)}."
            )
        atom(CALL, f, form).real = form.is_real
        return single(atom(CALL, f, form))

    def _atom(self, f: Function, form: Form, limit: Form, real: bool) -> Form:
        factor = atom(CALL, f, form)
        factor.real = real and form.is_real
        if self.leading(limit) or not limit:
            self.limits[factor] = limit
        return single(factor)

    def absolute(self, form: Form) -> Form:
        lead = self.leading(form)
        if (
            lead
            and lead.coefficient.waves
            and form.is_real
            and not waves.lasting_sign(lead.coefficient)
        ):
            self.sided = True
            if self.leading(form - lead.coefficient * monomial(lead.size)) is None:
                return _wave(_ABS, lead.coefficient) * monomial(lead.size)
            # Only its range is known: it is some oscillation between 0 and a bound.
            for bound in (2**k for k in range(1, 64, 4)):
                if waves.holds_everywhere(lead.coefficient, lambda v, b=bound: abs(v) < b - 1):
                    unknown = single(atom(PHASE, waves.Angle(None, form, False)))
                    return (ONE + _wave(sin, unknown)).scaled(bound) * monomial(lead.size)
        found = self.signed_lead(form)
        if found and (found[1] is None or not form.is_real and self.complex):
            raise DomainError(f"abs of {describe(form)} is not supported, as it is not real.")
        return form.scaled(found[1]) if found else ZERO  # type: ignore[arg-type]


def _wave(f: Function, angle: Form) -> Form:
    if angle.is_constant:
        return rules.call(f, angle)
    factor = atom(CALL, f, angle)
    factor.real = True
    return single(factor)


class Germ(Ordered):
    """A function of x near the point, as a closed form."""

    __slots__ = ("_level", "engine", "form")

    def __init__(self, engine: Engine, form: Form) -> None:
        self.engine, self.form, self._level = engine, form, engine.level

    def _is_peer(self, other: Num) -> bool:
        return isinstance(other, Germ) and other.engine is self.engine

    def _scalar(self, value: Any) -> Any:
        return exact_if_float(value)

    def lift(self, scalar: Any) -> Germ:
        if type(scalar) is int or type(scalar) is Fraction:
            return Germ(self.engine, number(scalar))
        if (value := exact(scalar)) is None:
            raise TypeError(
                f"limit and expand need numbers, not the {type(scalar).__name__} {scalar}."
            )
        if not form_of(value).is_real and sign(value) is None:
            self.engine.complex = True
        return Germ(self.engine, form_of(value))

    def add(self, other: Germ) -> Germ:
        return Germ(self.engine, self.form + other.form)

    def neg(self) -> Germ:
        return Germ(self.engine, -self.form)

    def mul(self, other: Germ) -> Germ:
        return Germ(self.engine, self.engine.multiply(self.form, other.form))

    def reciprocal(self) -> Germ:
        return self._integer_power(-1)

    def _integer_power(self, n: Rational) -> Germ:
        return Germ(self.engine, self.engine.power(self.form, n))

    def _power(self, exponent: Any) -> Any:
        if type(exponent) is Fraction:
            return self._integer_power(exponent)
        return self.lift(exponent)._exponential(self)

    def _exponential(self, base: Any) -> Any:
        if not (isinstance(base, Num) and self._is_peer(base)):
            base = self.lift(base)
        if (q := self.form.rational()) is not None:
            return base._integer_power(q)
        if base._is_zero():
            return base._integer_power(1 if self > 0 else 0 if self == 0 else -1)
        return exp(self * Germ(self.engine, self.engine.log(base.form, "a real power")))

    def apply(self, function: Function) -> Germ:
        return Germ(self.engine, self.engine.call(function, self.form))

    def __abs__(self) -> Germ:
        return Germ(self.engine, self.engine.absolute(self.form))

    def _sign(self) -> int | None:
        found = self.engine.signed_lead(self.form)
        return found[1] if found else 0

    def _is_zero(self) -> bool:
        return self.engine.leading(self.form) is None

    def __repr__(self) -> str:
        return describe(self.form)
