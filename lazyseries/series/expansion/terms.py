"""The point at which an expansion is taken, and one term of it in the user's own variable.

Monomials are in a variable X that tends to +∞. A `Point` relates X to the user's x, and so turns a
monomial into a formula. A `Term` prints and evaluates through that formula.
"""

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

Show = Callable[[Number], Tree]  # lays out a coefficient
_Power = tuple[Tree, Exact]  # a base and its exponent


class Point(NamedTuple):
    """Where an expansion is taken, and from which side.

    At a finite point x = at + direction/X. Where `at` is infinite, x = direction·X.

    Attributes:
        at: The point that x tends to.
        direction: 1 for the right or for +∞, -1 for the left or for -∞, or a complex number.
        name: The name of x.
    """

    at: Number = 0
    direction: Exact = 1
    name: str = "x"

    @property
    def is_far(self) -> bool:
        """Whether the point is at infinity."""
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
        """Whether the point is written as neither 0 nor infinity."""
        if has_parameters(self.at):  # comparing it with 0 would split into cases
            return True
        return not self.is_far and self.at != 0

    @property
    def _reads_backwards(self) -> bool:
        """Whether the distance to the point is written as at - x, like 1 - x to the left of 1."""
        return self.direction == -1 and self._is_shifted

    def _offset(self) -> Tree:
        """Return the formula x - at, which is just x at 0 and at infinity."""
        x = leaf(Head.VARIABLE, self.name)
        return layout.total([x, layout.tree_of(-self.at)]) if self._is_shifted else x

    def distance(self) -> Tree:
        """Return the positive formula offset/direction: X at infinity, and 1/X elsewhere."""
        if self.direction == 1:
            return self._offset()
        if self._reads_backwards:
            x = leaf(Head.VARIABLE, self.name)
            return layout.total([layout.tree_of(self.at), layout.negated(x)])
        return layout.product(divide(1, self.direction), [(self._offset(), 1)])

    def _iterated_log(self, k: int) -> Tree:
        """Return the formula of the kth iterated logarithm of X, for k >= 1."""
        tree = call(built_in("log"), self.distance())
        if not self.is_far:
            tree = layout.negated(tree)
        for _ in range(k - 1):
            tree = call(built_in("log"), tree)
        return tree

    def _power_of_log(self, k: int, e: Exact) -> tuple[Exact, _Power]:
        """Return the eth power of the kth iterated logarithm of X, as a constant times a power.

        An integer power lets a sign or a direction move into the constant. So the result reads
        x**2 and log(x)**3, and not (-x)**2 and (-log(x))**3.
        """
        if k == 0:
            if not self.is_far:
                e = -e
            if type(e) is int and not self._reads_backwards:
                return power(self.direction, -e), (self._offset(), e)
            return 1, (self.distance(), e)
        if k == 1 and type(e) is int and not self.is_far:
            return (-1 if e % 2 else 1), (call(built_in("log"), self.distance()), e)
        return 1, (self._iterated_log(k), e)

    def powers(self, m: Monomial) -> tuple[Exact, list[_Power]]:
        """Return the monomial as a constant and a list of powers of formulas in x.

        Powers of x and of its logarithms come first, then one exponential, then closed factors.
        """
        constant: Exact = 1
        powers: list[_Power] = []
        for k in sorted(g for g in m.powers if isinstance(g, int)):
            factor, base_and_exponent = self._power_of_log(k, m.powers[k])
            constant = constant * factor
            powers.append(base_and_exponent)
        arguments = sorted((g for g in m.powers if isinstance(g, Monomial)), key=by_size)
        if arguments:
            total = layout.total(self.tree(m.powers[g], g) for g in reversed(arguments))
            powers.append((call(built_in("exp"), total), 1))
        closed = sorted((g for g in m.powers if isinstance(g, ClosedFactor)), key=lambda g: g.text)
        return constant, powers + [(g.tree, m.powers[g]) for g in closed]

    def tree(self, coefficient: Number, m: Monomial, show: Show = layout.tree_of) -> Tree:
        """Return the formula of coefficient·m."""
        constant, powers = self.powers(m)
        signed = int_if_whole(coefficient if constant == 1 else coefficient * constant)
        return layout.product(show(signed), powers)

    def size(self, m: Monomial) -> Tree:
        """Return the formula of the monomial up to a constant, as it stands inside O(...)."""
        _, powers = self.powers(m)
        return layout.unbracketed(layout.product(1, powers))


