"""A function at a value of its own inverse, as in asin(sin(x)) and LambertW(x·exp(x))."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, cast

from lazyseries.asymptotics.explog.basis import scale_of
from lazyseries.asymptotics.explog.zeros import seems_nonzero
from lazyseries.core.functions.rules import FunctionRules
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.queries import real_sign
from lazyseries.core.number.scalars import Number, Unary
from lazyseries.symbolic.forms.form import CALL, EXP, SCALE, SymbolicSum, term
from lazyseries.symbolic.forms.normal import proves_zero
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

# For f(g(u)) with a real u: what has the sign of its slope in u, which is 1 or -1.
_SLOPES: dict[FunctionRules, dict[FunctionRules, Unary]] = {
    asin: {sin: cos, cos: lambda u: -sin(u)},
    acos: {cos: sin, sin: lambda u: -cos(u)},
    atan: {tan: lambda u: 1},
    asinh: {sinh: lambda u: 1},
    atanh: {tanh: lambda u: 1},
    acosh: {cosh: lambda u: u},
}


def undone(f: FunctionRules, x: Germ) -> Number | None:
    if f is LambertW:
        return _lambert(x)
    if f not in _SLOPES or not x.form.top or not x.form.is_real:
        return None
    for way in (1, -1):
        inner = x.form.scaled(way).lone_atom()
        slope = _SLOPES[f].get(inner.function) if inner and inner.kind is CALL else None
        if (
            inner
            and slope
            and not inner.oscillates
            and inner.argument.is_real
            and (way > 0 or f is not acosh)
        ):
            u = x._of(inner.argument)
            start = cast(Exact, u._limit())
            return f(cast(Exact, x._limit())) + (u - start) * (way * real_sign(slope(u)))
    return None


def _exponential_factors(form: SymbolicSum) -> Iterator[SymbolicSum]:
    shared = frozenset.intersection(*form.terms)
    yield term(
        1,
        [
            (a, e)
            for a, e in shared
            if a.kind is EXP or a.kind is SCALE and scale_of(a).depth is None
        ],
    )
    yield term(1, [(a, e) for a, e in shared if a.kind is SCALE and a.top is form.top])


def _lambert(x: Germ) -> Number | None:
    if not x.form.top or not x.form.is_real or x.form.oscillates:
        return None
    for factor in _exponential_factors(x.form):
        u = x._of(x.form * factor**-1)
        if factor.top and not u.form.is_constant:
            gap = (u - log(x._of(factor))).form
            if (not gap or not seems_nonzero(gap) and proves_zero(gap)) and u >= -1:
                return u
    return None
