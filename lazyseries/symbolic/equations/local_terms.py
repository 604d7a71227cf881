"""A kind of number by which the terms of a start, or of an equation's coefficient, are read off.

Both are given as Python functions of x. Near a point, write x = point ± t, or x = ±1/t at infinity,
for a small t > 0. Calling such a function on that x, as a `LocalExpansion`, gives a finite sum of
terms c·t**p·log(t)**k·exp(q), where q is a sum of negative powers of t. The arithmetic is exact,
and refuses any operation whose result is not such a sum.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from lazyseries.core.algebra import exact_if_float
from lazyseries.core.functions.powers import power
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.num import Num
from lazyseries.core.number.polynomials import collect, convolve
from lazyseries.core.number.queries import is_real
from lazyseries.core.number.scalars import Number, Rational, is_rational
from lazyseries.errors import DomainError
from lazyseries.symbolic.constants.constant import form_of, to_exact, value_of
from lazyseries.symbolic.constants.deciding import looks_negative
from lazyseries.symbolic.forms.form import ZERO, SymbolicSum
from lazyseries.symbolic.functions.elementary import exp, log
from lazyseries.symbolic.functions.function import Function

# The q of exp(q), as the pairs (j, k) of Σ k·t**j. Each j is negative, and they increase.
ExponentialPart = tuple[tuple[Rational, SymbolicSum], ...]


class ExpLogMonomial(NamedTuple):
    """The product t**power·log(t)**logs·exp(exponential). By default it is 1.

    Its constants are held as forms, since it is a key, and comparing keys must need no zero test.
    """

    power: SymbolicSum = ZERO
    logs: int = 0
    exponential: ExponentialPart = ()

    def times(self, other: ExpLogMonomial) -> ExpLogMonomial:
        """Return the product of two monomials."""
        sums = collect([*self.exponential, *other.exponential])
        exponential = tuple((j, sums[j]) for j in sorted(sums) if sums[j])
        return ExpLogMonomial(self.power + other.power, self.logs + other.logs, exponential)

    def rational_power(self) -> Rational | None:
        """Return j if the monomial is just t**j for a rational j, and otherwise None."""
        return None if self.logs or self.exponential else self.power.rational()


_UNIT = ExpLogMonomial()
_LOG_T = ExpLogMonomial(logs=1)


class OtherSide(DomainError):
    """A root or a logarithm met a negative number: the start is for the point's other side."""


def is_rational_zero(c: Exact) -> bool:
    """Return whether c is the int or the Fraction 0. No zero test is run on a symbolic number."""
    return is_rational(c) and not c


class LocalExpansion(Num):
    """A finite sum of monomials in t. `terms` maps each to its exact coefficient."""

    __slots__ = ("terms",)

    def __init__(self, pairs: Iterable[tuple[ExpLogMonomial, Exact]]) -> None:
        self.terms = {m: c for m, c in collect(pairs).items() if not is_rational_zero(c)}

    def _scalar(self, value: Number) -> Number:
        return exact_if_float(value)

    def lift(self, scalar: Number) -> LocalExpansion:
        """Return a constant as an expansion, and an expansion as it is."""
        if isinstance(scalar, LocalExpansion):
            return scalar
        return LocalExpansion([(_UNIT, to_exact(scalar))])

    def add(self, other: LocalExpansion) -> LocalExpansion:
        return LocalExpansion([*self.terms.items(), *other.terms.items()])

    def neg(self) -> LocalExpansion:
        return LocalExpansion((monomial, -c) for monomial, c in self.terms.items())

    def mul(self, other: LocalExpansion) -> LocalExpansion:
        return LocalExpansion(convolve(self.terms, other.terms, ExpLogMonomial.times).items())

    def reciprocal(self) -> LocalExpansion:
        return self._power(-1)

    def _only_term(self, *, may_be_negative: bool) -> tuple[ExpLogMonomial, Exact]:
        """Return the monomial and the coefficient of a single term with no logarithm.

        Only such a term has powers and a logarithm that are finite sums again.
        """
        if len(self.terms) != 1 or any(monomial.logs for monomial in self.terms):
            raise DomainError(
                "an equation and its starts may take roots, logarithms and reciprocals only of "
                "single powers of the distance to the point."
            )
        ((monomial, c),) = self.terms.items()
        if not may_be_negative and is_real(c) and looks_negative(form_of(c)):
            raise OtherSide("a start has a root or a logarithm of what is negative on each side.")
        return monomial, c

    def _power(self, exponent: Number) -> LocalExpansion:
        """Return (c·t**p·exp(q))**e = c**e·t**(p·e)·exp(q·e)."""
        e = to_exact(exponent)
        monomial, c = self._only_term(may_be_negative=type(e) is int)

        def scaled(form: SymbolicSum) -> SymbolicSum:
            return form_of(value_of(form) * e)

        exponential = tuple((j, scaled(k)) for j, k in monomial.exponential)
        raised = ExpLogMonomial(scaled(monomial.power), 0, exponential)
        return LocalExpansion([(raised, power(c, e))])

    def apply(self, function: Function) -> Number:
        """Return log or exp of the sum, or a function whose formula comes down to those."""
        if function is log:
            return self._log()
        if function is exp:
            return self._exp()
        if function.formula:
            return function.formula(self)
        raise DomainError(
            f"a start is made of powers, logs and exps, and cannot call {function.name}."
        )

    def _log(self) -> LocalExpansion:
        """Return log(c·t**p·exp(q)) = log(c) + p·log(t) + q."""
        monomial, c = self._only_term(may_be_negative=False)
        q = [(ExpLogMonomial(form_of(j)), value_of(k)) for j, k in monomial.exponential]
        return LocalExpansion([(_UNIT, log(c)), (_LOG_T, value_of(monomial.power)), *q])

    def _exp(self) -> LocalExpansion:
        """Return exp(c + p·log(t) + q) = exp(c)·t**p·exp(q)."""
        result = _UNIT
        coefficient: Exact = 1
        for monomial, c in self.terms.items():
            j = monomial.rational_power()
            if monomial == _UNIT:
                coefficient = exp(c)
            elif monomial == _LOG_T:
                result = result.times(ExpLogMonomial(power=form_of(c)))
            elif j is not None and j < 0:
                result = result.times(ExpLogMonomial(exponential=((j, form_of(c)),)))
            else:
                raise DomainError(
                    "an equation has polynomial coefficients, and in a start exp, sin and cos "
                    "take only powers that are infinite at the point."
                )
        return LocalExpansion([(result, coefficient)])


def local_variable(point: Exact | None, side: int) -> LocalExpansion:
    """Return x = point + side·t, or x = side/t if the point is None, which means infinity."""
    if point is None:
        return LocalExpansion([(ExpLogMonomial(form_of(-1)), side)])
    return LocalExpansion([(_UNIT, point), (ExpLogMonomial(form_of(1)), side)])
