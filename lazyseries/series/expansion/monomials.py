"""Transmonomials in a variable X that tends to +∞.

A monomial is a product of real powers of generators. A generator is an integer k, for the kth
iterated logarithm of X; a large monomial m, for exp(m); or a `ClosedFactor` factor. Monomials are
interned, and ordered by the dominant term of the logarithm of their quotient.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from functools import cmp_to_key, lru_cache
from typing import TypeAlias, cast
from weakref import WeakValueDictionary

from lazyseries.core.number.exact import Exact, SymbolicNumber, is_nil
from lazyseries.core.number.queries import is_zero, real_sign
from lazyseries.core.number.scalars import Number, Rational, Unary, divide, int_if_whole
from lazyseries.core.runtime import locks
from lazyseries.core.runtime.locks import cached_property
from lazyseries.core.trees.evaluation import with_parameters
from lazyseries.core.trees.text import text
from lazyseries.core.trees.tree import Head, Tree, Walk
from lazyseries.errors import UndecidedError

MonomialTerm: TypeAlias = "tuple[Monomial, Number]"
MonomialSum: TypeAlias = "dict[Monomial, Number]"
ScaleGenerator: TypeAlias = "int | Monomial | ClosedFactor"


class ClosedFactor:
    """A factor that has no finite expansion, kept as a formula.

    `log` is the start of its logarithm, and `log_is_complete` says that the rest is bounded.
    """

    def __init__(
        self,
        tree: Tree,
        log: tuple[MonomialTerm, ...],
        log_is_complete: bool,
        oscillates: bool = False,  # it is bounded, but may vanish again and again
        is_positive: bool = True,
        source: Hashable = None,  # the transseries of the whole logarithm, if there is one
    ) -> None:
        self.tree, self.text, self.log = tree, text(tree), log
        self.log_is_complete, self.oscillates = log_is_complete, oscillates
        self.is_positive, self.source = is_positive, source
        heads = Head.CALL, Head.CONSTANT, Head.PARAMETER
        nodes = [node for node, _ in Walk(tree).steps if node.head in heads]
        self.leaves = frozenset(node.data for node in nodes)
        parameters = {node.data: node for node in nodes if node.head is Head.PARAMETER}
        self.parameters = sorted(parameters.values(), key=lambda node: node.name)
        self._key = self.text, self.leaves, log, log_is_complete, is_positive, source

    def with_constants(self, f: Unary) -> ClosedFactor:
        if not self.parameters:
            return self
        log = tuple(collect((m.with_constants(f), f(c)) for m, c in self.log).items())
        tree = with_parameters(self.tree, f)
        return ClosedFactor(tree, log, self.log_is_complete, self.oscillates, self.is_positive)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ClosedFactor) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)


def _as_key(exponent: Exact) -> object:
    """Equal parameters may differ in what is assumed, on which a monomial's growth rests."""
    if isinstance(exponent, SymbolicNumber) and exponent._has_parameters():
        return exponent._identity()
    return exponent


