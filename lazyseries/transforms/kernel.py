"""The interface that each transform implements.

Only `Kernel.run` is required. The other methods are hooks through which the front door,
`lazyseries.api.front_door`, finds a faster route at floats or passes a removable singularity.
"""

from __future__ import annotations

from abc import ABC, abstractmethod

from lazyseries.core.number.results import Result, UsersFunction
from lazyseries.core.number.scalars import Number


class Kernel(ABC):
    """The algebra of one transform, which knows nothing of floats, arrays or remainders.

    Attributes:
        broadcasts: How the transform treats an array of points. If true, it is as a NumPy ufunc:
            integers become floats, single precision is kept, an array in f broadcasts with the
            points, and a tuple becomes a tuple of arrays. If false, each entry of the result is
            simply the transform at that point.
    """

    broadcasts = False

    @abstractmethod
    def run(self, f: UsersFunction, points: list[Number]) -> Result:
        """Call f on the transform's own kind of number, and read the answer off its result.

        The points may be of any kind. The answer must be linear in f. Where the arithmetic is
        singular, this raises PoleError or DomainError.
        """

    def run_in_floats(self, f: UsersFunction, points: list[Number]) -> Result | None:
        """Return the answer at single floats by a fast method, or None if it cannot be trusted.

        On None the front door calls `run` in ball arithmetic, which is rigorous but slower.
        """
        return None

    def handles_singularities(self, points: list[Number]) -> bool:
        """Return whether `run` has itself looked past any removable singularity at the points."""
        return False

    def check_continuous(self, f: UsersFunction, points: list[Number]) -> None:  # noqa: B027
        """Raise an error if the limit of the transform at singular points is not its value.

        The slope of abs(x)/x tends to 0 from both sides of 0, yet the function jumps there and has
        no derivative. By default there is nothing to check.
        """

    def moved(self, points: list[Number], t: Number) -> list[Number]:
        """Return the points, each moved off a singularity by a small t.

        Points that were one object stay one object. Balls and truncated series are seen to be
        equal only in that way, and a kernel may need to know that a point repeats.
        """
        sums = {id(point): point + t for point in points}
        return [sums[id(point)] for point in points]
