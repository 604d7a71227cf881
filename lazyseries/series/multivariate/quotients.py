"""Recognising the series that are rational functions, so that as rows they can run on FLINT.

The expression that built a series is evaluated again, on quotients of polynomials. No coefficient
is read, so no source of the user's is consumed and no error comes early. The answer is cached in
the series' `_quotient`, where None means "not yet asked" and False "not a rational function".
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import cast

from flint import fmpq, fmpq_poly

from lazyseries.core.number.levels import SERIES
from lazyseries.core.number.scalars import Number, Rational, from_fmpq, is_rational, to_fmpq
from lazyseries.core.runtime.budgets import check_time
from lazyseries.core.runtime.graphs import postorder
from lazyseries.errors import PoleError
from lazyseries.series import arithmetic
from lazyseries.series.arithmetic import Operation, SeriesArithmetic
from lazyseries.series.context import SeriesContext
from lazyseries.series.local import DERIVATIVE
from lazyseries.series.multivariate.names import family_of
from lazyseries.series.multivariate.rows import RowRing
from lazyseries.series.pickling import recipe
from lazyseries.series.rings.quotient import Quotient
from lazyseries.series.rings.ring import OBJECTS, Ring

# A larger quotient would be computed in full, where a lazy series computes only what is read.
_MAX_DEGREE = 2000
_MAX_BITS = 2**24


def _laurent_polynomial(
    pairs: Iterable[tuple[Rational, Number]], start: Rational, step: Rational
) -> Quotient | None:
    """Return Σ c·t**(start + k·step) over the pairs (k, c), or None if FLINT cannot hold it."""
    terms = {start + k * step: c for k, c in pairs}
    if not all(type(e) is int and abs(e) <= _MAX_DEGREE for e in terms):
        return None
    if not all(map(is_rational, terms.values())):
        return None
    low = cast(int, min([0, *terms]))
    high = cast(int, max([0, *terms]))
    dense: list[fmpq] = [to_fmpq(cast(Rational, terms.get(e, 0))) for e in range(low, high + 1)]
    return Quotient(fmpq_poly(dense), fmpq_poly([1]).left_shift(-low)).reduced()


def _degree(quotient: Quotient) -> int:
    return max(quotient.top.degree(), quotient.bottom.degree())


def _power(base: Quotient, n: int) -> Quotient | None:
    """Return base**n, or None if an estimate made beforehand says that it is too large."""
    height = max(p.numer().height_bits() + p.denom().bit_length() for p in (base.top, base.bottom))
    degree = abs(n) * _degree(base)
    bits = abs(n) * height * (degree + 1)
    if degree > _MAX_DEGREE or bits > _MAX_BITS:
        return None
    return base**n


# Each operation that keeps a series rational, with the same operation on quotients.
_RULES: dict[Operation, Callable[..., Quotient | None]] = {
    arithmetic.LISTED: lambda values, *lattice: _laurent_polynomial(enumerate(values), *lattice),
    arithmetic.SPARSE: lambda given, *lattice: _laurent_polynomial(given.items(), *lattice),
    arithmetic.CONSTANT: lambda box: _laurent_polynomial(enumerate(box), 0, 1),
    arithmetic.ADD: operator.add,
    arithmetic.SUBTRACT: operator.sub,
    arithmetic.NEGATE: operator.neg,
    arithmetic.MULTIPLY: operator.mul,
    arithmetic.RECIPROCAL: lambda q: q**-1,
    arithmetic.POWER: _power,
    DERIVATIVE: Quotient.derivative,
}


def _apply_rule(operation: Operation, args: tuple[object, ...]) -> Quotient | None:
    """Return the quotient that an operation gives, if any. Its operands must have been examined."""
    operands = [a._quotient if isinstance(a, SeriesArithmetic) else a for a in args]
    if operation not in _RULES or any(operand is False for operand in operands):
        return None
    try:
        result = _RULES[operation](*operands)
    except PoleError:  # which is raised again when the series is read
        return None
    if result is None or _degree(result) > _MAX_DEGREE:
        return None
    height = result.top.numer().height_bits() + result.bottom.numer().height_bits()
    return result.reduced() if height * (_degree(result) + 1) <= _MAX_BITS else None


def _unexamined_operands(series: SeriesArithmetic) -> Iterator[SeriesArithmetic]:
    """Yield the operands whose quotients must be found before that of the series."""
    operation, args = recipe(series)
    if operation in _RULES:
        yield from (a for a in args if isinstance(a, SeriesArithmetic) and a._quotient is None)


def quotient_of(series: SeriesArithmetic) -> Quotient | None:
    """Return the series as a rational function, or None if its expression does not show one."""
    check_time()
    if series._quotient is None:
        for part in postorder(series, _unexamined_operands):
            check_time()
            part._quotient = _apply_rule(*recipe(part)) or False
    return series._quotient or None


def _series_of(model: SeriesArithmetic, quotient: Quotient) -> Number:
    """Return a quotient in lowest terms as a series in the model's variable."""

    def polynomial(poly: fmpq_poly) -> SeriesArithmetic:
        terms = {k: from_fmpq(c) for k, c in enumerate(poly.coeffs()) if c}
        return model._derive(arithmetic.SPARSE, terms, 0, 1)

    result = polynomial(quotient.top)
    if quotient.bottom.degree():
        result = result / polynomial(quotient.bottom)
    result._quotient = quotient
    return result


# One ring for each variable and family, since the engine compares rings by identity.
_RINGS: dict[tuple[str, tuple[str, ...]], RowRing] = {}


def ring_for(row: SeriesArithmetic) -> Ring:
    """Return the ring in which the engine stores this series when it is a coefficient.

    That is a `RowRing` for a rational function of one variable over the rationals. Any other series
    goes into the ring of arbitrary objects.
    """
    name = row._context.name
    if name is None or row._context != SeriesContext(name) or row._level != SERIES:
        return OBJECTS
    if not quotient_of(row):
        return OBJECTS
    key = name, family_of(name)
    if key not in _RINGS:
        # The ring lives for ever, so it keeps an empty series and not the row's whole expression.
        model = row._derive(arithmetic.LISTED, (), 0, 1)
        _RINGS[key] = RowRing(
            lambda value: quotient_of(cast(SeriesArithmetic, value)), partial(_series_of, model)
        )
    return _RINGS[key]
