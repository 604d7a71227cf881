"""`Germ`, the kind of number on which a function runs to find its limit or its expansion.

A germ is a function of X for all large enough X, held as a closed form. Its arithmetic only builds
larger forms. Terms are computed when a step needs them: to divide, to take a logarithm, or to
answer a comparison. All the germs of one run share an `Engine`, which holds the basis and what has
been expanded so far.

The methods of `Germ` are the hooks of `Local`, through which `core.functions.dispatch` applies the
functions of the table.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from fractions import Fraction
from typing import cast

from lazyseries.asymptotics.explog.basis import Basis, Lead, constant, monomial, scale_of
from lazyseries.asymptotics.explog.exp_log import ExpLog
from lazyseries.asymptotics.explog.interpreting import interpret
from lazyseries.asymptotics.explog.inverses import cancel_inverse
from lazyseries.asymptotics.explog.leading_terms import LeadingTerms
from lazyseries.asymptotics.oscillation import waves
from lazyseries.asymptotics.oscillation.bounds import Bounds, unknown_wave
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
    SCALE,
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

_REMEMBERED = 64  # forms of the user's function
_DEEP = 20  # levels of nesting, below which a full stack is blamed on us and not on the input


class Engine:
    """The state of one run of a function near a point.

    Each part calls only those that are made before it. But any of them may `run` one of the table's
    rules on closed forms, which starts again from the top.

    Attributes:
        users_forms: The last forms that the user's function built. If the stack runs out, they show
            whether the function is to blame.
    """

    def __init__(self, point: Point, level: Level, side: Side, subsequence: Subsequence) -> None:
        self.point, self.level, self.side, self.subsequence = point, level, side, subsequence
        self.basis = Basis(point)
        self.leading_terms = LeadingTerms(self.run)
        self.exp_log = ExpLog(self.basis, self.leading_terms, self.run)
        self.circular = Circular(self.exp_log, self.run, subsequence)
        self.bounds = Bounds(self.leading_terms)
        self.users_forms: deque[SymbolicSum] = deque(maxlen=_REMEMBERED)

    def variable(self) -> Germ:
        """Return the user's variable: direction·X at infinity, and otherwise at + direction/X."""
        point = self.point
        step = form_of(point.direction) * self.basis.x ** (1 if point.is_far else -1)
        return Germ(self, step if point.is_far else form_of(to_exact(point.at)) + step)

    def run(self, rule: Callable[..., Number], *forms: SymbolicSum) -> SymbolicSum:
        """Return the form that one of the library's own rules gives on the germs of these forms."""
        result = self.side.run_rule(rule, *(Germ(self, form) for form in forms))
        return result.form if isinstance(result, Germ) else form_of(to_exact(result))

    def note_input(self, form: SymbolicSum) -> None:
        """Remember a form, if it is the user's function that is at work on it, and not a rule."""
        if self.side.is_users_turn:
            self.users_forms.append(form)

    def has_deep_input(self) -> bool:
        """Return whether the user's function has lately built a form that is deeply nested."""
        return any(_nesting(form) >= _DEEP for form in self.users_forms)

    @property
    def holds_on_both_sides(self) -> bool:
        """Whether every step was meromorphic: none asked for a direction, or added a scale."""
        return not self.side.matters and len(self.basis.scales) == 1


