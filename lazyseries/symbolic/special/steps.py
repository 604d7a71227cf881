"""Functions that jump: floor, sign, and those that are made of them.

Near a jump, the direction of approach decides the value. So floor and sign have no derivative and
no rule `near`. Each has one rule for a number that tends to a limit (its trait `on_local`), and one
for an exact number, which may have parameters (`on_form`).
"""

from __future__ import annotations

import math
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
    """Return whether x has an imaginary part that is not zero."""
    return not is_real(x) and imaginary_sign(x) != 0


def _on_each_part(f: Function, x: Number) -> Number:
    """Return f(a) + i·f(b), for x = a + i·b."""
    real, imaginary = parts(x)
    return f(real) + f(imaginary) * (1j if type(x) is complex else I)


def _unevaluated(f: Function, form: SymbolicSum) -> SymbolicSum:
    """Return f(form) as an atom, which is real if its argument is."""
    return single(atom(CALL, f, form).learn(form.is_real))


# Floor, and what is made of it


def _floor_near(x: Local) -> Number:
    """Return the floor of a number that tends to a limit."""
    if _is_complex(x):
        return _on_each_part(floor, x)
    if not isinstance(x, Local):
        raise DomainError("floor has jumps without end, so it cannot be used here.")
    point = x._limit()
    if point is None:
        return x._without_limit(floor)
    if is_infinite(point):
        return x - x._unbounded(frac)  # the fractional part oscillates
    n = floor(queries.real_part(point))
    if has_parameters(n) and not deciding.is_whole(form_of(cast(Exact, point))):
        return x.lift(n)
    # Where x comes up to the integer n from below, its floor is less by 1.
    is_below = x < n
    if x._takes_arrays():
        return x.lift(n - 1.0 * is_below)  # the product turns a mask into floats
    # This comparison gives a number with rounding errors its chance to refuse a near tie.
    is_beyond = x >= n + 1
    return x.lift(n - is_below + is_beyond)


def _floor_of_constant(form: SymbolicSum) -> SymbolicSum:
    """Return the floor of an exact number. With parameters, it may stay unevaluated."""
    form = under_assumptions(form)
    x = value_of(form)
    if not form.parameters:
        if queries.sign(x) is None:
            return form_of(cast(Exact, _on_each_part(floor, x)))
        return form_of(math.floor(x))
    if deciding.known_whole(form):
        return form
    whole = math.floor(form.constant_term())  # floor(n + r) = n + floor(r)
    remainder = form - number(whole)
    if form.is_real:
        for n in _NEARBY:
            from_low = deciding.possible_signs(remainder - number(n))
            from_high = deciding.possible_signs(remainder - number(n + 1))
            if -1 not in from_low and from_high == {-1}:  # n <= remainder < n + 1
                return number(whole + n)
    return number(whole) + _unevaluated(floor, remainder)


floor: Function = Entry(
    "floor",
    """The greatest integer that is at most x. Of a complex number, floor acts on each part.

    At a jump, the side from which x comes decides.

    Examples:
        >>> floor(pi), limit(floor, 1, "-")
        (3, 0)
    """,
    Traits(is_analytic=False, never_falls=True, on_local=_floor_near, on_form=_floor_of_constant),
    ball=lambda z: acb(z.real.floor(), z.imag.floor()),
    real=lambda x: float(math.floor(x)) if math.isfinite(x) else x,
    complex=lambda z: cast(complex, _on_each_part(floor, z)),
)
ceiling = Entry(
    "ceiling",
    """The least integer that is at least x: ceiling(x) = -floor(-x).

    Examples:
        >>> ceiling(pi)
        4
    """,
    Traits(),
    formula=lambda x: 0 - floor(-x),  # a subtraction, so that no float result is -0.0
)


def _real_frac_ball(x: arb) -> arb:
    """Return a ball around the fractional part, which is all of [0, 1] if x spans a jump."""
    n = x.floor()
    return x - n if n.is_exact() else arb(0.5, 0.5)


frac: Function = Entry(
    "frac",
    """The fractional part frac(x) = x - floor(x), which for a real x is in [0, 1).

    Examples:
        >>> frac(-0.25)
        0.75
    """,
    Traits(is_analytic=False, values=Span(0, 1)),
    formula=lambda x: x - floor(x),
    ball=lambda z: acb(_real_frac_ball(z.real), _real_frac_ball(z.imag)),
)


def _mod(a: Number, b: Number) -> Number:
    """Return b·frac(a/b), by Python's own % where that applies."""
    are_plain_reals = all(type(n) in PLAIN and type(n) is not complex for n in (a, b))
    if are_plain_reals and b:
        return cast(float, a) % cast(float, b)
    return b * frac(divide(a, b))


Mod = MultivariateFormula(
    "Mod",
    """The remainder Mod(a, b) = a - b·floor(a/b). Like a % b, it has the sign of b.

    Examples:
        >>> Mod(-1, 3)
        2
    """,
    _mod,
)

# Sign, and what is made of it


def _sign_near(x: Local) -> Number:
    """Return the sign of a number that tends to a limit."""
    if _is_complex(x):
        return divide(x, absolute(x))
    if x._takes_arrays():
        return x.lift(1.0 * (x > 0) - (x < 0))  # the product turns a mask into floats
    return x.lift(real_sign(x))


def _sign_of_constant(form: SymbolicSum) -> SymbolicSum:
    """Return the sign of an exact number. With parameters, it may stay unevaluated."""
    form = under_assumptions(form)
    x = value_of(form)
    known = deciding.sign_by_cases(form)
    if known is not None:
        return number(known)
    if not (form.parameters and form.is_real):
        return form_of(cast(Exact, divide(x, absolute(x))))
    if deciding.looks_negative(form):
        return -_unevaluated(sign, -form)  # sign is odd
    return _unevaluated(sign, form)


def _sign_of_float(x: float) -> float:
    """Return ±1.0, but a zero or a NaN as it is."""
    return x if x == 0 or math.isnan(x) else math.copysign(1, x)


sign: Function = Entry(
    "sign",
    """The sign of a number: sign(x) is -1, 0 or 1, and for a complex x it is x/abs(x).

    Examples:
        >>> sign(3 - pi), limit(sign, 0, "+")
        (-1, 1)
    """,
    Traits(
        is_analytic=False,
        never_falls=True,
        values=Span(-1, 1),
        signs=lambda given: given,
        on_local=_sign_near,
        on_form=_sign_of_constant,
    ),
    ball=lambda z: acb(z.real.sgn()) if z.imag.is_zero() else z.sgn(),
    real=_sign_of_float,
    complex=lambda z: z / abs(z) if z else z,
)


def _heaviside(x: Number, at_zero: Number = HALF) -> Number:
    """Return the step as a polynomial in s = sign(x), which serves for a sign that is not known."""
    s = sign(x)
    if not is_real(s) and not is_zero(queries.imaginary_part(s)):
        raise DomainError(f"Heaviside takes a real number, not {x}.")
    return (1 + s) * HALF + (1 - s * s) * (at_zero - HALF)  # 1 - s² is 1 at 0, and 0 elsewhere


Heaviside = MultivariateFormula(
    "Heaviside",
    """The unit step Heaviside(x), which is 0 for a negative x and 1 for a positive one.

    At 0 it is 1/2, or the second argument if there is one.

    Raises:
        DomainError: If x is not real.

    Examples:
        >>> Heaviside(-2), Heaviside(0), Heaviside(0, 1)
        (0, Fraction(1, 2), 1)
    """,
    _heaviside,
    arities=(1, 2),
)
