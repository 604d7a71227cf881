"""Closed forms as a kind of number, and the parts that one run of a function on them needs."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import cast

from lazyseries.asymptotics.explog.basis import Basis, Lead, constant, monomial
from lazyseries.asymptotics.explog.exp_log import ExpLog
from lazyseries.asymptotics.explog.interpreting import interpret
from lazyseries.asymptotics.explog.inverses import undone
from lazyseries.asymptotics.explog.leading_terms import LeadingTerms
from lazyseries.asymptotics.oscillation import waves
from lazyseries.asymptotics.oscillation.bounds import Bounds, between
from lazyseries.asymptotics.oscillation.circular import Circular, wave
from lazyseries.asymptotics.oscillation.subsequences import Subsequence
from lazyseries.core.algebra import exact_if_float
from lazyseries.core.functions import dispatch
from lazyseries.core.functions.local import Local
from lazyseries.core.functions.rules import FixedPointRules, FormalSeriesRules, FunctionRules
from lazyseries.core.functions.sides import Side
from lazyseries.core.number.exact import Exact, has_parameters, in_this_case
from lazyseries.core.number.levels import Level
from lazyseries.core.number.num import Num
from lazyseries.core.number.queries import is_real, real_sign, sign
from lazyseries.core.number.scalars import HALF, Number, Rational, is_number, is_rational
from lazyseries.errors import DomainError, OscillationError, UndecidedError
from lazyseries.series.expansion.terms import Point
from lazyseries.symbolic.constants.constant import I, form_of, pi, to_exact, try_to_exact
from lazyseries.symbolic.constants.deciding import is_whole
from lazyseries.symbolic.forms.form import (
    CALL,
    IMAGINARY,
    LOG,
    Atom,
    SymbolicSum,
    atom,
    inner_atoms,
    number,
    single,
    term,
)
from lazyseries.symbolic.forms.printing import describe
from lazyseries.symbolic.functions.elementary import acos, asin, cos, exp, log, sin
from lazyseries.symbolic.functions.extrema import unevaluated_abs
from lazyseries.symbolic.functions.function import FormalSeriesFunction
from lazyseries.symbolic.functions.values import by_recurrence, shift_for
from lazyseries.symbolic.special.steps import frac


class Engine:
    """One run of a function near a point. Each part calls only those that are made before it.

    All of them may `run` one of the table's rules on closed forms, which starts again from the top.
    """

    def __init__(self, point: Point, level: Level, side: Side, course: Subsequence) -> None:
        self.point, self.level, self.side, self.course = point, level, side, course
        self.basis = Basis(point)
        self.reading = LeadingTerms(self.run)
        self.exp_log = ExpLog(self.basis, self.reading, self.run)
        self.circular = Circular(self.exp_log, self.run, course)
        self.bounds = Bounds(self.reading)

    def variable(self) -> Germ:
        point = self.point
        step = form_of(point.direction) * self.basis.x ** (1 if point.is_far else -1)
        return Germ(self, step if point.is_far else form_of(to_exact(point.at)) + step)

    def run(self, rule: Callable[..., Number], *forms: SymbolicSum) -> SymbolicSum:
        result = self.side.run_rule(rule, *(Germ(self, form) for form in forms))
        return result.form if isinstance(result, Germ) else form_of(to_exact(result))

    @property
    def holds_on_both_sides(self) -> bool:
        """No direction was asked for, and no scale made, so every step was meromorphic."""
        return not self.side.matters and len(self.basis.scales) == 1


class Germ(Local):
    """A function of x near the point, as a closed form."""

    __slots__ = ("_level", "engine", "form")

    def __init__(self, engine: Engine, form: SymbolicSum) -> None:
        self.engine, self.form, self._level = engine, form, engine.level

    def _of(self, form: SymbolicSum) -> Germ:
        return Germ(self.engine, form)

    @property
    def lead(self) -> Lead | None:
        return self.engine.reading.leading(self.form)

    # Arithmetic

    def _is_peer(self, other: Num) -> bool:
        return isinstance(other, Germ) and other.engine is self.engine

    def _scalar(self, value: Number) -> Number:
        return exact_if_float(value)

    def lift(self, scalar: Number) -> Germ:
        if is_rational(scalar):
            return Germ(self.engine, number(scalar))
        if (value := try_to_exact(scalar)) is None:
            raise TypeError(
                f"limit and expand need numbers, not the {type(scalar).__name__} {scalar}."
            )
        self.engine.side.meet(value := in_this_case(value))
        return Germ(self.engine, form_of(value))

    def add(self, other: Germ) -> Germ:
        return Germ(self.engine, self.form + other.form)

    def neg(self) -> Germ:
        return Germ(self.engine, -self.form)

    def mul(self, other: Germ) -> Germ:
        return Germ(self.engine, self.engine.exp_log.multiply(self.form, other.form))

    def reciprocal(self) -> Germ:
        return self._integer_power(-1)

    def _integer_power(self, n: int) -> Germ:
        return self._raised(n)

    def _power(self, exponent: Number) -> Number:
        try:
            if type(exponent) is Fraction:
                return super()._power(exponent)
            return self.lift(exponent)._exponential(self)
        except OscillationError:
            q, bounds = to_exact(exponent), self.engine.bounds
            is_real_power = bounds.is_never_negative(self.form)
            is_bounded = sign(q) == 1 and (is_real_power or self.engine.side.is_complex)
            if not is_bounded or (found := bounds.of_size(self.form, q, not is_real_power)) is None:
                raise
            return self._of(found)

    def _exponential(self, base: Number) -> Number:
        germ = base if isinstance(base, Germ) and self._is_peer(base) else self.lift(base)
        if (q := self.form.rational()) is not None:
            return germ**q
        if germ._is_zero():
            return germ ** real_sign(self)
        is_parameter = self.form.is_constant and self.form.parameters
        if is_parameter and dispatch.side_of_negative_axis(germ) == 0 and is_whole(self.form):
            return cos(pi * constant(self.form)) * exp(self * log(-germ))  # which is real
        has_steps = any(a.data is frac for a in self.form.atoms())
        if (self.engine.course.integers or has_steps) and dispatch.side_of_negative_axis(germ) == 0:
            sine = sin(pi * self)
            if sine.form.oscillates or sine._is_zero():  # the exponent is whole, or may well be
                return self.engine.side.run_rule(
                    lambda: (cos(pi * self) + I * sine) * exp(self * log(-germ))
                )
        return exp(self * log(germ))

    # Where it tends

    def _side(self) -> Side:
        return self.engine.side

    def _described(self) -> str:
        return describe(self.form)

    def _limit(self) -> Exact | float | None:
        if (lead := self.engine.reading.tendency(self.form)) is None:
            return 0
        if lead.size:
            return dispatch.UNBOUNDED
        return None if lead.coefficient.oscillates else constant(lead.coefficient)

    def _direction(self, in_root: bool = False) -> Exact | None:
        if (lead := self.lead) is None:
            return None
        if lead.size:
            self.engine.side.matters = True
        if lead.coefficient.oscillates:
            return waves.required_sign(lead.coefficient, self.form)
        return constant(lead.coefficient)

    def _sign(self) -> int | None:
        return None if self._imaginary_sign() else sign(self._direction() or 0)

    def _is_zero(self) -> bool:
        return self.lead is None

    def __bool__(self) -> bool:
        """For the user's own branches, which need the same answer all the way to the point."""
        if (lead := self.lead) and lead.coefficient.oscillates:
            waves.require_away_from_zero(lead.coefficient, self.form)
        return lead is not None

    def __eq__(self, other: object) -> bool:
        return not (self - other) if is_number(other) else NotImplemented

    def _is_real(self) -> bool:
        return self.form.is_real

    def _imaginary_sign(self) -> int:
        return 0 if self.form.is_real else real_sign(self._parts()[1]._direction() or 0)

    def _parts(self) -> tuple[Germ, Germ]:
        mirrored = self.engine.run(_conjugate, self.form) if not self.form.is_real else self.form
        half = number(HALF)
        return self._of((self.form + mirrored) * half), self._of(
            (mirrored - self.form) * IMAGINARY * half
        )

    def __abs__(self) -> Germ:
        if not self.form.is_real and not self._parts()[1]._is_zero():
            return cast(Germ, self.engine.side.run_rule(dispatch.modulus, self))
        lead = self.lead
        changes_sign = (
            lead and lead.coefficient.oscillates and not waves.lasting_sign(lead.coefficient)
        )
        if lead and changes_sign and self.form.is_real and (size := self._size_of_wave(lead)):
            return self._of(size)
        return self * real_sign(self)

    def _size_of_wave(self, lead: Lead) -> SymbolicSum | None:
        if self.engine.reading.leading(self.form - lead.coefficient * monomial(lead.size)) is None:
            return wave(unevaluated_abs, lead.coefficient) * monomial(lead.size)
        return self.engine.bounds.of_size(self.form, 1)

    # Functions

    def _exp(self) -> Germ:
        engine, form = self.engine, self.form
        if engine.course.bounds_exponents and form.oscillates:
            form = engine.bounds.with_stand_ins(form)
        try:
            return self._of(engine.exp_log.exp(form))
        except OscillationError:
            if not engine.bounds.is_never_negative(-form):
                raise
            return self._of(between(waves.Interval(0, 1), form, exp))

    def _log(self) -> Germ:
        return self._of(self.engine.exp_log.log(self.form))

    def _raised(self, exponent: Number) -> Germ:
        return self._of(self.engine.exp_log.power(self.form, cast(Rational, exponent)))

    def apply(self, function: FunctionRules) -> Number:
        """A recurrence first brings arguments together, so that Γ(x + 1) - x·Γ(x) is plainly 0."""
        point = self._limit() if function._traits.recurrence else None
        if isinstance(point, float):
            point = self.form.constant_term()
        elif point is not None and function.near(point):
            point = None
        if point is not None and (n := shift_for(function, point, 1)):
            return self.engine.side.run_rule(by_recurrence, function, self, n)
        if (known := undone(function, self)) is not None:
            return known
        try:
            return super().apply(function)
        except OscillationError:
            if (bounded := self.engine.bounds.of_function(function, self.form)) is None:
                raise
            return self._of(bounded)

    def _regular(self, function: FunctionRules, point: Number) -> Number:
        if definition := function._exact_definition:
            return definition(self)
        if function.formula and is_real(point) and dispatch.is_on_cut(function, point):
            self.engine.side.leave_reals(f"{function.name} of {self._described()}")
        value = to_exact(function(point))
        if not is_real(value) and _leaves_reals(function, point, value):
            self.engine.side.leave_reals(f"{function.name} of {self._described()}")
            if function.formula and not has_parameters(point):
                return function.formula(self)
        return self._atom(function, value, is_real(value))

    def _tail(self, tail: FormalSeriesRules) -> Germ:
        return self._atom(tail, to_exact(tail(0)), tail.is_real)

    def _fixed_point(self, function: FixedPointRules) -> Germ:
        return self._atom(function, 0, True)

    def _atom(self, function: FunctionRules, limit: Exact, keeps_real: bool) -> Germ:
        if self.form.top is None:
            return self._of(form_of(limit))
        factor = atom(CALL, function, self.form).learn(keeps_real and self.form.is_real)
        self.engine.reading.note_limit(factor, form_of(limit))
        return self._of(single(factor))

    def _without_limit(self, function: FunctionRules) -> Number:
        if definition := function._exact_definition:
            return definition(self)
        if not self.form.is_real and function._traits.cuts != ():
            if function.formula:
                return function.formula(self)
            raise OscillationError(f"cannot show that {self._described()} keeps off every cut.")
        swing = cast(Lead, self.lead).coefficient
        value = single(atom(CALL, function, swing))
        is_regular = function._traits.is_analytic and waves.holds_everywhere(
            value, lambda v: v.imag.is_zero() or not swing.is_real
        )
        if not is_regular and function is acos:
            return pi / 2 - asin(self)
        if not is_regular:
            raise OscillationError(
                f"cannot show that {function.name} is regular on all values of {describe(swing)}."
            )
        return self._of(single(atom(CALL, function, self.form).learn(self.form.is_real)))

    def _unbounded(self, function: FunctionRules) -> Number:
        if function._traits.is_periodic and self.form.is_real:
            return self._of(self.engine.circular.of(function, self.form))
        if function is frac:
            return self._of(self.engine.circular.fraction(self.form))
        if function.formula:
            return function.formula(self)
        raise UndecidedError(
            f"no expansion of {function.name} is known at {self._described()}, which is unbounded."
        )

    def __repr__(self) -> str:
        return describe(self.form)


