"""Closed forms as a kind of number. Each function is brought to an argument where it is regular."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from itertools import islice
from typing import Any

from ..constants import exact, form_of, rules, signs
from ..errors import DomainError, OscillationError, PoleError, SingularityError, UndecidedError
from ..expansion.terms import Point
from ..forms.form import (
    BASE,
    CALL,
    EXP,
    IMAGINARY,
    LOG,
    ONE,
    PHASE,
    PI,
    SCALE,
    ZERO,
    Form,
    atom,
    bracketed,
    number,
    single,
    term,
    total,
)
from ..forms.printing import describe
from ..functions.elementary import cos, exp, log, sin
from ..functions.function import Function, Helper, Tail
from ..functions.special import Implicit
from ..num import Level, Num, Ordered
from ..scalars import Rational, from_fmpq, is_zero, sign
from . import waves
from .basis import Basis, Lead, Scale, constant, fastest, growth, monomial, times
from .multiseries import raised
from .reading import Reading

_MAX_EXPANDED = 48  # terms of a product that is multiplied out
_MAX_PIECES = 16  # scales into which one exponent is split
_ON_CUTS = ("asin", "acos", "atan", "asinh", "acosh", "atanh")


_ABS = Helper("abs", ball=abs)


class Engine(Reading):
    """One run of a function near a point.

    With `frozen` set, x runs only through the points where the one unbounded angle has that value.
    `sided` records that the run has depended on which side of the point x is.
    """

    def __init__(self, point: Point, level: Level, frozen: Any = None) -> None:
        super().__init__()
        self.basis, self.level, self.frozen = Basis(point), level, frozen
        self.complex = sign(point.direction) is None or sign(point.at) is None
        self.sided = False
        self.angle: tuple[Scale, Form] | None = None

    def variable(self) -> Germ:
        point, x = self.basis.point, self.basis.x
        step = form_of(point.direction) * x ** (1 if point.is_far else -1)
        return Germ(self, step if point.is_far else form_of(point.at) + step)

    def run(self, rule: Callable[..., Any], *forms: Form) -> Form:
        result = rule(*(Germ(self, form) for form in forms))
        return result.form if isinstance(result, Germ) else form_of(exact(result))

    def sign_of(self, coefficient: Form, whole: Form) -> int | None:
        if not coefficient.waves:
            return signs.sign(coefficient)
        if way := waves.steady_sign(coefficient):
            return way
        raise OscillationError(
            f"{describe(whole)} oscillates, and cannot be shown to stay away from zero."
        )

    def signed_lead(self, form: Form) -> tuple[Lead, int | None] | None:
        if (lead := self.leading(form)) is None:
            return None
        self.sided = self.sided or bool(lead.size)
        return lead, self.sign_of(lead.coefficient, form)

    def bracket(self, form: Form, exponent: Rational, positive: bool = False) -> Form:
        """A power of a form whose dominant term is known, and is passed on to the new atom."""
        result = raised(form, exponent, positive)
        if len(form.terms) > 1 and (lead := self._leads.get(form)):
            scale = 1 / form.content()
            self._leads.setdefault(
                form.scaled(scale), Lead(lead.coefficient.scaled(scale), lead.size)
            )
        return result

    def multiply(self, a: Form, b: Form) -> Form:
        a, b = (a, b) if len(a.terms) >= len(b.terms) else (b, a)
        if len(a.terms) > 1 == len(b.terms):
            sizes = (len(f.argument.terms) for f in b.atoms() if f.kind is BASE and f.top)
            if len(a.terms) in sizes and (joined := bracketed(a, 1)).atoms() & b.atoms():
                return joined * b
        if len(a.terms) * len(b.terms) > _MAX_EXPANDED and a.rational() is b.rational() is None:
            a, b = (bracketed(f, 1) if f.top and len(f.terms) > 1 else f for f in (a, b))
        return a * b

    def power(self, form: Form, q: Rational) -> Form:
        if type(q) is int and q >= 0:
            if form.is_constant:
                return rules.power(rules.tidy(form), q)
            small = len(form.terms) == 1 or q < 8 and math.comb(len(form.terms) + q - 1, q) <= 16
            return form**q if small else bracketed(form, q)
        if (lead := self.leading(form)) is None:
            if q < 0:
                raise PoleError(f"division by {describe(form)}, which is zero near the point.")
            return ZERO
        if type(q) is int:
            if lead.coefficient.waves:
                self.sign_of(lead.coefficient, form)
            return self.bracket(form, q)
        self.sided = self.sided or bool(lead.size)
        if self.sign_of(lead.coefficient, form) == 1 and form.is_real:
            return self.bracket(form, q, True)
        return self.exp(self.log(form, "a fractional power") * number(q))

    def log(self, form: Form, what: str = "the logarithm") -> Form:
        if (found := self.signed_lead(form)) is None:
            raise SingularityError(
                f"log is infinite at {describe(form)}, which is zero near the point."
            )
        (c, size), way = found
        if way != 1 and not self.complex:
            raise DomainError(f"{what} of {describe(form)} is not real at {self.basis.point}.")
        unit = form * monomial(times({}, size, -1))
        result = self.basis.log(size)
        if not c.waves:
            c = rules.tidy(c)
            result += rules.log(c) - (IMAGINARY * PI).scaled(
                2 * (way == -1 and self._is_below_cut(form))
            )
            unit *= rules.reciprocal(c)
        if unit.is_constant:
            return result
        return result + self._log_of_unit(unit)

    def _log_of_unit(self, unit: Form) -> Form:
        if len(unit.terms) == 1 and not unit.waves:
            # exp(u) has the exact logarithm u.
            ((product, c),) = unit.terms.items()
            if exponentials := [(a, e) for a, e in product if a.kind is EXP and a.top]:
                rest = term(c, product - set(exponentials))
                logs = [a.argument * number(e) for a, e in exponentials]
                return total(logs if rest.is_constant else [*logs, self._log_of_unit(rest)])
        factor = atom(LOG, None, unit)
        factor.real = unit.is_real
        return single(factor)

    def _is_below_cut(self, form: Form) -> bool:
        """Whether a form near the negative axis has a negative imaginary part."""
        if form.is_real:
            return False
        for k, (c, _) in enumerate(self.terms(form)):
            if way := sign(getattr(constant(c), "imag", 0)):
                return way < 0
            if k == 32:
                raise UndecidedError(
                    f"cannot tell which side of a branch cut {describe(form)} is on."
                )
        return False

    def split(
        self, form: Form, for_angle: bool = False
    ) -> tuple[list[tuple[Scale, Form]], Form, Form]:
        """form = Σ c·log(scale) + a constant or an oscillation + an infinitesimal."""
        pieces: list[tuple[Scale, Form]] = []
        while (lead := self.tendency(form)) and lead.size:
            self.sided = True
            self.work.spend(len(form.terms))
            scale = self.basis.with_log_like(lead, for_angle)
            scale = scale or self._new_scale(form, lead, len(pieces))
            assert scale.lead is not None and scale.log is not None
            ratio = _ratio(lead.coefficient, scale.lead.coefficient, form)
            pieces.append((scale, ratio))
            form -= scale.log * ratio
        return pieces, (c := lead.coefficient if lead else ZERO), form - c

    def _new_scale(self, form: Form, lead: Lead, earlier: int) -> Scale:
        """exp of the dominant monomial, or of as much with it as would never end."""
        log = form
        if earlier < _MAX_PIECES or is_polynomial(form):
            top = fastest(lead.size)
            while True:
                scale = log.top
                e, log = next(self.pairs(log))
                if scale is top:
                    break
            if not lead.coefficient.waves and (
                is_polynomial(log) or len(list(islice(self.terms(log), 8))) < 8
            ):
                return self.basis.add_exponential(monomial(lead.size), Lead(ONE, lead.size))
            log *= top**-e
        if lead.coefficient.waves:
            way = self.sign_of(lead.coefficient, form) or 1
            return self.basis.add_exponential(
                log.scaled(way), Lead(lead.coefficient.scaled(way), lead.size)
            )
        log *= rules.reciprocal(rules.tidy(lead.coefficient))
        if not log.is_real and signs.sign(lead.coefficient) is not None:
            raise UndecidedError(
                f"cannot separate the real and imaginary parts of {describe(form)}."
            )
        return self.basis.add_exponential(log, Lead(ONE, lead.size))

    def exp(self, form: Form) -> Form:
        pieces, c, small = self.split(form)
        result = single(atom(EXP, None, c)) if c.waves else rules.exp(rules.tidy(c))
        for scale, ratio in pieces:
            value = constant(ratio)
            if sign(value) is None:
                turning = Germ(self, scale.log * form_of(value.imag))  # type: ignore[operator]
                result *= cos(turning).form + IMAGINARY * sin(turning).form
                value = value.real
            result *= scale**value
        rest = {}
        for factor in small.atoms():
            if isinstance(factor.data, Implicit):  # its equation gives its exponential
                k = small.terms.get(frozenset([(factor, 1)]), 0)
                image = self.run(factor.data.equation, factor.argument, single(factor))
                small += (image - single(factor)).scaled(k)
        for product, k in small.terms.items():
            lone = term(1, product).lone_atom()
            if lone and lone.kind is LOG and lone.top and not lone.waves:
                result *= bracketed(lone.argument, from_fmpq(k), lone.real)
            else:
                rest[product] = k
        if (small := Form(rest)).top is None:
            return result
        k = small.content() * (1 if next(iter(rest.values())) > 0 else -1)
        return result * single(atom(EXP, None, small.scaled(1 / k)), from_fmpq(k))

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
        if (
            f._recurrence
            and (shifted := f.by_recurrence(Germ(self, form), form.constant_term())) is not None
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
        raise DomainError(f"{f.written(describe(form))} is not real at {self.basis.point}.")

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
            and not waves.steady_sign(lead.coefficient)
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


def is_polynomial(form: Form) -> bool:
    return all(a.kind is SCALE or a.top is None for a in form.atoms())


def _ratio(a: Form, b: Form, whole: Form) -> Form:
    if not (a.waves or b.waves):
        return a if b == ONE else rules.tidy(a * rules.reciprocal(rules.tidy(b)))
    product, c = next(iter(b.terms.items()))
    if product in a.terms and a == b.scaled(a.terms[product] / c):
        return number(a.terms[product] / c)
    raise OscillationError(f"cannot rank exp({describe(whole)}), whose exponent oscillates.")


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
        return exact(value) if isinstance(value, float | complex) else value

    def lift(self, scalar: Any) -> Germ:
        if type(scalar) is int or type(scalar) is Fraction:
            return Germ(self.engine, number(scalar))
        if (value := exact(scalar)) is None:
            raise TypeError(
                f"limit and expand need numeric constants, not the {type(scalar).__name__} {scalar}."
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

    def __eq__(self, other: object) -> bool:
        difference = self.__sub__(other)
        return NotImplemented if difference is NotImplemented else is_zero(difference)  # type: ignore[no-any-return]

    __hash__ = None  # type: ignore[assignment]

    def __bool__(self) -> bool:
        return not self._is_zero()

    def __repr__(self) -> str:
        return describe(self.form)
