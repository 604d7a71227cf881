"""Powers, logarithms and exponentials of closed forms: the steps that can enlarge the basis.

Each step takes out the part of its argument that is not bounded, so that what is left is an atom
which `multiseries` can expand. With m a monomial, c a constant and ε infinitesimal,

    log(c·m·(1 + ε)) = log(c) + log(m) + log(1 + ε)
    exp(Σ k·log(scale) + c + ε) = Π scale**k · exp(c) · exp(ε)

To *bracket* a sum is to keep it whole, as an atom of the kind BASE, and not multiply it out.
"""

from __future__ import annotations

import math
from itertools import islice

from flint import fmpq
from more_itertools import ilen

from lazyseries.asymptotics.explog import taylor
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
from lazyseries.asymptotics.explog.sparse import SparseTerm
from lazyseries.asymptotics.oscillation import waves
from lazyseries.core.number.exact import has_parameters
from lazyseries.core.number.queries import is_real, sign
from lazyseries.core.number.scalars import Rational, from_fmpq
from lazyseries.errors import OscillationError, PoleError, SingularityError, UndecidedError
from lazyseries.symbolic.assumptions.assumptions import Split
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

_MAX_MULTIPLIED_OUT = 48  # terms of a product that is multiplied out
_MAX_WITH_PHASES = 4096  # the same for complex waves, whose phases cancel only when multiplied out
_MAX_POWER_EXPONENT = 7  # of a power of a sum that is multiplied out
_MAX_POWER_TERMS = 16  # and the terms that it may then have
_MAX_PIECES = 16  # scales into which one exponent is split
_ENDLESS_FROM = 8  # a coefficient with so many terms is taken to have no end


