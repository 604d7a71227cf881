"""Powers, logarithms, exponentials and compositions of expanders.

A power or a logarithm writes its argument as c·m·(1 + δ), with c·m the dominant term, and applies a
power series to the infinitesimal δ. An exponential splits its argument into a large part, a
constant and an infinitesimal. The large part becomes a new monomial, which is a closed factor if
that part has no end.

Finding a dominant term reads the expander, so each result is built only when it is first read.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from typing import cast
from weakref import WeakValueDictionary

from lazyseries.asymptotics.transseries.approximations import (
    delayed_start,
    extended,
    finite,
    lazily,
    lengthened,
    restricted,
    terms_of,
    termwise,
    z,
)
from lazyseries.asymptotics.transseries.stabilization import (
    StableTerms,
    dominant,
    infinite_lead,
    stabilize,
)
from lazyseries.core.functions.powers import power
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.queries import real_sign, sign
from lazyseries.core.number.scalars import Number, divide
from lazyseries.core.trees import layout
from lazyseries.core.trees.text import text
from lazyseries.core.trees.tree import Head, Tree, call, leaf
from lazyseries.errors import DomainError, PoleError, SingularityError, UndecidedError
from lazyseries.series.expansion.monomials import (
    UNIT_MONOMIAL,
    ClosedFactor,
    Monomial,
    MonomialTerm,
    ScaleGenerator,
    exponential,
    iterated_log,
)
from lazyseries.series.expansion.terms import Point
from lazyseries.series.series import Series
from lazyseries.symbolic.functions import elementary

INFINITY = Point(float("inf"))
_MAX_LARGE_TERMS = 6  # a large part with more terms than this is taken to be endless
_MAX_LARGE_POWERS = 48  # the same, where they are powers of x, as those of a polynomial are
_MAX_ALIKE = 8  # known logarithms that are taken out of one exponent, one after another
_MAX_PLAIN_POWER = 3  # up to this, a power is a product, which needs no dominant term


class InfiniteLogarithm:
    """A large part that has no end, with the closed monomial that is its exponential.

    `tree` is how the monomial prints, and `start` has the first terms, by which it is ranked.
    """

    def __init__(self, expander: Series, tree: Tree, start: tuple[MonomialTerm, ...]) -> None:
        self.expander = expander
        self.monomial = Monomial({ClosedFactor(tree, start, False, source=self): 1})


# Exponentials that start alike share a factor, or their quotient could never be ranked.
_logarithms: WeakValueDictionary[tuple[MonomialTerm, ...], InfiniteLogarithm] = (
    WeakValueDictionary()
)


def small_part(f: Series) -> Series:
    """Return the infinitesimal terms of f, delayed so that a power series can take them."""
    return delayed_start(restricted(f, lambda m: m.size < 0))


def _factored(f: Series, what: str | None) -> tuple[Monomial, Number, Series] | None:
    """Return m, c and δ with f = c·m·(1 + δ), or None if f is zero.

    `what` names the operation for the error, if it is one that needs a positive f.
    """
    lead = dominant(f)
    if lead is None:
        return None
    m, c = lead
    if what and sign(c) != 1:
        first = text(INFINITY.tree(c, m))
        raise DomainError(f"{what} needs a positive transseries, not one that starts with {first}.")
    arrival = next(k for k in count() if m in terms_of(f[k]))
    over_lead = termwise(lengthened(f, arrival), lambda n, d: (n / m, divide(d, c)))
    return m, c, small_part(over_lead)


def raised(f: Series, exponent: Exact, is_real: bool = True) -> Series:
    """Return f**exponent. With `is_real`, f must be positive unless that is an integer."""

    def build() -> Series:
        what = "a real power" if is_real and type(exponent) is not int else None
        found = _factored(f, what)
        if found is None:
            if real_sign(exponent) < 0:
                raise PoleError("division by a transseries that settles to zero.")
            return z.lift(0)
        m, c, small = found
        return finite([(m**exponent, power(c, exponent))]) * (1 + small) ** exponent

    if type(exponent) is int and 0 <= exponent <= _MAX_PLAIN_POWER:
        return f**exponent
    return lazily(build, f)


def _logarithm_of(factor: ClosedFactor) -> Series:
    assert isinstance(factor.source, InfiniteLogarithm)
    return factor.source.expander


def log_of_monomial(m: Monomial) -> Series:
    """Return the logarithm of a monomial, which is infinite if it has a closed factor."""
    plain = Monomial({g: e for g, e in m.powers.items() if not isinstance(g, ClosedFactor)})
    closed = (_logarithm_of(g) * e for g, e in m.powers.items() if isinstance(g, ClosedFactor))
    return sum(closed, finite(plain.logarithm.items()))


def log(f: Series, is_real: bool = True) -> Series:
    """Return log(f). With `is_real`, f must be positive."""

    def build() -> Series:
        found = _factored(f, "log" if is_real else None)
        if found is None:
            raise SingularityError("log of a transseries that settles to zero.")
        m, c, small = found
        return log_of_monomial(m) + elementary.log(c) + elementary.log(1 + small)

    return lazily(build, f)


def constant_term(f: Series) -> Number:
    """Return the coefficient of the monomial 1."""
    terms = stabilize(restricted(f, lambda m: m is UNIT_MONOMIAL), 1).terms
    return terms[0][1] if terms else 0


def exp(f: Series, formula: Tree | None = None, depth: int = 0) -> Series:
    """Return exp(f).

    `formula` is a short formula for f, if it has one, to print in a closed factor. `depth` counts
    the known logarithms that have been taken out of the exponent already.
    """

    def build() -> Series:
        large = restricted(f, lambda m: m.size > 0)
        terms, complete = _large_terms(large)
        if complete:
            for _, c in terms:
                real_sign(c)  # which raises for a complex one: its exponential would oscillate
            factor = exponential(dict(terms))
        else:
            leading = cast(Exact, terms[0][1])
            start = tuple((m, divide(c, leading)) for m, c in terms[:_MAX_LARGE_TERMS])
            known = _logarithms.get(start)
            if known is not None:
                return _exp_beside(known, leading, f, depth)
            tree = call(elementary.exp, _written_exponent(f, formula, leading, start))
            known = _logarithms[start] = InfiniteLogarithm(large / leading, tree, start)
            factor = known.monomial**leading
        return finite([(factor, elementary.exp(constant_term(f)))]) * elementary.exp(small_part(f))

    return lazily(build, f)


def _large_terms(large: Series) -> StableTerms:
    """Return all the terms of the large part of an exponent, or its first few if it has no end."""
    found = stabilize(large, _MAX_LARGE_TERMS + 1)
    if not found.complete and is_power_of_x(found.terms[-1][0]):
        return stabilize(large, _MAX_LARGE_POWERS)
    return found


def is_power_of_x(m: Monomial) -> bool:
    """Return whether the monomial is x**k for some k other than 0."""
    return m.powers.keys() == {0}


def _exp_beside(known: InfiniteLogarithm, k: Exact, f: Series, depth: int) -> Series:
    """Return exp(f) as exp(known)**k·exp(f - k·known), for an f that starts as k·known does."""
    if depth > _MAX_ALIKE:
        raise UndecidedError("cannot tell an exponential apart from one that starts alike.")
    quotient = exp(f - known.expander * k, None, depth + 1)
    return finite([(known.monomial**k, 1)]).mul(quotient)


def _written_exponent(
    f: Series, formula: Tree | None, leading: Exact, start: tuple[MonomialTerm, ...]
) -> Tree:
    """Return how to print the large part of f, over its leading coefficient.

    The formula of f serves if all of f is large. Otherwise it is three terms and "...".
    """
    if formula and not stabilize(restricted(f, lambda m: m.size <= 0), 1).terms:
        return layout.product(divide(1, leading), [(formula, 1)])
    first_terms = [INFINITY.tree(c, m) for m, c in start[:3]]
    return layout.total([*first_terms, leaf(Head.VERBATIM, "...")])


def substitution(g: Series) -> Callable[[Monomial], Series]:
    """Return the map m ↦ m∘g on monomials, for a g that tends to +∞."""
    logs = [g]  # g, log(g), log(log(g)), ...
    images: dict[Monomial, Series] = {}

    def factor(generator: ScaleGenerator, e: Exact) -> Series:
        if isinstance(generator, int):  # an iterated logarithm of x; any other is an exponential
            while len(logs) <= generator:
                logs.append(log(logs[-1]))
            return raised(logs[generator], e)
        inner = (
            _logarithm_of(generator)
            if isinstance(generator, ClosedFactor)
            else finite([(generator, 1)])
        )
        return exp(extended(inner, image) * e)

    def image(m: Monomial) -> Series:
        if m not in images:
            if len(m.powers) > 1:
                first, *rest = m.powers.items()
                images[m] = image(Monomial(dict([first]))) * image(Monomial(dict(rest)))
            else:
                images[m] = factor(*next(iter(m.powers.items()))) if m.powers else z.lift(1)
        return images[m]

    return image


def not_to_infinity() -> DomainError:
    """Return the error for a composition whose inner transseries does not tend to +∞."""
    return DomainError("a transseries can only be applied to one that tends to +oo.")


def compose(f: Series, g: Series) -> Series:
    """Return f∘g, for a g that tends to +∞."""

    def build() -> Series:
        if infinite_lead(g) is None:
            raise not_to_infinity()
        return extended(f, substitution(g))

    return lazily(build, g)


def iterated(k: int) -> Series:
    """Return the expander of the kth iterated logarithm of x, which for k = 0 is x itself."""
    return finite([(iterated_log(k), 1)])
