"""Rigorous enclosures of closed forms, in Arb's complex balls.

A *ball* is a midpoint with a radius, and is certain to contain the true value. So a ball that
excludes zero proves that a form is not zero. `ball` evaluates a form at one precision, and `refine`
raises the precision until the ball answers the caller's question.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import partial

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

_SYMBOLS: dict[object, Callable[[], arb]] = {"pi": arb.pi, "EulerGamma": arb.const_euler}
ZERO_BITS = 4096  # a value that vanishes to this precision, beyond its own spread, is taken as zero
_MAX_REACH = 1e9  # caps the size of an argument in `spread`, so that its power is a finite float
_MAX_BOUND_BITS = 2**14  # in the numerator or the denominator of a bound on a ball, roughly


def needs_value(name: str) -> DomainError:
    """Return the error for asking a numerical value of a form with this parameter."""
    return DomainError(
        f"{name} is a parameter, so it has no value. Use substitute(..., {name}=...)."
    )


class Balls:
    """An evaluator of forms at one precision, which remembers the ball of each atom.

    Call its methods inside `at_precision`.

    Attributes:
        bits: The precision.
        values: The ball of each atom met so far. Those of any scales, phases and parameters must be
            given at the start. For an EXP atom it is the ball of the argument.
    """

    def __init__(self, bits: int, given: Mapping[Atom, acb] | None = None) -> None:
        self.bits = bits
        self.values: dict[Atom, acb] = dict(given or {})

    def __contains__(self, factor: object) -> bool:
        """Return whether an atom's ball is known, adopting one that the atom itself has cached."""
        if isinstance(factor, Atom) and factor.ball:
            bits, value = factor.ball
            if bits == self.bits:
                self.values[factor] = value
        return factor in self.values

    def of(self, form: SymbolicSum) -> acb:
        """Return a ball around the value of the form."""
        for factor in inner_atoms(form, known=self):
            check_time()
            value = self._atom(factor)
            self.values[factor] = value
            depends_on_given = factor.top or factor.oscillates or factor.parameters
            if not depends_on_given and ctx.prec == self.bits:
                factor.ball = self.bits, value
        return self._sum(form)

    def _sum(self, form: SymbolicSum) -> acb:
        """Return the ball of a form whose atoms are all in `values`."""
        return sum((self._product(p) * c for p, c in form.terms.items()), acb(0))

    def _product(self, product: Product) -> acb:
        """Return the ball of a product whose atoms are all in `values`."""
        result = acb(1)
        for factor, exponent in product:
            value = self.values[factor]
            if factor.kind is EXP:  # its stored value is its argument, as exp(u)**e means exp(e·u)
                result *= (value * to_fmpq(exponent)).exp()
            else:
                result *= _power(value, exponent)
        return result

    def _atom(self, factor: Atom) -> acb:
        """Return the entry of `values` for an atom whose inner atoms are all there."""
        if factor.kind is PRIME:
            return acb(factor.prime)
        if factor.kind is PARAMETER:
            raise needs_value(factor.name)
        if factor.kind is SYMBOL:
            return acb(factor.data if type(factor.data) is float else _SYMBOLS[factor.data]())
        argument = self._sum(factor.argument)
        if factor.kind in (BASE, EXP):
            return argument
        if factor.kind is LOG:
            return argument.log()
        return factor.function._enclose(argument, self)

    def spread(self, form: SymbolicSum) -> int:
        """Return how many bits separate the largest and the smallest term anywhere in the form.

        That many bits may cancel without the form being zero, as in log(1 + exp(-10**6)).
        """
        self.of(form)
        sizes = [0]
        for inner in (form, *(factor.argument for factor in inner_atoms(form))):
            self.of(inner)
            for product, c in inner.terms.items():
                size = abs(self._product(product) * c)
                if size.is_finite() and size > 0:
                    sizes.append(binary_size(size))
        # A function such as tanh hides a tiny term: it is within exp(-|x|**k) of a constant.
        for factor in inner_atoms(form):
            k = factor.function._traits.flattens if factor.kind is CALL else 0
            if k:
                reach = abs(self._sum(factor.argument)).upper()
                sizes.append(-int(min(float(reach), _MAX_REACH) ** k))
        return max(sizes) - min(sizes)


