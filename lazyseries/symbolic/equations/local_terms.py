"""A kind of number for first terms: a finite sum of c·t**p·log(t)**k·exp(q), for a small t > 0."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from lazyseries.core.algebra import exact_if_float
from lazyseries.core.functions.powers import power
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.num import Num
from lazyseries.core.number.queries import is_real
from lazyseries.core.number.scalars import Number, Rational, is_rational
from lazyseries.errors import DomainError
from lazyseries.symbolic.constants.constant import form_of, to_exact, value_of
from lazyseries.symbolic.constants.deciding import looks_negative
from lazyseries.symbolic.forms.form import ZERO, SymbolicSum
from lazyseries.symbolic.functions.elementary import exp, log
from lazyseries.symbolic.functions.function import Function

ExponentialPart = tuple[
    tuple[Rational, SymbolicSum], ...
]  # q, as the pairs (j, k) of Σ k·t**j, each j negative


class ExpLogMonomial(NamedTuple):
    """Forms stand for constants here, since equal keys must not need a zero test."""

    power: SymbolicSum = ZERO
    logs: int = 0
    exponent: ExponentialPart = ()

    def times(self, other: ExpLogMonomial) -> ExpLogMonomial:
        rates = dict(self.exponent)
        for j, k in other.exponent:
            rates[j] = rates.get(j, ZERO) + k
        exponent = tuple((j, rates[j]) for j in sorted(rates) if rates[j])
        return ExpLogMonomial(self.power + other.power, self.logs + other.logs, exponent)


class OtherSide(DomainError):
    """The terms are written for the other side of the point."""


def is_plain_zero(c: Exact) -> bool:
    return is_rational(c) and not c


class LocalExpansion(Num):
    __slots__ = ("terms",)

    def __init__(self, pairs: Iterable[tuple[ExpLogMonomial, Exact]]) -> None:
        terms: dict[ExpLogMonomial, Exact] = {}
        for shape, c in pairs:
            terms[shape] = terms[shape] + c if shape in terms else c
        self.terms = {shape: c for shape, c in terms.items() if not is_plain_zero(c)}

    def _scalar(self, value: Number) -> Number:
        return exact_if_float(value)

    def lift(self, scalar: Number) -> LocalExpansion:
        return (
            scalar
            if isinstance(scalar, LocalExpansion)
            else LocalExpansion([(ExpLogMonomial(), to_exact(scalar))])
        )

    def add(self, other: LocalExpansion) -> LocalExpansion:
        return LocalExpansion([*self.terms.items(), *other.terms.items()])

    def neg(self) -> LocalExpansion:
        return LocalExpansion((shape, -c) for shape, c in self.terms.items())

    def mul(self, other: LocalExpansion) -> LocalExpansion:
        theirs = other.terms.items()
        return LocalExpansion((a.times(b), c * d) for a, c in self.terms.items() for b, d in theirs)

    def _single(self, is_whole_power: bool) -> tuple[ExpLogMonomial, Exact]:
        if len(self.terms) != 1 or any(shape.logs for shape in self.terms):
            raise DomainError(
                "an equation and its starts may take roots, logarithms and reciprocals only of "
                "single powers of the distance to the point."
            )
        ((shape, c),) = self.terms.items()
        if not is_whole_power and is_real(c) and looks_negative(form_of(c)):
            raise OtherSide("a start has a root or a logarithm of what is negative on each side.")
        return shape, c

    def reciprocal(self) -> LocalExpansion:
        return self._power(-1)

    def _power(self, exponent: Number) -> LocalExpansion:
        e = to_exact(exponent)
        shape, c = self._single(type(e) is int)
        scaled: Callable[[SymbolicSum], SymbolicSum] = lambda form: form_of(value_of(form) * e)
        rates = tuple((j, scaled(k)) for j, k in shape.exponent)
        return LocalExpansion([(ExpLogMonomial(scaled(shape.power), 0, rates), power(c, e))])

    def apply(self, function: Function) -> Number:
        if function is log:
            shape, c = self._single(False)
            rates = [(ExpLogMonomial(form_of(j)), value_of(k)) for j, k in shape.exponent]
            return LocalExpansion(
                [
                    (ExpLogMonomial(), log(c)),
                    (ExpLogMonomial(logs=1), value_of(shape.power)),
                    *rates,
                ]
            )
        if function is exp:
            return self._exp()
        if function.formula:
            return function.formula(self)
        raise DomainError(
            f"a start is made of powers, logs and exps, and cannot call {function.name}."
        )

    def _exp(self) -> LocalExpansion:
        shape, coefficient = ExpLogMonomial(), to_exact(1)
        for term, c in self.terms.items():
            j = term.power.rational()
            if term == ExpLogMonomial():
                coefficient = exp(c)
            elif term == ExpLogMonomial(logs=1):
                shape = shape.times(ExpLogMonomial(form_of(c)))
            elif j is not None and j < 0 and term == ExpLogMonomial(term.power):
                shape = shape.times(ExpLogMonomial(exponent=((j, form_of(c)),)))
            else:
                raise DomainError(
                    "an equation has polynomial coefficients, and in a start exp, sin and cos "
                    "take only powers that are infinite at the point."
                )
        return LocalExpansion([(shape, coefficient)])


def variable(point: Exact | None, way: int) -> LocalExpansion:
    """point + way·t, or way/t where the point is None."""
    if point is None:
        return LocalExpansion([(ExpLogMonomial(form_of(-1)), way)])
    return LocalExpansion([(ExpLogMonomial(), point), (ExpLogMonomial(form_of(1)), way)])
