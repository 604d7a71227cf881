"""The asymptotic basis: scales that tend to +∞, each faster than all powers of the one before.

A scale is X, an iterated logarithm of X, or an exponential. The logarithm of each scale but the
slowest is a form in slower scales. A *monomial* is a product of real powers of scales, and is held
as a `Size`. Two monomials are compared by the exponents of the fastest scale in which they differ.
"""

from __future__ import annotations

from functools import cmp_to_key
from operator import attrgetter
from typing import NamedTuple, cast

from lazyseries.core.number.exact import Exact, is_identically_zero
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
    """A term coefficient·size, usually the dominant one, with a constant or a wave as factor."""

    coefficient: SymbolicSum
    size: Size

    def as_form(self) -> SymbolicSum:
        """Return the term as a closed form."""
        return self.coefficient * monomial(self.size)


class Scale:
    """One element of the basis.

    Attributes:
        point: The point of approach, by which X is written in the user's variable.
        depth: 0 for X, 1 for log(X), 2 for log(log(X)) and so on; None for an exponential.
        log: Its logarithm as a form. The slowest scale has None.
        lead: The dominant term of `log`.
        rank: Its position in the basis, from the slowest. It rises as slower scales are added.
    """

    def __init__(
        self, point: Point, depth: int | None, log: SymbolicSum | None, lead: Lead | None
    ) -> None:
        self.point, self.depth, self.log, self.lead = point, depth, log, lead
        self.rank = 0
        self._atoms: dict[Product, Atom] = {}

    def _atom(self, unit: Product) -> Atom:
        """Return the atom for this scale to the power `unit`: 1, or a product of constants."""
        if unit not in self._atoms:
            exponent = term(1, unit)
            self._atoms[unit] = Atom(SCALE, value_of(exponent), None, self)
            self._atoms[unit].parameters = exponent.parameters
        return self._atoms[unit]

    def powers(self, exponent: Exact) -> list[tuple[Atom, Rational]]:
        """Return a real power of the scale as rational powers of atoms.

        A form has only rational exponents, so b**(1 + 3·√2) is b·(b**√2)³, where b**√2 is an atom.
        """
        if type(exponent) is int:
            return [(self._atom(UNIT), exponent)]
        return [(self._atom(unit), from_fmpq(c)) for unit, c in form_of(exponent).terms.items()]

    def __pow__(self, exponent: Exact) -> SymbolicSum:
        return term(1, self.powers(exponent))

    def written(self, exponent: Exact) -> tuple[Tree, Exact]:
        """Return a power of this scale as a base and an exponent, in the user's variable."""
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
    """Return a monomial as a closed form."""
    return term(1, [power for scale, e in size.items() for power in scale.powers(e)])


def exponent_of(factor: Atom, exponent: Exact) -> Exact:
    """Return the real exponent of the scale, in a power of one of that scale's atoms."""
    return exponent if type(factor.data) is int else factor.unit_exponent * exponent


def times(a: Size, b: Size, k: Exact = 1) -> Size:
    """Return the monomial a·b**k."""
    result = dict(a)
    for scale, e in b.items():
        total = result.pop(scale, 0) + e * k
        if not is_identically_zero(total):
            result[scale] = total if type(total) is int else int_if_whole(total)
    return result


def led_by(scale: Scale, e: Exact, size: Size) -> Size:
    """Return scale**-e times a monomial in slower scales."""
    return size if is_identically_zero(e) else {scale: -e, **size}


def growth(size: Size) -> int:
    """Return 1 if the monomial tends to infinity, -1 if it tends to zero, and 0 if it is 1."""
    return real_sign(size[fastest(size)]) if size else 0


def fastest(size: Size) -> Scale:
    """Return the fastest scale of a monomial other than 1."""
    return max(size, key=_rank)


def compare(a: Size, b: Size) -> int:
    """Return 1 if a/b tends to infinity, -1 if it tends to zero, and 0 if a is b."""
    return growth(times(a, b, -1))


def are_same_size(a: Size, b: Size) -> bool:
    """Return whether two monomials are one. Comparing their scales first spares a test of sign."""
    return a.keys() == b.keys() and compare(a, b) == 0


by_size = cmp_to_key(compare)


class Basis:
    """The scales of one run, from the slowest to the fastest. At first there is only X, as `x`."""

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
        """Return the logarithm of a monomial, adding that of the slowest scale if it is needed."""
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
        """Return the scale whose logarithm has the size of this term, or None if one must be added.

        There may be two: a steady one such as exp(X), and one such as exp(X·(2 + sin(X))) whose
        logarithm oscillates. They can stand together only while the steady one serves as an angle
        and nothing else. `for_angle` says that it is wanted as such.
        """
        steady = oscillating = None
        for scale in self.scales:
            if scale.lead and are_same_size(scale.lead.size, lead.size):
                if scale.lead.coefficient.oscillates:
                    oscillating = scale
                else:
                    steady = scale
        if for_angle:
            return steady
        if oscillating:
            return oscillating
        is_only_an_angle = steady and steady.depth is None and not steady._atoms
        return None if lead.coefficient.oscillates and is_only_an_angle else steady

    def add_exponential(self, log: SymbolicSum, lead: Lead) -> Scale:
        """Insert the scale exp(log), and return it. `lead` is the dominant term of `log`."""
        place = len(self.scales)
        for scale in reversed(self.scales):
            if scale.lead is None or compare(scale.lead.size, lead.size) <= 0:
                break
            place -= 1
        return self._insert(place, Scale(self.point, None, log, lead))


def constant(form: SymbolicSum) -> Exact:
    """Return the number that a constant form stands for."""
    rational = form.rational()
    return value_of(simplify(form)) if rational is None else rational


def scale_of(part: Atom | SymbolicSum) -> Scale:
    """Return the fastest scale that an atom or a form depends on. It must depend on one."""
    return cast(Scale, part.top)
