"""The zero test, the sign and the integer test of a form that has no parameters.

Each question is tried in four ways, from the cheapest:

1. The shape of the form may show the answer, as when all its terms are positive.
2. A ball that excludes zero proves that the form is not zero, and gives its sign.
3. The normal form may prove that it is zero.
4. Otherwise the precision rises. A form that still vanishes is taken to be zero, with an
   `UnprovenWarning`.

`lazyseries.symbolic.constants.deciding` extends these answers to forms with parameters.
"""

from fractions import Fraction

from flint import acb, arb

from lazyseries.core.number.float_reading import simplest_between
from lazyseries.core.number.scalars import Rational
from lazyseries.core.runtime.budgets import current_budget, undecided
from lazyseries.core.runtime.flint_context import at_precision
from lazyseries.errors import warn_unproven
from lazyseries.symbolic.constants.rounded import is_within_rounding
from lazyseries.symbolic.forms.balls import (
    Balls,
    ball,
    binary_size,
    midpoint,
    nonzero_ball,
    refine,
)
from lazyseries.symbolic.forms.form import (
    CALL,
    EXP,
    LOG,
    MINUS_ONE,
    ONE,
    POWER_OF_I,
    PRIME,
    SYMBOL,
    Atom,
    SymbolicSum,
    inner_atoms,
    number,
    rebuilt,
    single,
    split_by_power,
    termwise_sign,
)
from lazyseries.symbolic.forms.normal import proves_zero
from lazyseries.symbolic.forms.printing import describe

_IMAGINARY_PART_BITS = 4096  # an imaginary part that vanishes at this precision is taken as zero

# The search for a rational near a ball
_MAX_GUESS_SIZE = 100  # a value must lie between 2**-100 and 2**100
_MAX_TRUSTED_BITS = 120  # of a ball of 128
_CHANCE = Fraction(1, 2**20)  # at most this likely to be so near a simple fraction by accident


def parts(form: SymbolicSum) -> tuple[SymbolicSum, SymbolicSum] | None:
    """Return (a, b) if the form is a + b·i with a and b visibly real, and otherwise None."""
    real, imaginary = split_by_power(form, POWER_OF_I)
    return (real, imaginary) if real.is_real and imaginary.is_real else None


def conjugate(form: SymbolicSum) -> SymbolicSum | None:
    """Return the complex conjugate, or None if the form has a value on a cut or a user's function.

    Off its cuts, each of the library's functions takes conjugate values at conjugate points.
    """
    for factor in inner_atoms(form):
        if factor.kind in (CALL, LOG) and not factor.real:
            is_opaque = factor.kind is CALL and not factor.function._traits.mirrors
            may_be_on_cut = factor.argument.is_real
            if is_opaque or may_be_on_cut:
                return None

    def image(factor: Atom, exponent: Rational, argument: SymbolicSum) -> SymbolicSum:
        if factor is MINUS_ONE:
            return single(factor, -exponent)
        return single(factor if factor.real else factor.with_argument(argument), exponent)

    return rebuilt(form, image)


def _ball_unless_zero(form: SymbolicSum) -> acb | None:
    """Return a ball of the form that excludes zero, or None if it is zero or is taken to be."""
    if is_within_rounding(form):
        return None
    value = ball(form)
    if not value.contains(0):
        return value
    if proves_zero(form):
        return None
    refined = nonzero_ball(form)
    if refined is None:
        warn_unproven(describe(form))
    return refined


def is_zero(form: SymbolicSum) -> bool:
    """Return whether the form is zero. A yes that has no proof comes with a warning.

    Raises:
        UndecidedError: If the budget's precision is not enough to tell.
    """
    if not form:
        return True
    if len(form.terms) > 1:
        return _ball_unless_zero(form) is None
    doubtful = [a for a in form.atoms() if not a.positive and a.kind not in (PRIME, SYMBOL, EXP)]
    return any(map(_is_zero_atom, doubtful))


