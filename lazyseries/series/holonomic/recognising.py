"""The closed form of a node, from those of its children. The forms are exact: nothing is fitted."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from itertools import count
from typing import NamedTuple, cast

from lazyseries.core.functions.rules import built_in
from lazyseries.core.number.scalars import Number
from lazyseries.core.runtime.budgets import check_time
from lazyseries.errors import DomainError, IllFoundedError, PoleError, TooLargeError
from lazyseries.series.engine.analytic import Composition, FunctionNode, Power, Reversion
from lazyseries.series.engine.linear import (
    Addition,
    EulerDerivative,
    HadamardProduct,
    RecursiveUnknown,
    Scaled,
    Shifted,
    Spread,
)
from lazyseries.series.engine.nodes import ENDLESS, DegreeBound, Node, descendants
from lazyseries.series.engine.products import Convolution, Reciprocal
from lazyseries.series.engine.scheduler import force, values
from lazyseries.series.holonomic.rational_expression import (
    FieldGenerator,
    NotClosedError,
    Poly,
    Ratio,
    RationalExpression,
    by_power,
    monomial,
)
from lazyseries.series.pade import pade
from lazyseries.series.rings.quotient import Quotient
from lazyseries.series.rings.rationals import RATIONALS, block_of, poly_of
from lazyseries.series.rings.ring import Block, Ring

_MAX_MONOMIALS = 24
_MAX_BITS = 2**26  # of one polynomial
_MAX_ROOT = 4  # the index of a radical, and its power, that are given an equation
_MAX_FITTED = 4000  # coefficients that pin down a quotient of which only the degrees are known


class Limits(NamedTuple):
    nodes: int
    degree: int


class Recognised(NamedTuple):
    closed: RationalExpression
    ring: Ring


def _is_leaf(node: Node) -> bool:
    return node.reads_no_source and node.size < ENDLESS


def recognise(root: Node, limits: Limits) -> Recognised:
    """Or NotClosedError. No source of the user's is read, and no error comes early."""
    seen = count()

    def is_inner(node: Node) -> bool:
        if next(seen) > limits.nodes:
            raise NotClosedError
        if not _is_leaf(node) and (type(node) not in _RULES or not node.children):
            raise NotClosedError
        return not _is_leaf(node)

    if root.loops or not is_inner(root):
        raise NotClosedError
    inner = descendants(root, is_inner)
    leaves = {child for node in inner for child in node.children if _is_leaf(child)}
    if any(leaf.size > limits.degree + 1 for leaf in leaves):
        raise NotClosedError
    try:
        ring: Ring = RATIONALS
        for node in (*leaves, *inner):
            force(node, node.size if node in leaves else 1)
            ring = ring.joined(node.store.ring)
        if not ring.is_fast:
            raise NotClosedError
        return Recognised(_Recognizer(ring, limits.degree).through(inner), ring)
    except (DomainError, IllFoundedError, PoleError, TooLargeError):
        raise NotClosedError from None


