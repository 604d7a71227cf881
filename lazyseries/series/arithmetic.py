"""Series as a kind of number: building an expression, and nothing that reads one."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any, Self

from ..errors import DomainError
from ..ground.deferred import Deferred
from ..ground.levels import Level
from ..ground.num import Num
from ..ground.ordered import Ordered
from ..ground.queries import sign
from . import view_rules
from .sources import coefficient
from .views import View


class PrivateName(str):
    """The name of a transform's own variable. `sided` records a step that took it as positive."""

    sided = False
    on_arrays = False


class Operation:
    """An operation on series: `rule` makes its view, and `public` rebuilds it from a pickle."""

    def __init__(self, rule: Callable[..., Any], public: Any = None, on_views: bool = True) -> None:
        self.rule, self.public, self.on_views = rule, public, on_views

    def __call__(self, *args: Any) -> Any:
        if self.on_views:
            return self.rule(*[a._value if isinstance(a, Deferred) else a for a in args])
        return self.rule(*args)


def _integer_power(base: SeriesArithmetic, n: int) -> Any:
    return view_rules.monomial_power(base._view, n) or Num._integer_power(base, n)


def _absolute(s: SeriesArithmetic) -> Any:
    return Ordered.__abs__(s)


ADD = Operation(view_rules.add, operator.add)
SUBTRACT = Operation(lambda a, b: view_rules.add(a, b, True), operator.sub)
NEGATE = Operation(lambda a: view_rules.scale(a, -1), operator.neg)
MULTIPLY = Operation(view_rules.multiply, operator.mul)
RECIPROCAL = Operation(view_rules.reciprocal, operator.methodcaller("reciprocal"))
POWER = Operation(_integer_power, operator.pow, on_views=False)
ABSOLUTE = Operation(_absolute, abs, on_views=False)
KNOWN = Operation(lambda view: view)
CONSTANT = Operation(lambda box: view_rules.constant(box[0]))
MAP = Operation(view_rules.mapped)


class SeriesArithmetic(Deferred[View], Ordered):
    """`_name` is None inside a recursive definition that has not met a variable yet.

    `_inner` holds the names of the series that are known to be among the coefficients.
    """

    __slots__ = ("_inner", "_level", "_name", "_ring")
    _name: str | None
    _inner: frozenset[str]
    _ring: Any
    _level: Level

    @property
    def _view(self) -> View:
        return self._value or self._force()

    def _derive(self, step: Operation, *args: Any) -> Self:
        """A series like this one, to be computed by the step."""
        result = object.__new__(type(self))
        result._rule, result._args, result._value, result._claim = step, args, None, None
        result._name, result._inner = self._name, self._inner
        result._ring, result._level = self._ring, self._level
        return result

    def _with_view(self, view: View) -> Self:
        result = self._derive(KNOWN, view)
        result._value = view
        return result

    def _with(self, step: Operation, other: SeriesArithmetic) -> Self:
        result = self._derive(step, self, other)
        result._name = self._name or other._name
        if other._inner:
            result._inner = self._inner | other._inner
        if other._level > self._level:
            result._level = other._level
        if other._ring is not None and other._ring != self._ring:
            if hasattr(self._ring, "modulus") and hasattr(other._ring, "modulus"):
                raise DomainError(f"series over {self._ring} and {other._ring} cannot be combined.")
            result._ring = other._ring if self._ring is None else None
        return result

    def _is_peer(self, other: Num) -> bool:
        return isinstance(other, SeriesArithmetic) and (
            self._name == other._name or self._name is None or other._name is None
        )

    def _as_peer(self, value: Any) -> Any:
        """A series in this variable as it is, and anything else as a constant one."""
        return value if self._is_peer(value) else self.lift(value)

    def _is_inside(self, other: Num) -> bool:
        if isinstance(other, SeriesArithmetic) and other._level == self._level:
            return str(other._name) < str(self._name)
        return other._level > self._level

    def lift(self, scalar: Any) -> Self:
        if isinstance(scalar, SeriesArithmetic):
            result = self._derive(CONSTANT, [scalar])
            result._inner = self._inner | scalar._inner | {str(scalar._name)}
            return result
        ring = None if isinstance(scalar, Num) and scalar._level[0] else self._ring
        return self._derive(CONSTANT, [coefficient(scalar, ring)])

    def add(self, other: Self) -> Self:
        return self._with(ADD, other)

    def neg(self) -> Self:
        return self._derive(NEGATE, self)

    def mul(self, other: Self) -> Self:
        return self._with(MULTIPLY, other)

    def reciprocal(self) -> Self:
        return self._derive(RECIPROCAL, self)

    def _sub(self, other: Self) -> Self:
        return self._with(SUBTRACT, other)

    def _integer_power(self, n: int) -> Self:
        return self._derive(POWER, self, n)

    def _map(self, f: Callable[[Any], Any]) -> Self:
        """f of each coefficient, for an f that keeps zero."""
        return self._derive(MAP, self, f)

    def _sign(self) -> int | None:
        """The sign just to the right of 0."""
        view = self._view.leading()
        if view is None:
            return 0
        self._note_side(view)
        return sign(view.coefficient(view.start))

    def _leading(self) -> tuple[Any, Any]:
        """The exponent and the coefficient of the first non-zero term."""
        view = view_rules.leading(self._view)
        return view.start, view.coefficient(view.start)

    def _note_side(self, leading: View) -> None:
        if leading.start and isinstance(self._name, PrivateName):
            self._name.sided = True

    @property
    def _is_one_sided(self) -> bool:
        """Whether what has been read so far took a transform's variable as positive."""
        return isinstance(self._name, PrivateName) and self._name.sided

    def _takes_arrays(self) -> bool:
        return isinstance(self._name, PrivateName) and self._name.on_arrays

    def _is_zero(self) -> bool:
        return self._view.first_nonzero() is None

    def __abs__(self) -> Self:
        return self._derive(ABSOLUTE, self)
