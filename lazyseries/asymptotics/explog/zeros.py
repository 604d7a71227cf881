"""Evidence on whether a closed form is zero, beyond what its normal form proves.

A form's series depends on the scales only as independent variables, so they can be given moderate
values, with no tower of exponentials.
"""

from __future__ import annotations

from collections.abc import Callable

from flint import acb, ctx

from lazyseries.asymptotics.explog.basis import Scale, scale_of
from lazyseries.asymptotics.explog.multiseries import RunRule
from lazyseries.asymptotics.oscillation.waves import sample
from lazyseries.core.runtime.flint_context import at_precision
from lazyseries.errors import DomainError, UndecidedError
from lazyseries.symbolic.constants import deciding
from lazyseries.symbolic.constants.constant import form_of
from lazyseries.symbolic.forms.balls import Balls, nonzero_ball
from lazyseries.symbolic.forms.form import (
    BASE,
    CALL,
    EXP,
    LOG,
    PHASE,
    SCALE,
    ZERO,
    Atom,
    SymbolicSum,
    inner_atoms,
    number,
    single,
    term,
    total,
    unexpanded_power,
)


def _far_point(form: SymbolicSum, first: int, ratio: int) -> Callable[[], dict[Atom, acb]]:
    atoms = inner_atoms(form)
    scales = sorted({scale_of(a) for a in atoms if a.kind is SCALE}, key=lambda scale: scale.rank)

    def given() -> dict[Atom, acb]:
        values = sample([a for a in atoms if a.kind is PHASE], 5, ctx.prec)
        values |= deciding.sample(form)
        for factor in atoms:
            if factor.kind is SCALE:
                place = scales.index(scale_of(factor))
                size = acb(2) ** (first * ratio**place) * (37 + 4 * place) / 29
                values[factor] = size ** Balls(ctx.prec, values).of(form_of(factor.unit_exponent))
        return values

    return given


def seems_nonzero(form: SymbolicSum) -> bool:
    """A quick look, to spare a proof that would fail."""
    try:
        return not at_precision(
            512, lambda: Balls(512, _far_point(form, 6, 2)()).of(form)
        ).contains(0)
    except DomainError:
        return False


def vanishes_numerically(form: SymbolicSum) -> bool:
    if any(a.kind is CALL and not a.function._traits.is_analytic for a in inner_atoms(form)):
        return False  # it is not analytic, so its value at one point says nothing
    arguments = (a.argument for a in inner_atoms(form))
    height = max((c.height_bits() for f in arguments for c in f.terms.values()), default=0)
    try:
        return nonzero_ball(form, _far_point(form, 80 + 2 * height, 2)) is None
    except (DomainError, UndecidedError):
        return False


def theta(form: SymbolicSum, scale: Scale, run: RunRule) -> SymbolicSum:
    """b·d/db, with the other scales held still. It turns logarithms and arctangents algebraic."""
    rates: dict[Atom, SymbolicSum] = {}

    def derivative(inner: SymbolicSum) -> SymbolicSum:
        pieces = []
        for product, c in inner.terms.items():
            for factor, e in product:
                if factor.top is scale:
                    lowered = factor.kind not in (SCALE, EXP)
                    rest = term(c, [(a, k - (lowered and a is factor)) for a, k in product])
                    pieces.append(rest * number(e) * rates[factor])
        return total(pieces)

    for factor in inner_atoms(form):
        if factor.kind is SCALE:
            rates[factor] = form_of(factor.unit_exponent)
        elif factor.top is not scale:
            rates[factor] = ZERO
        elif factor.kind in (BASE, EXP):
            rates[factor] = derivative(factor.argument)
        else:
            u = factor.argument
            slope = (
                unexpanded_power(u, -1)
                if factor.kind is LOG
                else run(factor.function.slope, u, single(factor))
            )
            rates[factor] = slope * derivative(u)
    return derivative(form)