def _walk(point: Point, m: Monomial) -> Walk:
    """Return the steps that evaluate the monomial."""
    return Walk(point.tree(1, m))


_cached_walk: Callable[..., Walk] = lru_cache(4096)(_walk)


class Term:
    """One term of an expansion: a coefficient times a monomial that is positive near the point.

    Terms come from `Expansion.terms`, `Expansion.remainder` and `dominant_term`. A term can be
    called, compared, hashed and pickled. A constant term equals its coefficient.

    The constructor takes the stored form, and is seldom needed. The monomial is in a variable X
    that tends to +∞, which is x/direction at infinity and direction/(x - at) elsewhere.

    Args:
        coefficient: The constant factor.
        factors: Pairs (generator, exponent). A generator is ("log", k) for the kth iterated
            logarithm of X, so that ("log", 0) is X; ("exp", factors); or ("closed", ...) for a
            factor that is kept as a formula.
        at: The point of the expansion.
        direction: The direction from which x approaches it: 1 is the right, and -1 the left.
        name: The name of the variable.

    Examples:
        >>> expand("sin(x)", order=3).terms
        (x, -x**3/6)
        >>> Term(3, [(("log", 0), 2), (("log", 1), 1)], at=oo)
        3*x**2*log(x)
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
        self._coefficient = coefficient
        self._point = Point(at, direction, name)
        self._monomial = factors if isinstance(factors, Monomial) else from_data(factors, name)

    @property
    def coefficient(self) -> Any:
        """The constant that multiplies the positive monomial.

        Its sign is that of the term near the point, which may not be the sign that is printed.

        Examples:
            >>> dominant_term("sin(x) - x").coefficient
            Fraction(-1, 6)
            >>> term = dominant_term("2*x*log(x)")
            >>> term, term.coefficient
            (2*x*log(x), -2)
        """
        return self._coefficient

    @property
    def exponent(self) -> Exact:
        """The power of the distance to the point or, at infinity, the power of x.

        Logarithms and exponentials in the term do not count.

        Examples:
            >>> dominant_term("sin(x) - x").exponent
            3
            >>> dominant_term("log(x)/(1 + x**2)", oo).exponent
            -2
        """
        exponent = self._monomial.x_exponent
        return exponent if self._point.is_far else -exponent

    @in_float_range("a value")
    def __call__(self, x: Number) -> Any:
        """Return the value of the term at x.

        Args:
            x: A number of any kind, or an array. An exact number gives an exact value.

        Raises:
            TooLargeError: If a float is called for and the value is too large for one.

        Examples:
            >>> term = dominant_term("sin(x) - x")
            >>> term(2), term(3.0)
            (Fraction(-4, 3), -4.5)
        """
        if has_mask(x):
            return keeping_mask(self, cast(Array, x))
        coefficient = self._coefficient
        if has_parameters(coefficient):
            x = exact_if_float(x)
        if is_array(x) and x.dtype.kind != "O":
            coefficient = coefficient * 1.0  # or the result would be an array of objects
        # Equal points may differ in what is assumed of their parameters, so those are not cached.
        walk = _walk if has_parameters(self._point.at) else _cached_walk
        value = coefficient * evaluate(walk(self._point, self._monomial), x)
        if is_array(x) or type(x) is float:
            value = value + 0 * x  # so that a constant term takes the type and the shape of x
        return int_if_whole(value)

    def _with_constants(self, f: Unary) -> Term:
        """Return the term with f applied to its constants, which gives its parameters values."""
        at, direction, name = self._point
        return Term(f(self._coefficient), self._monomial.with_constants(f), f(at), direction, name)

    def _key(self) -> tuple[Monomial, Point, Number]:
        return self._monomial, self._point, self._coefficient

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Term):
            return self._key() == other._key()
        return not self._monomial.powers and bool(self._coefficient == other)

    def __hash__(self) -> int:
        if not self._monomial.powers:
            return hash(self._coefficient)
        return hash((self._coefficient, self._monomial))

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
