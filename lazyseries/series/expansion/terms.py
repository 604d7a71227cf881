"""Where an expansion is taken, and one term of it in the user's own variable."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple, cast

from lazyseries.core.algebra import exact_if_float
from lazyseries.core.functions.powers import power
from lazyseries.core.functions.rules import built_in
from lazyseries.core.number.arrays import Array, is_array
from lazyseries.core.number.exact import Exact, has_parameters
from lazyseries.core.number.foreign import bridge_to
from lazyseries.core.number.masks import has_mask, keeping_mask
from lazyseries.core.number.scalars import Number, Unary, divide, int_if_whole, is_infinite
from lazyseries.core.runtime.pickling import Reduced, public
from lazyseries.core.trees import layout
from lazyseries.core.trees.evaluation import evaluate
from lazyseries.core.trees.latex import latex
from lazyseries.core.trees.text import digits, text
from lazyseries.core.trees.tree import Head, Tree, Walk, call, leaf
from lazyseries.errors import in_float_range
from lazyseries.series.expansion.monomials import ClosedFactor, Monomial, by_size
from lazyseries.series.expansion.stored import Factors, as_data, from_data

Show = Callable[[Number], Tree]


class Point(NamedTuple):
    """x = at + direction/X at a finite point, and x = direction·X where `at` is infinite."""

    at: Number = 0
    direction: Exact = 1
    name: str = "x"

    @property
    def is_far(self) -> bool:
        return is_infinite(self.at)

    def __str__(self) -> str:
        if self.is_far:
            infinity = layout.product(self.direction, [(leaf(Head.VERBATIM, "oo"), 1)])
            return f"{self.name} = {text(infinity)}"
        sides: dict[Exact, str] = {1: "the right", -1: "the left"}
        side = sides.get(self.direction) or f"direction {self.direction}"
        return f"{self.name} = {digits(self.at)} from {side}"

    @property
    def _is_shifted(self) -> bool:
        return has_parameters(self.at) or not self.is_far and self.at != 0

    def _offset(self) -> Tree:
        """x - at."""
        x = leaf(Head.VARIABLE, self.name)
        return layout.total([x, layout.tree_of(-self.at)]) if self._is_shifted else x

    def distance(self) -> Tree:
        """X where the point is infinite, and 1/X elsewhere."""
        if self.direction == 1:
            return self._offset()
        if self.direction == -1 and self._is_shifted:
            x = leaf(Head.VARIABLE, self.name)
            return layout.total([layout.tree_of(self.at), layout.negated(x)])
        return layout.product(divide(1, self.direction), [(self._offset(), 1)])

    def _log(self, k: int) -> Tree:
        tree = call(built_in("log"), self.distance())
        tree = tree if self.is_far else layout.negated(tree)
        for _ in range(k - 1):
            tree = call(built_in("log"), tree)
        return tree

    def powers(self, m: Monomial) -> tuple[Exact, list[tuple[Tree, Exact]]]:
        """The monomial as a constant times powers of formulas."""
        unit: Exact = 1
        powers: list[tuple[Tree, Exact]] = []
        for k in sorted(g for g in m.powers if isinstance(g, int)):
            e = m.powers[k]
            if k == 0:
                e = e if self.is_far else -e
                reads_backwards = self.direction == -1 and self._is_shifted  # as 1 - x does
                if type(e) is int and not reads_backwards:
                    unit = unit * power(self.direction, -e)
                    powers.append((self._offset(), e))
                else:
                    powers.append((self.distance(), e))
            elif k == 1 and type(e) is int and not self.is_far:
                unit = -unit if e % 2 else unit
                powers.append((call(built_in("log"), self.distance()), e))
            else:
                powers.append((self._log(k), e))
        if inside := sorted((g for g in m.powers if isinstance(g, Monomial)), key=by_size)[::-1]:
            powers.append(
                (call(built_in("exp"), layout.total(self.tree(m.powers[g], g) for g in inside)), 1)
            )
        closed = sorted((g for g in m.powers if isinstance(g, ClosedFactor)), key=lambda g: g.text)
        return unit, powers + [(g.tree, m.powers[g]) for g in closed]

    def tree(self, coefficient: Number, m: Monomial, show: Show = layout.tree_of) -> Tree:
        unit, powers = self.powers(m)
        signed = int_if_whole(coefficient if unit == 1 else coefficient * unit)
        return layout.product(show(signed), powers)

    def size(self, m: Monomial) -> Tree:
        """The monomial, without regard to its sign."""
        return layout.unbracketed(layout.product(1, self.powers(m)[1]))


def _walk(point: Point, m: Monomial) -> Walk:
    return Walk(point.tree(1, m))


_remembered_walk: Callable[..., Walk] = lru_cache(4096)(_walk)


class Term:
    """One term of an expansion: a coefficient times a monomial that is positive near the point.

    Expansions make these. The constructor is the stored form: `factors` is a tuple of pairs
    (generator, exponent) in X, which is x/direction at infinity and direction/(x - at) elsewhere.
    A generator is ("log", k) for the kth logarithm of X, ("exp", factors), or ("closed", ...).
    """

    __slots__ = ("_coefficient", "_monomial", "_point")

    def __init__(
        self,
        coefficient: Number,
        factors: Factors | Monomial = (),
        at: Number = 0,
        direction: Exact = 1,
        name: str = "x",
    ) -> None:
        self._coefficient, self._point = coefficient, Point(at, direction, name)
        self._monomial = factors if isinstance(factors, Monomial) else from_data(factors, name)

    @property
    def coefficient(self) -> Any:
        """The constant factor."""
        return self._coefficient

    @property
    def exponent(self) -> Exact:
        """The power of the distance to the point; at infinity, the power of x."""
        e = self._monomial.powers.get(0, 0)
        return e if self._point.is_far else -e

    @in_float_range("a value")
    def __call__(self, x: Number) -> Any:
        """The value at x."""
        if has_mask(x):
            return keeping_mask(self, cast(Array, x))
        x = exact_if_float(x) if has_parameters(self._coefficient) else x
        c = self._coefficient * 1.0 if is_array(x) and x.dtype.kind != "O" else self._coefficient
        walk = _walk if has_parameters(self._point.at) else _remembered_walk
        value = c * evaluate(walk(self._point, self._monomial), x)
        return int_if_whole(value + 0 * x if is_array(x) or type(x) is float else value)

    def _with_constants(self, f: Unary) -> Term:
        return Term(
            f(self._coefficient),
            self._monomial.with_constants(f),
            f(self._point.at),
            *self._point[1:],
        )

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Term):
            mine, theirs = ((t._monomial, t._point, t._coefficient) for t in (self, other))
            return mine == theirs
        return not self._monomial.powers and bool(self._coefficient == other)

    def __hash__(self) -> int:
        return hash(
            (self._coefficient, self._monomial) if self._monomial.powers else self._coefficient
        )

    def _tree(self) -> Tree:
        return self._point.tree(self._coefficient, self._monomial)

    def __repr__(self) -> str:
        return text(self._tree())

    def __reduce__(self) -> Reduced:
        return public("Term"), (self._coefficient, as_data(self._monomial), *self._point)

    def _repr_latex_(self) -> str:
        return f"${latex(self._tree())}$"

    def _sympy_(self) -> object:
        return bridge_to("sympy").from_term(self._coefficient, self._point.tree(1, self._monomial))
