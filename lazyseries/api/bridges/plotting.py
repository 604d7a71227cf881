"""`plot`, which draws a function beside its approximations with matplotlib."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, NamedTuple, SupportsComplex, SupportsFloat, cast

from lazyseries.asymptotics.expand import expand
from lazyseries.asymptotics.series_as_function import is_infinite_series
from lazyseries.core.number.results import UsersFunction
from lazyseries.core.number.scalars import Number
from lazyseries.errors import DomainError
from lazyseries.parsing.inputs import (
    FunctionLike,
    PointLike,
    SuppliesDerivatives,
    as_finite_point,
    as_function,
    as_point,
)
from lazyseries.series.series import Series

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from lazyseries.numerics.stable.accurate import Stable

_SAMPLES = 601
_DEFAULT_ORDERS = (1, 3, 5)
_OUTLIERS = 25  # one in so many values, at each extreme, does not count towards the frame
_MARGIN = 0.4  # above and below the values, as a fraction of their range
_NO_ERROR = 2.0**-54  # where a correctly rounded value is drawn


class _Curve(NamedTuple):
    """An approximation to draw, and matplotlib's name for the style of its line."""

    f: Callable[[float], object]
    style: str


def plot(
    f: FunctionLike,
    interval: tuple[PointLike, PointLike] = (-1, 1),
    orders: Iterable[PointLike] | None = None,
    pade: Iterable[tuple[int, int]] = (),
    at: PointLike = 0,
    ax: Axes | None = None,
) -> Axes:
    """Draw a function, with its expansions and its Padé approximants at a point.

    An infinite series has no values of its own, so only its approximations are drawn. A function
    from `stable`, with neither `orders` nor `pade`, shows its relative error instead, beside that
    of its bare formula.

    Args:
        f: A function of one argument, a series, a formula as text, or a SymPy expression.
        interval: The ends of the horizontal axis, the lower first.
        orders: The orders of the expansions. With neither this nor `pade`, they are 1, 3 and 5.
        pade: The degrees (m, n) of the numerator and the denominator of each Padé approximant.
        at: The point of the approximations. It must be finite for a Padé approximant.
        ax: The matplotlib Axes to draw on. By default a new figure is made.

    Returns:
        The Axes.

    Raises:
        ImportError: If matplotlib is not installed.
        DomainError: If the interval is empty, or there is no real value to draw in it.

    Examples:
        >>> from matplotlib.figure import Figure
        >>> ax = plot("log(1 + x)", (0, 2), orders=[2], pade=[(1, 1)], ax=Figure().subplots())
        >>> [line.get_label() for line in ax.lines]
        ['log(1 + x)', 'order 2', 'Padé [1/1]']
    """
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("lazyseries.plot needs matplotlib: pip install matplotlib") from error
    function = as_function(f)
    point = as_point(at)
    pade = list(pade)
    low, high = (float(cast(SupportsFloat, as_finite_point(end))) for end in interval)
    if not low < high:
        raise DomainError(f"the interval must run from low to high, not from {low} to {high}.")
    if isinstance(f, SuppliesDerivatives) and orders is None and not pade:
        ax = ax or pyplot.subplots(layout="constrained")[1]
        return _draw_errors(cast("Stable", f), low, high, ax)

    if orders is None:
        orders = () if pade else _DEFAULT_ORDERS
    curves = {f"order {order}": _Curve(expand(function, point, order), "--") for order in orders}
    for m, n in pade:
        curves[f"Padé [{m}/{n}]"] = _Curve(_pade_approximant(function, point, m, n), "-.")
    ax = ax or pyplot.subplots(layout="constrained")[1]
    is_formal = is_infinite_series(f, point)
    if is_formal and not curves:
        raise DomainError("an infinite series is drawn by its approximations. Give `orders`.")

    # The function sets the frame, since the approximations leave it soon enough.
    xs = [low + (high - low) * k / (_SAMPLES - 1) for k in range(_SAMPLES)]
    values = _sampled(list(curves.values())[-1].f if is_formal else function, xs)
    bottom, top = _range_without_poles(values)
    margin = _MARGIN * (top - bottom) or 1
    jump = 4 * margin
    if not is_formal:
        name = f if isinstance(f, str) else getattr(f, "name", "f")
        ax.plot(xs, _broken_at_poles(values, jump), color="black", linewidth=2.2, label=name)
    for label, curve in curves.items():
        ys = _broken_at_poles(_sampled(curve.f, xs), jump)
        ax.plot(xs, ys, linestyle=curve.style, linewidth=1.5, label=label)
    ax.set(xlim=(low, high), ylim=(bottom - margin, top + margin), xlabel="x")
    ax.grid(alpha=0.3)
    ax.legend()
    return ax


def _pade_approximant(f: UsersFunction, at: Number, m: int, n: int) -> Callable[[float], object]:
    """Return the [m/n] Padé approximant of f at a point, as a function of x."""
    t = Series.variable()
    numerator, denominator = t._as_peer(cast(Number, f(as_finite_point(at) + t))).pade(m, n)
    return lambda x: numerator(x - at) / denominator(x - at)


def _draw_errors(g: Stable, low: float, high: float, ax: Axes) -> Axes:
    """Draw the relative errors of a stable function and of its bare formula."""
    import numpy as np

    is_wide = low > 0 and high > 100 * low
    xs = (np.geomspace if is_wide else np.linspace)(low, high, _SAMPLES)
    for label, errors in zip(("the formula", "stable"), g._relative_errors(xs)):
        ax.plot(xs, np.clip(errors, _NO_ERROR, 1), ".", markersize=3, label=label)
    ax.set(xscale="log" if is_wide else "linear", yscale="log", xlim=(low, high))
    ax.set(xlabel="x", ylabel="relative error")
    ax.grid(alpha=0.3)
    ax.legend()
    return ax


def _sampled(f: Callable[[float], object], xs: list[float]) -> list[float]:
    """Return the real values of f, with NaN where there is none, which matplotlib leaves blank."""

    def value(x: float) -> float:
        try:
            y = complex(cast(SupportsComplex, f(x)))
        except (ArithmeticError, ValueError):
            return math.nan
        return math.nan if y.imag else y.real

    return list(map(value, xs))


def _range_without_poles(values: list[float]) -> tuple[float, float]:
    """Return the least and the greatest value, once the outliers are set aside."""
    ordered = sorted(y for y in values if not math.isnan(y))
    if not ordered:
        raise DomainError("the function has no real value in the interval.")
    outliers = len(ordered) // _OUTLIERS
    return ordered[outliers], ordered[-1 - outliers]


def _broken_at_poles(ys: list[float], jump: float) -> list[float]:
    """Return the values with NaN after each large change of sign, so no line crosses a pole."""
    return [math.nan if a * b < 0 and abs(a - b) > jump else b for a, b in zip([0.0, *ys], ys)]
