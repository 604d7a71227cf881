"""The one way into a transform.

`derivative`, `gradient`, the sections, divided differences, automata and `pos` are each a small
`Kernel`. Whatever they have in common happens here, so all are equally accurate on every point.

| The points are | The kernel runs on |
|---|---|
| exact, or numbers of ours or the user's | the points themselves |
| floats | floats with a bound, if it has such a way; then balls; then exact numbers |
| arrays | all the points at once, in floats with a bound; then the doubtful ones as above |

In each case `lazyseries.transforms.truncated` first checks that f, if it is a truncated expansion,
is known as far as the kernel looks. `lazyseries.transforms.removable` takes over if the kernel
meets a singularity.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import cast

from lazyseries.core.number.arrays import is_array
from lazyseries.core.number.exact import are_inexact
from lazyseries.core.number.masks import has_mask
from lazyseries.core.number.num import is_being_redone_precisely
from lazyseries.core.number.results import Result, UsersFunction, as_inexact_as
from lazyseries.core.number.scalars import Number
from lazyseries.core.runtime.locks import load
from lazyseries.numerics.accuracy.adaptive_precision import Computation, correctly_rounded
from lazyseries.parsing.inputs import FunctionLike, PointLike, as_finite_point, as_function
from lazyseries.transforms.kernel import Kernel
from lazyseries.transforms.removable import run_through_singularity
from lazyseries.transforms.truncated import is_truncated, without_remainder


def transform(kernel: Kernel, f: FunctionLike, at: Iterable[PointLike]) -> Result:
    """Return the kernel's transform of f, at points as the user has given them."""
    function = as_function(f)
    points = [as_finite_point(point) for point in at]
    if any(is_array(point) or has_mask(point) for point in points):
        return at_arrays(kernel, function, points, partial(transform, kernel, function))
    if not are_inexact(points):
        return _run(kernel, function, points)
    if not is_being_redone_precisely() and not is_truncated(function):
        result = kernel.run_in_floats(function, points)
        if result is not None:
            return result
    return at_single_points(kernel, function, points)


def at_single_points(kernel: Kernel, f: UsersFunction, points: list[Number]) -> Result:
    """Return the transform where no point is an array: exactly, or correctly rounded at floats."""
    return correctly_rounded(partial(_run, kernel, f), points)


def _run(kernel: Kernel, f: UsersFunction, points: list[Number]) -> Result:
    """Return the transform in the arithmetic of the points themselves."""
    if is_truncated(f):
        f = without_remainder(kernel, f, points)
    result = run_through_singularity(kernel, f, points)
    # A result that does not depend on the point, such as a slope of 0, must be a float too.
    floats = (point for point in points if isinstance(point, float | complex))
    return as_inexact_as(result, next(floats, 0))


def at_arrays(
    kernel: Kernel, f: UsersFunction, points: list[Number], at_one_point: Computation
) -> Result:
    """Return the transform where some of the points are arrays.

    `at_one_point` is the whole transform at single numbers, for the points that need it.
    """
    on_arrays = load("lazyseries.numerics.accuracy.on_arrays")  # which imports NumPy
    run = partial(_run, kernel, f)
    return cast(Result, on_arrays.at_each_point(run, at_one_point, points, kernel.broadcasts))