class Germ(Local):
    """A function near the point of its `engine`, as the closed form `form`."""

    __slots__ = ("_level", "engine", "form")

    def __init__(self, engine: Engine, form: SymbolicSum) -> None:
        self.engine, self.form, self._level = engine, form, engine.level
        engine.note_input(form)

    def _of(self, form: SymbolicSum) -> Germ:
        """Return another germ of the same run."""
        return Germ(self.engine, form)

    @property
    def lead(self) -> Lead | None:
        """The dominant term, or None if the germ is zero."""
        return self.engine.leading_terms.leading(self.form)

    # Arithmetic

    def _is_peer(self, other: Num) -> bool:
        return isinstance(other, Germ) and other.engine is self.engine

    def _scalar(self, value: Number) -> Number:
        return exact_if_float(value)

    def lift(self, scalar: Number) -> Germ:
        if is_rational(scalar):
            return Germ(self.engine, number(scalar))
        value = try_to_exact(scalar)
        if value is None:
            raise TypeError(
                f"limit and expand need numbers, not the {type(scalar).__name__} {scalar}."
            )
        value = in_this_case(value)
        self.engine.side.meet(value)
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
        """Return a power that is not an integer, or bounds on it if the base oscillates."""
        try:
            if type(exponent) is Fraction:
                return super()._power(exponent)
            return self.lift(exponent)._power_of(self)
        except OscillationError:
            q, bounds = to_exact(exponent), self.engine.bounds
            is_real_power = bounds.is_never_negative(self.form)
            is_bounded = sign(q) == 1 and (is_real_power or self.engine.side.is_complex)
            found = bounds.of_size(self.form, q, not is_real_power) if is_bounded else None
            if found is None:
                raise
            return self._of(found)

    def _exponential(self, base: Number) -> Number:
        """Return base**self, or bounds on it if the base keeps returning to zero."""
        germ = base if isinstance(base, Germ) and self._is_peer(base) else self.lift(base)
        try:
            return self._power_of(germ)
        except OscillationError:
            bounded = self._bounded_power_of(germ) if germ.form.oscillates else None
            if bounded is None:
                raise
            return bounded

    def _bounded_power_of(self, base: Germ) -> Number | None:
        """Return base**self as a power of the base's envelope times an unknown wave.

        The result is None unless the exponent is positive and the power is shown to be real. An
        exponent that is not real raises DomainError.
        """
        bounds = self.engine.bounds
        envelope = bounds.envelope(base.form)
        if envelope is None or sign(self) != 1:
            return None
        if bounds.is_never_negative(base.form):
            ratio = waves.Interval(0, 1)
        elif self.engine.subsequence.integers and sin(pi * self)._is_zero():
            ratio = waves.Interval(-1, 1)
        else:
            return None
        unknown = self._of(unknown_wave(ratio, base.form, ("power", self.form)))
        return unknown * self._power_of(self._of(envelope))

    def _power_of(self, germ: Germ) -> Number:
        """Return germ**self. A negative base is allowed where the exponent may be an integer."""
        rational = self.form.rational()
        if rational is not None:
            return germ**rational
        if germ._is_zero():
            return germ ** real_sign(self)
        is_parameter = self.form.is_constant and self.form.parameters
        if is_parameter and _is_negative(germ) and is_whole(self.form):
            return cos(pi * constant(self.form)) * exp(self * log(-germ))  # which is real
        has_steps = any(a.data is frac for a in self.form.atoms())
        may_be_whole = self.engine.subsequence.integers or has_steps
        if may_be_whole and _is_negative(germ):
            sine = sin(pi * self)
            if sine.form.oscillates or sine._is_zero():  # the exponent is whole, or may well be
                # As one of the library's rules, so that I does not count as brought in by the user.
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
        """Return the finite limit, UNBOUNDED, or None for a bounded oscillation."""
        lead = self.engine.leading_terms.tendency(self.form)
        if lead is None:
            return 0
        if lead.size:
            return dispatch.UNBOUNDED
        return None if lead.coefficient.oscillates else constant(lead.coefficient)

    def _direction(self, in_root: bool = False) -> Exact | None:
        """Return the dominant coefficient, or its sign if it is a wave; None for zero."""
        lead = self.lead
        if lead is None:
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
        """Return whether it is not zero, which must have one answer all the way to the point."""
        lead = self.lead
        if lead and lead.coefficient.oscillates:
            waves.require_away_from_zero(lead.coefficient, self.form)
        return lead is not None

    def __eq__(self, other: object) -> bool:
        return not (self - other) if is_number(other) else NotImplemented

    def _is_real(self) -> bool:
        return self.form.is_real

    def _imaginary_sign(self) -> int:
        return 0 if self.form.is_real else real_sign(self._parts()[1]._direction() or 0)

    def _parts(self) -> tuple[Germ, Germ]:
        """Return the real and the imaginary part."""
        conjugate = self.form if self.form.is_real else self.engine.run(_conjugate, self.form)
        half = number(HALF)
        real = (self.form + conjugate) * half
        imaginary = (conjugate - self.form) * IMAGINARY * half
        return self._of(real), self._of(imaginary)

    def __abs__(self) -> Germ:
        if not self.form.is_real and not self._parts()[1]._is_zero():
            return cast(Germ, self.engine.side.run_rule(dispatch.modulus, self))
        lead = self.lead
        if lead and lead.coefficient.oscillates:
            may_change_sign = not waves.lasting_sign(lead.coefficient)
            size = self._abs_of_wave(lead) if may_change_sign and self.form.is_real else None
            if size:
                return self._of(size)
        return self * real_sign(self)

    def _real_size(self) -> Number:
        """Return abs(self) for `min` and `max`, in terms that cancel if the two only touch."""
        modulus = self.engine.bounds.of_modulus(self.form)
        return super()._real_size() if modulus is None else self._of(modulus)

    def _abs_of_wave(self, lead: Lead) -> SymbolicSum | None:
        """Return abs of a germ that may change sign: exact for one term, or else by bounds."""
        if self.engine.leading_terms.leading(self.form - lead.as_form()) is None:
            return wave(unevaluated_abs, lead.coefficient) * monomial(lead.size)
        return self.engine.bounds.of_size(self.form, 1)

    # Functions

    def _exp(self) -> Germ:
        """Return the exponential, or a wave between 0 and 1 for one such as exp(-x·sin(x)²)."""
        engine, form = self.engine, self.form
        if engine.subsequence.bounds_exponents and form.oscillates:
            form = engine.bounds.with_stand_ins(form)
        try:
            return self._of(engine.exp_log.exp(form))
        except OscillationError:
            if not engine.bounds.is_never_negative(-form):
                raise
            return self._of(unknown_wave(waves.Interval(0, 1), form, exp))

    def _log(self) -> Germ:
        return self._of(self.engine.exp_log.log(self.form))

    def _raised(self, exponent: Number) -> Germ:
        return self._of(self.engine.exp_log.power(self.form, cast(Rational, exponent)))

    def apply(self, function: FunctionRules) -> Number:
        """Return function(self), by a recurrence, an inverse, the dispatcher or bounds."""
        self.engine.note_input(self.form)
        shift = self._recurrence_shift(function)
        if shift:
            return self.engine.side.run_rule(by_recurrence, function, self, shift)
        simplified = cancel_inverse(function, self)
        if simplified is not None:
            return simplified
        try:
            return super().apply(function)
        except OscillationError:
            bounded = self.engine.bounds.of_function(function, self.form)
            if bounded is None:
                raise
            return self._of(bounded)

    def _recurrence_shift(self, function: FunctionRules) -> int:
        """Return by how many steps the function's recurrence should move this argument, or 0.

        Arguments that differ by an integer are brought together, so that Γ(x + 1) - x·Γ(x) is
        plainly zero.
        """
        point = self._limit() if function._traits.recurrence else None
        if point is None:
            return 0
        if isinstance(point, float):  # the argument is unbounded
            return shift_for(function, self.form.constant_term(), 1)
        return 0 if function.near(point) else shift_for(function, point, 1)

    def _regular(self, function: FunctionRules, point: Number) -> Number:
        """Return function(self), where self tends to a point at which the function is analytic."""
        definition = function._exact_definition
        if definition:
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
        """Return function(self) as an atom, to be expanded when its terms are needed.

        `limit` is its limit, and `keeps_real` says that it is real if the argument is.
        """
        if self.form.top is None:
            return self._of(form_of(limit))
        factor = atom(CALL, function, self.form).learn(keeps_real and self.form.is_real)
        self.engine.leading_terms.note_limit(factor, form_of(limit))
        return self._of(single(factor))

    def _without_limit(self, function: FunctionRules) -> Number:
        """Return function(self) for a bounded oscillation, on which it must be analytic."""
        definition = function._exact_definition
        if definition:
            return definition(self)
        if not self.form.is_real and function._traits.cuts != ():
            if function.formula:
                return function.formula(self)
            raise OscillationError(f"cannot show that {self._described()} keeps off every cut.")
        oscillation = cast(Lead, self.lead).coefficient
        value = single(atom(CALL, function, oscillation))
        is_regular = function._traits.is_analytic and waves.holds_everywhere(
            value, lambda v: v.imag.is_zero() or not oscillation.is_real
        )
        if not is_regular and function is acos:
            return pi / 2 - asin(self)
        if not is_regular:
            raise OscillationError(
                f"cannot show that {function.name} is regular on all values of "
                f"{describe(oscillation)}."
            )
        return self._of(single(atom(CALL, function, self.form).learn(self.form.is_real)))

    def _unbounded(self, function: FunctionRules) -> Number:
        """Return function(self) for an unbounded argument, where the table has no rule."""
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


