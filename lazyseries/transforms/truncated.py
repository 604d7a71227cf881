"""Checking that a truncated function is known as far as a transform looks.

As a function, an `Expansion` about a is the sum of its terms. At a itself those give only so many
derivatives. To learn how many a transform uses, it is run on 1/(y - a + t). A transform is linear,
and the kth derivative of that function at a has a pole of order k + 1 in t. So the order of the
pole in the result tells how far the transform has looked, whatever its algebra and its point.
"""

from functools import partial

from toolz import curry

from lazyseries.core.functions import dispatch
from lazyseries.core.functions.sides import Side
from lazyseries.core.number.num import Num
from lazyseries.core.number.queries import is_zero
from lazyseries.core.number.results import UsersFunction, extract
from lazyseries.core.number.scalars import Number, divide
from lazyseries.errors import PrecisionError
from lazyseries.series.expansion.expansion import Expansion
from lazyseries.series.series import Series
from lazyseries.series.taylor import private_variable
from lazyseries.transforms.kernel import Kernel
from lazyseries.transforms.removable import is_dual_or_matrix, level_inside, run_through_singularity


def is_transformed(f: object) -> bool:
    """Return whether f is a transform that awaits its point, such as `odd(g)`."""
    return isinstance(f, curry | partial) and bool(f.args) and hasattr(f.func, "is_transform")


def innermost(f: UsersFunction) -> UsersFunction:
    """Return the g in a chain of transforms such as `derivative(odd(g))`."""
    while is_transformed(f):
        f = f.args[0]  # type: ignore[attr-defined]
    return f


def _with_innermost(f: UsersFunction, g: UsersFunction) -> UsersFunction:
    """Return the same chain of transforms as f, applied to g."""
    if not is_transformed(f):
        return g
    assert isinstance(f, curry | partial)
    inner, *others = f.args
    return partial(f.func, _with_innermost(inner, g), *others, **f.keywords)


def is_truncated(f: UsersFunction) -> bool:
    """Return whether f is an expansion with a remainder, or a transform of one."""
    g = innermost(f)
    return isinstance(g, Expansion) and not g.exact


def without_remainder(kernel: Kernel, f: UsersFunction, points: list[Number]) -> UsersFunction:
    """Return f with its remainder dropped, or raise PrecisionError if the kernel would need it."""
    expansion = innermost(f)
    assert isinstance(expansion, Expansion)
    centre = expansion._point.at
    moving: list[Number | None] = []  # the limits of those points that are series or the like
    limits = [_at_limit(point, moving) for point in points]
    if any(limit is None or limit is dispatch.UNBOUNDED for limit in moving):
        for point in points:
            expansion._check_known_through(point, 0)
    elif not expansion._point.is_far:
        order = _order_used(kernel, f, limits, centre)
        if order is not None and moving:
            raise PrecisionError(
                f"this would lose the remainder of {expansion}. Use its own arithmetic and "
                "e.derivative(), or pass lambda x: e(x) for the sum of its terms."
            )
        if order is not None:
            expansion._check_known_through(centre, order)
    return _with_innermost(f, lambda y: expansion(y))


def _at_limit(point: Number, moving: list[Number | None]) -> Number:
    """Return the point with each series in it replaced by its limit, which `moving` records."""
    if not isinstance(point, Num):
        return point
    if is_dual_or_matrix(point):
        return point._map(lambda entry: _at_limit(entry, moving))
    limit = point._limit()
    if limit is point:
        return point
    moving.append(limit)
    return point if limit is None else _at_limit(limit, moving)


def _order_used(
    kernel: Kernel, f: UsersFunction, points: list[Number], centre: Number
) -> int | None:
    """Return the highest derivative at `centre` on which the answer depends, if it does on any."""
    t = private_variable(level_inside(points), Side())
    orders: list[int] = []

    def note_poles(series: Series) -> int:
        orders.extend(int(-e) - 1 for e, c in series._terms_through(-1) if not is_zero(c))
        return 0

    resolvent = _with_innermost(f, lambda y: divide(1, y - centre + t))
    extract(run_through_singularity(kernel, resolvent, points), t, note_poles)
    return max(orders, default=None)
