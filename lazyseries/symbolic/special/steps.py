"""Functions that jump. Near a jump, the direction of approach decides."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import cast

from flint import acb, arb

from lazyseries.core.functions.local import Local
from lazyseries.core.functions.traits import Span, Traits
from lazyseries.core.number import queries
from lazyseries.core.number.exact import Exact, has_parameters
from lazyseries.core.number.queries import imaginary_sign, is_real, is_zero, parts, real_sign
from lazyseries.core.number.scalars import HALF, PLAIN, Number, divide, is_infinite
from lazyseries.errors import DomainError
from lazyseries.symbolic.assumptions.assumptions import under_assumptions
from lazyseries.symbolic.constants import deciding
from lazyseries.symbolic.constants.constant import I, form_of, value_of
from lazyseries.symbolic.forms.form import CALL, SymbolicSum, atom, number, single
from lazyseries.symbolic.functions.extrema import absolute
from lazyseries.symbolic.functions.families import MultivariateFormula
from lazyseries.symbolic.functions.function import Entry, Function

_NEARBY = range(-3, 4)  # integers between which a parameter's assumptions may place it


def _is_complex(x: Number) -> bool:
    return not is_real(x) and imaginary_sign(x) != 0


def _by_parts(f: Function, x: Number) -> Number:
    real, imaginary = parts(x)
    return f(real) + f(imaginary) * (1j if type(x) is complex else I)


def _unevaluated(f: Function, form: SymbolicSum) -> SymbolicSum:
    return single(atom(CALL, f, form).learn(form.is_real))


def _limit_of(x: Local, name: str) -> Number | None:
    if not isinstance(x, Local):
        raise DomainError(f"{name} has jumps without end, so it cannot be used here.")
    return x._limit()


def _floor_near(x: Local) -> Number:
    if _is_complex(x):
        return _by_parts(floor, x)
    if (point := _limit_of(x, "floor")) is None:
        return x._without_limit(floor)
    if is_infinite(point):
        return x - x._unbounded(frac)
    n = floor(queries.real_part(point))
    if has_parameters(n) and not deciding.is_whole(form_of(cast(Exact, point))):
        return x.lift(n)
    # The second comparison gives a number with rounding errors its chance to refuse a near tie.
    return x.lift(n - 1.0 * (x < n) if x._takes_arrays() else n - (x < n) + (x >= n + 1))


def _floor_of_constant(form: SymbolicSum) -> SymbolicSum:
    x = value_of(form := under_assumptions(form))
    if not form.parameters:
        return form_of(
            math.floor(x) if queries.sign(x) is not None else cast(Exact, _by_parts(floor, x))
        )
    if deciding.known_whole(form):
        return form
    whole = math.floor(form.constant_term())
    rest = form - number(whole)
    for n in _NEARBY if form.is_real else ():
        low, high = (deciding.possible_signs(rest - number(end)) for end in (n, n + 1))
        if -1 not in low and high == {-1}:
            return number(whole + n)
    return number(whole) + _unevaluated(floor, rest)


floor: Function = Entry(
    "floor",
    "The greatest integer that is at most x; of a complex number, that of each part.",
    Traits(is_analytic=False, never_falls=True, on_local=_floor_near, on_form=_floor_of_constant),
    ball=lambda z: acb(z.real.floor(), z.imag.floor()),
    real=lambda x: float(math.floor(x)) if math.isfinite(x) else x,
    complex=lambda z: cast(complex, _by_parts(floor, z)),
)
ceiling = Entry(
    "ceiling", "The least integer that is at least x.", Traits(), formula=lambda x: 0 - floor(-x)
)


def _fraction_ball(z: acb) -> acb:
    part: Callable[[arb], arb] = lambda v: v - n if (n := v.floor()).is_exact() else arb(0.5, 0.5)
    return acb(part(z.real), part(z.imag))


frac: Function = Entry(
    "frac",
    "The fractional part, x - floor(x).",
    Traits(is_analytic=False, values=Span(0, 1)),
    formula=lambda x: x - floor(x),
    ball=_fraction_ball,
)


def _mod(a: Number, b: Number) -> Number:
    if all(type(n) in PLAIN and type(n) is not complex for n in (a, b)) and b:
        return cast(float, a) % cast(float, b)
    return b * frac(divide(a, b))


Mod = MultivariateFormula("Mod", "Mod(a, b) is a - b·floor(a/b), as a % b is.", _mod)


def _sign_near(x: Local) -> Number:
    if _is_complex(x):
        return divide(x, absolute(x))
    return x.lift(1.0 * (x > 0) - (x < 0) if x._takes_arrays() else real_sign(x))


def _sign_of_constant(form: SymbolicSum) -> SymbolicSum:
    x = value_of(form := under_assumptions(form))
    if (way := deciding.sign_by_cases(form)) is not None:
        return number(way)
    if not (form.parameters and form.is_real):
        return form_of(cast(Exact, divide(x, absolute(x))))
    return -_unevaluated(sign, -form) if deciding.looks_negative(form) else _unevaluated(sign, form)


sign: Function = Entry(
    "sign",
    "-1, 0 or 1; of a complex number, x/abs(x).",
    Traits(
        is_analytic=False,
        never_falls=True,
        values=Span(-1, 1),
        signs=lambda given: given,
        on_local=_sign_near,
        on_form=_sign_of_constant,
    ),
    ball=lambda z: acb(z.real.sgn()) if z.imag.is_zero() else z.sgn(),
    real=lambda x: x and math.copysign(1, x) if x == x else x,
    complex=lambda z: z and z / abs(z),
)


def _heaviside(x: Number, at_zero: Number = HALF) -> Number:
    way = sign(x)
    if not is_real(way) and not is_zero(queries.imaginary_part(way)):
        raise DomainError(f"Heaviside takes a real number, not {x}.")
    return (1 + way) * HALF + (1 - way * way) * (at_zero - HALF)


Heaviside = MultivariateFormula(
    "Heaviside",
    "0 below 0 and 1 above. At 0 it is 1/2, or the second argument.",
    _heaviside,
    arities=(1, 2),
)