def _leaves_reals(function: FunctionRules, point: Number, value: Exact) -> bool:
    """For a value that is not real on its face."""
    if not function._traits.is_real or not is_real(point) and sign(point) is None:
        return False
    return dispatch.is_on_cut(function, point) if has_parameters(value) else sign(value) is None


def _conjugate(germ: Germ) -> Number:
    """The same steps from -i in place of i, since the variable's own scales are real."""
    for a in inner_atoms(germ.form):
        if a.kind in (CALL, LOG) and not (a.real or _is_constant(a)) and not _mirrors(a):
            raise DomainError(f"no closed form is known for the parts of {describe(single(a))}.")

    def of_leaves(leaves: SymbolicSum) -> Number:
        ((product, c),) = leaves.terms.items()
        scalar = constant(term(c, [(a, e) for a, e in product if _is_constant(a)]))
        mirrored = scalar.conjugate()
        return germ._of(term(1, [(a, e) for a, e in product if not _is_constant(a)])) * mirrored

    return interpret(germ.form, lambda a: a.real or _is_constant(a), of_leaves)


def _is_constant(factor: Atom) -> bool:
    return not (factor.top or factor.oscillates)


def _mirrors(factor: Atom) -> bool:
    """Whether the function takes the conjugate value at the conjugate argument."""
    if factor.argument.is_real:
        return False
    f = log if factor.kind is LOG else factor.function
    return f._traits.mirrors and (not isinstance(f, FormalSeriesFunction) or f.is_real)