class _Recognizer:
    def __init__(self, ring: Ring, most: int) -> None:
        self.ring, self.most = ring, most
        self.forms: dict[Node, RationalExpression] = {}
        self.unknowns: dict[Node, FieldGenerator] = {}
        self.functions: dict[tuple[object, str], FieldGenerator] = {}

    def through(self, nodes: list[Node]) -> RationalExpression:
        for node in nodes:
            check_time()
            form = _RULES[type(node)](self, node, *map(self.form, node.children))
            self.forms[node] = self.modest(form)
        return self.forms[nodes[-1]]

    def modest(self, form: RationalExpression) -> RationalExpression:
        polys = [*form.top.values(), *form.bottom.values()]
        bits = max(self.ring.height(block_of(p)) * p.length() for p in polys)
        if len(polys) > _MAX_MONOMIALS or form.degree() > self.most or bits > _MAX_BITS:
            raise NotClosedError
        return form

    def form(self, node: Node) -> RationalExpression:
        if node in self.forms:
            return self.forms[node]
        if _is_leaf(node):
            return RationalExpression.of(self.prefix(node, node.size))
        if type(node) is not RecursiveUnknown:
            raise NotClosedError
        if node not in self.unknowns:
            self.unknowns[node] = FieldGenerator(self.prefix(node, 1))
        return self.standing_for(self.unknowns[node])

    def standing_for(self, generator: FieldGenerator) -> RationalExpression:
        return RationalExpression.of(self.poly([1]), m=monomial([(generator, 1)]))

    def prefix(self, node: Node, n: int) -> Poly:
        force(node, n)
        return poly_of(cast(Block, node.packed(n, self.ring)))

    def poly(self, coefficients: list[Number]) -> Poly:
        return poly_of(cast(Block, self.ring.pack(list(map(self.ring.element, coefficients)))))

    def shifted(self, form: RationalExpression, k: int) -> RationalExpression:
        if abs(k) > self.most:
            raise NotClosedError
        return form.shifted(k) if k else form

    # The rules

    def addition(
        self, node: Addition, a: RationalExpression, b: RationalExpression
    ) -> RationalExpression:
        a, b = map(self.shifted, (a, b), node.shifts)
        return a + (-b if node.minus else b)

    def scaled(self, node: Scaled, a: RationalExpression) -> RationalExpression:
        return a * RationalExpression.of(self.poly([node.scalar]))

    def shift(self, node: Shifted, a: RationalExpression) -> RationalExpression:
        if -self.most <= node.k < 0:
            a += RationalExpression.of(-self.prefix(node.children[0], -node.k))
        return self.shifted(a, node.k)

    def spread(self, node: Spread, a: RationalExpression) -> RationalExpression:
        if max(a.degree(), 1) * node.stride > self.most:
            raise NotClosedError
        return a.spread(node.stride)

    def weighted(self, node: EulerDerivative, a: RationalExpression) -> RationalExpression:
        top, bottom = a.ratio()
        slope = Quotient(top, bottom).derivative().top
        weighted = top * bottom * self.poly([node.first]) + slope * self.poly([0, node.step])
        return RationalExpression.of(weighted, bottom * bottom)

    def by_degrees(self, node: Node, *children: RationalExpression) -> RationalExpression:
        """A quotient whose degrees are bounded is its own Padé approximant."""
        ratios = [child.ratio() for child in children]
        bound = node.bound(
            *(DegreeBound(max(0, r.top.degree()), r.bottom.degree()) for r in ratios)
        )
        if bound is None or sum(bound) > min(2 * self.most, _MAX_FITTED):
            raise NotClosedError
        top, bottom = pade(values(node, 0, sum(bound) + 1), bound.top)
        return RationalExpression.of(self.poly(top), self.poly(bottom))

    def composition(
        self, node: Composition, a: RationalExpression, b: RationalExpression
    ) -> RationalExpression:
        outer, inner = a.ratio(), self.shifted(b, node.v)
        if a.degree() > _MAX_MONOMIALS or a.degree() * inner.degree() > self.most:
            return self.by_degrees(node, a, b)
        u = FieldGenerator(self.poly([]))
        top, bottom = (
            {monomial([(u, j)]): a.one * c for j, c in enumerate(p.coeffs()) if c != 0}
            for p in outer
        )
        return RationalExpression(top, bottom).substituted(u, inner)

    def function(self, node: FunctionNode, a: RationalExpression) -> RationalExpression:
        """The exponential of a quotient, or a rational power of one."""
        (top, bottom), q = a.ratio(), node.key
        if self.ring is not RATIONALS or node.value(0) != 1:
            raise NotClosedError
        slope = Quotient(top, bottom).derivative().top
        if q is built_in("exp"):
            generator = FieldGenerator(a.one, Ratio(slope, bottom * bottom))
        elif isinstance(q, Fraction):
            generator = FieldGenerator(a.one, Ratio(slope * self.poly([q]), top * bottom))
            if max(abs(q.numerator), q.denominator) <= _MAX_ROOT:
                high, low = (p ** abs(q.numerator) for p in (top, bottom)[:: 1 if q > 0 else -1])
                generator.equation = [-high, *[self.poly([])] * (q.denominator - 1), low]
        else:
            raise NotClosedError
        return self.standing_for(self.functions.setdefault((q, f"{top}/{bottom}"), generator))

    def reversion(self, node: Reversion, a: RationalExpression) -> RationalExpression:
        """top(y) = t·bottom(y)."""
        top, bottom = a.ratio()
        if a.degree() > _MAX_MONOMIALS:
            raise NotClosedError
        value = self.ring.value
        equation = [self.poly([value(top[j]), value(-bottom[j])]) for j in range(a.degree() + 1)]
        if len(equation) == 2:
            return RationalExpression.of(-equation[0], equation[1])
        return self.standing_for(FieldGenerator(self.poly([]), equation=equation))

    def unknown(self, node: RecursiveUnknown, body: RationalExpression) -> RationalExpression:
        """y = body(y) is solved if it is linear, and is otherwise the equation of a generator."""
        if (y := self.unknowns.get(node)) is None:
            return body
        excess = body + -self.standing_for(y)
        parts = by_power(excess.top, y)
        if len(parts) == 1:
            raise NotClosedError
        if len(parts) > 2:
            y.equation = list(map(excess.plain, parts))
            return self.standing_for(y)
        solution = -RationalExpression(*parts)
        for other, form in self.forms.items():
            if y in form.generators():
                self.forms[other] = self.modest(form.substituted(y, solution))
        return solution


_RULES: dict[type[Node], Callable[..., RationalExpression]] = {
    Addition: _Recognizer.addition,
    Scaled: _Recognizer.scaled,
    Shifted: _Recognizer.shift,
    Spread: _Recognizer.spread,
    EulerDerivative: _Recognizer.weighted,
    Convolution: lambda walk, node, a, b: a * b,
    Reciprocal: lambda walk, node, a: a.reciprocal(),
    Power: lambda walk, node, chain: chain,
    HadamardProduct: _Recognizer.by_degrees,
    Composition: _Recognizer.composition,
    FunctionNode: _Recognizer.function,
    Reversion: _Recognizer.reversion,
    RecursiveUnknown: _Recognizer.unknown,
}
