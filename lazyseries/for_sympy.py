"""`limit`, `series`, `residue` and `limit_seq`, with SymPy's signatures and conventions.

Each takes and returns SymPy's expressions, so it can be imported in place of SymPy's own. The work
is done by this library. Other symbols are real parameters with their own assumptions. They are
taken to be generic, and where the answer depends on a sign it is a Piecewise.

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
    """Return the limit of an expression, as `sympy.limit` does.

    Args:
        e: The expression.
        z: The variable. An integer symbol tends to infinity through the integers.
        z0: The point, which may be infinite.
        dir: "+" for the limit from the right, "-" from the left, and "+-" from both sides.

    Returns:
        The limit. It is `zoo` if it is infinite with no one direction.

    Raises:
        NoLimitError: If the expression oscillates, or has different limits on the two sides.
        FormulaError: If it applies an unsupported function to the variable.
        PrecisionError: If the answer depends on what an O term hides.
        DomainError: If `dir` is none of the three.

    Examples:
        >>> x = sympy.Symbol("x")
        >>> limit((1 + 2 / x) ** x, x, sympy.oo), limit(1 / x, x, 0, "-")
        (exp(2), -oo)
    """
    side = _side(dir, "+", "-", "+-")
    problem = SymPyProblem(_with_integrals(e, z, z0, _INTEGRATED_TERMS, side), z, z0)
    return _limit(problem, side, bool(problem.variable.is_integer))


def limit_seq(expr: Expr, n: Expr | None = None, trials: int = 5) -> Expr:
    """Return the limit of a sequence as its index tends to infinity, as `sympy.limit_seq` does.

    Args:
        expr: The general term.
        n: The index, which runs through the integers. It may be left out if it is the only symbol.
        trials: Has no effect, and is there to match SymPy's signature.

    Raises:
        NoLimitError: If the sequence has no limit.
        FormulaError: If the index is not named and there are several symbols, or the term applies
            an unsupported function to it.

    Examples:
        >>> n = sympy.Symbol("n")
        >>> limit_seq(sympy.cos(2 * sympy.pi * n) + (-1) ** n / n)
        1
    """
    index = _only_symbol(expr) if n is None else n
    return _limit(SymPyProblem(expr, index, sympy.oo), "+", is_integer=True)


def series(
    expr: Expr, x: Expr | None = None, x0: Expr = 0, n: int | None = 6, dir: str = "+"
) -> Expr:
    """Return the expansion of an expression at a point, as `sympy.series` does.

    Args:
        expr: The expression.
        x: The variable. It may be left out if it is the only symbol.
        x0: The point, which may be infinite.
        n: The power at which to stop, or None for an iterator over the terms.
        dir: "+" for the expansion on the right of the point, and "-" for that on its left.

    Returns:
        The sum of all the terms below the power n, with an O term unless nothing remains.

    Raises:
        FormulaError: If the variable is not named and there are several symbols, or the expression
            applies an unsupported function to it.
        DomainError: If n is not a real number, or `dir` is neither of the two.

    Examples:
        >>> x = sympy.Symbol("x")
        >>> series(1 / sympy.sin(x), x, 0, 3)
        1/x + x/6 + O(x**3)
        >>> terms = series(sympy.cos(x), n=None)
        >>> next(terms), next(terms)
        (1, -x**2/2)
    """
    if x is None:
        x = _only_symbol(expr)
    side = _side(dir, "+", "-")
    if n is None:
        return _term_by_term(expr, x, x0, side)
    order = try_to_exact(as_point(n))
    if order is None or sign(order) is None:
        raise DomainError(f"n must be a real number, not {n}.")
    expression = _with_integrals(expr, x, x0, math.ceil(order) + _INTEGRATED_TERMS, side)
    expression = _with_constants_of_integration(expression, x, x0, side)
    problem = SymPyProblem(expression, x, x0)
    if problem.is_constant:
        return problem.given
    if side == "+" and problem.point != -sympy.oo:  # then the base of the powers is positive
        problem.hide_exponents()
    found = problem.solved(partial(powers_below, n=order, side=side), from_series)
    if not found.has(*problem.unknown):
        return found
    # A term that depends on what an O of the input hides is known only by its size.
    known, lost = partition(lambda term: term.has(*problem.unknown), sympy.Add.make_args(found))
    sizes = (sympy.Order(term.as_independent(x, as_Add=False)[1], (x, x0)) for term in lost)
    return sympy.Add(*known, *sizes)


def residue(expr: Expr, x: Expr, x0: Expr) -> Expr:
    """Return the coefficient of 1/(x - x0) in the Laurent series, as `sympy.residue` does.

    Args:
        expr: The expression.
        x: The variable.
        x0: The point, which may be complex.

    Raises:
        DomainError: If there is no Laurent series: the point is a branch point, or the expression
            has a part such as `conjugate(x)` that is not analytic.
        FormulaError: If the expression applies an unsupported function to the variable.
        PrecisionError: If the answer depends on what an O term hides.

    Examples:
        >>> x = sympy.Symbol("x")
        >>> residue(1 / (1 + x**2), x, sympy.I)
        -I/2
    """

    def solve(f: UsersFunction, at: Number) -> object:
        check_not_branched(f, at)
        return residue_of(f, at)

    problem = SymPyProblem(expr, x, x0)
    for part in problem.given.atoms(sympy.conjugate, sympy.re, sympy.im, sympy.Abs, sympy.arg):
        if part.has(problem.variable):
            raise DomainError(f"{part} is not analytic, so there is no residue.")
    return _known(problem, problem.solved(solve, from_limit))


def _limit(problem: SymPyProblem, side: Direction, is_integer: bool) -> Expr:
    """Return the limit. `is_integer` says that the variable goes to infinity by integers."""

    def solve(f: UsersFunction, at: Number) -> object:
        integers = Integers() if is_integer and is_infinite(at) else None
        try:
            return limit_of(f, at, side, Subsequence(True, integers)).value
        except NoDirectionError:
            return Infinite(0)
        except NoLimitError as error:
            raise NoLimitError(str(error).replace("side=", "dir=")) from None

    if problem.is_constant:
        return problem.given
    return _known(problem, problem.solved(solve, from_limit))


def _known(problem: SymPyProblem, value: Expr) -> Expr:
    """Return the value, or raise PrecisionError if it depends on what an O term hides."""
    if value.has(*problem.unknown):
        raise PrecisionError("the answer lies inside an O. Expand to a higher order first.")
    return value


def _term_by_term(expression: Expr, x: Expr, x0: Expr, side: Direction) -> Iterator[Expr]:
    """Yield what each further order adds to the series, until nothing remains."""
    yielded = sympy.S.Zero
    for n in count(1):
        found = series(expression, x, x0, n, side)
        more = found.removeO() - yielded
        if more != 0:
            yield more
        elif n > current_budget().terms:
            raise undecided("cannot find the next term", "terms")
        if not found.has(sympy.Order):
            return
        yielded += more


def _with_integrals(expression: Expr, x: Expr, x0: Expr, n: int, side: Direction) -> Expr:
    """Return the expression with a series in place of each integral that has no closed form.

    That applies to an integral from a finite x0 to x, and to an indefinite one in x. The integrand
    is expanded below the power n, and integrated term by term.
    """
    expression = sympy.sympify(expression)
    if not sympy.sympify(x0).is_finite:
        return expression
    for integral in expression.atoms(sympy.Integral):
        (t, *ends), *others = integral.limits
        is_from_point = ends == [x0, x] and (t == x or not integral.function.has(x))
        is_indefinite = t == x and not ends
        if others or not (is_from_point or is_indefinite):
            continue
        if integral.doit().has(sympy.Integral):
            integrand = series(integral.function.subs(t, x), x, x0, n, "-" if side == "-" else "+")
            terms = sympy.integrate(integrand.removeO(), (x, x0, x))
            remainder = sympy.Order((x - x0) ** n, (x, x0))
            expression = expression.xreplace({integral: terms + remainder})
    return expression


def _with_constants_of_integration(expression: Expr, x: Expr, x0: Expr, side: Direction) -> Expr:
    """Return the expression with each indefinite integral in x done, less its constant term.

    SymPy integrates a series term by term, so its series of an antiderivative has no such term.
    """
    for integral in expression.atoms(sympy.Integral):
        if integral.limits[-1] == (x,):
            antiderivative = supported(integral)
            start = series(antiderivative, x, x0, 1, side).removeO()
            constant, _ = start.as_independent(x, as_Add=True)
            expression = expression.xreplace({integral: antiderivative - constant})
    return expression


def _side(given: object, *allowed: Direction) -> Direction:
    """Return the side that `dir` names, which may be a string or a symbol, if it is allowed."""
    for side in allowed:
        if str(given) == side:
            return side
    raise DomainError(f"dir is one of {', '.join(map(repr, allowed))}, not {given!r}.")


def _only_symbol(expression: Expr) -> Expr:
    """Return the one symbol of the expression, or a new one if it has none."""
    symbols = sorted(sympy.sympify(expression).free_symbols, key=str) or [sympy.Dummy()]
    if len(symbols) > 1:
        raise FormulaError(f"name the variable: this has {', '.join(map(str, symbols))}.")
    return symbols[0]
