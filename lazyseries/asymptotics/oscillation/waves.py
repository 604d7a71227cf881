"""What can be proved of a wave: a bounded closed form in the sines and cosines of unbounded angles.

An angle is usually a constant times the logarithm of a scale. The logarithms of distinct scales are
of distinct sizes, so together they come arbitrarily near every combination of values, again and
again. That makes a sampled value of the wave a true limit point.

Bounds let every angle vary freely. They come from ball arithmetic with bisection
(`holds_everywhere`), or from exact intervals (`exact_bounds`).
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator
from fractions import Fraction
from functools import partial
from typing import NamedTuple, cast

from flint import acb, arb
from more_itertools import unique_everseen

from lazyseries.asymptotics.explog.basis import Scale, constant
from lazyseries.asymptotics.explog.interpreting import interpret
from lazyseries.core.functions.powers import power
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.polynomials import collect
from lazyseries.core.number.scalars import HALF, Rational
from lazyseries.core.runtime.flint_context import at_precision
from lazyseries.core.trees.tree import Head, Tree, leaf
from lazyseries.errors import OscillationError
from lazyseries.symbolic.assumptions.facts import by_parameters
from lazyseries.symbolic.constants import deciding, signs
from lazyseries.symbolic.constants.constant import form_of, to_exact
from lazyseries.symbolic.constants.rules import reciprocal, simplify
from lazyseries.symbolic.forms.balls import Balls
from lazyseries.symbolic.forms.form import (
    CALL,
    IMAGINARY,
    ONE,
    PHASE,
    UNIT,
    ZERO,
    Atom,
    Product,
    SymbolicSum,
    atom,
    inner_atoms,
    single,
    substitute,
    term,
    total,
)
from lazyseries.symbolic.forms.fractions import factors
from lazyseries.symbolic.forms.printing import describe, tree_of_form
from lazyseries.symbolic.functions.elementary import cos, sin
from lazyseries.symbolic.functions.extrema import unevaluated_abs

_MAX_BOXES = 3000  # that one bisection examines before it gives up
_MIN_WIDTH = 1e-6  # of a box that is still worth bisecting
_FULL_TURN = 6.2832  # a little more than 2π
_SAMPLES = 64  # points at which a wave is evaluated, in the search for its limit points
_SAMPLE_BITS = 128
# Bounds to try on a factor whose range is not known. Each is 5/4 of a power of two, which leaves
# room for the balls around a factor that reaches the power itself.
_TRIAL_BOUNDS = [Fraction(5, 4) * 2**k for k in (0, 1, 2, *range(3, 64, 4))]


class Angle(NamedTuple):
    """An unbounded real quantity: unit·log(scale), or with no scale the form `unit` itself.

    Attributes:
        scale: If there is one, the angle comes near every value, whatever the angles of other
            scales do. If there is none, nothing is known of the angle but what `sweeps` says.
        unit: The constant factor, or the whole angle if there is no scale.
        stands_for: For the angle of an unknown wave, the function of `unit` that the wave bounds.
            Such an angle has no formula.
        sweeps: Whether it tends to infinity, and so passes through every value.
        is_in_turns: Whether its period is 1, and not 2π.
    """

    scale: Scale | None
    unit: SymbolicSum
    stands_for: Hashable = None
    sweeps: bool = False
    is_in_turns: bool = False

    @property
    def form(self) -> SymbolicSum:
        """The angle as a closed form."""
        return self.unit * self.scale.log if self.scale and self.scale.log else self.unit

    def tree(self) -> Tree:
        """Return the angle's formula, for a message."""
        if self.stands_for is not None:
            return leaf(Head.VERBATIM, "<an unknown angle>")
        return tree_of_form(self.form, is_brief=True)


def phases(form: SymbolicSum) -> list[Atom]:
    """Return the atoms of all the angles that the form depends on."""
    return [a for a in inner_atoms(form) if a.kind is PHASE]


