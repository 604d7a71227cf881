"""Stoutemyer's frugal form, x**start·node(x**step), and the search for non-zero terms in it."""

from __future__ import annotations

from fractions import Fraction
from math import gcd, lcm
from typing import Any

from ..ground import locks
from ..ground.budgets import current_budget, undecided
from ..ground.queries import is_zero
from ..ground.scalars import PLAIN, Rational, int_if_whole
from .engine import ENDLESS, Bound, Node, Unresolved, descendants, force, values
from .kernels import GENERIC
from .linear import Shifted, Spread
from .residues import Residue
from .sources import Polynomial

_WORK_PER_TERM = (
    20_000  # nodes times coefficients that a proof of zero may cost, per term of budget
)


def common_step(*steps: Rational) -> Rational:
    if all(type(step) is int for step in steps):
        return gcd(*steps)  # type: ignore[arg-type]
    top, bottom = gcd(*(s.numerator for s in steps)), lcm(*(s.denominator for s in steps))
    return int_if_whole(Fraction(top, bottom))  # type: ignore[no-any-return]


def is_plain_zero(value: Any) -> bool:
    """Zero, as far as can be seen with no zero test."""
    return (type(value) in PLAIN or type(value) is Residue) and not value


class View:
    """`terms` holds a short polynomial by exponent. A single term has step 0."""

    __slots__ = ("_node", "start", "step", "terms")

    def __init__(self, start: Rational, step: Rational, node: Node | None) -> None:
        self.start, self.step, self._node = int_if_whole(start), int_if_whole(step), node
        self.terms: dict[Rational, Any] | None = None

    @staticmethod
    def sparse(terms: dict[Rational, Any]) -> View:
        terms = {int_if_whole(e): int_if_whole(c) for e, c in terms.items() if not is_plain_zero(c)}
        start = min(terms, default=0)
        view = View(start, common_step(*(e - start for e in terms)) if len(terms) > 1 else 0, None)
        view.terms = terms
        return view

    @property
    def node(self) -> Node:
        if self._node is None:
            assert self.terms is not None
            step = self.step or 1
            self._node = Polynomial({(e - self.start) // step: c for e, c in self.terms.items()})
        return self._node

    @property
    def in_loop(self) -> bool:
        return self.terms is None and bool(self.node.loops)

    def exponent(self, k: int) -> Rational:
        return int_if_whole(self.start + k * self.step)  # type: ignore[no-any-return]

    def count_below(self, exponent: Rational) -> int:
        """How many positions have a smaller exponent."""
        return max(0, -((self.start - exponent) // (self.step or 1)))

    def spread(self, step: Rational) -> Node:
        """The node, on a lattice whose step divides its own."""
        return self.node if self.step in (0, step) else Spread(self.node, self.step // step)

    def on(self, start: Rational, step: Rational, check: Any = None) -> Node:
        """The node, on a lattice that holds its own. Terms before `start` are dropped."""
        if self.terms is not None and self.start >= start:
            return Polynomial({(e - start) // step: c for e, c in self.terms.items()})
        shift = (self.start - start) // step
        return Shifted(self.spread(step), shift, check) if shift else self.spread(step)

    def dropped(self, k: int) -> View:
        """The view without its first k positions."""
        if not k:
            return self
        if self.terms is not None:
            first = self.start + k * (self.step or 1)
            return View.sparse({e: c for e, c in self.terms.items() if e >= first})
        return View(self.exponent(k), self.step, Shifted(self.node, -k))

    def coefficient(self, exponent: Rational) -> Any:
        if self.terms is not None:
            return self.terms.get(exponent, 0)
        k, between = divmod(exponent - self.start, self.step)
        return 0 if between or k < 0 else values(self.node, k, k + 1)[0]

    def first_nonzero(self, low: int = 0, high: int = ENDLESS) -> int | None:
        """The first position in low .. high - 1 with a non-zero coefficient."""
        if self.terms is not None:
            places = sorted(((e - self.start) // (self.step or 1), e) for e in self.terms)
            return next(
                (k for k, e in places if low <= k < high and not is_zero(self.terms[e])), None
            )
        with locks.CACHES:
            return _search(self.node, low, high)

    def leading(self) -> View | None:
        """The view from its first non-zero term on; None if it is proved zero.

        Inside a recursive definition, the first term that cannot be read yet is taken to be it.
        """
        if self.in_loop:
            return self.stripped(current_budget().terms)
        k = self.first_nonzero()
        return None if k is None else self.dropped(k)

    def stripped(self, most: int) -> View:
        """The view without leading zeros that are plain to see."""
        if self.terms is not None:
            return self
        node, k = self.node, 0
        try:
            while k < min(most, node.size):
                force(node, k + 1, node.loops)
                if not is_plain_zero(node.store.kernel.value(node.element(k))):
                    break
                k += 1
        except Unresolved:
            pass
        return self.dropped(k)

    def degree_bound(self) -> Bound | None:
        with locks.CACHES:
            return _bound(self.node)[0]


def _bound(root: Node) -> tuple[Bound | None, int]:
    """Degree bounds for the node, and the number of nodes behind it."""
    bounds: dict[Node, Bound | None] = {}
    for node in descendants(root):
        inner = [bounds.get(child) for child in node.children]
        if node.size < ENDLESS:
            bounds[node] = max(0, node.size - 1), 0
        elif None in inner or (bound := node.bound(*inner)) is None or max(bound) > 10**18:  # type: ignore[arg-type]
            bounds[node] = None
        else:
            bounds[node] = bound
    return bounds[root], len(bounds)


def _search(node: Node, low: int, high: int) -> int | None:
    budget = current_budget().terms
    k, review = low, low + 4
    while k < min(high, node.size):
        if k >= review:
            bound, nodes = _bound(node)
            # From `low` on, P/Q obeys a recurrence of Q's degree, once it is past P's degree.
            end = max(bound[0] + 1, low + bound[1]) if bound else ENDLESS
            if k >= end:
                return None
            end = min(end, high)
            slow = node.store.kernel is GENERIC
            if (end - low) * nodes * (100 if slow else 1) <= budget * _WORK_PER_TERM:
                review = end
            elif k - low >= min(
                budget // (8 if slow else 1), max(8, budget * _WORK_PER_TERM // 10 // nodes)
            ):
                raise undecided(
                    f"cannot decide whether the series is zero: {k - low} terms in a row are. "
                    "To compare series up to an order, use s.agrees(t, order)",
                    "terms",
                )
            else:
                review = low + min(2 * (k - low), max(budget // (8 if slow else 1), k - low + 1))
        if node.n <= k:
            force(node, k + 1)
        if not node.store.kernel.is_zero(node.element(k)):
            return k
        k += 1
    return None
