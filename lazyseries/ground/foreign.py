"""What the library asks of another package's numbers.

A bridge answers for one package. The bridges import the core, and the core knows only this
interface: a bridge is loaded when one of its package's values arrives.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING

from . import locks
from .scalars import Number, origin

if TYPE_CHECKING:
    from ..constants import Exact
    from ..functions import Function

_BRIDGED = ("numpy", "sympy", "mpmath")


class Bridge:
    """The defaults serve for objects of which nothing is known but their arithmetic."""

    def apply(self, function: Function, value: Number) -> Number:
        raise TypeError(f"{function.name} takes a number, not {type(value).__name__}.")

    def is_zero(self, value: Number) -> bool:
        return bool(value == 0)

    def conjugate(self, value: Number) -> Number:
        """The complex conjugate. What is only a formal symbol counts as real."""
        return value

    def as_plain(self, value: Number) -> Exact | float | complex | None:
        """The same number as one of ours, if it is a single known number."""
        return None

    def ufunc(
        self,
        takes_arrays: bool,
        ufunc: Callable[..., object],
        method: str,
        inputs: Sequence[Number],
        options: Mapping[str, object],
    ) -> object:
        """One of the package's universal functions, with one of our numbers among its inputs."""
        return NotImplemented


@cache
def bridge_to(package: str) -> Bridge:
    if package not in _BRIDGED:
        return Bridge()
    found: Bridge = locks.load(f"lazyseries.bridges.{package}_bridge").BRIDGE
    return found


def bridge_for(value: object) -> Bridge:
    return bridge_to(origin(value))
