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
    """The library's link to one other package.

    This class itself serves for objects of which nothing is known but their arithmetic. The first
    group of methods is asked of any bridge. Each later group is asked of one package's bridge
    alone, and is declared here so that the lower packages can call it without importing that
    bridge.
    """

    # Asked of any foreign number

    def apply(self, function: Any, value: Number) -> Number:
        """Return one of our functions at one of the package's numbers."""
        raise TypeError(f"{function.name} takes a number, not {type(value).__name__}.")

    def is_zero(self, value: Number) -> bool:
        """Return whether the value is zero."""
        return bool(value == 0)

    def parts(self, value: Number) -> tuple[Number, Number]:
        """Return the real and the imaginary part. A formal symbol counts as real.

        A value that is real on its face must be returned itself, since `queries.is_real` uses `is`.
        """
        return value, 0

    def as_plain(self, value: Number) -> Exact | float | complex | None:
        """Return the value as a plain or exact number, or None if it is no single known number."""
        return None

    def is_inexact(self, value: Number) -> bool:
        """Return whether the value is a single number whose arithmetic rounds."""
        return isinstance(value, numbers.Number) and not isinstance(value, numbers.Rational)

    def ring(self) -> Any:
        """Return the `Ring` for series over these numbers, or None if their arithmetic serves."""
        return None

    # SymPy only: reading its expressions

    def as_formula(self, value: object, variable: object) -> Any:
        """Return the `Formula` that an expression stands for, or None if it is no expression.

        If `variable` is None, the expression may have one symbol at most. Otherwise it names the
        variable, or is "" for none, and all other symbols are parameters.
        """
        return None

    def substituted(self, value: object, values: Mapping[str, object]) -> object:
        """Return the expression with values in place of the symbols of those names."""
        raise NotImplementedError

    # SymPy only: writing our results as its expressions

    def from_tree(self, tree: Tree) -> Number:
        """Return the expression for one of our trees."""
        raise NotImplementedError

    def from_condition(
        self, clauses: Iterable[Iterable[Any]], symbols: Mapping[str, object]
    ) -> object:
        """Return the condition that all the facts of at least one clause hold.

        `symbols` gives the user's own symbol for the name of a parameter, where there is one.
        """
        raise NotImplementedError

    def from_cases(self, pairs: Iterable[tuple[object, object]]) -> object:
        """Return the piecewise expression for the (condition, result) pairs of a `Cases`."""
        raise NotImplementedError

    def from_term(self, coefficient: Number, monomial: Tree) -> Number:
        """Return the expression for one term of an expansion."""
        raise NotImplementedError

    def from_expansion(self, expansion: Any) -> Number:
        """Return the expression for an `Expansion`, with its remainder as an order term."""
        raise NotImplementedError

    # mpmath only

    def from_constant(self, value: Exact, bits: int) -> Number:
        """Return an exact number as one of the package's floats, to so many bits."""
        raise NotImplementedError

    # NumPy only

    def ufunc(
        self,
        ufunc: Callable[..., object],
        method: str,
        inputs: Sequence[Number],
        options: Mapping[str, object],
    ) -> object:
        """Return the result of a universal function that has one of our numbers as an input."""
        return NotImplemented

    def array_function(
        self,
        function: Callable[..., object],
        types: Collection[type],
        args: Sequence[object],
        options: Mapping[str, object],
    ) -> object:
        """Return the result of any other function that is given one of our numbers."""
        return NotImplemented

    def holding_numbers(self, array: T) -> T:
        """Return an array of our numbers as one on which NumPy's functions use our rules."""
        return array


@cache
def bridge_to(package: str) -> Bridge:
    """Return the bridge to the package of that name, or the default if it has none."""
    if package not in _BRIDGED:
        return Bridge()
    found: Bridge = locks.load(f"lazyseries.api.bridges.{package}_bridge").BRIDGE
    return found


def bridge_for(value: object) -> Bridge:
    """Return the bridge to the package that defines the value's type."""
    return bridge_to(origin(value))
