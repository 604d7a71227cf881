"""Which series are plainly quotients of polynomials, so that as coefficients they run on FLINT.

Only the expression is looked at, so nothing is read and no error comes early.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from functools import partial
from typing import cast

from flint import fmpq, fmpq_poly

from lazyseries.core.number.levels import SERIES
from lazyseries.core.number.scalars import Number, Rational, from_fmpq, is_rational, to_fmpq
from lazyseries.core.runtime.budgets import check_time
from lazyseries.errors import PoleError
from lazyseries.series import arithmetic as operations
from lazyseries.series.arithmetic import Operation, SeriesArithmetic
from lazyseries.series.context import SeriesContext
from lazyseries.series.local import DERIVATIVE
from lazyseries.series.multivariate.names import family_of
from lazyseries.series.multivariate.rows import RowRing
from lazyseries.series.pickling import recipe
from lazyseries.series.rings.quotient import Quotient
from lazyseries.series.rings.ring import OBJECTS, Ring

_MAX_DEGREE = 2000
_MAX_BITS = 2**24


def _polynomial(
    pairs: Iterable[tuple[Rational, Number]], start: Rational, step: Rational
) -> Quotient | None:
    terms = {start + k * step: c for k, c in pairs}
    if not all(type(e) is int and abs(e) <= _MAX_DEGREE for e in terms):
        return None
    if not all(map(is_rational, terms.values())):
        return None
    low, high = cast(int, min([0, *terms])), cast(int, max([0, *terms]))
    listed: list[fmpq] = [to_fmpq(cast(Rational, terms.get(e, 0))) for e in range(low, high + 1)]
    return Quotient(fmpq_poly(listed), fmpq_poly([1]).left_shift(-low)).reduced()


def _degree(q: Quotient) -> int:
    return max(q.top.degree(), q.bottom.degree())


def _power(base: Quotient, n: int) -> Quotient | None:
    height = max(p.numer().height_bits() + p.denom().bit_length() for p in (base.top, base.bottom))
    degree = abs(n) * _degree(base)
    is_modest = degree <= _MAX_DEGREE and abs(n) * height * (degree + 1) <= _MAX_BITS
    return base**n if is_modest else None


_RULES: dict[Operation, Callable[..., Quotient | None]] = {
    operations.LISTED: lambda values, start, step: _polynomial(enumerate(values), start, step),
    operations.SPARSE: lambda given, start, step: _polynomial(given.items(), start, step),
    operations.CONSTANT: lambda box: _polynomial(enumerate(box), 0, 1),
    operations.ADD: operator.add,
    operations.SUBTRACT: operator.sub,
    operations.NEGATE: operator.neg,
    operations.MULTIPLY: operator.mul,
    operations.RECIPROCAL: lambda q: q**-1,
    operations.POWER: _power,
    DERIVATIVE: Quotient.derivative,
}


def _evaluated(operation: Operation, args: tuple[object, ...]) -> Quotient | None:
    given = [a._quotient if isinstance(a, SeriesArithmetic) else a for a in args]
    if operation not in _RULES or any(a is False for a in given):
        return None
    try:
        result = _RULES[operation](*given)
    except PoleError:
        return None
    if result is None or _degree(result) > _MAX_DEGREE:
        return None
    height = result.top.numer().height_bits() + result.bottom.numer().height_bits()
    return result.reduced() if height * (_degree(result) + 1) <= _MAX_BITS else None


def quotient_of(series: SeriesArithmetic) -> Quotient | None:
    stack = [series]
    while stack:
        check_time()
        if stack[-1]._quotient is not None:
            stack.pop()
            continue
        operation, args = recipe(stack[-1])
        operands = [a for a in args if isinstance(a, SeriesArithmetic) and operation in _RULES]
        if waiting := [a for a in operands if a._quotient is None]:
            stack += waiting
        else:
            stack.pop()._quotient = _evaluated(operation, args) or False
    return series._quotient or None


def _written(model: SeriesArithmetic, quotient: Quotient) -> Number:
    def polynomial(poly: fmpq_poly) -> SeriesArithmetic:
        terms = {k: from_fmpq(c) for k, c in enumerate(poly.coeffs()) if c}
        return model._derive(operations.SPARSE, terms, 0, 1)

    result = polynomial(quotient.top)
    if quotient.bottom.degree():
        result = result / polynomial(quotient.bottom)
    result._quotient = quotient
    return result


_RINGS: dict[tuple[str, tuple[str, ...]], RowRing] = {}


def ring_for(row: SeriesArithmetic) -> Ring:
    name = row._setting.name
    if name is None or row._setting != SeriesContext(name) or row._level != SERIES:
        return OBJECTS
    if not quotient_of(row):
        return OBJECTS
    if (key := (name, family_of(name))) not in _RINGS:
        write = partial(_written, row._derive(operations.LISTED, (), 0, 1))
        _RINGS[key] = RowRing(lambda value: quotient_of(cast(SeriesArithmetic, value)), write)
    return _RINGS[key]
