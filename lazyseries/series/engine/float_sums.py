"""The schoolbook sums of a long product of floats, by NumPy where it is installed.

An FFT would be faster still, but would bury a small coefficient under the errors of the large ones.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cache
from importlib.util import find_spec
from itertools import chain, islice
from typing import cast

from lazyseries.core.number.scalars import Number

LONG = 128  # terms of a sum from which NumPy repays its call
_MAX_EXACT = 2**1000  # an int or a Fraction below this is sure to fit a float


@cache
def is_available() -> bool:
    """Return whether NumPy is installed, without importing it."""
    return find_spec("numpy") is not None


class _Column:
    """The coefficients of one factor as an array, up to the first that is no plain real number.

    Attributes:
        forwards: The first `count` coefficients, and then spare room.
        backwards: The same reversed, so that both halves of a dot product are contiguous.
        is_closed: Whether a coefficient has been met that the array cannot hold.
    """

    def __init__(self) -> None:
        import numpy as np

        self.forwards = self.backwards = np.zeros(0)
        self.count = 0
        self.is_closed = False

    def holds(self, items: list[Number], n: int) -> bool:
        """Return whether the array has the first n items, after copying in any new ones."""
        if n > self.count and not self.is_closed:
            self._take(items)
        return n <= self.count

    def _take(self, items: list[Number]) -> None:
        import numpy as np

        low = high = self.count
        for item in items[low:]:
            is_exact = type(item) in (int, Fraction) and abs(cast(Fraction, item)) < _MAX_EXACT
            if not (is_exact or type(item) is float):
                break
            high += 1
        if high > len(self.backwards):
            self.forwards = np.resize(self.forwards, 2 * high)
            self.backwards = self.forwards[::-1].copy()
        fresh = cast(list[float], items[low:high])
        self.forwards[low:high] = fresh
        self.backwards[::-1][low:high] = fresh
        self.count = high
        self.is_closed = high < len(items)


class FloatSums:
    """The coefficients of one product, each as a dot product of two arrays."""

    def __init__(self) -> None:
        import numpy as np

        self.left, self.right = _Column(), _Column()
        self.dot = np.vdot  # which, as Python does, overflows with no warning

    def coefficient(
        self, a: list[Number], b: list[Number], k: int, low: int, high: int
    ) -> float | None:
        """Return Σ a[i]·b[k - i] for low <= i < high, or None unless it is sure to be a float."""
        left, right = self.left, self.right
        if not (left.holds(a, high) and right.holds(b, k - low + 1)):
            return None
        if not any(type(a[i]) is float or type(b[k - i]) is float for i in range(low, high)):
            return None
        end = len(right.backwards) - k - 1
        return float(self.dot(left.forwards[low:high], right.backwards[end + low : end + high]))

    def coefficients(self, a: list[Number], b: list[Number], low: int, high: int) -> list[Number]:
        """Return coefficients low to high - 1 of a·b, or [] unless all are sure to be floats."""
        has_float = float in map(type, chain(islice(a, LONG), islice(b, LONG)))
        if not has_float or low < LONG:
            return []
        if not (self.left.holds(a, high) and self.right.holds(b, high)):
            return []
        x, y, dot = self.left.forwards, self.right.backwards, self.dot
        return [float(dot(x[:n], y[-n:])) for n in range(low + 1, high + 1)]
