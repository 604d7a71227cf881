"""Bounded oscillations: forms in the sines and cosines of unbounded angles.

An angle is a constant times the logarithm of a scale. The logarithms of distinct scales are of
distinct sizes, so together they come arbitrarily near every combination of values, again and again.
That makes a sampled value a true limit point. Bounds let every angle run free.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator
from fractions import Fraction
from typing import NamedTuple, cast

from flint import acb, arb
from more_itertools import unique_everseen

from lazyseries.asymptotics.explog.basis import Scale, constant
from lazyseries.asymptotics.explog.interpreting import interpret
from lazyseries.core.functions.powers import power
from lazyseries.core.number.exact import Exact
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

_MAX_BOXES = 3000


class Angle(NamedTuple):
    """unit·log(scale); or, with no scale, the form `unit`, of which nothing is known.

    An angle that `sweeps` tends to infinity, and so passes through every value. One that
    `stands_for` a function of `unit` has no formula, and only bounds that. One that `is_in_turns`
    has the period 1.
    """

    scale: Scale | None
    unit: SymbolicSum
    stands_for: Hashable = None
    sweeps: bool = False
    is_in_turns: bool = False

    @property
    def form(self) -> SymbolicSum:
        return self.unit * self.scale.log if self.scale and self.scale.log else self.unit

    def tree(self) -> Tree:
        if self.stands_for is not None:
            return leaf(Head.VERBATIM, "<an unknown angle>")
        return tree_of_form(self.form, is_brief=True)


def phases(form: SymbolicSum) -> list[Atom]:
    return [a for a in inner_atoms(form) if a.kind is PHASE]


def sample(angles: list[Atom], k: int, bits: int) -> dict[Atom, acb]:
    """Values of the angles that occur together."""
    groups = list(unique_everseen(angle_of(a).scale or a for a in angles))
    values = {}
    for angle in angles:
        place = groups.index(angle_of(angle).scale or angle)
        t = acb((k + 1) * (1237 + 7001 * place * (k + 3)) % 100_003) / 1009
        values[angle] = t * deciding.sampled(
            angle_of(angle).unit if angle_of(angle).scale else ONE, 0, bits
        )
    return values


def apparent_constant(form: SymbolicSum) -> SymbolicSum | None:
    """The form's value where its angles vanish, if it seems to have that value everywhere."""
    angles = phases(form)
    first, *others = (_sampled(form, angles, k) for k in range(3))
    if not all(first.overlaps(value) for value in others):
        return None
    of_leaves = lambda leaves: 0 if leaves.oscillates else constant(leaves)
    return form_of(
        to_exact(interpret(form, lambda a: a.kind is PHASE or not a.oscillates, of_leaves))
    )


def _sampled(form: SymbolicSum, angles: list[Atom], k: int) -> acb:
    return at_precision(
        128, lambda: Balls(128, sample(angles, k, 128) | deciding.sample(form)).of(form)
    )


def limit_points(form: SymbolicSum) -> Iterator[acb]:
    """Balls around values that the form comes back to for ever."""
    angles = phases(form)
    if form.parameters or len(angles) > 1 and any(angle_of(a).unit.parameters for a in angles):
        return  # for some values the amplitude vanishes, or two angles are one
    if all(angle_of(a).scale for a in angles) or len(angles) == 1 and angle_of(angles[0]).sweeps:
        for k in range(64):
            yield _sampled(form, angles, k)


def by_waves(form: SymbolicSum) -> dict[Product, SymbolicSum]:
    """The form as Σ product·rest, where each atom of a product waves."""
    parts: dict[Product, SymbolicSum] = {}
    for product, c in form.terms.items():
        wave = frozenset(pair for pair in product if pair[0].oscillates)
        parts[wave] = parts.get(wave, ZERO) + term(c, product - wave)
    return parts


def amplitude_squared(form: SymbolicSum) -> tuple[SymbolicSum, SymbolicSum] | None:
    """c and p² + q², if the form is c + p·cos(θ) + q·sin(θ) for an angle θ that sweeps."""
    parts = by_waves(form)
    mean, atoms = parts.pop(UNIT, ZERO), [term(1, wave).lone_atom() for wave in parts]
    circular = [a for a in atoms if a and a.kind is CALL and a.function._traits.is_periodic]
    angles = phases(form)
    is_single = (
        len(angles) == 1 and angle_of(angles[0]).scale and len({a.argument for a in circular}) == 1
    )
    if not (
        is_single and len(circular) == len(atoms) and circular[0].argument.atoms() == {*angles}
    ):
        return None
    square, sums = factors(total(p * p for p in parts.values()))
    for factor, k in sums:  # a shift of the angle leaves the factor cos² + sin²
        square *= simplify(factor) ** k
    return (mean, simplify(square)) if form.is_real else None


def holds_everywhere(form: SymbolicSum, test: Callable[[acb], object]) -> bool:
    """Whether bisection shows that the test holds of the form's value, whatever the angles."""
    if form.parameters:
        return False
    angles = phases(form)
    arguments = [a.argument for a in inner_atoms(form)]
    turns = math.lcm(
        *(int(c.q) for f in arguments for p, c in f.terms.items() if any(a in angles for a, _ in p))
    )

    def search() -> bool:
        boxes = [[(0.0, 6.2832 * turns)] * len(angles)]
        for _ in range(_MAX_BOXES):
            if not boxes:
                return True
            box = boxes.pop()
            given = {a: acb(arb(low).union(arb(high))) for a, (low, high) in zip(angles, box)}
            value = Balls(64, given).of(form)
            if not (value.is_finite() and test(value)):
                widest = max(range(len(box)), key=lambda i: box[i][1] - box[i][0])
                low, high = box[widest]
                if high - low < 1e-6:
                    return False
                for half in ((low, (low + high) / 2), ((low + high) / 2, high)):
                    boxes.append([*box[:widest], half, *box[widest + 1 :]])
        return False

    return bool(at_precision(64, search))


