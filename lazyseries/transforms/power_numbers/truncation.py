"""The first two terms of a series, an expansion or a dual, for `PowerNumber.of`.

Each function here returns the `Fields` (a, b, α, β) of a·ε^α + b·ε^β + o(ε^β).
"""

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
Fields = tuple[Number, Number, EpsilonExponent, EpsilonExponent]  # a, b, α, β

_X_PLACE = 0  # the key of X among the powers of a monomial, which is its 0th iterated logarithm
_ZEROS_CLAIMED = 4  # after a search for a second term gives up, which has read at least so many


def fields(value: Number) -> Fields:
    """Return the fields of the power number that truncates a value. A constant is exact."""
    if isinstance(value, Dual):
        return value.value, value.slope, 0, 1
    if isinstance(value, Series):
        return _of_series(value)
    if isinstance(value, Expansion):
        return _of_expansion(value)
    return value, 0, 0, math.inf


def _of_series(series: Series) -> Fields:
    """Return the fields for the first two non-zero terms of a series, whose variable is ε."""
    terms = series.terms()
    if not terms:
        return 0, 0, math.inf, math.inf
    alpha, a = terms.head
    try:
        if not terms.tail:
            return a, 0, alpha, math.inf
        beta, b = terms.tail.head
    except UndecidedError:
        zeros = min(_ZEROS_CLAIMED, current_budget().terms)
        return a, 0, alpha, alpha + zeros * series._lattice.step
    return a, b, alpha, beta


def _of_expansion(expansion: Expansion) -> Fields:
    """Return the fields for an expansion, where ε is the distance to its point, or 1/|x|.

    Monomials are written in a large variable X, which is 1/ε, so their exponents change sign.

    Raises:
        DomainError: If the dominant term is not a power, or no power bounds the remainder.
    """
    terms: list[tuple[Number, Exact]] = []
    remainder = expansion._rest
    for monomial, coefficient in expansion._pairs[:2]:
        is_power = monomial.powers.keys() <= {_X_PLACE}
        if not is_power:  # so it can only be kept as a remainder
            remainder = Remainder(monomial, "Theta")
            break
        terms.append((coefficient, -monomial.powers.get(_X_PLACE, 0)))
    if len(terms) == 2:
        (a, alpha), (b, beta) = terms
        return a, b, alpha, beta
    if not terms and expansion._pairs:
        raise DomainError(
            f"the dominant term {expansion.terms[0]} is not a power, so no PowerNumber has it."
        )
    if not remainder:
        if not terms:
            return 0, 0, math.inf, math.inf
        a, alpha = terms[0]
        return a, 0, alpha, math.inf

    beta = -remainder.size.powers.get(_X_PLACE, 0)
    if remainder.absorbs(X**-beta):  # O(ε^β) is not o(ε^β), but it is o(ε^(β - 1))
        beta -= 1
    exceeds_every_power = remainder.absorbs(X**-beta)
    if terms:
        a, alpha = terms[0]
        return a, 0, alpha, max(alpha, beta)
    if exceeds_every_power:
        raise DomainError(f"the remainder of {expansion} is larger than any power.")
    return 0, 0, beta, beta