class ExpLog:
    """The part of an `Engine` that multiplies forms, and takes their powers, logs and exps.

    All are on the principal branch. The dispatcher has already turned an argument off the cut.
    """

    def __init__(self, basis: Basis, leading_terms: LeadingTerms, run: RunRule) -> None:
        self.basis, self.leading_terms, self.run = basis, leading_terms, run

    def bracket(self, form: SymbolicSum, exponent: Rational, positive: bool = False) -> SymbolicSum:
        """Return a power of a non-zero form as a bracket, which inherits its dominant term."""
        self.leading_terms.note_lead_of_bracket(form)
        return raised(form, exponent, positive)

    def multiply(self, a: SymbolicSum, b: SymbolicSum) -> SymbolicSum:
        """Return a·b: multiplied out if that is short, and otherwise as a product of brackets."""
        if len(a.terms) < len(b.terms):
            a, b = b, a
        size = len(a.terms) * len(b.terms)
        has_phases = a.oscillates and not a.is_real
        if has_phases and size <= _MAX_WITH_PHASES:
            return waves.without_squared_sines(a * b)
        if len(a.terms) > 1 and len(b.terms) == 1:
            # If b has a power of a's own bracket, the two join: (1 + X)·(1 + X)**-1 is plainly 1.
            lengths = (len(f.argument.terms) for f in b.atoms() if f.kind is BASE and f.top)
            if len(a.terms) in lengths:
                bracketed = unexpanded_power(a, 1)
                if bracketed.atoms() & b.atoms():
                    return bracketed * b
        if size > _MAX_MULTIPLIED_OUT and a.rational() is None and b.rational() is None:
            a, b = (unexpanded_power(f, 1) if f.top and len(f.terms) > 1 else f for f in (a, b))
        return a * b

    def power(self, form: SymbolicSum, q: Rational) -> SymbolicSum:
        """Return form**q, or raise PoleError if that divides by zero."""
        if type(q) is int and q >= 0:
            return _natural_power(form, q)
        lead = self.leading_terms.leading(form)
        if lead is None:
            if q < 0:
                raise PoleError(f"division by {describe(form)}, which is zero near the point.")
            return ZERO
        if type(q) is int:
            if lead.coefficient.oscillates:
                return self._negative_power_of_wave(form, lead.coefficient, q)
            return self.bracket(form, q)
        if form.is_real and _sign_of(lead.coefficient, form) == 1:
            return self.bracket(form, q, positive=True)
        return self.exp(self.log(form) * number(q))

    def _negative_power_of_wave(self, form: SymbolicSum, wave: SymbolicSum, n: int) -> SymbolicSum:
        """Return form**n for n < 0, where the dominant coefficient of the form is `wave`."""
        inverse = waves.inverse_phase(wave)
        if inverse:  # a factor such as exp(I·x) is taken out, if that leaves no oscillation
            steady = waves.without_squared_sines(form * inverse)
            if not steady.oscillates:
                return self.multiply(self.power(steady, n), self.power(inverse, -n))
        waves.require_away_from_zero(wave, form)
        return self.bracket(form, n)

    def log(self, form: SymbolicSum) -> SymbolicSum:
        """Return log(form), as log(c) + log(m) + log(unit) for the dominant term c·m.

        A c that oscillates stays in the unit.
        """
        lead = self.leading_terms.leading(form)
        if lead is None:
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
        """Return the logarithm of a form that is bounded, and bounded away from zero."""
        if len(unit.terms) == 1 and not unit.oscillates:
            # exp(u) has the exact logarithm u.
            ((product, c),) = unit.terms.items()
            exponentials = [(a, e) for a, e in product if a.kind is EXP and a.top]
            if exponentials:
                rest = term(c, product - set(exponentials))
                logs = [a.argument * number(e) for a, e in exponentials]
                return total(logs if rest.is_constant else [*logs, self._log_of_unit(rest)])
        return single(atom(LOG, None, unit).learn(unit.is_real))

    def split(
        self, form: SymbolicSum, for_angle: bool = False
    ) -> tuple[list[tuple[Scale, SymbolicSum]], SymbolicSum, SymbolicSum]:
        """Return the pairs (scale, k), c and ε of form = Σ k·log(scale) + c + ε.

        Each k is a constant, c is a constant or a wave, and ε is infinitesimal. Scales are added as
        they are needed. `for_angle` says that the form is the argument of a sine, and not an
        exponent.
        """
        pieces: list[tuple[Scale, SymbolicSum]] = []
        while (lead := self.leading_terms.tendency(form)) and lead.size:
            self.leading_terms.work.spend(len(form.terms))
            scale = self.basis.with_log_like(lead, for_angle)
            if scale is None:
                scale = self._new_scale(form, lead, len(pieces))
            assert scale.lead is not None and scale.log is not None
            ratio = _ratio(lead.coefficient, scale.lead.coefficient, form)
            pieces.append((scale, ratio))
            form -= scale.log * ratio
        c = lead.coefficient if lead else ZERO
        return pieces, c, form - c

    def _new_scale(self, form: SymbolicSum, lead: Lead, earlier_pieces: int) -> Scale:
        """Add a scale whose logarithm has the size of `lead`, the dominant term of the form.

        The logarithm is the dominant monomial alone if it can be. But exp(X)/(1 - 1/X) has
        infinitely many large terms, which `split` could never take off one by one, so they stay
        together. The whole form is used after too many pieces, and where an exponent has a
        parameter, since each further piece would then be a case of its own.
        """
        log = form
        has_open_exponent = any(map(has_parameters, lead.size.values()))
        may_split_further = earlier_pieces < _MAX_PIECES and not has_open_exponent
        top = fastest(lead.size)
        first = self._first_term_in(top, form) if may_split_further or is_polynomial(form) else None
        if first:
            e, coefficient = first
            if not lead.coefficient.oscillates and self._has_few_terms(coefficient):
                return self.basis.add_exponential(monomial(lead.size), Lead(ONE, lead.size))
            log = coefficient * top**-e
        if lead.coefficient.oscillates:
            wave_sign = waves.required_sign(lead.coefficient, form)
            positive_lead = Lead(lead.coefficient.scaled(wave_sign), lead.size)
            return self.basis.add_exponential(log.scaled(wave_sign), positive_lead)
        log *= rules.reciprocal(rules.simplify(lead.coefficient))
        if not log.is_real:  # a scale is real, and so must its logarithm be
            raise UndecidedError(
                f"cannot separate the real and imaginary parts of {describe(form)}."
            )
        return self.basis.add_exponential(log, Lead(ONE, lead.size))

    def _first_term_in(self, scale: Scale, form: SymbolicSum) -> SparseTerm | None:
        """Return the first term in a scale, inside the first terms in any faster scales.

        The result is None if that would take cases of an exponent.
        """
        while True:
            is_reached = form.top is scale
            try:
                e, form = next(self.leading_terms.pairs(form))
            except Split:
                if not taylor.applies_to(form):
                    raise
                return None
            if is_reached:
                return e, form

    def _has_few_terms(self, form: SymbolicSum) -> bool:
        """Return whether the form's expansion is seen to end."""
        if is_polynomial(form):
            return True
        return ilen(islice(self.leading_terms.terms(form), _ENDLESS_FROM)) < _ENDLESS_FROM

    def exp(self, form: SymbolicSum) -> SymbolicSum:
        """Return exp(form), as a product of powers of scales and of bounded factors."""
        pieces, c, small = self.split(form)
        result = single(atom(EXP, None, c)) if c.oscillates else rules.exp(rules.simplify(c))
        for scale, ratio in pieces:
            exponent = constant(ratio)
            if isinstance(exponent, Constant) and not is_real(exponent) and sign(exponent) is None:
                # A scale has only real powers, so the imaginary part becomes a wave.
                assert scale.log is not None
                angle = scale.log * form_of(exponent.imag)
                result *= self.run(lambda a: cos(a) + I * sin(a), angle)
                exponent = exponent.real
            result *= scale**exponent
        return self._times_exp_of_small(result, self._with_fixed_points_unfolded(small))

    def _with_fixed_points_unfolded(self, form: SymbolicSum) -> SymbolicSum:
        """Return the form with each summand that is a fixed point replaced by its equation's value.

        That value is a logarithm, whose exponential has a closed form.
        """
        for factor in form.atoms():
            function = factor.data
            if isinstance(function, FixedPointFunction):
                k = form.terms.get(frozenset([(factor, 1)]), 0)
                image = self.run(function.equation, factor.argument, single(factor))
                form += (image - single(factor)).scaled(k)
        return form

    def _times_exp_of_small(self, result: SymbolicSum, small: SymbolicSum) -> SymbolicSum:
        """Return result·exp(small) for an infinitesimal, with u**k for each exp(k·log(u))."""
        other_terms = {}
        for product, k in small.terms.items():
            lone = term(1, product).lone_atom()
            if lone and lone.kind is LOG and lone.top and not lone.oscillates:
                result *= unexpanded_power(lone.argument, from_fmpq(k), lone.real)
            else:
                other_terms[product] = k
        exponent = SymbolicSum(other_terms)
        if exponent.top is None:
            return result  # an infinitesimal that has no scale is zero
        k = signed_content(exponent)  # so that exp(u) and exp(-2·u) are powers of one atom
        return result * single(atom(EXP, None, exponent.scaled(1 / k)), from_fmpq(k))


