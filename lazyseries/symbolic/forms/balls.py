"""Rigorous enclosures of closed forms, in Arb's complex balls."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from typing import Literal, TypeVar

from flint import acb, arb, ctx

from lazyseries.core.number.scalars import Rational, to_fmpq
from lazyseries.core.runtime.budgets import check_time, current_budget, undecided
from lazyseries.core.runtime.flint_context import at_precision
from lazyseries.errors import DomainError
from lazyseries.symbolic.forms.form import (
    BASE,
    CALL,
    EXP,
    LOG,
    PARAMETER,
    PRIME,
    SYMBOL,
    Atom,
    Product,
    SymbolicSum,
    inner_atoms,
)
from lazyseries.symbolic.forms.printing import describe

T = TypeVar("T")
_SYMBOLS: dict[object, Callable[[], arb]] = {"pi": arb.pi, "EulerGamma": arb.const_euler}
ZERO_BITS = 4096  # a value that vanishes to this precision, beyond its own spread, is taken as zero


def needs_value(name: str) -> DomainError:
    return DomainError(
        f"{name} is a parameter, so it has no value. Use substitute(..., {name}=...)."
    )


class Balls:
    """The values of atoms at one precision, given those of any scales, phases and parameters.

    Call its methods inside `at_precision`.
    """

    def __init__(self, bits: int, given: Mapping[Atom, acb] | None = None) -> None:
        self.bits = bits
        self.values: dict[Atom, acb] = dict(given or {})

    def __contains__(self, factor: object) -> bool:
        if isinstance(factor, Atom) and factor.ball and factor.ball[0] == self.bits:
            self.values[factor] = factor.ball[1]
        return factor in self.values

    def of(self, form: SymbolicSum) -> acb:
        for factor in inner_atoms(form, self):
            check_time()
            self.values[factor] = value = self._atom(factor)
            if not (factor.top or factor.oscillates or factor.parameters) and ctx.prec == self.bits:
                factor.ball = self.bits, value
        return self._sum(form)

    def _sum(self, form: SymbolicSum) -> acb:
        return sum((self._product(p) * c for p, c in form.terms.items()), acb(0))

    def _product(self, product: Product) -> acb:
        result = acb(1)
        for factor, exponent in product:
            value = self.values[factor]
            if factor.kind is EXP:  # its stored value is its argument, as exp(u)**e means exp(e·u)
                result *= (value * to_fmpq(exponent)).exp()
            else:
                result *= _power(value, exponent)
        return result

    def _atom(self, factor: Atom) -> acb:
        if factor.kind is PRIME:
            return acb(factor.prime)
        if factor.kind is PARAMETER:
            raise needs_value(factor.name)
        if factor.kind is SYMBOL:
            return acb(factor.data if type(factor.data) is float else _SYMBOLS[factor.data]())
        argument = self._sum(factor.argument)
        if factor.kind in (BASE, EXP):
            return argument
        return argument.log() if factor.kind is LOG else factor.function._enclose(argument, self)

    def spread(self, form: SymbolicSum) -> int:
        """How many bits separate the largest and the smallest term anywhere inside the form."""
        self.of(form)
        sizes = [0]
        for inner in (form, *(factor.argument for factor in inner_atoms(form))):
            self.of(inner)
            for product, c in inner.terms.items():
                size = abs(self._product(product) * c)
                if size.is_finite() and size > 0:
                    mantissa, exponent = size.mid().man_exp()
                    sizes.append(int(exponent) + mantissa.bit_length())
        for factor in inner_atoms(form):
            if factor.kind is CALL and (k := factor.function._traits.flattens):
                reach = abs(self._sum(factor.argument)).upper()
                sizes.append(-int(min(float(reach), 1e9) ** k))
        return max(sizes) - min(sizes)


def _power(value: acb, exponent: Rational) -> acb:
    if exponent == 1:
        return value
    if exponent.denominator == 2:
        return value.sqrt() ** exponent.numerator
    return value ** (exponent if type(exponent) is int else acb(arb(to_fmpq(exponent))))


def ball(form: SymbolicSum, bits: int = 128) -> acb:
    """An enclosure of a constant."""
    return at_precision(bits, lambda: Balls(bits).of(form))


def precisions(start: int = 128, beyond: int = 0) -> Iterator[int]:
    """Rising precisions, as far as the budget allows beyond the bits that were asked for."""
    bits, most = start, max(start, current_budget().bits + beyond)
    while bits < most:
        yield bits
        bits *= 4
    yield most


def nonzero_ball(form: SymbolicSum, given: Callable[[], Mapping[Atom, acb]] = dict) -> acb | None:
    """A ball that excludes zero, or None if the form vanishes as far as its own sizes suggest."""
    for bits in precisions():

        def attempt(bits: int = bits) -> acb | Literal[False] | None:
            balls = Balls(bits, given())
            value = balls.of(form)
            if not value.contains(0):
                return value
            settled = bits >= ZERO_BITS and value.is_finite()
            if settled and bits >= ZERO_BITS + 2 * balls.spread(form):
                return None if abs(value) < arb(2) ** (balls.spread(form) - bits // 2) else False
            return False

        if (outcome := at_precision(bits, attempt)) is not False:
            return outcome
    raise undecided(f"cannot decide whether {describe(form)} is zero", "bits")


def midpoint(value: arb) -> Fraction:
    mantissa, exponent = value.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)
