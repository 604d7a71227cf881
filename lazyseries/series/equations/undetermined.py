"""The method of undetermined coefficients.

The equations are expanded with an indeterminate for each coefficient that is not given. Each
coefficient of an equation is then a *condition*: a polynomial in indeterminates that must vanish.
The conditions are taken in order. Each is solved for its latest indeterminate that needs no choice
of a root, or else waits until more is known. So whatever value comes out is forced on every
solution that has the initial terms.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, cast

from lazyseries.core.number.queries import is_zero
from lazyseries.core.number.scalars import Number, Rational, divide, is_rational
from lazyseries.core.runtime.budgets import check_time, current_budget, undecided
from lazyseries.core.trees import layout
from lazyseries.core.trees.text import text
from lazyseries.core.trees.tree import Head, leaf
from lazyseries.errors import DomainError, PoleError
from lazyseries.series.context import SeriesContext
from lazyseries.series.engine.lattice import LatticeSeries, is_plain_zero
from lazyseries.series.engine.sources import Source
from lazyseries.series.equations.unknown_polynomial import (
    Indeterminate,
    UnknownPolynomial,
    UnknownTerms,
    with_known_values,
)
from lazyseries.series.rings.lookup import ring_of
from lazyseries.series.rings.residues import Zmod

# Floats satisfy a condition if changing them by this share changes it by more than its residual.
_NUDGE = 1e-7
# Once an equation has mentioned coefficient n, it may stay unsolved for
# terms // _BUDGET_SHARE + _ROUNDS_PER_INDEX·n rounds, where `terms` is the budget's.
_BUDGET_SHARE = 8
_ROUNDS_PER_INDEX = 3
_MAX_WAITING = 6  # conditions, for each unknown, that cannot be solved for anything yet


class InitialTerms(NamedTuple):
    """The given start of one unknown.

    Attributes:
        terms: The coefficients, by exponent.
        through: The exponent through which there are no other terms, or None if nothing is given.
    """

    terms: dict[Rational, Number]
    through: Rational | None


class Contradiction(DomainError):
    """No series with those initial terms solves the equation."""


class SeveralRoots(DomainError):
    """A coefficient may be any of several roots, and the initial terms do not say which."""


class _CoefficientEquation(NamedTuple):
    """The condition that `value`, the coefficient of x**exponent in an equation, is zero."""

    value: Number
    equation: int
    exponent: Rational


class UnknownCoefficients:
    """One unknown series: its initial terms, and then an indeterminate for each coefficient.

    Attributes:
        given: The initial terms that are not plainly zero.
        first_unknown: The exponent of the first coefficient that is not given.
        low: The exponent of position 0.
        index: Which unknown of the system this is.
        label_suffix: What follows the name of a coefficient in messages, to name this unknown.
        indeterminates: Those that have been made so far, by position.
        lattice: The series on which the user's function runs.
        read_in_round: For each position that the equations have read, the round that first did.
    """

    def __init__(
        self,
        start: InitialTerms,
        step: Rational,
        index: int,
        label_suffix: str,
        context: SeriesContext,
    ) -> None:
        self.given = {e: c for e, c in start.terms.items() if not is_plain_zero(c)}
        self.first_unknown = 0 if start.through is None else start.through + step
        self.low = min([*self.given, self.first_unknown])
        self.step = step
        self.index = index
        self.label_suffix = label_suffix
        self.context = context
        self.indeterminates: dict[int, Indeterminate] = {}
        self.source = Source(self.at)
        self.lattice = LatticeSeries(self.low, step, self.source)
        self.read_in_round: list[int] = []

    def at(self, n: int) -> Number:
        """Return the coefficient at position n: an `UnknownPolynomial` until it is solved for."""
        exponent = self.low + n * self.step
        if exponent < self.first_unknown:
            return self.given.get(exponent, 0)
        if n not in self.indeterminates:
            label = f"the coefficient of {power_text(self.context, exponent)}{self.label_suffix}"
            place = exponent, self.index
            self.indeterminates[n] = Indeterminate(place, label, self.context.inner)
        return with_known_values(UnknownPolynomial({(self.indeterminates[n],): 1}))

    def nudged(self) -> LatticeSeries:
        """Return the polynomial of the known coefficients, each made a little larger.

        Neighbours change by different shares, so that the changes are unlikely to cancel.
        """
        terms = {}
        for n in range(self.source.n):
            c = self.at(n)
            if not isinstance(c, UnknownPolynomial):
                share = _NUDGE / (1 + (n + self.index) % 3)
                terms[self.lattice.exponent(n)] = c * (1 + share)
        return LatticeSeries.sparse(terms)


def power_text(context: SeriesContext, exponent: Rational) -> str:
    """Return a power of the variable as messages write it, such as x**2 or x**(1/2)."""
    is_natural = exponent >= 0 and exponent == int(exponent)
    shown = exponent if is_natural else f"({exponent})"
    return f"{context.name or 'x'}**{shown}"


class Solver:
    """Solves for the unknown coefficients in rounds. A round takes one more from each equation.

    Attributes:
        f: The user's function, on lattice series.
        equations: What it gives for the unknowns. Each of these series must be zero.
        round: How many rounds are done.
        waiting: The conditions that could not be solved yet.
    """

    def __init__(
        self,
        unknowns: list[UnknownCoefficients],
        f: Callable[[list[LatticeSeries]], list[LatticeSeries]],
        context: SeriesContext,
    ) -> None:
        self.unknowns = unknowns
        self.f = f
        self.context = context
        self.equations = f([unknown.lattice for unknown in unknowns])
        self.round = 0
        self.waiting: list[_CoefficientEquation] = []

    def coefficient(self, i: int, n: int) -> Number:
        """Return the coefficient of unknown i at position n, after as many rounds as it needs."""
        unknown = self.unknowns[i]
        while isinstance(value := unknown.at(n), UnknownPolynomial):
            self._check_no_choice_of_root(unknown.indeterminates[n])
            self._check_patience(unknown, n)
            self._next_round()
        return self._normalized(value)

    def _next_round(self) -> None:
        """Add the next condition of each equation, and solve all that can be solved."""
        check_time()
        step = self.unknowns[0].step
        conditions = list(self.waiting)
        for i, lattice in enumerate(self.equations):
            exponent = lattice.start + self.round * step
            conditions.append(_CoefficientEquation(lattice.coefficient(exponent), i, exponent))
        while True:  # solving one condition may make another solvable
            unsolved = [condition for condition in conditions if not self._solve(condition)]
            if len(unsolved) == len(conditions):
                break
            conditions = unsolved
        for unknown in self.unknowns:
            newly_read = unknown.source.n - len(unknown.read_in_round)
            unknown.read_in_round += [self.round] * newly_read
        self.waiting, self.round = unsolved, self.round + 1

    def _normalized(self, value: Number) -> Number:
        """Return the value in the user's ring, and in lowest terms if it is a rational function."""
        convert = self.context.convert
        if is_rational(value):
            return convert(value) if isinstance(convert, Zmod) else value
        ring = ring_of([value])
        return ring.value(ring.element(value))

    def _terms_of(self, condition: _CoefficientEquation) -> UnknownTerms:
        """Return the terms of a condition as it stands. Only the constant one may be zero."""
        value = with_known_values(condition.value)
        terms = value.terms if isinstance(value, UnknownPolynomial) else {(): value}
        normalized = {monomial: self._normalized(c) for monomial, c in terms.items()}
        return {m: c for m, c in normalized.items() if not m or not is_zero(c)}

    def _solve(self, condition: _CoefficientEquation) -> bool:
        """Try to satisfy the condition by giving one indeterminate a value. Return whether it is.

        Raises:
            Contradiction: If the condition has no indeterminate left, and does not hold.
        """
        terms = self._terms_of(condition)
        if not any(terms):  # the only monomial is the empty one
            self._check_zero(terms.get((), 0), condition)
            return True
        indeterminates = UnknownPolynomial(terms).indeterminates()
        for a in reversed(indeterminates):
            occurs_only_linearly = [m for m in terms if a in m] == [(a,)]
            if occurs_only_linearly:
                inverse = _inverse_of_pivot(terms.pop((a,)), a)
                solved = UnknownPolynomial({m: -c * inverse for m, c in terms.items()})
                a.value = with_known_values(solved)
                return True
        if len(indeterminates) > 1:
            return False
        (a,) = indeterminates
        root = _only_root(terms, a)
        if root is None:
            return False
        a.value = root
        return True

    def _check_zero(self, value: Number, condition: _CoefficientEquation) -> None:
        """Raise Contradiction unless the value of a condition is zero, to within rounding."""
        if is_zero(value) or self._is_rounding_error(value, condition):
            return
        which = f"equation {condition.equation + 1}" if len(self.equations) > 1 else "f(y)"
        raise Contradiction(
            f"the coefficient of {power_text(self.context, condition.exponent)} in {which} "
            f"is {value}, not 0"
        )

    def _is_rounding_error(self, value: Number, condition: _CoefficientEquation) -> bool:
        """Return whether a float residual is no larger than a tiny change of the input makes it.

        A fixed tolerance would not do, since the equation may be scaled by any factor.
        """
        if not isinstance(value, float | complex):
            return False
        try:
            nudged = self.f([unknown.nudged() for unknown in self.unknowns])[condition.equation]
            change = nudged.coefficient(condition.exponent) - value
            return abs(value) <= abs(cast(complex, change))
        except (PoleError, DomainError):
            return False

    def _check_no_choice_of_root(self, wanted: Indeterminate) -> None:
        """Raise SeveralRoots if this coefficient or an earlier one waits for a choice of root."""
        for condition in self.waiting:
            terms = self._terms_of(condition)
            indeterminates = UnknownPolynomial(terms).indeterminates()
            if len(indeterminates) == 1 and indeterminates[0].place <= wanted.place:
                raise SeveralRoots(
                    f"{indeterminates[0].label} may be any root c of {_polynomial_text(terms)}. "
                    "Choose one, by giving it among the initial terms."
                )

    def _check_patience(self, unknown: UnknownCoefficients, n: int) -> None:
        """Raise UndecidedError if coefficient n has waited too long, or too many conditions do."""
        patience = current_budget().terms
        rounds = unknown.read_in_round
        if n < len(rounds):
            last_round = rounds[n] + patience // _BUDGET_SHARE + _ROUNDS_PER_INDEX * n
        else:  # no equation has mentioned it yet
            last_round = (rounds[-1] if rounds else 0) + patience
        if self.round > last_round or len(self.waiting) > _MAX_WAITING * len(self.unknowns):
            label = unknown.indeterminates[n].label
            raise undecided(
                f"{label} is not determined by the first {self.round} coefficients of the "
                "equation. If it is free, or a choice of branch, give it among the initial terms",
                "terms",
            )


