"""The asymptotic basis: positive, infinitely large scales, each beyond all powers of the last."""

from __future__ import annotations

from functools import cmp_to_key
from operator import attrgetter
from typing import NamedTuple, cast

from lazyseries.core.number.exact import Exact, is_nil
from lazyseries.core.number.queries import real_sign
from lazyseries.core.number.scalars import Rational, from_fmpq, int_if_whole
from lazyseries.core.trees.text import text
from lazyseries.core.trees.tree import Tree, call
from lazyseries.series.expansion.monomials import iterated_log
from lazyseries.series.expansion.terms import Point
from lazyseries.symbolic.constants.constant import form_of, value_of
from lazyseries.symbolic.constants.rules import simplify
from lazyseries.symbolic.forms.form import SCALE, UNIT, Atom, Product, SymbolicSum, term
from lazyseries.symbolic.forms.printing import tree_of_form
from lazyseries.symbolic.functions.elementary import exp

Size = dict["Scale", Exact]  # a monomial, as the real exponent of each scale that it has


_rank = attrgetter("rank")


class Lead(NamedTuple):
    """A dominant term. The coefficient is a constant, or a bounded oscillation."""

    coefficient: SymbolicSum
    size: Size


class Scale:
    """The `depth`th logarithm of X, or else exp(log). `lead` is the dominant term of its log."""

    def __init__(
        self, point: Point, depth: int | None, log: SymbolicSum | None, lead: Lead | None
    ) -> None:
        self.point, self.depth, self.log, self.lead = point, depth, log, lead
        self.rank = 0
        self._atoms: dict[Product, Atom] = {}

    def _atom(self, unit: Product) -> Atom:
        if unit not in self._atoms:
            self._atoms[unit] = Atom(SCALE, value_of(exponent := term(1, unit)), None, self)
            self._atoms[unit].parameters = exponent.parameters
        return self._atoms[unit]

    def powers(self, exponent: Exact) -> list[tuple[Atom, Rational]]:
        """Rational powers of atoms that make up a real power: b**(1 + √2) is b·(b**√2)."""
        if type(exponent) is int:
            return [(self._atom(UNIT), exponent)]
        return [(self._atom(unit), from_fmpq(c)) for unit, c in form_of(exponent).terms.items()]

    def __pow__(self, exponent: Exact) -> SymbolicSum:
        return term(1, self.powers(exponent))

    def written(self, exponent: Exact) -> tuple[Tree, Exact]:
        """A power of this scale, as a base and an exponent for a message."""
        if self.depth == 0:
            return self.point.distance(), exponent if self.point.is_far else -exponent
        return self._tree(), exponent

    def _tree(self) -> Tree:
        if self.depth is not None:
            return self.point.tree(1, iterated_log(self.depth))
        assert self.log is not None
        return call(exp, tree_of_form(self.log, is_brief=True))

    def __str__(self) -> str:
        return text(self._tree())


def monomial(size: Size) -> SymbolicSum:
    return term(1, [power for scale, e in size.items() for power in scale.powers(e)])


def exponent_of(factor: Atom, exponent: Exact) -> Exact:
    return exponent if type(factor.data) is int else factor.unit_exponent * exponent


def times(a: Size, b: Size, k: Exact = 1) -> Size:
    """a·b**k."""
    result = dict(a)
    for scale, e in b.items():
        total = result.pop(scale, 0) + e * k
        if not is_nil(total):
            result[scale] = total if type(total) is int else int_if_whole(total)
    return result


def led_by(scale: Scale, e: Exact, size: Size) -> Size:
    """scale**-e times a monomial in slower scales."""
    return size if is_nil(e) else {scale: -e, **size}


def growth(size: Size) -> int:
    """1 for a large monomial, -1 for a small one, and 0 for 1."""
    return real_sign(size[fastest(size)]) if size else 0


def fastest(size: Size) -> Scale:
    return max(size, key=_rank)


def compare(a: Size, b: Size) -> int:
    return growth(times(a, b, -1))


by_size = cmp_to_key(compare)


class Basis:
    def __init__(self, point: Point) -> None:
        self.point = point
        self.x = Scale(point, 0, None, None)
        self.scales = [self.x]

    def _insert(self, place: int, scale: Scale) -> Scale:
        self.scales.insert(place, scale)
        for rank, each in enumerate(self.scales):
            each.rank = rank
        return scale

    def log(self, size: Size) -> SymbolicSum:
        """The logarithm of a monomial. The slowest scale has its own only once it is needed."""
        slowest = self.scales[0]
        if slowest in size:
            assert slowest.depth is not None
            lower = self._insert(0, Scale(self.point, slowest.depth + 1, None, None))
            slowest.log, slowest.lead = lower**1, Lead(form_of(1), {lower: 1})
        result = form_of(0)
        for scale, e in size.items():
            assert scale.log is not None
            result += scale.log * form_of(e)
        return result

    def with_log_like(self, lead: Lead, for_angle: bool) -> Scale | None:
        """The scale whose logarithm has the size of this term.

        A scale whose logarithm oscillates can stand beside one that serves only as an angle.
        """

        def same(size: Size) -> bool:
            return size.keys() == lead.size.keys() and not compare(size, lead.size)

        found = {
            s.lead.coefficient.oscillates: s for s in self.scales if s.lead and same(s.lead.size)
        }
        plain = found.get(False)
        if for_angle:
            return plain
        is_free = lead.coefficient.oscillates and plain and plain.depth is None and not plain._atoms
        return found.get(True) or (None if is_free else plain)

    def add_exponential(self, log: SymbolicSum, lead: Lead) -> Scale:
        place = len(self.scales)
        while (below := self.scales[place - 1].lead) and compare(below.size, lead.size) > 0:
            place -= 1
        return self._insert(place, Scale(self.point, None, log, lead))


def constant(form: SymbolicSum) -> Exact:
    """The number that a constant form stands for."""
    rational = form.rational()
    return value_of(simplify(form)) if rational is None else rational


def scale_of(part: Atom | SymbolicSum) -> Scale:
    """Return the fastest scale that an atom or a form depends on. It must depend on one."""
    return cast(Scale, part.top)
