"""Every term below a power, as the series of computer algebra systems have it."""

from __future__ import annotations

from typing import cast

from lazyseries.asymptotics.approach import SideLike, points, running
from lazyseries.asymptotics.explog.basis import exponent_of, scale_of
from lazyseries.asymptotics.explog.germs import Germ
from lazyseries.asymptotics.explog.truncation import Truncator, cut_densely
from lazyseries.asymptotics.oscillation.subsequences import Subsequence
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.results import UsersFunction, extract
from lazyseries.core.number.scalars import Number
from lazyseries.series.expansion.expansion import Expansion, assemble
from lazyseries.series.expansion.monomials import Monomial, by_size, compare, x_to
from lazyseries.series.expansion.remainders import Remainder
from lazyseries.series.expansion.terms import Term
from lazyseries.symbolic.constants.float_recognition import recognize_rounded_floats
from lazyseries.symbolic.forms.form import SCALE, UNIT, ZERO, Product, SymbolicSum, term

Parts = tuple[tuple[Term, Expansion], ...]


@recognize_rounded_floats
def powers_below(f: UsersFunction, at: Number, n: Exact, side: SideLike) -> Parts:
    """Σ factor·expansion. A power with a parameter is a factor, as it may be either side of n."""
    (point,) = points(f, at, side)

    def attempt(dense: bool) -> Parts:
        with running(f, point, Subsequence(is_complex=True)) as (x, result):
            return cast(Parts, extract(result, x, lambda germ: _parts(germ, n, dense)))

    return cut_densely(attempt, n)


def _parts(germ: Germ, n: Exact, dense: bool) -> Parts:
    groups: dict[Product, SymbolicSum] = {UNIT: ZERO} if not germ.form else {}
    for product, c in germ.form.terms.items():
        factor = frozenset(
            (a, e)
            for a, e in product
            if a.kind is SCALE and a.parameters and scale_of(a).depth == 0
        )
        groups[factor] = groups.get(factor, ZERO) + term(c, product - factor)
    parts = []
    for factor, form in groups.items():
        power = x_to(sum(exponent_of(*pair) for pair in factor))
        expansion = Truncator(germ._of(form), dense, counts_from_lead=True).expansion(n, None)
        parts.append((Term(1, power, *germ.engine.point), _below(expansion, n)))
    return tuple(parts)


def _is_beside_exponential(m: Monomial) -> bool:
    return any(
        not isinstance(g, int) and (isinstance(g, Monomial) or not g.log_is_complete)
        for g in m.powers
    )


def _below(expansion: Expansion, n: Exact) -> Expansion:
    """Its remainder is O(x**n), or the first term left out if that is larger."""
    pairs, rest, bound = list(expansion._pairs), expansion._rest, x_to(-n)
    if rest is None and pairs and compare(pairs[-1][0], bound) > 0:
        return expansion
    sizes = [rest.size] if rest else []
    while pairs and not _is_beside_exponential(m := pairs[-1][0]) and m.powers.get(0, 0) <= -n:
        sizes.append(
            Monomial(
                {
                    g: e
                    for g, e in pairs.pop()[0].powers.items()
                    if not getattr(g, "oscillates", False)
                }
            )
        )
    if not sizes:
        return expansion
    if not (pairs and _is_beside_exponential(pairs[-1][0]) and _is_beside_exponential(sizes[-1])):
        sizes = [max(bound, sizes[-1], key=by_size)]
    return assemble(pairs, Remainder(sizes[-1], "O"), expansion._point)
