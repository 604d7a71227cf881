"""Powers, logarithms and exponentials of closed forms: the steps that can enlarge the basis."""

from __future__ import annotations

import math
from itertools import islice

from more_itertools import ilen

from lazyseries.asymptotics.explog.basis import (
    Basis,
    Lead,
    Scale,
    constant,
    fastest,
    monomial,
    times,
)
from lazyseries.asymptotics.explog.leading_terms import LeadingTerms
from lazyseries.asymptotics.explog.multiseries import RunRule, raised
from lazyseries.asymptotics.oscillation import waves
from lazyseries.core.number.exact import has_parameters
from lazyseries.core.number.queries import is_real, sign
from lazyseries.core.number.scalars import Rational, from_fmpq
from lazyseries.errors import OscillationError, PoleError, SingularityError, UndecidedError
from lazyseries.symbolic.constants import deciding, rules
from lazyseries.symbolic.constants.constant import Constant, I, form_of
from lazyseries.symbolic.forms.form import (
    BASE,
    EXP,
    IMAGINARY,
    LOG,
    ONE,
    PI,
    SCALE,
    ZERO,
    SymbolicSum,
    atom,
    number,
    single,
    term,
    total,
    unexpanded_power,
)
from lazyseries.symbolic.forms.printing import describe
from lazyseries.symbolic.functions.elementary import cos, sin
from lazyseries.symbolic.functions.families import FixedPointFunction

_MAX_EXPANDED = 48  # terms of a product that is multiplied out
_MAX_WITH_PHASES = 4096
_MAX_PIECES = 16  # scales into which one exponent is split


