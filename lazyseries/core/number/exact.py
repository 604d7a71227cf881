"""What the core knows of exact irrational numbers, such as sqrt(2), pi and a parameter.

The numbers themselves are `lazyseries.Constant`, in `lazyseries.symbolic`. Series, matrices and
power numbers only do arithmetic with them and ask the few questions here.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Protocol, TypeAlias, TypeGuard, TypeVar, overload

from flint import acb

from lazyseries.core.number.levels import Nested
from lazyseries.core.number.scalars import PLAIN, Number

N = TypeVar("N", bound=Nested)
T = TypeVar("T")


class ExactOperator(Protocol):
    """The type of a constant's operators: a result may be rational, and a float makes a float."""

    @overload
    def __call__(self, other: Exact, /) -> Exact: ...
    @overload
    def __call__(self, other: float, /) -> float: ...
    @overload
    def __call__(self, other: complex, /) -> complex: ...
    @overload
    def __call__(self, other: N, /) -> N: ...
    @overload
    def __call__(self, other: Number, /) -> Number: ...


class SymbolicNumber:
    """An exact number that is not known to be rational. `Constant` is the only such kind.

    The operators are declared here for type checkers alone. `Constant` implements them, and the
    methods below.
    """

    __slots__ = ()

    if TYPE_CHECKING:
        __add__: ExactOperator
        __radd__: ExactOperator
        __sub__: ExactOperator
        __rsub__: ExactOperator
        __mul__: ExactOperator
        __rmul__: ExactOperator
        __truediv__: ExactOperator
        __rtruediv__: ExactOperator
        __pow__: ExactOperator

        def __mod__(self, other: Number) -> Number: ...
        def __rpow__(self, base: Number) -> Exact: ...
        def __neg__(self) -> Exact: ...
        def __abs__(self) -> Exact: ...
        def __lt__(self, other: Number) -> bool: ...
        def __le__(self, other: Number) -> bool: ...
        def __gt__(self, other: Number) -> bool: ...
        def __ge__(self, other: Number) -> bool: ...
        def __floor__(self) -> int: ...
        def __ceil__(self) -> int: ...
        def __int__(self) -> int: ...
        def __float__(self) -> float: ...
        def __complex__(self) -> complex: ...
        def digits(self, n: int) -> str: ...
        def conjugate(self) -> Exact: ...
        @property
        def real(self) -> Exact: ...
        @property
        def imag(self) -> Exact: ...

    def _has_parameters(self) -> bool:
        """Return whether its value depends on a parameter."""
        raise NotImplementedError

    def _may_split(self) -> bool:
        """Return whether a question about its parameters would now be answered case by case."""
        raise NotImplementedError

    def _under_assumptions(self) -> Exact:
        """Return its value under the assumptions that are in force."""
        raise NotImplementedError

    def _is_always_zero(self) -> bool:
        """Return whether it is zero for all values of its parameters."""
        raise NotImplementedError

    def _identity(self) -> Hashable:
        """Return a key that tells equal parameters apart by what is assumed of them."""
        raise NotImplementedError

    def _term_count(self) -> int:
        """Return the number of its terms, with those of its denominators and roots."""
        raise NotImplementedError

    def _perfect_root(self, n: int) -> Exact:
        """Return the product of parameters whose nth power is plainly a factor of it."""
        raise NotImplementedError

    def _ball(self, bits: int) -> acb:
        """Return a ball around it, computed with so many bits."""
        raise NotImplementedError


Exact: TypeAlias = int | Fraction | SymbolicNumber


def has_parameters(value: object) -> bool:
    """Return whether the value is a symbolic number that depends on a parameter."""
    return isinstance(value, SymbolicNumber) and value._has_parameters()


def may_need_cases(value: object) -> bool:
    """Return whether the value has parameters, within a computation that goes by cases."""
    return isinstance(value, SymbolicNumber) and value._has_parameters() and value._may_split()


def is_identically_zero(exponent: Exact) -> bool:
    """Return whether an exponent is zero for all values of its parameters.

    Unlike `is_zero`, this never splits into cases: the power x**a needs no case for a == 0.
    """
    return exponent._is_always_zero() if isinstance(exponent, SymbolicNumber) else not exponent


def in_this_case(value: T) -> T | Exact:
    """Return the value under the assumptions of the current case, if it has parameters."""
    if isinstance(value, SymbolicNumber) and value._has_parameters():
        return value._under_assumptions()
    return value


def are_inexact(points: Sequence[object]) -> bool:
    """Return whether the points are all plain or symbolic, and one is a float or a complex."""
    kinds = set(map(type, points))
    if float not in kinds and complex not in kinds:
        return False
    return all(issubclass(kind, SymbolicNumber) for kind in kinds - PLAIN)


def is_exact(value: object) -> TypeGuard[Exact]:
    """Return whether the value is an int, a Fraction or a symbolic number."""
    return type(value) is int or type(value) is Fraction or isinstance(value, SymbolicNumber)
