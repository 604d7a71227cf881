"""Derivatives, integrals, sums, fixed points and inverses of expanders.

The first three are linear, so they are defined on monomials and extended to infinite sums. The
integral and the fixed point are defined in terms of themselves, one power of z later, which is what
lets each coefficient be computed from those before it.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import cast

from lazyseries.asymptotics.transseries import field
from lazyseries.asymptotics.transseries.approximations import (
    approximation,
    diagonal,
    extended,
    finite,
    from_coefficients,
    lazily,
    length,
    negated,
    restricted,
    summed,
    termwise,
    z,
)
from lazyseries.asymptotics.transseries.stabilization import infinite_lead
from lazyseries.core.number.exact import Exact
from lazyseries.core.number.scalars import Number, divide
from lazyseries.core.streams.stream import Stream
from lazyseries.errors import DomainError
from lazyseries.series.expansion.monomials import (
    UNIT_MONOMIAL,
    Monomial,
    X,
    exponential,
    iterated_log,
)
from lazyseries.series.series import Series
from lazyseries.symbolic.functions import elementary

x = field.iterated(0)


def derivative(f: Series) -> Series:
    """Return the derivative. That of a monomial m with a closed factor is m·(log m)'."""

    def of_monomial(m: Monomial) -> Series:
        if m.closed:
            return finite([(m, 1)]) * derivative(field.log_of_monomial(m))
        return finite(m.derivative.items())

    return extended(f, of_monomial)


def _trace(f: Series) -> Series:
    """Return f with each term replaced by the dominant term of its integral."""
    return termwise(f, lambda m, c: (m.trace[0], c * m.trace[1]))


def integral(f: Series) -> Series:
    """Return the antiderivative with no constant term.

    Let T take each term to the dominant term of its integral. What T(f) misses is the integral of
    f - T(f)', which is smaller, and is treated in the same way one step later. So

        ∫f = T(u), where u = f + z·(u - T(u)').
    """

    def coefficient(n: int) -> Number:
        return cast(Number, f[n] + (missed[n - 1] if n else 0))

    total = from_coefficients(coefficient)
    missed = total - derivative(_trace(total))
    return _trace(total)


def _shifted(m: Monomial, k: int) -> Series:
    """Return the expander of m(x + k)."""
    return field.compose(finite([(m, 1)]), x + k)


def _sum_of_monomial(m: Monomial) -> Series:
    """Return an F with F(x + 1) - F(x) = m. The method depends on the size of m'/m."""
    rate, c = m.rate if m.growth else (X.inverse, 0)  # c·rate is the dominant term of m'/m
    if rate.size > 0:
        # Steep: the nearest terms dominate, counted back if m grows and onward if it decays.
        return diagonal(lambda k: _shifted(m, -k - 1) if m.size > 0 else -_shifted(m, k))
    # With m = exp(c·x)·flat, invert exp(c + ∂) - 1 on the flat factor. For c = 0 that has a pole,
    # which is the integral of Euler and Maclaurin.
    if rate.size < 0:
        c = 0
    steep = exponential({X: c})
    flat = finite([(m / steep, 1)])
    weights = 1 / (elementary.exp(Series.variable() + c) - 1)
    derivatives = Stream.iterate(derivative, flat)
    series = diagonal(lambda k: derivatives[k] * weights[k])
    return finite([(steep, 1)]) * series if c else integral(flat) + z * series


def summation(f: Series) -> Series:
    """Return the F with F(x + 1) - F(x) = f and no constant term."""
    return restricted(extended(f, _sum_of_monomial), lambda m: m is not UNIT_MONOMIAL)


def fixed_point(phi: Callable[[Series], Series], start: Series) -> Series:
    """Return the solution of f = phi(f), by iteration from `start`.

    Each approximation comes from phi of the one before. That is a finite sum, so no expander is
    defined in terms of another that is still being computed.
    """
    known: list[Number] = []

    def coefficient(n: int) -> Number:
        if not n:
            found: Number = start[0]
        else:
            before = Series(known[:n], name="z")
            after = approximation(phi(before), n - 1)
            found = summed([*after.items(), *negated(approximation(before, n))])
        known[n:] = [found]
        return found

    return from_coefficients(coefficient)


def inverse(f: Series) -> Series:
    """Return the inverse under composition, of an f that tends to +∞.

    An f that grows more slowly than any power of x is composed with exp. Of any other f that does
    not start with c·x**k, the logarithm is taken. That is repeated until it does start so.
    """

    def build() -> Series:
        lead = infinite_lead(f)
        if lead is None:
            raise DomainError("only a transseries that tends to +oo has an inverse.")
        m, c = lead
        if field.is_power_of_x(m):
            return _inverse_near_power(f, c, m.powers[0])
        assert m.growth is not None
        is_slower_than_powers = (m.growth[0] / iterated_log(1)).size < 0
        if is_slower_than_powers:
            return field.exp(inverse(field.compose(f, field.exp(x))))
        return field.compose(inverse(field.log(f)), field.iterated(1))

    return lazily(build, f)


def _inverse_near_power(f: Series, c: Number, k: Exact) -> Series:
    """Return the inverse of an f whose dominant term is c·x**k.

    The root (f/c)**(1/k) is x + δ for a smaller δ, and the inverse g of that solves g = x - δ∘g.
    """

    def root(g: Series) -> Series:
        return field.raised(g / c, divide(1, k))

    def inverse_of_root() -> Series:
        if length(delta) == 0:
            return x
        return fixed_point(lambda g: x - field.compose(delta, g), x)

    delta = restricted(root(f), lambda m: m is not X)
    return field.compose(lazily(inverse_of_root, delta), root(x))
