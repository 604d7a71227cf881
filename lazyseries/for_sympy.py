"""`limit`, `series`, `residue` and `limit_seq`, with SymPy's signatures and conventions.

>>> import sympy
>>> x = sympy.Symbol("x")
>>> limit(1 / x, x, 0, "+-"), series(sympy.tan(x), x, 0, 4)
(zoo, x + x**3/3 + O(x**4))
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from itertools import count
from typing import Literal

import sympy
from more_itertools import partition

from lazyseries.api.bridges.sympy_problems import SymPyProblem
from lazyseries.api.bridges.sympy_results import from_limit, from_series
from lazyseries.api.bridges.sympy_rewriting import Expr, supported
from lazyseries.api.laurent import check_not_branched, residue_of
from lazyseries.asymptotics.limit import limit_of
from lazyseries.asymptotics.oscillation.subsequences import Integers, Subsequence
from lazyseries.asymptotics.powers_below import powers_below
from lazyseries.core.number.queries import sign
from lazyseries.core.number.results import Infinite, UsersFunction
from lazyseries.core.number.scalars import Number, is_infinite
from lazyseries.core.runtime.budgets import current_budget, undecided
from lazyseries.errors import (
    DomainError,
    FormulaError,
    NoDirectionError,
    NoLimitError,
    PrecisionError,
)
from lazyseries.parsing.inputs import as_point
from lazyseries.symbolic.constants.constant import try_to_exact

__all__ = ["limit", "limit_seq", "residue", "series"]
Direction = Literal["+", "-", "+-"]
_INTEGRATED_TERMS = 10  # of an integral with no closed form, beyond those that are asked for


def limit(e: Expr, z: Expr, z0: Expr, dir: str = "+") -> Expr:
    """The limit of e as z tends to z0. An integer symbol tends to infinity through the integers."""
    side = _side(dir, "+", "-", "+-")
    problem = SymPyProblem(_with_integrals(e, z, z0, _INTEGRATED_TERMS, side), z, z0)
    return _limit(problem, side, bool(problem.variable.is_integer))


def limit_seq(expr: Expr, n: Expr | None = None, trials: int = 5) -> Expr:
    """The limit of a sequence as n tends to infinity. `trials` has no effect."""
    return _limit(SymPyProblem(expr, _only_symbol(expr) if n is None else n, sympy.oo), "+", True)


def series(
    expr: Expr, x: Expr | None = None, x0: Expr = 0, n: int | None = 6, dir: str = "+"
) -> Expr:
    """Every term below the power n, and an O unless nothing remains. For None, each in turn."""
    x, side = _only_symbol(expr) if x is None else x, _side(dir, "+", "-")
    if n is None:
        return _term_by_term(expr, x, x0, side)
    if (order := try_to_exact(as_point(n))) is None or sign(order) is None:
        raise DomainError(f"n must be a real number, not {n}.")
    expression = _with_integrals(expr, x, x0, math.ceil(order) + _INTEGRATED_TERMS, side)
    if (
        problem := SymPyProblem(_with_constants_of_integration(expression, x, x0, side), x, x0)
    ).is_constant:
        return problem.given
    if side == "+" and problem.point != -sympy.oo:
        problem.hide_exponents()
    found = problem.solved(partial(powers_below, n=order, side=side), from_series)
    if not found.has(*problem.unknown):
        return found
    known, lost = partition(lambda term: term.has(*problem.unknown), sympy.Add.make_args(found))
    sizes = (sympy.Order(term.as_independent(x, as_Add=False)[1], (x, x0)) for term in lost)
    return sympy.Add(*known, *sizes)


def residue(expr: Expr, x: Expr, x0: Expr) -> Expr:
    """The coefficient of 1/(x - x0) in the Laurent series."""

    def solve(f: UsersFunction, at: Number) -> object:
        check_not_branched(f, at)
        return residue_of(f, at)

    problem = SymPyProblem(expr, x, x0)
    for part in problem.given.atoms(sympy.conjugate, sympy.re, sympy.im, sympy.Abs, sympy.arg):
        if part.has(problem.variable):
            raise DomainError(f"{part} is not analytic, so there is no residue.")
    return _known(problem, problem.solved(solve, from_limit))


def _limit(problem: SymPyProblem, side: Direction, is_integer: bool) -> Expr:
    def solve(f: UsersFunction, at: Number) -> object:
        integers = Integers() if is_integer and is_infinite(at) else None
        try:
            return limit_of(f, at, side, Subsequence(True, integers)).value
        except NoDirectionError:
            return Infinite(0)
        except NoLimitError as error:
            raise NoLimitError(str(error).replace("side=", "dir=")) from None

    return (
        problem.given if problem.is_constant else _known(problem, problem.solved(solve, from_limit))
    )


def _known(problem: SymPyProblem, value: Expr) -> Expr:
    if value.has(*problem.unknown):
        raise PrecisionError("the answer lies inside an O. Expand to a higher order first.")
    return value


def _term_by_term(expression: Expr, x: Expr, x0: Expr, side: Direction) -> Iterator[Expr]:
    given = sympy.S.Zero
    for n in count(1):
        found = series(expression, x, x0, n, side)
        if (more := found.removeO() - given) != 0:
            yield more
        elif n > current_budget().terms:
            raise undecided("cannot find the next term", "terms")
        if not found.has(sympy.Order):
            return
        given += more


def _with_integrals(expression: Expr, x: Expr, x0: Expr, n: int, side: Direction) -> Expr:
    """An integral from x0 to x that SymPy cannot do is taken term by term, with an O."""
    expression = sympy.sympify(expression)
    for integral in expression.atoms(sympy.Integral) if sympy.sympify(x0).is_finite else ():
        (t, *ends), *others = integral.limits
        is_from_point = ends == [x0, x] and (t == x or not integral.function.has(x))
        if not others and (is_from_point or (t, ends) == (x, [])):
            whole = integral.doit()
            if whole.has(sympy.Integral):
                integrand = series(
                    integral.function.subs(t, x), x, x0, n, "-" if side == "-" else "+"
                )
                whole = sympy.integrate(integrand.removeO(), (x, x0, x))
                whole += sympy.Order((x - x0) ** n, (x, x0))
                expression = expression.xreplace({integral: whole})
    return expression


def _with_constants_of_integration(expression: Expr, x: Expr, x0: Expr, side: Direction) -> Expr:
    """A series is integrated term by term, so that of an antiderivative has no constant term."""
    for integral in expression.atoms(sympy.Integral):
        if integral.limits[-1] == (x,):
            whole = supported(integral)
            start = series(whole, x, x0, 1, side).removeO().as_independent(x, as_Add=True)[0]
            expression = expression.xreplace({integral: whole - start})
    return expression


def _side(given: object, *allowed: Direction) -> Direction:
    for side in allowed:
        if str(given) == side:
            return side
    raise DomainError(f"dir is one of {', '.join(map(repr, allowed))}, not {given!r}.")


def _only_symbol(expression: Expr) -> Expr:
    symbols = sorted(sympy.sympify(expression).free_symbols, key=str) or [sympy.Dummy()]
    if len(symbols) > 1:
        raise FormulaError(f"name the variable: this has {', '.join(map(str, symbols))}.")
    return symbols[0]
