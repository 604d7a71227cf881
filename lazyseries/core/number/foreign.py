"""What the library asks of another package's numbers.

A bridge answers for one package. The bridges import the core, and the core knows only this
interface: a bridge is loaded when one of its package's values arrives.
"""

from __future__ import annotations

import numbers
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, TypeVar

from lazyseries.core.number.exact import Exact
from lazyseries.core.number.scalars import Number, origin
from lazyseries.core.runtime import locks

if TYPE_CHECKING:
    from lazyseries.core.trees.tree import Tree

T = TypeVar("T")
_BRIDGED = ("numpy", "sympy", "mpmath")


class Bridge:
    """The defaults serve for objects of which nothing is known but their arithmetic."""

    def apply(self, function: Any, value: Number) -> Number:
        raise TypeError(f"{function.name} takes a number, not {type(value).__name__}.")

    def is_zero(self, value: Number) -> bool:
        return bool(value == 0)

    def parts(self, value: Number) -> tuple[Number, Number]:
        """The real and the imaginary part. A formal symbol counts as real, and is its own part."""
        return value, 0

    def as_plain(self, value: Number) -> Exact | float | complex | None:
        """The same number as one of ours, if it is a single known number."""
        return None

    def is_inexact(self, value: Number) -> bool:
        """Whether the value is a single number whose arithmetic rounds."""
        return isinstance(value, numbers.Number) and not isinstance(value, numbers.Rational)

    def as_formula(self, value: object, variable: object) -> Any:
        """The function that an expression stands for. If a variable is given, which may be "" for
        none, its other symbols are parameters.
        """
        return None

    def substituted(self, value: object, values: Mapping[str, object]) -> object:
        """An expression, with values for the symbols of those names."""
        raise NotImplementedError

    def from_condition(
        self, clauses: Iterable[Iterable[Any]], symbols: Mapping[str, object]
    ) -> object:
        raise NotImplementedError

    def from_cases(self, pairs: Iterable[tuple[object, object]]) -> object:
        raise NotImplementedError

    def from_tree(self, tree: Tree) -> Number:
        """The package's expression for one of our trees."""
        raise NotImplementedError

    def from_constant(self, value: Exact, bits: int) -> Number:
        """The package's number of that precision."""
        raise NotImplementedError

    def from_term(self, coefficient: Number, monomial: Tree) -> Number:
        raise NotImplementedError

    def from_expansion(self, expansion: Any) -> Number:
        raise NotImplementedError

    def ring(self) -> Any:
        """The ring for series over these numbers, if their bare arithmetic does not serve."""
        return None

    def ufunc(
        self,
        ufunc: Callable[..., object],
        method: str,
        inputs: Sequence[Number],
        options: Mapping[str, object],
    ) -> object:
        """One of the package's universal functions, with one of our numbers among its inputs."""
        return NotImplemented

    def array_function(
        self,
        function: Callable[..., object],
        types: Collection[type],
        args: Sequence[object],
        options: Mapping[str, object],
    ) -> object:
        """Any other of its functions, likewise."""
        return NotImplemented

    def holding_numbers(self, array: T) -> T:
        """An array of our numbers, as one on which the package's functions come to us."""
        return array


@cache
def bridge_to(package: str) -> Bridge:
    if package not in _BRIDGED:
        return Bridge()
    found: Bridge = locks.load(f"lazyseries.api.bridges.{package}_bridge").BRIDGE
    return found


def bridge_for(value: object) -> Bridge:
    return bridge_to(origin(value))
