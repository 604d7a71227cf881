"""NumPy's masked arrays: a result keeps the mask, and a masked entry is never evaluated.

What lies under a mask is often the very point at which a function is singular, or a NaN.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from typing import Any, cast

from lazyseries.core.number.arrays import Array, is_array


def has_mask(value: object) -> bool:
    """Return whether the value is a masked array, of any dimension, without importing NumPy."""
    # No masked array can exist before `numpy.ma` is loaded, and nothing is an instance of ().
    masked_arrays = sys.modules.get("numpy.ma")
    return isinstance(value, getattr(masked_arrays, "MaskedArray", ()))


def keeping_mask(compute: Callable[[Array], Array], array: Array) -> Array:
    """Return `compute(array)`, for a `compute` that acts on each point alone.

    Anything but a masked array goes straight to `compute`. For a masked array, `compute` gets the
    unmasked points as a plain array of one dimension, which may be empty, and its result is put
    back in their places. If it returns a tuple or a list of arrays, each of them gets the mask.
    """
    return cast(Array, keeping_masks(compute, array))


def keeping_masks(compute: Callable[..., Any], *arguments: Any) -> Any:
    """Return `compute(*arguments)`, masked wherever one of the arguments is.

    This is `keeping_mask` for several arguments. The arrays among them are broadcast together, and
    the rest are passed as they are.
    """
    if not any(map(has_mask, arguments)):
        return compute(*arguments)
    import numpy as np

    arrays = {k: a for k, a in enumerate(arguments) if has_mask(a) or is_array(a)}
    mask = joint_mask(list(arrays.values()))
    unmasked = list(arguments)
    for k, array in arrays.items():
        unmasked[k] = np.broadcast_to(np.asarray(array), mask.shape)[~mask]
    return _under_mask(compute(*unmasked), mask)


def joint_mask(arrays: Sequence[Array]) -> Array:
    """Return where any of the arrays is masked, once they are broadcast together."""
    import numpy as np

    mask = np.zeros(np.broadcast_shapes(*(array.shape for array in arrays)), dtype=bool)
    for array in arrays:
        mask |= np.ma.getmaskarray(array)
    return mask


def _under_mask(result: object, mask: Array) -> object:
    """Return the masked array that has the result at the places which the mask leaves open."""
    import numpy as np

    if type(result) is tuple or type(result) is list:
        return type(result)(_under_mask(part, mask) for part in result)
    if is_array(result):
        values = result
    elif isinstance(result, int | float | complex | np.generic):
        values = np.asarray(result)
    else:
        values = np.empty((), dtype=object)  # NumPy would take a series for a sequence
        values[()] = result
    spread = np.ma.array(np.zeros(mask.shape + values.shape[1:], values.dtype), mask=True)
    spread[~mask] = values
    return spread if spread.ndim else spread[()]
