"""The common ground of numbers on which a function acts through their eigenvalues."""

from __future__ import annotations

import operator
from abc import abstractmethod
from collections.abc import Iterable
from typing import Generic, Self, TypeVar

from lazyseries.core.functions import dispatch
from lazyseries.core.functions.powers import power
from lazyseries.core.functions.rules import FunctionRules
from lazyseries.core.functions.traits import Cut
from lazyseries.core.number.levels import Level, is_of_a_run
from lazyseries.core.number.num import OVER, PLUS, TIMES, Num, Operator, as_read
from lazyseries.core.number.ordered import Ordered
from lazyseries.core.number.queries import (
    commute,
    imaginary_part,
    is_real,
    is_zero,
    real_part,
    sign,
    takes_arrays,
    variables_in,
)
from lazyseries.core.number.scalars import PLAIN, Number, Unary
from lazyseries.errors import DomainError, KinkError, NotRealError

D = TypeVar("D")


class NotCentral(Exception):
    """A constant of f does not commute with the point, so only the automaton's matrix is right."""


def _sign_at(eigenvalue: Number) -> int:
    if (way := sign(eigenvalue)) is None:
        raise NotRealError("abs and comparisons need real points, and here one is not real.")
    return way


def _check_along_real_axis(argument: Spectral) -> None:
    """Refuse to take real parts, unless the points of the transform differ by real numbers.

    Only then are the differences of Re f the real parts of the differences of f.
    """
    first = next(iter(argument._entries()))
    displacement = argument - argument.lift(first)

    def check(value: Number) -> int:
        if not (is_real(value) or is_zero(imaginary_part(value))):
            raise NotRealError(
                "real and imaginary parts, and the conjugate, need points whose differences are "
                "real, and those that this transform joins are not. Write f without them."
            )
        return 0

    for entry in displacement._entries():
        check(entry)
    displacement._evaluate(check, "the real part")


class Spectral(Ordered):
    """The dispatcher decides what a function does at each eigenvalue, so this decides nothing."""

    __slots__ = ()

    @abstractmethod
    def _evaluate(self, f: Unary, name: str) -> Self:
        """f(self), for an f that takes the entries' kind of number."""

    @abstractmethod
    def _entries(self) -> Iterable[Number]: ...

    @abstractmethod
    def _map(self, f: Unary) -> Self: ...

    def _with_constants(self, f: Unary) -> Self:
        return self._map(f)

    @abstractmethod
    def _argument(self) -> Self | None:
        """Return what the transform gave to the function, or None for a user's own matrix."""

    def _stands_for_real_points(self) -> bool:
        """Whether it is a function's value on a transform's argument, which is real."""
        return False

    def _at_repeated_points(self) -> Iterable[Number]:
        """Its eigenvalues at the fixed real points where it stands for a derivative."""
        return ()

    def _check_cuts(self, cuts: tuple[Cut, ...]) -> None:
        """Even with no imaginary slope, -1 - i·x**2 is below the cut, so the point must move."""
        if cuts and any(dispatch.cut_through(cuts, v) for v in self._at_repeated_points()):
            raise KinkError("the function meets a branch cut at a repeated point.")

    def apply(self, function: FunctionRules) -> Self:
        self._check_cuts(function._traits.cuts or ())
        return self._evaluate(function, function.name)

    def _power(self, exponent: Number) -> Self:
        self._check_cuts((dispatch.NEGATIVE_AXIS,))
        return self._evaluate(lambda value: power(value, exponent), "a fractional power")

    def __abs__(self) -> Number:
        if self._stands_for_real_points() and not self._is_real():
            return dispatch.modulus(self)
        return self._evaluate(lambda value: _sign_at(value) * value, "abs")

    def _common_sign(self) -> int:
        signs = set()

        def note(value: Number) -> int:
            signs.add(way := _sign_at(value))
            return way

        self._evaluate(note, "a comparison")
        if len(signs) > 1:
            raise DomainError(
                "a comparison comes out differently at the points that the transform joins. "
                "Write the function with abs, or as a formula with min or max."
            )
        return signs.pop()

    def _choose(self, if_positive: Number, otherwise: Number) -> None:
        """Each eigenvalue may choose differently, which abs allows for."""

    def _is_zero(self) -> bool:
        return all(map(is_zero, self._entries()))

    def _is_real(self) -> bool:
        return all(map(is_real, self._entries()))

    def _parts(self) -> tuple[Number, Number]:
        argument = self._argument()
        if argument is not None:
            _check_along_real_axis(argument)
        return self._map(real_part), self._map(imaginary_part)

    def _conjugate(self) -> Number:
        """Even with real entries it may have complex eigenvalues, which `_parts` looks for."""
        return 2 * self._parts()[0] - self

    def _takes_arrays(self) -> bool:
        """A user's own matrix of arrays keeps its shape, but a transform's follows its points."""
        return is_of_a_run(self._level) and any(map(takes_arrays, self._entries()))

    def _variables(self) -> frozenset[str]:
        return variables_in(self._entries())


class CommutativeAlgebra(Spectral, Generic[D]):
    """Coordinates in a basis that starts with 1. `_data` is whatever defines the product."""

    __slots__ = ("_coordinates", "_data", "_level")

    def __init__(self, coordinates: Iterable[Number], data: D, level: Level) -> None:
        self._coordinates, self._data, self._level = tuple(coordinates), data, level

    def _with_coordinates(self, coordinates: Iterable[Number]) -> Self:
        result = object.__new__(type(self))
        result._coordinates = tuple(coordinates)
        result._data = self._data
        result._level = self._level
        return result

    def _is_peer(self, other: Num) -> bool:
        return other._level == self._level

    @abstractmethod
    def _points(self) -> Iterable[Number]:
        """Return the numbers on which the product depends, and which it takes to commute."""

    def _constant(self, value: Number) -> Number:
        if not all(commute(point, value) for point in self._points()):
            raise NotCentral
        return super()._constant(value)

    def _entries(self) -> Iterable[Number]:
        return self._coordinates

    def _map(self, f: Unary) -> Self:
        return self._with_coordinates(map(f, self._coordinates))

    def _sign(self) -> int:
        return self._common_sign()

    def lift(self, scalar: Number) -> Self:
        return self._with_coordinates((scalar, *[0] * (len(self._coordinates) - 1)))

    def add(self, other: Self) -> Self:
        return self._with_coordinates(map(operator.add, self._coordinates, other._coordinates))

    def _sub(self, other: Self) -> Self:
        return self._with_coordinates(map(operator.sub, self._coordinates, other._coordinates))

    def neg(self) -> Self:
        return self._map(operator.neg)

    def _combine(self, other: Number, operation: Operator, flipped: bool = False) -> Number:
        if type(other) is type(self) and other._level is self._level and not flipped:
            return operation.on_peers(self, other)
        other = as_read(other)
        if type(other) in PLAIN and operation is TIMES:
            return self._with_coordinates(
                [c * other if type(c) is not int or c else 0 for c in self._coordinates]
            )
        if type(other) in PLAIN and operation is PLUS:
            return self._with_coordinates((self._coordinates[0] + other, *self._coordinates[1:]))
        if type(other) is int and other == 1 and operation is OVER and flipped:
            return self.reciprocal()
        return super()._combine(other, operation, flipped)

    def __repr__(self) -> str:
        return f"{type(self).__name__}{self._coordinates}"
