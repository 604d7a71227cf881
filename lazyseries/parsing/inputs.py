"""Turning the arguments `f` and `at`, as users give them, into callables and numbers.

A function may be a callable, a formula as text, a SymPy expression or a constant. A point may be a
number, text or a SymPy expression. The real infinities become `math.inf` and its negative, and an
infinity in any other direction becomes a `DirectedInfinity`.
"""

import math
import re
from collections.abc import Callable
from types import FunctionType
from typing import Self, cast

from lazyseries.core.number.exact import Exact
from lazyseries.core.number.foreign import bridge_for
from lazyseries.core.number.masks import has_mask
from lazyseries.core.number.queries import is_zero, sign
from lazyseries.core.number.results import UsersFunction
from lazyseries.core.number.scalars import Number, is_number, native, origin
from lazyseries.errors import DomainError, FormulaError
from lazyseries.parsing.formulas.formula import Formula, parse, read_point
from lazyseries.series.expansion.expansion import Expansion

FunctionLike = UsersFunction | str | Number
# Takes f, x and n, and returns the nth derivative of f at x.
Differentiator = Callable[[UsersFunction, Number, int], Number]
PointLike = Number | str
_INFINITIES = ("oo", "∞", "inf", "infinity", "infty")
_INFINITY = re.compile(
    rf"""
    (?<![^\W\dI])                   # not the end of a word, though 2oo and Ioo are multiples
    ({"|".join(_INFINITIES)})
    (?!\w)
    """,
    re.VERBOSE | re.IGNORECASE,
)


class DirectedInfinity(complex):
    """A point at infinity in a direction that is not real, such as I*oo.

    A complex float cannot hold the direction: `(1 + 2j) * inf` and `(2 + 1j) * inf` are the same.
    So the exact direction is an attribute. The point is still an infinite `complex`, so that every
    test for an infinite point, and every signature that takes a number, accepts it unchanged.

    Attributes:
        direction: The exact number of which the point is an infinite multiple.
    """

    direction: Exact

    def __new__(cls, direction: Exact) -> Self:
        far = super().__new__(cls, math.inf, math.inf)
        far.direction = direction
        return far


def _infinite_point(written: str) -> Number:
    """Return the point that a multiple of infinity stands for, such as I*oo or -2*oo."""
    # With a variable in place of infinity, the formula must be the direction times that variable.
    formula = parse(_INFINITY.sub(" far ", written), "far")
    direction = formula(1)
    if formula._parameters or is_zero(direction) or formula(2) != 2 * direction:
        raise FormulaError(f"a point at infinity is a multiple of oo, such as I*oo, not {written}.")
    real_sign = sign(direction)
    return real_sign * math.inf if real_sign else DirectedInfinity(direction)


class SuppliesDerivatives:
    """The base of a function of floats that computes its own derivatives, as `stable`'s does."""

    __slots__ = ()

    def _derivative_at(self, x: Number, n: int, general: Differentiator) -> Number:
        """Return the nth derivative at x. `general` serves where x is no float or array."""
        raise NotImplementedError


def as_function(f: FunctionLike) -> UsersFunction:
    """Return f as a callable of one argument. A number gives a constant function."""
    if type(f) is FunctionType:  # the usual case comes first, for speed
        return f
    if isinstance(f, str):
        return parse(f)
    formula: Formula | None = bridge_for(f).as_formula(f, None)
    if formula:
        return formula
    if callable(f):
        return f
    if is_number(f):
        return lambda x: f
    raise TypeError(f"expected a function, a formula or a SymPy expression, not {f!r}.")


def variable_of(f: object) -> str:
    """Return the name of the variable of a formula, or "x" for any other function."""
    name = getattr(f, "variable", None)
    return name if isinstance(name, str) else "x"


def as_point(at: PointLike) -> Number:
    """Return a point as a number of any kind, which may be ±math.inf or a `DirectedInfinity`.

    Raises:
        FormulaError: If it is a formula that cannot be read, or that has a name in it.
        DomainError: If it is NaN.
    """
    if type(at) is int or type(at) is DirectedInfinity or has_mask(at):
        return cast(Number, at)
    if isinstance(at, str) or origin(at) == "sympy":
        return _written_point(at)
    point = native(at)
    if not is_number(point):
        raise TypeError(f"a point is a number or a formula, not {at!r}.")
    if isinstance(point, float | complex) and point != point:
        raise DomainError("the point is NaN.")
    return point


def _written_point(at: PointLike) -> Number:
    """Return the value of a point that is text or a SymPy expression."""
    text = "".join(str(at).replace("−", "-").lower().split())
    unsigned = text[1:] if text.startswith(("+", "-")) else text
    if unsigned in _INFINITIES:
        return -math.inf if text.startswith("-") else math.inf
    has_side = len(text) > 1 and text.rstrip("}").endswith(("+", "-", "⁺", "⁻"))  # 0+ or 0^{+}
    if has_side:
        raise FormulaError('the side is given apart from the point: side="+" or side="-".')
    if _INFINITY.search(str(at)):
        return _infinite_point(str(at))
    formula = cast(Formula, as_function(at))
    if formula.variable:
        raise FormulaError(f"a point is a number such as 0, pi/2 or oo, but {at} has a variable.")
    return formula()


def has_symbols(at: PointLike) -> bool:
    """Return whether the point is a SymPy expression with a free symbol."""
    return origin(at) == "sympy" and bool(getattr(at, "free_symbols", None))


def point_with_parameters(at: PointLike, declared: frozenset[str]) -> Number:
    """Return a point as `as_point` does, but with any names in it as parameters."""
    if has_symbols(at):
        return cast(Formula, bridge_for(at).as_formula(at, ""))()
    try:
        return as_point(at)
    except FormulaError:
        if not isinstance(at, str):
            raise
    return read_point(at, declared)


def as_finite_point(at: PointLike) -> Number:
    """Return a point as `as_point` does, but refuse infinity, and keep SymPy's symbols."""
    point = cast(Number, at) if has_symbols(at) else as_point(at)
    if isinstance(point, float | complex) and math.isinf(abs(point)):
        raise DomainError("the point must be finite. At infinity, use limit.")
    return point


def check_known_through(f: object, at: Number, order: int) -> None:
    """Raise PrecisionError if f is an expansion about `at` whose remainder hides that order."""
    if isinstance(f, Expansion):
        f._check_known_through(at, order)
