"""Derivatives, integrals, sums, fixed points and inverses of expanders."""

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
    later,
    length,
    restricted,
    summed,
    termwise,
    z,
)
from lazyseries.asymptotics.transseries.stabilization import infinite_lead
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
    def of_monomial(m: Monomial) -> Series:
        if m.closed:
            return finite([(m, 1)]) * derivative(field.log_of_monomial(m))
        return finite(m.derivative.items())

    return extended(f, of_monomial)


def _trace(f: Series) -> Series:
    return termwise(f, lambda m, c: (m.trace[0], c * m.trace[1]))


def integral(f: Series) -> Series:
    """With T the dominant term of each monomial's integral, ∫f = T(u) for u = f + z·(u - T(u)')."""

    def coefficient(n: int) -> Number:
        return cast(Number, f[n] + (missed[n - 1] if n else 0))

    total = from_coefficients(coefficient)
    missed = total - derivative(_trace(total))
    return _trace(total)


def _shifted(m: Monomial, k: int) -> Series:
    return field.compose(finite([(m, 1)]), x + k)


def _sum_of_monomial(m: Monomial) -> Series:
    rate, c = m.rate if m.growth else (X.inverse, 0)
    if rate.size > 0:
        # Steep: the nearest terms dominate, counted back if m grows and onward if it decays.
        return diagonal(lambda k: _shifted(m, -k - 1) if m.size > 0 else -_shifted(m, k))
    # With m = exp(c·x)·flat, invert exp(c + ∂) - 1 on the flat factor. For c = 0 that has a pole,
    # which is the integral of Euler and Maclaurin.
    c = 0 if rate.size else c
    steep = exponential({X: c})
    flat = finite([(m / steep, 1)])
    weights = 1 / (elementary.exp(Series.variable() + c) - 1)
    derivatives = Stream.iterate(derivative, flat)
    series = diagonal(lambda k: derivatives[k] * weights[k])
    return finite([(steep, 1)]) * series if c else integral(flat) + z * series


def summation(f: Series) -> Series:
    return restricted(extended(f, _sum_of_monomial), lambda m: m is not UNIT_MONOMIAL)


def fixed_point(phi: Callable[[Series], Series], start: Series) -> Series:
    """Each approximation is phi of the one before, which is finite, so nothing nests."""
    known: list[Number] = []

    def coefficient(n: int) -> Number:
        if not n:
            found: Number = start[0]
        else:
            before = Series(known[:n], name="z")
            after = approximation(phi(before), n - 1)
            found = summed(
                [*after.items(), *((m, -c) for m, c in approximation(before, n).items())]
            )
        known[n:] = [found]
        return found

    return from_coefficients(coefficient)


def inverse(f: Series) -> Series:
    """Conjugate by log and exp until f is x + δ, and then solve g = x - δ∘g."""

    def build() -> Series:
        if (lead := infinite_lead(f)) is None:
            raise DomainError("only a transseries that tends to +oo has an inverse.")
        m, c = lead
        if m.powers.keys() == {0}:
            root: Callable[[Series], Series] = lambda g: field.raised(g / c, divide(1, m.powers[0]))
            rest = restricted(root(f), lambda n: n is not X)
            near_x = later(
                lambda: (
                    x if not length(rest) else fixed_point(lambda g: x - field.compose(rest, g), x)
                ),
                rest,
            )
            return field.compose(near_x, root(x))
        if (m.growth[0] / iterated_log(1)).size < 0:  # type: ignore[index]
            return field.exp(inverse(field.compose(f, field.exp(x))))
        return field.compose(inverse(field.log(f)), field.iterated(1))

    return later(build, f)
