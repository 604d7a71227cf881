"""`limit`, `series`, `residue` and `limit_seq`, with SymPy's signatures and conventions.

>>> import sympy
>>> x = sympy.Symbol("x")
>>> limit(1 / x, x, 0, "+-"), series(sympy.tan(x), x, 0, 4)
(zoo, x + x**3/3 + O(x**4))
"""

from __future__ import annotations

from functools import partial
from typing import Literal

import sympy

from .asymptotics.courses import Course, Integers
from .asymptotics.limit import limit_of
from .asymptotics.powers_below import powers_below
from .bridges.sympy_problems import Problem
from .bridges.sympy_results import from_limit, from_series
from .bridges.sympy_rewriting import Expr, supported
from .constants import as_exact
from .errors import DomainError, FormulaError, NoDirectionError
from .ground.queries import sign
from .ground.scalars import Number, is_infinite
from .poles.parts import residue_of
from .running.inputs import UsersFunction, as_point
from .running.outputs import Infinite

__all__ = ["limit", "limit_seq", "residue", "series"]
Side = Literal["+", "-", "+-"]


def limit(e: Expr, z: Expr, z0: Expr, dir: str = "+") -> Expr:
    """The limit of e as z tends to z0. An integer symbol tends to infinity through the integers."""
    return _limit(Problem(e, z, z0), _side(dir, "+", "-", "+-"), bool(sympy.sympify(z).is_integer))


def limit_seq(expr: Expr, n: Expr | None = None, trials: int = 5) -> Expr:
    """The limit of a sequence as n tends to infinity. `trials` has no effect."""
    return _limit(Problem(expr, _only_symbol(expr) if n is None else n, sympy.oo), "+", True)


def series(expr: Expr, x: Expr | None = None, x0: Expr = 0, n: int = 6, dir: str = "+") -> Expr:
    """Every term below the power n, and an O unless nothing remains."""
    order = None if n is None else as_exact(as_point(n))
    if order is None or sign(order) is None:
        raise DomainError(f"n must be a real number, not {n}.")
    x = _only_symbol(expr) if x is None else x
    problem = Problem(_with_constants_of_integration(sympy.sympify(expr), x, x0, dir), x, x0)
    if problem.is_constant:
        return problem.given
    if str(dir) == "+" and problem.point != -sympy.oo:
        problem.hide_exponents()
    return problem.solved(partial(powers_below, n=order, side=_side(dir, "+", "-")), from_series)


def residue(expr: Expr, x: Expr, x0: Expr) -> Expr:
    """The coefficient of 1/(x - x0) in the Laurent series."""
    return Problem(expr, x, x0).solved(residue_of, from_limit)


def _limit(problem: Problem, side: Side, is_integer: bool) -> Expr:
    def solve(f: UsersFunction, at: Number) -> object:
        integers = Integers() if is_integer and is_infinite(at) else None
        try:
            return limit_of(f, at, side, Course(True, integers)).value
        except NoDirectionError:
            return Infinite(0)

    return problem.given if problem.is_constant else problem.solved(solve, from_limit)


def _with_constants_of_integration(expression: Expr, x: Expr, x0: Expr, dir: str) -> Expr:
    """A series is integrated term by term, so that of an antiderivative has no constant term."""
    for integral in expression.atoms(sympy.Integral):
        if integral.limits[-1] == (x,):
            whole = supported(integral)
            start = series(whole, x, x0, 1, dir).removeO().as_independent(x, as_Add=True)[0]
            expression = expression.xreplace({integral: whole - start})
    return expression


def _side(given: object, *allowed: Side) -> Side:
    for side in allowed:
        if str(given) == side:
            return side
    raise DomainError(f"dir is one of {', '.join(map(repr, allowed))}, not {given!r}.")


def _only_symbol(expression: Expr) -> Expr:
    symbols = sorted(sympy.sympify(expression).free_symbols, key=str) or [sympy.Dummy()]
    if len(symbols) > 1:
        raise FormulaError(f"name the variable: this has {', '.join(map(str, symbols))}.")
    return symbols[0]
