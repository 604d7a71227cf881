"""`fix`: the series that equals a function of itself.

`unknowns` finds the variable of the solution, and `loops` builds the recursive definition.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import overload

from lazyseries.core.number.float_reading import rational
from lazyseries.core.number.scalars import Number
from lazyseries.errors import DomainError
from lazyseries.series.arithmetic import Operation
from lazyseries.series.equations.loops import System, count_unknowns
from lazyseries.series.equations.unknowns import Equations, run_on_fitting_unknowns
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
    """Return the series s with s = f(s), or the tuple of series that solves a system.

    Each coefficient of f(s) must depend only on coefficients of s that can be computed before it.
    Where a coefficient must be solved for, use `implicit`.

    Args:
        f: A function of one series that returns a series, or a function of n series that returns a
            tuple of n. It may be called more than once.
        valuation: An exponent that no term of the solution is below. A system may give one for
            each unknown.
        name: The variable of the solution, or its name. By default it is the outermost variable
            in what `f` returns, or x if there is none.

    Raises:
        IllFoundedError: On reading a coefficient that is needed to compute itself.
        DomainError: If the number of valuations is wrong or, on reading, if the solution has a
            term below its valuation.
        TypeError: If `f` does not return one series for each unknown.

    Examples:
        The Catalan numbers:

        >>> x = Series.variable()
        >>> fix(lambda c: 1 + x * c * c).coefficients(6)
        [1, 1, 2, 5, 14, 42]

        The first coefficient of t*t does not need that of t, given that t starts at x:

        >>> fix(lambda t: x + t * t, valuation=1).coefficients(6)
        [0, 1, 1, 2, 5, 14]

        A system, for the sine and the cosine:

        >>> s, c = fix(lambda s, c: (c.integral(), 1 - s.integral()))
        >>> s.coefficients(4)
        [0, 1, 0, Fraction(-1, 6)]
    """
    n = count_unknowns(f)
    given = list(valuation) if isinstance(valuation, tuple | list) else [valuation] * n
    if len(given) != n:
        raise DomainError(f"{n} unknowns need {n} valuations, not {len(given)}.")
    starts = [rational(start, "a valuation") for start in given]
    system, context = run_on_fitting_unknowns(lambda model: System(f, model, starts), name, "fix")
    results = tuple(
        body._derive(Operation(system.solution), i) for i, body in enumerate(system.bodies)
    )
    for result in results:
        result._context = context
    return results if system.is_tuple else results[0]
