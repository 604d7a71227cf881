"""Stoutemyer's frugal form, x**start·node(x**step), and the search for non-zero terms in it."""

from __future__ import annotations

from fractions import Fraction
from math import gcd, lcm
from typing import Literal

from lazyseries.core.number.queries import is_real, is_zero
from lazyseries.core.number.scalars import PLAIN, Number, Rational, int_if_whole
from lazyseries.core.runtime import locks
from lazyseries.core.runtime.budgets import current_budget
from lazyseries.errors import IllFoundedError
from lazyseries.series.engine.gaps import Gapped, undecided_zero
from lazyseries.series.engine.linear import Check, Shifted, Spread
from lazyseries.series.engine.nodes import ENDLESS, DegreeBound, Node, descendants
from lazyseries.series.engine.scheduler import Unresolved, force
from lazyseries.series.engine.sources import PolynomialNode
from lazyseries.series.holonomic.long_reads import far_coefficient, values
from lazyseries.series.rings.residues import Residue

PEEK = 4  # leading coefficients that may be read in the hope of zeros
_WORK_PER_TERM = (
    20_000  # nodes times coefficients that a proof of zero may cost, per term of budget
)
_SLOW_ELEMENT = 100  # the cost of an element that is not FLINT's, in those that are
_SLOW_SHARE = 8  # such elements, and compositions that go one by one, get this share of `terms`
_MAX_DEGREE = 10**18
_FAR = 1000  # positions past the known prefix, from where its gaps are jumped


def common_step(*steps: Rational) -> Rational:
    if Fraction not in map(type, steps):
        return gcd(*steps)  # type: ignore[arg-type]
    top, bottom = gcd(*(s.numerator for s in steps)), lcm(*(s.denominator for s in steps))
    return int_if_whole(Fraction(top, bottom))


def is_plain_zero(value: Number) -> bool:
    """Zero, as far as can be seen with no zero test."""
    return (type(value) in PLAIN or type(value) is Residue) and not value


