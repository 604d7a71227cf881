"""A closed form as a series in its fastest scale.

Write θ for b·d/db with the slower scales held still. Then y = f(u) satisfies θy = f'(u)·θu, so one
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
from lazyseries.asymptotics.explog.sparse import Producer, SparseSeries, WorkMeter
from lazyseries.core.number.exact import Exact, is_nil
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


def raised(form: SymbolicSum, exponent: Rational, positive: bool = False) -> SymbolicSum:
    """A power of a form that is not zero."""
    if form.is_constant:
        return rules.power(rules.simplify(form), exponent)
    return unexpanded_power(form, exponent, positive)


class RunRule(Protocol):
    def __call__(self, rule: Callable[..., Number], *forms: SymbolicSum) -> SymbolicSum:
        """One of the table's rules, on closed forms."""


class FirstPlace(Protocol):
    def __call__(self, form: SymbolicSum) -> tuple[SparseSeries, int] | None:
        """A stream of the form in its own top scale, and where its first non-zero term is."""


class Multiseries:
    """The streams of closed forms.

    To divide by a form it needs its first non-zero term, which takes a zero test on the streams of
    smaller forms. So that one question goes back to the reader, as `first_place`.
    """

    def __init__(self, work: WorkMeter, run: RunRule, first_place: FirstPlace) -> None:
        self.work, self.run, self.first_place = work, run, first_place
        self.limits: dict[Atom, SymbolicSum] = {}  # of the atoms that are calls
        self._forms: dict[tuple[SymbolicSum, Scale], SparseSeries] = {}
        self._products: dict[Product, SparseSeries] = {}

    def stream(self, form: SymbolicSum, scale: Scale) -> SparseSeries:
        if (found := self._forms.get((form, scale))) is None:
            found = self._forms[form, scale] = self._sum(form, scale)
        return found

    def _sum(self, form: SymbolicSum, scale: Scale) -> SparseSeries:
        groups: dict[Product, dict[Exact, dict[Product, fmpq]]] = {}
        for product, c in form.terms.items():
            shift: Exact = 0
            inner, slower = [], []
            for power in product:
                if power[0].top is not scale:
                    slower.append(power)
                elif power[0].kind is SCALE:
                    shift = int_if_whole(shift - exponent_of(*power))
                else:
                    inner.append(power)
            terms = groups.setdefault(frozenset(inner), {}).setdefault(shift, {})
            key = frozenset(slower)
            terms[key] = terms[key] + c if key in terms else c
        parts = []
        for inner_product, by_shift in groups.items():
            pairs = [
                (e, SymbolicSum({p: c for p, c in terms.items() if c}))
                for e, terms in by_shift.items()
            ]
            polynomial = SparseSeries(self.work, None, sorted(pairs, key=itemgetter(0)))
            if not inner_product:
                parts.append(polynomial)
            elif len(pairs) > 1:
                parts.append(self._times(polynomial, self._product(inner_product)))
            elif pairs[0][1] == ONE and is_nil(pairs[0][0]):
                parts.append(self._product(inner_product))
            else:
                parts.append(
                    SparseSeries(self.work, sparse.mapped(self._product(inner_product), *pairs[0]))
                )
        return parts[0] if len(parts) == 1 else SparseSeries(self.work, sparse.merged(parts))

    def _times(self, a: SparseSeries, b: SparseSeries) -> SparseSeries:
        return SparseSeries(self.work, sparse.product(a, b))

    def _product(self, product: Product) -> SparseSeries:
        if (found := self._products.get(product)) is None:
            if len(product) > 1:
                factors = [
                    self._product(frozenset([p]))
                    for p in sorted(product, key=lambda p: p[0].serial)
                ]
                while len(factors) > 1:
                    factors.append(self._times(factors.pop(0), factors.pop(0)))
                found = factors[0]
            else:
                ((factor, exponent),) = product
                is_function = factor.kind is EXP or factor.kind is not BASE and exponent == 1
                found = SparseSeries(
                    self.work, (self._function if is_function else self._power)(factor, exponent)
                )
            self._products[product] = found
        return found

    def _power(self, factor: Atom, q: Rational) -> Producer:
        base = factor.argument if factor.kind is BASE else single(factor)
        whole_stream = self.stream(base, scale_of(factor))
        if q in (1, 2):
            yield from sparse.mapped(
                whole_stream if q == 1 else self._times(whole_stream, whole_stream), 0, ONE
            )
            return
        yield from sparse.get(whole_stream, 0)  # so that a deep argument unwinds on the work list
        if (place := self.first_place(base)) is None:
            return
        stream, i = place
        e, c = stream.terms[i]
        if type(q) is int and q > 0:
            result = square = SparseSeries(self.work, sparse.mapped(stream, 0, ONE, i))
            for bit in f"{q:b}"[1:]:
                result = self._times(result, result)
                result = self._times(result, square) if bit == "1" else result
            yield from sparse.mapped(result, 0, ONE)
            return
        # With u = c·b**-e·(1 + v), the power y satisfies (1 + v)·θy = q·y·θv about its own start.
        start = int_if_whole(e * q)
        yield start, raised(c, q, factor.positive)
        v = SparseSeries(
            self.work, sparse.mapped(stream, -e, raised(c, -1).scaled(-1 if q == -1 else 1), i + 1)
        )
        weight = lambda a, b: form_of(divide(q * b - (a - start), a - start + b))
        y = self._products[frozenset([(factor, q)])]
        yield from sparse.product(y, v, None if q == -1 else weight)

    def _function(self, factor: Atom, q: Rational) -> Producer:
        scale, u, y, f = scale_of(factor), factor.argument, single(factor, q), factor.function
        stream = self.stream(u, scale)
        first = yield from sparse.constant_term(stream)
        if isinstance(f, FormalSeriesFunction | FixedPointFunction):
            place = self.first_place(u)
            if place is None or place[0].terms[place[1]][0] != 0:
                yield from self._singular(factor, place is None)
                return
        yield 0, self._at(factor, q, first)
        change = SparseSeries(self.work, sparse.beyond(stream, False))
        if not (yield from sparse.get(change, 0)):
            return
        if factor.kind is CALL:
            slope = SparseSeries(
                self.work, sparse.beyond(self.stream(self.run(f.slope, u, y), scale), True)
            )
        else:
            slope = self.stream(y if factor.kind is EXP else unexpanded_power(u, -1), scale)
        yield from sparse.product(slope, change, lambda a, b: form_of(divide(b * q, a + b)))

    def _at(self, factor: Atom, q: Rational, u: SymbolicSum) -> SymbolicSum:
        """The same function at a slower argument with the same limit."""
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
        f, u, scale = factor.function, factor.argument, scale_of(factor)
        if isinstance(f, FixedPointFunction):
            yield 0, form_of(0)
            image = self.stream(self.run(f.equation, u, single(factor)), scale)
            yield from sparse.beyond(image, False)
        elif vanishes:
            yield 0, form_of(to_exact(f(0)))
        else:
            assert isinstance(f, FormalSeriesFunction)
            summands = self._summands(f, u, scale)
            yield from sparse.merged([next(summands)], summands)

    def _summands(
        self, f: FormalSeriesFunction, u: SymbolicSum, scale: Scale
    ) -> Iterator[SparseSeries]:
        for e, c in map(f.term, count()):
            power = self.run(lambda w, e=e: w**e, u)
            yield SparseSeries(self.work, self._trimmed(power, scale, form_of(to_exact(c))))

    def _trimmed(self, form: SymbolicSum, scale: Scale, c: SymbolicSum) -> Producer:
        place = self.first_place(form) if form.top is scale else (self.stream(form, scale), 0)
        assert place is not None
        yield from sparse.mapped(place[0], 0, c, place[1])
