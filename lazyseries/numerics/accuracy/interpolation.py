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
from lazyseries.errors import LazySeriesError, suppress_except_timeout
from lazyseries.numerics.accuracy.error_units import UNIT
from lazyseries.numerics.accuracy.estimates import Estimates, allowed_error

# Returns the correctly rounded values at one point: one for each number in f's result.
Reference = Callable[[float], Array]
# The degrees to try. Each has all the nodes of the one before, so no precise value is wasted.
_DEGREES = 8, 16, 32
# A polynomial must serve this many points for each node, or precise values at all are a better bet.
_POINTS_PER_NODE = 3
# A stretch is split at a gap of more than this share of its width, so that no nodes lie idle there.
_WIDEST_GAP = 1 / 4
# Convergence is judged by this many last coefficients. In an even or odd function half are zero.
_TAIL = 3
# The noise of rounding and the formula's bound are first-order estimates, and get this much slack.
_SLACK = 2
# The error of a polynomial is taken as this many times its tail and noise. Interpolation magnifies
# errors in the values by the Lebesgue constant, which is below 4 at these degrees.
_ERROR_FACTOR = 4


class _ChebyshevSeries(NamedTuple):
    """A Chebyshev series on an interval, for each number in f's result.

    Attributes:
        middle: The middle of the interval.
        radius: Half its width.
        coefficients: A row for each degree, and a column for each number.
        error: The estimated error of each number anywhere on the interval, in units.
    """

    middle: float
    radius: float
    coefficients: Array
    error: Array

    def at(self, x: Array) -> tuple[Array, Array]:
        """Return the values, and the error that is allowed in each."""
        t = (x - self.middle) / self.radius
        values = chebval(t, self.coefficients)
        slopes = chebval(t, chebder(self.coefficients)) / self.radius
        return values, allowed_error(values, x * slopes)


def interpolate_stretches(
    x: Array, estimates: Estimates, reference: Reference, fewest: int
) -> Array:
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
        if gaps.max() > _WIDEST_GAP * gaps.sum():
            stretches += np.split(places, [gaps.argmax() + 1])
            continue
        is_served = _try_polynomial(x, places, estimates, reference)
        is_done[places[is_served]] = True
        unserved = places[~is_served]
        # Each new stretch has at most half the points, so the loop ends soon.
        has_made_progress = 2 * unserved.size <= places.size
        stretches += [unserved] if has_made_progress else np.array_split(unserved, 2)
    return is_done


def _try_polynomial(x: Array, places: Array, estimates: Estimates, reference: Reference) -> Array:
    """Try one polynomial on points in ascending order, and return a mask of those it has served."""
    nowhere = np.zeros(places.size, bool)
    points, errors = x[places], estimates.errors[:, places]
    # A node may be singular, or lie outside the domain of f.
    with suppress_except_timeout(LazySeriesError) as attempt:
        polynomial = _converged_series(reference, points)
        if polynomial is None:
            return nowhere
        values, allowed = polynomial.at(points)
        is_served = np.asarray((polynomial.error[:, None] <= allowed).all(axis=0))
        # Of the points served, the one at which the formula's bound is largest.
        worst = np.where(is_served, errors.max(axis=0), 0).argmax()
        truth = reference(float(points[worst]))
    if attempt.error is not None or polynomial is None:
        return nowhere
    distance = abs(values - estimates.values[:, places])
    tolerance = _SLACK * errors + polynomial.error[:, None] + allowed
    agrees_with_formula = distance <= UNIT * tolerance
    is_right_at_worst = abs(values[:, worst] - truth) <= UNIT * allowed[:, worst]
    if not (agrees_with_formula.all() and is_right_at_worst.all()):
        return nowhere
    estimates.store(places[is_served], values[:, is_served])
    return is_served


def _converged_series(reference: Reference, points: Array) -> _ChebyshevSeries | None:
    """Return the first interpolant across the points whose last coefficients are rounding noise."""
    low, high = float(points[0]), float(points[-1])
    middle, radius = low / 2 + high / 2, high / 2 - low / 2
    for degree in _DEGREES:
        if degree * _POINTS_PER_NODE > points.size:
            break
        orders = np.arange(degree + 1)
        # The Chebyshev-Lobatto nodes cos(kπ/degree). Written as sines, they are exactly symmetric.
        nodes = middle + radius * np.sin(np.pi * (0.5 - orders / degree))
        coefficients = _chebyshev_coefficients(np.array([reference(x) for x in nodes.tolist()]))
        sizes = abs(coefficients)
        # On [-1, 1], |Tₖ| is at most 1, and by Markov's inequality |Tₖ'| is at most k².
        largest_value = sizes.sum(axis=0)
        largest_slope = orders**2 @ sizes
        # Each value is rounded. So is each node, by this many units on the scale of [-1, 1].
        node_error = 1 + abs(middle) / radius
        noise = largest_value + largest_slope * node_error
        tail = sizes[-_TAIL:].max(axis=0) / UNIT
        if (tail <= _SLACK * noise).all():
            return _ChebyshevSeries(middle, radius, coefficients, _ERROR_FACTOR * (tail + noise))
    return None


def _chebyshev_coefficients(values: Array) -> Array:
    """Return the coefficients of the polynomial that has these values at the Lobatto nodes.

    With x = cos θ a Chebyshev series is a cosine series, so this is an FFT of the even extension.
    """
    degree = len(values) - 1
    round_the_circle = np.concatenate([values, values[-2:0:-1]])
    coefficients = np.fft.fft(round_the_circle, axis=0)[: degree + 1] / degree
    coefficients[[0, -1]] /= 2
    return coefficients if np.iscomplexobj(values) else coefficients.real
