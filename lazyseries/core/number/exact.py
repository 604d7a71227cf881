"""The type of an operator of `Constant`, for type checkers."""

from typing import Protocol, TypeVar, overload

from lazyseries.core.number.num import Num
from lazyseries.core.number.scalars import Number
from lazyseries.symbolic.constants import constant

N = TypeVar("N", bound=Num)


class ExactOperator(Protocol):
    @overload
    def __call__(self, other: "constant.Exact", /) -> "constant.Exact": ...  # type: ignore[overload-overlap]
    @overload
    def __call__(self, other: float, /) -> float: ...
    @overload
    def __call__(self, other: complex, /) -> complex: ...
    @overload
    def __call__(self, other: N, /) -> N: ...
    @overload
    def __call__(self, other: Number, /) -> Number: ...
