"""Exact values of the circular functions and their inverses."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cache

from lazyseries.core.functions.powers import power
from lazyseries.core.number.exact import Exact, has_parameters
from lazyseries.core.number.queries import sign
from lazyseries.core.number.scalars import HALF, divide, from_fmpq
from lazyseries.symbolic.constants import rules
from lazyseries.symbolic.constants.constant import Constant, form_of, pi, value_of
from lazyseries.symbolic.constants.deciding import known_whole
from lazyseries.symbolic.constants.signs import likely_rational
from lazyseries.symbolic.forms.form import CALL, PI, ZERO, SymbolicSum, number
from lazyseries.symbolic.forms.function import FormFunction, form_function
from lazyseries.symbolic.forms.normal import proves_zero

ExactRule = Callable[[Exact], Exact]
_HALF_TURN = next(iter(PI.terms))


@cache
def _cosines() -> dict[Fraction, Exact]:
    """cos(qπ) in radicals, for q in [0, 1/2]."""
    root: ExactRule = lambda x: power(x, HALF)
    known: dict[Fraction, Exact] = {
        Fraction(0): 1,
        Fraction(1, 3): HALF,
        Fraction(1, 5): divide(1 + root(5), 4),
        HALF: 0,
    }
    known |= {Fraction(2, 5): divide(root(5) - 1, 4)}
    known |= {
        Fraction(1, 12): divide(root(6) + root(2), 4),
        Fraction(5, 12): divide(root(6) - root(2), 4),
    }
    for q in map(Fraction, ("1/4", "1/6", "1/8", "3/8", "1/10", "3/10")):
        double = known[2 * q] if 2 * q <= HALF else -known[1 - 2 * q]
        known[q] = root(divide(1 + double, 2))
    return known


def _split(x: Exact) -> tuple[Fraction, Exact]:
    """q and the rest, where x = qπ + rest."""
    c = form_of(x).terms.get(_HALF_TURN)
    return (Fraction(0), x) if c is None else (Fraction(from_fmpq(c)), x - from_fmpq(c) * pi)


def _shifted_cos(x: Exact, shift: Fraction) -> Exact | None:
    """cos(x - shift·π), with a shift of 0 or 1/2."""
    cos, sin = form_function("cos"), form_function("sin")
    if has_parameters(x) and (known := _by_whole_turns(x, shift)) is not None:
        return known
    turns, rest = _split(x)
    q = (turns - shift) % 2
    if not form_of(rest):
        q = min(q, 2 - q)
        way, q = (1, q) if q <= HALF else (-1, 1 - q)
        if q in _cosines():
            return way * _cosines()[q]
        return way * value_of(
            rules.unevaluated(sin if shift else cos, form_of(abs(shift - q) * pi))
        )
    if turns and (2 * q).denominator == 1:
        return (sin if q.denominator == 2 else cos)(rest) * (1 if q in (0, Fraction(3, 2)) else -1)
    return None


def _by_whole_turns(x: Exact, shift: Fraction) -> Exact | None:
    """cos(x - shift·π), where x is π times a parameter that is an integer, plus a rest."""
    whole = form_of(x) * PI**-1
    varying = SymbolicSum(
        {p: c for p, c in whole.terms.items() if all(a.parameters for a, _ in p) and p}
    )
    for turns in (whole, whole - number(HALF), varying):
        if turns and known_whole(turns):
            rest, is_even = x - value_of(turns * PI), known_whole(turns * number(HALF))
            value = (form_function("sin") if shift else form_function("cos"))(rest)
            if is_even is not None or not form_of(value):
                return value if is_even else -value
            if turns is varying and form_of(rest):
                return value * form_function("cos")(value_of(turns * PI))
    return None


def _of_inverse(x: Exact, values: dict[FormFunction, ExactRule]) -> Exact | None:
    """f(x), where x is itself a value of an inverse function."""
    lone = form_of(x).lone_atom()
    rule = values.get(lone.function) if lone and lone.kind is CALL else None
    return rule(value_of(lone.argument)) if lone and rule else None


def _cofunction(s: Exact) -> Exact:
    return power(1 - s * s, HALF)


def _cos_of_atan(t: Exact) -> Exact:
    return power(1 + t * t, -HALF)


def exact_cos(x: Exact) -> Exact | None:
    if not isinstance(x, Constant):
        return None if x else 1
    known = _of_inverse(
        x,
        {
            form_function("acos"): lambda c: c,
            form_function("asin"): _cofunction,
            form_function("atan"): _cos_of_atan,
        },
    )
    return _shifted_cos(x, Fraction(0)) if known is None else known


def exact_sin(x: Exact) -> Exact | None:
    if not isinstance(x, Constant):
        return None if x else 0
    inverses: dict[FormFunction, ExactRule] = {
        form_function("asin"): lambda s: s,
        form_function("acos"): _cofunction,
        form_function("atan"): lambda t: t * _cos_of_atan(t),
    }
    known = _of_inverse(x, inverses)
    return _shifted_cos(x, HALF) if known is None else known


def exact_tan(x: Exact, tan: FormFunction) -> Exact | None:
    if not isinstance(x, Constant):
        return None if x else 0
    sin, cos = exact_sin(x), exact_cos(x)
    if sin is None or cos is None or cos == 0:
        return None
    turns, rest = _split(x)
    if form_of(rest):
        return tan(rest) if turns and turns.denominator == 1 else divide(sin, cos)
    return None if any(a.kind is CALL for a in form_of(sin).atoms()) else divide(sin, cos)


def exact_inverse(inverse: FormFunction, forward: FormFunction, x: Exact) -> Exact | None:
    """Guess the angle from a ball, as ±a + qπ for an angle a inside the argument, and prove it."""
    is_tangent = inverse is form_function("atan")
    if has_parameters(x) or sign(x) is None or not is_tangent and abs(x) > 1:
        return None
    angle = rules.unevaluated(inverse, form_of(x))
    inside = [a.argument for a in form_of(x).atoms() if a.kind is CALL]
    for part in (ZERO, *inside, *(-a for a in inside)):
        q = likely_rational((angle - part) * PI**-1)
        if q is not None and q.denominator <= 120:
            candidate = value_of(part) + q * pi
            is_pole = is_tangent and exact_cos(candidate) == 0
            if not is_pole and proves_zero(form_of(forward(candidate) - x)):
                return candidate
    return None
