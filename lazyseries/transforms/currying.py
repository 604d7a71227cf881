"""Transforms wait for the arguments that they were not given. The classes here are their types."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import wraps
from inspect import signature
from typing import TYPE_CHECKING, Any, TypeVar, cast, overload

from toolz import curry

from ..constants import Exact
from ..running.inputs import FunctionLike, PointLike

if TYPE_CHECKING:
    from ..ground.arrays import Array

T = TypeVar("T")
Waiting = Callable[..., Any]


class OfPoint:
    """A float point gives a float. At an exact one, the function decides the kind of the result."""

    if TYPE_CHECKING:

        @overload
        def __call__(self, f: FunctionLike, x: Exact) -> Any: ...
        @overload
        def __call__(self, f: FunctionLike, x: float) -> float: ...
        @overload
        def __call__(self, f: FunctionLike, x: PointLike) -> Any: ...
        @overload
        def __call__(self, f: FunctionLike) -> Waiting: ...
        def __call__(self, *args: object, **options: object) -> object: ...


class Derivative:
    if TYPE_CHECKING:

        @overload
        def __call__(self, f: FunctionLike, x: Exact, n: int = 1) -> Any: ...
        @overload
        def __call__(self, f: FunctionLike, x: float, n: int = 1) -> float: ...
        @overload
        def __call__(self, f: FunctionLike, x: Array, n: int = 1) -> Array: ...
        @overload
        def __call__(self, f: FunctionLike, x: PointLike, n: int = 1) -> Any: ...
        @overload
        def __call__(self, f: FunctionLike = ..., *, n: int = 1) -> Waiting: ...
        def __call__(self, *args: object, **options: object) -> object: ...


class Multisection:
    if TYPE_CHECKING:

        @overload
        def __call__(self, f: FunctionLike, x: PointLike, n: int, r: int) -> Any: ...
        @overload
        def __call__(
            self, f: FunctionLike = ..., x: PointLike = ..., n: int = ..., *, r: int = ...
        ) -> Waiting: ...
        def __call__(self, *args: object, **options: object) -> object: ...


class Gradient:
    if TYPE_CHECKING:

        @overload
        def __call__(self, f: Callable[..., object], point: Iterable[PointLike]) -> Any: ...
        @overload
        def __call__(self, f: Callable[..., object]) -> Waiting: ...
        def __call__(self, *args: object, **options: object) -> object: ...


class DividedDifference:
    if TYPE_CHECKING:

        @overload
        def __call__(self, f: FunctionLike, points: Iterable[PointLike]) -> Any: ...
        @overload
        def __call__(self, f: FunctionLike) -> Waiting: ...
        @overload
        def __call__(self, *, points: Iterable[PointLike]) -> Waiting: ...
        def __call__(self, *args: object, **options: object) -> object: ...


def curried(typed_as: type[T]) -> Callable[[Callable[..., object]], T]:
    """toolz.curry, without the failed call by which it learns that arguments are missing."""

    def decorate(f: Callable[..., object]) -> T:
        shape = signature(f)
        required = sum(p.default is p.empty for p in shape.parameters.values())

        def is_complete(args: tuple[object, ...], options: dict[str, object]) -> bool:
            bound = shape.bind_partial(*args, **options)
            bound.apply_defaults()
            return len(bound.arguments) == len(shape.parameters)

        @wraps(f)
        def transform(*args: object, **options: object) -> object:
            if len(args) >= required or options and is_complete(args, options):
                return f(*args, **options)
            return curry(transform, *args, **options)

        return cast(T, transform)

    return decorate
