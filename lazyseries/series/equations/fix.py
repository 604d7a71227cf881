"""`fix`: the series that equals a function of itself."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import overload

from lazyseries.core.number.float_reading import rational
from lazyseries.core.number.scalars import Number
from lazyseries.errors import DomainError
from lazyseries.series.arithmetic import Operation
from lazyseries.series.equations.loops import System, unknowns_of
from lazyseries.series.equations.unknowns import Equations, informed_run
from lazyseries.series.series import Series, SeriesExponent

Valuations = SeriesExponent | Sequence[SeriesExponent]


@overload
def fix(
    f: Callable[[Series], Number], valuation: Valuations = 0, name: str | Series | None = None
) -> Series: ...
@overload
def fix(
    f: Equations, valuation: Valuations = 0, name: str | Series | None = None
) -> tuple[Series, ...]: ...
def fix(
    f: Callable[..., Number | Sequence[Number]],
    valuation: Valuations = 0,
    name: str | Series | None = None,
) -> Series | tuple[Series, ...]:
    """The series s with s = f(s); for a function of several series, the tuple that solves them.

    `valuation` promises that no term is lower; a system may give one for each unknown.

    >>> x = Series.variable()
    >>> fix(lambda c: 1 + x * c * c).coefficients(6)
    [1, 1, 2, 5, 14, 42]
    """
    n = unknowns_of(f)
    given = list(valuation) if isinstance(valuation, tuple | list) else [valuation] * n
    if len(given) != n:
        raise DomainError(f"{n} unknowns need {n} valuations, not {len(given)}.")
    starts = [rational(start, "a valuation") for start in given]
    system, setting = informed_run(lambda model: System(f, model, starts), name, "fix")
    results = tuple(
        body._derive(Operation(system.solution), i) for i, body in enumerate(system.bodies)
    )
    for result in results:
        result._setting = setting
    return results if system.is_tuple else results[0]
