"""A closed form as a stream in its fastest scale b, with forms in slower scales as coefficients.

A sum or a product of forms is the sum or product of their streams. For a function, write θ for
b·d/db with the slower scales held still. Then y = f(u) satisfies θy = f'(u)·θu. Since θ only
multiplies each term by a constant, that gives each term of y from earlier terms of f'(u). So one
recurrence expands every function of the table, given the closed form of f'(u).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count
from operator import itemgetter
from typing import Protocol

from flint import fmpq

from lazyseries.asymptotics.explog import sparse
from lazyseries.asymptotics.explog.basis import Scale, exponent_of, scale_of
from lazyseries.asymptotics.explog.sparse import Producer, SparseSeries, SparseTerm, WorkMeter
from lazyseries.core.number.exact import Exact, is_identically_zero
from lazyseries.core.number.polynomials import binary_power
from lazyseries.core.number.scalars import Number, Rational, divide, int_if_whole
from lazyseries.symbolic.constants import rules
from lazyseries.symbolic.constants.constant import form_of, to_exact
from lazyseries.symbolic.forms.form import (
    BASE,
    CALL,
    EXP,
    ONE,
    SCALE,
    Atom,
    Product,
    SymbolicSum,
    number,
    single,
    unexpanded_power,
)
from lazyseries.symbolic.functions.families import FixedPointFunction
from lazyseries.symbolic.functions.function import FormalSeriesFunction

Place = tuple[SparseSeries, int]  # a stream, and the position in it of a term that is computed


def term_at(place: Place) -> SparseTerm:
    """Return the term at a place."""
    stream, i = place
    return stream.terms[i]


def raised(form: SymbolicSum, exponent: Rational, positive: bool = False) -> SymbolicSum:
    """Return a power of a form that is not zero. `positive` says that it is known to be so."""
    if form.is_constant:
        return rules.power(rules.simplify(form), exponent)
    return unexpanded_power(form, exponent, positive)


def _grouped(form: SymbolicSum, scale: Scale) -> dict[Product, list[SparseTerm]]:
    """Return the form as Σ product·(Σ c·scale**-e), with the pairs (e, c) for each product.

    A product holds the atoms that must be expanded in the scale, and c all that is slower. The sums
    are made in place, and not by `collect`, since every form that is expanded passes here.
    """
    groups: dict[Product, dict[Exact, dict[Product, fmpq]]] = {}
    for product, c in form.terms.items():
        shift: Exact = 0
        to_expand, slower = [], []
        for power in product:
            factor = power[0]
            if factor.top is not scale:
                slower.append(power)
            elif factor.kind is SCALE:
                shift = int_if_whole(shift - exponent_of(*power))
            else:
                to_expand.append(power)
        terms = groups.setdefault(frozenset(to_expand), {}).setdefault(shift, {})
        key = frozenset(slower)
        terms[key] = terms[key] + c if key in terms else c
    return {
        product: [
            (e, SymbolicSum({p: c for p, c in terms.items() if c})) for e, terms in by_shift.items()
        ]
        for product, by_shift in groups.items()
    }


class RunRule(Protocol):
    """The type of `Engine.run`, by which a part of the engine calls back to the top."""

    def __call__(self, rule: Callable[..., Number], *forms: SymbolicSum) -> SymbolicSum:
        """Return the form that one of the table's rules gives on these forms."""


class FirstPlace(Protocol):
    """The type of `LeadingTerms.first_place`."""

    def __call__(self, form: SymbolicSum) -> Place | None:
        """Return a stream of the form and the position of its first non-zero term, if any."""


