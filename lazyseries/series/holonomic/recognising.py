"""Finding the closed form of a node from those of its children.

Each type of node has a rule in `_RULES`, and the leaves are polynomials. The forms are exact, since
nothing is guessed from the coefficients. A node with no rule, or a form that grows too large, ends
the search with `NotClosedError`.

A recursive definition is a cycle in the graph. Inside the cycle its unknown stands as a generator,
and when the walk arrives at the unknown itself, the form of its body gives its equation.
"""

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
    RationalExpression,
    by_power,
    monomial,
)
from lazyseries.series.pade import pade
from lazyseries.series.rings.quotient import Quotient
from lazyseries.series.rings.rationals import RATIONALS, block_of, poly_of
from lazyseries.series.rings.ring import Block, Ring

_MAX_MONOMIALS = 24  # products of generators in one form
_MAX_BITS = 2**26  # of one polynomial
_MAX_ROOT = 4  # the index of a radical, and its power, that are given an equation
_MAX_FITTED = 4000  # coefficients that pin down a quotient of which only the degrees are known


class SearchLimits(NamedTuple):
    """The most nodes that a search may visit, and the highest degree that a form may have."""

    nodes: int
    degree: int


class Recognised(NamedTuple):
    """A closed form, with the ring that its coefficients are in."""

    closed: RationalExpression
    ring: Ring


def _is_polynomial(node: Node) -> bool:
    """Return whether the node is finite and may be read in full. Those are the leaves."""
    return node.reads_no_source and node.size < ENDLESS


def recognise(root: Node, limits: SearchLimits) -> Recognised:
    """Return the closed form of a node. No source of the user's is read, and no error comes early.

    Raises:
        NotClosedError: If none is found within the limits.
    """
    inner = _inner_nodes(root, limits.nodes)
    leaves = {child for node in inner for child in node.children if _is_polynomial(child)}
    if any(leaf.size > limits.degree + 1 for leaf in leaves):
        raise NotClosedError
    try:
        ring: Ring = RATIONALS
        for node in (*leaves, *inner):  # a node knows its ring only once it has been read
            force(node, node.size if node in leaves else 1)
            ring = ring.joined(node.store.ring)
        if not ring.is_fast:
            raise NotClosedError
        return Recognised(_Recognizer(ring, limits.degree).form_of_last(inner), ring)
    except (DomainError, IllFoundedError, PoleError, TooLargeError):
        # The error may belong to a coefficient that is never read. If not, the engine raises it.
        raise NotClosedError from None


def _inner_nodes(root: Node, max_nodes: int) -> list[Node]:
    """Return the root and its descendants that are not leaves, each after its children.

    Raises:
        NotClosedError: If one of them has no rule, or there are too many.
    """
    visits = count()

    def is_inner(node: Node) -> bool:
        if next(visits) > max_nodes:
            raise NotClosedError
        if _is_polynomial(node):
            return False
        if type(node) not in _RULES or not node.children:
            raise NotClosedError
        return True

    if root.loops or not is_inner(root):
        raise NotClosedError
    return descendants(root, is_inner)


