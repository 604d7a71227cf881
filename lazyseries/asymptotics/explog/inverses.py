"""A function at a value of its own inverse, as in asin(sin(x)) and LambertW(x·exp(x)).

The normal form does not know these identities. Without them, asin(sin(x)) - x would be a stream of
zeros with no proof that it ends.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, cast

from lazyseries.asymptotics.explog.basis import scale_of
from lazyseries.asymptotics.explog.zeros import is_provably_zero
from lazyseries.core.functions.rules import FunctionRules
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.queries import real_sign
from lazyseries.core.number.scalars import Number, Unary
from lazyseries.symbolic.forms.form import CALL, EXP, SCALE, Atom, SymbolicSum, term
from lazyseries.symbolic.functions.elementary import (
    acos,
    acosh,
    asin,
    asinh,
    atan,
    atanh,
    cos,
    cosh,
    log,
    sin,
    sinh,
    tan,
    tanh,
)
from lazyseries.symbolic.functions.lambert import LambertW

if TYPE_CHECKING:
    from lazyseries.asymptotics.explog.germs import Germ

# For a real u, f(g(u)) is piecewise linear with a slope of 1 or -1. _SLOPES[f][g] is a function of
# u that has the sign of that slope.
_SLOPES: dict[FunctionRules, dict[FunctionRules, Unary]] = {
    asin: {sin: cos, cos: lambda u: -sin(u)},
    acos: {cos: sin, sin: lambda u: -cos(u)},
    atan: {tan: lambda u: 1},
    asinh: {sinh: lambda u: 1},
    atanh: {tanh: lambda u: 1},
    acosh: {cosh: lambda u: u},
}


def cancel_inverse(f: FunctionRules, x: Germ) -> Number | None:
    """Return f(x) with no f in it, if x is ±g(u) for a g that f inverts; and otherwise None."""
    if f is LambertW:
        return _lambert(x)
    if f not in _SLOPES or not x.form.top or not x.form.is_real:
        return None
    signs = (1,) if f is acosh else (1, -1)  # acosh(-cosh(u)) is not real
    for sign in signs:
        inner = x.form.scaled(sign).lone_atom()
        if inner is None or inner.kind is not CALL:
            continue
        slope = _SLOPES[f].get(inner.function)
        if slope and not inner.oscillates and inner.argument.is_real:
            u = x._of(inner.argument)
            start = cast(Exact, u._limit())
            return f(cast(Exact, x._limit())) + (u - start) * (sign * real_sign(slope(u)))
    return None


def _exponential_factors(form: SymbolicSum) -> Iterator[SymbolicSum]:
    """Yield two guesses at the factor exp(u) of a form u·exp(u), from what all its terms share.

    The first is all the exponentials. The second is the power of the fastest scale, which serves
    for X·log(X).
    """
    shared = frozenset.intersection(*form.terms)
    yield term(1, [(a, e) for a, e in shared if _is_exponential(a)])
    yield term(1, [(a, e) for a, e in shared if a.kind is SCALE and a.top is form.top])


def _is_exponential(factor: Atom) -> bool:
    return factor.kind is EXP or (factor.kind is SCALE and scale_of(factor).depth is None)


def _lambert(x: Germ) -> Number | None:
    """Return u if x is proved to be u·exp(u) with u >= -1, and otherwise None."""
    if not x.form.top or not x.form.is_real or x.form.oscillates:
        return None
    for factor in _exponential_factors(x.form):
        u = x._of(x.form * factor**-1)
        if factor.top and not u.form.is_constant:
            gap = (u - log(x._of(factor))).form
            if is_provably_zero(gap) and u >= -1:
                return u
    return None
