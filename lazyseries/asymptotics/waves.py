"""Bounded oscillations: forms in the sines and cosines of unbounded angles.

An angle is a constant times the logarithm of a scale. The logarithms of distinct scales are of
distinct sizes, so together they come arbitrarily near every combination of values, again and again.
That makes a sampled value a true limit point. Bounds let every angle run free.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import lcm
from typing import NamedTuple

from flint import acb, arb
from more_itertools import unique_everseen

from ..constants import deciding, exact, form_of
from ..constants.assuming.facts import by_parameters
from ..constants.rules import tidy
from ..errors import OscillationError
from ..expressions.tree import Head, Tree, leaf
from ..forms.balls import Balls
from ..forms.form import CALL, ONE, PHASE, UNIT, ZERO, Atom, Form, Product, inner_atoms, term, total
from ..forms.fractions import factors
from ..forms.printing import describe, tree_of_form
from ..ground.context import at_precision
from .basis import Scale, constant
from .interpreting import interpret

_MAX_BOXES = 3000


class Angle(NamedTuple):
    """unit·log(scale); or, with no scale, the form `unit`, of which nothing is known.

    An angle that `sweeps` tends to infinity, and so passes through every value. One that is not
    written has no formula at all, and only stands in a bound.
    """

    scale: Scale | None
    unit: Form
    is_written: bool = True
    sweeps: bool = False

    @property
    def form(self) -> Form:
        return self.unit * self.scale.log if self.scale and self.scale.log else self.unit

    def tree(self) -> Tree:
        if not self.is_written:
            return leaf(Head.VERBATIM, "<an unknown angle>")
        return tree_of_form(self.form, is_brief=True)


def phases(form: Form) -> list[Atom]:
    return [a for a in inner_atoms(form) if a.kind is PHASE]


def sample(angles: list[Atom], k: int, bits: int) -> dict[Atom, acb]:
    """Values of the angles that occur together."""
    groups = list(unique_everseen(a.angle.scale or a for a in angles))
    values = {}
    for angle in angles:
        place = groups.index(angle.angle.scale or angle)
        t = acb((k + 1) * (1237 + 7001 * place * (k + 3)) % 100_003) / 1009
        values[angle] = t * deciding.sampled(
            angle.angle.unit if angle.angle.scale else ONE, 0, bits
        )
    return values


def apparent_constant(form: Form) -> Form | None:
    """The form's value where its angles vanish, if it seems to have that value everywhere."""
    angles = phases(form)
    first, *others = (_sampled(form, angles, k) for k in range(3))
    if not all(first.overlaps(value) for value in others):
        return None
    of_leaves = lambda leaves: 0 if leaves.waves else constant(leaves)
    return form_of(exact(interpret(form, lambda a: a.kind is PHASE or not a.waves, of_leaves)))


def _sampled(form: Form, angles: list[Atom], k: int) -> acb:
    return at_precision(
        128, lambda: Balls(128, sample(angles, k, 128) | deciding.sample(form)).of(form)
    )


def limit_points(form: Form) -> Iterator[acb]:
    """Balls around values that the form comes back to for ever."""
    angles = phases(form)
    if form.parameters or len(angles) > 1 and any(a.angle.unit.parameters for a in angles):
        return  # for some values the amplitude vanishes, or two angles are one
    if all(a.angle.scale for a in angles) or len(angles) == 1 and angles[0].angle.sweeps:
        for k in range(64):
            yield _sampled(form, angles, k)


def amplitude_squared(form: Form) -> tuple[Form, Form] | None:
    """c and p² + q², if the form is c + p·cos(θ) + q·sin(θ) for an angle θ that sweeps."""
    parts: dict[Product, Form] = {}
    for product, c in form.terms.items():
        wave = frozenset(power for power in product if power[0].waves)
        parts[wave] = parts.get(wave, ZERO) + term(c, product - wave)
    mean, atoms = parts.pop(UNIT, ZERO), [term(1, wave).lone_atom() for wave in parts]
    circular = [a for a in atoms if a and a.kind is CALL and a.function._traits.is_periodic]
    angles = phases(form)
    is_single = (
        len(angles) == 1 and angles[0].angle.scale and len({a.argument for a in circular}) == 1
    )
    if not (
        is_single and len(circular) == len(atoms) and circular[0].argument.atoms() == {*angles}
    ):
        return None
    square, sums = factors(total(p * p for p in parts.values()))
    for factor, k in sums:  # a shift of the angle leaves the factor cos² + sin²
        square *= tidy(factor) ** k
    return (mean, tidy(square)) if form.is_real else None


def holds_everywhere(form: Form, test: Callable[[acb], object]) -> bool:
    """Whether bisection shows that the test holds of the form's value, whatever the angles."""
    if form.parameters:
        return False
    angles = phases(form)
    arguments = [a.argument for a in inner_atoms(form)]
    turns = lcm(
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


def lasting_sign(form: Form) -> int | None:
    """The sign of a real oscillation that stays away from zero."""
    if form.parameters and len(groups := by_parameters(form)) == 1:
        ((product, wave),) = groups.items()
        if (amplitude := term(1, product)).is_constant and (way := lasting_sign(wave)):
            return way * (deciding.sign(amplitude) or 0) or None
    if form.is_real:
        for way in (1, -1):
            if holds_everywhere(form, lambda value: way * value.real > 0):  # noqa: B023
                return way
    return None


def _touches_zero(form: Form) -> OscillationError:
    return OscillationError(
        f"{describe(form)} oscillates, and cannot be shown to stay away from zero."
    )


def required_sign(wave: Form, form: Form) -> int:
    """The sign of a form that this oscillation leads."""
    if way := lasting_sign(wave):
        return way
    raise _touches_zero(form)


def require_away_from_zero(wave: Form, form: Form) -> None:
    is_shown = holds_everywhere(wave, lambda value: not value.contains(0))
    if not (is_shown or wave.parameters and lasting_sign(wave)):
        raise _touches_zero(form)


def require_nonzero_somewhere(wave: Form) -> None:
    """An oscillation that the zero test could not settle may yet be zero throughout."""
    angles = phases(wave)
    are_free = len(angles) == 1 or all(a.angle.scale for a in angles)
    is_shown = are_free and any(not _sampled(wave, angles, k).contains(0) for k in range(64))
    if not (is_shown or len(wave.terms) == 1 and not are_free or lasting_sign(wave)):
        raise OscillationError(f"cannot decide whether the oscillation {describe(wave)} is zero.")
