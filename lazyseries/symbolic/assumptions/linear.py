"""Whether linear inequalities have a real solution, by Fourier and Motzkin's elimination.

A variable is eliminated by pairing each of its upper bounds with each of its lower bounds. When no
variable is left, the system has a solution unless it holds a false statement such as -1 > 0.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import NamedTuple

from flint import fmpq

from lazyseries.core.runtime.budgets import check_time

_MAX_INEQUALITIES = 400  # elimination may square their number; past this it gives up


class Inequality(NamedTuple):
    """Σ c·variable + constant > 0, or >= 0 if it is not strict. `terms` has each non-zero c."""

    terms: dict[Hashable, fmpq]
    constant: fmpq
    is_strict: bool

    def is_contradiction(self) -> bool:
        """Return whether it has no variables and is false."""
        if self.terms:
            return False
        return self.constant <= 0 if self.is_strict else self.constant < 0

    def is_tighter_than(self, other: Inequality) -> bool:
        """Return whether it should replace another inequality that has the same terms."""
        return self.is_strict if self.constant == other.constant else self.constant < other.constant

    def eliminating(self, variable: Hashable, other: Inequality) -> Inequality:
        """Return the consequence of the two that lacks a variable, whose signs in them differ."""
        k = -self.terms[variable] / other.terms[variable]
        terms = self.terms.copy()
        for v, c in other.terms.items():
            terms[v] = terms.get(v, 0) + k * c
            if not terms[v]:
                del terms[v]
        is_strict = self.is_strict or other.is_strict
        return Inequality(terms, self.constant + k * other.constant, is_strict)


def is_feasible(inequalities: Iterable[Inequality]) -> bool:
    """Return whether the inequalities may all hold. False is a proof; a huge system gives True.

    >>> above_two = Inequality({"a": fmpq(1)}, fmpq(-2), True)
    >>> at_most_two = Inequality({"a": fmpq(-1)}, fmpq(2), False)
    >>> is_feasible([above_two, at_most_two])
    False
    """
    system = list(inequalities)
    while not any(map(Inequality.is_contradiction, system)):
        check_time()
        system = _tightest(system)
        bounds = _bounds_by_variable(system)
        if not bounds:
            return True
        # The variable that makes the fewest new inequalities goes first.
        variable = min(bounds, key=lambda v: len(bounds[v][0]) * len(bounds[v][1]))
        upper, lower = bounds[variable]
        system = [i for i in system if variable not in i.terms]
        if len(system) + len(upper) * len(lower) > _MAX_INEQUALITIES:
            return True
        system += [a.eliminating(variable, b) for a in upper for b in lower]
    return False


def _tightest(system: list[Inequality]) -> list[Inequality]:
    """Return the inequalities that have variables, and of those with the same terms the tightest.

    A bound that is stated twice would otherwise double the system when its variable is eliminated.
    """
    kept: dict[Hashable, Inequality] = {}
    for inequality in system:
        if inequality.terms:
            # An fmpq is slow to hash, but its two parts are not.
            terms = frozenset([(v, c.p, c.q) for v, c in inequality.terms.items()])
            rival = kept.setdefault(terms, inequality)
            if rival is not inequality and inequality.is_tighter_than(rival):
                kept[terms] = inequality
    return list(kept.values())


def _bounds_by_variable(
    system: list[Inequality],
) -> dict[Hashable, tuple[list[Inequality], list[Inequality]]]:
    """Return, for each variable, the inequalities that bound it from above and from below."""
    bounds: dict[Hashable, tuple[list[Inequality], list[Inequality]]] = {}
    for inequality in system:
        for variable, c in inequality.terms.items():
            upper, lower = bounds.setdefault(variable, ([], []))
            if c > 0:
                lower.append(inequality)
            else:
                upper.append(inequality)
    return bounds
