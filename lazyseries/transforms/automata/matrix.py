"""Immutable matrices over any kind of number. A scalar is a multiple of the identity.

A matrix is either a user's own, or belongs to a run of an automaton. One of a run is a function of
that automaton's transition matrix, and stands for f's argument at several points at once. So it
commutes with the others of its run, and may have a sign, which a user's matrix does not.

Linear algebra is in `elimination`. Functions such as exp are in
`lazyseries.numerics.matrix_functions`.
"""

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
    """What the matrices of one run of an automaton share.

    Attributes:
        transition: The automaton's matrix of weights, of which they are all functions.
        point: The x at which the weights were taken, or the series by which the matrix is shifted.
    """

    transition: Matrix
    point: Number


class Matrix(Spectral, OutermostKind):
    """An immutable matrix, whose entries may be any kind of number.

    A square matrix is itself a number. `*` and `@` are the matrix product, a scalar stands for that
    multiple of the identity, and `exp(m)`, `sqrt(m)` and the rest are matrix functions, not taken
    entry by entry. `m[i, j]` is an entry, and iteration gives the rows as tuples.

    Args:
        rows: The rows, each an iterable of numbers.

    Raises:
        TypeError: If a row is not iterable, or an entry is not a number.
        DomainError: If there are no entries, or the rows differ in length.

    Examples:
        >>> (Matrix([[1, 1], [1, 0]]) ** 10)[0, 1]
        55
        >>> Matrix([[1, 2], [3, 4]]) + 10
        Matrix([[11, 2], [3, 14]])
        >>> exp(Matrix([[0, 3], [0, 0]]))
        Matrix([[1, 3], [0, 1]])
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
        """The numbers of rows and of columns.

        Examples:
            >>> Matrix([[1, 2, 3], [4, 5, 6]]).shape
            (2, 3)
        """
        return len(self._rows), len(self._rows[0])

    def _with_rows(self, rows: Iterable[Iterable[Number]]) -> Self:
        """Return a matrix of the same level and run as this one. The rows are not checked."""
        result = object.__new__(type(self))
        result._rows, result._level, result._run = tuple(map(tuple, rows)), self._level, self._run
        return result

    def _tagged(self, level: Level, point: Number) -> Matrix:
        """Return this matrix as the transition matrix of a new run, at that level and point."""
        result = self._with_rows(self._rows)
        result._level, result._run = level, _AutomatonRun(self, point)
        return result

    def _is_peer(self, other: Num) -> bool:
        return isinstance(other, Matrix) and other._level == self._level

    def _map(self, f: Unary) -> Self:
        return self._with_rows(map(f, row) for row in self._rows)

    def _side(self, what: str) -> int:
        """Return the number of rows, or raise DomainError to say that `what` needs a square."""
        rows, columns = self.shape
        if rows != columns:
            raise DomainError(f"{what} needs a square matrix, and this one is {rows} by {columns}.")
        return rows

    def lift(self, scalar: Number) -> Self:
        """Return a scalar times the identity matrix of this size.

        Raises:
            DomainError: If the matrix is not square.

        Examples:
            >>> Matrix([[1, 2], [3, 4]]).lift(5)
            Matrix([[5, 0], [0, 5]])
        """
        n = self._side("a scalar, as a multiple of the identity,")
        return self._with_rows([[scalar if i == j else 0 for j in range(n)] for i in range(n)])

    @in_float_range("an entry of the matrix")
    def _combine(self, other: Number, operation: Operator, flipped: bool = False) -> Number:
        """Return the result of an operator. A scalar factor goes entry by entry, in any shape."""
        other = as_read(native(other))
        is_peer_or_outer = isinstance(other, Num) and (
            self._is_peer(other) or self._is_inside(other)
        )
        if not is_peer_or_outer and is_number(other) and not is_array(other):
            other = self._constant(other)
            if operation is OVER and not flipped:
                other, operation = divide(1, other), TIMES
            if operation is TIMES:
                return self._scaled(other, on_the_left=flipped)
        return super()._combine(other, operation, flipped)

    def _scaled(self, factor: Number, on_the_left: bool) -> Self:
        """Return the matrix with each entry multiplied by a factor. Plain zeros stay exact."""

        def scale(entry: Number) -> Number:
            if is_plain_zero(entry):
                return 0
            return int_if_whole(factor * entry if on_the_left else entry * factor)

        return self._map(scale)

    def add(self, other: Matrix) -> Self:
        """Return the sum with another matrix. `+` takes any number.

        Raises:
            DomainError: If the shapes differ.

        Examples:
            >>> Matrix([[1, 2]]).add(Matrix([[10, 20]]))
            Matrix([[11, 22]])
        """
        if self.shape != other.shape:
            raise DomainError(f"cannot add matrices of shapes {self.shape} and {other.shape}.")
        return self._with_rows(
            map(int_if_whole, map(operator.add, a, b)) for a, b in zip(self._rows, other._rows)
        )

    def neg(self) -> Self:
        """Return -self.

        Examples:
            >>> Matrix([[1, 2]]).neg()
            Matrix([[-1, -2]])
        """
        return self._map(operator.neg)

    def mul(self, other: Matrix) -> Self:
        """Return the matrix product with another matrix. `*` takes any number.

        Raises:
            DomainError: If the other has not as many rows as this one has columns.

        Examples:
            >>> Matrix([[1, 2]]).mul(Matrix([[3], [4]]))
            Matrix([[11]])
        """
        if self.shape[1] != other.shape[0]:
            raise DomainError(f"cannot multiply matrices of shapes {self.shape} and {other.shape}.")
        return self._with_rows(elimination.multiply(self._rows, other._rows))

    def __matmul__(self, other: Matrix) -> Matrix:
        return self * other if isinstance(other, Matrix) else NotImplemented

    def reciprocal(self) -> Self:
        """Return 1/self, which is the same as `inverse`.

        Examples:
            >>> Matrix([[1, 5], [0, 1]]).reciprocal()
            Matrix([[1, -5], [0, 1]])
        """
        self._side("an inverse")
        return self._with_rows(elimination.solve(self._rows, self.lift(1)._rows))

    def inverse(self) -> Self:
        """Return the inverse matrix, which is exact if the entries are.

        Raises:
            PoleError: If the matrix is singular.
            DomainError: If it is not square.

        Examples:
            >>> Matrix([[2, 1], [1, 1]]).inverse()
            Matrix([[1, -1], [-1, 2]])
        """
        return self.reciprocal()

    def det(self) -> Any:
        """Return the determinant. The entries need not have inverses.

        Raises:
            DomainError: If the matrix is not square.

        Examples:
            >>> Matrix([[1, 2], [3, 4]]).det()
            -2
            >>> Matrix([[Dual(1, 1), 2], [3, 4]]).det()
            Dual(-2, 4)
        """
        self._side("a determinant")
        return elimination.determinant(self._rows)

    @overload
    def solve(self, b: Matrix) -> Matrix: ...
    @overload
    def solve(self, b: tuple[Number, ...]) -> tuple[Any, ...]: ...  # type: ignore[overload-overlap]
    @overload
    def solve(self, b: Iterable[Number]) -> list[Any]: ...
    def solve(self, b: Matrix | Iterable[Number]) -> Matrix | Iterable[Number]:
        """Return the x for which self·x = b.

        Args:
            b: The right side, as a sequence of numbers or as a `Matrix` of several columns.

        Returns:
            A `Matrix` for a `Matrix`, a tuple for a tuple, and otherwise a list.

        Raises:
            PoleError: If the matrix is singular.
            DomainError: If it is not square, or b has another number of rows.

        Examples:
            >>> Matrix([[2, 1], [1, 1]]).solve([5, 3])
            [2, 1]
            >>> Matrix([[2, 1], [1, 1]]).solve(Matrix([[5], [3]]))
            Matrix([[2], [1]])
        """
        right = b if isinstance(b, Matrix) else Matrix([entry] for entry in b)
        if self._side("solving") != right.shape[0]:
            raise DomainError(
                f"{self.shape[0]} equations need as many right sides, not {right.shape[0]}."
            )
        rows = elimination.solve(self._rows, right._rows)
        if isinstance(b, Matrix):
            return self._with_rows(rows)
        column = [row[0] for row in rows]
        return tuple(column) if isinstance(b, tuple) else column

    def _entries(self) -> Iterable[Number]:
        return chain.from_iterable(self._rows)

    def _argument(self) -> Self | None:
        return None if self._run is None else self._with_rows(self._run.transition._rows)

    def _conjugate(self) -> Number:
        return self._map(conjugate) if self._run is None else super()._conjugate()

    def _may_not_commute(self) -> bool:
        """Return True for a user's matrix. Those of one run commute, if their entries do."""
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
        """Return the sign that a run's matrix has at all its points. A user's matrix has none."""
        return None if self._run is None else self._common_sign()

    def __bool__(self) -> bool:
        return self._run is None or not self._is_zero()

    @in_float_range("an entry of the matrix")
    def _evaluate(self, f: Unary, name: str) -> Self:
        self._side(name)
        return cast(Self, algebra().matrix_function(self, f, name))

    def __getitem__(self, place: tuple[int, int]) -> Any:
        """Return the entry m[row, column]. Indices start at 0, and negative ones count back."""
        if not (isinstance(place, tuple) and len(place) == 2):
            raise TypeError(f"an entry of a Matrix is m[row, column], not m[{place!r}].")
        return self._rows[operator.index(place[0])][operator.index(place[1])]

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        """Return an iterator over the rows, as tuples."""
        return iter(self._rows)

    def __eq__(self, other: object) -> bool:
        if not is_number(other):
            return NotImplemented
        if isinstance(other, Matrix) and self._is_peer(other):
            return self._rows == other._rows
        return self.shape[0] == self.shape[1] and is_zero(self - other)

    def __hash__(self) -> int:
        corner = self._rows[0][0]  # a multiple of the identity equals its scalar, so hashes as it
        return hash(corner if self == corner else self._rows)

    def __repr__(self) -> str:
        rows = ", ".join(f"[{represent(*row)}]" for row in self._rows)
        return f"Matrix([{rows}])"

    def _repr_latex_(self) -> str:
        return f"${latex_matrix(self._rows)}$"

    def __reduce__(self) -> Reduced:
        return public("Matrix"), (self._rows,)
