"""Immutable matrices over any kind of number. A scalar is a multiple of the identity."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple, Self, cast, overload

from lazyseries.core.algebra import algebra
from lazyseries.core.number.arrays import is_array
from lazyseries.core.number.levels import MATRIX, Level, level_above
from lazyseries.core.number.num import OVER, TIMES, HasLimit, Num, Operator, OutermostKind, as_read
from lazyseries.core.number.queries import conjugate, is_zero
from lazyseries.core.number.scalars import Number, Unary, divide, int_if_whole, is_number, native
from lazyseries.core.runtime.pickling import Reduced, public
from lazyseries.core.trees.latex import latex_matrix
from lazyseries.core.trees.text import represent
from lazyseries.errors import DomainError, in_float_range
from lazyseries.series.engine.lattice import is_plain_zero
from lazyseries.transforms.automata import elimination
from lazyseries.transforms.automata.spectral import Spectral


class _AutomatonRun(NamedTuple):
    """One run of an automaton."""

    transition: Matrix
    point: Number


class Matrix(Spectral, OutermostKind):
    """A matrix, from its rows.

    >>> (Matrix([[1, 1], [1, 0]]) ** 10)[0, 1]
    55
    """

    __slots__ = ("_level", "_rows", "_run")
    _rows: tuple[tuple[Number, ...], ...]
    _run: _AutomatonRun | None

    def __init__(self, rows: Iterable[Iterable[Number]]) -> None:
        try:
            self._rows = tuple(tuple(map(native, row)) for row in rows)
        except TypeError:
            raise TypeError("a Matrix is made from rows, as in Matrix([[1, 2], [3, 4]]).") from None
        if len({len(row) for row in self._rows}) != 1 or not self._rows[0]:
            raise DomainError(
                "a Matrix needs at least one row, and rows of one length that are not empty."
            )
        entries = [entry for row in self._rows for entry in row]
        for entry in entries:
            if not is_number(entry):
                raise TypeError(f"an entry of a Matrix must be a number, not {entry!r}.")
        self._level, self._run = level_above(MATRIX, entries), None

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns."""
        return len(self._rows), len(self._rows[0])

    def _with_rows(self, rows: Iterable[Iterable[Number]]) -> Self:
        result = object.__new__(type(self))
        result._rows, result._level, result._run = tuple(map(tuple, rows)), self._level, self._run
        return result

    def _tagged(self, level: Level, point: Number) -> Matrix:
        result = self._with_rows(self._rows)
        result._level, result._run = level, _AutomatonRun(self, point)
        return result

    def _is_peer(self, other: Num) -> bool:
        return isinstance(other, Matrix) and other._level == self._level

    def _map(self, f: Unary) -> Self:
        return self._with_rows(map(f, row) for row in self._rows)

    def _side(self, what: str) -> int:
        rows, columns = self.shape
        if rows != columns:
            raise DomainError(f"{what} needs a square matrix, and this one is {rows} by {columns}.")
        return rows

    def lift(self, scalar: Number) -> Self:
        n = self._side("a scalar, as a multiple of the identity,")
        return self._with_rows([[scalar if i == j else 0 for j in range(n)] for i in range(n)])

    @in_float_range("an entry of the matrix")
    def _combine(self, other: Number, operation: Operator, flipped: bool = False) -> Number:
        other = as_read(native(other))
        inner = not isinstance(other, Num) or not (self._is_peer(other) or self._is_inside(other))
        if inner and is_number(other) and not is_array(other):
            other = self._constant(other)
            if operation is OVER and not flipped:
                other, operation = divide(1, other), TIMES
            if operation is TIMES:
                return self._map(
                    lambda a: (
                        0 if is_plain_zero(a) else int_if_whole(other * a if flipped else a * other)
                    )
                )
        return super()._combine(other, operation, flipped)

    def add(self, other: Matrix) -> Self:
        if self.shape != other.shape:
            raise DomainError(f"cannot add matrices of shapes {self.shape} and {other.shape}.")
        return self._with_rows(
            map(int_if_whole, map(operator.add, a, b)) for a, b in zip(self._rows, other._rows)
        )

    def neg(self) -> Self:
        return self._map(operator.neg)

    def mul(self, other: Matrix) -> Self:
        if self.shape[1] != other.shape[0]:
            raise DomainError(f"cannot multiply matrices of shapes {self.shape} and {other.shape}.")
        return self._with_rows(elimination.multiply(self._rows, other._rows))

    def __matmul__(self, other: Matrix) -> Matrix:
        return self * other if isinstance(other, Matrix) else NotImplemented

    def reciprocal(self) -> Self:
        self._side("an inverse")
        return self._with_rows(elimination.solve(self._rows, self.lift(1)._rows))

    def inverse(self) -> Self:
        """The inverse."""
        return self.reciprocal()

    def det(self) -> Any:
        """The determinant."""
        self._side("a determinant")
        return elimination.determinant(self._rows)

    @overload
    def solve(self, b: Matrix) -> Matrix: ...
    @overload
    def solve(self, b: tuple[Number, ...]) -> tuple[Any, ...]: ...  # type: ignore[overload-overlap]
    @overload
    def solve(self, b: Iterable[Number]) -> list[Any]: ...
    def solve(self, b: Matrix | Iterable[Number]) -> Matrix | Iterable[Number]:
        """The x with self·x = b: a Matrix for a Matrix, and otherwise a list or a tuple like b."""
        right = b if isinstance(b, Matrix) else Matrix([entry] for entry in b)
        if self._side("solving") != right.shape[0]:
            raise DomainError(
                f"{self.shape[0]} equations need as many right sides, not {right.shape[0]}."
            )
        rows = elimination.solve(self._rows, right._rows)
        if isinstance(b, Matrix):
            return self._with_rows(rows)
        return (tuple if isinstance(b, tuple) else list)(row[0] for row in rows)

    def _entries(self) -> Iterable[Number]:
        return chain.from_iterable(self._rows)

    def _argument(self) -> Self | None:
        return None if self._run is None else self._with_rows(self._run.transition._rows)

    def _conjugate(self) -> Number:
        return self._map(conjugate) if self._run is None else super()._conjugate()

    def _may_not_commute(self) -> bool:
        """The matrices of one run of an automaton are all functions of one matrix."""
        return self._run is None or super()._may_not_commute()

    def _stands_for_real_points(self) -> bool:
        return self._run is not None and self._run.transition._is_real()

    def _at_repeated_points(self) -> Iterable[Number]:
        run = self._run
        if run is None or isinstance(run.point, HasLimit) or not self._stands_for_real_points():
            return ()
        points = [row[i] for i, row in enumerate(run.transition)]
        return [
            self._rows[i][i]
            for i, point in enumerate(points)
            if any(point is earlier or is_zero(point - earlier) for earlier in points[:i])
        ]

    def _sign(self) -> int | None:
        """Only an automaton's matrix has one, as it stands for the function's argument."""
        return None if self._run is None else self._common_sign()

    def __bool__(self) -> bool:
        return self._run is None or not self._is_zero()

    @in_float_range("an entry of the matrix")
    def _evaluate(self, f: Unary, name: str) -> Self:
        self._side(name)
        return cast(Self, algebra().matrix_function(self, f, name))

    def __getitem__(self, place: tuple[int, int]) -> Any:
        if not (isinstance(place, tuple) and len(place) == 2):
            raise TypeError(f"an entry of a Matrix is m[row, column], not m[{place!r}].")
        return self._rows[operator.index(place[0])][operator.index(place[1])]

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        """The rows."""
        return iter(self._rows)

    def __eq__(self, other: object) -> bool:
        if not is_number(other):
            return NotImplemented
        if isinstance(other, Matrix) and self._is_peer(other):
            return self._rows == other._rows
        return self.shape[0] == self.shape[1] and is_zero(self - other)

    def __hash__(self) -> int:
        corner = self._rows[0][0]
        return hash(corner if self == corner else self._rows)

    def __repr__(self) -> str:
        rows = ", ".join(f"[{represent(*row)}]" for row in self._rows)
        return f"Matrix([{rows}])"

    def _repr_latex_(self) -> str:
        return f"${latex_matrix(self._rows)}$"

    def __reduce__(self) -> Reduced:
        return public("Matrix"), (self._rows,)
