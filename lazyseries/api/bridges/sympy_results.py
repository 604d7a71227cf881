"""Limits and series, written as SymPy writes its own."""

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


def _by_cases(result: object, convert: Callable[[object], Expr]) -> Expr:
    """Where there is no value it has nan. An equation that cannot be decided is left out."""
    if not isinstance(result, Cases):
        return convert(result)
    pieces = []
    for written, value in result:
        condition = cast(Condition, written)
        if isinstance(value, UndecidedError):
            if all(
                any(f.answers == NIL and not f.is_about_integers for f in c)
                for c in condition.clauses
            ):
                continue
            raise type(value)(f"if {condition}, {value}")
        is_error = isinstance(value, LazySeriesError)
        pieces.append(
            (sympy.nan if is_error else sympy.sympify(convert(value)), condition._sympy_())
        )
    return pieces[0][0] if len({value for value, _ in pieces}) == 1 else sympy.Piecewise(*pieces)


def _value(value: object) -> Expr:
    if isinstance(value, Infinite):
        return sympy.oo * sympy.sympify(value.direction) if value.direction else sympy.zoo
    return sympy.sympify(value, strict=True)


def from_limit(result: object) -> Expr:
    return _by_cases(result, _value)


def from_series(result: object) -> Expr:
    """The cases go inside each coefficient, and one O serves for all."""
    orders: dict[Expr, None] = {}
    coefficients: dict[int, dict[Expr, Expr]] = {}
    for _, parts in result if isinstance(result, Cases) else [(None, result)]:
        found = coefficients[id(parts)] = {}
        for factor, expansion in () if isinstance(parts, LazySeriesError) else cast(Parts, parts):
            for m, c in expansion._pairs:
                unit, powers = expansion._point.powers(m * factor._monomial)
                monomial = BRIDGE.from_tree(layout.product(1, powers))
                found[monomial] = found.get(monomial, 0) + sympy.sympify(c * unit, strict=True)
            if rest := expansion._rest:
                orders[order_at(expansion._point, rest.size * factor._monomial)] = None

    def term(monomial: Expr) -> Expr:
        return monomial * _by_cases(result, lambda parts: coefficients[id(parts)].get(monomial, 0))

    total = sympy.Add(*map(term, dict.fromkeys(flatten(coefficients.values()))))
    # Add would compare each term with the O by limits of its own. This is the order it ends with.
    constant, others = total.as_coeff_add()
    ordered = sorted([*others, *orders], key=cmp_to_key(sympy.Basic.compare))
    return sympy.Add(*[constant] * bool(constant), *ordered, evaluate=False) if orders else total
