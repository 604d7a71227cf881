"""Chebyshev interpolation across a stretch of points at which floats cancel.

Beside a removable singularity a formula loses its digits, though the function that it stands for is
smooth there. So a few dozen values in arbitrary precision give a polynomial that serves for all the
points of the stretch. The polynomial is believed at a point only if three things hold:

1. its last coefficients show that it has converged, to within the error allowed at that point;
2. it agrees with the formula at every point, as far as the formula's error bound can tell;
3. it is right at the point where the formula is worst, which is where a pole would hide.

The points that fail, such as those near a zero of the function, get a narrower polynomial.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebder, chebval

from lazyseries.core.number.arrays import Array
from lazyseries.core.runtime.budgets import check_time
from lazyseries.errors import LazySeriesError, OutOfTimeError
from lazyseries.numerics.accuracy.bounded import UNIT
from lazyseries.numerics.accuracy.estimates import Estimates, allowed_error

Reference = Callable[[float], Array]  # the correctly rounded values at one point
_DEGREES = 8, 16, 32  # each has the nodes of the one before
_POINTS_PER_NODE = 3  # with fewer, a value at each point is the better bet
_TAIL = 3  # coefficients by which convergence is judged


class _ChebyshevSeries(NamedTuple):
    """A Chebyshev series on an interval, with one column of coefficients for each value."""

    middle: float
    radius: float
    coefficients: Array
    error: Array  # anywhere on the interval, in units

    def at(self, x: Array) -> tuple[Array, Array]:
        """Return the values, and the error that is allowed in each."""
        t = (x - self.middle) / self.radius
        values = chebval(t, self.coefficients)
        slopes = chebval(t, chebder(self.coefficients)) / self.radius
        return values, allowed_error(values, x * slopes)


def interpolate(x: Array, estimates: Estimates, reference: Reference, fewest: int) -> Array:
    """Correct `estimates.values` in place where a polynomial serves, and return a mask of where.

    A stretch of less than `fewest` points is left as it is.
    """
    fewest = max(fewest, _DEGREES[0] * _POINTS_PER_NODE)
    is_done = np.zeros(x.size, bool)
    stretches = [np.argsort(x, kind="stable")]
    while stretches:
        check_time()
        places = stretches.pop()
        if places.size < fewest or x[places[0]] == x[places[-1]]:
            continue
        gaps = np.diff(x[places])
        if gaps.max() > gaps.sum() / 4:
            stretches += np.split(places, [gaps.argmax() + 1])
            continue
        is_served = _serve(x, places, estimates, reference)
        is_done[places[is_served]] = True
        rest = places[~is_served]
        has_made_progress = 2 * rest.size <= places.size
        stretches += [rest] if has_made_progress else np.array_split(rest, 2)
    return is_done


def _serve(x: Array, places: Array, estimates: Estimates, reference: Reference) -> Array:
    """Try one polynomial on points that are in order. Return a mask of those that it has served."""
    none = np.zeros(places.size, bool)
    points, errors = x[places], estimates.errors[:, places]
    try:
        polynomial = _converged(reference, points)
        if polynomial is None:
            return none
        values, allowed = polynomial.at(points)
        is_served = np.asarray((polynomial.error[:, None] <= allowed).all(axis=0))
        worst = np.where(is_served, errors.max(axis=0), 0).argmax()
        truth = reference(float(points[worst]))
    except OutOfTimeError:
        raise
    except LazySeriesError:  # a node is singular, or lies outside the domain
        return none
    distance = abs(values - estimates.values[:, places])
    agrees_with_formula = distance <= UNIT * (2 * errors + polynomial.error[:, None] + allowed)
    is_right_at_worst = abs(values[:, worst] - truth) <= UNIT * allowed[:, worst]
    if not (agrees_with_formula.all() and is_right_at_worst.all()):
        return none
    estimates.store(places[is_served], values[:, is_served])
    return is_served


def _converged(reference: Reference, points: Array) -> _ChebyshevSeries | None:
    """Return the first interpolant across the points whose last coefficients are rounding noise."""
    low, high = float(points[0]), float(points[-1])
    middle, radius = low / 2 + high / 2, high / 2 - low / 2
    for degree in _DEGREES:
        if degree * _POINTS_PER_NODE > points.size:
            break
        orders = np.arange(degree + 1)
        nodes = middle + radius * np.sin(np.pi * (0.5 - orders / degree))
        coefficients = _coefficients(np.array([reference(x) for x in nodes.tolist()]))
        sizes = abs(coefficients)
        steepness = orders**2 @ sizes  # a bound on the slope, over the half width
        # The values are rounded, and so are the nodes.
        noise = sizes.sum(axis=0) + steepness * (1 + abs(middle) / radius)
        tail = sizes[-_TAIL:].max(axis=0) / UNIT
        if (tail <= 2 * noise).all():
            return _ChebyshevSeries(middle, radius, coefficients, 4 * (tail + noise))
    return None


def _coefficients(values: Array) -> Array:
    """Return the Chebyshev coefficients, from the values at the extrema of the last polynomial."""
    degree = len(values) - 1
    round_the_circle = np.concatenate([values, values[-2:0:-1]])
    coefficients = np.fft.fft(round_the_circle, axis=0)[: degree + 1] / degree
    coefficients[[0, -1]] /= 2
    return coefficients if np.iscomplexobj(values) else coefficients.real
