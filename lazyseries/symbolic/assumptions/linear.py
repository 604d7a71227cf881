"""Whether linear inequalities have a real solution, by Fourier and Motzkin's elimination."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from fractions import Fraction
from typing import NamedTuple

from lazyseries.core.number.scalars import Rational
from lazyseries.core.runtime.budgets import check_time

_MOST = 400  # inequalities, past which they are taken to have a solution


class Inequality(NamedTuple):
    """Σ c·variable + constant > 0, or >= 0 if it is not strict."""

    terms: dict[Hashable, Rational]
    constant: Rational
    is_strict: bool

    def eliminating(self, variable: Hashable, other: Inequality) -> Inequality:
        """The other has the variable with the opposite sign."""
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
    """False is a proof."""
    left = list(inequalities)
    while len(left) <= _MOST:
        check_time()
        if any(not i.terms and (i.constant < 0 or i.is_strict and not i.constant) for i in left):
            return False
        sides: dict[Hashable, tuple[list[Inequality], list[Inequality]]] = {}
        for inequality in left:
            for variable, c in inequality.terms.items():
                sides.setdefault(variable, ([], []))[c > 0].append(inequality)
        if not sides:
            break
        variable = min(sides, key=lambda v: len(sides[v][0]) * len(sides[v][1]))
        upper, lower = sides[variable]
        left = [i for i in left if i.terms and variable not in i.terms]
        left += [a.eliminating(variable, b) for a in upper for b in lower]
    return True
