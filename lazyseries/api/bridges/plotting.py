"""A function beside its approximations, with matplotlib."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, SupportsComplex, SupportsFloat, cast

from lazyseries.asymptotics.expand import expand
from lazyseries.asymptotics.series_as_function import is_infinite_series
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
_NO_ERROR = 2.0**-54  # where a correctly rounded value is drawn


def plot(
    f: FunctionLike,
    interval: tuple[PointLike, PointLike] = (-1, 1),
    orders: Iterable[PointLike] | None = None,
    pade: Iterable[tuple[int, int]] = (),
    at: PointLike = 0,
    ax: Axes | None = None,
) -> Axes:
    """Draw f, its expansions at `at` to each of `orders`, and its Padé approximants (m, n).

    Returns the matplotlib Axes. With neither `orders` nor `pade`, the orders are 1, 3 and 5; but
    a function from `stable` then shows its error, beside that of its bare formula. An infinite
    series has no values of its own, so only its approximations are drawn.
    """
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("lazyseries.plot needs matplotlib: pip install matplotlib") from error
    g, at, pade = as_function(f), as_point(at), list(pade)
    low, high = (float(cast(SupportsFloat, as_finite_point(end))) for end in interval)
    if not low < high:
        raise DomainError(f"the interval must run from low to high, not from {low} to {high}.")
    if isinstance(f, SuppliesDerivatives) and orders is None and not pade:
        ax = ax or pyplot.subplots(layout="constrained")[1]
        return _errors(cast("Stable", f), low, high, ax)
    xs = [low + (high - low) * k / (_SAMPLES - 1) for k in range(_SAMPLES)]
    curves: dict[str, tuple[Callable[[float], object], str]] = {}
    for order in (() if pade else (1, 3, 5)) if orders is None else orders:
        curves[f"order {order}"] = expand(g, at, order), "--"
    for m, n in pade:
        t = Series.variable()
        top, bottom = t._as_peer(cast(Number, g(as_finite_point(at) + t))).pade(m, n)
        curves[f"Padé [{m}/{n}]"] = (lambda x, p=top, q=bottom: p(x - at) / q(x - at)), "-."  # type: ignore[misc]
    ax = ax or pyplot.subplots(layout="constrained")[1]
    is_formal = is_infinite_series(f, at)
    if is_formal and not curves:
        raise DomainError("an infinite series is drawn by its approximations. Give `orders`.")
    values = _sampled(list(curves.values())[-1][0] if is_formal else g, xs)
    finite = sorted(y for y in values if not math.isnan(y))
    if not finite:
        raise DomainError("the function has no real value in the interval.")
    # The function sets the frame, less its poles: the approximations leave it soon enough.
    bottom_y, top_y = finite[len(finite) // 25], finite[-1 - len(finite) // 25]
    margin = 0.4 * (top_y - bottom_y) or 1
    if not is_formal:
        name = f if isinstance(f, str) else getattr(f, "name", "f")
        ax.plot(xs, _broken(values, 4 * margin), color="black", linewidth=2.2, label=name)
    for label, (curve, style) in curves.items():
        ax.plot(
            xs,
            _broken(_sampled(curve, xs), 4 * margin),
            linestyle=style,
            linewidth=1.5,
            label=label,
        )
    ax.set(xlim=(low, high), ylim=(bottom_y - margin, top_y + margin), xlabel="x")
    ax.grid(alpha=0.3)
    ax.legend()
    return ax


def _errors(g: Stable, low: float, high: float, ax: Axes) -> Axes:
    import numpy as np

    is_wide = low > 0 and high > 100 * low
    xs = (np.geomspace if is_wide else np.linspace)(low, high, _SAMPLES)
    for label, errors in zip(("the formula", "stable"), g._errors(xs)):
        ax.plot(xs, np.clip(errors, _NO_ERROR, 1), ".", markersize=3, label=label)
    ax.set(xscale="log" if is_wide else "linear", yscale="log", xlim=(low, high))
    ax.set(xlabel="x", ylabel="relative error")
    ax.grid(alpha=0.3)
    ax.legend()
    return ax


def _sampled(f: Callable[[float], object], xs: list[float]) -> list[float]:
    """Real values, with a gap wherever there is none."""

    def value(x: float) -> float:
        try:
            y = complex(cast(SupportsComplex, f(x)))
        except (ArithmeticError, ValueError):
            return math.nan
        return math.nan if y.imag else y.real

    return list(map(value, xs))


def _broken(ys: list[float], jump: float) -> list[float]:
    """No line across a pole."""
    return [math.nan if a * b < 0 and abs(a - b) > jump else b for a, b in zip([0.0, *ys], ys)]
