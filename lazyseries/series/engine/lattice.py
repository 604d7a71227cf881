"""Lattice series, x**start·node(x**step), and the search for non-zero terms in them.

This is Stoutemyer's frugal form. The *lattice* is the exponents start, start + step, ..., and the
coefficient at *position* k of the node belongs to the kth of them. The first coefficients may be
zero, so `start` is only a lower bound on the valuation.

Whether a lazy series is zero cannot be decided in general. The search reads coefficients, and from
time to time *reviews* its chances: a rational function is proved zero by enough zeros in a row, and
any other search ends with UndecidedError once the budget of terms is spent.
"""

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
# What a proof of zero may cost for each term of the budget, in nodes times coefficients.
_WORK_PER_TERM = 20_000
_SLOW_ELEMENT = 100  # the cost of an element that is not FLINT's, in those that are
_SLOW_SHARE = 8  # such elements, and compositions that go one by one, get this share of `terms`
_MAX_DEGREE = 10**18  # a larger degree bound is of no use, and is dropped before it grows further
_FAR = 1000  # positions past the known prefix, from where its gaps are jumped


def common_step(*steps: Rational) -> Rational:
    """Return the largest rational of which each step is a multiple, or 0 if all are 0."""
    if Fraction not in map(type, steps):
        return gcd(*steps)  # type: ignore[arg-type]
    top, bottom = gcd(*(s.numerator for s in steps)), lcm(*(s.denominator for s in steps))
    return int_if_whole(Fraction(top, bottom))


def is_plain_zero(value: Number) -> bool:
    """Return whether the value is a Python number or a residue, and zero. No zero test is made."""
    return (type(value) in PLAIN or type(value) is Residue) and not value


