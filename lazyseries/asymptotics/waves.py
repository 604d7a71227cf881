"""Bounded oscillations: forms in the sines and cosines of unbounded angles.

An angle is a constant times the logarithm of a scale. The logarithms of distinct scales are of
distinct sizes, so together they come arbitrarily near every combination of values, again and again.
That makes a sampled value a true limit point. Bounds let every angle run free.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import lcm
from typing import Any, NamedTuple

from flint import acb, arb
from more_itertools import unique_everseen

from ..constants import form_of, rules
from ..forms.balls import Balls, at_precision, ball
from ..forms.form import BASE, EXP, LOG, PHASE, ZERO, Atom, Form, inner_atoms, single, substitute
from ..forms.printing import describe
from ..ground.scalars import Rational
from ..text import layout
from .basis import Scale

_MAX_BOXES = 3000


class Angle(NamedTuple):
    """unit·log(scale); or, with no scale, the form `unit`, of which nothing is known.

    An angle that is not `written` has no formula at all, and only stands in a bound.
    """

    scale: Scale | None
    unit: Form
    written: bool = True

    def __str__(self) -> str:
        return layout.factor(describe(self.unit * self.scale.log if self.scale else self.unit))  # type: ignore[operator]


def phases(form: Form) -> list[Atom]:
    return [a for a in inner_atoms(form) if a.kind is PHASE]


def sample(angles: list[Atom], k: int, bits: int) -> dict[Atom, Any]:
    """Values of the angles that occur together."""
    groups = list(unique_everseen(a.data.scale or a for a in angles))
    values = {}
    for angle in angles:
        place = groups.index(angle.data.scale or angle)
        t = acb((k + 1) * (1237 + 7001 * place * (k + 3)) % 100_003) / 1009
        values[angle] = t * ball(angle.data.unit if angle.data.scale else form_of(1), bits)
    return values


def apparent_constant(form: Form) -> Form | None:
    """The form's value where its angles vanish, if it seems to have that value everywhere."""
    angles = phases(form)
    first, *others = (_sampled(form, angles, k) for k in range(3))
    if not all(first.overlaps(value) for value in others):
        return None
    arguments: dict[Atom, Form] = {}

    def image(factor: Atom, exponent: Rational) -> Form:
        if factor.kind is PHASE:
            return ZERO
        if not factor.waves:
            return single(factor, exponent)
        u = rules.tidy(arguments[factor])
        if factor.kind is EXP:
            return rules.exp(u * form_of(exponent))
        if factor.kind is not BASE:
            u = rules.log(u) if factor.kind is LOG else rules.call(factor.data, u)
        return rules.power(u, exponent)

    for factor in inner_atoms(form):
        arguments[factor] = substitute(factor.argument, image)
    return rules.tidy(substitute(form, image))


def _sampled(form: Form, angles: list[Atom], k: int) -> Any:
    return at_precision(128, lambda: Balls(128, sample(angles, k, 128)).of(form))


def limit_points(form: Form) -> Iterator[Any]:
    """Balls around values that the form comes back to for ever."""
    angles = phases(form)
    if all(a.data.scale for a in angles):
        for k in range(64):
            yield _sampled(form, angles, k)


def holds_everywhere(form: Form, test: Any) -> bool:
    """Whether bisection shows that the test holds of the form's value, whatever the angles."""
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
    if form.is_real:
        for way in (1, -1):
            if holds_everywhere(form, lambda value, way=way: way * value.real > 0):
                return way
    return None