def sample(angles: list[Atom], k: int, bits: int) -> dict[Atom, acb]:
    """Return the kth of a fixed sequence of values that the angles can take together.

    Angles of one scale are multiples of one logarithm, so they share one pseudo-random value of it.
    """
    groups = list(unique_everseen(angle_of(a).scale or a for a in angles))
    values = {}
    for phase in angles:
        angle = angle_of(phase)
        group = groups.index(angle.scale or phase)
        # The numbers are arbitrary. They only scatter the values between 0 and 100.
        scattered = acb((k + 1) * (1237 + 7001 * group * (k + 3)) % 100_003) / 1009
        unit = angle.unit if angle.scale else ONE
        values[phase] = scattered * deciding.sampled(unit, 0, bits)
    return values


def apparent_constant(form: SymbolicSum) -> SymbolicSum | None:
    """Return the form's value where its angles are 0, if three samples suggest it is constant."""
    angles = phases(form)
    first, *others = (_sampled(form, angles, k) for k in range(3))
    if not all(first.overlaps(value) for value in others):
        return None

    def is_leaf(factor: Atom) -> bool:
        return factor.kind is PHASE or not factor.oscillates

    def with_angles_zero(leaves: SymbolicSum) -> Exact:
        return 0 if leaves.oscillates else constant(leaves)

    return form_of(to_exact(interpret(form, is_leaf, with_angles_zero)))


def _sampled(form: SymbolicSum, angles: list[Atom], k: int) -> acb:
    """Return a ball around the form's value at the kth sample of its angles."""

    def evaluate() -> acb:
        values = sample(angles, k, _SAMPLE_BITS) | deciding.sample(form)
        return Balls(_SAMPLE_BITS, values).of(form)

    return at_precision(_SAMPLE_BITS, evaluate)


def limit_points(form: SymbolicSum) -> Iterator[acb]:
    """Yield balls around values that the form comes back to for ever, if any are known."""
    angles = phases(form)
    if form.parameters:
        return  # for some values of them, the amplitude may vanish
    if len(angles) > 1 and any(angle_of(a).unit.parameters for a in angles):
        return  # for some values of them, two angles may be one
    are_independent = all(angle_of(a).scale for a in angles)
    is_one_that_sweeps = len(angles) == 1 and angle_of(angles[0]).sweeps
    if are_independent or is_one_that_sweeps:
        for k in range(_SAMPLES):
            yield _sampled(form, angles, k)


def by_waves(form: SymbolicSum) -> dict[Product, SymbolicSum]:
    """Return the form as Σ product·cofactor, where the products hold all that oscillates."""
    pairs = []
    for product, c in form.terms.items():
        wave = frozenset((a, e) for a, e in product if a.oscillates)
        pairs.append((wave, term(c, product - wave)))
    return collect(pairs)


def amplitude_squared(form: SymbolicSum) -> tuple[SymbolicSum, SymbolicSum] | None:
    """Return c and p² + q², if the form is a real c + p·cos(θ) + q·sin(θ) for a θ that sweeps."""
    parts = by_waves(form)
    mean = parts.pop(UNIT, ZERO)
    if not _are_cosine_and_sine(list(parts), phases(form)):
        return None
    square, sums = factors(total(p * p for p in parts.values()))
    for factor, k in sums:  # a shift of the angle leaves the factor cos² + sin²
        square *= simplify(factor) ** k
    return (mean, simplify(square)) if form.is_real else None


def _are_cosine_and_sine(products: list[Product], angles: list[Atom]) -> bool:
    """Return whether each product is cos(θ) or sin(θ), for one θ in one angle that has a scale."""
    if len(angles) != 1 or not angle_of(angles[0]).scale:
        return False
    arguments = set()
    for product in products:
        factor = term(1, product).lone_atom()
        if not (factor and factor.kind is CALL and factor.function._traits.is_periodic):
            return False
        arguments.add(factor.argument)
    return len(arguments) == 1 and arguments.pop().atoms() == set(angles)


