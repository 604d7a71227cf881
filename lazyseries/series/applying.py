"""Functions, powers, composition and reversion of series, each by its defining equation."""

from __future__ import annotations

import math
import operator
from fractions import Fraction
from functools import reduce
from typing import Any

from ..constants import Constant
from ..errors import DomainError, PoleError
from ..functions import Function, power
from ..functions.elementary import log, sqrt
from ..functions.function import Tail
from ..ground.budgets import current_budget
from ..ground.queries import is_zero, sign
from ..ground.scalars import divide, int_if_whole
from . import view_rules
from .analytic import Composition, Defined, Fast, function_block, power_block, reversion_block
from .arithmetic import Operation, SeriesArithmetic
from .engine import ENDLESS, Node, values
from .linear import needs_logarithm
from .loops import solve
from .residues import Residue
from .sources import Source
from .views import View, common_step

_EXACT = (int, Fraction, Constant)
DERIVATIVE = Operation(view_rules.derivative, operator.methodcaller("derivative"))
INTEGRAL = Operation(view_rules.integral, operator.methodcaller("integral"))


def _dense(model: SeriesArithmetic, node: Node) -> Any:
    return model._with_view(View(0, 1, node))


def _by_ode(
    s: SeriesArithmetic, view: View, key: Any, value: Any, slope: Any, fast: Fast | None
) -> View:
    """y = f(u), as the solution of y' = f'(u)·u' that starts at f(u(0))."""
    step = common_step(view.start, view.step) or 1
    node = view.on(0, step)
    u = _dense(s, node)

    def define(first: Any) -> Node:
        du = u._derive(DERIVATIVE, u)
        return solve(lambda y: u._derive(INTEGRAL, slope(u, y) * du) + u.lift(first), u).on(0, 1)

    # sin and cos define each other, and must find each other's nodes.
    applied = node.applied = node.applied or {}
    if key not in applied:
        applied[key] = Defined(node, value, define, fast, steady=not isinstance(key, Function))
    return View(0, step, applied[key])


def _no_pole(value: Any) -> None:
    if not is_zero(value):
        raise DomainError("inside a recursive definition, a function cannot be applied at a pole.")


def apply(f: Function, s: Any) -> Any:
    view = s._view
    if f._is_defined_by_formula or f is sqrt:
        return f.formula(s)  # type: ignore[misc]
    fast = function_block(f.name) if f._built_in else None
    if view.in_loop:
        if view.start < 0:
            step = common_step(view.start, view.step)
            view = View(0, step, view.on(0, step, _no_pole))
        if f.derivative is None and f._at_zero:
            return f._at_zero(s)
        return _tail(f, s) if isinstance(f, Tail) else _by_ode(s, view, f, f, f.slope, fast)
    poles = view.count_below(0)
    if view.first_nonzero(0, poles) is not None:
        way = s._sign()
        if rule := f.near(way * math.inf) if way else None:
            return rule(s)
        if f is log or f.name[:4] in ("asin", "acos", "atan"):
            raise needs_logarithm()
        raise DomainError(
            f"{f.name} has an essential singularity at a pole of its argument. Use expand."
        )
    view = view.dropped(poles)
    a = view.coefficient(0)
    if isinstance(f, Tail):
        return _tail(f, s) if is_zero(a) else f(a)
    if rule := f.near(a):
        return rule(s)
    if f is log and is_zero(a):
        raise needs_logarithm()
    if view.terms is not None and not view.terms.keys() - {0}:
        return view_rules.constant(f(a))
    if f._transparent and type(a) in (*_EXACT, Residue):
        return f.formula(s)  # type: ignore[misc]
    if type(a) in _EXACT and f._addition and a != 0:
        return f._addition(a, s._with_view(view_rules.above(view, 0)))
    if type(a) in _EXACT and f is log and a != 1:
        return log(a) + log(s / a)
    return _by_ode(s, view, f, f, f.slope, fast)


def _tail(f: Tail, s: Any) -> Any:
    """Σ c·s**e, for exponents in arithmetic progression."""
    first, second = f.term(0)[0], f.term(1)[0]
    node = Source(lambda n: f.term(n)[1], None)
    return compose(s._with_view(View(first, second - first, node)), s)


def real_power(s: Any, q: Any) -> Any:
    """s**q, for a constant q that is not an integer."""
    if (view := s._view.leading()) is None:
        if sign(q) != 1:
            raise PoleError("division by a series that is zero.")
        return view_rules.constant(0)
    s._note_side(view)
    if view.start and type(q) is not Fraction:
        raise DomainError(f"x**({view.start * q}) is not a term of a Series. Use expand.")
    if view.terms is not None and len(view.terms) == 1:
        return View.sparse({view.start * q if view.start else 0: power(view.terms[view.start], q)})
    c = 1 if view.in_loop else view.coefficient(view.start)
    unit = view_rules.scale(view, divide(1, c), -view.start)
    slope = lambda u, y: y * (q / u)
    result = _by_ode(
        s, unit, q, lambda a: power(a, q) if view.in_loop else 1, slope, power_block(q)
    )
    return view_rules.scale(result, power(c, q), view.start * q if view.start else 0)


