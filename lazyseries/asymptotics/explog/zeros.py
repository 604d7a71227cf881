"""Evidence on whether a closed form is zero, beyond what its normal form proves.

A form's series depends on the scales only as independent variables. So for a numerical test they
can be given moderate values, and no tower of exponentials has to be evaluated. `theta` serves a
symbolic test: a form whose derivative is zero is constant.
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
from lazyseries.symbolic.forms.normal import proves_zero

_QUICK_BITS = 512  # the precision of a quick look


def _far_point(form: SymbolicSum, bits: int) -> Callable[[], dict[Atom, acb]]:
    """Return a function that gives values to the form's scales, angles and parameters.

    The slowest scale is about 2**bits, and each further one about the square of the last. The
    function computes at the precision that is in force when it is called.
    """
    atoms = inner_atoms(form)
    scales = sorted({scale_of(a) for a in atoms if a.kind is SCALE}, key=lambda scale: scale.rank)

    def given() -> dict[Atom, acb]:
        values = sample([a for a in atoms if a.kind is PHASE], 5, ctx.prec)
        values |= deciding.sample(form)
        for factor in atoms:
            if factor.kind is SCALE:
                place = scales.index(scale_of(factor))
                # The arbitrary fraction keeps one scale from being an exact power of another.
                size = acb(2) ** (bits * 2**place) * (37 + 4 * place) / 29
                values[factor] = size ** Balls(ctx.prec, values).of(form_of(factor.unit_exponent))
        return values

    return given


def seems_nonzero(form: SymbolicSum) -> bool:
    """Return whether the form is not zero at one point, which spares a proof that would fail."""

    def evaluate() -> acb:
        values = _far_point(form, 6)()
        return Balls(_QUICK_BITS, values).of(form)

    try:
        return not at_precision(_QUICK_BITS, evaluate).contains(0)
    except DomainError:
        return False


def is_provably_zero(form: SymbolicSum) -> bool:
    """Return whether the form is proved to be zero. A proof is tried only if it seems to be."""
    if not form:
        return True
    return not seems_nonzero(form) and proves_zero(form)


def vanishes_numerically(form: SymbolicSum) -> bool:
    """Return whether no precision tells the form from zero at one far point.

    This is strong evidence, and not a proof. The point lies far beyond the numbers in the form.
    """
    if any(a.kind is CALL and not a.function._traits.is_analytic for a in inner_atoms(form)):
        return False  # it is not analytic, so its value at one point says nothing
    arguments = (a.argument for a in inner_atoms(form))
    height = max((c.height_bits() for f in arguments for c in f.terms.values()), default=0)
    try:
        return nonzero_ball(form, _far_point(form, 80 + 2 * height)) is None
    except (DomainError, UndecidedError):
        return False


def theta(form: SymbolicSum, scale: Scale, run: RunRule) -> SymbolicSum:
    """Return b·d/db of the form, where b is its fastest scale and the others are held still.

    This turns logarithms and arctangents into algebraic functions, which the normal form can
    decide.
    """
    # The derivative of each atom; but for a SCALE or an EXP, the derivative of its logarithm.
    rates: dict[Atom, SymbolicSum] = {}

    def derivative(inner: SymbolicSum) -> SymbolicSum:
        pieces = []
        for product, c in inner.terms.items():
            for factor, e in product:
                if factor.top is scale:
                    exponent = e if factor.kind in (SCALE, EXP) else e - 1
                    cofactor = term(c, [(a, exponent if a is factor else k) for a, k in product])
                    pieces.append(cofactor * number(e) * rates[factor])
        return total(pieces)

    for factor in inner_atoms(form):
        u = factor.argument
        if factor.kind is SCALE:
            rates[factor] = form_of(factor.unit_exponent)
        elif factor.top is not scale:
            rates[factor] = ZERO
        elif factor.kind in (BASE, EXP):
            rates[factor] = derivative(u)
        elif factor.kind is LOG:
            rates[factor] = unexpanded_power(u, -1) * derivative(u)
        else:
            rates[factor] = run(factor.function.slope, u, single(factor)) * derivative(u)
    return derivative(form)
