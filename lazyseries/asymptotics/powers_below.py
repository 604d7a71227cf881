"""Every term below a power, with a remainder O(x**n), as SymPy's `series` gives them.

This serves `lazyseries.for_sympy`. It differs from `expand` in two ways. The order n is itself left
out. And a power such as x**a, with a parameter, is taken out as a factor, since its terms could lie
on either side of n and no cases are wanted for that.
"""

from __future__ import annotations

from typing import cast

from lazyseries.asymptotics.approach import SideLike, approach_points, evaluate_near
from lazyseries.asymptotics.explog.basis import exponent_of, scale_of
from lazyseries.asymptotics.explog.germs import Germ
from lazyseries.asymptotics.explog.truncation import (
    Truncator,
    truncate_dense_first,
    without_oscillations,
)
from lazyseries.asymptotics.oscillation.subsequences import Subsequence
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.polynomials import collect
from lazyseries.core.number.results import UsersFunction, extract
from lazyseries.core.number.scalars import Number
from lazyseries.series.expansion.expansion import Expansion, assemble
from lazyseries.series.expansion.monomials import Monomial, by_size, compare, x_to
from lazyseries.series.expansion.remainders import Remainder
from lazyseries.series.expansion.terms import Term
from lazyseries.symbolic.constants.float_recognition import recognize_rounded_floats
from lazyseries.symbolic.forms.form import SCALE, UNIT, ZERO, Atom, Product, SymbolicSum, term

Parts = tuple[tuple[Term, Expansion], ...]  # the pairs of a sum Σ factor·expansion


@recognize_rounded_floats
def powers_below(f: UsersFunction, at: Number, n: Exact, side: SideLike) -> Parts:
    """Return f as Σ factor·expansion, with each expansion cut off below the power n."""
    (point,) = approach_points(f, at, side)

    def attempt(dense: bool) -> Parts:
        with evaluate_near(f, point, Subsequence(is_complex=True)) as (x, result):
            return cast(Parts, extract(result, x, lambda germ: _parts(germ, n, dense)))

    return truncate_dense_first(attempt, n)


def _parts(germ: Germ, n: Exact, dense: bool) -> Parts:
    """Return each power of X with a parameter in it, with the expansion of what it multiplies."""
    parts = []
    for factor, form in _by_parametric_power(germ.form).items():
        power = x_to(sum(exponent_of(*pair) for pair in factor))
        truncator = Truncator(germ._of(form), dense, order_from_lead=True)
        expansion = truncator.expansion(n, None)
        parts.append((Term(1, power, *germ.engine.point), _below(expansion, n)))
    return tuple(parts)


def _by_parametric_power(form: SymbolicSum) -> dict[Product, SymbolicSum]:
    """Return the form as Σ factor·cofactor, where a factor is X to a power with a parameter."""
    if not form:
        return {UNIT: ZERO}
    pairs = []
    for product, c in form.terms.items():
        factor = frozenset((a, e) for a, e in product if _is_parametric_power_of_x(a))
        pairs.append((factor, term(c, product - factor)))
    return collect(pairs)


def _is_parametric_power_of_x(factor: Atom) -> bool:
    return factor.kind is SCALE and bool(factor.parameters) and scale_of(factor).depth == 0


def _has_exponential(m: Monomial) -> bool:
    """Return whether the monomial has an exponential factor, and so is not ranked by its power."""
    # An int stands for an iterated logarithm of X, and a monomial for its own exponential.
    generators = (g for g in m.powers if not isinstance(g, int))
    return any(isinstance(g, Monomial) or not g.log_is_complete for g in generators)


def _is_past_order(m: Monomial, n: Exact) -> bool:
    """Return whether the monomial's power of 1/X is n or more, with no exponential beside it."""
    return not _has_exponential(m) and m.powers.get(0, 0) <= -n


def _below(expansion: Expansion, n: Exact) -> Expansion:
    """Return the expansion without its terms of order n and beyond.

    The remainder is O(x**n), or O of the first term left out if that is larger. An exact expansion
    whose terms are all larger than x**n stays exact.
    """
    pairs, remainder, bound = list(expansion._pairs), expansion._rest, x_to(-n)
    if remainder is None and pairs and compare(pairs[-1][0], bound) > 0:
        return expansion
    left_out = remainder.size if remainder else None
    while pairs and _is_past_order(pairs[-1][0], n):
        dropped, _ = pairs.pop()
        left_out = without_oscillations(dropped)
    if left_out is None:
        return expansion
    # Where the expansion stops among the terms of an exponential, x**n is no measure of it.
    is_beside_exponential = pairs and _has_exponential(pairs[-1][0]) and _has_exponential(left_out)
    size = left_out if is_beside_exponential else max(bound, left_out, key=by_size)
    return assemble(pairs, Remainder(size, "O"), expansion._point)