def polynomial_terms(view: View) -> list[tuple[Any, Any]] | None:
    """All the terms, if the series is known to end."""
    if view.terms is not None:
        return sorted(view.terms.items(), key=operator.itemgetter(0))
    if view.node.size < ENDLESS:
        size = view.node.size
    elif view.in_loop:
        return None
    else:
        # An iterable shows that it is finite only by ending.
        values(view.node, 0, 1 if view.node.pure else current_budget().terms)
        if (
            (bound := view.degree_bound()) is None
            or bound[1]
            and view.first_nonzero(bound[0] + 1) is not None
        ):
            return None
        size = bound[0] + 1
    return [(view.exponent(k), c) for k, c in enumerate(values(view.node, 0, size))]


def evaluate(terms: list[tuple[Any, Any]], at: Any) -> Any:
    """A finite sum of terms at any kind of number, by Horner's rule."""
    if not terms:
        return 0
    step = lambda high, low: (low[0], low[1] + high[1] * power(at, high[0] - low[0]))
    exponent, total = reduce(step, reversed(terms))
    return int_if_whole(total * power(at, exponent) if exponent else total)


def _no_constant(value: Any) -> None:
    if not is_zero(value):
        raise not_composable()


def not_composable() -> DomainError:
    return DomainError(
        "an infinite series can only be applied to a series with no constant term and no pole. "
        "For a value, use s.truncate(n)(point) or s.pade(m, n)."
    )


def compose(s: Any, t: Any) -> Any:
    outer, inner = s._view, t._view
    if outer.terms is not None:
        return t._as_peer(evaluate(polynomial_terms(outer) or [], t))
    low = inner.count_below(0) + (inner.start <= 0 and inner.start % (inner.step or 1) == 0)
    if inner.in_loop and low:
        if outer.node.size < ENDLESS and not outer.in_loop:
            return t._as_peer(evaluate(polynomial_terms(outer) or [], t))
        first = inner.exponent(low)
        inner = View(first, inner.step, inner.on(first, inner.step, _no_constant))
    elif inner.first_nonzero(0, low) is not None:
        if (terms := polynomial_terms(outer)) is None:
            raise not_composable()
        return t._as_peer(evaluate(terms, t))
    else:
        inner = inner.dropped(low)
        if inner.node.pure and not outer.node.pure:
            inner = inner.stripped(4)  # so that less of the user's source is read
    if inner.terms == {}:
        return view_rules.constant(at_zero(outer))
    if inner.terms is not None and len(inner.terms) == 1 and _is_one(inner.terms[inner.start]):
        return view_rules.substituted(outer, inner.start)
    t = t._with_view(inner)
    if type(outer.step) is int and outer.start in range(0, 8 * outer.step, outer.step):
        outer = View(0, outer.step, outer.on(0, outer.step))
    argument = (t**outer.step)._view
    step = common_step(argument.start, argument.step)
    node = Composition(outer.node, argument.spread(step), argument.start // step)
    return t._with_view(View(0, step, node)) * t**outer.start


def _is_one(value: Any) -> bool:
    return type(value) is int and value == 1 or hasattr(value, "ring") and value == 1


def at_zero(view: View) -> Any:
    if view.first_nonzero(0, view.count_below(0)) is not None:
        raise PoleError("the series has a pole at 0.")
    return view.coefficient(0)


def revert(s: Any) -> Any:
    view = s._view.leading()
    if view is not None and view.in_loop and view.start == 0:
        view = View(view.step, view.step, view.on(view.step, view.step, _no_constant))
    if view is None or view.start <= 0:
        raise DomainError(
            "only a non-zero series with no constant term and no pole can be reverted."
        )
    d = common_step(1, view.start, view.step).denominator
    if view.start != 1 or d != 1:
        # In w = x**(1/d), a root of the series starts with w itself.
        root = Fraction(1, view.start * d)
        inverse = revert(s._with_view(view_rules.substituted(view, d)) ** root)
        return s._with_view(view_rules.substituted(inverse, root)) ** d
    node = view.on(0, 1)
    x, quotient = s._with_view(View.sparse({1: 1})), _dense(s, view.on(1, 1))
    define = lambda _: solve(lambda r: x / r._derive(COMPOSE, quotient, r), x, 1).on(0, 1)
    return View(0, 1, Defined(node, lambda _: 0, define, reversion_block))


APPLY = Operation(apply, operator.call, on_views=False)
REAL_POWER = Operation(real_power, operator.pow, on_views=False)
COMPOSE = Operation(compose, operator.call, on_views=False)
REVERT = Operation(revert, operator.methodcaller("revert"), on_views=False)
