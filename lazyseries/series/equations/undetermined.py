"""The method of undetermined coefficients.

The equations are expanded with a letter for each coefficient that is not given. Their coefficients
are taken in order, and each is solved for its latest letter, where that needs no choice of a root.
So whatever value comes out is forced on every solution that has the initial terms.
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
from lazyseries.series.equations.unknown_polynomial import Indeterminate, UnknownPolynomial, current
from lazyseries.series.rings.lookup import ring_of
from lazyseries.series.rings.residues import Zmod

_NUDGE = 1e-7  # floats solve the equation if changing them by this share matters more than the rest
_SHARE = 8  # of the budget's `terms`: the equations for which a letter may wait
_MAX_WAITING = 6  # equations for each unknown that cannot be solved for any letter yet


class InitialTerms(NamedTuple):
    """The terms that are given, and the exponent through which there are no others."""

    terms: dict[Rational, Number]
    through: Rational | None


class Contradiction(DomainError):
    """No series with those initial terms solves the equation."""


class Branches(DomainError):
    """A coefficient is one of several roots."""


class _CoefficientEquation(NamedTuple):
    value: Number  # which must be zero
    equation: int
    exponent: Rational


class UnknownCoefficients:
    """The coefficients of one unknown, as far as they have been mentioned."""

    def __init__(
        self, start: InitialTerms, step: Rational, i: int, title: str, setting: SeriesContext
    ) -> None:
        self.first_letter = 0 if start.through is None else start.through + step
        given = {e: c for e, c in start.terms.items() if not is_plain_zero(c)}
        self.given, self.low, self.step = given, min([*given, self.first_letter]), step
        self.i, self.title, self.setting = i, title, setting
        self.letters: dict[int, Indeterminate] = {}
        self.source = Source(self.at)
        self.view = LatticeSeries(self.low, step, self.source)
        self.read_in_round: list[int] = []

    def at(self, n: int) -> Number:
        if (exponent := self.low + n * self.step) < self.first_letter:
            return self.given.get(exponent, 0)
        if n not in self.letters:
            label = f"the coefficient of {power_of(self.setting, exponent)}{self.title}"
            self.letters[n] = Indeterminate((exponent, self.i), label, self.setting.inner)
        return current(UnknownPolynomial({(self.letters[n],): 1}))

    def nudged(self) -> LatticeSeries:
        """The coefficients that are known, each a little larger."""
        known = (self.at(n) for n in range(self.source.n))
        return LatticeSeries.sparse(
            {
                self.view.exponent(n): c * (1 + _NUDGE / (1 + (n + self.i) % 3))
                for n, c in enumerate(known)
                if not isinstance(c, UnknownPolynomial)
            }
        )


def power_of(setting: SeriesContext, exponent: Rational) -> str:
    shown = exponent if exponent >= 0 and exponent == int(exponent) else f"({exponent})"
    return f"{setting.name or 'x'}**{shown}"


class Solver:
    """Each round takes the next coefficient of every equation."""

    def __init__(
        self,
        unknowns: list[UnknownCoefficients],
        f: Callable[[list[LatticeSeries]], list[LatticeSeries]],
        setting: SeriesContext,
    ) -> None:
        self.unknowns, self.f, self.setting = unknowns, f, setting
        self.equations = f([unknown.view for unknown in unknowns])
        self.round = 0
        self.waiting: list[_CoefficientEquation] = []

    def coefficient(self, i: int, n: int) -> Number:
        unknown = self.unknowns[i]
        while isinstance(value := unknown.at(n), UnknownPolynomial):
            self._check_hope(unknown, n)
            self._next_round()
        return self._tidied(value)

    def _next_round(self) -> None:
        check_time()
        step, conditions = self.unknowns[0].step, list(self.waiting)
        for i, view in enumerate(self.equations):
            exponent = view.start + self.round * step
            conditions.append(_CoefficientEquation(view.coefficient(exponent), i, exponent))
        while len(left := [c for c in conditions if not self._solve(c)]) < len(conditions):
            conditions = left
        for unknown in self.unknowns:
            unknown.read_in_round += [self.round] * (unknown.source.n - len(unknown.read_in_round))
        self.waiting, self.round = left, self.round + 1

    def _tidied(self, value: Number) -> Number:
        """In the user's ring, and in lowest terms if it is a row."""
        convert = self.setting.convert
        if isinstance(convert, Zmod) and is_rational(value):
            return convert(value)
        if is_rational(value):
            return value
        ring = ring_of([value])
        return ring.value(ring.element(value))

    def _terms(self, value: Number) -> dict[tuple[Indeterminate, ...], Number]:
        terms = (
            value.terms if isinstance(value := current(value), UnknownPolynomial) else {(): value}
        )
        tidied = {monomial: self._tidied(c) for monomial, c in terms.items()}
        return {m: c for m, c in tidied.items() if not m or not is_zero(c)}

    def _solve(self, condition: _CoefficientEquation) -> bool:
        """Whether the condition now holds."""
        terms = self._terms(condition.value)
        if not any(terms):
            self._check_zero(terms.get((), 0), condition)
            return True
        letters = UnknownPolynomial(terms).letters()
        for letter in reversed(letters):
            if [m for m in terms if letter in m] == [(letter,)]:
                inverse = self._inverse(terms.pop((letter,)), letter)
                letter.value = current(
                    UnknownPolynomial({m: -c * inverse for m, c in terms.items()})
                )
                return True
        if len(letters) == 1 and (root := _only_root(terms, letters[0])) is not None:
            letters[0].value = root
            return True
        return False

    @staticmethod
    def _inverse(pivot: Number, letter: Indeterminate) -> Number:
        try:
            return divide(1, pivot)
        except PoleError:
            raise PoleError(
                f"the equation gives only {pivot} times {letter.label}, and {pivot} has no inverse."
            ) from None

    def _check_zero(self, value: Number, condition: _CoefficientEquation) -> None:
        if not (is_zero(value) or self._is_rounding(value, condition)):
            which = f"equation {condition.equation + 1}" if len(self.equations) > 1 else "f(y)"
            raise Contradiction(
                f"the coefficient of {power_of(self.setting, condition.exponent)} in {which} "
                f"is {value}, not 0"
            )

    def _is_rounding(self, value: Number, condition: _CoefficientEquation) -> bool:
        if not isinstance(value, float | complex):
            return False
        try:
            moved = self.f([unknown.nudged() for unknown in self.unknowns])[condition.equation]
            return abs(value) <= abs(cast(complex, moved.coefficient(condition.exponent) - value))
        except (PoleError, DomainError):
            return False

    def _check_hope(self, unknown: UnknownCoefficients, n: int) -> None:
        letter, patience = unknown.letters[n], current_budget().terms
        for condition in self.waiting:
            letters = UnknownPolynomial(terms := self._terms(condition.value)).letters()
            is_needed = letters and letters[0].place <= letter.place
            if len(letters) == 1 and is_needed:
                raise Branches(
                    f"{letters[0].label} may be any root c of {_in_c(terms)}. Choose one, by "
                    "giving it among the initial terms."
                )
        rounds = unknown.read_in_round
        if n < len(rounds):
            last = rounds[n] + patience // _SHARE + 3 * n
        else:
            last = (rounds[-1] if rounds else 0) + patience
        if self.round > last or len(self.waiting) > _MAX_WAITING * len(self.unknowns):
            raise undecided(
                f"{letter.label} is not determined by the first {self.round} coefficients of the "
                "equation. If it is free, or a choice of branch, give it among the initial terms",
                "terms",
            )


def _only_root(
    terms: dict[tuple[Indeterminate, ...], Number], letter: Indeterminate
) -> Number | None:
    """The r for which the polynomial is a multiple of (letter - r)**d, if there is one."""
    d = max(map(len, terms))
    lead = terms[(letter,) * d]
    try:
        root = divide(-terms.get((letter,) * (d - 1), 0), d * lead)
    except PoleError:
        return None
    rest = current(
        UnknownPolynomial(terms) - lead * (UnknownPolynomial({(letter,): 1}) - root) ** d
    )
    parts = rest.terms.values() if isinstance(rest, UnknownPolynomial) else [rest]
    return root if all(map(is_zero, parts)) else None


def _in_c(terms: dict[tuple[Indeterminate, ...], Number]) -> str:
    c = leaf(Head.VARIABLE, "c")
    powers = sorted(((len(m), value) for m, value in terms.items()), key=lambda pair: -pair[0])
    return text(layout.total([layout.product(v, [(c, d)] if d else []) for d, v in powers]))
