"""The four fields of the power number that truncates a series, an expansion or a dual."""

import math

from lazyseries.core.number.exact import Exact
from lazyseries.core.number.scalars import Number
from lazyseries.core.runtime.budgets import current_budget
from lazyseries.errors import DomainError, UndecidedError
from lazyseries.series.expansion.expansion import Expansion
from lazyseries.series.expansion.monomials import X
from lazyseries.series.expansion.remainders import Remainder
from lazyseries.series.series import Series
from lazyseries.transforms.duals.dual import Dual

EpsilonExponent = Exact | float  # the only float is oo
Fields = tuple[Number, Number, EpsilonExponent, EpsilonExponent]


def fields(value: Number) -> Fields:
    if isinstance(value, Dual):
        return value.value, value.slope, 0, 1
    if isinstance(value, Series):
        return _of_series(value)
    return _of_expansion(value) if isinstance(value, Expansion) else (value, 0, 0, math.inf)


def _of_series(series: Series) -> Fields:
    if not (terms := series.terms()):
        return 0, 0, math.inf, math.inf
    alpha, a = terms.head
    try:
        second: tuple[EpsilonExponent, Number] = terms.tail.head if terms.tail else (math.inf, 0)
    except UndecidedError:
        # The search has read at least this far.
        second = alpha + min(4, current_budget().terms) * series._view.step, 0
    return a, second[1], alpha, second[0]


def _of_expansion(expansion: Expansion) -> Fields:
    """ε is the distance to the point, or 1/|x| at infinity."""
    terms = []
    rest = expansion._rest
    for m, c in expansion._pairs[:2]:
        if m.powers.keys() - {0}:
            rest = Remainder(m, "Theta")
            break
        terms.append((c, -m.powers.get(0, 0)))
    if len(terms) == 2:
        return terms[0][0], terms[1][0], terms[0][1], terms[1][1]
    if not terms and expansion._pairs:
        raise DomainError(
            f"the dominant term {expansion.terms[0]} is not a power, so no PowerNumber has it."
        )
    a, alpha = terms[0] if terms else (0, None)
    if not rest:
        return a, 0, math.inf if alpha is None else alpha, math.inf
    beta = -rest.size.powers.get(0, 0)
    if rest.absorbs(X**-beta):
        beta -= 1
    if rest.absorbs(X**-beta) and alpha is None:
        raise DomainError(f"the remainder of {expansion} is larger than any power.")
    return (0, 0, beta, beta) if alpha is None else (a, 0, alpha, max(alpha, beta))