class Interval(NamedTuple):
    low: Exact
    high: Exact

    def times(self, other: Interval) -> Interval:
        corners = [a * b for a in self for b in other]
        return Interval(min(corners), max(corners))

    def raised(self, n: int) -> Interval | None:
        has_zero = self.low <= 0 <= self.high
        if has_zero and n < 0:
            return None
        corners = [power(self.low, n), power(self.high, n), *[0] * has_zero]
        return Interval(min(corners), max(corners))


def span(form: SymbolicSum) -> Interval | None:
    """Exact bounds on a real oscillation, term by term. Unlike balls, they can just touch zero."""
    if not form.is_real:
        return None
    low = high = to_exact(0)
    for wave, c in by_waves(form).items():
        ends = Interval(1, 1)
        for factor, e in wave:
            if (own := _span_of_power(factor, e)) is None:
                return None
            ends = ends.times(own)
        size = constant(c)
        middle, radius = (ends.high + ends.low) * HALF * size, (ends.high - ends.low) * HALF
        reach = radius * abs(size) if radius else 0
        low, high = low + middle - reach, high + middle + reach
    return Interval(low, high)


def _span_of_power(factor: Atom, exponent: Rational) -> Interval | None:
    values = factor.function._traits.values if factor.kind is CALL else None
    if type(exponent) is int and factor.kind is CALL and factor.function is unevaluated_abs:
        inside = span(factor.argument)
        return inside and Interval(0, max(-inside.low, inside.high)).raised(exponent)
    if type(exponent) is int and values and math.isfinite(values.high - values.low):
        return Interval(to_exact(values.low), to_exact(values.high)).raised(exponent)
    form = single(factor, exponent)
    sizes = (Fraction(5, 4) * 2**k for k in (0, 1, 2, *range(3, 64, 4)))
    size = next((s for s in sizes if holds_everywhere(form, lambda v: abs(v) < float(s))), None)  # noqa: B023
    return None if size is None else Interval(0 if factor.positive else -size, size)


def lasting_sign(form: SymbolicSum) -> int | None:
    """The sign of a real oscillation that stays away from zero."""
    if form.parameters and len(groups := by_parameters(form)) == 1:
        ((product, wave),) = groups.items()
        if (amplitude := term(1, product)).is_constant and (way := lasting_sign(wave)):
            return way * (deciding.sign(amplitude) or 0) or None
    if form.parameters and (ends := span(form)):
        return 1 if ends.low > 0 else -1 if ends.high < 0 else None
    if form.is_real:
        for way in (1, -1):
            if holds_everywhere(form, lambda value: way * value.real > 0):  # noqa: B023
                return way
    return None


def _touches_zero(form: SymbolicSum) -> OscillationError:
    return OscillationError(
        f"{describe(form)} oscillates, and cannot be shown to stay away from zero."
    )


def required_sign(wave: SymbolicSum, form: SymbolicSum) -> int:
    """The sign of a form that this oscillation leads."""
    if way := lasting_sign(wave):
        return way
    raise _touches_zero(form)


def without_squared_sines(form: SymbolicSum) -> SymbolicSum:
    """With 1 - cos² for each sin² of an angle, so that opposite phases plainly cancel."""

    def image(factor: Atom, exponent: Rational) -> SymbolicSum:
        is_sine = factor.kind is CALL and factor.function is sin and factor.top is None
        if not (is_sine and factor.oscillates and type(exponent) is int and exponent > 1):
            return single(factor, exponent)
        cosine = single(atom(CALL, cos, factor.argument).learn(factor.real))
        return (ONE - cosine * cosine) ** (exponent // 2) * single(factor, exponent % 2)

    return substitute(form, image)


def inverse_phase(wave: SymbolicSum) -> SymbolicSum | None:
    """The reciprocal of a complex oscillation whose modulus is constant."""
    if wave.is_real or (split := signs.parts(wave)) is None:
        return None
    mirrored = split[0] - IMAGINARY * split[1]
    square = without_squared_sines(wave * mirrored)
    is_constant = square.is_constant and not deciding.is_zero(square := simplify(square))
    return mirrored * reciprocal(square) if is_constant else None


def keeps_from_zero(wave: SymbolicSum) -> bool:
    if inverse_phase(wave):
        return True
    is_shown = holds_everywhere(wave, lambda value: not value.contains(0))
    return is_shown or bool(wave.parameters and lasting_sign(wave))


def require_away_from_zero(wave: SymbolicSum, form: SymbolicSum) -> None:
    if not keeps_from_zero(wave):
        raise _touches_zero(form)


def require_nonzero_somewhere(wave: SymbolicSum) -> None:
    """An oscillation that the zero test could not settle may yet be zero throughout."""
    angles = phases(wave)
    are_free = len(angles) == 1 or all(angle_of(a).scale for a in angles)
    is_shown = are_free and any(not _sampled(wave, angles, k).contains(0) for k in range(64))
    if not (is_shown or len(wave.terms) == 1 and not are_free or lasting_sign(wave)):
        raise OscillationError(f"cannot decide whether the oscillation {describe(wave)} is zero.")


def angle_of(phase: Atom) -> Angle:
    """Return the angle that an atom of the kind PHASE stands for."""
    return cast(Angle, phase.data)
