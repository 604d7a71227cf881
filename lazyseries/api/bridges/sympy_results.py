"""Our limits and series, written as SymPy writes its own.

A result that depends on the signs of parameters becomes a Piecewise.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cmp_to_key
from typing import cast

import sympy
from more_itertools import flatten

from lazyseries.api.bridges.sympy_bridge import BRIDGE, order_at
from lazyseries.api.bridges.sympy_rewriting import Expr
from lazyseries.asymptotics.cases.cases import Cases
from lazyseries.asymptotics.cases.regions import Condition
from lazyseries.asymptotics.powers_below import Parts
from lazyseries.core.number.results import Infinite
from lazyseries.core.trees import layout
from lazyseries.errors import LazySeriesError, UndecidedError
from lazyseries.symbolic.assumptions.facts import NIL


def _needs_an_equation(condition: Condition) -> bool:
    """Return whether the condition holds only where some expression in the parameters is zero."""
    return all(
        any(fact.answers == NIL and not fact.is_about_integers for fact in clause)
        for clause in condition.clauses
    )


def _by_cases(result: object, convert: Callable[[object], Expr]) -> Expr:
    """Return the converted result, as a Piecewise if it has cases that differ.

    A case that has no value gives nan. One that is undecided raises its error, unless it needs an
    equation to hold: such a case is not generic, and is left out.
    """
    if not isinstance(result, Cases):
        return convert(result)
    pieces = []
    for written, value in result:
        condition = cast(Condition, written)
        if isinstance(value, UndecidedError):
            if _needs_an_equation(condition):
                continue
            raise type(value)(f"if {condition}, {value}")
        is_error = isinstance(value, LazySeriesError)
        expression = sympy.nan if is_error else sympy.sympify(convert(value))
        pieces.append((expression, condition._sympy_()))
    all_agree = len({expression for expression, _ in pieces}) == 1
    return pieces[0][0] if all_agree else sympy.Piecewise(*pieces)


def _value(value: object) -> Expr:
    """Return one number, which may be infinite in any direction or in none, as an expression."""
    if isinstance(value, Infinite):
        return sympy.oo * sympy.sympify(value.direction) if value.direction else sympy.zoo
    return sympy.sympify(value, strict=True)


def from_limit(result: object) -> Expr:
    """Return the expression for a limit or a residue, or for a `Cases` of them."""
    return _by_cases(result, _value)


def _terms_and_orders(parts: Parts) -> tuple[dict[Expr, Expr], list[Expr]]:
    """Return the coefficient of each monomial of a series, and its O terms."""
    coefficients: dict[Expr, Expr] = {}
    orders = []
    for factor, expansion in parts:
        for m, c in expansion._pairs:
            unit, powers = expansion._point.powers(m * factor._monomial)
            monomial = BRIDGE.from_tree(layout.product(1, powers))
            coefficient = sympy.sympify(c * unit, strict=True)
            coefficients[monomial] = coefficients.get(monomial, 0) + coefficient
        remainder = expansion._rest
        if remainder:
            orders.append(order_at(expansion._point, remainder.size * factor._monomial))
    return coefficients, orders


def from_series(result: object) -> Expr:
    """Return the expression for a result of `powers_below`, or for a `Cases` of them.

    The cases go inside each coefficient, so that the result is still a sum of terms and an O.
    """
    outcomes = [outcome for _, outcome in result] if isinstance(result, Cases) else [result]
    coefficients: dict[int, dict[Expr, Expr]] = {}  # by the id of the outcome
    orders: set[Expr] = set()
    for outcome in outcomes:
        if not isinstance(outcome, LazySeriesError):
            coefficients[id(outcome)], its_orders = _terms_and_orders(cast(Parts, outcome))
            orders.update(its_orders)

    def term(monomial: Expr) -> Expr:
        return monomial * _by_cases(result, lambda parts: coefficients[id(parts)].get(monomial, 0))

    total = sympy.Add(*map(term, dict.fromkeys(flatten(coefficients.values()))))
    if not orders:
        return total
    # Add would compare each term with the O by limits of its own, so it is left unevaluated. To
    # equal SymPy's result it must have the order that Add ends with, which is a detail of SymPy.
    constant, others = total.as_coeff_add()
    ordered = sorted([*others, *orders], key=cmp_to_key(sympy.Basic.compare))
    if constant:
        ordered.insert(0, constant)
    return sympy.Add(*ordered, evaluate=False)
