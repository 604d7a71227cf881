"""The series on which a transform, such as `derivative` or `pos`, runs the user's function.

Each run has a *private variable* of its own. So runs can nest, and the function may use series of
its own, without one variable being taken for another.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache

from lazyseries.core.functions.sides import Side
from lazyseries.core.number.levels import Level
from lazyseries.core.number.scalars import Number, Rational, Unary
from lazyseries.series.series import Series

_MODEL = Series()  # lends its class to methods of `LocalSeries`, which cannot import `Series`


def private_variable(level: Level, side: Side, on_arrays: bool = False) -> Series:
    """Return a variable that no other series shares, for a transform's own use."""
    return _MODEL._private_variable(level, side, on_arrays)


def taylor(function: Unary, point: Number, side: Side | None = None) -> Series:
    """Return function(point + t), where the point may be any kind of number."""
    return _MODEL._taylor(function, point, side)


def _terms(function: Unary, point: Number) -> Iterable[tuple[Rational, Number]]:
    return taylor(function, point).terms()


# The same few functions are expanded at 0 and 1 again and again. Only ints are used as keys, since
# numbers of other kinds may be equal and yet give different coefficients.
_remembered_terms: Callable[..., Iterable[tuple[Rational, Number]]] = lru_cache(maxsize=64)(_terms)


def taylor_terms(function: Unary, point: Number) -> Iterable[tuple[Rational, Number]]:
    """Return the pairs (k, c) of the non-zero terms c·t**k of function(point + t)."""
    return _remembered_terms(function, point) if type(point) is int else _terms(function, point)