class Multiseries:
    """The streams of the closed forms of one run, each of which is made once.

    To divide by a form it needs its first non-zero term, which takes a zero test on the streams of
    smaller forms. So that one question goes back to `LeadingTerms`, as `first_place`.
    """

    def __init__(self, work: WorkMeter, run: RunRule, first_place: FirstPlace) -> None:
        self.work, self.run, self.first_place = work, run, first_place
        self.limits: dict[Atom, SymbolicSum] = {}  # of the atoms that are calls
        self._forms: dict[tuple[SymbolicSum, Scale], SparseSeries] = {}
        self._products: dict[Product, SparseSeries] = {}

    def stream(self, form: SymbolicSum, scale: Scale) -> SparseSeries:
        """Return the stream of a form in a scale. The form must have no faster scale."""
        found = self._forms.get((form, scale))
        if found is None:
            found = self._forms[form, scale] = self._sum(form, scale)
        return found

    def _sum(self, form: SymbolicSum, scale: Scale) -> SparseSeries:
        """Return the stream of a form, as a sum of finite streams times products of atoms."""
        parts = [
            self._times_product(pairs, product) for product, pairs in _grouped(form, scale).items()
        ]
        return parts[0] if len(parts) == 1 else SparseSeries(self.work, sparse.merged(parts))

    def _times_product(self, pairs: list[SparseTerm], product: Product) -> SparseSeries:
        """Return the stream of some terms, in any order, times a product of atoms."""
        polynomial = SparseSeries(self.work, None, sorted(pairs, key=itemgetter(0)))
        if not product:
            return polynomial
        stream = self._product(product)
        if len(pairs) > 1:
            return self._times(polynomial, stream)
        ((shift, coefficient),) = pairs
        if coefficient == ONE and is_identically_zero(shift):
            return stream
        return SparseSeries(self.work, sparse.mapped(stream, shift, coefficient))

    def _times(self, a: SparseSeries, b: SparseSeries) -> SparseSeries:
        return SparseSeries(self.work, sparse.product(a, b))

    def _product(self, product: Product) -> SparseSeries:
        """Return the stream of a product of powers of atoms with the same fastest scale."""
        found = self._products.get(product)
        if found is not None:
            return found
        if len(product) > 1:
            powers = sorted(product, key=lambda power: power[0].serial)
            factors = [self._product(frozenset([power])) for power in powers]
            while len(factors) > 1:  # in pairs, to make a balanced tree
                factors.append(self._times(factors.pop(0), factors.pop(0)))
            found = factors[0]
        else:
            ((factor, exponent),) = product
            is_function = factor.kind is EXP or (factor.kind is not BASE and exponent == 1)
            produce = self._function if is_function else self._power
            found = SparseSeries(self.work, produce(factor, exponent))
        self._products[product] = found
        return found

    def _power(self, factor: Atom, q: Rational) -> Producer:
        """Produce the terms of factor**q."""
        base = factor.argument if factor.kind is BASE else single(factor)
        whole_stream = self.stream(base, scale_of(factor))
        if q in (1, 2):  # these are not worth a zero test to find the first term
            result = whole_stream if q == 1 else self._times(whole_stream, whole_stream)
            yield from sparse.mapped(result, 0, ONE)
            return
        yield from sparse.get(whole_stream, 0)  # so that a deep argument unwinds on the work list
        place = self.first_place(base)
        if place is None:
            return
        stream, i = place
        if type(q) is int and q > 0:
            trimmed = SparseSeries(self.work, sparse.mapped(stream, 0, ONE, i))
            yield from sparse.mapped(binary_power(trimmed, q, self._times), 0, ONE)
            return
        # With u = c·b**-e·(1 + v), the power y satisfies (1 + v)·θy = q·y·θv about its own start.
        e, c = stream.terms[i]
        start = int_if_whole(e * q)
        yield start, raised(c, q, factor.positive)
        # For a reciprocal every weight is -1, so that sign goes into v and no weights are needed.
        is_reciprocal = q == -1
        over_c = raised(c, -1).scaled(-1 if is_reciprocal else 1)
        v = SparseSeries(self.work, sparse.mapped(stream, -e, over_c, i + 1))

        def weight(in_y: Exact, in_v: Exact) -> SymbolicSum:
            return form_of(divide(q * in_v - (in_y - start), in_y - start + in_v))

        y = self._products[frozenset([(factor, q)])]  # the stream that this producer is making
        yield from sparse.product(y, v, None if is_reciprocal else weight)

    def _function(self, factor: Atom, q: Rational) -> Producer:
        """Produce the terms of y = f(u), from θy = f'(u)·θu. Here q is 1, except in exp(q·u)."""
        scale, u, y, f = scale_of(factor), factor.argument, single(factor, q), factor.function
        stream = self.stream(u, scale)
        first = yield from sparse.constant_term(stream)
        if isinstance(f, FormalSeriesFunction | FixedPointFunction):
            place = self.first_place(u)
            first_exponent = None if place is None else term_at(place)[0]
            if first_exponent != 0:
                yield from self._singular(factor, vanishes=place is None)
                return
        yield 0, self.at(factor, q, first)
        change = SparseSeries(self.work, sparse.beyond(stream, inclusive=False))
        if not (yield from sparse.get(change, 0)):
            return
        if factor.kind is CALL:
            # f is analytic here, so any terms of f'(u) with negative exponents are zero.
            untrimmed = self.stream(self.run(f.slope, u, y), scale)
            slope = SparseSeries(self.work, sparse.beyond(untrimmed, inclusive=True))
        else:
            slope = self.stream(y if factor.kind is EXP else unexpanded_power(u, -1), scale)
        yield from sparse.product(slope, change, lambda a, b: form_of(divide(b * q, a + b)))

    def at(self, factor: Atom, q: Rational, u: SymbolicSum) -> SymbolicSum:
        """Return factor**q with the argument u, which is simpler than its own and has its limit."""
        if u.is_constant:
            u = rules.simplify(u)
            if factor.kind is CALL:
                return rules.call(factor.function, u)
            return rules.exp(u * number(q)) if factor.kind is EXP else rules.log(u)
        slower = factor.with_argument(u).learn(factor.real and u.is_real)
        if factor in self.limits:
            self.limits[slower] = self.limits[factor]
        return single(slower, q)

    def _singular(self, factor: Atom, vanishes: bool) -> Producer:
        """Produce the terms of f(u) at the point where f has no Taylor series.

        A fixed point is expanded by its equation, and a formal series by adding its terms.
        `vanishes` says that u is zero.
        """
        f, u, scale = factor.function, factor.argument, scale_of(factor)
        if isinstance(f, FixedPointFunction):
            yield 0, form_of(0)
            image = self.stream(self.run(f.equation, u, single(factor)), scale)
            yield from sparse.beyond(image, inclusive=False)
        elif vanishes:
            yield 0, form_of(to_exact(f(0)))
        else:
            assert isinstance(f, FormalSeriesFunction)
            summands = self._summands(f, u, scale)
            yield from sparse.merged([next(summands)], summands)

    def _summands(
        self, f: FormalSeriesFunction, u: SymbolicSum, scale: Scale
    ) -> Iterator[SparseSeries]:
        """Yield the stream of each term c·u**e of the formal series f(u)."""
        for e, c in map(f.term, count()):
            power = self.run(lambda w, e=e: w**e, u)
            yield SparseSeries(self.work, self._trimmed(power, scale, form_of(to_exact(c))))

    def _trimmed(self, form: SymbolicSum, scale: Scale, c: SymbolicSum) -> Producer:
        """Produce c times the form from its first non-zero term on, as `sparse.merged` needs it."""
        place = self.first_place(form) if form.top is scale else (self.stream(form, scale), 0)
        assert place is not None
        stream, start = place
        yield from sparse.mapped(stream, 0, c, start)