def holds_everywhere(form: SymbolicSum, test: Callable[[acb], object]) -> bool:
    """Return whether bisection proves that the form's value passes the test, at all angles.

    The test takes a ball, and must be true only if it holds of every point in the ball. A *box*
    gives an interval to each angle. One that fails is cut in half across its widest side.
    """
    if form.parameters:
        return False
    angles = phases(form)
    turns = _period_in_turns(form, angles)

    def search() -> bool:
        boxes = [[(0.0, _FULL_TURN * turns)] * len(angles)]
        for _ in range(_MAX_BOXES):
            if not boxes:
                return True
            box = boxes.pop()
            given = {a: acb(arb(low).union(arb(high))) for a, (low, high) in zip(angles, box)}
            value = Balls(64, given).of(form)
            if not (value.is_finite() and test(value)):
                widest = max(range(len(box)), key=lambda i: box[i][1] - box[i][0])
                low, high = box[widest]
                if high - low < _MIN_WIDTH:
                    return False
                middle = (low + high) / 2
                for half in ((low, middle), (middle, high)):
                    boxes.append([*box[:widest], half, *box[widest + 1 :]])
        return False

    return bool(at_precision(64, search))


def _period_in_turns(form: SymbolicSum, angles: list[Atom]) -> int:
    """Return how many turns of its angles the form takes to repeat: 6 for sin(θ/2) + sin(θ/3)."""
    denominators = [
        int(c.q)
        for factor in inner_atoms(form)
        for product, c in factor.argument.terms.items()
        if any(a in angles for a, _ in product)
    ]
    return math.lcm(*denominators)


class Interval(NamedTuple):
    """A closed real interval with exact ends."""

    low: Exact
    high: Exact

    def times(self, other: Interval) -> Interval:
        """Return the interval of all the products."""
        corners = [a * b for a in self for b in other]
        return Interval(min(corners), max(corners))

    def raised(self, n: int) -> Interval | None:
        """Return the interval of all the nth powers, or None if they are unbounded."""
        has_zero = self.low <= 0 <= self.high
        if has_zero and n < 0:
            return None
        corners = [power(self.low, n), power(self.high, n)]
        if has_zero:
            corners.append(0)
        return Interval(min(corners), max(corners))


def exact_bounds(form: SymbolicSum) -> Interval | None:
    """Return exact bounds on a real wave, found term by term, or None if there are none.

    Unlike balls, these can touch zero without crossing it, as the bounds on sin(x)² do.
    """
    if not form.is_real:
        return None
    low = high = to_exact(0)
    for wave, cofactor in by_waves(form).items():
        bounds = Interval(1, 1)
        for factor, e in wave:
            of_factor = _bounds_of_power(factor, e)
            if of_factor is None:
                return None
            bounds = bounds.times(of_factor)
        # A midpoint and a radius need no case for the sign of the coefficient.
        coefficient = constant(cofactor)
        middle = (bounds.high + bounds.low) * HALF * coefficient
        radius = (bounds.high - bounds.low) * HALF
        reach = radius * abs(coefficient) if radius else 0
        low, high = low + middle - reach, high + middle + reach
    return Interval(low, high)


def _bounds_of_power(factor: Atom, exponent: Rational) -> Interval | None:
    """Return bounds on a power of an oscillating atom, from its function's range or by trial."""
    if type(exponent) is int and factor.kind is CALL:
        if factor.function is unevaluated_abs:
            inside = exact_bounds(factor.argument)
            if inside is None:
                return None
            return Interval(0, max(-inside.low, inside.high)).raised(exponent)
        values = factor.function._traits.values
        if values and math.isfinite(values.high - values.low):
            return Interval(to_exact(values.low), to_exact(values.high)).raised(exponent)
    form = single(factor, exponent)
    for bound in _TRIAL_BOUNDS:
        if holds_everywhere(form, partial(_is_smaller_than, float(bound))):
            return Interval(0 if factor.positive else -bound, bound)
    return None


def _is_smaller_than(bound: float, value: acb) -> bool:
    return abs(value) < bound


def lasting_sign(form: SymbolicSum) -> int | None:
    """Return the sign of a real wave if it is shown to stay away from zero, and otherwise None."""
    if form.parameters:
        return _lasting_sign_with_parameters(form)
    if not form.is_real:
        return None
    if holds_everywhere(form, lambda value: value.real > 0):
        return 1
    if holds_everywhere(form, lambda value: value.real < 0):
        return -1
    return None


