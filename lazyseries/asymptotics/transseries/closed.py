"""The closed form of a transseries, by which `expand` can take the place of the heuristic.

A transseries that is made from x by arithmetic, functions, derivatives and composition keeps its
formula beside its expander. Its terms are then proved. The expander is still needed for what is
made from it by an integral, a sum or an inverse.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from lazyseries.asymptotics.expand import expand
from lazyseries.asymptotics.transseries.approximations import length, lengthened, terms_of, z
from lazyseries.asymptotics.transseries.field import not_to_infinity
from lazyseries.asymptotics.transseries.stabilization import StableTerms
from lazyseries.core.functions.dispatch import UNBOUNDED, limit_of
from lazyseries.core.number.queries import sign
from lazyseries.core.number.scalars import Number
from lazyseries.core.runtime.budgets import current_budget, undecided
from lazyseries.core.trees.evaluation import TreeFunction
from lazyseries.core.trees.layout import as_laid_out
from lazyseries.core.trees.tree import Head, Tree, call, leaf
from lazyseries.errors import UndecidedError, suppress_except_timeout
from lazyseries.series.expansion.monomials import Monomial
from lazyseries.series.series import Series
from lazyseries.transforms.duals.derivative import plain_derivative

_SHORT = 40  # operations in a formula that may serve as the name of its exponential
_PATIENCE = 64  # approximations to wait for a term that is known to come, for each unit of care


@dataclass(frozen=True)
class ClosedForm:
    """A formula in x, which is also a function of any kind of number.

    Attributes:
        tree: The formula.
        size: The number of its operations, or infinity if it cannot be printed.
    """

    tree: Tree
    size: float = 1

    @property
    def short(self) -> Tree | None:
        """The formula, if it is short enough to be printed inside a monomial."""
        return as_laid_out(self.tree) if self.size <= _SHORT else None

    def __call__(self, x: Number) -> Number:
        return TreeFunction(self.tree)(x)

    def first_terms(self, n: int) -> StableTerms | None:
        """Return the first n terms, or None if `expand` cannot decide them."""
        with suppress_except_timeout(UndecidedError):
            found = expand(self, math.inf, terms=n)
            return StableTerms(list(found._pairs), found.exact)
        return None

    def derivative(self) -> ClosedForm:
        """Return the derivative. That of a derivative is one of higher order, and does not nest."""
        inner = self.tree.data
        if isinstance(inner, _Applied) and self.tree.args[0] is X.tree:
            return _Applied(inner.form, inner.order + 1).to(X)
        return _Applied(self, 1).to(X)

    def after(self, inner: ClosedForm) -> ClosedForm:
        """Return the composition of this form with an inner one."""
        return _Applied(self, 0).to(inner)


X = ClosedForm(leaf(Head.VARIABLE, "x"))


class _Applied:
    """A derivative of a closed form, as a function to call inside another formula.

    Order 0 is the form itself, in a composition, so its argument must tend to +∞.
    """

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
        """Return the closed form of this function at an argument."""
        return ClosedForm(call(self, argument.tree), math.inf)


def lengthen_to_dominant_term(f: Series, form: ClosedForm) -> Series:
    """Return f, the expander of `form`, with its dominant term too early to be missed.

    The closed form tells what that term is. If it would arrive after stabilisation has stopped
    waiting, the expander is lengthened so that it arrives at once.
    """
    if length(f) <= current_budget().care:
        return f
    found = form.first_terms(1)
    if found is None:
        return f
    if not found.terms:
        return z.lift(0)
    lead = found.terms[0][0]
    arrival = 0 if lead.closed else _arrival(f, lead)
    return lengthened(f, arrival) if arrival >= current_budget().care else f


def _arrival(f: Series, m: Monomial) -> int:
    """Return the first power of z whose coefficient has the monomial."""
    for k in range(_PATIENCE * current_budget().care):
        if m in terms_of(f[k]):
            return k
    raise undecided("the dominant term of a transseries comes too late", "care")
