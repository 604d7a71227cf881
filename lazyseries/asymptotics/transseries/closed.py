"""Where a transseries has a closed form, the exact engine takes the place of the heuristic."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from lazyseries.asymptotics.expand import expand
from lazyseries.asymptotics.transseries.approximations import length, lengthened, terms_of, z
from lazyseries.asymptotics.transseries.field import not_to_infinity
from lazyseries.asymptotics.transseries.stabilization import Settled
from lazyseries.core.functions.dispatch import UNBOUNDED, limit_of
from lazyseries.core.number.queries import sign
from lazyseries.core.number.scalars import Number
from lazyseries.core.runtime.budgets import current_budget, undecided
from lazyseries.core.trees.evaluation import evaluate
from lazyseries.core.trees.layout import as_laid_out
from lazyseries.core.trees.tree import Head, Tree, Walk, call, leaf
from lazyseries.errors import OutOfTimeError, UndecidedError
from lazyseries.series.expansion.monomials import Monomial
from lazyseries.series.series import Series
from lazyseries.transforms.duals.derivative import plain_derivative

_SHORT = 40  # operations in a formula that may serve as the name of its exponential
_PATIENCE = 64  # approximations to wait for a term that is known to come, for each unit of care


@dataclass(frozen=True)
class ClosedForm:
    tree: Tree
    size: float = 1  # infinite for one that cannot be printed

    @property
    def short(self) -> Tree | None:
        return as_laid_out(self.tree) if self.size <= _SHORT else None

    def __call__(self, x: Number) -> Number:
        return evaluate(Walk(self.tree), x)

    def first_terms(self, n: int) -> Settled | None:
        """None where the exact engine cannot decide."""
        try:
            found = expand(self, math.inf, terms=n)
        except OutOfTimeError:
            raise
        except UndecidedError:
            return None
        return Settled(list(found._pairs), found.exact)

    def derivative(self) -> ClosedForm:
        inner = self.tree.data
        if isinstance(inner, _Applied) and self.tree.args[0] is X.tree:
            return _Applied(inner.form, inner.order + 1).to(X)
        return _Applied(self, 1).to(X)

    def after(self, inner: ClosedForm) -> ClosedForm:
        return _Applied(self, 0).to(inner)


X = ClosedForm(leaf(Head.VARIABLE, "x"))


class _Applied:
    """A derivative of a closed form, of any order from 0, as a function to call in another."""

    name = "f"
    arities: Sequence[int] = (1,)

    def __init__(self, form: ClosedForm, order: int) -> None:
        self.form, self.order = form, order

    def __call__(self, x: Number) -> Number:
        if self.order:
            return plain_derivative(self.form, x, self.order)
        if not (limit_of(x) is UNBOUNDED and sign(x) == 1):
            raise not_to_infinity()
        return self.form(x)

    def to(self, argument: ClosedForm) -> ClosedForm:
        return ClosedForm(call(self, argument.tree), math.inf)


def lengthen_to_dominant_term(f: Series, form: ClosedForm) -> Series:
    """The expander, lengthened until its true dominant term is too early to be missed."""
    if length(f) <= current_budget().care or (found := form.first_terms(1)) is None:
        return f
    if not found.terms:
        return z.lift(0)
    lead = found.terms[0][0]
    arrival = 0 if lead.closed else _arrival(f, lead)
    return lengthened(f, arrival) if arrival >= current_budget().care else f


def _arrival(f: Series, m: Monomial) -> int:
    for k in range(_PATIENCE * current_budget().care):
        if m in terms_of(f[k]):
            return k
    raise undecided("the dominant term of a transseries comes too late", "care")