def _lasting_sign_with_parameters(form: SymbolicSum) -> int | None:
    """Return the lasting sign of a wave that has parameters, which balls cannot evaluate."""
    groups = by_parameters(form)
    if len(groups) == 1:  # an amplitude in the parameters, times a wave that has none
        ((product, wave),) = groups.items()
        amplitude = term(1, product)
        wave_sign = lasting_sign(wave) if amplitude.is_constant else None
        if wave_sign:
            amplitude_sign = deciding.sign(amplitude)
            return wave_sign * amplitude_sign if amplitude_sign else None
    sinusoid = amplitude_squared(form)
    if sinusoid:
        mean, _ = sinusoid
        if not mean:  # so it has no lasting sign, whatever those of its coefficients are
            return None
    bounds = exact_bounds(form)
    if bounds is None:
        return None
    if bounds.low > 0:
        return 1
    return -1 if bounds.high < 0 else None


def _touches_zero(form: SymbolicSum) -> OscillationError:
    return OscillationError(
        f"{describe(form)} oscillates, and cannot be shown to stay away from zero."
    )


def required_sign(wave: SymbolicSum, form: SymbolicSum) -> int:
    """Return the sign of a form whose dominant coefficient is `wave`, or raise OscillationError."""
    sign = lasting_sign(wave)
    if not sign:
        raise _touches_zero(form)
    return sign


def without_squared_sines(form: SymbolicSum) -> SymbolicSum:
    """Return the form with 1 - cos² for each sin² of an angle, so that opposite phases cancel."""

    def image(factor: Atom, exponent: Rational) -> SymbolicSum:
        is_sine = factor.kind is CALL and factor.function is sin and factor.top is None
        if not (is_sine and factor.oscillates and type(exponent) is int and exponent > 1):
            return single(factor, exponent)
        cosine = single(atom(CALL, cos, factor.argument).learn(factor.real))
        return (ONE - cosine * cosine) ** (exponent // 2) * single(factor, exponent % 2)

    return substitute(form, image)


def inverse_phase(wave: SymbolicSum) -> SymbolicSum | None:
    """Return the reciprocal of a complex wave whose modulus is constant, such as exp(I·x)."""
    parts = None if wave.is_real else signs.parts(wave)
    if parts is None:
        return None
    real, imaginary = parts
    conjugate = real - IMAGINARY * imaginary
    squared_modulus = without_squared_sines(wave * conjugate)
    if not squared_modulus.is_constant:
        return None
    squared_modulus = simplify(squared_modulus)
    if deciding.is_zero(squared_modulus):
        return None
    return conjugate * reciprocal(squared_modulus)


def keeps_from_zero(wave: SymbolicSum) -> bool:
    """Return whether a real or complex wave is shown to stay away from zero."""
    if inverse_phase(wave):
        return True
    is_shown = holds_everywhere(wave, lambda value: not value.contains(0))
    return is_shown or bool(wave.parameters and lasting_sign(wave))


def require_away_from_zero(wave: SymbolicSum, form: SymbolicSum) -> None:
    """Raise OscillationError unless `wave`, the form's dominant coefficient, avoids zero."""
    if not keeps_from_zero(wave):
        raise _touches_zero(form)


def require_nonzero_somewhere(wave: SymbolicSum) -> None:
    """Raise OscillationError unless the wave may be given as the coefficient of a term.

    A wave that the zero test could not prove to be zero may be zero throughout all the same.
    """
    angles = phases(wave)
    can_be_sampled = len(angles) == 1 or all(angle_of(a).scale for a in angles)
    if can_be_sampled:
        if any(not _sampled(wave, angles, k).contains(0) for k in range(_SAMPLES)):
            return
    elif len(wave.terms) == 1:
        return  # a single product has nothing to cancel with
    if not lasting_sign(wave):
        raise OscillationError(f"cannot decide whether the oscillation {describe(wave)} is zero.")


def angle_of(phase: Atom) -> Angle:
    """Return the angle that an atom of the kind PHASE stands for."""
    return cast(Angle, phase.data)
