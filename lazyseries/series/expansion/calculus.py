"""The derivative and the integral of an expansion.

Both are taken in X, the variable of the monomials, and the chain rule converts them to the user's
variable x. A derivative goes term by term. An integral may not end: that of exp(X)/X is a divergent
series, whose terms repeated integration by parts gives one by one.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from lazyseries.core.number.scalars import Number, divide
from lazyseries.errors import DomainError, in_float_range
from lazyseries.series.expansion.monomials import UNIT_MONOMIAL, X, compare
from lazyseries.series.expansion.power_sums import TERMS_KEPT
from lazyseries.series.expansion.remainders import Remainder

if TYPE_CHECKING:
    from lazyseries.series.expansion.expansion import Expansion

_MAX_ROUNDS = 10 * TERMS_KEPT  # of integration by parts, after which it is taken not to end


def _chain_rule_factor(f: Expansion) -> Expansion:
    """Return dX/dx, as an expansion at the same point as f."""
    inverse_direction = divide(1, f._point.direction)
    if f._point.is_far:
        return f._with_terms([(UNIT_MONOMIAL, inverse_direction)])
    return f._with_terms([(X * X, -inverse_direction)])


@in_float_range("a coefficient")
def _derivative_at_infinity(f: Expansion) -> Expansion:
    """Return df/dX."""
    remainders = []
    for remainder in f._rests:
        if not remainder.smooth:
            raise DomainError(f"the remainder of {f} may oscillate, so it has no derivative.")
        if remainder.size.growth:
            rate, _ = remainder.size.rate
            remainders.append(remainder.times(rate))
        else:  # a bounded function that does not oscillate has a derivative that is integrable
            remainders.append(Remainder(X.inverse, "o"))
    pairs = [(n, c * d) for m, c in f._pairs for n, d in m.derivative.items()]
    return f._with_terms(pairs, remainders)


def differentiate(f: Expansion) -> Expansion:
    """Return df/dx."""
    return _derivative_at_infinity(f).mul(_chain_rule_factor(f))


def integrate(f: Expansion, constant: Number) -> Expansion:
    """Return the antiderivative in x that has the given constant term.

    Each round adds the dominant term of the integral of every monomial that is left, and subtracts
    the derivative of that from the integrand. This stops when nothing is left above the remainder.
    If it does not stop, only the first few rounds are kept.
    """
    integrand = f / _chain_rule_factor(f)
    remainders = [r._replace(size=r.size.trace[0]) for r in integrand._rests]
    total = f._with_terms([(UNIT_MONOMIAL, constant)], remainders)
    left = integrand._without_remainder()
    cut = []
    for rounds_done in range(_MAX_ROUNDS):
        piece = f._with_terms([(m.trace[0], c * m.trace[1]) for m, c in left._pairs])
        if not piece._pairs:
            return total
        size, _ = piece._pairs[0]
        if total._rest and compare(size, total._rest.size) < 0:
            return total
        if rounds_done == TERMS_KEPT:
            cut = [Remainder(size, "O")]
        total = total + piece
        left = left - _derivative_at_infinity(piece)
    return total.add(f._with_terms((), cut))