def _inverse_of_pivot(pivot: Number, a: Indeterminate) -> Number:
    """Return 1/pivot, where pivot·a is to be solved for a. A PoleError names that coefficient."""
    try:
        return divide(1, pivot)
    except PoleError:
        raise PoleError(
            f"the equation gives only {pivot} times {a.label}, and {pivot} has no inverse."
        ) from None


def _only_root(terms: UnknownTerms, a: Indeterminate) -> Number | None:
    """Return the r for which a polynomial in `a` is a multiple of (a - r)**d, if there is one."""
    degree = max(map(len, terms))
    lead = terms[(a,) * degree]
    try:
        root = divide(-terms.get((a,) * (degree - 1), 0), degree * lead)  # the mean of the roots
    except PoleError:
        return None
    perfect_power = lead * (UnknownPolynomial({(a,): 1}) - root) ** degree
    difference = with_known_values(UnknownPolynomial(terms) - perfect_power)
    if isinstance(difference, UnknownPolynomial):
        return root if all(map(is_zero, difference.terms.values())) else None
    return root if is_zero(difference) else None


def _polynomial_text(terms: UnknownTerms) -> str:
    """Return a polynomial in one indeterminate as text in the letter c, highest power first."""
    c = leaf(Head.VARIABLE, "c")
    summands = []
    for monomial in sorted(terms, key=len, reverse=True):
        powers = [(c, len(monomial))] if monomial else []
        summands.append(layout.product(terms[monomial], powers))
    return text(layout.total(summands))