class LatticeSeries:
    """`terms` holds a short polynomial by exponent. A single term has step 0."""

    __slots__ = ("_gapped", "_node", "start", "step", "terms")

    def __init__(self, start: Rational, step: Rational, node: Node | None) -> None:
        self.start = start if type(start) is int else int_if_whole(start)
        self.step = step if type(step) is int else int_if_whole(step)
        self._node = node
        self._gapped: Gapped | Literal[False] | None = None
        self.terms: dict[Rational, Number] | None = None

    @staticmethod
    def sparse(terms: dict[Rational, Number]) -> LatticeSeries:
        if len(terms) == 1:
            ((start, c),) = terms.items()
            if type(start) is type(c) is int and c:
                view = LatticeSeries(start, 0, None)
                view.terms = {start: c}
                return view
        terms = {
            e if type(e) is int else int_if_whole(e): c if type(c) is int else int_if_whole(c)
            for e, c in terms.items()
            if (c if type(c) is int else not is_plain_zero(c))
        }
        start = min(terms) if terms else 0
        view = LatticeSeries(
            start, common_step(*(e - start for e in terms)) if len(terms) > 1 else 0, None
        )
        view.terms = terms
        return view

    @property
    def node(self) -> Node:
        if self._node is None:
            assert self.terms is not None
            step = self.step or 1
            self._node = PolynomialNode(
                {(e - self.start) // step: c for e, c in self.terms.items()}
            )
        return self._node

    @property
    def in_loop(self) -> bool:
        return self.terms is None and bool(self.node.loops)

    def exponent(self, k: int) -> Rational:
        return int_if_whole(self.start + k * self.step)

    @property
    def has_integer_exponents(self) -> bool:
        """Whether every point of the lattice is an integer."""
        return type(self.start) is int and type(self.step) is int

    def count_below(self, exponent: Rational) -> int:
        """How many positions have a smaller exponent."""
        return max(0, -((self.start - exponent) // (self.step or 1)))

    def count_through(self, exponent: Rational) -> int:
        """How many positions have that exponent or a smaller one."""
        return max(0, (exponent - self.start) // (self.step or 1) + 1)

    @property
    def gapped(self) -> Gapped | None:
        """Its coefficients with no dense prefix, if it is sparse. Call with the lock held."""
        if self._gapped is None:
            self._gapped = Gapped.of(self.node) or False
        return self._gapped or None

    def spread(self, step: Rational) -> Node:
        """The node, on a lattice whose step divides its own."""
        return self.node if self.step in (0, step) else Spread(self.node, self.step // step)

    def on(self, start: Rational, step: Rational, check: Check | None = None) -> Node:
        """The node, on a lattice that holds its own. Terms before `start` are dropped."""
        if self.terms is not None and self.start >= start:
            return PolynomialNode({(e - start) // step: c for e, c in self.terms.items()})
        shift = (self.start - start) // step
        return Shifted(self.spread(step), shift, check) if shift else self.spread(step)

    def dropped(self, k: int) -> LatticeSeries:
        """The view without its first k positions."""
        if not k:
            return self
        if self.terms is not None:
            first = self.start + k * (self.step or 1)
            return LatticeSeries.sparse({e: c for e, c in self.terms.items() if e >= first})
        node, shift = self.node, -k
        if type(node) is Shifted and node.k < 0 and not node.check:
            shift, node = node.k - k, node.children[0]
        return LatticeSeries(self.exponent(k), self.step, Shifted(node, shift))

    def coefficient(self, exponent: Rational) -> Number:
        if self.terms is not None:
            return self.terms.get(exponent, 0)
        k, between = divmod(exponent - self.start, self.step)
        if between or k < 0:
            return 0
        if k > self.node.n + _FAR:
            with locks.CACHES:
                if gapped := self.gapped:
                    return gapped.coefficient(k)
                if (found := far_coefficient(self.node, k)) is not None:
                    return found
        return values(self.node, k, k + 1)[0]

    def first_nonzero(self, low: int = 0, high: int = ENDLESS) -> int | None:
        """The first position in low .. high - 1 with a non-zero coefficient."""
        if self.terms is not None:
            places = sorted(((e - self.start) // (self.step or 1), e) for e in self.terms)
            return next(
                (k for k, e in places if low <= k < high and not is_zero(self.terms[e])), None
            )
        with locks.CACHES:
            return _search(self, low, high)

    def leading(self) -> LatticeSeries | None:
        """The view from its first non-zero term on; None if it is proved zero.

        Inside a recursive definition, the first term that cannot be read yet is taken to be it.
        """
        if self.in_loop:
            return self.stripped(current_budget().terms)
        k = self.first_nonzero()
        return None if k is None else self.dropped(k)

    def stripped(self, most: int) -> LatticeSeries:
        """The view without leading zeros that are plain to see."""
        if self.terms is not None:
            return self
        node, k = self.node, 0
        try:
            while k < min(most, node.size):
                force(node, k + 1, node.loops)
                if not is_plain_zero(node.value(k)):
                    break
                k += 1
        except Unresolved:
            pass
        except IllFoundedError as error:  # the series refers to itself, as by Series.cons
            if error._is_from_source:
                raise
        return self.dropped(k)

    def has_readable_start(self) -> bool:
        """Whether the first coefficient can be read yet, inside a recursive definition."""
        try:
            force(self.node, 1, self.node.loops)
        except Unresolved:
            return False
        return True

    def is_real(self) -> bool:
        """Whether all that it is made from is real."""
        if self.terms is not None:
            return all(map(is_real, self.terms.values()))
        if self.node.real or self.in_loop:
            return self.node.real
        with locks.CACHES:
            nodes = descendants(self.node, lambda node: not node.real)
            for node in nodes:
                if node.unfolds:
                    force(node, 1)
                if not node.keeps_real():
                    return False
            self.node.real = True
        return True

    def degree_bound(self) -> DegreeBound | None:
        with locks.CACHES:
            return _bound(descendants(self.node))


def _bound(nodes: list[Node]) -> DegreeBound | None:
    """Degree bounds for the last node, given all its descendants in order."""
    bounds: dict[Node, DegreeBound] = {}
    for node in nodes:
        if node.size < ENDLESS:
            bounds[node] = DegreeBound(max(0, node.size - 1), 0)
        elif all(child in bounds for child in node.children):
            bound = node.bound(*(bounds[child] for child in node.children))
            if bound and max(bound) <= _MAX_DEGREE:
                bounds[node] = bound
    return bounds.get(nodes[-1])


def _search(view: LatticeSeries, low: int, high: int) -> int | None:
    node, k, review = view.node, low, low + PEEK
    while k < min(high, node.size):
        if (k >= review or k > node.n + _FAR) and (gapped := view.gapped):
            return gapped.first_nonzero(k, min(high, node.size))
        if k >= review and (review := _next_review(node, low, k, high)) <= k:
            return None
        if node.n <= k:
            force(node, k + 1)
        if not node.store.ring.is_zero(node.element(k)):
            return k
        k += 1
    return None


def _next_review(node: Node, low: int, k: int, high: int) -> int:
    """How far to search, after zeros from `low` to k. No further, if they prove the rest zero."""
    nodes, terms, is_fast = descendants(node), current_budget().terms, node.store.ring.is_fast
    bound = _bound(nodes)
    # From `low` on, P/Q obeys a recurrence of Q's degree, once it is past P's degree.
    end = min(high, max(bound.top + 1, low + bound.bottom) if bound else ENDLESS)
    cost_of_proof = (end - low) * len(nodes) * (1 if is_fast else _SLOW_ELEMENT)
    if is_cubic := any(n.keeps_powers and not n.reads_no_source for n in nodes):
        cost_of_proof *= end - low
    if end <= k or cost_of_proof <= terms * _WORK_PER_TERM // (10 if is_cubic else 1):
        return end
    patience, zeros = terms if is_fast and not is_cubic else terms // _SLOW_SHARE, k - low
    affordable = max(2 * PEEK, terms * _WORK_PER_TERM // 10 // len(nodes))
    if zeros >= min(patience, affordable):
        raise undecided_zero(zeros)
    return low + min(2 * zeros, max(patience, zeros + 1))
