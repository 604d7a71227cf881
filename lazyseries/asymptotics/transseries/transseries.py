"""The public `Transseries` and `fixed_point`.

A `Transseries` is an expander, together with its closed form if it has one. Each operation builds
both and reads neither. The mathematics is in `field` and `calculus`.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import partial
from heapq import nlargest
from itertools import count
from typing import NoReturn, cast

from lazyseries.asymptotics.transseries import approximations, calculus, closed, field
from lazyseries.asymptotics.transseries.approximations import (
    approximation,
    from_approximations,
    lazily,
    termwise,
    z,
)
from lazyseries.asymptotics.transseries.closed import ClosedForm
from lazyseries.asymptotics.transseries.stabilization import StableTerms, stabilize
from lazyseries.core.algebra import exact_if_float
from lazyseries.core.functions import dispatch, local
from lazyseries.core.functions.local import Local
from lazyseries.core.functions.rules import FixedPointRules, FunctionRules
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.levels import TRANSSERIES
from lazyseries.core.number.queries import imaginary_part, is_real, real_part, sign
from lazyseries.core.number.scalars import Number, Unary
from lazyseries.core.streams.stream import Stream
from lazyseries.core.trees import layout
from lazyseries.core.trees.text import text
from lazyseries.core.trees.tree import Head, Tree, call, leaf, minus, plus
from lazyseries.errors import DomainError, LazySeriesError, bounded_depth
from lazyseries.series.expansion.expansion import Expansion, assemble
from lazyseries.series.expansion.monomials import MonomialSum, MonomialTerm, by_size
from lazyseries.series.expansion.remainders import Remainder
from lazyseries.series.series import Series
from lazyseries.symbolic.constants.constant import try_to_exact
from lazyseries.symbolic.functions.elementary import exp, log
from lazyseries.symbolic.functions.extrema import absolute


def _checked_count(k: int) -> int:
    """Return a number of steps or terms as an int, or raise DomainError if it is negative."""
    if operator.index(k) < 0:
        raise DomainError(f"a count of steps or terms cannot be {k}.")
    return operator.index(k)


def _power_tree(exponent: Number, base: Tree) -> Tree:
    return layout.product(1, [(base, exponent)])


class Transseries(Local):
    """A transseries in x as x tends to +∞, held as a lazy sequence of approximations.

    Start from `Transseries.variable()`, and use arithmetic, real powers and the library's
    functions. What is made from those, derivatives and composition alone has a closed form, and its
    terms are proved. Otherwise they are heuristic: a term is believed once it has stayed the same
    for several approximations, and `budget(care=...)` asks for more of them.

    Nothing is computed until the transseries is expanded, printed or compared, so errors come then.

    Examples:
        >>> x = Transseries.variable()
        >>> exp(x**2).integral().expand(2)
        exp(x**2)/(2*x) + exp(x**2)/(4*x**3) + o(exp(x**2)/x**3)
        >>> exp(x) > x**100
        True
    """

    __slots__ = ("_closed", "_expander", "_operand", "_real")
    _level = TRANSSERIES
    _expander: Series
    _closed: ClosedForm | None
    _operand: Series  # the expander, as the heuristic steps of other transseries should see it
    _real: bool  # whether no complex number has gone into it

    def __init__(self) -> None:
        raise TypeError("start from Transseries.variable().")

    @staticmethod
    def variable() -> Transseries:
        """Return x, the variable that tends to +∞.

        Examples:
            >>> Transseries.variable() + 1
            x + 1
        """
        return _of(calculus.x, closed.X)

    def _derive(
        self, expander: Series, write: Callable[..., Tree] | None = None, *others: Transseries
    ) -> Transseries:
        """Return the result of an operation on this transseries and any others.

        It has a closed form if they all do, and `write` is given to make its tree from theirs.
        """
        operands = (self, *others)
        forms = [t._closed for t in operands if t._closed]
        form = None
        if write and len(forms) == len(operands):
            form = ClosedForm(write(*(f.tree for f in forms)), 1 + sum(f.size for f in forms))
        return _of(expander, form, all(t._real for t in operands))

    def _binary(
        self, other: Transseries, on: Callable[[Series, Series], Series], write: Callable[..., Tree]
    ) -> Transseries:
        """Return the result of a binary operation, which `on` performs on expanders.

        A result with no closed form must rely on stabilisation, so it takes its operands as
        `_operand`, in which their dominant terms come early.
        """
        if self._closed and other._closed:
            return self._derive(on(self._expander, other._expander), write, other)
        return self._derive(on(self._operand, other._operand), None, other)

    def _scalar(self, value: Number) -> Number:
        return exact_if_float(value)

    def lift(self, scalar: Number) -> Transseries:
        value = try_to_exact(scalar)
        if value is None:
            raise TypeError(
                f"a Transseries has numeric coefficients, not the {type(scalar).__name__} {scalar}."
            )
        return _of(z.lift(value), ClosedForm(layout.tree_of(value)), is_real(value))

    def add(self, other: Transseries) -> Transseries:
        return self._binary(other, operator.add, plus)

    def _sub(self, other: Transseries) -> Transseries:
        return self._binary(other, operator.sub, minus)

    def neg(self) -> Transseries:
        return self._derive(-self._expander, layout.negated)

    def mul(self, other: Transseries) -> Transseries:
        return self._binary(other, operator.mul, lambda a, b: Tree(Head.PRODUCT, a, b))

    def _div(self, other: Transseries) -> Transseries:
        expander = self.mul(other.reciprocal())._expander
        return self._derive(expander, lambda a, b: Tree(Head.QUOTIENT, a, b), other)

    def reciprocal(self) -> Transseries:
        return self._raised(-1)

    def _integer_power(self, n: int) -> Transseries:
        return self._raised(n)

    def _power(self, exponent: Number) -> Transseries:
        if sign(exponent) is None:
            return exp(log(self) * exponent)
        write = partial(_power_tree, exponent)
        return self._once_read(lambda: dispatch.power(self, exponent), write)

    def apply(self, function: FunctionRules) -> Transseries:
        return self._once_read(lambda: dispatch.apply(function, self), lambda t: call(function, t))

    def __abs__(self) -> Transseries:
        result = self._once_read(lambda: dispatch.modulus(self), lambda t: call(absolute, t))
        result._real = True
        return result

    def _once_read(self, compute: Callable[[], Number], write: Callable[..., Tree]) -> Transseries:
        """Return compute(), put off until it is read, since the dispatcher reads its argument."""
        return self._derive(
            lazily(lambda: self._coerced(compute())._expander, self._expander), write
        )

    def _coerced(self, value: Number) -> Transseries:
        return value if isinstance(value, Transseries) else self.lift(value)

    def _choose(self, if_positive: Number, otherwise: Number) -> None:
        """Return None, to put off the choice of min and max.

        Finding the sign would read the transseries. On None they use the lazy (a + b ± |a - b|)/2.
        """

    def _raised(self, exponent: Number) -> Transseries:
        write = partial(_power_tree, exponent)
        return self._derive(field.raised(self._operand, cast(Exact, exponent), self._real), write)

    def _exp(self) -> Transseries:
        short = self._closed.short if self._closed else None
        return self._derive(field.exp(self._operand, short), lambda tree: call(exp, tree))

    def _log(self) -> Transseries:
        return self._derive(field.log(self._operand, self._real), lambda tree: call(log, tree))

    def _first_terms(self, n: int, thorough: bool = False) -> StableTerms:
        """Return the first n terms: from the closed form if it can, or else by stabilisation."""
        found = self._closed.first_terms(n) if self._closed else None
        return stabilize(self._expander, n, thorough) if found is None else found

    def _dominant(self) -> MonomialTerm | None:
        return next(iter(self._first_terms(1).terms), None)

    def _limit(self) -> Number:
        lead = self._dominant()
        if lead is None:
            return 0
        m, c = lead
        if m.size < 0:
            return 0
        return dispatch.UNBOUNDED if m.size > 0 else c

    def _direction(self, in_root: bool = False) -> Number | None:
        lead = self._dominant()
        return None if lead is None else lead[1]

    def _is_real(self) -> bool:
        return self._real

    def _parts(self) -> tuple[Number, Number]:
        def part(f: Unary) -> Transseries:
            return _of(termwise(self._operand, lambda m, c: (m, f(c))))

        return part(real_part), part(imaginary_part)

    def _sum_of_powers(self, terms: local.PowerTerms) -> Transseries:
        """Return Σ c·self**e over the pairs (e, c), for an infinitesimal transseries."""
        small, pairs = field.small_part(self._operand), Stream(terms)
        powers = Stream.iterate(lambda p: p * small, z.lift(1))

        def summand(k: int) -> Series:
            remaining = pairs.drop(k)
            if not remaining:
                return z.lift(0)
            e, c = remaining.head
            # A whole power has its own delay of at least k, which must not be counted twice.
            return (powers[e] * z**-k if type(e) is int else field.raised(small, e)) * c

        return self._derive(approximations.diagonal(summand))

    def _fixed_point(self, function: FixedPointRules) -> Transseries:
        return fixed_point(lambda y: function.equation(self, y))

    def _sign(self) -> int | None:
        return sign(self._direction() or 0)

    def _is_zero(self) -> bool:
        return not self.expand(1).terms

    def derivative(self) -> Transseries:
        """Return the derivative.

        Examples:
            >>> x = Transseries.variable()
            >>> (x * log(x)).derivative()
            log(x) + 1
        """
        form = self._closed.derivative() if self._closed else None
        return _of(calculus.derivative(self._expander), form, self._real)

    def integral(self) -> Transseries:
        """Return the antiderivative that has no constant term.

        Examples:
            >>> x = Transseries.variable()
            >>> (1 / log(x)).integral().expand(3)
            x/log(x) + x/log(x)**2 + 2*x/log(x)**3 + o(x/log(x)**3)
        """
        return self._derive(calculus.integral(self._operand))

    def sum(self) -> Transseries:
        """Return the indefinite sum: the F with F(x + 1) - F(x) = f(x) and no constant term.

        Examples:
            >>> x = Transseries.variable()
            >>> (x**4).sum()
            x**5/5 - x**4/2 + x**3/3 - x/30
        """
        return self._derive(calculus.summation(self._operand))

    def product(self) -> Transseries:
        """Return the indefinite product: the P with P(x + 1)/P(x) = f(x), for a positive f.

        Its constant factor is chosen so that its logarithm has no constant term.

        Examples:
            Stirling's series, which lacks the factor sqrt(2*pi) of gamma(x):

            >>> x = Transseries.variable()
            >>> log(x.product()).expand(4)
            x*log(x) - x - log(x)/2 + 1/(12*x) + o(1/x)
        """
        return exp(log(self).sum())

    def __call__(self, g: Transseries) -> Transseries:
        """Return the composition f(g(x)).

        Args:
            g: A transseries that tends to +∞. If it does not, reading the result raises
                `DomainError`.

        Raises:
            TypeError: If `g` is not a `Transseries`. For a value, use `f.expand(n)(x)`.

        Examples:
            >>> x = Transseries.variable()
            >>> log(x)(x + 1).expand(2)
            log(x) + 1/x + o(1/x)
        """
        if not isinstance(g, Transseries):
            raise TypeError(
                "a Transseries is applied to a Transseries. For a value, use f.expand(n)(x)."
            )
        expander, real = field.compose(self._operand, g._operand), self._real and g._real
        form = self._closed.after(g._closed) if self._closed and g._closed else None
        return _of(expander, form, real)

    def inverse(self) -> Transseries:
        """Return the inverse under composition: the g with f(g(x)) = x.

        The transseries must tend to +∞, or reading the result raises `DomainError`.

        Examples:
            >>> x = Transseries.variable()
            >>> (x * exp(x)).inverse().expand(3)
            log(x) - log(log(x)) + log(log(x))/log(x) + o(log(log(x))/log(x))
        """
        return self._derive(calculus.inverse(self._operand))

    def shorten(self, k: int) -> Transseries:
        """Return the same transseries, with each approximation k steps later.

        Args:
            k: The number of steps, at least 0. The first k approximations become zero.

        Examples:
            >>> x = Transseries.variable()
            >>> (1 / (x + 1)).shorten(1).approximations().take(3)
            [0, 1/x, 1/x - 1/x**2]
        """
        return _of(z ** _checked_count(k) * self._expander, self._closed, self._real)

    def lengthen(self, k: int) -> Transseries:
        """Return the same transseries, with each approximation k steps earlier.

        This helps where terms arrive so late that they might be missed.

        Args:
            k: The number of steps, at least 0. The first k approximations are dropped.

        Examples:
            >>> x = Transseries.variable()
            >>> (1 / (x + 1)).lengthen(2).approximations().head
            1/x - 1/x**2 + 1/x**3
        """
        return _of(
            approximations.lengthened(self._expander, _checked_count(k)), self._closed, self._real
        )

    def stabilize(self, k: int) -> Transseries:
        """Return the same transseries, with only the stable terms in each approximation.

        Args:
            k: A term is kept if the next k approximations do not change it.

        Examples:
            >>> x = Transseries.variable()
            >>> f = x + 1 / x - (1 / x).shorten(1)
            >>> f.approximations().head, f.stabilize(1).approximations().head
            (x + 1/x, x)
        """
        f, k = self._expander, _checked_count(k)

        def stable(n: int) -> MonomialSum:
            moving = {m for j in range(n + 1, n + k + 1) for m in approximations.terms_of(f[j])}
            return {m: c for m, c in approximation(f, n).items() if m not in moving}

        return _of(from_approximations(stable), self._closed, self._real)

    def bias(self, k: int = 1) -> Transseries:
        """Return the same transseries, with only the largest terms in each approximation.

        This spends the work of later operations on the dominant terms.

        Args:
            k: Approximation n keeps k·(n + 1) terms. A k of 0 counts as 1.

        Examples:
            >>> x = Transseries.variable()
            >>> (x**2 + x + 1).bias().approximations().take(3)
            [x**2, x**2 + x, x**2 + x + 1]
        """
        k = max(1, _checked_count(k))

        def largest(n: int) -> MonomialSum:
            terms = approximation(self._expander, n)
            return {m: terms[m] for m in nlargest(k * (n + 1), terms, key=by_size)}

        return _of(from_approximations(largest), self._closed, self._real)

    def approximations(self) -> Stream[Expansion]:
        """Return the endless stream of finite sums that tend to the transseries.

        Each is an `Expansion` with no remainder. Any of its terms may change in a later one.

        Examples:
            >>> x = Transseries.variable()
            >>> (1 / (x + 1)).approximations().take(3)
            [1/x, 1/x - 1/x**2, 1/x - 1/x**2 + 1/x**3]
        """
        empty = assemble((), None, field.INFINITY)
        return Stream(count()).map(
            lambda n: empty._with_terms(approximation(self._expander, n).items())
        )

    def expand(self, n: int = 6) -> Expansion:
        """Return the first terms, as an `Expansion` at +∞.

        They are proved if the transseries has a closed form, and are otherwise found by
        stabilisation.

        Args:
            n: The number of terms. There are fewer if the transseries ends sooner.

        Raises:
            UndecidedError: If the terms are not stable within the budget.

        Examples:
            >>> x = Transseries.variable()
            >>> (1 / (x + 1)).expand(2)
            1/x - 1/x**2 + o(1/x**2)
        """
        # A transseries keeps no record of its depth, so that is never given as the cause.
        with bounded_depth("the transseries", is_deep=lambda: False):
            terms, complete = self._first_terms(max(1, _checked_count(n)), thorough=True)
        remainder = None if complete else Remainder(terms[-1][0], "o", real=self._real)
        if not n and terms:  # the one term that was found gives the size of the whole
            terms, remainder = [], Remainder(terms[0][0], "Theta", real=self._real)
        return assemble(terms, remainder, field.INFINITY)

    def _tree(self) -> Tree:
        try:
            return self.expand(4)._tree()
        except LazySeriesError as error:
            return leaf(Head.VERBATIM, f"<Transseries, unreadable: {error}>")

    def __repr__(self) -> str:
        return text(self._tree())

    def __reduce__(self) -> NoReturn:
        raise TypeError(
            "a Transseries is an endless computation, so it cannot be pickled. Pickle f.expand(n)."
        )


def _of(expander: Series, form: ClosedForm | None = None, real: bool = True) -> Transseries:
    """Return the transseries with this expander, and with this closed form if it has one."""
    result = object.__new__(Transseries)
    result._expander, result._closed, result._real = expander, form, real
    result._operand = (
        lazily(lambda: closed.lengthen_to_dominant_term(expander, form), expander)
        if form
        else expander
    )
    return result


def fixed_point(phi: Callable[[Transseries], Number]) -> Transseries:
    """Return the transseries f with f = phi(f), as the limit of 0, phi(0), phi(phi(0)), ...

    Args:
        phi: A function of a transseries. It must be a contraction: a change in its argument must
            make an asymptotically smaller change in its value. It is called once for each
            approximation. If the iterates have no limit, reading the result raises
            `UndecidedError`.

    Examples:
        >>> x = Transseries.variable()
        >>> fixed_point(lambda f: log(x) + f(log(x))).expand(2)
        log(x) + log(log(x)) + o(log(log(x)))
    """

    def on_expanders(expander: Series) -> Series:
        f = _of(expander)
        return f._coerced(phi(f))._operand

    return _of(calculus.fixed_point(on_expanders, z.lift(0)))