def _power(value: acb, exponent: Rational) -> acb:
    """Return the principal power of a ball."""
    if exponent == 1:
        return value
    if exponent.denominator == 2:
        return value.sqrt() ** exponent.numerator
    return value ** (exponent if type(exponent) is int else acb(arb(to_fmpq(exponent))))


def ball(form: SymbolicSum, bits: int = 128) -> acb:
    """Return a ball around a form that has no parameters, computed at the given precision."""
    return at_precision(bits, lambda: Balls(bits).of(form))


def precisions(start: int = 128, beyond: int = 0) -> Iterator[int]:
    """Yield rising precisions from `start`. The last is the budget's bits plus `beyond`."""
    most = max(start, current_budget().bits + beyond)
    bits = start
    while bits < most:
        yield bits
        bits *= 4
    yield most


def refine(
    form: SymbolicSum,
    is_conclusive: Callable[[acb, Balls], bool],
    *,
    start: int = 128,
    beyond: int = 0,
    given: Callable[[], Mapping[Atom, acb]] = dict,
) -> acb | None:
    """Return the first ball of the form that is conclusive, or None if the budget allows none.

    Args:
        form: The form, which is evaluated at each of `precisions(start, beyond)` in turn.
        is_conclusive: Judges a ball, given the evaluator that made it. It runs at that precision.
        start: The first precision.
        beyond: The bits that may be used over and above the budget's.
        given: Makes the balls of any scales, phases and parameters, at the precision in force.
    """

    def attempt(bits: int) -> acb | None:
        balls = Balls(bits, given())
        value = balls.of(form)
        return value if is_conclusive(value, balls) else None

    for bits in precisions(start, beyond):
        value = at_precision(bits, partial(attempt, bits))
        if value is not None:
            return value
    return None


def nonzero_ball(form: SymbolicSum, given: Callable[[], Mapping[Atom, acb]] = dict) -> acb | None:
    """Return a ball of the form that excludes zero, or None if the form appears to be zero.

    None is evidence and no proof: the form vanishes to far more bits than the sizes of its terms
    would explain. `given` is as for `refine`.

    Raises:
        UndecidedError: If the budget's precision is not enough for either answer.
    """

    def is_conclusive(value: acb, balls: Balls) -> bool:
        if not value.contains(0):
            return True
        if balls.bits < ZERO_BITS or not value.is_finite():
            return False
        spread = balls.spread(form)
        if balls.bits < ZERO_BITS + 2 * spread:
            return False
        return bool(abs(value) < arb(2) ** (spread - balls.bits // 2))

    value = refine(form, is_conclusive, given=given)
    if value is None:
        raise undecided(f"cannot decide whether {describe(form)} is zero", "bits")
    return None if value.contains(0) else value


def midpoint(value: arb) -> Fraction:
    """Return the midpoint of a real ball, exactly."""
    # Not `value.mid().fmpq()`: given a huge exponent, FLINT aborts the whole process.
    mantissa, exponent = value.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def rational_bounds(value: arb) -> tuple[Fraction | float, Fraction | float]:
    """Return a lower and an upper bound of a real ball, each a fraction or an infinity.

    They are loose for a number such as exp(-10**30), whose own ends are too long to write out.
    """
    if not value.is_finite():
        return -math.inf, math.inf
    radius = _rounded_up(value.rad())
    return -_rounded_up(value.neg(exact=True), radius), _rounded_up(value, radius)


def _rounded_up(value: arb, margin: Fraction | float = 0) -> Fraction | float:
    """Return an infinity, or a fraction of moderate length, that is at least midpoint + margin."""
    size = binary_size(value)
    if margin == math.inf or (size > _MAX_BOUND_BITS and value.mid() > 0):
        return math.inf
    if size > _MAX_BOUND_BITS:
        return margin - Fraction(2) ** _MAX_BOUND_BITS
    if size < -_MAX_BOUND_BITS:
        return margin + Fraction(2) ** -_MAX_BOUND_BITS
    return margin + midpoint(value)


def binary_size(value: arb) -> int:
    """Return the k with 2**(k - 1) <= |midpoint| < 2**k, or 0 if the midpoint is zero."""
    mantissa, exponent = value.mid().man_exp()
    return int(exponent) + mantissa.bit_length()
