"""What the transforms share: currying, and continuing a value through a removable singularity."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import wraps
from inspect import signature
from typing import Any, Protocol

from toolz import curry

from ..constants import Constant
from ..errors import DomainError, PoleError, SingularityError, UndecidedError
from ..ground.arrays import inexact, is_array
from ..ground.levels import fresh_level
from ..ground.queries import is_zero, standard_part
from ..ground.scalars import int_if_whole
from ..series import Series
from ..series.transforming import private_variable
from ..text.inputs import extract


class Transform(Protocol):
    """A function that waits for any arguments that it was not given."""

    def __call__(self, *args: Any, **kwargs: Any) -> Any: ...


def curried(f: Callable[..., Any]) -> Transform:
    """toolz.curry, without the failed call by which it learns that arguments are missing."""
    required = sum(p.default is p.empty for p in signature(f).parameters.values())

    @wraps(f)
    def transform(*args: Any, **options: Any) -> Any:
        if len(args) >= required or options and _is_complete(f, args, options):
            return f(*args, **options)
        return curry(transform, *args, **options)

    return transform


def _is_complete(f: Callable[..., Any], args: Any, options: Any) -> bool:
    bound = signature(f).bind_partial(*args, **options)
    bound.apply_defaults()
    return len(bound.arguments) == len(bound.signature.parameters)


def taylor_coefficient(f: Callable[[Any], Any], x: Any, n: int) -> Any:
    """The coefficient of t**n in f(x + t), which must be a Taylor series that far.

    If f has taken t as positive, by a comparison or a root, the other side must agree, or else lie
    outside f's domain.
    """

    def one_side(way: int) -> tuple[Any, list[Series], bool]:
        t = private_variable(fresh_level(x), is_array(standard_part(x)))
        parts: list[Series] = []

        def pick(series: Series) -> Any:
            _check_taylor(series, n, x)
            parts.append(series)
            return series[n]

        return extract(f(t.lift(x) + way * t), t, pick), parts, t._is_one_sided

    value, right, sided = one_side(1)
    if sided:
        try:
            left = one_side(-1)[1]
        except DomainError:
            return value
        for a, b in zip(right, left):
            for k in range(n + 1):
                if not _agree(a[k], (-1) ** k * b[k]):
                    what = "a kink" if k else "a jump"
                    raise DomainError(
                        f"the function has {what} at {x}: its two sides differ in order {k}."
                    )
    return value


def _agree(a: Any, b: Any) -> bool:
    if isinstance(a - b, float):
        return math.isclose(a, b, rel_tol=1e-12)
    return is_zero(a - b)


def _check_taylor(series: Series, n: int, x: Any) -> None:
    view = series._view
    if view.start < 0 or not type(view.start) is type(view.step) is int:
        for exponent, c in series._terms_through(n):
            if (exponent < 0 or type(exponent) is not int) and not is_zero(c):
                what = "a pole" if exponent < 0 else "a branch point"
                raise SingularityError(f"the function has {what} of order {abs(exponent)} at {x}.")


def continued(g: Callable[[Any], Any], x: Any) -> Any:
    """g(x), or the value that g tends to there if its own arithmetic is singular."""
    try:
        return g(x)
    except (PoleError, DomainError) as error:
        try:
            return as_inexact_as(taylor_coefficient(g, x, 0), x)
        except (PoleError, DomainError, UndecidedError):
            raise error from None


def as_inexact_as(value: Any, x: Any) -> Any:
    """A rational result as a float or an array, if the point is one."""
    if type(value) in (int, Fraction, float, Constant) and (
        isinstance(x, float | complex) or is_array(x)
    ):
        return value * 1.0 + 0 * x
    return inexact(value) if is_array(value) else int_if_whole(value)
