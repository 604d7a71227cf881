"""Functions and points as users give them: callables, numbers, text or SymPy expressions."""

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
Differentiator = Callable[[UsersFunction, Number, int], Number]
PointLike = Number | str
_INFINITIES = ("oo", "∞", "inf", "infinity", "infty")
_INFINITY = re.compile(rf"(?<![^\W\dI])({'|'.join(_INFINITIES)})(?!\w)", re.IGNORECASE)


class Far(complex):
    """A point at infinity, in a direction that need not be real."""

    direction: Exact

    def __new__(cls, direction: Exact) -> Self:
        far = super().__new__(cls, math.inf, math.inf)
        far.direction = direction
        return far


def _far_point(written: str) -> Number:
    """A multiple of infinity, such as I*oo."""
    formula = parse(_INFINITY.sub(" far ", written), "far")
    direction = formula(1)
    if formula._parameters or is_zero(direction) or formula(2) != 2 * direction:
        raise FormulaError(f"a point at infinity is a multiple of oo, such as I*oo, not {written}.")
    return way * math.inf if (way := sign(direction)) else Far(direction)


class SuppliesDerivatives:
    """A function of floats that has its own way to an accurate derivative."""

    __slots__ = ()

    def _derivative_at(self, x: Number, n: int, general: Differentiator) -> Number:
        """Return the nth derivative at x. `general` serves where x is no float or array."""
        raise NotImplementedError


def as_function(f: FunctionLike) -> UsersFunction:
    if type(f) is FunctionType:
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
    name = getattr(f, "variable", None)
    return name if isinstance(name, str) else "x"


def as_point(at: PointLike) -> Number:
    """A number of any kind, or ±math.inf."""
    if type(at) is int or type(at) is Far or has_mask(at):
        return cast(Number, at)
    if isinstance(at, str) or origin(at) == "sympy":
        text = "".join(str(at).replace("−", "-").lower().split())
        if text.removeprefix("-" if text[:1] == "-" else "+") in _INFINITIES:
            return -math.inf if text[0] == "-" else math.inf
        if text.rstrip("}")[-1:] in ("+", "-", "⁺", "⁻") and len(text) > 1:
            raise FormulaError('the side is given apart from the point: side="+" or side="-".')
        if _INFINITY.search(str(at)):
            return _far_point(str(at))
        formula = cast(Formula, as_function(at))
        if formula.variable:
            raise FormulaError(
                f"a point is a number such as 0, pi/2 or oo, but {at} has a variable."
            )
        return formula()
    if not is_number(point := native(at)):
        raise TypeError(f"a point is a number or a formula, not {at!r}.")
    if isinstance(point, float | complex) and point != point:
        raise DomainError("the point is NaN.")
    return point


def has_symbols(at: PointLike) -> bool:
    return origin(at) == "sympy" and bool(getattr(at, "free_symbols", None))


def point_with_parameters(at: PointLike, declared: frozenset[str]) -> Number:
    """All its names are parameters."""
    if has_symbols(at):
        return cast(Formula, bridge_for(at).as_formula(at, ""))()
    try:
        return as_point(at)
    except FormulaError:
        if not isinstance(at, str):
            raise
    return read_point(at, declared)


def as_finite_point(at: PointLike) -> Number:
    point = cast(Number, at) if has_symbols(at) else as_point(at)
    if isinstance(point, float | complex) and math.isinf(abs(point)):
        raise DomainError("the point must be finite. At infinity, use limit.")
    return point


def check_known_through(f: object, at: Number, order: int) -> None:
    """Raise PrecisionError if f is an expansion about `at` whose remainder hides that order."""
    if isinstance(f, Expansion):
        f._check_known_through(at, order)
