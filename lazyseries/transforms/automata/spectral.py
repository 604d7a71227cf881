"""The common ground of numbers on which a function acts through their eigenvalues.

f of a matrix depends only on f at each eigenvalue, and on its derivatives at a repeated one. A kind
of `Spectral` number states how to compute that, in `_evaluate`. Functions, fractional powers, abs
and comparisons all follow from it here.

When a transform runs f on such a number, the eigenvalues of the argument are the points that the
transform *joins*: √x and -√x for the odd part. The argument stands for all of them at once, so a
comparison has an answer only if it comes out the same at each.
"""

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
    """The signal that a compact algebra has met a constant that does not commute with its points.

    A compact algebra takes its points to be central, which means that they commute with everything.
    The kernel catches this signal, and runs f again on the automaton's full matrix.
    """


def _sign_at(eigenvalue: Number) -> int:
    """Return the sign of an eigenvalue, or raise NotRealError if it has none."""
    result = sign(eigenvalue)
    if result is None:
        raise NotRealError("abs and comparisons need real points, and here one is not real.")
    return result


def _check_along_real_axis(argument: Spectral) -> None:
    """Raise NotRealError unless the points of a transform differ by real numbers.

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
    displacement._evaluate(check, "the real part")  # which calls `check` at each eigenvalue


class Spectral(Ordered):
    """A matrix, or a compact form of one, on which a function acts through the eigenvalues.

    Poles, cuts and branch points are not dealt with here. The function is called at each
    eigenvalue, and decides there as it would for any number.
    """

    __slots__ = ()

    @abstractmethod
    def _evaluate(self, f: Unary, name: str) -> Self:
        """Return f(self), for an f that takes the entries' kind of number. `name` is for errors."""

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
        """Return whether this belongs to a run of a transform whose argument has real entries."""
        return False

    def _at_repeated_points(self) -> Iterable[Number]:
        """Return the eigenvalues at fixed real points that repeat, where a derivative is taken."""
        return ()

    def _check_cuts(self, cuts: tuple[Cut, ...]) -> None:
        """Raise KinkError if a function's branch cut passes through a value at a repeated point.

        A few derivatives cannot tell the side of the cut: -1 - i·x**2 has no imaginary slope at 0,
        yet is below it. The error makes the transform move its points and take a limit.
        """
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
        """Return the sign that all the eigenvalues share, or raise DomainError if they differ."""
        signs = set()

        def record_sign(eigenvalue: Number) -> int:
            result = _sign_at(eigenvalue)
            signs.add(result)
            return result

        self._evaluate(record_sign, "a comparison")
        if len(signs) > 1:
            raise DomainError(
                "a comparison comes out differently at the points that the transform joins. "
                "Write the function with abs, or as a formula with min or max."
            )
        return signs.pop()

    def _choose(self, if_positive: Number, otherwise: Number) -> None:
        """Return None, so that min and max go by abs: each eigenvalue may choose differently."""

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
        """Return the conjugate, always by way of `_parts`.

        Real entries are no shortcut: the eigenvalues may still be complex, which `_parts` refuses.
        """
        return 2 * self._parts()[0] - self

    def _takes_arrays(self) -> bool:
        """Return whether this is a transform's argument at an array of points.

        A user's own matrix of arrays does not count: it keeps its shape.
        """
        return is_of_a_run(self._level) and any(map(takes_arrays, self._entries()))

    def _variables(self) -> frozenset[str]:
        return variables_in(self._entries())


class CommutativeAlgebra(Spectral, Generic[D]):
    """An element of a compact algebra: a function of one matrix, kept as a few coordinates.

    The basis starts with 1, so a scalar is a first coordinate. A subclass states the product.

    Attributes:
        _coordinates: The coefficients in that basis.
        _data: Whatever defines the product, which all the elements of one run share.
    """

    __slots__ = ("_coordinates", "_data", "_level")

    def __init__(self, coordinates: Iterable[Number], data: D, level: Level) -> None:
        self._coordinates, self._data, self._level = tuple(coordinates), data, level

    def _with_coordinates(self, coordinates: Iterable[Number]) -> Self:
        """Return another element of the same algebra and the same run."""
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
        """Return a constant of f, or raise NotCentral if it does not commute with the points."""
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
        # Shortcuts for the hot cases: another element, a plain factor or summand, and 1/self.
        if type(other) is type(self) and other._level is self._level and not flipped:
            return operation.on_peers(self, other)
        other = as_read(other)
        if type(other) in PLAIN and operation is TIMES:
            return self._with_coordinates(  # an int 0 stays exact, even if the factor is a float
                [c * other if type(c) is not int or c else 0 for c in self._coordinates]
            )
        if type(other) in PLAIN and operation is PLUS:
            return self._with_coordinates((self._coordinates[0] + other, *self._coordinates[1:]))
        if type(other) is int and other == 1 and operation is OVER and flipped:
            return self.reciprocal()
        return super()._combine(other, operation, flipped)

    def __repr__(self) -> str:
        return f"{type(self).__name__}{self._coordinates}"
