"""Transmonomials in a variable X that tends to +∞, and the comparison of their growth.

A monomial is a product of real powers of generators. A generator is one of:

- an integer k, for the kth iterated logarithm of X, so that 0 is X itself;
- a monomial m that tends to infinity, for exp(m);
- a `ClosedFactor`, for a factor that has no finite expansion.

A monomial is *large* if it tends to infinity and *small* if it tends to 0. That is read from the
sign of the dominant term of its logarithm. Two monomials are compared through their quotient.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from functools import cmp_to_key, lru_cache
from typing import TypeAlias, cast
from weakref import WeakValueDictionary

from lazyseries.core.number import polynomials
from lazyseries.core.number.exact import Exact, SymbolicNumber, is_identically_zero
from lazyseries.core.number.queries import is_zero, real_sign
from lazyseries.core.number.scalars import Number, Rational, Unary, divide, int_if_whole
from lazyseries.core.runtime import locks
from lazyseries.core.runtime.locks import cached_property
from lazyseries.core.trees.evaluation import with_parameters
from lazyseries.core.trees.text import text
from lazyseries.core.trees.tree import Head, Tree, Walk
from lazyseries.errors import UndecidedError

MonomialTerm: TypeAlias = "tuple[Monomial, Number]"  # a monomial and its coefficient
MonomialSum: TypeAlias = "dict[Monomial, Number]"
ScaleGenerator: TypeAlias = "int | Monomial | ClosedFactor"


class ClosedFactor:
    """A factor that has no finite expansion and is kept as a formula, such as 2 - log(x).

    Attributes:
        tree: The formula, in the user's variable.
        text: The formula as it prints.
        log: The first terms of its logarithm, the largest first, by which it is compared.
        log_is_complete: Whether the rest of the logarithm is bounded.
        oscillates: Whether it is bounded but may vanish again and again, as sin(X) does.
        is_positive: Whether it is known to be positive near the point.
        source: The transseries of the whole logarithm, if there is one.
        leaves: The functions, the names of the constants, and the parameters in the formula.
        parameters: The trees of those parameters, by name.
    """

    def __init__(
        self,
        tree: Tree,
        log: tuple[MonomialTerm, ...],
        log_is_complete: bool,
        oscillates: bool = False,
        is_positive: bool = True,
        source: Hashable = None,
    ) -> None:
        self.tree = tree
        self.text = text(tree)
        self.log = log
        self.log_is_complete = log_is_complete
        self.oscillates = oscillates
        self.is_positive = is_positive
        self.source = source
        named = Head.CALL, Head.CONSTANT, Head.PARAMETER
        nodes = [node for node, _ in Walk(tree).steps if node.head in named]
        self.leaves = frozenset(node.data for node in nodes)
        parameters = {node.data: node for node in nodes if node.head is Head.PARAMETER}
        self.parameters = sorted(parameters.values(), key=lambda node: node.name)
        self._key = self.text, self.leaves, log, log_is_complete, is_positive, source

    def with_constants(self, f: Unary) -> ClosedFactor:
        """Return the factor with f applied to its constants, which gives its parameters values."""
        if not self.parameters:
            return self
        log = tuple(collect_nonzero((m.with_constants(f), f(c)) for m, c in self.log).items())
        tree = with_parameters(self.tree, f)
        return ClosedFactor(tree, log, self.log_is_complete, self.oscillates, self.is_positive)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ClosedFactor) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)


def _exponent_key(exponent: Exact) -> object:
    """Return the key under which an exponent is interned.

    Equal parameters may differ in what is assumed of them, and a monomial's growth rests on that.
    """
    if isinstance(exponent, SymbolicNumber) and exponent._has_parameters():
        return exponent._identity()
    return exponent


class Monomial:
    """A product of powers of generators.

    Monomials are interned. So equal ones are the same object, and share their cached properties.

    Attributes:
        powers: The exponent of each generator. None of them is zero.
    """

    powers: dict[ScaleGenerator, Exact]
    _interned: WeakValueDictionary[object, Monomial] = WeakValueDictionary()

    def __new__(cls, powers: Mapping[ScaleGenerator, Exact]) -> Monomial:
        powers = {g: int_if_whole(e) for g, e in powers.items() if not is_identically_zero(e)}
        key = frozenset((g, _exponent_key(e)) for g, e in powers.items())
        with locks.CACHES:
            found = cls._interned.get(key)
            if found is None:
                found = cls._interned[key] = super().__new__(cls)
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
        """Return the monomial with f applied to its exponents and constants, at every depth."""
        result = UNIT_MONOMIAL
        for g, e in self.powers.items():
            exponent = cast(Exact, f(e))
            if isinstance(g, Monomial):
                result *= exponential({g.with_constants(f): exponent})
            elif isinstance(g, ClosedFactor):
                result *= Monomial({g.with_constants(f): exponent})
            else:
                result *= Monomial({g: exponent})
        return result

    @property
    def x_exponent(self) -> Exact:
        """The exponent of X itself."""
        return self.powers.get(0, 0)

    @cached_property
    def inverse(self) -> Monomial:
        return self**-1

    @cached_property
    def closed(self) -> tuple[ClosedFactor, ...]:
        """Its closed factors, followed by those inside its exponentials."""
        own = (g for g in self.powers if isinstance(g, ClosedFactor))
        inner = (factor for g in self.powers if isinstance(g, Monomial) for factor in g.closed)
        return (*own, *inner)

    @property
    def is_real(self) -> bool:
        """Whether none of its closed factors mentions the imaginary unit."""
        return not any("I" in factor.leaves for factor in self.closed)

    @cached_property
    def depth(self) -> int:
        """The largest k for which the kth iterated logarithm occurs anywhere inside, or 0."""
        depths = [0]
        for g in self.powers:
            if isinstance(g, ClosedFactor):
                depths += [m.depth for m, _ in g.log]
            elif isinstance(g, Monomial):
                depths.append(g.depth)
            else:
                depths.append(g)
        return max(depths)

    @cached_property
    def logarithm(self) -> MonomialSum:
        """Its logarithm as a sum of large terms, as far as any closed factors tell it."""
        pairs: list[MonomialTerm] = []
        for g, e in self.powers.items():
            if isinstance(g, ClosedFactor):
                pairs += [(m, c * e) for m, c in g.log]
            elif isinstance(g, Monomial):
                pairs.append((g, e))
            else:
                pairs.append((iterated_log(g + 1), e))
        return collect_nonzero(pairs)

    @cached_property
    def growth(self) -> MonomialTerm | None:
        """The dominant term of the logarithm, or None for a monomial that is bounded both ways.

        Raises:
            UndecidedError: If that term might lie in the unknown part of a closed factor.
        """
        if all(type(g) is int for g in self.powers):
            # The least iterated logarithm dominates. This case ends the recursion of `compare`.
            first = min(cast(Iterable[int], self.powers), default=None)
            return None if first is None else (iterated_log(first + 1), self.powers[first])
        top = max(self.logarithm, key=by_size, default=None)
        for g in self.powers:
            if isinstance(g, ClosedFactor) and not g.log_is_complete:
                is_known = top is not None and compare(top, g.log[-1][0]) >= 0
                if not is_known:
                    raise UndecidedError(
                        f"cannot compare the growth of {g.text} with another factor's."
                    )
        return None if top is None else (top, self.logarithm[top])

    @cached_property
    def size(self) -> int:
        """1 for a large monomial, -1 for a small one, and otherwise 0."""
        return real_sign(self.growth[1]) if self.growth else 0

    def check_no_closed_factor(self) -> None:
        """Raise UndecidedError if it has a closed factor, whose logarithm is not known in full."""
        if self.closed:
            raise UndecidedError(
                f"the closed factor {self.closed[0].text} is in the way. Expand with terms=n."
            )

    @cached_property
    def derivative(self) -> MonomialSum:
        """Its derivative in X: itself, times the logarithmic derivative of each factor."""
        self.check_no_closed_factor()
        pairs: list[MonomialTerm] = []
        for g, e in self.powers.items():
            if isinstance(g, Monomial):
                log_derivative = g.derivative
            else:
                log_derivative = {_log_chain(cast(int, g)).inverse: 1}
            pairs += [(self * m, c * e) for m, c in log_derivative.items()]
        return collect_nonzero(pairs)

    @cached_property
    def rate(self) -> MonomialTerm:
        """The dominant term of the logarithmic derivative, for a large or a small monomial."""
        assert self.growth is not None
        top, c = self.growth
        level = top.log_level
        if level is not None:
            return _log_chain(level - 1).inverse, c
        top_rate, d = top.rate
        return top * top_rate, c * d

    @cached_property
    def trace(self) -> MonomialTerm:
        """The dominant term of its integral in X.

        With enough logarithms in h = m·X·log X···, the integral of m is m·h/h' to first order.
        """
        rate, c = (self * _log_chain(self.depth + 1)).rate
        return self / rate, divide(1, c)

    @property
    def log_level(self) -> int | None:
        """The k for which this is exactly the kth iterated logarithm, or None. X has level 0."""
        if len(self.powers) == 1:
            ((g, e),) = self.powers.items()
            if type(g) is int and type(e) is int and e == 1:
                return g
        return None


@lru_cache(maxsize=1 << 16)
def _product(a: Monomial, b: Monomial) -> Monomial:
    return Monomial(polynomials.collect([*a.powers.items(), *b.powers.items()]))


def x_to(exponent: Exact) -> Monomial:
    """Return X**exponent."""
    if isinstance(exponent, SymbolicNumber):  # not cached: equal ones may differ in assumptions
        return Monomial({0: exponent})
    return _x_to_rational(exponent)


@lru_cache(maxsize=1024, typed=True)
def _x_to_rational(exponent: Rational) -> Monomial:
    return Monomial({0: exponent})


@lru_cache(maxsize=256)
def iterated_log(k: int) -> Monomial:
    """Return log(log(···X)) with k logarithms."""
    return Monomial({k: 1})


def _log_chain(k: int) -> Monomial:
    """Return X·log X···log_k X, whose reciprocal is the derivative of the next logarithm."""
    return Monomial(dict.fromkeys(range(k + 1), 1))


def compare(a: Monomial, b: Monomial) -> int:
    """Return 1 if a/b tends to infinity, -1 if it tends to 0, and otherwise 0."""
    return 0 if a is b else (a / b).size


by_size = cmp_to_key(compare)  # the key that sorts monomials with the smallest first


def collect_nonzero(pairs: Iterable[MonomialTerm]) -> MonomialSum:
    """Return the sum of the terms, without those whose coefficients add up to zero."""
    return {m: int_if_whole(c) for m, c in polynomials.collect(pairs).items() if not is_zero(c)}


def exponential(terms: MonomialSum) -> Monomial:
    """Return the exponential of a finite sum of large terms with real coefficients."""
    powers: dict[ScaleGenerator, Exact] = {}
    for m, c in terms.items():
        level = m.log_level
        # The exponential of an iterated logarithm is the one before it. That of X is new.
        powers[level - 1 if level else m] = cast(Exact, c)
    return Monomial(powers)


UNIT_MONOMIAL = Monomial({})
X = iterated_log(0)
