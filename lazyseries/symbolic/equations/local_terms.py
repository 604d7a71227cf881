"""A kind of number for first terms: a finite sum of c·t**p·log(t)**k·exp(q), for a small t > 0."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from lazyseries.core.functions.powers import power
from lazyseries.core.number.num import Num
from lazyseries.core.number.queries import is_real
from lazyseries.core.number.scalars import Number, Rational, is_rational
from lazyseries.errors import DomainError
from lazyseries.symbolic.constants.constant import Exact, exact, exact_if_float, form_of, value_of
from lazyseries.symbolic.constants.deciding import looks_negative
from lazyseries.symbolic.forms.form import ZERO, Form
from lazyseries.symbolic.functions.elementary import exp, log
from lazyseries.symbolic.functions.function import Function

Exponent = tuple[tuple[Rational, Form], ...]  # q, as the pairs (j, k) of Σ k·t**j, each j negative


class Shape(NamedTuple):
    """Forms stand for constants here, since equal keys must not need a zero test."""

    power: Form = ZERO
    logs: int = 0
    exponent: Exponent = ()

    def times(self, other: Shape) -> Shape:
        rates = dict(self.exponent)
        for j, k in other.exponent:
            rates[j] = rates.get(j, ZERO) + k
        exponent = tuple((j, rates[j]) for j in sorted(rates) if rates[j])
        return Shape(self.power + other.power, self.logs + other.logs, exponent)


class OtherSide(DomainError):
    """The terms are written for the other side of the point."""


def is_plain_zero(c: Exact) -> bool:
    return is_rational(c) and not c


class Sketch(Num):
    __slots__ = ("terms",)

    def __init__(self, pairs: Iterable[tuple[Shape, Exact]]) -> None:
        terms: dict[Shape, Exact] = {}
        for shape, c in pairs:
            terms[shape] = terms[shape] + c if shape in terms else c
        self.terms = {shape: c for shape, c in terms.items() if not is_plain_zero(c)}

    def _scalar(self, value: Number) -> Number:
        return exact_if_float(value)

    def lift(self, scalar: Number) -> Sketch:
        return scalar if isinstance(scalar, Sketch) else Sketch([(Shape(), exact(scalar))])

    def add(self, other: Sketch) -> Sketch:
        return Sketch([*self.terms.items(), *other.terms.items()])

    def neg(self) -> Sketch:
        return Sketch((shape, -c) for shape, c in self.terms.items())

    def mul(self, other: Sketch) -> Sketch:
        theirs = other.terms.items()
        return Sketch((a.times(b), c * d) for a, c in self.terms.items() for b, d in theirs)

    def _single(self, is_whole_power: bool) -> tuple[Shape, Exact]:
        if len(self.terms) != 1 or any(shape.logs for shape in self.terms):
            raise DomainError(
                "an equation and its starts may take roots, logarithms and reciprocals only of "
                "single powers of the distance to the point."
            )
        ((shape, c),) = self.terms.items()
        if not is_whole_power and is_real(c) and looks_negative(form_of(c)):
            raise OtherSide("a start has a root or a logarithm of what is negative on each side.")
        return shape, c

    def reciprocal(self) -> Sketch:
        return self._power(-1)

    def _power(self, exponent: Number) -> Sketch:
        e = exact(exponent)
        shape, c = self._single(type(e) is int)
        scaled: Callable[[Form], Form] = lambda form: form_of(value_of(form) * e)
        rates = tuple((j, scaled(k)) for j, k in shape.exponent)
        return Sketch([(Shape(scaled(shape.power), 0, rates), power(c, e))])

    def apply(self, function: Function) -> Number:
        if function is log:
            shape, c = self._single(False)
            rates = [(Shape(form_of(j)), value_of(k)) for j, k in shape.exponent]
            return Sketch([(Shape(), log(c)), (Shape(logs=1), value_of(shape.power)), *rates])
        if function is exp:
            return self._exp()
        if function.formula:
            return function.formula(self)
        raise DomainError(
            f"a start is made of powers, logs and exps, and cannot call {function.name}."
        )

    def _exp(self) -> Sketch:
        shape, coefficient = Shape(), exact(1)
        for term, c in self.terms.items():
            j = term.power.rational()
            if term == Shape():
                coefficient = exp(c)
            elif term == Shape(logs=1):
                shape = shape.times(Shape(form_of(c)))
            elif j is not None and j < 0 and term == Shape(term.power):
                shape = shape.times(Shape(exponent=((j, form_of(c)),)))
            else:
                raise DomainError(
                    "an equation has polynomial coefficients, and in a start exp, sin and cos "
                    "take only powers that are infinite at the point."
                )
        return Sketch([(shape, coefficient)])


def variable(point: Exact | None, way: int) -> Sketch:
    """point + way·t, or way/t where the point is None."""
    if point is None:
        return Sketch([(Shape(form_of(-1)), way)])
    return Sketch([(Shape(), point), (Shape(form_of(1)), way)])
