"""The face of an expander: a kind of number, its calculus, and the meta-operations."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable
from heapq import nlargest
from itertools import count
from typing import Any, NoReturn

from ..constants import exact, exact_if_float
from ..errors import DomainError, LazySeriesError, bounded_depth
from ..expansion import Expansion
from ..expansion.expansion import assemble
from ..expansion.monomials import Terms, by_size
from ..expansion.remainders import Rest
from ..functions.families import Implicit
from ..functions.local import Local
from ..ground.levels import POWER
from ..ground.queries import real_sign, sign
from ..ground.stream import Stream
from ..series import Series
from ..text import layout
from . import approximations, calculus, field
from .approximations import approximation, from_approximations, later, z
from .settling import dominant, settle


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

    # `_text` is a short formula for it, if there is one: the name of its exponential.
    __slots__ = ("_expander", "_text")
    _level = (POWER[0], 2)
    _expander: Series
    _text: str | None

    def __init__(self) -> None:
        raise TypeError("start from Transseries.variable().")

    @staticmethod
    def variable() -> Transseries:
        """x."""
        return _of(calculus.x, "x")

    def _written(self, write: Callable[..., str], *others: Transseries) -> str | None:
        texts = [t._text for t in (self, *others)]
        return write(*texts) if all(t and len(t) < 100 for t in texts) else None

    def _scalar(self, value: Any) -> Any:
        return exact_if_float(value)

    def lift(self, scalar: Any) -> Transseries:
        if (value := exact(scalar)) is None:
            raise TypeError(
                f"a Transseries has numeric coefficients, not the {type(scalar).__name__} {scalar}."
            )
        return _of(z.lift(value), layout.show(value))

    def add(self, other: Transseries) -> Transseries:
        return _of(
            self._expander + other._expander, self._written(lambda *t: layout.total(t), other)
        )

    def neg(self) -> Transseries:
        return _of(-self._expander, self._written(lambda t: layout.product(-1, [(t, 1)])))

    def mul(self, other: Transseries) -> Transseries:
        text = self._written(
            lambda a, b: f"{layout.factor(a)}*{layout.factor(b)}".replace("*1/", "/"), other
        )
        return _of(self._expander * other._expander, text)

    def reciprocal(self) -> Transseries:
        return self._power(-1)

    def _power(self, exponent: Any) -> Transseries:
        real_sign(exponent)
        return _of(
            field.raised(self._expander, exponent),
            self._written(lambda t: layout.product(1, [(t, exponent)])),
        )

    def _integer_power(self, n: int) -> Transseries:
        return self._power(n)

    def _exp(self) -> Transseries:
        return _of(field.exp(self._expander, self._text), self._written("exp({})".format))

    def _log(self) -> Transseries:
        return _of(field.log(self._expander), self._written("log({})".format))

    def apply(self, function: Any) -> Transseries:
        build = lambda: self._coerced(Local.apply(self, function))._expander
        return _of(later(build, self._expander), self._written(function._written))

    def _coerced(self, value: Any) -> Transseries:
        return value if isinstance(value, Transseries) else self.lift(value)

    def _limit(self) -> Any:
        m, c = dominant(self._expander) or (None, 0)
        return 0 if m is None or m.size < 0 else math.inf * real_sign(c) if m.size else c

    def _sum_of_powers(self, terms: Iterable[tuple[Any, Any]]) -> Transseries:
        small, pairs = field.small_part(self._expander), Stream(terms)
        powers = Stream.iterate(lambda p: p * small, z.lift(1))

        def summand(k: int) -> Any:
            if not (rest := pairs.drop(k)):
                return z.lift(0)
            e, c = rest.head
            # A whole power has its own delay of at least k, which must not be counted twice.
            return (powers[e] * z**-k if type(e) is int else field.raised(small, e)) * c

        return _of(approximations.diagonal(summand))

    def _fixed_point(self, function: Implicit) -> Transseries:
        return fixed_point(lambda y: function.equation(self, y))

    def _sign(self) -> int | None:
        lead = dominant(self._expander)
        return sign(lead[1]) if lead else 0

    def _is_zero(self) -> bool:
        return not self.expand(1).terms

    def __abs__(self) -> Transseries:
        return _of(later(lambda: self._expander * real_sign(self), self._expander))

    def derivative(self) -> Transseries:
        """The derivative."""
        return _of(calculus.derivative(self._expander))

    def integral(self) -> Transseries:
        """The antiderivative with no constant term."""
        return _of(calculus.integral(self._expander))

    def sum(self) -> Transseries:
        """The F with F(x + 1) - F(x) = f and no constant term."""
        return _of(calculus.summation(self._expander))

    def product(self) -> Transseries:
        """The P with P(x + 1)/P(x) = f whose logarithm has no constant term."""
        return self._log().sum()._exp()

    def __call__(self, g: Transseries) -> Transseries:
        """The composition with a transseries that tends to +∞."""
        if not isinstance(g, Transseries):
            raise TypeError(
                "a Transseries is applied to a Transseries. For a value, use f.expand(n)(x)."
            )
        return _of(field.compose(self._expander, g._expander))

    def inverse(self) -> Transseries:
        """The inverse under composition."""
        return _of(calculus.inverse(self._expander))

    def shorten(self, k: int) -> Transseries:
        """The same transseries, with each approximation k steps later."""
        return _of(z ** _steps(k) * self._expander, self._text)

    def lengthen(self, k: int) -> Transseries:
        """The same transseries, with each approximation k steps earlier."""
        return _of(approximations.lengthened(self._expander, _steps(k)), self._text)

    def stabilize(self, k: int) -> Transseries:
        """The same transseries, less those terms of each approximation that the next k change."""
        f, k = self._expander, _steps(k)

        def stable(n: int) -> Terms:
            moving = {m for j in range(n + 1, n + k + 1) for m in approximations.terms_of(f[j])}
            return {m: c for m, c in approximation(f, n).items() if m not in moving}

        return _of(from_approximations(stable), self._text)

    def bias(self, k: int = 1) -> Transseries:
        """Approximation n cut to its k·(n + 1) largest terms, which favours the dominant ones."""
        k = max(1, _steps(k))

        def largest(n: int) -> Terms:
            terms = approximation(self._expander, n)
            return {m: terms[m] for m in nlargest(k * (n + 1), terms, key=by_size)}

        return _of(from_approximations(largest), self._text)

    def approximations(self) -> Stream[Expansion]:
        """The finite sums that tend to the transseries. Their last terms may yet change."""
        empty = assemble((), None, field.INFINITY)
        return Stream(count()).map(
            lambda n: empty._with_terms(approximation(self._expander, n).items())
        )

    def expand(self, n: int = 6) -> Expansion:
        """The first n terms, as far as stabilisation can tell. `budget(care=...)` adds care."""
        with bounded_depth("the transseries"):
            terms, complete = settle(self._expander, max(1, _steps(n)), thorough=True)
        if not n and terms:
            return assemble((), Rest(terms[0][0], "Theta"), field.INFINITY)
        return assemble(terms, None if complete else Rest(terms[-1][0], "o"), field.INFINITY)

    def __repr__(self) -> str:
        try:
            return str(self.expand(4))
        except LazySeriesError as error:
            return f"<Transseries, unreadable: {error}>"

    def __reduce__(self) -> NoReturn:
        raise TypeError(
            "a Transseries is an endless computation, so it cannot be pickled. Pickle f.expand(n)."
        )


def _of(expander: Series, text: str | None = None) -> Transseries:
    result = object.__new__(Transseries)
    result._expander, result._text = expander, text
    return result


def fixed_point(phi: Callable[[Transseries], Any]) -> Transseries:
    """The limit of 0, phi(0), phi(phi(0)), ...

    >>> from lazyseries import log
    >>> x = Transseries.variable()
    >>> fixed_point(lambda f: log(x) + f(log(x))).expand(2)
    log(x) + log(log(x)) + o(log(log(x)))
    """
    step = lambda f: (before := _of(f))._coerced(phi(before))._expander
    return _of(calculus.fixed_point(step, z.lift(0)))
