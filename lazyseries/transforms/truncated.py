"""Checking that a truncated function is known as far as a transform looks.

As a function, an `Expansion` about a is the sum of its terms. At a itself those give only so many
derivatives: 1 + x + O(x²) has a slope at 0, but no known second derivative.

To learn how many derivatives a transform uses, it is run on the resolvent 1/(y - a + t). A
transform is linear, and the kth derivative of the resolvent at a has a pole of order k + 1 in t.
So the order of the pole in the result tells how far the transform has looked, whatever its algebra
and its point. A result with no pole does not depend on the function at a at all.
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
    """Return f with its remainder dropped, or raise PrecisionError if the kernel would need it.

    f is a truncated expansion, or a chain of transforms of one.
    """
    expansion = innermost(f)
    assert isinstance(expansion, Expansion)
    centre = expansion._point.at
    limits = _PointLimits(points)
    if not limits.are_finite:
        # There is nowhere to run the resolvent, so each point is checked as for a plain call.
        for point in points:
            expansion._check_known_through(point, 0)
    elif not expansion._point.is_far:
        order = _order_used(kernel, f, limits.points, centre)
        if order is not None and limits.any_point_moves:
            # The answer would be a series about the centre, and would look exact.
            raise PrecisionError(
                f"this would lose the remainder of {expansion}. Use its own arithmetic and "
                "e.derivative(), or pass lambda x: e(x) for the sum of its terms."
            )
        if order is not None:
            expansion._check_known_through(centre, order)
    # Inside a lambda the expansion is an ordinary function, which is not checked again.
    return _with_innermost(f, lambda y: expansion(y))


class _PointLimits:
    """The points of a transform, with each moving number in them replaced by its limit.

    A number *moves* if it stands for a quantity near a limit, as a series or a power number does.
    It may be a point itself, or an entry of a dual or a matrix.

    Attributes:
        points: The points at their limits. They are of use only if `are_finite`.
        any_point_moves: Whether any number was replaced, or should have been.
        are_finite: Whether every moving number has a finite limit.
    """

    def __init__(self, points: list[Number]) -> None:
        self.any_point_moves = False
        self.are_finite = True
        self.points = [self._at_limit(point) for point in points]

    def _at_limit(self, number: Number) -> Number:
        """Return the number at its limit, and update the two flags."""
        if not isinstance(number, Num):
            return number
        if is_dual_or_matrix(number):
            return number._map(self._at_limit)
        limit = number._limit()
        if limit is number:
            return number
        self.any_point_moves = True
        if limit is None or limit is dispatch.UNBOUNDED:
            self.are_finite = False
            return number
        return self._at_limit(limit)  # the limit may be a series in another variable


def _order_used(
    kernel: Kernel, f: UsersFunction, points: list[Number], centre: Number
) -> int | None:
    """Return the highest derivative at `centre` on which the answer depends, if it does on any."""
    t = private_variable(level_inside(points), Side())
    orders: list[int] = []

    def note_poles(series: Series) -> int:
        """Record the order of derivative that each negative power of t stands for."""
        orders.extend(int(-e) - 1 for e, c in series._terms_through(-1) if not is_zero(c))
        return 0

    resolvent = _with_innermost(f, lambda y: divide(1, y - centre + t))
    extract(run_through_singularity(kernel, resolvent, points), t, note_poles)
    return max(orders, default=None)
