"""Transforms wait for the arguments that they were not given. The classes here are their types."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import wraps
from inspect import signature
from itertools import takewhile
from types import FunctionType
from typing import TYPE_CHECKING, Any, TypeVar, cast, overload

from toolz import curry

from lazyseries.core.number.arrays import check_not_about_objects
from lazyseries.core.number.exact import Exact
from lazyseries.parsing.formulas.formula import Formula
from lazyseries.parsing.inputs import FunctionLike, PointLike, as_function

if TYPE_CHECKING:
    from lazyseries.core.number.arrays import Array

T = TypeVar("T")
Partially = Callable[..., Any]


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
        def __call__(self, f: FunctionLike) -> Partially: ...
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
        def __call__(self, f: FunctionLike = ..., *, n: int = 1) -> Partially: ...
        def __call__(self, *args: object, **options: object) -> object: ...


class Multisection:
    if TYPE_CHECKING:

        @overload
        def __call__(self, f: FunctionLike, x: PointLike, n: int, r: int) -> Any: ...
        @overload
        def __call__(
            self, f: FunctionLike = ..., x: PointLike = ..., n: int = ..., *, r: int = ...
        ) -> Partially: ...
        def __call__(self, *args: object, **options: object) -> object: ...


class Gradient:
    if TYPE_CHECKING:

        @overload
        def __call__(self, f: Callable[..., object], point: Iterable[PointLike]) -> Any: ...
        @overload
        def __call__(self, f: Callable[..., object]) -> Partially: ...
        def __call__(self, *args: object, **options: object) -> object: ...


class DividedDifference:
    if TYPE_CHECKING:

        @overload
        def __call__(self, f: FunctionLike, points: Iterable[PointLike]) -> Any: ...
        @overload
        def __call__(self, f: FunctionLike) -> Partially: ...
        @overload
        def __call__(self, *, points: Iterable[PointLike]) -> Partially: ...
        def __call__(self, *args: object, **options: object) -> object: ...


class _WithArguments:
    """f, with further arguments after those that the transform gives it."""

    def __init__(self, f: Partially, args: tuple[object, ...], options: dict[str, object]) -> None:
        self.f, self.args, self.options = f, args, options

    def __call__(self, *first: object) -> object:
        return self.f(*first, *self.args, **self.options)


def _objection(f: Partially, *args: object, **options: object) -> str:
    """Why f cannot be called so, or "" if it can or does not say."""
    try:
        signature(f).bind(*args, **options)
    except TypeError as error:
        return str(error)
    except ValueError:
        pass
    return ""


def takes_one(f: Partially) -> bool:
    """Whether f has room for only one argument from the transform."""
    if isinstance(f, _WithArguments):
        objection = _objection(f.f, 0, 0, *f.args, **f.options)
    else:
        objection = _objection(f, 0, 0)
    return "too many" in objection or "multiple values" in objection


def requires_one(f: Partially) -> bool:
    """Whether f needs one argument from the transform, and its others are optional."""
    g, args, options = (f.f, f.args, f.options) if isinstance(f, _WithArguments) else (f, (), {})
    if hasattr(g, "nin"):  # a ufunc, which may have no signature
        return bool(g.nin == 1 + len(args))
    return bool(_objection(g, *args, **options)) and not _objection(g, 0, *args, **options)


def _needs_more(f: object) -> bool:
    while isinstance(f, curry) and f.args and hasattr(f.func, "is_transform"):
        f = f.args[0]
    if type(f) is FunctionType and f.__code__.co_argcount <= 1:
        return False
    return callable(f) and not isinstance(f, curry | Formula) and "missing" in _objection(f, 0)


def passing_on(f: FunctionLike, args: tuple[object, ...], options: dict[str, object]) -> Partially:
    return _WithArguments(as_function(f), args, options)


def curried(typed_as: type[T]) -> Callable[[Callable[..., object]], T]:
    """toolz.curry, without the failed call by which it learns that arguments are missing.

    Arguments for which the transform has no use go on to its function.
    """

    def decorate(f: Callable[..., object]) -> T:
        shape = signature(f)
        names = list(shape.parameters)
        required = [name for name, p in shape.parameters.items() if p.default is p.empty]
        usual = len(required)

        @wraps(f)
        def transform(*args: Any, **options: object) -> object:
            try:
                return f(*args) if len(args) == usual and not options else shared(args, options)
            except (TypeError, ValueError) as error:
                check_not_about_objects(error)
                raise

        def shared(args: tuple[Any, ...], options: dict[str, object]) -> object:
            own = {name: options[name] for name in names if name in options}
            if len(args) < len(set(required) - set(own)):
                return curry(transform, *args, **options)
            places = list(takewhile(lambda name: name not in own, names))
            if len(args) > usual and _needs_more(args[0]):
                places = places[:usual]
            theirs = {name: value for name, value in options.items() if name not in own}
            extra = args[len(places) :]
            if args and (extra or theirs):
                return f(passing_on(args[0], extra, theirs), *args[1 : len(places)], **own)
            return f(*args, **options)

        transform.is_transform = True  # type: ignore[attr-defined]
        return cast(T, transform)

    return decorate
