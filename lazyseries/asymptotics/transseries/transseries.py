"""The face of an expander: a kind of number, its calculus, and the meta-operations."""

from __future__ import annotations

import operator
from collections.abc import Callable
from heapq import nlargest
from itertools import count
from typing import NoReturn, cast

from lazyseries.asymptotics.transseries import approximations, calculus, closed, field
from lazyseries.asymptotics.transseries.approximations import (
    approximation,
    from_approximations,
    later,
    termwise,
    z,
)
from lazyseries.asymptotics.transseries.closed import ClosedForm
from lazyseries.asymptotics.transseries.stabilization import Settled, stabilize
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


def _steps(k: int) -> int:
    if operator.index(k) < 0:
        raise DomainError(f"a count of steps or terms cannot be {k}.")
    return operator.index(k)


class Transseries(Local):
    """A transseries in x as x tends to +∞, held as a lazy sequence of approximations.

    >>> from lazyseries import exp
    >>> x = Transseries.variable()
    >>> exp(x**2).integral().expand(2)
    exp(x**2)/(2*x) + exp(x**2)/(4*x**3) + o(exp(x**2)/x**3)
    """

    # `_real` says that no complex number has gone into it.
    __slots__ = ("_closed", "_expander", "_operand", "_real")
    _level = TRANSSERIES
    _expander: Series
    _closed: ClosedForm | None
    _operand: Series  # the expander, as the heuristic steps of other transseries should see it
    _real: bool

    def __init__(self) -> None:
        raise TypeError("start from Transseries.variable().")

    @staticmethod
    def variable() -> Transseries:
        """x."""
        return _of(calculus.x, closed.X)

    def _derive(
        self, expander: Series, write: Callable[..., Tree] | None = None, *others: Transseries
    ) -> Transseries:
        """A result of an operation, with the closed form that `write` makes of its operands'."""
        operands = (self, *others)
        forms = [t._closed for t in operands if t._closed]
        form = None
        if write and len(forms) == len(operands):
            form = ClosedForm(write(*(f.tree for f in forms)), 1 + sum(f.size for f in forms))
        return _of(expander, form, all(t._real for t in operands))

    def _with(
        self, other: Transseries, on: Callable[[Series, Series], Series], write: Callable[..., Tree]
    ) -> Transseries:
        if self._closed and other._closed:
            return self._derive(on(self._expander, other._expander), write, other)
        return self._derive(on(self._operand, other._operand), None, other)

    def _scalar(self, value: Number) -> Number:
        return exact_if_float(value)

    def lift(self, scalar: Number) -> Transseries:
        if (value := try_to_exact(scalar)) is None:
            raise TypeError(
                f"a Transseries has numeric coefficients, not the {type(scalar).__name__} {scalar}."
            )
        return _of(z.lift(value), ClosedForm(layout.tree_of(value)), is_real(value))

    def add(self, other: Transseries) -> Transseries:
        return self._with(other, operator.add, plus)

    def _sub(self, other: Transseries) -> Transseries:
        return self._with(other, operator.sub, minus)

    def neg(self) -> Transseries:
        return self._derive(-self._expander, layout.negated)

    def mul(self, other: Transseries) -> Transseries:
        return self._with(other, operator.mul, lambda a, b: Tree(Head.PRODUCT, a, b))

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
        write = lambda tree: layout.product(1, [(tree, exponent)])
        return self._once_read(lambda: dispatch.power(self, exponent), write)

    def apply(self, function: FunctionRules) -> Transseries:
        return self._once_read(lambda: dispatch.apply(function, self), lambda t: call(function, t))

    def __abs__(self) -> Transseries:
        result = self._once_read(lambda: dispatch.modulus(self), lambda t: call(absolute, t))
        result._real = True
        return result

    def _once_read(self, compute: Callable[[], Number], write: Callable[..., Tree]) -> Transseries:
        return self._derive(
            later(lambda: self._coerced(compute())._expander, self._expander), write
        )

    def _coerced(self, value: Number) -> Transseries:
        return value if isinstance(value, Transseries) else self.lift(value)

    def _choose(self, if_positive: Number, otherwise: Number) -> None:
        """It must not be read yet, so it goes by abs."""

    def _raised(self, exponent: Number) -> Transseries:
        write = lambda tree: layout.product(1, [(tree, exponent)])
        return self._derive(field.raised(self._operand, cast(Exact, exponent), self._real), write)

    def _exp(self) -> Transseries:
        short = self._closed.short if self._closed else None
        return self._derive(field.exp(self._operand, short), lambda tree: call(exp, tree))

    def _log(self) -> Transseries:
        return self._derive(field.log(self._operand, self._real), lambda tree: call(log, tree))

    def _first_terms(self, n: int, thorough: bool = False) -> Settled:
        found = self._closed.first_terms(n) if self._closed else None
        return stabilize(self._expander, n, thorough) if found is None else found

    def _dominant(self) -> MonomialTerm | None:
        return next(iter(self._first_terms(1).terms), None)

    def _limit(self) -> Number:
        m, c = self._dominant() or (None, 0)
        return 0 if m is None or m.size < 0 else dispatch.UNBOUNDED if m.size else c

    def _direction(self, in_root: bool = False) -> Number | None:
        return lead[1] if (lead := self._dominant()) else None

    def _is_real(self) -> bool:
        return self._real

    def _parts(self) -> tuple[Number, Number]:
        part: Callable[[Unary], Number] = lambda f: _of(
            termwise(self._operand, lambda m, c: (m, f(c)))
        )
        return part(real_part), part(imaginary_part)

    def _sum_of_powers(self, terms: local.PowerTerms) -> Transseries:
        small, pairs = field.small_part(self._operand), Stream(terms)
        powers = Stream.iterate(lambda p: p * small, z.lift(1))

        def summand(k: int) -> Series:
            if not (rest := pairs.drop(k)):
                return z.lift(0)
            e, c = rest.head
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
        """The derivative."""
        form = self._closed.derivative() if self._closed else None
        return _of(calculus.derivative(self._expander), form, self._real)

    def integral(self) -> Transseries:
        """The antiderivative with no constant term."""
        return self._derive(calculus.integral(self._operand))

    def sum(self) -> Transseries:
        """The F with F(x + 1) - F(x) = f and no constant term."""
        return self._derive(calculus.summation(self._operand))

    def product(self) -> Transseries:
        """The P with P(x + 1)/P(x) = f whose logarithm has no constant term."""
        return exp(log(self).sum())

    def __call__(self, g: Transseries) -> Transseries:
        """The composition with a transseries that tends to +∞."""
        if not isinstance(g, Transseries):
            raise TypeError(
                "a Transseries is applied to a Transseries. For a value, use f.expand(n)(x)."
            )
        expander, real = field.compose(self._operand, g._operand), self._real and g._real
        form = self._closed.after(g._closed) if self._closed and g._closed else None
        return _of(expander, form, real)

    def inverse(self) -> Transseries:
        """The inverse under composition."""
        return self._derive(calculus.inverse(self._operand))

    def shorten(self, k: int) -> Transseries:
        """The same transseries, with each approximation k steps later."""
        return _of(z ** _steps(k) * self._expander, self._closed, self._real)

    def lengthen(self, k: int) -> Transseries:
        """The same transseries, with each approximation k steps earlier."""
        return _of(approximations.lengthened(self._expander, _steps(k)), self._closed, self._real)

    def stabilize(self, k: int) -> Transseries:
        """The same transseries, less those terms of each approximation that the next k change."""
        f, k = self._expander, _steps(k)

        def stable(n: int) -> MonomialSum:
            moving = {m for j in range(n + 1, n + k + 1) for m in approximations.terms_of(f[j])}
            return {m: c for m, c in approximation(f, n).items() if m not in moving}

        return _of(from_approximations(stable), self._closed, self._real)

    def bias(self, k: int = 1) -> Transseries:
        """Approximation n cut to its k·(n + 1) largest terms, which favours the dominant ones."""
        k = max(1, _steps(k))

        def largest(n: int) -> MonomialSum:
            terms = approximation(self._expander, n)
            return {m: terms[m] for m in nlargest(k * (n + 1), terms, key=by_size)}

        return _of(from_approximations(largest), self._closed, self._real)

    def approximations(self) -> Stream[Expansion]:
        """The finite sums that tend to the transseries. Their last terms may yet change."""
        empty = assemble((), None, field.INFINITY)
        return Stream(count()).map(
            lambda n: empty._with_terms(approximation(self._expander, n).items())
        )

    def expand(self, n: int = 6) -> Expansion:
        """The first n terms: proved for a closed form, and otherwise as stabilisation tells."""
        with bounded_depth("the transseries"):
            terms, complete = self._first_terms(max(1, _steps(n)), thorough=True)
        rest = None if complete else Remainder(terms[-1][0], "o", real=self._real)
        if not n and terms:
            terms, rest = [], Remainder(terms[0][0], "Theta", real=self._real)
        return assemble(terms, rest, field.INFINITY)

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
    result = object.__new__(Transseries)
    result._expander, result._closed, result._real = expander, form, real
    result._operand = (
        later(lambda: closed.lengthen_to_dominant_term(expander, form), expander)
        if form
        else expander
    )
    return result


def fixed_point(phi: Callable[[Transseries], Number]) -> Transseries:
    """The limit of 0, phi(0), phi(phi(0)), ...

    >>> from lazyseries import log
    >>> x = Transseries.variable()
    >>> fixed_point(lambda f: log(x) + f(log(x))).expand(2)
    log(x) + log(log(x)) + o(log(log(x)))
    """
    step = lambda f: (before := _of(f))._coerced(phi(before))._operand
    return _of(calculus.fixed_point(step, z.lift(0)))