class ExpLog:
    """All on the principal branch. The dispatcher has already turned an argument off the cut."""

    def __init__(self, basis: Basis, reading: LeadingTerms, run: RunRule) -> None:
        self.basis, self.reading, self.run = basis, reading, run

    def bracket(self, form: SymbolicSum, exponent: Rational, positive: bool = False) -> SymbolicSum:
        self.reading.note_lead_of_bracket(form)
        return raised(form, exponent, positive)

    def multiply(self, a: SymbolicSum, b: SymbolicSum) -> SymbolicSum:
        a, b = (a, b) if len(a.terms) >= len(b.terms) else (b, a)
        has_phases = a.oscillates and not a.is_real
        if has_phases and len(a.terms) * len(b.terms) <= _MAX_WITH_PHASES:
            return waves.without_squared_sines(a * b)
        if len(a.terms) > 1 == len(b.terms):
            sizes = (len(f.argument.terms) for f in b.atoms() if f.kind is BASE and f.top)
            if len(a.terms) in sizes and (joined := unexpanded_power(a, 1)).atoms() & b.atoms():
                return joined * b
        if len(a.terms) * len(b.terms) > _MAX_EXPANDED and a.rational() is b.rational() is None:
            a, b = (unexpanded_power(f, 1) if f.top and len(f.terms) > 1 else f for f in (a, b))
        return a * b

    def power(self, form: SymbolicSum, q: Rational) -> SymbolicSum:
        if type(q) is int and q >= 0:
            if form.is_constant:
                return rules.power(rules.simplify(form), q)
            small = len(form.terms) == 1 or q < 8 and math.comb(len(form.terms) + q - 1, q) <= 16
            return form**q if small else unexpanded_power(form, q)
        if (lead := self.reading.leading(form)) is None:
            if q < 0:
                raise PoleError(f"division by {describe(form)}, which is zero near the point.")
            return ZERO
        if type(q) is int:
            if lead.coefficient.oscillates and (turn := waves.inverse_phase(lead.coefficient)):
                still = waves.without_squared_sines(form * turn)
                if not still.oscillates:
                    return self.multiply(self.power(still, q), self.power(turn, -q))
            if lead.coefficient.oscillates:
                waves.require_away_from_zero(lead.coefficient, form)
            return self.bracket(form, q)
        if form.is_real and _sign_of(lead.coefficient, form) == 1:
            return self.bracket(form, q, True)
        return self.exp(self.log(form) * number(q))

    def log(self, form: SymbolicSum) -> SymbolicSum:
        if (lead := self.reading.leading(form)) is None:
            raise SingularityError(
                f"log is infinite at {describe(form)}, which is zero near the point."
            )
        c, size = lead
        if c.oscillates and _sign_of(c, form) == -1:
            return self.log(-form) + IMAGINARY * PI
        unit = form * monomial(times({}, size, -1))
        result = self.basis.log(size)
        if not c.oscillates:
            c = rules.simplify(c)
            result += rules.log(c)
            unit *= rules.reciprocal(c)
        if unit.is_constant:
            return result
        return result + self._log_of_unit(unit)

    def _log_of_unit(self, unit: SymbolicSum) -> SymbolicSum:
        if len(unit.terms) == 1 and not unit.oscillates:
            # exp(u) has the exact logarithm u.
            ((product, c),) = unit.terms.items()
            if exponentials := [(a, e) for a, e in product if a.kind is EXP and a.top]:
                rest = term(c, product - set(exponentials))
                logs = [a.argument * number(e) for a, e in exponentials]
                return total(logs if rest.is_constant else [*logs, self._log_of_unit(rest)])
        return single(atom(LOG, None, unit).learn(unit.is_real))

    def split(
        self, form: SymbolicSum, for_angle: bool = False
    ) -> tuple[list[tuple[Scale, SymbolicSum]], SymbolicSum, SymbolicSum]:
        """form = Σ c·log(scale) + a constant or an oscillation + an infinitesimal."""
        pieces: list[tuple[Scale, SymbolicSum]] = []
        while (lead := self.reading.tendency(form)) and lead.size:
            self.reading.work.spend(len(form.terms))
            scale = self.basis.with_log_like(lead, for_angle)
            scale = scale or self._new_scale(form, lead, len(pieces))
            assert scale.lead is not None and scale.log is not None
            ratio = _ratio(lead.coefficient, scale.lead.coefficient, form)
            pieces.append((scale, ratio))
            form -= scale.log * ratio
        return pieces, (c := lead.coefficient if lead else ZERO), form - c

    def _new_scale(self, form: SymbolicSum, lead: Lead, earlier: int) -> Scale:
        """exp of the dominant monomial, or of as much with it as would never end.

        Where an exponent is a parameter, each further piece would be a case of its own.
        """
        log = form
        is_open = any(map(has_parameters, lead.size.values()))
        if earlier < _MAX_PIECES and not is_open or is_polynomial(form):
            top = fastest(lead.size)
            while True:
                scale = log.top
                e, log = next(self.reading.pairs(log))
                if scale is top:
                    break
            if not lead.coefficient.oscillates and (
                is_polynomial(log) or ilen(islice(self.reading.terms(log), 8)) < 8
            ):
                return self.basis.add_exponential(monomial(lead.size), Lead(ONE, lead.size))
            log *= top**-e
        if lead.coefficient.oscillates:
            way = waves.required_sign(lead.coefficient, form)
            return self.basis.add_exponential(
                log.scaled(way), Lead(lead.coefficient.scaled(way), lead.size)
            )
        log *= rules.reciprocal(rules.simplify(lead.coefficient))
        if not log.is_real and deciding.sign(lead.coefficient) is not None:
            raise UndecidedError(
                f"cannot separate the real and imaginary parts of {describe(form)}."
            )
        return self.basis.add_exponential(log, Lead(ONE, lead.size))

    def exp(self, form: SymbolicSum) -> SymbolicSum:
        pieces, c, small = self.split(form)
        result = single(atom(EXP, None, c)) if c.oscillates else rules.exp(rules.simplify(c))
        for scale, ratio in pieces:
            value = constant(ratio)
            if isinstance(value, Constant) and not is_real(value) and sign(value) is None:
                assert scale.log is not None
                result *= self.run(lambda a: cos(a) + I * sin(a), scale.log * form_of(value.imag))
                value = value.real
            result *= scale**value
        rest = {}
        for factor in small.atoms():
            if isinstance(
                f := factor.data, FixedPointFunction
            ):  # its equation gives its exponential
                k = small.terms.get(frozenset([(factor, 1)]), 0)
                image = self.run(f.equation, factor.argument, single(factor))
                small += (image - single(factor)).scaled(k)
        for product, k in small.terms.items():
            lone = term(1, product).lone_atom()
            if lone and lone.kind is LOG and lone.top and not lone.oscillates:
                result *= unexpanded_power(lone.argument, from_fmpq(k), lone.real)
            else:
                rest[product] = k
        if (small := SymbolicSum(rest)).top is None:
            return result
        k = small.content() * (1 if next(iter(rest.values())) > 0 else -1)
        return result * single(atom(EXP, None, small.scaled(1 / k)), from_fmpq(k))


def _sign_of(coefficient: SymbolicSum, form: SymbolicSum) -> int | None:
    return (
        waves.required_sign(coefficient, form)
        if coefficient.oscillates
        else deciding.sign(coefficient)
    )


def is_polynomial(form: SymbolicSum) -> bool:
    return all(a.kind is SCALE or a.top is None for a in form.atoms())


def _ratio(a: SymbolicSum, b: SymbolicSum, form: SymbolicSum) -> SymbolicSum:
    if not (a.oscillates or b.oscillates):
        return a if b == ONE else rules.simplify(a * rules.reciprocal(rules.simplify(b)))
    product, c = next(iter(b.terms.items()))
    if product in a.terms and a == b.scaled(a.terms[product] / c):
        return number(a.terms[product] / c)
    raise OscillationError(f"cannot rank exp({describe(form)}), whose exponent oscillates.")