class _Recognizer:
    """One walk over the nodes of an expression.

    Attributes:
        forms: The closed form of each inner node that has been visited.
        unknowns: The generator that stands for each unknown of a recursive definition.
        functions: The generator of each function of each argument, so that repeats share one.
    """

    def __init__(self, ring: Ring, max_degree: int) -> None:
        self.ring = ring
        self.max_degree = max_degree
        self.forms: dict[Node, RationalExpression] = {}
        self.unknowns: dict[Node, FieldGenerator] = {}
        self.functions: dict[tuple[object, str], FieldGenerator] = {}

    def form_of_last(self, nodes: list[Node]) -> RationalExpression:
        """Return the form of the last node, given all the inner ones with children first."""
        for node in nodes:
            check_time()
            rule = _RULES[type(node)]
            form = rule(self, node, *map(self._form_of_child, node.children))
            self._store(node, form)
        return self.forms[nodes[-1]]

    def _store(self, node: Node, form: RationalExpression) -> None:
        """Record the form of a node, or raise NotClosedError if it is too large."""
        polys = [*form.top.values(), *form.bottom.values()]
        bits = max(self.ring.height(block_of(p)) * p.length() for p in polys)
        if len(polys) > _MAX_MONOMIALS or form.degree() > self.max_degree or bits > _MAX_BITS:
            raise NotClosedError
        self.forms[node] = form

    def _form_of_child(self, node: Node) -> RationalExpression:
        """Return the form of a visited node, of a leaf, or of an unknown inside its own cycle."""
        if node in self.forms:
            return self.forms[node]
        if _is_polynomial(node):
            return RationalExpression.of(self._prefix(node, node.size))
        if type(node) is not RecursiveUnknown:
            raise NotClosedError
        if node not in self.unknowns:
            self.unknowns[node] = FieldGenerator(self._prefix(node, 1))
        return self._form_of_generator(self.unknowns[node])

    def _form_of_generator(self, generator: FieldGenerator) -> RationalExpression:
        return RationalExpression.of(self._poly([1]), times=monomial([(generator, 1)]))

    def _prefix(self, node: Node, n: int) -> Poly:
        """Return the first n coefficients of a node, as a polynomial."""
        force(node, n)
        return poly_of(cast(Block, node.packed(n, self.ring)))

    def _poly(self, coefficients: list[Number]) -> Poly:
        """Return the polynomial with those coefficients, over the ring of the walk."""
        return poly_of(cast(Block, self.ring.pack(list(map(self.ring.element, coefficients)))))

    def _shifted(self, form: RationalExpression, k: int) -> RationalExpression:
        """Return form·t**k, unless k is past the limit on degrees."""
        if abs(k) > self.max_degree:
            raise NotClosedError
        return form.shifted(k) if k else form

    # The rules. Each takes a node and the forms of its children, and returns the node's form.

    def addition(
        self, node: Addition, a: RationalExpression, b: RationalExpression
    ) -> RationalExpression:
        a, b = map(self._shifted, (a, b), node.shifts)
        return a + (-b if node.minus else b)

    def scaled(self, node: Scaled, a: RationalExpression) -> RationalExpression:
        return a * RationalExpression.of(self._poly([node.scalar]))

    def shift(self, node: Shifted, a: RationalExpression) -> RationalExpression:
        """Return a·t**k. A negative k drops the first terms, so those are subtracted first."""
        if -self.max_degree <= node.k < 0:
            a += RationalExpression.of(-self._prefix(node.children[0], -node.k))
        return self._shifted(a, node.k)

    def spread(self, node: Spread, a: RationalExpression) -> RationalExpression:
        """Return a(t**stride)."""
        if max(a.degree(), 1) * node.stride > self.max_degree:
            raise NotClosedError
        return a.inflated(node.stride)

    def euler_derivative(self, node: EulerDerivative, a: RationalExpression) -> RationalExpression:
        """Return first·a + step·t·a', for a rational function a."""
        quotient = a.as_quotient()
        top, bottom = quotient.top, quotient.bottom
        slope = quotient.derivative().top  # over bottom²
        total = top * bottom * self._poly([node.first]) + slope * self._poly([0, node.step])
        return RationalExpression.of(total, bottom * bottom)

    def by_degree_bound(self, node: Node, *children: RationalExpression) -> RationalExpression:
        """Return the form of a node that is known to be a rational function of bounded degrees.

        Such a function is its own Padé approximant, so enough coefficients determine it exactly.
        """
        quotients = [child.as_quotient() for child in children]
        bounds = [DegreeBound(max(0, q.top.degree()), q.bottom.degree()) for q in quotients]
        bound = node.bound(*bounds)
        if bound is None or sum(bound) > min(2 * self.max_degree, _MAX_FITTED):
            raise NotClosedError
        top, bottom = pade(values(node, 0, sum(bound) + 1), bound.top)
        return RationalExpression.of(self._poly(top), self._poly(bottom))

    def composition(
        self, node: Composition, a: RationalExpression, b: RationalExpression
    ) -> RationalExpression:
        """Return a(b·t**v), for a rational function a."""
        outer = a.as_quotient()
        inner = self._shifted(b, node.v)
        if a.degree() > _MAX_MONOMIALS or a.degree() * inner.degree() > self.max_degree:
            return self.by_degree_bound(node, a, b)
        u = FieldGenerator(self._poly([]))  # a placeholder for the argument of a
        top, bottom = (
            {monomial([(u, j)]): a.one * c for j, c in enumerate(p.coeffs()) if c != 0}
            for p in (outer.top, outer.bottom)
        )
        return RationalExpression(top, bottom).substituted(u, inner)

    def function(self, node: FunctionNode, a: RationalExpression) -> RationalExpression:
        """Return a generator for the exponential, or a rational power, of a rational function."""
        argument = a.as_quotient()
        if self.ring is not RATIONALS or node.value(0) != 1:
            raise NotClosedError
        if node.key is built_in("exp"):
            generator = FieldGenerator(a.one, argument.derivative())
        elif isinstance(node.key, Fraction):
            generator = self._radical(argument, node.key, a.one)
        else:
            raise NotClosedError
        key = node.key, f"{argument.top}/{argument.bottom}"  # FLINT's polynomials have no hash
        return self._form_of_generator(self.functions.setdefault(key, generator))

    def _radical(self, base: Quotient, exponent: Fraction, first: Poly) -> FieldGenerator:
        """Return the generator base**(p/q), which has an equation too if p and q are small."""
        top, bottom = base.top, base.bottom
        slope = base.derivative().top  # over bottom²
        generator = FieldGenerator(first, Quotient(slope * self._poly([exponent]), top * bottom))
        p, q = exponent.numerator, exponent.denominator
        if max(abs(p), q) <= _MAX_ROOT:
            if p <= 0:
                top, bottom = bottom, top
            # bottom**|p|·y**q - top**|p| = 0
            between = [self._poly([])] * (q - 1)
            generator.equation = [-(top ** abs(p)), *between, bottom ** abs(p)]
        return generator

    def reversion(self, node: Reversion, a: RationalExpression) -> RationalExpression:
        """Return the y with a(y) = t. For a = top/bottom, its equation is top(y) = t·bottom(y)."""
        quotient = a.as_quotient()
        if a.degree() > _MAX_MONOMIALS:
            raise NotClosedError
        top, bottom, value = quotient.top, quotient.bottom, self.ring.value
        equation = [self._poly([value(top[j]), value(-bottom[j])]) for j in range(a.degree() + 1)]
        if len(equation) == 2:  # it is linear in y
            return RationalExpression.of(-equation[0], equation[1])
        return self._form_of_generator(FieldGenerator(self._poly([]), equation=equation))

    def unknown(self, node: RecursiveUnknown, body: RationalExpression) -> RationalExpression:
        """Return the y with y = body(y): solved if that is linear, and otherwise as a generator."""
        y = self.unknowns.get(node)
        if y is None:  # the body does not use it
            return body
        difference = body + -self._form_of_generator(y)
        parts = by_power(difference.top, y)
        degree = len(parts) - 1
        if degree == 0:
            raise NotClosedError
        if degree > 1:
            y.equation = list(map(difference.as_poly, parts))
            return self._form_of_generator(y)
        constant, linear = parts
        solution = -RationalExpression(constant, linear)
        for other, form in self.forms.items():  # the nodes of the cycle may be used again later
            if y in form.generators():
                self._store(other, form.substituted(y, solution))
        return solution


_RULES: dict[type[Node], Callable[..., RationalExpression]] = {
    Addition: _Recognizer.addition,
    Scaled: _Recognizer.scaled,
    Shifted: _Recognizer.shift,
    Spread: _Recognizer.spread,
    EulerDerivative: _Recognizer.euler_derivative,
    Convolution: lambda walk, node, a, b: a * b,
    Reciprocal: lambda walk, node, a: a.reciprocal(),
    Power: lambda walk, node, chain: chain,  # its child is the same power, by repeated squaring
    HadamardProduct: _Recognizer.by_degree_bound,
    Composition: _Recognizer.composition,
    FunctionNode: _Recognizer.function,
    Reversion: _Recognizer.reversion,
    RecursiveUnknown: _Recognizer.unknown,
}
