"""Entries of the table that take an index, or that are given by an equation."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, TypeVar, overload

from ..constants import Exact
from ..errors import DomainError, TooLargeError
from ..ground.num import Num
from ..ground.pickling import Reduced, public
from ..ground.scalars import Number, Unary, native
from . import table
from .function import Function, Helper
from .traits import Binary, Traits

if TYPE_CHECKING:
    from ..ground.arrays import Array

N = TypeVar("N", "Array", float, complex)
K = TypeVar("K", bound=Num)
_MAX_INDEX = 10_000


class Family:
    """Functions indexed by a natural number, called as f(n, x)."""

    arities: Sequence[int] = (2,)

    def __init__(self, name: str, doc: str, member: Callable[[int], Function]) -> None:
        self.name = self.__name__ = name
        self.__doc__ = doc
        self._member = member
        self._members: dict[int, Function] = {}
        table.BUILT_IN[name] = self

    @overload
    def __call__(self, n: int, x: Exact) -> Exact: ...  # type: ignore[overload-overlap]
    @overload
    def __call__(self, n: int, x: K) -> K: ...
    @overload
    def __call__(self, n: int, x: N) -> N: ...
    @overload
    def __call__(self, n: int, x: Number) -> Number: ...
    def __call__(self, n: int, x: Number) -> Number:
        index = native(n)
        if type(index) is not int or index < 0:
            raise DomainError(f"the first argument of {self.name} is a natural number, not {n!r}.")
        if index > _MAX_INDEX:
            raise TooLargeError(f"the order of {self.name} may be at most {_MAX_INDEX:,}.")
        if index not in self._members:
            self._members.setdefault(index, self._member(index))
        return self._members[index](x)

    def __repr__(self) -> str:
        return f"<function {self.name}(n, x)>"

    def __reduce__(self) -> Reduced:
        return public(self.name).__reduce__()


class Implicit(Helper):
    """An infinitesimal function of a large argument, given by a contraction y = equation(x, y)."""

    def __init__(self, name: str, equation: Binary, derivative: Binary, written: Unary) -> None:
        traits = Traits(on_local=lambda x: x._fixed_point(self), written=written)
        super().__init__(name, traits, derivative=derivative)
        self.equation = equation
