"""How a transform treats too few arguments, and too many.

With too few it waits for the rest: `derivative(f)` is a function of x. Those for which it has no
use go on to f, as SciPy's `args=` needs: `derivative(f)(x, a)` differentiates f(x, a) in x.

The classes `OfPoint` to `DividedDifference` have no instances. Each is the type of a transform, and
lists for a type checker the ways in which it can be called.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import wraps
from inspect import Signature, signature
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
Partially = Callable[..., Any]  # a transform that still waits for some of its arguments


class OfPoint:
    """The type of `even` and `odd`.

    A float point gives a float. At an exact one, the function decides the kind of the result.
    """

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
    """The type of `derivative`."""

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
    """The type of `multisection`."""

    if TYPE_CHECKING:

        @overload
        def __call__(self, f: FunctionLike, x: PointLike, n: int, r: int) -> Any: ...
        @overload
        def __call__(
            self, f: FunctionLike = ..., x: PointLike = ..., n: int = ..., *, r: int = ...
        ) -> Partially: ...
        def __call__(self, *args: object, **options: object) -> object: ...


class Gradient:
    """The type of `gradient`."""

    if TYPE_CHECKING:

        @overload
        def __call__(self, f: Callable[..., object], point: Iterable[PointLike]) -> Any: ...
        @overload
        def __call__(self, f: Callable[..., object]) -> Partially: ...
        def __call__(self, *args: object, **options: object) -> object: ...


class DividedDifference:
    """The type of `divided_difference`."""

    if TYPE_CHECKING:

        @overload
        def __call__(self, f: FunctionLike, points: Iterable[PointLike]) -> Any: ...
        @overload
        def __call__(self, f: FunctionLike) -> Partially: ...
        @overload
        def __call__(self, *, points: Iterable[PointLike]) -> Partially: ...
        def __call__(self, *args: object, **options: object) -> object: ...


class _WithArguments:
    """A function f, with further arguments that follow those which the transform gives it."""

    def __init__(self, f: Partially, args: tuple[object, ...], options: dict[str, object]) -> None:
        self.f, self.args, self.options = f, args, options

    def __call__(self, *first: object) -> object:
        return self.f(*first, *self.args, **self.options)


def passing_on(f: FunctionLike, args: tuple[object, ...], options: dict[str, object]) -> Partially:
    """Return the function x ↦ f(x, *args, **options)."""
    return _WithArguments(as_function(f), args, options)


# What a function's signature says of it. The function is never called, and each 0 below only
# stands for an argument. A function that has no signature gets the answer False.


def _signature_of(f: Partially) -> Signature | None:
    """Return the signature of f, or None if it has none, as many built-in functions do not."""
    try:
        return signature(f)
    except (TypeError, ValueError):
        return None


def _binds(
    bind: Callable[..., object], args: tuple[object, ...], options: dict[str, object]
) -> bool:
    """Return whether a signature's `bind` or `bind_partial` accepts the arguments.

    `bind_partial` refuses only arguments for which there is no room. `bind` also refuses too few.
    """
    try:
        bind(*args, **options)
    except TypeError:
        return False
    return True


def _unwrapped(f: Partially) -> tuple[Partially, tuple[object, ...], dict[str, object]]:
    """Return the user's own function, and the further arguments that are passed on to it."""
    return (f.f, f.args, f.options) if isinstance(f, _WithArguments) else (f, (), {})


def takes_only_one(f: Partially) -> bool:
    """Return whether f has no room for a second argument from the transform."""
    function, args, options = _unwrapped(f)
    parameters = _signature_of(function)
    if parameters is None or _binds(parameters.bind_partial, (0, 0, *args), options):
        return False
    # A keyword that f does not know says nothing of its room.
    return not options or _binds(parameters.bind_partial, (), options)


def requires_exactly_one(f: Partially) -> bool:
    """Return whether f needs one argument from the transform, and any others are optional."""
    function, args, options = _unwrapped(f)
    if hasattr(function, "nin"):  # a ufunc, which counts its inputs but may have no signature
        return bool(function.nin == 1 + len(args))
    parameters = _signature_of(function)
    if parameters is None or _binds(parameters.bind, args, options):
        return False
    return _binds(parameters.bind, (0, *args), options)


def _requires_several(f: object) -> bool:
    """Return whether f cannot be called with the point alone."""
    # A transform of a function, as in derivative(derivative(f)), needs whatever f does.
    while isinstance(f, curry) and f.args and hasattr(f.func, "is_transform"):
        f = f.args[0]
    if type(f) is FunctionType and f.__code__.co_argcount <= 1:  # quicker than its signature
        return False
    if not callable(f) or isinstance(f, curry | Formula):
        return False
    parameters = _signature_of(f)
    if parameters is None or _binds(parameters.bind, (0,), {}):
        return False
    return _binds(parameters.bind_partial, (0,), {})


def curried(typed_as: type[T]) -> Callable[[Callable[..., object]], T]:
    """Return a decorator that curries a transform, and passes spare arguments on to its function.

    The first parameter of the transform must be that function. `toolz.curry` does the waiting. It
    is not used alone, since it learns that arguments are missing from a call that fails.

    Args:
        typed_as: The class that tells a type checker how the transform can be called.
    """

    def decorate(plain: Callable[..., object]) -> T:
        parameters = signature(plain).parameters
        names = list(parameters)
        required = {name for name, p in parameters.items() if p.default is p.empty}
        required_count = len(required)

        @wraps(plain)
        def transform(*args: Any, **options: object) -> object:
            try:
                if len(args) == required_count and not options:  # the usual call, kept fast
                    return plain(*args)
                return share_out(args, options)
            except (TypeError, ValueError) as error:
                check_not_about_objects(error)
                raise

        def share_out(args: tuple[Any, ...], options: dict[str, object]) -> object:
            """Wait for more arguments, or divide these between the transform and its function."""
            own_options = {name: options[name] for name in names if name in options}
            if len(args) < len(required - set(own_options)):
                return curry(transform, *args, **options)
            # The transform takes positional arguments up to its first parameter that was named.
            own_count = len(list(takewhile(lambda name: name not in own_options, names)))
            if len(args) > required_count and _requires_several(args[0]):
                own_count = min(own_count, required_count)  # f's need comes before an optional n
            spare_args = args[own_count:]
            spare_options = {name: options[name] for name in options if name not in own_options}
            if args and (spare_args or spare_options):
                function = passing_on(args[0], spare_args, spare_options)
                return plain(function, *args[1:own_count], **own_options)
            return plain(*args, **options)

        transform.is_transform = True  # type: ignore[attr-defined]
        return cast(T, transform)

    return decorate
