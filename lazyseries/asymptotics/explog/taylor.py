"""Dominant terms by Taylor's formula, for a form whose exponents have parameters.

A stream puts all its exponents in order, even those of terms that are zero or cancel later. With a
parameter that can take infinitely many cases: the stream of (exp(x**q) - 1)/sin(x) must place q
among all the integers, though the dominant term is x**(q - 1) wherever q lies.

Here each power of an atom is a series in an infinitesimal form, and is written as its first few
terms plus a *remainder*: a new atom, whose dominant term is that of the next term. In the example,
exp(x**q) = 1 + r and 1/sin(x) = 1/x + s, so the form is r/x + r·s. The whole of s has cancelled at
once. Only the dominant terms of summands are compared, and a further term is taken out of a
remainder only when those cancel.

In sin(x + x**q) - sin(x) they would cancel for as long as q is large. So the first sine is written
as its *neighbour*, the second, plus a remainder whose terms are the differences of their terms.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, Protocol

from more_itertools import peekable

from lazyseries.asymptotics.explog.basis import (
    Lead,
    Size,
    are_same_size,
    by_size,
    exponent_of,
    fastest,
    growth,
    monomial,
    scale_of,
    times,
)
from lazyseries.asymptotics.explog.multiseries import Multiseries, RunRule, raised
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.scalars import Rational
from lazyseries.symbolic.constants.constant import form_of
from lazyseries.symbolic.constants.deciding import known_sign
from lazyseries.symbolic.forms.form import (
    BASE,
    EXP,
    ONE,
    SCALE,
    ZERO,
    Atom,
    Product,
    SymbolicSum,
    inner_atoms,
    number,
    single,
    substitute,
    term,
    total,
    unexpanded_power,
)
from lazyseries.symbolic.functions.families import FixedPointFunction

_MAX_ROUNDS = 12  # of cancellation, after which the form may well be zero
_MAX_SUMMANDS = 100

Power = tuple[Atom, Rational]


class TermFinder(Protocol):
    """What Taylor's formula needs of `LeadingTerms`, which it calls on simpler forms."""

    run: RunRule
    series: Multiseries

    def leading(self, form: SymbolicSum) -> Lead | None:
        """Return the dominant term, or None if the form is zero."""

    def tendency(self, form: SymbolicSum) -> Lead | None:
        """Return the dominant term, or None if the form tends to zero."""

    def pairs(self, form: SymbolicSum) -> Iterator[tuple[Exact, SymbolicSum]]:
        """Yield (e, c) for each non-zero term c·b**-e in the fastest scale b."""


class _SeriesInEpsilon(NamedTuple):
    """A power of an atom, as multiplier·g(epsilon) for an infinitesimal form epsilon.

    The `model` is g(1/b) for a scale b, so its stream gives the series of g.
    """

    multiplier: SymbolicSum
    model: SymbolicSum
    epsilon: SymbolicSum


def applies_to(form: SymbolicSum) -> bool:
    """Return whether an exponent has a parameter, and no atom oscillates or is a fixed point.

    Any other atom with a scale is a power, or a function that is regular at the finite limit of its
    argument: the dispatcher has rewritten the rest. So it has a power series in an infinitesimal.
    """
    atoms = [a for a in inner_atoms(form) if a.top]
    if any(a.oscillates or isinstance(a.data, FixedPointFunction) for a in atoms):
        return False
    return any(a.kind is SCALE and a.parameters for a in atoms)