class Monomial:
    powers: dict[ScaleGenerator, Exact]
    _all: WeakValueDictionary[object, Monomial] = WeakValueDictionary()

    def __new__(cls, powers: Mapping[ScaleGenerator, Exact]) -> Monomial:
        powers = {g: int_if_whole(e) for g, e in powers.items() if not is_nil(e)}
        key = frozenset((g, _as_key(e)) for g, e in powers.items())
        with locks.CACHES:
            if (found := cls._all.get(key)) is None:
                found = cls._all[key] = super().__new__(cls)
                found.powers = powers
        return found

    def __mul__(self, other: Monomial) -> Monomial:
        if self.powers and other.powers:
            return _product(self, other)
        return self if self.powers else other

    def __pow__(self, exponent: Exact) -> Monomial:
        return Monomial({g: e * exponent for g, e in self.powers.items()})

    def __truediv__(self, other: Monomial) -> Monomial:
        return self * other.inverse

    def with_constants(self, f: Unary) -> Monomial:
        result = UNIT_MONOMIAL
        for g, e in self.powers.items():
            exponent = cast(Exact, f(e))
            if isinstance(g, Monomial):
                result *= exponential({g.with_constants(f): exponent})
            else:
                result *= Monomial({g if isinstance(g, int) else g.with_constants(f): exponent})
        return result

    @cached_property
    def inverse(self) -> Monomial:
        return self**-1

    @cached_property
    def closed(self) -> tuple[ClosedFactor, ...]:
        """The closed factors anywhere inside."""
        inner = (c for g in self.powers if isinstance(g, Monomial) for c in g.closed)
        return (*(g for g in self.powers if isinstance(g, ClosedFactor)), *inner)

    @property
    def is_real(self) -> bool:
        return not any("I" in factor.leaves for factor in self.closed)

    @cached_property
    def depth(self) -> int:
        """The most logarithms that are nested anywhere inside."""
        inner = [m for g in self.powers if isinstance(g, ClosedFactor) for m, _ in g.log]
        inner += [g for g in self.powers if isinstance(g, Monomial)]
        return max([0, *(g for g in self.powers if type(g) is int), *(m.depth for m in inner)])

    @cached_property
    def logarithm(self) -> MonomialSum:
        """log(self), as far as any closed factors tell it."""
        pairs: list[MonomialTerm] = []
        for g, e in self.powers.items():
            if isinstance(g, ClosedFactor):
                pairs += [(m, c * e) for m, c in g.log]
            else:
                pairs.append((iterated_log(g + 1) if isinstance(g, int) else g, e))
        return collect(pairs)

    @cached_property
    def growth(self) -> MonomialTerm | None:
        """The dominant term of the logarithm, or None for a monomial that is bounded both ways."""
        if all(type(g) is int for g in self.powers):
            first = min(cast(Iterable[int], self.powers), default=None)
            return None if first is None else (iterated_log(first + 1), self.powers[first])
        top = max(self.logarithm, key=by_size, default=None)
        for g in self.powers:
            if (
                isinstance(g, ClosedFactor)
                and not g.log_is_complete
                and (top is None or compare(top, g.log[-1][0]) < 0)
            ):
                raise UndecidedError(
                    f"cannot compare the growth of {g.text} with another factor's."
                )
        return None if top is None else (top, self.logarithm[top])

    @cached_property
    def size(self) -> int:
        """1 for a large monomial, -1 for a small one, and otherwise 0."""
        return real_sign(self.growth[1]) if self.growth else 0

    @cached_property
    def derivative(self) -> MonomialSum:
        """d/dX."""
        if self.closed:
            raise UndecidedError(
                f"the closed factor {self.closed[0].text} is in the way. Expand with terms=n."
            )
        pairs: list[MonomialTerm] = []
        for g, e in self.powers.items():
            rate = (
                g.derivative if isinstance(g, Monomial) else {_log_chain(cast(int, g)).inverse: 1}
            )
            pairs += [(self * m, c * e) for m, c in rate.items()]
        return collect(pairs)

    @cached_property
    def rate(self) -> MonomialTerm:
        """The dominant term of the logarithmic derivative, for a monomial that is not bounded."""
        assert self.growth is not None
        top, c = self.growth
        if (k := top.log_level) is not None:
            return _log_chain(k - 1).inverse, c
        return top * top.rate[0], c * top.rate[1]

    @cached_property
    def trace(self) -> MonomialTerm:
        """The dominant term of the integral.

        With enough logarithms in h = m·X·log X···, the integral of m is m·h/h' to first order.
        """
        rate, c = (self * _log_chain(self.depth + 1)).rate
        return self / rate, divide(1, c)

    @property
    def log_level(self) -> int | None:
        """k, if this is the kth iterated logarithm."""
        if len(self.powers) == 1:
            ((g, e),) = self.powers.items()
            if type(g) is int and type(e) is int and e == 1:
                return g
        return None


@lru_cache(maxsize=1 << 16)
def _product(a: Monomial, b: Monomial) -> Monomial:
    powers = dict(a.powers)
    for g, e in b.powers.items():
        powers[g] = powers[g] + e if g in powers else e
    return Monomial(powers)


def x_to(exponent: Exact) -> Monomial:
    return Monomial({0: exponent}) if isinstance(exponent, SymbolicNumber) else _x_to(exponent)


@lru_cache(maxsize=1024, typed=True)
def _x_to(exponent: Rational) -> Monomial:
    return Monomial({0: exponent})


@lru_cache(maxsize=256)
def iterated_log(k: int) -> Monomial:
    return Monomial({k: 1})


def _log_chain(k: int) -> Monomial:
    """X·log X···log_k X."""
    return Monomial(dict.fromkeys(range(k + 1), 1))


def compare(a: Monomial, b: Monomial) -> int:
    return 0 if a is b else (a / b).size


by_size = cmp_to_key(compare)


def collect(pairs: Iterable[MonomialTerm]) -> MonomialSum:
    terms: MonomialSum = {}
    for m, c in pairs:
        terms[m] = terms[m] + c if m in terms else c
    return {m: int_if_whole(c) for m, c in terms.items() if not is_zero(c)}


def exponential(terms: MonomialSum) -> Monomial:
    """exp of a finite sum of large terms."""
    return Monomial(
        {m.log_level - 1 if m.log_level else m: cast(Exact, c) for m, c in terms.items()}
    )


UNIT_MONOMIAL = Monomial({})
X = iterated_log(0)
