"""Powers, exponentials and logarithms of expanders, each by factoring out what dominates."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from typing import cast
from weakref import WeakValueDictionary

from lazyseries.asymptotics.transseries.approximations import (
    delayed_start,
    extended,
    finite,
    later,
    lengthened,
    restricted,
    terms_of,
    termwise,
    z,
)
from lazyseries.asymptotics.transseries.stabilization import dominant, infinite_lead, stabilize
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
_FINITE = 6  # a large part with more terms than this is taken to be endless, unless they are powers


class InfiniteLogarithm:
    """The endless logarithm of a closed factor."""

    def __init__(self, expander: Series, tree: Tree, start: tuple[MonomialTerm, ...]) -> None:
        self.expander = expander
        self.monomial = Monomial({ClosedFactor(tree, start, False, source=self): 1})


# Exponentials that start alike share a factor, or their quotient could never be ranked.
_logarithms: WeakValueDictionary[tuple[MonomialTerm, ...], InfiniteLogarithm] = (
    WeakValueDictionary()
)


def small_part(f: Series) -> Series:
    return delayed_start(restricted(f, lambda m: m.size < 0))


def _factored(f: Series, what: str | None) -> tuple[Monomial, Number, Series] | None:
    """m, c and δ with f = c·m·(1 + δ). `what` names an operation that needs a positive f."""
    if (lead := dominant(f)) is None:
        return None
    m, c = lead
    if what and sign(c) != 1:
        first = text(INFINITY.tree(c, m))
        raise DomainError(f"{what} needs a positive transseries, not one that starts with {first}.")
    arrival = next(k for k in count() if m in terms_of(f[k]))
    return m, c, small_part(termwise(lengthened(f, arrival), lambda n, d: (n / m, divide(d, c))))


def raised(f: Series, exponent: Exact, is_real: bool = True) -> Series:
    def build() -> Series:
        what = "a real power" if is_real and type(exponent) is not int else None
        if (found := _factored(f, what)) is None:
            if real_sign(exponent) < 0:
                raise PoleError("division by a transseries that settles to zero.")
            return z.lift(0)
        m, c, small = found
        return finite([(m**exponent, power(c, exponent))]) * (1 + small) ** exponent

    return f**exponent if type(exponent) is int and 0 <= exponent < 4 else later(build, f)


def _logarithm_of(factor: ClosedFactor) -> Series:
    assert isinstance(factor.source, InfiniteLogarithm)
    return factor.source.expander


def log_of_monomial(m: Monomial) -> Series:
    plain = Monomial({g: e for g, e in m.powers.items() if not isinstance(g, ClosedFactor)})
    closed = (_logarithm_of(g) * e for g, e in m.powers.items() if isinstance(g, ClosedFactor))
    return sum(closed, finite(plain.logarithm.items()))


def log(f: Series, is_real: bool = True) -> Series:
    def build() -> Series:
        if (found := _factored(f, "log" if is_real else None)) is None:
            raise SingularityError("log of a transseries that settles to zero.")
        m, c, small = found
        return log_of_monomial(m) + elementary.log(c) + elementary.log(1 + small)

    return later(build, f)


def constant_term(f: Series) -> Number:
    terms = stabilize(restricted(f, lambda m: m is UNIT_MONOMIAL), 1).terms
    return terms[0][1] if terms else 0


def exp(f: Series, formula: Tree | None = None, depth: int = 0) -> Series:
    """`formula` is a short one for f, if it has one."""

    def build() -> Series:
        large = restricted(f, lambda m: m.size > 0)
        terms, complete = stabilize(large, _FINITE + 1)
        if not complete and terms[-1][0].powers.keys() == {0}:
            terms, complete = stabilize(large, 8 * _FINITE)
        if complete:
            for _, c in terms:
                real_sign(c)
            factor = exponential(dict(terms))
        else:
            scale = cast(Exact, terms[0][1])
            start = tuple((m, divide(c, scale)) for m, c in terms[:_FINITE])
            if (known := _logarithms.get(start)) is not None:
                if depth > 8:
                    raise UndecidedError(
                        "cannot tell an exponential apart from one that starts alike."
                    )
                rest = exp(f - known.expander * scale, None, depth + 1)
                return finite([(known.monomial**scale, 1)]).mul(rest)
            if formula and not stabilize(restricted(f, lambda m: m.size <= 0), 1).terms:
                inside = layout.product(divide(1, scale), [(formula, 1)])
            else:
                inside = layout.total(
                    [*(INFINITY.tree(c, m) for m, c in start[:3]), leaf(Head.VERBATIM, "...")]
                )
            known = _logarithms[start] = InfiniteLogarithm(
                large / scale, call(elementary.exp, inside), start
            )
            factor = known.monomial**scale
        return finite([(factor, elementary.exp(constant_term(f)))]) * elementary.exp(small_part(f))

    return later(build, f)


def substitution(g: Series) -> Callable[[Monomial], Series]:
    """m ↦ m∘g, for a positive and infinitely large g."""
    logs = [g]
    images: dict[Monomial, Series] = {}

    def factor(generator: ScaleGenerator, e: Exact) -> Series:
        if isinstance(generator, int):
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
    return DomainError("a transseries can only be applied to one that tends to +oo.")


def compose(f: Series, g: Series) -> Series:
    def build() -> Series:
        if infinite_lead(g) is None:
            raise not_to_infinity()
        return extended(f, substitution(g))

    return later(build, g)


def iterated(k: int) -> Series:
    """The kth iterated logarithm of x."""
    return finite([(iterated_log(k), 1)])