def _is_zero_atom(factor: Atom) -> bool:
    """Return whether a bracket, a logarithm or the value of a function is zero."""
    if factor.kind is LOG:
        return is_zero(factor.argument - ONE)
    return _ball_unless_zero(single(factor)) is None


def sign(form: SymbolicSum) -> int | None:
    """Return -1, 0 or 1, or None for a number that is not real."""
    if not form:
        return 0
    visible = termwise_sign(form)
    if visible is not None:
        return visible
    split = None if form.is_real else parts(form)
    if split:
        real, imaginary = split
        return sign(real) if is_zero(imaginary) else None
    lone = form.lone_atom()
    if lone and lone.kind is LOG and lone.real:
        return sign(lone.argument - ONE)
    value = _ball_unless_zero(form)
    if value is None:
        return 0
    if not _has_real_value(form, value):
        return None
    return 1 if value.real > 0 else -1


def _has_real_value(form: SymbolicSum, value: acb) -> bool:
    """Return whether a form with this ball is real. A yes with no proof comes with a warning."""
    if form.is_real or value.imag.is_zero():
        return True
    if not value.imag.contains(0):
        return False
    mirrored = conjugate(form)
    if mirrored is not None and proves_zero(form - mirrored):
        return True
    if not ball(form, _IMAGINARY_PART_BITS).imag.contains(0):
        return False
    warn_unproven(f"the imaginary part of {describe(form)}")
    return True


def is_integer(form: SymbolicSum) -> bool:
    """Return whether the form equals an integer, however it is written.

    A ball leaves at most one candidate, and the zero test decides on that.

    Raises:
        UndecidedError: If the budget's precision is not enough to tell.
    """
    rational = form.rational()
    if rational is not None:
        return type(rational) is int

    def leaves_one_candidate(value: acb, _: Balls) -> bool:
        return not value.contains_integer() or bool(value.rad() < 0.25)

    value = refine(form, leaves_one_candidate)
    is_too_large = value is not None and binary_size(value.real) > current_budget().bits
    if value is None or is_too_large:
        raise undecided(f"cannot decide whether {describe(form)} is an integer", "bits")
    if not value.contains_integer():
        return False
    candidate = 0 if value.contains(0) else round(midpoint(value.real))
    return is_zero(form - number(candidate))


def accurate_ball(form: SymbolicSum, bits: int) -> acb:
    """Return a ball with that many correct leading bits, for a form that is not zero.

    Raises:
        UndecidedError: If more bits cancel than the budget allows.
    """

    def is_accurate(value: acb, _: Balls) -> bool:
        return value.rel_accuracy_bits() >= bits

    value = refine(form, is_accurate, start=max(128, bits + 32), beyond=bits)
    if value is None:
        raise undecided(f"cannot evaluate {describe(form)} accurately", "bits")
    return value


def likely_rational(form: SymbolicSum) -> Rational | None:
    """Return the rational that the form appears to equal, if there is one. It is only a guess."""
    return None if form.parameters else rational_near(ball(form))


def rational_near(value: acb) -> Rational | None:
    """Return a fraction that is much simpler than its closeness to the ball explains, or None."""
    if not value.is_finite():
        return None
    if value.contains(0):
        return 0

    def guess() -> Rational | None:
        real = value.real
        is_moderate = arb(2) ** -_MAX_GUESS_SIZE < abs(real) < arb(2) ** _MAX_GUESS_SIZE
        if not (value.imag.contains(0) and is_moderate):
            return None
        middle = midpoint(real)
        trusted_bits = max(1, min(_MAX_TRUSTED_BITS, real.rel_accuracy_bits() - 2))
        slack = abs(middle) / 2**trusted_bits
        q = Fraction(simplest_between(middle - slack, middle + slack))
        # Fractions with denominators up to d lie about 1/d² apart.
        return q if q.denominator**2 * slack < _CHANCE else None

    return at_precision(128, guess)
