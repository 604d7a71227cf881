"""A function as the kinds of number see it: a bundle of rules.

A series, a dual or a matrix never knows a function by name. It reads these rules, and so works
with every entry of the table and with every `Function` that a user defines. The entries themselves
are in `lazyseries.symbolic.functions`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING, TypeVar, cast, overload

from flint import acb, arb

from lazyseries.core.algebra import algebra
from lazyseries.core.functions.traits import Binary, Traits
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.num import Num
from lazyseries.core.number.queries import Scalar, as_scalar
from lazyseries.core.number.scalars import Number, Unary, int_if_whole
from lazyseries.errors import DomainError

if TYPE_CHECKING:
    from lazyseries.core.number.arrays import Array

N = TypeVar("N", bound=Num)
BallRule = Callable[..., acb | arb]


class FunctionRules:
    """The rules of a function of one argument. `lazyseries.Function` says how to write them.

    A rule that the function lacks is None.

    Attributes:
        name: What it is called in formulas and messages.
        arities: The numbers of arguments with which a formula may call it.
        derivative: f'(x), from x and y = f(x).
        formula: f(x) in terms of other functions.
        parity: 1 if it is even, -1 if it is odd, and otherwise 0.
        _exact: The known value at an exact number, or None.
        _near: The rewriting for arguments near a singular or infinite point, or None elsewhere.
        _ball: An enclosure of its values over one of FLINT's balls.
        _real: Its value at a float.
        _complex: Its value at a complex float.
        _traits: What else it declares. The default is that of a user's function.
        _at_zero: Its series at 0, if that is given by its coefficients.
    """

    name: str
    arities: Sequence[int] = (1,)
    derivative: Binary | None
    formula: Unary | None
    parity: int
    _exact: Callable[[Exact], Number | None] | None
    _near: Callable[[Scalar], Unary | None] | None
    _ball: BallRule | None
    _real: Callable[[float], float] | None
    _complex: Callable[[complex], complex] | None
    _traits = Traits(cuts=None)
    _at_zero: FormalSeriesRules | None = None

    @overload
    def __call__(self, x: Exact) -> Exact: ...
    @overload
    def __call__(self, x: float) -> float: ...
    @overload
    def __call__(self, x: complex) -> complex: ...
    @overload
    def __call__(self, x: N) -> N: ...
    @overload
    def __call__(self, x: Array) -> Array: ...
    @overload
    def __call__(self, x: Number) -> Number: ...
    def __call__(self, x: Number) -> Number:
        raise NotImplementedError

    @property
    def _definition(self) -> Unary | None:
        """The formula, if that defines the function because it has no derivative. Else None."""
        return self.formula if self.derivative is None else None

    @property
    def _exact_definition(self) -> Unary | None:
        """The formula, if exact kinds of number should always go by it. Else None."""
        return self.formula if self._traits.abbreviates else self._definition

    def near(self, point: Number) -> Unary | None:
        """Return the function that stands in for this one near a point, or None if none is needed.

        Args:
            point: A number, or `oo` or `-oo`.

        Returns:
            At a pole, a branch point or an infinity, a function of x that rewrites f(x) in terms of
                functions that are regular there. At 0, the function's series, if it was given one.

        Examples:
            >>> gamma.near(1) is None
            True
            >>> gamma.near(0)(Fraction(1, 2)) == gamma(Fraction(1, 2))
            True
        """
        if not (self._near or self._at_zero):
            return None
        known = point._as_plain() if isinstance(point, Num) else None
        plain = as_scalar(point if known is None else known)
        if plain is None:
            return None
        if self._at_zero and plain == 0:
            return self._at_zero
        return self._near(plain) if self._near else None

    def slope(self, x: Number, y: Number) -> Number:
        """Return the derivative f'(x). This is what the `apply` of a user's kind calls.

        Args:
            x: The point, which may be any kind of number.
            y: The value f(x), from which many derivatives are quicker to compute.

        Raises:
            DomainError: If the function was defined with no derivative.

        Examples:
            >>> atan.slope(2, atan(2))
            Fraction(1, 5)
        """
        if self.derivative is None:
            raise DomainError(
                f"{self.name} was defined with no derivative, and one is needed here."
            )
        # A rule written as 1/x must not turn an int into a float.
        x, y = (Fraction(v) if type(v) is int else v for v in (x, y))
        return int_if_whole(self.derivative(x, y))

    def _enclose(self, z: acb) -> acb:
        """Return a ball that holds the function's value at every point of the ball z."""
        raise NotImplementedError


class FormalSeriesRules(FunctionRules):
    """A function of an infinitesimal w that is given as a sum Σ c·w**e, which may diverge."""

    def term(self, n: int) -> tuple[Exact, Number]:
        """Return the nth pair (e, c). The exponents increase."""
        raise NotImplementedError

    @property
    def is_real(self) -> bool:
        """Whether its coefficients are real."""
        raise NotImplementedError


class FixedPointRules(FunctionRules):
    """An infinitesimal function y of a large x, defined by a contraction y = equation(x, y)."""

    equation: Binary


@cache
def built_in(name: str) -> FunctionRules:
    """Return the rules of one of the library's own functions of one argument."""
    return cast(FunctionRules, algebra().function(name))


def exp(x: Number) -> Number:
    """Return the table's exp of x."""
    return built_in("exp")(x)


def log(x: Number) -> Number:
    """Return the table's log of x."""
    return built_in("log")(x)
