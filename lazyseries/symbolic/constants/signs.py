"""Deciding the sign of a constant form: by its shape, by a ball, by a proof, or with a warning."""

from fractions import Fraction

from flint import acb, arb

from lazyseries.core.number.float_reading import simplest_between
from lazyseries.core.number.scalars import HALF, Rational
from lazyseries.core.runtime.budgets import undecided
from lazyseries.core.runtime.flint_context import at_precision
from lazyseries.errors import warn_unproven
from lazyseries.symbolic.constants.rounded import is_within_rounding
from lazyseries.symbolic.forms.balls import ball, midpoint, nonzero_ball, precisions
from lazyseries.symbolic.forms.form import (
    CALL,
    EXP,
    LOG,
    MINUS_ONE,
    ONE,
    PRIME,
    SYMBOL,
    Atom,
    SymbolicSum,
    inner_atoms,
    rebuilt,
    single,
    term,
)
from lazyseries.symbolic.forms.normal import proves_zero
from lazyseries.symbolic.forms.printing import describe


def parts(form: SymbolicSum) -> tuple[SymbolicSum, SymbolicSum] | None:
    """The real and imaginary parts, if the form shows them."""
    unit = MINUS_ONE, HALF
    real = SymbolicSum({p: c for p, c in form.terms.items() if unit not in p})
    imaginary = SymbolicSum({p - {unit}: c for p, c in form.terms.items() if unit in p})
    return (real, imaginary) if real.is_real and imaginary.is_real else None


def conjugate(form: SymbolicSum) -> SymbolicSum | None:
    """The complex conjugate of a constant. None if it has a value on a cut, or a user's function.

    Off its cuts, each of our functions takes conjugate values at conjugate points.
    """
    for a in inner_atoms(form):
        is_opaque = a.kind is CALL and not a.function._traits.mirrors
        if a.kind in (CALL, LOG) and not a.real and (is_opaque or a.argument.is_real):
            return None

    def image(factor: Atom, exponent: Rational, argument: SymbolicSum) -> SymbolicSum:
        if factor is MINUS_ONE:
            return single(factor, -exponent)
        return single(factor if factor.real else factor.with_argument(argument), exponent)

    return rebuilt(form, image)


def _nonzero_ball(form: SymbolicSum) -> acb | None:
    if is_within_rounding(form):
        return None
    if not (value := ball(form)).contains(0):
        return value
    if proves_zero(form):
        return None
    if (found := nonzero_ball(form)) is None:
        warn_unproven(describe(form))
    return found


def is_zero(form: SymbolicSum) -> bool:
    if len(form.terms) == 1:
        doubtful = [
            a for a in form.atoms() if not a.positive and a.kind not in (PRIME, SYMBOL, EXP)
        ]
        return any(
            is_zero(a.argument - ONE) if a.kind is LOG else _nonzero_ball(term(1, [(a, 1)])) is None
            for a in doubtful
        )
    return not form or _nonzero_ball(form) is None


def sign(form: SymbolicSum) -> int | None:
    """-1, 0 or 1, or None for a number that is not real."""
    if not form:
        return 0
    if all(a.positive for a in form.atoms()) and len({c > 0 for c in form.terms.values()}) == 1:
        return 1 if next(iter(form.terms.values())) > 0 else -1
    if not form.is_real and (split := parts(form)):
        return sign(split[0]) if is_zero(split[1]) else None
    if (lone := form.lone_atom()) and lone.kind is LOG and lone.real:
        return sign(lone.argument - ONE)
    if (value := _nonzero_ball(form)) is None:
        return 0
    if not (form.is_real or value.imag.is_zero()):
        if not value.imag.contains(0):
            return None
        if (mirrored := conjugate(form)) is None or not proves_zero(form - mirrored):
            if not ball(form, 4096).imag.contains(0):
                return None
            warn_unproven(f"the imaginary part of {describe(form)}")
    return 1 if value.real > 0 else -1


def accurate_ball(form: SymbolicSum, bits: int) -> acb:
    """A ball with that many correct leading bits, for a form that is not zero."""
    for precision in precisions(max(128, bits + 32), beyond=bits):
        if (value := ball(form, precision)).rel_accuracy_bits() >= bits:
            return value
    raise undecided(f"cannot evaluate {describe(form)} accurately", "bits")


def likely_rational(form: SymbolicSum) -> Rational | None:
    """A fraction that is much simpler than its closeness to the value would explain."""
    return None if form.parameters else rational_near(ball(form))


def rational_near(value: acb) -> Rational | None:
    if not value.is_finite():
        return None
    if value.contains(0):
        return 0

    def guess() -> Rational | None:
        real = value.real
        if not (value.imag.contains(0) and arb(2) ** -100 < abs(real) < arb(2) ** 100):
            return None
        middle = midpoint(real)
        slack = abs(middle) / 2 ** max(1, min(120, real.rel_accuracy_bits() - 2))
        q = Fraction(simplest_between(middle - slack, middle + slack))
        return q if q.denominator**2 * slack < Fraction(1, 2**20) else None

    return at_precision(128, guess)
