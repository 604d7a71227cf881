"""The few calls that go from an earlier package to a later one.

Imports run one way, but some operations really do need a later package. The root of 2 is a symbolic
constant, `x ** y` needs the table's exp and log, and `Series.parse` reads text.
Each such call is a method of `Algebra`. Its one implementation is `lazyseries.api.algebra`, which
`algebra()` loads on first use.

`lazyseries.core.number.foreign` is the only other such way. It leads to the bridges to NumPy, SymPy
and mpmath.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from fractions import Fraction
from functools import cache
from typing import Any, Protocol, TypeVar

from lazyseries.core.number.exact import Exact
from lazyseries.core.number.scalars import Number, Rational, Unary
from lazyseries.core.runtime import locks
from lazyseries.core.trees.tree import Tree

T = TypeVar("T")


class Algebra(Protocol):
    """What the earlier packages may ask of the later ones."""

    # Series

    def taylor_terms(self, f: Unary, point: Number) -> Iterable[tuple[Rational, Number]]:
        """Return the pairs (k, c) of the non-zero terms c·t**k of f(point + t)."""

    # Exact constants, and the table of functions

    def function(self, name: str) -> Callable[..., Number]:
        """Return one of the library's own functions, by the name that it has in formulas."""

    def constant(self, name: str) -> Exact:
        """Return pi, E, EulerGamma or I."""

    def parameter(self, leaf: Tree, *, assuming: bool) -> Exact:
        """Return the parameter of a leaf. `assuming` applies the assumptions that are in force."""

    def without_splitting(self) -> AbstractContextManager[None]:
        """Return a context in which an open question on parameters starts no new case."""

    def exact(self, value: float | complex) -> Exact:
        """Return the exact number that a float stands for."""

    def power(self, base: Number, exponent: Number) -> Number:
        """Return base ** exponent, as `lazyseries.core.functions.powers.power` does."""

    def root(self, base: Rational, exponent: Fraction) -> Exact:
        """Return the principal value of a fractional power."""

    def rules_from_equation(self, function: Any, *given: Any) -> tuple[Any, Any]:
        """Return the rules `derivative` and `near` of a user's `Function` that has an equation."""

    # Text

    def parse_tree(self, text: str, parameters: frozenset[str] | None = None) -> Tree:
        """Return the tree of a formula. If parameters are named, its variable is `_`."""

    def parse_constant(self, text: str, parameters: Sequence[str], assume: str) -> Number:
        """Return the value of a formula that has no variable."""

    def parse_series(self, text: str, ring: Any) -> Number:
        """Return the series that a formula or a system of equations defines."""

    # Limits and numerics

    def limit(self, f: Callable[[Number], list[Number]], side: str) -> list[Number]:
        """Return the limit of each of f's values, as its argument tends to 0 from one side."""

    def correctly_rounded(self, run: Callable[[list[Number]], T], floats: list[Number]) -> T:
        """Return run(floats), computed in enough bits for each float of it to be right."""

    def matrix_function(self, matrix: Any, f: Unary, name: str) -> Number:
        """Return a function of a square `Matrix`. The name is for messages."""


@cache
def algebra() -> Algebra:
    """Return the implementation of `Algebra`, and load it if this is its first use."""
    found: Algebra = locks.load("lazyseries.api.algebra").ALGEBRA
    return found


def exact_if_float(value: Number) -> Number:
    """Return the exact number that a float or a complex stands for, and anything else as it is."""
    return algebra().exact(value) if isinstance(value, float | complex) else value