def signed_content(form: SymbolicSum) -> fmpq:
    """Return the gcd of the form's rational coefficients, with the sign of the first of them."""
    first = next(iter(form.terms.values()))
    return form.content() if first > 0 else -form.content()


def _natural_power(form: SymbolicSum, n: int) -> SymbolicSum:
    """Return form**n for n >= 0, which needs no zero test. It is multiplied out if it is short."""
    if form.is_constant:
        return rules.power(rules.simplify(form), n)
    length = len(form.terms)
    if length == 1:
        return form**n
    is_short = n <= _MAX_POWER_EXPONENT and math.comb(length + n - 1, n) <= _MAX_POWER_TERMS
    return form**n if is_short else unexpanded_power(form, n)


def _sign_of(coefficient: SymbolicSum, form: SymbolicSum) -> int | None:
    """Return the sign of the form's dominant coefficient, or None if that is not real."""
    if coefficient.oscillates:
        return waves.required_sign(coefficient, form)
    return deciding.sign(coefficient)


def is_polynomial(form: SymbolicSum) -> bool:
    """Return whether the form is a finite sum of monomials, and so is its own expansion."""
    return all(a.kind is SCALE or a.top is None for a in form.atoms())


def _ratio(a: SymbolicSum, b: SymbolicSum, form: SymbolicSum) -> SymbolicSum:
    """Return the constant a/b of two dominant coefficients, or raise if that oscillates."""
    if not (a.oscillates or b.oscillates):
        return a if b == ONE else rules.simplify(a * rules.reciprocal(rules.simplify(b)))
    product, c = next(iter(b.terms.items()))
    if product in a.terms and a == b.scaled(a.terms[product] / c):
        return number(a.terms[product] / c)
    raise OscillationError(f"cannot rank exp({describe(form)}), whose exponent oscillates.")
