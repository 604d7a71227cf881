"""Whether linear inequalities have a real solution, by Fourier and Motzkin's elimination.

A variable is eliminated by pairing each of its upper bounds with each of its lower bounds. When no
variable is left, the system has a solution unless it holds a false statement such as -1 > 0.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import NamedTuple

from lazyseries.core.number.scalars import Rational
from lazyseries.core.runtime.budgets import check_time

_MAX_INEQUALITIES = 400  # elimination may square their number; past this it gives up


class Inequality(NamedTuple):
    """Σ c·variable + constant > 0, or >= 0 if it is not strict. `terms` has each non-zero c."""

    terms: dict[Hashable, Rational]
    constant: Rational
    is_strict: bool

    def is_contradiction(self) -> bool:
        """Return whether it has no variables and is false."""
        if self.terms:
            return False
        return self.constant <= 0 if self.is_strict else self.constant < 0

    def eliminating(self, variable: Hashable, other: Inequality) -> Inequality:
        """Return the consequence of the two that lacks a variable, whose signs in them differ."""
        k = -Fraction(self.terms[variable]) / other.terms[variable]
        terms = {
            v: self.terms.get(v, 0) + k * other.terms.get(v, 0) for v in self.terms | other.terms
        }
        return Inequality(
            {v: c for v, c in terms.items() if c},
            self.constant + k * other.constant,
            self.is_strict or other.is_strict,
        )


def is_feasible(inequalities: Iterable[Inequality]) -> bool:
    """Return whether the inequalities may all hold. False is a proof; a huge system gives True.

    >>> is_feasible([Inequality({"a": 1}, -2, True), Inequality({"a": -1}, 2, False)])  # 2 < a <= 2
    False
    """
    system = list(inequalities)
    while len(system) <= _MAX_INEQUALITIES:
        check_time()
        if any(map(Inequality.is_contradiction, system)):
            return False
        bounds = _bounds_by_variable(system)
        if not bounds:
            break
        # The variable that makes the fewest new inequalities goes first.
        variable = min(bounds, key=lambda v: len(bounds[v][0]) * len(bounds[v][1]))
        upper, lower = bounds[variable]
        system = [i for i in system if i.terms and variable not in i.terms]
        system += [a.eliminating(variable, b) for a in upper for b in lower]
    return True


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