def _nesting(form: SymbolicSum) -> int:
    """Return how many atoms stand one inside another, where a scale holds the slower ones."""
    depths: dict[Atom, int] = {}
    for factor in inner_atoms(form):
        if factor.kind is SCALE:
            scale = scale_of(factor)
            # An iterated logarithm knows its depth. An exponential is at most as deep as its rank.
            depths[factor] = scale.rank if scale.depth is None else scale.depth
        else:
            depths[factor] = 1 + max((depths[a] for a in factor.argument.atoms()), default=0)
    return max(depths.values(), default=0)


def _is_negative(germ: Germ) -> bool:
    """Return whether the germ lies on the negative real axis."""
    return dispatch.side_of_negative_axis(germ) == 0


def _leaves_reals(function: FunctionRules, point: Number, value: Exact) -> bool:
    """Return whether a real function has, at a real point, a value that is not real.

    The caller has found that `value` is not real on its face, which does not decide the matter.
    """
    if not function._traits.is_real:
        return False
    if not is_real(point) and sign(point) is None:
        return False
    return dispatch.is_on_cut(function, point) if has_parameters(value) else sign(value) is None


def _conjugate(germ: Germ) -> Number:
    """Return the complex conjugate, by the same steps with each constant conjugated.

    The scales are real, so they stay as they are.
    """
    for a in inner_atoms(germ.form):
        if (
            a.kind in (CALL, LOG)
            and not (a.real or _is_constant(a))
            and not _commutes_with_conjugation(a)
        ):
            raise DomainError(f"no closed form is known for the parts of {describe(single(a))}.")

    def of_leaves(leaves: SymbolicSum) -> Number:
        ((product, c),) = leaves.terms.items()
        scalar = constant(term(c, [(a, e) for a, e in product if _is_constant(a)]))
        conjugate = scalar.conjugate()
        return germ._of(term(1, [(a, e) for a, e in product if not _is_constant(a)])) * conjugate

    return interpret(germ.form, lambda a: a.real or _is_constant(a), of_leaves)


def _is_constant(factor: Atom) -> bool:
    return not (factor.top or factor.oscillates)


def _commutes_with_conjugation(factor: Atom) -> bool:
    """Return whether the atom's function takes the conjugate value at the conjugate argument."""
    if factor.argument.is_real:
        return False
    f = log if factor.kind is LOG else factor.function
    return f._traits.mirrors and (not isinstance(f, FormalSeriesFunction) or f.is_real)