class LatticeSeries:
    """The series x**start·node(x**step).

    Attributes:
        start: The exponent of position 0.
        step: The distance between exponents. It is 0 for a polynomial of at most one term.
        terms: For a short polynomial, its coefficients by exponent, and otherwise None. Such a
            polynomial gets a node only when one is asked for.
    """

    __slots__ = ("_gapped", "_node", "start", "step", "terms")

    def __init__(self, start: Rational, step: Rational, node: Node | None) -> None:
        self.start = start if type(start) is int else int_if_whole(start)
        self.step = step if type(step) is int else int_if_whole(step)
        self._node = node
        self._gapped: Gapped | Literal[False] | None = None
        self.terms: dict[Rational, Number] | None = None

    @staticmethod
    def sparse(terms: dict[Rational, Number]) -> LatticeSeries:
        """Return the polynomial with these coefficients by exponent, less those plainly zero."""
        # Every constant and every folded sum comes through here, so ints are spared all calls.
        if len(terms) == 1:
            ((start, c),) = terms.items()
            if type(start) is int and type(c) is int and c:
                lattice = LatticeSeries(start, 0, None)
                lattice.terms = {start: c}
                return lattice
        terms = {
            (e if type(e) is int else int_if_whole(e)): (c if type(c) is int else int_if_whole(c))
            for e, c in terms.items()
            if (c if type(c) is int else not is_plain_zero(c))
        }
        start = min(terms) if terms else 0
        step = common_step(*(e - start for e in terms)) if len(terms) > 1 else 0
        lattice = LatticeSeries(start, step, None)
        lattice.terms = terms
        return lattice

    @property
    def node(self) -> Node:
        """The dense series of the coefficients, by position."""
        if self._node is None:
            assert self.terms is not None
            step = self.step or 1
            self._node = PolynomialNode(
                {(e - self.start) // step: c for e, c in self.terms.items()}
            )
        return self._node

    @property
    def in_loop(self) -> bool:
        """Whether it depends on the unknown of a recursive definition, and may not be read yet."""
        return self.terms is None and bool(self.node.loops)

    def exponent(self, k: int) -> Rational:
        """Return the exponent of position k."""
        return int_if_whole(self.start + k * self.step)

    @property
    def has_integer_exponents(self) -> bool:
        """Whether every point of the lattice is an integer."""
        return type(self.start) is int and type(self.step) is int

    def count_below(self, exponent: Rational) -> int:
        """Return how many positions have a smaller exponent."""
        return max(0, -((self.start - exponent) // (self.step or 1)))

    def count_through(self, exponent: Rational) -> int:
        """Return how many positions have that exponent or a smaller one."""
        return max(0, (exponent - self.start) // (self.step or 1) + 1)

    @property
    def gapped(self) -> Gapped | None:
        """A reader that jumps the gaps, or None unless it is sparse. Use with the lock held."""
        if self._gapped is None:
            self._gapped = Gapped.of(self.node) or False
        return self._gapped or None

    def spread(self, step: Rational) -> Node:
        """Return the node for the same start and a finer step, which divides its own."""
        return self.node if self.step in (0, step) else Spread(self.node, self.step // step)

    def on(self, start: Rational, step: Rational, check: Check | None = None) -> Node:
        """Return the node for another lattice, which holds all its exponents from `start` on.

        Terms before `start` are dropped, and `check` is called on each of their coefficients.
        """
        if self.terms is not None and self.start >= start:
            return PolynomialNode({(e - start) // step: c for e, c in self.terms.items()})
        shift = (self.start - start) // step
        return Shifted(self.spread(step), shift, check) if shift else self.spread(step)

    def dropped(self, k: int) -> LatticeSeries:
        """Return the series without its first k positions."""
        if not k:
            return self
        if self.terms is not None:
            first = self.start + k * (self.step or 1)
            return LatticeSeries.sparse({e: c for e, c in self.terms.items() if e >= first})
        node, shift = self.node, -k
        if type(node) is Shifted and node.k < 0 and not node.check:
            # Two shifts are merged, so that taking tail after tail builds no chain of nodes.
            shift, node = node.k - k, node.children[0]
        return LatticeSeries(self.exponent(k), self.step, Shifted(node, shift))

    def coefficient(self, exponent: Rational) -> Number:
        """Return the coefficient of x**exponent, with no dense prefix if it is far and can be."""
        if self.terms is not None:
            return self.terms.get(exponent, 0)
        k, between = divmod(exponent - self.start, self.step)
        if between or k < 0:
            return 0
        if k > self.node.n + _FAR:
            with locks.CACHES:
                gapped = self.gapped
                if gapped:
                    return gapped.coefficient(k)
                found = far_coefficient(self.node, k)
                if found is not None:
                    return found
        return values(self.node, k, k + 1)[0]

    def first_nonzero(self, low: int = 0, high: int = ENDLESS) -> int | None:
        """Return the first position from low to high - 1 with a non-zero coefficient.

        None means that all of them are proved zero. Raises UndecidedError when the budget is spent.
        """
        if self.terms is not None:
            places = sorted(((e - self.start) // (self.step or 1), e) for e in self.terms)
            return next(
                (k for k, e in places if low <= k < high and not is_zero(self.terms[e])), None
            )
        with locks.CACHES:
            return _search(self, low, high)

    def leading(self) -> LatticeSeries | None:
        """Return the series from its first non-zero term on, or None if it is proved zero.

        Inside a recursive definition, the first term that cannot be read yet is taken to be it.
        """
        if self.in_loop:
            return self.stripped(current_budget().terms)
        k = self.first_nonzero()
        return None if k is None else self.dropped(k)

    def stripped(self, most: int) -> LatticeSeries:
        """Return the series without its leading zeros: at most `most`, and only plain ones."""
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
        """Return whether the first coefficient can be read yet, inside a recursive definition."""
        try:
            force(self.node, 1, self.node.loops)
        except Unresolved:
            return False
        return True

    def is_real(self) -> bool:
        """Return whether all that the series is made from is known to be real."""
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
        """Return bounds on the node's degrees, if it is known to be a rational function."""
        with locks.CACHES:
            return _bound(descendants(self.node))


def _bound(nodes: list[Node]) -> DegreeBound | None:
    """Return the degree bounds of the last node, given all its descendants in order."""
    bounds: dict[Node, DegreeBound] = {}
    for node in nodes:
        if node.size < ENDLESS:
            bounds[node] = DegreeBound(max(0, node.size - 1), 0)
        elif all(child in bounds for child in node.children):
            bound = node.bound(*(bounds[child] for child in node.children))
            if bound and max(bound) <= _MAX_DEGREE:
                bounds[node] = bound
    return bounds.get(nodes[-1])


def _search(lattice: LatticeSeries, low: int, high: int) -> int | None:
    """Return what `first_nonzero` does, for a series that is held as a node."""
    node = lattice.node
    k = low
    review = low + PEEK
    while k < min(high, node.size):
        if k >= review or k > node.n + _FAR:
            gapped = lattice.gapped
            if gapped:
                return gapped.first_nonzero(k, min(high, node.size))
        if k >= review:
            review = _next_review(node, low, k, high)
            if review <= k:
                return None
        if node.n <= k:
            force(node, k + 1)
        if not node.store.ring.is_zero(node.element(k)):
            return k
        k += 1
    return None


def _next_review(node: Node, low: int, k: int, high: int) -> int:
    """Return the position at which to review the search for a non-zero coefficient.

    Coefficients `low` to `k - 1` are zero. A result of at most `k` means that the degree bound
    proves the rest, up to `high`, to be zero. Raises UndecidedError when the budget is spent.
    """
    nodes = descendants(node)
    terms = current_budget().terms
    is_fast = node.store.ring.is_fast
    is_cubic = any(part.keeps_powers and not part.reads_no_source for part in nodes)

    # Go straight to the end of a proof, if there is one and it is affordable. From `low` on, P/Q
    # obeys a recurrence of Q's degree, once it is past P's degree.
    bound = _bound(nodes)
    end = min(high, max(bound.top + 1, low + bound.bottom) if bound else ENDLESS)
    cost_of_proof = (end - low) * len(nodes) * (1 if is_fast else _SLOW_ELEMENT)
    allowance = terms * _WORK_PER_TERM
    if is_cubic:
        cost_of_proof *= end - low
        allowance //= 10
    if end <= k or cost_of_proof <= allowance:
        return end

    # Otherwise double the run of zeros, for as long as the budget lasts.
    zeros = k - low
    patience = terms if is_fast and not is_cubic else terms // _SLOW_SHARE
    affordable = max(2 * PEEK, terms * _WORK_PER_TERM // 10 // len(nodes))
    if zeros >= min(patience, affordable):
        raise undecided_zero(zeros)
    return low + min(2 * zeros, max(patience, zeros + 1))