class TaylorFormula:
    """The search for the dominant term of one form.

    Attributes:
        finder: Finds the terms of the simpler forms.
        strict: The same, but it never takes a coefficient that may be zero for a term. It serves
            where the term is divided by.
        compositions: Each power of an atom of the form, as a function of an infinitesimal.
        unread: For each power and each remainder, the terms of its series.
        remainders: The atoms that stand for remainders.
        images: For each power that has been expanded, its first term plus its remainder.
    """

    def __init__(self, finder: TermFinder, strict: TermFinder) -> None:
        self.finder, self.strict = finder, strict
        self.compositions: dict[Power, _SeriesInEpsilon] = {}
        self.unread: dict[Power, peekable[SymbolicSum]] = {}
        self.remainders: set[Atom] = set()
        self.images: dict[Power, SymbolicSum] = {}

    def leading(self, form: SymbolicSum, failure: BaseException, only_large: bool) -> Lead | None:
        """Return the dominant term, or raise `failure` if the cancellation does not end.

        The result is None if the form is zero or, with `only_large`, if it tends to zero.
        """
        for _ in range(_MAX_ROUNDS):
            leads = {p: self._lead_of_product(p) for p in form.terms}
            summands = {
                product: lead
                for product, lead in leads.items()
                if lead and not (only_large and _is_surely_small(lead.size))
            }
            if not summands:
                return None
            size = _largest([lead.size for lead in summands.values()])
            if only_large and growth(size) < 0:
                return None
            largest = [p for p, lead in summands.items() if are_same_size(lead.size, size)]
            coefficient = total(summands[p].coefficient.scaled(form.terms[p]) for p in largest)
            nonzero = self.finder.leading(coefficient)
            if nonzero:
                return Lead(nonzero.coefficient, size)
            # The coefficient is zero, but perhaps not plainly, so its term is taken away.
            form = self._expanded(form - coefficient * monomial(size), largest)
            if len(form.terms) > _MAX_SUMMANDS:
                break
        raise failure

    def _lead_of_product(self, product: Product) -> Lead | None:
        """Return the dominant term of a product of atoms, or None if it is zero."""
        coefficient = term(1, [(a, e) for a, e in product if not a.top])
        size: Size = {}
        for factor, e in product:
            if factor.kind is SCALE:
                size = times(size, {scale_of(factor): exponent_of(factor, e)})
            elif factor.top:
                power, n = self._as_repeated(factor, e)
                lead = self.finder.leading(self._series(power).peek(ZERO))
                if lead is None:
                    return None
                coefficient *= lead.coefficient**n
                size = times(size, lead.size, n)
        return Lead(coefficient, size)

    def _as_repeated(self, factor: Atom, exponent: Rational) -> tuple[Power, int]:
        """Return a power that has a series of its own, and how many times it is a factor.

        A remainder has only positive whole powers, so it is repeated. Any other a**q is expanded as
        one function.
        """
        if factor in self.remainders:
            return (factor, 1), int(exponent)
        return (factor, exponent), 1

    def _expanded(self, form: SymbolicSum, cancelled: list[Product]) -> SymbolicSum:
        """Return the form with one more term of each series in the summands that cancelled."""
        for product in cancelled:
            for factor, e in product:
                power, _ = self._as_repeated(factor, e)
                if factor.top and factor.kind is not SCALE and power not in self.images:
                    self.images[power] = self._with_remainder(power)
        while True:  # a new term may hold a power that was expanded earlier
            expanded = substitute(form, self._image)
            if expanded == form:
                return form
            form = expanded

    def _image(self, factor: Atom, exponent: Rational) -> SymbolicSum:
        power, n = self._as_repeated(factor, exponent)
        return self.images[power] ** n if power in self.images else single(factor, exponent)

    def _with_remainder(self, power: Power) -> SymbolicSum:
        """Return a power as its first term, or as a neighbour, plus an atom for the difference."""
        series = self._series(power)
        neighbour = self._neighbour(power)
        if neighbour:
            own, other = self.compositions[power], self.compositions[neighbour]
            first = single(*neighbour) * own.multiplier * raised(other.multiplier, -1)
            series = peekable(self._differences(own, other.epsilon))
        else:
            first = next(series)
        remainder = Atom(BASE, None, single(*power) - first)
        self.remainders.add(remainder)
        self.unread[remainder, 1] = series
        return first + single(remainder)

    def _neighbour(self, power: Power) -> Power | None:
        """Return an expanded power that is the same function of an ε with the same lead, if any."""
        own = self.compositions.get(power)
        if own is None:
            return None
        for candidate in self.images:
            other = self.compositions.get(candidate)
            if other is None or other.model != own.model:
                continue
            a, b = self.strict.leading(own.epsilon), self.strict.leading(other.epsilon)
            if a and b and a.as_form() == b.as_form():
                return candidate
        return None

    def _series(self, power: Power) -> peekable[SymbolicSum]:
        """Return the unread terms of a power or a remainder."""
        if power not in self.unread:
            self.compositions[power] = self._as_composition(*power)
            self.unread[power] = peekable(self._terms(self.compositions[power]))
        return self.unread[power]

    def _as_composition(self, factor: Atom, q: Rational) -> _SeriesInEpsilon:
        """Return a power of an atom as a function of an infinitesimal form."""
        u, t = factor.argument, scale_of(factor) ** -1
        if factor.kind is BASE:  # its dominant term times 1 + ε
            lead = self.strict.leading(u)
            if lead is None:
                return _SeriesInEpsilon(ZERO, t, ZERO)
            c, size = lead
            multiplier = raised(c, q, factor.positive) * monomial(times({}, size, q))
            epsilon = u * raised(c, -1) * monomial(times({}, size, -1)) - ONE
            return _SeriesInEpsilon(
                multiplier, unexpanded_power(ONE + t, q, positive=True), epsilon
            )
        if factor.kind is EXP:
            return _SeriesInEpsilon(ONE, single(factor.with_argument(t)), u * number(q))
        lead = self.finder.tendency(u)
        limit = lead.coefficient if lead else ZERO
        return _SeriesInEpsilon(ONE, self.finder.series.at(factor, q, limit + t), u - limit)

    def _terms(self, f: _SeriesInEpsilon) -> Iterator[SymbolicSum]:
        """Yield the terms of a composition's series, in powers of its ε."""
        for k, c in self.finder.pairs(f.model):
            yield f.multiplier * c * self._power(f.epsilon, k)

    def _differences(self, f: _SeriesInEpsilon, epsilon: SymbolicSum) -> Iterator[SymbolicSum]:
        """Yield the terms of a composition, less those that it would have with another ε′.

        The constant term cancels. As ε ~ ε′, we have εᵏ - ε′ᵏ ~ k·εᵏ⁻¹·(ε - ε′), so the others
        still decrease, and the first is dominant.
        """
        for k, c in self.finder.pairs(f.model):
            if k != 0:
                yield f.multiplier * c * (self._power(f.epsilon, k) - self._power(epsilon, k))

    def _power(self, form: SymbolicSum, exponent: Exact) -> SymbolicSum:
        return self.finder.run(lambda w: w**exponent, form)


def _is_surely_small(size: Size) -> bool:
    """Return whether a monomial tends to zero for all the values that the parameters may have."""
    return bool(size) and known_sign(form_of(size[fastest(size)])) == -1


def _largest(sizes: list[Size]) -> Size:
    """Return the largest monomial, with no case for one that is surely smaller than another."""
    candidates: list[Size] = []
    for size in sizes:
        if not any(_is_surely_small(times(size, other, -1)) for other in candidates):
            candidates = [c for c in candidates if not _is_surely_small(times(c, size, -1))]
            candidates.append(size)
    return max(candidates, key=by_size)
